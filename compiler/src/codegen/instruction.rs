//! Translates single instructions.

use inkwell::intrinsics::Intrinsic;
use inkwell::types::BasicTypeEnum;
use inkwell::values::{
    BasicMetadataValueEnum, BasicValue, BasicValueEnum, FunctionValue, InstructionValue, IntValue, PointerValue,
};
use inkwell::{AddressSpace, FloatPredicate, IntPredicate};
use raot_abi::bits::{self, offset};

use super::function::{Emitter, Result, add_attribute, function_type, llvm_type};
use crate::ir::helpers::Effect;
use crate::ir::{Binary, Compare, Field, Helper, Mode, Op, Ty, Unary, Value};
use crate::source::failure::Failure;

/// The values of LLVM's `memory` attribute for no access, and for reading anything.
const MEMORY_NONE: u64 = 0;
const MEMORY_READ: u64 = 0b0101_0101_0101;

/// Kinds of memory that never overlap.
#[derive(Clone, Copy)]
pub(super) enum Region {
    Slots,
    Counts,
    Fields,
    Words,
    Elements(Mode),
}

pub(super) fn float_predicate(compare: Compare) -> FloatPredicate {
    match compare {
        Compare::Less => FloatPredicate::OLT,
        Compare::LessEqual => FloatPredicate::OLE,
        Compare::Greater => FloatPredicate::OGT,
        Compare::GreaterEqual => FloatPredicate::OGE,
        Compare::Equal => FloatPredicate::OEQ,
        Compare::NotEqual => FloatPredicate::ONE,
        Compare::Ordered => FloatPredicate::ORD,
    }
}

pub(super) fn int_predicate(compare: Compare) -> IntPredicate {
    match compare {
        Compare::Less => IntPredicate::SLT,
        Compare::LessEqual => IntPredicate::SLE,
        Compare::Greater => IntPredicate::SGT,
        Compare::GreaterEqual => IntPredicate::SGE,
        Compare::Equal | Compare::Ordered => IntPredicate::EQ,
        Compare::NotEqual => IntPredicate::NE,
    }
}

/// The intrinsic for a function of doubles, or of vectors of them.
pub(super) fn float_intrinsic(unary: Unary) -> &'static str {
    match unary {
        Unary::Sqrt => "llvm.sqrt",
        Unary::Floor => "llvm.floor",
        Unary::Ceiling => "llvm.ceil",
        Unary::Truncate => "llvm.trunc",
        Unary::RoundEven => "llvm.rint",
        _ => "llvm.fabs",
    }
}

