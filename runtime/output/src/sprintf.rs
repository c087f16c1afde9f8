//! `sprintf`. A format is parsed once, however many elements use it.

use raot_core::{
    Arg, Dots, Encoding, Kind, NA_INTEGER, Result, Str, Value, View, bail, builtin, call_library, error, is_na_real,
    try_with_capacity, warn,
};

use crate::conversion::Conversion;
use crate::paste::{TextWriter, as_character, is_writable};

/// R's limit on a format, which also bounds what one conversion may ask for.
const MAX_FORMAT_BYTES: usize = 8192;
const MAX_FIELD_WIDTH: usize = 1 << 30;

/// Formats the corresponding elements of vectors as C's `sprintf` does.
/// Differs from R: R is wrong for an argument that two formats convert to different types: it stops, as the first has
/// changed it. Here each format converts it afresh.
#[builtin(name = "sprintf", pure, returns = "character[]", uses = ["as.character", "as.double"])]
fn sprintf(fmt: &Value, dots: Dots) -> Result<Value> {
    let formats = fmt.slice::<Str>().ok_or_else(|| error!("'fmt' is not a character vector"))?;
    let mut rows = formats.len();
    for (position, Arg { value, .. }) in dots.iter().enumerate() {
        if matches!(value.kind(), Kind::Symbol | Kind::Call) {
            bail!("invalid type of argument[{}]: '{}'", position + 1, value.type_name());
        }
        rows = if rows == 0 || row_count(value) == 0 { 0 } else { rows.max(row_count(value)) };
    }
    if rows == 0 {
        return Ok(Vec::<Str>::new().into());
    }
    if !rows.is_multiple_of(formats.len()) || dots.iter().any(|arg| !rows.is_multiple_of(row_count(&arg.value))) {
        bail!("arguments cannot be recycled to the same length");
    }
    if dots.len() > 100 {
        bail!("only 100 arguments are allowed");
    }

    let mut formatter = Formatter { args: dots, used: 0, writer: TextWriter::default(), scratch: String::new() };
    let mut text = String::with_capacity(64);
    let mut result: Vec<Str> = try_with_capacity(rows)?;
    let mut pieces = Vec::new();
    let mut parsed: Option<&Str> = None;
    for (row, format) in formats.iter().cycle().take(rows).enumerate() {
        if parsed != Some(format) {
            pieces = formatter.prepare(format)?;
            parsed = Some(format);
        }
        text.clear();
        for piece in &pieces {
            text.push_str(piece.before);
            if let Some(slot) = &piece.slot {
                formatter.push(&mut text, slot, row)?;
            }
        }
        formatter.writer.note_mark_unless_latin1(format);
        result.push(formatter.writer.finish(&text)?);
    }
    let unused = formatter.args.len() - formatter.used.count_ones() as usize;
    if unused > 0 {
        let subject = if unused == 1 { "one argument".to_owned() } else { format!("{unused} arguments") };
        match formats {
            [only] => warn!("{subject} not used by format '{only}'"),
            _ => warn!("{subject} not used by format"),
        }
    }
    Ok(result.into())
}

/// Times that are broken down are a list of their fields.
fn row_count(value: &Value) -> usize {
    match value.slice::<Value>() {
        Some(fields) if value.inherits("POSIXlt") => fields.iter().map(Value::len).max().unwrap_or(0),
        _ => value.len(),
    }
}

/// Literal text, then perhaps a conversion.
struct Piece<'a> {
    before: &'a str,
    slot: Option<Slot<'a>>,
}

struct Slot<'a> {
    source: &'a str,
    conversion: Conversion,
    argument: usize,
    /// That argument in the type that this conversion takes.
    value: Value,
    /// The arguments that a `*` refers to.
    width_argument: Option<usize>,
    precision_argument: Option<usize>,
}

/// Reads one conversion specification, without its `%` and its letter.
struct Scanner<'a> {
    rest: &'a [u8],
    next_argument: &'a mut usize,
    argument_count: usize,
}

