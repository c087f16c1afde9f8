//! Values cross as trees of C structs, so that neither side needs the other's headers.

use std::cell::{Cell, RefCell};
use std::ffi::{CString, c_char, c_void};

use raot_core::{Arg, Complex, Kind, Logical, Map, Result, Str, Value, View, bail, check_stack, error};

use super::super::{borrow, c_string, from_c};
use super::host;

const KINDS: [Kind; 13] = [
    Kind::Null,
    Kind::Logical,
    Kind::Integer,
    Kind::Double,
    Kind::String,
    Kind::List,
    Kind::Raw,
    Kind::Complex,
    Kind::Expression,
    Kind::Call,
    Kind::Pairlist,
    Kind::Symbol,
    Kind::Closure,
];

/// `data` holds numbers, C strings with null for `NA`, or nodes. A symbol has one string.
///
/// A function of the session has its `SEXP` as the data. A compiled one has its number as the length, and its formals.
#[repr(C)]
pub(super) struct Node {
    /// A position in [`KINDS`].
    pub kind: i64,
    pub length: i64,
    pub data: *const c_void,
    pub attribute_count: i64,
    attribute_names: *const *const c_char,
    attributes: *const Node,
}

thread_local! {
    /// The closures that the session holds, by number.
    static KEPT: RefCell<Map<i64, Value>> = RefCell::default();
    static LAST_NUMBER: Cell<i64> = const { Cell::new(0) };
}

pub(super) fn kept_function(number: i64) -> Result<Value> {
    KEPT.with_borrow(|kept| kept.get(&number).cloned()).ok_or_else(|| error!("this function no longer exists"))
}

pub(super) fn forget_function(number: i64) {
    drop(KEPT.try_with(|kept| kept.borrow_mut().remove(&number)));
}

/// # Safety
/// `data` points at `length` items, unless that is zero.
pub(super) unsafe fn items<'a, T>(data: *const T, length: i64) -> &'a [T] {
    // SAFETY: as the caller says.
    if length <= 0 { &[] } else { unsafe { std::slice::from_raw_parts(data, length as usize) } }
}

impl Node {
    pub fn kind(&self) -> Kind {
        KINDS.get(self.kind as usize).copied().unwrap_or(Kind::Null)
    }

    /// With `borrowed`, numbers are not copied, and the vectors that point at them are listed there.
    ///
    /// # Safety
    /// The node is as its type describes, and stays so until those borrows have ended.
    pub unsafe fn value(&self, mut borrowed: Option<&mut Vec<Value>>) -> Result<Value> {
        check_stack()?;
        let (data, length, lends) = (self.data, self.length, borrowed.is_some() && self.length > 1);
        // SAFETY: as the caller says.
        unsafe {
            let text = |&text: &*const c_char| if text.is_null() { Str::NA } else { from_c(text) };
            let mut value = match self.kind() {
                Kind::Logical if length == 1 => (*data.cast::<Logical>()).into(),
                Kind::Integer if length == 1 => (*data.cast::<i32>()).into(),
                Kind::Double if length == 1 => (*data.cast::<f64>()).into(),
                Kind::Logical if lends => borrow(data.cast::<Logical>(), length as usize, "an argument")?,
                Kind::Integer if lends => borrow(data.cast::<i32>(), length as usize, "an argument")?,
                Kind::Double if lends => borrow(data.cast::<f64>(), length as usize, "an argument")?,
                Kind::Logical => Value::from_slice(items(data.cast::<Logical>(), length)),
                Kind::Integer => Value::from_slice(items(data.cast::<i32>(), length)),
                Kind::Double => Value::from_slice(items(data.cast::<f64>(), length)),
                Kind::Raw => Value::from_slice(items(data.cast::<u8>(), length)),
                Kind::Complex => Value::from_slice(items(data.cast::<Complex>(), length)),
                Kind::String => items(data.cast::<*const c_char>(), length).iter().map(text).collect(),
                Kind::Symbol => match text(&*data.cast::<*const c_char>()) {
                    name if name.is_empty() => Value::MISSING,
                    name => Value::symbol(name),
                },
                Kind::Closure => host::callback(data)?,
                kind @ (Kind::List | Kind::Expression | Kind::Call | Kind::Pairlist) => {
                    let elements = items(data.cast::<Self>(), length).iter();
                    let list: Value =
                        elements.map(|node| node.value(borrowed.as_deref_mut())).collect::<Result<_>>()?;
                    if kind == Kind::List { list } else { list.with_list_kind(kind) }
                }
                _ => Value::NULL,
            };
            let attributes = items(self.attributes, self.attribute_count);
            for (name, node) in items(self.attribute_names, self.attribute_count).iter().zip(attributes) {
                value.set_attr(&text(name), node.value(borrowed.as_deref_mut())?);
            }
            if let Some(borrowed) = borrowed.filter(|_| lends && value.kind().is_number()) {
                borrowed.push(value.clone());
            }
            Ok(value)
        }
    }
}

