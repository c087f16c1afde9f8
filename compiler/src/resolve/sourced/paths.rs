//! Foresees the values of an expression that names a file or a folder.
//!
//! These are guesses: the program checks each path when it runs. A wrong one costs time, never the result.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use raot_syntax::{Arg, Expr, Kind};

use crate::source::syntax::{call_of, name_of, string_of, symbol_of, walk};

/// More values than this, or more steps to find them, and the expression counts as unknown.
const MOST_VALUES: usize = 200;
const MOST_STEPS: usize = 2000;
const DEEPEST: usize = 40;

#[derive(Clone, Default, PartialEq)]
pub struct Place {
    /// Whether `text` starts from the script's folder, where the executable will stand in for the script.
    pub is_from_script: bool,
    pub text: String,
}

impl Place {
    fn plain(text: &str) -> Self {
        Self { is_from_script: false, text: text.to_owned() }
    }

    /// What this path names when `folder` is the working folder.
    pub fn within(&self, folder: &Self) -> Self {
        if self.is_from_script || self.text.starts_with(['/', '~']) {
            return self.clone();
        }
        Self { text: Path::new(&folder.text).join(&self.text).display().to_string(), ..*folder }
    }

    pub fn folder(&self) -> Self {
        let path = Path::new(&self.text);
        let text = match path.parent().filter(|_| path.file_name().is_some()) {
            Some(parent) if parent.as_os_str().is_empty() => ".".to_owned(),
            Some(parent) => parent.display().to_string(),
            None => format!("{}/..", self.text),
        };
        Self { text, ..*self }
    }

    /// Where it is while the compiler runs.
    pub fn on_disk(&self, script: &Path) -> PathBuf {
        let path = match (self.text.strip_prefix("~/"), std::env::home_dir()) {
            _ if self.is_from_script => script.with_file_name(&self.text),
            (Some(rest), Some(home)) => home.join(rest),
            _ => PathBuf::from(&self.text),
        };
        path.components().filter(|part| *part != std::path::Component::CurDir).collect()
    }
}

pub struct Foresight<'a, 's> {
    /// The latest expression that each name was given, or whose elements it loops over.
    pub assigned: &'s HashMap<&'a str, &'a Expr>,
    /// The path that the innermost `source` call was given, if there is one.
    pub sourced_file: Option<&'s Place>,
    pub steps: usize,
}

impl<'a> Foresight<'a, '_> {
    /// Nothing if they are unknown.
    pub fn values(&mut self, expr: &'a Expr) -> Vec<Place> {
        self.of(expr, 0).unwrap_or_default()
    }

    fn of(&mut self, expr: &'a Expr, depth: usize) -> Option<Vec<Place>> {
        self.steps += 1;
        if depth > DEEPEST || self.steps > MOST_STEPS {
            return None;
        }
        let values = match &expr.kind {
            Kind::String(text) => vec![Place::plain(text.as_deref()?)],
            Kind::Symbol(name) => self.of(self.assigned.get(name.as_str())?, depth + 1)?,
            _ => self.of_call(expr, depth + 1)?,
        };
        (1..=MOST_VALUES).contains(&values.len()).then_some(values)
    }

    fn of_call(&mut self, call: &'a Expr, depth: usize) -> Option<Vec<Place>> {
        let (name, args) = call_of(call)?;
        let value = |position: usize| args.get(position)?.value.as_ref();
        if let Some(Kind::Function { body, .. }) = self.assigned.get(name).map(|value| &value.kind) {
            let mut results = vec![&**body];
            walk(body, &mut |part| results.extend(call_of(part).filter(|(name, _)| *name == "return").and(Some(part))));
            return Some(self.of_any(results, depth));
        }
        match name {
            "file.path" => self.joined(args, "fsep", "/", depth),
            "paste" => self.joined(args, "sep", " ", depth),
            "paste0" => self.joined(args, "", "", depth),
            "dirname" => Some(self.of(value(0)?, depth)?.iter().map(Place::folder).collect()),
            "getwd" => Some(vec![Place::plain(".")]),
            "(" | "return" | "normalizePath" | "path.expand" => self.of(value(0)?, depth),
            "{" => self.of(args.last()?.value.as_ref()?, depth),
            "c" | "list" | "tryCatch" => Some(self.of_any(args.iter().filter_map(|arg| arg.value.as_ref()), depth)),
            "if" => Some(self.of_any(value(1).into_iter().chain(value(2)), depth)),
            "$" if value(1).and_then(name_of) == Some("ofile") => Some(vec![self.sourced_file?.clone()]),
            _ if self.reads_script_option(call, depth) => {
                Some(vec![Place { is_from_script: true, text: "script".into() }])
            }
            "[" | "[[" => self.of(value(0)?, depth),
            _ => None,
        }
    }

    fn of_any(&mut self, choices: impl IntoIterator<Item = &'a Expr>, depth: usize) -> Vec<Place> {
        choices.into_iter().filter_map(|choice| self.of(choice, depth)).flatten().collect()
    }

    /// Every way to join a value of each argument.
    fn joined(&mut self, args: &'a [Arg], option: &str, default: &'a str, depth: usize) -> Option<Vec<Place>> {
        let (options, parts): (Vec<&Arg>, Vec<&Arg>) = args.iter().partition(|arg| arg.name.as_deref() == Some(option));
        let separator = options.first().map_or(Some(default), |arg| string_of(arg.value.as_ref()?))?;
        let (first, rest) = parts.split_first()?;
        let mut wholes = self.of(first.value.as_ref()?, depth)?;
        for part in rest {
            let ends = self.of(part.value.as_ref()?, depth)?;
            let extended =
                |start: &Place, end: &Place| Place { text: format!("{}{separator}{}", start.text, end.text), ..*start };
            let all = wholes.iter().flat_map(|start| ends.iter().map(move |end| extended(start, end)));
            wholes = all.take(MOST_VALUES + 1).collect();
        }
        Some(wholes)
    }

    /// Whether it works on `--file=`, with which `commandArgs()` gives the script's own path.
    fn reads_script_option(&mut self, expr: &'a Expr, depth: usize) -> bool {
        let mut found = false;
        walk(expr, &mut |part| {
            self.steps += 1;
            let may_follow = depth < DEEPEST && self.steps < MOST_STEPS;
            let origin = symbol_of(part).and_then(|name| self.assigned.get(name).copied()).filter(|_| may_follow);
            found = found
                || string_of(part).is_some_and(|text| text.contains("--file"))
                || origin.is_some_and(|origin| self.reads_script_option(origin, depth + 1));
        });
        found
    }
}

/// Whether the path is spelled out, with no variable in it.
pub fn is_literal(expr: &Expr) -> bool {
    match call_of(expr) {
        Some(("file.path" | "paste" | "paste0" | "(", args)) => {
            args.iter().all(|arg| arg.value.as_ref().is_some_and(is_literal))
        }
        _ => string_of(expr).is_some(),
    }
}
