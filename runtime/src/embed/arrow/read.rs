//! Copies Arrow's columns into a data frame.

use std::ffi::CStr;

use raot_core::{Element, Logical, Map, NA_INTEGER, NA_REAL, Result, Str, Value, bail, error, try_with_capacity};

use super::{Array, ORDERED, Schema, Stream};
use crate::embed::shapes::Label;
use crate::embed::{from_c, tables};

/// Up to here, a double holds every whole number.
const LARGEST_WHOLE: u128 = 1 << 53;
/// A string view of up to this many bytes holds them itself.
const INLINE_VIEW_BYTES: usize = 12;

/// The rows of one array that belong to a column.
#[derive(Clone, Copy)]
struct Chunk<'a> {
    array: &'a Array,
    /// With the array's own offset.
    start: usize,
    length: usize,
}

/// A column, which a stream delivers in several chunks.
struct Column<'a> {
    schema: &'a Schema,
    chunks: Vec<Chunk<'a>>,
    label: Label<'a>,
}

fn malformed(label: Label<'_>) -> raot_core::Error {
    error!("{label} is not valid Arrow data, or has been released")
}

/// The child at `index`, if there is one.
///
/// # Safety
/// `children` is null or points at `count` pointers, each null or to a live struct.
unsafe fn child<'a, T>(children: *mut *mut T, count: i64, index: usize) -> Option<&'a T> {
    // SAFETY: as the caller says.
    (!children.is_null() && (index as i64) < count).then(|| unsafe { (*children.add(index)).as_ref() })?
}

fn format_of<'a>(schema: &'a Schema, label: Label<'_>) -> Result<&'a str> {
    // SAFETY: the format of a live schema is a C string.
    let format =
        (schema.release.is_some() && !schema.format.is_null()).then(|| unsafe { CStr::from_ptr(schema.format) });
    format.and_then(|format| format.to_str().ok()).ok_or_else(|| malformed(label))
}

impl<'a> Chunk<'a> {
    /// `length` rows from the one numbered `first`.
    fn of(array: &'a Array, first: i64, length: i64) -> Option<Self> {
        let is_inside = first >= 0 && length >= 0 && array.offset >= 0 && first.checked_add(length)? <= array.length;
        let has_buffers = array.buffer_count == 0 || !array.buffers.is_null();
        let start = array.offset.checked_add(first)? as usize;
        (is_inside && has_buffers && array.release.is_some()).then_some(Self { array, start, length: length as usize })
    }

    fn buffer(self, index: usize) -> Option<*const u8> {
        // SAFETY: a live array has that many buffers.
        ((index as i64) < self.array.buffer_count)
            .then(|| unsafe { *self.array.buffers.add(index) })
            .filter(|at| !at.is_null())
    }

    /// The item of a buffer that belongs to a row. Arrow only recommends alignment.
    fn item<T: Copy>(self, buffer: usize, row: usize) -> Option<T> {
        // SAFETY: callers name the type that the format has in this buffer, and a row within the array.
        Some(unsafe { self.buffer(buffer)?.cast::<T>().add(self.start + row).read_unaligned() })
    }

    fn bit(self, buffer: usize, row: usize) -> Option<bool> {
        let position = self.start + row;
        // SAFETY: as above, for a bitmap.
        Some(unsafe { self.buffer(buffer)?.add(position / 8).read() } >> (position % 8) & 1 == 1)
    }

    fn is_null(self, row: usize) -> bool {
        self.array.null_count != 0 && self.bit(0, row) == Some(false)
    }

    fn whole(self, format: &str, row: usize) -> Option<i128> {
        match format {
            "c" => self.item::<i8>(1, row).map(i128::from),
            "C" => self.item::<u8>(1, row).map(i128::from),
            "s" => self.item::<i16>(1, row).map(i128::from),
            "S" => self.item::<u16>(1, row).map(i128::from),
            "i" => self.item::<i32>(1, row).map(i128::from),
            "I" => self.item::<u32>(1, row).map(i128::from),
            "l" => self.item::<i64>(1, row).map(i128::from),
            "L" => self.item::<u64>(1, row).map(i128::from),
            _ => None,
        }
    }

