//! Quick paths for operators on scalars and for simple subscripts. All else goes to the builtin of that name.

use raot_abi::operator::Operator;

use super::calls::{Given, call_by_name, call_with, evaluate};
use super::{Scope, reply};
use crate::dispatch::may_dispatch;
use crate::frames::env::may_be_rebound;
use crate::loading::unit::Operand;
use crate::value::vector::Vector;
use crate::{Env, Kind, Logical, NA_INTEGER, Str, Value, helper, numbers};

/// Whether the operator that `site` calls is certainly the library's.
#[inline(always)]
pub(super) fn is_intact(scope: &Scope, site: u32, operator: Operator) -> bool {
    !may_be_rebound(operator) || calls_library(scope, site)
}

#[inline(never)]
fn calls_library(scope: &Scope, site: u32) -> bool {
    let variable = scope.unit().site(site).callee.map(|callee| scope.unit().variable(callee));
    let found = variable.and_then(|variable| variable.evident_function(scope).zip(variable.in_library()));
    found.is_some_and(|(found, library)| found.bits() == library.bits())
}

#[inline(always)]
fn number(value: &Value) -> Option<f64> {
    value.immediate_double().or_else(|| value.immediate_integer().filter(|&x| x != NA_INTEGER).map(f64::from))
}

/// The operators on two numbers that are an instruction or two.
#[inline(always)]
fn simple_binary(operator: Operator, left: &Value, right: &Value) -> Option<Value> {
    if let (Some(a), Some(b)) = (left.immediate_integer(), right.immediate_integer()) {
        let exact = |result: Option<i32>| result.filter(|&x| x != NA_INTEGER).map(Value::from);
        match operator {
            _ if a == NA_INTEGER || b == NA_INTEGER => return None,
            Operator::Add => return exact(a.checked_add(b)),
            Operator::Subtract => return exact(a.checked_sub(b)),
            Operator::Multiply => return exact(a.checked_mul(b)),
            Operator::Modulo => return exact((b > 0).then(|| a.rem_euclid(b))),
            Operator::FloorDivide => return exact((b > 0).then(|| a.div_euclid(b))),
            _ => {}
        }
    }
    let (a, b) = (number(left)?, number(right)?);
    let ordered = |truth: bool| (!a.is_nan() && !b.is_nan()).then(|| truth.into());
    match operator {
        Operator::Add => Some((a + b).into()),
        Operator::Subtract => Some((a - b).into()),
        Operator::Multiply => Some((a * b).into()),
        Operator::Divide => Some((a / b).into()),
        Operator::Less => ordered(a < b),
        Operator::LessEqual => ordered(a <= b),
        Operator::Greater => ordered(a > b),
        Operator::GreaterEqual => ordered(a >= b),
        Operator::Equal => ordered(a == b),
        Operator::NotEqual => ordered(a != b),
        _ => None,
    }
}

/// Those that `simple_binary` leaves.
#[inline(always)]
fn other_binary(operator: Operator, left: &Value, right: &Value) -> Option<Value> {
    let is_text =
        |value: &Value| value.tag() == raot_abi::bits::STRING && value.bits() & raot_abi::bits::RARE_TEXT == 0;
    let truths = || Some((left.immediate_logical()?.get()?, right.immediate_logical()?.get()?));
    let operands = || number(left).zip(number(right));
    let doubles = || operands().filter(|_| left.immediate_double().or(right.immediate_double()).is_some());
    match operator {
        Operator::Power => operands().map(|(a, b)| numbers::power(a, b).into()),
        Operator::Modulo => doubles().filter(|(a, b)| (a / b).abs() < 4e15).map(|(a, b)| numbers::modulo(a, b).into()),
        Operator::FloorDivide => doubles().map(|(a, b)| numbers::floor_divide(a, b).into()),
        Operator::Equal if is_text(left) && is_text(right) => Some((left.bits() == right.bits()).into()),
        Operator::NotEqual if is_text(left) && is_text(right) => Some((left.bits() != right.bits()).into()),
        Operator::And => truths().map(|(a, b)| (a && b).into()),
        Operator::Or => truths().map(|(a, b)| (a || b).into()),
        _ => None,
    }
}

/// An operator of the library on two values that need no allocation.
#[inline(never)]
pub(super) fn scalar_binary(operator: Operator, left: &Value, right: &Value) -> Option<Value> {
    simple_binary(operator, left, right).or_else(|| other_binary(operator, left, right))
}

#[helper(effect = Any)]
extern "C" fn raot_binary(scope: Scope, site: u32, operator: Operator, left: Value, right: Value) -> Value {
    if !may_be_rebound(operator)
        && let Some(result) = simple_binary(operator, &left, &right)
    {
        std::mem::forget((left, right));
        return result;
    }
    any_binary(scope, site, operator, left, right)
}

