//! Elements and slices of vectors and matrices, read and written.

use std::rc::Rc;

use raot_abi::image;
use raot_abi::operator::Operator;
use raot_abi::typed::layout;

use super::facts::HEAP;
use super::fusion::{Fused, Strides};
use super::ranges::Span;
use super::repr::{Array, Class, Repr, Scalar};
use super::state::{Entry, Held};
use super::translator::{Demand, Flow, Translator};
use crate::hir::{Argument, Expr, Kind, Operand, Slot, Step, Target, Variable};
use crate::infer::{Shape, Type};
use crate::ir::{Binary, Compare, Helper, Mode, Op, Ty, Value};

/// One subscript, counted from one.
#[derive(Clone, Copy)]
enum Subscript {
    Single(Value),
    Range(Span),
    All,
}

/// What subscripts select.
enum Selection {
    Element(Value),
    Slice { strides: Strides, rows: Value, columns: Option<Value> },
}

impl<'a> Translator<'a, '_, '_> {
    /// Goes on in a branch for integer elements, and gives the one for doubles.
    fn branch_on_mode(&mut self, array: Array) -> (Value, crate::ir::Block) {
        let is_integer = self.has_layout(array.boxed, layout::INTEGER, layout::INTEGER);
        (is_integer, self.build.branch(is_integer))
    }

    /// `index` counts from zero, and has been checked.
    pub fn load_element(&mut self, array: Array, index: Value) -> Scalar {
        let data = self.data(array);
        let load = |translator: &mut Self, mode: Mode| {
            let element = translator.build.push(Op::LoadElement(mode), &[data, index], mode.ty());
            if mode == Mode::Double { Scalar::new(element, Class::Double) } else { translator.present(element, mode) }
        };
        if let Some(mode) = array.form.mode {
            return load(self, mode);
        }
        let ((is_integer, doubles), done) = (self.branch_on_mode(array), self.build.new_block(&[Ty::Float]));
        for (block, mode) in [(self.build.block, Mode::Integer), (doubles, Mode::Double)] {
            self.build.block = block;
            let element = load(self, mode).to_float(&mut self.build);
            self.build.fall_into(done, &[element]);
        }
        Scalar::new(self.build.param(done, 0), Class::Either(is_integer))
    }

    /// The value's type must be one that the array can hold, or may turn out to be at run time.
    pub fn store_element(&mut self, array: Array, index: Value, value: Scalar) {
        let data = self.data(array);
        let store = |translator: &mut Self, mode: Mode| {
            if mode != Mode::Double {
                let fits = value.is_integer(&mut translator.build);
                translator.guard(fits);
            }
            let element = if mode == Mode::Double {
                value.to_float(&mut translator.build)
            } else {
                value.to_int(&mut translator.build)
            };
            translator.build.push(Op::StoreElement(mode), &[data, index, element], Ty::Void);
        };
        if let Some(mode) = array.form.mode {
            return store(self, mode);
        }
        let ((_, doubles), done) = (self.branch_on_mode(array), self.build.new_block(&[]));
        for (block, mode) in [(self.build.block, Mode::Integer), (doubles, Mode::Double)] {
            self.build.block = block;
            store(self, mode);
            self.build.fall_into(done, &[]);
        }
    }

