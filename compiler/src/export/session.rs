//! What the R package finds in a library for a session. The names change with what they exchange, so that a package
//! of another version refuses the library.

use raot_interface::{Formal, Type};

use super::c::glue::typed_symbol;
use super::{declared, definitions, inferred};
use crate::hir::forcing::{Past, first_reads};
use crate::hir::{FunctionId, Kind, Slot, Unit};
use crate::infer::{self, InstanceId, Prediction, Shape};
use crate::ir::Mode;
use crate::source::Sources;

pub const SYMBOLS: [&str; 5] =
    ["session_call", "session_release", "session_forget", "session_interrupt", "session_entry"];

/// The program's function that the package calls.
const ENTRY: &str = "entry";
/// The program's function that never runs, and calls the entry with the types that are expected.
const EXAMPLES: &str = ".entry_examples";

const CALLS: &str = "#include <stdint.h>
extern const char raot_program[];
void *raot_session_call(const void *, const void *);
void raot_session_release(void *), raot_session_forget(long), raot_session_interrupt(void);
int64_t raot_session_shortcut(const void *, const void *, int64_t, void *);
void *session_call(const void *request) { return raot_session_call(raot_program, request); }
void session_release(void *reply) { raot_session_release(reply); }
void session_forget(long number) { raot_session_forget(number); }
void session_interrupt(void) { raot_session_interrupt(); }
";

/// How the entry can be called sooner than any other function.
#[derive(Default)]
pub struct Entry {
    /// It evaluates each formal before it does anything else, and none has a default. So none can be left out.
    pub needs_all_arguments: bool,
    pub shortcut: Option<Shortcut>,
}

/// A typed function from numbers to one number.
pub struct Shortcut {
    pub function: FunctionId,
    pub formals: Vec<infer::Type>,
    pub result: Mode,
}

fn defined(unit: &Unit<'_>, wanted: &str) -> Option<FunctionId> {
    definitions(unit).filter(|(name, ..)| *name == wanted).last().map(|(_, function, ..)| function)
}

/// The entry, with what its declarations say of its arguments.
pub fn declared_entry(unit: &Unit<'_>, sources: &Sources) -> Option<(FunctionId, Vec<infer::Type>)> {
    let function = defined(unit, ENTRY)?;
    let formals = declared::signature(&unit[function], sources).ok()?.formals;
    let predicted = |formal: &Formal| match &formal.ty {
        Type::Scalar(_) | Type::Array(..) => inferred::predicted(&formal.ty),
        // An R session may pass objects of any class in these.
        _ => infer::Type::Any,
    };
    Some((function, formals.iter().map(predicted).collect()))
}

/// The entry as an example calls it, if that gives each formal in turn an argument.
pub fn example_call(unit: &Unit<'_>, prediction: &Prediction<'_>) -> Option<(InstanceId, Vec<infer::Type>)> {
    let (entry, examples) = (defined(unit, ENTRY)?, defined(unit, EXAMPLES)?);
    let caller = prediction.instances.iter().find(|instance| instance.function == examples)?;
    let Kind::Block(calls) = &unit[examples].body.kind else { return None };
    let (expr, formals) = (calls.first()?, unit[entry].formals());
    let (args, &instance) = (&expr.as_call()?.args, caller.callees.get(&expr.id)?);
    let is_in_turn = args.iter().map(|arg| arg.name).eq(formals.iter().copied().map(Some));
    let types = args.iter().map(|arg| caller.types.get(&arg.expr()?.id).cloned()).collect::<Option<_>>()?;
    (is_in_turn && prediction[instance].function == entry).then_some((instance, types))
}

pub fn needs_all_arguments(unit: &Unit<'_>, function: FunctionId) -> bool {
    let reads = first_reads(&unit[function].body, Past::Operators);
    let is_read = |index: u32| {
        let slot = Some(Slot { function, index });
        reads.iter().any(|read| matches!(read.kind, Kind::Variable(variable) if variable.slot == slot))
    };
    (0..).zip(&unit[function].defaults).all(|(index, default)| default.is_none() && is_read(index))
}

/// The position of the mode among the kinds that cross, and the C type that carries one such number.
fn carrier(mode: Mode) -> (usize, &'static str) {
    match mode {
        Mode::Logical => (1, "uint8_t"),
        Mode::Integer => (2, "int64_t"),
        _ => (3, "double"),
    }
}

/// Defines `shortcut`, and the description of the typed function that `embed/session/shortcut.rs` reads.
fn shortcut_source(Shortcut { function, formals, result }: &Shortcut) -> Option<String> {
    let (mut types, mut args, mut described) = <(String, String, String)>::default();
    for (position, formal) in formals.iter().enumerate() {
        let numbers = formal.numbers()?;
        let ((kind, scalar_type), is_scalar) = (carrier(numbers.mode?), numbers.shape == Shape::Scalar);
        let ty = if is_scalar { scalar_type } else { "uint64_t" };
        types += &format!(", {ty}");
        args += &format!(", words[{position}].{}", if ty == "double" { "number" } else { "bits" });
        described += &format!("{{{kind}, {}}}, ", u8::from(is_scalar));
    }
    let ((kind, result_type), typed) = (carrier(*result), typed_symbol(0));
    let (stored, mask) = match result {
        Mode::Logical => ("int32_t", " & 1"),
        Mode::Integer => ("int32_t", ""),
        _ => ("double", ""),
    };
    let (position, count) = (function.0, formals.len());
    Some(format!(
        "typedef union {{ uint64_t bits; double number; }} word;
typedef struct {{ uint64_t status; {result_type} value; }} reply;
reply {typed}(uint64_t, int64_t{types});
static int64_t run(uint64_t enclosure, int64_t calls_left, const word *words, {stored} *result) {{
  reply given = {typed}(enclosure, calls_left{args});
  *result = given.value{mask};
  return given.status == 0 ? {kind} : 0;
}}
static const struct {{ int32_t kind, is_scalar; }} parameters[] = {{{described}}};
static const struct {{ const void *program, *run, *parameters; int64_t count, position; }} typed =
  {{raot_program, run, parameters, {count}, {position}}};
static int64_t shortcut(const void *arguments, int64_t count, void *result) {{
  return raot_session_shortcut(&typed, arguments, count, result);
}}\n"
    ))
}

pub fn glue(entry: &Entry) -> String {
    let source = entry.shortcut.as_ref().and_then(shortcut_source);
    format!(
        "{CALLS}{}const struct {{ int64_t needs_all_arguments; const void *shortcut; }} session_entry = {{{}, {}}};\n",
        source.as_deref().unwrap_or_default(),
        u8::from(entry.needs_all_arguments),
        if source.is_some() { "shortcut" } else { "0" }
    )
}
