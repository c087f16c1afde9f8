//! Control flow: the calls whose arguments are not simply evaluated.

use std::cell::RefCell;

use raot_core::closure::Closure;
use raot_core::context::return_from;
use raot_core::flow::{self, Alternatives};
use raot_core::{Arg, Call, Env, Kind, Logical, Result, Str, Unwind, Value, bail, set_visible};

use super::{assign, evaluate, position, stepping};

thread_local! {
    /// The environments in which the evaluator is running the body of a loop.
    static LOOPING: RefCell<Vec<Env>> = const { RefCell::new(Vec::new()) };
}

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

    fn label(&self, index: usize) -> Option<&Str> {
        match self {
            Self::Written { names, .. } => names.get(index).filter(|name| !name.is_empty()),
            Self::Passed(args) => args[index].name.as_ref(),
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

impl Alternatives for Operands<'_> {
    fn count(&self) -> usize {
        self.len() - 1
    }

    fn name(&self, position: usize) -> Option<&Str> {
        self.label(position + 1)
    }

    fn code(&self, position: usize) -> &Value {
        self.expr(position + 1)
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

    fn check_first_name(self, operands: &Operands<'_>) -> Result<()> {
        let formal = match self {
            Self::Switch => "EXPR",
            Self::Quote => "expr",
            _ => return Ok(()),
        };
        match operands.label(0).filter(|name| !formal.starts_with(name.as_str())) {
            Some(name) => bail!("supplied argument name '{name}' does not match '{formal}'"),
            None => Ok(()),
        }
    }

    pub(super) fn run(self, call: &Call<'_>, operands: &Operands<'_>) -> Result<Value> {
        let (env, count) = (call.env, operands.len());
        self.check_count(call, count)?;
        self.check_first_name(operands)?;
        match self {
            Self::Block => (0..count).try_fold(Value::NULL, |previous, index| {
                drop(previous);
                stepping::before("", operands.expr(index), env)?;
                position::at_statement(call.expr, index + 1, || operands.value(index, env))
            }),
            Self::Parentheses => operands.value(0, env).inspect(|_| set_visible(true)),
            Self::If if flow::condition(&operands.value(0, env)?)? => branch(operands, 1, env),
            Self::If if count == 3 => branch(operands, 2, env),
            Self::If => Ok(invisible(Value::NULL)),
            Self::For => stepping::run_loop(env, &mut || for_loop(operands, env)),
            Self::While => stepping::run_loop(env, &mut || while_loop(operands.expr(0), operands.expr(1), env)),
            Self::Repeat => stepping::run_loop(env, &mut || {
                while iterate(operands.expr(0), env)? {}
                Ok(invisible(Value::NULL))
            }),
            Self::Break | Self::Next if !env.runs_compiled_code() && !LOOPING.with_borrow(|all| all.contains(env)) => {
                Err(flow::stray_jump())
            }
            Self::Break => Err(Unwind::Break(env.clone()).into()),
            Self::Next => Err(Unwind::Next(env.clone()).into()),
            Self::Return => Err(return_from(env, if count == 0 { Value::NULL } else { operands.value(0, env)? })),
            Self::Function => {
                let function = make_function(operands.expr(0), operands.expr(1), env)?;
                let reference = (count == 3).then(|| operands.expr(2)).filter(|operand| operand.inherits("srcref"));
                Ok(reference
                    .into_iter()
                    .fold(function, |function, srcref| function.with_attr("srcref", srcref.clone())))
            }
            Self::Assign | Self::AssignOutside => {
                let value = operands.value(1, env)?;
                assign::assign(call, operands.expr(0), operands.expr(1), value.clone(), self == Self::AssignOutside)?;
                Ok(invisible(value))
            }
            Self::And | Self::Or => short_circuit(call, operands, self == Self::Or).inspect(|_| set_visible(true)),
            Self::Switch => switch(call, operands),
            Self::Quote => Ok(operands.expr(0).clone()),
        }
    }
}

fn branch(operands: &Operands<'_>, index: usize, env: &Env) -> Result<Value> {
    stepping::before_body(operands.expr(index), env)?;
    operands.value(index, env)
}

fn while_loop(test: &Value, body: &Value, env: &Env) -> Result<Value> {
    while flow::condition(&evaluate(test, env)?)? {
        stepping::before_body(body, env)?;
        if !iterate(body, env)? {
            break;
        }
        stepping::before("(while) ", test, env)?;
    }
    Ok(invisible(Value::NULL))
}

fn invisible(value: Value) -> Value {
    set_visible(false);
    value
}

/// Runs a loop's body once, and says whether the loop goes on.
fn iterate(body: &Value, env: &Env) -> Result<bool> {
    raot_core::interrupt::poll()?;
    LOOPING.with_borrow_mut(|all| all.push(env.clone()));
    let outcome = evaluate(body, env);
    LOOPING.with_borrow_mut(Vec::pop);
    let Err(error) = outcome else { return Ok(true) };
    match error.unwind() {
        Unwind::Break(target) if target == env => Ok(false),
        Unwind::Next(target) if target == env => Ok(true),
        _ => Err(error),
    }
}

fn for_loop(operands: &Operands<'_>, env: &Env) -> Result<Value> {
    let Some(variable) = operands.expr(0).as_symbol() else { bail!("non-symbol loop variable") };
    let sequence = flow::loop_sequence(operands.value(1, env)?)?;
    env.set(&variable, Value::NULL)?;
    for element in (0..sequence.len()).filter_map(|index| sequence.element(index)) {
        env.set(&variable, element)?;
        stepping::before_body(operands.expr(2), env)?;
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
    for index in 0..2 {
        let operator = if decisive { "||" } else { "&&" };
        let flag = flow::logical_operand(&operands.value(index, call.env)?, operator, index == 1, call.expr)?.get();
        if flag == Some(decisive) {
            return Ok(decisive.into());
        }
        result = result.and(flag);
    }
    Ok(Logical::from(result).into())
}

fn switch(call: &Call<'_>, operands: &Operands<'_>) -> Result<Value> {
    match flow::switch(&operands.value(0, call.env)?, operands, call.expr)? {
        Some(position) => operands.value(position + 1, call.env),
        None => Ok(invisible(Value::NULL)),
    }
}
