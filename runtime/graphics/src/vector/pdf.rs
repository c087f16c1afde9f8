//! PDF files.

use std::collections::BTreeMap;

use pdf_writer::types::{BlendMode, FunctionShadingType, MaskType, PaintType, TilingType};
use pdf_writer::{Filter, Finish, Name, Pdf, Ref, TextStr};
use raot_core::{Result, check_stack};

use super::code::{Code, deflated};
use super::pdf_fonts::UsedFont;
use super::{ColourModel, Document, flattened_paint};
use crate::colour::Colour;
use crate::device::Surface;
use crate::files::{Files, Output};
use crate::geometry::{Affine, Outline, Point, Rect, point};
use crate::mark::{
    Blend, Clip, Extend, Gradient, Group, Image, Mark, Mask, Operator, Paint, Shape, Stroke, Text, Tile,
};
use crate::raster;

const CANNOT_OPEN: &str = "cannot open file";
const PAGES: Ref = Ref::new(1);
/// All pages, forms and patterns share them. Each resource is named by its number.
const RESOURCES: Ref = Ref::new(2);

/// The content of a page, a form or a pattern. It runs inside one `q`, so that a clip can be taken back.
#[derive(Default)]
struct Content {
    code: Code,
    /// Where the drawing's origin is in the space that patterns refer to.
    origin: Point,
    /// For filling and for stroking.
    colours: [Option<Colour>; 2],
    opacities: Option<[u8; 2]>,
    clip: Option<Clip>,
    /// The graphics states that outlast a clip.
    mask: Option<Ref>,
    blend: Option<Ref>,
}

struct File {
    output: Output,
    pdf: Pdf,
    next_id: Ref,
    pages: Vec<Ref>,
    fonts: Vec<UsedFont>,
    resources: BTreeMap<&'static str, Vec<Ref>>,
    opacities: BTreeMap<[u8; 2], Ref>,
    has_transparency: bool,
}

impl File {
    fn new(output: Output) -> Self {
        let (pages, fonts, resources, opacities) = Default::default();
        Self {
            output,
            pdf: Pdf::new(),
            next_id: Ref::new(3),
            pages,
            fonts,
            resources,
            opacities,
            has_transparency: false,
        }
    }

    fn resource(&mut self, kind: &'static str) -> Ref {
        let id = self.next_id.bump();
        self.resources.entry(kind).or_default().push(id);
        self.has_transparency |= kind == "ExtGState";
        id
    }
}

pub struct PdfSurface {
    document: Document,
    files: Files,
    /// The minor number.
    version: u8,
    compresses: bool,
    file: File,
    content: Content,
}

fn pdf_box(Rect { low, high }: Rect) -> pdf_writer::Rect {
    pdf_writer::Rect::new(low.x as f32, low.y as f32, high.x as f32, high.y as f32)
}

fn blend_mode(blend: Blend) -> BlendMode {
    match blend {
        Blend::Multiply => BlendMode::Multiply,
        Blend::Screen => BlendMode::Screen,
        Blend::Overlay => BlendMode::Overlay,
        Blend::Darken => BlendMode::Darken,
        Blend::Lighten => BlendMode::Lighten,
        Blend::ColourDodge => BlendMode::ColorDodge,
        Blend::ColourBurn => BlendMode::ColorBurn,
        Blend::HardLight => BlendMode::HardLight,
        Blend::SoftLight => BlendMode::SoftLight,
        Blend::Difference => BlendMode::Difference,
        Blend::Exclusion => BlendMode::Exclusion,
    }
}

impl Code {
    fn name(&mut self, id: Ref) -> &mut Self {
        self.put("/R").number(f64::from(id.get()), 0)
    }

    fn hexadecimal(&mut self, unit: u16) -> &mut Self {
        self.bytes.extend([12, 8, 4, 0].map(|shift| b"0123456789ABCDEF"[usize::from(unit >> shift & 15)]));
        self
    }
}

impl PdfSurface {
    pub fn new(document: Document, mut files: Files, version: u8, compresses: bool) -> Result<Self> {
        let file = File::new(files.create_next(CANNOT_OPEN)?);
        Ok(Self { document, files, version, compresses, file, content: Content::default() })
    }

