//! Perl-compatible patterns, by the library that R uses.

use std::ffi::{c_int, c_void};
use std::ops::Range;
use std::ptr::null_mut;

use pcre2_sys as sys;
use raot_core::warn;

use super::{Groups, PatternError, Searched, Unit};

/// R's default for `R_PCRE_JIT_STACK_MAXSIZE`. Only the pages in use take memory.
const LARGEST_STACK: usize = 64 << 20;

/// What lets the compiled patterns of a thread recurse deeply.
struct MatchContext {
    context: *mut sys::pcre2_match_context_8,
    stack: *mut sys::pcre2_jit_stack_8,
}

thread_local! {
    static CONTEXT: MatchContext = MatchContext::new();
}

impl MatchContext {
    fn new() -> Self {
        // SAFETY: the stack is assigned to a context that exists, and a null stack stands for the default one.
        unsafe {
            let context = sys::pcre2_match_context_create_8(null_mut());
            let stack = sys::pcre2_jit_stack_create_8(32 << 10, LARGEST_STACK, null_mut());
            if !context.is_null() {
                sys::pcre2_jit_stack_assign_8(context, None, stack.cast());
            }
            Self { context, stack }
        }
    }
}

impl Drop for MatchContext {
    fn drop(&mut self) {
        // SAFETY: each is null or this struct's own, and no match is running.
        unsafe {
            sys::pcre2_match_context_free_8(self.context);
            sys::pcre2_jit_stack_free_8(self.stack);
        }
    }
}

pub(super) struct Pcre {
    code: *mut sys::pcre2_code_8,
    found: *mut sys::pcre2_match_data_8,
}

/// The bytes behind a text that has a character for each.
pub(super) struct Bytes {
    bytes: Vec<u8>,
    /// Where each stands in the text, and then its length.
    offsets: Vec<usize>,
}

impl Bytes {
    pub fn of(text: &str) -> Self {
        let offsets = text.char_indices().map(|(offset, _)| offset).chain([text.len()]).collect();
        Self { bytes: text.chars().map(|character| character as u8).collect(), offsets }
    }
}

fn reason(code: c_int) -> String {
    let mut buffer = [0; 256];
    // SAFETY: the buffer has the length that is given.
    let length = unsafe { sys::pcre2_get_error_message_8(code, buffer.as_mut_ptr(), buffer.len()) };
    String::from_utf8_lossy(&buffer[..length.max(0) as usize]).into_owned()
}

impl Pcre {
    pub fn new(source: &str, ignore_case: bool, unit: Unit) -> Searched<Self> {
        // `\C` could end a match within a character.
        let unicode = if unit == Unit::Character { sys::PCRE2_UTF | sys::PCRE2_NEVER_BACKSLASH_C } else { 0 };
        let bytes = if unit == Unit::Byte { Bytes::of(source).bytes } else { source.into() };
        let options = unicode | if ignore_case { sys::PCRE2_CASELESS } else { 0 };
        let (mut problem, mut offset) = (0, 0);
        // SAFETY: the pattern has that many bytes, and the other pointers are to locals or may be null.
        let code = unsafe {
            sys::pcre2_compile_8(bytes.as_ptr(), bytes.len(), options, &raw mut problem, &raw mut offset, null_mut())
        };
        if code.is_null() {
            let rest = String::from_utf8_lossy(&bytes[offset.min(bytes.len())..]);
            return Err(Box::new(PatternError {
                warning: Some(format!("PCRE pattern compilation error\n\t'{}'\n\tat '{rest}'", reason(problem))),
                message: format!("invalid regular expression '{source}'"),
            }));
        }
        // SAFETY: the code was just compiled. Where the system allows no machine code, matches are interpreted.
        let found = unsafe {
            sys::pcre2_jit_compile_8(code, sys::PCRE2_JIT_COMPLETE);
            sys::pcre2_match_data_create_from_pattern_8(code, null_mut())
        };
        let compiled = Self { code, found };
        if found.is_null() {
            return Err(PatternError::unsupported(source, "there is not enough memory").into());
        }
        Ok(compiled)
    }

