//! Starts and ends a compiled program on a thread, and loads the library's definitions as they are needed.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;

use crate::builtin::Builtin;
use crate::bundle::Bundle;
use crate::closure::Closure;
use crate::conditions::report;
use crate::entry::{Scope, finish};
use crate::frames::env::LIBRARY;
use crate::loading::unit::{Unit, UnitDescriptor};
use crate::process::thread;
use crate::promise::Promise;
use crate::value::places::Places;
use crate::{
    Arg, Call, Env, Error, Map, Result, Str, Unwind, Value, condition, console, cycles, error, memory, uncaught,
};

/// What the compiler emits for a whole program.
#[repr(C)]
pub struct Program {
    pub(super) main: &'static UnitDescriptor,
    /// Sorted by name.
    definitions: Table<Definition>,
    /// The names of the library's other definitions, and of what R has and raot lacks, as sorted lines.
    unlinked: Text,
    unsupported: Text,
    /// What the processor must have.
    features: Text,
    /// 1 if its loops and functions look out for an interrupt.
    polls: usize,
    bundles: Table<&'static Bundle>,
}

/// An array in constant data.
#[repr(C)]
pub(crate) struct Table<T>(*const T, usize);

pub(crate) type Bytes = Table<u8>;

impl<T> Table<T> {
    pub fn get(&self) -> &'static [T] {
        // SAFETY: the compiler wrote that many elements, at an address that is aligned even if there are none.
        unsafe { std::slice::from_raw_parts(self.0, self.1) }
    }
}

// SAFETY: a program is constant data.
unsafe impl Sync for Program {}

#[repr(C)]
struct Text(*const u8, usize);

impl Text {
    fn get(&self) -> &'static str {
        // SAFETY: the compiler wrote that many bytes of UTF-8 into constant data.
        unsafe { str::from_utf8_unchecked(std::slice::from_raw_parts(self.0, self.1)) }
    }

    /// A binary search, as the lines are sorted.
    fn has_line(&self, wanted: &str) -> bool {
        let mut lines = self.get().as_bytes();
        while !lines.is_empty() {
            let start = lines[..lines.len() / 2].iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
            let line = lines[start..].split(|&byte| byte == b'\n').next().unwrap_or_default();
            lines = match line.cmp(wanted.as_bytes()) {
                std::cmp::Ordering::Equal => return true,
                std::cmp::Ordering::Less => lines.get(start + line.len() + 1..).unwrap_or_default(),
                std::cmp::Ordering::Greater => &lines[..start],
            };
        }
        false
    }
}

#[repr(C)]
struct Definition {
    name: Text,
    /// 0 for a builtin, 1 for a function in R, 2 for a value that a function in R computes.
    form: usize,
    descriptor: *const c_void,
}

impl Program {
    pub(crate) fn polls(&self) -> bool {
        self.polls != 0
    }

    fn definitions(&self) -> &'static [Definition] {
        self.definitions.get()
    }

    /// The unit of each definition, unless it is a builtin.
    pub(super) fn library_units(&self) -> impl Iterator<Item = Option<&'static UnitDescriptor>> + use<> {
        // SAFETY: every form but a builtin's points at a unit's static descriptor.
        let unit = |definition: &Definition| (definition.form != 0).then(|| unsafe { &*definition.descriptor.cast() });
        self.definitions().iter().map(unit)
    }
}

pub(crate) struct World {
    pub(super) program: &'static Program,
    pub global: Env,
    pub base: Env,
    pub namespace: Env,
    pub empty: Env,
    library: RefCell<Map<Str, Value>>,
    /// The program's own first. Boxed, as frames point at them.
    #[allow(clippy::vec_box)]
    pub(super) units: RefCell<Vec<Box<Unit>>>,
}

/// Says whether it succeeded.
type ExitAction = fn() -> bool;

/// Ends the world when its thread ends.
struct Owner;

thread_local! {
    static WORLD: Cell<*mut World> = const { Cell::new(std::ptr::null_mut()) };
    static OWNER: Owner = const { Owner };
    static AT_EXIT: RefCell<Vec<ExitAction>> = const { RefCell::new(Vec::new()) };
}

impl Drop for Owner {
    fn drop(&mut self) {
        cycles::clear_all();
        // SAFETY: `begin` made the box before it made the owner, and no R code runs on this thread any more.
        unsafe { Box::from_raw(WORLD.replace(std::ptr::null_mut())) }.global.clear();
        memory::stop_keeping();
    }
}

#[inline]
pub(crate) fn with_world<T>(inspect: impl FnOnce(&World) -> T) -> T {
    let world = WORLD.get();
    assert!(!world.is_null(), "no program is running on this thread");
    // SAFETY: the world lives until the thread ends.
    inspect(unsafe { &*world })
}

