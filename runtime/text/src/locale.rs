//! Asking for and choosing the locale.

use raot_core::locale::{CATEGORIES, Locale};
use raot_core::{Result, Str, bail, builtin, builtin::invalid, warn};

const SET_BY_ALL: [&str; 4] = ["LC_COLLATE", "LC_CTYPE", "LC_MONETARY", "LC_TIME"];

fn number_of(category: &str) -> Result<usize> {
    CATEGORIES.iter().position(|&known| known == category).ok_or_else(|| invalid("category"))
}

/// The name of the locale, for one category or for all.
#[builtin(name = "Sys.getlocale")]
fn get_locale(#[default = "\"LC_ALL\""] category: Str) -> Result<String> {
    if category != "LC_ALL" {
        return Ok(Locale::current(number_of(&category)?).name.clone());
    }
    let names = || CATEGORIES.iter().enumerate().map(|(number, category)| (category, &Locale::current(number).name));
    if names().all(|(_, name)| name == "C") {
        return Ok("C".to_owned());
    }
    Ok(names().map(|(category, name)| format!("{category}={name}")).collect::<Vec<_>>().join(";"))
}

/// Why a program would not then behave as in R.
fn obstacle(category: &str, locale: &'static Locale) -> Option<&'static str> {
    match category {
        "LC_CTYPE" if !locale.is_utf8() => Some("its text is always UTF-8"),
        "LC_NUMERIC" if locale.item(libc::RADIXCHAR) != b"." => Some("use options(OutDec = ) for another decimal mark"),
        "LC_MESSAGES" if !locale.has_no_language() && !locale.name.starts_with("en_") => {
            Some("its messages are English")
        }
        _ => None,
    }
}

/// Chooses the locale, which decides the order of strings and the words in dates.
/// Differs from R: a choice that would change the encoding, the decimal mark or the language of messages is refused.
#[builtin(name = "Sys.setlocale")]
fn set_locale(#[default = "\"LC_ALL\""] category: Str, #[default = "\"\""] locale: Str) -> Result<String> {
    let changed = if category == "LC_ALL" { &SET_BY_ALL[..] } else { &[category.as_str()] };
    let numbers = changed.iter().map(|category| number_of(category)).collect::<Result<Vec<_>>>()?;
    let chosen = Locale::named(&locale);
    if chosen.is_none() && !locale.is_empty() {
        warn!("OS reports request to set locale to \"{locale}\" cannot be honored");
        return Ok(String::new());
    }
    if let Some(reason) = changed.iter().find_map(|category| obstacle(category, chosen?)) {
        bail!("raot does not support setting {category} to \"{locale}\": {reason}; LC_COLLATE and LC_TIME can be any");
    }
    for number in numbers {
        chosen.unwrap_or_else(|| Locale::of_environment(number)).choose(number);
    }
    get_locale(category)
}
