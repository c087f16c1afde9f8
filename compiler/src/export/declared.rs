//! The types that a function's hints and declarations give its formals and its result.

use raot_interface::{Field, Formal, Mode, Size, Source, Type};
use raot_syntax as ast;

use crate::hir::{self, Expr, Kind};
use crate::resolve::declarations::{
    Declared, RESULT, SIZE_OPERATORS, SIZE_PREFIX, arguments_of_declare, declared_types, measure_named,
};
use crate::resolve::dialect::{conversion_of, type_of_conversion};
use crate::source::Sources;
use crate::source::diagnostic::Diagnostic;
use crate::source::syntax::{call_of, for_each_child, symbol_of, values};

pub struct Signature {
    pub formals: Vec<Formal>,
    pub result: Option<Type>,
    pub sizes: Vec<(String, Source)>,
    /// Whether each type is stated once, among the statements that the function starts with.
    pub is_checked_at_start: bool,
}

struct TypeReader<'s> {
    formals: &'s [&'s str],
    sources: &'s Sources,
    sizes: Vec<(String, Source)>,
}

impl TypeReader<'_> {
    fn text_of(&self, expr: &ast::Expr) -> String {
        let file = self.sources.file_of(expr.span);
        let range = (expr.span.start - file.start) as usize..(expr.span.end - file.start) as usize;
        Vec::from_iter(file.text.get(range).unwrap_or("?").split_whitespace()).join(" ")
    }

    fn named(&mut self, text: String, source: Source) -> Size {
        let known = self.sizes.iter().position(|(other, _)| *other == text);
        Size::Named(known.unwrap_or_else(|| {
            self.sizes.push((text, source));
            self.sizes.len() - 1
        }) as u32)
    }

    fn size(&mut self, expr: &ast::Expr) -> Size {
        let formals = self.formals;
        let formal = |expr: &ast::Expr| Some(formals.iter().position(|name| Some(*name) == symbol_of(expr))? as u32);
        let measured = || {
            let (name, [x]) = call_of(expr).and_then(|(name, args)| Some((name, values(args)?)))?;
            Some(measure_named(name)?(formal(x)?))
        };
        if let Some(source) = formal(expr).map(Source::Value).or_else(measured) {
            return self.named(self.text_of(expr), source);
        }
        match (&expr.kind, call_of(expr)) {
            (ast::Kind::Logical(None) | ast::Kind::Integer(None) | ast::Kind::Double(None), _) => Size::Any,
            (ast::Kind::Integer(Some(number)), _) => Size::Fixed(f64::from(*number)),
            (ast::Kind::Double(Some(number)), _) if !number.is_nan() => Size::Fixed(*number),
            (ast::Kind::Symbol(name), _) => self.named(name.clone(), Source::FirstExtent),
            (_, Some(("(", [ast::Arg { value: Some(inner), .. }]))) => self.size(inner),
            (_, Some((operator, args))) if SIZE_OPERATORS.contains(&operator) => {
                match values(args).map(|operands: [_; 2]| operands.map(|operand| self.size(operand))) {
                    Some(operands) if !operands.iter().any(|size| matches!(size, Size::Any | Size::Opaque(_))) => {
                        Size::Arithmetic(operator.to_owned(), Box::new(operands))
                    }
                    _ => Size::Opaque(self.text_of(expr)),
                }
            }
            _ => Size::Opaque(self.text_of(expr)),
        }
    }

    fn fields(&mut self, entries: Vec<(&str, &ast::Expr)>) -> Result<Vec<Field>, Diagnostic> {
        entries.into_iter().map(|(name, ty)| Ok(Field { name: name.to_owned(), ty: self.read(ty)? })).collect()
    }

    fn read(&mut self, ty: &ast::Expr) -> Result<Type, Diagnostic> {
        Ok(match Declared::read(ty)? {
            Declared::Array(mode, sizes) => {
                let mode = Mode::ALL.into_iter().find(|known| known.name() == mode).unwrap_or(Mode::Double);
                let sizes: Vec<Size> =
                    sizes.iter().filter_map(|size| size.value.as_ref()).map(|size| self.size(size)).collect();
                match sizes[..] {
                    [Size::Fixed(1.0)] => Type::Scalar(mode),
                    [] => Type::Array(mode, vec![Size::Any]),
                    _ => Type::Array(mode, sizes),
                }
            }
            Declared::Record(fields) if fields.is_empty() => Type::Sequence(Box::new(Type::Any)),
            Declared::Record(fields) => Type::Record(self.fields(fields)?),
            Declared::Sequence(element) => Type::Sequence(Box::new(self.read(element)?)),
            Declared::Table(columns) => {
                let columns = self.fields(columns)?;
                let is_column = |ty: &Type| {
                    matches!(ty, Type::Scalar(_)) || matches!(ty, Type::Array(_, sizes) if sizes.len() == 1)
                };
                if let Some(column) = columns.iter().find(|column| !is_column(&column.ty)) {
                    return Err(Diagnostic::error(format!("the column `{}` must be a vector", column.name), ty.span));
                }
                Type::Table(columns)
            }
            Declared::Function(params, result) => Type::Callback(self.fields(params)?, Box::new(self.result(result)?)),
        })
    }

    /// No R code checks a result, so the runtime must be able to.
    fn result(&mut self, ty: &ast::Expr) -> Result<Type, Diagnostic> {
        let read = if ty.kind == ast::Kind::Null { Type::Null } else { self.read(ty)? };
        let is_opaque = |size: &Size| matches!(size, Size::Opaque(_));
        if read.contains(&|part| matches!(part, Type::Array(_, sizes) if sizes.iter().any(is_opaque))) {
            return Err(Diagnostic::error("raot cannot check a size of this result", ty.span)
                .with_help("use NA, or arithmetic on numbers, size names, parameters, length(), nrow() and ncol()"));
        }
        if read.contains(&|part| matches!(part, Type::Callback(..))) {
            return Err(Diagnostic::error("a result cannot be a function", ty.span));
        }
        Ok(read)
    }
}

