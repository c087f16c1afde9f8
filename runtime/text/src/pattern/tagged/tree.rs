//! The structure of a translated pattern, as far as it decides which of several matches is chosen.

use regex_automata::util::look::Look;
use regex_syntax::ast::{self, AssertionKind, Ast, ClassSet, ClassSetItem, Flag, RepetitionKind, RepetitionRange};
use regex_syntax::hir::{Class, HirKind};

/// Inclusive ranges, in ascending order.
pub type Characters = Vec<(char, char)>;

pub enum Node {
    /// One character. `is_choice` if it was written as several possibilities, as `[ab]` and `\w` are.
    Character {
        set: Characters,
        is_choice: bool,
    },
    /// Holds if any of them does.
    Assertion(Vec<Look>),
    Sequence(Vec<Node>),
    Either(Box<[Node; 2]>),
    Repeat {
        body: Box<Node>,
        least: u32,
        most: Option<u32>,
        is_lazy: bool,
    },
    Group(usize, Box<Node>),
    /// Records the position, and matches nothing.
    Tag(usize),
}

impl Node {
    pub fn has_groups(&self) -> bool {
        match self {
            Self::Group(..) => true,
            Self::Sequence(parts) => parts.iter().any(Self::has_groups),
            Self::Either(branches) => branches.iter().any(Self::has_groups),
            Self::Repeat { body, .. } => body.has_groups(),
            _ => false,
        }
    }
}

/// Each alternative nests one level deeper.
const MAX_ALTERNATIVES: usize = 100;

/// The whole pattern as group 0.
pub fn parse(source: &str) -> Option<Node> {
    let syntax = ast::parse::Parser::new().parse(source).ok()?;
    let whole = Reader { source, ignores_case: false, alternatives: 0 }.node(&syntax)?;
    Some(Node::Group(0, Box::new(whole)))
}

struct Reader<'a> {
    source: &'a str,
    ignores_case: bool,
    alternatives: usize,
}

impl Reader<'_> {
    fn node(&mut self, syntax: &Ast) -> Option<Node> {
        Some(match syntax {
            Ast::Empty(_) => Node::Sequence(Vec::new()),
            Ast::Flags(setting) => {
                self.apply(&setting.flags);
                Node::Sequence(Vec::new())
            }
            Ast::Assertion(_) => Node::Assertion(vec![look(syntax)?]),
            Ast::Concat(parts) => Node::Sequence(parts.asts.iter().map(|part| self.node(part)).collect::<Option<_>>()?),
            Ast::Alternation(branches) => match branches.asts.iter().map(look).collect() {
                Some(looks) => Node::Assertion(looks),
                None => self.either(&branches.asts)?,
            },
            Ast::Repetition(repetition) => {
                let (least, most) = match repetition.op.kind {
                    RepetitionKind::Range(RepetitionRange::AtLeast(least)) => (least, None),
                    RepetitionKind::Range(RepetitionRange::Bounded(least, most)) => (least, Some(most)),
                    _ => return None,
                };
                Node::Repeat { body: Box::new(self.node(&repetition.ast)?), least, most, is_lazy: !repetition.greedy }
            }
            Ast::Group(group) => {
                let outside = self.ignores_case;
                group.flags().into_iter().for_each(|flags| self.apply(flags));
                let body = self.node(&group.ast)?;
                self.ignores_case = outside;
                match group.capture_index() {
                    Some(number) => Node::Group(number as usize, Box::new(body)),
                    None => body,
                }
            }
            _ => self.character(syntax)?,
        })
    }

    fn apply(&mut self, flags: &ast::Flags) {
        self.ignores_case = flags.flag_state(Flag::CaseInsensitive).unwrap_or(self.ignores_case);
    }

    fn either(&mut self, branches: &[Ast]) -> Option<Node> {
        self.alternatives += 1;
        let (first, others) = branches.split_first().filter(|_| self.alternatives <= MAX_ALTERNATIVES)?;
        let first = self.node(first)?;
        Some(if others.is_empty() { first } else { Node::Either(Box::new([first, self.either(others)?])) })
    }

    fn character(&self, syntax: &Ast) -> Option<Node> {
        let written = &self.source[syntax.span().start.offset..syntax.span().end.offset];
        let mut parser =
            regex_syntax::ParserBuilder::new().case_insensitive(self.ignores_case).dot_matches_new_line(true).build();
        let set: Characters = match parser.parse(written).ok()?.kind() {
            HirKind::Class(Class::Unicode(class)) => class.iter().map(|range| (range.start(), range.end())).collect(),
            HirKind::Literal(literal) => {
                str::from_utf8(&literal.0).ok()?.chars().map(|character| (character, character)).collect()
            }
            _ => Vec::new(),
        };
        let is_list = matches!(syntax, Ast::ClassBracketed(class) if matches!(class.kind, ClassSet::Item(ClassSetItem::Union(_))));
        // A named class counts as one thing, except in ASCII text, where it stands for its ranges.
        let is_choice = is_list || set.len() > 1 && !written.contains(r"\p");
        Some(Node::Character { set, is_choice })
    }
}

fn look(syntax: &Ast) -> Option<Look> {
    match syntax {
        Ast::Group(group) if !group.is_capturing() => look(&group.ast),
        Ast::Assertion(assertion) => match assertion.kind {
            AssertionKind::StartText => Some(Look::Start),
            AssertionKind::EndText => Some(Look::End),
            AssertionKind::WordBoundary => Some(Look::WordUnicode),
            AssertionKind::WordBoundaryStartAngle => Some(Look::WordStartUnicode),
            AssertionKind::WordBoundaryEndAngle => Some(Look::WordEndUnicode),
            _ => None,
        },
        _ => None,
    }
}
