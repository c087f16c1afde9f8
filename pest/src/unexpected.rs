//! Words the error for a token that cannot stand where it does.

use pest::Parser;

use crate::grammar::{Grammar, Rule, error, error_with_help, span_between};
use crate::literal;
use crate::tree::{Kind, SyntaxError};

pub(crate) fn unexpected(source: &str, start: usize) -> SyntaxError {
    let rest = &source[start..];
    let Some(first) = rest.chars().next() else {
        let help = "a bracket is still open, or an operator lacks its right side";
        return error_with_help("unexpected end of input", span_between(start, start), help);
    };
    let span = |length: usize| span_between(start, start + length);
    let token = Grammar::parse(Rule::first_token, rest).ok().and_then(|mut pairs| pairs.next()?.into_inner().next());
    let starts_raw_string = matches!(rest.as_bytes(), [b'r' | b'R', b'"' | b'\'', ..]);
    if starts_raw_string && token.as_ref().is_none_or(|token| token.as_rule() != Rule::raw_string) {
        let help = "a raw string looks like r\"(text)\", with the same dashes and kind of bracket at both ends";
        return error_with_help("malformed raw string literal", span(2), help);
    }
    if let Some(token) = token {
        return error(format!("unexpected {}", describe(token.as_rule(), token.as_str())), span(token.as_str().len()));
    }
    let character = span(first.len_utf8());
    let look_alike = |name: &str, help: &str| {
        error_with_help(format!("unexpected input: {name} (U+{:04X})", u32::from(first)), character, help)
    };
    match first {
        '"' | '\'' | '`' => error_with_help("unexpected INCOMPLETE_STRING", character, "this quote is never closed"),
        '“' | '”' | '„' | '‘' | '’' => look_alike("a curly quote", "write a straight quote, \" or '"),
        '\u{a0}' | '\u{2007}' | '\u{202f}' => look_alike("a non-breaking space", "write an ordinary space"),
        '\u{200b}' | '\u{feff}' => look_alike("a zero-width space", "delete it"),
        '–' | '—' | '−' => look_alike("a typographic dash", "write a hyphen, -"),
        '[' if rest.starts_with("[[") => error("unexpected '[['", span(2)),
        '\\' => error("unexpected '\\\\'", character),
        '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' | '!' => error(format!("unexpected '{first}'"), character),
        'a'..='z' => {
            let keyword = &rest[..rest.bytes().take_while(u8::is_ascii_lowercase).count()];
            let mut problem = error(format!("unexpected '{keyword}'"), span(keyword.len()));
            problem.help = (keyword == "else")
                .then(|| "outside braces, `else` must be on the line where the branch of its `if` ends".into());
            problem
        }
        _ => error("unexpected input", character),
    }
}

fn describe(rule: Rule, text: &str) -> String {
    match (rule, text) {
        (Rule::string | Rule::raw_string, _) => "string constant".into(),
        (Rule::number, _) if literal::number(text).is_none() => "input".into(),
        (Rule::number, _) => "numeric constant".into(),
        (Rule::word, "break" | "next") => format!("'{text}'"),
        (Rule::word | Rule::quoted_name, _) => match literal::constant(text) {
            Some(Kind::Null) => "'NULL'".into(),
            Some(_) => "numeric constant".into(),
            None => "symbol".into(),
        },
        (_, "<-" | "<<-" | ":=") => "assignment".into(),
        (_, "->>") => "'->'".into(),
        (_, "**") => "'^'".into(),
        _ if text.starts_with('%') => "SPECIAL".into(),
        _ => format!("'{text}'"),
    }
}
