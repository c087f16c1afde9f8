//! A bar on the terminal while packages are compiled, which takes seconds the first time.

use std::io::IsTerminal;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

const WIDTH: usize = 24;
const CLEAR_LINE: &str = "\r\x1b[K";

pub struct Progress {
    total: usize,
    done: AtomicUsize,
    is_shown: AtomicBool,
}

impl Progress {
    pub fn new(total: usize) -> Self {
        Self { total, done: AtomicUsize::new(0), is_shown: AtomicBool::new(false) }
    }

    /// Work on this one starts.
    pub fn show(&self, name: &str) {
        if std::io::stderr().is_terminal() {
            let (done, total) = (self.done.load(Relaxed), self.total);
            eprint!("{CLEAR_LINE}[{:WIDTH$}] {done}/{total} compiling {name}", "=".repeat(WIDTH * done / total));
            self.is_shown.store(true, Relaxed);
        }
    }

    pub fn advance(&self) {
        self.done.fetch_add(1, Relaxed);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if *self.is_shown.get_mut() {
            eprint!("{CLEAR_LINE}");
        }
    }
}
