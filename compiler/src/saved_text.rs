//! Source as people save and paste it: encodings, line ends and characters that only look like R's.

use raot_syntax::SyntaxError;

/// Source as editors save it: UTF-8 or UTF-16 with or without a byte-order mark, or Windows-1252; any line ends.
pub fn decode(bytes: &[u8], declared: Option<&'static encoding_rs::Encoding>) -> Result<String, String> {
    let has_utf8 = || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    let encoding = match bytes {
        [first, 0, ..] if *first != 0 => encoding_rs::UTF_16LE,
        [0, second, ..] if *second != 0 => encoding_rs::UTF_16BE,
        _ if has_utf8() => encoding_rs::UTF_8,
        _ => encoding_rs::WINDOWS_1252,
    };
    // A byte-order mark overrules the guess.
    let (text, encoding, is_damaged) = declared.unwrap_or(encoding).decode(bytes);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let line_of = |mark: char| text.split('\n').position(|line| line.contains(mark)).map(|index| index + 1);
    match (line_of('\0'), line_of(char::REPLACEMENT_CHARACTER).filter(|_| is_damaged)) {
        (Some(line), _) => Err(format!("line {line} has a zero byte, so this is not R source in UTF-8 or UTF-16")),
        (_, Some(line)) => Err(format!("line {line} is not valid {}; save the whole file as UTF-8", encoding.name())),
        _ => Ok(text),
    }
}

/// The first line that suggests another legacy encoding than Windows-1252, whose languages seldom have three such
/// bytes in a row.
pub fn line_in_foreign_code_page(bytes: &[u8]) -> Option<usize> {
    let is_legacy = !bytes.contains(&0) && bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii());
    let has_run = |line: &[u8]| line.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    is_legacy.then(|| bytes.split(|&byte| byte == b'\n').position(has_run)).flatten().map(|index| index + 1)
}

/// What a syntax error may owe to text pasted from a document.
pub fn pasting_hint(text: &str, error: &SyntaxError) -> Option<String> {
    let (before, rest) = text.split_at_checked(error.span.start as usize)?;
    let stray = rest.chars().next().filter(|first| !first.is_ascii_graphic() && error.message == "unexpected input");
    if let Some(stray) = stray {
        return Some(format!("the character U+{:04X} has no meaning in R code", u32::from(stray)));
    }
    let half_curled = |line: &str, straight: char, curly: [char; 2]| {
        line.chars().find(|own| curly.contains(own)).filter(|_| line.matches(straight).count() % 2 == 1)
    };
    let mut lines = (1..).zip(text[..before.len() + rest.find('\n').unwrap_or(rest.len())].lines());
    let (number, quote) = lines.find_map(|(number, line)| {
        let code = Some(line).filter(|line| !line.trim_start().starts_with('#'))?;
        Some((number, half_curled(code, '"', ['“', '”']).or_else(|| half_curled(code, '\'', ['‘', '’']))?))
    })?;
    Some(format!("line {number} has a curly quote (U+{:04X}), which ends no string", u32::from(quote)))
}
