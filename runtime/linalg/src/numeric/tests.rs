//! Residuals of every decomposition, on seeded matrices of awkward shapes, ranks and scales.

use raot_dense::{Failure, Triangle, ViewMut};

use super::matrix::Matrix;
use super::reflections::Reflections;
use super::scalar::{Complex, Scalar};
use super::svd::Vectors;
use super::triangular::Triangular;
use super::{cholesky, general_eigen, householder, lu, product, qr, svd, symmetric_eigen, transpose};

fn random(rows: usize, cols: usize, seed: u64) -> Matrix<f64> {
    let mut state = seed + 1000 * rows as u64 + cols as u64;
    Matrix::from_fn(rows, cols, |_, _| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1u64 << 52) as f64 - 1.0
    })
}

fn random_complex(rows: usize, cols: usize) -> Matrix<Complex> {
    let (real, imaginary) = (random(rows, cols, 1), random(rows, cols, 2));
    Matrix::from_fn(rows, cols, |i, j| Complex::new(real[(i, j)], imaginary[(i, j)]))
}

fn times<T: Scalar>(a: &Matrix<T>, b: &Matrix<T>) -> Matrix<T> {
    let mut out = Matrix::zeros(a.rows, b.cols);
    for j in 0..b.cols {
        (0..a.cols).for_each(|l| T::add_scaled(out.column_mut(j), b[(l, j)], a.column(l)));
    }
    out
}

fn scale_columns<T: Scalar>(a: &Matrix<T>, factor: impl Fn(usize) -> T) -> Matrix<T> {
    Matrix::from_fn(a.rows, a.cols, |i, j| a[(i, j)] * factor(j))
}

/// A full matrix, then ones that are rank-deficient, constant, zero, graded, tiny and huge.
fn family(rows: usize, cols: usize) -> Vec<Matrix<f64>> {
    let (full, rank) = (random(rows, cols, 3), rows.min(cols) / 2);
    vec![
        times(&random(rows, rank, 4), &random(rank, cols, 5)),
        Matrix::from_fn(rows, cols, |_, _| 1.0),
        Matrix::zeros(rows, cols),
        scale_columns(&full, |j| 10f64.powi(9 * (j % 5) as i32 - 18)),
        scale_columns(&full, |_| 1e-200),
        scale_columns(&full, |_| 1e200),
        full,
    ]
}

#[track_caller]
fn assert_near<T: Scalar>(got: &Matrix<T>, wanted: &Matrix<T>, size: f64) {
    assert_eq!((got.rows, got.cols), (wanted.rows, wanted.cols));
    let difference: Vec<T> = got.data.iter().zip(&wanted.data).map(|(&a, &b)| a - b).collect();
    let error = T::length(&difference);
    assert!(error <= 1e-12 * size, "{} x {}: error {error:e} at size {size:e}", got.rows, got.cols);
}

#[track_caller]
fn assert_same<T: Scalar>(got: &Matrix<T>, wanted: &Matrix<T>) {
    assert_near(got, wanted, T::length(&wanted.data));
}

#[track_caller]
fn assert_orthonormal<T: Scalar>(q: &Matrix<T>) {
    assert_same(&times(&q.adjoint(), q), &Matrix::identity(q.cols));
}

fn upper<T: Scalar>(a: &Matrix<T>) -> Matrix<T> {
    Matrix::from_fn(a.rows, a.cols, |i, j| if i <= j { a[(i, j)] } else { T::ZERO })
}

const SHAPES: [(usize, usize); 12] =
    [(1, 1), (2, 2), (5, 1), (1, 5), (4, 3), (3, 4), (9, 4), (4, 9), (30, 30), (600, 11), (130, 55), (28, 70)];

