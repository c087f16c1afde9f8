//! Which other packages the parts of a package name, so that a program takes in only those that it may load.

use std::collections::{BTreeMap, BTreeSet};

use borsh::{BorshDeserialize, BorshSerialize};
use raot_abi::serial::code;

use super::database::Database;
use super::stream::Item;

/// These load the package that their first argument spells.
const LOADERS: [&str; 5] = ["requireNamespace", "loadNamespace", "asNamespace", "getNamespace", "getExportedValue"];
/// These attach it, and also take a symbol.
const ATTACHERS: [&str; 3] = ["library", "require", "attachNamespace"];

/// What one stored object names, or all that some objects reach.
#[derive(Default, BorshSerialize, BorshDeserialize)]
pub struct Mentions {
    /// The package's own variables and environments.
    entries: BTreeSet<String>,
    /// The packages in `package::name` or in a call that loads one, and the needed ones in any string.
    pub packages: BTreeSet<String>,
    /// Whether it may put a package on the search path.
    pub attaches: bool,
    /// Whether it may load a package by a name that it computes.
    pub loads_computed: bool,
}

#[derive(Default, BorshSerialize, BorshDeserialize)]
pub struct Graph(BTreeMap<String, Mentions>);

impl Graph {
    /// `needed` are the packages of the fields `Depends` and `Imports`, and `methods` the generic and the function of
    /// each S3 method.
    pub fn of(database: &Database, needed: &[&str], methods: &[(String, String)]) -> Self {
        let variables: BTreeSet<&str> = database.entries.iter().map(|(name, _)| name.as_str()).collect();
        let mut graph = Self::default();
        for (name, item) in &database.entries {
            graph.0.entry(name.clone()).or_default().add(item, &variables, needed);
        }
        for (generic, method) in methods {
            graph.0.entry(generic.clone()).or_default().entries.insert(method.clone());
        }
        graph
    }

    /// All that these variables reach. A generic reaches its methods.
    pub fn reached_from<'n>(&'n self, roots: impl IntoIterator<Item = &'n str>) -> Mentions {
        let (mut pending, mut seen, mut all) = (Vec::from_iter(roots), BTreeSet::new(), Mentions::default());
        while let Some(name) = pending.pop() {
            if let Some(mentions) = self.0.get(name).filter(|_| seen.insert(name)) {
                pending.extend(mentions.entries.iter().map(String::as_str));
                all.packages.extend(mentions.packages.iter().cloned());
                all.attaches |= mentions.attaches;
                all.loads_computed |= mentions.loads_computed;
            }
        }
        all
    }
}

/// Adds the functions that the code in `item` calls by name or takes from another package.
pub fn add_called(item: &Item, called: &mut BTreeSet<String>) {
    if item.kind() == code::CALL {
        let function = match item.head().symbol() {
            Some("::" | ":::") => item.cells().nth(2).and_then(|(_, name)| name.symbol()),
            function => function,
        };
        if let Some(function) = function.filter(|function| !called.contains(*function)) {
            called.insert(function.to_owned());
        }
    }
    item.parts.iter().for_each(|part| add_called(part, called));
}

impl Mentions {
    fn add(&mut self, item: &Item, variables: &BTreeSet<&str>, needed: &[&str]) {
        if let Some(name) = item.symbol().or_else(|| item.text()) {
            self.entries.extend(variables.contains(name).then(|| name.to_owned()));
            self.packages.extend((item.kind() == code::STRING && needed.contains(&name)).then(|| name.to_owned()));
            self.attaches |= ATTACHERS.contains(&name);
            return;
        }
        if item.kind() == code::CALL
            && let (Some(function), Some((_, first))) = (item.head().symbol(), item.cells().nth(1))
        {
            let takes_symbol = matches!(function, "::" | ":::") || ATTACHERS.contains(&function);
            let text = first.elements().first().and_then(|text| text.text());
            let package = first.symbol().filter(|_| takes_symbol).or(text);
            self.loads_computed |= matches!(function, "requireNamespace" | "loadNamespace") && text.is_none();
            self.packages.extend(package.filter(|_| takes_symbol || LOADERS.contains(&function)).map(str::to_owned));
        }
        item.parts.iter().for_each(|part| self.add(part, variables, needed));
    }
}
