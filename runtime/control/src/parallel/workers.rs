//! The processes that this one exchanges messages with, which R code knows by number.
//!
//! A local process has its process id as its number, and a rank of MPI a negative one.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use raot_core::shared_code;
use raot_core::{
    Call, Env, Integers, Lazy, Result, Str, Unwind, Value, bail, builtin, console, error, interrupt, program,
};

use super::channel::{Channel, first_ready};
use super::fork::{Child, WORKER_NAME, open_log, replace_stream};
use super::{jobs, ranks};

/// How long an interrupt may go unnoticed.
const LONGEST_WAIT: Duration = Duration::from_millis(100);

enum Link {
    Local(Child),
    Rank(i32),
}

struct Worker {
    link: Link,
    owes_answer: bool,
}

thread_local! {
    static WORKERS: RefCell<BTreeMap<i32, Worker>> = const { RefCell::new(BTreeMap::new()) };
    /// Whether this is an executable that looks at its name as it starts.
    static CAN_START_WORKERS: Cell<bool> = const { Cell::new(false) };
    static ENDS_TIDILY: Cell<bool> = const { Cell::new(false) };
    /// Never used twice, so that a stopped cluster cannot reach the workers of a later one.
    static LAST_RANK_NUMBER: Cell<i32> = const { Cell::new(0) };
}

fn add(link: Link, owes_answer: bool) -> i32 {
    if !ENDS_TIDILY.replace(true) {
        program::at_exit(|| {
            WORKERS.take().into_values().for_each(Worker::stop);
            true
        });
    }
    let number = match &link {
        Link::Local(child) => child.id,
        Link::Rank(_) => LAST_RANK_NUMBER.replace(LAST_RANK_NUMBER.get() - 1) - 1,
    };
    WORKERS.with_borrow_mut(|workers| workers.insert(number, Worker { link, owes_answer }));
    number
}

/// For a forked child, which must not keep its parent's channels open.
pub(super) fn disown_all() {
    WORKERS.take();
    ranks::disown();
}

fn with_worker<T>(number: i32, act: impl FnOnce(&mut Worker) -> Result<T>) -> Result<T> {
    WORKERS.with_borrow_mut(|workers| act(workers.get_mut(&number).ok_or_else(|| error!("invalid connection"))?))
}

impl Worker {
    fn receive(&mut self) -> Result<Option<Vec<u8>>> {
        self.owes_answer = false;
        match &self.link {
            Link::Local(child) => child.channel.receive(),
            Link::Rank(rank) => ranks::receive_answer(*rank),
        }
    }

    fn stop(self) {
        match self.link {
            Link::Local(child) if self.owes_answer => child.terminate(),
            Link::Local(child) => child.finish(),
            Link::Rank(rank) => ranks::stop_worker(rank),
        }
    }
}

/// Answers each task from the master with what `run` makes of it, until the master lets go.
fn serve(call: &Call<'_>, run: &Value, master: &Channel) -> Result<()> {
    while let Some(task) = master.receive()? {
        jobs::answer(call, run, &mut [raot_core::Arg::new(task)], false, master)?;
    }
    Ok(())
}

/// The compiler puts this before the statements of a program that may make a cluster. In a worker it never returns.
#[builtin(name = ".begin_clusters", invisible, catches, sees = "globals", uses = ".run_task")]
fn begin_clusters(call: &Call<'_>, may_use_mpi: bool) -> Result<()> {
    if !raot_core::is_executable() {
        return Ok(());
    }
    CAN_START_WORKERS.set(true);
    if std::env::args_os().next().is_none_or(|name| name != WORKER_NAME) {
        return if may_use_mpi { ranks::hold_output() } else { Ok(()) };
    }
    let master = std::io::stdin().as_fd().try_clone_to_owned();
    let no_input = std::fs::File::open("/dev/null");
    let failed = |problem: std::io::Error| error!("the worker cannot reach its master: {problem}");
    let master = Channel(master.map_err(failed)?.into());
    replace_stream(libc::STDIN_FILENO, &no_input.map_err(failed)?);
    ranks::disown();
    // The workers share the processors already.
    if std::env::var_os("RAOT_NUM_THREADS").is_none() {
        raot_core::use_one_thread();
    }
    serve(call, &Env::base().function(&Str::new(".run_task"))?, &master)?;
    Err(Unwind::Quit(0).into())
}

fn check_can_start_workers() -> Result<()> {
    if !CAN_START_WORKERS.get() {
        bail!("only an executable whose source names `makeCluster` can start new workers; use type = \"FORK\"");
    }
    Ok(())
}

#[builtin(name = ".start_worker")]
fn start_worker(outfile: Str) -> Result<i32> {
    check_can_start_workers()?;
    ranks::release_output();
    Ok(add(Link::Local(Child::start_worker(open_log(&outfile)?)?), false))
}

#[builtin(name = ".fork_worker", catches, sees = "globals")]
fn fork_worker(call: &Call<'_>, run: &Value, outfile: Str) -> Result<i32> {
    ranks::release_output();
    let log = open_log(&outfile)?;
    let child = Child::fork(|master| {
        if let Some(log) = &log {
            replace_stream(libc::STDOUT_FILENO, log);
            replace_stream(libc::STDERR_FILENO, log);
        }
        serve(call, run, &master)
    })?;
    Ok(add(Link::Local(child), false))
}

