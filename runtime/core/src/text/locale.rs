//! The locale of each category: the one that the environment named at the start, until the program chooses another.
//!
//! The C library's global locale belongs to the host where raot's code is a library, and is set only for packages' C code.

use std::ffi::{CStr, CString};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering::Acquire, Ordering::Release};
use std::sync::{Mutex, OnceLock, PoisonError};

use icu_collator::CollatorBorrowed;

/// In the order of `Sys.getlocale`.
pub const CATEGORIES: [&str; 12] = [
    "LC_CTYPE",
    "LC_NUMERIC",
    "LC_TIME",
    "LC_COLLATE",
    "LC_MONETARY",
    "LC_MESSAGES",
    "LC_PAPER",
    "LC_NAME",
    "LC_ADDRESS",
    "LC_TELEPHONE",
    "LC_MEASUREMENT",
    "LC_IDENTIFICATION",
];
pub const CTYPE: usize = 0;
pub const TIME: usize = 2;
pub const COLLATE: usize = 3;
/// R leaves these as "C" whatever the environment says.
const NOT_INHERITED: [&str; 5] = ["LC_NUMERIC", "LC_NAME", "LC_ADDRESS", "LC_TELEPHONE", "LC_IDENTIFICATION"];

/// A locale that is installed. It lives as long as the process.
pub struct Locale {
    pub name: String,
    /// The address of the C library's locale.
    handle: usize,
    pub(super) has_usual_ascii_order: bool,
    pub(crate) collator: OnceLock<Option<CollatorBorrowed<'static>>>,
}

static CHOSEN: [AtomicPtr<Locale>; CATEGORIES.len()] = [const { AtomicPtr::new(null_mut()) }; CATEGORIES.len()];

fn open(name: &str) -> Option<usize> {
    let name = CString::new(name).ok().filter(|name| !name.is_empty())?;
    // SAFETY: the name is a C string, and no base locale is given.
    let handle = unsafe { libc::newlocale(libc::LC_ALL_MASK, name.as_ptr(), null_mut()) };
    (!handle.is_null()).then_some(handle as usize)
}

fn is_plain_utf8(name: &str) -> bool {
    matches!(name, "C.UTF-8" | "C.utf8")
}

impl Locale {
    /// `None` if it is not installed.
    pub fn named(name: &str) -> Option<&'static Self> {
        static OPENED: Mutex<Vec<&Locale>> = Mutex::new(Vec::new());
        let name = if name == "POSIX" { "C" } else { name };
        let mut opened = OPENED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = opened.iter().find(|known| known.name == name) {
            return Some(known);
        }
        // A static executable must sort in the same way in an empty container, which lacks even this locale.
        let handle = open(name).or_else(|| open("C").filter(|_| is_plain_utf8(name)))?;
        let has_usual_ascii_order = super::ascii_order::holds_in(name);
        opened.push(Box::leak(Box::new(Self {
            name: name.to_owned(),
            handle,
            has_usual_ascii_order,
            collator: OnceLock::new(),
        })));
        opened.last().copied()
    }

    /// The one that the environment names now for a category.
    pub fn of_environment(category: usize) -> &'static Self {
        let mut names = ["LC_ALL", CATEGORIES[category], "LANG"].into_iter().filter_map(|key| std::env::var(key).ok());
        let name = names.find(|name| !name.is_empty()).filter(|_| !NOT_INHERITED.contains(&CATEGORIES[category]));
        name.and_then(|name| Self::named(&name)).or_else(|| Self::named("C")).expect("the C locale always exists")
    }

    #[inline]
    pub fn current(category: usize) -> &'static Self {
        // SAFETY: only `choose` stores there, and stores a reference that is static.
        unsafe { CHOSEN[category].load(Acquire).as_ref() }
            .unwrap_or_else(|| Self::of_environment(category).choose(category))
    }

    #[cold]
    pub fn choose(&'static self, category: usize) -> &'static Self {
        CHOSEN[category].store(std::ptr::from_ref(self).cast_mut(), Release);
        self
    }

    /// Whether it is "C", in any encoding.
    pub fn has_no_language(&self) -> bool {
        self.name == "C" || self.name.starts_with("C.")
    }

    pub fn handle(&self) -> libc::locale_t {
        self.handle as libc::locale_t
    }

    /// A word or a format of the locale, such as `libc::MON_1`.
    pub fn item(&'static self, item: libc::nl_item) -> &'static [u8] {
        // SAFETY: the locale is never freed, and for any item the result is a C string that lives as long as it does.
        unsafe { CStr::from_ptr(libc::nl_langinfo_l(item, self.handle())) }.to_bytes()
    }

    pub fn is_utf8(&'static self) -> bool {
        is_plain_utf8(&self.name) || self.item(libc::CODESET) == b"UTF-8"
    }

    /// Runs `work` with this as the C library's locale of the thread.
    pub fn while_in_use<T>(&self, work: impl FnOnce() -> T) -> T {
        // SAFETY: the locale is never freed.
        let before = unsafe { libc::uselocale(self.handle()) };
        let result = work();
        // SAFETY: it is what the thread used a moment ago.
        unsafe { libc::uselocale(before) };
        result
    }
}

/// Must come before a change of the environment, which in R changes no locale.
pub fn settle() {
    (0..CATEGORIES.len()).for_each(|category| _ = Locale::current(category));
}
