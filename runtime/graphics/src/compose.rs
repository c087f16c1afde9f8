//! Marks that are kept to be used again: in patterns, clipping paths, masks and groups, and in copies of a page.

use std::rc::Rc;

use raot_core::{Extension, Result, Str, Value, bail, builtin, error};

use crate::colour::{Colour, colours};
use crate::device::DisplayList;
use crate::devices::with_device;
use crate::geometry::{Affine, Contour, Outline, Point, Rect, cut, point};
use crate::mark::{
    Blend, Clip, Extend, Gradient, Group, Image, Mark, Marks, Mask, Operator, POINTS_PER_INCH, Paint, Shape, Text, Tile,
};
use crate::parameters::{Fills, Pens};
use crate::text::Typesetter;

/// What R code holds of some marks.
struct Recording {
    marks: Marks,
    /// Of the page that they were drawn on.
    size: Point,
    fill: Colour,
}

impl Extension for Recording {
    fn for_each_value(&self, _: &mut dyn FnMut(&Value)) {}
}

impl Recording {
    /// Its elements tell the pages of a program apart, for code that compares them.
    fn into_value(self, page: usize) -> Value {
        let value = Value::from(vec![page as f64, self.marks.len() as f64]);
        value.extend_with(self);
        value
    }

    fn of(value: &Value) -> Result<&Self> {
        value.extension().ok_or_else(|| error!("a recorded drawing can only be used by the process that made it"))
    }
}

/// Starts to keep what is drawn, in place of showing it.
#[builtin(name = ".gd_begin_capture", invisible, uses = [".gd_open_default"])]
fn begin_capture() -> Result<()> {
    with_device(|device| {
        device.captures.push(Vec::new());
        Ok(())
    })
}

#[builtin(name = ".gd_end_capture", uses = [".gd_open_default"])]
fn end_capture() -> Result<Value> {
    with_device(|device| {
        let marks = device.captures.pop().ok_or_else(|| error!("the device changed while a drawing was recorded"))?;
        Ok(Recording { marks: Rc::new(marks), size: device.setup.size, fill: Colour::TRANSPARENT }
            .into_value(device.pages))
    })
}

fn chosen<T: Copy>(name: &str, all: &[(&str, T)], what: &str) -> Result<T> {
    all.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or_else(|| error!("invalid {what} '{name}'"))
}

/// A gradient or a tile, from a list that describes it.
pub fn pattern(described: &Value) -> Result<Paint> {
    let field = |name: &str| described.field(name).ok_or_else(|| error!("a pattern lacks '{name}'"));
    let length = |name: &str, place: usize| {
        let length = field(name)?.doubles()?.get(place).map(|inches| inches * POINTS_PER_INCH);
        length.filter(|length| length.is_finite()).ok_or_else(|| error!("invalid '{name}' of a pattern"))
    };
    let extends =
        [("pad", Extend::Pad), ("repeat", Extend::Repeat), ("reflect", Extend::Reflect), ("none", Extend::None)];
    let extend = chosen(&field("extend")?.as_str().unwrap_or_default(), &extends, "extend mode")?;
    let start = point(length("x", 0)?, length("y", 0)?);
    let radii = match field("type")?.as_str().unwrap_or_default().as_str() {
        "tile" => {
            let area = Rect::between(start, start + point(length("width", 0)?, length("height", 0)?));
            return Ok(Paint::Tile(Rc::new(Tile {
                marks: Recording::of(field("content")?)?.marks.clone(),
                area,
                extend,
            })));
        }
        "linear" => None,
        "radial" => Some([length("r", 0)?.abs(), length("r", 1)?.abs()]),
        other => bail!("invalid type of pattern '{other}'"),
    };
    let (places, shades) = (field("stops")?.doubles()?, colours(field("colours")?, Some(Colour::TRANSPARENT))?);
    let mut stops: Vec<_> = places.iter().map(|place| place.clamp(0.0, 1.0)).zip(shades).collect();
    if stops.is_empty() || stops.iter().any(|stop| stop.0.is_nan()) {
        bail!("invalid 'stops' of a pattern");
    }
    stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(Paint::Gradient(Rc::new(Gradient {
        ends: [start, point(length("x", 1)?, length("y", 1)?)],
        radii,
        stops,
        extend,
    })))
}

