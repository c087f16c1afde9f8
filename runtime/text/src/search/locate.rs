//! The positions of matches and of their groups.

use std::ops::Range;
use std::rc::Rc;

use raot_core::{Logical, NA_INTEGER, Result, Str, Value, builtin, builtin::invalid};

use super::{Options, bytes_as_characters, first_string};
use crate::pattern::{Groups, Pattern, Syntax, after_character};
use crate::vectorise::{as_text, strings};

/// A position from one, and a length, both in characters.
type Span = (i32, i32);

const NO_MATCH: Span = (-1, -1);
const UNUSED_GROUP: Span = (0, 0);
const MISSING_TEXT: Span = (NA_INTEGER, NA_INTEGER);

/// Counts characters up to byte offsets, which are near one another.
struct Ruler<'a> {
    text: &'a str,
    offset: usize,
    count: usize,
}

impl Ruler<'_> {
    fn span(&mut self, range: &Range<usize>) -> Span {
        if range.start >= self.offset {
            self.count += self.text[self.offset..range.start].chars().count();
        } else {
            self.count -= self.text[range.start..self.offset].chars().count();
        }
        self.offset = range.start;
        (self.count as i32 + 1, self.text.get(range.clone()).map_or(0, |part| part.chars().count()) as i32)
    }
}

struct Locator {
    pattern: Rc<Pattern>,
    options: Options,
    /// What R gives as `index.type`, which it leaves out unless it has searched bytes.
    index_type: Option<Value>,
    /// How many spans each match has: its own, then those of the groups that are wanted.
    stride: usize,
}

impl Locator {
    fn new(pattern: &Value, texts: &[Str], options: Options, wants_groups: bool) -> Result<Self> {
        let source = first_string(pattern, "pattern")?;
        let options = options.for_strings(texts.iter().chain([&source]));
        let pattern =
            options.compile(Some(&source).filter(|source| !source.is_na()).ok_or_else(|| invalid("pattern"))?)?;
        let index_type =
            if options.use_bytes { Some("bytes".into()) } else { options.is_ascii.then(|| "chars".into()) };
        let stride = 1 + if wants_groups { pattern.group_names().len() } else { 0 };
        Ok(Self { pattern, options, index_type, stride })
    }

    /// Appends the spans of the first match, or of all.
    fn find(&self, text: &str, index: usize, all: bool, spans: &mut Vec<Span>) -> Result<()> {
        let is_perl = self.options.syntax == Syntax::Perl;
        let (search, mut ruler) = (self.pattern.search(text, index), Ruler { text, offset: 0, count: 0 });
        let (mut from, mut groups) = (0, Groups::new());
        while from < text.len() || from == 0 && (is_perl || !all) {
            let found = if self.stride > 1 { search.find_groups(from, &mut groups) } else { search.find(from) };
            let Some(found) = found? else { break };
            spans.push(ruler.span(&found));
            spans.extend(
                groups.iter().skip(1).map(|group| group.as_ref().map_or(UNUSED_GROUP, |range| ruler.span(range))),
            );
            if !all {
                break;
            }
            let is_stuck = if is_perl { found.is_empty() } else { found.end == from };
            from = if is_stuck { after_character(text, found.end) } else { found.end };
        }
        Ok(())
    }

    /// The spans in element `index` of a vector, which are never none.
    fn spans(&self, text: &Str, index: usize, all: bool, spans: &mut Vec<Span>) -> Result<()> {
        let before = spans.len();
        if !text.is_na() {
            self.find(&self.options.checked_view(text, index)?, index, all, spans)?;
        }
        if spans.len() == before {
            spans.resize(before + self.stride, if text.is_na() { MISSING_TEXT } else { NO_MATCH });
        }
        Ok(())
    }

    fn with_index_type(&self, mut positions: Value, names: [&str; 2]) -> Value {
        if let Some(index_type) = &self.index_type {
            for name in names {
                positions.set_attr(name, if name == "useBytes" { true.into() } else { index_type.clone() });
            }
        }
        positions
    }

    fn group_names(&self) -> Value {
        Value::strings(self.pattern.group_names())
    }

    /// Names for a match and its groups, if any group has one.
    fn span_names(&self) -> Option<Value> {
        let names = self.pattern.group_names();
        names.iter().any(|name| !name.is_empty()).then(|| Value::strings(std::iter::once(&String::new()).chain(names)))
    }

    /// The result of `regexpr`: the matches, with their groups as attributes.
    fn matches_with_captures(&self, spans: &[Span]) -> Value {
        let matches: Vec<Span> = spans.iter().copied().step_by(self.stride).collect();
        let result = self.with_index_type(positions(&matches), ["index.type", "useBytes"]);
        if self.stride == 1 {
            return result;
        }
        let matrix = |part: fn(&Span) -> i32| {
            let cells = (1..self.stride).flat_map(|group| spans.iter().skip(group).step_by(self.stride).map(part));
            let matrix = cells.collect::<Value>().into_matrix(matches.len(), self.stride - 1);
            matrix.with_attr("dimnames", vec![Value::NULL, self.group_names()])
        };
        result
            .with_attr("capture.start", matrix(|span| span.0))
            .with_attr("capture.length", matrix(|span| span.1))
            .with_attr("capture.names", self.group_names())
    }

