//! The part of CPython's stable ABI, as of 3.11, that a wheel's module uses. The interpreter that loads it has the symbols.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{NonNull, null, null_mut};

/// A `PyObject *`.
pub type Pointer = *mut c_void;

pub const METH_NOARGS: c_int = 4;
pub const METH_O: c_int = 8;
const ABI_VERSION: c_int = 3;
/// `PyBUF_RECORDS_RO`: with the shape, the strides and the format.
const BUFFER_FLAGS: c_int = 0x1C;

/// `PyMethodDef`.
#[repr(C)]
pub struct Method {
    pub name: *const c_char,
    pub function: *const c_void,
    pub flags: c_int,
    pub doc: *const c_char,
}

/// `PyModuleDef`.
#[repr(C)]
struct ModuleDefinition {
    /// `PyModuleDef_HEAD_INIT`: a count of one, and then nulls.
    base: [usize; 5],
    name: *const c_char,
    doc: *const c_char,
    state_size: isize,
    methods: *const Method,
    slots_and_hooks: [usize; 4],
}

/// `Py_buffer`.
#[repr(C)]
pub struct Buffer {
    pub data: *mut u8,
    exporter: Pointer,
    pub bytes: isize,
    item_size: isize,
    is_read_only: c_int,
    rank: c_int,
    format: *const c_char,
    shape: *const i64,
    strides: *const isize,
    suboffsets: *const isize,
    internal: *mut c_void,
}

unsafe extern "C" {
    static _Py_NoneStruct: c_void;
    static _Py_TrueStruct: c_void;
    static PyBool_Type: c_void;
    static PyFloat_Type: c_void;
    static PyLong_Type: c_void;
    static PyUnicode_Type: c_void;
    pub static PyExc_TypeError: Pointer;

    fn Py_IncRef(object: Pointer);
    fn Py_DecRef(object: Pointer);
    fn PyErr_Fetch(kind: *mut Pointer, value: *mut Pointer, traceback: *mut Pointer);
    fn PyErr_NormalizeException(kind: *mut Pointer, value: *mut Pointer, traceback: *mut Pointer);
    fn PyErr_Restore(kind: Pointer, value: Pointer, traceback: Pointer);
    fn PyErr_SetObject(kind: Pointer, value: Pointer);
    fn PyErr_Clear();
    fn PyErr_WriteUnraisable(context: Pointer);
    fn PyEval_SaveThread() -> *mut c_void;
    fn PyGILState_Release(state: c_int);
    fn PyFloat_AsDouble(object: Pointer) -> f64;
    fn PyFloat_FromDouble(number: f64) -> Pointer;
    fn PyLong_AsLongLongAndOverflow(object: Pointer, overflow: *mut c_int) -> i64;
    fn PyLong_FromLongLong(number: i64) -> Pointer;
    fn PyBool_FromLong(truth: i64) -> Pointer;
    fn PyComplex_FromDoubles(re: f64, im: f64) -> Pointer;
    fn PyBytes_FromStringAndSize(bytes: *const u8, length: isize) -> Pointer;
    fn PyUnicode_AsUTF8AndSize(object: Pointer, length: *mut isize) -> *const u8;
    fn PyUnicode_DecodeUTF8(bytes: *const u8, length: isize, errors: *const c_char) -> Pointer;
    fn PyTuple_New(length: isize) -> Pointer;
    fn PyTuple_SetItem(tuple: Pointer, index: isize, item: Pointer) -> c_int;
    fn PyList_New(length: isize) -> Pointer;
    fn PyList_Append(list: Pointer, item: Pointer) -> c_int;
    fn PyDict_New() -> Pointer;
    fn PyDict_SetItem(dict: Pointer, key: Pointer, value: Pointer) -> c_int;
    fn PySequence_Size(sequence: Pointer) -> isize;
    fn PySequence_GetItem(sequence: Pointer, index: isize) -> Pointer;
    fn PyObject_GetAttrString(object: Pointer, name: *const c_char) -> Pointer;
    fn PyObject_Call(function: Pointer, args: Pointer, keywords: Pointer) -> Pointer;
    fn PyObject_GetBuffer(object: Pointer, buffer: *mut Buffer, flags: c_int) -> c_int;
    fn PyBuffer_IsContiguous(buffer: *const Buffer, order: c_char) -> c_int;
    fn PyBuffer_Release(buffer: *mut Buffer);
    fn PyImport_ImportModule(name: *const c_char) -> Pointer;
    fn PyModule_Create2(definition: *mut ModuleDefinition, version: c_int) -> Pointer;
    fn PyModule_AddObjectRef(module: Pointer, name: *const c_char, object: Pointer) -> c_int;
    fn PyCFunction_NewEx(method: *const Method, owner: Pointer, module_name: Pointer) -> Pointer;
    pub fn PyCapsule_New(data: *mut c_void, name: *const c_char, destroy: unsafe extern "C" fn(Pointer)) -> Pointer;
    pub fn PyCapsule_GetPointer(capsule: Pointer, name: *const c_char) -> *mut c_void;
}

