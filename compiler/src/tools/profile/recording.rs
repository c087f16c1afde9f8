//! The files that a profiled program fills, and what its samples mean.

use std::collections::{BTreeSet, HashMap};
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use object::{Object, ObjectSymbol, SymbolKind};
use raot_abi::profile;

use super::probes::{BOXED_PREFIX, Probes, TYPED_PREFIX};
use crate::source::failure::Failure;

/// The crates of the runtime that serve generated code. Time in any other is the library's.
const SUPPORT_CRATES: [&str; 6] = ["core", "abi", "numbers", "lanes", "workers", "runtime"];

#[derive(Clone, Copy)]
pub(super) enum Tier {
    Typed,
    Boxed,
    Library,
}

/// The samples that have one stack.
pub(super) struct Samples {
    pub count: u64,
    pub seconds: f64,
    pub tier: Tier,
    /// The innermost place in the program's own source.
    pub offset: Option<u32>,
}

/// For each of some addresses, its lines in the tables, from the innermost inlined function.
pub type LineFinder<'f> = &'f dyn Fn(&[u64]) -> Result<Vec<Vec<u32>>, Failure>;

pub struct Recording {
    executable: PathBuf,
    /// The start, the end and the name of each function, in order.
    symbols: Vec<(u64, u64, String)>,
    anchor: u64,
}

fn is_of_program(name: &str) -> bool {
    name.starts_with(BOXED_PREFIX) || name.starts_with(TYPED_PREFIX)
}

/// R code of the library or of a package, or Rust code with a crate of builtins in its mangled name.
fn is_of_library(name: &str) -> bool {
    let is_support = |rest: &str| SUPPORT_CRATES.iter().any(|support| rest.starts_with(support));
    name.starts_with("R.") || name.starts_with('_') && !name.split("raot_").skip(1).all(is_support)
}

/// `None` at the end.
fn read_word(reader: &mut impl Read) -> Option<u64> {
    let mut bytes = [0; 8];
    reader.read_exact(&mut bytes).ok().map(|()| u64::from_ne_bytes(bytes))
}

impl Recording {
    /// Makes the files beside the executable, before that runs.
    pub fn prepare(executable: &Path, probes: &Probes) -> Result<Self, Failure> {
        let bytes = std::fs::read(executable).map_err(|error| Failure::io("read", executable, &error))?;
        let file = object::File::parse(&*bytes).map_err(Failure::internal)?;
        let functions = file.symbols().filter(|symbol| symbol.kind() == SymbolKind::Text);
        let mut symbols = Vec::from_iter(functions.map(|symbol| {
            let name = String::from_utf8_lossy(symbol.name_bytes().unwrap_or_default()).into_owned();
            (symbol.address(), symbol.address() + symbol.size(), name)
        }));
        symbols.sort();
        let anchor = symbols.iter().find(|(.., name)| name == profile::ANCHOR).map_or(0, |&(start, ..)| start);
        let of_program = || symbols.iter().filter(|(.., name)| is_of_program(name));
        let range = [of_program().map(|&(start, ..)| start).min(), of_program().map(|&(_, end, _)| end).max()];
        let mut counts = range.map(|address| address.unwrap_or(0).wrapping_sub(anchor).to_ne_bytes()).concat();
        counts.resize((profile::FIRST_COUNTER + probes.counter_count()) * size_of::<u64>(), 0);
        for (extension, content) in
            [(profile::COUNTS, &counts[..]), (profile::SAMPLES, &[][..]), (profile::SIGHTINGS, &[][..])]
        {
            let path = executable.with_extension(extension);
            std::fs::write(&path, content).map_err(|error| Failure::io("write", &path, &error))?;
        }
        Ok(Self { executable: executable.to_owned(), symbols, anchor })
    }

    fn open(&self, extension: &str) -> Result<BufReader<File>, Failure> {
        let path = self.executable.with_extension(extension);
        File::open(&path).map(BufReader::new).map_err(|error| Failure::io("read", &path, &error))
    }

    pub(super) fn counts(&self) -> Result<Vec<u64>, Failure> {
        let mut file = self.open(profile::COUNTS)?;
        Ok(std::iter::from_fn(|| read_word(&mut file)).skip(profile::FIRST_COUNTER).collect())
    }

    /// Counters, each with something that its variable held.
    pub(super) fn sightings(&self) -> Result<Vec<(usize, String)>, Failure> {
        let text = io::read_to_string(self.open(profile::SIGHTINGS)?).map_err(Failure::internal)?;
        let lines = text.lines().filter_map(|line| line.split_once(' '));
        Ok(lines.filter_map(|(counter, seen)| Some((counter.parse().ok()?, seen.to_owned()))).collect())
    }

    /// Empty for an address in a shared library.
    fn symbol_at(&self, address: u64) -> &str {
        let before = &self.symbols[..self.symbols.partition_point(|&(start, ..)| start <= address)];
        before.last().filter(|&&(_, end, _)| address < end).map_or("", |(.., name)| name)
    }

    pub(super) fn samples(&self, probes: &Probes, find_lines: LineFinder<'_>) -> Result<Vec<Samples>, Failure> {
        let (mut file, mut stacks) = (self.open(profile::SAMPLES)?, HashMap::<Vec<u64>, (u64, u64)>::new());
        while let (Some(nanoseconds), Some(length)) = (read_word(&mut file), read_word(&mut file)) {
            let stack = (0..length).map_while(|_| read_word(&mut file)).map(|frame| frame.wrapping_add(self.anchor));
            let (count, total) = stacks.entry(stack.collect()).or_default();
            (*count, *total) = (*count + 1, *total + nanoseconds);
        }
        let is_in_program = |address: &u64| is_of_program(self.symbol_at(*address));
        let addresses = Vec::from_iter(BTreeSet::from_iter(stacks.keys().flatten().copied().filter(is_in_program)));
        let lines: HashMap<u64, Vec<u32>> = addresses.iter().copied().zip(find_lines(&addresses)?).collect();
        let offset_of = |address: &u64| {
            let line = lines.get(address)?.iter().find_map(|line| probes.places.get(line.checked_sub(1)? as usize));
            line.or_else(|| probes.homes.get(self.symbol_at(*address))).copied()
        };
        let interpret = |(stack, (count, nanoseconds)): (Vec<u64>, (u64, u64))| {
            let (inner, outer) = stack.split_at(stack.iter().position(is_in_program).unwrap_or(stack.len()));
            let tier = match outer.first().map(|&address| self.symbol_at(address)) {
                _ if inner.iter().any(|&address| is_of_library(self.symbol_at(address))) => Tier::Library,
                Some(name) if name.starts_with(TYPED_PREFIX) => Tier::Typed,
                Some(_) => Tier::Boxed,
                None => Tier::Library,
            };
            Samples { count, seconds: nanoseconds as f64 / 1e9, tier, offset: outer.iter().find_map(offset_of) }
        };
        Ok(stacks.into_iter().map(interpret).collect())
    }
}