    fn set_inks(&mut self, inks: [Option<Colour>; 2]) {
        let operators = match self.document.model {
            ColourModel::Rgb => ["rg\n", "RG\n"],
            ColourModel::Grey => ["g\n", "G\n"],
            ColourModel::Cmyk => ["k\n", "K\n"],
        };
        let present = self.content.opacities.unwrap_or([255; 2]);
        let mut opacities = present;
        for (role, ink) in inks.into_iter().enumerate().filter_map(|(role, ink)| Some((role, ink?))) {
            opacities[role] = ink.alpha();
            if self.content.colours[role].replace(ink) != Some(ink) {
                self.content.code.colour(self.document.model, ink).put(operators[role]);
            }
        }
        if opacities != present {
            let id = self.file.opacities.get(&opacities).copied().unwrap_or_else(|| {
                let ([fill, stroke], id) =
                    (opacities.map(|level| f32::from(level) / 255.0), self.file.resource("ExtGState"));
                self.file.pdf.ext_graphics(id).non_stroking_alpha(fill).stroking_alpha(stroke);
                id
            });
            self.file.opacities.insert(opacities, id);
            self.content.code.name(id).put("gs\n");
            self.content.opacities = Some(opacities);
        }
    }

    /// Images, shadings and forms take the opacities too.
    fn set_opaque(&mut self) {
        if self.content.opacities.is_some_and(|levels| levels != [255; 2]) {
            self.set_inks([Some(Colour::BLACK); 2]);
        }
    }

    /// Starts again from the content's first state, with its present clip and mask.
    fn renew_state(&mut self) {
        let Content { code, clip, mask, blend, colours, opacities, .. } = &mut self.content;
        (*colours, *opacities) = Default::default();
        code.put("Q q\n").forget_pen();
        if let Some(clip) = clip {
            code.path(&clip.outline).put(if clip.is_even_odd { "W* n\n" } else { "W n\n" });
        }
        for &state in mask.iter().chain(&*blend) {
            code.name(state).put("gs\n");
        }
    }

    fn plain_shape(&mut self, outline: &Outline, fill: Option<Colour>, stroke: Option<&Stroke>, is_even_odd: bool) {
        let operator = match (fill, stroke, is_even_odd) {
            (None, None, _) => return,
            (None, Some(_), _) => "S\n",
            (Some(_), None, false) => "f\n",
            (Some(_), None, true) => "f*\n",
            (Some(_), Some(_), false) => "B\n",
            (Some(_), Some(_), true) => "B*\n",
        };
        self.set_inks([fill, stroke.map(|stroke| stroke.colour)]);
        let code = &mut self.content.code;
        stroke.inspect(|stroke| code.pen(stroke, &self.document));
        if let Outline::Circle(centre, radius) = *outline {
            code.put("q 1 0 0 1 ").point(centre).put("cm ").circle_at_origin(radius);
            code.put(operator).put("Q\n");
        } else {
            code.path(outline).put(operator);
        }
    }

    fn shape(&mut self, Shape { outline, fill, stroke, is_even_odd }: &Shape) -> Result<()> {
        let colour = match fill {
            None => None,
            Some(Paint::Solid(colour)) => Some(*colour),
            Some(pattern) => {
                self.set_opaque();
                self.content.code.put("q ").path(outline).put(if *is_even_odd { "W* n\n" } else { "W n\n" });
                self.paint_clip(pattern, outline)?;
                self.content.code.put("Q\n");
                None
            }
        };
        self.plain_shape(outline, colour, stroke.as_ref(), *is_even_odd);
        Ok(())
    }

    fn paint_clip(&mut self, paint: &Paint, outline: &Outline) -> Result<()> {
        let is_opaque = |gradient: &Gradient| gradient.stops.iter().all(|stop| stop.1.alpha() == 255);
        match paint {
            Paint::Gradient(gradient)
                if matches!(gradient.extend, Extend::Pad | Extend::None) && is_opaque(gradient) =>
            {
                let id = self.shading(gradient);
                self.content.code.name(id).put("sh\n");
            }
            Paint::Tile(tile) if tile.extend == Extend::Repeat && tile.area.size().x.min(tile.area.size().y) > 0.01 => {
                let id = self.tiling(tile)?;
                self.content
                    .code
                    .put("/Pattern cs ")
                    .name(id)
                    .put("scn ")
                    .path(&Outline::Rect(outline.bounds()))
                    .put("f\n");
            }
            _ => {
                let image = flattened_paint(paint, outline, self.document.size, self.document.fallback_resolution)?;
                image.inspect(|image| self.image(image));
            }
        }
        Ok(())
    }

