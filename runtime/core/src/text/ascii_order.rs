//! The order of ASCII text in the root collation, which most languages keep. It spares most programs ICU and its tables.
//!
//! Texts are compared without regard to case, and where that is a tie, lower case comes first.

use std::cmp::Ordering;

/// Everything but the letters, which follow. The other control characters are ignored, and are left to ICU.
const BEFORE_LETTERS: &[u8] = b"\t\n\x0b\x0c\r _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$0123456789";

/// Ends the ranks in a key, and so is less than any.
const SEPARATOR: u8 = 1;

/// Zero for a byte that has no rank.
const RANKS: [u8; 256] = {
    let (mut ranks, mut at) = ([0; 256], 0);
    while at < BEFORE_LETTERS.len() + 26 {
        let byte =
            if at < BEFORE_LETTERS.len() { BEFORE_LETTERS[at] } else { b'a' + (at - BEFORE_LETTERS.len()) as u8 };
        ranks[byte as usize] = SEPARATOR + 1 + at as u8;
        ranks[byte.to_ascii_uppercase() as usize] = ranks[byte as usize];
        at += 1;
    }
    ranks
};

fn ranks(text: &str) -> impl Iterator<Item = u8> {
    text.bytes().map(|byte| RANKS[usize::from(byte)])
}

/// Whether the locale of this name has no rules of its own for ASCII.
pub(super) fn holds_in(locale: &str) -> bool {
    let language = locale.split(['_', '.', '@']).next().unwrap_or_default();
    locale != "C" && !locale.contains("POSIX") && matches!(language, "C" | "de" | "en" | "fr" | "it" | "nl" | "pt")
}

/// Whether the other functions here apply to the text.
pub(super) fn covers(text: &str) -> bool {
    ranks(text).all(|rank| rank != 0)
}

pub(super) fn compare(left: &str, right: &str) -> Ordering {
    // Texts with the same ranks differ only in case, and lower case has the greater bytes.
    ranks(left).cmp(ranks(right)).then_with(|| right.cmp(left))
}

/// Appends bytes that sort as [`compare`] does. None of them is zero.
pub(super) fn append_key(text: &str, key: &mut Vec<u8>) {
    key.extend(ranks(text));
    if let Some(last) = text.bytes().rposition(|byte| byte.is_ascii_uppercase()) {
        key.push(SEPARATOR);
        key.extend(text.bytes().take(last + 1).map(|byte| 1 + u8::from(byte.is_ascii_uppercase())));
    }
}

#[cfg(test)]
mod tests {
    use icu_collator::Collator;

    use super::*;

    #[test]
    fn the_order_is_that_of_icu() {
        let singles: Vec<String> =
            (0..128).map(|byte| char::from(byte).into()).filter(|text: &String| covers(text)).collect();
        let few = ["", "a", "A", "c", "h", "H", "i", "j", " ", "-", "1"];
        let pairs = few.iter().flat_map(|first| few.map(|second| [*first, second].concat()));
        let texts: Vec<String> =
            pairs.chain(singles).chain(["aAa", "Aaa", "aaA", "AaA", "aa a"].map(String::from)).collect();
        let key = |text: &str| {
            let mut key = Vec::new();
            append_key(text, &mut key);
            key
        };
        for language in ["und", "de", "de-AT", "en", "en-GB", "fr", "fr-CA", "it", "nl", "pt", "pt-BR"] {
            let locale: icu_locale_core::Locale = language.parse().unwrap();
            let collator = Collator::try_new(locale.into(), Default::default()).unwrap();
            for (left, right) in texts.iter().flat_map(|left| texts.iter().map(move |right| (left, right))) {
                let expected = collator.compare(left, right);
                assert_eq!(
                    [compare(left, right), key(left).cmp(&key(right))],
                    [expected; 2],
                    "{left:?} {right:?} {language}"
                );
            }
        }
    }
}
