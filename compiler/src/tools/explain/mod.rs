//! `raot explain`: what runs as typed code, with which types, and what keeps the rest boxed.

mod attributes;
mod obstacles;

use std::collections::{BTreeMap, HashSet};

use obstacles::{Obstacle, Obstacles, contains, is_on_main_path, may_be_skipped};
use raot_syntax::Span;

use super::guards::TypedCode;
use crate::driver::{Analysed, Main};
use crate::hir::{Argument, Expr, Function, FunctionId, Head, Kind};
use crate::infer::Type;
use crate::ir::{Ahead, Helper, Op};
use crate::library::Library;
use crate::lower::Island;
use crate::source::Sources;
use crate::source::diagnostic::Note;
use crate::source::failure::Failure;

/// How many reasons to show for one loop.
const MOST_REASONS: usize = 4;
const NO_GAIN: &str = "it is short, or spends its time in the library";

pub fn explain(program: &Analysed<'_>, main: &Main<'_>, library: &Library) -> Result<String, Failure> {
    let notes = notes(program, main, &TypedCode::of(program, main)?, library);
    if notes.is_empty() {
        return Ok(
            "The program has no loop, recursion or vector expression to speed up. It runs as boxed native code.\n"
                .to_owned(),
        );
    }
    Ok(notes.iter().map(|note| note.render(&program.sources) + "\n").collect())
}

/// One for each loop, and for the functions and expressions that matter, in the order of the source.
pub(super) fn notes(program: &Analysed<'_>, main: &Main<'_>, code: &TypedCode<'_>, library: &Library) -> Vec<Note> {
    let obstacles = &Obstacles::find(program, main, code, library);
    let (hot, mut notes) = (often_called(program, main, obstacles), Vec::new());
    for function in program.unit.ids() {
        let (explainer, source) = (Explainer { main, code, obstacles, function }, &program.unit[function]);
        notes.extend(explainer.of_body(source, hot.contains(&function)));
        source.body.walk(&mut |expr| notes.extend(explainer.of_part(expr)));
    }
    notes.sort_by_key(|note| note.span.start);
    notes
}

/// The functions that are passed on, or are called by themselves or in a loop.
fn often_called(program: &Analysed<'_>, main: &Main<'_>, obstacles: &Obstacles<'_>) -> HashSet<FunctionId> {
    let mut found = HashSet::new();
    let instances = main.prediction.instances.iter();
    for instance in instances.filter(|instance| !main.prediction.functions.is_copy(instance.function)) {
        program.unit[instance.function].body.walk(&mut |expr| match &expr.kind {
            Kind::Loop(looping) => looping.body.walk(&mut |part| found.extend(obstacles.callees.get(&part.id))),
            Kind::Call(call) => {
                found.extend(obstacles.callees.get(&expr.id).filter(|&&callee| callee == instance.function));
                for arg in call.args.iter().filter_map(Argument::expr) {
                    if let Some(Type::Closure(passed)) = instance.types.get(&arg.id) {
                        found.insert(*passed);
                    }
                }
            }
            _ => {}
        });
    }
    found
}

pub(super) fn title_of(function: &Function<'_>) -> String {
    if function.name.is_empty() { "this function".to_owned() } else { format!("`{}`", function.name) }
}

/// As `model.R:12`.
pub(super) fn place_of(span: Span, sources: &Sources) -> String {
    format!("{}:{}", sources.file_of(span).path.file_name().unwrap_or_default().display(), sources.line_of(span))
}

struct Explainer<'p> {
    main: &'p Main<'p>,
    code: &'p TypedCode<'p>,
    obstacles: &'p Obstacles<'p>,
    function: FunctionId,
}

