//! Text tests of the optimiser. A case in `ir/*.txt` is a title, R source, and claims about its typed IR:
//!
//! ```text
//! === title
//! source
//! --- has: text          (or lacks, loop has, loop lacks)
//! ```
//!
//! `loop` narrows a claim to the blocks of the innermost loop of the last typed function that has one.
//! A case without typed code fails, since it would lack anything.

use std::collections::{HashMap, HashSet};

use libtest_mimic::{Arguments, Failed, Trial};
use raot_tests::{Scratch, files, root, run};

fn block_names(text: &str) -> Vec<&str> {
    let is_block = |word: &&str| word.strip_prefix('b').is_some_and(|number| number.parse::<u32>().is_ok());
    text.split(|c: char| !c.is_alphanumeric()).filter(is_block).collect()
}

/// The blocks on a cycle through the last loop header that passes no other header.
fn innermost_loop(typed: &str) -> String {
    let function = typed.rsplit("typed fn").find(|function| function.contains("# loop")).unwrap_or_default();
    let texts: Vec<String> = function.split("\nb").skip(1).map(|block| format!("b{block}\n")).collect();
    let blocks: HashMap<&str, &str> = texts.iter().map(|text| (block_names(text)[0], text.as_str())).collect();
    let Some(header) = texts.iter().rfind(|text| text.contains("# loop")).map(|text| block_names(text)[0]) else {
        return String::new();
    };
    let is_between_turns = |name: &str| ["# loop", "raot_look_ahead"].iter().any(|mark| blocks[name].contains(mark));
    let reached_from = |start: &str| {
        let (mut seen, mut pending) = (HashSet::new(), block_names(blocks[start])[1..].to_vec());
        while let Some(name) = pending.pop() {
            if seen.insert(name) && !is_between_turns(name) {
                pending.extend(&block_names(blocks[name])[1..]);
            }
        }
        seen
    };
    let is_inside = |name: &&str| *name == header || !is_between_turns(name) && reached_from(name).contains(header);
    reached_from(header).into_iter().filter(is_inside).map(|name| blocks[name]).collect()
}

fn check(case: &str) -> Result<(), Failed> {
    let mut parts = case.split("\n--- ");
    let scratch = Scratch::default();
    let source = scratch.write("case.R", parts.next().unwrap_or_default());
    let built = run(scratch.raot().arg("build").arg(source).args(["--emit", "ir"]));
    if built.status != Some(0) {
        return Err(built.stderr.into());
    }
    let typed = &built.stdout[built.stdout.find("typed fn").ok_or("the case has no typed code")?..];
    let claims: Vec<&str> = parts.collect();
    if claims.is_empty() {
        return Err("the case claims nothing".into());
    }
    for claim in claims {
        let (kind, text) = claim.trim().split_once(": ").ok_or_else(|| format!("`{claim}` is no claim"))?;
        let scope = match kind {
            "has" | "lacks" => typed.to_owned(),
            "loop has" | "loop lacks" => innermost_loop(typed),
            _ => return Err(format!("`{kind}` is no kind of claim").into()),
        };
        if scope.is_empty() || scope.contains(text) != kind.ends_with("has") {
            return Err(format!("expected that it {kind} `{text}`:\n{scope}").into());
        }
    }
    Ok(())
}

fn main() {
    let mut trials = Vec::new();
    for file in files(&root().join("ir"), "txt") {
        let text = std::fs::read_to_string(&file).unwrap();
        for (title, case) in text.split("=== ").filter_map(|case| case.split_once('\n')) {
            let case = case.to_owned();
            trials.push(Trial::test(format!("{}: {title}", file.file_stem().unwrap().display()), move || check(&case)));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
