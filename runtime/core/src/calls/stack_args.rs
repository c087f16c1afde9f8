//! The arguments of one call, on the stack.

use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};

use crate::{Arg, Value};

/// Calls with more arguments take a slower way.
pub(crate) const MOST_ARGS: usize = 16;

pub(crate) type Room = [MaybeUninit<Arg>; MOST_ARGS];

pub(crate) const NO_ARGS: Room = [const { MaybeUninit::uninit() }; MOST_ARGS];

/// The room is apart from the count, which can so stay in a register while the arguments are lent.
pub(crate) struct StackArgs<'r> {
    room: &'r mut Room,
    count: usize,
}

impl<'r> StackArgs<'r> {
    #[inline(always)]
    pub fn new(room: &'r mut Room) -> Self {
        Self { room, count: 0 }
    }

    /// `count` arguments that are left out.
    #[inline(always)]
    pub fn left_out(room: &'r mut Room, count: usize) -> Self {
        assert!(count <= MOST_ARGS);
        let blank = |part: &mut [MaybeUninit<Arg>]| part.fill_with(|| MaybeUninit::new(Arg::new(Value::MISSING)));
        let (first, rest) = room.split_at_mut(4);
        blank(first);
        if count > first.len() {
            let (second, rest) = rest.split_at_mut(4);
            blank(second);
            if count > first.len() + second.len() {
                blank(rest);
            }
        }
        Self { room, count }
    }

    #[inline(always)]
    pub fn push(&mut self, arg: Arg) {
        self.room[self.count].write(arg);
        self.count += 1;
    }

    /// Gives an argument that was left out.
    #[inline(always)]
    pub fn fill(&mut self, position: usize, arg: Arg) {
        std::mem::forget(std::mem::replace(&mut self[position], arg));
    }
}

impl Deref for StackArgs<'_> {
    type Target = [Arg];

    #[inline(always)]
    fn deref(&self) -> &[Arg] {
        // SAFETY: the first `count` have been written.
        unsafe { std::slice::from_raw_parts(self.room.as_ptr().cast(), self.count) }
    }
}

impl DerefMut for StackArgs<'_> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Arg] {
        // SAFETY: as above.
        unsafe { std::slice::from_raw_parts_mut(self.room.as_mut_ptr().cast(), self.count) }
    }
}

impl Drop for StackArgs<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        for arg in self.iter_mut() {
            // SAFETY: each is dropped once, as the room itself drops nothing.
            drop(unsafe { (std::ptr::read(&arg.name), std::ptr::read(&arg.value)) });
        }
    }
}
