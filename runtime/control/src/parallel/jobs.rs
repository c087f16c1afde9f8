//! Jobs that run in copies of the process and give one answer each, for `mclapply` and `mcparallel`.

use std::time::Duration;

use raot_core::{Arg, Call, Env, Lazy, Result, Value, builtin, interrupt};

use super::channel::{Channel, first_ready};
use super::fork::{Child, open_log, replace_stream};

/// Calls `work` in this forked process, and sends the raw vector that it gives.
pub(super) fn answer(call: &Call<'_>, work: &Value, args: &mut [Arg], silent: bool, parent: &Channel) -> Result<()> {
    if silent && let Some(nowhere) = open_log("/dev/null")? {
        replace_stream(libc::STDOUT_FILENO, &nowhere);
    }
    let bytes = call.invoke(work, args)?;
    // This writes out the files' buffers too.
    raot_core::while_flushed(|| ());
    parent.send(bytes.slice().unwrap_or_default());
    Ok(())
}

/// Calls `work` with each of `1:jobs` in a process of its own, `cores` at a time, and lists the raw vectors it gives.
#[builtin(name = ".fork_jobs", catches, sees = "nothing")]
fn fork_jobs(call: &Call<'_>, jobs: usize, work: &Value, cores: usize, silent: bool) -> Result<Vec<Value>> {
    let (mut running, mut answers) = (Vec::new(), vec![Value::NULL; jobs]);
    let mut wait_until = |running: &mut Vec<(usize, Child)>, most: usize| -> Result<()> {
        while running.len() > most {
            let descriptors = running.iter().map(|(_, child)| child.channel.descriptor());
            if let Some(position) = first_ready(descriptors, Duration::from_secs(60)) {
                let (job, child) = running.swap_remove(position);
                let received = child.channel.receive();
                child.finish();
                answers[job - 1] = received?.map_or(Value::NULL, Value::from);
            }
        }
        Ok(())
    };
    let started = (1..=jobs).try_for_each(|job| -> Result<()> {
        wait_until(&mut running, cores.saturating_sub(1))?;
        interrupt::poll()?;
        running.push((job, Child::fork(|parent| answer(call, work, &mut [Arg::new(job)], silent, &parent))?));
        Ok(())
    });
    let ended = wait_until(&mut running, 0);
    running.into_iter().for_each(|(_, child)| child.terminate());
    // Ctrl-C reaches the children too, and is then the reason why they gave no answers.
    interrupt::poll().and(started).and(ended).map(|()| answers)
}

/// Evaluates the caller's compiled argument as `eval(expr, env)` would its code.
#[builtin(name = ".force_in_eval", transparent, sees = "stack")]
fn force_in_eval(argument: Lazy<'_>, env: Env) -> Result<Value> {
    let shown = Value::call_of_names("eval", &["expr", "env"]);
    Call::new(&shown, &env).in_eval(argument.expr(), &env, &mut || argument.force())
}