#[test]
fn products_of_every_shape_and_orientation() {
    let small = (1..=9).flat_map(|rows| (1..=7).flat_map(move |inner| [(rows, inner, 1), (rows, inner, 3)]));
    let cached = (2..=70).map(|rows| (rows, 17, 2 + rows % 8));
    for (rows, inner, cols) in small.chain(cached).chain([
        (0, 3, 2),
        (20, 0, 3),
        (2, 20, 0),
        (1, 1, 1),
        (4, 4, 4),
        (7, 3, 9),
        (1, 40, 1),
        (1, 40, 9),
        (33, 21, 1),
        (40, 1, 40),
        (3, 17, 2),
        (10, 700, 7),
        (23, 6, 1),
        (60, 7, 1),
        (40, 5, 1),
        (10, 500, 203),
        (203, 500, 10),
        (50, 3000, 45),
        (70, 140, 30),
        (23, 19, 31),
        (9, 60_000, 9),
        (800, 700, 1),
        (1, 700, 800),
        (150, 120, 70),
    ]) {
        let (a, b) = (random(rows, inner, 1), random(inner, cols, 2));
        let (a_stored, b_stored, wanted) = (a.adjoint(), b.adjoint(), times(&a, &b));
        for left in [a.view(), a_stored.view().transpose()] {
            for right in [b.view(), b_stored.view().transpose()] {
                let mut out = Matrix::from_fn(rows, cols, |_, _| f64::NAN);
                product::multiply_into(&mut out.data, left, right);
                assert_same(&out, &wanted);
            }
            if rows < 100 {
                let mut out = Matrix::from_fn(rows, rows, |_, _| f64::NAN);
                product::symmetric_into(&mut out.data, left, left.transpose());
                assert_same(&out, &times(&a, &a_stored));
            }
        }
    }
}

#[test]
fn triangles_are_mirrored_and_moved() {
    for n in [0, 1, 8, 9, 37, 531] {
        let a = random(n, n, 1);
        let (mut mirrored, mut moved) = (a.clone(), a.adjoint());
        transpose::mirror_upper(&mut mirrored.data, n);
        transpose::move_lower_to_upper(&mut moved.data, n);
        assert_eq!(mirrored.data, Matrix::from_fn(n, n, |i, j| a[(i.min(j), i.max(j))]).data);
        assert_eq!(moved.data, upper(&a).data);
    }
}

#[test]
fn solutions_and_inverses() {
    for n in (1..=9).chain([16, 17, 24, 33, 60, 131]) {
        let (a, b) = (random(n, n, 1), random(n, 5, 2));
        let (mut x, mut inverse) = (Matrix::zeros(n, 5), Matrix::zeros(n, n));
        assert_eq!(lu::solve(&a.data, n, Some(&b.data), f64::EPSILON, &mut x.data), Ok(()));
        assert_near(&times(&a, &x), &b, f64::length(&x.data));
        assert_eq!(lu::solve(&a.data, n, None, f64::EPSILON, &mut inverse.data), Ok(()));
        assert_near(&times(&a, &inverse), &Matrix::identity(n), f64::length(&inverse.data));
        for singular in &family(n, n)[1..3] {
            assert!(n == 1 || lu::solve(&singular.data, n, Some(&b.data), f64::EPSILON, &mut x.data).is_err());
        }
    }
}

