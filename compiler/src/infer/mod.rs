//! Predicts types by running the program on types in place of values, once for each way that a function is called.
//!
//! Nothing relies on a prediction: typed code checks each one where it reads a value. So the rules may be optimistic,
//! and data of unknown type is guessed from how the program uses it.

mod calls;
mod copying;
mod names;
mod rules;
mod sizes;
mod types;

use std::collections::{HashMap, HashSet};

pub use sizes::factors;
use types::Size;
pub use types::{Numbers, Shape, Type};

use crate::copies::Functions;
use crate::hir::{
    Argument, Expr, ExprId, FunctionId, Head, Kind, Loop, Slot, Step, Target, Variable, index_types, positional,
};
use crate::library::Library;
use crate::primitives::{Code, Constant, Mode, Traits};
use crate::source::syntax::string_of;

/// Each round sees what the last one learnt about captured variables, recursion and use.
const ROUNDS: usize = 4;
/// Past this many argument types, a function's further calls share one instance that knows nothing.
pub const INSTANCES_PER_FUNCTION: usize = 4;
/// Loops nested deeper than this are examined once, not until their types settle.
const SETTLED_DEPTH: usize = 5;
/// Calls that are followed one inside the other. Further callees are examined on their own.
const DEEPEST_CALL: usize = 2_000;

index_types!(InstanceId);

/// A call that can go to a copy of its callee.
#[derive(Clone)]
pub struct CopyCall {
    pub instance: InstanceId,
    /// For each argument, the copy's formal; `None` where it is built in.
    pub formals: Vec<Option<usize>>,
}

/// How a functional or an optimiser probably calls a function of the program.
pub struct Callback {
    /// Of the function, or of its copy for such calls.
    pub instance: InstanceId,
    /// Each with its formal.
    pub args: Vec<(usize, Type)>,
}

/// A function with particular argument types.
pub struct Instance {
    pub function: FunctionId,
    pub types: HashMap<ExprId, Type>,
    /// The type that the target of an assignment to elements has before it.
    pub targets: HashMap<ExprId, Type>,
    /// The calls whose callee is a known function of the program.
    pub callees: HashMap<ExprId, InstanceId>,
    pub copies: HashMap<ExprId, CopyCall>,
    /// The calls that probably pass over a variable of the program to reach the library.
    pub library_calls: HashSet<ExprId>,
    /// The variables that may have a value when each loop starts.
    pub bound_at_loop: HashMap<ExprId, Vec<bool>>,
    /// All that the function assigns to each of its variables.
    pub assigned: Vec<Type>,
    pub result: Type,
    /// Whether every `return` gives the same kind of scalar.
    pub returns_one_scalar: bool,
}

impl Instance {
    /// The answer, if this asks what is predicted of its argument.
    pub fn verdict(&self, test: &Expr<'_>) -> Option<bool> {
        let (Code::IsPredicted { is_scalar }, [asked]) = (test.primitive().code, positional(&test.as_call()?.args)?)
        else {
            return None;
        };
        let (ty, shape) = (self.types.get(&asked.id)?, if is_scalar { Shape::Scalar } else { Shape::Vector });
        Some(ty.shape() == Some(shape) && !(is_scalar && ty.is_named()))
    }
}

pub struct Prediction<'a> {
    pub functions: Functions<'a>,
    pub instances: Vec<Instance>,
    /// One for each function that is called from outside the program.
    pub entries: Vec<InstanceId>,
    pub callbacks: HashMap<FunctionId, Callback>,
}

impl std::ops::Index<InstanceId> for Prediction<'_> {
    type Output = Instance;

    fn index(&self, id: InstanceId) -> &Instance {
        &self.instances[id.index()]
    }
}

impl Prediction<'_> {
    /// Nothing, for a program without typed code.
    pub fn none(functions: Functions<'_>) -> Prediction<'_> {
        Prediction { functions, instances: Vec::new(), entries: Vec::new(), callbacks: HashMap::new() }
    }

    pub fn ids(&self) -> impl Iterator<Item = InstanceId> + use<> {
        (0..self.instances.len() as u32).map(InstanceId)
    }
}

/// What a value's use says about it, from the weakest evidence to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Hint {
    None,
    /// An operand of arithmetic, which is taken for a scalar.
    Operand,
    /// Inside a reduction, where a guess either way would often be wrong.
    Reduced,
    Scalar,
    Vector,
    Matrix,
}

