//! Runs the independent work of a loop's next turns before the loop gets to them, in SIMD lanes and on threads.
//!
//! That work has no effects, so how much of it is done, and by which code, changes only the time that a program takes.
//! Each loop therefore learns from the clock what pays.

use std::cell::RefCell;
use std::ops::Range;
use std::ptr::{with_exposed_provenance, with_exposed_provenance_mut};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::{helper, thread_limit};
use raot_abi::typed::ahead::{COLUMN_LENGTH, MOST_LANES, MOST_TURNS};

/// Less work than this is done before a second thread has heard of it.
const LEAST_SHARED_WORK: Duration = Duration::from_micros(5);
/// Threads take about this long to start, so a loop must first have run for as long.
const WARM_UP: Duration = Duration::from_micros(200);
const PIECES_PER_THREAD: usize = 6;
/// Lanes are first timed against scalar code after this many turns, and then after four times as many, and so on.
const FIRST_TRIAL: u64 = 1024;
const SHORT_TURN: Duration = Duration::from_micros(10);
const MOST_LANE_FAILURES: u32 = 4;
/// A loop that is left after fewer turns than this wastes more than it gains.
const FEWEST_USED: usize = 4;

/// Computes `count` turns from the counter `first` on, into the columns at `cells`. Says how many it got through.
type Part = unsafe extern "C" fn(given: *const u64, cells: *mut u64, first: i64, count: usize) -> usize;

#[repr(C)]
struct Ready {
    /// How many turns have their cells filled; or, if negative, how many the loop is to run by itself.
    turns: i64,
    cells: *mut u64,
}

/// What has been learnt about one loop.
#[derive(Default)]
struct Habit {
    part: usize,
    cells: Vec<u64>,
    /// The most turns to compute at once. It doubles while the loop uses them all.
    allowance: usize,
    /// The last turns that were made ready, and a digest of what they were computed from.
    last: (Range<i64>, u64),
    setbacks: u32,
    /// How many requests to turn down after a setback.
    resting: u32,
    turns: u64,
    next_trial: u64,
    /// The time of the trials, in scalar code and in lanes.
    trials: [Duration; 2],
    /// How often in a row lanes have failed at once.
    lane_failures: u32,
    /// On one thread.
    time_per_turn: f32,
    total_time: Duration,
}

thread_local! {
    static HABITS: RefCell<Vec<Habit>> = const { RefCell::new(Vec::new()) };
}

/// A part with its arguments. Threads may share addresses, but no pointers.
#[derive(Clone, Copy)]
struct Work {
    part: Part,
    given: usize,
    cells: usize,
    first: i64,
    /// Pieces start at multiples of this.
    grain: usize,
}

impl Work {
    /// Gives the first turn that is not done.
    fn run(self, turns: Range<usize>) -> usize {
        let cells = with_exposed_provenance_mut::<u64>(self.cells).wrapping_add(turns.start);
        let first = self.first + turns.start as i64;
        // SAFETY: generated code made the part for these arguments. It writes only the cells of its own turns, rounded
        // up to a whole vector, for which each column has room.
        turns.start + unsafe { (self.part)(with_exposed_provenance(self.given), cells, first, turns.len()) }
    }

    fn run_on_threads(self, count: usize, threads: usize) -> usize {
        let (length, done) =
            (count.div_ceil(threads * PIECES_PER_THREAD).next_multiple_of(self.grain), AtomicUsize::new(count));
        raot_workers::for_each(count.div_ceil(length), threads, &|piece| {
            let turns = piece * length..count.min((piece + 1) * length);
            if turns.start < done.load(Relaxed) {
                Some(self.run(turns.clone())).filter(|&end| end < turns.end).map(|end| done.fetch_min(end, Relaxed));
            }
        });
        done.into_inner()
    }
}

impl Habit {
    fn suffer_setback(&mut self) {
        self.resting = (1 << self.setbacks.min(16)) / 2;
        self.setbacks += 1;
    }

    /// A loop that asks again from among the turns that were ready has been left, and resumed by boxed code.
    fn note_use(&mut self, first: i64, digest: u64) {
        let (ready, last_digest) = std::mem::take(&mut self.last);
        if digest == last_digest && ready.start < first && first < ready.end {
            self.allowance = (first - ready.start) as usize;
            if self.allowance < FEWEST_USED {
                self.suffer_setback();
            }
        } else if !ready.is_empty() {
            self.setbacks = 0;
            self.allowance = self.allowance.max(2 * (ready.end - ready.start) as usize).min(MOST_TURNS);
        }
    }

