//! The functions that a library exports, with their C types.

pub mod glue;
pub mod header;

use std::collections::HashMap;

use raot_syntax as ast;

use crate::hir::{Call, Expr, FunctionId, Kind, Unit};
use crate::infer::{Instance, Numbers, Shape, Type};
use crate::ir::Mode;
use crate::resolve::declarations::declarations;
use crate::resolve::dialect::conversion_of;
use crate::resolve::sourced;
use crate::source::Sources;
use crate::source::diagnostic::Diagnostic;
use crate::source::syntax::{call_of, walk};

/// A value that C can pass. No mode stands for a string.
#[derive(Clone, Copy, PartialEq)]
pub struct CType {
    pub mode: Option<Mode>,
    pub shape: Shape,
}

pub struct Field {
    pub name: String,
    pub c_name: String,
    pub ty: CType,
}

pub enum Returned {
    Nothing,
    One(CType),
    List(Vec<Field>),
}

pub struct Export {
    pub name: String,
    /// Without the library's prefix.
    pub c_name: String,
    pub function: FunctionId,
    pub params: Vec<Field>,
    /// The type of each formal. One that keeps its default has `Never`.
    pub types: Vec<Type>,
    pub returned: Returned,
    pub comment: Vec<String>,
    span: ast::Span,
}

/// What C, C++, the macros of their usual headers and the generated glue have taken.
const RESERVED: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch char class compl concept const \
    constexpr continue default delete do double else enum errno explicit export extern false float for friend goto if inline int \
    int32_t int64_t linux long mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public register \
    requires restrict result return short signed sizeof static struct switch template this throw true try typedef typeid typename \
    typeof union unix unsigned using virtual void volatile while xor xor_eq NULL \
    uint8_t uint32_t uint64_t I complex imaginary stdin stdout stderr EOF NAN INFINITY";
/// The functions that every library has.
const OWN_FUNCTIONS: &[&str] = &["last_error", "free", "free_integer", "free_logical", "free_string"];

/// An R name as part of a C identifier, if it has only letters, digits, dots and underscores.
pub fn c_identifier(name: &str) -> Option<String> {
    name.chars()
        .all(|character| character.is_ascii_alphanumeric() || matches!(character, '.' | '_'))
        .then(|| name.replace('.', "_"))
}

/// Gives each its C name. A reserved word gets an underscore after it.
fn fields(entries: Vec<(&str, CType)>, span: ast::Span) -> Result<Vec<Field>, Diagnostic> {
    let mut fields: Vec<Field> = Vec::new();
    for (name, ty) in entries {
        let c_name =
            c_identifier(name).filter(|identifier| !identifier.starts_with(|first: char| first.is_ascii_digit()));
        let c_name = c_name.ok_or_else(|| Diagnostic::error(format!("`{name}` cannot be a name in C"), span))?;
        let is_taken = RESERVED.split_whitespace().any(|word| word == c_name) || c_name.starts_with("raot_");
        let c_name = if is_taken { c_name + "_" } else { c_name };
        if let Some(other) = fields.iter().find(|field| field.c_name == c_name) {
            return Err(Diagnostic::error(
                format!("`{}` and `{name}` would both be `{c_name}` in C", other.name),
                span,
            ));
        }
        fields.push(Field { name: name.to_owned(), c_name, ty });
    }
    Ok(fields)
}

impl CType {
    fn predicted(self) -> Type {
        self.mode.map_or(Type::Text, |mode| Type::Numbers(Numbers::new(Some(mode), self.shape)))
    }

    fn of_conversion(conversion: &str) -> Self {
        let scalar = |mode: Mode| Self { mode: Some(mode), shape: Shape::Scalar };
        match conversion {
            ".as_double_scalar" => scalar(Mode::Double),
            ".as_integer_scalar" => scalar(Mode::Integer),
            ".as_logical_scalar" => scalar(Mode::Logical),
            _ => Self { mode: Some(Mode::Double), shape: Shape::Matrix },
        }
    }