impl Scanner<'_> {
    fn eat(&mut self, byte: u8) -> bool {
        let found = self.rest.first() == Some(&byte);
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    fn number(&mut self) -> usize {
        let (digits, rest) = self.rest.split_at(self.rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
        self.rest = rest;
        digits.iter().fold(0, |number, digit| (number * 10 + usize::from(digit - b'0')).min(MAX_FIELD_WIDTH + 1))
    }

    /// The argument that a leading `3$` names.
    fn numbered_argument(&mut self) -> Result<Option<usize>> {
        let start = self.rest;
        match self.number() {
            number @ 1.. if self.eat(b'$') => match number <= self.argument_count {
                true => Ok(Some(number - 1)),
                false => bail!("reference to non-existent argument {number}"),
            },
            _ => {
                self.rest = start;
                Ok(None)
            }
        }
    }

    fn or_next(&mut self, numbered: Option<usize>) -> Result<usize> {
        if let Some(argument) = numbered {
            return Ok(argument);
        }
        if *self.next_argument == self.argument_count {
            bail!("too few arguments");
        }
        *self.next_argument += 1;
        Ok(*self.next_argument - 1)
    }

    fn starred_argument(&mut self) -> Result<Option<usize>> {
        if !self.eat(b'*') {
            return Ok(None);
        }
        let numbered = self.numbered_argument()?;
        self.or_next(numbered).map(Some)
    }

    fn flags(&mut self, conversion: &mut Conversion) {
        while self.rest.first().is_some_and(|&byte| conversion.set_flag(byte)) {
            self.rest = &self.rest[1..];
        }
    }

    /// `None` if anything is left over.
    fn slot<'s>(&mut self, source: &'s str, letter: u8) -> Result<Option<Slot<'s>>> {
        let mut conversion = Conversion { letter, ..Conversion::default() };
        let numbered = self.numbered_argument()?;
        self.flags(&mut conversion);
        let width_argument = self.starred_argument()?;
        conversion.width = self.number();
        let mut precision_argument = None;
        if self.eat(b'.') {
            precision_argument = self.starred_argument()?;
            conversion.precision = Some(self.number());
        }
        if width_argument.is_some() && precision_argument.is_some() {
            bail!("at most one asterisk '*' is supported in each conversion specification");
        }
        let argument = self.or_next(numbered)?;
        let fits = conversion.width.max(conversion.precision.unwrap_or(0)) <= MAX_FIELD_WIDTH;
        let slot = Slot { source, conversion, argument, value: Value::NULL, width_argument, precision_argument };
        Ok((self.rest.is_empty() && fits).then_some(slot))
    }
}

struct Formatter<'a> {
    args: Dots<'a>,
    /// One bit for each argument that a format refers to.
    used: u128,
    writer: TextWriter,
    scratch: String,
}

