//! Vectors that carry state for packages' C code, and that may show other elements than their own.
//!
//! The word of the capacity points at a record of the vector as it was. Such a vector counts as borrowed, so R code
//! changes the elements only of copies, and a copy is an ordinary vector with the elements that were shown.

use std::any::Any;

use super::Value;
use super::vector::{BORROWED, Vector};

pub(super) const IS_EXTENDED: u8 = 8;

pub trait Extension: Any {
    /// Visits each value that it holds a reference to.
    fn for_each_value(&self, visit: &mut dyn FnMut(&Value));
}

#[repr(C)]
struct Record<T: ?Sized> {
    data: *mut u8,
    length: usize,
    capacity: usize,
    flags: u8,
    state: T,
}

/// A thin pointer to it can be followed without knowing the type of the state.
#[repr(C)]
struct Allocation<T> {
    record: *mut Record<dyn Extension>,
    free: unsafe fn(usize),
    embedded: Record<T>,
}

impl Vector {
    #[inline]
    fn record(&self) -> Option<&Record<dyn Extension>> {
        // SAFETY: with this flag the capacity is the address of an allocation, which starts with this pointer.
        self.header.has(IS_EXTENDED).then(|| unsafe { &**(self.capacity.get() as *const *mut Record<dyn Extension>) })
    }
}

/// Makes an extended vector what it was before, and drops its state.
///
/// # Safety
/// The vector is extended, and is being freed.
#[cold]
pub(super) unsafe fn dissolve(vector: *mut Vector) {
    // SAFETY: the fields before the state are the same in every allocation, and nothing else refers to the vector.
    unsafe {
        let address = (*vector).capacity.get();
        let Allocation { free, embedded: Record { data, length, capacity, flags, .. }, .. } =
            *(address as *const Allocation<()>);
        ((*vector).data, (*vector).length, (*vector).capacity) = (data.into(), length, capacity.into());
        (*vector).header.flags.set(flags);
        free(address);
    }
}

impl Value {
    #[inline]
    pub fn extension<T: Extension>(&self) -> Option<&T> {
        (&self.vector()?.record()?.state as &dyn Any).downcast_ref()
    }

    #[inline]
    pub(super) fn is_extended(&self) -> bool {
        self.vector().and_then(Vector::record).is_some()
    }

    /// Gives a vector on the heap some state for the rest of its life. `None` for one that has state, and for any other
    /// value. Its elements stay where they are.
    pub fn extend_with<T: Extension>(&self, state: T) -> Option<&T> {
        unsafe fn free<T>(address: usize) {
            // SAFETY: `extend_with` boxed an allocation of this type, and it is freed once.
            drop(unsafe { Box::from_raw(address as *mut Allocation<T>) });
        }
        const { assert!(align_of::<T>() <= align_of::<usize>()) };
        let data = self.element_pointer()?;
        let vector = self.vector().filter(|vector| vector.record().is_none())?;
        let flags = vector.header.flags.replace(IS_EXTENDED | BORROWED);
        let embedded = Record { data, length: vector.length, capacity: vector.capacity.get(), flags, state };
        let record = std::ptr::null_mut::<Record<T>>();
        let allocation = Box::into_raw(Box::new(Allocation { record, free: free::<T>, embedded }));
        vector.capacity.set(allocation as usize);
        // SAFETY: the allocation is new, and lives as long as the vector.
        unsafe {
            (*allocation).record = &raw mut (*allocation).embedded;
            Some(&(*allocation).embedded.state)
        }
    }

    /// How many elements the vector has room for, whatever it shows.
    pub fn own_length(&self) -> usize {
        self.vector().and_then(Vector::record).map_or_else(|| self.len(), |record| record.length)
    }

    /// Makes an extended vector show these elements.
    ///
    /// # Safety
    /// They must have its type, and stay valid until it shows others or is freed.
    pub unsafe fn show_elements(&self, data: *mut u8, length: usize) {
        if self.is_extended() {
            // SAFETY: an extended vector owns nothing through these two fields.
            unsafe { ((*self.pointer::<Vector>()).data, (*self.pointer::<Vector>()).length) = (data.into(), length) };
        }
    }

    /// Visits what an extended vector holds references to, and says whether it is one.
    pub(crate) fn for_each_value_of_extension(&self, visit: &mut dyn FnMut(&Self)) -> bool {
        let Some(record) = self.vector().and_then(Vector::record) else { return false };
        if self.kind().is_list_like() {
            // SAFETY: the record has the vector's own buffer, which holds values.
            unsafe { std::slice::from_raw_parts(record.data.cast::<Self>(), record.length) }
                .iter()
                .for_each(&mut *visit);
        }
        record.state.for_each_value(visit);
        true
    }
}
