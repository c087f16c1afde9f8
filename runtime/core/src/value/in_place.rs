//! Changes that every holder of a value sees. R code cannot make them, but packages' C code does.

use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use raot_abi::bits;

use super::heap::Header;
use super::{Kind, Value};
use crate::{Attributes, with_element_type, with_slice};

static ARE_EXPECTED: AtomicBool = AtomicBool::new(false);

#[inline]
pub(crate) fn may_change_in_place() -> bool {
    ARE_EXPECTED.load(Relaxed)
}

impl Value {
    /// From now on, what R makes as separate objects is separate here too, as C code may change one of them.
    pub fn expect_changes_in_place() {
        ARE_EXPECTED.store(true, Relaxed);
        super::interned::let_linger(false);
    }

    /// For an operation that has nothing to do, where R still makes a new vector.
    #[inline]
    pub fn keep_apart(&mut self) {
        if may_change_in_place() && self.is_shared() {
            with_element_type!(self.kind(), T => self.make_own::<T>(), else ());
        }
    }

    #[inline]
    #[must_use]
    pub fn kept_apart(mut self) -> Self {
        self.keep_apart();
        self
    }

    /// Whether this is a vector of one element that has no address.
    #[inline]
    pub fn is_immediate(&self) -> bool {
        self.0 < bits::SPECIAL || self.tag() == bits::STRING || self.0 == bits::NA_STRING
    }

    /// Whether dropping this would free something.
    #[inline]
    pub fn is_last_reference(&self) -> bool {
        // SAFETY: a counted value points at a live count.
        self.0 >= bits::COUNTED && unsafe { *self.pointer::<u32>() } == 1
    }

    /// The same value with an address, if it is an immediate.
    #[inline]
    #[must_use]
    pub fn on_heap(self) -> Self {
        if !self.is_immediate() {
            return self;
        }
        with_slice!(self, one => Self::allocate(1, one.iter().cloned()), else self.clone())
    }

    /// A vector of `length` elements on the heap. Numbers are zero, strings empty and a list's elements `NULL`.
    pub fn blank_on_heap(kind: Kind, length: usize) -> crate::Result<Self> {
        with_element_type!(kind, T => {
            let blank = <T as crate::Element>::blank();
            crate::memory::check_room::<T>(length)?;
            Ok(Self::allocate(length, std::iter::repeat_n(blank, length)).with_list_kind(kind))
        }, else Ok(Self::NULL))
    }

    /// The elements of a vector on the heap. They do not move while it is shared.
    #[inline]
    pub fn element_pointer(&self) -> Option<*mut u8> {
        let vector = self.vector()?;
        if vector.is_deferred() {
            self.store_elements();
        }
        self.stop_sharing_elements();
        Some(vector.data.get())
    }

    /// Makes a list, an expression, a pairlist or a call another of these.
    pub fn set_list_kind_in_place(&self, kind: Kind) {
        if kind.is_list_like() && self.kind().is_list_like() {
            // SAFETY: all four have the same layout.
            unsafe { (*self.pointer::<Header>()).kind = kind };
        }
    }

    /// Gives the object other attributes, and hands the old ones back.
    ///
    /// # Safety
    /// They must be kept for as long as anything may have borrowed from them.
    pub unsafe fn replace_attributes_in_place(&self, attributes: Option<Rc<Attributes>>) -> Option<Rc<Attributes>> {
        // SAFETY: the caller keeps what any borrow points into.
        self.header().and_then(|header| unsafe { header.attributes.get().replace(attributes) })
    }
}
