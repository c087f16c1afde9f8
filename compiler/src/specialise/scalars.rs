//! Arithmetic on scalars, bit for bit as R does it. Whatever would give `NA` or a warning fails a guard.

use super::repr::{Class, INTEGER_BITS, Scalar, WHOLE_BITS};
use super::translator::{Demand, Translator};
use crate::ir::{Binary, Compare, Helper, Ty, Unary, Value};

const LARGEST_INTEGER: i64 = i32::MAX as i64;
const LARGEST_WHOLE: i64 = (1 << WHOLE_BITS) - 1;

pub fn comparison_named(name: &str) -> Option<Compare> {
    Some(match name {
        "<" => Compare::Less,
        "<=" => Compare::LessEqual,
        ">" => Compare::Greater,
        ">=" => Compare::GreaterEqual,
        "==" => Compare::Equal,
        "!=" => Compare::NotEqual,
        _ => return None,
    })
}

/// The functions of one double that are one instruction.
pub fn rounding_named(name: &str) -> Option<Unary> {
    Some(match name {
        "floor" => Unary::Floor,
        "ceiling" => Unary::Ceiling,
        "trunc" => Unary::Truncate,
        "round" => Unary::RoundEven,
        _ => return None,
    })
}

impl Translator<'_, '_, '_> {
    fn is_int(&self, scalar: Scalar) -> bool {
        self.build.ty(scalar.value) == Ty::Int
    }

    /// A logical counts as an integer.
    fn counted(&mut self, scalar: Scalar) -> Scalar {
        if scalar.class == Class::Logical {
            Scalar { value: scalar.to_int(&mut self.build), class: Class::Integer, bits: 0 }
        } else {
            scalar
        }
    }

    fn common_class(&mut self, a: Scalar, b: Scalar) -> Class {
        match (a.class, b.class) {
            (Class::Double, _) | (_, Class::Double) => Class::Double,
            (Class::Either(first), Class::Either(second)) => {
                Class::Either(self.build.binary(Binary::And, first, second))
            }
            (either @ Class::Either(_), _) | (_, either) => either,
        }
    }

    fn floats(&mut self, a: Scalar, b: Scalar) -> (Value, Value) {
        (a.to_float(&mut self.build), b.to_float(&mut self.build))
    }

    fn guard_if(&mut self, premise: Value, condition: Value) {
        let is_exempt = self.build.unary(Unary::Not, premise);
        let holds = self.build.binary(Binary::Or, is_exempt, condition);
        self.guard(holds);
    }

    /// A result whose magnitude may need `bits`, checked to fit its class.
    fn fitted(&mut self, value: Value, class: Class, bits: u8) -> Scalar {
        if let Class::Either(is_integer) = class {
            let fits = if self.build.ty(value) == Ty::Int {
                self.in_range(value, -LARGEST_INTEGER, LARGEST_INTEGER)
            } else {
                let (size, limit) = (self.build.unary(Unary::Abs, value), self.build.float(LARGEST_INTEGER as f64));
                self.build.compare(Compare::LessEqual, size, limit)
            };
            self.guard_if(is_integer, fits);
        }
        let (limit, largest) =
            if class == Class::Integer { (INTEGER_BITS, LARGEST_INTEGER) } else { (WHOLE_BITS, LARGEST_WHOLE) };
        if self.build.ty(value) == Ty::Int && bits >= limit {
            self.guard_range(value, -largest, largest);
        }
        Scalar { value, class, bits: bits.min(limit) }
    }

    /// An integer has no `-0`.
    fn without_negative_zero(&mut self, value: Value, class: Class) -> Value {
        let Class::Either(is_integer) = class else { return value };
        let zero = self.build.float(0.0);
        let positive = self.build.binary(Binary::Add, value, zero);
        self.build.select(is_integer, positive, value)
    }

    fn add(&mut self, binary: Binary, a: Scalar, b: Scalar) -> Scalar {
        let class = self.common_class(a, b);
        let (left, right) = if self.is_int(a) && self.is_int(b) { (a.value, b.value) } else { self.floats(a, b) };
        let sum = self.build.binary(binary, left, right);
        self.fitted(sum, class, a.bits.max(b.bits) + 1)
    }

    fn multiply(&mut self, a: Scalar, b: Scalar, demand: Demand) -> Scalar {
        let class = self.common_class(a, b);
        if class != Class::Integer && !(self.is_int(a) && self.is_int(b) && demand.is_index) {
            let (left, right) = self.floats(a, b);
            let product = self.build.binary(Binary::Multiply, left, right);
            let product = self.without_negative_zero(product, class);
            return self.fitted(product, class, WHOLE_BITS);
        }
        for factor in [a, b].into_iter().filter(|factor| factor.bits > INTEGER_BITS) {
            self.guard_range(factor.value, -LARGEST_INTEGER, LARGEST_INTEGER);
        }
        let product = self.build.binary(Binary::Multiply, a.value, b.value);
        let is_positive =
            |factor: Scalar| self.build.function.constant_of(factor.value).is_some_and(|constant| constant > 0);
        if class != Class::Integer && !demand.is_subscript && !is_positive(a) && !is_positive(b) {
            let (is_zero, least) =
                (self.build.compare_bits(Compare::Equal, product, 0), self.build.binary(Binary::Min, a.value, b.value));
            let has_no_sign = self.build.compare_bits(Compare::GreaterEqual, least, 0);
            self.guard_if(is_zero, has_no_sign);
        }
        self.fitted(product, class, a.bits.min(INTEGER_BITS) + b.bits.min(INTEGER_BITS))
    }

    /// `%%` or `%/%`.
    fn divide_evenly(&mut self, binary: Binary, a: Scalar, b: Scalar) -> Scalar {
        let class = self.common_class(a, b);
        if self.is_int(a) && self.is_int(b) {
            self.guard_range(b.value, 1, LARGEST_WHOLE);
            if a.bits >= WHOLE_BITS - 1 {
                // Beyond this R warns of lost accuracy.
                self.guard_range(a.value, -(LARGEST_WHOLE >> 2), LARGEST_WHOLE >> 2);
            }
            let bits = if binary == Binary::Remainder { b.bits } else { a.bits };
            return Scalar { value: self.build.binary(binary, a.value, b.value), class, bits };
        }
        // Doubles that hold positive whole numbers, as they mostly do here, divide faster as integers.
        let (left, right) = self.floats(a, b);
        let [(dividend, first), (divisor, second)] = [left, right].map(|number| {
            let whole = self.build.unary(Unary::ToInt, number);
            let back = self.build.unary(Unary::ToFloat, whole);
            let (is_whole, is_small) =
                (self.build.compare(Compare::Equal, back, number), self.in_range(whole, 1, LARGEST_WHOLE >> 2));
            (whole, self.build.binary(Binary::And, is_whole, is_small))
        });
        let are_whole = self.build.binary(Binary::And, first, second);
        let (general, done) = (self.build.branch(are_whole), self.build.new_block(&[Ty::Float]));
        let exact = self.build.binary(binary, dividend, divisor);
        let exact = self.build.unary(Unary::ToFloat, exact);
        self.build.jump(done, &[exact]);
        self.build.block = general;
        let result = self
            .build
            .call(if binary == Binary::Remainder { Helper::Modulo } else { Helper::FloorDivide }, &[left, right]);
        self.guard_compare(Compare::Ordered, result, result);
        let result = self.without_negative_zero(result, class);
        self.build.fall_into(done, &[result]);
        self.fitted(self.build.param(done, 0), class, WHOLE_BITS)
    }

    pub fn scalar_binary(&mut self, name: &str, a: Scalar, b: Scalar, demand: Demand) -> Option<Scalar> {
        if let "&" | "|" | "xor" = name {
            let (left, right) = (self.truth(&a.into()), self.truth(&b.into()));
            let result = match name {
                "xor" => self.build.compare(Compare::NotEqual, left, right),
                _ => self.build.binary(if name == "&" { Binary::And } else { Binary::Or }, left, right),
            };
            return Some(Scalar::new(result, Class::Logical));
        }
        if name.starts_with("bitw") && [a, b].iter().any(|operand| operand.class == Class::Logical) {
            return None;
        }
        let (a, b) = (self.counted(a), self.counted(b));
        if let Some(compare) = comparison_named(name) {
            let (left, right) = self.comparable(a, b);
            return Some(Scalar::new(self.build.compare(compare, left, right), Class::Logical));
        }
        Some(match name {
            "+" => self.add(Binary::Add, a, b),
            "-" => self.add(Binary::Subtract, a, b),
            "*" => self.multiply(a, b, demand),
            "%%" => self.divide_evenly(Binary::Remainder, a, b),
            "%/%" => self.divide_evenly(Binary::Quotient, a, b),
            "/" | "^" => {
                let (left, right) = self.floats(a, b);
                let result = match name {
                    "/" => self.build.binary(Binary::Divide, left, right),
                    _ if self.build.function.constant_of(right) == Some(2.0_f64.to_bits() as i64) => {
                        self.build.binary(Binary::Multiply, left, left)
                    }
                    _ => self.build.call(Helper::Power, &[left, right]),
                };
                Scalar::new(result, Class::Double)
            }
            "min" | "max" | "pmin" | "pmax" => {
                let (class, (left, right)) = (self.common_class(a, b), self.comparable(a, b));
                let value =
                    self.build.binary(if name.ends_with("min") { Binary::Min } else { Binary::Max }, left, right);
                Scalar { value, class, bits: a.bits.max(b.bits) }
            }
            "bitwShiftL" | "bitwShiftR" if self.is_int(b) => {
                let distance =
                    self.build.function.constant_of(b.value).filter(|distance| (0..31).contains(distance))?;
                let (number, scale) = (self.whole(a).value, self.build.int(1_i64 << distance));
                self.guard_range(number, 0, LARGEST_INTEGER);
                let shifted = self.build.binary(
                    if name == "bitwShiftL" { Binary::Multiply } else { Binary::Quotient },
                    number,
                    scale,
                );
                self.fitted(shifted, Class::Integer, WHOLE_BITS)
            }
            "bitwAnd" | "bitwOr" | "bitwXor" if a.mode() == b.mode() && a.mode().is_some() => {
                let [left, right] = [a, b].map(|operand| self.whole(operand).value);
                [left, right].into_iter().for_each(|operand| self.guard_range(operand, 0, LARGEST_INTEGER));
                let (both, either) =
                    (self.build.binary(Binary::And, left, right), self.build.binary(Binary::Or, left, right));
                let just_one = self.build.binary(Binary::Subtract, either, both);
                Scalar::new(
                    if name == "bitwAnd" {
                        both
                    } else if name == "bitwOr" {
                        either
                    } else {
                        just_one
                    },
                    Class::Integer,
                )
            }
            _ => return None,
        })
    }

    /// Two ints, or two floats that are not NaN.
    fn comparable(&mut self, a: Scalar, b: Scalar) -> (Value, Value) {
        if self.is_int(a) && self.is_int(b) {
            return (a.value, b.value);
        }
        let (left, right) = self.floats(a, b);
        self.guard_compare(Compare::Ordered, left, right);
        (left, right)
    }

    pub fn scalar_unary(&mut self, name: &str, operand: Scalar) -> Option<Scalar> {
        let x = self.counted(operand);
        let (is_int, double) = (self.is_int(x), |value: Value| Scalar::new(value, Class::Double));
        Some(match name {
            // R warns of the coercion.
            "any" | "all" if x.class != Class::Integer => return None,
            "!" | "as.logical" | ".as_logical_scalar" | "any" | "all" => {
                let truth = self.truth(&operand.into());
                Scalar::new(if name == "!" { self.build.unary(Unary::Not, truth) } else { truth }, Class::Logical)
            }
            "+" | "min" | "max" => x,
            "c" | "as.vector" | "drop" => operand,
            "-" => match self.build.function.constant_of(x.value).filter(|&constant| is_int && constant != 0) {
                Some(constant) => self.whole_constant(-constant, x.class),
                None if x.class == Class::Integer => Scalar { value: self.build.unary(Unary::Negate, x.value), ..x },
                None => {
                    let value = x.to_float(&mut self.build);
                    let value = self.build.unary(Unary::Negate, value);
                    Scalar::new(self.without_negative_zero(value, x.class), x.class)
                }
            },
            "sign" if x.class == Class::Double => {
                let (value, zero) = (x.to_float(&mut self.build), self.build.float(0.0));
                self.guard_compare(Compare::Ordered, value, value);
                let [above, below] = [Compare::Greater, Compare::Less].map(|compare| {
                    let is_beyond = self.build.compare(compare, value, zero);
                    self.build.unary(Unary::ToInt, is_beyond)
                });
                Scalar { value: self.build.binary(Binary::Subtract, above, below), class: Class::Double, bits: 1 }
            }
            "abs" => Scalar { value: self.build.unary(Unary::Abs, x.value), ..x },
            "as.numeric" | "as.double" | ".as_double_scalar" => Scalar { class: Class::Double, ..x },
            "as.integer" | ".as_integer_scalar" if x.class == Class::Integer => x,
            "as.integer" | ".as_integer_scalar" => {
                let whole = x.to_int(&mut self.build);
                self.fitted(whole, Class::Integer, WHOLE_BITS)
            }
            "is.na" | "is.finite" if is_int => Scalar::new(self.build.bool(name == "is.finite"), Class::Logical),
            "is.na" => {
                let is_number = self.build.compare(Compare::Ordered, x.value, x.value);
                Scalar::new(self.build.unary(Unary::Not, is_number), Class::Logical)
            }
            "is.finite" => {
                let size = self.build.unary(Unary::Abs, x.value);
                Scalar::new(self.build.compare_bits(Compare::Less, size, f64::INFINITY.to_bits()), Class::Logical)
            }
            // `round` keeps an integer's type, and the others give a double.
            "round" if x.class != Class::Double => return None,
            _ if rounding_named(name).is_some() && is_int => Scalar { class: Class::Double, ..x },
            _ => match rounding_named(name) {
                Some(rounding) => double(self.build.unary(rounding, x.value)),
                None => {
                    let function = if name == "sqrt" { None } else { Some(Helper::maths(name)?) };
                    let value = x.to_float(&mut self.build);
                    let result = match function {
                        Some(function) => self.build.call(function, &[value]),
                        None => self.build.unary(Unary::Sqrt, value),
                    };
                    // R warns where such a function makes a NaN.
                    self.guard_compare(Compare::Ordered, result, result);
                    double(result)
                }
            },
        })
    }
}
