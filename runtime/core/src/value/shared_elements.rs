//! Long vectors that differ only in their attributes share their elements, so `unname(x)` copies nothing.
//!
//! The newer vector borrows the elements and holds a reference to their *owner*. So neither is ever written in place
//! while the other lives.

use std::cell::Cell;

use super::in_place::may_change_in_place;
use super::vector::{BORROWED, OWNS_BUFFER, Vector};
use super::{Kind, Value};
use crate::{Element, with_slice};

/// A [`Loan`] follows the header. It comes with [`BORROWED`].
pub(super) const HAS_LOAN: u8 = 16;

/// Shorter ones are as quickly copied.
const FEWEST_BYTES: usize = 1024;

struct Loan {
    owner: Cell<Value>,
    /// Where the elements were before C code got a copy of them. A running builtin may still be reading there.
    former_owner: Cell<Value>,
}

impl Loan {
    fn owner(&self) -> Value {
        let owner = self.owner.take();
        self.owner.set(owner.clone());
        owner
    }
}

/// # Safety
/// The vector has a loan, and is being freed.
pub(super) unsafe fn drop_loan(vector: *mut Vector) {
    // SAFETY: `sharing_elements` wrote it there.
    unsafe { vector.add(1).cast::<Loan>().drop_in_place() }
}

/// Whether an attribute certainly leads to no environment. The cycle collector does not look at an owner.
fn is_flat(value: &Value) -> bool {
    let is_atomic = |part: &Value| part.kind() <= Kind::String && !part.has_attributes();
    let has_flat_parts = || value.kind() == Kind::List && value.slice().is_some_and(|all| all.iter().all(is_atomic));
    (value.kind().is_atomic() || has_flat_parts()) && value.attributes().iter().all(|(_, part)| is_atomic(part))
}

impl Value {
    fn loan(&self) -> Option<&Loan> {
        // SAFETY: `sharing_elements` wrote it there and set the flag, and it lasts as long as the vector.
        let loan = |_| unsafe { &*self.pointer::<Vector>().add(1).cast::<Loan>() };
        self.vector().filter(|vector| vector.header.has(HAS_LOAN)).map(loan)
    }

    /// Makes this the only reference to a vector of `T` on the heap, whose elements others may still see.
    #[inline]
    pub(super) fn make_header_own<T: Element>(&mut self) {
        let is_own = |vector: &Vector| !vector.header.has(BORROWED) || vector.header.has(HAS_LOAN);
        if !self.is_shared() && self.vector().is_some_and(is_own) {
            return;
        }
        let is_long = self.len() >= FEWEST_BYTES / size_of::<T>();
        match is_long.then(|| self.sharing_elements()).flatten() {
            Some(twin) => *self = twin,
            None => self.make_own::<T>(),
        }
    }

    /// An equal vector that borrows the elements.
    #[inline(never)]
    fn sharing_elements(&self) -> Option<Self> {
        let owner = self.loan().map_or_else(|| self.clone(), Loan::owner);
        let original = owner.vector().filter(|vector| vector.header.has(OWNS_BUFFER) && !may_change_in_place())?;
        if !owner.kind().is_atomic() || !owner.attributes().iter().all(|(_, value)| is_flat(value)) {
            return None;
        }
        let vector = Vector::inline::<u8>(size_of::<Loan>());
        // SAFETY: the vector is new, and has room for the loan behind its header, aligned to a word. The owner's
        // elements neither move nor change while the loan holds a reference, and the flag keeps them from being written.
        let twin = unsafe {
            ((*vector).header.kind, (*vector).length) = (original.header.kind, original.length);
            (*vector).header.flags.set(BORROWED | HAS_LOAN);
            (*vector).data.set(original.data.get());
            vector.add(1).cast::<Loan>().write(Loan { owner: Cell::new(owner), former_owner: Cell::default() });
            Self::owning(vector)
        };
        Some(twin.with_attributes_of(self))
    }

    /// Takes the place of an owner that nothing else needs, which spares a copy. Says whether it did.
    pub(super) fn inherit_elements(&mut self) -> bool {
        let Some(loan) = self.loan().filter(|_| !self.is_shared()) else { return false };
        let owner = loan.owner.take();
        if !owner.vector().is_some_and(Vector::is_writable) {
            loan.owner.set(owner);
            return false;
        }
        *self = owner.with_attributes_of(self);
        true
    }

    /// For C code, which may write through any pointer. No loan begins once there is such code.
    #[inline]
    pub(super) fn stop_sharing_elements(&self) {
        #[cold]
        fn move_to_copy(value: &Value, loan: &Loan) {
            let former = loan.former_owner.take();
            if !former.is_null() {
                return loan.former_owner.set(former);
            }
            let copy = with_slice!(value, all => Value::from_slice(all), else return);
            if let Some((vector, fresh)) = value.vector().zip(copy.vector()) {
                vector.data.set(fresh.data.get());
            }
            loan.former_owner.set(loan.owner.replace(copy));
        }
        self.loan().inspect(|loan| move_to_copy(self, loan));
    }
}
