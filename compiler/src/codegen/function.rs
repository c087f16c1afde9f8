//! Declares functions, and translates their blocks and terminators.

use std::cell::RefCell;
use std::collections::HashMap;

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::basic_block::BasicBlock;
use inkwell::builder::Builder;
use inkwell::context::Context;
use inkwell::module::{Linkage, Module};
use inkwell::types::{BasicMetadataTypeEnum, BasicType, BasicTypeEnum, FunctionType};
use inkwell::values::{BasicValueEnum, FunctionValue, IntValue, PhiValue, PointerValue};
use inkwell::{AddressSpace, GlobalVisibility};

use super::debug::{DebugInfo, Lines};
use super::{Cpu, UnitCode};
use crate::ir::{self, Block, Op, Terminator, Ty, Value};
use crate::source::failure::Failure;

pub(super) type Result<T> = std::result::Result<T, Failure>;

pub(super) fn llvm_type(context: &Context, ty: Ty) -> BasicTypeEnum<'_> {
    match ty {
        Ty::Void | Ty::Int | Ty::Any | Ty::Array(_) => context.i64_type().into(),
        Ty::Bool => context.bool_type().into(),
        Ty::Float => context.f64_type().into(),
        Ty::Pointer => context.ptr_type(AddressSpace::default()).into(),
    }
}

pub(super) fn function_type<'c>(context: &'c Context, params: &[Ty], results: &[Ty]) -> FunctionType<'c> {
    let params: Vec<BasicMetadataTypeEnum<'c>> = params.iter().map(|&ty| llvm_type(context, ty).into()).collect();
    match results {
        [Ty::Void] => context.void_type().fn_type(&params, false),
        [only] => llvm_type(context, *only).fn_type(&params, false),
        several => context
            .struct_type(&several.iter().map(|&ty| llvm_type(context, ty)).collect::<Vec<_>>(), false)
            .fn_type(&params, false),
    }
}

pub(super) fn add_attribute(context: &Context, function: FunctionValue<'_>, name: &str, value: u64) {
    function.add_attribute(
        AttributeLoc::Function,
        context.create_enum_attribute(Attribute::get_named_enum_kind_id(name), value),
    );
}

pub(super) fn declare<'c>(
    context: &'c Context,
    module: &Module<'c>,
    name: &str,
    function: &ir::Function,
) -> FunctionValue<'c> {
    let params: Vec<Ty> = function[Block(0)].params.iter().map(|&param| function[param].ty).collect();
    let declared = module.add_function(name, function_type(context, &params, &function.results), None);
    add_attribute(context, declared, "nounwind", 0);
    if function.is_inlined {
        add_attribute(context, declared, "alwaysinline", 0);
    }
    declared.add_attribute(AttributeLoc::Function, context.create_string_attribute("probe-stack", "inline-asm"));
    // Unwind tables, so that debuggers and profilers can walk the stack.
    add_attribute(context, declared, "uwtable", 2);
    declared
}

/// Defines the unit's typed code for `cpu`, or without one, its boxed code, which it returns.
pub(super) fn define_all<'c>(
    context: &'c Context,
    module: &Module<'c>,
    unit: &UnitCode,
    cpu: Option<&Cpu>,
) -> Result<Vec<FunctionValue<'c>>> {
    let declare_typed = |function: &ir::Function| {
        let declared = declare(context, module, &function.name, function);
        if !function.is_entry() && cpu.is_some() {
            declared.set_linkage(Linkage::Internal);
        } else {
            declared.as_global_value().set_visibility(GlobalVisibility::Hidden);
        }
        declared
    };
    let typed: Vec<Option<FunctionValue<'c>>> = unit
        .module
        .typed
        .iter()
        .map(|function| (!function.blocks.is_empty()).then(|| declare_typed(function)))
        .collect();
    let (mut defined, debug) =
        (Vec::new(), unit.source_map.as_deref().map(|files| DebugInfo::new(context, module, files, cpu.is_some())));
    for (position, function) in if cpu.is_some() { &unit.module.typed } else { &unit.module.boxed }.iter().enumerate() {
        let boxed = || Some(declare(context, module, &format!("R.{}", function.name), function));
        let Some(target) = (if cpu.is_some() { typed[position] } else { boxed() }) else { continue };
        match cpu {
            Some(cpu) => {
                for (key, value) in cpu.attributes() {
                    target.add_attribute(AttributeLoc::Function, context.create_string_attribute(key, value));
                }
            }
            None => target.set_linkage(Linkage::Internal),
        }
        let (builder, values) = (context.create_builder(), vec![None; function.insts.len()]);
        let (blocks, phis) = (vec![None; function.blocks.len()], vec![None; function.insts.len()]);
        let lines = debug.as_ref().map(|debug| debug.describe(target, function));
        let outcomes = Default::default();
        Emitter {
            context,
            module,
            builder,
            function,
            target,
            typed: &typed,
            typed_code: &unit.module.typed,
            cpu,
            values,
            outcomes,
            blocks,
            phis,
            array: None,
            lines,
            exit: None,
        }
        .run()?;
        defined.push(target);
    }
    debug.iter().for_each(DebugInfo::finish);
    Ok(defined)
}

