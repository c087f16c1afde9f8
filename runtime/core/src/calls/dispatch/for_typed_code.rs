//! Which method dispatch would choose, for typed code that calls it directly.

use super::method_names::MethodName;
use super::{DEFAULT, dispatch_classes};
use crate::{Borrowed, Env, Str, Value, helper};

/// The class, or "default", whose method `UseMethod` would run, or `NextMethod` in that of the class `after`. `NULL`
/// unless that method is a global variable, and nothing else has its name.
#[helper(effect = Reads)]
extern "C" fn raot_dispatch_class(generic: Borrowed, after: Borrowed, object: Borrowed) -> Borrowed {
    let class = chosen_class(&generic, &after, &object).map_or(Value::NULL, |class| class.clone().into());
    // The table of methods' names keeps the string alive.
    crate::entry::typed::lend(&class)
}

fn chosen_class(generic: &Value, after: &Value, object: &Value) -> Option<&'static Str> {
    let generic = generic.slice::<Str>()?.first().filter(|_| !object.is_s4())?;
    let classes = dispatch_classes(object);
    let mut classes = classes.slice::<Str>()?;
    if let Some([after]) = after.slice::<Str>() {
        classes = &classes[classes.iter().position(|class| class == after)? + 1..];
        (!classes.contains(after)).then_some(())?;
    }
    for class in classes.iter().chain([&DEFAULT.with(Str::clone)]) {
        let known = MethodName::of(generic, class).ok()?;
        if known.name.ever_bound() {
            return known.class_of_global_method(&Env::global());
        }
    }
    None
}
