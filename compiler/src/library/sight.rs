//! Which of a program's variables a call of the library can reach without naming them.
//!
//! Each builtin declares that, and one that is handed a frame and does not may reach any. A definition in R gets it
//! from what it calls: what a callee sees of its caller's caller, the definition sees of its own caller.

use std::collections::HashMap;
use std::ops::{BitOr, BitOrAssign};

use super::mentions::mentions;
use super::{Builtin, Definition, Entry, Library};
use crate::primitives::{Code, Fold, Primitive, Purpose};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sight(u8);

impl Sight {
    /// The variables of the calling frame and of those around it, and the promises among them.
    pub const FRAME: Self = Self(1);
    /// Those that any closure encloses, the global ones among them.
    pub const CLOSURES: Self = Self(2);
    /// The same, even when the library makes the call.
    pub const GLOBALS: Self = Self(4);
    /// The frame that the calling one was called from.
    pub const CALLER: Self = Self(8);
    pub const STACK: Self = Self(16);
    /// The program may go on after an error or a warning inside it, and so see how far that code had come.
    pub const FAILURES: Self = Self(32);

    /// Whether it has any of these.
    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    fn only(self, kept: Self) -> Self {
        Self(self.0 & kept.0)
    }

    fn declared(builtin: &Builtin) -> Self {
        let variables = match builtin.sees {
            "nothing" => Self::default(),
            "frame" => Self::FRAME,
            "closures" => Self::FRAME | Self::CLOSURES,
            "globals" => Self::FRAME | Self::GLOBALS,
            "caller" => Self::FRAME | Self::CALLER,
            _ => Self::FRAME | Self::STACK,
        };
        if builtin.is("catches") { variables | Self::FAILURES } else { variables }
    }

    /// That of a function which makes a call with this sight.
    fn one_call_out(self) -> Self {
        let kept = self.only(Self::GLOBALS | Self::STACK | Self::FAILURES);
        if self.has(Self::CALLER | Self::STACK) { kept | Self::FRAME } else { kept }
    }
}

impl BitOr for Sight {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Sight {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

#[derive(Default)]
struct Node<'l> {
    sight: Sight,
    /// The functions that it calls from a frame of its own.
    callees: Vec<&'l str>,
    /// Those that run as if its caller had called them.
    delegates: Vec<&'l str>,
    is_generic: bool,
}

/// Works out the sight of each name once, when it is first asked for.
pub struct Sights<'l> {
    library: &'l Library,
    packages: &'l [String],
    nodes: HashMap<&'l str, Node<'l>>,
}

impl<'l> Sights<'l> {
    pub fn new(library: &'l Library, packages: &'l [String]) -> Self {
        Self { library, packages, nodes: HashMap::new() }
    }

    /// What a program's call of this name can reach. A method adds what it sees of the caller; whatever else it
    /// looks into came with its object, from a call that had the sight for that.
    pub fn of(&mut self, name: &'l str) -> Sight {
        let mut sight = self.settled(name);
        if self.nodes[name].is_generic {
            for method in self.methods(name) {
                let method_sight = self.settled(method);
                // `t.test` only looks like a method, and so do its own.
                let is_generic = |end: usize| self.nodes.get(&method[..end]).is_some_and(|node| node.is_generic);
                if !(name.len() + 1..=method.len()).filter(|&end| method.is_char_boundary(end)).any(is_generic) {
                    sight |= method_sight.only(Sight::FRAME | Sight::STACK);
                }
            }
        }
        sight
    }

    /// The definitions whose names start with `generic.`, in order.
    fn methods(&self, generic: &str) -> Vec<&'l str> {
        let prefix = format!("{generic}.");
        self.library.definitions.keys().copied().filter(|name| name.starts_with(&prefix)).collect()
    }

    fn settled(&mut self, name: &'l str) -> Sight {
        let (mut pending, mut added) = (vec![name], Vec::new());
        while let Some(next) = pending.pop() {
            if !self.nodes.contains_key(next) {
                let node = self.read(next);
                pending.extend(node.callees.iter().chain(&node.delegates));
                self.nodes.insert(next, node);
                added.push(next);
            }
        }
        while added.iter().rev().filter(|added_name| self.widen(added_name)).count() > 0 {}
        self.nodes[name].sight
    }

    /// Gives a function the sight of those that it calls. Says whether that adds any.
    fn widen(&mut self, name: &str) -> bool {
        let node = &self.nodes[name];
        let called = node.callees.iter().map(|callee| self.nodes[callee].sight.one_call_out());
        let sight = called
            .chain(node.delegates.iter().map(|delegate| self.nodes[delegate].sight))
            .fold(node.sight, Sight::bitor);
        self.nodes.get_mut(name).is_some_and(|node| std::mem::replace(&mut node.sight, sight) != sight)
    }

    fn read(&self, name: &'l str) -> Node<'l> {
        match self.library.find(name, self.packages) {
            Some(Entry::Builtin(builtin)) => {
                Node { sight: Sight::declared(builtin), delegates: builtin.uses.clone(), ..Node::default() }
            }
            Some(Entry::Definition(definition)) if !self.library.is_data_set(name) => {
                self.read_source(name, definition)
            }
            _ => Node::default(),
        }
    }

    fn read_source(&self, name: &str, definition: &Definition) -> Node<'l> {
        let found = mentions(definition.source);
        // `as` or `show` has nothing to look up until the program has itself called a function of S4, which counts.
        let is_s4 = |definition: &Definition| definition.file.starts_with("s4/");
        let enters_s4 = |name: &&str| {
            !is_s4(definition)
                && definition.package().is_none()
                && matches!(self.library.find(name, &[]), Some(Entry::Definition(callee)) if is_s4(callee))
        };
        let names: Vec<&str> = found.iter().map(|mention| mention.name).filter(|name| !enters_s4(name)).collect();
        if !definition.source.split_once(" <-").is_some_and(|(_, value)| value.trim_start().starts_with("function")) {
            // A value may be another name for a function, or an environment that one has handed out.
            return Node { delegates: names, ..Node::default() };
        }
        let counts_frames =
            found.iter().any(|mention| mention.may_have_arguments && Purpose::CountsCallers.is_served_by(mention.name));
        let is_generic = names.iter().any(|name| Primitive::named(name).code == Code::Fold(Fold::Method));
        let default = format!("{name}.default");
        let default = (self.library.builtins.get_key_value(default.as_str()).map(|(name, _)| *name))
            .or_else(|| self.library.definitions.get_key_value(default.as_str()).map(|(name, _)| *name));
        Node {
            sight: if counts_frames { Sight::FRAME | Sight::STACK } else { Sight::default() },
            callees: names,
            delegates: default.filter(|_| is_generic).into_iter().collect(),
            is_generic,
        }
    }
}
