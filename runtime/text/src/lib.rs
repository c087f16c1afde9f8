//! R's strings and regular expressions.

mod abbreviate;
mod bytes;
mod case;
mod charset;
mod distance;
mod encoding;
mod measure;
mod names;
mod paths;
mod pattern;
mod search;
mod substring;
mod vectorise;
mod wrap;

pub use charset::{Charset, Decoder};
pub use encoding::{from_latin1, is_valid};
pub use paths::expand_home;
