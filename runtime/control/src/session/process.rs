//! The running process: its end, its clocks, its memory and its machine.

use std::ffi::c_char;
use std::time::{Duration, Instant};

use raot_core::{Call, Integers, Logical, Result, Str, Unwind, Value, bail, builtin, console, interrupt, program};

const SLEEP_BETWEEN_POLLS: Duration = Duration::from_millis(50);

/// Ends the program with an exit status.
#[builtin(name = ["quit", "q"], sees = "nothing")]
fn quit(
    call: &Call<'_>,
    #[default = "\"default\""] save: Str,
    #[default = "0"] status: i32,
    #[name = "runLast"]
    #[default = "TRUE"]
    run_last: bool,
) -> Result<()> {
    match save.as_str() {
        "default" | "no" | "ask" => {}
        "yes" => bail!("raot does not support saving the workspace on quitting"),
        _ => bail!("unrecognized value of 'save'"),
    }
    if run_last {
        program::run_last(call.env)?;
    }
    Err(Unwind::Quit(status).into())
}

/// Whether a user is typing at a prompt, which is never so for a compiled program.
#[builtin(name = "interactive", primitive, pure, returns = "logical")]
fn interactive() -> bool {
    false
}

/// Waits for some seconds.
#[builtin(name = "Sys.sleep", invisible)]
fn sleep(time: f64) -> Result<()> {
    if time.is_nan() || time < 0.0 {
        bail!("invalid 'time' value");
    }
    console::flush()?;
    let (start, whole) = (Instant::now(), Duration::try_from_secs_f64(time).unwrap_or(Duration::MAX));
    while let Some(rest) = whole.checked_sub(start.elapsed()) {
        std::thread::sleep(rest.min(SLEEP_BETWEEN_POLLS));
        interrupt::poll()?;
    }
    Ok(())
}

fn usage(who: libc::c_int) -> libc::rusage {
    // SAFETY: the structure is all integers, so zeros are valid, and the call only fills it.
    unsafe {
        let mut usage = std::mem::zeroed();
        libc::getrusage(who, &raw mut usage);
        usage
    }
}

/// How long ago the process started, to the kernel's tick.
fn age_of_process() -> Option<Duration> {
    const START_FIELD_AFTER_NAME: usize = 19;
    const TICKS_PER_SECOND: f64 = 100.0;
    let status = std::fs::read_to_string("/proc/self/stat").ok()?;
    let started: f64 = status.rsplit_once(')')?.1.split_whitespace().nth(START_FIELD_AFTER_NAME)?.parse().ok()?;
    let uptime: f64 = std::fs::read_to_string("/proc/uptime").ok()?.split_whitespace().next()?.parse().ok()?;
    Duration::try_from_secs_f64(uptime - started / TICKS_PER_SECOND).ok()
}

/// The processor time and the elapsed time that the program has taken, in seconds.
#[builtin(name = "proc.time", primitive, uses = ["proc_time"])]
fn process_time() -> Value {
    static FIRST_READING: std::sync::OnceLock<(Instant, Duration)> = std::sync::OnceLock::new();
    let (then, age) = FIRST_READING.get_or_init(|| (Instant::now(), age_of_process().unwrap_or_default()));
    let seconds = |time: libc::timeval| (time.tv_sec * 1000 + time.tv_usec / 1000) as f64 / 1000.0;
    let (process, children) = (usage(libc::RUSAGE_SELF), usage(libc::RUSAGE_CHILDREN));
    let elapsed = (*age + then.elapsed()).as_millis() as f64 / 1000.0;
    let times = [
        seconds(process.ru_utime),
        seconds(process.ru_stime),
        elapsed,
        seconds(children.ru_utime),
        seconds(children.ru_stime),
    ];
    let names = Value::strings(["user.self", "sys.self", "elapsed", "user.child", "sys.child"]);
    Value::from_slice(&times).with_attr("names", names).with_class(&["proc_time"])
}

/// The number of the process.
#[builtin(name = "Sys.getpid")]
fn process_id() -> i32 {
    std::process::id() as i32
}

/// Sends a signal to processes, and tells for each whether that worked.
#[builtin(name = "pskill", invisible)]
fn signal_processes(pid: Integers<'_>, #[default = "15L"] signal: i32) -> Vec<Logical> {
    // SAFETY: it takes only numbers. Those that would name groups of processes are left out.
    pid.iter().map(|&pid| (pid > 0 && unsafe { libc::kill(pid, signal) } == 0).into()).collect()
}

/// Says whether interrupts wait, and gives the former setting.
#[builtin(name = ".suspend_interrupts")]
fn suspend_interrupts(is_suspended: bool) -> bool {
    interrupt::suspend(is_suspended)
}

/// The kind of processor, as `R.version$arch` names it.
#[builtin(name = ".machine_architecture", pure)]
fn architecture() -> &'static str {
    std::env::consts::ARCH
}

/// The names of the operating system, the machine and the user.
#[builtin(name = "Sys.info")]
fn system_information() -> Value {
    // SAFETY: the structure is all bytes, so zeros are valid, and the call only fills it.
    let system = unsafe {
        let mut system: libc::utsname = std::mem::zeroed();
        libc::uname(&raw mut system);
        system
    };
    let text = |field: &[c_char]| {
        Str::from_bytes(
            &field.iter().map(|byte| byte.to_ne_bytes()[0]).take_while(|&byte| byte != 0).collect::<Vec<_>>(),
        )
    };
    let users = raot_core::accounts::current_users().map(|name| name.unwrap_or_else(|| Str::new("unknown")));
    let machine = [&system.sysname, &system.release, &system.version, &system.nodename, &system.machine];
    let values: Value = machine.into_iter().map(|field| text(field)).chain(users).collect();
    let names = ["sysname", "release", "version", "nodename", "machine", "login", "user", "effective_user"];
    values.with_attr("names", Value::strings(names))
}
