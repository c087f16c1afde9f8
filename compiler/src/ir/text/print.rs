//! Prints the IR.

use std::fmt::{Display, Formatter, Result};

use raot_abi::bits;

use super::{NAMED_CONSTANTS, array, is_word_character, word};
use crate::hir::Slot;
use crate::ir::kernel::{Node, Operator, Sink, View};
use crate::ir::{Block, Function, HEAP, Kernel, Loop, Module, Op, Stage, Terminator, Ty, Value};
use crate::primitives::Numeric;

impl Display for Module {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        let boxed = self.boxed.iter().enumerate().map(|numbered| ("boxed", numbered));
        let typed = self.typed.iter().enumerate().map(|numbered| ("typed", numbered));
        let mut separator = "";
        if self.stage != Stage::Scalars {
            writeln!(out, "stage {}", word(self.stage))?;
        }
        for (kind, (number, function)) in boxed.chain(typed).filter(|(_, (_, function))| !function.blocks.is_empty()) {
            let (name, results) = (quoted(&function.name), word(&function.results));
            let exported = if function.is_exported { " exported" } else { "" };
            let inlined = if function.is_inlined { " inlined" } else { "" };
            writeln!(out, "{separator}{kind} fn {name} -> {results} number {number}{exported}{inlined} {{")?;
            function.write_body(out)?;
            writeln!(out, "}}")?;
            separator = "\n";
        }
        Ok(())
    }
}

impl Function {
    fn write_body(&self, out: &mut Formatter<'_>) -> Result {
        if let Some(check) = self.depth_check {
            writeln!(out, "    depth_check {}", self.operand(check))?;
        }
        for Loop { preheader, header, latch, early_exit, counter, .. } in &self.loops {
            write!(out, "    loop b{} preheader b{} latch b{} exit b{}", header.0, preheader.0, latch.0, early_exit.0)?;
            counter.iter().try_for_each(|counter| write!(out, " counter {}", self.operands(counter)))?;
            writeln!(out)?;
        }
        for block in self.blocks_in_use() {
            let params = self[block].params.iter().map(|&param| format!("v{}: {}", param.0, word(self[param].ty)));
            let role = if self.loops.iter().any(|looping| looping.header == block) { "  # loop" } else { "" };
            writeln!(out, "b{}({}):{role}", block.0, listed(params))?;
            self[block].insts.iter().try_for_each(|&inst| writeln!(out, "    {}", self.instruction(inst)))?;
            writeln!(out, "    {}", self.terminator(block))?;
        }
        Ok(())
    }

    pub fn instruction(&self, value: Value) -> String {
        let (inst, operands) = (&self[value], self.operands(&self[value].args));
        let text = match &inst.op {
            Op::Unary(unary) => format!("{} {operands}", word(unary)),
            Op::Binary(binary) => format!("{} {operands}", word(binary)),
            Op::Compare(compare) => format!("{} {operands}", word(compare)),
            Op::Call(helper) => format!("call {} {operands}", helper.signature().symbol),
            Op::LoadSlot(place) => format!("load_slot({}) {operands}", slot(*place)),
            Op::StoreSlot(place) => format!("store_slot({}) {operands}", slot(*place)),
            Op::Clobber(place) => format!("clobber({}) {operands}", slot(*place)),
            Op::Guard(exit) => format!("guard {operands} else b{}", exit.0),
            Op::Numeric(function) => format!("{} {operands}", numeric(*function)),
            Op::Array(op, None) => format!("{} {operands}", array::print(op)),
            Op::Array(op, Some(exit)) => format!("{} {operands} else b{}", array::print(op), exit.0),
            Op::Kernel(fused) => kernel(fused, &operands),
            other => format!("{} {operands}", word(other)),
        };
        let result = if inst.ty == Ty::Void { String::new() } else { format!("v{}: {} = ", value.0, word(inst.ty)) };
        result + text.trim_end()
    }

