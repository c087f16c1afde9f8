//! Matches arguments to formals: by exact name, then by prefix, then by position.

use smallvec::{SmallVec, smallvec};

use super::stack_args::MOST_ARGS;
use crate::conditions::report;
use crate::{Arg, Result, Str, Value, bail};

pub struct Signature {
    pub names: Box<[Str]>,
    /// The position of `...`.
    pub dots: Option<usize>,
    /// How many formals take arguments by position.
    pub(crate) leading: usize,
}

/// For each argument, the position of its formal.
pub type Matched = SmallVec<[u32; MOST_ARGS]>;

const UNMATCHED: u32 = u32::MAX;

impl Signature {
    pub fn new(names: Box<[Str]>) -> Self {
        let dots = names.iter().position(|name| name == "...");
        Self { dots, leading: dots.unwrap_or(names.len()), names }
    }

    /// For each argument, the position of its formal, where no name is abbreviated and nothing is wrong.
    #[inline(always)]
    pub(crate) fn match_plainly<'r>(&self, args: &[Arg], room: &'r mut [u8; MOST_ARGS]) -> Option<&'r [u8]> {
        let formals = room.get_mut(..args.len()).filter(|_| self.names.len() < u64::BITS as usize)?;
        let mut taken = 0_u64;
        for (arg, formal) in args.iter().zip(&mut *formals) {
            let Some(name) = &arg.name else { continue };
            *formal = match name.position_in(&self.names).filter(|&position| Some(position) != self.dots) {
                Some(position) if taken >> position & 1 != 0 => return None,
                Some(position) => {
                    taken |= 1 << position;
                    position
                }
                None if self.may_be_abbreviated(name) => return None,
                None => self.dots?,
            } as u8;
        }
        let mut free = !taken & ((1 << self.leading) - 1);
        for (_, formal) in args.iter().zip(&mut *formals).filter(|(arg, _)| arg.name.is_none()) {
            *formal = if free == 0 { self.dots? as u8 } else { free.trailing_zeros() as u8 };
            free &= free.wrapping_sub(1);
        }
        Some(formals)
    }

    #[inline(never)]
    fn may_be_abbreviated(&self, name: &str) -> bool {
        let starts = |formal: &str| formal.bytes().next() == name.bytes().next() && formal.starts_with(name);
        name.is_empty() || self.names[..self.leading].iter().any(|formal| starts(formal))
    }

    /// Whether the arguments simply fill the formals from the left.
    #[inline]
    pub(crate) fn is_positional(&self, args: &[Arg]) -> bool {
        (self.dots.is_some() || args.len() <= self.names.len()) && args.iter().all(|arg| arg.name.is_none())
    }

    /// Fails in R's words for an unused, repeated or ambiguous argument.
    pub fn match_args(&self, args: &[Arg]) -> Result<Matched> {
        if let Some(formals) = self.match_plainly(args, &mut [0; MOST_ARGS]) {
            let mut matched = [0; MOST_ARGS];
            matched.iter_mut().zip(formals).for_each(|(wide, &formal)| *wide = formal.into());
            return Ok(Matched::from_buf_and_len(matched, formals.len()));
        }
        let mut matched: Matched = smallvec![UNMATCHED; args.len()];
        let mut taken: SmallVec<[bool; 32]> = smallvec![false; self.names.len()];
        let mut inexact = false;
        for (arg, formal) in args.iter().zip(&mut matched) {
            let Some(name) = &arg.name else { continue };
            match self.names.iter().position(|formal| formal == name).filter(|&position| Some(position) != self.dots) {
                Some(position) if taken[position] => {
                    bail!("formal argument \"{name}\" matched by multiple actual arguments")
                }
                Some(position) => (*formal, taken[position]) = (position as u32, true),
                None => inexact = true,
            }
        }
        if inexact {
            self.match_prefixes(args, &mut matched, &mut taken)?;
        }

        let mut free = (0..self.dots.unwrap_or(self.names.len())).filter(|&position| !taken[position]);
        for (arg, formal) in args.iter().zip(&mut matched).filter(|(_, formal)| **formal == UNMATCHED) {
            let position = if arg.name.is_none() { free.next().or(self.dots) } else { self.dots };
            *formal = position.map_or(UNMATCHED, |position| position as u32);
        }
        if matched.contains(&UNMATCHED) { Err(unused(args, &matched)) } else { Ok(matched) }
    }

    /// The same for a call that is being made, which warns of abbreviated names if the option asks for that.
    #[inline]
    pub(crate) fn match_for_call(&self, args: &[Arg]) -> Result<Matched> {
        let matched = self.match_args(args)?;
        if crate::options::warns_of_partial_arguments() {
            self.warn_of_abbreviations(args, &matched);
        }
        Ok(matched)
    }

    #[cold]
    fn warn_of_abbreviations(&self, args: &[Arg], matched: &[u32]) {
        for (arg, &position) in args.iter().zip(matched).filter(|(_, position)| Some(**position as usize) != self.dots)
        {
            let formal = &self.names[position as usize];
            if let Some(name) = arg.name.as_ref().filter(|name| *name != formal) {
                crate::warn!("partial argument match of '{name}' to '{formal}'");
            }
        }
    }

    fn match_prefixes(&self, args: &[Arg], matched: &mut [u32], taken: &mut [bool]) -> Result<()> {
        let exact: Matched = SmallVec::from_slice(matched);
        for (position, formal) in self.names[..self.dots.unwrap_or(self.names.len())].iter().enumerate() {
            if taken[position] {
                continue;
            }
            for (index, arg) in args.iter().enumerate().filter(|(index, _)| exact[*index] == UNMATCHED) {
                if !arg.name.as_ref().is_some_and(|name| formal.starts_with(name.as_str())) {
                    continue;
                }
                if matched[index] != UNMATCHED {
                    bail!("argument {} matches multiple formal arguments", index + 1);
                }
                if taken[position] {
                    bail!("formal argument \"{formal}\" matched by multiple actual arguments");
                }
                (matched[index], taken[position]) = (position as u32, true);
            }
        }
        Ok(())
    }
}

#[cold]
fn unused(args: &[Arg], matched: &[u32]) -> crate::Error {
    let left_over = args.iter().zip(matched).filter(|(_, formal)| **formal == UNMATCHED);
    let left_over: Vec<Arg> =
        left_over.map(|(arg, _)| Arg { name: arg.name.clone(), value: arg.value.promise_expr().clone() }).collect();
    let plural = if left_over.len() == 1 { "" } else { "s" };
    let lines = report::deparse_lines(&Value::call(Value::symbol("f"), left_over), 500, &[]);
    let text = lines.iter().map(Str::as_str).collect::<Vec<_>>().join("\n");
    crate::error!("unused argument{plural} {}", text.get(1..).unwrap_or_default())
}