#[test]
fn systems_and_products_with_structure() {
    for n in [17, 64, 131, 203] {
        let (noise, b) = (random(n, n, 1), random(n, 9, 2));
        let kept = |keeps: &dyn Fn(usize, usize) -> bool| {
            Matrix::from_fn(
                n,
                n,
                |i, j| if i == j { 9.0 + noise[(i, j)] } else { noise[(i, j)] * f64::from(keeps(i, j)) },
            )
        };
        let (upper, gram) = (kept(&|i, j| i < j), times(&noise.adjoint(), &noise));
        let shifted = |by: f64| Matrix::from_fn(n, n, |i, j| gram[(i, j)] + by * f64::from(i == j));
        let (banded, blocks) = (kept(&|i, j| i.abs_diff(j) < 3), kept(&|i, j| i / 50 == j / 50));
        for a in [upper.adjoint(), upper, kept(&|_, _| false), banded, blocks, shifted(1.0), shifted(-1.0)] {
            for (sides, b) in [(1, Some(&b.data[..n])), (9, Some(&b.data[..])), (n, None)] {
                let mut x = Matrix::from_fn(n, sides, |_, _| f64::NAN);
                assert_eq!(lu::solve(&a.data, n, b, f64::EPSILON, &mut x.data), Ok(()));
                let wanted = b.map_or_else(|| Matrix::identity(n), |b| Matrix::new(b.to_vec(), n, sides));
                assert_near(&times(&a, &x), &wanted, n as f64 * f64::length(&x.data));
            }
            let (stored, mut out) = (a.adjoint(), Matrix::from_fn(n, n, |_, _| f64::NAN));
            for structured in [a.view(), stored.view().transpose()] {
                product::multiply_into(&mut out.data, structured, noise.view());
                assert_same(&out, &times(&a, &noise));
                product::multiply_into(&mut out.data, noise.view(), structured);
                assert_same(&out, &times(&noise, &a));
            }
        }
    }
    let (mut infinite, mut out) = (random(200, 200, 1), Matrix::zeros(200, 200));
    infinite[(0, 0)] = f64::INFINITY;
    product::multiply_into(&mut out.data, Matrix::identity(200).view(), infinite.view());
    assert!(out.column(0)[1..].iter().all(|x| x.is_nan()));
    product::multiply_into(&mut out.data, Matrix::zeros(200, 200).view(), random(200, 200, 1).view());
    assert!(out.data.iter().all(|&x| x == 0.0));
}

#[test]
fn cholesky_factors() {
    for n in [1, 3, 24, 25, 110, 230] {
        let root = random(n + 3, n, 1);
        let mut a = times(&root.adjoint(), &root);
        let (mut u, mut inverse) = (Matrix::from_fn(n, n, |_, _| f64::NAN), Matrix::zeros(n, n));
        assert_eq!(cholesky::factor(&upper(&a).data, n, &mut u.data), Ok(()));
        assert_same(&times(&u.adjoint(), &u), &a);
        cholesky::inverse_from_factor(Triangular::new(&u.data, n, n, Triangle::Upper), &mut inverse.data);
        assert_near(&times(&a, &inverse), &Matrix::identity(n), f64::length(&inverse.data) * n as f64);
        a[(n / 2, n / 2)] = -1.0;
        assert_eq!(cholesky::factor(&a.data, n, &mut u.data), Err(Failure::NotPositiveDefinite(n / 2 + 1)));
    }
    let root = random(4, 9, 1);
    let mut factored = times(&root.adjoint(), &root);
    let (order, rank) = cholesky::factor_pivoted(&mut factored, 1e-10);
    let (u, permuted) = (Matrix::from_fn(rank, 9, |i, j| factored[(i, j)]), root.select_columns(&order));
    assert_eq!(rank, 4);
    assert_same(&times(&u.adjoint(), &u), &times(&permuted.adjoint(), &permuted));
}

#[test]
fn qr_factors_and_ranks() {
    for (rows, cols) in SHAPES.into_iter().chain([(0, 0), (0, 3), (3, 0)]) {
        let full = rows.min(cols);
        for (a, rank) in family(rows, cols).into_iter().zip([full / 2, full.min(1), 0, full, full, full, full]) {
            let mut compact = a.clone();
            let factored = qr::factor(&mut compact.data, rows, cols, 1e-7).unwrap();
            assert_eq!(factored.rank, rank, "{rows} x {cols}");
            let reflections = Reflections::new(compact.view(), &factored.heads, full);
            let (mut rebuilt, mut q) = (upper(&compact), Matrix::zeros(rows, full));
            reflections.apply(rebuilt.view_mut(), false);
            for (j, &source) in factored.order.iter().enumerate() {
                assert_same(&rebuilt.select_columns(&[j]), &a.select_columns(&[source]));
            }
            reflections.form(ViewMut::new(&mut q.data, rows, full));
            assert_orthonormal(&q);
            reflections.apply(q.view_mut(), true);
            assert_same(&q, &Matrix::zeros(0, 0).extended(rows, full));
        }
    }
}

