//! The attribute that declares a builtin of the raot runtime.
