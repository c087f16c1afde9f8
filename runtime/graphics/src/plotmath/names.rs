//! The names that stand for signs, and the codes of those in Adobe's Symbol font.

use raot_core::{Result, Str, Value, bail};

pub const ELLIPSIS: u8 = 188;

/// By the Latin letters that share their codes.
const GREEK: [&str; 26] = [
    "alpha", "beta", "chi", "delta", "epsilon", "phi", "gamma", "eta", "iota", "", "kappa", "lambda", "mu", "nu",
    "omicron", "pi", "theta", "rho", "sigma", "tau", "upsilon", "", "omega", "xi", "psi", "zeta",
];

pub fn symbol(name: &str) -> Option<u8> {
    let initial = *name.as_bytes().first()?;
    let is_letter = |greek: &&str| greek.eq_ignore_ascii_case(name) && greek[1..] == name[1..];
    match name {
        "theta1" | "vartheta" => Some(b'J'),
        "phi1" | "varphi" => Some(b'j'),
        "sigma1" | "varsigma" | "stigma" => Some(b'V'),
        "omega1" => Some(b'v'),
        "Upsilon1" => Some(161),
        "minute" => Some(162),
        "infinity" => Some(165),
        "degree" => Some(176),
        "second" => Some(178),
        "partialdiff" => Some(182),
        "aleph" => Some(192),
        "nabla" => Some(209),
        _ => Some(GREEK.iter().position(is_letter)? as u8 + if initial.is_ascii_uppercase() { b'A' } else { b'a' }),
    }
}

/// Its code, and the space on each side in eighteenths of an m.
pub fn operator(name: &str) -> Option<(u8, f64)> {
    let (binary, relation) = (|code| Some((code, 4.0)), |code| Some((code, 5.0)));
    match name {
        "+" | "-" | ":" | "!" => binary(name.as_bytes()[0]),
        "%+-%" => binary(177),
        "%*%" => binary(180),
        "%/%" => binary(184),
        "%intersection%" => binary(199),
        "%union%" => binary(200),
        "%.%" => binary(215),
        "<" | "==" | ">" => relation(name.as_bytes()[0]),
        "%=~%" => relation(64),
        "%~%" => relation(126),
        "<=" => relation(163),
        "%<->%" => relation(171),
        "%<-%" => relation(172),
        "%up%" => relation(173),
        "%->%" => relation(174),
        "%down%" => relation(175),
        ">=" => relation(179),
        "%prop%" => relation(181),
        "!=" => relation(185),
        "%==%" => relation(186),
        "%~~%" => relation(187),
        "%supset%" => relation(201),
        "%supseteq%" => relation(202),
        "%notsubset%" => relation(203),
        "%subset%" => relation(204),
        "%subseteq%" => relation(205),
        "%in%" => relation(206),
        "%notin%" => relation(207),
        "%<=>%" => relation(219),
        "%<=%" => relation(220),
        "%dblup%" => relation(221),
        "%=>%" => relation(222),
        "%dbldown%" => relation(223),
        _ => None,
    }
}

/// `None` is no delimiter.
pub fn delimiter(given: &Value) -> Result<Option<u8>> {
    let name = given.as_symbol().or_else(|| given.slice::<Str>()?.first().cloned());
    Ok(match name.as_deref() {
        Some("" | ".") => None,
        Some(name @ ("(" | ")" | "[" | "]" | "{" | "}" | "|" | "||")) => Some(name.as_bytes()[0]),
        Some("lceil") => Some(233),
        Some("lfloor") => Some(235),
        Some("rceil") => Some(249),
        Some("rfloor") => Some(251),
        Some("langle") => Some(225),
        Some("rangle") => Some(241),
        _ => bail!("invalid group delimiter"),
    })
}
