//! `match`, `unique` and `duplicated`.

use raot_core::dispatch::try_method;
use raot_core::{
    Arg, Call, Convert, Dots, Kind, Logical, NA_INTEGER, Result, Str, Value, View, bail, builtin, with_element_type,
    with_slice,
};

use crate::elements::{gather, indexable, is_factor, is_vector};
use crate::hashing::{Key, Seen, number_distinct, positions_in};

/// A factor's levels with `NA` after them, and for each element its position among those.
fn labels_and_codes(factor: &Value) -> Result<(Value, impl ExactSizeIterator<Item = usize>)> {
    let mut labels = factor.attr("levels").map_or(Ok(Vec::new()), |levels| levels.texts().map(|all| all.to_vec()))?;
    let count = labels.len();
    labels.push(Str::NA);
    let codes = factor.integer_like().unwrap_or_default().iter();
    Ok((labels.into(), codes.map(move |&code| (code as usize).wrapping_sub(1).min(count))))
}

/// What an object is matched as.
fn comparable(call: &Call<'_>, x: &Value) -> Result<Value> {
    if is_factor(x) {
        let (labels, codes) = labels_and_codes(x)?;
        return Ok(gather(&labels, &codes.map(|code| code as u32).collect::<Vec<_>>()));
    }
    if !is_vector(x) && !matches!(x.kind(), Kind::Null | Kind::Pairlist) {
        bail!("'match' requires vector arguments");
    }
    indexable(x.len())?;
    if !x.is_object() {
        return Ok(x.clone());
    }
    let args = [Arg::new(x.clone())];
    let mut converted = try_method("mtfrm", x, call, &args)?;
    if converted.is_none() && x.kind() == Kind::List {
        converted = try_method("as.vector", x, call, &args)?;
    }
    Ok(converted.unwrap_or_else(|| x.clone()))
}

fn common_kind(left: Kind, right: Kind) -> Kind {
    if left == Kind::Raw || right == Kind::Raw {
        Kind::String
    } else {
        left.max(right).clamp(Kind::Integer, Kind::String)
    }
}

fn positions(call: &Call<'_>, x: &Value, table: &Value, absent: i32) -> Result<Vec<i32>> {
    if is_factor(x) {
        let (labels, codes) = labels_and_codes(x)?;
        let of_labels = positions(call, &labels, table, absent)?;
        return Ok(codes.map(|code| of_labels[code]).collect());
    }
    let (x, table) = (comparable(call, x)?, comparable(call, table)?);
    Ok(match common_kind(x.kind(), table.kind()) {
        Kind::Integer => positions_in(&x.integers()?, &table.integers()?, absent),
        Kind::Double => positions_in(&x.doubles()?, &table.doubles()?, absent),
        Kind::Complex => positions_in::<raot_core::Complex>(&x.to()?, &table.to()?, absent),
        _ => positions_in(&x.texts()?, &table.texts()?, absent),
    })
}

fn lists_incomparables(incomparables: &Value) -> bool {
    !incomparables.is_empty() && incomparables.slice::<Logical>() != Some(&[Logical::FALSE])
}

/// The position of each element's first occurrence in `table`.
#[builtin(name = "match", pure, returns = "integer[]", uses = ["as.vector", "mtfrm"])]
fn match_(
    call: &Call<'_>,
    x: &Value,
    table: &Value,
    #[default = "NA_integer_"] nomatch: Option<&Value>,
    #[default = "NULL"] incomparables: &Value,
) -> Result<Vec<i32>> {
    let absent = nomatch.and_then(Value::as_i32).unwrap_or(NA_INTEGER);
    let mut found = positions(call, x, table, absent)?;
    if lists_incomparables(incomparables) {
        for (position, barred) in found.iter_mut().zip(positions(call, x, incomparables, 0)?) {
            *position = if barred > 0 { absent } else { *position };
        }
    }
    Ok(found)
}

/// Tests which elements occur in `table`.
#[builtin(name = "%in%", pure, returns = "logical[]", uses = ["as.vector", "mtfrm"])]
fn is_in(call: &Call<'_>, x: &Value, table: &Value) -> Result<Value> {
    if let (Some([wanted]), Some(entries), false) =
        (x.slice::<Str>(), table.slice::<Str>(), x.is_object() || table.is_object())
    {
        return Ok(wanted.position_in(entries).is_some().into());
    }
    if x.len() == 1 && x.kind() == table.kind() && !x.is_object() && !table.is_object() && !table.is_deferred() {
        match (x.view(), table.view()) {
            (View::Integer([wanted]), View::Integer(entries)) => return Ok(entries.contains(wanted).into()),
            (View::Double([wanted]), View::Double(entries)) if !wanted.is_nan() => {
                return Ok(entries.contains(wanted).into());
            }
            _ => {}
        }
    }
    Ok(positions(call, x, table, 0)?.into_iter().map(|position| Logical::from(position > 0)).collect())
}

