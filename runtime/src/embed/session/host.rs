//! What compiled code asks of the session: its functions, its handlers and its random numbers.
//!
//! R leaves a function by `longjmp`, which must not pass compiled frames. The package stops such a jump, compiled code
//! unwinds as for any other, and the package then lets the jump go on.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;

use raot_core::closure::Closure;
use raot_core::condition::{self, Action, Handler};
use raot_core::{Arg, Env, Extension, Kind, Result, Str, Unwind, Value, console, error, program};
use raot_stats::random::{borrow_seed, return_seed};

use super::nodes::{Node, Outgoing, items};

#[derive(Clone, Copy)]
#[repr(i64)]
enum Errand {
    Call,
    /// The same, giving a list of the value, the warnings and messages, and the error.
    CallAndCatch,
    /// Offers a condition to the session's handlers.
    Signal,
}

#[repr(C)]
pub(super) struct Host {
    pub write: console::Writer,
    /// Takes a function, its arguments and a new seed or null. The result lasts until the next errand, and is null if
    /// R is jumping out.
    run: unsafe extern "C" fn(Errand, *const c_void, *const Node, *const Node) -> *const Node,
    /// The elements and the length of `.Random.seed`, which is 0 if there is none.
    seed: unsafe extern "C" fn(*mut i64) -> *const i32,
    /// Protects a function from R's collector, and says whether it could.
    keep: unsafe extern "C" fn(*const c_void) -> bool,
    let_go: unsafe extern "C" fn(*const c_void),
}

thread_local! {
    static HOST: Cell<Option<&'static Host>> = const { Cell::new(None) };
    /// The last condition that no compiled handler took, and that may so be the cause of a failure.
    static FAILURE: RefCell<Option<Value>> = const { RefCell::new(None) };
    static RELAY: Handler = Handler {
        class: Str::new("condition"),
        action: Action::Call(Closure::forwarding(&[Arg::named("...", Value::MISSING)], Value::NULL, &Env::base(), relay)),
    };
}

fn host() -> Result<&'static Host> {
    HOST.get().ok_or_else(|| error!("no R session is calling"))
}

fn with_seed<T>(read: impl FnOnce(&[i32]) -> T) -> Option<T> {
    let mut length = 0;
    // SAFETY: the package gives that many integers, which stay until R runs again.
    let seed = unsafe { items((HOST.get()?.seed)(&raw mut length), length) };
    (!seed.is_empty()).then(|| read(seed))
}

pub(super) fn begin_call(host: &'static Host) {
    HOST.set(Some(host));
    borrow_seed(with_seed(|seed| seed[0]), || with_seed(Value::from_slice));
}

pub(super) fn take_seed(storage: &mut Outgoing) -> Result<*const Node> {
    return_seed()?.map_or(Ok(std::ptr::null()), |seed| storage.add(seed))
}

pub(super) fn take_failure() -> Option<Value> {
    FAILURE.take()
}

fn run(errand: Errand, function: *const c_void, arguments: Value) -> Result<Value> {
    let (host, mut storage) = (host()?, Outgoing::default());
    let arguments = match errand {
        Errand::Signal => storage.add_condition(arguments)?,
        _ => storage.add(arguments)?,
    };
    // The errand may call this library again.
    let (seed, failure) = (take_seed(&mut storage)?, FAILURE.take());
    // SAFETY: the nodes live as long as `storage`, and the function as long as its callback.
    let result = unsafe { (host.run)(errand, function, arguments, seed).as_ref() };
    FAILURE.set(failure);
    begin_call(host);
    let result = result.ok_or_else(|| Unwind::Jump { token: condition::new_token(), payload: Value::NULL })?;
    // SAFETY: the package built the node from an object that it protects, and nothing borrows from it.
    unsafe { result.value(None) }
}

/// A function of the session, which R keeps for as long as compiled code does.
struct Borrowed {
    function: *const c_void,
    let_go: unsafe extern "C" fn(*const c_void),
}

impl Extension for Borrowed {
    fn for_each_value(&self, _: &mut dyn FnMut(&Value)) {}
}

