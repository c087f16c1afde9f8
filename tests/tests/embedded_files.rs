//! `--embed`.

use raot_tests::{Scratch, run};

const SCRIPT: &str = r#"
print(read.csv("data/a.csv"))
cat(readLines("./data/../data/deep/b.txt"), file.size("data/a.csv"), file.exists("data/a.csv", "data/no"), dir.exists("data"), "\n")
cat(list.files("data"), "|", list.files("data", recursive = TRUE, full.names = TRUE), "\n")
cat(readLines(normalizePath("note.txt", mustWork = TRUE)), file.copy("note.txt", "copy.txt"), readLines("copy.txt"), "\n")
cat(tryCatch(cat("more", file = "note.txt", append = TRUE), warning = conditionMessage), "\n")
writeLines("written", "note.txt")
cat(readLines("note.txt"), "\n")
"#;

#[test]
fn a_program_reads_its_embedded_files_until_it_writes_them() {
    let (scratch, elsewhere) = (Scratch::default(), Scratch::default());
    std::fs::create_dir_all(scratch.path("app/data/deep")).unwrap();
    scratch.write("app/data/a.csv", "x,y\n1,2\n");
    scratch.write("app/data/deep/b.txt", "deep\n");
    scratch.write("app/note.txt", "embedded\n");
    let built = scratch.build(
        &scratch.write("app/main.R", SCRIPT),
        &["--embed", "app/data", "--embed", "app/note.txt", "--list-embedded"],
    );
    assert!(built.stdout.contains("file\tb.txt\tunknown\tapp/data/deep/b.txt\n"), "{built:?}");
    std::fs::remove_dir_all(scratch.path("app")).unwrap();
    elsewhere.write("note.txt", "stale\n");
    let ran = run(scratch.program().current_dir(elsewhere.path("")));
    let expected = "  x y\n1 1 2\ndeep 8 TRUE FALSE TRUE \na.csv deep | data/a.csv data/deep/b.txt \nembedded TRUE embedded \n\
        cannot open file 'note.txt': it is embedded in the program \nwritten \n";
    assert_eq!((&*ran.stdout, ran.status), (expected, Some(0)), "{}", ran.stderr);
}

#[test]
fn run_builds_again_when_an_embedded_file_changes() {
    let scratch = Scratch::default();
    for text in ["first\n", "second\n"] {
        scratch.write("note.txt", text);
        let ran = run(scratch.raot().args(["run", "--embed", "note.txt", "-e", "writeLines(readLines('note.txt'))"]));
        assert_eq!(ran.stdout, text, "{}", ran.stderr);
    }
}

#[test]
fn what_cannot_be_embedded_is_refused() {
    let scratch = Scratch::default();
    let script = scratch.write("main.R", "1");
    std::fs::create_dir(scratch.path("empty")).unwrap();
    std::fs::File::create(scratch.path("huge")).unwrap().set_len(2 << 30).unwrap();
    scratch.write("program", "data");
    for (file, words) in [
        ("absent", "cannot embed absent"),
        ("empty", "it has no files"),
        ("/dev/null", "no regular file"),
        ("huge", "1 GB"),
        ("program", "would overwrite"),
    ] {
        let built = scratch.build(&script, &["--embed", file]);
        assert!(built.status == Some(1) && built.stderr.contains(words), "{built:?}");
    }
}