#[inline(never)]
extern "C" fn any_binary(scope: Scope, site: u32, operator: Operator, left: Value, right: Value) -> Value {
    let quick = match left.header().or(right.header()) {
        None => scalar_binary(operator, &left, &right),
        Some(_) if left.has_only_names() || right.has_only_names() => named_binary(operator, &left, &right),
        Some(_) => None,
    };
    quick.filter(|_| is_intact(&scope, site, operator)).unwrap_or_else(|| call_with(&scope, site, [left, right]))
}

/// The number in a vector of one with a name.
#[inline]
pub(super) fn without_name(value: &Value) -> Option<Value> {
    (value.has_only_names() && value.len() == 1 && value.kind().is_number()).then(|| value.element(0))?
}

/// An operator on single numbers of which one or both have a name. The first name stays.
#[inline(never)]
fn named_binary(operator: Operator, left: &Value, right: &Value) -> Option<Value> {
    let [a, b] = [left, right].map(without_name);
    let named = a.as_ref().map(|_| left).or(b.as_ref().map(|_| right))?;
    Some(scalar_binary(operator, a.as_ref().unwrap_or(left), b.as_ref().unwrap_or(right))?.with_attributes_of(named))
}

#[helper(effect = Any)]
extern "C" fn raot_unary(scope: Scope, site: u32, operator: Operator, value: Value) -> Value {
    let quick = match operator {
        Operator::Subtract => value.immediate_double().map(|x| Value::from(-x)),
        Operator::Not => value.immediate_logical().and_then(Logical::get).map(|x| Value::from(!x)),
        _ => None,
    };
    quick.filter(|_| is_intact(&scope, site, operator)).unwrap_or_else(|| call_with(&scope, site, [value]))
}

/// The index from zero that a positive scalar subscript stands for.
#[inline]
pub(super) fn position(subscript: &Value) -> Option<usize> {
    match subscript.immediate_integer() {
        Some(index) => (index > 0).then(|| index as usize - 1),
        None => {
            let index = subscript.immediate_double().filter(|index| (1.0..1e18).contains(index))?;
            // SAFETY: it is in range. A plain cast takes ten instructions more.
            Some(unsafe { index.to_int_unchecked::<i64>() } as usize - 1)
        }
    }
}

#[inline]
pub(super) fn matrix_position(matrix: &Value, row: &Value, column: &Value) -> Option<usize> {
    let ((rows, columns), row, column) = (matrix.matrix_shape()?, position(row)?, position(column)?);
    (row < rows && column < columns).then(|| row + column * rows)
}

#[inline]
pub(super) fn array_position(array: &Value, subscripts: &[&Value]) -> Option<usize> {
    let extents = array.dim().filter(|extents| extents.len() == subscripts.len())?;
    extents.iter().zip(subscripts).rev().try_fold(0, |later, (&extent, subscript)| {
        position(subscript).filter(|&index| index < extent as usize).map(|index| later * extent as usize + index)
    })
}

#[inline(always)]
pub(super) fn name_in(subscript: &Value) -> Option<&Str> {
    let is_text = subscript.tag() == raot_abi::bits::STRING;
    is_text.then(|| subscript.slice::<Str>())??.first().filter(|name| !name.is_empty())
}

#[inline(always)]
pub(super) fn list_position(list: &Value, subscript: &Value) -> Option<usize> {
    let Some(name) = name_in(subscript) else { return position(subscript) };
    name.position_in(list.names()?)
}

/// Whether the builtin that `site` calls would treat `object` as if it had no class.
#[inline(always)]
pub(super) fn is_plain_for(scope: &Scope, site: u32, object: &Value) -> bool {
    !object.is_object() || has_no_method(scope, site, object)
}

#[inline(never)]
fn has_no_method(scope: &Scope, site: u32, object: &Value) -> bool {
    let unit = scope.unit();
    unit.site(site).callee.is_some_and(|callee| !may_dispatch(&unit.variable(callee).name, object))
}

/// `x[[name]]` or `x$name`, where the name matches exactly and reading runs no R code.
#[inline(always)]
fn named_element(object: &Value, name: &Str) -> Option<Value> {
    #[inline(never)]
    fn variable(env: &Env, name: &Str) -> Option<Value> {
        let usable = |held: &Value| held.settled().filter(|value| !value.is_missing()).cloned();
        if env.is_library() {
            return env.stored(name).as_ref().map_or(Some(Value::NULL), usable);
        }
        env.held(name, name.places()).map_or(Some(Value::NULL), usable)
    }
    match object.slice::<Value>() {
        Some(elements) => elements.get(name.position_in(object.names()?)?).cloned(),
        None => variable(object.as_env()?, name),
    }
}

/// Whether `object$name` is `NULL` because no name in a list even starts like that.
#[inline(never)]
fn lacks_field(object: &Value, name: &Str) -> bool {
    let Some(first) = name.bytes().next() else { return false };
    let may_match = |label: &Str| label.bytes().next() == Some(first) && label.starts_with(name.as_str());
    let is_list = object.is_null() || object.kind() == Kind::List;
    is_list && !object.names().unwrap_or_default().iter().any(may_match)
}

