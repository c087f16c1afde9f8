//! Keeps graphics, with its devices and fonts, out of programs that do not draw.
//!
//! Elsewhere any word that could name a function links it. That would cost too much here, since `lines`, `text`,
//! `par` and `pdf` are common names for data. So until a program is known to draw, a drawing function is linked only
//! where it is used as a function, and `hist(x, plot = FALSE)` and its kin are linked without their drawing.

use std::collections::HashSet;

use crate::hir::{Call, Expr, Kind, Unit};
use crate::library::{Entry, Library};
use crate::primitives::{Code, Constant, Purpose};
use crate::resolve::survey::Survey;
use crate::source::syntax::name_of;

/// Every drawing starts with this builtin.
pub const FIRST_STROKE: &str = ".gd_new_page";
/// The folders of the library that draw.
const GRAPHICS: &str = "graphics/";
const DEVICES: &str = "devices/";
/// The builtins of the devices have names that start with this.
const DEVICE_PREFIX: &str = ".gd_";
/// The arguments that tell a function which may draw whether to do so.
const SWITCHES: &[&str] = &["plot", "plot.it"];

pub fn is_drawing_function(name: &str, library: &Library) -> bool {
    let in_folder = |file: &str| file.starts_with(GRAPHICS) || file.starts_with(DEVICES);
    matches!(library.find(name, &[]), Some(Entry::Definition(definition)) if in_folder(definition.file))
}

/// Whether a program that has no use for graphics can do without this part of the library.
pub fn is_only_for_drawing(entry: Entry<'_>) -> bool {
    match entry {
        Entry::Builtin(builtin) => builtin.name.starts_with(DEVICE_PREFIX),
        Entry::Definition(definition) => {
            definition.file.starts_with(GRAPHICS)
                || definition.file.starts_with(DEVICES) && definition.source.contains(DEVICE_PREFIX)
        }
    }
}

/// Whether the code of the program's packages may draw.
pub fn do_packages_draw(survey: &Survey<'_>, library: &Library) -> bool {
    let mut called = survey.installed.iter().flat_map(|package| &package.summary.called);
    survey.packages.iter().any(|package| package == "grid") || called.any(|name| needs_graphics(name, library))
}

pub fn needs_graphics(name: &str, library: &Library) -> bool {
    is_drawing_function(name, library) || is_switchable(name)
}

/// Whether it is a function that may draw, or a method of one.
pub fn is_switchable(name: &str) -> bool {
    let generics = name.match_indices('.').map(|(at, _)| &name[..at]);
    generics.chain([name]).any(|generic| Purpose::MayDraw.is_served_by(generic))
}

/// Whether the call says `plot = FALSE`.
pub fn is_switched_off(call: &Call<'_>) -> bool {
    let is_false = |value: &Expr<'_>| match &value.kind {
        Kind::Variable(variable) => {
            variable.primitive.code == Code::Constant(Constant::Logical(false)) && variable.slot.is_none()
        }
        _ => matches!(value.syntax.kind, raot_syntax::Kind::Logical(Some(false))),
    };
    call.args
        .iter()
        .any(|arg| arg.name.is_some_and(|name| SWITCHES.contains(&name)) && arg.expr().is_some_and(is_false))
}

/// Whether this is the test of `if (plot)`.
pub fn is_switch(test: &Expr<'_>) -> bool {
    matches!(test.kind, Kind::Variable(_)) && name_of(test.syntax).is_some_and(|name| SWITCHES.contains(&name))
}

/// The names that the unit gives to functions of its own. A call by such a name is hardly meant for the library.
pub fn defined_functions<'a>(unit: &Unit<'a>) -> HashSet<&'a str> {
    unit.functions.iter().skip(1).map(|function| function.name).collect()
}
