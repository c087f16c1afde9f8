//! Assignments to a part of a variable: inline for numbers, and otherwise through the runtime.

use raot_abi::typed::layout;
use raot_abi::{bits, image};

use super::repr::Repr;
use super::state::{Entry, Held};
use super::subscripts::{Selection, Subscript};
use super::{Demand, Flow, Translator};
use crate::emit::{Class, Scalar, Stored, StoredForm};
use crate::hir::{Argument, Expr, Kind, Operand, Slot, Step, Target, Variable, positional};
use crate::infer::{Shape, Type};
use crate::ir::{ArrayOp, Binary, Compare, HEAP, Helper, Mode, Op, Ty, Value};
use crate::primitives::Code;
use crate::specialise::facts::{SmallShape, changes_local_list};

/// Up to this many, the elements of `x[c(i, j)] <- x[c(j, i)]` are moved one by one.
const MOST_LISTED: usize = 4;

impl<'a> Translator<'a, '_, '_> {
    /// An assignment to a part of a variable. Gives the assigned value if it `is_used`; it is storable.
    pub(super) fn update(
        &mut self,
        expr: &Expr<'a>,
        target: &Target<'a>,
        value: &Expr<'a>,
        is_used: bool,
    ) -> Flow<Repr> {
        let is_subscript = |step: &Step<'a>| {
            let is_plain = step.args.iter().all(|arg| !matches!(arg.value, Operand::Dots(_)));
            is_plain && step.setter.slot.is_none() && step.getter.slot.is_none() && step.getter.primitive.is_subscript()
        };
        let Some(slot) = target.variable.slot.filter(|_| target.steps.iter().all(is_subscript)) else {
            let replaced = self.replace(expr, target, value);
            return replaced.unwrap_or_else(|| Err(self.give_up(expr, "it calls a replacement function")));
        };
        let subscripts = || target.steps.iter().flat_map(|step| &step.args).filter_map(Argument::expr);
        if subscripts().any(|arg| self.writes_of(arg).contains(&slot)) {
            return Err(self.give_up(expr, "its subscript assigns to the same variable"));
        }
        if let Some(done) = self.update_small(expr, target, slot, value, is_used) {
            return done;
        }
        // Forcing the target comes before the effects of its subscripts.
        if subscripts().any(|arg| self.has_effects(arg)) {
            let object = self.settled(target.variable, slot);
            self.build.require_bits(Compare::NotEqual, object, bits::FAILED);
        }
        let before = self.instance.targets.get(&expr.id).unwrap_or(&Type::Any);
        let (old, new) = (before.numbers().filter(|old| old.shape != Shape::Scalar), self.predicted(value).numbers());
        let step = target.steps.first().filter(|step| {
            target.steps.len() == 1 && old.and(new).is_some() && step.getter.primitive.code != Code::Field
        });
        if let Some(step) = step.filter(|step| step.getter.primitive.code == Code::Subset && !is_used)
            && let Some(done) = self
                .update_listed(expr, target, slot, value)
                .or_else(|| self.update_masked(expr, target, slot, step, value))
        {
            return done.map(|()| self.null());
        }
        if let Some([name]) = step.and_then(|step| positional(&step.args))
            && *self.predicted(name) == Type::Text
            && self.predicted(value).shape() == Some(Shape::Scalar)
            && !is_used
        {
            return self.update_by_name(expr, target, slot, name, value);
        }
        let selects_element = step.and_then(|step| {
            self.selects_element(&step.args)
                .filter(|&is_element| is_element || step.getter.primitive.code == Code::Subset)
        });
        let grows = old.is_some_and(|old| old.grows);
        let Some(is_element) = selects_element.filter(|_| !grows) else {
            let value = self.expr(value, Demand::WHOLE)?;
            let value = if is_used { self.lasting(value) } else { value };
            return match (value.scalar(), positional(&target.steps[0].args)) {
                (Some(scalar), Some([index])) if selects_element == Some(true) => {
                    let index = self.single_subscript(index)?;
                    self.update_growing(expr, target, slot, index.into(), scalar)
                }
                _ => self.update_by_library(expr, target, slot, value, None),
            };
        };

