//! Calling functions: matching arguments, builtins, closures, dispatch, and the rules of control flow.

pub mod builtin;
pub mod call;
pub mod closure;
pub mod dispatch;
pub mod flow;
pub mod matching;
pub mod stack_args;
pub mod trace;
