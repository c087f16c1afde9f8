//! The values that generated functions start from.

use super::random::Random;

/// The first set decides what the compiler predicts. Typed code that keeps declining is skipped, so odd sets go last.
const SETS: [Flavour; 12] = {
    use Flavour::{Extreme, Named, Odd, Plain};
    [Plain, Plain, Named, Extreme, Extreme, Plain, Named, Extreme, Extreme, Extreme, Odd, Odd]
};
/// The set whose vectors are long enough for vectorised loops and their remainders.
const LONG_SET: usize = 5;

#[derive(Clone, Copy, PartialEq)]
enum Flavour {
    Plain,
    /// Plain, with names on half of the values.
    Named,
    /// The predicted types, with missing and extreme values, and lengths that do not match.
    Extreme,
    /// Other types and attributes than were predicted.
    Odd,
}

#[derive(Clone, Copy)]
enum Mode {
    Logical,
    Integer,
    Double,
}

/// R source for each variable.
#[derive(Clone)]
pub struct Set {
    pub number: usize,
    pub values: Vec<(&'static str, String)>,
}

pub fn sets(random: &mut Random) -> Vec<Set> {
    let set = |(number, flavour): (usize, Flavour)| {
        let length = match flavour {
            _ if number == LONG_SET => 19,
            Flavour::Extreme if random.one_in(5) => random.below(3),
            _ => 3 + random.below(3),
        };
        let (is_whole, missing) = (random.one_in(3), random.pick(&["NA_real_", "NaN"]));
        Set { number: number + 1, values: Values { random, flavour, length, is_whole, missing }.all() }
    };
    SETS.into_iter().enumerate().map(set).collect()
}

struct Values<'a> {
    random: &'a mut Random,
    flavour: Flavour,
    length: usize,
    is_whole: bool,
    /// One kind for a set, as R does not say which comes out where they meet.
    missing: &'static str,
}

impl Values<'_> {
    fn all(&mut self) -> Vec<(&'static str, String)> {
        use Mode::{Double, Integer, Logical};
        let (length, either) = (self.length, self.random.pick(&[Integer, Double]));
        let positions: Vec<String> = (0..length).map(|_| self.position() + "L").collect();
        vec![
            ("a", self.scalar(Double)),
            ("b", self.scalar(Double)),
            ("p", self.scalar(Integer)),
            ("q", self.scalar(Integer)),
            ("u", self.scalar(Logical)),
            ("e", self.scalar(either)),
            ("n", format!("{length}L")),
            ("m", length.to_string()),
            ("k", self.position() + "L"),
            ("h", self.position()),
            ("ix", format!("c({})", positions.join(", "))),
            ("x", self.vector(Double)),
            ("y", self.vector(Double)),
            ("z", self.vector(Integer)),
            ("w", self.vector(Logical)),
            ("A", self.matrix(Double)),
            ("B", self.matrix(Double)),
            ("M", self.matrix(Integer)),
            ("s", format!("list(value = {}, vector = {})", self.scalar(Double), self.vector(Double))),
        ]
    }

    fn is_sometimes(&mut self, flavour: Flavour) -> bool {
        self.flavour == flavour && self.random.one_in(5)
    }

    fn position(&mut self) -> String {
        match self.is_sometimes(Flavour::Extreme) {
            true => self.random.pick(&["0", "-1", "9"]).to_owned(),
            false => (1 + self.random.below(self.length.max(1))).to_string(),
        }
    }

    fn element(&mut self, mode: Mode) -> String {
        let small = self.random.below(13) as i32 - 4;
        let extremes: &[&str] = match mode {
            Mode::Logical => &["NA"],
            Mode::Integer => &["NA_integer_", "0L", "2147483647L", "-2147483647L", "46341L", "1073741824L"],
            Mode::Double => {
                &[self.missing, self.missing, "Inf", "-Inf", "-0", "0", "1e308", "5e-324", "2147483648", "-2^53"]
            }
        };
        match mode {
            _ if self.is_sometimes(Flavour::Extreme) => self.random.pick(extremes).to_owned(),
            Mode::Logical => self.random.pick(&["TRUE", "FALSE"]).to_owned(),
            Mode::Integer => format!("{small}L"),
            Mode::Double if self.is_whole => small.to_string(),
            Mode::Double => format!("{small}{}", self.random.pick(&["", ".5", ".25", ".1", ".7"])),
        }
    }

    /// Seven values at most are written out, which keeps programs quick to compile.
    fn elements(&mut self, mode: Mode, count: usize) -> String {
        let mode =
            if self.is_sometimes(Flavour::Odd) { self.random.pick(&[Mode::Integer, Mode::Double]) } else { mode };
        let written: Vec<String> = (0..count.clamp(1, 7)).map(|_| self.element(mode)).collect();
        let all = format!("c({})", written.join(", "));
        if written.len() == count { all } else { format!("rep_len({all}, {count})") }
    }

    /// `value`, or now and then one of these forms of it. The first gives it names.
    fn disguised(&mut self, value: String, forms: &[&str]) -> String {
        match self.flavour {
            Flavour::Named if self.random.one_in(2) => forms[0].replace('_', &value),
            Flavour::Odd if self.random.one_in(4) => self.random.pick(forms).replace('_', &value),
            _ => value,
        }
    }

    fn scalar(&mut self, mode: Mode) -> String {
        let value = self.element(mode);
        self.disguised(
            value,
            &["c(one = _)", "as.integer(_)", "_ + 0.5", "_ > 0", "c(_, 2L)", "(_)[0]", "matrix(_)", "tagged(_)"],
        )
    }

    fn vector(&mut self, mode: Mode) -> String {
        let length = match self.is_sometimes(Flavour::Extreme) {
            true => self.random.pick(&[0, 1, self.length + 1, 2 * self.length]),
            false => self.length,
        };
        let value = self.elements(mode, length);
        self.disguised(value, &["named(_)", "matrix(_)", "array(_)", "structure(_, unit = 1)", "_ > 0", "tagged(_)"])
    }

    fn matrix(&mut self, mode: Mode) -> String {
        let [rows, columns] = [(); 2].map(|()| match self.is_sometimes(Flavour::Extreme) {
            true => self.random.pick(&[1, self.length + 1]),
            false => self.length,
        });
        let value = format!("matrix({}, {rows}, {columns})", self.elements(mode, rows * columns));
        self.disguised(value, &["labelled(_)", "c(_)", "structure(_, unit = 1)"])
    }
}
