//! Copies and coercions, and the operations on whole vectors that the library already has.

use std::ffi::c_int;

use raot_core::{
    Arg, Attributes, Complex, Convert, Element, Kind, Logical, Result, Str, Value, bail, call_library, check_stack,
    with_slice,
};

use crate::evaluation::{from_library, library};
use crate::sexp::{Sexp, kind_numbered};
use crate::unwind::api;

/// A new object. A deep copy has its own elements and attributes too, down to environments and pointers.
pub fn copy(value: &Value, is_deep: bool) -> Result<Value> {
    check_stack()?;
    let inner = |part: &Value| if is_deep && !part.is_immediate() { copy(part, true) } else { Ok(part.clone()) };
    let mut new = match value.kind() {
        kind if kind.is_list_like() => {
            let elements = value.slice::<Value>().unwrap_or_default().iter().map(inner);
            Value::from(elements.collect::<Result<Vec<_>>>()?).with_list_kind(kind)
        }
        kind if kind.is_atomic() => {
            let new = Value::blank_on_heap(kind, value.len())?;
            with_slice!(value, elements => overwrite(&new, elements), else ());
            new
        }
        Kind::S4 => Value::bare_object(Kind::S4),
        _ if let Some(closure) = value.as_closure() => closure.with_env(closure.env().clone()),
        _ => return Ok(value.clone()),
    };
    let attributes = value.attributes().iter().map(|(name, attribute)| Ok((name.clone(), inner(attribute)?)));
    let is_marked = value.is_s4() && value.kind() != Kind::S4;
    new.set_shared_attributes(Attributes::of(attributes.collect::<Result<Vec<_>>>()?, is_marked, Value::NULL));
    Ok(new)
}

/// Keeps every bit of a double, which an immediate would not.
fn overwrite<T: Element>(new: &Value, elements: &[T]) {
    let data = new.element_pointer().unwrap_or_default().cast::<T>();
    // SAFETY: the vector is new, and has as many elements of this type.
    unsafe { std::slice::from_raw_parts_mut(data, elements.len()) }.clone_from_slice(elements);
}

fn duplicate(x: Sexp, is_deep: bool) -> Sexp {
    crate::arena::sweep_if_due();
    if x.as_char().is_some() { x } else { api(|| Ok(Sexp::new(copy(&x.for_r(), is_deep)?))) }
}

fn first<T: Convert + Element>(x: Sexp) -> T {
    api(|| {
        let one = x.value().element(0).filter(|_| x.kind().is_atomic());
        let converted = one.as_ref().map(|one| one.to::<T>()).transpose()?;
        Ok(converted.and_then(|elements| elements.first().cloned()).unwrap_or_else(T::na))
    })
}

fn coerce(x: &Value, kind: Kind) -> Result<Value> {
    if x.kind().is_atomic() && kind.is_atomic() {
        let mut converted = x.coerce(kind)?;
        if x.inherits("factor") && kind != Kind::Integer {
            ["levels", "class"].into_iter().for_each(|name| converted.remove_attr(name));
        }
        return Ok(converted);
    }
    if x.kind().is_list_like() && kind.is_list_like() {
        return Ok(if x.is_empty() && kind == Kind::Pairlist {
            Value::NULL
        } else {
            copy(x, false)?.with_list_kind(kind)
        });
    }
    call_library("as.vector", &mut [Arg::new(x.clone().with_attr("class", Value::NULL)), Arg::new(kind.name())])
}

fn flag(value: c_int) -> Sexp {
    crate::constants::logical((value != 0).into())
}

fn order(result: *mut c_int, count: c_int, keys: Vec<Arg>, na_last: c_int, decreasing: c_int) -> Result<()> {
    let options = [Arg::named("na.last", na_last != 0), Arg::named("decreasing", decreasing != 0)];
    let keys = keys.into_iter().map(|key| Arg::new(key.value.without_attributes()));
    let positions = library("order", keys.chain(options).collect())?;
    for (index, position) in positions.integers()?.iter().take(count as usize).enumerate() {
        // SAFETY: C passes room for that many.
        unsafe { *result.add(index) = position - 1 };
    }
    Ok(())
}

fn bare(x: Sexp) -> Sexp {
    if x.value().has_attributes() { Sexp::new(x.for_r().without_attributes()) } else { x }
}

