//! Copies a data frame into Arrow's structs, which any thread may release.

use std::ffi::CString;
use std::ptr::{null, null_mut};

use raot_core::{NA_INTEGER, Result, Str, Value, View, bail, is_na_real, outside_bytes, try_filled};

use super::{Array, NULLABLE, ORDERED, Schema, Table};
use crate::embed::shapes::Label;
use crate::embed::{c_string, tables};

/// Words, so that every buffer is aligned.
type Buffer = Vec<u64>;

/// An array with its type, before it is handed over.
#[derive(Default)]
struct Node {
    format: String,
    name: Str,
    flags: i64,
    length: usize,
    null_count: usize,
    /// The first says which values are not null.
    buffers: Vec<Buffer>,
    children: Vec<Node>,
    dictionary: Option<Box<Node>>,
}

fn bitmap(bits: impl ExactSizeIterator<Item = bool>) -> Result<Buffer> {
    let mut words = try_filled(0_u64, bits.len().div_ceil(64).max(1))?;
    bits.enumerate().for_each(|(position, bit)| words[position / 64] |= u64::from(bit) << (position % 64));
    Ok(words)
}

/// `items` has `count` of them, none wider than a word.
fn packed<T: Copy>(count: usize, items: impl Iterator<Item = T>) -> Result<Buffer> {
    let mut words = try_filled(0_u64, (count * size_of::<T>()).div_ceil(8).max(1))?;
    let start = words.as_mut_ptr().cast::<T>();
    // SAFETY: the words have room for `count` items, and are aligned for them.
    items.take(count).enumerate().for_each(|(index, item)| unsafe { start.add(index).write(item) });
    Ok(words)
}

impl Node {
    fn new(
        format: &str,
        present: impl ExactSizeIterator<Item = bool> + Clone,
        mut buffers: Vec<Buffer>,
    ) -> Result<Self> {
        let (length, null_count) = (present.len(), present.clone().filter(|is_present| !is_present).count());
        buffers.insert(0, bitmap(present)?);
        Ok(Self { format: format.to_owned(), flags: NULLABLE, length, null_count, buffers, ..Self::default() })
    }

    /// `convert` gives `None` for a missing value.
    fn fixed<S: Copy, T: Copy + Default>(format: &str, cells: &[S], convert: impl Fn(S) -> Option<T>) -> Result<Self> {
        let values = packed(cells.len(), cells.iter().map(|&cell| convert(cell).unwrap_or_default()))?;
        Self::new(format, cells.iter().map(|&cell| convert(cell).is_some()), vec![values])
    }

    fn texts(texts: &[Str]) -> Result<Self> {
        let pieces = || texts.iter().map(|text| outside_bytes(text.present().unwrap_or_default()));
        let ends = pieces().scan(0, |end, piece| {
            *end += piece.len() as i64;
            Some(*end)
        });
        let (offsets, total) = (std::iter::once(0).chain(ends), pieces().map(|piece| piece.len()).sum::<usize>());
        let (format, offsets) = match i32::try_from(total) {
            Ok(_) => ("u", packed(texts.len() + 1, offsets.map(|offset| offset as i32))?),
            Err(_) => ("U", packed(texts.len() + 1, offsets)?),
        };
        let bytes = packed(total, pieces().flat_map(|piece| (0..piece.len()).map(move |at| piece[at])))?;
        Self::new(format, texts.iter().map(|text| !text.is_na()), vec![offsets, bytes])
    }

    fn column(value: &Value, rows: usize, label: Label<'_>) -> Result<Self> {
        if value.len() != rows || !value.kind().is_atomic() {
            bail!("{label} is a list or a matrix, which cannot be a column of a table");
        }
        let present = |number: i32| Some(number).filter(|&number| number != NA_INTEGER);
        let microseconds =
            |per_unit: f64| move |time: f64| time.is_finite().then(|| (time * per_unit * 1e6).round() as i64);
        match value.view() {
            View::Integer(codes) if value.inherits("factor") => {
                let levels = value.attr("levels").and_then(Value::slice::<Str>).unwrap_or_default();
                let position = |code: i32| (1..=levels.len() as i32).contains(&code).then(|| code - 1);
                let flags = NULLABLE | if value.inherits("ordered") { ORDERED } else { 0 };
                Ok(Self {
                    flags,
                    dictionary: Some(Box::new(Self::texts(levels)?)),
                    ..Self::fixed("i", codes, position)?
                })
            }
            _ if value.inherits("Date") => {
                Self::fixed("tdD", &value.doubles()?, |days| days.is_finite().then(|| days.floor() as i32))
            }
            _ if value.inherits("POSIXct") => {
                let zone = value.attr("tzone").and_then(Value::as_str).filter(|zone| !zone.is_empty());
                Self::fixed(
                    &format!("tsu:{}", arrow_zone(zone.as_deref().unwrap_or("UTC"))),
                    &value.doubles()?,
                    microseconds(1.0),
                )
            }
            _ if value.inherits("difftime") => {
                Self::fixed("tDu", &value.doubles()?, microseconds(tables::seconds_per_unit(value)))
            }
            View::Logical(cells) => {
                let values = bitmap(cells.iter().map(|cell| cell.get() == Some(true)))?;
                Self::new("b", cells.iter().map(|cell| cell.get().is_some()), vec![values])
            }
            View::Integer(cells) => Self::fixed("i", cells, present),
            View::Double(cells) => Self::fixed("g", cells, |number| Some(number).filter(|&number| !is_na_real(number))),
            View::Raw(cells) => Self::fixed("C", cells, Some),
            View::String(texts) => Self::texts(texts),
            _ => bail!("{label} is of type '{}', which Arrow does not have", value.type_name()),
        }
    }

