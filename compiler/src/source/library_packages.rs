//! The packages that the library stands for. Their `package::name` is a name, and no call.

/// The packages whose functions are always visible.
pub const STANDARD_PACKAGES: &[&str] =
    &["base", "stats", "utils", "methods", "tools", "parallel", "datasets", "graphics", "grDevices", "compiler"];
/// The packages whose `library()` call changes nothing.
pub const DIALECT_PACKAGES: &[&str] = &["armacmp", "quickr", "raot"];
/// The packages in the library's `packages` folder, whose functions are visible once a program names them.
pub const BUILT_IN_PACKAGES: &[&str] = &["splines", "stats4", "grid"];
/// The same, but they serve only where the real package is absent or cannot be loaded.
pub const STAND_INS: &[&str] = &["magrittr", "purrr", "testthat"];

/// Whether the library stands for this package in every program.
pub fn is_in_library(package: &str) -> bool {
    [STANDARD_PACKAGES, DIALECT_PACKAGES, BUILT_IN_PACKAGES].iter().any(|group| group.contains(&package))
}

/// Whether it can stand for it.
pub fn is_built_in(package: &str) -> bool {
    is_in_library(package) || STAND_INS.contains(&package)
}