// At the interpreter's end these stop a daemon thread by unwinding it.
unsafe extern "C-unwind" {
    fn PyEval_RestoreThread(state: *mut c_void);
    fn PyGILState_Ensure() -> c_int;
}

/// Keeps such a thread asleep until the process ends, as later versions of Python do. Its unwinding would abort here.
fn take_lock<T>(take: impl FnOnce() -> T) -> T {
    struct Sleeper;
    impl Drop for Sleeper {
        fn drop(&mut self) {
            loop {
                std::thread::park();
            }
        }
    }
    let sleeper = Sleeper;
    let result = take();
    std::mem::forget(sleeper);
    result
}

/// Lets other threads run Python meanwhile. The thread must hold the lock, and `work` must not touch an object.
#[inline]
pub fn without_gil<T>(work: impl FnOnce() -> T) -> T {
    struct Released(*mut c_void);
    impl Drop for Released {
        fn drop(&mut self) {
            // SAFETY: this is the state that the thread gave up.
            take_lock(|| unsafe { PyEval_RestoreThread(self.0) });
        }
    }
    // SAFETY: the thread holds the lock.
    let _released = Released(unsafe { PyEval_SaveThread() });
    work()
}

pub fn with_gil<T>(work: impl FnOnce() -> T) -> T {
    struct Held(c_int);
    impl Drop for Held {
        fn drop(&mut self) {
            // SAFETY: it pairs with the call below.
            unsafe { PyGILState_Release(self.0) }
        }
    }
    // SAFETY: any thread may ask for the lock.
    let _held = Held(take_lock(|| unsafe { PyGILState_Ensure() }));
    work()
}

/// A Python exception that has been taken from its thread: its class, its value and its traceback.
pub struct Exception([Option<Object>; 3]);

pub type Outcome<T> = Result<T, Exception>;

impl Exception {
    fn take() -> Self {
        let mut parts = [null_mut(); 3];
        let [kind, value, traceback] = parts.each_mut();
        // SAFETY: the lock is held, and each part is null or a new reference.
        unsafe {
            PyErr_Fetch(kind, value, traceback);
            PyErr_NormalizeException(kind, value, traceback);
        }
        Self(parts.map(|part| NonNull::new(part).map(Object)))
    }

    pub fn new(class: Pointer, message: &str) -> Self {
        match Object::text(message.as_bytes()) {
            // SAFETY: the lock is held, and callers name a class of exceptions.
            Ok(message) => unsafe { PyErr_SetObject(class, message.pointer()) },
            Err(failure) => return failure,
        }
        Self::take()
    }

    pub fn value(&self) -> Object {
        self.0[1].clone().unwrap_or_else(Object::none)
    }

    /// Makes it this thread's, for a function that is about to return null.
    pub fn raise(self) -> Pointer {
        let [kind, value, traceback] = self.0.map(|part| part.map_or(null_mut(), Object::into_pointer));
        // SAFETY: the lock is held, and the references pass to the interpreter.
        unsafe { PyErr_Restore(kind, value, traceback) };
        null_mut()
    }

    /// Shows it, where there is no caller to raise it in.
    pub fn report(self) {
        // SAFETY: the lock is held, and an exception is set.
        unsafe { PyErr_WriteUnraisable(self.raise()) }
    }
}

/// The types that need no help from Python to become R's.
pub enum Simple<'a> {
    None,
    Truth(bool),
    Whole(i64),
    Number(f64),
    Text(&'a [u8]),
    Other,
}

/// A counted reference. It is made, used and dropped only while its thread holds the lock, which every call below needs.
#[repr(transparent)]
pub struct Object(NonNull<c_void>);