    /// # Safety
    /// `T` is the type of this piece of information.
    unsafe fn information<T>(&self, what: u32, mut value: T) -> T {
        // SAFETY: the code is alive, and the caller vouches for the type.
        unsafe { sys::pcre2_pattern_info_8(self.code, what, (&raw mut value).cast::<c_void>()) };
        value
    }

    /// One name for each group; empty for a group without one.
    pub fn group_names(&self) -> Vec<String> {
        // SAFETY: the counts are `uint32_t` and the table a pointer, to `count` entries of `size` bytes.
        unsafe {
            let [groups, count, size] =
                [sys::PCRE2_INFO_CAPTURECOUNT, sys::PCRE2_INFO_NAMECOUNT, sys::PCRE2_INFO_NAMEENTRYSIZE]
                    .map(|what| self.information(what, 0u32) as usize);
            let table = self.information(sys::PCRE2_INFO_NAMETABLE, std::ptr::null::<u8>());
            let mut names = vec![String::new(); groups];
            for entry in (0..count).map(|index| std::slice::from_raw_parts(table.add(index * size), size)) {
                let name = entry[2..].split(|&byte| byte == 0).next().unwrap_or_default();
                names[usize::from(u16::from_be_bytes([entry[0], entry[1]])) - 1] = String::from_utf8_lossy(name).into();
            }
            names
        }
    }

    /// The first match from byte `from` on; `groups` gets it and its groups. `text` is the end of what `bytes` were
    /// made of, if those are to be searched.
    pub fn find(
        &self,
        text: &str,
        bytes: Option<&Bytes>,
        from: usize,
        element: usize,
        groups: Option<&mut Groups>,
    ) -> Option<Range<usize>> {
        let Some(Bytes { bytes, offsets }) = bytes else {
            assert!(text.is_char_boundary(from));
            // SAFETY: the text is valid UTF-8, and a character starts at `from`.
            return unsafe { self.run(text.as_bytes(), from, sys::PCRE2_NO_UTF_CHECK, element, groups, |at| at) };
        };
        let hidden = offsets[bytes.len()] - text.len();
        let [start, from] = [0, from].map(|at| offsets.partition_point(|&offset| offset < hidden + at));
        // SAFETY: no check is turned off.
        unsafe { self.run(&bytes[start..], from - start, 0, element, groups, |at| offsets[start + at] - hidden) }
    }

    /// As in R, a search that passes one of PCRE's limits finds nothing and warns of the `element`, counted from zero.
    ///
    /// # Safety
    /// With `PCRE2_NO_UTF_CHECK`, the text from `from` on and before it is valid UTF-8.
    #[inline]
    unsafe fn run(
        &self,
        text: &[u8],
        from: usize,
        options: u32,
        element: usize,
        groups: Option<&mut Groups>,
        place: impl Fn(usize) -> usize,
    ) -> Option<Range<usize>> {
        let context = CONTEXT.try_with(|shared| shared.context).unwrap_or(null_mut());
        // SAFETY: the code and the match data are alive, and the caller vouches for the options.
        let status =
            unsafe { sys::pcre2_match_8(self.code, text.as_ptr(), text.len(), from, options, self.found, context) };
        if status < 0 {
            if status != sys::PCRE2_ERROR_NOMATCH {
                warn!("PCRE error\n\t'{}'\n\tfor element {}", reason(status), element + 1);
            }
            return None;
        }
        // SAFETY: the match data holds that many pairs of offsets, all of which a match sets.
        let pairs: &[[usize; 2]] = unsafe {
            let count = sys::pcre2_get_ovector_count_8(self.found) as usize;
            std::slice::from_raw_parts(sys::pcre2_get_ovector_pointer_8(self.found).cast(), count)
        };
        let range = |&[start, end]: &[usize; 2]| (start <= end && end <= text.len()).then(|| place(start)..place(end));
        if let Some(groups) = groups {
            groups.extend(pairs.iter().map(range));
        }
        range(&pairs[0])
    }
}

impl Drop for Pcre {
    fn drop(&mut self) {
        // SAFETY: each is null or this struct's own.
        unsafe {
            sys::pcre2_match_data_free_8(self.found);
            sys::pcre2_code_free_8(self.code);
        }
    }
}
