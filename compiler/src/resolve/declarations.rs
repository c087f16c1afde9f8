//! quickr's `declare(type())`, rewritten as plain R: checks of formals, and zeros for other variables.

use raot_syntax::{Arg, Expr, Kind};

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

/// Those of a `declare` call.
pub fn declarations(args: &[Arg]) -> Result<Vec<Declaration<'_>>, Diagnostic> {
    let entries =
        entries_of(args).into_iter().map(|entry| match (&entry.name, entry.value.as_ref().and_then(call_of)) {
            (
                Some(name),
                Some((mode @ ("logical" | "integer" | "double" | "character" | "complex" | "raw"), sizes)),
            ) => Ok((name.as_str(), mode, sizes)),
            (Some(name), Some(("numeric", sizes))) => Ok((name.as_str(), "double", sizes)),
            _ => Err(Diagnostic::error("raot cannot read this declaration", entry.span)
                .with_help("write it as type(x = double(n, k))")),
        });
    entries.collect()
}

/// A size name that is no formal stands for the first extent of a formal that it is given to. Gives that with its axis.
fn size_names<'a>(declared: &[Declaration<'a>], formals: &[&str]) -> Vec<(&'a str, Declaration<'a>, usize)> {
    let mut found = Vec::new();
    for &declaration in declared.iter().filter(|(name, ..)| formals.contains(name)) {
        for (axis, size) in declaration.2.iter().enumerate() {
            let Some(size) = size.value.as_ref().and_then(symbol_of) else { continue };
            if !formals.contains(&size) && !found.iter().any(|&(known, _, _)| known == size) {
                found.push((size, declaration, axis));
            }
        }
    }
    found
}

/// Checks of the declared formals.
pub fn declare(call: &Expr, args: &[Arg], formals: &[&str]) -> Result<Expr, Diagnostic> {
    let make = Maker(call.span);
    let mut declared = declarations(args)?;
    declared.retain(|(name, ..)| formals.contains(name));
    let (mut steps, mut names) = (Vec::new(), Vec::new());
    for (size, (name, _, sizes), axis) in size_names(&declared, formals) {
        let args = [make.symbol(name), make.string(name), make.integer(sizes.len()), make.integer(axis)];
        let extent = make.library_call(".declared_extent", args);
        steps.push(make.call("<-", [make.symbol(&format!(".size_{size}")), extent]));
        names.push(size);
    }
    for (name, mode, sizes) in declared {
        let sizes = sizes.iter().filter_map(|size| size.value.clone()).map(|size| with_size_names(size, &names));
        steps.push(make.library_call(
            ".check_declared",
            [make.symbol(name), make.string(name), make.string(mode)].into_iter().chain(sizes),
        ));
    }
    steps.push(make.library_call("invisible", []));
    Ok(make.call("{", steps))
}

fn with_size_names(mut size: Expr, names: &[&str]) -> Expr {
    match &mut size.kind {
        Kind::Symbol(name) if names.contains(&name.as_str()) => *name = format!(".size_{name}"),
        Kind::Call { args, .. } => {
            args.iter_mut().for_each(|arg| arg.value = arg.value.take().map(|part| with_size_names(part, names)))
        }
        _ => {}
    }
    size
}

fn arguments_of_declare(statement: &Expr) -> Option<&[Arg]> {
    call_of(statement).filter(|(name, _)| *name == "declare").map(|(_, args)| args)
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
            _ => statements.push(statement.clone()),
        }
    }
    // A declaration that cannot be read is reported when its own call is expanded.
    let declared: Vec<Declaration<'_>> =
        given().filter_map(|statement| declarations(arguments_of_declare(statement)?).ok()).flatten().collect();
    let size_names: Vec<&str> = size_names(&declared, formals).into_iter().map(|(size, ..)| size).collect();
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
