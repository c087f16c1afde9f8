//! Handles: a model's variables and random stream, for any thread to use.
//!
//! All of R's state belongs to a thread, so a handle is a thread, which takes turns with its caller: one of the two works
//! while the other waits. Callbacks and hooks are sent back, and so the host's code runs only on the host's threads.

use std::cell::OnceCell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, TryRecvError, sync_channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::library::fork_count;

/// Room for R's 5,000 nested calls. Pages are touched only when used.
const STACK_BYTES: usize = 64 << 20;
/// Most turns are over sooner than a sleeping thread wakes.
const STAYS_AWAKE: Duration = Duration::from_micros(30);

enum Message {
    Run(*mut dyn FnMut()),
    Done,
}

// SAFETY: the sender of a task waits until it is done, and `Link::run` has its caller vouch for what it holds.
unsafe impl Send for Message {}

/// One end of the line between a handle's thread and its callers.
struct Link {
    outgoing: SyncSender<Message>,
    incoming: Receiver<Message>,
}

thread_local! {
    /// Set on a handle's thread.
    static TO_CALLER: OnceCell<Link> = const { OnceCell::new() };
}

impl Link {
    fn receive(&self) -> Option<Message> {
        let started = Instant::now();
        while raot_core::thread_limit() > 1 && started.elapsed() < STAYS_AWAKE {
            match self.incoming.try_recv() {
                Err(TryRecvError::Empty) => std::hint::spin_loop(),
                other => return other.ok(),
            }
        }
        self.incoming.recv().ok()
    }

    /// Runs the other side's tasks, until it has finished this side's or has gone.
    fn serve(&self) {
        while let Some(Message::Run(task)) = self.receive() {
            // SAFETY: its sender waits for the reply.
            unsafe { (*task)() };
            let _ = self.outgoing.send(Message::Done);
        }
    }

    /// `None` if the other side has gone.
    ///
    /// # Safety
    /// `work` and its result may move to another thread, so neither holds a value of R's.
    unsafe fn run<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let (mut work, mut result) = (Some(work), None);
        let mut task = || result = work.take().map(|work| work());
        // SAFETY: only the lifetime changes, and `serve` returns only once the other side is through with the task.
        let task = unsafe { std::mem::transmute::<&mut dyn FnMut(), *mut dyn FnMut()>(&mut task) };
        self.outgoing.send(Message::Run(task)).ok()?;
        self.serve();
        result
    }
}

pub fn is_handle_thread() -> bool {
    TO_CALLER.try_with(|link| link.get().is_some()).unwrap_or(false)
}

/// Runs the host's code on the thread that called the library. `None` if a handle is being closed, and has no caller.
///
/// # Safety
/// `work` and its result hold no value of R's.
pub unsafe fn on_callers_thread<T>(work: impl FnOnce() -> T) -> Option<T> {
    if !is_handle_thread() {
        return Some(work());
    }
    // SAFETY: as the caller says.
    TO_CALLER.with(|link| unsafe { link.get()?.run(work) })
}

type Line = Option<(Link, JoinHandle<()>)>;

pub struct Handle {
    /// `None` once it is closed.
    line: Mutex<Line>,
    /// The thread that is in a call, or zero.
    user: AtomicUsize,
    forks_before: usize,
}

fn this_thread() -> usize {
    // SAFETY: it only reads a register.
    unsafe { libc::pthread_self() as usize }
}

impl Handle {
    pub fn open() -> Result<Self, String> {
        let ((to_model, from_caller), (to_caller, from_model)) = (sync_channel(1), sync_channel(1));
        let link = Link { outgoing: to_caller, incoming: from_caller };
        let serve = move || TO_CALLER.with(|place| place.get_or_init(|| link).serve());
        let thread = std::thread::Builder::new().name("raot handle".to_owned()).stack_size(STACK_BYTES).spawn(serve);
        let thread = thread.map_err(|problem| format!("cannot start a thread for the handle: {problem}"))?;
        let line = Some((Link { outgoing: to_model, incoming: from_model }, thread));
        Ok(Self { line: Mutex::new(line), user: AtomicUsize::new(0), forks_before: fork_count() })
    }

    fn is_inherited(&self) -> bool {
        self.forks_before != fork_count()
    }

    fn take_turn(&self) -> Result<MutexGuard<'_, Line>, String> {
        if self.is_inherited() {
            return Err("a handle does not survive a fork; make a new one in this process".to_owned());
        }
        if self.user.load(Ordering::Relaxed) == this_thread() {
            return Err("a handle cannot be used from a callback or a hook of its own call".to_owned());
        }
        Ok(self.line.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Runs `work` on the handle's thread, after any other caller's.
    ///
    /// # Safety
    /// `work` and its result hold no value of R's.
    pub unsafe fn run<T>(&self, work: impl FnOnce() -> T) -> Result<T, String> {
        let line = self.take_turn()?;
        self.user.store(this_thread(), Ordering::Relaxed);
        // SAFETY: as the caller says.
        let result = line.as_ref().and_then(|(link, _)| unsafe { link.run(work) });
        self.user.store(0, Ordering::Relaxed);
        result.ok_or_else(|| "the handle is closed".to_owned())
    }

    /// Frees the model's variables, once any other thread's call has ended.
    pub fn close(&self) -> Result<(), String> {
        if self.is_inherited() {
            // Its thread, and whoever held its locks, stayed in the parent.
            std::mem::forget(self.line.try_lock().ok().and_then(|mut line| line.take()));
        } else if let Some((link, thread)) = self.take_turn()?.take() {
            drop(link);
            let _ = thread.join();
        }
        Ok(())
    }
}
