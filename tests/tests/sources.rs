//! Source as people save it, and source past the limits.

use std::process::Command;

use raot_tests::{Scratch, raot, run};

const CLEAN: &str = "# café\ngreeting <- \"é – €\nmore\"\nif (nchar(greeting) > 1) cat(greeting)\n";

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// Under a cap of 4 GB.
#[track_caller]
fn assert_refused(source: impl AsRef<[u8]>, words: &str) {
    let scratch = Scratch::default();
    let mut command = Command::new("sh");
    command.args(["-c", "ulimit -v 4000000 && exec \"$0\" check \"$1\""]).arg(raot().get_program());
    let checked = run(command.arg(scratch.write("model.R", source)));
    assert!(checked.status == Some(1) && checked.stderr.contains(words) && checked.stderr.len() < 1000, "{checked:?}");
}

#[test]
fn every_way_to_save_a_file_gives_the_same_program() {
    let scratch = Scratch::default();
    let marked = format!("\u{feff}{CLEAN}");
    for saved in [
        CLEAN.trim_end().into(),
        marked.clone().into_bytes(),
        CLEAN.replace('\n', "\r\n").into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        [b"x <- 1 # \xA3\xF3d\xBC's\n", CLEAN.as_bytes(), b"# \xE9"].concat(),
    ] {
        scratch.write("saved.R", &saved);
        let ran = run(scratch.raot().args(["run", "saved.R"]));
        assert_eq!(ran.stdout, "é – €\nmore", "{saved:?}: {}", ran.stderr);
    }
}

#[test]
fn what_was_pasted_from_a_document_is_named() {
    assert_refused("cat(“hello”)", "a curly quote");
    assert_refused("x <-\u{a0}1", "a non-breaking space");
    assert_refused("x <- 2 – 1", "a typographic dash");
    assert_refused("1\ncat(\"a”)\ncat(\"b\")", "line 2 has a curly quote (U+201D)");
    assert_refused("x <- 2 × 3", "U+00D7");
}

#[test]
fn the_command_in_the_refusal_of_another_encoding_converts_the_file() {
    let scratch = Scratch::default();
    scratch.write("it's $a.R", b"# \xE9\ncat('\xA3\xF3d\xBC')");
    let refused = run(scratch.raot().args(["run", "it's $a.R"]));
    assert!(refused.status == Some(1) && refused.stderr.contains("line 2 is not valid UTF-8"), "{refused:?}");
    let command = refused.stderr.lines().last().unwrap().replace("CP1252", "ISO-8859-2");
    run(Command::new("sh").args(["-c", &command]).current_dir(scratch.path("")));
    assert_eq!(run(scratch.raot().args(["run", "it's $a.utf8.R"])).stdout, "Łódź");
}

#[test]
fn mixed_encodings_and_binary_files_are_refused() {
    assert_refused(b"'\xC3\xA9'\n'\xE9'\n", "line 2 is not valid UTF-8");
    assert_refused(b"# \xE9\nr'(\n# \xE9)'\n", "line 3 is not valid UTF-8");
    assert_refused(b"caf\xE9 <- 1", "line 1 is not valid UTF-8");
    assert_refused(utf16(CLEAN, u16::to_le_bytes), "iconv -f UTF-16LE");
    assert_refused(b"\x7fELF\x02\x01\x01\0\0", "line 1 has a zero byte");
}

#[test]
fn source_past_a_limit_gets_a_short_refusal() {
    let many = |text: &str| text.repeat(200_000);
    assert_refused(many("(") + "1" + &many(")"), "more than 100 brackets");
    assert_refused(many("f("), "more than 100 brackets");
    assert_refused(many("-") + "1", "more than 2000 operators");
    assert_refused("repeat ".repeat(25) + "1", "more than 24 loops");
    assert_refused(many("-1+1\n"), "more than 250000 calls");
    assert_refused(many("1;2\n"), "more than 250000 calls");
    assert_refused(vec![b' '; (16 << 20) + 1], "16 MB");
}

#[test]
fn a_diagnostic_on_a_very_long_line_shows_its_surroundings_and_its_column() {
    assert_refused(format!("c('{}', 2 3)", "a".repeat(1_000_000)), "model.R:1:1000009");
}

#[test]
fn a_limit_of_specialisation_holds_for_one_function_only() {
    let scratch = Scratch::default();
    let long_loop = format!("s <- 0\nfor (i in 1:1000) {{\n{}}}\ncat(s)", "s <- s + 1\n".repeat(4000));
    let many_functions = "f <- function() 4e3\n".repeat(5001) + "s <- 0\nfor (i in 1:1000) s <- s + f()\ncat(s)";
    for (source, reason) in [(long_loop, "too long for typed code"), (many_functions, "this loop runs unboxed")] {
        scratch.write("large.R", source);
        assert!(run(scratch.raot().args(["explain", "large.R"])).stdout.contains(reason));
        assert_eq!(run(scratch.raot().args(["run", "large.R"])).stdout, "4e+06");
    }
}

#[test]
fn nested_operations_that_use_an_operand_twice_do_not_double_the_work() {
    let nested = (0..45).fold("x".to_owned(), |inner, limit| format!("pmin({inner}^2, {})", limit + 100));
    let source = format!("x <- c(0, 1, 2)\nfor (i in 1:500) y <- {nested}\ncat(y)");
    assert_eq!(Scratch::default().run_source(&source, &[]).stdout, "0 1 144");
}
