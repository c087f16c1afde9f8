//! The edges of a wide line, with its dashes, joins and ends.

use std::f64::consts::TAU;

use super::coverage::Coverage;
use crate::geometry::{Point, chords, point};
use crate::mark::{Cap, Join, Stroke};

/// In pixels.
pub const TOLERANCE: f64 = 0.03;
/// Nearer points are one.
const NEGLIGIBLE: f64 = 1e-4;

pub struct Stroker<'a> {
    coverage: &'a mut Coverage,
    stroke: &'a Stroke,
    scale: f64,
    half_width: f64,
    /// The turn of one chord of an arc.
    step: Point,
    pen: Point,
}

/// The direction and length of a step.
fn leg(from: Point, to: Point) -> (Point, f64) {
    let length = (to - from).length();
    ((to - from) * (1.0 / length), length)
}

/// A quarter turn backwards, so that outer corners turn forwards.
fn side(direction: Point) -> Point {
    point(direction.y, -direction.x)
}

impl<'a> Stroker<'a> {
    /// A point has `scale` pixels.
    pub fn new(coverage: &'a mut Coverage, stroke: &'a Stroke, scale: f64) -> Self {
        let half_width = stroke.width * scale / 2.0;
        let (sine, cosine) = (TAU / chords(half_width, TOLERANCE) as f64).sin_cos();
        Self { coverage, stroke, scale, half_width, step: point(cosine, sine), pen: Point::default() }
    }

    pub fn add(&mut self, points: impl Iterator<Item = Point>, is_closed: bool) {
        let mut points: Vec<Point> = points.collect();
        if self.stroke.dashes == 0 {
            return self.add_solid(&mut points, is_closed);
        }
        let Some(&first) = points.first() else { return };
        points.extend(is_closed.then_some(first));
        let lengths = self.stroke.dash_lengths();
        let (mut turn, mut left, mut dash) = (0_usize, lengths[0] * self.scale, vec![first]);
        for ends in points.windows(2) {
            let ((direction, length), mut gone) = (leg(ends[0], ends[1]), 0.0);
            while length - gone > left {
                gone += left;
                let place = ends[0] + direction * gone;
                if turn.is_multiple_of(2) {
                    dash.push(place);
                    self.add_solid(&mut dash, false);
                }
                dash.clear();
                dash.push(place);
                turn += 1;
                left = lengths[turn % lengths.len()] * self.scale;
            }
            left -= length - gone;
            dash.push(ends[1]);
        }
        if turn.is_multiple_of(2) {
            self.add_solid(&mut dash, false);
        }
    }

    fn add_solid(&mut self, points: &mut Vec<Point>, is_closed: bool) {
        let is_same = |a: Point, b: Point| (a.x - b.x).abs() + (a.y - b.y).abs() < NEGLIGIBLE;
        points.dedup_by(|a, b| is_same(*a, *b));
        while is_closed && points.len() > 1 && is_same(points[0], points[points.len() - 1]) {
            points.pop();
        }
        match points[..] {
            [] => {}
            [dot] if self.stroke.cap == Cap::Round => {
                self.pen = dot + side(point(1.0, 0.0)) * self.half_width;
                self.cap(dot, point(1.0, 0.0));
                self.cap(dot, point(-1.0, 0.0));
            }
            [_] => {}
            _ => {
                for _ in 0..2 {
                    self.follow_side(points, is_closed);
                    points.reverse();
                }
            }
        }
    }

    /// One side of the line, and its far end if it has one.
    fn follow_side(&mut self, points: &[Point], is_closed: bool) {
        let last = points[points.len() - 1];
        let (start, corners) = if is_closed { (last, points) } else { (points[0], &points[1..]) };
        let mut arriving = leg(start, corners[0]);
        // A ring starts halfway along a leg, which no join reaches.
        let origin = if is_closed { (start + corners[0]) * 0.5 } else { start } + side(arriving.0) * self.half_width;
        self.pen = origin;
        for ends in corners.windows(2) {
            let leaving = leg(ends[0], ends[1]);
            self.join(ends[0], std::mem::replace(&mut arriving, leaving), leaving);
        }
        if is_closed {
            self.join(last, arriving, leg(last, points[0]));
            self.line_to(origin);
        } else {
            self.line_to(last + side(arriving.0) * self.half_width);
            self.cap(last, arriving.0);
        }
    }

    fn line_to(&mut self, to: Point) {
        self.coverage.edge(std::mem::replace(&mut self.pen, to), to);
    }

    /// Forwards by at most a half turn, between unit vectors.
    fn arc(&mut self, centre: Point, mut spoke: Point, end: Point) {
        while spoke.dot(end) < self.step.x - 1e-9 {
            spoke = spoke.turned(self.step);
            self.line_to(centre + spoke * self.half_width);
        }
        self.line_to(centre + end * self.half_width);
    }

    fn cap(&mut self, end: Point, direction: Point) {
        let (across, ahead) = (side(direction) * self.half_width, direction * self.half_width);
        match self.stroke.cap {
            Cap::Round => self.arc(end, side(direction), side(direction) * -1.0),
            Cap::Butt => self.line_to(end - across),
            Cap::Square => {
                [ahead + across, ahead - across, across * -1.0].into_iter().for_each(|to| self.line_to(end + to))
            }
        }
    }

    fn join(&mut self, corner: Point, (arriving, before): (Point, f64), (leaving, after): (Point, f64)) {
        let (from, to, cosine, sine) = (side(arriving), side(leaving), arriving.dot(leaving), arriving.cross(leaving));
        let is_inner = sine < 0.0;
        let sides_meet = if is_inner {
            -sine * self.half_width < (1.0 + cosine) * 0.5 * before.min(after)
        } else {
            cosine > 0.995 || self.stroke.join == Join::Mitre && self.stroke.mitre_limit.powi(2) * (1.0 + cosine) >= 2.0
        };
        if sides_meet {
            return self.line_to(corner + (from + to) * (self.half_width / (1.0 + cosine)));
        }
        self.line_to(corner + from * self.half_width);
        if is_inner {
            self.line_to(corner);
        } else if self.stroke.join == Join::Round {
            return self.arc(corner, from, to);
        }
        self.line_to(corner + to * self.half_width);
    }
}
