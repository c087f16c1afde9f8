//! The C source between a library's header and the runtime. The system's compiler knows how C passes structs.

use super::header::FREED;
use super::{CType, Export, Field, Returned};
use crate::infer::Shape;
use crate::ir::Mode;

const DECLARATIONS: &str = "#include <stddef.h>
extern void free(void *);
extern const char raot_program[];
typedef struct { const char *name; uint32_t mode, rank; void *address; } raot_place;
typedef struct { uint64_t enclosure; int64_t calls_left; } raot_shortcut;
int raot_export_call(const void *, const char *, const raot_place *, size_t, size_t, bool);
const char *raot_export_last_error(void);
void raot_export_shortcut(const void *, const char *, uint32_t, raot_shortcut *);
";

/// For the R package, which looks these three up by name.
pub const SESSION: &str = "extern const char raot_program[];
const void *raot_session_call(const void *, const void *, void *, void *);
void raot_session_release(void), raot_session_interrupt(void);
const void *compiled_call(const void *arguments, void *stream, void *write) { return raot_session_call(raot_program, arguments, stream, write); }
void compiled_release(void) { raot_session_release(); }
void compiled_interrupt(void) { raot_session_interrupt(); }
";
pub const SESSION_SYMBOLS: [&str; 3] = ["compiled_call", "compiled_release", "compiled_interrupt"];

/// The symbol of the typed function that an export on scalars calls directly.
pub fn typed_symbol(position: usize) -> String {
    format!("raot_typed_{position}")
}

/// Every symbol that the header declares.
pub fn symbols(prefix: &str, exports: &[Export]) -> Vec<String> {
    let standard = FREED.iter().map(|(suffix, _)| format!("free{suffix}")).chain(["last_error".to_owned()]);
    exports.iter().map(|export| export.c_name.clone()).chain(standard).map(|name| format!("{prefix}_{name}")).collect()
}

fn place(name: &str, ty: CType, address: &str) -> String {
    format!("{{\"{name}\", {}, {}, {address}}}, ", ty.mode.map_or(3, |mode| mode as u32), ty.shape as u32)
}

/// Calls the typed function, and returns unless that declines.
fn shortcut(export: &Export, position: usize) -> (String, String) {
    let Returned::One(CType { mode: Some(mode), shape: Shape::Scalar }) = export.returned else {
        return Default::default();
    };
    let carrier = |mode: Option<Mode>| ["uint8_t", "int64_t", "double"][mode.unwrap_or(Mode::Double) as usize];
    let types: String = export.params.iter().map(|param| format!(", {}", carrier(param.ty.mode))).collect();
    let args: String = export.params.iter().map(|param| format!(", {}", param.c_name)).collect();
    let integers = export.params.iter().filter(|param| param.ty.mode == Some(Mode::Integer));
    let are_present: String = integers.map(|param| format!(" && {} != INT32_MIN", param.c_name)).collect();
    let (typed, name, function) = (typed_symbol(position), &export.name, export.function.0);
    let (value, mask) = (carrier(Some(mode)), if mode == Mode::Logical { " & 1" } else { "" });
    let declaration = format!(
        "typedef struct {{ uint64_t status; {value} value; }} {typed}_reply;\n{typed}_reply {typed}(uint64_t, int64_t{types});\n"
    );
    let body = format!(
        "  raot_shortcut *raot_known = &raot_shortcuts[{position}];
  if (!raot_known->enclosure) raot_export_shortcut(raot_program, \"{name}\", {function}, raot_known);
  if (raot_known->enclosure && result{are_present}) {{
    {typed}_reply raot_reply = {typed}(raot_known->enclosure, raot_known->calls_left{args});
    if (raot_reply.status == 0) return *result = raot_reply.value{mask}, 0;
  }}
"
    );
    (declaration, body)
}

/// `has_shortcut` says for each export whether there is a typed function for it.
pub fn source(header: &str, prefix: &str, exports: &[Export], has_shortcut: &[bool]) -> String {
    let mut text = format!("{header}{DECLARATIONS}static __thread raot_shortcut raot_shortcuts[{}];\n", exports.len());
    text += &format!("const char *{prefix}_last_error(void) {{ return raot_export_last_error(); }}\n");
    for (suffix, ty) in FREED {
        text += &format!(
            "void {prefix}_free{suffix}({ty} *result) {{ if (result && result->owner) {{ free(result->owner); *result = ({ty}){{0}}; }} }}\n"
        );
    }
    for (position, export) in exports.iter().enumerate() {
        let inputs: String =
            export.params.iter().map(|param| place(&param.name, param.ty, &format!("&{}", param.c_name))).collect();
        let element =
            |field: &Field| place(&field.name, field.ty, &format!("result ? &result->{} : NULL", field.c_name));
        let outputs: Vec<String> = match &export.returned {
            Returned::Nothing => Vec::new(),
            Returned::One(ty) => vec![place("the result", *ty, "result")],
            Returned::List(fields) => fields.iter().map(element).collect(),
        };
        let (declaration, quick) = if has_shortcut[position] { shortcut(export, position) } else { Default::default() };
        // Boxed code may change what the shortcuts take for granted.
        text += &format!(
            "{declaration}{} {{\n{quick}  const raot_place raot_places[] = {{{inputs}{}{{0}}}};
  __builtin_memset(raot_shortcuts, 0, sizeof raot_shortcuts);
  return raot_export_call(raot_program, \"{}\", raot_places, {}, {}, {});\n}}\n",
            export.prototype(prefix),
            outputs.concat(),
            export.name,
            export.params.len(),
            outputs.len(),
            matches!(export.returned, Returned::List(_)),
        );
    }
    text
}