    fn shading(&mut self, gradient: &Gradient) -> Ref {
        let model = self.document.model;
        let levels =
            |Colour([red, green, blue, _])| model.channels([red, green, blue]).map(|level| f32::from(level) / 255.0);
        let (first, last) = (gradient.stops[0].1, gradient.stops[gradient.stops.len() - 1].1);
        let stops: Vec<_> =
            [(0.0, first)].into_iter().chain(gradient.stops.iter().copied()).chain([(1.0, last)]).collect();
        let (mut pieces, mut starts) = (Vec::new(), Vec::new());
        for ends in stops.windows(2).filter(|ends| ends[0].0 < ends[1].0) {
            let id = self.file.next_id.bump();
            self.file
                .pdf
                .exponential_function(id)
                .domain([0.0, 1.0])
                .c0(levels(ends[0].1))
                .c1(levels(ends[1].1))
                .n(1.0);
            pieces.push(id);
            starts.push(ends[0].0 as f32);
        }
        let (function, id) = (self.file.next_id.bump(), self.file.resource("Shading"));
        let encoding = [0.0, 1.0].repeat(pieces.len());
        self.file
            .pdf
            .stitching_function(function)
            .domain([0.0, 1.0])
            .functions(pieces)
            .bounds(starts.into_iter().skip(1))
            .encode(encoding);
        let end = |index: usize| {
            [gradient.ends[index].x, gradient.ends[index].y].into_iter().chain(gradient.radii.map(|radii| radii[index]))
        };
        let mut shading = self.file.pdf.function_shading(id);
        shading.shading_type(if gradient.radii.is_some() {
            FunctionShadingType::Radial
        } else {
            FunctionShadingType::Axial
        });
        shading
            .function(function)
            .coords(end(0).chain(end(1)).map(|length| length as f32))
            .extend([gradient.extend == Extend::Pad; 2]);
        shading.pair(Name(b"ColorSpace"), Name(model.space().as_bytes()));
        id
    }

    /// The packed content that `draw` makes.
    fn nested(&mut self, draw: impl FnOnce(&mut Self) -> Result<()>) -> Result<Vec<u8>> {
        check_stack()?;
        let outer = std::mem::take(&mut self.content);
        self.content.code.put("q\n");
        let drawn = draw(self);
        self.content.code.put("Q\n");
        let inner = std::mem::replace(&mut self.content, outer);
        drawn.map(|()| deflated(&inner.code.bytes))
    }

    fn draw_all(&mut self, marks: &[Mark]) -> Result<()> {
        marks.iter().try_for_each(|mark| self.draw(mark))
    }

    fn tiling(&mut self, tile: &Tile) -> Result<Ref> {
        let (content, id) = (self.nested(|surface| surface.draw_all(&tile.marks))?, self.file.resource("Pattern"));
        let shift = Affine { origin: self.content.origin, ..Affine::IDENTITY };
        let mut pattern = self.file.pdf.tiling_pattern(id, &content);
        pattern.paint_type(PaintType::Colored).tiling_type(TilingType::ConstantSpacing).bbox(pdf_box(tile.area));
        pattern
            .x_step(tile.area.size().x as f32)
            .y_step(tile.area.size().y as f32)
            .matrix(shift.coefficients().map(|entry| entry as f32));
        pattern.filter(Filter::FlateDecode).pair(Name(b"Resources"), RESOURCES);
        Ok(id)
    }

