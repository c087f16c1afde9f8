//! R's plotting symbols.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, SQRT_2};

use raot_core::{Doubles, NA_INTEGER, Result, Str, Value, View, builtin, warn};

use crate::device::Device;
use crate::devices::with_device;
use crate::draw::{Places, count};
use crate::geometry::{Contour, Outline, Point, Rect, point};
use crate::label::{Label, Position};
use crate::mark::{POINTS_PER_INCH, Paint, Stroke};
use crate::parameters::{Fills, Fonts, Pens, recycled};
use crate::text::Style;

/// The radius of symbol 1, as a share of its size.
const RADIUS: f64 = 0.375;
/// From the centre to a corner of the equilateral triangle that has the area of the unit circle.
const TRIANGLE: f64 = 1.555_120_301_556_214;
const DOT: i32 = '.' as i32;

/// The parts of symbols, with their reach in radii.
#[derive(Clone, Copy)]
enum Part {
    Circle(f64),
    Square(f64),
    Diamond(f64),
    /// The height of the apex, half of the base, and the height of the base.
    Triangle(f64, f64, f64),
    Plus(f64),
    Cross,
}

fn parts(symbol: i32) -> (Part, Option<Part>) {
    use Part::{Circle, Cross, Diamond, Plus, Square, Triangle};
    let triangle = |apex: f64, base: f64| Triangle(apex * TRIANGLE, 0.75_f64.sqrt() * TRIANGLE, base * TRIANGLE);
    match symbol {
        0 | 15 => (Square(1.0), None),
        2 | 17 | 24 => (triangle(1.0, -0.5), None),
        3 => (Plus(SQRT_2), None),
        4 => (Cross, None),
        5 => (Diamond(SQRT_2), None),
        6 | 25 => (triangle(-1.0, 0.5), None),
        7 => (Square(1.0), Some(Cross)),
        8 => (Cross, Some(Plus(SQRT_2))),
        9 => (Plus(SQRT_2), Some(Diamond(SQRT_2))),
        10 => (Circle(1.0), Some(Plus(1.0))),
        11 => (triangle(-1.0, 0.75), Some(triangle(1.0, -0.75))),
        12 => (Plus(1.0), Some(Square(1.0))),
        13 => (Circle(1.0), Some(Cross)),
        14 => (Triangle(1.0, 1.0, -1.0), Some(Square(1.0))),
        18 => (Diamond(1.0), None),
        20 => (Circle(2.0 / 3.0), None),
        22 => (Square(FRAC_PI_4.sqrt()), None),
        23 => (Diamond(FRAC_PI_2.sqrt()), None),
        _ => (Circle(1.0), None),
    }
}

impl Part {
    fn draw(
        self,
        device: &mut Device,
        centre: Point,
        radius: f64,
        fill: Option<Paint>,
        stroke: Option<Stroke>,
    ) -> Result<()> {
        let at = |x: f64, y: f64| centre + point(x, y) * radius;
        let mut spokes = |ends: [(f64, f64); 2]| {
            ends.into_iter().try_for_each(|(x, y)| {
                device.draw_shape(Outline::Path(vec![Contour::line([at(-x, -y), at(x, y)])]), None, stroke, false)
            })
        };
        let ring = |corners: &[Point]| Outline::Path(vec![Contour::ring(corners)]);
        let outline = match self {
            Self::Plus(reach) => return spokes([(reach, 0.0), (0.0, reach)]),
            Self::Cross => return spokes([(1.0, 1.0), (1.0, -1.0)]),
            Self::Circle(reach) => Outline::Circle(centre, reach * radius),
            Self::Square(reach) => Outline::Rect(Rect::around(centre, reach * radius)),
            Self::Diamond(reach) => ring(&[at(-reach, 0.0), at(0.0, reach), at(reach, 0.0), at(0.0, -reach)]),
            Self::Triangle(apex, half, base) => ring(&[at(0.0, apex), at(half, base), at(-half, base)]),
        };
        device.draw_shape(outline, fill, stroke, false)
    }
}

/// Characters beyond ASCII are negative.
fn symbol_numbers(pch: &Value) -> Result<Vec<i32>> {
    let number = |text: &Str| match text.present().and_then(|text| text.chars().next()) {
        Some(first) if first.is_ascii() => first as i32,
        Some(first) => -(first as i32),
        None => NA_INTEGER,
    };
    Ok(match pch.view() {
        View::String(texts) => texts.iter().map(number).collect(),
        _ => pch.integers()?.into_owned(),
    })
}

/// Symbol 1 has a radius of 0.375 times `size`. Characters take their size from the font.
#[builtin(name = ".gd_symbols", invisible, uses = [".gd_open_default"])]
fn symbols(x: Doubles<'_>, y: Doubles<'_>, pch: &Value, size: Doubles<'_>, gp: &Value) -> Result<()> {
    let (pens, fills, centres, symbols) = (Pens::new(gp)?, Fills::new(gp)?, Places(&x, &y), symbol_numbers(pch)?);
    with_device(|device| {
        let fonts = Fonts::new(gp, &device.setup)?;
        for item in 0..count([centres.len(), symbols.len(), size.len()]) {
            let (Some(centre), Some(scale)) = (centres.at(item), fonts.scale(item)) else { continue };
            let radius = recycled(&size, item).abs() * RADIUS * POINTS_PER_INCH;
            let ink = pens.inks.at(item);
            match *recycled(&symbols, item) {
                NA_INTEGER => {}
                0..=25 if !radius.is_finite() || radius == 0.0 => {}
                symbol @ 0..=25 => {
                    let (fill, stroke) = match symbol {
                        15..=18 => (ink.map(Paint::Solid), None),
                        19 | 20 => (ink.map(Paint::Solid), pens.at(item)),
                        21.. => (fills.at(item), pens.at(item)),
                        _ => (None, pens.at(item)),
                    };
                    let (first, second) = parts(symbol);
                    first.draw(device, centre, radius, fill, stroke)?;
                    second.map_or(Ok(()), |second| second.draw(device, centre, radius, None, stroke))?;
                }
                DOT => {
                    let side = (0.01 * POINTS_PER_INCH * scale).max(device.unit());
                    Part::Square(0.5).draw(device, centre, side, ink.map(Paint::Solid), None)?;
                }
                symbol @ 26..=31 => warn!("unimplemented pch value '{symbol}'"),
                symbol => {
                    let (Some(font), Some(ink)) = (fonts.at(item), ink) else { continue };
                    let highest = if font.style == Style::Symbol { 255 } else { 127 };
                    let Some(character) = char::from_u32(symbol.unsigned_abs()).filter(|_| symbol <= highest) else {
                        warn!("pch value '{symbol}' is invalid in this locale");
                        continue;
                    };
                    let position = Position { anchor: centre, adjustment: point(f64::NAN, f64::NAN), degrees: 0.0 };
                    Label::Plain(character.to_string().into()).draw(device, position, &font, 1.0, ink)?;
                }
            }
        }
        Ok(())
    })
}
