//! Objects that take the place of what a file names and the program lacks. Saving one writes the name again.

use std::cell::RefCell;

use raot_core::{Result, Str, Value};

struct StandIn {
    object: Value,
    /// The type of the item that it stands for.
    code: u8,
    name: Str,
}

thread_local!(static STAND_INS: RefCell<Vec<StandIn>> = const { RefCell::new(Vec::new()) });

/// The stand-in for an item, which is made at first use.
pub(super) fn for_item(code: u8, name: &Str, make: impl FnOnce() -> Result<Value>) -> Result<Value> {
    let is_it = |stand_in: &&StandIn| stand_in.code == code && stand_in.name == *name;
    if let Some(known) = STAND_INS.with_borrow(|all| all.iter().find(is_it).map(|stand_in| stand_in.object.clone())) {
        return Ok(known);
    }
    let object = make()?;
    STAND_INS.with_borrow_mut(|all| all.push(StandIn { object: object.clone(), code, name: name.clone() }));
    Ok(object)
}

/// The type and the name of the item that `object` stands for.
pub(super) fn original(object: &Value) -> Option<(u8, Str)> {
    let is_it = |stand_in: &&StandIn| stand_in.object.bits() == object.bits();
    STAND_INS.with_borrow(|all| all.iter().find(is_it).map(|stand_in| (stand_in.code, stand_in.name.clone())))
}
