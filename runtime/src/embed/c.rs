//! The C interface: checks a caller's arguments, and copies results into memory that the caller frees.

use std::cell::RefCell;
use std::ffi::{CString, c_char, c_int, c_void};

use raot_core::program::{self, Program};
use raot_core::{Arg, Convert, Kind, Logical, NA_INTEGER, Result, Str, Value, bail, error, outside_bytes};

use super::{THREAD_HAS_ENDED, borrow, c_string, call_global, from_c, guarded};

/// A parameter or a result, as the generated glue describes it.
#[repr(C)]
struct Place {
    name: *const c_char,
    /// Logical, integer, double or string, from 0.
    mode: u32,
    /// 0 for a scalar, 1 for a vector, 2 for a matrix.
    rank: u32,
    address: *mut c_void,
}

/// `raot_matrix` and its kin.
#[repr(C)]
#[derive(Clone, Copy)]
struct Matrix {
    data: *const c_void,
    rows: i64,
    columns: i64,
    owner: *mut c_void,
}

/// `raot_string`.
#[repr(C)]
#[derive(Clone, Copy)]
struct Text {
    data: *const u8,
    length: i64,
    owner: *mut c_void,
}

const STRING: u32 = 3;

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
    static GRANTED: RefCell<Granted> = RefCell::default();
}

impl Place {
    fn name(&self) -> Str {
        // SAFETY: the glue names each place with a string literal.
        unsafe { from_c(self.name) }
    }

    fn get<T: Copy>(&self) -> T {
        // SAFETY: callers pick the type that the glue declared for this mode and rank.
        unsafe { self.address.cast::<T>().read() }
    }

    fn argument(&self, borrowed: &mut Vec<Value>) -> Result<Value> {
        Ok(match (self.mode, self.rank) {
            (STRING, _) => match self.get::<Text>() {
                Text { length: 0, .. } => "".into(),
                Text { data, length: length @ 1..0x7FFF_FFFF, .. } if !data.is_null() => {
                    // SAFETY: the header asks for that many bytes.
                    Str::from_bytes(unsafe { std::slice::from_raw_parts(data, length as usize) }).into()
                }
                _ => bail!("`{}` has a null pointer or an impossible length", self.name()),
            },
            (0, 0) => (self.get::<u8>() != 0).into(),
            (1, 0) => self.get::<i32>().into(),
            (_, 0) => self.get::<f64>().into(),
            _ => {
                let array = self.array()?;
                borrowed.push(array.clone());
                array
            }
        })
    }

    fn array(&self) -> Result<Value> {
        let (Matrix { data, rows, columns, .. }, name) = (self.get(), self.name());
        let fits = |extent: i64| (0..=i64::from(i32::MAX)).contains(&extent);
        if !fits(rows) || !fits(columns) || rows * columns >= 1 << 52 {
            bail!("`{name}` has the impossible size {rows} x {columns}");
        }
        if self.rank == 1 && rows > 1 && columns > 1 {
            bail!("`{name}` must be a vector, not a {rows} x {columns} matrix");
        }
        let length = (rows * columns) as usize;
        // SAFETY: the header asks for that many elements, unchanged during the call.
        let vector = unsafe {
            match self.mode {
                0 => borrow(data.cast::<Logical>(), length, &name),
                1 => borrow(data.cast::<i32>(), length, &name),
                _ => borrow(data.cast::<f64>(), length, &name),
            }
        }?;
        Ok(if self.rank == 2 { vector.into_matrix(rows as usize, columns as usize) } else { vector })
    }

    /// Checks that the value has this place's type, and copies it.
    fn result(&self, value: &Value) -> Result<Written> {
        let (name, wanted) =
            (self.name(), [Kind::Logical, Kind::Integer, Kind::Double, Kind::String][self.mode as usize & 3]);
        if value.kind() != wanted && !(value.kind().is_number() && value.kind() < wanted && wanted != Kind::String) {
            bail!("{name} is of type '{}', where the header has '{}'", value.type_name(), wanted.name());
        }
        if self.rank == 0 && value.len() != 1 {
            bail!("{name} has length {}, where the header has a scalar", value.len());
        }
        let missing = || error!("{name} is NA, which its C type cannot hold");
        Ok(match (self.mode, self.rank) {
            (STRING, _) => {
                let text = value.as_str().filter(|text| !text.is_na()).ok_or_else(missing)?;
                let bytes = [&outside_bytes(&text)[..], &[0]].concat();
                Written::Text(Allocation::of(&bytes)?, bytes.len() as i64 - 1)
            }
            (0, 0) => Written::Bool(value.as_bool().ok_or_else(missing)?),
            (1, 0) => Written::Integer(value.as_i32().unwrap_or(NA_INTEGER)),
            (_, 0) => Written::Double(value.as_f64().unwrap_or_default()),
            (0, _) => copy_array::<Logical>(value, &name)?,
            (1, _) => copy_array::<i32>(value, &name)?,
            _ => copy_array::<f64>(value, &name)?,
        })
    }

    fn put<T>(&self, value: T) {
        // SAFETY: `result` picked the type that the glue declared, and the glue has checked the pointer.
        unsafe { self.address.cast::<T>().write(value) }
    }
}

