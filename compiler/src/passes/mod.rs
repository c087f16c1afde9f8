//! Optimisations of typed code that LLVM cannot make, because they need to know what R's helpers and guards mean.

mod ahead;
mod algebra;
mod copying;
mod counts;
mod dead_code;
mod fuse;
mod hoist;
mod inline;
mod jam;
mod lower_arrays;
mod records;
mod recursion;
mod repeats;
mod reuse;
mod rewriting;
mod temporaries;
mod twin;

use crate::ir::helpers::Effect;
use crate::ir::{self, ArrayOp, Binary, Function, Inst, Module, Op, Stage};

/// Its tests are in `compiler/tests/passes/NAME.txt`.
struct Pass {
    name: &'static str,
    run: fn(&mut Module),
}

const REPEATS: Pass = Pass { name: "repeats", run: |module| each_typed(module, repeats::remove) };

const PIPELINE: &[Pass] = &[
    Pass { name: "unused_functions", run: dead_code::remove_unused_functions },
    Pass { name: "records", run: |module| each_typed(module, records::split) },
    Pass { name: "algebra", run: |module| each_typed(module, algebra::rewrite_products) },
    REPEATS,
    Pass { name: "temporaries", run: |module| each_typed(module, temporaries::forward) },
    Pass { name: "fuse", run: |module| each_typed(module, fuse::into_loops) },
    REPEATS,
    Pass { name: "hoist", run: |module| each_typed(module, hoist::out_of_loops) },
    REPEATS,
    Pass { name: "dead_code", run: |module| each_typed(module, dead_code::remove) },
    Pass { name: "reuse", run: |module| each_typed(module, reuse::old_values) },
    Pass { name: "counts", run: |module| enter(module, Stage::Counted, counts::insert) },
    Pass { name: "lower_arrays", run: |module| enter(module, Stage::Scalars, lower_arrays::to_scalars) },
    Pass { name: "inline", run: inline::in_loops },
    Pass { name: "ahead", run: ahead::out_of_turn },
    Pass { name: "jam", run: |module| each_typed(module, jam::nested_updates) },
    Pass { name: "recursion", run: recursion::unroll },
];

pub fn optimise(module: &mut Module) {
    let check = |module: &Module, step: &str| {
        if cfg!(any(test, debug_assertions)) {
            ir::verify(module).unwrap_or_else(|fault| panic!("after `{step}`, {fault}"));
        }
    };
    check(module, "translation");
    for pass in PIPELINE {
        (pass.run)(module);
        check(module, pass.name);
    }
}

fn enter(module: &mut Module, stage: Stage, rewrite: fn(&mut Function)) {
    each_typed(module, rewrite);
    module.stage = stage;
}

fn each_typed(module: &mut Module, rewrite: fn(&mut Function)) {
    module.typed.iter_mut().filter(|function| !function.blocks.is_empty()).for_each(rewrite);
}

/// Whether it can run anywhere that its operands are available, with the same result.
fn is_movable(inst: &Inst) -> bool {
    match &inst.op {
        Op::Binary(binary) => !matches!(binary, Binary::Quotient | Binary::Remainder),
        Op::Call(helper) => matches!(helper.signature().effect, Effect::None | Effect::Reads),
        Op::Unary(_)
        | Op::Numeric(_)
        | Op::ExtendedSum
        | Op::Compare(_)
        | Op::InRange
        | Op::Select
        | Op::Box(_)
        | Op::Unbox(_)
        | Op::Is(_)
        | Op::IsStored
        | Op::IsCounted => true,
        Op::IsText | Op::Literal(_) | Op::Field(_) | Op::Measure(_) | Op::Slots | Op::Settle | Op::IsReplaceable => {
            true
        }
        _ => false,
    }
}

/// Whether it could move as well, but for assignments to lists and environments.
fn reads_heap(inst: &Inst) -> bool {
    match inst.op {
        Op::Call(helper) => helper.signature().effect == Effect::ReadsHeap,
        _ => matches!(inst.op, Op::Array(ArrayOp::Field(_), _)),
    }
}

#[cfg(test)]
mod tests {
    use crate::ir::text::cases;
    use crate::ir::{Module, verify};

    #[test]
    fn each_pass_rewrites_its_cases_and_leaves_the_others_alone() {
        for pass in super::PIPELINE {
            cases::check(&format!("passes/{}.txt", pass.name), |text| {
                let mut module: Module = text.parse().unwrap();
                verify(&module).expect("the input is sound");
                (pass.run)(&mut module);
                verify(&module).expect("the output is sound");
                module.to_string()
            });
        }
    }
}
