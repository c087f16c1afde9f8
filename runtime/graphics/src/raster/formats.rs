//! Pixels as the bytes of a file.

use std::io::{Cursor, Write};

use raot_core::{Result, error};
use tiff::encoder::colortype::{ColorType, RGB8, RGBA8};
use tiff::encoder::{Compression, Predictor, Rational, TiffEncoder};
use tiff::tags::{ResolutionUnit, Tag};

use super::pixel::Pixel;
use crate::colour::Colour;

const INCHES_PER_METRE: f64 = 1.0 / 0.0254;

#[derive(Clone, Copy)]
pub enum Format {
    Png,
    Jpeg { quality: u8 },
    Tiff(Compression, Predictor),
    Bmp,
}

type Encoded = std::result::Result<Vec<u8>, Box<dyn std::error::Error>>;

/// Red, green and blue, for a format that has no opacity.
pub fn on_white(colour: Colour) -> [u8; 3] {
    let [red, green, blue, _] =
        if colour.alpha() == 255 { colour.0 } else { Pixel::from(colour).over(Colour::WHITE.into()).0 };
    [red, green, blue]
}

impl Format {
    /// `colours` are by rows from the top.
    pub fn encode(
        self,
        colours: impl Iterator<Item = Colour> + Clone,
        columns: usize,
        rows: usize,
        dots_per_inch: Option<f64>,
    ) -> Result<Vec<u8>> {
        let has_alpha =
            matches!(self, Self::Png | Self::Tiff(..)) && colours.clone().any(|colour| colour.alpha() < 255);
        let page = Page { colours, columns: columns as u32, rows: rows as u32, has_alpha, dots_per_inch };
        let encoded = match self {
            Self::Png => page.png(),
            Self::Jpeg { quality } => page.jpeg(quality),
            Self::Tiff(compression, predictor) if has_alpha => page.tiff::<RGBA8>(compression, predictor),
            Self::Tiff(compression, predictor) => page.tiff::<RGB8>(compression, predictor),
            Self::Bmp => Ok(page.bmp()),
        };
        encoded.map_err(|problem| error!("the image could not be encoded: {problem}"))
    }
}

struct Page<I> {
    colours: I,
    columns: u32,
    rows: u32,
    has_alpha: bool,
    dots_per_inch: Option<f64>,
}

impl<I: Iterator<Item = Colour> + Clone> Page<I> {
    fn samples_of(&self, colours: impl Iterator<Item = Colour>) -> Vec<u8> {
        match self.has_alpha {
            true => colours.map(|colour| colour.0).collect::<Vec<_>>().into_flattened(),
            false => colours.map(on_white).collect::<Vec<_>>().into_flattened(),
        }
    }

    fn samples(&self) -> Vec<u8> {
        self.samples_of(self.colours.clone())
    }

    fn dots_per_metre(&self) -> Option<u32> {
        self.dots_per_inch.map(|dots| (dots * INCHES_PER_METRE).round() as u32)
    }

    fn png(&self) -> Encoded {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.columns, self.rows);
        encoder.set_color(if self.has_alpha { png::ColorType::Rgba } else { png::ColorType::Rgb });
        encoder.set_deflate_compression(png::DeflateCompression::Level(2));
        encoder.set_filter(png::Filter::Up);
        encoder.set_pixel_dims(self.dots_per_metre().map(|dots| png::PixelDimensions {
            xppu: dots,
            yppu: dots,
            unit: png::Unit::Meter,
        }));
        let mut writer = encoder.write_header()?;
        let (mut stream, mut colours) = (writer.stream_writer_with_size(1 << 16)?, self.colours.clone());
        for _ in 0..self.rows {
            stream.write_all(&self.samples_of(colours.by_ref().take(self.columns as usize)))?;
        }
        stream.finish()?;
        writer.finish()?;
        Ok(bytes)
    }

    fn jpeg(&self, quality: u8) -> Encoded {
        let mut bytes = Vec::new();
        let mut encoder = jpeg_encoder::Encoder::new(&mut bytes, quality);
        if let Some(dots) = self.dots_per_inch {
            encoder.set_density(jpeg_encoder::PixelDensity::dpi(dots as u16));
        }
        encoder.encode(&self.samples(), self.columns as u16, self.rows as u16, jpeg_encoder::ColorType::Rgb)?;
        Ok(bytes)
    }

    fn tiff<C: ColorType<Inner = u8>>(&self, compression: Compression, predictor: Predictor) -> Encoded {
        const UNASSOCIATED_ALPHA: u16 = 2;
        let mut bytes = Cursor::new(Vec::new());
        let mut encoder = TiffEncoder::new(&mut bytes)?.with_compression(compression).with_predictor(predictor);
        let mut image = encoder.new_image::<C>(self.columns, self.rows)?;
        image.resolution(ResolutionUnit::Inch, Rational { n: self.dots_per_inch.unwrap_or(72.0) as u32, d: 1 });
        if matches!(compression, Compression::Packbits) {
            // The format wants each row packed by itself, and the encoder packs a strip at a time.
            image.rows_per_strip(1)?;
        }
        if self.has_alpha {
            image.encoder().write_tag(Tag::ExtraSamples, UNASSOCIATED_ALPHA)?;
        }
        image.write_data(&self.samples())?;
        Ok(bytes.into_inner())
    }

    /// With the header of Windows 3, and 24 bits to the pixel.
    fn bmp(&self) -> Vec<u8> {
        const HEADERS: u32 = 14 + 40;
        const ONE_PLANE_OF_24_BITS: u32 = 1 | 24 << 16;
        let (stride, dots) = ((self.columns * 3).next_multiple_of(4), self.dots_per_metre().unwrap_or(2835));
        let size = stride * self.rows;
        let fields =
            [HEADERS + size, 0, HEADERS, 40, self.columns, self.rows, ONE_PLANE_OF_24_BITS, 0, size, dots, dots, 0, 0];
        let mut bytes: Vec<u8> = b"BM".iter().copied().chain(fields.into_iter().flat_map(u32::to_le_bytes)).collect();
        for row in self.samples().chunks(self.columns as usize * 3).rev() {
            bytes.extend(row.chunks(3).flat_map(|pixel| pixel.iter().rev()));
            bytes.resize(bytes.len() + stride as usize - row.len(), 0);
        }
        bytes
    }
}
