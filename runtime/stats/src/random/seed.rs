//! Seeding, the kinds of generator, and `.Random.seed`, which is an active binding onto the thread's stream.

use std::cell::Cell;

use raot_core::builtin::{Builtin, Formal, Visibility};
use raot_core::{Arg, Call, Env, Kind, Result, Str, Value, bail, builtin, error, set_visible, warn};

use super::small_generators::Generator;
use super::stream::{Stream, with_stream};

const VARIABLE: &str = ".Random.seed";

/// The first element of `.Random.seed`, whose digits name the generator and the ways to sample and to draw normals.
fn code_of(generator: Generator, pairs_normals: bool, rounds_indices: bool) -> i32 {
    generator as i32 + if pairs_normals { 200 } else { 400 } + if rounds_indices { 0 } else { 10000 }
}

/// The generator, whether it pairs normal numbers, and whether it rounds indices.
fn kinds_of(code: i32) -> Option<(Generator, bool, bool)> {
    let (pairs_normals, rounds_indices) = (code / 100 % 100 == 2, code < 10000);
    let mut generators = Generator::ALL.into_iter().map(|(generator, _)| generator);
    let generator = generators.find(|&generator| code_of(generator, pairs_normals, rounds_indices) == code)?;
    Some((generator, pairs_normals, rounds_indices))
}

fn use_kinds(stream: &Stream, generator: Generator, pairs_normals: bool) {
    stream.generator.set(generator);
    stream.pairs_normals.set(pairs_normals);
}

fn load(stream: &Stream, seed: &Value) -> Result<()> {
    let unknown = || error!("raot does not support the kind of generator in this '.Random.seed'");
    let elements = seed.slice::<i32>().filter(|_| seed.kind() == Kind::Integer).unwrap_or_default();
    let (&code, saved) = elements.split_first().ok_or_else(unknown)?;
    let (generator, pairs_normals, rounds_indices) = kinds_of(code).ok_or_else(unknown)?;
    let (position, words) = match saved {
        [position, words @ ..] if generator == Generator::Twister => (*position as u32, words),
        _ => (u32::MAX, saved),
    };
    if words.len() < generator.size() {
        bail!("'.Random.seed' has wrong length");
    }
    use_kinds(stream, generator, pairs_normals);
    stream.set_rounds_indices(rounds_indices);
    stream.is_arbitrary.set(false);
    stream.set_state(position, words.iter().map(|&word| word as u32));
    Ok(())
}

fn saved(stream: &Stream) -> Value {
    let code = code_of(stream.generator.get(), stream.pairs_normals.get(), stream.rounds_indices());
    std::iter::once(code).chain(stream.state().map(|word| word as i32)).collect()
}

/// Gives an R session's `.Random.seed`, if it has one.
type Lender = fn() -> Option<Value>;

thread_local! {
    static LENDER: Cell<Option<Lender>> = const { Cell::new(None) };
    /// Whether the session uses a generator that raot lacks.
    static IS_FOREIGN: Cell<bool> = const { Cell::new(false) };
}

/// Makes the stream continue an R session's, whose seed starts with `code`. Only a draw fetches the rest.
pub fn borrow_seed(code: Option<i32>, lender: Lender) {
    let kinds = code.map_or(Some((Generator::Twister, false, false)), kinds_of);
    LENDER.set(Some(lender));
    IS_FOREIGN.set(kinds.is_none());
    with_stream(|stream| {
        stream.forget_seed();
        if let Some((generator, pairs_normals, rounds_indices)) = kinds {
            use_kinds(stream, generator, pairs_normals);
            stream.set_rounds_indices(rounds_indices);
        }
    });
}

pub(super) fn adopt_lent_seed(stream: &Stream) -> bool {
    LENDER.get().and_then(|lender| lender()).is_some_and(|seed| load(stream, &seed).is_ok())
}

