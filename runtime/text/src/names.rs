//! Making names valid and distinct, and matching them by their beginnings.

use raot_core::{Map, RESERVED_WORDS, Result, Str, Value, bail, builtin, error};

use crate::encoding::is_valid;
use crate::vectorise::{as_text, strings};

fn syntactic_name(text: &str, allows_underscore: bool) -> String {
    let mut characters = text.chars();
    let starts_well = match characters.next() {
        Some('.') => !characters.next().is_some_and(|second| second.is_ascii_digit()),
        first => first.is_some_and(char::is_alphabetic),
    };
    let mut name = String::from(if starts_well { "" } else { "X" });
    let is_allowed = |character: char| {
        character.is_alphabetic() || character.is_ascii_digit() || character == '_' && allows_underscore
    };
    name.extend(text.chars().map(|character| if is_allowed(character) { character } else { '.' }));
    if RESERVED_WORDS.contains(&name.as_str()) {
        name.push('.');
    }
    name
}

/// Numbers each name that has come before, visiting the names in `order`.
fn number_repeats(names: &mut [Str], order: impl Iterator<Item = usize>, separator: &str) {
    // For each name that is taken: the next number to try, or 0 until it is visited.
    let mut taken: Map<Str, usize> = names.iter().map(|name| (name.clone(), 0)).collect();
    for index in order {
        let name = names[index].clone();
        let mut number = taken.get(&name).copied().unwrap_or(0);
        while number > 0 {
            names[index] = Str::from(format!("{name}{separator}{number}")).unmarked();
            if !taken.contains_key(&names[index]) {
                taken.insert(names[index].clone(), 1);
                break;
            }
            number += 1;
        }
        taken.insert(name, number + 1);
    }
}

/// Makes syntactically valid names.
#[builtin(name = "make.names", unmarked, pure, uses = "as.character")]
fn make_names(
    names: &Value,
    #[default = "FALSE"] unique: bool,
    #[name = "allow_"]
    #[default = "TRUE"]
    allows_underscore: bool,
) -> Result<Vec<Str>> {
    let text = as_text(names)?;
    let given = strings(&text);
    if let Some(index) = given.iter().position(|name| !is_valid(name)) {
        bail!("invalid multibyte string {}", index + 1);
    }
    let mut made: Vec<Str> = given.iter().map(|name| syntactic_name(name, allows_underscore).into()).collect();
    if unique {
        // Names that were valid already have the first claim.
        let (kept, changed): (Vec<usize>, Vec<usize>) = (0..made.len()).partition(|&index| made[index] == given[index]);
        number_repeats(&mut made, kept.into_iter().chain(changed), ".");
    }
    Ok(made)
}

/// Makes strings distinct by numbering the repeats.
#[builtin(name = "make.unique", pure)]
fn make_unique(names: &Value, #[default = "\".\""] sep: Str) -> Result<Vec<Str>> {
    let mut made = names.slice::<Str>().ok_or_else(|| error!("'names' must be a character vector"))?.to_vec();
    number_repeats(&mut made, 0..names.len(), &sep);
    Ok(made)
}

/// The positions of the strings in `table` that each of `x` equals, or else is the start of, if there is just one.
#[builtin(name = "pmatch", pure, returns = "integer[x]", uses = "as.character")]
fn pmatch(
    x: &Value,
    table: &Value,
    #[default = "NA_integer_"] nomatch: raot_core::Integers<'_>,
    #[default = "FALSE"] duplicates_ok: bool,
) -> Result<Vec<i32>> {
    let (x, table) = (as_text(x)?, as_text(table)?);
    let (wanted, table) = (strings(&x), strings(&table));
    let mut unused: Map<&str, Vec<usize>> = Map::default();
    for (position, entry) in table.iter().enumerate().rev() {
        unused.entry(entry).or_default().push(position);
    }
    let mut is_used = vec![false; table.len()];
    let mut equal = |name: &Str| {
        let positions = unused.get_mut(name.as_str()).filter(|_| !name.is_empty())?;
        if duplicates_ok { positions.last().copied() } else { positions.pop().inspect(|&at| is_used[at] = true) }
    };
    let mut found: Vec<Option<usize>> = wanted.iter().map(&mut equal).collect();
    for (found, name) in found.iter_mut().zip(wanted).filter(|(found, name)| found.is_none() && !name.is_empty()) {
        let mut started = (0..table.len()).filter(|&at| !is_used[at] && table[at].starts_with(name.as_str()));
        if let (Some(position), None) = (started.next(), started.next()) {
            *found = Some(position);
            is_used[position] = !duplicates_ok;
        }
    }
    let nomatch = nomatch.first().copied().unwrap_or(raot_core::NA_INTEGER);
    Ok(found.into_iter().map(|found| found.map_or(nomatch, |position| position as i32 + 1)).collect())
}

/// Like `pmatch`, but gives 0 where several strings fit.
#[builtin(name = "charmatch", pure, returns = "integer[x]", uses = "as.character")]
fn charmatch(
    x: &Value,
    table: &Value,
    #[default = "NA_integer_"] nomatch: raot_core::Integers<'_>,
) -> Result<Vec<i32>> {
    let (x, table) = (as_text(x)?, as_text(table)?);
    let only = |fits: &dyn Fn(&str) -> bool| {
        let mut positions = strings(&table).iter().zip(1..).filter(|(entry, _)| fits(entry));
        positions.next().map(|(_, position)| if positions.next().is_some() { 0 } else { position })
    };
    let position =
        |name: &Str| only(&|entry| entry == name.as_str()).or_else(|| only(&|entry| entry.starts_with(name.as_str())));
    let nomatch = nomatch.first().copied().unwrap_or(raot_core::NA_INTEGER);
    Ok(strings(&x).iter().map(|name| position(name).unwrap_or(nomatch)).collect())
}
