//! Loads the shared objects that a program holds, and keeps the routines that they register.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::io::Write;
use std::os::fd::{FromRawFd, IntoRawFd};

use raot_core::bundle::Bundle;
use raot_core::{Arg, ExternalPointer, Kind, Map, Result, Str, Strings, Value, bail, builtin, error};

use crate::arena;
use crate::sexp::Text;
use crate::unwind::{api, attempt};

/// The ways to call a routine, in the order that `R_registerRoutines` takes them.
pub const INTERFACES: [&str; 4] = ["CRoutine", "CallRoutine", "FortranRoutine", "ExternalRoutine"];
pub const FORTRAN: usize = 2;

struct Routine {
    name: Str,
    interface: usize,
    address: *mut c_void,
    /// Negative if it takes any number.
    count: c_int,
}

/// C's `DllInfo`. It is never freed.
pub struct SharedObject {
    name: Str,
    path: Str,
    /// The file in memory that it was loaded from.
    origin: String,
    handle: *mut c_void,
    routines: RefCell<Vec<Routine>>,
    looks_up_symbols: Cell<bool>,
}

thread_local! {
    static LOADED: RefCell<Vec<&'static SharedObject>> = const { RefCell::new(Vec::new()) };
    static LIBRARIES: RefCell<Vec<Str>> = const { RefCell::new(Vec::new()) };
    static CALLABLE: RefCell<Map<[Str; 2], *mut c_void>> = RefCell::default();
}

fn open(path: &CStr, flags: c_int) -> Result<*mut c_void> {
    // SAFETY: the path is a C string. The code that this runs is a package's, which the user chose.
    let handle = attempt(move || unsafe { libc::dlopen(path.as_ptr(), libc::RTLD_NOW | flags) })?;
    // SAFETY: after a failure `dlerror` gives a C string.
    if handle.is_null() { Err(error!("{}", Text(unsafe { libc::dlerror() }).lossy())) } else { Ok(handle) }
}

/// The descriptor stays open, as the loader would take another file at the same path for this one.
/// Gives the handle, and that path.
fn open_bytes(name: &str, bytes: &[u8], flags: c_int) -> Result<(*mut c_void, String)> {
    let name = CString::new(name).unwrap_or_default();
    // SAFETY: the name is a C string.
    let descriptor = unsafe { libc::memfd_create(name.as_ptr(), libc::MFD_CLOEXEC) };
    let file = if descriptor < 0 {
        Err(std::io::Error::last_os_error())
    } else {
        // SAFETY: the descriptor is new, and nothing else owns it.
        Ok(unsafe { std::fs::File::from_raw_fd(descriptor) })
    };
    let written = file.and_then(|mut file| file.write_all(bytes).map(|()| file.into_raw_fd()));
    let descriptor = written.map_err(|problem| error!("{problem}"))?;
    let path = format!("/proc/self/fd/{descriptor}");
    Ok((open(&CString::new(path.as_str()).unwrap_or_default(), flags)?, path))
}

/// The loader then finds it by its name. One that the program does not hold is the system's.
fn load_library(name: &Str) -> Result<()> {
    if !LIBRARIES.with_borrow(|loaded| loaded.contains(name)) {
        let handle = match Bundle::named(name).and_then(|bundle| bundle.file(name)) {
            Some(bytes) => open_bytes(name, bytes, libc::RTLD_GLOBAL)?.0,
            None => open(&CString::new(name.as_str()).unwrap_or_default(), libc::RTLD_GLOBAL)?,
        };
        crate::locales::tell_icu(name, handle);
        LIBRARIES.with_borrow_mut(|loaded| loaded.push(name.clone()));
    }
    Ok(())
}

fn pointer(address: *const c_void, class: &str) -> Value {
    ExternalPointer::make(address.cast_mut(), Value::symbol("native symbol"), Value::NULL).with_class(&[class])
}

impl SharedObject {
    fn symbol(&self, name: &str) -> Option<*mut c_void> {
        // SAFETY: the handle is open for good, and the name is a C string.
        Some(unsafe { libc::dlsym(self.handle, CString::new(name).ok()?.as_ptr()) })
            .filter(|address| !address.is_null())
    }

