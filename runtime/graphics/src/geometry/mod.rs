//! Points, boxes and outlines in the plane.

mod contours;
pub mod cut;
mod xspline;

use std::f64::consts::TAU;
use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, PartialEq, Default, Debug)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

pub const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    pub fn is_finite(self) -> bool {
        self.x.is_finite() && self.y.is_finite()
    }

    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The unit vector at an angle, which is exact for right angles.
    pub fn heading(degrees: f64) -> Self {
        let (y, x) = degrees.to_radians().sin_cos();
        if degrees % 90.0 == 0.0 { point(x.round(), y.round()) } else { point(x, y) }
    }

    /// Turned by the angle of a unit vector.
    pub fn turned(self, heading: Self) -> Self {
        point(self.x * heading.x - self.y * heading.y, self.x * heading.y + self.y * heading.x)
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Rect {
    pub low: Point,
    pub high: Point,
}

impl Rect {
    pub fn between(a: Point, b: Point) -> Self {
        Self { low: point(a.x.min(b.x), a.y.min(b.y)), high: point(a.x.max(b.x), a.y.max(b.y)) }
    }

    pub fn of_size(size: Point) -> Self {
        Self { low: Point::default(), high: size }
    }

    pub fn around(centre: Point, reach: f64) -> Self {
        Self::between(centre - point(reach, reach), centre + point(reach, reach))
    }

    pub fn size(self) -> Point {
        self.high - self.low
    }

    pub fn contains(self, place: Point) -> bool {
        (self.low.x..=self.high.x).contains(&place.x) && (self.low.y..=self.high.y).contains(&place.y)
    }

    pub fn nearest(self, place: Point) -> Point {
        point(place.x.max(self.low.x).min(self.high.x), place.y.max(self.low.y).min(self.high.y))
    }

    /// The part inside another, which may have no area.
    pub fn within(self, other: Self) -> Self {
        Self { low: other.nearest(self.low), high: other.nearest(self.high) }
    }

    pub fn corners(self) -> [Point; 4] {
        [self.low, point(self.high.x, self.low.y), self.high, point(self.low.x, self.high.y)]
    }
}

/// Maps the origin to `origin`, and unit steps to `across` and `up`.
#[derive(Clone, Copy, PartialEq)]
pub struct Affine {
    pub across: Point,
    pub up: Point,
    pub origin: Point,
}

impl Affine {
    pub const IDENTITY: Self = Self::scaling(point(1.0, 1.0));

    pub const fn scaling(factors: Point) -> Self {
        Self { across: point(factors.x, 0.0), up: point(0.0, factors.y), origin: point(0.0, 0.0) }
    }

    /// Maps the unit square to a box.
    pub fn onto(area: Rect) -> Self {
        Self { origin: area.low, ..Self::scaling(area.size()) }
    }

    pub fn apply(self, place: Point) -> Point {
        self.origin + self.across * place.x + self.up * place.y
    }

    pub fn then(self, next: Self) -> Self {
        let linear = Self { origin: Point::default(), ..next };
        Self { across: linear.apply(self.across), up: linear.apply(self.up), origin: next.apply(self.origin) }
    }

    pub fn inverse(self) -> Option<Self> {
        let factor = 1.0 / self.across.cross(self.up);
        let (across, up) = (point(self.up.y, -self.across.y) * factor, point(-self.up.x, self.across.x) * factor);
        let origin = (across * self.origin.x + up * self.origin.y) * -1.0;
        origin.is_finite().then_some(Self { across, up, origin })
    }

    pub fn coefficients(self) -> [f64; 6] {
        [self.across.x, self.across.y, self.up.x, self.up.y, self.origin.x, self.origin.y]
    }
}

#[derive(Clone)]
pub struct Contour {
    pub points: Vec<Point>,
    pub is_closed: bool,
}

impl Contour {
    pub fn ring(points: impl Into<Vec<Point>>) -> Self {
        Self { points: points.into(), is_closed: true }
    }

    pub fn line(points: impl Into<Vec<Point>>) -> Self {
        Self { points: points.into(), is_closed: false }
    }

    pub fn mapped(&self, change: impl Fn(Point) -> Point) -> Self {
        Self { points: self.points.iter().map(|&place| change(place)).collect(), is_closed: self.is_closed }
    }
}

#[derive(Clone)]
pub enum Outline {
    Rect(Rect),
    Circle(Point, f64),
    Path(Vec<Contour>),
}

impl Outline {
    /// As straight lines that stray by at most `tolerance`.
    pub fn contours(&self, tolerance: f64) -> Vec<Contour> {
        match *self {
            Self::Rect(area) => vec![Contour::ring(area.corners())],
            Self::Circle(centre, radius) => vec![Contour::ring(circle(centre, radius, tolerance).collect::<Vec<_>>())],
            Self::Path(ref contours) => contours.clone(),
        }
    }

    pub fn bounds(&self) -> Rect {
        match *self {
            Self::Rect(area) => area,
            Self::Circle(centre, radius) => Rect::around(centre, radius),
            Self::Path(ref contours) => bounds(contours),
        }
    }
}

pub fn bounds(contours: &[Contour]) -> Rect {
    let mut points = contours.iter().flat_map(|contour| &contour.points);
    let first = points.next().copied().unwrap_or_default();
    points.fold(Rect::between(first, first), |Rect { low, high }, place| Rect {
        low: point(low.x.min(place.x), low.y.min(place.y)),
        high: point(high.x.max(place.x), high.y.max(place.y)),
    })
}

/// How many chords follow a circle within a tolerance, as a multiple of four.
pub fn chords(radius: f64, tolerance: f64) -> usize {
    ((TAU * (radius / (8.0 * tolerance)).sqrt() / 4.0).ceil() as usize).clamp(2, 1024) * 4
}

/// Anticlockwise, where y runs upwards.
pub fn circle(centre: Point, radius: f64, tolerance: f64) -> impl Iterator<Item = Point> {
    let count = chords(radius, tolerance);
    let (sine, cosine) = (TAU / count as f64).sin_cos();
    let spokes = std::iter::successors(Some(point(radius, 0.0)), move |spoke| Some(spoke.turned(point(cosine, sine))));
    spokes.take(count).map(move |spoke| centre + spoke)
}
