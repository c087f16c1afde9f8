//! quickr's `declare(type())`, rewritten as plain R: checks of formals, and zeros for other variables.

use raot_interface::Source;
use raot_syntax::{Arg, Expr, Kind, Span};

use super::captures::{set_in_part, set_whole};
use crate::source::diagnostic::Diagnostic;
use crate::source::syntax::{Maker, call_of, mentions, symbol_of, walk};

/// The name, mode and sizes of a `type(name = mode(sizes))`.
type Declaration<'a> = (&'a str, &'a str, &'a [Arg]);

/// The arguments of the `type` calls, which may stand in braces.
fn entries_of(args: &[Arg]) -> Vec<&Arg> {
    let calls = args.iter().filter_map(|arg| call_of(arg.value.as_ref()?));
    let entries = calls.flat_map(|call| match call {
        ("type", entries) => entries.iter().collect(),
        ("{", statements) => entries_of(statements),
        _ => Vec::new(),
    });
    entries.collect()
}

/// The name under which a function declares its result.
pub const RESULT: &str = "return";
/// Starts the name of the variable that holds a size.
pub const SIZE_PREFIX: &str = ".size_";
const ATOMIC: [&str; 6] = ["logical", "integer", "double", "character", "complex", "raw"];

/// A declared type, read one level deep.
pub enum Declared<'a> {
    /// Of an atomic mode or a factor, with its sizes.
    Array(&'a str, &'a [Arg]),
    /// `list(a = type, ...)`, or `list()` for any list.
    Record(Vec<(&'a str, &'a Expr)>),
    /// `list(type)`.
    Sequence(&'a Expr),
    Table(Vec<(&'a str, &'a Expr)>),
    /// `function(x = type) type`.
    Function(Vec<(&'a str, &'a Expr)>, &'a Expr),
}

fn unreadable(span: Span) -> Diagnostic {
    Diagnostic::error("raot cannot read this declaration", span).with_help(
        "write it as type(x = double(n, k)), with list(a = ...), data.frame(a = ...) or function(x = ...) ... around that",
    )
}

fn named(args: &[Arg]) -> Result<Vec<(&str, &Expr)>, Diagnostic> {
    args.iter().map(|arg| arg.name.as_deref().zip(arg.value.as_ref()).ok_or_else(|| unreadable(arg.span))).collect()
}

impl<'a> Declared<'a> {
    pub fn read(ty: &'a Expr) -> Result<Self, Diagnostic> {
        if let Kind::Function { params, body } = &ty.kind {
            let typed = params
                .iter()
                .map(|param| Ok((&*param.name, param.default.as_ref().ok_or_else(|| unreadable(param.span))?)));
            return Ok(Self::Function(typed.collect::<Result<_, _>>()?, body));
        }
        match call_of(ty).ok_or_else(|| unreadable(ty.span))? {
            ("numeric", sizes) => Ok(Self::Array("double", sizes)),
            (mode, sizes) if ATOMIC.contains(&mode) || mode == "factor" => Ok(Self::Array(mode, sizes)),
            ("list", [Arg { name: None, value: Some(element), .. }]) => Ok(Self::Sequence(element)),
            ("list", fields) => named(fields).map(Self::Record),
            ("data.frame", columns) => named(columns).map(Self::Table),
            _ => Err(unreadable(ty.span)),
        }
    }
}

/// The name and the type of each entry of a `declare` call.
pub fn declared_types(args: &[Arg]) -> Result<Vec<(&str, &Expr)>, Diagnostic> {
    let entries = entries_of(args).into_iter();
    entries.map(|entry| entry.name.as_deref().zip(entry.value.as_ref()).ok_or_else(|| unreadable(entry.span))).collect()
}

/// Those entries that are arrays.
fn declarations(args: &[Arg]) -> Result<Vec<Declaration<'_>>, Diagnostic> {
    let array = |(name, ty)| match Declared::read(ty) {
        Ok(Declared::Array(mode, sizes)) if name != RESULT => Some((name, mode, sizes)),
        _ => None,
    };
    Ok(declared_types(args)?.into_iter().filter_map(array).collect())
}

/// A formal, or a part of one, that is to be checked.
struct Check<'a> {
    value: Expr,
    label: String,
    mode: &'a str,
    sizes: &'a [Arg],
    /// Those of each element of a list, which the variable [`element_name`] holds in turn.
    of_elements: Vec<Check<'a>>,
}

fn element_name(label: &str) -> String {
    format!(".element_of_{label}")
}

fn add_checks<'a>(checks: &mut Vec<Check<'a>>, value: Expr, label: String, ty: &'a Expr) -> Result<(), Diagnostic> {
    let (make, mut of_elements) = (Maker(value.span), Vec::new());
    let (mode, sizes, fields) = match Declared::read(ty)? {
        Declared::Array(mode, sizes) => (mode, sizes, Vec::new()),
        Declared::Record(fields) => ("list", &[][..], fields),
        Declared::Table(columns) => ("data.frame", &[][..], columns),
        Declared::Function(..) => ("function", &[][..], Vec::new()),
        Declared::Sequence(element) => {
            add_checks(&mut of_elements, make.symbol(&element_name(&label)), format!("{label}[[]]"), element)?;
            ("list", &[][..], Vec::new())
        }
    };
    checks.push(Check { value: value.clone(), label: label.clone(), mode, sizes, of_elements });
    fields.into_iter().try_for_each(|(name, ty)| {
        let part = make.library_call(".declared_element", [value.clone(), make.string(&label), make.string(name)]);
        add_checks(checks, part, format!("{label}${name}"), ty)
    })
}

