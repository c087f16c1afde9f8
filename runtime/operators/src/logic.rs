//! Three-valued logic on vectors.

use raot_core::{Dots, Kind, Logical, Result, Value, bail, builtin, warn};

use crate::elementwise::{Inherit, ResultAttributes, into_kind, map_reusing, with_structure_of, zip_reusing};

/// `&` when `DECISIVE` is false, and `|` when it is true: that value wins even over NA.
fn connect<const DECISIVE: bool>(left: Value, right: Value) -> Result<Value> {
    let bytes = left.kind() == Kind::Raw && right.kind() == Kind::Raw;
    if !bytes && [&left, &right].iter().any(|x| x.kind() > Kind::Complex || x.kind() == Kind::Raw) {
        bail!("operations are possible only for numeric, logical or complex types");
    }
    let attributes = ResultAttributes::of(&left, &right, Inherit::Structure)?;
    if bytes {
        return Ok(attributes.apply(zip_reusing(left, right, |a: u8, b: u8| if DECISIVE { a | b } else { a & b })));
    }
    let (left, right) = (into_kind(left, Kind::Logical)?, into_kind(right, Kind::Logical)?);
    Ok(attributes.apply(zip_reusing(left, right, |a: Logical, b: Logical| {
        let decisive = Logical::from(DECISIVE);
        // Without a decisive operand, NA is the smaller.
        if (a == decisive) | (b == decisive) { decisive } else { Logical(a.0.min(b.0)) }
    })))
}

/// Elementwise and.
#[builtin(name = "&", pure, primitive, group = "Ops")]
fn and(e1: Value, e2: Value) -> Result<Value> {
    connect::<false>(e1, e2)
}

/// Elementwise or.
#[builtin(name = "|", pure, primitive, group = "Ops")]
fn or(e1: Value, e2: Value) -> Result<Value> {
    connect::<true>(e1, e2)
}

/// Elementwise not.
#[builtin(name = "!", pure, primitive, group = "Ops")]
fn not(x: Value) -> Result<Value> {
    let truth = match x.kind() {
        Kind::Raw => return Ok(map_reusing(x, |byte: u8| !byte)),
        Kind::Logical => x,
        Kind::Integer | Kind::Double | Kind::Complex => with_structure_of(x.logicals()?.into_owned().into(), &x),
        Kind::String | Kind::List if x.is_empty() => Vec::<Logical>::new().into(),
        _ => bail!("invalid argument type"),
    };
    Ok(map_reusing(truth, |x: Logical| if x == Logical::NA { x } else { Logical(x.0 ^ 1) }))
}

/// Whether any element is `wanted`: NA if none is but one might be.
fn find(arguments: Dots, wanted: Logical, na_rm: bool) -> Result<Option<bool>> {
    let mut found = Some(false);
    for value in arguments.iter().map(|argument| &argument.value).filter(|value| !value.is_empty()) {
        if !matches!(value.kind(), Kind::Logical | Kind::Integer) {
            warn!("coercing argument of type '{}' to logical", value.type_name());
        }
        for block in value.logicals()?.chunks(64) {
            let (hit, missing) = block
                .iter()
                .fold((false, false), |(hit, missing), &x| (hit | (x == wanted), missing | (x == Logical::NA)));
            if hit {
                return Ok(Some(true));
            }
            found = found.filter(|_| na_rm || !missing);
        }
    }
    Ok(found)
}

/// Whether any element is true.
#[builtin(name = "any", pure, primitive, group = "Summary", returns = "logical")]
fn any(dots: Dots, #[default = "FALSE"] na_rm: Logical) -> Result<Logical> {
    Ok(find(dots, Logical::TRUE, na_rm != Logical::FALSE)?.into())
}

/// Whether all elements are true.
#[builtin(name = "all", pure, primitive, group = "Summary", returns = "logical")]
fn all(dots: Dots, #[default = "FALSE"] na_rm: Logical) -> Result<Logical> {
    Ok(find(dots, Logical::FALSE, na_rm != Logical::FALSE)?.map(|found| !found).into())
}

/// Whether `x` is a single `TRUE`.
#[builtin(name = "isTRUE", pure, returns = "logical")]
fn is_true(x: &Value) -> bool {
    x.slice() == Some(&[Logical::TRUE])
}

/// Whether `x` is a single `FALSE`.
#[builtin(name = "isFALSE", pure, returns = "logical")]
fn is_false(x: &Value) -> bool {
    x.slice() == Some(&[Logical::FALSE])
}
