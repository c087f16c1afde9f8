//! The table of S3 methods, for `getS3method` and `registerS3method`.

use raot_core::{Env, Result, Str, Value, builtin, dispatch};

/// The method that dispatch from `envir` would find, or `NULL`.
#[builtin(name = ".find_s3_method")]
fn find_s3_method(generic: Str, class: Str, envir: Env) -> Result<Option<Value>> {
    dispatch::find_method(&generic, &class, &envir)
}

/// Registers a method under its full name.
#[builtin(name = ".register_s3_method", invisible)]
fn register_s3_method(name: Str, method: Value) {
    dispatch::register_method(name, method);
}