impl Drop for Borrowed {
    fn drop(&mut self) {
        // SAFETY: `callback` had the function kept, once. Letting go neither allocates nor jumps.
        unsafe { (self.let_go)(self.function) }
    }
}

/// A closure that calls a function of the session.
///
/// # Safety
/// `function` is a protected `SEXP`.
pub(super) unsafe fn callback(function: *const c_void) -> Result<Value> {
    let host = host()?;
    // SAFETY: as the caller says.
    if !unsafe { (host.keep)(function) } {
        return Err(error!("cannot keep a function of the session"));
    }
    let body = Value::from(vec![0_u8; 2]);
    body.extend_with(Borrowed { function, let_go: host.let_go });
    Ok(Closure::forwarding(&[Arg::named("...", Value::MISSING)], body, &Env::base(), call_back))
}

fn given(frame: &Env) -> Result<Vec<Arg>> {
    let force = |arg: Arg| Ok(Arg { name: arg.name, value: arg.value.forced()? });
    frame.dots().unwrap_or_default().into_iter().map(force).collect()
}

fn call_back(body: &Value, frame: &Env) -> Result<Value> {
    let function = body.extension::<Borrowed>().ok_or_else(|| error!("this is a copy of a function of the session"))?;
    let arguments = Value::from_args(Kind::List, &given(frame)?);
    raot_core::set_visible(true);
    // With no handler but the relay, whatever the function signals can go straight to the session's.
    if condition::handler_depth() <= 1 {
        return run(Errand::Call, function.function, arguments);
    }
    let outcome = run(Errand::CallAndCatch, function.function, arguments)?;
    let part = |name: &str| outcome.field(name).cloned().unwrap_or_default();
    for signalled in part("signalled").slice::<Value>().unwrap_or_default() {
        let restart = muffler_of(signalled).unwrap_or_default();
        condition::is_muffled(restart, frame, &|| condition::signal(signalled).map(Value::from))?;
    }
    raot_core::set_visible(true);
    match part("error") {
        failure if failure.is_null() => Ok(part("value")),
        failure => {
            let message = failure.field("message").and_then(Value::as_str).unwrap_or_default().to_string();
            Err(condition::raise(&failure, message, failure.field("call").cloned().unwrap_or_default()))
        }
    }
}

fn muffler_of(condition: &Value) -> Option<&'static str> {
    let mufflers = [("warning", "muffleWarning"), ("message", "muffleMessage")];
    mufflers.into_iter().find(|(class, _)| condition.inherits(class)).map(|(_, restart)| restart)
}

fn signal_in_session(condition: Value, is_reported: bool) -> Result<Value> {
    run(Errand::Signal, std::ptr::null(), vec![condition, is_reported.into()].into())
}

/// The outermost handler. An error waits until the call has unwound, and an interrupt has reached the session already.
fn relay(_: &Value, frame: &Env) -> Result<Value> {
    let Some(Arg { value: condition, .. }) = given(frame)?.pop() else { return Ok(Value::NULL) };
    let muffler = muffler_of(&condition);
    if let Some(restart) = condition::restarts().first().filter(|restart| Some(restart.name.as_str()) == muffler) {
        signal_in_session(condition, true)?;
        return Err(Unwind::Jump { token: restart.token, payload: Value::NULL }.into());
    }
    if !condition.inherits("error") && !condition.inherits("interrupt") {
        signal_in_session(condition.clone(), false)?;
    }
    FAILURE.set(Some(condition));
    Ok(Value::NULL)
}

pub(super) fn relaying_conditions(body: impl FnOnce() -> Result<Value>) -> Result<Value> {
    let result = condition::with_handlers(vec![RELAY.with(Handler::clone)], body);
    // An error that was only signalled is not why a later step fails.
    result.inspect(|_| drop(FAILURE.take()))
}

/// Those of the top-level code, and any whose condition was not of class `warning`.
pub(super) fn relay_deferred_warnings() -> Result<()> {
    program::take_warnings().iter().try_for_each(|message| {
        signal_in_session(condition::make_condition(message, Value::NULL, &["simpleWarning", "warning"]), true)
            .map(drop)
    })
}
