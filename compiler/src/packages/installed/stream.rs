//! R's serialisation format as a tree that can be written again. Byte code gives way to its source.
//!
//! The runtime's reader makes values. This one only finds the parts of an item, and keeps all else as bytes.

use std::collections::HashMap;
use std::io::Read;
use std::rc::Rc;

use raot_abi::serial::{code, flag};

/// Far deeper than any package's code, and shallow enough for the stack.
const DEEPEST: usize = 20_000;

/// Fails with the reason.
pub type Outcome<T> = Result<T, String>;

pub struct Item {
    pub flags: i32,
    /// What follows the flags and is no item: a length, numbers or text.
    pub bytes: Vec<u8>,
    /// The items that follow, in the order of the stream.
    pub parts: Vec<Rc<Item>>,
}

fn damaged() -> String {
    "its content is damaged".to_owned()
}

impl Item {
    pub fn new(flags: i32, numbers: &[i32], parts: Vec<Rc<Self>>) -> Rc<Self> {
        Rc::new(Self { flags, bytes: numbers.iter().flat_map(|number| number.to_be_bytes()).collect(), parts })
    }

    pub fn kind(&self) -> u8 {
        self.flags as u8
    }

    /// Whether it has a head and a tail, after its attributes and its tag.
    fn is_pair(&self) -> bool {
        matches!(self.kind(), code::PAIRLIST | code::CALL | code::DOTS | code::CLOSURE | code::PROMISE)
    }

    pub fn attributes(&self) -> Option<&Self> {
        let part = if self.is_pair() { self.parts.first() } else { self.parts.last() };
        part.filter(|_| self.flags & flag::HAS_ATTRIBUTES != 0 && self.kind() != code::STRING).map(Rc::as_ref)
    }

    /// A cell's value, or a closure's formals.
    pub fn head(&self) -> &Rc<Self> {
        &self.parts[self.parts.len() - 2]
    }

    /// The next cell, or a closure's body.
    pub fn tail(&self) -> &Rc<Self> {
        &self.parts[self.parts.len() - 1]
    }

    /// The names and values of a pairlist or a call.
    pub fn cells(&self) -> impl Iterator<Item = (Option<&str>, &Rc<Self>)> {
        std::iter::successors(Some(self), |cell| cell.is_pair().then(|| &**cell.tail()))
            .take_while(|cell| matches!(cell.kind(), code::PAIRLIST | code::CALL))
            .map(|cell| {
                let tag = (cell.flags & flag::HAS_TAG != 0).then(|| &cell.parts[cell.parts.len() - 3]);
                (tag.and_then(|tag| tag.symbol()), cell.head())
            })
    }

    /// The elements of a list or of a character vector.
    pub fn elements(&self) -> &[Rc<Self>] {
        let has_elements = matches!(self.kind(), code::CHARACTER | code::LIST | code::EXPRESSION | code::PERSISTENT);
        if has_elements { &self.parts[..self.parts.len() - usize::from(self.attributes().is_some())] } else { &[] }
    }

    /// The bytes after the length of a string or of a vector of numbers.
    pub fn content(&self) -> &[u8] {
        self.bytes.get(4..).unwrap_or_default()
    }

    pub fn is_missing_string(&self) -> bool {
        self.kind() == code::STRING && self.bytes == (-1_i32).to_be_bytes()
    }

    /// A string that is UTF-8.
    pub fn text(&self) -> Option<&str> {
        let is_plain = self.kind() == code::STRING && self.flags & (flag::LATIN1 | flag::BYTES) == 0;
        str::from_utf8(self.content()).ok().filter(|_| is_plain && !self.is_missing_string())
    }

    pub fn symbol(&self) -> Option<&str> {
        self.parts.first().filter(|_| self.kind() == code::SYMBOL)?.text()
    }

    /// The strings of a character vector, with an empty one for `NA`.
    pub fn texts(&self) -> Vec<String> {
        self.elements().iter().map(|text| String::from_utf8_lossy(text.content()).into_owned()).collect()
    }

    pub fn integers(&self) -> Vec<i32> {
        self.content().as_chunks().0.iter().map(|&bytes| i32::from_be_bytes(bytes)).collect()
    }

    pub fn attribute(&self, name: &str) -> Option<&Rc<Self>> {
        Some(self.attributes()?.cells().find(|(tag, _)| *tag == Some(name))?.1)
    }

