//! Encodings as a program sees them.
//!
//! Strings carry no mark of their encoding: text that is declared to be Latin-1 is converted at once.

use std::borrow::Cow;
use std::cell::RefCell;
use std::fmt::Write;

use raot_core::{Logical, Map, RAW_BYTE_BASE, Result, Str, Value, bail, builtin, error, outside_bytes};
use unicode_normalization::char::{decompose_compatible, is_combining_mark};

use crate::bytes::string_without_nul;
use crate::charset::Charset;
use crate::vectorise::{as_text, map_text, recycled, tabulated};

thread_local! {
    /// The strings that R would hold as Latin-1, so that `iconv` does not convert them from it a second time.
    static DECLARED_LATIN1: RefCell<Map<String, ()>> = RefCell::default();
}

fn kept_byte(character: char) -> Option<u32> {
    u32::from(character).checked_sub(RAW_BYTE_BASE).filter(|&byte| byte >= 0x80)
}

/// Whether a string holds no bytes that are not UTF-8.
#[inline]
pub fn is_valid(text: &str) -> bool {
    text.is_ascii() || text.chars().all(|character| kept_byte(character).is_none())
}

/// The text with each byte that is not UTF-8 written like `<ff>`.
pub(crate) fn with_visible_bytes(text: &str) -> Cow<'_, str> {
    if is_valid(text) {
        return text.into();
    }
    text.chars().map(|own| kept_byte(own).map_or(own.to_string(), |byte| format!("<{byte:02x}>"))).collect()
}

/// The string for bytes that are declared to be Latin-1, which R reads as Windows-1252.
pub fn from_latin1(bytes: &[u8]) -> Str {
    let text = Str::new(&encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0);
    if !bytes.is_ascii() {
        DECLARED_LATIN1.with_borrow_mut(|declared| declared.insert(text.to_string(), ()));
    }
    text
}

fn is_declared_latin1(text: &str) -> bool {
    DECLARED_LATIN1.with_borrow(|declared| declared.contains_key(text))
}

fn character_argument(x: &Value) -> Result<&[Str]> {
    x.slice().ok_or_else(|| error!("a character vector argument expected"))
}

/// The encoding of each string: "UTF-8" unless it is ASCII or invalid.
/// Differs from R: strings have no mark, so the answer is never "latin1" or "bytes", nor "unknown" for other valid text.
#[builtin(name = "Encoding", pure)]
fn encoding(x: &Value) -> Result<Value> {
    let name = |text: &Str| if text.is_ascii() || !is_valid(text) { "unknown" } else { "UTF-8" };
    Ok(Value::strings(character_argument(x)?.iter().map(name)))
}

/// Declares the encoding of strings.
/// Differs from R: Latin-1 text is converted to UTF-8 at once, and "bytes" is not supported.
#[builtin(name = "Encoding<-")]
fn set_encoding(x: &Value, value: &Value) -> Result<Value> {
    character_argument(x)?;
    let Some(names @ [_, ..]) = value.slice::<Str>() else { bail!("a character vector 'value' expected") };
    map_text(x, |index, text| match recycled(names, index).as_str() {
        "latin1" if !is_declared_latin1(text) => Ok(from_latin1(&outside_bytes(text))),
        "bytes" if !text.is_ascii() => bail!("raot does not support the encoding \"bytes\""),
        _ => Ok(text.clone()),
    })
}

/// Strings are UTF-8 already; bytes that are not valid in it are written like `<ff>`.
#[builtin(name = ["enc2utf8", "enc2native"], pure, primitive)]
fn enc2utf8(x: &Value) -> Result<Value> {
    if x.slice::<Str>().is_none() {
        bail!("argument is not a character vector");
    }
    map_text(x, |_, text| Ok(if is_valid(text) { text.clone() } else { Str::new(&with_visible_bytes(text)) }))
}

/// Whether each string is valid UTF-8.
#[builtin(name = ["validUTF8", "validEnc"], pure)]
fn valid_utf8(x: &Value) -> Result<Vec<Logical>> {
    let texts = x.slice::<Str>().ok_or_else(|| error!("invalid 'x' argument"))?;
    Ok(texts.iter().map(|text| is_valid(text).into()).collect())
}

/// The nearest ASCII spelling of a character.
fn transliterate(character: char) -> String {
    const SPELLINGS: [(&str, &str); 40] = [
        ("ß", "ss"),
        ("æ", "ae"),
        ("Æ", "AE"),
        ("œ", "oe"),
        ("Œ", "OE"),
        ("ø", "o"),
        ("Ø", "O"),
        ("ðđ", "d"),
        ("ÐĐ", "D"),
        ("þ", "th"),
        ("Þ", "TH"),
        ("ł", "l"),
        ("Ł", "L"),
        ("ħ", "h"),
        ("Ħ", "H"),
        ("ı", "i"),
        ("‘’‛´′", "'"),
        ("“”‟", "\""),
        ("‚¸", ","),
        ("„", ",,"),
        ("‐‑‒–−\u{ad}", "-"),
        ("—―", "--"),
        ("«", "<<"),
        ("»", ">>"),
        ("‹", "<"),
        ("›", ">"),
        ("€", "EUR"),
        ("£", "GBP"),
        ("¥", "JPY"),
        ("¢", "c"),
        ("©", "(C)"),
        ("®", "(R)"),
        ("™", "(TM)"),
        ("×", "x"),
        ("÷", "/"),
        ("µ", "u"),
        ("·", "."),
        ("•", "o"),
        ("±", "+/-"),
        ("¡", "!"),
    ];
    if let Some((_, spelling)) = SPELLINGS.iter().find(|(characters, _)| characters.contains(character)) {
        return (*spelling).to_owned();
    }
    let mut letters = String::new();
    decompose_compatible(character, |part| letters.extend((!is_combining_mark(part)).then_some(part)));
    match letters.split_once('\u{2044}') {
        Some((numerator, denominator)) => format!(" {numerator}/{denominator} "),
        None if letters.is_ascii() && (letters != " " || character.is_whitespace()) => letters,
        None => "?".to_owned(),
    }
}

