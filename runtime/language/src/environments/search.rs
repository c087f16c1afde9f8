//! The search path. Attached environments lie between the global environment and the library.

use raot_core::{Env, Result, Str, Value, bail, builtin, error};

use super::packages;

/// The global environment and those attached after it.
fn own_entries() -> Vec<Env> {
    std::iter::successors(Some(Env::global()), Env::parent).take_while(|env| *env != Env::base()).collect()
}

pub(super) fn is_last_before_packages(env: &Env) -> bool {
    env.parent() == Some(Env::base()) && own_entries().last() == Some(env)
}

/// The entry with this name or position.
pub(super) fn entry(key: &Value) -> Result<Env> {
    let names = search();
    let position = match key.slice::<Str>() {
        Some([name, ..]) => names
            .iter()
            .position(|entry| entry == name)
            .ok_or_else(|| error!("no item called \"{name}\" on the search list"))?,
        _ => key
            .as_usize()
            .and_then(|position| position.checked_sub(1).filter(|&index| index < names.len()))
            .ok_or_else(|| error!("invalid 'pos' argument"))?,
    };
    let entries = own_entries();
    match entries.get(position) {
        Some(env) if env.as_value().attr("built_in").is_none() => Ok(env.clone()),
        Some(env) => packages::optional_entry(&names[position]).unwrap_or_else(|| match key.slice::<Str>() {
            Some(_) => bail!("raot does not list the exports of its own `{}`", names[position]),
            None => Ok(env.clone()),
        }),
        None => packages::entry(position - entries.len()),
    }
}

/// The names on the search path.
#[builtin(name = "search", returns = "character[]")]
fn search() -> Vec<Str> {
    let name = |env: Env| env.as_value().attr("name").and_then(Value::as_str).filter(|_| env != Env::global());
    let entries = own_entries().into_iter().map(|env| name(env).unwrap_or_else(|| ".GlobalEnv".into()));
    entries.chain(packages::entry_names().map(|name| Str::new(&name))).collect()
}

/// Puts an environment on the search path, at the latest just before the library.
#[builtin(name = ".attach_at", invisible)]
fn attach_at(
    env: Env,
    position: usize,
    #[default = "FALSE"]
    #[name = "is_package"]
    is_package: bool,
) -> Result<Env> {
    let entries = own_entries();
    let before = &entries[position.clamp(2, entries.len() + 1) - 2];
    env.set_parent(&before.parent().unwrap_or_else(Env::base))?;
    if is_package && *before == entries[0] {
        return before.set_sealed_parent(&env).map(|()| env);
    }
    before.set_parent(&env)?;
    // Wherever it lies, compiled code must now search the whole path.
    entries[0].set_parent(&entries[0].parent().unwrap_or_else(Env::base)).map(|()| env)
}

/// Takes an attached environment off the search path.
#[builtin(name = ".detach_at", invisible)]
fn detach_at(position: usize) -> Result<Env> {
    let entries = own_entries();
    let Some([before, env]) = position.checked_sub(2).and_then(|index| entries.get(index..index + 2)) else {
        bail!("raot cannot detach the packages that R attaches at its start")
    };
    before.set_parent(&env.parent().unwrap_or_else(Env::base))?;
    env.set_parent(&Env::base()).map(|()| env.clone())
}