    pub fn terminator(&self, block: Block) -> String {
        let operands = self.operands(self[block].terminator.operands());
        match &self[block].terminator {
            Terminator::Unreachable => "unreachable".to_owned(),
            Terminator::Jump(target, _) => format!("jump b{}({operands})", target.0),
            Terminator::Branch(_, then, otherwise) => format!("branch {operands} ? b{} : b{}", then.0, otherwise.0),
            Terminator::Switch(_, cases, default) => {
                let cases = cases.iter().map(|(case, target)| format!("{case}: b{}", target.0));
                format!("switch {operands} [{}] else b{}", listed(cases), default.0)
            }
            Terminator::Return(_) => format!("return {operands}").trim_end().to_owned(),
        }
    }

    fn operands(&self, values: &[Value]) -> String {
        listed(values.iter().map(|&value| self.operand(value)))
    }

    fn operand(&self, value: Value) -> String {
        if let Op::Constant(raw) = self[value].op { constant(self[value].ty, raw) } else { format!("v{}", value.0) }
    }
}

fn listed(items: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(items).join(", ")
}

/// R's names may hold any character.
fn quoted(name: &str) -> String {
    if !name.is_empty() && name.chars().all(is_word_character) {
        return name.to_owned();
    }
    let spell = |character: char| {
        let needs_escape = matches!(character, '"' | '\\') || character.is_control();
        if needs_escape { character.escape_unicode().to_string() } else { character.to_string() }
    };
    format!("\"{}\"", name.chars().map(spell).collect::<String>())
}

fn constant(ty: Ty, raw: u64) -> String {
    if let Some((name, ..)) = NAMED_CONSTANTS.iter().find(|named| (named.1, named.2) == (ty, raw)) {
        return (*name).to_owned();
    }
    let float = f64::from_bits(raw);
    match ty {
        Ty::Int => (raw as i64).to_string(),
        Ty::Float if !float.is_nan() => format!("{float:?}"),
        Ty::Any if !float.is_nan() => format!("boxed({float:?})"),
        Ty::Any if raw == bits::integer(raw as i32) => format!("{}L", raw as i32),
        _ => format!("{}({raw:#x})", word(ty)),
    }
}

pub(super) fn numeric(Numeric { symbol, in_bulk, is_total }: Numeric) -> String {
    let in_bulk = in_bulk.map(|symbol| format!(" or {symbol}")).unwrap_or_default();
    format!("numeric({symbol}{in_bulk}{})", if is_total { " total" } else { "" })
}

pub(super) fn slot(slot: Slot) -> String {
    if slot == HEAP { "heap".to_owned() } else { format!("f{}, {}", slot.function.0, slot.index) }
}

/// `n0` is the first node, and `a0` the first of the operands that follow `with`.
fn kernel(kernel: &Kernel, operands: &str) -> String {
    let sink =
        if let Sink::Store(target) = &kernel.sink { format!("store {}", view(target)) } else { word(&kernel.sink) };
    let lines = kernel.nodes.iter().enumerate().map(|(number, part)| format!("        n{number} = {}\n", node(part)));
    format!("kernel {sink} of n{} with {operands} {{\n{}    }}", kernel.result, lines.collect::<String>())
}

fn node(node: &Node) -> String {
    let name = match node {
        Node::Scalar(position) => return format!("scalar a{position}"),
        Node::Load(source) => return format!("load {}", view(source)),
        Node::Sequence([start, down, across]) => return format!("sequence a{start}, a{down}, a{across}"),
        Node::Gather { mode, data, index } => return format!("gather {} a{data}[n{index}]", word(mode)),
        Node::Identity => return "identity".to_owned(),
        Node::Apply(Operator::Unary(unary), _) => word(unary),
        Node::Apply(Operator::Binary(binary), _) => word(binary),
        Node::Apply(Operator::Compare(compare), _) => word(compare),
        Node::Apply(Operator::Numeric(function), _) => numeric(*function),
        Node::Apply(other, _) => word(other),
    };
    format!("{name} {}", listed(node.operands().iter().map(|operand| format!("n{operand}"))))
}

fn view(View { mode, data, offset, row_step, column_step }: &View) -> String {
    let row_step = row_step.map(|step| format!(" * a{step}")).unwrap_or_default();
    format!("{} a{data}[a{offset} + row{row_step} + column * a{column_step}]", word(mode))
}
