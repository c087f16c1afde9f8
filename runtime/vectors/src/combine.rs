//! `list`, `c` and `unlist`.

use raot_core::{
    Arg, Call, Convert, Dots, Element, Kind, Map, NA_INTEGER, Result, Str, Value, bail, builtin, check_stack,
    try_with_capacity, with_element_type,
};

use crate::elements::{SHORT, is_factor};
use crate::leaf_names::{has_names, leaf_names};

/// An argument may evaluate to the empty symbol, as `quote(expr = )` does, but may not be left empty.
fn reject_empty(call: &Call<'_>, args: &[Arg]) -> Result<()> {
    let Some(position) = args.iter().position(|arg| arg.value.is_missing()) else { return Ok(()) };
    let written = call.expr.slice::<Value>().unwrap_or_default();
    if written.iter().any(Value::is_missing) {
        bail!("argument {} is empty", position + 1);
    }
    let has_empty_dots = || call.env.dots().unwrap_or_default().iter().any(|arg| arg.value.is_missing());
    if written.iter().any(|expr| expr.is_symbol("...")) && has_empty_dots() {
        bail!("argument is missing, with no default");
    }
    Ok(())
}

/// Makes a list of its arguments.
#[builtin(name = "list", pure, primitive)]
fn list(call: &Call<'_>, dots: Dots<'_>) -> Result<Value> {
    reject_empty(call, dots)?;
    Ok(Value::from_args(Kind::List, dots))
}

/// Makes a pairlist of its arguments.
#[builtin(name = "pairlist", pure)]
fn pairlist(dots: Dots<'_>) -> Value {
    Value::from_args(Kind::Pairlist, dots)
}

/// The elements that combining takes from a list. A call counts as one thing.
pub(crate) fn children(x: &Value) -> Option<&[Value]> {
    x.slice::<Value>().filter(|_| x.kind() != Kind::Call)
}

/// How many elements `x` adds when it is not taken apart any further.
pub(crate) fn width(x: &Value) -> usize {
    if x.kind() <= Kind::Pairlist { x.len() } else { 1 }
}

/// Visits the parts that make up the result, in order.
fn for_each_part(x: &Value, recursive: bool, visit: &mut dyn FnMut(&Value) -> Result<()>) -> Result<()> {
    match children(x).filter(|_| recursive) {
        Some(parts) => {
            check_stack()?;
            parts.iter().try_for_each(|part| for_each_part(part, true, visit))
        }
        None => visit(x),
    }
}

trait Part {
    fn value(&self) -> &Value;
}

impl Part for Value {
    fn value(&self) -> &Value {
        self
    }
}

impl Part for Arg {
    fn value(&self) -> &Value {
        &self.value
    }
}

type Walk<'a> = &'a dyn Fn(&mut dyn FnMut(&Value) -> Result<()>) -> Result<()>;

fn join(parts: &[impl Part], recursive: bool) -> Result<Value> {
    join_walked(&|visit| parts.iter().try_for_each(|part| for_each_part(part.value(), recursive, visit)))
}

fn join_walked(walk: Walk<'_>) -> Result<Value> {
    let (mut kind, mut length) = (Kind::Null, 0);
    walk(&mut |part| {
        kind = kind.max(if part.kind() > Kind::Expression { Kind::List } else { part.kind() });
        length += width(part);
        Ok(())
    })?;
    with_element_type!(kind, T => Ok(collect::<T>(walk, length)?.with_list_kind(kind)), else Ok(Value::NULL))
}

fn collect<T: Convert>(walk: Walk<'_>, length: usize) -> Result<Value> {
    let mut elements = try_with_capacity::<T>(length)?;
    walk(&mut |part| {
        if part.kind() == Kind::Call {
            elements.extend_from_slice(&Value::from(vec![part.clone()]).to::<T>()?);
        } else {
            elements.extend_from_slice(&part.to::<T>()?);
        }
        Ok(())
    })?;
    Ok(elements.into())
}

/// Joins scalars, as most calls of `c` and `unlist` do, without a buffer in between.
fn join_scalars(parts: &[impl Part]) -> Option<Value> {
    fn join<T: Convert>(parts: &[impl Part], read: impl Fn(&Value) -> Option<T>) -> Value {
        Value::from_exact(parts.iter().map(|part| read(part.value()).unwrap_or_else(T::na)))
    }
    let kinds = parts.iter().map(Part::value).try_fold((Kind::String, Kind::Null), |(lowest, highest), value| {
        value.is_immediate().then(|| (lowest.min(value.kind()), highest.max(value.kind())))
    });
    match kinds? {
        (_, Kind::Double) => Some(join(parts, Value::as_f64)),
        (_, Kind::Integer) => Some(join(parts, Value::as_i32)),
        (_, Kind::Logical) => Some(join(parts, Value::as_logical)),
        (Kind::String, Kind::String) => Some(join(parts, Value::as_str)),
        _ => None,
    }
}

fn join_named_scalars(args: &[Arg]) -> Option<Value> {
    let mut names = args.iter().filter_map(|arg| arg.name.as_ref()).peekable();
    let is_named = names.peek().is_some();
    if names.any(|name| matches!(name.as_str(), "recursive" | "use.names")) {
        return None;
    }
    let joined = join_scalars(args)?;
    // Lists with the same names share them.
    Some(if is_named { joined.with_attributes_of(&Value::from_args(Kind::List, args)) } else { joined })
}

