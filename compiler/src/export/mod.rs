//! The functions that a library exports, with their types.

pub mod c;
mod declared;
mod inferred;
pub mod python;
pub mod session;
mod traits;

use std::collections::HashSet;

use raot_interface::{Bypass, Formal, Function, Mode, Type};
use raot_syntax as ast;

use crate::hir::{Call, Expr, ExprId, FunctionId, Kind, Unit};
use crate::infer::{self, InstanceId, Prediction};
use crate::primitives::Purpose;
use crate::resolve::sourced;
use crate::source::Sources;
use crate::source::diagnostic::Diagnostic;
use crate::source::syntax::{call_of, string_of};

/// The library's function through which a caller seeds random numbers. It is described after the exports.
pub const SEEDER: &str = "set.seed";
/// Linking it links the methods of the classes that a caller can pass.
pub const FOREIGN_CLASSES: &str = ".foreign_classes";
const DECLARE_RESULT: &str =
    "state it with declare(type(return = ...)), or inside compile() with return(value, type = ...)";

/// Who calls the library.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Host {
    C,
    Python,
}

pub struct Export {
    pub function: FunctionId,
    pub described: Function,
    pub comment: Vec<String>,
    /// Whether its result is of the very type that inference predicts.
    pub has_predicted_result: bool,
    /// Whether it asks to be exported, by `compile()` or by a type for each formal. Only then is a failure an error.
    is_explicit: bool,
    is_checked_at_start: bool,
    span: ast::Span,
}

/// The `f` of quickr's `quick(f)`, or else the expression itself.
fn without_quick<'e, 'a>(expr: &'e Expr<'a>) -> &'e Expr<'a> {
    let call = expr.as_call().filter(|call| call.primitive().serves(Purpose::MarksFunction));
    call.and_then(|call| call.args.first()?.expr()).unwrap_or(expr)
}

/// The top-level statements `name <- function`.
fn definitions<'e, 'a>(unit: &'e Unit<'a>) -> impl Iterator<Item = (&'a str, FunctionId, &'e Expr<'a>, &'e Expr<'a>)> {
    fn flatten<'e, 'a>(expr: &'e Expr<'a>) -> Vec<&'e Expr<'a>> {
        match &expr.kind {
            Kind::Block(statements) => statements.iter().flat_map(flatten).collect(),
            Kind::If { test, then, .. } if test.as_call().and_then(Call::library_name) == Some(sourced::TEST) => {
                flatten(then)
            }
            _ => vec![expr],
        }
    }
    flatten(&unit.functions[0].body).into_iter().filter_map(|statement| match &statement.kind {
        Kind::Assign { target, value } if target.steps.is_empty() => match without_quick(value).kind {
            Kind::Function(function) => Some((target.variable.name, function, statement, &**value)),
            _ => None,
        },
        _ => None,
    })
}

fn comment_above(span: ast::Span, sources: &Sources) -> Vec<String> {
    let file = sources.file_of(span);
    let above = file.text[..(span.start - file.start) as usize].lines().rev();
    let lines = above.map_while(|line| line.trim_start().strip_prefix('#')).filter(|line| !line.starts_with('!'));
    let mut comment: Vec<String> = lines.map(|line| line.trim_start_matches(['#', '\'']).trim().to_owned()).collect();
    comment.reverse();
    comment
}

/// Whether the program itself may call the function: it names it, or names the class that it is a method for.
fn is_used(name: &str, names: &HashSet<&str>) -> bool {
    let is_method = |(at, _): (usize, &str)| &name[at + 1..] == "default" || names.contains(&name[at + 1..]);
    names.contains(name) || name.match_indices('.').any(is_method) || name.ends_with("<-")
}

fn mentioned_names<'a>(unit: &Unit<'a>) -> HashSet<&'a str> {
    let mut names = HashSet::new();
    for part in unit.functions.iter().flat_map(|function| function.defaults.iter().flatten().chain([&function.body])) {
        part.walk(&mut |expr| match &expr.kind {
            Kind::Variable(variable) => _ = names.insert(variable.name),
            Kind::Call(call) => names.extend(call.callee_name()),
            _ => names.extend(string_of(expr.syntax)),
        });
    }
    names
}

