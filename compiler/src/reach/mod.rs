//! Finds the part of the library that a program can reach.

pub mod computed_names;
pub mod drawing;

use std::collections::{BTreeMap, BTreeSet, HashSet};

use raot_syntax as ast;
use typed_arena::Arena;

use crate::hir::{Call, Callee, Expr, Kind, Unit};
use crate::library::{Definition, Entry, Library};
use crate::primitives::{Code, Primitive, Purpose, Traits};
use crate::reach::computed_names::likely_names;
use crate::resolve::Resolver;
use crate::resolve::survey::Survey;
use crate::source::failure::Failure;
use crate::source::syntax::{self, Maker, call_of, name_of, string_of, values};

/// The classes that values have without any code naming them.
const IMPLICIT_CLASSES: &[&str] = &[
    "default",
    "matrix",
    "array",
    "numeric",
    "integer",
    "double",
    "character",
    "logical",
    "complex",
    "raw",
    "list",
    "function",
    "NULL",
    "call",
    "name",
    "expression",
    "environment",
];
/// The runtime's own conditions, which a program only gets hold of through these functions.
const CONDITION_CLASSES: &[&str] = &["condition", "error", "warning", "simpleError", "simpleWarning"];
/// Stands for the arguments that an R session passes.
pub const FOREIGN_OBJECTS: &str = ".foreign_objects";

pub enum Linked<'a> {
    Builtin,
    Function(Unit<'a>),
    /// A function without arguments that computes it.
    Value(Unit<'a>),
}

impl<'a> Linked<'a> {
    pub fn defined(
        name: &'a str,
        definition: &Definition,
        library: &Library,
        arena: &'a Arena<ast::Expr>,
    ) -> Result<Self, Failure> {
        let broken =
            |problem: &str| Failure::internal(format!("`{name}` in the library's {}: {problem}", definition.file));
        let statements = ast::parse(definition.source).map_err(|error| broken(&error.message))?;
        let [_, value] = match arena.alloc_extend(statements) {
            [only] => call_of(only).and_then(|(_, args)| values(args)).ok_or_else(|| broken("not an assignment"))?,
            _ => return Err(broken("not one definition")),
        };
        let (survey, mut diagnostics) = (Survey::default(), Vec::new());
        let resolver = Resolver::new(arena, &survey, library, &mut diagnostics);
        let linked = match &value.kind {
            ast::Kind::Function { params, body } if definition.is_function() => {
                Self::Function(resolver.definition(name, params, body))
            }
            _ => Self::Value(resolver.definition(name, &[], arena.alloc(Maker(value.span).call("(", [value.clone()])))),
        };
        diagnostics.first().map_or(Ok(linked), |diagnostic| Err(broken(&diagnostic.message)))
    }
}

pub struct Reach<'a> {
    library: &'a Library,
    pub packages: &'a [String],
    arena: &'a Arena<ast::Expr>,
    pub linked: BTreeMap<&'static str, Linked<'a>>,
    mentioned: HashSet<&'a str>,
    /// The groups of the linked builtins, whose S3 methods are needed but not their S4 generics.
    groups: HashSet<&'a str>,
    classes: HashSet<&'a str>,
    pending: Vec<&'a str>,
    any_class: bool,
    /// What is needed only if the program has the evaluator.
    rewritten: Vec<&'a str>,
    /// Whether the program is taken to draw. If it turns out to, the search starts again.
    draws: bool,
    turns_out_to_draw: bool,
    /// Whether any of the program's strings may be looked up as a function.
    looks_up_text: bool,
}

/// The code being visited.
struct Scope<'u, 'a> {
    unit: &'u Unit<'a>,
    defined_functions: HashSet<&'a str>,
    /// Whether it has a part that draws, which the program has no use for.
    skips_drawing: bool,
}

/// What the place of an expression says of the names in it.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Value,
    /// A string that names nothing.
    Text,
    /// It cannot be a function.
    Operand,
    /// Even a string may stand for a function.
    Function,
    /// An argument of a call that says `plot = FALSE`.
    SwitchedOff,
    /// Part of a default, such as `border = par("fg")`, in a function whose drawing is left out.
    UnusedDefault,
}

impl<'a> Reach<'a> {
    pub fn of(
        program: &Unit<'a>,
        needed: &BTreeSet<&'a str>,
        library: &'a Library,
        packages: &'a [String],
        arena: &'a Arena<ast::Expr>,
    ) -> Result<Self, Failure> {
        let reach = Self::start(program, library, packages, arena, false).link_all(needed)?;
        if reach.turns_out_to_draw {
            Self::start(program, library, packages, arena, true).link_all(needed)
        } else {
            Ok(reach)
        }
    }

    /// Whether the program's own code uses a function that draws or can.
    pub fn names_graphics(program: &Unit<'a>, library: &'a Library, arena: &'a Arena<ast::Expr>) -> bool {
        let reach = Self::start(program, library, &[], arena, false);
        reach.mentioned.iter().any(|name| drawing::needs_graphics(name, library))
    }

