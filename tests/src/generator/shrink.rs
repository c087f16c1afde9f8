//! Makes a failing case smaller for as long as it still fails. Many candidates share one program.

use std::collections::HashSet;

use super::case::{Case, Style};
use super::code::{Code, mentions};
use super::compare::{Difference, differences};
use super::inputs::Set;

const CANDIDATES_PER_PROGRAM: usize = 16;
const MOST_PROGRAMS: usize = 12;

/// A case, the inputs that it fails on, and how.
pub struct Failure {
    pub case: Case,
    pub sets: Vec<Set>,
    pub difference: Difference,
}

/// A node, and what to put in its place.
type Edit = (Vec<usize>, Code);

fn simplest(code: &Code) -> Option<Code> {
    let text = match code.sort {
        _ if code.is_statement() => "",
        "D" | "N" | "E" => "2",
        "I" | "K" | "O" => "1L",
        "L" => "TRUE",
        "C" => "word",
        "V" => "x",
        "Z" => "z",
        "W" => "w",
        "M" | "F" => "A",
        _ => return None,
    };
    Some(Code::leaf(code.sort, text))
}

/// What a node could become: the simplest code of its sort, or something that it contains.
fn replacements(code: &Code) -> Vec<Code> {
    let is_scalar = |code: &Code| matches!(code.sort, "D" | "I" | "L" | "N");
    let fits = |inner: &&Code| match code.is_statement() {
        true => inner.is_statement() && !["break", "next"].iter().any(|jump| mentions(&inner.source(), jump)),
        false => inner.sort == code.sort || is_scalar(inner) && is_scalar(code),
    };
    let inside = code.paths().into_iter().filter(|path| (1..=2).contains(&path.len())).map(|path| code.at(&path));
    simplest(code).into_iter().chain(inside.filter(fits).cloned()).collect()
}

/// The edits that save most come first.
fn edits(case: &Case) -> Vec<Edit> {
    let at_path = |path: Vec<usize>| replacements(case.code.at(&path)).into_iter().map(move |new| (path.clone(), new));
    let mut edits: Vec<Edit> = case.code.paths().into_iter().flat_map(at_path).collect();
    let size = |edit: &Edit| edited(case, std::slice::from_ref(edit)).statements().len();
    edits.retain(|edit| size(edit) < case.statements().len());
    edits.sort_by_cached_key(size);
    edits
}

/// Applies the edits, but for those that overlap an earlier one.
fn edited(case: &Case, edits: &[Edit]) -> Case {
    let (mut case, mut changed) = (case.clone(), Vec::<&[usize]>::new());
    for (path, new) in edits {
        if !changed.iter().any(|earlier| earlier.starts_with(path) || path.starts_with(earlier)) {
            *case.code.at_mut(path) = new.clone();
            changed.push(path);
        }
    }
    case
}

impl Failure {
    /// For each candidate, its difference if that is of the same kind as this one.
    fn recurrences(&self, candidates: &[Case], sets: &[Set]) -> Vec<Option<Difference>> {
        let is_alike = |found: &Difference| found.set == self.difference.set;
        let found = differences(candidates, sets, &[self.difference.build]);
        found.into_iter().map(|found| found.filter(is_alike)).collect()
    }

    /// Takes the first of the candidates that still fails.
    fn adopt_first(&mut self, candidates: &[Case], sets: Vec<Set>) {
        let mut failing = candidates.iter().zip(self.recurrences(candidates, &sets));
        if let Some((case, difference)) = failing.find_map(|(case, found)| Some((case.clone(), found?))) {
            *self = Self { case, sets, difference };
        }
    }

    pub fn shrink(&mut self) {
        let is_needed = |set: &&Set| set.number == 1 || self.difference.set.is_none_or(|failing| failing == set.number);
        let needed = self.sets.iter().filter(is_needed).cloned().collect();
        self.adopt_first(&[Case { style: Style::Locals, ..self.case.clone() }, self.case.clone()], needed);

        let mut useless = HashSet::new();
        for _ in 0..MOST_PROGRAMS {
            let key = |(path, new): &Edit| (path.clone(), self.case.code.at(path).source(), new.source());
            let untried = edits(&self.case).into_iter().filter(|edit| !useless.contains(&key(edit)));
            let untried: Vec<Edit> = untried.take(CANDIDATES_PER_PROGRAM).collect();
            if untried.is_empty() {
                break;
            }
            let candidates: Vec<Case> = untried.chunks(1).map(|edit| edited(&self.case, edit)).collect();
            let outcomes = untried.into_iter().zip(self.recurrences(&candidates, &self.sets));
            let (good, bad): (Vec<_>, Vec<_>) = outcomes.partition(|(_, found)| found.is_some());
            useless.extend(bad.iter().map(|(edit, _)| key(edit)));
            let good: Vec<Edit> = good.into_iter().map(|(edit, _)| edit).collect();
            if !good.is_empty() {
                self.adopt_first(&[edited(&self.case, &good), edited(&self.case, &good[..1])], self.sets.clone());
            }
        }
    }
}
