//! Environments. A frame of compiled code keeps its variables in slots; names made at run time go in a table.

use std::cell::{Cell, RefCell, UnsafeCell};
use std::rc::Rc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use raot_abi::bits;
use raot_abi::operator::{Operator, SYNTAX};

use super::bindings::Bindings;
use crate::closure::Prototype;
use crate::loading::unit::Unit;
use crate::value::heap::{Header, Object, count_objects};
use crate::value::places::Places;
use crate::{Arg, Call, Kind, Result, Str, Value, bail, cycles, error, memory, namespace, program};

const LOCKED: u8 = 1;
/// The enclosure is not the one that the compiler saw.
pub(crate) const REPARENTED: u8 = 2;
/// Its bindings are the library's.
pub(crate) const LIBRARY: u8 = 4;
/// The one variable of the base environment that is state, which a program resets when it changes the time zone.
const ZONE_CACHE: &str = ".sys.timezone";
/// It has bindings outside its slots.
pub(crate) const EXTENDED: u8 = 8;
/// One of those may be a function with the name of an operator.
const BINDS_OPERATOR: u8 = 128;

/// A bit for each operator whose name any environment has bound, after which compiled code checks whether it sees that.
static OPERATORS_BOUND: AtomicU32 = AtomicU32::new(0);

/// A frame has room for so many slots, which are emptied without a loop.
const FEWEST_SLOTS: usize = 5;

thread_local!(static DOTS: Str = Str::new("..."));

/// The slots follow it in the same allocation.
#[repr(C)]
pub(crate) struct Frame {
    pub header: Header,
    parent: UnsafeCell<Value>,
    pub prototype: Option<Rc<Prototype>>,
    extras: UnsafeCell<Option<Box<RefCell<Extras>>>>,
    pub unit: *const Unit,
    /// One more than its place in the cycle collector's list, or zero.
    pub tracked: Cell<u32>,
    slot_count: u32,
}

const _: () = assert!(size_of::<Frame>() == bits::offset::FRAME_SLOTS);
const _: () = assert!(std::mem::offset_of!(Frame, unit) == bits::offset::FRAME_UNIT);
const _: () = assert!(std::mem::offset_of!(Frame, parent) == bits::offset::FRAME_PARENT);

#[derive(Default)]
struct Extras {
    bindings: Bindings,
    table_size: Option<u32>,
}

/// What a variable holds when it is locked or active.
#[repr(C)]
pub(crate) struct Binding {
    header: Header,
    pub content: Value,
    pub locked: bool,
    pub active: bool,
}

impl Object for Binding {
    const KIND: Kind = Kind::Binding;
}

pub(crate) fn binding(content: Value, locked: bool, active: bool) -> Value {
    if !locked && !active {
        return content;
    }
    Binding { header: Header::new(Kind::Binding), content, locked, active }.into_value()
}

#[inline(always)]
fn block_size(slots: usize) -> usize {
    size_of::<Frame>() + slots.max(FEWEST_SLOTS) * size_of::<Value>()
}

/// # Safety
/// The last reference to the frame has gone.
#[inline(never)]
pub(crate) unsafe extern "C" fn free(frame: *mut Frame) {
    // SAFETY: nothing else refers to the frame, each part is dropped once, and `Env::allocate` chose this size.
    unsafe {
        if (*frame).tracked.get() != 0 {
            cycles::forget(&*frame);
        }
        let slots = (*frame).slot_count as usize;
        (0..slots).for_each(|slot| drop(frame.add(1).cast::<Value>().add(slot).read()));
        if (*frame).header.attributes.get_mut().is_some() || (*frame).extras.get_mut().is_some() {
            std::hint::cold_path();
            frame.drop_in_place();
        } else {
            drop(((*frame).parent.get().read(), std::ptr::read(&(*frame).prototype)));
        }
        memory::release(frame.cast(), block_size(slots));
    }
}

/// A reference to an environment. Equality is identity.
#[derive(Clone, Debug)]
#[repr(transparent)]
pub struct Env(Value);

