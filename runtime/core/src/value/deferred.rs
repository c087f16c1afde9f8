//! Vectors whose elements are worked out when something first needs them: ranges, integers as text, and long runs of
//! `TRUE` or `FALSE`, in which typed code keeps a bit for each element.
//!
//! Such a vector has its true length and a null data pointer. Every slice of elements is made in `Value::elements`,
//! which stores them first, and they then stay where they are. Generated code gets one only from `raot_array`.

use std::cell::Cell;
use std::ptr::null_mut;

use super::vector::{OWNS_BUFFER, Vector};
use super::{Kind, Logical, Value};
use crate::{Convert, Element, Str, memory};

/// The recipe follows the header, and stays readable once the elements are stored.
const HAS_RECIPE: u8 = 4;

/// Shorter ones are as quickly stored.
const SHORTEST_RANGE: usize = 129;
const FEWEST_NUMERALS: usize = 16;
/// Fewer stay in the processor's cache at their full width.
const FEWEST_FLAGS: usize = 1 << 17;
/// Up to here, a double holds every whole number.
const LARGEST_WHOLE: f64 = (1_u64 << 53) as f64;

/// What typed code may have stored at once, and what at all, in elements of a range.
const CHEAP_LENGTH: usize = 1 << 16;
const LONGEST_FOR_TYPED_CODE: usize = 1 << 27;
/// A numeral takes about as long to make as this many elements of a range.
const NUMERAL_COST: usize = 256;

/// `length` whole numbers from `first` on. `step` is 1 or -1.
#[derive(Clone, Copy)]
pub struct Range {
    pub first: i64,
    pub step: i64,
    pub length: usize,
}

impl Range {
    /// `None` unless a double holds each of the numbers exactly and they go in steps of one.
    pub fn new(first: f64, step: f64, length: usize) -> Option<Self> {
        let is_exact = step.abs() == 1.0 && first.fract() == 0.0 && first.abs() + (length as f64) < LARGEST_WHOLE;
        let is_negative_zero = first == 0.0 && first.is_sign_negative();
        (is_exact && !is_negative_zero).then_some(Self { first: first as i64, step: step as i64, length })
    }

    pub fn one_to(length: usize) -> Self {
        Self { first: 1, step: 1, length }
    }

    /// The number at `index`, from zero.
    #[inline]
    pub fn at(self, index: usize) -> i64 {
        self.first + self.step * index as i64
    }

    pub fn last(self) -> i64 {
        self.first + self.step * (self.length as i64 - 1)
    }

    pub fn total(self) -> i128 {
        i128::from(self.first + self.last()) * self.length as i128 / 2
    }

    #[must_use]
    pub fn reversed(self) -> Self {
        Self { first: self.last(), step: -self.step, ..self }
    }

    #[must_use]
    pub fn part(self, span: std::ops::Range<usize>) -> Self {
        Self { first: self.at(span.start), length: span.len(), ..self }
    }

    pub fn fits_integers(self) -> bool {
        self.first.abs().max(self.last().abs()) <= i32::MAX.into()
    }

    /// A vector of `kind`, which is double, or integer if the numbers fit.
    pub fn into_vector(self, kind: Kind) -> Value {
        match kind {
            _ if self.length >= SHORTEST_RANGE => deferring(kind, self, Value::NULL),
            Kind::Integer => Value::from_exact(self.integers()),
            _ => Value::from_exact(self.doubles()),
        }
    }

    fn integers(self) -> impl ExactSizeIterator<Item = i32> {
        let (first, step) = (self.first as i32, self.step as i32);
        (0..self.length).map(move |index| first.wrapping_add((index as i32).wrapping_mul(step)))
    }

    fn doubles(self) -> impl ExactSizeIterator<Item = f64> {
        (0..self.length).map(move |index| self.at(index) as f64)
    }
}

pub(super) struct Recipe {
    range: Range,
    /// For text, the integers, which have no attributes. For logicals, their bits, once typed code has asked for them:
    /// until then all are the range's first number.
    numbers: Cell<Value>,
    /// How many numerals have been made singly, and how often typed code has been refused the elements.
    reads: Cell<usize>,
    refusals: Cell<u32>,
}

impl Recipe {
    fn numbers(&self) -> Value {
        let numbers = self.numbers.take();
        self.numbers.set(numbers.clone());
        numbers
    }
}

