//! PostScript files, which are encapsulated when each holds one page.

use raot_core::Result;

use super::code::Code;
use super::{ColourModel, Document};
use crate::colour::Colour;
use crate::device::Surface;
use crate::files::{Files, Output};
use crate::geometry::{Outline, Point, Rect, point};
use crate::mark::{Image, Mark, Paint, Shape, Text};
use crate::raster::{self, formats::on_white};
use crate::text::{Generic, Glyph, Style};

const CANNOT_OPEN: &str = "cannot open file";

/// Gives PDF's names to the operators, and makes fonts in Latin-1, with a minus sign for the hyphen and curly quotes.
const PROLOGUE: &str = "%%BeginProlog
/raot 24 dict def raot begin
/m /moveto load def /l /lineto load def /c /curveto load def /h /closepath load def
/w /setlinewidth load def /d /setdash load def /J /setlinecap load def /j /setlinejoin load def
/M /setmiterlimit load def /S /stroke load def /f /fill load def /q /gsave load def /Q /grestore load def
/re { 4 2 roll m 1 index 0 rlineto 0 exch rlineto neg 0 rlineto h } bind def
/o { 3 copy 3 -1 roll add exch m 0 360 arc h } bind def
/F { exch findfont dup length dict copy dup /FID undef dup /Encoding ISOLatin1Encoding put
  /RaotFont exch definefont exch scalefont setfont } bind def
end
%%EndProlog
";

pub struct PostScript {
    document: Document,
    is_landscape: bool,
    files: Files,
    /// `None` between files.
    output: Option<Output>,
    pages: usize,
    background: Colour,
    /// The page is kept to its end, since a transparent mark changes those under it.
    marks: Vec<Mark>,
    code: Code,
    ink: Option<Colour>,
}

fn needs_pixels(mark: &Mark) -> bool {
    let is_clear = |colour: Colour| colour.alpha() < 255;
    match mark {
        Mark::Shape(Shape { fill: Some(Paint::Gradient(_) | Paint::Tile(_)), .. }) | Mark::Group(_) | Mark::Mask(_) => {
            true
        }
        Mark::Shape(Shape { fill: Some(Paint::Solid(colour)), .. }) if is_clear(*colour) => true,
        Mark::Shape(shape) => shape.stroke.is_some_and(|stroke| is_clear(stroke.colour)),
        Mark::Text(text) => is_clear(text.colour),
        Mark::Image(image) => !image.is_opaque(),
        Mark::Clip(_) => false,
    }
}

/// The code of a glyph that stands for one character, in PostScript's version of Latin-1.
fn latin_code(glyph: &Glyph, source: &str) -> Option<u8> {
    let exceptions = [('−', b'-'), ('-', 0xAD), ('’', b'\''), ('‘', b'`')];
    let exception = exceptions.iter().find(|(character, _)| glyph.face.glyph(*character) == Some(glyph.id));
    let plain = || u8::try_from(source.parse::<char>().ok()?).ok().filter(|code| !b"'`".contains(code));
    exception.map(|&(_, code)| code).or_else(plain)
}

impl Code {
    /// A string in parentheses, in lines of the length that the conventions allow.
    fn literal(&mut self, bytes: impl Iterator<Item = u8>) -> &mut Self {
        self.put("(");
        for (index, byte) in bytes.enumerate() {
            self.put(if index % 50 == 49 { "\\\n" } else { "" });
            match byte {
                b' '..=b'~' if !b"()\\%".contains(&byte) => self.bytes.push(byte),
                _ => _ = self.put(&format!("\\{byte:03o}")),
            }
        }
        self.put(")")
    }
}

impl PostScript {
    pub fn new(document: Document, mut files: Files, is_landscape: bool) -> Result<Self> {
        let output = Some(files.create_next(CANNOT_OPEN)?);
        let (marks, code) = Default::default();
        Ok(Self {
            document,
            is_landscape,
            files,
            output,
            pages: 0,
            background: Colour::TRANSPARENT,
            marks,
            code,
            ink: None,
        })
    }

