//! Vectors whose elements a package computes. raot asks for all of them when such a vector is made.

use std::cell::{Cell, RefCell};
use std::ffi::{c_int, c_void};

use raot_core::{Complex, Extension, Kind, Logical, Result, Value, error, with_element_type};

use crate::arena;
use crate::sexp::{Sexp, Text};
use crate::unwind::{api, attempt};

struct Class {
    kind: Kind,
    length: Cell<Option<extern "C-unwind" fn(Sexp) -> isize>>,
    data: Cell<Option<extern "C-unwind" fn(Sexp, c_int) -> *const c_void>>,
    /// Its result has the type of the elements.
    element: Cell<*const c_void>,
}

/// The class, the two objects of the package's own, and the elements.
struct Instance(RefCell<[Value; 4]>);

impl Extension for Class {
    fn for_each_value(&self, _: &mut dyn FnMut(&Value)) {}
}

impl Extension for Instance {
    fn for_each_value(&self, visit: &mut dyn FnMut(&Value)) {
        self.0.borrow().iter().for_each(visit);
    }
}

fn make_class(kind: Kind) -> Sexp {
    let class = Value::from_slice::<u8>(&[]);
    class.extend_with(Class { kind, length: Cell::default(), data: Cell::default(), element: Cell::default() });
    arena::make_immortal(class)
}

fn class(x: &Sexp) -> &Class {
    api(|| x.value().extension().ok_or_else(|| error!("not a class of ALTREP")))
}

#[inline]
fn part(x: Sexp, position: usize) -> Sexp {
    x.value().extension::<Instance>().map_or(Sexp::NIL, |instance| Sexp::held(&instance.0.borrow()[position]))
}

/// The vector that owns the elements which this one shows.
#[inline]
pub fn holder_of(x: Sexp) -> Sexp {
    Some(part(x, 3)).filter(|elements| !elements.is_nil()).unwrap_or(x)
}

fn set_part(x: Sexp, position: usize, value: Value) {
    let old = x
        .value()
        .extension::<Instance>()
        .map(|instance| std::mem::replace(&mut instance.0.borrow_mut()[position], value));
    arena::release(old.unwrap_or_default());
}

/// Stores each element that the class computes.
fn one_by_one<T: Copy>(class: &Class, x: Sexp, length: isize, store: impl Fn(isize, T)) -> Result<()> {
    // SAFETY: the package has set a method for this type of element.
    let method = unsafe {
        std::mem::transmute::<*const c_void, Option<extern "C-unwind" fn(Sexp, isize) -> T>>(class.element.get())
    };
    let method = method.ok_or_else(|| error!("a class of ALTREP has no method for its elements"))?;
    (0..length).try_for_each(|index| attempt(move || method(x, index)).map(|element| store(index, element)))
}

fn elements(class: &Class, x: Sexp) -> Result<Value> {
    use crate::vectors::*;
    // Without this method, R code could do nothing with the object, which then serves its package alone.
    let length = class.length.get().map_or(Ok(0), |length| attempt(move || length(x)))?;
    let elements = Value::blank_on_heap(class.kind, length as usize)?;
    let all = Sexp::held(&elements);
    match (class.data.get(), class.kind) {
        _ if length == 0 => {}
        (Some(data), kind) => with_element_type!(kind, T => {
            let (from, to) = (attempt(move || data(x, 0))?.cast::<T>(), element_data(all).cast::<T>());
            // SAFETY: the method gives as many elements of this type as the vector was made with.
            (0..length).for_each(|index| unsafe { (*to.offset(index)).clone_from(&*from.offset(index)) });
        }, else ()),
        (None, Kind::Logical) => {
            one_by_one(class, x, length, |at, element: Logical| SET_LOGICAL_ELT(all, at, element))?
        }
        (None, Kind::Integer) => one_by_one(class, x, length, |at, element: i32| SET_INTEGER_ELT(all, at, element))?,
        (None, Kind::Double) => one_by_one(class, x, length, |at, element: f64| SET_REAL_ELT(all, at, element))?,
        (None, Kind::Complex) => {
            one_by_one(class, x, length, |at, element: Complex| SET_COMPLEX_ELT(all, at, element))?
        }
        (None, Kind::Raw) => one_by_one(class, x, length, |at, element: u8| SET_RAW_ELT(all, at, element))?,
        (None, Kind::String) => one_by_one(class, x, length, |at, element: Sexp| SET_STRING_ELT(all, at, element))?,
        (None, _) => one_by_one(class, x, length, |at, element: Sexp| _ = SET_VECTOR_ELT(all, at, element))?,
    }
    Ok(elements)
}

