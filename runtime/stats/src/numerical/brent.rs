//! Brent's (1973) methods for a minimum and for a zero of a function of one variable.

use raot_core::Result;

/// Golden section search with parabolic steps, between `a < b`.
pub(super) fn minimum(
    mut f: impl FnMut(f64) -> Result<f64>,
    mut a: f64,
    mut b: f64,
    [absolute, relative]: [f64; 2],
) -> Result<f64> {
    let golden = (3.0 - 5f64.sqrt()) * 0.5;
    let start = a + golden * (b - a);
    let [mut best, mut second, mut third] = [(start, f(start)?); 3];
    let (mut step, mut earlier_step) = (0.0f64, 0.0f64);
    loop {
        let (x, middle) = (best.0, (a + b) * 0.5);
        let least_step = relative.max(f64::EPSILON) * x.abs() + absolute.max(f64::MIN_POSITIVE) / 3.0;
        if !middle.is_finite() || !x.is_finite() || (x - middle).abs() <= 2.0 * least_step - (b - a) * 0.5 {
            return Ok(x);
        }
        let mut parabolic = None;
        if earlier_step.abs() > least_step {
            let r = (x - second.0) * (best.1 - third.1);
            let q = (x - third.0) * (best.1 - second.1);
            let p = (x - third.0) * q - (x - second.0) * r;
            let (p, q) = (if q > r { -p } else { p }, ((q - r) * 2.0).abs());
            let is_useful = p.abs() < (q * 0.5 * earlier_step).abs() && p > q * (a - x) && p < q * (b - x);
            parabolic = is_useful.then_some(p / q);
            earlier_step = step;
        }
        step = match parabolic {
            Some(step) if x + step - a >= 2.0 * least_step && b - (x + step) >= 2.0 * least_step => step,
            Some(_) if x < middle => least_step,
            Some(_) => -least_step,
            None => {
                earlier_step = if x < middle { b - x } else { a - x };
                golden * earlier_step
            }
        };
        let u = x + if step > 0.0 { step.max(least_step) } else { step.min(-least_step) };
        let new = (u, f(u)?);
        if new.1 <= best.1 {
            *(if u < x { &mut b } else { &mut a }) = x;
            (third, second, best) = (second, best, new);
            continue;
        }
        *(if u < x { &mut a } else { &mut b }) = u;
        if new.1 <= second.1 || second.0 == x {
            (third, second) = (second, new);
        } else if new.1 <= third.1 || third.0 == x || third.0 == second.0 {
            third = new;
        }
    }
}

pub(super) struct Zero {
    pub(super) root: f64,
    /// `None` without convergence.
    pub(super) steps: Option<usize>,
    /// The width of the last bracket.
    pub(super) precision: f64,
}

/// Bisection with inverse interpolation, between two points whose values differ in sign.
pub(super) fn zero(
    mut f: impl FnMut(f64) -> Result<f64>,
    [mut last, mut best]: [(f64, f64); 2],
    tolerance: f64,
    limit: usize,
) -> Result<Zero> {
    if let Some(end) = [last, best].iter().find(|end| end.1 == 0.0) {
        return Ok(Zero { root: end.0, steps: Some(0), precision: 0.0 });
    }
    let mut opposite = last;
    for steps in 0..=limit {
        let previous_step = best.0 - last.0;
        if opposite.1.abs() < best.1.abs() {
            (last, best, opposite) = (best, opposite, best);
        }
        let least_step = 2.0 * f64::EPSILON * best.0.abs() + tolerance / 2.0;
        let width = opposite.0 - best.0;
        let mut step = width / 2.0;
        if step.abs() <= least_step || best.1 == 0.0 {
            return Ok(Zero { root: best.0, steps: Some(steps), precision: width.abs() });
        }
        if previous_step.abs() >= least_step && last.1.abs() > best.1.abs() {
            let s = best.1 / last.1;
            let (p, q) = if last.0 == opposite.0 {
                (width * s, 1.0 - s)
            } else {
                let (q, r) = (last.1 / opposite.1, best.1 / opposite.1);
                (s * (width * q * (q - r) - (best.0 - last.0) * (r - 1.0)), (q - 1.0) * (r - 1.0) * (s - 1.0))
            };
            let (p, q) = if p > 0.0 { (p, -q) } else { (-p, q) };
            if p < 0.75 * width * q - (least_step * q).abs() / 2.0 && p < (previous_step * q / 2.0).abs() {
                step = p / q;
            }
        }
        let x = best.0 + if step > 0.0 { step.max(least_step) } else { step.min(-least_step) };
        (last, best) = (best, (x, f(x)?));
        if (best.1 > 0.0 && opposite.1 > 0.0) || (best.1 < 0.0 && opposite.1 < 0.0) {
            opposite = last;
        }
    }
    Ok(Zero { root: best.0, steps: None, precision: (opposite.0 - best.0).abs() })
}