/// The formal and the builtin of a statement that `compile()` has made of a hint.
fn conversion_in<'a>(statement: &Expr<'a>) -> Option<(&'a str, &'a str)> {
    let Kind::Assign { target, value } = &statement.kind else { return None };
    Some((target.variable.name, value.as_call()?.library_name().filter(|name| type_of_conversion(name).is_some())?))
}

/// The `declare` calls of a function, without those of the functions inside it.
fn add_declarations<'a>(expr: &'a ast::Expr, found: &mut Vec<&'a [ast::Arg]>) {
    match arguments_of_declare(expr) {
        Some(args) => found.push(args),
        None if matches!(expr.kind, ast::Kind::Function { .. }) => {}
        None => for_each_child(expr, &mut |child| add_declarations(child, found)),
    }
}

fn add_statements<'e, 'a>(expr: &'e Expr<'a>, found: &mut Vec<&'e Expr<'a>>) {
    match &expr.kind {
        Kind::Block(statements) if arguments_of_declare(expr.syntax).is_none() && !statements.is_empty() => {
            statements.iter().for_each(|statement| add_statements(statement, found));
        }
        _ => found.push(expr),
    }
}

/// The statements that convert and check the formals, and those after them.
pub fn split_body<'e, 'a>(function: &'e hir::Function<'a>) -> (Vec<&'e Expr<'a>>, Vec<&'e Expr<'a>>) {
    let mut statements = Vec::new();
    add_statements(&function.body, &mut statements);
    let is_check = |statement: &&&Expr<'_>| {
        conversion_in(statement).is_some()
            || matches!(statement.kind, Kind::Block(_)) && arguments_of_declare(statement.syntax).is_some()
    };
    let rest = statements.split_off(statements.iter().take_while(is_check).count());
    (statements, rest)
}

/// The slot of each variable that the checks set, with its position among the sizes.
pub fn size_slots(function: &hir::Function<'_>, sizes: &[(String, Source)]) -> Vec<(u32, u32)> {
    let slot_of = |name: &str| function.names.iter().position(|other| other.strip_prefix(SIZE_PREFIX) == Some(name));
    sizes.iter().zip(0..).filter_map(|((name, _), position)| Some((slot_of(name)? as u32, position))).collect()
}

