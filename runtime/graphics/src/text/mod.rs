//! Turns text into glyphs, with the measures that the same device has in R.

mod adobe;
mod face;
mod families;
mod shaping;

use std::ops::Range;
use std::rc::Rc;

use raot_core::{Map, Str};

pub use adobe::symbol_character;
pub use face::Face;
pub use families::Generic;

use crate::geometry::{Point, bounds, point};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Style {
    Plain,
    Bold,
    Italic,
    BoldItalic,
    Symbol,
}

impl Style {
    pub fn numbered(face: i32) -> Self {
        match face {
            2 => Self::Bold,
            3 => Self::Italic,
            4 => Self::BoldItalic,
            5 => Self::Symbol,
            _ => Self::Plain,
        }
    }

    pub fn is_bold(self) -> bool {
        matches!(self, Self::Bold | Self::BoldItalic)
    }

    pub fn is_italic(self) -> bool {
        matches!(self, Self::Italic | Self::BoldItalic)
    }
}

#[derive(Clone, PartialEq)]
pub struct Font {
    pub family: Str,
    pub style: Style,
    /// In points.
    pub size: f64,
}

pub struct Glyph {
    pub face: &'static Face,
    pub id: u16,
    /// From the start of the baseline.
    pub offset: Point,
    /// The bytes of the text that it shows. They are none for the later glyphs of a cluster.
    pub source: Range<usize>,
}

/// Lengths are in points.
pub struct Line {
    pub text: String,
    pub glyphs: Vec<Glyph>,
    pub size: f64,
    /// What R code is told.
    pub width: f64,
    pub drawn_width: f64,
}

#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub ascent: f64,
    pub descent: f64,
    pub width: f64,
}

#[derive(Clone, Copy)]
pub enum Metrics {
    /// Letters are hinted, and measure whole pixels, of which a point has so many.
    Pixels(f64),
    /// Letters measure whole points, but are drawn with their own spacing.
    Points,
    /// Sizes are whole points, and letters measure what Adobe's standard fonts do.
    Adobe { kerns: bool },
}

/// A family, a style and the bits of a size.
type FontKey = (Str, Style, u64);

/// Beyond so many, what has been remembered is forgotten.
const MOST_REMEMBERED: usize = 20_000;

pub struct Typesetter {
    metrics: Metrics,
    /// The family that the symbol font stands for, if not the usual one.
    symbol_family: Option<Str>,
    lines: Map<(FontKey, String), Rc<Line>>,
    characters: Map<(FontKey, char), Extent>,
}

impl Font {
    fn key(&self) -> FontKey {
        (self.family.clone(), self.style, self.size.to_bits())
    }
}

impl Typesetter {
    pub fn new(metrics: Metrics, symbol_family: Option<Str>) -> Self {
        Self { metrics, symbol_family, lines: Map::default(), characters: Map::default() }
    }

    fn face(&self, font: &Font) -> &'static Face {
        match (font.style, &self.symbol_family, self.metrics) {
            (Style::Symbol, Some(family), _) => families::face(family, Style::Plain),
            (Style::Symbol, None, Metrics::Adobe { .. }) => Generic::Serif.face(Style::Plain),
            (Style::Symbol, None, _) => families::symbols(),
            (style, ..) => families::face(&font.family, style),
        }
    }

    fn set(&self, text: &str, font: &Font) -> Line {
        let face = self.face(font);
        let shaped = |size: f64, grid: Option<f64>| shaping::shape(text, face, font.style, size, grid);
        match self.metrics {
            Metrics::Pixels(per_point) => shaped(font.size, Some(per_point)),
            Metrics::Points => Line { width: shaped(font.size, Some(1.0)).width, ..shaped(font.size, None) },
            Metrics::Adobe { kerns } => {
                let size = (font.size + 0.5).floor();
                adobe::table(font)
                    .and_then(|table| table.set(text, face, size, kerns))
                    .unwrap_or_else(|| shaped(size, None))
            }
        }
    }

    pub fn line(&mut self, text: &str, font: &Font) -> Rc<Line> {
        let key = (font.key(), text.to_owned());
        if let Some(line) = self.lines.get(&key) {
            return line.clone();
        }
        if self.lines.len() > MOST_REMEMBERED {
            self.lines.clear();
        }
        let line = Rc::new(self.set(text, font));
        self.lines.insert(key, line.clone());
        line
    }

    fn measure(&self, character: char, font: &Font) -> Extent {
        if let Metrics::Adobe { .. } = self.metrics
            && let Some(extent) =
                adobe::table(font).and_then(|table| table.extent(character, (font.size + 0.5).floor()))
        {
            return extent;
        }
        let Line { glyphs, size, width, .. } = self.set(character.encode_utf8(&mut [0; 4]), font);
        let Some(glyph) = glyphs.first() else { return Extent::default() };
        let reach = |scale: f64, is_hinted: bool| {
            let ink = bounds(&glyph.face.outline(glyph.id, size * scale, is_hinted));
            point(ink.high.y, -ink.low.y)
        };
        // The points of an outline lie on sixty-fourths of a pixel.
        let whole = |reach: Point| point((reach.x - 0.005).ceil(), (reach.y - 0.005).ceil());
        let Point { x: ascent, y: descent } = match self.metrics {
            Metrics::Pixels(per_point) => whole(reach(per_point, true)) * (1.0 / per_point),
            Metrics::Points => whole(reach(1.0, false)),
            Metrics::Adobe { .. } => reach(1.0, false),
        };
        Extent { ascent, descent, width }
    }

    pub fn character(&mut self, character: char, font: &Font) -> Extent {
        let key = (font.key(), character);
        if let Some(&extent) = self.characters.get(&key) {
            return extent;
        }
        if self.characters.len() > MOST_REMEMBERED {
            self.characters.clear();
        }
        let extent = self.measure(character, font);
        self.characters.insert(key, extent);
        extent
    }

    /// The greatest ascent and descent among the characters.
    pub fn reach(&mut self, text: &str, font: &Font) -> (f64, f64) {
        let each =
            text.chars().map(|character| self.character(character, font)).map(|extent| (extent.ascent, extent.descent));
        each.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1))).unwrap_or_default()
    }
}
