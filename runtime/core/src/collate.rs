//! The order of strings, which follows the locale that the environment names.

use std::cmp::Ordering;
use std::ffi::{CString, c_char, c_int};
use std::sync::OnceLock;

unsafe extern "C" {
    fn strcoll_l(left: *const c_char, right: *const c_char, locale: libc::locale_t) -> c_int;
}

/// The address of a locale that is never freed; `None` for the C locale and for one that is not installed.
fn locale() -> Option<usize> {
    static LOCALE: OnceLock<Option<usize>> = OnceLock::new();
    *LOCALE.get_or_init(|| {
        let name = ["LC_ALL", "LC_COLLATE", "LANG"]
            .iter()
            .find_map(|key| std::env::var(key).ok().filter(|name| !name.is_empty()))?;
        if matches!(name.split('.').next(), Some("C" | "POSIX")) {
            return None;
        }
        let name = CString::new(name).ok()?;
        // SAFETY: the name is a C string, and no base locale is given.
        let locale = unsafe { libc::newlocale(libc::LC_COLLATE_MASK, name.as_ptr(), std::ptr::null_mut()) };
        (!locale.is_null()).then_some(locale as usize)
    })
}

/// Whether [`collate`] is the order of bytes, so that a radix sort gives the same.
pub fn collates_bytewise() -> bool {
    locale().is_none()
}

pub fn collate(left: &str, right: &str) -> Ordering {
    let Some(locale) = locale() else { return left.cmp(right) };
    let (Ok(first), Ok(second)) = (CString::new(left), CString::new(right)) else { return left.cmp(right) };
    // SAFETY: both are C strings, and the locale lives as long as the process.
    unsafe { strcoll_l(first.as_ptr(), second.as_ptr(), locale as libc::locale_t) }
        .cmp(&0)
        .then_with(|| left.cmp(right))
}
