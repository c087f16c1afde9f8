//! The `control` options of `deparse`.

use raot_core::{Result, Value, bail, builtin};

/// A set of options, with the bits that `.deparseOpts` reports.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Control(u16);

impl Control {
    /// `control = NULL`.
    pub const PLAIN: Self = Self(0);
    pub const KEEP_INTEGER: Self = Self(1);
    pub const QUOTE_EXPRESSIONS: Self = Self(2);
    pub const SHOW_ATTRIBUTES: Self = Self(4);
    pub const KEEP_NA: Self = Self(64);
    pub const NICE_NAMES: Self = Self(1024);
    /// How code prints.
    pub const PRINTED: Self = Self::KEEP_INTEGER.with(Self::KEEP_NA).with(Self::NICE_NAMES);
    pub const DEFAULT: Self = Self::PRINTED.with(Self::SHOW_ATTRIBUTES);
    pub(super) const S_COMPATIBLE: Self = Self(128);
    pub(super) const HEX_NUMERIC: Self = Self(256);
    pub(super) const DIGITS_17: Self = Self(512);
    const USE_SOURCE: Self = Self(8);
    const WARN_INCOMPLETE: Self = Self(16);
    const DELAY_PROMISES: Self = Self(32);
    const COMPLETE: Self = Self::DEFAULT.with(Self::QUOTE_EXPRESSIONS).with(Self::WARN_INCOMPLETE);

    #[must_use]
    pub const fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub(super) fn has(self, option: Self) -> bool {
        self.0 & option.0 != 0
    }

    pub(super) fn from_names(names: &Value) -> Result<Self> {
        let known = [
            ("all", Self::COMPLETE.with(Self::USE_SOURCE).with(Self::DIGITS_17)),
            ("exact", Self::COMPLETE.with(Self::USE_SOURCE).with(Self::HEX_NUMERIC)),
            ("keepInteger", Self::KEEP_INTEGER),
            ("quoteExpressions", Self::QUOTE_EXPRESSIONS),
            ("showAttributes", Self::SHOW_ATTRIBUTES),
            ("useSource", Self::USE_SOURCE),
            ("warnIncomplete", Self::WARN_INCOMPLETE),
            ("delayPromises", Self::DELAY_PROMISES),
            ("keepNA", Self::KEEP_NA),
            ("S_compatible", Self::S_COMPATIBLE),
            ("hexNumeric", Self::HEX_NUMERIC),
            ("digits17", Self::DIGITS_17),
            ("niceNames", Self::NICE_NAMES),
        ];
        let mut control = Self::PLAIN;
        for name in names.texts()?.iter() {
            let mut matches = known.iter().filter(|(option, _)| option.starts_with(name.as_str()));
            match (matches.next(), matches.next()) {
                (Some((_, option)), None) => control = control.with(*option),
                _ => bail!("deparse option ‘{name}’ is not recognized"),
            }
        }
        if control.has(Self::HEX_NUMERIC) && names.texts()?.iter().any(|name| name == "digits17") {
            bail!("\"hexNumeric\" and \"digits17\" are mutually exclusive");
        }
        Ok(if control.has(Self::HEX_NUMERIC) { control.without(Self::DIGITS_17) } else { control })
    }
}

/// The number that stands for a set of deparsing options.
#[builtin(name = ".deparseOpts", pure)]
fn deparse_options(control: &Value) -> Result<f64> {
    Control::from_names(control).map(|control| f64::from(control.0))
}
