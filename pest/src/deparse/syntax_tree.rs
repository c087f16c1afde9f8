//! Deparses the syntax tree.

use raot_numbers::{complex_to_string, double_to_string};

use super::{Code, Deparser, Named, Shape, quote};
use crate::tree::{Expr, Kind};

/// The lines of R's `deparse(quote(expr), width.cutoff = cutoff, backtick = TRUE)`. R's default cutoff is 60.
pub fn deparse(expr: &Expr, cutoff: usize) -> Vec<String> {
    let mut out = Deparser::new(cutoff, true);
    out.code(&expr);
    // The parser's trees are shallower than the deparser's limit.
    out.finish().unwrap_or_default()
}

impl<'tree> Code for &'tree Expr {
    fn shape(&self) -> Shape<'_, Self> {
        let named = |name: Option<&'tree str>, value: &'tree Option<Expr>| Named {
            name: name.map(Into::into),
            value: value.as_ref(),
        };
        match &self.kind {
            Kind::Symbol(name) => Shape::Symbol(name),
            Kind::String(Some(text)) => Shape::String(text),
            Kind::Complex(Some(_)) => Shape::Complex,
            Kind::Call { callee, args } => {
                Shape::Call { callee, args: args.iter().map(|arg| named(arg.name.as_deref(), &arg.value)).collect() }
            }
            Kind::Function { params, body } => {
                let params = params.iter().map(|param| named(Some(&param.name), &param.default)).collect();
                Shape::Function { params, body }
            }
            _ => Shape::Data,
        }
    }

    fn write_data(&self, out: &mut Deparser) {
        match &self.kind {
            Kind::Logical(Some(flag)) => out.write(if *flag { "TRUE" } else { "FALSE" }),
            Kind::Integer(Some(number)) => out.write(&format!("{number}L")),
            Kind::Double(Some(number)) => out.write(&double_to_string(*number)),
            Kind::Complex(Some(imaginary)) => out.write(&complex_to_string(0.0, *imaginary)),
            Kind::String(Some(text)) => out.write(&quote(text, '"')),
            Kind::Logical(None) => out.write("NA"),
            Kind::Integer(None) => out.write("NA_integer_"),
            Kind::Double(None) => out.write("NA_real_"),
            Kind::Complex(None) => out.write("NA_complex_"),
            Kind::String(None) => out.write("NA_character_"),
            _ => out.write("NULL"),
        }
    }
}