    /// With what the program itself names still pending.
    fn start(
        program: &Unit<'a>,
        library: &'a Library,
        packages: &'a [String],
        arena: &'a Arena<ast::Expr>,
        draws: bool,
    ) -> Self {
        let (linked, mentioned, groups, pending, rewritten) = Default::default();
        let likely = likely_names(program);
        let mut reach = Self {
            library,
            packages,
            arena,
            linked,
            mentioned,
            groups,
            classes: IMPLICIT_CLASSES.iter().copied().collect(),
            pending,
            any_class: false,
            rewritten,
            draws,
            turns_out_to_draw: false,
            looks_up_text: !likely.is_empty(),
        };
        reach.visit_unit(program, false);
        likely.into_iter().for_each(|name| reach.mention_word(name));
        reach
    }

    fn link_all(mut self, needed: &BTreeSet<&'a str>) -> Result<Self, Failure> {
        Purpose::IsCalledByRuntime.names().for_each(|name| self.mention(name));
        needed.iter().for_each(|name| self.mention(name));
        let names = self.library.names();
        while !self.pending.is_empty() {
            while let Some(name) = self.pending.pop() {
                self.link(name)?;
                if self.turns_out_to_draw {
                    return Ok(self);
                }
            }
            if Purpose::Evaluates.names().any(|name| self.mentioned.contains(name)) {
                std::mem::take(&mut self.rewritten).into_iter().for_each(|name| self.mention(name));
            }
            let methods: Vec<&str> = names.iter().copied().filter(|name| self.is_needed_method(name)).collect();
            methods.into_iter().for_each(|name| self.mention(name));
        }
        Ok(self)
    }

    fn is_needed_method(&self, name: &str) -> bool {
        let is_needed = |(at, _): (usize, &str)| {
            let (generic, class) = (&name[..at], &name[at + 1..]);
            (self.mentioned.contains(generic) || self.groups.contains(generic))
                && !generic.is_empty()
                && !Purpose::IsNoGeneric.is_served_by(generic)
                && (self.any_class || self.classes.contains(class))
        };
        !self.mentioned.contains(name)
            && name.match_indices('.').any(is_needed)
            && !Purpose::IsNoMethod.is_served_by(name)
    }

    fn mention(&mut self, name: &'a str) {
        if self.mentioned.insert(name) {
            self.pending.push(name);
            self.turns_out_to_draw |= !self.draws && name == drawing::FIRST_STROKE;
        }
    }

    /// A word that may as well be meant for something else.
    fn mention_word(&mut self, name: &'a str) {
        if self.draws || !drawing::is_drawing_function(name, self.library) {
            self.mention(name);
        }
    }

    /// A name that is used as a function.
    fn mention_function(&mut self, name: &'a str, scope: &Scope<'_, 'a>, role: Role) {
        if matches!(role, Role::Operand | Role::UnusedDefault)
            || scope.defined_functions.contains(name) && role != Role::Function
        {
            return self.mention_word(name);
        }
        self.mention(name);
        self.turns_out_to_draw |=
            !self.draws && scope.unit.is_program && role != Role::SwitchedOff && drawing::is_switchable(name);
    }

    /// A string may name a function or a class.
    fn mention_text(&mut self, text: &'a str) {
        self.classes.insert(text);
        self.mention_word(text);
    }

    fn link(&mut self, name: &'a str) -> Result<(), Failure> {
        let primitive = Primitive::named(name);
        if primitive.serves(Purpose::Loads) && !std::mem::replace(&mut self.any_class, true) {
            Purpose::IsModelTerm.names().for_each(|term| self.mention(term));
        }
        if primitive.serves(Purpose::Catches) {
            self.classes.extend(CONDITION_CLASSES);
        }
        if primitive.serves(Purpose::Arranges) || primitive.serves(Purpose::Loads) {
            self.mention(".format_cell");
        }
        let (name, linked) = match self.library.find(name, self.packages) {
            None => return Ok(()),
            Some(Entry::Builtin(builtin)) => {
                self.classes.extend(&builtin.uses);
                builtin.uses.iter().for_each(|used| self.mention(used));
                self.groups.insert(builtin.group);
                (builtin.name, Linked::Builtin)
            }
            Some(Entry::Definition(definition)) => {
                let name = self.library.definitions.get_key_value(name).map_or("", |(name, _)| *name);
                let linked = Linked::defined(name, definition, self.library, self.arena)?;
                if let Linked::Function(unit) | Linked::Value(unit) = &linked {
                    self.visit_unit(unit, !self.draws && drawing::is_switchable(name));
                }
                (name, linked)
            }
        };
        self.linked.insert(name, linked);
        Ok(())
    }

