//! Turns Python's objects into R's values. Simple ones and NumPy's arrays are read here, and `_support.py` sorts the rest.

use raot_core::{Arg, Result, Str, Value, bail, check_stack};
use raot_interface::{Field, Formal, Mode, Size, Type};

use super::api::{self, Buffer, Object, Simple, with_gil, without_gil};
use super::{InR, Support, from_r, type_error};
use crate::embed::handle::{is_handle_thread, on_callers_thread};
use crate::embed::loans::{Loans, length_of, with_extents};
use crate::embed::shapes::{Label, widened};
use crate::embed::{arrow, c, tables};

/// Up to here, a double holds every whole number.
const LARGEST_WHOLE: u64 = 1 << 53;

/// The fields are dropped in this order, so the loans end while their objects are still there.
pub struct Reader {
    pub loans: Loans,
    buffers: smallvec::SmallVec<[Box<Buffer>; 4]>,
    functions: Vec<Object>,
    support: &'static Support,
    /// The sizes of the hint whose argument is being read.
    hint: &'static [Size],
}

fn mode_of(ty: &Type) -> Option<Mode> {
    if let Type::Scalar(mode) | Type::Array(mode, _) = ty { Some(*mode) } else { None }
}

/// What `_support.prepare` is asked for.
fn wanted(ty: &Type) -> &'static str {
    match ty {
        Type::Any | Type::Null => "any",
        Type::Scalar(mode) | Type::Array(mode, _) => mode.name(),
        Type::Record(_) => "dict",
        Type::Sequence(_) => "list",
        Type::Table(_) => "table",
        Type::Callback(..) => "function",
    }
}

fn text(object: &Object, label: Label<'_>) -> Result<Str> {
    match object.simple() {
        Simple::None => Ok(Str::NA),
        Simple::Text(bytes) if !bytes.contains(&0) => Ok(Str::from_bytes(bytes)),
        _ => Err(type_error(&format!("{label} holds a string with a zero or a lone surrogate, which R cannot"))),
    }
}

impl Reader {
    pub fn new(support: &'static Support) -> Self {
        Self { loans: Loans::default(), buffers: smallvec::SmallVec::new(), functions: Vec::new(), support, hint: &[] }
    }

    #[inline]
    pub fn argument(&mut self, object: &Object, formal: &'static Formal) -> Result<Value> {
        self.hint = if let (Type::Array(_, sizes), true) = (&formal.ty, formal.is_hinted) { sizes } else { &[] };
        let value = self.read(object, &formal.ty, Label::Argument(&formal.foreign_name));
        self.hint = &[];
        value
    }

    #[inline]
    pub fn read(&mut self, object: &Object, ty: &'static Type, label: Label<'_>) -> Result<Value> {
        let (mode, is_any) = (mode_of(ty), matches!(ty, Type::Any));
        let takes = |wanted: Mode| is_any || mode == Some(wanted);
        if object.class() == self.support.array_class.pointer()
            && let Some(array) = self.plain_array(object, takes, label)?
        {
            return Ok(array);
        }
        Ok(match object.simple() {
            Simple::Number(number) if takes(Mode::Double) => number.into(),
            Simple::Whole(number) if takes(Mode::Double) && number.unsigned_abs() <= LARGEST_WHOLE => {
                (number as f64).into()
            }
            Simple::Whole(number) if mode == Some(Mode::Integer) && number.unsigned_abs() <= i32::MAX as u64 => {
                (number as i32).into()
            }
            Simple::Truth(truth) if takes(Mode::Logical) => truth.into(),
            Simple::Text(_) if takes(Mode::Character) => text(object, label)?.into(),
            Simple::None if is_any => Value::NULL,
            Simple::None if matches!(ty, Type::Array(..)) => {
                return Err(type_error(&format!("{label} must be an array, not None")));
            }
            _ if matches!(ty, Type::Null) => Value::NULL,
            _ => self.read_prepared(object, ty, label)?,
        })
    }

