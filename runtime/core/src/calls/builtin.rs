//! Functions written in Rust: their descriptors, and how arguments become Rust values.

use std::borrow::Cow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use smallvec::SmallVec;

use super::stack_args::{MOST_ARGS, NO_ARGS, StackArgs};
use crate::frames::env::missing_argument;
use crate::value::heap::{Header, Object};
use crate::{
    Arg, Call, Convert, Env, Error, Kind, Logical, Matched, NA_INTEGER, Result, Signature, Str, Value, bail, error,
};

/// Besides the subscripts, these take a formal that is missing in the caller as an argument that was left out.
const ASK_IF_MISSING: [&str; 10] =
    ["Reduce", "diag", "log", "rep", "round", "sample", "seq.default", "seq.int", "signif", "solve.default"];

/// Beside the subscripts, these leave their object whole when they fail or warn, and run no R code for a plain value.
pub const ATTRIBUTE_SETTERS: [&str; 7] =
    ["names<-", "dim<-", "dimnames<-", "attr<-", "class<-", "oldClass<-", "levels<-"];

/// What `#[builtin]` generates.
pub struct Builtin {
    pub name: &'static str,
    pub formals: &'static [Formal],
    pub dots: Option<usize>,
    /// Whether it takes any argument unevaluated.
    pub lazy: bool,
    pub generic: bool,
    /// Empty outside the group generics.
    pub group: &'static str,
    pub primitive: bool,
    pub visibility: Visibility,
    pub matching: Matching,
    /// The formal that R forces before all others, or empty.
    pub forces_first: &'static str,
    pub run: Run,
}

/// Takes one argument for each formal but `...`, then those in `...`.
pub type Run = fn(&Call<'_>, &mut [Arg]) -> Result<Value>;

impl Builtin {
    /// Whether R counts this primitive among those that take their arguments unevaluated.
    pub fn is_special(&self) -> bool {
        match self.name {
            "(" => false,
            "call" | "log" | "rep" | "round" | "signif" | "UseMethod" => true,
            name => self.lazy || name.starts_with(['[', '$', '@']),
        }
    }
}

pub struct Formal {
    pub name: &'static str,
    /// R source, or empty.
    pub default: &'static str,
    pub lazy: bool,
    /// Checked when arguments are matched, as only then does a left-out one differ from the empty symbol.
    pub required: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Visibility {
    Visible,
    Invisible,
    Transparent,
}

impl Visibility {
    #[inline(always)]
    pub(crate) fn apply(self) {
        if self != Self::Transparent {
            crate::set_visible(self == Self::Visible);
        }
    }
}

/// How arguments find their formals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Matching {
    /// As for a closure.
    Names,
    Positions,
    /// By position, where a name on the first must abbreviate that of its formal.
    FirstName,
}

#[repr(C)]
pub(crate) struct BuiltinObject {
    header: Header,
    pub builtin: &'static Builtin,
    pub name: Str,
    pub group: Option<Str>,
    signature: Signature,
    /// The number of formals other than `...`.
    pub fixed: usize,
    /// A bit for each of the first formals that is required.
    required: u64,
    /// Whether a method gets all arguments but the object unevaluated.
    pub passes_on: bool,
    /// Whether its second argument is a name that is not evaluated, as for `$`.
    pub takes_name: bool,
    forces_first: Option<usize>,
    /// `x[i]` with `i` missing is `x[]`, and `round(x, digits)` with `digits` missing is `round(x)`.
    pub passes_over_missing: bool,
}

impl Object for BuiltinObject {
    const KIND: Kind = Kind::Builtin;
}

impl From<&'static Builtin> for Value {
    fn from(builtin: &'static Builtin) -> Self {
        BuiltinObject {
            header: Header::new(Kind::Builtin),
            builtin,
            name: Str::new(builtin.name),
            group: (!builtin.group.is_empty()).then(|| Str::new(builtin.group)),
            signature: Signature::new(builtin.formals.iter().map(|formal| Str::new(formal.name)).collect()),
            fixed: builtin.formals.len() - usize::from(builtin.dots.is_some()),
            required: builtin
                .formals
                .iter()
                .zip(0..u64::BITS)
                .map(|(formal, at)| u64::from(formal.required) << at)
                .sum(),
            passes_on: builtin.generic
                && (builtin.name.starts_with('[') || builtin.name.ends_with("<-") || builtin.name == "rep"),
            takes_name: builtin.name.starts_with(['$', '@']),
            forces_first: builtin.formals.iter().position(|formal| formal.name == builtin.forces_first),
            passes_over_missing: builtin.name.starts_with('[')
                || ASK_IF_MISSING.contains(&builtin.name)
                || builtin.formals.iter().any(|formal| matches!(formal.name, "ncp" | "mu")),
        }
        .into_value()
    }
}