fn deferring(kind: Kind, range: Range, numbers: Value) -> Value {
    let vector = Vector::inline::<u8>(size_of::<Recipe>());
    let recipe = Recipe { range, numbers: Cell::new(numbers), reads: Cell::new(0), refusals: Cell::new(0) };
    // SAFETY: the vector is new, and has room for the recipe behind its header, aligned to a word.
    unsafe {
        vector.add(1).cast::<Recipe>().write(recipe);
        ((*vector).header.kind, (*vector).length) = (kind, range.length);
        (*vector).header.flags.set(HAS_RECIPE);
        (*vector).data.set(null_mut());
        Value::owning(vector)
    }
}

/// # Safety
/// The vector is being freed.
#[inline]
pub(super) unsafe fn drop_recipe(vector: *mut Vector) {
    // SAFETY: `deferring` wrote it there and set the flag.
    unsafe {
        if (*vector).header.has(HAS_RECIPE) {
            vector.add(1).cast::<Recipe>().drop_in_place();
        }
    }
}

impl Value {
    /// Whether this is a vector whose elements are not stored yet.
    #[inline]
    pub fn is_deferred(&self) -> bool {
        self.vector().is_some_and(Vector::is_deferred)
    }

    /// `length` times the same flag, if that many are worth a bit each.
    pub fn many_flags(flag: bool, length: usize) -> Option<Self> {
        let is_worth_it = length >= FEWEST_FLAGS && memory::has_room::<Logical>(length);
        is_worth_it.then(|| deferring(Kind::Logical, Range { first: flag.into(), step: 0, length }, Self::NULL))
    }

    /// The bits of logicals that are not stored, and null for any other value. They outlast the storing, as typed code
    /// may still be reading them.
    pub(crate) fn flag_bits(&self) -> *mut u8 {
        let Some(recipe) = self.recipe().filter(|_| self.kind() == Kind::Logical) else { return null_mut() };
        if recipe.numbers().is_null() && self.is_deferred() {
            recipe.numbers.set(vec![u8::MAX * recipe.range.first as u8; recipe.range.length.div_ceil(8)].into());
        }
        recipe.numbers().element_pointer().unwrap_or(null_mut())
    }

    /// Sets one of such logicals, and says whether it could do that without storing them all.
    pub(crate) fn set_flag(&mut self, index: usize, flag: Logical) -> bool {
        let is_narrow = self.is_deferred() && self.kind() == Kind::Logical && !self.is_shared();
        let fits = is_narrow && index < self.len() && (0..=1).contains(&flag.0);
        if fits {
            // SAFETY: there is a bit for each element, and nothing else refers to the vector or its bits.
            let eight = unsafe { &mut *self.flag_bits().add(index / 8) };
            *eight = *eight & !(1 << (index % 8)) | (flag.0 as u8) << (index % 8);
        }
        fits
    }

    fn recipe(&self) -> Option<&Recipe> {
        // SAFETY: `deferring` wrote it there and set the flag, and it lasts as long as the vector.
        let recipe = |_| unsafe { &*self.pointer::<Vector>().add(1).cast::<Recipe>() };
        self.vector().filter(|vector| vector.header.has(HAS_RECIPE)).map(recipe)
    }

    /// The numbers of a range that is not stored. It is never empty, and has no `NA`.
    #[inline]
    pub fn as_range(&self) -> Option<Range> {
        if self.is_deferred() && matches!(self.kind(), Kind::Integer | Kind::Double) {
            self.original_range()
        } else {
            None
        }
    }

    /// The same for typed code, which may have seen the range before something stored it.
    pub(crate) fn original_range(&self) -> Option<Range> {
        self.recipe().map(|recipe| recipe.range)
    }

    /// The elements as another kind of vector, without attributes, where that can wait.
    pub(crate) fn coerce_later(&self, kind: Kind) -> Option<Self> {
        if kind == Kind::String {
            let can_wait = self.kind() == Kind::Integer && !self.has_attributes() && self.len() >= FEWEST_NUMERALS;
            return can_wait.then(|| deferring(kind, Range::one_to(self.len()), self.clone().kept_apart()));
        }
        let fits = |range: &Range| kind == Kind::Double || kind == Kind::Integer && range.fits_integers();
        self.as_range().filter(fits).map(|range| range.into_vector(kind))
    }

    pub(super) fn deferred_copy(&self) -> Option<Self> {
        let has_bits = |recipe: &Recipe| self.kind() == Kind::Logical && !recipe.numbers().is_null();
        let recipe = self.recipe().filter(|recipe| self.is_deferred() && !has_bits(recipe))?;
        Some(deferring(self.kind(), recipe.range, recipe.numbers()))
    }

    /// Whether making `count` more elements singly still beats storing them all.
    fn is_worth_deferring(&self, recipe: &Recipe, count: usize) -> bool {
        recipe.reads.set(recipe.reads.get().saturating_add(count));
        self.kind() != Kind::String || recipe.reads.get() <= recipe.range.length / 2
    }