    fn of_declaration(mode: &str, sizes: &[ast::Arg]) -> Option<Self> {
        let is_one = |size: &ast::Arg| {
            matches!(
                size.value.as_ref().map(|size| &size.kind),
                Some(ast::Kind::Double(Some(1.0)) | ast::Kind::Integer(Some(1)))
            )
        };
        let shape = match sizes {
            [only] if is_one(only) => Shape::Scalar,
            [] | [_] => Shape::Vector,
            [_, _] => Shape::Matrix,
            _ => return None,
        };
        let mode = ["logical", "integer", "double"]
            .iter()
            .zip([Mode::Logical, Mode::Integer, Mode::Double])
            .find(|(name, _)| **name == mode)
            .map(|(_, named_mode)| named_mode)
            .map(Some)
            .or((mode == "character" && shape == Shape::Scalar).then_some(None))?;
        Some(Self { mode, shape })
    }

    fn of_result(ty: &Type) -> Option<Self> {
        match ty {
            Type::Text | Type::Texts => Some(Self { mode: None, shape: Shape::Scalar }),
            _ => ty.numbers().map(|numbers| Self { mode: numbers.mode.or(Some(Mode::Double)), shape: numbers.shape }),
        }
    }
}

/// The type that a hint or a declaration gives each formal. `Some(None)` is a declared type that C cannot pass.
fn formal_types<'a>(unit: &Unit<'a>, function: FunctionId) -> HashMap<&'a str, Option<CType>> {
    let (source, mut types) = (&unit[function], HashMap::new());
    walk(source.body.syntax, &mut |expr| {
        let declared =
            call_of(expr).filter(|(name, _)| *name == "declare").and_then(|(_, args)| declarations(args).ok());
        for (name, mode, sizes) in declared.into_iter().flatten() {
            types.entry(name).or_insert(CType::of_declaration(mode, sizes));
        }
    });
    for (&name, default) in source.formals().iter().zip(&source.defaults) {
        types.extend(
            default
                .as_ref()
                .and_then(|default| conversion_of(default.syntax))
                .map(|converter| (name, Some(CType::of_conversion(converter)))),
        );
    }
    // `compile()` has turned its hints into the first statements.
    for statement in if let Kind::Block(statements) = &source.body.kind { &statements[..] } else { &[] } {
        let Kind::Assign { target, value } = &statement.kind else { break };
        let conversion = value.as_call().and_then(|call| call.library_name()).filter(|name| name.starts_with(".as_"));
        types.extend(conversion.map(|converter| (target.variable.name, Some(CType::of_conversion(converter)))));
    }
    types
}

/// The `f` of quickr's `quick(f)`, or else the expression itself.
fn without_quick<'e, 'a>(expr: &'e Expr<'a>) -> &'e Expr<'a> {
    let call = expr.as_call().filter(|call| call.library_name() == Some("quick"));
    call.and_then(|call| call.args.first()?.expr()).unwrap_or(expr)
}

/// The top-level statements `name <- function`.
fn definitions<'e, 'a>(unit: &'e Unit<'a>) -> impl Iterator<Item = (&'a str, FunctionId, &'e Expr<'a>, &'e Expr<'a>)> {
    fn flatten<'e, 'a>(expr: &'e Expr<'a>) -> Vec<&'e Expr<'a>> {
        match &expr.kind {
            Kind::Block(statements) => statements.iter().flat_map(flatten).collect(),
            Kind::If { test, then, .. } if test.as_call().and_then(Call::library_name) == Some(sourced::TEST) => {
                flatten(then)
            }
            _ => vec![expr],
        }
    }
    flatten(&unit.functions[0].body).into_iter().filter_map(|statement| match &statement.kind {
        Kind::Assign { target, value } if target.steps.is_empty() => match without_quick(value).kind {
            Kind::Function(function) => Some((target.variable.name, function, statement, &**value)),
            _ => None,
        },
        _ => None,
    })
}

/// The function `entry` of a library for an R session, with what is known of its arguments.
pub fn session_entry(unit: &Unit<'_>) -> Option<(FunctionId, Vec<Type>)> {
    let (_, function, ..) = definitions(unit).filter(|(name, ..)| *name == "entry").last()?;
    let types = formal_types(unit, function);
    Some((
        function,
        unit[function]
            .formals()
            .iter()
            .map(|name| types.get(name).copied().flatten().map_or(Type::Any, CType::predicted))
            .collect(),
    ))
}

