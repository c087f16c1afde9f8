//! The thread's stream of random numbers: by default Matsumoto and Nishimura's Mersenne Twister, seeded as R seeds it.
//!
//! Another generator leaves the position at the end of the words, so the twister's quick path never tests for it.

use raot_core::helper;
use raot_core::numbers::whole::floor;
use std::cell::Cell;
use std::f64::consts::LN_2;
use std::hash::{BuildHasher, RandomState};

use super::small_generators::{self, Generator};
use crate::special::normal;

const WORDS: usize = 624;
const HALF_A_STEP: f64 = 0.5 * 2.328306437080797e-10;
const SHIFT: usize = 397;
/// The position of a stream that nobody has seeded or drawn from.
const UNSEEDED: u32 = u32::MAX;

/// The position, then the state: the layout of `.Random.seed[-1]`.
#[repr(C)]
pub struct Stream {
    position: Cell<u32>,
    words: [Cell<u32>; WORDS],
    /// Whether indices are drawn as before R 3.6.0, by rounding one uniform number.
    rounds_indices: Cell<bool>,
    pub(super) generator: Cell<Generator>,
    /// Whether normal numbers come in pairs by Box and Muller's method, and the second of a pair.
    pub(super) pairs_normals: Cell<bool>,
    pub(super) spare_normal: Cell<Option<f64>>,
    /// Whether the seed is one that nobody chose.
    pub(super) is_arbitrary: Cell<bool>,
}

thread_local! {
    static STREAM: Stream = const { Stream::unseeded() };
    /// Where the stream was when typed code began work that it may have to take back.
    static MARK: Stream = const { Stream::unseeded() };
}

#[inline(always)]
pub fn with_stream<T>(body: impl FnOnce(&Stream) -> T) -> T {
    STREAM.with(body)
}

#[inline(always)]
fn to_uniform(mut word: u32) -> f64 {
    word ^= word >> 11;
    word ^= (word << 7) & 0x9d2c_5680;
    word ^= (word << 15) & 0xefc6_0000;
    word ^= word >> 18;
    let uniform = f64::from(word) * (1.0 / 4294967296.0);
    if uniform > HALF_A_STEP { uniform } else { HALF_A_STEP }
}

/// One uniform number has too few bits for the tails of the normal distribution, so two are joined.
#[inline(always)]
fn fine_uniform([high, low]: [f64; 2]) -> f64 {
    const SCALE: f64 = 134217728.0;
    (floor(SCALE * high) + low) / SCALE
}

/// The multiples of `log(2)` as repeated addition rounds them.
const REPEATED_LN_2: [f64; 64] = {
    let (mut sums, mut count) = ([0.0; 64], 1);
    while count < sums.len() {
        sums[count] = sums[count - 1] + LN_2;
        count += 1;
    }
    sums
};

impl Stream {
    pub const fn unseeded() -> Self {
        Self {
            position: Cell::new(UNSEEDED),
            words: [const { Cell::new(0) }; WORDS],
            rounds_indices: Cell::new(false),
            generator: Cell::new(Generator::Twister),
            pairs_normals: Cell::new(false),
            spare_normal: Cell::new(None),
            is_arbitrary: Cell::new(false),
        }
    }

    /// Takes over the state and the kinds of another stream.
    pub fn continue_from(&self, other: &Self) {
        self.position.set(other.position.get());
        self.words.iter().zip(&other.words).for_each(|(word, source)| word.set(source.get()));
        self.rounds_indices.set(other.rounds_indices.get());
        self.generator.set(other.generator.get());
        self.pairs_normals.set(other.pairs_normals.get());
        self.spare_normal.set(other.spare_normal.get());
    }

    /// What changes with every draw and every new seed.
    pub fn fingerprint(&self) -> [u32; 4] {
        [self.position.get(), self.words[0].get(), self.words[1].get(), self.words[2].get()]
    }

