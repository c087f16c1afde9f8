//! Values of the array IR: opening objects, bringing operands to one shape, and reducing.

use raot_abi::typed::layout;

use super::repr::Repr;
use super::{Demand, Translator};
use crate::emit::{Class, InLanes, Scalar, Stored, StoredForm};
use crate::ir::{ArrayOp, Binary, Builder, Compare, Mode, Op, Ty, Unary, Value};
use crate::primitives::{Operation, Reduction, Shaping};

/// A vector or a matrix without other attributes, whose elements are not stored yet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Array {
    pub value: Value,
    pub mode: Mode,
    pub shape: Extents,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Extents {
    pub rows: Value,
    /// `None` for a vector.
    pub columns: Option<Value>,
}

impl Extents {
    pub fn of_vector(length: Value) -> Self {
        Self { rows: length, columns: None }
    }

    pub fn is_matrix(self) -> bool {
        self.columns.is_some()
    }

    pub fn count(self, build: &mut Builder) -> Value {
        self.columns.map_or(self.rows, |columns| build.binary(Binary::Multiply, self.rows, columns))
    }
}

impl Array {
    /// `operands` are those after the extents.
    pub fn new(build: &mut Builder, op: ArrayOp, mode: Mode, shape: Extents, operands: &[Value]) -> Self {
        let extents = [shape.rows, shape.columns.unwrap_or_else(|| build.int(1))];
        Self { value: build.push_array(op, &[&extents, operands].concat(), Ty::Array(mode)), mode, shape }
    }

    /// All elements of an object in this shape, or else as a vector. `None` if their mode is not known.
    pub fn open(build: &mut Builder, stored: Stored, shape: Option<Extents>) -> Option<Self> {
        let (mode, shape) = (stored.form.mode?, shape.unwrap_or_else(|| Extents::of_vector(stored.length(build))));
        let object = stored.expanded(build).boxed;
        Some(Self::new(build, ArrayOp::Open, mode, shape, &[object]))
    }

    /// `strides` are the offset, and the steps from one row and from one column to the next.
    pub fn view(self, build: &mut Builder, shape: Extents, strides: [Value; 3]) -> Self {
        Self::new(build, ArrayOp::View, self.mode, shape, &[&[self.value], &strides[..]].concat())
    }

    /// The object and the strides, if it is a view of stored elements.
    pub fn as_slice(self, build: &Builder) -> Option<(Stored, [Value; 3])> {
        let (function, args) = (&build.function, &build.function[self.value].args);
        (function.array_op(self.value) == Some(&ArrayOp::View) && function.array_op(args[2]) == Some(&ArrayOp::Open))
            .then(|| {
                let form = StoredForm::shared(Some(self.mode), false);
                (Stored { boxed: function[args[2]].args[2], form, made: None }, [args[3], args[4], args[5]])
            })
    }

    pub fn as_vector(self, build: &mut Builder) -> Self {
        if !self.shape.is_matrix() {
            return self;
        }
        let (length, strides) = (self.shape.count(build), [0, 1, 0].map(|stride| build.int(stride)));
        self.view(build, Extents::of_vector(length), strides)
    }

    pub fn made(self, build: &mut Builder) -> Stored {
        let object = build.push_array(ArrayOp::Make { is_matrix: self.shape.is_matrix() }, &[self.value], Ty::Any);
        Stored::fresh(object, self.mode, self.shape.rows, self.shape.columns)
    }

    /// The same elements for a result of this shape. A vector must fill a matrix, or one of its columns.
    pub fn fitted(self, build: &mut Builder, shape: Extents) -> Self {
        let source = if shape.is_matrix() { self } else { self.as_vector(build) };
        let (None, Some(_)) = (source.shape.columns, shape.columns) else {
            let pairs = [(source.shape.rows, shape.rows)].into_iter().chain(source.shape.columns.zip(shape.columns));
            pairs
                .filter(|(given, wanted)| given != wanted)
                .for_each(|(given, wanted)| build.require_order(Compare::Equal, given, wanted));
            return source;
        };
        let (size, zero, one) = (shape.count(build), build.int(0), build.int(1));
        let [fills_column, fills_all] =
            [shape.rows, size].map(|wanted| build.compare(Compare::Equal, source.shape.rows, wanted));
        let fits = build.binary(Binary::Or, fills_column, fills_all);
        build.require(fits);
        build.require_bits(Compare::Greater, size, 0);
        let column_step = build.select(fills_column, zero, shape.rows);
        source.view(build, shape, [zero, one, column_step])
    }
}

