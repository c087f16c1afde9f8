//! The processors that a process may use.

use raot_core::{Result, Value, bail, builtin};

/// The number of processors that the program may use.
#[builtin(name = "detectCores")]
fn detect_cores(#[default = "FALSE"] _all_tests: bool, #[default = "TRUE"] _logical: bool) -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Gives the processors that the program may run on, from 1, after setting them if `affinity` is not `NULL`.
#[builtin(name = "mcaffinity")]
fn mc_affinity(#[default = "NULL"] affinity: &Value) -> Result<Vec<i32>> {
    if !affinity.is_null() && !affinity.kind().is_number() {
        bail!("invalid CPU affinity specification");
    }
    let wanted = affinity.integers()?;
    if wanted.iter().any(|number| !(1..=libc::CPU_SETSIZE).contains(number)) {
        bail!("invalid CPU affinity specification");
    }
    // SAFETY: a set is plain bits, each number is within it, and the calls are given its size.
    unsafe {
        let mut set: libc::cpu_set_t = std::mem::zeroed();
        wanted.iter().for_each(|&number| libc::CPU_SET(number as usize - 1, &mut set));
        if !wanted.is_empty() && libc::sched_setaffinity(0, size_of_val(&set), &raw const set) != 0 {
            bail!("cannot set the CPU affinity: {}", std::io::Error::last_os_error());
        }
        libc::sched_getaffinity(0, size_of_val(&set), &raw mut set);
        Ok((1..=libc::CPU_SETSIZE).filter(|&number| libc::CPU_ISSET(number as usize - 1, &set)).collect())
    }
}
