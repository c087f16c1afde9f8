//! Checks the inside of a fused loop: nodes follow their operands, and lanes and arguments have the right types.

use crate::ir::Ty::{self, Any, Bool, Float, Int, Pointer};
use crate::ir::kernel::{Node, Sink, View};
use crate::ir::{Binary, Kernel, Unary};

/// `args` are the types of the instruction's arguments.
pub fn check(kernel: &Kernel, args: &[Ty]) -> Result<(), String> {
    let mut lanes = Vec::new();
    for (number, node) in kernel.nodes.iter().enumerate() {
        let operands = node.operands().into_iter().map(|operand| lanes.get(operand as usize).copied());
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
    let (takes, gives): (&[Ty], Ty) = match node {
        Node::Scalar(position) => return args.get(*position as usize).copied().filter(|ty| matches!(ty, Float | Bool)),
        Node::Load(source) => return is_view(source, args).then_some(Float),
        Node::Sequence { start, step } => return are(Int, &[*start, *step], args).then_some(Float),
        Node::Select(..) => return (operands[0] == Bool && operands[1] == operands[2]).then_some(operands[1]),
        Node::Unary(Unary::ToInt, _) | Node::Binary(Binary::Quotient | Binary::Remainder, ..) => return None,
        Node::Each(helper, _) if helper.signature().params != [Pointer, Int] => return None,
        Node::Call(helper, _) if helper.signature().result != Float => return None,
        Node::Call(helper, _) => (helper.signature().params, Float),
        Node::Identity => (&[], Float),
        Node::Unary(Unary::Not, _) => (&[Bool], Bool),
        Node::Unary(Unary::ToFloat, _) => (&[Bool], Float),
        Node::Unary(..) | Node::Each(..) | Node::CheckInteger(_) | Node::CheckNumber(_) => (&[Float], Float),
        Node::IsNonZero(_) => (&[Float], Bool),
        Node::Binary(Binary::And | Binary::Or, ..) => (&[Bool, Bool], Bool),
        Node::Binary(..) => (&[Float, Float], Float),
        Node::Compare(..) => (&[Float, Float], Bool),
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
