//! Matches a site's arguments to a builtin's formals once, so that later calls put each value straight in its place.

use arrayvec::ArrayVec;

use super::Scope;
use super::calls::{Args, evaluate};
use crate::builtin::BuiltinObject;
use crate::loading::unit::{Operand, Site};
use crate::promise::Promise;
use crate::{Arg, Call, Result, Value};

const MOST_ARGUMENTS: usize = 12;

pub(crate) struct Arrangement {
    function: Value,
    /// For each argument of the site, its place among those that the builtin takes.
    places: ArrayVec<u8, MOST_ARGUMENTS>,
    /// The arguments in the order that they are evaluated.
    order: ArrayVec<u8, MOST_ARGUMENTS>,
    count: usize,
}

impl Arrangement {
    /// `None` where matching fails, or depends on more than the site.
    #[cold]
    pub(super) fn of(site: &Site, function: &Value) -> Option<Self> {
        let object = function.downcast::<BuiltinObject>().filter(|object| !object.builtin.lazy)?;
        let named = |(name, operand): &(Option<crate::Str>, Operand)| {
            (!matches!(operand, Operand::Dots(_))).then(|| Arg { name: name.clone(), value: Value::NULL })
        };
        let args = site.args.iter().map(named).collect::<Option<Args>>()?;
        let is_name_delayed = object.takes_name && matches!(site.args.get(1), Some((_, Operand::Delayed(..))));
        if is_name_delayed || crate::options::warns_of_partial_arguments() {
            return None;
        }
        let formals = object.match_args(&args).ok()?;
        if object.builtin.formals.iter().zip(0..).any(|(formal, at)| formal.required && !formals.contains(&at)) {
            return None;
        }
        let (dots, mut count) = (object.builtin.dots.unwrap_or(usize::MAX), object.fixed);
        let place = |&formal: &u32| match formal as usize {
            formal if formal == dots => {
                count += 1;
                count - 1
            }
            formal => formal - usize::from(formal > dots),
        } as u8;
        let places: Vec<u8> = formals.iter().map(place).collect();
        let places = places.as_slice().try_into().ok().filter(|_| count <= MOST_ARGUMENTS)?;
        // Those that generated code has computed come first, as it hands them over in their order.
        let is_given = |index: &u32| matches!(site.args[*index as usize].1, Operand::Given);
        let delayed = object.forcing_order(&formals).into_iter().filter(|index| !is_given(index));
        let order = (0..formals.len() as u32).filter(is_given).chain(delayed).map(|index| index as u8).collect();
        Some(Self { function: function.clone(), places, order, count })
    }

    #[inline]
    pub(super) fn is_for(&self, function: &Value) -> bool {
        self.function.bits() == function.bits()
    }

    #[inline]
    pub(super) fn call(&self, scope: &Scope, site: &Site, given: &mut impl Iterator<Item = Value>) -> Result<Value> {
        let Some(object) = self.function.downcast::<BuiltinObject>() else { return Ok(Value::NULL) };
        let mut matched: ArrayVec<Arg, MOST_ARGUMENTS> = ArrayVec::new();
        (0..self.count).for_each(|_| matched.push(Arg::new(Value::MISSING)));
        let mut has_object = false;
        for position in self.order.iter().copied().map(usize::from) {
            let ((name, operand), place) = (&site.args[position], self.places[position]);
            let value = match operand {
                Operand::Constant(value) => value.clone(),
                Operand::Delayed(expr, recipe) if position > 0 && object.may_pass_on(matched.first()) => {
                    Promise::delay(expr.clone(), scope, *recipe)
                }
                Operand::Delayed(expr, recipe) => {
                    evaluate(scope, expr, *recipe, object.passes_over_missing && position > 0)?
                }
                Operand::Given | Operand::Dots(_) => given.next().unwrap_or_default(),
            };
            has_object |= value.is_object();
            let name = name.as_ref().filter(|_| usize::from(place) >= object.fixed).cloned();
            std::mem::forget(std::mem::replace(&mut matched[usize::from(place)], Arg { name, value }));
        }
        let call = Call::new(&site.call, scope);
        if has_object && object.builtin.generic {
            return call.invoke(&self.function, &mut self.as_written(site, &mut matched));
        }
        call.conclude(object, object.run_matched(&call, &mut matched))
    }

    /// A method matches the arguments anew.
    #[inline(never)]
    fn as_written(&self, site: &Site, matched: &mut [Arg]) -> Args {
        let written = site.args.iter().zip(&self.places);
        written
            .map(|((name, _), &place)| Arg { name: name.clone(), value: matched[usize::from(place)].value.take() })
            .collect()
    }
}
