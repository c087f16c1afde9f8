//! Reads finished typed code for what each guard checks, so that the translator need not keep a record of it.

use std::collections::HashMap;

use raot_abi::typed::layout;
use raot_abi::{bits, image};
use raot_syntax::Span;

use crate::driver::{Analysed, Main};
use crate::hir::Slot;
use crate::ir::{Binary, Block, Compare, Function, Helper, Mode, Op, Ty, Unary, Value};
use crate::source::failure::Failure;

/// How far to look among a condition's operands for its place in the source.
const DEEPEST_OPERAND: u32 = 4;
const MISPREDICTED: &str = "a value has another shape or type than was predicted";

#[derive(Clone, Copy, PartialEq)]
pub enum Check {
    /// Of this mode, or else integer or double.
    Scalar(Option<Mode>),
    /// With a bit for each mode that will do.
    Vector(i64),
    Layout {
        forbidden: i64,
        required: i64,
    },
    HasValue,
    /// A builtin has come to its end without a signal.
    Builtin,
    /// So has this typed function.
    Callee(usize),
    /// What it means if the guard fails.
    Other(&'static str),
}

pub struct Guard {
    pub inst: Value,
    pub check: Check,
    /// The variable that is checked, or the builtin whose result is.
    pub name: Option<String>,
    /// That variable, and the slots that it is among.
    pub variable: Option<(Slot, Value)>,
    /// The call of that builtin.
    pub call: Option<Span>,
    /// The start of its statement.
    pub offset: u32,
}

/// The typed code of a program.
pub struct TypedCode<'m> {
    main: &'m Main<'m>,
    pub image: image::Unit,
    /// For each typed function, what it is made from, unless that is in the library or a package.
    pub origins: Vec<Option<Span>>,
}

impl<'m> TypedCode<'m> {
    pub fn of(program: &Analysed<'_>, main: &'m Main<'m>) -> Result<Self, Failure> {
        let (plan, functions, typed) = (&main.plan, &main.prediction.functions, &main.code.module.typed);
        let mut origins = vec![None; typed.len()];
        for (&index, &function) in plan.versions.iter().filter(|(_, id)| functions.foreign_origin(**id).is_none()) {
            origins[index as usize] = Some(functions[function].body.syntax.span);
        }
        for id in program.unit.ids() {
            let body = &program.unit[id].body;
            if let Some(&(code, _)) = plan.direct.get(&id) {
                origins[code as usize] = Some(body.syntax.span);
            }
            for island in plan.bodies.get(&id).into_iter().flatten() {
                origins[island.code as usize] = Some(body.syntax.span);
            }
            body.walk(&mut |expr| {
                for island in plan.islands.get(&expr.id).into_iter().flatten() {
                    origins[island.code as usize] = Some(expr.syntax.span);
                }
            });
        }
        // A copy that unrolls a recursion is called only by its original, or by the copy before it.
        for (caller, function) in typed.iter().enumerate() {
            for inst in &function.insts {
                match inst.op {
                    Op::CallTyped(copy) if typed[copy as usize].is_inlined && origins[copy as usize].is_none() => {
                        origins[copy as usize] = origins[caller].filter(|_| !plan.versions.contains_key(&copy));
                    }
                    _ => {}
                }
            }
        }
        origins.iter_mut().zip(typed).filter(|(_, code)| code.blocks.is_empty()).for_each(|(origin, _)| *origin = None);
        Ok(Self { main, image: borsh::from_slice(&main.code.image).map_err(Failure::internal)?, origins })
    }

    /// Those of one function, if it is made from the program's own source.
    pub fn guards(&self, index: usize) -> Vec<Guard> {
        let (Some(origin), function) = (self.origins[index], &self.main.code.module.typed[index]) else {
            return Vec::new();
        };
        let stores = function[Block(0)].insts.iter().filter_map(|&store| match function[store].op {
            Op::StoreSlot(slot) => Some((function[store].args[1], (slot, function[store].args[0]))),
            _ => None,
        });
        let arguments = stores.filter(|(value, _)| function[*value].op == Op::Param).collect();
        let reader = Reader { code: self, function, arguments };
        let guards = function.instructions().filter(|&inst| matches!(function[inst].op, Op::Guard(_)));
        guards.map(|inst| reader.guard(inst, origin)).collect()
    }

    /// The R function that a typed one is a version of.
    pub fn function_name(&self, index: usize) -> &str {
        self.main.plan.versions.get(&(index as u32)).map_or("", |&id| self.main.prediction.functions[id].name)
    }
}

struct Reader<'r> {
    code: &'r TypedCode<'r>,
    function: &'r Function,
    /// The formal that each parameter is stored in.
    arguments: HashMap<Value, (Slot, Value)>,
}

