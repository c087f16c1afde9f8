//! Counting and splitting by bin or group, and enumerating combinations.

use raot_core::builtin::invalid;
use raot_core::{
    Doubles, Element, NA_INTEGER, Result, Value, bail, builtin, error, try_filled, try_with_capacity, warn, with_slice,
};

use crate::elements::{is_vector, like};

/// Counts how often each of `1..=nbins` occurs, ignoring other values.
#[builtin(name = "tabulate", pure, returns = "integer[]")]
fn tabulate(bin: &Value, #[default = "max(1L, bin, na.rm = TRUE)"] nbins: Option<f64>) -> Result<Vec<i32>> {
    let is_time = ["Date", "POSIXct", "difftime"].iter().any(|class| bin.inherits(class));
    if is_time || !matches!(bin.kind(), raot_core::Kind::Integer | raot_core::Kind::Double) {
        bail!("'bin' must be numeric or a factor");
    }
    let codes = bin.integers()?;
    let size = match nbins {
        Some(size) if size > f64::from(i32::MAX) => bail!("attempt to make a table with >= 2^31 elements"),
        Some(size) if size >= 0.0 => size as usize,
        Some(_) => return Err(invalid("nbin")),
        None => codes.iter().fold(1, |largest, &code| code.max(largest)) as usize,
    };
    let mut counts = try_filled(0i32, size)?;
    for &code in codes.iter() {
        if let Some(count) = counts.get_mut((code as usize).wrapping_sub(1)) {
            *count = count.saturating_add(1);
        }
    }
    Ok(counts)
}

/// How many of the ascending `breaks` lie below `x`, or at it unless intervals are open on the left.
pub fn breaks_before(x: f64, breaks: &[f64], left_open: bool) -> usize {
    if left_open { breaks.partition_point(|&at| at < x) } else { breaks.partition_point(|&at| at <= x) }
}

/// The same where `known` of them are known to. The answer for ascending numbers is seldom far from the last one.
#[inline]
fn breaks_before_from(known: usize, x: f64, breaks: &[f64], left_open: bool) -> usize {
    const NEAR: usize = 8;
    let is_before = |at: f64| (at < x) | !left_open & (at == x);
    match breaks[known..].first_chunk::<NEAR>() {
        Some(near) if !is_before(near[NEAR - 1]) => {
            known + near.iter().map(|&at| usize::from(is_before(at))).sum::<usize>()
        }
        _ => known + breaks_before(x, &breaks[known..], left_open),
    }
}

/// The interval that `x` is in, where 0 and the number of breaks stand for outside.
fn interval(x: f64, breaks: &[f64], left_open: bool, closed_at_both_ends: bool) -> usize {
    clamped_interval(x, breaks, left_open, closed_at_both_ends, false)
}

/// The same, where `all_inside` counts what lies outside as in the nearest interval.
pub fn clamped_interval(x: f64, breaks: &[f64], left_open: bool, closed_at_both_ends: bool, all_inside: bool) -> usize {
    interval_after(breaks_before(x, breaks, left_open), x, breaks, [left_open, closed_at_both_ends, all_inside])
}

#[inline]
fn interval_after(
    count: usize,
    x: f64,
    breaks: &[f64],
    [left_open, closed_at_both_ends, all_inside]: [bool; 3],
) -> usize {
    let found = match count {
        0 if closed_at_both_ends && left_open && breaks.first() == Some(&x) => 1,
        all if closed_at_both_ends && !left_open && breaks.last() == Some(&x) => all - 1,
        found => found,
    };
    match found {
        0 if all_inside && !breaks.is_empty() => 1,
        found if all_inside && found == breaks.len() && found > 0 => found - 1,
        found => found,
    }
}

/// A block at a time, which vectorises. NaN is out of order.
fn is_ascending(numbers: &[f64]) -> bool {
    let is_in_order = |block: &[f64], next: &[f64]| block.iter().zip(next).fold(true, |all, (a, b)| all & (a <= b));
    numbers
        .chunks(256)
        .zip(numbers.get(1..).unwrap_or_default().chunks(256))
        .all(|(block, next)| is_in_order(block, next))
}