fn checks_of<'a>(make: Maker, args: &'a [Arg], formals: &[&str]) -> Result<Vec<Check<'a>>, Diagnostic> {
    let mut checks = Vec::new();
    for (name, ty) in declared_types(args)? {
        if formals.contains(&name) {
            add_checks(&mut checks, make.symbol(name), name.to_owned(), ty)?;
        } else if name != RESULT && !matches!(Declared::read(ty)?, Declared::Array(mode, _) if ATOMIC.contains(&mode)) {
            return Err(Diagnostic::error(format!("`{name}` is no parameter, so its type must be atomic"), ty.span));
        }
    }
    Ok(checks)
}

/// A size name that is no formal stands for the first extent that it is given to. Gives that check with the axis.
fn size_names<'a, 'c>(checks: &'c [Check<'a>], formals: &[&str]) -> Vec<(&'a str, &'c Check<'a>, usize)> {
    let mut found = Vec::new();
    for check in checks {
        for (axis, size) in check.sizes.iter().enumerate() {
            let Some(size) = size.value.as_ref().and_then(symbol_of) else { continue };
            if !formals.contains(&size) && !found.iter().any(|&(known, _, _)| known == size) {
                found.push((size, check, axis));
            }
        }
    }
    found
}

/// Each element of a list has its own values for the size names that `known` lacks.
fn checking_steps<'a>(make: Maker, checks: &[Check<'a>], formals: &[&str], known: &[&'a str]) -> Vec<Expr> {
    let (mut steps, mut names) = (Vec::new(), known.to_vec());
    for (size, check, axis) in size_names(checks, formals).into_iter().filter(|(size, ..)| !known.contains(size)) {
        let args =
            [check.value.clone(), make.string(&check.label), make.integer(check.sizes.len()), make.integer(axis)];
        let extent = make.library_call(".declared_extent", args);
        steps.push(make.call("<-", [make.symbol(&format!("{SIZE_PREFIX}{size}")), extent]));
        names.push(size);
    }
    for Check { value, label, mode, sizes, of_elements } in checks {
        let sizes = sizes.iter().filter_map(|size| size.value.clone()).map(|size| with_size_names(size, &names));
        let args = [value.clone(), make.string(label), make.string(mode)];
        steps.push(make.library_call(".check_declared", args.into_iter().chain(sizes)));
        if !of_elements.is_empty() {
            let body = make.call("{", checking_steps(make, of_elements, formals, &names));
            steps.push(make.call("for", [make.symbol(&element_name(label)), value.clone(), body]));
        }
    }
    steps
}

/// Checks of the declared formals.
pub fn declare(call: &Expr, args: &[Arg], formals: &[&str]) -> Result<Expr, Diagnostic> {
    let make = Maker(call.span);
    let steps = checking_steps(make, &checks_of(make, args, formals)?, formals, &[]);
    Ok(make.call("{", steps.into_iter().chain([make.library_call("invisible", [])])))
}

fn with_size_names(mut size: Expr, names: &[&str]) -> Expr {
    match &mut size.kind {
        Kind::Symbol(name) if names.contains(&name.as_str()) => *name = format!("{SIZE_PREFIX}{name}"),
        Kind::Call { args, .. } => {
            args.iter_mut().for_each(|arg| arg.value = arg.value.take().map(|part| with_size_names(part, names)))
        }
        _ => {}
    }
    size
}

pub fn arguments_of_declare(statement: &Expr) -> Option<&[Arg]> {
    call_of(statement).filter(|(name, _)| *name == "declare").map(|(_, args)| args)
}

fn asks_for_threads(arg: &Arg) -> bool {
    matches!(arg.value.as_ref().and_then(call_of), Some(("parallel" | "omp", _)))
}

/// A `for` loop with the mark at the start of its body. Any other statement stays as it is.
fn asking_ahead(statement: &Expr) -> Expr {
    let (make, mut marked) = (Maker(statement.span), statement.clone());
    let (mark, is_loop) = (make.library_call(".ask_ahead", []), matches!(call_of(statement), Some(("for", _))));
    if let Kind::Call { args, .. } = &mut marked.kind
        && let Some(Arg { value: Some(body), .. }) = args.get_mut(2).filter(|_| is_loop)
        && !matches!(call_of(body), Some(("{", [first, ..])) if first.value.as_ref() == Some(&mark))
    {
        *body = make.call("{", [mark, body.clone()]);
    }
    marked
}

