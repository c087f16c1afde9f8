//! The generators other than the Mersenne Twister: Wichmann and Hill (1982), and L'Ecuyer's MRG32k3a (1999).

use std::cell::Cell;

use raot_core::{Kind, Result, Value, bail, builtin};

/// Each has the number that R gives it in `.Random.seed`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Generator {
    WichmannHill = 0,
    Twister = 3,
    Lecuyer = 7,
}

/// Multipliers and moduli.
const WICHMANN_HILL: [(u32, u32); 3] = [(171, 30269), (172, 30307), (170, 30323)];

/// A recurrence of order three: its modulus, and its coefficients from the oldest value on.
type Recurrence = (i64, [i64; 3]);
const LECUYER: [Recurrence; 2] = [(4294967087, [-810728, 1403580, 0]), (4294944443, [-1370589, 0, 527612])];

impl Generator {
    pub(super) const ALL: [(Self, &str); 3] =
        [(Self::Twister, "Mersenne-Twister"), (Self::WichmannHill, "Wichmann-Hill"), (Self::Lecuyer, "L'Ecuyer-CMRG")];

    /// How many words of state it has.
    pub(super) fn size(self) -> usize {
        match self {
            Self::WichmannHill => 3,
            Self::Twister => 624,
            Self::Lecuyer => 6,
        }
    }

    /// The word of state at `position`, if it can be made from this number.
    pub(super) fn word_from(self, position: usize, number: u32) -> Option<u32> {
        match self {
            Self::WichmannHill => Some((number % WICHMANN_HILL[position].1).max(1)),
            Self::Twister => Some(number),
            Self::Lecuyer => (i64::from(number) < LECUYER[1].0).then_some(number),
        }
    }
}

pub(super) fn wichmann_hill(words: &[Cell<u32>]) -> f64 {
    let advance = |(word, (multiplier, modulus)): (&Cell<u32>, (u32, u32))| {
        word.set((word.get() % modulus).max(1) * multiplier % modulus);
        f64::from(word.get()) / f64::from(modulus)
    };
    words.iter().zip(WICHMANN_HILL).map(advance).sum::<f64>().fract()
}

pub(super) fn lecuyer(words: &[Cell<u32>]) -> f64 {
    let [first, second] = [0, 1].map(|part| {
        let ((modulus, coefficients), state) = (LECUYER[part], &words[3 * part..3 * part + 3]);
        let terms = state.iter().zip(coefficients).map(|(word, coefficient)| i64::from(word.get()) * coefficient);
        let next = terms.sum::<i64>().rem_euclid(modulus);
        state[0].set(state[1].replace(state[2].replace(next as u32)));
        next
    });
    let modulus = LECUYER[0].0;
    (first - second + if first > second { 0 } else { modulus }) as f64 * (1.0 / (modulus + 1) as f64)
}

/// The state `2^doublings` steps on, by squaring the matrix of one step.
fn jump((modulus, coefficients): Recurrence, state: [i64; 3], doublings: usize) -> [i64; 3] {
    let dot = |row: [i64; 3], column: [i64; 3]| {
        let sum: i128 = (0..3).map(|k| i128::from(row[k]) * i128::from(column[k])).sum();
        sum.rem_euclid(modulus.into()) as i64
    };
    let mut matrix = [[0, 1, 0], [0, 0, 1], coefficients];
    for _ in 0..doublings {
        matrix = matrix.map(|row| [0, 1, 2].map(|j| dot(row, matrix.map(|other| other[j]))));
    }
    matrix.map(|row| dot(row, state))
}

fn later_seed(seed: &Value, doublings: usize) -> Result<Vec<i32>> {
    let (code, words) = match seed.slice::<i32>().filter(|_| seed.kind() == Kind::Integer) {
        Some([code, words @ ..]) if code % 100 == Generator::Lecuyer as i32 && words.len() == 6 => (*code, words),
        _ => bail!("invalid value of 'seed'"),
    };
    let later =
        [0, 1].map(|part| jump(LECUYER[part], [0, 1, 2].map(|k| i64::from(words[3 * part + k] as u32)), doublings));
    Ok(std::iter::once(code).chain(later.into_iter().flatten().map(|word| word as i32)).collect())
}

/// The seed of the next stream of the L'Ecuyer-CMRG generator.
#[builtin(name = "nextRNGStream", pure)]
fn next_stream(seed: &Value) -> Result<Vec<i32>> {
    later_seed(seed, 127)
}

/// The seed of the next substream of the L'Ecuyer-CMRG generator.
#[builtin(name = "nextRNGSubStream", pure)]
fn next_substream(seed: &Value) -> Result<Vec<i32>> {
    later_seed(seed, 76)
}
