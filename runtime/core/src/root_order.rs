//! The language-neutral order of the Unicode Collation Algorithm (UTS #10), which R gets from ICU.
//!
//! Strings compare by their letters first, then by accents, then by case. Punctuation, digits, Latin letters and their
//! accents follow the CLDR root collation. Other scripts keep the order of their lower-case code points.

use unicode_normalization::char::{decompose_compatible, is_combining_mark};

const PUNCTUATION: &str = "\t\n\u{b}\u{c}\r _-‐–—,;:!¡?¿.·'‘’‚‹›\"“”„«»()[]{}§¶@*/\\&#%‰†‡•`´^¯¨¸°©®←→↑↓+±÷×<=>¬|¦~";
/// These come after all other symbols.
const CURRENCIES_TO_LETTERS: &str = "¤¢$£¥€0123456789abcdefghiıjklmnŋopqrstuvwxyzþ";
const ACCENTS: &str =
    "\u{301}\u{300}\u{306}\u{302}\u{30c}\u{30a}\u{308}\u{30b}\u{303}\u{307}\u{338}\u{327}\u{328}\u{304}\u{335}\u{363}";

const SYMBOLS_START: u32 = 0x100;
const LATIN_START: u32 = 0x12_0000;
const SCRIPTS_START: u32 = 0x12_0100;

const fn ascii_weights() -> [u32; 128] {
    let mut weights = [0; 128];
    let tables = [(PUNCTUATION.as_bytes(), 1), (CURRENCIES_TO_LETTERS.as_bytes(), LATIN_START)];
    let mut table = 0;
    while table < tables.len() {
        let (bytes, start) = tables[table];
        let mut at = 0;
        while at < bytes.len() {
            if bytes[at].is_ascii() {
                weights[bytes[at] as usize] = start + at as u32;
                weights[bytes[at].to_ascii_uppercase() as usize] = start + at as u32;
            }
            at += 1;
        }
        table += 1;
    }
    weights
}

/// Zero for the control characters, which are ignored.
const ASCII_WEIGHTS: [u32; 128] = ascii_weights();

/// The letter, accent and case weights of one unit of text. Zero means none at that level.
type Weights = [u32; 3];

fn listed_weight(character: char) -> Option<u32> {
    let position = |table: &str, start: u32| table.find(character).map(|at| start + at as u32);
    match ASCII_WEIGHTS.get(character as usize) {
        Some(&weight) => Some(weight),
        None => position(PUNCTUATION, 1).or_else(|| position(CURRENCIES_TO_LETTERS, LATIN_START)),
    }
}

/// Letters that sort as others with a mark, although Unicode does not decompose them.
fn spelling(lower_case: char) -> Option<&'static str> {
    Some(match lower_case {
        'ß' => "s\u{363}s",
        'æ' => "a\u{363}e",
        'œ' => "o\u{363}e",
        'ð' => "d\u{363}",
        'ø' => "o\u{338}",
        'đ' => "d\u{335}",
        'ħ' => "h\u{335}",
        'ł' => "l\u{335}",
        _ => return None,
    })
}

fn weigh_character(character: char, emit: &mut impl FnMut(Weights)) {
    let case = if character.is_uppercase() { 3 } else { 1 };
    let lower = character.to_lowercase().next().unwrap_or(character);
    let mut weigh = |part: char, case: u32| {
        let part = part.to_lowercase().next().unwrap_or(part);
        match listed_weight(part) {
            Some(0) => {}
            Some(letter) => emit([letter, 1, case]),
            None if is_combining_mark(part) => emit([0, ACCENTS.find(part).map_or(part as u32, |at| at as u32 + 2), 1]),
            None if part.is_control() || matches!(part, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{feff}') => {}
            None => emit([part as u32 + if part.is_alphanumeric() { SCRIPTS_START } else { SYMBOLS_START }, 1, case]),
        }
    };
    if listed_weight(lower).is_some() && character != 'İ' || lower == 'й' {
        weigh(lower, case);
    } else if let Some(parts) = spelling(lower) {
        parts.chars().for_each(|part| weigh(part, case));
    } else {
        // A variant such as a superscript or a ligature comes right after its plain form.
        let is_variant =
            !character.is_lowercase() && !character.is_uppercase() || ('\u{fb00}'..'\u{fb07}').contains(&character);
        decompose_compatible(character, |part| weigh(part, case + u32::from(is_variant && part != character)));
    }
}

fn weigh_text(text: &str, mut emit: impl FnMut(Weights)) {
    for character in text.chars() {
        match ASCII_WEIGHTS.get(character as usize) {
            Some(0) => {}
            Some(&letter) => emit([letter, 1, if character.is_ascii_uppercase() { 3 } else { 1 }]),
            None => weigh_character(character, &mut emit),
        }
    }
}

/// Appends bytes that sort as the text does. None of them is zero.
pub(crate) fn append_key(text: &str, key: &mut Vec<u8>) {
    const LEVEL_END: u8 = 1;
    for level in 0..3 {
        weigh_text(text, |weights| {
            // Common weights take one byte. The others take a byte for their range and three for their place in it.
            let (lead, place) = match weights[level] {
                0 => return,
                weight @ ..SYMBOLS_START => return key.push(weight as u8 + 1),
                weight @ ..LATIN_START => (0xa0, weight),
                weight @ ..SCRIPTS_START => return key.push((weight - LATIN_START) as u8 + 0xa1),
                weight => (0xff, weight - SCRIPTS_START),
            };
            key.extend([lead, (place >> 14) as u8 | 0x80, (place >> 7) as u8 | 0x80, place as u8 | 0x80]);
        });
        key.push(LEVEL_END);
    }
}

const _: () = assert!(PUNCTUATION.len() < 0x9e && CURRENCIES_TO_LETTERS.len() < 0x5e);

pub(crate) fn compare(left: &str, right: &str) -> std::cmp::Ordering {
    // Most pairs differ in a letter while both are still ASCII, and that decides.
    let weight = |byte: u8| ASCII_WEIGHTS.get(usize::from(byte)).copied().filter(|&weight| weight != 0);
    for pair in left.bytes().zip(right.bytes()) {
        let (Some(first), Some(second)) = (weight(pair.0), weight(pair.1)) else { break };
        if first != second {
            return first.cmp(&second);
        }
    }
    let [left, right] = [left, right].map(|text| {
        let mut key = Vec::with_capacity(3 * text.len() + 3);
        append_key(text, &mut key);
        key
    });
    left.cmp(&right)
}
