//! The C source between a library's header and the runtime. The system's compiler knows how C passes structs.

use raot_interface::{Mode, Type};

use super::header::FREED;
use super::literal;
use super::types::{Entry, Form, Interface, Parameter};
use crate::export::{Export, description};

const DECLARATIONS: &str = "#include <stddef.h>
extern void free(void *);
typedef struct { size_t index; const void *const *args; void *result; raot_buffer *buffer; } raot_request;
typedef struct { int (*adapter)(const void *, void *const *, void *); const void *host; } raot_callback;
typedef struct { uint64_t enclosure; int64_t calls_left; } raot_shortcut;
int raot_export_call(const void *, void *, const raot_request *);
int raot_export_open(const void *, void *), raot_export_close(void *), raot_export_hook(void *, raot_hook, void *);
void raot_export_free(const void *, size_t, void *);
const char *raot_export_last_error(void);
void raot_export_shortcut(const void *, size_t, raot_shortcut *);
uint64_t raot_export_lend(const void *, uint32_t, uint32_t);
void raot_export_take_back(uint64_t);
";

/// The symbol of the typed function that an export on scalars calls directly.
pub fn typed_symbol(position: usize) -> String {
    format!("raot_typed_{position}")
}

/// Defines `raot_library`, by which the runtime knows the program and its exports.
pub(in crate::export) fn library_definition(exports: &[Export]) -> String {
    let description = description(exports);
    format!(
        "extern const char raot_program[];
static const struct {{ const void *program; const char *description; unsigned long length; }} raot_library =
  {{raot_program, {}, {}}};\n",
        literal(&description),
        description.len()
    )
}

/// Takes the place of Rust's handler of a failed allocation, which has this symbol, when linked with `--wrap`.
pub fn allocation_handler(symbol: &str) -> String {
    format!(
        "void raot_allocation_failed(unsigned long);\nvoid __wrap_{symbol}(unsigned long size) {{ raot_allocation_failed(size); }}\n"
    )
}

/// Calls the typed function, and returns unless that declines. Gives its declaration too.
fn shortcut(entry: &Entry<'_>, position: usize) -> Option<(String, String)> {
    let carrier = |mode: Mode| ["uint8_t", "int64_t", "double"].get(mode as usize).copied();
    let (function, typed) = (&entry.export.described, typed_symbol(position));
    let Type::Scalar(mode) = function.result else { return None };
    let (mut types, mut args, mut tests, mut lending, mut returning) =
        <(String, String, String, String, String)>::default();
    for formal in function.formals.iter().filter(|formal| formal.ty != Type::Any) {
        let name = &formal.foreign_name;
        match &formal.ty {
            Type::Scalar(mode) => {
                types += &format!(", {}", carrier(*mode)?);
                args += &format!(", {name}");
                tests += &if *mode == Mode::Integer { format!(" && {name} != INT32_MIN") } else { String::new() };
            }
            Type::Array(mode, sizes) if sizes.len() <= 2 && carrier(*mode).is_some() => {
                types += ", uint64_t";
                args += &format!(", raot_lent_{name}");
                tests += &format!(" && raot_lent_{name}");
                lending += &format!(
                    "    uint64_t raot_lent_{name} = raot_export_lend(&{name}, {}, {});\n",
                    *mode as u32,
                    sizes.len()
                );
                returning += &format!("    raot_export_take_back(raot_lent_{name});\n");
            }
            _ => return None,
        }
    }
    let (value, mask) = (carrier(mode)?, if mode == Mode::Logical { " & 1" } else { "" });
    let declaration = format!(
        "typedef struct {{ uint64_t status; {value} value; }} {typed}_reply;\n{typed}_reply {typed}(uint64_t, int64_t{types});\n"
    );
    let body = format!(
        "  raot_shortcut *raot_known = &raot_shortcuts[{position}];
  if (!raot_known->enclosure) raot_export_shortcut(&raot_library, {position}, raot_known);
  if (raot_known->enclosure && result) {{
{lending}    {typed}_reply raot_reply = {{1}};
    if (1{tests}) raot_reply = {typed}(raot_known->enclosure, raot_known->calls_left{args});
{returning}    if (raot_reply.status == 0) return *result = raot_reply.value{mask}, 0;
  }}
"
    );
    Some((declaration, body))
}

