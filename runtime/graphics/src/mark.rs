//! What can be put on a page. Lengths are in points, from the bottom left.

use std::rc::Rc;

use crate::colour::Colour;
use crate::geometry::{Affine, Contour, Outline, Point, Rect};
use crate::text::{Font, Line};

pub const POINTS_PER_INCH: f64 = 72.0;
/// The width of a line whose `lwd` is 1.
pub const LINE_UNIT: f64 = POINTS_PER_INCH / 96.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Cap {
    Round,
    Butt,
    Square,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Join {
    Round,
    Mitre,
    Bevel,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Stroke {
    pub colour: Colour,
    pub width: f64,
    /// Lengths of dashes and gaps in line widths, four bits each from the lowest. 0 is a solid line.
    pub dashes: u32,
    pub cap: Cap,
    pub join: Join,
    pub mitre_limit: f64,
}

impl Stroke {
    pub fn solid(colour: Colour, width: f64) -> Self {
        Self { colour, width, dashes: 0, cap: Cap::Round, join: Join::Round, mitre_limit: 10.0 }
    }

    pub fn dash_units(&self) -> impl Iterator<Item = f64> + use<> {
        let dashes = self.dashes;
        (0..8).map(move |place| f64::from(dashes >> (4 * place) & 15)).take_while(|&units| units > 0.0)
    }

    /// As R's cairo devices have them, where thin lines keep the dashes of `lwd = 1`.
    pub fn dash_lengths(&self) -> Vec<f64> {
        self.dash_units().map(|units| units * self.width.max(LINE_UNIT)).collect()
    }
}

/// What a pattern does beyond its own extent.
#[derive(Clone, Copy, PartialEq)]
pub enum Extend {
    Pad,
    Repeat,
    Reflect,
    None,
}

#[derive(Clone)]
pub struct Gradient {
    pub ends: [Point; 2],
    /// Of the circles at the two ends, if it is radial.
    pub radii: Option<[f64; 2]>,
    /// At least one, ascending from 0 to 1.
    pub stops: Vec<(f64, Colour)>,
    pub extend: Extend,
}

pub struct Tile {
    pub marks: Marks,
    pub area: Rect,
    pub extend: Extend,
}

#[derive(Clone)]
pub enum Paint {
    Solid(Colour),
    Gradient(Rc<Gradient>),
    Tile(Rc<Tile>),
}

#[derive(Clone)]
pub struct Shape {
    pub outline: Outline,
    pub fill: Option<Paint>,
    pub stroke: Option<Stroke>,
    pub is_even_odd: bool,
}

/// One line of text.
#[derive(Clone)]
pub struct Text {
    pub line: Rc<Line>,
    pub font: Font,
    pub colour: Colour,
    /// A point of the baseline, and the share of the width that lies before it.
    pub anchor: Point,
    pub adjustment: f64,
    pub degrees: f64,
}

impl Text {
    /// From the line's own coordinates to the page's.
    pub fn placement(&self) -> Affine {
        let across = Point::heading(self.degrees);
        let origin = self.anchor - across * (self.adjustment * self.line.drawn_width);
        Affine { across, up: across.turned(Point::heading(90.0)), origin }
    }

    pub fn contours(&self) -> Vec<Contour> {
        let placement = self.placement();
        let mut contours = Vec::new();
        for glyph in &self.line.glyphs {
            let outline = glyph.face.outline(glyph.id, self.line.size, false);
            contours
                .extend(outline.iter().map(|contour| contour.mapped(|place| placement.apply(place + glyph.offset))));
        }
        contours
    }
}

#[derive(Clone)]
pub struct Image {
    /// By rows from the top.
    pub pixels: Rc<Vec<Colour>>,
    pub columns: usize,
    pub rows: usize,
    /// Where the unit square goes.
    pub placement: Affine,
    pub is_smooth: bool,
}

impl Image {
    pub fn is_opaque(&self) -> bool {
        self.pixels.iter().all(|pixel| pixel.alpha() == 255)
    }
}

#[derive(Clone)]
pub struct Clip {
    pub outline: Outline,
    pub is_even_odd: bool,
}

#[derive(Clone)]
pub struct Mask {
    pub marks: Marks,
    pub uses_luminance: bool,
}

/// Marks that are combined with each other before they meet the page.
#[derive(Clone)]
pub struct Group {
    pub source: Marks,
    pub operator: Operator,
    pub destination: Marks,
    pub transform: Affine,
}

/// The operators of Porter and Duff, and the blend modes of PDF.
#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    Clear,
    Source,
    Over,
    In,
    Out,
    Atop,
    Dest,
    DestOver,
    DestIn,
    DestOut,
    DestAtop,
    Xor,
    Add,
    Saturate,
    Blend(Blend),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Blend {
    Multiply,
    Screen,
    Overlay,
    Darken,
    Lighten,
    ColourDodge,
    ColourBurn,
    HardLight,
    SoftLight,
    Difference,
    Exclusion,
}

#[derive(Clone)]
pub enum Mark {
    Shape(Shape),
    Text(Text),
    Image(Image),
    Group(Group),
    /// Each of these two replaces the one before it.
    Clip(Clip),
    Mask(Option<Mask>),
}

pub type Marks = Rc<Vec<Mark>>;
