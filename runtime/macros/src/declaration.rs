//! Reads what a builtin's attribute and signature declare.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::Parser;
use syn::{Attribute, Error, Expr, FnArg, ItemFn, Lit, Meta, Pat, PatType, Result};

const FLAGS: &[&str] = &[
    "pure",
    "random",
    "generic",
    "primitive",
    "invisible",
    "transparent",
    "matches_names",
    "ignores_names",
    "catches",
    "unmarked",
];
const SIGHTS: &[&str] = &["nothing", "frame", "closures", "globals", "caller", "stack"];

#[derive(Default)]
pub struct Declaration {
    pub names: Vec<String>,
    pub flags: Vec<String>,
    pub group: String,
    pub parameters: Vec<Parameter>,
    pub forces_first: String,
    returns: String,
    sees: String,
    uses: Vec<String>,
    doc: Vec<String>,
}

pub struct Parameter {
    pub name: String,
    pub role: Role,
    pub lazy: bool,
    /// A `Value` with no default, which may be the empty symbol but may not be left out.
    pub required: bool,
    pub default: Option<String>,
    /// Rust code for the default, when it is a literal that the entry fills in.
    pub literal: Option<TokenStream>,
}

#[derive(PartialEq)]
pub enum Role {
    Formal,
    Dots,
    Call,
}

impl Declaration {
    /// Also strips the parameters' attributes, which Rust itself would reject.
    pub fn read(options: TokenStream, function: &mut ItemFn) -> Result<Self> {
        let mut declaration = Self::default();
        syn::meta::parser(|option| {
            let key = option.path.require_ident()?.to_string();
            if FLAGS.contains(&key.as_str()) {
                declaration.flags.push(key);
                return Ok(());
            }
            let values = strings(&option.value()?.parse()?)?;
            match key.as_str() {
                "name" => declaration.names = values,
                "uses" => declaration.uses = values,
                "returns" => declaration.returns = values.concat(),
                "group" => declaration.group = values.concat(),
                "forces_first" => declaration.forces_first = values.concat(),
                "sees" if SIGHTS.contains(&values.concat().as_str()) => declaration.sees = values.concat(),
                _ => return Err(option.error("unknown option of #[builtin]")),
            }
            Ok(())
        })
        .parse2(options)?;
        if declaration.names.is_empty() {
            return Err(Error::new_spanned(&function.sig.ident, "#[builtin] needs name = \"...\""));
        }
        declaration.doc = texts_of(&function.attrs, "doc")?;
        for input in &mut function.sig.inputs {
            let FnArg::Typed(input) = input else { return Err(Error::new_spanned(input, "a builtin has no self")) };
            declaration.parameters.push(Parameter::read(input)?);
        }
        Ok(declaration)
    }

    /// One that is handed its caller's frame, and does not say what it does with that, may do anything.
    fn sight(&self) -> &str {
        let is_pure = self.flags.iter().any(|flag| flag == "pure" || flag == "random");
        match self.sees.as_str() {
            "" if !is_pure && self.parameters.iter().any(|parameter| parameter.role == Role::Call) => "stack",
            "" => "nothing",
            declared => declared,
        }
    }

    /// Lines of `key value` for the compiler.
    pub fn record(&self, name: &str) -> String {
        let mut lines =
            vec![format!("name {name}"), format!("returns {}", self.returns), format!("group {}", self.group)];
        lines.extend([format!("sees {}", self.sight()), format!("first {}", self.forces_first)]);
        lines.extend(self.flags.iter().map(|flag| format!("flag {flag}")));
        lines.extend(self.uses.iter().map(|used| format!("uses {used}")));
        lines.extend(self.doc.iter().map(|line| format!("doc {}", line.trim())));
        for parameter in self.parameters.iter().filter(|parameter| parameter.role != Role::Call) {
            lines.push(format!("formal {} {}", parameter.name, parameter.default.as_deref().unwrap_or("")));
            lines.extend(parameter.lazy.then(|| "flag lazy".to_owned()));
        }
        lines.join("\n")
    }
}

impl Parameter {
    fn read(input: &mut PatType) -> Result<Self> {
        let Pat::Ident(pattern) = &*input.pat else { return Err(Error::new_spanned(input, "expected a plain name")) };
        let type_text = input.ty.to_token_stream().to_string();
        let mentions = |word: &str| type_text.split(|c: char| !c.is_alphanumeric()).any(|part| part == word);
        let role = match () {
            () if mentions("Dots") || mentions("LazyDots") => Role::Dots,
            () if mentions("Call") => Role::Call,
            () => Role::Formal,
        };
        let name = match texts_of(&input.attrs, "name")?.pop() {
            _ if role == Role::Dots => "...".to_owned(),
            Some(name) => name,
            None => pattern.ident.unraw().to_string().trim_matches('_').replace('_', "."),
        };
        let default = texts_of(&input.attrs, "default")?.pop();
        let literal = match &default {
            Some(text) if !mentions("Option") => Some(literal(text).ok_or_else(|| {
                Error::new_spanned(&*input, "a default that is no literal needs an Option, which is None when left out")
            })?),
            _ => None,
        };
        input.attrs.retain(|attribute| !attribute.path().is_ident("name") && !attribute.path().is_ident("default"));
        let required = mentions("Value") && !mentions("Option") && default.is_none();
        Ok(Self { name, role, required, lazy: mentions("Lazy") || mentions("LazyDots"), default, literal })
    }
}

/// Rust code for an R literal.
fn literal(text: &str) -> Option<TokenStream> {
    let from = |value: TokenStream| Some(quote!(::raot_core::Value::from(#value)));
    let quoted = |mark: char| text.strip_prefix(mark)?.strip_suffix(mark);
    if let Some(string) = quoted('"').or_else(|| quoted('\'')) {
        let string = string.replace("\\n", "\n").replace("\\t", "\t").replace("\\\"", "\"").replace("\\'", "'");
        let string = string.replace("\\\\", "\\");
        // Interning it anew would be a large part of a short call.
        return Some(quote!({
            thread_local!(static TEXT: ::raot_core::Value = #string.into());
            TEXT.with(::raot_core::Value::clone)
        }));
    }
    match text {
        "NULL" => Some(quote!(::raot_core::Value::NULL)),
        "TRUE" => from(quote!(true)),
        "FALSE" => from(quote!(false)),
        "NA" => from(quote!(::raot_core::Logical::NA)),
        "NA_integer_" => from(quote!(::raot_core::NA_INTEGER)),
        "NA_real_" => from(quote!(::raot_core::NA_REAL)),
        "NA_character_" => from(quote!(::raot_core::Str::NA)),
        _ => match text.strip_suffix('L') {
            Some(digits) => from(digits.parse::<i32>().ok()?.to_token_stream()),
            None => {
                let bits = text.parse::<f64>().ok()?.to_bits();
                from(quote!(f64::from_bits(#bits)))
            }
        },
    }
}

fn texts_of(attributes: &[Attribute], key: &str) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident(key)) {
        if let Meta::NameValue(pair) = &attribute.meta {
            texts.extend(strings(&pair.value)?);
        }
    }
    Ok(texts)
}

/// A string literal, or an array of them.
fn strings(expr: &Expr) -> Result<Vec<String>> {
    match expr {
        Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) => Ok(vec![text.value()]),
        Expr::Group(group) => strings(&group.expr),
        Expr::Array(array) => Ok(array.elems.iter().map(strings).collect::<Result<Vec<_>>>()?.concat()),
        _ => Err(Error::new_spanned(expr, "expected a string or an array of strings")),
    }
}