/// Sets a program up on this thread, unless that has been done. Says whether it did.
pub fn begin(program: &'static Program) -> Result<bool, String> {
    if !WORLD.get().is_null() {
        return Ok(false);
    }
    crate::process::processor::check(program.features.get())?;
    // A panic in a builtin becomes an R error, which says all there is to say. The hook is this copy of Rust's alone.
    static SILENCED: std::sync::Once = std::sync::Once::new();
    SILENCED.call_once(|| std::panic::set_hook(Box::new(|_| ())));
    thread::set_limits();
    memory::start_keeping();
    let main = Unit::load_program(program.main);
    let empty = Env::allocate(Value::NULL, None, 0);
    let base = Env::allocate(empty.clone().into(), None, LIBRARY);
    let global = Env::allocate(base.clone().into(), main.prototypes.first().cloned(), 0);
    let namespace = Env::allocate(global.clone().into(), None, LIBRARY);
    let world =
        World { program, global, base, namespace, empty, library: RefCell::default(), units: RefCell::new(vec![main]) };
    WORLD.set(Box::into_raw(Box::new(world)));
    OWNER.with(|_| ());
    Ok(true)
}

/// Runs `action` when an executable ends, to flush files or remove a temporary folder.
pub fn at_exit(action: ExitAction) {
    AT_EXIT.with_borrow_mut(|actions| actions.push(action));
}

/// The same for an action that runs R code, which may still need the files.
pub fn first_at_exit(action: ExitAction) {
    AT_EXIT.with_borrow_mut(|actions| actions.insert(0, action));
}

/// Says whether all of them succeeded.
pub(crate) fn run_exit_actions() -> bool {
    let next = || AT_EXIT.with_borrow_mut(|actions| (!actions.is_empty()).then(|| actions.remove(0)));
    std::iter::from_fn(next).filter(|action| !action()).count() == 0
}

/// Calls the program's `.Last`, if it has one.
pub fn run_last(caller: &Env) -> Result<()> {
    let Some(last) = Env::global().get(&Str::new(".Last"))?.filter(Value::is_function) else { return Ok(()) };
    Call::new(&Value::call(Value::symbol(".Last"), []), caller).invoke(&last, &mut []).map(drop)
}

/// Runs code out of sight of the program's handlers. An error is reported, and the program goes on.
pub fn run_apart(body: impl FnOnce() -> Result<Value>) -> Result<()> {
    match uncaught::unreported(|| condition::without_handlers(|| body().map_err(condition::signal_fault))) {
        Err(error) if matches!(error.unwind(), Unwind::Uncaught { .. }) => console::write_error(&describe(&error)),
        other => drop(other?),
    }
    Ok(())
}

pub(crate) fn library_binding(name: &Str) -> Option<Value> {
    if name.places().has(Places::UNKNOWN_TO_R) {
        return None;
    }
    with_world(|world| {
        if let Some(value) = world.library.borrow().get(name) {
            return Some(value.clone());
        }
        let definitions = world.program.definitions();
        let definition = &definitions[definitions.binary_search_by(|candidate| candidate.name.get().cmp(name)).ok()?];
        let value = if definition.form == 0 {
            // SAFETY: this form points at a builtin's static descriptor.
            Value::from(unsafe { &*definition.descriptor.cast::<Builtin>() })
        } else {
            // SAFETY: the other forms point at a unit's.
            let unit = Unit::load(unsafe { &*definition.descriptor.cast() });
            let function = Closure::compiled(unit.prototypes.first()?.clone(), world.namespace.clone());
            world.units.borrow_mut().push(unit);
            let compute = |function: &Value, env: &Env| Call::new(&Value::NULL, env).invoke(function, &mut []);
            match definition.form {
                // The one variable of R's that changes.
                1 if name == ".Options" => crate::frames::env::binding(function, true, true),
                1 => function,
                _ => Promise::language(function, &world.empty, compute),
            }
        };
        name.note(Places::LIBRARY);
        world.library.borrow_mut().insert(name.clone(), value.clone());
        Some(value)
    })
}

/// Gives a variable of the library another value.
pub fn rebind(name: &Str, value: Value) -> Result<()> {
    crate::namespace::announce_change();
    drop(with_world(|world| world.library.borrow_mut().insert(name.clone(), value)));
    Ok(())
}

pub(crate) fn bundles() -> &'static [&'static Bundle] {
    with_world(|world| world.program.bundles.get())
}

pub(crate) fn keep_unit(unit: Box<Unit>) {
    with_world(|world| world.units.borrow_mut().push(unit));
}

/// The name under which the library defines a function.
pub fn library_name_of(function: &Value) -> Option<Str> {
    let is_it = |(_, bound): &(&Str, &Value)| bound.bits() == function.bits();
    with_world(|world| world.library.borrow().iter().find(is_it).map(|(name, _)| name.clone()))
}

pub(crate) fn library_names() -> Vec<Str> {
    with_world(|world| world.program.definitions().iter().map(|definition| Str::new(definition.name.get())).collect())
}

/// The error for a definition of the library that this program does not hold.
pub(crate) fn left_out(name: &str) -> Option<Error> {
    let unlinked = with_world(|world| world.program.unlinked.has_line(name));
    unlinked.then(|| error!("raot left `{name}` out of this program; mention \"{name}\" in the source to include it"))
}

