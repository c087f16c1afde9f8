//! Leaves unstored a callee's vector that only one later expression reads, as `z` in `z <- x - m; sum(z^2)`.
//!
//! Nobody sees the variables of a callee that starts over when it cannot go on, so the two statements become one loop.

use std::collections::{HashMap, HashSet};

use super::rewriting::{Becomes, rewrite};
use crate::ir::{ArrayOp, Function, Op, Ty, Value};

pub fn forward(function: &mut Function) {
    let is_callee = function.insts.iter().any(|inst| matches!(inst.op, Op::Locals(_)));
    if !is_callee || !function.insts.iter().any(|inst| matches!(inst.op.as_array(), Some(ArrayOp::Make { .. }))) {
        return;
    }
    let mut users = HashMap::<Value, Vec<Value>>::new();
    let mut passed_on = HashSet::<Value>::new();
    for block in function.blocks_in_use() {
        passed_on.extend(function[block].terminator.operands());
        for &value in &function[block].insts {
            function[value].args.iter().for_each(|&arg| users.entry(arg).or_default().push(value));
        }
    }
    let uses = Uses { function, users };
    let mut needless = HashSet::new();
    for block in function.reverse_postorder() {
        let insts = &function[block].insts;
        let unstored = (0..insts.len()).filter(|&at| !passed_on.contains(&insts[at]) && uses.can_forward(&insts[at..]));
        needless.extend(unstored.map(|at| insts[at]));
    }
    if needless.is_empty() {
        return;
    }
    rewrite(function, |build, value| match (build.function.array_op(value), &build.function[value].args.clone()[..]) {
        _ if needless.contains(&value) => Becomes::Nothing,
        (Some(ArrayOp::Write { .. }), [_, object]) if needless.contains(object) => Becomes::Nothing,
        (Some(ArrayOp::Open), &[_, _, object]) if needless.contains(&object) => {
            Becomes::Value(build.function[object].args[0])
        }
        _ => Becomes::Itself,
    });
}

struct Uses<'f> {
    function: &'f Function,
    users: HashMap<Value, Vec<Value>>,
}

impl Uses<'_> {
    fn of(&self, value: Value) -> &[Value] {
        self.users.get(&value).map_or(&[], Vec::as_slice)
    }

    /// Whether nothing reads back what this instruction assigns.
    fn is_unseen_write(&self, write: Value) -> bool {
        let (Some(&ArrayOp::Write { slot, .. }), home) = (self.function.array_op(write), self.function[write].args[0])
        else {
            return false;
        };
        let leaves_it_alone = |&user: &Value| match self.function[user].op {
            Op::LoadSlot(other) | Op::StoreSlot(other) => other != slot,
            Op::Array(ArrayOp::Write { .. } | ArrayOp::Keep { .. } | ArrayOp::DropLocals(_), _) => true,
            ref op => op.written_slot().is_some_and(|other| other != slot),
        };
        matches!(self.function[home].op, Op::Locals(_)) && self.of(home).iter().all(leaves_it_alone)
    }

    /// Adds the instructions that would compute the array's elements. False if its parts would be computed again or never.
    fn add_consumers(&self, array: Value, found: &mut HashSet<Value>) -> bool {
        let follow = |&user: &Value| match self.function[user].ty {
            Ty::Array(_) => {
                matches!(self.function.array_op(user), Some(ArrayOp::Map(_))) && self.add_consumers(user, found)
            }
            _ => {
                found.insert(user);
                true
            }
        };
        !self.of(array).is_empty() && self.of(array).iter().all(follow)
    }

    /// For the instructions from a `Make` to the end of its block.
    fn can_forward(&self, insts: &[Value]) -> bool {
        let (function, made, mut consumers) = (self.function, insts[0], HashSet::new());
        if !matches!(function.array_op(made), Some(ArrayOp::Make { .. })) {
            return false;
        }
        let extents = function.extents(function[made].args[0]);
        let is_same = |a: Value, b: Value| {
            a == b || function.constant_of(a).is_some() && function.constant_of(a) == function.constant_of(b)
        };
        let fits = |&user: &Value| match function.array_op(user) {
            Some(ArrayOp::Open) => {
                let [rows, columns] = function.extents(user);
                is_same(rows, extents[0]) && is_same(columns, extents[1]) && self.add_consumers(user, &mut consumers)
            }
            _ => self.is_unseen_write(user),
        };
        let are_fit = self.of(made).iter().all(fits);
        let position = insts.iter().position(|value| consumers.contains(value));
        // What it is computed from must neither change nor be released meanwhile.
        let disturbs = |&value: &Value| match function[value].op {
            Op::Array(ArrayOp::Write { replaces_object, .. }, _) => replaces_object,
            Op::Array(ArrayOp::Fill | ArrayOp::Append(_), _) | Op::StoreElement(_) => true,
            ref op => op.written_slot().is_some(),
        };
        are_fit && consumers.len() == 1 && position.is_some_and(|position| !insts[..=position].iter().any(disturbs))
    }
}
