//! Rounding to whole numbers in a few instructions that vectorise. The standard library's are calls, because the first
//! processors of x86-64 have no instruction for them.

/// Beyond this, neighbouring doubles are at least one apart.
pub(crate) const WHOLE_LIMIT: f64 = 4_503_599_627_370_496.0;

/// The nearest whole number, and the even one in a tie.
#[inline(always)]
pub fn nearest(x: f64) -> f64 {
    if x.abs() < WHOLE_LIMIT { (x.abs() + WHOLE_LIMIT - WHOLE_LIMIT).copysign(x) } else { x }
}

#[inline(always)]
pub fn floor(x: f64) -> f64 {
    let near = nearest(x);
    (near - f64::from(near > x)).copysign(x)
}

#[inline(always)]
pub fn ceiling(x: f64) -> f64 {
    -floor(-x)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bits_are_the_standard_librarys() {
        let sizes = [0.0, 1e-320, 0.3, 0.5_f64.next_down(), 0.5, 0.7, 1.0, 1.5, 2.5, 1e300, f64::INFINITY];
        for x in sizes.into_iter().chain([WHOLE_LIMIT - 0.5, WHOLE_LIMIT + 1.0]).flat_map(|size| [size, -size]) {
            let expected = [x.round_ties_even(), x.floor(), x.ceil()];
            assert_eq!([nearest(x), floor(x), ceiling(x)].map(f64::to_bits), expected.map(f64::to_bits), "{x}");
        }
    }
}
