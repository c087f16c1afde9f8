//! Compiled patterns in R's three syntaxes, and a cache of the recent ones.
//!
//! A pattern without special characters is searched for directly. Perl's others go to PCRE2. Extended ones are
//! translated to the syntax of the `regex` family, once for each kind of text that they meet (see [`Variant`]).

mod class_run;
mod engine;
mod extended;
mod pcre;
pub(crate) mod replacement;
mod tagged;

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use engine::Engine;
use memchr::memmem::Finder;
use pcre::{Bytes, Pcre};

/// The byte ranges of a match, then of its groups.
pub(crate) type Groups = Vec<Option<Range<usize>>>;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Syntax {
    Extended,
    Perl,
    Fixed,
}

/// How a pattern is to be read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Dialect {
    pub syntax: Syntax,
    pub ignore_case: bool,
    pub unit: Unit,
}

/// What a Perl pattern and its texts consist of, which R decides for a whole call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unit {
    Ascii,
    /// Each is given as the character of the same number.
    Byte,
    Character,
}

/// Reads a pattern from its front.
trait Scan {
    fn take_char(&mut self) -> Option<char>;
    /// Says whether the prefix was there.
    fn eat(&mut self, prefix: &str) -> bool;
}

impl Scan for &str {
    fn take_char(&mut self) -> Option<char> {
        let character = self.chars().next()?;
        *self = &self[character.len_utf8()..];
        Some(character)
    }

    fn eat(&mut self, prefix: &str) -> bool {
        self.strip_prefix(prefix).map(|rest| *self = rest).is_some()
    }
}

/// Why a pattern cannot be used. R signals `warning`, if any, and then the error.
#[derive(Debug)]
pub(crate) struct PatternError {
    pub warning: Option<String>,
    pub message: String,
}

impl PatternError {
    fn unsupported(pattern: &str, reason: impl std::fmt::Display) -> Self {
        Self { warning: None, message: format!("raot does not support the regular expression '{pattern}': {reason}") }
    }
}

type Searched<T> = Result<T, Box<PatternError>>;

/// What is known about the text, which lets a translation be simpler or more exact.
#[derive(Clone, Copy, Default)]
struct Variant {
    /// Character classes need no Unicode tables.
    ascii: bool,
    /// The text is the rest of a string, so `^` cannot match.
    shifted_anchors: bool,
}

#[derive(Default)]
struct Translation {
    source: String,
    needs_backtracking: bool,
    /// The first match that a backtracking search finds may not be the longest, which POSIX asks for.
    needs_longest: bool,
    /// An extended pattern with a lazy quantifier, or groups that repeat or meet alternatives.
    /// There R's choice of a match is not Perl's.
    needs_tags: bool,
    /// Whether [`Variant::ascii`] makes a difference.
    uses_unicode_classes: bool,
    /// Whether [`Variant::shifted_anchors`] is ever needed.
    needs_shifted_anchors: bool,
    group_names: Vec<String>,
}

pub(crate) struct Pattern {
    source: String,
    dialect: Dialect,
    literal: Option<Finder<'static>>,
    perl: Option<Pcre>,
    translation: Translation,
    engines: [OnceCell<Engine>; 4],
}

const CACHE_CAPACITY: usize = 256;

thread_local! {
    static CACHE: RefCell<HashMap<String, Vec<Rc<Pattern>>>> = RefCell::default();
    static LATEST: RefCell<Option<Rc<Pattern>>> = const { RefCell::new(None) };
}

impl Pattern {
    pub fn cached(source: &str, dialect: Dialect) -> Searched<Rc<Self>> {
        let fits = |known: &&Rc<Self>| known.dialect == dialect;
        let latest = LATEST.with_borrow(|latest| latest.iter().find(fits).filter(|p| p.source == source).cloned());
        if let Some(pattern) = latest {
            return Ok(pattern);
        }
        let pattern = CACHE.with_borrow_mut(|cache| -> Searched<_> {
            if let Some(pattern) = cache.get(source).and_then(|known| known.iter().find(fits)) {
                return Ok(Rc::clone(pattern));
            }
            let pattern = Rc::new(Self::new(source, dialect)?);
            if cache.len() >= CACHE_CAPACITY {
                cache.clear();
            }
            cache.entry(source.to_owned()).or_default().push(Rc::clone(&pattern));
            Ok(pattern)
        })?;
        LATEST.set(Some(Rc::clone(&pattern)));
        Ok(pattern)
    }

