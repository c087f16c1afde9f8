//! The d, p and q builtins of every distribution.

use std::cell::Cell;

use raot_core::{Logical, Result, Value, bail, builtin, error, warn};

use super::blocks::{Parts, by_blocks, densities};
use super::discrete::NegativeBinomial;
use super::ranks::{RankTable, Unavailable};
use super::{Scaled, Tail, discrete, elementary, gamma_beta, noncentral, tukey};
use crate::recycle::map;
use crate::special::is_nearly_whole;

/// R takes `NA` for `TRUE` here.
fn flag(value: Logical) -> bool {
    value != Logical::FALSE
}

/// Declares the three builtins of a distribution. Their bodies see the parameters, the first argument, and
/// `log` or `tail`, under the names given between the bars.
macro_rules! distribution {
    (
        $(#[doc = $doc:literal])*
        ($($formals:tt)*)
        $d_name:literal $d:ident |$x:ident, $log:ident| $density:expr;
        $p_name:literal $p:ident |$q:ident, $p_tail:ident| $probability:expr;
        $q_name:literal $quantile_function:ident |$chance:ident, $q_tail:ident| $quantile:expr;
    ) => {
        /// The density of
        $(#[doc = $doc])*
        #[builtin(name = $d_name, pure, returns = "double[x]")]
        fn $d($x: &Value, $($formals)*, #[default = "FALSE"] log: Logical) -> Result<Value> {
            let $log = flag(log);
            $density
        }

        /// The distribution function of
        $(#[doc = $doc])*
        #[builtin(name = $p_name, pure, returns = "double[x]")]
        fn $p($q: &Value, $($formals)*, #[default = "TRUE"] lower_tail: Logical, #[default = "FALSE"] log_p: Logical) -> Result<Value> {
            let $p_tail = Tail { lower: flag(lower_tail), log: flag(log_p) };
            $probability
        }

        /// The quantiles of
        $(#[doc = $doc])*
        #[builtin(name = $q_name, pure, returns = "double[x]")]
        fn $quantile_function($chance: &Value, $($formals)*, #[default = "TRUE"] lower_tail: Logical, #[default = "FALSE"] log_p: Logical) -> Result<Value> {
            let $q_tail = Tail { lower: flag(lower_tail), log: flag(log_p) };
            $quantile
        }
    };
}

/// Applies `function` along the arguments before the semicolon.
macro_rules! along {
    ($function:expr; $($argument:ident),*; $last:expr) => {
        map([$($argument),*], |[$($argument),*]| $function($($argument,)* $last))
    };
}

/// The central function without `ncp`, and the noncentral one with it.
macro_rules! either {
    ($central:expr, $noncentral:expr; $($argument:ident),*; $ncp:ident, $last:expr) => {
        match $ncp {
            None => along!($central; $($argument),*; $last),
            Some($ncp) => along!($noncentral; $($argument,)* $ncp; $last),
        }
    };
}

distribution! {
    /// the normal distribution.
    (#[default = "0"] mean: &Value, #[default = "1"] sd: &Value)
    "dnorm" dnorm |x, log| along!(elementary::normal_density; x, mean, sd; log);
    "pnorm" pnorm |q, tail| along!(elementary::normal_probability; q, mean, sd; tail);
    "qnorm" qnorm |p, tail| along!(elementary::normal_quantile; p, mean, sd; tail);
}

distribution! {
    /// the log-normal distribution.
    (#[default = "0"] meanlog: &Value, #[default = "1"] sdlog: &Value)
    "dlnorm" dlnorm |x, log| along!(elementary::lognormal_density; x, meanlog, sdlog; log);
    "plnorm" plnorm |q, tail| along!(elementary::lognormal_probability; q, meanlog, sdlog; tail);
    "qlnorm" qlnorm |p, tail| along!(elementary::lognormal_quantile; p, meanlog, sdlog; tail);
}

distribution! {
    /// the uniform distribution.
    (#[default = "0"] min: &Value, #[default = "1"] max: &Value)
    "dunif" dunif |x, log| along!(elementary::uniform_density; x, min, max; log);
    "punif" punif |q, tail| along!(elementary::uniform_probability; q, min, max; tail);
    "qunif" qunif |p, tail| along!(elementary::uniform_quantile; p, min, max; tail);
}

fn of_rate<T>(of_scale: impl Fn(f64, f64, T) -> f64) -> impl Fn(f64, f64, T) -> f64 {
    move |x, rate, last| of_scale(x, 1.0 / rate, last)
}

distribution! {
    /// the exponential distribution.
    (#[default = "1"] rate: &Value)
    "dexp" dexp |x, log| along!(of_rate(elementary::exponential_density); x, rate; log);
    "pexp" pexp |q, tail| along!(of_rate(elementary::exponential_probability); q, rate; tail);
    "qexp" qexp |p, tail| along!(of_rate(elementary::exponential_quantile); p, rate; tail);
}

distribution! {
    /// the Weibull distribution.
    (shape: &Value, #[default = "1"] scale: &Value)
    "dweibull" dweibull |x, log|
        densities([x, shape, scale], log, |[x, shape, scale]| elementary::weibull_scaled(x, shape, scale));
    "pweibull" pweibull |q, tail| along!(elementary::weibull_probability; q, shape, scale; tail);
    "qweibull" qweibull |p, tail| along!(elementary::weibull_quantile; p, shape, scale; tail);
}

distribution! {
    /// the logistic distribution.
    (#[default = "0"] location: &Value, #[default = "1"] scale: &Value)
    "dlogis" dlogis |x, log| along!(elementary::logistic_density; x, location, scale; log);
    "plogis" plogis |q, tail| along!(elementary::logistic_probability; q, location, scale; tail);
    "qlogis" qlogis |p, tail| along!(elementary::logistic_quantile; p, location, scale; tail);
}

distribution! {
    /// the Cauchy distribution.
    (#[default = "0"] location: &Value, #[default = "1"] scale: &Value)
    "dcauchy" dcauchy |x, log| along!(elementary::cauchy_density; x, location, scale; log);
    "pcauchy" pcauchy |q, tail| along!(elementary::cauchy_probability; q, location, scale; tail);
    "qcauchy" qcauchy |p, tail| along!(elementary::cauchy_quantile; p, location, scale; tail);
}

pub(crate) fn gamma_scale(rate: Option<&Value>, scale: Option<&Value>) -> Result<Value> {
    const TWICE: &str = "specify 'rate' or 'scale' but not both";
    match (rate, scale) {
        (None, None) => Ok(1.0.into()),
        (Some(rate), None) => map([rate], |[rate]| 1.0 / rate),
        (None, Some(scale)) => Ok(scale.clone()),
        (Some(rate), Some(scale)) => {
            if !map([rate, scale], |[rate, scale]| rate * scale - 1.0)?.doubles()?.iter().all(|gap| gap.abs() < 1e-15) {
                bail!("{TWICE}");
            }
            warn!("{TWICE}");
            Ok(scale.clone())
        }
    }
}

fn with_scale<T: Copy>(
    [x, shape]: [&Value; 2],
    [rate, scale]: [Option<&Value>; 2],
    last: T,
    function: impl Fn(f64, f64, f64, T) -> f64,
) -> Result<Value> {
    let scale = &gamma_scale(rate, scale)?;
    along!(function; x, shape, scale; last)
}

distribution! {
    /// the gamma distribution.
    (shape: &Value, #[default = "1"] rate: Option<&Value>, #[default = "1/rate"] scale: Option<&Value>)
    "dgamma" dgamma |x, log| densities([x, shape, &gamma_scale(rate, scale)?], log, |[x, shape, scale]| {
        gamma_beta::gamma_scaled(x, shape, scale)
    });
    "pgamma" pgamma |q, tail| with_scale([q, shape], [rate, scale], tail, gamma_beta::gamma_probability);
    "qgamma" qgamma |p, tail| with_scale([p, shape], [rate, scale], tail, gamma_beta::gamma_quantile);
}

pub fn chi_squared<T>(gamma: impl Fn(f64, f64, f64, T) -> f64) -> impl Fn(f64, f64, T) -> f64 {
    move |x, df, last| gamma(x, df / 2.0, 2.0, last)
}

distribution! {
    /// the chi-squared distribution.
    /// Differs from R: with `ncp`, R is wrong after about the ninth digit and in far tails, as it stops its series
    /// sooner.
    (df: &Value, #[default = "0"] ncp: Option<&Value>)
    "dchisq" dchisq |x, log|
        either!(chi_squared(gamma_beta::gamma_density), noncentral::chi_squared_density; x, df; ncp, log);
    "pchisq" pchisq |q, tail|
        either!(chi_squared(gamma_beta::gamma_probability), noncentral::chi_squared_probability; q, df; ncp, tail);
    "qchisq" qchisq |p, tail|
        either!(chi_squared(gamma_beta::gamma_quantile), noncentral::chi_squared_quantile; p, df; ncp, tail);
}

distribution! {
    /// the beta distribution.
    /// Differs from R: with `ncp`, R is wrong after about the ninth decimal, as it stops its series sooner.
    (shape1: &Value, shape2: &Value, #[default = "0"] ncp: Option<&Value>)
    "dbeta" dbeta |x, log| either!(gamma_beta::beta_density, noncentral::share_density; x, shape1, shape2; ncp, log);
    "pbeta" pbeta |q, tail|
        either!(gamma_beta::beta_probability, noncentral::share_probability; q, shape1, shape2; ncp, tail);
    "qbeta" qbeta |p, tail|
        either!(gamma_beta::beta_quantile, noncentral::share_quantile; p, shape1, shape2; ncp, tail);
}

distribution! {
    /// Student's t distribution.
    /// Differs from R: R is wrong in late digits of quantiles below about 1e-100, and sooner with `df` under 1. With
    /// `ncp`, it is wrong after about the twelfth decimal, as it stops its series sooner.
    (df: &Value, ncp: Option<&Value>)
    "dt" dt |x, log| either!(gamma_beta::student_density, noncentral::shifted_student_density; x, df; ncp, log);
    "pt" pt |q, tail|
        either!(gamma_beta::student_probability, noncentral::shifted_student_probability; q, df; ncp, tail);
    "qt" qt |p, tail| either!(gamma_beta::student_quantile, noncentral::shifted_student_quantile; p, df; ncp, tail);
}

distribution! {
    /// the F distribution.
    /// Differs from R: R is wrong in late digits of quantiles near zero. With `ncp`, it is wrong after about the ninth
    /// decimal, as it stops its series sooner.
    (df1: &Value, df2: &Value, ncp: Option<&Value>)
    "df" fisher_density |x, log| either!(gamma_beta::fisher_density, noncentral::fisher_density; x, df1, df2; ncp, log);
    "pf" pf |q, tail| either!(gamma_beta::fisher_probability, noncentral::fisher_probability; q, df1, df2; ncp, tail);
    "qf" qf |p, tail| either!(gamma_beta::fisher_quantile, noncentral::fisher_quantile; p, df1, df2; ncp, tail);
}

/// Gives back the `mass` at `count`, with a warning if that is fractional.
#[inline]
pub fn checked_mass(count: f64, mass: f64) -> f64 {
    if !is_nearly_whole(count) && !mass.is_nan() {
        warn!("non-integer x = {count:.6}");
    }
    mass
}

#[inline]
fn checked_scaled(count: f64, mass: Scaled) -> Scaled {
    Scaled { factor: checked_mass(count, mass.factor), ..mass }
}

fn masses<const N: usize>(arguments: [&Value; N], mass: impl Fn([f64; N]) -> f64) -> Result<Value> {
    map(arguments, |numbers| checked_mass(numbers[0], mass(numbers)))
}

distribution! {
    /// the binomial distribution.
    (size: &Value, prob: &Value)
    "dbinom" dbinom |x, log|
        densities([x, size, prob], log, |[x, size, prob]| checked_scaled(x, discrete::binomial_scaled(x, size, prob)));
    "pbinom" pbinom |q, tail| map([q, size, prob], |[q, size, prob]| {
        if !is_nearly_whole(size) {
            warn!("non-integer n = {size:.6}");
        }
        discrete::binomial_probability(q, size, prob, tail)
    });
    "qbinom" qbinom |p, tail| along!(discrete::binomial_quantile; p, size, prob; tail);
}

distribution! {
    /// the Poisson distribution.
    (lambda: &Value)
    "dpois" dpois |x, log|
        densities([x, lambda], log, |[x, lambda]| checked_scaled(x, discrete::poisson_scaled(x, lambda)));
    "ppois" ppois |q, tail| along!(discrete::poisson_probability; q, lambda; tail);
    "qpois" qpois |p, tail| along!(discrete::poisson_quantile; p, lambda; tail);
}

distribution! {
    /// the geometric distribution.
    (prob: &Value)
    "dgeom" dgeom |x, log| masses([x, prob], |[x, prob]| discrete::geometric_density(x, prob, log));
    "pgeom" pgeom |q, tail| along!(discrete::geometric_probability; q, prob; tail);
    "qgeom" qgeom |p, tail| along!(discrete::geometric_quantile; p, prob; tail);
}

distribution! {
    /// the hypergeometric distribution.
    /// Differs from R: R is wrong for quantiles of an upper tail below about 1e-13, which it ignores.
    (m: &Value, n: &Value, k: &Value)
    "dhyper" dhyper |x, log| masses([x, m, n, k], |[x, m, n, k]| discrete::hypergeometric_density(x, m, n, k, log));
    "phyper" phyper |q, tail| along!(discrete::hypergeometric_probability; q, m, n, k; tail);
    "qhyper" qhyper |p, tail| along!(discrete::hypergeometric_quantile; p, m, n, k; tail);
}

pub(crate) fn prob_or_mean<'a>(prob: Option<&'a Value>, mu: Option<&'a Value>) -> Result<&'a Value> {
    if prob.is_some() && mu.is_some() {
        bail!("'prob' and 'mu' both specified");
    }
    prob.or(mu).ok_or_else(|| error!("argument \"prob\" is missing, with no default"))
}

fn of_negative_binomial(
    mu: Option<&Value>,
    function: impl Fn(NegativeBinomial, f64) -> f64,
) -> impl Fn([f64; 3]) -> f64 {
    let is_mean = mu.is_some();
    move |[x, size, second]| NegativeBinomial::of(size, second, is_mean).map_or(f64::NAN, |law| function(law, x))
}

fn negative_binomial_masses(arguments: [&Value; 3], mu: Option<&Value>, log: bool) -> Result<Value> {
    let mut fill = |[counts, sizes, seconds]: [&[f64]; 3], parts: &mut Parts| {
        parts.set_small_negative_binomials(counts, sizes[0], seconds, mu.is_some());
        parts.replace_unknown(counts.len(), |at| {
            let law = NegativeBinomial::of(sizes[0], seconds[at], mu.is_some());
            checked_scaled(counts[at], law.map_or(Scaled::NAN, |law| law.scaled(counts[at])))
        });
    };
    let of_one_size = (arguments[1].len() == 1).then(|| by_blocks(arguments, log, &mut fill)).flatten();
    of_one_size.map_or_else(|| masses(arguments, of_negative_binomial(mu, |law, x| law.density(x, log))), Ok)
}

distribution! {
    /// the negative binomial distribution.
    (size: &Value, prob: Option<&Value>, mu: Option<&Value>)
    "dnbinom" dnbinom |x, log| negative_binomial_masses([x, size, prob_or_mean(prob, mu)?], mu, log);
    "pnbinom" pnbinom |q, tail|
        map([q, size, prob_or_mean(prob, mu)?], of_negative_binomial(mu, |law, q| law.probability(q, tail)));
    "qnbinom" qnbinom |p, tail|
        map([p, size, prob_or_mean(prob, mu)?], of_negative_binomial(mu, |law, p| law.quantile(p, tail)));
}

/// Builds a table again only when the sizes, which follow the first argument, change.
fn tabled<const N: usize>(arguments: [&Value; N], function: impl Fn(&RankTable, f64) -> f64) -> Result<Value> {
    thread_local! {
        /// A simulation tests samples of the same sizes again and again.
        static LATEST: Cell<Option<(Vec<f64>, RankTable)>> = const { Cell::new(None) };
    }
    let (mut sizes, mut table) =
        LATEST.take().map_or((Vec::new(), Err(Unavailable::Invalid)), |(sizes, table)| (sizes, Ok(table)));
    let mut is_too_large = false;
    let result = map(arguments, |numbers| {
        if sizes != numbers[1..] {
            sizes = numbers[1..].to_vec();
            table = if let [m, n] = sizes[..] { RankTable::rank_sum(m, n) } else { RankTable::signed_rank(sizes[0]) };
            is_too_large |= matches!(table, Err(Unavailable::TooLarge));
        }
        table.as_ref().map_or(if is_too_large { 0.0 } else { f64::NAN }, |table| function(table, numbers[0]))
    });
    LATEST.set(table.ok().filter(RankTable::is_small).map(|table| (sizes, table)));
    if is_too_large { Err(error!("the samples are too large for the exact distribution")) } else { result }
}

distribution! {
    /// Wilcoxon's signed rank statistic.
    (n: &Value)
    "dsignrank" dsignrank |x, log| tabled([x, n], |table, x| table.density(x, log));
    "psignrank" psignrank |q, tail| tabled([q, n], |table, q| table.signed_rank_probability(q, tail));
    "qsignrank" qsignrank |p, tail| tabled([p, n], |table, p| table.quantile(p, tail));
}

distribution! {
    /// Wilcoxon's rank sum statistic.
    (m: &Value, n: &Value)
    "dwilcox" dwilcox |x, log| tabled([x, m, n], |table, x| table.density(x, log));
    "pwilcox" pwilcox |q, tail| tabled([q, m, n], |table, q| table.rank_sum_probability(q, tail));
    "qwilcox" qwilcox |p, tail| tabled([p, m, n], |table, p| table.quantile(p, tail));
}

/// The distribution function of the studentized range.
#[builtin(name = "ptukey", pure, returns = "double[x]")]
fn ptukey(
    q: &Value,
    nmeans: &Value,
    df: &Value,
    #[default = "1"] nranges: &Value,
    #[default = "TRUE"] lower_tail: bool,
    #[default = "FALSE"] log_p: bool,
) -> Result<Value> {
    along!(tukey::probability; q, nmeans, df, nranges; Tail { lower: lower_tail, log: log_p })
}

/// The quantiles of the studentized range.
/// Differs from R: R promises four decimals and stops its search sooner, so later ones may differ. Where it gives up,
/// this does not.
#[builtin(name = "qtukey", pure, returns = "double[x]")]
fn qtukey(
    p: &Value,
    nmeans: &Value,
    df: &Value,
    #[default = "1"] nranges: &Value,
    #[default = "TRUE"] lower_tail: bool,
    #[default = "FALSE"] log_p: bool,
) -> Result<Value> {
    along!(tukey::quantile; p, nmeans, df, nranges; Tail { lower: lower_tail, log: log_p })
}
