//! The system's users and groups.

use std::ffi::{CStr, CString, c_char, c_int};
use std::mem::MaybeUninit;
use std::sync::Once;

use crate::Str;

/// A group's entry lists all of its members.
const LARGEST_ENTRY: usize = 1 << 24;

type LookUp<Key, Entry> = unsafe extern "C" fn(Key, *mut Entry, *mut c_char, usize, *mut *mut Entry) -> c_int;

unsafe extern "C" {
    fn __nss_configure_lookup(database: *const c_char, services: *const c_char) -> c_int;
    fn getlogin_r(buffer: *mut c_char, size: usize) -> c_int;
}

/// glibc loads the other name services, such as systemd's, as shared objects, which crash a static executable.
fn keep_to_files_if_static() {
    static DONE: Once = Once::new();
    // SAFETY: the strings are C strings, and this runs before the program's first look-up.
    DONE.call_once(|| unsafe {
        let has_loader = libc::getauxval(libc::AT_BASE) != 0;
        if !has_loader {
            __nss_configure_lookup(c"passwd".as_ptr(), c"files".as_ptr());
            __nss_configure_lookup(c"group".as_ptr(), c"files".as_ptr());
        }
    });
}

fn find<Key: Copy, Entry>(key: Key, look_up: LookUp<Key, Entry>, field: fn(&Entry) -> *mut c_char) -> Option<Str> {
    keep_to_files_if_static();
    let (mut entry, mut buffer, mut found) = (MaybeUninit::uninit(), vec![0; 1 << 10], std::ptr::null_mut());
    // SAFETY: the pointers are to live buffers of the stated size. `found` is null or points at the filled entry,
    // whose fields are C strings in `buffer`.
    unsafe {
        while look_up(key, entry.as_mut_ptr(), buffer.as_mut_ptr(), buffer.len(), &raw mut found) == libc::ERANGE
            && buffer.len() < LARGEST_ENTRY
        {
            buffer.resize(buffer.len() * 4, 0);
        }
        found.as_ref().map(|entry| Str::from_bytes(CStr::from_ptr(field(entry)).to_bytes()))
    }
}

pub fn user_name(id: u32) -> Option<Str> {
    find(id, libc::getpwuid_r, |user| user.pw_name)
}

pub fn group_name(id: u32) -> Option<Str> {
    find(id, libc::getgrgid_r, |group| group.gr_name)
}

/// The home folder of the user of this name.
pub fn home_folder(name: &str) -> Option<Str> {
    find(CString::new(name).ok()?.as_ptr(), libc::getpwnam_r, |user| user.pw_dir)
}

/// Who has logged in, who runs the program, and whose rights it has.
pub fn current_users() -> [Option<Str>; 3] {
    keep_to_files_if_static();
    let mut login = [0; 256];
    // SAFETY: the buffer has the stated size, and holds a C string after a success. The other calls cannot fail.
    unsafe {
        let is_known = getlogin_r(login.as_mut_ptr(), login.len()) == 0;
        let login = is_known.then(|| Str::from_bytes(CStr::from_ptr(login.as_ptr()).to_bytes()));
        [login, user_name(libc::getuid()), user_name(libc::geteuid())]
    }
}
