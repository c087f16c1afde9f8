//! A library's exported functions, and the call of one with arguments that are R's values already.

use std::cell::OnceCell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use raot_core::program::Program;
use raot_core::{Arg, Call, Entrance, Env, Result, Str, Value};
use raot_interface::{Formal, Function, Size, Type};
use smallvec::SmallVec;

use super::handle::Handle;
use super::shapes::Sizes;
use super::{guarded, hook};

/// One for each formal, with `MISSING` for those that are left out, and then any that go to `...`.
pub type Arguments = SmallVec<[Arg; 6]>;

/// What the glue defines. Each library has a copy of the runtime to itself.
#[repr(C)]
pub struct Library {
    pub program: &'static Program,
    description: *const u8,
    description_length: usize,
}

/// What a thread keeps for calling one function.
pub struct Callee {
    name: Str,
    pub expr: Value,
    has_dots: bool,
    /// `None` for a function with `...`, and for one of the library's.
    pub entrance: Option<Entrance>,
}

static FUNCTIONS: OnceLock<Vec<Function>> = OnceLock::new();
static FORKS: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static CALLEES: OnceCell<Vec<Callee>> = const { OnceCell::new() };
}

/// Changes in a forked process, which has none of its parent's other threads.
pub fn fork_count() -> usize {
    FORKS.load(Ordering::Relaxed)
}

extern "C" fn after_fork() {
    FORKS.fetch_add(1, Ordering::Relaxed);
    raot_core::use_one_thread();
    raot_stats::random::stream::with_stream(|stream| stream.part_from_parent());
}

impl Callee {
    pub fn of(function: &Function) -> Self {
        let is_shown = |formal: &&Formal| formal.ty != Type::Any || !formal.has_default;
        let shown: Vec<&str> = function.formals.iter().filter(is_shown).map(|formal| formal.name.as_str()).collect();
        let (name, has_dots) = (Str::new(&function.name), function.formals.iter().any(|formal| formal.name == "..."));
        let entrance = (function.position != 0 && !has_dots).then(|| Entrance::of(&name, function.position)).flatten();
        Self { name, expr: Value::call_of_names(&function.name, &shown), has_dots, entrance }
    }

    /// Calls whatever the name stands for now, as R code would.
    pub fn call_by_name(&self, args: &mut [Arg]) -> Result<Value> {
        let global = Env::global();
        Call::new(&self.expr, &global).invoke(&global.function(&self.name)?, args)
    }
}

impl Library {
    #[inline]
    pub fn functions(&self) -> &'static [Function] {
        FUNCTIONS.get_or_init(|| {
            // SAFETY: the handler only sets variables, and the glue wrote that many bytes.
            unsafe {
                libc::pthread_atfork(None, None, Some(after_fork));
                raot_interface::decode(std::slice::from_raw_parts(self.description, self.description_length))
            }
        })
    }

    /// A handle that has run the top-level code, and what `finish` gave on its thread.
    pub fn open_handle<T: Send>(&self, finish: fn() -> T) -> Result<(Handle, T), String> {
        self.functions();
        let handle = Handle::open()?;
        let start = || {
            hook::select();
            guarded(self.program, || Ok(finish()))
        };
        // SAFETY: the work takes only constant data, and its result may be sent.
        match unsafe { handle.run(start) }.flatten() {
            Ok(finished) => Ok((handle, finished)),
            Err(message) => handle.close().and(Err(message)),
        }
    }

    /// `sizes` and `all_fit` are what [`Sizes::of_call`] gave.
    #[inline]
    pub fn invoke(&self, index: usize, args: &mut Arguments, sizes: &Sizes, all_fit: bool) -> Result<Value> {
        let functions = self.functions();
        let callees = CALLEES
            .with(|callees| std::ptr::from_ref(callees.get_or_init(|| functions.iter().map(Callee::of).collect())));
        // SAFETY: they are never replaced, and last until the thread ends.
        let (callee, function) = (unsafe { &(&*callees)[index] }, &functions[index]);
        if callee.has_dots {
            args.iter_mut().zip(&function.formals).for_each(|(arg, formal)| arg.name = Some(Str::new(&formal.name)));
            args.retain(|arg| !arg.value.is_missing());
        }
        let count = args.iter().rposition(|arg| !arg.value.is_missing()).map_or(0, |last| last + 1);
        let args = &mut args[..count];
        let entered =
            callee.entrance.as_ref().filter(|_| args.iter().all(|arg| !arg.value.is_missing())).and_then(|entrance| {
                let bypass = function.bypass.as_ref().filter(|_| all_fit);
                let size = |position: u32| sizes.get(&Size::Named(position)).unwrap_or_default() as usize;
                let slots = bypass.map_or(&[][..], |bypass| &bypass.size_slots);
                let variables = slots.iter().map(|&(slot, position)| (slot as usize, size(position).into()));
                // SAFETY: the compiler described this very function.
                unsafe { entrance.call(&callee.expr, args, variables, bypass.map_or(0, |bypass| bypass.resume)) }
            });
        entered.unwrap_or_else(|| callee.call_by_name(args))
    }
}