impl Hint {
    fn apply(self, ty: Type) -> Type {
        match (self, &ty) {
            (Self::Operand, Type::Any) | (Self::Scalar, Type::Any | Type::Loaded) => {
                Type::Numbers(Numbers::new(None, Shape::Scalar))
            }
            (Self::Operand | Self::Reduced, Type::Loaded) | (Self::Vector, Type::Any | Type::Loaded) => {
                Type::Numbers(Numbers::new(None, Shape::Vector))
            }
            (Self::Matrix, Type::Any | Type::Loaded) => Type::Numbers(Numbers::new(None, Shape::Matrix)),
            _ => ty,
        }
    }
}

/// What one round learns about the whole program.
#[derive(Default, PartialEq)]
struct Knowledge {
    /// All that is ever assigned to each variable, for the functions that capture it.
    assigned: HashMap<Slot, Type>,
    /// The same for `<<-` alone.
    assigned_from_inside: HashMap<Slot, Type>,
    results: HashMap<(FunctionId, Vec<Type>), Type>,
    /// For arguments of these types, the sizes that all calls agree on.
    sizes: HashMap<(FunctionId, Vec<Type>), Vec<Type>>,
    /// The functions that another is seen to call.
    called: HashSet<FunctionId>,
}

struct Engine<'a> {
    functions: Functions<'a>,
    library: &'a Library,
    /// Whether the program makes or gets any, so that `x$name <- value` may be no change to a list.
    has_environments: bool,
    depth: usize,
    hints: HashMap<Slot, Hint>,
    previous: Knowledge,
    current: Knowledge,
    instances: Vec<Instance>,
    by_function: HashMap<FunctionId, Vec<(Vec<Type>, InstanceId)>>,
    callbacks: HashMap<FunctionId, Callback>,
}

/// `entries` are the functions that are called from outside, with the types of their arguments.
pub fn predict<'a>(
    functions: Functions<'a>,
    library: &'a Library,
    entries: &[(FunctionId, Vec<Type>)],
) -> Prediction<'a> {
    let (hints, previous, current, instances, by_function, callbacks) = Default::default();
    let mut gives_environment = |expr: &Expr<'_>| expr.primitive().is(Traits::GIVES_ENVIRONMENT);
    let has_environments = functions.originals().has_packages()
        || functions.of_program().any(|id| functions[id].parts().any(|part| part.any(&mut gives_environment)));
    let mut engine = Engine {
        functions,
        library,
        has_environments,
        depth: 0,
        hints,
        previous,
        current,
        instances,
        by_function,
        callbacks,
    };
    let mut entered = Vec::new();
    for _ in 0..ROUNDS {
        let hints = engine.hints.clone();
        engine.previous = std::mem::take(&mut engine.current);
        engine.instances.clear();
        engine.by_function.clear();
        engine.callbacks.clear();
        entered = entries.iter().map(|(function, types)| engine.instance(*function, types.clone())).collect();
        // A function that another calls waits for that one, which knows its arguments.
        let mut functions: Vec<FunctionId> = engine.functions.of_program().collect();
        functions.sort_by_key(|function| engine.previous.called.contains(function));
        for function in functions {
            if !engine.by_function.contains_key(&function) {
                engine.instance(function, vec![Type::Any; engine.functions[function].defaults.len()]);
            }
        }
        if engine.current == engine.previous && engine.hints == hints {
            break;
        }
    }
    Prediction {
        functions: engine.functions,
        instances: engine.instances,
        entries: entered,
        callbacks: engine.callbacks,
    }
}

