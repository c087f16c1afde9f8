//! The data beside a unit's machine code: its constants, call sites and frame layouts.
//!
//! A unit is the user's program or one definition of the library. Each thread that runs it builds its own values from
//! the image, so generated code holds no mutable state. Numbers index the vectors of [`Unit`], and `code` indexes the
//! unit's table of native functions.

use borsh::{BorshDeserialize, BorshSerialize};

use crate::operator::Operator;

#[derive(Clone, Debug, Default, BorshSerialize, BorshDeserialize)]
pub struct Unit {
    pub strings: Vec<String>,
    /// Constants and language objects. A node comes after its children.
    pub nodes: Vec<Node>,
    /// The first is the program's top level, or the library definition.
    pub functions: Vec<Function>,
    pub variables: Vec<Variable>,
    pub sites: Vec<Site>,
    pub updates: Vec<Update>,
    /// What typed code takes for granted: one list for each function, then one for each island.
    pub assumptions: Vec<Vec<Assumption>>,
    pub package_functions: Vec<PackageFunction>,
    pub statements: Vec<Statement>,
}

/// A function of a package that typed code has a copy of.
#[derive(Clone, Debug, BorshSerialize, BorshDeserialize)]
pub struct PackageFunction {
    pub package: u32,
    pub name: u32,
    /// Whether the name is looked up from the namespace, and not from the caller.
    pub is_from_package: bool,
    /// The node of its `function` expression.
    pub source: u32,
    /// The names in it that must mean the library's.
    pub library_names: Vec<u32>,
}

/// A statement at top level.
#[derive(Clone, Copy, Debug, BorshSerialize, BorshDeserialize)]
pub struct Statement {
    pub code: u32,
    pub position: Position,
    /// It starts where the one before ends, so R drops it after an error in that one.
    pub shares_line: bool,
}

/// A line of a source file. Line 0 is library code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, BorshSerialize, BorshDeserialize)]
pub struct Position {
    pub file: u32,
    pub line: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, BorshSerialize, BorshDeserialize)]
pub enum Node {
    /// The bits of a value that points at nothing.
    Immediate(u64),
    Complex(u64, u64),
    String(u32),
    Symbol(u32),
    /// One of the values that are handed over when the unit is loaded.
    Object(u32),
    Call(Vec<(Option<u32>, u32)>),
    Pairlist(Vec<(Option<u32>, u32)>),
}

#[derive(Clone, Debug, Default, BorshSerialize, BorshDeserialize)]
pub struct Function {
    /// The variables, formals first. Slots past these hold the state of loops and of interrupted statements.
    pub names: Vec<u32>,
    pub slots: u32,
    /// One for each formal; `Empty` where it has no default.
    pub defaults: Vec<Operand>,
    pub body: u32,
    pub code: u32,
    /// The function whose frame is this one's enclosure, unless that is the library.
    pub parent: Option<u32>,
    /// Whether it mentions `.Generic`, `.Class` or `.Method`.
    pub reads_dispatch: bool,
}

/// Where the nearest binding of a name would be: `depth` enclosures up, in `slot`, or in the library without one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, BorshSerialize, BorshDeserialize)]
pub struct Variable {
    pub name: u32,
    pub depth: u32,
    pub slot: Option<u32>,
    pub position: Position,
}

#[derive(Clone, Copy, Debug, BorshSerialize, BorshDeserialize)]
pub enum Operand {
    Empty,
    Constant {
        node: u32,
    },
    Variable {
        node: u32,
        variable: u32,
    },
    Thunk {
        node: u32,
        code: u32,
    },
    Dots {
        variable: u32,
    },
    /// Generated code computes it before the call.
    Given,
}

#[derive(Clone, Debug, Default, BorshSerialize, BorshDeserialize)]
pub struct Site {
    pub call: u32,
    pub position: Position,
    pub callee: Option<u32>,
    pub args: Vec<(Option<u32>, Operand)>,
}

/// An assignment such as `names(x$a)[2] <- v`.
#[derive(Clone, Debug, BorshSerialize, BorshDeserialize)]
pub struct Update {
    pub site: u32,
    pub variable: u32,
    pub outer: bool,
    /// From the variable outwards: `$`, `names`, `[`.
    pub steps: Vec<Step>,
}

/// The sites list only the arguments between the object and `value`.
#[derive(Clone, Debug, BorshSerialize, BorshDeserialize)]
pub struct Step {
    pub getter: u32,
    pub setter: u32,
    /// Set for the library's own `[`, `[[` and `$`.
    pub subscript: Option<Operator>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
pub struct Assumption {
    pub variable: u32,
    pub expect: Expect,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
pub enum Expect {
    /// No binding made at run time hides the variable.
    InPlace,
    /// A call of the name reaches the library's function.
    LibraryFunction,
    /// The variable holds a closure of this function, whose own assumptions hold.
    Closure(u32),
    /// The same, and its enclosure is the frame that has the variable.
    OwnClosure(u32),
}
