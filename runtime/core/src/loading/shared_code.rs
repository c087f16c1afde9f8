//! Names compiled code by numbers that mean the same in every process of one program.
//!
//! A function that is sent to a worker so keeps its native code, and so do the frames that it encloses.

use std::rc::Rc;

use super::program::{self, with_world};
use super::unit::{Operand, Unit, UnitDescriptor};
use crate::closure::{Closure, Prototype};
use crate::frames::env::REPARENTED;
use crate::promise::{Promise, Recipe};
use crate::{Env, Result, Value, cycles, error};

/// One `function` expression of the program, the library or a package.
pub struct CodeName {
    /// The place of its unit in [`descriptors`].
    pub unit: usize,
    pub function: usize,
    /// The unit's constants that no syntax spells.
    pub objects: Vec<Value>,
}

/// The program's unit, one entry for each of the library's definitions, and the units of the packages.
fn descriptors() -> impl Iterator<Item = Option<&'static UnitDescriptor>> {
    let program = with_world(|world| world.program);
    let of_packages = program::bundles().iter().flat_map(|bundle| bundle.units.get()).map(|&unit| Some(unit));
    std::iter::once(Some(program.main)).chain(program.library_units()).chain(of_packages)
}

fn name_of(prototype: &Rc<Prototype>) -> Option<CodeName> {
    // SAFETY: the pointer is null, or to a unit that the world keeps until the thread ends.
    let unit = unsafe { prototype.unit.as_ref() }?;
    // A copy with other defaults has the same position, and no name.
    unit.prototypes.get(prototype.position as usize).filter(|original| Rc::ptr_eq(original, prototype))?;
    let place = descriptors().position(|known| known.is_some_and(|known| std::ptr::eq(known, unit.descriptor)))?;
    Some(CodeName { unit: place, function: prototype.position as usize, objects: unit.objects.clone() })
}

impl CodeName {
    pub fn of_closure(closure: &Closure) -> Option<Self> {
        name_of(&closure.prototype)
    }

    pub fn of_frame(env: &Env) -> Option<Self> {
        name_of(env.frame().prototype.as_ref()?)
    }

    fn prototype(&self) -> Result<Rc<Prototype>> {
        let unknown = || error!("the function was compiled into another program");
        let descriptor = descriptors().nth(self.unit).flatten().ok_or_else(unknown)?;
        let find = || {
            with_world(|world| {
                let units = world.units.borrow();
                let unit = units.iter().find(|unit| std::ptr::eq(unit.descriptor, descriptor))?;
                Some(unit.prototypes.get(self.function).cloned())
            })
        };
        if find().is_none() {
            program::keep_unit(Unit::load_with(descriptor, &self.objects));
        }
        find().flatten().ok_or_else(unknown)
    }

    pub fn closure(&self, env: &Env) -> Result<Value> {
        let closure = Closure::compiled(self.prototype()?, env.clone());
        Ok(closure.as_closure().map_or(Value::NULL, |closure| closure.with_env(env.clone())))
    }

    /// A frame without values, whose enclosure [`enclose`] must set.
    pub fn frame(&self) -> Result<Env> {
        let frame = Env::allocate(Env::empty().into(), Some(self.prototype()?), REPARENTED);
        cycles::track(&frame);
        Ok(frame)
    }
}

/// Sets an enclosure. Where it is the one that a frame's code was compiled for, that code keeps its short ways.
pub fn enclose(frame: &Env, parent: &Env) -> Result<()> {
    frame.set_parent(parent)?;
    if frame.frame().prototype.as_ref().is_some_and(|prototype| prototype.expects(parent)) {
        frame.frame().header.set(REPARENTED, false);
    }
    Ok(())
}

fn with_arguments<T>(inspect: impl FnOnce(&mut dyn Iterator<Item = &Operand>) -> T) -> T {
    with_world(|world| {
        let units = world.units.borrow();
        inspect(&mut units[0].sites.iter().flat_map(|site| &site.args).map(|(_, operand)| operand))
    })
}

/// The number of a compiled argument that stands at the program's top level and has not been evaluated.
pub fn number_of_argument(argument: &Value) -> Option<usize> {
    let promise = argument.as_promise().filter(|promise| promise.env() == Some(Env::global()))?;
    let Recipe::Native(wanted) = promise.recipe else { return None };
    let is_it = |operand: &Operand| matches!(operand, Operand::Delayed(_, Recipe::Native(code)) if std::ptr::fn_addr_eq(*code, wanted));
    with_arguments(|operands| operands.enumerate().find(|(_, operand)| is_it(operand)).map(|(number, _)| number))
}

/// A promise for such an argument in this process's global environment.
///
/// # Safety
/// [`number_of_argument`] gave the number, in a process of the same program.
pub unsafe fn numbered_argument(number: usize) -> Option<Value> {
    with_arguments(|operands| match operands.nth(number)? {
        Operand::Delayed(expr, recipe) => Some(Promise::delay(expr, &Env::global(), recipe)),
        _ => None,
    })
}