impl PartialEq for Env {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0.bits() == other.0.bits()
    }
}

impl From<Env> for Value {
    #[inline]
    fn from(env: Env) -> Self {
        env.0
    }
}

impl Value {
    #[inline]
    pub fn as_env(&self) -> Option<&Env> {
        // SAFETY: `Env` is a transparent value of this kind.
        self.header().filter(|header| header.kind == Kind::Env).map(|_| unsafe { &*std::ptr::from_ref(self).cast() })
    }
}

impl Env {
    #[inline(always)]
    pub(crate) fn allocate(parent: Value, prototype: Option<Rc<Prototype>>, flags: u8) -> Self {
        let (slots, unit) =
            prototype.as_ref().map_or((0, std::ptr::null()), |prototype| (prototype.slot_count, prototype.unit));
        let frame = memory::allocate(block_size(slots)).cast::<Frame>();
        let header = Header::new(Kind::Env);
        header.flags.set(flags);
        let (parent, extras, tracked) = (UnsafeCell::new(parent), UnsafeCell::new(None), Cell::new(0));
        // SAFETY: the frame and each slot are written within the block before the value takes the one reference.
        unsafe {
            frame.write(Frame { header, parent, prototype, extras, unit, tracked, slot_count: slots as u32 });
            let empty = |slot: usize| frame.add(1).cast::<Value>().add(slot).write(Value::UNBOUND);
            (0..FEWEST_SLOTS).for_each(empty);
            (FEWEST_SLOTS..slots).for_each(empty);
            Self(Value::from_bits(bits::OBJECT | frame as u64))
        }
    }

    /// Frees a frame that nothing else refers to, and otherwise hands it back.
    #[inline(always)]
    pub(crate) fn free_if_unshared(self) -> Option<Self> {
        if self.frame().header.count.get() > 1 {
            return Some(self);
        }
        count_objects(-1);
        // SAFETY: this was the last reference.
        unsafe { free(std::mem::ManuallyDrop::new(self).0.pointer()) };
        None
    }

    /// What `new.env` makes.
    pub fn new(parent: &Self) -> Self {
        let env = Self::allocate(parent.0.clone(), None, 0);
        cycles::track(&env);
        env
    }

    pub fn global() -> Self {
        program::with_world(|world| world.global.clone())
    }

    pub fn base() -> Self {
        program::with_world(|world| world.base.clone())
    }

    /// The enclosure of the library's functions: the bindings of [`Env::base`], with the global environment above.
    pub fn namespace() -> Self {
        program::with_world(|world| world.namespace.clone())
    }

    pub fn empty() -> Self {
        program::with_world(|world| world.empty.clone())
    }

    #[inline]
    pub fn as_value(&self) -> &Value {
        // SAFETY: an environment is an object. Knowing that spares each clone its test of the tag.
        unsafe { std::hint::assert_unchecked(self.0.bits() >= bits::OBJECT) };
        &self.0
    }

    #[inline]
    pub(crate) fn frame(&self) -> &Frame {
        // SAFETY: an `Env` holds a reference to a frame.
        unsafe { &*self.0.pointer() }
    }

    /// The enclosure without a new reference, for walks that run no R code.
    #[inline]
    pub(crate) fn enclosure(&self) -> Option<&Self> {
        // SAFETY: only `set_parent` and `clear` write the field, and neither runs during such a walk.
        let parent = unsafe { &*self.frame().parent.get() };
        // SAFETY: the field holds an environment or `NULL`.
        (!parent.is_null()).then(|| unsafe { &*std::ptr::from_ref(parent).cast() })
    }

    /// `None` for the empty environment.
    pub fn parent(&self) -> Option<Self> {
        self.enclosure().cloned()
    }

