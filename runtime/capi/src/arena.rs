//! What keeps objects alive for C code, which counts no references.
//!
//! A new object, or one that loses its last holder, stays here until the call returns. A long call also lets go of the
//! older ones when it allocates, which is R's own contract for what is not protected.

use std::cell::{Cell, UnsafeCell};
use std::ffi::c_int;
use std::rc::Rc;

use raot_core::{Attributes, Kind, Map, StringTables, Value};

use crate::sexp::Sexp;

/// What a call may hold before it is swept, and the part of that which is spared, as the newest.
const BUDGET_BYTES: usize = 32 << 20;
const SPARED_BYTES: usize = 8 << 20;
const LEAST_SPARED: usize = 16;
const BYTES_PER_OBJECT: usize = 128;

#[derive(Default)]
struct Arena {
    objects: Vec<Value>,
    /// Where the running call's objects start, and their size.
    start: usize,
    bytes: usize,
    protected: Vec<Value>,
    preserved: Map<u64, (Value, usize)>,
    strings: Option<StringTables>,
}

/// Only an executable loads shared objects, and it runs R code on one thread. A package's other threads come here only
/// one at a time and while that one waits, as R requires of them.
pub struct OneAtATime<T>(UnsafeCell<Option<T>>);

// SAFETY: see above.
unsafe impl<T> Sync for OneAtATime<T> {}

impl<T: Default> OneAtATime<T> {
    pub const fn new() -> Self {
        Self(UnsafeCell::new(None))
    }

    /// `work` must not come back here, and so must drop no value.
    #[inline]
    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        // SAFETY: one thread is here at a time, and it does not come back during `work`.
        work(unsafe { &mut *self.0.get() }.get_or_insert_with(T::default))
    }
}

static ARENA: OneAtATime<Arena> = OneAtATime::new();

thread_local! {
    static IS_R_THREAD: Cell<bool> = const { Cell::new(false) };
}

pub fn adopt_this_thread() {
    IS_R_THREAD.set(true);
    ARENA.with(|arena| arena.strings = Some(StringTables::of_this_thread()));
}

#[inline]
pub fn is_r_thread() -> bool {
    IS_R_THREAD.get()
}

/// Runs what makes a string, which a package's own threads may ask for too.
#[inline]
pub fn making_strings<T>(work: impl FnOnce() -> T) -> T {
    match ARENA.with(|arena| arena.strings).filter(|_| !IS_R_THREAD.get()) {
        // SAFETY: see `OneAtATime`.
        Some(strings) => unsafe { strings.lend(work) },
        None => work(),
    }
}

fn size_of_object(value: &Value) -> usize {
    let is_stored_vector = (Kind::Raw..=Kind::Expression).contains(&value.kind()) && !value.is_deferred();
    BYTES_PER_OBJECT + if is_stored_vector && value.is_last_reference() { 8 * value.len() } else { 0 }
}

#[inline]
pub fn keep(value: Value) -> Sexp {
    let (sexp, size) = (Sexp(value.bits()), size_of_object(&value));
    ARENA.with(|arena| {
        arena.bytes += size;
        arena.objects.push(value);
    });
    sexp
}

/// Gives up a reference to something that C may still be using.
#[inline]
pub fn release(value: Value) {
    if value.is_last_reference() {
        keep(value);
    }
}

pub fn release_attributes(attributes: Option<Rc<Attributes>>) {
    if attributes.as_ref().is_some_and(|shared| Rc::strong_count(shared) == 1) {
        let mut holder = Value::bare_object(Kind::S4);
        holder.set_shared_attributes(attributes);
        keep(holder);
    }
}

/// Called only where R might collect garbage.
#[inline]
pub fn sweep_if_due() {
    if ARENA.with(|arena| arena.bytes > BUDGET_BYTES) && IS_R_THREAD.get() {
        sweep();
    }
}

