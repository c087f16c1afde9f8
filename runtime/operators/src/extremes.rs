//! Minima and maxima: of everything, in parallel, and their positions.

use std::cmp::Ordering;

use raot_core::{
    Arg, Call, Convert, Dots, Kind, Logical, NA_REAL, Result, Str, Value, bail, builtin, check_stack, collate,
    is_na_real, warn,
};

use crate::elementwise::{is_structural, zip_map};
use crate::sums::{common_kind, values};

/// An element type with an order.
trait Ordered: Convert {
    /// False if either is NaN. Integers and strings must not be NA.
    fn exceeds(&self, other: &Self) -> bool;

    #[inline]
    fn beats<const LARGEST: bool>(&self, other: &Self) -> bool {
        if LARGEST { self.exceeds(other) } else { other.exceeds(self) }
    }

    /// The first of the `elements` that tie with this one, where that can be told from the others.
    fn first_tie(self, _elements: &[Self]) -> Self {
        self
    }

    /// The result for `elements` when some are missing and stay.
    fn missing_among(_elements: &[Self]) -> Self {
        Self::na()
    }
}

impl Ordered for i32 {
    #[inline]
    fn exceeds(&self, other: &Self) -> bool {
        self > other
    }
}

impl Ordered for f64 {
    #[inline]
    fn exceeds(&self, other: &Self) -> bool {
        self > other
    }

    fn first_tie(self, elements: &[Self]) -> Self {
        if self == 0.0 { elements.iter().copied().find(|&x| x == 0.0).unwrap_or(self) } else { self }
    }

    fn missing_among(elements: &[Self]) -> Self {
        if elements.iter().any(|&x| is_na_real(x)) { NA_REAL } else { Self::NAN }
    }
}

impl Ordered for Str {
    fn exceeds(&self, other: &Self) -> bool {
        collate(self, other) == Ordering::Greater
    }
}

/// `None` if there is no element to choose from.
fn extreme_of<T: Ordered, const LARGEST: bool>(elements: &[T], na_rm: bool) -> Option<T> {
    const LANES: usize = 8;
    let better = |best: T, x: &T| if x.beats::<LARGEST>(&best) { x.clone() } else { best };
    if elements.iter().fold(false, |any, x| any | x.is_na()) {
        if !na_rm {
            return Some(T::missing_among(elements));
        }
        let mut present = elements.iter().filter(|x| !x.is_na());
        return present.next().cloned().map(|first| present.fold(first, better));
    }
    // Separate lanes break the chain of dependent comparisons, so that the loop vectorises.
    let (blocks, rest) = elements.as_chunks::<LANES>();
    let Some(mut lanes) = blocks.first().cloned() else {
        return elements.first().cloned().map(|first| rest.iter().fold(first, better));
    };
    for block in blocks {
        lanes.iter_mut().zip(block).for_each(|(best, x)| *best = better(best.clone(), x));
    }
    Some(lanes.iter().chain(rest).fold(lanes[0].clone(), better).first_tie(elements))
}

/// The first and the last element of a compact range, which are its extremes.
fn ends_of_range(x: &Value) -> Option<Value> {
    x.pick_deferred([0, x.as_range()?.length - 1].into_iter())
}

fn extreme_across<'a, T: Ordered, const LARGEST: bool>(
    vectors: impl Iterator<Item = &'a Value>,
    na_rm: bool,
) -> Result<Option<Value>> {
    let mut best = None;
    for vector in vectors {
        let ends = ends_of_range(vector).filter(|_| T::KIND != Kind::String);
        best = match (best, extreme_of::<T, LARGEST>(&ends.as_ref().unwrap_or(vector).to()?, na_rm)) {
            (Some(earlier), Some(later)) => extreme_of::<T, LARGEST>(&[earlier, later], false),
            (earlier, later) => earlier.or(later),
        };
    }
    Ok(best.map(T::into_value))
}

/// Refuses strings that have no order, unless there is nothing to compare them with.
fn check_strings<'a>(vectors: impl Iterator<Item = &'a Value> + Clone) -> Result<()> {
    let texts = vectors.flat_map(|vector| vector.slice::<Str>().unwrap_or_default()).filter(|text| !text.is_na());
    let first = texts.clone().next();
    if texts.clone().all(|text| Some(text) == first) { Ok(()) } else { raot_core::check_collatable(texts) }
}

