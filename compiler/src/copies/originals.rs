//! Finds the functions of the library and of packages that are small enough to copy.

use std::collections::{BTreeSet, HashMap};

use raot_syntax as ast;
use typed_arena::Arena;

use crate::hir::{Call, Callee, Expr, FunctionId, Kind, Unit, Variable};
use crate::library::{Entry, Library};
use crate::primitives::{Code, PURRR, Primitive, Traits};
use crate::reach::Linked;
use crate::resolve::Resolver;
use crate::resolve::survey::Survey;
use crate::source::syntax::{self, package_and_name};

/// A longer function mostly checks and arranges, which typed code does no faster.
const MOST_EXPRESSIONS: usize = 250;
/// A longer definition is not even parsed.
const MOST_BYTES: usize = 8 * MOST_EXPRESSIONS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin<'a> {
    Program(FunctionId),
    Library(&'a str),
    Package { package: &'a str, name: &'a str },
}

impl Origin<'_> {
    /// For a functional of an installed package: its row, and the loop of the library that stands in for it.
    pub fn model(self) -> Option<(Primitive, Self)> {
        let Self::Package { package: PURRR, name } = self else { return None };
        let row = Some(Primitive::named(name)).filter(|row| row.is(Traits::OF_PURRR))?;
        if let Code::Loop(model) = row.code { Some((row, Self::Library(model))) } else { None }
    }
}

/// What must hold at run time for the copy of a package's function to be right.
pub struct Premise<'a> {
    /// The `function` expression that the closure must have been made from.
    pub source: &'a ast::Expr,
    /// The names that the package must leave to the library.
    pub library_names: BTreeSet<&'a str>,
}

pub struct Originals<'a> {
    library: &'a Library,
    survey: &'a Survey<'a>,
    arena: &'a Arena<ast::Expr>,
    units: HashMap<Origin<'a>, Option<&'a Unit<'a>>>,
    premises: HashMap<Origin<'a>, Premise<'a>>,
}

impl<'a> Originals<'a> {
    pub fn new(library: &'a Library, survey: &'a Survey<'a>, arena: &'a Arena<ast::Expr>) -> Self {
        Self { library, survey, arena, units: HashMap::new(), premises: HashMap::new() }
    }

    /// The definition that a call of the library's function runs when its first argument has no class.
    pub fn in_library(&self, name: &'a str) -> Option<Origin<'a>> {
        let name = self.library.default_method(name).unwrap_or(name);
        match self.library.find(name, &self.survey.packages)? {
            Entry::Definition(definition) if definition.package().is_none() => Some(Origin::Library(name)),
            _ => None,
        }
    }

    /// Whether the library's function of this name is the one that its row is about. An attached package may have
    /// another.
    pub fn has_its_row(&self, name: &str, row: Primitive) -> bool {
        let package = match self.library.find(name, &self.survey.packages) {
            Some(Entry::Definition(definition)) => definition.package(),
            _ => None,
        };
        package == row.is(Traits::OF_PURRR).then_some(PURRR)
    }

    /// The function of a package that a call probably reaches from code of this origin.
    pub fn in_package(&self, call: &Call<'a>, caller: Option<Origin<'a>>) -> Option<Origin<'a>> {
        let exports = |package: &str| self.survey.interface_of(package).map(|(_, exports)| exports);
        let (package, name) = match (&call.callee, caller) {
            (_, Some(Origin::Library(_))) => return None,
            (Callee::Name(Variable { name, slot: None, .. }), Some(Origin::Package { package, .. })) => {
                (package, *name)
            }
            (Callee::Name(Variable { name, slot, .. }), _) if self.survey.attached_names.contains(*name) => {
                slot.is_none_or(|slot| slot.function.0 == 0).then_some(())?;
                (self.packages().find(|package| exports(package).is_some_and(|all| all.contains(*name)))?, *name)
            }
            // Where a pattern decides what is exported, only the running program knows.
            (Callee::Computed(callee), _) => package_and_name(callee.syntax).filter(|(package, name)| {
                exports(package).is_some_and(|all| all.contains(*name) && !all.contains(".packageName"))
            })?,
            _ => return None,
        };
        self.is_bound_in(package, name).then_some(Origin::Package { package, name })
    }

    pub fn has_packages(&self) -> bool {
        self.packages().next().is_some()
    }

    fn packages(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let installed = self.survey.installed.iter().map(|package| package.name.as_str());
        installed.chain(self.survey.source_packages.iter().map(|package| package.name.as_str()))
    }

    /// Whether the package defines the name or imports it.
    fn is_bound_in(&self, package: &str, name: &str) -> bool {
        let installed = self.survey.installed(package);
        installed.is_some_and(|package| package.summary.defined.contains(name) || package.imported.contains(name))
            || self.survey.source_package(package).is_some_and(|package| self.survey.redefines(name, Some(package)))
    }

    pub fn premise(&self, origin: Origin<'a>) -> Option<&Premise<'a>> {
        self.premises.get(&origin)
    }

    pub(super) fn unit(&mut self, origin: Origin<'a>) -> Option<&'a Unit<'a>> {
        if let Some(known) = self.units.get(&origin) {
            return *known;
        }
        let unit = match origin {
            Origin::Program(_) => None,
            Origin::Library(name) => self.of_library(name),
            Origin::Package { package, name } => self.of_package(package, name),
        };
        let unit = unit.filter(|unit| size_of(unit) <= MOST_EXPRESSIONS).map(|unit| &*Box::leak(Box::new(unit)));
        *self.units.entry(origin).or_insert(unit)
    }

    fn of_library(&self, name: &'a str) -> Option<Unit<'a>> {
        let Entry::Definition(definition) = self.library.find(name, &[])? else { return None };
        (definition.is_function() && definition.source.len() <= MOST_BYTES).then_some(())?;
        match Linked::defined(name, definition, self.library, self.arena).ok()? {
            Linked::Function(unit) => Some(unit),
            _ => None,
        }
    }

    fn of_package(&mut self, package: &'a str, name: &'a str) -> Option<Unit<'a>> {
        let source: &'a ast::Expr = match self.survey.source_package(package) {
            Some(package) => package.functions.get(name)?.last()?,
            None => self.arena.alloc(self.survey.installed(package)?.function(name)?),
        };
        let ast::Kind::Function { params, body } = &source.kind else { return None };
        let mut mentioned = BTreeSet::new();
        syntax::walk(source, &mut |part| mentioned.extend(syntax::symbol_of(part)));
        let (survey, mut diagnostics) = (Survey::default(), Vec::new());
        let unit = Resolver::new(self.arena, &survey, self.library, &mut diagnostics).definition(name, params, body);
        let mut note_setters = |expr: &Expr<'a>| {
            if let Kind::Assign { target, .. } = &expr.kind {
                mentioned.extend(target.steps.iter().map(|step| step.setter.name));
            }
        };
        unit.functions.iter().flat_map(|function| function.parts()).for_each(|part| part.walk(&mut note_setters));
        mentioned.retain(|name| self.library.find(name, &[]).is_some());
        self.premises.insert(Origin::Package { package, name }, Premise { source, library_names: mentioned });
        diagnostics.is_empty().then_some(unit)
    }
}

fn size_of(unit: &Unit<'_>) -> usize {
    let mut count = 0;
    unit.functions.iter().flat_map(|function| function.parts()).for_each(|part| part.walk(&mut |_| count += 1));
    count
}
