//! The extension module of a wheel. It converts under the interpreter's lock, and runs R code without it.

mod api;
mod from_r;
mod signature;
mod to_r;

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::mem::ManuallyDrop;
use std::ptr::null;
use std::sync::OnceLock;

use raot_core::{Arg, Error, Result, Str, Unwind, Value, condition, outside_bytes, program};
use raot_interface::Type;

use self::api::{Exception, METH_NOARGS, METH_O, Method, Object, Outcome, Pointer, Simple, with_gil, without_gil};
use self::signature::Bound;
use super::handle::Handle;
use super::hook::{self, Hook};
use super::library::{Arguments, Library};
use super::shapes::{Label, Sizes};
use super::{STAGE, Stage, guarded};

const HANDLE_CAPSULE: &CStr = c"raot.handle";

/// What the glue defines.
#[repr(C)]
struct Package {
    library: &'static Library,
    name: *const c_char,
    module_name: *const c_char,
    support_name: *const c_char,
    /// One for each of the library's functions.
    methods: *const Method,
}

/// The module, and what it uses of `_support.py`.
struct Support {
    library: &'static Library,
    methods: &'static [Method],
    module: Object,
    package_name: Object,
    array_class: Object,
    column_major: Object,
    empty: Object,
    /// From raw to complex, in the order of R's kinds.
    element_types: Vec<Object>,
    fortran_order: Object,
    prepare: Object,
    finish: Object,
    text_array: Object,
    describe: Object,
    write: Object,
    warn: Object,
    error_class: Object,
}

// SAFETY: its objects are touched only under the interpreter's lock, and the rest is constant data.
unsafe impl Send for Support {}
// SAFETY: as above.
unsafe impl Sync for Support {}

static SUPPORT: OnceLock<Support> = OnceLock::new();

fn support() -> &'static Support {
    SUPPORT.get().expect("the module's functions exist only once it is imported")
}

/// An exception that became an R error, with that error's message.
type Raised = (Exception, Option<String>);

thread_local! {
    /// The last one. If the call ends so, it is raised again.
    static RAISED: Cell<Option<ManuallyDrop<Raised>>> = const { Cell::new(None) };
}

fn take_raised() -> Option<Raised> {
    RAISED.take().map(ManuallyDrop::into_inner)
}

/// R code may catch it, unless it is one that Python code is not meant to, such as `KeyboardInterrupt`.
#[cold]
fn as_r_error(exception: Exception) -> Error {
    let described = support().describe.call([exception.value()]).unwrap_or_else(|_| Object::none());
    let message = match described.simple() {
        Simple::Text(bytes) => Some(String::from_utf8_lossy(bytes).into_owned()),
        _ => None,
    };
    drop(take_raised());
    RAISED.set(Some(ManuallyDrop::new((exception, message.clone()))));
    message.map_or_else(|| Unwind::Jump { token: condition::new_token(), payload: Value::NULL }.into(), Error::new)
}

trait InR<T> {
    fn in_r(self) -> Result<T>;
}

impl<T> InR<T> for Outcome<T> {
    #[inline]
    fn in_r(self) -> Result<T> {
        self.map_err(as_r_error)
    }
}

fn type_exception(message: &str) -> Exception {
    // SAFETY: the interpreter set this variable before it could import anything.
    Exception::new(unsafe { api::PyExc_TypeError }, message)
}

fn type_error(message: &str) -> Error {
    as_r_error(type_exception(message))
}

impl Support {
    fn r_exception(&self, message: &str) -> Exception {
        Exception::new(self.error_class.pointer(), message)
    }

    fn emit(&self, warnings: Vec<String>) -> Outcome<()> {
        warnings.iter().try_for_each(|message| self.warn.call([Object::text(&outside_bytes(message))?]).map(drop))
    }