    pub fn set_parent(&self, parent: &Self) -> Result<()> {
        if std::iter::successors(Some(parent), |env| env.enclosure()).any(|env| env == self) {
            bail!("cycles in parent chains are not allowed");
        }
        self.frame().header.set(REPARENTED, true);
        self.note_change();
        // SAFETY: no borrow of the field is live; see `enclosure`.
        drop(unsafe { self.frame().parent.get().replace(parent.0.clone()) });
        Ok(())
    }

    /// Like [`Env::set_parent`], for a parent whose names are final. Compiled code keeps its short way to the library,
    /// unless the parent hides one of the library's names that the compiler did not expect it to.
    pub fn set_sealed_parent(&self, parent: &Self) -> Result<()> {
        let hides_library = |name: &Str| {
            let is_other = |of_library: Value| parent.peek(name).is_none_or(|held| held.bits() != of_library.bits());
            self.slot_of(name).is_none() && program::library_binding(name).is_some_and(is_other)
        };
        let takes_long_way = self.frame().header.has(REPARENTED) || parent.names().iter().any(hides_library);
        self.set_parent(parent)?;
        self.frame().header.set(REPARENTED, takes_long_way);
        Ok(())
    }

    /// The name of the package whose namespace this is.
    pub fn package_name(&self) -> Option<Str> {
        let records = self.peek(&Str::new(".__NAMESPACE__.")).filter(|_| !self.is_library())?;
        records.as_env()?.peek(&Str::new("spec"))?.as_str()
    }

    #[inline]
    pub(crate) fn slot_pointer(&self, slot: usize) -> *mut Value {
        debug_assert!(slot < self.frame().slot_count as usize);
        self.0.pointer::<Frame>().wrapping_add(1).cast::<Value>().wrapping_add(slot)
    }

    /// What a slot holds. The borrow must end before any R code runs or the slot is written.
    #[inline]
    pub(crate) fn slot(&self, slot: usize) -> &Value {
        // SAFETY: slot numbers come from the frame's own prototype.
        unsafe {
            std::hint::assert_unchecked(!self.slot_pointer(slot).is_null());
            &*self.slot_pointer(slot)
        }
    }

    #[inline]
    pub(crate) fn replace_slot(&self, slot: usize, value: Value) -> Value {
        // SAFETY: as in `slot`.
        unsafe { self.slot_pointer(slot).replace(value) }
    }

    pub(crate) fn slots(&self) -> impl Iterator<Item = &Value> {
        (0..self.frame().slot_count as usize).map(|slot| self.slot(slot))
    }

    #[inline(always)]
    pub(crate) fn slot_of(&self, name: &Str) -> Option<usize> {
        self.frame().prototype.as_ref()?.slot_of(name)
    }

    #[inline]
    fn extras(&self) -> Option<&RefCell<Extras>> {
        // SAFETY: the box is made once and stays until the frame is freed.
        unsafe { (*self.frame().extras.get()).as_deref() }
    }

    /// What a variable that has no slot holds. The borrow must end before any R code runs or a variable is made.
    #[inline(never)]
    fn extra(&self, name: &Str) -> Option<&Value> {
        // SAFETY: the caller's borrow ends before the table is next changed.
        let extras = unsafe { self.extras()?.try_borrow_unguarded() }.ok()?;
        extras.bindings.get(name)
    }

    /// Whether a frame that has slots has gained a variable of this name.
    #[inline(always)]
    pub(crate) fn has_gained(&self, name: &Str) -> bool {
        self.frame().header.has(EXTENDED) && name.places().has(Places::ADDED_TO_FRAME) && self.extra(name).is_some()
    }

    /// [`Env::stored`] outside the library, borrowed as by [`Env::slot`]. `places` are those of the name.
    #[inline(always)]
    pub(crate) fn held(&self, name: &Str, places: Places) -> Option<&Value> {
        if places.has(Places::SLOT)
            && let Some(slot) = self.slot_of(name)
        {
            return Some(self.slot(slot)).filter(|value| !value.is_unbound());
        }
        (places.has(Places::ADDED) && self.frame().header.has(EXTENDED)).then(|| self.extra(name))?
    }

