//! `raot bench`: times a compiled program beside `Rscript`, and compares what they print.

mod comparison;
mod peer;

use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use comparison::{Comparison, Difference, compare};
pub use peer::Peer;

use crate::source::failure::Failure;

/// A program is run again while it has had less time than this, up to the number of runs asked for.
const PATIENCE: Duration = Duration::from_secs(5);
/// Of a long line, the characters to show on each side of where it first differs.
const CONTEXT: usize = 60;

pub struct Report {
    build_seconds: f64,
    seconds: f64,
    /// `None` where R is not installed.
    peer: Option<PeerReport>,
}

struct PeerReport {
    seconds: f64,
    start_up_seconds: f64,
    has_dialect: bool,
    comparison: Comparison,
}

struct Run {
    seconds: f64,
    /// What the process took beside those.
    start_up_seconds: f64,
    output: Vec<u8>,
}

/// `None` if there is no such command.
fn run(command: &mut Command, title: &str) -> Result<Option<Run>, Failure> {
    let start = Instant::now();
    let output = match command.stdin(Stdio::null()).output() {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        outcome => outcome.map_err(|error| Failure::io("run", Path::new(command.get_program()), &error))?,
    };
    if !output.status.success() {
        let message = String::from_utf8_lossy(&output.stderr);
        return Err(Failure::new(format!("{title} failed ({}):\n{}", output.status, message.trim_end())));
    }
    Ok(Some(Run { seconds: start.elapsed().as_secs_f64(), start_up_seconds: 0.0, output: output.stdout }))
}

fn fastest(runs: u32, mut once: impl FnMut() -> Result<Option<Run>, Failure>) -> Result<Option<Run>, Failure> {
    let (began, mut best) = (Instant::now(), None);
    for _ in (0..runs).take_while(|&done| done == 0 || began.elapsed() < PATIENCE) {
        best = best.into_iter().chain(once()?).min_by(|a: &Run, b| a.seconds.total_cmp(&b.seconds));
    }
    Ok(best)
}

impl Report {
    pub fn measure(
        mut program: Command,
        mut peer: Peer,
        build_time: Duration,
        runs: u32,
        tolerance: f64,
    ) -> Result<Self, Failure> {
        let compiled = fastest(runs, || run(&mut program, "the program"))?;
        let compiled = compiled.ok_or_else(|| Failure::new("the program that was built has gone"))?;
        let interpreted = fastest(runs, || {
            let Some(whole) = run(&mut peer.command, "Rscript")? else { return Ok(None) };
            let seconds = peer.take_seconds()?;
            Ok(Some(Run { seconds, start_up_seconds: whole.seconds - seconds, ..whole }))
        })?;
        let peer = interpreted.map(|Run { seconds, start_up_seconds, output }| PeerReport {
            seconds,
            start_up_seconds,
            has_dialect: peer.has_dialect,
            comparison: compare([&compiled.output, &output], tolerance),
        });
        Ok(Self { build_seconds: build_time.as_secs_f64(), seconds: compiled.seconds, peer })
    }

    pub fn outputs_differ(&self) -> bool {
        self.peer.as_ref().is_some_and(|peer| matches!(peer.comparison, Comparison::Different(_)))
    }

    pub fn text(&self) -> String {
        let times = format!("build    {:.3} s\nraot     {:.3} s\n", self.build_seconds, self.seconds);
        let Some(PeerReport { seconds, start_up_seconds, has_dialect, comparison }) = &self.peer else {
            return times + "Rscript  is not installed\n";
        };
        let dialect = if *has_dialect { "         R ran compile(), quick() and declare() as plain R\n" } else { "" };
        let verdict = match comparison {
            Comparison::Same => "the same".to_owned(),
            Comparison::Close(greatest, _) => format!("the same but for rounding, of at most {greatest:.1e}"),
            Comparison::Different(_) => "DIFFERENT".to_owned(),
        };
        format!(
            "{times}Rscript  {seconds:.3} s, {:.1} times as long, after {start_up_seconds:.3} s of start-up\n\
             {dialect}output   {verdict}\n{}",
            seconds / self.seconds,
            self.first_difference()
        )
    }

    fn difference(&self) -> Option<&Difference> {
        match &self.peer.as_ref()?.comparison {
            Comparison::Same => None,
            Comparison::Close(_, difference) | Comparison::Different(difference) => Some(difference),
        }
    }

    /// Empty if there is none.
    pub fn first_difference(&self) -> String {
        let Some(Difference { line, texts }) = self.difference() else { return String::new() };
        let [first, second] = texts.each_ref().map(|text| text.as_deref().unwrap_or_default().chars());
        let skipped = first.zip(second).take_while(|(a, b)| a == b).count().saturating_sub(CONTEXT);
        let [compiled, interpreted] = texts.each_ref().map(|text| {
            let Some(text) = text else { return "(the output has ended)".to_owned() };
            let dots = |is_cut: bool| if is_cut { "..." } else { "" };
            let shown = String::from_iter(text.chars().skip(skipped).take(2 * CONTEXT));
            format!("{}{shown}{}", dots(skipped > 0), dots(text.chars().count() > skipped + 2 * CONTEXT))
        });
        format!("line {line}\n  raot     {compiled}\n  Rscript  {interpreted}\n")
    }

    pub fn json(&self) -> String {
        let of_peer = |field: &dyn Fn(&PeerReport) -> String| self.peer.as_ref().map(field);
        let fields = [
            ("build_seconds", Some(self.build_seconds.to_string())),
            ("raot_seconds", Some(self.seconds.to_string())),
            ("rscript_seconds", of_peer(&|peer| peer.seconds.to_string())),
            ("rscript_start_up_seconds", of_peer(&|peer| peer.start_up_seconds.to_string())),
            ("speedup", of_peer(&|peer| (peer.seconds / self.seconds).to_string())),
            ("same_output", of_peer(&|_| (!self.outputs_differ()).to_string())),
            ("first_differing_line", self.difference().map(|difference| difference.line.to_string())),
        ];
        let fields = fields.map(|(name, value)| format!("\"{name}\": {}", value.as_deref().unwrap_or("null")));
        format!("{{{}}}\n", fields.join(", "))
    }
}
