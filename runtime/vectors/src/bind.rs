//! `cbind` and `rbind`.

use raot_core::dispatch::try_method;
use raot_core::{
    Arg, Call, Convert, Kind, LazyDots, Result, Str, Value, bail, builtin, try_filled, try_with_capacity, warn,
    with_element_type,
};

use crate::combine::width;
use crate::elements::extend_recycled;

/// `deparse.level = 2` cuts labels off after this many bytes.
const LONGEST_LABEL: usize = 10;

/// The dimension that grows. A line is a column for `cbind` and a row for `rbind`.
#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Rows = 0,
    Columns = 1,
}

impl Direction {
    fn generic(self) -> &'static str {
        ["rbind", "cbind"][self as usize]
    }

    /// What the length of a line counts.
    fn across(self) -> &'static str {
        ["columns", "rows"][self as usize]
    }
}

struct Block<'a> {
    arg: &'a Arg,
    value: Value,
    /// The number of lines and their length, for a matrix.
    shape: Option<(usize, usize)>,
}

impl Block<'_> {
    fn lines(&self) -> usize {
        self.shape.map_or(1, |(lines, _)| lines)
    }

    fn label(&self, call: &Call<'_>, deparse_level: i32) -> Result<Option<Str>> {
        let written = self.arg.value.promise_expr();
        if self.arg.name.is_some() || deparse_level <= 0 {
            return Ok(self.arg.name.clone());
        }
        if let Some(name) = written.as_symbol().filter(|_| self.arg.value.as_promise().is_some()) {
            return Ok(Some(name));
        }
        if deparse_level != 2 {
            return Ok(None);
        }
        let lines = call.library("deparse", &mut [Arg::new(written.clone()), Arg::named("width.cutoff", 500)])?;
        let text = lines.as_str().unwrap_or_default();
        let kept = &text[..text.floor_char_boundary(LONGEST_LABEL)];
        Ok(Some(if kept.len() < text.len() { format!("{kept}...").into() } else { text.clone() }))
    }
}