    fn described(&self) -> Value {
        Value::named_list([
            ("name", self.name.clone().into()),
            ("path", self.path.clone().into()),
            ("dynamicLookup", self.looks_up_symbols.get().into()),
            ("handle", pointer(self.handle, "DLLHandle")),
            ("info", pointer(std::ptr::from_ref(self).cast(), "DLLInfoReference")),
        ])
        .with_class(&["DLLInfo"])
    }

    /// A registered routine for this interface or for any, or else a symbol.
    fn find(&self, name: &str, interface: Option<usize>) -> Option<Routine> {
        let is_it = |routine: &&Routine| {
            (routine.name == name || routine.interface == FORTRAN && routine.name.eq_ignore_ascii_case(name))
                && interface.is_none_or(|wanted| wanted == routine.interface)
        };
        if let Some(routine) = self.routines.borrow().iter().find(is_it) {
            return Some(Routine { name: routine.name.clone(), ..*routine });
        }
        let plain = || self.symbol(name).filter(|_| interface != Some(FORTRAN));
        let address = plain().or_else(|| self.symbol(&format!("{}_", name.to_lowercase())));
        let address = address.filter(|_| self.looks_up_symbols.get())?;
        Some(Routine { name: Str::new(name), interface: INTERFACES.len(), address, count: -1 })
    }
}

impl Routine {
    fn described(&self, library: Value, is_registered: bool) -> Value {
        let class = INTERFACES.get(self.interface).copied();
        let address = pointer(
            self.address,
            if is_registered && class.is_some() { "RegisteredNativeSymbol" } else { "NativeSymbol" },
        );
        let fields = [("name", self.name.clone().into()), ("address", address), ("dll", library)];
        let fields = fields.into_iter().chain(class.map(|_| ("numParameters", self.count.into())));
        Value::named_list(fields).with_class(&Vec::from_iter(class.into_iter().chain(["NativeSymbolInfo"])))
    }
}

/// The newest first. `package` is a name, empty for any, or the description of one.
fn candidates(package: &Value) -> Vec<&'static SharedObject> {
    let name = if package.kind() == Kind::List { package.field("name") } else { Some(package) }.and_then(Value::as_str);
    let is_meant = |object: &&SharedObject| name.as_ref().is_none_or(|name| name.is_empty() || object.name == *name);
    LOADED.with_borrow(|loaded| loaded.iter().rev().copied().filter(is_meant).collect())
}

/// The address of a routine, and how many arguments it takes.
pub fn find(name: &str, package: &Value, interface: usize) -> Option<(*mut c_void, c_int)> {
    candidates(package)
        .iter()
        .find_map(|object| object.find(name, Some(interface)))
        .map(|object| (object.address, object.count))
}

/// Loads one of a package's files after the `libraries` that it needs. `shown` is the path that R code is told.
#[builtin(name = ".load_shared_object", uses = ".namespace_registry")]
fn load_shared_object(package: Str, path: Str, name: Str, shown: Str, libraries: Strings) -> Result<Value> {
    if let Some(known) = LOADED.with_borrow(|loaded| loaded.iter().copied().find(|object| object.path == shown)) {
        return Ok(known.described());
    }
    if LOADED.with_borrow(Vec::is_empty) {
        crate::constants::prepare_for_c()?;
        raot_core::call::expect_inspection();
    }
    let bytes = Bundle::required(&package)?.file(&path).ok_or_else(|| error!("there is no file '{shown}'"))?;
    arena::within_call(|| {
        let opened =
            libraries.iter().try_for_each(load_library).and_then(|()| open_bytes(&name, bytes, libc::RTLD_LOCAL));
        let (handle, origin) = opened.map_err(|error| match error.unwind() {
            raot_core::Unwind::Fault { message, .. } => error!("unable to load shared object '{shown}':\n  {message}"),
            _ => error,
        })?;
        let start = format!("R_init_{}", name.replace('.', "_"));
        let object = SharedObject {
            name,
            path: shown,
            origin,
            handle,
            routines: RefCell::default(),
            looks_up_symbols: Cell::new(true),
        };
        let object = &*Box::leak(Box::new(object));
        LOADED.with_borrow_mut(|loaded| loaded.push(object));
        if let Some(start) = object.symbol(&start) {
            // SAFETY: a function of this name takes the package's `DllInfo`.
            let start = unsafe { std::mem::transmute::<*mut c_void, extern "C-unwind" fn(&SharedObject)>(start) };
            attempt(move || start(object)).inspect_err(|_| _ = LOADED.with_borrow_mut(Vec::pop))?;
        }
        Ok(object.described())
    })
}

