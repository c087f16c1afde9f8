//! Attributes, which C code changes in place, and may also treat as a pairlist.

use std::collections::VecDeque;
use std::ffi::c_int;
use std::rc::Rc;

use raot_core::{Arg, Attributes, Kind, Result, Str, Value, bail};
use raot_operators::{checked_attribute, expanded_row_names};

use crate::arena::{self, OneAtATime};
use crate::cells::{self, Part};
use crate::pairlists::{CAR, CDR, TAG};
use crate::sexp::{Sexp, Text};
use crate::unwind::api;

/// The objects whose attributes C last had as cells, which it may go on to change.
static LISTED: OneAtATime<VecDeque<Value>> = OneAtATime::new();
const MOST_LISTED: usize = 8;

/// The names of a call or a pairlist are its tags to C.
fn entries(x: &Sexp) -> impl DoubleEndedIterator<Item = &(Str, Value)> {
    x.value().attributes().iter().filter(|(name, _)| !cells::is_cell(*x) || name != "names")
}

fn replace(x: Sexp, entries: impl Iterator<Item = (Str, Value)>, is_s4: bool, as_cells: Sexp) {
    let tags = x.value().attributes().iter().filter(|(name, _)| cells::is_cell(x) && name == "names").cloned();
    let attributes = Attributes::of(tags.chain(entries), is_s4 && x.kind() != Kind::S4, as_cells.value().clone());
    // SAFETY: the arena keeps the old ones.
    arena::release_attributes(unsafe { x.value().replace_attributes_in_place(attributes) });
    cells::note_new_attributes(x);
}

/// Stores an attribute with no check. `NULL` removes it.
pub fn store(x: Sexp, name: &Str, value: Value) {
    let is_new = !entries(&x).any(|(key, _)| key == name);
    if is_new && value.is_null() {
        return;
    }
    if let Some(first) = cells_in_use(x) {
        return take_cells(x, with_entry(first, name, value));
    }
    let entry = |(key, old): &(Str, Value)| (key.clone(), if key == name { value.clone() } else { old.clone() });
    let all = entries(&x).map(entry).chain(is_new.then(|| (name.clone(), value.clone())));
    replace(x, all.filter(|(_, value)| !value.is_null()), x.value().is_s4(), Sexp::NIL);
}

/// The cells that C may be walking, and may go on to change after it has set or removed an attribute.
fn cells_in_use(x: Sexp) -> Option<Sexp> {
    let attributes =
        x.value().shared_attributes().filter(|shared| !shared.cells().is_null() && Rc::strong_count(shared) == 1)?;
    LISTED.with(|listed| listed.iter().any(|object| object.bits() == x.0)).then(|| Sexp::held(attributes.cells()))
}

/// Changes, unlinks or appends the cell of one attribute, and gives the first cell.
fn with_entry(first: Sexp, name: &Str, value: Value) -> Sexp {
    let (mut before, mut cell) = (Sexp::NIL, first);
    while !cell.is_nil() && !TAG(cell).value().is_symbol(name) {
        (before, cell) = (cell, CDR(cell));
    }
    let next = match cells::link_of(&cell) {
        Some(link) if value.is_null() => link.get(Part::Cdr),
        Some(link) => {
            link.set(Part::Car, Sexp::new(value));
            return first;
        }
        None => arena::keep(cells::chain(std::iter::once(Arg { name: Some(name.clone()), value }))),
    };
    cells::link_of(&before).inspect(|link| link.set(Part::Cdr, next)).map_or(next, |_| first)
}

/// An attribute as it is stored.
pub fn stored(x: Sexp, name: &Str) -> Sexp {
    let Some((_, value)) = entries(&x).find(|(key, _)| key == name) else { return Sexp::NIL };
    // SAFETY: the block of attributes is on the heap, and the new value equals the old one for all that share it.
    unsafe { Sexp::in_place(std::ptr::from_ref(value).cast_mut()) }
}

fn take_cells(x: Sexp, first: Sexp) {
    cells::for_each_link(first, |link| link.is_attribute.set(true));
    let entries = cells::args_of(first).into_iter().filter_map(|arg| Some((arg.name?, arg.value)));
    replace(x, entries, x.value().is_s4(), first);
}

fn note_listed(x: Sexp) {
    let oldest = LISTED.with(|listed| {
        listed.push_front(x.value().clone());
        if listed.len() > MOST_LISTED { listed.pop_back() } else { None }
    });
    arena::release(oldest.unwrap_or_default());
}

/// After a change to a cell that holds an attribute.
pub fn follow_cells() {
    for object in LISTED.with(|listed| listed.clone()) {
        let first = object.shared_attributes().map_or(Sexp::NIL, |attributes| Sexp::held(attributes.cells()));
        if !first.is_nil() {
            take_cells(Sexp::held(&object), first);
        }
    }
}

