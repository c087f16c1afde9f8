//! The environments of R's own packages.
//!
//! One environment holds the whole library, and lookups go straight to it. A program that asks for a package's
//! environment gets a view, made at first use, whose variables are promises for the library's.

use std::cell::RefCell;
use std::collections::HashSet;
use std::sync::LazyLock;

use raot_core::program::library_name_of;
use raot_core::promise::Promise;
use raot_core::{Env, Map, Result, Str, Value, builtin};

/// The packages before `base` on R 4.2.2's search path, with the names that each exports.
const ATTACHED: [(&str, &str); 6] = [
    ("stats", include_str!("exports/stats.txt")),
    ("graphics", include_str!("exports/graphics.txt")),
    ("grDevices", include_str!("exports/grDevices.txt")),
    ("utils", include_str!("exports/utils.txt")),
    ("datasets", include_str!("exports/datasets.txt")),
    ("methods", include_str!("exports/methods.txt")),
];
/// R's other packages, which a program may attach.
const OPTIONAL: [(&str, &str); 6] = [
    ("tools", include_str!("exports/tools.txt")),
    ("parallel", include_str!("exports/parallel.txt")),
    ("compiler", include_str!("exports/compiler.txt")),
    ("splines", include_str!("exports/splines.txt")),
    ("stats4", include_str!("exports/stats4.txt")),
    ("grid", include_str!("exports/grid.txt")),
];
const BASE_EXPORTS: &str = include_str!("exports/base.txt");
const BASE_HIDDEN: &str = include_str!("exports/base_hidden.txt");
const AUTOLOADS: &str = "Autoloads";

thread_local! {
    /// By label: `package:stats` or `namespace:stats`.
    static VIEWS: RefCell<Map<String, Env>> = RefCell::default();
}

fn exports(package: &str) -> impl Iterator<Item = &'static str> {
    let found = ATTACHED.iter().chain(&OPTIONAL).find(|(name, _)| *name == package);
    found.map_or("", |(_, names)| *names).split_ascii_whitespace()
}

/// Whether R's base package has the name.
pub(super) fn is_in_base(name: &str) -> bool {
    static NAMES: LazyLock<HashSet<&str>> =
        LazyLock::new(|| BASE_EXPORTS.split_ascii_whitespace().chain(BASE_HIDDEN.split_ascii_whitespace()).collect());
    NAMES.contains(name)
}

/// Whether one of R's packages exports the name, and base does not.
fn is_outside_base(name: &str) -> bool {
    static NAMES: LazyLock<HashSet<&str>> = LazyLock::new(|| {
        let names = ATTACHED.iter().chain(&OPTIONAL).flat_map(|(_, names)| names.split_ascii_whitespace());
        names.filter(|name| !is_in_base(name)).collect()
    });
    NAMES.contains(name)
}

/// Whether a search from here comes to the base environment without passing R's other packages.
#[inline]
pub(crate) fn ends_at_base(env: &Env) -> bool {
    let (base, global) = (Env::base(), Env::global());
    let is_on_path = |env: &Env| *env == global || env.as_value().attr("name").is_some();
    std::iter::successors(Some(env.clone()), Env::parent).find(|env| *env == base || is_on_path(env)) == Some(base)
}

/// Whether the library has this name, and R would not find it from here.
#[inline]
pub(crate) fn is_out_of_sight(name: &Str, env: &Env) -> bool {
    ends_at_base(env) && is_outside_base(name) && env.owner(name) == Some(Env::base())
}

/// The exports of one of those packages that a program has attached. Its place on the search path is held by an empty
/// environment, so that lookups still go straight to the library.
pub(super) fn optional_entry(label: &str) -> Option<Result<Env>> {
    let package = label.strip_prefix("package:").filter(|package| OPTIONAL.iter().any(|(name, _)| name == package))?;
    Some(view(label, package, || entry(0)))
}

