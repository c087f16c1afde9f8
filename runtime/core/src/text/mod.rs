//! The locale, and the order of strings in it.

pub mod collate;
pub mod locale;
