//! `compile()` and its type hints, rewritten as plain R.

use raot_interface::{Mode, Size, Type};
use raot_syntax::{Arg, Expr, Kind, Param};

use super::captures::share_elements;
use super::survey::Survey;
use crate::source::diagnostic::Diagnostic;
use crate::source::syntax::{Maker, call_of, matched, symbol_of, values};

/// Wraps a function inside which [`override_of`] applies.
pub const MARK: &str = ".compiled";

/// What a name means inside `compile()`, where that differs.
pub fn override_of(name: &str) -> Option<&'static str> {
    Some(match name {
        "seq_len" => ".compiled_seq_len",
        ":" => ".compiled_range",
        "rep.int" => ".compiled_rep",
        "norm" => ".compiled_norm",
        "diag" => ".compiled_diag",
        "%*%" => ".compiled_product",
        "QR" => "qr",
        _ => return None,
    })
}

/// The builtin that a hint such as `type_colvec()` converts with.
pub fn conversion_of(hint: &Expr) -> Option<&'static str> {
    Some(match call_of(hint)?.0 {
        "type_matrix" => ".as_matrix",
        "type_colvec" => ".as_column",
        "type_rowvec" => ".as_row",
        "type_scalar_numeric" => ".as_double_scalar",
        "type_scalar_integer" => ".as_integer_scalar",
        "type_scalar_logical" | "type_scalar_bool" => ".as_logical_scalar",
        _ => return None,
    })
}

/// What one of those conversions gives.
pub fn type_of_conversion(conversion: &str) -> Option<Type> {
    Some(match conversion {
        ".as_matrix" => Type::Array(Mode::Double, vec![Size::Any; 2]),
        ".as_column" => Type::Array(Mode::Double, vec![Size::Any, Size::Fixed(1.0)]),
        ".as_row" => Type::Array(Mode::Double, vec![Size::Fixed(1.0), Size::Any]),
        ".as_double_scalar" => Type::Scalar(Mode::Double),
        ".as_integer_scalar" => Type::Scalar(Mode::Integer),
        ".as_logical_scalar" => Type::Scalar(Mode::Logical),
        _ => return None,
    })
}

/// A `function` expression, written in place or assigned once to the name.
fn function_of<'a>(expr: &'a Expr, survey: &Survey<'a>) -> Result<(&'a [Param], &'a Expr), Diagnostic> {
    match (&expr.kind, symbol_of(expr).and_then(|name| survey.functions.get(name)).map(Vec::as_slice)) {
        (Kind::Function { params, body }, _) => Ok((params, body)),
        (_, Some([only])) => function_of(only, survey),
        _ => Err(Diagnostic::error("raot must know which function this is when it compiles", expr.span)
            .with_help("write the function here, or use a name that is assigned one function in the whole program")),
    }
}

pub fn compile(call: &Expr, args: &[Arg], survey: &Survey<'_>) -> Result<Expr, Diagnostic> {
    let Some([Some(function), _]) = matched(args, ["fun", "verbose"]) else {
        return Err(Diagnostic::error("`compile` takes one function", call.span));
    };
    let (params, body) = function_of(function, survey)?;
    let make = Maker(call.span);
    let mut body = body.clone();
    share_elements(params, &mut body);
    Ok(make.call(MARK, [converting(make, params, &body, Some(".as_matrix"))?]))
}

/// The function, starting with the conversions of its parameters. `default` converts those without a default value.
fn converting(make: Maker, params: &[Param], body: &Expr, default: Option<&'static str>) -> Result<Expr, Diagnostic> {
    let mut params = params.to_vec();
    let mut steps = Vec::new();
    for param in params.iter_mut().filter(|param| param.name != "...") {
        let Some(conversion) = param.default.as_ref().map_or(default, conversion_of) else { continue };
        let make = Maker(param.span);
        let converted = make.library_call(conversion, [make.symbol(&param.name), make.string(&param.name)]);
        steps.push(make.call("<-", [make.symbol(&param.name), converted]));
        param.default = None;
    }
    let mut body = body.clone();
    apply_hints(&mut body)?;
    Ok(make.function(params, if steps.is_empty() { body } else { make.call("{", steps.into_iter().chain([body])) }))
}

