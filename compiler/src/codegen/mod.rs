//! Turns the IR into machine code. No other module knows about LLVM.
//!
//! Boxed code is mostly calls, which LLVM cannot improve, so it takes the quick code generator. Typed code is a module
//! of its own, and is optimised.

mod access;
mod blocks;
mod cancelled_sums;
mod cpu;
mod data;
mod debug;
mod function;
mod instruction;
mod kernel;
mod simd;
mod turns;
mod versions;

use inkwell::OptimizationLevel;
use inkwell::builder::BuilderError;
use inkwell::context::Context;
use inkwell::module::Module;
use inkwell::passes::PassBuilderOptions;
use inkwell::targets::{FileType, TargetMachine};
use inkwell::values::PointerValue;

pub use cpu::Cpu;
pub use data::{Definition, Form, ProgramData};
pub use versions::Versions;

use crate::ir::UnitCode;
use crate::source::failure::Failure;

/// LLVM's default pipeline costs three times as much, and gains nothing on code that is already typed and fused.
const PIPELINE: &str = "globaldce,function(sroa,early-cse,simplifycfg,instcombine<no-verify-fixpoint>),always-inline,cgscc(inline),\
    function(sroa,early-cse<memssa>,instcombine<no-verify-fixpoint>,jump-threading,correlated-propagation,simplifycfg,instcombine<no-verify-fixpoint>,tailcallelim,\
    loop-mssa(loop-rotate,licm,simple-loop-unswitch<nontrivial>),simplifycfg,instcombine<no-verify-fixpoint>,loop(indvars,loop-idiom,loop-deletion),gvn,dse,\
    loop-mssa(licm),loop-vectorize,loop-load-elim,instcombine<no-verify-fixpoint>,simplifycfg,sink,adce),globaldce";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    Object,
    Assembly,
    Llvm,
}

impl From<BuilderError> for Failure {
    fn from(error: BuilderError) -> Self {
        Self::internal(error)
    }
}

/// A unit's boxed code and image. With `program`, also the tables and the entry point of the whole program.
pub fn boxed(unit: &UnitCode, program: Option<&ProgramData>, format: Format) -> Result<Vec<u8>, Failure> {
    let (context, machine) = (Context::create(), Cpu::portable().machine(OptimizationLevel::None)?);
    let module = new_module(&context, &machine, &unit.symbol);
    let code = function::define_all(&context, &module, unit, None)?;
    let descriptor = data::define_unit(&context, &module, unit, &code);
    if let Some(program) = program {
        data::define_program(&context, &module, program, descriptor)?;
    }
    write(&machine, &module, format)
}

/// Several units in one object.
pub fn boxed_together(units: &[UnitCode]) -> Result<Vec<u8>, Failure> {
    with_units(units, |_, _, _| ())
}

/// What a program holds of an installed package, or of a library that one needs.
pub struct Bundle<'b> {
    pub name: &'b str,
    pub files: Vec<(String, Vec<u8>)>,
    /// They have no symbols of their own.
    pub units: Vec<UnitCode>,
}

pub fn bundle(bundle: &Bundle<'_>) -> Result<Vec<u8>, Failure> {
    with_units(&bundle.units, |context, module, units| data::define_bundle(context, module, bundle, units))
}

fn with_units(
    units: &[UnitCode],
    finish: impl for<'c> FnOnce(&'c Context, &Module<'c>, &[PointerValue<'c>]),
) -> Result<Vec<u8>, Failure> {
    let (context, machine) = (Context::create(), Cpu::portable().machine(OptimizationLevel::None)?);
    let module = new_module(&context, &machine, "units");
    let define =
        |unit| Ok(data::define_unit(&context, &module, unit, &function::define_all(&context, &module, unit, None)?));
    finish(&context, &module, &units.iter().map(define).collect::<Result<Vec<_>, Failure>>()?);
    write(&machine, &module, Format::Object)
}

/// A unit's typed code, for one processor.
fn typed(unit: &UnitCode, cpu: &Cpu, format: Format) -> Result<Vec<u8>, Failure> {
    let (context, machine) = (Context::create(), cpu.machine(OptimizationLevel::Default)?);
    let module = new_module(&context, &machine, &unit.symbol);
    function::define_all(&context, &module, unit, Some(cpu))?;
    module.verify().map_err(Failure::internal)?;
    let options = PassBuilderOptions::create();
    options.set_loop_vectorization(true);
    options.set_loop_interleaving(true);
    module.run_passes(PIPELINE, &machine, options).map_err(Failure::internal)?;
    write(&machine, &module, format)
}

fn new_module<'c>(context: &'c Context, machine: &TargetMachine, name: &str) -> Module<'c> {
    let module = context.create_module(name);
    module.set_triple(&machine.get_triple());
    module.set_data_layout(&machine.get_target_data().get_data_layout());
    module
}

fn write(machine: &TargetMachine, module: &Module<'_>, format: Format) -> Result<Vec<u8>, Failure> {
    let file_type = match format {
        Format::Llvm => return Ok(module.print_to_string().to_bytes().to_vec()),
        Format::Object => FileType::Object,
        Format::Assembly => FileType::Assembly,
    };
    let buffer = machine.write_to_memory_buffer(module, file_type).map_err(Failure::internal)?;
    let bytes = buffer.as_slice();
    Ok(if format == Format::Assembly { bytes.strip_suffix(&[0]).unwrap_or(bytes) } else { bytes }.to_vec())
}
