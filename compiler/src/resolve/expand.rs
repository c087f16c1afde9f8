//! Rewrites calls that R implements with `eval` into code that compiles: `local`, `replicate`, `source`, pipes.

use raot_syntax::{Arg, Expr, Kind};

use super::requests::{attached_by, named_by};
use super::survey::Survey;
use super::{declarations, dialect, effect_order, pipes};
use crate::library::{Entry, Library};
use crate::packages::Package;
use crate::primitives::{PURRR, Primitive, Traits};
use crate::source::diagnostic::Diagnostic;
use crate::source::library_packages::is_in_library;
use crate::source::syntax::{Maker, call_of, matched, package_and_name, qualified, symbol_of, values};

pub struct Expander<'a, 's> {
    pub survey: &'s Survey<'a>,
    pub library: &'s Library,
    /// The package whose code this is.
    pub package: Option<&'s Package<'a>>,
}

/// Where an expression stands.
#[derive(Clone, Copy)]
pub struct Setting<'s> {
    pub at_top_level: bool,
    pub formals: &'s [&'s str],
    pub callee: Shadow,
}

/// What the variables around a call make of its name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shadow {
    None,
    /// A variable that is more likely to hold data.
    Variable,
    /// A formal, or a variable that is assigned a `function` expression.
    Function,
}

impl Expander<'_, '_> {
    /// What a call stands for, or `None` if it is an ordinary call.
    pub fn expand(&self, expr: &Expr, setting: Setting<'_>) -> Result<Option<Expr>, Diagnostic> {
        let Some((name, args)) = call_of(expr) else { return Ok(None) };
        let is_qualified = matches!(&expr.kind, Kind::Call { callee, .. } if qualified(callee).is_some());
        if !is_qualified && !setting.formals.contains(&name) && self.is_installed_map(name) {
            return Ok(with_lambdas(expr, name, args));
        }
        let is_hidden = matches!(name, "local" | "replicate") && setting.formals.contains(&name);
        if (is_hidden || self.survey.redefines(name, self.package)) && !is_qualified {
            return Ok(None);
        }
        let make = Maker(expr.span);
        let has_package = |package: &str| self.survey.packages.iter().any(|attached| attached == package);
        let passes_dots = args.iter().any(|arg| arg.value.as_ref().and_then(symbol_of) == Some("..."));
        let invisible_true = || make.library_call("invisible", [make.expr(Kind::Logical(Some(true)))]);
        let is_built_in =
            |package: &str| self.survey.is_built_in(package) && !self.survey.introspection.sees_search_path;
        Ok(match name {
            "library" if attached_by(args).is_some_and(is_built_in) => {
                let wants_answer = args.iter().any(|arg| arg.name.as_deref() == Some("logical.return"));
                (!wants_answer).then(|| make.library_call("invisible", []))
            }
            "require" if attached_by(args).is_some_and(is_built_in) => Some(invisible_true()),
            "requireNamespace" if named_by(name, args).is_some_and(is_built_in) => Some(invisible_true()),
            "<-" | "=" | "<<-" => with_named_setters(expr, name, args),
            "source" | "sys.source" => self.survey.sourced.expansion(expr, setting.at_top_level),
            "local" if !passes_dots => values(args).map(|[body]| local(body)),
            "replicate" if !passes_dots => replicate(make, args),
            "plot" if self.survey.functions.keys().any(|defined| defined.starts_with("plot.")) => {
                Some(make.apply(make.symbol(".plot_generic"), args.to_vec()))
            }
            // Packages read the clock so to get past a mocked `Sys.time`.
            ".Internal" if matches!(values(args).and_then(|[inner]| call_of(inner)), Some(("Sys.time", []))) => {
                Some(make.library_call("as.double", [make.library_call("Sys.time", [])]))
            }
            "stopifnot" => separate_conditions(expr, args),
            "compile" if is_of_byte_compiler(expr) => {
                Some(make.apply(make.library_name(".compile_expression"), args.to_vec()))
            }
            "compile" if self.package.is_none() || is_qualified => Some(dialect::compile(expr, args, self.survey)?),
            "compile_optimization_problem" => Some(dialect::optimisation_problem(expr, args, self.survey)?),
            "declare" => Some(declarations::declare(expr, args, setting.formals)?),
            "{" if !self.survey.redefines("declare", self.package) => {
                declarations::declaring_block(expr, args, setting.formals)
            }
            "%>%" | "%<>%" if has_package("magrittr") => pipes::as_calls(expr, self.survey, self.library),
            "test_that" | "describe" | "it" if has_package("testthat") => with_local_code(expr, args),
            _ if has_package("purrr") && self.is_purrr(name) => with_lambdas(expr, name, args),
            _ if setting.callee == Shadow::Function && !is_qualified => None,
            _ => {
                // Another function would not know the builtin's formals, so only a plain effect is worth that risk.
                let promises = if setting.callee == Shadow::Variable && !is_qualified { &[] } else { setting.formals };
                effect_order::reordered(expr, name, args, promises, self.survey, self.library)
            }
        })
    }