#[builtin(name = ".loaded_shared_objects")]
fn loaded_shared_objects() -> Value {
    let entry = |object: &&SharedObject| Arg::named(&object.name, object.described());
    Value::from_args(Kind::List, &LOADED.with_borrow(|loaded| loaded.iter().map(entry).collect::<Vec<_>>()))
}

/// The files in memory that they were loaded from.
#[builtin(name = ".shared_object_origins")]
fn shared_object_origins() -> Vec<Str> {
    LOADED.with_borrow(|loaded| loaded.iter().map(|object| Str::new(&object.origin)).collect())
}

#[builtin(name = ".registered_routines")]
fn registered_routines(library: &Value) -> Value {
    let Some(object) = candidates(library).first().copied() else { return Value::NULL };
    let entry = |routine: &Routine| Arg::named(&routine.name, routine.described(library.clone(), true));
    Value::from_args(Kind::List, &object.routines.borrow().iter().map(entry).collect::<Vec<_>>())
}

/// The description of a routine, or `NULL`.
#[builtin(name = ".native_symbol")]
fn native_symbol(name: Str, package: &Value, is_registered: bool) -> Option<Value> {
    candidates(package)
        .iter()
        .find_map(|object| Some(object.find(&name, None)?.described(object.described(), is_registered)))
}

/// The start of each of C's four kinds of definition. Those of `.C` and `.Fortran` are one word longer.
#[repr(C)]
pub struct Definition {
    name: *const c_char,
    address: *mut c_void,
    count: c_int,
}

export! {
    fn R_registerRoutines(
        library: &SharedObject,
        c: *const Definition,
        call: *const Definition,
        fortran: *const Definition,
        external: *const Definition,
    ) -> c_int {
        // In R this undoes an earlier `R_useDynamicSymbols`.
        library.looks_up_symbols.set(true);
        for (interface, table) in [c, call, fortran, external].into_iter().enumerate().filter(|(_, table)| !table.is_null())
        {
            let size = size_of::<Definition>() + if interface % 2 == 0 { size_of::<usize>() } else { 0 };
            // SAFETY: C passes an array that ends with a null name.
            let definitions =
                (0..).map(|index| unsafe { &*table.byte_add(index * size) }).take_while(|definition| !definition.name.is_null());
            let routine = |definition: &Definition| Routine {
                name: Text(definition.name).to_str(),
                interface,
                address: definition.address,
                count: definition.count,
            };
            library.routines.borrow_mut().extend(definitions.map(routine));
        }
        1
    }

    fn R_useDynamicSymbols(library: &SharedObject, flag: c_int) -> c_int {
        library.looks_up_symbols.replace(flag != 0).into()
    }
    /// It only forbids a package to name its own routines by strings.
    fn R_forceSymbols(_library: &SharedObject, _flag: c_int) -> c_int { 0 }
    fn R_getDllInfo(name: Text) -> Option<&'static SharedObject> { candidates(&name.to_str().into()).first().copied() }

    fn R_FindSymbol(name: Text, package: Text, _registered: *mut c_void) -> *mut c_void {
        let found = candidates(&package.to_str().into()).iter().find_map(|object| object.find(&name.lossy(), None));
        found.map(|routine| routine.address).unwrap_or_default()
    }

    fn R_RegisterCCallable(package: Text, name: Text, address: *mut c_void) {
        CALLABLE.with_borrow_mut(|callable| callable.insert([package.to_str(), name.to_str()], address));
    }

    fn R_GetCCallable(package: Text, name: Text) -> *mut c_void {
        api(|| match CALLABLE.with_borrow(|callable| callable.get(&[package.to_str(), name.to_str()]).copied()) {
            Some(address) => Ok(address),
            None => bail!("function '{}' not provided by package '{}'", name.lossy(), package.lossy()),
        })
    }
}
