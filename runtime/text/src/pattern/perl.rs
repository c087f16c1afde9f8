//! Translates Perl-compatible regular expressions.
//!
//! `\w`, `\d`, `\s`, `\b` and the POSIX classes are ASCII unless the pattern starts with `(*UCP)`.

use super::{PatternError, Scan, Searched, Translation, Variant, push_literal};

const ASCII_BOUNDARY: &str = r"(?-u:\b)";
const ASCII_NON_BOUNDARY: &str = r"(?-u:\B)";
const HORIZONTAL_SPACE: &str = r"\t\p{Zs}\x{180e}";
const VERTICAL_SPACE: &str = r"\n-\r\x{85}\x{2028}\x{2029}";
const POSIX_CLASSES: [&str; 14] = [
    "alnum", "alpha", "ascii", "blank", "cntrl", "digit", "graph", "lower", "print", "punct", "space", "upper", "word",
    "xdigit",
];

pub(super) fn translate(pattern: &str, variant: Variant) -> Searched<Translation> {
    let mut parser = Parser {
        pattern,
        rest: pattern,
        variant,
        result: Translation::default(),
        unicode_classes: false,
        flags: Flags::default(),
        open_groups: Vec::new(),
        repeatable: false,
    };
    while let Some(option) = ["(*UCP)", "(*UTF8)", "(*UTF)", "(*LF)"].into_iter().find(|option| parser.rest.eat(option))
    {
        parser.unicode_classes |= option == "(*UCP)";
    }
    while !parser.rest.is_empty() {
        parser.item()?;
    }
    if !parser.open_groups.is_empty() {
        return Err(parser.invalid("missing closing parenthesis"));
    }
    let mut result = parser.result;
    if result.needs_backtracking {
        // The backtracking engine has no ASCII word boundary of its own.
        let boundary = "(?:(?<=W)(?!W)|(?<!W)(?=W))".replace('W', "[0-9A-Za-z_]");
        result.source =
            result.source.replace(ASCII_BOUNDARY, &boundary).replace(ASCII_NON_BOUNDARY, &format!("(?!{boundary})"));
    }
    Ok(result)
}

/// The options that change how the pattern is translated; the engine handles the others.
#[derive(Clone, Copy, Default)]
struct Flags {
    free_spacing: bool,
    multiline: bool,
}

/// What an escape stands for, inside or outside brackets.
enum Member {
    Character(char),
    Class(String),
}

struct Parser<'a> {
    pattern: &'a str,
    rest: &'a str,
    variant: Variant,
    result: Translation,
    unicode_classes: bool,
    flags: Flags,
    /// The flags to restore at the end of each open group.
    open_groups: Vec<Flags>,
    repeatable: bool,
}

impl<'a> Parser<'a> {
    fn invalid(&self, reason: &str) -> Box<PatternError> {
        Box::new(PatternError {
            warning: Some(format!("PCRE pattern compilation error\n\t'{reason}'\n\tat '{}'", self.rest)),
            message: format!("invalid regular expression '{}'", self.pattern),
        })
    }

    /// An error that points at the character just taken.
    fn invalid_previous(&mut self, reason: &str) -> Box<PatternError> {
        let end = self.pattern.len() - self.rest.len();
        self.rest = &self.pattern[self.pattern[..end].char_indices().next_back().map_or(0, |(start, _)| start)..];
        self.invalid(reason)
    }