    /// Lanes lose where turns differ much in length, or read far apart.
    fn choose(&mut self, scalar: Work, in_lanes: Work, count: usize) -> Work {
        if self.turns >= self.next_trial.max(FIRST_TRIAL) {
            (self.next_trial, self.lane_failures) = (4 * self.turns, 0);
            let start = count / 2 / MOST_LANES * MOST_LANES;
            let time = |work: Work| {
                let began = Instant::now();
                work.run(start..count.min(start + MOST_LANES));
                began.elapsed()
            };
            // Short runs are repeated, as a cold cache or another process would decide them.
            let runs = if self.time_per_turn < SHORT_TURN.as_secs_f32() { 3 } else { 1 };
            for (work, total) in [scalar, in_lanes].into_iter().zip(&mut self.trials) {
                *total += (0..runs).map(|_| time(work)).min().unwrap_or_default();
            }
        }
        if self.trials[0] * 5 < self.trials[1] * 4 || self.lane_failures >= MOST_LANE_FAILURES {
            scalar
        } else {
            in_lanes
        }
    }

    fn compute(&mut self, work: Work, count: usize) -> usize {
        self.turns += count as u64;
        if count <= work.grain && work.grain > 1 {
            return work.run(0..count);
        }
        let is_worth_threads =
            self.total_time >= WARM_UP && self.time_per_turn * count as f32 >= LEAST_SHARED_WORK.as_secs_f32();
        let threads = if is_worth_threads { thread_limit().min(count.div_ceil(work.grain)) } else { 1 };
        let began = Instant::now();
        let done = if threads > 1 { work.run_on_threads(count, threads) } else { work.run(0..count) };
        let time = began.elapsed();
        self.total_time += time;
        self.time_per_turn = time.as_secs_f32() * threads as f32 / done.max(1) as f32;
        done
    }

    fn look_ahead(&mut self, scalar: Work, in_lanes: Option<Work>, left: usize, digest: u64) -> i64 {
        self.note_use(scalar.first, digest);
        let count = self.allowance.max(in_lanes.unwrap_or(scalar).grain);
        let work = in_lanes.map_or(scalar, |in_lanes| self.choose(scalar, in_lanes, count.min(left)));
        if self.resting > 0 {
            self.resting -= 1;
            return -(MOST_LANES as i64);
        } else if work.grain == 1 && thread_limit() == 1 {
            self.turns += left.min(MOST_TURNS) as u64;
            return -(MOST_TURNS as i64);
        }
        let count = count.next_multiple_of(work.grain).min(left);
        let mut done = self.compute(work, count);
        if work.grain > 1 {
            self.lane_failures = if done == 0 { self.lane_failures + 1 } else { 0 };
            done = if done == 0 { scalar.run(0..count.min(MOST_LANES)) } else { done };
        }
        if done == 0 {
            self.suffer_setback();
            return -1;
        } else if done < count {
            self.allowance = done;
        }
        self.last = (scalar.first..scalar.first + done as i64, digest);
        done as i64
    }
}

/// Computes some of the `left` turns from the counter `first` on. The cells last until this loop asks again.
#[helper(effect = Private)]
unsafe extern "C" fn raot_look_ahead(
    part: Part,
    part_in_lanes: Option<Part>,
    given: *const u64,
    given_count: usize,
    columns: usize,
    first: i64,
    left: usize,
) -> Ready {
    // SAFETY: generated code has just stored that many words.
    let words = unsafe { std::slice::from_raw_parts(given, given_count) };
    let digest = words.iter().fold(0, |digest: u64, word| digest.rotate_left(7) ^ word);
    HABITS.with_borrow_mut(|habits| {
        let position = habits.iter().position(|habit| habit.part == part as usize).unwrap_or_else(|| {
            habits.push(Habit { part: part as usize, cells: vec![0; columns * COLUMN_LENGTH], ..Habit::default() });
            habits.len() - 1
        });
        let habit = &mut habits[position];
        let cells = habit.cells.as_mut_ptr();
        let scalar = Work { part, given: given.expose_provenance(), cells: cells.expose_provenance(), first, grain: 1 };
        let in_lanes = part_in_lanes.map(|part| Work { part, grain: MOST_LANES, ..scalar });
        Ready { turns: habit.look_ahead(scalar, in_lanes, left, digest), cells }
    })
}
