//! The few words of per-thread state that every call touches.

use std::cell::Cell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::context::Context;
use crate::{Result, error};

pub(crate) struct Thread {
    pub context: Cell<*const Context<'static>>,
    pub stack_floor: Cell<usize>,
    /// The option `expressions`.
    pub depth_limit: Cell<usize>,
    pub visible: Cell<bool>,
    pub speculating: Cell<bool>,
    pub has_queued_warnings: Cell<bool>,
}

thread_local! {
    pub(crate) static THREAD: Thread = const {
        Thread {
            context: Cell::new(std::ptr::null()),
            stack_floor: Cell::new(0),
            depth_limit: Cell::new(5000),
            visible: Cell::new(true),
            speculating: Cell::new(false),
            has_queued_warnings: Cell::new(false),
        }
    };
}

/// Whether the top level would print the last result.
#[inline]
pub fn is_visible() -> bool {
    THREAD.with(|thread| thread.visible.get())
}

#[inline]
pub fn set_visible(visible: bool) {
    THREAD.with(|thread| thread.visible.set(visible));
}

/// True while typed code calls a builtin. If that fails or warns, the call is forgotten and made again by boxed code.
#[inline]
pub fn speculating() -> bool {
    THREAD.with(|thread| thread.speculating.get())
}

/// Makes typed code drop the result of the running builtin, as it does after a warning, where no error can be returned.
pub fn abandon_speculation() {
    crate::condition::queue_warning("", crate::Blame::Caller);
}

static ONE_THREAD: AtomicBool = AtomicBool::new(false);

/// Keeps all work on the calling thread from now on. A forked process must, as the workers are not copied into it.
pub fn use_one_thread() {
    ONE_THREAD.store(true, Ordering::Relaxed);
}

/// How many threads one operation may use: `RAOT_NUM_THREADS`, or else the processors available.
pub fn thread_limit() -> usize {
    if ONE_THREAD.load(Ordering::Relaxed) {
        return 1;
    }
    static LIMIT: OnceLock<usize> = OnceLock::new();
    *LIMIT.get_or_init(|| {
        let asked =
            std::env::var("RAOT_NUM_THREADS").ok().and_then(|text| text.parse().ok()).filter(|&count| count > 0);
        asked.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
    })
}

/// Bytes of stack before the reserve that builtins and handlers may need.
#[inline]
pub(crate) fn stack_left() -> usize {
    let marker = 0_u8;
    (std::ptr::from_ref(&marker) as usize).saturating_sub(THREAD.with(|thread| thread.stack_floor.get()))
}

/// R's error when the stack is nearly full. Call it in every recursion whose depth the program decides.
#[inline]
pub fn check_stack() -> Result<()> {
    if stack_left() > 0 {
        return Ok(());
    }
    Err(error!("C stack usage is too close to the limit")
        .without_call()
        .with_classes(&["CStackOverflowError", "stackOverflowError"]))
}

/// Finds the end of this thread's stack.
pub(crate) fn measure_stack() {
    let (mut lowest, mut size) = (std::ptr::null_mut(), 0);
    let mut attributes = std::mem::MaybeUninit::uninit();
    // SAFETY: the attributes are read and destroyed only after `pthread_getattr_np` has filled them.
    unsafe {
        if libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) == 0 {
            libc::pthread_attr_getstack(attributes.as_ptr(), &raw mut lowest, &raw mut size);
            libc::pthread_attr_destroy(attributes.as_mut_ptr());
        }
    }
    let reserve = (size / 4).min(4 << 20);
    THREAD.with(|thread| thread.stack_floor.set(lowest as usize + reserve));
}
