//! `var`, `sd`, `cov` and `cor`: their arguments, missing values and the shape of the result.

use std::borrow::Cow;

use raot_core::builtin::invalid;
use raot_core::numbers::Extended;
use raot_core::{Doubles, Kind, NA_REAL, Result, Str, Value, bail, builtin, try_filled, warn};

use super::association::{centre, concordance, covariance, ranks, variance};
use crate::recycle::is_numeric;

#[derive(Clone, Copy, PartialEq)]
enum Use {
    All,
    Complete,
    Pairwise,
    Everything,
    NaOrComplete,
}

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Pearson,
    Kendall,
    Spearman,
}

fn abbreviated<T: Copy>(given: &str, choices: &[(&str, T)]) -> Option<T> {
    let mut matches = choices.iter().filter(|choice| choice.0.starts_with(given));
    matches.next().filter(|_| matches.next().is_none()).map(|choice| choice.1)
}

impl Use {
    fn parse(given: &str) -> Result<Self> {
        let choices = [
            ("all.obs", Self::All),
            ("complete.obs", Self::Complete),
            ("pairwise.complete.obs", Self::Pairwise),
            ("everything", Self::Everything),
            ("na.or.complete", Self::NaOrComplete),
        ];
        abbreviated(given, &choices).ok_or_else(|| invalid("use"))
    }
}

impl Method {
    fn parse(given: Option<Str>) -> Result<Self> {
        let choices = [("pearson", Self::Pearson), ("kendall", Self::Kendall), ("spearman", Self::Spearman)];
        let found = given.map_or(Some(Self::Pearson), |given| abbreviated(&given, &choices));
        found.ok_or_else(|| raot_core::Error::not_one_of("method", choices.map(|(name, _)| name)))
    }
}

/// A vector, matrix or data frame as columns.
struct Table<'a> {
    cells: Doubles<'a>,
    rows: usize,
    columns: usize,
    is_matrix: bool,
    names: Value,
}

fn frame_columns(x: &Value) -> Option<&[Value]> {
    x.slice::<Value>().filter(|_| x.inherits("data.frame"))
}

fn holds_numbers(x: &Value) -> bool {
    let is_plain = |x: &Value| is_numeric(x) && !["Date", "POSIXt", "difftime"].iter().any(|class| x.inherits(class));
    frame_columns(x).map_or_else(|| is_plain(x), |columns| columns.iter().all(is_plain))
}

impl<'a> Table<'a> {
    fn new(x: &'a Value) -> Result<Self> {
        let Some(columns) = frame_columns(x) else {
            let shape = x.matrix_shape();
            let (rows, columns) = shape.unwrap_or((x.len(), 1));
            let names = shape.and(x.dimnames(1)).cloned().into();
            return Ok(Self { cells: x.doubles()?, rows, columns, is_matrix: shape.is_some(), names });
        };
        let (mut cells, mut names) = (Vec::new(), Vec::new());
        let rows = columns.first().map_or(0, |first| first.matrix_shape().map_or(first.len(), |shape| shape.0));
        for (column, name) in columns.iter().zip(x.names().unwrap_or_default()) {
            let numbers = column.doubles()?;
            if let Some(levels) = column.attr("levels") {
                let levels = levels.doubles()?;
                cells.extend(
                    numbers.iter().map(|&code| *levels.get((code as usize).wrapping_sub(1)).unwrap_or(&NA_REAL)),
                );
            } else {
                cells.extend_from_slice(&numbers);
            }
            match (column.matrix_shape().map_or(1, |shape| shape.1), column.dimnames(1).and_then(Value::slice::<Str>)) {
                (1, _) => names.push(name.clone()),
                (_, Some(inner)) => names.extend(inner.iter().map(|inner| Str::from(format!("{name}.{inner}")))),
                (width, None) => names.extend((1..=width).map(|j| Str::from(format!("{name}.{j}")))),
            }
        }
        if cells.len() != rows * names.len() {
            bail!("incompatible dimensions");
        }
        Ok(Self { cells: cells.into(), rows, columns: names.len(), is_matrix: true, names: names.into() })
    }

    fn column(&self, j: usize) -> &[f64] {
        &self.cells[j * self.rows..][..self.rows]
    }

    fn keep_rows(&mut self, is_kept: &[bool]) {
        self.cells = self.cells.iter().zip(is_kept.iter().cycle()).filter(|pair| *pair.1).map(|pair| *pair.0).collect();
        self.rows = is_kept.iter().filter(|&&kept| kept).count();
    }
}