fn joined_outline(recording: &Value) -> Result<Outline> {
    let contours = |mark: &Mark| -> Vec<Contour> {
        match mark {
            Mark::Shape(shape) => shape.outline.contours(0.01),
            Mark::Text(text) => text.contours(),
            _ => Vec::new(),
        }
    };
    Ok(Outline::Path(Recording::of(recording)?.marks.iter().flat_map(contours).collect()))
}

/// Confines what is drawn next to the outlines of a recording.
#[builtin(name = ".gd_clip_path", invisible, uses = [".gd_open_default"])]
fn clip_path(recording: &Value, #[default = "FALSE"] evenodd: bool) -> Result<()> {
    let outline = joined_outline(recording)?;
    with_device(|device| {
        device.draw(Mark::Clip(Clip { outline: cut::within(outline, device.limits()), is_even_odd: evenodd }))
    })
}

/// Lets what is drawn next show as far as a recording is opaque, or light. `NULL` ends that.
#[builtin(name = ".gd_mask", invisible, uses = [".gd_open_default"])]
fn mask(recording: &Value, #[default = "FALSE"] luminance: bool) -> Result<()> {
    let marks = if recording.is_null() { None } else { Some(Recording::of(recording)?.marks.clone()) };
    with_device(|device| device.draw(Mark::Mask(marks.map(|marks| Mask { marks, uses_luminance: luminance }))))
}

/// Draws the outlines of a recording as one shape.
#[builtin(name = ".gd_outline", invisible, uses = [".gd_open_default"])]
fn outline(
    recording: &Value,
    gp: &Value,
    #[default = "TRUE"] stroke: bool,
    #[default = "TRUE"] fill: bool,
    #[default = "FALSE"] evenodd: bool,
) -> Result<()> {
    let (fill, stroke) = (Fills::new(gp)?.at(0).filter(|_| fill), Pens::new(gp)?.at(0).filter(|_| stroke));
    let outline = joined_outline(recording)?;
    with_device(|device| device.draw_shape(outline, fill, stroke, evenodd))
}

const OPERATORS: [(&str, Operator); 25] = [
    ("clear", Operator::Clear),
    ("source", Operator::Source),
    ("over", Operator::Over),
    ("in", Operator::In),
    ("out", Operator::Out),
    ("atop", Operator::Atop),
    ("dest", Operator::Dest),
    ("dest.over", Operator::DestOver),
    ("dest.in", Operator::DestIn),
    ("dest.out", Operator::DestOut),
    ("dest.atop", Operator::DestAtop),
    ("xor", Operator::Xor),
    ("add", Operator::Add),
    ("saturate", Operator::Saturate),
    ("multiply", Operator::Blend(Blend::Multiply)),
    ("screen", Operator::Blend(Blend::Screen)),
    ("overlay", Operator::Blend(Blend::Overlay)),
    ("darken", Operator::Blend(Blend::Darken)),
    ("lighten", Operator::Blend(Blend::Lighten)),
    ("color.dodge", Operator::Blend(Blend::ColourDodge)),
    ("color.burn", Operator::Blend(Blend::ColourBurn)),
    ("hard.light", Operator::Blend(Blend::HardLight)),
    ("soft.light", Operator::Blend(Blend::SoftLight)),
    ("difference", Operator::Blend(Blend::Difference)),
    ("exclusion", Operator::Blend(Blend::Exclusion)),
];

#[builtin(name = ".gd_operators", pure)]
fn operators() -> Value {
    Value::strings(OPERATORS.map(|(name, _)| name))
}

/// Combines one recording with another, and draws the result where the six numbers of `transform` put it.
#[builtin(name = ".gd_group", invisible, uses = [".gd_open_default"])]
fn group(
    recording: &Value,
    #[default = "\"over\""] op: Str,
    #[default = "NULL"] destination: &Value,
    #[default = "NULL"] transform: &Value,
) -> Result<()> {
    let transform = match *transform.doubles()? {
        [] => Affine::IDENTITY,
        [a, b, c, d, e, f] => Affine { across: point(a, b), up: point(c, d), origin: point(e, f) * POINTS_PER_INCH },
        _ => bail!("invalid transformation"),
    };
    let group = Group {
        source: Recording::of(recording)?.marks.clone(),
        operator: chosen(&op, &OPERATORS, "compositing operator")?,
        destination: if destination.is_null() { Marks::default() } else { Recording::of(destination)?.marks.clone() },
        transform,
    };
    with_device(|device| if transform.inverse().is_some() { device.draw(Mark::Group(group)) } else { Ok(()) })
}