#[cold]
fn sweep() {
    crate::direct_writes::recount_lists();
    drop(ARENA.with(|arena| {
        let (mut end, mut spared) = (arena.objects.len(), 0);
        while end > arena.start && (spared < SPARED_BYTES || arena.objects.len() - end < LEAST_SPARED) {
            end -= 1;
            spared += size_of_object(&arena.objects[end]);
        }
        arena.bytes = 0;
        arena.objects.drain(arena.start..end).collect::<Vec<_>>()
    }));
}

/// Runs a call of C code, and then lets go of what it made.
pub fn within_call<T>(call: impl FnOnce() -> T) -> T {
    let (outer, protected) = ARENA.with(|arena| {
        let outer = (std::mem::replace(&mut arena.start, arena.objects.len()), std::mem::take(&mut arena.bytes));
        (outer, arena.protected.len())
    });
    let scratch = crate::scratch::mark();
    let written = crate::direct_writes::list_count();
    let result = call();
    crate::cells::settle();
    crate::direct_writes::close_lists_from(written);
    crate::scratch::free_down_to(scratch);
    unprotect_down_to(protected);
    while let Some(object) = ARENA.with(|arena| (arena.objects.len() > arena.start).then(|| arena.objects.pop())) {
        drop(object);
    }
    ARENA.with(|arena| (arena.start, arena.bytes) = outer);
    result
}

pub fn protected_count() -> usize {
    ARENA.with(|arena| arena.protected.len())
}

#[inline]
pub fn unprotect_down_to(count: usize) {
    while let Some(value) = ARENA.with(|arena| if arena.protected.len() > count { arena.protected.pop() } else { None })
    {
        release(value);
    }
}

export! {
    fn Rf_protect(x: Sexp) -> Sexp {
        ARENA.with(|arena| arena.protected.push(x.value().clone()));
        x
    }

    fn Rf_unprotect(count: c_int) { unprotect_down_to(protected_count().saturating_sub(count as usize)) }

    fn Rf_unprotect_ptr(x: Sexp) {
        let position = |arena: &Arena| arena.protected.iter().rposition(|object| object.bits() == x.0);
        release(ARENA.with(|arena| position(arena).map(|at| arena.protected.remove(at))).unwrap_or_default());
    }

    fn R_ProtectWithIndex(x: Sexp, index: &mut c_int) {
        *index = protected_count() as c_int;
        Rf_protect(x);
    }

    fn R_Reprotect(x: Sexp, index: c_int) {
        let replace = |place: &mut Value| std::mem::replace(place, x.value().clone());
        release(ARENA.with(|arena| arena.protected.get_mut(index as usize).map(replace)).unwrap_or_default());
    }

    fn R_PreserveObject(x: Sexp) {
        ARENA.with(|arena| arena.preserved.entry(x.0).or_insert_with(|| (x.value().clone(), 0)).1 += 1);
    }

    fn R_ReleaseObject(x: Sexp) {
        let last = ARENA.with(|arena| {
            let count = &mut arena.preserved.get_mut(&x.0)?.1;
            *count -= 1;
            if *count == 0 { arena.preserved.remove(&x.0) } else { None }
        });
        release(last.unwrap_or_default().0);
    }

    /// Every object counts as shared, so that C code copies what it is about to change.
    fn NAMED(_x: Sexp) -> c_int { 7 }
    fn REFCNT(_x: Sexp) -> c_int { 7 }
    fn MAYBE_SHARED(_x: Sexp) -> c_int { 1 }
    fn NO_REFERENCES(_x: Sexp) -> c_int { 0 }
    fn SET_NAMED(_x: Sexp, _named: c_int) {}
    fn MARK_NOT_MUTABLE(_x: Sexp) {}
}

/// Keeps something for good, as R does its symbols.
pub fn make_immortal(value: Value) -> Sexp {
    let sexp = Sexp::held(&value);
    ARENA.with(|arena| arena.preserved.entry(sexp.0).or_insert_with(|| (value.clone(), 0)).1 = usize::MAX / 2);
    sexp
}
