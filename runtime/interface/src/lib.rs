//! How the compiler describes a library's functions to the runtime, which converts arguments and results by it.

#![forbid(unsafe_code)]

use borsh::{BorshDeserialize, BorshSerialize};

/// What a vector holds.
#[derive(BorshSerialize, BorshDeserialize, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Logical,
    Integer,
    Double,
    Complex,
    Character,
    Raw,
    /// Outside a data frame it crosses as its labels.
    Factor,
}

impl Mode {
    pub const ALL: [Self; 7] =
        [Self::Logical, Self::Integer, Self::Double, Self::Complex, Self::Character, Self::Raw, Self::Factor];

    /// As `declare` spells it.
    pub fn name(self) -> &'static str {
        ["logical", "integer", "double", "complex", "character", "raw", "factor"][self as usize]
    }
}

/// One declared extent.
#[derive(BorshSerialize, BorshDeserialize, Clone, Debug, PartialEq)]
pub enum Size {
    Any,
    Fixed(f64),
    /// A position in [`Function::sizes`].
    Named(u32),
    Arithmetic(String, Box<[Size; 2]>),
    /// Source that only the function itself can evaluate.
    Opaque(String),
}

/// Where a named size gets its value. The numbers are positions among the formals.
#[derive(BorshSerialize, BorshDeserialize, Clone, Copy, Debug, PartialEq)]
pub enum Source {
    FirstExtent,
    Value(u32),
    Length(u32),
    Rows(u32),
    Columns(u32),
}

#[derive(BorshSerialize, BorshDeserialize, Clone, Debug, PartialEq)]
pub enum Type {
    /// Whatever the value is. C has no such type.
    Any,
    Null,
    Scalar(Mode),
    /// With a size for each dimension.
    Array(Mode, Vec<Size>),
    /// A list with these names.
    Record(Vec<Field>),
    /// A list of any length.
    Sequence(Box<Type>),
    /// A data frame with at least these columns.
    Table(Vec<Field>),
    Callback(Vec<Field>, Box<Type>),
}

#[derive(BorshSerialize, BorshDeserialize, Clone, Debug, PartialEq)]
pub struct Field {
    pub name: String,
    pub ty: Type,
}

impl Type {
    /// Whether this type, or one inside it, passes the test.
    pub fn contains(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        let any_field = |fields: &[Field]| fields.iter().any(|field| field.ty.contains(test));
        test(self)
            || match self {
                Self::Record(fields) | Self::Table(fields) => any_field(fields),
                Self::Sequence(element) => element.contains(test),
                Self::Callback(params, result) => any_field(params) || result.contains(test),
                Self::Any | Self::Null | Self::Scalar(_) | Self::Array(..) => false,
            }
    }
}

#[derive(BorshSerialize, BorshDeserialize, Clone, Debug)]
pub struct Formal {
    pub name: String,
    /// Its name for the caller.
    pub foreign_name: String,
    /// `Any` if nothing is declared. C does not pass such a formal.
    pub ty: Type,
    /// Whether the type comes from a hint, which takes a vector for a matrix.
    pub is_hinted: bool,
    pub has_default: bool,
}

/// The way into a function past the checks that it starts with, for arguments that are known to pass them.
#[derive(BorshSerialize, BorshDeserialize, Clone, Debug)]
pub struct Bypass {
    pub resume: u32,
    /// The slots that those checks would set, each with its position in [`Function::sizes`].
    pub size_slots: Vec<(u32, u32)>,
}

#[derive(BorshSerialize, BorshDeserialize, Clone, Debug)]
pub struct Function {
    pub name: String,
    pub foreign_name: String,
    /// Its place in the program's unit, or 0 for a function of the library.
    pub position: u32,
    pub formals: Vec<Formal>,
    pub result: Type,
    /// An inferred result is only a guess.
    pub is_result_declared: bool,
    /// With their source text.
    pub sizes: Vec<(String, Source)>,
    pub bypass: Option<Bypass>,
}

pub fn encode(functions: &[&Function]) -> Vec<u8> {
    borsh::to_vec(functions).unwrap_or_default()
}

pub fn decode(bytes: &[u8]) -> Vec<Function> {
    borsh::from_slice(bytes).unwrap_or_default()
}
