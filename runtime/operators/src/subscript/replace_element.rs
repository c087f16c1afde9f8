//! `x[[...]] <- value` and `x$name <- value`.

use raot_core::{
    Dots, Element, Env, Kind, Logical, Result, Str, Value, bail, builtin, check_stack, error, warn, with_element_type,
};

use super::element::{Access, Key, cell_position, inner_position, selects_wrong_number, spelled_out};
use super::positions::{find_na_name, find_name};
use super::resize::{joint_kind, take_prepared, without_elements};
use super::{field_name, not_subsettable, split_replacement, tidy_language};
use crate::elementwise::elements;
use crate::types::environment_of;

/// Replaces one element, or removes it from a list if the value is `NULL`.
#[builtin(name = "[[<-", primitive, generic)]
fn replace_element(dots: Dots) -> Result<Value> {
    let (x, subscripts, value) = split_replacement(dots)?;
    match (x.kind(), subscripts) {
        (Kind::Env | Kind::S4, _) => {
            let Some(env) = environment_of(x) else { bail!("[[<- defined for objects of type \"S4\" only by methods") };
            match subscripts.first().map(|index| elements::<Str>(&index.value)) {
                Some([name]) if subscripts.len() == 1 => set_variable(env, name, value)?,
                _ => bail!("wrong args for environment subassignment"),
            }
            Ok(x.take())
        }
        (kind, _) if kind > Kind::Call => Err(not_subsettable(x)),
        (Kind::Null, _) if value.is_null() => Ok(Value::NULL),
        (kind, [index]) if kind.is_atomic() && kind != Kind::Null && value.len() != 1 && index.value.len() <= 1 => {
            Err(not_one_element(value))
        }
        (_, []) => bail!("[[ ]] with missing subscript"),
        (_, [index]) if index.value.is_missing() => bail!("[[ ]] with missing subscript"),
        (_, [index]) if index.value.is_empty() => Err(selects_wrong_number(false, "OneIndex")),
        (_, [index]) => descend(x, spelled_out(&index.value).as_ref().unwrap_or(&index.value), 0, value),
        _ => {
            let Some(extents) = x.dim().filter(|extents| extents.len() == subscripts.len()) else {
                bail!("[[ ]] improper number of subscripts")
            };
            let Some(position) = cell_position(x, extents, subscripts)? else {
                return Err(out_of_bounds());
            };
            if value.is_null() && x.kind().is_list_like() {
                bail!("incompatible types (from NULL to list) in [[ assignment");
            }
            store(x, Key::Position(position), value)
        }
    }
}

fn out_of_bounds() -> raot_core::Error {
    error!("[[ ]] subscript out of bounds").with_classes(&["subscriptOutOfBoundsError"])
}

fn not_one_element(value: &Value) -> raot_core::Error {
    match value.is_empty() {
        true => error!("replacement has length zero"),
        false => error!("more elements supplied than there are to replace"),
    }
}

fn set_variable(env: &Env, name: &Str, value: &Value) -> Result<()> {
    if name.is_empty() {
        bail!("attempt to use zero-length variable name");
    }
    env.set(name, value.clone())
}

/// Follows `index` from its element `level` on, and stores at the end of the path.
fn descend(x: &mut Value, index: &Value, level: usize, value: &Value) -> Result<Value> {
    if level + 1 == index.len() {
        let mut key = Key::new(index, level, x.len(), Access::Write)?;
        if let Key::Name(name) = key {
            key = find_na_name(name, x.names().unwrap_or_default()).map_or(key, Key::Position);
        }
        return store(x, key, value);
    }
    check_stack()?;
    let position = inner_position(x, index, level, Logical::TRUE)?;
    let inner = &mut x.slice_mut::<Value>().unwrap_or_default()[position];
    *inner = descend(inner, index, level + 1, value)?;
    Ok(x.take())
}

#[inline]
fn store(x: &mut Value, key: Key, value: &Value) -> Result<Value> {
    let kind = match x.kind() {
        Kind::Null if value.is_null() => return Ok(Value::NULL),
        Kind::Null => Kind::List,
        kind if kind.is_list_like() => kind,
        kind if kind > Kind::Call => return Err(not_subsettable(x)),
        _ if value.len() != 1 => return Err(not_one_element(value)),
        _ => joint_kind(x, value)?,
    };
    let (position, new_name) = match key {
        Key::Position(position) => (position, None),
        Key::Name(name) => {
            find_name(name, x.names().unwrap_or_default()).map_or((x.len(), Some(name)), |at| (at, None))
        }
        Key::Nothing => return Err(out_of_bounds()),
    };
    if value.is_null() {
        let rest = without_elements(x.take(), std::iter::once(position));
        let lost_its_function = kind == Kind::Call && position == 0;
        return Ok(tidy_language(if lost_its_function { rest.with_list_kind(Kind::Pairlist) } else { rest }));
    }
    let mut target = take_prepared(x, kind, position + 1, new_name.map_or(&[], std::slice::from_ref))?;
    match target.slice_mut::<Value>() {
        Some(list) => list[position] = value.clone(),
        None => with_element_type!(kind, T => {
            target.slice_mut::<T>().unwrap_or_default()[position] = value.first().unwrap_or_else(Element::na);
        }, else ()),
    }
    Ok(target)
}

/// Replaces, adds or removes the element with a name, or sets a variable of an environment.
#[builtin(name = "$<-", primitive, generic)]
fn replace_field(dots: Dots) -> Result<Value> {
    let (x, [name], value) = split_replacement(dots)? else { bail!("'$<-' requires 3 arguments") };
    let name = field_name(&name.value)?;
    if x.kind().is_atomic() {
        warn!("Coercing LHS to a list");
        return store(&mut take_prepared(x, Kind::List, 0, &[])?, Key::Name(&name), value);
    }
    if !matches!(x.kind(), Kind::Env | Kind::S4) {
        return store(x, Key::Name(&name), value);
    }
    let Some(env) = environment_of(x) else { bail!("no method for assigning subsets of this S4 class") };
    set_variable(env, &name, value)?;
    Ok(x.take())
}