    fn visit_unit(&mut self, unit: &Unit<'a>, skips_drawing: bool) {
        let scope = Scope { unit, defined_functions: drawing::defined_functions(unit), skips_drawing };
        let role_of_defaults = if skips_drawing { Role::UnusedDefault } else { Role::Value };
        for function in &unit.functions {
            function.defaults.iter().flatten().for_each(|part| self.visit(part, &scope, role_of_defaults));
            self.visit(&function.body, &scope, Role::Value);
            if unit.is_program {
                // The evaluator may be handed any part of the source, through `substitute` or `body`.
                function.defaults.iter().flatten().chain([&function.body]).for_each(|part| {
                    part.walk(&mut |expr| {
                        call_of(expr.syntax).into_iter().for_each(|(name, _)| self.mention_if_evaluated(name))
                    });
                });
            }
        }
    }

    fn mention_if_evaluated(&mut self, name: &'a str) {
        if raot_abi::operator::SYNTAX.contains(&name) {
            self.mention(name);
        } else if Primitive::named(name).serves(Purpose::IsRewritten) {
            self.rewritten.push(name);
        }
    }

    fn visit(&mut self, expr: &Expr<'a>, scope: &Scope<'_, 'a>, role: Role) {
        let (unit, mut takes_text) = (scope.unit, false);
        let mut inner_role = if role == Role::UnusedDefault { role } else { Role::Value };
        match &expr.kind {
            Kind::Constant(_) if role == Role::Text => {}
            Kind::Constant(literal) => syntax::walk(literal, &mut |part| {
                name_of(part).into_iter().for_each(|name| self.mention_text(name));
                let is_looked_up =
                    matches!(role, Role::Function | Role::SwitchedOff) || unit.is_program && self.looks_up_text;
                let function = call_of(part).map(|(name, _)| name).or(name_of(part).filter(|_| is_looked_up));
                function.into_iter().for_each(|name| self.mention_function(name, scope, role));
                // The left side of a quoted assignment calls replacement functions.
                if let Some((name, [target, ..])) = call_of(part)
                    && Purpose::Assigns.is_served_by(name)
                {
                    target.value.iter().for_each(|target| self.mention_setters(target));
                }
            }),
            Kind::Variable(variable) if variable.slot.is_none() => {
                self.mention_function(variable.name, scope, if role == Role::Value { Role::Function } else { role });
            }
            Kind::Variable(variable) if unit.is_program => self.mention_word(variable.name),
            Kind::If { test, otherwise, .. } if scope.skips_drawing && drawing::is_switch(test) => {
                return otherwise.iter().for_each(|part| self.visit(part, scope, Role::Value));
            }
            Kind::Assign { target, .. } => {
                let reads = target.steps.iter().rev().skip(1).map(|step| step.getter.name);
                reads.chain(target.steps.iter().map(|step| step.setter.name)).for_each(|name| self.mention(name));
                if !target.steps.is_empty() && unit.is_program {
                    self.mention_word(target.variable.name);
                }
            }
            Kind::Call(call @ Call { callee: Callee::Name(function), args }) => {
                if drawing::is_switched_off(call) {
                    inner_role = Role::SwitchedOff;
                }
                let is_unhidden = function.slot.is_none() && inner_role == Role::Value;
                self.mention_function(function.name, scope, if is_unhidden { Role::Function } else { inner_role });
                let is_list_of_names = role == Role::Function && function.primitive.code == Code::Combine;
                if inner_role == Role::Value
                    && (is_list_of_names || function.primitive.serves(Purpose::TakesFunctionName))
                {
                    inner_role = Role::Function;
                } else if inner_role == Role::Value && function.primitive.serves(Purpose::TakesOperands) {
                    inner_role = Role::Operand;
                }
                if function.primitive.is(Traits::SETS_OPTIONS) && args.iter().any(|arg| arg.name == Some("error")) {
                    Purpose::Evaluates.names().for_each(|name| self.mention(name));
                }
                takes_text = function.primitive.serves(Purpose::SelectsByName)
                    || !unit.is_program && function.primitive.serves(Purpose::TakesText);
                let texts = args
                    .iter()
                    .filter_map(|arg| string_of(arg.expr()?.syntax))
                    .filter(|_| function.primitive.serves(Purpose::Parses));
                for statement in texts.filter_map(|text| ast::parse(text).ok()).flatten() {
                    let syntax = &*self.arena.alloc(statement);
                    self.visit(&Expr { kind: Kind::Constant(syntax), syntax, id: expr.id }, scope, Role::Value);
                }
            }
            _ => {}
        }
        expr.for_each_child(&mut |child| {
            let is_text = takes_text && string_of(child.syntax).is_some();
            self.visit(child, scope, if is_text { Role::Text } else { inner_role });
        });
    }

    fn mention_setters(&mut self, target: &'a ast::Expr) {
        if let Some((name, args)) = call_of(target) {
            let setter = self.arena.alloc(Maker(target.span).string(&format!("{name}<-")));
            self.mention(name_of(setter).unwrap_or_default());
            args.first().and_then(|arg| arg.value.as_ref()).into_iter().for_each(|inner| self.mention_setters(inner));
        }
    }
}
