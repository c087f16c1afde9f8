//! The columns of a data frame, for typed code that reads one of its cells.

use super::operators::list_position;
use super::typed::{Borrowed, lend};
use crate::value::places::Places;
use crate::{Str, Value, helper};

thread_local! {
    static CLASS_AND_METHOD: [Str; 2] = ["data.frame", "[.data.frame"].map(Str::new);
}

/// The column that `frame[row, subscript]` takes its cell from; `NULL` unless the library's own method would run.
#[helper(effect = ReadsHeap)]
extern "C" fn raot_lend_column(frame: Borrowed, subscript: Borrowed) -> Borrowed {
    let is_plain = CLASS_AND_METHOD.with(|[class, method]| {
        matches!(frame.class(), Some([only]) if only == class)
            && !frame.is_s4()
            && !method.places().has(Places::SLOT.and(Places::ADDED).and(Places::ADDED_TO_FRAME))
    });
    let column = || frame.slice::<Value>()?.get(list_position(&frame, &subscript)?);
    lend(is_plain.then(column).flatten().unwrap_or(&Value::NULL))
}
