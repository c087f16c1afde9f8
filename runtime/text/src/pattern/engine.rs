//! Runs a translated extended pattern: on finite automata where they suffice, else by backtracking.

use std::cell::RefCell;
use std::ops::Range;

use regex_automata::util::captures::Captures;
use regex_automata::{Anchored, Input, MatchKind, meta};

use super::class_run::ClassRun;
use super::tagged::Tagged;
use super::{Groups, Translation};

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
    Backtracking(Box<fancy_regex::Regex>),
}

pub(super) struct Automaton {
    regex: meta::Regex,
    run: Option<ClassRun>,
    scratch: RefCell<(meta::Cache, Captures)>,
}

impl Automaton {
    fn new(source: &str, kind: MatchKind) -> Result<Box<Self>, String> {
        // A full DFA takes longer to build than most programs spend searching.
        let config = meta::Config::new().match_kind(kind).dfa(false).nfa_size_limit(Some(AUTOMATON_BYTES));
        let pattern = regex_automata::util::syntax::parse(source)
            .map_err(|error| error.to_string().lines().last().unwrap_or_default().replace("error: ", ""))?;
        let regex =
            meta::Builder::new().configure(config).build_from_hir(&pattern).map_err(|error| error.to_string())?;
        let scratch = RefCell::new((regex.create_cache(), regex.create_captures()));
        Ok(Box::new(Self { regex, run: ClassRun::of(&pattern), scratch }))
    }

    #[inline]
    fn find_by_table(&self, text: &str, from: usize) -> Option<Option<Range<usize>>> {
        self.run.as_ref().filter(|_| from <= text.len())?.find(text.as_bytes(), from)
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
        let Translation { source, needs_longest, .. } = translation;
        if translation.needs_backtracking {
            let regex = fancy_regex::RegexBuilder::new(&source)
                .backtrack_limit(BACKTRACK_LIMIT)
                .delegate_size_limit(AUTOMATON_BYTES)
                .leftmost_longest(needs_longest)
                .build();
            return Ok(Self::Backtracking(Box::new(regex.map_err(|error| error.to_string())?)));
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
                if let Some(found) = first.find_by_table(text, 0) {
                    return Ok(found.is_some());
                }
                let input = Input::new(text).earliest(true);
                Ok(first.regex.search_half_with(&mut first.scratch.borrow_mut().0, &input).is_some())
            }
            Self::Backtracking(_) => Ok(self.find(text, 0)?.is_some()),
        }
    }

    pub fn find(&self, text: &str, from: usize) -> Result<Option<Range<usize>>, String> {
        if let Self::Automata { first, tagged: None, .. } = self
            && let Some(found) = first.find_by_table(text, from)
        {
            return Ok(found);
        }
        match self {
            Self::Automata { first, tagged: Some(tagged), .. } if tagged.has_lazy_repetition() => {
                Ok(first.find(&Input::new(text).range(from..)).and_then(|found| tagged.find(text, found.start)))
            }
            Self::Automata { first, longest, .. } => Ok(match (first.find(&Input::new(text).range(from..)), longest) {
                (Some(found), Some(longest)) if found.end < text.len() => longest.find(&anchored(text, found.start)),
                (found, _) => found,
            }),
            Self::Backtracking(regex) => {
                Ok(regex.find_from_pos(text, from).map_err(|error| error.to_string())?.map(|found| found.range()))
            }
        }
    }

    /// Appends the match and its groups to `groups`, or nothing if there is no match.
    pub fn find_groups(&self, text: &str, from: usize, groups: &mut Groups) -> Result<(), String> {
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
            Self::Backtracking(regex) => {
                if let Some(captures) = regex.captures_from_pos(text, from).map_err(|error| error.to_string())? {
                    groups.extend(captures.iter().map(|group| group.map(|found| found.range())));
                }
            }
        }
        Ok(())
    }
}

fn anchored(text: &str, start: usize) -> Input<'_> {
    Input::new(text).range(start..).anchored(Anchored::Yes)
}