fn extreme<'a, const LARGEST: bool>(vectors: impl Iterator<Item = &'a Value> + Clone, na_rm: bool) -> Result<Value> {
    let kind = common_kind(vectors.clone(), |kind| kind == Kind::String)?;
    let found = match kind {
        Kind::Integer => extreme_across::<i32, LARGEST>(vectors, na_rm)?,
        Kind::Double => extreme_across::<f64, LARGEST>(vectors, na_rm)?,
        _ => {
            check_strings(vectors.clone())?;
            extreme_across::<Str, LARGEST>(vectors, na_rm)?
        }
    };
    Ok(found.unwrap_or_else(|| {
        if kind == Kind::String {
            warn!("no non-missing arguments, returning NA");
            return Str::NA.into();
        }
        warn!("no non-missing arguments to {}", if LARGEST { "max; returning -Inf" } else { "min; returning Inf" });
        (if LARGEST { f64::NEG_INFINITY } else { f64::INFINITY }).into()
    }))
}

/// The largest element of all arguments.
#[builtin(name = "max", pure, primitive, group = "Summary", returns = "mode")]
fn max(dots: Dots, #[default = "FALSE"] na_rm: Logical) -> Result<Value> {
    extreme::<true>(values(dots), na_rm != Logical::FALSE)
}

/// The smallest element of all arguments.
#[builtin(name = "min", pure, primitive, group = "Summary", returns = "mode")]
fn min(dots: Dots, #[default = "FALSE"] na_rm: Logical) -> Result<Value> {
    extreme::<false>(values(dots), na_rm != Logical::FALSE)
}

fn collect_leaves(value: &Value, finite: bool, leaves: &mut Vec<Value>) -> Result<()> {
    check_stack()?;
    let doubles = value.as_range().is_none().then(|| value.slice::<f64>()).flatten();
    match (value.slice::<Value>(), doubles) {
        (Some(list), _) => list.iter().try_for_each(|element| collect_leaves(element, finite, leaves))?,
        (_, Some(doubles)) if finite => leaves.push(doubles.iter().copied().filter(|x| x.is_finite()).collect()),
        _ => leaves.push(value.clone()),
    }
    Ok(())
}

/// The smallest and the largest element of all arguments.
#[builtin(name = "range", pure, primitive, group = "Summary", returns = "mode[]")]
fn range(dots: Dots, #[default = "FALSE"] na_rm: bool, #[default = "FALSE"] finite: bool) -> Result<Value> {
    range_default(dots, na_rm, finite)
}

/// `range` without dispatch.
#[builtin(name = "range.default", pure, returns = "mode[]")]
fn range_default(dots: Dots, #[default = "FALSE"] na_rm: bool, #[default = "FALSE"] finite: bool) -> Result<Value> {
    let mut leaves = Vec::new();
    values(dots).try_for_each(|value| collect_leaves(value, finite, &mut leaves))?;
    let ends = [extreme::<false>(leaves.iter(), na_rm || finite)?, extreme::<true>(leaves.iter(), na_rm || finite)?];
    Value::from_slice(&ends).coerce(ends[0].kind())
}

fn parallel_as<T: Ordered, const LARGEST: bool>(arguments: &[Arg], length: usize, na_rm: bool) -> Result<Value> {
    let choose = |best: &T, x: &T| {
        let (best_missing, x_missing) = (best.is_na(), x.is_na());
        let wins = !best_missing & !x_missing & x.beats::<LARGEST>(best);
        let replaces = wins | (na_rm & best_missing) | (!na_rm & x_missing);
        if replaces { x.clone() } else { best.clone() }
    };
    let mut best = arguments[0].value.clone();
    if best.len() != length && arguments.len() > 2 {
        best = best.to::<T>()?.iter().cycle().take(length).cloned().collect();
    }
    for rival in values(&arguments[1..]) {
        let next = zip_map(&best.to()?, &rival.to()?, choose);
        best = next;
    }
    Ok(best.coerce(T::KIND)?.without_attributes())
}

