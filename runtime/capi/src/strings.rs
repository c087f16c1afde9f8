//! Strings, symbols and their encodings.

use std::cell::Cell;
use std::ffi::{CStr, CString, c_char, c_int, c_void};

use raot_core::{Encoding, NA_INTEGER, Str, Value, bail, call_library};

use crate::sexp::{Sexp, Text, types};
use crate::unwind::api;
use crate::{arena, scratch};

/// In the order of C's `cetype_t`.
const ENCODINGS: [Encoding; 4] = [Encoding::Native, Encoding::Utf8, Encoding::Latin1, Encoding::Bytes];

/// What `TRUELENGTH` of a string is.
pub fn scratch_of(text: &Str) -> &Cell<i32> {
    struct OfMissing(Cell<i32>);
    // SAFETY: as with any string's, packages write it on one thread only.
    unsafe impl Sync for OfMissing {}
    static OF_MISSING: OfMissing = OfMissing(Cell::new(0));
    text.scratch().unwrap_or(&OF_MISSING.0)
}

fn encoding_numbered(number: c_int) -> Encoding {
    ENCODINGS.get(number as usize).copied().unwrap_or(Encoding::Native)
}

fn make(bytes: &[u8], encoding: c_int) -> Sexp {
    arena::sweep_if_due();
    api(|| {
        if bytes.contains(&0) {
            bail!("embedded nul in string: '{}'", String::from_utf8_lossy(bytes).replace('\0', "\\0"));
        }
        Ok(Sexp::of_char(arena::making_strings(|| Str::from_encoded(bytes, encoding_numbered(encoding)))))
    })
}

fn text_of(x: &Sexp) -> &Str {
    x.as_char().unwrap_or_else(|| api(|| x.char()))
}

fn type_text(number: c_int) -> &'static CStr {
    types::NAMES.get(number as usize).copied().filter(|name| !name.is_empty()).unwrap_or(c"unknown")
}

fn is_one_of(text: Text, words: [&str; 4]) -> c_int {
    words.iter().any(|word| word.as_bytes() == text.bytes()).into()
}

