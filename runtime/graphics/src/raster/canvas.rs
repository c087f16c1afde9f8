//! Paints marks into pixels as R's cairo devices do: lines and letters are smoothed, and fills are not, so that
//! neighbouring cells of an image leave no seams.

use std::ops::Range;

use raot_core::{Result, bail, check_stack, try_filled};

use super::coverage::Coverage;
use super::pixel::{Pixel, times};
use super::shader::Sampler;
use super::stamps::{Stamps, add_hoop};
use super::stroker::{Stroker, TOLERANCE};
use crate::colour::Colour;
use crate::geometry::{Affine, Outline, Point, Rect, circle, point};
use crate::mark::{Clip, Extend, Group, Image, Mark, Operator, Paint, Stroke, Text, Tile};

/// A line with no more corners, such as a plotting symbol, hardly runs over itself.
const MOST_PLAIN_CORNERS: usize = 5;

const MOST_TILE_PIXELS: usize = 1 << 26;

pub struct Canvas {
    /// Columns and rows.
    pub size: [usize; 2],
    pixels: Vec<Pixel>,
    coverage: Coverage,
    stamps: Stamps,
    /// Pixels to the point.
    scale: f64,
    to_pixels: Affine,
    is_smooth: bool,
    clip_box: Rect,
    /// How much of each pixel a clipping path and a mask let through.
    stencil: Option<Vec<u8>>,
    mask: Option<Vec<u8>>,
}

impl Canvas {
    /// `corner` is the point of the page at its top left.
    pub fn new(size: [usize; 2], corner: Point, scale: f64, is_smooth: bool) -> Result<Self> {
        let (pixels, coverage) = (try_filled(Pixel::default(), size[0] * size[1])?, Coverage::new(size)?);
        let to_pixels = Affine { origin: point(-corner.x, corner.y) * scale, ..Affine::scaling(point(scale, -scale)) };
        let clip_box = Rect::of_size(point(size[0] as f64, size[1] as f64));
        Ok(Self {
            size,
            pixels,
            coverage,
            stamps: Stamps::default(),
            scale,
            to_pixels,
            is_smooth,
            clip_box,
            stencil: None,
            mask: None,
        })
    }

    fn whole(&self) -> Rect {
        Rect::of_size(point(self.size[0] as f64, self.size[1] as f64))
    }

    fn to_page(&self) -> Affine {
        self.to_pixels.inverse().unwrap_or(Affine::IDENTITY)
    }

    pub fn clear(&mut self, background: Colour) {
        self.pixels.fill(background.into());
        self.set_clip_box(self.whole());
        self.mask = None;
    }

    pub fn colours(&self) -> impl Iterator<Item = Colour> + Clone {
        self.pixels.iter().map(|&pixel| pixel.into())
    }

    /// Another canvas with these marks on nothing.
    fn layer(&self, marks: &[Mark], size: [usize; 2], corner: Point) -> Result<Self> {
        check_stack()?;
        let mut layer = Self::new(size, corner, self.scale, self.is_smooth)?;
        marks.iter().try_for_each(|mark| layer.draw(mark))?;
        Ok(layer)
    }

    fn page_layer(&self, marks: &[Mark]) -> Result<Self> {
        self.layer(marks, self.size, self.to_page().origin)
    }

    pub fn draw(&mut self, mark: &Mark) -> Result<()> {
        match mark {
            Mark::Shape(shape) => {
                if let Some(paint) = &shape.fill {
                    self.trace(&shape.outline, false);
                    self.fill(paint, shape.is_even_odd)?;
                }
                if let Some(stroke) = &shape.stroke {
                    self.stroke(&shape.outline, stroke);
                }
            }
            Mark::Text(text) => self.write(text),
            Mark::Image(image) => self.place(image),
            Mark::Group(group) => self.compose(group)?,
            Mark::Clip(clip) => self.clip(clip)?,
            Mark::Mask(None) => self.mask = None,
            Mark::Mask(Some(mask)) => {
                let level = |pixel: &Pixel| if mask.uses_luminance { pixel.luminance() } else { pixel.0[3] };
                self.mask = Some(self.page_layer(&mask.marks)?.pixels.iter().map(level).collect());
            }
        }
        Ok(())
    }

