//! The resolved tree: control flow made explicit, and every name tied to the place of its nearest binding.

pub mod forcing;
mod walks;

use raot_syntax as ast;
pub use walks::for_each_result;

use crate::primitives::{Code, Operation, Primitive};

macro_rules! index_types {
    ($($name:ident)*) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}
pub(crate) use index_types;

index_types!(FunctionId);

/// Tells the expressions of one unit apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ExprId(pub u32);

/// The user's program, or one definition of the library.
pub struct Unit<'a> {
    /// The first is the top level, whose body is a block of the statements, or the definition.
    pub functions: Vec<Function<'a>>,
    pub is_program: bool,
}

impl<'a> std::ops::Index<FunctionId> for Unit<'a> {
    type Output = Function<'a>;

    fn index(&self, id: FunctionId) -> &Function<'a> {
        &self.functions[id.index()]
    }
}

impl<'a> Unit<'a> {
    /// Whether the slot may hold a promise.
    pub fn is_formal(&self, slot: Slot) -> bool {
        slot.index < self[slot.function].defaults.len() as u32
    }

    pub fn ids(&self) -> impl Iterator<Item = FunctionId> + use<> {
        (0..self.functions.len() as u32).map(FunctionId)
    }
}

pub struct Function<'a> {
    /// The variable that it was first assigned to, for listings.
    pub name: &'a str,
    pub parent: Option<FunctionId>,
    /// The variables, formals first.
    pub names: Vec<&'a str>,
    /// One for each formal.
    pub defaults: Vec<Option<Expr<'a>>>,
    pub body: Expr<'a>,
    /// The variables' slots and those of the `for` loops.
    pub slot_count: u32,
    pub reads_dispatch: bool,
}

impl<'a> Function<'a> {
    pub fn formals(&self) -> &[&'a str] {
        &self.names[..self.defaults.len()]
    }

    /// The defaults, then the body.
    pub fn parts(&self) -> impl Iterator<Item = &Expr<'a>> {
        self.defaults.iter().flatten().chain([&self.body])
    }
}

/// A slot in the frames of one function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Slot {
    pub function: FunctionId,
    pub index: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable<'a> {
    pub name: &'a str,
    /// What the name means in the library.
    pub primitive: Primitive,
    /// How many enclosures up `slot` is, or how many frames stand before the library.
    pub depth: u32,
    pub slot: Option<Slot>,
}

impl<'a> Variable<'a> {
    pub fn new(name: &'a str, depth: u32, slot: Option<Slot>) -> Self {
        Self { name, primitive: Primitive::named(name), depth, slot }
    }

    /// The library's, whatever the program defines.
    pub fn of_library(name: &'a str) -> Self {
        Self::new(name, 0, None)
    }
}

pub struct Expr<'a> {
    pub id: ExprId,
    pub kind: Kind<'a>,
    /// As written, which is what `substitute` and error messages show.
    pub syntax: &'a ast::Expr,
}