/// Keeps alive what the nodes for the session point at.
#[derive(Default)]
pub(super) struct Outgoing {
    /// Boxed, as the node of an immediate points at the value itself.
    #[allow(clippy::vec_box)]
    values: Vec<Box<Value>>,
    strings: Vec<CString>,
    pointers: Vec<Vec<*const c_char>>,
    nodes: Vec<Vec<Node>>,
    /// Whether what cannot cross becomes `NULL`, in place of an error.
    is_lenient: bool,
}

impl Outgoing {
    pub fn add(&mut self, value: Value) -> Result<*const Node> {
        let value = Box::new(value);
        let root = self.nodes(std::iter::once(&*value));
        self.values.push(value);
        root
    }

    /// A condition must arrive, whatever it holds.
    pub fn add_condition(&mut self, condition: Value) -> Result<*const Node> {
        self.is_lenient = true;
        self.add(condition)
    }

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

    /// The session gets a number to call a function by, and the formals for its own function to have.
    fn function(&mut self, function: &Value) -> Result<(i64, *const c_void)> {
        let formals = function.as_closure().map_or_else(|| vec![Arg::named("...", Value::MISSING)], |f| f.formals());
        let data = self.add(Value::from_args(Kind::List, &formals))?.cast();
        LAST_NUMBER.set(LAST_NUMBER.get() + 1);
        KEPT.with_borrow_mut(|kept| kept.insert(LAST_NUMBER.get(), function.clone()));
        Ok((LAST_NUMBER.get(), data))
    }

    fn node(&mut self, value: &Value) -> Result<Node> {
        check_stack()?;
        let wanted = if value.is_function() { Kind::Closure } else { value.kind() };
        let Some(kind) = KINDS.iter().position(|&kind| kind == wanted && !value.is_s4()) else {
            if self.is_lenient {
                return self.node(&Value::NULL);
            }
            bail!(
                "a value of type '{}' cannot pass from compiled code to R",
                if value.is_s4() { "S4" } else { value.type_name() }
            );
        };
        let (length, data): (i64, *const c_void) = match (wanted, value.view()) {
            (Kind::Closure, _) => self.function(value)?,
            (Kind::Symbol, _) => (1, self.strings(std::iter::once(&value.as_symbol().unwrap_or_default())).cast()),
            (_, View::String(texts)) => (texts.len() as i64, self.strings(texts.iter()).cast()),
            _ if let Some(elements) = value.slice::<Value>() => {
                (elements.len() as i64, self.nodes(elements.iter())?.cast())
            }
            _ => (value.len() as i64, raot_core::with_slice!(value, all => all.as_ptr().cast(), else std::ptr::null())),
        };
        let (attribute_names, attributes) = match value.attributes() {
            [] => (std::ptr::null(), std::ptr::null()),
            all => (self.strings(all.iter().map(|(name, _)| name)), self.nodes(all.iter().map(|(_, value)| value))?),
        };
        let attribute_count = value.attributes().len() as i64;
        Ok(Node { kind: kind as i64, length, data, attribute_count, attribute_names, attributes })
    }
}
