//! Every way to leave a computation early.

use raot_abi::image::Position;

use crate::{Arg, Env, Value};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// An R error, or another jump on its way up the stack. Pass on whatever you do not recognise.
pub struct Error(Box<Unwind>);

/// Which call a condition names.
#[derive(Clone, Debug)]
pub enum Blame {
    /// The builtin that raised it; outside a builtin, the same as `Caller`.
    Builtin,
    /// The innermost running closure.
    Caller,
    /// This call, or none for `NULL`.
    Call(Value),
}

#[derive(Debug)]
pub enum Unwind {
    /// An error that no handler has seen yet. `classes` replace `simpleError`.
    Fault {
        message: String,
        blame: Blame,
        classes: &'static [&'static str],
    },
    /// An error that no handler took.
    Uncaught {
        message: String,
        call: Value,
        position: Position,
    },
    /// A jump to the exiting handler or restart that holds `token`.
    Jump {
        token: u64,
        payload: Value,
    },
    Return {
        frame: Env,
        value: Value,
    },
    Break(Env),
    Next(Env),
    Quit(i32),
    /// Typed code called a builtin that went on to call R code.
    Abandoned,
}

impl Error {
    #[cold]
    #[inline(never)]
    pub fn new(message: impl Into<String>) -> Self {
        Unwind::Fault { message: message.into(), blame: Blame::Builtin, classes: &["simpleError"] }.into()
    }

    #[cold]
    #[inline(never)]
    #[doc(hidden)]
    pub fn formatted(message: std::fmt::Arguments<'_>) -> Self {
        Self::new(message.to_string())
    }

    /// What `match.arg(argument)` says of a value that is none of the choices.
    #[cold]
    pub fn not_one_of<'a>(argument: &str, choices: impl IntoIterator<Item = &'a str>) -> Self {
        let quoted: Vec<String> = choices.into_iter().map(|choice| format!("“{choice}”")).collect();
        let call = Value::call(Value::symbol("match.arg"), [Arg::new(Value::symbol(argument))]);
        Self::new(format!("'arg' should be one of {}", quoted.join(", "))).in_call(&call)
    }

    /// Says which call an error that is not yet signalled names.
    #[must_use]
    pub fn blaming(mut self, culprit: Blame) -> Self {
        if let Unwind::Fault { blame: blame @ Blame::Builtin, .. } = &mut *self.0 {
            *blame = culprit;
        }
        self
    }

    #[must_use]
    pub fn in_caller(self) -> Self {
        self.blaming(Blame::Caller)
    }

    #[must_use]
    pub fn in_call(self, call: &Value) -> Self {
        self.blaming(Blame::Call(call.clone()))
    }

    #[must_use]
    pub fn without_call(self) -> Self {
        self.blaming(Blame::Call(Value::NULL))
    }

    /// The classes that come before `error` and `condition`.
    #[must_use]
    pub fn with_classes(mut self, leading: &'static [&'static str]) -> Self {
        if let Unwind::Fault { classes, .. } = &mut *self.0 {
            *classes = leading;
        }
        self
    }

    pub fn unwind(&self) -> &Unwind {
        &self.0
    }

    pub fn into_unwind(self) -> Unwind {
        *self.0
    }

    /// Keeps the first line of the user's program that an uncaught error passes.
    pub(crate) fn locate(&mut self, here: Position) {
        if let Unwind::Uncaught { position, .. } = &mut *self.0
            && position.line == 0
        {
            *position = here;
        }
    }
}

impl From<Unwind> for Error {
    fn from(unwind: Unwind) -> Self {
        Self(Box::new(unwind))
    }
}

impl std::fmt::Debug for Error {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(out)
    }
}

/// An [`Error`] with a formatted message.
#[macro_export]
macro_rules! error {
    ($($message:tt)*) => { $crate::Error::formatted(format_args!($($message)*)) };
}

/// Returns an [`Error`] with a formatted message.
#[macro_export]
macro_rules! bail {
    ($($message:tt)*) => { return Err($crate::error!($($message)*)) };
}

/// Queues a warning that names the builtin's call. [`crate::condition::queue_warning`] names another.
#[macro_export]
macro_rules! warn {
    ($($message:tt)*) => { $crate::condition::queue_warning(format!($($message)*), $crate::Blame::Builtin) };
}
