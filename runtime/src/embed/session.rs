//! The interface for the R package: values cross as trees of C structs, so that neither side needs the other's headers.

use std::cell::RefCell;
use std::ffi::{CString, c_char, c_int, c_void};

use raot_core::program::{self, Program};
use raot_core::{Complex, Kind, Logical, Result, Str, Value, View, bail, check_stack, console, interrupt};

use super::{borrow, c_string, call_global, from_c, guarded};

/// The words of the generator's state, as in `.Random.seed[-1]`.
const STATE_WORDS: usize = 625;
const KINDS: [Kind; 8] =
    [Kind::Null, Kind::Logical, Kind::Integer, Kind::Double, Kind::String, Kind::List, Kind::Raw, Kind::Complex];

unsafe extern "C" {
    safe fn raot_random_state() -> *mut u32;
}

/// `data` holds numbers, C strings with null for `NA`, or nodes. The R package's `src/call.c` has the same struct.
#[repr(C)]
struct Node {
    /// A position in [`KINDS`].
    kind: i64,
    length: i64,
    data: *const c_void,
    attribute_count: i64,
    attribute_names: *const *const c_char,
    attributes: *const Node,
}

/// Keeps alive what the nodes of the last reply point at.
#[derive(Default)]
struct Reply {
    values: Vec<Value>,
    strings: Vec<CString>,
    pointers: Vec<Vec<*const c_char>>,
    nodes: Vec<Vec<Node>>,
}

thread_local!(static REPLY: RefCell<Reply> = RefCell::default());

/// # Safety
/// `data` points at `length` items, unless that is zero.
unsafe fn items<'a, T>(data: *const T, length: i64) -> &'a [T] {
    // SAFETY: as the caller says.
    if length <= 0 { &[] } else { unsafe { std::slice::from_raw_parts(data, length as usize) } }
}

impl Node {
    /// # Safety
    /// The node is as its type describes, and stays so during the call.
    unsafe fn value(&self, borrowed: &mut Vec<Value>) -> Result<Value> {
        check_stack()?;
        let (data, length) = (self.data, self.length);
        // SAFETY: as the caller says.
        unsafe {
            let mut value = match KINDS.get(self.kind as usize) {
                Some(Kind::Logical) if length == 1 => (*data.cast::<Logical>()).into(),
                Some(Kind::Integer) if length == 1 => (*data.cast::<i32>()).into(),
                Some(Kind::Double) if length == 1 => (*data.cast::<f64>()).into(),
                Some(Kind::Logical) => borrow(data.cast::<Logical>(), length as usize, "an argument")?,
                Some(Kind::Integer) => borrow(data.cast::<i32>(), length as usize, "an argument")?,
                Some(Kind::Double) => borrow(data.cast::<f64>(), length as usize, "an argument")?,
                Some(Kind::Raw) => Value::from_slice(items(data.cast::<u8>(), length)),
                Some(Kind::Complex) => Value::from_slice(items(data.cast::<Complex>(), length)),
                Some(Kind::String) => items(data.cast::<*const c_char>(), length)
                    .iter()
                    .map(|&text| if text.is_null() { Str::NA } else { from_c(text) })
                    .collect(),
                Some(Kind::List) => {
                    items(data.cast::<Self>(), length).iter().map(|node| node.value(borrowed)).collect::<Result<_>>()?
                }
                _ => Value::NULL,
            };
            for (&name, node) in items(self.attribute_names, self.attribute_count)
                .iter()
                .zip(items(self.attributes, self.attribute_count))
            {
                value.set_attr(&from_c(name), node.value(borrowed)?);
            }
            borrowed.extend(value.kind().is_number().then(|| value.clone()));
            Ok(value)
        }
    }
}

impl Reply {
    fn strings<'a>(&mut self, texts: impl Iterator<Item = &'a Str>) -> *const *const c_char {
        let mut pointer =
            |text: &Str| text.present().map_or(std::ptr::null(), |text| self.strings.push_mut(c_string(text)).as_ptr());
        let pointers = texts.map(&mut pointer).collect();
        self.pointers.push_mut(pointers).as_ptr()
    }

    fn nodes<'a>(&mut self, values: impl Iterator<Item = &'a Value>) -> Result<*const Node> {
        let nodes = values.map(|value| self.node(value)).collect::<Result<_>>()?;
        Ok(self.nodes.push_mut(nodes).as_ptr())
    }

    /// `value` must stay where it is, as an immediate's node points at the value itself.
    fn node(&mut self, value: &Value) -> Result<Node> {
        check_stack()?;
        let Some(kind) = KINDS.iter().position(|&kind| kind == value.kind()) else {
            bail!("a value of type '{}' cannot pass from compiled code to R", value.type_name());
        };
        let data: *const c_void = match value.view() {
            View::String(texts) => self.strings(texts.iter()).cast(),
            View::List(elements) => self.nodes(elements.iter())?.cast(),
            _ => raot_core::with_slice!(value, elements => elements.as_ptr().cast(), else std::ptr::null()),
        };
        let attributes = value.attributes();
        Ok(Node {
            kind: kind as i64,
            length: value.len() as i64,
            data,
            attribute_count: attributes.len() as i64,
            attribute_names: self.strings(attributes.iter().map(|(name, _)| name)),
            attributes: self.nodes(attributes.iter().map(|(_, value)| value))?,
        })
    }
}

/// Calls `entry` with the elements of a list, drawing from `stream` unless that is null.
///
/// The reply is a list of the value, the error's message or `NULL`, the warnings' messages, and whether the value is
/// visible. It lasts until the next call, or [`raot_session_release`].
#[unsafe(no_mangle)]
unsafe extern "C" fn raot_session_call(
    program: &'static Program,
    arguments: &Node,
    stream: *mut u32,
    write: extern "C" fn(c_int, *const u8, usize),
) -> *const Node {
    console::redirect(Some(write));
    interrupt::clear();
    let copy_stream = |from: *const u32, to: *mut u32| {
        if !stream.is_null() {
            // SAFETY: both hold the generator's words.
            unsafe { to.copy_from_nonoverlapping(from, STATE_WORDS) }
        }
    };
    let outcome = guarded(program, || {
        let mut borrowed = Vec::new();
        // SAFETY: the package builds the nodes from R objects that it keeps protected.
        let args = unsafe { arguments.value(&mut borrowed) }?.to_args();
        copy_stream(stream, raot_random_state());
        let result = call_global(Str::new("entry"), &mut borrowed, args, |value| {
            Reply::default().node(value).map(|_| value.clone())
        });
        copy_stream(raot_random_state(), stream);
        result
    });
    let (value, error) = outcome.map_or_else(|message| (Value::NULL, message.into()), |value| (value, Value::NULL));
    let reply =
        Value::from(vec![value, error, Value::strings(program::take_warnings()), raot_core::is_visible().into()]);
    REPLY.with_borrow_mut(|kept| {
        *kept = Reply::default();
        let root = kept.nodes(std::iter::once(&reply)).unwrap_or(std::ptr::null());
        kept.values.push(reply);
        root
    })
}

#[unsafe(no_mangle)]
extern "C" fn raot_session_release() {
    REPLY.take();
}

/// Safe to call from a signal handler.
#[unsafe(no_mangle)]
extern "C" fn raot_session_interrupt() {
    interrupt::request();
}
