//! Writes R's values as the structs of the header, and frees those.

use std::ffi::c_void;
use std::ptr::null_mut;

use raot_core::{Complex, Kind, Result, Str, Value, bail, error, outside_bytes, try_filled, with_slice};
use raot_interface::{Mode, Type};

use super::layout::{Array, Buffer, Matrix, NA_LENGTH, Run, element_size, layout_of, placed};
use crate::embed::arrow::{self, Table};
use crate::embed::shapes::{Label, Sizes};
use crate::embed::tables;

/// Where the elements of arrays, strings and lists go.
#[derive(Clone, Copy, PartialEq)]
enum Store {
    /// Blocks from `malloc`, so that any thread may free them.
    Heap,
    Buffer {
        start: *mut u8,
        capacity: usize,
    },
    /// For a callback: numbers stay where R has them.
    Lent,
}

pub struct Writer {
    store: Store,
    /// How much of the caller's buffer is taken, or would be if it were large enough.
    pub used: usize,
    /// What is lent, or does not fit the buffer.
    scratch: Vec<Vec<u64>>,
}

impl Writer {
    pub fn allocating() -> Self {
        Self { store: Store::Heap, used: 0, scratch: Vec::new() }
    }

    pub fn lending() -> Self {
        Self { store: Store::Lent, ..Self::allocating() }
    }

    pub fn filling(buffer: &Buffer) -> Result<Self> {
        let capacity = usize::try_from(buffer.capacity).map_err(|_| error!("the buffer has a negative capacity"))?;
        if capacity > 0 && (buffer.data.is_null() || !buffer.data.cast::<u64>().is_aligned()) {
            bail!("the buffer's data is null, or not aligned to 8 bytes");
        }
        Ok(Self { store: Store::Buffer { start: buffer.data, capacity }, ..Self::allocating() })
    }

    /// Memory that is aligned for any element, and what owns it.
    fn take(&mut self, bytes: usize) -> Result<(*mut u8, *mut c_void)> {
        let offset = self.used.next_multiple_of(8);
        self.used = offset + bytes;
        match self.store {
            Store::Heap => {
                // SAFETY: `malloc` takes any size.
                let block = unsafe { libc::malloc(bytes.max(1)) };
                if block.is_null() {
                    Err(error!("cannot allocate memory for the result"))
                } else {
                    Ok((block.cast(), block))
                }
            }
            Store::Buffer { start, capacity } if self.used <= capacity && capacity > 0 => {
                Ok((start.wrapping_add(offset), null_mut()))
            }
            _ if bytes == 0 => Ok((std::ptr::dangling_mut::<u64>().cast(), null_mut())),
            _ => Ok((self.scratch.push_mut(try_filled(0, bytes.div_ceil(8))?).as_mut_ptr().cast(), null_mut())),
        }
    }

    /// `value` has been through [`Sizes::settle`]. After a failure, [`release`] frees what was written.
    ///
    /// # Safety
    /// `address` points at zeroed memory for the C type that the header has for `ty`.
    pub unsafe fn write(&mut self, ty: &Type, value: &Value, address: *mut u8, label: Label<'_>) -> Result<()> {
        let missing = || error!("{label} is NA, which its C type cannot hold");
        let parts = || value.slice::<Value>().unwrap_or_default();
        // SAFETY: each arm writes the C type of its own case, and stays within what it has taken.
        unsafe {
            match ty {
                Type::Any | Type::Null | Type::Callback(..) => {}
                Type::Scalar(Mode::Logical) => address.write(value.as_bool().ok_or_else(missing)?.into()),
                Type::Scalar(Mode::Integer) => address.cast::<i32>().write(value.first().unwrap_or_default()),
                Type::Scalar(Mode::Double) => address.cast::<f64>().write(value.first().unwrap_or_default()),
                Type::Scalar(Mode::Complex) => address.cast::<Complex>().write(value.first().unwrap_or_default()),
                Type::Scalar(Mode::Raw) => address.write(value.first().unwrap_or_default()),
                Type::Scalar(mode) => {
                    let text = if *mode == Mode::Factor { tables::labels(value).as_str() } else { value.as_str() };
                    let text = text.filter(|text| !text.is_na()).ok_or_else(missing)?;
                    let (data, owner) = self.take(bytes_of(&text))?;
                    address.cast::<Run>().write(Run { owner, ..put_text(&text, data) });
                }
                Type::Array(Mode::Factor, sizes) => self.array(&tables::labels(value), sizes.len(), address)?,
                Type::Array(_, sizes) => self.array(value, sizes.len(), address)?,
                Type::Record(fields) => {
                    for ((field, offset), part) in placed(fields).zip(parts()) {
                        self.write(&field.ty, part, address.add(offset), Label::Field(&label, &field.name))?;
                    }
                }
                Type::Sequence(element) => {
                    let size = layout_of(element).size();
                    let (data, owner) = self.take(size * value.len())?;
                    data.write_bytes(0, size * value.len());
                    address.cast::<Run>().write(Run { data, length: value.len() as i64, owner });
                    for (index, part) in parts().iter().enumerate() {
                        self.write(element, part, data.add(index * size), Label::Element(&label, index))?;
                    }
                }
                Type::Table(_) => address.cast::<Table>().write(arrow::write::table(value, label)?),
            }
        }
        Ok(())
    }

