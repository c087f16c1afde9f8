//! The nodes of a fused loop that call functions, such as `exp`.
//!
//! Such a loop goes a block of rows at a time. For each of these nodes in turn, a loop writes its argument to a buffer,
//! which one call then overwrites with the results. The last loop reads them from there.

use inkwell::values::{BasicValueEnum, IntValue, PointerValue, VectorValue};

use super::function::{Emitter, Result};
use super::kernel::{Carried, Lanes, Step};
use crate::ir::helpers::Effect;
use crate::ir::kernel::{Node, Operator};
use crate::ir::{Kernel, Ty};
use crate::source::failure::Failure;

/// The rows `from..to` of one column, where `from` is a multiple of the width.
#[derive(Clone, Copy)]
pub(super) struct Rows<'c> {
    pub column: IntValue<'c>,
    pub from: IntValue<'c>,
    pub to: IntValue<'c>,
}

fn is_called(node: &Node) -> bool {
    matches!(node, Node::Apply(Operator::Numeric(_), _))
}

fn count_calls(nodes: &[Node]) -> u32 {
    nodes.iter().filter(|node| is_called(node)).count() as u32
}

/// One for each node that calls, and spare ones for a call's further operands.
fn count_buffers(kernel: &Kernel) -> u32 {
    let is_varying = |operand: &&u32| !matches!(kernel.nodes[**operand as usize], Node::Scalar(_));
    let varying = kernel
        .nodes
        .iter()
        .filter(|node| is_called(node))
        .map(|node| node.operands().iter().filter(is_varying).count());
    count_calls(&kernel.nodes) + varying.fold(2, usize::max) as u32 - 1
}

/// Rows in a block: whole vectors, and so few that the buffers stay in the first-level cache.
fn block_length(kernel: &Kernel) -> u32 {
    (3072 / count_buffers(kernel)).next_multiple_of(8).clamp(8, 256)
}

