//! Deparses lists, functions, S4 objects and attributes, and shows calls to the shared layout.

use raot_core::builtin::Builtin;
use raot_core::{Arg, Kind, NA_INTEGER, Str, Value};
use raot_syntax::{Code, Deparser, Named, Shape, is_syntactic_name, quote};

use super::{Control, atomic};
use crate::s4::{declared_slots, stored_slot};

pub(super) struct Item {
    value: Value,
    /// Kept beside the value, because a shape borrows it.
    symbol: Option<Str>,
    control: Control,
}

impl Code for Item {
    fn shape(&self) -> Shape<'_, Self> {
        let value = &self.value;
        match (value.kind(), value.slice::<Value>().unwrap_or_default()) {
            (Kind::Symbol, _) => Shape::Symbol(self.symbol.as_deref().unwrap_or_default()),
            (Kind::Call, [callee, formals, body, ..])
                if callee.is_symbol("function") && matches!(formals.kind(), Kind::Pairlist | Kind::Null) =>
            {
                Shape::Function { params: self.named(&formals.to_args()), body: self.inner(body) }
            }
            (Kind::Call, [callee, ..]) => {
                Shape::Call { callee: self.inner(callee), args: self.named(&value.to_args()[1..]) }
            }
            (Kind::Closure, _) => Shape::Closure,
            _ if value.has_attributes() || value.len() != 1 => Shape::Data,
            (Kind::Complex, _) => Shape::Complex,
            _ => value.slice::<Str>().and_then(|texts| texts[0].present()).map_or(Shape::Data, Shape::String),
        }
    }

    fn write_data(&self, out: &mut Deparser) {
        let value = &self.value;
        match value.kind() {
            Kind::Null => return out.write("NULL"),
            Kind::Env => return out.write("<environment>"),
            Kind::ExternalPointer => return out.write("<pointer>"),
            Kind::Dots => return out.write("<...>"),
            _ if value.is_s4() && value.is_object() => return self.write_s4(out),
            _ => {}
        }
        let names = self.inline_names();
        let is_inlined = names.is_some() || value.kind() == Kind::Pairlist;
        let attributes = if self.control.has(Control::SHOW_ATTRIBUTES) { value.attributes() } else { &[] };
        let is_hidden = |name: &Str| is_inlined && name == "names" || name == "srcref";
        let mut attributes = attributes.iter().filter(|(name, _)| !is_hidden(name)).peekable();
        let is_structure = attributes.peek().is_some();
        out.write(if is_structure { "structure(" } else { "" });
        self.write_contents(out, names);
        // R turns inline names off for the rest of a range that has names.
        let is_named_range = value.names().is_some() && atomic::as_range(value).is_some();
        let attribute_control = if is_named_range { self.control.without(Control::NICE_NAMES) } else { self.control };
        for (name, attribute) in attributes {
            let mark = if out.uses_backticks() { "`" } else { "" };
            let label = if is_syntactic_name(name) { name.to_string() } else { format!("\"{mark}{name}{mark}\"") };
            out.write(&format!(", {label} = "));
            Self::new(attribute, attribute_control).write(out);
        }
        out.write(if is_structure { ")" } else { "" });
    }
}

impl Item {
    pub(super) fn new(value: &Value, control: Control) -> Self {
        let value = value.promise_expr().clone();
        Self { symbol: value.as_symbol(), value, control }
    }

    /// Writes a value that would be evaluated where it stands, so that code may need `quote()`.
    pub(super) fn write(&self, out: &mut Deparser) {
        let is_code = matches!(self.value.kind(), Kind::Symbol | Kind::Call) && !self.value.is_missing();
        let is_formula = self.value.callee_name().is_some_and(|name| name == "~");
        if is_code && !is_formula && self.control.has(Control::QUOTE_EXPRESSIONS) {
            out.write("quote(");
            out.code(self);
            out.write(")");
        } else {
            out.code(self);
        }
    }

    /// A part of a call, a function or an expression, which is not evaluated.
    fn inner(&self, value: &Value) -> Self {
        let quoted = self.control.has(Control::QUOTE_EXPRESSIONS);
        let dropped = if quoted { Control::QUOTE_EXPRESSIONS.with(Control::SHOW_ATTRIBUTES) } else { Control::PLAIN };
        Self::new(value, self.control.without(dropped))
    }

