//! Products and solutions of small matrices, whose elements are separate floats, down the columns.

use crate::ir::{Binary, Builder, Compare, Unary, Value};

/// With a determinant above this, for entries up to one, a 4 x 4 matrix is far from what R calls singular.
const LEAST_DETERMINANT: f64 = 1e-10;

pub fn transposed<T: Copy>(elements: &[T], rows: usize) -> Vec<T> {
    (0..rows).flat_map(|row| elements[row..].iter().step_by(rows).copied()).collect()
}

/// Whether none is NaN. Infinities of both signs count as one.
pub fn are_numbers(build: &mut Builder, floats: &[Value]) -> Value {
    let sum = match floats {
        [only] => return build.compare(Compare::Ordered, *only, *only),
        [first, second] => return build.compare(Compare::Ordered, *first, *second),
        _ => floats
            .chunks(2)
            .map(|pair| pair[1..].iter().fold(pair[0], |sum, &next| build.binary(Binary::Add, sum, next))),
    };
    let halved = Vec::from_iter(sum);
    are_numbers(build, &halved)
}

/// `inner` is the extent that the factors share. Whether a NaN is `NA` is left to the builtin.
pub fn product(build: &mut Builder, left: &[Value], right: &[Value], inner: usize) -> Vec<Value> {
    let (rows, mut result) = (transposed(left, left.len() / inner), Vec::new());
    for column in right.chunks(inner) {
        for row in rows.chunks(inner) {
            let terms = Vec::from_iter(row.iter().zip(column).map(|(&a, &b)| build.binary(Binary::Multiply, a, b)));
            let zero = build.float(0.0);
            result.push(terms.into_iter().fold(zero, |sum, term| build.binary(Binary::Add, sum, term)));
        }
    }
    let is_plain = are_numbers(build, &result);
    build.require(is_plain);
    result
}

/// Gaussian elimination with partial pivoting. Gives whether the solution can be relied on, and the solution.
/// Without a right side, that is the inverse.
pub fn solve(build: &mut Builder, matrix: &[Value], right: Option<&[Value]>, size: usize) -> (Value, Vec<Value>) {
    let mut identity = || (0..size * size).map(|position| build.float(f64::from(position % (size + 1) == 0))).collect();
    let joined = [matrix.to_vec(), right.map_or_else(&mut identity, <[Value]>::to_vec)].concat();
    let width = joined.len() / size;
    let mut rows: Vec<Vec<Value>> = transposed(&joined, size).chunks(width).map(<[Value]>::to_vec).collect();
    for step in 0..size {
        for other in step + 1..size {
            let [held, offered] = [step, other].map(|row| build.unary(Unary::Abs, rows[row][step]));
            let swaps = build.compare(Compare::Greater, offered, held);
            let (above, below) = rows.split_at_mut(other);
            for (upper, lower) in above[step].iter_mut().zip(&mut below[0]).skip(step) {
                (*upper, *lower) = (build.select(swaps, *lower, *upper), build.select(swaps, *upper, *lower));
            }
        }
        for other in step + 1..size {
            let factor = build.binary(Binary::Divide, rows[other][step], rows[step][step]);
            subtract_row(build, &mut rows, [other, step], factor, step + 1);
        }
    }
    for step in (0..size).rev() {
        let pivot = rows[step][step];
        rows[step][size..].iter_mut().for_each(|entry| *entry = build.binary(Binary::Divide, *entry, pivot));
        for other in 0..step {
            let factor = rows[other][step];
            subtract_row(build, &mut rows, [other, step], factor, size);
        }
    }
    let solution = transposed(&Vec::from_iter(rows.iter().flat_map(|row| &row[size..]).copied()), width - size);

    let sizes = Vec::from_iter(matrix.iter().map(|&entry| build.unary(Unary::Abs, entry)));
    let largest = sizes[1..].iter().fold(sizes[0], |largest, &next| build.binary(Binary::Max, largest, next));
    let one = build.float(1.0);
    let scale = build.binary(Binary::Divide, one, largest);
    let determinant = (0..size).fold(one, |product, step| {
        let pivot = build.binary(Binary::Multiply, rows[step][step], scale);
        build.binary(Binary::Multiply, product, pivot)
    });
    let determinant = build.unary(Unary::Abs, determinant);
    let is_regular = build.compare_bits(Compare::Greater, determinant, LEAST_DETERMINANT.to_bits());
    let is_moderate = build.compare_bits(Compare::Less, scale, 1e150_f64.to_bits());
    let is_plain = are_numbers(build, &solution);
    ([is_moderate, is_plain].into_iter().fold(is_regular, |all, next| build.binary(Binary::And, all, next)), solution)
}

/// Takes `factor` times the second row from the first, in the columns from `first` on.
fn subtract_row(
    build: &mut Builder,
    rows: &mut [Vec<Value>],
    [target, source]: [usize; 2],
    factor: Value,
    first: usize,
) {
    for column in first..rows[target].len() {
        let part = build.binary(Binary::Multiply, factor, rows[source][column]);
        rows[target][column] = build.binary(Binary::Subtract, rows[target][column], part);
    }
}
