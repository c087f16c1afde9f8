//! The package's type stubs.

use raot_interface::{Field, Mode, Type};

use super::{SEEDER, SEEDER_COMMENT, docstring, parameters};
use crate::export::Export;

/// An export may be called `list` or `Any`, so every type is reached through a private name.
const MODULES: [(&str, &str); 5] =
    [("_b", "builtins"), ("_abc", "collections.abc"), ("_t", "typing"), ("_np", "numpy"), ("_npt", "numpy.typing")];

fn argument(ty: &Type, records: &mut Records) -> String {
    match ty {
        Type::Any | Type::Table(_) => "_t.Any".to_owned(),
        Type::Null => "_b.object".to_owned(),
        Type::Scalar(mode) => {
            let scalars = [
                "_b.bool | _np.bool_",
                "_t.SupportsIndex",
                "_t.SupportsFloat",
                "_b.complex",
                "_b.str",
                "_t.SupportsIndex",
                "_b.str",
            ];
            scalars[*mode as usize].to_owned()
        }
        Type::Array(Mode::Character | Mode::Factor, _) => "_npt.ArrayLike | _abc.Sequence[_b.str | None]".to_owned(),
        Type::Array(..) => "_npt.ArrayLike".to_owned(),
        Type::Record(_) => "_abc.Mapping[_b.str, _t.Any]".to_owned(),
        Type::Sequence(element) => format!("_abc.Sequence[{}]", argument(element, records)),
        Type::Callback(params, reply) => {
            let params: Vec<String> = params.iter().map(|param| records.result(&param.ty)).collect();
            format!("_abc.Callable[[{}], {}]", params.join(", "), argument(reply, records))
        }
    }
}

/// The definitions of the `TypedDict`s so far.
#[derive(Default)]
struct Records(Vec<String>);

impl Records {
    fn result(&mut self, ty: &Type) -> String {
        match ty {
            Type::Any | Type::Callback(..) => "_t.Any".to_owned(),
            Type::Null => "None".to_owned(),
            Type::Scalar(mode) => {
                let scalars = [
                    "_b.bool | _t.Any",
                    "_b.int | _t.Any",
                    "_b.float",
                    "_b.complex",
                    "_b.str | _t.Any",
                    "_b.int",
                    "_b.str | _t.Any",
                ];
                scalars[*mode as usize].to_owned()
            }
            Type::Array(mode, _) => {
                let element =
                    ["bool_", "int32", "float64", "complex128", "object_", "uint8", "object_"][*mode as usize];
                format!("_npt.NDArray[_np.{element}]")
            }
            Type::Record(fields) => self.record(fields),
            Type::Sequence(element) => format!("_b.list[{}]", self.result(element)),
            Type::Table(_) => "_b.dict[_b.str, _npt.NDArray[_t.Any]]".to_owned(),
        }
    }

    /// In the form of a call, as R's names need not be identifiers.
    fn record(&mut self, fields: &[Field]) -> String {
        let entries: Vec<String> = fields
            .iter()
            .map(|field| format!("\"{}\": {}", escaped(&field.name).replace('\n', "\\n"), self.result(&field.ty)))
            .collect();
        let name = format!("_Record{}", self.0.len() + 1);
        self.0.push(format!("{name} = _t.TypedDict(\"{name}\", {{{}}})  # noqa: UP013\n", entries.join(", ")));
        name
    }
}

/// For the inside of a string literal.
fn escaped(text: &str) -> String {
    let escape = |letter: char| match letter {
        '\\' | '"' => format!("\\{letter}"),
        _ if letter.is_control() && letter != '\n' => format!("\\x{:02x}", u32::from(letter)),
        _ => letter.to_string(),
    };
    text.chars().map(escape).collect()
}

fn definition(name: &str, params: &[String], result: &str, doc: &str, indent: &str) -> String {
    let lines: Vec<String> = escaped(doc)
        .lines()
        .map(|line| if line.is_empty() { String::new() } else { format!("{indent}    {line}") })
        .collect();
    let body = if lines.is_empty() {
        " ...".to_owned()
    } else {
        format!("\n{indent}    \"\"\"{}\"\"\"", lines.join("\n").trim_start())
    };
    format!("\n{indent}def {name}({}) -> {result}:{body}\n", params.join(", "))
}

pub fn stubs(exports: &[Export]) -> String {
    let (mut records, mut signatures) = (Records::default(), Vec::new());
    for export in exports {
        let function = &export.described;
        let params = parameters(&function.formals, |formal| format!(": {}", argument(&formal.ty, &mut records)));
        let result = records.result(&function.result);
        signatures.push((function.foreign_name.as_str(), params, result, docstring(export)));
    }
    signatures.push((SEEDER, vec!["seed: _t.SupportsIndex".to_owned()], "None".to_owned(), SEEDER_COMMENT.to_owned()));
    let (mut functions, mut methods) = (String::new(), String::new());
    for (name, params, result, doc) in &signatures {
        functions += &definition(name, params, result, doc, "");
        let receiver = if params.iter().any(|param| param.starts_with("self:")) { "_self" } else { "self" };
        methods += &definition(name, &[&[receiver.to_owned()], &params[..]].concat(), result, doc, "    ");
    }
    let body = format!(
        "{}\nclass Handle:
    \"\"\"A model's variables and random stream, which any thread may use, one at a time.\"\"\"

    def close(self) -> None: ...
    def __enter__(self) -> _t.Self: ...
    def __exit__(self, *details: _b.object) -> None: ...\n{methods}{functions}",
        records.0.concat()
    );
    let used = MODULES
        .iter()
        .filter(|(alias, _)| body.contains(&format!(" {alias}.")) || body.contains(&format!("[{alias}.")));
    let first_of_numpy = used.clone().map(|(_, module)| *module).find(|module| module.starts_with("numpy"));
    let import = |(alias, module): &(&str, &str)| {
        format!("{}import {module} as {alias}\n", if Some(*module) == first_of_numpy { "\n" } else { "" })
    };
    let imports: String = used.map(import).collect();
    format!("{imports}\nfrom ._support import RError as RError\nfrom ._support import RWarning as RWarning\n\n{body}")
}
