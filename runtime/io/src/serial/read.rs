//! Rebuilds values from a serialised stream.

use raot_core::bundle::Bundle;
use raot_core::promise::Promise;
use raot_core::{
    Arg, Complex, Encoding, Env, Kind, Logical, NA_INTEGER, Result, Str, Value, bail, call_library, check_stack, error,
    warn,
};
use raot_text::Charset;

use super::decoder::{Decoder, damaged};
use super::{Notation, code, compact, flag, foreign, hash_table, portable, stand_ins};
use crate::stream::Input;

/// The packages whose functions are raot's library.
const OWN_PACKAGES: [&str; 12] = [
    "base",
    "stats",
    "utils",
    "methods",
    "graphics",
    "grDevices",
    "datasets",
    "tools",
    "parallel",
    "compiler",
    "splines",
    "stats4",
];
/// So many of the first are on the search path.
const ATTACHED_PACKAGES: usize = 7;

pub(super) struct Header {
    pub version: i32,
    pub writer_version: i32,
    pub reader_version: i32,
    pub notation: Notation,
    pub native_encoding: Option<Str>,
}

/// A cell of a pairlist, with the flags that say what kind of binding it is.
struct Cell {
    arg: Arg,
    flags: i32,
}

pub(super) struct Reader<'a> {
    pub decoder: Decoder<'a>,
    pub header: Header,
    /// The encoding of strings that declare none, unless it is UTF-8.
    native_charset: Option<Charset>,
    references: Vec<Value>,
    /// Those of R's own packages that the stream has named.
    own_namespaces: Vec<Env>,
    /// `NULL`, or the function that restores a reference object from its persistent name.
    hook: &'a Value,
    /// The package whose compiled closures the stream may name.
    pub bundle: Option<&'static Bundle>,
    /// Whether another process of this program wrote the stream, so that it may name any of its code.
    pub is_from_peer: bool,
}

impl<'a> Reader<'a> {
    pub fn new(input: &'a mut Input, hook: &'a Value) -> Result<Self> {
        let mut decoder = Decoder::new(input)?;
        let (version, writer_version, reader_version) = (decoder.integer()?, decoder.integer()?, decoder.integer()?);
        let native_encoding = match version {
            2 => None,
            3 => match decoder.count()? {
                length @ ..64 => Some(decoder.string(length, Str::from_bytes)?),
                _ => bail!("invalid length of encoding name"),
            },
            _ => bail!("cannot read workspace version {version}; raot reads versions 2 and 3"),
        };
        let native_charset = native_encoding.as_ref().and_then(|name| Charset::named(name));
        let native_charset = native_charset.filter(|charset| !charset.is_unicode());
        let header = Header { version, writer_version, reader_version, notation: decoder.notation, native_encoding };
        let own_namespaces = vec![Env::namespace()];
        Ok(Self {
            decoder,
            header,
            native_charset,
            references: Vec::new(),
            own_namespaces,
            hook,
            bundle: None,
            is_from_peer: false,
        })
    }

    pub fn item(&mut self) -> Result<Value> {
        let flags = self.decoder.integer()?;
        self.item_with(flags)
    }

    pub fn item_with(&mut self, flags: i32) -> Result<Value> {
        check_stack()?;
        let value = match flags as u8 {
            code::NULL => return Ok(Value::NULL),
            code::MISSING | code::UNBOUND => return Ok(Value::MISSING),
            code::GLOBAL_ENV => return Ok(Env::global().as_value().clone()),
            code::BASE_ENV => return Ok(Env::base().as_value().clone()),
            code::EMPTY_ENV => return Ok(Env::empty().as_value().clone()),
            code::BASE_NAMESPACE => return Ok(Env::namespace().as_value().clone()),
            code::REFERENCE => {
                let number = if flags >> 8 == 0 { self.decoder.count()? } else { (flags as u32 >> 8) as usize };
                let known = self.references.get(number.wrapping_sub(1)).cloned();
                return known.ok_or_else(|| error!("reference index out of range"));
            }
            code::SYMBOL => {
                let symbol = Value::symbol(self.string()?);
                return Ok(self.remember(symbol));
            }
            kind @ (code::PACKAGE | code::NAMESPACE | code::PERSISTENT) => return self.named_reference(kind),
            code::ENVIRONMENT => return self.environment(Env::new(&Env::empty())),
            code::NATIVE_FRAME if self.is_from_peer => {
                let frame = self.code_name()?.frame()?;
                return self.environment(frame);
            }
            kind @ (code::LIBRARY_FUNCTION | code::NATIVE_CLOSURE) if self.is_from_peer => {
                self.shared_function(kind)?
            }
            code::PAIRLIST | code::CALL | code::DOTS => return self.pairlist(flags),
            code::CLOSURE | code::PROMISE => return self.closure_or_promise(flags),
            code::COMPACT => {
                let (class, state, attributes) = (self.item()?, self.item()?, self.item()?);
                return with_attributes(compact::expand(&class, &state)?, &attributes, flags);
            }
            kind @ (code::SPECIAL | code::BUILTIN) => {
                let length = self.decoder.count()?;
                primitive(kind, &self.decoder.string(length, Str::from_bytes)?)?
            }
            code::STRING => self.string_with(flags)?.into(),
            code::BYTECODE => self.bytecode_source()?,
            code::S4 => Value::bare_object(Kind::S4),
            kind @ (code::EXTERNAL_POINTER | code::WEAK_REFERENCE) => {
                let number = self.references.len();
                self.remember(Value::bare_object(Kind::ExternalPointer));
                if kind == code::EXTERNAL_POINTER
                    && let Some(buckets) = self.pointer_contents()?
                {
                    self.references[number] = buckets.into();
                }
                self.references[number].clone()
            }
            kind => self.vector(kind)?,
        };
        let attributes = self.attributes(flags)?;
        let value = with_attributes(value, &attributes, flags)?;
        hash_table::buckets_of(&value).map(hash_table::mark_as_restored).transpose()?;
        Ok(value)
    }