    /// An array whose elements are R's already. It is borrowed if it is column-major.
    #[inline]
    fn plain_array(
        &mut self,
        object: &Object,
        takes: impl Fn(Mode) -> bool,
        label: Label<'_>,
    ) -> Result<Option<Value>> {
        // NumPy gives no buffer of dates.
        let Ok(mut buffer) = object.buffer() else { return Ok(None) };
        let mode = match buffer.format() {
            b"d" => Mode::Double,
            b"i" => Mode::Integer,
            b"Zd" => Mode::Complex,
            _ => return Ok(None),
        };
        if !takes(mode) || !buffer.data.cast::<f64>().is_aligned() {
            return Ok(None);
        }
        if !buffer.is_column_major() {
            buffer = self.support.column_major.call([object.clone()]).and_then(|copy| copy.buffer()).in_r()?;
        }
        self.borrow(mode, buffer, label).map(Some)
    }

    /// The buffer is column-major, and has the elements of this mode.
    #[inline]
    fn borrow(&mut self, mode: Mode, buffer: Box<Buffer>, label: Label<'_>) -> Result<Value> {
        self.buffers.push(buffer);
        let buffer = &self.buffers[self.buffers.len() - 1];
        // This spares the function the copy by which a hint makes a matrix of a vector.
        let extents = match (self.hint, buffer.shape()) {
            ([Size::Fixed(_), _], &[length]) => &[1, length],
            ([_, _], &[length]) => &[length, 1],
            (_, shape) => shape,
        };
        // SAFETY: the buffer is held until the loans have ended, and the manual asks that nothing write to it meanwhile.
        unsafe { c::read::array(mode, buffer.data, extents, label, &mut self.loans) }
    }

    #[inline(never)]
    fn read_prepared(&mut self, object: &Object, ty: &'static Type, label: Label<'_>) -> Result<Value> {
        check_stack()?;
        let (wanted, shown) =
            (Object::text(wanted(ty).as_bytes()).in_r()?, Object::text(label.to_string().as_bytes()).in_r()?);
        let parts =
            self.support.prepare.call([object.clone(), wanted, shown]).and_then(|parts| parts.items()).in_r()?;
        let [kind, data, extra] = &parts[..] else { bail!("internal error in raot: `prepare` gave no triple") };
        let kind = text(kind, label)?;
        let texts =
            |list: &Object| list.items().in_r()?.iter().map(|one| text(one, label)).collect::<Result<Vec<Str>>>();
        let numbers = |reader: &mut Self, mode: Mode| reader.borrow(mode, data.buffer().in_r()?, label);
        let value = match kind.as_str() {
            "logical" => numbers(self, Mode::Logical)?,
            "integer" => numbers(self, Mode::Integer)?,
            "double" => numbers(self, Mode::Double)?,
            "complex" => numbers(self, Mode::Complex)?,
            "raw" => numbers(self, Mode::Raw)?,
            "character" => {
                let extent = |one: &Object| if let Simple::Whole(extent) = one.simple() { extent } else { -1 };
                let extents: Vec<i64> = extra.items().in_r()?.iter().map(extent).collect();
                length_of(&extents, label)?;
                with_extents(texts(data)?.into(), &extents)
            }
            "factor" | "ordered" => {
                let levels = tables::as_character(self.read(extra, &Type::Any, label)?)?;
                tables::factor_of_codes(numbers(self, Mode::Integer)?, levels, kind == "ordered")
            }
            "Date" => numbers(self, Mode::Double)?.with_class(&["Date"]),
            "difftime" => numbers(self, Mode::Double)?.with_class(&["difftime"]).with_attr("units", "secs"),
            "POSIXct" => {
                let zone = arrow::read::zone(&text(extra, label)?);
                numbers(self, Mode::Double)?.with_class(&["POSIXct", "POSIXt"]).with_attr("tzone", zone)
            }
            "list" => {
                let element = if let Type::Sequence(element) = ty { element } else { &Type::Any };
                let items = data.items().in_r()?;
                let read = |(index, item)| self.read(item, element, Label::Element(&label, index));
                items.iter().enumerate().map(read).collect::<Result<_>>()?
            }
            "dict" => {
                let names = texts(extra)?;
                let fields = if let Type::Record(fields) = ty { &fields[..] } else { &[] };
                Value::from(self.named(data, &names, fields, label)?).with_attr("names", names)
            }
            "table" => {
                let names = texts(extra)?;
                let columns = self.named(data, &names, &[], label)?;
                let rows = columns.first().map_or(0, Value::len);
                tables::frame(names, columns, rows, label)?
            }
            // SAFETY: by Arrow's protocol, a capsule of this name holds a stream for as long as it lives.
            "arrow" => match unsafe { api::PyCapsule_GetPointer(data.pointer(), c"arrow_array_stream".as_ptr()) } {
                // SAFETY: a null pointer comes with an exception.
                stream if stream.is_null() => return unsafe { Object::new(stream) }.map(|_| Value::NULL).in_r(),
                // SAFETY: as above.
                stream => unsafe { arrow::read::frame_of_stream(stream.cast(), label) }?,
            },
            _ => self.callback(data, ty, label),
        };
        match ty {
            Type::Table(columns) => tables::with_declared_columns(value, columns, label),
            Type::Scalar(Mode::Factor) | Type::Array(Mode::Factor, _) if !value.inherits("factor") => {
                tables::factor(value)
            }
            _ => mode_of(ty).map_or(Ok(value.clone()), |mode| widened(value, mode, label)),
        }
    }

