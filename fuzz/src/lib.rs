//! Calls the runtime's builtins without a compiled program around them.

use std::ffi::c_int;

use raot_core::builtin::Builtin;
use raot_core::closure::Closure;
use raot_core::program::{self, Program};
use raot_core::{Arg, Call, Env, Result, Value, builtin, console, error};
use raot_io as _;

/// Declares builtins by the symbols that compiled programs link to.
#[macro_export]
macro_rules! builtins {
    ($($name:ident = $symbol:literal,)*) => {
        unsafe extern "C" {$(
            #[allow(improper_ctypes)]
            #[link_name = concat!("raot_builtin_", $symbol)]
            safe static $name: raot_core::builtin::Builtin;
        )*}
    };
}

builtins! {
    AS_FUNCTION = "as_2efunction",
    CLOSE = "close_2econnection",
    RAW_CONNECTION = "_2eraw_5fconnection",
}

/// The library's `as.function` is R code. This one makes functions that refuse to run, so that no input can run code.
#[builtin(name = "as.function")]
fn as_function(parts: &Value, env: Env) -> Value {
    let mut formals = parts.to_args();
    let body = formals.pop().expect("a body").value;
    Closure::language(&formals, body, &env, |_, _| Err(error!("a restored function was called")))
}

/// A pointer and a length, as the compiler emits them.
#[repr(C)]
struct List<T>(*const T, usize);

impl<T> List<T> {
    fn of(items: &'static [T]) -> Self {
        Self(items.as_ptr(), items.len())
    }
}

/// The layouts of [`Program`] and its parts.
#[repr(C)]
struct BareProgram(&'static Unit, List<Definition>, [List<u8>; 3], usize);
#[repr(C)]
struct Unit(List<u8>, *const ());
#[repr(C)]
struct Definition(List<u8>, usize, &'static Builtin);

/// A program without code, whose library is `as.function` alone.
fn bare_program() -> &'static Program {
    const { assert!(size_of::<BareProgram>() == size_of::<Program>()) };
    let unit = Box::leak(Box::new(Unit(List::of(&[]), std::ptr::null())));
    let library = vec![Definition(List::of(b"as.function"), 0, &AS_FUNCTION)].leak();
    let program = Box::new(BareProgram(unit, List::of(library), [(); 3].map(|()| List::of(&[])), 0));
    // SAFETY: both types are `repr(C)` with the same fields, and all that this one points at is never freed.
    unsafe { &*Box::into_raw(program).cast() }
}

/// Sets the runtime up on this thread, with its console silenced.
pub fn start() {
    extern "C" fn discard(_: c_int, _: *const u8, _: usize) {}
    // The runtime turns a panic into an R error. libFuzzer's hook must stay, as it reports the panic first.
    let hook = std::panic::take_hook();
    program::begin(bare_program()).expect("no processor features are asked for");
    std::panic::set_hook(hook);
    console::redirect(Some(discard));
}

/// Calls a builtin with positional arguments, and forgets its warnings.
pub fn call<const N: usize>(builtin: &'static Builtin, args: [Value; N]) -> Result<Value> {
    let result = Call::new(&Value::NULL, &Env::global()).invoke(&builtin.into(), &mut args.map(Arg::new));
    program::take_warnings();
    result
}

/// Lets `read` use a connection that holds `bytes`.
pub fn with_connection<T>(bytes: &[u8], read: impl FnOnce(Value) -> T) -> T {
    let connection = call(&RAW_CONNECTION, [bytes.to_vec().into(), "r".into(), "input".into()]).expect("it opens");
    let result = read(connection.clone());
    call(&CLOSE, [connection]).expect("it closes");
    result
}
