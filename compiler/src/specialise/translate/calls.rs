//! Calls of functions that are written in R, each specialised to the forms of its arguments and run without a frame.
//!
//! A callee that cannot go on says so in its status. A pure one is then simply called again by boxed code. One with
//! effects hands over its variables as a suspended frame, which boxed code resumes when it reaches the call. One that
//! only draws and cannot be resumed is *rewound*: the stream of random numbers is put back, and it is called again.

use raot_abi::bits;
use raot_abi::image::{Expect, PackageFunction};

use super::entries::Signature;
use super::repr::{Form, Repr};
use super::scopes::Scope;
use super::small::Small;
use super::{Demand, Flow, Translator};
use crate::copies::Origin;
use crate::emit::Class;
use crate::hir::{Call, Callee, Expr, FunctionId, Kind, Slot, Variable};
use crate::infer::{CopyCall, InstanceId, Type};
use crate::ir::{ArrayOp, Compare, Field, Helper, Op, Terminator, Ty, Value};
use crate::source::syntax::match_names;
use crate::specialise::versions::Version;

pub(super) enum Argument {
    Value(Repr),
    Function(FunctionId, Scope),
}

/// What the arguments of a call must be, besides fitting their formals.
#[derive(Clone, Copy)]
enum Expects<'g> {
    Anything,
    Numbers,
    /// This generic goes to its default method for the first.
    DefaultMethod(&'g str),
}

/// A call whose status is still to be checked.
#[derive(Clone, Copy)]
pub(super) struct Running {
    pub status: Value,
    /// Where a small result goes.
    room: Option<Value>,
}

