//! Chooses one notation for many doubles or complex numbers: the fewest digits that show each of them to the
//! wanted precision, fixed unless scientific is narrower by more than the penalty.

use raot_core::{Complex, is_na_real};

use crate::decimal::{push_fixed, push_integer, push_repeated, push_scientific, round_to_digits};

/// What the caller wants of a number.
#[derive(Clone, Copy)]
pub(crate) struct Precision {
    pub digits: usize,
    /// `options(scipen)`: how much wider than scientific notation fixed notation may be.
    pub penalty: i32,
    /// The least number of decimals in fixed notation.
    pub min_decimals: usize,
}

#[derive(Clone, Copy, Default, Debug, PartialEq)]
pub(crate) struct Notation {
    pub width: usize,
    pub decimals: usize,
    /// 0 for fixed notation, 1 for exponents of two digits, 2 for three.
    pub exponent: usize,
}

/// The extremes of the numbers seen so far.
#[derive(Default)]
struct Extent {
    any_finite: bool,
    any_negative: bool,
    left: usize,
    right: usize,
    significant: usize,
    long_exponent: bool,
    special_width: usize,
}

impl Extent {
    fn add(&mut self, x: f64, digits: usize) {
        if !x.is_finite() {
            self.special_width = self.special_width.max(special_name(x).len());
            return;
        }
        let rounded = round_to_digits(x.abs(), digits);
        let mut left = rounded.power + 1;
        if rounded.significant == 1 && (1..=22).contains(&rounded.power) {
            // 99999 rounds to 1e+05 at three digits, yet fixed notation shows its own five digits.
            let slack = 0.5 / 10f64.powi((digits as i32 - rounded.power).clamp(0, 22));
            left -= i32::from(10f64.powi(rounded.power) - x.abs() > slack);
        }
        self.any_finite = true;
        self.any_negative |= x < 0.0;
        self.left = self.left.max(left.max(1) as usize + usize::from(x < 0.0));
        self.right = self.right.max((rounded.significant - rounded.power - 1).max(0) as usize);
        self.significant = self.significant.max(rounded.significant as usize);
        self.long_exponent |= rounded.power >= 100 || rounded.power <= -100;
    }

    fn fixed(&self, digits: usize, min_decimals: usize) -> Notation {
        if !self.any_finite {
            return Notation::default();
        }
        let decimals = if digits == 0 { 0 } else { self.right.min(350) }.max(min_decimals);
        Notation { width: self.left + decimals + usize::from(decimals > 0), decimals, exponent: 0 }
    }

    fn scientific(&self) -> Notation {
        if !self.any_finite {
            return Notation::default();
        }
        let decimals = self.significant - 1;
        let exponent = 1 + usize::from(self.long_exponent);
        let width = usize::from(self.any_negative) + usize::from(decimals > 0) + decimals + 4 + exponent;
        Notation { width, decimals, exponent }
    }

    /// How much wider fixed notation is than scientific.
    fn fixed_excess(&self, digits: usize) -> i64 {
        self.fixed(digits, 0).width as i64 - self.scientific().width as i64
    }

    fn notation(&self, fixed: bool, precision: Precision) -> Notation {
        let chosen = if fixed { self.fixed(precision.digits, precision.min_decimals) } else { self.scientific() };
        Notation { width: chosen.width.max(self.special_width), ..chosen }
    }
}

fn special_name(x: f64) -> &'static str {
    match x {
        f64::INFINITY => "Inf",
        f64::NEG_INFINITY => "-Inf",
        _ => "NaN",
    }
}

/// The common notation of `numbers`, where `NA` takes `na_width` columns.
pub(crate) fn real_notation(numbers: &[f64], precision: Precision, na_width: usize) -> Notation {
    let mut extent = Extent::default();
    for &x in numbers {
        if is_na_real(x) {
            extent.special_width = extent.special_width.max(na_width);
        } else {
            extent.add(x, precision.digits);
        }
    }
    extent.notation(extent.fixed_excess(precision.digits) <= i64::from(precision.penalty), precision)
}

/// Appends `x`, which is not `NA`, without padding.
pub(crate) fn push_real(out: &mut String, x: f64, notation: Notation, decimal_mark: &str) {
    if !x.is_finite() {
        return out.push_str(special_name(x));
    }
    if x < 0.0 {
        out.push('-');
    }
    let start = out.len();
    if notation.exponent == 0 {
        push_fixed(out, x.abs(), notation.decimals);
    } else {
        push_scientific(out, x.abs(), notation.decimals);
    }
    if decimal_mark != "."
        && let Some(point) = out[start..].find('.')
    {
        out.replace_range(start + point..=start + point, decimal_mark);
    }
}

