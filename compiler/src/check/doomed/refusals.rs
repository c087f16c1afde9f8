//! Runs the start of a library function on the constants among its arguments, to see whether raot refuses them.

use std::collections::HashMap;
use std::ops::ControlFlow::{self, Break, Continue};

use raot_syntax::{Arg, Expr, Kind, Param};
use typed_arena::Arena;

use crate::library::{Entry, Library};
use crate::primitives::{Code, Fold, Gives, Operation, Primitive, Purpose};
use crate::resolve::survey::Survey;
use crate::source::syntax::{call_of, match_names, mentions, symbol_of, values, walk};

/// How many calls deep a refusal may lie.
const DEEPEST: usize = 2;

#[derive(Clone, PartialEq)]
pub enum Known {
    Missing,
    Unknown,
    Null,
    Flag(bool),
    Number(f64),
    Text(String),
}

impl Known {
    pub fn literal(expr: &Expr) -> Self {
        match &expr.kind {
            Kind::Null => Self::Null,
            Kind::Logical(Some(flag)) => Self::Flag(*flag),
            Kind::Double(Some(number)) => Self::Number(*number),
            Kind::Integer(Some(number)) => Self::Number(f64::from(*number)),
            Kind::String(Some(text)) => Self::Text(text.clone()),
            _ => Self::Unknown,
        }
    }
}

/// Each formal's value, and whether it was given.
type Frame<'s> = HashMap<&'s str, (Known, bool)>;
/// It breaks with the refusal, or with `None` where the function may end in another way.
type Outcome = ControlFlow<Option<String>>;

pub struct Refusals<'a, 's> {
    library: &'s Library,
    survey: &'s Survey<'a>,
    arena: &'s Arena<Expr>,
    parsed: HashMap<String, Option<&'s Expr>>,
}

impl<'a, 's> Refusals<'a, 's> {
    pub fn new(library: &'s Library, survey: &'s Survey<'a>, arena: &'s Arena<Expr>) -> Self {
        Self { library, survey, arena, parsed: HashMap::new() }
    }

    /// The formals and the body of a function that the library defines in R.
    pub fn function(&mut self, name: &str) -> Option<(&'s [Param], &'s Expr)> {
        let Entry::Definition(definition) = self.library.find(name, &self.survey.packages)? else { return None };
        let arena = self.arena;
        let parse = || Some(&*arena.alloc(raot_syntax::parse(definition.source).ok()?.pop()?));
        let [_, value] = values(call_of((*self.parsed.entry(name.to_owned()).or_insert_with(parse))?)?.1)?;
        let Kind::Function { params, body } = &value.kind else { return None };
        Some((params, body))
    }

    /// The message with which such a call stops, if it must.
    pub fn of(&mut self, name: &str, args: &[(Option<&str>, Known)], depth: usize) -> Option<String> {
        let (params, body) = self.function(name)?;
        if called(body).code == Code::Fold(Fold::Method) {
            let (prefix, default) = (format!("{name}."), format!("{name}.default"));
            let has_own_method = self.survey.functions.keys().any(|defined| defined.starts_with(&prefix));
            // A default method that refuses everything is there for the classes that have no other.
            let is_last_resort = stops(called(self.function(&default)?.1));
            return if has_own_method || is_last_resort { None } else { self.of(&default, args, depth) };
        }
        let formals: Vec<&str> = params.iter().map(|param| param.name.as_str()).collect();
        let default = |param: &Param| param.default.as_ref().map_or(Known::Unknown, Known::literal);
        let mut frame: Frame<'_> = params.iter().map(|param| (param.name.as_str(), (default(param), false))).collect();
        for (position, (_, value)) in match_names(args.iter().map(|(name, _)| *name), &formals)?.into_iter().zip(args) {
            if *value != Known::Missing {
                frame.insert(formals[position], (value.clone(), true));
            }
        }
        // An argument that is passed on may itself be missing.
        frame.retain(|_, (value, is_given)| depth == 0 || !*is_given || *value != Known::Unknown);
        self.run(body, &mut frame, depth).break_value()?
    }