impl<'c> Emitter<'c, '_> {
    pub(super) fn instruction(&self, value: Value) -> Result<Option<BasicValueEnum<'c>>> {
        let args = self.function[value].args.iter().map(|&arg| self.value(arg));
        self.operate(value, &args.collect::<Result<Vec<_>>>()?)
    }

    /// The instruction on these operands.
    pub(super) fn operate(&self, value: Value, args: &[BasicValueEnum<'c>]) -> Result<Option<BasicValueEnum<'c>>> {
        let inst = &self.function[value];
        crate::source::failure::working_at(inst.offset);
        let (build, word) = (&self.builder, self.context.i64_type());
        let int = |position: usize| args[position].into_int_value();
        let slot = |index: u32| self.offset(args[0].into_pointer_value(), word.into(), self.word(index.into()));
        Ok(Some(match &inst.op {
            Op::Param | Op::Constant(_) => self.value(value)?,
            Op::Unused => match llvm_type(self.context, inst.ty) {
                BasicTypeEnum::IntType(ty) => ty.get_undef().into(),
                _ => self.context.f64_type().get_undef().into(),
            },
            Op::Unary(unary) => self.unary(*unary, args[0])?,
            Op::Binary(binary) => self.binary(*binary, args[0], args[1])?,
            Op::Compare(compare) if args[0].is_float_value() => build
                .build_float_compare(
                    float_predicate(*compare),
                    args[0].into_float_value(),
                    args[1].into_float_value(),
                    "",
                )?
                .into(),
            Op::Compare(compare) if args[0].is_pointer_value() => build
                .build_int_compare(
                    int_predicate(*compare),
                    args[0].into_pointer_value(),
                    args[1].into_pointer_value(),
                    "",
                )?
                .into(),
            Op::Compare(compare) => build.build_int_compare(int_predicate(*compare), int(0), int(1), "")?.into(),
            // One unsigned comparison does, as `high` is never below `low - 1`.
            Op::InRange => {
                let count = build.build_int_add(build.build_int_sub(int(2), int(1), "")?, self.word(1), "")?;
                build.build_int_compare(IntPredicate::ULT, build.build_int_sub(int(0), int(1), "")?, count, "")?.into()
            }
            Op::Select => build.build_select(int(0), args[1], args[2], "")?,
            Op::Box(Mode::Double) if self.function[inst.args[0]].op == Op::Unary(Unary::ToFloat) => {
                build.build_bit_cast(args[0], word, "")?
            }
            // A NaN from a file or a C caller may have any payload, and must not pass for a pointer.
            Op::Box(Mode::Double) => self.intrinsic(
                "llvm.umin",
                &[word.into()],
                &[build.build_bit_cast(args[0], word, "")?, self.word(bits::INTEGER - 1).into()],
            )?,
            Op::Box(mode) => build
                .build_or(build.build_and(int(0), self.word(u32::MAX.into()), "")?, self.word(tag(*mode)), "")?
                .into(),
            Op::Unbox(Mode::Double) => build.build_bit_cast(args[0], self.context.f64_type(), "")?,
            Op::Unbox(_) => build
                .build_int_s_extend(build.build_int_truncate(int(0), self.context.i32_type(), "")?, word, "")?
                .into(),
            Op::Is(Mode::Double) => {
                build.build_int_compare(IntPredicate::ULT, int(0), self.word(bits::INTEGER), "")?.into()
            }
            Op::Is(mode) => {
                let value_tag = build.build_right_shift(int(0), self.word(bits::TAG_SHIFT.into()), false, "")?;
                build
                    .build_int_compare(IntPredicate::EQ, value_tag, self.word(tag(*mode) >> bits::TAG_SHIFT), "")?
                    .into()
            }
            Op::IsCounted => self.is_counted(int(0))?.into(),
            Op::Field(field) => {
                let at = match field {
                    Field::Length => offset::VECTOR_LENGTH,
                    Field::Data => offset::VECTOR_DATA,
                    Field::Enclosure => offset::FRAME_PARENT,
                    Field::ClosureEnv => offset::CLOSURE_ENV,
                };
                self.load(llvm_type(self.context, inst.ty), self.address(int(0), at)?, Region::Fields)?
            }
            Op::IsStored => build.build_is_not_null(args[0].into_pointer_value(), "")?.into(),
            Op::IsText => {
                let marks = build.build_and(int(0), self.word(!bits::PAYLOAD | bits::RARE_TEXT), "")?;
                build.build_int_compare(IntPredicate::EQ, marks, self.word(bits::STRING), "")?.into()
            }
            Op::Measure(Field::Length) => self.unless_immediate(
                int(0),
                || self.load(word.into(), self.address(int(0), offset::VECTOR_LENGTH)?, Region::Fields),
                || {
                    let is_something = build.build_int_compare(IntPredicate::NE, int(0), self.word(bits::NULL), "")?;
                    Ok(build.build_int_z_extend(is_something, word, "")?.into())
                },
            )?,
            // An immediate starts with its one element, as the machine is little-endian.
            Op::Measure(_) => self.unless_immediate(
                int(0),
                || {
                    self.load(
                        llvm_type(self.context, inst.ty),
                        self.address(int(0), offset::VECTOR_DATA)?,
                        Region::Fields,
                    )
                },
                || {
                    let cell = self.allocate(word)?;
                    build.build_store(cell, int(0))?;
                    Ok(cell.into())
                },
            )?,
            Op::Literal(node) => {
                let follow = |address: PointerValue<'c>| self.load(address.get_type().into(), address, Region::Fields);
                let nodes = follow(follow(self.address(int(0), offset::FRAME_UNIT)?)?.into_pointer_value())?;
                let place = self.offset(nodes.into_pointer_value(), word.into(), self.word((*node).into()))?;
                self.load(word.into(), place, Region::Fields)?
            }
            Op::Slots => self.address(int(0), offset::FRAME_SLOTS)?.into(),
            Op::Locals(count) => {
                let slots = build.build_alloca(word.array_type(*count), "")?;
                for index in 0..*count {
                    self.store(
                        self.offset(slots, word.into(), self.word(index.into()))?,
                        self.word(bits::UNBOUND).into(),
                        Region::Slots,
                    )?;
                }
                slots.into()
            }
            Op::Scratch(count) => self.allocate(self.context.f64_type().array_type(*count))?.into(),
            Op::ExtendedSum => self.extended_sum(args)?.into(),
            Op::LoadSlot(variable) => self.load(word.into(), slot(variable.index)?, Region::Slots)?,
            Op::Clobber(_) => return Ok(None),
            Op::StoreSlot(variable) => {
                return self.store(slot(variable.index)?, args[1], Region::Slots).map(|()| None);
            }
            Op::LoadElement(mode) => {
                let ty = self.element_type(*mode);
                let element =
                    self.load(ty, self.offset(args[0].into_pointer_value(), ty, int(1))?, Region::Elements(*mode))?;
                if *mode == Mode::Double {
                    element
                } else {
                    build.build_int_s_extend(element.into_int_value(), word, "")?.into()
                }
            }
            Op::StoreElement(mode) => {
                let element = if *mode == Mode::Double {
                    args[2]
                } else {
                    build.build_int_truncate(int(2), self.context.i32_type(), "")?.into()
                };
                let address = self.offset(args[0].into_pointer_value(), self.element_type(*mode), int(1))?;
                return self.store(address, element, Region::Elements(*mode)).map(|()| None);
            }
            Op::LoadBit | Op::StoreBit => return self.bit(args),
            Op::LoadWord => {
                let address = self.offset(args[0].into_pointer_value(), word.into(), int(1))?;
                self.load(llvm_type(self.context, inst.ty), address, Region::Words)?
            }
            Op::StoreWord => {
                let address = self.offset(args[0].into_pointer_value(), word.into(), int(1))?;
                let is_flag = self.function[inst.args[2]].ty == Ty::Bool;
                let whole = if is_flag { build.build_int_z_extend(int(2), word, "")?.into() } else { args[2] };
                return self.store(address, whole, Region::Words).map(|()| None);
            }
            Op::EachTurn(turn) => self.each_turn(*turn)?.into(),
            Op::EachInLanes(turn) => self.each_in_lanes(*turn)?.into(),
            Op::Retain | Op::Release => return self.count(int(0), inst.op == Op::Retain).map(|()| None),
            Op::Array(..) => return Err(Failure::internal("an operation on arrays was not lowered")),
            Op::Numeric(function) => return self.call(self.numeric(function.symbol, args.len()), args),
            Op::InMemory => {
                let array = self.array.ok_or_else(|| Failure::internal("no room for arguments"))?;
                for (position, &arg) in (0..).zip(args) {
                    build.build_store(self.offset(array, word.into(), self.word(position))?, arg)?;
                }
                array.into()
            }
            Op::Call(helper) => return self.status(value, self.call(self.helper(*helper), args)?),
            Op::Address(callee) => self.typed_function(*callee)?.as_global_value().as_pointer_value().into(),
            Op::CallTyped(callee) => return self.status(value, self.call(self.typed_function(*callee)?, args)?),
            Op::Outcome => return Ok(self.outcomes.borrow().get(&inst.args[0]).copied()),
            Op::Kernel(kernel) => {
                let is_matrix = self.function.constant_of(inst.args[1]) != Some(1)
                    || self.function[inst.args[0]].op == Op::Binary(Binary::Multiply);
                let (succeeded, outcome) = self.kernel(kernel, is_matrix, args)?;
                self.outcomes.borrow_mut().insert(value, outcome);
                succeeded.into()
            }
            Op::IsUndisturbed => {
                let (name, byte) = ("raot_is_interrupted", self.context.i8_type());
                let flag = self.module.get_global(name).unwrap_or_else(|| self.module.add_global(byte, None, name));
                let value = build.build_load(byte, flag.as_pointer_value(), "")?;
                value
                    .as_instruction_value()
                    .map(|load| load.set_volatile(true))
                    .transpose()
                    .map_err(Failure::internal)?;
                build.build_int_compare(IntPredicate::EQ, value.into_int_value(), byte.const_zero(), "")?.into()
            }
            Op::IsUnique => self.unless_immediate(
                int(0),
                || {
                    let one = self.context.i32_type().const_int(1, false);
                    let count = self.load(one.get_type().into(), self.address(int(0), 0)?, Region::Counts)?;
                    let byte = self.context.i8_type();
                    let flags = self.load(byte.into(), self.address(int(0), offset::FLAGS)?, Region::Counts)?;
                    let borrowed = byte.const_int(bits::BORROWED_ELEMENTS.into(), false);
                    let borrowed = build.build_and(flags.into_int_value(), borrowed, "")?;
                    let is_own = build.build_int_compare(IntPredicate::EQ, borrowed, byte.const_zero(), "")?;
                    let is_alone = build.build_int_compare(IntPredicate::EQ, count.into_int_value(), one, "")?;
                    Ok(build.build_and(is_alone, is_own, "")?.into())
                },
                || Ok(self.context.bool_type().const_zero().into()),
            )?,
            Op::Settle => self.unless_indirect(int(0), int(0), Helper::Settle)?.into(),
            Op::IsReplaceable => build
                .build_int_compare(
                    IntPredicate::NE,
                    self.unless_indirect(int(0), self.word(1), Helper::IsReplaceable)?,
                    self.word(0),
                    "",
                )?
                .into(),
            Op::Guard(exit) => {
                let rest = self.next_block()?;
                self.mark_likely(build.build_conditional_branch(int(0), rest, self.block(*exit)?)?)?;
                build.position_at_end(rest);
                return Ok(None);
            }
        }))
    }

    /// Loads one, or stores one if there is a third operand.
    fn bit(&self, args: &[BasicValueEnum<'c>]) -> Result<Option<BasicValueEnum<'c>>> {
        let (build, word, index) = (&self.builder, self.context.i64_type(), args[1].into_int_value());
        let (byte, region) = (self.context.i8_type(), Region::Elements(Mode::Logical));
        let address = self.offset(
            args[0].into_pointer_value(),
            byte.into(),
            build.build_right_shift(index, self.word(3), false, "")?,
        )?;
        let eight = build.build_int_z_extend(self.load(byte.into(), address, region)?.into_int_value(), word, "")?;
        let place = build.build_and(index, self.word(7), "")?;
        let Some(flag) = args.get(2) else {
            return Ok(Some(
                build.build_and(build.build_right_shift(eight, place, false, "")?, self.word(1), "")?.into(),
            ));
        };
        let others =
            build.build_and(eight, build.build_not(build.build_left_shift(self.word(1), place, "")?, "")?, "")?;
        let changed = build.build_or(others, build.build_left_shift(flag.into_int_value(), place, "")?, "")?;
        self.store(address, build.build_int_truncate(changed, byte, "")?.into(), region).map(|()| None)
    }

    pub(super) fn typed_function(&self, index: u32) -> Result<FunctionValue<'c>> {
        self.typed[index as usize].ok_or_else(|| Failure::internal("a call of a function that was removed"))
    }

    /// The first of a call's results. A second is kept for its `Outcome`.
    fn status(&self, call: Value, result: Option<BasicValueEnum<'c>>) -> Result<Option<BasicValueEnum<'c>>> {
        let Some(BasicValueEnum::StructValue(pair)) = result else { return Ok(result) };
        self.outcomes.borrow_mut().insert(call, self.builder.build_extract_value(pair, 1, "")?);
        Ok(Some(self.builder.build_extract_value(pair, 0, "")?))
    }

    /// One answer for a value on the heap, and another for the rest.
    fn unless_immediate(
        &self,
        value: IntValue<'c>,
        of_object: impl FnOnce() -> Result<BasicValueEnum<'c>>,
        of_immediate: impl FnOnce() -> Result<BasicValueEnum<'c>>,
    ) -> Result<BasicValueEnum<'c>> {
        let (build, done, immediate, object) =
            (&self.builder, self.next_block()?, self.next_block()?, self.next_block()?);
        let is_object = build.build_int_compare(IntPredicate::UGE, value, self.word(bits::OBJECT), "")?;
        self.mark_likely(build.build_conditional_branch(is_object, object, immediate)?)?;
        build.position_at_end(object);
        let first = of_object()?;
        build.build_unconditional_branch(done)?;
        build.position_at_end(immediate);
        let second = of_immediate()?;
        build.build_unconditional_branch(done)?;
        build.position_at_end(done);
        let result = build.build_phi(first.get_type(), "")?;
        result.add_incoming(&[(&first, object), (&second, immediate)]);
        Ok(result.as_basic_value())
    }

    /// `direct` for an ordinary value, and what the helper says for a promise or a special binding.
    fn unless_indirect(&self, held: IntValue<'c>, direct: IntValue<'c>, helper: Helper) -> Result<IntValue<'c>> {
        let (build, start, done, indirect) =
            (&self.builder, self.current_block()?, self.next_block()?, self.next_block()?);
        build.build_conditional_branch(
            build.build_int_compare(IntPredicate::ULT, held, self.word(bits::INDIRECT), "")?,
            done,
            indirect,
        )?;
        build.position_at_end(indirect);
        let answer = self.call(self.helper(helper), &[held.into()])?.unwrap_or(direct.into());
        build.build_unconditional_branch(done)?;
        build.position_at_end(done);
        let result = build.build_phi(direct.get_type(), "")?;
        result.add_incoming(&[(&direct, start), (&answer, indirect)]);
        Ok(result.as_basic_value().into_int_value())
    }

    pub(super) fn mark_likely(&self, branch: InstructionValue<'c>) -> Result<()> {
        if self.cpu.is_none() {
            return Ok(());
        }
        let weight = |weight: u64| self.context.i32_type().const_int(weight, false).into();
        let weights = self.context.metadata_node(&[
            self.context.metadata_string("branch_weights").into(),
            weight(100_000),
            weight(1),
        ]);
        branch.set_metadata(weights, self.context.get_kind_id("prof")).map_err(Failure::internal)
    }

    fn is_counted(&self, value: IntValue<'c>) -> Result<IntValue<'c>> {
        Ok(self.builder.build_int_compare(IntPredicate::UGE, value, self.word(bits::COUNTED), "")?)
    }

    /// Adds or drops a reference. Typed code calls the runtime only to drop the last one.
    fn count(&self, value: IntValue<'c>, is_retain: bool) -> Result<()> {
        let helper = self.helper(if is_retain { Helper::Retain } else { Helper::Release });
        if self.cpu.is_none() {
            return self.call(helper, &[value.into()]).map(drop);
        }
        let (build, one) = (&self.builder, self.context.i32_type().const_int(1, false));
        let (done, counted) = (self.next_block()?, self.next_block()?);
        build.build_conditional_branch(self.is_counted(value)?, counted, done)?;
        build.position_at_end(counted);
        let address = self.address(value, 0)?;
        let count = self.load(one.get_type().into(), address, Region::Counts)?.into_int_value();
        if !is_retain {
            let (shared, last) = (self.next_block()?, self.next_block()?);
            build.build_conditional_branch(
                build.build_int_compare(IntPredicate::UGT, count, one, "")?,
                shared,
                last,
            )?;
            build.position_at_end(last);
            self.call(helper, &[value.into()])?;
            build.build_unconditional_branch(done)?;
            build.position_at_end(shared);
        }
        let changed =
            if is_retain { build.build_int_add(count, one, "")? } else { build.build_int_sub(count, one, "")? };
        self.store(address, changed.into(), Region::Counts)?;
        build.build_unconditional_branch(done)?;
        build.position_at_end(done);
        Ok(())
    }

    pub(super) fn element_type(&self, mode: Mode) -> BasicTypeEnum<'c> {
        if mode == Mode::Double { self.context.f64_type().into() } else { self.context.i32_type().into() }
    }

    /// A place inside the object that a boxed value points at.
    fn address(&self, value: IntValue<'c>, at: usize) -> Result<PointerValue<'c>> {
        let payload = self.builder.build_and(value, self.word(bits::PAYLOAD), "")?;
        let object = self.builder.build_int_to_ptr(payload, self.context.ptr_type(AddressSpace::default()), "")?;
        self.offset(object, self.context.i8_type().into(), self.word(at as u64))
    }

    #[expect(unsafe_code, reason = "inkwell has no safe way to build a GEP")]
    pub(super) fn offset(
        &self,
        base: PointerValue<'c>,
        element: BasicTypeEnum<'c>,
        index: IntValue<'c>,
    ) -> Result<PointerValue<'c>> {
        // SAFETY: one index on an element type is always a well-formed GEP. It is not `inbounds`, as masked lanes and
        // hoisted addresses may lie outside their vector.
        Ok(unsafe { self.builder.build_gep(element, base, &[index], "") }?)
    }

    pub(super) fn tag_access(&self, access: Option<InstructionValue<'c>>, region: Region) -> Result<()> {
        let (context, zero) = (self.context, self.word(0).into());
        let root = context.metadata_node(&[context.metadata_string("raot").into()]);
        let name = match region {
            Region::Slots => "slots",
            Region::Counts => "counts",
            Region::Fields => "fields",
            Region::Words => "words",
            Region::Elements(mode) => ["logicals", "integers", "doubles"][mode as usize],
        };
        let kind = context.metadata_node(&[context.metadata_string(name).into(), root.into(), zero]);
        let tag = context.metadata_node(&[kind.into(), kind.into(), zero]);
        access.map_or(Ok(()), |access| access.set_metadata(tag, context.get_kind_id("tbaa")).map_err(Failure::internal))
    }

    pub(super) fn load(
        &self,
        ty: BasicTypeEnum<'c>,
        address: PointerValue<'c>,
        region: Region,
    ) -> Result<BasicValueEnum<'c>> {
        let value = self.builder.build_load(ty, address, "")?;
        self.tag_access(value.as_instruction_value(), region)?;
        Ok(value)
    }

    pub(super) fn store(&self, address: PointerValue<'c>, value: BasicValueEnum<'c>, region: Region) -> Result<()> {
        self.tag_access(Some(self.builder.build_store(address, value)?), region)
    }

    pub(super) fn helper(&self, helper: Helper) -> FunctionValue<'c> {
        let signature = helper.signature();
        self.external(signature.symbol, signature.params, &helper.results(), signature.effect)
    }

    pub(super) fn numeric(&self, symbol: &str, arity: usize) -> FunctionValue<'c> {
        self.external(symbol, &vec![Ty::Float; arity], &[Ty::Float], Effect::None)
    }

    pub(super) fn external(&self, symbol: &str, params: &[Ty], results: &[Ty], effect: Effect) -> FunctionValue<'c> {
        self.module.get_function(symbol).unwrap_or_else(|| {
            let declared = self.module.add_function(symbol, function_type(self.context, params, results), None);
            let attributes: &[(&str, u64)] = match effect {
                Effect::None => &[("memory", MEMORY_NONE), ("willreturn", 0), ("nobuiltin", 0)],
                Effect::Reads | Effect::ReadsHeap => &[("memory", MEMORY_READ), ("willreturn", 0)],
                Effect::Private | Effect::Any => &[],
            };
            attributes
                .iter()
                .chain(&[("nounwind", 0)])
                .for_each(|&(name, value)| add_attribute(self.context, declared, name, value));
            declared
        })
    }

    pub(super) fn call(
        &self,
        function: FunctionValue<'c>,
        args: &[BasicValueEnum<'c>],
    ) -> Result<Option<BasicValueEnum<'c>>> {
        let args: Vec<BasicMetadataValueEnum<'c>> = args.iter().map(|&arg| arg.into()).collect();
        Ok(self.builder.build_call(function, &args, "")?.try_as_basic_value().basic())
    }

    /// `types` are those that the intrinsic is overloaded on. One without a result gives its first argument.
    pub(super) fn intrinsic(
        &self,
        name: &str,
        types: &[BasicTypeEnum<'c>],
        args: &[BasicValueEnum<'c>],
    ) -> Result<BasicValueEnum<'c>> {
        let declared = Intrinsic::find(name).and_then(|intrinsic| intrinsic.get_declaration(self.module, types));
        let result = self.call(declared.ok_or_else(|| Failure::internal(format!("LLVM lacks {name}")))?, args)?;
        Ok(result.unwrap_or_else(|| args[0]))
    }

    fn unary(&self, unary: Unary, operand: BasicValueEnum<'c>) -> Result<BasicValueEnum<'c>> {
        let (build, ty) = (&self.builder, operand.get_type());
        Ok(match (unary, operand) {
            (Unary::Negate, BasicValueEnum::FloatValue(x)) => build.build_float_neg(x, "")?.into(),
            (Unary::ToInt, BasicValueEnum::FloatValue(x)) => {
                // LLVM's own conversion is poison out of range; this one gives the least integer.
                let lanes = build.build_insert_element(x.get_type().vec_type(2).get_poison(), x, self.word(0), "")?;
                self.intrinsic("llvm.x86.sse2.cvttsd2si64", &[], &[lanes.into()])?
            }
            (_, BasicValueEnum::FloatValue(_)) => self.intrinsic(float_intrinsic(unary), &[ty], &[operand])?,
            (Unary::Negate, _) => build.build_int_neg(operand.into_int_value(), "")?.into(),
            (Unary::Not, _) => build.build_not(operand.into_int_value(), "")?.into(),
            (Unary::ToFloat, _) => {
                build.build_signed_int_to_float(operand.into_int_value(), self.context.f64_type(), "")?.into()
            }
            (Unary::ToInt, _) => {
                build.build_int_z_extend(operand.into_int_value(), self.context.i64_type(), "")?.into()
            }
            _ => self.intrinsic("llvm.abs", &[ty], &[operand, self.context.bool_type().const_zero().into()])?,
        })
    }

    /// Of two doubles or two vectors of them. Nothing is contracted or reordered.
    pub(super) fn float_binary<T: inkwell::values::FloatMathValue<'c>>(
        &self,
        binary: Binary,
        a: T,
        b: T,
    ) -> Result<BasicValueEnum<'c>> {
        let build = &self.builder;
        Ok(match binary {
            Binary::Add => build.build_float_add(a, b, "")?.as_basic_value_enum(),
            Binary::Subtract => build.build_float_sub(a, b, "")?.as_basic_value_enum(),
            Binary::Multiply => build.build_float_mul(a, b, "")?.as_basic_value_enum(),
            Binary::Divide => build.build_float_div(a, b, "")?.as_basic_value_enum(),
            // As in R, the first of two equal numbers wins, which tells 0 from -0.
            _ => {
                let (first, second) = (a.as_basic_value_enum(), b.as_basic_value_enum());
                let predicate = if binary == Binary::Min { FloatPredicate::OLT } else { FloatPredicate::OGT };
                build.build_select(build.build_float_compare(predicate, b, a, "")?, second, first, "")?
            }
        })
    }

    /// Integer arithmetic wraps: it may be hoisted above the guards that bound its operands.
    fn binary(
        &self,
        binary: Binary,
        left: BasicValueEnum<'c>,
        right: BasicValueEnum<'c>,
    ) -> Result<BasicValueEnum<'c>> {
        if left.is_float_value() {
            return self.float_binary(binary, left.into_float_value(), right.into_float_value());
        }
        let (build, a, b) = (&self.builder, left.into_int_value(), right.into_int_value());
        Ok(match binary {
            Binary::Add => build.build_int_add(a, b, "")?,
            Binary::Subtract => build.build_int_sub(a, b, "")?,
            Binary::Multiply => build.build_int_mul(a, b, "")?,
            Binary::And => build.build_and(a, b, "")?,
            Binary::Or => build.build_or(a, b, "")?,
            Binary::Min => return self.intrinsic("llvm.smin", &[left.get_type()], &[left, right]),
            Binary::Max => return self.intrinsic("llvm.smax", &[left.get_type()], &[left, right]),
            // For a negative `a`, floor(a / b) is the complement of (the complement of a) / b.
            Binary::Divide | Binary::Quotient | Binary::Remainder => {
                let sign = build.build_right_shift(a, self.word(63), true, "")?;
                let quotient =
                    build.build_xor(build.build_int_unsigned_div(build.build_xor(a, sign, "")?, b, "")?, sign, "")?;
                if binary == Binary::Remainder {
                    build.build_int_sub(a, build.build_int_mul(quotient, b, "")?, "")?
                } else {
                    quotient
                }
            }
        }
        .into())
    }
}

pub(super) fn tag(mode: Mode) -> u64 {
    if mode == Mode::Logical { bits::LOGICAL } else { bits::INTEGER }
}
