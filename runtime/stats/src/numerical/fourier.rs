//! Discrete Fourier transforms of vectors, columns and arrays.

use std::cell::RefCell;
use std::sync::Arc;

use raot_core::{Complex, Integers, Kind, NA_INTEGER, Result, Value, bail, builtin};
use rustfft::{Fft, FftDirection, FftPlanner};

/// Plans hold tables as long as their input, so all are kept only for short input.
const LONGEST_KEPT_PLAN: usize = 1 << 12;
/// Up to this length, the latest plan in each direction is kept.
const LONGEST_LATEST_PLAN: usize = 1 << 18;

type Plan = Arc<dyn Fft<f64>>;

thread_local! {
    static PLANNER: RefCell<FftPlanner<f64>> = RefCell::new(FftPlanner::new());
    static LATEST: RefCell<[Option<Plan>; 2]> = const { RefCell::new([None, None]) };
}

fn plan_for(length: usize, inverse: bool) -> Plan {
    let direction = if inverse { FftDirection::Inverse } else { FftDirection::Forward };
    if length <= LONGEST_KEPT_PLAN {
        return PLANNER.with_borrow_mut(|planner| planner.plan_fft(length, direction));
    }
    LATEST.with_borrow_mut(|latest| {
        let latest = &mut latest[usize::from(inverse)];
        let kept = latest.take().filter(|plan| plan.len() == length);
        let plan = kept.unwrap_or_else(|| FftPlanner::new().plan_fft(length, direction));
        *latest = (length <= LONGEST_LATEST_PLAN).then(|| plan.clone());
        plan
    })
}

/// Transforms along an axis of this `length`, whose neighbours are `stride` apart.
fn transform_axis(data: &mut [Complex], length: usize, stride: usize, inverse: bool) {
    if length < 2 || data.is_empty() {
        return;
    }
    let plan = plan_for(length, inverse);
    let mut scratch = vec![Complex::ZERO; plan.get_inplace_scratch_len()];
    if stride == 1 {
        return plan.process_with_scratch(data, &mut scratch);
    }
    let mut line = Vec::with_capacity(length);
    for block in data.chunks_exact_mut(length * stride) {
        for offset in 0..stride {
            line.extend(block[offset..].iter().step_by(stride));
            plan.process_with_scratch(&mut line, &mut scratch);
            block[offset..].iter_mut().step_by(stride).zip(line.drain(..)).for_each(|(slot, z)| *slot = z);
        }
    }
}

fn transform(z: &Value, axes: &[usize], inverse: bool) -> Result<Value> {
    if !matches!(z.kind(), Kind::Logical | Kind::Integer | Kind::Double | Kind::Complex) {
        bail!("non-numeric argument");
    }
    let (mut data, mut stride) = (z.to::<Complex>()?.into_owned(), 1);
    for &length in axes {
        transform_axis(&mut data, length, stride, inverse);
        stride *= length;
    }
    Ok(Value::from(data).with_attributes_of(z))
}

/// The discrete Fourier transform along every dimension.
/// Differs from R: rounding, which shows in the sign of a part that prints as zero.
#[builtin(name = "fft", pure)]
fn fft(z: &Value, #[default = "FALSE"] inverse: bool) -> Result<Value> {
    let axes = z.dim().map_or(vec![z.len()], |dim| dim.iter().map(|&extent| extent as usize).collect());
    transform(z, &axes, inverse)
}

/// The discrete Fourier transform of each column.
#[builtin(name = "mvfft", pure)]
fn mvfft(z: &Value, #[default = "FALSE"] inverse: bool) -> Result<Value> {
    let Some((rows, _)) = z.matrix_shape() else { bail!("vector-valued (multivariate) series required") };
    transform(z, &[rows], inverse)
}

/// The least product of powers of `factors` that is at least `n`.
fn least_product(n: u64, factors: &[i32]) -> u64 {
    let Some((&factor, others)) = factors.split_first() else { return if n <= 1 { 1 } else { u64::MAX } };
    let powers = std::iter::successors(Some(1u64), |&power| (power < n).then(|| power * factor as u64));
    powers.map(|power| power.saturating_mul(least_product(n.div_ceil(power), others))).min().unwrap_or(u64::MAX)
}

/// The next length with no prime factors but the given ones.
#[builtin(name = "nextn", pure, returns = "integer[]")]
fn nextn(n: Integers, #[default = "c(2, 3, 5)"] factors: Option<Integers>) -> Result<Vec<i32>> {
    let factors = factors.as_deref().unwrap_or(&[2, 3, 5]);
    if factors.is_empty() {
        bail!("no factors");
    } else if factors.iter().any(|&factor| factor <= 1) {
        bail!("invalid factors");
    }
    let next = |&n: &i32| (n != NA_INTEGER).then(|| i32::try_from(least_product(n.max(1) as u64, factors)).ok());
    Ok(n.iter().map(|n| next(n).flatten().unwrap_or(NA_INTEGER)).collect())
}
