//! The few functions of the system's MPI library that clusters need. It is loaded when a program asks for it.
//!
//! MPI fixes no binary interface. Open MPI's handles are addresses, and those of MPICH and its relatives are constants.
//! Either kind fills one register, so both pass as a word.

use std::ffi::{CStr, c_int, c_void};

use raot_core::{Result, bail, error, try_filled};

const OPEN_MPI: [&CStr; 1] = [c"libmpi.so.40"];
const MPICH: [&CStr; 2] = [c"libmpi.so.12", c"libmpich.so.12"];
/// `MPI_COMM_WORLD`, `MPI_BYTE` and `MPI_STATUS_IGNORE` in the MPICH ABI.
const MPICH_HANDLES: [usize; 3] = [0x4400_0000, 0x4c00_010d, 1];
/// `MPI_THREAD_FUNNELED`: the process has other threads, which never call MPI.
const FUNNELED: c_int = 1;
const TAG: c_int = 0;
/// MPI counts in `int`.
const LARGEST_PIECE: usize = 1 << 30;

type Initialise = unsafe extern "C" fn(*mut c_void, *mut c_void, c_int, *mut c_int) -> c_int;
type Ask = unsafe extern "C" fn(usize, *mut c_int) -> c_int;

#[derive(Clone, Copy)]
pub(super) struct Mpi {
    pub rank: c_int,
    pub size: c_int,
    world: usize,
    byte: usize,
    no_status: usize,
    send: unsafe extern "C" fn(*const u8, c_int, usize, c_int, c_int, usize) -> c_int,
    receive: unsafe extern "C" fn(*mut u8, c_int, usize, c_int, c_int, usize, usize) -> c_int,
    probe: unsafe extern "C" fn(c_int, c_int, usize, *mut c_int, usize) -> c_int,
    finalise: unsafe extern "C" fn() -> c_int,
}

fn check(code: c_int) -> Result<()> {
    if code == 0 { Ok(()) } else { bail!("MPI failed with error code {code}") }
}

fn open_library() -> Result<*mut c_void> {
    // SAFETY: it only reads what the kernel told the process. The loader's address is zero without a loader.
    if unsafe { libc::getauxval(libc::AT_BASE) } == 0 {
        bail!("a program built with --static cannot load the MPI library");
    }
    // Only MPICH's launchers, and Slurm when it serves MPICH, speak the older PMI.
    let families =
        if std::env::var_os("PMI_RANK").is_some() { [&MPICH[..], &OPEN_MPI] } else { [&OPEN_MPI[..], &MPICH] };
    // SAFETY: the names are C strings. Open MPI's plug-ins need its symbols to be global.
    let open = |name: &CStr| unsafe { libc::dlopen(name.as_ptr(), libc::RTLD_NOW | libc::RTLD_GLOBAL) };
    families.concat().into_iter().map(open).find(|library| !library.is_null()).ok_or_else(|| {
        error!("cannot load Open MPI (libmpi.so.40) or MPICH (libmpi.so.12); add its folder to LD_LIBRARY_PATH")
    })
}

/// # Safety
/// `T` is the type of a pointer to the function of this name.
unsafe fn function<T>(library: *mut c_void, name: &CStr) -> Result<T> {
    // SAFETY: the library is open, and the caller vouches for the type.
    unsafe {
        match libc::dlsym(library, name.as_ptr()) {
            found if found.is_null() => bail!("the MPI library lacks {}", name.to_string_lossy()),
            found => Ok(std::mem::transmute_copy(&found)),
        }
    }
}

impl Mpi {
    /// Call it once. It waits for the other ranks.
    pub fn start() -> Result<Self> {
        let library = open_library()?;
        // SAFETY: each function has the type that the MPI standard gives it, and is given pointers to live integers.
        unsafe {
            let address = |name: &CStr| libc::dlsym(library, name.as_ptr()) as usize;
            let [world, byte, no_status] = match address(c"ompi_mpi_comm_world") {
                0 => MPICH_HANDLES,
                world => [world, address(c"ompi_mpi_byte"), 0],
            };
            let (mut rank, mut size, mut provided, nothing) = (0, 0, 0, std::ptr::null_mut());
            check(function::<Initialise>(library, c"MPI_Init_thread")?(nothing, nothing, FUNNELED, &raw mut provided))?;
            check(function::<Ask>(library, c"MPI_Comm_rank")?(world, &raw mut rank))?;
            check(function::<Ask>(library, c"MPI_Comm_size")?(world, &raw mut size))?;
            let (send, receive) = (function(library, c"MPI_Send")?, function(library, c"MPI_Recv")?);
            let (probe, finalise) = (function(library, c"MPI_Iprobe")?, function(library, c"MPI_Finalize")?);
            Ok(Self { rank, size, world, byte, no_status, send, receive, probe, finalise })
        }
    }

    /// A message is a word that says what it is, and any bytes.
    pub fn send(&self, rank: c_int, word: u64, bytes: &[u8]) -> Result<()> {
        let header = [word, bytes.len() as u64].map(u64::to_ne_bytes);
        std::iter::once(header.as_flattened()).chain(bytes.chunks(LARGEST_PIECE)).try_for_each(|piece| {
            // SAFETY: the pointer and the count are those of a live slice.
            check(unsafe { (self.send)(piece.as_ptr(), piece.len() as c_int, self.byte, rank, TAG, self.world) })
        })
    }

    pub fn receive(&self, rank: c_int) -> Result<(u64, Vec<u8>)> {
        let fill = |piece: &mut [u8]| {
            let (start, length) = (piece.as_mut_ptr(), piece.len() as c_int);
            // SAFETY: the pointer and the count are those of a live slice.
            check(unsafe { (self.receive)(start, length, self.byte, rank, TAG, self.world, self.no_status) })
        };
        let mut header = [[0; 8]; 2];
        fill(header.as_flattened_mut())?;
        let [word, length] = header.map(u64::from_ne_bytes);
        let mut bytes = try_filled(0, length as usize)?;
        bytes.chunks_mut(LARGEST_PIECE).try_for_each(fill)?;
        Ok((word, bytes))
    }

    pub fn has_message_from(&self, rank: c_int) -> Result<bool> {
        let mut has_one = 0;
        // SAFETY: the pointer is to a live integer.
        check(unsafe { (self.probe)(rank, TAG, self.world, &raw mut has_one, self.no_status) })?;
        Ok(has_one != 0)
    }

    /// Call it last. It waits for the other ranks.
    pub fn finish(self) -> Result<()> {
        // SAFETY: it takes no arguments.
        check(unsafe { (self.finalise)() })
    }
}
