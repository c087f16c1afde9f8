//! What type hints, `declare(type())` and the names that differ inside `compile()` turn into.

use raot_core::{Arg, Call, Dots, Kind, Result, Str, Value, bail, builtin, error};

/// `x` as a double matrix with no other attribute, sharing it if it is one already.
fn double_matrix(x: &Value, name: &str, rows: usize, columns: usize) -> Result<Value> {
    if !x.kind().is_number() || x.inherits("factor") {
        return Err(error!("`{name}` must be numeric, not {}", describe(x)).in_caller());
    }
    if x.kind() == Kind::Double && x.attributes().len() == 1 && x.matrix_shape() == Some((rows, columns)) {
        return Ok(x.clone());
    }
    Ok(Value::from(x.doubles()?.into_owned()).into_matrix(rows, columns))
}

fn describe(x: &Value) -> String {
    let class = x.class().and_then(<[Str]>::first);
    class.map_or_else(|| format!("of type '{}'", x.type_name()), |class| format!("of class '{class}'"))
}

/// The conversion of `type_matrix()`.
#[builtin(name = ".as_matrix", pure, returns = "double[,]")]
fn as_matrix(x: &Value, name: Str) -> Result<Value> {
    if x.dim().is_some_and(|dim| dim.len() > 2) {
        return Err(error!("`{name}` must be a matrix, not an array").in_caller());
    }
    let (rows, columns) = x.matrix_shape().unwrap_or((x.len(), 1));
    double_matrix(x, &name, rows, columns)
}

fn require_line(x: &Value, name: &str) -> Result<()> {
    match x.matrix_shape() {
        Some((rows, columns)) if rows != 1 && columns != 1 => {
            Err(error!("`{name}` must be a column or a row, not a {rows} x {columns} matrix").in_caller())
        }
        _ => Ok(()),
    }
}

/// The conversion of `type_colvec()`.
#[builtin(name = ".as_column", pure, returns = "double[,]")]
fn as_column(x: &Value, name: Str) -> Result<Value> {
    require_line(x, &name)?;
    double_matrix(x, &name, x.len(), 1)
}

/// The conversion of `type_rowvec()`.
#[builtin(name = ".as_row", pure, returns = "double[,]")]
fn as_row(x: &Value, name: Str) -> Result<Value> {
    require_line(x, &name)?;
    double_matrix(x, &name, 1, x.len())
}

fn scalar(x: &Value, name: &str, kind: Kind) -> Result<Value> {
    if x.len() != 1 {
        return Err(error!("`{name}` must have length 1, not {}", x.len()).in_caller());
    }
    Ok(x.coerce(kind)?.without_attributes())
}

/// The conversion of `type_scalar_numeric()`.
#[builtin(name = ".as_double_scalar", pure, returns = "double")]
fn as_double_scalar(x: &Value, name: Str) -> Result<Value> {
    scalar(x, &name, Kind::Double)
}

/// The conversion of `type_scalar_integer()`.
#[builtin(name = ".as_integer_scalar", pure, returns = "integer")]
fn as_integer_scalar(x: &Value, name: Str) -> Result<Value> {
    scalar(x, &name, Kind::Integer)
}

/// The conversion of `type_scalar_logical()`.
#[builtin(name = ".as_logical_scalar", pure, returns = "logical")]
fn as_logical_scalar(x: &Value, name: Str) -> Result<Value> {
    scalar(x, &name, Kind::Logical)
}

fn column(x: &Value) -> Result<Value> {
    double_matrix(x, "x", x.len(), 1)
}

/// `seq_len` inside `compile()`.
#[builtin(name = ".compiled_seq_len", pure, returns = "double[,]", uses = ["seq_len"])]
fn compiled_seq_len(n: Value, call: &Call) -> Result<Value> {
    column(&call.library("seq_len", &mut [Arg::new(n)])?)
}

/// `:` inside `compile()`.
#[builtin(name = ".compiled_range", pure, returns = "double[,]", uses = [":"])]
fn compiled_range(from: Value, to: Value, call: &Call) -> Result<Value> {
    column(&call.library(":", &mut [Arg::new(from), Arg::new(to)])?)
}

/// `rep.int` inside `compile()`.
#[builtin(name = ".compiled_rep", pure, returns = "double[,]", uses = ["rep.int"])]
fn compiled_rep(x: Value, times: Value, call: &Call) -> Result<Value> {
    column(&call.library("rep.int", &mut [Arg::new(x), Arg::new(times)])?)
}