    /// Whether the subscripts select one element, or `Some(false)` for a slice. `None` leaves them to the library.
    fn selects_element(&self, args: &[Argument<'a>]) -> Option<bool> {
        let is_single = |arg: &Argument<'a>| {
            let is_negated = |expr: &Expr<'a>| {
                expr.as_call().is_some_and(|call| call.library_name() == Some("-") && call.args.len() == 1)
            };
            let numbers = arg.expr().filter(|expr| !is_negated(expr)).and_then(|expr| self.predicted(expr).numbers());
            numbers.is_some_and(|numbers| numbers.shape == Shape::Scalar && numbers.mode != Some(Mode::Logical))
        };
        let is_slice = |arg: &Argument<'a>| match &arg.value {
            Operand::Empty => args.len() == 2,
            Operand::Expr(expr) => self.is_slice_subscript(expr),
            Operand::Dots(_) => false,
        };
        let is_simple = (1..=2).contains(&args.len())
            && args.iter().all(|arg| arg.name.is_none() && (is_single(arg) || is_slice(arg)));
        is_simple.then(|| args.iter().all(is_single))
    }

    fn subscripts(&mut self, args: &[Argument<'a>]) -> Flow<Vec<Subscript>> {
        let subscript = |arg: &Argument<'a>| match arg.expr() {
            None => Ok(Subscript::All),
            Some(expr) if self.is_slice_subscript(expr) => self.slice_subscript(expr).map(Subscript::Range),
            Some(expr) => match self.number(expr, Demand::SUBSCRIPT)? {
                Scalar { class: Class::Logical, .. } => Err(self.give_up(expr, "this subscript is logical")),
                index => Ok(Subscript::Single(index.to_int(&mut self.build))),
            },
        };
        args.iter().map(subscript).collect()
    }

    /// Checks a subscript against an extent. Gives its first position from zero, and its count and step if it has several.
    fn bounded(&mut self, subscript: Subscript, extent: Value) -> (Value, Option<(Value, Value)>) {
        let one = self.build.int(1);
        let check = |translator: &mut Self, index: Value| {
            let is_inside = translator.build.push(Op::InRange, &[index, one, extent], Ty::Bool);
            translator.guard(is_inside);
            translator.build.binary(Binary::Subtract, index, one)
        };
        match subscript {
            Subscript::Single(index) => (check(self, index), None),
            Subscript::All => (self.build.int(0), Some((extent, one))),
            Subscript::Range(Span { start, count, step }) => {
                self.guard_bits(Compare::Greater, count, 0);
                let later = self.build.binary(Binary::Subtract, count, one);
                let distance = self.build.binary(Binary::Multiply, later, step);
                let last = self.build.binary(Binary::Add, start, distance);
                check(self, last);
                (check(self, start), Some((count, step)))
            }
        }
    }

    fn select(&mut self, array: Array, subscripts: &[Subscript]) -> Selection {
        let zero = self.build.int(0);
        let (offset, along, across) = match *subscripts {
            [row, column] => {
                let [rows, columns] = self.extents(array);
                if matches!((row, column), (Subscript::All, Subscript::All)) {
                    self.guard_layout(array, layout::MATRIX, layout::MATRIX);
                }
                let ((row, down), (column, right)) = (self.bounded(row, rows), self.bounded(column, columns));
                let skipped = self.build.binary(Binary::Multiply, column, rows);
                let right = right.map(|(count, step)| (count, self.build.binary(Binary::Multiply, step, rows)));
                (self.build.binary(Binary::Add, row, skipped), down, right)
            }
            _ => {
                let length = self.length(array);
                let (first, several) = self.bounded(subscripts[0], length);
                (first, several, None)
            }
        };
        let (rows, row_step, columns) = match (along, across) {
            (None, None) => return Selection::Element(offset),
            (Some((count, step)), None) | (None, Some((count, step))) => (count, step, None),
            (Some((count, step)), Some(columns)) => (count, step, Some(columns)),
        };
        let strides =
            Strides { data: self.data(array), offset, row_step, column_step: columns.map_or(zero, |(_, step)| step) };
        Selection::Slice { strides, rows, columns: columns.map(|(count, _)| count) }
    }

    /// `x[...]` or `x[[...]]` on numbers. `None`, with nothing written, where the library has to do it.
    pub fn subscript(&mut self, name: &str, args: &[Argument<'a>], demand: Demand) -> Option<Flow<Repr>> {
        let (object, args) = (args.first()?.expr()?, &args[1..]);
        let numbers = self.predicted(object).numbers().filter(|numbers| numbers.shape != Shape::Scalar)?;
        let is_element = self
            .selects_element(args)
            .filter(|&is_element| is_element || name == "[" && (numbers.mode.is_some() || !self.is_cautious))?;
        let mut read = || {
            let array = match self.operand(object, Demand::WHOLE)? {
                Repr::Array(array) if is_element || array.form.mode.is_some() => array,
                Repr::Fused(fused) => self.materialise(&fused),
                _ => return Err(self.give_up(object, "this is not the vector that was predicted")),
            };
            let subscripts = self.subscripts(args)?;
            let labels = if name == "[" && !demand.is_nameless { layout::LABELLED } else { 0 };
            self.guard_layout(array, labels | if is_element && labels == 0 { 0 } else { layout::OTHER_ARRAY }, 0);
            self.work.scalar_operations += 1;
            Ok(match self.select(array, &subscripts) {
                Selection::Element(index) => self.load_element(array, index).into(),
                Selection::Slice { strides, rows, columns } => {
                    // An extent of one would be dropped.
                    columns
                        .into_iter()
                        .flat_map(|columns| [rows, columns])
                        .for_each(|extent| self.guard_bits(Compare::Greater, extent, 1));
                    let mode = array.form.mode.unwrap_or(Mode::Double);
                    Repr::Fused(Rc::new(Fused::loading(mode, strides, rows, columns, false)))
                }
            })
        };
        Some(read())
    }

    /// `is.na(x[i])` for integers and logicals, whose `NA` no scalar of typed code can hold.
    pub fn is_element_missing(&mut self, element: &Expr<'a>, demand: Demand) -> Option<Flow<Repr>> {
        let (object, args) = element.as_call().filter(|call| call.library_name() == Some("["))?.args.split_first()?;
        let numbers = self.predicted(object.expr()?).numbers().filter(|numbers| numbers.shape != Shape::Scalar)?;
        let mode = numbers.mode.filter(|&mode| mode != Mode::Double && self.selects_element(args) == Some(true))?;
        let mut test = |object: &Expr<'a>| {
            let array = match self.operand(object, Demand::WHOLE)? {
                Repr::Array(array) if array.form.mode == Some(mode) => array,
                _ => return Err(self.give_up(object, "this is not the vector that was predicted")),
            };
            let subscripts = self.subscripts(args)?;
            self.guard_layout(array, if demand.is_nameless { 0 } else { layout::LABELLED | layout::OTHER_ARRAY }, 0);
            let Selection::Element(index) = self.select(array, &subscripts) else {
                return Err(self.give_up(element, "this is no single element"));
            };
            let data = self.data(array);
            let stored = self.build.push(Op::LoadElement(mode), &[data, index], Ty::Int);
            Ok(Scalar::new(
                self.build.compare_bits(Compare::Equal, stored, i64::from(raot_abi::bits::NA_INTEGER) as u64),
                Class::Logical,
            )
            .into())
        };
        Some(test(object.expr()?))
    }

    /// An assignment to a part of a variable. Gives the assigned value if it `is_used`; it is never still fused.
    pub fn update(&mut self, expr: &Expr<'a>, target: &Target<'a>, value: &Expr<'a>, is_used: bool) -> Flow<Repr> {
        let is_subscript = |step: &Step<'a>| {
            let is_plain = step.args.iter().all(|arg| !matches!(arg.value, Operand::Dots(_)));
            is_plain
                && step.setter.slot.is_none()
                && step.getter.slot.is_none()
                && matches!(step.getter.name, "[" | "[[" | "$")
        };
        let Some(slot) = target.variable.slot.filter(|_| target.steps.iter().all(is_subscript)) else {
            return Err(self.give_up(expr, "it calls a replacement function"));
        };
        let before = self.instance.targets.get(&expr.id).unwrap_or(&Type::Any);
        let (own, new) =
            (before.numbers().filter(|own| own.shape != Shape::Scalar && !own.grows), self.predicted(value).numbers());
        let selects_element = match target.steps.as_slice() {
            [step] if own.is_some() && new.is_some() && step.getter.name != "$" => {
                self.selects_element(&step.args).filter(|&is_element| is_element || step.getter.name == "[")
            }
            _ => None,
        };
        let Some(is_element) = selects_element else {
            let value = self.expr(value, Demand::WHOLE)?;
            return self.update_by_library(expr, target, slot, value);
        };

        let mut value = self.operand(value, Demand { is_nameless: !is_used, ..Demand::WHOLE })?;
        if is_used && let Repr::Fused(fused) = &value {
            value = Repr::Array(self.materialise(fused));
        }
        let object = self.read_operand(expr, target.variable, before)?;
        let can_hold =
            |array: &Array, mode: Option<Mode>| array.form.mode.is_none_or(|own| mode.unwrap_or(Mode::Integer) <= own);
        match (object, if is_element { self.single(&value).map(Repr::from) } else { Some(value.clone()) }) {
            (Repr::Array(array), Some(Repr::Scalar(scalar))) if is_element && can_hold(&array, scalar.mode()) => {
                let subscripts = self.subscripts(&target.steps[0].args)?;
                if !is_used {
                    self.release_temporaries(0);
                }
                let array = self.writable(expr, target.variable, slot, before)?;
                if let Selection::Element(index) = self.select(array, &subscripts) {
                    self.store_element(array, index, scalar);
                }
            }
            (Repr::Array(array), Some(source)) if !is_element && array.form.mode.is_some() => {
                let source = self.fused(&source, Demand::NUMBERS).filter(|source| can_hold(&array, Some(source.mode)));
                let Some(source) = source else { return self.update_by_library(expr, target, slot, value) };
                self.update_slice(expr, target, slot, before, source)?;
            }
            _ => return self.update_by_library(expr, target, slot, value),
        }
        self.work.scalar_operations += 1;
        Ok(if is_used { value } else { Repr::Boxed(self.build.any(raot_abi::bits::NULL)) })
    }

    fn writable(&mut self, expr: &Expr<'a>, variable: Variable<'a>, slot: Slot, predicted: &Type) -> Flow<Array> {
        let Repr::Array(array) = self.read_operand(expr, variable, predicted)? else {
            return Err(self.give_up(expr, "this is not the vector that was predicted"));
        };
        if !array.form.is_unique {
            self.wish_to_own(variable, slot, predicted);
        }
        Ok(self.own(variable, slot, array))
    }

    fn update_slice(
        &mut self,
        expr: &Expr<'a>,
        target: &Target<'a>,
        slot: Slot,
        before: &Type,
        mut source: Rc<Fused>,
    ) -> Flow<()> {
        // The whole right side comes first, unless writing as it is computed cannot show.
        let Kind::Assign { value, .. } = &expr.kind else { return Ok(()) };
        let reads_target = value.any(&mut |part| {
            matches!(part.kind, Kind::Variable(own) if own.slot == Some(slot))
                || self.instance.callees.contains_key(&part.id)
        });
        if source.rows.is_some() && (reads_target || source.tree.can_fail()) {
            let copy = self.materialise(&source);
            source = self.fused(&Repr::Array(copy), Demand::NUMBERS).unwrap_or(source);
        }
        let subscripts = self.subscripts(&target.steps[0].args)?;
        let array = self.writable(expr, target.variable, slot, before)?;
        let Selection::Slice { strides, rows, columns } = self.select(array, &subscripts) else { return Ok(()) };
        let Some(tree) = self.fit(&source, rows, columns) else {
            return Err(self.give_up(expr, "the value has another shape than the slice"));
        };
        self.store_fused(&tree, source.mode, array.form.mode.unwrap_or(Mode::Double), strides, [Some(rows), columns]);
        Ok(())
    }

    fn update_by_library(&mut self, expr: &Expr<'a>, target: &Target<'a>, slot: Slot, value: Repr) -> Flow<Repr> {
        let (boxed, effects) = (self.boxed(&value), self.statement.saved.len());
        self.share(boxed);
        let (mut given, mut steps) = (Vec::new(), Vec::new());
        for step in &target.steps {
            let (args, _) =
                self.pass_arguments(&step.args, &mut given, |translator, arg| translator.expr(arg, Demand::WHOLE))?;
            let [getter, setter] =
                [step.getter, step.setter].map(|function| self.library_site(expr, function.name, args.clone()));
            steps.push(image::Step { getter, setter, subscript: Operator::named(step.getter.name) });
        }
        if steps.len() > 1 && self.statement.saved.len() > effects {
            return Err(self.give_up(expr, "R evaluates these subscripts twice"));
        }
        let (site, variable) = (steps[0].setter, self.shared.image.variable(target.variable, expr.syntax.span));
        self.shared.image.image.updates.push(image::Update { site, variable, outer: target.outer, steps });
        let index = self.shared.image.image.updates.len() as u32 - 1;

        let (held, [pointer, count]) = (self.load_slot(target.variable, slot), self.build.array(&given));
        let done = self.helper(Helper::TryUpdate, &[index], &[held, pointer, count, boxed]);
        let held = self.build.push(Op::Outcome, &[done], Ty::Any);
        self.store_slot(target.variable, slot, held);
        self.build.push(Op::Clobber(HEAP), &[], Ty::Void);
        self.counted.extend((target.variable.depth == 0).then_some(slot.index));
        self.guard_bits(Compare::NotEqual, done, 0);
        self.state.insert(slot, Entry { repr: None, held: Held::Counted });
        self.work.builtin_calls += 1;
        Ok(if value.scalar().is_some() { value } else { Repr::Boxed(boxed) })
    }
}