/// The session's new seed, if the stream has been used since [`borrow_seed`].
pub fn return_seed() -> Result<Option<Value>> {
    with_stream(|stream| {
        // The second of Box and Muller's pair is not in the seed.
        if stream.is_seeded() && (IS_FOREIGN.get() || stream.pairs_normals.get()) {
            bail!(
                "compiled code shares only the default RNGkind() with a session, or \"L'Ecuyer-CMRG\" or \"Wichmann-Hill\" with the default normal.kind"
            );
        }
        Ok(stream.is_seeded().then(|| saved(stream)))
    })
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
            if LENDER.get().is_some() {
                stream.start();
            }
            Ok(saved(stream))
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
    matching: raot_core::builtin::Matching::Names,
    forces_first: "",
    run: access,
};

/// Continues from a seed that the program assigned before its first draw.
pub(super) fn adopt_variable(stream: &Stream) {
    if let Some(seed) = Env::global().peek(&Str::new(VARIABLE)).filter(|seed| seed.kind().is_atomic())
        && load(stream, &seed).is_err()
    {
        warn!("'.Random.seed' is not a seed of a generator that raot has, so ignored");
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

fn select_kinds(kind: &Value, normal_kind: &Value, sample_kind: &Value) -> Result<()> {
    #[rustfmt::skip]
    const UNIFORM: &[&str] = &[
        "Mersenne-Twister", "Wichmann-Hill", "Marsaglia-Multicarry", "Super-Duper", "Knuth-TAOCP", "L'Ecuyer-CMRG",
        "user-supplied",
    ];
    const NORMAL: &[&str] =
        &["Inversion", "Ahrens-Dieter", "Box-Muller", "Kinderman-Ramage", "Buggy Kinderman-Ramage", "user-supplied"];
    let (mut generator, mut pairs_normals) = with_stream(|stream| (stream.generator.get(), stream.pairs_normals.get()));
    if let Some(name) = choice(kind, "kind", UNIFORM)? {
        let known = Generator::ALL.into_iter().find(|(_, known_name)| *known_name == name);
        generator = known.ok_or_else(|| error!("raot does not support kind = \"{name}\""))?.0;
    }
    match choice(normal_kind, "normal.kind", NORMAL)? {
        Some(name @ ("Inversion" | "Box-Muller")) => pairs_normals = name == "Box-Muller",
        Some(name) => bail!("raot does not support normal.kind = \"{name}\""),
        None => {}
    }
    with_stream(|stream| {
        // The old generator seeds the new one.
        let seed = (!kind.is_null()).then(|| (stream.uniform() * f64::from(u32::MAX)) as u32);
        use_kinds(stream, generator, pairs_normals);
        seed.into_iter().for_each(|seed| stream.seed(seed));
    });
    if let Some(sampler) = choice(sample_kind, "sample.kind", &["Rejection", "Rounding"])? {
        with_stream(|stream| stream.set_rounds_indices(sampler == "Rounding"));
        if sampler == "Rounding" {
            warn!("non-uniform 'Rounding' sampler used");
        }
    }
    Ok(())
}

/// Seeds this thread's random numbers.
/// Differs from R: generators other than Mersenne-Twister, L'Ecuyer-CMRG and Wichmann-Hill, with Inversion or
/// Box-Muller, are refused.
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
        Some(seed) => with_stream(|stream| {
            stream.seed(seed as u32);
            stream.is_arbitrary.set(false);
        }),
    }
    publish();
    Ok(())
}

/// Gives the kinds of generator in use, and may set them.
#[builtin(name = "RNGkind", transparent)]
fn rng_kind(
    #[default = "NULL"] kind: &Value,
    #[default = "NULL"] normal_kind: &Value,
    #[default = "NULL"] sample_kind: &Value,
) -> Result<Value> {
    let before = with_stream(|stream| {
        let generator = Generator::ALL.into_iter().find(|(generator, _)| *generator == stream.generator.get());
        [
            generator.map_or("", |(_, name)| name),
            if stream.pairs_normals.get() { "Box-Muller" } else { "Inversion" },
            if stream.rounds_indices() { "Rounding" } else { "Rejection" },
        ]
    });
    select_kinds(kind, normal_kind, sample_kind)?;
    set_visible([kind, normal_kind, sample_kind].iter().all(|given| given.is_null()));
    Ok(Value::strings(before))
}
