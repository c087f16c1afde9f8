//! The statements with source references that are running, which `sys.call` shows on the calls that they make.

use std::cell::RefCell;

use raot_core::context::with_innermost;
use raot_core::{Result, Value};

thread_local! {
    /// Each reference with the number of the frame that was innermost when its statement began.
    static RUNNING: RefCell<Vec<(usize, Value)>> = const { RefCell::new(Vec::new()) };
}

/// Runs the element at this index of a block or an expression vector.
#[inline]
pub(super) fn at_statement(code: &Value, index: usize, run: impl FnOnce() -> Result<Value>) -> Result<Value> {
    let Some(reference) = code.attr("srcref").and_then(|references| references.slice::<Value>()?.get(index)) else {
        return run();
    };
    let depth = with_innermost(|context| context.map_or(0, |context| context.depth));
    RUNNING.with_borrow_mut(|running| running.push((depth, reference.clone())));
    let result = run();
    drop(RUNNING.with_borrow_mut(Vec::pop));
    result
}

/// The reference of the statement that made the call with this frame number.
pub(crate) fn reference_of_frame(number: usize) -> Option<Value> {
    RUNNING.with_borrow(|running| {
        running.iter().rfind(|(depth, _)| depth + 1 == number).map(|(_, reference)| reference.clone())
    })
}
