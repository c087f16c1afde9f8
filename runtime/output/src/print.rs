//! `print.default`: every type of value, the elements of lists, and attributes.

use std::fmt::Write;

use raot_core::{Arg, Call, Dots, Env, Kind, Result, Str, Value, View, bail, builtin, check_stack, console, options};
use raot_language::{deparse, environment_label, package_of};
use raot_syntax::is_syntactic_name;

use crate::cells::Cells;
use crate::layout::{Axis, Page};
use crate::style::{DIGITS_RANGE, Style, console_width};
use crate::text::escaped;

/// Prints any value, using the methods of the elements and attributes that have a class.
///
/// Differs from R: cosmetic. A function of the library shows no byte code or namespace line, and its body is raot's
/// own.
#[builtin(name = "print.default", sees = "nothing", invisible, uses = ["print"])]
#[expect(clippy::too_many_arguments, reason = "these are R's formals")]
fn print_default(
    call: &Call,
    x: &Value,
    #[default = "NULL"] digits: Option<&Value>,
    #[default = "TRUE"] quote: Option<&Value>,
    #[default = "NULL"] na_print: Option<&Value>,
    #[default = "NULL"] print_gap: Option<&Value>,
    #[default = "FALSE"] right: Option<&Value>,
    #[default = "NULL"] max: Option<&Value>,
    #[default = "NULL"] width: Option<&Value>,
    #[default = "TRUE"]
    #[name = "useSource"]
    use_source: Option<&Value>,
    dots: Dots,
) -> Result<Value> {
    let max_cells = options::get("max.print").as_usize().unwrap_or(99_999);
    let mut printer = Printer {
        call,
        out: String::new(),
        style: Style { quote: true, ..Style::from_options() },
        page: Page { width: console_width(), gap: 1, max_cells },
        forwarded: Vec::new(),
    };
    let settings = [
        ("digits", digits),
        ("quote", quote),
        ("na.print", na_print),
        ("print.gap", print_gap),
        ("right", right),
        ("max", max),
        ("width", width),
        ("useSource", use_source),
    ];
    for (name, value) in settings {
        if let Some(value) = value.filter(|value| !value.is_null()) {
            printer.configure(name, value)?;
        }
    }
    printer.forwarded.extend_from_slice(dots);
    let printed = if x.is_s4() && printer.forwarded.is_empty() && can_show() {
        printer.dispatch(x)
    } else {
        printer.print_plain(x, "")
    };
    printer.flush()?;
    printed.map(|()| x.clone())
}

/// The primitives that print without formals.
const SYNTAX: &str = "[ [[ $ @ [<- [[<- $<- @<- ( { : ~ && || <- <<- = if for while repeat break next function return";

/// `show` is linked only into programs that can make formal objects.
fn can_show() -> bool {
    Env::base().has(&Str::new("show"))
}

struct Printer<'a> {
    call: &'a Call<'a>,
    out: String,
    style: Style,
    page: Page,
    /// The arguments that the methods of elements receive.
    forwarded: Vec<Arg>,
}