/// A variable without missing values, prepared for a method.
struct Variable<'a> {
    values: Doubles<'a>,
    mean: f64,
    /// The square root of its covariance with itself, where a correlation is wanted.
    spread: f64,
}

struct Measure {
    method: Method,
    is_correlation: bool,
    met_constant: bool,
}

pub(super) fn has_missing(x: &[f64]) -> bool {
    x.iter().fold(false, |any, x| any | x.is_nan())
}

impl Measure {
    fn prepare<'a>(&self, x: &'a [f64]) -> Option<Variable<'a>> {
        if x.len() < 2 || has_missing(x) {
            return None;
        }
        let values = if self.method == Method::Pearson { Cow::Borrowed(x) } else { Cow::Owned(ranks(x)) };
        let mut variable = Variable { mean: centre(&values), values, spread: 1.0 };
        if self.is_correlation {
            let square = self.moment(&variable, &variable);
            // One Newton step gives the root of the extended value.
            let root = square.to_f64().sqrt();
            let refined = || ((square / root.into() + root.into()) / Extended::from(2.0)).to_f64();
            variable.spread = if root.is_normal() { refined() } else { root };
        }
        Some(variable)
    }

    fn moment(&self, x: &Variable, y: &Variable) -> Extended {
        if self.method == Method::Kendall {
            concordance(&x.values, &y.values).into()
        } else {
            covariance(&x.values, x.mean, &y.values, y.mean)
        }
    }

    fn between(&mut self, x: &Option<Variable>, y: &Option<Variable>) -> f64 {
        let (Some(x), Some(y)) = (x, y) else { return NA_REAL };
        let moment = self.moment(x, y).to_f64();
        if !self.is_correlation {
            moment
        } else if x.spread == 0.0 || y.spread == 0.0 {
            self.met_constant = true;
            NA_REAL
        } else {
            (moment / (x.spread * y.spread)).clamp(-1.0, 1.0)
        }
    }

    fn between_complete_pairs(&mut self, x: &[f64], y: &[f64]) -> f64 {
        let (x, y): (Vec<f64>, Vec<f64>) = x.iter().zip(y).filter(|(x, y)| !x.is_nan() && !y.is_nan()).unzip();
        let (x, y) = (self.prepare(&x), self.prepare(&y));
        self.between(&x, &y)
    }

    fn matrix(&mut self, x: &Table, y: Option<&Table>, is_pairwise: bool) -> Result<Vec<f64>> {
        let other = y.unwrap_or(x);
        let left: Vec<_> = (0..x.columns).map(|j| self.prepare(x.column(j))).collect();
        let right: Option<Vec<_>> = y.map(|y| (0..y.columns).map(|j| self.prepare(y.column(j))).collect());
        let mut cells = try_filled(0.0, x.columns * other.columns)?;
        for (j, b) in right.as_ref().unwrap_or(&left).iter().enumerate() {
            for (i, a) in left.iter().enumerate() {
                cells[i + j * x.columns] = if y.is_none() && i < j {
                    cells[j + i * x.columns]
                } else if is_pairwise && (a.is_none() || b.is_none()) {
                    self.between_complete_pairs(x.column(i), other.column(j))
                } else if y.is_none() && i == j && self.is_correlation && !is_pairwise && x.rows > 1 {
                    1.0
                } else {
                    self.between(a, b)
                };
            }
        }
        Ok(cells)
    }
}

fn associate(x: &Value, y: &Value, usage: Use, method: Method, is_correlation: bool) -> Result<Value> {
    let (mut x, mut y) = (Table::new(x)?, (!y.is_null()).then(|| Table::new(y)).transpose()?);
    if y.as_ref().is_some_and(|y| y.rows != x.rows) {
        bail!("incompatible dimensions");
    } else if x.cells.is_empty() && matches!(usage, Use::All | Use::Pairwise) {
        bail!("'x' is empty");
    }
    if matches!(usage, Use::All | Use::Complete | Use::NaOrComplete) {
        let mut is_complete = vec![true; x.rows];
        for (i, cell) in x.cells.iter().chain(y.iter().flat_map(|y| y.cells.iter())).enumerate() {
            is_complete[i % x.rows] &= !cell.is_nan();
        }
        if usage == Use::All && is_complete.contains(&false) {
            bail!("missing observations in cov/cor");
        } else if usage == Use::Complete && !is_complete.contains(&true) {
            bail!("no complete element pairs");
        }
        y.iter_mut().chain([&mut x]).for_each(|table| table.keep_rows(&is_complete));
    }
    let mut measure = Measure { method, is_correlation, met_constant: false };
    let cells = Value::from(measure.matrix(&x, y.as_ref(), usage == Use::Pairwise)?);
    if measure.met_constant {
        warn!("the standard deviation is zero");
    }
    let y = y.as_ref().unwrap_or(&x);
    if !x.is_matrix && !y.is_matrix {
        return Ok(cells);
    }
    let dimnames = (!x.names.is_null() || !y.names.is_null()).then(|| vec![x.names.clone(), y.names.clone()]);
    Ok(cells.into_matrix(x.columns, y.columns).with_attr("dimnames", dimnames))
}

