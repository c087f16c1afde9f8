//! Messages between two processes on one machine, over a pair of sockets that have no address.

use std::io::{Read, Write};
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::net::UnixStream;
use std::time::Duration;

use raot_core::{Result, error, try_filled};

pub(super) struct Channel(pub UnixStream);

impl Channel {
    pub fn pair() -> Result<(Self, Self)> {
        let (near, far) = UnixStream::pair().map_err(|problem| error!("unable to create a pipe: {problem}"))?;
        Ok((Self(near), Self(far)))
    }

    /// A failure means that the other process has ended, which the next [`Self::receive`] shows.
    pub fn send(&self, bytes: &[u8]) {
        drop((&self.0).write_all(&bytes.len().to_ne_bytes()).and_then(|()| (&self.0).write_all(bytes)));
    }

    /// `None` if the other process ended before it had sent a whole message.
    pub fn receive(&self) -> Result<Option<Vec<u8>>> {
        let mut length = [0; size_of::<usize>()];
        if (&self.0).read_exact(&mut length).is_err() {
            return Ok(None);
        }
        let mut bytes = try_filled(0, usize::from_ne_bytes(length))?;
        Ok((&self.0).read_exact(&mut bytes).ok().map(|()| bytes))
    }

    pub fn descriptor(&self) -> RawFd {
        self.0.as_raw_fd()
    }
}

/// The position of the first channel that has a message or has ended, once one does or `patience` has passed.
pub(super) fn first_ready(descriptors: impl IntoIterator<Item = RawFd>, patience: Duration) -> Option<usize> {
    let watch = |fd: RawFd| libc::pollfd { fd, events: libc::POLLIN, revents: 0 };
    let mut watched: Vec<_> = descriptors.into_iter().map(watch).collect();
    let time = libc::timespec { tv_sec: patience.as_secs() as i64, tv_nsec: patience.subsec_nanos().into() };
    // SAFETY: the pointer and the count are those of a live vector.
    unsafe { libc::ppoll(watched.as_mut_ptr(), watched.len() as libc::nfds_t, &raw const time, std::ptr::null()) };
    watched.iter().position(|channel| channel.revents != 0)
}
