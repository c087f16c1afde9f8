//! Control flow: the calls whose arguments are not simply evaluated.

use raot_core::closure::Closure;
use raot_core::context::return_from;
use raot_core::{Arg, Call, Env, Kind, Logical, Result, Str, Unwind, Value, bail, condition, error, set_visible};

use super::{assign, evaluate, name_at};
use crate::deparse::deparse;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Block,
    Parentheses,
    If,
    For,
    While,
    Repeat,
    Break,
    Next,
    Return,
    Function,
    Assign,
    AssignOutside,
    And,
    Or,
    Switch,
    Quote,
}

/// The arguments of a form: as written in a call, or as passed to the form used as a function value.
pub(super) enum Operands<'a> {
    Written { exprs: &'a [Value], names: &'a [Str] },
    Passed(&'a [Arg]),
}

impl Operands<'_> {
    fn len(&self) -> usize {
        match self {
            Self::Written { exprs, .. } => exprs.len(),
            Self::Passed(args) => args.len(),
        }
    }

    fn expr(&self, index: usize) -> &Value {
        match self {
            Self::Written { exprs, .. } => &exprs[index],
            Self::Passed(args) => args[index].value.promise_expr(),
        }
    }

    fn name(&self, index: usize) -> Option<Str> {
        match self {
            Self::Written { names, .. } => name_at(names, index),
            Self::Passed(args) => args[index].name.clone(),
        }
    }

    fn value(&self, index: usize, env: &Env) -> Result<Value> {
        set_visible(true);
        match self {
            Self::Written { exprs, .. } => evaluate(&exprs[index], env),
            Self::Passed(args) => args[index].value.force(),
        }
    }
}

impl Form {
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "{" => Self::Block,
            "(" => Self::Parentheses,
            "if" => Self::If,
            "for" => Self::For,
            "while" => Self::While,
            "repeat" => Self::Repeat,
            "break" => Self::Break,
            "next" => Self::Next,
            "return" => Self::Return,
            "function" => Self::Function,
            "<-" | "=" => Self::Assign,
            "<<-" => Self::AssignOutside,
            "&&" => Self::And,
            "||" => Self::Or,
            "switch" => Self::Switch,
            "quote" => Self::Quote,
            _ => return None,
        })
    }

    pub(super) fn takes_dots(self) -> bool {
        matches!(self, Self::Switch | Self::Parentheses)
    }

    fn check_count(self, call: &Call<'_>, count: usize) -> Result<()> {
        let allowed = match self {
            Self::Block | Self::Break | Self::Next => return Ok(()),
            Self::Return if count > 1 => bail!("multi-argument returns are not permitted"),
            Self::Switch if count == 0 => bail!("'EXPR' is missing"),
            Self::Return | Self::Switch => return Ok(()),
            Self::Parentheses | Self::Repeat | Self::Quote => 1..=1,
            Self::If | Self::Function => 2..=3,
            Self::For => 3..=3,
            Self::While | Self::Assign | Self::AssignOutside | Self::And | Self::Or => 2..=2,
        };
        if !allowed.contains(&count) {
            let (name, plural) = (call.expr.callee_name().unwrap_or_default(), if count == 1 { "" } else { "s" });
            bail!("{count} argument{plural} passed to '{name}' which requires {}", allowed.start());
        }
        Ok(())
    }

    pub(super) fn run(self, call: &Call<'_>, operands: &Operands<'_>) -> Result<Value> {
        let (env, count) = (call.env, operands.len());
        self.check_count(call, count)?;
        match self {
            Self::Block => (0..count).try_fold(Value::NULL, |previous, index| {
                drop(previous);
                operands.value(index, env)
            }),
            Self::Parentheses => operands.value(0, env).inspect(|_| set_visible(true)),
            Self::If if holds(&operands.value(0, env)?)? => operands.value(1, env),
            Self::If if count == 3 => operands.value(2, env),
            Self::If => Ok(invisible(Value::NULL)),
            Self::For => for_loop(operands, env),
            Self::While => {
                while holds(&evaluate(operands.expr(0), env)?)? && iterate(operands.expr(1), env)? {}
                Ok(invisible(Value::NULL))
            }
            Self::Repeat => {
                while iterate(operands.expr(0), env)? {}
                Ok(invisible(Value::NULL))
            }
            Self::Break => Err(Unwind::Break(env.clone()).into()),
            Self::Next => Err(Unwind::Next(env.clone()).into()),
            Self::Return => Err(return_from(env, if count == 0 { Value::NULL } else { operands.value(0, env)? })),
            Self::Function => make_function(operands.expr(0), operands.expr(1), env),
            Self::Assign | Self::AssignOutside => {
                let value = operands.value(1, env)?;
                assign::assign(operands.expr(0), value.clone(), env, self == Self::AssignOutside)?;
                Ok(invisible(value))
            }
            Self::And | Self::Or => short_circuit(call, operands, self == Self::Or).inspect(|_| set_visible(true)),
            Self::Switch => switch(call, operands),
            Self::Quote => Ok(operands.expr(0).clone()),
        }
    }
}

