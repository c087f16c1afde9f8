//! Cons cells. R code keeps calls and pairlists flat, and C code needs them linked, with tails that are objects.
//!
//! A flat object becomes the first cell of a chain when C first asks for its tail or changes it. Each cell is a call or
//! a pairlist too, but only one that R code can reach is *exposed*: it shows the elements of its chain. A change marks
//! the exposed cells upstream as stale, and [`settle`] flattens them again before R code runs. So the lists that C keeps
//! to itself cost nothing.

use std::cell::{Cell, RefCell, UnsafeCell};
use std::rc::Rc;

use raot_core::{Arg, Attributes, Extension, Kind, Result, Value, error};
use smallvec::SmallVec;

use crate::arena::{self, OneAtATime};
use crate::sexp::Sexp;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Car,
    Cdr,
    Tag,
    /// What an exposed cell shows.
    Flat,
}

/// Stands for an exposed cell in those of its chain, without keeping it alive.
struct Watch {
    /// `NIL` once it is gone.
    head: Cell<Sexp>,
    is_stale: Cell<bool>,
}

pub struct Link {
    parts: UnsafeCell<[Value; 4]>,
    own_watch: Cell<Option<Rc<Watch>>>,
    watchers: RefCell<SmallVec<[Rc<Watch>; 1]>>,
    is_dots: Cell<bool>,
    /// Whether it has been part of an object's attributes.
    pub is_attribute: Cell<bool>,
}

impl Extension for Link {
    fn for_each_value(&self, visit: &mut dyn FnMut(&Value)) {
        // SAFETY: only `replace` writes the field.
        unsafe { &*self.parts.get() }.iter().for_each(visit);
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.own_watch.take().inspect(|watch| watch.head.set(Sexp::NIL));
    }
}

static STALE: OneAtATime<Vec<Value>> = OneAtATime::new();

impl Link {
    fn new(car: Value, cdr: Value, tag: Value) -> Self {
        let (own_watch, watchers, is_dots, is_attribute) = Default::default();
        Self { parts: UnsafeCell::new([car, cdr, tag, Value::NULL]), own_watch, watchers, is_dots, is_attribute }
    }

    #[inline]
    pub fn get(&self, part: Part) -> Sexp {
        // SAFETY: only `replace` writes the field.
        Sexp::held(unsafe { &(*self.parts.get())[part as usize] })
    }

    fn replace(&self, part: Part, value: Value) {
        // SAFETY: no borrow of the field outlives the functions above.
        arena::release(std::mem::replace(unsafe { &mut (*self.parts.get())[part as usize] }, value));
    }

    pub fn set(&self, part: Part, value: Sexp) {
        self.replace(part, value.value().clone());
        self.watchers.borrow().iter().for_each(|watch| mark_stale(watch));
    }

    fn watch(&self) -> Option<Rc<Watch>> {
        let watch = self.own_watch.take();
        self.own_watch.set(watch.clone());
        watch
    }

    fn add_watcher(&self, watch: &Rc<Watch>) {
        let mut watchers = self.watchers.borrow_mut();
        if !watchers.iter().any(|watcher| Rc::ptr_eq(watcher, watch)) {
            watchers.retain(|watcher| !watcher.head.get().is_nil());
            watchers.push(watch.clone());
        }
    }
}

fn mark_stale(watch: &Watch) {
    if !watch.head.get().is_nil() && !watch.is_stale.replace(true) {
        let head = watch.head.get().value().clone();
        STALE.with(|stale| stale.push(head));
    }
}

#[inline]
pub fn is_cell(x: Sexp) -> bool {
    matches!(x.kind(), Kind::Pairlist | Kind::Call)
}

/// The link of a cell that has one already.
#[inline]
pub fn link_of(x: &Sexp) -> Option<&Link> {
    x.value().extension()
}

pub fn is_dots(x: Sexp) -> bool {
    link_of(&x).is_some_and(|link| link.is_dots.get())
}

pub fn cell(car: Value, cdr: Value, tag: Value) -> Value {
    let cell = Value::from_slice::<Value>(&[]).with_list_kind(Kind::Pairlist);
    cell.extend_with(Link::new(car, cdr, tag));
    cell
}

fn parts_of(arg: Arg) -> (Value, Value) {
    (arg.value.on_heap(), arg.name.map_or(Value::NULL, Value::symbol))
}

pub fn chain(args: impl DoubleEndedIterator<Item = Arg>) -> Value {
    args.rev().map(parts_of).fold(Value::NULL, |cdr, (car, tag)| cell(car, cdr, tag))
}

