//! Samples and counts for `raot profile`. Only a program that is built for that links any of this.
//!
//! All goes straight to files, so nothing is lost however the program ends.

use std::ffi::{c_int, c_void};
use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::os::fd::AsRawFd;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use raot_abi::{bits, profile};
use raot_core::{Borrowed, Kind, Value, console, helper};

/// The kernel rounds it up to its tick.
const INTERVAL: libc::timespec = libc::timespec { tv_sec: 0, tv_nsec: 1_000_000 };
/// The frames to keep on the way to the program's own code, and of that code.
const MOST_INNER_FRAMES: usize = 60;
const MOST_PROGRAM_FRAMES: usize = 4;
const LONGEST_WALK: usize = 2_000;

struct Recorder {
    counts: &'static [AtomicU64],
    program: Range<usize>,
    samples: File,
    sightings: File,
    /// The thread's time at the end of the last sample.
    sampled_until: AtomicU64,
}

static RECORDER: OnceLock<Recorder> = OnceLock::new();

unsafe extern "C" {
    fn _Unwind_Backtrace(visit: extern "C" fn(*mut c_void, &mut Walk) -> c_int, walk: &mut Walk) -> c_int;
    fn _Unwind_GetIPInfo(frame: *mut c_void, is_interrupted: &mut c_int) -> usize;
}

fn anchor() -> usize {
    raot_profile_start as extern "C" fn() as usize
}

fn thread_nanoseconds() -> u64 {
    let mut time = INTERVAL;
    // SAFETY: it only fills the struct, and is safe in a signal handler.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &raw mut time) };
    time.tv_sec as u64 * 1_000_000_000 + time.tv_nsec as u64
}

