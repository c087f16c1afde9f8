//! The statements that tell the runtime about each package, before the script's own. They run none of its code.

use raot_syntax::{Expr, Kind};

use super::contents::Embedded;
use super::directives::Import;
use super::{Installed, Package};
use crate::source::syntax::{Maker, call_of, string_of, values};

/// Wraps a function that sees none of the script's variables, with the name of its package.
const SCOPE: &str = ".package_scope";

/// The function and the package of a wrapped function.
pub fn scope_of(expr: &Expr) -> Option<(&Expr, &str)> {
    let [function, package] = values(call_of(expr).filter(|(name, _)| *name == SCOPE)?.1)?;
    Some((function, string_of(package)?))
}

/// `refused` has the packages that the program cannot load, each with the reason.
/// `digest` takes in all that is not source text, for the cache.
pub fn prologue(
    packages: &[Package<'_>],
    installed: &[Installed],
    refused: &[(String, String)],
    make: Maker,
    digest: &mut blake3::Hasher,
) -> Vec<Expr> {
    let mut writer = Writer { make, digest };
    let mut statements: Vec<Expr> = packages.iter().map(|package| writer.definition(package)).collect();
    if !installed.is_empty() {
        let libraries: Vec<_> =
            installed.iter().map(|package| (package.name.as_str(), writer.texts(&package.libraries))).collect();
        let omitted: Vec<Expr> = installed.iter().map(|package| writer.texts(package.omitted_folders())).collect();
        let lists = [writer.named(libraries), make.library_call("list", omitted)];
        statements.push(make.library_call(".define_installed_packages", lists));
        installed.iter().for_each(|package| drop(writer.text(&package.identity)));
    }
    if !refused.is_empty() {
        statements.push(make.library_call(".refuse_packages", [writer.named_texts(refused)]));
    }
    statements
}

struct Writer<'d> {
    make: Maker,
    digest: &'d mut blake3::Hasher,
}

impl Writer<'_> {
    fn text(&mut self, text: &str) -> Expr {
        self.digest.update(&text.len().to_le_bytes()).update(text.as_bytes());
        self.make.string(text)
    }

    fn texts<T: AsRef<str>>(&mut self, texts: impl IntoIterator<Item = T>) -> Expr {
        let texts: Vec<Expr> = texts.into_iter().map(|text| self.text(text.as_ref())).collect();
        self.make.library_call("as.character", [self.make.library_call("c", texts)])
    }

    fn named<'n>(&mut self, elements: impl IntoIterator<Item = (&'n str, Expr)>) -> Expr {
        let (names, elements): (Vec<&str>, Vec<Expr>) = elements.into_iter().unzip();
        self.make.library_call("names<-", [self.make.library_call("list", elements), self.texts(names)])
    }

    fn named_texts(&mut self, pairs: &[(String, String)]) -> Expr {
        let elements: Vec<_> = pairs.iter().map(|(name, text)| (name.as_str(), self.text(text))).collect();
        self.named(elements)
    }

    /// Each byte is the character 256 places on, as a string can hold no zero.
    fn embedded(&mut self, files: &[Embedded]) -> Expr {
        let spelled = |file: &Embedded| {
            let text = file.bytes.iter().filter_map(|&byte| char::from_u32(u32::from(byte) + 256)).collect();
            (file.name.clone(), text)
        };
        self.named_texts(&files.iter().map(spelled).collect::<Vec<_>>())
    }

    fn scope(&self, package: &Package<'_>, body: Expr) -> Expr {
        self.make.call(SCOPE, [self.make.function(Vec::new(), body), self.make.string(&package.name)])
    }

    /// The outer function's frame holds the imports, and the inner one's is the namespace.
    fn code(&self, package: &Package<'_>) -> Expr {
        let make = self.make;
        let begin =
            make.library_call(".begin_namespace", [make.string(&package.name), make.library_call("environment", [])]);
        let marks = [(".packageName", make.string(&package.name)), (".__NAMESPACE__.", begin)]
            .map(|(name, value)| make.call("<-", [make.symbol(name), value]));
        let statements = package.contents.code.iter().copied().flatten().cloned();
        let body = make.call("{", marks.into_iter().chain(statements).chain([make.expr(Kind::Null)]));
        self.scope(package, make.function(Vec::new(), body))
    }

    /// In the form that an installed package keeps it in.
    fn import(&mut self, import: &Import) -> Expr {
        let package = self.text(&import.package);
        match &import.names {
            Some(names) => self.make.library_call("list", [package, self.texts(names)]),
            None => {
                let except = self.texts(&import.except);
                self.named([("", package), ("except", except)])
            }
        }
    }

    fn definition(&mut self, package: &Package<'_>) -> Expr {
        let (make, Package { description, directives, contents, .. }) = (self.make, package);
        let imports: Vec<Expr> = directives.imports.iter().map(|import| self.import(import)).collect();
        let data_code = contents.data_code.iter().map(|(name, statements)| {
            let body = make.call("{", statements.iter().cloned().chain([make.library_call("environment", [])]));
            (name.as_str(), self.scope(package, body))
        });
        let data_code: Vec<_> = data_code.collect();
        let has_data = !(contents.data.is_empty() && contents.internal_data.is_empty() && data_code.is_empty());
        // The readers of data are large, so only a package with data names them.
        let data_reader = if has_data { make.library_name(".read_package_data") } else { make.expr(Kind::Null) };
        let parts = [
            ("name", self.text(&package.name)),
            ("description", self.named_texts(&description.fields)),
            ("exports", self.texts(&directives.exports)),
            ("exportMethods", self.texts(&directives.generics)),
            ("exportPatterns", self.texts(&directives.patterns)),
            ("imports", make.library_call("list", imports)),
            ("methods", self.texts(directives.methods.iter().flatten())),
            ("code", self.code(package)),
            ("internal_data", self.embedded(&contents.internal_data)),
            ("data", self.embedded(&contents.data)),
            ("data_code", self.named(data_code)),
            ("read_data", data_reader),
            ("files", self.embedded(&contents.files)),
        ];
        make.library_call(".define_package", [self.named(parts)])
    }
}
