//! Short vectors, small matrices and complex numbers as separate scalars: how they meet objects and variables.
//!
//! In a frame, such a variable is written through to an object that it reuses. A callee that can start over keeps it on
//! the stack instead, with a mark in its slot.

use raot_abi::bits;
use raot_abi::typed::{COMPLEX_COLUMNS, layout};

use super::repr::Repr;
use super::state::{Entry, Held};
use super::{Demand, Flow, Translator};
use crate::emit::{Scalar, Stored, StoredForm};
use crate::hir::{Expr, Kind, Slot, Variable};
use crate::infer::Type;
use crate::ir::{ArrayOp, Binary, Builder, Compare, Field, Helper, Mode, Op, Ty, Value};
use crate::specialise::facts::{MOST_ELEMENTS, SmallShape};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Small {
    pub shape: SmallShape,
    floats: [Value; MOST_ELEMENTS],
}

impl Small {
    pub fn new(shape: SmallShape, floats: &[Value]) -> Self {
        Self { shape, floats: std::array::from_fn(|position| floats[position.min(floats.len() - 1)]) }
    }

    /// Down the columns.
    pub fn floats(&self) -> &[Value] {
        &self.floats[..self.shape.count()]
    }

    pub fn load(build: &mut Builder, shape: SmallShape, data: Value) -> Self {
        let load = |position: u32| {
            let position = build.int(position);
            build.push(Op::LoadElement(Mode::Double), &[data, position], Ty::Float)
        };
        Self::new(shape, &Vec::from_iter((0..shape.count() as u32).map(load)))
    }

    pub fn store(&self, build: &mut Builder, data: Value) {
        for (position, &float) in (0_u32..).zip(self.floats()) {
            let position = build.int(position);
            build.push(Op::StoreElement(Mode::Double), &[data, position, float], Ty::Void);
        }
    }

    /// An object to hold it, which is `old` if nothing else has that.
    fn allocate(&self, build: &mut Builder, old: Option<Value>) -> Repr {
        let [rows, columns] = self.shape.extents().map(|extent| build.int(extent as u32));
        let described = match self.shape {
            SmallShape::Vector(_) | SmallShape::Named(_) => build.int(-1),
            SmallShape::Matrix(..) => columns,
            SmallShape::Complex => build.int(COMPLEX_COLUMNS),
        };
        let args = Vec::from_iter([rows, described].into_iter().chain(old));
        let object = build.push_array(ArrayOp::Allocate(Mode::Double), &args, Ty::Any);
        match self.shape {
            SmallShape::Vector(_) | SmallShape::Named(_) => {
                Repr::Stored(Stored::fresh(object, Mode::Double, rows, None))
            }
            SmallShape::Matrix(..) => Repr::Stored(Stored::fresh(object, Mode::Double, rows, Some(columns))),
            SmallShape::Complex => Repr::Boxed(object),
        }
    }

    fn fill(&self, build: &mut Builder, object: Value) {
        let data = build.push(Op::Field(Field::Data), &[object], Ty::Pointer);
        self.store(build, data);
    }

    /// For one with names. It cannot fail, and may write over `old`.
    fn labelled(&self, build: &mut Builder, old: Value) -> Value {
        build.push_array(ArrayOp::Labelled, &[&[old], self.floats()].concat(), Ty::Any)
    }

    pub fn made(&self, build: &mut Builder) -> Repr {
        if let SmallShape::Named(_) = self.shape {
            let nothing = build.any(bits::NULL);
            let form = StoredForm::shared(Some(Mode::Double), false);
            return Repr::Stored(Stored { boxed: self.labelled(build, nothing), form, made: None });
        }
        let made = self.allocate(build, None);
        made.object().into_iter().for_each(|object| self.fill(build, object));
        made
    }
}

/// An assignment to a small variable, of which nothing more can fail.
pub(super) struct SmallStore {
    slot: Slot,
    value: Small,
    object: Option<Value>,
}

impl<'a> Translator<'a, '_, '_> {
    pub(super) fn small_shape(&self, slot: Slot) -> Option<SmallShape> {
        self.small_variables.get(&slot).map(|&(shape, _)| shape)
    }

