//! One generated function with its helpers, and programs made of many.

use super::code::{Code, laid_out, mentions, with_suffix};
use super::grammar::{Writer, helpers};
use super::inputs::Set;
use super::random::Random;

/// The variables that no input sets.
const LOCALS: [(&str, &str); 17] = [
    ("i", "1L"),
    ("j", "2L"),
    ("total", "0"),
    ("grown", "numeric(0)"),
    ("collected", "NULL"),
    ("word", r#""b""#),
    ("words", r#"c("a", "c", "b", "a", NA)"#),
    ("counts", "setNames(c(1, 2, 3), letters[1:3])"),
    ("theta", "c(a = 0.5, b = 2, c = -3)"),
    ("score", "1"),
    ("frame", "data.frame(a = c(1, 2, 3), b = 4:6, c = c(0.5, NA, 2), d = letters[3:1])"),
    ("out", "list()"),
    ("near", "0"),
    ("nears", "0"),
    ("rows", "list(c(1, 2, 3), c(4, 5, 6, 7))"),
    ("store", "list2env(list(vector = c(1, 2, 3, 4)))"),
    ("cube", "array(1:27 / 2, c(3, 3, 3))"),
];
const NUMBERS: [&str; 17] =
    ["a", "b", "p", "q", "u", "e", "x", "y", "z", "w", "A", "B", "M", "total", "counts", "near", "nears"];
/// Longer functions seldom run to their end, and are slow to compile.
const LONGEST_SOURCE: usize = 600;

/// How the inputs reach the code.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Locals,
    /// As arguments, which the code forces when it first needs them.
    Promises,
    /// As arguments whose types the compiler has to guess.
    Unknown,
    /// As global variables, with the code at top level.
    Script,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    pub style: Style,
    /// The variables whose numbers alone are reported, which lets the compiler drop their names.
    pub unnamed: Vec<&'static str>,
    /// The parts are the top of the function, and then its helpers.
    pub code: Code,
}

impl Case {
    pub fn generate(random: &mut Random) -> Self {
        loop {
            let mut writer = Writer::new(Random::new(random.bits()));
            let mut code = Code { sort: "", text: String::new(), parts: vec![writer.write("T")] };
            for name in helpers() {
                if code.parts.iter().any(|part| mentions(&part.source(), name)) {
                    code.parts.push(writer.write(name));
                }
            }
            let styles = [(4, Style::Locals), (1, Style::Promises), (2, Style::Unknown), (2, Style::Script)];
            let hides_names = random.one_in(2);
            let unnamed = NUMBERS.into_iter().filter(|_| hides_names && !random.one_in(5)).collect();
            let case = Self { style: random.weighted(&styles).unwrap_or(Style::Locals), unnamed, code };
            if case.statements().len() <= LONGEST_SOURCE {
                return case;
            }
        }
    }

    /// The helpers that are still called, and then the top.
    pub fn statements(&self) -> String {
        let with_helper = |source: String, helper: &Code| match mentions(&source, helper.sort) {
            true => format!("{} <- {}; {source}", helper.sort, helper.source()),
            false => source,
        };
        self.code.parts[1..].iter().fold(self.code.parts[0].source(), with_helper)
    }

    /// Defines the function, and checks it on each set of inputs.
    fn source(&self, label: usize, input_names: &[&'static str]) -> String {
        let statements = self.statements();
        let given: Vec<&str> = input_names.iter().copied().filter(|name| mentions(&statements, name)).collect();
        let locals: Vec<_> = LOCALS.into_iter().filter(|(name, _)| mentions(&statements, name)).collect();
        let mut names: Vec<&str> = given.iter().copied().chain(locals.iter().map(|(name, _)| *name)).collect();
        let each = |names: &[&str], form: &str, separator: &str| {
            names.iter().map(|name| form.replace('_', name)).collect::<Vec<_>>().join(separator)
        };
        let start: String = locals.iter().map(|(name, value)| format!("{name} <- {value}; ")).collect();
        let report =
            |name: &&str| if self.unnamed.contains(name) { "_ = as.numeric(_)" } else { "_ = _" }.replace('_', name);
        let body = format!("{start}{statements}; list({})", names.iter().map(report).collect::<Vec<_>>().join(", "));
        let (formals, unpack) = (given.join(", "), each(&given, "_ <- d$_; ", ""));
        let (function, call) = match self.style {
            Style::Locals => (format!("function(d) {{ {unpack}{body} }}"), format!("f{label}(d)")),
            Style::Promises => {
                (format!("function({formals}) {{ {body} }}"), format!("f{label}({})", each(&given, "d$_", ", ")))
            }
            Style::Unknown => (
                format!("function({formals}) {{ list({formals}); {body} }}"),
                format!("f{label}({})", each(&given, "opaque(d)$_", ", ")),
            ),
            Style::Script => {
                // Redefining a function of the library would reach the other cases.
                let body = ["abs", "sqrt", "floor", "max", "length"]
                    .iter()
                    .fold(body, |body, name| body.replace(&format!("{name} <- "), "unused <- "));
                names.extend(helpers().chain(["tmp", "span", "other", "third"]));
                let (suffix, unpack) = (format!("_{label}"), each(&given, &format!("_~{label} <- d$_; "), ""));
                let body = unpack.replace('~', "_") + &with_suffix(&body, &names, &suffix);
                return laid_out(&format!("for (d in inputs()) check({label}, {{ {body} }}, d)"));
            }
        };
        laid_out(&format!("f{label} <- {function}; for (d in inputs()) check({label}, {call}, d)"))
    }
}

/// The source of a program. Its cases are labelled from 0, each under a line `# Case LABEL`.
pub fn program(cases: &[Case], sets: &[Set]) -> String {
    let names: Vec<&str> = sets[0].values.iter().map(|(name, _)| *name).collect();
    let statements: Vec<String> = cases.iter().map(Case::statements).collect();
    let list = |(place, set): (usize, &Set)| {
        let used = set.values.iter().filter(|(name, _)| statements.iter().any(|source| mentions(source, name)));
        let fields: String = used.map(|(name, value)| format!(", {name} = {value}")).collect();
        format!("  list(list(number = {}L, place = {}L{fields}))", set.number, place + 1)
    };
    // The compiler takes the type of `c()` of lists from the first.
    let lists = sets.iter().enumerate().map(list).collect::<Vec<_>>().join(",\n");
    let cases: String = cases
        .iter()
        .enumerate()
        .map(|(label, case)| format!("\n# Case {label}\n{}", case.source(label, &names)))
        .collect();
    format!("{}\ninputs <- function() c(\n{lists}\n)\npristine <- inputs()\n{cases}", include_str!("harness.R"))
}