    fn remember(&mut self, value: Value) -> Value {
        self.references.push(value.clone());
        value
    }

    fn attributes(&mut self, flags: i32) -> Result<Value> {
        if flags & flag::HAS_ATTRIBUTES != 0 { self.item() } else { Ok(Value::NULL) }
    }

    fn string(&mut self) -> Result<Str> {
        match self.decoder.integer()? {
            flags if flags as u8 == code::STRING => self.string_with(flags),
            _ => Err(damaged()),
        }
    }

    fn string_with(&mut self, flags: i32) -> Result<Str> {
        let length = match self.decoder.integer()? {
            -1 => return Ok(Str::NA),
            length => usize::try_from(length).map_err(|_| damaged())?,
        };
        let marks = [(flag::UTF8, Encoding::Utf8), (flag::LATIN1, Encoding::Latin1), (flag::BYTES, Encoding::Bytes)];
        let mark = marks.into_iter().find(|(flag, _)| flags & flag != 0).map(|(_, mark)| mark);
        let charset = self.native_charset.as_ref().filter(|_| mark.is_none());
        self.decoder.string(length, |bytes| {
            let mut text = Vec::new();
            match charset.filter(|_| !bytes.is_ascii()) {
                Some(charset) if charset.decoder().decode(bytes, true, &mut text).is_ok() => Str::from_bytes(&text),
                _ => Str::from_encoded(bytes, mark.unwrap_or(Encoding::Native)),
            }
        })
    }

    fn vector(&mut self, kind: u8) -> Result<Value> {
        if !matches!(kind, code::LOGICAL | code::INTEGER..=code::CHARACTER | code::LIST | code::EXPRESSION | code::RAW)
        {
            bail!("ReadItem: unknown type {kind}, perhaps written by later version of R");
        }
        let length = self.decoder.length()?;
        Ok(match kind {
            code::LOGICAL => {
                let logical = |number: i32| Logical::from((number != NA_INTEGER).then_some(number != 0));
                self.decoder.integers(length)?.into_iter().map(logical).collect()
            }
            code::INTEGER => self.decoder.integers(length)?.into(),
            code::DOUBLE => self.decoder.doubles(length)?.into(),
            code::COMPLEX => {
                let parts = self.decoder.doubles(length.saturating_mul(2))?;
                parts.as_chunks().0.iter().map(|&[re, im]| Complex::new(re, im)).collect()
            }
            code::CHARACTER => Decoder::repeat(length, || self.string())?.into(),
            code::RAW => self.decoder.raw(length)?.into(),
            _ => {
                // A package's environments are stored as lists of their variables.
                let element = || if self.bundle.is_some() { self.item() } else { self.plain_item() };
                let list = Value::from(Decoder::repeat(length, element)?);
                list.with_list_kind(if kind == code::LIST { Kind::List } else { Kind::Expression })
            }
        })
    }

    /// An item that is not a variable's, and so cannot be a promise.
    pub fn plain_item(&mut self) -> Result<Value> {
        let item = self.item()?;
        Ok(item.as_promise().map_or(&item, |promise| promise.value().unwrap_or(promise.expr())).clone())
    }

