//! X-splines, after Blanc and Schlick, "X-splines: a spline model designed for the end-user", SIGGRAPH 1995.

use raot_core::{Doubles, Result, Value, bail, builtin};

use super::{Point, point};
use crate::parameters::recycled;

/// The lengths below are in these parts of an inch.
const UNITS_PER_INCH: f64 = 1200.0;

#[derive(Clone, Copy)]
struct Control {
    place: Point,
    /// From -1, where the curve passes through the point, over a corner at 0, to 1, where it is drawn towards it.
    shape: f64,
}

/// The paper's f, which approximates.
fn pull(distance: f64, reach: f64) -> f64 {
    let (p, u) = (2.0 * reach * reach, distance / reach);
    u.powi(3) * (10.0 - p + (2.0 * p - 15.0) * u + (6.0 - p) * u * u)
}

/// What the shape of one end of a segment gives to the other end and to the point beyond this one, at a distance from it.
fn weights(distance: f64, shape: f64) -> (f64, f64) {
    if shape >= 0.0 {
        return (
            pull(distance + shape, 1.0 + shape),
            if distance < shape { pull(shape - distance, 1.0 + shape) } else { 0.0 },
        );
    }
    // The paper's g and h, which interpolate.
    let (q, u) = (-shape, distance);
    let g = u * (q + u * (2.0 * q + u * (8.0 - 12.0 * q + u * (14.0 * q - 11.0 + u * (4.0 - 5.0 * q)))));
    (g, -u * (q - u * (2.0 * q - u * u * (2.0 * q - u * q))))
}

/// The curve between the middle two of four control points.
fn at(controls: &[Control], share: f64) -> Point {
    let ((third, first), (second, fourth)) =
        (weights(share, controls[1].shape), weights(1.0 - share, controls[2].shape));
    let all = [first, second, third, fourth];
    controls.iter().zip(all).fold(Point::default(), |sum, (control, weight)| sum + control.place * weight)
        * (1.0 / all.iter().sum::<f64>())
}

/// Long and sharply bent segments get more points.
fn step(controls: &[Control]) -> f64 {
    if controls[1].shape == 0.0 && controls[2].shape == 0.0 {
        return 1.0;
    }
    let [start, middle, end] = [0.0, 0.5, 1.0].map(|share| at(controls, share));
    let sides = (start - middle).length() * (end - middle).length();
    let cosine = if sides == 0.0 { 0.0 } else { (start - middle).dot(end - middle) / sides };
    let length = (end - start).length().min(50.0 * UNITS_PER_INCH);
    (1.0 / (length.sqrt() / 2.0 + ((1.0 + cosine) * 10.0).floor())).min(0.2)
}

/// The points of one curve, in the units of `x` and `y`, which are inches.
#[builtin(name = ".gd_xspline", pure)]
fn xspline(
    x: Doubles<'_>,
    y: Doubles<'_>,
    shape: Doubles<'_>,
    #[default = "TRUE"] open: bool,
    #[name = "repEnds"]
    #[default = "TRUE"]
    repeats_ends: bool,
) -> Result<Value> {
    if shape.is_empty() || !shape.iter().all(|shape| (-1.0..=1.0).contains(shape)) {
        bail!("'shape' must be between -1 and 1");
    }
    let control = |(index, (&x, &y)): (usize, (&f64, &f64))| Control {
        place: point(x, y) * UNITS_PER_INCH,
        shape: *recycled(&shape, index),
    };
    let given: Vec<Control> = x.iter().zip(y.iter()).enumerate().map(control).collect();
    if !given.iter().all(|control| control.place.is_finite()) {
        bail!("non-finite control point in Xspline");
    }
    let controls = match (open, repeats_ends, given.len()) {
        (true, true, ..2) => bail!("there must be at least two control points"),
        (true, false, ..4) => bail!("there must be at least four control points"),
        (false, _, ..3) => bail!("There must be at least three control points"),
        (true, true, count) => [&given[..1], &given, &given[count - 1..]].concat(),
        (true, false, _) => given,
        (false, _, count) => [&given[count - 1..], &given, &given[..2]].concat(),
    };
    let mut points = Vec::new();
    for segment in controls.windows(4) {
        let step = step(segment);
        let shares = std::iter::successors(Some(0.0), |share| Some(share + step)).take_while(|&share| share < 1.0);
        points.extend(shares.map(|share| at(segment, share)));
    }
    points.extend(open.then(|| at(&controls[controls.len() - 4..], 1.0)));
    points.dedup();
    let inches = |coordinate: fn(&Point) -> f64| {
        points.iter().map(|place| coordinate(place) / UNITS_PER_INCH).collect::<Value>()
    };
    Ok(Value::named_list([("x", inches(|place| place.x)), ("y", inches(|place| place.y))]))
}
