//! The program's source files. Spans count through all of them, one after another.

pub mod diagnostic;
pub mod embedded;
pub mod failure;
pub mod library_packages;
mod limits;
mod saved_text;
pub mod syntax;

use std::path::{Path, PathBuf};

use raot_syntax::{Expr, Kind, Span, SyntaxError};

use diagnostic::Diagnostic;
use failure::Failure;
use limits::LARGEST_SOURCE;
use saved_text::{decode, pasting_hint};

pub struct File {
    pub path: PathBuf,
    pub text: String,
    pub start: u32,
    line_starts: Vec<u32>,
}

#[derive(Default)]
pub struct Sources {
    files: Vec<File>,
    call_count: usize,
}

impl Sources {
    pub fn read(path: &Path) -> Result<String, Failure> {
        Self::read_as(path, None)
    }

    /// Without an encoding, it is UTF-8 or what a byte-order mark names.
    pub fn read_as(path: &Path, encoding: Option<&'static encoding_rs::Encoding>) -> Result<String, Failure> {
        use std::io::Read;
        let mut bytes = Vec::new();
        let read =
            std::fs::File::open(path).and_then(|file| file.take(LARGEST_SOURCE as u64 + 1).read_to_end(&mut bytes));
        read.map_err(|error| Failure::io("read", path, &error))?;
        if bytes.len() > LARGEST_SOURCE {
            return Err(Failure::new(format!("{} is larger than the limit of 16 MB for source", path.display())));
        }
        decode(&bytes, encoding, path).map_err(|problem| Failure::new(format!("{}: {problem}", path.display())))
    }

    /// Adds a file and parses it.
    pub fn parse(&mut self, path: &Path, text: String) -> Result<Vec<Expr>, Diagnostic> {
        let start = self.files.last().map_or(0, |last| last.start + last.text.len() as u32 + 1);
        let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at as u32 + 1)).collect();
        let parsed = raot_syntax::parse(&text).map_err(|error| {
            let is_named = error.message.contains("(U+");
            SyntaxError { help: pasting_hint(&text, &error).filter(|_| !is_named).or(error.help), ..error }
        });
        self.files.push(File { path: path.to_owned(), text, start, line_starts });
        let mut statements = parsed.map_err(|error| Diagnostic {
            help: error.help,
            ..Diagnostic::error(error.message, shifted(error.span, start))
        })?;
        statements.iter_mut().filter(|_| start > 0).for_each(|statement| shift(statement, start));
        limits::check(&statements, &mut self.call_count)?;
        Ok(statements)
    }

    /// For debug information: each file's path, and the offsets at which its lines start.
    pub fn map(&self) -> Vec<(PathBuf, Vec<u32>)> {
        let starts = |file: &File| file.line_starts.iter().map(|start| file.start + start).collect();
        self.files
            .iter()
            .map(|file| (std::path::absolute(&file.path).unwrap_or_else(|_| file.path.clone()), starts(file)))
            .collect()
    }

    pub fn files(&self) -> &[File] {
        &self.files
    }

    pub fn file_of(&self, span: Span) -> &File {
        &self.files[self.files.partition_point(|file| file.start <= span.start).max(1) - 1]
    }

    /// From 1.
    pub fn line_of(&self, span: Span) -> u32 {
        let file = self.file_of(span);
        file.line_starts.partition_point(|&line| line <= span.start - file.start) as u32
    }
}

fn shifted(span: Span, by: u32) -> Span {
    Span { start: span.start + by, end: span.end + by }
}

fn shift(expr: &mut Expr, by: u32) {
    expr.span = shifted(expr.span, by);
    match &mut expr.kind {
        Kind::Call { callee, args } => {
            shift(callee, by);
            for arg in args {
                arg.span = shifted(arg.span, by);
                arg.value.iter_mut().for_each(|value| shift(value, by));
            }
        }
        Kind::Function { params, body } => {
            shift(body, by);
            for param in params {
                param.span = shifted(param.span, by);
                param.default.iter_mut().for_each(|default| shift(default, by));
            }
        }
        _ => {}
    }
}