    /// The cells of a pairlist, and the attributes of the first. Anything but `NULL` at the end is one more cell.
    fn cells(&mut self, mut flags: i32) -> Result<(Vec<Cell>, Value)> {
        let (mut cells, mut first_attributes) = (Vec::new(), None);
        while matches!(flags as u8, code::PAIRLIST | code::CALL | code::DOTS) {
            first_attributes.get_or_insert(self.attributes(flags)?);
            let name = if flags & flag::HAS_TAG != 0 { self.item()?.as_symbol() } else { None };
            let arg = Arg { name: name.filter(|name| !name.is_empty()), value: self.item()? };
            cells.push(Cell { arg, flags });
            flags = self.decoder.integer()?;
        }
        if flags as u8 != code::NULL {
            cells.push(Cell { arg: Arg::new(self.item_with(flags)?), flags: 0 });
        }
        Ok((cells, first_attributes.unwrap_or_default()))
    }

    fn pairlist(&mut self, flags: i32) -> Result<Value> {
        let (cells, attributes) = self.cells(flags)?;
        let mut args: Vec<Arg> = cells.into_iter().map(|cell| cell.arg).collect();
        if flags as u8 == code::DOTS {
            return Ok(args.into());
        }
        for arg in &mut args {
            arg.value = arg.value.force()?;
        }
        let kind = if flags as u8 == code::CALL { Kind::Call } else { Kind::Pairlist };
        with_attributes(Value::from_args(kind, &args), &attributes, flags)
    }

    fn closure_or_promise(&mut self, flags: i32) -> Result<Value> {
        let attributes = self.attributes(flags)?;
        let env = if flags & flag::HAS_TAG != 0 { self.item()? } else { Value::NULL };
        let first = self.plain_item()?;
        if let Some(bundle) = self.bundle.filter(|_| self.decoder.skip_integer(code::COMPILED.into())) {
            let (objects, env) = (first.slice().unwrap_or_default(), env.as_env().cloned().unwrap_or_else(Env::base));
            let closure = bundle.closure(self.decoder.count()?, objects, env).ok_or_else(damaged)?;
            return with_attributes(closure, &attributes, flags);
        }
        let code = self.plain_item()?;
        if flags as u8 == code::PROMISE {
            return Ok(match env.as_env() {
                Some(env) if first.is_missing() => Promise::language(code, env, evaluate),
                _ => Promise::evaluated(code, first),
            });
        }
        let formals = first.to_args();
        if formals.iter().any(|formal| formal.name.is_none()) {
            return Err(damaged());
        }
        let env = env.as_env().cloned().unwrap_or_else(Env::base);
        let is_own = |env: &Env| self.own_namespaces.contains(env) || self.bundle.is_some() && *env == Env::namespace();
        let special = match () {
            () if self.is_from_peer => None,
            () if env == Env::namespace()
                && let Some(function) = portable::redirected(&code)? =>
            {
                Some(function)
            }
            () if is_own(&env) || env.parent().as_ref().is_some_and(is_own) => foreign::closure(&formals, &code, &env)?,
            () => None,
        };
        with_attributes(special.map_or_else(|| closure(formals, code, &env), Ok)?, &attributes, flags)
    }

    fn environment(&mut self, env: Env) -> Result<Value> {
        let is_locked = self.decoder.integer()? != 0;
        let value = self.remember(env.as_value().clone());
        if let Some(parent) = self.item()?.as_env() {
            raot_core::shared_code::enclose(&env, parent)?;
        }
        self.bindings(&env)?;
        match self.decoder.integer()? as u8 {
            code::NULL => {}
            code::LIST => (0..self.decoder.length()?).try_for_each(|_| self.bindings(&env))?,
            _ => return Err(damaged()),
        }
        portable::complete_reference_object(&env)?;
        let attributes = self.item()?;
        if is_locked {
            env.lock();
        }
        let has_formal_class = attributes.field("class").is_some_and(|class| class.attr("package").is_some());
        with_attributes(value, &attributes, if has_formal_class { flag::S4 } else { 0 })
    }

    /// Reads a pairlist of variables into `env`.
    fn bindings(&mut self, env: &Env) -> Result<()> {
        let flags = self.decoder.integer()?;
        for Cell { arg, flags } in self.cells(flags)?.0 {
            let name = arg.name.ok_or_else(damaged)?;
            if flags & flag::ACTIVE_BINDING != 0 {
                env.make_active(&name, arg.value)?;
            } else {
                env.set(&name, arg.value)?;
            }
            if flags & flag::LOCKED_BINDING != 0 {
                env.lock_binding(&name, true)?;
            }
        }
        Ok(())
    }

