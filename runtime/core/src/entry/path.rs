//! The steps of an assignment's target, such as `$a` and `[2]` in `x$a[2] <- v`.
//!
//! Where only builtins take part, the object changes in place and is left whole on error. Otherwise each part is
//! read, changed and written back, as the language defines it.

use raot_abi::image::Step;
use raot_abi::operator::Operator;

use super::Scope;
use super::calls::{Args, callee, gather};
use super::operators::{
    array_position, is_intact, is_plain_for, list_position, matrix_position, name_in, position, without_name,
};
use crate::builtin::{ATTRIBUTE_SETTERS, BuiltinObject};
use crate::dispatch::may_dispatch;
use crate::loading::unit::{Operand, Site};
use crate::promise::Promise;
use crate::{Arg, Call, Complex, Env, Kind, NA_INTEGER, Result, Str, Value};

/// One step of the target, with the values that generated code computed for it and for the later steps.
#[derive(Clone, Copy)]
pub(super) struct Path<'a> {
    pub scope: &'a Scope,
    pub steps: &'a [Step],
    pub given: &'a [Value],
}

impl<'a> Path<'a> {
    #[inline]
    fn site(self, index: u32) -> &'a Site {
        self.scope.unit().site(index)
    }

    #[inline]
    fn operands(self) -> impl Iterator<Item = &'a Operand> {
        self.site(self.steps[0].setter).args.iter().map(|(_, operand)| operand)
    }

    #[inline]
    fn rest(self) -> Self {
        let used = self.operands().filter(|operand| matches!(operand, Operand::Given)).count();
        Self { steps: &self.steps[1..], given: &self.given[used..], ..self }
    }

    /// Whether the subscripts that the compiler took for the library's are.
    #[inline(always)]
    pub fn is_intact(self) -> bool {
        self.steps.iter().all(|step| {
            let intact =
                |operator| is_intact(self.scope, step.setter, operator) && is_intact(self.scope, step.getter, operator);
            step.subscript.is_none_or(intact)
        })
    }

    /// This step's subscripts, if there are exactly `N` and they are already values.
    #[inline]
    pub fn subscripts<const N: usize>(self) -> Option<[&'a Value; N]> {
        let args: &[_; N] = (*self.site(self.steps[0].setter).args).try_into().ok()?;
        let (mut given, mut values) = (self.given.iter(), [const { &Value::NULL }; N]);
        for (value, arg) in values.iter_mut().zip(args) {
            *value = match arg {
                (None, Operand::Given) => given.next()?,
                (None, Operand::Constant(constant)) => constant,
                _ => return None,
            };
        }
        Some(values)
    }

    fn call(self, site: &Site, object: Value, value: Option<Value>) -> Result<Value> {
        let function = callee(self.scope, site)?;
        let shown = |name: &str, value: Value| match function.as_closure() {
            Some(_) => Promise::evaluated(Value::symbol(name), value),
            None => value,
        };
        let may_reach_closure = function.as_closure().is_some() || object.is_object();
        let mut args = Args::new();
        let method_call = value.as_ref().and_then(|value| self.replacement_call(site, &function, &object, value));
        args.push(Arg::new(shown("*tmp*", object)));
        gather(self.scope, site, &function, &mut self.given.iter().cloned(), &mut args)?;
        // The innermost setter sees the right side as it was written.
        let written = site.call.element(2).filter(|_| may_reach_closure && self.steps.len() == 1);
        args.extend(value.map(|value| match written.filter(|code| matches!(code.kind(), Kind::Symbol | Kind::Call)) {
            Some(code) => Arg::named("value", Promise::evaluated(code, value)),
            None => Arg::named("value", value),
        }));
        Call::new(method_call.as_ref().unwrap_or(&site.call), self.scope).invoke(&function, &mut args)
    }

    /// ``f<-`(`*tmp*`, args, value = value)``, unless a primitive will run, which names the whole assignment.
    fn replacement_call(self, setter: &Site, function: &Value, object: &Value, value: &Value) -> Option<Value> {
        let name = &self.scope.unit().variable(setter.callee?).name;
        if function.as_builtin().is_some_and(|builtin| builtin.primitive) && !may_dispatch(name, object) {
            return None;
        }
        let mut parts = self.site(self.steps[0].getter).call.to_args();
        parts.first_mut()?.value = Value::symbol(name.clone());
        if let Some(field) = parts.get_mut(2).filter(|_| name == "$<-" || name == "@<-") {
            field.value = field.value.as_str().map_or_else(|| field.value.clone(), Value::symbol);
        }
        parts.push(Arg::named("value", value.clone()));
        Some(Value::from_args(Kind::Call, &parts))
    }

    /// The changed copy of `object`.
    pub fn rebuild(self, object: Value, value: Value) -> Result<Value> {
        let Step { getter, setter, .. } = self.steps[0];
        let part = match self.steps.len() {
            1 => value,
            _ => self.rest().rebuild(self.call(self.site(getter), object.clone(), None)?, value)?,
        };
        self.call(self.site(setter), object, Some(part))
    }

    /// Changes `object` where it is. Gives the value back, with nothing changed, if R code would have to run.
    #[inline]
    pub fn in_place(self, object: &mut Value, value: Value) -> Result<Result<()>, Value> {
        let step = &self.steps[0];
        if object.is_indirect() || object.is_missing() || !is_plain_for(self.scope, step.setter, object) {
            return Err(value);
        }
        if !object.has_room_to_change() {
            return Err(value);
        }
        // Typed code may have a frame's variables in registers.
        if object.as_env().is_some_and(|env| env.frame().prototype.is_some()) && crate::speculating() {
            return Err(value);
        }
        if self.steps.len() == 1 {
            if let (Some(env), Some(Operator::Element | Operator::Field)) = (object.as_env(), step.subscript)
                && let Some(name) = self.subscripts().and_then(|[subscript]| name_in(subscript))
            {
                return set_variable(env, name, value);
            }
            return self.set_element(object, value).map(Ok).or_else(|value| self.set_by_builtin(object, value));
        }
        let descends = matches!(step.subscript, Some(Operator::Element | Operator::Field));
        let subscript = self.subscripts().filter(|_| descends && is_plain_for(self.scope, step.getter, object));
        let Some([subscript]) = subscript else { return Err(value) };
        // Setting `NULL` deeper down never empties this level, so the element can simply be changed.
        if let (Some(env), Some(name)) = (object.as_env(), name_in(subscript)) {
            let mut value = Some(value);
            let outcome = env.with_stored(name, |part| self.rest().in_place(part, value.take().unwrap_or_default()));
            return outcome.unwrap_or_else(|| Err(value.unwrap_or_default()));
        }
        match list_position(object, subscript).and_then(|index| object.slice_mut::<Value>()?.get_mut(index)) {
            Some(part) if !part.is_null() => self.rest().in_place(part, value),
            _ => Err(value),
        }
    }

    /// Writes one element.
    #[inline]
    fn set_element(self, object: &mut Value, value: Value) -> Result<(), Value> {
        let Some(operator) = self.steps[0].subscript else { return Err(value) };
        let index = match (self.subscripts(), object.kind()) {
            (Some([subscript]), Kind::List) if operator != Operator::Subset => {
                match (list_position(object, subscript), name_in(subscript)) {
                    (None, Some(name)) => return set_new_field(object, name, value),
                    (index, _) => index.filter(|_| !value.is_null()),
                }
            }
            (_, Kind::List) => None,
            (Some([_]), _) if operator == Operator::Field => None,
            (Some([subscript]), _) if object.has_only_names() => list_position(object, subscript),
            (Some([subscript]), _) => position(subscript),
            (None, _) => match self.subscripts() {
                Some([row, column]) => matrix_position(object, row, column),
                None => self.subscripts::<3>().and_then(|all| array_position(object, &all)),
            },
        };
        // One past the end, a vector without attributes grows by the element.
        let is_inside = |length: usize, index: usize| index < length || index == length && !object.has_attributes();
        let Some(index) = index.filter(|&index| object.vector().is_some_and(|vector| is_inside(vector.length, index)))
        else {
            return Err(value);
        };
        fn write<T: crate::Element>(object: &mut Value, index: usize, element: Option<T>) -> Option<()> {
            let element = element?;
            match object.slice_mut::<T>()?.get_mut(index) {
                Some(place) => *place = element,
                None => {
                    object.edit(|all: &mut Vec<T>| crate::memory::make_room(all, 1).then(|| all.push(element)))??
                }
            }
            Some(())
        }
        let value = if object.kind().is_number() { without_name(&value).unwrap_or(value) } else { value };
        let widened = || value.immediate_integer().filter(|&x| x != NA_INTEGER).map(f64::from);
        let written = match object.kind() {
            Kind::Double => write(object, index, value.immediate_double().or_else(widened)),
            Kind::Integer => write(object, index, value.immediate_integer()),
            Kind::Logical if value.immediate_logical().is_some_and(|flag| object.set_flag(index, flag)) => Some(()),
            Kind::Logical => write(object, index, value.immediate_logical()),
            Kind::String => write::<Str>(object, index, name_in(&value).cloned()),
            Kind::List => write(object, index, Some(value.clone())),
            Kind::Complex => write(object, index, one_plain::<Complex>(&value)),
            Kind::Raw => write(object, index, one_plain::<u8>(&value)),
            _ => None,
        };
        written.ok_or(value)
    }

    fn set_by_builtin(self, object: &mut Value, value: Value) -> Result<Result<()>, Value> {
        let site = self.site(self.steps[0].setter);
        let variable = site.callee.map(|callee| self.scope.unit().variable(callee));
        let function = variable.and_then(|variable| variable.nearest(self.scope));
        let evaluated = self.operands().all(|operand| matches!(operand, Operand::Given | Operand::Constant(_)));
        let builtin =
            function.and_then(Value::downcast::<BuiltinObject>).filter(|object| evaluated && !object.builtin.lazy);
        let (Some(function), Some(builtin)) = (function, builtin) else { return Err(value) };
        let sets_attribute = !value.is_object() && ATTRIBUTE_SETTERS.contains(&builtin.builtin.name);
        if self.steps[0].subscript.is_none() && !sets_attribute {
            return Err(value);
        }
        let mut args = Args::new();
        args.push(Arg::new(Value::NULL));
        if let Err(error) = gather(self.scope, site, function, &mut self.given.iter().cloned(), &mut args) {
            return Ok(Err(error));
        }
        args.push(Arg { name: Some(VALUE.with(Str::clone)), value: value.clone() });
        Call::new(&site.call, self.scope).set_in_place(function, object, &mut args).ok_or(value)
    }
}