    /// A transparency group that starts from nothing.
    fn form(&mut self, draw: impl FnOnce(&mut Self) -> Result<()>) -> Result<Ref> {
        let (content, id) = (self.nested(draw)?, self.file.resource("XObject"));
        self.file.has_transparency = true;
        let mut form = self.file.pdf.form_xobject(id, &content);
        form.bbox(pdf_box(Rect::of_size(self.document.size)))
            .filter(Filter::FlateDecode)
            .pair(Name(b"Resources"), RESOURCES);
        form.group().transparency().isolated(true).pair(Name(b"CS"), Name(self.document.model.space().as_bytes()));
        Ok(id)
    }

    fn mask(&mut self, mask: &Mask) -> Result<Ref> {
        let (form, id) = (self.form(|surface| surface.draw_all(&mask.marks))?, self.file.resource("ExtGState"));
        let kind = if mask.uses_luminance { MaskType::Luminosity } else { MaskType::Alpha };
        self.file.pdf.ext_graphics(id).soft_mask().subtype(kind).group(form);
        Ok(id)
    }

    fn group(&mut self, group: &Group) -> Result<()> {
        self.set_opaque();
        let mode = match group.operator {
            Operator::Over => BlendMode::Normal,
            Operator::Blend(blend) => blend_mode(blend),
            _ => {
                let (marks, page) = ([Mark::Group(group.clone())], Rect::of_size(self.document.size));
                raster::flatten(&marks, page, Colour::TRANSPARENT, self.document.fallback_resolution)?
                    .inspect(|image| self.image(image));
                return Ok(());
            }
        };
        let form = self.form(|surface| {
            surface.draw_all(&group.destination)?;
            let blend = surface.file.resource("ExtGState");
            surface.file.pdf.ext_graphics(blend).blend_mode(mode);
            (surface.content.blend, surface.content.clip, surface.content.mask) = (Some(blend), None, None);
            surface.renew_state();
            surface.draw_all(&group.source)
        })?;
        self.content.code.put("q ").matrix(group.transform).put("cm ").name(form).put("Do Q\n");
        Ok(())
    }

    fn image(&mut self, image: &Image) {
        let (id, model) = (self.file.resource("XObject"), self.document.model);
        let opacity = (!image.is_opaque()).then(|| self.file.next_id.bump());
        self.file.has_transparency |= opacity.is_some();
        let mut embed = |id: Ref, samples: Vec<u8>, model: ColourModel, mask: Option<Ref>| {
            let packed = deflated(&samples);
            let mut object = self.file.pdf.image_xobject(id, &packed);
            object
                .width(image.columns as i32)
                .height(image.rows as i32)
                .bits_per_component(8)
                .interpolate(image.is_smooth);
            object.color_space_name(Name(model.space().as_bytes())).filter(Filter::FlateDecode);
            if let Some(mask) = mask {
                object.s_mask(mask);
            }
        };
        let samples = image.pixels.iter().flat_map(|&Colour([red, green, blue, _])| model.channels([red, green, blue]));
        embed(id, samples.collect(), model, opacity);
        if let Some(opacity) = opacity {
            embed(opacity, image.pixels.iter().map(|pixel| pixel.alpha()).collect(), ColourModel::Grey, None);
        }
        self.content.code.put("q ").matrix(image.placement).put("cm ").name(id).put("Do Q\n");
    }

    fn text(&mut self, text: &Text) {
        let line = &text.line;
        if line.glyphs.is_empty() || line.size <= 0.0 {
            return;
        }
        self.set_inks([Some(text.colour), None]);
        let (mut code, mut is_legible) = (Code::default(), true);
        // In thousandths of the font's size.
        let (thousandths, mut pen) = (1000.0 / line.size, 0.0);
        for run in line.glyphs.chunk_by(|a, b| std::ptr::eq(a.face, b.face) && a.offset.y == b.offset.y) {
            let index =
                self.file.fonts.iter().position(|font| std::ptr::eq(font.face, run[0].face)).unwrap_or_else(|| {
                    let id = self.file.resource("Font");
                    self.file.fonts.push(UsedFont::new(run[0].face, id));
                    self.file.fonts.len() - 1
                });
            let font = &mut self.file.fonts[index];
            code.name(font.id).number(line.size, 3).put("Tf ").number(run[0].offset.y, 2).put("Ts [<");
            for glyph in run {
                let (number, width, is_meant) = font.code(glyph.id, &line.text[glyph.source.clone()]);
                let shift = (pen - glyph.offset.x * thousandths).round();
                if shift != 0.0 {
                    code.put("> ").number(shift, 0).put("<");
                }
                code.hexadecimal(number);
                (pen, is_legible) = (pen - shift + width, is_legible && is_meant);
            }
            code.put(">] TJ ");
        }
        let page = &mut self.content.code;
        if !is_legible {
            line.text.encode_utf16().fold(page.put("/Span << /ActualText <FEFF"), Code::hexadecimal).put("> >> BDC ");
        }
        page.put("BT ").matrix(text.placement()).put("Tm ").bytes.extend(code.bytes);
        page.put(if is_legible { "ET\n" } else { "ET EMC\n" });
    }

