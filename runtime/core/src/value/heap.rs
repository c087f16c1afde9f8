//! The header that every heap object starts with, and how objects are made and freed.

use std::cell::{Cell, RefCell, UnsafeCell};
use std::mem::ManuallyDrop;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, AtomicIsize, Ordering::Relaxed};

use raot_abi::bits;

use super::attributes::Attributes;
use super::external::ExternalPointer;
use super::{Kind, Value, interned, vector};
use crate::builtin::BuiltinObject;
use crate::closure::Closure;
use crate::frames::env::{self, Binding};
use crate::promise::Promise;

#[repr(C)]
pub(crate) struct Header {
    pub count: Cell<u32>,
    pub kind: Kind,
    pub flags: Cell<u8>,
    /// Words that are allocated behind a vector.
    pub inline_words: u8,
    /// The cycle collector's notes.
    pub mark: Cell<u8>,
    pub attributes: UnsafeCell<Option<Rc<Attributes>>>,
}

impl Header {
    #[inline]
    pub fn new(kind: Kind) -> Self {
        count_objects(1);
        let (flags, mark) = (Cell::new(0), Cell::new(0));
        Self { count: Cell::new(1), kind, flags, inline_words: 0, mark, attributes: UnsafeCell::new(None) }
    }

    #[inline]
    pub fn has(&self, flag: u8) -> bool {
        self.flags.get() & flag != 0
    }

    #[inline]
    pub fn set(&self, flag: u8, on: bool) {
        self.flags.set(if on { self.flags.get() | flag } else { self.flags.get() & !flag });
    }
}

static COUNTING: AtomicBool = AtomicBool::new(false);
static LIVE: AtomicIsize = AtomicIsize::new(0);

#[inline]
pub(crate) fn count_objects(change: isize) {
    if COUNTING.load(Relaxed) {
        LIVE.fetch_add(change, Relaxed);
    }
}

pub(crate) fn start_counting() {
    COUNTING.store(true, Relaxed);
}

pub(crate) fn live_objects() -> isize {
    LIVE.load(Relaxed)
}

/// A `repr(C)` struct that starts with a header of this kind.
pub(crate) trait Object: Sized {
    const KIND: Kind;

    #[inline]
    fn into_value(self) -> Value {
        let tag = if Self::KIND >= Kind::Promise { bits::INDIRECT } else { bits::OBJECT };
        // SAFETY: the new object's count of one is the reference that the value takes.
        unsafe { Value::from_bits(tag | Box::into_raw(Box::new(self)) as u64) }
    }
}

impl Value {
    #[inline]
    pub(crate) fn downcast<T: Object>(&self) -> Option<&T> {
        // SAFETY: an object of this kind was made by `T::into_value`, and lives as long as `self`.
        self.header().filter(|header| header.kind == T::KIND).map(|_| unsafe { &*self.pointer::<T>() })
    }

    /// An S4 object or a null external pointer: nothing but attributes.
    pub fn bare_object(kind: Kind) -> Self {
        if kind == Kind::ExternalPointer {
            return ExternalPointer::make(std::ptr::null_mut(), Self::NULL, Self::NULL);
        }
        // SAFETY: the new header's count of one is the reference that the value takes.
        unsafe { Self::from_bits(bits::OBJECT | Box::into_raw(Box::new(Header::new(Kind::S4))) as u64) }
    }
}

/// Past this nesting, objects wait in a queue, so that freeing a long linked list needs little stack.
const DEEPEST_FREE: u32 = 100;

thread_local! {
    static FREE_DEPTH: Cell<u32> = const { Cell::new(0) };
    static ANY_WAITING: Cell<bool> = const { Cell::new(false) };
    static WAITING: ManuallyDrop<RefCell<Vec<u64>>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
}

/// # Safety
/// `value` is a counted value whose last reference has gone.
#[inline(never)]
pub(crate) unsafe fn free(value: u64) {
    if value < bits::OBJECT {
        // SAFETY: the counted tags below `OBJECT` point at interned text.
        return unsafe { interned::free((value & bits::PAYLOAD) as *mut _) };
    }
    let depth = FREE_DEPTH.get();
    if depth >= DEEPEST_FREE {
        ANY_WAITING.set(true);
        return WAITING.with(|waiting| waiting.borrow_mut().push(value));
    }
    FREE_DEPTH.set(depth + 1);
    // SAFETY: the caller vouches for `value`.
    unsafe {
        free_object(value);
        if depth == 0 && ANY_WAITING.get() {
            free_waiting();
        }
    }
    FREE_DEPTH.set(depth);
}

#[cold]
fn free_waiting() {
    while ANY_WAITING.replace(false) {
        // SAFETY: `free` queued each in place of freeing it.
        WAITING.with(|waiting| waiting.take()).into_iter().for_each(|value| unsafe { free_object(value) });
    }
}

#[inline(always)]
unsafe fn free_object(value: u64) {
    count_objects(-1);
    let header = (value & bits::PAYLOAD) as *mut Header;
    // SAFETY: the kind says which type was allocated here, and nothing refers to it any more.
    unsafe {
        match (*header).kind {
            Kind::Promise => drop(Box::from_raw(header.cast::<Promise>())),
            Kind::Env => env::free(header.cast()),
            Kind::Closure => drop(Box::from_raw(header.cast::<Closure>())),
            Kind::Builtin => drop(Box::from_raw(header.cast::<BuiltinObject>())),
            Kind::Binding => drop(Box::from_raw(header.cast::<Binding>())),
            Kind::ExternalPointer => drop(Box::from_raw(header.cast::<ExternalPointer>())),
            Kind::S4 => drop(Box::from_raw(header)),
            _ => vector::free(header.cast()),
        }
    }
}