impl Object {
    /// # Safety
    /// `pointer` is a new reference, or null with an exception set.
    pub unsafe fn new(pointer: Pointer) -> Outcome<Self> {
        NonNull::new(pointer).map(Self).ok_or_else(Exception::take)
    }

    pub fn pointer(&self) -> Pointer {
        self.0.as_ptr()
    }

    pub fn into_pointer(self) -> Pointer {
        std::mem::ManuallyDrop::new(self).pointer()
    }

    pub fn none() -> Self {
        // SAFETY: `None` lives as long as the interpreter.
        Self::clone(&std::mem::ManuallyDrop::new(Self(NonNull::from(unsafe { &_Py_NoneStruct }))))
    }

    pub fn truth(truth: bool) -> Outcome<Self> {
        // SAFETY: each of these constructors takes plain data and gives a new reference.
        unsafe { Self::new(PyBool_FromLong(truth.into())) }
    }

    pub fn whole(number: i64) -> Outcome<Self> {
        // SAFETY: as above.
        unsafe { Self::new(PyLong_FromLongLong(number)) }
    }

    pub fn number(number: f64) -> Outcome<Self> {
        // SAFETY: as above.
        unsafe { Self::new(PyFloat_FromDouble(number)) }
    }

    pub fn complex(re: f64, im: f64) -> Outcome<Self> {
        // SAFETY: as above.
        unsafe { Self::new(PyComplex_FromDoubles(re, im)) }
    }

    pub fn bytes(bytes: &[u8]) -> Outcome<Self> {
        // SAFETY: as above.
        unsafe { Self::new(PyBytes_FromStringAndSize(bytes.as_ptr(), bytes.len() as isize)) }
    }

    pub fn text(bytes: &[u8]) -> Outcome<Self> {
        // SAFETY: as above.
        unsafe { Self::new(PyUnicode_DecodeUTF8(bytes.as_ptr(), bytes.len() as isize, c"surrogateescape".as_ptr())) }
    }

    pub fn import(name: &CStr) -> Outcome<Self> {
        // SAFETY: as above.
        unsafe { Self::new(PyImport_ImportModule(name.as_ptr())) }
    }

    /// `methods` ends with an entry of nulls.
    pub fn module(name: &'static CStr, methods: &'static [Method]) -> Outcome<Self> {
        let (base, name, methods) = ([1, 0, 0, 0, 0], name.as_ptr(), methods.as_ptr());
        let definition = ModuleDefinition { base, name, doc: null(), state_size: -1, methods, slots_and_hooks: [0; 4] };
        // SAFETY: the definition, and all that it points at, last as long as the process.
        unsafe { Self::new(PyModule_Create2(Box::into_raw(Box::new(definition)), ABI_VERSION)) }
    }

    /// A built-in function that is called with `owner`.
    pub fn function(method: &'static Method, owner: &Self, module_name: &Self) -> Outcome<Self> {
        // SAFETY: the method lasts, and the function takes references of its own.
        unsafe { Self::new(PyCFunction_NewEx(method, owner.pointer(), module_name.pointer())) }
    }

    pub fn tuple(items: impl ExactSizeIterator<Item = Self>) -> Outcome<Self> {
        // SAFETY: the tuple is new and that long, and takes over each reference.
        unsafe {
            let tuple = Self::new(PyTuple_New(items.len() as isize))?;
            items.zip(0..).for_each(|(item, index)| _ = PyTuple_SetItem(tuple.pointer(), index, item.into_pointer()));
            Ok(tuple)
        }
    }

    pub fn list() -> Outcome<Self> {
        // SAFETY: it gives a new reference.
        unsafe { Self::new(PyList_New(0)) }
    }

    pub fn dict() -> Outcome<Self> {
        // SAFETY: as above.
        unsafe { Self::new(PyDict_New()) }
    }

    fn succeeded(status: c_int) -> Outcome<()> {
        if status < 0 { Err(Exception::take()) } else { Ok(()) }
    }

    pub fn append(&self, item: &Self) -> Outcome<()> {
        // SAFETY: this and the functions below take any live objects, and raise an exception for a wrong one.
        Self::succeeded(unsafe { PyList_Append(self.pointer(), item.pointer()) })
    }

    pub fn insert(&self, key: &Self, value: &Self) -> Outcome<()> {
        // SAFETY: as above.
        Self::succeeded(unsafe { PyDict_SetItem(self.pointer(), key.pointer(), value.pointer()) })
    }

