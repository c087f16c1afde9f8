//! The names that a definition of the library calls or passes on.
//!
//! Parsing all that `print` may reach would take longer than a whole build, so this only scans the text. It relies on
//! the library's style, which lintr enforces.

use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mention<'a> {
    pub name: &'a str,
    /// False only for a call with empty brackets.
    pub may_have_arguments: bool,
}

fn is_part_of_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'_')
}

/// The end of the string, comment or name in backquotes that starts at `start`.
fn end_of_quoted(text: &[u8], start: usize) -> usize {
    let (closer, mut at) = (if text[start] == b'#' { b'\n' } else { text[start] }, start + 1);
    while at < text.len() && text[at] != closer {
        at += if text[at] == b'\\' && closer != b'\n' { 2 } else { 1 };
    }
    (at + 1).min(text.len())
}

/// Every name in `source` that is called, and every other one that it does not bind itself.
pub fn mentions(source: &str) -> BTreeSet<Mention<'_>> {
    let (text, mut at) = (source.as_bytes(), 0);
    let (mut found, mut read, mut bound) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    // For each open bracket, whether it holds the formals of a function.
    let mut brackets = Vec::new();
    while at < text.len() {
        let (start, before) = (at, source.get(..at).unwrap_or_default());
        at = match text[start] {
            b'"' | b'\'' | b'`' | b'#' => end_of_quoted(text, start),
            byte if is_part_of_name(byte) => {
                start + text[start..].iter().take_while(|&&byte| is_part_of_name(byte)).count()
            }
            _ => start + 1,
        };
        let name = match text[start] {
            b'(' | b'[' | b'{' => {
                brackets.push(text[start] == b'(' && before.ends_with("function"));
                continue;
            }
            b')' | b']' | b'}' => {
                brackets.pop();
                continue;
            }
            b'`' => source[start..at].trim_matches('`'),
            byte if is_part_of_name(byte) && !byte.is_ascii_digit() => &source[start..at],
            _ => continue,
        };
        let after = &source[at..];
        let is_formal = brackets.last() == Some(&true) && before.trim_end().ends_with(['(', ',']);
        if before.ends_with(['$', '@']) {
            continue;
        } else if after.starts_with('(') {
            found.insert(Mention { name, may_have_arguments: !after.starts_with("()") });
        } else if is_formal || after.starts_with(" <-") || after.starts_with(" in ") {
            bound.insert(name);
        } else if !after.starts_with(" = ") {
            read.insert(name);
        }
    }
    found.extend(read.difference(&bound).map(|&name| Mention { name, may_have_arguments: true }));
    found
}

#[cfg(test)]
mod tests {
    #[test]
    fn locals_fields_labels_strings_and_comments_are_no_mentions() {
        let source = r#"f <- function(get, n = parent.frame()) {
            for (ls in get) eval <- lapply(ls$assign, mget, exists = "rm(\")") # load(
            `my op`(eval, n)
        }"#;
        let names: Vec<_> =
            super::mentions(source).iter().map(|mention| (mention.name, mention.may_have_arguments)).collect();
        let expected = ["for", "function", "in", "lapply", "mget", "my op"].map(|name| (name, true));
        assert_eq!(names, [&expected[..], &[("parent.frame", false)]].concat());
    }
}
