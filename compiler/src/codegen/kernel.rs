//! Fused loops as explicit vector code: whole vectors first, then one masked vector for the rest of each column.

use inkwell::values::{BasicValue, BasicValueEnum, FloatValue, IntValue, PhiValue, PointerValue, VectorValue};
use inkwell::{FloatPredicate, IntPredicate};

use super::blocks::Rows;
use super::function::{Emitter, Result};
use super::simd::Simd;
use crate::ir::kernel::{Node, Operator, Sink};
use crate::ir::{Binary, Helper, Kernel, Mode, Ty};

/// The doubles in one line of the cache.
const TILE: u32 = 8;
/// Elements that lie a multiple of this apart share few of the cache's sets.
const CONFLICTING_STEP: u64 = 128;

/// Writes the loops of one kernel.
pub(super) struct Lanes<'c, 'e, 'm> {
    simd: Simd<'c, 'e, 'm>,
    pub kernel: &'e Kernel,
    pub args: &'e [BasicValueEnum<'c>],
    /// The number of elements in all.
    pub size: IntValue<'c>,
    /// Where there are any, the loops go a block at a time.
    pub buffers: Option<PointerValue<'c>>,
}

impl<'c, 'e, 'm> std::ops::Deref for Lanes<'c, 'e, 'm> {
    type Target = Simd<'c, 'e, 'm>;

    fn deref(&self) -> &Self::Target {
        &self.simd
    }
}

/// One vector of rows.
pub(super) struct Step<'c> {
    pub row: IntValue<'c>,
    /// That of the block.
    pub first_row: IntValue<'c>,
    pub column: IntValue<'c>,
    /// The lanes that are inside the column, unless all are.
    pub mask: Option<VectorValue<'c>>,
}

/// What a loop carries: the lanes that have failed, then the reduction's accumulators. Those of a sum are its value,
/// what rounding lost, and the sum of absolute values.
pub(super) type Carried<'c> = Vec<VectorValue<'c>>;

