//! Many long sums at once, with what rounding loses carried beside each. Unlike 80-bit sums, these use SIMD.

const LANES: usize = 16;

/// A sum that is less than this fraction of its terms' absolute sum shows R's own rounding, and must be added in R's
/// order.
pub const CANCELLATION: f64 = 1.0 / 65536.0;

/// `N` sums, with what rounding has lost of each and the sum of its terms' absolute values.
pub struct Sums<const N: usize> {
    sums: [f64; N],
    errors: [f64; N],
    magnitudes: [f64; N],
}

impl<const N: usize> Sums<N> {
    const ZERO: Self = Self { sums: [0.0; N], errors: [0.0; N], magnitudes: [0.0; N] };

    /// The sums of `columns`, element by element.
    pub fn of_columns<'a>(columns: impl Iterator<Item = &'a [f64]>) -> Self {
        let mut all = Self::ZERO;
        widened(
            #[inline(always)]
            || {
                for column in columns {
                    all.add_each(column);
                }
            },
        );
        all
    }

    #[inline(always)]
    fn add_each(&mut self, terms: &[f64]) {
        for (((sum, error), magnitude), &term) in
            self.sums.iter_mut().zip(&mut self.errors).zip(&mut self.magnitudes).zip(terms)
        {
            add_exactly(sum, error, term);
            *magnitude += term.abs();
        }
    }

    /// One sum and its error, unless its terms have cancelled or it is not finite.
    pub fn get(&self, at: usize) -> Option<[f64; 2]> {
        let size = (self.sums[at] + self.errors[at]).abs();
        (size.is_finite() && size >= CANCELLATION * self.magnitudes[at]).then_some([self.sums[at], self.errors[at]])
    }
}

/// Knuth's two-sum.
#[inline(always)]
fn add_exactly(sum: &mut f64, error: &mut f64, term: f64) {
    let next = *sum + term;
    let from_term = next - *sum;
    *error += (*sum - (next - from_term)) + (term - from_term);
    *sum = next;
}

/// Runs `work` with the wider vectors of AVX where the processor has them. The results are the same.
#[inline(always)]
pub fn widened<T>(work: impl FnOnce() -> T) -> T {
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

/// The sum of `terms` and its error, unless they cancel or it is not finite.
pub fn sum_with_error(terms: &[f64]) -> Option<[f64; 2]> {
    let (groups, rest) = terms.as_chunks::<LANES>();
    let mut all = Sums::<LANES>::of_columns(groups.iter().map(|group| &group[..]));
    all.add_each(rest);
    for half in [8, 4, 2, 1] {
        for lane in 0..half {
            all.errors[lane] += all.errors[lane + half];
            all.magnitudes[lane] += all.magnitudes[lane + half];
            let other = all.sums[lane + half];
            add_exactly(&mut all.sums[lane], &mut all.errors[lane], other);
        }
    }
    all.get(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_lost_to_rounding() {
        let [sum, error] = sum_with_error(&[0.1; 1000]).unwrap();
        assert_eq!(sum + error, 100.0);
    }

    #[test]
    fn terms_that_cancel_give_no_sum() {
        let rows = Sums::<2>::of_columns([[1e100, 0.5], [1.0, 0.25], [-1e100, 0.25]].iter().map(|row| &row[..]));
        assert_eq!([rows.get(0), rows.get(1)], [None, Some([1.0, 0.0])]);
    }
}
