//! Generics as dispatch sees them. The library chooses each method once, and it is kept here until anything changes.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use raot_core::condition::{Action, Handler, new_token, with_handlers};
use raot_core::dispatch::class_of;
use raot_core::{Arg, Env, Map, Result, Signature, Str, Unwind, Value, call_library, error};
use smallvec::SmallVec;

use super::arguments::Bound;

/// A name, with the package that it belongs to where that is known.
pub(super) type Qualified = (Str, Option<Str>);
type Classes = SmallVec<[Qualified; 4]>;

thread_local! {
    static GENERICS: RefCell<Map<Qualified, Option<Rc<Generic>>>> = RefCell::default();
}

pub(super) fn forget_generics() {
    GENERICS.take().values().flatten().for_each(|generic| generic.is_forgotten.set(true));
}

pub(super) fn qualified(name: &Value) -> Qualified {
    (name.as_str().unwrap_or_default(), name.attr("package").and_then(Value::as_str))
}

pub(super) struct Method {
    pub function: Value,
    /// Its formals are not the generic's, so that it cannot take the arguments as they are.
    pub rearranges: bool,
    /// It is the generic's own builtin, which must not dispatch again.
    pub is_internal: bool,
    /// The functions that turn arguments into the classes that it was defined for, by the position of their formal.
    pub conversions: Vec<(usize, Value)>,
}

pub(super) struct Generic {
    /// What `generics.R` describes.
    pub record: Env,
    pub name: Str,
    /// What it was found by.
    key: Qualified,
    is_forgotten: Cell<bool>,
    pub signature: Signature,
    pub is_builtin: bool,
    /// The classes that its value may have, or `NULL`.
    pub value_classes: Value,
    /// The positions of the formals that some method has a class for.
    deciding: Vec<usize>,
    chosen: RefCell<Map<Classes, Option<Rc<Method>>>>,
    /// By the bits of a method: that method, which keeps them taken, and the one after it.
    following: RefCell<Map<u64, (Value, Rc<Method>)>>,
}

fn field(env: &Env, name: &str) -> Value {
    env.peek(&Str::new(name)).unwrap_or_default()
}

impl Generic {
    /// `definition` is the generic function if it is at hand, or `NULL`.
    pub fn find(name: Qualified, definition: &Value) -> Result<Option<Rc<Self>>> {
        if let Some(known) = GENERICS.with_borrow(|generics| generics.get(&name).cloned()) {
            return Ok(known);
        }
        let mut args = [Arg::new(name.0.clone()), Arg::new(name.1.clone()), Arg::new(definition.clone())];
        let generic = call_library(".dispatching_generic", &mut args)?
            .as_env()
            .map(|record| Rc::new(Self::read(record, name.clone())));
        GENERICS.with_borrow_mut(|generics| generics.insert(name, generic.clone()));
        Ok(generic)
    }

    fn read(record: &Env, key: Qualified) -> Self {
        let signature = Signature::new(field(record, "formals").names().unwrap_or_default().into());
        let arguments = field(record, "table").as_env().map_or(Value::NULL, |table| field(table, "arguments"));
        let position = |name: &Str| signature.names.iter().position(|formal| formal == name);
        Self {
            record: record.clone(),
            key,
            is_forgotten: Cell::new(false),
            name: field(record, "name").as_str().unwrap_or_default(),
            is_builtin: !field(record, "builtin").is_null(),
            value_classes: field(record, "value_class"),
            deciding: arguments.slice::<Str>().unwrap_or_default().iter().filter_map(position).collect(),
            signature,
            chosen: RefCell::default(),
            following: RefCell::default(),
        }
    }

    /// An error in an argument is reported as one of the dispatch.
    fn force(&self, argument: &Value, formal: usize) -> Result<Value> {
        if argument.as_promise().is_none_or(|promise| promise.value().is_some()) {
            return argument.force();
        }
        let exit_token = new_token();
        let handler = Handler { class: "error".into(), action: Action::Exit(exit_token) };
        with_handlers(vec![handler], || argument.force()).map_err(|error| match error.unwind() {
            Unwind::Jump { token, payload } if *token == exit_token => {
                let (name, formal) = (&self.name, &self.signature.names[formal]);
                let message = payload.field("message").and_then(Value::as_str).unwrap_or_default();
                error!(
                    "error in evaluating the argument '{formal}' in selecting a method for function '{name}': {message}"
                )
                .in_caller()
            }
            _ => error,
        })
    }

    /// The method for these arguments. `None` where a builtin has none.
    pub fn method_for(&self, bound: &Bound) -> Result<Option<Rc<Method>>> {
        let mut classes = Classes::new();
        for &formal in &self.deciding {
            let before = classes.len();
            for argument in bound.matched_to(formal).filter(|argument| !argument.is_missing_argument()) {
                classes.push(qualified(&class_of(&self.force(argument, formal)?)));
            }
            if classes.len() == before && Some(formal) != self.signature.dots {
                classes.push((Str::new("missing"), None));
            }
        }
        // An argument may have loaded a package, and that may have methods for it.
        if self.is_forgotten.get()
            && let Some(current) = Self::find(self.key.clone(), &Value::NULL)?
            && current.signature.names == self.signature.names
        {
            return current.method_for(bound);
        }
        if let Some(known) = self.chosen.borrow().get(&classes) {
            return Ok(known.clone());
        }
        let label = |(name, package): &Qualified| Value::from(name.clone()).with_attr("package", package.clone());
        let targets: Vec<Value> = classes.iter().map(label).collect();
        let choice = call_library(".method_for_call", &mut [Arg::new(self.record.clone()), Arg::new(targets)])?;
        let method = (!choice.is_null()).then(|| self.method_from(&choice));
        self.chosen.borrow_mut().insert(classes, method.clone());
        Ok(method)
    }

    pub fn method_after(&self, method: &Value) -> Result<Rc<Method>> {
        if let Some((_, known)) = self.following.borrow().get(&method.bits()) {
            return Ok(known.clone());
        }
        let choice = call_library(".next_method", &mut [Arg::new(self.record.clone()), Arg::new(method.clone())])?;
        let next = self.method_from(&choice);
        self.following.borrow_mut().insert(method.bits(), (method.clone(), next.clone()));
        Ok(next)
    }

    fn method_from(&self, choice: &Value) -> Rc<Method> {
        let function = choice.field("method").cloned().unwrap_or_default();
        let is_conformed = function.attr("defined").is_some() && !function.inherits("derivedDefaultMethod");
        let rearranges =
            is_conformed && function.signature().is_some_and(|signature| signature.names != self.signature.names);
        let conversions = choice.field("conversions").and_then(Value::slice::<Value>).unwrap_or_default();
        let conversions = self.deciding.iter().copied().zip(conversions.iter().cloned());
        Rc::new(Method {
            function,
            rearranges,
            is_internal: choice.field("is_internal").is_some(),
            conversions: conversions.filter(|(_, conversion)| conversion.is_function()).collect(),
        })
    }
}
