//! One thread's view of a compiled unit: its image, turned into values.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use raot_abi::image::{self, Node, Position};

use crate::closure::{Code, Default, Prototype};
use crate::entry::{Arrangement, Scope, Unhidden};
use crate::frames::env::{EXTENDED, REPARENTED, missing_argument, note_possible_operator};
use crate::namespace::{Remembered, WATCHED};
use crate::promise::{Native, Recipe};
use crate::value::places::Places;
use crate::{Arg, Complex, Env, Kind, Result, Signature, Str, Value, program};

/// What the compiler emits for a unit.
#[repr(C)]
pub struct UnitDescriptor {
    image: *const u8,
    image_length: usize,
    code: *const Native,
}

#[repr(C)]
pub(crate) struct Unit {
    /// Where typed code finds `nodes`.
    first_node: *const Value,
    pub strings: Vec<Str>,
    pub nodes: Vec<Value>,
    pub prototypes: Vec<Rc<Prototype>>,
    pub variables: Vec<Variable>,
    pub sites: Vec<Site>,
    pub updates: Vec<image::Update>,
    pub assumptions: Vec<Assumptions>,
    /// Each with the prototype that was last found to be made from its source.
    pub package_functions: Vec<(image::PackageFunction, Cell<Option<Rc<Prototype>>>)>,
    pub statements: Vec<(Native, image::Statement)>,
    /// What another process needs to load the same unit.
    pub descriptor: *const UnitDescriptor,
    pub objects: Vec<Value>,
}

pub(crate) struct Assumptions {
    pub list: Vec<image::Assumption>,
    pub unhidden: Unhidden,
    /// The frame that they are being checked against, which ends the check of a recursive function.
    pub checking: Cell<u64>,
    /// After work was thrown away: how many entries to let pass, and how often it has happened.
    pub pause: Cell<(u32, u32)>,
    /// In the list of a function.
    pub direct: crate::entry::Direct,
}

pub(crate) struct Variable {
    pub name: Str,
    pub depth: u32,
    pub slot: Option<u32>,
    pub position: Position,
    library: OnceCell<Option<Value>>,
    outside: Remembered,
}

/// Each fills one line of the cache.
#[repr(align(64))]
pub(crate) struct Site {
    pub call: Value,
    pub position: Position,
    pub callee: Option<u32>,
    pub args: Box<[(Option<Str>, Operand)]>,
    /// Whether generated code computes some arguments for a builtin, which no name may have moved from their places.
    pub is_given_in_order: bool,
    /// Whether each argument is code or a constant, without a name.
    pub is_positional: bool,
    /// For the first builtin that it calls.
    pub arrangement: OnceCell<Option<Box<Arrangement>>>,
    /// If that is the library's, and no slot can hide it: how many frames lie in between.
    pub library_depth: Cell<Option<u16>>,
}

impl Site {
    /// The arrangement, if it is plain to see that the site still calls its builtin. As a rule, that takes no look at
    /// the callee's variable, which would be one more miss of the cache in each call.
    #[inline(always)]
    pub fn evident_arrangement(&self, scope: &Scope) -> Option<&Arrangement> {
        let mut env: &Env = scope;
        for _ in 0..self.library_depth.get()? {
            let header = &env.frame().header;
            if header.has(REPARENTED | EXTENDED)
                && (header.has(REPARENTED) || scope.unit().variable(self.callee?).places().has(Places::ADDED_TO_FRAME))
            {
                return None;
            }
            env = env.enclosure()?;
        }
        self.arrangement.get()?.as_deref()
    }
}

pub(crate) enum Operand {
    Constant(Value),
    Delayed(Value, Recipe),
    Dots(u32),
    Given,
}

impl Unit {
    /// The result must stay where it is, as its prototypes point at it.
    pub fn load(descriptor: &UnitDescriptor) -> Box<Self> {
        Self::load_with(descriptor, &[])
    }

    /// The first function of this one is the top level.
    pub fn load_program(descriptor: &UnitDescriptor) -> Box<Self> {
        Self::build(descriptor, &[], Places::GLOBAL)
    }

    pub fn load_with(descriptor: &UnitDescriptor, objects: &[Value]) -> Box<Self> {
        Self::build(descriptor, objects, Places::LOCAL)
    }

    #[inline(always)]
    pub fn variable(&self, number: u32) -> &Variable {
        debug_assert!((number as usize) < self.variables.len());
        // SAFETY: the numbers come from the compiler, with the unit's code.
        unsafe { self.variables.get_unchecked(number as usize) }
    }

    #[inline(always)]
    pub fn site(&self, number: u32) -> &Site {
        debug_assert!((number as usize) < self.sites.len());
        // SAFETY: as above.
        unsafe { self.sites.get_unchecked(number as usize) }
    }

