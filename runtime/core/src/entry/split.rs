//! Splits a long fused loop across threads.
//!
//! The pieces depend on the length alone and are added up in order, so the result never depends on the number of threads.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, Once, PoisonError};
use std::time::{Duration, Instant};

use crate::thread_limit;

/// Elements in one piece: a whole number of vectors, and enough to outweigh claiming it.
const PIECE: usize = 8192;
/// A loop that runs again and again finds the workers still awake.
const STAYS_AWAKE: Duration = Duration::from_micros(200);
const MOST_WORKERS: usize = 15;

/// Runs elements `from..to`, writes their sum and its rounding error, and says whether it succeeded.
type Part = unsafe extern "C" fn(arguments: *const u64, from: usize, to: usize, sum: *mut [f64; 2]) -> u64;

struct Job {
    part: Part,
    arguments: *const u64,
    length: usize,
    next: AtomicUsize,
    /// The bits of each piece's sum and error. A piece that fails has a NaN.
    sums: Vec<[AtomicU64; 2]>,
}

/// The address of the job that workers may join, or zero; and how many jobs there have been.
static POSTED: Mutex<usize> = Mutex::new(0);
static SERIAL: AtomicUsize = AtomicUsize::new(0);
static WAKE: Condvar = Condvar::new();
static HELPING: AtomicUsize = AtomicUsize::new(0);
/// One caller at a time has the workers. Another does its loop alone.
static TURN: Mutex<()> = Mutex::new(());

impl Job {
    fn work(&self) {
        let claimed = std::iter::repeat_with(|| self.next.fetch_add(1, Ordering::Relaxed));
        for piece in claimed.take_while(|&piece| piece < self.sums.len()) {
            let mut sum = [0.0; 2];
            // SAFETY: generated code made the part for these arguments, and pieces share no element that it writes.
            if unsafe { (self.part)(self.arguments, piece * PIECE, self.length.min((piece + 1) * PIECE), &raw mut sum) }
                == 0
            {
                sum[0] = f64::NAN;
            }
            self.sums[piece].iter().zip(sum).for_each(|(kept, number)| kept.store(number.to_bits(), Ordering::Relaxed));
        }
    }

    fn work_with_help(&self) {
        static STARTED: Once = Once::new();
        // A thread that cannot start is one helper less.
        STARTED.call_once(|| {
            (1..thread_limit().min(MOST_WORKERS + 1)).for_each(|_| drop(std::thread::Builder::new().spawn(help)))
        });
        let post = |address: usize| *POSTED.lock().unwrap_or_else(PoisonError::into_inner) = address;
        post(std::ptr::from_ref(self) as usize);
        SERIAL.fetch_add(1, Ordering::Release);
        WAKE.notify_all();
        self.work();
        post(0);
        while HELPING.load(Ordering::Acquire) > 0 {
            std::thread::yield_now();
        }
    }
}

fn help() {
    let mut seen = 0;
    loop {
        let idle_since = Instant::now();
        while SERIAL.load(Ordering::Acquire) == seen && idle_since.elapsed() < STAYS_AWAKE {
            std::hint::spin_loop();
        }
        let posted = POSTED.lock().unwrap_or_else(PoisonError::into_inner);
        let posted =
            WAKE.wait_while(posted, |_| SERIAL.load(Ordering::Acquire) == seen).unwrap_or_else(PoisonError::into_inner);
        seen = SERIAL.load(Ordering::Acquire);
        let job = *posted as *const Job;
        HELPING.fetch_add(1, Ordering::Relaxed);
        drop(posted);
        // SAFETY: the job was posted while this thread held the lock, and its owner waits for `HELPING` to fall to zero.
        if let Some(job) = unsafe { job.as_ref() } {
            job.work();
        }
        HELPING.fetch_sub(1, Ordering::Release);
    }
}

/// The sum of all elements, or 0 for a loop that stores them; NaN if the loop failed.
#[unsafe(no_mangle)]
unsafe extern "C" fn raot_split(part: Part, arguments: *const u64, length: usize) -> f64 {
    if length < 4 * PIECE {
        let mut sum = [0.0; 2];
        // SAFETY: generated code made the part for these arguments.
        return if unsafe { part(arguments, 0, length, &raw mut sum) } == 0 { f64::NAN } else { sum[0] + sum[1] };
    }
    let sums = std::iter::repeat_with(Default::default).take(length.div_ceil(PIECE)).collect();
    let job = Job { part, arguments, length, next: AtomicUsize::new(0), sums };
    match TURN.try_lock() {
        Ok(_turn) if thread_limit() > 1 => job.work_with_help(),
        _ => job.work(),
    }
    let (mut total, mut error) = (0.0, 0.0);
    for [sum, own_error] in job.sums.into_iter().map(|pair| pair.map(|bits| f64::from_bits(bits.into_inner()))) {
        let next: f64 = total + sum;
        let from_sum = next - total;
        (total, error) = (next, error + own_error + ((total - (next - from_sum)) + (sum - from_sum)));
    }
    total + error
}
