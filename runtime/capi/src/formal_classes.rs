//! S4 objects, their slots and their classes.

use std::ffi::c_int;

use raot_core::{Arg, Kind, Str, Value, bail, dispatch, error};

use crate::evaluation::{from_library, library};
use crate::sexp::{Sexp, Text};
use crate::unwind::api;
use crate::{attributes, cells, conversions};

/// An attribute cannot be `NULL`, so such a slot holds this symbol.
const EMPTY_SLOT: &str = "\u{1}NULL\u{1}";

export! {
    fn Rf_allocS4Object() -> Sexp { Sexp::new(Value::bare_object(Kind::S4)) }

    fn R_has_slot(x: Sexp, name: Sexp) -> c_int {
        api(|| {
            name.name()
                .map(|name| (x.value().attr(&name).is_some() || name == ".Data" && x.value().kind() != Kind::S4).into())
        })
    }

    fn R_do_slot(x: Sexp, name: Sexp) -> Sexp {
        match attributes::Rf_getAttrib(x, name) {
            Sexp::NIL => from_library("slot", &[("", x), ("", api(|| name.name().map(Sexp::new)))]),
            held if held.value().is_symbol(EMPTY_SLOT) => Sexp::NIL,
            held => held,
        }
    }

    fn R_do_slot_assign(x: Sexp, name: Sexp, value: Sexp) -> Sexp {
        cells::expose(value);
        api(|| match name.name()? {
            _ if x.is_nil() => bail!("attempt to set slot on invalid NULL object"),
            name if name == ".Data" => {
                library("setDataPart", [x, value].map(|object| Arg::new(object.for_r())).into()).map(Sexp::new)
            }
            name => {
                attributes::store(
                    x,
                    &name,
                    if value.is_nil() { Value::symbol(EMPTY_SLOT) } else { value.value().clone() },
                );
                Ok(x)
            }
        })
    }

    fn R_do_MAKE_CLASS(name: Text) -> Sexp { from_library("getClass", &[("", Sexp::new(name.to_str()))]) }
    fn R_getClassDef(name: Text) -> Sexp { R_getClassDef_R(Sexp::new(name.to_str())) }
    fn R_getClassDef_R(name: Sexp) -> Sexp { from_library("getClassDef", &[("", name)]) }
    fn R_has_methods_attached() -> c_int { 1 }
    fn R_isVirtualClass(class: Sexp, _env: Sexp) -> c_int {
        conversions::Rf_asInteger(from_library("isVirtualClass", &[("", class)]))
    }
    fn R_extends(a: Sexp, b: Sexp, _env: Sexp) -> c_int {
        conversions::Rf_asInteger(from_library("extends", &[("", a), ("", b)]))
    }
    fn Rf_asS4(x: Sexp, flag: c_int, complete: c_int) -> Sexp {
        from_library("asS4", &[("", x), ("", Sexp::new(flag != 0)), ("", Sexp::new(complete != 0))])
    }

    fn R_do_new_object(definition: Sexp) -> Sexp {
        api(|| {
            let slot = |name: &str| {
                definition.value().attr(name).ok_or_else(|| error!("C level NEW macro called with no class"))
            };
            let class = slot("className")?;
            if slot("virtual")?.as_bool() != Some(false) {
                bail!("cannot allocate an object of a virtual class (\"{}\")", class.as_str().unwrap_or_default());
            }
            let mut object = conversions::copy(slot("prototype")?, true)?;
            if object.kind() == Kind::S4 || class.attr("package").is_some() && object.kind() != Kind::Env {
                object.set_attr("class", class.clone());
                object.set_s4(true);
            }
            Ok(Sexp::new(object))
        })
    }

    /// The position in `valid` of the nearest class that the object has or extends.
    fn R_check_class_etc(x: Sexp, valid: *const Text) -> c_int {
        // SAFETY: C passes an array that ends with an empty string.
        let names = || (0..).map(|index| unsafe { *valid.add(index) }).take_while(|name| !name.bytes().is_empty());
        let position = |class: &Str| names().position(|name| name.bytes() == class.stored_bytes());
        let direct = x.value().class().and_then(|classes| position(classes.first()?));
        let inherited = || {
            dispatch::dispatch_classes(x.value())
                .slice::<Str>()
                .filter(|_| x.value().is_s4())?
                .iter()
                .find_map(position)
        };
        direct.or_else(inherited).map_or(-1, |at| at as c_int)
    }

    fn R_check_class_and_super(x: Sexp, valid: *const Text, _env: Sexp) -> c_int { R_check_class_etc(x, valid) }
}
