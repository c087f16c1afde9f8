//! S3 dispatch: `UseMethod`, `NextMethod`, and the dispatch of builtins on objects.

mod for_typed_code;
mod method_names;
mod next_method;

use std::cell::{Cell, RefCell};

use method_names::{MethodName, RECENT, place_among_recent};

use crate::builtin::BuiltinObject;
use crate::calls::stack_args::{MOST_ARGS, NO_ARGS, StackArgs};
use crate::context::{Context, with_context_of};
use crate::frames::env::EXTENDED;
use crate::{Arg, Call, Env, Kind, Map, Result, Str, Value, bail, builtin, namespace, program};

/// How a running method was chosen.
pub struct Dispatch {
    pub generic: Str,
    pub group: Option<Str>,
    pub classes: Value,
    /// Where `NextMethod` goes on in `classes`.
    pub next: usize,
    /// `.Method` for the `Ops` group: the method that each operand chose, or an empty string.
    pub methods: Value,
    /// The methods that are registered for a generic of a package.
    pub table: Option<Env>,
}

impl Dispatch {
    /// `.Class`: the classes from the method's own on.
    fn remaining_classes(&self) -> Value {
        let Some(classes) = self.classes.slice::<Str>().filter(|_| self.next > 1) else { return self.classes.clone() };
        let remaining = Value::from_slice(classes.get(self.next - 1..).unwrap_or_default());
        let is_earlier = |other: &&Self| {
            other.next < self.next && other.classes.bits() == self.classes.bits() && other.generic == self.generic
        };
        // What the method that called `NextMethod` has.
        let previous = crate::context::with_innermost(|innermost| {
            Some(innermost?.outwards().filter_map(|context| context.dispatch).find(is_earlier)?.remaining_classes())
        });
        let at_start = || self.group.is_none().then(|| self.classes.clone().without_attributes());
        remaining.with_attr("previous", previous.or_else(at_start))
    }

    /// The name of the running method.
    fn method(&self) -> Result<Str> {
        let class = self.classes.slice::<Str>().and_then(|classes| classes.get(self.next.wrapping_sub(1)));
        let prefix = self.prefix(class)?;
        Ok(DEFAULT.with(|default| MethodName::of(prefix, class.unwrap_or(default)))?.name.clone())
    }

    /// The generic, or its group if the method for `class` is that one's.
    fn prefix(&self, class: Option<&Str>) -> Result<&Str> {
        Ok(match (class, &self.group) {
            (Some(class), Some(group)) if method_name(&self.generic, class)?.is_none() => group,
            _ => &self.generic,
        })
    }

    /// Defines `.Generic` and its kin. A method gets them at its start only if its code mentions one.
    pub fn define_variables(&self, frame: &Env) -> Result<()> {
        let method = if self.methods.is_null() { self.method()?.into() } else { self.methods.clone() };
        let values = [
            self.generic.clone().into(),
            self.group.clone().unwrap_or_default().into(),
            self.remaining_classes(),
            method,
        ];
        VARIABLES.with(|names| names.iter().zip(values).try_for_each(|(name, value)| frame.set(name, value)))
    }
}

/// What the S4 system adds to dispatch, once a program uses it.
#[derive(Clone, Copy)]
pub struct FormalHooks {
    /// Tries S4 methods for a builtin, given its name, its group and its arguments.
    pub dispatch: FormalDispatch,
    /// The classes that an S4 instance extends, its own first.
    pub extends: fn(&Value) -> Option<Value>,
}

