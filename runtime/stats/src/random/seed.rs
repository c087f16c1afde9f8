//! Seeding, the kinds of generator, and `.Random.seed`, which is an active binding onto the thread's stream.

use raot_core::builtin::{Builtin, Formal, Visibility};
use raot_core::{Arg, Call, Env, Kind, Result, Str, Value, bail, builtin, error, set_visible, warn};

use super::stream::{Stream, with_stream};

const VARIABLE: &str = ".Random.seed";
/// The first element of `.Random.seed`, for the Mersenne Twister with inversion and either way to sample.
const ROUNDING_CODE: i32 = 403;
const REJECTION_CODE: i32 = 10403;

fn load(stream: &Stream, seed: &Value) -> Result<()> {
    let elements = seed.slice::<i32>().filter(|_| seed.kind() == Kind::Integer).unwrap_or_default();
    let [code @ (ROUNDING_CODE | REJECTION_CODE), words @ ..] = elements else {
        bail!("raot supports only a '.Random.seed' of the Mersenne-Twister with Inversion")
    };
    if words.len() < 625 {
        bail!("'.Random.seed' has wrong length");
    }
    stream.set_rounds_indices(*code == ROUNDING_CODE);
    stream.restore(&std::array::from_fn(|i| if i == 0 { (words[0] as u32).min(624) } else { words[i] as u32 }));
    Ok(())
}

fn access(_: &Call<'_>, arguments: &mut [Arg]) -> Result<Value> {
    with_stream(|stream| match arguments {
        // `rm` assigns `NULL` before it removes the variable.
        [seed] if seed.value.is_null() => {
            stream.forget_seed();
            Ok(Value::NULL)
        }
        [seed] if !seed.value.is_missing() => load(stream, &seed.value).map(|()| Value::NULL),
        _ => {
            let code = if stream.rounds_indices() { ROUNDING_CODE } else { REJECTION_CODE };
            Ok(std::iter::once(code).chain(stream.save().map(|word| word as i32)).collect())
        }
    })
}

static ACCESSOR: Builtin = Builtin {
    name: VARIABLE,
    formals: &[Formal { name: "value", default: "", lazy: false, required: false }],
    dots: None,
    lazy: false,
    generic: false,
    group: "",
    primitive: false,
    visibility: Visibility::Visible,
    run: access,
};

/// Continues from a seed that the program assigned before its first draw.
pub(super) fn adopt_variable(stream: &Stream) {
    if let Some(seed) = Env::global().peek(&Str::new(VARIABLE)).filter(|seed| seed.kind().is_atomic())
        && load(stream, &seed).is_err()
    {
        warn!("'.Random.seed' is not a seed of the Mersenne-Twister with Inversion, so ignored");
    }
}

pub(super) fn publish() {
    let (global, name) = (Env::global(), Str::new(VARIABLE));
    if !matches!(global.binding_state(&name), Ok((_, true))) {
        // A locked global environment has no such variable, which does not affect the stream.
        drop(global.remove(&name).and_then(|_| global.make_active(&name, Value::from(&ACCESSOR))));
    }
}

/// The choice that `given` abbreviates; the first is the default.
fn choice(given: &Value, argument: &str, choices: &[&'static str]) -> Result<Option<&'static str>> {
    if given.is_null() {
        return Ok(None);
    }
    let text = given.as_str().filter(|_| given.kind() == Kind::String && given.len() == 1);
    let text = text.ok_or_else(|| error!("'{argument}' must be a character string of length 1"))?;
    let mut matches = choices.iter().chain(&["default"]).filter(|choice| choice.starts_with(text.as_str()));
    match (matches.next(), matches.next()) {
        (Some(&"default"), None) => Ok(Some(choices[0])),
        (Some(choice), None) => Ok(Some(choice)),
        _ if argument == "kind" => bail!("'{text}' is not a valid abbreviation of an RNG"),
        _ => bail!("'{text}' is not a valid choice"),
    }
}

/// Tells whether the uniform generator was named.
fn select_kinds(kind: &Value, normal_kind: &Value, sample_kind: &Value) -> Result<bool> {
    #[rustfmt::skip]
    const UNIFORM: &[&str] = &[
        "Mersenne-Twister", "Wichmann-Hill", "Marsaglia-Multicarry", "Super-Duper", "Knuth-TAOCP", "L'Ecuyer-CMRG",
        "user-supplied",
    ];
    const NORMAL: &[&str] =
        &["Inversion", "Ahrens-Dieter", "Box-Muller", "Kinderman-Ramage", "Buggy Kinderman-Ramage", "user-supplied"];
    for (given, argument, choices) in [(kind, "kind", UNIFORM), (normal_kind, "normal.kind", NORMAL)] {
        if let Some(other) = choice(given, argument, choices)?.filter(|&chosen| chosen != choices[0]) {
            bail!("raot does not support {argument} = \"{other}\"; it has only \"{}\"", choices[0]);
        }
    }
    if let Some(sampler) = choice(sample_kind, "sample.kind", &["Rejection", "Rounding"])? {
        with_stream(|stream| stream.set_rounds_indices(sampler == "Rounding"));
        if sampler == "Rounding" {
            warn!("non-uniform 'Rounding' sampler used");
        }
    }
    Ok(!kind.is_null())
}

/// Seeds this thread's random numbers.
/// Differs from R: the only generator is the Mersenne Twister with inversion; asking for another is an error.
#[builtin(name = "set.seed", invisible)]
fn set_seed(
    seed: &Value,
    #[default = "NULL"] kind: &Value,
    #[default = "NULL"] normal_kind: &Value,
    #[default = "NULL"] sample_kind: &Value,
) -> Result<()> {
    select_kinds(kind, normal_kind, sample_kind)?;
    match seed.integers().ok().and_then(|seeds| seeds.first().copied()) {
        _ if seed.is_null() => with_stream(Stream::seed_unpredictably),
        None | Some(raot_core::NA_INTEGER) => bail!("supplied seed is not a valid integer"),
        Some(seed) => with_stream(|stream| stream.seed(seed as u32)),
    }
    publish();
    Ok(())
}

/// Gives the kinds of generator in use, and may set the way to sample.
#[builtin(name = "RNGkind", transparent)]
fn rng_kind(
    #[default = "NULL"] kind: &Value,
    #[default = "NULL"] normal_kind: &Value,
    #[default = "NULL"] sample_kind: &Value,
) -> Result<Value> {
    let sampler = if with_stream(Stream::rounds_indices) { "Rounding" } else { "Rejection" };
    if select_kinds(kind, normal_kind, sample_kind)? {
        with_stream(|stream| stream.seed((stream.uniform() * f64::from(u32::MAX)) as u32));
    }
    set_visible([kind, normal_kind, sample_kind].iter().all(|given| given.is_null()));
    Ok(Value::strings(["Mersenne-Twister", "Inversion", sampler]))
}