impl Reader<'_> {
    fn guard(&self, inst: Value, origin: Span) -> Guard {
        let (check, subject) = self.check(self.function[inst].args[0]);
        let subject = subject.map(|value| self.source_of(value));
        let variable = subject.and_then(|value| match self.function[value].op {
            Op::LoadSlot(slot) => Some((slot, self.function[value].args[0])),
            _ => self.arguments.get(&value).copied(),
        });
        let functions = &self.code.main.prediction.functions;
        let name_of = |(slot, _): (Slot, Value)| functions[slot.function].names.get(slot.index as usize).copied();
        let site = subject.and_then(|value| self.site_that_gives(value));
        let name = variable.and_then(name_of).or_else(|| self.callee_of(site?)).map(str::to_owned);
        let call = site.and_then(|site| self.code.main.plan.site_spans.get(&site)).copied();
        let offset = self.offset(inst, DEEPEST_OPERAND).unwrap_or(origin.start);
        Guard { inst, check, name, variable: variable.filter(|&variable| name_of(variable).is_some()), call, offset }
    }

    /// A guard that has left its loop has none of its own.
    fn offset(&self, value: Value, depth: u32) -> Option<u32> {
        let inst = &self.function[value];
        let of_operands =
            || inst.args.iter().filter(|_| depth > 0).filter_map(|&arg| self.offset(arg, depth - 1)).max();
        Some(inst.offset).filter(|&offset| offset > 0).or_else(of_operands)
    }

    fn source_of(&self, value: Value) -> Value {
        match self.function[value].op {
            Op::Settle | Op::Call(Helper::Array | Helper::Own) => self.source_of(self.function[value].args[0]),
            Op::Param => self.before_loop(value).map_or(value, |first| self.source_of(first)),
            _ => value,
        }
    }

    /// What a value that a loop carries starts as.
    fn before_loop(&self, carried: Value) -> Option<Value> {
        self.function.loops.iter().find_map(|looping| {
            let position = self.function[looping.header].params.iter().position(|&param| param == carried)?;
            self.function[looping.preheader].terminator.operands().get(position).copied()
        })
    }

    fn site_that_gives(&self, value: Value) -> Option<u32> {
        let inst = &self.function[value];
        matches!(inst.op, Op::Call(Helper::TryCall | Helper::TryAppend | Helper::LendElement)).then_some(())?;
        self.function.constant_of(inst.args[1]).map(|site| site as u32)
    }

    fn callee_of(&self, site: u32) -> Option<&str> {
        let image = &self.code.image;
        let callee = image.sites[site as usize].callee?;
        Some(&image.strings[image.variables[callee as usize].name as usize])
    }

    /// With the boxed value that it is about.
    fn check(&self, condition: Value) -> (Check, Option<Value>) {
        let (function, other) = (self.function, |meaning| (Check::Other(meaning), None));
        let operand = |position: usize| &function[function[condition].args[position]];
        let constant = |position: usize| function.constant_of(function[condition].args[position]);
        match (&function[condition].op, &function[condition].args[..]) {
            _ if function.depth_check == Some(condition) => other("the recursion is too deep for typed code"),
            (&Op::Is(mode), &[value]) => (Check::Scalar(Some(mode)), Some(value)),
            (Op::Binary(Binary::Or), _) if matches!(operand(0).op, Op::Is(_)) => {
                (Check::Scalar(None), Some(operand(0).args[0]))
            }
            (Op::Binary(Binary::And), &[first, _]) => self.check(first),
            (Op::Unary(Unary::Not), _) if operand(0).op == Op::IsCounted => {
                (Check::Scalar(None), Some(operand(0).args[0]))
            }
            (Op::Compare(Compare::Ordered), _) => other("a number is NA or NaN"),
            (&Op::Compare(compare), &[value, _]) => self.comparison(compare, value, constant(1)),
            (Op::InRange, _) if constant(1) == Some(1) && constant(2).is_none_or(|end| end < i64::from(i32::MAX)) => {
                other("a subscript is out of range")
            }
            (Op::InRange, _) => other("a whole number overflows, or is out of range"),
            (Op::Kernel(_), _) => other("a vector operation meets an NA, an overflow or a sum that is not finite"),
            (Op::IsText, &[value]) => (Check::Other("a string is NA, marked or not single"), Some(value)),
            (Op::IsReplaceable | Op::IsUnique, &[value]) => (Check::Other("a variable cannot be changed"), Some(value)),
            (Op::IsUndisturbed, _) => other("an interrupt is waiting"),
            (Op::Constant(_), _) => other(MISPREDICTED),
            _ => other("a value is outside the range that typed code handles"),
        }
    }

    fn comparison(&self, compare: Compare, value: Value, bound: Option<i64>) -> (Check, Option<Value>) {
        let (function, inst, other) = (self.function, &self.function[value], |meaning| (Check::Other(meaning), None));
        let is_na = bound
            .is_some_and(|bound| [bits::NA_INTEGER.into(), bits::integer(bits::NA_INTEGER) as i64].contains(&bound));
        match (&inst.op, &inst.args[..]) {
            (&Op::CallTyped(callee), _) => (Check::Callee(callee as usize), None),
            _ if is_na && compare == Compare::NotEqual => other("an integer or a logical is NA"),
            (Op::Call(Helper::Array), &[object, modes]) => {
                (Check::Vector(function.constant_of(modes).unwrap_or(0)), Some(object))
            }
            (Op::Binary(Binary::And), &[flags, mask]) if function[flags].op == Op::Call(Helper::Layout) => {
                let (mask, required) = (function.constant_of(mask).unwrap_or(0), bound.unwrap_or(0));
                (Check::Layout { forbidden: mask & !required, required }, Some(function[flags].args[0]))
            }
            (Op::Call(Helper::TryCall | Helper::TryAppend), _) => (Check::Builtin, Some(value)),
            (Op::Call(Helper::LendElement), &[_, _, object, _]) | (Op::Call(Helper::LendAt), &[object, ..]) => {
                (Check::Other("an element is absent, or its list has a method or another type"), Some(object))
            }
            (Op::Call(Helper::LabelAt), &[object, _]) => {
                (Check::Other("a vector has other attributes than names, or an unusual name"), Some(object))
            }
            (Op::Call(Helper::TryUpdate), _) => other("an assignment to a part needs a method, or would signal"),
            (Op::Call(Helper::IsClosure | Helper::IsPackageFunction), _) => {
                other("another function is called than was predicted")
            }
            (Op::Call(Helper::Length), &[object]) => (Check::Other("`length` may have a method"), Some(object)),
            (Op::Call(Helper::NewArray | Helper::ReuseArray), _) => other("there is no room for a vector"),
            (Op::Call(Helper::ProductChain | Helper::SolveTransposed), _) => {
                other("the factors of a product do not conform, or are not finite")
            }
            (Op::Box(Mode::Double), _) => other("a number that was predicted to be whole is not"),
            _ if inst.ty == Ty::Any && compare == Compare::NotEqual => (Check::HasValue, Some(value)),
            _ if inst.ty == Ty::Int && compare == Compare::Equal => other("lengths or dimensions do not match"),
            _ if inst.ty == Ty::Int && compare == Compare::Greater && bound == Some(0) => {
                other("a vector or a range is empty")
            }
            (Op::Call(_), _) if inst.ty == Ty::Int => other(MISPREDICTED),
            _ => other("a value is outside the range that typed code handles"),
        }
    }
}

