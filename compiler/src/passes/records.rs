//! Splits records into their fields: what is read from a list that typed code has made is the value that it was given.
//!
//! A list never changes, as an assignment to a part makes another. One that is no longer read is then dead code.

use super::rewriting::{Becomes, rewrite};
use crate::ir::{ArrayOp, Function, Op, Value};

pub fn split(function: &mut Function) {
    if !function.insts.iter().any(|inst| matches!(inst.op, Op::Array(ArrayOp::Record { .. }, _))) {
        return;
    }
    rewrite(function, |build, value| {
        let inst = &build.function[value];
        let operand = inst.args.first().map(|&arg| &build.function[arg]);
        match (&inst.op, operand.map(|operand| &operand.op)) {
            (Op::Array(ArrayOp::Field(_), _), _) => {
                field(&build.function, inst.args[1], inst.args[2]).map_or(Becomes::Itself, Becomes::Value)
            }
            // A scalar then need not pass through its box.
            (Op::Unbox(wanted), Some(Op::Box(mode))) if wanted == mode => {
                Becomes::Value(build.function[inst.args[0]].args[0])
            }
            (&Op::Is(wanted), Some(&Op::Box(mode))) => Becomes::Value(build.bool(wanted == mode)),
            _ => Becomes::Itself,
        }
    });
}

fn field(function: &Function, record: Value, name: Value) -> Option<Value> {
    let (Op::Array(ArrayOp::Record { .. }, _), Op::Literal(_)) = (&function[record].op, &function[name].op) else {
        return None;
    };
    let (values, names) = function[record].args[1..].split_at(function[record].args.len() / 2);
    Some(values[names.iter().position(|&label| function[label].op == function[name].op)?])
}
