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
use crate::memory;
use crate::process::thread::this_thread;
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
        std::hint::cold_path();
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
        Self::build(|| self)
    }

    /// Writes the fields straight into their block. An object that is made first waits on the stack, and reading it
    /// back in wider pieces stalls the processor.
    #[inline(always)]
    fn build(object: impl FnOnce() -> Self) -> Value {
        let tag = if Self::KIND >= Kind::Promise { bits::INDIRECT } else { bits::OBJECT };
        // SAFETY: the new object's count of one is the reference that the value takes.
        unsafe { Value::from_bits(tag | place(object) as u64) }
    }
}

#[inline(always)]
fn place<T>(object: impl FnOnce() -> T) -> *mut T {
    const { assert!(align_of::<T>() <= align_of::<usize>()) };
    let block = memory::allocate(size_of::<T>()).cast::<T>();
    // SAFETY: the block is new, and has the size and the alignment.
    unsafe { block.write(object()) };
    block
}

/// # Safety
/// [`place`] made a `T` there, and nothing refers to it.
#[inline(always)]
unsafe fn discard<T>(header: *mut Header) {
    // SAFETY: the caller's promise.
    unsafe {
        header.cast::<T>().drop_in_place();
        memory::release(header.cast(), size_of::<T>());
    }
}

impl Value {
    #[inline]
    pub(crate) fn downcast<T: Object>(&self) -> Option<&T> {
        // SAFETY: an object of this kind was made by `T::into_value`, and lives as long as `self`.
        self.header().filter(|header| header.kind == T::KIND).map(|_| unsafe { &*self.pointer::<T>() })
    }

    /// Drops a value that is most likely the last reference to a promise, without the general way's two calls.
    #[inline(always)]
    pub(crate) fn drop_as_promise(self) {
        if self.as_promise().is_some() && !self.is_shared() && !self.has_attributes() {
            // SAFETY: this is the last reference to a promise without attributes.
            unsafe { release_promise(ManuallyDrop::new(self).pointer()) }
        }
    }

    /// An S4 object or a null external pointer: nothing but attributes.
    pub fn bare_object(kind: Kind) -> Self {
        if kind == Kind::ExternalPointer {
            return ExternalPointer::make(std::ptr::null_mut(), Self::NULL, Self::NULL);
        }
        // SAFETY: the new header's count of one is the reference that the value takes.
        unsafe { Self::from_bits(bits::OBJECT | place(|| Header::new(Kind::S4)) as u64) }
    }
}

/// Past this nesting, objects wait in a queue, so that freeing a long linked list needs little stack.
const DEEPEST_FREE: u32 = 100;

thread_local! {
    static WAITING: ManuallyDrop<RefCell<Vec<*mut Header>>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
}

/// It is `extern` so that it cannot unwind, which spares every drop of a value the code for that.
///
/// # Safety
/// `value` is a counted value whose last reference has gone.
#[inline(never)]
pub(crate) unsafe extern "C" fn free(value: u64) {
    let header = (value & bits::PAYLOAD) as *mut Header;
    // SAFETY: the counted tags below `OBJECT` point at interned text, and the others at a header, whose kind says what
    // was allocated.
    unsafe {
        if value < bits::OBJECT {
            return free_text(header.cast());
        }
        match (*header).kind {
            _ if (*header).attributes.get_mut().is_some() => free_nested(header),
            Kind::Promise => free_promise(header.cast()),
            kind if kind <= Kind::Complex && (*header).flags.get() == 0 => {
                count_objects(-1);
                memory::release(header.cast(), vector::block_size((*header).inline_words));
            }
            _ => free_nested(header),
        }
    }
}

#[inline(never)]
unsafe extern "C" fn free_text(text: *mut interned::Text) {
    // SAFETY: as in `free`.
    unsafe { interned::free(text) }
}

/// A promise without attributes. A chain of promises passes through environments, so only those need be counted.
#[inline(never)]
unsafe extern "C" fn free_promise(promise: *mut Promise) {
    // SAFETY: as in `free`.
    unsafe { release_promise(promise) }
}

#[inline(always)]
unsafe fn release_promise(promise: *mut Promise) {
    count_objects(-1);
    // SAFETY: as in `free`. The block goes before what it held, which was moved out.
    unsafe {
        let parts = promise.read().into_parts();
        memory::release(promise.cast(), size_of::<Promise>());
        drop(parts);
    }
}

#[inline(never)]
unsafe extern "C" fn free_nested(header: *mut Header) {
    let thread = this_thread();
    let depth = thread.free_depth.get();
    if depth >= DEEPEST_FREE {
        return postpone(header);
    }
    thread.free_depth.set(depth + 1);
    // SAFETY: as in `free`.
    unsafe { free_object(header) };
    if depth == 0 && thread.has_waiting_objects.get() {
        free_waiting();
    }
    thread.free_depth.set(depth);
}

#[cold]
fn postpone(header: *mut Header) {
    this_thread().has_waiting_objects.set(true);
    WAITING.with(|waiting| waiting.borrow_mut().push(header));
}

#[cold]
fn free_waiting() {
    while this_thread().has_waiting_objects.replace(false) {
        // SAFETY: each was queued in place of being freed.
        WAITING.with(|waiting| waiting.take()).into_iter().for_each(|header| unsafe { free_nested(header) });
    }
}

#[inline(always)]
unsafe fn free_object(header: *mut Header) {
    count_objects(-1);
    // SAFETY: the kind says which type was allocated here, and nothing refers to it any more.
    unsafe {
        match (*header).kind {
            Kind::Promise => discard::<Promise>(header),
            Kind::Env => env::free(header.cast()),
            Kind::Closure => discard::<Closure>(header),
            Kind::Builtin => discard::<BuiltinObject>(header),
            Kind::Binding => discard::<Binding>(header),
            Kind::ExternalPointer => discard::<ExternalPointer>(header),
            Kind::S4 => discard::<Header>(header),
            _ => vector::free(header.cast()),
        }
    }
}