pub enum Kind<'a> {
    /// A literal, or the argument of `quote` and its kin.
    Constant(&'a ast::Expr),
    Variable(Variable<'a>),
    Function(FunctionId),
    Block(Vec<Expr<'a>>),
    Parenthesis(Box<Expr<'a>>),
    If {
        test: Box<Expr<'a>>,
        then: Box<Expr<'a>>,
        otherwise: Option<Box<Expr<'a>>>,
    },
    /// `&&`, or `||` when `stop_at` is true.
    ShortCircuit {
        stop_at: bool,
        left: Box<Expr<'a>>,
        right: Box<Expr<'a>>,
    },
    Switch {
        subject: Box<Expr<'a>>,
        arms: Vec<Argument<'a>>,
    },
    Loop(Box<Loop<'a>>),
    Break,
    Next,
    Return(Box<Expr<'a>>),
    Assign {
        target: Target<'a>,
        value: Box<Expr<'a>>,
    },
    Call(Call<'a>),
}

pub struct Loop<'a> {
    pub head: Head<'a>,
    pub body: Expr<'a>,
}

pub enum Head<'a> {
    Repeat,
    While(Expr<'a>),
    /// `state` is the first of the loop's three hidden slots.
    For {
        variable: Slot,
        sequence: Expr<'a>,
        state: u32,
    },
}

pub struct Target<'a> {
    pub variable: Variable<'a>,
    /// Assigned by `<<-`.
    pub outer: bool,
    /// From the variable outwards; none for a plain assignment.
    pub steps: Vec<Step<'a>>,
}

pub struct Step<'a> {
    pub getter: Variable<'a>,
    pub setter: Variable<'a>,
    /// Those after the object.
    pub args: Vec<Argument<'a>>,
}

pub struct Call<'a> {
    pub callee: Callee<'a>,
    pub args: Vec<Argument<'a>>,
}

pub enum Callee<'a> {
    Name(Variable<'a>),
    Computed(Box<Expr<'a>>),
}

pub struct Argument<'a> {
    pub name: Option<&'a str>,
    pub value: Operand<'a>,
}

pub enum Operand<'a> {
    Empty,
    Dots(Variable<'a>),
    Expr(Expr<'a>),
}

impl<'a> Argument<'a> {
    pub fn expr(&self) -> Option<&Expr<'a>> {
        match &self.value {
            Operand::Expr(expr) => Some(expr),
            _ => None,
        }
    }
}

/// The arguments, if there are exactly `N`, all present and unnamed.
pub fn positional<'e, 'a, const N: usize>(args: &'e [Argument<'a>]) -> Option<[&'e Expr<'a>; N]> {
    let exprs: Option<Vec<&Expr<'a>>> = args.iter().map(|arg| arg.expr().filter(|_| arg.name.is_none())).collect();
    exprs?.try_into().ok()
}

impl<'a> Call<'a> {
    pub fn callee_name(&self) -> Option<&'a str> {
        if let Callee::Name(variable) = self.callee { Some(variable.name) } else { None }
    }

    /// The name that is called, if no variable of the program can hide the library's function.
    pub fn library_name(&self) -> Option<&'a str> {
        match self.callee {
            Callee::Name(Variable { name, slot: None, .. }) => Some(name),
            _ => None,
        }
    }

    /// What is called, on the same condition.
    pub fn primitive(&self) -> Primitive {
        match self.callee {
            Callee::Name(Variable { primitive, slot: None, .. }) => primitive,
            _ => Primitive::default(),
        }
    }

    /// What is called if it passes over the program's variables.
    pub fn likely_primitive(&self) -> Primitive {
        if let Callee::Name(variable) = self.callee { variable.primitive } else { Primitive::default() }
    }

    /// The function and the list of `do.call(f, list(...))`.
    pub fn function_and_list(&self) -> Option<[&Expr<'a>; 2]> {
        positional(&self.args).filter(|[_, list]| list.primitive().code == Code::Record)
    }

    pub fn passes_dots(&self) -> bool {
        self.args.iter().any(|arg| matches!(arg.value, Operand::Dots(_)))
    }

    /// The arguments, if all are present and unnamed.
    pub fn unnamed(&self) -> Option<Vec<&Expr<'a>>> {
        self.args.iter().map(|arg| arg.expr().filter(|_| arg.name.is_none())).collect()
    }
}

impl<'a> Expr<'a> {
    pub fn without_parentheses(&self) -> &Self {
        match &self.kind {
            Kind::Parenthesis(inner) => inner.without_parentheses(),
            _ => self,
        }
    }

    pub fn as_call(&self) -> Option<&Call<'a>> {
        match &self.kind {
            Kind::Call(call) => Some(call),
            _ => None,
        }
    }

    /// What it calls, if it is a call that must reach the library.
    pub fn primitive(&self) -> Primitive {
        self.as_call().map(Call::primitive).unwrap_or_default()
    }

    /// The `x` of `-x`.
    pub fn negated(&self) -> Option<&Self> {
        let call = self.as_call().filter(|call| call.primitive().operation() == Some(Operation::Subtract))?;
        positional(&call.args).map(|[operand]| operand)
    }

    /// The value of a numeric literal.
    pub fn literal_number(&self) -> Option<f64> {
        match self.without_parentheses() {
            Self { kind: Kind::Constant(ast::Expr { kind: ast::Kind::Double(number), .. }), .. } => *number,
            Self { kind: Kind::Constant(ast::Expr { kind: ast::Kind::Integer(number), .. }), .. } => {
                number.map(f64::from)
            }
            other => other.negated()?.literal_number().map(|size| -size),
        }
    }

    pub fn defined_function(&self) -> Option<FunctionId> {
        if let Kind::Function(function) = self.kind { Some(function) } else { None }
    }

    pub fn literal_flag(&self) -> Option<bool> {
        if let Kind::Constant(ast::Expr { kind: ast::Kind::Logical(flag), .. }) = self.kind { *flag } else { None }
    }

    /// The variable that an assignment or a `for` loop replaces as a whole.
    pub fn replaced_slot(&self) -> Option<Slot> {
        match &self.kind {
            Kind::Assign { target, .. } if target.steps.is_empty() => target.variable.slot,
            Kind::Loop(looping) => match looping.head {
                Head::For { variable, .. } => Some(variable),
                _ => None,
            },
            _ => None,
        }
    }

    /// The same, or the one that an assignment changes a part of.
    pub fn assigned_slot(&self) -> Option<Slot> {
        if let Kind::Assign { target, .. } = &self.kind { target.variable.slot } else { self.replaced_slot() }
    }
}
