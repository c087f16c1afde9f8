//! The devices that make pixels.

mod canvas;
mod coverage;
pub mod formats;
mod pixel;
mod shader;
mod stamps;
mod stroker;

use std::rc::Rc;

use raot_core::Result;

use self::canvas::Canvas;
use self::formats::Format;
use crate::colour::Colour;
use crate::device::Surface;
use crate::files::{Files, Output};
use crate::geometry::{Affine, Rect, point};
use crate::mark::{Image, Mark, POINTS_PER_INCH};

/// The most pixels that a side of a page may have, as in R.
pub const LONGEST_SIDE: f64 = 32767.0;

pub struct Bitmap {
    files: Files,
    format: Format,
    canvas: Canvas,
    output: Option<Output>,
    /// Dots per inch, if the file should say.
    resolution: Option<f64>,
}

impl Bitmap {
    pub fn new(
        files: Files,
        format: Format,
        pixels: [usize; 2],
        resolution: Option<f64>,
        is_smooth: bool,
    ) -> Result<Self> {
        let scale = resolution.map_or(1.0, |dots| dots / POINTS_PER_INCH);
        let canvas = Canvas::new(pixels, point(0.0, pixels[1] as f64 / scale), scale, is_smooth)?;
        Ok(Self { files, format, canvas, output: None, resolution })
    }
}

impl Surface for Bitmap {
    fn begin_page(&mut self, background: Colour) -> Result<()> {
        self.output = Some(self.files.create_next("could not open file")?);
        self.canvas.clear(background);
        Ok(())
    }

    fn draw(&mut self, mark: &Mark) -> Result<()> {
        self.canvas.draw(mark)
    }

    fn end_page(&mut self) -> Result<()> {
        let Some(mut output) = self.output.take() else { return Ok(()) };
        let [columns, rows] = self.canvas.size;
        output.write(&self.format.encode(self.canvas.colours(), columns, rows, self.resolution)?)
    }

    fn finish(&mut self) -> Result<()> {
        Ok(())
    }
}

/// An image of an area of the page, for what a file of vectors cannot describe. `None` if the area is empty.
pub fn flatten(marks: &[Mark], area: Rect, background: Colour, dots_per_inch: f64) -> Result<Option<Image>> {
    const MOST_PIXELS: f64 = 64e6;
    let size = area.size();
    let scale = (dots_per_inch / POINTS_PER_INCH).min((MOST_PIXELS / (size.x * size.y)).sqrt());
    let scale = scale.min(LONGEST_SIDE / size.x.max(size.y));
    let [columns, rows] = [size.x, size.y].map(|side| (side * scale).ceil() as usize);
    if columns == 0 || rows == 0 {
        return Ok(None);
    }
    let corner = point(area.low.x, area.high.y);
    let mut canvas = Canvas::new([columns, rows], corner, scale, true)?;
    canvas.clear(background);
    marks.iter().try_for_each(|mark| canvas.draw(mark))?;
    let placement = Affine::onto(Rect::between(corner, corner + point(columns as f64, -(rows as f64)) * (1.0 / scale)));
    Ok(Some(Image { pixels: Rc::new(canvas.colours().collect()), columns, rows, placement, is_smooth: true }))
}
