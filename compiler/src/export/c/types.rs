//! The C names of a library's types and functions.

use std::collections::HashSet;

use raot_interface::{Field, Mode, Type};

use super::{FIXED_FUNCTIONS, local_name};
use crate::export::Export;

/// Hands out the names of one header.
pub struct Names<'p> {
    prefix: &'p str,
    taken: HashSet<String>,
}

/// A parameter as C declares it.
pub struct Parameter {
    pub ty: String,
    pub name: String,
    /// For a callback, the C types of its parameters and of any result.
    pub callback: Option<(Vec<String>, Option<String>)>,
}

/// One export in C.
pub struct Entry<'e> {
    pub export: &'e Export,
    /// The structs that it needs, each after those inside it.
    pub typedefs: String,
    pub params: Vec<Parameter>,
    pub result: Option<String>,
    pub name: String,
    pub on_handle: String,
    /// Where the result owns memory: the function that frees it, and unless it holds a table, the one that takes a buffer.
    pub free: Option<String>,
    pub into_buffer: Option<String>,
}

/// A library in C.
pub struct Interface<'e> {
    pub prefix: &'e str,
    pub entries: Vec<Entry<'e>>,
    pub handle: String,
    pub open: String,
    pub close: String,
    pub set_seed: String,
    pub set_hook: String,
}

/// What follows `raot_` in the names of this mode's arrays.
fn family(mode: Mode) -> &'static str {
    ["logical_", "integer_", "", "complex_", "string_", "raw_", "string_"][mode as usize]
}

/// `wanted`, with as many underscores as it takes to be none of `taken`.
pub fn apart(mut wanted: String, is_taken: impl Fn(&str) -> bool) -> String {
    while is_taken(&wanted) {
        wanted.push('_');
    }
    wanted
}

impl Names<'_> {
    fn claim(&mut self, wanted: &str) -> String {
        let name = apart(wanted.to_owned(), |name| self.taken.contains(name));
        self.taken.insert(name.clone());
        format!("{}_{name}", self.prefix)
    }

    fn members(&mut self, fields: &[Field], path: &str, typedefs: &mut String) -> Vec<(String, String)> {
        let member = |field: &Field| {
            let name = local_name(&field.name).unwrap_or_default();
            (self.type_name(&field.ty, &format!("{path}_{name}"), typedefs), name)
        };
        fields.iter().map(member).collect()
    }

    /// A struct is named after `path`, and added to `typedefs`.
    fn type_name(&mut self, ty: &Type, path: &str, typedefs: &mut String) -> String {
        let members = match ty {
            Type::Scalar(mode) => {
                let scalars = ["bool", "int32_t", "double", "raot_complex", "raot_string", "uint8_t", "raot_string"];
                return scalars[*mode as usize].to_owned();
            }
            Type::Array(mode, sizes) => {
                return format!("raot_{}{}", family(*mode), if sizes.len() > 2 { "array" } else { "matrix" });
            }
            Type::Table(_) => return "raot_table".to_owned(),
            Type::Any | Type::Null | Type::Callback(..) => return "void".to_owned(),
            Type::Record(fields) => {
                self.members(fields, path, typedefs).iter().map(|(ty, name)| format!("  {ty} {name};\n")).collect()
            }
            Type::Sequence(element) => {
                let element = self.type_name(element, &format!("{path}_item"), typedefs);
                format!("  const {element} *data;\n  int64_t length;\n  void *owner;\n")
            }
        };
        self.define(&members, path, typedefs)
    }

    fn define(&mut self, members: &str, path: &str, typedefs: &mut String) -> String {
        let name = self.claim(path);
        *typedefs += &format!("typedef struct {{\n{members}}} {name};\n\n");
        name
    }

    fn parameter(&mut self, ty: &Type, name: &str, path: &str, typedefs: &mut String) -> Parameter {
        let Type::Callback(params, result) = ty else {
            return Parameter { ty: self.type_name(ty, path, typedefs), name: name.to_owned(), callback: None };
        };
        let params = self.members(params, path, typedefs);
        let result = (**result != Type::Null).then(|| self.type_name(result, &format!("{path}_result"), typedefs));
        let context = apart("context".to_owned(), |name| params.iter().any(|(_, other)| other == name));
        let listed: String = params.iter().map(|(ty, name)| format!(", {ty} {name}")).collect();
        let last = result.as_ref().map_or(String::new(), |ty| format!(", {ty} *result"));
        let ty =
            self.define(&format!("  int (*call)(void *{context}{listed}{last});\n  void *context;\n"), path, typedefs);
        Parameter {
            ty,
            name: name.to_owned(),
            callback: Some((params.into_iter().map(|(ty, _)| ty).collect(), result)),
        }
    }

    fn entry<'e>(&mut self, export: &'e Export) -> Entry<'e> {
        let (function, mut typedefs) = (&export.described, String::new());
        let name = &function.foreign_name;
        self.taken.remove(&format!("{name}_result"));
        let result = (function.result != Type::Null)
            .then(|| self.type_name(&function.result, &format!("{name}_result"), &mut typedefs));
        let passed = function.formals.iter().filter(|formal| formal.ty != Type::Any);
        let params = passed
            .map(|formal| {
                self.parameter(
                    &formal.ty,
                    &formal.foreign_name,
                    &format!("{name}_{}", formal.foreign_name),
                    &mut typedefs,
                )
            })
            .collect();
        let owns_memory = function.result.contains(&|ty| {
            matches!(
                ty,
                Type::Array(..) | Type::Sequence(_) | Type::Table(_) | Type::Scalar(Mode::Character | Mode::Factor)
            )
        });
        let has_table = function.result.contains(&|ty| matches!(ty, Type::Table(_)));
        Entry {
            export,
            typedefs,
            params,
            result,
            name: format!("{}_{name}", self.prefix),
            on_handle: self.claim(&format!("{name}_on")),
            free: owns_memory.then(|| self.claim(&format!("{name}_free"))),
            into_buffer: (owns_memory && !has_table).then(|| self.claim(&format!("{name}_into"))),
        }
    }
}