    /// What the variable holds here, with locked and active bindings still wrapped.
    pub(crate) fn stored(&self, name: &Str) -> Option<Value> {
        if self.is_library() { program::base_binding(name) } else { self.held(name, name.places()).cloned() }
    }

    /// Replaces the value of an ordinary variable that has no slot, and otherwise hands the new one back.
    #[inline]
    pub(crate) fn replace_extra(&self, name: &Str, value: Value) -> Result<(), Value> {
        let extras = self.extras().filter(|_| name.places().has(Places::ADDED));
        let Some(mut extras) = extras.map(RefCell::borrow_mut) else { return Err(value) };
        let Some(held) = extras.bindings.get_mut(name).filter(|held| held.kind() != Kind::Binding) else {
            return Err(value);
        };
        let old = std::mem::replace(held, value);
        drop(extras);
        self.note_change();
        drop(old);
        Ok(())
    }

    /// Runs `change`, which must run no R code, on what the variable holds.
    pub(crate) fn with_stored<T>(&self, name: &Str, change: impl FnOnce(&mut Value) -> T) -> Option<T> {
        let mut value = match self.slot_of(name) {
            Some(slot) => self.replace_slot(slot, Value::UNBOUND),
            None => self.extras()?.borrow_mut().bindings.get_mut(name)?.take(),
        };
        let result = (!value.is_unbound()).then(|| change(&mut value));
        self.store(name, value);
        result
    }

    fn extend(&self) -> Option<&RefCell<Extras>> {
        if self.extras().is_none() {
            self.frame().header.set(EXTENDED, true);
            // SAFETY: there is no box yet, so nothing borrows the field.
            unsafe { *self.frame().extras.get() = Some(Box::default()) };
        }
        self.extras()
    }

    /// The `size` given to `new.env`, or zero for `hash = FALSE`. It decides the order in which R lists variables.
    pub fn table_size(&self) -> Option<u32> {
        self.extras()?.borrow().table_size
    }

    pub fn set_table_size(&self, size: u32) {
        self.extend().inspect(|extras| extras.borrow_mut().table_size = Some(size));
    }

    #[inline]
    fn note_change(&self) {
        if self.frame().header.has(namespace::WATCHED) {
            namespace::announce_change();
        }
    }

    fn store(&self, name: &Str, value: Value) {
        self.note_change();
        if name.places().has(Places::SLOT)
            && let Some(slot) = self.slot_of(name)
        {
            return drop(self.replace_slot(slot, value));
        }
        let Some(mut extras) = self.extend().map(RefCell::borrow_mut) else { return };
        if name.places().has(Places::ADDED)
            && let Some(held) = extras.bindings.get_mut(name)
        {
            return *held = value;
        }
        if (value.is_function() || value.is_indirect()) && operator_of(name).is_some() {
            self.frame().header.set(BINDS_OPERATOR, true);
            note_possible_operator(name);
        }
        name.note(if self.frame().prototype.is_some() {
            Places::ADDED.and(Places::ADDED_TO_FRAME)
        } else {
            Places::ADDED
        });
        extras.bindings.add(name.clone(), value);
    }

    /// What the variable holds here, unforced: a value, a promise, `MISSING`, or the value of `...`.
    pub fn peek(&self, name: &Str) -> Option<Value> {
        let stored = self.stored(name)?;
        Some(stored.downcast::<Binding>().map_or_else(|| stored.clone(), |binding| binding.content.clone()))
    }

    /// The same, where `..1` stands for the first argument in `...`, and is missing if there is none.
    pub(crate) fn peek_argument(&self, name: &Str) -> Option<Value> {
        let Some(position) = dots_position(name) else { return self.peek(name) };
        let dots = DOTS.with(|dots| self.peek(dots))?;
        Some(dots.slice::<Arg>().unwrap_or_default().get(position - 1).map_or(Value::MISSING, |arg| arg.value.clone()))
    }

