//! `parse` and `str2lang`: text to language objects.

use raot_core::{
    Arg, Complex, Error, Kind, Logical, NA_COMPLEX, NA_INTEGER, NA_REAL, Result, Str, Value, bail, builtin,
};
use raot_syntax::{Expr, Kind as Syntax, SyntaxError};

pub(crate) fn to_value(expr: &Expr) -> Value {
    let arg = |name: Option<&String>, value: &Option<Expr>| Arg {
        name: name.map(|name| Str::new(name)),
        value: value.as_ref().map_or(Value::MISSING, to_value),
    };
    match &expr.kind {
        Syntax::Null | Syntax::Object(_) => Value::NULL,
        Syntax::Logical(flag) => Logical::from(*flag).into(),
        Syntax::Integer(number) => number.unwrap_or(NA_INTEGER).into(),
        Syntax::Double(number) => number.unwrap_or(NA_REAL).into(),
        Syntax::Complex(imaginary) => imaginary.map_or(NA_COMPLEX, |imaginary| Complex::new(0.0, imaginary)).into(),
        Syntax::String(text) => text.as_deref().map_or(Str::NA, Str::new).into(),
        Syntax::Symbol(name) => Value::symbol(name.as_str()),
        Syntax::Call { callee, args } => {
            Value::call(to_value(callee), args.iter().map(|argument| arg(argument.name.as_ref(), &argument.value)))
        }
        Syntax::Function { params, body } => {
            let formals: Vec<Arg> = params.iter().map(|param| arg(Some(&param.name), &param.default)).collect();
            let parts = [Value::from_args(Kind::Pairlist, &formals), to_value(body), Value::NULL];
            Value::call(Value::symbol("function"), parts.map(Arg::new))
        }
    }
}

/// `origin` is the file that an error names.
pub(crate) fn parse_source(source: &str, origin: &str) -> Result<Vec<Value>> {
    if let Some(line) = raot_syntax::line_of_code_with(source, |character| raot_core::kept_byte(character).is_some()) {
        return Err(Error::new(format!("invalid multibyte character in parser at line {line}")));
    }
    let program = raot_syntax::parse(source).map_err(|problem| report(source, origin, &problem))?;
    Ok(program.iter().map(to_value).collect())
}

/// R's message: the place, the last two lines as far as the fault, and a caret near its start.
pub(crate) fn report(source: &str, origin: &str, problem: &SyntaxError) -> Error {
    if !problem.message.starts_with("unexpected") {
        return Error::new(problem.message.clone()).without_call();
    }
    let (start, at_end) = (problem.span.start as usize, problem.span.start as usize == source.len());
    let end = if problem.message.ends_with("INCOMPLETE_STRING") { source.len() } else { problem.span.end as usize };
    let before = &source[..start];
    let line = 1 + before.matches('\n').count() + usize::from(at_end);
    let column = if at_end { 0 } else { 1 + before.rsplit('\n').next().unwrap_or_default().chars().count() };
    let read: Vec<&str> = source[..end].split('\n').collect();
    let numbered = |index: usize| format!("{}: {}", index + 1, read[index]);
    let context: Vec<String> = (read.len().saturating_sub(2)..read.len()).map(numbered).collect();
    let width = column + read.len().to_string().len() + if context.len() == 1 { 3 } else { 2 };
    Error::new(format!("{origin}:{line}:{column}: {}\n{}\n{:>width$}", problem.message, context.join("\n"), '^'))
}

pub(crate) fn joined(lines: &[Str]) -> String {
    lines.iter().map(Str::as_str).collect::<Vec<_>>().join("\n")
}

/// The work of `parse`, once the text is at hand.
#[builtin(name = ".parse_lines", sees = "stack")]
fn parse_lines(lines: raot_core::Strings, origin: Str) -> Result<Value> {
    let program = parse_source(&joined(&lines), &origin).map_err(Error::in_caller)?;
    Ok(Value::from(program).with_list_kind(Kind::Expression))
}

/// Parses one string into a call, a symbol or a constant.
#[builtin(name = "str2lang", sees = "stack", pure)]
fn str2lang(s: &Value) -> Result<Value> {
    let Some([text]) = s.slice::<Str>() else { bail!("argument must be a character string") };
    let mut program = parse_source(text, "<text>")?;
    if program.len() != 1 {
        bail!("parsing result not of length one, but {}", program.len());
    }
    Ok(program.remove(0))
}

/// Parses lines of text into an expression vector.
#[builtin(name = "str2expression", pure)]
fn str2expression(text: &Value) -> Result<Value> {
    let Some(lines) = text.slice::<Str>() else { bail!("argument must be character") };
    Ok(Value::from(parse_source(&joined(lines), "<text>")?).with_list_kind(Kind::Expression))
}