impl Engine<'_> {
    /// An argument that is left out has the type `Never`.
    fn instance(&mut self, function: FunctionId, mut args: Vec<Type>) -> InstanceId {
        let plain = |args: &[Type]| Vec::from_iter(args.iter().map(Type::without_sizes));
        let (known, key) = (self.by_function.entry(function).or_default(), (function, plain(&args)));
        let kinds: HashSet<Vec<Type>> = known.iter().map(|(types, _)| plain(types)).collect();
        if kinds.len() >= INSTANCES_PER_FUNCTION && !kinds.contains(&key.1) {
            args.fill(Type::Any);
        } else {
            let seen = [&self.previous, &self.current].map(|knowledge| knowledge.sizes.get(&key));
            seen.into_iter().flatten().for_each(|other| join_all(&mut args, other));
            self.current.sizes.insert(key, args.clone());
        }
        if let Some((_, id)) = known.iter().find(|(own, _)| *own == args) {
            return *id;
        }
        let (id, key) = (InstanceId(self.instances.len() as u32), (function, plain(&args)));
        let variable_count = self.functions[function].names.len();
        let blank = |result: Type| {
            let (types, targets, callees, copies, library_calls, bound_at_loop) = Default::default();
            Instance {
                function,
                types,
                targets,
                callees,
                copies,
                library_calls,
                bound_at_loop,
                assigned: vec![Type::Never; variable_count],
                result,
                returns_one_scalar: false,
            }
        };
        known.push((args.clone(), id));
        self.instances.push(blank(self.previous.results.get(&key).cloned().unwrap_or_default()));
        self.depth += 1;

        let source = self.functions.get(function);
        let locals = vec![Type::Never; source.names.len()];
        let mut run =
            Run { engine: self, instance: blank(Type::Never), locals, returned: Vec::new(), left_turn: Vec::new() };
        for (index, given) in (0..).zip(args) {
            let default = source.defaults[index as usize].as_ref().filter(|_| given == Type::Never);
            let ty = default.map_or(given, |default| run.expr(default, Hint::None));
            run.write(Slot { function, index }, ty);
        }
        for (slot, outer) in run.engine.functions.inherited(function) {
            run.locals[slot.index as usize] = run.peek(outer);
        }
        run.returns(&source.body);
        let (mut instance, mut returned) = (run.instance, run.returned);
        returned.retain(|ty| *ty != Type::Never);
        instance.result = returned.iter().fold(Type::Never, |all, ty| all.join(ty));
        let scalar_mode = |ty: &Type| ty.numbers().filter(|numbers| numbers.shape == Shape::Scalar)?.mode;
        instance.returns_one_scalar =
            returned.iter().all(|ty| scalar_mode(ty).is_some() && scalar_mode(ty) == scalar_mode(&instance.result));
        self.depth -= 1;
        self.current.results.insert(key, instance.result.clone());
        self.instances[id.index()] = instance;
        id
    }
}

/// One walk through a function.
struct Run<'a, 'e> {
    engine: &'e mut Engine<'a>,
    instance: Instance,
    locals: Vec<Type>,
    returned: Vec<Type>,
    /// For each loop that is open, the variables' types at its `break` and `next`.
    left_turn: Vec<Vec<Type>>,
}

fn join_all(into: &mut [Type], other: &[Type]) {
    into.iter_mut().zip(other).filter(|(own, other)| own != other).for_each(|(own, other)| *own = own.join(other));
}

/// Whether the assigned value is computed from the target, so that a name which it is assigned to is probably there.
fn reads_target(target: &Target<'_>, value: &Expr<'_>) -> bool {
    value.any(&mut |part| matches!(part.kind, Kind::Variable(variable) if variable == target.variable))
}

