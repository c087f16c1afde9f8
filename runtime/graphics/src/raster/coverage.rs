//! How much of each pixel an outline covers.
//!
//! Each edge adds to the cells that it crosses the change in covered area from the cell before, and a running sum along
//! each row gives the coverage. Edges are never sorted, as they are in general rasterisers, so a line through a million
//! scattered points takes time in proportion to its length. Where a line runs over itself within a pixel, such sums
//! count the area twice. So a line of moderate length is first *sampled* along several scan lines to the pixel.

use std::ops::Range;

use raot_core::{Result, try_with_capacity};

use crate::geometry::{Point, point};

/// Steps to a pixel's height, which is cairo's precision.
const STEPS: i32 = 256;
/// The sum for a pixel that is covered once.
const WHOLE: i32 = 4096;

pub struct Coverage {
    cells: Vec<i32>,
    stride: usize,
    /// The first and last cell of each row that an edge has touched.
    spans: Vec<(usize, usize)>,
    touched: (usize, usize),
    /// Only these pixels count.
    pub columns: Range<usize>,
    pub rows: Range<usize>,
    /// Otherwise a pixel is covered just when its centre is.
    pub is_smooth: bool,
    /// While edges are sampled: the steps between scan lines, and each crossing as its scan line, column and direction.
    sampling: Option<i32>,
    crossings: Vec<u64>,
}

const UNTOUCHED: (usize, usize) = (usize::MAX, 0);

impl Coverage {
    pub fn new([columns, rows]: [usize; 2]) -> Result<Self> {
        let stride = columns + 2;
        // Zeroed memory costs nothing until an edge touches it, but asking for it cannot fail gently.
        if stride * rows > 1 << 26 {
            drop(try_with_capacity::<i32>(stride * rows)?);
        }
        let (cells, spans) = (vec![0; stride * rows], vec![UNTOUCHED; rows]);
        Ok(Self {
            cells,
            stride,
            spans,
            touched: UNTOUCHED,
            columns: 0..columns,
            rows: 0..rows,
            is_smooth: true,
            sampling: None,
            crossings: Vec::new(),
        })
    }

    pub fn ring(&mut self, mut corners: impl Iterator<Item = Point>) {
        let Some(first) = corners.next() else { return };
        let last = corners.fold(first, |from, to| {
            self.edge(from, to);
            to
        });
        self.edge(last, first);
    }

    pub fn edge(&mut self, from: Point, to: Point) {
        let (mut upper, mut lower, sign) = if from.y < to.y { (from, to, 1) } else { (to, from, -1) };
        let (top, bottom) = (self.rows.start as f64, self.rows.end as f64);
        if !(upper.y < lower.y && upper.y < bottom && lower.y > top) {
            return;
        }
        if upper.y < top || lower.y > bottom {
            let at_height = |y: f64| point(from.x + (to.x - from.x) * ((y - from.y) / (to.y - from.y)), y);
            (upper, lower) = (at_height(upper.y.max(top)), at_height(lower.y.min(bottom)));
        }
        let (left, right) = (self.columns.start as f64, self.columns.end as f64);
        if upper.x >= left && lower.x >= left && upper.x <= right && lower.x <= right {
            return self.inner_edge(upper, lower, sign);
        }
        // What lies beside the pixels counts as lying on their border.
        let share = |x: f64| Some((x - upper.x) / (lower.x - upper.x)).filter(|share| share.is_finite()).unwrap_or(0.0);
        let (near, far) = (share(left).clamp(0.0, 1.0), share(right).clamp(0.0, 1.0));
        let between = |share: f64| upper + (lower - upper) * share;
        let corners = [upper, between(near.min(far)), between(near.max(far)), lower];
        let corners = corners.map(|corner| point(corner.x.max(left).min(right), corner.y.min(lower.y)));
        corners.windows(2).for_each(|ends| self.inner_edge(ends[0], ends[1], sign));
    }

