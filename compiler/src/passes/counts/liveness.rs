//! Where each reference is still needed: for its own object, or for something that is borrowed from that.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::ir::{Block, Function, Value};

pub type Values = BTreeSet<Value>;

pub struct Liveness {
    /// For each value, the references that keep it valid.
    owners: Vec<Vec<Value>>,
    entering: HashMap<Block, Values>,
}

impl Liveness {
    /// `taken` are the parameters that get a reference.
    pub fn of(function: &Function, taken: &HashSet<Value>) -> Self {
        let mut owners = vec![Vec::new(); function.insts.len()];
        taken.iter().for_each(|&param| owners[param.index()] = vec![param]);
        for value in function.instructions() {
            let lent: Values =
                function.lenders(value).iter().flat_map(|lender| &owners[lender.index()]).copied().collect();
            owners[value.index()] = if function.gives_reference(value) { vec![value] } else { Vec::from_iter(lent) };
        }
        let (mut liveness, order, mut has_changed) =
            (Self { owners, entering: HashMap::new() }, function.reverse_postorder(), true);
        while std::mem::take(&mut has_changed) {
            for &block in order.iter().rev() {
                let mut live = liveness.through(function, block, |_| {});
                live.retain(|value| !function[block].params.contains(value));
                has_changed |= live.len() != liveness.entering(block).count();
                liveness.entering.insert(block, live);
            }
        }
        liveness
    }

    pub fn entering(&self, block: Block) -> impl Iterator<Item = Value> {
        self.entering.get(&block).into_iter().flatten().copied()
    }

    /// What is needed at the start of the block. `visit` sees what is needed after each instruction, from the last.
    pub fn through(&self, function: &Function, block: Block, mut visit: impl FnMut(&Values)) -> Values {
        let (terminator, owners) =
            (&function[block].terminator, |value: &Value| self.owners.get(value.index()).into_iter().flatten());
        let mut live: Values = terminator.targets().into_iter().flat_map(|target| self.entering(target)).collect();
        live.extend(terminator.operands().iter().flat_map(owners));
        for value in function[block].insts.iter().rev() {
            visit(&live);
            live.remove(value);
            live.extend(function[*value].op.exit().into_iter().flat_map(|exit| self.entering(exit)));
            live.extend(function[*value].args.iter().flat_map(owners));
        }
        live
    }
}
