//! The order of strings. As in R, it is that of their bytes in the C locale, and ICU's in any other.

use std::borrow::Cow;
use std::cmp::Ordering;

use icu_collator::options::CollatorOptions;
use icu_collator::{Collator, CollatorBorrowed};

use super::ascii_order;
use crate::locale::{COLLATE, Locale};
use crate::{Encoding, Result, Str, bail};

#[cold]
fn collator_of(locale: &Locale) -> Option<CollatorBorrowed<'static>> {
    let tag = locale.name.split(['.', '@']).next().unwrap_or_default().replace('_', "-");
    let language = tag.parse().unwrap_or(icu_locale_core::Locale::UNKNOWN);
    Collator::try_new(language.into(), CollatorOptions::default()).ok().filter(|_| locale.name != "C")
}

#[inline]
fn collator() -> Option<&'static CollatorBorrowed<'static>> {
    let locale = Locale::current(COLLATE);
    locale.collator.get_or_init(|| collator_of(locale)).as_ref()
}

/// The ICU of R 4.2's time sorts each curly quote on its own after the straight one, and later ones with it. U+FFFF
/// sorts after every character.
#[inline]
fn with_distinct_quotes(text: &str) -> Cow<'_, str> {
    const CURLY: std::ops::RangeInclusive<char> = '\u{2018}'..='\u{201f}';
    if text.is_ascii() || !text.chars().any(|character| CURLY.contains(&character)) {
        return text.into();
    }
    let mut spelled = String::with_capacity(2 * text.len());
    for character in text.chars() {
        match CURLY.contains(&character).then(|| character as u8 - *CURLY.start() as u8) {
            Some(rank) => spelled.extend([if rank < 4 { '\'' } else { '"' }, '\u{ffff}', char::from(b'a' + rank)]),
            None => spelled.push(character),
        }
    }
    spelled.into()
}

/// Whether [`collate`] is the order of bytes.
pub fn collates_bytewise() -> bool {
    !Locale::current(COLLATE).has_usual_ascii_order && collator().is_none()
}

/// Bytes that sort as [`collate`] sorts the texts, for sorting many, and the bounds of each text's. None of them is zero.
pub fn collation_keys<'a>(texts: impl Iterator<Item = &'a str> + Clone) -> (Vec<u8>, Vec<usize>) {
    let is_ascii = Locale::current(COLLATE).has_usual_ascii_order && texts.clone().all(ascii_order::covers);
    let (mut keys, mut bounds) = (Vec::new(), vec![0]);
    for text in texts {
        if is_ascii {
            ascii_order::append_key(text, &mut keys);
        } else if let Some(collator) = collator() {
            let Ok(()) = collator.write_sort_key_to(&with_distinct_quotes(text), &mut keys);
        } else {
            keys.extend_from_slice(text.as_bytes());
        }
        bounds.push(keys.len());
    }
    (keys, bounds)
}

/// Different strings are equal here if they differ only in what the order ignores, such as control characters.
pub fn collate(left: &str, right: &str) -> Ordering {
    if Locale::current(COLLATE).has_usual_ascii_order && ascii_order::covers(left) && ascii_order::covers(right) {
        return ascii_order::compare(left, right);
    }
    let compare =
        |collator: &CollatorBorrowed<'_>| collator.compare(&with_distinct_quotes(left), &with_distinct_quotes(right));
    collator().map_or_else(|| left.cmp(right), compare)
}

/// Strings of bytes have no place in a locale's order.
pub fn check_collatable<'a>(texts: impl IntoIterator<Item = &'a Str>) -> Result<()> {
    if texts.into_iter().any(|text| text.encoding() == Encoding::Bytes) {
        bail!("translating strings with \"bytes\" encoding is not allowed");
    }
    Ok(())
}
