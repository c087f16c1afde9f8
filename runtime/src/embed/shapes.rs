//! Holds values against their declared types and sizes.

use std::fmt::{self, Display};

use raot_core::{Arg, Kind, Result, Value, bail, check_stack, error, numbers};
use raot_interface::{Field, Function, Mode, Size, Source, Type};
use smallvec::SmallVec;

use super::tables;

/// How a message names a value.
#[derive(Clone, Copy)]
pub enum Label<'a> {
    Argument(&'a str),
    Result,
    ResultOf(&'a str),
    Field(&'a Label<'a>, &'a str),
    Element(&'a Label<'a>, usize),
}

impl Label<'_> {
    pub fn path(&self) -> String {
        match self {
            Self::Argument(name) => (*name).to_owned(),
            Self::Result => "result".to_owned(),
            Self::ResultOf(callback) => format!("{callback}()"),
            Self::Field(outer, name) => format!("{}${name}", outer.path()),
            Self::Element(outer, index) => format!("{}[[{}]]", outer.path(), index + 1),
        }
    }
}

impl Display for Label<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Result => out.write_str("the result"),
            Self::ResultOf(callback) => write!(out, "the result of `{callback}`"),
            _ => write!(out, "`{}`", self.path()),
        }
    }
}

pub fn kind_of(mode: Mode) -> Kind {
    [Kind::Logical, Kind::Integer, Kind::Double, Kind::Complex, Kind::String, Kind::Raw, Kind::Integer][mode as usize]
}

/// The value in this mode, if that loses nothing.
pub fn widened(value: Value, mode: Mode, label: Label<'_>) -> Result<Value> {
    let (kind, wanted) = (value.kind(), kind_of(mode));
    match mode {
        Mode::Factor if value.inherits("factor") => Ok(value),
        Mode::Factor if kind == Kind::String => tables::factor(value),
        Mode::Character if value.inherits("factor") => Ok(tables::labels(&value)),
        _ if kind == wanted && mode != Mode::Factor => Ok(value),
        Mode::Integer | Mode::Double | Mode::Complex if kind.is_number() && kind < wanted => value.coerce(wanted),
        _ => Err(error!("{label} must be of type '{}', not '{}'", mode.name(), value.type_name())),
    }
}

/// What the names of sizes stand for in one call. One that is still open is NaN.
#[derive(Clone, Default)]
pub struct Sizes(SmallVec<[f64; 4]>);

impl Sizes {
    /// Also says whether the arguments, one for each formal, are all exactly as declared.
    #[inline]
    pub fn of_call(function: &Function, args: &[Arg]) -> (Self, bool) {
        let given = |formal: u32| args.get(formal as usize).map(|arg| &arg.value).filter(|value| !value.is_missing());
        let shape = |formal: u32| given(formal).and_then(Value::dim);
        let known = |source: Source| match source {
            Source::FirstExtent => None,
            Source::Value(formal) => given(formal)?.as_f64(),
            Source::Length(formal) => Some(given(formal)?.len() as f64),
            Source::Rows(formal) => Some(f64::from(*shape(formal)?.first()?)),
            Source::Columns(formal) => Some(f64::from(*shape(formal)?.get(1)?)),
        };
        let mut sizes = Self::default();
        let mut all_fit = true;
        for &(_, source) in &function.sizes {
            let size = known(source);
            all_fit &= size.is_some() || source == Source::FirstExtent;
            sizes.0.push(size.unwrap_or(f64::NAN));
        }
        for (formal, position) in function.formals.iter().zip(0..) {
            all_fit &= given(position).map_or(formal.ty == Type::Any, |value| sizes.fits(&formal.ty, value));
        }
        (sizes, all_fit)
    }

    pub fn get(&self, size: &Size) -> Option<f64> {
        match size {
            Size::Any | Size::Opaque(_) => None,
            Size::Fixed(number) => Some(*number),
            Size::Named(position) => Some(self.0[*position as usize]).filter(|size| !size.is_nan()),
            Size::Arithmetic(operator, operands) => {
                let (a, b) = (self.get(&operands[0])?, self.get(&operands[1])?);
                Some(match operator.as_str() {
                    "+" => a + b,
                    "-" => a - b,
                    "*" => a * b,
                    "/" => a / b,
                    "%/%" => numbers::floor_divide(a, b),
                    "^" => numbers::power(a, b),
                    "min" => a.min(b),
                    _ => a.max(b),
                })
            }
        }
    }

    #[inline]
    fn admits(&mut self, size: &Size, extent: usize) -> bool {
        match size {
            Size::Any => true,
            Size::Named(position) if self.0[*position as usize].is_nan() => {
                self.0[*position as usize] = extent as f64;
                true
            }
            _ => self.get(size) == Some(extent as f64),
        }
    }

