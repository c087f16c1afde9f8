//! Calls the typed code of a pure `entry` from numbers to one number, with no frame, handlers or random stream.
//!
//! Typed code declines at anything unusual and has then changed nothing, so the package makes the call again.

use std::cell::RefCell;
use std::ffi::c_void;

use raot_core::program::{self, Program};
use raot_core::{Element, Kind, Logical, Result, Str, Value};
use smallvec::SmallVec;

use super::nodes::{Node, items};
use crate::embed::{STAGE, Stage, guarded};

/// After each failure in a row, twice as many calls go the long way at once, up to this many.
const LONGEST_PAUSE: u32 = 1 << 12;
const DECLINED: i64 = 0;

#[repr(C)]
struct Parameter {
    /// As in a node.
    kind: i32,
    is_scalar: i32,
}

/// What the glue says of the typed function.
#[repr(C)]
struct Typed {
    program: &'static Program,
    /// Takes the enclosure, the depth of calls allowed and a word for each parameter. Gives the kind of the result.
    run: unsafe extern "C" fn(u64, i64, *const u64, *mut c_void) -> i64,
    parameters: *const Parameter,
    count: i64,
    position: i64,
}

struct State {
    /// The first two arguments of `run`, while what typed code assumes is known to hold.
    grant: Option<(u64, i64)>,
    words: Vec<u64>,
    /// Those of the last call, which point at nothing that may be read.
    vectors: Vec<Value>,
    pause: u32,
    calls_to_skip: u32,
}

thread_local! {
    static STATE: RefCell<State> = const {
        RefCell::new(State { grant: None, words: Vec::new(), vectors: Vec::new(), pause: 0, calls_to_skip: 0 })
    };
}

/// Boxed code is about to run, and may change what typed code assumes.
pub(super) fn revoke() {
    let _ = STATE.try_with(|state| state.borrow_mut().grant = None);
}

/// # Safety
/// The node holds elements of this type, and `vector` is not read once they are gone.
#[inline(always)]
unsafe fn point_at<T: Element + Copy>(vector: &mut Value, node: &Node) -> u64 {
    // SAFETY: as the caller says.
    unsafe {
        let elements = items(node.data.cast::<T>(), node.length);
        if !vector.borrow_again(elements) {
            *vector = Value::borrowing(elements);
        }
    }
    vector.bits()
}

impl State {
    #[cold]
    fn ask_for_grant(&mut self, typed: &Typed) -> Option<(u64, i64)> {
        // Boxed code goes on after a callback.
        (STAGE.get() == Stage::Idle).then_some(())?;
        self.words.resize(typed.count as usize, 0);
        self.vectors.resize(typed.count as usize, Value::NULL);
        let entry = || Ok(program::typed_entry(&Str::new(super::ENTRY), typed.position as u32));
        self.grant = guarded(typed.program, entry).ok()?;
        self.grant
    }

    /// # Safety
    /// As for [`raot_session_shortcut`].
    #[inline(always)]
    unsafe fn call(&mut self, typed: &Typed, nodes: &[Node], result: *mut c_void) -> Option<i64> {
        if self.calls_to_skip > 0 {
            self.calls_to_skip -= 1;
            return None;
        }
        let (enclosure, calls_left) = self.grant.or_else(|| self.ask_for_grant(typed))?;
        // SAFETY: the glue describes that many.
        let parameters = unsafe { items(typed.parameters, typed.count) };
        let mut has_attributes = false;
        for (((parameter, node), word), vector) in
            parameters.iter().zip(nodes).zip(&mut self.words).zip(&mut self.vectors)
        {
            let is_scalar = parameter.is_scalar != 0;
            let fits = if is_scalar { node.length == 1 && node.attribute_count == 0 } else { node.length > 0 };
            (fits && node.kind == parameter.kind.into()).then_some(())?;
            has_attributes |= node.attribute_count > 0;
            // SAFETY: the node has an element of its kind, and the vectors are only read during this call.
            *word = unsafe {
                match (node.kind(), is_scalar) {
                    (Kind::Double, true) => node.data.cast::<u64>().read(),
                    (_, true) => Some(node.data.cast::<i32>().read()).filter(|&whole| whole != i32::MIN)? as u64,
                    (Kind::Double, false) => point_at::<f64>(vector, node),
                    (Kind::Integer, false) => point_at::<i32>(vector, node),
                    (_, false) => point_at::<Logical>(vector, node),
                }
            };
        }
        // SAFETY: each word is what its parameter takes, and `result` has room for a number.
        let run = |words: &[u64]| unsafe { (typed.run)(enclosure, calls_left, words.as_ptr(), result) };
        let kind = match has_attributes {
            // SAFETY: as the caller says.
            true => guarded(typed.program, || unsafe { with_attributes(nodes, &mut self.words, run) }).ok()?,
            false => run(&self.words),
        };
        self.pause = if kind == DECLINED { (2 * self.pause + 1).min(LONGEST_PAUSE) } else { 0 };
        self.calls_to_skip = self.pause / 2;
        Some(kind)
    }
}

/// Runs the typed code with whole values in place of the bare vectors of the arguments that have attributes.
///
/// # Safety
/// The nodes are as their type describes.
#[inline(never)]
unsafe fn with_attributes(nodes: &[Node], words: &mut [u64], run: impl Fn(&[u64]) -> i64) -> Result<i64> {
    let (mut borrowed, mut values) = (Vec::new(), SmallVec::<[Value; 4]>::new());
    for (node, word) in nodes.iter().zip(&mut *words).filter(|(node, _)| node.attribute_count > 0) {
        // SAFETY: as the caller says, and pure code keeps nothing, so the borrows end with this function.
        let value = unsafe { node.value(Some(&mut borrowed)) }?;
        *word = value.bits();
        values.push(value);
    }
    Ok(if values.iter().any(Value::is_object) { DECLINED } else { run(words) })
}

/// Gives the kind of the number that it has put in `result`, or 0 if the call must go the long way.
///
/// # Safety
/// There are `count` nodes, one for each formal from the first, of objects that stay protected during the call.
#[unsafe(no_mangle)]
unsafe extern "C" fn raot_session_shortcut(typed: &Typed, nodes: *const Node, count: i64, result: *mut c_void) -> i64 {
    if count != typed.count {
        return DECLINED;
    }
    // SAFETY: as the caller says.
    let called = STATE.try_with(|state| unsafe { state.borrow_mut().call(typed, items(nodes, count), result) });
    called.ok().flatten().unwrap_or(DECLINED)
}