    fn hand_over(self) -> Table {
        let (schemas, arrays): (Vec<_>, Vec<_>) =
            self.children.into_iter().map(Self::hand_over).map(|Table { schema, array }| (schema, array)).unzip();
        let (entry_schema, entries) =
            self.dictionary.map(|node| node.hand_over()).map(|Table { schema, array }| (schema, array)).unzip();
        let of_schema = Owned::leak(schemas, entry_schema, [c_string(&self.format), c_string(&self.name)]);
        let pointers: Vec<*const u8> = self.buffers.iter().map(|buffer| buffer.as_ptr().cast()).collect();
        let of_array = Owned::leak(arrays, entries, (self.buffers, pointers));
        let schema = Schema {
            format: of_schema.data[0].as_ptr(),
            name: of_schema.data[1].as_ptr(),
            metadata: null(),
            flags: self.flags,
            child_count: of_schema.children.len() as i64,
            children: of_schema.pointers.as_mut_ptr(),
            dictionary: of_schema.dictionary.as_mut().map_or(null_mut(), std::ptr::from_mut),
            release: Some(release_schema),
            private_data: std::ptr::from_mut(of_schema).cast(),
        };
        let array = Array {
            length: self.length as i64,
            null_count: self.null_count as i64,
            offset: 0,
            buffer_count: of_array.data.1.len() as i64,
            child_count: of_array.children.len() as i64,
            buffers: of_array.data.1.as_mut_ptr(),
            children: of_array.pointers.as_mut_ptr(),
            dictionary: of_array.dictionary.as_mut().map_or(null_mut(), std::ptr::from_mut),
            release: Some(release_array),
            private_data: std::ptr::from_mut(of_array).cast(),
        };
        Table { schema, array }
    }
}

/// Undoes what the reader does to an offset such as `+05:30`.
fn arrow_zone(zone: &str) -> String {
    let offset = zone.strip_prefix('<').and_then(|rest| Some((rest.get(..1)?, rest.split_once('>')?.1.get(1..)?)));
    offset.map_or_else(|| zone.to_owned(), |(sign, offset)| format!("{sign}{offset}"))
}

/// The private data of a struct. Dropping it releases those children that the consumer has not moved.
struct Owned<T, Data> {
    children: Vec<T>,
    pointers: Vec<*mut T>,
    dictionary: Option<T>,
    data: Data,
}

impl<T, Data> Owned<T, Data> {
    fn leak<'a>(mut children: Vec<T>, dictionary: Option<T>, data: Data) -> &'a mut Self {
        let pointers = children.iter_mut().map(std::ptr::from_mut).collect();
        Box::leak(Box::new(Self { children, pointers, dictionary, data }))
    }
}

unsafe extern "C" fn release_schema(schema: *mut Schema) {
    // SAFETY: `hand_over` leaked this box, and the consumer releases a struct once.
    unsafe {
        drop(Box::from_raw((*schema).private_data.cast::<Owned<Schema, [CString; 2]>>()));
        (*schema).release = None;
    }
}

unsafe extern "C" fn release_array(array: *mut Array) {
    // SAFETY: as above.
    unsafe {
        drop(Box::from_raw((*array).private_data.cast::<Owned<Array, (Vec<Buffer>, Vec<*const u8>)>>()));
        (*array).release = None;
    }
}

pub fn table(frame: &Value, label: Label<'_>) -> Result<Table> {
    let (rows, names) = (tables::row_count(frame), frame.names().unwrap_or_default());
    let column = |(value, name): (&Value, &Str)| {
        Ok(Node { name: name.clone(), ..Node::column(value, rows, Label::Field(&label, name))? })
    };
    let children = frame.slice::<Value>().unwrap_or_default().iter().zip(names).map(column).collect::<Result<_>>()?;
    Ok(Node { children, flags: 0, ..Node::new("+s", std::iter::repeat_n(true, rows), Vec::new())? }.hand_over())
}
