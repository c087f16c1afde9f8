//! Converts between the types of vector, with R's warnings.

use std::borrow::Cow;

use crate::condition::queue_warning;
use crate::{
    Arg, Blame, Complex, Element, Kind, Logical, NA_COMPLEX, NA_INTEGER, NA_REAL, Result, Str, Value, View, bail,
    call_library, is_na_real, numbers, with_element_type,
};

/// What a conversion lost, as a set of bits.
pub type Losses = u8;
const NOT_A_NUMBER: Losses = 1;
const BEYOND_INTEGER: Losses = 2;
const IMAGINARY: Losses = 4;
const BEYOND_RAW: Losses = 8;

fn report(losses: Losses) {
    let messages = [
        "NAs introduced by coercion",
        "NAs introduced by coercion to integer range",
        "imaginary parts discarded in coercion",
        "out-of-range values treated as 0 in coercion to raw",
    ];
    for (bit, message) in messages.into_iter().enumerate() {
        if losses >> bit & 1 != 0 {
            queue_warning(message, Blame::Caller);
        }
    }
}

/// An element type that the others convert to.
pub trait Convert: Element {
    fn from_integer(x: i32, losses: &mut Losses) -> Self;
    /// All at once, where that is quicker.
    #[doc(hidden)]
    fn from_integers(_: &[i32]) -> Option<Vec<Self>> {
        None
    }
    fn from_double(x: f64, losses: &mut Losses) -> Self;
    fn from_text(x: &Str, losses: &mut Losses) -> Self;

    fn from_logical(x: Logical, losses: &mut Losses) -> Self {
        Self::from_integer(x.0, losses)
    }

    fn from_raw(x: u8, losses: &mut Losses) -> Self {
        Self::from_integer(i32::from(x), losses)
    }

    fn from_complex(x: Complex, losses: &mut Losses) -> Self {
        *losses |= if x.im != 0.0 && !x.is_nan() { IMAGINARY } else { 0 };
        Self::from_double(if x.im.is_nan() && !x.re.is_nan() { NA_REAL } else { x.re }, losses)
    }

    /// One element of a list.
    fn from_element(x: &Value, losses: &mut Losses) -> Result<Self> {
        match convert_at(x.view(), 0, losses).filter(|_| x.len() == 1) {
            Some(element) => Ok(element),
            None if (Kind::Raw..=Kind::Expression).contains(&x.kind()) && x.len() <= 1 => Ok(Self::na()),
            None => bail!("'list' object cannot be coerced to type '{}'", Self::KIND.name()),
        }
    }
}

impl Convert for f64 {
    #[inline]
    fn from_integer(x: i32, _: &mut Losses) -> Self {
        if x == NA_INTEGER { NA_REAL } else { Self::from(x) }
    }

    #[inline]
    fn from_double(x: f64, _: &mut Losses) -> Self {
        x
    }

    fn from_text(x: &Str, losses: &mut Losses) -> Self {
        // So few digits are exact.
        if (1..=15).contains(&x.len()) && x.bytes().all(|byte| byte.is_ascii_digit()) {
            return x.bytes().fold(0, |number, digit| 10 * number + i64::from(digit - b'0')) as Self;
        }
        x.present().filter(|text| !numbers::trim_number(text).is_empty()).map_or(NA_REAL, |text| {
            numbers::parse_double(text).filter(|&x| !is_na_real(x)).unwrap_or_else(|| {
                *losses |= NOT_A_NUMBER;
                NA_REAL
            })
        })
    }
}

impl Convert for i32 {
    #[inline]
    fn from_integer(x: i32, _: &mut Losses) -> Self {
        x
    }

    #[inline]
    fn from_double(x: f64, losses: &mut Losses) -> Self {
        if x.abs() < 2_147_483_648.0 {
            return x as Self;
        }
        *losses |= if x.is_nan() { 0 } else { BEYOND_INTEGER };
        NA_INTEGER
    }