/// `norm` inside `compile()`.
#[builtin(name = ".compiled_norm", pure, returns = "double", uses = ["norm"])]
fn compiled_norm(x: &Value, #[default = "\"2\""] type_: Str, call: &Call) -> Result<Value> {
    let x = as_matrix(x, Str::new("x"))?;
    let is_line = x.matrix_shape().is_some_and(|(rows, columns)| rows == 1 || columns == 1);
    // The 2-norm of one column or row needs no singular values.
    let type_ = if is_line && type_ == "2" && x.doubles()?.iter().all(|x| x.is_finite()) { "F".into() } else { type_ };
    call.library("norm", &mut [Arg::new(x), Arg::new(type_)])
}

/// `diag` inside `compile()`.
#[builtin(name = ".compiled_diag", pure, returns = "double[,]", uses = ["diag"])]
fn compiled_diag(x: Value, dots: Dots, call: &Call) -> Result<Value> {
    if x.matrix_shape().is_some_and(|(rows, columns)| rows.min(columns) == 1) {
        let length = x.len();
        return call.library("diag", &mut [Arg::new(x.without_attributes()), Arg::new(length)]);
    }
    call.library("diag", &mut std::iter::once(Arg::new(x)).chain(dots.iter().cloned()).collect::<Vec<_>>())
}

/// `%*%` inside `compile()`.
#[builtin(name = ".compiled_product", pure, returns = "double[,]", uses = ["%*%", "*"])]
fn compiled_product(x: Value, y: Value, call: &Call) -> Result<Value> {
    let is_scalar = |x: &Value| x.len() == 1 && x.dim().is_none();
    call.library(if is_scalar(&x) || is_scalar(&y) { "*" } else { "%*%" }, &mut [Arg::new(x), Arg::new(y)])
}

fn extents(x: &Value, name: &str, rank: usize) -> Result<Vec<usize>> {
    match x.dim() {
        _ if rank <= 1 => Ok(vec![x.len()]),
        Some(dim) if dim.len() == rank => Ok(dim.iter().map(|&extent| extent as usize).collect()),
        dim => Err(error!("`{name}` must have {rank} dimensions, not {}", dim.map_or(1, <[i32]>::len)).in_caller()),
    }
}

/// The extent that a size name in `declare(type())` stands for.
#[builtin(name = ".declared_extent", pure, returns = "integer")]
fn declared_extent(x: &Value, name: Str, rank: usize, axis: usize) -> Result<usize> {
    extents(x, &name, rank)?.get(axis).copied().ok_or_else(|| error!("invalid 'axis' argument"))
}

/// Marks the loop that `declare(parallel())` stands before, for the compiler.
#[builtin(name = ".ask_ahead", pure, invisible)]
fn ask_ahead() {}

/// The element of a list that `declare(type())` names.
#[builtin(name = ".declared_element", pure)]
fn declared_element(x: &Value, name: Str, element: Str) -> Result<Value> {
    let found = x.field(&element).filter(|_| x.kind() == Kind::List).cloned();
    found.ok_or_else(|| error!("`{name}` must have an element `{element}`").in_caller())
}

/// Stands for the objects that a library's callers pass, so that the methods of their classes are linked.
#[builtin(
    name = ".foreign_classes",
    uses = ["data.frame", "factor", "ordered", "Date", "POSIXct", "POSIXt", "difftime", ".format_cell"]
)]
fn foreign_classes() {}

/// Checks one entry of `declare(type())`; `...` holds its sizes.
#[builtin(name = ".check_declared", pure, invisible)]
fn check_declared(x: &Value, name: Str, mode: Str, sizes: Dots) -> Result<()> {
    let is_right = match mode.as_str() {
        "function" => x.is_function(),
        "factor" | "data.frame" => x.inherits(&mode),
        basic => basic == x.type_name(),
    };
    if !is_right {
        return Err(error!("`{name}` must be of type '{mode}', not '{}'", x.type_name()).in_caller());
    }
    for (axis, (actual, size)) in extents(x, &name, sizes.len())?.into_iter().zip(sizes.iter()).enumerate() {
        let Some(wanted) = size.value.as_f64() else { bail!("the declared size of `{name}` is not a number") };
        if !wanted.is_nan() && wanted != actual as f64 {
            let what = if sizes.len() == 1 { "length".to_owned() } else { format!("extent {} equal to", axis + 1) };
            return Err(error!("`{name}` must have {what} {wanted}, not {actual}").in_caller());
        }
    }
    Ok(())
}
