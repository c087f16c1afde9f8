//! The builtins that draw on the current device. They take inches from the bottom left of the page, and a list `gp`
//! of graphical parameters. Vectors recycle, and what is not finite is left out.

use std::rc::Rc;

use raot_core::{Arg, Doubles, Result, Value, bail, builtin, call_library, error};

use crate::colour::{Colour, colour, colours};
use crate::devices::with_device;
use crate::geometry::{Affine, Contour, Outline, Point, Rect, point};
use crate::label::{self, Label};
use crate::mark::{Clip, Image, Mark, POINTS_PER_INCH};
use crate::parameters::{Fills, Fonts, Inks, Pens, recycled};

/// How many items vectors of these lengths describe.
pub fn count<const N: usize>(lengths: [usize; N]) -> usize {
    if lengths.contains(&0) { 0 } else { lengths.into_iter().max().unwrap_or(0) }
}

#[derive(Clone, Copy)]
pub struct Places<'a>(pub &'a [f64], pub &'a [f64]);

impl Places<'_> {
    pub fn len(self) -> usize {
        count([self.0.len(), self.1.len()])
    }

    pub fn at(self, item: usize) -> Option<Point> {
        Some(point(*recycled(self.0, item), *recycled(self.1, item)) * POINTS_PER_INCH)
            .filter(|place| place.is_finite())
    }

    /// For each item of the given lengths, its runs of two or more finite points.
    fn runs(self, lengths: &Value) -> Result<impl Iterator<Item = Vec<Vec<Point>>>> {
        Ok(ranges(lengths, self.len())?.into_iter().map(move |range| {
            let mut runs = vec![Vec::with_capacity(range.len())];
            for place in range.map(|item| self.at(item)) {
                match (place, runs.last_mut()) {
                    (Some(place), Some(run)) => run.push(place),
                    _ => runs.push(Vec::new()),
                }
            }
            runs.retain(|run| run.len() > 1);
            runs
        }))
    }
}

/// Consecutive ranges of these lengths, or a single one for `NULL`.
fn ranges(lengths: &Value, total: usize) -> Result<Vec<std::ops::Range<usize>>> {
    if lengths.is_null() {
        return Ok(std::iter::once(0..total).collect());
    }
    let mut end = 0;
    let next = |&length: &i32| {
        let start = end;
        end += usize::try_from(length).ok()?;
        (end <= total).then_some(start..end)
    };
    let ranges: Option<Vec<_>> = lengths.integers()?.iter().map(next).collect();
    ranges.ok_or_else(|| error!("the lengths of the parts exceed the number of points"))
}

/// Ends the page, if there is one, and starts another.
#[builtin(name = ".gd_new_page", invisible, uses = [".gd_open_default"])]
fn new_page(#[default = "NULL"] fill: &Value) -> Result<()> {
    let fill = if fill.is_empty() { Colour::TRANSPARENT } else { colour(fill, Some(Colour::TRANSPARENT))? };
    with_device(|device| device.new_page(fill))
}

/// Confines what is drawn next to a rectangle, or to the page.
#[builtin(name = ".gd_clip", invisible, uses = [".gd_open_default"])]
fn clip(
    #[default = "-Inf"] x0: Option<f64>,
    #[default = "-Inf"] y0: Option<f64>,
    #[default = "Inf"] x1: Option<f64>,
    #[default = "Inf"] y1: Option<f64>,
) -> Result<()> {
    let edge = |given: Option<f64>, open: f64| given.filter(|place| !place.is_nan()).unwrap_or(open) * POINTS_PER_INCH;
    let corner = |x, y, open| point(edge(x, open), edge(y, open));
    let area = Rect::between(corner(x0, y0, f64::NEG_INFINITY), corner(x1, y1, f64::INFINITY));
    with_device(|device| {
        device.draw(Mark::Clip(Clip { outline: Outline::Rect(area.within(device.page())), is_even_odd: false }))
    })
}

