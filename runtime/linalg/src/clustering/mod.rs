//! Distances between rows, and the clustering methods that use them.

mod distance;
mod hierarchy;
mod means;

/// The rows of a column-major matrix, each made contiguous.
fn by_rows(data: &[f64], rows: usize, cols: usize) -> Vec<f64> {
    (0..rows).flat_map(|i| (0..cols).map(move |j| data[i + j * rows])).collect()
}
