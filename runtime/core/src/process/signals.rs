//! The signals that end an executable. A library leaves them to its host.
//!
//! A handler may not take locks or allocate, so it only notes the signal. A second thread, the watcher, then writes out
//! what is buffered, removes temporary files and ends the process. A program that polls gets Ctrl-C offered first.

use std::ffi::c_int;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU64, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::output::held;
use crate::{console, interrupt};

const ENDING_SIGNALS: [c_int; 3] = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP];
/// How long output may wait, so that a log shows progress and `SIGKILL` loses little.
pub(crate) const LONGEST_NAP: Duration = Duration::from_millis(250);
/// Signals this close together count as one: `timeout` sends one to its child and one to the whole group.
const ECHO: Duration = Duration::from_millis(100);
/// A program that has used less than `IDLE_WORK` of the processor in `IDLE_TIME` is waiting, and will not poll.
const IDLE_TIME: Duration = Duration::from_secs(1);
const IDLE_WORK: Duration = Duration::from_millis(2);

static IS_INSTALLED: AtomicBool = AtomicBool::new(false);
static PROGRAM_POLLS: AtomicBool = AtomicBool::new(false);
/// A Ctrl-C that the program has been offered and has not yet seen.
static IS_OFFERED: AtomicBool = AtomicBool::new(false);
/// The signal that is to end the process, or zero.
static ENDING: AtomicI32 = AtomicI32::new(0);
static LAST_ARRIVAL_NANOS: AtomicU64 = AtomicU64::new(0);
static TEMPORARY_PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn read_clock(clock: libc::clockid_t) -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: it only fills the struct, and is safe in a signal handler.
    unsafe { libc::clock_gettime(clock, &raw mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

extern "C" fn on_signal(signal: c_int) {
    let now = read_clock(libc::CLOCK_MONOTONIC).as_nanos() as u64;
    let is_echo = Duration::from_nanos(now.saturating_sub(LAST_ARRIVAL_NANOS.swap(now, SeqCst))) < ECHO;
    if signal == libc::SIGINT && is_echo {
        return;
    }
    if signal == libc::SIGINT && PROGRAM_POLLS.load(SeqCst) && !IS_OFFERED.swap(true, SeqCst) {
        interrupt::request();
    } else if ENDING.swap(signal, SeqCst) != 0 && !is_echo {
        // The watcher has not got through, as the output is stuck.
        end_by(signal);
    }
}

pub(crate) fn end_by(signal: c_int) {
    // SAFETY: both are safe in a signal handler, and install no code.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

fn set_handlers(handler: libc::sighandler_t) {
    for signal in ENDING_SIGNALS {
        // SAFETY: the handler is the default, or `on_signal`, which only uses atomics, a clock, `signal` and `raise`.
        unsafe {
            // A signal that the parent ignores, as `nohup` does, stays ignored.
            if libc::signal(signal, handler) == libc::SIG_IGN {
                libc::signal(signal, libc::SIG_IGN);
            }
        }
    }
}

/// A watcher must follow. A closed pipe then shows as a failed write.
pub(crate) fn install_handlers(program_polls: bool) {
    IS_INSTALLED.store(true, SeqCst);
    PROGRAM_POLLS.store(program_polls, SeqCst);
    // SAFETY: they install no code.
    unsafe {
        libc::signal(libc::SIGPIPE, libc::SIG_IGN);
        // Where the parent ignores it, children would vanish with their exit status.
        libc::signal(libc::SIGCHLD, libc::SIG_DFL);
    }
    set_handlers(on_signal as extern "C" fn(c_int) as libc::sighandler_t);
}

/// Whether the program owns the process, as a library does not.
pub fn is_executable() -> bool {
    IS_INSTALLED.load(SeqCst)
}

/// Says that the program has seen its Ctrl-C.
pub(crate) fn take_over() {
    IS_OFFERED.store(false, SeqCst);
}

fn temporary_paths() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARY_PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file or folder that is removed when this is dropped, or when a signal ends the program.
pub struct TemporaryPath(PathBuf);

impl TemporaryPath {
    pub fn new(path: PathBuf) -> Self {
        temporary_paths().push(path.clone());
        Self(path)
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for TemporaryPath {
    fn drop(&mut self) {
        remove(&self.0);
        temporary_paths().retain(|path| *path != self.0);
    }
}

fn remove(path: &Path) {
    drop(std::fs::remove_file(path).or_else(|_| std::fs::remove_dir_all(path)));
}

fn end_tidily(signal: c_int) {
    ENDING.store(signal, SeqCst);
    // The program can print no more from here on, and so cannot complain of the files that go.
    held::while_flushed(|| {
        temporary_paths().iter().for_each(|path| remove(path));
        end_by(signal);
    });
}

/// For a program that has come to its end: a signal that nobody has acted on still decides its status.
pub(crate) fn end_if_signalled(was_interrupted: bool) {
    match ENDING.load(SeqCst) {
        0 if was_interrupted || IS_OFFERED.load(SeqCst) => end_tidily(libc::SIGINT),
        0 => {}
        signal => end_tidily(signal),
    }
}

/// Flushes the output and acts on signals, with a nap between rounds, for as long as the program runs.
pub(crate) fn watch(nap: Duration, is_running: impl Fn() -> bool) {
    let work_done = || read_clock(libc::CLOCK_PROCESS_CPUTIME_ID);
    let mut last_busy = None;
    while is_running() {
        // SAFETY: it is given no descriptors. Unlike `thread::sleep`, it returns when a handler has run on this thread.
        unsafe { libc::poll(std::ptr::null_mut(), 0, nap.as_millis() as c_int) };
        match ENDING.load(SeqCst) {
            0 => held::while_flushed(|| ()),
            signal => end_tidily(signal),
        }
        let is_still_idle = |&(_, work): &(Instant, Duration)| work_done() - work < IDLE_WORK;
        last_busy =
            IS_OFFERED.load(SeqCst).then(|| last_busy.filter(is_still_idle).unwrap_or((Instant::now(), work_done())));
        if last_busy.is_some_and(|(time, _)| time.elapsed() > IDLE_TIME) {
            console::write_error("Interrupted while waiting: no handler or on.exit code has run\n");
            end_tidily(libc::SIGINT);
        }
    }
}

/// Starts a watcher for a program that runs on the main thread. Failing that, signals end the program at once.
pub(crate) fn watch_in_background() {
    if std::thread::Builder::new().stack_size(256 << 10).spawn(|| watch(LONGEST_NAP, || true)).is_err() {
        set_handlers(libc::SIG_DFL);
    }
}

/// For a forked child, which has lost the watcher. The handlers and the temporary files are its parent's.
pub fn watch_forked_child() {
    if IS_INSTALLED.load(SeqCst) {
        PROGRAM_POLLS.store(false, SeqCst);
        temporary_paths().clear();
        watch_in_background();
    }
}
