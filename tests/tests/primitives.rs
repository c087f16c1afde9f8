//! Each elementwise row of the table of primitives gives the builtin's results in scalar code and in fused code.

#[allow(dead_code, reason = "only the elementwise rows are read")]
#[path = "../../compiler/src/primitives"]
mod primitives {
    pub mod code;
    pub mod row;
    pub mod table;
}

use primitives::code::{Code, Formal, Given, Operation, Shaping};
use primitives::table::TABLE;
use raot_tests::{Scratch, run};

/// Calls in one program.
const BATCH: usize = 60;

struct Call {
    name: &'static str,
    /// For each operand, the variable of the harness that has its values.
    pools: Vec<&'static str>,
    /// What follows the operands.
    rest: String,
    is_fused: bool,
}

fn pools_for(operation: Operation, count: usize) -> Vec<Vec<&'static str>> {
    let (double, integer, logical) = ("doubles", "integers", "logicals");
    match (operation, count) {
        (Operation::IfElse, _) => vec![vec![logical, double, double], vec![logical, integer, integer]],
        (_, 1) => vec![vec![double], vec![integer], vec![logical]],
        (Operation::Numeric(_) | Operation::NormalDensity, _) => vec![vec![double; count], vec![integer; count]],
        _ => [[double; 2], [integer; 2], [logical; 2], [double, integer], [integer, double]].map(Vec::from).into(),
    }
}

fn calls() -> Vec<Call> {
    let mut calls = Vec::new();
    for (names, row) in TABLE {
        let Code::Elementwise { operation, formals, shaping } = row.code else { continue };
        let count = match (operation, formals) {
            (Operation::Not | Operation::ShiftLeft | Operation::ShiftRight, _) => 1,
            (Operation::IfElse, _) => 3,
            (_, []) => 2,
            _ => formals.iter().filter(|formal| matches!(formal.1, Given::Always | Given::Or(_))).count(),
        };
        let literals = match operation {
            Operation::ShiftLeft | Operation::ShiftRight => ", 3L",
            _ if formals.iter().any(|formal| formal.1 == Given::ForMessages) => ", \"x\"",
            _ => "",
        };
        let flipped = formals.iter().filter_map(|Formal(name, given)| match given {
            Given::FlagOr(default) => Some(format!(", {name} = {}", if *default { "FALSE" } else { "TRUE" })),
            _ => None,
        });
        let (name, is_fused) = (names.split(' ').next().unwrap(), shaping != Shaping::ScalarsOnly);
        let plain = pools_for(operation, count).into_iter().map(|pools| (pools, literals.to_owned()));
        let flagged = flipped.map(|flag| (vec!["doubles"; count], flag));
        calls.extend(plain.chain(flagged).map(|(pools, rest)| Call { name, pools, rest, is_fused }));
    }
    calls
}

impl Call {
    fn source(&self, number: usize) -> String {
        let each = |text: &dyn Fn(usize) -> String| Vec::from_iter((1..=self.pools.len()).map(text)).join(", ");
        let (Self { name, rest, .. }, formals) = (self, each(&|at| format!("x{at}")));
        let repeated = |times: u32| each(&|at| format!("rep({}[choice[{at}]], {times})", self.pools[at - 1]));
        let (elements, length) = (each(&|at| format!("x{at}[i]")), if self.is_fused { 19 } else { 1 });
        let slices = each(&|at| format!("x{at}[1:{length}]"));
        format!(
            "scalar_{number} <- function({formals}) {{ for (i in seq_along(x1)) r <- `{name}`({elements}{rest}); r }}
fused_{number} <- function({formals}) {{ for (i in 1:2) r <- `{name}`({slices}{rest}); r }}
compare(\"{name}\", `{name}`, list({}), list(NULL{rest})[-1], {length},
  function(choice) scalar_{number}({}), function(choice) fused_{number}({}))\n",
            self.pools.join(", "),
            repeated(2),
            repeated(length),
        )
    }
}

#[test]
fn scalar_and_fused_code_agree_with_the_builtins() {
    let (scratch, mut differences) = (Scratch::default(), String::new());
    for batch in calls().chunks(BATCH) {
        let cases: String = batch.iter().enumerate().map(|(number, call)| call.source(number)).collect();
        let program = scratch.write("rows.R", format!("{}{cases}", include_str!("../ir/primitives.R")));
        let code = run(scratch.raot().arg("build").arg(&program).args(["--emit", "ir"])).stdout;
        for (number, call) in batch.iter().enumerate() {
            let typed =
                |kind: &str| code.split("typed fn ").find(|text| text.starts_with(&format!("R.{kind}_{number}.")));
            let is_inline = |kind: &str| typed(kind).is_some_and(|text| !text.contains("raot_try_call"));
            let is_usual = call.pools == batch.iter().find(|first| first.name == call.name).unwrap().pools;
            if is_usual
                && call.pools[0] == "doubles"
                && !(is_inline("scalar") && (is_inline("fused") || !call.is_fused))
            {
                differences += &format!("{}{} has no code of its own\n", call.name, call.rest);
            }
        }
        let built = scratch.build(&program, &[]);
        assert_eq!(built.status, Some(0), "{}", built.stderr);
        let ran = run(&mut scratch.program());
        assert_eq!(ran.status, Some(0), "{}", ran.stderr);
        differences += &ran.stdout;
    }
    assert!(differences.is_empty(), "{differences}");
}