fn copy_array<T: Convert + Copy>(value: &Value, name: &str) -> Result<Written> {
    if value.dim().is_some_and(|dim| dim.len() > 2) {
        bail!("{name} has more than two dimensions");
    }
    let (rows, columns) = value.matrix_shape().unwrap_or((value.len(), 1));
    Ok(Written::Matrix(Allocation::of(&value.to::<T>()?)?, rows as i64, columns as i64))
}

/// From `malloc`, so that any thread may free it.
struct Allocation(*mut c_void);

impl Allocation {
    fn of<T: Copy>(elements: &[T]) -> Result<Self> {
        // SAFETY: the copy stays within the new block, which is aligned for any number.
        unsafe {
            let block = libc::malloc(size_of_val(elements).max(1));
            if block.is_null() {
                bail!("cannot allocate memory for the result");
            }
            block.cast::<T>().copy_from_nonoverlapping(elements.as_ptr(), elements.len());
            Ok(Self(block))
        }
    }

    fn hand_over(self) -> *mut c_void {
        std::mem::ManuallyDrop::new(self).0
    }
}

impl Drop for Allocation {
    fn drop(&mut self) {
        // SAFETY: the block came from `malloc` and was not handed over.
        unsafe { libc::free(self.0) }
    }
}

/// A result that is ready. None is written until all are.
enum Written {
    Bool(bool),
    Integer(i32),
    Double(f64),
    Matrix(Allocation, i64, i64),
    Text(Allocation, i64),
}

impl Written {
    fn deliver(self, place: &Place) {
        match self {
            Self::Bool(value) => place.put(value),
            Self::Integer(value) => place.put(value),
            Self::Double(value) => place.put(value),
            Self::Matrix(block, rows, columns) => {
                let owner = block.hand_over();
                place.put(Matrix { data: owner, rows, columns, owner });
            }
            Self::Text(block, length) => {
                let owner = block.hand_over();
                place.put(Text { data: owner.cast(), length, owner });
            }
        }
    }
}

/// `places` are the parameters and then the results: one, or with `is_list` one for each element. Gives 0 or 1.
#[unsafe(no_mangle)]
unsafe extern "C" fn raot_export_call(
    program: &'static Program,
    function: *const c_char,
    places: *const Place,
    parameter_count: usize,
    result_count: usize,
    is_list: bool,
) -> c_int {
    // SAFETY: the glue passes that many places, and a string literal for the name.
    let (parameters, results) =
        unsafe { std::slice::from_raw_parts(places, parameter_count + result_count) }.split_at(parameter_count);
    let outcome = guarded(program, || {
        if results.iter().any(|place| place.address.is_null()) {
            bail!("the pointer for the result is null");
        }
        let mut borrowed = Vec::new();
        let args = parameters
            .iter()
            .map(|place| Ok(Arg { name: Some(place.name()), value: place.argument(&mut borrowed)? }))
            .collect::<Result<_>>()?;
        let read = |value: &Value| {
            let part = |place: &Place| {
                if is_list {
                    value.field(&place.name()).ok_or_else(|| error!("the result has no element `{}`", place.name()))
                } else {
                    Ok(value)
                }
            };
            results.iter().map(|place| place.result(part(place)?)).collect::<Result<Vec<Written>>>()
        };
        // SAFETY: as above.
        let written = call_global(unsafe { from_c(function) }, &mut borrowed, args, read);
        program::print_warnings();
        written
    });
    match outcome {
        Ok(written) => written.into_iter().zip(results).for_each(|(result, place)| result.deliver(place)),
        Err(message) => {
            let _ = LAST_ERROR.try_with(|last| last.replace(c_string(&message)));
            return 1;
        }
    }
    0
}

#[unsafe(no_mangle)]
extern "C" fn raot_export_last_error() -> *const c_char {
    LAST_ERROR.try_with(|message| message.borrow().as_ptr()).unwrap_or(THREAD_HAS_ENDED.as_ptr())
}

/// What the glue needs to call a typed function itself: its enclosure, and how deep it may recurse. Zeros if it may not.
#[repr(C)]
struct Shortcut(u64, i64);

/// The glue's thread-local shortcuts that have been filled in. They must not outlive the thread's R objects.
#[derive(Default)]
struct Granted(Vec<*mut Shortcut>);

impl Drop for Granted {
    fn drop(&mut self) {
        // SAFETY: a thread's storage lasts until all of its destructors have run.
        self.0.iter().for_each(|&shortcut| unsafe { shortcut.write(Shortcut(0, 0)) });
    }
}

/// Fills in a thread-local shortcut, which is good until boxed code next runs on this thread.
#[unsafe(no_mangle)]
unsafe extern "C" fn raot_export_shortcut(
    program: &'static Program,
    name: *const c_char,
    function: u32,
    shortcut: *mut Shortcut,
) {
    let _ = guarded(program, || {
        // SAFETY: the glue passes a string literal.
        if let Some((enclosure, calls_left)) = program::typed_entry(&unsafe { from_c(name) }, function) {
            GRANTED
                .with_borrow_mut(|Granted(all)| all.extend(Some(shortcut).filter(|shortcut| !all.contains(shortcut))));
            // SAFETY: the glue passes the address of its own variable.
            unsafe { shortcut.write(Shortcut(enclosure, calls_left)) };
        }
        Ok(())
    });
}