    fn header(&mut self) {
        let Document { size, paper, offset, ref title, is_one_file, .. } = self.document;
        let (mut area, mut sheet) = (Rect::between(offset, offset + size), paper);
        if self.is_landscape {
            let turned = |corner: Point| point(paper.y - corner.y, corner.x);
            (area, sheet) = (Rect::between(turned(area.low), turned(area.high)), point(paper.y, paper.x));
        }
        let code = self.code.put(if is_one_file { "%!PS-Adobe-3.0\n" } else { "%!PS-Adobe-3.0 EPSF-3.0\n" });
        code.put("%%Title: ")
            .literal(title.bytes().take(49))
            .put("\n%%Creator: raot\n%%LanguageLevel: 2\n%%Pages: (atend)\n");
        code.put("%%BoundingBox: ").number(area.low.x.floor(), 0).number(area.low.y.floor(), 0);
        code.number(area.high.x.ceil(), 0).number(area.high.y.ceil(), 0).put("\n");
        code.put(if self.is_landscape { "%%Orientation: Landscape\n" } else { "" })
            .put("%%EndComments\n")
            .put(PROLOGUE);
        if is_one_file {
            code.put("%%BeginSetup\n<< /PageSize [").point(sheet).put("] >> setpagedevice\n%%EndSetup\n");
        }
    }

    fn set_ink(&mut self, colour: Colour) {
        if self.ink.replace(colour) != Some(colour) {
            self.code.colour(self.document.model, colour).put(match self.document.model {
                ColourModel::Rgb => "setrgbcolor\n",
                ColourModel::Grey => "setgray\n",
                ColourModel::Cmyk => "setcmykcolor\n",
            });
        }
    }

    fn shape(&mut self, shape: &Shape) {
        match shape.outline {
            Outline::Circle(centre, radius) => self.code.point(centre).number(radius, 2).put("o "),
            ref outline => self.code.path(outline),
        };
        if let Some(Paint::Solid(colour)) = shape.fill {
            self.set_ink(colour);
            let [before, after] = if shape.stroke.is_some() { ["q ", " Q\n"] } else { ["", "\n"] };
            self.code.put(before).put(if shape.is_even_odd { "eofill" } else { "f" }).put(after);
        }
        if let Some(stroke) = &shape.stroke {
            self.set_ink(stroke.colour);
            self.code.pen(stroke, &self.document);
            self.code.put("S\n");
        } else if shape.fill.is_none() {
            self.code.put("newpath\n");
        }
    }

    /// Text in Latin-1 and a standard family names the printer's font. Other text is drawn as outlines.
    fn text(&mut self, text: &Text) {
        self.set_ink(text.colour);
        let line = &text.line;
        let bytes: Option<Vec<u8>> =
            line.glyphs.iter().map(|glyph| latin_code(glyph, &line.text[glyph.source.clone()])).collect();
        let family = Generic::named(&text.font.family).filter(|_| text.font.style != Style::Symbol && line.size > 0.0);
        let Some((family, bytes)) = family.zip(bytes.filter(|bytes| !bytes.is_empty())) else {
            self.code.path(&Outline::Path(text.contours())).put("f\n");
            return;
        };
        let code = self
            .code
            .put("q [")
            .matrix(text.placement())
            .put("] concat /")
            .put(family.postscript_name(text.font.style));
        code.put(" ").number(line.size, 3).put("F 0 0 m\n");
        code.literal(bytes.into_iter()).put("\n[");
        for (index, pair) in line.glyphs.windows(2).enumerate() {
            code.number(pair[1].offset.x - pair[0].offset.x, 3).put(if index % 20 == 19 { "\n" } else { "" });
        }
        code.put("0] xshow Q\n");
    }