    fn named(
        &mut self,
        values: &Object,
        names: &[Str],
        fields: &'static [Field],
        label: Label<'_>,
    ) -> Result<Vec<Value>> {
        let read = |(value, name): (&Object, &Str)| {
            let ty = fields.iter().find(|field| *name == *field.name.as_str()).map_or(&Type::Any, |field| &field.ty);
            self.read(value, ty, Label::Field(&label, name))
        };
        values.items().in_r()?.iter().zip(names).map(read).collect()
    }

    fn callback(&mut self, function: &Object, ty: &'static Type, label: Label<'_>) -> Value {
        let (name, support) = (label.path(), self.support);
        // It is never dropped: `self.functions` keeps the object for as long as the callback can be called.
        let lent = std::mem::ManuallyDrop::new(function.clone());
        // SAFETY: that reference is the one which `clone` has just added.
        self.functions.extend(unsafe { Object::new(lent.pointer()) }.ok());
        self.loans.callback(&name.clone(), ty, move |args| with_gil(|| call_back(support, &lent, ty, args, &name)))
    }
}

fn call_back(
    support: &'static Support,
    function: &Object,
    ty: &'static Type,
    args: &[Arg],
    name: &str,
) -> Result<Value> {
    let (params, result) = match ty {
        Type::Callback(params, result) => (&params[..], &**result),
        _ => (&[][..], &Type::Any),
    };
    let (mut positional, keywords) = (Vec::new(), Object::dict().in_r()?);
    for (index, arg) in args.iter().enumerate() {
        let declared = params.get(index).map(|param| &param.ty);
        let writer = from_r::Writer { support, is_declared: declared.is_some() };
        let object = writer.write(&arg.value, declared.unwrap_or(&Type::Any), Label::Argument(name))?;
        match &arg.name {
            Some(keyword) => Object::text(keyword.as_bytes()).and_then(|key| keywords.insert(&key, &object)).in_r()?,
            None => positional.push(object),
        }
    }
    let positional = Object::tuple(positional.into_iter()).in_r()?;
    let call = || function.call_with(&positional, Some(&keywords));
    // SAFETY: only Python's objects cross, and each thread holds the lock while it touches them.
    let handed_over = || unsafe { on_callers_thread(|| with_gil(call)) };
    let reply = if is_handle_thread() { without_gil(handed_over) } else { Some(call()) };
    let Some(reply) = reply else { bail!("the handle is closed") };
    Reader::new(support).read(&reply.in_r()?, result, Label::ResultOf(name))
}
