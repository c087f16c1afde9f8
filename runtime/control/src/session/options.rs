//! Reading and setting options, with checks on those that the runtime relies on.

use std::ops::RangeInclusive;

use raot_core::{Arg, Dots, Kind, Lazy, Result, Str, Value, bail, builtin, collate, options, set_visible};

/// Options that cannot be removed.
const REQUIRED: [&str; 11] = [
    "OutDec",
    "continue",
    "digits",
    "expressions",
    "keep.source",
    "max.print",
    "prompt",
    "scipen",
    "verbose",
    "warn",
    "width",
];

/// The value of an option, or `default` if it is not set.
#[builtin(name = "getOption")]
fn get_option(x: &Value, #[default = "NULL"] default: Lazy<'_>) -> Result<Value> {
    let Some([name]) = x.slice::<Str>() else { bail!("'x' must be a character string") };
    let value = options::get(name);
    if value.is_null() { default.force() } else { Ok(value) }
}

/// Sets the named options and returns their old values, or returns the options that strings name, or all of them.
/// Differs from R: those that R leaves to the installation, such as `editor`, are not set at the start.
#[builtin(name = "options", transparent)]
fn options_(requests: Dots<'_>) -> Result<Value> {
    set_visible(true);
    let requests = match &*requests {
        [] => {
            let mut all = options::all();
            all.sort_by(|(left, _), (right, _)| collate(left, right));
            return Ok(Value::named_list(all.iter().map(|(name, value)| (name.as_str(), value.clone()))));
        }
        [Arg { name: None, value }] if value.is_null() || matches!(value.kind(), Kind::List | Kind::Pairlist) => {
            if !value.is_empty() && value.names().is_none() {
                bail!("list argument has no valid names");
            }
            value.to_args()
        }
        several => several.to_vec(),
    };
    let mut answers = Vec::new();
    for request in &requests {
        answers.push(match (&request.name, request.value.slice::<Str>()) {
            (Some(name), _) => (name.as_str(), options::set(name, checked(name, &request.value)?)),
            (None, Some([name, ..])) => (name.as_str(), options::get(name)),
            (None, _) => bail!("invalid argument"),
        });
    }
    set_visible(requests.iter().any(|request| request.name.is_none()));
    Ok(Value::named_list(answers))
}

/// The value as the option stores it.
fn checked(name: &str, value: &Value) -> Result<Value> {
    let within = |range: RangeInclusive<i32>| match value.as_i32().filter(|number| range.contains(number)) {
        Some(number) => Ok(Value::from(number)),
        None => bail!("invalid '{name}' parameter, allowed {}...{}", range.start(), range.end()),
    };
    let is_single_number = value.kind().is_number() && value.len() == 1 && value.as_i32().is_some();
    let valid = match name {
        "digits" => return within(1..=22),
        "width" => return within(10..=10_000),
        "expressions" => return within(25..=500_000),
        "warn" if is_single_number => return Ok(value.as_i32().into()),
        "max.print" if value.as_f64().is_some_and(|count| count >= 1.0) => {
            return Ok(value.as_i32().unwrap_or(i32::MAX).into());
        }
        "warn" | "max.print" => false,
        "scipen" => is_single_number,
        "OutDec" | "prompt" | "continue" => value.kind() == Kind::String && value.len() == 1,
        "contrasts" => value.kind() == Kind::String && value.len() == 2,
        "error" => value.is_function() || matches!(value.kind(), Kind::Null | Kind::Call | Kind::Expression),
        "warning.expression" if !value.is_null() => bail!("raot does not support the option '{name}'"),
        "echo" | "check.bounds" if value.as_bool() == Some(true) => bail!("raot does not support the option '{name}'"),
        _ => !(value.is_null() && REQUIRED.contains(&name)),
    };
    if !valid {
        bail!("invalid value for '{name}'");
    }
    Ok(value.clone())
}
