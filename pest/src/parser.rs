//! Builds the syntax tree from the grammar's flat expressions, by precedence climbing.

use std::collections::{BTreeSet, HashSet};
use std::iter::Peekable;

use pest::Parser;
use pest::iterators::Pairs;

use crate::grammar::{Grammar, Pair, Rule, error, error_with_help, span_between, span_of};
use crate::nesting::{MAX_TREE_DEPTH, check_brackets, tree_too_deep};
use crate::operator::Precedence;
use crate::tree::{Arg, Expr, Kind, Param, Span, SyntaxError};
use crate::unexpected::unexpected;
use crate::{literal, pipe};

/// Parses a program into its top-level expressions, in time linear in its length.
///
/// No tree is deeper than [`MAX_TREE_DEPTH`](crate::MAX_TREE_DEPTH).
pub fn parse(source: &str) -> Result<Vec<Expr>, SyntaxError> {
    if u32::try_from(source.len()).is_err() {
        return Err(error("the source is larger than 4 GB", Span::default()));
    }
    check_brackets(source)?;
    let program = Grammar::parse(Rule::program, source).map_err(|_| unexpected(source, source.len()))?;
    let mut builder = Builder { source, open_operators: 0, placeholders: BTreeSet::new() };
    let mut statements = Vec::new();
    for pair in program.flat_map(Pair::into_inner).filter(|pair| pair.as_rule() != Rule::EOI) {
        statements.push(builder.expression(pair, Equals::Assigns).map_err(|problem| *problem)?.expr);
        if let Some(start) = builder.placeholders.pop_first() {
            let help = "`_` may stand once, as a named argument of the call after `|>`";
            return Err(error_with_help("invalid use of pipe placeholder", Span { start, end: start + 1 }, help));
        }
    }
    Ok(statements)
}

/// The error is boxed to keep the frames of the recursion small.
type Built<T> = Result<T, Box<SyntaxError>>;
type Items<'source> = Peekable<Pairs<'source, Rule>>;

/// Whether a bare `=` may stand in an expression. It may not in an argument or a condition.
#[derive(Clone, Copy, PartialEq)]
enum Equals {
    Assigns,
    Refused,
}

/// An expression and the depth of its tree.
struct Node {
    expr: Expr,
    depth: usize,
}

impl Node {
    fn leaf(kind: Kind, span: Span) -> Self {
        Self { expr: Expr { kind, span }, depth: 0 }
    }

    fn symbol(name: &str, span: Span) -> Self {
        Self::leaf(Kind::Symbol(name.to_owned()), span)
    }

    fn above(kind: Kind, span: Span, deepest_child: usize) -> Built<Self> {
        if deepest_child >= MAX_TREE_DEPTH {
            return Err(tree_too_deep(span).into());
        }
        Ok(Self { expr: Expr { kind, span }, depth: deepest_child + 1 })
    }
}

/// A call whose arguments are still being read.
struct OpenCall {
    callee: Box<Expr>,
    args: Vec<Arg>,
    span: Span,
    deepest_child: usize,
}

impl OpenCall {
    fn new(callee: Node, span: Span) -> Self {
        Self { callee: Box::new(callee.expr), args: Vec::new(), span, deepest_child: callee.depth }
    }

    /// A call of `name`, whose token starts `span`.
    fn of(name: &str, span: Span) -> Self {
        Self::new(Node::symbol(name, Span { end: span.end.min(span.start + name.len() as u32), ..span }), span)
    }

    fn push_named(&mut self, name: Option<String>, value: Option<Node>, span: Span) {
        self.deepest_child = self.deepest_child.max(value.as_ref().map_or(0, |value| value.depth));
        self.span = join(self.span, span);
        self.args.push(Arg { name, value: value.map(|value| value.expr), span });
    }

    fn push(&mut self, value: Node) {
        let span = value.expr.span;
        self.push_named(None, Some(value), span);
    }

    fn finish(self) -> Built<Node> {
        Node::above(Kind::Call { callee: self.callee, args: self.args }, self.span, self.deepest_child)
    }
}