/// A block with adjacent `declare` calls joined, so that they share size names, and with its declared variables
/// allocated. `None` if it is so already.
pub fn declaring_block(block: &Expr, args: &[Arg], formals: &[&str]) -> Option<Expr> {
    let given = || args.iter().filter_map(|arg| arg.value.as_ref());
    given().find_map(arguments_of_declare)?;
    let mut statements: Vec<Expr> = Vec::new();
    for statement in given() {
        let open = statements.last_mut().filter(|last| arguments_of_declare(last).is_some());
        match (open.map(|last| &mut last.kind), arguments_of_declare(statement)) {
            (Some(Kind::Call { args, .. }), Some(more)) => args.extend_from_slice(more),
            (Some(Kind::Call { args, .. }), None) if args.iter().any(asks_for_threads) => {
                statements.push(asking_ahead(statement))
            }
            _ => statements.push(statement.clone()),
        }
    }
    // A declaration that cannot be read is reported when its own call is expanded.
    let declared: Vec<Declaration<'_>> =
        given().filter_map(|statement| declarations(arguments_of_declare(statement)?).ok()).flatten().collect();
    let checks =
        given().filter_map(|statement| checks_of(Maker(block.span), arguments_of_declare(statement)?, formals).ok());
    let checks: Vec<Check<'_>> = checks.flatten().collect();
    let size_names: Vec<&str> = size_names(&checks, formals).into_iter().map(|(size, ..)| size).collect();
    let locals = declared.iter().filter(|(name, ..)| !formals.contains(name));
    for &(name, mode, sizes) in locals.rev() {
        if let Some(at) = place_to_allocate(&statements, name, sizes, formals) {
            let make = Maker(sizes.first().map_or(block.span, |size| size.span));
            let sizes = sizes.iter().filter_map(|size| size.value.clone());
            let value = zeros(make, mode, sizes.map(|size| with_size_names(size, &size_names)).collect());
            statements.insert(at, make.call("<-", [make.symbol(name), value]));
        }
    }
    (!statements.iter().eq(given())).then(|| Maker(block.span).call("{", statements))
}

/// After the declaration, or where the sizes are set if that is later. `None` if nothing could see the zeros.
fn place_to_allocate(statements: &[Expr], name: &str, sizes: &[Arg], formals: &[&str]) -> Option<usize> {
    let is_name = |mentioned: &str| mentioned == name;
    let first_use = statements
        .iter()
        .position(|statement| arguments_of_declare(statement).is_none() && mentions(statement, &is_name))?;
    let declares = |statement: &Expr| {
        let declared = arguments_of_declare(statement).and_then(|args| declarations(args).ok());
        declared.is_some_and(|declared| declared.iter().any(|(variable, ..)| *variable == name))
    };
    let declaration = statements[..first_use].iter().position(declares)?;

    let overwrites = |expr: &Expr| {
        let value = call_of(expr).and_then(|(_, args)| args.get(1)?.value.as_ref());
        set_whole(expr) == Some(name) && value.is_some_and(|value| !mentions(value, &is_name))
    };
    let (mut starts_whole, mut is_set_in_part) = (None, false);
    for statement in &statements[first_use..] {
        walk(statement, &mut |expr| {
            is_set_in_part |= set_in_part(expr) == Some(name);
            if overwrites(expr) || symbol_of(expr) == Some(name) {
                starts_whole.get_or_insert(overwrites(expr));
            }
        });
    }
    if overwrites(&statements[first_use]) || starts_whole == Some(true) && !is_set_in_part {
        return None;
    }
    let sets_size = |statement: &Expr| {
        set_whole(statement).filter(|set| !formals.contains(set)).is_some_and(|set| {
            sizes
                .iter()
                .filter_map(|size| size.value.as_ref())
                .any(|size| mentions(size, &|mentioned| mentioned == set))
        })
    };
    Some(statements[..first_use].iter().rposition(sets_size).map_or(declaration, |set| set.max(declaration)) + 1)
}

/// An extent that is declared as `NA` starts at 0.
fn zeros(make: Maker, mode: &str, mut sizes: Vec<Expr>) -> Expr {
    let is_open = |size: &Expr| matches!(size.kind, Kind::Logical(None) | Kind::Integer(None) | Kind::Double(None));
    sizes.iter_mut().filter(|size| is_open(size)).for_each(|size| *size = make.integer(0));
    let zero = make.library_call(mode, [make.integer(1)]);
    match sizes.len() {
        0 | 1 => make.library_call(mode, sizes),
        2 => make.library_call("matrix", [zero].into_iter().chain(sizes)),
        _ => make.library_call("array", [zero, make.library_call("c", sizes)]),
    }
}

/// The arithmetic that a declared size may have, for a caller to work out.
pub const SIZE_OPERATORS: [&str; 8] = ["+", "-", "*", "/", "%/%", "^", "min", "max"];

/// What a declared size such as `nrow(x)` takes of the formal in some position.
pub fn measure_named(name: &str) -> Option<fn(u32) -> Source> {
    match name {
        "length" => Some(Source::Length),
        "nrow" => Some(Source::Rows),
        "ncol" => Some(Source::Columns),
        _ => None,
    }
}
