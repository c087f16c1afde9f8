//! Clusters over MPI. Rank 0 is the master, and each other rank relays its tasks to a worker on that rank's machine.
//!
//! A launcher ends the whole job when a rank dies. So the R code runs in a process apart, whose death is an R error.

use std::cell::{Cell, RefCell};
use std::fs::File;
use std::hash::{DefaultHasher, Hasher};
use std::io::Seek;
use std::os::fd::{AsFd, FromRawFd};
use std::time::{Duration, Instant};

use raot_core::{Result, Unwind, bail, console, error, program};

use super::channel::first_ready;
use super::fork::{Child, open_log, replace_stream};
use super::mpi::Mpi;

/// Where launchers put the rank of a process.
const RANK_VARIABLES: [&str; 4] = ["OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"];
const MASTER: i32 = 0;

/// From the master: start a worker whose log has this name; pass this on; stop the worker; end.
const START: u64 = 0;
const TASK: u64 = 1;
const STOP: u64 = 2;
const LEAVE: u64 = 3;
/// From a rank: the worker's answer; its death; `START` or `STOP` is done, unless a message says why not.
const ANSWER: u64 = 4;
const DEATH: u64 = 5;
const DONE: u64 = 6;

thread_local! {
    static MPI: Cell<Option<Mpi>> = const { Cell::new(None) };
    /// A worker or a forked job inherits the launcher's variables, and is no rank.
    static IS_CHILD: Cell<bool> = const { Cell::new(false) };
    /// The real standard output, and the file in memory that takes its place.
    static HELD: RefCell<Option<[File; 2]>> = const { RefCell::new(None) };
}

fn launched_rank() -> Option<u32> {
    RANK_VARIABLES.into_iter().find_map(|name| std::env::var(name).ok()?.parse().ok()).filter(|_| !IS_CHILD.get())
}

pub(super) fn disown() {
    IS_CHILD.set(true);
    MPI.take();
}

/// Every rank runs the script until it makes the cluster. What the others print on the way must not show twice.
pub(super) fn hold_output() -> Result<()> {
    if launched_rank().is_none_or(|rank| rank == 0) {
        return Ok(());
    }
    let failed = |problem: std::io::Error| error!("cannot hold this rank's output back: {problem}");
    let real = std::io::stdout().as_fd().try_clone_to_owned().map_err(failed)?;
    // SAFETY: the name is a C string, and the file alone owns the new descriptor.
    let held = match unsafe { libc::memfd_create(c"output".as_ptr(), libc::MFD_CLOEXEC) } {
        -1 => return Err(failed(std::io::Error::last_os_error())),
        // SAFETY: as above.
        descriptor => unsafe { File::from_raw_fd(descriptor) },
    };
    replace_stream(libc::STDOUT_FILENO, &held);
    HELD.set(Some([real.into(), held]));
    program::at_exit(release_output);
    Ok(())
}

fn restore_output() -> Option<[File; 2]> {
    raot_core::while_flushed(|| HELD.take().inspect(|[real, _]| replace_stream(libc::STDOUT_FILENO, real)))
}

/// Writes out what was held back, for a process that turns out to be a job of its own. Says whether that worked.
pub(super) fn release_output() -> bool {
    restore_output()
        .is_none_or(|[mut real, mut held]| held.rewind().and_then(|()| std::io::copy(&mut held, &mut real)).is_ok())
}

/// MPI's own waiting keeps a processor busy. Naps in proportion to the wait delay an answer by little.
pub(super) fn nap_after(waited: Duration) -> Duration {
    (waited / 16).min(Duration::from_millis(10))
}

/// Functions travel as numbers, which mean nothing to another program.
fn digest_of_executable() -> Result<u64> {
    let bytes = std::fs::read("/proc/self/exe").map_err(|problem| error!("cannot read the executable: {problem}"))?;
    let mut hasher = DefaultHasher::new();
    hasher.write(&bytes);
    Ok(hasher.finish())
}

