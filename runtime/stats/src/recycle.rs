//! Applies a function of doubles along recycled arguments, with R's rules for missing values and attributes.

use raot_core::{Doubles, Kind, NA_REAL, Result, Value, bail, is_na_real, warn};

#[inline]
pub(crate) fn is_numeric(value: &Value) -> bool {
    matches!(value.kind(), Kind::Logical | Kind::Integer | Kind::Double) && !value.inherits("factor")
}

/// The elements of arguments that are read in step, none of them empty.
pub(crate) struct Recycled<'a, const N: usize> {
    columns: [&'a [f64]; N],
    positions: [usize; N],
}

impl<'a, const N: usize> Recycled<'a, N> {
    pub(crate) fn new(columns: &'a [Doubles<'a>; N]) -> Self {
        Self { columns: std::array::from_fn(|i| &*columns[i]), positions: [0; N] }
    }

    #[inline(always)]
    pub(crate) fn advance(&mut self) -> [f64; N] {
        std::array::from_fn(|i| {
            let position = self.positions[i];
            self.positions[i] = if position + 1 == self.columns[i].len() { 0 } else { position + 1 };
            self.columns[i][position]
        })
    }
}

/// The arguments as doubles, if all are numeric.
#[inline]
pub(crate) fn columns<const N: usize>(arguments: [&Value; N]) -> Option<[Doubles<'_>; N]> {
    let mut columns = [const { Doubles::Borrowed(&[]) }; N];
    for (column, argument) in columns.iter_mut().zip(arguments) {
        *column = is_numeric(argument).then(|| argument.doubles().unwrap_or_default())?;
    }
    Some(columns)
}

/// The arguments, if each is one double or integer without attributes.
#[inline(always)]
pub(crate) fn scalars<const N: usize>(arguments: [&Value; N]) -> Option<[f64; N]> {
    let mut numbers = [0.0; N];
    for (number, argument) in numbers.iter_mut().zip(arguments) {
        let integer = || argument.immediate_integer().filter(|&i| i != raot_core::NA_INTEGER).map(f64::from);
        *number = argument.immediate_double().or_else(integer)?;
    }
    Some(numbers)
}

/// `function` never sees NaN. The result has the attributes of the first of the longest arguments.
#[inline]
pub(crate) fn map<const N: usize>(arguments: [&Value; N], mut function: impl FnMut([f64; N]) -> f64) -> Result<Value> {
    let mut made_nan = false;
    let mut apply = |numbers: [f64; N]| {
        if numbers.iter().any(|x| x.is_nan()) {
            return if numbers.into_iter().any(is_na_real) { NA_REAL } else { f64::NAN };
        }
        let result = function(numbers);
        made_nan |= result.is_nan();
        result
    };
    let result = if let Some(numbers) = scalars(arguments) {
        Value::from(apply(numbers))
    } else {
        let Some(columns) = columns(arguments) else {
            bail!("{}on-numeric argument to mathematical function", if N > 2 { 'N' } else { 'n' })
        };
        if columns.iter().any(|column| column.is_empty()) {
            let empty = Value::from(Vec::<f64>::new());
            return Ok(if N <= 2 && columns[0].is_empty() { empty.with_attributes_of(arguments[0]) } else { empty });
        }
        let longest = (1..N).fold(0, |best, i| if columns[i].len() > columns[best].len() { i } else { best });
        let results = if columns[1..].iter().all(|column| column.len() == 1) {
            // With fixed parameters, the work that depends on them alone moves out of the loop.
            let fixed: [f64; N] = std::array::from_fn(|i| columns[i][0]);
            Value::from_exact(
                columns[0].iter().map(|&x| apply(std::array::from_fn(|i| if i == 0 { x } else { fixed[i] }))),
            )
        } else {
            let mut recycled = Recycled::new(&columns);
            Value::from_exact((0..columns[longest].len()).map(|_| apply(recycled.advance())))
        };
        results.with_attributes_of(arguments[longest])
    };
    if made_nan {
        warn!("NaNs produced");
    }
    Ok(result)
}
