//! The order of strings. As in R, it is that of their bytes in the C locale, and ICU's in any other.

use std::cmp::Ordering;

use icu_collator::options::CollatorOptions;
use icu_collator::{Collator, CollatorBorrowed};

use crate::locale::{COLLATE, Locale};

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

/// Whether [`collate`] is the order of bytes.
pub fn collates_bytewise() -> bool {
    collator().is_none()
}

/// Appends bytes that sort as [`collate`] sorts the text, for sorting many strings. None of them is zero.
pub fn append_collation_key(text: &str, key: &mut Vec<u8>) {
    match collator() {
        None => key.extend_from_slice(text.as_bytes()),
        Some(collator) => {
            let Ok(()) = collator.write_sort_key_to(text, key);
        }
    }
}

/// Different strings are equal here if they differ only in what the order ignores, such as control characters.
pub fn collate(left: &str, right: &str) -> Ordering {
    collator().map_or_else(|| left.cmp(right), |collator| collator.compare(left, right))
}
