//! The names of single numbers and of short vectors, which typed code carries in registers.
//!
//! Each element has a *label*, the address of its interned name as a double. All are zero where there are no names.
//! They are values and not types, so the code is the same whichever names turn up, or none.

use raot_abi::bits;
use raot_abi::typed::REFUSED_LABEL;

use super::repr::Repr;
use super::small::Small;
use super::{Demand, Flow, Translator};
use crate::emit::{Scalar, Stored};
use crate::hir::Expr;
use crate::infer::{Shape, Type};
use crate::ir::{Binary, Builder, Compare, Helper, Mode, Op, Ty, Unary, Value};
use crate::source::syntax::string_of;
use crate::specialise::facts::SmallShape;

#[derive(Clone, Default)]
pub(super) struct Labelled {
    pub elements: Vec<Scalar>,
    pub labels: Vec<Value>,
}

impl Labelled {
    pub fn without_names(build: &mut Builder, elements: Vec<Scalar>) -> Self {
        Self { labels: vec![build.float(0.0); elements.len()], elements }
    }

    /// For one of a named shape.
    pub fn of(small: &Small) -> Self {
        let (numbers, labels) = small.floats().split_at(small.floats().len() / 2);
        Self { elements: numbers.iter().copied().map(Scalar::double).collect(), labels: labels.to_vec() }
    }

    pub fn has_names(&self, build: &mut Builder) -> Value {
        match build.function.constant_of(self.labels[0]) {
            Some(label) => build.bool(label != 0),
            None => build.compare_bits(Compare::Greater, self.labels[0], 0),
        }
    }

    /// `None` unless it is doubles.
    pub fn small(&self, build: &mut Builder) -> Option<Small> {
        let float = |element: &Scalar| (element.mode() == Some(Mode::Double)).then(|| element.to_float(build));
        let floats: Vec<Value> = self.elements.iter().map(float).collect::<Option<_>>()?;
        Some(Small::new(SmallShape::Named(floats.len() as u8), &[floats, self.labels.clone()].concat()))
    }

    /// `None` for several that are not doubles.
    pub fn bare(&self, build: &mut Builder) -> Option<Repr> {
        match self.elements[..] {
            [only] => Some(only.into()),
            _ => self.small(build).map(|small| small.without_labels()),
        }
    }

    /// The element whose flag is set, with its label. `None` for several that are not doubles.
    pub fn chosen(&self, build: &mut Builder, flags: &[Value]) -> Option<(Scalar, Value)> {
        if let ([only], [label]) = (&self.elements[..], &self.labels[..]) {
            return Some((*only, *label));
        }
        let numbers = self.small(build)?;
        let [number, label] = [numbers.floats(), &self.labels].map(|values| {
            let pairs = flags.iter().zip(values).skip(1);
            pairs.fold(values[0], |other, (&is_chosen, &own)| build.select(is_chosen, own, other))
        });
        Some((Scalar::double(number), label))
    }

    /// Whether each element is the first with this label. One has to be.
    pub fn find(&self, build: &mut Builder, label: Value) -> Vec<Value> {
        let mut is_found = build.bool(false);
        let mut is_first = |&own: &Value| {
            let (is_same, is_open) = (build.compare(Compare::Equal, own, label), build.unary(Unary::Not, is_found));
            is_found = build.binary(Binary::Or, is_found, is_same);
            build.binary(Binary::And, is_same, is_open)
        };
        let flags = self.labels.iter().map(&mut is_first).collect();
        build.require(is_found);
        flags
    }
}

impl Small {
    fn without_labels(&self) -> Repr {
        match self.floats()[..self.floats().len() / 2] {
            [only] => Scalar::double(only).into(),
            ref numbers => Repr::Small(Self::new(SmallShape::Vector(numbers.len() as u8), numbers)),
        }
    }
}

impl<'a> Translator<'a, '_, '_> {
    /// The string has to outlive the label, unless that is only compared.
    pub(super) fn label_of_text(&mut self, text: Value) -> Value {
        let is_text = self.build.push(Op::IsText, &[text], Ty::Bool);
        self.build.require(is_text);
        let (word, mask) = (self.build.unary(Unary::ToInt, text), self.build.int(bits::PAYLOAD as i64));
        let address = self.build.binary(Binary::And, word, mask);
        self.build.unary(Unary::ToFloat, address)
    }