    fn take_while(&mut self, limit: usize, accept: impl Fn(&u8) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.bytes().take(limit).take_while(accept).count());
        self.rest = rest;
        taken
    }

    fn take_until(&mut self, end: &str) -> Searched<&'a str> {
        let (taken, rest) = self.rest.split_once(end).ok_or_else(|| self.invalid("missing terminator"))?;
        self.rest = rest;
        Ok(taken)
    }

    fn emit(&mut self, source: &str) {
        self.result.source.push_str(source);
    }

    fn emit_backtracking(&mut self, source: &str) {
        self.result.needs_backtracking = true;
        self.emit(source);
    }

    fn item(&mut self) -> Searched<()> {
        if self.repetition()? {
            return Ok(());
        }
        let was_repeatable = std::mem::replace(&mut self.repeatable, true);
        match self.rest.take_char().unwrap_or_default() {
            '(' => self.group()?,
            ')' => {
                let outer = self.open_groups.pop();
                self.flags = outer.ok_or_else(|| self.invalid_previous("unmatched closing parenthesis"))?;
                self.emit(")");
            }
            '[' => self.bracket()?,
            '\\' => self.escape()?,
            '.' => self.emit("."),
            '|' => {
                self.repeatable = false;
                self.emit("|");
            }
            '^' => {
                self.repeatable = false;
                self.result.needs_shifted_anchors |= self.flags.multiline;
                if self.flags.multiline && self.variant.shifted_anchors {
                    self.emit_backtracking(r"(?!\z)");
                }
                self.emit("^");
            }
            '$' if self.flags.multiline => self.emit("$"),
            '$' => self.end_of_text(),
            '#' if self.flags.free_spacing => {
                self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
                self.repeatable = was_repeatable;
            }
            space if self.flags.free_spacing && space.is_ascii_whitespace() => self.repeatable = was_repeatable,
            other => push_literal(&mut self.result.source, other),
        }
        Ok(())
    }

    fn end_of_text(&mut self) {
        self.result.needs_shifted_anchors = true;
        if self.variant.shifted_anchors { self.emit_backtracking(r"(?=\n?\z)") } else { self.emit(r"\z") }
    }

    /// Translates a quantifier if one is next. A brace that starts none is an ordinary character.
    fn repetition(&mut self) -> Searched<bool> {
        let is_count = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let length = match self.rest.strip_prefix('{').and_then(|rest| rest.split_once('}')) {
            Some((inside, _)) => {
                let (least, most) = inside.split_once(',').unwrap_or((inside, ""));
                if least.is_empty() || !is_count(least) || !is_count(most) {
                    return Ok(false);
                }
                if most.parse::<u64>().is_ok_and(|most| least.parse().is_ok_and(|least| most < least)) {
                    return Err(self.invalid("numbers out of order in {} quantifier"));
                }
                inside.len() + 2
            }
            None if self.rest.starts_with(['*', '+', '?']) => 1,
            None => return Ok(false),
        };
        if !std::mem::take(&mut self.repeatable) {
            return Err(self.invalid("quantifier does not follow a repeatable item"));
        }
        let quantifier = self.take_while(length, |_| true);
        self.emit(quantifier);
        if self.rest.eat("?") {
            self.emit("?");
        } else if self.rest.eat("+") {
            self.emit_backtracking("+");
        }
        Ok(true)
    }

    fn open(&mut self, opening: &str) {
        self.repeatable = false;
        self.open_groups.push(self.flags);
        self.emit(opening);
    }

    fn open_capture(&mut self, name: &str) {
        self.result.group_names.push(name.to_owned());
        self.open("(");
    }

    fn group(&mut self) -> Searched<()> {
        if self.rest.eat("*SKIP)(*FAIL)") || self.rest.eat("*SKIP)(*F)") || self.rest.eat("*SKIP)(?!)") {
            let marker = self.result.group_names.len() + self.result.skip_markers.len() + 1;
            self.result.skip_markers.push(marker);
            self.emit_backtracking("()");
        } else if self.rest.eat("*FAIL)") || self.rest.eat("*F)") {
            self.emit("[a&&b]");
        } else if self.rest.starts_with("?|")
            || self.rest.strip_prefix('*').is_some_and(|r| r.starts_with(char::is_alphabetic))
        {
            return Err(PatternError::unsupported(self.pattern, "it has a branch reset or a control verb").into());
        } else if !self.rest.eat("?") {
            self.open_capture("");
        } else if self.rest.eat("#") {
            self.take_until(")")?;
        } else if let Some(kind) = ["=", "!", "<=", "<!", ">"].into_iter().find(|kind| self.rest.eat(kind)) {
            self.result.needs_backtracking = true;
            self.open(&format!("(?{kind}"));
        } else if let Some((_, end)) = [("<", ">"), ("P<", ">"), ("'", "'")].into_iter().find(|(o, _)| self.rest.eat(o))
        {
            let name = self.take_until(end)?;
            self.open_capture(name);
        } else if self.rest.eat("P=") {
            let name = self.take_until(")")?;
            self.refer(r"\k", name)?;
        } else if self.rest.eat("R)") {
            self.emit_backtracking(r"\g<0>");
        } else if self.rest.eat("&")
            || self.rest.eat("P>")
            || self.rest.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit())
        {
            let name = self.take_until(")")?;
            self.refer(r"\g", name)?;
        } else if self.rest.eat("(") {
            self.condition()?;
        } else {
            self.options()?;
        }
        Ok(())
    }

    fn condition(&mut self) -> Searched<()> {
        self.result.needs_backtracking = true;
        if self.rest.starts_with('?') {
            self.open("(?");
            return self.group();
        }
        let name = self.take_until(")")?.trim_matches(['<', '>', '\'']);
        let condition = if name == "DEFINE" { name.to_owned() } else { self.group_number(name)?.to_string() };
        self.open(&format!("(?({condition})"));
        Ok(())
    }

    fn options(&mut self) -> Searched<()> {
        let letters = self.take_while(usize::MAX, |byte| b"imsxU-".contains(byte));
        let (on, off) = letters.split_once('-').unwrap_or((letters, ""));
        let mut for_engine = on.replace('x', "");
        if off.contains(|letter| letter != 'x') {
            for_engine = format!("{for_engine}-{}", off.replace('x', ""));
        }
        if self.rest.eat(":") {
            self.open(&format!("(?{for_engine}:"));
        } else if !self.rest.eat(")") {
            return Err(self.invalid("unrecognized character after (? or (?-"));
        } else if !for_engine.is_empty() {
            self.emit(&format!("(?{for_engine})"));
        }
        let update = |flag: bool, letter: char| (flag || on.contains(letter)) && !off.contains(letter);
        self.flags =
            Flags { free_spacing: update(self.flags.free_spacing, 'x'), multiline: update(self.flags.multiline, 'm') };
        self.repeatable = false;
        Ok(())
    }

    /// The engine's number for the group with this name, number or negative relative number.
    fn group_number(&self, name: &str) -> Searched<usize> {
        let names = &self.result.group_names;
        let number = match name.parse::<isize>() {
            Ok(relative) if relative < 0 => (names.len() + 1).checked_add_signed(relative),
            Ok(number) => Some(number.unsigned_abs()).filter(|&number| number <= self.pattern.matches('(').count()),
            Err(_) => names.iter().position(|known| known == name).map(|index| index + 1),
        };
        let number = number.ok_or_else(|| self.invalid("reference to non-existent subpattern"))?;
        Ok(self.result.skip_markers.iter().fold(number, |number, &marker| number + usize::from(marker <= number)))
    }

    /// Emits a back reference (`\k`) or a subroutine call (`\g`).
    fn refer(&mut self, kind: &str, name: &str) -> Searched<()> {
        let number = self.group_number(name)?;
        self.emit_backtracking(&if kind == r"\k" { format!("(?:\\{number})") } else { format!("{kind}<{number}>") });
        Ok(())
    }

    fn quoted(&mut self, source: &mut String) {
        let (quoted, rest) = self.rest.split_once(r"\E").unwrap_or((self.rest, ""));
        self.rest = rest;
        quoted.chars().for_each(|character| push_literal(source, character));
    }

    fn escape(&mut self) -> Searched<()> {
        let digits = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        let groups = self.result.group_names.len().max(9);
        if self.rest[..digits].parse().is_ok_and(|n: usize| n <= groups) && !self.rest.starts_with('0') {
            let number = self.take_while(digits, |_| true);
            return self.refer(r"\k", number);
        }
        let references =
            [("k<", ">", r"\k"), ("k{", "}", r"\k"), ("k'", "'", r"\k"), ("g{", "}", r"\k"), ("g<", ">", r"\g")];
        if let Some((_, end, kind)) = references.into_iter().find(|(opening, ..)| self.rest.eat(opening)) {
            let name = self.take_until(end)?;
            return self.refer(kind, name);
        }
        let before = self.rest;
        match self.rest.take_char().ok_or_else(|| self.invalid(r"\ at end of pattern"))? {
            'g' => {
                let number = self.take_while(usize::MAX, |byte| byte.is_ascii_digit() || *byte == b'-');
                self.refer(r"\k", number)?;
            }
            'b' => self.emit(if self.unicode_classes { r"\b" } else { ASCII_BOUNDARY }),
            'B' => self.emit(if self.unicode_classes { r"\B" } else { ASCII_NON_BOUNDARY }),
            'A' => self.emit(r"\A"),
            'z' => self.emit(r"\z"),
            'Z' => self.end_of_text(),
            'K' => self.emit_backtracking(r"\K"),
            'G' => self.emit_backtracking(r"\G"),
            'N' => self.emit(r"[^\n]"),
            'R' => self.emit_backtracking(&format!(r"(?>\r\n|[{VERTICAL_SPACE}])")),
            'X' => self.emit_backtracking(r"(?>\r\n|(?s:.)\p{M}*)"),
            'E' => {}
            'Q' => {
                let mut source = String::new();
                self.quoted(&mut source);
                self.emit(&source);
            }
            _ => {
                self.rest = before;
                match self.escaped_member()? {
                    Member::Character(character) => push_literal(&mut self.result.source, character),
                    Member::Class(class) => self.emit(&class),
                }
            }
        }
        Ok(())
    }

    fn escaped_member(&mut self) -> Searched<Member> {
        if self.rest.starts_with(|c: char| c.is_digit(8)) {
            let digits = self.take_while(3, |byte| (b'0'..=b'7').contains(byte));
            return self.code_point(digits, 8);
        }
        let escaped = self.rest.take_char().ok_or_else(|| self.invalid(r"\ at end of pattern"))?;
        let negated = escaped.is_ascii_uppercase();
        let class = |members: &str| Member::Class(format!("[{}{members}]", if negated { "^" } else { "" }));
        Ok(match escaped {
            'd' | 'D' => class(self.posix_members("digit").as_str()),
            's' | 'S' => class(self.posix_members("space").as_str()),
            'w' | 'W' => class(self.posix_members("word").as_str()),
            'h' | 'H' => class(HORIZONTAL_SPACE),
            'v' | 'V' => class(VERTICAL_SPACE),
            'p' | 'P' => {
                let name = if self.rest.eat("{") { self.take_until("}")? } else { self.take_while(1, u8::is_ascii) };
                let (kind, name) = name.strip_prefix('^').map_or(('p', name), |name| ('P', name));
                class(&format!("\\{kind}{{{}}}", if name == "L&" { "LC" } else { name }))
            }
            'x' => {
                let digits =
                    if self.rest.eat("{") { self.take_until("}")? } else { self.take_while(2, u8::is_ascii_hexdigit) };
                self.code_point(digits, 16)?
            }
            'o' if self.rest.eat("{") => {
                let digits = self.take_until("}")?;
                self.code_point(digits, 8)?
            }
            'c' if self.rest.starts_with(|c: char| c.is_ascii()) => Member::Character(char::from(
                self.rest.take_char().unwrap_or_default().to_ascii_uppercase() as u8 ^ 0x40,
            )),
            'a' => Member::Character('\x07'),
            'b' => Member::Character('\x08'),
            'e' => Member::Character('\x1b'),
            'f' => Member::Character('\x0c'),
            'n' => Member::Character('\n'),
            'r' => Member::Character('\r'),
            't' => Member::Character('\t'),
            other if other.is_ascii_alphabetic() => {
                return Err(self.invalid_previous(r"unrecognized character follows \"));
            }
            other => Member::Character(other),
        })
    }

    fn code_point(&self, digits: &str, radix: u32) -> Searched<Member> {
        let code = if digits.is_empty() { Some(0) } else { u32::from_str_radix(digits, radix).ok() };
        let character = code.and_then(char::from_u32);
        character
            .map(Member::Character)
            .ok_or_else(|| self.invalid(r"character code point value in \x{} or \o{} is too large"))
    }

    fn posix_members(&self, name: &str) -> String {
        let members = match name {
            "digit" if !self.unicode_classes => "0-9",
            "word" if !self.unicode_classes => "0-9A-Za-z_",
            _ if !self.unicode_classes => return format!("[:{name}:]"),
            "alnum" => r"\p{L}\p{N}",
            "alpha" => r"\p{L}",
            "blank" => HORIZONTAL_SPACE,
            "cntrl" => r"\p{Cc}",
            "digit" => r"\p{Nd}",
            "graph" => r"\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}",
            "lower" => r"\p{Ll}",
            "print" => r"\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}\p{Zs}",
            "punct" => r"\p{P}[:punct:]",
            "space" => r"\p{White_Space}",
            "upper" => r"\p{Lu}",
            "word" => r"\p{L}\p{N}_",
            _ => return format!("[:{name}:]"),
        };
        members.to_owned()
    }

    fn bracket_member(&mut self) -> Searched<Member> {
        if let Some((name, rest)) = self.rest.strip_prefix("[:").and_then(|rest| rest.split_once(":]"))
            && !name.contains(']')
        {
            let (negation, name) = name.strip_prefix('^').map_or(("", name), |name| ("^", name));
            if !POSIX_CLASSES.contains(&name) {
                return Err(self.invalid("unknown POSIX class name"));
            }
            self.rest = rest;
            return Ok(Member::Class(format!("[{negation}{}]", self.posix_members(name))));
        }
        match self.rest.take_char().ok_or_else(|| self.invalid("missing terminating ] for character class"))? {
            '\\' => self.escaped_member(),
            other => Ok(Member::Character(other)),
        }
    }

    fn bracket(&mut self) -> Searched<()> {
        if let Some(edge) = ["[:<:]]", "[:>:]]"].into_iter().find(|edge| self.rest.eat(edge)) {
            let side = if edge.contains('<') { "=" } else { "<=" };
            self.emit_backtracking(&format!("{ASCII_BOUNDARY}(?{side}[0-9A-Za-z_])"));
            return Ok(());
        }
        if self
            .rest
            .split_once(']')
            .is_some_and(|(name, _)| name.len() > 1 && name.starts_with(':') && name.ends_with(':'))
        {
            return Err(self.invalid_previous("POSIX named classes are supported only within a class"));
        }
        let mut source = String::from(if self.rest.eat("^") { "[^" } else { "[" });
        let mut is_first = true;
        while std::mem::take(&mut is_first) || !self.rest.eat("]") {
            if self.rest.eat(r"\Q") {
                self.quoted(&mut source);
                continue;
            }
            let low = self.bracket_member()?;
            let high =
                (!self.rest.starts_with("-]") && self.rest.eat("-")).then(|| self.bracket_member()).transpose()?;
            match (low, high) {
                (Member::Class(class), None) => source.push_str(&class),
                (Member::Character(character), None) => push_literal(&mut source, character),
                (Member::Character(low), Some(Member::Character(high))) if low <= high => {
                    push_literal(&mut source, low);
                    source.push('-');
                    push_literal(&mut source, high);
                }
                (Member::Character(_), Some(Member::Character(_))) => {
                    return Err(self.invalid_previous("range out of order in character class"));
                }
                _ => return Err(self.invalid("invalid range in character class")),
            }
        }
        self.emit(&(source + "]"));
        Ok(())
    }
}