    fn from_text(x: &Str, losses: &mut Losses) -> Self {
        Self::from_double(f64::from_text(x, losses), losses)
    }
}

impl Convert for Logical {
    #[inline]
    fn from_integer(x: i32, _: &mut Losses) -> Self {
        if x == NA_INTEGER { Self::NA } else { Self::from(x != 0) }
    }

    #[inline]
    fn from_double(x: f64, _: &mut Losses) -> Self {
        if x.is_nan() { Self::NA } else { Self::from(x != 0.0) }
    }

    fn from_complex(x: Complex, _: &mut Losses) -> Self {
        if x.is_nan() { Self::NA } else { Self::from(x.re != 0.0 || x.im != 0.0) }
    }

    fn from_text(x: &Str, _: &mut Losses) -> Self {
        match x.as_str() {
            "TRUE" | "true" | "True" | "T" => Self::TRUE,
            "FALSE" | "false" | "False" | "F" => Self::FALSE,
            _ => Self::NA,
        }
    }
}

impl Convert for u8 {
    fn from_integer(x: i32, losses: &mut Losses) -> Self {
        Self::try_from(x).unwrap_or_else(|_| {
            *losses |= BEYOND_RAW;
            0
        })
    }

    fn from_double(x: f64, losses: &mut Losses) -> Self {
        Self::from_integer(i32::from_double(x, losses), losses)
    }

    fn from_text(x: &Str, losses: &mut Losses) -> Self {
        Self::from_integer(i32::from_text(x, losses), losses)
    }
}

impl Convert for Complex {
    fn from_integer(x: i32, _: &mut Losses) -> Self {
        if x == NA_INTEGER { NA_COMPLEX } else { Self::new(f64::from(x), 0.0) }
    }

    fn from_double(x: f64, _: &mut Losses) -> Self {
        Self::new(x, 0.0)
    }

    fn from_complex(x: Complex, _: &mut Losses) -> Self {
        x
    }

    fn from_text(x: &Str, losses: &mut Losses) -> Self {
        let Some(both) = numbers::trim_number(x).strip_suffix('i') else {
            return Self::from_double(f64::from_text(x, losses), losses);
        };
        let part = |text: &str| numbers::parse_double(text).filter(|_| !text.ends_with(char::is_whitespace));
        // The sign of an exponent does not start the imaginary part. In hexadecimal, `e` is a digit.
        let is_whole = |re: &str| !re.ends_with(if re.contains(['x', 'X']) { ['p', 'P'] } else { ['e', 'E'] });
        let mut signs = both.rmatch_indices(['+', '-']).map(|(at, _)| both.split_at(at)).filter(|(re, _)| is_whole(re));
        let split = signs.find_map(|(re, im)| Some(Self::new(part(re)?, part(im)?)));
        split.unwrap_or_else(|| {
            *losses |= NOT_A_NUMBER;
            NA_COMPLEX
        })
    }
}

impl Convert for Str {
    fn from_integer(x: i32, _: &mut Losses) -> Self {
        if x == NA_INTEGER { Self::NA } else { Self::new(itoa::Buffer::new().format(x)) }
    }

    fn from_integers(all: &[i32]) -> Option<Vec<Self>> {
        Self::of_row_numbers(all)
    }

    fn from_double(x: f64, _: &mut Losses) -> Self {
        match x as i32 {
            whole if f64::from(whole) == x && whole % 100_000 != 0 && crate::options::number_style().0 >= 0 => {
                Self::new(itoa::Buffer::new().format(whole))
            }
            _ if is_na_real(x) => Self::NA,
            _ => crate::options::double_to_string(x).into(),
        }
    }

    fn from_text(x: &Str, _: &mut Losses) -> Self {
        x.clone()
    }

    fn from_logical(x: Logical, _: &mut Losses) -> Self {
        x.get().map_or(Self::NA, |x| Self::new(if x { "TRUE" } else { "FALSE" }))
    }

    fn from_raw(x: u8, _: &mut Losses) -> Self {
        format!("{x:02x}").into()
    }

