//! The few words of per-thread state that every call touches.

use std::cell::Cell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::context::Context;
use crate::memory::{Ledger, Spares};
use crate::{Result, error};

/// It starts as zeros, and has no destructor.
pub(crate) struct Thread {
    pub context: Cell<*const Context<'static>>,
    pub stack_floor: Cell<usize>,
    /// The option `expressions`.
    pub depth_limit: Cell<usize>,
    pub is_invisible: Cell<bool>,
    pub speculating: Cell<bool>,
    pub has_queued_warnings: Cell<bool>,
    /// How many objects are being freed, one inside the other, and whether more wait their turn.
    pub free_depth: Cell<u32>,
    pub has_waiting_objects: Cell<bool>,
    pub ledger: Ledger,
    pub spares: Spares,
}

std::arch::global_asm!(
    ".pushsection .tbss.raot_thread, \"awT\", @nobits",
    ".balign 64",
    ".globl raot_thread",
    ".hidden raot_thread",
    "raot_thread: .zero {size}",
    ".size raot_thread, {size}",
    ".popsection",
    size = const size_of::<Thread>(),
);

/// In an archive, `thread_local!` compiles to a call for which all registers are saved. This is the ABI's other way, a
/// *descriptor*: it keeps the general registers, and the linker of an executable makes a constant of it.
#[inline(always)]
pub(crate) fn this_thread() -> &'static Thread {
    let thread: *const Thread;
    // SAFETY: the sequence gives the address of this thread's copy, for which zeros are valid, and the reference cannot
    // leave the thread. In a shared library, glibc before 2.40 may change the vector registers at the first use.
    unsafe {
        std::arch::asm!(
            "lea rax, [rip + raot_thread@TLSDESC]",
            "call qword ptr [rax + raot_thread@TLSCALL]",
            "add rax, qword ptr fs:[0]",
            out("rax") thread,
            out("xmm0") _, out("xmm1") _, out("xmm2") _, out("xmm3") _, out("xmm4") _, out("xmm5") _, out("xmm6") _,
            out("xmm7") _, out("xmm8") _, out("xmm9") _, out("xmm10") _, out("xmm11") _, out("xmm12") _, out("xmm13") _,
            out("xmm14") _, out("xmm15") _, out("zmm16") _, out("zmm17") _, out("zmm18") _, out("zmm19") _,
            out("zmm20") _, out("zmm21") _, out("zmm22") _, out("zmm23") _, out("zmm24") _, out("zmm25") _,
            out("zmm26") _, out("zmm27") _, out("zmm28") _, out("zmm29") _, out("zmm30") _, out("zmm31") _,
            out("k0") _, out("k1") _, out("k2") _, out("k3") _, out("k4") _, out("k5") _, out("k6") _, out("k7") _,
            options(pure, nomem),
        );
        &*thread
    }
}

/// Whether the top level would print the last result.
#[inline]
pub fn is_visible() -> bool {
    !this_thread().is_invisible.get()
}

#[inline]
pub fn set_visible(visible: bool) {
    this_thread().is_invisible.set(!visible);
}

/// True while typed code calls a builtin. If that fails or warns, the call is forgotten and made again by boxed code.
#[inline]
pub fn speculating() -> bool {
    this_thread().speculating.get()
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
    (std::ptr::from_ref(&marker) as usize).saturating_sub(this_thread().stack_floor.get())
}

/// R's error when the stack is nearly full. Call it in every recursion whose depth the program decides.
#[inline]
pub fn check_stack() -> Result<()> {
    if stack_left() > 0 { Ok(()) } else { Err(stack_overflow()) }
}

#[cold]
fn stack_overflow() -> crate::Error {
    error!("C stack usage is too close to the limit")
        .without_call()
        .with_classes(&["CStackOverflowError", "stackOverflowError"])
}

/// Sets how deep calls may go, and finds the end of this thread's stack.
pub(crate) fn set_limits() {
    this_thread().depth_limit.set(5000);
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
    this_thread().stack_floor.set(lowest as usize + reserve);
}
