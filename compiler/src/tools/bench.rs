//! `raot bench`: times a compiled program beside `Rscript`, and compares what they print.

use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};

use crate::source::failure::Failure;

/// A program is run again while it has had less time than this, up to the number of runs asked for.
const PATIENCE: Duration = Duration::from_secs(5);

pub struct Report {
    build_seconds: f64,
    seconds: f64,
    /// `Rscript`'s time and whether it printed the same, or why there is none.
    peer: Result<(f64, bool), &'static str>,
}

/// The shortest time, and the last output.
fn fastest(command: &mut Command, runs: u32) -> std::io::Result<(f64, Output)> {
    let (began, mut best, mut done) = (Instant::now(), f64::INFINITY, 0);
    loop {
        let start = Instant::now();
        let output = command.stdin(Stdio::null()).output()?;
        (best, done) = (best.min(start.elapsed().as_secs_f64()), done + 1);
        if done >= runs || began.elapsed() > PATIENCE || !output.status.success() {
            return Ok((best, output));
        }
    }
}

impl Report {
    pub fn measure(source: &Path, binary: &Path, build_time: Duration, runs: u32) -> Result<Self, Failure> {
        let (seconds, compiled) =
            fastest(&mut Command::new(binary), runs).map_err(|error| Failure::io("run", binary, &error))?;
        if !compiled.status.success() {
            return Err(Failure::new(format!("the program failed:\n{}", String::from_utf8_lossy(&compiled.stderr))));
        }
        // With a folder in front, a name that starts with a dash is no option.
        let peer = match fastest(Command::new("Rscript").arg("--vanilla").arg(Path::new(".").join(source)), runs) {
            Err(_) => Err("Rscript is not installed"),
            Ok((_, output)) if !output.status.success() => Err("Rscript stopped with an error"),
            Ok((seconds, output)) => Ok((seconds, output.stdout == compiled.stdout)),
        };
        Ok(Self { build_seconds: build_time.as_secs_f64(), seconds, peer })
    }

    pub fn outputs_differ(&self) -> bool {
        matches!(self.peer, Ok((_, false)))
    }

    pub fn text(&self) -> String {
        let peer = match self.peer {
            Ok((seconds, is_same)) => {
                let verdict = if is_same { "the same" } else { "DIFFERENT" };
                format!("{seconds:.3} s, {:.1} times as long\noutput   {verdict}", seconds / self.seconds)
            }
            Err(reason) => reason.to_owned(),
        };
        format!("build    {:.3} s\nraot     {:.3} s\nRscript  {peer}\n", self.build_seconds, self.seconds)
    }

    pub fn json(&self) -> String {
        let [peer, ratio, is_same] = match self.peer {
            Ok((seconds, is_same)) => [seconds.to_string(), (seconds / self.seconds).to_string(), is_same.to_string()],
            Err(_) => ["null"; 3].map(str::to_owned),
        };
        let times = format!("\"build_seconds\": {}, \"raot_seconds\": {}", self.build_seconds, self.seconds);
        format!("{{{times}, \"rscript_seconds\": {peer}, \"speedup\": {ratio}, \"same_output\": {is_same}}}\n")
    }
}
