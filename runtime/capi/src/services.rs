//! The console, options, files and serialisation.

use std::ffi::{c_char, c_int, c_void};

use raot_core::{Arg, Value, bail, console, options};

use crate::arena::{self, OneAtATime};
use crate::cells::{self, Part};
use crate::conversions::{Rf_asChar, Rf_asInteger};
use crate::evaluation::{from_library, library};
use crate::sexp::{Sexp, Text};
use crate::strings::R_CHAR;
use crate::unwind::{api, attempt};

/// Some packages append cells to `.Options`, to share something with each other. Only `Rf_GetOption1` finds those.
pub fn options_of_c() -> Sexp {
    static FIRST: OneAtATime<Value> = OneAtATime::new();
    if FIRST.with(|first| first.is_null()) {
        let list = cells::chain(["prompt", "continue"].map(|name| Arg::named(name, options::get(name))).into_iter());
        FIRST.with(|first| *first = list);
    }
    FIRST.with(|first| Sexp::held(first))
}

/// The start of C's `R_outpstream_st`.
#[repr(C)]
pub struct OutputStream {
    data: *mut c_void,
    format: c_int,
    version: c_int,
    write_byte: *const c_void,
    write_bytes: extern "C-unwind" fn(*mut Self, *const u8, c_int),
    hook: *const c_void,
    hook_data: Sexp,
}

fn print_numbers<T: std::fmt::Display>(
    label: *const u8,
    length: &c_int,
    whole_length: usize,
    numbers: *const T,
    count: c_int,
) {
    // SAFETY: Fortran passes the lengths of its text and of its numbers.
    let (label, numbers) = unsafe {
        let label = std::slice::from_raw_parts(label, usize::try_from(*length).unwrap_or(whole_length));
        (String::from_utf8_lossy(label), (0..count as usize).map(|index| (*numbers.add(index)).to_string()))
    };
    api(|| {
        console::write(&if label.is_empty() { String::new() } else { format!("{label}\n") })?;
        let numbers = library("type.convert", vec![Arg::new(Value::strings(numbers)), Arg::named("as.is", true)])?;
        if count > 0 { library("print.default", vec![Arg::new(numbers)]).map(drop) } else { Ok(()) }
    })
}

fn owned_text(x: Sexp) -> *mut c_char {
    // SAFETY: it is a C string.
    unsafe { libc::strdup(R_CHAR(Rf_asChar(x))) }
}

export! {
    fn raot_c_print(is_error: c_int, text: Text) {
        if is_error != 0 { console::write_error(&text.lossy()) } else { api(|| console::write(&text.to_str())) }
    }

    fn R_ShowMessage(text: Text) { console::write_error(&format!("{}\n", text.lossy())) }
    fn R_FlushConsole() { api(console::flush) }
    /// There is no interface to show that the program is busy, and no event loop.
    fn R_Busy(_is_busy: c_int) {}
    fn R_ProcessEvents() {}

    fn intpr_(label: *const u8, length: &c_int, numbers: *const i32, count: &c_int, whole_length: usize) {
        print_numbers(label, length, whole_length, numbers, *count)
    }

    fn dblepr_(label: *const u8, length: &c_int, numbers: *const f64, count: &c_int, whole_length: usize) {
        print_numbers(label, length, whole_length, numbers, *count)
    }

    fn realpr_(label: *const u8, length: &c_int, numbers: *const f32, count: &c_int, whole_length: usize) {
        print_numbers(label, length, whole_length, numbers, *count)
    }

    fn intpr1_(label: *const u8, length: &c_int, number: *const i32, whole: usize) {
        intpr_(label, length, number, &1, whole)
    }
    fn dblepr1_(label: *const u8, length: &c_int, number: *const f64, whole: usize) {
        dblepr_(label, length, number, &1, whole)
    }
    fn labelpr_(label: *const u8, length: &c_int, whole: usize) { intpr_(label, length, &0, &0, whole) }

    fn Rf_GetOption1(name: Sexp) -> Sexp {
        let mut found = api(|| Ok(Sexp::new(options::get(&name.name()?))));
        cells::for_each_link(options_of_c(), |link| {
            if found.is_nil() && link.get(Part::Tag) == name {
                found = link.get(Part::Car);
            }
        });
        found
    }

    fn Rf_GetOption(name: Sexp, _env: Sexp) -> Sexp { Rf_GetOption1(name) }
    fn Rf_GetOptionWidth() -> c_int { options::get("width").as_i32().unwrap_or(80) }
    fn Rf_GetOptionDigits() -> c_int { options::get("digits").as_i32().unwrap_or(7) }

    fn R_ExpandFileName(path: Text) -> *const c_char {
        // The text lasts until the next call, as R's does.
        static LAST: OneAtATime<Value> = OneAtATime::new();
        let expanded = Rf_asChar(from_library("path.expand", &[("", Sexp::new(path.to_str()))]));
        arena::release(LAST.with(|last| std::mem::replace(last, expanded.value().clone())));
        R_CHAR(expanded)
    }

    fn R_tmpnam(prefix: Text, folder: Text) -> *mut c_char { R_tmpnam2(prefix, folder, Text(std::ptr::null())) }

    fn R_tmpnam2(prefix: Text, folder: Text, extension: Text) -> *mut c_char {
        owned_text(from_library("tempfile", &[prefix, folder, extension].map(|text| ("", Sexp::new(text.to_str())))))
    }

    fn R_free_tmpnam(name: *mut c_void) { crate::scratch::R_chk_free(name) }
    fn R_system(command: Text) -> c_int { Rf_asInteger(from_library("system", &[("", Sexp::new(command.to_str()))])) }

    fn R_InitOutPStream(
        stream: *mut OutputStream,
        data: *mut c_void,
        format: c_int,
        version: c_int,
        write_byte: *const c_void,
        write_bytes: extern "C-unwind" fn(*mut OutputStream, *const u8, c_int),
        hook: *const c_void,
        hook_data: Sexp,
    ) {
        let version = if version == 0 { 3 } else { version };
        // SAFETY: C passes room for one.
        unsafe { stream.write(OutputStream { data, format, version, write_byte, write_bytes, hook, hook_data }) }
    }

    /// Each field of the header is written on its own, as packages that hash an object count on that to skip them.
    fn R_Serialize(x: Sexp, stream: *mut OutputStream) {
        // SAFETY: C passes a stream that it has set up.
        let OutputStream { format, version, write_bytes, hook, .. } = unsafe { stream.read() };
        api(|| {
            if !hook.is_null() {
                bail!("raot does not support a hook in R_Serialize");
            }
            let options =
                [Arg::named("ascii", format == 1), Arg::named("xdr", format != 2), Arg::named("version", version)];
            let bytes = library(
                "serialize",
                [Arg::new(x.for_r()), Arg::new(Value::NULL)].into_iter().chain(options).collect(),
            )?;
            let mut rest = bytes.slice::<u8>().unwrap_or_default();
            let header = [2, 4, 4, 4, 4, "UTF-8".len()].into_iter().take(if version == 3 { 6 } else { 4 });
            for size in header.chain(std::iter::repeat(1 << 20)) {
                let Some(piece) = rest.split_off(..size.min(rest.len())).filter(|piece| !piece.is_empty()) else {
                    break;
                };
                attempt(move || write_bytes(stream, piece.as_ptr(), piece.len() as c_int))?;
            }
            Ok(())
        })
    }
}