    /// A package, a namespace, or an object that only the hook can restore.
    fn named_reference(&mut self, kind: u8) -> Result<Value> {
        if self.decoder.integer()? != 0 {
            return Err(damaged());
        }
        let length = self.decoder.length()?;
        let names = Decoder::repeat(length, || self.string())?;
        let package = names.first().map_or("", |name| name.trim_start_matches("package:"));
        let value = match kind {
            code::PERSISTENT if self.hook.is_null() => bail!("no restore method available"),
            code::PERSISTENT => call_hook(self.hook, names.into())?,
            code::PACKAGE if OWN_PACKAGES[..ATTACHED_PACKAGES].contains(&package) => {
                call_library("as.environment", &mut [Arg::new(format!("package:{package}"))])?
            }
            _ if OWN_PACKAGES.contains(&package) => {
                self.own_namespaces.push_mut(portable::namespace(package)?).clone().into()
            }
            _ if let Some(loaded) = raot_core::namespace::registry().peek(&Str::new(package)) => loaded,
            _ if let Some(namespace) = source_namespace(package)? => namespace,
            _ => {
                warn!("namespace \u{2018}{package}\u{2019} is not available and has been replaced by .GlobalEnv");
                let name = names.first().cloned().unwrap_or_default();
                stand_ins::for_item(kind, &name, || Ok(Env::new(&Env::global()).into()))?
            }
        };
        Ok(self.remember(value))
    }
}

/// The namespace of a package that is compiled into this program.
fn source_namespace(package: &str) -> Result<Option<Value>> {
    if raot_core::program::absent_from_program(".saved_namespace").is_some() {
        return Ok(None);
    }
    let found =
        raot_core::Call::new(&Value::NULL, &Env::global()).library(".saved_namespace", &mut [Arg::new(package)])?;
    Ok((!found.is_null()).then_some(found))
}

pub(super) fn call_hook(hook: &Value, argument: Value) -> Result<Value> {
    let expr = Value::call(Value::symbol("refhook"), [Arg::new(Value::symbol("x"))]);
    raot_core::Call::new(&expr, &Env::global()).invoke(hook, &mut [Arg::new(argument)])
}

pub(super) fn evaluate(expr: &Value, env: &Env) -> Result<Value> {
    call_library("eval", &mut [Arg::new(expr.clone()), Arg::new(env.as_value().clone())])
}

fn closure(mut formals: Vec<Arg>, body: Value, env: &Env) -> Result<Value> {
    formals.push(Arg::new(body));
    call_library(
        "as.function",
        &mut [Arg::new(Value::from_args(Kind::List, &formals)), Arg::new(env.as_value().clone())],
    )
}

/// `name(...)`, the body of a function that stands for the library's.
pub(super) fn forwarding_call(name: &str) -> Value {
    Value::call(Value::symbol(name), [Arg::new(Value::symbol("..."))])
}

/// A primitive that the program does not hold fails when it is called, and not when the file is read.
fn primitive(kind: u8, name: &Str) -> Result<Value> {
    let forward = || closure(vec![Arg::named("...", Value::MISSING)], forwarding_call(name), &Env::base());
    let is_held = raot_core::program::absent_from_program(name).is_none();
    match is_held.then(|| Env::base().get(name)).transpose()?.flatten() {
        Some(function) if function.as_builtin().is_some_and(|builtin| builtin.primitive) => Ok(function),
        Some(function) if function.is_function() => stand_ins::for_item(kind, name, || Ok(function)),
        _ => stand_ins::for_item(kind, name, forward),
    }
}

/// Attaches the attributes in a pairlist. Those that the runtime relies on must fit the value.
pub(super) fn with_attributes(mut value: Value, attributes: &Value, flags: i32) -> Result<Value> {
    for Arg { name, value: attribute } in attributes.to_args() {
        value.set_attr(&name.ok_or_else(damaged)?, attribute);
    }
    if flags & flag::S4 != 0 {
        value.set_s4(true);
    }
    let is_vector = value.kind().is_atomic() || value.kind().is_list_like();
    let fits = |name: &str, check: &dyn Fn(&Value) -> bool| value.attr(name).is_none_or(check);
    let are_names = |names: &Value, length: usize| names.kind() == Kind::String && names.len() == length;
    let cell_count =
        |extents: &[i32]| extents.iter().try_fold(1_usize, |all, &one| all.checked_mul(one.try_into().ok()?));
    let fit_extents = |labels: &[Value], extents: &[i32]| {
        labels.len() == extents.len()
            && labels.iter().zip(extents).all(|(one, &n)| one.is_null() || are_names(one, n as usize))
    };
    let is_sound = fits("class", &|class| class.kind() == Kind::String && !class.is_empty())
        && (!is_vector
            || fits("names", &|names| are_names(names, value.len()))
                && fits("dim", &|dim| !dim.is_empty() && dim.slice().and_then(cell_count) == Some(value.len()))
                && fits("dimnames", &|labels| labels.slice().zip(value.dim()).is_some_and(|(l, d)| fit_extents(l, d))));
    if is_sound { Ok(value) } else { bail!("the file is damaged: an object's attributes do not fit it") }
}