    fn from_complex(x: Complex, _: &mut Losses) -> Self {
        if is_na_real(x.re) || is_na_real(x.im) { Self::NA } else { numbers::complex_to_string(x.re, x.im).into() }
    }

    fn from_element(x: &Value, losses: &mut Losses) -> Result<Self> {
        let is_plain = x.len() == 1 && (x.kind() == Kind::String || x.kind() != Kind::Raw && x.names().is_none());
        let plain_name = x.as_symbol().filter(|name| name.bytes().all(|byte| byte.is_ascii_alphabetic()));
        if let Some(text) = plain_name.or_else(|| convert_at(x.view(), 0, losses).filter(|_| is_plain)) {
            return Ok(if text.is_na() && x.kind() != Kind::String { Self::new("NA") } else { text });
        }
        let mut args =
            [Arg::new(x.clone()), Arg::new(500), Arg::named("backtick", true), Arg::named("control", "niceNames")];
        let lines = call_library("deparse", &mut args)?;
        Ok(lines.slice::<Self>().unwrap_or_default().iter().map(Self::as_str).collect::<Vec<_>>().join("\n").into())
    }
}

impl Convert for Value {
    fn from_integer(x: i32, _: &mut Losses) -> Self {
        x.into()
    }

    fn from_double(x: f64, _: &mut Losses) -> Self {
        x.into_value()
    }

    fn from_text(x: &Str, _: &mut Losses) -> Self {
        x.clone().into()
    }

    fn from_logical(x: Logical, _: &mut Losses) -> Self {
        x.into()
    }

    fn from_raw(x: u8, _: &mut Losses) -> Self {
        x.into()
    }

    fn from_complex(x: Complex, _: &mut Losses) -> Self {
        x.into()
    }
}

#[inline]
fn convert_at<T: Convert>(view: View<'_>, index: usize, losses: &mut Losses) -> Option<T> {
    Some(match view {
        View::Raw(all) => T::from_raw(*all.get(index)?, losses),
        View::Logical(all) => T::from_logical(*all.get(index)?, losses),
        View::Integer(all) => T::from_integer(*all.get(index)?, losses),
        View::Double(all) => T::from_double(*all.get(index)?, losses),
        View::Complex(all) => T::from_complex(*all.get(index)?, losses),
        View::String(all) => T::from_text(all.get(index)?, losses),
        _ => return None,
    })
}

