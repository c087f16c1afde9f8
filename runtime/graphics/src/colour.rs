//! Colours from R's names, codes and positions in the palette.

use std::cell::RefCell;
use std::sync::LazyLock;

use raot_core::{Map, NA_INTEGER, Result, Str, Value, View, bail, builtin, error};

/// Red, green, blue and opacity, not multiplied together.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Colour(pub [u8; 4]);

impl Colour {
    pub const BLACK: Self = Self([0, 0, 0, 255]);
    pub const WHITE: Self = Self([255; 4]);
    pub const TRANSPARENT: Self = Self([255, 255, 255, 0]);

    const fn opaque(code: u32) -> Self {
        Self((code << 8 | 0xFF).to_be_bytes())
    }

    pub fn alpha(self) -> u8 {
        self.0[3]
    }

    pub fn visible(self) -> Option<Self> {
        (self.alpha() > 0).then_some(self)
    }

    pub fn faded(mut self, factor: f64) -> Self {
        self.0[3] = (f64::from(self.0[3]) / 255.0 * factor * 255.0 + 1e-9) as u8;
        self
    }

    /// Its name if it has one, or else its shortest code.
    pub fn label(self) -> String {
        match (self.alpha(), u32::from_be_bytes(self.0)) {
            (0, _) => "transparent".to_owned(),
            (255, code) => named()
                .find(|&(_, entry)| entry == self)
                .map_or_else(|| format!("#{:06X}", code >> 8), |entry| entry.0.into()),
            (_, code) => format!("#{code:08X}"),
        }
    }
}

/// The colour database of the X Window System (rgb.txt), with white first.
fn named() -> impl Iterator<Item = (&'static str, Colour)> {
    include_str!("colour_names.txt").lines().filter_map(|line| {
        let (name, code) = line.split_once(' ')?;
        Some((name, Colour::opaque(u32::from_str_radix(code, 16).ok()?)))
    })
}

const DEFAULT_PALETTE: [u32; 8] = [0x000000, 0xDF536B, 0x61D04F, 0x2297E6, 0x28E2E5, 0xCD0BBC, 0xF5C710, 0x9E9E9E];

thread_local! {
    static PALETTE: RefCell<Vec<Colour>> = RefCell::new(DEFAULT_PALETTE.map(Colour::opaque).into());
}

fn numbered(number: i32, zero: Option<Colour>) -> Result<Colour> {
    match (number, zero) {
        (NA_INTEGER, _) => Ok(Colour::TRANSPARENT),
        (1.., _) => Ok(PALETTE.with_borrow(|palette| palette[(number as usize - 1) % palette.len()])),
        (0, Some(zero)) => Ok(zero),
        (0, None) => bail!("numerical color values must be positive"),
        _ => bail!("numerical color values must be >= 0, found {number}"),
    }
}

fn parse(text: &Str, zero: Option<Colour>) -> Result<Colour> {
    static BY_NAME: LazyLock<Map<&str, Colour>> = LazyLock::new(|| named().collect());
    let Some(text) = text.present().filter(|text| !matches!(*text, "NA" | "transparent")) else {
        return Ok(Colour::TRANSPARENT);
    };
    if let Some(digits) = text.strip_prefix('#') {
        if !matches!(digits.len(), 6 | 8) {
            bail!("invalid RGB specification");
        }
        let code = digits.chars().try_fold(0, |code, digit| Some(code << 4 | digit.to_digit(16)?));
        let code = code.ok_or_else(|| error!("invalid hex digit in 'color' or 'lty'"))?;
        return Ok(if digits.len() == 6 { Colour::opaque(code) } else { Colour(code.to_be_bytes()) });
    }
    if text.starts_with(|first: char| first.is_ascii_digit()) {
        let number = text.parse::<f64>().map_err(|_| error!("invalid color specification \"{text}\""))?;
        return numbered(number as i32, zero);
    }
    let found = BY_NAME.get(text).or_else(|| BY_NAME.get(text.replace(' ', "").to_ascii_lowercase().as_str()));
    found.copied().ok_or_else(|| error!("invalid color name '{text}'"))
}

/// `zero` is what 0 stands for, where that is allowed.
pub fn colours(value: &Value, zero: Option<Colour>) -> Result<Vec<Colour>> {
    match value.view() {
        View::Null => Ok(Vec::new()),
        View::String(texts) => texts.iter().map(|text| parse(text, zero)).collect(),
        View::Integer(numbers) => numbers.iter().map(|&number| numbered(number, zero)).collect(),
        View::Logical(flags) => flags.iter().map(|flag| numbered(flag.0, zero)).collect(),
        View::Double(numbers) => numbers
            .iter()
            .map(|&number| numbered(if number.is_finite() { number as i32 } else { NA_INTEGER }, zero))
            .collect(),
        View::List(items) => items.iter().map(|item| colour(item, zero)).collect(),
        _ => bail!("invalid color specification"),
    }
}

pub fn colour(value: &Value, zero: Option<Colour>) -> Result<Colour> {
    if value.kind().is_list_like() {
        bail!("invalid color specification");
    }
    colours(value, zero)?.first().copied().ok_or_else(|| error!("invalid color specification"))
}

#[builtin(name = ".colour_names", pure)]
fn colour_names(distinct: bool) -> Value {
    let is_first =
        |name: &str, colour: Colour| named().find(|entry| entry.1 == colour).is_some_and(|entry| entry.0 == name);
    Value::strings(named().filter(|&(name, colour)| !distinct || is_first(name, colour)).map(|(name, _)| name))
}

/// A column of red, green, blue and opacity for each colour.
#[builtin(name = ".colour_channels")]
fn colour_channels(col: &Value) -> Result<Value> {
    let channels: Value = colours(col, None)?.iter().flat_map(|colour| colour.0.map(i32::from)).collect();
    Ok(channels.into_matrix(4, col.len()))
}

/// The name or shortest code of each colour.
#[builtin(name = ".colour_labels")]
fn colour_labels(col: &Value) -> Result<Value> {
    Ok(Value::strings(colours(col, Some(Colour::TRANSPARENT))?.into_iter().map(Colour::label)))
}

/// Gives the palette, after which it is `value` if that is given. No colours stand for the default.
#[builtin(name = ".swap_palette")]
fn swap_palette(#[default = "NULL"] value: &Value) -> Result<Value> {
    let former = PALETTE.with_borrow(|palette| Value::strings(palette.iter().map(|colour| colour.label())));
    if !value.is_null() {
        PALETTE.set(if value.is_empty() { DEFAULT_PALETTE.map(Colour::opaque).into() } else { colours(value, None)? });
    }
    Ok(former)
}