impl<'c> Emitter<'c, '_> {
    /// Gives whether it succeeded, and its result. Even light loops over matrices are split, so that each thread finds in
    /// its cache the columns that it had in the last one.
    pub(super) fn kernel(
        &self,
        kernel: &Kernel,
        is_matrix: bool,
        args: &[BasicValueEnum<'c>],
    ) -> Result<(IntValue<'c>, BasicValueEnum<'c>)> {
        let (build, rows, columns) = (&self.builder, args[0].into_int_value(), args[1].into_int_value());
        let is_one_column = columns.get_zero_extended_constant() == Some(1);
        let is_split = is_matrix && matches!(kernel.sink, Sink::Store(_)) || is_one_column && kernel.is_worth_threads();
        if is_split {
            return self.split_kernel(kernel, args, is_one_column);
        }
        let (succeeded, result, magnitude) = self.with_any_buffers(kernel, |buffers| {
            let lanes = Lanes::new(self, kernel, args, buffers)?;
            let one_column = |column, carried| lanes.column(Rows { column, from: self.word(0), to: rows }, carried);
            let start = lanes.start()?;
            let carried = if is_one_column {
                one_column(self.word(0), start)?
            } else {
                lanes.repeat([self.word(0), columns], 1, start, &one_column)?
            };
            let (is_valid, result) = lanes.conclude(&carried[1..])?;
            let all_passed = build.build_not(lanes.any(carried[0])?, "")?;
            let magnitude = carried.get(3).map(|&parts| lanes.rough_sum(parts)).transpose()?;
            Ok((build.build_and(all_passed, is_valid, "")?, result, magnitude))
        })?;
        let Some(magnitude) = magnitude else { return Ok((succeeded, result)) };
        Ok((succeeded, self.unless_cancelled(kernel, args, result.into_float_value(), magnitude)?))
    }

    /// The loop becomes a function of a range of rows, or of a matrix's columns, which the runtime may run on several threads.
    fn split_kernel(
        &self,
        kernel: &Kernel,
        args: &[BasicValueEnum<'c>],
        is_one_column: bool,
    ) -> Result<(IntValue<'c>, BasicValueEnum<'c>)> {
        let (word, part) =
            (self.context.i64_type(), self.outlined(&[Ty::Pointer, Ty::Int, Ty::Int, Ty::Pointer], Ty::Int));
        let (memory, params) = (self.allocate(word.array_type(args.len() as u32))?, part.target.get_params());
        let mut passed = Vec::new();
        for (position, &arg) in (0..).zip(args) {
            self.builder.build_store(self.offset(memory, word.into(), self.word(position))?, arg)?;
            let is_constant = arg.as_instruction_value().is_none()
                && (arg.is_int_value() && arg.into_int_value().is_const()
                    || arg.is_float_value() && arg.into_float_value().is_const());
            let place = part.offset(params[0].into_pointer_value(), word.into(), self.word(position))?;
            passed.push(if is_constant { arg } else { part.builder.build_load(arg.get_type(), place, "")? });
        }
        let succeeded = part.with_any_buffers(kernel, |buffers| {
            let lanes = Lanes::new(&part, kernel, &passed, buffers)?;
            let ([from, to], zero) = ([1, 2].map(|position| params[position].into_int_value()), self.word(0));
            let carried = match is_one_column {
                true => lanes.column(Rows { column: zero, from, to }, lanes.start()?)?,
                false => lanes.columns([from, to])?,
            };
            if let [_, total, rest, magnitude] = carried[..] {
                let [total, rest] = lanes.add_up(total, rest)?;
                for (position, sum) in (0..).zip([lanes.first(total)?, lanes.first(rest)?, lanes.rough_sum(magnitude)?])
                {
                    let place = part.offset(params[3].into_pointer_value(), word.into(), self.word(position))?;
                    part.builder.build_store(place, sum)?;
                }
            }
            Ok(part.builder.build_not(lanes.any(carried[0])?, "")?)
        })?;
        part.builder.build_return(Some(&part.builder.build_int_z_extend(succeeded, word, "")?))?;

        let (function, magnitude) = (part.target.as_global_value().as_pointer_value(), self.allocate(word)?);
        if !is_one_column {
            let given = [function.into(), memory.into(), args[0], args[1]];
            let succeeded = self.call(self.helper(Helper::SplitColumns), &given)?.unwrap_or(args[0]).into_int_value();
            return Ok((
                self.builder.build_int_compare(IntPredicate::NE, succeeded, self.word(0), "")?,
                self.context.f64_type().const_zero().into(),
            ));
        }
        let given = [function.into(), memory.into(), args[0], magnitude.into()];
        let mut result = self.call(self.helper(Helper::Split), &given)?.unwrap_or(args[0]);
        if kernel.sink == Sink::Sum {
            let magnitude = self.builder.build_load(result.get_type(), magnitude, "")?.into_float_value();
            result = self.unless_cancelled(kernel, args, result.into_float_value(), magnitude)?;
        }
        let size = self.intrinsic("llvm.fabs", &[result.get_type()], &[result])?.into_float_value();
        Ok((
            self.builder.build_float_compare(
                FloatPredicate::OLT,
                size,
                size.get_type().const_float(f64::INFINITY),
                "",
            )?,
            result,
        ))
    }
}

impl<'c, 'e, 'm> Lanes<'c, 'e, 'm> {
    pub fn new(
        emitter: &'e Emitter<'c, 'm>,
        kernel: &'e Kernel,
        args: &'e [BasicValueEnum<'c>],
        buffers: Option<PointerValue<'c>>,
    ) -> Result<Self> {
        // The width of a sum decides how it rounds, which must be the same on every processor.
        let is_sum = matches!(kernel.sink, Sink::Sum | Sink::Mean | Sink::MarginMean | Sink::WholeMean);
        let width = if is_sum || emitter.cpu.is_some_and(|cpu| cpu.has("avx512f")) { 8 } else { 4 };
        let size = emitter.builder.build_int_mul(args[0].into_int_value(), args[1].into_int_value(), "")?;
        Ok(Self { simd: Simd { emitter, width }, kernel, args, size, buffers })
    }

    /// The numbers of rows and of columns.
    pub fn extents(&self) -> [IntValue<'c>; 2] {
        [self.args[0].into_int_value(), self.args[1].into_int_value()]
    }

    /// A load along the rows of its matrix, as for a transpose, uses each line of the cache in eight columns. Where the
    /// lines would push each other out before that, the loops go by tiles.
    fn columns(&self, range: [IntValue<'c>; 2]) -> Result<Carried<'c>> {
        let (emitter, build, rows) = (self.emitter, &self.emitter.builder, self.extents()[0]);
        let (zero, mut steps) = (emitter.word(0), self.kernel.views().filter_map(|view| view.row_step));
        let far =
            steps.find_map(|step| Some(self.args[step as usize].into_int_value()).filter(|step| !step.is_const()));
        let Some(step) = far.filter(|_| self.buffers.is_none()) else {
            return self.repeat(range, 1, self.start()?, &|column, carried| {
                self.column(Rows { column, from: zero, to: rows }, carried)
            });
        };
        let least = |a: IntValue<'c>, b: IntValue<'c>| {
            Result::Ok(emitter.intrinsic("llvm.smin", &[a.get_type().into()], &[a.into(), b.into()])?.into_int_value())
        };
        let beyond_round = build.build_and(step, emitter.word(CONFLICTING_STEP - 1), "")?;
        let conflicts = build.build_int_compare(IntPredicate::EQ, beyond_round, zero, "")?;
        let height = build.build_select(conflicts, emitter.word(TILE.into()), rows, "")?.into_int_value();
        let last_start = build.build_select(conflicts, rows, emitter.word(1), "")?.into_int_value();
        self.repeat(range, TILE, self.start()?, &|left, carried| {
            let right = least(build.build_int_add(left, emitter.word(TILE.into()), "")?, range[1])?;
            self.repeat([zero, last_start], TILE, carried, &|from, carried| {
                let to = least(build.build_int_add(from, height, "")?, rows)?;
                self.repeat([left, right], 1, carried, &|column, carried| {
                    self.column(Rows { column, from, to }, carried)
                })
            })
        })
    }

    fn column(&self, rows: Rows<'c>, carried: Carried<'c>) -> Result<Carried<'c>> {
        self.blocks(rows, carried, &|block, carried| {
            self.vectors(block, carried, &|step, carried| self.step(step, carried))
        })
    }

    /// Runs `body` on each vector of the rows.
    pub fn vectors(
        &self,
        Rows { column, from, to }: Rows<'c>,
        carried: Carried<'c>,
        body: &dyn Fn(&Step<'c>, Carried<'c>) -> Result<Carried<'c>>,
    ) -> Result<Carried<'c>> {
        let build = &self.emitter.builder;
        let whole = build.build_and(to, self.emitter.word(!u64::from(self.width - 1)), "")?;
        let carried = self.repeat([from, whole], self.width, carried, &|row, carried| {
            body(&Step { row, first_row: from, column, mask: None }, carried)
        })?;
        self.repeat([whole, to], self.width, carried, &|row, carried| {
            let mask = build.build_int_compare(IntPredicate::SLT, self.rows_from(row)?, self.splat(to.into())?, "")?;
            body(&Step { row, first_row: from, column, mask: Some(mask) }, carried)
        })
    }

    /// `for (index = from; index < to; index += stride)`.
    pub fn repeat(
        &self,
        [from, to]: [IntValue<'c>; 2],
        stride: u32,
        start: Carried<'c>,
        body: &dyn Fn(IntValue<'c>, Carried<'c>) -> Result<Carried<'c>>,
    ) -> Result<Carried<'c>> {
        let (emitter, build) = (self.emitter, &self.emitter.builder);
        let (entry, done, inside, header) =
            (emitter.current_block()?, emitter.next_block()?, emitter.next_block()?, emitter.next_block()?);
        build.build_unconditional_branch(header)?;
        build.position_at_end(header);
        let index = build.build_phi(from.get_type(), "")?;
        let phis: Vec<PhiValue<'c>> =
            start.iter().map(|value| Ok(build.build_phi(value.get_type(), "")?)).collect::<Result<_>>()?;
        let (position, carried) =
            (index.as_basic_value().into_int_value(), phis.iter().map(|phi| phi.as_basic_value().into_vector_value()));
        build.build_conditional_branch(build.build_int_compare(IntPredicate::SLT, position, to, "")?, inside, done)?;

        build.position_at_end(inside);
        let next = body(position, carried.clone().collect())?;
        let (advanced, latch) =
            (build.build_int_add(position, emitter.word(stride.into()), "")?, emitter.current_block()?);
        index.add_incoming(&[(&from, entry), (&advanced, latch)]);
        phis.iter()
            .zip(start.iter().zip(&next))
            .for_each(|(phi, (start, next))| phi.add_incoming(&[(start, entry), (next, latch)]));
        build.build_unconditional_branch(header)?;
        build.position_at_end(done);
        Ok(carried.collect())
    }

    fn start(&self) -> Result<Carried<'c>> {
        let mut carried = vec![self.emitter.context.bool_type().vec_type(self.width).const_zero()];
        let first_rows = || {
            self.emitter
                .builder
                .build_signed_int_to_float(self.rows_from(self.emitter.word(0))?, self.doubles(), "")
                .map_err(Into::into)
        };
        match self.kernel.sink {
            Sink::Store(_) => {}
            Sink::Sum | Sink::Mean | Sink::MarginMean => carried.extend([self.constant(0.0); 3]),
            Sink::WholeMean | Sink::Count => carried.extend([self.constant(0.0); 2]),
            Sink::Min | Sink::WhichMin => carried.extend([self.constant(f64::INFINITY), Result::from(first_rows())?]),
            Sink::Max | Sink::WhichMax => {
                carried.extend([self.constant(f64::NEG_INFINITY), Result::from(first_rows())?])
            }
        }
        Ok(carried)
    }

    /// Elements of any mode, and the lanes that hold an integer or logical `NA`.
    fn as_doubles(&self, loaded: VectorValue<'c>) -> Result<(VectorValue<'c>, Option<VectorValue<'c>>)> {
        if loaded.get_type() == self.doubles() {
            return Ok((loaded, None));
        }
        let value = self.emitter.builder.build_signed_int_to_float(loaded, self.doubles(), "")?;
        Ok((value, Some(self.compare(FloatPredicate::OEQ, value, self.constant(f64::from(i32::MIN)))?)))
    }

    /// A node's lanes, and those of them that fail.
    fn node(
        &self,
        node: &Node,
        done: &[VectorValue<'c>],
        step: &Step<'c>,
    ) -> Result<(VectorValue<'c>, Option<VectorValue<'c>>)> {
        let build = &self.emitter.builder;
        let value = match *node {
            Node::Scalar(position) => self.splat(self.args[position as usize])?,
            Node::Load(ref view) => return self.as_doubles(self.load(view, step)?),
            Node::Gather { mode, data, index } => {
                let indices = build.build_float_to_signed_int(
                    done[index as usize],
                    self.emitter.context.i32_type().vec_type(self.width),
                    "",
                )?;
                return self.as_doubles(self.gather(mode, self.args[data as usize].into_pointer_value(), indices)?);
            }
            Node::Sequence(positions) => {
                let [start, down, across] = positions.map(|position| self.args[position as usize].into_int_value());
                let top = build.build_int_add(start, build.build_int_mul(step.column, across, "")?, "")?;
                let distances = build.build_int_mul(self.rows_from(step.row)?, self.splat(down.into())?, "")?;
                build.build_signed_int_to_float(
                    build.build_int_add(self.splat(top.into())?, distances, "")?,
                    self.doubles(),
                    "",
                )?
            }
            Node::Identity => {
                let on_diagonal = build.build_int_compare(
                    IntPredicate::EQ,
                    self.rows_from(step.row)?,
                    self.splat(step.column.into())?,
                    "",
                )?;
                self.select(on_diagonal, self.constant(1.0), self.constant(0.0))?
            }
            Node::Apply(Operator::Numeric(_), _) => self.called(done.len(), step)?,
            Node::Apply(Operator::Require, ref operands) => {
                let holds = done[operands[0] as usize];
                return Ok((holds, Some(build.build_not(holds, "")?)));
            }
            Node::Apply(operator, ref operands) => {
                self.operate(operator, &Vec::from_iter(operands.iter().map(|&operand| done[operand as usize])))?
            }
        };
        Ok((value, None))
    }

    /// The lanes of the nodes that are needed, and the lanes that fail in them.
    pub fn nodes(&self, is_needed: &[bool], step: &Step<'c>) -> Result<(Vec<VectorValue<'c>>, Vec<VectorValue<'c>>)> {
        let (mut values, mut failures) = (Vec::new(), Vec::new());
        for (node, &is_needed) in self.kernel.nodes.iter().zip(is_needed) {
            let (value, failed) =
                if is_needed { self.node(node, &values, step)? } else { (self.doubles().get_poison(), None) };
            values.push(value);
            failures.extend(failed);
        }
        Ok((values, failures))
    }

    fn step(&self, step: &Step<'c>, mut carried: Carried<'c>) -> Result<Carried<'c>> {
        let build = &self.emitter.builder;
        let (values, mut failures) = self.nodes(&vec![true; self.kernel.nodes.len()], step)?;
        let result = values[self.kernel.result as usize];
        let masked =
            |neutral: f64| step.mask.map_or(Ok(result), |mask| self.select(mask, result, self.constant(neutral)));
        match &self.kernel.sink {
            Sink::Store(view) if view.mode == Mode::Double => self.store(view, step, result)?,
            Sink::Store(view) => {
                // A lane that does not fit has failed the kernel, and need only be no poison.
                let safe = self.select(
                    self.compare(
                        FloatPredicate::OLE,
                        self.apply("llvm.fabs", &[result])?,
                        self.constant(f64::from(i32::MAX)),
                    )?,
                    result,
                    self.constant(0.0),
                )?;
                let integers = self.emitter.context.i32_type().vec_type(self.width);
                self.store(view, step, build.build_float_to_signed_int(safe, integers, "")?)?;
            }
            Sink::Count => carried[1] = self.arithmetic(Binary::Add, carried[1], masked(0.0)?)?,
            Sink::Sum | Sink::Mean | Sink::MarginMean | Sink::WholeMean => {
                let (sum, error) = self.add_exactly(carried[1], masked(0.0)?)?;
                (carried[1], carried[2]) = (sum, self.arithmetic(Binary::Add, carried[2], error)?);
                if let Some(magnitude) = carried.get_mut(3) {
                    *magnitude = self.arithmetic(Binary::Add, *magnitude, self.apply("llvm.fabs", &[masked(0.0)?])?)?;
                }
            }
            sink => {
                let is_min = matches!(sink, Sink::Min | Sink::WhichMin);
                let candidate = masked(if is_min { f64::INFINITY } else { f64::NEG_INFINITY })?;
                let is_better = self.compare(
                    if is_min { FloatPredicate::OLT } else { FloatPredicate::OGT },
                    candidate,
                    carried[1],
                )?;
                let rows = build.build_signed_int_to_float(self.rows_from(step.row)?, self.doubles(), "")?;
                (carried[1], carried[2]) =
                    (self.select(is_better, candidate, carried[1])?, self.select(is_better, rows, carried[2])?);
                failures.push(self.compare(FloatPredicate::UNO, result, result)?);
            }
        }
        for failed in failures {
            let failed = step.mask.map_or(Ok(failed), |mask| build.build_and(failed, mask, ""))?;
            carried[0] = build.build_or(carried[0], failed, "")?;
        }
        Ok(carried)
    }

    /// Each lane's partner at this distance.
    fn exchange(&self, lanes: VectorValue<'c>, distance: u32) -> Result<VectorValue<'c>> {
        self.shuffled(lanes, (0..self.width).map(|lane| lane ^ distance))
    }

    /// All lanes combined, in every lane.
    fn combined(&self, binary: Binary, lanes: VectorValue<'c>) -> Result<VectorValue<'c>> {
        (0..self.width.ilog2())
            .try_fold(lanes, |lanes, level| self.arithmetic(binary, lanes, self.exchange(lanes, 1 << level)?))
    }

    fn first(&self, lanes: VectorValue<'c>) -> Result<FloatValue<'c>> {
        Ok(self.emitter.builder.build_extract_element(lanes, self.emitter.word(0), "")?.into_float_value())
    }

    fn rough_sum(&self, lanes: VectorValue<'c>) -> Result<FloatValue<'c>> {
        self.first(self.combined(Binary::Add, lanes)?)
    }

    /// The sum of all lanes and its error, in every lane.
    fn add_up(&self, mut total: VectorValue<'c>, mut rest: VectorValue<'c>) -> Result<[VectorValue<'c>; 2]> {
        for level in 0..self.width.ilog2() {
            let (sum, error) = self.add_exactly(total, self.exchange(total, 1 << level)?)?;
            (total, rest) = (
                sum,
                self.arithmetic(
                    Binary::Add,
                    self.arithmetic(Binary::Add, rest, self.exchange(rest, 1 << level)?)?,
                    error,
                )?,
            );
        }
        Ok([total, rest])
    }

    /// Reduces the accumulators. Gives whether the result is R's, and the result.
    fn conclude(&self, carried: &[VectorValue<'c>]) -> Result<(IntValue<'c>, BasicValueEnum<'c>)> {
        let (emitter, build) = (self.emitter, &self.emitter.builder);
        let first = |lanes: VectorValue<'c>| build.build_extract_element(lanes, emitter.word(0), "");
        let is_not_empty = build.build_int_compare(IntPredicate::SGT, self.size, emitter.word(0), "")?;
        let (sink, [total, rest]) = match (&self.kernel.sink, carried) {
            (sink, &[total, rest, ..]) => (sink, [total, rest]),
            _ => {
                return Ok((
                    emitter.context.bool_type().const_all_ones(),
                    emitter.context.f64_type().const_zero().into(),
                ));
            }
        };
        if let Sink::Min | Sink::Max | Sink::WhichMin | Sink::WhichMax = sink {
            let best = self
                .combined(if matches!(sink, Sink::Min | Sink::WhichMin) { Binary::Min } else { Binary::Max }, total)?;
            if matches!(sink, Sink::Min | Sink::Max) {
                // Of `0` and `-0`, R keeps the one that it meets first, and the lanes do not know which that was.
                let sign = |lanes: VectorValue<'c>| self.apply("llvm.copysign", &[self.constant(1.0), lanes]);
                let ties = self.compare(FloatPredicate::OEQ, total, best)?;
                let chosen = self.splat(first(best)?)?;
                let differs = self.compare(FloatPredicate::ONE, sign(total)?, sign(chosen)?)?;
                let is_clear = build.build_not(self.any(build.build_and(ties, differs, "")?)?, "")?;
                return Ok((build.build_and(is_not_empty, is_clear, "")?, first(best)?));
            }
            let places =
                self.select(self.compare(FloatPredicate::OEQ, total, best)?, rest, self.constant(f64::INFINITY))?;
            return Ok((
                is_not_empty,
                first(self.arithmetic(Binary::Add, self.combined(Binary::Min, places)?, self.constant(1.0))?)?,
            ));
        }
        let [total, rest] = self.add_up(total, rest)?;
        let result = match sink {
            Sink::Count => total,
            Sink::Sum => self.arithmetic(Binary::Add, total, rest)?,
            // What the rounded quotient leaves over is exact in a fused multiply-add.
            _ => {
                let count =
                    self.splat(build.build_signed_int_to_float(self.size, emitter.context.f64_type(), "")?.into())?;
                let mean = self.arithmetic(Binary::Divide, total, count)?;
                let left_over = self.arithmetic(
                    Binary::Add,
                    self.apply("llvm.fma", &[build.build_float_neg(mean, "")?, count, total])?,
                    rest,
                )?;
                self.arithmetic(Binary::Add, mean, self.arithmetic(Binary::Divide, left_over, count)?)?
            }
        };
        let is_finite =
            self.compare(FloatPredicate::OLT, self.apply("llvm.fabs", &[result])?, self.constant(f64::INFINITY))?;
        Ok((first(is_finite)?.into_int_value(), first(result)?))
    }
}
