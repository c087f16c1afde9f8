//! faer's threads, started at the first call that is large enough to want them. Shorter jobs go to `raot_workers`.

use std::sync::OnceLock;

use faer::Par;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// The workers are detached and idle between calls, so they never keep a process from exiting.
fn pool(threads: usize) -> Option<&'static ThreadPool> {
    static POOL: OnceLock<(u32, Option<ThreadPool>)> = OnceLock::new();
    if threads < 2 {
        return None;
    }
    let (process, pool) = POOL.get_or_init(|| {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        (std::process::id(), ThreadPoolBuilder::new().num_threads(cores).build().ok())
    });
    // A forked child inherits the pool without its threads.
    pool.as_ref().filter(|_| *process == std::process::id())
}

pub(crate) fn with_threads<R: Send>(threads: usize, work: impl FnOnce(Par) -> R + Send) -> R {
    match pool(threads) {
        Some(pool) => pool.install(|| work(Par::rayon(threads.min(pool.current_num_threads())))),
        None => work(Par::Seq),
    }
}

/// Runs `task` on consecutive pieces of `data`, each of `piece` elements but the last, with the piece's number.
pub fn for_each_task(data: &mut [f64], piece: usize, threads: usize, task: &(dyn Fn(usize, &mut [f64]) + Sync)) {
    raot_workers::for_each_part(data.chunks_mut(piece), threads, task);
}
