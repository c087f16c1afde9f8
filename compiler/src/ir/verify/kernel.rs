//! Checks the inside of a fused loop: nodes follow their operands, and lanes and arguments have the right types.

use crate::ir::Ty::{self, Any, Bool, Float, Int, Pointer};
use crate::ir::kernel::{Node, Operator, Sink, View};
use crate::ir::{Binary, Kernel, Unary};

/// `args` are the types of the instruction's arguments.
pub fn check(kernel: &Kernel, args: &[Ty]) -> Result<(), String> {
    let mut lanes = Vec::new();
    for (number, node) in kernel.nodes.iter().enumerate() {
        let operands = node.operands().iter().map(|&operand| lanes.get(operand as usize).copied());
        let operands: Vec<Ty> =
            operands.collect::<Option<_>>().ok_or_else(|| format!("has n{number} before one of its operands"))?;
        lanes.push(lane_type(node, &operands, args).ok_or_else(|| format!("has operands that do not fit n{number}"))?);
    }
    let has_sound_target = if let Sink::Store(target) = &kernel.sink { is_view(target, args) } else { true };
    match () {
        () if args.contains(&Any) => Err("takes a boxed value".to_owned()),
        () if lanes.get(kernel.result as usize) != Some(&Float) => Err("has a result that is no number".to_owned()),
        () if !has_sound_target => Err("has operands that do not fit its target".to_owned()),
        () => Ok(()),
    }
}

fn lane_type(node: &Node, operands: &[Ty], args: &[Ty]) -> Option<Ty> {
    let (takes, gives): (&[Ty], Ty) = match (node, operands) {
        (Node::Scalar(position), _) => {
            return args.get(*position as usize).copied().filter(|ty| matches!(ty, Float | Bool));
        }
        (Node::Load(source), _) => return is_view(source, args).then_some(Float),
        (Node::Sequence(positions), _) => return are(Int, positions, args).then_some(Float),
        (Node::Gather { data, .. }, _) => (are(Pointer, &[*data], args).then_some(&[Float])?, Float),
        (Node::Identity, _) => (&[], Float),
        (Node::Apply(Operator::Select, _), [Bool, then, otherwise]) => return (then == otherwise).then_some(*then),
        (Node::Apply(Operator::Compare(_), _), [left, right]) => return (left == right).then_some(Bool),
        (Node::Apply(Operator::Numeric(_), _), [_, ..]) => {
            return operands.iter().all(|&ty| ty == Float).then_some(Float);
        }
        (Node::Apply(Operator::Unary(Unary::Not) | Operator::Require, _), _) => (&[Bool], Bool),
        (Node::Apply(Operator::Unary(_), _), _) => (&[Float], Float),
        (Node::Apply(Operator::Binary(Binary::And | Binary::Or), _), _) => (&[Bool, Bool], Bool),
        (Node::Apply(Operator::Binary(_), _), _) => (&[Float, Float], Float),
        (Node::Apply(..), _) => return None,
    };
    (operands == takes).then_some(gives)
}

fn is_view(view: &View, args: &[Ty]) -> bool {
    are(Pointer, &[view.data], args)
        && are(Int, &[view.offset, view.column_step], args)
        && are(Int, view.row_step.as_slice(), args)
}

fn are(ty: Ty, positions: &[u32], args: &[Ty]) -> bool {
    positions.iter().all(|&position| args.get(position as usize) == Some(&ty))
}