pub type FormalDispatch = fn(&Str, Option<&Str>, &Call<'_>, &mut [Arg]) -> Result<Option<Value>>;

/// A call, a method's name, and the call with that name.
type Renamed = (Value, Str, Value);

thread_local! {
    static FORMAL: Cell<Option<FormalHooks>> = const { Cell::new(None) };
    static IMPLICIT: RefCell<Map<(Kind, usize), Value>> = RefCell::default();
    static RENAMED: RefCell<[Option<Renamed>; RECENT]> = const { RefCell::new([const { None }; RECENT]) };
    static DEFAULT: Str = Str::new("default");
    static FUNCTION: Value = "function".into();
    /// In the order of the kinds.
    static VECTOR_CLASSES: [Value; 8] =
        ["NULL", "raw", "logical", "integer", "numeric", "complex", "character", "list"].map(Value::from);
    static VARIABLES: [Str; 4] = [".Generic", ".Group", ".Class", ".Method"].map(Str::new);
}

pub fn set_formal_hooks(hooks: FormalHooks) {
    FORMAL.set(Some(hooks));
}

/// What `class` answers.
pub fn class_of(value: &Value) -> Value {
    if let Some(classes) = value.class_value() {
        return classes.clone();
    }
    match (value.dim(), value.kind()) {
        (Some([_, _]), _) => Value::strings(["matrix", "array"]),
        (Some(_), _) => "array".into(),
        (_, Kind::Closure | Kind::Builtin) => FUNCTION.with(Value::clone),
        (_, kind) if kind <= Kind::List => VECTOR_CLASSES.with(|classes| classes[kind as usize].clone()),
        (_, Kind::Symbol) => "name".into(),
        (_, Kind::Call) => match value.callee_name() {
            Some(name) if matches!(name.as_str(), "if" | "for" | "while" | "(" | "{" | "<-" | "=") => name.into(),
            _ => "call".into(),
        },
        _ => value.type_name().into(),
    }
}

/// The classes that S3 dispatch tries, as `.class2` answers.
#[inline]
pub fn dispatch_classes(value: &Value) -> Value {
    value.class_value().filter(|_| !value.is_s4()).map_or_else(|| derived_classes(value), Value::clone)
}

/// Those of an S4 object, or of a value without a class.
fn derived_classes(value: &Value) -> Value {
    if value.is_object() {
        let extended = FORMAL.get().filter(|_| value.is_s4()).and_then(|hooks| (hooks.extends)(value));
        return extended.unwrap_or_else(|| class_of(value));
    }
    let (kind, rank) = (value.kind(), value.dim().map_or(0, |dim| dim.len().min(3)));
    if !kind.is_atomic() && kind != Kind::List {
        return class_of(value);
    }
    IMPLICIT.with_borrow_mut(|implicit| {
        let classes = implicit.entry((kind, rank)).or_insert_with(|| {
            let shape = [(rank == 2).then_some("matrix"), (rank > 0).then_some("array")];
            let mode = [Some(kind.name()), matches!(kind, Kind::Integer | Kind::Double).then_some("numeric")];
            Value::strings(shape.into_iter().chain(mode).flatten())
        });
        classes.clone()
    })
}

/// The name `generic.class`, unless nothing can be bound to it.
#[inline(always)]
fn method_name(generic: &Str, class: &Str) -> Result<Option<&'static Str>> {
    Ok(Some(&MethodName::of(generic, class)?.name).filter(|name| name.ever_bound()))
}

/// The method for one class, as seen from `env`.
#[inline(always)]
pub fn find_method(generic: &Str, class: &Str, env: &Env, table: Option<&Env>) -> Result<Option<Value>> {
    let known = MethodName::of(generic, class)?;
    if !known.name.ever_bound() {
        return Ok(None);
    }
    known.sole_method(env).map_or_else(|| search_for_method(&known.name, env, table), |method| Ok(Some(method.clone())))
}

#[inline(never)]
fn search_for_method(name: &Str, env: &Env, table: Option<&Env>) -> Result<Option<Value>> {
    if let Some(method) = namespace::registered_method(name, table, env)? {
        return Ok(Some(method));
    }
    // `sort.list` only looks like a method.
    if name == "sort.list" && env.owner(name).is_none_or(|owner| owner.is_library()) {
        return Ok(None);
    }
    let nearest = env.find_stored(name).and_then(|held| held.settled().filter(|value| value.is_function()).cloned());
    let refused =
        || env.owner(name).is_some_and(|owner| owner.is_library()) && program::library_binding(name).is_none();
    let found = if nearest.is_some() || refused() { nearest } else { env.find_function(name)? };
    match found {
        Some(method) => Ok(Some(method)),
        None => Ok(program::library_binding(name).filter(Value::is_function)),
    }
}

