//! Making vectors, and reading and writing their elements. The readers use no state, as any thread may call them.

use std::cell::Cell;
use std::ffi::{c_int, c_void};

use raot_core::{Complex, Element, Extension, Kind, Logical, Result, Str, Value, bail, error};

use crate::sexp::{Sexp, Text, kind_numbered, types};
use crate::unwind::{api, jump};
use crate::{altrep, arena, attributes, cells, direct_writes};

/// What C code has said of a vector.
#[derive(Default)]
pub struct Notes {
    true_length: Cell<isize>,
    is_growable: Cell<bool>,
    /// In such a list, the bits of an immediate string are a `CHARSXP`.
    pub holds_chars: Cell<bool>,
    pub ledger: direct_writes::LedgerSlot,
    /// The numbers that it shows once it has been made longer than it was allocated.
    longer: Cell<Value>,
}

impl Extension for Notes {
    fn for_each_value(&self, _: &mut dyn FnMut(&Value)) {}
}

#[inline]
pub fn existing_notes(x: &Sexp) -> Option<&Notes> {
    x.value().extension()
}

pub fn notes(x: &Sexp) -> Result<&Notes> {
    let notes = existing_notes(x).or_else(|| x.value().extend_with(Notes::default()));
    notes.ok_or_else(|| error!("raot cannot change the length of this '{}'", x.type_name()))
}

/// R only notes the length, and packages use that to correct its count of bytes in use.
fn outgrow(x: Sexp, notes: &Notes, length: isize) -> Result<()> {
    if length < 0 || !(x.kind().is_number() || x.kind() == Kind::Raw) {
        bail!("SETLENGTH() cannot make a vector longer than it was allocated");
    }
    let longer = Value::blank_on_heap(x.kind(), length as usize)?;
    let data = longer.element_pointer().unwrap_or_default();
    raot_core::with_slice!(x.value(), old => {
        let kept = &old[..old.len().min(longer.len())];
        // SAFETY: the new vector has room for these elements, which are numbers.
        unsafe { data.copy_from_nonoverlapping(kept.as_ptr().cast(), size_of_val(kept)) }
    }, else ());
    // SAFETY: the notes keep the elements until the vector shows others.
    unsafe { x.value().show_elements(data, longer.len()) };
    arena::release(notes.longer.replace(longer));
    Ok(())
}

pub fn has_growable_bit(x: Sexp) -> bool {
    x.value().extension::<Notes>().is_some_and(|notes| notes.is_growable.get())
}

#[cold]
fn wrong_type(function: &str, wanted: &str, x: Sexp) -> ! {
    let error = error!("{function}() can only be applied to a '{wanted}', not a '{}'", x.type_name());
    jump(error)
}

#[inline]
fn data<T>(x: Sexp, kinds: &[Kind], function: &str) -> *mut T {
    match x.value().element_pointer() {
        Some(data) if kinds.contains(&x.kind()) => data.cast(),
        _ => wrong_type(function, kinds[0].name(), x),
    }
}

/// The place of an element, which may lie beyond what a shortened vector shows.
#[inline]
fn place<T>(x: Sexp, index: isize, kinds: &[Kind], function: &str) -> *mut T {
    let data = data::<T>(x, kinds, function);
    if index as usize >= x.value().len() && index as usize >= x.value().own_length() {
        let error = error!("attempt to access index {index}/{} in {function}", x.value().len());
        jump(error)
    }
    data.wrapping_offset(index)
}

const LISTS: &[Kind] = &[Kind::List, Kind::Expression];

fn holds_chars(list: Sexp) -> bool {
    existing_notes(&altrep::holder_of(list)).is_some_and(|notes| notes.holds_chars.get())
}

/// The elements as C expects them, for code that reads them or counts what it writes.
pub fn element_data(x: Sexp) -> *mut c_void {
    if x.kind().is_list_like() {
        (0..x.value().len().max(x.value().own_length())).for_each(|index| _ = element(x, index as isize));
    }
    match (x.as_char(), x.value().element_pointer()) {
        (Some(text), _) => text.stored_bytes().as_ptr().cast_mut().cast(),
        (_, Some(data)) => data.cast(),
        _ => wrong_type("DATAPTR", "vector", x),
    }
}

