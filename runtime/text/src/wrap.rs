//! Fills paragraphs with as many words as fit on each line.

use raot_core::{Str, Strings, Value, builtin};

use crate::measure::width;

const SPACES: [char; 3] = [' ', '\t', '\n'];

/// Paragraphs are set apart by lines that hold only white space.
fn paragraphs(mut text: &str) -> Vec<&str> {
    let mut found = Vec::new();
    let mut searched = 0;
    while let Some(start) = text[searched..].find('\n').map(|offset| searched + offset) {
        searched = text.len() - text[start..].trim_start_matches(SPACES).len();
        let end = start + text[start..searched].rfind('\n').unwrap_or(0);
        if end > start {
            found.push(&text[..start]);
            (text, searched) = (&text[end + 1..], 0);
        }
    }
    found.extend(Some(text).filter(|last| !last.is_empty()));
    found
}

fn ends_sentence(word: &str) -> bool {
    word.strip_suffix([')', '"', '\'']).unwrap_or(word).ends_with(['.', '?', '!'])
}

/// What stands before the words of a line.
#[derive(Clone, Copy)]
struct Margin<'a> {
    prefix: &'a str,
    spaces: f64,
}

/// The lines of a paragraph. A double space after a sentence is kept.
fn fill(paragraph: &str, limit: f64, first: Margin<'_>, later: Margin<'_>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let (mut used, mut gap, mut previous) = (f64::INFINITY, " ", "");
    for word in paragraph.split(SPACES) {
        if word.is_empty() {
            gap = if ends_sentence(previous) { "  " } else { " " };
            continue;
        }
        let columns = width(word) as f64;
        used += gap.len() as f64 + columns;
        match lines.last_mut() {
            Some(line) if used + 1.0 <= limit => line.extend([gap, word]),
            earlier => {
                let margin = if earlier.is_none() { first } else { later };
                lines.push([margin.prefix, &" ".repeat(margin.spaces as usize), word].concat());
                used = width(margin.prefix) as f64 + margin.spaces + columns;
            }
        }
        (gap, previous) = (" ", word);
    }
    lines
}

#[builtin(name = ".wrap_paragraphs", pure)]
fn wrap_paragraphs(x: Strings<'_>, width: f64, indent: f64, exdent: f64, prefix: Str, initial: Str) -> Vec<Value> {
    let mut lead = initial.as_str();
    let mut wrap = |text: &Str| {
        let mut lines = Vec::new();
        for (index, paragraph) in paragraphs(text).into_iter().enumerate() {
            lines.extend((index > 0).then(|| prefix.to_string()));
            let first = Margin { prefix: std::mem::replace(&mut lead, &prefix), spaces: indent };
            let filled = fill(paragraph, width, first, Margin { prefix: &prefix, spaces: exdent });
            lines.extend(filled.is_empty().then(String::new));
            lines.extend(filled);
        }
        lines.extend(lines.is_empty().then(String::new));
        Value::strings(lines)
    };
    x.iter().map(&mut wrap).collect()
}
