//! The versions of a function that typed code calls, one for each set of forms that its arguments have.

use super::Specialiser;
use super::facts::SmallShape;
use super::translate::{Form, ScopeForm, Signature, callee};
use crate::emit::StoredForm;
use crate::hir::{FunctionId, Kind, for_each_result};
use crate::infer::{InstanceId, Shape, Type};
use crate::ir;

/// How many forms of arguments one function is compiled for.
const VERSIONS_PER_FUNCTION: usize = 8;
/// How deep specialisation may follow calls.
const DEEPEST_CALL: usize = 40;

#[derive(Clone)]
pub struct Version {
    pub signature: Signature,
    pub result: Form,
    pub index: u32,
    pub has_guessed: bool,
    pub may_give_up: bool,
    /// It is being written, so a call of it is recursive.
    is_open: bool,
    can_return: bool,
}

impl Version {
    /// Whether it does for these arguments, if their forms fit.
    fn serves(&self, wanted: &Signature) -> bool {
        (self.signature.instance, self.signature.scope) == (wanted.instance, wanted.scope)
            && self.signature.is_rewound == wanted.is_rewound
            && (self.signature.is_cautious == wanted.is_cautious || !self.has_guessed && !self.is_open)
    }

    fn widened_for(&self, wanted: &Signature) -> Option<Vec<Option<Form>>> {
        let join = |(known, new): (&Option<Form>, &Option<Form>)| {
            if known == new { Some(*known) } else { known.zip(*new).and_then(|(known, new)| known.join(new)).map(Some) }
        };
        self.signature.params.iter().zip(&wanted.params).map(join).collect()
    }
}

impl Specialiser<'_, '_> {
    /// Whether the function surely ends, with no recursion, and its result is always visible.
    pub fn is_brief_and_visible(&self, function: FunctionId) -> bool {
        let effects = self.facts.of(function);
        !effects.may_not_end && effects.visibility == [true, false]
    }

    /// Makes a pure function of numbers callable as `symbol`, with its result unboxed. A vector or a matrix is passed
    /// boxed and borrowed. Says whether it could.
    pub fn export_on_scalars(&mut self, instance: InstanceId, types: &[Type], symbol: String) -> bool {
        let function = self.prediction[instance].function;
        let form_of = |ty: &Type| match ty.numbers().and_then(|numbers| numbers.mode.zip(Some(numbers.shape))) {
            Some((mode, Shape::Scalar)) => Some(Some(Form::of_scalar(mode))),
            Some((mode, shape)) => Some(Some(Form::Stored(StoredForm::shared(Some(mode), shape == Shape::Matrix)))),
            None => (*ty == Type::Never).then_some(None),
        };
        let can_be_called =
            self.facts.of(function).is_pure() && self.facts.can_run_without_frame(self.functions, function);
        let Some(params) = types.iter().map(form_of).collect::<Option<_>>().filter(|_| can_be_called) else {
            return false;
        };
        let version = self.version(Signature {
            instance,
            scope: ScopeForm::default(),
            params,
            is_cautious: false,
            is_rewound: false,
        });
        let Some(version) = version.filter(|version| matches!(version.result, Form::Scalar(..))) else { return false };
        let code = &mut self.typed.code[version.index as usize];
        (code.name, code.is_exported) = (symbol, true);
        true
    }

    /// `None` if there is none that can return.
    pub(super) fn version(&mut self, mut signature: Signature) -> Option<Version> {
        let function = self.prediction[signature.instance].function;
        let known = self.versions.entry(function).or_default();
        // A recursive call widens the forms of the call that it is inside, so that versions do not multiply.
        let mut open = known.iter().rev().filter(|version| version.is_open && version.serves(&signature));
        if let Some(params) = open.find_map(|version| version.widened_for(&signature)) {
            signature.params = params;
        }
        if let Some(version) =
            known.iter().find(|version| version.serves(&signature) && version.signature.params == signature.params)
        {
            return version.can_return.then(|| version.clone());
        }
        let position = known.len();
        if position >= VERSIONS_PER_FUNCTION
            || self.depth >= DEEPEST_CALL
            || self.budget.excess(function, &self.functions[function].body).is_some()
        {
            return None;
        }

        let (index, result) = (self.typed.code.len() as u32, self.result_form(&signature));
        let version = Version {
            signature: signature.clone(),
            result,
            index,
            has_guessed: false,
            may_give_up: false,
            is_open: true,
            can_return: true,
        };
        self.versions.entry(function).or_default().push(version);
        self.typed.code.push(ir::Function::default());
        self.typed.plan.versions.insert(index, function);
        self.depth += 1;
        let translated = callee(self, &signature, result, format!("R.{}.typed.{index}", self.functions[function].name));
        self.depth -= 1;

        let may_give_up = translated.report.may_give_up || !translated.report.refusals.is_empty();
        self.budget.spend(function, &translated.code);
        self.typed.code[index as usize] = translated.code;
        self.typed.plan.resumes[function.index()].extend(translated.report.resumes);
        if self.functions.foreign_origin(function).is_none() {
            self.typed.plan.refusals.extend(translated.report.refusals);
        }
        let version = &mut self.versions.get_mut(&function)?[position];
        version.may_give_up = may_give_up;
        (version.has_guessed, version.is_open, version.can_return) =
            (translated.report.has_guessed, false, translated.report.has_finished);
        version.can_return.then(|| version.clone())
    }

    fn result_form(&self, signature: &Signature) -> Form {
        let predicted = &self.prediction[signature.instance];
        let shows_names = predicted.result.is_named() && !self.facts.nameless.results.contains(&predicted.function);
        let is_bare_scalar = predicted.returns_one_scalar && !shows_names;
        let mode = predicted.result.numbers().and_then(|numbers| numbers.mode).filter(|_| is_bare_scalar);
        // Nothing may fail after an update, as unboxing its value could.
        let mut ends_in_update = false;
        for_each_result(&self.functions[predicted.function].body, &mut |result| {
            ends_in_update |=
                matches!(result.map(|last| &last.kind), Some(Kind::Assign { target, .. }) if !target.steps.is_empty());
        });
        let small = SmallShape::with_names(&predicted.result)
            .filter(|&shape| shape != SmallShape::Named(1) || predicted.returns_one_scalar)
            .filter(|_| signature.is_rewound || self.facts.of(predicted.function).is_pure());
        mode.map(Form::of_scalar).or(small.map(Form::Small)).filter(|_| !ends_in_update).unwrap_or(Form::Boxed)
    }
}
