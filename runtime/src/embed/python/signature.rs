//! Matches a Python call to an R function's formals, by Python's rules.

use raot_interface::{Function, Type};
use smallvec::{SmallVec, smallvec};

use super::api::{Object, Outcome, Simple};
use super::type_exception;

pub struct Bound<'a> {
    /// What is given for each formal.
    pub formals: SmallVec<[Option<&'a Object>; 8]>,
    /// What goes to `...`, each with its keyword.
    pub dots: Vec<(Option<&'a str>, &'a Object)>,
}

/// The last of `args` are the values of `keywords`.
#[inline]
pub fn bind<'a>(function: &Function, args: &'a [Object], keywords: &'a [Object]) -> Outcome<Bound<'a>> {
    let refuse = |problem: String| type_exception(&format!("{}() {problem}", function.foreign_name));
    let (formals, (positional, named)) = (&function.formals, args.split_at(args.len() - keywords.len()));
    let dots = formals.iter().position(|formal| formal.name == "...");
    let before_dots = dots.unwrap_or(formals.len());
    if positional.len() > before_dots && dots.is_none() {
        return Err(refuse(format!("takes {before_dots} positional arguments, but {} were given", positional.len())));
    }
    let mut bound = Bound { formals: smallvec![None; formals.len()], dots: Vec::new() };
    for (position, object) in positional.iter().enumerate() {
        if position < before_dots { bound.formals[position] = Some(object) } else { bound.dots.push((None, object)) }
    }
    for (keyword, object) in keywords.iter().zip(named) {
        let keyword =
            if let Simple::Text(bytes) = keyword.simple() { str::from_utf8(bytes).unwrap_or_default() } else { "" };
        let position = formals.iter().position(|formal| formal.foreign_name == keyword);
        match position
            .or_else(|| formals.iter().position(|formal| formal.name == keyword))
            .filter(|&at| Some(at) != dots)
        {
            Some(position) if bound.formals[position].replace(object).is_none() => {}
            Some(_) => return Err(refuse(format!("got multiple values for argument '{keyword}'"))),
            None if dots.is_some() => bound.dots.push((Some(keyword), object)),
            None => return Err(refuse(format!("got an unexpected keyword argument '{keyword}'"))),
        }
    }
    // R code may ask whether an undeclared formal is missing.
    let absent = formals
        .iter()
        .zip(&bound.formals)
        .find(|(formal, given)| given.is_none() && !formal.has_default && formal.ty != Type::Any);
    match absent {
        Some((formal, _)) => Err(refuse(format!("is missing the argument '{}'", formal.foreign_name))),
        None => Ok(bound),
    }
}
