//! Attributes, in the order they were set. Values of the same shape share one block of them.

use std::rc::Rc;

use raot_abi::typed::layout;
use smallvec::SmallVec;

use super::heap::Header;
use super::in_place::may_change_in_place;
use super::{Kind, Value};
use crate::{Arg, Str, with_element_type};

const ABSENT: u32 = u32::MAX;
/// A list with more names is data, and not worth keeping them for.
const LONGEST_RECORD: usize = 16;
/// Spreads a hash over the high bits.
const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;

#[derive(Clone)]
pub struct Attributes {
    entries: SmallVec<[(Str, Value); 2]>,
    /// Positions in `entries`, so that the three that every operation asks about cost no search.
    names: u32,
    dim: u32,
    class: u32,
    /// What typed code asks about, and the extents of a matrix.
    layout: u8,
    shape: [u32; 2],
    s4: bool,
    /// The same as cells, once C code has asked for them. It may compare their address.
    cells: Value,
}

impl Attributes {
    fn new() -> Self {
        Self {
            entries: SmallVec::new(),
            names: ABSENT,
            dim: ABSENT,
            class: ABSENT,
            layout: 0,
            shape: [0; 2],
            s4: false,
            cells: Value::NULL,
        }
    }

    #[inline]
    fn at(&self, position: u32) -> Option<&Value> {
        self.entries.get(position as usize).map(|(_, value)| value)
    }

    pub(crate) fn entries(&self) -> &[(Str, Value)] {
        &self.entries
    }

    /// A block of these attributes, which C code knows as `cells`, unless that is `NULL`.
    pub fn of(entries: impl IntoIterator<Item = (Str, Value)>, is_s4: bool, cells: Value) -> Option<Rc<Self>> {
        let mut attributes = Self { entries: entries.into_iter().collect(), s4: is_s4, ..Self::new() };
        attributes.reindex();
        attributes.cells = cells;
        (is_s4 || !attributes.entries.is_empty()).then(|| Rc::new(attributes))
    }

    pub fn cells(&self) -> &Value {
        &self.cells
    }

    fn reindex(&mut self) {
        self.cells = Value::NULL;
        (self.names, self.dim, self.class) = (ABSENT, ABSENT, ABSENT);
        for (position, (name, _)) in self.entries.iter().enumerate().rev() {
            match name.as_str() {
                "names" => self.names = position as u32,
                "dim" => self.dim = position as u32,
                "class" => self.class = position as u32,
                _ => {}
            }
        }
        let dim = self.at(self.dim).and_then(Value::slice::<i32>).unwrap_or_default();
        let flag = |flag: i64, is_set: bool| if is_set { flag as u8 } else { 0 };
        let flags = flag(layout::MATRIX, dim.len() == 2)
            | flag(layout::OTHER_ARRAY, !dim.is_empty() && dim.len() != 2)
            | flag(layout::LABELLED, self.entries.len() > usize::from(!dim.is_empty()))
            | flag(layout::OBJECT, self.class != ABSENT);
        (self.layout, self.shape) =
            (flags, if let [rows, columns] = *dim { [rows as u32, columns as u32] } else { [0; 2] });
    }
}

impl Value {
    /// The block of attributes, to be given to another value by [`Value::set_shared_attributes`].
    #[inline]
    pub fn shared_attributes(&self) -> Option<&Rc<Attributes>> {
        // SAFETY: attributes change only through `attributes_mut`.
        unsafe { (*self.header()?.attributes.get()).as_ref() }
    }

    /// `None` for `NULL` and symbols, which take no attributes.
    fn attributes_mut(&mut self) -> Option<&mut Option<Rc<Attributes>>> {
        match self.kind() {
            Kind::Closure | Kind::Builtin | Kind::S4 if self.is_shared() => {
                let copy = match (self.as_closure(), self.as_builtin()) {
                    (Some(closure), _) => closure.with_env(closure.env().clone()),
                    (_, Some(builtin)) => builtin.into(),
                    _ => Self::bare_object(Kind::S4),
                };
                *self = copy.with_attributes_of(self);
            }
            // C code may know it by its address, and R would not copy it either.
            Kind::List if self.is_extended() && !self.is_shared() => {}
            kind => with_element_type!(kind, T => { self.make_header_own::<T>(); }, else ()),
        }
        // SAFETY: the object is now this value's alone. Environments are the exception, as R changes their attributes
        // in place; a builtin must not hold on to one of those while R code runs.
        self.header().map(|header: &Header| unsafe { &mut *header.attributes.get() })
    }