impl Value {
    #[inline]
    pub fn as_builtin(&self) -> Option<&'static Builtin> {
        self.downcast::<BuiltinObject>().map(|object| object.builtin)
    }

    /// The formals of a closure or a builtin.
    pub fn signature(&self) -> Option<&Signature> {
        let of_builtin = || self.downcast::<BuiltinObject>().map(|object| &object.signature);
        self.as_closure().map(|closure| closure.signature()).or_else(of_builtin)
    }
}

impl BuiltinObject {
    /// Whether it may hand its other arguments to a method, which is to get them unevaluated.
    #[inline]
    pub fn may_pass_on(&self, first: Option<&Arg>) -> bool {
        self.passes_on && first.is_some_and(|first| first.value.is_object() || first.value.is_indirect())
    }

    /// For each argument, the position of its formal.
    pub fn match_args(&self, args: &[Arg]) -> Result<Matched> {
        let dots = self.signature.dots.unwrap_or(usize::MAX);
        if self.signature.is_positional(args) {
            return Ok((0..args.len()).map(|position| position.min(dots) as u32).collect());
        }
        if self.builtin.matching == Matching::Names || dots == 0 {
            return self.signature.match_for_call(args);
        }
        if let (Matching::FirstName, Some(name), Some(formal)) =
            (self.builtin.matching, &args[0].name, self.signature.names.first())
            && !formal.starts_with(name.as_str())
        {
            bail!("supplied argument name '{name}' does not match '{formal}'");
        }
        self.signature.match_args(&args.iter().map(|arg| Arg::new(arg.value.clone())).collect::<Vec<_>>())
    }

    /// The arguments, given by their formals, in the order that R evaluates them. A closure of R's needs them in turn.
    pub fn forcing_order(&self, formals: &[u32]) -> Matched {
        let mut order: Matched = (0..formals.len() as u32).collect();
        if !self.builtin.primitive {
            let formal = |index: &u32| formals[*index as usize] as usize;
            let turn = |index: &u32| (Some(formal(index)) != self.forces_first, formal(index));
            // There are few, and a general sort would add 20 KB to every program.
            for next in 1..order.len() {
                let place = order[..next].partition_point(|earlier| turn(earlier) <= turn(&order[next]));
                order[place..=next].rotate_right(1);
            }
        }
        order
    }

    /// Whether that may be another order than the written one.
    #[inline]
    pub fn may_reorder(&self, mut names: impl Iterator<Item = bool>) -> bool {
        !self.builtin.primitive && (self.forces_first.is_some() || names.any(|is_named| is_named))
    }

    /// Forces the arguments, for a builtin that takes none unevaluated.
    #[inline]
    pub fn force_all(&self, args: &mut [Arg]) -> Result<()> {
        args.iter().position(|arg| arg.value.is_indirect()).map_or(Ok(()), |first| self.force_from(first, args))
    }

    #[inline(never)]
    fn force_from(&self, first: usize, args: &mut [Arg]) -> Result<()> {
        if self.may_reorder(args.iter().map(|arg| arg.name.is_some()))
            && args[first + 1..].iter().any(|arg| arg.value.settled().is_none())
            && let Ok(formals) = self.signature.match_args(args)
        {
            return self
                .forcing_order(&formals)
                .into_iter()
                .try_for_each(|index| self.force(&mut args[index as usize]));
        }
        args[first..].iter_mut().try_for_each(|arg| self.force(arg))
    }

