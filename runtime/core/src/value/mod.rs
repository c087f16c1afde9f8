//! R's values: one word each, reference counted and copied on write.

pub(crate) mod attributes;
pub mod coerce;
pub(crate) mod deferred;
pub(crate) mod encoding;
pub(crate) mod extension;
pub(crate) mod external;
pub(crate) mod heap;
pub(crate) mod in_place;
pub(crate) mod interned;
pub(crate) mod language;
mod numerals;
pub(crate) mod places;
mod shared_elements;
pub(crate) mod string;
pub(crate) mod vector;

use std::marker::PhantomData;
use std::mem::ManuallyDrop;

use raot_abi::bits;

use crate::{Complex, Str};
use heap::Header;

pub const NA_INTEGER: i32 = bits::NA_INTEGER;
pub const NA_REAL: f64 = f64::from_bits(bits::NA_REAL);
pub const NA_COMPLEX: Complex = Complex::new(NA_REAL, NA_REAL);

/// Tells `NA` from other NaNs.
#[inline]
pub fn is_na_real(x: f64) -> bool {
    x.is_nan() && x.to_bits() as u32 == bits::NA_REAL as u32
}

/// An element of a logical vector: 0, 1 or `NA_INTEGER`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Logical(pub i32);

impl Logical {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);
    pub const NA: Self = Self(NA_INTEGER);

    /// `None` for `NA`.
    #[inline]
    pub fn get(self) -> Option<bool> {
        (self != Self::NA).then_some(self.0 != 0)
    }
}

impl From<bool> for Logical {
    #[inline]
    fn from(value: bool) -> Self {
        Self(i32::from(value))
    }
}

impl From<Option<bool>> for Logical {
    #[inline]
    fn from(value: Option<bool>) -> Self {
        value.map_or(Self::NA, Self::from)
    }
}

/// What `typeof` tells apart. From `Null` to `Expression` the order is that of coercion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(u8)]
pub enum Kind {
    Null,
    Raw,
    Logical,
    Integer,
    Double,
    Complex,
    String,
    List,
    Expression,
    Pairlist,
    Call,
    Dots,
    Symbol,
    Closure,
    Builtin,
    Env,
    S4,
    ExternalPointer,
    Promise,
    /// A locked or active binding. Only environments see it.
    Binding,
}

impl Kind {
    /// As `typeof` words it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Null => "NULL",
            Self::Raw => "raw",
            Self::Logical => "logical",
            Self::Integer => "integer",
            Self::Double => "double",
            Self::Complex => "complex",
            Self::String => "character",
            Self::List => "list",
            Self::Expression => "expression",
            Self::Pairlist => "pairlist",
            Self::Call => "language",
            Self::Dots => "...",
            Self::Symbol => "symbol",
            Self::Closure => "closure",
            Self::Builtin => "builtin",
            Self::Env => "environment",
            Self::S4 => "S4",
            Self::ExternalPointer => "externalptr",
            Self::Promise | Self::Binding => "promise",
        }
    }

    #[inline]
    pub fn is_atomic(self) -> bool {
        (Self::Raw..=Self::String).contains(&self)
    }

    /// Logical, integer or double.
    #[inline]
    pub fn is_number(self) -> bool {
        (Self::Logical..=Self::Double).contains(&self)
    }

    /// Stored as a vector of values: a list, an expression, a pairlist or a call.
    #[inline]
    pub fn is_list_like(self) -> bool {
        (Self::List..=Self::Call).contains(&self)
    }

    #[inline]
    pub(crate) fn has_elements(self) -> bool {
        (Self::Raw..=Self::Dots).contains(&self)
    }
}

/// Any R value. Cloning shares it; whatever changes it copies it first if it is shared.
#[repr(transparent)]
pub struct Value(u64, PhantomData<*const ()>);

impl Value {
    pub const NULL: Self = Self(bits::NULL, PhantomData);
    /// The empty argument, which is also the empty symbol.
    pub const MISSING: Self = Self(bits::MISSING, PhantomData);
    pub const UNBOUND: Self = Self(bits::UNBOUND, PhantomData);

    /// Takes over a reference that generated code holds.
    ///
    /// # Safety
    /// `bits` must be a live value of this thread, and the caller gives up its reference.
    #[inline]
    pub const unsafe fn from_bits(bits: u64) -> Self {
        Self(bits, PhantomData)
    }

    /// Hands the reference to generated code.
    #[inline]
    pub fn into_bits(self) -> u64 {
        ManuallyDrop::new(self).0
    }

    /// The value's identity: equal bits mean the same object, or the same immediate.
    #[inline]
    pub const fn bits(&self) -> u64 {
        self.0
    }

    #[inline]
    pub(crate) const fn tag(&self) -> u64 {
        self.0 & !bits::PAYLOAD
    }

    #[inline]
    pub(crate) const fn pointer<T>(&self) -> *mut T {
        (self.0 & bits::PAYLOAD) as *mut T
    }

    #[inline]
    pub(crate) fn header(&self) -> Option<&Header> {
        if self.0 < bits::OBJECT {
            return None;
        }
        // SAFETY: these two tags point at a live object that starts with a header.
        unsafe {
            std::hint::assert_unchecked(!self.pointer::<Header>().is_null());
            Some(&*self.pointer::<Header>())
        }
    }