    fn text(self, format: &str, row: usize) -> Option<Str> {
        let (buffer, start, length) = if format == "vu" {
            // A view is the length, and then the text itself, or its first bytes, its buffer and its offset.
            let [length, _, buffer, start] = self.item::<[i32; 4]>(1, row)?.map(|field| usize::try_from(field).ok());
            match length? {
                short @ ..=INLINE_VIEW_BYTES => (1, (self.start + row) * 16 + 4, short),
                long => (2 + buffer?, start?, long),
            }
        } else {
            let offset = |row: usize| usize::try_from(self.whole(if format == "u" { "i" } else { "l" }, row)?).ok();
            (2, offset(row)?, offset(row + 1)?.checked_sub(offset(row)?)?)
        };
        if length == 0 {
            return Some(Str::default());
        }
        // SAFETY: the offsets and the views of a valid array lie within its buffers.
        Some(Str::from_bytes(unsafe { std::slice::from_raw_parts(self.buffer(buffer)?.add(start), length) }))
    }
}

impl Column<'_> {
    /// `read` gives `None` where the array lacks a buffer.
    fn gather<T: Element>(&self, mut read: impl FnMut(usize, Chunk<'_>, usize) -> Option<T>) -> Result<Vec<T>> {
        let mut cells = try_with_capacity(self.chunks.iter().map(|chunk| chunk.length).sum())?;
        for (number, &chunk) in self.chunks.iter().enumerate() {
            for row in 0..chunk.length {
                let cell = if chunk.is_null(row) { Some(T::na()) } else { read(number, chunk, row) };
                cells.push(cell.ok_or_else(|| malformed(self.label))?);
            }
        }
        Ok(cells)
    }

    fn value(&self) -> Result<Value> {
        let format = format_of(self.schema, self.label)?;
        // SAFETY: a live schema's dictionary is null or another.
        if let Some(dictionary) = unsafe { self.schema.dictionary.as_ref() } {
            return self.factor(format, dictionary);
        }
        let scaled = |width: &str, per_unit: i128| {
            let scale =
                |count: i128| count.div_euclid(per_unit) as f64 + count.rem_euclid(per_unit) as f64 / per_unit as f64;
            self.gather(|_, chunk, row| chunk.whole(width, row).map(scale)).map(Value::from)
        };
        let per_second = |unit: u8| 1000_i128.pow(b"smun".iter().position(|&known| known == unit).unwrap_or(0) as u32);
        Ok(match format.as_bytes() {
            b"n" => self.gather(|_, _, _| Some(Logical::NA))?.into(),
            b"b" => self.gather(|_, chunk, row| chunk.bit(1, row).map(Logical::from))?.into(),
            b"f" => self.gather(|_, chunk, row| chunk.item::<f32>(1, row).map(f64::from))?.into(),
            b"g" => self.gather(|_, chunk, row| chunk.item::<f64>(1, row))?.into(),
            [b'c' | b'C' | b's' | b'S' | b'i' | b'I' | b'l' | b'L'] => self.whole_numbers(format)?,
            b"u" | b"U" | b"vu" => self.gather(|_, chunk, row| chunk.text(format, row))?.into(),
            b"tdD" => scaled("i", 1)?.with_class(&["Date"]),
            b"tdm" => scaled("l", 86_400_000)?.with_class(&["Date"]),
            [b't', b'D', unit @ (b's' | b'm' | b'u' | b'n')] => {
                scaled("l", per_second(*unit))?.with_class(&["difftime"]).with_attr("units", "secs")
            }
            [b't', b's', unit @ (b's' | b'm' | b'u' | b'n'), b':', ..] => scaled("l", per_second(*unit))?
                .with_class(&["POSIXct", "POSIXt"])
                .with_attr("tzone", zone(&format[4..])),
            _ => bail!("{} has the Arrow format '{format}', which raot cannot read", self.label),
        })
    }

    /// Integers if all fit, and otherwise doubles.
    fn whole_numbers(&self, format: &str) -> Result<Value> {
        let mut largest = 0;
        let numbers = self.gather(|_, chunk, row| {
            chunk
                .whole(format, row)
                .inspect(|number| largest = largest.max(number.unsigned_abs()))
                .map(|number| number as f64)
        })?;
        if largest > LARGEST_WHOLE {
            bail!("{} has a whole number beyond 2^53, which R cannot hold exactly", self.label);
        }
        let narrow = |&number: &f64| if number.to_bits() == NA_REAL.to_bits() { NA_INTEGER } else { number as i32 };
        Ok(if largest > i32::MAX as u128 { numbers.into() } else { numbers.iter().map(narrow).collect() })
    }

    /// Each chunk has a dictionary of its own. The levels are in the order in which they first appear in those.
    fn factor(&self, format: &str, dictionary: &Schema) -> Result<Value> {
        let (mut levels, mut codes, mut codes_by_chunk) = (Vec::new(), Map::<Str, i32>::default(), Vec::new());
        if !dictionary.dictionary.is_null() {
            bail!("{} has a dictionary of dictionaries, which raot cannot read", self.label);
        }
        for chunk in &self.chunks {
            // SAFETY: a live array's dictionary is null or another.
            let entries = unsafe { chunk.array.dictionary.as_ref() }.and_then(|all| Chunk::of(all, 0, all.length));
            let chunks = vec![entries.ok_or_else(|| malformed(self.label))?];
            let entries = tables::as_character(Column { schema: dictionary, chunks, label: self.label }.value()?)?;
            let code = |entry: &Str| match entry.is_na() {
                true => NA_INTEGER,
                false => *codes.entry(entry.clone()).or_insert_with(|| {
                    levels.push(entry.clone());
                    levels.len() as i32
                }),
            };
            codes_by_chunk.push(entries.slice::<Str>().unwrap_or_default().iter().map(code).collect::<Vec<i32>>());
        }
        let codes = self.gather(|number, chunk, row| {
            codes_by_chunk[number].get(usize::try_from(chunk.whole(format, row)?).ok()?).copied()
        })?;
        Ok(tables::factor_of_codes(codes.into(), levels.into(), self.schema.flags & ORDERED != 0))
    }
}