    #[inline]
    pub fn force(&self, arg: &mut Arg) -> Result<()> {
        if arg.value.is_indirect() {
            let is_empty = self.passes_over_missing && arg.value.is_missing_argument();
            arg.value = if is_empty { Value::MISSING } else { arg.value.force()? };
        }
        Ok(())
    }

    /// Matches and runs, with no dispatch and no signalling. What is left of the first argument stays in `args`.
    #[inline(always)]
    pub fn run(&self, call: &Call<'_>, args: &mut [Arg]) -> Result<Value> {
        let fills_exactly = match self.signature.dots {
            None => args.len() == self.fixed,
            Some(position) => position == self.fixed && args.len() >= self.fixed,
        };
        if !self.builtin.lazy && fills_exactly && (self.fixed == 0 || args.iter().all(|arg| arg.name.is_none())) {
            return self.run_matched(call, args);
        }
        self.arrange_and_run(call, args)
    }

    /// The formals of arguments that match with no more ado, and that fit on the stack with those that are left out.
    #[inline(always)]
    fn match_plainly<'r>(&self, args: &[Arg], room: &'r mut [u8; MOST_ARGS]) -> Option<&'r [u8]> {
        let by_name = self.builtin.matching == Matching::Names || self.signature.dots == Some(0);
        if self.fixed + args.len() > MOST_ARGS || !by_name && args.iter().any(|arg| arg.name.is_some()) {
            return None;
        }
        let formals = self.signature.match_plainly(args, room)?;
        (formals.iter().fold(self.required, |lacking, formal| lacking & !(1 << formal)) == 0).then_some(formals)
    }

    #[inline(never)]
    fn arrange_and_run(&self, call: &Call<'_>, args: &mut [Arg]) -> Result<Value> {
        let (mut room, mut room_for_formals) = (NO_ARGS, [0; MOST_ARGS]);
        let Some(formals) = self.match_plainly(args, &mut room_for_formals) else {
            return self.match_and_run(call, args);
        };
        let (dots, mut matched) = (self.signature.leading, StackArgs::left_out(&mut room, self.fixed));
        for (arg, formal) in args.iter_mut().zip(formals.iter().copied().map(usize::from)) {
            let mut value = arg.value.take();
            if value.is_indirect() && !self.builtin.formals[formal].lazy {
                value = value.forced()?;
            }
            if formal == dots {
                matched.push(Arg { name: arg.name.clone(), value });
            } else {
                matched.fill(formal - usize::from(formal > dots), Arg::new(value));
            }
        }
        let result = self.run_matched(call, &mut matched);
        if formals.first() == Some(&0) && dots != 0 {
            args[0].value = matched[0].value.take();
        }
        result
    }

    /// A primitive whose formals are all required counts its arguments, where a closure would match them.
    fn check_count(&self, count: usize) -> Result<()> {
        let Builtin { name, formals, primitive, .. } = self.builtin;
        if count == formals.len() || !primitive || !formals.iter().all(|formal| formal.required) {
            return Ok(());
        }
        let plural = if count == 1 { "" } else { "s" };
        Err(error!("{count} argument{plural} passed to '{name}' which requires {}", formals.len()))
    }

    #[inline(never)]
    fn match_and_run(&self, call: &Call<'_>, args: &mut [Arg]) -> Result<Value> {
        self.check_count(args.len())?;
        let dots = self.signature.dots.unwrap_or(usize::MAX);
        let formals = self.match_args(args)?;
        let mut matched: SmallVec<[Arg; 12]> = SmallVec::new();
        matched.resize_with(self.fixed, || Arg::new(Value::MISSING));
        for (arg, &formal) in args.iter_mut().zip(&formals) {
            let formal = formal as usize;
            let mut value = arg.value.take();
            if value.is_indirect() && !self.builtin.formals[formal].lazy {
                value = value.forced()?;
            }
            if formal == dots {
                matched.push(Arg { name: arg.name.clone(), value });
            } else {
                matched[formal - usize::from(formal > dots)].value = value;
            }
        }
        let is_absent = |(formal, position): &(&Formal, u32)| formal.required && !formals.contains(position);
        let result = match self.builtin.formals.iter().zip(0..).find(is_absent) {
            Some((formal, _)) => Err(left_out(formal.name)),
            None => self.run_matched(call, &mut matched),
        };
        if formals.first() == Some(&0) && dots != 0 {
            args[0].value = matched[0].value.take();
        }
        result
    }

    #[inline(always)]
    pub fn run_matched(&self, call: &Call<'_>, matched: &mut [Arg]) -> Result<Value> {
        self.run_guarded(self.builtin.run, call, matched)
    }

    /// `run` is this builtin's.
    #[inline(always)]
    pub fn run_guarded(&self, run: Run, call: &Call<'_>, matched: &mut [Arg]) -> Result<Value> {
        catch_unwind(AssertUnwindSafe(|| run(call, matched)))
            .unwrap_or_else(|panic| Err(panic_as_error(&*panic, &self.name)))
    }
}

