//! SVG files. Text is written as text, for the viewer's fonts.

use std::rc::Rc;

use base64::Engine;
use raot_core::{Result, check_stack};

use super::code::push_number;
use super::{FALLBACK_RESOLUTION, flattened_paint};
use crate::colour::Colour;
use crate::device::Surface;
use crate::files::{Files, Output};
use crate::geometry::{Affine, Outline, Point, Rect, point};
use crate::mark::{
    Cap, Clip, Extend, Gradient, Group, Image, Join, Mark, Mask, Operator, Paint, Shape, Stroke, Text, Tile,
};
use crate::raster::{self, formats::Format};
use crate::text::{Generic, Style};

const CANNOT_OPEN: &str = "cannot open file";

/// The clip and the mask of the open `g` element, by their numbers.
#[derive(Default, Clone, Copy)]
struct Scope {
    clip: Option<usize>,
    mask: Option<usize>,
}

pub struct Svg {
    size: Point,
    is_one_file: bool,
    is_smooth: bool,
    files: Files,
    /// `None` between files.
    output: Option<Output>,
    pages: usize,
    body: Vec<u8>,
    scope: Scope,
    /// How many elements have been given a name.
    named: usize,
}

impl Svg {
    pub fn new(size: Point, mut files: Files, is_one_file: bool, is_smooth: bool) -> Result<Self> {
        let output = Some(files.create_next(CANNOT_OPEN)?);
        Ok(Self {
            size,
            is_one_file,
            is_smooth,
            files,
            output,
            pages: 0,
            body: Vec::new(),
            scope: Scope::default(),
            named: 0,
        })
    }

    fn put(&mut self, text: &str) -> &mut Self {
        self.body.extend_from_slice(text.as_bytes());
        self
    }

    fn escaped(&mut self, text: &str) -> &mut Self {
        text.chars().fold(self, |svg, character| match character {
            '&' => svg.put("&amp;"),
            '<' => svg.put("&lt;"),
            '>' => svg.put("&gt;"),
            '"' => svg.put("&quot;"),
            // XML has no way to write these.
            '\0'..='\x08' | '\x0A'..='\x1F' | '\u{FFFE}' | '\u{FFFF}' => svg,
            other => svg.put(other.encode_utf8(&mut [0; 4])),
        })
    }

    fn number(&mut self, number: f64, decimals: u32) -> &mut Self {
        push_number(&mut self.body, number, decimals);
        self
    }

    fn attribute(&mut self, name: &str, number: f64) -> &mut Self {
        self.put(" ").put(name).put("=\"").number(number, 3).put("\"")
    }

    /// From the page's coordinates to the file's, and back.
    fn flip(&self) -> Affine {
        Affine { origin: point(0.0, self.size.y), ..Affine::scaling(point(1.0, -1.0)) }
    }

    fn place(&mut self, [x, y]: [&str; 2], place: Point) -> &mut Self {
        let place = self.flip().apply(place);
        self.attribute(x, place.x).attribute(y, place.y)
    }

    fn area(&mut self, area: Rect) -> &mut Self {
        self.place(["x", "y"], point(area.low.x, area.high.y))
            .attribute("width", area.size().x)
            .attribute("height", area.size().y)
    }

    /// `transform` leads to the page's coordinates.
    fn transform(&mut self, transform: Affine) -> &mut Self {
        let entries = transform.then(self.flip()).coefficients();
        entries
            .into_iter()
            .fold(self.put(" transform=\"matrix("), |svg, entry| svg.number(entry, 5).put(" "))
            .put(")\"")
    }

    /// Starts an element that others refer to.
    fn define(&mut self, element: &str) -> usize {
        self.named += 1;
        let name = self.named;
        self.put(&format!("<{element} id=\"{}\"", self.name(name)));
        name
    }

    /// Names must also differ between the files that one web page inlines.
    fn name(&self, number: usize) -> String {
        format!("r{:x}-{number}", self.output.as_ref().map_or(0, Output::fingerprint))
    }

    fn refer(&mut self, attribute: &str, number: usize) -> &mut Self {
        self.put(&format!(" {attribute}=\"url(#{})\"", self.name(number)))
    }