/// Gives the master the number of ranks. The others serve it from here on, and then end.
pub(super) fn join() -> Result<usize> {
    if let Some(mpi) = MPI.get() {
        return Ok(mpi.size as usize);
    }
    if launched_rank().is_none() {
        bail!("a cluster of type \"MPI\" needs a program that mpirun or srun has started");
    }
    let digest = digest_of_executable()?;
    let mpi = Mpi::start()?;
    if mpi.rank != MASTER {
        restore_output();
        mpi.send(MASTER, digest, &[])?;
        relay(&mpi)?;
        mpi.finish()?;
        return Err(Unwind::Quit(0).into());
    }
    MPI.set(Some(mpi));
    program::at_exit(|| MPI.take().is_none_or(|mpi| leave(mpi).is_ok()));
    let digests = (1..mpi.size).map(|rank| Ok(mpi.receive(rank)?.0)).collect::<Result<Vec<_>>>()?;
    if let Some(position) = digests.iter().position(|&other| other != digest) {
        MPI.take();
        leave(mpi)?;
        disown();
        bail!("MPI rank {} runs another executable than the master", position + 1);
    }
    Ok(mpi.size as usize)
}

fn leave(mpi: Mpi) -> Result<()> {
    // A launcher may cut the output off once a rank has ended.
    drop(console::flush());
    (1..mpi.size).try_for_each(|rank| order(&mpi, rank, STOP, &[]).and_then(|()| mpi.send(rank, LEAVE, &[])))?;
    mpi.finish()
}

/// Serves the master until it leaves.
fn relay(mpi: &Mpi) -> Result<()> {
    let (mut worker, mut is_busy, mut since) = (None::<Child>, false, Instant::now());
    loop {
        if !mpi.has_message_from(MASTER)? {
            let awaited = worker.as_ref().filter(|_| is_busy);
            if first_ready(awaited.map(|child| child.channel.descriptor()), nap_after(since.elapsed())).is_some() {
                match awaited.map(|child| child.channel.receive()).transpose()?.flatten() {
                    Some(answer) => mpi.send(MASTER, ANSWER, &answer)?,
                    None => mpi.send(MASTER, DEATH, &[])?,
                }
                (is_busy, since) = (false, Instant::now());
            }
            continue;
        }
        match mpi.receive(MASTER)? {
            (START, name) => {
                let started = open_log(&String::from_utf8_lossy(&name)).and_then(Child::start_worker);
                let complaint = match started.map(|child| worker = Some(child)).map_err(raot_core::Error::into_unwind) {
                    Err(Unwind::Fault { message, .. }) => message,
                    _ => String::new(),
                };
                mpi.send(MASTER, DONE, complaint.as_bytes())?;
            }
            (TASK, task) => {
                worker.iter().for_each(|child| child.channel.send(&task));
                is_busy = true;
            }
            (STOP, _) => {
                worker.take().into_iter().for_each(if is_busy { Child::terminate } else { Child::finish });
                is_busy = false;
                mpi.send(MASTER, DONE, &[])?;
            }
            _ => return Ok(()),
        }
        since = Instant::now();
    }
}

fn master() -> Result<Mpi> {
    MPI.get().ok_or_else(|| error!("invalid connection"))
}

/// Gives an order and waits until it is done, past any answer that was on its way.
fn order(mpi: &Mpi, rank: i32, word: u64, bytes: &[u8]) -> Result<()> {
    mpi.send(rank, word, bytes)?;
    loop {
        match mpi.receive(rank)? {
            (DONE, complaint) if complaint.is_empty() => return Ok(()),
            (DONE, complaint) => bail!("on MPI rank {rank}: {}", String::from_utf8_lossy(&complaint)),
            _ => {}
        }
    }
}

pub(super) fn start_worker(rank: i32, outfile: &str) -> Result<()> {
    order(&master()?, rank, START, outfile.as_bytes())
}

pub(super) fn stop_worker(rank: i32) {
    // At the program's end, the ranks may have left already.
    drop(master().and_then(|mpi| order(&mpi, rank, STOP, &[])));
}

pub(super) fn send_task(rank: i32, task: &[u8]) -> Result<()> {
    master()?.send(rank, TASK, task)
}

pub(super) fn has_answered(rank: i32) -> Result<bool> {
    master()?.has_message_from(rank)
}

pub(super) fn receive_answer(rank: i32) -> Result<Option<Vec<u8>>> {
    master()?.receive(rank).map(|(word, bytes)| (word == ANSWER).then_some(bytes))
}