#[inline]
pub fn element(list: Sexp, index: isize) -> Sexp {
    let place = place::<Value>(list, index, &[Kind::List, Kind::Expression, Kind::Pairlist, Kind::Call], "VECTOR_ELT");
    // SAFETY: the place lies in the list.
    let held = Sexp::held(unsafe { &*place });
    let is_char = || held.as_char().is_some() && holds_chars(list);
    // SAFETY: as above.
    if held.value().is_immediate() && !is_char() { unsafe { Sexp::in_place(place) } } else { held }
}

fn region<T: Copy>(data: *const T, length: isize, start: isize, count: isize, buffer: *mut T) -> isize {
    let count = count.min(length - start).max(0);
    // SAFETY: the region lies in the vector, and C passes room for it.
    unsafe { buffer.copy_from(data.offset(start), count as usize) };
    count
}

macro_rules! accessors {
    ($($type:ty, $kinds:expr, $all:ident $($alias:ident)*, $get:ident $set:ident $region:ident $scalar:ident;)*) => {$(export! {
        fn $all(x: Sexp) -> *mut $type { data(x, &$kinds, stringify!($all)) }
        $(fn $alias(x: Sexp) -> *mut $type { $all(x) })*

        fn $get(x: Sexp, index: isize) -> $type {
            // SAFETY: the place lies in the vector.
            unsafe { *place(x, index, &$kinds, stringify!($get)) }
        }

        fn $set(x: Sexp, index: isize, value: $type) {
            // SAFETY: as above.
            unsafe { *place(x, index, &$kinds, stringify!($set)) = value }
        }

        fn $region(x: Sexp, start: isize, count: isize, buffer: *mut $type) -> isize {
            region($all(x), XLENGTH(x), start, count, buffer)
        }

        fn $scalar(value: $type) -> Sexp { Sexp::new(value.into_value()) }
    })*};
}

accessors! {
    i32, [Kind::Integer, Kind::Logical], INTEGER INTEGER_RO INTEGER0 INTEGER_OR_NULL,
        INTEGER_ELT SET_INTEGER_ELT INTEGER_GET_REGION Rf_ScalarInteger;
    Logical, [Kind::Logical, Kind::Integer], LOGICAL LOGICAL_RO LOGICAL0 LOGICAL_OR_NULL,
        LOGICAL_ELT SET_LOGICAL_ELT LOGICAL_GET_REGION raot_scalar_logical;
    f64, [Kind::Double], REAL REAL_RO REAL0 REAL_OR_NULL, REAL_ELT SET_REAL_ELT REAL_GET_REGION Rf_ScalarReal;
    Complex, [Kind::Complex], COMPLEX COMPLEX_RO COMPLEX0 COMPLEX_OR_NULL,
        COMPLEX_ELT SET_COMPLEX_ELT COMPLEX_GET_REGION Rf_ScalarComplex;
    u8, [Kind::Raw], RAW RAW_RO RAW0 RAW_OR_NULL, RAW_ELT SET_RAW_ELT RAW_GET_REGION Rf_ScalarRaw;
}

fn array(number: c_int, extents: &[c_int]) -> Sexp {
    let cells = extents.iter().try_fold(1_isize, |all, &one| all.checked_mul(one as isize).filter(|_| one >= 0));
    let array = Rf_allocVector(number, cells.unwrap_or(-1));
    attributes::store(array, &Str::new("dim"), Value::from_slice(extents).on_heap());
    array
}

