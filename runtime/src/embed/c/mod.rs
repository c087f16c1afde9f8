//! The C interface: what the generated glue calls.

mod layout;
mod numeric;
pub mod read;
mod shortcut;
mod write;

use std::cell::RefCell;
use std::ffi::{CString, c_char, c_int, c_void};

use raot_core::{Arg, Result, Value, bail};
use raot_interface::{Mode, Type};

use self::layout::{Buffer, blank, layout_of};
use self::write::{Writer, least_use, release};
use super::handle::Handle;
use super::hook::{self, Hook, Receiver};
use super::library::{Arguments, Library};
use super::loans::Loans;
use super::shapes::{Label, Sizes};
use super::{THREAD_HAS_ENDED, c_string, guarded};

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// What the header's functions give: 0, or 1 with the message kept for this thread.
#[inline]
fn status(outcome: Result<(), String>) -> c_int {
    let Err(message) = outcome else { return 0 };
    let _ = LAST_ERROR.try_with(|last| last.replace(c_string(&message)));
    1
}

/// One call, as the glue describes it.
#[repr(C)]
struct Request {
    index: usize,
    /// The address of each formal that C passes.
    args: *const *const u8,
    result: *mut u8,
    /// Null unless the result goes into the caller's memory.
    buffer: *mut Buffer,
}

impl Request {
    /// # Safety
    /// The pointers are as the header describes them.
    #[inline]
    unsafe fn serve(&self, library: &Library) -> Result<()> {
        let function = &library.functions()[self.index];
        if self.result.is_null() && !matches!(function.result, Type::Null) {
            bail!("the pointer for the result is null");
        }
        // SAFETY: as the caller says.
        let filler = unsafe { self.buffer.as_ref() }.map(Writer::filling).transpose()?;
        let mut sizes = None;
        // SAFETY: as above.
        let value = match unsafe { numeric::lend(library, self.index, self.args) } {
            Some(lent) => {
                if !matches!(function.result, Type::Scalar(_) | Type::Null) {
                    self.require_room(&function.result, sizes.insert(Sizes::of_call(function, lent.args()).0))?;
                }
                lent.call()?
            }
            // SAFETY: as above.
            None => unsafe { self.convert_and_call(library, sizes.insert(Sizes::default())) }?,
        };
        // SAFETY: the header has these C types for these scalars, and the rest is as the caller says.
        unsafe {
            match (&function.result, value.immediate_double(), value.immediate_integer()) {
                (Type::Null, ..) => {}
                (Type::Scalar(Mode::Double), Some(number), _) => self.result.cast::<f64>().write(number),
                (Type::Scalar(Mode::Integer), _, Some(number)) => self.result.cast::<i32>().write(number),
                (ty, ..) => {
                    self.deliver(ty, value, sizes.unwrap_or_default(), filler.unwrap_or_else(Writer::allocating))?
                }
            }
        }
        Ok(())
    }

    /// The way for arguments of any type. The loans have ended when it returns, as the buffer may be one of them.
    ///
    /// # Safety
    /// As for [`Self::serve`].
    #[inline(never)]
    unsafe fn convert_and_call(&self, library: &Library, sizes: &mut Sizes) -> Result<Value> {
        let function = &library.functions()[self.index];
        let (mut loans, mut args, mut addresses) = (Loans::default(), Arguments::new(), self.args);
        for formal in &function.formals {
            args.push(Arg::new(match &formal.ty {
                Type::Any => Value::MISSING,
                // SAFETY: the glue passes an address for each formal that has a type.
                ty => unsafe {
                    addresses = addresses.add(1);
                    read::read(ty, *addresses.sub(1), Label::Argument(&formal.name), &mut loans)?
                },
            }));
        }
        let all_fit;
        (*sizes, all_fit) = Sizes::of_call(function, &args);
        loans.share_sizes(sizes);
        self.require_room(&function.result, sizes)?;
        library.invoke(self.index, &mut args, sizes, all_fit)
    }