    pub fn names(&self) -> Vec<String> {
        self.attribute("names").map(|names| names.texts()).unwrap_or_default()
    }

    pub fn field(&self, name: &str) -> Option<&Rc<Self>> {
        self.elements().get(self.names().iter().position(|label| label == name)?)
    }

    /// The same with other elements, as many as before.
    pub fn with_elements(&self, elements: impl IntoIterator<Item = Rc<Self>>) -> Rc<Self> {
        let parts = elements.into_iter().chain(self.parts[self.elements().len()..].iter().cloned()).collect();
        Rc::new(Self { flags: self.flags, bytes: self.bytes.clone(), parts })
    }

    /// Whether later mentions of it in a stream are written as its number.
    fn is_remembered(kind: u8) -> bool {
        matches!(
            kind,
            code::SYMBOL
                | code::PERSISTENT
                | code::PACKAGE
                | code::NAMESPACE
                | code::EXTERNAL_POINTER
                | code::WEAK_REFERENCE
        )
    }
}

/// The object in an RDS file.
pub fn read_rds(bytes: &[u8]) -> Outcome<Rc<Item>> {
    if bytes.starts_with(b"X\n") {
        return read(bytes);
    }
    let mut plain = Vec::new();
    flate2::read::GzDecoder::new(bytes).read_to_end(&mut plain).map_err(|_| damaged())?;
    read(&plain)
}

pub fn read(bytes: &[u8]) -> Outcome<Rc<Item>> {
    let mut reader = Reader { rest: bytes.strip_prefix(b"X\n").ok_or_else(damaged)?, references: Vec::new(), depth: 0 };
    match [reader.integer()?, reader.integer()?, reader.integer()?] {
        [2, ..] => {}
        [3, ..] => drop(reader.counted(1)?),
        [version, ..] => return Err(format!("it is in version {version} of R's format, which raot does not know")),
    }
    reader.item()
}

struct Reader<'b> {
    rest: &'b [u8],
    references: Vec<Rc<Item>>,
    depth: usize,
}

/// The calls that occur more than once among the constants of byte code, by their numbers.
type SharedCells = HashMap<i32, Rc<Item>>;