    fn set_clip_box(&mut self, area: Rect) {
        // Rounding errors must not add a row of pixels.
        let fixed = |corner: Point| point((corner.x * 256.0).round(), (corner.y * 256.0).round()) * (1.0 / 256.0);
        let Rect { low, high } = Rect::between(fixed(area.low), fixed(area.high)).within(self.whole());
        self.coverage.columns = low.x as usize..high.x.ceil() as usize;
        self.coverage.rows = low.y as usize..high.y.ceil() as usize;
        (self.clip_box, self.stencil) = (Rect { low, high }, None);
    }

    fn clip(&mut self, clip: &Clip) -> Result<()> {
        if let Outline::Rect(area) = clip.outline {
            self.set_clip_box(Rect::between(self.to_pixels.apply(area.low), self.to_pixels.apply(area.high)));
            return Ok(());
        }
        self.set_clip_box(self.whole());
        let (mut stencil, width) = (try_filled(0, self.pixels.len())?, self.size[0]);
        self.trace(&clip.outline, self.is_smooth);
        self.coverage.sweep(clip.is_even_odd, |row, columns, level| stencil[row * width..][columns].fill(level));
        self.stencil = Some(stencil);
        Ok(())
    }

    fn trace(&mut self, outline: &Outline, is_smooth: bool) {
        self.coverage.is_smooth = is_smooth;
        let to_pixels = |place: Point| self.to_pixels.apply(place);
        match *outline {
            Outline::Rect(area) => self.coverage.ring(area.corners().into_iter().map(to_pixels)),
            Outline::Circle(centre, radius) => {
                self.coverage.ring(circle(to_pixels(centre), (radius * self.scale).max(0.5), TOLERANCE));
            }
            Outline::Path(ref contours) => {
                contours.iter().for_each(|contour| self.coverage.ring(contour.points.iter().copied().map(to_pixels)));
            }
        }
    }

    /// Hands `paint` the traced pixels in runs, each with its first column, its row and how much of it shows.
    #[inline]
    fn for_runs(&mut self, is_even_odd: bool, mut paint: impl FnMut(&mut [Pixel], usize, usize, u8)) {
        let Self { pixels, coverage, clip_box: Rect { low, high }, stencil, mask, size: [width, _], .. } = self;
        let inside = |place: usize, low: f64, high: f64| {
            ((high.min(place as f64 + 1.0) - low.max(place as f64)) * 255.0 + 0.5) as u8
        };
        let unclipped = |low: f64, high: f64| low.ceil() as usize..high as usize;
        let (whole_columns, whole_rows) = (unclipped(low.x, high.x), unclipped(low.y, high.y));
        let is_veiled = stencil.is_some() || mask.is_some();
        coverage.sweep(is_even_odd, |row, columns: Range<usize>, level| {
            let level = if whole_rows.contains(&row) { level } else { times(level, inside(row, low.y, high.y)) };
            let (start, mut column) = (row * *width, columns.start);
            while column < columns.end {
                let (end, shown) = if !is_veiled && whole_columns.contains(&column) {
                    (columns.end.min(whole_columns.end), level)
                } else {
                    let veils = [&*stencil, &*mask].into_iter().flatten().map(|veil| veil[start + column]);
                    (column + 1, veils.fold(times(level, inside(column, low.x, high.x)), times))
                };
                paint(&mut pixels[start + column..start + end], column, row, shown);
                column = end;
            }
        });
    }

    fn fill_solid(&mut self, colour: Colour, is_even_odd: bool) {
        let ink = Pixel::from(colour);
        self.for_runs(is_even_odd, |run, _, _, level| match ink.faded(level) {
            ink @ Pixel([.., 255]) => run.fill(ink),
            ink => run.iter_mut().for_each(|pixel| *pixel = ink.over(*pixel)),
        });
    }