    /// Where the variable is, if not in an object.
    pub(super) fn place_on_stack(&self, slot: Slot) -> Option<Value> {
        self.small_variables.get(&slot)?.1
    }

    fn demand_of(&self, slot: Slot) -> Demand {
        Demand { is_nameless: self.shared.facts.nameless.variables.contains(&slot), ..Demand::WHOLE }
    }

    pub(super) fn read_small(&mut self, expr: &Expr<'a>, variable: Variable<'a>, shape: SmallShape) -> Flow<Small> {
        let Some(slot) = variable.slot else { return Err(self.give_up(expr, "this is no variable of the program")) };
        self.statement.reads.insert(slot);
        let small = match (self.known(slot), self.place_on_stack(slot)) {
            (Some(Repr::Small(known)), _) => known,
            (_, Some(place)) => {
                let held = self.load_slot(variable, slot);
                self.build.require_bits(Compare::Equal, held, bits::FAILED);
                Small::load(&mut self.build, shape, place)
            }
            _ => {
                self.wish_to_preload(variable, slot, &self.instance.assigned[slot.index as usize]);
                let boxed = self.settled(variable, slot);
                self.as_small(expr, Repr::Boxed(boxed), shape, self.demand_of(slot))?
            }
        };
        self.state.entry(slot).or_default().repr = Some(Repr::Small(small));
        Ok(small)
    }

    /// The same as `expr`, but a small variable is not read from its object.
    pub(super) fn expr_or_small(&mut self, expr: &Expr<'a>, demand: Demand) -> Flow<Repr> {
        let variable =
            if let Kind::Variable(variable) = expr.without_parentheses().kind { Some(variable) } else { None };
        match variable.and_then(|variable| Some((variable, self.small_shape(variable.slot?)?))) {
            Some((variable, shape)) => {
                let small = self.read_small(expr, variable, shape)?;
                Ok(self.fit_names(Repr::Small(small), self.predicted(expr), demand))
            }
            None => self.expr(expr, demand),
        }
    }

    /// Checks that a value is doubles of this shape and no more, or a complex number.
    pub(super) fn as_small(&mut self, expr: &Expr<'a>, value: Repr, shape: SmallShape, demand: Demand) -> Flow<Small> {
        let floats = match (value, shape) {
            (_, SmallShape::Named(count)) => {
                let labelled = self.as_labelled(value, count, Some(Mode::Double));
                labelled.and_then(|labelled| labelled.small(&mut self.build)).map(|small| small.floats().to_vec())
            }
            (Repr::Small(small), _) => Some(small.floats().to_vec()).filter(|_| small.shape == shape),
            (Repr::Boxed(boxed), SmallShape::Complex) => {
                let fits = self.build.call(Helper::IsComplexNumber, &[boxed]);
                self.build.require_bits(Compare::NotEqual, fits, 0);
                let data = self.build.push(Op::Measure(Field::Data), &[boxed], Ty::Pointer);
                return Ok(Small::load(&mut self.build, shape, data));
            }
            _ => self.unpack(value, shape, Some(Mode::Double), demand).and_then(|elements| {
                elements.iter().map(|element| (element.mode() == Some(Mode::Double)).then_some(element.value)).collect()
            }),
        };
        floats
            .map(|floats| Small::new(shape, &floats))
            .ok_or_else(|| self.give_up(expr, "this has not the size that was predicted"))
    }

