//! Measures and places labels, which are lines of text or mathematical annotation.

use std::borrow::Cow;

use raot_core::{Kind, Result, Str, Value};

use crate::colour::Colour;
use crate::device::Device;
use crate::geometry::{Contour, Outline, Point, point};
use crate::mark::{Mark, Stroke, Text};
use crate::plotmath::{self, Piece};
use crate::text::{Font, Style, Typesetter, symbol_character};

/// The distance between baselines, in font sizes.
const LINE_SPACING: f64 = 1.2;

pub enum Label {
    Plain(Str),
    Formula(Value),
}

#[derive(Clone, Copy)]
pub struct Position {
    pub anchor: Point,
    /// The shares of the width and of the height that lie before the anchor. Where one is not finite, it is the middle.
    pub adjustment: Point,
    pub degrees: f64,
}

/// In the symbol font, a character's code picks another character.
fn decoded<'a>(text: &'a str, font: &Font) -> Cow<'a, str> {
    if font.style == Style::Symbol { text.chars().map(symbol_character).collect() } else { text.into() }
}

impl Label {
    pub fn all(labels: &Value) -> Result<Vec<Self>> {
        Ok(match labels.kind() {
            Kind::Call | Kind::Symbol => vec![Self::Formula(labels.clone())],
            Kind::Expression => {
                labels.slice::<Value>().unwrap_or_default().iter().cloned().map(Self::Formula).collect()
            }
            _ => labels.texts()?.iter().cloned().map(Self::Plain).collect(),
        })
    }

    /// The width, height, ascent and descent.
    pub fn extents(&self, typesetter: &mut Typesetter, font: &Font, line_height: f64) -> Result<[f64; 4]> {
        let text = match self {
            Self::Plain(text) if text.is_na() => return Ok([0.0; 4]),
            Self::Plain(text) => decoded(text, font),
            Self::Formula(formula) => {
                let laid = plotmath::lay_out(formula, typesetter, font)?;
                return Ok([laid.width, laid.height + laid.depth, laid.height, laid.depth].map(f64::abs));
            }
        };
        let further = text.matches('\n').count() as f64 * line_height * LINE_SPACING * font.size;
        let width = text.split('\n').map(|line| typesetter.line(line, font).width).fold(0.0, f64::max);
        let (first, last) = (text.split('\n').next().unwrap_or(""), text.rsplit('\n').next().unwrap_or(""));
        let (ascent, descent) = (typesetter.reach(first, font).0.max(0.0), typesetter.reach(last, font).1.max(0.0));
        Ok([width, further + typesetter.character('M', font).ascent, further + ascent, descent])
    }

    pub fn draw(
        &self,
        device: &mut Device,
        position: Position,
        font: &Font,
        line_height: f64,
        colour: Colour,
    ) -> Result<()> {
        let Position { anchor, adjustment, degrees } = position;
        if !degrees.is_finite() {
            return Ok(());
        }
        let heading = Point::heading(degrees);
        let or_middle = |share: f64| if share.is_finite() { share } else { 0.5 };
        let (across, up) = (or_middle(adjustment.x), or_middle(adjustment.y));
        let write = |device: &mut Device, text: &str, font: &Font, offset: Point, adjustment: f64| {
            let (anchor, line) = (anchor + offset.turned(heading), device.typesetter.line(text, font));
            let reach = device.limits().nearest(anchor) - anchor;
            if text.is_empty() || !anchor.is_finite() || reach.length() > line.width * (1.0 + adjustment.abs()) {
                return Ok(());
            }
            device.draw(Mark::Text(Text { line, font: font.clone(), colour, anchor, adjustment, degrees }))
        };
        match self {
            Self::Plain(text) if text.is_na() => {}
            Self::Plain(text) => {
                let text = decoded(text, font);
                let breaks = text.matches('\n').count() as f64;
                let height = if adjustment.y.is_finite() || breaks > 0.0 {
                    device.typesetter.character('M', font).ascent
                } else {
                    let (ascent, descent) = device.typesetter.reach(&text, font);
                    ascent - descent
                };
                for (row, line) in text.split('\n').enumerate() {
                    let rise = ((1.0 - up) * breaks - row as f64) * line_height * LINE_SPACING * font.size;
                    write(device, line, font, point(0.0, rise - up * height), across)?;
                }
            }
            Self::Formula(formula) => {
                let laid = plotmath::lay_out(formula, &mut device.typesetter, font)?;
                let start = point(-across * laid.width, laid.depth - up * (laid.depth + laid.height));
                for (offset, piece) in laid.pieces {
                    match piece {
                        Piece::Text(text, font) => write(device, &text, &font, start + offset, 0.0)?,
                        Piece::Rule(points, width) => {
                            let line =
                                Contour::line(points).mapped(|place| anchor + (start + offset + place).turned(heading));
                            device.draw_shape(
                                Outline::Path(vec![line]),
                                None,
                                Some(Stroke::solid(colour, width)),
                                false,
                            )?;
                        }
                    }
                }
            }
        }
        Ok(())
    }
}
