//! Calls an R function of one numeric vector many times, reusing the vector unless the function keeps it.

use raot_core::condition::queue_warning;
use raot_core::{Arg, Blame, Call, Env, Kind, Result, Value, error};

pub(crate) struct Callback<'a> {
    function: &'a Value,
    /// What conditions and `sys.call` show.
    shown: Value,
    env: &'a Env,
    argument: Value,
}

impl<'a> Callback<'a> {
    /// The call is shown as `name(parameter, ...)`.
    pub(crate) fn new(call: &Call<'a>, function: &'a Value, name: &str, parameter: &str) -> Self {
        let shown = Value::call(Value::symbol(name), [parameter, "..."].map(|name| Arg::new(Value::symbol(name))));
        Self { function, shown, env: call.env, argument: Value::NULL }
    }

    /// Gives every argument the length and attributes of `template`.
    pub(crate) fn shaped_like(mut self, template: &Value) -> Self {
        self.argument = Value::from(vec![0.0; template.len()]).with_attributes_of(template);
        self
    }

    fn invoke(&self, argument: Value) -> Result<Value> {
        Call::new(&self.shown, self.env).invoke_often(self.function, &mut [Arg::new(argument)])
    }

    pub(crate) fn call(&mut self, elements: impl ExactSizeIterator<Item = f64>) -> Result<Value> {
        let can_reuse = self.argument.len() == elements.len() && (elements.len() > 1 || self.argument.has_attributes());
        match can_reuse.then(|| self.argument.slice_mut::<f64>()).flatten() {
            Some(slots) => slots.iter_mut().zip(elements).for_each(|(slot, x)| *slot = x),
            None => self.argument = Value::from_exact(elements),
        }
        self.invoke(self.argument.clone())
    }

    /// The value at one number, made finite. `method` is named when it is no number.
    pub(crate) fn finite_at(&self, x: f64, method: &str, keeps_sign: bool) -> Result<f64> {
        finite_value(&self.invoke(x.into())?, method, keeps_sign)
    }
}

pub(crate) fn finite_value(value: &Value, method: &str, keeps_sign: bool) -> Result<f64> {
    let is_number = matches!(value.kind(), Kind::Integer | Kind::Double) && value.len() == 1;
    match is_number.then(|| value.first::<f64>()).flatten() {
        Some(number) if number.is_finite() => Ok(number),
        Some(f64::NEG_INFINITY) if keeps_sign => {
            queue_warning("-Inf replaced by maximally negative value", Blame::Caller);
            Ok(f64::MIN)
        }
        Some(_) => {
            let what = if value.kind() == Kind::Integer { "NA" } else { "NA/Inf" };
            queue_warning(format!("{what} replaced by maximum positive value"), Blame::Caller);
            Ok(f64::MAX)
        }
        None => Err(error!("invalid function value in {method}").in_caller()),
    }
}