    /// The elements of a deferred vector at these positions, with `NA` beyond the end. `None` leaves it to a slice.
    pub fn pick_deferred(&self, positions: impl ExactSizeIterator<Item = usize>) -> Option<Self> {
        fn pick<T: Element>(
            positions: impl ExactSizeIterator<Item = usize>,
            length: usize,
            element: impl Fn(usize) -> T,
        ) -> Value {
            Value::from_exact(positions.map(|at| if at < length { element(at) } else { T::na() }))
        }
        let recipe =
            self.recipe().filter(|recipe| self.is_deferred() && self.is_worth_deferring(recipe, positions.len()))?;
        let (range, numbers) = (recipe.range, recipe.numbers());
        Some(match self.kind() {
            Kind::Integer => pick(positions, range.length, |at| range.at(at) as i32),
            Kind::Logical => {
                let flag = |at: usize| {
                    numbers.slice::<u8>().map_or(range.first as i32, |bits| (bits[at / 8] >> (at % 8) & 1).into())
                };
                pick(positions, range.length, |at| Logical(flag(at)))
            }
            Kind::Double => pick(positions, range.length, |at| range.at(at) as f64),
            _ => pick(positions, range.length, |at| {
                let number = numbers.element(at).and_then(|number| number.immediate_integer());
                number.map_or(Str::NA, |number| Str::from_integer(number, &mut 0))
            }),
        })
    }

    #[inline(never)]
    pub(crate) fn deferred_element(&self, index: usize) -> Option<Self> {
        match self.original_range().filter(|range| index < range.length && self.kind() == Kind::Integer) {
            Some(range) => Some((range.at(index) as i32).into()),
            None => self.other_deferred_element(index),
        }
    }

    #[inline(never)]
    fn other_deferred_element(&self, index: usize) -> Option<Self> {
        (index < self.len()).then(|| {
            let stored = || self.slice::<Str>().map(|all| all[index].clone()).into();
            self.pick_deferred(std::iter::once(index)).unwrap_or_else(stored)
        })
    }

    /// Stores the elements of a deferred vector. If they would not fit, it unwinds as [`memory::require_room`] does.
    #[cold]
    pub(super) fn store_elements(&self) {
        fn store<T>(vector: &Vector, elements: impl FnOnce() -> Vec<T>) {
            memory::require_room::<T>(vector.length);
            let (data, length, capacity) = elements().into_raw_parts();
            assert_eq!(length, vector.length);
            vector.data.set(data.cast());
            vector.capacity.set(capacity);
            vector.header.set(OWNS_BUFFER, true);
        }
        let Some((vector, recipe)) = self.vector().zip(self.recipe()) else { return };
        match vector.header.kind {
            Kind::Integer => store(vector, || recipe.range.integers().collect()),
            Kind::Logical => store(vector, || match recipe.numbers().slice::<u8>() {
                Some(bits) => {
                    let spread = |&eight: &u8| -> [i32; 8] { std::array::from_fn(|place| (eight >> place & 1).into()) };
                    let mut flags = Vec::from_iter(bits.iter().map(spread)).into_flattened();
                    flags.truncate(vector.length);
                    flags
                }
                None => vec![recipe.range.first as i32; vector.length],
            }),
            Kind::Double => store(vector, || recipe.range.doubles().collect()),
            _ => {
                // A copy, so that a range which others share stays as it is.
                let numbers = recipe.numbers();
                let numbers = numbers.deferred_copy().unwrap_or(numbers);
                store(vector, || numbers.texts().unwrap_or_default().into_owned());
                recipe.numbers.take();
            }
        }
    }

    /// Stores the elements for typed code, or refuses, so that boxed code does what it can without them. Unless they are
    /// all needed, the longer the vector is, the more often typed code has to come back for it.
    #[cold]
    pub(crate) fn store_for_typed_code(&self, are_all_needed: bool) -> bool {
        let Some(recipe) = self.recipe() else { return true };
        let cost = self.len().saturating_mul(if self.kind() == Kind::String { NUMERAL_COST } else { 1 });
        let refusals = recipe.refusals.replace(recipe.refusals.get().saturating_add(1));
        let is_worth_it = are_all_needed
            || self.kind() == Kind::Logical
            || cost.checked_shr(refusals / 2).unwrap_or(0) <= CHEAP_LENGTH;
        let agrees = is_worth_it
            && (self.len() <= LONGEST_FOR_TYPED_CODE || self.kind() == Kind::Logical)
            && self.has_room_to_change();
        if agrees {
            self.store_elements();
        }
        agrees
    }
}
