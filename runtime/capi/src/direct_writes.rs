//! Lists and character vectors that C code may write through their data pointers, which counts no references.
//!
//! Such a vector has a ledger of the objects that are counted for it, and the counts follow the elements later.
//!
//! - For a list that is before R code runs, which would take an object with too low a count for its own.
//! - Strings never change, so they only have to stay. While any character vector has a ledger, strings that lose their
//!   last reference wait here, and are freed in batches after a recount. A call that looks up one row of a long column
//!   so pays nothing for the others.

use std::cell::Cell;
use std::rc::Rc;

use raot_core::{Kind, Map, Str, Value};

use crate::arena::{self, OneAtATime};
use crate::sexp::Sexp;
use crate::{altrep, cells, vectors};

/// Strings wait until they take this much, and this much more for each element that a recount has to read.
const LEAST_WAITING_BYTES: usize = 1 << 20;
const WAITING_BYTES_PER_ELEMENT: usize = 4;
const BYTES_PER_STRING: usize = 64;
/// Visiting a ledger costs as much as reading this many elements.
const ELEMENTS_PER_LEDGER: usize = 32;

struct Ledger {
    elements: *const u64,
    counted: Box<[Cell<u64>]>,
}

impl Ledger {
    /// Counts what has been written, and hands over the references to what it has replaced.
    fn recount(&self, replaced: &mut Vec<Value>, mut note_new: impl FnMut(Sexp)) {
        // SAFETY: a ledger ends before its vector, whose elements never move. A `Cell` is laid out as its content, and
        // nothing writes either slice during the comparison.
        let [written, counted] = [self.elements, self.counted.as_ptr().cast()]
            .map(|start| unsafe { std::slice::from_raw_parts(start, self.counted.len()) });
        if written == counted {
            return;
        }
        for (old, &new) in self.counted.iter().zip(written).filter(|(old, new)| old.get() != **new) {
            std::mem::forget(Sexp(new).value().clone());
            note_new(Sexp(new));
            // SAFETY: it was counted for an element that no longer holds it.
            replaced.push(unsafe { Sexp(old.replace(new)).into_owned() });
        }
    }

    fn weight(&self) -> usize {
        ELEMENTS_PER_LEDGER + self.counted.len()
    }
}

/// Where a vector keeps its ledger. That of a character vector lasts as long as the vector.
#[derive(Default)]
pub struct LedgerSlot(Cell<Option<Rc<Ledger>>>);

impl LedgerSlot {
    #[inline]
    fn get(&self) -> Option<Rc<Ledger>> {
        let ledger = self.0.take();
        self.0.set(ledger.clone());
        ledger
    }
}

impl Drop for LedgerSlot {
    fn drop(&mut self) {
        let Some(ledger) = self.0.take() else { return };
        let mut replaced = Vec::new();
        ledger.recount(&mut replaced, |_| {});
        let was_last = TEXTS.with(|texts| {
            texts.ledgers.remove(&Rc::as_ptr(&ledger).addr());
            texts.weight -= ledger.weight();
            texts.ledgers.is_empty()
        });
        if was_last {
            free_waiting_strings();
        }
    }
}

#[derive(Default)]
struct Texts {
    ledgers: Map<usize, Rc<Ledger>>,
    weight: usize,
    waiting: Vec<Value>,
    waiting_bytes: usize,
}

static TEXTS: OneAtATime<Texts> = OneAtATime::new();
/// The lists that the running calls may write, the oldest first.
static LISTS: OneAtATime<Vec<(Value, Rc<Ledger>)>> = OneAtATime::new();

fn let_wait(text: Str) {
    let is_due = TEXTS.with(|texts| {
        texts.waiting_bytes += BYTES_PER_STRING + text.len();
        texts.waiting.push(text.into());
        texts.waiting_bytes > LEAST_WAITING_BYTES + WAITING_BYTES_PER_ELEMENT * texts.weight
    });
    if is_due {
        free_waiting_strings();
    }
}

#[cold]
fn free_waiting_strings() {
    let (unwanted, has_ledgers) = TEXTS.with(|texts| {
        let mut unwanted = std::mem::take(&mut texts.waiting);
        texts.ledgers.values().for_each(|ledger| ledger.recount(&mut unwanted, |_| {}));
        texts.waiting_bytes = 0;
        (unwanted, !texts.ledgers.is_empty())
    });
    Str::divert_unreferenced(None);
    drop(unwanted);
    Str::divert_unreferenced(has_ledgers.then_some(let_wait));
}

/// C is about to get a pointer through which it may write this vector. R lets other threads only read.
#[inline]
pub fn expect(x: Sexp) {
    if matches!(x.kind(), Kind::String | Kind::List | Kind::Expression) && arena::is_r_thread() {
        open_ledger(altrep::holder_of(x));
    }
}

fn open_ledger(x: Sexp) {
    let Ok(notes) = vectors::notes(&x) else { return };
    if notes.ledger.get().is_some() {
        return;
    }
    let elements = x.value().element_pointer().unwrap_or_default().cast::<u64>().cast_const();
    // SAFETY: the vector has this many elements of one word, whatever it shows.
    let counted = (0..x.value().own_length()).map(|index| Cell::new(unsafe { *elements.add(index) })).collect();
    let ledger = Rc::new(Ledger { elements, counted });
    notes.ledger.0.set(Some(ledger.clone()));
    if x.kind() == Kind::String {
        TEXTS.with(|texts| {
            texts.weight += ledger.weight();
            texts.ledgers.insert(Rc::as_ptr(&ledger).addr(), ledger);
        });
        Str::divert_unreferenced(Some(let_wait));
    } else {
        notes.holds_chars.set(true);
        LISTS.with(|lists| lists.push((x.value().clone(), ledger)));
    }
}

/// Stores a reference to `new`, and gives up the one that was counted for the element.
///
/// # Safety
/// `place` is that of element `index` of `x`, which is a list or, if `new` is a string, a character vector.
#[inline]
pub unsafe fn set_element(x: Sexp, index: usize, place: *mut Sexp, new: Sexp) {
    let holder = altrep::holder_of(x);
    let ledger = vectors::existing_notes(&holder).and_then(|notes| notes.ledger.get());
    let counted = ledger.and_then(|ledger| Some(Sexp(ledger.counted.get(index)?.replace(new.0))));
    std::mem::forget(new.value().clone());
    // SAFETY: the caller vouches for the place. What was counted for it is given up once.
    arena::release(unsafe { counted.unwrap_or(place.replace(new)).into_owned() });
}

pub fn list_count() -> usize {
    LISTS.with(|lists| lists.len())
}

/// Makes the counts follow the elements of the lists.
#[inline]
pub fn recount_lists() {
    if list_count() > 0 {
        let mut replaced = Vec::new();
        LISTS.with(|lists| lists.iter().for_each(|(_, ledger)| ledger.recount(&mut replaced, cells::expose)));
        replaced.into_iter().for_each(arena::release);
    }
}

/// Ends the ledgers of the lists from this one on, which have just been recounted.
#[inline]
pub fn close_lists_from(start: usize) {
    while let Some((list, _)) = LISTS.with(|lists| if lists.len() > start { lists.pop() } else { None }) {
        vectors::existing_notes(&Sexp::held(&list)).inspect(|notes| notes.ledger.0.set(None));
    }
}
