//! The names `generic.class`, each with what is known of where its method can be.

use std::cell::{Cell, RefCell};

use crate::value::places::Places;
use crate::{Env, Map, Result, Str, Value, program};

/// Enough that the pairs of one loop seldom share a place.
pub(super) const RECENT: usize = 512;

pub(super) struct MethodName {
    pub name: Str,
    generic: Str,
    class: Str,
    home: Home,
}

/// Where the compiler has put a method of this name.
enum Home {
    Library(Value),
    Global(Env, usize),
    Unknown,
}

thread_local! {
    /// Every pair seen. None is removed while the thread runs R code.
    static ALL: RefCell<Map<(u64, u64), Box<MethodName>>> = RefCell::default();
    /// The last of them for each of a few hashes, which is found without a search.
    static LATEST: [Cell<Option<&'static MethodName>>; RECENT] = const { [const { Cell::new(None) }; RECENT] };
}

#[inline(always)]
pub(super) fn place_among_recent(first: u64, second: u64) -> usize {
    ((first ^ second.rotate_left(20)).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - RECENT.ilog2())) as usize
}

impl MethodName {
    /// An error if the library has the method, and the program was linked without it.
    #[inline(always)]
    pub fn of(generic: &Str, class: &Str) -> Result<&'static Self> {
        let bits = |text: &Str| text.as_value().bits();
        let place = place_among_recent(bits(generic), bits(class));
        match LATEST.with(|latest| latest[place].get()) {
            Some(known) if bits(&known.generic) == bits(generic) && bits(&known.class) == bits(class) => Ok(known),
            _ => Self::remember(generic, class, place),
        }
    }

    #[cold]
    fn remember(generic: &Str, class: &Str, place: usize) -> Result<&'static Self> {
        let key = (generic.id(), class.id());
        let known = match ALL.with_borrow(|all| all.get(&key).map(|known| &raw const **known)) {
            Some(known) => known,
            None => {
                let new = Box::new(Self::join(generic, class)?);
                ALL.with_borrow_mut(|all| &raw const **all.entry(key).or_insert(new))
            }
        };
        // SAFETY: the box stays until the thread has run its last R code, and the reference cannot leave the thread.
        let known = unsafe { &*known };
        LATEST.with(|latest| latest[place].set(Some(known)));
        Ok(known)
    }

    fn join(generic: &Str, class: &Str) -> Result<Self> {
        let (name, global) = (Str::new(&format!("{generic}.{class}")), Env::global());
        // Loading the library's method, if there is one, marks its name as bound.
        let in_library = program::library_binding(&name);
        if !name.ever_bound()
            && let Some(error) = program::left_out(&name)
        {
            return Err(error);
        }
        let home = match (in_library, global.slot_of(&name)) {
            // `sort.list` only looks like a method.
            (Some(method), None) if method.is_function() && name != "sort.list" => Home::Library(method),
            (None, Some(slot)) if program::base_binding(&name).is_none() => Home::Global(global, slot),
            _ => Home::Unknown,
        };
        Ok(Self { name, generic: generic.clone(), class: class.clone(), home })
    }

    pub fn class_of_global_method(&self, global: &Env) -> Option<&Str> {
        self.sole_method(global).filter(|_| matches!(self.home, Home::Global(..))).map(|_| &self.class)
    }

    /// The method that `env` sees, if nothing but its home has ever bound the name.
    #[inline(always)]
    pub fn sole_method(&self, env: &Env) -> Option<&Value> {
        match &self.home {
            _ if self.name.places().has(Places::LOCAL.and(Places::ADDED)) => None,
            Home::Library(method) => Some(method),
            Home::Global(global, slot) => {
                let mut outer = env;
                while outer != global {
                    outer = outer.enclosure()?;
                }
                Some(global.slot(*slot)).filter(|held| held.is_function())
            }
            Home::Unknown => None,
        }
    }
}