#[builtin(name = ".gd_lines", invisible, uses = [".gd_open_default"])]
fn lines(x: Doubles<'_>, y: Doubles<'_>, gp: &Value, #[default = "NULL"] lengths: &Value) -> Result<()> {
    let pens = Pens::new(gp)?;
    with_device(|device| {
        for (item, runs) in Places(&x, &y).runs(lengths)?.enumerate() {
            for run in runs {
                device.draw_shape(Outline::Path(vec![Contour::line(run)]), None, pens.at(item), false)?;
            }
        }
        Ok(())
    })
}

#[builtin(name = ".gd_segments", invisible, uses = [".gd_open_default"])]
fn segments(x0: Doubles<'_>, y0: Doubles<'_>, x1: Doubles<'_>, y1: Doubles<'_>, gp: &Value) -> Result<()> {
    let (pens, starts, ends) = (Pens::new(gp)?, Places(&x0, &y0), Places(&x1, &y1));
    with_device(|device| {
        for item in 0..count([starts.len(), ends.len()]) {
            let (Some(start), Some(end)) = (starts.at(item), ends.at(item)) else { continue };
            device.draw_shape(Outline::Path(vec![Contour::line([start, end])]), None, pens.at(item), false)?;
        }
        Ok(())
    })
}

/// Without `lengths`, each run of finite points takes the next parameters.
#[builtin(name = ".gd_polygons", invisible, uses = [".gd_open_default"])]
fn polygons(
    x: Doubles<'_>,
    y: Doubles<'_>,
    gp: &Value,
    #[default = "NULL"] lengths: &Value,
    #[default = "FALSE"] evenodd: bool,
) -> Result<()> {
    let (pens, fills) = (Pens::new(gp)?, Fills::new(gp)?);
    with_device(|device| {
        let is_even_odd = evenodd || device.setup.is_even_odd;
        for (item, runs) in Places(&x, &y).runs(lengths)?.enumerate() {
            for (part, run) in runs.into_iter().enumerate() {
                let item = if lengths.is_null() { part } else { item };
                device.draw_shape(
                    Outline::Path(vec![Contour::ring(run)]),
                    fills.at(item),
                    pens.at(item),
                    is_even_odd,
                )?;
            }
        }
        Ok(())
    })
}

/// `lengths` counts the points of each ring, and `paths` the rings of each item.
#[builtin(name = ".gd_path", invisible, uses = [".gd_open_default"])]
fn path(
    x: Doubles<'_>,
    y: Doubles<'_>,
    gp: &Value,
    #[default = "NULL"] lengths: &Value,
    #[default = "FALSE"] evenodd: bool,
    #[default = "NULL"] paths: &Value,
) -> Result<()> {
    let (pens, fills) = (Pens::new(gp)?, Fills::new(gp)?);
    let mut rings = Places(&x, &y).runs(lengths)?;
    let items = ranges(paths, if lengths.is_null() { 1 } else { lengths.len() })?;
    with_device(|device| {
        for (item, range) in items.into_iter().enumerate() {
            let contours = rings.by_ref().take(range.len()).flatten().map(Contour::ring).collect();
            device.draw_shape(Outline::Path(contours), fills.at(item), pens.at(item), evenodd)?;
        }
        Ok(())
    })
}

#[builtin(name = ".gd_rects", invisible, uses = [".gd_open_default"])]
fn rects(x0: Doubles<'_>, y0: Doubles<'_>, x1: Doubles<'_>, y1: Doubles<'_>, gp: &Value) -> Result<()> {
    let (pens, fills, starts, ends) = (Pens::new(gp)?, Fills::new(gp)?, Places(&x0, &y0), Places(&x1, &y1));
    with_device(|device| {
        for item in 0..count([starts.len(), ends.len()]) {
            let (Some(start), Some(end)) = (starts.at(item), ends.at(item)) else { continue };
            device.draw_shape(Outline::Rect(Rect::between(start, end)), fills.at(item), pens.at(item), false)?;
        }
        Ok(())
    })
}

