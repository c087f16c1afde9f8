//! The locale, and the order of strings in it.

mod ascii_order;
pub mod collate;
pub mod locale;