/// Every top-level function that is wrapped in `compile()`, or whose formals all have a hint or a declaration.
pub fn find(unit: &Unit<'_>, sources: &Sources) -> Result<Vec<Export>, Diagnostic> {
    let mut exports: Vec<Export> = Vec::new();
    for (name, function, statement, value) in definitions(unit) {
        let (source, types, span) = (&unit[function], formal_types(unit, function), statement.syntax.span);
        let is_compiled = call_of(value.syntax).is_some_and(|(callee, _)| callee.starts_with("compile"));
        if !is_compiled
            && (source.formals().is_empty() || !source.formals().iter().all(|formal| types.contains_key(formal)))
        {
            continue;
        }
        let typed = source.formals().iter().filter_map(|&formal| Some((formal, *types.get(formal)?)));
        let passable = |(formal, ty): (&'_ str, Option<CType>)| {
            ty.ok_or_else(|| Diagnostic::error(format!("C cannot pass the declared type of `{formal}`"), span))
        };
        let params = typed.map(|entry| Ok((entry.0, passable(entry)?))).collect::<Result<_, Diagnostic>>()?;
        let c_name =
            c_identifier(name).ok_or_else(|| Diagnostic::error(format!("`{name}` cannot be a name in C"), span))?;
        let are_confused =
            |a: &str, b: &str| a == b || a.strip_suffix("_result") == Some(b) || b.strip_suffix("_result") == Some(a);
        let taken = exports.iter().find(|other| are_confused(&other.c_name, &c_name)).map(|other| other.name.as_str());
        if let Some(other) = taken.or_else(|| OWN_FUNCTIONS.iter().copied().find(|reserved| *reserved == c_name)) {
            return Err(Diagnostic::error(format!("`{name}` clashes with `{other}` as a name in C"), span)
                .with_help("rename one of them"));
        }
        let types = source
            .formals()
            .iter()
            .map(|formal| types.get(formal).copied().flatten().map_or(Type::Never, CType::predicted))
            .collect();
        let file = sources.file_of(span);
        let above = file.text[..(span.start - file.start) as usize]
            .lines()
            .rev()
            .map_while(|line| line.trim_start().strip_prefix('#'));
        let mut comment: Vec<String> = above
            .filter(|line| !line.starts_with('!'))
            .map(|line| line.trim_start_matches(['#', '\'']).trim().to_owned())
            .collect();
        comment.reverse();
        exports.push(Export {
            name: name.to_owned(),
            c_name,
            function,
            params: fields(params, span)?,
            types,
            returned: Returned::Nothing,
            comment,
            span,
        });
    }
    Ok(exports)
}

impl Export {
    /// Takes the result's C type from what inference found. Each call checks the actual result against it.
    pub fn settle_result(&mut self, instance: &Instance) -> Result<(), Diagnostic> {
        let unknown = |what: String| {
            Diagnostic::error(format!("raot cannot tell the C type of {what}"), self.span)
                .with_help("inside compile(), write return(value, type = ...); in a list, convert the element with as.numeric() or its kin")
        };
        self.returned = match &instance.result {
            Type::Null | Type::Never => Returned::Nothing,
            Type::List(list) if list.element == Type::Never && !list.fields.is_empty() => {
                let typed = list.fields.iter().map(|(name, ty)| {
                    CType::of_result(ty)
                        .map(|c_type| (&**name, c_type))
                        .ok_or_else(|| unknown(format!("the element `{name}` of the result")))
                });
                Returned::List(fields(typed.collect::<Result<_, _>>()?, self.span)?)
            }
            Type::List(_) => return Err(Diagnostic::error("each element of an exported list needs a name", self.span)),
            other => {
                Returned::One(CType::of_result(other).ok_or_else(|| unknown(format!("the result of `{}`", self.name)))?)
            }
        };
        Ok(())
    }
}
