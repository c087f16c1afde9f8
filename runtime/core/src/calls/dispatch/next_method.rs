//! `NextMethod`: which method comes next, and what it is given.

use super::{DEFAULT, Dispatch, choose, dispatch_classes, find_method, first_argument, renamed};
use crate::context::{Context, with_context_of};
use crate::promise::Promise;
use crate::{Arg, Call, Env, Kind, LazyDots, Result, Str, Value, bail, builtin, error};

impl Dispatch {
    /// What a method has made of this by assigning to `.Generic` or `.Class`, if it has.
    fn as_changed_in(&self, method: &Context<'_>) -> Option<Self> {
        let assigned = |name: &str| {
            let prototype = method.frame.frame().prototype.as_ref().filter(|prototype| prototype.reads_dispatch)?;
            let name = Str::new(name);
            (prototype.unit.is_null() || prototype.slot_of(&name).is_some()).then(|| method.frame.peek(&name))?
        };
        let generic = assigned(".Generic").and_then(|name| name.as_str()).filter(|name| *name != self.generic);
        let is_other = |given: &Value| given.slice::<Str>() != self.remaining_classes().slice();
        let classes = assigned(".Class").filter(|given| given.kind() == Kind::String && is_other(given));
        if generic.is_none() && classes.is_none() {
            return None;
        }
        let current_class = self.classes.slice::<Str>().and_then(|all| all.get(self.next.wrapping_sub(1)));
        let next = match classes.as_ref().and_then(Value::slice::<Str>) {
            Some(all) => all.iter().position(|class| Some(class) == current_class).map_or(0, |position| position + 1),
            None => self.next,
        };
        let (generic, classes) = (generic.unwrap_or(self.generic.clone()), classes.unwrap_or(self.classes.clone()));
        Some(Self {
            generic,
            group: self.group.clone(),
            classes,
            next,
            methods: self.methods.clone(),
            table: self.table.clone(),
        })
    }
}

/// The arguments of a running method, where each that matched a formal stands for that variable as it is now.
fn current_arguments(context: &Context<'_>) -> Result<Vec<Arg>> {
    let mut args = context.args.to_vec();
    let Some(signature) = context.function.signature() else { return Ok(args) };
    for (arg, formal) in args.iter_mut().zip(signature.match_args(context.args)?) {
        let name = &signature.names[formal as usize];
        let is_empty = || arg.value.is_missing() && context.frame.stored(name).is_none_or(|held| held.is_missing());
        if Some(formal as usize) == signature.dots || is_empty() {
            continue;
        }
        let variable = Value::symbol(name.clone());
        let read = |variable: &Value, frame: &Env| frame.evaluate(&variable.as_symbol().unwrap_or_default());
        arg.value = match context.frame.stored(name).as_ref().and_then(Value::settled) {
            Some(value) => Promise::evaluated(variable, value.clone()),
            None => Promise::language(variable, context.frame, read),
        };
    }
    Ok(args)
}

/// Calls the next method with the present values of the current one's arguments, and with those in `...`.
#[builtin(name = "NextMethod", transparent, sees = "frame")]
fn next_method(
    #[default = "NULL"] generic: &Value,
    #[default = "NULL"] _object: crate::Lazy,
    dots: LazyDots,
    call: &Call,
) -> Result<Value> {
    with_context_of(call.env, |context| {
        let Some(context) = context else { bail!("NextMethod called from outside a method dispatch") };
        let inferred;
        let current = match context.dispatch {
            Some(dispatch) => match dispatch.as_changed_in(context) {
                Some(changed) => {
                    inferred = changed;
                    &inferred
                }
                None => dispatch,
            },
            None => {
                inferred = infer_dispatch(context, generic)?;
                &inferred
            }
        };
        let mut args = current_arguments(context)?;
        let mut shown = context.call.clone();
        for extra in dots.0.iter() {
            match args.iter_mut().find(|arg| arg.name.is_some() && arg.name == extra.name) {
                Some(arg) => arg.value = extra.value.clone(),
                None => {
                    args.push(extra.clone());
                    let written = Arg { name: extra.name.clone(), value: extra.value.promise_expr().clone() };
                    shown = Value::from_args(Kind::Call, &[shown.to_args(), vec![written]].concat());
                }
            }
        }

        let (generic, group) = (&current.generic, current.group.as_ref());
        let classes = current.classes.slice::<Str>().unwrap_or_default();
        // Methods are found from where the generic was called, or else beside the running one.
        let (table, origin) =
            (current.table.as_ref(), if context.dispatch.is_some() { context.caller } else { call.env });
        let for_class = |env: &Env| choose(generic, group, &current.classes, current.next, env, table).transpose();
        let default = |env: &Env| DEFAULT.with(|default| find_method(generic, default, env, table)).transpose();
        let (method, expr, next) = match for_class(origin).or_else(|| for_class(call.env)).transpose()? {
            Some((method, prefix, at)) => (method, renamed(&shown, prefix, classes.get(at))?, at + 1),
            None => {
                let default = default(origin).or_else(|| default(call.env)).transpose()?;
                let default = default.filter(|default| default.bits() != context.function.bits());
                let internal = || Env::base().peek(generic).filter(|function| function.as_builtin().is_some());
                let method = default.or_else(internal).ok_or_else(|| error!("no more methods for NextMethod"))?;
                (method, renamed(&shown, generic, None)?, classes.len() + 1)
            }
        };
        let (classes, methods) = (current.classes.clone(), current.methods.clone());
        let dispatch = Dispatch {
            generic: generic.clone(),
            group: group.cloned(),
            classes,
            next,
            methods,
            table: current.table.clone(),
        };
        Call::new(call.expr, context.caller)
            .in_frame(|_| Call::new(&expr, context.caller).invoke_method(&method, &args, Some(&dispatch)))
    })
}

/// Works out from its name what a method that was called directly stands for.
fn infer_dispatch(context: &Context<'_>, generic: &Value) -> Result<Dispatch> {
    let classes = dispatch_classes(&first_argument(context)?);
    let name = context.call.callee_name().unwrap_or_default();
    let split_at_class = classes
        .slice::<Str>()
        .unwrap_or_default()
        .iter()
        .enumerate()
        .find_map(|(position, class)| Some((name.strip_suffix(class.as_str())?.strip_suffix('.')?, position + 1)));
    let from_name =
        split_at_class.map(|(generic, _)| generic).or_else(|| name.split_once('.').map(|(generic, _)| generic));
    let generic =
        generic.as_str().or(from_name.map(Str::new)).ok_or_else(|| error!("generic function not specified"))?;
    let function = context.frame.find_function(&generic).ok().flatten().unwrap_or_default();
    let (next, table) = (split_at_class.map_or(0, |(_, next)| next), crate::namespace::methods_of(&function)?);
    Ok(Dispatch { generic, group: None, next, classes, methods: Value::NULL, table })
}
