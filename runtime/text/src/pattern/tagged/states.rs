//! Glushkov's automaton: one state for each character of the pattern, and no empty moves.

use regex_automata::util::look::Look;

use super::tree::{Characters, Node};

/// Bounds the work of building, which counted repetitions multiply.
const MAX_MOVES: usize = 100_000;

/// What happens between two characters.
#[derive(Clone, Default)]
pub struct Passage {
    pub tags: Vec<usize>,
    /// One of each set must hold.
    pub assertions: Vec<Vec<Look>>,
}

impl Passage {
    fn then(&self, next: &Self) -> Self {
        Self {
            tags: [&self.tags[..], &next.tags].concat(),
            assertions: [&self.assertions[..], &next.assertions].concat(),
        }
    }
}

/// A state, and the passage into it or out of it.
pub type Move = (usize, Passage);

pub struct State {
    pub accepts: Characters,
    pub moves: Vec<Move>,
}

/// The last state stands for a complete match, and accepts no character.
pub struct Automaton {
    pub entries: Vec<Move>,
    pub states: Vec<State>,
}

/// `None` if it would be too large.
pub fn build(pattern: &Node) -> Option<Automaton> {
    let mut builder = Builder { states: Vec::new(), budget: MAX_MOVES };
    let whole = builder.part(pattern)?;
    let end = builder.state(Vec::new())?;
    Some(Automaton { entries: builder.join(whole, end)?.first, states: builder.states })
}

/// The ways through a part of the pattern.
#[derive(Default)]
struct Part {
    empty: Vec<Passage>,
    first: Vec<Move>,
    last: Vec<Move>,
}

impl Part {
    fn only(passage: Passage) -> Self {
        Self { empty: vec![passage], ..Self::default() }
    }

    fn nothing() -> Self {
        Self::only(Passage::default())
    }

    fn or(mut self, other: Self) -> Self {
        if self.empty.iter().all(|passage| !passage.assertions.is_empty()) {
            self.empty.extend(other.empty);
        }
        self.first.extend(other.first);
        self.last.extend(other.last);
        self
    }
}

struct Builder {
    states: Vec<State>,
    budget: usize,
}

impl Builder {
    fn spend(&mut self, moves: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(moves + 1)?;
        Some(())
    }

    fn state(&mut self, accepts: Characters) -> Option<Part> {
        self.spend(accepts.len() / 8)?;
        let only = vec![(self.states.len(), Passage::default())];
        self.states.push(State { accepts, moves: Vec::new() });
        Some(Part { empty: Vec::new(), first: only.clone(), last: only })
    }

    fn connect(&mut self, from: &[Move], to: &[Move]) -> Option<()> {
        self.spend(from.len() * to.len())?;
        for (source, out) in from {
            self.states[*source].moves.extend(to.iter().map(|(target, into)| (*target, out.then(into))));
        }
        Some(())
    }

    fn join(&mut self, mut left: Part, mut right: Part) -> Option<Part> {
        self.connect(&left.last, &right.first)?;
        self.spend(left.empty.len() * (right.first.len() + right.empty.len()) + right.empty.len() * left.last.len())?;
        let mut empty = Vec::new();
        for skip in &left.empty {
            left.first.extend(right.first.iter().map(|(state, into)| (*state, skip.then(into))));
            empty.extend(right.empty.iter().map(|further| skip.then(further)));
        }
        for skip in &right.empty {
            right.last.extend(left.last.iter().map(|(state, out)| (*state, out.then(skip))));
        }
        Some(Part { empty, first: left.first, last: right.last })
    }

    fn part(&mut self, node: &Node) -> Option<Part> {
        match node {
            Node::Character { set, .. } => self.state(set.clone()),
            Node::Tag(tag) => Some(Part::only(Passage { tags: vec![*tag], ..Passage::default() })),
            Node::Assertion(looks) => Some(Part::only(Passage { assertions: vec![looks.clone()], tags: Vec::new() })),
            Node::Group(_, body) => self.part(body),
            Node::Either(branches) => Some(self.part(&branches[0])?.or(self.part(&branches[1])?)),
            Node::Sequence(parts) => parts.iter().try_fold(Part::nothing(), |whole, part| self.append(whole, part)),
            Node::Repeat { body, least, most, .. } => self.repeat(body, *least, *most),
        }
    }

    fn append(&mut self, whole: Part, node: &Node) -> Option<Part> {
        let next = self.part(node)?;
        self.join(whole, next)
    }

    fn repeat(&mut self, body: &Node, least: u32, most: Option<u32>) -> Option<Part> {
        let copies = if most.is_none() { least.saturating_sub(1) } else { least };
        let required = (0..copies).try_fold(Part::nothing(), |whole, _| self.append(whole, body))?;
        let rest = match most {
            None => {
                let looping = self.part(body)?;
                self.connect(&looping.last, &looping.first)?;
                if least == 0 { looping.or(Part::nothing()) } else { looping }
            }
            Some(1) if least == 0 => self.part(body)?.or(Part::nothing()),
            Some(most) => (least..most).try_fold(Part::nothing(), |later, _| {
                let next = self.part(body)?;
                Some(Part::nothing().or(self.join(next, later)?))
            })?,
        };
        self.join(required, rest)
    }
}