/// The error for any name that R defines and this program does not hold.
pub fn absent_from_program(name: &str) -> Option<Error> {
    let unsupported = || with_world(|world| world.program.unsupported.has_line(name));
    left_out(name).or_else(|| unsupported().then(|| error!("raot does not support `{name}`")))
}

/// What the base environment has under a name.
pub(crate) fn base_binding(name: &Str) -> Option<Value> {
    if name.places().has(Places::UNKNOWN_TO_R) {
        return None;
    }
    let found = library_binding(name).or_else(|| refusal(name));
    if found.is_none() {
        name.note(Places::UNKNOWN_TO_R);
    }
    found
}

/// What a name that is absent is bound to: it exists, as in R, and using it is that error.
fn refusal(name: &Str) -> Option<Value> {
    absent_from_program(name)?;
    let refuse = |name: &Value, _: &Env| {
        name.as_symbol().and_then(|name| absent_from_program(&name)).map_or(Ok(Value::NULL), Err)
    };
    Some(Promise::language(Value::symbol(name.clone()), &Env::empty(), refuse))
}

/// Prints a value as the top level does.
pub fn print_value(value: Value, env: &Env) -> Result<()> {
    let (name, function) = match () {
        () if value.is_s4() && Env::base().has(&Str::new("show")) => (Str::new("show"), None),
        () if value.is_object() || value.is_function() => (Str::new("print"), Env::base().peek(&Str::new("print"))),
        () => (Str::new("print.default"), Env::base().peek(&Str::new("print.default"))),
    };
    let function = function.map_or_else(|| env.function(&name), Ok)?;
    let expr = Value::call(Value::symbol(name), [Arg::new(Value::symbol("x"))]);
    let argument = if value.is_missing() { value } else { Promise::evaluated(Value::symbol("x"), value) };
    Call::new(&expr, env).invoke(&function, &mut [Arg::new(argument)]).map(drop)
}

/// Prints a statement's value if it is visible, and runs the task callbacks in a program that can have any.
fn finish_task(value: Value, global: &Env) -> Result<()> {
    let is_visible = crate::is_visible();
    let callbacks = library_binding(&Str::new(".run_task_callbacks")).map(|function| (function, value.clone()));
    if is_visible {
        print_value(value, global)?;
    }
    let Some((function, value)) = callbacks else { return Ok(()) };
    let mut args = [Promise::evaluated(Value::symbol("value"), value), is_visible.into()].map(Arg::new);
    Call::new(&Value::NULL, global).invoke(&function, &mut args).map(drop)
}

/// Runs the program's top-level statements, printing visible values and warnings if `interactive`.
pub fn run_statements(interactive: bool) -> Result<()> {
    let global = Env::global();
    let mut has_failed = false;
    for &(code, statement) in &Scope::of(&global).unit().statements {
        has_failed &= statement.shares_line;
        if has_failed {
            continue;
        }
        if interactive {
            uncaught::begin_statement();
        }
        crate::interrupt::poll()?;
        crate::set_visible(true);
        let shown = |value: Value| if interactive { finish_task(value, &global) } else { Ok(()) };
        if let Err(error) = finish(code(Scope::of(&global), 0)).and_then(shown) {
            let mut error = condition::signal_fault(settle_jump(error));
            error.locate(statement.position);
            uncaught::report(&error);
            // With the option `error` set, a script goes on.
            has_failed = matches!(error.unwind(), Unwind::Uncaught { .. }) && !crate::options::get("error").is_null();
            if !(interactive && has_failed) {
                return Err(error);
            }
        }
        if interactive {
            report::print_deferred_warnings("");
        }
    }
    Ok(())
}

#[inline]
pub fn has_warnings() -> bool {
    report::has_deferred_warnings()
}

/// Prints the warnings that are waiting for the end of a top-level statement.
pub fn print_warnings() {
    report::print_deferred_warnings("");
}

/// Their messages, in place of printing them.
pub fn take_warnings() -> Vec<String> {
    report::take_deferred_warnings().into_iter().map(|(message, _)| message).collect()
}

/// The bits of the enclosure and the depth of calls allowed, if the global `name` can run as this function's typed code.
pub fn typed_entry(name: &Str, function: u32) -> Option<(u64, i64)> {
    let global = Env::global();
    let value =
        global.peek(name).filter(|value| crate::entry::is_closure(Scope::of(&global).unit(), function, value))?;
    Some((value.as_closure()?.env().as_value().bits(), crate::entry::calls_left() / 2))
}

/// Turns a jump that found no target into an error.
fn settle_jump(error: Error) -> Error {
    match error.unwind() {
        Unwind::Break(_) | Unwind::Next(_) => crate::flow::stray_jump(),
        Unwind::Return { .. } => error!("no function to return from, jumping to top level").without_call(),
        _ => error,
    }
}

/// An error that reached the top level, with its line of source where that is known.
pub fn describe(error: &Error) -> String {
    let Unwind::Uncaught { message, call, position } = error.unwind() else { return String::new() };
    let mut text = report::error_text(message, call);
    if position.line > 0 {
        let file = Scope::of(&Env::global()).unit().strings[position.file as usize].clone();
        text.push_str(&format!("  at {file}:{}\n", position.line));
    }
    text
}