    /// One block holds the elements, then the extents of an array, then the text of strings.
    ///
    /// # Safety
    /// `address` points at memory for the struct of this rank.
    unsafe fn array(&mut self, value: &Value, rank: usize, address: *mut u8) -> Result<()> {
        let texts = value.slice::<Str>().unwrap_or_default();
        let (elements, element_bytes) =
            with_slice!(value, all => (all.as_ptr().cast::<u8>(), size_of_val(all)), else (std::ptr::null(), 0));
        let stays = self.store == Store::Lent && value.kind() != Kind::String;
        let head = match value.kind() {
            Kind::String => size_of::<Run>() * texts.len(),
            _ if stays => 0,
            _ => element_bytes,
        };
        let dim = value.dim().filter(|_| rank > 2).unwrap_or_default();
        let dim_start = if dim.is_empty() { head } else { head.next_multiple_of(8) };
        let text_start = dim_start + 8 * dim.len();
        let (block, owner) = self.take(text_start + texts.iter().map(bytes_of).sum::<usize>())?;
        // SAFETY: the block has room for the three parts, each at an offset that is aligned for it.
        unsafe {
            if value.kind() != Kind::String {
                block.copy_from_nonoverlapping(elements, head);
            }
            let mut next_text = block.add(text_start);
            for (index, text) in texts.iter().enumerate() {
                block.cast::<Run>().add(index).write(put_text(text, next_text));
                next_text = next_text.add(bytes_of(text));
            }
            let (data, extents) = (if stays { elements } else { block }, block.add(dim_start).cast::<i64>());
            dim.iter().enumerate().for_each(|(axis, &extent)| extents.add(axis).write(extent.into()));
            if rank > 2 {
                address.cast::<Array>().write(Array { data, rank: rank as i64, dim: extents, owner });
            } else {
                let (rows, columns) = value.matrix_shape().unwrap_or((value.len(), 1));
                address.cast::<Matrix>().write(Matrix { data, rows: rows as i64, columns: columns as i64, owner });
            }
        }
        Ok(())
    }
}

/// With the zero at its end.
fn bytes_of(text: &Str) -> usize {
    text.present().map_or(0, |text| outside_bytes(text).len() + 1)
}

/// # Safety
/// There is room for [`bytes_of`] the text at `place`.
unsafe fn put_text(text: &Str, place: *mut u8) -> Run {
    let Some(bytes) = text.present().map(outside_bytes) else {
        return Run { data: std::ptr::null(), length: NA_LENGTH, owner: null_mut() };
    };
    // SAFETY: as the caller says.
    unsafe {
        place.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
        place.add(bytes.len()).write(0);
    }
    Run { data: place, length: bytes.len() as i64, owner: null_mut() }
}

/// How much of a buffer is taken after a result of this type, as far as its declaration tells.
pub fn least_use(used: usize, ty: &Type, sizes: &Sizes) -> usize {
    match ty {
        Type::Array(mode, extents) => {
            let length = extents.iter().map(|size| sizes.get(size).unwrap_or(0.0)).product::<f64>() as usize;
            let dim_bytes = if extents.len() > 2 { 8 * extents.len() } else { 0 };
            let aligned = |bytes: usize| bytes.checked_next_multiple_of(8).unwrap_or(usize::MAX);
            let end = aligned(used).saturating_add(length.saturating_mul(element_size(*mode)));
            if dim_bytes == 0 { end } else { aligned(end).saturating_add(dim_bytes) }
        }
        Type::Record(fields) => fields.iter().fold(used, |used, field| least_use(used, &field.ty, sizes)),
        _ => used,
    }
}

/// Frees all that a value owns, and zeroes the parts that did.
///
/// # Safety
/// `address` points at a value of this type that [`Writer::write`] wrote, or that is zeroed in whole or in part.
pub unsafe fn release(ty: &Type, address: *mut u8) {
    // SAFETY: each arm reads the C type of its own case, and an owner is null or a block from `malloc`.
    unsafe {
        let owner = match ty {
            Type::Scalar(Mode::Character | Mode::Factor) => (*address.cast::<Run>()).owner,
            Type::Array(_, sizes) if sizes.len() > 2 => (*address.cast::<Array>()).owner,
            Type::Array(..) => (*address.cast::<Matrix>()).owner,
            Type::Record(fields) => return placed(fields).for_each(|(field, at)| release(&field.ty, address.add(at))),
            Type::Sequence(element) => {
                let (Run { data, length, owner }, size) = (address.cast::<Run>().read(), layout_of(element).size());
                if !owner.is_null() || element.contains(&|ty| matches!(ty, Type::Table(_))) {
                    (0..length as usize).for_each(|index| release(element, data.cast_mut().add(index * size)));
                }
                owner
            }
            Type::Table(_) => return (*address.cast::<Table>()).release(),
            _ => return,
        };
        if !owner.is_null() {
            libc::free(owner);
            address.write_bytes(0, layout_of(ty).size());
        }
    }
}
