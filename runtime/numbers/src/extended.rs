//! The 80-bit numbers of the x87 unit, in which R keeps intermediate results.
//!
//! Every assembly block declares the whole x87 stack clobbered, so it starts empty, and pops all
//! that it pushes.

use std::arch::asm;
use std::ops::{Add, Div, Mul, Sub};

/// A number with more precision than a double: C's `long double`.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Extended {
    significand: u64,
    sign_and_exponent: u16,
}

macro_rules! x87 {
    ([$($line:expr),+ $(,)?], $($operands:tt)*) => {
        asm!(
            $($line),+, $($operands)*,
            out("st(0)") _, out("st(1)") _, out("st(2)") _, out("st(3)") _,
            out("st(4)") _, out("st(5)") _, out("st(6)") _, out("st(7)") _,
            options(nostack),
        )
    };
}

impl Extended {
    pub const ZERO: Self = Self { significand: 0, sign_and_exponent: 0 };

    /// The nearest double.
    #[inline]
    pub fn to_f64(self) -> f64 {
        let mut result = 0.0_f64;
        // SAFETY: reads the ten bytes of `self` and writes the eight of `result`.
        unsafe {
            x87!(["fld tbyte ptr [{from}]", "fstp qword ptr [{to}]"],
                from = in(reg) &raw const self, to = in(reg) &raw mut result);
        }
        result
    }

    /// Adds `values` one by one, from the first.
    #[inline]
    pub(crate) fn plus_all(mut self, values: &[f64]) -> Self {
        if values.is_empty() {
            return self;
        }
        let span = values.as_ptr_range();
        // SAFETY: reads each element of the non-empty `values` once, and reads and writes `self`.
        unsafe {
            x87!([
                    "fld tbyte ptr [{total}]",
                    "2:", "fadd qword ptr [{next}]", "add {next}, 8", "cmp {next}, {end}", "jne 2b",
                    "fstp tbyte ptr [{total}]",
                ],
                total = in(reg) &raw mut self, next = inout(reg) span.start => _, end = in(reg) span.end);
        }
        self
    }

    /// Replaces each value by the sum of `self` and the values up to it, and returns the last sum.
    pub(crate) fn running_sums(mut self, values: &mut [f64]) -> Self {
        if values.is_empty() {
            return self;
        }
        let span = values.as_mut_ptr_range();
        // SAFETY: reads and writes `self` and each element of the non-empty, exclusively borrowed `values`.
        unsafe {
            x87!([
                    "fld tbyte ptr [{total}]",
                    "2:", "fadd qword ptr [{next}]", "fst qword ptr [{next}]",
                    "add {next}, 8", "cmp {next}, {end}", "jne 2b",
                    "fstp tbyte ptr [{total}]",
                ],
                total = in(reg) &raw mut self, next = inout(reg) span.start => _, end = in(reg) span.end);
        }
        self
    }

    /// Multiplies by each of `values`, and overwrites it with the product so far.
    pub fn running_products(mut self, values: &mut [f64]) -> Self {
        if values.is_empty() {
            return self;
        }
        let span = values.as_mut_ptr_range();
        // SAFETY: reads and writes `self` and each element of the non-empty, exclusively borrowed `values`.
        unsafe {
            x87!([
                    "fld tbyte ptr [{product}]",
                    "2:", "fmul qword ptr [{next}]", "fst qword ptr [{next}]",
                    "add {next}, 8", "cmp {next}, {end}", "jne 2b",
                    "fstp tbyte ptr [{product}]",
                ],
                product = in(reg) &raw mut self, next = inout(reg) span.start => _, end = in(reg) span.end);
        }
        self
    }

    /// Multiplies by `values` one by one, from the first.
    pub fn times_all(mut self, values: &[f64]) -> Self {
        if values.is_empty() {
            return self;
        }
        let span = values.as_ptr_range();
        // SAFETY: reads each element of the non-empty `values` once, and reads and writes `self`.
        unsafe {
            x87!([
                    "fld tbyte ptr [{product}]",
                    "2:", "fmul qword ptr [{next}]", "add {next}, 8", "cmp {next}, {end}", "jne 2b",
                    "fstp tbyte ptr [{product}]",
                ],
                product = in(reg) &raw mut self, next = inout(reg) span.start => _, end = in(reg) span.end);
        }
        self
    }

    /// `a - b * c`.
    #[inline]
    pub(crate) fn less_product(a: f64, b: f64, c: f64) -> Self {
        let mut result = Self::ZERO;
        // SAFETY: reads the three doubles and writes the ten bytes of `result`.
        unsafe {
            x87!(["fld qword ptr [{b}]", "fmul qword ptr [{c}]", "fsubr qword ptr [{a}]", "fstp tbyte ptr [{to}]"],
                a = in(reg) &raw const a, b = in(reg) &raw const b, c = in(reg) &raw const c,
                to = in(reg) &raw mut result);
        }
        result
    }

