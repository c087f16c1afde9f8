//! The largest element of each row of a matrix, where chance may break ties.

use std::hint::select_unpredictable;

use raot_core::{Doubles, NA_INTEGER, builtin};

use super::stream::{Stream, with_stream};

/// Elements within this share of the largest size in a row count as tied.
const TOLERANCE: f64 = 1e-5;

/// Draws among the elements that tie with the largest.
fn drawn_among_ties(mut row: impl Iterator<Item = f64>, tolerance: f64) -> i32 {
    let (mut best, mut largest, mut ties) = (1, row.next().unwrap_or_default(), 1.0);
    for (x, column) in row.zip(2..) {
        let wins = x > largest + tolerance;
        if !wins & (x >= largest - tolerance) {
            ties += 1.0;
            if ties * with_stream(Stream::uniform) < 1.0 {
                best = column;
            }
        }
        let pick = |won: f64, kept: f64| f64::from_bits(select_unpredictable(wins, won.to_bits(), kept.to_bits()));
        (best, largest, ties) = (select_unpredictable(wins, column, best), pick(x, largest), pick(1.0, ties));
    }
    best
}

/// The column of each row's largest element. Among ties, `method` 1 draws, 2 takes the first and 3 the last.
pub fn columns(matrix: &[f64], rows: usize, method: i32) -> Vec<i32> {
    if matrix.is_empty() || rows == 0 {
        return vec![NA_INTEGER; rows];
    }
    // A column at a time, which vectorises. A NaN stays in a row's record once it is there.
    let (mut best, mut records) = (vec![1; rows], vec![if method == 1 { 0.0 } else { f64::NEG_INFINITY }; rows]);
    for (cells, column) in matrix.chunks_exact(rows).zip(1..) {
        for ((&cell, record), best) in cells.iter().zip(&mut records).zip(&mut best) {
            let size = if cell.is_infinite() { 0.0 } else { cell.abs() };
            let score = if method == 1 { size } else { cell };
            let wins = (score > *record) | (method == 3) & (score == *record) | score.is_nan();
            (*best, *record) = if wins { (column, score) } else { (*best, *record) };
        }
    }
    for (row, (best, record)) in best.iter_mut().zip(records).enumerate() {
        if record.is_nan() {
            *best = NA_INTEGER;
        } else if method == 1 {
            *best = drawn_among_ties(matrix.chunks_exact(rows).map(|cells| cells[row]), TOLERANCE * record);
        }
    }
    best
}

/// The kernel of `max.col`.
#[builtin(name = ".largest_columns", returns = "integer[]")]
fn largest_columns(matrix: Doubles, rows: usize, method: i32) -> Vec<i32> {
    columns(&matrix, rows, method)
}
