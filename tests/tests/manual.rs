//! The manual's examples do what it shows, and its links lead somewhere.
//!
//! A block marked `r` is a script. Its lines that start with `#>` are its standard output.

use std::path::PathBuf;

use raot_tests::{Scratch, files, first_difference, root};

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let paths = files(&root().join("../docs"), "md").into_iter().chain([root().join("../README.md")]);
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()))
}

#[test]
fn the_examples_print_what_is_shown() {
    let mut count = 0;
    // That page's examples are for GNU R, in which `libraries.rs` runs them.
    for (path, text) in pages().filter(|(path, _)| !path.ends_with("calling-from-r.md")) {
        let blocks = text.split("```r\n").skip(1).map(|rest| rest.split("```").next().unwrap());
        for script in blocks.filter(|block| block.contains("\n#>")) {
            let shown = script.lines().filter_map(|line| line.strip_prefix("#>"));
            let expected: Vec<&str> = shown.map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
            let ran = Scratch::default().run_source(script, &[]);
            let actual: Vec<&str> = ran.stdout.lines().map(str::trim_end).collect();
            let difference = first_difference(&actual.join("\n"), &expected.join("\n"));
            assert_eq!((difference, ran.status), (None, Some(0)), "{}:\n{script}{}", path.display(), ran.stderr);
            count += 1;
        }
    }
    assert!(count > 0);
}

#[test]
fn links_between_pages_lead_somewhere() {
    let mut broken = Vec::new();
    // The generated page quotes R code that looks like links.
    for (path, text) in pages().filter(|(path, _)| !path.ends_with("functions.md")) {
        let prose: String = text.split('`').step_by(2).collect();
        let targets = prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        let is_broken = |target: &&str| !target.contains("://") && !path.with_file_name(target).exists();
        broken.extend(targets.filter(is_broken).map(|target| format!("{}: {target}", path.display())));
    }
    assert_eq!(broken, [""; 0]);
}
