//! Many long sums at once, with what rounding loses carried beside each. Unlike 80-bit sums, these use SIMD.

const LANES: usize = 16;

/// Knuth's two-sum, element by element.
#[inline(always)]
fn add_each(sums: &mut [f64], errors: &mut [f64], terms: &[f64]) {
    for ((sum, error), term) in sums.iter_mut().zip(errors).zip(terms) {
        let next = *sum + term;
        let from_term = next - *sum;
        *error += (*sum - (next - from_term)) + (term - from_term);
        *sum = next;
    }
}

/// Runs `work` with the wider vectors of AVX where the processor has them. The results are the same.
#[inline(always)]
fn widened<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx") {
        #[target_feature(enable = "avx")]
        fn with_avx<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has just been asked.
        return unsafe { with_avx(work) };
    }
    work()
}

/// The sum of `terms` and its error.
pub fn sum_with_error(terms: &[f64]) -> [f64; 2] {
    let (mut sums, mut errors, (groups, rest)) = ([0.0; LANES], [0.0; LANES], terms.as_chunks::<LANES>());
    widened(
        #[inline(always)]
        || groups.iter().for_each(|group| add_each(&mut sums, &mut errors, group)),
    );
    add_each(&mut sums, &mut errors, rest);
    for half in [8, 4, 2, 1] {
        let ((sums, other_sums), (errors, other_errors)) = (sums.split_at_mut(half), errors.split_at_mut(half));
        errors.iter_mut().zip(other_errors).for_each(|(error, other)| *error += *other);
        add_each(sums, errors, other_sums);
    }
    [sums[0], errors[0]]
}

/// Adds each of `columns` to `sums`, element by element.
pub fn add_columns<'a>(sums: &mut [f64], errors: &mut [f64], columns: impl Iterator<Item = &'a [f64]>) {
    widened(
        #[inline(always)]
        || {
            for column in columns {
                add_each(sums, errors, column);
            }
        },
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_lost_to_rounding() {
        let [sum, error] = sum_with_error(&[0.1; 1000]);
        assert_eq!(sum + error, 100.0);
        let (mut sums, mut errors) = ([0.0; 2], [0.0; 2]);
        add_columns(&mut sums, &mut errors, [[1e100, 0.5], [1.0, 0.25], [-1e100, 0.25]].iter().map(|own| &own[..]));
        assert_eq!([sums[0] + errors[0], sums[1] + errors[1]], [1.0, 1.0]);
    }
}
