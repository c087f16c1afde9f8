//! The colour of a gradient or an image at a point.

use super::pixel::Pixel;
use crate::geometry::Point;
use crate::mark::{Extend, Gradient};

impl Extend {
    /// Brings a place within 0 to `length`.
    fn fold(self, place: f64, length: f64) -> Option<f64> {
        match self {
            Self::Pad => Some(place.clamp(0.0, length)),
            Self::Repeat => Some(place.rem_euclid(length)),
            Self::Reflect => Some(length - (place.rem_euclid(2.0 * length) - length).abs()),
            Self::None => Some(place).filter(|place| (0.0..=length).contains(place)),
        }
    }
}

fn mixed(a: [f32; 4], b: [f32; 4], share: f64) -> [f32; 4] {
    std::array::from_fn(|channel| a[channel] + (b[channel] - a[channel]) * share as f32)
}

impl Gradient {
    /// How far a point is from the first end towards the second.
    fn progress(&self, place: Point) -> Option<f64> {
        let (axis, offset) = (self.ends[1] - self.ends[0], place - self.ends[0]);
        let Some([first, last]) = self.radii else {
            return self.extend.fold(Some(offset.dot(axis) / axis.dot(axis)).filter(|share| share.is_finite())?, 1.0);
        };
        // The latest of the circles between the two that pass through the point.
        let growth = last - first;
        let (a, b, c) =
            (axis.dot(axis) - growth * growth, offset.dot(axis) + first * growth, offset.dot(offset) - first * first);
        let root = (b * b - a * c).sqrt() * a.signum();
        let shares = if a.abs() < 1e-9 { [c / (2.0 * b); 2] } else { [(b + root) / a, (b - root) / a] };
        shares
            .into_iter()
            .filter(|share| share.is_finite() && first + share * growth >= 0.0)
            .find_map(|share| self.extend.fold(share, 1.0))
    }

    pub(super) fn at(&self, place: Point) -> Pixel {
        let Some(progress) = self.progress(place) else { return Pixel::default() };
        let next = self.stops.partition_point(|stop| stop.0 <= progress);
        let (before, after) = (self.stops[next.saturating_sub(1)], self.stops[next.min(self.stops.len() - 1)]);
        let share = if after.0 > before.0 { (progress - before.0) / (after.0 - before.0) } else { 0.0 };
        let [red, green, blue, alpha] = mixed(Pixel(before.1.0).shares(), Pixel(after.1.0).shares(), share);
        Pixel::from_shares([red * alpha, green * alpha, blue * alpha, alpha])
    }
}

pub struct Sampler<'a, T> {
    pub pixels: &'a [T],
    pub size: [usize; 2],
    pub extend: Extend,
    pub is_smooth: bool,
}

impl<T: Copy + Into<Pixel>> Sampler<'_, T> {
    fn nearest(&self, x: f64, y: f64) -> Pixel {
        let index =
            |place: f64, length: usize| Some((self.extend.fold(place, length as f64)? as usize).min(length - 1));
        let found = index(x, self.size[0]).zip(index(y, self.size[1]));
        found.map_or_else(Pixel::default, |(column, row)| self.pixels[row * self.size[0] + column].into())
    }

    /// `place` counts columns and rows.
    pub fn at(&self, place: Point) -> Pixel {
        if !self.is_smooth {
            return self.nearest(place.x - 1e-7, place.y - 1e-7);
        }
        let (x, y) = ((place.x - 0.5).floor() + 0.5, (place.y - 0.5).floor() + 0.5);
        let along = |y: f64| mixed(self.nearest(x, y).shares(), self.nearest(x + 1.0, y).shares(), place.x - x);
        Pixel::from_shares(mixed(along(y), along(y + 1.0), place.y - y))
    }
}