/// The R error for a panic in a builtin, or in another part of the runtime.
#[cold]
pub fn panic_as_error(panic: &(dyn std::any::Any + Send), place: &str) -> Error {
    if let Some(&crate::memory::NoRoom(bytes)) = panic.downcast_ref() {
        return crate::value::vector::cannot_allocate(bytes);
    }
    let text = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
    match text {
        Some("capacity overflow") => error!("cannot allocate a vector of that size"),
        _ => error!("internal error in raot's `{place}`: {}", text.unwrap_or("unknown cause")),
    }
}

#[doc(hidden)]
pub fn unmatched() -> Error {
    error!("internal error in raot: a builtin got too few arguments")
}

/// The evaluated arguments in `...`. An empty one, as in `x[, 1]`, is `MISSING`.
pub type Dots<'a> = &'a mut [Arg];
pub type Doubles<'a> = Cow<'a, [f64]>;
pub type Integers<'a> = Cow<'a, [i32]>;
pub type Logicals<'a> = Cow<'a, [Logical]>;
pub type Strings<'a> = Cow<'a, [Str]>;

/// The arguments in `...` as promises or values; see [`Value::force`] and [`Value::promise_expr`].
pub struct LazyDots<'a>(pub &'a mut [Arg]);

/// An unevaluated argument: a promise, a constant, or `MISSING`.
#[derive(Clone, Copy)]
pub struct Lazy<'a> {
    pub argument: &'a Value,
    name: &'static str,
}

impl<'a> Lazy<'a> {
    /// Evaluates it, and leaves its visibility for a `transparent` builtin to pass on.
    pub fn force(self) -> Result<Value> {
        if self.argument.is_missing() {
            return Err(missing_argument(self.name));
        }
        crate::set_visible(true);
        self.argument.force()
    }

    pub fn expr(self) -> &'a Value {
        self.argument.promise_expr()
    }
}

/// A parameter type of builtins.
pub trait FromArg<'a>: Sized {
    /// `value` is `MISSING` where the argument was left out and has no literal default.
    fn from_arg(value: &'a mut Value, name: &'static str) -> Result<Self>;
}

#[cold]
fn left_out(name: &str) -> Error {
    error!("argument \"{name}\" is missing, with no default")
}

#[inline]
fn given<'a>(value: &'a mut Value, name: &'static str) -> Result<&'a mut Value> {
    if value.is_missing() { Err(left_out(name)) } else { Ok(value) }
}

/// R's usual complaint about an argument.
#[cold]
pub fn invalid(name: &str) -> Error {
    error!("invalid '{name}' argument")
}

