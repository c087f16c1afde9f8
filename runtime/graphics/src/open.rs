//! Opens devices, from the settings that the functions in R have gathered.

use raot_core::{Result, Str, Value, bail, builtin, error};
use tiff::encoder::{Compression, DeflateLevel, Predictor};

use crate::colour::{Colour, colour};
use crate::device::{Device, Setup, Surface};
use crate::devices;
use crate::files::Files;
use crate::geometry::{Point, point};
use crate::mark::POINTS_PER_INCH;
use crate::raster::formats::Format;
use crate::raster::{Bitmap, LONGEST_SIDE};
use crate::text::{Metrics, Typesetter};
use crate::vector::pdf::PdfSurface;
use crate::vector::postscript::PostScript;
use crate::vector::svg::Svg;
use crate::vector::{ColourModel, Document, FALLBACK_RESOLUTION, Nowhere};

/// In inches. Coordinates in the files keep their precision up to here.
const LONGEST_PAGE: f64 = 1e5;

/// A list with the names of the arguments of R's devices.
#[derive(Clone, Copy)]
struct Settings<'a>(&'a Value);

impl<'a> Settings<'a> {
    fn given(self, name: &str) -> Option<&'a Value> {
        self.0.field(name).filter(|value| !value.is_null())
    }

    fn read<T>(self, name: &str, default: Option<T>, parse: impl FnOnce(&Value) -> Option<T>) -> Result<T> {
        self.given(name).map_or(default, parse).ok_or_else(|| error!("invalid '{name}' argument"))
    }

    fn positive(self, name: &str, default: Option<f64>, most: f64) -> Result<f64> {
        self.read(name, default, |value| value.as_f64().filter(|&number| number > 0.0 && number <= most))
    }

    fn text(self, name: &str, default: &str) -> Result<Str> {
        self.read(name, Some(default.into()), |value| value.as_str().filter(|text| !text.is_na()))
    }

    fn flag(self, name: &str, default: bool) -> Result<bool> {
        self.read(name, Some(default), Value::as_bool)
    }

    fn colour(self, name: &str, default: Colour) -> Result<Colour> {
        self.given(name).map_or(Ok(default), |value| colour(value, Some(Colour::TRANSPARENT)))
    }

    /// In points, from a pair in inches.
    fn pair(self, name: &str, default: Point) -> Result<Point> {
        self.read(name, Some(default), |value| match *value.slice::<f64>()? {
            [x, y] => Some(point(x, y) * POINTS_PER_INCH),
            _ => None,
        })
    }

    fn files(self) -> Result<Files> {
        Files::new(&self.text("filename", "")?).ok_or_else(|| error!("invalid 'filename'"))
    }

    fn is_smooth(self) -> Result<bool> {
        Ok(self.text("antialias", "default")? != "none")
    }

    /// R's own `pdf` and `postscript` differ from those that it has from cairo.
    fn is_cairo(self) -> Result<bool> {
        Ok(!matches!(self.text("name", "")?.as_str(), "pdf" | "postscript"))
    }

    fn page_size(self) -> Result<Point> {
        let is_cairo = self.is_cairo()?;
        let side = |name: &str| {
            let points = self.positive(name, None, LONGEST_PAGE)? * POINTS_PER_INCH;
            Some(if is_cairo { points.floor() } else { points })
                .filter(|&points| points >= 1.0)
                .ok_or_else(|| error!("invalid '{name}' argument"))
        };
        Ok(point(side("width")?, side("height")?))
    }

    fn document(self, size: Point) -> Result<Document> {
        let model = |value: &Value| match value.as_str()?.as_str() {
            "srgb" | "srgb+gray" | "rgb" | "rgb-nogray" => Some(ColourModel::Rgb),
            "gray" | "grey" => Some(ColourModel::Grey),
            "cmyk" => Some(ColourModel::Cmyk),
            _ => None,
        };
        Ok(Document {
            size,
            paper: self.pair("sheet", size)?,
            offset: self.pair("offset", Point::default())?,
            title: self.text("title", "R Graphics Output")?.to_string(),
            is_one_file: self.flag("onefile", true)?,
            model: self.read("colormodel", Some(ColourModel::Rgb), model)?,
            shortens_dashes: !self.is_cairo()?,
            fallback_resolution: self.positive("fallback_resolution", Some(FALLBACK_RESOLUTION), 1e5)?,
        })
    }

    /// `surface` comes last, so that no file is touched for a device that cannot open.
    fn open(
        self,
        size: Point,
        dots_per_inch: Option<f64>,
        surface: impl FnOnce() -> Result<Box<dyn Surface>>,
    ) -> Result<()> {
        let is_cairo = self.is_cairo()?;
        let metrics = match dots_per_inch {
            Some(dots) => Metrics::Pixels(dots / POINTS_PER_INCH),
            None if is_cairo => Metrics::Points,
            None => Metrics::Adobe { kerns: self.flag("useKerning", true)? },
        };
        let setup = Setup {
            name: self.text("name", "")?,
            file: self.given("filename").and_then(Value::as_str),
            size,
            resolution: dots_per_inch.unwrap_or(POINTS_PER_INCH),
            is_y_down: is_cairo,
            pointsize: self.positive("pointsize", Some(12.0), 1e4)?.floor().max(1.0),
            background: self.colour("bg", Colour::TRANSPARENT)?,
            foreground: self.colour("fg", Colour::BLACK)?,
            family: self.text("family", "sans")?,
            is_even_odd: self.flag("fillOddEven", false)?,
        };
        let symbol_family = Some(self.text("symbolfamily", "default")?).filter(|family| *family != "default");
        devices::add(|| Ok(Device::new(setup, Typesetter::new(metrics, symbol_family), surface()?)))
    }

    fn bitmap_format(self) -> Result<Format> {
        let deflate = Compression::Deflate(DeflateLevel::Fast);
        Ok(match (self.text("name", "")?.as_str(), self.text("compression", "none")?.as_str()) {
            ("jpeg", _) => {
                let quality = |value: &Value| {
                    Some(value.as_i32().filter(|&level| level != raot_core::NA_INTEGER)?.clamp(1, 100) as u8)
                };
                Format::Jpeg { quality: self.read("quality", Some(75), quality)? }
            }
            ("bmp", _) => Format::Bmp,
            ("tiff", "none") => Format::Tiff(Compression::Uncompressed, Predictor::None),
            ("tiff", "rle") => Format::Tiff(Compression::Packbits, Predictor::None),
            ("tiff", "lzw") => Format::Tiff(Compression::Lzw, Predictor::None),
            ("tiff", "lzw+p") => Format::Tiff(Compression::Lzw, Predictor::Horizontal),
            ("tiff", "zip") => Format::Tiff(deflate, Predictor::None),
            ("tiff", "zip+p") => Format::Tiff(deflate, Predictor::Horizontal),
            ("tiff", other) => {
                bail!("raot does not support compression = \"{other}\" in tiff(); \"lzw\" and \"zip\" lose nothing")
            }
            _ => Format::Png,
        })
    }
}

