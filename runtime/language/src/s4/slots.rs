//! Slots, which are attributes that may also hold `NULL`.

use raot_core::dispatch::class_of;
use raot_core::{Arg, Call, Kind, Result, Str, Value, bail, builtin, call_library, error};

/// R's stand-in for `NULL` in an attribute.
const NULL_SLOT: &str = "\u{1}NULL\u{1}";

/// What the attribute of a slot stands for.
pub(crate) fn stored_slot(attribute: &Value) -> Value {
    if attribute.is_symbol(NULL_SLOT) { Value::NULL } else { attribute.clone() }
}

/// The slots of an object's class in the order of its definition, if the program has one.
pub(crate) fn declared_slots(object: &Value) -> Option<Vec<Str>> {
    if raot_core::program::absent_from_program(".slotNames").is_some() {
        return None;
    }
    if raot_core::speculating() {
        raot_core::abandon_speculation();
        return None;
    }
    let names = call_library(".slotNames", &mut [Arg::new(class_of(object))]).ok()?;
    names.slice::<Str>().filter(|names| !names.is_empty()).map(<[Str]>::to_vec)
}

fn class_name(object: &Value) -> Str {
    class_of(object).as_str().unwrap_or_default()
}

fn slot_name(name: &Value) -> Result<Str> {
    name.as_symbol()
        .or_else(|| name.slice::<Str>()?.first().cloned())
        .ok_or_else(|| error!("invalid type or length for slot name"))
}

fn read(object: &Value, name: &Str, call: &Call<'_>) -> Result<Value> {
    match object.attr(name) {
        // They may be stored in a compact form.
        Some(_) if name == "row.names" => call.library("attr", &mut [Arg::new(object.clone()), Arg::new(name.clone())]),
        Some(attribute) => Ok(stored_slot(attribute)),
        None if name == ".Data" => call.library(".data_part", &mut [Arg::new(object.clone())]),
        None if name == ".S3Class" => Ok(class_of(object)),
        None if name == "names" && (object.kind() == Kind::List || object.is_s4() && object.kind().is_atomic()) => {
            Ok(vec![Str::default(); object.len()].into())
        }
        None => bail!("no slot of name \"{name}\" for this object of class \"{}\"", class_name(object)),
    }
}

/// A slot of an object.
#[builtin(name = "slot", sees = "nothing", uses = [".data_part", "attr"])]
fn slot(object: &Value, name: &Value, call: &Call) -> Result<Value> {
    read(object, &slot_name(name)?, call)
}

/// A slot of an S4 object.
#[builtin(name = "@", ignores_names, primitive, pure, uses = [".data_part", "attr"])]
fn at(object: &Value, name: &Value, call: &Call) -> Result<Value> {
    let name = slot_name(name)?;
    let result = match () {
        () if object.is_s4() || name == ".Data" => read(object, &name, call),
        () if object.is_object() => Err(error!(
            "trying to get slot \"{name}\" from an object (class \"{}\") that is not an S4 object ",
            class_name(object)
        )),
        () => Err(error!(
            "trying to get slot \"{name}\" from an object of a basic class (\"{}\") with no slots",
            class_name(object)
        )),
    };
    result.map_err(raot_core::Error::in_caller)
}

/// Replaces a slot by a value of the slot's class.
#[builtin(name = "@<-", sees = "nothing", ignores_names, primitive, generic, uses = ".assign_slot")]
fn set_at(object: &mut Value, name: &Value, value: Value, call: &Call) -> Result<Value> {
    let name = slot_name(name)?;
    // A value of the same class as the one that it replaces needs no look at the class table.
    let same_class = |old: &Value| {
        old.kind() == value.kind() && old.class() == value.class() && old.dim().is_none() && value.dim().is_none()
    };
    if object.is_s4()
        && object.attr(&name).is_some_and(|old| old.kind() <= Kind::List && same_class(old))
        && name != "class"
    {
        return Ok(object.take().with_attr(&name, value));
    }
    call.library(".assign_slot", &mut [Arg::new(object.clone()), Arg::new(name), Arg::named("value", value)])
}

/// Stores a slot without any check.
#[builtin(name = ".set_slot", pure)]
fn set_slot(object: Value, name: Str, value: Value) -> Result<Value> {
    let fits = match name.as_str() {
        "names" => value.kind() == Kind::String,
        "class" => false,
        "dim" => object.kind() == Kind::S4 && value.kind() == Kind::Integer,
        "dimnames" => object.kind() == Kind::S4,
        _ => true,
    };
    if !fits {
        bail!("raot does not support a slot called '{name}' with this kind of value");
    }
    if name == "names" && object.kind() <= Kind::Expression && value.len() != object.len() {
        return Ok(object.with_attr("names", Value::NULL));
    }
    Ok(object.with_attr(&name, if value.is_null() { Value::symbol(NULL_SLOT) } else { value }))
}

/// `data` with the slots and the class of `object`. Its own attributes replace those of the same name.
#[builtin(name = ".with_data", pure)]
fn with_data(object: &Value, data: Value) -> Result<Value> {
    if matches!(data.kind(), Kind::Null | Kind::Symbol | Kind::Env | Kind::ExternalPointer) {
        bail!("an object of type '{}' cannot be the data part of an S4 object", data.type_name());
    }
    let still_fits = |name: &Str| match name.as_str() {
        "dim" | "dimnames" => false,
        "names" | "tsp" => object.len() == data.len() && object.kind() != Kind::S4,
        _ => true,
    };
    let kept = object.attributes().iter().filter(|(name, _)| data.attr(name).is_some() || still_fits(name));
    let of_data = data.attributes().iter().filter(|(name, _)| name != "class");
    let mut result = data.clone().without_attributes();
    for (name, value) in kept.chain(of_data) {
        result.set_attr(name, value.clone());
    }
    result.set_s4(true);
    Ok(result)
}

/// An external pointer to nothing.
#[builtin(name = ".null_pointer", pure)]
fn null_pointer() -> Value {
    Value::bare_object(Kind::ExternalPointer)
}

/// Tests whether an object has a slot.
#[builtin(name = ".hasSlot", pure, returns = "logical")]
fn has_slot(object: &Value, name: Str) -> bool {
    object.attr(&name).is_some() || object.is_s4() && object.kind() != Kind::S4 && (name == ".Data" || name == "names")
}

/// An S4 object with no class and no slots.
#[builtin(name = ".s4_object", pure, uses = "show")]
fn s4_object() -> Value {
    let mut object = Value::bare_object(Kind::S4);
    object.set_s4(true);
    object
}

/// Marks an object as an S4 object, or takes the mark away and, if `complete`, the formal class with it.
#[builtin(name = "asS4", pure)]
fn as_s4(mut object: Value, #[default = "TRUE"] flag: bool, #[default = "TRUE"] complete: bool) -> Result<Value> {
    if object.as_builtin().is_some() || object.is_s4() == flag {
        return Ok(object);
    }
    if !flag && complete {
        if object.kind() == Kind::S4 {
            let held = object.attr(".xData").map(stored_slot);
            let class = class_name(&object);
            return held.ok_or_else(|| error!("object of class \"{class}\" does not correspond to a valid S3 object"));
        }
        let classes = object.attr(".S3Class").cloned();
        object = object.with_attr("class", classes).with_attr(".S3Class", ());
    }
    object.set_s4(flag);
    Ok(object)
}

/// Tests whether an object is an S4 object.
#[builtin(name = "isS4", ignores_names, primitive, pure, returns = "logical")]
fn is_s4(object: &Value) -> bool {
    object.is_s4()
}
