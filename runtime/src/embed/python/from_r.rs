//! Turns R's values into Python's objects.

use raot_core::{Element, Kind, NA_INTEGER, Result, Str, Value, View, bail, check_stack, outside_bytes, with_slice};
use raot_interface::{Mode, Type};

use super::api::{Object, Outcome};
use super::{InR, Support};
use crate::embed::shapes::Label;
use crate::embed::tables;

/// A data frame's column is an array even if it has one row.
static COLUMN: Type = Type::Array(Mode::Double, Vec::new());

pub struct Writer {
    pub support: &'static Support,
    /// An inferred type only settles whether one element is a scalar or an array.
    pub is_declared: bool,
}

fn text(text: &Str) -> Outcome<Object> {
    text.present().map_or(Ok(Object::none()), |text| Object::text(&outside_bytes(text)))
}

impl Writer {
    #[inline]
    pub fn write(&self, value: &Value, ty: &Type, label: Label<'_>) -> Result<Object> {
        match value.kind() {
            Kind::Null => Ok(Object::none()),
            Kind::List => self.list(value, ty, label),
            kind if kind.is_atomic() => self.atomic(value, ty),
            _ => bail!("{label} is of type '{}', which cannot pass to Python", value.type_name()),
        }
    }

    fn list(&self, value: &Value, ty: &Type, label: Label<'_>) -> Result<Object> {
        check_stack()?;
        let (parts, is_table) = (value.slice::<Value>().unwrap_or_default(), value.inherits("data.frame"));
        let element = if let Type::Sequence(element) = ty { element } else { &Type::Any };
        let Some(names) = value.names().filter(|_| !(self.is_declared && matches!(ty, Type::Sequence(_)))) else {
            let list = Object::list().in_r()?;
            for (index, part) in parts.iter().enumerate() {
                list.append(&self.write(part, element, Label::Element(&label, index))?).in_r()?;
            }
            return Ok(list);
        };
        let (dict, mut seen) = (Object::dict().in_r()?, raot_core::Map::default());
        for (index, (part, name)) in parts.iter().zip(names).enumerate() {
            let ty = match ty {
                _ if is_table => &COLUMN,
                Type::Record(fields) => {
                    fields.iter().find(|field| *name == *field.name.as_str()).map_or(element, |field| &field.ty)
                }
                _ => element,
            };
            // An element that no name tells apart goes by its position.
            let is_named = name.present().is_some_and(|name| !name.is_empty()) && seen.insert(name.id(), ()).is_none();
            let key = if is_named { text(name) } else { Object::whole(index as i64) };
            dict.insert(&key.in_r()?, &self.write(part, ty, Label::Field(&label, name))?).in_r()?;
        }
        Ok(dict)
    }

    #[inline]
    fn atomic(&self, value: &Value, ty: &Type) -> Result<Object> {
        let is_scalar = value.len() == 1
            && match ty {
                Type::Scalar(_) if self.is_declared => true,
                Type::Array(..) => false,
                _ => value.dim().is_none(),
            };
        if value.is_object() {
            return self.classed(value, ty, is_scalar);
        }
        if is_scalar { scalar(value).in_r() } else { self.array(value, ty).in_r() }
    }

    fn classed(&self, value: &Value, ty: &Type, is_scalar: bool) -> Result<Object> {
        let plain = |elements: Value| elements.without_attributes().with_attr("dim", value.attr("dim").cloned());
        if value.inherits("factor") {
            return self.atomic(&tables::labels(value), ty);
        }
        let Some(class) = ["Date", "POSIXct", "difftime"].into_iter().find(|class| value.inherits(class)) else {
            return self.atomic(&plain(value.clone()), ty);
        };
        let per_unit = tables::seconds_per_unit(value);
        let counts = plain(value.doubles()?.iter().map(|count| count * per_unit).collect());
        let numbers = if is_scalar { scalar(&counts) } else { self.array(&counts, ty) };
        self.support.finish.call([Object::text(class.as_bytes()).in_r()?, numbers.in_r()?]).in_r()
    }

    fn array(&self, value: &Value, ty: &Type) -> Outcome<Object> {
        let rank = if let (Type::Array(_, sizes), true) = (ty, self.is_declared) { sizes.len() } else { 0 };
        let shape = match value.dim().filter(|dim| dim.len() > 1 && rank != 1) {
            Some(dim) => Object::tuple(
                dim.iter().map(|&extent| Object::whole(extent.into())).collect::<Outcome<Vec<_>>>()?.into_iter(),
            ),
            None if rank == 2 => Object::tuple([Object::whole(value.len() as i64)?, Object::whole(1)?].into_iter()),
            None => Object::whole(value.len() as i64),
        }?;
        let Support { empty, element_types, fortran_order, finish, text_array, .. } = self.support;
        if let Some(texts) = value.slice::<Str>() {
            let list = Object::list()?;
            texts.iter().try_for_each(|one| list.append(&text(one)?))?;
            return text_array.call([list, shape]);
        }
        let element_type = element_types[value.kind() as usize - Kind::Raw as usize].clone();
        let array = empty.call([shape, element_type, fortran_order.clone()])?;
        let buffer = array.buffer()?;
        let (elements, bytes) = with_slice!(value, all => (all.as_ptr().cast::<u8>(), size_of_val(all)), else (buffer.data.cast_const(), 0));
        // SAFETY: the array is new, column-major and writable, and the copy stays within both.
        unsafe { buffer.data.copy_from(elements, bytes.min(buffer.bytes as usize)) };
        if value.kind() == Kind::Logical || value.slice::<i32>().is_some_and(|all| all.contains(&NA_INTEGER)) {
            return finish.call([Object::text(value.type_name().as_bytes())?, array]);
        }
        Ok(array)
    }
}

#[inline]
fn scalar(value: &Value) -> Outcome<Object> {
    match value.view() {
        View::Double(&[number]) => Object::number(number),
        View::Integer(&[number]) if !number.is_na() => Object::whole(number.into()),
        View::Logical(&[truth]) if !truth.is_na() => Object::truth(truth.0 != 0),
        View::Complex(&[number]) => Object::complex(number.re, number.im),
        View::Raw(&[byte]) => Object::whole(byte.into()),
        View::String([one]) => text(one),
        _ => Ok(Object::none()),
    }
}