    /// Refuses a buffer that the declaration shows to be too small, before the R code has changed anything.
    fn require_room(&self, result: &Type, sizes: &Sizes) -> Result<()> {
        if self.buffer.is_null() { Ok(()) } else { self.require_buffer(least_use(0, result, sizes)) }
    }

    fn require_buffer(&self, bytes: usize) -> Result<()> {
        // SAFETY: the buffer is null or the caller's live struct.
        let Some(buffer) = (unsafe { self.buffer.as_mut() }) else { return Ok(()) };
        buffer.size = i64::try_from(bytes).unwrap_or(i64::MAX);
        if buffer.size > buffer.capacity {
            bail!("the result needs {bytes} bytes, and the buffer has {}", buffer.capacity);
        }
        Ok(())
    }

    /// Writes the caller's struct only once all of it is ready.
    ///
    /// # Safety
    /// As for [`Self::serve`].
    #[inline(never)]
    unsafe fn deliver(&self, ty: &Type, value: Value, mut sizes: Sizes, mut writer: Writer) -> Result<()> {
        let value = &sizes.settle(ty, value, Label::Result)?;
        let mut draft = blank(ty);
        let draft = draft.as_mut_ptr().cast::<u8>();
        // SAFETY: the draft is zeroed memory for the type, of which the caller's result is another value.
        unsafe {
            let outcome = writer.write(ty, value, draft, Label::Result).and_then(|()| self.require_buffer(writer.used));
            match outcome {
                Ok(()) => self.result.copy_from_nonoverlapping(draft, layout_of(ty).size()),
                Err(_) => release(ty, draft),
            }
            outcome
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn raot_export_call(library: &Library, handle: Option<&Handle>, request: &Request) -> c_int {
    // SAFETY: the glue made the request from the header's parameters.
    let work = || unsafe { serve_here(library, request) };
    // SAFETY: the work takes plain memory, and gives a message at most.
    status(handle.map_or_else(work, |handle| unsafe { handle.run(work) }?))
}

/// # Safety
/// As for [`Request::serve`].
unsafe fn serve_here(library: &Library, request: &Request) -> Result<(), String> {
    hook::select();
    guarded(library.program, || {
        // SAFETY: as the caller says.
        let outcome = unsafe { request.serve(library) };
        hook::report_warnings();
        outcome
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn raot_export_free(library: &Library, index: usize, result: *mut u8) {
    if !result.is_null() {
        // SAFETY: the header asks for a result of this function.
        unsafe { release(&library.functions()[index].result, result) }
    }
}

#[unsafe(no_mangle)]
extern "C" fn raot_export_last_error() -> *const c_char {
    LAST_ERROR.try_with(|message| message.borrow().as_ptr()).unwrap_or(THREAD_HAS_ENDED.as_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn raot_export_open(library: &Library, place: Option<&mut *mut Handle>) -> c_int {
    let open = || {
        let place = place.ok_or("the pointer for the handle is null")?;
        *place = Box::into_raw(Box::new(library.open_handle(hook::report_warnings)?.0));
        Ok(())
    };
    status(open())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn raot_export_close(handle: *mut Handle) -> c_int {
    // SAFETY: the header asks for null or a live handle, which nobody uses once it is closed.
    if handle.is_null() { 0 } else { status(unsafe { (*handle).close().map(|()| drop(Box::from_raw(handle))) }) }
}

#[unsafe(no_mangle)]
extern "C" fn raot_export_hook(handle: Option<&Handle>, receiver: Option<Receiver>, context: *mut c_void) -> c_int {
    let chosen = receiver.map(|receiver| Hook { receiver, context: context as usize });
    let Some(handle) = handle else {
        hook::set_for_library(chosen);
        return 0;
    };
    // SAFETY: a hook is plain pointers.
    status(unsafe { handle.run(|| hook::set_for_handle(chosen)) })
}