pub(super) struct Emitter<'c, 'm> {
    pub context: &'c Context,
    pub module: &'m Module<'c>,
    pub builder: Builder<'c>,
    pub function: &'m ir::Function,
    pub target: FunctionValue<'c>,
    pub typed: &'m [Option<FunctionValue<'c>>],
    pub typed_code: &'m [ir::Function],
    /// `None` in boxed code.
    pub cpu: Option<&'m Cpu>,
    pub values: Vec<Option<BasicValueEnum<'c>>>,
    /// What calls and kernels gave beside their status.
    pub outcomes: RefCell<HashMap<Value, BasicValueEnum<'c>>>,
    blocks: Vec<Option<BasicBlock<'c>>>,
    phis: Vec<Option<PhiValue<'c>>>,
    /// Room for the longest argument array; each is used up by the next call.
    pub array: Option<PointerValue<'c>>,
    lines: Option<Lines<'c, 'm>>,
    exit: Option<(BasicBlock<'c>, Vec<PhiValue<'c>>)>,
}

impl<'c> Emitter<'c, '_> {
    fn run(mut self) -> Result<()> {
        let order = self.function.reverse_postorder();
        for &block in &order {
            let created = self.new_block();
            self.blocks[block.index()] = Some(created);
            self.builder.position_at_end(created);
            for (position, &param) in self.function[block].params.iter().enumerate() {
                self.values[param.index()] = if block == Block(0) {
                    self.target.get_nth_param(position as u32)
                } else {
                    let phi = self.builder.build_phi(llvm_type(self.context, self.function[param].ty), "")?;
                    Some(self.phis[param.index()].insert(phi).as_basic_value())
                };
            }
        }
        for block in order {
            self.builder.position_at_end(self.block(block)?);
            if block == Block(0) {
                let longest = self
                    .function
                    .insts
                    .iter()
                    .filter(|inst| inst.op == Op::InMemory)
                    .map(|inst| inst.args.len() as u32)
                    .max();
                self.array = longest
                    .map(|length| self.builder.build_alloca(self.context.i64_type().array_type(length), ""))
                    .transpose()?;
            }
            for &inst in &self.function[block].insts {
                self.lines
                    .iter()
                    .for_each(|lines| self.builder.set_current_debug_location(lines.at(self.function[inst].offset)));
                self.values[inst.index()] = self.instruction(inst)?;
            }
            self.terminator(&self.function[block].terminator)?;
        }
        Ok(())
    }

    /// Room on the stack, for the whole of the function.
    pub fn allocate(&self, ty: impl BasicType<'c>) -> Result<PointerValue<'c>> {
        let (builder, entry) = (
            self.context.create_builder(),
            self.target.get_first_basic_block().map_or_else(|| self.current_block(), Ok)?,
        );
        match entry.get_first_instruction() {
            Some(first) => builder.position_before(&first),
            None => builder.position_at_end(entry),
        }
        Ok(builder.build_alloca(ty, "")?)
    }

    /// Starts a private function for the same processor.
    pub fn outlined(&self, params: &[Ty], result: Ty) -> Self {
        let name = format!("{}.part", self.target.get_name().to_string_lossy());
        let target =
            self.module.add_function(&name, function_type(self.context, params, &[result]), Some(Linkage::Internal));
        self.target
            .attributes(AttributeLoc::Function)
            .into_iter()
            .filter(|attribute| attribute.is_string())
            .for_each(|attribute| target.add_attribute(AttributeLoc::Function, attribute));
        add_attribute(self.context, target, "uwtable", 2);
        let (builder, (values, outcomes, blocks, phis)) = (self.context.create_builder(), Default::default());
        builder.position_at_end(self.context.append_basic_block(target, ""));
        Self { builder, target, values, outcomes, blocks, phis, array: None, lines: None, exit: None, ..*self }
    }

    pub fn new_block(&self) -> BasicBlock<'c> {
        self.context.append_basic_block(self.target, "")
    }

    /// A new block that follows the current one in the code.
    pub fn next_block(&self) -> Result<BasicBlock<'c>> {
        Ok(self.context.insert_basic_block_after(self.current_block()?, ""))
    }

    pub fn current_block(&self) -> Result<BasicBlock<'c>> {
        self.builder.get_insert_block().ok_or_else(|| Failure::internal("no current block"))
    }

    pub fn block(&self, block: Block) -> Result<BasicBlock<'c>> {
        self.blocks[block.index()].ok_or_else(|| Failure::internal("a jump to a block that is not reachable"))
    }

    pub fn word(&self, bits: u64) -> IntValue<'c> {
        self.context.i64_type().const_int(bits, false)
    }

    pub fn value(&self, value: Value) -> Result<BasicValueEnum<'c>> {
        let Op::Constant(bits) = self.function[value].op else {
            return self.values[value.index()]
                .ok_or_else(|| Failure::internal(format!("v{} is not defined in {}", value.0, self.function.name)));
        };
        Ok(match self.function[value].ty {
            Ty::Bool => self.context.bool_type().const_int(bits, false).into(),
            Ty::Float => self.builder.build_bit_cast(self.word(bits), self.context.f64_type(), "")?,
            Ty::Pointer => self.context.ptr_type(AddressSpace::default()).const_null().into(),
            _ => self.word(bits).into(),
        })
    }

    /// Results meet one by one, and not as a pair, so that an inlined call's test of its status folds on each path.
    fn common_exit(&mut self) -> Result<(BasicBlock<'c>, Vec<PhiValue<'c>>)> {
        if let Some(exit) = &self.exit {
            return Ok(exit.clone());
        }
        let (builder, block) = (self.context.create_builder(), self.new_block());
        builder.position_at_end(block);
        let phis = self.function.results.iter().map(|&ty| Ok(builder.build_phi(llvm_type(self.context, ty), "")?));
        let results: Vec<PhiValue<'c>> = phis.collect::<Result<_>>()?;
        builder.build_aggregate_return(&Vec::from_iter(results.iter().map(|result| result.as_basic_value())))?;
        Ok(self.exit.insert((block, results)).clone())
    }

    fn terminator(&mut self, terminator: &Terminator) -> Result<()> {
        let operands: Vec<BasicValueEnum<'c>> =
            terminator.operands().iter().map(|&value| self.value(value)).collect::<Result<_>>()?;
        match terminator {
            Terminator::Unreachable => self.builder.build_unreachable()?,
            Terminator::Jump(target, _) => {
                for (param, operand) in self.function[*target].params.iter().zip(&operands) {
                    if let Some(phi) = self.phis[param.index()] {
                        phi.add_incoming(&[(operand, self.current_block()?)]);
                    }
                }
                self.builder.build_unconditional_branch(self.block(*target)?)?
            }
            Terminator::Branch(_, then, otherwise) => self.builder.build_conditional_branch(
                operands[0].into_int_value(),
                self.block(*then)?,
                self.block(*otherwise)?,
            )?,
            Terminator::Switch(_, cases, default) => {
                let case = |&(number, target): &(i64, Block)| Ok((self.word(number as u64), self.block(target)?));
                let cases: Vec<_> = cases.iter().map(case).collect::<Result<_>>()?;
                self.builder.build_switch(operands[0].into_int_value(), self.block(*default)?, &cases)?
            }
            Terminator::Return(_) if operands.len() == 1 => self.builder.build_return(Some(&operands[0]))?,
            Terminator::Return(_) => {
                let (exit, results) = self.common_exit()?;
                let from = self.current_block()?;
                results.iter().zip(&operands).for_each(|(result, operand)| result.add_incoming(&[(operand, from)]));
                self.builder.build_unconditional_branch(exit)?
            }
        };
        Ok(())
    }
}
