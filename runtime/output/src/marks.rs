//! Marks between groups of digits, and other changes to numbers that are already text.

use crate::text::push_spaces;

pub(crate) struct Marks<'a> {
    pub big: &'a str,
    pub big_interval: usize,
    pub small: &'a str,
    pub small_interval: usize,
    pub decimal: &'a str,
    /// The decimal mark of the text that comes in.
    pub input_decimal: &'a str,
    pub drop_zeros: bool,
}

impl Marks<'_> {
    pub fn push_real(&self, out: &mut String, text: &str) {
        let split = if self.input_decimal.is_empty() { None } else { text.split_once(self.input_decimal) };
        let (whole, mut fraction) = split.unwrap_or((text, ""));
        for (at, c) in whole.char_indices() {
            out.push(c);
            if c.is_ascii_digit() {
                let following = whole[at + 1..].bytes().take_while(u8::is_ascii_digit).count();
                if following > 0 && following.is_multiple_of(self.big_interval) {
                    out.push_str(self.big);
                }
            }
        }
        if self.drop_zeros {
            let has_exponent = fraction.contains('e');
            fraction = if has_exponent { fraction.trim_end_matches("e+00") } else { fraction.trim_end_matches('0') };
        }
        if !fraction.is_empty() {
            out.push_str(self.decimal);
        }
        let digits = fraction.bytes().take_while(u8::is_ascii_digit).count();
        for (at, c) in fraction.char_indices() {
            if at > 0 && at < digits && at.is_multiple_of(self.small_interval) {
                out.push_str(self.small);
            }
            out.push(c);
        }
    }

    pub fn push_complex(&self, out: &mut String, text: &str) {
        match split_complex(text) {
            Some((re, sign, im)) => {
                self.push_real(out, re);
                out.push_str(sign);
                self.push_real(out, im);
                out.push('i');
            }
            None => self.push_real(out, text),
        }
    }
}

/// The real part, the sign and the imaginary part of a formatted complex number.
pub(crate) fn split_complex(text: &str) -> Option<(&str, &str, &str)> {
    let text = text.strip_suffix('i')?;
    let bytes = text.as_bytes();
    let sign = (1..bytes.len()).rev().find(|&at| matches!(bytes[at], b'+' | b'-') && bytes[at - 1] != b'e')?;
    Some((&text[..sign], &text[sign..=sign], &text[sign + 1..]))
}

pub(crate) fn is_zero(text: &str, decimal_mark: &str) -> bool {
    text.trim().replacen(decimal_mark, ".", 1).parse() == Ok(0.0)
}

/// Writes `replacement` where the first zero of `text` stands, keeping the width of `text`.
pub(crate) fn overwrite_zero(text: &str, replacement: &str) -> String {
    let width = text.chars().count();
    let needed = replacement.chars().count().min(width);
    let start = text.chars().take_while(|&c| c != '0').count().min(width - needed);
    let mut out: String = text.chars().take(start).chain(replacement.chars().take(needed)).collect();
    push_spaces(&mut out, width - start - needed);
    out
}