    /// Gives a variable that holds an immediate the same value on the heap, so that C code may keep its address.
    /// Compiled code is quicker with immediates, so its frames stay as they are.
    pub fn move_to_heap(&self, name: &Str) {
        let Some(held) = self.peek(name).filter(|held| held.is_immediate() && self.slot_of(name).is_none()) else {
            return;
        };
        let is_locked = self.binding_state(name).is_ok_and(|(is_locked, _)| is_locked);
        if !self.is_library() {
            self.store(name, binding(held.on_heap(), is_locked, false));
        }
    }

    /// The function of an active binding.
    pub fn active_function(&self, name: &Str) -> Option<Value> {
        self.stored(name)?.downcast::<Binding>().filter(|binding| binding.active).map(|binding| binding.content.clone())
    }

    pub fn has(&self, name: &Str) -> bool {
        if self.is_library() { program::base_binding(name).is_some() } else { self.held(name, name.places()).is_some() }
    }

    /// The variable's value in this environment alone. A formal without an argument gives `MISSING`.
    pub fn get(&self, name: &Str) -> Result<Option<Value>> {
        self.stored(name).map(Value::forced).transpose()
    }

    /// The nearest environment, from this one up, that binds the name.
    pub fn owner(&self, name: &Str) -> Option<Self> {
        self.nearest_binding(name).map(|(owner, _)| owner.clone())
    }

    /// That environment and what it holds, borrowed as by [`Env::enclosure`].
    fn nearest_binding(&self, name: &Str) -> Option<(&Self, Value)> {
        let (mut env, places) = (self, name.places());
        loop {
            let held = if env.is_library() { program::base_binding(name) } else { env.held(name, places).cloned() };
            match held {
                Some(held) => return Some((env, held)),
                None => env = env.enclosure()?,
            }
        }
    }

    #[inline]
    pub(crate) fn find_stored(&self, name: &Str) -> Option<Value> {
        self.nearest_binding(name).map(|(_, held)| held)
    }

    /// Evaluates a symbol, with R's errors for an unbound name and a missing argument.
    pub fn evaluate(&self, name: &Str) -> Result<Value> {
        // First, because a search that fails goes through the whole library.
        if let Some(position) = dots_position(name) {
            return self.dots_element(position);
        }
        match self.find_stored(name) {
            Some(value) if value.is_missing() => Err(missing_argument(name)),
            Some(value) => value.forced(),
            None => Err(error!("object '{name}' not found").in_caller()),
        }
    }

    /// The arguments in the nearest `...`, unforced; `None` where there is no `...`.
    pub fn dots(&self) -> Option<Vec<Arg>> {
        DOTS.with(|dots| self.find_stored(dots)).map(|dots| dots.slice::<Arg>().unwrap_or_default().to_vec())
    }

    /// `..1` and so on.
    pub fn dots_element(&self, position: usize) -> Result<Value> {
        let Some(dots) = DOTS.with(|dots| self.find_stored(dots)) else {
            return Err(error!("..{position} used in an incorrect context, no ... to look in").in_caller());
        };
        let plural = if position == 1 { "" } else { "s" };
        let short = || error!("the ... list contains fewer than {position} element{plural}").in_caller();
        dots.slice::<Arg>().unwrap_or_default().get(position.wrapping_sub(1)).ok_or_else(short)?.value.force()
    }

    /// The nearest function of this name; other values are passed over.
    pub fn find_function(&self, name: &Str) -> Result<Option<Value>> {
        let mut next = Some(self.clone());
        while let Some((owner, held)) = next.as_ref().and_then(|env| env.nearest_binding(name)) {
            if held.is_function() {
                return Ok(Some(held));
            }
            let owner = owner.clone();
            match held.forced()? {
                value if value.is_function() => return Ok(Some(value)),
                value if value.is_missing() => return Err(missing_argument(name)),
                _ => next = owner.parent(),
            }
        }
        Ok(None)
    }

    /// The same, with R's error when there is none.
    pub fn function(&self, name: &Str) -> Result<Value> {
        self.find_function(name)?.ok_or_else(|| error!("could not find function \"{name}\""))
    }