fn left_out(name: &str, problem: Diagnostic) -> Diagnostic {
    Diagnostic { is_error: false, message: format!("`{name}` is not exported: {}", problem.message), ..problem }
}

/// The top-level functions that this host can call. `diagnostics` gets the reason for each that seems meant and is not.
pub fn find(unit: &Unit<'_>, sources: &Sources, host: Host, diagnostics: &mut Vec<Diagnostic>) -> Vec<Export> {
    let (mut exports, mentioned) = (Vec::<Export>::new(), mentioned_names(unit));
    for (name, function, statement, value) in definitions(unit) {
        let span = statement.syntax.span;
        let signature = match declared::signature(&unit[function], sources) {
            Ok(signature) => signature,
            Err(problem) => {
                diagnostics.push(problem);
                continue;
            }
        };
        let is_typed = |formal: &Formal| formal.ty != Type::Any;
        let is_explicit = call_of(value.syntax).is_some_and(|(callee, _)| Purpose::Compiles.is_served_by(callee))
            || signature.formals.iter().all(is_typed) && (signature.result.is_some() || !signature.formals.is_empty());
        let has_types = signature.result.is_some() || signature.formals.iter().any(is_typed);
        let untyped =
            signature.formals.iter().find(|formal| !is_typed(formal) && !formal.has_default && formal.name != "...");
        if !is_explicit && name.starts_with('.') {
            continue;
        }
        if host == Host::C && !is_explicit && (!has_types || untyped.is_some()) {
            let reason = untyped
                .map_or("it declares no type".to_owned(), |formal| format!("`{}` has no declared type", formal.name));
            let problem = Diagnostic::error(reason, span).with_help(
                "declare its parameters or its result, as in declare(type(x = double(n)), type(return = double(1)))",
            );
            diagnostics.extend((has_types || !is_used(name, &mentioned)).then(|| left_out(name, problem)));
            continue;
        }
        if host == Host::Python && !has_types && python::identifier(name).is_none() && is_used(name, &mentioned) {
            continue;
        }
        let described = Function {
            name: name.to_owned(),
            foreign_name: String::new(),
            position: function.0,
            formals: signature.formals,
            is_result_declared: signature.result.is_some(),
            result: signature.result.unwrap_or(Type::Any),
            sizes: signature.sizes,
            bypass: None,
        };
        // The last definition of a name is the one that stays.
        exports.retain(|earlier| earlier.described.name != name);
        let (comment, is_checked_at_start) = (comment_above(span, sources), signature.is_checked_at_start);
        exports.push(Export {
            function,
            described,
            comment,
            has_predicted_result: false,
            is_explicit,
            is_checked_at_start,
            span,
        });
    }
    exports
}