fn parallel<const LARGEST: bool>(arguments: &[Arg], na_rm: &Value) -> Result<Value> {
    let Some(na_rm) = na_rm.as_bool() else { bail!("invalid 'na.rm' value") };
    let Ok(kind) = common_kind(values(arguments), |kind| kind == Kind::String) else { bail!("invalid input type") };
    let lengths = values(arguments).map(Value::len);
    let Some(length) = lengths.clone().max() else { bail!("no arguments") };
    if let [only] = arguments {
        return Ok(only.value.clone().kept_apart());
    }
    if lengths.clone().all(|size| size > 0) && lengths.clone().any(|size| length % size != 0) {
        warn!("an argument will be fractionally recycled");
    }
    match kind {
        Kind::Integer => parallel_as::<i32, LARGEST>(arguments, length, na_rm),
        Kind::Double => parallel_as::<f64, LARGEST>(arguments, length, na_rm),
        _ => check_strings(values(arguments)).and_then(|()| parallel_as::<Str, LARGEST>(arguments, length, na_rm)),
    }
}

fn parallel_with_attributes<const LARGEST: bool>(arguments: &[Arg], na_rm: &Value, call: &Call) -> Result<Value> {
    if values(arguments).any(|value| value.is_object() || value.kind() == Kind::List) {
        let list = Value::from_args(Kind::List, arguments);
        return call.library(".parallel_extreme", &mut [Arg::new(list), Arg::new(LARGEST), Arg::new(na_rm.clone())]);
    }
    let mut result = parallel::<LARGEST>(arguments, na_rm)?;
    let first = &arguments[0].value;
    if result.len() == first.len() {
        return Ok(result.with_attributes_of(first));
    }
    for (name, value) in first.attributes().iter().filter(|(name, _)| !is_structural(name)) {
        result.set_attr(name, value.clone());
    }
    Ok(result)
}

/// The largest of the arguments at each position, with the attributes of the first.
#[builtin(name = "pmax", pure, uses = [".parallel_extreme"], returns = "mode[x]")]
fn pmax(dots: Dots, #[default = "FALSE"] na_rm: &Value, call: &Call) -> Result<Value> {
    parallel_with_attributes::<true>(dots, na_rm, call)
}

/// The smallest of the arguments at each position, with the attributes of the first.
#[builtin(name = "pmin", pure, uses = [".parallel_extreme"], returns = "mode[x]")]
fn pmin(dots: Dots, #[default = "FALSE"] na_rm: &Value, call: &Call) -> Result<Value> {
    parallel_with_attributes::<false>(dots, na_rm, call)
}

/// `pmax` without attributes.
#[builtin(name = "pmax.int", pure, returns = "mode[]")]
fn pmax_int(dots: Dots, #[default = "FALSE"] na_rm: &Value) -> Result<Value> {
    Ok(parallel::<true>(dots, na_rm)?.without_attributes())
}

/// `pmin` without attributes.
#[builtin(name = "pmin.int", pure, returns = "mode[]")]
fn pmin_int(dots: Dots, #[default = "FALSE"] na_rm: &Value) -> Result<Value> {
    Ok(parallel::<false>(dots, na_rm)?.without_attributes())
}

fn position_of_extreme<const LARGEST: bool>(x: &Value) -> Result<Value> {
    fn find<T: Ordered + Copy, const LARGEST: bool>(elements: &[T]) -> Option<usize> {
        const BLOCK: usize = 32;
        let mut position = elements.iter().position(|x| !x.is_na())?;
        let mut best = elements[position];
        for (number, block) in elements.chunks(BLOCK).enumerate() {
            // Few blocks hold a new record, and the test for one vectorises.
            if block.iter().fold(false, |any, x| any | x.beats::<LARGEST>(&best)) {
                for (offset, x) in block.iter().enumerate() {
                    if x.beats::<LARGEST>(&best) && !x.is_na() {
                        (best, position) = (*x, number * BLOCK + offset);
                    }
                }
            }
        }
        Some(position)
    }
    let position = match x.as_range() {
        Some(range) => Some(if LARGEST == (range.step > 0) { range.length - 1 } else { 0 }),
        None if x.integer_like().is_some() => find::<i32, LARGEST>(&x.integers()?),
        None => find::<f64, LARGEST>(&x.doubles()?),
    };
    let Some(position) = position else { return Ok(Value::from_slice::<i32>(&[])) };
    Ok(Value::from(position + 1).with_attr("names", x.names().map(|names| names[position].clone())))
}

/// The position of the first maximum.
#[builtin(name = "which.max", pure, returns = "integer")]
fn which_max(x: &Value) -> Result<Value> {
    position_of_extreme::<true>(x)
}

/// The position of the first minimum.
#[builtin(name = "which.min", pure, returns = "integer")]
fn which_min(x: &Value) -> Result<Value> {
    position_of_extreme::<false>(x)
}
