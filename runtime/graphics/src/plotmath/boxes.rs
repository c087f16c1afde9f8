//! The boxes that a formula is built from.

use crate::geometry::{Point, point};
use crate::mark::LINE_UNIT;
use crate::text::Font;

pub enum Piece {
    Text(String, Font),
    /// A line and its width.
    Rule(Vec<Point>, f64),
}

/// Lengths are in points, from the start of the baseline.
#[derive(Default)]
pub struct Laid {
    pub width: f64,
    pub height: f64,
    pub depth: f64,
    /// How far its last letter leans out beyond the width.
    pub(super) lean: f64,
    /// Whether scripts are placed as for a letter, whatever its height.
    pub(super) is_simple: bool,
    pub pieces: Vec<(Point, Piece)>,
}

impl Laid {
    pub(super) fn compound(self) -> Self {
        Self { is_simple: false, ..self }
    }

    /// With room for the lean, and `gap` more.
    pub(super) fn spaced(self, gap: f64) -> Self {
        Self { width: self.width + self.lean + gap, lean: 0.0, ..self }
    }

    pub(super) fn raised(mut self, rise: f64) -> Self {
        self.pieces.iter_mut().for_each(|(offset, _)| offset.y += rise);
        Self { height: self.height + rise, depth: self.depth - rise, ..self }
    }

    /// Grows to hold another box, which starts at `offset`.
    pub(super) fn with(mut self, other: Self, offset: Point) -> Self {
        self.pieces.extend(other.pieces.into_iter().map(|(start, piece)| (start + offset, piece)));
        Self {
            width: self.width.max(offset.x + other.width),
            height: self.height.max(other.height + offset.y),
            depth: self.depth.max(other.depth - offset.y),
            lean: other.lean,
            is_simple: other.is_simple,
            pieces: self.pieces,
        }
    }

    pub(super) fn then(self, next: Self) -> Self {
        let before = self.spaced(0.0);
        let offset = point(before.width, 0.0);
        before.with(next, offset)
    }

    pub(super) fn with_rule(mut self, points: impl Into<Vec<Point>>) -> Self {
        self.pieces.push((Point::default(), Piece::Rule(points.into(), LINE_UNIT)));
        self
    }
}