impl Translator<'_, '_, '_> {
    /// `None` for a scalar, and for a value whose mode is not known.
    pub(super) fn as_array(&mut self, repr: Repr, demand: Demand) -> Option<Array> {
        let stored = match repr {
            Repr::Array(array) => return Some(array),
            Repr::Stored(stored) if stored.form.mode.is_some() => stored,
            _ => return None,
        };
        let mask = layout::MATRIX | layout::OTHER_ARRAY | if demand.is_nameless { 0 } else { layout::LABELLED };
        stored.require_layout(&mut self.build, mask, if stored.form.is_matrix { layout::MATRIX } else { 0 });
        let extents = stored.form.is_matrix.then(|| stored.extents(&mut self.build));
        Array::open(&mut self.build, stored, extents.map(|[rows, columns]| Extents { rows, columns: Some(columns) }))
    }

    /// The mode of an operation's result in a fused loop, with no code written.
    fn mode_in_lanes(&mut self, operation: Operation, operands: &[Repr]) -> Option<Mode> {
        let stand_in = |operand: &Repr| match *operand {
            Repr::Scalar(scalar) => Some(scalar.to_operand(&mut self.build)),
            Repr::Array(array) => Some(array.value),
            Repr::Stored(stored) => Some(self.build.function.add(Op::Param, &[], Ty::Array(stored.form.mode?))),
            _ => None,
        };
        let values: Vec<Value> = operands.iter().map(stand_in).collect::<Option<_>>()?;
        let is_either = |position: usize| operands[position].scalar().is_some_and(|scalar| scalar.mode().is_none());
        Some(InLanes::of(&self.build.function, operation, &values, is_either)?.mode)
    }

    /// An elementwise operation of which at least one operand is a vector.
    pub(super) fn map(
        &mut self,
        operation: Operation,
        shaping: Shaping,
        operands: &[Repr],
        demand: Demand,
    ) -> Option<Array> {
        let rank = |operand: &Repr| match operand {
            Repr::Array(array) => 1 + usize::from(array.shape.is_matrix()),
            Repr::Stored(stored) => 1 + usize::from(stored.form.is_matrix),
            _ => 0,
        };
        let (widest, is_choice) = (operands.iter().map(rank).max()?, operation == Operation::IfElse);
        let has_its_shape = match shaping {
            Shaping::Widest => true,
            Shaping::OfFirst => rank(&operands[0]) == widest || widest == 1 && !is_choice,
            // The builtin need not copy a stored vector.
            Shaping::Dropped => matches!(operands[0], Repr::Array(_)),
            Shaping::ScalarsOnly => false,
        };
        let mode = self.mode_in_lanes(operation, operands).filter(|_| has_its_shape)?;
        let arrays: Vec<Option<Array>> = operands.iter().map(|&operand| self.as_array(operand, demand)).collect();
        let shape = arrays[operands.iter().position(|operand| rank(operand) == widest)?]?.shape;
        // An empty result of these has another mode, or no dimensions.
        if is_choice || shaping == Shaping::OfFirst && shape.is_matrix() {
            let count = shape.count(&mut self.build);
            self.build.require_bits(Compare::Greater, count, 0);
        }
        let fitted = |(operand, array): (&Repr, Option<Array>)| match array {
            Some(array) => Some(array.fitted(&mut self.build, shape).value),
            None => operand.scalar().map(|scalar| scalar.to_operand(&mut self.build)),
        };
        let values: Vec<Value> = operands.iter().zip(arrays).map(fitted).collect::<Option<_>>()?;
        let result = Array::new(&mut self.build, ArrayOp::Map(operation), mode, shape, &values);
        Some(if shaping == Shaping::Dropped { result.as_vector(&mut self.build) } else { result })
    }

    /// `sum`, `max` and their kin, of one vector.
    pub(super) fn reduce(&mut self, reduction: Reduction, operand: Repr, demand: Demand) -> Option<Scalar> {
        let (build, is_position) = (&mut self.build, matches!(reduction, Reduction::WhichMin | Reduction::WhichMax));
        let array = match operand {
            Repr::Stored(stored) => {
                stored.require_layout(build, if is_position && !demand.is_nameless { layout::LABELLED } else { 0 }, 0);
                Array::open(build, stored, None)?
            }
            Repr::Array(array) => array,
            _ => return None,
        };
        let reduced = match reduction {
            Reduction::Any | Reduction::All => (array.mode == Mode::Logical).then_some(Reduction::Sum)?,
            _ => reduction,
        };
        let result = build.push_array(ArrayOp::Reduce(reduced), &[array.value], Ty::Float);
        if reduction == Reduction::Mean || array.mode == Mode::Double && !is_position {
            return Some(Scalar::double(result));
        }
        let result = build.unary(Unary::ToInt, result);
        Some(match reduction {
            Reduction::Any => Scalar::logical(build.compare_bits(Compare::Greater, result, 0)),
            Reduction::All => {
                let count = array.shape.count(build);
                Scalar::logical(build.compare(Compare::Equal, result, count))
            }
            _ => {
                build.require_range(result, -i64::from(i32::MAX), i32::MAX.into());
                Scalar::new(result, Class::Integer)
            }
        })
    }
}
