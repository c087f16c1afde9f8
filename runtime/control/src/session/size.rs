//! The memory that a value would take in GNU R.

use raot_core::{Kind, Map, Result, Str, Value, View, builtin, check_stack};

/// A cell of a pairlist, a symbol, an environment or a function.
const NODE_BYTES: usize = 56;
const VECTOR_HEADER_BYTES: usize = 48;
/// Short vectors are rounded up to one of these sizes, and long ones to a multiple of eight.
const SIZE_CLASSES: [usize; 7] = [0, 8, 16, 32, 48, 64, 128];

/// The bytes that GNU R would need for the value.
/// Differs from R: a compiled program's own values take less.
#[builtin(name = "object.size", uses = ["object_size"])]
fn object_size(x: &Value) -> Result<Value> {
    Ok(Value::from(size_of_value(x)? as f64).with_class(&["object_size"]))
}

fn vector_bytes(data: usize) -> usize {
    VECTOR_HEADER_BYTES + SIZE_CLASSES.into_iter().find(|&class| class >= data).unwrap_or(data.next_multiple_of(8))
}

fn total<'a>(values: impl IntoIterator<Item = &'a Value>) -> Result<usize> {
    values.into_iter().map(size_of_value).sum()
}

/// Equal strings share their storage.
fn strings_bytes(strings: &[Str]) -> usize {
    let distinct: Map<u64, usize> = strings.iter().filter(|text| !text.is_na()).map(|s| (s.id(), s.len())).collect();
    vector_bytes(8 * strings.len()) + distinct.values().map(|length| vector_bytes(length + 1)).sum::<usize>()
}

fn size_of_value(value: &Value) -> Result<usize> {
    check_stack()?;
    let is_linked = matches!(value.kind(), Kind::Pairlist | Kind::Call);
    let own = match value.view() {
        View::Null => 0,
        View::Raw(bytes) => vector_bytes(bytes.len()),
        View::Logical(_) | View::Integer(_) => vector_bytes(4 * value.len()),
        View::Double(numbers) => vector_bytes(size_of_val(numbers)),
        View::Complex(numbers) => vector_bytes(size_of_val(numbers)),
        View::String(strings) => strings_bytes(strings),
        View::List(items) if is_linked => {
            let tags = value.names().unwrap_or_default().iter().filter(|name| !name.is_empty()).count();
            NODE_BYTES * (items.len() + tags) + total(items)?
        }
        View::List(items) => vector_bytes(8 * items.len()) + total(items)?,
        View::Other => match value.as_closure() {
            Some(closure) => {
                let formals = Value::from_args(Kind::Pairlist, &closure.formals());
                NODE_BYTES + total([&formals, closure.body()])?
            }
            None => NODE_BYTES,
        },
    };
    let attributes = value.attributes().iter().filter(|(name, _)| !(is_linked && name == "names"));
    Ok(own + attributes.map(|(_, item)| Ok(2 * NODE_BYTES + size_of_value(item)?)).sum::<Result<usize>>()?)
}