export! {
    fn Rf_duplicate(x: Sexp) -> Sexp { duplicate(x, true) }
    fn Rf_shallow_duplicate(x: Sexp) -> Sexp { duplicate(x, false) }
    fn Rf_lazy_duplicate(x: Sexp) -> Sexp { x }
    fn R_duplicate_attr(x: Sexp) -> Sexp { duplicate(x, true) }
    fn R_shallow_duplicate_attr(x: Sexp) -> Sexp { duplicate(x, false) }
    fn Rf_asLogical(x: Sexp) -> Logical { first(x) }
    fn Rf_asInteger(x: Sexp) -> c_int { first(x) }
    fn Rf_asComplex(x: Sexp) -> Complex { first(x) }
    fn Rf_asReal(x: Sexp) -> f64 { x.value().slice().and_then(<[f64]>::first).copied().unwrap_or_else(|| first(x)) }
    fn Rf_asBool(x: Sexp) -> bool {
        first::<Logical>(x).get().unwrap_or_else(|| api(|| bail!("NA in coercion to boolean")))
    }
    fn Rf_asRboolean(x: Sexp) -> c_int { Rf_asBool(x).into() }
    fn Rf_asChar(x: Sexp) -> Sexp { Sexp::of_char(x.value().as_symbol().unwrap_or_else(|| first::<Str>(x))) }
    fn Rf_asCharacterFactor(x: Sexp) -> Sexp { from_library("as.character.factor", &[("", x)]) }
    fn Rf_PairToVectorList(x: Sexp) -> Sexp { Rf_coerceVector(x, crate::sexp::types::LIST) }
    fn Rf_VectorToPairList(x: Sexp) -> Sexp { Rf_coerceVector(x, crate::sexp::types::PAIRLIST) }

    fn Rf_coerceVector(x: Sexp, number: c_int) -> Sexp {
        api(|| match kind_numbered(number) {
            _ if x.type_number() == number => Ok(x),
            Some(kind) => Ok(Sexp::new(coerce(&x.for_r(), kind)?)),
            None => bail!("cannot coerce type '{}' to the type numbered {number}", x.type_name()),
        })
    }

    fn Rf_lengthgets(x: Sexp, length: c_int) -> Sexp { Rf_xlengthgets(x, length as isize) }

    fn Rf_xlengthgets(x: Sexp, length: isize) -> Sexp {
        api(|| {
            let plain = x.for_r();
            let plain = copy(&plain, false)?.without_attributes().with_attr("names", plain.attr("names").cloned());
            Ok(Sexp::new(library("length<-", vec![Arg::new(plain), Arg::named("value", length as f64)])?))
        })
    }

    fn Rf_match(table: Sexp, x: Sexp, no_match: c_int) -> Sexp {
        from_library("match", &[("", x), ("", table), ("", Sexp::new(no_match))])
    }

    fn Rf_duplicated(x: Sexp, from_last: c_int) -> Sexp {
        from_library("duplicated", &[("", bare(x)), ("fromLast", flag(from_last))])
    }
    fn Rf_any_duplicated(x: Sexp, from_last: c_int) -> isize { Rf_any_duplicated3(x, flag(0), from_last) }

    fn Rf_any_duplicated3(x: Sexp, incomparables: Sexp, from_last: c_int) -> isize {
        let args = [("", bare(x)), ("incomparables", incomparables), ("fromLast", flag(from_last))];
        Rf_asReal(from_library("anyDuplicated", &args)) as isize
    }

    fn Rf_isUnsorted(x: Sexp, strictly: c_int) -> Logical {
        first(from_library("is.unsorted", &[("", bare(x)), ("strictly", flag(strictly))]))
    }

    /// The flags turn the defaults of `identical` around, but for the one of environments.
    fn R_compute_identical(a: Sexp, b: Sexp, flags: c_int) -> c_int {
        let options = [("num.eq", 1), ("single.NA", 2), ("attrib.as.set", 4), ("ignore.environment", 16)];
        let [first, second, third, fourth] = options.map(|(name, bit)| (name, flag((flags & bit == 0).into())));
        if a == b {
            1
        } else {
            Rf_asInteger(from_library("identical", &[("", a), ("", b), first, second, third, fourth]))
        }
    }

    fn R_orderVector(result: *mut c_int, count: c_int, keys: Sexp, na_last: c_int, decreasing: c_int) {
        api(|| order(result, count, keys.for_r().to_args(), na_last, decreasing))
    }

    fn R_orderVector1(result: *mut c_int, count: c_int, key: Sexp, na_last: c_int, decreasing: c_int) {
        api(|| order(result, count, vec![Arg::new(key.for_r())], na_last, decreasing))
    }
}
