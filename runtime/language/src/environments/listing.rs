//! Lists the variables of an environment, in the order in which R lists them.

use raot_core::{Arg, Call, Dots, Env, Kind, Map, Result, Str, Value, builtin, collation_keys, error};

use super::{to_environment, wrapped_environment};

pub(super) const DEFAULT_BUCKETS: usize = 29;

/// The unsorted order of `names(env)` and `as.list(env)`, which programs print often enough to matter.
///
/// A function's frame lists its newest variable first and its formals last. Other environments are hash tables.
pub fn listed_names(env: &Env) -> Vec<Str> {
    let mut names = env.names();
    let formals = env.formal_names().filter(|_| *env != Env::global());
    match (formals, env.table_size()) {
        (None, None) => in_table_order(names, DEFAULT_BUCKETS),
        (None, Some(size @ 1..)) => in_table_order(names, size as usize),
        (formals, _) => {
            let count = names.iter().take_while(|name| formals.is_some_and(|formals| formals.contains(name))).count();
            names[count..].reverse();
            names.rotate_left(count);
            names
        }
    }
}

/// Weinberger's hash, from Aho, Sethi and Ullman, over signed bytes.
fn hash(name: &str) -> u32 {
    name.bytes().fold(0u32, |hash, byte| {
        let hash = (hash << 4).wrapping_add(byte as i8 as u32);
        let high = hash & 0xf000_0000;
        hash ^ (high >> 24) ^ high
    })
}

/// Replays the insertions into a chained table that grows by a fifth when its load passes 85%.
/// The load is the buckets in use after the last growth, plus the names added since.
fn in_table_order(names: Vec<Str>, mut size: usize) -> Vec<Str> {
    type Table = Map<usize, Vec<(u32, Str)>>;
    // Bucket by bucket, and in each the latest entry first.
    let drain = |table: Table| {
        let mut buckets: Vec<_> = table.into_iter().collect();
        buckets.sort_unstable_by_key(|(bucket, _)| *bucket);
        buckets.into_iter().flat_map(|(_, chain)| chain.into_iter().rev())
    };
    let insert = |table: &mut Table, entry: (u32, Str), size: usize| {
        table.entry(entry.0 as usize % size).or_default().push(entry);
    };
    let (mut table, mut load) = (Table::default(), 0);
    for name in names {
        insert(&mut table, (hash(&name), name), size);
        load += 1;
        if load as f64 > size as f64 * 0.85 {
            size = ((size as f64 * 1.2) as usize).max(size + 1);
            drain(std::mem::take(&mut table)).for_each(|entry| insert(&mut table, entry, size));
            load = table.len();
        }
    }
    drain(table).map(|(_, name)| name).collect()
}

fn visible_names(env: &Env, all_names: bool, sorted: bool) -> Vec<Str> {
    in_order(if sorted { env.names() } else { listed_names(env) }, all_names, sorted)
}

fn in_order(mut names: Vec<Str>, all_names: bool, sorted: bool) -> Vec<Str> {
    names.retain(|name| all_names || !name.starts_with('.'));
    if !sorted {
        return names;
    }
    let (keys, bounds) = collation_keys(names.iter().map(Str::as_str));
    // The first eight bytes as a number decide most comparisons.
    let head = |key: &[u8]| (0..8).fold(0_u64, |word, at| word << 8 | u64::from(key.get(at).copied().unwrap_or(0)));
    let keys = bounds.windows(2).map(|ends| &keys[ends[0]..ends[1]]).map(|key| (head(key), key));
    let mut keyed: Vec<_> = keys.zip(names).collect();
    keyed.sort_unstable_by(|left, right| left.0.cmp(&right.0));
    keyed.into_iter().map(|(_, name)| name).collect()
}

/// The work of `ls`, without its pattern.
#[builtin(name = ".variable_names", sees = "globals", returns = "character[]")]
fn variable_names(envir: &Value, all_names: bool, sorted: bool, call: &Call) -> Result<Vec<Str>> {
    let env = to_environment(envir, call.env).map_err(raot_core::Error::in_caller)?;
    if env == Env::base() || env == Env::namespace() {
        return Ok(in_order(super::packages::base_names(), all_names, sorted));
    }
    Ok(visible_names(&env, all_names, sorted).iter().map(Str::usual).collect())
}

/// The variables of an environment as a named list.
#[builtin(name = "as.list.environment", sees = "globals")]
fn as_list(
    x: &Value,
    #[default = "FALSE"] all_names: bool,
    #[default = "FALSE"] sorted: bool,
    _dots: Dots,
) -> Result<Value> {
    let env = wrapped_environment(x).ok_or_else(|| error!("argument must be an environment"))?;
    let entry = |name: Str| Ok(Arg { value: env.get(&name)?.unwrap_or_default(), name: Some(name) });
    let entries: Vec<Arg> = visible_names(&env, all_names, sorted).into_iter().map(entry).collect::<Result<_>>()?;
    Ok(Value::from_args(Kind::List, &entries))
}
