//! Row names in their stored forms, and those of frames that are stacked.

use raot_core::{Arg, Call, NA_INTEGER, Result, Str, Value, View, bail, builtin};

#[derive(Clone, Copy)]
pub enum RowNames<'a> {
    /// `1:count`. Automatic ones were never set by anybody, and do not pass to a matrix.
    Sequence {
        count: usize,
        automatic: bool,
    },
    Numbers(&'a [i32]),
    Texts(&'a [Str]),
}

impl<'a> RowNames<'a> {
    pub fn of(frame: &'a Value) -> Self {
        match frame.attr("row.names").map_or(View::Null, Value::view) {
            View::Integer(&[NA_INTEGER, count]) => {
                Self::Sequence { count: count.unsigned_abs() as usize, automatic: count < 0 }
            }
            View::Integer(numbers) => Self::Numbers(numbers),
            View::String(texts) => Self::Texts(texts),
            _ => Self::Numbers(&[]),
        }
    }

    pub fn len(self) -> usize {
        match self {
            Self::Sequence { count, .. } => count,
            Self::Numbers(numbers) => numbers.len(),
            Self::Texts(texts) => texts.len(),
        }
    }

    fn counts_from_one(self) -> bool {
        match self {
            Self::Sequence { .. } => true,
            Self::Numbers(numbers) => numbers.iter().copied().eq(1..=numbers.len() as i32),
            Self::Texts(_) => false,
        }
    }

    /// Those at `rows`, which count from one and are in range or `NA`.
    pub fn at(self, rows: &[i32]) -> Value {
        match self {
            Self::Sequence { .. } => Value::from_slice(rows),
            Self::Numbers(numbers) => super::rows::gather(numbers, rows),
            Self::Texts(texts) => super::rows::gather(texts, rows),
        }
    }

    fn text(self, index: usize) -> String {
        match self {
            Self::Sequence { .. } => (index + 1).to_string(),
            Self::Numbers(numbers) => numbers[index].to_string(),
            Self::Texts(texts) => texts[index].to_string(),
        }
    }
}

pub fn automatic(count: usize) -> Value {
    if count == 0 { Vec::<i32>::new().into() } else { Value::from_slice(&[NA_INTEGER, -(count as i32)]) }
}

/// Row names as `attr<-` stores them.
pub fn compacted(names: Value) -> Value {
    match names.slice::<i32>() {
        Some(numbers) if numbers.len() > 2 && RowNames::Numbers(numbers).counts_from_one() => {
            Value::from_slice(&[NA_INTEGER, numbers.len() as i32])
        }
        _ => names,
    }
}

/// The stored row names for `type` 0, their number for 2, and for 1 that number negated if they are automatic.
#[builtin(name = ".row_names_info", pure)]
fn row_names_info(x: &Value, #[default = "1L"] r#type: i32) -> Result<Value> {
    Ok(match (r#type, RowNames::of(x)) {
        (0, _) => x.attr("row.names").cloned().unwrap_or_default(),
        (1, RowNames::Sequence { count, automatic: true }) => (-(count as i32)).into(),
        (1 | 2, names) => names.len().into(),
        _ => bail!("invalid 'type' argument"),
    })
}

/// The numbers of rows and columns of a data frame.
#[builtin(name = "dim.data.frame", pure, returns = "integer[]")]
fn frame_extents(x: &Value) -> Value {
    Value::from_slice(&[RowNames::of(x).len() as i32, x.len() as i32])
}

/// The row names at some positions, without expanding compact ones.
#[builtin(name = ".row_names_at", pure)]
fn row_names_at(x: &Value, rows: raot_core::Integers<'_>) -> Value {
    RowNames::of(x).at(&rows)
}

/// Row names that stay numbers until the first string arrives.
#[derive(Default)]
struct Stacked {
    numbers: Vec<i32>,
    texts: Option<Vec<Str>>,
    /// Whether they have stopped counting the rows.
    irregular: bool,
    /// Whether any part brought row names of its own.
    inherited: bool,
}

impl Stacked {
    fn len(&self) -> usize {
        self.texts.as_ref().map_or(self.numbers.len(), Vec::len)
    }

    fn add_numbers(&mut self, numbers: impl Iterator<Item = i32>) {
        for number in numbers {
            self.irregular |= number as usize != self.len() + 1;
            match &mut self.texts {
                Some(texts) => texts.push(Str::new(&number.to_string())),
                None => self.numbers.push(number),
            }
        }
    }

    fn add_texts(&mut self, more: impl Iterator<Item = Str>) {
        self.irregular = true;
        let as_texts = || self.numbers.iter().map(|number| Str::new(&number.to_string())).collect();
        self.texts.get_or_insert_with(as_texts).extend(more);
    }

    fn add(&mut self, added: RowNames<'_>, tag: Option<&Str>) {
        let offset = if self.irregular { 0 } else { self.len() as i32 };
        match (tag, added) {
            (Some(tag), _) if added.len() == 1 => self.add_texts(std::iter::once(tag.clone())),
            (Some(tag), _) => {
                self.add_texts((0..added.len()).map(|row| Str::new(&format!("{tag}.{}", added.text(row)))))
            }
            (None, RowNames::Texts(texts)) => self.add_texts(texts.iter().cloned()),
            (None, RowNames::Numbers(numbers)) if !added.counts_from_one() => {
                self.inherited = true;
                self.add_numbers(numbers.iter().copied());
            }
            (None, _) => self.add_numbers((1..=added.len() as i32).map(|row| row + offset)),
        }
    }
}

/// The row names that `rbind` gives its parts, before they are made unique; `NULL` if they are automatic.
/// `height` counts the rows of a part that is a plain list.
#[builtin(name = ".stacked_row_names", sees = "nothing")]
fn stacked_row_names(call: &Call<'_>, parts: &Value, height: &Value) -> Result<Value> {
    let mut stacked = Stacked::default();
    for Arg { name, value } in parts.to_args() {
        if value.inherits("data.frame") {
            stacked.add(RowNames::of(&value), name.as_ref());
        } else if value.kind().is_atomic() && name.is_none() {
            stacked.add_numbers(std::iter::once(stacked.len() as i32 + 1));
        } else if let Some(tag) = name.as_ref().filter(|_| value.kind().is_atomic()) {
            // The name of a vector is used only if something else calls for row names.
            let was_irregular = stacked.irregular;
            stacked.add_texts(std::iter::once(tag.clone()));
            stacked.irregular = was_irregular;
        } else {
            let count = call.invoke(height, &mut [Arg::new(value)])?.as_usize().unwrap_or(0);
            stacked.add(RowNames::Sequence { count, automatic: true }, name.as_ref());
        }
    }
    Ok((stacked.irregular || stacked.inherited)
        .then(|| stacked.texts.map_or_else(|| stacked.numbers.into(), Value::from))
        .into())
}