    fn inner_edge(&mut self, upper: Point, lower: Point, sign: i32) {
        let [start, end] = [upper.y, lower.y].map(|y| (y * f64::from(STEPS) + 0.5) as i32);
        if start >= end {
            return;
        }
        let slope = (lower.x - upper.x) / f64::from(end - start);
        let (first_row, last_row) = (start / STEPS, (end - 1) / STEPS);
        self.touched = (self.touched.0.min(first_row as usize), self.touched.1.max(last_row as usize));
        let x_at = |step: i32| upper.x + slope * f64::from(step - start);
        if let Some(spacing) = self.sampling {
            for line in (start + spacing / 2 - 1) / spacing..(end + spacing / 2 - 1) / spacing {
                let column = (x_at(line * spacing + spacing / 2) * f64::from(STEPS) + 0.5) as u32;
                self.crossings.push((line as u64) << 32 | u64::from(column) << 1 | u64::from(sign > 0));
            }
            return;
        }
        for row in first_row..=last_row {
            if self.is_smooth {
                let (top, bottom) = (start.max(row * STEPS), end.min((row + 1) * STEPS));
                self.cross(row as usize, x_at(top), x_at(bottom), sign * (bottom - top) * (WHOLE / STEPS));
            } else if (start..end).contains(&(row * STEPS + STEPS / 2)) {
                let step = (x_at(row * STEPS + STEPS / 2) * f64::from(STEPS) + 0.5) as i32;
                let border = f64::from((step + STEPS / 2 - 1) / STEPS);
                self.cross(row as usize, border, border, sign * WHOLE);
            }
        }
    }

    /// Adds the union of what `trace` outlines, whose edges rise and fall by about `travel` pixels in all.
    pub fn union(&mut self, travel: f64, trace: impl FnOnce(&mut Self)) {
        let scan_lines = [(16, 2e4), (4, 1e6)].into_iter().find(|&(_, most)| self.is_smooth && travel <= most);
        self.sampling = scan_lines.map(|(count, _)| STEPS / count);
        trace(self);
        let Some(spacing) = self.sampling.take() else { return };
        let (mut crossings, mut winding) = (std::mem::take(&mut self.crossings), 0);
        crossings.sort_unstable();
        for crossing in crossings.drain(..) {
            let was_inside = winding != 0;
            winding += if crossing & 1 == 1 { 1 } else { -1 };
            if was_inside != (winding != 0) {
                let (row, x) =
                    ((crossing >> 32) as i32 * spacing / STEPS, f64::from(crossing as u32 >> 1) / f64::from(STEPS));
                self.cross(row as usize, x, x, if was_inside { -spacing } else { spacing } * (WHOLE / STEPS));
            }
        }
        self.crossings = crossings;
    }

    /// Spreads `height` over the cells of a row that an edge crosses. The shares always add up to it exactly.
    #[inline]
    fn cross(&mut self, row: usize, from: f64, to: f64, height: i32) {
        let (left, right) = if from < to { (from, to) } else { (to, from) };
        let (first, last) = (left as i32 as usize, (right as i32 as usize).min(self.columns.end));
        let cells = &mut self.cells[row * self.stride..][first..last + 2];
        let span = &mut self.spans[row];
        *span = (span.0.min(first), span.1.max(last + 1));
        let middle = 0.5 * (left + right);
        let mut spread = 0;
        if first == last {
            spread = (f64::from(height) * (first as i32 as f64 + 1.0 - middle)) as i32;
            cells[0] = cells[0].wrapping_add(spread);
        } else {
            let (half_slope, mut area_before) = (0.5 / (right - left), 0.0);
            for (cell, column) in cells.iter_mut().zip(first as i32..=last as i32) {
                let border = f64::from(column + 1);
                let area =
                    if border < right { (border - left) * (border - left) * half_slope } else { border - middle };
                let covered = (f64::from(height) * (area - area_before)) as i32;
                *cell = cell.wrapping_add(covered - spread);
                (spread, area_before) = (covered, area);
            }
        }
        cells[last + 1 - first] = cells[last + 1 - first].wrapping_add(height - spread);
    }

    /// Tells of each run of equally covered pixels, by row, columns and level, and forgets the edges.
    #[inline]
    pub fn sweep(&mut self, is_even_odd: bool, mut paint: impl FnMut(usize, Range<usize>, u8)) {
        let (first_row, last_row) = std::mem::replace(&mut self.touched, UNTOUCHED);
        for row in first_row..=last_row {
            let (first, last) = std::mem::replace(&mut self.spans[row], UNTOUCHED);
            let cells = &mut self.cells[row * self.stride..][..=last];
            let (mut column, mut sum) = (first, 0_i32);
            while column <= last {
                sum = sum.wrapping_add(std::mem::take(&mut cells[column]));
                let end = column + 1 + cells[column + 1..].iter().take_while(|&&change| change == 0).count();
                let covered = if is_even_odd {
                    WHOLE - ((sum & (2 * WHOLE - 1)) - WHOLE).abs()
                } else {
                    sum.saturating_abs().min(WHOLE)
                };
                let level = ((covered * 255 + WHOLE / 2) / WHOLE) as u8;
                let columns = column.max(self.columns.start)..end.min(self.columns.end);
                if level > 0 && !columns.is_empty() {
                    paint(row, columns, level);
                }
                column = end;
            }
        }
    }
}