    #[inline]
    pub fn set_shared_attributes(&mut self, attributes: Option<Rc<Attributes>>) {
        if let Some(vector) = self.vector().filter(|vector| vector.header.count.get() == 1 && !self.is_extended()) {
            // SAFETY: nothing else refers to the vector, and `self` is borrowed mutably.
            unsafe { *vector.header.attributes.get() = attributes };
        } else if (attributes.is_some() || self.has_attributes())
            && let Some(slot) = self.attributes_mut()
        {
            *slot = attributes;
        }
    }

    fn edit_attributes(&mut self, change: impl FnOnce(&mut Attributes)) {
        let Some(slot) = self.attributes_mut() else { return };
        let attributes = Rc::make_mut(slot.get_or_insert_with(|| Rc::new(Attributes::new())));
        change(attributes);
        attributes.reindex();
        if attributes.entries.is_empty() && !attributes.s4 {
            *slot = None;
        }
    }

    #[inline]
    pub fn has_attributes(&self) -> bool {
        self.shared_attributes().is_some()
    }

    /// All of them, in order. The names of a call or a pairlist are among them.
    #[inline]
    pub fn attributes(&self) -> &[(Str, Value)] {
        self.shared_attributes().map_or(&[], |attributes| &attributes.entries)
    }

    /// The attribute as it is stored. Compact row names stay `c(NA, -n)`.
    #[inline]
    pub fn attr(&self, name: &str) -> Option<&Self> {
        self.attributes().iter().find(|(key, _)| key == name).map(|(_, value)| value)
    }

    /// Stores an attribute without any check; `NULL` removes it. `dim` must be integer, `names` and `class` character.
    pub fn set_attr(&mut self, name: &str, value: impl Into<Self>) {
        self.store_attr(name, value.into());
    }

    fn store_attr(&mut self, name: &str, value: Self) {
        let position = self.attributes().iter().position(|(key, _)| key == name);
        match position {
            None if value.is_null() => {}
            None if name == "class" => self.add_class(value),
            None => self.edit_attributes(|attributes| attributes.entries.push((key_for(name), value))),
            Some(at) if value.is_null() => self.edit_attributes(|attributes| drop(attributes.entries.remove(at))),
            Some(at) => self.edit_attributes(|attributes| attributes.entries[at].1 = value),
        }
    }

    /// Records that had the same names and get the same class go on sharing their attributes.
    fn add_class(&mut self, class: Self) {
        let is_label =
            |value: &Self| value.kind() == Kind::String && value.len() <= LONGEST_RECORD && !value.has_attributes();
        let is_usual = is_label(&class) && !self.is_s4() && !may_change_in_place() && self.kind() <= Kind::List;
        let add = |object: &mut Self, class: Self| {
            object.edit_attributes(|attributes| attributes.entries.push((key_for("class"), class)));
        };
        let names = match self.attributes() {
            [] if is_usual => Self::NULL,
            [(_, names)] if is_usual && self.has_only_names() && is_label(names) => names.clone(),
            _ => return add(self, class),
        };
        let (names_given, classes) = (names.slice::<Str>(), class.slice::<Str>().unwrap_or_default());
        let labels = names_given.unwrap_or_default().iter().take(2).chain(classes.first());
        let place = (labels.fold(0_u64, |hash, label| (hash ^ label.id()).wrapping_mul(GOLDEN_RATIO)) >> 59) as usize;
        let fits = |attributes: &&Rc<Attributes>| {
            let holds = |position: u32, wanted: Option<&[Str]>| match (
                attributes.at(position).and_then(Self::slice::<Str>),
                wanted,
            ) {
                (Some(held), Some(wanted)) => {
                    held.iter().map(|text| text.as_value().bits()).eq(wanted.iter().map(|text| text.as_value().bits()))
                }
                (held, wanted) => held.is_none() && wanted.is_none(),
            };
            holds(attributes.names, names_given) && holds(attributes.class, Some(classes))
        };
        match RECENT_CLASSES.with_borrow(|recent| recent[place].as_ref().filter(fits).cloned()) {
            Some(attributes) => self.set_shared_attributes(Some(attributes)),
            None => {
                add(self, class);
                RECENT_CLASSES.with_borrow_mut(|recent| recent[place] = self.shared_attributes().cloned());
            }
        }
    }

