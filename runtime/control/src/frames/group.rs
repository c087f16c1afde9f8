//! Works on rows by integer key: combining keys, and joining.

use raot_core::{Integers, Map, Result, Value, bail, builtin, try_with_capacity};

/// For each position, the first one at which both vectors have the same elements.
#[builtin(name = ".first_equal_pair", pure, returns = "integer[]")]
fn first_equal_pair(left: Integers<'_>, right: Integers<'_>) -> Vec<i32> {
    let mut firsts = Map::<(i32, i32), i32>::default();
    left.iter().zip(right.iter()).zip(1..).map(|((&a, &b), row)| *firsts.entry((a, b)).or_insert(row)).collect()
}

/// A row of one side of a join. The key is zero if the other side lacks it.
#[derive(Clone, Copy)]
struct Keyed {
    key: u32,
    row: i32,
}

/// Shell's sort with Knuth's gaps. It is not stable, and the order in which it leaves equal keys is the order in
/// which R lists rows with the same key.
fn shell_sort(items: &mut [Keyed]) {
    let mut gap = 1;
    while gap <= items.len() / 9 {
        gap = 3 * gap + 1;
    }
    while gap > 0 {
        for next in gap..items.len() {
            let (item, mut hole) = (items[next], next);
            while hole >= gap && items[hole - gap].key > item.key {
                items[hole] = items[hole - gap];
                hole -= gap;
            }
            items[hole] = item;
        }
        gap /= 3;
    }
}

fn sorted_by_key(keys: impl Iterator<Item = u32>, key_count: usize) -> Vec<Keyed> {
    let mut items: Vec<Keyed> = keys.zip(1..).map(|(key, row)| Keyed { key, row }).collect();
    // Without ties there is only one order, and each row can go straight to its place.
    let mut row_of_key = vec![0; key_count + 1];
    if items.iter().all(|item| std::mem::replace(&mut row_of_key[item.key as usize], item.row) == 0) {
        return row_of_key
            .into_iter()
            .zip(0..)
            .filter(|(row, _)| *row > 0)
            .map(|(row, key)| Keyed { key, row })
            .collect();
    }
    shell_sort(&mut items);
    items
}

/// Joins the first `x_height` rows with the others. `ids` holds for each row the first row with the same key.
/// Gives the rows of each side that pair up, and those left alone.
#[builtin(name = ".matching_rows", pure)]
fn matching_rows(ids: Integers<'_>, x_height: usize) -> Result<Value> {
    let Some((x_ids, y_ids)) = ids.split_at_checked(x_height) else { bail!("invalid 'x.height' argument") };
    let key = |id: &i32| if (1..=x_height as i32).contains(id) { *id as u32 } else { 0 };
    let mut in_y = vec![false; x_height + 1];
    y_ids.iter().for_each(|id| in_y[key(id) as usize] = true);
    let x = sorted_by_key(x_ids.iter().map(key).map(|key| if in_y[key as usize] { key } else { 0 }), x_height);
    let y = sorted_by_key(y_ids.iter().map(key), x_height);
    let (x_alone, x_paired) = x.split_at(x.partition_point(|item| item.key == 0));
    let (y_alone, y_paired) = y.split_at(y.partition_point(|item| item.key == 0));

    let same_key = |a: &Keyed, b: &Keyed| a.key == b.key;
    let runs = || x_paired.chunk_by(same_key).zip(y_paired.chunk_by(same_key));
    let total: usize = runs().map(|(x_run, y_run)| x_run.len() * y_run.len()).sum();
    if total > i32::MAX as usize {
        return Err(raot_core::error!("number of rows in the result exceeds maximum vector length").in_caller());
    }
    let (mut x_rows, mut y_rows) = (try_with_capacity::<i32>(total)?, try_with_capacity::<i32>(total)?);
    for (x_run, y_run) in runs() {
        for x_item in x_run {
            x_rows.extend(std::iter::repeat_n(x_item.row, y_run.len()));
            y_rows.extend(y_run.iter().map(|item| item.row));
        }
    }
    let rows = |items: &[Keyed]| items.iter().map(|item| item.row).collect::<Value>();
    let fields = [("x", x_rows.into()), ("y", y_rows.into()), ("x_alone", rows(x_alone)), ("y_alone", rows(y_alone))];
    Ok(Value::named_list(fields))
}
