//! The line search of Moré and Thuente (1994), which finds a step that meets the strong Wolfe conditions.

const DECREASE: f64 = 1e-3;
const CURVATURE: f64 = 0.9;
const NARROWEST: f64 = 0.1;

#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub(super) step: f64,
    pub(super) value: f64,
    pub(super) slope: f64,
}

impl Trial {
    fn tilted(self, slope: f64) -> Self {
        Self { value: self.value - self.step * slope, slope: self.slope - slope, ..self }
    }

    /// The share of the way to `other` at which the cubic through both has its minimum, if it has one.
    fn cubic_share(self, other: Self) -> (f64, bool) {
        let theta = 3.0 * (self.value - other.value) / (other.step - self.step) + self.slope + other.slope;
        let scale = theta.abs().max(self.slope.abs()).max(other.slope.abs());
        let radicand = (theta / scale).powi(2) - self.slope / scale * (other.slope / scale);
        let gamma = (scale * radicand.max(0.0).sqrt()).copysign(other.step - self.step);
        ((gamma - self.slope + theta) / (gamma - self.slope + gamma + other.slope), gamma != 0.0)
    }

    fn cubic_step(self, other: Self) -> f64 {
        self.step + self.cubic_share(other).0 * (other.step - self.step)
    }

    fn secant_step(self, other: Self) -> f64 {
        self.step + self.slope / (self.slope - other.slope) * (other.step - self.step)
    }
}

pub(super) struct LineSearch {
    start: Trial,
    best: Trial,
    other: Trial,
    longest: f64,
    range: [f64; 2],
    widths: [f64; 2],
    is_bracketed: bool,
    is_tilted: bool,
}

impl LineSearch {
    pub(super) fn new(value: f64, slope: f64, first_step: f64, longest: f64) -> Self {
        let start = Trial { step: 0.0, value, slope };
        let (range, widths) = ([0.0, 5.0 * first_step], [longest, 2.0 * longest]);
        Self { start, best: start, other: start, longest, range, widths, is_bracketed: false, is_tilted: true }
    }

    fn is_stuck(&self, step: f64) -> bool {
        let [low, high] = self.range;
        self.is_bracketed && (step <= low || step >= high || high - low <= NARROWEST * high)
    }

    /// The step to try after `trial`, or `None` when `trial` is the answer.
    pub(super) fn next_step(&mut self, trial: Trial) -> Option<f64> {
        let needed_slope = DECREASE * self.start.slope;
        let has_decreased = trial.value <= self.start.value + trial.step * needed_slope;
        self.is_tilted &= !(has_decreased && trial.slope >= 0.0);
        let is_steep = has_decreased && trial.slope <= needed_slope;
        if self.is_stuck(trial.step)
            || (trial.step == self.longest && is_steep)
            || (trial.step == 0.0 && !is_steep)
            || (has_decreased && trial.slope.abs() <= CURVATURE * -self.start.slope)
        {
            return None;
        }
        let tilt = if self.is_tilted && trial.value <= self.best.value && !has_decreased { needed_slope } else { 0.0 };
        let mut step = self.narrow(trial, tilt);
        let (best, other) = (self.best.step, self.other.step);
        if self.is_bracketed {
            if (other - best).abs() >= 0.66 * self.widths[1] {
                step = best + 0.5 * (other - best);
            }
            self.widths = [(other - best).abs(), self.widths[0]];
            self.range = [best.min(other), best.max(other)];
        } else {
            self.range = [step + 1.1 * (step - best), step + 4.0 * (step - best)];
        }
        step = step.max(0.0).min(self.longest);
        Some(if self.is_stuck(step) { best } else { step })
    }

    /// Chooses a step by the paper's four cases, and updates the interval of uncertainty.
    fn narrow(&mut self, trial: Trial, tilt: f64) -> f64 {
        let [best, other, new] = [self.best, self.other, trial].map(|point| point.tilted(tilt));
        let outer_limit = self.range[usize::from(new.step > best.step)];
        if new.value > best.value {
            (self.is_bracketed, self.other) = (true, trial);
            let span = new.step - best.step;
            let cubic = best.cubic_step(new);
            let quadratic = best.step + best.slope / ((best.value - new.value) / span + best.slope) / 2.0 * span;
            let is_nearer = (cubic - best.step).abs() < (quadratic - best.step).abs();
            return if is_nearer { cubic } else { cubic + (quadratic - cubic) / 2.0 };
        }
        let is_farther = |a: f64, b: f64| (a - new.step).abs() > (b - new.step).abs();
        let secant = new.secant_step(best);
        let step = if new.slope * best.slope.signum() < 0.0 {
            (self.is_bracketed, self.other) = (true, self.best);
            let cubic = new.cubic_step(best);
            if is_farther(cubic, secant) { cubic } else { secant }
        } else if new.slope.abs() < best.slope.abs() {
            let cubic = match new.cubic_share(best) {
                (share, true) if share < 0.0 => new.cubic_step(best),
                _ => outer_limit,
            };
            if self.is_bracketed {
                let nearer = if is_farther(secant, cubic) { cubic } else { secant };
                let limit = new.step + 0.66 * (other.step - new.step);
                if new.step > best.step { nearer.min(limit) } else { nearer.max(limit) }
            } else {
                (if is_farther(cubic, secant) { cubic } else { secant }).min(self.range[1]).max(self.range[0])
            }
        } else if self.is_bracketed {
            new.cubic_step(other)
        } else {
            outer_limit
        };
        self.best = trial;
        step
    }
}