/// `x$name <- value` for a list whose names lack this one.
#[inline(never)]
fn set_new_field(list: &mut Value, name: &Str, value: Value) -> Result<(), Value> {
    fn has_room<T: crate::Element>(vector: Option<&mut Value>) -> bool {
        vector.and_then(|vector| vector.edit(|all: &mut Vec<T>| crate::memory::make_room(all, 1))) == Some(true)
    }
    let is_record = list.attr("names").is_some_and(|names| names.len() == list.len()) && list.dim().is_none();
    // To these functions, the name "NA" is also the missing one.
    if !is_record || list.is_empty() || name == "NA" || value.is_missing() {
        return Err(value);
    } else if value.is_null() {
        return Ok(());
    } else if !has_room::<Value>(Some(list)) || !has_room::<Str>(list.attr_mut("names")) {
        return Err(value);
    }
    list.attr_mut("names").and_then(|names| names.edit(|all: &mut Vec<Str>| all.push(name.clone())));
    list.edit(|all: &mut Vec<Value>| all.push(value));
    Ok(())
}

fn one_plain<T: crate::Element + Copy>(value: &Value) -> Option<T> {
    value.slice().filter(|all| all.len() == 1 && !value.has_attributes())?.first().copied()
}

/// Gives the value back if the binding is locked or active.
fn set_variable(env: &Env, name: &Str, value: Value) -> Result<Result<()>, Value> {
    let Err(value) = env.replace_extra(name, value) else { return Ok(Ok(())) };
    let is_special = env.stored(name).is_some_and(|held| held.kind() == Kind::Binding);
    if is_special { Err(value) } else { Ok(env.set(name, value)) }
}

thread_local!(static VALUE: Str = Str::new("value"));