macro_rules! classes {
    ($($kind:ident $make:ident $set:ident;)*) => {$(export! {
        fn $make(_name: Text, _package: Text, _library: *mut c_void) -> Sexp { make_class(Kind::$kind) }
        fn $set(of: Sexp, method: *const c_void) { class(&of).element.set(method) }
    })*};
}

classes! {
    Logical R_make_altlogical_class R_set_altlogical_Elt_method;
    Integer R_make_altinteger_class R_set_altinteger_Elt_method;
    Double R_make_altreal_class R_set_altreal_Elt_method;
    Complex R_make_altcomplex_class R_set_altcomplex_Elt_method;
    Raw R_make_altraw_class R_set_altraw_Elt_method;
    String R_make_altstring_class R_set_altstring_Elt_method;
    List R_make_altlist_class R_set_altlist_Elt_method;
}

/// These methods only spare R from asking for all elements, which raot has.
macro_rules! shortcuts {
    ($($name:ident)*) => {$(export! { fn $name(_class: Sexp, _method: *const c_void) {} })*};
}

shortcuts! {
    R_set_altrep_Unserialize_method R_set_altrep_UnserializeEX_method R_set_altrep_Serialized_state_method
    R_set_altrep_Duplicate_method R_set_altrep_DuplicateEX_method R_set_altrep_Coerce_method R_set_altrep_Inspect_method
    R_set_altvec_Dataptr_or_null_method R_set_altvec_Extract_subset_method
    R_set_altinteger_Get_region_method R_set_altinteger_Is_sorted_method R_set_altinteger_No_NA_method
    R_set_altinteger_Sum_method R_set_altinteger_Min_method R_set_altinteger_Max_method
    R_set_altreal_Get_region_method R_set_altreal_Is_sorted_method R_set_altreal_No_NA_method
    R_set_altreal_Sum_method R_set_altreal_Min_method R_set_altreal_Max_method
    R_set_altlogical_Get_region_method R_set_altlogical_Is_sorted_method R_set_altlogical_No_NA_method
    R_set_altlogical_Sum_method R_set_altraw_Get_region_method R_set_altcomplex_Get_region_method
    R_set_altstring_Set_elt_method R_set_altstring_Is_sorted_method R_set_altstring_No_NA_method
    R_set_altlist_Set_elt_method
}

export! {
    fn R_set_altrep_Length_method(of: Sexp, method: Option<extern "C-unwind" fn(Sexp) -> isize>) {
        class(&of).length.set(method)
    }

    fn R_set_altvec_Dataptr_method(of: Sexp, method: Option<extern "C-unwind" fn(Sexp, c_int) -> *const c_void>) {
        class(&of).data.set(method)
    }

    fn R_new_altrep(of: Sexp, first: Sexp, second: Sexp) -> Sexp {
        let class = class(&of);
        api(|| {
            let vector = Value::blank_on_heap(class.kind, 0)?;
            vector.extend_with(Instance(RefCell::new([of, first, second, Sexp::NIL].map(|part| part.value().clone()))));
            let elements = elements(class, Sexp::held(&vector))?;
            // SAFETY: the instance keeps the elements for good.
            unsafe { vector.show_elements(elements.element_pointer().unwrap_or_default(), elements.len()) };
            set_part(Sexp::held(&vector), 3, elements);
            Ok(Sexp::new(vector))
        })
    }

    /// With all its elements in place, no vector needs the care that an alternative one does.
    fn ALTREP(_x: Sexp) -> c_int { 0 }
    fn ALTREP_CLASS(x: Sexp) -> Sexp { part(x, 0) }
    fn R_altrep_inherits(x: Sexp, of: Sexp) -> c_int { (part(x, 0) == of).into() }
    fn R_altrep_data1(x: Sexp) -> Sexp { part(x, 1) }
    fn R_altrep_data2(x: Sexp) -> Sexp { part(x, 2) }
    fn R_set_altrep_data1(x: Sexp, value: Sexp) { set_part(x, 1, value.value().clone()) }
    fn R_set_altrep_data2(x: Sexp, value: Sexp) { set_part(x, 2, value.value().clone()) }
}
