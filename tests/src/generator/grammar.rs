//! Expands the templates of `grammar.txt` at random.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::code::{Code, HOLE, mentions};
use super::random::Random;

pub const STATEMENTS: [&str; 4] = ["S", "5", "7", "8"];
const DEEPEST_LOOP: usize = 2;
const DEEPEST_STATEMENT: usize = 3;

struct Section {
    sort: &'static str,
    description: &'static str,
    rules: Vec<(usize, &'static str)>,
}

static SECTIONS: LazyLock<Vec<Section>> = LazyLock::new(|| {
    let mut sections: Vec<Section> = Vec::new();
    for line in include_str!("grammar.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (head, rest) = line.split_once(' ').expect("a line has two parts");
        match (head.parse(), sections.last_mut()) {
            (Ok(weight), Some(section)) => section.rules.push((weight, rest)),
            _ => sections.push(Section { sort: head.trim_matches(['[', ']']), description: rest, rules: Vec::new() }),
        }
    }
    sections
});

fn section(sort: &str) -> &'static Section {
    SECTIONS.iter().find(|section| section.sort == sort).unwrap_or_else(|| panic!("the grammar has no sort {sort}"))
}

/// The names of the helpers. Each calls only later ones, and itself.
pub fn helpers() -> impl Iterator<Item = &'static str> {
    SECTIONS.iter().filter(|section| section.description.starts_with("helper")).map(|section| section.sort)
}

/// Where code will stand.
#[derive(Clone, Copy, Default)]
struct Place {
    loops: usize,
    statements: usize,
    /// How much deeper the expression may get.
    room: usize,
    helper: Option<&'static str>,
}

pub struct Writer {
    pub random: Random,
    /// Each writer favours some rules and leaves others out, so that rare rules meet each other.
    bias: HashMap<&'static str, usize>,
}

/// Subscripts do not count, as they never nest deeply.
fn has_parts(template: &str) -> bool {
    let is_part = |sort: char| (sort.is_ascii_uppercase() || sort.is_ascii_digit()) && !"KORQJ".contains(sort);
    template.split('@').skip(1).any(|rest| rest.starts_with(is_part))
}

/// Whether the template is just another sort.
fn is_alias(template: &str) -> bool {
    template.len() == 2 && has_parts(template)
}

impl Writer {
    pub fn new(random: Random) -> Self {
        Self { random, bias: HashMap::new() }
    }

    /// The top of a function, or a helper.
    pub fn write(&mut self, sort: &'static str) -> Code {
        let helper = helpers().find(|&name| name == sort);
        self.expand(sort, Place { helper, room: 2, statements: if helper.is_some() { 2 } else { 0 }, loops: 0 })
    }

    fn expand(&mut self, sort: &'static str, mut place: Place) -> Code {
        let template = self.rule(sort, place);
        match sort {
            "P" => place.loops += 1,
            _ if STATEMENTS.contains(&sort) => {
                (place.statements, place.room) = (place.statements + 1, self.random.pick(&[0, 1, 1, 2, 2, 3]))
            }
            "T" | "B" | "U" => {}
            _ => place.room = place.room.saturating_sub(usize::from(!is_alias(template))),
        }
        let template = self.choose_words(template);
        let mut pieces = template.split('@');
        let mut code = Code::leaf(sort, pieces.next().unwrap_or_default());
        let mut variables = HashMap::new();
        for piece in pieces {
            let (letter, rest) = piece.split_at(1);
            match letter {
                "i" => code.text += if place.loops < 2 { "i" } else { "j" },
                "=" => code.text += self.arrow(place),
                _ if letter < "a" => {
                    code.text.push(HOLE);
                    code.parts.push(self.expand(section(letter).sort, place));
                }
                _ => code.text += *variables.entry(letter).or_insert_with(|| self.rule(letter, place)),
            }
            code.text += rest;
        }
        code
    }

    fn arrow(&mut self, place: Place) -> &'static str {
        let has_effects = place.helper.is_some_and(|name| section(name).description.ends_with("effects"));
        if has_effects && !self.random.one_in(4) { "<<-" } else { "<-" }
    }

    fn choose_words(&mut self, template: &str) -> String {
        let Some((before, rest)) = template.split_once("@{") else { return template.to_owned() };
        let (words, after) = rest.split_once('}').expect("a choice is closed");
        [before, self.random.pick(&words.split(' ').collect::<Vec<_>>()), &self.choose_words(after)].concat()
    }

    fn rule(&mut self, sort: &str, place: Place) -> &'static str {
        let mut rules = section(sort).rules.clone();
        rules.retain(|(_, template)| place.helper == Some(sort) || is_allowed(sort, template, place));
        let is_leaf = |template: &str| !has_parts(template) || is_alias(template);
        let must_end =
            place.room == 0 && !STATEMENTS.contains(&sort) && rules.iter().any(|(_, template)| !has_parts(template));
        rules.retain(|(_, template)| !must_end || is_leaf(template));
        let mut biased = rules.clone();
        for (weight, template) in &mut biased {
            *weight *= *self.bias.entry(template).or_insert_with(|| self.random.pick(&[0, 1, 1, 1, 8]));
        }
        self.random.weighted(&biased).or_else(|| self.random.weighted(&rules)).expect("some rule is allowed")
    }
}

fn is_allowed(sort: &str, template: &str, place: Place) -> bool {
    let too_early = place.helper.map_or(0, |helper| 1 + helpers().take_while(|&name| name != helper).count());
    !(helpers().take(too_early).any(|name| mentions(template, name))
        || template.contains("@{next break}") && place.loops == 0 && sort == "S"
        || template == "@P" && (place.loops >= DEEPEST_LOOP || place.statements >= DEEPEST_STATEMENT)
        || ["5", "7"].contains(&sort)
            && template.contains(&format!("@{sort}"))
            && place.statements >= DEEPEST_STATEMENT
        || sort == "S" && template.contains("{ @") && place.statements >= DEEPEST_STATEMENT)
}