    fn colour(&mut self, [attribute, opacity]: [&str; 2], Colour([red, green, blue, alpha]): Colour) -> &mut Self {
        let digits = [red, green, blue].into_iter().flat_map(|level| [level >> 4, level & 15]);
        self.put(" ")
            .put(attribute)
            .put("=\"#")
            .body
            .extend(digits.map(|digit| b"0123456789ABCDEF"[usize::from(digit)]));
        self.put("\"");
        if alpha < 255 { self.attribute(opacity, f64::from(alpha) / 255.0) } else { self }
    }

    /// An element that is still open for more attributes.
    fn outline(&mut self, outline: &Outline) -> &mut Self {
        match *outline {
            Outline::Rect(area) if area.size().x > 0.0 && area.size().y > 0.0 => self.put("<rect").area(area),
            Outline::Rect(_) => self.outline(&Outline::Path(outline.contours(0.0))),
            Outline::Circle(centre, radius) => self.put("<circle").place(["cx", "cy"], centre).attribute("r", radius),
            Outline::Path(ref contours) => {
                let flip = self.put("<path d=\"").flip();
                for contour in contours {
                    for (index, place) in contour.points.iter().map(|&place| flip.apply(place)).enumerate() {
                        self.put(if index == 0 { "M" } else { " " }).number(place.x, 2).put(",").number(place.y, 2);
                    }
                    self.put(if contour.is_closed { "Z" } else { "" });
                }
                self.put("\"")
            }
        }
    }

    fn pen(&mut self, stroke: &Stroke) {
        self.colour(["stroke", "stroke-opacity"], stroke.colour).attribute("stroke-width", stroke.width);
        if stroke.dashes != 0 {
            let dashes = self.put(" stroke-dasharray=\"");
            stroke.dash_lengths().into_iter().fold(dashes, |svg, length| svg.number(length, 2).put(" ")).put("\"");
        }
        self.put(match stroke.cap {
            Cap::Round => "",
            Cap::Butt => " stroke-linecap=\"butt\"",
            Cap::Square => " stroke-linecap=\"square\"",
        });
        match stroke.join {
            Join::Round => self,
            Join::Mitre => self.put(" stroke-linejoin=\"miter\"").attribute("stroke-miterlimit", stroke.mitre_limit),
            Join::Bevel => self.put(" stroke-linejoin=\"bevel\""),
        };
    }

    fn gradient(&mut self, gradient: &Gradient) -> usize {
        let element = if gradient.radii.is_some() { "radialGradient" } else { "linearGradient" };
        let (name, [start, end]) = (self.define(element), gradient.ends);
        match gradient.radii {
            Some([inner, outer]) => {
                self.place(["fx", "fy"], start).attribute("fr", inner).place(["cx", "cy"], end).attribute("r", outer)
            }
            None => self.place(["x1", "y1"], start).place(["x2", "y2"], end),
        };
        self.put(" gradientUnits=\"userSpaceOnUse\"").put(match gradient.extend {
            Extend::Repeat => " spreadMethod=\"repeat\">",
            Extend::Reflect => " spreadMethod=\"reflect\">",
            Extend::Pad | Extend::None => ">",
        });
        for &(offset, colour) in &gradient.stops {
            self.put("<stop").attribute("offset", offset).colour(["stop-color", "stop-opacity"], colour).put("/>");
        }
        self.put("</").put(element).put(">\n");
        name
    }

    /// The children of an element, which have a clip and a mask of their own.
    fn nested(&mut self, marks: &[Mark]) -> Result<()> {
        check_stack()?;
        let outer = std::mem::take(&mut self.scope);
        self.put("<g>\n");
        let drawn = marks.iter().try_for_each(|mark| self.draw(mark));
        self.put("</g>").scope = outer;
        drawn
    }

    fn tile(&mut self, tile: &Tile) -> Result<usize> {
        let name = self.define("pattern");
        let shift = point(-tile.area.low.x, tile.area.high.y - self.size.y);
        self.area(tile.area).put(" patternUnits=\"userSpaceOnUse\"><g transform=\"translate(");
        let drawn = self.number(shift.x, 3).put(" ").number(shift.y, 3).put(")\">").nested(&tile.marks);
        self.put("</g></pattern>\n");
        drawn.map(|()| name)
    }

    fn clip_path(&mut self, outline: &Outline, is_even_odd: bool) -> usize {
        let name = self.define("clipPath");
        self.put(">")
            .outline(outline)
            .put(if is_even_odd { " clip-rule=\"evenodd\"" } else { "" })
            .put("/></clipPath>\n");
        name
    }

