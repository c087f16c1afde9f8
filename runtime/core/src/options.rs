//! The store behind `options()`.

use std::cell::RefCell;
use std::collections::BTreeMap;

use crate::Value;
use crate::thread::THREAD;

thread_local! {
    static OPTIONS: RefCell<BTreeMap<String, Value>> = RefCell::new(defaults());
}

fn defaults() -> BTreeMap<String, Value> {
    let contrasts =
        Value::strings(["contr.treatment", "contr.poly"]).with_attr("names", Value::strings(["unordered", "ordered"]));
    let entries: [(&str, Value); _] = [
        ("OutDec", ".".into()),
        ("contrasts", contrasts),
        ("continue", "+ ".into()),
        ("deparse.cutoff", 60.into()),
        ("digits", 7.into()),
        ("echo", false.into()),
        ("encoding", "native.enc".into()),
        ("expressions", 5000.into()),
        ("keep.source", false.into()),
        ("max.print", 99999.into()),
        ("na.action", "na.omit".into()),
        ("nwarnings", 50.into()),
        ("prompt", "> ".into()),
        ("scipen", 0.0.into()),
        ("show.coef.Pvalues", true.into()),
        ("show.error.messages", true.into()),
        ("show.signif.stars", true.into()),
        ("stringsAsFactors", false.into()),
        ("timeout", 60.into()),
        ("ts.eps", 1e-5.into()),
        ("useFancyQuotes", true.into()),
        ("verbose", false.into()),
        ("warn", 0.into()),
        ("warning.length", 1000.into()),
        ("width", 80.into()),
    ];
    entries.into_iter().map(|(name, value)| (name.to_owned(), value)).collect()
}

/// `NULL` for an option that is not set.
pub fn get(name: &str) -> Value {
    OPTIONS.with_borrow(|options| options.get(name).cloned()).unwrap_or_default()
}

/// Sets an option without checking it, or removes it for `NULL`, and returns the old value.
pub fn set(name: &str, value: Value) -> Value {
    if let Some(limit) = value.as_usize().filter(|_| name == "expressions") {
        THREAD.with(|thread| thread.depth_limit.set(limit));
    }
    let change = |options: &mut BTreeMap<String, Value>| match value.is_null() {
        true => options.remove(name),
        false => options.insert(name.to_owned(), value),
    };
    OPTIONS.with_borrow_mut(change).unwrap_or_default()
}

/// All of them, sorted by name.
pub fn all() -> Vec<(String, Value)> {
    OPTIONS.with_borrow(|options| options.clone().into_iter().collect())
}
