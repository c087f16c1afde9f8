//! The metrics of PostScript's standard fonts, by which R's `pdf` and `postscript` measure text.

use std::sync::{LazyLock, OnceLock};

use raot_core::Map;
use skrifa::raw::ps::agl::name_to_char;

use super::families::{self, packed, unpacked};
use super::{Extent, Face, Font, Generic, Glyph, Line, Style};
use crate::geometry::point;

/// In thousandths of the font's size.
#[derive(Default)]
pub(super) struct Table {
    extents: Map<char, Extent>,
    kerning: Map<(char, char), f64>,
    by_code: Map<u8, char>,
}

/// Adobe's list of glyph names gives these private codes, or lookalikes of the Greek letters.
fn symbol_named(name: &str) -> Option<char> {
    const PIECES: [&str; 20] = [
        "parenlefttp",
        "parenleftex",
        "parenleftbt",
        "parenrighttp",
        "parenrightex",
        "parenrightbt",
        "bracketlefttp",
        "bracketleftex",
        "bracketleftbt",
        "bracketrighttp",
        "bracketrightex",
        "bracketrightbt",
        "bracelefttp",
        "braceleftmid",
        "braceleftbt",
        "braceex",
        "bracerighttp",
        "bracerightmid",
        "bracerightbt",
        "integralex",
    ];
    match name {
        "Delta" => Some('Δ'),
        "Omega" => Some('Ω'),
        "mu" => Some('μ'),
        "radicalex" => Some('‾'),
        "arrowvertex" => Some('│'),
        "arrowhorizex" => Some('─'),
        "angleleft" => Some('⟨'),
        "angleright" => Some('⟩'),
        "registerserif" | "registersans" => Some('®'),
        "copyrightserif" | "copyrightsans" => Some('©'),
        "trademarkserif" | "trademarksans" => Some('™'),
        _ => PIECES
            .iter()
            .position(|&piece| piece == name)
            .map_or_else(|| name_to_char(name), |piece| char::from_u32(0x239B + piece as u32)),
    }
}

/// R sets a hyphen as a minus sign, and has PostScript's curly quotes.
fn shown_for(character: char) -> char {
    match character {
        '-' => '−',
        '\'' => '’',
        '`' => '‘',
        '\u{AD}' => '-',
        '\u{A0}' => ' ',
        other => other,
    }
}

impl Table {
    fn read(packed: &[u8], character_named: fn(&str) -> Option<char>) -> Self {
        let (file, mut table) = (unpacked(packed), Self::default());
        let file = String::from_utf8_lossy(&file);
        let mut characters: Map<&str, char> = Map::default();
        let number = |text: &str| text.parse::<f64>().unwrap_or(0.0);
        let mut words = Vec::new();
        for line in file.lines() {
            words.clear();
            words.extend(line.split_ascii_whitespace());
            match words[..] {
                ["C", code, ";", "WX", width, ";", "N", name, ";", "B", _, bottom, _, top, ..] => {
                    let Some(character) = character_named(name) else { continue };
                    characters.insert(name, character);
                    table.extents.insert(
                        character,
                        Extent { ascent: number(top), descent: -number(bottom), width: number(width) },
                    );
                    table.by_code.extend(code.parse::<u8>().ok().map(|code| (code, character)));
                }
                ["KPX", first, second, shift] if first != "space" && second != "space" => {
                    let pair = characters.get(first).zip(characters.get(second));
                    table.kerning.extend(pair.map(|(&first, &second)| ((first, second), number(shift))));
                }
                _ => {}
            }
        }
        table
    }

    pub fn extent(&self, character: char, size: f64) -> Option<Extent> {
        let Extent { ascent, descent, width } = *self.extents.get(&shown_for(character))?;
        Some(Extent { ascent: 0.001 * ascent * size, descent: 0.001 * descent * size, width: 0.001 * width * size })
    }

    /// `None` if the font lacks one of the characters.
    pub fn set(&self, text: &str, wanted: &'static Face, size: f64, kerns: bool) -> Option<Line> {
        let (mut glyphs, mut advance, mut previous) = (Vec::new(), 0.0, None);
        for (start, written) in text.char_indices().filter(|(_, piece)| !piece.is_control()) {
            let character = shown_for(written);
            let width = self.extents.get(&character)?.width;
            let kerning = previous.replace(character).and_then(|previous| self.kerning.get(&(previous, character)));
            advance += kerning.filter(|_| kerns).unwrap_or(&0.0);
            let face = families::covering(character, wanted, Style::Plain);
            let id = face.glyph(character).unwrap_or(0);
            // The signs of the symbol font have other widths than the glyphs that stand in for them.
            let slack = Some(0.001 * width - face.advance(id)).filter(|slack| slack.abs() > 0.002).unwrap_or(0.0);
            let offset = point((0.001 * advance + slack / 2.0) * size, 0.0);
            glyphs.push(Glyph { face, id, offset, source: start..start + written.len_utf8() });
            advance += width;
        }
        let width = 0.001 * advance * size;
        Some(Line { text: text.to_owned(), glyphs, size, width, drawn_width: width })
    }
}

static SYMBOL: LazyLock<Table> = LazyLock::new(|| Table::read(packed!("Symbol.afm"), symbol_named));

/// The character that has this one's code in Adobe's Symbol font.
pub fn symbol_character(code: char) -> char {
    u8::try_from(code).ok().and_then(|code| SYMBOL.by_code.get(&code)).copied().unwrap_or(code)
}

pub(super) fn table(font: &Font) -> Option<&'static Table> {
    static FILES: [&[u8]; 12] = [
        packed!("Helvetica.afm"),
        packed!("Helvetica-Bold.afm"),
        packed!("Helvetica-Oblique.afm"),
        packed!("Helvetica-BoldOblique.afm"),
        packed!("Times-Roman.afm"),
        packed!("Times-Bold.afm"),
        packed!("Times-Italic.afm"),
        packed!("Times-BoldItalic.afm"),
        packed!("Courier.afm"),
        packed!("Courier-Bold.afm"),
        packed!("Courier-Oblique.afm"),
        packed!("Courier-BoldOblique.afm"),
    ];
    static TABLES: [OnceLock<Table>; 12] = [const { OnceLock::new() }; 12];
    if font.style == Style::Symbol {
        return Some(&SYMBOL);
    }
    let place = Generic::named(&font.family)?.place(font.style);
    Some(TABLES[place].get_or_init(|| Table::read(FILES[place], name_to_char)))
}