impl Formatter<'_> {
    /// Parses a format, and converts the arguments to the types that it asks for.
    fn prepare<'f>(&mut self, format: &'f str) -> Result<Vec<Piece<'f>>> {
        if format.len() > MAX_FORMAT_BYTES {
            bail!("'fmt' length exceeds maximal format length {MAX_FORMAT_BYTES}");
        }
        let mut pieces = Vec::with_capacity(8);
        let mut next_argument = 0;
        let mut rest = format;
        while let Some(start) = rest.bytes().position(|byte| byte == b'%') {
            let (before, specification) = rest.split_at(start);
            if let Some(after) = specification.strip_prefix("%%") {
                pieces.push(Piece { before: &rest[..=start], slot: None });
                rest = after;
                continue;
            }
            let Some(end) = specification.bytes().position(|byte| b"disfeEgGxXoaA".contains(&byte)) else {
                bail!("unrecognised format specification '{specification}'");
            };
            let (source, bytes) = (&specification[..=end], specification.as_bytes());
            let mut scanner =
                Scanner { rest: &bytes[1..end], next_argument: &mut next_argument, argument_count: self.args.len() };
            let slot = scanner.slot(source, bytes[end])?;
            let mut slot = slot.ok_or_else(|| error!("unrecognised format specification '{source}'"))?;
            for argument in [Some(slot.argument), slot.width_argument, slot.precision_argument].into_iter().flatten() {
                self.used |= 1 << argument;
            }
            convert(&mut self.args[slot.argument].value, &slot)?;
            slot.value = self.args[slot.argument].value.clone();
            pieces.push(Piece { before, slot: Some(slot) });
            rest = &specification[end + 1..];
        }
        pieces.push(Piece { before: rest, slot: None });
        Ok(pieces)
    }

    fn starred(&self, argument: usize, row: usize) -> Result<i32> {
        let value = &self.args[argument].value;
        let element = value.element(row % value.len()).filter(|_| matches!(value.kind(), Kind::Integer | Kind::Double));
        (element.and_then(|element| element.as_i32()))
            .filter(|number| number.unsigned_abs() as usize <= MAX_FIELD_WIDTH)
            .ok_or_else(|| error!("argument for '*' conversion specification must be a number of length 1"))
    }

    fn push(&mut self, out: &mut String, slot: &Slot, row: usize) -> Result<()> {
        let mut conversion = slot.conversion;
        if let Some(argument) = slot.width_argument {
            conversion.set_signed_width(self.starred(argument, row)?);
        }
        if let Some(argument) = slot.precision_argument {
            conversion.precision = usize::try_from(self.starred(argument, row)?).ok();
        }
        let value = &slot.value;
        let index = if row < value.len() { row } else { row % value.len() };
        match (conversion.letter, value.view()) {
            (b's', View::String(x)) if x[index].encoding() == Encoding::Bytes => {
                bail!("translating strings with \"bytes\" encoding is not allowed")
            }
            (b's', View::String(x)) => {
                self.writer.note_mark_unless_latin1(&x[index]);
                conversion.push_text(out, &x[index]);
            }
            (b's', elements) => {
                self.scratch.clear();
                self.writer.push(&mut self.scratch, elements, index);
                conversion.push_text(out, &self.scratch);
            }
            (letter, View::Double(x)) if !is_integer_letter(letter) => conversion.push_double(out, x[index]),
            _ => match value.integer_like().filter(|_| is_integer_letter(conversion.letter)).map(|x| x[index]) {
                Some(NA_INTEGER) => Conversion { precision: None, ..conversion }.push_text(out, "NA"),
                Some(number) => conversion.push_integer(out, number),
                None => return Err(mismatch(value, slot)),
            },
        }
        Ok(())
    }
}

fn is_integer_letter(letter: u8) -> bool {
    matches!(letter, b'd' | b'i' | b'o' | b'x' | b'X')
}

fn convert(value: &mut Value, slot: &Slot) -> Result<()> {
    let is_whole = |x: &f64| is_na_real(*x) || (f64::from(*x as i32) == *x && *x as i32 != NA_INTEGER);
    let converted = match (slot.conversion.letter, value.view()) {
        (b's', _) if is_writable(value) || value.kind() == Kind::String => return Ok(()),
        (b's', _) => as_character(value)?,
        (b'o' | b'x' | b'X', View::Logical(_)) => return Err(mismatch(value, slot)),
        (letter, View::Double(x)) if is_integer_letter(letter) && x.iter().all(is_whole) => {
            Value::from_exact(x.iter().map(|&x| if x.is_nan() { NA_INTEGER } else { x as i32 }))
        }
        (letter, _) if is_integer_letter(letter) => return Ok(()),
        (_, View::Double(_) | View::String(_)) => return Ok(()),
        (_, View::Integer(_) | View::Logical(_)) if !value.is_object() => value.coerce(Kind::Double)?,
        _ => call_library("as.double", &mut [Arg::new(value.clone())])?,
    };
    if converted.is_empty() {
        bail!("coercion has changed vector length to 0");
    }
    *value = converted;
    Ok(())
}

fn mismatch(value: &Value, slot: &Slot) -> raot_core::Error {
    let advice = match value.kind() {
        Kind::Logical => "%d or %i for logical",
        Kind::Integer => "%d, %i, %o, %x or %X for integer",
        Kind::Double => "%f, %e, %g or %a for numeric",
        Kind::String => "%s for character",
        _ => return error!("unsupported type"),
    };
    error!("invalid format '{}'; use format {advice} objects", slot.source)
}
