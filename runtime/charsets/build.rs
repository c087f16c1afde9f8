//! Asks the C library's `iconv` what each code page holds, and writes that as tables for static executables.

#[path = "src/converter.rs"]
mod converter;
#[path = "src/standalone/record.rs"]
mod record;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use converter::{Converter, Stop};
use record::{DECODES, ENCODES, TRANSLITERATES};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
/// The uses of each pair of a text and a code.
type Records = BTreeMap<(Vec<u8>, Vec<u8>), u8>;

/// No code page but GB18030 has characters from here on.
const END_OF_TABLES: char = '\u{30000}';

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let listed = Command::new("iconv").arg("-l").output().map_err(|error| format!("cannot run iconv: {error}"))?;
    let listed = String::from_utf8(listed.stdout)?;
    let mut names: Vec<&str> = listed.lines().map(|name| name.trim_end_matches('/')).collect();
    names.sort_unstable();
    fs::write(out.join("names.txt"), names.join("\n"))?;

    // SAFETY: the name is a C string, and no other thread runs.
    if unsafe { libc::setlocale(libc::LC_CTYPE, c"C.UTF-8".as_ptr()) }.is_null() {
        return Err("the locale C.UTF-8 is missing, whose spellings //TRANSLIT uses".into());
    }
    let spellings = ascii_spellings()?;
    let characters: Vec<char> = ('\0'..END_OF_TABLES).collect();
    let blocks: Vec<String> = characters.chunks(128).map(String::from_iter).collect();
    let (mut tables, mut sources, mut codecs) = (BTreeMap::new(), Vec::new(), BTreeMap::new());
    for name in names {
        let Some(mut page) = CodePage::open(name) else { continue };
        if let Some(codec) = page.unicode_codec() {
            codecs.insert(name, codec);
        } else if let Some(short_codes) = page.short_codes() {
            let number = *tables.entry(short_codes.clone()).or_insert(sources.len());
            if number == sources.len() {
                let path = out.join(format!("{number}.table"));
                fs::write(&path, packed(&page.completed(short_codes, &blocks, &spellings)))?;
                sources.push(format!("Table::new(include_bytes!({path:?}))"));
            }
            codecs.insert(name, format!("Codec::{}({number})", if name == "GB18030" { "Gb18030" } else { "Table" }));
        }
    }
    let missing = "the C library's code pages are missing (on Fedora: dnf install glibc-gconv-extra)";
    let japanese = codecs.get("EUC-JP").ok_or(missing)?.replace("Table", "Iso2022Jp").replace(')', ", Shift::Ascii)");
    codecs.extend(["CSISO2022JP", "ISO-2022-JP", "ISO2022JP"].map(|name| (name, japanese.clone())));
    let codecs: Vec<String> = codecs.iter().map(|(name, codec)| format!("({name:?}, {codec})")).collect();
    let array = |name: &str, element: &str, all: &[String]| {
        format!("static {name}: [{element}; {}] = [\n{}\n];\n", all.len(), all.join(",\n"))
    };
    let source = array("TABLES", "Table", &sources) + &array("CODECS", "(&str, Codec)", &codecs);
    Ok(fs::write(out.join("codecs.rs"), source)?)
}

fn utf8(character: char) -> Vec<u8> {
    character.to_string().into_bytes()
}

/// The characters for which `//TRANSLIT` has more to offer than a question mark.
fn ascii_spellings() -> Result<Vec<(Vec<u8>, Vec<u8>)>> {
    let mut to_ascii = Converter::open("UTF-8", "ASCII//TRANSLIT").ok_or("iconv does not know //TRANSLIT")?;
    let spelt =
        |text: Vec<u8>| to_ascii.convert_all(&text).ok().filter(|ascii| ascii != b"?").map(|ascii| (text, ascii));
    Ok(('\u{80}'..END_OF_TABLES).map(utf8).filter_map(spelt).collect())
}

fn packed(records: &Records) -> Vec<u8> {
    let record = |((text, code), &uses): (&(Vec<u8>, Vec<u8>), &u8)| {
        [&[uses, code.len() as u8][..], code, &[text.len() as u8], text].concat()
    };
    miniz_oxide::deflate::compress_to_vec(&records.iter().flat_map(record).collect::<Vec<_>>(), 3)
}

struct CodePage {
    decoder: Converter,
    encoder: Converter,
    lenient_encoder: Converter,
    transliterator: Converter,
}

