//! Numbers, paths and pens in the operators of PDF, which the PostScript files define for themselves.

use std::io::Write;

use super::{ColourModel, Document};
use crate::colour::Colour;
use crate::geometry::{Affine, Outline, Point, point};
use crate::mark::{Cap, Join, Stroke};

/// From a quarter circle's end to its nearer control point, in radii.
const CIRCLE_HANDLE: f64 = 0.552_284_75;

/// With at most so many decimals. This is most of the work for a large plot, and `format!` is ten times as slow.
pub fn push_number(bytes: &mut Vec<u8>, number: f64, decimals: u32) {
    let scale = 10_u64.pow(decimals);
    let scaled = (number.abs().min(1e9) * scale as f64 + 0.5) as u64;
    let (mut digits, mut start) = ([0; 24], 24);
    let (mut rest, mut places) = (scaled, decimals as i32);
    while places > 0 && rest.is_multiple_of(10) {
        (rest, places) = (rest / 10, places - 1);
    }
    while rest > 0 || places >= 0 {
        start -= 1;
        digits[start] = b'0' + (rest % 10) as u8;
        (rest, places) = (rest / 10, places - 1);
        if places == 0 {
            start -= 1;
            digits[start] = b'.';
        }
    }
    bytes.extend((number < 0.0 && scaled > 0).then_some(b'-'));
    bytes.extend_from_slice(&digits[start..]);
}

pub fn deflated(bytes: &[u8]) -> Vec<u8> {
    let level = if bytes.len() > 1 << 20 { 1 } else { 3 };
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::new(level));
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("memory takes any write")
}

/// A program for one page, and what it has set so far.
#[derive(Default)]
pub struct Code {
    pub bytes: Vec<u8>,
    /// Without its colour.
    pen: Option<Stroke>,
    /// The radius of the last circle, and its path about the origin.
    circle: (f64, Vec<u8>),
}

impl Code {
    pub fn put(&mut self, text: &str) -> &mut Self {
        self.bytes.extend_from_slice(text.as_bytes());
        self
    }

    pub fn number(&mut self, number: f64, decimals: u32) -> &mut Self {
        push_number(&mut self.bytes, number, decimals);
        self.put(" ")
    }

    pub fn point(&mut self, place: Point) -> &mut Self {
        self.number(place.x, 2).number(place.y, 2)
    }

    pub fn matrix(&mut self, transform: Affine) -> &mut Self {
        let Affine { across, up, origin } = transform;
        self.number(across.x, 5).number(across.y, 5).number(up.x, 5).number(up.y, 5).point(origin)
    }

    pub fn colour(&mut self, model: ColourModel, Colour([red, green, blue, _]): Colour) -> &mut Self {
        model.channels([red, green, blue]).fold(self, |code, level| code.number(f64::from(level) / 255.0, 3))
    }

    /// After the graphics state has been restored.
    pub fn forget_pen(&mut self) {
        self.pen = None;
    }

    pub fn pen(&mut self, stroke: &Stroke, document: &Document) {
        let wanted = Stroke { colour: Colour::BLACK, ..*stroke };
        if self.pen.replace(wanted) == Some(wanted) {
            return;
        }
        self.number(stroke.width.max(0.01), 3).put("w [");
        document.dashes(stroke).into_iter().fold(&mut *self, |code, length| code.number(length, 3)).put("] 0 d ");
        self.put(match stroke.cap {
            Cap::Butt => "0 J ",
            Cap::Round => "1 J ",
            Cap::Square => "2 J ",
        });
        self.put(match stroke.join {
            Join::Mitre => "0 j ",
            Join::Round => "1 j ",
            Join::Bevel => "2 j ",
        });
        self.number(stroke.mitre_limit, 2).put("M\n");
    }

    fn circle(&mut self, centre: Point, radius: f64) {
        self.point(centre + point(radius, 0.0)).put("m ");
        for quarter in [0.0, 90.0, 180.0, 270.0].map(Point::heading) {
            for control in [point(1.0, CIRCLE_HANDLE), point(CIRCLE_HANDLE, 1.0), point(0.0, 1.0)] {
                self.point(centre + control.turned(quarter) * radius);
            }
            self.put("c ");
        }
        self.put("h ");
    }

    /// Circles of one radius then have the same code, which is quick to write and compresses well.
    pub fn circle_at_origin(&mut self, radius: f64) {
        if self.circle.0 != radius {
            let mut code = Self::default();
            code.circle(Point::default(), radius);
            self.circle = (radius, code.bytes);
        }
        self.bytes.extend_from_slice(&self.circle.1);
    }

    pub fn path(&mut self, outline: &Outline) -> &mut Self {
        match *outline {
            Outline::Rect(area) => {
                // Neighbours must round to the same border.
                let [low, high] = [area.low, area.high]
                    .map(|corner| point((corner.x * 100.0).round(), (corner.y * 100.0).round()) * 0.01);
                self.point(low).point(high - low).put("re ");
            }
            Outline::Circle(centre, radius) => self.circle(centre, radius),
            Outline::Path(ref contours) if contours.is_empty() => _ = self.put("0 0 0 0 re "),
            Outline::Path(ref contours) => {
                for contour in contours {
                    for (index, &place) in contour.points.iter().enumerate() {
                        self.point(place).put(if index == 0 { "m\n" } else { "l\n" });
                    }
                    self.put(if contour.is_closed { "h " } else { "" });
                }
            }
        }
        self
    }
}