    /// Assigns here, honouring locks and active bindings. The value may be a promise.
    pub fn set(&self, name: &Str, value: Value) -> Result<()> {
        let Err(value) = self.replace_extra(name, value) else { return Ok(()) };
        match self.stored(name) {
            Some(_) if self.is_library() => {
                return if name == ZONE_CACHE { program::rebind(name, value) } else { Err(locked_binding(name)) };
            }
            Some(held) if held.kind() == Kind::Binding => return assign_special(&held, name, value),
            Some(_) => {}
            None if self.enclosure().is_none() => bail!("cannot assign values in the empty environment"),
            None if self.is_locked() => bail!("cannot add bindings to a locked environment"),
            None if !self.frame().unit.is_null() && value.is_function() && SYNTAX.contains(&name.as_str()) => {
                bail!("raot cannot redefine `{name}` at run time; assign it by name in the source")
            }
            None => {}
        }
        self.store(name, value);
        Ok(())
    }

    /// `name <<- value`, evaluated here.
    pub fn set_outer(&self, name: &Str, value: Value) -> Result<()> {
        self.enclosure().and_then(|parent| parent.owner(name)).unwrap_or_else(Self::global).set(name, value)
    }

    /// Whether there was such a variable.
    pub fn remove(&self, name: &Str) -> Result<bool> {
        if self.is_locked() {
            bail!("cannot remove bindings from a locked environment");
        }
        self.note_change();
        Ok(match self.slot_of(name) {
            Some(slot) => !self.replace_slot(slot, Value::UNBOUND).is_unbound(),
            None => self.extras().and_then(|extras| extras.borrow_mut().bindings.remove(name)).is_some(),
        })
    }

    /// Formals first, then the other variables in the source's order, then those made at run time, oldest first.
    pub fn names(&self) -> Vec<Str> {
        if self.is_library() {
            return program::library_names();
        }
        let declared = self.frame().prototype.iter().flat_map(|prototype| prototype.names.iter()).zip(self.slots());
        let mut names: Vec<Str> =
            declared.filter(|(_, held)| !held.is_unbound()).map(|(name, _)| name.clone()).collect();
        self.extras().inspect(|extras| extras.borrow().bindings.append_names(&mut names));
        names
    }

    pub(crate) fn len(&self) -> usize {
        if self.is_library() {
            return self.names().len();
        }
        let declared = self.frame().prototype.as_ref().map_or(0, |prototype| prototype.names.len());
        let in_slots = self.slots().take(declared).filter(|held| !held.is_unbound()).count();
        in_slots + self.extras().map_or(0, |extras| extras.borrow().bindings.len())
    }

    /// Whether it is the frame of a compiled function, or the global one.
    pub fn runs_compiled_code(&self) -> bool {
        !self.frame().unit.is_null()
    }

    /// The formals of the function whose frame this is. `None` for other environments.
    pub fn formal_names(&self) -> Option<&[Str]> {
        self.frame().prototype.as_ref().map(|prototype| &*prototype.signature.names)
    }

    /// What `missing(name)` answers here.
    pub fn is_missing(&self, name: &Str) -> bool {
        if let Some(position) = dots_position(name) {
            return self
                .dots()
                .is_none_or(|dots| dots.get(position - 1).is_none_or(|arg| arg.value.is_missing_argument()));
        }
        self.peek(name).is_some_and(|held| held.is_left_out())
    }

    /// Whether the operators that the compiler took for the library's certainly are, for code in this frame.
    #[inline]
    pub(crate) fn has_intact_operators(&self) -> bool {
        OPERATORS_BOUND.load(Relaxed) == 0 || self.is_as_compiled()
    }

    #[inline(never)]
    fn is_as_compiled(&self) -> bool {
        let mut frames = std::iter::successors(Some(self), |env| env.enclosure()).take_while(|env| !env.is_library());
        frames.all(|env| !env.frame().header.has(REPARENTED | BINDS_OPERATOR))
    }

