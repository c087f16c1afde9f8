//! What a library is to C: its names, its header, and the glue between that and the runtime.

pub mod glue;
pub mod header;
mod types;

pub use types::Interface;
pub(super) use types::apart;

use raot_interface::{Field, Function, Type};
use raot_syntax::Span;

use super::DECLARE_RESULT;
use crate::source::diagnostic::Diagnostic;

/// What C, C++, the macros of their usual headers and the generated glue have taken.
const RESERVED: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch char class compl concept const \
    constexpr continue default delete do double else enum errno explicit export extern false float for friend goto if inline int \
    int32_t int64_t linux long mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public register \
    requires restrict result return short signed sizeof static struct switch template this throw true try typedef typeid typename \
    typeof union unix unsigned using virtual void volatile while xor xor_eq NULL \
    uint8_t uint32_t uint64_t I complex imaginary stdin stdout stderr EOF NAN INFINITY";
/// The functions whose names no export can have. Every other name of the header gives way to an export's.
const FIXED_FUNCTIONS: &[&str] = &["last_error", "free", "free_integer", "free_logical", "free_string"];

/// An R name as part of a C identifier, if it has only letters, digits, dots and underscores.
pub fn identifier(name: &str) -> Option<String> {
    name.chars()
        .all(|letter| letter.is_ascii_alphanumeric() || matches!(letter, '.' | '_'))
        .then(|| name.replace('.', "_"))
}

/// The name of a parameter or a field. A reserved word gets an underscore after it.
fn local_name(name: &str) -> Option<String> {
    let c_name = identifier(name).filter(|c_name| c_name.starts_with(|first: char| !first.is_ascii_digit()))?;
    let is_taken = RESERVED.split_whitespace().any(|word| word == c_name) || c_name.starts_with("raot_");
    Some(if is_taken { c_name + "_" } else { c_name })
}

fn check_names<'n>(names: impl Iterator<Item = &'n str>) -> Result<(), String> {
    let mut seen: Vec<(&str, String)> = Vec::new();
    for name in names {
        let c_name = local_name(name).ok_or_else(|| format!("`{name}` cannot be a name in C"))?;
        if let Some((other, _)) = seen.iter().find(|(_, other)| *other == c_name) {
            return Err(format!("`{other}` and `{name}` would both be `{c_name}` in C"));
        }
        seen.push((name, c_name));
    }
    Ok(())
}

fn check_fields(fields: &[Field], label: &str) -> Result<(), String> {
    check_names(fields.iter().map(|field| field.name.as_str()))?;
    fields.iter().try_for_each(|field| check_type(&field.ty, &format!("`{}` in {label}", field.name)))
}

/// For anything but a parameter, which may also be a callback.
fn check_type(ty: &Type, label: &str) -> Result<(), String> {
    match ty {
        Type::Any => Err(format!("raot cannot tell the C type of {label}")),
        Type::Callback(..) => Err(format!("{label} is a function, which C can pass only as a parameter of its own")),
        Type::Record(fields) => check_fields(fields, label),
        Type::Sequence(element) => check_type(element, &format!("the elements of {label}")),
        Type::Null | Type::Scalar(_) | Type::Array(..) | Type::Table(_) => Ok(()),
    }
}

/// Fails if C cannot call the function.
pub(super) fn give_names(function: &mut Function, earlier: &[&Function], span: Span) -> Result<(), Diagnostic> {
    let (name, error) = (&function.name, |message: String| Diagnostic::error(message, span));
    let c_name = identifier(name).ok_or_else(|| error(format!("`{name}` cannot be a name in C")))?;
    let are_confused =
        |a: &str, b: &str| a == b || a.strip_suffix("_result") == Some(b) || b.strip_suffix("_result") == Some(a);
    let taken =
        earlier.iter().find(|other| are_confused(&other.foreign_name, &c_name)).map(|other| other.name.as_str());
    if let Some(other) = taken.or_else(|| FIXED_FUNCTIONS.iter().copied().find(|fixed| *fixed == c_name)) {
        return Err(error(format!("`{name}` clashes with `{other}` as a name in C")).with_help("rename one of them"));
    }
    let passed = || function.formals.iter().filter(|formal| formal.ty != Type::Any);
    check_names(passed().map(|formal| formal.name.as_str())).map_err(error)?;
    for formal in passed() {
        let label = format!("`{}`", formal.name);
        let checked = match &formal.ty {
            Type::Callback(params, result) => {
                check_fields(params, &label).and(check_type(result, &format!("the result of {label}")))
            }
            other => check_type(other, &label),
        };
        checked.map_err(error)?;
    }
    check_type(&function.result, &format!("the result of `{name}`"))
        .map_err(|message| error(message).with_help(DECLARE_RESULT))?;
    function.formals.iter_mut().for_each(|formal| formal.foreign_name = local_name(&formal.name).unwrap_or_default());
    function.foreign_name = c_name;
    Ok(())
}

/// A C string literal of any bytes.
pub(super) fn literal(bytes: &[u8]) -> String {
    let escaped =
        |&byte: &u8| if byte.is_ascii_alphanumeric() { char::from(byte).to_string() } else { format!("\\{byte:03o}") };
    format!("\"{}\"", bytes.iter().map(escaped).collect::<String>())
}
