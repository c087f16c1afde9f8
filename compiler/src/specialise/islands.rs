//! Chooses the loops, bodies and expressions that are worth typed code.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::Specialiser;
use super::facts::is_visible;
use super::translate::{self, Role};
use crate::copies::shortcut;
use crate::hir::{Expr, FunctionId, Head, Kind, Loop, positional};
use crate::infer::{InstanceId, Shape};
use crate::ir::{self, ArrayOp, Op};
use crate::lower::Island;
use crate::primitives::{Algebra, Code, Range, Reduction, Takes};

/// A loop at top level with no more turns than this, and little in it, is over before it would gain.
const FEW_TURNS: f64 = 200.0;

/// Where an expression stands.
#[derive(Clone, Copy)]
struct Setting<'i> {
    function: FunctionId,
    /// The ways that the function is called.
    instances: &'i [InstanceId],
    /// It may run many times.
    is_repeated: bool,
    /// It stands in a loop, however brief.
    is_in_loop: bool,
    /// A loop around it has an island, so boxed code rarely gets here.
    is_covered: bool,
    /// An expression around it has an island.
    is_in_expression: bool,
}

/// What typed code would gain over boxed code.
#[derive(Clone, Copy, Default)]
struct Work {
    scalar_operations: u32,
    builtin_calls: u32,
    typed_calls: u32,
    array_operations: u32,
    /// The products and solutions whose operands need not be built.
    rewrites: u32,
}

impl Work {
    fn of(code: &ir::Function, report: &translate::Report) -> Self {
        let (scalar_operations, array_operations) = (report.scalar_operations, report.small_operations);
        let mut work = Self { scalar_operations, array_operations, ..Self::default() };
        let role_of = |value: &ir::Value| {
            if let Some(&ArrayOp::Builtin { algebra, .. }) = code.array_op(*value) { algebra } else { None }
        };
        for value in code.instructions() {
            let is_rewritable = !matches!(
                role_of(&value),
                None | Some(Algebra::Transpose | Algebra::Diagonal | Algebra::OrthogonalFactor | Algebra::Solve)
            );
            work.rewrites += u32::from(is_rewritable && code[value].args.iter().any(|arg| role_of(arg).is_some()));
            work.typed_calls += u32::from(matches!(code[value].op, Op::CallTyped(_)));
            match code.array_op(value) {
                // The builtins add in 80 bits, which takes longer than all else.
                Some(ArrayOp::Reduce(Reduction::Sum | Reduction::Mean)) => work.array_operations += 2,
                Some(
                    ArrayOp::Builtin { .. } | ArrayOp::Record { .. } | ArrayOp::Update { .. } | ArrayOp::Append(_),
                ) => work.builtin_calls += 1,
                Some(
                    ArrayOp::Map(_)
                    | ArrayOp::Gather
                    | ArrayOp::Reduce(_)
                    | ArrayOp::Margin { .. }
                    | ArrayOp::Make { .. }
                    | ArrayOp::Fill,
                ) => work.array_operations += 1,
                _ => {}
            }
        }
        work
    }
}

