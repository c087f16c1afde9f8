//! Runs a translated pattern: on finite automata where they suffice, else by backtracking.

use std::cell::RefCell;
use std::ops::Range;

use regex_automata::util::captures::Captures;
use regex_automata::{Anchored, Input, MatchKind, meta};

use super::tagged::Tagged;
use super::{Groups, Translation, after_character};

/// Steps after which a backtracking search gives up with an error.
const BACKTRACK_LIMIT: usize = 100_000_000;
const AUTOMATON_BYTES: usize = 256 << 20;

pub(super) enum Engine {
    /// `first` finds where the leftmost match starts; `longest` then extends it as POSIX asks.
    Automata {
        first: Box<Automaton>,
        longest: Option<Box<Automaton>>,
        /// Takes over from the start of the match, for the patterns that need it.
        tagged: Option<Box<Tagged>>,
    },
    Backtracking {
        regex: Box<fancy_regex::Regex>,
        skip_markers: Vec<usize>,
    },
}

pub(super) struct Automaton {
    regex: meta::Regex,
    scratch: RefCell<(meta::Cache, Captures)>,
}

impl Automaton {
    fn new(source: &str, kind: MatchKind) -> Result<Box<Self>, String> {
        // A full DFA takes longer to build than most programs spend searching.
        let config = meta::Config::new().match_kind(kind).dfa(false).nfa_size_limit(Some(AUTOMATON_BYTES));
        let regex =
            meta::Builder::new().configure(config).build(source).map_err(|error| match error.syntax_error() {
                Some(error) => error.to_string().lines().last().unwrap_or_default().replace("error: ", ""),
                None => error.to_string(),
            })?;
        let scratch = RefCell::new((regex.create_cache(), regex.create_captures()));
        Ok(Box::new(Self { regex, scratch }))
    }

    fn find(&self, input: &Input<'_>) -> Option<Range<usize>> {
        self.regex.search_with(&mut self.scratch.borrow_mut().0, input).map(|found| found.range())
    }

    fn find_groups(&self, input: &Input<'_>, groups: &mut Groups) {
        let (cache, captures) = &mut *self.scratch.borrow_mut();
        self.regex.search_captures_with(cache, input, captures);
        groups.extend(captures.iter().map(|span| span.map(|span| span.range())));
    }
}

impl Engine {
    pub fn new(translation: Translation) -> Result<Self, String> {
        let Translation { source, needs_longest, skip_markers, .. } = translation;
        if translation.needs_backtracking {
            let regex = fancy_regex::RegexBuilder::new(&source)
                .backtrack_limit(BACKTRACK_LIMIT)
                .delegate_size_limit(AUTOMATON_BYTES)
                .leftmost_longest(needs_longest)
                .build();
            return Ok(Self::Backtracking { regex: Box::new(regex.map_err(|error| error.to_string())?), skip_markers });
        }
        Ok(Self::Automata {
            first: Automaton::new(&source, MatchKind::LeftmostFirst)?,
            longest: needs_longest.then(|| Automaton::new(&source, MatchKind::All)).transpose()?,
            tagged: translation.needs_tags.then(|| Tagged::new(&source)).flatten().map(Box::new),
        })
    }

    pub fn is_match(&self, text: &str) -> Result<bool, String> {
        match self {
            Self::Automata { first, .. } => {
                let input = Input::new(text).earliest(true);
                Ok(first.regex.search_half_with(&mut first.scratch.borrow_mut().0, &input).is_some())
            }
            Self::Backtracking { .. } => Ok(self.find(text, 0)?.is_some()),
        }
    }

    pub fn find(&self, text: &str, from: usize) -> Result<Option<Range<usize>>, String> {
        match self {
            Self::Automata { first, tagged: Some(tagged), .. } if tagged.has_lazy_repetition() => {
                Ok(first.find(&Input::new(text).range(from..)).and_then(|found| tagged.find(text, found.start)))
            }
            Self::Automata { first, longest, .. } => Ok(match (first.find(&Input::new(text).range(from..)), longest) {
                (Some(found), Some(longest)) if found.end < text.len() => longest.find(&anchored(text, found.start)),
                (found, _) => found,
            }),
            Self::Backtracking { regex, skip_markers } if skip_markers.is_empty() => {
                Ok(regex.find_from_pos(text, from).map_err(|error| error.to_string())?.map(|found| found.range()))
            }
            Self::Backtracking { .. } => {
                let mut groups = Groups::new();
                self.find_groups(text, from, &mut groups)?;
                Ok(groups.into_iter().next().flatten())
            }
        }
    }

    /// Appends the match and its groups to `groups`, or nothing if there is no match.
    pub fn find_groups(&self, text: &str, mut from: usize, groups: &mut Groups) -> Result<(), String> {
        match self {
            Self::Automata { first, tagged: Some(tagged), .. } => {
                if let Some(found) = first.find(&Input::new(text).range(from..)) {
                    tagged.find_groups(text, found.start, groups);
                }
            }
            Self::Automata { first, longest, .. } => {
                first.find_groups(&Input::new(text).range(from..), groups);
                if let (Some(longest), Some(Some(found))) = (longest, groups.first().cloned()) {
                    let input = anchored(text, found.start);
                    if found.end < text.len() && longest.find(&input) != Some(found) {
                        groups.clear();
                        longest.find_groups(&input, groups);
                    }
                }
            }
            Self::Backtracking { regex, skip_markers } => {
                while from <= text.len() {
                    let Some(captures) = regex.captures_from_pos(text, from).map_err(|error| error.to_string())? else {
                        break;
                    };
                    let Some(skipped) = skip_markers.iter().find_map(|&marker| captures.get(marker)) else {
                        let own = (0..captures.len()).filter(|index| !skip_markers.contains(index));
                        groups.extend(own.map(|index| captures.get(index).map(|found| found.range())));
                        break;
                    };
                    from = if skipped.end() > from { skipped.end() } else { after_character(text, from) };
                }
            }
        }
        Ok(())
    }
}

fn anchored(text: &str, start: usize) -> Input<'_> {
    Input::new(text).range(start..).anchored(Anchored::Yes)
}
