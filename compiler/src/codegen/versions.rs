//! Typed code for several levels of x86-64 in one program.
//!
//! Each level is an object of its own, with only the entries that gain from it and all that they call. Such an entry's
//! own name goes to a stub, which jumps to the best version that the runtime has found the processor to run.

use inkwell::context::Context;
use inkwell::values::{BasicMetadataValueEnum, BasicValue};
use inkwell::{GlobalVisibility, IntPredicate, OptimizationLevel};

use super::function::{Result, declare};
use super::{Cpu, Format, new_module, write};
use crate::ir::{self, Block, Function, Op, Terminator, Unary, UnitCode};

/// Counts the levels above the baseline that the processor has.
const LEVEL_SYMBOL: &str = "raot_processor_level";
const BASELINE: usize = 0;
const AVX2: usize = 1;
const AVX512: usize = 2;

/// The objects that a unit's typed code becomes, which can be made in parallel.
pub struct Versions<'u> {
    unit: &'u UnitCode,
    cpus: Vec<Cpu>,
    /// Each function that is entered from outside typed code, with the highest of `cpus` that it has a version for.
    entries: Vec<(usize, usize)>,
}

impl<'u> Versions<'u> {
    pub fn new(unit: &'u UnitCode, cpu: &Cpu) -> Self {
        let (typed, mut cpus) = (&unit.module.typed, cpu.levels());
        let needs = Vec::from_iter(typed.iter().map(highest_useful_level));
        let level_of = |entry: usize| {
            let reached = reached_from([entry], typed).into_iter().zip(&needs).filter(|(is_reached, _)| *is_reached);
            reached.map(|(_, &level)| level).max().unwrap_or(BASELINE).min(cpus.len() - 1)
        };
        let is_entry = |&index: &usize| !typed[index].blocks.is_empty() && typed[index].is_entry();
        let entries = Vec::from_iter((0..typed.len()).filter(is_entry).map(|entry| (entry, level_of(entry))));
        cpus.truncate(entries.iter().map(|&(_, level)| level + 1).max().unwrap_or(0));
        Self { unit, cpus, entries }
    }

    pub fn count(&self) -> usize {
        self.cpus.len() + usize::from(self.cpus.len() > 1)
    }

    /// What each version needs of the processor, as the runtime reads it.
    pub fn features(&self) -> String {
        Vec::from_iter(self.cpus.iter().map(Cpu::required_features)).join(";")
    }

    /// One of `0..count()`. The last of several is the stubs.
    pub fn object(&self, number: usize, format: Format) -> Result<Vec<u8>> {
        match &self.cpus[..] {
            [only] => super::typed(self.unit, only, format),
            cpus if number < cpus.len() => super::typed(&self.unit_for(number), &cpus[number], format),
            _ => self.stubs(format),
        }
    }

    fn name_of(&self, entry: usize, level: usize) -> String {
        format!("{}.{}", self.unit.module.typed[entry].name, self.cpus[level].name())
    }

    fn unit_for(&self, level: usize) -> UnitCode {
        let (all, entries) = (&self.unit.module.typed, self.entries.iter().filter(|(_, highest)| *highest >= level));
        let is_reached = reached_from(entries.clone().map(|&(entry, _)| entry), all);
        let copy = |(function, is_reached): (&Function, bool)| match is_reached {
            true => Function { is_exported: false, ..function.clone() },
            false => Function::default(),
        };
        let mut typed = Vec::from_iter(all.iter().zip(is_reached).map(copy));
        for &(entry, highest) in entries {
            typed[entry].is_exported = all[entry].is_exported;
            if highest > BASELINE {
                typed[entry].name = self.name_of(entry, level);
            }
        }
        let module = ir::Module { typed, ..ir::Module::default() };
        UnitCode {
            symbol: self.unit.symbol.clone(),
            image: Vec::new(),
            module,
            source_map: self.unit.source_map.clone(),
        }
    }

