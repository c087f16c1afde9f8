//! Where a name has ever been bound. Most searches for a variable or a method end with a look at this.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::interned::Text;
use super::string::Str;

/// A set that only grows while the name lives, which it does as long as anything binds it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Places(u8);

impl Places {
    /// A slot of a function's frames, or of the global environment.
    pub const LOCAL: Self = Self(1);
    pub const GLOBAL: Self = Self(2);
    pub const LIBRARY: Self = Self(4);
    /// Made at run time in an environment that has slots, or in any.
    pub const ADDED_TO_FRAME: Self = Self(8);
    pub const ADDED: Self = Self(16);
    /// Not a place: the library is known to lack the name, and so is R's.
    pub const UNKNOWN_TO_R: Self = Self(32);

    pub const SLOT: Self = Self::LOCAL.and(Self::GLOBAL);
    pub const ANY: Self = Self::SLOT.and(Self::LIBRARY).and(Self::ADDED).and(Self::ADDED_TO_FRAME);

    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether it has any of these.
    #[inline(always)]
    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

static ADDED_TO_FRAMES: AtomicU64 = AtomicU64::new(0);

/// How many names have got the place [`Places::ADDED_TO_FRAME`].
#[inline]
pub(crate) fn names_added_to_frames() -> u64 {
    ADDED_TO_FRAMES.load(Relaxed)
}

impl Str {
    #[inline(always)]
    pub(crate) fn places(&self) -> Places {
        self.usual_text().map_or(Places::ANY, |text| text.places.get())
    }

    /// The same without a branch.
    ///
    /// # Safety
    /// The name was made by [`Str::new`], and so is its own usual form.
    #[inline(always)]
    pub(crate) unsafe fn places_of_usual(&self) -> Places {
        // SAFETY: it is not `NA`, so it holds a reference to its text.
        unsafe { &*self.as_value().pointer::<Text>() }.places.get()
    }

    pub(crate) fn note(&self, place: Places) {
        if place.has(Places::ADDED_TO_FRAME) && !self.places().has(Places::ADDED_TO_FRAME) {
            ADDED_TO_FRAMES.fetch_add(1, Relaxed);
        }
        self.usual_text().inspect(|text| text.places.set(text.places.get().and(place)));
    }

    /// False means that no environment binds the name.
    #[inline]
    pub fn ever_bound(&self) -> bool {
        self.places().has(Places::ANY)
    }
}