    /// The same as a double. Moving 80 bits through memory would take longer than the arithmetic.
    #[inline]
    pub(crate) fn rounded_less_product(mut a: f64, b: f64, c: f64) -> f64 {
        // SAFETY: reads the three doubles and writes the first.
        unsafe {
            x87!(["fld qword ptr [{b}]", "fmul qword ptr [{c}]", "fsubr qword ptr [{a}]", "fstp qword ptr [{a}]"],
                a = in(reg) &raw mut a, b = in(reg) &raw const b, c = in(reg) &raw const c);
        }
        a
    }

    /// The sum of `values` as a double.
    #[inline]
    pub(crate) fn rounded_sum(values: &[f64]) -> f64 {
        let (span, mut total) = (values.as_ptr_range(), 0.0_f64);
        if values.is_empty() {
            return total;
        }
        // SAFETY: reads each element of the non-empty `values` once, and writes `total`.
        unsafe {
            x87!([
                    "fldz",
                    "2:", "fadd qword ptr [{next}]", "add {next}, 8", "cmp {next}, {end}", "jne 2b",
                    "fstp qword ptr [{total}]",
                ],
                total = in(reg) &raw mut total, next = inout(reg) span.start => _, end = in(reg) span.end);
        }
        total
    }

    /// The plain mean of `values`, and that plus the mean deviation from it, as doubles.
    #[inline]
    pub(crate) fn rounded_means(values: &[f64]) -> [f64; 2] {
        let (span, count, mut means) = (values.as_ptr_range(), values.len() as f64, [f64::NAN; 2]);
        if values.is_empty() {
            return means;
        }
        // SAFETY: reads `count` and each element of the non-empty `values` twice, and writes `means`.
        unsafe {
            x87!([
                    "fldz", "mov {next}, {start}",
                    "2:", "fadd qword ptr [{next}]", "add {next}, 8", "cmp {next}, {end}", "jne 2b",
                    "fdiv qword ptr [{count}]", "fst qword ptr [{means}]",
                    "fldz", "mov {next}, {start}",
                    "3:", "fld qword ptr [{next}]", "fsub st(0), st(2)", "faddp st(1), st(0)",
                    "add {next}, 8", "cmp {next}, {end}", "jne 3b",
                    "fdiv qword ptr [{count}]", "faddp st(1), st(0)", "fstp qword ptr [{means} + 8]",
                ],
                means = in(reg) means.as_mut_ptr(), count = in(reg) &raw const count,
                start = in(reg) span.start, end = in(reg) span.end, next = out(reg) _);
        }
        means
    }

    /// The sum of `(x - x_centre) * (y - y_centre)` over the pairs.
    pub fn sum_of_products(x: &[f64], x_centre: f64, y: &[f64], y_centre: f64) -> Self {
        let (count, centres, mut sum) = (x.len().min(y.len()), [x_centre, y_centre], Self::ZERO);
        if count == 0 {
            return sum;
        }
        // SAFETY: reads `centres` and the first `count` elements of `x` and `y`, and writes the ten bytes of `sum`.
        unsafe {
            x87!([
                    "fldz",
                    "2:", "fld qword ptr [{x} + 8 * {at}]", "fsub qword ptr [{centres}]",
                    "fld qword ptr [{y} + 8 * {at}]", "fsub qword ptr [{centres} + 8]",
                    "fmulp st(1), st(0)", "faddp st(1), st(0)",
                    "inc {at}", "cmp {at}, {count}", "jne 2b",
                    "fstp tbyte ptr [{sum}]",
                ],
                x = in(reg) x.as_ptr(), y = in(reg) y.as_ptr(), centres = in(reg) centres.as_ptr(),
                count = in(reg) count, at = inout(reg) 0_usize => _, sum = in(reg) &raw mut sum);
        }
        sum
    }
}

impl From<f64> for Extended {
    #[inline]
    fn from(value: f64) -> Self {
        let mut result = Self::ZERO;
        // SAFETY: reads the eight bytes of `value` and writes the ten of `result`.
        unsafe {
            x87!(["fld qword ptr [{from}]", "fstp tbyte ptr [{to}]"],
                from = in(reg) &raw const value, to = in(reg) &raw mut result);
        }
        result
    }
}

impl From<u64> for Extended {
    #[inline]
    fn from(value: u64) -> Self {
        const EXPONENT_OF_TOP_BIT: u32 = 16383 + 63;
        if value == 0 {
            return Self::ZERO;
        }
        let shift = value.leading_zeros();
        Self { significand: value << shift, sign_and_exponent: (EXPONENT_OF_TOP_BIT - shift) as u16 }
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $instruction:literal) => {
        impl $trait for Extended {
            type Output = Self;

            #[inline]
            fn $method(mut self, other: Self) -> Self {
                // SAFETY: reads the ten bytes of both operands and writes those of `self`.
                unsafe {
                    x87!(["fld tbyte ptr [{b}]", "fld tbyte ptr [{a}]", $instruction, "fstp tbyte ptr [{a}]", "fstp st(0)"],
                        a = in(reg) &raw mut self, b = in(reg) &raw const other);
                }
                self
            }
        }
    };
}

operator!(Add, add, "fadd st(0), st(1)");
operator!(Sub, sub, "fsub st(0), st(1)");
operator!(Mul, mul, "fmul st(0), st(1)");
operator!(Div, div, "fdiv st(0), st(1)");