    /// The elements of numbers that must have this shape. `mode` is the one to expect of a boxed value.
    pub(super) fn unpack(
        &mut self,
        value: Repr,
        shape: SmallShape,
        mode: Option<Mode>,
        demand: Demand,
    ) -> Option<Vec<Scalar>> {
        let ([rows, columns], is_matrix) = (shape.extents(), matches!(shape, SmallShape::Matrix(..)));
        let (stored, extents, strides) = match value {
            _ if shape == SmallShape::Complex => return None,
            Repr::Small(small) => {
                return (small.shape == shape).then(|| small.floats().iter().copied().map(Scalar::double).collect());
            }
            Repr::Array(array) if array.shape.is_matrix() != is_matrix => return None,
            Repr::Array(array) => match array.as_slice(&self.build) {
                Some((stored, strides)) => (stored, self.build.function.extents(array.value), Some(strides)),
                None => {
                    let made = array.made(&mut self.build);
                    return self.unpack(Repr::Stored(made), shape, mode, demand);
                }
            },
            _ => {
                let stored = match value {
                    Repr::Boxed(boxed) => {
                        Stored::checked(&mut self.build, boxed, StoredForm::shared(mode, is_matrix), false)
                    }
                    _ => self.as_stored(value)?,
                };
                let mask = layout::MATRIX | layout::OTHER_ARRAY | if demand.is_nameless { 0 } else { layout::LABELLED };
                stored.require_layout(&mut self.build, mask, if is_matrix { layout::MATRIX } else { 0 });
                let build = &mut self.build;
                (stored, if is_matrix { stored.extents(build) } else { [stored.length(build), build.int(1)] }, None)
            }
        };
        let build = &mut self.build;
        extents
            .into_iter()
            .zip([rows, columns])
            .for_each(|(extent, wanted)| build.require_bits(Compare::Equal, extent, wanted as u64));
        let [offset, down, across] = strides.unwrap_or_else(|| [0, 1, rows as u32].map(|stride| build.int(stride)));
        let element = |position: usize| {
            let steps = [(position % rows, down), (position / rows, across)];
            let index = steps.into_iter().fold(offset, |index, (count, step)| {
                let count = build.int(count as u32);
                let distance = build.binary(Binary::Multiply, count, step);
                build.binary(Binary::Add, index, distance)
            });
            stored.load(build, index)
        };
        Some((0..rows * columns).map(element).collect())
    }

    /// The elements of a scalar, or of what is predicted to be small.
    pub(super) fn elements(&mut self, expr: &Expr<'a>, demand: Demand) -> Flow<Vec<Scalar>> {
        let (bare, predicted): (_, &Type) = (expr.without_parentheses(), self.predicted(expr));
        let elements = match SmallShape::of(predicted) {
            Some(_) if self.is_unrolled(bare) && (demand.is_nameless || !self.has_rule_for_names(bare)) => {
                self.library_function(bare);
                return self.unrolled(bare, demand);
            }
            Some(shape) => {
                let value = match SmallShape::of_value(predicted) {
                    Some(_) => self.expr_or_small(expr, demand)?,
                    None => self.operand(expr, demand)?,
                };
                self.unpack(value, shape, predicted.numbers().and_then(|numbers| numbers.mode), demand)
            }
            None => self.expr(expr, demand)?.scalar().map(|scalar| vec![scalar]),
        };
        elements.ok_or_else(|| self.give_up(expr, "this has not the size that was predicted"))
    }

    /// Follows [`Self::check_store`]. Nothing may fail between [`Self::finish_small_store`] and the commit.
    pub(super) fn begin_small_store(&mut self, expr: &Expr<'a>, slot: Slot, value: Repr) -> Flow<Option<SmallStore>> {
        let Some(shape) = self.small_shape(slot) else { return Ok(None) };
        let value = self.as_small(expr, value, shape, self.demand_of(slot))?;
        let is_allocated = self.place_on_stack(slot).is_none() && !matches!(shape, SmallShape::Named(_));
        let object = is_allocated.then(|| {
            let old = self.build.push(Op::LoadSlot(slot), &[self.slots], Ty::Any);
            value.allocate(&mut self.build, Some(old)).object()
        });
        Ok(Some(SmallStore { slot, value, object: object.flatten() }))
    }

    pub(super) fn finish_small_store(&mut self, SmallStore { slot, value, object }: SmallStore) {
        match (object, self.place_on_stack(slot)) {
            (Some(object), _) => {
                value.fill(&mut self.build, object);
                self.store(self.shared.functions.variable(slot), slot, Repr::Boxed(object));
            }
            (None, Some(place)) => {
                value.store(&mut self.build, place);
                self.mark_function(slot);
            }
            (None, None) => {
                let old = self.build.push(Op::LoadSlot(slot), &[self.slots], Ty::Any);
                let object = value.labelled(&mut self.build, old);
                self.store(self.shared.functions.variable(slot), slot, Repr::Boxed(object));
            }
        }
        let held = if self.place_on_stack(slot).is_none() { Held::Counted } else { Held::Plain };
        self.state.insert(slot, Entry { repr: Some(Repr::Small(value)), held });
    }
}
