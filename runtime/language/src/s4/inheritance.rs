//! The questions about classes that every check of a slot asks. The library traces each class's lineage once.

use std::cell::RefCell;

use raot_core::dispatch::class_of;
use raot_core::{Arg, Kind, Map, Result, Str, Value, builtin, call_library, error};

use super::generic::{Qualified, qualified};

#[derive(Clone)]
struct Lineage {
    /// The class and all that it extends in any case.
    classes: Value,
    /// Whether it extends others if an object passes a test.
    has_tests: bool,
}

thread_local! {
    static LINEAGES: RefCell<Map<Qualified, Lineage>> = RefCell::default();
}

pub(super) fn forget_lineages() {
    LINEAGES.take();
}

fn lineage(class: &Value) -> Result<Lineage> {
    let key = qualified(class);
    if let Some(known) = LINEAGES.with_borrow(|lineages| lineages.get(&key).cloned()) {
        return Ok(known);
    }
    let traced = call_library(".lineage", &mut [Arg::new(class.clone())])?;
    let classes = traced.field("classes").cloned().unwrap_or_default();
    let lineage = Lineage { has_tests: traced.field("distance").is_some_and(|all| all.len() > classes.len()), classes };
    LINEAGES.with_borrow_mut(|lineages| lineages.insert(key, lineage.clone()));
    Ok(lineage)
}

/// The classes of an S4 object for S3 dispatch and `inherits`.
pub(super) fn superclasses(object: &Value) -> Option<Value> {
    let found = lineage(object.attr("class").filter(|class| class.len() == 1)?).ok();
    if found.is_none() && raot_core::speculating() {
        raot_core::abandon_speculation();
    }
    found.map(|lineage| lineage.classes)
}

/// Whether a class is another or extends it without a test. `class` may be an object's class attribute.
#[builtin(name = ".class_extends", returns = "logical", uses = ".lineage")]
fn class_extends(class: &Value, ancestor: Str) -> Result<bool> {
    if ancestor == "ANY" || class.as_str().as_ref() == Some(&ancestor) {
        return Ok(true);
    }
    Ok(lineage(class)?.classes.slice::<Str>().is_some_and(|classes| classes.contains(&ancestor)))
}

/// Whether a slot of a class takes a value. As in dispatch, only the value's first class counts.
#[builtin(name = ".value_extends", returns = "logical", uses = [".lineage", ".passes_tests"])]
fn value_extends(value: &Value, class: Str) -> Result<bool> {
    let value_class = class_of(value);
    if class_extends(&value_class, class.clone())? {
        return Ok(true);
    }
    let passes = || call_library(".passes_tests", &mut [Arg::new(value.clone()), Arg::new(class.clone())]);
    Ok(lineage(&value_class)?.has_tests && passes()?.as_bool() == Some(true))
}

/// The name of a class, which is given as a string, a definition or a generator, with the mark of its package.
#[builtin(name = ".class_label", pure)]
fn class_label(class: &Value) -> Result<Value> {
    let name = if class.kind() == Kind::String { Some(class) } else { class.attr("className") };
    let (name, package) = name
        .filter(|name| name.kind() == Kind::String && !name.is_empty())
        .map(qualified)
        .ok_or_else(|| error!("class should be either a character-string name or a class definition").without_call())?;
    Ok(Value::from(name).with_attr("package", package))
}

/// The same without the mark.
#[builtin(name = ".class_name", pure, returns = "character")]
fn class_name(class: &Value) -> Result<Str> {
    Ok(class_label(class)?.as_str().unwrap_or_default())
}
