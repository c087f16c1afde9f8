//! What is drawn around a part of a formula: accents, radicals and delimiters.

use std::f64::consts::{PI, TAU};

use raot_core::{Result, Value, bail};

use super::{Laid, Layout, Level, Mode, Piece};
use crate::geometry::{Point, point};
use crate::text::Style;

/// The width of a delimiter's line, in font sizes.
const STEM: f64 = 0.08;

impl Layout<'_> {
    pub(super) fn slash(&mut self, mode: Mode) -> Laid {
        let (width, depth) = (self.x_height(mode), 0.5 * self.axis(mode));
        let height = self.cap_height(mode) + depth;
        Laid { width, height, depth, ..Laid::default() }
            .with_rule([point(0.25 * width, -depth), point(0.75 * width, height)])
    }

    pub(super) fn accent(&mut self, name: &str, body: &Value, mode: Mode) -> Result<Laid> {
        let body = self.element(body, mode)?;
        let accent = match name {
            "hat" => self.glyph('^', mode.styled(Style::Plain)),
            "tilde" => self.glyph('~', mode.styled(Style::Plain)),
            "ring" => self.sign(176, mode),
            _ => self.sign(215, mode),
        };
        let (lean, width) = (body.lean, accent.width.max(body.width + body.lean));
        let above =
            point((width - accent.width) / 2.0 + 0.9 * lean, body.height + accent.depth + 0.1 * self.cap_height(mode));
        let start = point((width - body.width) / 2.0, 0.0);
        Ok(Laid::default().with(body, start).with(accent, above).compound())
    }

    /// The marks that are lines as long as what they mark.
    pub(super) fn ruled(&mut self, name: &str, body: &Value, mode: Mode) -> Result<Laid> {
        let (body, cap) = (self.element(body, mode)?, self.cap_height(mode));
        let (width, floor) = (body.width + body.lean, body.height + 0.2 * cap);
        let swing = 0.3 * cap;
        Ok(match name {
            "bar" => {
                let rule = [point(body.lean, floor), point(width, floor)];
                Laid { height: floor, ..body }.with_rule(rule)
            }
            "widehat" => Laid { height: floor + swing, ..body }.with_rule([
                point(0.0, floor),
                point(width / 2.0, floor + swing),
                point(width, floor),
            ]),
            "widetilde" => {
                let wave = (0..=8).map(|step| f64::from(step) / 8.0).map(|share| {
                    point((0.05 + 0.9 * share) * width, floor + 0.25 * swing * (1.0 + (TAU * share).sin()))
                });
                let rule: Vec<Point> =
                    [point(0.0, floor)].into_iter().chain(wave).chain([point(width, floor + swing / 2.0)]).collect();
                Laid { height: floor + swing / 2.0, ..body }.with_rule(rule)
            }
            "underline" => {
                let depth = body.depth + 0.1 * cap;
                Laid { depth, ..body }.spaced(0.0).with_rule([point(0.0, -depth), point(width, -depth)])
            }
            _ => {
                let (gap, height, depth) = (self.space(1.0, mode), body.height, body.depth);
                let bar = |x: f64| [point(x, -depth), point(x, height)];
                Laid::default()
                    .spaced(2.0 * gap)
                    .then(body)
                    .spaced(2.0 * gap)
                    .with_rule(bar(gap))
                    .with_rule(bar(width + 3.0 * gap))
                    .compound()
            }
        })
    }

    pub(super) fn radical(&mut self, body: &Value, order: Option<&Value>, mode: Mode) -> Result<Laid> {
        let body = self.element(body, mode.cramped())?.spaced(0.0);
        let (sign, gap, margin) = (0.6 * self.cap_height(mode), 0.4 * self.x_height(mode), self.space(1.0, mode));
        let (hook, top, depth) = ((body.height - body.depth) / 2.0, body.height + gap, body.depth);
        let (mut laid, mut start) = (Laid::default(), 0.0);
        if let Some(order) = order {
            let order = self.element(order, mode.at(Level::ScriptScript))?;
            start = (order.width - 0.6 * sign).max(0.0);
            let offset = point(start + 0.6 * sign - order.width, (top - order.height).max(hook + gap + order.depth));
            laid = Laid { depth: order.depth, ..laid }.with(order, offset);
        }
        let laid = laid.with(body, point(start + sign + gap / 2.0, 0.0)).spaced(2.0 * margin);
        let corners = [(0.0, 0.8 * hook), (0.3, hook), (0.6, -depth), (1.0, top)]
            .map(|(share, y)| point(start + share * sign, y));
        let rule = [&corners[..], &[point(laid.width - margin, top)]].concat();
        Ok(Laid { height: laid.height + gap, ..laid }.with_rule(rule).compound())
    }

    pub(super) fn between(&mut self, left: Option<u8>, inner: Laid, right: Option<u8>, mode: Mode) -> Laid {
        let [left, right] =
            [left, right].map(|code| code.map(|code| self.sign(code, mode.enlarged())).unwrap_or_default());
        left.then(inner).then(right)
    }

    pub(super) fn delimited(&mut self, left: Option<u8>, inner: &Value, right: Option<u8>, mode: Mode) -> Result<Laid> {
        let inner = self.element(inner, mode)?;
        Ok(self.between(left, inner, right, mode))
    }

    /// A delimiter that reaches so far above and below the axis. It takes the room of the pieces that the symbol font
    /// has for it, but is one line, so that it has no gaps in any font.
    fn fence(&mut self, code: Option<u8>, reach: f64, mode: Mode) -> Result<Laid> {
        let (top_piece, least) = match code {
            None => return Ok(Laid::default()),
            Some(b'(' | b')') => (230, 0.8),
            Some(b'[' | b']') => (233, 0.8),
            Some(b'{' | b'}') => (236, 1.2),
            Some(b'|') => (239, 0.8),
            Some(_) => bail!("group is incomplete"),
        };
        let (piece, axis) = (self.sign(top_piece, mode), self.axis(mode.styled(Style::Symbol)));
        let reach = reach.max(least * (piece.height + piece.depth));
        let bend = (piece.width / reach).min(0.5);
        let quarter = || (0..=6).map(|step| (f64::from(step) * PI / 12.0).sin_cos());
        // The upper half of an opening one, from the middle, in widths and reaches.
        let half: Vec<Point> = match code {
            Some(b'(' | b')') => {
                (0..=12).map(|step| f64::from(step) / 12.0).map(|y| point(0.27 + 0.5 * y.powi(3), y)).collect()
            }
            Some(b'[' | b']') => vec![point(0.27, 0.0), point(0.27, 1.0), point(0.8, 1.0)],
            Some(b'|') => vec![point(0.5, 0.0), point(0.5, 1.0)],
            _ => {
                let waist = quarter().map(|(sine, cosine)| point(0.1 + 0.4 * sine, bend * (1.0 - cosine) / 2.0));
                waist
                    .chain(quarter().map(|(sine, cosine)| point(0.9 - 0.4 * cosine, 1.0 - bend * (1.0 - sine) / 2.0)))
                    .collect()
            }
        };
        let is_closing = matches!(code, Some(b')' | b']' | b'}'));
        let placed = |place: &Point, side: f64| {
            point(if is_closing { 1.0 - place.x } else { place.x } * piece.width, axis + side * place.y * reach)
        };
        let rule: Vec<Point> = half
            .iter()
            .rev()
            .map(|place| placed(place, -1.0))
            .chain(half.iter().map(|place| placed(place, 1.0)))
            .collect();
        let pieces = vec![(Point::default(), Piece::Rule(rule, STEM * self.font(mode).size))];
        Ok(Laid { width: piece.width, height: axis + reach, depth: reach - axis, pieces, ..Laid::default() })
    }

    pub(super) fn fenced(&mut self, left: Option<u8>, inner: &Value, right: Option<u8>, mode: Mode) -> Result<Laid> {
        let (inner, axis) = (self.element(inner, mode)?, self.axis(mode));
        let reach = (inner.height - axis).max(inner.depth + axis) + 0.2 * self.x_height(mode);
        Ok(self.fence(left, reach, mode)?.then(inner).then(self.fence(right, reach, mode)?))
    }
}
