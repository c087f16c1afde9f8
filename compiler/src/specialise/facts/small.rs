//! Finds the variables whose few elements typed code keeps in registers.

use std::collections::{BTreeMap, HashSet};

use crate::hir::{Argument, Call, Callee, Expr, FunctionId, Kind, Operand, Slot, positional};
use crate::infer::{Instance, Prediction, Shape, Type};
use crate::ir::Mode;

/// Enough for a 4 x 4 matrix. A fused loop is as quick on more, and is less code.
pub const MOST_ELEMENTS: usize = 16;
/// A vector gains less, having no products, and one register of a fused loop holds this many.
const LONGEST_VECTOR: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SmallShape {
    Vector(u8),
    Matrix(u8, u8),
    /// The two parts of one number.
    Complex,
    /// This many doubles, and then their labels.
    Named(u8),
}

/// The length of a scalar, or of a vector that is short enough for registers.
pub fn short_length(ty: &Type) -> Option<u8> {
    match (ty.shape()?, SmallShape::of(ty)) {
        (Shape::Scalar, _) => Some(1),
        (_, Some(SmallShape::Vector(length))) => Some(length),
        _ => None,
    }
}

impl SmallShape {
    /// For numbers of any mode.
    pub fn of(ty: &Type) -> Option<Self> {
        let Some(shape) = ty.shape() else { return (*ty == Type::Complex).then_some(Self::Complex) };
        let count = ty.count().filter(|&count| (1..=MOST_ELEMENTS).contains(&(count as usize)))?;
        match (shape, ty.size().extents) {
            (Shape::Vector, _) if (2..=LONGEST_VECTOR).contains(&count) => Some(Self::Vector(count as u8)),
            (Shape::Matrix, [Some(rows), Some(columns)]) => Some(Self::Matrix(rows as u8, columns as u8)),
            _ => None,
        }
    }

    /// For what a variable can hold: doubles, or a complex number.
    pub fn of_value(ty: &Type) -> Option<Self> {
        Self::of(ty).filter(|_| ty.numbers().is_none_or(|numbers| numbers.mode == Some(Mode::Double)))
    }

    /// The same, with room for the names that are predicted.
    pub fn with_names(ty: &Type) -> Option<Self> {
        match ty.numbers().filter(|numbers| numbers.is_named) {
            Some(numbers) => short_length(ty).filter(|_| numbers.mode == Some(Mode::Double)).map(Self::Named),
            None => Self::of_value(ty),
        }
    }

    /// The rows and the columns.
    pub fn extents(self) -> [usize; 2] {
        match self {
            Self::Vector(length) => [length.into(), 1],
            Self::Matrix(rows, columns) => [rows.into(), columns.into()],
            Self::Complex => [2, 1],
            Self::Named(length) => [length.into(), 2],
        }
    }

    pub fn count(self) -> usize {
        self.extents().iter().product()
    }

    /// The positions, from zero, that these subscripts select, if they are all literal or empty.
    pub fn selected(self, subscripts: &[Argument<'_>]) -> Option<Vec<usize>> {
        let along = |arg: &Argument<'_>, extent: usize| match &arg.value {
            _ if arg.name.is_some() => None,
            Operand::Empty => Some(0..extent),
            Operand::Expr(expr) => {
                let number = expr.literal_number().filter(|number| (1.0..=extent as f64).contains(number))?;
                Some(number as usize - 1..number as usize)
            }
            Operand::Dots(_) => None,
        };
        match (self, subscripts) {
            (Self::Complex | Self::Named(_), _) => None,
            (_, [only]) if only.expr().is_some() => along(only, self.count()).map(Vec::from_iter),
            (Self::Matrix(rows, columns), [row, column]) => {
                let (down, across) = (along(row, rows.into())?, along(column, columns.into())?);
                Some(across.flat_map(|column| down.clone().map(move |row| row + column * usize::from(rows))).collect())
            }
            _ => None,
        }
    }
}

