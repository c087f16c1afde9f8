//! Builds the data that accompanies a unit's machine code.

use std::collections::HashMap;

use raot_abi::bits;
use raot_abi::image::{self, Node, Operand, Position, Site};
use raot_syntax::{Expr, Kind, Span};

use crate::hir::Variable;
use crate::source::Sources;

pub struct ImageBuilder<'s> {
    pub image: image::Unit,
    /// `None` for library code, whose lines mean nothing to the user.
    sources: Option<&'s Sources>,
    strings: HashMap<String, u32>,
    nodes: HashMap<Node, u32>,
    /// By address, so that a tree is walked once however many sites mention its parts.
    trees: HashMap<*const Expr, u32>,
    variables: HashMap<image::Variable, u32>,
}

/// The bits of a literal that points at nothing.
pub fn immediate(literal: &Expr) -> Option<u64> {
    Some(match literal.kind {
        Kind::Null => bits::NULL,
        Kind::Logical(value) => bits::logical(value.map_or(bits::NA_INTEGER, i32::from)),
        Kind::Integer(value) => bits::integer(value.unwrap_or(bits::NA_INTEGER)),
        Kind::Double(value) => value.map_or(bits::NA_REAL, f64::to_bits),
        Kind::String(None) => bits::NA_STRING,
        _ => return None,
    })
}

impl<'s> ImageBuilder<'s> {
    pub fn new(sources: Option<&'s Sources>) -> Self {
        let (strings, nodes, trees, variables) = Default::default();
        Self { image: image::Unit::default(), sources, strings, nodes, trees, variables }
    }

    pub fn string(&mut self, text: &str) -> u32 {
        if let Some(&index) = self.strings.get(text) {
            return index;
        }
        self.image.strings.push(text.to_owned());
        *self.strings.entry(text.to_owned()).or_insert(self.image.strings.len() as u32 - 1)
    }

    fn intern(&mut self, node: Node) -> u32 {
        *self.nodes.entry(node).or_insert_with_key(|node| {
            self.image.nodes.push(node.clone());
            self.image.nodes.len() as u32 - 1
        })
    }

    pub fn symbol(&mut self, name: &str) -> u32 {
        let name = self.string(name);
        self.intern(Node::Symbol(name))
    }

    pub fn text(&mut self, text: &str) -> u32 {
        let text = self.string(text);
        self.intern(Node::String(text))
    }

    pub fn call(&mut self, parts: Vec<(Option<u32>, u32)>) -> u32 {
        self.intern(Node::Call(parts))
    }

    /// The node of an expression, or of the empty argument. The expression must outlive the builder.
    pub fn optional_node(&mut self, expr: Option<&Expr>) -> u32 {
        match expr {
            Some(expr) => self.node(expr),
            None => self.intern(Node::Immediate(bits::MISSING)),
        }
    }

    pub fn node(&mut self, expr: &Expr) -> u32 {
        if let Some(&known) = self.trees.get(&std::ptr::from_ref(expr)) {
            return known;
        }
        let node = match &expr.kind {
            Kind::String(Some(text)) => Node::String(self.string(text)),
            Kind::Symbol(name) => Node::Symbol(self.string(name)),
            Kind::Object(number) => Node::Object(*number),
            Kind::Complex(value) => {
                value.map_or(Node::Complex(bits::NA_REAL, bits::NA_REAL), |im| Node::Complex(0, im.to_bits()))
            }
            Kind::Call { callee, args } => {
                let mut parts = vec![(None, self.node(callee))];
                parts.extend(
                    args.iter().map(|arg| (self.name(arg.name.as_deref()), self.optional_node(arg.value.as_ref()))),
                );
                Node::Call(parts)
            }
            Kind::Function { params, body } => {
                let formals = params
                    .iter()
                    .map(|param| (self.name(Some(&param.name)), self.optional_node(param.default.as_ref())));
                let formals = Node::Pairlist(formals.collect());
                let parts = [
                    self.symbol("function"),
                    self.intern(formals),
                    self.node(body),
                    self.intern(Node::Immediate(bits::NULL)),
                ];
                Node::Call(parts.map(|part| (None, part)).into())
            }
            _ => Node::Immediate(immediate(expr).unwrap_or(bits::NULL)),
        };
        let index = self.intern(node);
        self.trees.insert(expr, index);
        index
    }

    pub fn name(&mut self, name: Option<&str>) -> Option<u32> {
        name.filter(|name| !name.is_empty()).map(|name| self.string(name))
    }

    pub fn position(&mut self, span: Span) -> Position {
        self.sources.map_or(Position::default(), |sources| Position {
            file: self.string(&sources.file_of(span).path.file_name().unwrap_or_default().to_string_lossy()),
            line: sources.line_of(span),
        })
    }

    pub fn variable(&mut self, variable: Variable<'_>, span: Span) -> u32 {
        let (name, position) = (self.string(variable.name), self.position(span));
        let variable =
            image::Variable { name, depth: variable.depth, slot: variable.slot.map(|slot| slot.index), position };
        *self.variables.entry(variable).or_insert_with(|| {
            self.image.variables.push(variable);
            self.image.variables.len() as u32 - 1
        })
    }

    pub fn site(
        &mut self,
        call: u32,
        span: Span,
        callee: Option<Variable<'_>>,
        args: Vec<(Option<u32>, Operand)>,
    ) -> u32 {
        let site = Site {
            call,
            position: self.position(span),
            callee: callee.map(|callee| self.variable(callee, span)),
            args,
        };
        self.image.sites.push(site);
        self.image.sites.len() as u32 - 1
    }

    /// A site whose arguments, if it has any, generated code passes itself.
    pub fn bare_site(&mut self, call: &Expr, callee: Option<Variable<'_>>) -> u32 {
        let node = self.node(call);
        self.site(node, call.span, callee, Vec::new())
    }
}
