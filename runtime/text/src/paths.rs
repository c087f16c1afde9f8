//! Building and splitting file paths as text.

use std::borrow::Cow;

use raot_core::{Dots, Result, Str, Value, bail, builtin};

use crate::encoding::marked_like;
use crate::vectorise::{as_text, common_length, recycled, strings, tabulated};

/// The path with a leading `~` or `~name` replaced by the home folder.
pub fn expand_home(path: &str) -> Cow<'_, str> {
    let Some(tail) = path.strip_prefix('~') else { return path.into() };
    let home = match tail.split_at(tail.find('/').unwrap_or(tail.len())) {
        ("", rest) => std::env::var("HOME").ok().filter(|home| !home.is_empty()).map(|home| home + rest),
        (user, rest) => raot_core::accounts::home_folder(user).map(|home| format!("{home}{rest}")),
    };
    home.map_or(path.into(), Cow::Owned)
}

fn map_paths(paths: &Value, part: impl Fn(&str) -> &str) -> Result<Vec<Str>> {
    let Some(paths) = paths.slice::<Str>() else { bail!("a character vector argument expected") };
    Ok(paths
        .iter()
        .map(|path| path.present().map_or(Str::NA, |text| marked_like(path, part(&expand_home(text)))))
        .collect())
}

/// Replaces a leading `~` by the home folder, and `~name` by that user's.
#[builtin(name = "path.expand")]
fn path_expand(path: &Value) -> Result<Vec<Str>> {
    map_paths(path, |path| path)
}

/// The last part of each path.
#[builtin(name = "basename", unmarked, pure)]
fn basename(path: &Value) -> Result<Vec<Str>> {
    map_paths(path, |path| path.trim_end_matches('/').rsplit('/').next().unwrap_or_default())
}

/// Each path without its last part.
#[builtin(name = "dirname", unmarked, pure)]
fn dirname(path: &Value) -> Result<Vec<Str>> {
    map_paths(path, |path| {
        match path.trim_end_matches('/').rsplit_once('/').map(|(folder, _)| folder.trim_end_matches('/')) {
            _ if path.is_empty() => "",
            Some("") | None if path.starts_with('/') => "/",
            folder => folder.unwrap_or("."),
        }
    })
}

/// Joins the parts of paths.
#[builtin(name = "file.path", pure, returns = "character", uses = "as.character")]
fn file_path(dots: Dots<'_>, #[default = ".Platform$file.sep"] fsep: Option<Str>) -> Result<Value> {
    let parts = dots.iter().map(|part| as_text(&part.value)).collect::<Result<Vec<_>>>()?;
    let length = parts.iter().map(|part| part.len()).reduce(common_length).unwrap_or(0);
    let (separator, mut path) = (fsep.as_deref().unwrap_or("/"), String::new());
    tabulated(length, |index| {
        path.clear();
        for part in &parts {
            path.extend([recycled(strings(part), index).as_str(), separator]);
        }
        Ok(Str::new(&path[..path.len() - separator.len()]))
    })
}
