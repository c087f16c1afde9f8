//! Cuts the matched parts out of strings, given their positions.

use raot_core::{Encoding, Logical, NA_INTEGER, Result, Str, Value, bail, builtin, error};

use crate::encoding::encoded_like;
use crate::vectorise::{as_text, strings};

/// A string that is cut by positions in characters or in bytes.
struct Cutter<'a> {
    text: &'a Str,
    counts_bytes: bool,
    /// The byte offset of each character, unless the two are the same.
    offsets: Option<Vec<usize>>,
}

impl<'a> Cutter<'a> {
    fn new(text: &'a Str, counts_bytes: bool) -> Self {
        let offsets = (!text.is_ascii() && !counts_bytes).then(|| text.char_indices().map(|(at, _)| at).collect());
        Self { text, counts_bytes: counts_bytes && !text.is_ascii(), offsets }
    }

    /// From position `start` to just before `end`, counted from one.
    fn cut(&self, start: i64, end: i64) -> Str {
        let (start, end) = ((start.max(1) - 1) as usize, (end.max(start).max(1) - 1) as usize);
        if self.text.is_na() {
            return Str::NA;
        }
        if self.counts_bytes {
            let bytes = self.text.stored_bytes();
            return Str::from_encoded(&bytes[start.min(bytes.len())..end.min(bytes.len())], Encoding::Bytes);
        }
        let offset = |position: usize| match &self.offsets {
            Some(offsets) => offsets.get(position).copied().unwrap_or(self.text.len()),
            None => position.min(self.text.len()),
        };
        encoded_like(self.text, &self.text[offset(start)..offset(end)])
    }

    /// The matches if `invert` is false, the text around them if it is true, and both in turn if it is `None`.
    fn pieces(&self, starts: &[i32], lengths: &[i32], invert: Option<bool>) -> Result<Vec<Str>> {
        let (mut pieces, mut resumed) = (Vec::new(), 1);
        for (&start, &length) in starts.iter().zip(lengths).filter(|_| starts[0] > 0) {
            let (start, end) = (i64::from(start), i64::from(start) + i64::from(length));
            if invert != Some(false) {
                if start < resumed {
                    bail!(
                        "need non-overlapping matches for \u{2018}invert = {}\u{2019}",
                        if invert.is_some() { "TRUE" } else { "NA" }
                    );
                }
                pieces.push(self.cut(resumed, start));
            }
            pieces.extend((invert != Some(true)).then(|| self.cut(start, end)));
            resumed = end;
        }
        pieces.extend((invert != Some(false)).then(|| self.cut(resumed, i64::MAX)));
        Ok(pieces)
    }
}

struct Positions {
    starts: Vec<i32>,
    lengths: Vec<i32>,
    counts_bytes: bool,
}

impl Positions {
    fn of(found: &Value) -> Result<Self> {
        let lengths = found.attr("match.length").filter(|lengths| lengths.len() == found.len());
        let lengths =
            lengths.ok_or_else(|| error!("invalid match data: 'match.length' is missing"))?.integers()?.into_owned();
        let counts_bytes = found.attr("index.type").and_then(Value::as_str).is_some_and(|unit| unit == "bytes");
        Ok(Self { starts: found.integers()?.into_owned(), lengths, counts_bytes })
    }

    fn pieces(&self, text: &Str, range: std::ops::Range<usize>, invert: Option<bool>) -> Result<Vec<Str>> {
        if self.starts[range.clone()].first() == Some(&NA_INTEGER) {
            return Ok(if invert == Some(false) { Vec::new() } else { vec![Str::NA] });
        }
        Cutter::new(text, self.counts_bytes).pieces(&self.starts[range.clone()], &self.lengths[range], invert)
    }
}

/// The parts of strings that `regexpr` or its kin found, or the parts between them.
#[builtin(name = "regmatches", pure, uses = "as.character")]
fn regmatches(x: &Value, m: &Value, #[default = "FALSE"] invert: Logical) -> Result<Value> {
    let (text, invert) = (as_text(x)?, invert.get());
    let texts = strings(&text);
    if texts.len() != m.len() {
        bail!("\u{2018}x\u{2019} and \u{2018}m\u{2019} must have the same length");
    }
    let mut results = Vec::with_capacity(texts.len());
    if let Some(each) = m.slice::<Value>() {
        for (text, found) in texts.iter().zip(each) {
            let mut pieces = Value::from(Positions::of(found)?.pieces(text, 0..found.len(), invert)?);
            if invert == Some(false) && pieces.len() == found.len() {
                ["names", "dim", "dimnames"]
                    .into_iter()
                    .for_each(|name| pieces.set_attr(name, found.attr(name).cloned()));
            }
            results.push(pieces);
        }
        return Ok(Value::from(results).with_attr("names", text.names_value().cloned()));
    }
    let positions = Positions::of(m)?;
    let (mut matches, mut names) = (Vec::new(), Vec::new());
    for (index, element) in texts.iter().enumerate() {
        let pieces = positions.pieces(element, index..index + 1, invert)?;
        if invert != Some(false) {
            results.push(pieces.into());
        } else if !pieces.is_empty() {
            matches.extend(pieces);
            names.extend(text.names().map(|names| names[index].clone()));
        }
    }
    Ok(match invert {
        Some(false) => Value::from(matches).with_attr("names", text.names().map(|_| names)),
        _ => Value::from(results).with_attr("names", text.names_value().cloned()),
    })
}