/// Whether one of R's names is that of a data set or a constant.
pub(super) fn is_data(name: &str) -> bool {
    let constants = "F LETTERS R.version R.version.string T letters month.abb month.name pi version";
    exports("datasets").chain(constants.split(' ')).any(|exported| exported == name)
}

pub(super) fn base_names() -> Vec<Str> {
    BASE_EXPORTS.split_ascii_whitespace().map(Str::new).collect()
}

fn view(label: &str, package: &str, parent: impl FnOnce() -> Result<Env>) -> Result<Env> {
    if let Some(known) = VIEWS.with_borrow(|views| views.get(label).cloned()) {
        return Ok(known);
    }
    let env = Env::new(&parent()?);
    let read = |name: &Value, base: &Env| base.evaluate(&name.as_symbol().unwrap_or_default());
    for name in exports(package) {
        env.set(&Str::new(name), Promise::language(Value::symbol(name), &Env::base(), read))?;
        env.lock_binding(&Str::new(name), true)?;
    }
    env.lock();
    if !label.starts_with("namespace:") {
        env.as_value().clone().set_attr("name", label);
    }
    VIEWS.with_borrow_mut(|views| views.insert(label.to_owned(), env.clone()));
    Ok(env)
}

/// The names of the search path's entries after those that a program attaches.
pub(super) fn entry_names() -> impl Iterator<Item = String> {
    let attached = ATTACHED.iter().map(|(package, _)| format!("package:{package}"));
    attached.chain([AUTOLOADS, "package:base"].map(str::to_owned))
}

/// The environment of the entry at this position among [`entry_names`].
pub(super) fn entry(position: usize) -> Result<Env> {
    match ATTACHED.get(position) {
        Some((package, _)) => view(&format!("package:{package}"), package, || entry(position + 1)),
        None if position == ATTACHED.len() => view(AUTOLOADS, "", || Ok(Env::base())),
        None => Ok(Env::base()),
    }
}

/// The namespace of one of R's own packages.
#[builtin(name = ".package_namespace")]
pub(crate) fn namespace(package: Str) -> Result<Env> {
    if package == "base" {
        return Ok(Env::namespace());
    }
    view(&format!("namespace:{package}"), &package, || Ok(Env::namespace()))
}

/// The package whose namespace this is.
pub(crate) fn namespace_name(env: &Env) -> Option<String> {
    if *env == Env::namespace() {
        return Some("base".to_owned());
    }
    let name = |(label, _): (&String, &Env)| label.strip_prefix("namespace:").map(str::to_owned);
    VIEWS
        .with_borrow(|views| views.iter().find(|(_, view)| *view == env).and_then(name))
        .or_else(|| env.package_name().map(|package| package.to_string()))
}

/// The name of a namespace, or `NULL` for any other value.
#[builtin(name = ".namespace_name")]
fn namespace_name_of(env: &Value) -> Option<String> {
    env.as_env().and_then(namespace_name)
}

/// The one of R's attached packages that exports a name.
#[builtin(name = ".exporting_package")]
fn exporting_package(name: Str) -> Option<&'static str> {
    let has_it = |(_, names): &(&str, &str)| names.split_ascii_whitespace().any(|exported| name == exported);
    [("base", BASE_EXPORTS), ("base", BASE_HIDDEN)].into_iter().chain(ATTACHED).find(has_it).map(|(package, _)| package)
}

/// The package of a function that the library defines.
pub fn package_of(function: &Value) -> Option<&'static str> {
    let name = match function.as_closure() {
        Some(closure) if *closure.env() != Env::namespace() => return None,
        Some(_) => library_name_of(function).unwrap_or_default(),
        None => Str::new(function.as_builtin().filter(|builtin| !builtin.primitive)?.name),
    };
    let exports_it = |package: &&str| exports(package).any(|exported| name == exported);
    Some(ATTACHED.iter().map(|(package, _)| *package).find(exports_it).unwrap_or("base"))
}
