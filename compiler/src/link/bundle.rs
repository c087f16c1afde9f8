//! Compiles an installed package into one object: a unit for each of its closures, and its files.

use std::collections::BTreeSet;

use raot_syntax::{Expr, Param};
use typed_arena::Arena;

use crate::codegen::{self, Bundle};
use crate::ir::UnitCode;
use crate::library::Library;
use crate::lower;
use crate::packages::installed::{Database, Installed, with_compiled};
use crate::primitives::Purpose;
use crate::resolve::Resolver;
use crate::resolve::survey::Survey;
use crate::source::failure::Failure;

pub fn compile(package: &Installed, library: &Library) -> Result<Vec<u8>, Failure> {
    let (mut units, mut files) = (Vec::new(), Vec::new());
    let index = Installed::code_index(&package.folder, &package.name);
    let mut rewritten = Vec::new();
    if index.exists() {
        let mut database = Database::read(&index).map_err(Failure::new)?;
        let visible = package.summary.defined.iter().chain(&package.imported).cloned();
        // These have a meaning of raot's own only in scripts.
        let dialect = Purpose::Compiles.names().chain(Purpose::Declares.names()).map(str::to_owned);
        let names: BTreeSet<String> = visible.chain(database.inner_names()).chain(dialect).collect();
        let syntax = raot_abi::operator::SYNTAX.iter().copied();
        let redefined_syntax = syntax.filter(|name| package.summary.defined.contains(*name)).collect();
        let survey = Survey { attached_names: names, redefined_syntax, lazy_subscripts: true, ..Survey::default() };
        for (name, item) in &mut database.entries {
            *item = with_compiled(item, &mut |params, body| {
                units.push(unit(name, &params, &body, &survey, library)?);
                Some(units.len() - 1)
            });
        }
        rewritten.extend([index.clone(), index.with_extension("rdb")].into_iter().zip(database.write()));
    }
    for path in &package.files {
        let bytes = match rewritten.iter_mut().find(|(rewritten_path, _)| rewritten_path == path) {
            Some((_, bytes)) => std::mem::take(bytes),
            None => std::fs::read(path).map_err(|error| Failure::io("read", path, &error))?,
        };
        files.push((path.strip_prefix(&package.folder).unwrap_or(path).to_string_lossy().into_owned(), bytes));
    }
    codegen::bundle(&Bundle { name: &package.name, files, units })
}

/// `None` for code that the compiler finds fault with, which the evaluator then reports if it is ever run.
fn unit(name: &str, params: &[Param], body: &Expr, survey: &Survey<'_>, library: &Library) -> Option<UnitCode> {
    let (arena, mut diagnostics) = (Arena::new(), Vec::new());
    let unit = Resolver::new(&arena, survey, library, &mut diagnostics).definition(name, params, body);
    lower::definition(String::new(), &unit, library, survey).ok().filter(|_| diagnostics.is_empty())
}