    /// `shade` is given the centre of each pixel, as `from_pixels` maps it.
    fn fill_shaded(&mut self, is_even_odd: bool, from_pixels: Affine, shade: &dyn Fn(Point) -> Pixel) {
        self.for_runs(is_even_odd, |run, first, row, level| {
            for (pixel, column) in run.iter_mut().zip(first..) {
                *pixel =
                    shade(from_pixels.apply(point(column as f64 + 0.5, row as f64 + 0.5))).faded(level).over(*pixel);
            }
        });
    }

    fn fill(&mut self, paint: &Paint, is_even_odd: bool) -> Result<()> {
        match paint {
            Paint::Solid(colour) => self.fill_solid(*colour, is_even_odd),
            Paint::Gradient(gradient) => self.fill_shaded(is_even_odd, self.to_page(), &|place| gradient.at(place)),
            Paint::Tile(tile) => return self.fill_tiled(tile, is_even_odd),
        }
        Ok(())
    }

    fn fill_tiled(&mut self, tile: &Tile, is_even_odd: bool) -> Result<()> {
        let (extent, corner) = (tile.area.size() * self.scale, point(tile.area.low.x, tile.area.high.y));
        let size = [extent.x, extent.y].map(|side| side.clamp(1.0, super::LONGEST_SIDE) as usize);
        if size[0] * size[1] > MOST_TILE_PIXELS.max(4 * self.pixels.len()) {
            self.coverage.sweep(false, |_, _, _| ());
            bail!("the tile of a pattern is far larger than the page");
        }
        let layer = self.layer(&tile.marks, size, corner).inspect_err(|_| self.coverage.sweep(false, |_, _, _| ()))?;
        let sampler = Sampler { pixels: &layer.pixels, size, extend: tile.extend, is_smooth: true };
        let fit = Affine::scaling(point(size[0] as f64 / extent.x.max(1.0), size[1] as f64 / extent.y.max(1.0)));
        self.fill_shaded(is_even_odd, self.to_page().then(layer.to_pixels).then(fit), &|place| sampler.at(place));
        Ok(())
    }

    fn stroke(&mut self, outline: &Outline, stroke: &Stroke) {
        self.coverage.is_smooth = self.is_smooth;
        let to_pixels = |place: Point| self.to_pixels.apply(place);
        match *outline {
            Outline::Circle(centre, radius) => {
                let (centre, radius, half) =
                    (to_pixels(centre), (radius * self.scale).max(0.5), stroke.width * self.scale / 2.0);
                if stroke.dashes != 0 {
                    Stroker::new(&mut self.coverage, stroke, self.scale).add(circle(centre, radius, TOLERANCE), true);
                } else if self.stamp(centre, radius, half, stroke.colour) {
                    return;
                } else {
                    add_hoop(&mut self.coverage, centre, radius, half);
                }
            }
            Outline::Rect(area) => {
                Stroker::new(&mut self.coverage, stroke, self.scale)
                    .add(area.corners().into_iter().map(to_pixels), true);
            }
            Outline::Path(ref contours) => {
                let (scale, to_pixels) = (self.scale, self.to_pixels);
                let trace = |coverage: &mut Coverage| {
                    let mut stroker = Stroker::new(coverage, stroke, scale);
                    for contour in contours {
                        stroker.add(contour.points.iter().map(|&place| to_pixels.apply(place)), contour.is_closed);
                    }
                };
                if matches!(&contours[..], [only] if only.points.len() <= MOST_PLAIN_CORNERS) {
                    trace(&mut self.coverage);
                } else {
                    let legs = contours.iter().flat_map(|contour| contour.points.windows(2));
                    let travel: f64 = legs.map(|ends| (ends[1].y - ends[0].y).abs() + stroke.width).sum();
                    self.coverage.union(2.0 * travel * scale, trace);
                }
            }
        }
        self.fill_solid(stroke.colour, false);
    }

