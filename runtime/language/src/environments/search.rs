//! The search path. Attached environments lie between the global environment and the library.

use raot_core::{Env, Result, Str, Value, bail, builtin, error};

/// What R attaches at its start. All of them are the library here.
const PACKAGES: [&str; 8] = [
    "package:stats",
    "package:graphics",
    "package:grDevices",
    "package:utils",
    "package:datasets",
    "package:methods",
    "Autoloads",
    "package:base",
];

/// The global environment and those attached after it.
fn own_entries() -> Vec<Env> {
    std::iter::successors(Some(Env::global()), Env::parent).take_while(|env| *env != Env::base()).collect()
}

fn entries() -> Vec<(Str, Env)> {
    let name = |env: &Env| env.as_value().attr("name").and_then(Value::as_str).filter(|_| *env != Env::global());
    let own = own_entries().into_iter().map(|env| (name(&env).unwrap_or_else(|| ".GlobalEnv".into()), env));
    own.chain(PACKAGES.map(|name| (name.into(), Env::base()))).collect()
}

/// The entry with this name or position.
pub(super) fn entry(key: &Value) -> Result<Env> {
    let mut entries = entries().into_iter();
    let found = match key.slice::<Str>() {
        Some([name, ..]) => {
            entries.find(|(own, _)| own == name).ok_or_else(|| error!("no item called \"{name}\" on the search list"))
        }
        _ => key
            .as_usize()
            .and_then(|position| entries.nth(position.checked_sub(1)?))
            .ok_or_else(|| error!("invalid 'pos' argument")),
    };
    found.map(|(_, env)| env)
}

/// The names on the search path.
#[builtin(name = "search", returns = "character[]")]
fn search() -> Vec<Str> {
    entries().into_iter().map(|(name, _)| name).collect()
}

/// Puts an environment on the search path, at the latest just before the library.
#[builtin(name = ".attach_at", invisible)]
fn attach_at(env: Env, position: usize) -> Result<Env> {
    let own = own_entries();
    let before = &own[position.clamp(2, own.len() + 1) - 2];
    env.set_parent(&before.parent().unwrap_or_else(Env::base))?;
    before.set_parent(&env).map(|()| env)
}

/// Takes an attached environment off the search path.
#[builtin(name = ".detach_at", invisible)]
fn detach_at(position: usize) -> Result<Env> {
    let own = own_entries();
    let Some([before, env]) = position.checked_sub(2).and_then(|index| own.get(index..index + 2)) else {
        bail!("raot can detach only what attach() has attached")
    };
    before.set_parent(&env.parent().unwrap_or_else(Env::base))?;
    env.set_parent(&Env::base()).map(|()| env.clone())
}
