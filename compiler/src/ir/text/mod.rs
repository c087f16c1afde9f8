//! The IR as text: what `--emit ir` prints, and what the tests of the verifier and the passes are written in.
//!
//! ```text
//! typed fn total -> [float] number 0 {
//!     loop b1 preheader b0 latch b2 exit b4 counter v3, 1, v1
//! b0(v0: pointer, v1: int):
//!     jump b1(1, 0.0)
//! b1(v3: int, v4: float):  # loop
//!     ...
//! }
//! ```
//!
//! The array IR starts with a line such as `stage arrays`. The text has all that a pass looks at. It leaves out positions in the source, and blocks that nothing can reach.

mod array;
#[cfg(test)]
pub mod cases;
#[cfg(test)]
mod parse;
mod print;
#[cfg(test)]
mod tokens;

use raot_abi::bits;

use super::Ty;

/// The spelling of a constant tells its type. Others are `1`, `1.0`, `1L` and `boxed(1.0)`, or bits as in `any(0x10)`.
const NAMED_CONSTANTS: [(&str, Ty, u64); 16] = [
    ("false", Ty::Bool, 0),
    ("true", Ty::Bool, 1),
    ("null", Ty::Pointer, 0),
    ("nan", Ty::Float, bits::NAN),
    ("na", Ty::Float, bits::NA_REAL),
    ("FALSE", Ty::Any, bits::logical(0)),
    ("TRUE", Ty::Any, bits::logical(1)),
    ("NA", Ty::Any, bits::logical(bits::NA_INTEGER)),
    ("NA_integer_", Ty::Any, bits::integer(bits::NA_INTEGER)),
    ("NA_real_", Ty::Any, bits::NA_REAL),
    ("NA_character_", Ty::Any, bits::NA_STRING),
    ("NaN", Ty::Any, bits::NAN),
    ("NULL", Ty::Any, bits::NULL),
    ("missing", Ty::Any, bits::MISSING),
    ("unbound", Ty::Any, bits::UNBOUND),
    ("failed", Ty::Any, bits::FAILED),
];

/// A variant's name in lower case with underscores.
fn word(variant: impl std::fmt::Debug) -> String {
    let mut text = String::new();
    for character in format!("{variant:?}").chars() {
        if character.is_uppercase() && text.ends_with(char::is_alphanumeric) {
            text.push('_');
        }
        text.push(character.to_ascii_lowercase());
    }
    text
}

fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || "_.+->".contains(character)
}

#[cfg(test)]
mod tests {
    use super::cases;
    use crate::ir::Module;

    #[test]
    fn text_reads_back_as_it_is_printed() {
        cases::check("text.txt", |text| text.parse::<Module>().map_or_else(|fault| fault, |module| module.to_string()));
    }
}