    fn shape(&mut self, shape: &Shape) -> Result<()> {
        let pattern = match &shape.fill {
            None | Some(Paint::Solid(_)) => None,
            Some(Paint::Gradient(gradient)) if gradient.extend != Extend::None => Some(self.gradient(gradient)),
            Some(Paint::Tile(tile)) if tile.extend == Extend::Repeat => Some(self.tile(tile)?),
            Some(paint) => {
                if let Some(image) = flattened_paint(paint, &shape.outline, self.size, FALLBACK_RESOLUTION)? {
                    let (clip, picture) = (self.clip_path(&shape.outline, shape.is_even_odd), encoded(&image)?);
                    self.put("<g").refer("clip-path", clip).put(">").image(&image, &picture).put("</g>\n");
                }
                None
            }
        };
        self.outline(&shape.outline);
        if let Some(Paint::Solid(colour)) = shape.fill {
            self.colour(["fill", "fill-opacity"], colour);
        }
        if let Some(pattern) = pattern {
            self.refer("fill", pattern);
        }
        shape.stroke.inspect(|stroke| self.pen(stroke));
        self.put(if shape.is_even_odd { " fill-rule=\"evenodd\"/>\n" } else { "/>\n" });
        Ok(())
    }

    fn text(&mut self, text: &Text) {
        // The viewer's font may be a little wider, so the end that the text is adjusted to stays in place.
        let (share, anchor) = match text.adjustment {
            ..0.25 => (0.0, ""),
            0.25..0.75 => (0.5, " text-anchor=\"middle\""),
            _ => (1.0, " text-anchor=\"end\""),
        };
        let placement = text.placement();
        let origin = placement.apply(point(share * text.line.drawn_width, 0.0));
        if text.degrees == 0.0 {
            self.put("<text").place(["x", "y"], origin);
        } else {
            self.put("<text").transform(Affine { origin, up: placement.up * -1.0, ..placement });
        }
        self.put(anchor).attribute("font-size", text.line.size).put(" font-family=\"");
        match Generic::named(&text.font.family) {
            _ if text.font.style == Style::Symbol => self.put("'DejaVu Sans', sans-serif"),
            Some(Generic::Sans) => self.put("'Liberation Sans', Arial, Helvetica, sans-serif"),
            Some(Generic::Serif) => self.put("'Liberation Serif', 'Times New Roman', Times, serif"),
            Some(Generic::Mono) => self.put("'Liberation Mono', 'Courier New', Courier, monospace"),
            None => self
                .put("'")
                .escaped(&text.font.family.replace('\\', "\\\\").replace('\'', "\\'"))
                .put("', 'Liberation Sans', Arial, sans-serif"),
        };
        self.put(if text.font.style.is_bold() { "\" font-weight=\"bold\"" } else { "\"" });
        self.put(if text.font.style.is_italic() { " font-style=\"italic\"" } else { "" });
        self.colour(["fill", "fill-opacity"], text.colour)
            .put(" xml:space=\"preserve\">")
            .escaped(&text.line.text)
            .put("</text>\n");
    }

    fn image(&mut self, image: &Image, picture: &str) -> &mut Self {
        let steps = point(1.0 / image.columns as f64, -1.0 / image.rows as f64);
        self.put("<image").attribute("width", image.columns as f64).attribute("height", image.rows as f64);
        self.transform(Affine { origin: point(0.0, 1.0), ..Affine::scaling(steps) }.then(image.placement));
        self.put(if image.is_smooth {
            ""
        } else {
            " image-rendering=\"optimizeSpeed\" style=\"image-rendering:pixelated\""
        });
        self.put(" xlink:href=\"data:image/png;base64,").put(picture).put("\"/>\n")
    }

    fn group(&mut self, group: &Group) -> Result<()> {
        if group.operator != Operator::Over {
            let image = raster::flatten(
                &[Mark::Group(group.clone())],
                Rect::of_size(self.size),
                Colour::TRANSPARENT,
                FALLBACK_RESOLUTION,
            )?;
            return image.map_or(Ok(()), |image| self.draw(&Mark::Image(image)));
        }
        let transform = self.flip().then(group.transform);
        let drawn = self
            .put("<g")
            .transform(transform)
            .put(">")
            .nested(&group.destination)
            .and_then(|()| self.nested(&group.source));
        self.put("</g>\n");
        drawn
    }