    /// The result of `regexec`: a match and then its groups.
    fn match_and_groups(&self, spans: &[Span]) -> Value {
        let is_match = spans[0].0 > 0;
        let found = if is_match { spans } else { &spans[..1] };
        match self.options.syntax {
            Syntax::Perl => {
                let named = starts(found).with_attr("names", self.span_names().filter(|_| is_match));
                self.with_index_type(named.with_attr("match.length", lengths(found)), ["useBytes", "index.type"])
            }
            _ if spans[0] == MISSING_TEXT => positions(found),
            _ => self.with_index_type(positions(found), ["index.type", "useBytes"]),
        }
    }

    /// The result of `gregexec`: a column for each match.
    fn columns_of_groups(&self, spans: &[Span]) -> Value {
        let shaped = |cells: Value| {
            let labels = self.span_names().map(|names| vec![names, Value::NULL]);
            cells.into_matrix(self.stride, spans.len() / self.stride).with_attr("dimnames", labels)
        };
        match self.options.syntax {
            _ if spans[0] == MISSING_TEXT => positions(&spans[..1]),
            _ if spans[0] == NO_MATCH => self.with_index_type(positions(&spans[..1]), ["index.type", "useBytes"]),
            Syntax::Perl => {
                let result = shaped(starts(spans)).with_attr("match.length", shaped(lengths(spans)));
                self.with_index_type(result, ["index.type", "useBytes"])
            }
            _ => {
                let result = starts(spans).with_attr("match.length", shaped(lengths(spans)));
                shaped(self.with_index_type(result, ["useBytes", "index.type"]))
            }
        }
    }

    /// A list with what `shape` makes of the spans in each string.
    fn for_each_string(&self, texts: &[Str], all: bool, shape: impl Fn(&Self, &[Span]) -> Value) -> Result<Vec<Value>> {
        let mut spans = Vec::new();
        let mut results = Vec::with_capacity(texts.len());
        for (index, text) in texts.iter().enumerate() {
            spans.clear();
            self.spans(text, index, all, &mut spans)?;
            results.push(shape(self, &spans));
        }
        Ok(results)
    }
}

fn starts(spans: &[Span]) -> Value {
    Value::from_exact(spans.iter().map(|span| span.0))
}

fn lengths(spans: &[Span]) -> Value {
    Value::from_exact(spans.iter().map(|span| span.1))
}

fn positions(spans: &[Span]) -> Value {
    starts(spans).with_attr("match.length", lengths(spans))
}

/// Declares a builtin with the arguments that `regexpr` and its kin share.
macro_rules! locating_builtin {
    ($(#[doc = $doc:literal])* $name:literal, $function:ident, $wants_groups:expr, $locate:expr) => {
        $(#[doc = $doc])*
        #[builtin(name = $name, pure, uses = "as.character")]
        fn $function(
            pattern: &Value,
            text: &Value,
            #[default = "FALSE"] ignore_case: Logical,
            #[default = "FALSE"] perl: Logical,
            #[default = "FALSE"] fixed: Logical,
            #[name = "useBytes"]
            #[default = "FALSE"]
            use_bytes: Logical,
        ) -> Result<Value> {
            let (options, text) = (Options::new(ignore_case, perl, fixed, use_bytes), as_text(text)?);
            let locate: fn(&Locator, &[Str]) -> Result<Value> = $locate;
            locate(&Locator::new(pattern, strings(&text), options, $wants_groups || perl.get() == Some(true))?, strings(&text))
        }
    };
}

locating_builtin! {
    /// The position and length of the first match in each string.
    "regexpr", regexpr, false, |locator, texts| {
        let mut spans = Vec::with_capacity(texts.len() * locator.stride);
        for (index, text) in texts.iter().enumerate() {
            locator.spans(text, index, false, &mut spans)?;
        }
        Ok(locator.matches_with_captures(&spans))
    }
}

locating_builtin! {
    /// The positions and lengths of all matches in each string.
    "gregexpr", gregexpr, false, |locator, texts| {
        let shape = |locator: &Locator, spans: &[Span]| match spans[0] {
            MISSING_TEXT => positions(&spans[..1]),
            _ => locator.matches_with_captures(spans),
        };
        Ok(locator.for_each_string(texts, true, shape)?.into())
    }
}

locating_builtin! {
    /// The positions and lengths of the first match in each string and of its groups.
    "regexec", regexec, true, |locator, texts| Ok(locator.for_each_string(texts, false, Locator::match_and_groups)?.into())
}

locating_builtin! {
    /// The positions and lengths of all matches in each string and of their groups, with a column for each match.
    "gregexec", gregexec, true, |locator, texts| Ok(locator.for_each_string(texts, true, Locator::columns_of_groups)?.into())
}

#[builtin(name = ".find_in_raw", pure)]
fn find_in_raw(pattern: &Value, x: &Value, offset: usize, ignore_case: bool, fixed: bool, all: bool) -> Result<Value> {
    let skipped = offset.checked_sub(1).ok_or_else(|| invalid("offset"))?;
    let searched = x.slice().and_then(|bytes: &[u8]| bytes.get(skipped..)).unwrap_or_default();
    let options = Options::new(ignore_case.into(), false.into(), fixed.into(), true.into());
    let pattern = Pattern::cached(&bytes_as_characters(pattern.slice().unwrap_or_default()), options.dialect())?;
    let mut spans = Vec::new();
    Locator { pattern, options, index_type: None, stride: 1 }.find(
        &bytes_as_characters(searched),
        0,
        all,
        &mut spans,
    )?;
    spans.iter_mut().for_each(|span| span.0 += skipped as i32);
    Ok(Value::named_list([("start", starts(&spans)), ("length", lengths(&spans))]))
}