    /// The result and the warnings of one call on this thread, which holds the lock.
    #[inline]
    fn serve(&'static self, index: usize, bound: &Bound<'_>) -> (Outcome<Object>, Vec<String>) {
        hook::select();
        if STAGE.get() == Stage::Unready {
            // A failure is kept, and shows below.
            let _ = without_gil(|| guarded(self.library.program, || Ok(())));
        }
        let outcome = guarded(self.library.program, || self.convert_and_call(index, bound));
        let has_warnings = STAGE.get() != Stage::Unready && program::has_warnings();
        let raised = take_raised();
        let outcome = outcome.map_err(|message| match raised {
            Some((exception, text)) if text.as_ref().is_none_or(|text| *text == message) => exception,
            _ => self.r_exception(&message),
        });
        (outcome, if has_warnings { program::take_warnings() } else { Vec::new() })
    }

    #[inline]
    fn convert_and_call(&'static self, index: usize, bound: &Bound<'_>) -> Result<Object> {
        let function = &self.library.functions()[index];
        let (mut reader, mut args) = (to_r::Reader::new(self), Arguments::new());
        for (formal, given) in function.formals.iter().zip(&bound.formals) {
            args.push(Arg::new(given.map_or(Ok(Value::MISSING), |object| reader.argument(object, formal))?));
        }
        for &(keyword, object) in &bound.dots {
            let value = reader.read(object, &Type::Any, Label::Argument(keyword.unwrap_or("...")))?;
            args.push(Arg { name: keyword.map(Str::new), value });
        }
        let (mut sizes, all_fit) = Sizes::of_call(function, &args);
        reader.loans.share_sizes(&sizes);
        let mut value = without_gil(|| self.library.invoke(index, &mut args, &sizes, all_fit))?;
        if function.is_result_declared {
            value = sizes.settle(&function.result, value, Label::Result)?;
        }
        from_r::Writer { support: self, is_declared: function.is_result_declared }.write(
            &value,
            &function.result,
            Label::Result,
        )
    }

    fn handle_of<'a>(&self, owner: &'a Object) -> Outcome<&'a Handle> {
        // SAFETY: a capsule of this name holds a handle for as long as it lives, and anything else raises an exception.
        unsafe {
            let handle = api::PyCapsule_GetPointer(owner.pointer(), HANDLE_CAPSULE.as_ptr());
            if handle.is_null() {
                Object::new(handle)?;
            }
            Ok(&*handle.cast())
        }
    }
}

fn reply(outcome: Outcome<Object>) -> Pointer {
    outcome.map_or_else(Exception::raise, Object::into_pointer)
}

/// A call by `METH_FASTCALL | METH_KEYWORDS`. `owner` is the module, or a handle's capsule.
#[unsafe(no_mangle)]
unsafe extern "C" fn raot_python_call(
    owner: ManuallyDrop<Object>,
    args: *const Object,
    count: usize,
    keywords: ManuallyDrop<Option<Object>>,
    index: usize,
) -> Pointer {
    let support = support();
    let call = || {
        let keywords = keywords.as_ref().map(Object::items).transpose()?.unwrap_or_default();
        let total = count + keywords.len();
        // SAFETY: the interpreter passes that many live objects.
        let args = if total == 0 { &[] } else { unsafe { std::slice::from_raw_parts(args, total) } };
        let bound = signature::bind(&support.library.functions()[index], args, &keywords)?;
        let (outcome, warnings) = if owner.pointer() == support.module.pointer() {
            support.serve(index, &bound)
        } else {
            let handle = support.handle_of(&owner)?;
            // SAFETY: only Python's objects and messages cross to the other thread.
            let served = without_gil(|| unsafe { handle.run(|| with_gil(|| support.serve(index, &bound))) });
            served.map_err(|message| support.r_exception(&message))?
        };
        let emitted = support.emit(warnings);
        outcome.and_then(|result| emitted.map(|()| result))
    };
    reply(call())
}