    fn new(source: &str, dialect: Dialect) -> Searched<Self> {
        let literal = match dialect.syntax {
            Syntax::Fixed => Some(source.to_owned()),
            _ if dialect.ignore_case => None,
            _ => as_literal(source),
        };
        let mut pattern = Self {
            source: source.to_owned(),
            dialect,
            perl: None,
            literal: literal.map(|literal| Finder::new(&literal).into_owned()),
            translation: Translation::default(),
            engines: Default::default(),
        };
        if pattern.literal.is_none() && dialect.syntax == Syntax::Perl {
            let perl = pattern.perl.insert(Pcre::new(source, dialect.ignore_case, dialect.unit)?);
            pattern.translation.group_names = perl.group_names();
        } else if pattern.literal.is_none() {
            pattern.translation = pattern.translate(Variant::default())?;
        }
        Ok(pattern)
    }

    fn translate(&self, variant: Variant) -> Searched<Translation> {
        let mut translation = extended::translate(&self.source, variant)?;
        if self.dialect.ignore_case {
            translation.source.insert_str(0, "(?i)");
        }
        Ok(translation)
    }

    fn engine(&self, variant: Variant) -> Searched<&Engine> {
        let cell = &self.engines[usize::from(variant.ascii) * 2 + usize::from(variant.shifted_anchors)];
        if let Some(engine) = cell.get() {
            return Ok(engine);
        }
        let engine = Engine::new(self.translate(variant)?).map_err(|reason| self.unsupported(reason))?;
        Ok(cell.get_or_init(|| engine))
    }

    fn unsupported(&self, reason: String) -> Box<PatternError> {
        PatternError::unsupported(&self.source, reason).into()
    }

    /// One name for each group; empty for a group without one.
    pub fn group_names(&self) -> &[String] {
        &self.translation.group_names
    }

    /// `element` is the position of the text in its vector, for warnings.
    pub fn search<'a>(&'a self, text: &'a str, element: usize) -> Search<'a> {
        let variant =
            Variant { ascii: self.translation.uses_unicode_classes && text.is_ascii(), shifted_anchors: false };
        let has_bytes = self.dialect.unit == Unit::Byte && self.perl.is_some() && !text.is_ascii();
        Search { pattern: self, text, bytes: has_bytes.then(|| Rc::new(Bytes::of(text))), element, variant }
    }
}

/// The text that `source` matches, if it can match nothing else in either regular syntax.
fn as_literal(source: &str) -> Option<String> {
    let mut literal = String::new();
    let mut characters = source.chars();
    while let Some(character) = characters.next() {
        match character {
            '\\' => literal.push(characters.next().filter(|c| c.is_ascii_punctuation() && !"<>".contains(*c))?),
            '.' | '|' | '(' | ')' | '[' | '{' | '^' | '$' | '*' | '+' | '?' => return None,
            _ => literal.push(character),
        }
    }
    Some(literal)
}

/// Appends `character` in a form that is literal both inside and outside a class.
fn push_literal(source: &mut String, character: char) {
    if character.is_ascii_alphanumeric() {
        source.push(character);
    } else {
        source.push_str(&format!("\\x{{{:x}}}", u32::from(character)));
    }
}

