//! Contour lines by marching squares, in R's order and direction.

use raot_core::{Doubles, Map, Result, Value, bail, builtin};

use super::{Point, point};

/// Where a line crosses the edge between two nodes of the grid.
#[derive(Clone, Copy)]
struct Crossing {
    nodes: (usize, usize),
    place: Point,
}

struct Grid<'a> {
    x: &'a [f64],
    y: &'a [f64],
    z: &'a [f64],
    /// Added to a height that equals the level, so that no line passes through a node.
    nudge: f64,
}

impl Grid<'_> {
    fn crossing(&self, nodes: (usize, usize), level: f64) -> Option<Crossing> {
        let [from, to] =
            [nodes.0, nodes.1].map(|node| self.z[node] + if self.z[node] == level { self.nudge } else { 0.0 });
        if (from < level) == (to < level) {
            return None;
        }
        let [start, end] =
            [nodes.0, nodes.1].map(|node| point(self.x[node % self.x.len()], self.y[node / self.x.len()]));
        Some(Crossing { nodes, place: start + (end - start) * ((level - from) / (to - from)) })
    }

    /// A cell with one missing corner is a triangle.
    fn segments(&self, level: f64) -> Vec<[Crossing; 2]> {
        let (width, mut segments, mut found) = (self.x.len(), Vec::new(), Vec::new());
        for low_left in (0..width - 1).flat_map(|column| (0..self.y.len() - 1).map(move |row| row * width + column)) {
            let (low_right, high_left, high_right) = (low_left + 1, low_left + width, low_left + width + 1);
            let (bottom, top) = ((low_left, low_right), (high_left, high_right));
            let (left, right) = ((low_left, high_left), (low_right, high_right));
            let (rising, falling) = ((low_left, high_right), (high_left, low_right));
            let edges: &[(usize, usize)] =
                match [low_left, low_right, high_left, high_right].map(|node| self.z[node].is_finite()) {
                    [true, true, true, true] => &[bottom, left, right, top],
                    [false, true, true, true] => &[right, top, falling],
                    [true, false, true, true] => &[left, top, rising],
                    [true, true, false, true] => &[right, bottom, rising],
                    [true, true, true, false] => &[left, bottom, falling],
                    _ => &[],
                };
            found.clear();
            found.extend(edges.iter().filter_map(|&nodes| self.crossing(nodes, level)));
            match found[..] {
                [from, to] => segments.push([from, to]),
                [low, left, right, high] if low.place.x <= high.place.x => {
                    segments.extend([[high, right], [left, low]])
                }
                [low, left, right, high] => segments.extend([[low, right], [left, high]]),
                _ => {}
            }
        }
        segments
    }
}

/// Joins segments that share an edge of the grid.
fn chains(segments: &[[Crossing; 2]]) -> Vec<Vec<Point>> {
    let mut by_edge: Map<(usize, usize), [usize; 2]> = Map::default();
    for (index, end) in segments.iter().enumerate().flat_map(|(index, ends)| ends.map(|end| (index, end))) {
        by_edge.entry(end.nodes).or_insert([index; 2])[1] = index;
    }
    let (mut is_used, mut chains) = (vec![false; segments.len()], Vec::new());
    for (index, &[start, end]) in segments.iter().enumerate() {
        if std::mem::replace(&mut is_used[index], true) {
            continue;
        }
        let mut follow = |from: Crossing| -> Vec<Point> {
            let next = |at: &Crossing| {
                let index = by_edge[&at.nodes].into_iter().find(|&index| !is_used[index])?;
                is_used[index] = true;
                segments[index].into_iter().find(|end| end.nodes != at.nodes)
            };
            std::iter::successors(Some(from), next).map(|crossing| crossing.place).collect()
        };
        let (ahead, behind) = (follow(end), follow(start));
        chains.push(behind.into_iter().rev().chain(ahead).collect());
    }
    chains
}

/// A list of `level`, `x` and `y` for each line. `z` has a row for each of `x` and a column for each of `y`.
#[builtin(name = ".contour_lines", pure)]
fn contour_lines(x: Doubles<'_>, y: Doubles<'_>, z: Doubles<'_>, levels: Doubles<'_>) -> Result<Value> {
    if x.len() < 2 || y.len() < 2 || x.len() * y.len() != z.len() {
        bail!("dimensions of 'x', 'y' and 'z' do not match");
    }
    let heights = || z.iter().copied().filter(|height| height.is_finite());
    let range = heights().fold(f64::MIN, f64::max) - heights().fold(f64::MAX, f64::min);
    let grid = Grid { x: &x, y: &y, z: &z, nudge: 1e-3 * range };
    let line = |level: f64, points: Vec<Point>| {
        let (x, y) = (points.iter().map(|place| place.x).collect(), points.iter().map(|place| place.y).collect());
        Value::named_list([("level", level.into()), ("x", x), ("y", y)])
    };
    let lines = |&level: &f64| chains(&grid.segments(level)).into_iter().map(move |points| line(level, points));
    Ok(levels.iter().flat_map(lines).collect())
}
