//! What a library is to Python: a package around an extension module, in a wheel.

mod stubs;
pub mod wheel;

use raot_interface::{Formal, Function, Type};
use raot_syntax::Span;

use super::Export;
use super::c::glue::library_definition;
use super::c::literal;
use crate::source::diagnostic::Diagnostic;

/// The one symbol of the extension module.
pub const MODULE_SYMBOL: &str = "PyInit__native";
pub(super) const SEEDER: &str = "set_seed";
const SEEDER_COMMENT: &str = "Seeds the random numbers of the calling thread, or of this handle, as R's set.seed does.";
const KEYWORDS: &str = "False None True and as assert async await break class continue def del elif else except finally for \
    from global if import in is lambda nonlocal not or pass raise return try while with yield";
/// What the package, a handle and their stubs define or use themselves.
const TAKEN: &str = "Handle RError RWarning close set_seed";

/// An R name as a Python identifier. A keyword gets an underscore after it.
pub fn identifier(name: &str) -> Option<String> {
    let plain = super::c::identifier(name).filter(|plain| plain.starts_with(|first: char| !first.is_ascii_digit()))?;
    Some(if KEYWORDS.split_whitespace().any(|word| word == plain) { plain + "_" } else { plain })
}

/// Fails if Python cannot name the function or one of its formals.
pub(super) fn give_names(function: &mut Function, earlier: &[&Function], span: Span) -> Result<(), Diagnostic> {
    let named = |name: &str| {
        identifier(name).ok_or_else(|| Diagnostic::error(format!("`{name}` cannot be a name in Python"), span))
    };
    let clash = |a: &str, b: &str| {
        Diagnostic::error(format!("`{a}` and `{b}` would have the same name in Python"), span)
            .with_help("rename one of them")
    };
    let mut name = named(&function.name)?;
    if name.starts_with('_') || TAKEN.split(' ').any(|taken| taken == name) {
        name.push('_');
    }
    if let Some(other) = earlier.iter().find(|other| other.foreign_name == name) {
        return Err(clash(&other.name, &function.name));
    }
    function.foreign_name = name;
    for position in 0..function.formals.len() {
        let (before, [formal, ..]) = function.formals.split_at_mut(position) else { break };
        formal.foreign_name = if formal.name == "..." { formal.name.clone() } else { named(&formal.name)? };
        if let Some(other) = before.iter().find(|other| other.foreign_name == formal.foreign_name) {
            return Err(clash(&other.name, &formal.name));
        }
    }
    Ok(())
}

/// The parameters of a `def`, each with what `annotation` adds to it. `...` becomes `*args` and `**kwargs`.
fn parameters(formals: &[Formal], mut annotation: impl FnMut(&Formal) -> String) -> Vec<String> {
    let spare = |wanted: &str| {
        super::c::apart(wanted.to_owned(), |name| formals.iter().any(|formal| formal.foreign_name == name))
    };
    let (mut listed, mut keywords, mut any_default) = (Vec::new(), None, false);
    for formal in formals {
        let annotation = annotation(formal);
        if formal.name == "..." {
            listed.push(format!("*{}{annotation}", spare("args")));
            keywords = Some(format!("**{}{annotation}", spare("kwargs")));
            continue;
        }
        // Python has no way to write a required parameter after an optional one.
        any_default = formal.has_default || any_default && keywords.is_none();
        let default = [["", ""], ["=...", " = ..."]][usize::from(any_default)][usize::from(!annotation.is_empty())];
        listed.push(format!("{}{annotation}{default}", formal.foreign_name));
    }
    listed.into_iter().chain(keywords).collect()
}

/// The R comment, and then the declared types.
fn docstring(export: &Export) -> String {
    let has_types =
        export.described.is_result_declared || export.described.formals.iter().any(|formal| formal.ty != Type::Any);
    let paragraphs = [export.comment.join("\n"), if has_types { export.shapes().join("\n") } else { String::new() }];
    Vec::from_iter(paragraphs.into_iter().filter(|paragraph| !paragraph.is_empty())).join("\n\n")
}

/// The C source of the extension module. It needs none of Python's headers.
pub fn glue(package: &str, exports: &[Export]) -> String {
    let described = exports.iter().map(|export| {
        let Function { foreign_name, formals, .. } = &export.described;
        (foreign_name.as_str(), parameters(formals, |_| String::new()).join(", "), docstring(export))
    });
    let (mut functions, mut methods) = (String::new(), String::new());
    for (index, (name, params, doc)) in
        described.chain([(SEEDER, "seed".to_owned(), SEEDER_COMMENT.to_owned())]).enumerate()
    {
        functions += &format!(
            "static void *raot_method_{index}(void *owner, void *args, long count, void *keywords) {{ \
             return raot_python_call(owner, args, count, keywords, {index}); }}\n"
        );
        // `inspect` reads the signature from the start of the text. 0x82 is METH_FASTCALL | METH_KEYWORDS.
        let doc = literal(format!("{name}({params})\n--\n\n{doc}").as_bytes());
        methods += &format!("  {{\"{name}\", raot_method_{index}, 0x82, {doc}}},\n");
    }
    format!(
        "{}void *raot_python_call(void *, void *, long, void *, unsigned long), *raot_python_module(const void *);
{functions}static const struct {{ const char *name; void *function; int flags; const char *doc; }} raot_methods[] = {{\n{methods}}};
static const void *const raot_package[] = {{&raot_library, \"{package}\", \"{package}._native\", \"{package}._support\", raot_methods}};
void *{MODULE_SYMBOL}(void) {{ return raot_python_module(raot_package); }}\n",
        library_definition(exports)
    )
}

fn public_names(exports: &[Export]) -> Vec<&str> {
    let mut names: Vec<&str> =
        exports.iter().map(|export| export.described.foreign_name.as_str()).chain([SEEDER]).collect();
    names.sort_unstable();
    names
}

fn initialiser(package: &str, exports: &[Export]) -> String {
    let listed = |format: fn(&str) -> String| public_names(exports).into_iter().map(format).collect::<String>();
    format!(
        "\"\"\"The functions of {package}.R, compiled by raot.\"\"\"

from ._handle import Handle
from ._native import (\n{})
from ._support import RError, RWarning

__all__ = [\n    \"Handle\",\n    \"RError\",\n    \"RWarning\",\n{}]\n",
        listed(|name| format!("    {name},\n")),
        listed(|name| format!("    \"{name}\",\n")),
    )
}

/// Every file of the package, by its name there.
pub fn files(package: &str, exports: &[Export], module: Vec<u8>) -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("__init__.py", initialiser(package, exports).into()),
        ("__init__.pyi", stubs::stubs(exports).into()),
        ("_handle.py", include_bytes!("package/_handle.py").into()),
        ("_native.abi3.so", module),
        ("_native.pyi", include_bytes!("package/_native.pyi").into()),
        ("_support.py", include_bytes!("package/_support.py").into()),
        ("py.typed", Vec::new()),
    ]
}
