//! Turns what a C caller passes into R's values.

use std::ffi::{c_int, c_void};

use raot_core::{Arg, Complex, Logical, Result, Str, Value, bail, try_with_capacity};
use raot_interface::{Mode, Type};

use super::layout::{Array, Matrix, NA_LENGTH, Run, blank, layout_of, placed};
use super::write::{Writer, release};
use crate::embed::arrow::{self, Table};
use crate::embed::handle::on_callers_thread;
use crate::embed::loans::{Loans, length_of, with_extents};
use crate::embed::shapes::Label;
use crate::embed::tables;

/// What the glue passes for a callback.
#[repr(C)]
#[derive(Clone, Copy)]
struct Callback {
    /// Calls the host's function with the values at these addresses. Null if the host passed no function.
    adapter: Option<unsafe extern "C" fn(*const c_void, *const *mut u8, *mut u8) -> c_int>,
    host: *const c_void,
}

/// # Safety
/// `address` points at a value of the C type that the header has for `ty`, which stays as it is until `loans` is dropped.
#[inline]
pub unsafe fn read(ty: &'static Type, address: *const u8, label: Label<'_>, loans: &mut Loans) -> Result<Value> {
    // SAFETY: each arm reads the C type of its own case, and the header says how much its pointers lead to.
    unsafe {
        match ty {
            Type::Scalar(Mode::Double) => Ok(address.cast::<f64>().read().into()),
            Type::Scalar(Mode::Integer) => Ok(address.cast::<i32>().read().into()),
            Type::Scalar(Mode::Logical) => Ok((address.read() != 0).into()),
            Type::Array(mode, sizes) if sizes.len() <= 2 => {
                let Matrix { data, rows, columns, .. } = address.cast::<Matrix>().read();
                if sizes.len() == 2 || rows < 0 || columns < 0 {
                    return array(*mode, data, &[rows, columns], label, loans);
                }
                if rows > 1 && columns > 1 {
                    length_of(&[rows, columns], label)?;
                    bail!("{label} must be a vector, not a {rows} x {columns} matrix");
                }
                array(*mode, data, &[rows * columns], label, loans)
            }
            _ => read_rarer(ty, address, label, loans),
        }
    }
}

/// # Safety
/// As for [`read`].
#[inline(never)]
unsafe fn read_rarer(ty: &'static Type, address: *const u8, label: Label<'_>, loans: &mut Loans) -> Result<Value> {
    // SAFETY: as in `read`.
    unsafe {
        match ty {
            Type::Any | Type::Null => Ok(Value::NULL),
            Type::Scalar(Mode::Complex) => Ok(address.cast::<Complex>().read().into()),
            Type::Scalar(Mode::Raw) => Ok(address.read().into()),
            Type::Scalar(Mode::Factor) => tables::factor(text(address.cast::<Run>().read(), label)?.into()),
            Type::Scalar(_) => Ok(text(address.cast::<Run>().read(), label)?.into()),
            Type::Array(mode, sizes) => {
                let Array { data, rank, dim, .. } = address.cast::<Array>().read();
                if rank != sizes.len() as i64 {
                    bail!("{label} must have {} dimensions, not {rank}", sizes.len());
                }
                array(*mode, data, items(dim, sizes.len(), label)?, label, loans)
            }
            Type::Record(fields) => {
                let parts = placed(fields).map(|(field, offset)| {
                    Ok((&*field.name, read(&field.ty, address.add(offset), Label::Field(&label, &field.name), loans)?))
                });
                Ok(Value::named_list(parts.collect::<Result<Vec<_>>>()?))
            }
            Type::Sequence(element) => {
                let (Run { data, length, .. }, layout) = (address.cast::<Run>().read(), layout_of(element));
                let length = length_of(&[length], label)?;
                if length > 0 && (data.is_null() || !data.addr().is_multiple_of(layout.align())) {
                    bail!("the data of {label} is a null or misaligned pointer");
                }
                let mut parts = try_with_capacity(length)?;
                for index in 0..length {
                    parts.push(read(element, data.add(index * layout.size()), Label::Element(&label, index), loans)?);
                }
                Ok(parts.into())
            }
            Type::Table(columns) => {
                let Table { schema, array } = &*address.cast::<Table>();
                tables::with_declared_columns(arrow::read::frame(schema, &[array], label)?, columns, label)
            }
            Type::Callback(..) => {
                let (callback, name) = (address.cast::<Callback>().read(), label.path());
                if callback.adapter.is_none() {
                    bail!("the function of {label} is a null pointer");
                }
                Ok(loans.callback(&name.clone(), ty, move |args| call_back(callback, ty, args, &name)))
            }
        }
    }
}