impl<'c> Emitter<'c, '_> {
    /// Lends `work` the buffers. They do not stay in the frame, which may recurse.
    pub(super) fn with_buffers<T>(
        &self,
        kernel: &Kernel,
        work: impl FnOnce(PointerValue<'c>) -> Result<T>,
    ) -> Result<T> {
        let pointer = self.context.ptr_type(Default::default());
        let count = count_buffers(kernel) * block_length(kernel);
        let top = self.intrinsic("llvm.stacksave", &[pointer.into()], &[])?;
        let buffers = self.builder.build_alloca(self.context.f64_type().array_type(count), "")?;
        buffers
            .as_instruction()
            .map(|allocation| allocation.set_alignment(64))
            .transpose()
            .map_err(Failure::internal)?;
        let result = work(buffers)?;
        self.intrinsic("llvm.stackrestore", &[pointer.into()], &[top])?;
        Ok(result)
    }

    /// The same, for a kernel that needs them.
    pub(super) fn with_any_buffers<T>(
        &self,
        kernel: &Kernel,
        work: impl FnOnce(Option<PointerValue<'c>>) -> Result<T>,
    ) -> Result<T> {
        if kernel.nodes.iter().any(is_called) {
            self.with_buffers(kernel, |buffers| work(Some(buffers)))
        } else {
            work(None)
        }
    }
}

impl<'c> Lanes<'c, '_, '_> {
    /// Runs `body` on each block of the rows once its calls are made, or on all of them if there are no buffers.
    pub(super) fn blocks(
        &self,
        rows: Rows<'c>,
        carried: Carried<'c>,
        body: &dyn Fn(Rows<'c>, Carried<'c>) -> Result<Carried<'c>>,
    ) -> Result<Carried<'c>> {
        if self.buffers.is_none() {
            return body(rows, carried);
        }
        let (emitter, length) = (self.emitter, block_length(self.kernel));
        self.repeat([rows.from, rows.to], length, carried, &|from, carried| {
            let end = emitter.builder.build_int_add(from, emitter.word(length.into()), "")?;
            let to = emitter.intrinsic("llvm.smin", &[end.get_type().into()], &[end.into(), rows.to.into()])?;
            let block = Rows { from, to: to.into_int_value(), ..rows };
            (0..self.kernel.nodes.len()).try_for_each(|position| self.call_on(block, position))?;
            body(block, carried)
        })
    }

    fn call_on(&self, block: Rows<'c>, position: usize) -> Result<()> {
        let Node::Apply(Operator::Numeric(function), operands) = &self.kernel.nodes[position] else { return Ok(()) };
        let (emitter, results) = (self.emitter, self.buffer(position)?);
        let (count, double) = (emitter.builder.build_int_sub(block.to, block.from, "")?, emitter.context.f64_type());
        if let Some(symbol) = function.in_bulk {
            let in_bulk = emitter.external(symbol, &[Ty::Pointer, Ty::Int], &[Ty::Void], Effect::Private);
            return emitter
                .call(in_bulk, &[self.write_out(block, operands[0], results)?.into(), count.into()])
                .map(drop);
        }
        let mut buffers = std::iter::once(Ok(results)).chain((0..).map(|number| self.spare_buffer(number)));
        let source = |&operand: &u32| match self.kernel.nodes[operand as usize] {
            Node::Scalar(arg) => Ok(self.args[arg as usize]),
            _ => self.write_out(block, operand, buffers.next().unwrap_or(Ok(results))?).map(BasicValueEnum::from),
        };
        let sources: Vec<BasicValueEnum<'c>> = operands.iter().map(source).collect::<Result<_>>()?;
        let each_element = |at: IntValue<'c>, nothing| {
            let element = |&source: &BasicValueEnum<'c>| match source {
                BasicValueEnum::PointerValue(buffer) => {
                    Ok(emitter.builder.build_load(double, emitter.offset(buffer, double.into(), at)?, "")?)
                }
                scalar => Ok(scalar),
            };
            let args: Vec<BasicValueEnum<'c>> = sources.iter().map(element).collect::<Result<_>>()?;
            let result = emitter.call(emitter.numeric(function.symbol, args.len()), &args)?.unwrap_or(args[0]);
            emitter.builder.build_store(emitter.offset(results, double.into(), at)?, result)?;
            Ok(nothing)
        };
        self.repeat([emitter.word(0), count], 1, Vec::new(), &each_element).map(drop)
    }

    fn buffer(&self, position: usize) -> Result<PointerValue<'c>> {
        self.nth_buffer(count_calls(&self.kernel.nodes[..position]))
    }

    pub(super) fn spare_buffer(&self, number: u32) -> Result<PointerValue<'c>> {
        self.nth_buffer(count_calls(&self.kernel.nodes) + number)
    }

    fn nth_buffer(&self, number: u32) -> Result<PointerValue<'c>> {
        let buffers = self.buffers.ok_or_else(|| Failure::internal("a kernel that calls has no buffers"))?;
        let (emitter, before) = (self.emitter, number * block_length(self.kernel));
        emitter.offset(buffers, emitter.context.f64_type().into(), emitter.word(before.into()))
    }

    fn place_in(&self, buffer: PointerValue<'c>, step: &Step<'c>) -> Result<PointerValue<'c>> {
        let at = self.emitter.builder.build_int_sub(step.row, step.first_row, "")?;
        self.emitter.offset(buffer, self.emitter.context.f64_type().into(), at)
    }

    /// Fills `buffer` with a node's values.
    pub(super) fn write_out(&self, block: Rows<'c>, node: u32, buffer: PointerValue<'c>) -> Result<PointerValue<'c>> {
        let mut is_needed = vec![false; node as usize + 1];
        is_needed[node as usize] = true;
        for (position, earlier) in self.kernel.nodes[..is_needed.len()].iter().enumerate().rev() {
            if is_needed[position] && !is_called(earlier) {
                earlier.operands().iter().for_each(|&operand| is_needed[operand as usize] = true);
            }
        }
        self.vectors(block, Vec::new(), &|step, carried| {
            let (values, _) = self.nodes(&is_needed, step)?;
            self.emitter.builder.build_store(self.place_in(buffer, step)?, values[node as usize])?;
            Ok(carried)
        })?;
        Ok(buffer)
    }

    /// What the call of the node at `position` left for this step.
    pub(super) fn called(&self, position: usize, step: &Step<'c>) -> Result<VectorValue<'c>> {
        let place = self.place_in(self.buffer(position)?, step)?;
        Ok(self.emitter.builder.build_load(self.doubles(), place, "")?.into_vector_value())
    }
}