        let demand = Demand { is_nameless: !is_used, ..Demand::WHOLE };
        let is_along_one_axis =
            target.steps[0].args.iter().filter(|arg| arg.expr().is_none_or(|index| !self.is_position(index))).count()
                == 1;
        let value = match is_along_one_axis && self.is_in_registers(value) {
            true => match self.expr_or_small(value, demand)? {
                small @ Repr::Small(_) => small,
                other => self.refine_stored(other, self.predicted(value)),
            },
            false => self.operand(value, demand)?,
        };
        let value = if is_used { self.lasting(value) } else { value };
        let object = self.read_operand(expr, target.variable, before)?;
        let can_hold = |array: Stored, mode: Option<Mode>| {
            array.form.mode.is_none_or(|widest| mode.unwrap_or(Mode::Integer) <= widest)
        };
        let mode_of = |source: Repr| match source {
            Repr::Scalar(scalar) => scalar.mode().or(Some(Mode::Double)),
            Repr::Stored(stored) => stored.form.mode,
            Repr::Array(array) => Some(array.mode),
            Repr::Small(small) => {
                Some(Mode::Double).filter(|_| matches!(small.shape, SmallShape::Vector(_) | SmallShape::Matrix(..)))
            }
            _ => None,
        };
        match (object, if is_element { self.single(value).map(Repr::from) } else { Some(value) }) {
            (Repr::Stored(array), Some(Repr::Scalar(scalar))) if is_element && can_hold(array, scalar.mode()) => {
                let subscripts = self.subscripts(&target.steps[0].args)?;
                let array = self.writable(expr, target.variable, slot, before)?;
                if let Selection::Element(index) = self.select(array, &subscripts) {
                    array.store(&mut self.build, index, scalar);
                }
            }
            (Repr::Stored(array), Some(source))
                if !is_element && mode_of(source).is_some_and(|mode| Some(mode) <= array.form.mode) =>
            {
                self.update_slice(expr, target, slot, before, source)?;
            }
            _ => return self.update_by_library(expr, target, slot, value, None),
        }
        self.report.scalar_operations += 1;
        Ok(if is_used { value } else { self.null() })
    }

    /// An assigned value that outlasts the change of a target which it may be, or be part of.
    pub(super) fn lasting(&mut self, value: Repr) -> Repr {
        self.require_boxable(value);
        match self.storable(value) {
            Repr::Stored(stored) => Repr::Stored(Stored { boxed: self.hold(stored.boxed), ..stored.shared() }),
            other => other.object().map_or(other, |boxed| Repr::Boxed(self.hold(boxed))),
        }
    }

    fn writable(&mut self, expr: &Expr<'a>, variable: Variable<'a>, slot: Slot, predicted: &Type) -> Flow<Stored> {
        let Repr::Stored(array) = self.read_operand(expr, variable, predicted)? else {
            return Err(self.give_up(expr, "this is not the vector that was predicted"));
        };
        if !array.form.is_unique {
            self.wish_to_unshare(variable, slot, predicted);
        }
        Ok(self.unshare(variable, slot, array))
    }

    fn update_slice(
        &mut self,
        expr: &Expr<'a>,
        target: &Target<'a>,
        slot: Slot,
        before: &Type,
        source: Repr,
    ) -> Flow<()> {
        let elements = self.as_array(source, Demand::NUMBERS);
        let subscripts = self.subscripts(&target.steps[0].args)?;
        let array = self.writable(expr, target.variable, slot, before)?;
        let (slice, source) = match (self.select(array, &subscripts), elements, source) {
            (Selection::Slice(Some(slice)), Some(elements), _) => {
                (slice, elements.fitted(&mut self.build, slice.shape).value)
            }
            (Selection::Slice(Some(slice)), _, Repr::Small(small)) if !slice.shape.is_matrix() => {
                self.build.require_bits(Compare::Equal, slice.shape.rows, small.floats().len() as u64);
                let [offset, step] = [3, 4].map(|position| self.build.function[slice.value].args[position]);
                for (position, &float) in (0..).zip(small.floats()) {
                    let position = self.build.int(position);
                    let distance = self.build.binary(Binary::Multiply, position, step);
                    let index = self.build.binary(Binary::Add, offset, distance);
                    array.store(&mut self.build, index, Scalar::double(float));
                }
                return Ok(());
            }
            (Selection::Slice(Some(slice)), _, Repr::Scalar(scalar)) => (slice, scalar.to_operand(&mut self.build)),
            _ => return Err(self.give_up(expr, "these are not the vectors that were predicted")),
        };
        self.build.push_array(ArrayOp::Fill, &[slice.value, source], Ty::Void);
        Ok(())
    }

    /// The scalars of `c(a, b)`.
    fn listed<'e>(&self, expr: &'e Expr<'a>) -> Option<Vec<&'e Expr<'a>>> {
        let parts = expr.as_call().filter(|_| self.likely_code(expr) == Code::Combine)?.unnamed()?;
        parts.iter().all(|part| self.predicted(part).shape() == Some(Shape::Scalar)).then_some(())?;
        (2..=MOST_LISTED).contains(&parts.len()).then_some(parts)
    }

    fn positions(&mut self, list: &Expr<'a>, parts: &[&Expr<'a>]) -> Flow<Vec<Value>> {
        self.library_function(list);
        parts.iter().map(|part| self.position(part)).collect()
    }

    fn offsets(&mut self, array: Stored, positions: &[Value]) -> Vec<Value> {
        let offset = |&position: &Value| match self.select(array, &[Subscript::Single(position)]) {
            Selection::Element(offset) => Some(offset),
            Selection::Slice(_) => None,
        };
        positions.iter().filter_map(offset).collect()
    }

    /// `x[c(i, j)] <- x[c(j, i)]`, which is how R swaps.
    fn update_listed(
        &mut self,
        expr: &Expr<'a>,
        target: &Target<'a>,
        slot: Slot,
        value: &Expr<'a>,
    ) -> Option<Flow<()>> {
        let [to] = positional(&target.steps[0].args)?;
        let [source, from] = positional(&value.as_call().filter(|call| call.primitive().code == Code::Subset)?.args)?;
        let (reads, writes) = (self.listed(from)?, self.listed(to)?);
        let is_target = matches!(source.kind, Kind::Variable(variable) if variable == target.variable);
        let are_positions = reads.iter().chain(&writes).all(|part| self.is_position(part));
        (is_target && are_positions && reads.len() == writes.len()).then(|| {
            let (before, array) = (self.predicted(source), self.stored_operand(source, Demand::WHOLE)?);
            let (reads, writes) = (self.positions(from, &reads)?, self.positions(to, &writes)?);
            let elements: Vec<Scalar> =
                self.offsets(array, &reads).into_iter().map(|at| array.load(&mut self.build, at)).collect();
            let array = self.writable(expr, target.variable, slot, before)?;
            // Each element came from this array, so it fits whichever mode that has, and no store can fail.
            let fitting =
                |element: Scalar| Scalar { class: array.form.mode.map_or(Class::Integer, Class::from), ..element };
            for (at, element) in self.offsets(array, &writes).into_iter().zip(elements.into_iter().map(fitting)) {
                array.store(&mut self.build, at, element);
            }
            self.report.scalar_operations += 2;
            Ok(())
        })
    }

    /// `x[mask] <- number` on doubles, as one fused loop.
    fn update_masked(
        &mut self,
        expr: &Expr<'a>,
        target: &Target<'a>,
        slot: Slot,
        step: &Step<'a>,
        value: &Expr<'a>,
    ) -> Option<Flow<()>> {
        let (before, [mask]) = (self.instance.targets.get(&expr.id)?, positional(&step.args)?);
        let numbers = before.numbers().filter(|old| old.mode == Some(Mode::Double) && !old.grows)?;
        let is_fit =
            self.is_mask(&step.args) && self.predicted(mask).shape() == Some(numbers.shape) && !self.has_effects(mask);
        (is_fit && self.predicted(value).shape() == Some(Shape::Scalar)).then(|| {
            let number = Scalar::double(self.number(value, Demand::NUMBERS)?.to_float(&mut self.build));
            let old = self.read_operand(expr, target.variable, before)?;
            let Some(old) = self.as_stored(old) else {
                return Err(self.give_up(expr, "this is not the vector that was predicted"));
            };
            old.require_layout(
                &mut self.build,
                layout::MATRIX,
                if numbers.shape == Shape::Matrix { layout::MATRIX } else { 0 },
            );
            let new = self.blend(mask, number.into(), Repr::Stored(old), Demand::WHOLE)?;
            if [new.shape.is_matrix(), old.form.is_matrix] != [numbers.shape == Shape::Matrix; 2] {
                return Err(self.give_up(expr, "this is not the vector that was predicted"));
            }
            self.check_store(target.variable, slot, false);
            let new = new.made(&mut self.build);
            self.store(target.variable, slot, Repr::Stored(new));
            Ok(())
        })
    }

    /// `x["name"] <- number`.
    fn update_by_name(
        &mut self,
        expr: &Expr<'a>,
        target: &Target<'a>,
        slot: Slot,
        name: &Expr<'a>,
        value: &Expr<'a>,
    ) -> Flow<Repr> {
        let Some(number) = self.expr(value, Demand::NUMBERS)?.scalar() else {
            return Err(self.give_up(value, "this is not the scalar that was predicted"));
        };
        // A list would keep the name of the number.
        self.read_operand(expr, target.variable, self.instance.targets.get(&expr.id).unwrap_or(&Type::Any))?;
        let name = self.expr(name, Demand::WHOLE)?;
        let name = Repr::Boxed(self.boxed(&name));
        self.update_growing(expr, target, slot, name, number)
    }

    /// One element of a vector that assignments may lengthen: inline where it exists, and otherwise by the runtime.
    /// The index is a number or a name.
    fn update_growing(
        &mut self,
        expr: &Expr<'a>,
        target: &Target<'a>,
        slot: Slot,
        index: Repr,
        value: Scalar,
    ) -> Flow<Repr> {
        let before = self.instance.targets.get(&expr.id).unwrap_or(&Type::Any);
        let mode = self.likely_form(before).and_then(|form| form.mode);
        let Some(mode) = mode.filter(|&widest| value.mode().unwrap_or(Mode::Double) <= widest) else {
            return self.update_by_library(expr, target, slot, value.into(), Some(index));
        };
        let (held, one) = (self.load_slot(target.variable, slot), self.build.int(1));
        let form = StoredForm::shared(Some(mode), false);
        let array = Stored::or_failed(&mut self.build, held, form, 0);
        let position = match index {
            Repr::Scalar(number) => number.to_int(&mut self.build),
            name => {
                let name = self.boxed(&name);
                self.build.call(Helper::PositionOfName, &[array.boxed, name])
            }
        };
        let (length, is_alone) =
            (array.length(&mut self.build), self.build.push(Op::IsUnique, &[array.boxed], Ty::Bool));
        let is_inside = self.build.push(Op::InRange, &[position, one, length], Ty::Bool);
        let is_ready = self.build.binary(Binary::And, is_alone, is_inside);
        let (general, done) = (self.build.branch(is_ready), self.build.new_block(&[]));
        let offset = self.build.binary(Binary::Subtract, position, one);
        Stored { form: StoredForm { is_unique: true, ..form }, ..array }.store(&mut self.build, offset, value);
        self.build.jump(done, &[]);
        self.build.block = general;
        let result = self.update_by_library(expr, target, slot, value.into(), Some(index))?;
        self.build.fall_into(done, &[]);
        self.report.scalar_operations += 2;
        Ok(result)
    }

    /// `x <- c(x, more)`, which the runtime does in place where it can. Nothing may fail after that, as `is_last` says.
    pub(super) fn append(
        &mut self,
        target: &Target<'a>,
        call: &Expr<'a>,
        more: &Expr<'a>,
        is_last: bool,
    ) -> Flow<Repr> {
        let is_variable = |slot: &Slot| !self.shared.facts.closure_slots.contains(slot);
        let slot = target.variable.slot.filter(is_variable).filter(|_| is_last);
        let (Some(slot), Some(function)) = (slot, self.library_function(call)) else {
            return Err(self.give_up(call, "boxed code appends to this vector in place"));
        };
        self.statement.reads.insert(slot);
        let more = self.expr(more, Demand::WHOLE)?;
        self.require_boxable(more);
        let more = self.boxed(&more);
        self.check_store(target.variable, slot, false);
        let (site, held) = (
            self.library_site(call, function.name, vec![(None, image::Operand::Given); 2]),
            self.load_slot(target.variable, slot),
        );
        let longer = self.build.push_array(ArrayOp::Append(site), &[self.scope.env, held, more], Ty::Any);
        self.share(more);
        self.store(target.variable, slot, Repr::Boxed(longer));
        Ok(Repr::Boxed(longer))
    }

    /// `index` is the only subscript, where that has been computed.
    fn update_by_library(
        &mut self,
        expr: &Expr<'a>,
        target: &Target<'a>,
        slot: Slot,
        value: Repr,
        index: Option<Repr>,
    ) -> Flow<Repr> {
        self.require_boxable(value);
        let (boxed, effects) = (self.boxed(&value), self.statement.saved.len());
        self.share(boxed);
        let (mut given, mut steps) = (Vec::new(), Vec::new());
        for step in &target.steps {
            let args = self.pass_arguments(&step.args, &mut given, |translator, arg| {
                index.map_or_else(|| translator.expr(arg, Demand::WHOLE), Ok)
            })?;
            let [getter, setter] =
                [step.getter, step.setter].map(|function| self.library_site(expr, function.name, args.clone()));
            steps.push(image::Step { getter, setter, subscript: step.getter.primitive.operator() });
        }
        if steps.len() > 1 && self.statement.saved.len() > effects {
            return Err(self.give_up(expr, "R evaluates these subscripts twice"));
        }
        let (site, variable) = (steps[0].setter, self.shared.typed.image.variable(target.variable, expr.syntax.span));
        self.shared.typed.image.image.updates.push(image::Update { site, variable, outer: target.outer, steps });
        let index = self.shared.typed.image.image.updates.len() as u32 - 1;

        if changes_local_list(expr, target, self.instance) {
            let object = self.settled(target.variable, slot);
            let is_list = self.build.call(Helper::IsList, &[object]);
            self.build.require_bits(Compare::NotEqual, is_list, 0);
        }
        let args = [&[self.scope.env, self.home(target.variable), boxed], &given[..]].concat();
        self.build.push_array(ArrayOp::Update { slot, index }, &args, Ty::Void);
        self.build.push(Op::Clobber(HEAP), &[], Ty::Void);
        self.state.insert(slot, Entry { repr: None, held: Held::Counted });
        Ok(if value.scalar().is_some() { value } else { Repr::Boxed(boxed) })
    }
}