struct Conversion<'a> {
    from: Charset,
    from_has_mark: bool,
    to: Charset,
    to_has_mark: bool,
    transliterates: bool,
    /// What stands for bytes that cannot be converted; without it, the string becomes `NA`.
    substitute: Option<&'a str>,
}

impl Conversion<'_> {
    fn put(&self, text: &str, output: &mut Vec<u8>) -> Option<()> {
        text.chars().all(|character| self.to.encode(character, output)).then_some(())
    }

    fn put_substitute(&self, bytes: &[u8], character: Option<char>, output: &mut Vec<u8>) -> Option<()> {
        let mut text = String::new();
        match (self.substitute?, character.map(u32::from)) {
            ("Unicode", Some(code @ ..0x1_0000)) => write!(text, "<U+{code:04X}>"),
            ("Unicode", Some(code)) => write!(text, "<U+{code:08X}>"),
            ("c99", Some(code @ ..0x1_0000)) => write!(text, "\\u{code:04x}"),
            ("c99", Some(code)) => write!(text, "\\U{code:08x}"),
            ("byte" | "Unicode" | "c99", _) => bytes.iter().try_for_each(|byte| write!(text, "<{byte:02x}>")),
            (own, _) => text.write_str(&own.repeat(bytes.len())),
        }
        .ok()?;
        self.put(&text, output)
    }

    fn convert(&self, mut bytes: &[u8], mut from: Charset) -> Option<Vec<u8>> {
        if let Some((marked, length)) = Charset::from_mark(bytes).filter(|_| self.from_has_mark) {
            (from, bytes) = (marked, &bytes[length..]);
        }
        let mut output = Vec::with_capacity(bytes.len());
        if self.to_has_mark {
            self.put("\u{feff}", &mut output)?;
        }
        while !bytes.is_empty() {
            let mut text = String::new();
            let invalid = from.decoder().decode(bytes, true, &mut text).err().unwrap_or(bytes.len()..bytes.len());
            for character in text.chars() {
                if self.to.encode(character, &mut output) {
                    continue;
                }
                if self.transliterates {
                    self.put(&transliterate(character), &mut output)?;
                } else {
                    let mut original = Vec::new();
                    from.encode(character, &mut original);
                    self.put_substitute(&original, Some(character), &mut output)?;
                }
            }
            if !invalid.is_empty() {
                self.put_substitute(&bytes[invalid.clone()], None, &mut output)?;
            }
            bytes = &bytes[invalid.end.max(1)..];
        }
        Some(output)
    }
}

/// Converts strings from one encoding to another.
/// Differs from R: a result in Latin-1 is held as UTF-8 unless `mark = FALSE` or `toRaw = TRUE`, and `//TRANSLIT`
/// knows Latin letters and common symbols only.
#[builtin(name = "iconv", uses = "as.character")]
fn iconv(
    x: &Value,
    #[default = "\"\""] from: Str,
    #[default = "\"\""] to: Str,
    #[default = "NA"] sub: Str,
    #[default = "TRUE"] mark: bool,
    #[name = "toRaw"]
    #[default = "FALSE"]
    to_raw: bool,
) -> Result<Value> {
    let charset = |name: &str| Charset::named(name.split("//").next().unwrap_or_default());
    let Some(((source, from_has_mark), (target, to_has_mark))) = charset(&from).zip(charset(&to)) else {
        bail!("unsupported conversion from '{from}' to '{to}'");
    };
    let transliterates = to.to_ascii_uppercase().contains("//TRANSLIT");
    let conversion =
        Conversion { from: source, from_has_mark, to: target, to_has_mark, transliterates, substitute: sub.present() };
    let is_raw = |element: &Value| element.is_null() || element.slice::<u8>().is_some();
    let x =
        if x.slice().is_some_and(|list: &[Value]| list.iter().all(is_raw)) { Cow::Borrowed(x) } else { as_text(x)? };
    let converted = |index: usize| {
        let element = x.element(index)?;
        let Some([text]) = element.slice::<Str>() else { return conversion.convert(element.slice()?, conversion.from) };
        let is_western = [Charset::Latin1, Charset::Legacy(encoding_rs::WINDOWS_1252)].contains(&conversion.from);
        match text.present()? {
            own if is_western && is_declared_latin1(text) => {
                conversion.convert(&encoding_rs::WINDOWS_1252.encode(own).0, conversion.from)
            }
            own => conversion.convert(&outside_bytes(own), conversion.from),
        }
    };
    let result = match to_raw {
        true => tabulated(x.len(), |index| Ok(Value::from(converted(index)))),
        false => tabulated(x.len(), |index| match converted(index) {
            Some(bytes) if mark && target == Charset::Latin1 => Ok(from_latin1(&bytes)),
            Some(bytes) => string_without_nul(&bytes),
            None => Ok(Str::NA),
        }),
    };
    Ok(result?.with_attributes_of(&x))
}
