//! Lists that are made from their fields, and the elements of lists, data frames and environments.

use raot_abi::image::{self, Expect};
use raot_abi::typed::layout;

use super::repr::Repr;
use super::subscripts::{Selection, Subscript};
use super::{Demand, Flow, Translator};
use crate::emit::{Class, Scalar, Stored, has_layout};
use crate::hir::{Call, Expr, Kind, Variable, positional};
use crate::infer::Type;
use crate::ir::{ArrayOp, Binary, Compare, HEAP, Helper, Ty};
use crate::primitives::{Code, Constant};
use crate::source::syntax::string_of;

/// Past this many, a list is a table, which the builtin makes with less code.
const MOST_FIELDS: usize = 32;

impl<'a> Translator<'a, '_, '_> {
    /// `list(a = x, b = y)`.
    pub(super) fn record(&mut self, expr: &Expr<'a>, call: &Call<'a>) -> Option<Flow<Repr>> {
        let fields: Vec<(&str, &Expr<'a>)> =
            call.args.iter().map(|arg| arg.name.zip(arg.expr())).collect::<Option<_>>()?;
        let name = call.callee_name().filter(|_| (1..=MOST_FIELDS).contains(&fields.len()))?;
        let mut make = || {
            let (mut args, mut described) = (vec![self.scope.env], Vec::new());
            for &(name, field) in &fields {
                let value = self.expr(field, Demand::WHOLE)?;
                self.require_boxable(value);
                let boxed = self.boxed(&value);
                self.share(boxed);
                args.push(boxed);
                described.push((self.shared.typed.image.name(Some(name)), image::Operand::Given));
            }
            for (name, _) in &fields {
                let node = self.shared.typed.image.text(name);
                args.push(self.constant(node));
            }
            let site = self.library_site(expr, name, described);
            Ok(Repr::Boxed(self.build.push_array(ArrayOp::Record { site, moved: 0 }, &args, Ty::Any)))
        };
        Some(make())
    }

    /// `x$name`, or `x[[i]]` on what is known to be a list.
    pub(super) fn element(&mut self, expr: &Expr<'a>, call: &Call<'a>) -> Option<Flow<Repr>> {
        let ([object, subscript], name) = (positional(&call.args)?, call.callee_name()?);
        if let Kind::Variable(machine @ Variable { slot: None, .. }) = object.kind
            && machine.primitive.code == Code::Constant(Constant::Machine)
        {
            let constant = self.machine_constant(string_of(subscript.syntax)?)?;
            self.assume(machine, Expect::InPlace);
            return Some(Ok(constant.into()));
        }
        let may_be_list =
            call.likely_primitive().code == Code::Field || matches!(self.predicted(object), Type::List(_));
        (may_be_list && self.predicted(object).numbers().is_none()).then(|| {
            let [object, subscript] =
                [self.expr(object, Demand::WHOLE)?, self.expr(subscript, Demand::WHOLE)?].map(|repr| self.boxed(&repr));
            let site = self.library_site(expr, name, Vec::new());
            let element = self.build.push_array(ArrayOp::Field(site), &[self.scope.env, object, subscript], Ty::Any);
            self.build.require_bits(Compare::NotEqual, element, raot_abi::bits::FAILED);
            self.statement.reads.insert(HEAP);
            self.report.scalar_operations += 1;
            Ok(self.refine_scalar(element, self.predicted(expr)))
        })
    }

    fn machine_constant(&mut self, field: &str) -> Option<Scalar> {
        let number = match field {
            "integer.max" => return Some(Scalar::whole_constant(&mut self.build, i32::MAX.into(), Class::Integer)),
            "double.eps" => f64::EPSILON,
            "double.xmax" => f64::MAX,
            "double.xmin" => f64::MIN_POSITIVE,
            _ => return None,
        };
        Some(Scalar::double(self.build.float(number)))
    }

    /// `frame[row, column]`, for one number or string of a data frame.
    pub(super) fn cell(&mut self, call: &Call<'a>, demand: Demand) -> Option<Flow<Repr>> {
        let [frame, row, column] = positional(&call.args)?;
        let is_column = *self.predicted(column) == Type::Text || self.is_position(column);
        let is_frame = matches!(self.predicted(frame), Type::List(_));
        let predicted = self.predicted(frame).element(string_of(column.syntax));
        let has_effects = [row, column].iter().any(|subscript| self.has_effects(subscript));
        (is_frame && is_column && self.is_position(row) && !has_effects).then_some(())?;
        let form = self.likely_form(&predicted);
        (form.is_some() || predicted == Type::Texts).then_some(())?;
        let mut read = || {
            let frame = self.expr(frame, Demand::WHOLE)?;
            let (position, column) = (self.position(row)?, self.expr(column, Demand::NUMBERS)?);
            let operands = [frame, column].map(|operand| self.boxed(&operand));
            let lent = self.build.call(Helper::LendColumn, &operands);
            let labels = if demand.is_nameless { layout::OBJECT } else { layout::LABELLED };
            let is_plain = has_layout(&mut self.build, lent, layout::MATRIX | layout::OTHER_ARRAY | labels, 0);
            self.build.require(is_plain);
            self.statement.reads.insert(HEAP);
            self.report.scalar_operations += 2;
            let Some(form) = form else {
                let one = self.build.int(1);
                let index = self.build.binary(Binary::Subtract, position, one);
                return Ok(Repr::Boxed(self.lend_at(lent, index, true)));
            };
            let numbers = Stored::checked(&mut self.build, lent, form, false);
            match self.select(numbers, &[Subscript::Single(position)]) {
                Selection::Element(index) => Ok(numbers.load(&mut self.build, index).into()),
                Selection::Slice(_) => Err(self.give_up(row, "this is no single row")),
            }
        };
        Some(read())
    }
}
