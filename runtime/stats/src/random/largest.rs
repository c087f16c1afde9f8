//! The largest element of each row of a matrix, where chance may break ties.

use raot_core::{Doubles, NA_INTEGER, builtin};

use super::stream::{Stream, with_stream};

/// Draws among the elements within a relative 1e-5 of the largest.
fn drawn_among_ties(row: &[f64]) -> usize {
    let tolerance = 1e-5 * row.iter().filter(|x| x.is_finite()).fold(0.0, |size, x| x.abs().max(size));
    let (mut best, mut largest, mut ties) = (0, row[0], 1.0);
    for (at, &x) in row.iter().enumerate().skip(1) {
        if x > largest + tolerance {
            (best, largest, ties) = (at, x, 1.0);
        } else if x >= largest - tolerance {
            ties += 1.0;
            if ties * with_stream(Stream::uniform) < 1.0 {
                best = at;
            }
        }
    }
    best
}

/// The column of each row's largest element. Among ties, `method` 1 draws, 2 takes the first and 3 the last.
pub fn columns(matrix: &[f64], rows: usize, method: i32) -> Vec<i32> {
    if matrix.is_empty() || rows == 0 {
        return vec![NA_INTEGER; rows];
    }
    let mut row = Vec::new();
    let column = |i: usize| {
        let cells = matrix.chunks_exact(rows).map(|column| column[i]);
        let (mut best, mut largest, mut has_nan) = (0, f64::NEG_INFINITY, false);
        for (at, cell) in cells.clone().enumerate() {
            let wins = (cell > largest) | ((method == 3) & (cell == largest));
            best = std::hint::select_unpredictable(wins, at, best);
            largest = if cell > largest { cell } else { largest };
            has_nan |= cell.is_nan();
        }
        if has_nan {
            return NA_INTEGER;
        } else if method == 1 {
            row.clear();
            row.extend(cells);
            best = drawn_among_ties(&row);
        }
        best as i32 + 1
    };
    (0..rows).map(column).collect()
}

/// The kernel of `max.col`.
#[builtin(name = ".largest_columns", returns = "integer[]")]
fn largest_columns(matrix: Doubles, rows: usize, method: i32) -> Vec<i32> {
    columns(&matrix, rows, method)
}