export! {
    fn R_CHAR(x: Sexp) -> *const c_char { text_of(&x).stored_bytes().as_ptr().cast() }
    fn Rf_mkChar(text: Text) -> Sexp { make(text.bytes(), 0) }
    fn Rf_mkCharCE(text: Text, encoding: c_int) -> Sexp { make(text.bytes(), encoding) }
    fn Rf_mkCharLen(text: *const u8, length: c_int) -> Sexp { Rf_mkCharLenCE(text, length, 0) }
    fn Rf_mkString(text: Text) -> Sexp { Sexp::new(text.to_str()) }

    fn Rf_mkCharLenCE(text: *const u8, length: c_int, encoding: c_int) -> Sexp {
        // SAFETY: C passes that many bytes.
        make(if length > 0 { unsafe { std::slice::from_raw_parts(text, length as usize) } } else { &[] }, encoding)
    }

    fn Rf_getCharCE(x: Sexp) -> c_int {
        ENCODINGS.iter().position(|&encoding| encoding == text_of(&x).encoding()).unwrap_or(0) as c_int
    }
    fn Rf_charIsASCII(x: Sexp) -> c_int { text_of(&x).is_ascii().into() }
    fn Rf_charIsUTF8(x: Sexp) -> c_int { matches!(text_of(&x).encoding(), Encoding::Native | Encoding::Utf8).into() }
    fn Rf_charIsLatin1(x: Sexp) -> c_int {
        (text_of(&x).is_ascii() || text_of(&x).encoding() == Encoding::Latin1).into()
    }

    /// The bits that "R Internals" gives: for a string its encoding, whether it is ASCII, and that it is cached.
    fn LEVELS(x: Sexp) -> c_int {
        match x.as_char() {
            Some(text) if text.is_na() => 32,
            Some(text) if text.is_ascii() => 32 | 64,
            Some(_) => 32 | [0, 8, 4, 2][Rf_getCharCE(x) as usize],
            None => c_int::from(x.value().is_s4()) << 4 | c_int::from(crate::vectors::has_growable_bit(x)) << 5,
        }
    }

    fn Rf_translateCharUTF8(x: Sexp) -> *const c_char {
        match text_of(&x).encoding() {
            Encoding::Latin1 => scratch::text(text_of(&x).as_bytes()),
            Encoding::Bytes => api(|| bail!("translating strings with \"bytes\" encoding is not allowed")),
            Encoding::Native | Encoding::Utf8 => R_CHAR(x),
        }
    }

    fn Rf_translateChar(x: Sexp) -> *const c_char { Rf_translateCharUTF8(x) }
    fn Rf_translateChar0(x: Sexp) -> *const c_char {
        if Rf_getCharCE(x) == 3 { R_CHAR(x) } else { Rf_translateChar(x) }
    }

    fn Rf_reEnc(text: Text, from: c_int, to: c_int, _substitute: c_int) -> *const c_char {
        match [from, to].map(|number| encoding_numbered(number) == Encoding::Latin1) {
            [true, false] => scratch::text(Str::from_encoded(text.bytes(), Encoding::Latin1).as_bytes()),
            [false, true] => {
                scratch::text(&text.lossy().chars().map(|character| u8::try_from(character).unwrap_or(b'?')).collect::<Vec<_>>())
            }
            _ => text.0,
        }
    }

    fn Rf_install(name: Text) -> Sexp {
        if name.bytes().is_empty() {
            api(|| -> raot_core::Result<()> { bail!("attempt to use zero-length variable name") });
        }
        arena::make_immortal(Value::symbol(name.to_str()))
    }

    fn Rf_installChar(x: Sexp) -> Sexp { Rf_install(Text(Rf_translateChar(x))) }
    fn Rf_installTrChar(x: Sexp) -> Sexp { Rf_installChar(x) }
    fn Rf_installNoTrChar(x: Sexp) -> Sexp { Rf_installChar(x) }

    /// A symbol holds its string, unless it is one of the two that have no name.
    fn PRINTNAME(x: Sexp) -> Sexp {
        api(|| match x.value().as_symbol() {
            Some(name) if !name.is_empty() => Ok(Sexp::held(name.as_value())),
            _ if x.type_number() == 1 => Ok(Sexp::of_char(Str::default())),
            _ => bail!("PRINTNAME() can only be applied to a 'symbol', not a '{}'", x.type_name()),
        })
    }

    fn DDVAL(x: Sexp) -> c_int {
        x.value()
            .as_symbol()
            .is_some_and(|name| name.strip_prefix("..").is_some_and(|digits| digits.parse::<u32>().is_ok()))
            .into()
    }

    fn Rf_type2char(number: c_int) -> *const c_char { type_text(number).as_ptr() }
    fn R_typeToChar(x: Sexp) -> *const c_char { Rf_type2char(x.type_number()) }
    fn Rf_type2str(number: c_int) -> Sexp { PRINTNAME(Rf_install(Text(Rf_type2char(number)))) }
    fn Rf_type2str_nowarn(number: c_int) -> Sexp { Rf_type2str(number) }
    fn Rf_type2rstr(number: c_int) -> Sexp { Rf_mkString(Text(Rf_type2char(number))) }

    fn Rf_str2type(name: Text) -> c_int {
        let name = match name.bytes() {
            b"numeric" => b"double",
            b"name" => b"symbol",
            other => other,
        };
        types::NAMES.iter().position(|known| !name.is_empty() && known.to_bytes() == name).map_or(-1, |at| at as c_int)
    }

    fn Rf_StringBlank(x: Sexp) -> c_int { (x.is_nil() || text_of(&x).is_empty()).into() }
    fn Rf_StringTrue(text: Text) -> c_int { is_one_of(text, ["T", "True", "TRUE", "true"]) }
    fn Rf_StringFalse(text: Text) -> c_int { is_one_of(text, ["F", "False", "FALSE", "false"]) }
    fn Rf_isBlankString(text: Text) -> c_int { text.lossy().trim().is_empty().into() }
    fn Rf_NonNullStringMatch(a: Sexp, b: Sexp) -> c_int {
        (text_of(&a).present().is_some_and(|text| !text.is_empty()) && text_of(&a) == text_of(&b)).into()
    }
    fn Rf_psmatch(full: Text, given: Text, exact: c_int) -> c_int {
        if exact != 0 { full.bytes() == given.bytes() } else { full.bytes().starts_with(given.bytes()) }.into()
    }

    fn R_nchar(x: Sexp, kind: c_int, allow_na: c_int, keep_na: c_int, _place: Text) -> c_int {
        api(|| {
            let kind = ["bytes", "chars", "width"].get(kind as usize).copied().unwrap_or("chars");
            let args = [x.value().clone(), kind.into(), (allow_na != 0).into(), raot_core::Logical(keep_na).into()];
            Ok(call_library("nchar", &mut args.map(raot_core::Arg::new))?.as_i32().unwrap_or(NA_INTEGER))
        })
    }

    fn Rf_ucstoutf8(buffer: *mut u8, code: u32) -> usize {
        let mut bytes = [0; 5];
        let length = char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER).encode_utf8(&mut bytes).len();
        // SAFETY: C passes room for the longest character and a NUL.
        unsafe { buffer.copy_from_nonoverlapping(bytes.as_ptr(), length + 1) };
        length
    }

    fn Riconv_open(to: Text, from: Text) -> *mut c_void {
        let name = |text: Text| {
            CString::new(if text.bytes().is_empty() { b"UTF-8" } else { text.bytes() }).unwrap_or_default()
        };
        // SAFETY: both are C strings.
        unsafe { libc::iconv_open(name(to).as_ptr(), name(from).as_ptr()) }
    }

    fn Riconv(
        converter: *mut c_void,
        from: *mut *mut c_char,
        left: *mut usize,
        to: *mut *mut c_char,
        room: *mut usize,
    ) -> usize {
        // SAFETY: C passes what `iconv` takes.
        unsafe { libc::iconv(converter, from, left, to, room) }
    }

    fn Riconv_close(converter: *mut c_void) -> c_int {
        // SAFETY: C passes what `Riconv_open` gave, which after a failure is -1.
        if converter as isize == -1 { -1 } else { unsafe { libc::iconv_close(converter) } }
    }
}
