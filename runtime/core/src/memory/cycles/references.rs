//! What each kind of object refers to. A reference that is left out here keeps its target alive.
//!
//! Counts are not true while these run, so they must free nothing.

use std::rc::Rc;

use crate::closure::{Default, Prototype};
use crate::frames::env::Binding;
use crate::{Arg, Attributes, Kind, Value};

/// Values that several objects may share under a count of their own.
pub(super) trait Block: 'static {
    fn for_each_value(&self, visit: &mut dyn FnMut(&Value));
}

impl Block for Attributes {
    fn for_each_value(&self, visit: &mut dyn FnMut(&Value)) {
        self.entries().iter().for_each(|(_, value)| visit(value));
        visit(self.cells());
    }
}

impl Block for Prototype {
    fn for_each_value(&self, visit: &mut dyn FnMut(&Value)) {
        visit(&self.body);
        for default in &self.defaults {
            if let Default::Constant(value) | Default::Delayed(value, _) = default {
                visit(value);
            }
        }
    }
}

pub(super) trait Visitor {
    fn value(&mut self, value: &Value);
    fn block(&mut self, block: &Rc<impl Block>);
}

/// Visits each reference that the object holds, once.
pub(super) fn visit(object: &Value, visitor: &mut impl Visitor) {
    if let Some(attributes) = object.shared_attributes() {
        visitor.block(attributes);
    }
    let prototype =
        object.as_closure().map(|closure| &closure.prototype).or_else(|| object.as_env()?.frame().prototype.as_ref());
    if let Some(prototype) = prototype.filter(|prototype| was_made_at_run_time(prototype)) {
        visitor.block(prototype);
    }
    let mut child = |value: &Value| visitor.value(value);
    if let Some(env) = object.as_env() {
        env.for_each_child(child);
    } else if let Some(promise) = object.as_promise() {
        [promise.pending_env(), promise.expr()].into_iter().chain(promise.value()).for_each(child);
    } else if let Some(closure) = object.as_closure() {
        child(closure.env().as_value());
    } else if let Some(binding) = object.downcast::<Binding>() {
        child(&binding.content);
    } else if let Some(args) = object.slice::<Arg>() {
        args.iter().for_each(|arg| child(&arg.value));
    } else if let Some(pointer) = object.as_external_pointer() {
        pointer.held().iter().for_each(child);
    } else if !object.for_each_value_of_extension(&mut child) {
        object.slice::<Value>().unwrap_or_default().iter().for_each(child);
    }
}

/// Only then can the body or a default hold an environment.
fn was_made_at_run_time(prototype: &Rc<Prototype>) -> bool {
    // SAFETY: a unit lasts as long as the thread.
    let compiled = unsafe { prototype.unit.as_ref() }.and_then(|unit| unit.prototypes.get(prototype.position as usize));
    compiled.is_none_or(|compiled| !Rc::ptr_eq(compiled, prototype))
}

/// Whether an object may be part of a cycle. An environment that is not tracked is running or global, and so alive.
pub(super) fn may_be_in_cycle(object: &Value) -> bool {
    match object.as_env() {
        Some(env) => env.frame().tracked.get() != 0,
        None if object.kind().is_atomic() => {
            object.attributes().iter().any(|(_, value)| value.kind() >= Kind::List || value.has_attributes())
        }
        None => true,
    }
}
