//! Holds the map in docs/architecture.md against the real folders, imports and dependencies.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use raot_tests::{files, root};

/// For each folder or crate, all the others that it imports, and the crates from outside.
type Imports = BTreeMap<String, BTreeSet<String>>;

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(root().join("..").join(path)).unwrap()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_alphanumeric() && character != '_').filter(|word| !word.is_empty())
}

fn without_comments(source: &str) -> String {
    source.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

/// The rows of the table under a heading: the name in the first column, and the names in the last.
fn table(heading: &str) -> Vec<(String, Vec<String>)> {
    let page = read("docs/architecture.md");
    let section = page.split_once(&format!("### {heading}\n")).unwrap().1.split("\n#").next().unwrap();
    let quoted = |cell: &str| cell.split('`').skip(1).step_by(2).map(str::to_owned).collect::<Vec<_>>();
    let row = |line: &str| {
        let cells: Vec<&str> = line.split('|').collect();
        (quoted(cells[1]).concat(), quoted(cells[cells.len() - 2]))
    };
    section.lines().filter(|line| line.starts_with("| `")).map(row).collect()
}

/// The first name of each path in what follows `crate::`, which may be a group in braces.
fn first_names(path: &str) -> Vec<&str> {
    let Some(group) = path.strip_prefix('{') else { return words(path).take(1).collect() };
    let (mut starts, mut depth) = (vec![0], 0);
    for (position, character) in group.char_indices() {
        match character {
            '}' if depth == 0 => {
                return starts.into_iter().filter_map(|start| words(&group[start..position]).next()).collect();
            }
            '{' => depth += 1,
            '}' => depth -= 1,
            ',' if depth == 0 => starts.push(position),
            _ => {}
        }
    }
    panic!("a group of imports is not closed")
}

/// Panics if `source` has a loose file beside its root.
fn imports_of_folders(source: &str, root_file: &str) -> Imports {
    let (base, root_text) = (root().join("..").join(source), without_comments(&read(format!("{source}/{root_file}"))));
    // A name that the root imports counts as the folder that it comes from.
    let mut origins = BTreeMap::new();
    for (folder, names) in root_text.split("use ").filter_map(|import| import.split(';').next()?.split_once("::")) {
        origins.extend(words(names).map(|name| (name, folder)).filter(|_| base.join(folder).is_dir()));
    }
    let mut imports = Imports::new();
    for file in files(&base, "rs").into_iter().filter(|file| *file != base.join(root_file)) {
        let parts: Vec<&str> = file.strip_prefix(&base).unwrap().iter().map(|part| part.to_str().unwrap()).collect();
        assert!(parts.len() > 1, "{source}/{} belongs in a folder", parts[0]);
        let depth = parts.len() - usize::from(file.ends_with("mod.rs"));
        let text = without_comments(&read(&file)).replace(&"super::".repeat(depth), "crate::");
        let imported = imports.entry(parts[0].to_owned()).or_default();
        for name in text.split("crate::").skip(1).flat_map(first_names) {
            let folder = if base.join(name).is_dir() { Some(name) } else { origins.get(name).copied() };
            imported.extend(folder.map(str::to_owned));
        }
        imported.extend(words(&text).filter(|word| *word == "inkwell").map(str::to_owned));
        imported.remove(parts[0]);
    }
    imports
}

fn crate_folders() -> Vec<String> {
    let manifest = read("Cargo.toml");
    let members = manifest.split_once("members = [").unwrap().1.split(']').next().unwrap();
    members.split('"').skip(1).step_by(2).map(str::to_owned).collect()
}

/// raot's own crates go by their folders.
fn dependencies_of_crates() -> Imports {
    let workspace = read("Cargo.toml");
    let folder_of = |name: &str| workspace.split_once(&format!("\n{name} = {{ path = \""))?.1.split('"').next();
    let dependencies = |folder: &str| {
        let manifest = read(format!("{folder}/Cargo.toml"));
        let sections = manifest.split("\n[").filter_map(|section| section.split_once("dependencies]\n"));
        let names = sections.flat_map(|(_, lines)| lines.lines()).filter_map(|line| line.split([' ', '.']).next());
        names.map(|name| folder_of(name).unwrap_or(name).to_owned()).collect()
    };
    crate_folders().into_iter().map(|folder| (folder.clone(), dependencies(&folder))).collect()
}

/// The table has a row for each of them, and none imports what its row rules out.
fn check_rows(heading: &str, imports: &Imports) {
    let rows = table(heading);
    let listed: BTreeSet<&String> = rows.iter().map(|(name, _)| name).collect();
    let differing: Vec<_> = listed.symmetric_difference(&imports.keys().collect()).copied().collect();
    assert!(differing.is_empty(), "only one of the table `{heading}` and the source has {differing:?}");
    for (name, ruled_out) in &rows {
        for other in ruled_out {
            assert!(imports.contains_key(other), "the row of `{name}` names `{other}`, which has no row");
            assert!(!imports[name].contains(other), "`{name}` imports `{other}`");
        }
    }
}

fn imports_of_later_rows(heading: &str, imports: &Imports) -> Vec<(String, String)> {
    let (rows, mut found) = (table(heading), Vec::new());
    for (position, (name, _)) in rows.iter().enumerate() {
        let later = rows[position + 1..].iter().filter(|(other, _)| imports[name].contains(other));
        found.extend(later.map(|(other, _)| (name.clone(), other.clone())));
    }
    found
}

fn importers<'i>(name: &str, imports: &'i Imports) -> Vec<&'i str> {
    imports.iter().filter(|(_, imported)| imported.contains(name)).map(|(importer, _)| importer.as_str()).collect()
}

#[test]
fn no_stage_of_the_compiler_imports_a_later_one() {
    let imports = imports_of_folders("compiler/src", "main.rs");
    check_rows("The compiler", &imports);
    assert_eq!(imports_of_later_rows("The compiler", &imports), []);
    assert_eq!(importers("inkwell", &imports), ["codegen"]);
}

#[test]
fn the_folders_of_the_core_are_as_mapped() {
    let imports = imports_of_folders("runtime/core/src", "lib.rs");
    check_rows("The runtime's core", &imports);
    assert!(imports["entry"].contains("conditions"), "imports by way of the root go unseen");
}

#[test]
fn no_crate_depends_on_a_later_one() {
    let dependencies = dependencies_of_crates();
    check_rows("Crates", &dependencies);
    assert_eq!(imports_of_later_rows("Crates", &dependencies), []);
    assert_eq!(importers("runtime", &dependencies), ["compiler"]);
    assert_eq!(importers("faer", &dependencies), ["runtime/dense"]);
}

#[test]
fn crates_without_unsafe_code_forbid_it() {
    for folder in crate_folders() {
        let sources: Vec<String> = files(&root().join("..").join(&folder).join("src"), "rs").iter().map(read).collect();
        let has_unsafe = sources.iter().any(|source| words(&without_comments(source)).any(|word| word == "unsafe"));
        let forbids = sources.iter().any(|source| source.contains("#![forbid(unsafe_code)]"));
        assert!(has_unsafe || forbids, "{folder} needs #![forbid(unsafe_code)]");
    }
}
