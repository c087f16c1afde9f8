//! Remembers the pixels of small circles, since a scatter plot draws the same one again and again.

use raot_core::Map;

use super::coverage::Coverage;
use super::stroker::TOLERANCE;
use crate::geometry::{Point, circle, point};

/// A stamp's centre lies on so many places along each side of a pixel.
const PHASES: usize = 8;
/// In pixels.
const LONGEST_REACH: f64 = 40.0;
const MOST_STAMPS: usize = 4096;

/// Each inked pixel by its distance in the canvas's memory from the one at the centre, with its level.
type Dots = Vec<(i32, u8)>;

/// By the bits of the radius and of the half width, and the phases of the centre. They serve one canvas.
#[derive(Default)]
pub struct Stamps(Map<(u64, u64, [usize; 2]), Dots>);

/// The border of a circle.
pub fn add_hoop(coverage: &mut Coverage, centre: Point, radius: f64, half_width: f64) {
    coverage.ring(circle(centre, radius + half_width, TOLERANCE));
    if radius > half_width {
        let backwards = |spoke: Point| centre + point(spoke.x, -spoke.y);
        coverage.ring(circle(Point::default(), radius - half_width, TOLERANCE).map(backwards));
    }
}

impl Stamps {
    /// Also gives the place of the pixel at the centre, in a canvas with so many `columns`.
    pub fn hoop(&mut self, centre: Point, radius: f64, half_width: f64, columns: usize) -> Option<(usize, &Dots)> {
        let [x, y] = [centre.x, centre.y].map(|place| (place * PHASES as f64 + 0.5) as usize);
        let phases = [x % PHASES, y % PHASES];
        let key = (radius.to_bits(), half_width.to_bits(), phases);
        if !self.0.contains_key(&key) {
            if radius + half_width > LONGEST_REACH || self.0.len() >= MOST_STAMPS {
                return None;
            }
            let margin = (radius + half_width) as usize + 2;
            let (mut coverage, mut dots) = (Coverage::new([2 * margin + 1; 2]).ok()?, Dots::new());
            let [x, y] = phases.map(|phase| margin as f64 + phase as f64 / PHASES as f64);
            add_hoop(&mut coverage, point(x, y), radius, half_width);
            coverage.sweep(false, |row, run, level| {
                dots.extend(
                    run.map(|column| ((row * columns + column) as i32 - (margin * (columns + 1)) as i32, level)),
                );
            });
            self.0.insert(key, dots);
        }
        Some((y / PHASES * columns + x / PHASES, self.0.get(&key)?))
    }
}