impl Printer<'_> {
    fn configure(&mut self, name: &str, value: &Value) -> Result<()> {
        let mut is_default = false;
        let is_flag = matches!(name, "quote" | "right" | "useSource");
        match (name, if is_flag { value.as_bool().map(i32::from) } else { value.as_i32() }) {
            ("digits", Some(digits)) if DIGITS_RANGE.contains(&digits) => self.style.precision.digits = digits as usize,
            ("digits", Some(digits)) => bail!("invalid printing digits {digits}"),
            ("na.print", _) if value.kind() == Kind::String && value.len() == 1 => self.style.na = value.as_str(),
            ("na.print", _) => bail!("invalid 'na.print' specification"),
            ("print.gap", Some(gap @ 0..=10_000)) => self.page.gap = gap as usize,
            ("print.gap", _) => bail!("'gap' must be non-negative integer"),
            ("max", Some(max @ 0..)) => self.page.max_cells = max as usize,
            ("width", Some(width @ 10..=10_000)) => self.page.width = width as usize,
            ("width", _) => bail!("invalid printing width"),
            ("quote", Some(flag)) => (self.style.quote, is_default) = (flag != 0, flag != 0),
            ("right", Some(flag)) => (self.style.right, is_default) = (flag != 0, flag == 0),
            ("useSource", Some(flag)) => is_default = flag != 0,
            _ => bail!("invalid '{name}' argument"),
        }
        if !is_default {
            self.forwarded.push(Arg::named(name, value.clone()));
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        console::write(&std::mem::take(&mut self.out))
    }

    fn line(&mut self, text: &str) {
        self.out.push_str(text);
        self.out.push('\n');
    }

    fn dispatch(&mut self, x: &Value) -> Result<()> {
        self.flush()?;
        let mut args = vec![Arg::new(x.clone())];
        if x.is_s4() && can_show() {
            return self.call.library("show", &mut args).map(drop);
        }
        args.extend_from_slice(&self.forwarded);
        self.call.library("print", &mut args).map(drop)
    }

    fn print_part(&mut self, x: &Value, path: &str) -> Result<()> {
        if x.is_object() { self.dispatch(x) } else { self.print_plain(x, path) }
    }

    /// `path` is how the value is reached from the printed object, such as `$a[[2]]`.
    fn print_plain(&mut self, x: &Value, path: &str) -> Result<()> {
        check_stack()?;
        match x.kind() {
            Kind::Null => self.line("NULL"),
            kind if kind.is_atomic() => self.print_atomic(x),
            Kind::List if x.dim().is_some_and(|extents| extents.len() > 1) => self.print_list_array(x)?,
            Kind::List | Kind::Pairlist => self.print_list(x, path)?,
            Kind::Symbol if x.is_missing() => self.line(""),
            Kind::Symbol | Kind::Call | Kind::Expression | Kind::Closure => self.print_code(x)?,
            Kind::Builtin => self.print_builtin(x),
            _ => self.line(&address_label(x)),
        }
        self.print_attributes(x, path)
    }

    fn print_atomic(&mut self, x: &Value) {
        let cells = Cells::new(x.view(), &self.style);
        let (out, page, na_label) = (&mut self.out, self.page, self.style.na_label());
        let names = x.names().or_else(|| x.dimnames(0).and_then(Value::slice));
        match (x.dim(), names) {
            (Some([_, _, ..]), _) => push_grid(out, page, &cells, x, x.type_name(), na_label),
            _ if x.is_empty() => {
                let prefix = if names.is_some() && x.dim().is_none() { "named " } else { "" };
                let _ = writeln!(out, "{prefix}{}(0)", mode_name(x));
            }
            (_, Some(names)) if names.len() == x.len() => {
                if let Some([title]) = x.attr("dimnames").and_then(Value::names) {
                    let _ = writeln!(out, "{title}");
                }
                page.push_named_vector(out, &cells, &labels(&names[..page.shown(names.len())], na_label));
            }
            _ => page.push_vector(out, &cells),
        }
    }

    fn print_list_array(&mut self, x: &Value) -> Result<()> {
        let elements = x.slice::<Value>().unwrap_or_default();
        let texts = elements.iter().map(|element| self.describe(element).map(Str::from)).collect::<Result<Vec<_>>>()?;
        let cells = Cells::verbatim(&texts, &self.style);
        push_grid(&mut self.out, self.page, &cells, x, "character", self.style.na_label());
        Ok(())
    }

    /// An element of a list matrix in one short line.
    fn describe(&self, element: &Value) -> Result<String> {
        const LONGEST: usize = 99;
        let shorten = |text: &str, quote: &str| {
            let kept = escaped(&text[..text.floor_char_boundary(LONGEST)], None);
            format!("{quote}{kept}{quote}{}", if text.len() > LONGEST { " [truncated]" } else { "" })
        };
        if element.is_object() {
            let text = self.call.library(".format_cell", &mut [Arg::new(element.clone())])?;
            return Ok(shorten(&text.as_str().unwrap_or_default(), ""));
        }
        Ok(match element.view() {
            View::Null => "NULL".to_owned(),
            View::String([text]) => shorten(text, "\""),
            View::Logical([_]) | View::Integer([_]) | View::Double([_]) | View::Complex([_]) => {
                let mut text = String::new();
                Cells::new(element.view(), &self.style).push_alone(&mut text, 0);
                text
            }
            _ => match element.kind() {
                Kind::List | Kind::Pairlist => format!("list,{}", element.len()),
                Kind::Call => "expression".to_owned(),
                kind if kind.is_atomic() => format!("{},{}", mode_name(element), element.len()),
                _ => "?".to_owned(),
            },
        })
    }

    fn print_list(&mut self, x: &Value, path: &str) -> Result<()> {
        let elements = x.slice::<Value>().unwrap_or_default();
        let names = x.names().or_else(|| x.dimnames(0).and_then(Value::slice));
        if elements.is_empty() {
            self.line(if names.is_some() { "named list()" } else { "list()" });
        }
        for (i, element) in elements[..self.page.shown(elements.len())].iter().enumerate() {
            let path = match names.and_then(|names| names.get(i)).filter(|name| !name.is_empty()) {
                None => format!("{path}[[{}]]", i + 1),
                Some(name) if name.is_na() => format!("{path}$<NA>"),
                Some(name) if is_syntactic_name(name) => format!("{path}${name}"),
                Some(name) => format!("{path}$`{}`", escaped(name, None)),
            };
            self.line(&path);
            self.print_part(element, &path)?;
            self.line("");
        }
        self.page.push_omitted_entries(&mut self.out, elements.len());
        Ok(())
    }

    fn print_code(&mut self, x: &Value) -> Result<()> {
        let mut bare = x.clone().without_attributes();
        if let Some(names) = x.names_value().filter(|_| x.kind() != Kind::Closure) {
            bare.set_attr("names", names.clone());
        }
        let uses_source = !self.forwarded.iter().any(|arg| arg.name.as_deref() == Some("useSource"));
        match x
            .attr("srcref")
            .filter(|reference| uses_source && x.kind() == Kind::Closure && reference.inherits("srcref"))
        {
            Some(reference) => {
                let text = raot_core::call_library("as.character", &mut [Arg::new(reference.clone())])?;
                text.slice::<Str>().unwrap_or_default().iter().for_each(|line| self.line(line));
            }
            None => deparse(&bare)?.iter().for_each(|line| self.line(line)),
        }
        if let Some(package) = package_of(x) {
            self.line(&format!("<environment: namespace:{package}>"));
        } else if let Some(closure) = x.as_closure().filter(|closure| *closure.env() != Env::global()) {
            self.line(&address_label(closure.env().as_value()));
        }
        Ok(())
    }

    fn print_builtin(&mut self, x: &Value) {
        let Some(builtin) = x.as_builtin() else { return };
        let formals: Vec<String> = (builtin.formals.iter())
            .map(|formal| [formal.name, formal.default].join(if formal.default.is_empty() { "" } else { " = " }))
            .collect();
        if !SYNTAX.split(' ').any(|name| name == builtin.name) {
            let _ = write!(self.out, "function ({})  ", formals.join(", "));
        }
        let _ = writeln!(self.out, ".Primitive(\"{}\")", builtin.name);
    }

    fn print_attributes(&mut self, x: &Value, path: &str) -> Result<()> {
        let is_array = x.dim().is_some();
        for (name, value) in x.attributes() {
            let hidden = match name.as_str() {
                "names" => x.dim().is_none_or(|extents| extents.len() == 1),
                "dim" | "dimnames" => is_array,
                "comment" | "srcref" | "srcfile" | "wholeSrcref" => true,
                "levels" => x.inherits("factor"),
                "class" => x.inherits("factor") && !x.is_s4(),
                "row.names" => x.inherits("data.frame"),
                _ => false,
            };
            if hidden {
                continue;
            }
            let outer = if path.ends_with(')') { path } else { "" };
            let path = format!("{outer}attr(,\"{}\")", escaped(name, None));
            self.line(&path);
            match value.slice::<i32>() {
                Some(&[raot_core::NA_INTEGER, rows]) if name == "row.names" => {
                    self.print_plain(&(1..=rows.saturating_abs()).collect(), &path)?;
                }
                _ => self.print_part(value, &path)?,
            }
        }
        Ok(())
    }
}