impl<'a, 's> Translator<'a, 's, '_> {
    /// The copy that is fitted to this call, if it can run.
    fn usable_copy(&self, expr: &Expr<'a>) -> Option<&'s CopyCall> {
        let can_run = |copy: &&CopyCall| {
            self.shared
                .facts
                .can_run_without_frame(self.shared.functions, self.shared.prediction[copy.instance].function)
        };
        self.instance.copies.get(&expr.id).filter(can_run)
    }

    /// A call of one of the program's functions.
    pub(super) fn call_function(&mut self, expr: &Expr<'a>, call: &Call<'a>) -> Flow<Repr> {
        let (instance, functions) = (self.instance.callees[&expr.id], self.shared.functions);
        let function = self.shared.prediction[instance].function;
        let as_it_stands = || {
            let formals = match_names(call.args.iter().map(|arg| arg.name), functions[function].formals())?;
            let can_run = self.shared.facts.can_run_without_frame(functions, function);
            can_run.then(|| CopyCall { instance, formals: formals.into_iter().map(Some).collect() })
        };
        let Some(target) = self.usable_copy(expr).cloned().or_else(as_it_stands) else {
            return Err(self.give_up(
                expr,
                "this function needs a frame: it has effects, and makes functions, takes `...` or looks at its call",
            ));
        };
        let scope = self.enclosure_of_callee(expr, &call.callee, function)?;
        self.call_version(expr, call, &target, scope, Expects::Anything)
    }

    /// A call of a function of the library or of a package, if that has a copy.
    pub(super) fn call_foreign(&mut self, expr: &Expr<'a>, call: &Call<'a>) -> Option<Flow<Repr>> {
        let copy = self.usable_copy(expr)?;
        let functions = self.shared.functions;
        let of_package = functions.originals().in_package(call, functions.foreign_origin(self.function()));
        let modelled =
            of_package.filter(|origin| origin.model().is_some() && !self.instance.library_calls.contains(&expr.id));
        let generic = match modelled.or(functions.foreign_origin(self.shared.prediction[copy.instance].function))? {
            Origin::Library(name) => call.callee_name().filter(|&called| called != name),
            origin => self.require_package_function(call, origin).map(|()| None)?,
        };
        // Only the first argument as written is checked for a class.
        (generic.is_none() || call.args.first()?.name.is_none()).then_some(())?;
        Some(self.call_version(
            expr,
            call,
            copy,
            Scope::of(self.scope.env),
            generic.map_or(Expects::Anything, Expects::DefaultMethod),
        ))
    }

    /// `do.call(f, list(a, b))` as `f(a, b)`, for numbers, which it would not evaluate again.
    pub(super) fn call_with_list(&mut self, expr: &Expr<'a>, call: &Call<'a>) -> Option<Flow<Repr>> {
        let (copy, [callee, list]) = (self.usable_copy(expr)?, call.function_and_list()?);
        let function = self.shared.functions.unfitted(self.shared.prediction[copy.instance].function);
        let args = list.as_call().filter(|_| !self.has_effects(list) && !self.has_effects(callee))?;
        self.library_function(list)?;
        let without_closure = self.function_in(callee);
        let scope =
            self.enclosure(expr, without_closure, function, |translator| translator.expr(callee, Demand::WHOLE));
        Some(scope.and_then(|scope| self.call_version(expr, args, copy, scope, Expects::Numbers)))
    }

    /// Checks that the call reaches the function that was copied, and that the names in that mean what they seemed to.
    fn require_package_function(&mut self, call: &Call<'a>, origin: Origin<'a>) -> Option<()> {
        let (Origin::Package { package, name }, premise) = (origin, self.shared.functions.originals().premise(origin)?)
        else {
            return None;
        };
        let is_from_package = matches!(call.callee, Callee::Computed(_))
            || self.shared.functions.foreign_origin(self.function()).is_some();
        let image = &mut self.shared.typed.image;
        let described = PackageFunction {
            package: image.string(package),
            name: image.string(name),
            is_from_package,
            source: image.node(premise.source),
            library_names: premise.library_names.iter().map(|name| image.string(name)).collect(),
        };
        image.image.package_functions.push(described);
        let number = image.image.package_functions.len() as u32 - 1;
        let holds = self.helper(Helper::IsPackageFunction, &[number], &[]);
        self.build.require_bits(Compare::NotEqual, holds, 0);
        Some(())
    }

    /// What encloses the function that is called. One that the island's entry has not vouched for is checked here.
    fn enclosure_of_callee(&mut self, expr: &Expr<'a>, callee: &Callee<'a>, function: FunctionId) -> Flow<Scope> {
        let (functions, source) = (self.shared.functions, self.shared.functions.get(function));
        let is_where_defined = |variable: Variable<'a>| {
            variable.name == source.name && variable.slot.map(|slot| slot.function) == source.parent
        };
        match *callee {
            Callee::Name(variable)
                if self.is_in_frame(variable) && is_where_defined(variable) && !functions.is_copy(function) =>
            {
                self.assume(variable, Expect::OwnClosure(function.0));
                Ok(Scope::of(self.frame_of(variable)))
            }
            Callee::Name(variable) => {
                let found = self.function_named(variable);
                self.enclosure(expr, found, function, |translator| {
                    translator.read(expr, variable, &Type::Closure(function))
                })
            }
            Callee::Computed(ref callee) => {
                let found = self.function_in(callee);
                self.enclosure(expr, found, function, |translator| translator.expr(callee, Demand::WHOLE))
            }
        }
    }

    fn enclosure(
        &mut self,
        expr: &Expr<'a>,
        without_closure: Option<(FunctionId, Scope)>,
        function: FunctionId,
        closure: impl FnOnce(&mut Self) -> Flow<Repr>,
    ) -> Flow<Scope> {
        let value = match without_closure {
            Some((found, scope)) if found == function => return Ok(scope),
            Some(_) => return Err(self.give_up(expr, "this is not the function that was predicted")),
            None if self.shared.functions.is_copy(function) => {
                return Err(self.give_up(expr, "this function needs a closure"));
            }
            None => closure(self)?,
        };
        let mut boxed = self.boxed(&value);
        if value != Repr::Closure(boxed, function) {
            let fits = self.helper(Helper::IsClosure, &[function.0], &[boxed]);
            self.build.require_bits(Compare::NotEqual, fits, 0);
        }
        // The call may drop the last other reference to its own closure.
        if !self.shared.facts.of(function).is_pure() {
            boxed = self.hold(boxed);
        }
        Ok(Scope::of(self.build.push(Op::Field(Field::ClosureEnv), &[boxed], Ty::Any)))
    }

    fn call_version(
        &mut self,
        expr: &Expr<'a>,
        call: &Call<'a>,
        target: &CopyCall,
        scope: Scope,
        expects: Expects<'_>,
    ) -> Flow<Repr> {
        let function = self.shared.prediction[target.instance].function;
        let (facts, effects) = (&self.shared.facts, self.shared.facts.of(function).clone());
        let is_rewound = effects.draws
            && effects.can_be_undone()
            && (self.is_rewound || !scope.links.is_empty() || !facts.can_be_resumed(self.shared.functions, function));
        let starts_over = effects.is_pure() || is_rewound;
        let Some(order) = self.early_order(call, &target.formals, function, starts_over) else {
            return Err(self.give_up(expr, "when these arguments are evaluated matters"));
        };
        let has_room_for_effects = if is_rewound { self.may_draw() } else { !self.can_start_over() };
        if !(effects.is_pure() || has_room_for_effects && effects.writes.is_disjoint(&self.statement.reads)) {
            return Err(self.give_up(expr, "this call changes what the statement has read"));
        }
        let (inner_effects, reads) = (self.statement.saved.len(), self.statement.reads.clone());
        let args = self.arguments(call, target, order, starts_over)?;
        for (position, (arg, formal)) in call.args.iter().zip(&target.formals).enumerate() {
            let given = formal.and_then(|formal| args[formal].as_ref());
            let object = if let Some(Argument::Value(value)) = given { value.object() } else { None };
            match (expects, object.zip(arg.expr())) {
                (Expects::DefaultMethod(generic), Some((object, _))) if position == 0 => {
                    self.require_default_method(generic, object)
                }
                (Expects::Numbers, Some((object, arg))) => self.require_vector(object, self.predicted(arg)),
                _ => {}
            }
        }
        let Some(version) = self.version_for(target.instance, &scope, &args, is_rewound) else {
            let reason = match call.callee_name().filter(|_| self.shared.functions.foreign_origin(function).is_some()) {
                Some(name) => format!("`{name}` has effects or may run R code"),
                None => "this function cannot run typed from start to end".to_owned(),
            };
            return Err(self.give_up(expr, reason));
        };
        let is_marked = is_rewound && !self.is_rewound;
        if is_marked {
            self.build.call(Helper::MarkDraws, &[]);
        }
        let running = self.run(&version, &scope, args);
        let succeeded = self.build.compare_bits(Compare::Equal, running.status, 0);
        if is_marked {
            let exit = self.build.exit;
            let rewinding = self.build.aside(&[], |build| {
                build.call(Helper::RewindDraws, &[]);
                Terminator::Jump(exit, Vec::new())
            });
            self.build.guard(succeeded, rewinding);
        } else if starts_over {
            self.build.require(succeeded);
        } else {
            self.hand_over_unless(expr, succeeded, running.status, inner_effects);
        }
        let result = self.result_of(running, version.result);
        if effects.is_pure() || self.is_rewound {
            self.statement.reads.extend(&effects.reads);
        } else {
            self.statement.reads = reads;
            self.save(expr, result, inner_effects);
        }
        Ok(result.object().map_or(result, |boxed| self.refine_scalar(boxed, self.predicted(expr))))
    }

    pub(super) fn version_for(
        &mut self,
        instance: InstanceId,
        scope: &Scope,
        args: &[Option<Argument>],
        is_rewound: bool,
    ) -> Option<Version> {
        let form_of = |arg: &Argument| match arg {
            Argument::Value(value) => value.form(&self.build),
            Argument::Function(function, scope) => Form::Function { function: *function, scope: scope.form() },
        };
        let (params, scope) = (args.iter().map(|arg| arg.as_ref().map(form_of)).collect(), scope.form());
        let version =
            self.shared.version(Signature { instance, scope, params, is_cautious: self.is_cautious, is_rewound })?;
        self.report.has_guessed |= version.has_guessed;
        self.report.may_give_up |= version.may_give_up;
        Some(version)
    }

    pub(super) fn run(&mut self, version: &Version, scope: &Scope, args: Vec<Option<Argument>>) -> Running {
        let effects = self.shared.facts.of(self.shared.prediction[version.signature.instance].function).clone();
        let (mut values, mut objects) = ([&[scope.env, self.calls_left], &scope.values()[1..]].concat(), Vec::new());
        for (arg, form) in args.into_iter().zip(&version.signature.params).filter_map(|(arg, form)| arg.zip(*form)) {
            match arg {
                Argument::Value(value) => {
                    values.extend(value.flatten(form, &mut self.build));
                    objects.extend(value.object());
                }
                Argument::Function(_, scope) => values.extend(scope.values()),
            }
        }
        let room = match version.result {
            Form::Small(shape) => Some(self.build.push(Op::Scratch(shape.count() as u32), &[], Ty::Pointer)),
            _ => None,
        };
        values.extend(room);
        let status = self.build.push(Op::CallTyped(version.index), &values, Ty::Any);
        if !effects.is_pure() || version.result == Form::Boxed {
            objects.extend(effects.reads.iter().filter_map(|&slot| self.known(slot)?.object()));
            objects.into_iter().for_each(|object| _ = self.share(object));
        }
        for &slot in &effects.writes {
            self.build.push(Op::Clobber(slot), &[], Ty::Void);
            self.state.remove(&slot);
        }
        Running { status, room }
    }

    /// Once the call is known to have succeeded.
    pub(super) fn result_of(&mut self, running: Running, form: Form) -> Repr {
        match (form, running.room) {
            (Form::Small(shape), Some(place)) => Repr::Small(Small::load(&mut self.build, shape, place)),
            _ => form.assemble(&mut &[self.build.push(Op::Outcome, &[running.status], form.outcome_type())][..]),
        }
    }

    /// One for each formal. Only a callee that starts over can take a function without a closure, as it gets no frame.
    fn arguments(
        &mut self,
        call: &Call<'a>,
        target: &CopyCall,
        order: Vec<(&Expr<'a>, usize)>,
        starts_over: bool,
    ) -> Flow<Vec<Option<Argument>>> {
        let function = self.shared.prediction[target.instance].function;
        for (arg, _) in call.args.iter().zip(&target.formals).filter(|(_, formal)| formal.is_none()) {
            if let Some(Expr { kind: Kind::Variable(built_in), .. }) = arg.expr() {
                self.assume(*built_in, Expect::InPlace);
            }
        }
        let mut args: Vec<Option<Argument>> = self.shared.functions[function].defaults.iter().map(|_| None).collect();
        for (arg, formal) in order {
            args[formal] = Some(match starts_over.then(|| self.function_in(arg)).flatten() {
                Some((passed, scope)) => Argument::Function(passed, scope),
                None => {
                    Argument::Value(self.argument(arg, target.instance, Slot { function, index: formal as u32 })?)
                }
            });
        }
        Ok(args)
    }

    fn demand_for(&self, formal: Slot) -> Demand {
        let facts = &self.shared.facts;
        Demand {
            is_index: facts.indices.contains(&formal),
            is_nameless: facts.nameless.variables.contains(&formal),
            is_subscript: false,
        }
    }

    pub(super) fn argument(&mut self, arg: &Expr<'a>, callee: InstanceId, formal: Slot) -> Flow<Repr> {
        let value = match self.shared.facts.small_variables[callee.index()].contains_key(&formal) {
            true => self.expr_or_small(arg, self.demand_for(formal))?,
            false => self.expr(arg, self.demand_for(formal))?,
        };
        self.as_argument(arg, value, callee, formal)
    }

    pub(super) fn as_argument(&mut self, arg: &Expr<'a>, value: Repr, callee: InstanceId, formal: Slot) -> Flow<Repr> {
        let demand = self.demand_for(formal);
        if let Some(&shape) = self.shared.facts.small_variables[callee.index()].get(&formal) {
            return self.as_small(arg, value, shape, demand).map(Repr::Small);
        }
        self.require_boxable(value);
        Ok(match self.storable(value) {
            Repr::Scalar(mut scalar)
                if !demand.is_index && !matches!(scalar.class, Class::Logical | Class::Integer) =>
            {
                scalar.value = scalar.to_float(&mut self.build);
                scalar.into()
            }
            Repr::Stored(stored) => Repr::Stored(stored.shared()),
            other => other,
        })
    }

    /// Leaves a suspended call where boxed code finds it.
    fn hand_over_unless(&mut self, expr: &Expr<'a>, succeeded: Value, status: Value, inner_effects: usize) {
        let Some(&index) = self.shared.typed.plan.saved_slots.get(&expr.id) else {
            return self.build.require(succeeded);
        };
        let (resume, failed) = (self.build.block, self.build.new_block(&[]));
        self.build.block = failed;
        self.build.require_bits(Compare::NotEqual, status, bits::UNBOUND);
        let inner = self.statement.saved[inner_effects..].to_vec();
        self.clear_hidden(&inner);
        // The status brings its own reference.
        self.build.push(Op::StoreSlot(self.hidden(index)), &[self.slots, status], Ty::Void);
        self.build.jump(self.build.exit, &[]);
        self.build.block = resume;
        self.build.guard(succeeded, failed);
    }

    /// Keeps the result of an effect where boxed code finds it, in place of those of the effects inside the call.
    pub(super) fn save(&mut self, expr: &Expr<'a>, result: Repr, inner_from: usize) {
        if self.is_rewound {
            return self.mark(ArrayOp::Redoable);
        }
        let Some(&index) = self.shared.typed.plan.saved_slots.get(&expr.id) else { return };
        let inner = self.statement.saved.split_off(inner_from);
        self.clear_hidden(&inner);
        let boxed = self.boxed(&result);
        self.store_hidden(index, boxed, false);
        self.mark(ArrayOp::Redoable);
        self.statement.saved.push((index, result.scalar().is_none()));
        self.shared.typed.plan.saving_calls.insert(expr.id);
    }
}