pub fn forget_listed() {
    while let Some(object) = LISTED.with(VecDeque::pop_back) {
        drop(object);
    }
}

fn set_tags(x: Sexp, names: &Value) {
    let mut names = names.slice::<Str>().unwrap_or_default().iter();
    cells::for_each_link(x, |link| {
        let tag = names.next().filter(|name| !name.is_empty() && !name.is_na()).cloned().map(Value::symbol);
        link.set(Part::Tag, Sexp::held(&tag.unwrap_or_default()));
    });
}

/// Whether checking has changed nothing, so that C's own object can be stored. It may still be filling that in.
fn is_unchanged(given: &Value, checked: &Value) -> bool {
    let are_alike = |a: &Value, b: &Value| a.kind() == b.kind() && a.len() == b.len();
    let parts = given.slice::<Value>().unwrap_or_default().iter().zip(checked.slice::<Value>().unwrap_or_default());
    are_alike(given, checked) && !given.is_object() && parts.into_iter().all(|(a, b)| are_alike(a, b))
}

fn set(x: Sexp, name: &Str, value: Sexp) -> Result<()> {
    match x.kind() {
        _ if x.as_char().is_some() => bail!("cannot set attribute on a 'CHARSXP'"),
        Kind::Null | Kind::Symbol if value.is_nil() => return Ok(()),
        Kind::Null => bail!("attempt to set an attribute on NULL"),
        Kind::Symbol => bail!("cannot set attribute on a symbol"),
        _ => {}
    }
    cells::expose(value);
    let is_checked = matches!(name.as_str(), "names" | "dim" | "dimnames" | "class" | "tsp" | "row.names" | "comment");
    let mut value = value.value().clone();
    if is_checked && !value.is_null() {
        let checked = checked_attribute(&x.for_r(), name, &value)?;
        value = if is_unchanged(&value, &checked) { value } else { checked };
    }
    match name.as_str() {
        "names" if cells::is_cell(x) => set_tags(x, &value),
        "names" if matches!(x.value().dim(), Some([_])) => {
            store(x, &Str::new("dimnames"), if value.is_null() { value } else { vec![value].into() });
        }
        "dim" => {
            [(&Str::new("dimnames"), Value::NULL), (name, value)].into_iter().for_each(|(key, new)| store(x, key, new))
        }
        _ => store(x, name, value),
    }
    Ok(())
}

fn extent(x: Sexp, axis: usize) -> c_int {
    match (x.value().dim(), axis) {
        (Some(extents), _) => extents.get(axis).copied().unwrap_or(1),
        _ if x.kind() > Kind::Call => api(|| bail!("object is not a matrix")),
        (None, 0) => crate::vectors::Rf_length(x),
        (None, _) => 1,
    }
}

fn set_named(x: Sexp, name: &str, value: Sexp) -> Sexp {
    api(|| set(x, &Str::new(name), value).map(|()| x))
}

fn set_s4(x: Sexp, is_s4: bool) {
    replace(x, entries(&x).cloned(), is_s4, Sexp::NIL);
}