fn checked(status: c_int) -> io::Result<()> {
    if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

impl Recorder {
    fn open() -> io::Result<Self> {
        let executable = std::env::current_exe()?;
        let log = |extension| File::options().append(true).create(true).open(executable.with_extension(extension));
        let file = File::options().read(true).write(true).open(executable.with_extension(profile::COUNTS))?;
        let (bytes, access) = (file.metadata()?.len() as usize, libc::PROT_READ | libc::PROT_WRITE);
        // SAFETY: the mapping is new, aligned to a page, as long as the file, and never undone. Only atomics touch it.
        let counts: &[AtomicU64] = unsafe {
            match libc::mmap(std::ptr::null_mut(), bytes, access, libc::MAP_SHARED, file.as_raw_fd(), 0) {
                libc::MAP_FAILED => return Err(io::Error::last_os_error()),
                words => std::slice::from_raw_parts(words.cast(), bytes / size_of::<u64>()),
            }
        };
        let [start, end] = [0, 1].map(|word| anchor().wrapping_add(counts[word].load(Relaxed) as usize));
        Ok(Self {
            counts: &counts[profile::FIRST_COUNTER..],
            program: start..end,
            samples: log(profile::SAMPLES)?,
            sightings: log(profile::SIGHTINGS)?,
            sampled_until: thread_nanoseconds().into(),
        })
    }
}

/// The timer follows this thread's use of the processor, so it never ends a sleep or a read early.
fn start_timer() -> io::Result<()> {
    // SAFETY: all zeros is valid for both structs, and `on_tick` does only what a signal handler may.
    unsafe {
        let (mut action, mut event): (libc::sigaction, libc::sigevent) = std::mem::zeroed();
        (action.sa_sigaction, action.sa_flags) = (on_tick as extern "C" fn(c_int) as usize, libc::SA_RESTART);
        checked(libc::sigaction(libc::SIGPROF, &raw const action, std::ptr::null_mut()))?;
        (event.sigev_notify, event.sigev_signo) = (libc::SIGEV_THREAD_ID, libc::SIGPROF);
        event.sigev_notify_thread_id = libc::gettid();
        let (mut timer, period) =
            (std::ptr::null_mut(), libc::itimerspec { it_interval: INTERVAL, it_value: INTERVAL });
        checked(libc::timer_create(libc::CLOCK_THREAD_CPUTIME_ID, &raw mut event, &raw mut timer))?;
        checked(libc::timer_settime(timer, 0, &raw const period, std::ptr::null_mut()))
    }
}

/// Runs on the program's thread, before its first statement.
#[helper(effect = Private)]
extern "C" fn raot_profile_start() {
    let started = Recorder::open().and_then(|recorder| RECORDER.set(recorder).map_or(Ok(()), |()| start_timer()));
    if let Err(error) = started {
        console::write_error(&format!("raot: cannot profile the program: {error}\n"));
    }
}

/// One sample, as it is written.
#[repr(C)]
struct Walk {
    nanoseconds: u64,
    length: usize,
    frames: [usize; MOST_INNER_FRAMES + MOST_PROGRAM_FRAMES],
    program: [usize; 2],
    program_frames: usize,
    steps: usize,
}

extern "C" fn visit_frame(frame: *mut c_void, walk: &mut Walk) -> c_int {
    let mut is_interrupted = 0;
    // SAFETY: the unwinder has just handed this frame over.
    let next = unsafe { _Unwind_GetIPInfo(frame, &mut is_interrupted) };
    // The handler's own frames come first.
    if walk.steps == 0 && is_interrupted == 0 {
        return 0;
    }
    // A return address may belong to the line after the call.
    let address = next.wrapping_sub(usize::from(is_interrupted == 0));
    let is_of_program = (walk.program[0]..walk.program[1]).contains(&address);
    if is_of_program || walk.program_frames == 0 && walk.length < MOST_INNER_FRAMES {
        walk.frames[walk.length] = address.wrapping_sub(anchor());
        walk.length += 1;
    }
    walk.program_frames += usize::from(is_of_program);
    walk.steps += 1;
    c_int::from(walk.program_frames == MOST_PROGRAM_FRAMES || walk.steps == LONGEST_WALK)
}

extern "C" fn on_tick(_signal: c_int) {
    let Some(recorder) = RECORDER.get() else { return };
    let mut walk = Walk {
        nanoseconds: thread_nanoseconds().saturating_sub(recorder.sampled_until.load(Relaxed)),
        length: 0,
        frames: [0; _],
        program: [recorder.program.start, recorder.program.end],
        program_frames: 0,
        steps: 0,
    };
    // SAFETY: the unwinder finds tables without allocating, and `write` reads the words at the start of `walk` that are
    // filled. The interrupted code gets its `errno` back.
    unsafe {
        let errno = *libc::__errno_location();
        _Unwind_Backtrace(visit_frame, &mut walk);
        libc::write(recorder.samples.as_raw_fd(), (&raw const walk).cast(), (2 + walk.length) * size_of::<u64>());
        *libc::__errno_location() = errno;
    }
    recorder.sampled_until.store(thread_nanoseconds(), Relaxed);
}

#[helper(effect = Private)]
extern "C" fn raot_profile_count(counter: usize) {
    // Without a lock, as this may run once for each call of a function.
    if let Some(count) = RECORDER.get().and_then(|recorder| recorder.counts.get(counter)) {
        count.store(count.load(Relaxed) + 1, Relaxed);
    }
}

/// Counts, and each time that the count has doubled also notes what a slot holds.
#[helper(effect = Private)]
extern "C" fn raot_profile_sight(counter: usize, held: Borrowed) {
    let Some(recorder) = RECORDER.get() else { return };
    if recorder.counts.get(counter).is_some_and(|count| (count.fetch_add(1, Relaxed) + 1).is_power_of_two()) {
        let line = format!("{counter} {}\n", describe(&held).replace(char::is_control, " "));
        drop((&recorder.sightings).write_all(line.as_bytes()));
    }
}

fn describe(value: &Value) -> String {
    if let Some(promise) = value.as_promise() {
        return promise.value().map_or_else(|| "an argument not yet evaluated".to_owned(), describe);
    } else if let Some(class) = value.class().and_then(<[_]>::first) {
        return format!("of class {class}");
    }
    match value.bits() {
        bits::UNBOUND => return "not defined there".to_owned(),
        bits::MISSING => return "missing".to_owned(),
        bits::NULL => return "NULL".to_owned(),
        missing if [bits::integer, bits::logical].map(|boxed| boxed(bits::NA_INTEGER)).contains(&missing) => {
            return "NA".to_owned();
        }
        _ if value.kind() == Kind::Binding => return "a locked or active binding".to_owned(),
        _ if !value.kind().is_atomic() => return format!("of type {}", value.type_name()),
        _ => {}
    }
    let shape = match value.dim() {
        Some(dim) => format!("array of {}", dim.iter().map(i32::to_string).collect::<Vec<_>>().join(" x ")),
        None if value.len() == 1 => "scalar".to_owned(),
        None => format!("vector of length {}", value.len()),
    };
    let attributes: Vec<&str> =
        value.attributes().iter().map(|(name, _)| name.as_str()).filter(|&name| name != "dim").collect();
    let article = if value.kind() == Kind::Integer { "an" } else { "a" };
    let with = if attributes.is_empty() { "" } else { " with " };
    format!("{article} {} {shape}{with}{}", value.type_name(), attributes.join(" and "))
}
