//! Output that waits to be written, to standard output and to files.
//!
//! It belongs to the process and not to a thread, so that a signal handler or another thread can write it out.

use std::fs::File;
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::os::fd::{AsRawFd, RawFd};
use std::sync::{Mutex, PoisonError};

const BUFFER_BYTES: usize = 1 << 16;

/// By descriptor.
static BUFFERS: Mutex<Vec<Vec<u8>>> = Mutex::new(Vec::new());

fn with_buffers<T>(change: impl FnOnce(&mut Vec<Vec<u8>>) -> T) -> T {
    change(&mut BUFFERS.lock().unwrap_or_else(PoisonError::into_inner))
}

fn with_buffer<T>(descriptor: RawFd, change: impl FnOnce(&mut Vec<u8>) -> T) -> T {
    let position = descriptor as usize;
    with_buffers(|buffers| {
        if buffers.len() <= position {
            buffers.resize(position + 1, Vec::new());
        }
        change(&mut buffers[position])
    })
}

/// Writes past the buffer, and leaves in `bytes` what it could not write. Safe in a signal handler.
pub(crate) fn write_now(descriptor: RawFd, bytes: &mut &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        // SAFETY: the pointer and length are those of a live slice.
        let written = unsafe { libc::write(descriptor, bytes.as_ptr().cast(), bytes.len()) };
        match usize::try_from(written).map_err(|_| io::Error::last_os_error()) {
            Ok(written) => *bytes = &bytes[written..],
            Err(problem) if problem.kind() == ErrorKind::Interrupted => {}
            // The parent may have left its end of a pipe non-blocking.
            Err(problem) if problem.kind() == ErrorKind::WouldBlock => {
                let mut wanted = libc::pollfd { fd: descriptor, events: libc::POLLOUT, revents: 0 };
                // SAFETY: the pointer is to one live struct.
                unsafe { libc::poll(&raw mut wanted, 1, -1) };
            }
            Err(problem) => return Err(problem),
        }
    }
    Ok(())
}

/// Keeps what it could not write, so that the failure shows again.
fn write_out(descriptor: RawFd, buffer: &mut Vec<u8>) -> io::Result<()> {
    let mut rest = buffer.as_slice();
    let outcome = write_now(descriptor, &mut rest);
    buffer.drain(..buffer.len() - rest.len());
    outcome
}

fn write_out_each(buffers: &mut [Vec<u8>]) {
    (0..).zip(buffers).for_each(|(descriptor, buffer)| drop(write_out(descriptor, buffer)));
}

pub(crate) fn write(descriptor: RawFd, mut bytes: &[u8]) -> io::Result<()> {
    with_buffer(descriptor, |buffer| {
        if buffer.len() + bytes.len() > BUFFER_BYTES {
            write_out(descriptor, buffer)?;
        }
        if bytes.len() > BUFFER_BYTES {
            return write_now(descriptor, &mut bytes);
        }
        buffer.extend_from_slice(bytes);
        Ok(())
    })
}

pub(crate) fn flush(descriptor: RawFd) -> io::Result<()> {
    with_buffer(descriptor, |buffer| write_out(descriptor, buffer))
}

pub(crate) fn discard(descriptor: RawFd) {
    with_buffer(descriptor, std::mem::take);
}

/// Writes everything out, and holds back other threads' output while `action` runs, which must not print.
pub fn while_flushed<T>(action: impl FnOnce() -> T) -> T {
    with_buffers(|buffers| {
        write_out_each(buffers);
        action()
    })
}

/// For a signal handler: takes no lock that is held, and allocates nothing. Says whether it got at the buffers.
pub(crate) fn flush_all_if_free() -> bool {
    BUFFERS.try_lock().map(|mut buffers| write_out_each(&mut buffers)).is_ok()
}

/// A file whose buffer is written out even if a signal ends the program.
pub struct BufferedFile(pub File);

impl Write for BufferedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        write(self.0.as_raw_fd(), bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        flush(self.0.as_raw_fd())
    }
}

impl Seek for BufferedFile {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.flush().and_then(|()| self.0.seek(target))
    }
}

impl Drop for BufferedFile {
    fn drop(&mut self) {
        // Whoever wants to know of a failure has flushed already. The next file may get the same descriptor.
        drop(self.flush());
        discard(self.0.as_raw_fd());
    }
}
