//! Writes values as a serialised stream.

use raot_core::shared_code::CodeName;
use raot_core::{Arg, Encoding, Env, Kind, Map, Result, Str, Value, View, bail, call_library, check_stack};

use super::encoder::{Drain, Encoder};
use super::read::{call_hook, forwarding_call};
use super::{Notation, code, flag, hash_table, portable, stand_ins};

/// R 4.2.2, and the oldest versions of R that read formats 2 and 3.
const WRITER_VERSION: i32 = 0x04_02_02;
const READER_VERSIONS: [i32; 2] = [0x02_03_00, 0x03_05_00];
/// An environment with more variables is written as a hash table, so that R searches it quickly.
const UNHASHED_VARIABLES: usize = 64;

/// Who is to read the stream.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// GNU R may, so a function that it could not run is an error.
    Exchange,
    /// Most likely this program.
    Copy,
    /// Another process of this program, which has the same native code.
    Peer,
}

/// How a value is written.
#[derive(Clone, Copy)]
pub(super) struct Settings<'a> {
    pub notation: Notation,
    pub version: i32,
    /// `NULL`, or the function that gives a reference object a persistent name.
    pub hook: &'a Value,
    pub purpose: Purpose,
}

pub(super) fn serialize(value: &Value, settings: Settings<'_>, drain: Drain<'_>) -> Result<()> {
    let Settings { notation, version, hook, purpose } = settings;
    let mut encoder = Encoder::new(notation, drain);
    for number in [version, WRITER_VERSION, READER_VERSIONS[usize::from(version == 3)]] {
        encoder.integer(number)?;
    }
    if version == 3 {
        encoder.string(b"UTF-8")?;
    }
    let mut writer = Writer { encoder, references: Map::default(), hook, root: value, library: None, purpose };
    writer.item(value)?;
    writer.encoder.flush()
}

pub(super) struct Writer<'a> {
    pub encoder: Encoder<'a>,
    /// The numbers of the symbols and reference objects written so far, which are kept alive, by their identities.
    references: Map<u64, (usize, Value)>,
    hook: &'a Value,
    root: &'a Value,
    /// What is written for the library as an enclosure, once that has been needed.
    library: Option<Env>,
    purpose: Purpose,
}

/// The attributes that are written as such. The names of a call or a pairlist are written as tags.
fn attributes_of(value: &Value) -> Vec<Arg> {
    let has_tags = matches!(value.kind(), Kind::Call | Kind::Pairlist);
    let attributes = value.attributes().iter().filter(|(name, _)| !(has_tags && name == "names"));
    attributes.map(|(name, value)| Arg { name: Some(name.clone()), value: value.clone() }).collect()
}

fn flags_of(kind: u8, value: &Value, attributes: &[Arg]) -> i32 {
    let bit = |is_set: bool, bit: i32| if is_set { bit } else { 0 };
    i32::from(kind)
        | bit(value.is_object(), flag::IS_OBJECT)
        | bit(!attributes.is_empty(), flag::HAS_ATTRIBUTES)
        | bit(value.is_s4(), flag::S4)
}

/// The hash of P. J. Weinberger, by which R places names in an environment.
fn name_hash(name: &str) -> usize {
    name.bytes().fold(0_u32, |hash, byte| {
        let hash = (hash << 4).wrapping_add(byte.into());
        let high = hash & 0xf000_0000;
        hash ^ high >> 24 ^ high
    }) as usize
}

