//! One font file, and the outlines of its glyphs.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::OnceLock;

use raot_core::Map;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{
    DrawSettings, Engine, GlyphStyles, HintingInstance, HintingOptions, OutlineGlyphFormat, OutlinePen, SmoothMode,
};
use skrifa::string::StringId;
use skrifa::{FontRef, GlyphId, MetadataProvider};

use super::MOST_REMEMBERED;
use crate::geometry::{Contour, Point, point};

/// In pixels. Larger letters gain nothing from hinting.
const LARGEST_HINTED: f64 = 1000.0;

pub struct Face {
    pub data: &'static [u8],
    /// Its place in a collection.
    pub index: u32,
    pub font: FontRef<'static>,
    pub units_per_em: f64,
    pub(super) shaper: harfrust::Font,
    styles: OnceLock<GlyphStyles>,
}

/// A face's address and the bits of a size.
type SizedFace = (usize, u64);
/// With whether it is hinted.
type SizedGlyph = (SizedFace, u16, bool);

thread_local! {
    static HINTERS: RefCell<Map<SizedFace, Option<Rc<HintingInstance>>>> = RefCell::default();
    static OUTLINES: RefCell<Map<SizedGlyph, Rc<[Contour]>>> = RefCell::default();
}

impl Face {
    pub(super) fn new(data: &'static [u8], index: u32) -> Option<Self> {
        let font = FontRef::from_index(data, index).ok()?;
        let units_per_em = f64::from(font.metrics(Size::unscaled(), LocationRef::default()).units_per_em);
        // Other outlines could not be embedded in a PDF file.
        let is_usable =
            |format: &OutlineGlyphFormat| matches!(format, OutlineGlyphFormat::Glyf | OutlineGlyphFormat::Cff);
        font.outline_glyphs().format().filter(is_usable).filter(|_| units_per_em > 0.0)?;
        Some(Self {
            data,
            index,
            font,
            units_per_em,
            shaper: harfrust::Font::new(data, index)?,
            styles: OnceLock::new(),
        })
    }

    pub fn address(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    pub fn name(&self, which: StringId) -> String {
        self.font.localized_strings(which).english_or_first().map(|name| name.to_string()).unwrap_or_default()
    }

    pub fn glyph(&self, character: char) -> Option<u16> {
        u16::try_from(self.font.charmap().map(character)?.to_u32()).ok().filter(|&id| id != 0)
    }

    /// As a share of the font's size.
    pub fn advance(&self, id: u16) -> f64 {
        let metrics = self.font.glyph_metrics(Size::unscaled(), LocationRef::default());
        f64::from(metrics.advance_width(GlyphId::from(id)).unwrap_or(0.0)) / self.units_per_em
    }

    /// FreeType's light hinting, which is what R gets from fontconfig: only heights move to whole pixels.
    fn hinter(&self, size: f64) -> Option<Rc<HintingInstance>> {
        let make = || {
            let outlines = self.font.outline_glyphs();
            let styles = self.styles.get_or_init(|| GlyphStyles::new(&outlines)).clone();
            let options = HintingOptions { engine: Engine::Auto(Some(styles)), target: SmoothMode::Light.into() };
            HintingInstance::new(&outlines, Size::new(size as f32), LocationRef::default(), options).ok().map(Rc::new)
        };
        HINTERS.with_borrow_mut(|hinters| hinters.entry((self.address(), size.to_bits())).or_insert_with(make).clone())
    }

    fn trace(&self, id: u16, size: f64, is_hinted: bool) -> Vec<Contour> {
        let Some(glyph) = self.font.outline_glyphs().get(GlyphId::from(id)) else { return Vec::new() };
        // FreeType counts sizes in sixty-fourths.
        let hinter = (is_hinted && size <= LARGEST_HINTED).then(|| self.hinter((size * 64.0).round() / 64.0)).flatten();
        let (settings, scale) = match &hinter {
            Some(hinter) => (DrawSettings::hinted(hinter, false), 1.0),
            None => (DrawSettings::unhinted(Size::unscaled(), LocationRef::default()), size / self.units_per_em),
        };
        let mut pen = Flattener { contours: Vec::new(), scale };
        if glyph.draw(settings, &mut pen).is_ok() { pen.contours } else { Vec::new() }
    }

    /// With y upwards, in the units of `size`.
    pub fn outline(&self, id: u16, size: f64, is_hinted: bool) -> Rc<[Contour]> {
        OUTLINES.with_borrow_mut(|outlines| {
            if outlines.len() > MOST_REMEMBERED {
                outlines.clear();
                HINTERS.take();
            }
            let key = ((self.address(), size.to_bits()), id, is_hinted);
            outlines.entry(key).or_insert_with(|| self.trace(id, size, is_hinted).into()).clone()
        })
    }
}

struct Flattener {
    contours: Vec<Contour>,
    scale: f64,
}

impl Flattener {
    fn at(&self, x: f32, y: f32) -> Point {
        point(f64::from(x), f64::from(y)) * self.scale
    }

    /// Adds a Bézier curve, by de Casteljau's steps. The first control point is replaced by the present one.
    fn curve<const N: usize>(&mut self, mut controls: [Point; N]) {
        let Some(Contour { points, .. }) = self.contours.last_mut() else { return };
        controls[0] = points.last().copied().unwrap_or_default();
        let bend = controls.windows(3).map(|three| (three[0] + three[2] - three[1] * 2.0).length()).fold(0.0, f64::max);
        let steps = ((bend * 25.0).sqrt().ceil() as usize).clamp(1, 64);
        points.extend((1..=steps).map(|step| {
            let (mut levels, share) = (controls, step as f64 / steps as f64);
            for place in (1..N).rev().flat_map(|left| 0..left) {
                levels[place] = levels[place] * (1.0 - share) + levels[place + 1] * share;
            }
            levels[0]
        }));
    }
}

impl OutlinePen for Flattener {
    fn move_to(&mut self, x: f32, y: f32) {
        self.contours.push(Contour::ring([self.at(x, y)]));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.curve([Point::default(), self.at(x, y)]);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.curve([Point::default(), self.at(x1, y1), self.at(x, y)]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.curve([Point::default(), self.at(x1, y1), self.at(x2, y2), self.at(x, y)]);
    }

    fn close(&mut self) {}
}
