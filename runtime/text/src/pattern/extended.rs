//! Translates POSIX extended regular expressions, with the additions that R's help page lists.

use std::cmp::Reverse;

use super::{PatternError, Scan, Searched, Translation, Variant, push_literal, unicode_class};

const MAX_REPEAT: usize = 255;
const MAX_DEPTH: usize = 100;
const NEVER: &str = "[a&&b]";

type Parsed<T> = Result<T, &'static str>;

pub(super) fn translate(pattern: &str, variant: Variant) -> Searched<Translation> {
    let result = Translation::default();
    let mut parser = Parser { rest: pattern, variant, result, depth: 0, choices: 0, lazy: false, has_overlap: false };
    let whole = parser.alternatives().map_err(|reason| PatternError {
        warning: Some(format!("TRE pattern compilation error '{reason}'")),
        message: format!("invalid regular expression '{pattern}', reason '{reason}'"),
    })?;
    let mut result = parser.result;
    result.source = format!("(?s){}", whole.source);
    if variant.ascii && !result.needs_backtracking {
        for assertion in [r"\b", r"\<", r"\>"] {
            result.source = result.source.replace(assertion, &format!("(?-u:{assertion})"));
        }
    }
    result.needs_tags |= parser.has_overlap && !result.group_names.is_empty() && parser.choices > 2;
    result.needs_longest = parser.choices > 1 && !parser.lazy;
    Ok(result)
}

/// A translated part of the pattern.
#[derive(Default)]
struct Piece {
    source: String,
    /// Roughly how many characters it matches, to put longer alternatives first.
    length: usize,
}

impl Piece {
    fn new(source: impl Into<String>, length: usize) -> Self {
        Self { source: source.into(), length }
    }

    fn literal(text: &str) -> Self {
        let mut source = String::new();
        text.chars().for_each(|character| push_literal(&mut source, character));
        Self { source, length: text.chars().count() }
    }
}

/// Whether each is plain text that starts none of the others, so that at most one can match at any place.
fn are_distinct_words(branches: &[Piece]) -> bool {
    let mut words: Vec<String> = branches.iter().map(|branch| branch.source.to_ascii_lowercase()).collect();
    words.sort_unstable();
    words.iter().all(|word| word.bytes().all(|byte| byte.is_ascii_alphanumeric()))
        && words.windows(2).all(|pair| !pair[1].starts_with(&pair[0]))
}

struct Parser<'a> {
    rest: &'a str,
    variant: Variant,
    result: Translation,
    depth: usize,
    /// A measure of the ways to match. With one greedy repetition the first match is the longest.
    choices: usize,
    lazy: bool,
    /// Whether two alternatives might match at one place.
    has_overlap: bool,
}

