//! Source as people save and paste it: encodings, line ends and characters that only look like R's.

use std::path::Path;

use encoding_rs::Encoding;
use raot_syntax::{SyntaxError, line_of_code_with};

/// R source with any line ends, in the encoding that a byte-order mark names, or else the `declared` one or UTF-8.
/// As in R, bytes that are not valid in it are harmless in a comment.
pub fn decode(bytes: &[u8], declared: Option<&'static Encoding>, path: &Path) -> Result<String, String> {
    let (text, encoding, is_damaged) = declared.unwrap_or(encoding_rs::UTF_8).decode(bytes);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let quoted = |path: &Path| format!("'{}'", path.to_string_lossy().replace('\'', r"'\''"));
    let command = |from: &str| {
        format!("iconv -f {from} -t UTF-8 < {} > {}", quoted(path), quoted(&path.with_extension("utf8.R")))
    };
    if let Some(line) = text.split('\n').position(|line| line.contains('\0')) {
        let advice = format!("If it is UTF-16 without a byte-order mark, convert it:\n  {}", command("UTF-16LE"));
        return Err(format!("line {} has a zero byte, so this is not R source in UTF-8\n{advice}", line + 1));
    }
    match line_of_code_with(&text, |character| is_damaged && character == char::REPLACEMENT_CHARACTER) {
        None => Ok(text),
        Some(line) => Err(format!(
            "line {line} is not valid {}\nConvert the file from the encoding that it was saved in, such as CP1252 or \
             ISO-8859-2:\n  {}",
            encoding.name(),
            command("CP1252")
        )),
    }
}

/// What a syntax error may owe to text pasted from a document.
pub fn pasting_hint(text: &str, error: &SyntaxError) -> Option<String> {
    let (before, rest) = text.split_at_checked(error.span.start as usize)?;
    let stray = rest.chars().next().filter(|first| !first.is_ascii_graphic() && error.message == "unexpected input");
    if let Some(stray) = stray {
        return Some(format!("the character U+{:04X} has no meaning in R code", u32::from(stray)));
    }
    let half_curled = |line: &str, straight: char, curly: [char; 2]| {
        line.chars().find(|character| curly.contains(character)).filter(|_| line.matches(straight).count() % 2 == 1)
    };
    let mut lines = (1..).zip(text[..before.len() + rest.find('\n').unwrap_or(rest.len())].lines());
    let (number, quote) = lines.find_map(|(number, line)| {
        let code = Some(line).filter(|line| !line.trim_start().starts_with('#'))?;
        Some((number, half_curled(code, '"', ['“', '”']).or_else(|| half_curled(code, '\'', ['‘', '’']))?))
    })?;
    Some(format!("line {number} has a curly quote (U+{:04X}), which ends no string", u32::from(quote)))
}
