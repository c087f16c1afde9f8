//! Products, solutions and factors of small matrices, whose elements are separate floats, down the columns.

use super::arithmetic::call;
use crate::ir::{Binary, Builder, Compare, Unary, Value};
use crate::primitives::{EXP, LOG};

/// With a determinant above this, for entries up to one, a 4 x 4 matrix is far from what R calls singular.
const LEAST_DETERMINANT: f64 = 1e-10;
/// A pivot that keeps this much of its diagonal entry is positive however it is rounded.
const LEAST_PIVOT: f64 = 1e-8;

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

/// Solves with one triangle of `matrix`. Gives whether all is finite, and the solution.
pub fn substitute(
    build: &mut Builder,
    matrix: &[Value],
    right: &[Value],
    size: usize,
    is_upper: bool,
) -> (Value, Vec<Value>) {
    let (one, mut solution) = (build.float(1.0), right.to_vec());
    let order = Vec::from_iter((0..size).map(|step| if is_upper { size - 1 - step } else { step }));
    for (step, &j) in order.iter().enumerate() {
        let reciprocal = build.binary(Binary::Divide, one, matrix[j + j * size]);
        for column in solution.chunks_mut(size) {
            column[j] = build.binary(Binary::Multiply, column[j], reciprocal);
            for &i in &order[step + 1..] {
                let part = build.binary(Binary::Multiply, matrix[i + j * size], column[j]);
                column[i] = build.binary(Binary::Subtract, column[i], part);
            }
        }
    }
    (are_finite(build, &solution), solution)
}

fn are_finite(build: &mut Builder, floats: &[Value]) -> Value {
    let zeros = Vec::from_iter(floats.iter().map(|&float| build.binary(Binary::Subtract, float, float)));
    are_numbers(build, &zeros)
}

/// Gives whether the matrix is plainly positive definite, and its upper factor.
pub fn cholesky(build: &mut Builder, matrix: &[Value], size: usize) -> (Value, Vec<Value>) {
    let (zero, one, least) = (build.float(0.0), build.float(1.0), build.float(LEAST_PIVOT));
    let (mut factor, mut is_definite) = (vec![zero; size * size], build.bool(true));
    for j in 0..size {
        let mut reciprocal = one;
        for k in j..size {
            let explained = inner_product(build, (0..j).map(|i| [factor[i + j * size], factor[i + k * size]]));
            let rest = build.binary(Binary::Subtract, matrix[j + k * size], explained);
            factor[j + k * size] = if k > j {
                build.binary(Binary::Multiply, rest, reciprocal)
            } else {
                let magnitude = build.unary(Unary::Abs, matrix[j + j * size]);
                let bound = build.binary(Binary::Multiply, magnitude, least);
                let is_clear = build.compare(Compare::Greater, rest, bound);
                is_definite = build.binary(Binary::And, is_definite, is_clear);
                let root = build.unary(Unary::Sqrt, rest);
                reciprocal = build.binary(Binary::Divide, one, root);
                root
            };
        }
    }
    (is_definite, factor)
}

fn inner_product(build: &mut Builder, pairs: impl Iterator<Item = [Value; 2]>) -> Value {
    pairs.fold(build.float(0.0), |sum, [a, b]| {
        let term = build.binary(Binary::Multiply, a, b);
        build.binary(Binary::Add, sum, term)
    })
}

/// Gives whether the pivots are all ordinary, and the determinant. People print and compare its last digits, so these
/// are the builtin's steps: columns from the left, pivots by their reciprocals, and a sum of logarithms.
pub fn determinant(build: &mut Builder, matrix: &[Value], size: usize) -> (Value, Vec<Value>) {
    let mut rows: Vec<Vec<Value>> = transposed(matrix, size).chunks(size).map(<[Value]>::to_vec).collect();
    let (zero, one) = (build.float(0.0), build.float(1.0));
    let (mut sign, mut logarithm, mut is_ordinary) = (one, zero, are_finite(build, matrix));
    for j in 0..size {
        for i in 1..size {
            let explained = inner_product(build, (0..i.min(j)).map(|l| [rows[i][l], rows[l][j]]));
            rows[i][j] = build.binary(Binary::Subtract, rows[i][j], explained);
        }
        let (swaps, magnitude) = raise_pivot(build, &mut rows[j..], j);
        let is_negative = build.compare(Compare::Less, rows[j][j], zero);
        for flips in [swaps, is_negative] {
            let negated = build.unary(Unary::Negate, sign);
            sign = build.select(flips, negated, sign);
        }
        let above = build.compare_bits(Compare::Greater, magnitude, 1e-300_f64.to_bits());
        let below = build.compare_bits(Compare::Less, magnitude, 1e300_f64.to_bits());
        is_ordinary = [above, below].into_iter().fold(is_ordinary, |all, next| build.binary(Binary::And, all, next));
        let (reciprocal, magnitude) =
            (build.binary(Binary::Divide, one, rows[j][j]), build.select(is_ordinary, magnitude, one));
        rows[j + 1..].iter_mut().for_each(|row| row[j] = build.binary(Binary::Multiply, row[j], reciprocal));
        let term = call(build, LOG, &[magnitude]);
        logarithm = build.binary(Binary::Add, logarithm, term);
    }
    let modulus = call(build, EXP, &[logarithm]);
    (is_ordinary, vec![build.binary(Binary::Multiply, sign, modulus)])
}

/// Exchanges the first row with the first that is largest in this column. Gives whether that is another, and its size.
fn raise_pivot(build: &mut Builder, rows: &mut [Vec<Value>], column: usize) -> (Value, Value) {
    let (mut largest, mut place) = (build.unary(Unary::Abs, rows[0][column]), build.int(0));
    for (position, row) in (0_u32..).zip(&*rows).skip(1) {
        let (offered, position) = (build.unary(Unary::Abs, row[column]), build.int(position));
        let wins = build.compare(Compare::Greater, offered, largest);
        (largest, place) = (build.select(wins, offered, largest), build.select(wins, position, place));
    }
    let (first, others) = rows.split_at_mut(1);
    for (position, row) in (1..).zip(others) {
        let swaps = build.compare_bits(Compare::Equal, place, position);
        for (upper, lower) in first[0].iter_mut().zip(row) {
            (*upper, *lower) = (build.select(swaps, *lower, *upper), build.select(swaps, *upper, *lower));
        }
    }
    (build.compare_bits(Compare::NotEqual, place, 0), largest)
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
