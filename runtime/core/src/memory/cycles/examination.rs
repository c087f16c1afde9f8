//! Trial deletion: an object that has more references than the examined objects account for is held from outside, and
//! so is all that it reaches. That is right for any choice of objects, so a collection may leave the old ones out.
//!
//! The references among them are taken off the counts themselves and put back, which needs no table. Meanwhile the
//! examination holds one reference to each, so that no count reaches zero.

use std::mem::ManuallyDrop;
use std::rc::Rc;

use hashbrown::hash_map::Entry;

use super::references::{self, Block, Visitor};
use super::{Extent, borrow};
use crate::finalizers::Finalizer;
use crate::memory::make_room;
use crate::value::heap::Header;
use crate::{Env, Map, Value};

/// The bits of a header's mark that count the collections which the object has survived.
const AGE: u8 = 3;
const OLD: u8 = 2;
const EXAMINED: u8 = 4;
const REACHED: u8 = 8;

pub(crate) fn is_old(header: &Header) -> bool {
    header.mark.get() & AGE == OLD
}

fn has_mark(value: &Value, mark: u8) -> bool {
    value.header().is_some_and(|header| header.mark.get() & mark != 0)
}

/// What it took to trace the survivors.
#[derive(Clone, Copy, Default)]
pub(super) struct Effort {
    pub objects: usize,
    pub references: usize,
}

struct SharedBlock {
    block: Rc<dyn Block>,
    outside: usize,
    is_restored: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// Takes each reference off the count of its target, which joins the examination.
    Subtract,
    /// Puts back the references of what is alive, whose targets are then alive too.
    Reach,
    /// Puts back those of the garbage.
    Restore,
}

pub(super) struct Examination {
    extent: Extent,
    phase: Phase,
    objects: Vec<Value>,
    blocks: Map<*const (), SharedBlock>,
    /// The bits of the objects whose references this phase has still to visit.
    pending: Vec<u64>,
    /// How many objects both lists have room for. One that was once refused must not be admitted later.
    room: usize,
    can_grow: bool,
    effort: Effort,
}

impl Visitor for Examination {
    #[inline]
    fn value(&mut self, value: &Value) {
        self.effort.references += usize::from(self.phase == Phase::Reach);
        let Some(header) = value.header() else { return };
        if self.phase == Phase::Subtract {
            if self.admit(value) {
                header.count.set(header.count.get() - 1);
            }
        } else if has_mark(value, EXAMINED) {
            header.count.set(header.count.get() + 1);
            if self.phase == Phase::Reach {
                self.reach(value);
            }
        }
    }

    fn block(&mut self, block: &Rc<impl Block>) {
        if Rc::strong_count(block) == 1 || self.is_first_visit(block) {
            block.for_each_value(&mut |value| self.value(value));
        }
    }
}

impl Examination {
    pub fn new(extent: Extent) -> Self {
        Self {
            extent,
            phase: Phase::Subtract,
            objects: Vec::new(),
            blocks: Map::default(),
            pending: Vec::new(),
            room: 0,
            can_grow: true,
            effort: Effort::default(),
        }
    }

    /// The environments that are garbage. Finalizers whose objects would be garbage become ready, and keep them.
    pub fn run(
        mut self,
        environments: impl Iterator<Item = ManuallyDrop<Value>>,
        finalizers: &mut [Finalizer],
    ) -> (Vec<Env>, Effort) {
        for env in environments {
            self.admit(&env);
        }
        finalizers.iter().for_each(|finalizer| self.visit_finalizer(finalizer));
        self.visit_pending();

        self.phase = Phase::Reach;
        self.reach_from_outside();
        self.reach_from_finalizers(finalizers);

        self.phase = Phase::Restore;
        self.pending.extend(self.objects.iter().filter(|object| !has_mark(object, REACHED)).map(Value::bits));
        let garbage = self.pending.iter().filter_map(|&bits| borrow(bits).as_env().cloned()).collect();
        self.visit_pending();
        for mark in self.objects.iter().filter_map(Value::header).map(|header| &header.mark) {
            mark.set(OLD.min((mark.get() & AGE) + u8::from(mark.get() & REACHED != 0)));
        }
        (garbage, self.effort)
    }

