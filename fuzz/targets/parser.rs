//! Any text parses or gets an error that points into it, and what parses means the same after deparsing.
#![no_main]

use libfuzzer_sys::fuzz_target;
use raot_syntax::{Expr, Kind, MAX_BRACKET_DEPTH, deparse, parse, quote};

/// Whether the deparser writes a character of `text` as an escape that starts in one of these ways.
fn has_escape(text: &str, starts: &[&str]) -> bool {
    text.chars().any(|character| {
        let written = quote(character.encode_utf8(&mut [0; 4]), '"');
        starts.iter().any(|start| written[1..].starts_with(start))
    })
}

/// R's deparser writes Unicode escapes between backticks, and its parser refuses them there.
fn is_unreadable_name(name: &str) -> bool {
    has_escape(name, &["\\u", "\\U"])
}

/// The same goes for a string that has byte escapes too.
fn is_unreadable_string(text: &str) -> bool {
    is_unreadable_name(text) && has_escape(text, &["\\0", "\\1", "\\x"])
}

fn ends_in_function(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Call { args, .. } => args.last().and_then(|last| last.value.as_ref()).is_some_and(ends_in_function),
        kind => matches!(kind, Kind::Function { .. }),
    }
}

/// The tree without positions and parentheses, or `None` if R's own deparser would not preserve it.
fn outline(expr: &Expr) -> Option<String> {
    let part = |name: Option<&String>, value: &Option<Expr>| {
        if name.is_some_and(|name| is_unreadable_name(name)) {
            return None;
        }
        Some(format!(" {name:?}={}", value.as_ref().map_or(Some(String::new()), outline)?))
    };
    match &expr.kind {
        // `2i` becomes a sum.
        Kind::Complex(_) => None,
        Kind::Call { callee, args } if callee.kind == Kind::Symbol("(".into()) && args.len() == 1 => {
            outline(args[0].value.as_ref()?)
        }
        // `1 -> function(z) z` becomes `function(z) z <- 1`.
        Kind::Call { callee, args }
            if matches!(&callee.kind, Kind::Symbol(name) if name == "<-" || name == "<<-")
                && args.first().and_then(|target| target.value.as_ref()).is_some_and(ends_in_function) =>
        {
            None
        }
        Kind::Call { callee, args } => {
            let args: Option<String> = args.iter().map(|arg| part(arg.name.as_ref(), &arg.value)).collect();
            Some(format!("({}{})", outline(callee)?, args?))
        }
        Kind::Function { params, body } => {
            let params: Option<String> = params.iter().map(|param| part(Some(&param.name), &param.default)).collect();
            Some(format!("(function{} {})", params?, outline(body)?))
        }
        Kind::String(Some(text)) if is_unreadable_string(text) => None,
        Kind::Symbol(name) if is_unreadable_name(name) => None,
        // `x$"a"` becomes `x$a`.
        Kind::String(Some(name)) | Kind::Symbol(name) => Some(format!("{name:?}")),
        // Fifteen digits are kept.
        Kind::Double(Some(_)) => Some("double".into()),
        constant => Some(format!("{constant:?}")),
    }
}

/// Whether an operator may be called by its quoted name, with arguments that its own syntax cannot show.
fn may_quote_an_operator(source: &str) -> bool {
    source.contains(['`', '"', '\'']) && (source.contains('(') || source.contains("|>"))
}

fuzz_target!(|source: &str| {
    let program = match parse(source) {
        Ok(program) => program,
        Err(error) => {
            let place = error.span.start as usize..error.span.end as usize;
            return assert!(source.get(place).is_some() && !error.message.is_empty(), "{error:?}");
        }
    };
    for expr in &program {
        let text = deparse(expr, 20).join("\n");
        let again = parse(&text);
        let is_deep = text.matches(['(', '[', '{']).count() > MAX_BRACKET_DEPTH;
        if let Some(expected) = outline(expr).filter(|_| !may_quote_an_operator(source) && !is_deep) {
            let again: Vec<_> = again.unwrap_or_else(|error| panic!("{text}\n{error:?}")).iter().map(outline).collect();
            assert_eq!(again, [Some(expected)], "{text}");
        }
    }
});