fn line_length(blocks: &[Block<'_>], direction: Direction) -> Result<usize> {
    let mut of_matrices = None;
    for (position, block) in blocks.iter().enumerate() {
        if let Some((_, length)) = block.shape
            && *of_matrices.get_or_insert(length) != length
        {
            bail!("number of {} of matrices must match (see arg {})", direction.across(), position + 1);
        }
    }
    let vectors = || blocks.iter().enumerate().filter(|(_, block)| block.shape.is_none());
    let length = of_matrices.or_else(|| vectors().map(|(_, block)| width(&block.value)).max()).unwrap_or(0);
    let misfits = |size: usize| size > 0 && (size > length || !length.is_multiple_of(size));
    if let Some((position, _)) = vectors().find(|(_, block)| misfits(width(&block.value))) {
        warn!("number of {} of result is not a multiple of vector length (arg {})", direction.across(), position + 1);
    }
    Ok(length)
}

fn fill<T: Convert>(blocks: &[Block<'_>], direction: Direction, lines: usize, length: usize) -> Result<Value> {
    if direction == Direction::Columns {
        let mut cells = try_with_capacity::<T>(lines * length)?;
        for block in blocks {
            extend_recycled(&mut cells, &block.value.to::<T>()?, block.lines() * length);
        }
        return Ok(Value::from(cells).into_matrix(length, lines));
    }
    let mut cells = try_filled(T::blank(), lines * length)?;
    let mut first = 0;
    for block in blocks.iter().filter(|block| block.lines() > 0 && length > 0) {
        let source = block.value.to::<T>()?;
        let columns = cells.chunks_exact_mut(lines);
        if block.lines() == 1 && source.len() >= length {
            columns.zip(source.iter()).for_each(|(column, cell)| column[first] = cell.clone());
        } else {
            for (column, part) in columns.zip(source.chunks_exact(block.lines()).cycle()) {
                column[first..first + part.len()].clone_from_slice(part);
            }
        }
        first += block.lines();
    }
    Ok(Value::from(cells).into_matrix(lines, length))
}

fn line_labels(call: &Call<'_>, blocks: &[Block<'_>], direction: Direction, deparse_level: i32) -> Result<Value> {
    let (mut labels, mut passed, mut any) = (Vec::new(), 0, false);
    for block in blocks {
        let block_labels = match block.shape {
            Some(_) => block.value.dimnames(direction as usize).cloned(),
            None => block.label(call, deparse_level)?.map(Value::from),
        };
        if let Some(block_labels) = block_labels {
            labels.resize(passed, Str::default());
            labels.extend_from_slice(&block_labels.texts()?);
            any = true;
        }
        passed += block.lines();
    }
    if !any {
        return Ok(Value::NULL);
    }
    labels.resize(passed, Str::default());
    Ok(labels.into())
}

/// The labels along each line: the first that a matrix or a vector of full length has.
fn cross_labels(blocks: &[Block<'_>], direction: Direction, length: usize) -> Value {
    let labels = blocks.iter().find_map(|block| match block.shape {
        Some(_) => block.value.dimnames(1 - direction as usize),
        None => block.value.names_value().filter(|names| names.len() == length && length > 0),
    });
    labels.cloned().unwrap_or_default()
}

/// With an S4 object among them, the arguments go to the methods of `cbind2` or `rbind2`, if there are any.
fn try_formal_methods(
    call: &Call<'_>,
    blocks: &[Block<'_>],
    direction: Direction,
    level: i32,
) -> Result<Option<Value>> {
    let is_formal = |block: &Block<'_>| block.arg.value.force().is_ok_and(|value| value.is_s4());
    if level < 0 || !blocks.iter().any(is_formal) || raot_core::program::absent_from_program(".bind_formal").is_some() {
        return Ok(None);
    }
    let parts = blocks.iter().map(|block| block.arg.value.force()).collect::<Result<Vec<_>>>()?;
    let labels = blocks.iter().map(|block| Ok(block.label(call, level)?.unwrap_or_default()));
    let axis = if direction == Direction::Columns { 2 } else { 1 };
    let mut args = [Arg::new(parts), Arg::new(labels.collect::<Result<Vec<Str>>>()?), Arg::new(axis)];
    Ok(Some(call.library(".bind_formal", &mut args)?).filter(|bound| !bound.is_null()))
}

fn bind(call: &Call<'_>, args: &[Arg], direction: Direction, deparse_level: i32) -> Result<Value> {
    let mut blocks = Vec::with_capacity(args.len());
    for arg in args {
        if arg.value.is_missing() {
            bail!("argument is missing, with no default");
        }
        let mut value = arg.value.force()?;
        if value.kind() > Kind::Call {
            value = vec![value].into();
        }
        let turn = |(rows, columns)| if direction == Direction::Rows { (rows, columns) } else { (columns, rows) };
        blocks.push(Block { arg, shape: value.matrix_shape().map(turn), value });
    }
    let mut tried = Value::NULL;
    for block in blocks.iter().filter(|block| block.value.is_object()) {
        // Binding many objects of one class looks for a method once.
        if tried.class() == block.value.class() {
            continue;
        }
        if let Some(result) = try_method(direction.generic(), &block.value, call, args)? {
            return Ok(result);
        }
        tried = block.value.clone();
    }
    if let Some(result) = try_formal_methods(call, &blocks, direction, deparse_level)? {
        return Ok(result);
    }

    for block in blocks.iter_mut().filter(|block| block.value.kind() == Kind::Call) {
        block.value = block.value.take().with_list_kind(Kind::List);
    }
    let kind = match blocks.iter().map(|block| block.value.kind()).max() {
        None | Some(Kind::Null) => return Ok(Value::NULL),
        Some(Kind::Expression) => bail!("cannot create a matrix from type 'expression'"),
        Some(kind) => kind.min(Kind::List),
    };
    let length = line_length(&blocks, direction)?;
    if length > 0 || blocks.iter().any(|block| block.shape.is_none() && !block.value.is_empty()) {
        blocks.retain(|block| block.shape.is_some() || !block.value.is_empty());
    }
    let lines: usize = blocks.iter().map(Block::lines).sum();
    if lines.max(length) > i32::MAX as usize {
        bail!("resulting matrix would be too large");
    }
    let bound = with_element_type!(kind, T => fill::<T>(&blocks, direction, lines, length)?, else Value::NULL);
    let mut labels = vec![line_labels(call, &blocks, direction, deparse_level)?];
    labels.insert(1 - direction as usize, cross_labels(&blocks, direction, length));
    let is_labelled = labels.iter().any(|labels| !labels.is_null()) || length == 0;
    Ok(if is_labelled { bound.with_attr("dimnames", labels) } else { bound })
}

/// Joins vectors and matrices side by side. The first argument with a method decides for all.
#[builtin(name = "cbind", pure, returns = "mode[,]", uses = ["deparse"])]
fn cbind(call: &Call<'_>, dots: LazyDots<'_>, #[default = "1"] deparse_level: i32) -> Result<Value> {
    bind(call, dots.0, Direction::Columns, deparse_level)
}

/// Joins vectors and matrices one below the other. The first argument with a method decides for all.
#[builtin(name = "rbind", pure, returns = "mode[,]", uses = ["deparse"])]
fn rbind(call: &Call<'_>, dots: LazyDots<'_>, #[default = "1"] deparse_level: i32) -> Result<Value> {
    bind(call, dots.0, Direction::Rows, deparse_level)
}
