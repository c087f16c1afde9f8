//! Symbols, calls, named lists and the arguments they are made of.

use raot_abi::bits;

use super::interned::text_of;
use super::{Kind, Value};
use crate::Str;

/// An argument of a call, or an element of a named list. The name is never empty.
#[derive(Clone, Debug)]
pub struct Arg {
    pub name: Option<Str>,
    pub value: Value,
}

impl Arg {
    #[inline]
    pub fn new(value: impl Into<Value>) -> Self {
        Self { name: None, value: value.into() }
    }

    pub fn named(name: &str, value: impl Into<Value>) -> Self {
        Self { name: (!name.is_empty()).then(|| Str::new(name)), value: value.into() }
    }
}

impl Value {
    /// The empty name gives [`Value::MISSING`].
    pub fn symbol(name: impl Into<Str>) -> Self {
        let name: Str = name.into();
        if name.is_empty() {
            return Self::MISSING;
        }
        let name = if name.is_na() { Str::new("NA") } else { name.usual() };
        // SAFETY: a symbol holds the same reference as the string, under another tag.
        unsafe { Self::from_bits(Self::from(name).into_bits() & bits::PAYLOAD | bits::SYMBOL) }
    }

    /// A symbol's name; the empty symbol has the empty name.
    #[inline]
    pub fn as_symbol(&self) -> Option<Str> {
        if self.tag() == bits::SYMBOL {
            // SAFETY: the clone's reference passes to the string.
            return Some(unsafe { Str::from_bits(self.clone().into_bits() & bits::PAYLOAD | bits::STRING) });
        }
        self.is_missing().then(Str::default)
    }

    #[inline]
    pub fn is_symbol(&self, name: &str) -> bool {
        if self.tag() != bits::SYMBOL {
            return self.is_missing() && name.is_empty();
        }
        // SAFETY: a symbol holds a reference to its text.
        unsafe { text_of(self.pointer()) == name }
    }

    /// A character vector.
    pub fn strings(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        texts.into_iter().map(|text| Str::new(text.as_ref())).collect()
    }

    pub fn named_list<'a>(entries: impl IntoIterator<Item = (&'a str, Self)>) -> Self {
        let (names, values): (Vec<&str>, Vec<Self>) = entries.into_iter().unzip();
        Self::from(values).with_attr("names", Self::strings(names))
    }

    /// A list, expression, pairlist or call, with `names` if any argument has one. An empty pairlist is `NULL`.
    pub fn from_args(kind: Kind, args: &[Arg]) -> Self {
        if args.is_empty() && kind == Kind::Pairlist {
            return Self::NULL;
        }
        let list = Self::from_exact(args.iter().map(|arg| arg.value.clone())).with_list_kind(kind);
        if args.iter().all(|arg| arg.name.is_none()) {
            return list;
        }
        list.with_names_of(args)
    }

    /// A call is a list whose first element is the function.
    pub fn call(callee: Self, args: impl IntoIterator<Item = Arg>) -> Self {
        Self::from_args(Kind::Call, &std::iter::once(Arg::new(callee)).chain(args).collect::<Vec<_>>())
    }

    /// A call whose function and arguments are all names.
    pub fn call_of_names(callee: &str, args: &[&str]) -> Self {
        Self::call(Self::symbol(callee), args.iter().map(|name| Arg::new(Self::symbol(*name))))
    }

    /// `base::quote(self)`, which is how R writes a value into a call.
    pub fn quoted(self) -> Self {
        thread_local!(static QUOTE: Value = Value::call_of_names("::", &["base", "quote"]));
        Self::call(QUOTE.with(Self::clone), [Arg::new(self)])
    }

    /// The elements of a vector with their names, or the arguments in a `...` value.
    pub fn to_args(&self) -> Vec<Arg> {
        if let Some(args) = self.slice::<Arg>() {
            return args.to_vec();
        }
        let names = self.names().unwrap_or_default();
        let name = |index: usize| names.get(index).filter(|name| !name.is_empty()).cloned();
        if let Some(all) = self.slice::<Self>() {
            return all
                .iter()
                .enumerate()
                .map(|(index, value)| Arg { name: name(index), value: value.clone() })
                .collect();
        }
        (0..self.len()).filter_map(|index| Some(Arg { name: name(index), value: self.element(index)? })).collect()
    }

    /// The same as the arguments of a call, whose names are symbols and so cannot be `NA`.
    pub fn to_call_args(&self) -> Vec<Arg> {
        let mut args = self.to_args();
        args.iter_mut().flat_map(|arg| &mut arg.name).filter(|name| name.is_na()).for_each(|name| *name = "NA".into());
        args
    }

    /// The element of a list with exactly this name.
    pub fn field(&self, name: &str) -> Option<&Self> {
        self.slice::<Self>()?.get(self.names()?.iter().position(|label| label == name)?)
    }

    /// The name of the function in a call such as `f(x)`.
    pub fn callee_name(&self) -> Option<Str> {
        self.slice::<Self>().filter(|_| self.kind() == Kind::Call)?.first()?.as_symbol()
    }
}

impl AsRef<str> for Str {
    fn as_ref(&self) -> &str {
        self
    }
}

/// The words that no syntactic name may be.
pub const RESERVED_WORDS: [&str; 19] = [
    "if",
    "else",
    "repeat",
    "while",
    "function",
    "for",
    "in",
    "next",
    "break",
    "TRUE",
    "FALSE",
    "NULL",
    "Inf",
    "NaN",
    "NA",
    "NA_integer_",
    "NA_real_",
    "NA_character_",
    "NA_complex_",
];