/// The function through which the runtime calls a callback.
fn adapter(name: &str, param: &Parameter) -> Option<String> {
    let (types, result) = param.callback.as_ref()?;
    let args: String = types.iter().enumerate().map(|(index, ty)| format!(", *({ty} *)args[{index}]")).collect();
    Some(format!(
        "static int {name}(const void *host, void *const *args, void *result) {{
  const {} *callback = host;
  return callback->call(callback->context{args}{});\n}}\n",
        param.ty,
        if result.is_some() { ", result" } else { "" }
    ))
}

/// `forget` is the statement by which boxed code ends what the shortcuts take for granted.
fn definitions(entry: &Entry<'_>, position: usize, handle: &str, has_shortcut: bool, forget: &str) -> String {
    let (mut text, quick) = shortcut(entry, position).filter(|_| has_shortcut).unwrap_or_default();
    let mut addresses = String::new();
    for (index, param) in entry.params.iter().enumerate() {
        let (name, adapter_name) = (&param.name, format!("raot_adapter_{position}_{index}"));
        addresses += &match adapter(&adapter_name, param) {
            Some(definition) => {
                text += &definition;
                format!("&(raot_callback){{{name}.call ? {adapter_name} : 0, &{name}}}, ")
            }
            None => format!("&{name}, "),
        };
    }
    let result = if entry.result.is_some() { "result" } else { "0" };
    for (form, prototype) in entry.prototypes(handle) {
        let (quick, handle) = if form == Form::Plain { (&*quick, "0".to_owned()) } else { ("", entry.added("handle")) };
        let buffer = if form == Form::IntoBuffer {
            format!("{0} ? {0} : &(raot_buffer){{0}}", entry.added("buffer"))
        } else {
            "0".to_owned()
        };
        text += &format!(
            "{prototype} {{\n{quick}  const void *const raot_args[] = {{{addresses}0}};\n{forget}  \
             return raot_export_call(&raot_library, {handle}, &(raot_request){{{position}, raot_args, {result}, {buffer}}});\n}}\n"
        );
    }
    if let (Some(name), Some(ty)) = (&entry.free, &entry.result) {
        text += &format!("void {name}({ty} *result) {{ raot_export_free(&raot_library, {position}, result); }}\n");
    }
    text
}

/// `has_shortcut` says for each export whether there is a typed function for it.
pub fn source(header: &str, interface: &Interface<'_>, exports: &[Export], has_shortcut: &[bool]) -> String {
    let Interface { prefix, entries, handle, open, close, set_seed, set_hook } = interface;
    let (library, count) = (library_definition(exports), exports.len());
    let shortcut_count = has_shortcut.iter().rposition(|&has| has).map_or(0, |last| last + 1);
    let forget =
        if shortcut_count == 0 { "" } else { "  __builtin_memset(raot_shortcuts, 0, sizeof raot_shortcuts);\n" };
    let mut text = format!(
        "{header}{DECLARATIONS}{library}static __thread raot_shortcut raot_shortcuts[{shortcut_count}];
const char *{prefix}_last_error(void) {{ return raot_export_last_error(); }}
int {open}({handle} **handle) {{ return raot_export_open(&raot_library, handle); }}
int {close}({handle} *handle) {{ return raot_export_close(handle); }}
int {set_hook}({handle} *handle, raot_hook hook, void *context) {{ return raot_export_hook(handle, hook, context); }}
int {set_seed}({handle} *handle, int32_t seed) {{
{forget}  return raot_export_call(&raot_library, handle, &(raot_request){{{count}, (const void *[]){{&seed}}, 0, 0}});
}}\n"
    );
    for (suffix, ty) in FREED {
        text += &format!(
            "void {prefix}_free{suffix}({ty} *result) {{ if (result && result->owner) {{ free(result->owner); *result = ({ty}){{0}}; }} }}\n"
        );
    }
    for (position, entry) in entries.iter().enumerate() {
        text += &definitions(entry, position, handle, has_shortcut[position], forget);
    }
    text
}
