//! The interface for the R package, whose `src/interface.h` declares the same structs.

mod host;
mod nodes;
mod shortcut;

use std::ffi::c_char;

use raot_core::program::Program;
use raot_core::{Arg, Call, Env, Result, Str, Value, condition, console, interrupt};

use super::{from_c, guarded};
use host::Host;
use nodes::{Node, Outgoing, items};

#[repr(C)]
struct Request {
    host: &'static Host,
    /// The number of a closure that an earlier call gave, 0 for `entry`, or [`ONLY_START`].
    function: i64,
    count: i64,
    /// So many of the first arguments need not be matched by name.
    in_place: i64,
    /// Null where an argument has none.
    names: *const *const c_char,
    arguments: *const Node,
}

const ENTRY: &str = "entry";

/// Asks only whether the library can run here.
const ONLY_START: i64 = -1;

#[derive(Clone, Copy)]
#[repr(i64)]
enum Status {
    Visible,
    Invisible,
    Failed,
}

#[repr(C)]
struct Reply {
    status: Status,
    /// The result, or the condition of a failure.
    value: *const Node,
    /// The new `.Random.seed`, or null if the call drew nothing.
    seed: *const Node,
    storage: Outgoing,
}

impl Request {
    /// # Safety
    /// The request is as its type describes.
    unsafe fn run(&self, borrowed: &mut Vec<Value>) -> Result<Value> {
        let (global, entry) = (Env::global(), Str::new(ENTRY));
        let function = match self.function {
            ONLY_START => return Ok(Value::NULL),
            0 => global.function(&entry)?,
            number => nodes::kept_function(number)?,
        };
        // SAFETY: as the caller says.
        let (names, nodes) = unsafe { (items(self.names, self.count), items(self.arguments, self.count)) };
        let (mut args, mut shown) = (Vec::with_capacity(nodes.len()), Vec::with_capacity(nodes.len()));
        for (position, (&name, node)) in (0..).zip(names.iter().zip(nodes)) {
            // SAFETY: as the caller says.
            let (name, value) = unsafe { ((!name.is_null()).then(|| from_c(name)), node.value(Some(&mut *borrowed))?) };
            let written = Value::symbol(name.clone().unwrap_or_else(|| Str::new("x")));
            let name = name.filter(|_| position >= self.in_place);
            shown.push(Arg { name: name.clone(), value: written });
            args.push(Arg { name, value });
        }
        let expr = Value::call(Value::symbol(entry), shown);
        host::relaying_conditions(|| Call::new(&expr, &global).invoke(&function, &mut args))
    }
}

/// Calls a function. The reply lasts until [`raot_session_release`].
///
/// # Safety
/// The request is as its type describes, and the R objects that it points into stay protected during the call.
#[unsafe(no_mangle)]
unsafe extern "C" fn raot_session_call(program: &'static Program, request: &Request) -> *mut Reply {
    console::redirect(Some(request.host.write));
    interrupt::clear();
    shortcut::revoke();
    let (mut storage, mut seed, mut status) = (Outgoing::default(), std::ptr::null(), Status::Failed);
    let outcome = guarded(program, || {
        host::begin_call(request.host);
        let mut borrowed = Vec::new();
        // SAFETY: as the caller says.
        let result = unsafe { request.run(&mut borrowed) };
        let is_visible = raot_core::is_visible();
        borrowed.into_iter().for_each(Value::end_borrow);
        let result = host::relay_deferred_warnings().and(result);
        seed = host::take_seed(&mut storage)?;
        let value = storage.add(result?)?;
        status = if is_visible { Status::Visible } else { Status::Invisible };
        Ok(value)
    });
    let signalled = host::take_failure();
    let value = outcome.unwrap_or_else(|message| {
        let plain = || condition::make_condition(&message, Value::NULL, &["simpleError", "error"]);
        status = Status::Failed;
        let is_cause = |condition: &Value| {
            condition.inherits("error")
                || condition.field("message").and_then(Value::as_str).is_some_and(|text| text == message.as_str())
        };
        let cause = signalled.filter(is_cause).and_then(|condition| storage.add_condition(condition).ok());
        cause.or_else(|| storage.add(plain()).ok()).unwrap_or(std::ptr::null())
    });
    Box::into_raw(Box::new(Reply { status, value, seed, storage }))
}

/// # Safety
/// [`raot_session_call`] gave the reply, which is not used again.
#[unsafe(no_mangle)]
unsafe extern "C" fn raot_session_release(reply: *mut Reply) {
    // SAFETY: as the caller says.
    drop(unsafe { Box::from_raw(reply) });
}

/// The session has let go of the closure with this number.
#[unsafe(no_mangle)]
extern "C" fn raot_session_forget(number: i64) {
    nodes::forget_function(number);
}

/// Safe to call from a signal handler.
#[unsafe(no_mangle)]
extern "C" fn raot_session_interrupt() {
    interrupt::request();
}