/// R's name for Arrow's time zone. A time without one is shown as it stands, and `TZ` counts offsets westwards.
pub fn zone(name: &str) -> String {
    match name.split_at_checked(1) {
        None => "UTC".to_owned(),
        Some((sign @ ("+" | "-"), offset)) => {
            format!("<{sign}{}>{}{offset}", offset.replace(':', ""), if sign == "+" { "-" } else { "+" })
        }
        Some(_) => name.to_owned(),
    }
}

/// The rows of all `batches`, in order.
///
/// # Safety
/// The structs are released, or are as the specification describes them.
pub unsafe fn frame(schema: &Schema, batches: &[&Array], label: Label<'_>) -> Result<Value> {
    if format_of(schema, label)? != "+s" {
        bail!("{label} must be a table, which in Arrow is a struct array or a record batch");
    }
    let mut rows = 0_usize;
    for batch in batches {
        let whole = Chunk::of(batch, 0, batch.length).filter(|_| batch.child_count == schema.child_count);
        let whole = whole.ok_or_else(|| malformed(label))?;
        if batch.null_count != 0 && (0..whole.length).any(|row| whole.is_null(row)) {
            bail!("{label} has rows that are null as a whole");
        }
        rows = rows.saturating_add(whole.length);
    }
    let (mut names, mut columns) = (Vec::new(), Vec::new());
    for index in 0..schema.child_count.max(0) as usize {
        // SAFETY: as the caller says.
        let (field, chunks) = unsafe {
            let chunk = |batch: &&Array| {
                Chunk::of(child(batch.children, batch.child_count, index)?, batch.offset, batch.length)
            };
            (child(schema.children, schema.child_count, index), batches.iter().map(chunk).collect::<Option<Vec<_>>>())
        };
        let (field, chunks) = field.zip(chunks).ok_or_else(|| malformed(label))?;
        // SAFETY: a name is null or a C string.
        let name = if field.name.is_null() { Str::default() } else { unsafe { from_c(field.name) } };
        columns.push(Column { schema: field, chunks, label: Label::Field(&label, &name) }.value()?);
        names.push(name);
    }
    tables::frame(names, columns, rows, label)
}

/// Reads a stream to its end, and leaves it for its owner to release.
///
/// # Safety
/// As for [`frame`].
pub unsafe fn frame_of_stream(stream: *mut Stream, label: Label<'_>) -> Result<Value> {
    // SAFETY: the callbacks of a live stream may be called, and a zeroed struct is a released one.
    unsafe {
        (*stream).release.ok_or_else(|| malformed(label))?;
        let check = |status: i32| {
            let reason = (status != 0).then(|| ((*stream).get_last_error)(stream));
            let reason = reason.map(|text| if text.is_null() { Str::new("no reason given") } else { from_c(text) });
            reason.map_or(Ok(()), |reason| Err(error!("cannot read {label}: {reason}")))
        };
        let (mut schema, mut batches) = (std::mem::zeroed::<Schema>(), Vec::new());
        check(((*stream).get_schema)(stream, &raw mut schema))?;
        loop {
            let mut batch = std::mem::zeroed::<Array>();
            check(((*stream).get_next)(stream, &raw mut batch))?;
            if batch.release.is_none() {
                return frame(&schema, &Vec::from_iter(&batches), label);
            }
            batches.push(batch);
        }
    }
}