impl Parser<'_> {
    fn alternatives(&mut self) -> Parsed<Piece> {
        let groups_before = self.result.group_names.len();
        let mut branches = vec![self.branch()?];
        while self.rest.eat("|") {
            self.choices += 2;
            branches.push(self.branch()?);
        }
        self.has_overlap |= branches.len() > 1 && !are_distinct_words(&branches);
        // Among matches of one length, POSIX gives each group the longest text that it can have.
        let movable =
            self.result.group_names.len() == groups_before && !branches.iter().any(|b| b.source.contains("(?i)"));
        if movable && !self.lazy {
            branches.sort_by_key(|branch| Reverse(branch.length));
        }
        let sources: Vec<&str> = branches.iter().map(|branch| branch.source.as_str()).collect();
        Ok(Piece::new(sources.join("|"), branches[0].length))
    }

    fn branch(&mut self) -> Parsed<Piece> {
        let mut branch = Piece::default();
        while !(self.rest.is_empty() || self.rest.starts_with('|') || self.depth > 0 && self.rest.starts_with(')')) {
            let groups_before = self.result.group_names.len();
            let atom = self.atom()?;
            let piece = self.repetitions(atom, self.result.group_names.len() > groups_before)?;
            branch.source.push_str(&piece.source);
            branch.length = branch.length.saturating_add(piece.length);
        }
        Ok(branch)
    }

    fn repetitions(&mut self, mut piece: Piece, has_groups: bool) -> Parsed<Piece> {
        while self.rest.starts_with(['*', '+', '?', '{']) {
            let operator = self.rest.take_char();
            let (least, most) = match operator {
                Some('*') => (0, None),
                Some('+') => (1, None),
                Some('?') => (0, Some(1)),
                _ => self.bounds()?,
            };
            let lazy = self.rest.eat("?");
            if !lazy && self.rest.starts_with(['*', '+']) {
                return Err("Invalid use of repetition operators");
            }
            self.lazy |= lazy;
            self.result.needs_tags |= lazy || has_groups && most != Some(1);
            if piece.length == 0 {
                // Repeating an assertion or nothing only makes it optional or leaves it as it is.
                if least == 0 && !piece.source.is_empty() {
                    piece.source = format!("(?:{}|)", piece.source);
                }
                continue;
            }
            self.choices += if most == Some(least) { 0 } else { piece.length.min(2) };
            let upper = most.map_or(String::new(), |most| most.to_string());
            piece.source = format!("(?:{}){{{least},{upper}}}{}", piece.source, if lazy { "?" } else { "" });
            piece.length = piece.length.saturating_mul(most.unwrap_or(MAX_REPEAT));
        }
        Ok(piece)
    }

    fn bounds(&mut self) -> Parsed<(usize, Option<usize>)> {
        const INVALID: &str = "Invalid contents of {}";
        let Some((inside, rest)) = self.rest.split_once('}') else {
            return Err(if self.rest.is_empty() { "Missing '}'" } else { INVALID });
        };
        self.rest = rest;
        let count = |digits: &str| digits.parse().ok().filter(|&count| count <= MAX_REPEAT).ok_or(INVALID);
        let (least, most) = match inside.split_once(',') {
            None => (count(inside)?, Some(count(inside)?)),
            Some(("", "0")) => return Err(INVALID),
            Some(("", "")) => (1, Some(1)),
            // Without a lower bound, R allows one repetition more than is written.
            Some(("", most)) => (0, Some(count(most)? + 1)),
            Some((least, "")) => (count(least)?, None),
            Some((least, most)) => (count(least)?, Some(count(most)?)),
        };
        if most.is_some_and(|most| most < least) { Err(INVALID) } else { Ok((least, most)) }
    }

    fn atom(&mut self) -> Parsed<Piece> {
        if self.rest.starts_with(['*', '+', '?', '{']) {
            return Ok(Piece::default());
        }
        Ok(match self.rest.take_char().ok_or("Invalid regexp")? {
            '(' => self.group()?,
            '[' => self.bracket()?,
            '\\' => self.escape()?,
            '.' => Piece::new(".", 1),
            '^' => Piece::new(if self.variant.shifted_anchors { NEVER } else { r"\A" }, 0),
            '$' => Piece::new(r"\z", 0),
            other => Piece::literal(other.encode_utf8(&mut [0; 4])),
        })
    }

    fn group(&mut self) -> Parsed<Piece> {
        let mut opening = "(";
        if self.rest.eat("?#") {
            self.rest = self.rest.split_once(')').ok_or("Invalid regexp")?.1;
            return Ok(Piece::default());
        } else if self.rest.eat("?i)") {
            return Ok(Piece::new("(?i)", 0));
        } else if self.rest.eat("?-i)") {
            return Ok(Piece::new("(?-i)", 0));
        } else if self.rest.eat("?") {
            let forms = [(":", "(?:"), ("i:", "(?i:"), ("-i:", "(?-i:")];
            opening = forms.into_iter().find(|(flags, _)| self.rest.eat(flags)).ok_or("Invalid regexp")?.1;
        } else {
            self.result.group_names.push(String::new());
        }
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err("Out of memory");
        }
        let inside = self.alternatives()?;
        self.depth -= 1;
        if !self.rest.eat(")") {
            return Err("Missing ')'");
        }
        Ok(Piece::new(format!("{opening}{})", inside.source), inside.length))
    }

    fn class(&mut self, name: &str) -> Parsed<String> {
        let members = unicode_class(name).ok_or("Unknown character class name")?;
        self.result.uses_unicode_classes |= !name.ends_with("digit");
        Ok(if self.variant.ascii { format!("[:{name}:]") } else { format!("[{members}]") })
    }

    fn bracket(&mut self) -> Parsed<Piece> {
        const UNCLOSED: &str = "Missing ']'";
        let mut source = String::from(if self.rest.eat("^") { "[^" } else { "[" });
        let mut is_first = true;
        while is_first || !self.rest.eat("]") {
            if self.rest.starts_with("[.") || self.rest.starts_with("[=") {
                return Err("Unknown collating element");
            } else if self.rest.eat("[:") {
                let (name, rest) = self.rest.split_once(":]").ok_or("Unknown character class name")?;
                self.rest = rest;
                source.push_str(&self.class(name)?);
            } else {
                let low = self.rest.take_char().ok_or(UNCLOSED)?;
                push_literal(&mut source, low);
                if !self.rest.starts_with("-]") && self.rest.eat("-") {
                    let high = self.rest.take_char().ok_or(UNCLOSED)?;
                    if high < low {
                        return Err("Invalid character range");
                    }
                    source.push('-');
                    push_literal(&mut source, high);
                } else if low == '-' && !is_first && !self.rest.starts_with(']') {
                    return Err("Invalid character range");
                }
            }
            is_first = false;
        }
        Ok(Piece::new(source + "]", 1))
    }

    fn escape(&mut self) -> Parsed<Piece> {
        let escaped = self.rest.take_char().ok_or("Trailing backslash")?;
        let negation = if escaped.is_ascii_uppercase() { "^" } else { "" };
        Ok(match escaped {
            'd' | 'D' => Piece::new(format!("[{negation}0-9]"), 1),
            's' | 'S' => Piece::new(format!("[{negation}{}]", self.class("space")?), 1),
            'w' | 'W' => Piece::new(format!("[{negation}_{}]", self.class("alnum")?), 1),
            'b' | 'B' | '<' | '>' => self.word_assertion(escaped),
            '0' => Piece::default(),
            '1'..='9' => {
                if escaped.to_digit(10).is_some_and(|group| group as usize > self.result.group_names.len()) {
                    return Err("Invalid back reference");
                }
                self.result.needs_backtracking = true;
                Piece::new(format!("(?:\\{escaped})"), 1)
            }
            'Q' => {
                let (quoted, rest) = self.rest.split_once(r"\E").unwrap_or((self.rest, ""));
                self.rest = rest;
                Piece::literal(quoted)
            }
            'x' => Piece::literal(self.hexadecimal()?.encode_utf8(&mut [0; 4])),
            'a' => Piece::literal("\x07"),
            'e' => Piece::literal("\x1b"),
            'f' => Piece::literal("\x0c"),
            'n' => Piece::literal("\n"),
            'r' => Piece::literal("\r"),
            't' => Piece::literal("\t"),
            other => Piece::literal(other.encode_utf8(&mut [0; 4])),
        })
    }

    /// In R, both ends of the text count as word boundaries whatever stands there.
    fn word_assertion(&mut self, kind: char) -> Piece {
        self.result.needs_shifted_anchors = true;
        self.result.uses_unicode_classes = true;
        self.result.needs_backtracking |= kind == 'B';
        let source = match kind {
            'b' => r"(?:\b|\A|\z)",
            'B' => r"(?!\A|\z)\B",
            '<' => r"\<",
            _ => r"\>",
        };
        Piece::new(source, 0)
    }

    fn hexadecimal(&mut self) -> Parsed<char> {
        let (digits, rest) = if self.rest.eat("{") {
            self.rest.split_once('}').ok_or("Missing '}'")?
        } else {
            self.rest.split_at(self.rest.bytes().take(2).take_while(u8::is_ascii_hexdigit).count())
        };
        self.rest = rest;
        if digits.is_empty() {
            return Ok('\0');
        }
        u32::from_str_radix(digits, 16).ok().and_then(char::from_u32).ok_or("Invalid regexp")
    }
}