/// Whether an assignment with these subscripts cannot lengthen the object.
fn keeps_size(object: &Type, subscripts: &[Argument<'_>]) -> bool {
    let position = subscripts.first().and_then(|only| only.expr()?.literal_number());
    let is_inside = position.zip(object.count()).is_some_and(|(position, count)| position <= count.into());
    object.shape() != Some(Shape::Scalar) && (subscripts.len() == 2 || is_inside)
}

fn accumulate(table: &mut HashMap<Slot, Type>, slot: Slot, ty: &Type) {
    let entry = table.entry(slot).or_default();
    *entry = entry.join(ty);
}

impl<'a> Run<'a, '_> {
    /// Records each branch of a function's last expression as a result of its own.
    fn returns(&mut self, expr: &'a Expr<'a>) {
        match &expr.kind {
            Kind::Block(statements) if !statements.is_empty() => {
                statements[..statements.len() - 1].iter().for_each(|statement| drop(self.expr(statement, Hint::None)));
                self.returns(&statements[statements.len() - 1]);
            }
            Kind::If { test, then, otherwise } => {
                self.expr(test, Hint::Scalar);
                if let Some((verdict, otherwise)) = self.instance.verdict(test).zip(otherwise.as_ref()) {
                    return self.returns(if verdict { then } else { otherwise });
                }
                let before = self.locals.clone();
                self.returns(then);
                self.locals = before;
                match otherwise {
                    Some(otherwise) => self.returns(otherwise),
                    None => self.returned.push(Type::Null),
                }
            }
            _ => {
                let ty = self.expr(expr, Hint::None);
                self.returned.push(ty);
            }
        }
    }

    fn hint_of(&self, slot: Option<Slot>) -> Hint {
        slot.and_then(|slot| self.engine.hints.get(&slot)).copied().unwrap_or(Hint::None)
    }

    fn peek(&self, variable: Variable<'a>) -> Type {
        let Some(slot) = variable.slot else {
            return match variable.primitive.code {
                Code::Constant(Constant::Double(_)) => Type::of(Mode::Double, Shape::Scalar),
                Code::Constant(Constant::Logical(_)) => Type::of(Mode::Logical, Shape::Scalar),
                Code::Constant(Constant::Texts) => Type::Texts,
                _ if self.engine.library.is_data_set(variable.name) => Type::Loaded,
                _ => Type::Any,
            };
        };
        let Engine { previous, current, .. } = &*self.engine;
        if variable.depth > 0 {
            return previous.assigned.get(&slot).or(current.assigned.get(&slot)).cloned().unwrap_or(Type::Any);
        }
        let own = &self.locals[slot.index as usize];
        previous.assigned_from_inside.get(&slot).map_or_else(|| own.clone(), |inner| own.join(inner))
    }

    fn read(&mut self, variable: Variable<'a>, hint: Hint) -> Type {
        let hint = hint.max(self.hint_of(variable.slot));
        self.engine.hints.extend(variable.slot.filter(|_| hint != Hint::None).map(|slot| (slot, hint)));
        hint.apply(self.peek(variable))
    }

    fn write(&mut self, slot: Slot, ty: Type) {
        accumulate(&mut self.engine.current.assigned, slot, &ty);
        if slot.function == self.instance.function {
            let so_far = &mut self.instance.assigned[slot.index as usize];
            *so_far = so_far.join(&ty);
            self.locals[slot.index as usize] = ty;
        } else {
            accumulate(&mut self.engine.current.assigned_from_inside, slot, &ty);
        }
    }

    fn expr(&mut self, expr: &'a Expr<'a>, hint: Hint) -> Type {
        crate::source::failure::working_at(expr.syntax.span.start);
        let ty = match &expr.kind {
            Kind::Constant(literal) => rules::of_literal(literal),
            Kind::Variable(variable) => self.read(*variable, hint),
            Kind::Function(function) => Type::Closure(*function),
            Kind::Block(statements) => {
                let hint_at = |position: usize| if position + 1 == statements.len() { hint } else { Hint::None };
                statements
                    .iter()
                    .enumerate()
                    .fold(Type::Null, |_, (position, statement)| self.expr(statement, hint_at(position)))
            }
            Kind::Parenthesis(inner) => self.expr(inner, hint),
            Kind::If { test, then, otherwise } => {
                self.expr(test, Hint::Scalar);
                self.branches([Some(&**then), otherwise.as_deref()], hint)
            }
            Kind::ShortCircuit { left, right, .. } => {
                self.expr(left, Hint::Scalar);
                self.expr(right, Hint::Scalar);
                Type::of(Mode::Logical, Shape::Scalar)
            }
            Kind::Switch { subject, arms } => {
                self.expr(subject, Hint::None);
                self.branches(arms.iter().map(Argument::expr), hint)
            }
            Kind::Loop(looping) => self.looping(expr, looping),
            Kind::Break | Kind::Next => {
                self.left_turn.last_mut().into_iter().for_each(|left| join_all(left, &self.locals));
                Type::Never
            }
            Kind::Return(value) => {
                self.returns(value);
                Type::Never
            }
            Kind::Assign { target, value } => self.assign(expr, target, value),
            Kind::Call(call) => hint.apply(self.call(expr, call, hint)),
        };
        self.instance.types.insert(expr.id, ty.clone());
        ty
    }

    fn branches(&mut self, arms: impl IntoIterator<Item = Option<&'a Expr<'a>>>, hint: Hint) -> Type {
        let before = self.locals.clone();
        let (mut result, mut after) = (Type::Never, vec![Type::Never; before.len()]);
        for arm in arms {
            result = result.join(&arm.map_or(Type::Null, |arm| self.expr(arm, hint)));
            join_all(&mut after, &self.locals);
            self.locals.clone_from(&before);
        }
        self.locals = after;
        result
    }

    fn looping(&mut self, expr: &'a Expr<'a>, looping: &'a Loop<'a>) -> Type {
        let element = match &looping.head {
            Head::For { variable, sequence, .. } => {
                let is_number =
                    self.hint_of(Some(*variable)) != Hint::None && self.hint_of(Some(*variable)) <= Hint::Scalar;
                Some((*variable, self.expr(sequence, if is_number { Hint::Vector } else { Hint::None }).element(None)))
            }
            _ => None,
        };
        self.instance.bound_at_loop.insert(expr.id, self.locals.iter().map(|ty| *ty != Type::Never).collect());
        for _ in 0..if self.left_turn.len() < SETTLED_DEPTH { 4 } else { 1 } {
            let before = self.locals.clone();
            self.left_turn.push(before.clone());
            match (&looping.head, &element) {
                (Head::While(test), _) => drop(self.expr(test, Hint::Scalar)),
                (_, Some((variable, ty))) => self.write(*variable, ty.clone()),
                _ => {}
            }
            self.expr(&looping.body, Hint::None);
            join_all(&mut self.locals, &self.left_turn.pop().unwrap_or_default());
            if self.locals == before {
                break;
            }
        }
        Type::Null
    }

    fn assign(&mut self, expr: &'a Expr<'a>, target: &'a Target<'a>, value: &'a Expr<'a>) -> Type {
        let assigned =
            self.expr(value, if target.steps.is_empty() { self.hint_of(target.variable.slot) } else { Hint::None });
        let whole = match target.steps.as_slice() {
            [] => assigned.clone(),
            steps => {
                let hint = match steps {
                    [only] if only.getter.primitive.code == Code::Subset && assigned.numbers().is_some() => {
                        calls::indexed_hint(&only.args)
                    }
                    _ => Hint::None,
                };
                let before = self.read(target.variable, hint);
                let is_list = matches!(before, Type::Any | Type::Null)
                    && steps[0].getter.primitive.code == Code::Field
                    && !self.engine.has_environments;
                self.instance
                    .targets
                    .insert(expr.id, if is_list { Type::list(Vec::new(), Type::Any) } else { before.clone() });
                match (self.updated(&before, steps, &assigned), steps) {
                    (Type::Numbers(after), [only])
                        if before.is_named()
                            && only.getter.primitive.is_subscript()
                            && reads_target(target, value)
                            && before.shape() == Some(after.shape) =>
                    {
                        Type::Numbers(Numbers { size: before.size(), ..after })
                    }
                    (after, _) => after,
                }
            }
        };
        target.variable.slot.into_iter().for_each(|slot| self.write(slot, whole.clone()));
        assigned
    }

    /// The type of `object` once the part that `steps` lead to has been given `value`.
    fn updated(&mut self, object: &Type, steps: &'a [Step<'a>], value: &Type) -> Type {
        let Some((step, rest)) = steps.split_first() else { return value.clone() };
        let (getter, is_subset) = (step.getter.primitive, step.getter.primitive.code == Code::Subset);
        let is_subscript = getter.is_subscript();
        let subscripts = self.arguments(&step.args, |_| if is_subscript { Hint::Scalar } else { Hint::None });
        let is_by_name = matches!(&subscripts[..], [only] if only.is_text());
        let name = step.args.first().and_then(|arg| string_of(arg.expr()?.syntax));
        let part = self.updated(&if is_subset { object.clone() } else { object.element(name) }, rest, value);
        match (object, &part) {
            (Type::Numbers(numbers), _) if getter.is(Traits::SETS_SHAPE) => {
                Type::Numbers(numbers.shaped(Shape::Matrix))
            }
            _ if getter.is(Traits::SETS_NAMES) && rest.is_empty() => {
                let kept = if object.shape() == Some(Shape::Matrix) { object.without_sizes() } else { object.clone() };
                kept.named_if(part != Type::Null)
            }
            _ if !is_subscript => object.without_sizes(),
            (Type::Numbers(own), Type::Numbers(new)) => Type::Numbers(Numbers {
                mode: own.mode.and(own.common_mode(*new)),
                shape: own.shape.max(Shape::Vector),
                is_whole: own.is_whole && new.is_whole,
                is_range: false,
                size: if keeps_size(object, &step.args) { object.size() } else { Size::UNKNOWN },
                grows: own.grows || own.shape == Shape::Scalar,
                is_thin: own.is_thin,
                is_named: own.is_named || is_by_name,
            }),
            (Type::Null, Type::Numbers(new)) if is_subset => {
                Type::Numbers(Numbers { grows: true, is_named: is_by_name, ..new.shaped(Shape::Vector) })
            }
            (Type::List(_), _) if !is_subset => match name {
                Some(name) => object.join(&Type::list(vec![(name.into(), part)], Type::Never)),
                None => object.join(&Type::list(Vec::new(), part)),
            },
            (Type::Text | Type::Texts, _) => Type::Texts,
            (Type::Complex | Type::Complexes, _) | (Type::Numbers(_), Type::Complex | Type::Complexes) => {
                Type::Complexes
            }
            (Type::Numbers(_), Type::Any) => object.without_sizes(),
            (Type::List(_) | Type::Never, _) | (Type::Numbers(_), Type::Never) => object.clone(),
            _ => Type::Any,
        }
    }
}