    pub(crate) fn seed(&self, seed: u32) {
        let mut state = seed;
        let mut step = || {
            state = state.wrapping_mul(69069).wrapping_add(1);
            state
        };
        let generator = self.generator.get();
        for _ in 0..50 + usize::from(generator == Generator::Twister) {
            step();
        }
        for (position, word) in self.words[..generator.size()].iter().enumerate() {
            word.set(
                std::iter::repeat_with(&mut step).find_map(|next| generator.word_from(position, next)).unwrap_or(1),
            );
        }
        self.spare_normal.set(None);
        self.position.set(WORDS as u32);
    }

    pub(crate) fn seed_unpredictably(&self) {
        self.seed(RandomState::new().hash_one(std::process::id()) as u32);
        self.is_arbitrary.set(true);
    }

    /// Keeps a forked process from repeating its parent's numbers, unless somebody chose the seed.
    pub fn part_from_parent(&self) {
        if self.is_seeded() && self.is_arbitrary.get() {
            self.seed_unpredictably();
        }
    }

    pub(crate) fn forget_seed(&self) {
        self.position.set(UNSEEDED);
    }

    pub(super) fn is_seeded(&self) -> bool {
        self.position.get() != UNSEEDED
    }

    pub fn rounds_indices(&self) -> bool {
        self.rounds_indices.get()
    }

    pub(crate) fn set_rounds_indices(&self, rounds: bool) {
        self.rounds_indices.set(rounds);
    }

    pub(crate) fn save(&self) -> [u32; WORDS + 1] {
        std::array::from_fn(|i| if i == 0 { self.position.get() } else { self.words[i - 1].get() })
    }

    pub(crate) fn restore(&self, saved: &[u32; WORDS + 1]) {
        self.position.set(saved[0]);
        for (word, &value) in self.words.iter().zip(&saved[1..]) {
            word.set(value);
        }
    }

    /// `.Random.seed[-1]`, in which only the twister has a position.
    pub(super) fn state(&self) -> impl Iterator<Item = u32> {
        let generator = self.generator.get();
        let position = (generator == Generator::Twister).then_some(&self.position);
        position.into_iter().chain(&self.words[..generator.size()]).map(Cell::get)
    }

    pub(super) fn set_state(&self, position: u32, words: impl Iterator<Item = u32>) {
        self.position.set(position.min(WORDS as u32));
        self.words.iter().zip(words).for_each(|(word, value)| word.set(value));
    }

    /// Seeds a stream that has no seed: from `.Random.seed` if the program has set that, or else unpredictably.
    pub fn start(&self) {
        if !self.is_seeded() {
            if !super::seed::adopt_lent_seed(self) {
                self.seed_unpredictably();
                super::seed::adopt_variable(self);
            }
            super::seed::publish();
            // Taking draws back must not seed the stream again.
            with_stream(|own| std::ptr::eq(own, self).then(|| raot_mark_draws()));
        }
    }

    /// Makes at least one of the twister's words available, and gives its position. Another generator has none.
    #[inline(never)]
    fn refill(&self) -> usize {
        self.start();
        if self.position.get() as usize >= WORDS && self.generator.get() == Generator::Twister {
            self.twist();
        }
        self.position.get() as usize
    }

    fn twist(&self) {
        let words = &self.words;
        let mix = |at: usize, next: usize, far: usize| {
            let joined = (words[at].get() & 0x8000_0000) | (words[next].get() & 0x7fff_ffff);
            words[at].set(words[far].get() ^ (joined >> 1) ^ ((joined & 1).wrapping_neg() & 0x9908_b0df));
        };
        for i in 0..WORDS - SHIFT {
            mix(i, i + 1, i + SHIFT);
        }
        for i in WORDS - SHIFT..WORDS - 1 {
            mix(i, i + 1, i + SHIFT - WORDS);
        }
        mix(WORDS - 1, 0, SHIFT - 1);
        self.position.set(0);
    }

