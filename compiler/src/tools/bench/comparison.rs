//! Compares what two programs print, with a tolerance for their numbers.

#[derive(Debug, PartialEq)]
pub enum Comparison {
    Same,
    /// The greatest relative difference, and the line where the outputs first differ.
    Close(f64, Difference),
    Different(Difference),
}

#[derive(Debug, PartialEq)]
pub struct Difference {
    /// From 1.
    pub line: usize,
    /// `None` past the end of an output.
    pub texts: [Option<String>; 2],
}

/// The length of the number that `text` starts with.
fn number_length(text: &[u8]) -> Option<usize> {
    let digits_from = |start: usize| {
        let count = text.get(start..)?.iter().take_while(|byte| byte.is_ascii_digit()).count();
        (count > 0).then_some(start + count)
    };
    let is_at = |position: usize, choices: &[u8]| text.get(position).is_some_and(|byte| choices.contains(byte));
    let mut end = digits_from(usize::from(is_at(0, b"-")))?;
    end = digits_from(end + 1).filter(|_| is_at(end, b".")).unwrap_or(end);
    Some(digits_from(end + 1 + usize::from(is_at(end + 1, b"+-"))).filter(|_| is_at(end, b"eE")).unwrap_or(end))
}

/// Numbers, and each other byte that is no blank.
fn tokens(mut line: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        line = line.trim_ascii_start();
        let (token, rest) = line.split_at_checked(number_length(line).unwrap_or(1))?;
        line = rest;
        Some(token)
    })
}

/// How far apart two tokens are, if that is within the tolerance. Whole numbers count things, and have none.
fn distance(tokens: [&[u8]; 2], tolerance: f64) -> Option<f64> {
    let [Some(a), Some(b)] = tokens.map(|token| str::from_utf8(token).ok()?.parse::<f64>().ok()) else { return None };
    let is_rounded = |token: &&[u8]| token.iter().any(|byte| b".eE".contains(byte));
    // What rounding leaves of a zero has no size of its own to be compared with.
    let relative = (a - b).abs() / a.abs().max(b.abs()).max(tolerance);
    (tokens.iter().any(is_rounded) && relative <= tolerance).then_some(relative)
}

/// The distance of each pair of tokens that differ, if all are within the tolerance.
fn distances(lines: [&[u8]; 2], tolerance: f64) -> Option<Vec<f64>> {
    let [first, second] = lines.map(|line| Vec::from_iter(tokens(line)));
    (first.len() == second.len()).then_some(())?;
    first.into_iter().zip(second).filter(|(a, b)| a != b).map(|(a, b)| distance([a, b], tolerance)).collect()
}

/// Blanks may differ only if a number does, as that can change the width of a column.
pub fn compare(outputs: [&[u8]; 2], tolerance: f64) -> Comparison {
    let [mut first, mut second] = outputs.map(|output| output.split(|&byte| byte == b'\n'));
    let pairs = std::iter::from_fn(|| Some([first.next(), second.next()]).filter(|pair| *pair != [None, None]));
    let (mut earliest, mut greatest) = (None, None);
    for (pair, line) in pairs.zip(1..).filter(|(pair, _)| pair[0] != pair[1]) {
        let difference =
            || Difference { line, texts: pair.map(|text| text.map(|text| String::from_utf8_lossy(text).into_owned())) };
        let Some(distances) = pair[0].zip(pair[1]).and_then(|lines| distances(lines.into(), tolerance)) else {
            return Comparison::Different(difference());
        };
        earliest.get_or_insert_with(difference);
        greatest = distances.into_iter().chain(greatest).reduce(f64::max);
    }
    match (earliest, greatest) {
        (None, _) => Comparison::Same,
        (Some(difference), Some(greatest)) => Comparison::Close(greatest, difference),
        (Some(difference), None) => Comparison::Different(difference),
    }
}

#[cfg(test)]
mod tests {
    use super::{Comparison, compare};

    fn verdict(first: &str, second: &str) -> (&'static str, usize) {
        match compare([first, second].map(str::as_bytes), 1e-6) {
            Comparison::Same => ("same", 0),
            Comparison::Close(_, difference) => ("close", difference.line),
            Comparison::Different(difference) => ("different", difference.line),
        }
    }

    #[test]
    fn rounding_is_tolerated_and_nothing_else() {
        assert_eq!(verdict("a 1.5\n", "a 1.5\n"), ("same", 0));
        assert_eq!(verdict("x\n[1] 3.141593\n", "x\n[1] 3.141592\n"), ("close", 2));
        assert_eq!(verdict("        r\n-2.2e-16\n", "r\n0\n"), ("close", 1));
        assert_eq!(verdict("1.0000001\n3.1416\n", "1\n3.1415\n"), ("different", 2));
        assert_eq!(verdict("1e-08\n", "1e-10\n"), ("different", 1));
        assert_eq!(verdict("100000001\n", "100000002\n"), ("different", 1));
        assert_eq!(verdict("a b\n", "a  b\n"), ("different", 1));
        assert_eq!(verdict("NA\n", "NaN\n"), ("different", 1));
        assert_eq!(verdict("1\n", "1\n\n"), ("different", 3));
    }
}