impl Explainer<'_> {
    fn of_body(&self, source: &Function<'_>, is_hot: bool) -> Option<Note> {
        let (plan, body) = (&self.main.plan, &source.body);
        let islands = plan.bodies.get(&self.function).map_or(&[][..], Vec::as_slice);
        (self.function.0 > 0 && (is_hot || !islands.is_empty())).then_some(())?;
        let mut inside = Vec::from_iter(self.obstacles.within(body.syntax.span));
        let has_version = plan.versions.iter().any(|(&index, &function)| {
            self.main.prediction.functions.unfitted(function) == self.function
                && self.code.origins[index as usize].is_some()
        });
        let verdict = if !islands.is_empty() || has_version {
            let verdict = self.typed_verdict(body, &inside, "calls", islands);
            match (islands.is_empty() && inside.is_empty(), plan.direct.contains_key(&self.function)) {
                (true, true) => verdict + ", where typed code or a functional calls it",
                (true, false) => verdict + ", where typed code calls it",
                (false, _) => verdict,
            }
        } else {
            if inside.is_empty() {
                inside.extend(self.obstacles.frame_needs.get(&self.function));
            }
            match (inside.is_empty(), body.any(&mut |part| plan.islands.contains_key(&part.id))) {
                (_, true) => "runs boxed around its unboxed parts".to_owned(),
                (true, _) => "runs boxed: no typed code calls it, and it would gain little alone".to_owned(),
                (false, _) => "runs boxed".to_owned(),
            }
        };
        Some(self.note(format!("the body of {} {verdict}", title_of(source)), body, inside))
    }

    fn of_part(&self, expr: &Expr<'_>) -> Option<Note> {
        let (span, islands) = (expr.syntax.span, self.main.plan.islands.get(&expr.id));
        let is_loop = matches!(expr.kind, Kind::Loop(_));
        (is_loop || islands.is_some()).then_some(())?;
        let inside = Vec::from_iter(self.obstacles.within(span).filter(|inner| inner.span != span || inner.is_guard));
        let is_covered =
            || self.code.origins.iter().flatten().any(|&origin| contains(origin, span) && self.has_own(origin));
        let title = match (islands, self.obstacles.at(span)) {
            (Some(islands), _) if is_loop => {
                format!("this loop {}", self.typed_verdict(expr, &inside, "turns", islands))
            }
            (Some(islands), _) => {
                let guards = Vec::from_iter(inside.iter().copied().filter(|obstacle| obstacle.is_guard));
                format!("this expression {}", self.typed_verdict(expr, &guards, "cases", islands))
            }
            (None, _) if !inside.is_empty() => "this loop runs boxed".to_owned(),
            (None, Some(refusal)) => format!("this loop runs boxed: {}", refusal.reason),
            (None, None) if is_covered() => {
                "this loop runs unboxed only as part of the typed code around it".to_owned()
            }
            (None, None) => format!("this loop runs boxed: {NO_GAIN}"),
        };
        let mut note = self.note(title, expr, inside);
        note.details.splice(..0, self.of_turns(expr).map(|verdict| format!("turns: {verdict}")));
        Some(note)
    }

    /// How the turns of a `for` loop run, by the best of its typed copies.
    fn of_turns(&self, expr: &Expr<'_>) -> Option<&'static str> {
        matches!(&expr.kind, Kind::Loop(looping) if matches!(looping.head, Head::For { .. })).then_some(())?;
        let copies = self.main.code.module.typed.iter().zip(&self.code.origins).filter(|(_, origin)| origin.is_some());
        let loops = copies.flat_map(|(code, _)| &code.loops).filter(|looping| looping.offset == expr.syntax.span.start);
        Some(match loops.map(|looping| looping.ahead).min()? {
            Ahead::WithOuterLoop => "in order, within the lanes or threads of a loop around this one",
            Ahead::InLanes => "computed ahead, in SIMD lanes and on threads",
            Ahead::OnThreads => "computed ahead, on threads",
            Ahead::Uncounted => "in order, as the loop may end early or does not count up by one",
            Ahead::Recursive => "in order, as its function is recursive",
            Ahead::TooLight => "in order, as each computes too little to gain from threads",
            Ahead::TooLong => "in order, as the body has too many branches",
            Ahead::Dependent => {
                "in order, as most of the work needs an earlier turn, draws, or makes or changes a vector"
            }
            Ahead::DependentInnerLoop => {
                "in order, as an inner loop needs an earlier turn, draws, or makes or changes a vector"
            }
        })
    }

    /// Whether typed code that is made from `origin` is this function's, and not that of one around it.
    fn has_own(&self, origin: Span) -> bool {
        contains(self.main.prediction.functions[self.function].body.syntax.span, origin)
    }

    /// For code that has a typed copy. `runs` are what it does many of.
    fn typed_verdict(&self, root: &Expr<'_>, inside: &[&Obstacle], runs: &str, islands: &[Island]) -> String {
        let on_path = Vec::from_iter(inside.iter().filter(|obstacle| is_on_main_path(root, obstacle.span)));
        let certain = Vec::from_iter(on_path.iter().filter(|obstacle| !may_be_skipped(root, obstacle.span)));
        if certain.iter().any(|obstacle| obstacle.is_guard) {
            "runs boxed: a guard of its typed code always fails".to_owned()
        } else if !certain.is_empty() {
            "runs boxed for some of the types that it is given".to_owned()
        } else if !on_path.is_empty() {
            format!("runs boxed, but for the {runs} that end early")
        } else if !inside.is_empty() {
            format!("runs unboxed{}, but for the {runs} that reach a marked place", self.gains(islands))
        } else {
            format!("runs unboxed{}", self.gains(islands))
        }
    }

    fn gains(&self, islands: &[Island]) -> String {
        let Some(code) = islands.first().map(|island| &self.main.code.module.typed[island.code as usize]) else {
            return String::new();
        };
        let count = |is_meant: fn(&Op) -> bool| code.instructions().filter(|&value| is_meant(&code[value].op)).count();
        let kernels = count(|op| matches!(op, Op::Kernel(_)));
        let rewrites = count(|op| matches!(op, Op::Call(Helper::ProductChain | Helper::SolveTransposed)));
        let calls = count(|op| *op == Op::Call(Helper::TryCall));
        let counted = |(count, one, many): (usize, &str, &str)| {
            (count > 0).then(|| format!("{count} {}", if count == 1 { one } else { many }))
        };
        let parts = [
            (kernels, "fused vector loop", "fused vector loops"),
            (rewrites, "rewritten product", "rewritten products"),
            (calls, "call of the library on boxed values", "calls of the library on boxed values"),
        ];
        let parts = Vec::from_iter(parts.into_iter().filter_map(counted));
        if parts.is_empty() { String::new() } else { format!(", with {}", parts.join(" and ")) }
    }

    fn note(&self, title: String, expr: &Expr<'_>, mut obstacles: Vec<&Obstacle>) -> Note {
        let mut types: BTreeMap<&str, Vec<String>> = BTreeMap::new();
        for instance in self.main.prediction.instances.iter().filter(|instance| instance.function == self.function) {
            expr.walk(&mut |part| {
                let (Kind::Variable(variable), Some(ty)) =
                    (&part.kind, instance.types.get(&part.id).filter(|ty| **ty != Type::Never))
                else {
                    return;
                };
                let known = types.entry(variable.name).or_default();
                if !known.contains(&ty.to_string()) {
                    known.push(ty.to_string());
                }
            });
        }
        let details = types.into_iter().map(|(name, types)| format!("{name}: {}", types.join(" or "))).collect();
        obstacles.sort_by_key(|obstacle| !is_on_main_path(expr, obstacle.span));
        let label = |obstacle: &&Obstacle| (obstacle.span, format!("boxed: {}", obstacle.reason));
        Note {
            title,
            span: expr.syntax.span,
            labels: obstacles.iter().take(MOST_REASONS).map(label).collect(),
            details,
        }
    }
}
