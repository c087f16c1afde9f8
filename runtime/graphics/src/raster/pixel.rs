//! Arithmetic on pixels, whose channels are already multiplied by their opacity.

use crate::colour::Colour;
use crate::mark::{Blend, Operator};

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Pixel(pub [u8; 4]);

/// The product of two shares of 255, rounded.
#[inline]
pub fn times(a: u8, b: u8) -> u8 {
    let product = u32::from(a) * u32::from(b) + 128;
    ((product + (product >> 8)) >> 8) as u8
}

impl From<Colour> for Pixel {
    fn from(Colour([red, green, blue, alpha]): Colour) -> Self {
        Self([red, green, blue, 255]).faded(alpha)
    }
}

impl From<Pixel> for Colour {
    fn from(Pixel([red, green, blue, alpha]): Pixel) -> Self {
        let whole = |part: u8| ((u32::from(part) * 255 + u32::from(alpha / 2)) / u32::from(alpha)).min(255) as u8;
        match alpha {
            0 => Self::TRANSPARENT,
            255 => Self([red, green, blue, alpha]),
            _ => Self([whole(red), whole(green), whole(blue), alpha]),
        }
    }
}

impl Pixel {
    /// [`times`] for two channels at once.
    #[inline]
    pub fn faded(self, level: u8) -> Self {
        let pair = |channels: u32| {
            let products = (channels & 0x00FF_00FF) * u32::from(level) + 0x0080_0080;
            (products + (products >> 8 & 0x00FF_00FF)) >> 8 & 0x00FF_00FF
        };
        let channels = u32::from_le_bytes(self.0);
        Self((pair(channels) | pair(channels >> 8) << 8).to_le_bytes())
    }

    /// No channel exceeds the opacity, so none carries into the next.
    #[inline]
    pub fn over(self, under: Self) -> Self {
        Self(u32::from_le_bytes(self.0).wrapping_add(u32::from_le_bytes(under.faded(255 - self.0[3]).0)).to_le_bytes())
    }

    pub fn shares(self) -> [f32; 4] {
        self.0.map(|channel| f32::from(channel) / 255.0)
    }

    pub fn from_shares(shares: [f32; 4]) -> Self {
        Self(shares.map(|share| (share.min(shares[3]) * 255.0 + 0.5) as u8))
    }

    pub fn luminance(self) -> u8 {
        let [red, green, blue, _] = self.0.map(u32::from);
        ((30 * red + 59 * green + 11 * blue + 50) / 100) as u8
    }

    pub fn combined(self, operator: Operator, under: Self) -> Self {
        let (source, destination) = (self.shares(), under.shares());
        let (above, below) = (source[3], destination[3]);
        let (of_source, of_destination) = match operator {
            Operator::Clear => (0.0, 1.0 - above),
            Operator::Source => (1.0, if above > 0.0 { 0.0 } else { 1.0 }),
            Operator::Over => (1.0, 1.0 - above),
            Operator::In => (below, 0.0),
            Operator::Out => (1.0 - below, 0.0),
            Operator::Atop => (below, 1.0 - above),
            Operator::Dest => (0.0, 1.0),
            Operator::DestOver => (1.0 - below, 1.0),
            Operator::DestIn => (0.0, above),
            Operator::DestOut => (0.0, 1.0 - above),
            Operator::DestAtop => (1.0 - below, above),
            Operator::Xor | Operator::Blend(_) => (1.0 - below, 1.0 - above),
            Operator::Add => (1.0, 1.0),
            Operator::Saturate => (((1.0 - below) / above).min(1.0), 1.0),
        };
        Self::from_shares(std::array::from_fn(|channel| {
            let shared = match operator {
                Operator::Blend(_) if above * below == 0.0 || channel == 3 => 1.0,
                Operator::Blend(mode) => blended(mode, source[channel] / above, destination[channel] / below),
                _ => 0.0,
            };
            of_source * source[channel] + of_destination * destination[channel] + shared * above * below
        }))
    }
}

/// The separable blend modes of ISO 32000.
fn blended(mode: Blend, source: f32, backdrop: f32) -> f32 {
    match mode {
        Blend::Multiply => source * backdrop,
        Blend::Screen => source + backdrop - source * backdrop,
        Blend::Overlay => blended(Blend::HardLight, backdrop, source),
        Blend::Darken => source.min(backdrop),
        Blend::Lighten => source.max(backdrop),
        Blend::ColourDodge if backdrop == 0.0 => 0.0,
        Blend::ColourDodge => (backdrop / (1.0 - source)).min(1.0),
        Blend::ColourBurn if backdrop == 1.0 => 1.0,
        Blend::ColourBurn => 1.0 - ((1.0 - backdrop) / source).min(1.0),
        Blend::HardLight if source <= 0.5 => 2.0 * source * backdrop,
        Blend::HardLight => blended(Blend::Screen, 2.0 * source - 1.0, backdrop),
        Blend::SoftLight if source <= 0.5 => backdrop - (1.0 - 2.0 * source) * backdrop * (1.0 - backdrop),
        Blend::SoftLight => {
            let lifted =
                if backdrop <= 0.25 { ((16.0 * backdrop - 12.0) * backdrop + 4.0) * backdrop } else { backdrop.sqrt() };
            backdrop + (2.0 * source - 1.0) * (lifted - backdrop)
        }
        Blend::Difference => (source - backdrop).abs(),
        Blend::Exclusion => source + backdrop - 2.0 * source * backdrop,
    }
}
