//! Patterns that are one class of characters, once or repeated, such as `[^0-9]` or ` +`. They are the commonest, and a
//! table finds them in ASCII text in less time than an automaton takes to start.

use std::ops::Range;

use regex_syntax::hir::{Class, Hir, HirKind};

pub(super) struct ClassRun {
    /// Whether a search stops at the byte: it is in the class, or beyond ASCII.
    stops: [bool; 256],
    repeats: bool,
}

fn has_ascii(single: &Hir, byte: u8) -> Option<bool> {
    match single.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            Some(class.iter().any(|range| (range.start()..=range.end()).contains(&char::from(byte))))
        }
        HirKind::Literal(literal) if literal.0.len() == 1 => Some(literal.0[0] == byte),
        _ => None,
    }
}

impl ClassRun {
    pub fn of(pattern: &Hir) -> Option<Self> {
        let (single, repeats) = match pattern.kind() {
            HirKind::Repetition(run) if (run.min, run.max, run.greedy) == (1, None, true) => (&*run.sub, true),
            _ => (pattern, false),
        };
        let mut stops = [true; 256];
        for byte in 0..128 {
            stops[usize::from(byte)] = has_ascii(single, byte)?;
        }
        Some(Self { stops, repeats })
    }

    /// The first match from `from` on, if there is one. `None` where text beyond ASCII decides.
    #[inline]
    pub fn find(&self, text: &[u8], from: usize) -> Option<Option<Range<usize>>> {
        let stops = |byte: &u8| self.stops[usize::from(*byte)];
        let Some(start) = text[from..].iter().position(stops).map(|at| from + at) else { return Some(None) };
        let mut end = start;
        while text.get(end).is_some_and(stops) && (self.repeats || end == start) {
            text[end].is_ascii().then_some(())?;
            end += 1;
        }
        Some(Some(start..end))
    }
}