impl Writer<'_> {
    pub fn code(&mut self, code: u8) -> Result<()> {
        self.encoder.integer(code.into())
    }

    /// Writes a reference if `value` has been written before, and otherwise gives it a number.
    pub fn refers_back(&mut self, value: &Value) -> Result<bool> {
        let next = self.references.len() + 1;
        match self.references.entry(value.bits()).or_insert_with(|| (next, value.clone())).0 {
            number if number == next => return Ok(false),
            number @ ..0x80_0000 => self.encoder.integer((number as i32) << 8 | i32::from(code::REFERENCE))?,
            number => self.code(code::REFERENCE).and_then(|()| self.encoder.length(number))?,
        }
        Ok(true)
    }

    pub fn item(&mut self, value: &Value) -> Result<()> {
        check_stack()?;
        let attributes = attributes_of(value);
        let flags = |kind: u8| flags_of(kind, value, &attributes);
        match value.kind() {
            Kind::Null => return self.code(code::NULL),
            Kind::Symbol if value.is_missing() => return self.code(code::MISSING),
            Kind::Symbol if self.refers_back(value)? => return Ok(()),
            Kind::Symbol => {
                return self.code(code::SYMBOL).and_then(|()| self.string(&value.as_symbol().unwrap_or_default()));
            }
            Kind::Env | Kind::ExternalPointer => return self.reference_object(value, &attributes),
            Kind::Pairlist => return self.cells(flags(code::PAIRLIST), &attributes, &value.to_args()),
            Kind::Call => return self.cells(flags(code::CALL), &attributes, &value.to_args()),
            Kind::Dots if value.is_empty() => return self.code(code::MISSING),
            Kind::Dots => return self.cells(code::DOTS.into(), &[], &value.to_args()),
            Kind::Promise | Kind::Binding => return self.promise(value),
            Kind::Closure | Kind::Builtin => return self.function(value, &attributes),
            Kind::S4 => self.encoder.integer(flags(code::S4))?,
            Kind::Raw => self.vector(flags(code::RAW), value)?,
            Kind::Logical => self.vector(flags(code::LOGICAL), value)?,
            Kind::Integer => self.vector(flags(code::INTEGER), value)?,
            Kind::Double => self.vector(flags(code::DOUBLE), value)?,
            Kind::Complex => self.vector(flags(code::COMPLEX), value)?,
            Kind::String => self.vector(flags(code::CHARACTER), value)?,
            Kind::List if let Some(buckets) = hash_table::buckets_of(value) => {
                self.encoder.integer(flags(code::LIST))?;
                self.encoder.length(1)?;
                self.hash_table(buckets)?;
            }
            Kind::List => self.vector(flags(code::LIST), value)?,
            Kind::Expression => self.vector(flags(code::EXPRESSION), value)?,
        }
        self.any_attributes(&attributes)
    }

    fn any_attributes(&mut self, attributes: &[Arg]) -> Result<()> {
        if attributes.is_empty() { Ok(()) } else { self.pairlist(attributes) }
    }

    fn string(&mut self, text: &Str) -> Result<()> {
        if text.is_na() {
            return self.code(code::STRING).and_then(|()| self.encoder.integer(-1));
        }
        let encoding = match text.encoding() {
            _ if text.is_ascii() => flag::ASCII,
            Encoding::Native => 0,
            Encoding::Utf8 => flag::UTF8,
            Encoding::Latin1 => flag::LATIN1,
            Encoding::Bytes => flag::BYTES,
        };
        self.encoder.integer(i32::from(code::STRING) | encoding)?;
        self.encoder.string(text.stored_bytes())
    }

    fn vector(&mut self, flags: i32, vector: &Value) -> Result<()> {
        self.encoder.integer(flags)?;
        self.encoder.length(vector.len())?;
        match vector.view() {
            View::Raw(all) => self.encoder.raw(all),
            View::Logical(all) => all.iter().try_for_each(|x| self.encoder.integer(x.0)),
            View::Integer(all) => all.iter().try_for_each(|&x| self.encoder.integer(x)),
            View::Double(all) => all.iter().try_for_each(|&x| self.encoder.double(x)),
            View::Complex(all) => all.iter().flat_map(|z| [z.re, z.im]).try_for_each(|x| self.encoder.double(x)),
            View::String(all) => all.iter().try_for_each(|text| self.string(text)),
            View::List(all) => all.iter().try_for_each(|element| self.item(element)),
            View::Null | View::Other => Ok(()),
        }
    }

    fn cell(&mut self, flags: i32, attributes: &[Arg], cell: &Arg) -> Result<()> {
        self.encoder.integer(flags | if cell.name.is_some() { flag::HAS_TAG } else { 0 })?;
        self.any_attributes(attributes)?;
        cell.name.iter().try_for_each(|name| self.item(&Value::symbol(name.clone())))?;
        self.item(&cell.value)
    }

    fn cells(&mut self, first_flags: i32, attributes: &[Arg], cells: &[Arg]) -> Result<()> {
        if let Some((first, rest)) = cells.split_first() {
            self.cell(first_flags, attributes, first)?;
            rest.iter().try_for_each(|cell| self.cell(code::PAIRLIST.into(), &[], cell))?;
        }
        self.code(code::NULL)
    }

    fn pairlist(&mut self, cells: &[Arg]) -> Result<()> {
        self.cells(code::PAIRLIST.into(), &[], cells)
    }

    fn promise(&mut self, value: &Value) -> Result<()> {
        let Some(promise) = value.as_promise() else { bail!("cannot serialise this kind of binding") };
        match (promise.value(), promise.env()) {
            (None, Some(env)) => {
                self.encoder.integer(i32::from(code::PROMISE) | flag::HAS_TAG)?;
                self.item(env.as_value())?;
                self.code(code::UNBOUND)?;
            }
            (result, _) => {
                self.code(code::PROMISE)?;
                self.item(result.unwrap_or(&Value::NULL))?;
            }
        }
        self.item(promise.expr())
    }

    fn function(&mut self, function: &Value, attributes: &[Arg]) -> Result<()> {
        if self.purpose == Purpose::Peer && self.shared_function(function, flags_of(0, function, attributes))? {
            return self.any_attributes(attributes);
        }
        let primitive = function.as_builtin().filter(|builtin| builtin.primitive);
        let primitive = primitive
            .map(|builtin| (if builtin.is_special() { code::SPECIAL } else { code::BUILTIN }, builtin.name.into()));
        if let Some((kind, name)) = primitive.or_else(|| stand_ins::original(function)) {
            self.encoder.integer(flags_of(kind, function, attributes))?;
            self.encoder.string(name.as_bytes())?;
            return self.any_attributes(attributes);
        }
        let (env, formals, body) = match (portable::public_name(function)?, function.as_closure()) {
            (Some(name), _) => {
                let formals = call_library("formals", &mut [Arg::new(function.clone())])?;
                (Env::namespace(), formals.to_args(), portable::redirection(name))
            }
            (None, Some(closure)) => (self.enclosure(closure.env())?, closure.formals(), closure.body().clone()),
            (None, None) => {
                let body = forwarding_call(function.as_builtin().map_or("", |builtin| builtin.name));
                (Env::namespace(), vec![Arg::named("...", Value::MISSING)], body)
            }
        };
        self.encoder.integer(flags_of(code::CLOSURE, function, attributes) | flag::HAS_TAG)?;
        self.any_attributes(attributes)?;
        self.item(env.as_value())?;
        self.pairlist(&formals)?;
        self.item(&body)
    }

    /// What is written for the enclosure of a function or of an environment.
    fn enclosure(&mut self, env: &Env) -> Result<Env> {
        match &self.library {
            _ if *env != Env::namespace() || self.purpose == Purpose::Peer => Ok(env.clone()),
            Some(library) => Ok(library.clone()),
            None => {
                let helpers = portable::Helpers::of(self.root)?;
                if let Some(name) = helpers.obstacle.as_ref().filter(|_| self.purpose == Purpose::Exchange) {
                    bail!("cannot save a function that needs raot's own `{name}`, as GNU R could not run it");
                }
                Ok(self.library.insert(helpers.enclosure()?).clone())
            }
        }
    }

    fn reference_object(&mut self, value: &Value, attributes: &[Arg]) -> Result<()> {
        let well_known = [
            (Env::global(), code::GLOBAL_ENV),
            (Env::base(), code::BASE_ENV),
            (Env::empty(), code::EMPTY_ENV),
            (Env::namespace(), code::BASE_NAMESPACE),
        ];
        if let Some(&(_, code)) = well_known.iter().find(|(env, _)| Some(env) == value.as_env()) {
            return self.code(code);
        }
        if self.refers_back(value)? {
            return Ok(());
        }
        let namespace = value.as_env().map(portable::namespace_name).transpose()?.flatten();
        let attached = value.attr("name").and_then(Value::as_str).filter(|name| name.starts_with("package:"));
        let named = namespace.map(|name| (code::NAMESPACE, name)).or(attached.map(|name| (code::PACKAGE, name)));
        if let Some((kind, package)) = named.or_else(|| stand_ins::original(value)) {
            self.code(kind)?;
            self.encoder.integer(0)?;
            self.encoder.length(1)?;
            return self.string(&package);
        }
        let persistent_name = if self.hook.is_null() { Value::NULL } else { call_hook(self.hook, value.clone())? };
        match (persistent_name.slice::<Str>(), value.as_env()) {
            (Some(names), _) => {
                self.code(code::PERSISTENT)?;
                self.encoder.integer(0)?;
                self.encoder.length(names.len())?;
                names.iter().try_for_each(|name| self.string(name))
            }
            _ if !persistent_name.is_null() => bail!("'refhook' must return NULL or a character vector"),
            (_, Some(env)) => self.environment(env, attributes),
            _ => {
                self.encoder.integer(flags_of(code::EXTERNAL_POINTER, value, attributes))?;
                self.code(code::NULL)?;
                self.code(code::NULL)?;
                self.any_attributes(attributes)
            }
        }
    }

    fn environment(&mut self, env: &Env, attributes: &[Arg]) -> Result<()> {
        match (self.purpose == Purpose::Peer).then(|| CodeName::of_frame(env)).flatten() {
            Some(name) => self.code(code::NATIVE_FRAME).and_then(|()| self.code_name(name))?,
            None => self.code(code::ENVIRONMENT)?,
        }
        self.encoder.integer(env.is_locked().into())?;
        let parent = self.enclosure(&env.parent().unwrap_or_else(Env::empty))?;
        self.item(parent.as_value())?;
        let names = env.names();
        if names.len() <= UNHASHED_VARIABLES || names.iter().any(|name| !name.is_ascii()) {
            self.bindings(env, &names)?;
            self.code(code::NULL)?;
        } else {
            let mut buckets = vec![Vec::new(); names.len() | 1];
            for name in &names {
                buckets[name_hash(name) % (names.len() | 1)].push(name.clone());
            }
            self.code(code::NULL)?;
            self.code(code::LIST)?;
            self.encoder.length(buckets.len())?;
            buckets.iter().try_for_each(|bucket| self.bindings(env, bucket))?;
        }
        self.pairlist(attributes)
    }

    fn bindings(&mut self, env: &Env, names: &[Str]) -> Result<()> {
        for name in names {
            let (is_locked, is_active) = env.binding_state(name)?;
            let flags = i32::from(code::PAIRLIST)
                | if is_locked { flag::LOCKED_BINDING } else { 0 }
                | if is_active { flag::ACTIVE_BINDING } else { 0 };
            self.cell(flags, &[], &Arg { name: Some(name.clone()), value: env.peek(name).unwrap_or_default() })?;
        }
        self.code(code::NULL)
    }
}
