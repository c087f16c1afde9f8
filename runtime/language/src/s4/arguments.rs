//! Hands a generic's arguments to a method, whose formals may differ from the generic's.

use raot_core::{Arg, Env, Matched, Result, Signature, Value};
use smallvec::SmallVec;

pub(super) type Args = SmallVec<[Arg; 6]>;

/// The arguments of a call, matched to the formals of a generic.
pub(super) struct Bound {
    pub args: Args,
    /// The position of each argument's formal.
    pub formals: Matched,
}

impl Bound {
    pub fn matching(generic: &Signature, args: &[Arg]) -> Result<Self> {
        Ok(Self { formals: generic.match_args(args)?, args: args.iter().cloned().collect() })
    }

    /// What the frame of a generic function holds. A default is left for the method to fill in.
    pub fn in_frame(generic: &Signature, frame: &Env) -> Self {
        let mut bound = Self { args: Args::new(), formals: Matched::new() };
        let mut by_position = true;
        for (position, name) in generic.names.iter().enumerate() {
            let held = frame.peek(name).filter(|held| !held.is_missing());
            match held.filter(|held| held.as_promise().is_none_or(|promise| !promise.is_default())) {
                Some(dots) if Some(position) == generic.dots => bound.args.extend(dots.to_args()),
                Some(value) => bound.args.push(Arg { name: (!by_position).then(|| name.clone()), value }),
                None => by_position = false,
            }
            by_position &= Some(position) != generic.dots;
            bound.formals.resize(bound.args.len(), position as u32);
        }
        bound
    }

    pub fn matched_to(&self, formal: usize) -> impl Iterator<Item = &Value> {
        let pairs = self.args.iter().zip(&self.formals);
        pairs.filter(move |(_, position)| **position as usize == formal).map(|(arg, _)| &arg.value)
    }

    /// The arguments for a method that leaves formals out or renames them.
    pub fn arranged_for(&self, generic: &Signature, method: &Signature) -> Args {
        let renames = method.names.len() == generic.names.len() && method.dots == generic.dots;
        let place = |(arg, &formal): (&Arg, &u32)| {
            let (formal, value) = (formal as usize, arg.value.clone());
            let name = &generic.names[formal];
            match () {
                () if Some(formal) == generic.dots => method.dots.map(|_| arg.clone()),
                () if method.names.contains(name) => Some(Arg { name: Some(name.clone()), value }),
                () if renames => Some(Arg { name: Some(method.names[formal].clone()), value }),
                () => None,
            }
        };
        self.args.iter().zip(&self.formals).filter_map(place).collect()
    }
}

/// Takes the names from the arguments that are in their formal's place, as a builtin may not know those names.
pub(super) fn by_position(args: &mut [Arg], generic: &Signature) {
    for (arg, name) in args.iter_mut().zip(&generic.names[..generic.dots.unwrap_or(generic.names.len())]) {
        if arg.name.as_ref().is_some_and(|label| label != name) {
            break;
        }
        arg.name = None;
    }
}