/// # Safety
/// Unless it is null, `data` points at that many items.
unsafe fn items<'a, T>(data: *const T, length: usize, label: Label<'_>) -> Result<&'a [T]> {
    match length {
        0 => Ok(&[]),
        _ if data.is_null() || !data.is_aligned() => bail!("{label} has a null or misaligned pointer"),
        // SAFETY: as the caller says.
        _ => Ok(unsafe { std::slice::from_raw_parts(data, length) }),
    }
}

/// # Safety
/// The string points at as many bytes as it says.
unsafe fn text(Run { data, length, .. }: Run, label: Label<'_>) -> Result<Str> {
    if !(0..0x7FFF_FFFF).contains(&length) || length > 0 && data.is_null() {
        bail!("{label} has a null pointer or an impossible length");
    }
    // SAFETY: as the caller says.
    Ok(Str::from_bytes(unsafe { items(data, length as usize, label) }?))
}

/// # Safety
/// `data` points at that many elements of this mode, which stay as they are until `loans` is dropped.
#[inline]
pub unsafe fn array(
    mode: Mode,
    data: *const u8,
    extents: &[i64],
    label: Label<'_>,
    loans: &mut Loans,
) -> Result<Value> {
    // SAFETY: as the caller says.
    unsafe {
        match mode {
            Mode::Double => loans.array(data.cast::<f64>(), extents, label),
            Mode::Integer => loans.array(data.cast::<i32>(), extents, label),
            Mode::Logical => loans.array(data.cast::<Logical>(), extents, label),
            Mode::Complex => loans.array(data.cast::<Complex>(), extents, label),
            Mode::Raw => loans.array(data, extents, label),
            Mode::Character => Ok(with_extents(texts(data, extents, label)?, extents)),
            Mode::Factor => Ok(with_extents(tables::factor(texts(data, extents, label)?)?, extents)),
        }
    }
}

/// # Safety
/// As for [`array`].
unsafe fn texts(data: *const u8, extents: &[i64], label: Label<'_>) -> Result<Value> {
    // SAFETY: as the caller says.
    let given = unsafe { items(data.cast::<Run>(), length_of(extents, label)?, label) }?;
    let mut texts = try_with_capacity(given.len())?;
    for &one in given {
        // SAFETY: as above.
        texts.push(if one.length == NA_LENGTH { Str::NA } else { unsafe { text(one, label) }? });
    }
    Ok(texts.into())
}

/// Lends the arguments to the host's function, and copies its result.
fn call_back(callback: Callback, ty: &'static Type, args: &[Arg], name: &str) -> Result<Value> {
    let (Type::Callback(params, result), Some(adapter)) = (ty, callback.adapter) else { return Ok(Value::NULL) };
    let (mut writer, mut reply) = (Writer::lending(), blank(result));
    let mut places: smallvec::SmallVec<[_; 4]> = params.iter().map(|param| blank(&param.ty)).collect();
    let addresses: smallvec::SmallVec<[*mut u8; 4]> =
        places.iter_mut().map(|place| place.as_mut_ptr().cast()).collect();
    let reply = reply.as_mut_ptr().cast::<u8>();
    // SAFETY: each place is zeroed memory for its type, and outlives its use, as `args` and `writer` do. The host's
    // function has the header's signature, and what goes to its thread is plain memory.
    unsafe {
        let mut given = params.iter().zip(args).zip(&addresses);
        let written = given
            .try_for_each(|((param, arg), &at)| writer.write(&param.ty, &arg.value, at, Label::Argument(&param.name)));
        let status = written.map(|()| on_callers_thread(|| adapter(callback.host, addresses.as_ptr(), reply)));
        params.iter().zip(&addresses).for_each(|(param, &at)| release(&param.ty, at));
        if let Some(status) = status?.filter(|&status| status != 0) {
            bail!("the callback `{name}` failed with status {status}");
        }
        read(result, reply, Label::ResultOf(name), &mut Loans::default())
    }
}
