//! Choosing by a logical vector: `ifelse` and `which`.

use raot_core::{
    Arg, Call, Convert, Integers, Kind, Lazy, Logical, NA_INTEGER, Result, Str, Value, bail, builtin, warn,
    with_element_type,
};

use crate::elementwise::elements;

/// The one-based positions of the true elements.
fn true_positions(flags: &[Logical]) -> Vec<i32> {
    let count = flags.iter().filter(|&&flag| flag == Logical::TRUE).count();
    // Writing every position and advancing only past true ones needs no branch.
    let mut positions = vec![0; count + 1];
    let mut filled = 0;
    for (index, &flag) in flags.iter().enumerate() {
        positions[filled] = index as i32 + 1;
        filled += usize::from(flag == Logical::TRUE);
    }
    positions.truncate(count);
    positions
}

/// The positions of the true elements.
#[builtin(name = "which", pure, returns = "integer[]")]
fn which(
    x: &Value,
    #[default = "FALSE"] arr_ind: bool,
    #[name = "useNames"]
    #[default = "TRUE"]
    use_names: bool,
) -> Result<Value> {
    let Some(flags) = x.slice::<Logical>() else { bail!("argument to 'which' is not logical") };
    if i32::try_from(flags.len()).is_err() {
        bail!("raot does not support long vectors in 'which'");
    }
    let positions = true_positions(flags);
    if let Some(extents) = x.dim().filter(|_| arr_ind) {
        return array_indices(
            &positions,
            extents,
            use_names.then(|| x.attr("dimnames").unwrap_or(const { &Value::NULL })),
        );
    }
    let names = x.names().map(|names| Value::from_exact(positions.iter().map(|&at| names[at as usize - 1].clone())));
    Ok(Value::from(positions).with_attr("names", names))
}

/// Turns positions in an array into one row of subscripts each.
#[builtin(name = "arrayInd", pure, returns = "integer[,]")]
fn array_ind(
    ind: Integers,
    #[name = ".dim"] extents: Integers,
    #[name = ".dimnames"]
    #[default = "NULL"]
    dimnames: &Value,
    #[name = "useNames"]
    #[default = "FALSE"]
    use_names: bool,
) -> Result<Value> {
    array_indices(&ind, &extents, use_names.then_some(dimnames))
}

fn array_indices(positions: &[i32], extents: &[i32], dimnames: Option<&Value>) -> Result<Value> {
    let mut subscripts = Vec::with_capacity(positions.len() * extents.len());
    let mut stride = 1_i64;
    for &extent in extents {
        subscripts.extend(positions.iter().map(|&position| {
            let along = (i64::from(position) - 1)
                .checked_div_euclid(stride)
                .and_then(|at| at.checked_rem_euclid(extent.into()));
            along.filter(|_| position != NA_INTEGER).map_or(NA_INTEGER, |at| at as i32 + 1)
        }));
        stride = stride.saturating_mul(extent.into());
    }
    let labels = dimnames
        .map(|dimnames| index_labels(&subscripts[..positions.len().min(subscripts.len())], extents.len(), dimnames));
    Ok(Value::from(subscripts).into_matrix(positions.len(), extents.len()).with_attr("dimnames", labels))
}

fn index_labels(rows: &[i32], rank: usize, dimnames: &Value) -> Value {
    let row_names = elements::<Value>(dimnames).first().and_then(Value::slice::<Str>).filter(|_| !rows.is_empty());
    let row_names = row_names.map(|names| {
        Value::from_exact(rows.iter().map(|&row| names.get((row as usize).wrapping_sub(1)).cloned().unwrap_or(Str::NA)))
    });
    let column_names = match dimnames.names() {
        Some(names) if names.iter().any(|name| !name.is_empty()) => Value::from_slice(names),
        _ if rank == 2 => Value::strings(["row", "col"]),
        _ => Value::strings((1..=rank).map(|axis| format!("dim{axis}"))),
    };
    vec![row_names.into(), column_names].into()
}

/// Elements of `yes` where `test` is true, and of `no` where it is false.
#[builtin(name = "ifelse", pure, uses = ["rep"])]
fn ifelse(test: &Value, yes: Lazy, no: Lazy, call: &Call) -> Result<Value> {
    if test.inherits("factor") {
        bail!("invalid to change the storage mode of a factor");
    }
    let test = if test.kind().is_atomic() { test.coerce(Kind::Logical)? } else { test.logicals()?.into_owned().into() };
    let flags = elements::<Logical>(&test);
    let mut branches = [Value::NULL, Value::NULL];
    for ((branch, source), flag) in branches.iter_mut().zip([yes, no]).zip([Logical::TRUE, Logical::FALSE]) {
        if !flags.contains(&flag) {
            continue;
        }
        let value = source.force()?;
        if flags.len() == 1
            && value.len() == 1
            && !test.has_attributes()
            && (value.is_function() || !value.has_attributes())
        {
            return Ok(value);
        }
        *branch = usable_branch(value, flags.len(), call)?;
    }
    let kind = branches[0].kind().max(branches[1].kind()).max(Kind::Logical);
    let [yes, no] = &branches;
    let chosen = with_element_type!(kind, T => select::<T>(flags, yes, no)?, else Value::NULL);
    Ok(if kind.is_atomic() {
        chosen.with_attributes_of(&test)
    } else {
        chosen.with_list_kind(kind.min(Kind::Expression)).with_attr("names", test.names_value().cloned())
    })
}

fn usable_branch(value: Value, length: usize, call: &Call) -> Result<Value> {
    match value.kind() {
        Kind::Null => {
            warn!("'x' is NULL so the result will be NULL");
            bail!("replacement has length zero")
        }
        Kind::Raw => bail!("incompatible types (from raw to logical) in subassignment type fix"),
        Kind::List if value.is_object() => {
            call.library("rep", &mut [Arg::new(value), Arg::named("length.out", length)])
        }
        kind if kind <= Kind::Call => Ok(value),
        _ => bail!("attempt to replicate an object of type '{}'", value.type_name()),
    }
}

fn select<T: Convert>(flags: &[Logical], yes: &Value, no: &Value) -> Result<Value> {
    // In a list, an undecided element is a logical NA rather than NULL.
    let missing = T::from_logical(Logical::NA, &mut 0);
    let (yes, no) = (yes.to::<T>()?, no.to::<T>()?);
    let [yes, no] = [&yes, &no].map(|all| if all.is_empty() { std::slice::from_ref(&missing) } else { &all[..] });
    let pick = |flag: Logical, yes: &T, no: &T| match flag {
        Logical::TRUE => yes.clone(),
        Logical::FALSE => no.clone(),
        _ => missing.clone(),
    };
    let flags = flags.iter().copied();
    Ok(match (yes, no) {
        ([yes], [no]) => Value::from_exact(flags.map(|flag| pick(flag, yes, no))),
        (_, [no]) if yes.len() >= flags.len() => {
            Value::from_exact(flags.zip(yes).map(|(flag, yes)| pick(flag, yes, no)))
        }
        ([yes], _) if no.len() >= flags.len() => Value::from_exact(flags.zip(no).map(|(flag, no)| pick(flag, yes, no))),
        _ if yes.len().min(no.len()) >= flags.len() => {
            Value::from_exact(flags.zip(yes).zip(no).map(|((flag, yes), no)| pick(flag, yes, no)))
        }
        _ => {
            Value::from_exact(flags.enumerate().map(|(at, flag)| pick(flag, &yes[at % yes.len()], &no[at % no.len()])))
        }
    })
}