/// The first method among `classes` from `start` on, with its name's prefix and the position of its class.
fn choose<'a>(
    generic: &'a Str,
    group: Option<&'a Str>,
    classes: &Value,
    start: usize,
    env: &Env,
    table: Option<&Env>,
) -> Result<Option<(Value, &'a Str, usize)>> {
    for (position, class) in classes.slice::<Str>().unwrap_or_default().iter().enumerate().skip(start) {
        if let Some(method) = find_method(generic, class, env, table)? {
            return Ok(Some((method, generic, position)));
        }
        if let Some(group) = group
            && let Some(method) = find_method(group, class, env, table)?
        {
            return Ok(Some((method, group, position)));
        }
    }
    Ok(None)
}

/// False only if a builtin of this name would certainly not dispatch on `object`.
#[inline]
pub fn may_dispatch(generic: &Str, object: &Value) -> bool {
    let Some(classes) = object.class() else { return false };
    object.is_s4() || classes.iter().any(|class| !matches!(method_name(generic, class), Ok(None)))
}

/// Calls the S3 method of `generic` for `object`, if it has a class and there is one. No default method is tried.
pub fn try_method(generic: &str, object: &Value, call: &Call<'_>, args: &[Arg]) -> Result<Option<Value>> {
    if !object.is_object() {
        return Ok(None);
    }
    let (generic, classes) = (Str::new(generic), dispatch_classes(object));
    let Some((method, _, position)) = choose(&generic, None, &classes, 0, call.env, None)? else { return Ok(None) };
    let dispatch = Dispatch { generic, group: None, classes, next: position + 1, methods: Value::NULL, table: None };
    call_chosen(&method, call, args, &dispatch, false).map(Some)
}

/// Dispatch from a builtin that is marked generic.
#[inline(never)]
pub(crate) fn internal(builtin: &BuiltinObject, call: &Call<'_>, args: &mut [Arg]) -> Result<Option<Value>> {
    let result = internal_method(builtin, call, args)?;
    // Whatever its method did last, the result of a primitive is visible.
    if result.is_some() && builtin.builtin.primitive {
        crate::set_visible(true);
    }
    Ok(result)
}

fn internal_method(builtin: &BuiltinObject, call: &Call<'_>, args: &mut [Arg]) -> Result<Option<Value>> {
    let (generic, group) = (&builtin.name, builtin.group.as_ref());
    let is_operator = builtin.builtin.group == "Ops";
    let mut operands = [Value::NULL, Value::NULL];
    for (operand, arg) in operands.iter_mut().zip(&*args).take(if is_operator { 2 } else { 1 }) {
        *operand = arg.value.force()?;
    }
    if let Some(hooks) = FORMAL.get()
        && args.iter().take(2).any(|arg| arg.value.settled().is_some_and(Value::is_s4))
        && let Some(result) = (hooks.dispatch)(generic, group, call, args)?
    {
        return Ok(Some(result));
    }

    let mut choices = [None, None];
    for (choice, operand) in choices.iter_mut().zip(&operands).filter(|(_, operand)| operand.is_object()) {
        let classes = dispatch_classes(operand);
        *choice = choose(generic, group, &classes, 0, call.env, None)?.map(|(method, prefix, position)| {
            let class = classes.slice::<Str>().and_then(|classes| classes.get(position)).filter(|_| is_operator);
            let name = class.and_then(|class| method_name(prefix, class).ok().flatten().cloned());
            Choice { method, name, classes, position }
        });
    }
    if let [Some(left), Some(right)] = &choices
        && !is_same_function(&left.method, &right.method)
    {
        // A time difference gives way to the date or time that it is added to.
        let gives_way = |choice: &Choice, other: &Choice| {
            let is_time = |name: &Str| matches!(name.as_str(), "+.Date" | "-.Date" | "+.POSIXt" | "-.POSIXt");
            choice.name.as_ref().is_some_and(|name| name == "Ops.difftime") && other.name.as_ref().is_some_and(is_time)
        };
        match (gives_way(left, right), gives_way(right, left)) {
            (_, true) => choices[1] = None,
            (true, _) => choices[0] = None,
            _ => {
                let [left, right] = [left, right].map(|choice| choice.name.clone().unwrap_or_default());
                let message = format!("Incompatible methods (\"{left}\", \"{right}\") for \"{generic}\"");
                crate::condition::queue_warning(message, crate::Blame::Caller);
                return Ok(None);
            }
        }
    }
    let name_of = |choice: &Option<Choice>| choice.as_ref().and_then(|choice| choice.name.clone()).unwrap_or_default();
    let methods =
        if is_operator { Value::from_exact(choices.iter().take(args.len()).map(name_of)) } else { Value::NULL };
    let Some(Choice { method, classes, position, .. }) = choices.into_iter().flatten().next() else { return Ok(None) };
    let dispatch =
        Dispatch { generic: generic.clone(), group: group.cloned(), classes, next: position + 1, methods, table: None };
    // An operator's method takes the operands by position.
    args.iter_mut().filter(|_| is_operator).for_each(|arg| arg.name = None);
    let is_of_program = || method.as_closure().is_some_and(|closure| !closure.env().is_library());
    if crate::call::are_inspected() && builtin.builtin.primitive && group.is_none() && is_of_program() {
        return call.in_frame(|_| call_chosen(&method, call, args, &dispatch, false)).map(Some);
    }
    call_chosen(&method, call, args, &dispatch, builtin.builtin.group == "Summary").map(Some)
}

