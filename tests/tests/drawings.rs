//! Programs draw what GNU R drew, in every format, and devices complete their files or say why not.

use std::io::Cursor;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use raot_tests::{Scratch, files, raot_with_installed_packages, root, run};

/// Of the stored drawings, which have 96 pixels to the inch.
const SIDE: usize = 672;

/// Red, green and blue by rows.
fn pixels(path: &Path) -> Vec<u8> {
    let mut reader = {
        let mut decoder = png::Decoder::new(Cursor::new(std::fs::read(path).unwrap()));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        decoder.read_info().unwrap()
    };
    let mut samples = vec![0; reader.output_buffer_size().unwrap()];
    let channels = reader.next_frame(&mut samples).unwrap().color_type.samples();
    samples.chunks(channels).flat_map(|pixel| pixel[..3].to_vec()).collect()
}

/// The share of the inked blocks whose mean colours differ clearly. Means hide how edges are smoothed.
fn unlikeness(ours: &[u8], theirs: &[u8], block: usize) -> f64 {
    assert_eq!((ours.len(), theirs.len()), (3 * SIDE * SIDE, 3 * SIDE * SIDE));
    let (mut inked, mut unlike) = (0, 0);
    for (top, left) in (0..SIDE).step_by(block).flat_map(|top| (0..SIDE).step_by(block).map(move |left| (top, left))) {
        let mean = |page: &[u8], channel: usize| {
            let places = (top..top + block).flat_map(|row| (left..left + block).map(move |column| row * SIDE + column));
            places.map(|place| usize::from(page[3 * place + channel])).sum::<usize>() / (block * block)
        };
        let means = [0, 1, 2].map(|channel| (mean(ours, channel), mean(theirs, channel)));
        inked += u32::from(means.iter().any(|&(a, b)| a.min(b) < 245));
        unlike += u32::from(means.iter().any(|&(a, b)| a.abs_diff(b) > 32));
    }
    f64::from(unlike) / f64::from(inked)
}

fn succeeded(command: &mut Command) -> String {
    let ran = run(command);
    assert_eq!(ran.status, Some(0), "{command:?}: {}", ran.stderr);
    ran.stdout
}

fn tool(scratch: &Scratch, line: &str) -> String {
    let words: Vec<&str> = line.split(' ').collect();
    succeeded(Command::new(words[0]).args(&words[1..]).current_dir(scratch.path("")))
}

fn drawn(source: &str) -> (Scratch, String) {
    let scratch = Scratch::default();
    let ran = scratch.run_source(source, &["-O0"]);
    assert_eq!(ran.status, Some(0), "{}", ran.stderr);
    (scratch, ran.stdout)
}

fn text_of(scratch: &Scratch, name: &str) -> String {
    String::from_utf8_lossy(&std::fs::read(scratch.path(name)).unwrap()).into_owned()
}

#[test]
fn pages_look_like_those_of_r() {
    let sources = files(&root().join("drawings"), "R");
    assert!(!sources.is_empty());
    for source in sources {
        let program = std::fs::read_to_string(&source).unwrap();
        let (scratch, _) = drawn(&format!(
            "png('png.png', 7, 7, 'in', res = 96); pdf('page.pdf'); svg('page.svg')\n\
             for (device in 1:3) {{\n{program}\ndev.off()\n}}"
        ));
        tool(&scratch, "pdftoppm -r 96 -png -singlefile page.pdf pdf");
        tool(&scratch, "rsvg-convert --dpi-x 96 --dpi-y 96 --output svg.png page.svg");
        let stored = pixels(&source.with_extension("png"));
        // The other two set text by other measures, and are rendered by other programs.
        for (name, block, most) in [("png.png", 6, 0.005), ("pdf.png", 16, 0.01), ("svg.png", 16, 0.01)] {
            let share = unlikeness(&pixels(&scratch.path(name)), &stored, block);
            assert!(share <= most, "{}, {name}: {:.1}% of the ink differs", source.display(), 100.0 * share);
        }
    }
}

#[test]
fn installed_packages_draw_and_save_what_they_do_in_r() {
    let sources = files(&root().join("installed/drawings"), "R");
    assert!(!sources.is_empty());
    for source in sources {
        let scratch = Scratch::default();
        let program = format!("png('page.png', 7, 7, 'in', res = 96)\n{}", std::fs::read_to_string(&source).unwrap());
        let mut compiler = raot_with_installed_packages();
        succeeded(
            compiler.arg("build").arg(scratch.write("program.R", program)).arg("-o").arg(scratch.path("program")),
        );
        // What C code preserves outlives a program, so objects are not counted.
        let ran = run(scratch.program().env_remove("RAOT_CHECK_LEAKS"));
        assert_eq!((ran.status, ran.stderr.as_str()), (Some(0), ""), "{}", source.display());
        let share = unlikeness(&pixels(&scratch.path("page.png")), &pixels(&source.with_extension("png")), 6);
        assert!(share <= 0.005, "{}: {:.1}% of the ink differs", source.display(), 100.0 * share);
        let saved = tool(&scratch, "pdftotext saved.pdf -");
        assert!(["Iris", "versicolor", "Sepal.Length"].iter().all(|label| saved.contains(label)), "{saved}");
    }
}

