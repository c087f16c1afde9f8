//! The names that `c` and `unlist` give to elements, such as `a.b` and `a2`.

use raot_core::{Result, Str, Value, check_stack, try_with_capacity};

use crate::combine::{children, width};

/// Whether `x` or, with `recursive`, anything inside it has names.
pub(crate) fn has_names(x: &Value, recursive: bool) -> bool {
    let Some(parts) = children(x).filter(|_| recursive) else { return own_names(x).is_some() };
    // Joining has already been through the same nesting, so the stack suffices.
    x.names().is_some() || parts.iter().any(|part| has_names(part, true))
}

fn own_names(x: &Value) -> Option<&[Str]> {
    x.names().filter(|_| x.kind() <= raot_core::Kind::Pairlist)
}

fn tag_at(x: &Value, position: usize) -> Option<&Str> {
    own_names(x)?.get(position).filter(|tag| !tag.is_empty())
}

/// The elements under one tag.
struct Scope {
    prefix: Str,
    /// Where its first element goes, since elements are numbered from there.
    start: usize,
    /// An element that has the tag to itself gets no number.
    is_single: bool,
}

/// How many elements of `x` are not under a tag of a list inside it.
fn untagged_count(x: &Value, recursive: bool) -> usize {
    let Some(parts) = children(x).filter(|_| recursive) else { return width(x) };
    let untagged = parts.iter().enumerate().filter(|(at, _)| tag_at(x, *at).is_none());
    untagged.map(|(_, part)| untagged_count(part, true)).sum()
}

fn qualified(scope: Option<&Scope>, tag: &Str) -> Str {
    scope.map_or_else(|| tag.clone(), |scope| format!("{}.{tag}", scope.prefix).into())
}

fn add_names(names: &mut Vec<Str>, outer: Option<&Scope>, tag: Option<&Str>, x: &Value, recursive: bool) -> Result<()> {
    let tagged = tag.filter(|tag| !tag.is_empty()).map(|tag| Scope {
        prefix: qualified(outer, tag),
        start: names.len(),
        is_single: untagged_count(x, recursive) == 1,
    });
    let scope = tagged.as_ref().or(outer);
    if let Some(parts) = children(x).filter(|_| recursive) {
        check_stack()?;
        return parts.iter().enumerate().try_for_each(|(at, part)| add_names(names, scope, tag_at(x, at), part, true));
    }
    for position in 0..width(x) {
        names.push(match (tag_at(x, position), scope) {
            (Some(tag), _) => qualified(scope, tag),
            (None, Some(scope)) if scope.is_single => scope.prefix.clone(),
            (None, Some(scope)) => format!("{}{}", scope.prefix, names.len() - scope.start + 1).into(),
            (None, None) => Str::default(),
        });
    }
    Ok(())
}

pub(crate) fn leaf_names(
    parts: &mut dyn Iterator<Item = (Option<&Str>, &Value)>,
    recursive: bool,
    length: usize,
) -> Result<Value> {
    let mut names = try_with_capacity(length)?;
    for (tag, part) in parts {
        add_names(&mut names, None, tag, part, recursive)?;
    }
    Ok(names.into())
}