    /// A number strictly between 0 and 1.
    #[inline(always)]
    pub fn uniform(&self) -> f64 {
        let mut position = self.position.get() as usize;
        if position >= WORDS {
            match self.refill() {
                WORDS.. => return self.other_uniform(),
                available => position = available,
            }
        }
        self.position.set(position as u32 + 1);
        to_uniform(self.words[position].get())
    }

    #[cold]
    fn other_uniform(&self) -> f64 {
        self.start();
        match self.generator.get() {
            Generator::WichmannHill => small_generators::wichmann_hill(&self.words).max(HALF_A_STEP),
            Generator::Lecuyer => small_generators::lecuyer(&self.words),
            Generator::Twister => self.uniform(),
        }
    }

    #[cold]
    fn paired_normal(&self) -> f64 {
        self.spare_normal.take().unwrap_or_else(|| {
            let angle = std::f64::consts::TAU * self.uniform();
            let radius = (-2.0 * self.uniform().ln()).sqrt();
            self.spare_normal.set(Some(radius * angle.sin()));
            radius * angle.cos()
        })
    }

    /// The same as `low + width * uniform()` for each element, a block at a time so that it vectorises.
    pub(crate) fn fill_uniform(&self, mut out: &mut [f64], low: f64, width: f64) {
        self.start();
        if self.generator.get() != Generator::Twister {
            return out.fill_with(|| low + width * self.other_uniform());
        }
        while !out.is_empty() {
            let words = &self.words[self.refill()..];
            let (block, rest) = out.split_at_mut(words.len().min(out.len()));
            for (slot, word) in block.iter_mut().zip(words) {
                *slot = low + width * to_uniform(word.get());
            }
            self.position.set(self.position.get() + block.len() as u32);
            out = rest;
        }
    }

    /// A standard normal number by inversion.
    #[inline]
    pub fn normal(&self) -> f64 {
        if self.pairs_normals.get() {
            return self.paired_normal();
        }
        normal::quantile(fine_uniform([self.uniform(), self.uniform()]))
    }

    /// The same as `mean + sd * normal()` for each element, a block at a time.
    pub(crate) fn fill_normal(&self, out: &mut [f64], mean: f64, sd: f64) {
        const BLOCK: usize = 64;
        self.start();
        if self.pairs_normals.get() {
            return out.fill_with(|| mean + sd * self.paired_normal());
        }
        let (mut pairs, mut probabilities) = ([[0.0; 2]; BLOCK], [0.0; BLOCK]);
        for block in out.chunks_mut(BLOCK) {
            let (pairs, probabilities) = (&mut pairs[..block.len()], &mut probabilities[..block.len()]);
            self.fill_uniform(pairs.as_flattened_mut(), 0.0, 1.0);
            probabilities.iter_mut().zip(&*pairs).for_each(|(p, &pair)| *p = fine_uniform(pair));
            normal::fill_quantiles(block, probabilities);
            block.iter_mut().for_each(|z| *z = mean + sd * *z);
        }
    }

    /// A standard exponential number: algorithm SA of Ahrens and Dieter (1972).
    #[inline]
    pub fn exponential(&self) -> f64 {
        let u = 2.0 * self.uniform();
        // How often `u` must be doubled to exceed one shows in its exponent.
        let doublings = (1023 - ((u.to_bits() - 1) >> 52)) as usize % REPEATED_LN_2.len();
        let (whole, u) = (REPEATED_LN_2[doublings], u * f64::from_bits((1023 + doublings as u64) << 52) - 1.0);
        if u <= LN_2 {
            return whole + u;
        }
        let mut least = self.uniform();
        let (mut term, mut threshold, mut count) = (LN_2, LN_2, 1.0);
        while u > threshold && count < 16.0 {
            least = least.min(self.uniform());
            count += 1.0;
            term *= LN_2 / count;
            threshold += term;
        }
        whole + least * LN_2
    }

    /// A whole number below `n`, by rejection from sixteen bits at a time.
    #[inline]
    pub fn index(&self, n: u64) -> u64 {
        if self.rounds_indices.get() {
            return self.rounded_index(n as f64);
        }
        if n == 0 {
            return 0;
        }
        loop {
            let drawn = self.candidate_index(n);
            if drawn < n {
                return drawn;
            }
        }
    }