    #[must_use]
    pub fn with_attr(mut self, name: &str, value: impl Into<Self>) -> Self {
        self.set_attr(name, value);
        self
    }

    /// An attribute other than `dim` for changing in place, such as the `names` of a growing list.
    pub fn attr_mut(&mut self, name: &str) -> Option<&mut Self> {
        let position = self.attributes().iter().position(|(key, _)| key == name)?;
        let attributes = Rc::make_mut(self.attributes_mut()?.as_mut()?);
        attributes.cells = Value::NULL;
        Some(&mut attributes.entries[position].1)
    }

    pub fn remove_attr(&mut self, name: &str) {
        self.store_attr(name, Self::NULL);
    }

    /// Replaces all attributes by those of `other`, without allocating.
    #[must_use]
    pub fn with_attributes_of(mut self, other: &Self) -> Self {
        self.set_shared_attributes(other.shared_attributes().cloned());
        self
    }

    #[must_use]
    pub fn without_attributes(mut self) -> Self {
        if self.len() == 1 && matches!(self.kind(), Kind::Logical | Kind::Integer | Kind::Double | Kind::String) {
            return self.element(0).unwrap_or(self);
        }
        self.set_shared_attributes(None);
        self
    }

    /// The `names` attribute, or the `dimnames` of an array with one dimension.
    #[inline(always)]
    pub fn names_value(&self) -> Option<&Self> {
        let attributes = self.shared_attributes()?;
        attributes.at(attributes.names).or_else(|| self.names_of_only_axis())
    }

    #[inline(never)]
    fn names_of_only_axis(&self) -> Option<&Self> {
        matches!(self.dim(), Some([_])).then(|| self.dimnames(0))?
    }

    #[inline(always)]
    pub fn names(&self) -> Option<&[Str]> {
        self.names_value()?.slice()
    }

    #[inline]
    pub fn dim(&self) -> Option<&[i32]> {
        let attributes = self.shared_attributes()?;
        attributes.at(attributes.dim)?.slice()
    }

    /// Rows and columns, if it has two dimensions.
    #[inline]
    pub fn matrix_shape(&self) -> Option<(usize, usize)> {
        let attributes =
            self.shared_attributes().filter(|attributes| i64::from(attributes.layout) & layout::MATRIX != 0)?;
        Some((attributes.shape[0] as usize, attributes.shape[1] as usize))
    }

    /// The [`layout`] bits that attributes decide.
    #[inline]
    pub(crate) fn attribute_layout(&self) -> i64 {
        self.shared_attributes().map_or(0, |attributes| attributes.layout.into())
    }

    /// Sets `dim`.
    #[must_use]
    #[inline]
    pub fn into_matrix(mut self, rows: usize, columns: usize) -> Self {
        if self.has_attributes() || may_change_in_place() {
            return self.with_attr("dim", Self::from_slice(&[rows as i32, columns as i32]));
        }
        self.set_shared_attributes(Some(matrix_attributes(rows, columns)));
        self
    }

    /// For a value without attributes. Lists that are made again and again with the same names share them.
    pub(super) fn with_names_of(mut self, args: &[Arg]) -> Self {
        let names = || Self::from_exact(args.iter().map(|arg| arg.name.clone().unwrap_or_default()));
        if args.len() > LONGEST_RECORD || may_change_in_place() {
            return self.with_attr("names", names());
        }
        let hash = args
            .iter()
            .fold(0_u64, |hash, arg| (hash ^ arg.name.as_ref().map_or(1, Str::id)).wrapping_mul(GOLDEN_RATIO));
        let is_same = |(arg, name): (&Arg, &Str)| arg.name.as_ref().map_or(name.is_empty(), |label| label == name);
        let fits = |attributes: &&Rc<Attributes>| {
            attributes.entries[0]
                .1
                .slice::<Str>()
                .is_some_and(|names| names.len() == args.len() && args.iter().zip(names).all(is_same))
        };
        let place = (hash >> 59) as usize;
        match RECENT_NAMES.with_borrow(|recent| recent[place].as_ref().filter(fits).cloned()) {
            Some(attributes) => self.set_shared_attributes(Some(attributes)),
            None => {
                self.set_attr("names", names());
                RECENT_NAMES.with_borrow_mut(|recent| recent[place] = self.shared_attributes().cloned());
            }
        }
        self
    }

