//! Threads for parallel loops that last microseconds and come again and again.
//!
//! A pool that sleeps between jobs takes longer to wake than such a loop runs. These workers spin for a moment first,
//! the caller works too, and each thread starts with the same pieces every time, which are then still in its cache.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, Once, PoisonError};
use std::time::{Duration, Instant};

const STAYS_AWAKE: Duration = Duration::from_micros(200);
/// A caller that waits this long, and longer than it has worked, shares the machine with other work. It then does its
/// loops alone for a multiple of that time.
const LONG_WAIT: Duration = Duration::from_micros(500);
const ALONE_PER_WAIT: u32 = 16;
const MOST_THREADS: usize = 16;

struct Job<'a> {
    task: &'a (dyn Fn(usize) + Sync),
    is_claimed: Vec<AtomicBool>,
    threads: usize,
    has_panicked: AtomicBool,
}

/// The address of the job that workers may join, or zero; and how many jobs there have been.
static POSTED: Mutex<usize> = Mutex::new(0);
static SERIAL: AtomicUsize = AtomicUsize::new(0);
static WAKE: Condvar = Condvar::new();
static ASLEEP: AtomicUsize = AtomicUsize::new(0);
static HELPING: AtomicUsize = AtomicUsize::new(0);
/// One caller at a time has the workers, and not before this instant. Another does its loop alone.
static TURN: Mutex<Option<Instant>> = Mutex::new(None);

impl Job<'_> {
    /// Does this thread's share, and then what others have left, from their far end.
    fn work(&self, thread: usize) {
        let count = self.is_claimed.len();
        let [start, end] = [thread, thread + 1].map(|boundary| boundary * count / self.threads);
        for piece in (start..end).chain((0..start).rev()).chain((end..count).rev()) {
            let flag = &self.is_claimed[piece];
            if !flag.load(Ordering::Relaxed)
                && !flag.swap(true, Ordering::Relaxed)
                && catch_unwind(AssertUnwindSafe(|| (self.task)(piece))).is_err()
            {
                self.has_panicked.store(true, Ordering::Relaxed);
            }
        }
    }
}

fn help(thread: usize) {
    let mut seen = 0;
    loop {
        let idle_since = Instant::now();
        while SERIAL.load(Ordering::Acquire) == seen && idle_since.elapsed() < STAYS_AWAKE {
            std::hint::spin_loop();
        }
        let posted = POSTED.lock().unwrap_or_else(PoisonError::into_inner);
        ASLEEP.fetch_add(1, Ordering::Relaxed);
        let posted =
            WAKE.wait_while(posted, |_| SERIAL.load(Ordering::Acquire) == seen).unwrap_or_else(PoisonError::into_inner);
        ASLEEP.fetch_sub(1, Ordering::Relaxed);
        seen = SERIAL.load(Ordering::Acquire);
        let job = *posted as *const Job<'_>;
        HELPING.fetch_add(1, Ordering::Relaxed);
        drop(posted);
        // SAFETY: the job was posted while this thread held the lock, and its owner waits for `HELPING` to fall to zero.
        if let Some(job) = unsafe { job.as_ref() }.filter(|job| thread < job.threads) {
            job.work(thread);
        }
        HELPING.fetch_sub(1, Ordering::Release);
    }
}

/// Runs `task` once for each of `0..count`, on at most `limit` threads. The first such call fixes how many there are.
///
/// # Panics
/// If a task does, once the others have ended.
pub fn for_each(count: usize, limit: usize, task: &(dyn Fn(usize) + Sync)) {
    let threads = limit.min(count).min(MOST_THREADS);
    let turn = (threads > 1).then(|| Some((TURN.try_lock().ok()?, Instant::now()))).flatten();
    let Some((mut turn, began)) = turn.filter(|(rest, now)| rest.is_none_or(|end| end <= *now)) else {
        return (0..count).for_each(task);
    };
    static STARTED: Once = Once::new();
    // A thread that cannot start is one helper less.
    STARTED.call_once(|| {
        (1..limit.min(MOST_THREADS)).for_each(|thread| drop(std::thread::Builder::new().spawn(move || help(thread))))
    });
    let is_claimed = std::iter::repeat_with(AtomicBool::default).take(count).collect();
    let job = Job { task, is_claimed, threads, has_panicked: AtomicBool::new(false) };

    let mut posted = POSTED.lock().unwrap_or_else(PoisonError::into_inner);
    *posted = std::ptr::from_ref(&job) as usize;
    // Workers count themselves as asleep under this lock, so none can miss the job.
    let any_asleep = ASLEEP.load(Ordering::Relaxed) > 0;
    SERIAL.fetch_add(1, Ordering::Release);
    drop(posted);
    if any_asleep {
        WAKE.notify_all();
    }
    job.work(0);
    *POSTED.lock().unwrap_or_else(PoisonError::into_inner) = 0;
    let waiting_since = Instant::now();
    while HELPING.load(Ordering::Acquire) > 0 {
        if waiting_since.elapsed() < STAYS_AWAKE { std::hint::spin_loop() } else { std::thread::yield_now() }
    }
    let wait = waiting_since.elapsed();
    *turn = (wait > LONG_WAIT.max(waiting_since - began))
        .then(|| Instant::now() + ALONE_PER_WAIT * wait.min(LONG_WAIT * 20));
    drop(turn);
    assert!(!job.has_panicked.into_inner(), "a parallel task failed");
}

/// The same for each of `parts`, which the task gets with its number.
pub fn for_each_part<T: Send>(parts: impl IntoIterator<Item = T>, limit: usize, task: impl Fn(usize, T) + Sync) {
    let parts: Vec<Mutex<Option<T>>> = parts.into_iter().map(|part| Mutex::new(Some(part))).collect();
    for_each(parts.len(), limit, &|index| {
        if let Some(part) = parts[index].lock().ok().and_then(|mut part| part.take()) {
            task(index, part);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_part_is_done_once_also_after_a_panic_and_inside_a_task() {
        assert!(catch_unwind(|| for_each(8, 3, &|piece| assert_ne!(piece, 5))).is_err());
        for count in 0..200 {
            let mut done = vec![0; count];
            for_each_part(&mut done, 3, |index, part| {
                let inner = AtomicUsize::new(0);
                for_each(2, 3, &|_| _ = inner.fetch_add(index, Ordering::Relaxed));
                *part += inner.into_inner();
            });
            assert!(done.into_iter().eq((0..count).map(|index| 2 * index)));
        }
    }
}
