//! Where variables live, and the stack of running functions.

mod bindings;
pub mod context;
pub mod env;
pub mod namespace;
pub mod promise;
pub mod stand_in;
