//! The lists of what typed code takes for granted, which the runtime checks before it enters.

use std::collections::{BTreeSet, HashMap};

use raot_abi::image::Assumption;

use crate::copies::Functions;
use crate::hir::FunctionId;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct List(pub usize);

pub struct Assumptions {
    /// First, one for the closures of each function of the program.
    lists: Vec<Vec<Assumption>>,
    /// Those for a function that has no closure, by the number of frameless functions around it.
    without_closure: HashMap<(FunctionId, usize), List>,
    /// Each list with another that is checked as part of it.
    inclusions: BTreeSet<(List, List)>,
}

impl Assumptions {
    pub fn new(function_count: usize) -> Self {
        Self { lists: vec![Vec::new(); function_count], without_closure: HashMap::new(), inclusions: BTreeSet::new() }
    }

    pub fn new_list(&mut self) -> List {
        self.lists.push(Vec::new());
        List(self.lists.len() - 1)
    }

    /// The list for a function, seen from the nearest real frame around it. A fitted copy shares its original's.
    pub fn of(&mut self, functions: &Functions<'_>, function: FunctionId, links: usize) -> List {
        let function = functions.unfitted(function);
        if links == 0 && !functions.is_copy(function) {
            return List(function.index());
        }
        let known = self.without_closure.get(&(function, links)).copied();
        known.unwrap_or_else(|| {
            let list = self.new_list();
            *self.without_closure.entry((function, links)).or_insert(list)
        })
    }

    /// Says whether it is new.
    pub fn add(&mut self, list: List, assumption: Assumption) -> bool {
        let is_new = !self.lists[list.0].contains(&assumption);
        self.lists[list.0].extend(is_new.then_some(assumption));
        is_new
    }

    pub fn include(&mut self, outer: List, inner: List) {
        self.inclusions.insert((outer, inner));
    }

    pub fn into_lists(mut self) -> Vec<Vec<Assumption>> {
        let (inclusions, mut has_grown) = (std::mem::take(&mut self.inclusions), true);
        while std::mem::take(&mut has_grown) {
            for &(outer, inner) in &inclusions {
                self.lists[inner.0].clone().into_iter().for_each(|assumption| has_grown |= self.add(outer, assumption));
            }
        }
        self.lists
    }
}
