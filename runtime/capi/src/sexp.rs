//! What C code holds: a value's own 64 bits, without a reference.
//!
//! An immediate has no address, so it moves to the heap before C sees it. That leaves the bits of an immediate string
//! free to mean a `CHARSXP`, and the elements of every vector are then what C expects to find behind its data pointer.

use std::borrow::Cow;
use std::ffi::{CStr, c_char, c_int};

use raot_abi::bits;
use raot_core::{Env, Kind, Result, Str, Value, error};

use crate::{arena, cells};

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Sexp(pub u64);

/// A C string, which the caller keeps valid during the call.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Text(pub *const c_char);

impl Text {
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: C passes a string that ends with a NUL.
        if self.0.is_null() { &[] } else { unsafe { CStr::from_ptr(self.0) }.to_bytes() }
    }

    pub fn lossy(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(self.bytes())
    }

    pub fn to_str(self) -> Str {
        Str::from_bytes(self.bytes())
    }
}

/// The numbers of R's types.
pub mod types {
    use std::ffi::c_int;

    pub const PAIRLIST: c_int = 2;
    pub const CLOSURE: c_int = 3;
    pub const PROMISE: c_int = 5;
    pub const CALL: c_int = 6;
    pub const CHAR: c_int = 9;
    pub const DOTS: c_int = 17;
    pub const LIST: c_int = 19;
    pub const EXPRESSION: c_int = 20;

    pub const NAMES: [&std::ffi::CStr; 26] = [
        c"NULL",
        c"symbol",
        c"pairlist",
        c"closure",
        c"environment",
        c"promise",
        c"language",
        c"special",
        c"builtin",
        c"char",
        c"logical",
        c"",
        c"",
        c"integer",
        c"double",
        c"complex",
        c"character",
        c"...",
        c"any",
        c"list",
        c"expression",
        c"bytecode",
        c"externalptr",
        c"weakref",
        c"raw",
        c"S4",
    ];
}

const NUMBERED_KINDS: [(c_int, Kind); 14] = [
    (0, Kind::Null),
    (1, Kind::Symbol),
    (2, Kind::Pairlist),
    (4, Kind::Env),
    (6, Kind::Call),
    (10, Kind::Logical),
    (13, Kind::Integer),
    (14, Kind::Double),
    (15, Kind::Complex),
    (16, Kind::String),
    (19, Kind::List),
    (20, Kind::Expression),
    (24, Kind::Raw),
    (25, Kind::S4),
];

pub fn kind_numbered(number: c_int) -> Option<Kind> {
    NUMBERED_KINDS.iter().find(|(code, _)| *code == number).map(|(_, kind)| *kind)
}

impl Sexp {
    pub const NIL: Self = Self(bits::NULL);
    pub const UNBOUND: Self = Self(bits::UNBOUND);

    /// Hands a value to C. It lives at least as long as R lets an unprotected object.
    #[inline]
    pub fn new(value: impl Into<Value>) -> Self {
        let value: Value = value.into();
        if value.kind() == Kind::Dots {
            return cells::of_dots(&value);
        }
        arena::keep(value.on_heap())
    }

    pub fn of_char(text: Str) -> Self {
        arena::keep(text.into())
    }

    /// Something that lives as long as what holds it. An immediate moves to the heap where it lies.
    ///
    /// # Safety
    /// `place` holds a value, and nothing borrows from it.
    #[inline]
    pub unsafe fn in_place(place: *mut Value) -> Self {
        // SAFETY: the caller vouches for the place. The new value equals the old one.
        unsafe {
            if (*place).is_immediate() {
                *place = (*place).take().on_heap();
            }
            Self((*place).bits())
        }
    }

    /// An object that something else keeps alive, and that is no immediate.
    #[inline]
    pub fn held(value: &Value) -> Self {
        Self(value.bits())
    }

    /// The object. Cells that C has changed show their new content only through [`Self::for_r`].
    #[inline]
    pub fn value(&self) -> &Value {
        // SAFETY: both are one word, and C keeps the object alive.
        unsafe { &*std::ptr::from_ref(self).cast() }
    }

    /// Takes over a reference that has been counted.
    ///
    /// # Safety
    /// Nothing else may give that reference up.
    #[inline]
    pub unsafe fn into_owned(self) -> Value {
        // SAFETY: the caller hands the reference over.
        unsafe { std::ptr::read(self.value()) }
    }

    /// A reference for R code, which from now on sees what C does to the object.
    #[inline]
    pub fn for_r(self) -> Value {
        cells::expose(self);
        cells::settle();
        self.value().clone()
    }

    #[inline]
    pub fn kind(self) -> Kind {
        self.value().kind()
    }

    #[inline]
    pub fn is_nil(self) -> bool {
        self == Self::NIL
    }

    #[inline]
    pub fn as_char(&self) -> Option<&Str> {
        self.value().slice::<Str>().filter(|_| self.0 < bits::OBJECT)?.first()
    }

    pub fn char(&self) -> Result<&Str> {
        self.as_char().ok_or_else(|| error!("a 'CHARSXP' is needed here, not a '{}'", self.type_name()))
    }

    /// The name that a symbol or a string spells.
    pub fn name(self) -> Result<Str> {
        let name = self.value().as_symbol().or_else(|| self.value().slice::<Str>()?.first().cloned());
        name.ok_or_else(|| error!("a symbol is needed here, not a '{}'", self.type_name()))
    }

    pub fn env(&self) -> Result<&Env> {
        let value = self.value();
        let env = value.as_env().or_else(|| value.attr(".xData").filter(|_| value.is_s4())?.as_env());
        env.ok_or_else(|| match self.is_nil() {
            true => error!("use of NULL environment is defunct"),
            false => error!("an environment is needed here, not a '{}'", self.type_name()),
        })
    }

    #[inline]
    pub fn type_number(self) -> c_int {
        let value = self.value();
        match value.kind() {
            Kind::Null if self == Self::UNBOUND => 1,
            Kind::Null => 0,
            Kind::Symbol => 1,
            Kind::Pairlist if cells::is_dots(self) => types::DOTS,
            Kind::Pairlist => types::PAIRLIST,
            Kind::Closure => types::CLOSURE,
            Kind::Env => 4,
            Kind::Promise | Kind::Binding => types::PROMISE,
            Kind::Call => types::CALL,
            Kind::Builtin => match value.type_name() {
                "special" => 7,
                "builtin" => 8,
                _ => types::CLOSURE,
            },
            Kind::String if self.0 < bits::OBJECT => types::CHAR,
            Kind::Logical => 10,
            Kind::Integer => 13,
            Kind::Double => 14,
            Kind::Complex => 15,
            Kind::String => 16,
            Kind::Dots => types::DOTS,
            Kind::List => types::LIST,
            Kind::Expression => types::EXPRESSION,
            Kind::ExternalPointer if value.as_external_pointer().is_some_and(|pointer| pointer.is_weak()) => 23,
            Kind::ExternalPointer => 22,
            Kind::Raw => 24,
            Kind::S4 => 25,
        }
    }

    pub fn type_name(self) -> Cow<'static, str> {
        types::NAMES[self.type_number() as usize].to_string_lossy()
    }
}