impl Reader<'_> {
    fn integer(&mut self) -> Outcome<i32> {
        let (bytes, rest) = self.rest.split_first_chunk().ok_or_else(damaged)?;
        self.rest = rest;
        Ok(i32::from_be_bytes(*bytes))
    }

    /// A length, and that many elements of this size. The length of `NA` is negative.
    fn counted(&mut self, size: usize) -> Outcome<Vec<u8>> {
        let start = self.rest;
        let length = usize::try_from(self.integer()?).unwrap_or(0);
        self.rest = self.rest.get(length * size..).ok_or_else(damaged)?;
        Ok(start[..4 + length * size].to_vec())
    }

    fn items(&mut self, count: i32) -> Outcome<Vec<Rc<Item>>> {
        let count = usize::try_from(count).map_err(|_| damaged())?;
        (0..count).map(|_| self.item()).collect()
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.depth += 1;
        let outcome = if self.depth > DEEPEST { Err("it is nested too deeply".to_owned()) } else { read(self) };
        self.depth -= 1;
        outcome
    }

    fn item(&mut self) -> Outcome<Rc<Item>> {
        let flags = self.integer()?;
        if flags as u8 == code::REFERENCE {
            let number = if flags >> 8 == 0 { self.integer()? } else { flags >> 8 };
            return self.references.get((number as usize).wrapping_sub(1)).cloned().ok_or_else(damaged);
        }
        let place = self.references.len();
        if Item::is_remembered(flags as u8) {
            self.references.push(Item::new(code::NULL.into(), &[], Vec::new()));
        }
        let item = self.nested(|reader| reader.content(flags))?;
        if Item::is_remembered(flags as u8) {
            self.references[place] = item.clone();
        }
        Ok(item)
    }

    fn content(&mut self, flags: i32) -> Outcome<Rc<Item>> {
        let has = |bit: i32| i32::from(flags & bit != 0);
        let attributes = has(flag::HAS_ATTRIBUTES);
        let (bytes, count) = match flags as u8 {
            code::BASE_ENV | code::EMPTY_ENV | code::BASE_NAMESPACE..=code::NULL => (Vec::new(), 0),
            code::SYMBOL => (Vec::new(), 1),
            code::PAIRLIST | code::CALL | code::DOTS | code::CLOSURE | code::PROMISE => {
                (Vec::new(), attributes + has(flag::HAS_TAG) + 2)
            }
            code::STRING => (self.counted(1)?, 0),
            code::SPECIAL | code::BUILTIN | code::RAW => (self.counted(1)?, attributes),
            code::LOGICAL | code::INTEGER => (self.counted(4)?, attributes),
            code::DOUBLE => (self.counted(8)?, attributes),
            code::COMPLEX => (self.counted(16)?, attributes),
            code::CHARACTER | code::LIST | code::EXPRESSION => {
                let length = Some(self.integer()?).filter(|&length| length >= 0).ok_or_else(damaged)?;
                (length.to_be_bytes().to_vec(), length.saturating_add(attributes))
            }
            code::PERSISTENT | code::PACKAGE | code::NAMESPACE => {
                let numbers = [self.integer()?, self.integer()?];
                return Ok(Item::new(flags, &numbers, self.items(numbers[1])?));
            }
            code::S4 | code::WEAK_REFERENCE => (Vec::new(), attributes),
            code::EXTERNAL_POINTER => (Vec::new(), 2 + attributes),
            code::COMPACT => (Vec::new(), 3),
            code::BYTECODE => {
                let _shared_cell_count = self.integer()?;
                let source = self.first_constant(&mut SharedCells::new())?;
                return self.items(attributes).map(|_| source);
            }
            _ => return Err(damaged()),
        };
        Ok(Rc::new(Item { flags, bytes, parts: self.items(count)? }))
    }

    /// The expression that byte code was compiled from.
    fn first_constant(&mut self, shared: &mut SharedCells) -> Outcome<Rc<Item>> {
        let (_instructions, mut first) = (self.item()?, None);
        for _ in 0..self.integer()? {
            let constant = self.constant(shared)?;
            first.get_or_insert(constant);
        }
        first.ok_or_else(damaged)
    }

    fn constant(&mut self, shared: &mut SharedCells) -> Outcome<Rc<Item>> {
        let kind = self.integer()? as u8;
        self.nested(|reader| {
            let (kind, attributes) = match kind {
                code::BYTECODE => return reader.first_constant(shared),
                code::SHARED_CELL_USE => return shared.get(&reader.integer()?).cloned().ok_or_else(damaged),
                code::SHARED_CELL => {
                    let (number, cell) = (reader.integer()?, reader.constant(shared)?);
                    shared.insert(number, cell.clone());
                    return Ok(cell);
                }
                code::CALL | code::PAIRLIST => (kind, 0),
                code::CALL_WITH_ATTRIBUTES => (code::CALL, flag::HAS_ATTRIBUTES),
                code::PAIRLIST_WITH_ATTRIBUTES => (code::PAIRLIST, flag::HAS_ATTRIBUTES),
                _ => return reader.item(),
            };
            let mut parts = reader.items(i32::from(attributes != 0))?;
            let tag = Some(reader.item()?).filter(|tag| tag.kind() != code::NULL);
            let flags = i32::from(kind) | attributes | if tag.is_some() { flag::HAS_TAG } else { 0 };
            parts.extend(tag.into_iter().chain([reader.constant(shared)?, reader.constant(shared)?]));
            Ok(Item::new(flags, &[], parts))
        })
    }
}

/// A whole stream, not compressed.
pub fn write(item: &Item) -> Vec<u8> {
    fn append(item: &Item, numbers: &mut HashMap<*const Item, i32>, out: &mut Vec<u8>) {
        if let Some(number) = numbers.get(&std::ptr::from_ref(item)) {
            return out.extend((number << 8 | i32::from(code::REFERENCE)).to_be_bytes());
        }
        if Item::is_remembered(item.kind()) {
            numbers.insert(item, numbers.len() as i32 + 1);
        }
        out.extend(item.flags.to_be_bytes());
        out.extend(&item.bytes);
        item.parts.iter().for_each(|part| append(part, numbers, out));
    }
    // Version 2, which any R from 2.3.0 on reads.
    let mut out = [&b"X\n"[..], &[0, 0, 0, 2, 0, 4, 2, 2, 0, 2, 3, 0]].concat();
    append(item, &mut HashMap::new(), &mut out);
    out
}