export! {
    fn Rf_allocVector(number: c_int, length: isize) -> Sexp {
        arena::sweep_if_due();
        match number {
            types::PAIRLIST => crate::pairlists::Rf_allocList(length as c_int),
            types::CALL => crate::pairlists::Rf_allocLang(length as c_int),
            _ => api(|| match kind_numbered(number).filter(|&kind| kind <= Kind::Expression) {
                _ if length < 0 => bail!("negative length vectors are not allowed"),
                Some(kind) => Ok(arena::keep(Value::blank_on_heap(kind, length as usize)?)),
                None => {
                    let name = Text(crate::strings::Rf_type2char(number));
                    bail!("invalid type/length ({}/{length}) in vector allocation", name.lossy())
                }
            }),
        }
    }

    fn Rf_allocMatrix(number: c_int, rows: c_int, columns: c_int) -> Sexp { array(number, &[rows, columns]) }
    fn Rf_alloc3DArray(number: c_int, rows: c_int, columns: c_int, faces: c_int) -> Sexp {
        array(number, &[rows, columns, faces])
    }
    fn Rf_allocArray(number: c_int, extents: Sexp) -> Sexp {
        array(number, extents.value().integer_like().unwrap_or(&[-1]))
    }

    fn Rf_mkNamed(number: c_int, names: *const Text) -> Sexp {
        // SAFETY: C passes an array that ends with an empty string.
        let name = |index: usize| unsafe { *names.add(index) };
        let count = (0..).take_while(|&index| !name(index).bytes().is_empty()).count();
        let vector = Rf_allocVector(number, count as isize);
        attributes::store(
            vector,
            &Str::new("names"),
            Value::from_exact((0..count).map(|at| name(at).to_str())).on_heap(),
        );
        vector
    }

    /// R has one object for each of the three, and packages compare their addresses.
    fn Rf_ScalarLogical(value: Logical) -> Sexp { crate::constants::logical(value) }
    fn Rf_ScalarString(text: Sexp) -> Sexp { Sexp::new(text.value().clone()) }

    fn Rf_xlength(x: Sexp) -> isize {
        if cells::link_of(&x).is_some() {
            let mut count = 0;
            cells::for_each_link(x, |_| count += 1);
            return count;
        }
        x.as_char().map_or_else(|| x.value().len(), |text| text.stored_bytes().len()) as isize
    }

    fn Rf_length(x: Sexp) -> c_int { Rf_xlength(x) as c_int }
    fn XLENGTH(x: Sexp) -> isize {
        x.as_char().map_or_else(|| x.value().len(), |text| text.stored_bytes().len()) as isize
    }
    fn LENGTH(x: Sexp) -> c_int { XLENGTH(x) as c_int }
    fn XLENGTH_EX(x: Sexp) -> isize { XLENGTH(x) }
    fn LENGTH_EX(x: Sexp, _file: Text, _line: c_int) -> c_int { LENGTH(x) }
    fn IS_LONG_VEC(x: Sexp) -> c_int { (XLENGTH(x) > c_int::MAX as isize).into() }

    fn SETLENGTH(x: Sexp, length: isize) {
        api(|| {
            let notes = notes(&x)?;
            if length as usize > x.value().own_length() {
                return outgrow(x, notes, length);
            }
            // SAFETY: these are the first of the elements that it has.
            unsafe { x.value().show_elements(x.value().element_pointer().unwrap_or_default(), length as usize) };
            Ok(())
        })
    }

    fn TRUELENGTH(x: Sexp) -> isize {
        match x.as_char() {
            Some(text) => crate::strings::scratch_of(text).get() as isize,
            None => x.value().extension::<Notes>().map_or(0, |notes| notes.true_length.get()),
        }
    }

    fn SET_TRUELENGTH(x: Sexp, length: isize) {
        match x.as_char() {
            Some(text) => crate::strings::scratch_of(text).set(length as i32),
            None if TRUELENGTH(x) == length => {}
            None => api(|| notes(&x).map(|notes| notes.true_length.set(length))),
        }
    }

    fn XTRUELENGTH(x: Sexp) -> isize { TRUELENGTH(x) }
    fn SET_GROWABLE_BIT(x: Sexp) { api(|| notes(&x).map(|notes| notes.is_growable.set(true))) }
    fn IS_GROWABLE(x: Sexp) -> c_int { (has_growable_bit(x) && XLENGTH(x) < TRUELENGTH(x)).into() }
    fn R_allocResizableVector(number: c_int, length: isize) -> Sexp { Rf_allocVector(number, length) }
    fn R_resizeVector(x: Sexp, length: isize) { SETLENGTH(x, length) }
    fn R_maxLength(x: Sexp) -> isize { x.value().own_length() as isize }
    fn R_isResizable(x: Sexp) -> bool { x.value().element_pointer().is_some() }
    fn R_duplicateAsResizable(x: Sexp) -> Sexp { crate::conversions::Rf_duplicate(x) }

    fn DATAPTR(x: Sexp) -> *mut c_void {
        let data = element_data(x);
        direct_writes::expect(x);
        data
    }

    /// Some packages cast this pointer's `const` away to fill a new character vector, whose last string is still blank.
    fn DATAPTR_RO(x: Sexp) -> *mut c_void {
        let last = x.value().slice::<Str>().and_then(<[Str]>::last);
        if last.is_some_and(|text| text.is_empty()) { DATAPTR(x) } else { element_data(x) }
    }

    fn DATAPTR_RW(x: Sexp) -> *mut c_void { DATAPTR(x) }
    fn DATAPTR_OR_NULL(x: Sexp) -> *mut c_void { element_data(x) }
    fn STDVEC_DATAPTR(x: Sexp) -> *mut c_void { DATAPTR(x) }
    fn VECTOR_PTR(x: Sexp) -> *mut c_void { DATAPTR(x) }
    fn VECTOR_PTR_RO(x: Sexp) -> *mut c_void { element_data(x) }
    fn STRING_PTR_RO(x: Sexp) -> *mut Sexp { data(x, &[Kind::String], "STRING_PTR") }
    fn VECTOR_ELT(x: Sexp, index: isize) -> Sexp { element(x, index) }

    fn STRING_PTR(x: Sexp) -> *mut Sexp {
        let elements = STRING_PTR_RO(x);
        direct_writes::expect(x);
        elements
    }

    fn STRING_ELT(x: Sexp, index: isize) -> Sexp {
        // SAFETY: the place lies in the vector.
        unsafe { *place(x, index, &[Kind::String], "STRING_ELT") }
    }

    fn SET_STRING_ELT(x: Sexp, index: isize, text: Sexp) {
        let place = place(x, index, &[Kind::String], "SET_STRING_ELT");
        if text.as_char().is_none() {
            let error = error!("Value of SET_STRING_ELT() must be a 'CHARSXP' not a '{}'", text.type_name());
            jump(error)
        }
        // SAFETY: the place lies in the vector, and a string has the bits of the value that it is alone.
        unsafe { direct_writes::set_element(x, index as usize, place, text) }
    }

    fn SET_VECTOR_ELT(x: Sexp, index: isize, value: Sexp) -> Sexp {
        let place = place(x, index, LISTS, "SET_VECTOR_ELT");
        if value.as_char().is_some() && !holds_chars(x) {
            element_data(x);
            api(|| notes(&altrep::holder_of(x)).map(|notes| notes.holds_chars.set(true)));
        }
        cells::expose(value);
        // SAFETY: the place lies in the list.
        unsafe { direct_writes::set_element(x, index as usize, place, value) };
        value
    }

    fn INTEGER_IS_SORTED(_x: Sexp) -> c_int { c_int::MIN }
    fn REAL_IS_SORTED(_x: Sexp) -> c_int { c_int::MIN }
    fn LOGICAL_IS_SORTED(_x: Sexp) -> c_int { c_int::MIN }
    fn STRING_IS_SORTED(_x: Sexp) -> c_int { c_int::MIN }
    fn INTEGER_NO_NA(_x: Sexp) -> c_int { 0 }
    fn REAL_NO_NA(_x: Sexp) -> c_int { 0 }
    fn LOGICAL_NO_NA(_x: Sexp) -> c_int { 0 }
    fn STRING_NO_NA(_x: Sexp) -> c_int { 0 }

    fn Rf_copyVector(to: Sexp, from: Sexp) { copy_cells(to, from, |index| index) }

    fn Rf_copyMatrix(to: Sexp, from: Sexp, by_row: c_int) {
        let (rows, columns) = (attributes::Rf_nrows(to) as usize, attributes::Rf_ncols(to) as usize);
        copy_cells(to, from, |index| if by_row != 0 { index % rows * columns + index / rows } else { index });
    }

    fn Rf_copyListMatrix(to: Sexp, from: Sexp, by_row: c_int) { Rf_copyMatrix(to, from, by_row) }
}

