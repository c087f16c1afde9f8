//! A lazy-load database: an index, `NAME.rdx`, of serialised objects in `NAME.rdb`.

use std::io::Read;
use std::path::Path;
use std::rc::Rc;

use raot_abi::serial::code;

use super::stream::{self, Item, Outcome};

pub struct Database {
    index: Rc<Item>,
    /// The variables, then the environments that they refer to, in the order of the index.
    pub entries: Vec<(String, Rc<Item>)>,
    pub variable_count: usize,
}

pub fn read_rds(path: &Path) -> Outcome<Rc<Item>> {
    let unreadable = |reason: String| format!("cannot read {}: {reason}", path.display());
    stream::read_rds(&std::fs::read(path).map_err(|error| unreadable(error.to_string()))?).map_err(unreadable)
}

/// An entry's offset and length. An environment with source references has several, of which the first counts.
fn key_of(item: &Item) -> Vec<i32> {
    item.elements().first().map_or_else(|| item.integers(), |eager| eager.integers())
}

impl Database {
    /// `path` is that of the index.
    pub fn read(path: &Path) -> Outcome<Self> {
        Self::read_some(path, &|_| true)
    }

    pub fn read_some(path: &Path, is_wanted: &dyn Fn(&str) -> bool) -> Outcome<Self> {
        let (index, content_path) = (read_rds(path)?, path.with_extension("rdb"));
        let unreadable = |reason: &str| format!("cannot read {}: {reason}", content_path.display());
        let content = std::fs::read(&content_path).map_err(|error| unreadable(&error.to_string()))?;
        let compression = index.field("compressed").map(|flag| (flag.kind(), flag.integers()));
        let entry = |key: &Item| {
            let place = |key: [i32; 2]| content.get(usize::try_from(key[0]).ok()?..)?.get(..key[1] as usize);
            let stored = key_of(key).try_into().ok().and_then(place).ok_or("it is cut short")?;
            let mut plain = Vec::new();
            match compression.as_ref().map(|(kind, flag)| (*kind, flag.as_slice())) {
                Some((code::LOGICAL, [0])) => plain.extend(stored),
                Some((code::LOGICAL, [1])) => {
                    let mut decoder = flate2::read::ZlibDecoder::new(stored.get(4..).unwrap_or_default());
                    decoder.read_to_end(&mut plain).map_err(|_| "its content is damaged")?;
                }
                _ => return Err("its code is not compressed as `R CMD INSTALL` does it".to_owned()),
            }
            stream::read(&plain)
        };
        let (mut entries, mut variable_count) = (Vec::new(), 0);
        for part in ["variables", "references"] {
            let keys = index.field(part).ok_or_else(|| unreadable("its index is damaged"))?;
            variable_count = entries.len();
            for (name, key) in keys.names().into_iter().zip(keys.elements()).filter(|(name, _)| is_wanted(name)) {
                entries.push((name, entry(key).map_err(|reason| unreadable(&reason))?));
            }
        }
        Ok(Self { index, entries, variable_count })
    }

    /// The variables of the environments that functions may be enclosed in.
    pub fn inner_names(&self) -> impl Iterator<Item = String> {
        let environments = self.entries[self.variable_count..].iter();
        environments.filter_map(|(_, env)| env.field("bindings")).flat_map(|bindings| bindings.names())
    }

    /// The index and the content, neither compressed, so that a program restores its functions quickly.
    pub fn write(&self) -> [Vec<u8>; 2] {
        let mut content = Vec::new();
        let mut keys = self.entries.iter().map(|(_, item)| {
            let (start, bytes) = (content.len() as i32, stream::write(item));
            content.extend(&bytes);
            Item::new(code::INTEGER.into(), &[2, start, bytes.len() as i32], Vec::new())
        });
        let part = |(name, part): (String, &Rc<Item>)| match name.as_str() {
            "variables" | "references" => part.with_elements(keys.by_ref().take(part.elements().len())),
            _ => Item::new(code::LOGICAL.into(), &[1, 0], Vec::new()),
        };
        let index = self.index.with_elements(self.index.names().into_iter().zip(self.index.elements()).map(part));
        [stream::write(&index), content]
    }
}
