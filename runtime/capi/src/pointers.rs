//! External pointers, weak references and finalizers.

use std::ffi::{c_int, c_void};
use std::ptr::null_mut;

use raot_core::closure::Closure;
use raot_core::{Arg, Call, Env, ExternalPointer, Kind, Result, Str, Value, bail, cycles, error, finalizers};

use crate::arena;
use crate::conditions::callback;
use crate::sexp::Sexp;
use crate::unwind::api;

fn pointer(x: &Sexp) -> &ExternalPointer {
    x.value()
        .as_external_pointer()
        .unwrap_or_else(|| api(|| bail!("an external pointer is needed here, not a '{}'", x.type_name())))
}

fn register(x: Sexp, function: Value, at_exit: c_int) -> Result<()> {
    if !matches!(x.kind(), Kind::Env | Kind::ExternalPointer) {
        bail!("can only weakly reference/finalize reference objects");
    }
    finalizers::register(x.value().clone(), function, at_exit != 0);
    Ok(())
}

/// Empties a weak reference, and runs its finalizer, which it keeps as its tag, unless that has been done.
fn expire(reference: &Value) -> Result<Value> {
    let pointer = reference.as_external_pointer().ok_or_else(|| error!("not a weak reference"))?;
    let key = Sexp(pointer.address.replace(null_mut()) as u64);
    let (finalizer, _value) =
        (pointer.replace(ExternalPointer::TAG, Value::NULL), pointer.replace(ExternalPointer::PROTECTED, Value::NULL));
    if key == Sexp(0) || finalizer.is_null() {
        return Ok(Value::NULL);
    }
    let key = Arg::new(key.value().clone());
    Call::new(&Value::call(Value::symbol(Str::new("finalizer")), [key.clone()]), &Env::global())
        .invoke(&finalizer, &mut [key])
}

/// The key lives until its finalizers have run, and one of those empties the reference.
fn weak_reference(key: Sexp, value: Sexp, finalizer: Value, at_exit: c_int) -> Result<Sexp> {
    let reference =
        ExternalPointer::make_weak(if key.is_nil() { null_mut() } else { key.0 as *mut c_void }, value.for_r());
    reference.as_external_pointer().map(|pointer| pointer.replace(ExternalPointer::TAG, finalizer));
    if !key.is_nil() {
        let formals = [Arg::named("key", Value::MISSING)];
        register(key, Closure::language(&formals, reference.clone(), &Env::base(), |weak, _| expire(weak)), at_exit)?;
    }
    Ok(Sexp::new(reference))
}

export! {
    fn R_MakeExternalPtr(address: *mut c_void, tag: Sexp, protected: Sexp) -> Sexp {
        crate::boxes::note_external_pointer();
        Sexp::new(ExternalPointer::make(address, tag.value().clone(), protected.value().clone()))
    }

    fn R_ExternalPtrAddr(x: Sexp) -> *mut c_void { pointer(&x).address.get() }
    fn R_ExternalPtrTag(x: Sexp) -> Sexp { Sexp::held(&pointer(&x).held()[ExternalPointer::TAG]) }
    fn R_ExternalPtrProtected(x: Sexp) -> Sexp { Sexp::held(&pointer(&x).held()[ExternalPointer::PROTECTED]) }
    fn R_SetExternalPtrAddr(x: Sexp, address: *mut c_void) { pointer(&x).address.set(address) }
    fn R_ClearExternalPtr(x: Sexp) { R_SetExternalPtrAddr(x, null_mut()) }
    fn R_SetExternalPtrTag(x: Sexp, tag: Sexp) {
        arena::release(pointer(&x).replace(ExternalPointer::TAG, tag.value().clone()))
    }
    fn R_SetExternalPtrProtected(x: Sexp, new: Sexp) {
        arena::release(pointer(&x).replace(ExternalPointer::PROTECTED, new.value().clone()))
    }
    fn R_MakeExternalPtrFn(address: *mut c_void, tag: Sexp, protected: Sexp) -> Sexp {
        R_MakeExternalPtr(address, tag, protected)
    }
    fn R_ExternalPtrAddrFn(x: Sexp) -> *mut c_void { R_ExternalPtrAddr(x) }
    fn EXTPTR_PTR(x: Sexp) -> *mut c_void { R_ExternalPtrAddr(x) }
    fn EXTPTR_TAG(x: Sexp) -> Sexp { R_ExternalPtrTag(x) }
    fn EXTPTR_PROT(x: Sexp) -> Sexp { R_ExternalPtrProtected(x) }

    fn R_RegisterFinalizerEx(x: Sexp, function: Sexp, at_exit: c_int) { api(|| register(x, function.for_r(), at_exit)) }
    fn R_RegisterFinalizer(x: Sexp, function: Sexp) { R_RegisterFinalizerEx(x, function, 0) }
    fn R_RegisterCFinalizerEx(x: Sexp, function: *mut c_void, at_exit: c_int) {
        api(|| register(x, callback(function, null_mut()), at_exit))
    }
    fn R_RegisterCFinalizer(x: Sexp, function: *mut c_void) { R_RegisterCFinalizerEx(x, function, 0) }
    fn R_MakeWeakRef(key: Sexp, value: Sexp, function: Sexp, at_exit: c_int) -> Sexp {
        api(|| weak_reference(key, value, function.for_r(), at_exit))
    }

    fn R_MakeWeakRefC(key: Sexp, value: Sexp, function: *mut c_void, at_exit: c_int) -> Sexp {
        api(|| {
            weak_reference(key, value, (!function.is_null()).then(|| callback(function, null_mut())).into(), at_exit)
        })
    }

    fn R_WeakRefKey(x: Sexp) -> Sexp {
        Some(Sexp(R_ExternalPtrAddr(x) as u64)).filter(|key| key.0 != 0).unwrap_or(Sexp::NIL)
    }
    fn R_WeakRefValue(x: Sexp) -> Sexp { R_ExternalPtrProtected(x) }
    fn R_RunWeakRefFinalizer(x: Sexp) { api(|| expire(&x.for_r()).map(drop)) }
    fn R_RunPendingFinalizers() {
        crate::cells::settle();
        api(finalizers::run_ready)
    }

    fn R_gc() {
        cycles::collect(cycles::Extent::Full);
        R_RunPendingFinalizers();
    }
}
