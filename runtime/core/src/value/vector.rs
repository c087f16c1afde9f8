//! Vectors of every element type, seen as slices.

use std::cell::Cell;
use std::ptr::NonNull;

use raot_abi::bits;

use super::heap::Header;
use super::shared_elements::HAS_LOAN;
use super::{Kind, Logical, NA_COMPLEX, NA_INTEGER, NA_REAL, Value};
use crate::{Arg, Complex, Result, Str, error, memory};

/// Up to this size, the elements share one allocation with the header.
const INLINE_BYTES: usize = 512;
/// The elements are the buffer of a `Vec`.
pub(super) const OWNS_BUFFER: u8 = 1;
/// The elements belong to a C caller or to [another vector](super::shared_elements), and are never written.
pub(super) const BORROWED: u8 = bits::BORROWED_ELEMENTS;

#[repr(C)]
pub(crate) struct Vector {
    pub header: Header,
    pub length: usize,
    pub(super) capacity: Cell<usize>,
    /// Null while the elements are [deferred](super::deferred).
    pub(super) data: Cell<*mut u8>,
}

const _: () = assert!(std::mem::offset_of!(Header, flags) == bits::offset::FLAGS);
const _: () = assert!(std::mem::offset_of!(Vector, length) == bits::offset::VECTOR_LENGTH);
const _: () = assert!(std::mem::offset_of!(Vector, data) == bits::offset::VECTOR_DATA);

/// What a vector holds: `u8`, [`Logical`], `i32`, `f64`, [`Complex`], [`Str`], or [`Value`] for a list.
pub trait Element: Clone + 'static {
    const KIND: Kind;
    /// What an `NA` subscript selects: `NA`, a zero byte, or `NULL` in a list.
    fn na() -> Self;
    /// What `vector()` fills with.
    fn blank() -> Self;
    /// As `is.na` answers, so true for NaN.
    fn is_na(&self) -> bool;
    /// What `[[` gives: a vector of length one, or a list's element itself.
    fn into_value(self) -> Value;
}

macro_rules! elements {
    ($($type:ty, $kind:ident, $na:expr, $blank:expr, $x:ident => $is_na:expr, $value:expr;)*) => {$(
        impl Element for $type {
            const KIND: Kind = Kind::$kind;
            #[inline]
            fn na() -> Self { $na }
            #[inline]
            fn blank() -> Self { $blank }
            #[inline]
            fn is_na(&self) -> bool { let $x = self; $is_na }
            #[inline]
            fn into_value(self) -> Value { let $x = self; $value }
        }
    )*};
}

elements! {
    u8, Raw, 0, 0, _x => false, _x.into();
    Logical, Logical, Logical::NA, Logical::FALSE, x => *x == Logical::NA, x.into();
    i32, Integer, NA_INTEGER, 0, x => *x == NA_INTEGER, x.into();
    f64, Double, NA_REAL, 0.0, x => x.is_nan(), if x.to_bits() < bits::INTEGER { x.into() } else { with_every_bit(x) };
    Complex, Complex, NA_COMPLEX, Complex::new(0.0, 0.0), x => x.is_nan(), x.into();
    Str, String, Str::NA, Str::default(), x => Str::is_na(x), x.into();
    Value, List, Value::NULL, Value::NULL, x => x.is_single_na(), x;
    Arg, Dots, Arg::new(Value::NULL), Arg::new(Value::NULL), _x => false, _x.value;
}

/// A NaN that no immediate can hold. Packages keep negative 64-bit integers as such.
#[cold]
fn with_every_bit(number: f64) -> Value {
    Value::allocate(1, std::iter::once(number))
}

/// Runs `$body` with `$T` as the element type of `$kind`, or `$otherwise` when that is no vector.
#[macro_export]
macro_rules! with_element_type {
    ($kind:expr, $T:ident => $body:expr, else $otherwise:expr) => {
        match $kind {
            $crate::Kind::Raw => {
                type $T = u8;
                $body
            }
            $crate::Kind::Logical => {
                type $T = $crate::Logical;
                $body
            }
            $crate::Kind::Integer => {
                type $T = i32;
                $body
            }
            $crate::Kind::Double => {
                type $T = f64;
                $body
            }
            $crate::Kind::Complex => {
                type $T = $crate::Complex;
                $body
            }
            $crate::Kind::String => {
                type $T = $crate::Str;
                $body
            }
            $crate::Kind::List | $crate::Kind::Expression | $crate::Kind::Pairlist | $crate::Kind::Call => {
                type $T = $crate::Value;
                $body
            }
            _ => $otherwise,
        }
    };
}

