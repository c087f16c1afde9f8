//! Chooses among the possible matches of an extended pattern as R does, where that is not as Perl does.
//!
//! This is a tagged automaton (Laurikari, "NFAs with tagged transitions", 2000). All ways to match advance together.
//! Tags record where each has passed the bounds of groups, and when two reach one state, their tags decide which goes
//! on. A lazy repetition has no way to stop early: once there is a match, the ways that it has outgrown are dropped.

mod states;
mod tags;
mod tree;

use std::cell::RefCell;
use std::cmp::Ordering;
use std::ops::Range;

use regex_automata::util::look::LookMatcher;

use super::Groups;
use states::{Automaton, Move};
use tags::Tags;

/// A byte offset; `None`, for a tag that was never passed, is earlier than any.
type Position = Option<usize>;

pub(super) struct Tagged {
    automaton: Automaton,
    tags: Tags,
    scratch: RefCell<[Threads; 2]>,
}

/// The states that some way to match has reached, each with the tags of the best such way.
struct Threads {
    order: Vec<usize>,
    is_reached: Vec<bool>,
    positions: Vec<Position>,
    width: usize,
}

impl Threads {
    fn new(states: usize, width: usize) -> Self {
        Self { order: Vec::new(), is_reached: vec![false; states], positions: vec![None; states * width], width }
    }

    fn clear(&mut self) {
        self.order.drain(..).for_each(|state| self.is_reached[state] = false);
    }

    fn of(&self, state: usize) -> &[Position] {
        &self.positions[state * self.width..][..self.width]
    }

    fn set(&mut self, state: usize, positions: &[Position]) {
        if !std::mem::replace(&mut self.is_reached[state], true) {
            self.order.push(state);
        }
        self.positions[state * self.width..][..self.width].copy_from_slice(positions);
    }
}

struct Match {
    positions: Vec<Position>,
    end: usize,
}

impl Tagged {
    /// `None` for a pattern that is too large.
    pub fn new(source: &str) -> Option<Self> {
        let (pattern, tags) = tags::place(tree::parse(source)?);
        let automaton = states::build(&pattern)?;
        let scratch = [(); 2].map(|()| Threads::new(automaton.states.len(), tags.prefers_late.len())).into();
        Some(Self { automaton, tags, scratch })
    }

    pub fn has_lazy_repetition(&self) -> bool {
        !self.tags.lazy_spans.is_empty()
    }

    pub fn find(&self, text: &str, from: usize) -> Option<Range<usize>> {
        self.span(&self.search(text, from)?, 0)
    }

    pub fn find_groups(&self, text: &str, from: usize, groups: &mut Groups) {
        let Some(found) = self.search(text, from) else { return };
        for (number, group) in self.tags.groups.iter().enumerate() {
            // A group in a repeated one may still hold what an earlier round captured.
            let is_current = |span: &Range<usize>| match group.parent.map(|parent| &groups[parent]) {
                Some(outer) => outer.as_ref().is_some_and(|outer| outer.start <= span.start && span.end <= outer.end),
                None => true,
            };
            groups.push(self.span(&found, number).filter(is_current));
        }
    }

    fn span(&self, found: &Match, group: usize) -> Option<Range<usize>> {
        let [start, end] =
            self.tags.groups[group].bounds.map(|tag| tag.map_or(Some(found.end), |at| found.positions[at]));
        Some(start?..end?).filter(|span| span.start <= span.end)
    }

    fn is_better(&self, rival: &[Position], holder: &[Position]) -> bool {
        let preference = |&tag: &usize| match rival[tag].cmp(&holder[tag]) {
            Ordering::Equal => None,
            order => Some(order.is_gt() == self.tags.prefers_late[tag]),
        };
        self.tags.ranking.iter().find_map(preference).unwrap_or(false)
    }

    /// Whether a way to match is still inside a lazy repetition that the match has left.
    fn is_outgrown(&self, way: &[Position], found: &[Position]) -> bool {
        let lingers = |&(before, after): &(usize, Option<usize>)| {
            after.is_none_or(|after| way[before] == found[before] && way[after] < found[after])
        };
        self.tags.lazy_spans.iter().any(lingers)
    }

    fn search(&self, text: &str, from: usize) -> Option<Match> {
        let [current, next] = &mut *self.scratch.borrow_mut();
        let (states, complete) = (&self.automaton.states, self.automaton.states.len() - 1);
        let unset = vec![None; self.tags.prefers_late.len()];
        let (mut way, mut best, mut at) = (unset.clone(), None::<Match>, from);
        next.clear();
        loop {
            let may_start = best.is_none() && !next.is_reached[complete];
            for entry in self.automaton.entries.iter().filter(|_| may_start) {
                if !next.is_reached[entry.0] && follow(entry, &unset, &mut way, text, at) {
                    next.set(entry.0, &way);
                }
            }
            // Tag 0 is where a match starts.
            let is_leftmost = |best: &Match| next.of(complete).first() <= best.positions.first();
            let has_matched = next.is_reached[complete] && best.as_ref().is_none_or(is_leftmost);
            if has_matched {
                let mut positions = best.take().map(|earlier| earlier.positions).unwrap_or_default();
                next.of(complete).clone_into(&mut positions);
                best = Some(Match { positions, end: at });
            }
            let is_settled = best.is_some() && next.order.is_empty();
            let Some(character) = text[at..].chars().next().filter(|_| !is_settled) else { return best };
            at += character.len_utf8();
            std::mem::swap(current, next);
            next.clear();
            for &state in current.order.iter().filter(|&&state| contains(&states[state].accepts, character)) {
                let so_far = current.of(state);
                let is_hopeless = |best: &Match| {
                    so_far.first() > best.positions.first() || has_matched && self.is_outgrown(so_far, &best.positions)
                };
                if best.as_ref().is_some_and(is_hopeless) {
                    continue;
                }
                for step in &states[state].moves {
                    let is_open = follow(step, so_far, &mut way, text, at);
                    if is_open && (!next.is_reached[step.0] || self.is_better(&way, next.of(step.0))) {
                        next.set(step.0, &way);
                    }
                }
            }
        }
    }
}

/// Whether a move is possible at byte `at`. If so, `way` gets the tags after it.
fn follow((_, passage): &Move, so_far: &[Position], way: &mut [Position], text: &str, at: usize) -> bool {
    let holds = |looks: &Vec<_>| looks.iter().any(|&look| LookMatcher::new().matches(look, text.as_bytes(), at));
    way.copy_from_slice(so_far);
    passage.tags.iter().for_each(|&tag| way[tag] = Some(at));
    passage.assertions.iter().all(holds)
}

fn contains(set: &[(char, char)], character: char) -> bool {
    set.get(set.partition_point(|&(_, high)| high < character)).is_some_and(|&(low, _)| low <= character)
}