impl<'e> Interface<'e> {
    pub fn new(prefix: &'e str, exports: &'e [Export]) -> Self {
        let exported = exports.iter().map(|export| &export.described.foreign_name);
        let taken = exported.flat_map(|name| [name.clone(), format!("{name}_result")]);
        let mut names =
            Names { prefix, taken: taken.chain(FIXED_FUNCTIONS.iter().map(|name| (*name).to_owned())).collect() };
        let [handle, open, close, set_seed, set_hook] =
            ["handle", "open", "close", "set_seed", "set_hook"].map(|wanted| names.claim(wanted));
        Self {
            prefix,
            entries: exports.iter().map(|export| names.entry(export)).collect(),
            handle,
            open,
            close,
            set_seed,
            set_hook,
        }
    }

    /// Every symbol that the header declares.
    pub fn symbols(&self) -> Vec<String> {
        let of_exports = self
            .entries
            .iter()
            .flat_map(|entry| [&entry.name, &entry.on_handle].into_iter().chain(&entry.free).chain(&entry.into_buffer));
        let fixed = FIXED_FUNCTIONS.iter().map(|name| format!("{}_{name}", self.prefix));
        of_exports.chain([&self.open, &self.close, &self.set_seed, &self.set_hook]).cloned().chain(fixed).collect()
    }
}

/// Which of an export's functions is meant.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Plain,
    OnHandle,
    IntoBuffer,
}

impl Entry<'_> {
    /// The name of a parameter that the header adds.
    pub fn added(&self, wanted: &str) -> String {
        apart(wanted.to_owned(), |name| self.params.iter().any(|param| param.name == name))
    }

    /// Each function that calls the export, with its prototype.
    pub fn prototypes(&self, handle: &str) -> Vec<(Form, String)> {
        let forms = [
            (Form::Plain, Some(&self.name)),
            (Form::OnHandle, Some(&self.on_handle)),
            (Form::IntoBuffer, self.into_buffer.as_ref()),
        ];
        let prototype = |(form, name): (Form, Option<&String>)| {
            let mut params =
                Vec::from_iter((form != Form::Plain).then(|| format!("{handle} *{}", self.added("handle"))));
            params.extend(self.params.iter().map(|param| format!("{} {}", param.ty, param.name)));
            params.extend((form == Form::IntoBuffer).then(|| format!("raot_buffer *{}", self.added("buffer"))));
            params.extend(self.result.iter().map(|ty| format!("{ty} *result")));
            Some((
                form,
                format!("int {}({})", name?, if params.is_empty() { "void".to_owned() } else { params.join(", ") }),
            ))
        };
        forms.into_iter().filter_map(prototype).collect()
    }
}
