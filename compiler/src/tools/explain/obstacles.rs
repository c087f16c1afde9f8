//! What sends typed code back to boxed code, and which of those places lies behind a call.

use std::collections::{BTreeMap, HashMap, HashSet};

use raot_syntax::Span;

use super::attributes;
use crate::driver::{Analysed, Main};
use crate::hir::{Expr, ExprId, FunctionId, Kind};
use crate::library::Library;
use crate::library::sight::{Sight, Sights};
use crate::tools::guards::TypedCode;

/// How far a cause is followed through calls.
const DEEPEST_CALL: usize = 8;

#[derive(Clone)]
pub struct Obstacle {
    pub span: Span,
    pub reason: String,
    /// Typed code is written for it, but cannot pass its guard.
    pub is_guard: bool,
}

pub struct Obstacles<'p> {
    program: &'p Analysed<'p>,
    /// By end and start, so that inner ones come first.
    all: BTreeMap<(u32, u32), Obstacle>,
    pub callees: HashMap<ExprId, FunctionId>,
    /// What makes each function need a frame.
    pub frame_needs: HashMap<FunctionId, Obstacle>,
}

pub fn contains(outer: Span, inner: Span) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

/// Whether nothing but a jump can keep `root` from reaching `span`.
pub fn is_on_main_path(root: &Expr<'_>, span: Span) -> bool {
    let is_in = |part: &Expr<'_>| contains(part.syntax.span, span);
    let mut is_certain = match &root.kind {
        _ if root.syntax.span == span => return true,
        Kind::Function(_) => return false,
        Kind::If { test: first, .. } | Kind::Switch { subject: first, .. } | Kind::ShortCircuit { left: first, .. } => {
            is_in(first)
        }
        _ => true,
    };
    root.for_each_child(&mut |child| is_certain &= !is_in(child) || is_on_main_path(child, span));
    is_certain
}

/// Whether a `next` or a `return` may come before `span`.
pub fn may_be_skipped(root: &Expr<'_>, span: Span) -> bool {
    root.any(&mut |part| matches!(part.kind, Kind::Next | Kind::Return(_)) && part.syntax.span.end <= span.start)
}

impl<'p> Obstacles<'p> {
    pub fn find(program: &'p Analysed<'p>, main: &'p Main<'p>, code: &TypedCode<'_>, library: &'p Library) -> Self {
        let (prediction, unit) = (&main.prediction, &program.unit);
        let instances = prediction.instances.iter().filter(|instance| !prediction.functions.is_copy(instance.function));
        let callees = instances.flat_map(|instance| &instance.callees).map(|(&id, &to)| (id, prediction[to].function));
        let callees = callees.filter(|(_, function)| !prediction.functions.is_copy(*function)).collect();
        let mut sights = Sights::new(library, &program.survey.packages);
        let frame_needs = unit.ids().skip(1).filter_map(|id| Some((id, frame_need(&unit[id], &mut sights)?))).collect();
        let mut obstacles = Self { program, all: BTreeMap::new(), callees, frame_needs };
        for (span, reason) in &main.plan.refusals {
            obstacles.add(Obstacle { span: *span, reason: reason.clone(), is_guard: false });
        }
        obstacles.name_callees();
        obstacles.add_doomed_guards(main, code);
        obstacles.follow_calls();
        obstacles
    }

    fn add(&mut self, obstacle: Obstacle) {
        self.all.insert((obstacle.span.end, obstacle.span.start), obstacle);
    }

    fn each_expr(&self, visit: &mut dyn FnMut(&'p Expr<'p>)) {
        self.program.unit.functions.iter().for_each(|function| function.body.walk(visit));
    }

    /// A reason may be shown far from its call, where "this function" would mean nothing.
    fn name_callees(&mut self) {
        let mut named = Vec::new();
        self.each_expr(&mut |expr| {
            let (span, name) = (expr.syntax.span, expr.as_call().and_then(|call| call.callee_name()));
            let rest = self.at(span).and_then(|refusal| refusal.reason.strip_prefix("this function "));
            named.extend(name.zip(rest).map(|(name, rest)| (span, format!("`{name}` {rest}"))));
        });
        named.into_iter().for_each(|(span, reason)| self.add(Obstacle { span, reason, is_guard: false }));
    }

