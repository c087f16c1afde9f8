//! Reading and writing variables in typed code.

use raot_abi::bits;
use raot_abi::image::Expect;

use super::repr::Repr;
use super::state::{Entry, Held};
use super::{Demand, Flow, Translator};
use crate::emit::{Class, Scalar, Stored, StoredForm};
use crate::hir::{Expr, Slot, Variable};
use crate::infer::{Shape, Type};
use crate::ir::{ArrayOp, Binary, Compare, Helper, Mode, Op, Ty, Unary, Value};
use crate::primitives::{Code, Constant};

impl<'a> Translator<'a, '_, '_> {
    pub(super) fn load_slot(&mut self, variable: Variable<'a>, slot: Slot) -> Value {
        let home = self.home(variable);
        self.build.push(Op::LoadSlot(slot), &[home], Ty::Any)
    }

    pub(super) fn known(&self, slot: Slot) -> Option<Repr> {
        self.state.get(&slot)?.repr
    }

    fn held(&self, slot: Slot) -> Held {
        self.state.get(&slot).map_or(Held::Unknown, |entry| entry.held)
    }

    /// The variable's value, with no check; `FAILED` for a promise that is still to be forced.
    pub(super) fn settled(&mut self, variable: Variable<'a>, slot: Slot) -> Value {
        let held = self.load_slot(variable, slot);
        if matches!(self.held(slot), Held::Plain | Held::Counted) {
            held
        } else {
            self.build.push(Op::Settle, &[held], Ty::Any)
        }
    }

    pub(super) fn read(&mut self, expr: &Expr<'a>, variable: Variable<'a>, predicted: &Type) -> Flow<Repr> {
        let Some(slot) = variable.slot else {
            let constant = match variable.primitive.code {
                Code::Constant(Constant::Double(number)) => Scalar::double(self.build.float(number)),
                Code::Constant(Constant::Logical(flag)) => Scalar::logical(self.build.bool(flag)),
                _ if predicted.is_text() || self.shared.library.is_data_set(variable.name) => {
                    return Ok(self.library_data(expr, variable));
                }
                _ => return Err(self.give_up(expr, format!("`{}` is not a variable of the program", variable.name))),
            };
            self.assume(variable, Expect::InPlace);
            return Ok(constant.into());
        };
        self.statement.reads.insert(slot);
        if let Some(shape) = self.small_shape(slot) {
            if self.place_on_stack(slot).is_some() {
                return self.read_small(expr, variable, shape).map(Repr::Small);
            }
            let boxed = self.settled(variable, slot);
            self.require_present(boxed);
            return Ok(Repr::Boxed(boxed));
        }
        let boxed = match (self.known(slot), predicted) {
            (Some(Repr::Boxed(boxed)), _) => boxed,
            (Some(known), _) => return Ok(known),
            (None, Type::Closure(function))
                if self.is_in_frame(variable) && !self.shared.functions.is_copy(*function) =>
            {
                self.assume(variable, Expect::Closure(function.0));
                return Ok(Repr::Closure(self.settled(variable, slot), *function));
            }
            (None, _) => {
                self.wish_to_preload(variable, slot, predicted);
                let boxed = self.settled(variable, slot);
                if predicted.shape() != Some(Shape::Scalar) || predicted.is_named() {
                    self.require_present(boxed);
                }
                boxed
            }
        };
        let demand = Demand { is_nameless: self.shared.facts.nameless.variables.contains(&slot), ..Demand::WHOLE };
        let mut repr = self.refine_scalar(boxed, predicted);
        repr = self.fit_names(repr, predicted, demand);
        if let Repr::Scalar(scalar) = repr
            && predicted.numbers().is_some_and(|numbers| numbers.is_whole)
            && self.shared.facts.indices.contains(&slot)
        {
            repr = scalar.whole(&mut self.build).into();
        }
        self.state.entry(slot).or_default().repr = Some(repr);
        Ok(repr)
    }

    fn require_present(&mut self, boxed: Value) {
        for absent in [bits::MISSING, bits::UNBOUND, bits::FAILED] {
            self.build.require_bits(Compare::NotEqual, boxed, absent);
        }
    }

    /// A constant such as `letters` or `cars`, once boxed code has made it.
    fn library_data(&mut self, expr: &Expr<'a>, variable: Variable<'a>) -> Repr {
        self.assume(variable, Expect::InPlace);
        let index = self.shared.typed.image.variable(variable, expr.syntax.span);
        let data = self.helper(Helper::LendLibraryData, &[index], &[]);
        self.build.require_bits(Compare::NotEqual, data, bits::FAILED);
        Repr::Boxed(data)
    }