/// The members of a POSIX class, as they are written inside brackets, in a UTF-8 locale.
fn unicode_class(name: &str) -> Option<&'static str> {
    Some(match name {
        "alpha" => r"[\p{Alphabetic}\p{Nd}&&[^0-9]]",
        "alnum" => r"\p{Alphabetic}\p{Nd}",
        "upper" => r"\p{Uppercase}\p{Lt}",
        "lower" => r"\p{Lowercase}",
        "digit" => "0-9",
        "xdigit" => "0-9A-Fa-f",
        "space" => r"[\p{White_Space}&&[^\x{85}\x{a0}\x{2007}\x{202f}]]",
        "blank" => r"[\t\p{Zs}&&[^\x{a0}\x{2007}\x{202f}]]",
        "cntrl" => r"\p{Cc}\p{Zl}\p{Zp}",
        "print" => r"[^\p{Cc}\p{Zl}\p{Zp}\p{Cn}]",
        "graph" => r"[^\p{Cc}\p{White_Space}\p{Cn}]\x{a0}\x{2007}\x{202f}",
        "punct" => r"[^\p{Cc}\p{White_Space}\p{Cn}\p{Alphabetic}\p{Nd}]\x{a0}\x{2007}\x{202f}",
        _ => return None,
    })
}

/// A pattern bound to one text.
pub(crate) struct Search<'a> {
    pattern: &'a Pattern,
    text: &'a str,
    bytes: Option<Rc<Bytes>>,
    element: usize,
    variant: Variant,
}

impl<'a> Search<'a> {
    /// The same search in `suffix`, which is the end of the text, as if nothing came before it.
    pub fn of_suffix(&self, suffix: &'a str) -> Self {
        Self { text: suffix, bytes: self.bytes.clone(), ..*self }
    }

    /// The engine for a search from `from`, and how much of the text before it is hidden.
    ///
    /// R's extended syntax does not see the text before the place where a search resumes, which
    /// shows in what `\b` and `\<` match.
    fn resume(&self, from: usize) -> Searched<(&Engine, usize)> {
        let pattern = self.pattern;
        if from > 0 && pattern.translation.needs_shifted_anchors {
            return Ok((pattern.engine(Variant { shifted_anchors: true, ..self.variant })?, from));
        }
        Ok((pattern.engine(self.variant)?, 0))
    }

    pub fn is_match(&self) -> Searched<bool> {
        if self.pattern.literal.is_some() || self.pattern.perl.is_some() {
            return Ok(self.find(0)?.is_some());
        }
        self.resume(0)?.0.is_match(self.text).map_err(|reason| self.pattern.unsupported(reason))
    }

    /// The first match that starts at byte `from` or later.
    #[inline]
    pub fn find(&self, from: usize) -> Searched<Option<Range<usize>>> {
        if let Some(finder) = &self.pattern.literal {
            let found = finder.find(&self.text.as_bytes()[from..]);
            return Ok(found.map(|offset| from + offset..from + offset + finder.needle().len()));
        }
        if let Some(perl) = &self.pattern.perl {
            return Ok(perl.find(self.text, self.bytes.as_deref(), from, self.element, None));
        }
        let (engine, hidden) = self.resume(from)?;
        let found = engine.find(&self.text[hidden..], from - hidden).map_err(|why| self.pattern.unsupported(why))?;
        Ok(found.map(|range| range.start + hidden..range.end + hidden))
    }

    /// Like [`Self::find`], and stores the match and its groups.
    pub fn find_groups(&self, from: usize, groups: &mut Groups) -> Searched<Option<Range<usize>>> {
        groups.clear();
        if self.pattern.group_names().is_empty() {
            groups.push(self.find(from)?);
        } else if let Some(perl) = &self.pattern.perl {
            perl.find(self.text, self.bytes.as_deref(), from, self.element, Some(groups));
        } else {
            let (engine, hidden) = self.resume(from)?;
            engine
                .find_groups(&self.text[hidden..], from - hidden, groups)
                .map_err(|reason| self.pattern.unsupported(reason))?;
            for range in groups.iter_mut().flatten() {
                *range = range.start + hidden..range.end + hidden;
            }
        }
        Ok(groups.first().cloned().flatten())
    }
}

/// The byte offset after the character that starts at `position`.
pub(crate) fn after_character(text: &str, position: usize) -> usize {
    position + text[position..].chars().next().map_or(1, char::len_utf8)
}
