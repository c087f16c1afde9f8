//! The zeros of a complex polynomial by the three-stage method of Jenkins and Traub (1970, 1972).
//!
//! Coefficients run from the highest power down. The order in which zeros are found is the order of the result.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use raot_core::Complex;

const ZERO: Complex = Complex::new(0.0, 0.0);
const EPSILON: f64 = f64::EPSILON;

/// Smith's division, which avoids overflow.
fn divide(a: Complex, b: Complex) -> Complex {
    if b == ZERO {
        Complex::new(f64::INFINITY, f64::INFINITY)
    } else if b.re.abs() >= b.im.abs() {
        let ratio = b.im / b.re;
        Complex::new(a.re + a.im * ratio, a.im - a.re * ratio) / (b.re + ratio * b.im)
    } else {
        let ratio = b.re / b.im;
        Complex::new(a.re * ratio + a.im, a.im * ratio - a.re) / (b.im + ratio * b.re)
    }
}

/// Horner's rule, which leaves the quotient by `z - at` and then the value in `partial`.
fn evaluate(coefficients: &[Complex], at: Complex, partial: &mut Vec<Complex>) -> Complex {
    let mut value = coefficients[0];
    partial.clear();
    partial.push(value);
    for coefficient in &coefficients[1..] {
        value = value * at + coefficient;
        partial.push(value);
    }
    value
}

/// Cauchy's lower bound on the moduli of the zeros, to two decimal places.
fn inner_radius(p: &[Complex]) -> f64 {
    let degree = p.len() - 1;
    let mut moduli: Vec<f64> = p.iter().map(|c| c.norm()).collect();
    let mut x = ((moduli[degree].ln() - moduli[0].ln()) / degree as f64).exp();
    if moduli[degree - 1] != 0.0 {
        x = x.min(moduli[degree] / moduli[degree - 1]);
    }
    moduli[degree] = -moduli[degree];
    let value_and_slope =
        |x: f64| moduli.iter().fold((0.0, 0.0), |(value, slope), c| (value * x + c, slope * x + value));
    while x.is_finite() && value_and_slope(0.1 * x).0 > 0.0 {
        x *= 0.1;
    }
    for _ in 0..10_000 {
        let (value, slope) = value_and_slope(x);
        x -= value / slope;
        if (value / slope / x).abs() <= 0.005 {
            break;
        }
    }
    x
}

struct Search<'a> {
    p: &'a [Complex],
    h: Vec<Complex>,
    p_partial: Vec<Complex>,
    h_partial: Vec<Complex>,
    shift: Complex,
    value: Complex,
    /// `-p(shift) / h(shift)`, unless `h` vanishes there.
    correction: Option<Complex>,
}

