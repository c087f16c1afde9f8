//! Each reference is given up exactly once on every path, and nothing is used after its last one.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap};

use crate::ir::{ArrayOp, Block, Consumes, Function, Op, Terminator, Value};

#[derive(Clone, Default)]
struct References {
    /// One entry for each reference, in order.
    held: Vec<Value>,
    /// The objects that a variable has been given, and so keeps alive.
    lodged: BTreeSet<Value>,
    gone: BTreeSet<Value>,
}

pub fn check(function: &Function) -> Result<(), String> {
    let mut entering: HashMap<Block, References> = HashMap::from([(Block(0), References::default())]);
    for block in function.reverse_postorder() {
        let mut references = entering.get(&block).cloned().unwrap_or_default();
        let mut arrive = |target: Block, references: &References| match entering.entry(target) {
            Entry::Occupied(known) if known.get().held != references.held => Err(format!(
                "b{} is reached with {} and with {}",
                target.0,
                listed(&known.get().held),
                listed(&references.held)
            )),
            Entry::Occupied(_) => Ok(()),
            Entry::Vacant(first) => Ok(_ = first.insert(references.clone())),
        };
        for &inst in &function[block].insts {
            references.consume(function, inst).map_err(|fault| format!("`{}` {fault}", function.instruction(inst)))?;
            function[inst].op.exit().into_iter().try_for_each(|exit| arrive(exit, &references))?;
            references.gain(function, inst);
        }
        let terminator = &function[block].terminator;
        if matches!(terminator, Terminator::Return(_)) && !references.held.is_empty() {
            return Err(format!("b{} returns with {}", block.0, listed(&references.held)));
        }
        check_handover(function, block)?;
        terminator.targets().into_iter().try_for_each(|target| arrive(target, &references))?;
    }
    Ok(())
}

fn listed(held: &[Value]) -> String {
    format!("[{}]", Vec::from_iter(held.iter().map(|value| format!("v{}", value.0))).join(", "))
}

/// A jump must give exactly the references that its target takes.
fn check_handover(function: &Function, block: Block) -> Result<(), String> {
    let Terminator::Jump(target, args) = &function[block].terminator else { return Ok(()) };
    let has = |block: Block, op: ArrayOp, value: Value| {
        function[block].insts.iter().any(|&inst| function.array_op(inst) == Some(&op) && function[inst].args == [value])
    };
    let mut pairs = args.iter().zip(&function[*target].params).filter(|(arg, _)| !function.is_uncounted(**arg));
    match pairs.find(|&(&arg, &param)| has(block, ArrayOp::Give, arg) != has(*target, ArrayOp::Take, param)) {
        Some((arg, _)) => Err(format!("b{} and b{} disagree on who has v{}", block.0, target.0, arg.0)),
        None => Ok(()),
    }
}

impl References {
    fn is_gone(&self, function: &Function, value: Value) -> bool {
        self.gone.contains(&value) || function.lenders(value).iter().any(|&lender| self.is_gone(function, lender))
    }

    fn consume(&mut self, function: &Function, value: Value) -> Result<(), String> {
        let inst = &function[value];
        let is_taking = inst.op.as_array() == Some(&ArrayOp::Take);
        if let Some(late) =
            inst.args.iter().find(|&&arg| !is_taking && !self.gone.is_empty() && self.is_gone(function, arg))
        {
            return Err(format!("uses v{} after its last reference", late.0));
        }
        for (position, &arg) in inst.args.iter().enumerate() {
            let is_consumed = match inst.op.as_array().map(|op| (op, op.consumes(position, inst.args.len()))) {
                Some((ArrayOp::Builtin { moved, .. } | ArrayOp::Record { moved, .. }, Consumes::Optionally(bit))) => {
                    moved >> bit & 1 == 1
                }
                Some((_, consumes)) => consumes == Consumes::Always && !function.is_uncounted(arg),
                None => inst.op == Op::Release,
            };
            let object = function.object_of(arg);
            if is_consumed {
                let at = self
                    .held
                    .binary_search(&object)
                    .map_err(|_| format!("gives up v{}, which it does not have", arg.0))?;
                self.held.remove(at);
                self.lodged.extend(matches!(inst.op, Op::Array(ArrayOp::Write { .. }, _)).then_some(object));
                let is_last = !self.held.contains(&object) && !self.lodged.contains(&object);
                self.gone.extend((is_last && function.gives_reference(object)).then_some(object));
            }
        }
        Ok(())
    }

    fn gain(&mut self, function: &Function, value: Value) {
        let gained = match function[value].op {
            Op::Retain | Op::Array(ArrayOp::Take, _) => function.object_of(function[value].args[0]),
            _ if function.gives_reference(value) => value,
            _ => return,
        };
        self.gone.remove(&gained);
        self.held.insert(self.held.partition_point(|&earlier| earlier < gained), gained);
    }
}