#[test]
fn the_formats_hold_the_same_pixels() {
    let (scratch, _) = drawn(
        "for (format in c('png', 'tiff', 'bmp', 'jpeg')) {
           list(png = png, tiff = tiff, bmp = bmp, jpeg = jpeg)[[format]](paste0('page%02d.', format), 201, 150)
           par(mar = c(2, 2, 1, 1)); plot(1:3, col = 2:4, pch = 19); plot(1)
           dev.off()
         }",
    );
    let (page, bytes) = (pixels(&scratch.path("page01.png")), |name| std::fs::read(scratch.path(name)).unwrap());
    assert!(page.chunks(3).any(|pixel| pixel == [0xDF, 0x53, 0x6B]));
    assert_ne!(page, pixels(&scratch.path("page02.png")));
    assert!(bytes("page01.tiff").windows(page.len()).any(|strip| strip == page));
    let bitmap = bytes("page01.bmp");
    let rows = bitmap[54..].chunks(604).rev().flat_map(|row| row[..603].chunks(3).flat_map(|pixel| pixel.iter().rev()));
    assert!(rows.eq(&page));
    let photo = bytes("page02.jpeg");
    assert!(photo.starts_with(&[0xFF, 0xD8]) && photo.ends_with(&[0xFF, 0xD9]));
    assert!(photo.windows(5).any(|frame| frame == [8, 0, 150, 0, 201]));
}

#[test]
fn text_stays_text() {
    let (scratch, _) = drawn(
        r#"labels <- c("a) Tj (b \\ 100%", "<b>&amp;</b>", "Привет ≤ αβγ", "日本語", "office -1")
           for (device in list(pdf, svg, postscript)) {
             device()
             plot.new(); text(0.5, 5:1 / 6, labels)
             dev.off()
           }"#,
    );
    let extracted = tool(&scratch, "pdftotext Rplots.pdf -");
    let lines: Vec<&str> = extracted.lines().filter(|line| !line.trim().is_empty()).collect();
    assert_eq!(lines, ["a) Tj (b \\ 100%", "<b>&amp;</b>", "Привет ≤ αβγ", "日本語", "office -1"]);
    let svg = text_of(&scratch, "Rplot001.svg");
    assert!(svg.contains(">&lt;b&gt;&amp;amp;&lt;/b&gt;</text>") && svg.contains(">日本語</text>"), "{svg}");
    let postscript = text_of(&scratch, "Rplots.ps");
    assert!(postscript.contains(r"(a\051 Tj \050b \134 100\045)"), "{postscript}");
    assert!(postscript.starts_with("%!PS-Adobe-3.0\n") && postscript.ends_with("%%Pages: 1\n%%EOF\n"));
}

#[test]
fn open_devices_are_completed_after_an_error() {
    let scratch = Scratch::default();
    let ran = scratch.run_source("plot(1); plot(2); png('last.png', 672, 672); plot(3); stop('halt')", &["-O0"]);
    assert_eq!(ran.status, Some(1), "{}", ran.stderr);
    assert!(tool(&scratch, "pdfinfo Rplots.pdf").split_whitespace().collect::<String>().contains("Pages:2"));
    assert!(pixels(&scratch.path("last.png")).contains(&0));
}

#[test]
fn a_full_disk_is_an_error() {
    let scratch = Scratch::default();
    let source = "for (device in list(png, jpeg, pdf, svg, postscript)) {
                    device('/dev/full'); plot.new()
                    writeLines(paste(tryCatch(dev.off(), error = conditionMessage), names(dev.cur())))
                  }
                  pdf('/dev/full'); plot.new()";
    let ran = scratch.run_source(source, &["-O0"]);
    let message = "write failed for '/dev/full': No space left on device (os error 28)";
    assert_eq!(ran.stdout, format!("{message} null device\n").repeat(5));
    assert!(ran.stderr.contains(message) && ran.status == Some(1), "{ran:?}");
}

#[test]
fn a_million_points_take_seconds() {
    let scratch = Scratch::default();
    let source = "png('points.png'); plot(rnorm(1e6), rnorm(1e6)); lines(rnorm(1e6) / 9, rnorm(1e6) / 9, col = 2)";
    assert_eq!(scratch.build(&scratch.write("program.R", source), &[]).status, Some(0));
    let started = Instant::now();
    succeeded(&mut scratch.program());
    assert!(started.elapsed() < Duration::from_secs(60));
    assert!(pixels(&scratch.path("points.png")).chunks(3).any(|pixel| pixel == [0xDF, 0x53, 0x6B]));
}

#[test]
fn only_programs_that_draw_hold_fonts() {
    let font = std::fs::read(root().join("../runtime/graphics/fonts/LiberationSans-Regular.ttf.gz")).unwrap();
    let holds_font = |source: &str| {
        std::fs::read(drawn(source).0.path("program")).unwrap().windows(64).any(|bytes| bytes == &font[1000..1064])
    };
    assert!(holds_font("plot(1)"));
    assert!(!holds_font("graphics.off(); print(col2rgb('red')); print(acf(1:9, plot = FALSE))"));
}