    /// Draws the border of a circle from a stamp, if there is one and nothing hides a part of it.
    fn stamp(&mut self, centre: Point, radius: f64, half_width: f64, colour: Colour) -> bool {
        let area = Rect::around(centre, radius + half_width + 2.0);
        let is_clear = self.stencil.is_none() && self.mask.is_none() && self.is_smooth;
        if !(is_clear && self.clip_box.contains(area.low) && self.clip_box.contains(area.high)) {
            return false;
        }
        let Some((middle, dots)) = self.stamps.hoop(centre, radius, half_width, self.size[0]) else { return false };
        let ink = Pixel::from(colour);
        for &(offset, level) in dots {
            let pixel = &mut self.pixels[middle.wrapping_add_signed(offset as isize)];
            *pixel = ink.faded(level).over(*pixel);
        }
        true
    }

    /// Each glyph starts at a whole pixel.
    fn write(&mut self, text: &Text) {
        self.coverage.is_smooth = self.is_smooth;
        let (placement, heading) = (text.placement().then(self.to_pixels), Point::heading(text.degrees));
        for glyph in &text.line.glyphs {
            let origin = placement.apply(glyph.offset);
            let origin = point((origin.x + 0.5).floor(), (origin.y + 0.5).floor());
            for contour in glyph.face.outline(glyph.id, text.line.size * self.scale, text.degrees % 90.0 == 0.0).iter()
            {
                let turned = contour.points.iter().map(|place| place.turned(heading));
                self.coverage.ring(turned.map(|place| origin + point(place.x, -place.y)));
            }
            self.fill_solid(text.colour, false);
        }
    }

    /// Paints the pixels of `sampler`, which `to_pixels` maps to the canvas's.
    fn paste<T: Copy + Into<Pixel>>(&mut self, sampler: &Sampler<'_, T>, to_pixels: Affine) {
        let Some(from_pixels) = to_pixels.inverse() else { return };
        self.coverage.is_smooth = self.is_smooth;
        let corners = Rect::of_size(point(sampler.size[0] as f64, sampler.size[1] as f64)).corners();
        self.coverage.ring(corners.into_iter().map(|corner| to_pixels.apply(corner)));
        self.fill_shaded(false, from_pixels, &|place| sampler.at(place));
    }

    fn place(&mut self, image: &Image) {
        let steps = point(1.0 / image.columns as f64, -1.0 / image.rows as f64);
        let to_square = Affine { origin: point(0.0, 1.0), ..Affine::scaling(steps) };
        let size = [image.columns, image.rows];
        let sampler = Sampler { pixels: &image.pixels[..], size, extend: Extend::Pad, is_smooth: image.is_smooth };
        self.paste(&sampler, to_square.then(image.placement).then(self.to_pixels));
    }

    fn compose(&mut self, group: &Group) -> Result<()> {
        let mut layer = self.page_layer(&group.destination)?;
        if group.operator == Operator::Over {
            layer.set_clip_box(layer.whole());
            group.source.iter().try_for_each(|mark| layer.draw(mark))?;
        } else {
            // As in cairo and PDF, the operator also works between the marks of the source.
            let mut source = self.page_layer(&[])?;
            for mark in group.source.iter() {
                source.draw(mark)?;
                if !matches!(mark, Mark::Clip(_) | Mark::Mask(_)) {
                    for (under, above) in layer.pixels.iter_mut().zip(&mut source.pixels) {
                        *under = std::mem::take(above).combined(group.operator, *under);
                    }
                }
            }
        }
        let is_smooth = group.transform != Affine::IDENTITY;
        let sampler = Sampler { pixels: &layer.pixels, size: self.size, extend: Extend::None, is_smooth };
        self.paste(&sampler, self.to_page().then(group.transform).then(self.to_pixels));
        Ok(())
    }
}