/// The variables that a function inside their own reads, calls or assigns.
pub fn captured(prediction: &Prediction<'_>) -> HashSet<Slot> {
    let mut captured = HashSet::new();
    for id in (0..prediction.functions.count() as u32).map(FunctionId) {
        let mut note = |expr: &Expr<'_>| {
            let read = match expr.kind {
                Kind::Variable(variable) | Kind::Call(Call { callee: Callee::Name(variable), .. }) => variable.slot,
                _ => None,
            };
            captured.extend(read.or(expr.assigned_slot()).filter(|slot| slot.function != id));
        };
        prediction.functions[id].parts().for_each(|part| part.walk(&mut note));
        captured.extend(
            prediction.functions.inherited(id).into_iter().flat_map(|(slot, outer)| [Some(slot), outer.slot]).flatten(),
        );
    }
    captured
}

/// Those that always hold one small shape, and whose elements are only picked by literals or, if they have names,
/// singly.
pub fn variables(
    prediction: &Prediction<'_>,
    instance: &Instance,
    captured: &HashSet<Slot>,
    nameless: &HashSet<Slot>,
) -> BTreeMap<Slot, SmallShape> {
    let slots = (0..).map(|index| Slot { function: instance.function, index });
    let shape_of = |slot: Slot, ty: &Type| {
        if nameless.contains(&slot) { SmallShape::of_value(ty) } else { SmallShape::with_names(ty) }
    };
    let shapes = slots.zip(&instance.assigned).filter_map(|(slot, ty)| Some((slot, shape_of(slot, ty)?)));
    let type_of = |expr: &Expr<'_>| instance.types.get(&expr.id).unwrap_or(&Type::Any);
    let can_select =
        |shape: SmallShape, subscripts: &[Argument<'_>], is_read: bool| match (shape, positional(subscripts)) {
            (SmallShape::Named(_), Some([only])) => {
                let is_position = type_of(only)
                    .numbers()
                    .is_some_and(|own| own.shape == Shape::Scalar && own.mode != Some(Mode::Logical));
                let is_list = is_read && *type_of(only) == Type::Texts;
                *type_of(only) == Type::Text || is_list || is_position && only.negated().is_none()
            }
            _ => shape.selected(subscripts).is_some(),
        };
    let mut found: BTreeMap<Slot, SmallShape> = shapes.filter(|(slot, _)| !captured.contains(slot)).collect();
    let mut strike_out = |expr: &Expr<'_>| {
        let (slot, subscripts) = match &expr.kind {
            Kind::Call(call) if call.likely_primitive().is_subscript() => match call.args.split_first() {
                Some((Argument { value: Operand::Expr(Expr { kind: Kind::Variable(object), .. }), .. }, rest)) => {
                    (object.slot, rest)
                }
                _ => return,
            },
            Kind::Assign { target, value } => match &target.steps[..] {
                // A join takes an integer for a double, and a real number for a complex one.
                [] if SmallShape::of_value(type_of(value)).is_some() => return,
                [] if is_double(type_of(value))
                    && target.variable.slot.is_some_and(|slot| found.get(&slot) == Some(&SmallShape::Named(1))) =>
                {
                    return;
                }
                [only]
                    if only.getter.primitive.is_subscript() && instance.types.get(&value.id).is_some_and(is_scalar) =>
                {
                    (target.variable.slot, &only.args[..])
                }
                _ => (target.variable.slot, &[][..]),
            },
            _ => (expr.replaced_slot(), &[][..]),
        };
        let is_read = expr.as_call().is_some();
        if let Some(slot) =
            slot.filter(|slot| found.get(slot).is_some_and(|&shape| !can_select(shape, subscripts, is_read)))
        {
            found.remove(&slot);
        }
    };
    prediction.functions[instance.function].parts().for_each(|part| part.walk(&mut strike_out));
    found
}

fn is_scalar(ty: &Type) -> bool {
    ty.shape() == Some(Shape::Scalar)
}

fn is_double(ty: &Type) -> bool {
    ty.numbers().is_some_and(|numbers| numbers.shape == Shape::Scalar && numbers.mode == Some(Mode::Double))
}