/// Gives each export the type of its result and its names for the host. Those that cannot have them go, each with a reason.
/// Gives the others with their instances.
pub fn settle(
    exports: Vec<Export>,
    host: Host,
    prediction: &Prediction<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<(Export, InstanceId)> {
    let mut candidates: Vec<(Export, InstanceId)> =
        exports.into_iter().zip(prediction.entries.iter().copied()).collect();
    candidates.sort_by_key(|(export, _)| !export.is_explicit);
    let mut settled: Vec<(Export, InstanceId)> = Vec::new();
    for (mut export, instance) in candidates {
        let mut doubts = Vec::new();
        let formals: Vec<&Type> = export.described.formals.iter().map(|formal| &formal.ty).collect();
        let mut traits = traits::of_result(prediction, instance, &formals);
        // Only C takes a vector of strings for one.
        traits.has_texts |= host == Host::Python;
        let predicted = inferred::result(&prediction[instance].result, &traits, "the result", &mut doubts);
        // Where a formal has no type, inference has only guessed.
        let is_guess = export.described.formals.iter().any(|formal| formal.ty == Type::Any && !formal.has_default);
        if export.described.is_result_declared {
            doubts.clear();
        } else if host == Host::C || !is_guess {
            export.described.result = predicted.clone();
        }
        export.has_predicted_result = export.described.result == predicted;
        let earlier: Vec<&Function> = settled.iter().map(|(other, _)| &other.described).collect();
        let named = match host {
            Host::C => c::give_names(&mut export.described, &earlier, export.span),
            Host::Python => python::give_names(&mut export.described, &earlier, export.span),
        };
        match named {
            Err(problem) if export.is_explicit => diagnostics.push(problem),
            Err(problem) => diagnostics.push(left_out(&export.described.name, problem)),
            Ok(()) => {
                let warning = |doubt: String| {
                    Diagnostic::warning(format!("{doubt}, and a call fails if it is not"), export.span)
                        .with_help(DECLARE_RESULT)
                };
                diagnostics.extend(doubts.into_iter().filter(|_| host == Host::C).map(warning));
                settled.push((export, instance));
            }
        }
    }
    settled.sort_by_key(|(export, _)| export.span.start);
    settled
}

/// The description of the exports and of [`SEEDER`], for the runtime.
fn description(exports: &[Export]) -> Vec<u8> {
    let seed = Formal {
        name: "seed".to_owned(),
        foreign_name: "seed".to_owned(),
        ty: Type::Scalar(Mode::Integer),
        is_hinted: false,
        has_default: false,
    };
    let seeder = Function {
        name: SEEDER.to_owned(),
        foreign_name: python::SEEDER.to_owned(),
        position: 0,
        formals: vec![seed],
        result: Type::Null,
        is_result_declared: true,
        sizes: Vec::new(),
        bypass: None,
    };
    raot_interface::encode(&Vec::from_iter(exports.iter().map(|export| &export.described).chain([&seeder])))
}

impl Export {
    /// What inference is to take for each formal. One that the host leaves out has `Never`.
    pub fn predicted_formals(&self, host: Host) -> Vec<infer::Type> {
        let predicted = |formal: &Formal| match formal.ty {
            Type::Any if host == Host::C => infer::Type::Never,
            _ => inferred::predicted(&formal.ty),
        };
        self.described.formals.iter().map(predicted).collect()
    }

    pub fn takes_objects(&self) -> bool {
        let is_object =
            |ty: &Type| matches!(ty, Type::Table(_) | Type::Scalar(Mode::Factor) | Type::Array(Mode::Factor, _));
        self.described.formals.iter().any(|formal| formal.ty.contains(&is_object))
            || self.described.result.contains(&is_object)
    }

    /// The statement after the function's checks, if a caller that has made them may start there.
    pub fn statement_after_checks(&self, unit: &Unit<'_>) -> Option<ExprId> {
        let (checks, rest) = declared::split_body(&unit[self.function]);
        let has_dots = unit[self.function].formals().contains(&"...");
        Some(rest.first()?.id).filter(|_| self.is_checked_at_start && !checks.is_empty() && !has_dots)
    }

    /// `resume` is the number by which boxed code knows that statement.
    pub fn allow_bypass(&mut self, unit: &Unit<'_>, resume: u32) {
        let size_slots = declared::size_slots(&unit[self.function], &self.described.sizes);
        self.described.bypass = Some(Bypass { resume, size_slots });
    }

    /// A line for each formal that has a type and for the result, as `declare` would write them.
    fn shapes(&self) -> Vec<String> {
        let Function { formals, result, sizes, .. } = &self.described;
        let typed = formals.iter().map(|formal| (formal.foreign_name.as_str(), &formal.ty)).chain([("result", result)]);
        let known = typed.filter(|(_, ty)| {
            !matches!(ty, Type::Any | Type::Null)
                && !matches!(ty, Type::Record(fields) if fields.iter().any(|field| field.ty == Type::Any))
        });
        known.map(|(name, ty)| format!("{name}: {}", declared::type_text(ty, sizes))).collect()
    }
}
