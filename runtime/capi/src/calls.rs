//! `.Call`, `.External`, `.C` and `.Fortran`.

use std::ffi::{c_char, c_int, c_void};

use raot_core::{Arg, Call, Dots, Env, Kind, Logical, NA_INTEGER, Result, Str, Value, bail, builtin, error, warn};
use smallvec::SmallVec;

use crate::boxes::{self, as_immediate};
use crate::sexp::{Sexp, Text};
use crate::unwind::attempt;
use crate::{arena, attributes, cells, conversions, routines, scratch};

const MOST_ARGUMENTS: usize = 65;
const C: usize = 0;
const CALL: usize = 1;
const EXTERNAL: usize = 3;

/// The address of the routine that the first argument names or describes.
fn resolve(
    routine: &Value,
    package: Option<&Value>,
    interface: usize,
    count: usize,
    call: &Call<'_>,
) -> Result<*mut c_void> {
    let address_in = |value: &Value| value.as_external_pointer().map(|pointer| pointer.address.get());
    let (address, wanted, name) = match (routine.slice::<Value>(), routine.slice::<Str>()) {
        (Some([name, address, rest @ ..]), _) => (address_in(address), rest.get(1).and_then(Value::as_i32), name),
        (_, Some([name])) => {
            let mut outwards = std::iter::successors(Some(call.env.clone()), Env::parent);
            let home = package.cloned().or_else(|| outwards.find_map(|env| env.package_name()).map(Value::from));
            let anywhere = || routines::find(name, &Value::NULL, interface).filter(|_| package.is_none());
            let found = routines::find(name, &home.unwrap_or_default(), interface).or_else(anywhere);
            let language = if interface == routines::FORTRAN { "Fortran" } else { "C" };
            let (address, count) =
                found.ok_or_else(|| error!("{language} symbol name \"{name}\" not in load table"))?;
            (Some(address), Some(count), routine)
        }
        _ => (address_in(routine), None, routine),
    };
    match (address, wanted.filter(|&wanted| wanted >= 0 && wanted as usize != count && interface != EXTERNAL)) {
        (None, _) => bail!("first argument must be a string (of length 1) or native symbol reference"),
        (Some(address), _) if address.is_null() => bail!("NULL value passed as symbol address"),
        (_, Some(wanted)) => {
            bail!(
                "Incorrect number of arguments ({count}), expecting {wanted} for '{}'",
                name.as_str().unwrap_or_default()
            )
        }
        (Some(address), None) => Ok(address),
    }
}

/// Passes words. A function that takes fewer than it is given never looks at the others.
fn invoke(address: *mut c_void, words: &[u64]) -> Result<Sexp> {
    #[repr(C)]
    #[derive(Clone, Copy)]
    struct OnStack<const N: usize>([u64; N]);
    type Routine<const N: usize> = extern "C-unwind" fn(u64, u64, u64, u64, u64, u64, OnStack<N>) -> Sexp;
    fn with<const N: usize>(address: *mut c_void, words: &[u64]) -> Result<Sexp> {
        let word = |index: usize| words.get(index).copied().unwrap_or(0);
        let ([a, b, c, d, e, f], rest) =
            (std::array::from_fn(word), OnStack(std::array::from_fn(|index| word(index + 6))));
        // SAFETY: it is a package's routine. The x86-64 ABI lays a large struct out on the stack like that many words.
        let routine = unsafe { std::mem::transmute::<*mut c_void, Routine<N>>(address) };
        attempt(move || routine(a, b, c, d, e, f, rest))
    }
    match words.len() {
        ..=12 => with::<6>(address, words),
        13..=MOST_ARGUMENTS => with::<{ MOST_ARGUMENTS - 6 }>(address, words),
        _ => bail!("too many arguments in foreign function call"),
    }
}

/// Runs a routine that gives an object.
fn for_result(run: impl FnOnce() -> Result<Sexp>) -> Result<Value> {
    arena::within_call(|| {
        let result = run().map(|result| match result {
            Sexp(0) => {
                warn!("converting NULL pointer to R NULL");
                Value::NULL
            }
            _ if cells::is_dots(result) => cells::args_of(result).into(),
            _ => as_immediate(result.value()).unwrap_or_else(|| result.for_r()),
        });
        attributes::forget_listed();
        result
    })
}

/// Calls a routine of a package with R objects.
#[builtin(name = ".Call", primitive, matches_names)]
fn dot_call(
    #[name = ".NAME"] routine: &Value,
    dots: Dots,
    #[name = "PACKAGE"] package: Option<&Value>,
    call: &Call,
) -> Result<Value> {
    let address = resolve(routine, package, CALL, dots.len(), call)?;
    for_result(|| {
        let mut words: SmallVec<[u64; 12]> = SmallVec::new();
        for (position, arg) in dots.iter().enumerate() {
            let same = boxes::same_earlier_argument(call, dots, position);
            words.push(same.map_or_else(|| Sexp::new(arg.value.clone()).0, |earlier| words[earlier]));
        }
        boxes::watching(call, dots, &words, || invoke(address, &words))
    })
}

fn as_cells(routine: &Value, dots: &[Arg]) -> Sexp {
    arena::keep(cells::chain(std::iter::once(Arg::new(routine.clone())).chain(dots.iter().cloned())))
}