    fn run(&mut self, statement: &'s Expr, frame: &mut Frame<'s>, depth: usize) -> Outcome {
        let (name, args) = call_of(statement).unwrap_or_default();
        let mut parts = args.iter().filter_map(|arg| arg.value.as_ref());
        match name {
            "{" => return parts.try_for_each(|part| self.run(part, frame, depth)),
            "if" => {
                if let Some(Known::Flag(is_true)) = parts.next().map(|test| value_of(test, frame)) {
                    let branch = parts.nth(usize::from(!is_true));
                    return branch.map_or(Continue(()), |branch| self.run(branch, frame, depth));
                }
            }
            _ if stops(Primitive::named(name)) => {
                return Break(Some(message(args, frame)).filter(|text| text.starts_with("raot ")));
            }
            _ if depth < DEEPEST && !args.iter().any(|arg| arg.value.as_ref().and_then(symbol_of) == Some("...")) => {
                let known = |arg: &Arg| arg.value.as_ref().map_or(Known::Missing, |value| value_of(value, frame));
                let args: Vec<_> = args.iter().map(|arg| (arg.name.as_deref(), known(arg))).collect();
                if let Some(refusal) = self.of(name, &args, depth + 1) {
                    return Break(Some(refusal));
                }
            }
            _ => {}
        }
        walk(statement, &mut |part| forget_assigned(part, frame));
        let leaves = |name: &str| name == "return" || Primitive::named(name).code == Code::Fold(Fold::Method);
        if mentions(statement, &leaves) { Break(None) } else { Continue(()) }
    }
}

fn called(expr: &Expr) -> Primitive {
    call_of(expr).map(|(name, _)| Primitive::named(name)).unwrap_or_default()
}

fn stops(primitive: Primitive) -> bool {
    primitive.serves(Purpose::Signals) && matches!(primitive.gives, Gives::Nothing)
}

fn forget_assigned(expr: &Expr, frame: &mut Frame<'_>) {
    let Some(("<-" | "<<-" | "for", [target, value, ..])) = call_of(expr) else { return };
    // It turns a choice into its full spelling.
    let is_choice = value.value.as_ref().is_some_and(|value| called(value).code == Code::Fold(Fold::Choice));
    let is_target =
        |name: &str| target.value.as_ref().is_some_and(|target| mentions(target, &|mentioned| mentioned == name));
    frame.retain(|name, (value, _)| !is_target(name) || is_choice && matches!(value, Known::Text(_)));
}

fn value_of(expr: &Expr, frame: &Frame<'_>) -> Known {
    use Known::{Flag, Unknown};
    if let Some(name) = symbol_of(expr) {
        return frame.get(name).map_or(Unknown, |(value, _)| value.clone());
    }
    let Some((name, args)) = call_of(expr) else { return Known::literal(expr) };
    let primitive = Primitive::named(name);
    if let (Code::Fold(Fold::IsMissing), Some([formal])) = (primitive.code, values(args)) {
        return symbol_of(formal).and_then(|formal| frame.get(formal)).map_or(Unknown, |(_, is_given)| Flag(!is_given));
    }
    let operands: Vec<Known> =
        args.iter().map(|arg| arg.value.as_ref().map_or(Unknown, |value| value_of(value, frame))).collect();
    match (name, operands.as_slice()) {
        ("||", [Flag(true), _] | [_, Flag(true)]) => Flag(true),
        ("&&", [Flag(false), _] | [_, Flag(false)]) => Flag(false),
        _ if operands.contains(&Unknown) => Unknown,
        ("(", [value]) | ("||" | "&&", [Flag(_), value @ Flag(_)]) => value.clone(),
        _ => applied(primitive, &operands),
    }
}

/// What one of the library's functions gives for operands that are all known.
fn applied(primitive: Primitive, operands: &[Known]) -> Known {
    use Known::{Flag, Null, Number, Text, Unknown};
    use Operation::{Equal, Greater, Not, NotEqual};
    match (primitive.operation(), operands) {
        (Some(Not), [Flag(flag)]) => Flag(!flag),
        (Some(Greater), [Number(left), Number(right)]) => Flag(left > right),
        (Some(test @ (Equal | NotEqual)), [Number(left), Number(right)]) => Flag((left == right) == (test == Equal)),
        (Some(test @ (Equal | NotEqual)), [Text(left), Text(right)]) if left == right || !right.starts_with(left) => {
            Flag((left == right) == (test == Equal))
        }
        (_, [value]) if primitive.code == Code::IsNull => Flag(*value == Null),
        (_, [value]) if primitive.serves(Purpose::TestsTrue) => Flag(*value == Flag(true)),
        (_, [value]) if primitive.serves(Purpose::TestsFalse) => Flag(*value == Flag(false)),
        (_, [Text(format), rest @ ..]) if primitive.serves(Purpose::Formats) => {
            Text(rest.iter().fold(format.clone(), |text, value| text.replacen("%s", shown(value), 1)))
        }
        _ => Unknown,
    }
}

fn shown(value: &Known) -> &str {
    if let Known::Text(text) = value { text } else { "..." }
}

fn message(args: &[Arg], frame: &Frame<'_>) -> String {
    let parts = args.iter().filter(|arg| arg.name.is_none()).filter_map(|arg| arg.value.as_ref());
    parts.map(|part| shown(&value_of(part, frame)).to_owned()).collect()
}
