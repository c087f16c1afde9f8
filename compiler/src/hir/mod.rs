//! The resolved tree: control flow made explicit, and every name tied to the place of its nearest binding.

use std::collections::BTreeSet;

use raot_syntax as ast;

macro_rules! index_types {
    ($($name:ident)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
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

    /// The locals that the function only assigns parts of, as in `state$n <- 0`, each with the variable further out
    /// that it starts as.
    pub fn inherited(&self, function: FunctionId) -> Vec<(Slot, Variable<'a>)> {
        let (source, mut updated, mut replaced) = (&self[function], BTreeSet::new(), BTreeSet::new());
        source.body.walk(&mut |expr| match &expr.kind {
            Kind::Assign { target, .. } if target.steps.is_empty() => replaced.extend(target.variable.slot),
            Kind::Assign { target, .. } if !target.outer => updated.extend(target.variable.slot),
            Kind::Loop(looping) => {
                if let Head::For { variable, .. } = looping.head {
                    replaced.insert(variable);
                }
            }
            _ => {}
        });
        let outer_of = |&slot: &Slot| {
            let name = source.names[slot.index as usize];
            let mut enclosing = std::iter::successors(source.parent, |&inner| self[inner].parent).zip(1..);
            enclosing.find_map(|(function, depth)| {
                let index = self[function].names.iter().position(|own| *own == name)? as u32;
                Some((slot, Variable { name, depth, slot: Some(Slot { function, index }) }))
            })
        };
        updated.difference(&replaced).filter(|&&slot| !self.is_formal(slot)).filter_map(outer_of).collect()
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
    /// How many enclosures up `slot` is, or how many frames stand before the library.
    pub depth: u32,
    pub slot: Option<Slot>,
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
}

impl<'a> Expr<'a> {
    /// Visits the expressions directly inside this one, in the order of evaluation. Nested functions are not entered.
    pub fn for_each_child<'e>(&'e self, visit: &mut dyn FnMut(&'e Self)) {
        let mut arguments = |args: &'e [Argument<'a>]| args.iter().filter_map(Argument::expr).for_each(&mut *visit);
        match &self.kind {
            Kind::Constant(_) | Kind::Variable(_) | Kind::Function(_) | Kind::Break | Kind::Next => {}
            Kind::Block(statements) => statements.iter().for_each(visit),
            Kind::Parenthesis(inner) | Kind::Return(inner) => visit(inner),
            Kind::If { test, then, otherwise } => {
                [test, then].into_iter().chain(otherwise).for_each(|part| visit(part))
            }
            Kind::ShortCircuit { left, right, .. } => [left, right].into_iter().for_each(|part| visit(part)),
            Kind::Switch { subject, arms } => {
                std::iter::once(&**subject).chain(arms.iter().filter_map(Argument::expr)).for_each(visit);
            }
            Kind::Loop(looping) => {
                if let Head::While(first) | Head::For { sequence: first, .. } = &looping.head {
                    visit(first);
                }
                visit(&looping.body);
            }
            Kind::Assign { target, value } => {
                visit(value);
                target.steps.iter().flat_map(|step| &step.args).filter_map(Argument::expr).for_each(visit);
            }
            Kind::Call(Call { callee: Callee::Name(_), args }) => arguments(args),
            Kind::Call(Call { callee: Callee::Computed(callee), args }) => {
                std::iter::once(&**callee).chain(args.iter().filter_map(Argument::expr)).for_each(visit);
            }
        }
    }

    /// Visits this expression and all inside it.
    pub fn walk<'e>(&'e self, visit: &mut dyn FnMut(&'e Self)) {
        visit(self);
        self.for_each_child(&mut |child| child.walk(visit));
    }

    pub fn any(&self, test: &mut dyn FnMut(&Self) -> bool) -> bool {
        let mut found = test(self);
        self.for_each_child(&mut |child| found = found || child.any(test));
        found
    }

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
}
