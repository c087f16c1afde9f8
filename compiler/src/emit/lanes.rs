//! Learns what an operation does in a fused loop by writing it once, so that no second rule has to say the same.

use std::collections::HashSet;

use super::{Class, Scalar, Setting, apply};
use crate::ir::kernel::Operator;
use crate::ir::{Block, Builder, Function, Mode, Op, Ty, Value};
use crate::primitives::Operation;

pub struct InLanes {
    pub mode: Mode,
    pub can_fail: bool,
    pub cost: u32,
}

impl InLanes {
    /// `operands` are values of `function`, each an array or a scalar that `is_either` may say is integer or double.
    /// `None` if the operation cannot run in lanes, or the mode of its result is not known.
    pub fn of(
        function: &Function,
        operation: Operation,
        operands: &[Value],
        is_either: impl Fn(usize) -> bool,
    ) -> Option<Self> {
        let (mut build, mut varying) = (Builder::new(String::new(), &[], &[]), HashSet::new());
        let stand_in = |(position, &operand): (usize, &Value)| match (function[operand].ty, &function[operand].op) {
            (Ty::Array(mode), _) => {
                let lane = Scalar::lane(&mut build, mode);
                varying.insert(lane.value);
                lane
            }
            (ty, op) => {
                let value = build.function.add(if let Op::Constant(_) = op { op.clone() } else { Op::Param }, &[], ty);
                let either = is_either(position).then(|| Class::Either(build.function.add(Op::Param, &[], Ty::Bool)));
                either.map_or(Scalar::of_operand(&build, value), |class| Scalar::new(value, class))
            }
        };
        let scalars: Vec<Scalar> = operands.iter().enumerate().map(stand_in).collect();
        let mode = apply(&mut build, operation, &scalars, Setting::LANES)?.mode()?;
        (build.function.blocks.len() == 1).then_some(())?;
        let mut found = Self { mode, can_fail: false, cost: 0 };
        for &inst in &build.function[Block(0)].insts {
            found.can_fail |= build.function[inst].op.exit().is_some();
            if build.function[inst].args.iter().any(|arg| varying.contains(arg)) {
                varying.insert(inst);
                (build.ty(inst) != Ty::Int).then_some(())?;
                found.cost += Operator::of(&build.function[inst].op)?.cost();
            }
        }
        Some(found)
    }
}

impl Scalar {
    /// Stands for one element of an array.
    pub fn lane(build: &mut Builder, mode: Mode) -> Self {
        Self::new(
            build.function.add(Op::Param, &[], if mode == Mode::Logical { Ty::Bool } else { Ty::Float }),
            mode.into(),
        )
    }
}
