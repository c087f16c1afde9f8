//! The constant tables that the runtime reads: a unit's descriptor, and the program's list of definitions.

use inkwell::context::Context;
use inkwell::module::{Linkage, Module};
use inkwell::values::{BasicValue, BasicValueEnum, FunctionValue, PointerValue};
use inkwell::{AddressSpace, GlobalVisibility};

use super::{Bundle, UnitCode};
use crate::library::mangle;
use crate::source::failure::Failure;

#[derive(Clone, Copy, Hash)]
pub enum Form {
    Builtin,
    Function,
    Value,
}

#[derive(Hash)]
pub struct Definition {
    pub name: &'static str,
    pub form: Form,
    pub symbol: String,
}

#[derive(Hash)]
pub struct ProgramData {
    /// Sorted by name.
    pub definitions: Vec<Definition>,
    /// Sorted names, one on each line.
    pub unlinked: String,
    pub unsupported: String,
    /// What the processor must have for each version of typed code.
    pub features: String,
    /// Whether its code looks out for an interrupt.
    pub polls: bool,
    pub has_main: bool,
    /// The names of its bundles.
    pub bundles: Vec<String>,
}

fn constant<'c>(module: &Module<'c>, name: &str, value: impl BasicValue<'c>) -> PointerValue<'c> {
    let global = module.add_global(value.as_basic_value_enum().get_type(), None, name);
    global.set_initializer(&value);
    global.set_constant(true);
    if name.is_empty() {
        global.set_linkage(Linkage::Private)
    } else {
        global.set_visibility(GlobalVisibility::Hidden)
    }
    global.as_pointer_value()
}

fn number<'c>(context: &'c Context, value: usize) -> BasicValueEnum<'c> {
    context.i64_type().const_int(value as u64, false).into()
}

/// A pointer and a length.
fn bytes<'c>(context: &'c Context, module: &Module<'c>, bytes: &[u8]) -> [BasicValueEnum<'c>; 2] {
    [constant(module, "", context.const_string(bytes, false)).into(), number(context, bytes.len())]
}

pub fn define_unit<'c>(
    context: &'c Context,
    module: &Module<'c>,
    unit: &UnitCode,
    code: &[FunctionValue<'c>],
) -> PointerValue<'c> {
    let code: Vec<PointerValue<'c>> =
        code.iter().map(|function| function.as_global_value().as_pointer_value()).collect();
    let table = constant(module, "", context.ptr_type(AddressSpace::default()).const_array(&code));
    let [image, length] = bytes(context, module, &unit.image);
    constant(module, &unit.symbol, context.const_struct(&[image, length, table.into()], false))
}

fn bundle_symbol(name: &str) -> String {
    format!("raot_bundle_{}", mangle(name))
}

/// A pointer and a length.
fn pointers<'c>(context: &'c Context, module: &Module<'c>, all: &[PointerValue<'c>]) -> [BasicValueEnum<'c>; 2] {
    let table = constant(module, "", context.ptr_type(AddressSpace::default()).const_array(all));
    [table.into(), number(context, all.len())]
}

pub fn define_bundle<'c>(context: &'c Context, module: &Module<'c>, bundle: &Bundle<'_>, units: &[PointerValue<'c>]) {
    let file = |(path, content): &(String, Vec<u8>)| {
        let parts = [path.as_bytes(), content].map(|part| bytes(context, module, part));
        constant(module, "", context.const_struct(&parts.concat(), false))
    };
    let files: Vec<PointerValue<'c>> = bundle.files.iter().map(file).collect();
    let name = bytes(context, module, bundle.name.as_bytes());
    let fields = [name, pointers(context, module, &files), pointers(context, module, units)];
    constant(module, &bundle_symbol(bundle.name), context.const_struct(&fields.concat(), false));
}

pub fn define_program<'c>(
    context: &'c Context,
    module: &Module<'c>,
    program: &ProgramData,
    main: PointerValue<'c>,
) -> Result<(), Failure> {
    let (pointer, word, int) = (context.ptr_type(AddressSpace::default()), context.i64_type(), context.i32_type());
    let row = |definition: &Definition| {
        let [name, length] = bytes(context, module, definition.name.as_bytes());
        let descriptor = module.add_global(context.i8_type(), None, &definition.symbol).as_pointer_value();
        context.const_struct(&[name, length, number(context, definition.form as usize), descriptor.into()], false)
    };
    let rows: Vec<_> = program.definitions.iter().map(row).collect();
    let row_type = context.struct_type(&[pointer.into(), word.into(), word.into(), pointer.into()], false);
    let mut fields =
        vec![main.into(), constant(module, "", row_type.const_array(&rows)).into(), number(context, rows.len())];
    fields.extend(bytes(context, module, program.unlinked.as_bytes()));
    fields.extend(bytes(context, module, program.unsupported.as_bytes()));
    fields.extend(bytes(context, module, program.features.as_bytes()));
    fields.push(number(context, program.polls.into()));
    let bundle = |name: &String| module.add_global(context.i8_type(), None, &bundle_symbol(name)).as_pointer_value();
    fields.extend(pointers(context, module, &program.bundles.iter().map(bundle).collect::<Vec<_>>()));
    let descriptor = constant(module, "raot_program", context.const_struct(&fields, false));

    if !program.has_main {
        return Ok(());
    }

    let start =
        module.add_function("raot_main", int.fn_type(&[int.into(), pointer.into(), pointer.into()], false), None);
    let entry = module.add_function("main", int.fn_type(&[int.into(), pointer.into()], false), None);
    let builder = context.create_builder();
    builder.position_at_end(context.append_basic_block(entry, ""));
    let args: Vec<_> = entry.get_param_iter().map(Into::into).chain([descriptor.into()]).collect();
    let status = builder.build_call(start, &args, "")?.try_as_basic_value().basic();
    builder.build_return(status.as_ref().map(|status| status as &dyn BasicValue<'c>))?;
    Ok(())
}