/// Starts a worker on each of `count` other ranks, or on all for 0. On those ranks it never returns.
#[builtin(name = ".start_ranks")]
fn start_ranks(count: usize, outfile: Str) -> Result<Vec<i32>> {
    check_can_start_workers()?;
    let ranks = ranks::join()?;
    if WORKERS.with_borrow(|workers| workers.keys().any(|&number| number < 0)) {
        bail!("the other MPI ranks are in use; stop their cluster first");
    }
    if ranks < 2 || count >= ranks {
        bail!("this cluster needs {} MPI ranks, one of them for the master, and has {ranks}", count.max(1) + 1);
    }
    let start = |rank: i32| ranks::start_worker(rank, &outfile).map(|()| add(Link::Rank(rank), false));
    (1..=if count == 0 { ranks - 1 } else { count } as i32).map(start).collect()
}

/// Starts a job that gives one answer, unless it is detached, and gives its process id.
#[builtin(name = ".fork_job", catches, sees = "nothing")]
fn fork_job(call: &Call<'_>, work: &Value, silent: bool, detached: bool) -> Result<i32> {
    let child = Child::fork(|parent| jobs::answer(call, work, &mut [], silent, &parent))?;
    Ok(if detached { child.id } else { add(Link::Local(child), true) })
}

#[builtin(name = ".send_task", invisible)]
fn send_task(worker: i32, task: &Value) -> Result<()> {
    // An error or an interrupt may have left an answer behind, which must not pass for this task's.
    if with_worker(worker, |worker| Ok(worker.owes_answer))? {
        await_any(&[worker], f64::INFINITY)?;
        with_worker(worker, Worker::receive)?;
    }
    console::flush()?;
    let task = task.slice().unwrap_or_default();
    with_worker(worker, |worker| {
        worker.owes_answer = true;
        match &worker.link {
            Link::Local(child) => child.channel.send(task),
            Link::Rank(rank) => ranks::send_task(*rank, task)?,
        }
        Ok(())
    })
}

fn await_any(numbers: &[i32], seconds: f64) -> Result<Option<usize>> {
    let (mut descriptors, mut remote) = (Vec::new(), Vec::new());
    for (position, &number) in numbers.iter().enumerate() {
        with_worker(number, |worker| {
            match &worker.link {
                Link::Local(child) => descriptors.push(child.channel.descriptor()),
                Link::Rank(rank) => {
                    // `poll` passes over a negative descriptor.
                    descriptors.push(-1);
                    remote.push((position, *rank));
                }
            }
            Ok(())
        })?;
    }
    let start = Instant::now();
    loop {
        for &(position, rank) in &remote {
            if ranks::has_answered(rank)? {
                return Ok(Some(position));
            }
        }
        let left = (seconds - start.elapsed().as_secs_f64()).max(0.0);
        let nap = if remote.is_empty() { LONGEST_WAIT } else { ranks::nap_after(start.elapsed()) };
        let ready = first_ready(descriptors.iter().copied(), Duration::from_secs_f64(left.min(nap.as_secs_f64())));
        interrupt::poll()?;
        if ready.is_some() || left == 0.0 {
            return Ok(ready);
        }
    }
}

/// The position of a worker that has answered or died, or 0 if none has within the time.
#[builtin(name = ".await_answer")]
fn await_answer(workers: Integers<'_>, seconds: f64) -> Result<usize> {
    Ok(await_any(&workers, seconds)?.map_or(0, |position| position + 1))
}

/// The bytes of the answer, or `NULL` from a worker that has died.
#[builtin(name = ".receive_answer")]
fn receive_answer(worker: i32) -> Result<Option<Vec<u8>>> {
    with_worker(worker, Worker::receive)
}

#[builtin(name = ".stop_worker", invisible)]
fn stop_worker(worker: i32) -> Result<()> {
    WORKERS
        .with_borrow_mut(|workers| workers.remove(&worker))
        .map(Worker::stop)
        .ok_or_else(|| error!("invalid connection"))
}

/// The number by which a worker can run the compiled code of the caller's argument, or `NULL`.
#[builtin(name = ".number_of_argument", sees = "frame")]
fn number_of_argument(call: &Call<'_>, argument: Lazy<'_>) -> Option<usize> {
    shared_code::number_of_argument(&call.env.peek(&argument.expr().as_symbol()?)?)
}

/// Evaluates such an argument in the global environment.
#[builtin(name = ".evaluate_numbered", transparent, sees = "globals")]
fn evaluate_numbered(number: usize) -> Result<Value> {
    // SAFETY: only `clusterEvalQ` passes a number, from a master that is this same program.
    let argument = unsafe { shared_code::numbered_argument(number) }.ok_or_else(|| error!("no such code"))?;
    let (shown, global) = (Value::call_of_names("eval", &["expr", "envir"]), Env::global());
    Call::new(&shown, &global).in_eval(argument.promise_expr(), &global, &mut || argument.force())
}
