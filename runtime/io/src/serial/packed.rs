//! Values on their way to another process of the same program. Their functions keep their native code.

use raot_core::program::library_name_of;
use raot_core::shared_code::CodeName;
use raot_core::{Env, Result, Str, Value, builtin};

use super::decoder::damaged;
use super::read::Reader;
use super::write::{self, Purpose, Settings, Writer};
use super::{Notation, code};
use crate::stream::Input;

impl Writer<'_> {
    pub(super) fn code_name(&mut self, name: CodeName) -> Result<()> {
        self.encoder.length(name.unit)?;
        self.encoder.length(name.function)?;
        self.item(&name.objects.into())
    }

    /// Writes a function of the library or a compiled one, without its attributes, and says whether it is one.
    pub(super) fn shared_function(&mut self, function: &Value, flags: i32) -> Result<bool> {
        let library_name = match function.as_closure() {
            Some(closure) => (*closure.env() == Env::namespace()).then(|| library_name_of(function)).flatten(),
            None => function.as_builtin().map(|builtin| Str::new(builtin.name)),
        };
        if let Some(name) = library_name {
            self.encoder.integer(flags | i32::from(code::LIBRARY_FUNCTION))?;
            return self.encoder.string(name.as_bytes()).map(|()| true);
        }
        let Some(closure) = function.as_closure() else { return Ok(false) };
        let Some(name) = CodeName::of_closure(closure) else { return Ok(false) };
        self.encoder.integer(flags | i32::from(code::NATIVE_CLOSURE))?;
        self.code_name(name)?;
        self.item(closure.env().as_value()).map(|()| true)
    }
}

impl Reader<'_> {
    pub(super) fn code_name(&mut self) -> Result<CodeName> {
        let (unit, function) = (self.decoder.length()?, self.decoder.length()?);
        Ok(CodeName { unit, function, objects: self.item()?.into_vec().ok_or_else(damaged)? })
    }

    pub(super) fn shared_function(&mut self, kind: u8) -> Result<Value> {
        if kind == code::LIBRARY_FUNCTION {
            let length = self.decoder.count()?;
            return Env::base().function(&self.decoder.string(length, Str::from_bytes)?);
        }
        self.code_name()?.closure(self.item()?.as_env().ok_or_else(damaged)?)
    }
}

/// The bytes of a value for a worker or its master.
#[builtin(name = ".pack", sees = "globals", uses = ".needed_to_save")]
fn pack(object: &Value) -> Result<Vec<u8>> {
    let settings =
        Settings { notation: Notation::LittleEndian, version: 3, hook: &Value::NULL, purpose: Purpose::Peer };
    let mut all = Vec::new();
    write::serialize(object, settings, &mut |bytes| {
        raot_core::memory::reserve(&mut all, bytes.len()).map(|()| all.extend_from_slice(bytes))
    })?;
    Ok(all)
}

#[builtin(name = ".unpack", sees = "closures", uses = ".needed_to_restore")]
fn unpack(bytes: Value) -> Result<Value> {
    let mut input = Input::from_bytes(bytes.into_vec().ok_or_else(damaged)?);
    let no_hook = Value::NULL;
    let mut reader = Reader::new(&mut input, &no_hook)?;
    reader.is_from_peer = true;
    reader.plain_item()
}