fn join(first: Span, second: Span) -> Span {
    Span { start: first.start.min(second.start), end: first.end.max(second.end) }
}

struct Builder<'source> {
    source: &'source str,
    open_operators: usize,
    /// Where each `_` starts that no pipe has filled yet.
    placeholders: BTreeSet<u32>,
}

impl<'source> Builder<'source> {
    fn unexpected(&self, pair: &Pair<'_>) -> Box<SyntaxError> {
        unexpected(self.source, pair.as_span().start()).into()
    }

    /// The grammar supplies every part or an `unexpected` in its place, so `items` does not run out.
    fn next(&self, items: &mut impl Iterator<Item = Pair<'source>>) -> Built<Pair<'source>> {
        items.next().ok_or_else(|| unexpected(self.source, self.source.len()).into())
    }

    fn expect_end(&self, mut items: impl Iterator<Item = Pair<'source>>) -> Built<()> {
        items.next().map_or(Ok(()), |extra| Err(self.unexpected(&extra)))
    }

    fn expression(&mut self, pair: Pair<'source>, equals: Equals) -> Built<Node> {
        if pair.as_rule() == Rule::unexpected {
            return Err(self.unexpected(&pair));
        }
        let mut items = pair.into_inner().peekable();
        let node = self.climb(&mut items, Precedence::Whole, equals)?;
        self.expect_end(items)?;
        Ok(node)
    }

    /// Reads the longest expression whose operators bind tighter than `floor`.
    fn climb(&mut self, items: &mut Items<'source>, floor: Precedence, equals: Equals) -> Built<Node> {
        let first = self.next(items)?;
        self.open_operators += 1;
        if self.open_operators > MAX_TREE_DEPTH {
            return Err(tree_too_deep(span_of(&first)).into());
        }
        let mut left = match first.as_rule() {
            Rule::function_head => self.function(first, items),
            Rule::unary | Rule::if_head | Rule::for_head | Rule::while_head | Rule::repeat_head => {
                self.prefixed(first, items)
            }
            _ => self.operand(first).and_then(|operand| self.suffixes(operand, items)),
        }?;
        let mut previous = Precedence::Whole;
        while let Some(operator) = items.peek().filter(|pair| pair.as_rule() == Rule::infix) {
            let (name, span) = (operator.as_str(), span_of(operator));
            let precedence = Precedence::of_infix(name).unwrap_or(Precedence::Special);
            if precedence < floor || precedence == floor && !precedence.groups_to_the_right() {
                break;
            }
            let chains_comparisons = precedence == Precedence::Comparison && previous == precedence;
            if chains_comparisons || precedence == Precedence::Equals && equals == Equals::Refused {
                return Err(self.unexpected(operator));
            }
            items.next();
            let right = self.climb(items, precedence, equals)?;
            left = self.binary(name, span, left, right)?;
            previous = precedence;
        }
        self.open_operators -= 1;
        Ok(left)
    }

    #[inline(never)]
    fn binary(&mut self, operator: &str, span: Span, left: Node, mut right: Node) -> Built<Node> {
        let (name, first, second) = match operator {
            "|>" => {
                let span = join(left.expr.span, right.expr.span);
                let placeholder = pipe::feed(left.expr, &mut right.expr)?;
                let mut deepest_child = left.depth.max(right.depth - 1);
                if let Some(filled) = placeholder {
                    self.placeholders.remove(&filled.start);
                    deepest_child = left.depth + right.depth - 1;
                }
                return Node::above(right.expr.kind, span, deepest_child);
            }
            "->" => ("<-", right, left),
            "->>" => ("<<-", right, left),
            "**" => ("^", left, right),
            _ => (operator, left, right),
        };
        let mut call = OpenCall::of(name, span);
        call.push(first);
        call.push(second);
        call.finish()
    }

    /// A unary operator, `if` or a loop, with what it governs.
    #[inline(never)]
    fn prefixed(&mut self, head: Pair<'source>, items: &mut Items<'source>) -> Built<Node> {
        let rule = head.as_rule();
        let floor = Precedence::of_prefix(head.as_str()).unwrap_or(Precedence::Body);
        let mut call = self.head(head)?;
        call.push(self.climb(items, floor, Equals::Assigns)?);
        if rule == Rule::if_head && items.next_if(|pair| pair.as_rule() == Rule::else_word).is_some() {
            call.push(self.climb(items, floor, Equals::Assigns)?);
        }
        call.finish()
    }

    #[inline(never)]
    fn head(&mut self, head: Pair<'source>) -> Built<OpenCall> {
        let name = match head.as_rule() {
            Rule::if_head => "if",
            Rule::for_head => "for",
            Rule::while_head => "while",
            _ => head.as_str(),
        };
        let mut call = OpenCall::of(name, span_of(&head));
        for part in head.into_inner() {
            call.push(match part.as_rule() {
                Rule::expression => self.expression(part, Equals::Refused)?,
                _ => Node::leaf(Kind::Symbol(self.name(&part)?), span_of(&part)),
            });
        }
        Ok(call)
    }

    #[inline(never)]
    fn function(&mut self, head: Pair<'source>, items: &mut Items<'source>) -> Built<Node> {
        let span = span_of(&head);
        let (params, deepest_default) = self.parameters(head)?;
        let Node { expr: body, depth } = self.climb(items, Precedence::Body, Equals::Assigns)?;
        let span = join(span, body.span);
        Node::above(Kind::Function { params, body: Box::new(body) }, span, depth.max(deepest_default))
    }

    #[inline(never)]
    fn parameters(&mut self, head: Pair<'source>) -> Built<(Vec<Param>, usize)> {
        let (mut params, mut seen, mut deepest) = (Vec::new(), HashSet::new(), 0);
        for parameter in head.into_inner() {
            if parameter.as_rule() != Rule::parameter {
                return Err(self.unexpected(&parameter));
            }
            let span = span_of(&parameter);
            let mut parts = parameter.into_inner();
            let name = self.name(&self.next(&mut parts)?)?;
            let default = parts.next().map(|default| self.expression(default, Equals::Refused)).transpose()?;
            if !seen.insert(name.clone()) {
                let line = 1 + self.source[..span.start as usize].matches('\n').count();
                return Err(error(format!("repeated formal argument '{name}' on line {line}"), span).into());
            }
            deepest = deepest.max(default.as_ref().map_or(0, |default| default.depth));
            params.push(Param { name, default: default.map(|default| default.expr), span });
        }
        Ok((params, deepest))
    }

    /// A symbol where no constant or keyword may stand.
    fn name(&self, pair: &Pair<'source>) -> Built<String> {
        let text = pair.as_str();
        match pair.as_rule() {
            Rule::word if literal::constant(text).is_none() && !matches!(text, "break" | "next") => Ok(text.to_owned()),
            Rule::quoted_name => nonempty(self.string(pair)?, span_of(pair)),
            _ => Err(self.unexpected(pair)),
        }
    }

    fn string(&self, pair: &Pair<'source>) -> Built<String> {
        match pair.as_rule() {
            Rule::raw_string if pair.as_str().contains('\0') => {
                Err(error("nul character not allowed", span_of(pair)).into())
            }
            Rule::raw_string => Ok(literal::raw_string(pair.as_str())),
            _ => literal::unquote(pair.as_str()).map_err(|message| error(message, span_of(pair)).into()),
        }
    }

    #[inline(never)]
    fn operand(&mut self, pair: Pair<'source>) -> Built<Node> {
        let (text, span) = (pair.as_str(), span_of(&pair));
        let kind = match pair.as_rule() {
            Rule::word if matches!(text, "break" | "next") => return OpenCall::of(text, span).finish(),
            Rule::word => literal::constant(text).unwrap_or_else(|| Kind::Symbol(text.to_owned())),
            Rule::number => literal::number(text).ok_or_else(|| self.unexpected(&pair))?,
            Rule::string | Rule::raw_string => Kind::String(Some(self.string(&pair)?)),
            Rule::placeholder => {
                self.placeholders.insert(span.start);
                Kind::Symbol(text.to_owned())
            }
            Rule::parentheses | Rule::block => {
                let mut call = OpenCall::of(&text[..1], span);
                for inner in pair.into_inner().filter(|inner| inner.as_rule() != Rule::EOI) {
                    call.push(self.expression(inner, Equals::Assigns)?);
                }
                return call.finish();
            }
            _ => Kind::Symbol(self.name(&pair)?),
        };
        Ok(Node::leaf(kind, span))
    }

    #[inline(never)]
    fn suffixes(&mut self, mut target: Node, items: &mut Items<'source>) -> Built<Node> {
        while let Some(suffix) = items.next_if(|pair| !matches!(pair.as_rule(), Rule::infix | Rule::else_word)) {
            let span = span_of(&suffix);
            let mut call = match suffix.as_rule() {
                Rule::member => {
                    target = self.member(target, suffix)?;
                    continue;
                }
                Rule::call => {
                    if let Kind::String(name) = target.expr.kind {
                        let name = name.unwrap_or_else(|| "NA".to_owned());
                        target.expr.kind = Kind::Symbol(nonempty(name, target.expr.span)?);
                    }
                    let span = join(target.expr.span, span);
                    OpenCall::new(target, span)
                }
                rule => {
                    let mut call = OpenCall::of(if rule == Rule::index { "[" } else { "[[" }, span);
                    call.push(target);
                    call
                }
            };
            for argument in suffix.into_inner() {
                self.argument(argument, &mut call)?;
            }
            if let [Arg { name: None, value: None, .. }] = call.args[..] {
                call.args.clear();
            }
            target = call.finish()?;
        }
        Ok(target)
    }

    fn member(&mut self, target: Node, suffix: Pair<'source>) -> Built<Node> {
        let mut parts = suffix.into_inner();
        let (operator, member) = (self.next(&mut parts)?, self.next(&mut parts)?);
        if operator.as_str().starts_with("::") && !matches!(target.expr.kind, Kind::Symbol(_) | Kind::String(Some(_))) {
            return Err(self.unexpected(&operator));
        }
        let kind = match member.as_rule() {
            Rule::string | Rule::raw_string => Kind::String(Some(self.string(&member)?)),
            _ => Kind::Symbol(self.name(&member)?),
        };
        let mut call = OpenCall::of(operator.as_str(), span_of(&operator));
        call.push(target);
        call.push(Node::leaf(kind, span_of(&member)));
        call.finish()
    }

    fn argument(&mut self, argument: Pair<'source>, call: &mut OpenCall) -> Built<()> {
        if argument.as_rule() != Rule::argument {
            return Err(self.unexpected(&argument));
        }
        let span = span_of(&argument);
        let (mut name, mut value) = (None, None);
        for part in argument.into_inner() {
            match part.as_rule() {
                Rule::expression => value = Some(self.expression(part, Equals::Refused)?),
                Rule::string | Rule::raw_string => name = Some(nonempty(self.string(&part)?, span_of(&part))?),
                Rule::word if part.as_str() == "NULL" => name = Some(part.as_str().to_owned()),
                Rule::word => name = Some(self.name(&part).map_err(|_| self.unexpected_equals_after(&part))?),
                _ => name = Some(self.name(&part)?),
            }
        }
        call.push_named(name, value, span);
        Ok(())
    }

    /// A constant is a complete argument, so R blames the `=` that follows it.
    fn unexpected_equals_after(&self, constant: &Pair<'_>) -> Box<SyntaxError> {
        let end = constant.as_span().end();
        let at = end + self.source[end..].find('=').unwrap_or(0);
        let help = format!("put the reserved word in backquotes: `{}`", constant.as_str());
        error_with_help("unexpected '='", span_between(at, at + 1), help).into()
    }
}

fn nonempty(name: String, span: Span) -> Built<String> {
    if name.is_empty() { Err(error("attempt to use zero-length variable name", span).into()) } else { Ok(name) }
}
