//! The conversions of C's `printf`, such as `%-8.3f`, for one value at a time.

use std::fmt::Write;

use raot_core::{Str, is_na_real};

use crate::decimal::{push_fixed, push_integer, push_repeated, push_scientific, round_to_digits};
use crate::number::pad_left;
use crate::text::{Justify, justified};

#[derive(Clone, Copy, Default)]
pub(crate) struct Conversion {
    pub left: bool,
    pub plus: bool,
    pub space: bool,
    pub zeros: bool,
    pub alternate: bool,
    pub width: usize,
    pub precision: Option<usize>,
    pub letter: u8,
}

impl Conversion {
    /// Sets the flag that `byte` stands for, if it stands for one.
    pub fn set_flag(&mut self, byte: u8) -> bool {
        match byte {
            b'-' => self.left = true,
            b'+' => self.plus = true,
            b' ' => self.space = true,
            b'0' => self.zeros = true,
            b'#' => self.alternate = true,
            _ => return false,
        }
        true
    }

    pub fn set_signed_width(&mut self, width: i32) {
        self.left |= width < 0;
        self.width = width.unsigned_abs() as usize;
    }

    fn push_sign(&self, out: &mut String, negative: bool) {
        if negative {
            out.push('-');
        } else if self.plus {
            out.push('+');
        } else if self.space {
            out.push(' ');
        }
    }

    /// Pads the text from `start` on; with `zeros_at`, by zeros at that byte if the flag asks for them.
    fn pad(&self, out: &mut String, start: usize, zeros_at: Option<usize>) {
        if self.width == 0 {
            return;
        }
        let missing = self.width.saturating_sub(out[start..].chars().count());
        match zeros_at {
            _ if self.left => push_repeated(out, ' ', missing),
            Some(at) if self.zeros => insert_zeros(out, at, missing),
            _ => pad_left(out, start, self.width),
        }
    }

    /// Width and precision count bytes.
    pub fn push_text(&self, out: &mut String, text: &str) {
        let end = self.precision.map_or(text.len(), |bytes| bytes.min(text.len()));
        let justify = if self.left { Justify::Left } else { Justify::Right };
        justified(out, self.width.saturating_sub(end), justify, |out| match text.get(..end) {
            Some(kept) => out.push_str(kept),
            None => out.push_str(&Str::from_bytes(&text.as_bytes()[..end])),
        });
    }

    pub fn push_integer(&self, out: &mut String, number: i32) {
        let start = out.len();
        match self.letter {
            b'x' if self.alternate && number != 0 => out.push_str("0x"),
            b'X' if self.alternate && number != 0 => out.push_str("0X"),
            b'x' | b'X' | b'o' => {}
            _ => self.push_sign(out, number < 0),
        }
        let digits = out.len();
        let _ = match self.letter {
            _ if number == 0 && self.precision == Some(0) => Ok(()),
            b'x' => write!(out, "{number:x}"),
            b'X' => write!(out, "{number:X}"),
            b'o' if self.alternate && number != 0 => write!(out, "0{number:o}"),
            b'o' => write!(out, "{number:o}"),
            _ => {
                push_integer(out, i64::from(number).abs());
                Ok(())
            }
        };
        if let Some(least) = self.precision {
            insert_zeros(out, digits, least.saturating_sub(out.len() - digits));
        }
        self.pad(out, start, self.precision.is_none().then_some(digits));
    }

    /// Values that are not finite get R's names.
    pub fn push_double(&self, out: &mut String, x: f64) {
        let start = out.len();
        if !x.is_finite() {
            if x.is_nan() {
                out.push_str(if self.space { " " } else { "" });
                out.push_str(if is_na_real(x) { "NA" } else { "NaN" });
            } else {
                self.push_sign(out, x < 0.0);
                out.push_str("Inf");
            }
            return self.pad(out, start, None);
        }
        self.push_sign(out, x.is_sign_negative());
        let mut digits = out.len();
        let precision = self.precision.unwrap_or(6);
        match self.letter.to_ascii_lowercase() {
            b'f' => push_fixed(out, x.abs(), precision),
            b'e' => push_scientific(out, x.abs(), precision),
            b'a' => {
                push_hexadecimal(out, x.abs(), self.precision);
                digits += 2;
            }
            _ => push_general(out, x.abs(), precision.max(1), self.alternate),
        }
        if self.alternate && !out[digits..].contains('.') {
            let exponent_letter = if self.letter.eq_ignore_ascii_case(&b'a') { 'p' } else { 'e' };
            let end = out[digits..].find(exponent_letter).map_or(out.len(), |at| digits + at);
            out.insert(end, '.');
        }
        if self.letter.is_ascii_uppercase() {
            out[start..].make_ascii_uppercase();
        }
        self.pad(out, start, Some(digits));
    }

    /// `formatC`'s `"fg"`: fixed notation, where the precision counts significant digits.
    pub fn push_significant(&self, out: &mut String, x: f64) {
        let start = out.len();
        if x == 0.0 {
            return out.push('0');
        }
        let wanted = self.precision.unwrap_or(6).max(1);
        let rounded = round_to_digits(x.abs(), wanted);
        let shown = if self.alternate { wanted as i32 } else { rounded.significant };
        self.push_sign(out, x < 0.0);
        let digits = out.len();
        push_fixed(out, x.abs(), (shown - 1 - rounded.power).max(0) as usize);
        if self.alternate && !out[digits..].contains('.') {
            out.push('.');
        }
        if rounded.power >= -4 {
            self.pad(out, start, Some(digits));
        }
    }
}

fn insert_zeros(out: &mut String, at: usize, count: usize) {
    const ZEROS: &str = "00000000000000000000000000000000";
    match ZEROS.get(..count) {
        Some(zeros) => out.insert_str(at, zeros),
        None => out.insert_str(at, &"0".repeat(count)),
    }
}

fn push_general(out: &mut String, magnitude: f64, digits: usize, keep_zeros: bool) {
    let rounded = round_to_digits(magnitude, digits);
    let shown = if keep_zeros { digits as i32 } else { rounded.significant };
    if rounded.power < -4 || rounded.power >= digits as i32 {
        push_scientific(out, magnitude, shown as usize - 1);
    } else {
        push_fixed(out, magnitude, (shown - 1 - rounded.power).max(0) as usize);
    }
}

fn push_hexadecimal(out: &mut String, magnitude: f64, precision: Option<usize>) {
    const FRACTION_DIGITS: usize = 13;
    let bits = magnitude.to_bits();
    let (biased, fraction) = ((bits >> 52) as i32, bits & ((1 << 52) - 1));
    let exponent = if bits == 0 { 0 } else { biased.max(1) - 1023 };
    let mantissa = fraction | (u64::from(biased != 0) << 52);
    let needed = FRACTION_DIGITS - (fraction.trailing_zeros() as usize / 4).min(FRACTION_DIGITS);
    let wanted = precision.unwrap_or(needed);
    let kept = wanted.min(FRACTION_DIGITS);
    let unit = 1u64 << (4 * (FRACTION_DIGITS - kept));
    let (quotient, twice_rest) = (mantissa / unit, 2 * (mantissa % unit));
    let rounded = quotient + u64::from(twice_rest > unit || (twice_rest == unit && quotient & 1 == 1));
    let _ = write!(out, "0x{:x}", rounded >> (4 * kept));
    if kept > 0 {
        let _ = write!(out, ".{:0kept$x}", rounded & ((1 << (4 * kept)) - 1));
    }
    push_repeated(out, '0', wanted - kept);
    let _ = write!(out, "p{exponent:+}");
}