/// Calls a routine of a package with one pairlist of R objects.
#[builtin(name = ".External", primitive, matches_names)]
fn dot_external(
    #[name = ".NAME"] routine: &Value,
    dots: Dots,
    #[name = "PACKAGE"] package: Option<&Value>,
    call: &Call,
) -> Result<Value> {
    let address = resolve(routine, package, EXTERNAL, dots.len(), call)?;
    for_result(|| invoke(address, &[as_cells(routine, dots).0]))
}

/// The same, where the routine also gets the call and its environment.
#[builtin(name = ".External2", primitive, matches_names, transparent)]
fn dot_external2(
    #[name = ".NAME"] routine: &Value,
    dots: Dots,
    #[name = "PACKAGE"] package: Option<&Value>,
    call: &Call,
) -> Result<Value> {
    let address = resolve(routine, package, EXTERNAL, dots.len(), call)?;
    raot_core::set_visible(true);
    let (expr, env) = (Sexp::held(call.expr), Sexp::held(call.env.as_value()));
    for_result(|| invoke(address, &[expr, Sexp::NIL, as_cells(routine, dots), env].map(|argument| argument.0)))
}

/// The word that stands for a copy of an argument.
fn pass(copy: &Value, position: usize, interface: usize, allows_missing: bool) -> Result<u64> {
    let has_missing = copy.slice::<f64>().is_some_and(|all| all.iter().any(|x| !x.is_finite()))
        || copy.integer_like().is_some_and(|all| all.contains(&NA_INTEGER));
    if has_missing && !allows_missing {
        bail!(
            "{} in foreign function call (arg {})",
            if copy.kind() == Kind::Double { "NA/NaN/Inf" } else { "NAs" },
            position + 1
        );
    }
    Ok(match copy.slice::<Str>() {
        _ if copy.attr("Csingle").is_some() => bail!("raot does not pass numbers in single precision"),
        // Fortran may write up to 255 bytes.
        Some([first, ..]) if interface == routines::FORTRAN => {
            scratch::text(&[first.stored_bytes(), &[0; 255]].concat()) as u64
        }
        Some(texts) => {
            let table = scratch::R_alloc(texts.len(), size_of::<usize>() as c_int).cast::<*const c_char>();
            // SAFETY: the table has a place for each.
            texts.iter().enumerate().for_each(|(at, text)| unsafe { *table.add(at) = scratch::text(text.as_bytes()) });
            table as u64
        }
        None if copy.kind().is_atomic() || copy.kind() == Kind::List => {
            crate::vectors::DATAPTR(Sexp::held(copy)) as u64
        }
        None => copy.bits(),
    })
}

/// What the routine has left in the copy of an argument.
fn receive(mut copy: Value, word: u64, interface: usize) -> Value {
    if let Some(flags) = copy.slice_mut::<Logical>() {
        flags.iter_mut().for_each(|flag| *flag = flag.get().into());
    } else if let Some(texts) = copy.slice_mut::<Str>() {
        for (at, text) in texts.iter_mut().enumerate().take(if interface == routines::FORTRAN { 1 } else { usize::MAX })
        {
            let characters = if interface == routines::FORTRAN {
                word as *const c_char
            } else {
                // SAFETY: `pass` made the table.
                unsafe { *(word as *const *const c_char).add(at) }
            };
            *text = Text(characters).to_str();
        }
    }
    as_immediate(&copy).unwrap_or(copy)
}

fn with_copies(routine: &Value, dots: &[Arg], interface: usize, call: &Call<'_>) -> Result<Value> {
    let option = |name: &str| dots.iter().find(|arg| arg.name.as_deref() == Some(name)).map(|arg| &arg.value);
    // R has ignored the last two since 3.2.
    let is_option = |arg: &&Arg| matches!(arg.name.as_deref(), Some("NAOK" | "PACKAGE" | "DUP" | "ENCODING"));
    let args: Vec<&Arg> = dots.iter().filter(|arg| !is_option(arg)).collect();
    let address = resolve(routine, option("PACKAGE"), interface, args.len(), call)?;
    let allows_missing = option("NAOK").and_then(Value::as_bool) == Some(true);
    arena::within_call(|| {
        let copies: Vec<Value> = args.iter().map(|arg| conversions::copy(&arg.value, false)).collect::<Result<_>>()?;
        let words = copies.iter().enumerate().map(|(at, copy)| pass(copy, at, interface, allows_missing));
        let words: Vec<u64> = words.collect::<Result<_>>()?;
        invoke(address, &words)?;
        let results = args.iter().zip(copies).zip(words);
        let results =
            results.map(|((arg, copy), word)| Arg { name: arg.name.clone(), value: receive(copy, word, interface) });
        Ok(Value::from_args(Kind::List, &results.collect::<Vec<_>>()))
    })
}

/// Calls a C routine of a package with pointers to copies of the arguments, and gives those back.
#[builtin(name = ".C", primitive, matches_names)]
fn dot_c(#[name = ".NAME"] routine: &Value, dots: Dots, call: &Call) -> Result<Value> {
    with_copies(routine, dots, C, call)
}

/// The same for a Fortran routine.
#[builtin(name = ".Fortran", primitive, matches_names)]
fn dot_fortran(#[name = ".NAME"] routine: &Value, dots: Dots, call: &Call) -> Result<Value> {
    with_copies(routine, dots, routines::FORTRAN, call)
}