fn invisible(value: Value) -> Value {
    set_visible(false);
    value
}

fn holds(condition: &Value) -> Result<bool> {
    match (condition.len(), condition.as_bool()) {
        (0, _) => bail!("argument is of length zero"),
        (2.., _) => bail!("the condition has length > 1"),
        (_, Some(flag)) => Ok(flag),
        _ if condition.kind() == Kind::Logical => bail!("missing value where TRUE/FALSE needed"),
        _ => bail!("argument is not interpretable as logical"),
    }
}

/// Runs a loop's body once, and says whether the loop goes on.
fn iterate(body: &Value, env: &Env) -> Result<bool> {
    raot_core::interrupt::poll()?;
    let Err(error) = evaluate(body, env) else { return Ok(true) };
    match error.unwind() {
        Unwind::Break(target) if target == env => Ok(false),
        Unwind::Next(target) if target == env => Ok(true),
        _ => Err(error),
    }
}

fn for_loop(operands: &Operands<'_>, env: &Env) -> Result<Value> {
    let Some(variable) = operands.expr(0).as_symbol() else { bail!("non-symbol loop variable") };
    let mut sequence = operands.value(1, env)?;
    if sequence.kind() > Kind::Call {
        bail!("invalid for() loop sequence");
    }
    if sequence.inherits("factor")
        && let Some(levels) = sequence.attr("levels").and_then(Value::slice::<Str>)
    {
        let label = |&code: &i32| levels.get((code as usize).wrapping_sub(1)).cloned().unwrap_or(Str::NA);
        sequence = sequence.integers()?.iter().map(label).collect();
    }
    env.set(&variable, Value::NULL)?;
    for element in (0..sequence.len()).filter_map(|index| sequence.element(index)) {
        env.set(&variable, element)?;
        if !iterate(operands.expr(2), env)? {
            break;
        }
    }
    Ok(invisible(Value::NULL))
}

fn make_function(formals: &Value, body: &Value, env: &Env) -> Result<Value> {
    let args = formals.to_args();
    if !matches!(formals.kind(), Kind::Pairlist | Kind::Null) || args.iter().any(|formal| formal.name.is_none()) {
        bail!("invalid formal argument list for \"function\"");
    }
    Ok(Closure::language(&args, body.clone(), env, evaluate))
}

/// `||` stops at the first true operand, and `&&` at the first false one.
fn short_circuit(call: &Call<'_>, operands: &Operands<'_>, decisive: bool) -> Result<Value> {
    let mut result = Some(!decisive);
    for (index, side) in ["x", "y"].into_iter().enumerate() {
        let value = operands.value(index, call.env)?;
        let flag = value.first::<Logical>().and_then(Logical::get);
        if !value.kind().is_atomic() || value.kind() == Kind::String && flag.is_none() {
            bail!("invalid '{side}' type in 'x {} y'", if decisive { "||" } else { "&&" });
        }
        if value.len() > 1 {
            condition::warn_now(&format!("'length(x) = {} > 1' in coercion to 'logical(1)'", value.len()), call.expr)?;
        }
        if flag == Some(decisive) {
            return Ok(decisive.into());
        }
        result = result.and(flag);
    }
    Ok(Logical::from(result).into())
}

fn switch(call: &Call<'_>, operands: &Operands<'_>) -> Result<Value> {
    let (selector, count) = (operands.value(0, call.env)?, operands.len());
    if selector.len() != 1 || selector.kind() > Kind::Expression {
        bail!("EXPR must be a length 1 vector");
    }
    if selector.inherits("factor") {
        let advice = "Consider using 'switch(as.character( * ), ...)' instead.";
        condition::warn_now(&format!("EXPR is a \"factor\", treated as integer.\n {advice}"), call.expr)?;
    }
    if count == 1 {
        condition::warn_now("'switch' with no alternatives", call.expr)?;
    }
    let chosen = match selector.slice::<Str>() {
        Some([key]) => named_alternative(operands, key)?,
        _ => selector.as_usize().filter(|position| (1..count).contains(position)),
    };
    match chosen {
        Some(index) if operands.expr(index).is_missing() => {
            Err(error!("empty alternative in numeric switch").in_caller())
        }
        Some(index) => operands.value(index, call.env),
        None => Ok(invisible(Value::NULL)),
    }
}

fn named_alternative(operands: &Operands<'_>, key: &Str) -> Result<Option<usize>> {
    let count = operands.len();
    let mut defaults = (1..count).filter(|&index| operands.name(index).is_none());
    let default = defaults.next();
    if let (Some(first), Some(second)) = (default, defaults.next()) {
        let (first, second) = (deparse(operands.expr(first))?.concat(), deparse(operands.expr(second))?.concat());
        return Err(error!("duplicate 'switch' defaults: '{first}' and '{second}'").in_caller());
    }
    let matched = (1..count).find(|&index| operands.name(index).is_some_and(|name| name.as_str() == key.as_str()));
    Ok(matched.or(default).and_then(|start| (start..count).find(|&index| !operands.expr(index).is_missing())))
}