impl Guard {
    /// Whether it fails for every value with names, and whether it does for every value with a class.
    pub fn refuses(&self) -> [bool; 2] {
        match self.check {
            Check::Scalar(_) => [true, true],
            Check::Vector(_) => [false, true],
            Check::Layout { forbidden, .. } => {
                [layout::NAMED_ELEMENTS, layout::OBJECT].map(|flag| forbidden & (flag | layout::LABELLED) != 0)
            }
            _ => [false, false],
        }
    }

    pub fn subject(&self) -> String {
        match (&self.name, self.variable) {
            (Some(name), Some(_)) => format!("`{name}`"),
            (Some(name), None) => format!("the result of `{name}`"),
            (None, _) => "a value".to_owned(),
        }
    }

    /// Why it has failed.
    pub fn complaint(&self, code: &TypedCode<'_>) -> String {
        let subject = self.subject();
        let mode_name =
            |mode: Option<Mode>| mode.map_or("numeric", |mode| ["logical", "integer", "double"][mode as usize]);
        match self.check {
            Check::Scalar(mode) => format!("{subject} is no plain {} scalar", mode_name(mode)),
            Check::Vector(modes) => {
                let only = [Mode::Logical, Mode::Integer, Mode::Double]
                    .into_iter()
                    .find(|&mode| modes & 7 == 1 << mode as u32);
                format!("{subject} is no {} vector without a class", mode_name(only))
            }
            Check::Layout { required, .. } if required & layout::MATRIX != 0 => format!("{subject} is no plain matrix"),
            Check::Layout { forbidden: layout::FUNCTION, .. } => format!("{subject} hides a function of the library"),
            Check::Layout { forbidden, .. } if forbidden & layout::OBJECT != 0 => {
                format!("{subject} may have a method")
            }
            Check::Layout { .. } => format!("{subject} has names or other attributes"),
            Check::HasValue => format!("{subject} has no value yet"),
            Check::Builtin => format!("`{}` would signal, dispatch or run R code", self.name.as_deref().unwrap_or("?")),
            Check::Callee(index) => match code.function_name(index) {
                name if name.starts_with(char::is_alphabetic) => format!("`{name}` could not finish as typed code"),
                _ => "a call of the library could not finish as typed code".to_owned(),
            },
            Check::Other(meaning) if self.variable.is_some() => format!("{meaning}: {subject}"),
            Check::Other(meaning) => meaning.to_owned(),
        }
    }
}
