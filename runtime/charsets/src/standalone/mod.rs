//! `iconv` for static executables, from tables that the build script takes from the C library's own.
//!
//! Of the encodings that shift between states it has ISO-2022-JP, and refuses to open the others.

mod codec;
mod record;
mod table;

use std::ffi::{CStr, c_char, c_int};

use crate::Stop;
use codec::Codec;

pub struct Conversion {
    initial: (Codec, Codec),
    from: Codec,
    to: Codec,
    transliterates: bool,
    skips_invalid: bool,
}

impl Conversion {
    pub fn open(from: &str, to: &str) -> Option<Self> {
        // The C library drops other characters from a name too.
        let plain = |name: &str| {
            name.to_ascii_uppercase()
                .replace(|character: char| !character.is_ascii_alphanumeric() && !"_-.,:/".contains(character), "")
        };
        let (source, target) = (plain(from), plain(to));
        let codec = |name: &str| Codec::named(name.split("//").next()?.trim_end_matches('/'));
        let (from, to) = (codec(&source)?, codec(&target)?);
        let has = |option: &str| target.split_once("//").is_some_and(|(_, options)| options.contains(option));
        Some(Self { initial: (from, to), from, to, transliterates: has("TRANSLIT"), skips_invalid: has("IGNORE") })
    }

    /// Converts while `output` has at most `room` bytes, and leaves the rest in `input`.
    pub fn convert(&mut self, input: &mut &[u8], output: &mut Vec<u8>, room: usize) -> Result<(), Stop> {
        let (mut text, mut result) = (String::new(), Ok(()));
        while !input.is_empty() {
            let (mut from, mut to, before) = (self.from, self.to, output.len());
            text.clear();
            let decoded = from.decode(input, &mut text);
            let is_written = text.chars().all(|character| {
                to.encode(character, output).is_some()
                    || self.transliterates && to.transliterate(character, output).is_some()
            });
            let length = match decoded {
                Ok(length) if is_written && output.len() <= room => length,
                _ => {
                    output.truncate(before);
                    match decoded {
                        Ok(_) if is_written => break,
                        Ok(_) | Err(Stop::Invalid) if self.skips_invalid => result = Err(Stop::Invalid),
                        _ => return Err(decoded.err().unwrap_or(Stop::Invalid)),
                    }
                    to = self.to;
                    decoded.unwrap_or(1)
                }
            };
            (self.from, self.to, *input) = (from, to, &input[length..]);
        }
        if input.is_empty() { result } else { Ok(()) }
    }

    /// Appends what ends a shift, and returns to the initial state.
    pub fn finish(&mut self, output: &mut Vec<u8>) {
        self.to.finish(output);
        (self.from, self.to) = self.initial;
    }
}

fn failure(code: c_int) -> usize {
    // SAFETY: the C library gives the address of this thread's `errno`.
    unsafe { *libc::__errno_location() = code };
    usize::MAX
}

/// # Safety
/// Both names are C strings.
#[unsafe(no_mangle)]
unsafe extern "C" fn __wrap_iconv_open(to: *const c_char, from: *const c_char) -> *mut Conversion {
    // SAFETY: the caller's promise.
    let [to, from] = [to, from].map(|name| unsafe { CStr::from_ptr(name) }.to_string_lossy());
    Conversion::open(&from, &to)
        .map_or_else(|| failure(libc::EINVAL) as *mut _, |conversion| Box::into_raw(Box::new(conversion)))
}

/// # Safety
/// As for `iconv`: the conversion is open, and each buffer is null or has the bytes that its count says.
#[unsafe(no_mangle)]
unsafe extern "C" fn __wrap_iconv(
    conversion: &mut Conversion,
    next: Option<&mut *const u8>,
    left: Option<&mut usize>,
    end: Option<&mut *mut u8>,
    room: Option<&mut usize>,
) -> usize {
    let mut output = Vec::new();
    let most = room.as_deref().copied().unwrap_or(usize::MAX);
    let problem = match next.filter(|next| !next.is_null()).zip(left) {
        Some((next, left)) => {
            // SAFETY: the caller's promise.
            let mut input = unsafe { std::slice::from_raw_parts(*next, *left) };
            let converted = conversion.convert(&mut input, &mut output, most);
            (*next, *left) = (input.as_ptr(), input.len());
            match converted {
                Ok(()) => (!input.is_empty()).then_some(libc::E2BIG),
                Err(Stop::Invalid) => Some(libc::EILSEQ),
                Err(Stop::Incomplete) => Some(libc::EINVAL),
            }
        }
        None => {
            let to = conversion.to;
            conversion.finish(&mut output);
            if output.len() > most {
                conversion.to = to;
                return failure(libc::E2BIG);
            }
            None
        }
    };
    if let Some((end, room)) = end.filter(|end| !end.is_null()).zip(room) {
        // SAFETY: the buffer has `room` bytes, and the output is no longer.
        unsafe {
            end.copy_from_nonoverlapping(output.as_ptr(), output.len());
            *end = end.add(output.len());
        }
        *room -= output.len();
    }
    problem.map_or(0, failure)
}

#[unsafe(no_mangle)]
extern "C" fn __wrap_iconv_close(_conversion: Box<Conversion>) -> c_int {
    0
}