/// Starts or stops keeping the present page.
#[builtin(name = ".gd_keep_page", invisible, uses = [".gd_open_default"])]
fn keep_page(keep: bool) -> Result<()> {
    with_device(|device| {
        device.display_list = keep.then(|| DisplayList { fill: None, marks: Vec::new() });
        Ok(())
    })
}

/// A recording of the present page, or `NULL` if none has been kept.
#[builtin(name = ".gd_kept_page", uses = [".gd_open_default"])]
fn kept_page() -> Result<Value> {
    with_device(|device| {
        let Some(DisplayList { fill: Some(fill), marks }) = device.display_list.clone() else { return Ok(Value::NULL) };
        Ok(Recording { marks: Rc::new(marks), size: device.setup.size, fill }.into_value(device.pages))
    })
}

/// Fits marks to a page of another size. Positions stretch, while letters and lines keep their size.
struct Refit<'a> {
    stretch: Affine,
    typesetter: &'a mut Typesetter,
}

impl Refit<'_> {
    fn marks(&mut self, marks: &[Mark]) -> Marks {
        Rc::new(marks.iter().map(|mark| self.mark(mark)).collect())
    }

    fn area(&self, area: Rect) -> Rect {
        Rect::between(self.stretch.apply(area.low), self.stretch.apply(area.high))
    }

    fn outline(&self, outline: &Outline) -> Outline {
        match *outline {
            Outline::Rect(area) => Outline::Rect(self.area(area)),
            Outline::Circle(centre, radius) => Outline::Circle(self.stretch.apply(centre), radius),
            Outline::Path(ref all) => {
                Outline::Path(all.iter().map(|contour| contour.mapped(|place| self.stretch.apply(place))).collect())
            }
        }
    }

    fn paint(&mut self, paint: &Paint) -> Paint {
        match paint {
            Paint::Solid(colour) => Paint::Solid(*colour),
            Paint::Gradient(gradient) => Paint::Gradient(Rc::new(Gradient {
                ends: gradient.ends.map(|end| self.stretch.apply(end)),
                ..Gradient::clone(gradient)
            })),
            Paint::Tile(tile) => Paint::Tile(Rc::new(Tile {
                marks: self.marks(&tile.marks),
                area: self.area(tile.area),
                extend: tile.extend,
            })),
        }
    }

    fn mark(&mut self, mark: &Mark) -> Mark {
        match mark {
            Mark::Shape(shape) => {
                let fill = shape.fill.as_ref().map(|paint| self.paint(paint));
                Mark::Shape(Shape { outline: self.outline(&shape.outline), fill, ..*shape })
            }
            Mark::Text(text) => {
                let line = self.typesetter.line(&text.line.text, &text.font);
                Mark::Text(Text { line, anchor: self.stretch.apply(text.anchor), ..text.clone() })
            }
            Mark::Image(image) => Mark::Image(Image { placement: image.placement.then(self.stretch), ..image.clone() }),
            Mark::Group(group) => Mark::Group(Group {
                source: self.marks(&group.source),
                destination: self.marks(&group.destination),
                transform: self
                    .stretch
                    .inverse()
                    .map_or(group.transform, |back| back.then(group.transform).then(self.stretch)),
                operator: group.operator,
            }),
            Mark::Clip(clip) => Mark::Clip(Clip { outline: self.outline(&clip.outline), ..*clip }),
            Mark::Mask(mask) => Mark::Mask(mask.as_ref().map(|mask| Mask { marks: self.marks(&mask.marks), ..*mask })),
        }
    }
}

/// Draws a kept page as a new page of the current device.
#[builtin(name = ".gd_replay", invisible, uses = [".gd_open_default"])]
fn replay(recording: &Value) -> Result<()> {
    let Recording { marks, size, fill } = Recording::of(recording)?;
    with_device(|device| {
        device.new_page(*fill)?;
        let stretch = Affine::scaling(point(device.setup.size.x / size.x, device.setup.size.y / size.y));
        marks.iter().try_for_each(|mark| {
            let mark = Refit { stretch, typesetter: &mut device.typesetter }.mark(mark);
            device.draw(mark)
        })
    })
}
