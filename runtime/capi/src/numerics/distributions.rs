//! Rmath's densities, distribution functions and quantiles.

use std::cell::RefCell;
use std::ffi::c_int;

use raot_core::bail;
use raot_stats::distributions::discrete::{self, NegativeBinomial};
use raot_stats::distributions::ranks::{RankTable, Unavailable};
use raot_stats::distributions::{Tail, checked_mass, chi_squared, elementary, gamma_beta, noncentral, tukey};
use raot_stats::special::saddle_point::{binomial_mass, poisson_mass};

use super::unless_nan;
use crate::unwind::api;

macro_rules! densities {
    ($($name:ident($($argument:ident),*) = $function:expr;)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name($($argument: f64,)* log: c_int) -> f64 {
            unless_nan([$($argument),*], || $function($($argument,)* log != 0))
        }
    )*};
}

/// Densities of counts, which warn of a fraction.
macro_rules! masses {
    ($($name:ident($($parameter:ident),*) = $function:expr;)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name(x: f64, $($parameter: f64,)* log: c_int) -> f64 {
            unless_nan([x, $($parameter),*], || checked_mass(x, $function(x, $($parameter,)* log != 0)))
        }
    )*};
}

/// A distribution function and its inverse.
macro_rules! tails {
    ($($p:ident, $q:ident $parameters:tt = $probability:expr, $quantile:expr;)*) => {$(
        tails!(@one $p $parameters $probability);
        tails!(@one $q $parameters $quantile);
    )*};
    (@one $name:ident($($parameter:ident),*) $function:expr) => {
        #[unsafe(no_mangle)]
        extern "C" fn $name(x: f64, $($parameter: f64,)* lower: c_int, log: c_int) -> f64 {
            unless_nan([x, $($parameter),*], || $function(x, $($parameter,)* Tail { lower: lower != 0, log: log != 0 }))
        }
    };
}

densities! {
    Rf_dnorm4(x, mean, sd) = elementary::normal_density;
    Rf_dlnorm(x, meanlog, sdlog) = elementary::lognormal_density;
    Rf_dunif(x, min, max) = elementary::uniform_density;
    Rf_dexp(x, scale) = elementary::exponential_density;
    Rf_dweibull(x, shape, scale) = elementary::weibull_density;
    Rf_dlogis(x, location, scale) = elementary::logistic_density;
    Rf_dcauchy(x, location, scale) = elementary::cauchy_density;
    Rf_dgamma(x, shape, scale) = gamma_beta::gamma_density;
    Rf_dchisq(x, df) = chi_squared(gamma_beta::gamma_density);
    Rf_dbeta(x, a, b) = gamma_beta::beta_density;
    Rf_dt(x, df) = gamma_beta::student_density;
    Rf_df(x, df1, df2) = gamma_beta::fisher_density;
    Rf_dnchisq(x, df, ncp) = noncentral::chi_squared_density;
    Rf_dnbeta(x, a, b, ncp) = noncentral::share_density;
    Rf_dnt(x, df, ncp) = noncentral::shifted_student_density;
    Rf_dnf(x, df1, df2, ncp) = noncentral::fisher_density;
    Rf_dpois_raw(x, mean) = saddle_point_poisson;
    Rf_dbinom_raw(x, size, p, q) = saddle_point_binomial;
    Rf_dwilcox(x, m, n) = rank_sum(RankTable::density);
    Rf_dsignrank(x, n) = signed_rank(RankTable::density);
}

masses! {
    Rf_dbinom(size, prob) = discrete::binomial_density;
    Rf_dpois(mean) = discrete::poisson_density;
    Rf_dgeom(prob) = discrete::geometric_density;
    Rf_dhyper(white, black, drawn) = discrete::hypergeometric_density;
    Rf_dnbinom(size, prob) = negative_binomial(NegativeBinomial::of_prob, NegativeBinomial::density);
    Rf_dnbinom_mu(size, mean) = negative_binomial(NegativeBinomial::of_mean, NegativeBinomial::density);
}

