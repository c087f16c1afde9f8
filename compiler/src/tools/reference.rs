//! The manual's page of supported functions, made from the library's declarations.

use std::collections::BTreeMap;

use raot_syntax::Kind;

use crate::library::{Builtin, Definition, Library};
use crate::source::failure::Failure;
use crate::source::syntax::{call_of, values};

const DIFFERENCE: &str = "Differs from R:";
const INTRODUCTION: &str = "# Supported functions

`raot reference > docs/functions.md` makes this page from the library's declarations. A call of any other function of
R's standard packages is a compile error. [Supported R](language.md) has the differences that concern no one function.
";

struct Row {
    /// With the formals, for a function.
    usage: String,
    doc: String,
}

fn builtin_row(builtin: &Builtin) -> Row {
    let formals: Vec<&str> = builtin.formals.iter().map(|(name, _)| *name).collect();
    Row { usage: format!("{}({})", builtin.name, formals.join(", ")), doc: builtin.doc.join(" ") }
}

fn definition_row(name: &str, definition: &Definition) -> Result<Row, Failure> {
    let statements = raot_syntax::parse(definition.source)
        .map_err(|error| Failure::internal(format!("`{name}` in {}: {}", definition.file, error.message)))?;
    let usage = match statements.first().and_then(|only| values(call_of(only)?.1)).map(|[_, value]| &value.kind) {
        Some(Kind::Function { params, .. }) => {
            format!("{name}({})", params.iter().map(|param| param.name.as_str()).collect::<Vec<_>>().join(", "))
        }
        _ => name.to_owned(),
    };
    Ok(Row { usage, doc: definition.doc.join(" ") })
}

/// Fails if the library defines a name twice.
pub fn page(library: &Library) -> Result<String, Failure> {
    let mut packages: BTreeMap<Option<&str>, BTreeMap<&str, Row>> = BTreeMap::new();
    packages.insert(None, library.builtins.values().map(|builtin| (builtin.name, builtin_row(builtin))).collect());
    for (&name, definition) in
        library.definitions.iter().flat_map(|(name, all)| all.iter().map(move |definition| (name, definition)))
    {
        if packages.entry(definition.package()).or_default().insert(name, definition_row(name, definition)?).is_some() {
            return Err(Failure::internal(format!("`{name}` in {} is defined elsewhere too", definition.file)));
        }
    }
    let cell = |text: &str| text.trim().replace('|', "\\|");
    let (mut differences, mut tables) = (String::new(), String::new());
    for (package, rows) in &packages {
        tables +=
            &format!("\n## {}\n\n| Name | What it does |\n|---|---|\n", package.unwrap_or("R's standard packages"));
        for (name, row) in rows.iter().filter(|(name, _)| !name.starts_with('.') || library.is_name_of_r(name)) {
            let (summary, difference) = row.doc.split_once(DIFFERENCE).unwrap_or((&row.doc, ""));
            tables += &format!("| `{}` | {} |\n", cell(&row.usage), cell(summary));
            if !difference.is_empty() {
                differences += &format!("| `{}` | {} |\n", cell(name), cell(&difference.replace(DIFFERENCE, "")));
            }
        }
    }
    Ok(format!(
        "{INTRODUCTION}\n## Known differences from R\n\n| Name | Difference |\n|---|---|\n{differences}{tables}"
    ))
}