    /// One number with a name, as `x[i]` gives it. `None` for any other value.
    pub(crate) fn with_one_name(&self, name: &Str) -> Option<Self> {
        let boxed = match self.immediate_double() {
            Some(number) => Self::allocate(1, [number].into_iter()),
            None => Self::allocate(1, [self.immediate_integer()?].into_iter()),
        };
        Some(boxed.with_names_of(&[Arg { name: Some(name.clone()), value: Self::NULL }]))
    }

    /// Whether `names` is its only attribute.
    #[inline]
    pub(crate) fn has_only_names(&self) -> bool {
        self.shared_attributes().is_some_and(|attributes| attributes.entries.len() == 1 && attributes.names == 0)
    }

    /// The names along one dimension, from zero, unless they are `NULL`.
    pub fn dimnames(&self, axis: usize) -> Option<&Self> {
        self.attr("dimnames")?.slice::<Self>()?.get(axis).filter(|names| !names.is_null())
    }

    /// The `class` attribute. See [`crate::dispatch::class_of`] for implicit classes.
    #[inline]
    pub fn class(&self) -> Option<&[Str]> {
        self.class_value()?.slice()
    }

    #[inline]
    pub(crate) fn class_value(&self) -> Option<&Self> {
        let attributes = self.shared_attributes()?;
        attributes.at(attributes.class)
    }

    /// Whether it has a `class` attribute.
    #[inline]
    pub fn is_object(&self) -> bool {
        self.shared_attributes().is_some_and(|attributes| attributes.class != ABSENT)
    }

    /// Whether the `class` attribute holds `class`.
    #[inline]
    pub fn inherits(&self, class: &str) -> bool {
        self.class().is_some_and(|classes| classes.iter().any(|name| name == class))
    }

    #[must_use]
    pub fn with_class(self, classes: &[&str]) -> Self {
        self.with_attr("class", Self::strings(classes))
    }

    /// R's S4 bit, which travels with the attributes.
    #[inline]
    pub fn is_s4(&self) -> bool {
        self.kind() == Kind::S4 || self.shared_attributes().is_some_and(|attributes| attributes.s4)
    }

    pub fn set_s4(&mut self, on: bool) {
        self.edit_attributes(|attributes| attributes.s4 = on);
    }
}

/// A `dim` and its block of attributes.
type Shape = ((usize, usize), Rc<Attributes>);

thread_local! {
    static RECENT_NAMES: std::cell::RefCell<[Option<Rc<Attributes>>; 32]> = const { std::cell::RefCell::new([const { None }; 32]) };
    static RECENT_CLASSES: std::cell::RefCell<[Option<Rc<Attributes>>; 32]> = const { std::cell::RefCell::new([const { None }; 32]) };
    static COMMON_KEYS: [Str; 4] = ["names", "dim", "class", "dimnames"].map(Str::new);
    /// Loops over small matrices ask for the same few shapes again and again.
    static RECENT_SHAPES: std::cell::RefCell<[Option<Shape>; 32]> = const { std::cell::RefCell::new([const { None }; 32]) };
}

fn key_for(name: &str) -> Str {
    let position = match name {
        "names" => 0,
        "dim" => 1,
        "class" => 2,
        "dimnames" => 3,
        _ => return Str::new(name),
    };
    COMMON_KEYS.with(|keys| keys[position].clone())
}

fn matrix_attributes(rows: usize, columns: usize) -> Rc<Attributes> {
    RECENT_SHAPES.with_borrow_mut(|recent| match &mut recent[(rows * 5 + columns) % 32] {
        Some((shape, attributes)) if *shape == (rows, columns) => attributes.clone(),
        entry => {
            let mut attributes = Attributes::new();
            attributes.entries.push((Str::new("dim"), Value::from_slice(&[rows as i32, columns as i32])));
            attributes.reindex();
            entry.insert(((rows, columns), Rc::new(attributes))).1.clone()
        }
    })
}
