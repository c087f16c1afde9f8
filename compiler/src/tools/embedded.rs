//! `--list-embedded`: other people's work that goes into a program, for whoever must honour its licences.

use std::collections::BTreeSet;

use crate::driver::Analysed;
use crate::packages::Description;

/// A line for each, with tabs between its kind, name, version and licence. A library or a data file does not state its
/// licence, and has its path there.
pub fn listing(Analysed { survey, embedded, .. }: &Analysed<'_>, system_libraries: bool) -> String {
    let package = |description: &Description| {
        let field =
            |name: &str| Vec::from_iter(description.field(name).unwrap_or("unknown").split_whitespace()).join(" ");
        format!("package\t{}\t{}\t{}\n", field("Package"), field("Version"), field("License"))
    };
    let library = |name: &String| {
        let path = &survey.native.library(name).path;
        let file = path.file_name().unwrap_or_default().to_string_lossy();
        let version = file.split_once(".so.").map_or("unknown", |(_, version)| version);
        format!("library\t{name}\t{version}\t{}\n", path.display())
    };
    let installed = survey.installed.iter().map(|package| &package.summary.description);
    let packages: BTreeSet<String> =
        installed.chain(survey.source_packages.iter().map(|package| &package.description)).map(package).collect();
    let libraries = survey.installed.iter().flat_map(|package| &package.libraries).filter(|_| !system_libraries);
    let files = embedded.iter().map(|file| {
        format!("file\t{}\tunknown\t{}\n", file.path.file_name().unwrap_or_default().display(), file.path.display())
    });
    packages.into_iter().chain(libraries.map(library).collect::<BTreeSet<String>>()).chain(files).collect()
}
