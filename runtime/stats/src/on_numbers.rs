//! The special functions and distributions on single doubles, which a row of the compiler's table can name.
//!
//! A flag is 0 or 1. NaN stands for whatever the builtin has to do: pass on a missing value, or warn.

use crate::distributions::{Tail, chi_squared, discrete, elementary, gamma_beta};
use crate::special::{gamma, is_nearly_whole, polygamma};

macro_rules! on_numbers {
    ($($name:ident($($number:ident),*) = $body:expr;)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name($($number: f64),*) -> f64 {
            if $($number.is_nan())|* { f64::NAN } else { $body }
        }
    )*};
}

fn tail(lower: f64, log: f64) -> Tail {
    Tail { lower: lower != 0.0, log: log != 0.0 }
}

fn at_count(x: f64, mass: impl FnOnce() -> f64) -> f64 {
    if is_nearly_whole(x) { mass() } else { f64::NAN }
}

on_numbers! {
    raot_gamma(x) = gamma::gamma(x);
    raot_lgamma(x) = gamma::ln_gamma(x);
    raot_digamma(x) = polygamma::digamma(x);
    raot_beta(a, b) = gamma::beta(a, b);
    raot_lbeta(a, b) = gamma::ln_beta(a, b);

    raot_dnorm(x, mean, sd, log) = elementary::normal_density(x, mean, sd, log != 0.0);
    raot_pnorm(q, mean, sd, lower, log) = elementary::normal_probability(q, mean, sd, tail(lower, log));
    raot_qnorm(p, mean, sd, lower, log) = elementary::normal_quantile(p, mean, sd, tail(lower, log));
    raot_dlnorm(x, mean, sd, log) = elementary::lognormal_density(x, mean, sd, log != 0.0);
    raot_plnorm(q, mean, sd, lower, log) = elementary::lognormal_probability(q, mean, sd, tail(lower, log));
    raot_dunif(x, min, max, log) = elementary::uniform_density(x, min, max, log != 0.0);
    raot_dexp(x, rate, log) = elementary::exponential_density(x, 1.0 / rate, log != 0.0);
    raot_pexp(q, rate, lower, log) = elementary::exponential_probability(q, 1.0 / rate, tail(lower, log));
    raot_dweibull(x, shape, scale, log) = elementary::weibull_density(x, shape, scale, log != 0.0);
    raot_pweibull(q, shape, scale, lower, log) = elementary::weibull_probability(q, shape, scale, tail(lower, log));
    raot_dlogis(x, location, scale, log) = elementary::logistic_density(x, location, scale, log != 0.0);
    raot_plogis(q, location, scale, lower, log) = elementary::logistic_probability(q, location, scale, tail(lower, log));
    raot_qlogis(p, location, scale, lower, log) = elementary::logistic_quantile(p, location, scale, tail(lower, log));
    raot_dcauchy(x, location, scale, log) = elementary::cauchy_density(x, location, scale, log != 0.0);
    // One of `rate` and `scale` is 1.
    raot_dgamma(x, shape, rate, scale, log) = gamma_beta::gamma_density(x, shape, scale / rate, log != 0.0);
    raot_pgamma(q, shape, rate, scale, lower, log) =
        gamma_beta::gamma_probability(q, shape, scale / rate, tail(lower, log));
    raot_dchisq(x, df, log) = chi_squared(gamma_beta::gamma_density)(x, df, log != 0.0);
    raot_pchisq(q, df, lower, log) = chi_squared(gamma_beta::gamma_probability)(q, df, tail(lower, log));
    raot_dbeta(x, a, b, log) = gamma_beta::beta_density(x, a, b, log != 0.0);
    raot_dt(x, df, log) = gamma_beta::student_density(x, df, log != 0.0);
    raot_pt(q, df, lower, log) = gamma_beta::student_probability(q, df, tail(lower, log));
    raot_dbinom(x, size, prob, log) = at_count(x, || discrete::binomial_density(x, size, prob, log != 0.0));
    raot_dpois(x, lambda, log) = at_count(x, || discrete::poisson_density(x, lambda, log != 0.0));
}