    /// Whether the name can only be that of a map of the real purrr, which typed code can run as a loop.
    fn is_installed_map(&self, name: &str) -> bool {
        let survey = self.survey;
        let sources = survey.source_packages.iter().map(|package| package.name.as_str());
        let packages = survey.installed.iter().map(|package| package.name.as_str()).chain(sources);
        let exporters =
            packages.filter(|package| survey.interface_of(package).is_some_and(|(_, all)| all.contains(name)));
        Primitive::named(name).is(Traits::OF_PURRR)
            && self.package.is_none()
            && survey.attached_names.contains(name)
            && !survey.functions.contains_key(name)
            && exporters.eq([PURRR])
    }

    fn is_purrr(&self, name: &str) -> bool {
        matches!(self.library.find(name, &self.survey.packages), Some(Entry::Definition(definition)) if definition.package() == Some("purrr"))
    }
}

/// `pkg::f(x) <- value` for a source package, whose functions get hidden names that an assignment can call.
fn with_named_setters(call: &Expr, operator: &str, args: &[Arg]) -> Option<Expr> {
    let ([target, value], make) = (values(args)?, Maker(call.span));
    let mut inner = target;
    while let Kind::Call { callee, args } = &inner.kind
        && package_and_name(callee).is_none_or(|(package, _)| is_in_library(package))
    {
        inner = args.first()?.value.as_ref()?;
    }
    matches!(inner.kind, Kind::Call { .. }).then_some(())?;

    let (mut target, mut statements) = (target.clone(), Vec::new());
    let (mut step, mut suffixes) = (&mut target, &["<-"][..]);
    while let Kind::Call { callee, args } = &mut step.kind {
        if let Some((package, name)) = package_and_name(callee).filter(|(package, _)| !is_in_library(package)) {
            let (hidden, colons) = (format!(".{package}::{name}"), call_of(callee)?.0);
            statements.extend(suffixes.iter().map(|suffix| {
                let function = make.call(colons, [make.symbol(package), make.symbol(&format!("{name}{suffix}"))]);
                make.call("<-", [make.symbol(&format!("{hidden}{suffix}")), function])
            }));
            **callee = make.symbol(&hidden);
        }
        (step, suffixes) = (args.first_mut()?.value.as_mut()?, &["", "<-"][..]);
    }
    statements.push(make.call(operator, [target, value.clone()]));
    Some(make.call("{", statements))
}

fn local(body: &Expr) -> Expr {
    let make = Maker(body.span);
    make.apply(make.function(Vec::new(), body.clone()), Vec::new())
}

