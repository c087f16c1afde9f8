//! A package's `NAMESPACE` file.

use raot_syntax::{Arg, Expr, Kind};

use crate::source::diagnostic::Diagnostic;
use crate::source::syntax::{call_of, name_of, package_and_name};

#[derive(Default)]
pub struct Directives {
    pub exports: Vec<String>,
    /// The S4 generics, which are exported if the package defines them.
    pub generics: Vec<String>,
    pub patterns: Vec<String>,
    pub imports: Vec<Import>,
    /// The generic, the class and the function of each S3 method.
    pub methods: Vec<[String; 3]>,
}

#[derive(Clone, Default, borsh::BorshSerialize, borsh::BorshDeserialize)]
pub struct Import {
    pub package: String,
    /// `None` for all of its exports.
    pub names: Option<Vec<String>>,
    pub except: Vec<String>,
}

impl Directives {
    pub fn of(statements: &[Expr]) -> Result<Self, Diagnostic> {
        let mut directives = Self::default();
        statements.iter().try_for_each(|statement| directives.add(statement))?;
        Ok(directives)
    }

    fn add(&mut self, statement: &Expr) -> Result<(), Diagnostic> {
        let refuse = |reason: &str| Diagnostic::error(reason, statement.span);
        let malformed = || refuse("its NAMESPACE has a directive that raot cannot read");
        let (directive, args) = call_of(statement).ok_or_else(malformed)?;
        let all_names = |args: &[Arg]| names(args).ok_or_else(malformed);
        match directive {
            "{" => args.iter().filter_map(|arg| arg.value.as_ref()).try_for_each(|inner| self.add(inner))?,
            "export" => self.exports.extend(all_names(args)?),
            "exportPattern" => self.patterns.extend(all_names(args)?),
            "exportMethods" => self.generics.extend(all_names(args)?),
            // A program has one table of S4 classes and methods, which every package sees.
            "exportClasses" | "exportClass" | "exportClassPattern" => drop(all_names(args)?),
            "importFrom" | "importMethodsFrom" | "importClassesFrom" | "importClassFrom" => {
                let mut names = all_names(args)?.into_iter();
                let package = names.next().ok_or_else(malformed)?;
                let names = match directive {
                    "importFrom" | "importMethodsFrom" => names.collect(),
                    _ => Vec::new(),
                };
                self.imports.push(Import { package, names: Some(names), except: Vec::new() });
            }
            "import" => {
                let (except, packages): (Vec<Arg>, Vec<Arg>) =
                    args.iter().cloned().partition(|arg| arg.name.as_deref() == Some("except"));
                let except = all_names(&except)?;
                let whole = |package: String| Import { package, names: None, except: except.clone() };
                self.imports.extend(all_names(&packages)?.into_iter().map(whole));
            }
            "S3method" => self.methods.push(match all_names(args)?.as_slice() {
                [generic, class] => [generic.clone(), class.clone(), format!("{generic}.{class}")],
                [generic, class, function] => [generic, class, function].map(String::clone),
                _ => return Err(malformed()),
            }),
            "useDynLib" => return Err(refuse("it has compiled code, which its NAMESPACE loads")),
            "if" => {
                let help = "keep only the directives of the branch that R 4.2.2 on Linux takes";
                return Err(refuse("its NAMESPACE has a condition").with_help(help));
            }
            _ => return Err(malformed()),
        }
        Ok(())
    }
}

/// Names, strings, `c()` of them, and the generic of `package::generic`.
fn names(args: &[Arg]) -> Option<Vec<String>> {
    let of = |value: &Expr| match (&value.kind, call_of(value)) {
        (_, Some(("c", inner))) => names(inner),
        (Kind::Null, _) => Some(vec!["NULL".to_owned()]),
        _ => Some(vec![name_of(value).or_else(|| Some(package_and_name(value)?.1))?.to_owned()]),
    };
    let lists: Option<Vec<Vec<String>>> = args.iter().filter_map(|arg| arg.value.as_ref()).map(of).collect();
    Some(lists?.concat())
}
