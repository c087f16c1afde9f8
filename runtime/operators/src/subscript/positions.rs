//! Turns a subscript of any kind into the positions that it selects, counted from zero.

use std::arch::x86_64::{_mm_cvttsd_si64, _mm_set_sd};

use raot_core::{Arg, Element, Kind, Logical, Map, NA_INTEGER, Result, Str, Value, View, bail, memory, with_slice};
use smallvec::SmallVec;

use super::{invalid_subscript, out_of_bounds};

/// The position that an NA selects. It is beyond the end of every vector.
pub const NA: usize = usize::MAX;

pub enum Positions {
    /// Consecutive positions, which can be copied as one block.
    Span(std::ops::Range<usize>),
    Listed(SmallVec<[usize; 4]>),
}

impl Positions {
    pub fn len(&self) -> usize {
        match self {
            Self::Span(span) => span.len(),
            Self::Listed(listed) => listed.len(),
        }
    }

    #[inline]
    pub fn at(&self, index: usize) -> usize {
        match self {
            Self::Span(span) => span.start + index,
            Self::Listed(listed) => listed[index],
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = usize> {
        (0..self.len()).map(|index| self.at(index))
    }

    pub fn has_na(&self) -> bool {
        matches!(self, Self::Listed(listed) if listed.contains(&NA))
    }

    /// The length of the shortest vector that has all these positions.
    pub fn reach(&self) -> usize {
        match self {
            Self::Span(span) => span.end,
            Self::Listed(listed) => listed.iter().map(|position| position.wrapping_add(1)).max().unwrap_or(0),
        }
    }

    /// A list of positions as runs of consecutive ones, if those are long enough to copy as blocks.
    pub fn long_runs(&self) -> Vec<std::ops::Range<usize>> {
        const SHORTEST_MEAN_RUN: usize = 16;
        let Self::Listed(listed) = self else { return Vec::new() };
        let gaps = listed.windows(2).filter(|pair| pair[0].wrapping_add(1) != pair[1]).count();
        if (gaps + 1) * SHORTEST_MEAN_RUN > listed.len() || self.has_na() {
            return Vec::new();
        }
        listed.chunk_by(|earlier, later| earlier + 1 == *later).map(|run| run[0]..run[0] + run.len()).collect()
    }

    /// The selected elements of any vector, without storing those of a deferred one.
    pub fn select(&self, x: &Value) -> Value {
        let picked = match (self, x.as_range()) {
            (Self::Span(span), Some(range)) if span.end <= range.length => {
                Some(range.part(span.clone()).into_vector(x.kind()))
            }
            _ => x.pick_deferred(self.iter()),
        };
        picked.unwrap_or_else(|| with_slice!(x, elements => self.gather(elements), else Value::NULL))
    }

    /// The selected elements, with NA for positions beyond the end.
    pub fn gather<T: Element>(&self, elements: &[T]) -> Value {
        let pick = |position: usize| elements.get(position).cloned().unwrap_or_else(T::na);
        match self {
            Self::Span(span) if span.end <= elements.len() => Value::from_slice(&elements[span.clone()]),
            Self::Span(span) => Value::from_exact(span.clone().map(pick)),
            Self::Listed(listed) => Value::from_exact(listed.iter().copied().map(pick)),
        }
    }
}

/// A subscript's number without its fraction. `None` stands for NA and the infinities.
pub trait Number: Copy {
    fn whole(self) -> Option<i64>;

    /// The same, with a negative number for NA and for whatever is far out of range.
    fn roughly_whole(self) -> i64;
}

impl Number for i32 {
    #[inline]
    fn whole(self) -> Option<i64> {
        (self != NA_INTEGER).then_some(self.into())
    }

    #[inline]
    fn roughly_whole(self) -> i64 {
        self.into()
    }
}

impl Number for f64 {
    #[inline]
    fn whole(self) -> Option<i64> {
        match self.roughly_whole() {
            i64::MIN => self.is_finite().then_some(self as i64),
            whole => Some(whole),
        }
    }

    /// Rust's cast takes several instructions more, to saturate.
    #[inline]
    fn roughly_whole(self) -> i64 {
        // SAFETY: every processor of x86-64 has these instructions, which accept any number.
        unsafe { _mm_cvttsd_si64(_mm_set_sd(self)) }
    }
}

fn from_numbers<N: Number>(numbers: &[N], extent: usize) -> Result<Positions> {
    if let Some(first @ 1..0x10_0000_0000_0000) = numbers.first().and_then(|number| number.whole())
        && numbers.iter().zip(first..).all(|(number, expected)| number.whole() == Some(expected))
    {
        let start = first as usize - 1;
        return Ok(Positions::Span(start..start + numbers.len()));
    }
    let wholes = numbers.iter().map(|number| number.whole());
    if !wholes.clone().any(|whole| matches!(whole, Some(..0))) {
        let mut listed = Vec::with_capacity(numbers.len());
        listed
            .extend(wholes.filter(|&whole| whole != Some(0)).map(|whole| whole.map_or(NA, |whole| whole as usize - 1)));
        return Ok(Positions::Listed(listed.into()));
    }
    if wholes.clone().any(|whole| matches!(whole, None | Some(1..))) {
        bail!("only 0's may be mixed with negative subscripts");
    }
    let mut excluded =
        wholes.flatten().map(|whole| whole.unsigned_abs() as usize).filter(|at| (1..=extent).contains(at));
    if numbers.len() == 1 {
        return Ok(match excluded.next() {
            None => Positions::Span(0..extent),
            Some(1) => Positions::Span(1..extent),
            Some(last) if last == extent => Positions::Span(0..extent - 1),
            Some(at) => {
                memory::check_room::<usize>(extent)?;
                Positions::Listed((0..at - 1).chain(at..extent).collect::<Vec<_>>().into())
            }
        });
    }
    memory::check_room::<usize>(extent)?;
    let mut kept = vec![true; extent];
    excluded.for_each(|at| kept[at - 1] = false);
    let (mut listed, mut filled) = (vec![0; kept.iter().map(|&is_kept| usize::from(is_kept)).sum::<usize>() + 1], 0);
    for (at, is_kept) in kept.into_iter().enumerate() {
        listed[filled] = at;
        filled += usize::from(is_kept);
    }
    listed.truncate(filled);
    Ok(Positions::Listed(listed.into()))
}

fn from_flags(flags: &[Logical], extent: usize) -> Positions {
    let length = extent.max(flags.len());
    match flags {
        [] => return Positions::Span(0..0),
        [Logical::TRUE] => return Positions::Span(0..length),
        _ => {}
    }
    let per_cycle = flags.iter().filter(|&&flag| flag != Logical::FALSE).count();
    // Writing every position and advancing only past selected ones needs no branch.
    let room = per_cycle * length.div_ceil(flags.len()) + 1;
    memory::require_room::<usize>(room);
    let mut listed = vec![0; room];
    let mut filled = 0;
    for start in (0..length).step_by(flags.len()) {
        for (position, &flag) in (start..length).zip(flags) {
            listed[filled] = if flag == Logical::NA { NA } else { position };
            filled += usize::from(flag != Logical::FALSE);
        }
    }
    listed.truncate(filled);
    Positions::Listed(listed.into())
}

/// The first position of a name. The empty name and NA match nothing.
#[inline]
pub fn find_name(name: &Str, names: &[Str]) -> Option<usize> {
    if name.is_na() || name.is_empty() { None } else { name.position_in(names) }
}

/// To `$` and `[[<-`, NA and `"NA"` are one name. Finds it, if `name` is either.
pub fn find_na_name(name: &Str, names: &[Str]) -> Option<usize> {
    let is_spelled_na = |name: &Str| name.present().is_none_or(|text| text == "NA");
    is_spelled_na(name).then(|| names.iter().position(is_spelled_na))?
}

/// Where each wanted name is first found, or [`NA`].
fn find_names(wanted: &[Str], names: &[Str]) -> SmallVec<[usize; 4]> {
    if wanted.len().min(names.len()) <= 16 {
        let mut found = SmallVec::from_elem(NA, wanted.len());
        found.iter_mut().zip(wanted).for_each(|(place, name)| *place = find_name(name, names).unwrap_or(NA));
        return found;
    }
    let usable = names.iter().enumerate().rev().filter(|(_, name)| !name.is_na() && !name.is_empty());
    let mut table: Map<u64, usize> = Map::with_capacity_and_hasher(names.len(), Default::default());
    table.extend(usable.map(|(position, name)| (name.id(), position)));
    wanted.iter().map(|name| table.get(&name.id()).copied().unwrap_or(NA)).collect()
}

/// Positions for assignment by name, where unknown names go after the end. Those are returned too.
pub fn extending_by_name(x: &Value, wanted: &[Str]) -> (Positions, Vec<Str>) {
    let mut listed = find_names(wanted, x.names().unwrap_or_default());
    let mut added = Vec::new();
    let mut seen: Map<u64, usize> = Map::default();
    for (position, name) in listed.iter_mut().zip(wanted).filter(|(position, _)| **position == NA) {
        let next = x.len() + added.len();
        let can_repeat = wanted.len() > 1 && !name.is_na() && !name.is_empty();
        *position = if can_repeat { *seen.entry(name.id()).or_insert(next) } else { next };
        if *position == next {
            added.push(name.clone());
        }
    }
    (Positions::Listed(listed), added)
}

/// The positions that a compact range selects, if it counts up among the positive numbers.
#[inline]
pub fn span_of(index: &Value) -> Option<std::ops::Range<usize>> {
    let range = index.as_range().filter(|range| range.first > 0 && range.step == 1)?;
    Some(range.first as usize - 1..range.last() as usize)
}

fn resolve(index: &Value, extent: usize, names: &[Str]) -> Result<Positions> {
    if let Some(span) = span_of(index) {
        return Ok(Positions::Span(span));
    }
    match index.view() {
        View::Integer(numbers) => from_numbers(numbers, extent),
        View::Double(numbers) => from_numbers(numbers, extent),
        View::Logical(flags) => Ok(from_flags(flags, extent)),
        View::String(wanted) => Ok(Positions::Listed(find_names(wanted, names))),
        View::Null => Ok(Positions::Span(0..0)),
        _ if index.is_missing() => Ok(Positions::Span(0..extent)),
        _ => Err(invalid_subscript(index)),
    }
}

/// Whether `index` is a matrix with one row of subscripts for each element of the array `x` to select.
pub fn is_matrix_subscript(x: &Value, index: &Value) -> bool {
    matches!((index.matrix_shape(), x.dim()), (Some((_, columns)), Some(extents)) if columns == extents.len())
        && matches!(index.kind(), Kind::Integer | Kind::Double | Kind::String)
}

/// The positions in `x[index]`. They may lie beyond the end.
pub fn in_vector(x: &Value, index: &Value) -> Result<Positions> {
    if is_matrix_subscript(x, index) {
        from_matrix(x, index)
    } else {
        let names = if index.kind() == Kind::String { x.names() } else { None };
        resolve(index, x.len(), names.unwrap_or_default())
    }
}

pub fn axis_names(x: &Value, axis: usize) -> &[Str] {
    x.dimnames(axis).and_then(Value::slice).unwrap_or_default()
}

fn from_matrix(x: &Value, index: &Value) -> Result<Positions> {
    const SKIPPED: usize = NA - 1;
    let rows = index.matrix_shape().map_or(0, |(rows, _)| rows);
    let numbers = if index.kind() == Kind::String { Default::default() } else { index.integers()? };
    let mut listed = vec![0; rows];
    let mut stride = 1;
    for (axis, &extent) in x.dim().unwrap_or_default().iter().enumerate() {
        let column = axis * rows..(axis + 1) * rows;
        let by_name = index.slice::<Str>().map(|all| named_coordinates(&all[column.clone()], axis_names(x, axis)));
        let by_name = by_name.transpose()?;
        let coordinates = by_name.as_deref().unwrap_or_else(|| &numbers[column]);
        for (position, &coordinate) in listed.iter_mut().zip(coordinates).filter(|(position, _)| **position < SKIPPED) {
            *position = match coordinate {
                NA_INTEGER => NA,
                _ if coordinate < 0 => bail!("negative values are not allowed in a matrix subscript"),
                0 => SKIPPED,
                _ if coordinate > extent => return Err(out_of_bounds()),
                _ => *position + (coordinate as usize - 1) * stride,
            };
        }
        stride *= extent as usize;
    }
    listed.retain(|&position| position != SKIPPED);
    Ok(Positions::Listed(listed.into()))
}

fn named_coordinates(wanted: &[Str], names: &[Str]) -> Result<Vec<i32>> {
    let coordinate = |(name, position): (&Str, usize)| match position {
        _ if name.is_na() => Ok(NA_INTEGER),
        NA => Err(out_of_bounds()),
        _ => Ok(position as i32 + 1),
    };
    wanted.iter().zip(find_names(wanted, names)).map(coordinate).collect()
}

/// The positions along each dimension in `x[i, j, ...]`. Each is inside the array or [`NA`].
pub struct Block<'a> {
    pub axes: SmallVec<[Positions; 3]>,
    extents: &'a [i32],
}

impl<'a> Block<'a> {
    /// `extents` are the dimensions of `x`, one for each subscript.
    pub fn new(x: &Value, extents: &'a [i32], subscripts: &[Arg]) -> Result<Self> {
        let mut axes = SmallVec::new();
        for (axis, (subscript, &extent)) in subscripts.iter().zip(extents).enumerate() {
            let (index, extent) = (&subscript.value, extent as usize);
            let by_name = index.kind() == Kind::String;
            if by_name && x.attr("dimnames").is_none() {
                bail!("no 'dimnames' attribute for array");
            }
            if index.kind() == Kind::Logical && index.len() > extent {
                bail!("(subscript) logical subscript too long");
            }
            // Where a subscript has both faults, R reports that it is too large and not that it mixes signs.
            let is_too_large = || index.doubles().is_ok_and(|all| all.iter().any(|at| at.trunc() > extent as f64));
            let positions = resolve(index, extent, if by_name { axis_names(x, axis) } else { &[] })
                .map_err(|error| if index.kind().is_number() && is_too_large() { out_of_bounds() } else { error })?;
            if positions.reach() > extent || by_name && positions.has_na() {
                return Err(out_of_bounds());
            }
            axes.push(positions);
        }
        Ok(Self { axes, extents })
    }

