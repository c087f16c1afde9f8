//! The order of strings, which follows the locale that the environment names until the program chooses another.

use std::cmp::Ordering;
use std::ffi::{CString, c_char};
use std::sync::atomic::{AtomicUsize, Ordering::Acquire, Ordering::Release};

use crate::root_order;

unsafe extern "C" {
    fn strxfrm_l(key: *mut c_char, text: *const c_char, size: usize, locale: libc::locale_t) -> usize;
}

/// The languages for which ICU changes nothing in its root order.
const UNTAILORED: [&str; 12] = ["C", "ca", "de", "en", "fr", "ga", "id", "it", "ms", "nl", "pt", "sw"];

#[derive(Clone, Copy)]
enum Order {
    /// For the C locale, and for one that is not installed.
    Bytes,
    Root,
    /// The address of a locale of the C library that is never freed.
    Tailored(usize),
}

/// The current [`Order`]: one of these three numbers, or else the address of a locale.
static ORDER: AtomicUsize = AtomicUsize::new(UNDECIDED);
const UNDECIDED: usize = 0;
const BYTES: usize = 1;
const ROOT: usize = 2;

fn order_of_locale(name: &str) -> Option<Order> {
    if matches!(name, "" | "C" | "POSIX") {
        return None;
    }
    if name.eq_ignore_ascii_case("C.UTF-8") || name.eq_ignore_ascii_case("C.utf8") {
        return Some(Order::Root);
    }
    let is_untailored = name.split(['_', '.']).next().is_some_and(|language| UNTAILORED.contains(&language));
    let name = CString::new(name).ok()?;
    // SAFETY: the name is a C string, and no base locale is given.
    let locale = unsafe { libc::newlocale(libc::LC_COLLATE_MASK, name.as_ptr(), std::ptr::null_mut()) };
    (!locale.is_null()).then_some(if is_untailored { Order::Root } else { Order::Tailored(locale as usize) })
}

/// Makes strings sort as they do in the named locale.
pub fn set_collation(name: &str) {
    let code = match order_of_locale(name).unwrap_or(Order::Bytes) {
        Order::Bytes => BYTES,
        Order::Root => ROOT,
        Order::Tailored(address) => address,
    };
    ORDER.store(code, Release);
}

#[cold]
fn inherit_order() -> Order {
    let mut names = ["LC_ALL", "LC_COLLATE", "LANG"].into_iter().filter_map(|key| std::env::var(key).ok());
    set_collation(&names.find(|name| !name.is_empty()).unwrap_or_default());
    order()
}

fn order() -> Order {
    match ORDER.load(Acquire) {
        UNDECIDED => inherit_order(),
        BYTES => Order::Bytes,
        ROOT => Order::Root,
        address => Order::Tailored(address),
    }
}

/// Whether [`collate`] is the order of bytes.
pub fn collates_bytewise() -> bool {
    matches!(order(), Order::Bytes)
}

/// Appends bytes that sort as [`collate`] sorts the text, for sorting many strings. None of them is zero.
pub fn append_collation_key(text: &str, key: &mut Vec<u8>) {
    match order() {
        Order::Bytes => key.extend_from_slice(text.as_bytes()),
        Order::Root => root_order::append_key(text, key),
        Order::Tailored(locale) => {
            let (text, locale, start) = (CString::new(text).unwrap_or_default(), locale as libc::locale_t, key.len());
            // SAFETY: the text is a C string, the locale lives as long as the process, and a size of zero writes nothing.
            let length = unsafe { strxfrm_l(std::ptr::null_mut(), text.as_ptr(), 0, locale) };
            key.resize(start + length + 1, 0);
            // SAFETY: as above, and there is room for `length` bytes and the closing zero.
            unsafe { strxfrm_l(key[start..].as_mut_ptr().cast(), text.as_ptr(), length + 1, locale) };
            key.pop();
        }
    }
}

/// Different strings are equal here if they differ only in what the order ignores, such as control characters.
pub fn collate(left: &str, right: &str) -> Ordering {
    let key = |text| {
        let mut key = Vec::new();
        append_collation_key(text, &mut key);
        key
    };
    match order() {
        Order::Bytes => left.cmp(right),
        Order::Root => root_order::compare(left, right),
        Order::Tailored(_) => key(left).cmp(&key(right)),
    }
}
