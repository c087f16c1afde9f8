//! `deparse` and `dput`: any value as R code. The layout of calls is that of `raot_syntax`.

mod atomic;
mod control;
mod item;

use raot_core::{Kind, Result, Value, builtin, console, error, warn};
use raot_syntax::Deparser;

pub use control::Control;
use item::Item;

const DEFAULT_CUTOFF: usize = 60;

/// The lines that a call or a function prints as. Values inside it show no attributes.
pub fn deparse(value: &Value) -> Result<Vec<String>> {
    deparse_with(value, DEFAULT_CUTOFF, Control::PRINTED)
}

/// The lines of `deparse(value, cutoff, backtick = TRUE, control)`.
pub fn deparse_with(value: &Value, cutoff: usize, control: Control) -> Result<Vec<String>> {
    lines(Deparser::new(cutoff, true), value, control)
}

fn lines(mut out: Deparser, value: &Value, control: Control) -> Result<Vec<String>> {
    Item::new(value, control).write(&mut out);
    out.finish().ok_or_else(|| error!("the value is nested too deeply to deparse"))
}

/// Turns a value into lines of R code.
#[builtin(name = "deparse", unmarked, pure, returns = "character[]")]
fn deparse_builtin(
    expr: &Value,
    #[default = "60L"] width_cutoff: &Value,
    #[default = "mode(expr) %in% c(\"call\", \"expression\", \"(\", \"function\")"] backtick: Option<bool>,
    #[default = "c(\"keepNA\", \"keepInteger\", \"niceNames\", \"showAttributes\")"] control: Option<&Value>,
    #[default = "-1L"] nlines: i32,
) -> Result<Value> {
    let cutoff = width_cutoff.as_usize().filter(|cutoff| (20..=500).contains(cutoff)).unwrap_or_else(|| {
        warn!("invalid 'cutoff' value for 'deparse', using default");
        DEFAULT_CUTOFF
    });
    let is_code = matches!(expr.kind(), Kind::Call | Kind::Expression) || expr.is_function();
    let max_lines = if nlines > 0 { nlines as usize } else { usize::MAX };
    let out = Deparser::new(cutoff, backtick.unwrap_or(is_code)).with_max_lines(max_lines);
    lines(out, expr, control.map_or(Ok(Control::DEFAULT), Control::from_names)?).map(Value::strings)
}

/// Prints code that rebuilds a value, or gives its lines when `print` is false.
#[builtin(name = ".dput_lines")]
fn dput_lines(x: &Value, control: &Value, print: bool) -> Result<Value> {
    let lines = deparse_with(x, DEFAULT_CUTOFF, Control::from_names(control)?)?;
    if !print {
        return Ok(Value::strings(lines));
    }
    console::write(&(lines.join("\n") + "\n")).map(Value::from)
}
