//! The IR as text, for `--emit ir` and for tests.

use std::fmt::{Display, Formatter, Result};

use raot_abi::bits;

use super::{Function, Module, Op, Terminator, Ty, Value};

/// A variant's name in lower case with underscores.
fn word(variant: impl std::fmt::Debug) -> String {
    let mut text = String::new();
    for character in format!("{variant:?}").chars() {
        if character.is_uppercase() && text.ends_with(char::is_alphanumeric) {
            text.push('_');
        }
        text.push(character.to_ascii_lowercase());
    }
    text
}

impl Function {
    fn operand(&self, value: Value) -> String {
        let Op::Constant(raw) = self[value].op else { return format!("v{}", value.0) };
        match (self[value].ty, raw) {
            (Ty::Bool, _) => (raw != 0).to_string(),
            (Ty::Float, _) | (Ty::Any, ..bits::INTEGER) => format!("{:?}", f64::from_bits(raw)),
            (Ty::Any, ..bits::LOGICAL) => format!("{}L", raw as i32),
            (Ty::Any, ..bits::SPECIAL) => ["FALSE", "TRUE"].get(raw as u32 as usize).unwrap_or(&"NA").to_string(),
            (Ty::Any, _) => ["NULL", "missing", "unbound", "failed", "NA_character_"]
                .get(raw as u32 as usize)
                .unwrap_or(&"?")
                .to_string(),
            _ => (raw as i64).to_string(),
        }
    }

    fn operands(&self, values: &[Value]) -> String {
        values.iter().map(|&value| self.operand(value)).collect::<Vec<_>>().join(", ")
    }

    pub fn instruction(&self, value: Value) -> String {
        let inst = &self[value];
        let name = match &inst.op {
            Op::Unary(unary) => word(unary),
            Op::Binary(binary) => word(binary),
            Op::Compare(compare) => word(compare),
            Op::Call(helper) => format!("call {}", helper.signature().symbol),
            Op::LoadSlot(slot) => format!("load_slot {}", slot.index),
            Op::Clobber(slot) => format!("clobber {}", slot.index),
            Op::StoreSlot(slot) => format!("store_slot {}", slot.index),
            Op::Guard(exit) => return format!("guard {} else b{}", self.operands(&inst.args), exit.0),
            Op::Kernel(kernel) => format!("kernel {} of {}", word(&kernel.sink), word(&kernel.nodes)),
            other => word(other),
        };
        let result = if inst.ty == Ty::Void { String::new() } else { format!("v{}: {} = ", value.0, word(inst.ty)) };
        format!("{result}{name} {}", self.operands(&inst.args)).trim_end().to_owned()
    }
}

impl Display for Function {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        writeln!(out, "fn {} -> {} {{", self.name, word(&self.results))?;
        for block in self.reverse_postorder() {
            let params: Vec<String> =
                self[block].params.iter().map(|&param| format!("v{}: {}", param.0, word(self[param].ty))).collect();
            let role = if self.loops.iter().any(|looping| looping.header == block) { "  # loop" } else { "" };
            writeln!(out, "b{}({}):{role}", block.0, params.join(", "))?;
            self[block].insts.iter().try_for_each(|&inst| writeln!(out, "    {}", self.instruction(inst)))?;
            let operands = self.operands(self[block].terminator.operands());
            match &self[block].terminator {
                Terminator::Unreachable => writeln!(out, "    unreachable"),
                Terminator::Jump(target, _) => writeln!(out, "    jump b{}({operands})", target.0),
                Terminator::Branch(_, then, otherwise) => {
                    writeln!(out, "    branch {operands} ? b{} : b{}", then.0, otherwise.0)
                }
                Terminator::Switch(_, cases, default) => {
                    let cases: Vec<String> =
                        cases.iter().map(|(case, target)| format!("{case}: b{}", target.0)).collect();
                    writeln!(out, "    switch {operands} [{}] else b{}", cases.join(", "), default.0)
                }
                Terminator::Return(_) => writeln!(out, "    return {operands}"),
            }?;
        }
        writeln!(out, "}}")
    }
}

impl Display for Module {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        self.boxed.iter().try_for_each(|function| writeln!(out, "boxed {function}"))?;
        self.live_typed().try_for_each(|function| writeln!(out, "typed {function}"))
    }
}