/// Joins short vectors of one atomic type that have no names.
fn join_alike(args: &[Arg]) -> Option<Value> {
    let kind = args.first()?.value.kind();
    let is_alike = |arg: &Arg| arg.name.is_none() && arg.value.kind() == kind && !arg.value.has_attributes();
    let length = args.iter().try_fold(0, |length, arg| is_alike(arg).then(|| length + arg.value.len()))?;
    if !kind.is_atomic() || length > SHORT {
        return None;
    }
    with_element_type!(kind, T => {
        let mut elements = args.iter().flat_map(|arg| arg.value.slice::<T>().unwrap_or_default());
        Some(Value::from_exact((0..length).map(|_| elements.next().map_or_else(T::na, T::clone))))
    }, else None)
}

/// Grows a first argument that nothing else refers to, so that `x <- c(x, y)` takes amortised constant time.
fn grow_first(args: &mut [Arg]) -> Result<Option<Value>> {
    let [first, rest @ ..] = args else { return Ok(None) };
    let kind = first.value.kind();
    let plain = |arg: &Arg| arg.name.is_none() && !arg.value.has_attributes() && arg.value.kind() <= kind;
    if kind > Kind::List || first.value.is_shared() || first.value.len() < SHORT || !plain(first) {
        return Ok(None);
    }
    if !rest.iter().all(plain) {
        return Ok(None);
    }
    for arg in rest {
        with_element_type!(kind, T => {
            let added = arg.value.to::<T>()?;
            first.value.edit(|elements: &mut Vec<T>| elements.extend_from_slice(&added));
        }, else ());
    }
    Ok(Some(first.value.take()))
}

pub(crate) fn concatenate(args: &mut [Arg], recursive: bool, use_names: bool) -> Result<Value> {
    if !recursive && let Some(grown) = grow_first(args)? {
        return Ok(grown);
    }
    let joined = join(args, recursive)?;
    let named = |arg: &Arg| arg.name.is_some() || has_names(&arg.value, recursive);
    if !use_names || joined.is_empty() || !args.iter().any(named) {
        return Ok(joined);
    }
    let names = leaf_names(&mut args.iter().map(|arg| (arg.name.as_ref(), &arg.value)), recursive, joined.len())?;
    Ok(joined.with_attr("names", names))
}

/// Combines its arguments into one vector or list. `recursive` and `use.names` are options, not elements.
#[builtin(name = "c", pure, generic, primitive)]
fn combine(call: &Call<'_>, dots: Dots<'_>) -> Result<Value> {
    if let Some(joined) = join_named_scalars(dots).or_else(|| join_alike(dots)) {
        return Ok(joined);
    }
    reject_empty(call, dots)?;
    let mut options = [("recursive", None), ("use.names", None)];
    for arg in dots.iter_mut() {
        let Some(name) = &arg.name else { continue };
        if let Some((option, setting)) = options.iter_mut().find(|(option, _)| name == option) {
            if setting.replace(arg.value.as_bool()).is_some() {
                bail!("repeated formal argument '{option}'");
            }
            *arg = Arg::new(Value::NULL);
        }
    }
    let [recursive, use_names] = options.map(|(_, setting)| setting.flatten());
    concatenate(dots, recursive.unwrap_or(false), use_names.unwrap_or(true))
}

/// Flattens a list. A list of nothing but factors gives a factor.
#[builtin(name = "unlist", pure, generic)]
fn unlist(x: &Value, #[default = "TRUE"] recursive: bool, #[default = "TRUE"] use_names: bool) -> Result<Value> {
    let Some(parts) = children(x).filter(|_| x.kind() != Kind::Expression) else { return Ok(x.clone()) };
    let factor = join_factors(parts, recursive)?;
    let is_factor = factor.is_some();
    let mut joined = factor.or_else(|| join_scalars(parts)).map_or_else(|| join(parts, recursive), Ok)?;
    if use_names && !joined.is_empty() && (x.names().is_some() || parts.iter().any(|part| has_names(part, recursive))) {
        let tags = x.names().unwrap_or_default();
        let mut tagged = parts.iter().enumerate().map(|(at, part)| (tags.get(at), part));
        joined.set_attr("names", leaf_names(&mut tagged, recursive, joined.len())?);
    }
    Ok(if is_factor { joined.with_class(&["factor"]) } else { joined })
}

/// The codes with the united levels, if every part is a factor.
fn join_factors(parts: &[Value], recursive: bool) -> Result<Option<Value>> {
    if !parts.iter().all(|part| is_factor(part) || recursive && children(part).is_some()) {
        return Ok(None);
    }
    let (mut any, mut all) = (false, true);
    let (mut codes, mut levels, mut known) = (Vec::new(), Vec::new(), Map::<Str, i32>::default());
    let mut add = |part: &Value| {
        all &= is_factor(part);
        any = true;
        let Some(part_levels) = part.attr("levels").filter(|_| all) else { return Ok(()) };
        let mut code_of = |level: &Str| {
            *known.entry(level.clone()).or_insert_with(|| {
                levels.push(level.clone());
                levels.len() as i32
            })
        };
        let recoded: Vec<i32> = part_levels.texts()?.iter().map(&mut code_of).collect();
        let recode = |&code: &i32| recoded.get((code as usize).wrapping_sub(1)).copied().unwrap_or(NA_INTEGER);
        codes.extend(part.integers()?.iter().map(recode));
        Ok(())
    };
    parts.iter().try_for_each(|part| for_each_part(part, recursive, &mut add))?;
    Ok((any && all).then(|| Value::from(codes).with_attr("levels", levels)))
}
