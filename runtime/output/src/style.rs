//! How single values look: the options and arguments that `print`, `format` and `cat` share.

use raot_core::{Str, options};

use crate::number::Precision;

pub(crate) const DIGITS_RANGE: std::ops::RangeInclusive<i32> = 1..=22;

#[derive(Clone)]
pub(crate) struct Style {
    pub precision: Precision,
    pub decimal_mark: Str,
    pub quote: bool,
    /// Whether strings stand at the right of their column.
    pub right: bool,
    /// What stands for `NA`, where the caller chose it.
    pub na: Option<Str>,
}

impl Style {
    /// What stands for a name that is `NA`.
    pub fn na_label(&self) -> &str {
        self.na.as_deref().unwrap_or("<NA>")
    }

    pub fn from_options() -> Self {
        let digits = options::get("digits").as_usize().unwrap_or(7);
        Self {
            precision: Precision { digits, penalty: scientific_penalty(), min_decimals: 0 },
            decimal_mark: decimal_mark(),
            quote: false,
            right: false,
            na: None,
        }
    }
}

pub(crate) fn scientific_penalty() -> i32 {
    options::number_style().0
}

pub(crate) fn decimal_mark() -> Str {
    let is_point = options::number_style().1;
    (!is_point).then(|| options::get("OutDec").as_str()).flatten().unwrap_or_else(|| Str::new("."))
}

pub(crate) fn console_width() -> usize {
    options::get("width").as_usize().unwrap_or(80)
}
