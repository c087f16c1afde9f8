//! Strings in typed code. They stay boxed, and as they are interned, comparing two compares their bits.

use raot_abi::bits;
use raot_abi::typed::layout;

use super::repr::Repr;
use super::{Demand, Flow, Translator};
use crate::emit::{Scalar, has_layout};
use crate::hir::{Call, Expr, positional};
use crate::infer::Type;
use crate::ir::{Binary, Compare, HEAP, Helper, Op, Ty, Value};
use crate::primitives::{Code, Operation};

impl<'a> Translator<'a, '_, '_> {
    /// Borrows an element of a character vector or, unless `is_text`, of a list. `index` counts from zero.
    pub(super) fn lend_at(&mut self, items: Value, index: Value, is_text: bool) -> Value {
        let is_text = self.build.int(is_text);
        let item = self.build.call(Helper::LendAt, &[items, index, is_text]);
        self.build.require_bits(Compare::NotEqual, item, bits::FAILED);
        self.statement.reads.insert(HEAP);
        item
    }

    /// `x[i]` or `x[[i]]` on a character vector.
    pub(super) fn text_element(&mut self, call: &Call<'a>, demand: Demand) -> Option<Flow<Repr>> {
        let [object, index] = positional(&call.args)?;
        (self.predicted(object).is_text() && self.is_position(index)).then(|| {
            let object = self.expr(object, Demand::WHOLE)?;
            let (object, index, one) = (self.boxed(&object), self.position(index)?, self.build.int(1));
            let labels = if call.likely_primitive().code == Code::Subset && !demand.is_nameless {
                layout::LABELLED | layout::OTHER_ARRAY
            } else {
                0
            };
            let is_plain = has_layout(&mut self.build, object, layout::OBJECT | labels, 0);
            self.build.require(is_plain);
            self.report.scalar_operations += 1;
            let index = self.build.binary(Binary::Subtract, index, one);
            Ok(Repr::Boxed(self.lend_at(object, index, true)))
        })
    }

    /// `==` or `!=` on two single strings.
    pub(super) fn compare_text(&mut self, call: &Call<'a>, operation: Operation, demand: Demand) -> Option<Flow<Repr>> {
        let operands: [&Expr<'a>; 2] = positional(&call.args)?;
        let types = operands.map(|operand| self.predicted(operand));
        (types.contains(&&Type::Text) && types.iter().all(|ty| matches!(ty, Type::Text | Type::Any))).then(|| {
            let mut strings = Vec::new();
            for operand in operands {
                let value = self.expr(operand, Demand { is_nameless: demand.is_nameless, ..Demand::WHOLE })?;
                strings.push(self.boxed(&value));
            }
            for &string in &strings {
                let is_text = self.build.push(Op::IsText, &[string], Ty::Bool);
                self.build.require(is_text);
            }
            self.report.scalar_operations += 1;
            let compare = if operation == Operation::Equal { Compare::Equal } else { Compare::NotEqual };
            Ok(Scalar::logical(self.build.compare(compare, strings[0], strings[1])).into())
        })
    }
}
