//! Sums and means of the rows or columns of a matrix that is not stored, as a loop with one fused loop in each turn.

use super::body::{Body, Index};
use super::{mode_of, sink_for};
use crate::emit::{Scalar, Stored};
use crate::ir::kernel::Sink;
use crate::ir::{Binary, Builder, Compare, Loop, Mode, Op, Ty, Value};
use crate::primitives::Reduction;

/// Gives the vector of results.
pub fn reduce(build: &mut Builder, reduction: Reduction, array: Value, of_rows: bool) -> Value {
    let ([rows, columns], [zero, one]) = (build.function.extents(array), [0, 1].map(|number| build.int(number)));
    let (count, length) = if of_rows { (rows, columns) } else { (columns, rows) };
    build.require_order(Compare::Greater, count, zero);
    let (results, last) =
        (Stored::allocate(build, Mode::Double, count, None), build.binary(Binary::Subtract, count, one));
    let (preheader, header) = (build.block, build.new_block(&[Ty::Int]));
    build.fall_into(header, &[zero]);

    let (line, sink) = match sink_for(reduction, mode_of(&build.function, array)) {
        Sink::Mean => (build.param(header, 0), Sink::MarginMean),
        sink => (build.param(header, 0), sink),
    };
    let index = if of_rows { Index::InRow(line) } else { Index::InColumn(line) };
    let kernel = Body::new(build, [length, one], index).reduce(array, sink);
    let result = Scalar::double(build.push(Op::Outcome, &[kernel], Ty::Float));
    results.store(build, line, result);
    let (next, goes_on) = (build.binary(Binary::Add, line, one), build.compare(Compare::NotEqual, line, last));
    let (done, latch) = (build.branch(goes_on), build.block);
    build.jump(header, &[next]);
    build.block = done;
    let counter = Some([line, zero, last]);
    build
        .function
        .loops
        .insert(0, Loop { preheader, header, latch, early_exit: build.exit, counter, ..Loop::default() });
    results.boxed
}
