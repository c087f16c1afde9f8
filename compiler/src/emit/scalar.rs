//! An unboxed logical, integer or double, and its conversions.

use raot_abi::bits;

use crate::ir::{Binary, Builder, Compare, Mode, Op, Ty, Unary, Value};

pub const INTEGER_BITS: u8 = 31;
/// Up to here, a double holds every whole number.
pub const WHOLE_BITS: u8 = 53;

/// A scalar's R type. Logicals and integers are never `NA`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Class {
    Logical,
    Integer,
    Double,
    /// An integer where this is true, and otherwise a double.
    Either(Value),
}

impl From<Mode> for Class {
    fn from(mode: Mode) -> Self {
        [Self::Logical, Self::Integer, Self::Double][mode as usize]
    }
}

/// A logical is carried as a bool. An integer is an int, or in a lane a float. A double is a float, or an int while it
/// is known to be whole and not `-0`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scalar {
    pub value: Value,
    pub class: Class,
    /// An int's magnitude is at most 2 to this power.
    pub bits: u8,
}

impl Scalar {
    pub fn new(value: Value, class: Class) -> Self {
        let bits = if matches!(class, Class::Logical | Class::Integer) { INTEGER_BITS } else { WHOLE_BITS };
        Self { value, class, bits }
    }

    pub fn logical(value: Value) -> Self {
        Self::new(value, Class::Logical)
    }

    pub fn double(value: Value) -> Self {
        Self::new(value, Class::Double)
    }

    /// The scalar that an operand of the array IR stands for.
    pub fn of_operand(build: &Builder, value: Value) -> Self {
        Self::new(
            value,
            match build.ty(value) {
                Ty::Bool => Class::Logical,
                Ty::Int => Class::Integer,
                _ => Class::Double,
            },
        )
    }

    /// The reverse, which takes one that may be an integer for a double.
    pub fn to_operand(self, build: &mut Builder) -> Value {
        if matches!(self.class, Class::Logical | Class::Integer) { self.value } else { self.to_float(build) }
    }

    pub fn whole_constant(build: &mut Builder, number: i64, class: Class) -> Self {
        Self { value: build.int(number), class, bits: (64 - number.unsigned_abs().leading_zeros()) as u8 }
    }

    pub fn mode(self) -> Option<Mode> {
        match self.class {
            Class::Logical => Some(Mode::Logical),
            Class::Integer => Some(Mode::Integer),
            Class::Double => Some(Mode::Double),
            Class::Either(_) => None,
        }
    }

    /// Whether it is an integer, for a scalar that is not logical.
    pub fn is_integer(self, build: &mut Builder) -> Value {
        if let Class::Either(flag) = self.class { flag } else { build.bool(self.class != Class::Double) }
    }

    pub fn is_int(self, build: &Builder) -> bool {
        build.ty(self.value) == Ty::Int
    }

    pub fn may_be_nan(self, build: &Builder) -> bool {
        let is_number = |bits: i64| !f64::from_bits(bits as u64).is_nan();
        build.ty(self.value) == Ty::Float
            && self.class != Class::Integer
            && !build.function.constant_of(self.value).is_some_and(is_number)
    }

    pub fn to_float(self, build: &mut Builder) -> Value {
        match build.ty(self.value) {
            Ty::Float => self.value,
            Ty::Bool => {
                let (one, zero) = (build.float(1.0), build.float(0.0));
                build.select(self.value, one, zero)
            }
            _ => build.unary(Unary::ToFloat, self.value),
        }
    }

    /// Truncates a float.
    pub fn to_int(self, build: &mut Builder) -> Value {
        if self.is_int(build) { self.value } else { build.unary(Unary::ToInt, self.value) }
    }

    /// What `if` makes of it.
    pub fn truth(self, build: &mut Builder) -> Value {
        if self.class == Class::Logical {
            return self.value;
        } else if self.may_be_nan(build) {
            build.require_order(Compare::Ordered, self.value, self.value);
        }
        build.compare_bits(Compare::NotEqual, self.value, 0)
    }

    /// The same number carried as an int, if it is whole and not `-0`.
    pub fn whole(self, build: &mut Builder) -> Self {
        if build.ty(self.value) != Ty::Float {
            return self;
        }
        let whole = build.unary(Unary::ToInt, self.value);
        let back = build.unary(Unary::ToFloat, whole);
        let [before, after] = [self.value, back].map(|value| build.push(Op::Box(Mode::Double), &[value], Ty::Any));
        build.require_order(Compare::Equal, before, after);
        build.require_range(whole, -(1 << WHOLE_BITS) + 1, (1 << WHOLE_BITS) - 1);
        Self::new(whole, self.class)
    }

    pub fn boxed(self, build: &mut Builder) -> Value {
        let mut box_as = |mode: Mode| {
            let value = if mode == Mode::Double { self.to_float(build) } else { self.to_int(build) };
            build.push(Op::Box(mode), &[value], Ty::Any)
        };
        let Class::Either(is_integer) = self.class else { return box_as(self.mode().unwrap_or(Mode::Double)) };
        let (integer, double) = (box_as(Mode::Integer), box_as(Mode::Double));
        build.select(is_integer, integer, double)
    }

    /// An element or an immediate as it is stored.
    pub fn present(build: &mut Builder, stored: Value, mode: Mode) -> Self {
        if mode == Mode::Double {
            return Self::double(stored);
        }
        build.require_bits(Compare::NotEqual, stored, i64::from(bits::NA_INTEGER) as u64);
        let integer = Self::new(stored, Class::Integer);
        if mode == Mode::Integer { integer } else { Self::logical(integer.truth(build)) }
    }

    /// Without a mode, an integer or a double.
    pub fn unboxed(build: &mut Builder, boxed: Value, mode: Option<Mode>) -> Self {
        let mut read = |mode: Mode| {
            (build.push(Op::Is(mode), &[boxed], Ty::Bool), build.push(Op::Unbox(mode), &[boxed], mode.ty()))
        };
        let Some(mode) = mode else {
            let ((is_integer, integer), (is_double, double)) = (read(Mode::Integer), read(Mode::Double));
            let is_number = build.binary(Binary::Or, is_integer, is_double);
            build.require(is_number);
            build.require_bits(Compare::NotEqual, boxed, bits::integer(bits::NA_INTEGER));
            let widened = build.unary(Unary::ToFloat, integer);
            return Self::new(build.select(is_integer, widened, double), Class::Either(is_integer));
        };
        let (fits, value) = read(mode);
        build.require(fits);
        Self::present(build, value, mode)
    }
}