    #[inline]
    pub fn kind(&self) -> Kind {
        if let Some(header) = self.header() {
            return header.kind;
        }
        match self.tag() {
            ..bits::INTEGER => Kind::Double,
            bits::INTEGER => Kind::Integer,
            bits::LOGICAL => Kind::Logical,
            bits::STRING => Kind::String,
            bits::SYMBOL => Kind::Symbol,
            _ if self.0 == bits::NA_STRING => Kind::String,
            _ if self.0 == bits::MISSING => Kind::Symbol,
            _ => Kind::Null,
        }
    }

    /// As `typeof` words it. A builtin that stands for one of R's closures is a closure here.
    pub fn type_name(&self) -> &'static str {
        match self.as_builtin() {
            Some(builtin) if !builtin.primitive => "closure",
            Some(builtin) if builtin.is_special() => "special",
            _ if self.as_external_pointer().is_some_and(|pointer| pointer.is_weak()) => "weakref",
            _ => self.kind().name(),
        }
    }

    #[inline]
    pub const fn is_null(&self) -> bool {
        self.0 == bits::NULL
    }

    #[inline]
    pub const fn is_missing(&self) -> bool {
        self.0 == bits::MISSING
    }

    #[inline]
    pub(crate) const fn is_unbound(&self) -> bool {
        self.0 == bits::UNBOUND
    }

    #[inline]
    pub(crate) const fn is_indirect(&self) -> bool {
        self.0 >= bits::INDIRECT
    }

    #[inline]
    pub fn is_function(&self) -> bool {
        self.header().is_some_and(|header| matches!(header.kind, Kind::Closure | Kind::Builtin))
    }

    /// Whether changing it in place would show elsewhere.
    #[inline]
    pub fn is_shared(&self) -> bool {
        self.header().is_some_and(|header| header.count.get() > 1)
    }

    /// Moves the value out and leaves `NULL`.
    #[inline]
    pub fn take(&mut self) -> Self {
        std::mem::take(self)
    }

    /// The number, if this is a double that needed no allocation. For quick paths; see [`Value::as_f64`].
    #[inline]
    pub fn immediate_double(&self) -> Option<f64> {
        (self.0 < bits::INTEGER).then(|| f64::from_bits(self.0))
    }

    /// The number or `NA_INTEGER`, if this is an integer that needed no allocation.
    #[inline]
    pub fn immediate_integer(&self) -> Option<i32> {
        (self.tag() == bits::INTEGER).then_some(self.0 as i32)
    }

    #[inline]
    pub fn immediate_logical(&self) -> Option<Logical> {
        (self.tag() == bits::LOGICAL).then_some(Logical(self.0 as i32))
    }
}

impl Clone for Value {
    #[inline]
    fn clone(&self) -> Self {
        if self.0 >= bits::COUNTED {
            // SAFETY: a counted value points at a live count that only this thread touches.
            unsafe { *self.pointer::<u32>() += 1 };
        }
        Self(self.0, PhantomData)
    }
}

impl Drop for Value {
    #[inline]
    fn drop(&mut self) {
        if self.0 >= bits::COUNTED {
            // SAFETY: as in `clone`; the object is freed by the last reference alone.
            unsafe {
                let count = self.pointer::<u32>();
                *count -= 1;
                if *count == 0 {
                    heap::free(self.0);
                }
            }
        }
    }
}

impl Default for Value {
    #[inline]
    fn default() -> Self {
        Self::NULL
    }
}

impl std::fmt::Debug for Value {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "<{} of length {}>", self.type_name(), self.len())
    }
}

impl From<f64> for Value {
    #[inline]
    fn from(value: f64) -> Self {
        // A NaN from a file or a C caller may have any payload, and must not pass for a pointer.
        Self(if value.to_bits() < bits::INTEGER { value.to_bits() } else { bits::NAN }, PhantomData)
    }
}

impl From<i32> for Value {
    #[inline]
    fn from(value: i32) -> Self {
        Self(bits::integer(value), PhantomData)
    }
}

/// A length or a count: an integer where it fits, as in R.
impl From<usize> for Value {
    #[inline]
    fn from(value: usize) -> Self {
        #[cold]
        #[inline(never)]
        fn large(value: usize) -> Value {
            Value::from(value as f64)
        }
        i32::try_from(value).map_or_else(|_| large(value), Self::from)
    }
}

impl From<Logical> for Value {
    #[inline]
    fn from(value: Logical) -> Self {
        Self(bits::logical(value.0), PhantomData)
    }
}

impl From<bool> for Value {
    #[inline]
    fn from(value: bool) -> Self {
        Logical::from(value).into()
    }
}

impl From<&str> for Value {
    fn from(value: &str) -> Self {
        Str::new(value).into()
    }
}

impl From<String> for Value {
    fn from(value: String) -> Self {
        Str::new(&value).into()
    }
}

impl From<Complex> for Value {
    #[inline]
    fn from(value: Complex) -> Self {
        Self::allocate(1, std::iter::once(value))
    }
}

impl From<u8> for Value {
    #[inline]
    fn from(value: u8) -> Self {
        Self::allocate(1, std::iter::once(value))
    }
}

impl From<()> for Value {
    fn from((): ()) -> Self {
        Self::NULL
    }
}

/// `None` is `NULL`.
impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::NULL, Into::into)
    }
}