    pub fn define(&self, name: &CStr, value: &Self) -> Outcome<()> {
        // SAFETY: as above.
        Self::succeeded(unsafe { PyModule_AddObjectRef(self.pointer(), name.as_ptr(), value.pointer()) })
    }

    pub fn attribute(&self, name: &CStr) -> Outcome<Self> {
        // SAFETY: as above.
        unsafe { Self::new(PyObject_GetAttrString(self.pointer(), name.as_ptr())) }
    }

    /// The items of a sequence.
    pub fn items(&self) -> Outcome<Vec<Self>> {
        // SAFETY: as above.
        unsafe {
            let length = PySequence_Size(self.pointer());
            Self::succeeded(length.min(0) as c_int)?;
            (0..length).map(|index| Self::new(PySequence_GetItem(self.pointer(), index))).collect()
        }
    }

    pub fn call<const N: usize>(&self, args: [Self; N]) -> Outcome<Self> {
        self.call_with(&Self::tuple(args.into_iter())?, None)
    }

    /// Takes a tuple and a dict.
    pub fn call_with(&self, args: &Self, keywords: Option<&Self>) -> Outcome<Self> {
        // SAFETY: as above, given those two types.
        unsafe { Self::new(PyObject_Call(self.pointer(), args.pointer(), keywords.map_or(null_mut(), Self::pointer))) }
    }

    #[inline]
    pub fn class(&self) -> *const c_void {
        // SAFETY: in the stable ABI, an object starts with its count and its type.
        unsafe { self.pointer().cast::<*const c_void>().add(1).read() }
    }

    #[inline]
    pub fn simple(&self) -> Simple<'_> {
        let (class, object) = (self.class(), self.pointer());
        // SAFETY: each function gets its exact type. A string keeps its UTF-8 for as long as it lives.
        unsafe {
            if class == &raw const PyFloat_Type {
                Simple::Number(PyFloat_AsDouble(object))
            } else if class == &raw const PyLong_Type {
                let mut overflow = 0;
                let number = PyLong_AsLongLongAndOverflow(object, &raw mut overflow);
                if overflow == 0 { Simple::Whole(number) } else { Simple::Other }
            } else if class == &raw const PyBool_Type {
                Simple::Truth(object.cast_const() == &raw const _Py_TrueStruct)
            } else if class == &raw const PyUnicode_Type {
                let mut length = 0;
                let bytes = PyUnicode_AsUTF8AndSize(object, &raw mut length);
                if bytes.is_null() {
                    PyErr_Clear();
                    return Simple::Other;
                }
                Simple::Text(std::slice::from_raw_parts(bytes, length as usize))
            } else if object.cast_const() == &raw const _Py_NoneStruct {
                Simple::None
            } else {
                Simple::Other
            }
        }
    }

    /// Boxed, as an exporter may point into the struct.
    #[inline]
    pub fn buffer(&self) -> Outcome<Box<Buffer>> {
        // SAFETY: a zeroed buffer is an empty one, which may be released.
        unsafe {
            let mut buffer = Box::<Buffer>::new_zeroed().assume_init();
            Self::succeeded(PyObject_GetBuffer(self.pointer(), &raw mut *buffer, BUFFER_FLAGS)).map(|()| buffer)
        }
    }
}

impl Clone for Object {
    fn clone(&self) -> Self {
        // SAFETY: the object is alive.
        unsafe { Py_IncRef(self.pointer()) };
        Self(self.0)
    }
}

impl Drop for Object {
    fn drop(&mut self) {
        // SAFETY: this reference is given up.
        unsafe { Py_DecRef(self.pointer()) }
    }
}

impl Buffer {
    /// In the notation of Python's `struct`.
    pub fn format(&self) -> &[u8] {
        // SAFETY: it is null or a C string that lasts as long as the buffer.
        if self.format.is_null() { b"B" } else { unsafe { CStr::from_ptr(self.format) }.to_bytes() }
    }

    pub fn shape(&self) -> &[i64] {
        // SAFETY: there is an extent for each dimension.
        if self.rank == 0 { &[] } else { unsafe { std::slice::from_raw_parts(self.shape, self.rank as usize) } }
    }

    pub fn is_column_major(&self) -> bool {
        // SAFETY: the buffer is filled in.
        unsafe { PyBuffer_IsContiguous(self, b'F' as c_char) != 0 }
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        // SAFETY: the buffer is filled in or empty.
        unsafe { PyBuffer_Release(self) }
    }
}
