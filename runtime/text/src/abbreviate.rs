//! Shortens strings while keeping them distinct.

use raot_core::{Map, Result, Str, Value, builtin, warn};
use unicode_normalization::char::decompose_canonical;

use crate::vectorise::{as_text, choice, strings};

fn is_lower_vowel(character: char) -> bool {
    let mut letter = None;
    decompose_canonical(character, |part| letter = letter.or(Some(part)));
    letter.is_some_and(|letter| "aeiouæøœ".contains(letter))
}

/// Drops the least telling characters, from the right, until `length` are left. Each word keeps its first.
fn shorten(text: &str, length: usize, uses_classes: bool) -> String {
    if text.chars().count() <= length {
        return text.to_owned();
    }
    let mut words: Vec<Vec<char>> = text.split_whitespace().map(|word| word.chars().collect()).collect();
    let mut left: usize = words.iter().map(Vec::len).sum();
    // What may be dropped, and whether only at the end of a word.
    type Round = (fn(char) -> bool, bool);
    let rounds: [Round; 5] = [
        (is_lower_vowel, true),
        (is_lower_vowel, false),
        (char::is_lowercase, true),
        (char::is_lowercase, false),
        (|_| true, false),
    ];
    for &(is_droppable, only_at_end) in &rounds[if uses_classes { 0 } else { 4 }..] {
        for word in words.iter_mut().rev() {
            for position in (1..word.len()).rev() {
                if left > length && is_droppable(word[position]) && (!only_at_end || position + 1 == word.len()) {
                    word.remove(position);
                    left -= 1;
                }
            }
        }
    }
    words.concat().into_iter().collect()
}

fn reversed(text: &str) -> String {
    text.chars().rev().collect()
}

/// The positions of the abbreviations that are not distinct.
fn clashes(short: &[String]) -> Vec<usize> {
    let mut counts: Map<&str, usize> = Map::default();
    short.iter().for_each(|text| *counts.entry(text).or_default() += 1);
    (0..short.len()).filter(|&index| counts[short[index].as_str()] > 1).collect()
}

/// Abbreviates strings to at least `minlength` characters, so that they stay distinct.
#[builtin(name = "abbreviate", pure, uses = "as.character")]
fn abbreviate(
    names_arg: &Value,
    #[default = "4L"] minlength: f64,
    #[default = "TRUE"] use_classes: bool,
    #[default = "FALSE"] dot: bool,
    #[default = "FALSE"] strict: bool,
    #[default = "c(\"left.kept\", \"both.sides\")"] method: Option<&Value>,
    #[default = "TRUE"] named: bool,
) -> Result<Value> {
    let tries_both_sides = choice(method, "method", &["left.kept", "both.sides"])? == 1;
    let text = as_text(names_arg)?;
    let full: Vec<Str> = strings(&text)
        .iter()
        .map(|name| name.present().map_or(Str::NA, |present| present.trim_matches(' ').into()))
        .collect();
    let mut positions: Map<&str, usize> = Map::default();
    let mut distinct: Vec<&str> = Vec::new();
    for name in full.iter().filter_map(Str::present) {
        positions.entry(name).or_insert_with(|| {
            distinct.push(name);
            distinct.len() - 1
        });
    }
    let mut length = minlength as usize;
    if distinct.iter().any(|name| !name.is_ascii() && name.chars().count() > length) && length > 0 {
        warn!("abbreviate used with non-ASCII chars");
    }
    let mut short = vec![String::new(); distinct.len()];
    let mut unsettled: Vec<usize> = (0..distinct.len()).filter(|_| length > 0).collect();
    while !unsettled.is_empty() {
        unsettled.iter().for_each(|&at| short[at] = shorten(distinct[at], length, use_classes));
        if tries_both_sides {
            let mut seen: Map<String, ()> = Map::default();
            for at in clashes(&short).into_iter().filter(|_| !strict) {
                if seen.insert(short[at].clone(), ()).is_some() {
                    short[at] = reversed(&shorten(&reversed(distinct[at]), length, use_classes));
                }
            }
        }
        unsettled = if strict { Vec::new() } else { clashes(&short) };
        length += 1;
    }
    let finished = |name: &str| match short[positions[name]].as_str() {
        short if dot && short != name && !short.is_empty() => format!("{short}.").into(),
        short => Str::new(short),
    };
    let result: Value = full.iter().map(|name| name.present().map_or(Str::NA, finished)).collect();
    Ok(result.with_attr("names", named.then(|| Value::from_slice(&full))))
}
