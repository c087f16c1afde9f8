//! Converting strings from one encoding to another.

use std::borrow::Cow;

use raot_charsets::Converter;
use raot_core::locale::{CTYPE, Locale};
use raot_core::{Encoding, Result, Str, Value, bail, builtin, builtin::invalid, error};

use crate::bytes::without_nul;
use crate::vectorise::{as_text, tabulated};

struct Conversion<'a> {
    converter: Converter,
    is_from_utf8: bool,
    is_to_utf8: bool,
    /// What stands for bytes that cannot be converted; without it, the string becomes `NA`.
    substitute: Option<&'a Str>,
}

impl Conversion<'_> {
    /// Appends what stands for the start of `bytes`, and gives how many of them that is.
    fn put_substitute(&self, bytes: &[u8], output: &mut Vec<u8>) -> Option<usize> {
        let (substitute, byte) = (self.substitute?, bytes.first()?);
        let character = bytes[..bytes.len().min(4)].utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
        let code = character.map(u32::from).unwrap_or_default();
        let (text, length) = match (substitute.as_str(), character.filter(|_| self.is_from_utf8).map(char::len_utf8)) {
            ("Unicode", Some(length @ ..4)) => (format!("<U+{code:04X}>"), length),
            ("Unicode", Some(length)) => (format!("<U+{code:08X}>"), length),
            ("c99", Some(length @ ..4)) => (format!("\\u{code:04x}"), length),
            ("c99", Some(length)) => (format!("\\U{code:08x}"), length),
            ("byte" | "Unicode" | "c99", _) => (format!("<{byte:02x}>"), 1),
            _ => {
                output.extend_from_slice(substitute.stored_bytes());
                return Some(1);
            }
        };
        output.extend_from_slice(text.as_bytes());
        Some(length)
    }

    fn convert_bytes(&mut self, mut bytes: &[u8], output: &mut Vec<u8>) -> Option<()> {
        while self.converter.convert(&mut bytes, output).is_err() {
            // `//IGNORE` reports at the end that it has left something out.
            if bytes.is_empty() {
                return self.substitute.map(drop);
            }
            bytes = &bytes[self.put_substitute(bytes, output)?..];
        }
        Some(())
    }

    fn convert(&mut self, bytes: &[u8]) -> Option<Vec<u8>> {
        let (mut output, mut ending) = (Vec::new(), Vec::new());
        let converted = self.convert_bytes(bytes, &mut output);
        self.converter.finish(&mut ending).ok()?;
        // In UTF-8 it is a letter that was held back. Elsewhere it undoes a shift, which R leaves open.
        if self.is_to_utf8 {
            output.append(&mut ending);
        }
        converted.map(|()| output)
    }
}

fn name_for_iconv<'a>(name: &'a Str, argument: &str) -> Result<&'a str> {
    Ok(match name.present().ok_or_else(|| invalid(argument))? {
        "" => "UTF-8",
        other => other,
    })
}

/// Converts strings, or raw vectors in a list, from one encoding to another.
/// Differs from R: with `--static`, encodings that shift between states are refused, except ISO-2022-JP.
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
    let (source, target) = (name_for_iconv(&from, "from")?, name_for_iconv(&to, "to")?);
    let is_utf8 = |name: &str| ["UTF-8", "UTF8"].iter().any(|spelling| name.eq_ignore_ascii_case(spelling));
    let mut conversion = Conversion {
        converter: Converter::open(source, target)
            .ok_or_else(|| error!("unsupported conversion from '{from}' to '{to}'"))?,
        is_from_utf8: is_utf8(source),
        is_to_utf8: is_utf8(target),
        substitute: Some(&sub).filter(|sub| !sub.is_na()),
    };
    // R knows these spellings only.
    let encoding = match target {
        "UTF-8" | "utf8" if mark => Encoding::Utf8,
        "latin1" | "ISO_8859-1" | "CP1252" if mark => Encoding::Latin1,
        _ => Encoding::Native,
    };
    let is_raw = |element: &Value| element.is_null() || element.slice::<u8>().is_some();
    let x = match x.slice::<Value>().filter(|_| !x.is_object()) {
        Some(list) if list.iter().all(is_raw) => Cow::Borrowed(x),
        Some(_) => bail!("'x' must be a character vector or a list of NULL or raw vectors"),
        None => as_text(x)?,
    };
    let mut converted = |index: usize| match x.slice::<Str>() {
        Some(texts) => texts[index].present().and_then(|_| conversion.convert(texts[index].stored_bytes())),
        None => conversion.convert(x.element(index)?.slice()?),
    };
    let string = |bytes: Vec<u8>| {
        let text = Str::from_encoded(without_nul(&bytes)?, encoding);
        Ok(if encoding == Encoding::Native { text.marked_as(encoding) } else { text })
    };
    let mut convert_each = || match to_raw {
        true => tabulated(x.len(), |index| Ok(Value::from(converted(index)))),
        false => tabulated(x.len(), |index| converted(index).map_or(Ok(Str::NA), string)),
    };
    // `//TRANSLIT` spells as the locale does.
    let spelling = Some(Locale::current(CTYPE)).filter(|locale| locale.is_utf8()).or_else(|| Locale::named("C.UTF-8"));
    let result = match spelling {
        Some(locale) => locale.while_in_use(convert_each),
        None => convert_each(),
    };
    Ok(result?.with_attributes_of(&x))
}

#[builtin(name = ".charset_names", pure)]
fn charset_names() -> Value {
    Value::strings(raot_charsets::names().filter(|name| !name.contains('/')))
}
