//! The figure that `object.size` reports: what GNU R's layout on a 64-bit machine needs for a value.

use std::collections::HashSet;

use raot_core::{Kind, Result, Str, Value, View, builtin, check_stack};

const VECTOR_HEADER: usize = 48;
/// A symbol, an environment, a function, or one cell of a call or of an attribute list.
const NODE: usize = 56;
/// Small vectors are rounded up to one of these.
const SIZE_CLASSES: [usize; 7] = [0, 8, 16, 32, 48, 64, 128];

#[builtin(name = ".object_bytes", pure, returns = "double")]
fn object_bytes(x: &Value) -> Result<f64> {
    size_of_value(x).map(|bytes| bytes as f64)
}

fn vector(bytes: usize) -> usize {
    VECTOR_HEADER + SIZE_CLASSES.into_iter().find(|&class| bytes <= class).unwrap_or(bytes.next_multiple_of(8))
}

fn size_of_cells<'a>(cells: impl Iterator<Item = (bool, &'a Value)>) -> Result<usize> {
    cells.map(|(is_tagged, value)| Ok(NODE + usize::from(is_tagged) * NODE + size_of_value(value)?)).sum()
}

fn size_of_value(x: &Value) -> Result<usize> {
    check_stack()?;
    let is_linked = matches!(x.kind(), Kind::Call | Kind::Pairlist);
    if x.as_range().is_some() && !x.has_attributes() {
        return Ok(vector(x.len() * if x.kind() == Kind::Integer { size_of::<i32>() } else { size_of::<f64>() }));
    }
    let content = match x.view() {
        View::Null => 0,
        _ if is_linked => size_of_cells(x.to_args().iter().map(|arg| (arg.name.is_some(), &arg.value)))?,
        View::Raw(elements) => vector(size_of_val(elements)),
        View::Logical(elements) => vector(size_of_val(elements)),
        View::Integer(elements) => vector(size_of_val(elements)),
        View::Double(elements) => vector(size_of_val(elements)),
        View::Complex(elements) => vector(size_of_val(elements)),
        View::String(texts) => {
            let distinct: HashSet<&Str> = texts.iter().filter(|text| !text.is_na()).collect();
            vector(8 * texts.len()) + distinct.iter().map(|text| vector(text.len() + 1)).sum::<usize>()
        }
        View::List(elements) => {
            vector(8 * elements.len()) + elements.iter().map(size_of_value).sum::<Result<usize>>()?
        }
        View::Other => match x.as_closure() {
            Some(closure) => {
                let formals = size_of_cells(closure.formals().iter().map(|formal| (true, &formal.value)))?;
                NODE + formals + size_of_value(closure.body())?
            }
            None => NODE,
        },
    };
    let attributes = x.attributes().iter().filter(|(name, _)| !(is_linked && name == "names"));
    Ok(content + size_of_cells(attributes.map(|(_, value)| (true, value)))?)
}