    /// It goes on past a misfit, so that every name gets its value.
    #[inline]
    fn fits(&mut self, ty: &Type, value: &Value) -> bool {
        match ty {
            Type::Any | Type::Callback(..) => true,
            Type::Scalar(mode) => value.kind() == kind_of(*mode) && value.len() == 1 && !value.has_attributes(),
            Type::Array(mode, sizes) => {
                let has_sizes = match (&sizes[..], value.dim()) {
                    ([size], _) => self.admits(size, value.len()),
                    (_, Some(dim)) if dim.len() == sizes.len() => sizes
                        .iter()
                        .zip(dim)
                        .fold(true, |all, (size, &extent)| self.admits(size, extent as usize) & all),
                    _ => false,
                };
                let is_plain = value.attributes().len() == usize::from(sizes.len() > 1);
                has_sizes && is_plain && value.kind() == kind_of(*mode)
            }
            _ => {
                self.bind_parts(ty, value);
                false
            }
        }
    }

    /// A list is left to the function's own checks.
    fn bind_parts(&mut self, ty: &Type, value: &Value) {
        if let Type::Record(fields) | Type::Table(fields) = ty {
            for field in fields {
                value.field(&field.name).map(|part| self.fits(&field.ty, part));
            }
        }
    }

    /// The value as exactly this type, with a record's elements in the declared order, or else an error.
    pub fn settle(&mut self, ty: &Type, value: Value, label: Label<'_>) -> Result<Value> {
        let require = |is_right: bool, what: &str| match is_right {
            true => Ok(()),
            false => Err(error!("{label} must be {what}, not of type '{}'", value.type_name())),
        };
        match ty {
            Type::Any | Type::Callback(..) => Ok(value),
            Type::Null => Ok(Value::NULL),
            Type::Scalar(mode) => match widened(value, *mode, label)? {
                single if single.len() == 1 => Ok(single),
                other => bail!("{label} must have length 1, not {}", other.len()),
            },
            Type::Array(mode, sizes) => {
                let value = widened(value, *mode, label)?;
                self.check_extents(sizes, &value, label).map(|()| value)
            }
            Type::Record(fields) => {
                require(value.kind() == Kind::List, "a list")?;
                let parts = fields.iter().map(|field| Ok((&*field.name, self.settle_field(field, &value, label)?)));
                Ok(Value::named_list(parts.collect::<Result<SmallVec<[_; 8]>>>()?))
            }
            Type::Sequence(element) => {
                require(value.kind() == Kind::List, "a list")?;
                check_stack()?;
                let parts = value.slice::<Value>().unwrap_or_default().iter().enumerate();
                let settled = parts.map(|(at, part)| self.settle(element, part.clone(), Label::Element(&label, at)));
                Ok(settled.collect::<Result<Value>>()?.with_attributes_of(&value))
            }
            Type::Table(columns) => {
                require(value.inherits("data.frame"), "a data frame")?;
                columns.iter().try_for_each(|column| self.settle_field(column, &value, label).map(drop))?;
                tables::with_declared_columns(value, columns, label)
            }
        }
    }

    fn settle_field(&mut self, field: &Field, list: &Value, label: Label<'_>) -> Result<Value> {
        let part = list.field(&field.name).ok_or_else(|| error!("{label} has no element `{}`", field.name))?;
        self.settle(&field.ty, part.clone(), Label::Field(&label, &field.name))
    }

    /// A vector passes for a column, and a matrix for a vector.
    fn check_extents(&mut self, sizes: &[Size], value: &Value, label: Label<'_>) -> Result<()> {
        let extents: SmallVec<[usize; 4]> = match (sizes.len(), value.dim().unwrap_or_default()) {
            (1, [] | [_] | [_, _]) => [value.len()].into_iter().collect(),
            (2, [] | [_]) => [value.len(), 1].into_iter().collect(),
            (rank, dim) if rank == dim.len() => dim.iter().map(|&extent| extent as usize).collect(),
            (rank, dim) => bail!("{label} has {} dimensions, where its type has {rank}", dim.len().max(1)),
        };
        for (axis, (size, extent)) in sizes.iter().zip(extents).enumerate() {
            if !self.admits(size, extent) {
                let wanted = self.get(size).ok_or_else(|| error!("the declared size of {label} is not known"))?;
                let what = if sizes.len() == 1 { "length".to_owned() } else { format!("extent {} equal to", axis + 1) };
                bail!("{label} must have {what} {wanted}, not {extent}");
            }
        }
        Ok(())
    }
}