/// The link of a call or a pairlist, made if need be.
#[inline]
pub fn linked(x: &Sexp) -> Result<&Link> {
    link_of(x).map_or_else(|| link_flat(x), Ok)
}

fn link_flat(x: &Sexp) -> Result<&Link> {
    let refusal = || error!("a pairlist or a call is needed here, not a '{}'", x.type_name());
    is_cell(*x).then_some(()).ok_or_else(refusal)?;
    // C may have been given an element already, and must get the same object again.
    crate::vectors::element_data(*x);
    let mut args = x.value().to_args().into_iter();
    let (car, tag) = args.next().map(parts_of).unwrap_or_default();
    let link = x.value().extend_with(Link::new(car, chain(args), tag)).ok_or_else(refusal)?;
    let watch = Rc::new(Watch { head: Cell::new(*x), is_stale: Cell::new(false) });
    for_each_link(*x, |cell| cell.add_watcher(&watch));
    link.own_watch.set(Some(watch));
    Ok(link)
}

/// Visits the cells from this one on.
pub fn for_each_link(mut cell: Sexp, mut visit: impl FnMut(&Link)) {
    while is_cell(cell)
        && let Ok(link) = linked(&cell)
    {
        visit(link);
        cell = link.get(Part::Cdr);
    }
}

pub fn args_of(first: Sexp) -> Vec<Arg> {
    let mut args = Vec::new();
    for_each_link(first, |link| {
        let name = link.get(Part::Tag).name().ok().filter(|name| !name.is_empty());
        expose(link.get(Part::Car));
        args.push(Arg { name, value: link.get(Part::Car).value().clone() });
    });
    args
}

pub fn of_dots(dots: &Value) -> Sexp {
    let first = arena::keep(chain(dots.to_args().into_iter()));
    link_of(&first).inspect(|link| link.is_dots.set(true));
    if first.is_nil() { Sexp::held(&Value::MISSING) } else { first }
}

pub fn set_kind(x: Sexp, kind: Kind, is_dots: bool) -> Result<()> {
    let link = linked(&x)?;
    x.value().set_list_kind_in_place(kind);
    link.is_dots.set(is_dots);
    link.watch().inspect(|watch| mark_stale(watch));
    Ok(())
}

/// Notes that R code can reach this object.
#[inline]
pub fn expose(x: Sexp) {
    if let Some(link) = link_of(&x).filter(|link| link.watch().is_none()) {
        let watch = Rc::new(Watch { head: Cell::new(x), is_stale: Cell::new(false) });
        mark_stale(&watch);
        link.own_watch.set(Some(watch));
    }
}

/// Makes every exposed cell show what its chain holds, and every variable what C has written to its scalar. What C
/// has written into lists is counted.
#[inline]
pub fn settle() {
    crate::direct_writes::recount_lists();
    crate::boxes::write_back_changes();
    while let Some(head) = STALE.with(Vec::pop) {
        flatten(Sexp::held(&head));
        arena::release(head);
    }
}

fn flatten(head: Sexp) {
    let Some((link, watch)) = link_of(&head).and_then(|link| Some((link, link.watch()?))) else { return };
    watch.is_stale.set(false);
    for_each_link(head, |cell| cell.add_watcher(&watch));
    let mut flat = Value::from_args(head.kind(), &args_of(head));
    let names = flat.attributes().iter().cloned();
    let others = head.value().attributes().iter().filter(|(name, _)| name != "names").cloned();
    let attributes = Attributes::of(names.chain(others), head.value().is_s4(), Value::NULL);
    flat.set_shared_attributes(attributes.clone());
    // SAFETY: the link keeps the elements until the cell shows others, and the arena keeps the old attributes.
    unsafe {
        head.value()
            .show_elements(flat.element_pointer().unwrap_or(std::ptr::dangling_mut::<Value>().cast()), flat.len());
        arena::release_attributes(head.value().replace_attributes_in_place(attributes));
    }
    link.replace(Part::Flat, flat);
}

/// What a cell shows now, which stays whole whatever C does to the cell while it is evaluated.
pub fn snapshot(x: Sexp) -> Value {
    let value = x.for_r();
    link_of(&x).map(|link| link.get(Part::Flat).value().clone()).filter(|flat| !flat.is_null()).unwrap_or(value)
}

/// A snapshot carries the attributes too.
pub fn note_new_attributes(x: Sexp) {
    link_of(&x).and_then(Link::watch).inspect(|watch| mark_stale(watch));
}