    fn concerns(&self, value: &Value) -> bool {
        let is_eligible = |header: &Header| self.extent == Extent::Full || !is_old(header);
        has_mark(value, EXAMINED) || value.header().is_some_and(is_eligible) && references::may_be_in_cycle(value)
    }

    /// Says whether the object is among the examined ones now.
    #[inline]
    fn admit(&mut self, value: &Value) -> bool {
        let Some(header) = value.header().filter(|_| self.concerns(value)) else { return false };
        if header.mark.get() & EXAMINED == 0 {
            if self.objects.len() == self.room && !self.grow() {
                return false;
            }
            header.mark.set(header.mark.get() | EXAMINED);
            self.objects.push(value.clone());
            self.pending.push(value.bits());
        }
        true
    }

    /// Nothing may fail while the counts are changed, so without memory the examination takes no more objects.
    #[cold]
    fn grow(&mut self) -> bool {
        let wanted = (2 * self.room).max(64);
        let (more_objects, more_pending) = (wanted - self.objects.len(), wanted - self.pending.len());
        self.can_grow =
            self.can_grow && make_room(&mut self.objects, more_objects) && make_room(&mut self.pending, more_pending);
        if self.can_grow {
            self.room = wanted;
        }
        self.can_grow
    }

    #[inline]
    fn reach(&mut self, object: &Value) {
        if object.header().is_some_and(|header| header.mark.replace(header.mark.get() | REACHED) & REACHED == 0) {
            self.effort.objects += 1;
            self.pending.push(object.bits());
        }
    }

    /// Notes a reference to a block that has several. Its own references are subtracted once and put back once.
    fn is_first_visit(&mut self, block: &Rc<impl Block>) -> bool {
        let mut matters = false;
        block.for_each_value(&mut |value| matters |= self.concerns(value));
        if !matters {
            return false;
        }
        match self.blocks.entry(Rc::as_ptr(block).cast()) {
            Entry::Vacant(entry) => {
                let outside = Rc::strong_count(block) - 1;
                entry.insert(SharedBlock { block: block.clone(), outside, is_restored: false });
                true
            }
            Entry::Occupied(entry) if self.phase == Phase::Subtract => {
                entry.into_mut().outside -= 1;
                false
            }
            Entry::Occupied(entry) => !std::mem::replace(&mut entry.into_mut().is_restored, true),
        }
    }

    fn visit_pending(&mut self) {
        while let Some(bits) = self.pending.pop() {
            references::visit(&borrow(bits), self);
        }
    }

    fn visit_finalizer(&mut self, finalizer: &Finalizer) {
        self.value(&finalizer.object);
        self.value(&finalizer.function);
    }

    fn reach_from_outside(&mut self) {
        let restoring = |shared: &mut SharedBlock| {
            shared.is_restored = true;
            shared.block.clone()
        };
        let held: Vec<_> = self.blocks.values_mut().filter(|shared| shared.outside > 0).map(restoring).collect();
        held.iter().for_each(|block| block.for_each_value(&mut |value| self.value(value)));
        for position in 0..self.objects.len() {
            let object = borrow(self.objects[position].bits());
            if object.is_shared() {
                self.reach(&object);
            }
            self.visit_pending();
        }
    }

    /// A finalizer's function is alive if its object is, and may in turn hold the object of another.
    fn reach_from_finalizers(&mut self, finalizers: &mut [Finalizer]) {
        let mut doubtful: Vec<&mut Finalizer> = finalizers.iter_mut().collect();
        loop {
            let count = doubtful.len();
            doubtful.retain(|finalizer| {
                let is_alive = !has_mark(&finalizer.object, EXAMINED) || has_mark(&finalizer.object, REACHED);
                if is_alive {
                    self.visit_finalizer(finalizer);
                    self.visit_pending();
                }
                !is_alive
            });
            if doubtful.len() == count {
                break;
            }
        }
        for finalizer in doubtful {
            finalizer.is_ready = true;
            self.visit_finalizer(finalizer);
        }
        self.visit_pending();
    }
}
