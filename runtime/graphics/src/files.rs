//! The files of a device, whose name may hold the number of the page.

use std::ffi::OsStr;
use std::fs::File;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;

use raot_core::{Result, error, outside_bytes};

/// A name with at most one of C's formats for an integer, such as `%03d`.
pub struct Files {
    before: String,
    number: Option<NumberFormat>,
    after: String,
    count: usize,
}

struct NumberFormat {
    flags: String,
    width: usize,
    digits: usize,
    conversion: char,
}

impl NumberFormat {
    /// From what follows the percent sign. Also gives the rest.
    fn parse(text: &str) -> Option<(Self, &str)> {
        let sizes = text.trim_start_matches(['#', '0', ' ', '+', '-']);
        let mut rest = sizes.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '.').chars();
        let flags = text[..text.len() - sizes.len()].to_owned();
        let sizes = &sizes[..sizes.len() - rest.as_str().len()];
        let (width, digits) = sizes.split_once('.').unwrap_or((sizes, ""));
        let size = |text: &str| if text.is_empty() { Some(0) } else { text.parse::<u8>().ok().map(usize::from) };
        let conversion = rest.next().filter(|&letter| "diouxX".contains(letter))?;
        Some((Self { flags, width: size(width)?, digits: size(digits)?, conversion }, rest.as_str()))
    }

    fn show(&self, number: usize) -> String {
        let Self { width, digits, .. } = *self;
        let has = |flag| self.flags.contains(flag);
        let (prefix, text) = match self.conversion {
            'o' => (if has('#') { "0" } else { "" }, format!("{number:0digits$o}")),
            'x' => (if has('#') { "0x" } else { "" }, format!("{number:0digits$x}")),
            'X' => (if has('#') { "0X" } else { "" }, format!("{number:0digits$X}")),
            'd' | 'i' if has('+') => ("+", format!("{number:0digits$}")),
            'd' | 'i' if has(' ') => (" ", format!("{number:0digits$}")),
            _ => ("", format!("{number:0digits$}")),
        };
        match () {
            () if has('-') => format!("{:width$}", format!("{prefix}{text}")),
            () if has('0') && digits == 0 => format!("{prefix}{text:0>0$}", width.saturating_sub(prefix.len())),
            () => format!("{:>width$}", format!("{prefix}{text}")),
        }
    }
}

impl Files {
    pub fn new(mut pattern: &str) -> Option<Self> {
        let mut files = Self { before: String::new(), number: None, after: String::new(), count: 0 };
        loop {
            let text = if files.number.is_some() { &mut files.after } else { &mut files.before };
            let Some((plain, rest)) = pattern.split_once('%') else {
                text.push_str(pattern);
                return Some(files);
            };
            text.push_str(plain);
            if let Some(rest) = rest.strip_prefix('%') {
                text.push('%');
                pattern = rest;
            } else {
                let (number, rest) = NumberFormat::parse(rest).filter(|_| files.number.is_none())?;
                (files.number, pattern) = (Some(number), rest);
            }
        }
    }

    /// `failure` starts the message if it cannot be done, which R's devices word differently.
    pub fn create_next(&mut self, failure: &str) -> Result<Output> {
        let number = self.number.as_ref().map(|format| format.show(self.count + 1)).unwrap_or_default();
        let path = format!("{}{number}{}", self.before, self.after);
        let file = File::create(OsStr::from_bytes(&outside_bytes(&path))).map_err(|_| error!("{failure} '{path}'"))?;
        self.count += 1;
        Ok(Output { path, file })
    }
}

pub struct Output {
    path: String,
    file: File,
}

impl Output {
    /// A number that seldom is the same for two file names.
    pub fn fingerprint(&self) -> u32 {
        let name = self.path.rsplit('/').next().unwrap_or_default();
        name.bytes().fold(0, |hash: u32, byte| hash.wrapping_mul(65_599).wrapping_add(u32::from(byte)))
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.file.write_all(bytes).map_err(|problem| error!("write failed for '{}': {problem}", self.path))
    }
}
