//! Temporary folders that go when they are dropped, and also when a signal ends the build.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

static FOLDERS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
static OUTLIVES_INTERRUPT: AtomicBool = AtomicBool::new(false);

/// From now on Ctrl-C ends only the program that this process waits for.
pub fn outlive_interrupts() {
    OUTLIVES_INTERRUPT.store(true, Ordering::Relaxed);
}

fn folders() -> MutexGuard<'static, Vec<PathBuf>> {
    FOLDERS.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Scratch(PathBuf);

impl Scratch {
    pub fn new_in(parent: &Path) -> io::Result<Self> {
        static WATCHING: Once = Once::new();
        // Without the watcher, a signal only leaves the folders behind.
        WATCHING.call_once(|| drop(watch_signals()));
        let mut folders = folders();
        let path = tempfile::tempdir_in(parent)?.keep();
        folders.push(path.clone());
        Ok(Self(path))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let mut folders = folders();
        drop(std::fs::remove_dir_all(&self.0));
        folders.retain(|folder| *folder != self.0);
    }
}

/// One bit for each signal that the parent ignores, as `nohup` does. `raot run` must pass those on to its program.
fn ignored_signals() -> io::Result<u64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:")).unwrap_or_default();
    u64::from_str_radix(mask.trim(), 16).map_err(io::Error::other)
}

fn watch_signals() -> io::Result<()> {
    let ignored = ignored_signals()?;
    let heeded = [SIGINT, SIGTERM, SIGHUP].into_iter().filter(move |signal| ignored >> (signal - 1) & 1 == 0);
    let (started, is_started) = std::sync::mpsc::channel::<()>();
    std::thread::Builder::new().spawn(move || {
        let signals = Signals::new(heeded);
        drop(started);
        let is_ending = |signal: &i32| *signal != SIGINT || !OUTLIVES_INTERRUPT.load(Ordering::Relaxed);
        if let Some(signal) = signals.ok().and_then(|mut signals| signals.forever().find(is_ending)) {
            // The lock stays held, so that the build cannot fail for want of its files and end first.
            let folders = folders();
            folders.iter().for_each(|folder| drop(std::fs::remove_dir_all(folder)));
            drop(signal_hook::low_level::emulate_default_handler(signal));
        }
    })?;
    // It returns when the sender has gone.
    let _ = is_started.recv();
    Ok(())
}