/// The same object, or closures of the same code in the same environment.
fn is_same_function(left: &Value, right: &Value) -> bool {
    let code = |function: &Value| crate::conditions::report::deparse_lines(function, 500, &["exact"]);
    left.bits() == right.bits()
        || left.as_closure().zip(right.as_closure()).is_some_and(|(first, second)| {
            first.env() == second.env() && !first.env().is_library() && code(left) == code(right)
        })
}

struct Choice {
    method: Value,
    name: Option<Str>,
    classes: Value,
    position: usize,
}

/// Calls a method with arguments that are already values, which `substitute` should still see as written.
fn call_chosen(method: &Value, call: &Call<'_>, args: &[Arg], dispatch: &Dispatch, add_na_rm: bool) -> Result<Value> {
    let (mut room, mut many) = (NO_ARGS, Vec::new());
    let mut few = StackArgs::new(&mut room);
    let lacks_na_rm = add_na_rm && !args.iter().any(|arg| arg.name.as_ref().is_some_and(|name| name == "na.rm"));
    let args = if args.len() <= MOST_ARGS && !lacks_na_rm {
        args.iter().for_each(|arg| few.push(arg.clone()));
        &mut *few
    } else {
        many.extend(args.iter().cloned().chain(lacks_na_rm.then(|| Arg::named("na.rm", false))));
        &mut many[..]
    };
    // The name after `$` is a string by now, and stays one.
    let name = args.get(1).filter(|_| dispatch.generic.starts_with('$')).cloned();
    call.show_as_written(args);
    if let Some(name) = name {
        args[1] = name;
    }
    let class = dispatch.classes.slice::<Str>().and_then(|classes| classes.get(dispatch.next - 1));
    let expr = renamed(call.expr, dispatch.prefix(class)?, class)?;
    Call::new(&expr, call.env).invoke_method(method, args, Some(dispatch))
}

/// The call with the method's name in place of the generic's, as errors in a method show it.
fn renamed(call: &Value, prefix: &Str, class: Option<&Str>) -> Result<Value> {
    let name = match class {
        Some(class) => method_name(prefix, class)?,
        None => DEFAULT.with(|default| method_name(prefix, default))?,
    };
    let Some(name) = name else { return Ok(call.clone()) };
    let place = place_among_recent(call.bits(), name.id());
    Ok(RENAMED.with_borrow_mut(|recent| match &mut recent[place] {
        Some((original, callee, renamed)) if original.bits() == call.bits() && callee == name => renamed.clone(),
        entry => {
            let mut renamed = call.clone();
            if let Some([callee, ..]) = renamed.slice_mut::<Value>() {
                *callee = Value::symbol(name.clone());
            }
            // A call that `do.call` made holds its arguments' values, which must not be kept alive.
            let is_source = |part: &Value| {
                !part.has_attributes() && (part.len() <= 1 && part.kind() != Kind::List || part.kind() == Kind::Call)
            };
            if call.slice::<Value>().is_some_and(|parts| parts.iter().all(is_source)) {
                *entry = Some((call.clone(), name.clone(), renamed.clone()));
            }
            renamed
        }
    }))
}