fn mode_name(x: &Value) -> &'static str {
    if x.kind() == Kind::Double { "numeric" } else { x.type_name() }
}

fn labels(names: &[Str], na: &str) -> Vec<String> {
    names.iter().map(|name| name.present().map_or_else(|| na.to_owned(), |name| escaped(name, None))).collect()
}

/// A matrix, or an array of more dimensions.
fn push_grid(out: &mut String, page: Page, cells: &Cells, x: &Value, type_name: &str, na_label: &str) {
    let titles = x.attr("dimnames").and_then(Value::names).unwrap_or_default();
    let axis = |(k, &extent): (usize, &i32)| {
        let names = x.dimnames(k).and_then(|names| names.texts().ok()).filter(|names| names.len() == extent as usize);
        Axis {
            extent: extent as usize,
            title: titles.get(k).map(ToString::to_string),
            labels: names.map(|names| labels(&names, if k < 2 { na_label } else { "NA" })),
        }
    };
    let axes: Vec<Axis> = x.dim().unwrap_or_default().iter().enumerate().map(axis).collect();
    match &axes[..] {
        [rows, columns] => page.push_matrix(out, cells, rows, columns),
        _ => page.push_array(out, cells, &axes, type_name),
    }
}

/// How an environment, or another object without contents to show, is printed.
#[builtin(name = ".address_label", pure)]
fn address_label(x: &Value) -> String {
    let address = x.bits() & 0xffff_ffff_ffff;
    let Some(env) = x.as_env() else {
        return match x.kind() {
            Kind::Dots => "<...>".to_owned(),
            Kind::S4 => "<S4 Type Object>".to_owned(),
            Kind::ExternalPointer => {
                match x.as_external_pointer().map(|pointer| (pointer.is_weak(), pointer.address.get())) {
                    Some((true, _)) => "<weak reference>".to_owned(),
                    Some((_, address)) if !address.is_null() => format!("<pointer: {address:p}>"),
                    _ => "<pointer: (nil)>".to_owned(),
                }
            }
            _ => format!("<{}: {address:#x}>", x.type_name()),
        };
    };
    let package = x.attr("name").and_then(Value::as_str).filter(|name| name.starts_with("package:"));
    format!("<environment: {}>", package.map_or_else(|| environment_label(env), |name| name.to_string()))
}