export! {
    fn Rf_getAttrib(x: Sexp, name: Sexp) -> Sexp {
        if !x.value().has_attributes() && !cells::is_cell(x) {
            return Sexp::NIL;
        }
        api(|| {
            let name = name.name()?;
            Ok(match (name.as_str(), stored(x, &name)) {
                ("names", _) if cells::is_cell(x) => Sexp::new(x.for_r().attr("names").cloned()),
                ("names", Sexp::NIL) if matches!(x.value().dim(), Some([_])) => {
                    Rf_GetRowNames(stored(x, &"dimnames".into()))
                }
                ("row.names", rows) if rows.kind() == Kind::Integer => Sexp::new(expanded_row_names(rows.value())),
                (_, value) => value,
            })
        })
    }

    fn Rf_setAttrib(x: Sexp, name: Sexp, value: Sexp) -> Sexp { api(|| set(x, &name.name()?, value).map(|()| value)) }
    fn Rf_namesgets(x: Sexp, value: Sexp) -> Sexp { set_named(x, "names", value) }
    fn Rf_classgets(x: Sexp, value: Sexp) -> Sexp { set_named(x, "class", value) }
    fn Rf_dimgets(x: Sexp, value: Sexp) -> Sexp { set_named(x, "dim", value) }
    fn Rf_dimnamesgets(x: Sexp, value: Sexp) -> Sexp { set_named(x, "dimnames", value) }

    fn ATTRIB(x: Sexp) -> Sexp {
        let Some(attributes) = x.value().shared_attributes().filter(|_| entries(&x).next().is_some()) else {
            return Sexp::NIL;
        };
        let mut first = Sexp::held(attributes.cells());
        if first.is_nil() {
            let arg =
                |(name, _): &(Str, Value)| Arg { name: Some(name.clone()), value: stored(x, name).value().clone() };
            first = arena::keep(cells::chain(entries(&x).map(arg)));
            take_cells(x, first);
        }
        note_listed(x);
        first
    }

    fn SET_ATTRIB(x: Sexp, first: Sexp) {
        take_cells(x, first);
        note_listed(x);
    }

    fn ANY_ATTRIB(x: Sexp) -> c_int { entries(&x).next().is_some().into() }
    fn CLEAR_ATTRIB(x: Sexp) { replace(x, std::iter::empty(), false, Sexp::NIL) }
    fn SHALLOW_DUPLICATE_ATTRIB(to: Sexp, from: Sexp) {
        replace(to, entries(&from).cloned(), from.value().is_s4(), Sexp::NIL)
    }

    fn DUPLICATE_ATTRIB(to: Sexp, from: Sexp) {
        cells::settle();
        let copy = |(name, value): &(Str, Value)| Ok((name.clone(), crate::conversions::copy(value, true)?));
        api(|| {
            let copies: Vec<_> = entries(&from).map(copy).collect::<Result<_>>()?;
            replace(to, copies.into_iter(), from.value().is_s4(), Sexp::NIL);
            Ok(())
        })
    }

    fn Rf_copyMostAttrib(from: Sexp, to: Sexp) {
        let is_of_shape = |name: &Str| matches!(name.as_str(), "names" | "dim" | "dimnames");
        entries(&from).filter(|(name, _)| !is_of_shape(name)).for_each(|(name, value)| store(to, name, value.clone()));
        if from.value().is_s4() != to.value().is_s4() {
            set_s4(to, from.value().is_s4());
        }
    }

    fn R_mapAttrib(x: Sexp, visit: extern "C" fn(Sexp, Sexp, usize) -> Sexp, data: usize) -> Sexp {
        let mut cell = ATTRIB(x);
        while !cell.is_nil() {
            match visit(TAG(cell), CAR(cell), data) {
                Sexp(0) => cell = CDR(cell),
                result => return result,
            }
        }
        Sexp(0)
    }

    fn R_hasAttrib(x: Sexp, name: Sexp) -> bool { !Rf_getAttrib(x, name).is_nil() }
    fn R_getAttribCount(x: Sexp) -> isize { x.for_r().attributes().len() as isize }
    fn R_getAttribNames(x: Sexp) -> Sexp {
        Sexp::new(Value::from_exact(x.for_r().attributes().iter().map(|(name, _)| name.clone())))
    }
    fn R_getAttributes(x: Sexp) -> Sexp { crate::evaluation::from_library("attributes", &[("", x)]) }

    fn OBJECT(x: Sexp) -> c_int { x.value().is_object().into() }
    /// Having a class is what makes an object here.
    fn SET_OBJECT(_x: Sexp, _is_object: c_int) {}
    fn IS_S4_OBJECT(x: Sexp) -> c_int { x.value().is_s4().into() }
    fn SET_S4_OBJECT(x: Sexp) { set_s4(x, true) }
    fn UNSET_S4_OBJECT(x: Sexp) { set_s4(x, false) }
    fn Rf_nrows(x: Sexp) -> c_int { extent(x, 0) }
    fn Rf_ncols(x: Sexp) -> c_int { extent(x, 1) }
    fn Rf_nlevels(x: Sexp) -> c_int {
        x.value().attr("levels").filter(|_| x.value().inherits("factor")).map_or(0, Value::len) as c_int
    }
    fn Rf_GetArrayDimnames(x: Sexp) -> Sexp { stored(x, &"dimnames".into()) }
    fn Rf_GetRowNames(dimnames: Sexp) -> Sexp {
        if dimnames.is_nil() { dimnames } else { crate::vectors::element(dimnames, 0) }
    }
    fn Rf_GetColNames(dimnames: Sexp) -> Sexp {
        if dimnames.is_nil() { dimnames } else { crate::vectors::element(dimnames, 1) }
    }

    fn Rf_inherits(x: Sexp, class: Text) -> c_int {
        let has_it = |classes: &[Str]| classes.iter().any(|name| name.stored_bytes() == class.bytes());
        match x.value().class() {
            Some(_) if x.value().is_s4() => {
                raot_core::dispatch::dispatch_classes(x.value()).slice().is_some_and(has_it)
            }
            classes => classes.is_some_and(has_it),
        }
        .into()
    }
}
