//! Reading and building syntax trees.

use raot_syntax::{Arg, Expr, Kind, Param, Span};

use super::library_packages::is_in_library;

pub fn symbol_of(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        Kind::Symbol(name) => Some(name),
        _ => None,
    }
}

pub fn string_of(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        Kind::String(text) => text.as_deref(),
        _ => None,
    }
}

/// A symbol or a string, as on the left of `<-` and the right of `$`.
pub fn name_of(expr: &Expr) -> Option<&str> {
    symbol_of(expr).or_else(|| string_of(expr))
}

/// The package and the name in `package::name`.
pub fn package_and_name(expr: &Expr) -> Option<(&str, &str)> {
    let Kind::Call { callee, args } = &expr.kind else { return None };
    let [package, name] = values(args).filter(|_| matches!(symbol_of(callee), Some("::" | ":::")))?;
    Some((name_of(package)?, name_of(name)?))
}

/// The same, if it names a definition of the library. For a source package, `::` is an ordinary call.
pub fn qualified(expr: &Expr) -> Option<(&str, &str)> {
    package_and_name(expr).filter(|(package, _)| is_in_library(package))
}

/// The name and the arguments of a call such as `f(x)` or `package::f(x)`.
pub fn call_of(expr: &Expr) -> Option<(&str, &[Arg])> {
    let Kind::Call { callee, args } = &expr.kind else { return None };
    Some((name_of(callee).or_else(|| Some(qualified(callee)?.1))?, args))
}

/// The arguments, if there are exactly `N` and none is empty.
pub fn values<const N: usize>(args: &[Arg]) -> Option<[&Expr; N]> {
    let args: &[Arg; N] = args.try_into().ok()?;
    args.iter().map(|arg| arg.value.as_ref()).collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// Matches arguments to formals by exact name, by prefix and by position. `None` if one is left over.
pub fn matched<'a, const N: usize>(args: &'a [Arg], formals: [&str; N]) -> Option<[Option<&'a Expr>; N]> {
    let positions = match_names(args.iter().map(|arg| arg.name.as_deref()), &formals)?;
    let mut found = [None; N];
    positions.into_iter().zip(args).for_each(|(position, arg)| found[position] = arg.value.as_ref());
    Some(found)
}

/// For each argument the position of its formal, as R matches them. `None` where R would stop.
pub fn match_names<'a>(names: impl Iterator<Item = Option<&'a str>>, formals: &[&str]) -> Option<Vec<usize>> {
    let names: Vec<Option<&str>> = names.collect();
    let dots = formals.iter().position(|formal| *formal == "...");
    let before_dots = dots.unwrap_or(formals.len());
    let mut positions: Vec<Option<usize>> =
        names.iter().map(|name| formals.iter().position(|formal| Some(*formal) == *name)).collect();
    let exact = positions.clone();
    for (position, name) in positions.iter_mut().zip(&names).filter(|(position, _)| position.is_none()) {
        let Some(name) = name else { continue };
        let mut candidates = (0..before_dots).filter(|&at| formals[at].starts_with(name) && !exact.contains(&Some(at)));
        *position = Some(candidates.next().or(dots)?);
        if candidates.next().is_some() {
            return None;
        }
    }
    let taken: Vec<usize> = positions.iter().flatten().copied().filter(|&position| Some(position) != dots).collect();
    if (1..taken.len()).any(|index| taken[..index].contains(&taken[index])) {
        return None;
    }
    let mut free = (0..before_dots).filter(|position| !taken.contains(position));
    positions.into_iter().map(|position| position.or_else(|| free.next()).or(dots)).collect()
}

/// Visits the expressions directly inside this one.
pub fn for_each_child<'a>(expr: &'a Expr, visit: &mut dyn FnMut(&'a Expr)) {
    match &expr.kind {
        Kind::Call { callee, args } => {
            visit(callee);
            args.iter().filter_map(|arg| arg.value.as_ref()).for_each(visit);
        }
        Kind::Function { params, body } => {
            params.iter().filter_map(|param| param.default.as_ref()).for_each(&mut *visit);
            visit(body);
        }
        _ => {}
    }
}

pub fn walk<'a>(expr: &'a Expr, visit: &mut dyn FnMut(&'a Expr)) {
    visit(expr);
    for_each_child(expr, &mut |child| walk(child, visit));
}

pub fn mentions(expr: &Expr, test: &dyn Fn(&str) -> bool) -> bool {
    let mut found = symbol_of(expr).is_some_and(test);
    for_each_child(expr, &mut |child| found = found || mentions(child, test));
    found
}

/// Makes trees that all point at one place in the source.
#[derive(Clone, Copy)]
pub struct Maker(pub Span);

impl Maker {
    pub fn expr(self, kind: Kind) -> Expr {
        Expr { kind, span: self.0 }
    }

    pub fn symbol(self, name: &str) -> Expr {
        self.expr(Kind::Symbol(name.to_owned()))
    }

    pub fn string(self, text: &str) -> Expr {
        self.expr(Kind::String(Some(text.to_owned())))
    }

    pub fn integer(self, value: usize) -> Expr {
        self.expr(Kind::Integer(Some(value as i32)))
    }

    pub fn arg(self, name: Option<&str>, value: Expr) -> Arg {
        Arg { name: name.map(str::to_owned), value: Some(value), span: self.0 }
    }

    pub fn apply(self, callee: Expr, args: Vec<Arg>) -> Expr {
        self.expr(Kind::Call { callee: Box::new(callee), args })
    }

    pub fn call(self, name: &str, args: impl IntoIterator<Item = Expr>) -> Expr {
        self.apply(self.symbol(name), args.into_iter().map(|value| self.arg(None, value)).collect())
    }

    pub fn library_name(self, name: &str) -> Expr {
        self.call("::", [self.symbol("base"), self.symbol(name)])
    }

    /// A call of the library's function, whatever the program defines.
    pub fn library_call(self, name: &str, args: impl IntoIterator<Item = Expr>) -> Expr {
        self.apply(self.library_name(name), args.into_iter().map(|value| self.arg(None, value)).collect())
    }

    pub fn param(self, name: &str, default: Option<Expr>) -> Param {
        Param { name: name.to_owned(), default, span: self.0 }
    }

    pub fn function(self, params: Vec<Param>, body: Expr) -> Expr {
        self.expr(Kind::Function { params, body: Box::new(body) })
    }
}
