//! Cuts off what lies far from the page, where viewers lose precision and dashes would be counted in billions.

use super::{Contour, Outline, Point, Rect, point};

/// One side of a box, and the half of the plane that holds the box.
#[derive(Clone, Copy)]
enum Side {
    Left(f64),
    Right(f64),
    Bottom(f64),
    Top(f64),
}

impl Side {
    fn depth(self, place: Point) -> f64 {
        match self {
            Self::Left(x) => place.x - x,
            Self::Right(x) => x - place.x,
            Self::Bottom(y) => place.y - y,
            Self::Top(y) => y - place.y,
        }
    }

    /// Measured from the nearer end, since the other may be too far for any precision.
    fn crossing(self, a: Point, b: Point) -> Point {
        let (near, far) = if self.depth(a).abs() < self.depth(b).abs() { (a, b) } else { (b, a) };
        let share = 1.0 / (1.0 - self.depth(far) / self.depth(near));
        let found = near + (far * share - near * share);
        match self {
            Self::Left(x) | Self::Right(x) => point(x, found.y),
            Self::Bottom(y) | Self::Top(y) => point(found.x, y),
        }
    }

    /// A ring goes on along the side, as by Sutherland and Hodgman. A line falls into pieces.
    fn cut(self, contour: &Contour, kept: &mut Vec<Contour>) {
        let mut points = Vec::new();
        let mut previous = contour.points.last().copied().filter(|_| contour.is_closed);
        for &place in &contour.points {
            let is_inside = self.depth(place) >= 0.0;
            if let Some(previous) = previous.filter(|&previous| (self.depth(previous) >= 0.0) != is_inside) {
                points.push(self.crossing(previous, place));
                if !is_inside && !contour.is_closed {
                    kept.push(Contour::line(std::mem::take(&mut points)));
                }
            }
            if is_inside {
                points.push(place);
            }
            previous = Some(place);
        }
        if points.len() > 1 {
            kept.push(Contour { points, is_closed: contour.is_closed });
        }
    }
}

pub fn within(outline: Outline, limits: Rect) -> Outline {
    let bounds = outline.bounds();
    if limits.contains(bounds.low) && limits.contains(bounds.high) {
        return outline;
    }
    let mut contours = outline.contours(0.02);
    for side in
        [Side::Left(limits.low.x), Side::Right(limits.high.x), Side::Bottom(limits.low.y), Side::Top(limits.high.y)]
    {
        for contour in std::mem::take(&mut contours) {
            side.cut(&contour, &mut contours);
        }
    }
    contours.retain(|contour| contour.points.iter().all(|place| place.is_finite()));
    Outline::Path(contours)
}
