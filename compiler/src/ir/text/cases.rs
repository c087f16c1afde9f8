//! Runs the text-in, text-out tests in `compiler/tests`. A file is a series of cases:
//!
//! ```text
//! === title
//! input
//! --- expect          (or `--- unchanged`, and no output)
//! output
//! ```
//!
//! `RAOT_BLESS=1` rewrites the output after each `--- expect`.

use std::path::Path;

/// Panics unless each case holds, and the file has a case of each kind.
pub fn check(file: &str, transform: impl Fn(&str) -> String) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(file);
    let text = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    let is_blessing = std::env::var_os("RAOT_BLESS").is_some();
    let (mut blessed, mut failures) = (String::new(), String::new());
    for case in text.split("=== ").skip(1) {
        let (title, rest) = case.split_once('\n').expect("a case has a title");
        let (input, claim) = rest.split_once("--- ").expect("a case has a claim");
        let (kind, expected) = claim.split_once('\n').expect("a claim ends its line");
        let output = format!("{}\n", transform(input).trim_end());
        let holds = match kind {
            "unchanged" => output == input && expected.is_empty(),
            "expect" => output != input && (is_blessing || output == expected),
            _ => panic!("{file}: {title}: unknown claim `{kind}`"),
        };
        if !holds {
            failures += &format!("=== {title}\n{output}");
        }
        blessed += &format!("=== {title}\n{input}--- {kind}\n{}", if kind == "expect" { &output } else { "" });
    }
    assert!(failures.is_empty(), "these cases of {file} gave other output:\n{failures}");
    for kind in ["--- expect\n", "--- unchanged\n"] {
        assert!(text.contains(kind), "{file} needs a case with {kind}");
    }
    if is_blessing {
        std::fs::write(path, blessed).unwrap();
    }
}
