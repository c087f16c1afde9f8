//! `raot profile`: where a run spent its time, how much of that was boxed, and which guards failed.

mod probes;
mod recording;

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

pub use probes::Probes;
use raot_syntax::Span;
pub use recording::Recording;
use recording::{LineFinder, Samples, Tier};

use super::explain::{self, place_of};
use super::guards::TypedCode;
use crate::driver::{Analysed, Main};
use crate::hir::FunctionId;
use crate::library::Library;
use crate::source::diagnostic::Note;
use crate::source::failure::Failure;

const MOST_ROWS: usize = 20;
/// Of a line of source.
const MOST_CHARACTERS: usize = 60;
/// Boxed code is explained where it takes this much of the time.
const LEAST_SHARE: f64 = 0.01;
const MOST_SIGHTINGS: usize = 3;
const FEW_SAMPLES: u64 = 50;
const NEVER_ENTERED: &str = "typed code never began: a function or an operator is redefined, or the frame is locked";

/// In typed code, in boxed code and in the library.
#[derive(Clone, Copy, Default)]
struct Seconds([f64; 3]);

impl Seconds {
    fn total(self) -> f64 {
        self.0.iter().sum()
    }

    fn shares(self) -> [String; 3] {
        self.0.map(|part| percent(part, self.total()))
    }
}

fn percent(part: f64, whole: f64) -> String {
    format!("{:.0}%", 100.0 * part / whole.max(f64::MIN_POSITIVE))
}

fn at(offset: u32) -> Span {
    Span { start: offset, end: offset }
}

/// The first rows under a heading, if there are any.
fn section(heading: &str, rows: Vec<String>) -> String {
    let rest = (rows.len() > MOST_ROWS).then(|| format!("and {} more", rows.len() - MOST_ROWS));
    let shown: String = rows.into_iter().take(MOST_ROWS).chain(rest).map(|row| row + "\n").collect();
    if shown.is_empty() { shown } else { format!("\n{heading}\n{shown}") }
}

pub struct Profile<'p> {
    program: &'p Analysed<'p>,
    probes: Probes,
    /// What `explain` says of the program.
    notes: Vec<Note>,
}

impl<'p> Profile<'p> {
    /// Changes the code so that it records its run.
    pub fn instrument(program: &'p Analysed<'p>, main: &mut Main<'_>, library: &Library) -> Result<Self, Failure> {
        let code = TypedCode::of(program, main)?;
        let (notes, mut probes) = (explain::notes(program, main, &code, library), Probes::plan(&code));
        probes.insert(&mut main.code);
        Ok(Self { program, probes, notes })
    }

    pub fn probes(&self) -> &Probes {
        &self.probes
    }

    pub fn report(&self, recording: &Recording, elapsed: Duration, lines: LineFinder<'_>) -> Result<String, Failure> {
        let (samples, mut all) = (recording.samples(&self.probes, lines)?, Seconds::default());
        samples.iter().for_each(|samples| all.0[samples.tier as usize] += samples.seconds);
        let count: u64 = samples.iter().map(|samples| samples.count).sum();
        let mut text = format!(
            "{:.3} s elapsed; {:.3} s of the program's thread in {count} samples\n",
            elapsed.as_secs_f64(),
            all.total()
        );
        if count > 0 {
            let [typed, boxed, library] = all.shares();
            text += &format!("{typed} typed, {boxed} boxed, {library} in the library\n");
        }
        if count < FEW_SAMPLES {
            text += "There are too few samples to rely on: give the program more to do.\n";
        }
        text += &table("function", &samples, all.total(), &|offset| self.function_label(offset));
        text += &table("line", &samples, all.total(), &|offset| self.line_label(offset));
        text += &section("What ran boxed, and why", self.boxed_parts(&samples, all.total()));
        text += &section("   times  guard that failed", self.failed_guards(recording, &samples)?);
        Ok(text)
    }

    /// The innermost one.
    fn function_at(&self, offset: u32) -> FunctionId {
        let unit = &self.program.unit;
        let span_around = |id: FunctionId| {
            let mut spans = unit[id].parts().map(|part| part.syntax.span);
            spans.find(|span| (span.start..span.end).contains(&offset)).map(|span| (span.end - span.start, id))
        };
        unit.ids().skip(1).filter_map(span_around).min().map_or(FunctionId(0), |(_, id)| id)
    }

    fn function_label(&self, offset: u32) -> String {
        let id = self.function_at(offset);
        let (function, sources) = (&self.program.unit[id], &self.program.sources);
        match (id.0, function.name) {
            (0, _) => "(top level)".to_owned(),
            (_, "") => format!("(anonymous)  {}", place_of(function.body.syntax.span, sources)),
            (_, name) => format!("{}  {}", printable(name), place_of(function.body.syntax.span, sources)),
        }
    }

    fn line_label(&self, offset: u32) -> String {
        let (sources, span) = (&self.program.sources, at(offset));
        let line = sources.file_of(span).text.lines().nth(sources.line_of(span) as usize - 1).unwrap_or_default();
        format!("{}  {}", place_of(span, sources), printable(line.trim()))
    }

