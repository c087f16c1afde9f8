//! Conversions between the representations of a value.

use super::Translator;
use super::repr::Repr;
use crate::emit::{Scalar, Stored, StoredForm};
use crate::infer::{Numbers, Shape, Type};
use crate::ir::{Compare, Mode, Op, Value};

impl Translator<'_, '_, '_> {
    pub(super) fn boxed(&mut self, repr: &Repr) -> Value {
        match *repr {
            Repr::Scalar(scalar) => scalar.boxed(&mut self.build),
            Repr::Array(array) => array.made(&mut self.build).boxed,
            Repr::Small(small) => {
                let made = small.made(&mut self.build);
                self.boxed(&made)
            }
            Repr::Stored(Stored { boxed, .. }) | Repr::Closure(boxed, _) | Repr::Boxed(boxed) => boxed,
        }
    }

    /// Leaves to boxed code an element that is passed on as it is, and whose bits no immediate can hold. Packages keep
    /// negative 64-bit integers as such NaNs.
    pub(super) fn require_boxable(&mut self, repr: Repr) {
        let Some(Scalar { value, .. }) = repr.scalar() else { return };
        if self.build.elements.contains(&value) || self.build.function[value].op == Op::LoadElement(Mode::Double) {
            let boxed = Scalar::double(value).boxed(&mut self.build);
            self.build.require_bits(Compare::NotEqual, boxed, raot_abi::bits::INTEGER - 1);
        }
    }

    /// The same value as something that a variable can hold.
    pub(super) fn storable(&mut self, repr: Repr) -> Repr {
        match repr {
            Repr::Array(array) => Repr::Stored(array.made(&mut self.build)),
            Repr::Small(small) => small.made(&mut self.build),
            _ => repr,
        }
    }

    pub(super) fn null(&mut self) -> Repr {
        Repr::Boxed(self.build.any(raot_abi::bits::NULL))
    }

    /// Unboxes a value that is predicted to be a scalar.
    pub(super) fn refine_scalar(&mut self, boxed: Value, predicted: &Type) -> Repr {
        match predicted.numbers() {
            Some(Numbers { shape: Shape::Scalar, mode, is_named: false, .. }) => {
                Scalar::unboxed(&mut self.build, boxed, mode).into()
            }
            _ => Repr::Boxed(boxed),
        }
    }

    /// Numbers in memory, whatever holds them.
    pub(super) fn as_stored(&mut self, repr: Repr) -> Option<Stored> {
        match self.storable(repr) {
            Repr::Stored(stored) => Some(stored),
            Repr::Scalar(scalar) => Some(Stored {
                boxed: scalar.boxed(&mut self.build),
                form: StoredForm::shared(scalar.mode(), false),
                made: None,
            }),
            _ => None,
        }
    }

    /// The form to try for a value that is predicted to be a vector or a matrix.
    pub(super) fn likely_form(&mut self, predicted: &Type) -> Option<StoredForm> {
        let numbers = predicted.numbers().filter(|numbers| numbers.shape != Shape::Scalar)?;
        self.report.has_guessed |= numbers.mode.is_none();
        let mode = numbers.mode.or((!self.is_cautious).then_some(Mode::Double));
        Some(StoredForm {
            may_be_compact: numbers.is_range,
            ..StoredForm::shared(mode, numbers.shape == Shape::Matrix)
        })
    }

    /// Checks a boxed value that is predicted to be a vector or a matrix.
    pub(super) fn refine_stored(&mut self, repr: Repr, predicted: &Type) -> Repr {
        let boxed = match repr {
            Repr::Boxed(boxed) => boxed,
            Repr::Small(small) => return small.made(&mut self.build),
            _ => return repr,
        };
        self.likely_form(predicted)
            .map_or(repr, |form| Repr::Stored(Stored::checked(&mut self.build, boxed, form, false)))
    }

    /// A value of length one as a scalar, for a consumer that ignores attributes.
    pub(super) fn single(&mut self, repr: Repr) -> Option<Scalar> {
        if let Repr::Small(small) = repr
            && let &[only] = small.floats()
        {
            return Some(Scalar::double(only));
        }
        let Repr::Stored(stored) = self.storable(repr) else { return repr.scalar() };
        let (length, first) = (stored.length(&mut self.build), self.build.int(0));
        self.build.require_bits(Compare::Equal, length, 1);
        Some(stored.load(&mut self.build, first))
    }

    /// The same, and any other value if it is a scalar of this mode.
    pub(super) fn single_or_unboxed(&mut self, repr: Repr, mode: Option<Mode>) -> Scalar {
        self.single(repr).unwrap_or_else(|| {
            let boxed = self.boxed(&repr);
            Scalar::unboxed(&mut self.build, boxed, mode)
        })
    }
}