    /// The number of selected elements, or more than any vector can have.
    pub fn len(&self) -> usize {
        self.axes.iter().fold(1, |count, positions| count.saturating_mul(positions.len()))
    }

    /// Calls `visit` with the offset of each selected column in order, or with `None` where a subscript is NA.
    #[inline]
    pub fn for_each_column(&self, mut visit: impl FnMut(Option<usize>)) {
        if self.len() == 0 {
            return;
        }
        let rows = self.extents[0] as usize;
        if let [_, columns] = &self.axes[..] {
            columns.iter().for_each(|column| visit((column != NA).then(|| column * rows)));
            return;
        }
        let outer = &self.axes[1..];
        let mut counters: SmallVec<[usize; 4]> = smallvec::smallvec![0; outer.len()];
        loop {
            let mut places = outer.iter().zip(&counters).zip(&self.extents[1..]).rev();
            let column = places.try_fold(0, |column, ((positions, &counter), &extent)| {
                Some(positions.at(counter)).filter(|&at| at != NA).map(|at| column * extent as usize + at)
            });
            visit(column.map(|column| column * rows));
            let Some(axis) = (0..outer.len()).find(|&axis| counters[axis] + 1 < outer[axis].len()) else { return };
            counters[axis] += 1;
            counters[..axis].fill(0);
        }
    }
}
