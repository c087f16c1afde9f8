//! Between the types of the interface and those that inference predicts.

use raot_interface::{Field, Mode, Size, Type};

use super::traits::Traits;
use crate::infer::{self, Numbers, Shape};
use crate::ir;

const NUMBERS: [(Mode, ir::Mode); 3] =
    [(Mode::Logical, ir::Mode::Logical), (Mode::Integer, ir::Mode::Integer), (Mode::Double, ir::Mode::Double)];

pub fn predicted(ty: &Type) -> infer::Type {
    let numbers = |mode: Mode, shape: Shape, is_thin: [bool; 2]| {
        let mode = NUMBERS.iter().find(|(known, _)| *known == mode).map(|(_, mode)| *mode);
        mode.map_or(infer::Type::Any, |mode| {
            infer::Type::Numbers(Numbers { is_thin, ..Numbers::new(Some(mode), shape) })
        })
    };
    let fields =
        |fields: &[Field]| fields.iter().map(|field| (field.name.as_str().into(), predicted(&field.ty))).collect();
    match ty {
        Type::Null => infer::Type::Null,
        Type::Scalar(Mode::Character) => infer::Type::Text,
        Type::Array(Mode::Character, _) => infer::Type::Texts,
        Type::Scalar(Mode::Complex) => infer::Type::Complex,
        Type::Array(Mode::Complex, _) => infer::Type::Complexes,
        Type::Scalar(mode) => numbers(*mode, Shape::Scalar, [false; 2]),
        Type::Array(mode, sizes) => match &sizes[..] {
            [_] => numbers(*mode, Shape::Vector, [false; 2]),
            [rows, columns] => numbers(*mode, Shape::Matrix, [rows, columns].map(|size| *size == Size::Fixed(1.0))),
            _ => numbers(*mode, Shape::Matrix, [false; 2]),
        },
        Type::Record(parts) => infer::Type::list(fields(parts), infer::Type::Never),
        Type::Table(columns) => infer::Type::list(fields(columns), infer::Type::Loaded),
        Type::Sequence(element) => infer::Type::list(Vec::new(), predicted(element)),
        Type::Any | Type::Callback(..) => infer::Type::Any,
    }
}

/// The type of a result, with `Any` for what is not known. `doubts` gets each part whose type may well be wrong.
pub fn result(ty: &infer::Type, traits: &Traits, label: &str, doubts: &mut Vec<String>) -> Type {
    let array = |mode: Mode, rank: usize| Type::Array(mode, vec![Size::Any; rank]);
    if traits.is_doubtful && !matches!(ty, infer::Type::List(_)) {
        doubts.push(format!("raot takes {label} for a real array of at most two dimensions"));
    }
    match ty {
        infer::Type::Null | infer::Type::Never => Type::Null,
        infer::Type::Text => Type::Scalar(Mode::Character),
        infer::Type::Texts if traits.has_texts => array(Mode::Character, traits.rank.max(1)),
        infer::Type::Texts => {
            doubts.push(format!("raot takes {label} for one string"));
            Type::Scalar(Mode::Character)
        }
        infer::Type::Complex if traits.rank == 0 => Type::Scalar(Mode::Complex),
        infer::Type::Complex | infer::Type::Complexes => array(Mode::Complex, traits.rank.max(1)),
        // A guess about the operands of complex arithmetic says nothing of the shape.
        infer::Type::Numbers(_) | infer::Type::Any if traits.is_complex => array(Mode::Complex, traits.rank.max(1)),
        infer::Type::Numbers(numbers) => {
            let mode =
                NUMBERS.iter().find(|(_, known)| Some(*known) == numbers.mode).map_or(Mode::Double, |(mode, _)| *mode);
            match traits.rank.max(numbers.shape as usize) {
                0 => Type::Scalar(mode),
                rank => array(mode, rank),
            }
        }
        infer::Type::List(list) if list.element == infer::Type::Never && !list.fields.is_empty() => {
            let field = |(name, ty): &(std::rc::Rc<str>, infer::Type)| {
                let inner =
                    Traits { has_texts: traits.has_texts || traits.field(name).has_texts, ..traits.field(name) };
                let ty = result(ty, &inner, &format!("the element `{name}` of {label}"), doubts);
                Field { name: name.to_string(), ty: if ty == Type::Null { Type::Any } else { ty } }
            };
            Type::Record(list.fields.iter().map(field).collect())
        }
        _ => Type::Any,
    }
}