    fn mask(&mut self, mask: &Mask) -> Result<usize> {
        let (name, page) = (self.define("mask"), Rect::of_size(self.size));
        self.area(page).put(" maskUnits=\"userSpaceOnUse\"").put(if mask.uses_luminance {
            ">"
        } else {
            " style=\"mask-type:alpha\">"
        });
        let drawn = self.nested(&mask.marks);
        self.put("</mask>\n");
        drawn.map(|()| name)
    }

    fn enter(&mut self, scope: Scope) {
        self.put("</g>\n<g").scope = scope;
        for (attribute, name) in [("clip-path", scope.clip), ("mask", scope.mask)] {
            name.map(|name| self.refer(attribute, name));
        }
        self.put(">\n");
    }
}

/// Some viewers smooth every image, so one with sharp cells gets many pixels to the cell.
fn enlarged(image: &Image) -> Image {
    const SHARP_SIDE: usize = 600;
    let [across, down] =
        [image.columns, image.rows].map(|side| if image.is_smooth { 1 } else { (SHARP_SIDE / side).max(1) });
    let rows = image.pixels.chunks(image.columns).flat_map(|row| std::iter::repeat_n(row, down));
    let pixels = rows.flatten().flat_map(|&pixel| std::iter::repeat_n(pixel, across)).collect();
    Image { pixels: Rc::new(pixels), columns: image.columns * across, rows: image.rows * down, ..*image }
}

fn encoded(image: &Image) -> Result<String> {
    let bytes = Format::Png.encode(image.pixels.iter().copied(), image.columns, image.rows, None)?;
    Ok(base64::engine::general_purpose::STANDARD.encode(bytes))
}

impl Surface for Svg {
    /// The format has no pages, so those of one file lie one below the other.
    fn begin_page(&mut self, background: Colour) -> Result<()> {
        if self.output.is_none() {
            self.output = Some(self.files.create_next(CANNOT_OPEN)?);
        }
        let (size, top) = (self.size, self.size.y * self.pages as f64);
        if self.is_one_file {
            self.put("<svg").attribute("y", top).attribute("width", size.x).attribute("height", size.y).put(">\n");
        }
        self.put("<g>\n").scope = Scope::default();
        self.pages += 1;
        let fill = background.visible().map(Paint::Solid);
        let page = Shape { outline: Outline::Rect(Rect::of_size(size)), fill, stroke: None, is_even_odd: false };
        if page.fill.is_some() { self.shape(&page) } else { Ok(()) }
    }

    fn draw(&mut self, mark: &Mark) -> Result<()> {
        match mark {
            Mark::Shape(shape) => self.shape(shape)?,
            Mark::Text(text) => self.text(text),
            Mark::Image(image) => {
                let image = enlarged(image);
                self.image(&image, &encoded(&image)?);
            }
            Mark::Group(group) => self.group(group)?,
            Mark::Clip(Clip { outline, is_even_odd }) => {
                let clip = Some(self.clip_path(outline, *is_even_odd));
                self.enter(Scope { clip, ..self.scope });
            }
            Mark::Mask(mask) => {
                let mask = mask.as_ref().map(|mask| self.mask(mask)).transpose()?;
                self.enter(Scope { mask, ..self.scope });
            }
        }
        Ok(())
    }

    fn end_page(&mut self) -> Result<()> {
        self.put(if self.is_one_file { "</g>\n</svg>\n" } else { "</g>\n" });
        if self.is_one_file { Ok(()) } else { self.finish() }
    }

    fn finish(&mut self) -> Result<()> {
        let Some(mut output) = self.output.take() else { return Ok(()) };
        let (width, height) = (self.size.x, self.size.y * std::mem::take(&mut self.pages).max(1) as f64);
        let edges = if self.is_smooth { "" } else { " shape-rendering=\"crispEdges\"" };
        let head = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
             <svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
             width=\"{width}pt\" height=\"{height}pt\" viewBox=\"0 0 {width} {height}\" \
             fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\"{edges}>\n"
        );
        let body = std::mem::take(&mut self.put("</svg>\n").body);
        output.write(head.as_bytes()).and_then(|()| output.write(&body))
    }
}