impl<'a> Specialiser<'a, '_> {
    pub(super) fn find_islands(&mut self) {
        let mut instances = vec![Vec::new(); self.functions.count()];
        self.prediction.ids().for_each(|id| instances[self.prediction[id].function.index()].push(id));
        for function in self.functions.of_program().skip(1).chain([FunctionId(0)]) {
            let (body, effects) = (&self.functions.get(function).body, self.facts.of(function));
            let is_hot = effects.is_recursive || self.facts.passed.contains(&function) && !effects.has_loop;
            let instances = &instances[function.index()];
            let mut setting = Setting {
                function,
                instances,
                is_repeated: function.0 > 0,
                is_in_loop: false,
                is_covered: false,
                is_in_expression: false,
            };
            setting.is_covered = self.direct_entry(function);
            if is_hot && !setting.is_covered && function.0 > 0 && !self.facts.needs_frame(self.functions, function) {
                let is_worthwhile = |work: Work| {
                    work.typed_calls > 0
                        || work.scalar_operations + 2 * work.array_operations >= 4 + 2 * work.builtin_calls
                };
                let islands = self.islands(setting, body, Role::Body, &is_worthwhile);
                setting.is_covered = !islands.is_empty();
                self.typed.plan.bodies.extend(setting.is_covered.then_some((function, islands)));
            }
            self.visit(body, setting);
        }
    }

    /// Says whether the function has one, through which nearly all its calls come.
    fn direct_entry(&mut self, function: FunctionId) -> bool {
        let Some(callback) = self.prediction.callbacks.get(&function) else { return false };
        let called = self.prediction[callback.instance].function;
        let effects = self.facts.of(called);
        if !(effects.is_pure()
            && effects.visibility == [true, false]
            && self.facts.can_run_without_frame(self.functions, called))
        {
            return false;
        }
        let translate::Translated { code, report } = translate::direct_entry(self, callback);
        if report.has_finished {
            self.typed.plan.direct.insert(function, (self.typed.code.len() as u32, callback.args.len() as u32));
            self.typed.code.push(code);
        }
        let source = &self.functions[function];
        let is_exact = source.name.is_empty() && source.defaults.len() == callback.args.len();
        report.has_finished && is_exact && !report.has_guessed && !report.may_give_up
    }

    fn visit(&mut self, expr: &Expr<'a>, mut setting: Setting<'_>) {
        let islands = match &expr.kind {
            Kind::Loop(looping) => {
                let is_brief = !setting.is_repeated && is_brief(looping);
                let is_worthwhile = |work: Work| {
                    work.typed_calls + work.array_operations + work.rewrites > 0
                        || !is_brief && work.scalar_operations > work.builtin_calls
                };
                let islands = self.islands(setting, expr, Role::Loop(expr.id), &is_worthwhile);
                if !setting.is_covered && !islands.is_empty() {
                    self.plan_early_promises(setting, expr);
                }
                setting.is_covered |= !islands.is_empty();
                setting.is_repeated |= !is_brief || has_loop(&looping.body) && !islands.is_empty();
                setting.is_in_loop = true;
                islands
            }
            Kind::Call(_) if !setting.is_covered && self.may_gain(expr, setting) => {
                let least = if setting.is_repeated { 3 } else { 4 };
                let is_worthwhile = |work: Work| work.typed_calls + work.rewrites > 0 || work.array_operations >= least;
                let islands = self.islands(setting, expr, Role::Expression, &is_worthwhile);
                setting.is_covered = !islands.is_empty();
                if setting.is_covered {
                    self.plan_early_promises(setting, expr);
                }
                islands
            }
            // Boxed code often runs a loop's first turn, and one product as written can cost more than all other turns.
            Kind::Call(_) if setting.is_in_loop && !setting.is_in_expression && is_plain_product(expr) => {
                setting.is_in_expression = true;
                self.islands(setting, expr, Role::Expression, &|work| work.rewrites > 0)
            }
            _ => Vec::new(),
        };
        setting.is_in_expression |= matches!(expr.kind, Kind::Call(_)) && !islands.is_empty();
        self.typed.plan.islands.extend((!islands.is_empty()).then_some((expr.id, islands)));
        expr.for_each_child(&mut |child| self.visit(child, setting));
    }

    fn plan_early_promises(&mut self, setting: Setting<'_>, expr: &Expr<'a>) {
        let promises = self.facts.early_promises(self.prediction, setting.function, expr).into_iter();
        let promises = promises.map(|variable| self.typed.image.variable(variable, expr.syntax.span));
        self.typed.plan.early_promises.insert(expr.id, promises.collect());
    }

    /// A quick look, before the expression is translated: a product, arithmetic on vectors, or a recursive call.
    fn may_gain(&self, expr: &Expr<'a>, setting: Setting<'_>) -> bool {
        let instances = || setting.instances.iter().map(|&id| &self.prediction[id]);
        if let Some(&callee) = instances().find_map(|instance| instance.callees.get(&expr.id)) {
            let (callee, effects) = (self.prediction[callee].function, self.facts.of(self.prediction[callee].function));
            return effects.is_recursive
                && effects.is_pure()
                && effects.visibility == [true, false]
                && callee != setting.function;
        }
        let mut is_array = |part: &Expr<'a>| {
            instances().any(|instance| {
                instance.types.get(&part.id).and_then(|ty| ty.shape()).is_some_and(|shape| shape != Shape::Scalar)
            })
        };
        let primitive = expr.as_call().map(|call| call.likely_primitive()).unwrap_or_default();
        if matches!(primitive.code, Code::Loop(_))
            || expr
                .as_call()
                .and_then(shortcut)
                .is_some_and(|_| instances().any(|instance| instance.copies.contains_key(&expr.id)))
        {
            return instances().any(|instance| instance.copies.contains_key(&expr.id));
        }
        let is_elementwise =
            matches!(primitive.code, Code::Elementwise { .. } | Code::Reduce(_) | Code::Margin { .. } | Code::View(_))
                || primitive.takes == Takes::VectorFirst;
        matches!(
            primitive.code,
            Code::Algebra(
                Algebra::Product
                    | Algebra::ProductOrScaling
                    | Algebra::CrossProduct
                    | Algebra::SolveLower
                    | Algebra::SolveUpper
            )
        ) || is_elementwise
            && (setting.is_repeated || setting.is_in_loop)
            && is_visible(expr, self.library)
            && expr.any(&mut is_array)
    }

    /// One island for each way that the function is called, and a cautious one after each that had to guess.
    fn islands(
        &mut self,
        setting: Setting<'_>,
        expr: &Expr<'a>,
        role: Role,
        is_worthwhile: &dyn Fn(Work) -> bool,
    ) -> Vec<Island> {
        let (mut islands, mut outlines) = (Vec::new(), Vec::new());
        for &instance in setting.instances {
            for is_cautious in [false, true] {
                if let Some(reason) = self.budget.excess(setting.function, expr) {
                    self.typed.plan.refusals.push((expr.syntax.span, reason.to_owned()));
                    return islands;
                }
                let list = self.assumptions.new_list();
                let translate::Translated { code, report } =
                    translate::island(self, instance, role, is_cautious, list, expr);
                if role != Role::Expression {
                    self.typed.plan.refusals.extend(report.refusals.iter().cloned());
                }
                if !report.has_finished || !is_worthwhile(Work::of(&code, &report)) {
                    break;
                }
                if !outlines.contains(&outline(&code)) {
                    outlines.push(outline(&code));
                    islands.push(Island {
                        code: self.typed.code.len() as u32,
                        assumptions: list.0 as u32,
                        resumes: report.resumes,
                    });
                    self.budget.spend(setting.function, &code);
                    self.typed.code.push(code);
                }
                if !report.has_guessed {
                    break;
                }
            }
        }
        islands
    }
}