    /// The loops and functions where boxed code took its time, with what `explain` says of them.
    fn boxed_parts(&self, samples: &[Samples], total: f64) -> Vec<String> {
        let mut seconds = vec![0.0_f64; self.notes.len()];
        for samples in samples.iter().filter(|samples| matches!(samples.tier, Tier::Boxed)) {
            let is_around =
                |note: &Note| samples.offset.is_some_and(|offset| (note.span.start..note.span.end).contains(&offset));
            let around = self.notes.iter().enumerate().filter(|(_, note)| is_around(note));
            if let Some((innermost, _)) = around.min_by_key(|(_, note)| note.span.end - note.span.start) {
                seconds[innermost] += samples.seconds;
            }
        }
        let mut parts = Vec::from_iter(seconds.into_iter().zip(&self.notes));
        parts.retain(|(seconds, _)| *seconds > LEAST_SHARE * total);
        parts.sort_by(|a, b| b.0.total_cmp(&a.0));
        let place = |span: Span| place_of(span, &self.program.sources);
        let row = |(seconds, note): (f64, &Note)| {
            let title = match note.title.contains("runs unboxed") && note.labels.is_empty() {
                true => "its typed code gave up at a guard, or was entered for little work",
                false => &note.title,
            };
            let reasons = note.labels.iter().map(|(span, label)| format!("\n{:10}{}  {label}", "", place(*span)));
            format!("{:>8}  {}  {title}{}", percent(seconds, total), place(note.span), String::from_iter(reasons))
        };
        parts.into_iter().map(row).collect()
    }

    /// Those in the functions that spent the most time boxed come first.
    fn failed_guards(&self, recording: &Recording, samples: &[Samples]) -> Result<Vec<String>, Failure> {
        let (counts, sightings, sources) = (recording.counts()?, recording.sightings()?, &self.program.sources);
        let count_of = |counter: usize| counts.get(counter).copied().unwrap_or(0);
        let mut failures = BTreeMap::<(u32, &str), (u64, BTreeSet<&str>)>::new();
        for (counter, guard) in self.probes.guards.iter().enumerate().filter(|&(counter, _)| count_of(counter) > 0) {
            let (count, seen) = failures.entry((guard.offset, guard.complaint.as_str())).or_default();
            *count += count_of(counter);
            seen.extend(sightings.iter().filter(|(of, _)| *of == counter).map(|(_, seen)| seen.as_str()));
        }
        for (island, origin) in self.probes.origins.iter().enumerate() {
            if let (Some(offset), [tries @ (1..), 0]) = (*origin, self.probes.island_counters(island).map(count_of)) {
                failures.entry((offset, NEVER_ENTERED)).or_default().0 += tries;
            }
        }
        let mut boxed = vec![0.0_f64; self.program.unit.functions.len()];
        for samples in samples.iter().filter(|samples| matches!(samples.tier, Tier::Boxed)) {
            samples.offset.into_iter().for_each(|offset| boxed[self.function_at(offset).index()] += samples.seconds);
        }
        let mut rows = Vec::from_iter(failures.into_iter().map(|((offset, complaint), (count, seen))| {
            let lead = if seen.is_empty() { "" } else { "; it was " };
            let (place, seen) =
                (place_of(at(offset), sources), Vec::from_iter(seen.into_iter().take(MOST_SIGHTINGS)).join(", or "));
            (boxed[self.function_at(offset).index()], count, format!("{count:>8}  {place}  {complaint}{lead}{seen}"))
        }));
        rows.sort_by(|a, b| f64::total_cmp(&b.0, &a.0).then(b.1.cmp(&a.1)));
        Ok(rows.into_iter().map(|(.., row)| row).collect())
    }
}

fn printable(text: &str) -> String {
    let shown = text.chars().take(MOST_CHARACTERS).map(|letter| if letter.is_control() { ' ' } else { letter });
    String::from_iter(shown) + if text.chars().count() > MOST_CHARACTERS { "..." } else { "" }
}

/// The time of each label, from the longest.
fn table(title: &str, samples: &[Samples], total: f64, label: &dyn Fn(u32) -> String) -> String {
    let (mut labels, mut sums) = (BTreeMap::new(), BTreeMap::<String, Seconds>::new());
    for samples in samples {
        let outside = || "(outside the program's own code)".to_owned();
        let label = labels.entry(samples.offset).or_insert_with(|| samples.offset.map_or_else(outside, label));
        sums.entry(label.clone()).or_default().0[samples.tier as usize] += samples.seconds;
    }
    let mut rows = Vec::from_iter(sums);
    rows.sort_by(|a, b| b.1.total().total_cmp(&a.1.total()));
    let row = |(label, seconds): (String, Seconds)| {
        let ([typed, boxed, library], share) = (seconds.shares(), percent(seconds.total(), total));
        format!("{:>8.3} {share:>6} {typed:>6} {boxed:>6} {library:>8}  {label}", seconds.total())
    };
    section(&format!(" seconds  share  typed  boxed  library  {title}"), rows.into_iter().map(row).collect())
}
