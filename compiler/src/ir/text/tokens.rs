//! Splits the text of an IR into words, quoted names, punctuation and line ends, and reads them in order.

use std::fmt::Debug;
use std::str::FromStr;

use super::{is_word_character, word};

pub type Parsed<T> = Result<T, String>;

pub const LINE_END: &str = "\n";

pub struct Tokens<'t> {
    /// Each with its line, the last one first.
    pending: Vec<(&'t str, usize)>,
}

impl<'t> Tokens<'t> {
    /// Drops comments and empty lines.
    pub fn of(text: &'t str) -> Self {
        let mut pending = Vec::new();
        for (line, number) in text.lines().zip(1..) {
            let (mut rest, count_before) = (line.trim_start(), pending.len());
            while let Some(first) = rest.chars().next().filter(|&first| first != '#') {
                let length = match first {
                    '"' => rest[1..].find('"').map_or(rest.len(), |end| end + 2),
                    _ if is_word_character(first) => rest.find(|next| !is_word_character(next)).unwrap_or(rest.len()),
                    _ => first.len_utf8(),
                };
                pending.push((&rest[..length], number));
                rest = rest[length..].trim_start();
            }
            if pending.len() > count_before {
                pending.push((LINE_END, number));
            }
        }
        pending.reverse();
        Self { pending }
    }

    /// Empty at the end of the text.
    pub fn peek(&self) -> &'t str {
        self.pending.last().map_or("", |(token, _)| token)
    }

    pub fn unexpected<T>(&self, expected: &str) -> Parsed<T> {
        Err(match self.pending.last() {
            Some((token, line)) => format!("line {line}: expected {expected}, found {token:?}"),
            None => format!("expected {expected}, found the end"),
        })
    }

    /// Takes the next token if `read` makes something of it.
    pub fn accept_with<T>(&mut self, read: impl FnOnce(&'t str) -> Option<T>) -> Option<T> {
        let found = read(self.pending.last()?.0)?;
        self.pending.pop();
        Some(found)
    }

    pub fn expect_with<T>(&mut self, expected: &str, read: impl FnOnce(&'t str) -> Option<T>) -> Parsed<T> {
        self.accept_with(read).map_or_else(|| self.unexpected(expected), Ok)
    }

    pub fn accept(&mut self, wanted: &str) -> bool {
        self.accept_with(|token| (token == wanted).then_some(())).is_some()
    }

    pub fn expect(&mut self, wanted: &str) -> Parsed<()> {
        if self.accept(wanted) { Ok(()) } else { self.unexpected(&format!("{wanted:?}")) }
    }

    pub fn accept_variant<T: Debug + Clone>(&mut self, variants: &[T]) -> Option<T> {
        self.accept_with(|token| variants.iter().find(|variant| word(variant) == token).cloned())
    }

    pub fn variant<T: Debug + Clone>(&mut self, variants: &[T]) -> Parsed<T> {
        self.accept_variant(variants).map_or_else(|| self.unexpected(&format!("one of {}", word(variants))), Ok)
    }

    /// A number after a prefix, such as that of `b3`.
    pub fn accept_number<T: FromStr>(&mut self, prefix: &str) -> Option<T> {
        self.accept_with(|token| token.strip_prefix(prefix)?.parse().ok())
    }

    pub fn number<T: FromStr>(&mut self, prefix: &str) -> Parsed<T> {
        self.accept_number(prefix).map_or_else(|| self.unexpected(&format!("{prefix}NUMBER")), Ok)
    }

    pub fn in_parentheses<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.expect("(")?;
        let inside = read(self)?;
        self.expect(")").map(|()| inside)
    }

    /// Items with commas between them, and then `closer`.
    pub fn list<T>(&mut self, closer: &str, mut read: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.accept(closer) {
            if !items.is_empty() {
                self.expect(",")?;
            }
            items.push(read(self)?);
        }
        Ok(items)
    }

    /// A word, or text in quotes with escapes such as `\u{22}`.
    pub fn name(&mut self) -> Parsed<String> {
        self.expect_with("a name", |token| {
            let Some(quoted) = token.strip_prefix('"') else {
                return token.starts_with(is_word_character).then(|| token.to_owned());
            };
            let mut pieces = quoted.strip_suffix('"')?.split("\\u{");
            let mut name = pieces.next()?.to_owned();
            for piece in pieces {
                let (code, rest) = piece.split_once('}')?;
                name.push(char::from_u32(u32::from_str_radix(code, 16).ok()?)?);
                name.push_str(rest);
            }
            Some(name)
        })
    }
}