/// Runs `$body` with `$slice` as the elements of `$value`, whatever their type, or `$otherwise` for no vector.
#[macro_export]
macro_rules! with_slice {
    ($value:expr, $slice:ident => $body:expr, else $otherwise:expr) => {
        match $value.view() {
            $crate::View::Raw($slice) => $body,
            $crate::View::Logical($slice) => $body,
            $crate::View::Integer($slice) => $body,
            $crate::View::Double($slice) => $body,
            $crate::View::Complex($slice) => $body,
            $crate::View::String($slice) => $body,
            $crate::View::List($slice) => $body,
            $crate::View::Null | $crate::View::Other => $otherwise,
        }
    };
}

/// A value's elements. Expressions, pairlists and calls show as lists.
#[derive(Clone, Copy)]
pub enum View<'a> {
    Null,
    Raw(&'a [u8]),
    Logical(&'a [Logical]),
    Integer(&'a [i32]),
    Double(&'a [f64]),
    Complex(&'a [Complex]),
    String(&'a [Str]),
    List(&'a [Value]),
    Other,
}

/// Room for `length` elements, or R's error. Use it wherever the program chooses the size.
pub fn try_with_capacity<T>(length: usize) -> Result<Vec<T>> {
    let (mut elements, bytes) = (Vec::new(), length as f64 * size_of::<T>() as f64);
    if memory::fallibly(|| elements.try_reserve_exact(length)).is_err() {
        return Err(cannot_allocate(bytes));
    }
    Ok(elements)
}

/// `length` copies of `element`, or R's error.
pub fn try_filled<T: Clone>(element: T, length: usize) -> Result<Vec<T>> {
    let mut elements = try_with_capacity(length)?;
    elements.resize(length, element);
    Ok(elements)
}

#[cold]
pub(crate) fn cannot_allocate(bytes: f64) -> crate::Error {
    let megabytes = bytes / 1024.0 / 1024.0;
    let (size, unit) = if megabytes > 1024.0 { (megabytes / 1024.0, "Gb") } else { (megabytes, "Mb") };
    error!("cannot allocate vector of size {size:.1} {unit}").without_call()
}

#[inline]
pub(super) fn block_size(inline_words: u8) -> usize {
    size_of::<Vector>() + 8 * usize::from(inline_words)
}

impl Vector {
    #[inline]
    pub fn is_writable(&self) -> bool {
        self.header.count.get() == 1 && !self.header.has(BORROWED) && !self.is_deferred()
    }

    #[inline]
    pub fn is_deferred(&self) -> bool {
        self.data.get().is_null()
    }

    /// What `[[` gives, where that is stored and needs no allocation.
    #[inline(always)]
    pub fn simple_element(&self, index: usize) -> Option<Value> {
        if index >= self.length || self.is_deferred() {
            return None;
        }
        let data = self.data.get();
        // SAFETY: the buffer holds `length` elements of the kind's type, and a string has the bits of its value.
        unsafe {
            match self.header.kind {
                Kind::Double => Some(*data.cast::<u64>().add(index))
                    .filter(|&word| word < bits::INTEGER)
                    .map(|word| Value::from_bits(word)),
                Kind::Integer => Some((*data.cast::<i32>().add(index)).into()),
                Kind::Logical => Some((*data.cast::<Logical>().add(index)).into()),
                Kind::String | Kind::List => Some((*data.cast::<Value>().add(index)).clone()),
                _ => None,
            }
        }
    }

    /// Overwrites an element with a number of the same type, if nothing else can see that.
    #[inline(always)]
    pub fn set_number(&self, index: usize, number: &Value) -> Option<()> {
        let data = (index < self.length && self.is_writable()).then(|| self.data.get())?;
        // SAFETY: the buffer holds `length` elements of the kind's type, and only its one holder lends it out.
        unsafe {
            match self.header.kind {
                Kind::Double => data.cast::<f64>().add(index).write(number.immediate_double()?),
                Kind::Integer => data.cast::<i32>().add(index).write(number.immediate_integer()?),
                Kind::Logical => data.cast::<Logical>().add(index).write(number.immediate_logical()?),
                _ => return None,
            }
        }
        Some(())
    }

    /// An empty vector with room for `capacity` elements behind its header.
    #[inline]
    pub(super) fn inline<T: Element>(capacity: usize) -> *mut Self {
        let bytes = capacity * size_of::<T>();
        debug_assert!(bytes <= INLINE_BYTES);
        let inline_words = bytes.div_ceil(8) as u8;
        // SAFETY: the block is new, and the header is written before any use.
        unsafe {
            let vector = memory::allocate(block_size(inline_words)).cast::<Self>();
            let header = Header { inline_words, ..Header::new(T::KIND) };
            vector.write(Self { header, length: 0, capacity: capacity.into(), data: Cell::new(vector.add(1).cast()) });
            vector
        }
    }

    /// Makes `elements` the buffer. The old one must hold nothing that is still to be dropped.
    fn adopt<T>(&mut self, elements: Vec<T>) {
        let (data, length, capacity) = elements.into_raw_parts();
        (self.data, self.length, self.capacity) = (Cell::new(data.cast()), length, capacity.into());
        self.header.flags.set(OWNS_BUFFER);
    }

    /// Moves the elements out and leaves the vector empty.
    ///
    /// # Safety
    /// `T` is the element type, and the buffer is neither borrowed nor deferred.
    unsafe fn take<T>(&mut self) -> Vec<T> {
        let length = std::mem::take(&mut self.length);
        let capacity = self.capacity.take();
        let data = self.data.replace(NonNull::<u64>::dangling().as_ptr().cast()).cast::<T>();
        // SAFETY: an owned buffer came from a `Vec<T>`. Inline elements are moved, as the length is now zero.
        unsafe {
            if self.header.flags.replace(0) & OWNS_BUFFER != 0 {
                return Vec::from_raw_parts(data, length, capacity);
            }
            let mut elements = Vec::<T>::with_capacity(length);
            elements.as_mut_ptr().copy_from_nonoverlapping(data, length);
            elements.set_len(length);
            elements
        }
    }

    #[inline]
    unsafe fn drop_elements<T>(&mut self) {
        // SAFETY: the caller names the element type. Borrowed elements are numbers, which need no drop.
        unsafe {
            if self.header.has(OWNS_BUFFER) {
                drop(Vec::from_raw_parts(self.data.get().cast::<T>(), self.length, self.capacity.get()));
            } else {
                let first = self.data.get().cast::<T>();
                (0..self.length).for_each(|index| first.add(index).drop_in_place());
            }
        }
    }
}

#[inline]
pub(super) unsafe fn free(vector: *mut Vector) {
    // SAFETY: the caller held the last reference; the kind gives the element type, and the header the layout.
    unsafe {
        if (*vector).header.has(super::extension::IS_EXTENDED) {
            super::extension::dissolve(vector);
        }
        super::deferred::drop_recipe(vector);
        if (*vector).header.has(HAS_LOAN) {
            super::shared_elements::drop_loan(vector);
        } else if !(*vector).is_deferred() {
            with_element_type!((*vector).header.kind, T => (*vector).drop_elements::<T>(), else {
                (*vector).drop_elements::<Arg>();
            });
        }
        let size = block_size((*vector).header.inline_words);
        vector.drop_in_place();
        memory::release(vector.cast(), size);
    }
}

impl Value {
    /// # Safety
    /// `vector` is new, with a count of one.
    #[inline]
    pub(super) unsafe fn owning(vector: *mut Vector) -> Self {
        // SAFETY: the caller's reference passes to the value.
        unsafe { Self::from_bits(bits::OBJECT | vector as u64) }
    }

    /// A vector of the first `length` items, with one allocation when it is short. It is never an immediate.
    #[inline]
    pub(crate) fn allocate<T: Element>(length: usize, items: impl Iterator<Item = T>) -> Self {
        if length > INLINE_BYTES / size_of::<T>() {
            memory::require_room::<T>(length);
            return Self::adopting(items.collect());
        }
        let vector = Vector::inline::<T>(length);
        // SAFETY: the vector is new, has room for `length` elements behind its header, and counts those written.
        unsafe {
            let mut written = 0;
            for (index, item) in (0..length).zip(items) {
                vector.add(1).cast::<T>().add(index).write(item);
                written = index + 1;
            }
            (*vector).length = written;
            Self::owning(vector)
        }
    }

    fn adopting<T: Element>(elements: Vec<T>) -> Self {
        let vector = Vector::inline::<T>(0);
        // SAFETY: the vector is new and empty.
        unsafe {
            (*vector).adopt(elements);
            Self::owning(vector)
        }
    }

    /// A vector from an iterator of known length, without a `Vec` in between.
    #[inline]
    pub fn from_exact<T: Element>(mut items: impl ExactSizeIterator<Item = T>) -> Self {
        let immediate = matches!(T::KIND, Kind::Logical | Kind::Integer | Kind::Double | Kind::String);
        match items.len() {
            1 if immediate => items.next().map_or(Self::NULL, T::into_value),
            length => Self::allocate(length, items),
        }
    }

    pub fn from_slice<T: Element>(elements: &[T]) -> Self {
        Self::from_exact(elements.iter().cloned())
    }

    /// What `vector(kind, length)` gives. `NULL` for a kind that is no vector.
    pub fn blank_vector(kind: Kind, length: usize) -> Result<Self> {
        with_element_type!(kind, T => {
            let vector = if length <= 8 {
                Self::from_exact(std::iter::repeat_n(T::blank(), length))
            } else {
                try_filled(T::blank(), length)?.into()
            };
            Ok(vector.with_list_kind(kind))
        }, else Ok(Self::NULL))
    }

    /// A vector of numbers that the caller is about to fill. It is never an immediate.
    ///
    /// # Safety
    /// Every element must be written before it is read.
    #[inline]
    pub unsafe fn uninitialised<T: Element + Copy>(length: usize) -> Result<Self> {
        let value = if length <= INLINE_BYTES / size_of::<T>() {
            // SAFETY: the vector is new.
            unsafe { Self::owning(Vector::inline::<T>(length)) }
        } else {
            Self::adopting(try_with_capacity::<T>(length)?)
        };
        // SAFETY: there is room for `length` elements, which need no drop.
        unsafe { (*value.pointer::<Vector>()).length = length };
        Ok(value)
    }

    /// A vector over the caller's memory. Writing to it copies it first.
    ///
    /// # Safety
    /// `elements` must stay valid and unchanged until the value is gone or [`Value::end_borrow`] has run.
    pub unsafe fn borrowing<T: Element + Copy>(elements: &[T]) -> Self {
        let vector = Vector::inline::<T>(0);
        // SAFETY: the vector is new, and the flag keeps the elements from being written or freed.
        unsafe {
            ((*vector).data, (*vector).length) = (Cell::new(elements.as_ptr().cast_mut().cast()), elements.len());
            (*vector).header.flags.set(BORROWED);
            Self::owning(vector)
        }
    }

    /// Points a borrowing vector that nothing else refers to at other elements. Says whether it is such a one.
    ///
    /// # Safety
    /// As for [`Value::borrowing`]. The caller keeps `dim` in step.
    #[inline]
    pub unsafe fn borrow_again<T: Element + Copy>(&mut self, elements: &[T]) -> bool {
        let is_free =
            |header: &Header| header.count.get() == 1 && header.kind == T::KIND && header.flags.get() == BORROWED;
        let can_point = self.header().is_some_and(is_free);
        if can_point {
            // SAFETY: the vector is this value's alone, and owns no buffer.
            let vector = unsafe { &mut *self.pointer::<Vector>() };
            (vector.data, vector.length) = (Cell::new(elements.as_ptr().cast_mut().cast()), elements.len());
        }
        can_point
    }

    /// Gives up a borrowing vector, and copies its elements if the program has kept it.
    pub fn end_borrow(self) {
        if self.is_shared()
            && self.vector().is_some_and(|vector| vector.header.flags.get() & (BORROWED | HAS_LOAN) == BORROWED)
        {
            with_slice!(self, elements => {
                let copy = elements.to_vec();
                // SAFETY: the call that borrowed has returned, so no slice of the vector is in use.
                unsafe { (*self.pointer::<Vector>()).adopt(copy) }
            }, else ());
        }
    }

    #[inline]
    pub(crate) fn vector(&self) -> Option<&Vector> {
        // SAFETY: these kinds are allocated as vectors.
        self.header().filter(|header| header.kind.has_elements()).map(|_| unsafe { &*self.pointer::<Vector>() })
    }

    /// As `length` answers without dispatch.
    #[inline]
    pub fn len(&self) -> usize {
        match self.vector() {
            Some(vector) => vector.length,
            None => self.as_env().map_or(usize::from(!self.is_null()), |env| env.len()),
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    fn holds<T: Element>(&self) -> bool {
        match (self.header(), T::KIND) {
            (Some(header), Kind::List) => header.kind.is_list_like(),
            (Some(header), kind) => header.kind == kind,
            (None, Kind::Double) => self.bits() < bits::INTEGER,
            (None, Kind::Integer) => self.tag() == bits::INTEGER,
            (None, Kind::Logical) => self.tag() == bits::LOGICAL,
            (None, Kind::String) => self.tag() == bits::STRING || self.bits() == bits::NA_STRING,
            (None, _) => false,
        }
    }

    /// # Safety
    /// `T` is the element type.
    #[inline(always)]
    unsafe fn elements<T: Element>(&self) -> &[T] {
        // SAFETY: a vector's buffer holds `length` elements once they are stored. An immediate starts with its one
        // element, as the machine is little-endian.
        unsafe {
            match self.header().map(|_| &*self.pointer::<Vector>()) {
                Some(vector) => {
                    if matches!(T::KIND, Kind::Logical | Kind::Integer | Kind::Double | Kind::String)
                        && vector.is_deferred()
                    {
                        self.store_elements();
                    }
                    std::slice::from_raw_parts(vector.data.get().cast(), vector.length)
                }
                None => std::slice::from_raw_parts(std::ptr::from_ref(self).cast(), 1),
            }
        }
    }

    /// The elements, if they have this type. Nothing is coerced.
    #[inline]
    pub fn slice<T: Element>(&self) -> Option<&[T]> {
        // SAFETY: the type was just checked.
        self.holds::<T>().then(|| unsafe { self.elements() })
    }

    /// The elements of a logical or integer vector.
    #[inline]
    pub fn integer_like(&self) -> Option<&[i32]> {
        // SAFETY: `Logical` is a transparent `i32`.
        matches!(self.kind(), Kind::Logical | Kind::Integer).then(|| unsafe { self.elements() })
    }

    #[inline(always)]
    pub fn view(&self) -> View<'_> {
        // SAFETY: each arm has the element type of its kind.
        unsafe {
            match self.kind() {
                Kind::Null => View::Null,
                Kind::Raw => View::Raw(self.elements()),
                Kind::Logical => View::Logical(self.elements()),
                Kind::Integer => View::Integer(self.elements()),
                Kind::Double => View::Double(self.elements()),
                Kind::Complex => View::Complex(self.elements()),
                Kind::String => View::String(self.elements()),
                Kind::List | Kind::Expression | Kind::Pairlist | Kind::Call => View::List(self.elements()),
                _ => View::Other,
            }
        }
    }

    /// Element `index`, from zero, as `[[` gives it for a value without a class.
    #[inline]
    pub fn element(&self, index: usize) -> Option<Self> {
        self.vector().and_then(|vector| vector.simple_element(index)).or_else(|| self.any_element(index))
    }

    #[inline(never)]
    fn any_element(&self, index: usize) -> Option<Self> {
        let Some(vector) = self.vector() else { return (index == 0 && self.is_immediate()).then(|| self.clone()) };
        if vector.is_deferred() {
            return self.deferred_element(index);
        }
        if index >= vector.length {
            return None;
        }
        with_element_type!(vector.header.kind, T => {
            // SAFETY: the buffer holds `length` elements of this type.
            Some(Element::into_value(T::clone(unsafe { &*vector.data.get().cast::<T>().add(index) })))
        }, else None)
    }

    fn is_single_na(&self) -> bool {
        self.kind().is_atomic() && self.len() == 1 && with_slice!(self, all => Element::is_na(&all[0]), else false)
    }

    /// Makes this the only reference to a vector of `T` on the heap, copying it if need be. It may stay deferred.
    #[inline]
    pub(super) fn make_own<T: Element>(&mut self) {
        if self.header().is_none_or(|header| header.count.get() > 1 || header.has(BORROWED)) {
            self.replace_with_copy::<T>();
        }
    }

    /// The same with its elements stored, if they have this type.
    #[inline]
    pub(crate) fn unshare<T: Element>(&mut self) -> Option<&mut Vector> {
        if !self.holds::<T>() {
            return None;
        }
        if !self.vector().is_some_and(Vector::is_writable) {
            self.make_writable::<T>();
        }
        // SAFETY: nothing else refers to the vector, and `self` is borrowed mutably.
        Some(unsafe { &mut *self.pointer() })
    }

    #[inline(never)]
    fn make_writable<T: Element>(&mut self) {
        self.make_own::<T>();
        if self.is_deferred() {
            self.store_elements();
        }
    }

    /// False for a shared or deferred vector whose elements would not fit. Outside a builtin, ask before changing one.
    #[inline]
    pub(crate) fn has_room_to_change(&self) -> bool {
        #[inline(never)]
        fn has_room_for_copy(vector: &Vector) -> bool {
            with_element_type!(vector.header.kind, T => memory::has_room::<T>(vector.length), else true)
        }
        self.vector().is_none_or(|vector| vector.is_writable() || has_room_for_copy(vector))
    }

    #[inline(never)]
    fn replace_with_copy<T: Element>(&mut self) {
        if self.inherit_elements() {
            return;
        }
        let copy = self.deferred_copy().unwrap_or_else(|| {
            let elements = self.slice::<T>().unwrap_or_default();
            if size_of_val(elements) <= INLINE_BYTES {
                return Self::allocate(elements.len(), elements.iter().cloned());
            }
            memory::require_room::<T>(elements.len());
            Self::adopting(elements.to_vec())
        });
        // SAFETY: the copy is new, and has the element type of the original's kind.
        let header = unsafe { &mut *copy.pointer::<Header>() };
        header.kind = self.kind();
        *header.attributes.get_mut() = self.shared_attributes().cloned();
        *self = copy;
    }

    /// The elements for writing, if they have this type. A shared vector is copied first, with its attributes.
    #[inline]
    pub fn slice_mut<T: Element>(&mut self) -> Option<&mut [T]> {
        let vector = self.unshare::<T>()?;
        // SAFETY: the buffer is this value's alone, and holds `length` elements of this type.
        Some(unsafe { std::slice::from_raw_parts_mut(vector.data.get().cast(), vector.length) })
    }

    /// Changes the elements as a `Vec`, so that growth takes amortised time. The caller keeps `names` and `dim` in step.
    pub fn edit<T: Element, R>(&mut self, change: impl FnOnce(&mut Vec<T>) -> R) -> Option<R> {
        let vector = self.unshare::<T>()?;
        // SAFETY: `unshare` checked the type and left no borrowed buffer.
        let mut elements = unsafe { vector.take::<T>() };
        let result = change(&mut elements);
        vector.adopt(elements);
        Some(result)
    }

    /// The elements, without a copy when the value is not shared.
    pub fn into_vec<T: Element>(mut self) -> Option<Vec<T>> {
        self.edit(std::mem::take)
    }

    /// Turns a list into an expression, a pairlist or a call, or back. Anything else stays as it is.
    #[must_use]
    #[inline]
    pub fn with_list_kind(mut self, kind: Kind) -> Self {
        if kind.is_list_like()
            && self.kind() != kind
            && let Some(vector) = self.unshare::<Self>()
        {
            vector.header.kind = kind;
        }
        self
    }
}

impl<T: Element> From<Vec<T>> for Value {
    fn from(elements: Vec<T>) -> Self {
        if elements.len() <= 4 { Self::from_exact(elements.into_iter()) } else { Self::adopting(elements) }
    }
}

impl<T: Element> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let items = items.into_iter();
        memory::require_room::<T>(items.size_hint().0);
        Vec::from_iter(items).into()
    }
}