impl Search<'_> {
    fn move_to(&mut self, shift: Complex) {
        self.shift = shift;
        self.value = evaluate(self.p, shift, &mut self.p_partial);
    }

    fn correct(&mut self) -> Complex {
        let h_value = evaluate(&self.h, self.shift, &mut self.h_partial);
        let vanishes = h_value.norm() <= EPSILON * 10.0 * self.h[self.h.len() - 1].norm();
        self.correction = (!vanishes).then(|| divide(-self.value, h_value));
        self.correction.unwrap_or(ZERO)
    }

    fn next_h(&mut self) {
        for j in 1..self.h.len() {
            let earlier = self.h_partial[j - 1];
            self.h[j] = self.correction.map_or(earlier, |t| t * earlier + self.p_partial[j]);
        }
        self.h[0] = self.correction.map_or(ZERO, |_| self.p_partial[0]);
    }

    fn without_shift(&mut self) {
        let n = self.p.len() - 1;
        self.h = (0..n).map(|i| self.p[i] * (n - i) as f64 / n as f64).collect();
        for _ in 0..5 {
            let is_usable = self.h[n - 1].norm() > EPSILON * 10.0 * self.p[n - 1].norm();
            let t = is_usable.then(|| divide(-self.p[n], self.h[n - 1]));
            for j in (1..n).rev() {
                self.h[j] = t.map_or(self.h[j - 1], |t| t * self.h[j - 1] + self.p[j]);
            }
            self.h[0] = t.map_or(ZERO, |_| self.p[0]);
        }
    }

    fn with_fixed_shift(&mut self, shift: Complex, steps: u32) -> Option<Complex> {
        self.move_to(shift);
        let (mut t, mut is_testing, mut passed_once) = (self.correct(), true, false);
        for step in 1..=steps {
            self.next_h();
            let old = std::mem::replace(&mut t, self.correct());
            if self.correction.is_none() || !is_testing || step == steps {
                continue;
            }
            let passes = (t - old).norm() < 0.5 * (shift + t).norm();
            if passes && passed_once {
                let saved = self.h.clone();
                if let Some(zero) = self.with_variable_shift(shift + t) {
                    return Some(zero);
                }
                (self.h, is_testing) = (saved, false);
                self.move_to(shift);
                t = self.correct();
            }
            passed_once = passes;
        }
        self.with_variable_shift(shift + t)
    }

    fn rounding_bound(&self) -> f64 {
        let (sum, product) = (EPSILON, 2.0 * SQRT_2 * EPSILON);
        let start = self.p_partial[0].norm() * product / (sum + product);
        let growth = self.p_partial.iter().fold(start, |bound, c| bound * self.shift.norm() + c.norm());
        growth * (sum + product) - self.value.norm() * product
    }

    fn with_variable_shift(&mut self, mut shift: Complex) -> Option<Complex> {
        let (mut last_size, mut relative_step, mut has_nudged) = (f64::INFINITY, f64::INFINITY, false);
        for _ in 0..10 {
            self.move_to(shift);
            let size = self.value.norm();
            if size <= 20.0 * self.rounding_bound() {
                return Some(shift);
            } else if !has_nudged && size >= last_size && relative_step < 0.05 {
                // A cluster of zeros has stalled the iteration; fixed steps from nearby let one of them dominate.
                let nudge = relative_step.max(EPSILON).sqrt();
                self.move_to(shift * Complex::new(1.0 + nudge, nudge));
                for _ in 0..5 {
                    self.correct();
                    self.next_h();
                }
                (has_nudged, last_size) = (true, f64::MAX);
            } else if size * 0.1 > last_size {
                return None;
            } else {
                last_size = size;
            }
            self.correct();
            self.next_h();
            shift = self.shift + self.correct();
            relative_step = self.correction.map_or(relative_step, |t| t.norm() / self.shift.norm());
        }
        None
    }
}

/// `p` has finite coefficients, and the first is not zero.
pub(super) fn zeros(mut p: Vec<Complex>) -> Option<Vec<Complex>> {
    // Each new shift is turned by 94 degrees.
    const TURN: Complex = Complex::new(-0.0697564737441253, 0.9975640502598242);
    let mut found = Vec::new();
    while p.pop_if(|last| *last == ZERO).is_some() {
        found.push(ZERO);
    }
    let moduli = || p.iter().map(|c| c.norm()).filter(|&modulus| modulus > 0.0);
    let (least, most) = (moduli().fold(f64::MAX, f64::min), moduli().fold(0.0, f64::max));
    if least < f64::MIN_POSITIVE / EPSILON || most > f64::MAX.sqrt() {
        let scale = (0.5 - (most.sqrt() * least.sqrt()).log2()).trunc().exp2();
        p.iter_mut().for_each(|c| *c *= scale);
    }
    let mut direction = Complex::new(FRAC_1_SQRT_2, -FRAC_1_SQRT_2);
    while p.len() > 2 {
        let radius = inner_radius(&p);
        let [h, p_partial, h_partial] = Default::default();
        let mut search = Search { p: &p, h, p_partial, h_partial, shift: ZERO, value: ZERO, correction: None };
        search.without_shift();
        let start = search.h.clone();
        found.push((1..=9).chain(1..=9).find_map(|attempt| {
            direction *= TURN;
            search.h.clone_from(&start);
            search.with_fixed_shift(direction * radius, 10 * attempt)
        })?);
        p = search.p_partial;
        p.pop();
    }
    if let [slope, constant] = p[..] {
        found.push(divide(-constant, slope));
    }
    Some(found)
}
