//! Rewrites of linear algebra: a product's factors go to the runtime together, with transposes, diagonals and
//! inverses unbuilt.
//!
//! The runtime picks the cheapest order, and declines whatever is not plainly finite, so that NaN spreads as written.

use std::collections::HashSet;

use raot_abi::typed::{BRACKETED, FORM_BITS, MOST_FACTORS};

use super::rewriting::Effects;
use crate::ir::{ArrayOp, Function, Op, Value};
use crate::primitives::Algebra;

/// How a factor is made from a value, as the runtime numbers it.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Plain,
    Transposed,
    Diagonal,
    TransposedQ,
    Inverse,
}

type Factor = (Value, Form);

pub fn rewrite_products(function: &mut Function) {
    let calls: Vec<Value> = function.instructions().filter(|&value| role_of(function, value).is_some()).collect();
    if calls.len() < 2 {
        return;
    }
    let (effects, uses, mut absorbed) = (Effects::of(function), count_uses(function), HashSet::new());
    for call in calls.into_iter().rev() {
        let mut search = Search { function, effects: &effects, uses: &uses, root: call, absorbed: Vec::new() };
        let Some((op, args)) = search.rewritten().filter(|_| !absorbed.contains(&call)) else { continue };
        absorbed.extend(search.absorbed);
        let inst = &mut function.insts[call.index()];
        (inst.op, inst.args) = (Op::Array(op, inst.op.exit()), args);
    }
    function.blocks.iter_mut().for_each(|block| block.insts.retain(|value| !absorbed.contains(value)));
}

fn role_of(function: &Function, value: Value) -> Option<(Algebra, &[Value])> {
    let Some(&ArrayOp::Builtin { algebra: Some(role), .. }) = function.array_op(value) else { return None };
    Some((role, &function[value].args[1..]))
}

fn count_uses(function: &Function) -> Vec<u32> {
    let mut uses = vec![0; function.insts.len()];
    for block in function.blocks_in_use() {
        let args = function[block].insts.iter().flat_map(|&inst| &function[inst].args);
        args.chain(function[block].terminator.operands()).for_each(|arg| uses[arg.index()] += 1);
    }
    uses
}

struct Search<'f> {
    function: &'f Function,
    effects: &'f Effects,
    uses: &'f [u32],
    root: Value,
    /// The calls that the rewritten one does the work of.
    absorbed: Vec<Value>,
}

impl Search<'_> {
    /// `None` where there is nothing to gain.
    fn rewritten(&mut self) -> Option<(ArrayOp, Vec<Value>)> {
        let (role, &[left, right]) = role_of(self.function, self.root)? else { return None };
        let (factors, order) = match role {
            Algebra::SolveLower | Algebra::SolveUpper => {
                let [matrix] = self.absorb(left, Algebra::Transpose)?;
                return Some((ArrayOp::SolveTransposed { is_upper: role == Algebra::SolveUpper }, vec![matrix, right]));
            }
            Algebra::Product => ([self.factors(left), vec![self.factor(right)]].concat(), 0),
            // A vector in place of the diagonal would take its shape from its new neighbour.
            Algebra::CrossProduct => match self.factors(right) {
                weighted if weighted.len() > 1 && weighted[0].1 == Form::Diagonal => {
                    ([vec![(left, Form::Transposed)], weighted].concat(), BRACKETED)
                }
                _ => return None,
            },
            _ => return None,
        };
        (!self.absorbed.is_empty() && factors.len() <= MOST_FACTORS).then_some(())?;
        let forms = factors.iter().rev().fold(0, |forms, (_, form)| forms << FORM_BITS | *form as i32);
        Some((ArrayOp::Chain(forms | order), factors.into_iter().map(|(value, _)| value).collect()))
    }

    /// The operands of a call in this role, if nothing else needs its result.
    fn absorb<const N: usize>(&mut self, value: Value, wanted: Algebra) -> Option<[Value; N]> {
        let (_, operands) = role_of(self.function, value).filter(|(role, _)| *role == wanted)?;
        let must_come_first =
            matches!(wanted, Algebra::Product | Algebra::Solve) && self.effects.lie_between(value, self.root);
        let operands = operands.try_into().ok().filter(|_| self.uses[value.index()] == 1 && !must_come_first)?;
        self.absorbed.push(value);
        Some(operands)
    }

    fn factor(&mut self, value: Value) -> Factor {
        if let Some([inner]) = self.absorb(value, Algebra::Transpose) {
            let decomposition = self.absorb(inner, Algebra::OrthogonalFactor);
            return decomposition
                .map_or((inner, Form::Transposed), |[decomposition]| (decomposition, Form::TransposedQ));
        }
        if let Some([matrix]) = self.absorb(value, Algebra::Solve) {
            return (matrix, Form::Inverse);
        }
        self.absorb(value, Algebra::Diagonal).map_or((value, Form::Plain), |[entries]| (entries, Form::Diagonal))
    }

    fn factors(&mut self, value: Value) -> Vec<Factor> {
        match self.absorb(value, Algebra::Product) {
            Some([left, right]) => [self.factors(left), vec![self.factor(right)]].concat(),
            None => vec![self.factor(value)],
        }
    }
}