/// The value of a running function's first formal, as it was passed.
fn first_argument(context: &Context<'_>) -> Result<Value> {
    let Some(signature) = context.function.signature() else { return Ok(Value::NULL) };
    let given = if signature.is_positional(context.args) {
        context.args.first()
    } else {
        let matched = signature.match_args(context.args)?;
        context.args.iter().zip(matched).find(|(_, formal)| *formal == 0).map(|(arg, _)| arg).or(context.args.first())
    };
    match (given, signature.names.first()) {
        (Some(arg), _) if !arg.value.is_missing() => arg.value.force(),
        (_, Some(name)) if context.frame.peek(name).is_some_and(|held| !held.is_missing()) => {
            context.frame.evaluate(name)
        }
        _ => Ok(Value::NULL),
    }
}

/// Calls the method for `object`, by default the first argument. Compiled code and the evaluator return its result.
#[builtin(name = "UseMethod", primitive, matches_names, transparent, sees = "frame")]
fn use_method(generic: Str, object: Option<Value>, call: &Call) -> Result<Value> {
    with_context_of(call.env, |context| {
        let Some(context) = context else { bail!("UseMethod called from outside a function") };
        let classes = dispatch_classes(&object.map_or_else(|| first_argument(context), Ok)?);
        let table = namespace::methods_of(context.function)?;
        let (method, next) = match choose(&generic, None, &classes, 0, context.caller, table.as_ref())? {
            Some((method, _, position)) => (Some(method), position + 1),
            None => (
                DEFAULT.with(|default| find_method(&generic, default, context.caller, table.as_ref()))?,
                classes.len() + 1,
            ),
        };
        let (method, next) = match method {
            Some(method) => (method, next),
            None => method_beside_generic(&generic, &classes, call.env)?,
        };
        let class = classes.slice::<Str>().and_then(|classes| classes.get(next - 1));
        let expr = renamed(context.call, &generic, class)?;
        let (classes, next) = if class.is_some() { (classes, next) } else { (Value::NULL, 1) };
        let dispatch = Dispatch { generic, group: None, classes, next, methods: Value::NULL, table };
        let method_call = Call::new(&expr, context.caller);
        match method.as_closure().filter(|closure| has_locals(context) && !closure.env().is_library()) {
            Some(closure) => closure.apply_with_locals(&method, &method_call, context, &dispatch),
            None => method_call.invoke_method(&method, context.args, Some(&dispatch)),
        }
    })
}

/// Whether a generic of the program may have made variables before it called `UseMethod`.
#[inline]
fn has_locals(generic: &Context<'_>) -> bool {
    generic.function.as_closure().is_some_and(|closure| {
        let has_slots = closure.prototype.names.len() > closure.signature().names.len();
        (has_slots || generic.frame.frame().header.has(EXTENDED)) && !closure.env().is_library()
    })
}

/// Looks where the generic was defined, when its caller sees no method.
fn method_beside_generic(generic: &Str, classes: &Value, frame: &Env) -> Result<(Value, usize)> {
    if let Some((method, _, position)) = choose(generic, None, classes, 0, frame, None)? {
        return Ok((method, position + 1));
    }
    if let Some(method) = DEFAULT.with(|default| find_method(generic, default, frame, None))? {
        return Ok((method, classes.len() + 1));
    }
    let names: Vec<&str> = classes.slice::<Str>().unwrap_or_default().iter().map(Str::as_str).collect();
    let shown = if names.len() == 1 { names.concat() } else { format!("c('{}')", names.join("', '")) };
    bail!("no applicable method for '{generic}' applied to an object of class \"{shown}\"")
}
