//! Values, frames, calls and conditions of the raot runtime. Every other runtime crate builds on this one.
//!
//! # Declaring a builtin
//!
//! ```ignore
//! /// Counts how often each of `1..=nbins` occurs.
//! #[builtin(name = "tabulate", pure, returns = "integer[]")]
//! fn tabulate(bin: &Value, #[default = "max(1L, bin)"] nbins: Option<usize>, #[default = "FALSE"] na_rm: bool)
//!     -> Result<Vec<i32>> { ... }
//! ```
//!
//! The parameters are R's formals in order. Underscores become dots and a trailing one is dropped; `#[name = "X"]`
//! overrides that. A literal `#[default]` is filled in. Any other default is only shown by `formals()`, and needs an
//! `Option`, which is `None` exactly when the argument was left out (an explicit `NULL` is `Some`, or an error).
//!
//! | Parameter type | Receives |
//! |---|---|
//! | `&Value` | the argument |
//! | `Value` | the argument, moved, so that an unshared buffer can be reused |
//! | `&mut Value` | the first argument of a replacement function: change it in place, leave it whole on error, and return `x.take()` |
//! | `bool`, `i32`, `usize`, `f64`, `Str`, `Env` | its first element, coerced; "invalid 'name' argument" otherwise, and for `NA` unless `f64` or `Str` |
//! | `Logical` | the same, where `NA` is allowed |
//! | [`Doubles`], [`Integers`], [`Logicals`], [`Strings`] | all elements, coerced if need be |
//! | [`Lazy`] | the argument unevaluated |
//! | [`Dots`], [`LazyDots`] | `...`, evaluated or not |
//! | `&Call` | no formal: the call and the environment that it was made from |
//!
//! It returns anything that converts into a [`Value`], or a [`Result`] of that.
//!
//! | Option | Meaning |
//! |---|---|
//! | `name = "f"`, `name = ["f", "g"]` | the R name, and other names for the same function |
//! | `pure` | no effect but errors and warnings, and no use of the calling frame's variables: typed code may call it and discard the result |
//! | `random` | pure, but for drawing random numbers |
//! | `generic`, `group = "Ops"` | dispatches to S3 and S4 methods before it runs; the groups are `Ops`, `Math`, `Summary` and `Complex` |
//! | `primitive` | a primitive in R. It takes its arguments by position, and refuses a wrong name for the first |
//! | `matches_names`, `ignores_names` | a primitive that matches its arguments as a closure does; or one that checks no name |
//! | `forces_first = "y"` | R evaluates this argument first, and then the others in the order of the formals |
//! | `sees = "frame"` | which variables it can reach: `nothing`; those of the `frame` that calls it, and how that was called; also those that any of the program's `closures` enclose; also the `globals` when the library calls it; those of that frame's `caller`; or the whole `stack`. Without it, one that takes `&Call` and is not pure counts as seeing the `stack` |
//! | `unmarked` | the strings that it gives lose their marks of an encoding, as R leaves text from the system or a formatter without one |
//! | `catches` | the program may go on after an error or a warning inside it |
//! | `invisible`, `transparent` | the result is invisible; or as visible as whatever the builtin last evaluated or set |
//! | `uses = ["format", "Date"]` | the R functions that it calls by name and the classes that it makes, so that they are linked |
//! | `returns = "double[]"` | the usual result, a guess that typed code checks: `logical`, `integer`, `double`, `character`, or the `mode` of the first argument; alone for a scalar, or followed by `[]` (a vector), `[,]` (a matrix), `[x]` (shaped like the first argument) or `[n]` (as long as the first argument says). `x` is the first argument's whole type, and `list(d = double[], u = double[,])` a list |
//!
//! # Errors and warnings
//!
//! [`error!`] and [`bail!`] make an [`Error`], which is plain data until the builtin returns it. [`warn!`] queues a
//! warning, which is signalled when the builtin returns or calls R code. Both name the builtin's call unless told otherwise.

extern crate self as raot_core;

mod calls;
mod conditions;
mod entry;
mod frames;
mod loading;
pub mod memory;
mod output;
mod process;
mod text;
mod value;

pub use calls::builtin::{Dots, Doubles, Integers, Lazy, LazyDots, Logicals, Strings};
pub use calls::call::{Call, call_library};
pub use calls::matching::{Matched, Signature};
pub use calls::{builtin, call, closure, dispatch, flow};
pub use conditions::error::{Blame, Error, Result, Unwind};
pub use conditions::{blame, condition, interrupt, uncaught};
pub use entry::{Borrowed, or_declined};
pub use frames::env::Env;
pub use frames::{context, namespace, promise, stand_in};
pub use loading::entrance::Entrance;
pub use loading::{bundle, program, shared_code};
pub use memory::{cycles, finalizers};
pub use num_complex::Complex64 as Complex;
pub use output::console;
pub use output::held::{BufferedFile, while_flushed};
pub use process::signals::{TemporaryPath, is_executable, watch_forked_child};
pub use process::thread::{
    abandon_speculation, check_stack, is_visible, set_visible, speculating, thread_limit, use_one_thread,
};
pub use process::{accounts, options, renviron};
pub use raot_macros::{builtin, helper};
pub use raot_numbers as numbers;
pub use text::collate::{check_collatable, collate, collates_bytewise, collation_keys};
pub use text::locale;
pub use value::attributes::Attributes;
pub use value::coerce::Convert;
pub use value::deferred::Range;
pub use value::encoding::{Encoding, RAW_BYTE_BASE, kept_byte, latin1_byte, outside_bytes};
pub use value::extension::Extension;
pub use value::external::ExternalPointer;
pub use value::interned::StringTables;
pub use value::language::{Arg, RESERVED_WORDS};
pub use value::string::Str;
pub use value::vector::{Element, View, try_filled, try_with_capacity};
pub use value::{Kind, Logical, NA_COMPLEX, NA_INTEGER, NA_REAL, Value, is_na_real};

/// A hash map with a quick hash function.
pub type Map<K, V> = hashbrown::HashMap<K, V, foldhash::fast::FixedState>;
