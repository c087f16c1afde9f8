//! What a program holds of an installed package, or of a library that one needs: files, and compiled closures.

use std::cell::Cell;
use std::path::Path;

use crate::closure::Closure;
use crate::loading::unit::{Unit, UnitDescriptor};
use crate::program::{self, Bytes, Table};
use crate::{Env, Result, Value, error};

#[repr(C)]
pub struct Bundle {
    name: Bytes,
    files: Table<&'static [Bytes; 2]>,
    pub(super) units: Table<&'static UnitDescriptor>,
}

impl Bundle {
    pub fn named(name: &str) -> Option<&'static Self> {
        program::bundles().iter().copied().find(|bundle| bundle.name.get() == name.as_bytes())
    }

    pub fn required(name: &str) -> Result<&'static Self> {
        Self::named(name).ok_or_else(|| error!("this program does not hold `{name}`"))
    }

    /// The path and the content of each file.
    pub fn files(&self) -> impl Iterator<Item = (&'static str, &'static [u8])> {
        self.files.get().iter().map(|[path, content]| (str::from_utf8(path.get()).unwrap_or_default(), content.get()))
    }

    pub fn file(&self, path: &str) -> Option<&'static [u8]> {
        self.files().find(|(file_path, _)| *file_path == path).map(|(_, content)| content)
    }

    /// The closure of a unit. `objects` are the constants in its code that no syntax spells.
    pub fn closure(&self, unit: usize, objects: &[Value], env: Env) -> Option<Value> {
        let unit = Unit::load_with(self.units.get().get(unit)?, objects);
        let prototype = unit.prototypes.first()?.clone();
        program::keep_unit(unit);
        Some(Closure::compiled(prototype, env.clone()).as_closure()?.with_env(env))
    }
}

thread_local! {
    static IS_EMBEDDED: Cell<fn(&Path) -> bool> = const { Cell::new(|_| false) };
}

/// Says which paths lead to files of `--embed`.
pub fn protect_from_change(is_embedded: fn(&Path) -> bool) {
    IS_EMBEDDED.set(is_embedded);
}

/// Ask before appending to a file or changing a part of it. The disk does not have what an embedded one holds.
pub fn refuse_change(path: &Path) -> std::io::Result<()> {
    if IS_EMBEDDED.get()(path) { Err(std::io::Error::other("it is embedded in the program")) } else { Ok(()) }
}