tails! {
    Rf_pnorm5, Rf_qnorm5(mean, sd) = elementary::normal_probability, elementary::normal_quantile;
    Rf_plnorm, Rf_qlnorm(meanlog, sdlog) = elementary::lognormal_probability, elementary::lognormal_quantile;
    Rf_punif, Rf_qunif(min, max) = elementary::uniform_probability, elementary::uniform_quantile;
    Rf_pexp, Rf_qexp(scale) = elementary::exponential_probability, elementary::exponential_quantile;
    Rf_pweibull, Rf_qweibull(shape, scale) = elementary::weibull_probability, elementary::weibull_quantile;
    Rf_plogis, Rf_qlogis(location, scale) = elementary::logistic_probability, elementary::logistic_quantile;
    Rf_pcauchy, Rf_qcauchy(location, scale) = elementary::cauchy_probability, elementary::cauchy_quantile;
    Rf_pgamma, Rf_qgamma(shape, scale) = gamma_beta::gamma_probability, gamma_beta::gamma_quantile;
    Rf_pchisq, Rf_qchisq(df) = chi_squared(gamma_beta::gamma_probability), chi_squared(gamma_beta::gamma_quantile);
    Rf_pbeta, Rf_qbeta(a, b) = gamma_beta::beta_probability, gamma_beta::beta_quantile;
    Rf_pt, Rf_qt(df) = gamma_beta::student_probability, gamma_beta::student_quantile;
    Rf_pf, Rf_qf(df1, df2) = gamma_beta::fisher_probability, gamma_beta::fisher_quantile;
    Rf_pnchisq, Rf_qnchisq(df, ncp) = noncentral::chi_squared_probability, noncentral::chi_squared_quantile;
    Rf_pnbeta, Rf_qnbeta(a, b, ncp) = noncentral::share_probability, noncentral::share_quantile;
    Rf_pnt, Rf_qnt(df, ncp) = noncentral::shifted_student_probability, noncentral::shifted_student_quantile;
    Rf_pnf, Rf_qnf(df1, df2, ncp) = noncentral::fisher_probability, noncentral::fisher_quantile;
    Rf_ptukey, Rf_qtukey(ranges, means, df) = ranges_first(tukey::probability), ranges_first(tukey::quantile);
    Rf_pbinom, Rf_qbinom(size, prob) = discrete::binomial_probability, discrete::binomial_quantile;
    Rf_ppois, Rf_qpois(mean) = discrete::poisson_probability, discrete::poisson_quantile;
    Rf_pgeom, Rf_qgeom(prob) = discrete::geometric_probability, discrete::geometric_quantile;
    Rf_phyper, Rf_qhyper(white, black, drawn) = discrete::hypergeometric_probability, discrete::hypergeometric_quantile;
    Rf_pnbinom, Rf_qnbinom(size, prob) =
        negative_binomial(NegativeBinomial::of_prob, NegativeBinomial::probability),
        negative_binomial(NegativeBinomial::of_prob, NegativeBinomial::quantile);
    Rf_pnbinom_mu, Rf_qnbinom_mu(size, mean) =
        negative_binomial(NegativeBinomial::of_mean, NegativeBinomial::probability),
        negative_binomial(NegativeBinomial::of_mean, NegativeBinomial::quantile);
    Rf_pwilcox, Rf_qwilcox(m, n) = rank_sum(RankTable::rank_sum_probability), rank_sum(RankTable::quantile);
    Rf_psignrank, Rf_qsignrank(n) = signed_rank(RankTable::signed_rank_probability), signed_rank(RankTable::quantile);
}

/// `tails` is 0 for the lower one, 1 for the upper one and 2 for both.
#[unsafe(no_mangle)]
unsafe extern "C" fn Rf_pnorm_both(x: f64, lower: *mut f64, upper: *mut f64, tails: c_int, log: c_int) {
    for (target, is_lower) in [(lower, 1), (upper, 0)] {
        if tails != is_lower {
            // SAFETY: the caller gives room for each tail that it asks for.
            unsafe { target.write(Rf_pnorm5(x, 0.0, 1.0, is_lower, log)) };
        }
    }
}

fn saddle_point_poisson(x: f64, mean: f64, log: bool) -> f64 {
    poisson_mass(x, mean).on_scale(log)
}

fn saddle_point_binomial(x: f64, size: f64, p: f64, q: f64, log: bool) -> f64 {
    binomial_mass(x, size - x, p, q).on_scale(log)
}

fn ranges_first(function: fn(f64, f64, f64, f64, Tail) -> f64) -> impl Fn(f64, f64, f64, f64, Tail) -> f64 {
    move |x, ranges, means, df, tail| function(x, means, df, ranges, tail)
}

fn negative_binomial<T>(
    new: fn(f64, f64) -> Option<NegativeBinomial>,
    function: fn(NegativeBinomial, f64, T) -> f64,
) -> impl Fn(f64, f64, f64, T) -> f64 {
    move |x, size, second, last| new(size, second).map_or(f64::NAN, |law| function(law, x, last))
}

/// The size of one sample, and of the second for a rank sum.
type Sizes = (f64, Option<f64>);

thread_local! {
    static LAST_TABLE: RefCell<Option<(Sizes, RankTable)>> = const { RefCell::new(None) };
}

fn with_table(sizes: Sizes, body: impl FnOnce(&RankTable) -> f64) -> f64 {
    api(|| {
        let kept = LAST_TABLE.take().filter(|(kept_sizes, _)| *kept_sizes == sizes).map(|(_, table)| Ok(table));
        let build = || sizes.1.map_or_else(|| RankTable::signed_rank(sizes.0), |n| RankTable::rank_sum(sizes.0, n));
        match kept.unwrap_or_else(build) {
            Ok(table) => Ok(LAST_TABLE.with_borrow_mut(|last| body(&last.insert((sizes, table)).1))),
            Err(Unavailable::Invalid) => Ok(f64::NAN),
            Err(Unavailable::TooLarge) => bail!("the samples are too large for the exact distribution"),
        }
    })
}

fn rank_sum<T>(function: fn(&RankTable, f64, T) -> f64) -> impl Fn(f64, f64, f64, T) -> f64 {
    move |x, m, n, last| with_table((m, Some(n)), |table| function(table, x, last))
}

fn signed_rank<T>(function: fn(&RankTable, f64, T) -> f64) -> impl Fn(f64, f64, T) -> f64 {
    move |x, n, last| with_table((n, None), |table| function(table, x, last))
}

#[unsafe(no_mangle)]
extern "C" fn wilcox_free() {
    LAST_TABLE.take();
}

#[unsafe(no_mangle)]
extern "C" fn signrank_free() {
    LAST_TABLE.take();
}