    fn named(&self, args: &[Arg]) -> Vec<Named<'static, Self>> {
        let named = |arg: &Arg| Named {
            name: arg.name.as_ref().map(|name| name.to_string().into()),
            value: (!arg.value.is_missing()).then(|| self.inner(&arg.value)),
        };
        args.iter().map(named).collect()
    }

    /// The names, if they are to be written as `c(a = 1)` and that would rebuild them.
    fn inline_names(&self) -> Option<&[Str]> {
        let names = self.value.names().filter(|_| self.control.has(Control::NICE_NAMES))?;
        let is_option_of_c = |name: &Str| self.value.kind().is_atomic() && (name == "recursive" || name == "use.names");
        let is_usable = names.iter().all(|name| !name.is_na() && !is_option_of_c(name))
            && names.iter().any(|name| !name.is_empty())
            && atomic::as_range(&self.value).is_none();
        is_usable.then_some(names)
    }

    fn write_contents(&self, out: &mut Deparser, names: Option<&[Str]>) {
        let value = &self.value;
        match value.kind() {
            Kind::List => self.write_list(out, "list(", names),
            Kind::Expression => self.write_list(out, "expression(", names),
            Kind::Pairlist => self.write_pairlist(out),
            Kind::S4 => out.write("getClass(\"S4\")@prototype"),
            _ => match (value.as_closure(), value.as_builtin()) {
                (Some(closure), _) => out.closure(&self.named(&closure.formals()), &self.inner(closure.body())),
                (_, Some(builtin)) => write_builtin(out, builtin),
                _ => atomic::write_vector(out, value, names, self.control),
            },
        }
    }

    fn write_list(&self, out: &mut Deparser, opening: &str, names: Option<&[Str]>) {
        out.write(opening);
        let mut indented = false;
        for (index, element) in self.value.slice::<Value>().unwrap_or_default().iter().enumerate() {
            if index > 0 {
                out.write(", ");
            }
            out.wrap_group(&mut indented);
            write_tag(out, names, index);
            if self.value.kind() == Kind::Expression {
                out.code(&self.inner(element));
            } else {
                Self::new(element, self.control).write(out);
            }
        }
        out.end_group(indented);
        out.write(")");
    }

    fn write_pairlist(&self, out: &mut Deparser) {
        let entries = self.value.to_args();
        let has_empty = entries.iter().any(|entry| entry.value.is_missing());
        out.write(if has_empty { "as.pairlist(alist(" } else { "pairlist(" });
        for (index, entry) in entries.iter().enumerate() {
            if index > 0 {
                out.write(", ");
            }
            if let Some(name) = &entry.name {
                out.symbol(name);
                out.write(" = ");
            }
            if has_empty { self.inner(&entry.value) } else { Self::new(&entry.value, self.control) }.write(out);
        }
        out.write(if has_empty { "))" } else { ")" });
    }

    fn write_s4(&self, out: &mut Deparser) {
        let class = self.value.class().and_then(<[Str]>::first).cloned().unwrap_or_default();
        out.write(&format!("new({}", quote(&class, '"')));
        let declared = declared_slots(&self.value);
        let attributes = self.value.attributes().iter().filter(|(name, _)| name != "class");
        let place = |name: &Str| declared.as_ref().map_or(Some(0), |names| names.iter().position(|slot| slot == name));
        let (mut slots, others): (Vec<_>, Vec<_>) = attributes.cloned().partition(|(name, _)| place(name).is_some());
        // The plain stable sort would add 13 kB to every program.
        slots.sort_by_cached_key(|(name, _)| place(name));
        let data = (self.value.kind() != Kind::S4).then(|| {
            let shape = others.into_iter().filter(|(name, _)| name == "dim" || name == "dimnames");
            let bare = self.value.clone().without_attributes();
            (Str::new(".Data"), shape.fold(bare, |data, (name, value)| data.with_attr(&name, value)))
        });
        let mut indented = false;
        for (name, slot) in data.into_iter().chain(slots) {
            out.write(", ");
            out.wrap_group(&mut indented);
            write_tag(out, Some(std::slice::from_ref(&name)), 0);
            let slot = match slot.slice::<i32>() {
                Some(&[NA_INTEGER, count]) if name == "row.names" => (1..=count.abs()).collect::<Vec<i32>>().into(),
                _ => stored_slot(&slot),
            };
            Self::new(&slot, self.control).write(out);
        }
        out.end_group(indented);
        out.write(")");
    }
}

pub(super) fn write_tag(out: &mut Deparser, names: Option<&[Str]>, index: usize) {
    let Some(name) = names.and_then(|names| names.get(index)).filter(|name| !name.is_empty()) else { return };
    if is_syntactic_name(name) || out.uses_backticks() {
        out.symbol(name);
    } else {
        out.write(&format!("\"{name}\""));
    }
    out.write(" = ");
}

/// One of R's closures that is native here has no R code to show.
fn write_builtin(out: &mut Deparser, builtin: &Builtin) {
    if builtin.primitive {
        return out.write(&format!(".Primitive({})", quote(builtin.name, '"')));
    }
    let formal = |formal: &raot_core::builtin::Formal| match formal.default {
        "" => formal.name.to_owned(),
        default => format!("{} = {default}", formal.name),
    };
    out.write(&format!("function ({}) ", builtin.formals.iter().map(formal).collect::<Vec<_>>().join(", ")));
    out.end_line();
    out.write(&format!(".Primitive({})", quote(builtin.name, '"')));
}
