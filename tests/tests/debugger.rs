//! `debug` and `browser`, with commands from the script and from standard input.

use std::fs::File;

use raot_tests::{Scratch, first_difference, root, run};

#[test]
fn commands_in_the_script_do_what_they_do_under_rscript() {
    let (scratch, source) = (Scratch::default(), root().join("debugger/commands.R"));
    let built = scratch.build(&source, &[]);
    assert_eq!(built.status, Some(0), "{}", built.stderr);
    let ran = run(&mut scratch.program());
    let difference = first_difference(&ran.stdout, &std::fs::read_to_string(source.with_extension("out")).unwrap());
    assert_eq!((ran.status, difference), (Some(0), None), "{}", ran.stderr);
    assert!(ran.stderr.contains("at the prompt"), "{}", ran.stderr);
}

#[test]
fn commands_on_standard_input_leave_the_script_alone() {
    let scratch = Scratch::default();
    let script = "step <- function(x) { y <- x + 1; y * 2 }
        total <- 0
        for (i in 1:1000) { if (i == 1000) debugonce(step); total <- total + step(i) }
        cat(total, '\\n')";
    assert_eq!(scratch.build(&scratch.write("script.R", script), &[]).status, Some(0));
    let with_commands = |commands: &str| {
        let ran = scratch.program().stdin(File::open(scratch.write("commands", commands)).unwrap()).output().unwrap();
        let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
        (ran.status.code(), text(ran.stdout).split_once("}\n").unwrap().1.to_owned(), text(ran.stderr))
    };
    let (status, stdout, stderr) = with_commands("n\r\nn\n1 +* 2\nas.roman(y)\ny <- 0\nc");
    let expected = "debug: y <- x + 1\ndebug: y * 2\n[1] MI\nexiting from: step(i)\n1000998 \n";
    assert_eq!((status, stdout.as_str()), (Some(0), expected));
    assert!(stderr.contains("unexpected '*'"), "{stderr}");
    assert_eq!(with_commands("Q\n"), (Some(1), String::new(), "Execution halted\n".to_owned()));
}