    /// A number with as many random bits as the largest below `n` has.
    #[inline(always)]
    fn candidate_index(&self, n: u64) -> u64 {
        self.random_bits(bits_below(n))
    }

    #[inline(always)]
    fn random_bits(&self, bits: u32) -> u64 {
        let mut drawn = 0u64;
        for _ in 0..bits / 16 + 1 {
            drawn = (drawn << 16) | u64::from((self.uniform() * 65536.0) as u16);
        }
        drawn & ((1 << bits) - 1)
    }

    /// Emits `count` times what `index(n)` gives. Overwriting a rejected number needs no branch.
    pub(crate) fn indices(&self, n: u64, count: usize, mut emit: impl FnMut(u64)) {
        const BLOCK: usize = 64;
        if self.rounds_indices.get() || n == 0 {
            return (0..count).for_each(|_| emit(self.index(n)));
        }
        let mut block = [0; BLOCK];
        for start in (0..count).step_by(BLOCK) {
            let (block, mut filled) = (&mut block[..BLOCK.min(count - start)], 0);
            while let Some(slot) = block.get_mut(filled) {
                *slot = self.candidate_index(n);
                filled += usize::from(*slot < n);
            }
            block.iter().for_each(|&index| emit(index));
        }
    }

    /// Emits what `index` gives for `n`, `n - 1` and so on, `count` times, which is at most `n`.
    pub(crate) fn falling_indices(&self, mut n: u64, count: usize, mut emit: impl FnMut(u64)) {
        const BLOCK: u64 = 64;
        if self.rounds_indices.get() {
            return (1..=n).rev().take(count).for_each(|left| emit(self.index(left)));
        }
        let (mut block, end) = ([0; BLOCK as usize], n - count as u64);
        while n > end {
            // So many draws need the same number of bits.
            let bits = bits_below(n);
            let (block, mut filled) = (&mut block[..(n - end.max((1 << bits) / 2)).min(BLOCK) as usize], 0);
            while let Some(slot) = block.get_mut(filled) {
                *slot = self.random_bits(bits);
                filled += usize::from(*slot < n - filled as u64);
            }
            block.iter().for_each(|&index| emit(index));
            n -= filled as u64;
        }
    }

    #[cold]
    fn rounded_index(&self, n: f64) -> u64 {
        const SCALE: f64 = 33554432.0;
        let mut u = self.uniform();
        if n > f64::from(i32::MAX) {
            u = ((SCALE * u).floor() + self.uniform()) / SCALE;
        }
        (n * u) as u64
    }
}

/// How many bits the largest number below `n` has.
#[inline(always)]
fn bits_below(n: u64) -> u32 {
    (u64::BITS - (n - 1).leading_zeros()).min(63)
}

/// `runif(1)`, for typed code.
#[helper(effect = Private, name = Uniform)]
pub extern "C" fn raot_unif_rand() -> f64 {
    with_stream(Stream::uniform)
}

/// `rnorm(1)`, for typed code.
#[helper(effect = Private, name = Normal)]
pub extern "C" fn raot_norm_rand() -> f64 {
    with_stream(Stream::normal)
}

/// `rexp(1)`, for typed code.
#[helper(effect = Private, name = Exponential)]
pub extern "C" fn raot_exp_rand() -> f64 {
    with_stream(Stream::exponential)
}

/// Notes the state of the stream, for typed code that cannot hand over half way.
#[helper(effect = Private)]
extern "C" fn raot_mark_draws() -> i64 {
    MARK.with(|mark| with_stream(|stream| mark.continue_from(stream)));
    0
}

/// Takes back all draws since then, so that boxed code makes them again.
#[helper(effect = Private)]
extern "C" fn raot_rewind_draws() -> i64 {
    MARK.with(|mark| with_stream(|stream| stream.continue_from(mark)));
    0
}