    fn complete_file(&mut self) -> Result<()> {
        let File { output, pdf, next_id, pages, fonts, resources, has_transparency, .. } = &mut self.file;
        std::mem::take(fonts).iter().try_for_each(|font| font.write(pdf, next_id))?;
        let mut kinds = pdf.indirect(RESOURCES).dict();
        for (kind, ids) in &*resources {
            let mut entries = kinds.insert(Name(kind.as_bytes())).dict();
            for &id in ids {
                entries.pair(Name(format!("R{}", id.get()).as_bytes()), id);
            }
        }
        kinds.finish();
        pdf.pages(PAGES).kids(pages.iter().copied()).count(pages.len() as i32);
        pdf.catalog(next_id.bump()).pages(PAGES);
        pdf.document_info(next_id.bump()).title(TextStr(&self.document.title)).producer(TextStr("raot"));
        // Embedded Unicode fonts and shadings came with 1.3, and transparency with 1.4.
        pdf.set_version(1, self.version.max(if *has_transparency { 4 } else { 3 }));
        output.write(&std::mem::replace(pdf, Pdf::new()).finish())
    }
}

impl Surface for PdfSurface {
    fn begin_page(&mut self, background: Colour) -> Result<()> {
        if !self.document.is_one_file && !self.file.pages.is_empty() {
            self.file = File::new(self.files.create_next(CANNOT_OPEN)?);
        }
        let page = Outline::Rect(Rect::of_size(self.document.size));
        self.content = Content { origin: self.document.offset, ..Content::default() };
        if self.document.offset != point(0.0, 0.0) {
            self.content.code.put("1 0 0 1 ").point(self.document.offset).put("cm ").path(&page).put("W n\n");
        }
        self.content.code.put("q\n");
        self.plain_shape(&page, background.visible(), None, false);
        Ok(())
    }

    fn draw(&mut self, mark: &Mark) -> Result<()> {
        match mark {
            Mark::Shape(shape) => self.shape(shape)?,
            Mark::Text(text) => self.text(text),
            Mark::Image(image) => {
                self.set_opaque();
                self.image(image);
            }
            Mark::Group(group) => self.group(group)?,
            Mark::Clip(clip) => {
                self.content.clip = Some(clip.clone());
                self.renew_state();
            }
            Mark::Mask(mask) => {
                self.content.mask = mask.as_ref().map(|mask| self.mask(mask)).transpose()?;
                self.renew_state();
            }
        }
        Ok(())
    }

    fn end_page(&mut self) -> Result<()> {
        let mut code = std::mem::take(&mut self.content).code;
        code.put("Q\n");
        let (content, id) = (self.file.next_id.bump(), self.file.next_id.bump());
        if self.compresses {
            self.file.pdf.stream(content, &deflated(&code.bytes)).filter(Filter::FlateDecode);
        } else {
            self.file.pdf.stream(content, &code.bytes);
        }
        let paper = pdf_box(Rect::of_size(self.document.paper));
        self.file.pdf.page(id).parent(PAGES).media_box(paper).contents(content).pair(Name(b"Resources"), RESOURCES);
        self.file.pages.push(id);
        if self.document.is_one_file { Ok(()) } else { self.complete_file() }
    }

    fn finish(&mut self) -> Result<()> {
        if self.document.is_one_file || self.file.pages.is_empty() { self.complete_file() } else { Ok(()) }
    }
}
