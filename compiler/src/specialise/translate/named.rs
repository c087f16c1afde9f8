//! Calls that make, pass on or look up the names of single numbers and short vectors.

use super::elementwise::Operand;
use super::labels::Labelled;
use super::repr::Repr;
use super::small::Small;
use super::subscripts::{Selection, Subscript};
use super::{Demand, Flow, Translator};
use crate::emit::{self, Scalar, Setting};
use crate::hir::{Argument, Call, Expr, Kind, positional};
use crate::infer::{Shape, Type};
use crate::ir::{Binary, Compare, Helper, Mode, Value};
use crate::primitives::{Code, Gives, Operation, Shaping};
use crate::specialise::facts::{SmallShape, short_length};

enum Rule<'e, 'a> {
    Elementwise(Operation, Shaping, Vec<Operand<'e, 'a>>),
    /// `c`, with the tag of each part.
    Combine(Vec<(Option<&'a str>, &'e Expr<'a>)>),
    /// The elements of a vector that single names or positions select.
    Pick(&'e Expr<'a>, Vec<&'e Expr<'a>>),
    Unname(&'e Expr<'a>),
}

/// `c` takes these for its options, even where they are abbreviated.
fn is_option_of_combine(tag: &str) -> bool {
    tag.len() > 1 && ["recursive", "use.names"].iter().any(|option| option.starts_with(tag))
}

impl<'a> Translator<'a, '_, '_> {
    /// Whether its few elements can be had one by one. No scalar of typed code is an integer or a logical `NA`.
    fn is_short(&self, expr: &Expr<'a>) -> bool {
        let is_na =
            matches!(expr.kind, Kind::Constant(_)) && expr.literal_number().is_none() && expr.literal_flag().is_none();
        short_length(self.predicted(expr)).is_some() && !is_na
    }

    fn rule_for<'e>(&self, expr: &'e Expr<'a>) -> Option<Rule<'e, 'a>> {
        let (call, result) = (expr.as_call()?, self.predicted(expr));
        let (count, is_named) = (short_length(result)?, |arg: &Expr<'a>| self.predicted(arg).is_named());
        match self.likely_code(expr) {
            Code::Elementwise { operation, formals, shaping: shaping @ (Shaping::Widest | Shaping::OfFirst) } => {
                let operands = self.arrange(call, formals).filter(|_| operation != Operation::IfElse)?;
                let given: Vec<&Expr<'a>> = operands.iter().filter_map(|operand| operand.expr()).collect();
                let length = |arg: &Expr<'a>| short_length(self.predicted(arg)).filter(|_| self.is_short(arg));
                let fits = given.iter().all(|arg| [Some(1), Some(count)].contains(&length(arg)))
                    && (shaping == Shaping::Widest || length(given[0]) == Some(count));
                (fits && given.into_iter().any(is_named)).then_some(Rule::Elementwise(operation, shaping, operands))
            }
            Code::Combine if result.is_named() && result.numbers()?.mode == Some(Mode::Double) => {
                let part = |arg: &'e Argument<'a>| {
                    let part = arg.expr().filter(|part| self.is_short(part))?;
                    let is_single = self.predicted(part).shape() == Some(Shape::Scalar);
                    let is_plain =
                        |tag: &str| is_single && !tag.is_empty() && tag.is_ascii() && !is_option_of_combine(tag);
                    arg.name.is_none_or(is_plain).then_some((arg.name, part))
                };
                call.args.iter().map(part).collect::<Option<_>>().map(Rule::Combine)
            }
            code @ (Code::Subset | Code::Element) => {
                let [object, subscript] = positional(&call.args)?;
                let listed = subscript
                    .as_call()
                    .filter(|_| code == Code::Subset && self.likely_code(subscript) == Code::Combine);
                let subscripts = listed.map_or(Some(vec![subscript]), Call::unnamed)?;
                let is_name = |subscript: &&Expr<'a>| *self.predicted(subscript) == Type::Text;
                let is_position = listed.is_none() && self.is_position(subscript) && is_named(object);
                let is_vector = self.predicted(object).shape()? != Shape::Matrix;
                (is_vector && subscripts.len() == count.into() && (is_position || subscripts.iter().all(is_name)))
                    .then_some(Rule::Pick(object, subscripts))
            }
            Code::Call
                if call.primitive().gives == Gives::Unnamed && self.instance.library_calls.contains(&expr.id) =>
            {
                positional(&call.args).filter(|[x]| self.is_short(x)).map(|[x]| Rule::Unname(x))
            }
            _ => None,
        }
    }

    /// Whether [`Self::on_named`] computes it in registers.
    pub(super) fn has_rule_for_names(&self, expr: &Expr<'a>) -> bool {
        self.rule_for(expr).is_some()
    }

    /// `None`, with nothing written, where the call has nothing to do with names.
    pub(super) fn on_named(&mut self, expr: &Expr<'a>, call: &Call<'a>, demand: Demand) -> Option<Flow<Repr>> {
        let result = self.predicted(expr);
        let shows_names = result.is_named() && !demand.is_nameless;
        let fits_registers = result.numbers()?.mode == Some(Mode::Double) || !shows_names && result.count() == Some(1);
        match self.rule_for(expr).filter(|_| fits_registers) {
            Some(Rule::Elementwise(..)) if demand.is_nameless => None,
            Some(rule) => Some(self.follow(expr, rule, shows_names).and_then(|labelled| {
                let value = match shows_names {
                    true => labelled.small(&mut self.build).map(Repr::Small),
                    false => self.checked_bare(&labelled, demand),
                };
                value.ok_or_else(|| self.give_up(expr, "these are not the doubles that were predicted"))
            })),
            // The other rules would check that there are no names, and so always fail.
            None if shows_names && self.fails_on_names(expr) => {
                Some(self.call_builtin(expr, call, |translator, arg| translator.expr(arg, Demand::WHOLE)))
            }
            None => None,
        }
    }

    fn fails_on_names(&self, expr: &Expr<'a>) -> bool {
        match self.likely_code(expr) {
            Code::Elementwise { operation, .. } => operation != Operation::IfElse,
            code => matches!(code, Code::Subset | Code::Combine | Code::Reduce(_)),
        }
    }

    fn checked_bare(&mut self, labelled: &Labelled, demand: Demand) -> Option<Repr> {
        if !demand.is_nameless && self.build.function.constant_of(labelled.labels[0]) != Some(0) {
            self.build.require_bits(Compare::Equal, labelled.labels[0], 0);
        }
        labelled.bare(&mut self.build)
    }

    /// For what is predicted to be short. Without `wants_names`, other attributes do not count either.
    fn labelled(&mut self, expr: &Expr<'a>, wants_names: bool) -> Flow<Labelled> {
        let (bare, predicted) = (expr.without_parentheses(), self.predicted(expr));
        if !wants_names || !predicted.is_named() {
            let elements = self.elements(expr, Demand { is_nameless: !wants_names, ..Demand::WHOLE })?;
            return Ok(Labelled::without_names(&mut self.build, elements));
        } else if let Some(rule) = self.rule_for(bare) {
            self.library_function(bare);
            return self.follow(bare, rule, true);
        }
        let (value, mode) = (self.expr_or_small(expr, Demand::WHOLE)?, predicted.numbers().and_then(|own| own.mode));
        let labelled = short_length(predicted).and_then(|count| self.as_labelled(value, count, mode));
        labelled.ok_or_else(|| self.give_up(expr, "this has not the size that was predicted"))
    }

    /// Without `wants_names`, the labels are right unless the result is predicted to have names.
    fn follow(&mut self, expr: &Expr<'a>, rule: Rule<'_, 'a>, wants_names: bool) -> Flow<Labelled> {
        let count = short_length(self.predicted(expr)).map_or(0, usize::from);
        self.report.scalar_operations += count as u32;
        let result = match rule {
            Rule::Elementwise(operation, shaping, operands) => {
                self.map_labelled(operation, shaping, &operands, count)?
            }
            Rule::Combine(parts) => self.combine_labelled(&parts, wants_names)?,
            Rule::Pick(object, subscripts) => {
                let listed =
                    expr.as_call().and_then(|call| call.args[1].expr()).filter(|all| all.id != subscripts[0].id);
                listed.into_iter().for_each(|list| _ = self.library_function(list));
                self.pick(object, &subscripts, wants_names)?
            }
            Rule::Unname(x) => {
                let elements = self.labelled(x, true)?.elements;
                Some(Labelled::without_names(&mut self.build, elements))
            }
        };
        let result = result.filter(|result| result.elements.len() == count);
        result.ok_or_else(|| self.give_up(expr, "these are not the vectors that were predicted"))
    }

    /// The names are those of the first operand that is as long as the result and, for an operator, has any.
    fn map_labelled(
        &mut self,
        operation: Operation,
        shaping: Shaping,
        operands: &[Operand<'_, 'a>],
        count: usize,
    ) -> Flow<Option<Labelled>> {
        let mut values: Vec<Labelled> = Vec::new();
        for operand in operands {
            values.push(match *operand {
                Operand::Given(arg) => self.labelled(arg, true)?,
                Operand::Constant(number) => {
                    let only = Scalar::double(self.build.float(number));
                    Labelled::without_names(&mut self.build, vec![only])
                }
            });
        }
        let build = &mut self.build;
        let sources = &values[..if shaping == Shaping::Widest { values.len() } else { 1 }];
        let mut labels = vec![build.float(0.0); count];
        for source in sources.iter().rev().filter(|source| source.labels.len() == count) {
            let has_names = source.has_names(build);
            labels
                .iter_mut()
                .zip(&source.labels)
                .for_each(|(label, &own)| *label = build.select(has_names, own, *label));
        }
        let at = |position: usize| Vec::from_iter(values.iter().map(|own| own.elements[position % own.elements.len()]));
        let elements = (0..count).map(|position| emit::apply(build, operation, &at(position), Setting::default()));
        Ok(elements.collect::<Option<_>>().map(|elements| Labelled { elements, labels }))
    }

    fn combine_labelled(&mut self, parts: &[(Option<&str>, &Expr<'a>)], wants_names: bool) -> Flow<Option<Labelled>> {
        let (mut all, mut has_names) = (Labelled::default(), self.build.bool(false));
        for &(tag, part) in parts {
            let mut own = self.labelled(part, wants_names)?;
            let mut is_named = own.has_names(&mut self.build);
            if let Some(tag) = tag.filter(|_| wants_names).map(|tag| self.literal_label(tag)) {
                own.labels[0] = match self.build.function.constant_of(is_named) {
                    Some(0) => tag,
                    _ => self.accepted_label(Helper::JoinedLabel, &[tag, own.labels[0]]),
                };
                is_named = self.build.bool(true);
            } else if wants_names {
                let empty = self.literal_label("");
                own.labels.iter_mut().for_each(|label| *label = self.build.select(is_named, *label, empty));
            }
            has_names = self.build.binary(Binary::Or, has_names, is_named);
            all.elements.extend(own.elements);
            all.labels.extend(own.labels);
        }
        let (build, has_double) = (&mut self.build, all.elements.iter().any(|part| part.mode() == Some(Mode::Double)));
        let none = build.float(0.0);
        all.labels.iter_mut().for_each(|label| *label = build.select(has_names, *label, none));
        all.elements.iter_mut().for_each(|element| *element = Scalar::double(element.to_float(build)));
        Ok(has_double.then_some(all))
    }

    fn pick(&mut self, object: &Expr<'a>, subscripts: &[&Expr<'a>], wants_names: bool) -> Flow<Option<Labelled>> {
        let predicted = self.predicted(object);
        let is_in_registers = predicted.shape() == Some(Shape::Scalar)
            || SmallShape::of_value(predicted).is_some() && self.is_short(object) && self.is_in_registers(object);
        let mut picked = Labelled::default();
        if is_in_registers {
            let is_by_name = *self.predicted(subscripts[0]) == Type::Text;
            let all = self.labelled(object, wants_names || is_by_name)?;
            for subscript in subscripts {
                let flags = self.chosen_among(&all, subscript)?;
                let Some((element, label)) = all.chosen(&mut self.build, &flags) else { return Ok(None) };
                picked.elements.push(element);
                picked.labels.push(label);
            }
        } else {
            let vector = self.stored_operand(object, Demand::WHOLE)?;
            for subscript in subscripts {
                let index = match self.predicted(subscript) {
                    Type::Text => self.index_by_name(vector, subscript)?,
                    _ => {
                        let position = Subscript::Single(self.position(subscript)?);
                        let Selection::Element(index) = self.select(vector, &[position]) else { return Ok(None) };
                        index
                    }
                };
                let element = vector.load(&mut self.build, index);
                picked.elements.push(element);
                picked.labels.push(match wants_names {
                    true => {
                        self.require_boxable(element.into());
                        self.accepted_label(Helper::LabelAt, &[vector.boxed, index])
                    }
                    false => self.build.float(0.0),
                });
            }
        }
        if !wants_names {
            picked = Labelled::without_names(&mut self.build, picked.elements);
        }
        Ok(Some(picked))
    }

    /// Whether each element is the one that a name or a position selects. One has to be.
    pub(super) fn chosen_among(&mut self, all: &Labelled, subscript: &Expr<'a>) -> Flow<Vec<Value>> {
        if *self.predicted(subscript) == Type::Text {
            let label = self.wanted_label(subscript)?;
            return Ok(all.find(&mut self.build, label));
        }
        let (position, count) = (self.position(subscript)?, all.elements.len() as u64);
        self.build.require_range(position, 1, count as i64);
        Ok((1..=count).map(|own| self.build.compare_bits(Compare::Equal, position, own)).collect())
    }

    /// `x[subscript] <- number` for a variable that is held with its names. Gives its new value.
    pub(super) fn with_element(&mut self, old: &Labelled, subscript: &Expr<'a>, number: Scalar) -> Flow<Repr> {
        let (flags, number) = (self.chosen_among(old, subscript)?, number.to_float(&mut self.build));
        let changed = |(&is_chosen, own): (&Value, &Scalar)| self.build.select(is_chosen, number, own.value);
        let numbers: Vec<Value> = flags.iter().zip(&old.elements).map(changed).collect();
        let shape = SmallShape::Named(numbers.len() as u8);
        Ok(Repr::Small(Small::new(shape, &[numbers, old.labels.clone()].concat())))
    }
}