pub fn signature(function: &hir::Function<'_>, sources: &Sources) -> Result<Signature, Diagnostic> {
    let formal = |(name, default): (&&str, &Option<Expr<'_>>)| Formal {
        name: (*name).to_owned(),
        foreign_name: String::new(),
        ty: Type::Any,
        is_hinted: false,
        has_default: default.is_some(),
    };
    let mut formals: Vec<Formal> = function.formals().iter().zip(&function.defaults).map(formal).collect();
    let (mut reader, mut result) = (TypeReader { formals: function.formals(), sources, sizes: Vec::new() }, None);
    let (mut calls, checks) = (Vec::new(), split_body(function).0);
    add_declarations(function.body.syntax, &mut calls);
    // Adjacent calls have been joined, so their entries are counted.
    let leading = checks.iter().filter_map(|check| declared_types(arguments_of_declare(check.syntax)?).ok());
    let entries = calls.into_iter().map(declared_types).collect::<Result<Vec<_>, _>>()?.concat();
    let mut is_checked_at_start = leading.map(|entries| entries.len()).sum::<usize>() == entries.len();
    for (name, ty) in entries {
        match formals.iter_mut().find(|formal| formal.name == name) {
            Some(formal) if formal.ty == Type::Any => formal.ty = reader.read(ty)?,
            None if name == RESULT && result.is_some() => {
                return Err(Diagnostic::error("the result is declared twice", ty.span));
            }
            None if name == RESULT => result = Some(reader.result(ty)?),
            Some(_) => is_checked_at_start = false,
            None => {}
        }
    }
    let in_defaults = function.formals().iter().zip(&function.defaults);
    let in_defaults = in_defaults.filter_map(|(name, default)| Some((*name, conversion_of(default.as_ref()?.syntax)?)));
    let Kind::Block(statements) = &function.body.kind else {
        return Ok(with_hints(Signature { formals, result, sizes: reader.sizes, is_checked_at_start }, in_defaults));
    };
    let assignments = statements.iter().take_while(|statement| matches!(statement.kind, Kind::Assign { .. }));
    let conversions: Vec<_> = assignments.filter_map(conversion_in).collect();
    is_checked_at_start &= conversions.len() == checks.iter().filter_map(|check| conversion_in(check)).count();
    Ok(with_hints(
        Signature { formals, result, sizes: reader.sizes, is_checked_at_start },
        in_defaults.chain(conversions),
    ))
}

fn with_hints<'a>(mut signature: Signature, hints: impl Iterator<Item = (&'a str, &'a str)>) -> Signature {
    for (name, conversion) in hints {
        if let Some(formal) = signature.formals.iter_mut().find(|formal| formal.name == name) {
            signature.is_checked_at_start &= formal.ty == Type::Any;
            (formal.ty, formal.is_hinted, formal.has_default) =
                (type_of_conversion(conversion).unwrap_or(Type::Any), true, false);
        }
    }
    signature
}

fn size_text(size: &Size, names: &[(String, Source)]) -> String {
    match size {
        Size::Any => "NA".to_owned(),
        Size::Fixed(number) => number.to_string(),
        Size::Named(position) => names[*position as usize].0.clone(),
        Size::Opaque(text) => text.clone(),
        Size::Arithmetic(operator, operands) => {
            let is_call = operator.starts_with('m');
            let [a, b] = operands.each_ref().map(|operand| match operand {
                Size::Arithmetic(inner, _) if !is_call && !inner.starts_with('m') => {
                    format!("({})", size_text(operand, names))
                }
                _ => size_text(operand, names),
            });
            if is_call { format!("{operator}({a}, {b})") } else { format!("{a} {operator} {b}") }
        }
    }
}

/// As `declare` writes it.
pub fn type_text(ty: &Type, names: &[(String, Source)]) -> String {
    let fields = |fields: &[Field]| {
        Vec::from_iter(fields.iter().map(|field| format!("{} = {}", field.name, type_text(&field.ty, names))))
            .join(", ")
    };
    match ty {
        Type::Any => String::new(),
        Type::Null => "NULL".to_owned(),
        Type::Scalar(mode) => format!("{}(1)", mode.name()),
        Type::Array(mode, sizes) => {
            format!("{}({})", mode.name(), Vec::from_iter(sizes.iter().map(|size| size_text(size, names))).join(", "))
        }
        Type::Record(parts) => format!("list({})", fields(parts)),
        Type::Sequence(element) => format!("list({})", type_text(element, names)),
        Type::Table(columns) => format!("data.frame({})", fields(columns)),
        Type::Callback(params, result) => format!("function({}) {}", fields(params), type_text(result, names)),
    }
}
