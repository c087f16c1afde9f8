//! The commit rule: once a statement has changed what the program can see, nothing may send boxed code back to its start.

use std::collections::{BTreeSet, HashMap};

use crate::ir::kernel::Sink;
use crate::ir::{ArrayOp, Block, Function, Helper, Op, Value};

#[derive(Clone, Default)]
struct Statement {
    /// The instruction that has changed something.
    effect: Option<Value>,
    /// The objects that it has allocated, which nothing else can see yet.
    fresh: BTreeSet<Value>,
    exits: BTreeSet<Block>,
    /// The exits of the last statement before it that had an effect.
    spent: BTreeSet<Block>,
}

pub fn check(function: &Function) -> Result<(), String> {
    let mut entering: HashMap<Block, Statement> = HashMap::new();
    for block in function.reverse_postorder() {
        let mut statement = entering.remove(&block).unwrap_or_default();
        for &inst in &function[block].insts {
            statement.step(function, inst).map_err(|fault| format!("`{}` {fault}", function.instruction(inst)))?;
        }
        for target in function[block].terminator.targets() {
            let known = entering.entry(target).or_insert_with(|| statement.clone());
            known.effect = known.effect.or(statement.effect);
            known.spent.extend(&statement.spent);
        }
    }
    Ok(())
}

impl Statement {
    fn step(&mut self, function: &Function, value: Value) -> Result<(), String> {
        let inst = &function[value];
        if let Some(exit) = inst.op.exit() {
            if let Some(effect) = self.effect {
                return Err(format!(
                    "may fail after `{}`",
                    function.instruction(effect).lines().take(1).collect::<String>()
                ));
            } else if self.spent.contains(&exit) {
                return Err("goes back to a statement that has committed".to_owned());
            }
            self.exits.insert(exit);
        }
        let is_visible = |data: Value| function[data].args.first().is_none_or(|object| !self.fresh.contains(object));
        let has_effect = match &inst.op {
            Op::StoreBit => true,
            Op::StoreElement(_) => is_visible(inst.args[0]),
            Op::Kernel(kernel) => {
                matches!(&kernel.sink, Sink::Store(target) if is_visible(inst.args[target.data as usize]))
            }
            Op::Call(helper) => matches!(helper, Helper::Uniform | Helper::Normal | Helper::Exponential),
            // The target is a view of an object that has been opened.
            Op::Array(ArrayOp::Fill, _) => !self.fresh.contains(&function[function[inst.args[0]].args[2]].args[2]),
            Op::Array(op, _) => matches!(op, ArrayOp::Write { .. } | ArrayOp::Update { .. } | ArrayOp::Append(_)),
            _ => false,
        };
        self.effect = self.effect.or(has_effect.then_some(value));
        match inst.op.as_array() {
            Some(ArrayOp::Allocate(_)) if inst.args.len() == 2 => _ = self.fresh.insert(value),
            Some(ArrayOp::Redoable) => self.effect = None,
            Some(ArrayOp::Commit) => {
                let ended = std::mem::take(self);
                self.spent = if ended.effect.is_some() { ended.exits } else { ended.spent };
            }
            _ => {}
        }
        Ok(())
    }
}