fn check_pivoted_qr<T: Scalar>(a: &Matrix<T>) {
    let mut compact = a.clone();
    let (taus, order) = householder::factor_pivoted(&mut compact);
    let mut rebuilt = upper(&compact);
    householder::apply(&compact, &taus, 0, false, &mut rebuilt);
    assert_same(&rebuilt, &a.select_columns(&order));
}

fn check_svd<T: Scalar>(a: &Matrix<T>, decompose: fn(Matrix<T>, Vectors) -> Result<svd::Svd<T>, Failure>) {
    let thin = decompose(a.clone(), Vectors::Thin).unwrap();
    assert!(thin.values.is_sorted_by(|a, b| a >= b && *b >= 0.0));
    assert_same(&times(&scale_columns(&thin.u, |j| T::from(thin.values[j])), &thin.v.adjoint()), a);
    assert_orthonormal(&thin.u);
    assert_orthonormal(&thin.v);
    let as_column = |values: Vec<f64>| Matrix::new(values, a.rows.min(a.cols), 1);
    assert_same(&as_column(decompose(a.clone(), Vectors::None).unwrap().values), &as_column(thin.values));
    if a.rows < 30 {
        let full = decompose(a.clone(), Vectors::Full).unwrap();
        assert_eq!((full.u.cols, full.v.cols), (a.rows, a.cols));
        assert_orthonormal(&full.u);
        assert_orthonormal(&full.v);
    }
}

#[test]
fn pivoted_qr_and_singular_values() {
    for (rows, cols) in SHAPES {
        for a in family(rows, cols) {
            check_pivoted_qr(&a);
            check_svd(&a, svd::real);
        }
        check_pivoted_qr(&random_complex(rows, cols));
        check_svd(&random_complex(rows, cols), svd::by_iteration);
    }
}

fn check_spectrum<T: Scalar>(
    a: &Matrix<T>,
    decompose: fn(Matrix<T>, bool) -> Result<symmetric_eigen::Spectrum<T>, Failure>,
) {
    let n = a.rows;
    let a = Matrix::from_fn(n, n, |i, j| a[(i, j)] + a[(j, i)].conjugate());
    let spectrum = decompose(a.clone(), true).unwrap();
    assert!(spectrum.values.is_sorted_by(|a, b| a >= b));
    assert_orthonormal(&spectrum.vectors);
    assert_same(
        &times(&scale_columns(&spectrum.vectors, |j| T::from(spectrum.values[j])), &spectrum.vectors.adjoint()),
        &a,
    );
    assert_same(&Matrix::new(decompose(a, false).unwrap().values, n, 1), &Matrix::new(spectrum.values, n, 1));
}

#[test]
fn symmetric_eigenvalues() {
    for n in [1, 2, 3, 8, 40] {
        family(n, n).iter().for_each(|a| check_spectrum(a, symmetric_eigen::real));
        check_spectrum(&random_complex(n, n), symmetric_eigen::by_iteration);
    }
}

/// Matrices on which divide and conquer sets much aside, or finds roots very close to poles.
fn hard_spectra(n: usize) -> Vec<Matrix<f64>> {
    let banded = |diagonal: &dyn Fn(usize) -> f64, above: &dyn Fn(usize) -> f64| {
        Matrix::from_fn(n, n, |i, j| {
            if i == j {
                diagonal(i)
            } else if i + 1 == j {
                above(i)
            } else {
                0.0
            }
        })
    };
    let (noise, falling) = (random(n, n, 7), |i: usize| 10f64.powf(-300.0 * i as f64 / n as f64));
    vec![
        banded(&|_| 1.0, &|_| 0.0),
        banded(&|_| 0.0, &|_| 1.0),
        banded(&|_| 2.0, &|_| -1.0),
        banded(&|_| 1.0, &|_| 1e-15),
        banded(&|i| (i % 3) as f64, &|i| (i % 2) as f64),
        // Wilkinson's, whole and in weakly joined copies.
        banded(&|i| i.abs_diff(n / 2) as f64, &|_| 1.0),
        banded(&|i| (i % 21).abs_diff(10) as f64, &|i| if i % 21 == 20 { 1e-9 } else { 1.0 }),
        banded(&falling, &falling),
        banded(&|i| noise[(i, 0)].powi(40), &|i| noise[(i, 1)].powi(20)),
        Matrix::from_fn(n, n, |i, j| 1.0 / (1 + i + j) as f64),
        Matrix::from_fn(n, n, |i, j| f64::from(i == j) + 1e-14 * noise[(i, j)]),
        Matrix::from_fn(n, n, |i, j| noise[(i, j)] * falling(i)),
        Matrix::from_fn(n, n, |i, j| noise[(i, j)] * falling(n - j)),
    ]
}