    #[inline]
    pub fn is_library(&self) -> bool {
        self.frame().header.has(LIBRARY)
    }

    pub fn lock(&self) {
        self.frame().header.set(LOCKED, true);
    }

    pub fn unlock(&self) {
        self.frame().header.set(LOCKED, false);
    }

    #[inline]
    pub fn is_locked(&self) -> bool {
        self.frame().header.has(LOCKED | LIBRARY)
    }

    /// Whether the binding is locked, and whether it is active.
    pub fn binding_state(&self, name: &Str) -> Result<(bool, bool)> {
        let held = self.stored(name).ok_or_else(|| error!("no binding for \"{name}\""))?;
        let plain = (self.is_library() && name != ZONE_CACHE, false);
        Ok(held.downcast::<Binding>().map_or(plain, |binding| (binding.locked, binding.active)))
    }

    pub fn lock_binding(&self, name: &Str, locked: bool) -> Result<()> {
        let (_, active) = self.binding_state(name)?;
        if self.frame().header.has(LIBRARY) {
            bail!("raot cannot change the bindings of the base environment");
        }
        self.store(name, binding(self.peek(name).unwrap_or_default(), locked, active));
        Ok(())
    }

    pub fn make_active(&self, name: &Str, function: Value) -> Result<()> {
        match self.binding_state(name) {
            Ok((_, false)) => bail!("symbol already has a regular binding"),
            Ok((true, _)) => bail!("cannot change active binding if binding is locked"),
            Ok(_) => {}
            Err(_) => self.set(name, Value::NULL)?,
        }
        self.store(name, binding(function, false, true));
        Ok(())
    }

    /// Every value that the environment refers to directly.
    pub(crate) fn for_each_child(&self, mut visit: impl FnMut(&Value)) {
        self.enclosure().map(Self::as_value).into_iter().chain(self.slots()).for_each(&mut visit);
        if let Some(extras) = self.extras() {
            extras.borrow().bindings.for_each_value(visit);
        }
    }

    /// Drops all bindings and attributes, which breaks every cycle through an unreachable environment.
    pub(crate) fn clear(&self) {
        (0..self.frame().slot_count as usize).for_each(|slot| drop(self.replace_slot(slot, Value::UNBOUND)));
        drop(self.extras().map(RefCell::take));
        if self.0.has_attributes() {
            self.0.clone().set_shared_attributes(None);
        }
    }
}

/// A subscript's replacement function counts as the subscript.
fn operator_of(name: &Str) -> Option<Operator> {
    Operator::named(name).or_else(|| Operator::named(name.strip_suffix("<-")?).filter(|getter| getter.is_subscript()))
}

pub(crate) fn note_possible_operator(name: &Str) {
    if let Some(operator) = operator_of(name) {
        OPERATORS_BOUND.fetch_or(1 << operator as u8, Relaxed);
    }
}

/// False means that only the library has the operator's name.
#[inline(always)]
pub(crate) fn may_be_rebound(operator: Operator) -> bool {
    OPERATORS_BOUND.load(Relaxed) >> operator as u8 & 1 != 0
}

/// Assigns to a variable that holds a [`Binding`].
pub(crate) fn assign_special(held: &Value, name: &Str, value: Value) -> Result<()> {
    match held.downcast::<Binding>() {
        Some(binding) if !binding.locked => {
            Call::new(&Value::NULL, &Env::global()).invoke(&binding.content, &mut [Arg::new(value)]).map(drop)
        }
        _ => Err(locked_binding(name)),
    }
}

fn locked_binding(name: &Str) -> crate::Error {
    error!("cannot change value of locked binding for '{name}'")
}

/// The number in `..1`, `..2` and so on.
#[inline]
fn dots_position(name: &str) -> Option<usize> {
    name.strip_prefix("..")?.parse().ok().filter(|&position| position > 0)
}

pub(crate) fn missing_argument(name: &str) -> crate::Error {
    error!("argument \"{name}\" is missing, with no default").in_caller()
}