/// `stopifnot(exprs = { a; b })` as `stopifnot(a, b)`.
fn separate_conditions(call: &Expr, args: &[Arg]) -> Option<Expr> {
    let [block] = values(args).filter(|_| args[0].name.as_deref() == Some("exprs"))?;
    let conditions = call_of(block).filter(|(name, _)| *name == "{")?.1;
    Some(Maker(call.span).apply(Maker(call.span).symbol("stopifnot"), conditions.to_vec()))
}

fn replicate(make: Maker, args: &[Arg]) -> Option<Expr> {
    let [count, body, simplify] = matched(args, ["n", "expr", "simplify"])?;
    let function = make.function(vec![make.param("...", None)], body?.clone());
    let mut call = make.library_call("sapply", [make.library_call("integer", [count?.clone()]), function]);
    if let Kind::Call { args, .. } = &mut call.kind {
        args.push(make.arg(Some("simplify"), simplify.cloned().unwrap_or_else(|| make.string("array"))));
    }
    Some(call)
}

/// The call with other arguments, if `change` alters any.
fn with_changed_args(call: &Expr, args: &[Arg], mut change: impl FnMut(&Arg) -> Option<Expr>) -> Option<Expr> {
    let Kind::Call { callee, .. } = &call.kind else { return None };
    let changed: Vec<Option<Expr>> = args.iter().map(&mut change).collect();
    changed.iter().any(Option::is_some).then(|| {
        let args =
            args.iter().zip(changed).map(|(arg, new)| Arg { value: new.or_else(|| arg.value.clone()), ..arg.clone() });
        Maker(call.span).apply((**callee).clone(), args.collect())
    })
}

fn with_local_code(call: &Expr, args: &[Arg]) -> Option<Expr> {
    with_changed_args(call, args, |arg| {
        arg.value.as_ref().filter(|code| matches!(call_of(code), Some(("{", _)))).map(local)
    })
}

/// purrr's `~ .x + 1`. A formula that is data, or an argument for the mapped function, must stay a formula.
fn with_lambdas(call: &Expr, name: &str, args: &[Arg]) -> Option<Expr> {
    let shifts_positions = |arg: &Arg| matches!(arg.name.as_deref(), Some(".x" | ".y" | ".l" | ".f" | ".p"));
    let position = function_position(name).filter(|_| !args.iter().any(shifts_positions));
    let mut unnamed = 0..;
    with_changed_args(call, args, |arg| {
        let is_function =
            arg.name.as_deref().map_or_else(|| unnamed.next() == position, |name| matches!(name, ".f" | ".p"));
        let formula = arg.value.as_ref().filter(|_| is_function)?;
        let [body] = values(call_of(formula).filter(|(name, _)| *name == "~")?.1)?;
        let make = Maker(formula.span);
        let alias = |(name, target): (&str, &str)| make.param(name, Some(make.symbol(target)));
        let aliases = [(".x", "..1"), (".y", "..2"), (".", "..1")].map(alias);
        Some(make.function(std::iter::once(make.param("...", None)).chain(aliases).collect(), body.clone()))
    })
}

/// Which unnamed argument of a purrr function is the function to apply. Other formulas become functions at run time.
fn function_position(name: &str) -> Option<usize> {
    match name.split('_').next()? {
        "safely" | "possibly" | "quietly" | "negate" => Some(0),
        _ if name.ends_with("_at") || name.ends_with("_depth") || name.ends_with("_in") => Some(2),
        "map2" | "walk2" | "modify2" | "reduce2" | "accumulate2" => Some(2),
        "map" | "imap" | "pmap" | "walk" | "iwalk" | "pwalk" | "modify" | "imodify" | "reduce" | "accumulate" => {
            Some(1)
        }
        "keep" | "discard" | "every" | "some" | "none" | "detect" => Some(1),
        _ => None,
    }
}

/// Package compiler has a `compile` too, which is not armacmp's.
fn is_of_byte_compiler(call: &Expr) -> bool {
    matches!(&call.kind, Kind::Call { callee, .. } if matches!(crate::source::syntax::package_and_name(callee), Some(("compiler", _))))
}