    fn stubs(&self, format: Format) -> Result<Vec<u8>> {
        let (context, machine) = (Context::create(), Cpu::portable().machine(OptimizationLevel::Default)?);
        let (module, build) = (new_module(&context, &machine, "stubs"), context.create_builder());
        let (byte, found) = (context.i8_type(), module.add_global(context.i8_type(), None, LEVEL_SYMBOL));
        found.set_visibility(GlobalVisibility::Hidden);
        for &(entry, highest) in self.entries.iter().filter(|(_, highest)| *highest > BASELINE) {
            let function = &self.unit.module.typed[entry];
            let hidden = |name: &str| {
                let declared = declare(&context, &module, name, function);
                declared.as_global_value().set_visibility(GlobalVisibility::Hidden);
                declared
            };
            let stub = hidden(&function.name);
            let args: Vec<BasicMetadataValueEnum<'_>> = stub.get_param_iter().map(Into::into).collect();
            let jump_to = |level: usize| -> Result<()> {
                let call = build.build_call(hidden(&self.name_of(entry, level)), &args, "")?;
                call.set_tail_call(true);
                let result = call.try_as_basic_value().basic();
                build.build_return(result.as_ref().map(|result| result as &dyn BasicValue<'_>))?;
                Ok(())
            };
            build.position_at_end(context.append_basic_block(stub, ""));
            let available = build.build_load(byte, found.as_pointer_value(), "")?.into_int_value();
            for level in (AVX2..=highest).rev() {
                let [chosen, rest] = [(); 2].map(|()| context.append_basic_block(stub, ""));
                let needed = byte.const_int(level as u64, false);
                let can_run = build.build_int_compare(IntPredicate::UGE, available, needed, "")?;
                build.build_conditional_branch(can_run, chosen, rest)?;
                build.position_at_end(chosen);
                jump_to(level)?;
                build.position_at_end(rest);
            }
            jump_to(BASELINE)?;
        }
        write(&machine, &module, format)
    }
}

/// For each function, whether it is one of these or is called by one.
fn reached_from(entries: impl IntoIterator<Item = usize>, typed: &[Function]) -> Vec<bool> {
    let (mut pending, mut is_reached) = (Vec::from_iter(entries), vec![false; typed.len()]);
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut is_reached[index], true) {
            pending.extend(typed[index].callees().into_iter().map(|callee| callee as usize));
        }
    }
    is_reached
}

/// Scalar code has no use for AVX-512. The baseline rounds by calling the C library.
fn highest_useful_level(function: &Function) -> usize {
    if function.blocks.is_empty() {
        return BASELINE;
    }
    let has = |is_meant: fn(&Op) -> bool| function.instructions().any(|value| is_meant(&function[value].op));
    if has(|op| matches!(op, Op::Kernel(_) | Op::EachInLanes(_)))
        || function.loops.iter().any(|looping| may_vectorise(function, looping))
    {
        AVX512
    } else if !function.loops.is_empty()
        || has(|op| matches!(op, Op::Unary(Unary::Floor | Unary::Ceiling | Unary::Truncate | Unary::RoundEven)))
    {
        AVX2
    } else {
        BASELINE
    }
}

/// LLVM puts a loop in lanes only if it stores elements, has no loop inside it, and its turns neither call nor leave.
fn may_vectorise(function: &Function, looping: &ir::Loop) -> bool {
    let (mut pending, mut seen): (Vec<Block>, Vec<Block>) = (vec![looping.header], Vec::new());
    let mut stores = false;
    while let Some(block) = pending.pop() {
        if seen.contains(&block) {
            continue;
        }
        seen.push(block);
        for &value in &function[block].insts {
            match function[value].op {
                Op::Guard(_) | Op::CallTyped(_) | Op::Numeric(_) | Op::Call(_) => return false,
                Op::StoreElement(_) => stores = true,
                _ => {}
            }
        }
        let is_inner_header = block != looping.header && function.loops.iter().any(|inner| inner.header == block);
        if is_inner_header || matches!(function[block].terminator, Terminator::Return(_)) {
            return false;
        } else if block != looping.latch {
            pending.extend(function[block].terminator.targets());
        }
    }
    stores
}
