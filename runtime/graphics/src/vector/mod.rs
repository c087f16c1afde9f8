//! The devices that describe their pages, and what they share.

mod code;
pub mod pdf;
mod pdf_fonts;
pub mod postscript;
pub mod svg;

use raot_core::Result;

use crate::colour::Colour;
use crate::device::Surface;
use crate::geometry::{Outline, Point, Rect};
use crate::mark::{Cap, Image, Mark, Paint, Shape, Stroke};
use crate::raster;

/// What a format cannot describe becomes an image of so many dots per inch.
pub const FALLBACK_RESOLUTION: f64 = 300.0;

#[derive(Clone, Copy, PartialEq)]
pub enum ColourModel {
    Rgb,
    Grey,
    Cmyk,
}

impl ColourModel {
    fn channels(self, [red, green, blue]: [u8; 3]) -> impl Iterator<Item = u8> {
        let lightest = u32::from(red.max(green).max(blue));
        let ink =
            |light: u8| ((lightest - u32::from(light)) * 255 + lightest / 2).checked_div(lightest).unwrap_or(0) as u8;
        let grey = || (0.213 * f64::from(red) + 0.715 * f64::from(green) + 0.072 * f64::from(blue) + 0.5) as u8;
        match self {
            Self::Rgb => [red, green, blue, 0].into_iter().take(3),
            Self::Grey => [grey(), 0, 0, 0].into_iter().take(1),
            Self::Cmyk => [ink(red), ink(green), ink(blue), 255 - lightest as u8].into_iter().take(4),
        }
    }

    fn space(self) -> &'static str {
        match self {
            Self::Rgb => "DeviceRGB",
            Self::Grey => "DeviceGray",
            Self::Cmyk => "DeviceCMYK",
        }
    }
}

/// What the files of PDF and PostScript are like. Lengths are in points.
pub struct Document {
    pub size: Point,
    pub paper: Point,
    /// Where the drawing lies on the paper.
    pub offset: Point,
    pub title: String,
    pub is_one_file: bool,
    pub model: ColourModel,
    /// Whether round and square ends are taken from the length of a dash, as on R's own `pdf` and `postscript`.
    pub shortens_dashes: bool,
    pub fallback_resolution: f64,
}

impl Document {
    fn dashes(&self, stroke: &Stroke) -> Vec<f64> {
        if !self.shortens_dashes {
            return stroke.dash_lengths();
        }
        let ends = if stroke.cap == Cap::Butt { 0.0 } else { 1.0 };
        let signs = [-1.0, 1.0].into_iter().cycle();
        stroke.dash_units().zip(signs).map(|(units, sign)| (units + sign * ends) * stroke.width.max(0.05)).collect()
    }
}

/// An image of a paint over the part of a shape that is on the page.
fn flattened_paint(paint: &Paint, outline: &Outline, page: Point, resolution: f64) -> Result<Option<Image>> {
    let area = outline.bounds().within(Rect::of_size(page));
    let everywhere = Outline::Rect(Rect::around(area.low, area.size().length() + 2.0));
    let shape = Shape { outline: everywhere, fill: Some(paint.clone()), stroke: None, is_even_odd: false };
    raster::flatten(&[Mark::Shape(shape)], area, Colour::TRANSPARENT, resolution)
}

/// The surface of a device without a file, which is only there to measure.
pub struct Nowhere;

impl Surface for Nowhere {
    fn begin_page(&mut self, _: Colour) -> Result<()> {
        Ok(())
    }

    fn draw(&mut self, _: &Mark) -> Result<()> {
        Ok(())
    }

    fn end_page(&mut self) -> Result<()> {
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        Ok(())
    }
}
