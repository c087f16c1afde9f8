//! Starts the program's other processes: copies of this one, and new ones that begin with nothing defined.

use std::fs::File;
use std::os::fd::{AsRawFd, OwnedFd, RawFd};
use std::os::unix::process::CommandExt;
use std::process::Command;

use raot_core::{Result, bail, console, error};

use super::channel::Channel;

/// The name under which the executable is started to be a worker. Its standard input then leads to its master.
pub(super) const WORKER_NAME: &str = "raot-worker";

pub(super) struct Child {
    pub id: libc::pid_t,
    pub channel: Channel,
}

/// A file to append to, or nothing for an empty name.
pub(super) fn open_log(name: &str) -> Result<Option<File>> {
    let opened = (!name.is_empty()).then(|| File::options().append(true).create(true).open(name));
    opened.transpose().map_err(|problem| error!("cannot open file '{name}': {problem}"))
}

pub(super) fn replace_stream(stream: RawFd, file: &impl AsRawFd) {
    // SAFETY: both descriptors are open, and the standard stream stays open.
    unsafe { libc::dup2(file.as_raw_fd(), stream) };
}

impl Child {
    /// Runs `serve` in a copy of this process.
    pub fn fork(serve: impl FnOnce(Channel) -> Result<()>) -> Result<Self> {
        let (channel, far) = Channel::pair()?;
        // Output that is still buffered would be written by both processes.
        console::flush()?;
        // SAFETY: other threads are idle workers that hold no lock, and the child never hands them work.
        match raot_core::while_flushed(|| unsafe { libc::fork() }) {
            -1 => bail!("unable to fork, possible reason: {}", std::io::Error::last_os_error()),
            0 => {
                drop(channel);
                super::workers::disown_all();
                raot_core::use_one_thread();
                raot_core::watch_forked_child();
                let outcome = serve(far);
                raot_core::while_flushed(|| ());
                // SAFETY: leaving at once skips the clean-up of files and folders, which belong to the parent.
                unsafe { libc::_exit(i32::from(outcome.is_err())) }
            }
            id => Ok(Self { id, channel }),
        }
    }

    /// Starts the executable again as a worker, whose output goes to `log` or else where this process's does.
    pub fn start_worker(log: Option<File>) -> Result<Self> {
        let (channel, far) = Channel::pair()?;
        let start = || {
            let mut command = Command::new("/proc/self/exe");
            command.arg0(WORKER_NAME).stdin(OwnedFd::from(far.0));
            if let Some(log) = log {
                command.stdout(log.try_clone()?).stderr(log);
            }
            command.spawn()
        };
        let child = start().map_err(|problem| error!("cannot start a worker: {problem}"))?;
        Ok(Self { id: child.id() as libc::pid_t, channel })
    }

    /// Closes the channel, which ends an idle process, and waits for that.
    pub fn finish(self) {
        drop(self.channel.0.shutdown(std::net::Shutdown::Both));
        // SAFETY: the call only waits for this process's own child.
        unsafe { libc::waitpid(self.id, std::ptr::null_mut(), 0) };
    }

    /// Ends a process whose answer nobody waits for any more.
    pub fn terminate(self) {
        // SAFETY: the child has not been waited for, so the number is still its own.
        unsafe { libc::kill(self.id, libc::SIGTERM) };
        drop(self.channel.0.shutdown(std::net::Shutdown::Both));
        // SAFETY: the call only looks at this process's own child, which may ignore the signal.
        unsafe { libc::waitpid(self.id, std::ptr::null_mut(), libc::WNOHANG) };
    }
}