/// Sites and constants differ between two translations of the same thing; operations and types do not.
fn outline(code: &ir::Function) -> u64 {
    let mut hasher = DefaultHasher::new();
    for inst in &code.insts {
        match &inst.op {
            Op::Constant(_) => {}
            Op::Array(op, _) => (std::mem::discriminant(op), inst.ty).hash(&mut hasher),
            op => (op, inst.ty).hash(&mut hasher),
        }
    }
    hasher.finish()
}

/// Whether it is algebra on algebra, with only arithmetic inside, and so has no effect that typed code may have had.
fn is_plain_product(expr: &Expr<'_>) -> bool {
    let is_algebra = |part: &Expr<'_>| matches!(part.without_parentheses().primitive().code, Code::Algebra(_));
    let mut is_other = |part: &Expr<'_>| match part.kind {
        Kind::Constant(_) | Kind::Variable(_) | Kind::Parenthesis(_) => false,
        _ => !is_algebra(part) && !matches!(part.primitive().code, Code::Elementwise { .. }),
    };
    let mut operands = expr.as_call().into_iter().flat_map(|call| &call.args).filter_map(|arg| arg.expr());
    is_algebra(expr) && operands.any(is_algebra) && !expr.any(&mut is_other)
}

fn is_brief(looping: &Loop<'_>) -> bool {
    let Head::For { sequence: Expr { kind: Kind::Call(call), .. }, .. } = &looping.head else { return false };
    let turns = match (call.primitive().code, positional(&call.args), positional(&call.args)) {
        (Code::Range(Range::Between(_)), Some([from, to]), _) => {
            from.literal_number().zip(to.literal_number()).map(|(from, to)| (to - from).abs())
        }
        (Code::Range(Range::UpTo(_)), _, Some([length])) => length.literal_number(),
        (Code::Combine | Code::Record, ..) => Some(call.args.len() as f64),
        _ => None,
    };
    turns.is_some_and(|turns| turns <= FEW_TURNS) && !has_loop(&looping.body)
}

fn has_loop(expr: &Expr<'_>) -> bool {
    expr.any(&mut |part| matches!(part.kind, Kind::Loop(_)))
}
