//! The builtins that search strings for patterns.

mod extract;
mod locate;
mod split;
mod substitute;

use std::borrow::Cow;
use std::rc::Rc;

use raot_core::{Encoding, Error, Logical, Result, Str, Value, bail, builtin::invalid, warn};

use crate::encoding::with_visible_bytes;
use crate::pattern::{Dialect, Pattern, PatternError, Syntax, Unit};
use crate::vectorise::{as_text, strings};

impl From<Box<PatternError>> for Error {
    fn from(problem: Box<PatternError>) -> Self {
        problem.warning.inspect(|warning| warn!("{warning}"));
        Self::new(problem.message)
    }
}

/// The arguments that say how to read a pattern.
#[derive(Clone, Copy)]
struct Options {
    syntax: Syntax,
    ignore_case: bool,
    /// Each byte is searched as the character of the same number.
    use_bytes: bool,
    is_ascii: bool,
    /// Whether what a search makes is marked as UTF-8.
    marks_results: bool,
}

impl Options {
    /// As in R, `NA` counts as `FALSE`.
    fn new(ignore_case: Logical, perl: Logical, fixed: Logical, use_bytes: Logical) -> Self {
        let [ignore_case, perl, fixed, use_bytes] =
            [ignore_case, perl, fixed, use_bytes].map(|flag| flag.get() == Some(true));
        for (name, is_set) in [("ignore.case", ignore_case), ("perl", perl)] {
            if fixed && is_set {
                warn!("argument '{name} = TRUE' will be ignored");
            }
        }
        let syntax = match (fixed, perl) {
            (true, _) => Syntax::Fixed,
            (_, true) => Syntax::Perl,
            _ => Syntax::Extended,
        };
        Self { syntax, ignore_case: ignore_case && !fixed, use_bytes, is_ascii: false, marks_results: true }
    }

    /// Adapts to all strings of a call, the pattern among them. One that is marked as bytes has bytes searched in all.
    #[inline]
    fn for_strings<'a>(self, all: impl IntoIterator<Item = &'a Str>) -> Self {
        let (mut is_ascii, mut has_mark, mut use_bytes) = (true, false, self.use_bytes);
        for encoding in all.into_iter().filter(|text| !text.is_ascii()).map(Str::encoding) {
            is_ascii = false;
            has_mark |= encoding != Encoding::Native;
            use_bytes |= encoding == Encoding::Bytes;
        }
        Self { is_ascii, use_bytes, marks_results: is_ascii || has_mark || self.syntax != Syntax::Fixed, ..self }
    }

    /// The text as it is searched.
    #[inline]
    fn view(self, text: &Str) -> Cow<'_, str> {
        match self.use_bytes {
            _ if text.is_ascii() => text.as_str().into(),
            true => bytes_as_characters(text.stored_bytes()).into(),
            false if text.is_valid() => text.as_str().into(),
            false => with_visible_bytes(text),
        }
    }

    /// R's complaint, if it refuses to search this text.
    #[inline]
    fn refusal(self, text: &Str, index: usize) -> Option<String> {
        let problem = match (self.syntax, text.encoding()) {
            _ if self.use_bytes || text.is_valid() => return None,
            (Syntax::Fixed | Syntax::Perl, Encoding::Utf8) => "invalid UTF-8",
            (Syntax::Fixed, _) => "invalid in this locale",
            _ => return None,
        };
        Some(format!("input string {} is {problem}", index + 1))
    }

    #[inline]
    fn checked_view(self, text: &Str, index: usize) -> Result<Cow<'_, str>> {
        if let Some(complaint) = self.refusal(text, index) {
            bail!("{complaint}");
        }
        Ok(self.view(text))
    }

    /// The string for text that came from [`Self::view`].
    #[inline]
    fn restore(self, text: &str) -> Str {
        if self.use_bytes && !text.is_ascii() {
            return Str::from_bytes(&text.chars().map(|character| character as u8).collect::<Vec<_>>()).unmarked();
        }
        if self.marks_results { Str::new(text) } else { Str::new(text).unmarked() }
    }

    fn dialect(self) -> Dialect {
        let unit = match self.syntax {
            Syntax::Perl if self.use_bytes => Unit::Byte,
            Syntax::Perl if self.is_ascii => Unit::Ascii,
            _ => Unit::Character,
        };
        Dialect { syntax: self.syntax, ignore_case: self.ignore_case, unit }
    }

    fn compile(self, pattern: &Str) -> Result<Rc<Pattern>> {
        Ok(Pattern::cached(&self.view(pattern), self.dialect())?)
    }
}

fn bytes_as_characters(bytes: &[u8]) -> String {
    bytes.iter().map(|&byte| char::from(byte)).collect()
}

/// The first string of an argument that should have just one.
fn first_string(value: &Value, argument: &str) -> Result<Str> {
    let text = as_text(value)?;
    if text.len() > 1 {
        warn!("argument '{argument}' has length > 1 and only the first element will be used");
    }
    strings(&text).first().cloned().ok_or_else(|| invalid(argument))
}
