//! The comparison operators.

use std::cmp::Ordering;

use raot_core::{Complex, Element, Kind, Logical, NA_INTEGER, Result, Str, Value, bail, builtin, collate};

use crate::elementwise::{Inherit, ResultAttributes, zip_map};

trait Relation {
    const NAME: &str;
    /// Whether it asks about more than equality.
    const ORDERS: bool;
    fn holds<T: PartialOrd>(a: T, b: T) -> bool;
}

/// Symbols and calls compare as their text.
fn comparable(x: Value, operator: &str) -> Result<Value> {
    match x.kind() {
        Kind::Symbol => Ok(x.as_symbol().into()),
        Kind::Call => Ok(Value::from_slice(&Value::from(vec![x]).texts()?)),
        kind if kind <= Kind::Pairlist => Ok(x),
        _ => bail!("comparison ({operator}) is possible only for atomic and list types"),
    }
}

/// A whole double as an integer, which spares converting an integer vector that it is compared with.
fn narrowed(x: Value, other: &Value) -> Value {
    match x.immediate_double() {
        Some(number) if other.kind() == Kind::Integer && f64::from((number as i32).max(-i32::MAX)) == number => {
            (number as i32).into()
        }
        _ => x,
    }
}

fn compare<R: Relation>(left: Value, right: Value) -> Result<Value> {
    let (left, right) = (comparable(left, R::NAME)?, comparable(right, R::NAME)?);
    let attributes = ResultAttributes::of(&left, &right, Inherit::Structure)?;
    if left.is_empty() || right.is_empty() {
        return Ok(attributes.apply(Vec::<Logical>::new().into()));
    }
    let left = narrowed(left, &right);
    let right = narrowed(right, &left);
    let answer = |missing: bool, holds: bool| if missing { Logical::NA } else { holds.into() };
    Ok(attributes.apply(match [left.kind(), right.kind()].into_iter().filter(|kind| kind.is_atomic()).max() {
        None => bail!("comparison of these types is not implemented"),
        Some(Kind::String) => {
            let (left, right) = (left.texts()?, right.texts()?);
            if R::ORDERS && raot_core::check_collatable(left.iter().chain(right.iter())).is_err() {
                let pairs = left.iter().cycle().zip(right.iter().cycle()).take(left.len().max(right.len()));
                let compared = pairs.filter(|(a, b)| a != b && !a.is_na() && !b.is_na());
                raot_core::check_collatable(compared.flat_map(|(a, b)| [a, b]))?;
            }
            zip_map(&left, &right, |a: &Str, b: &Str| {
                let order = match (a == b, R::ORDERS) {
                    (true, _) => Ordering::Equal,
                    (false, true) => collate(a, b),
                    (false, false) => Ordering::Less,
                };
                answer(a.is_na() | b.is_na(), R::holds(order, Ordering::Equal))
            })
        }
        Some(Kind::Complex) if R::ORDERS => bail!("invalid comparison with complex values"),
        Some(Kind::Complex) => zip_map(&left.to::<Complex>()?, &right.to::<Complex>()?, |a, b| {
            answer(a.is_na() | b.is_na(), R::holds(a == b, true))
        }),
        Some(Kind::Double) => {
            zip_map(&left.doubles()?, &right.doubles()?, |a, b| answer(a.is_nan() | b.is_nan(), R::holds(a, b)))
        }
        Some(kind) => {
            let as_integers = |x: Value| if kind == Kind::Logical { x.coerce(kind) } else { Ok(x) };
            zip_map(&as_integers(left)?.integers()?, &as_integers(right)?.integers()?, |&a, &b| {
                answer((a == NA_INTEGER) | (b == NA_INTEGER), R::holds(a, b))
            })
        }
    }))
}

macro_rules! relations {
    ($($(#[$doc:meta])* $name:literal $relation:ident $function:ident $operator:tt $orders:literal;)*) => {$(
        struct $relation;

        impl Relation for $relation {
            const NAME: &str = $name;
            const ORDERS: bool = $orders;

            #[inline]
            fn holds<T: PartialOrd>(a: T, b: T) -> bool {
                a $operator b
            }
        }

        $(#[$doc])*
        #[builtin(name = $name, pure, primitive, group = "Ops")]
        fn $function(e1: Value, e2: Value) -> Result<Value> {
            compare::<$relation>(e1, e2)
        }
    )*};
}

relations! {
    /// Whether elements are equal.
    "==" Equal equal == false;
    /// Whether elements differ.
    "!=" NotEqual not_equal != false;
    /// Less than.
    "<" Less less < true;
    /// Less than or equal to.
    "<=" LessEqual less_equal <= true;
    /// Greater than.
    ">" Greater greater > true;
    /// Greater than or equal to.
    ">=" GreaterEqual greater_equal >= true;
}
