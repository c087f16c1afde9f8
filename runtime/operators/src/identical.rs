//! Exact equality of any two values.

use raot_core::{Arg, Kind, Result, Str, Value, View, builtin, check_stack, is_na_real};

use crate::attributes::expanded_row_names;

struct Strictness {
    /// Whether 0 equals -0.
    numeric_equality: bool,
    /// Whether the bits of a NaN matter only in telling NA apart.
    single_na: bool,
    attributes_as_set: bool,
    ignore_environment: bool,
    ignore_srcref: bool,
    pointers_as_references: bool,
}

impl Strictness {
    fn doubles(&self, a: f64, b: f64) -> bool {
        match (a.is_nan(), b.is_nan()) {
            (false, false) if self.numeric_equality => a == b,
            (true, true) if self.single_na => is_na_real(a) == is_na_real(b),
            _ => a.to_bits() == b.to_bits(),
        }
    }

    fn values(&self, x: &Value, y: &Value) -> Result<bool> {
        if x.bits() == y.bits() {
            return Ok(true);
        }
        if x.kind() != y.kind() || x.len() != y.len() || x.is_s4() != y.is_s4() {
            return Ok(false);
        }
        let same_contents = match (x.view(), y.view()) {
            (View::Raw(a), View::Raw(b)) => a == b,
            (View::Logical(a), View::Logical(b)) => a == b,
            (View::Integer(a), View::Integer(b)) => a == b,
            (View::String(a), View::String(b)) => a == b,
            (View::Double(a), View::Double(b)) => a.iter().zip(b).all(|(&a, &b)| self.doubles(a, b)),
            (View::Complex(a), View::Complex(b)) => {
                a.iter().zip(b).all(|(a, b)| self.doubles(a.re, b.re) && self.doubles(a.im, b.im))
            }
            (View::List(a), View::List(b)) => self.all(a.iter().zip(b))?,
            _ => self.objects(x, y)?,
        };
        Ok(same_contents && self.attributes(x, y)?)
    }

    fn all<'a>(&self, pairs: impl Iterator<Item = (&'a Value, &'a Value)>) -> Result<bool> {
        check_stack()?;
        for (a, b) in pairs {
            if !self.values(a, b)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Two distinct objects of one kind that is no vector.
    fn objects(&self, x: &Value, y: &Value) -> Result<bool> {
        if let (Some(a), Some(b)) = (x.as_closure(), y.as_closure()) {
            let bare = |body: &Value| match self.ignore_srcref && body.attr("wholeSrcref").is_some() {
                true => body.clone().without_attributes(),
                false => body.clone(),
            };
            return Ok((self.ignore_environment || a.env().as_value().bits() == b.env().as_value().bits())
                && self.arguments(&a.formals(), &b.formals())?
                && self.values(&bare(a.body()), &bare(b.body()))?);
        }
        if let (Some(a), Some(b)) = (x.as_external_pointer(), y.as_external_pointer()) {
            return Ok(!self.pointers_as_references && a.address.get() == b.address.get());
        }
        match (x.as_builtin(), y.as_builtin(), x.kind()) {
            (Some(a), Some(b), _) => Ok(a.name == b.name),
            (_, _, Kind::Dots) => self.arguments(&x.to_args(), &y.to_args()),
            (_, _, kind) => Ok(kind == Kind::S4),
        }
    }

    fn arguments(&self, a: &[Arg], b: &[Arg]) -> Result<bool> {
        Ok(a.iter().map(|arg| &arg.name).eq(b.iter().map(|arg| &arg.name))
            && self.all(a.iter().zip(b).map(|(a, b)| (&a.value, &b.value)))?)
    }

    fn attributes(&self, x: &Value, y: &Value) -> Result<bool> {
        let counts = |(name, _): &&(Str, Value)| !(self.ignore_srcref && x.is_function() && name == "srcref");
        let (ours, other) = (x.attributes().iter().filter(counts), y.attributes().iter().filter(counts));
        if ours.clone().count() != other.clone().count() {
            return Ok(false);
        }
        check_stack()?;
        for ((name, value), in_same_place) in ours.zip(other) {
            let counterpart = match y.attr(name) {
                Some(counterpart) if self.attributes_as_set || in_same_place.0 == *name => counterpart,
                _ => return Ok(false),
            };
            let same = self.values(value, counterpart)?
                || self.attributes_as_set
                    && name == "row.names"
                    && self.values(&expanded_row_names(value), &expanded_row_names(counterpart))?;
            if !same {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Whether two objects are exactly equal. There is no byte code to differ.
#[builtin(name = "identical", pure, returns = "logical")]
fn identical(
    x: &Value,
    y: &Value,
    #[default = "TRUE"] num_eq: bool,
    #[name = "single.NA"]
    #[default = "TRUE"]
    single_na: bool,
    #[default = "TRUE"] attrib_as_set: bool,
    #[default = "TRUE"] _ignore_bytecode: bool,
    #[default = "FALSE"] ignore_environment: bool,
    #[default = "TRUE"] ignore_srcref: bool,
    #[default = "FALSE"] extptr_as_ref: bool,
) -> Result<bool> {
    Strictness {
        numeric_equality: num_eq,
        single_na,
        attributes_as_set: attrib_as_set,
        ignore_environment,
        ignore_srcref,
        pointers_as_references: extptr_as_ref,
    }
    .values(x, y)
}