impl CodePage {
    fn open(name: &str) -> Option<Self> {
        let slashes = if name.contains('/') { "/" } else { "//" };
        let encoder = |option: &str| Converter::open("UTF-8", &format!("{name}{slashes}{option}"));
        Some(Self {
            decoder: Converter::open(name, "UTF-8")?,
            encoder: Converter::open("UTF-8", name)?,
            lenient_encoder: encoder("IGNORE")?,
            transliterator: encoder("TRANSLIT")?,
        })
    }

    /// The source of the codec, if this is a form of Unicode.
    fn unicode_codec(&mut self) -> Option<String> {
        let (width, is_big_endian, awaits_mark) = match *self.encoder.convert_all("\u{4e01}".as_bytes()).ok()? {
            [0xe4, 0xb8, 0x81] => return Some("Codec::Utf8".to_owned()),
            [0x01, 0x4e] => (2, false, false),
            [0x4e, 0x01] => (2, true, false),
            [0xff, 0xfe, 0x01, 0x4e] => (2, false, true),
            [0x01, 0x4e, 0, 0] => (4, false, false),
            [0, 0, 0x4e, 0x01] => (4, true, false),
            [0xff, 0xfe, 0, 0, 0x01, 0x4e, 0, 0] => (4, false, true),
            _ => return None,
        };
        let has_supplementary = self.encoder.convert_all("\u{10000}".as_bytes()).is_ok();
        Some(format!(
            "Codec::Units(Units {{ width: {width}, is_big_endian: {is_big_endian}, awaits_mark: {awaits_mark}, \
             has_supplementary: {has_supplementary} }})"
        ))
    }

    /// The codes of one and two bytes. `None` if the encoding shifts between states.
    fn short_codes(&mut self) -> Option<Records> {
        // UTF-7 shows its shifts only in a run of characters.
        let [once, twice] = ["é", "éé"].map(|text| self.encoder.convert_all(text.as_bytes()));
        if once.map(|code| code.repeat(2)) != twice {
            return None;
        }
        let mut records = Records::new();
        for first in 0..=u8::MAX {
            let alone = self.decoder.convert_all(&[first]);
            let is_shift = alone.as_ref().map_or(first == 0x1b && alone == Err(Stop::Incomplete), Vec::is_empty);
            if is_shift {
                return None;
            }
            // A letter that is held back may combine with an accent that follows it.
            let mut at_once = Vec::new();
            let may_go_on = self.decoder.convert(&mut &[first][..], &mut at_once) != Err(Stop::Invalid);
            self.decoder.finish(&mut Vec::new()).ok()?;
            for second in (0..=u8::MAX).filter(|_| may_go_on && at_once.is_empty()) {
                let text = self.decoder.convert_all(&[first, second]).ok();
                let is_own_code =
                    |text: &Vec<u8>| alone.as_ref().is_ok_and(|single| !text.starts_with(single)) || alone.is_err();
                records.extend(text.filter(is_own_code).map(|text| ((text, vec![first, second]), DECODES)));
            }
            records.extend(alone.map(|text| ((text, vec![first]), DECODES)));
        }
        Some(records)
    }

    /// Adds the code of each character, and the spellings that do not follow from those in ASCII.
    fn completed(&mut self, mut records: Records, blocks: &[String], spellings: &[(Vec<u8>, Vec<u8>)]) -> Records {
        for block in blocks {
            if !self.has_any_of(block) {
                continue;
            }
            for text in block.chars().map(utf8) {
                let Ok(code) = self.encoder.convert_all(&text) else { continue };
                let is_counted = text.len() == 4 && matches!(*code, [_, b'0'..=b'9', _, _]);
                let decodes = if self.decoder.convert_all(&code).as_ref() == Ok(&text) { DECODES } else { 0 };
                if !is_counted {
                    *records.entry((text, code)).or_default() |= ENCODES | decodes;
                }
            }
        }
        let is_ascii = records.len() == 128 && records.keys().all(|(text, code)| text == code);
        for (text, ascii) in spellings {
            let Ok(code) = self.transliterator.convert_all(text) else { continue };
            let follows = !is_ascii && self.encoder.convert_all(ascii).as_ref() == Ok(&code);
            if !follows && self.encoder.convert_all(text).is_err() {
                *records.entry((text.clone(), code)).or_default() |= TRANSLITERATES;
            }
        }
        records
    }

    /// Spares asking for each character of a block that the code page has nothing of.
    fn has_any_of(&mut self, block: &str) -> bool {
        let mut output = Vec::new();
        let _ = self.lenient_encoder.convert(&mut block.as_bytes(), &mut output);
        self.lenient_encoder.finish(&mut output).is_err() || !output.is_empty()
    }
}