/// Calls `visit` with the position of each repeated element, in the order of the search, while it returns true.
fn visit_repeats(
    function: &str,
    x: &Value,
    incomparables: &Value,
    from_last: bool,
    visit: &mut dyn FnMut(usize) -> bool,
) -> Result<()> {
    fn search<T: Key + Convert>(
        x: &Value,
        barred: &Value,
        from_last: bool,
        visit: &mut dyn FnMut(usize) -> bool,
    ) -> Result<()> {
        let elements = x.slice::<T>().unwrap_or_default();
        let barred = if lists_incomparables(barred) { positions_in(elements, &barred.to()?, 0) } else { Vec::new() };
        let mut seen = Seen::new(elements);
        for step in 0..elements.len() {
            let position = if from_last { elements.len() - 1 - step } else { step };
            if seen.add(position) != position && barred.get(position).is_none_or(|&at| at == 0) && !visit(position) {
                break;
            }
        }
        Ok(())
    }
    if !is_vector(x) && !x.is_null() {
        bail!("{function}() applies only to vectors");
    }
    indexable(x.len())?;
    with_element_type!(x.kind(), T => search::<T>(x, incomparables, from_last, visit), else Ok(()))
}

fn repeats(function: &str, x: &Value, incomparables: &Value, from_last: bool) -> Result<Vec<bool>> {
    let mut repeated = vec![false; x.len()];
    visit_repeats(function, x, incomparables, from_last, &mut |position| {
        repeated[position] = true;
        true
    })?;
    Ok(repeated)
}

/// Marks the elements that repeat an earlier one. `nmax` is only a hint of size in R, and changes no result.
#[builtin(name = "duplicated.default", pure, returns = "logical[]", uses = ["identical"])]
fn duplicated(
    x: &Value,
    #[default = "FALSE"] incomparables: &Value,
    #[name = "fromLast"]
    #[default = "FALSE"]
    from_last: bool,
    #[name = "nmax"]
    #[default = "NA"]
    _nmax: &Value,
    _dots: Dots<'_>,
) -> Result<Value> {
    Ok(repeats("duplicated", x, incomparables, from_last)?.into_iter().map(Logical::from).collect())
}

/// Removes repeated elements. Factors, dates and times stay what they are.
#[builtin(name = "unique.default", pure, returns = "mode[]", uses = ["identical"])]
fn unique(
    x: &Value,
    #[default = "FALSE"] incomparables: &Value,
    #[name = "fromLast"]
    #[default = "FALSE"]
    from_last: bool,
    #[name = "nmax"]
    #[default = "NA"]
    _nmax: &Value,
    _dots: Dots<'_>,
) -> Result<Value> {
    let repeated = repeats("unique", x, incomparables, from_last)?;
    let kept: Vec<u32> = (0..).zip(repeated).filter(|(_, repeated)| !repeated).map(|(position, _)| position).collect();
    let distinct = gather(x, &kept);
    Ok(if is_factor(x) {
        let classes: &[&str] = if x.inherits("ordered") { &["ordered", "factor"] } else { &["factor"] };
        distinct.with_attr("levels", x.attr("levels").cloned()).with_class(classes)
    } else if x.inherits("Date") || x.inherits("POSIXct") {
        distinct.with_attr("class", x.attr("class").cloned()).with_attr("tzone", x.attr("tzone").cloned())
    } else {
        distinct
    })
}

/// The position of the first repeated element, or 0.
#[builtin(name = "anyDuplicated.default", pure, returns = "integer", uses = ["identical"])]
fn any_duplicated(
    x: &Value,
    #[default = "FALSE"] incomparables: &Value,
    #[name = "fromLast"]
    #[default = "FALSE"]
    from_last: bool,
    _dots: Dots<'_>,
) -> Result<usize> {
    let mut first = 0;
    visit_repeats("anyDuplicated", x, incomparables, from_last, &mut |position| {
        first = position + 1;
        false
    })?;
    Ok(first)
}

fn numbered(x: &Value) -> Result<(Vec<u32>, Vec<u32>)> {
    indexable(x.len())?;
    Ok(with_slice!(x, all => number_distinct(all), else Default::default()))
}

fn from_one(codes: Vec<u32>) -> Value {
    codes.into_iter().map(|code| code as i32 + 1).collect()
}

/// The distinct `values` of a vector, and the `codes` that pick each element from them.
#[builtin(name = ".distinct_values", pure)]
fn distinct_values(x: &Value) -> Result<Value> {
    let (codes, firsts) = numbered(x)?;
    Ok(Value::named_list([("values", gather(x, &firsts)), ("codes", from_one(codes))]))
}

/// Numbers the rows of `x`, seen as a matrix of `rows` rows, so that equal rows have equal numbers.
#[builtin(name = ".row_codes", pure, uses = ["identical"])]
fn row_codes(x: &Value, rows: usize) -> Result<Value> {
    let mut codes = raot_core::try_filled(0, indexable(rows)?)?;
    for column in numbered(x)?.0.chunks_exact(rows.max(1)) {
        let pair = |(&so_far, &cell): (&u32, &u32)| raot_core::Complex::new(so_far.into(), cell.into());
        codes = number_distinct(&codes.iter().zip(column).map(pair).collect::<Vec<_>>()).0;
    }
    Ok(from_one(codes))
}

/// A name that is the same for identical values, and seldom for others.
#[builtin(name = ".digest", pure)]
fn digest(x: &Value) -> String {
    format!("{:x}", x.digest())
}