    pub(super) fn literal_label(&mut self, name: &str) -> Value {
        let node = self.shared.typed.image.text(name);
        let text = self.constant(node);
        self.label_of_text(text)
    }

    /// The label that a subscript looks for. An empty string selects nothing.
    pub(super) fn wanted_label(&mut self, subscript: &Expr<'a>) -> Flow<Value> {
        let text = self.expr(subscript, Demand::NUMBERS)?;
        let text = self.boxed(&text);
        let label = self.label_of_text(text);
        if string_of(subscript.syntax).is_none_or(str::is_empty) {
            let empty = self.literal_label("");
            self.build.require_order(Compare::NotEqual, label, empty);
        }
        Ok(label)
    }

    pub(super) fn accepted_label(&mut self, helper: Helper, args: &[Value]) -> Value {
        let label = self.build.call(helper, args);
        self.build.require_bits(Compare::Greater, label, REFUSED_LABEL.to_bits());
        label
    }

    /// The element of a stored vector, from zero, that a name selects. It has to have one.
    pub(super) fn index_by_name(&mut self, vector: Stored, subscript: &Expr<'a>) -> Flow<Value> {
        let text = self.expr(subscript, Demand::NUMBERS)?;
        let text = self.boxed(&text);
        let (position, one) = (self.build.call(Helper::PositionOfName, &[vector.boxed, text]), self.build.int(1));
        let length = vector.length(&mut self.build);
        let is_inside = self.build.push(Op::InRange, &[position, one, length], Ty::Bool);
        self.build.require(is_inside);
        Ok(self.build.binary(Binary::Subtract, position, one))
    }

    /// Unboxes a number that may have a name, which is lost.
    pub(super) fn bare_scalar(&mut self, boxed: Value, mode: Option<Mode>) -> Scalar {
        let bare = self.build.call(Helper::BareNumber, &[boxed]);
        Scalar::unboxed(&mut self.build, bare, mode)
    }

    /// Drops the names of a value where they cannot show, and checks that it has none where none are predicted.
    pub(super) fn fit_names(&mut self, value: Repr, predicted: &Type, demand: Demand) -> Repr {
        match (value, value.object(), predicted.numbers()) {
            (Repr::Small(small @ Small { shape: SmallShape::Named(_), .. }), ..) if demand.is_nameless => {
                small.without_labels()
            }
            (Repr::Small(small @ Small { shape: SmallShape::Named(_), .. }), ..) if !predicted.is_named() => {
                let label = Labelled::of(&small).labels[0];
                self.build.require_bits(Compare::Equal, label, 0);
                small.without_labels()
            }
            (_, Some(boxed), Some(numbers))
                if numbers.is_named && numbers.shape == Shape::Scalar && demand.is_nameless =>
            {
                self.bare_scalar(boxed, numbers.mode).into()
            }
            _ => value,
        }
    }

    /// Checks that a value is this many numbers, with no other attribute than names.
    pub(super) fn as_labelled(&mut self, value: Repr, count: u8, mode: Option<Mode>) -> Option<Labelled> {
        let elements = match (value, value.object()) {
            (Repr::Small(small @ Small { shape: SmallShape::Named(own), .. }), _) => {
                return (own == count).then(|| Labelled::of(&small));
            }
            (Repr::Scalar(scalar), _) => (count == 1).then(|| vec![scalar])?,
            (_, Some(boxed)) if count == 1 => vec![self.bare_scalar(boxed, mode)],
            _ => self.unpack(value, SmallShape::Vector(count), mode, Demand::NUMBERS)?,
        };
        let Some(boxed) = value.object() else { return Some(Labelled::without_names(&mut self.build, elements)) };
        elements.iter().for_each(|&element| self.require_boxable(element.into()));
        let label_at = |index: u8| {
            let index = self.build.int(index);
            self.accepted_label(Helper::LabelAt, &[boxed, index])
        };
        Some(Labelled { elements, labels: (0..count).map(label_at).collect() })
    }
}