    /// The guards that refuse names or a class, on a value that has them.
    fn add_doomed_guards(&mut self, main: &Main<'_>, code: &TypedCode<'_>) {
        let marks = attributes::marks(&self.program.unit, &main.prediction, &self.callees);
        let (mut marked, mut ends) = (Vec::new(), HashMap::new());
        self.each_expr(&mut |expr| {
            let span = expr.syntax.span;
            ends.entry(span.start).and_modify(|end: &mut u32| *end = span.end.max(*end)).or_insert(span.end);
            let name = match &expr.kind {
                Kind::Variable(variable) => Some(variable.name),
                _ => expr.as_call().and_then(|call| call.callee_name()),
            };
            marked
                .extend(name.zip(marks.get(&expr.id).filter(|marks| marks.contains(&true))).map(|found| (span, found)));
        });
        for guard in (0..code.origins.len()).flat_map(|index| code.guards(index)) {
            let statement = Span { start: guard.offset, end: ends.get(&guard.offset).copied().unwrap_or(guard.offset) };
            let operands = marked.iter().filter(|(span, (name, _))| {
                guard.name.as_deref() == Some(*name)
                    && guard.call.map_or(contains(statement, *span), |call| call == *span)
            });
            let mut refused = operands.filter_map(|&(span, (_, marks))| {
                let kind = (0..2).rev().find(|&kind| marks[kind] && guard.refuses()[kind])?;
                Some((span, ["names, which can reach the output", "a class"][kind]))
            });
            if let Some((span, reason)) = refused.next() {
                self.add(Obstacle { span, reason: format!("{} has {reason}", guard.subject()), is_guard: true });
            }
        }
    }

    /// Gives each call that cannot run typed the cause that lies in its callee.
    fn follow_calls(&mut self) {
        let mut found = Vec::new();
        self.each_expr(&mut |expr| {
            let (span, refusal) = (expr.syntax.span, self.at(expr.syntax.span));
            let Some(&callee) = self.callees.get(&expr.id) else { return };
            let cause = match refusal.map(|refusal| &refusal.reason) {
                Some(reason) if reason.contains("needs a frame") => {
                    self.frame_needs.get(&callee).map(|need| (callee, need))
                }
                Some(reason) if reason.contains("from start to end") => self.cause(callee, false, &mut HashSet::new()),
                Some(_) => None,
                None => self.cause(callee, true, &mut HashSet::new()),
            };
            found.extend(cause.map(|(function, cause)| {
                let (name, sources) = (super::title_of(&self.program.unit[function]), &self.program.sources);
                let reason = format!("in {name}, at {}, {}", super::place_of(cause.span, sources), cause.reason);
                Obstacle { span, reason, is_guard: refusal.is_none() }
            }));
        });
        found.into_iter().for_each(|obstacle| self.add(obstacle));
    }

    /// What keeps a function boxed, in itself or in one that it calls. With `must_be_certain`, only a guard that every
    /// call comes to.
    fn cause(
        &self,
        function: FunctionId,
        must_be_certain: bool,
        seen: &mut HashSet<FunctionId>,
    ) -> Option<(FunctionId, &Obstacle)> {
        (seen.len() < DEEPEST_CALL && seen.insert(function)).then_some(())?;
        let body = &self.program.unit[function].body;
        let is_certain = |span: Span| is_on_main_path(body, span) && !may_be_skipped(body, span);
        let inside = self.within(body.syntax.span);
        let candidates = inside.filter(|obstacle| !must_be_certain || obstacle.is_guard && is_certain(obstacle.span));
        let first = candidates.min_by_key(|obstacle| !is_on_main_path(body, obstacle.span));
        let mut deeper = None;
        body.walk(&mut |expr| {
            let Some(&callee) = self.callees.get(&expr.id).filter(|_| deeper.is_none()) else { return };
            deeper = match first {
                Some(first) if first.span != expr.syntax.span => None,
                Some(first) if first.reason.contains("needs a frame") => {
                    self.frame_needs.get(&callee).map(|need| (callee, need))
                }
                Some(first) if first.reason.contains("from start to end") => self.cause(callee, false, seen),
                None if is_certain(expr.syntax.span) => self.cause(callee, true, seen),
                _ => None,
            };
        });
        deeper.or(first.map(|first| (function, first)))
    }

    pub fn at(&self, span: Span) -> Option<&Obstacle> {
        self.all.get(&(span.end, span.start))
    }

    /// Innermost first.
    pub fn within(&self, span: Span) -> impl Iterator<Item = &Obstacle> {
        let ending_inside = self.all.range((span.start, 0)..=(span.end.max(span.start), u32::MAX));
        ending_inside.map(|(_, obstacle)| obstacle).filter(move |obstacle| contains(span, obstacle.span))
    }
}

fn frame_need<'p>(function: &crate::hir::Function<'p>, sights: &mut Sights<'p>) -> Option<Obstacle> {
    let mut found = None;
    let mut note = |expr: &Expr<'p>| {
        let reason = match (&expr.kind, expr.as_call().and_then(|call| call.library_name())) {
            _ if found.is_some() => return,
            (_, Some(name)) if sights.of(name).has(Sight::FRAME | Sight::CALLER | Sight::STACK) => {
                format!("`{name}` looks at the function's frame")
            }
            (Kind::Call(call), _) if call.passes_dots() => "`...` is passed on".to_owned(),
            (Kind::Function(_), _) => "a function is made, which keeps the frame".to_owned(),
            _ => return,
        };
        found = Some((expr.syntax.span, reason));
    };
    function.body.walk(&mut note);
    let takes_dots =
        || function.formals().contains(&"...").then(|| (function.body.syntax.span, "it takes `...`".to_owned()));
    found.or_else(takes_dots).map(|(span, reason)| Obstacle { span, reason, is_guard: false })
}
