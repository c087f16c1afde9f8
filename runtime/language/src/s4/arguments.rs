//! Hands a generic's arguments to a method, whose formals may differ from the generic's.

use raot_core::{Arg, Env, Result, Signature, Str, Value};

/// The arguments of a call, matched to the formals of a generic.
pub(super) struct Bound<'a> {
    pub generic: &'a Signature,
    pub args: Vec<Arg>,
    /// The position of each argument's formal.
    pub formals: Vec<usize>,
}

impl<'a> Bound<'a> {
    pub fn matching(generic: &'a Signature, args: &[Arg]) -> Result<Self> {
        let formals = generic.match_args(args)?.into_iter().map(|formal| formal as usize).collect();
        Ok(Self { generic, args: args.to_vec(), formals })
    }

    /// What the frame of a generic function holds. A default is left for the method to fill in.
    pub fn in_frame(generic: &'a Signature, frame: &Env) -> Self {
        let mut bound = Self { generic, args: Vec::new(), formals: Vec::new() };
        let mut by_position = true;
        for (position, name) in generic.names.iter().enumerate() {
            let held = frame.peek(name).filter(|held| !held.is_missing());
            match held.filter(|held| held.as_promise().is_none_or(|promise| !promise.is_default())) {
                Some(dots) if Some(position) == generic.dots => bound.args.extend(dots.to_args()),
                Some(value) => bound.args.push(Arg { name: (!by_position).then(|| name.clone()), value }),
                None => by_position = false,
            }
            by_position &= Some(position) != generic.dots;
            bound.formals.resize(bound.args.len(), position);
        }
        bound
    }

    /// Gives the arguments that a running method took out of `...` their formals' names and present values.
    pub fn name_added_formals(&mut self, method: &Signature, frame: &Env) -> Result<()> {
        if self.generic.dots.is_none() || method.names.iter().all(|name| self.generic.names.contains(name)) {
            return Ok(());
        }
        let owners = method.match_args(&self.args)?;
        let mut matched: Vec<_> = owners.into_iter().zip(self.args.drain(..).zip(self.formals.drain(..))).collect();
        matched.sort_by_key(|(owner, _)| *owner);
        for (owner, (mut arg, formal)) in matched {
            let name = &method.names[owner as usize];
            let is_added = Some(formal) == self.generic.dots && Some(owner as usize) != method.dots;
            if let Some(value) = frame.peek(name).filter(|_| is_added && !arg.value.is_missing()) {
                arg = Arg { name: Some(name.clone()), value };
            }
            self.args.push(arg);
            self.formals.push(formal);
        }
        Ok(())
    }

    /// Takes up what a running method has assigned to its formals.
    pub fn refresh(&mut self, frame: &Env) {
        for (arg, &formal) in self.args.iter_mut().zip(&self.formals) {
            let name = &self.generic.names[formal];
            if Some(formal) != self.generic.dots
                && !arg.value.is_missing()
                && frame.formal_names().is_some_and(|own| own.contains(name))
                && let Some(current) = frame.peek(name)
            {
                arg.value = current;
            }
        }
    }

    /// The arguments that match the formal of this name.
    pub fn matched_to(&self, name: &Str) -> impl Iterator<Item = &Value> {
        let position = self.generic.names.iter().position(|own| own == name);
        self.args
            .iter()
            .zip(&self.formals)
            .filter(move |(_, formal)| Some(**formal) == position)
            .map(|(arg, _)| &arg.value)
    }

    /// The arguments for `method`. It may leave formals out, rename them, or add more in the place of `...`.
    pub fn arranged_for(mut self, method: &Value) -> Vec<Arg> {
        let generic = self.generic;
        let Some(own) = method.as_closure().map(|closure| closure.signature()).filter(|own| own.names != generic.names)
        else {
            for (arg, &formal) in self.args.iter_mut().zip(&self.formals) {
                let is_subscript = generic.dots.is_some_and(|dots| formal < dots);
                if is_subscript && method.as_builtin().is_some_and(|builtin| builtin.name.starts_with('[')) {
                    arg.name = None;
                }
            }
            return self.args;
        };
        if own.dots == Some(0) && own.names.len() == 1 {
            return self.args;
        }
        let renames = own.names.len() == generic.names.len() && own.dots == generic.dots;
        let place = |(arg, formal): (Arg, usize)| {
            let name = &generic.names[formal];
            match () {
                () if Some(formal) == generic.dots => Some(arg),
                () if own.names.contains(name) => Some(Arg { name: Some(name.clone()), ..arg }),
                () if renames => Some(Arg { name: Some(own.names[formal].clone()), ..arg }),
                () => None,
            }
        };
        self.args.into_iter().zip(self.formals).filter_map(place).collect()
    }
}