impl Value {
    /// The elements as this type: borrowed if they have it, otherwise converted as by `as.vector`, without dispatch.
    #[inline]
    pub fn to<T: Convert>(&self) -> Result<Cow<'_, [T]>> {
        self.slice().map_or_else(|| self.convert().map(Cow::Owned), |elements| Ok(Cow::Borrowed(elements)))
    }

    #[inline(never)]
    fn convert<T: Convert>(&self) -> Result<Vec<T>> {
        crate::memory::check_room::<T>(self.len())?;
        let mut lost = 0;
        let losses = &mut lost;
        let elements = match self.view() {
            View::Null => Vec::new(),
            View::Raw(all) => all.iter().map(|&x| T::from_raw(x, losses)).collect(),
            View::Logical(all) => all.iter().map(|&x| T::from_logical(x, losses)).collect(),
            View::Integer(all) => {
                T::from_integers(all).unwrap_or_else(|| all.iter().map(|&x| T::from_integer(x, losses)).collect())
            }
            View::Double(all) => all.iter().map(|&x| T::from_double(x, losses)).collect(),
            View::Complex(all) => all.iter().map(|&x| T::from_complex(x, losses)).collect(),
            View::String(all) => all.iter().map(|x| T::from_text(x, losses)).collect(),
            View::List([callee, arguments @ ..]) if T::KIND == Kind::String && self.kind() == Kind::Call => {
                let bare_callee = callee.as_symbol().map_or_else(|| callee.clone(), Self::from);
                std::iter::once(&bare_callee)
                    .chain(arguments)
                    .map(|x| T::from_element(x, losses))
                    .collect::<Result<_>>()?
            }
            View::List(all) => all.iter().map(|x| T::from_element(x, losses)).collect::<Result<_>>()?,
            View::Other => match self.as_symbol() {
                _ if T::KIND == Kind::List => Self::from(vec![self.clone()]).into_vec().unwrap_or_default(),
                Some(name) if T::KIND == Kind::String => vec![T::from_text(&name, losses)],
                None if self.kind() == Kind::S4 && T::KIND == Kind::String => {
                    bail!("no method for coercing this S4 class to a vector")
                }
                _ => bail!("cannot coerce type '{}' to vector of type '{}'", self.type_name(), T::KIND.name()),
            },
        };
        report(lost);
        Ok(elements)
    }

    #[inline]
    pub fn doubles(&self) -> Result<Cow<'_, [f64]>> {
        self.to()
    }

    #[inline]
    pub fn integers(&self) -> Result<Cow<'_, [i32]>> {
        self.integer_like().map_or_else(|| self.to(), |elements| Ok(Cow::Borrowed(elements)))
    }

    #[inline]
    pub fn logicals(&self) -> Result<Cow<'_, [Logical]>> {
        self.to()
    }

    /// A factor gives its codes here; call `as.character` for its levels.
    #[inline]
    pub fn texts(&self) -> Result<Cow<'_, [Str]>> {
        self.to()
    }

    /// The same vector as another kind of vector, with its attributes.
    pub fn coerce(&self, kind: Kind) -> Result<Self> {
        if self.kind() == kind || self.kind().is_list_like() && kind.is_list_like() {
            return Ok(self.clone().with_list_kind(kind));
        }
        if let (Kind::Double, Some(number)) = (kind, self.immediate_integer()) {
            return Ok(f64::from_integer(number, &mut 0).into());
        }
        if let (Kind::Complex, Some(number)) = (kind, self.immediate_double()) {
            return Ok(Complex::from_double(number, &mut 0).into());
        }
        if let Some(deferred) = self.coerce_later(kind) {
            return Ok(deferred.with_attributes_of(self));
        }
        let converted = with_element_type!(kind, T => Self::from(self.convert::<T>()?), else {
            bail!("cannot coerce type '{}' to vector of type '{}'", self.type_name(), kind.name())
        });
        let converted = converted.with_list_kind(kind);
        Ok(if self.kind().has_elements() { converted.with_attributes_of(self) } else { converted })
    }

    /// The first element of an atomic vector as this type, without any warning.
    #[inline]
    pub fn first<T: Convert>(&self) -> Option<T> {
        if self.is_deferred() {
            return convert_at(self.deferred_element(0)?.view(), 0, &mut 0);
        }
        convert_at(self.view(), 0, &mut 0)
    }

    /// The first element; it may be `NA`.
    #[inline]
    pub fn as_f64(&self) -> Option<f64> {
        self.immediate_double().or_else(|| self.first())
    }

    /// The first element, unless it is `NA`.
    #[inline]
    pub fn as_i32(&self) -> Option<i32> {
        self.immediate_integer().or_else(|| self.first()).filter(|&x| x != NA_INTEGER)
    }

    /// The first element, unless it is `NA`, negative or longer than any vector.
    #[inline]
    pub fn as_usize(&self) -> Option<usize> {
        self.as_f64().filter(|&x| x > -1.0 && x <= 4_503_599_627_370_496.0).map(|x| x as usize)
    }

    /// The first element; it may be `NA`.
    #[inline]
    pub fn as_logical(&self) -> Option<Logical> {
        self.immediate_logical().or_else(|| self.first())
    }

    /// The first element, unless it is `NA`.
    #[inline]
    pub fn as_bool(&self) -> Option<bool> {
        self.as_logical()?.get()
    }

    /// The first element; it may be `NA`.
    #[inline]
    pub fn as_str(&self) -> Option<Str> {
        if self.header().is_none()
            && let Some([only]) = self.slice::<Str>()
        {
            return Some(only.clone());
        }
        self.first()
    }
}