/// `width` and `height` are in pixels.
#[builtin(name = ".gd_open_bitmap", invisible)]
fn open_bitmap(settings: &Value) -> Result<()> {
    let settings = Settings(settings);
    let side =
        |name: &str| match settings.read(name, None, |value| value.as_f64().filter(|&pixels| pixels >= 1.0))?.floor() {
            pixels if pixels > LONGEST_SIDE => {
                bail!("invalid '{name}' argument: a side has at most {LONGEST_SIDE} pixels, not {pixels}")
            }
            pixels => Ok(pixels),
        };
    let (columns, rows) = (side("width")?, side("height")?);
    let stated = settings
        .given("res")
        .map(|_| settings.positive("res", None, 1e6))
        .transpose()?
        .map(|dots| dots.floor().max(1.0));
    let dots = stated.unwrap_or(POINTS_PER_INCH);
    settings.open(point(columns, rows) * (POINTS_PER_INCH / dots), Some(dots), || {
        let pixels = [columns as usize, rows as usize];
        Ok(Box::new(Bitmap::new(settings.files()?, settings.bitmap_format()?, pixels, stated, settings.is_smooth()?)?))
    })
}

#[builtin(name = ".gd_open_pdf", invisible)]
fn open_pdf(settings: &Value) -> Result<()> {
    let settings = Settings(settings);
    let size = settings.page_size()?;
    let minor =
        |value: &Value| value.as_str()?.strip_prefix("1.")?.parse().ok().filter(|minor| (1..=7).contains(minor));
    let (document, version) = (settings.document(size)?, settings.read("version", Some(5), minor)?);
    settings.open(size, None, || match settings.given("filename") {
        None => Ok(Box::new(Nowhere)),
        Some(_) => {
            Ok(Box::new(PdfSurface::new(document, settings.files()?, version, settings.flag("compress", true)?)?))
        }
    })
}

#[builtin(name = ".gd_open_postscript", invisible)]
fn open_postscript(settings: &Value) -> Result<()> {
    let settings = Settings(settings);
    let size = settings.page_size()?;
    settings.open(size, None, || {
        Ok(Box::new(PostScript::new(settings.document(size)?, settings.files()?, settings.flag("horizontal", false)?)?))
    })
}

#[builtin(name = ".gd_open_svg", invisible)]
fn open_svg(settings: &Value) -> Result<()> {
    let settings = Settings(settings);
    let size = settings.page_size()?;
    settings.open(size, None, || {
        Ok(Box::new(Svg::new(size, settings.files()?, settings.flag("onefile", false)?, settings.is_smooth()?)?))
    })
}