#[builtin(name = ".gd_circles", invisible, uses = [".gd_open_default"])]
fn circles(x: Doubles<'_>, y: Doubles<'_>, r: Doubles<'_>, gp: &Value) -> Result<()> {
    let (pens, fills, centres) = (Pens::new(gp)?, Fills::new(gp)?, Places(&x, &y));
    with_device(|device| {
        for item in 0..count([centres.len(), r.len()]) {
            let radius = recycled(&r, item).abs() * POINTS_PER_INCH;
            let Some(centre) = centres.at(item).filter(|_| radius.is_finite() && radius > 0.0) else { continue };
            device.draw_shape(Outline::Circle(centre, radius), fills.at(item), pens.at(item), false)?;
        }
        Ok(())
    })
}

/// Strings or mathematical annotation, turned by `rot` degrees about the point that `hadj` and `vadj` choose.
#[builtin(name = ".gd_text", invisible, uses = [".gd_open_default"])]
fn text(
    x: Doubles<'_>,
    y: Doubles<'_>,
    label: &Value,
    hadj: Doubles<'_>,
    vadj: Doubles<'_>,
    rot: Doubles<'_>,
    gp: &Value,
) -> Result<()> {
    let (labels, inks, places) = (Label::all(label)?, Inks::new(gp, "col", Colour::BLACK)?, Places(&x, &y));
    with_device(|device| {
        let fonts = Fonts::new(gp, &device.setup)?;
        for item in 0..count([places.len(), labels.len(), hadj.len(), vadj.len(), rot.len()]) {
            let (Some(anchor), Some(font)) = (places.at(item), fonts.at(item)) else { continue };
            let Some(colour) = inks.at(item) else { continue };
            let adjustment = point(*recycled(&hadj, item), *recycled(&vadj, item));
            let position = label::Position { anchor, adjustment, degrees: *recycled(&rot, item) };
            recycled(&labels, item).draw(device, position, &font, fonts.line_height(item), colour)?;
        }
        Ok(())
    })
}

/// The width, height, ascent and descent of each label.
#[builtin(name = ".gd_text_extents", uses = [".gd_open_default"])]
fn text_extents(label: &Value, gp: &Value) -> Result<Value> {
    let labels = Label::all(label)?;
    let extents = with_device(|device| {
        let fonts = Fonts::new(gp, &device.setup)?;
        let measure = |(item, label): (usize, &Label)| match fonts.at(item) {
            Some(font) => label.extents(&mut device.typesetter, &font, fonts.line_height(item)),
            None => Ok([0.0; 4]),
        };
        labels.iter().enumerate().map(measure).collect::<Result<Vec<_>>>()
    })?;
    let column = |place: usize| extents.iter().map(|extent| extent[place] / POINTS_PER_INCH).collect::<Value>();
    Ok(Value::named_list([("width", column(0)), ("height", column(1)), ("ascent", column(2)), ("descent", column(3))]))
}

/// One image, which turns about its bottom left corner.
#[builtin(name = ".gd_raster", invisible, uses = [".gd_open_default", "as.raster"])]
fn raster(
    image: &Value,
    x: f64,
    y: f64,
    width: f64,
    height: f64,
    #[default = "0"] rot: f64,
    #[default = "TRUE"] interpolate: bool,
) -> Result<()> {
    let mut image = image.clone();
    let pixels = if image.inherits("nativeRaster") {
        image.integer_like().unwrap_or_default().iter().map(|packed| Colour(packed.to_le_bytes())).collect()
    } else {
        if !image.inherits("raster") {
            image = call_library("as.raster", &mut [Arg::new(image)])?;
        }
        colours(&image, Some(Colour::TRANSPARENT))?
    };
    let Some((rows, columns)) = image.matrix_shape().filter(|_| !pixels.is_empty()) else { bail!("Empty raster") };
    let heading = Point::heading(rot) * POINTS_PER_INCH;
    let (across, up) = (point(width, 0.0).turned(heading), point(0.0, height).turned(heading));
    let placement = Affine { across, up, origin: point(x, y) * POINTS_PER_INCH };
    let image = Image { pixels: Rc::new(pixels), columns, rows, placement, is_smooth: interpolate };
    with_device(|device| if placement.inverse().is_some() { device.draw(Mark::Image(image)) } else { Ok(()) })
}
