//! The store behind `options()`.

use std::cell::{Cell, RefCell};

use crate::process::thread::this_thread;
use crate::{Map, Value};

thread_local! {
    static OPTIONS: RefCell<Map<String, Value>> = RefCell::new(defaults());
    /// `scipen`, and whether `OutDec` is a point, which every conversion of a double to text asks for.
    static NUMBER_STYLE: Cell<(i32, bool)> = const { Cell::new((0, true)) };
    static WARNS_OF_PARTIAL_ARGUMENTS: Cell<bool> = const { Cell::new(false) };
}

fn defaults() -> Map<String, Value> {
    let contrasts =
        Value::strings(["contr.treatment", "contr.poly"]).with_attr("names", Value::strings(["unordered", "ordered"]));
    let entries: [(&str, Value); _] = [
        ("CBoundsCheck", false.into()),
        ("OutDec", ".".into()),
        ("PCRE_limit_recursion", crate::Logical::NA.into()),
        ("PCRE_study", false.into()),
        ("PCRE_use_JIT", true.into()),
        ("add.smooth", true.into()),
        ("browserNLdisabled", false.into()),
        ("check.bounds", false.into()),
        ("citation.bibtex.max", 1.into()),
        ("continue", "+ ".into()),
        ("contrasts", contrasts),
        ("defaultPackages", Value::strings(["datasets", "utils", "grDevices", "graphics", "stats", "methods"])),
        ("demo.ask", "default".into()),
        ("deparse.cutoff", 60.into()),
        ("bitmapType", "cairo".into()),
        ("device", "pdf".into()),
        ("device.ask.default", false.into()),
        ("digits", 7.into()),
        ("echo", false.into()),
        ("encoding", "native.enc".into()),
        ("example.ask", "default".into()),
        ("expressions", 5000.into()),
        ("help.try.all.packages", false.into()),
        ("internet.info", 2.into()),
        ("keep.parse.data", true.into()),
        ("keep.parse.data.pkgs", false.into()),
        ("keep.source", false.into()),
        ("keep.source.pkgs", false.into()),
        ("locatorBell", true.into()),
        ("matprod", "default".into()),
        ("max.print", 99999.into()),
        ("menu.graphics", true.into()),
        ("na.action", "na.omit".into()),
        ("nwarnings", 50.into()),
        ("pkgType", "source".into()),
        ("prompt", "> ".into()),
        ("repos", Value::from("@CRAN@").with_attr("names", "CRAN")),
        ("scipen", 0.0.into()),
        ("show.coef.Pvalues", true.into()),
        ("show.error.messages", true.into()),
        ("show.signif.stars", true.into()),
        ("showErrorCalls", true.into()),
        ("str.dendrogram.last", "`".into()),
        ("stringsAsFactors", false.into()),
        ("timeout", 60.into()),
        ("ts.S.compat", false.into()),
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
        this_thread().depth_limit.set(limit);
    }
    match name {
        "scipen" => NUMBER_STYLE.set((value.as_i32().unwrap_or(0), NUMBER_STYLE.get().1)),
        "warnPartialMatchArgs" => WARNS_OF_PARTIAL_ARGUMENTS.set(value.as_bool() == Some(true)),
        "OutDec" => NUMBER_STYLE.set((NUMBER_STYLE.get().0, value.as_str().is_none_or(|mark| mark == "."))),
        _ => {}
    }
    let change = |options: &mut Map<String, Value>| match value.is_null() {
        true => options.remove(name),
        false => options.insert(name.to_owned(), value),
    };
    OPTIONS.with_borrow_mut(change).unwrap_or_default()
}

#[inline]
pub(crate) fn warns_of_partial_arguments() -> bool {
    WARNS_OF_PARTIAL_ARGUMENTS.get()
}

/// The option `scipen`, and whether `OutDec` is a point.
#[inline]
pub fn number_style() -> (i32, bool) {
    NUMBER_STYLE.get()
}

/// `as.character` of a double that is not `NA`, under the options `scipen` and `OutDec`.
pub(crate) fn double_to_string(x: f64) -> String {
    let (penalty, point) = NUMBER_STYLE.get();
    let text = crate::numbers::double_to_string_with_penalty(x, penalty);
    if point { text } else { text.replace('.', &get("OutDec").as_str().unwrap_or_default()) }
}

/// All of them, sorted by name.
pub fn all() -> Vec<(String, Value)> {
    let mut all: Vec<(String, Value)> = OPTIONS.with_borrow(|options| options.clone().into_iter().collect());
    all.sort_unstable_by(|first, second| first.0.cmp(&second.0));
    all
}