fn check_atomic(x: &Value, name: &str) -> Result<()> {
    if x.inherits("factor") {
        bail!(
            "Calling var(x) on a factor x is defunct.\n  \
             Use something like 'all(duplicated(x)[-1L])' to test for a constant vector."
        );
    } else if !x.kind().is_atomic() && !x.is_null() && frame_columns(x).is_none() {
        bail!("is.atomic({name}) is not TRUE");
    }
    Ok(())
}

fn variance_of_vector(x: &Value, na_rm: bool) -> Result<f64> {
    let mut x = x.doubles()?;
    if has_missing(&x) {
        x = x.iter().copied().filter(|x| na_rm && !x.is_nan()).collect();
    }
    Ok(if x.len() < 2 { NA_REAL } else { variance(&x) })
}

/// The variance of a vector, or the covariances of columns.
#[builtin(name = "var", pure, returns = "double")]
fn var(x: &Value, #[default = "NULL"] y: &Value, #[default = "FALSE"] na_rm: bool, use_: Option<Str>) -> Result<Value> {
    check_atomic(x, "x")?;
    check_atomic(y, "y")?;
    let usage = match use_ {
        _ if x.is_null() => bail!("'x' is NULL"),
        None if y.is_null() && x.kind().is_atomic() && x.matrix_shape().is_none() => {
            return Ok(variance_of_vector(x, na_rm)?.into());
        }
        None if na_rm => Use::NaOrComplete,
        None => Use::Everything,
        Some(given) => Use::parse(&given)?,
    };
    associate(x, y, usage, Method::Pearson, false)
}

/// The standard deviation.
#[builtin(name = "sd", pure, returns = "double")]
fn sd(x: &Value, #[default = "FALSE"] na_rm: bool) -> Result<f64> {
    if x.kind() != Kind::List || !x.is_object() {
        check_atomic(x, "x")?;
    }
    Ok(variance_of_vector(x, na_rm)?.sqrt())
}

fn check_two_variables(x: &Value, y: &Value) -> Result<()> {
    if y.is_null() && x.matrix_shape().is_none() && frame_columns(x).is_none() {
        bail!("supply both 'x' and 'y' or a matrix-like 'x'");
    }
    Ok(())
}

/// Covariances.
#[builtin(name = "cov", forces_first = "y", pure, returns = "double")]
fn cov(
    x: &Value,
    #[default = "NULL"] y: &Value,
    #[default = "\"everything\""] use_: Str,
    #[default = "c(\"pearson\", \"kendall\", \"spearman\")"] method: Option<Str>,
) -> Result<Value> {
    let (usage, method) = (Use::parse(&use_)?, Method::parse(method)?);
    check_two_variables(x, y)?;
    if !holds_numbers(x) {
        bail!("is.numeric(x) || is.logical(x) is not TRUE");
    } else if !y.is_null() && !holds_numbers(y) {
        bail!("is.numeric(y) || is.logical(y) is not TRUE");
    } else if usage == Use::Pairwise && method != Method::Pearson {
        bail!("cannot handle 'pairwise.complete.obs'");
    }
    associate(x, y, usage, method, false)
}

/// Correlations.
#[builtin(name = "cor", forces_first = "y", pure, returns = "double")]
fn cor(
    x: &Value,
    #[default = "NULL"] y: &Value,
    #[default = "\"everything\""] use_: Str,
    #[default = "c(\"pearson\", \"kendall\", \"spearman\")"] method: Option<Str>,
) -> Result<Value> {
    let (usage, method) = (Use::parse(&use_)?, Method::parse(method)?);
    check_two_variables(x, y)?;
    if !holds_numbers(x) {
        bail!("'x' must be numeric");
    } else if !y.is_null() && !holds_numbers(y) {
        bail!("'y' must be numeric");
    }
    associate(x, y, usage, method, true)
}
