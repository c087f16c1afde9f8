//! A vector or a matrix in memory: its checks, its extents and its elements.

use raot_abi::bits;
use raot_abi::typed::{NEEDS_ALL, OR_COMPACT, OR_NULL, layout};

use super::{Class, Scalar};
use crate::ir::{ArrayOp, Binary, Block, Builder, Compare, Field, Helper, Mode, Op, Ty, Value};

/// A vector without a class. Unless it is unique or was just made, one of length one may be an immediate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stored {
    pub boxed: Value,
    pub form: StoredForm,
    /// The rows and columns of one that typed code has made, and so has no other attribute.
    pub made: Option<(Value, Option<Value>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StoredForm {
    /// `None` for integer or double.
    pub mode: Option<Mode>,
    /// A prediction, which each use checks.
    pub is_matrix: bool,
    /// At most one variable refers to it, so it can change in place.
    pub is_unique: bool,
    /// It may be a range without stored elements. Such an array is never unique.
    pub may_be_compact: bool,
    /// It may be logicals that take a bit each. Only single elements of it are read and written.
    pub may_be_narrow: bool,
}

impl StoredForm {
    pub fn shared(mode: Option<Mode>, is_matrix: bool) -> Self {
        Self { mode, is_matrix, is_unique: false, may_be_compact: false, may_be_narrow: false }
    }
}

/// Whether those of a value's layout bits that are in `mask` are `expected`.
pub fn has_layout(build: &mut Builder, boxed: Value, mask: i64, expected: i64) -> Value {
    let (layout, mask) = (build.call(Helper::Layout, &[boxed]), build.int(mask));
    let masked = build.binary(Binary::And, layout, mask);
    build.compare_bits(Compare::Equal, masked, expected as u64)
}

impl Stored {
    /// The value if it has no class and is in this mode, and otherwise `FAILED`. `options` are bits like `OR_NULL`.
    pub fn or_failed(build: &mut Builder, boxed: Value, form: StoredForm, options: u32) -> Self {
        let modes = form.mode.map_or(1 << Mode::Integer as u32 | 1 << Mode::Double as u32, |mode| 1 << mode as u32);
        let modes = build.int(modes | options);
        Self { boxed: build.call(Helper::Array, &[boxed, modes]), form, made: None }
    }

    pub fn checked(build: &mut Builder, boxed: Value, form: StoredForm, or_null: bool) -> Self {
        let options =
            if or_null { OR_NULL } else { 0 } | if form.may_be_compact || form.may_be_narrow { OR_COMPACT } else { 0 };
        let checked = Self::or_failed(build, boxed, form, options);
        build.require_bits(Compare::NotEqual, checked.boxed, bits::FAILED);
        checked
    }

    /// An object that typed code has just made.
    pub fn fresh(boxed: Value, mode: Mode, rows: Value, columns: Option<Value>) -> Self {
        let form = StoredForm { is_unique: true, ..StoredForm::shared(Some(mode), columns.is_some()) };
        Self { boxed, form, made: Some((rows, columns)) }
    }

    /// One whose elements are still to be written.
    pub fn allocate(build: &mut Builder, mode: Mode, rows: Value, columns: Option<Value>) -> Self {
        let size = [rows, columns.unwrap_or_else(|| build.int(-1))];
        Self::fresh(build.push_array(ArrayOp::Allocate(mode), &size, Ty::Any), mode, rows, columns)
    }

    pub fn shared(self) -> Self {
        Self { form: StoredForm { is_unique: false, ..self.form }, ..self }
    }

    fn field(self, build: &mut Builder, field: Field, ty: Ty) -> Value {
        let is_on_heap = self.form.is_unique || self.made.is_some();
        build.push(if is_on_heap { Op::Field(field) } else { Op::Measure(field) }, &[self.boxed], ty)
    }

    pub fn length(self, build: &mut Builder) -> Value {
        match self.made {
            Some((rows, None)) => rows,
            Some((rows, Some(columns))) => build.binary(Binary::Multiply, rows, columns),
            None => self.field(build, Field::Length, Ty::Int),
        }
    }

    /// The same, once a compact range has stored its elements.
    pub fn expanded(self, build: &mut Builder) -> Self {
        if !self.form.may_be_compact {
            return self;
        }
        // The pointer is read from the helper's result, so that the load cannot move above the call.
        let expanded =
            Self::or_failed(build, self.boxed, StoredForm { may_be_compact: false, ..self.form }, OR_NULL | NEEDS_ALL);
        build.require_bits(Compare::NotEqual, expanded.boxed, bits::FAILED);
        expanded
    }

    /// Where the elements are; null for a compact range.
    pub fn data(self, build: &mut Builder) -> Value {
        self.field(build, Field::Data, Ty::Pointer)
    }

    /// One extent of an array with `rank` dimensions; 0 for anything else.
    pub fn extent(self, build: &mut Builder, axis: u32, rank: u32) -> Value {
        let (axis, rank) = (build.int(axis), build.int(rank));
        build.call(Helper::Extent, &[self.boxed, axis, rank])
    }

    /// Rows and columns; 0 for what is no matrix.
    pub fn extents(self, build: &mut Builder) -> [Value; 2] {
        match self.made {
            Some((rows, Some(columns))) => [rows, columns],
            _ => [0, 1].map(|axis| self.extent(build, axis, 2)),
        }
    }

    pub fn require_layout(self, build: &mut Builder, mask: i64, expected: i64) {
        let fits = match self.made {
            Some((_, columns)) => build.bool(columns.map_or(0, |_| layout::MATRIX) & mask == expected),
            None if mask == 0 => return,
            None => has_layout(build, self.boxed, mask, expected),
        };
        build.require(fits);
    }

    /// Goes on in a branch for integer elements, and gives the one for doubles.
    fn branch_on_mode(self, build: &mut Builder) -> (Value, Block) {
        let is_integer = has_layout(build, self.boxed, layout::INTEGER, layout::INTEGER);
        (is_integer, build.branch(is_integer))
    }

    /// Computes the element of a compact range, and loads that of a stored one.
    fn load_from_range(self, build: &mut Builder, data: Value, index: Value, mode: Mode) -> Value {
        let is_stored = build.push(Op::IsStored, &[data], Ty::Bool);
        let (compact, done) = (build.branch(is_stored), build.new_block(&[mode.ty()]));
        let stored = build.push(Op::LoadElement(mode), &[data, index], mode.ty());
        build.jump(done, &[stored]);

        build.block = compact;
        // Neither call depends on the index, so both can leave a loop.
        let [first, second] = [0, 1].map(|position| {
            let position = build.int(position);
            build.call(Helper::RangeAt, &[self.boxed, position])
        });
        let step = build.binary(Binary::Subtract, second, first);
        let distance = build.binary(Binary::Multiply, step, index);
        let number = Scalar::double(build.binary(Binary::Add, first, distance));
        let computed = if mode == Mode::Double { number.to_float(build) } else { number.value };
        build.fall_into(done, &[computed]);
        build.param(done, 0)
    }

    /// Loads a logical, or stores one if `operands` have an element after the index. Gives the element.
    fn in_either_width(self, build: &mut Builder, data: Value, operands: &[Value]) -> Value {
        let (bits, is_wide) =
            (build.call(Helper::NarrowData, &[self.boxed]), build.push(Op::IsStored, &[data], Ty::Bool));
        let (narrow, done) = (build.branch(is_wide), build.new_block(&[Ty::Int]));
        let (ops, ty) = match operands {
            [_] => ([Op::LoadElement(Mode::Logical), Op::LoadBit], Ty::Int),
            _ => ([Op::StoreElement(Mode::Logical), Op::StoreBit], Ty::Void),
        };
        for ((block, start), op) in [(build.block, data), (narrow, bits)].into_iter().zip(ops) {
            build.block = block;
            let loaded = build.push(op, &[&[start], operands].concat(), ty);
            build.fall_into(done, &[operands.get(1).copied().unwrap_or(loaded)]);
        }
        build.param(done, 0)
    }

    /// `index` counts from zero, and has been checked.
    pub fn load(self, build: &mut Builder, index: Value) -> Scalar {
        let data = self.data(build);
        let load = |build: &mut Builder, mode: Mode| {
            let element = match self.form.may_be_compact && mode != Mode::Logical {
                true => self.load_from_range(build, data, index, mode),
                false if self.form.may_be_narrow => self.in_either_width(build, data, &[index]),
                false => build.push(Op::LoadElement(mode), &[data, index], mode.ty()),
            };
            build.elements.extend((mode == Mode::Double).then_some(element));
            Scalar::present(build, element, mode)
        };
        if let Some(mode) = self.form.mode {
            return load(build, mode);
        }
        let ((is_integer, doubles), done) = (self.branch_on_mode(build), build.new_block(&[Ty::Float]));
        for (block, mode) in [(build.block, Mode::Integer), (doubles, Mode::Double)] {
            build.block = block;
            let element = load(build, mode).to_float(build);
            build.fall_into(done, &[element]);
        }
        let element = build.param(done, 0);
        build.elements.insert(element);
        Scalar::new(element, Class::Either(is_integer))
    }

    /// For one that is unique. The value's type must be one that it can hold, or may turn out to be at run time.
    pub fn store(self, build: &mut Builder, index: Value, value: Scalar) {
        let data = self.data(build);
        let store = |build: &mut Builder, mode: Mode| {
            if mode != Mode::Double {
                let fits = value.is_integer(build);
                build.require(fits);
            }
            let element = if mode == Mode::Double { value.to_float(build) } else { value.to_int(build) };
            match self.form.may_be_narrow {
                true => self.in_either_width(build, data, &[index, element]),
                false => build.push(Op::StoreElement(mode), &[data, index, element], Ty::Void),
            };
        };
        if let Some(mode) = self.form.mode {
            return store(build, mode);
        }
        let ((_, doubles), done) = (self.branch_on_mode(build), build.new_block(&[]));
        for (block, mode) in [(build.block, Mode::Integer), (doubles, Mode::Double)] {
            build.block = block;
            store(build, mode);
            build.fall_into(done, &[]);
        }
    }
}
