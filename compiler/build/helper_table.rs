//! Writes the enum `Helper` and its signatures from the functions that the runtime marks with `#[helper]`.
//!
//! It reads the source, not the archive, so that a compiler without an embedded runtime has the table too.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use syn::{Attribute, FnArg, Ident, Item, ItemFn, ReturnType, Signature, Type};

use super::{Result, gather};

const BOXED: [&str; 5] = ["Value", "Borrowed", "Scope", "Env", "Str"];
const INTEGERS: [&str; 7] = ["i32", "u32", "i64", "u64", "isize", "usize", "Operator"];

/// The Rust expression of each helper's `Signature`, by the name of its variant.
type Rows = BTreeMap<String, String>;

pub fn generate(runtime: &Path) -> Result<String> {
    let mut rows = Rows::new();
    for folder in crate_folders(runtime)? {
        for path in gather::files(&folder.join("src"), "rs")? {
            let text = fs::read_to_string(&path)?;
            if text.lines().any(|line| line.trim_start().starts_with("#[helper(")) {
                println!("cargo::rerun-if-changed={}", path.display());
                add_helpers(&text, &mut rows).map_err(|error| format!("{}: {error}", path.display()))?;
            }
        }
    }
    let (count, (variants, signatures)): (_, (Vec<_>, Vec<_>)) = (rows.len(), rows.into_iter().unzip());
    Ok(format!(
        "#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]\npub enum Helper {{\n{}\n}}\n\n\
         pub static SIGNATURES: [Signature; {count}] = [\n{}\n];\n",
        variants.join(",\n"),
        signatures.join(",\n")
    ))
}

/// Only cargo knows where the runtime's crates are: packaged ones do not lie below `runtime`.
fn crate_folders(runtime: &Path) -> Result<Vec<PathBuf>> {
    let mut cargo = Command::new(env::var("CARGO")?);
    cargo.args(["metadata", "--format-version=1", "--filter-platform"]).arg(env::var("TARGET")?);
    let output = cargo.arg("--manifest-path").arg(runtime.join("Cargo.toml")).stderr(Stdio::inherit()).output()?;
    if !output.status.success() {
        return Err("finding the runtime's crates failed".into());
    }
    let metadata: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    let packages = metadata["packages"].as_array().into_iter().flatten();
    let ours = packages.filter(|package| package["name"].as_str().is_some_and(|name| name.starts_with("raot-")));
    Ok(ours.filter_map(|package| Some(Path::new(package["manifest_path"].as_str()?).parent()?.to_owned())).collect())
}

fn add_helpers(source: &str, rows: &mut Rows) -> Result<()> {
    let items = syn::parse_file(source)?.items;
    for item in &items {
        let Item::Fn(ItemFn { attrs, sig, .. }) = item else { continue };
        let Some(attribute) = attrs.iter().find(|attribute| attribute.path().is_ident("helper")) else { continue };
        let (variant, row) = row(attribute, sig, &items).map_err(|error| format!("`{}`: {error}", sig.ident))?;
        if rows.insert(variant.clone(), row).is_some() {
            return Err(format!("two helpers are called {variant}").into());
        }
    }
    Ok(())
}

fn row(attribute: &Attribute, signature: &Signature, file: &[Item]) -> Result<(String, String)> {
    let symbol = signature.ident.to_string();
    let (mut variant, mut effect) = (camel_case(symbol.trim_start_matches("raot_")), String::new());
    attribute.parse_nested_meta(|option| {
        let setting = if option.path.is_ident("name") { &mut variant } else { &mut effect };
        *setting = option.value()?.parse::<Ident>()?.to_string();
        Ok(())
    })?;
    let mut params = Vec::new();
    for (input, position) in signature.inputs.iter().zip(1..) {
        let types = if let FnArg::Typed(param) = input { ir_types(&param.ty, file) } else { None };
        let Some(&[ty]) = types.as_deref() else {
            return Err(format!("the IR has no type for parameter {position}").into());
        };
        params.push(ty);
    }
    let results = match &signature.output {
        ReturnType::Default => Some(vec!["Ty::Void"]),
        ReturnType::Type(_, ty) => ir_types(ty, file),
    };
    let (result, outcome) = match results.as_deref() {
        Some(&[result]) => (result, "None".to_owned()),
        Some(&[status, outcome]) => (status, format!("Some({outcome})")),
        _ => return Err("the IR has no type for the result".into()),
    };
    let row = format!(
        "Signature {{ helper: Helper::{variant}, symbol: {symbol:?}, params: &[{}], result: {result}, \
         outcome: {outcome}, effect: Effect::{effect} }}",
        params.join(", ")
    );
    Ok((variant, row))
}

/// The IR's type for each register that a value of this type takes. `file` may define an alias or a struct.
fn ir_types(ty: &Type, file: &[Item]) -> Option<Vec<&'static str>> {
    let last = match ty {
        Type::Ptr(_) | Type::Reference(_) | Type::FnPtr(_) => return Some(vec!["Ty::Pointer"]),
        Type::Path(path) => path.path.segments.last()?,
        _ => return None,
    };
    match last.ident.to_string().as_str() {
        // Of a function's address.
        "Option" => Some(vec!["Ty::Pointer"]),
        "f64" => Some(vec!["Ty::Float"]),
        name if BOXED.contains(&name) => Some(vec!["Ty::Any"]),
        name if INTEGERS.contains(&name) => Some(vec!["Ty::Int"]),
        name => file.iter().find_map(|item| match item {
            Item::Type(alias) if alias.ident == name => ir_types(&alias.ty, file),
            Item::Struct(record) if record.ident == name => {
                let fields = record.fields.iter().map(|field| ir_types(&field.ty, file));
                Some(fields.collect::<Option<Vec<_>>>()?.concat())
            }
            _ => None,
        }),
    }
}

fn camel_case(name: &str) -> String {
    let capitalised = |word: &str| word.split_at_checked(1).map(|(first, rest)| first.to_uppercase() + rest);
    name.split('_').filter_map(capitalised).collect()
}