    /// Its samples are packed by run lengths, and written in hexadecimal.
    fn image(&mut self, image: &Image) {
        let (model, size) = (self.document.model, point(image.columns as f64, image.rows as f64));
        let samples: Vec<u8> = image.pixels.iter().flat_map(|&pixel| model.channels(on_white(pixel))).collect();
        let code =
            self.code.put("q [").matrix(image.placement).put("] concat /").put(model.space()).put(" setcolorspace\n");
        code.put(
            "{ currentfile /ASCIIHexDecode filter dup /RunLengthDecode filter\n<< /ImageType 1 /BitsPerComponent 8 ",
        );
        code.put("/Width ").number(size.x, 0).put("/Height ").number(size.y, 0).put(if image.is_smooth {
            "/Interpolate true "
        } else {
            ""
        });
        code.put("/Decode [")
            .put(&"0 1 ".repeat(model.channels([0; 3]).count()))
            .put("] /ImageMatrix [")
            .number(size.x, 0)
            .put("0 0 ");
        code.number(-size.y, 0)
            .put("0 ")
            .number(size.y, 0)
            .put("] >>\ndup /DataSource 4 -1 roll put image flushfile } exec\n");
        for block in samples.chunks(120) {
            let packed = match block.iter().all(|&sample| sample == block[0]) && block.len() > 1 {
                true => vec![(257 - block.len()) as u8, block[0]],
                false => [&[block.len() as u8 - 1], block].concat(),
            };
            code.bytes.extend(
                packed
                    .iter()
                    .flat_map(|byte| [byte >> 4, byte & 15])
                    .map(|digit| b"0123456789abcdef"[usize::from(digit)]),
            );
            code.put("\n");
        }
        code.put("80> Q\n");
    }

    fn describe(&mut self, mark: &Mark) {
        match mark {
            Mark::Shape(shape) => self.shape(shape),
            Mark::Text(text) => self.text(text),
            Mark::Image(image) => self.image(image),
            Mark::Clip(clip) => {
                self.code
                    .put("Q q ")
                    .path(&clip.outline)
                    .put(if clip.is_even_odd { "eoclip" } else { "clip" })
                    .put(" newpath\n");
                self.code.forget_pen();
                self.ink = None;
            }
            Mark::Group(_) | Mark::Mask(_) => {}
        }
    }

    /// Everything up to the last mark that the language cannot describe becomes one image.
    fn describe_page(&mut self, marks: &[Mark]) -> Result<()> {
        let page = Rect::of_size(self.document.size);
        let is_masked = matches!(marks.iter().rfind(|mark| matches!(mark, Mark::Mask(_))), Some(Mark::Mask(Some(_))));
        let flat =
            if is_masked { marks.len() } else { marks.iter().rposition(needs_pixels).map_or(0, |last| last + 1) };
        if flat > 0 {
            raster::flatten(&marks[..flat], page, self.background, self.document.fallback_resolution)?
                .inspect(|image| self.image(image));
        } else if self.background.alpha() > 0 {
            let [red, green, blue] = on_white(self.background);
            self.set_ink(Colour([red, green, blue, 255]));
            self.code.path(&Outline::Rect(page)).put("f\n");
        }
        let clip = marks[..flat].iter().rfind(|mark| matches!(mark, Mark::Clip(_)));
        clip.into_iter().chain(&marks[flat..]).for_each(|mark| self.describe(mark));
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        let code = std::mem::take(&mut self.code);
        self.output.as_mut().map_or(Ok(()), |output| output.write(&code.bytes))
    }
}

impl Surface for PostScript {
    fn begin_page(&mut self, background: Colour) -> Result<()> {
        if self.output.is_none() {
            self.output = Some(self.files.create_next(CANNOT_OPEN)?);
        }
        (self.background, self.ink) = (background, None);
        Ok(())
    }

    fn draw(&mut self, mark: &Mark) -> Result<()> {
        self.marks.push(mark.clone());
        Ok(())
    }

    fn end_page(&mut self) -> Result<()> {
        if self.pages == 0 {
            self.header();
        }
        self.pages += 1;
        self.code.put(&format!("%%Page: {0} {0}\nsave raot begin\n", self.pages));
        if self.is_landscape {
            self.code.number(self.document.paper.y, 2).put("0 translate 90 rotate\n");
        }
        self.code.point(self.document.offset).put("translate 0 0 ").point(self.document.size).put("rectclip q\n");
        let marks = std::mem::take(&mut self.marks);
        let described = self.describe_page(&marks);
        self.code.put("Q end restore showpage\n");
        described.and(if self.document.is_one_file { self.flush() } else { self.finish() })
    }

    fn finish(&mut self) -> Result<()> {
        if self.pages == 0 {
            self.header();
        }
        self.code.put(&format!("%%Trailer\n%%Pages: {}\n%%EOF\n", std::mem::take(&mut self.pages)));
        let flushed = self.flush();
        self.output = None;
        flushed
    }
}