#[test]
fn clustered_and_graded_spectra() {
    for a in [7, 13, 26, 47, 84].into_iter().flat_map(hard_spectra) {
        check_spectrum(&a, symmetric_eigen::real);
        check_svd(&a, svd::real);
    }
}

#[test]
fn reductions_that_are_split_into_tasks() {
    check_svd(&random(260, 230, 1), svd::real);
    check_spectrum(&random(301, 301, 1), symmetric_eigen::real);
}

#[test]
fn small_values_of_a_graded_matrix_keep_their_digits() {
    let (n, scale) = (40, |j: usize| 0.5f64.powi(j as i32));
    let a = Matrix::from_fn(n, n, |i, j| if j == i || j == i + 1 { scale(i) } else { 0.0 });
    let gram = times(&a, &a.adjoint());
    let logarithm = |values: Vec<f64>| values.iter().map(|value| value.log2()).sum::<f64>();
    let determinant = logarithm((0..n).map(scale).collect());
    assert!((logarithm(svd::real(a, Vectors::None).unwrap().values) - determinant).abs() < 1e-10);
    for wanted in [false, true] {
        let values = symmetric_eigen::real(gram.clone(), wanted).unwrap().values;
        assert!((logarithm(values) - 2.0 * determinant).abs() < 1e-9);
    }
}

#[test]
fn kernels_for_lesser_processors() {
    for bits in [256, 128] {
        super::octet::MOST_BITS.set(bits);
        products_of_every_shape_and_orientation();
        solutions_and_inverses();
        cholesky_factors();
        check_svd(&random(45, 37, 1), svd::real);
        check_spectrum(&random(37, 37, 1), symmetric_eigen::real);
    }
}

fn check_eigen(a: &Matrix<Complex>, eigen: &general_eigen::Eigen) {
    assert!((0..a.cols).all(|j| (Complex::length(eigen.vectors.column(j)) - 1.0).abs() < 1e-13));
    let scaled = scale_columns(&eigen.vectors, |j| eigen.values[j]);
    // Balancing a graded matrix buys accurate small eigenvalues with larger residuals, as it does in LAPACK.
    let graded = a.cols > 1 && Complex::length(a.column(0)) < 1e-8 * Complex::length(a.column(1));
    let size = Complex::length(&a.data);
    assert!(((0..a.cols).map(|j| eigen.values[j] - a[(j, j)]).sum::<Complex>()).norm() <= 1e-12 * size);
    if !graded {
        assert_near(&times(a, &eigen.vectors), &scaled, size);
    }
}

#[test]
fn general_eigenvalues() {
    for n in [1, 2, 3, 7, 20, 76] {
        let cycle = Matrix::from_fn(n, n, |i, j| f64::from(i == (j + 1) % n));
        let defective = Matrix::from_fn(n, n, |i, j| f64::from(i == j || i + 1 == j));
        for a in family(n, n).into_iter().chain([cycle, defective]) {
            check_eigen(&a.promoted(), &general_eigen::real(a.clone(), true).unwrap());
            if n < 76 {
                check_eigen(&a.promoted(), &general_eigen::complex(a.promoted(), true).unwrap());
            }
        }
        let a = random_complex(n, n);
        check_eigen(&a, &general_eigen::complex(a.clone(), true).unwrap());
    }
}