/// `x[index]` for numbers with names and nothing else.
fn named_number(object: &Value, index: usize) -> Option<Value> {
    let names = object.names().filter(|_| object.has_only_names() && object.kind().is_number())?;
    object.element(index)?.with_one_name(names.get(index).filter(|name| !name.is_na())?)
}

#[helper(effect = Any)]
extern "C" fn raot_subscript(scope: Scope, site: u32, operator: Operator, object: Value, subscript: Value) -> Value {
    let is_plain = |vector: &&Vector| {
        !may_be_rebound(operator)
            && !object.has_attributes()
            && (operator == Operator::Element || vector.header.kind.is_atomic())
    };
    let element = object.vector().filter(is_plain).and_then(|vector| vector.simple_element(position(&subscript)?));
    element.unwrap_or_else(|| plain_element(scope, site, operator, object, subscript))
}

#[inline(never)]
extern "C" fn plain_element(scope: Scope, site: u32, operator: Operator, object: Value, subscript: Value) -> Value {
    let is_plain = operator == Operator::Element && !may_be_rebound(operator) && !object.is_object();
    let element = match name_in(&subscript) {
        _ if !is_plain => None,
        Some(name) => named_element(&object, name),
        None => position(&subscript).and_then(|index| object.element(index)),
    };
    element.unwrap_or_else(|| any_subscript(scope, site, operator, object, subscript))
}

#[inline(never)]
extern "C" fn any_subscript(scope: Scope, site: u32, operator: Operator, object: Value, subscript: Value) -> Value {
    let quick = match (operator, position(&subscript)) {
        _ if !is_intact(&scope, site, operator) => None,
        (Operator::Subset, Some(index)) => {
            let bare = !object.has_attributes() || object.attributes().len() == 1 && object.matrix_shape().is_some();
            if bare && object.kind().is_atomic() { object.element(index) } else { named_number(&object, index) }
        }
        (Operator::Subset, None) => list_position(&object, &subscript).and_then(|index| named_number(&object, index)),
        _ if !is_plain_for(&scope, site, &object) || object.inherits("factor") => None,
        (_, Some(index)) => object.element(index),
        (_, None) if object.kind().is_atomic() => {
            list_position(&object, &subscript).and_then(|index| object.element(index))
        }
        (_, None) => name_in(&subscript).and_then(|name| named_element(&object, name)),
    };
    quick.unwrap_or_else(|| call_with(&scope, site, [object, subscript]))
}

/// The same in a program that has methods for subscripts, which get theirs unevaluated.
#[helper(effect = Any)]
extern "C" fn raot_delayed_subscript(scope: Scope, site: u32, operator: Operator, object: Value) -> Value {
    let call_site = scope.unit().site(site);
    match &*call_site.args {
        [_, (None, Operand::Delayed(expr, recipe))]
            if is_intact(&scope, site, operator) && is_plain_for(&scope, site, &object) =>
        {
            match evaluate(&scope, expr, *recipe, true) {
                Ok(subscript) => raot_subscript(scope, site, operator, object, subscript),
                failed => reply(failed, call_site.position),
            }
        }
        _ => reply(Given::with([object], |given| call_by_name(&scope, call_site, given)), call_site.position),
    }
}

#[helper(effect = Any)]
extern "C" fn raot_matrix_subscript(scope: Scope, site: u32, object: Value, row: Value, column: Value) -> Value {
    let element = |index: usize| match [0, 1].map(|axis| object.dimnames(axis).and_then(Value::slice::<Str>)) {
        [Some(names), None] => {
            object.element(index)?.with_one_name(names.get(position(&row)?).filter(|name| !name.is_na())?)
        }
        [None, Some(names)] => {
            object.element(index)?.with_one_name(names.get(position(&column)?).filter(|name| !name.is_na())?)
        }
        _ => object.element(index),
    };
    // In a matrix of one cell, every dimension is dropped whole, and the names follow other rules.
    let is_plain = is_intact(&scope, site, Operator::Subset)
        && !object.is_object()
        && object.kind() < Kind::List
        && object.len() > 1;
    let quick = matrix_position(&object, &row, &column).filter(|_| is_plain).and_then(element);
    quick.unwrap_or_else(|| call_with(&scope, site, [object, row, column]))
}

#[helper(effect = Any)]
extern "C" fn raot_field(scope: Scope, site: u32, name: u32, object: Value) -> Value {
    let name = &scope.unit().strings[name as usize];
    let quick = if is_intact(&scope, site, Operator::Field) && is_plain_for(&scope, site, &object) {
        named_element(&object, name).or_else(|| lacks_field(&object, name).then_some(Value::NULL))
    } else {
        None
    };
    quick.unwrap_or_else(|| call_with(&scope, site, [object, name.clone().into()]))
}
