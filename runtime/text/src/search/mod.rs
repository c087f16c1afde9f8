//! The builtins that search strings for patterns.

mod extract;
mod locate;
mod split;
mod substitute;

use std::borrow::Cow;
use std::rc::Rc;

use raot_core::{Error, Result, Str, Value, bail, builtin::invalid, outside_bytes, warn};

use crate::encoding::{is_valid, with_visible_bytes};
use crate::pattern::{Pattern, PatternError, Syntax};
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
}

impl Options {
    fn new(ignore_case: bool, perl: bool, fixed: bool, use_bytes: bool) -> Self {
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
        Self { syntax, ignore_case: ignore_case && !fixed, use_bytes }
    }

    /// The text as it is searched.
    #[inline]
    fn view(self, text: &str) -> Cow<'_, str> {
        match self.use_bytes {
            _ if text.is_ascii() => text.into(),
            true => bytes_as_characters(&outside_bytes(text)).into(),
            false => with_visible_bytes(text),
        }
    }

    /// Whether R refuses to search this text.
    #[inline]
    fn refuses(self, text: &str) -> bool {
        self.syntax == Syntax::Fixed && !self.use_bytes && !is_valid(text)
    }

    #[inline]
    fn checked_view(self, text: &str, index: usize) -> Result<Cow<'_, str>> {
        if self.refuses(text) {
            bail!("input string {} is invalid in this locale", index + 1);
        }
        Ok(self.view(text))
    }

    /// The string for text that came from [`Self::view`].
    #[inline]
    fn restore(self, text: &str) -> Str {
        if self.use_bytes && !text.is_ascii() {
            return Str::from_bytes(&text.chars().map(|character| character as u8).collect::<Vec<_>>());
        }
        Str::new(text)
    }

    fn compile(self, pattern: &str) -> Result<Rc<Pattern>> {
        Ok(Pattern::cached(&self.view(pattern), self.syntax, self.ignore_case)?)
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
