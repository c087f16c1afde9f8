//! Finds the part of the library that a program can reach.

pub mod computed_names;

use std::collections::{BTreeMap, BTreeSet, HashSet};

use raot_syntax as ast;
use typed_arena::Arena;

use crate::hir::{Call, Callee, Expr, Kind, Unit};
use crate::library::{Definition, Entry, Library};
use crate::reach::computed_names::likely_names;
use crate::resolve::Resolver;
use crate::resolve::survey::Survey;
use crate::source::failure::Failure;
use crate::source::syntax::{self, Maker, call_of, name_of, string_of, values};

/// What the runtime itself calls by name.
const ROOTS: &[&str] = &["print", "print.default", "deparse", "as.character"];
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
const CATCHERS: &[&str] = &["tryCatch", "try", "withCallingHandlers", "globalCallingHandlers", "mclapply", "mcmapply"];
/// What can give a list dimensions. Printing such a list formats its objects, which takes much of the library.
const ARRANGERS: &[&str] = &[
    "apply",
    "array",
    "as.matrix",
    "attr<-",
    "attributes<-",
    "cbind",
    "dim<-",
    "mapply",
    "matrix",
    "outer",
    "rbind",
    "sapply",
    "structure",
    "t",
    "vapply",
];
/// Stands for the arguments that an R session passes.
pub const FOREIGN_OBJECTS: &str = ".foreign_objects";
/// These bring in objects of any class.
const LOADERS: &[&str] = &["readRDS", "load", "unserialize", "dget", FOREIGN_OBJECTS];
/// What the formula or the family of a loaded model is likely to call.
const MODEL_TERMS: &[&str] = &[
    "log",
    "log2",
    "log10",
    "log1p",
    "exp",
    "sqrt",
    "abs",
    "I",
    "poly",
    "scale",
    "factor",
    "as.factor",
    "as.numeric",
    "offset",
    "cbind",
    "list",
    "c",
    "sin",
    "cos",
    "+",
    "-",
    "*",
    "/",
    "^",
    "(",
    ">",
    "<",
    "==",
];
/// The resolver rewrites calls of these, but the evaluator meets them as they were written.
const REWRITTEN: &[&str] = &["local", "replicate", "stopifnot", "%>%"];
/// Strings passed to these are only text.
const TAKES_TEXT: &[&str] =
    &["stop", "warning", "message", "inherits", "paste", "paste0", "cat", "sprintf", "gettextf", "==", "!="];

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
}

impl<'a> Reach<'a> {
    pub fn of(
        program: &Unit<'a>,
        needed: &BTreeSet<&'a str>,
        library: &'a Library,
        packages: &'a [String],
        arena: &'a Arena<ast::Expr>,
    ) -> Result<Self, Failure> {
        let (linked, mentioned, groups, pending, rewritten) = Default::default();
        let classes = IMPLICIT_CLASSES.iter().copied().collect();
        let mut reach =
            Self { library, packages, arena, linked, mentioned, groups, classes, pending, any_class: false, rewritten };
        ROOTS.iter().chain(needed).for_each(|name| reach.mention(name));
        reach.visit_unit(program);
        likely_names(program).into_iter().for_each(|name| reach.mention(name));
        let names = library.names();
        while !reach.pending.is_empty() {
            while let Some(name) = reach.pending.pop() {
                reach.link(name)?;
            }
            if reach.mentioned.contains("eval") {
                std::mem::take(&mut reach.rewritten).into_iter().for_each(|name| reach.mention(name));
            }
            let methods: Vec<&str> = names.iter().copied().filter(|name| reach.is_needed_method(name)).collect();
            methods.into_iter().for_each(|name| reach.mention(name));
        }
        Ok(reach)
    }

    fn is_needed_method(&self, name: &str) -> bool {
        let is_needed = |(at, _): (usize, &str)| {
            let (generic, class) = (&name[..at], &name[at + 1..]);
            // `is.numeric` and `as.list` are no methods.
            (self.mentioned.contains(generic) || self.groups.contains(generic))
                && !matches!(generic, "is" | "as" | "")
                && (self.any_class || self.classes.contains(class))
        };
        !self.mentioned.contains(name) && name.match_indices('.').any(is_needed)
    }