    /// `outermost` is where the variables of the first function are.
    fn build(descriptor: &UnitDescriptor, objects: &[Value], outermost: Places) -> Box<Self> {
        // SAFETY: the compiler wrote that many bytes of image, and a table with every code number that it mentions.
        let bytes = unsafe { std::slice::from_raw_parts(descriptor.image, descriptor.image_length) };
        // SAFETY: as above.
        let code = |index: u32| unsafe { *descriptor.code.add(index as usize) };
        let image: image::Unit = borsh::from_slice(bytes).unwrap_or_default();
        let strings: Vec<Str> = image.strings.iter().map(|text| Str::new(text)).collect();
        let string = |index: u32| strings[index as usize].clone();
        let nodes = build_nodes(&image.nodes, &strings, objects);
        let operand = |operand: &image::Operand| match *operand {
            image::Operand::Empty => Operand::Constant(Value::MISSING),
            image::Operand::Constant { node } => Operand::Constant(nodes[node as usize].clone()),
            image::Operand::Variable { node, variable } => {
                Operand::Delayed(nodes[node as usize].clone(), Recipe::Variable(variable))
            }
            image::Operand::Thunk { node, code: thunk } => {
                Operand::Delayed(nodes[node as usize].clone(), Recipe::Native(code(thunk)))
            }
            image::Operand::Dots { variable } => Operand::Dots(variable),
            image::Operand::Given => Operand::Given,
        };

        let unit = Box::<Self>::new_uninit();
        let prototype = |(function, position): (&image::Function, u32)| {
            let names: Box<[Str]> = function.names.iter().copied().map(string).collect();
            names.iter().for_each(note_possible_operator);
            let default = |default: &image::Operand| match operand(default) {
                Operand::Delayed(expr, recipe) => Default::Delayed(expr, recipe),
                Operand::Constant(value) if !value.is_missing() => Default::constant(value),
                _ => Default::None,
            };
            Rc::new(Prototype {
                signature: Signature::new(names[..function.defaults.len()].into()),
                defaults: function.defaults.iter().map(default).collect(),
                index: Prototype::index_of(&names, if position == 0 { outermost } else { Places::LOCAL }),
                names,
                slot_count: function.slots as usize,
                body: nodes[function.body as usize].clone(),
                code: Code::Native(code(function.code)),
                unit: unit.as_ptr(),
                position,
                parent: function.parent,
                reads_dispatch: function.reads_dispatch,
            })
        };
        let variable = |&image::Variable { name, depth, slot, position }: &image::Variable| Variable {
            name: string(name),
            depth,
            slot,
            position,
            library: OnceCell::new(),
            outside: Remembered::default(),
        };
        let site = |site: &image::Site| Site {
            call: nodes[site.call as usize].clone(),
            position: site.position,
            callee: site.callee,
            args: site.args.iter().map(|(name, value)| (name.map(string), operand(value))).collect(),
            is_given_in_order: site.args.iter().any(|(_, value)| matches!(value, image::Operand::Given))
                && site.args.iter().all(|(name, _)| name.is_none()),
            is_positional: site.args.iter().all(|(name, value)| {
                name.is_none() && !matches!(value, image::Operand::Given | image::Operand::Dots { .. })
            }),
            arrangement: OnceCell::new(),
            library_depth: Cell::new(None),
        };
        let assumptions = |list: Vec<image::Assumption>| Assumptions {
            list,
            unhidden: Unhidden::default(),
            checking: Cell::new(0),
            pause: Cell::new((0, 0)),
            direct: crate::entry::Direct::default(),
        };
        let loaded = Self {
            first_node: nodes.as_ptr(),
            prototypes: image.functions.iter().zip(0..).map(prototype).collect(),
            variables: image.variables.iter().map(variable).collect(),
            sites: image.sites.iter().map(site).collect(),
            statements: image.statements.iter().map(|&statement| (code(statement.code), statement)).collect(),
            updates: image.updates,
            package_functions: image
                .package_functions
                .into_iter()
                .map(|function| (function, Cell::new(None)))
                .collect(),
            assumptions: image.assumptions.into_iter().map(assumptions).collect(),
            strings,
            nodes,
            descriptor,
            objects: objects.to_vec(),
        };
        Box::write(unit, loaded)
    }
}

fn build_nodes(image: &[Node], strings: &[Str], objects: &[Value]) -> Vec<Value> {
    let mut nodes: Vec<Value> = Vec::with_capacity(image.len());
    for node in image {
        let list = |kind: Kind, items: &[(Option<u32>, u32)]| {
            let arg = |&(name, node): &(Option<u32>, u32)| Arg {
                name: name.map(|name| strings[name as usize].clone()),
                value: nodes[node as usize].clone(),
            };
            Value::from_args(kind, &items.iter().map(arg).collect::<smallvec::SmallVec<[Arg; 8]>>())
        };
        nodes.push(match node {
            // SAFETY: the compiler writes only bits that point at nothing.
            Node::Immediate(bits) => unsafe { Value::from_bits(*bits) },
            Node::Complex(re, im) => Complex::new(f64::from_bits(*re), f64::from_bits(*im)).into(),
            Node::String(index) => strings[*index as usize].clone().into(),
            Node::Symbol(index) => Value::symbol(strings[*index as usize].clone()),
            Node::Object(index) => objects.get(*index as usize).cloned().unwrap_or_default(),
            Node::Call(items) => list(Kind::Call, items),
            Node::Pairlist(items) => list(Kind::Pairlist, items),
        });
    }
    nodes
}