/// Fills a vector from another of its type, which is recycled. `source` maps each position to one in there.
fn copy_cells(to: Sexp, from: Sexp, source: impl Fn(usize) -> usize) {
    if to.kind() == Kind::String && XLENGTH(from) > 0 {
        let text = |at: isize| STRING_ELT(from, source(at as usize) as isize % XLENGTH(from));
        return (0..XLENGTH(to)).for_each(|at| SET_STRING_ELT(to, at, text(at)));
    }
    if LISTS.contains(&to.kind()) && XLENGTH(from) > 0 {
        let value = |at: isize| element(from, source(at as usize) as isize % XLENGTH(from));
        return (0..XLENGTH(to)).for_each(|at| _ = SET_VECTOR_ELT(to, at, value(at)));
    }
    api(|| {
        raot_core::with_element_type!(to.kind(), T => {
            let Some(elements @ [_, ..]) = from.value().slice::<T>() else { bail!("incompatible types in copyVector") };
            let target = to.value().element_pointer().unwrap_or_default().cast::<T>();
            // SAFETY: each place lies in the vector, which has this type.
            (0..to.value().len()).for_each(|at| unsafe { (*target.add(at)).clone_from(&elements[source(at) % elements.len()]) });
            Ok(())
        }, else bail!("incompatible types in copyVector"))
    })
}