fn apply_hints(expr: &mut Expr) -> Result<(), Diagnostic> {
    let make = Maker(expr.span);
    if let Some(("return", args)) = call_of(expr)
        && let Some([Some(value), Some(hint)]) = matched(args, ["value", "type"])
    {
        let unknown = || {
            Diagnostic::error("this is not a type hint", hint.span)
                .with_help("use type_matrix(), type_colvec() or their kin")
        };
        let converted =
            make.library_call(conversion_of(hint).ok_or_else(unknown)?, [value.clone(), make.string("the result")]);
        *expr = make.call("return", [converted]);
    }
    if matches!(call_of(expr), Some(("compile", _))) {
        return Ok(());
    }
    match &mut expr.kind {
        Kind::Function { params, body } => *expr = converting(make, params, body, None)?,
        Kind::Call { callee, args } => {
            apply_hints(callee)?;
            args.iter_mut().filter_map(|arg| arg.value.as_mut()).try_for_each(apply_hints)?;
        }
        _ => {}
    }
    Ok(())
}

/// A function of the data and the start value, in which the objective and the gradient are local functions.
pub fn optimisation_problem(call: &Expr, args: &[Arg], survey: &Survey<'_>) -> Result<Expr, Diagnostic> {
    let make = Maker(call.span);
    let Some([data, Some(evaluate), gradient, optimizer]) =
        matched(args, ["data", "evaluate", "gradient", "optimizer"])
    else {
        return Err(Diagnostic::error(
            "`compile_optimization_problem` takes data, evaluate, gradient and optimizer",
            call.span,
        ));
    };
    let ([start], _) = function_of(evaluate, survey)? else {
        return Err(Diagnostic::error("`evaluate` must have exactly one parameter", evaluate.span));
    };
    let hinted = |arg: &Arg| {
        Some(make.param(arg.name.as_deref()?, arg.value.clone().filter(|hint| conversion_of(hint).is_some())))
    };
    let data: Option<Vec<Param>> = match data.map(call_of) {
        None => Some(Vec::new()),
        Some(Some(("list", entries))) => entries.iter().map(hinted).collect(),
        Some(_) => None,
    };
    let mut params =
        data.ok_or_else(|| Diagnostic::error("`data` must be written as list(name = type hint, ...)", call.span))?;
    params.push(start.clone());

    let compiled = |function: &Expr| {
        if function.kind == Kind::Null { function.clone() } else { make.call("compile", [function.clone()]) }
    };
    let gradient = gradient.map_or_else(|| make.expr(Kind::Null), compiled);
    let optimizer = optimizer.cloned().unwrap_or_else(|| make.library_call("optimizer_SA", []));
    let best = make.library_call(".minimise", [make.symbol(&start.name), compiled(evaluate), gradient, optimizer]);
    // The result takes the shape and the names that the start value has before it is converted.
    let shape = || make.symbol(".start");
    let every_element = Arg { name: None, value: None, span: call.span };
    let whole = make.apply(make.symbol("["), vec![make.arg(None, shape()), every_element]);
    let body = make.call("{", [make.call("<-", [whole, best]), shape()]);
    let mut function = converting(make, &params, &body, Some(".as_matrix"))?;
    if let Kind::Function { body, .. } = &mut function.kind
        && let Kind::Call { args, .. } = &mut body.kind
    {
        args.insert(0, make.arg(None, make.call("<-", [shape(), make.symbol(&start.name)])));
    }
    Ok(make.call(MARK, [function]))
}

/// The function that [`MARK`] wraps.
pub fn marked(expr: &Expr) -> Option<&Expr> {
    let [function] = values(call_of(expr).filter(|(name, _)| *name == MARK)?.1)?;
    Some(function)
}