/// Gives a capsule, and a dict of the functions that use it.
extern "C" fn open_handle(_module: Pointer, _nothing: Pointer) -> Pointer {
    let support = support();
    let open = || {
        let opened = without_gil(|| support.library.open_handle(program::take_warnings));
        let (handle, warnings) = opened.map_err(|message| support.r_exception(&message))?;
        let handle = Box::into_raw(Box::new(handle)).cast();
        // SAFETY: the name is constant, and the capsule takes over the box.
        let capsule = unsafe { Object::new(api::PyCapsule_New(handle, HANDLE_CAPSULE.as_ptr(), destroy_handle)) }?;
        let functions = Object::dict()?;
        for (method, function) in support.methods.iter().zip(support.library.functions()) {
            let bound = Object::function(method, &capsule, &support.package_name)?;
            functions.insert(&Object::text(function.foreign_name.as_bytes())?, &bound)?;
        }
        support.emit(warnings)?;
        Object::tuple([capsule, functions].into_iter())
    };
    reply(open())
}

extern "C" fn close_handle(_module: Pointer, capsule: ManuallyDrop<Object>) -> Pointer {
    let support = support();
    let close = |handle: &Handle| without_gil(|| handle.close()).map_err(|message| support.r_exception(&message));
    reply(support.handle_of(&capsule).and_then(close).map(|()| Object::none()))
}

unsafe extern "C" fn destroy_handle(capsule: Pointer) {
    // SAFETY: `open_handle` put this box in the capsule. No call is running, as each keeps the capsule alive.
    let handle = unsafe { Box::from_raw(api::PyCapsule_GetPointer(capsule, HANDLE_CAPSULE.as_ptr()).cast::<Handle>()) };
    // An idle handle's thread never waits for the lock.
    let _ = handle.close();
}

/// Output goes to `sys.stdout` and `sys.stderr`, which a notebook or a test may have replaced.
unsafe extern "C" fn write_output(_context: *mut c_void, stream: c_int, text: *const u8, length: i64) {
    // SAFETY: a hook gets that many bytes.
    let text = unsafe { std::slice::from_raw_parts(text, length as usize) };
    let write = || support().write.call([Object::whole(stream.into())?, Object::bytes(text)?]);
    with_gil(|| write().map_or_else(Exception::report, drop));
}

impl Package {
    fn import(&'static self) -> Outcome<Object> {
        // SAFETY: the glue wrote three C strings, and a method for each function.
        let ([name, module_name, support_name], methods) = unsafe {
            let names = [self.name, self.module_name, self.support_name].map(|name| CStr::from_ptr(name));
            (names, std::slice::from_raw_parts(self.methods, self.library.functions().len()))
        };
        let method =
            |name: &'static CStr, function, flags| Method { name: name.as_ptr(), function, flags, doc: null() };
        let for_handles = Box::leak(Box::new([
            method(c"_open_handle", open_handle as *const c_void, METH_NOARGS),
            method(c"_close_handle", close_handle as *const c_void, METH_O),
            Method { name: null(), function: null(), flags: 0, doc: null() },
        ]));
        let (module, helpers) = (Object::module(module_name, for_handles)?, Object::import(support_name)?);
        let package_name = Object::text(name.to_bytes())?;
        for method in methods {
            // SAFETY: the glue names each method with a string literal.
            let method_name = unsafe { CStr::from_ptr(method.name) };
            module.define(method_name, &Object::function(method, &module, &package_name)?)?;
        }
        let numpy = Object::import(c"numpy")?;
        let support = Support {
            library: self.library,
            methods,
            module,
            package_name,
            array_class: numpy.attribute(c"ndarray")?,
            column_major: numpy.attribute(c"asfortranarray")?,
            empty: numpy.attribute(c"empty")?,
            element_types: helpers.attribute(c"ELEMENT_TYPES")?.items()?,
            fortran_order: Object::text(b"F")?,
            prepare: helpers.attribute(c"prepare")?,
            finish: helpers.attribute(c"finish")?,
            text_array: helpers.attribute(c"text_array")?,
            describe: helpers.attribute(c"describe")?,
            write: helpers.attribute(c"write")?,
            warn: helpers.attribute(c"warn")?,
            error_class: helpers.attribute(c"RError")?,
        };
        hook::set_for_library(Some(Hook { receiver: write_output, context: 0 }));
        Ok(SUPPORT.get_or_init(|| support).module.clone())
    }
}

#[unsafe(no_mangle)]
extern "C" fn raot_python_module(package: &'static Package) -> Pointer {
    reply(package.import())
}