    /// `read`, as an array where one is predicted.
    pub(super) fn read_operand(&mut self, expr: &Expr<'a>, variable: Variable<'a>, predicted: &Type) -> Flow<Repr> {
        let repr = self.read(expr, variable, predicted)?;
        let repr = match repr {
            Repr::Boxed(boxed) if variable.slot.is_some_and(|slot| self.narrow_variables.contains(&slot)) => {
                let form = StoredForm { may_be_narrow: true, ..StoredForm::shared(Some(Mode::Logical), false) };
                Repr::Stored(Stored::checked(&mut self.build, boxed, form, false))
            }
            _ => self.refine_stored(repr, predicted),
        };
        if let (Some(slot), Repr::Stored(_)) = (variable.slot.filter(|&slot| self.small_shape(slot).is_none()), &repr) {
            self.state.entry(slot).or_default().repr = Some(repr);
        }
        Ok(repr)
    }

    /// Keeps a borrowed value alive and unchanged for as long as the result is used.
    pub(super) fn hold(&mut self, boxed: Value) -> Value {
        self.share(boxed);
        self.build.push_array(ArrayOp::Hold, &[boxed], Ty::Any)
    }

    /// Notes that something else may now refer to this value. Says whether a variable is known to.
    pub(super) fn share(&mut self, boxed: Value) -> bool {
        let mut is_known = false;
        for entry in self.state.values_mut() {
            if let Some(Repr::Stored(stored)) = entry.repr.as_mut().filter(|repr| repr.object() == Some(boxed)) {
                (*stored, is_known) = (stored.shared(), true);
            }
        }
        is_known
    }

    /// The guards of an assignment.
    pub(super) fn check_store(&mut self, variable: Variable<'a>, slot: Slot, is_scalar: bool) {
        match self.held(slot) {
            Held::Plain | Held::Counted => {}
            Held::PlainIf(is_plain) => self.build.require(is_plain),
            Held::Unknown => {
                // Boxed code may have left a name there, which typed code has to release.
                if is_scalar
                    && !(slot.function == self.function() && self.instance.assigned[slot.index as usize].is_named())
                {
                    self.wish_to_prepare(variable, slot);
                }
                let held = self.load_slot(variable, slot);
                let is_replaceable = self.build.push(Op::IsReplaceable, &[held], Ty::Bool);
                self.build.require(is_replaceable);
                if variable.depth > 0 {
                    self.build.require_bits(Compare::NotEqual, held, bits::UNBOUND);
                }
            }
        }
    }

    /// Follows [`Self::check_store`], and cannot fail. `repr` is storable.
    pub(super) fn store(&mut self, variable: Variable<'a>, slot: Slot, mut repr: Repr) {
        let boxed = self.boxed(&repr);
        let is_plain = repr.scalar().is_some() || self.build.function.constant_of(boxed).is_some();
        let is_in_other_variable = !is_plain && self.share(boxed);
        match &mut repr {
            Repr::Scalar(scalar) if !self.shared.facts.indices.contains(&slot) && scalar.class == Class::Double => {
                scalar.value = scalar.to_float(&mut self.build);
            }
            Repr::Stored(stored) if is_in_other_variable || stored.made.is_none() => *stored = stored.shared(),
            _ => {}
        }
        let (home, replaces_object) = (self.home(variable), matches!(self.held(slot), Held::Counted | Held::Unknown));
        self.build.push_array(ArrayOp::Write { slot, replaces_object }, &[home, boxed], Ty::Void);
        self.state.insert(slot, Entry { repr: Some(repr), held: if is_plain { Held::Plain } else { Held::Counted } });
    }

    /// Lets the stores of a loop skip all checks but one that never changes.
    pub(super) fn prepare_for_scalars(&mut self, variable: Variable<'a>, slot: Slot) {
        let home = self.home(variable);
        let held = self.build.push_array(ArrayOp::Force(slot), &[home], Ty::Any);
        let is_counted = self.build.push(Op::IsCounted, &[held], Ty::Bool);
        let mut is_plain = self.build.unary(Unary::Not, is_counted);
        if variable.depth > 0 {
            let is_bound = self.build.compare_bits(Compare::NotEqual, held, bits::UNBOUND);
            is_plain = self.build.binary(Binary::And, is_plain, is_bound);
        }
        self.state.entry(slot).or_default().held = Held::PlainIf(is_plain);
    }

    /// Makes the array in a variable that variable's alone, copying it if it is shared.
    pub(super) fn unshare(&mut self, variable: Variable<'a>, slot: Slot, old: Stored) -> Stored {
        if old.form.is_unique {
            return old;
        }
        let (home, StoredForm { mode, may_be_compact, .. }) = (self.home(variable), old.form);
        let boxed = self.build.push_array(ArrayOp::Unshare { slot, mode, may_be_compact }, &[home, old.boxed], Ty::Any);
        let unique = Stored { boxed, form: StoredForm { is_unique: true, may_be_compact: false, ..old.form }, ..old };
        self.state.insert(slot, Entry { repr: Some(Repr::Stored(unique)), held: Held::Counted });
        unique
    }
}