impl Variable {
    #[inline(always)]
    pub fn places(&self) -> Places {
        // SAFETY: the names in an image are made by `Str::new`.
        unsafe { self.name.places_of_usual() }
    }

    /// The frame that has the variable's slot, if that is plain to see.
    #[inline(always)]
    fn evident_home<'a>(&self, mut env: &'a Env) -> Option<&'a Env> {
        for _ in 0..self.depth {
            let header = &env.frame().header;
            if header.has(REPARENTED | EXTENDED)
                && (header.has(REPARENTED) || self.places().has(Places::ADDED_TO_FRAME))
            {
                return None;
            }
            env = env.enclosure()?;
        }
        Some(env)
    }

    /// The frame that has the variable's slot, unless something made at run time is in the way.
    #[inline(always)]
    pub fn home<'a>(&self, mut env: &'a Env) -> Option<&'a Env> {
        for _ in 0..self.depth {
            let header = &env.frame().header;
            if header.has(REPARENTED | EXTENDED) && (header.has(REPARENTED) || env.has_gained(&self.name)) {
                return None;
            }
            env = env.enclosure()?;
        }
        Some(env)
    }

    /// What its slot holds, which may be `UNBOUND`, if that is plain to see. It calls nothing.
    #[inline(always)]
    pub fn in_slot<'a>(&self, env: &'a Env) -> Option<&'a Value> {
        let slot = self.slot?;
        Some(self.evident_home(env)?.slot(slot as usize))
    }

    #[inline(always)]
    pub fn in_library(&self) -> Option<&Value> {
        self.library.get_or_init(|| program::library_binding(&self.name)).as_ref()
    }

    /// How far out the library is, if it is plain to see that the name means `function` there.
    pub fn depth_in_library(&self, env: &Env, function: &Value) -> Option<u16> {
        let held = self.evident_home(env).filter(|_| self.slot.is_none()).and_then(|_| self.in_library())?;
        self.depth.try_into().ok().filter(|_| held.bits() == function.bits())
    }

    /// What the nearest possible binding holds. The borrow must end before any R code runs.
    #[inline(always)]
    pub fn nearest<'a>(&'a self, env: &'a Env) -> Option<&'a Value> {
        match self.evident_home(env) {
            Some(home) => self.at_home(home),
            None => self.nearest_past_changes(env),
        }
    }

    #[inline(always)]
    fn at_home<'a>(&'a self, home: &'a Env) -> Option<&'a Value> {
        match self.slot {
            Some(slot) => Some(home.slot(slot as usize)).filter(|held| !held.is_unbound()),
            None => self.in_library(),
        }
    }

    /// The same where frames have gained variables, or the compiler did not know the enclosures, as in a package.
    #[inline(never)]
    fn nearest_past_changes<'a>(&'a self, mut env: &'a Env) -> Option<&'a Value> {
        if let Some(home) = self.home(env) {
            return self.at_home(home);
        }
        let (mut known, places) = (if self.slot.is_none() { self.depth } else { return None }, self.places());
        loop {
            let header = &env.frame().header;
            if header.has(WATCHED) {
                return self.outside.get(&self.name, env);
            } else if env.is_library() {
                return self.in_library();
            } else if known == 0 {
                if let Some(held) = env.held(&self.name, places) {
                    return Some(held);
                }
            } else if env.has_gained(&self.name) {
                return env.held(&self.name, places);
            }
            known = if header.has(REPARENTED) { 0 } else { known.saturating_sub(1) };
            env = env.enclosure()?;
        }
    }

    #[inline(always)]
    pub fn read(&self, env: &Env) -> Result<Value> {
        match self.in_slot(env).and_then(Value::ready) {
            Some(value) => Ok(value.clone()),
            None => self.read_with_care(env),
        }
    }

    #[inline(never)]
    pub fn read_with_care(&self, env: &Env) -> Result<Value> {
        match self.nearest(env) {
            Some(held) if held.is_missing() => Err(missing_argument(&self.name)),
            Some(held) => held.force(),
            None => env.evaluate(&self.name),
        }
    }

    /// The function that the name calls, if finding it runs no R code. It is borrowed as by [`Variable::nearest`].
    #[inline(always)]
    pub fn evident_function<'a>(&'a self, env: &'a Env) -> Option<&'a Value> {
        #[inline(never)]
        fn function_behind(held: &Value) -> Option<&Value> {
            held.settled().filter(|function| function.is_function())
        }
        let held = self.nearest(env)?;
        if held.is_function() { Some(held) } else { function_behind(held) }
    }

    #[inline]
    pub fn function(&self, env: &Env) -> Result<Value> {
        self.evident_function(env).map_or_else(|| env.function(&self.name), |function| Ok(function.clone()))
    }
}