    fn mention(&mut self, name: &'a str) {
        if self.mentioned.insert(name) {
            self.pending.push(name);
        }
    }

    /// A string may name a function or a class.
    fn mention_text(&mut self, text: &'a str) {
        self.classes.insert(text);
        self.mention(text);
    }

    fn link(&mut self, name: &'a str) -> Result<(), Failure> {
        if LOADERS.contains(&name) && !std::mem::replace(&mut self.any_class, true) {
            MODEL_TERMS.iter().for_each(|term| self.mention(term));
        }
        if CATCHERS.contains(&name) {
            self.classes.extend(CONDITION_CLASSES);
        }
        if ARRANGERS.contains(&name) || LOADERS.contains(&name) {
            self.mention(".format_cell");
        }
        let (name, linked) = match self.library.find(name, self.packages) {
            None => return Ok(()),
            Some(Entry::Builtin(builtin)) => {
                builtin.uses.iter().for_each(|used| self.mention_text(used));
                self.groups.insert(builtin.group);
                (builtin.name, Linked::Builtin)
            }
            Some(Entry::Definition(definition)) => {
                let name = self.library.definitions.get_key_value(name).map_or("", |(name, _)| *name);
                let linked = Linked::defined(name, definition, self.library, self.arena)?;
                if let Linked::Function(unit) | Linked::Value(unit) = &linked {
                    self.visit_unit(unit);
                }
                (name, linked)
            }
        };
        self.linked.insert(name, linked);
        Ok(())
    }

    fn visit_unit(&mut self, unit: &Unit<'a>) {
        for function in &unit.functions {
            function.defaults.iter().flatten().chain([&function.body]).for_each(|part| self.visit(part, unit, false));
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
        } else if REWRITTEN.contains(&name) {
            self.rewritten.push(name);
        }
    }

    fn visit(&mut self, expr: &Expr<'a>, unit: &Unit<'a>, is_text: bool) {
        let mut takes_text = false;
        match &expr.kind {
            Kind::Constant(_) if is_text => {}
            Kind::Constant(literal) => syntax::walk(literal, &mut |part| {
                name_of(part).into_iter().for_each(|name| self.mention_text(name));
                // The left side of a quoted assignment calls replacement functions.
                if let Some(("<-" | "=" | "<<-", [target, ..])) = call_of(part) {
                    target.value.iter().for_each(|target| self.mention_setters(target));
                }
            }),
            Kind::Variable(variable) if variable.slot.is_none() || unit.is_program => self.mention(variable.name),
            Kind::Assign { target, .. } => {
                let reads = target.steps.iter().rev().skip(1).map(|step| step.getter.name);
                reads.chain(target.steps.iter().map(|step| step.setter.name)).for_each(|name| self.mention(name));
                if !target.steps.is_empty() && unit.is_program {
                    self.mention(target.variable.name);
                }
            }
            Kind::Call(Call { callee: Callee::Name(function), args }) => {
                self.mention(function.name);
                if function.name == "options" && args.iter().any(|arg| arg.name == Some("error")) {
                    self.mention("eval");
                }
                takes_text =
                    matches!(function.name, "$" | "@") || !unit.is_program && TAKES_TEXT.contains(&function.name);
                let texts =
                    args.iter().filter_map(|arg| string_of(arg.expr()?.syntax)).filter(|_| is_parser(function.name));
                for statement in texts.filter_map(|text| ast::parse(text).ok()).flatten() {
                    let syntax = &*self.arena.alloc(statement);
                    self.visit(&Expr { kind: Kind::Constant(syntax), syntax, id: expr.id }, unit, false);
                }
            }
            _ => {}
        }
        expr.for_each_child(&mut |child| self.visit(child, unit, takes_text && string_of(child.syntax).is_some()));
    }

    fn mention_setters(&mut self, target: &'a ast::Expr) {
        if let Some((name, args)) = call_of(target) {
            let setter = self.arena.alloc(Maker(target.span).string(&format!("{name}<-")));
            self.mention(name_of(setter).unwrap_or_default());
            args.first().and_then(|arg| arg.value.as_ref()).into_iter().for_each(|inner| self.mention_setters(inner));
        }
    }
}

fn is_parser(name: &str) -> bool {
    matches!(name, "parse" | "str2lang" | "str2expression" | "as.formula" | "formula")
}