/// The length that a value asks a vector to have. `None` if it is no number, or a negative one.
pub fn vector_size(length: &Value) -> Result<Option<usize>> {
    const LONGEST: f64 = (1_u64 << 52) as f64;
    let is_size = length.len() == 1 && matches!(length.kind(), Kind::Integer | Kind::Double | Kind::String);
    match length.as_f64().filter(|_| is_size) {
        Some(size) if size.is_nan() && length.kind() == Kind::Integer => Err(error!("vector size cannot be NA")),
        Some(size) if size.is_nan() => Err(error!("vector size cannot be NA/NaN")),
        Some(size) if size.is_infinite() => Err(error!("vector size cannot be infinite")),
        Some(size) if size > LONGEST => Err(error!("vector size specified is too large")),
        size => Ok(size.filter(|&size| size > -1.0).map(|size| size as usize)),
    }
}

macro_rules! from_arg {
    ($lifetime:lifetime; $($type:ty, $value:ident => $convert:expr;)*) => {$(
        impl<$lifetime> FromArg<$lifetime> for $type {
            #[inline]
            fn from_arg(value: &$lifetime mut Value, name: &'static str) -> Result<Self> {
                let $value = given(value, name)?;
                $convert.ok_or_else(|| invalid(name))
            }
        }
    )*};
}

from_arg! { 'a;
    &'a mut Value, value => Some(value);
    bool, value => value.as_bool();
    Logical, value => value.as_logical();
    i32, value => value.as_i32();
    usize, value => value.as_usize();
    f64, value => value.as_f64();
    Str, value => value.as_str();
    Env, value => value.as_env().cloned();
}

impl<'a> FromArg<'a> for &'a Value {
    #[inline]
    fn from_arg(value: &'a mut Value, _: &'static str) -> Result<Self> {
        Ok(value)
    }
}

impl FromArg<'_> for Value {
    #[inline]
    fn from_arg(value: &mut Value, _: &'static str) -> Result<Self> {
        Ok(value.take())
    }
}

impl<'a, T: Convert> FromArg<'a> for Cow<'a, [T]> {
    #[inline]
    fn from_arg(value: &'a mut Value, name: &'static str) -> Result<Self> {
        let value = given(value, name)?;
        // One number changes its type where it is, which needs no allocation.
        match (T::KIND, value.immediate_double(), value.immediate_integer()) {
            (Kind::Integer, Some(number), _) if number.abs() < f64::from(i32::MAX) => *value = (number as i32).into(),
            (Kind::Double, _, Some(number)) if number != NA_INTEGER => *value = f64::from(number).into(),
            _ => {}
        }
        value.to()
    }
}

impl<'a> FromArg<'a> for Lazy<'a> {
    #[inline]
    fn from_arg(argument: &'a mut Value, name: &'static str) -> Result<Self> {
        Ok(Self { argument, name })
    }
}

impl<'a, T: FromArg<'a>> FromArg<'a> for Option<T> {
    #[inline]
    fn from_arg(value: &'a mut Value, name: &'static str) -> Result<Self> {
        if value.is_missing() { Ok(None) } else { T::from_arg(value, name).map(Some) }
    }
}

#[doc(hidden)]
pub trait FromDots<'a> {
    fn from_dots(dots: &'a mut [Arg]) -> Self;
}

impl<'a> FromDots<'a> for Dots<'a> {
    #[inline]
    fn from_dots(dots: &'a mut [Arg]) -> Self {
        dots
    }
}

impl<'a> FromDots<'a> for LazyDots<'a> {
    #[inline]
    fn from_dots(dots: &'a mut [Arg]) -> Self {
        Self(dots)
    }
}

#[doc(hidden)]
pub trait IntoResult {
    fn into_result(self) -> Result<Value>;
}

impl<T: Into<Value>> IntoResult for T {
    #[inline]
    fn into_result(self) -> Result<Value> {
        Ok(self.into())
    }
}

impl<T: Into<Value>> IntoResult for Result<T> {
    #[inline]
    fn into_result(self) -> Result<Value> {
        self.map(Into::into)
    }
}