/// Appends `x` in the notation that suits it alone.
pub(crate) fn push_lone_real(out: &mut String, x: f64, precision: Precision, decimal_mark: &str) {
    if x.abs() < 1e5 && f64::from(x as i32) == x && precision.penalty >= 0 && precision.min_decimals == 0 {
        push_integer(out, x as i64);
    } else if is_na_real(x) {
        out.push_str("NA");
    } else {
        push_real(out, x, real_notation(&[x], precision, 2), decimal_mark);
    }
}

/// `x` rounded to `decimals` places, which may be negative.
fn round_to_places(x: f64, decimals: i32) -> f64 {
    if !x.is_finite() || x == 0.0 {
        return x;
    }
    let digits = round_to_digits(x.abs(), 17).power + 1 + decimals;
    let mut text = String::new();
    match digits {
        1.. => push_scientific(&mut text, x.abs(), digits as usize - 1),
        0 if x.abs() > 0.5 * 10f64.powi(-decimals) => text = format!("1e{}", -decimals),
        _ => return 0.0,
    }
    text.parse().ok().filter(|rounded: &f64| rounded.is_finite()).map_or(x, |rounded| rounded.copysign(x))
}

/// Rounds both parts at the place where the larger one has `digits` significant digits.
fn round_complex(re: f64, im: f64, digits: usize) -> (f64, f64) {
    let largest = [re, im].iter().filter(|part| part.is_finite()).fold(0.0, |largest, part| part.abs().max(largest));
    if largest == 0.0 {
        return (re, im);
    }
    let decimals = digits.max(1) as i32 - largest.log10().floor() as i32 - 1;
    (round_to_places(re, decimals), round_to_places(im, decimals))
}

#[derive(Clone, Copy, Default)]
pub(crate) struct ComplexNotation {
    pub re: Notation,
    pub im: Notation,
    digits: usize,
}

impl ComplexNotation {
    pub fn width(&self) -> usize {
        self.re.width + self.im.width + 2
    }
}

pub(crate) fn complex_notation(numbers: &[Complex], precision: Precision, na_width: usize) -> ComplexNotation {
    let digits = precision.digits;
    let (mut re, mut im) = (Extent::default(), Extent::default());
    let (mut any_na, mut any_re, mut any_im) = (false, false, false);
    for &Complex { re: x, im: y } in numbers {
        if is_na_real(x) || is_na_real(y) {
            any_na = true;
            continue;
        }
        any_re |= x != 0.0;
        any_im |= y != 0.0;
        let (x, y) = round_complex(x, y, digits);
        re.add(x, digits);
        im.add(y.abs(), digits);
    }
    let penalty = i64::from(precision.penalty);
    let (re_excess, im_excess) = (re.fixed_excess(digits), im.fixed_excess(digits));
    let (re_fixed, im_fixed) = if !any_re {
        (true, im_excess <= penalty)
    } else if !any_im {
        (re_excess <= penalty, true)
    } else {
        let fixed = !re.any_finite || !im.any_finite || re_excess + im_excess < 2 * penalty;
        (fixed, fixed)
    };
    let wanted = |any| if any { precision } else { Precision { min_decimals: 0, ..precision } };
    let mut notation = ComplexNotation {
        re: re.notation(re_fixed, wanted(any_re)),
        im: im.notation(im_fixed, wanted(any_im || !any_re)),
        digits,
    };
    if any_na {
        notation.re.width += na_width.saturating_sub(notation.width());
    }
    notation
}

/// Appends a complex number that is not `NA`. Only the imaginary part is padded.
pub(crate) fn push_complex(out: &mut String, re: f64, im: f64, notation: ComplexNotation, decimal_mark: &str) {
    let (rounded_re, rounded_im) = round_complex(re, im, notation.digits);
    push_real(out, if rounded_re == 0.0 { 0.0 } else { re }, notation.re, decimal_mark);
    out.push(if im < 0.0 { '-' } else { '+' });
    let start = out.len();
    push_real(out, if rounded_im == 0.0 { 0.0 } else { im.abs() }, notation.im, decimal_mark);
    pad_left(out, start, notation.im.width);
    out.push('i');
}

/// Right-aligns the text from byte `start` on in `width` characters.
pub(crate) fn pad_left(out: &mut String, start: usize, width: usize) {
    const SPACES: &str = "                                ";
    let missing = width.saturating_sub(out[start..].chars().count());
    if missing > SPACES.len() {
        let text = out.split_off(start);
        push_repeated(out, ' ', missing);
        out.push_str(&text);
    } else if missing > 0 {
        out.insert_str(start, &SPACES[..missing]);
    }
}