/// The interval of the ascending `vec` that each number is in.
#[builtin(name = "findInterval", forces_first = "vec", pure, returns = "integer[]")]
fn find_interval(
    x: Doubles<'_>,
    vec: Doubles<'_>,
    #[default = "FALSE"] rightmost_closed: bool,
    #[default = "FALSE"] all_inside: bool,
    #[default = "FALSE"] left_open: bool,
) -> Result<Value> {
    if !is_ascending(&vec) {
        bail!("'vec' must be sorted non-decreasingly and not contain NAs");
    }
    if x.len() > 1 && is_ascending(&x) {
        let mut count = 0;
        return Ok(Value::from_exact(x.iter().map(|&x| {
            count = breaks_before_from(count, x, &vec, left_open);
            interval_after(count, x, &vec, [left_open, rightmost_closed, all_inside]) as i32
        })));
    }
    let find = |x| clamped_interval(x, &vec, left_open, rightmost_closed, all_inside) as i32;
    Ok(Value::from_exact(x.iter().map(|&x| if x.is_nan() { NA_INTEGER } else { find(x) })))
}

/// The interval of the ascending `breaks` that each number is in, or `NA` outside them.
#[builtin(name = ".bincode", pure, returns = "integer[]")]
fn bincode(
    x: Doubles<'_>,
    breaks: Doubles<'_>,
    #[default = "TRUE"] right: bool,
    #[default = "FALSE"] include_lowest: bool,
) -> Result<Value> {
    if breaks.len() < 2 {
        return Err(invalid("breaks"));
    }
    if !breaks.is_sorted() {
        bail!("'breaks' is not sorted");
    }
    Ok(Value::from_exact(x.iter().map(|&x| match interval(x, &breaks, right, include_lowest) {
        found if found > 0 && found < breaks.len() => found as i32,
        _ => NA_INTEGER,
    })))
}

fn split_elements<T: Element>(elements: &[T], codes: &[i32], sizes: &[usize]) -> Vec<Value> {
    let mut groups: Vec<Vec<T>> = sizes.iter().map(|&size| Vec::with_capacity(size)).collect();
    for (element, &code) in elements.iter().zip(codes.iter().cycle()) {
        if let Some(group) = groups.get_mut((code as usize).wrapping_sub(1)) {
            group.push(element.clone());
        }
    }
    groups.into_iter().map(Value::from).collect()
}

/// Splits a vector and its names by a factor.
#[builtin(name = ".split_vector", pure)]
fn split_vector(x: &Value, f: &Value) -> Result<Value> {
    if !is_vector(x) {
        return Err(error!("first argument must be a vector").in_caller());
    }
    let (codes, levels) = (f.integers()?, f.attr("levels").cloned().unwrap_or_default());
    if codes.is_empty() && !x.is_empty() {
        return Err(error!("group length is 0 but data length > 0").in_caller());
    }
    if !x.len().is_multiple_of(codes.len()) {
        warn!("data length is not a multiple of split variable");
    }
    let mut sizes = vec![0; levels.len()];
    for &code in codes.iter().cycle().take(x.len()) {
        if let Some(size) = sizes.get_mut((code as usize).wrapping_sub(1)) {
            *size += 1;
        }
    }
    let split = |whole: &Value| with_slice!(whole, all => split_elements(all, &codes, &sizes), else Vec::new());
    let mut names = x.names_value().map(split).unwrap_or_default().into_iter();
    let groups: Value = split(x).into_iter().map(|group| like(x, group).with_attr("names", names.next())).collect();
    Ok(groups.with_attr("names", levels))
}

/// A matrix whose columns are the choices of `m` from `1:n`, in lexicographic order.
#[builtin(name = ".combinations", pure)]
fn combinations(n: usize, m: usize) -> Result<Value> {
    let Some(left_out) = n.checked_sub(m).filter(|_| n <= i32::MAX as usize) else { bail!("n < m") };
    let count = (0..m.min(left_out)).fold(1.0, |count, step| count * (n - step) as f64 / (step + 1) as f64).round();
    if count > f64::from(i32::MAX) {
        bail!("too many combinations: the result would have more than 2^31 - 1 columns");
    }
    let mut cells = try_with_capacity(count as usize * m)?;
    let mut choice: Vec<i32> = (1..=m as i32).collect();
    loop {
        cells.extend_from_slice(&choice);
        let Some(movable) = (0..m).rev().find(|&at| choice[at] as usize <= left_out + at) else { break };
        let start = choice[movable];
        for (offset, chosen) in (1..).zip(&mut choice[movable..]) {
            *chosen = start + offset;
        }
    }
    Ok(Value::from(cells).into_matrix(m, count as usize))
}
