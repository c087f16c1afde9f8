//! `raot explain`: what runs as typed code, with which types, and what keeps the rest boxed.

use std::collections::BTreeMap;

use raot_syntax::Span;

use crate::driver::{Analysed, Main};
use crate::hir::{Expr, FunctionId, Kind};
use crate::infer::{Prediction, Type};
use crate::ir::{self, Helper, Op};
use crate::lower::{Island, Plan};
use crate::source::diagnostic::Note;

/// How many reasons to show for one loop.
const MOST_REASONS: usize = 4;

pub fn explain(program: &Analysed<'_>, main: &Main<'_>) -> String {
    let (prediction, plan, code) = (&main.prediction, &main.plan, &main.code.module.typed[..]);
    let mut notes = Vec::new();
    for function in program.unit.ids() {
        let (explainer, source) = (Explainer { prediction, plan, code, function }, &program.unit[function]);
        if let Some(islands) = plan.bodies.get(&function) {
            let name = if source.name.is_empty() { "this function".to_owned() } else { format!("`{}`", source.name) };
            notes
                .push(explainer.note(format!("the body of {name} runs unboxed{}", gains(code, islands)), &source.body));
        }
        source.body.walk(&mut |expr| notes.extend(explainer.verdict(expr)));
    }
    notes.sort_by_key(|note| note.span.start);
    if notes.is_empty() {
        return "The program has no loop, recursion or vector expression to speed up. It runs as boxed native code.\n"
            .to_owned();
    }
    notes.iter().map(|note| note.render(&program.sources) + "\n").collect()
}

fn gains(code: &[ir::Function], islands: &[Island]) -> String {
    let code = &code[islands[0].code as usize];
    let count = |is_meant: fn(&Op) -> bool| code.instructions().filter(|&value| is_meant(&code[value].op)).count();
    let kernels = count(|op| matches!(op, Op::Kernel(_)));
    let rewrites = count(|op| matches!(op, Op::Call(Helper::ProductChain | Helper::SolveTransposed)));
    let counted = |count: usize, one: &str, many: &str| {
        (count > 0).then(|| format!("{count} {}", if count == 1 { one } else { many }))
    };
    let fused = counted(kernels, "fused vector loop", "fused vector loops");
    let gains: Vec<String> =
        fused.into_iter().chain(counted(rewrites, "rewritten product", "rewritten products")).collect();
    if gains.is_empty() { String::new() } else { format!(", with {}", gains.join(" and ")) }
}

struct Explainer<'p> {
    prediction: &'p Prediction<'p>,
    code: &'p [ir::Function],
    plan: &'p Plan,
    function: FunctionId,
}

impl Explainer<'_> {
    fn verdict(&self, expr: &Expr<'_>) -> Option<Note> {
        let title = match (&expr.kind, self.plan.islands.get(&expr.id)) {
            (Kind::Loop(_), Some(islands)) => format!("this loop runs unboxed{}", gains(self.code, islands)),
            (Kind::Loop(_), None) if self.reasons(expr.syntax.span).is_empty() => {
                let refusal = self.plan.refusals.iter().find(|(span, _)| *span == expr.syntax.span);
                let reason = refusal.map_or("it is short, or spends its time in the library", |(_, reason)| reason);
                format!("this loop runs boxed: {reason}")
            }
            (Kind::Loop(_), None) => "this loop runs boxed".to_owned(),
            (_, islands) => format!("this expression runs unboxed{}", gains(self.code, islands?)),
        };
        Some(self.note(title, expr))
    }

    /// What leaves typed code inside `span`, innermost first.
    fn reasons(&self, span: Span) -> Vec<(Span, String)> {
        let is_inside = |inner: Span| span.start <= inner.start && inner.end <= span.end && inner != span;
        let inside: BTreeMap<_, _> = self
            .plan
            .refusals
            .iter()
            .filter(|(inner, _)| is_inside(*inner))
            .map(|reason| ((reason.0.end, reason.0.start), reason.clone()))
            .collect();
        inside.into_values().take(MOST_REASONS).collect()
    }

    fn note(&self, title: String, expr: &Expr<'_>) -> Note {
        let mut types: BTreeMap<&str, Vec<String>> = BTreeMap::new();
        for instance in self.prediction.instances.iter().filter(|instance| instance.function == self.function) {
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
        let labels = self
            .reasons(expr.syntax.span)
            .into_iter()
            .map(|(span, reason)| (span, format!("boxed: {reason}")))
            .collect();
        Note { title, span: expr.syntax.span, labels, details }
    }
}
