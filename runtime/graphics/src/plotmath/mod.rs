//! Mathematical annotation. The rules are those of Appendix G of Knuth's *TeXbook*, with lengths that are fitted to
//! what R draws. They are shares of a few letters of the font, since R's fonts have no parameters for mathematics.

mod boxes;
mod constructs;
mod names;
mod scripts;

use raot_core::{Kind, Result, Str, Value, bail, check_stack};

pub use boxes::{Laid, Piece};

use crate::geometry::point;
use crate::text::{Extent, Font, Style, Typesetter, symbol_character};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Display,
    Text,
    Script,
    ScriptScript,
}

#[derive(Clone, Copy)]
struct Mode {
    level: Level,
    /// Superscripts are lower under a rule.
    is_cramped: bool,
    style: Style,
    /// Enlarges delimiters and operators.
    scale: f64,
}

impl Mode {
    fn styled(self, style: Style) -> Self {
        Self { style, ..self }
    }

    fn at(self, level: Level) -> Self {
        Self { level, is_cramped: false, ..self }
    }

    fn cramped(self) -> Self {
        Self { is_cramped: true, ..self }
    }

    fn enlarged(self) -> Self {
        Self { scale: 1.25, ..self }
    }

    fn raised(self) -> Self {
        Self { level: if self.level <= Level::Text { Level::Script } else { Level::ScriptScript }, ..self }
    }

    fn lowered(self) -> Self {
        self.raised().cramped()
    }
}

struct Layout<'a> {
    typesetter: &'a mut Typesetter,
    font: &'a Font,
}

pub fn lay_out(formula: &Value, typesetter: &mut Typesetter, font: &Font) -> Result<Laid> {
    let mode = Mode { level: Level::Display, is_cramped: false, style: Style::Plain, scale: 1.0 };
    Layout { typesetter, font }.element(formula, mode)
}

/// An italic letter leans out by this share of its height.
const SLANT: f64 = 0.15;

impl Layout<'_> {
    fn font(&self, mode: Mode) -> Font {
        let share = match mode.level {
            Level::Display | Level::Text => 1.0,
            Level::Script => 0.7,
            Level::ScriptScript => 0.5,
        };
        Font { family: self.font.family.clone(), style: mode.style, size: self.font.size * share * mode.scale }
    }

    fn extent(&mut self, character: char, mode: Mode) -> Extent {
        let character = if mode.style == Style::Symbol { symbol_character(character) } else { character };
        self.typesetter.character(character, &self.font(mode))
    }

    fn x_height(&mut self, mode: Mode) -> f64 {
        self.extent('x', mode).ascent
    }

    fn cap_height(&mut self, mode: Mode) -> f64 {
        self.extent('X', mode).ascent
    }

    /// The height of the bar of a fraction.
    fn axis(&mut self, mode: Mode) -> f64 {
        0.5 * self.extent('+', mode).ascent
    }

    /// So many eighteenths of the width of an m.
    fn space(&mut self, eighteenths: f64, mode: Mode) -> f64 {
        self.extent('m', mode).width * eighteenths / 18.0
    }

    /// The space about an operator, which scripts go without.
    fn operator_space(&mut self, eighteenths: f64, mode: Mode) -> f64 {
        if mode.level <= Level::Text { self.space(eighteenths, mode) } else { 0.0 }
    }

    fn glyph(&mut self, character: char, mode: Mode) -> Laid {
        let Extent { ascent, descent, width } = self.extent(character, mode);
        let shown = if mode.style == Style::Symbol { symbol_character(character) } else { character };
        let lean = if mode.style.is_italic() { SLANT * ascent } else { 0.0 };
        let pieces = vec![(point(0.0, 0.0), Piece::Text(shown.into(), self.font(mode)))];
        Laid { width, height: ascent, depth: descent, lean, is_simple: true, pieces }
    }

    /// By its code in Adobe's Symbol font.
    fn sign(&mut self, code: u8, mode: Mode) -> Laid {
        self.glyph(code.into(), mode.styled(Style::Symbol))
    }

    fn string(&mut self, text: &str, mode: Mode) -> Laid {
        let mut laid = Laid { is_simple: true, ..Laid::default() };
        for character in text.chars().filter(|&character| character != '\n') {
            let Extent { ascent, descent, .. } = self.extent(character, mode);
            (laid.height, laid.depth) = (laid.height.max(ascent), laid.depth.max(descent));
            laid.lean = if mode.style.is_italic() { SLANT * ascent } else { 0.0 };
        }
        let font = self.font(mode);
        for (row, line) in text.rsplit('\n').enumerate() {
            let line: String =
                if mode.style == Style::Symbol { line.chars().map(symbol_character).collect() } else { line.into() };
            laid.width = laid.width.max(self.typesetter.line(&line, &font).width);
            laid.pieces.push((point(0.0, row as f64 * 1.2 * font.size), Piece::Text(line, font.clone())));
        }
        laid
    }

    fn name(&mut self, name: &str, mode: Mode) -> Laid {
        match (name, names::symbol(name)) {
            (_, Some(code)) => self.sign(code, mode),
            ("ldots", _) => self.sign(names::ELLIPSIS, mode),
            ("..." | "cdots", _) => {
                let dots = self.sign(names::ELLIPSIS, mode);
                let rise = self.axis(mode) - 0.5 * dots.height;
                dots.raised(rise)
            }
            _ => {
                let letter = |character: char| {
                    self.glyph(character, if character.is_ascii_digit() { mode.styled(Style::Plain) } else { mode })
                };
                Laid { is_simple: true, ..name.chars().map(letter).fold(Laid::default(), Laid::then) }
            }
        }
    }

    fn element(&mut self, formula: &Value, mode: Mode) -> Result<Laid> {
        check_stack()?;
        let text = || formula.as_str().unwrap_or_default();
        Ok(match formula.kind() {
            Kind::Symbol => self.name(&formula.as_symbol().unwrap_or_default(), mode),
            Kind::String => self.string(&text(), mode),
            Kind::Double | Kind::Integer | Kind::Complex => self.string(&text(), mode.styled(Style::Plain)),
            Kind::Call => {
                let parts = formula.slice::<Value>().unwrap_or_default();
                let Some((callee, args)) = parts.split_first() else { bail!("invalid mathematical annotation") };
                self.call(callee, args, mode)?
            }
            _ => Laid::default(),
        })
    }

    fn call(&mut self, callee: &Value, args: &[Value], mode: Mode) -> Result<Laid> {
        let name: Str = callee.as_symbol().unwrap_or_default();
        if let Some(laid) = self.operation(&name, args, mode)? {
            return Ok(laid);
        }
        let first = args.first().unwrap_or(const { &Value::NULL });
        Ok(match (name.as_str(), args) {
            ("{", _) => self.element(first, mode)?,
            ("(", [inner]) => self.delimited(Some(b'('), inner, Some(b')'), mode)?,
            ("paste", _) => self.row(args, mode)?,
            ("list", _) => self.list(args, mode)?,
            ("plain" | "math", _) => self.element(first, mode.styled(Style::Plain))?,
            ("bold", _) => self.element(first, mode.styled(Style::Bold))?,
            ("italic", _) => self.element(first, mode.styled(Style::Italic))?,
            ("bolditalic", _) => self.element(first, mode.styled(Style::BoldItalic))?,
            ("symbol", _) => self.element(first, mode.styled(Style::Symbol))?,
            ("displaystyle", _) => self.element(first, mode.at(Level::Display))?.compound(),
            ("textstyle", _) => self.element(first, mode.at(Level::Text))?.compound(),
            ("scriptstyle", _) => self.element(first, mode.at(Level::Script))?.compound(),
            ("scriptscriptstyle", _) => self.element(first, mode.at(Level::ScriptScript))?.compound(),
            ("phantom", _) => Laid { pieces: Vec::new(), ..self.element(first, mode)? },
            ("vphantom", _) => Laid { pieces: Vec::new(), width: 0.0, lean: 0.0, ..self.element(first, mode)? },
            ("[", [body, below, ..]) => self.subscript(body, below, mode)?,
            ("^", [body, above]) => self.superscript(body, above, mode)?,
            ("frac" | "over" | "atop", [above, below, ..]) => self.fraction(above, below, name != "atop", mode)?,
            ("sqrt" | "root", [body, order @ ..]) => self.radical(body, order.first(), mode)?,
            ("hat" | "tilde" | "ring" | "dot", [body]) => self.accent(&name, body, mode)?,
            ("hat" | "tilde" | "ring" | "dot", _) => bail!("invalid accent"),
            ("bar" | "widehat" | "widetilde" | "underline" | "abs", _) => self.ruled(&name, first, mode)?,
            (
                "sum" | "prod" | "union" | "intersect" | "lim" | "liminf" | "limsup" | "inf" | "sup" | "min" | "max",
                _,
            ) => self.large_operator(&name, args, mode)?,
            ("integral", _) => self.integral(args, mode)?,
            ("group", [left, inner, right]) => {
                self.delimited(names::delimiter(left)?, inner, names::delimiter(right)?, mode)?
            }
            ("group", _) => bail!("invalid group specification"),
            ("bgroup", [left, inner, right]) => {
                self.fenced(names::delimiter(left)?, inner, names::delimiter(right)?, mode)?
            }
            ("bgroup", _) => bail!("{} arguments passed to 'bgroup' which requires 3", args.len()),
            ("(" | "[" | "^" | "frac" | "over" | "atop" | "sqrt" | "root", _) => {
                bail!("invalid mathematical annotation")
            }
            _ => {
                let is_word = callee.kind() == Kind::Symbol && names::symbol(&name).is_none();
                let head = if is_word { self.string(&name, mode) } else { self.element(callee, mode)? };
                let inner = self.list(args, mode)?;
                head.then(self.between(Some(b'('), inner, Some(b')'), mode))
            }
        })
    }

    fn row(&mut self, items: &[Value], mode: Mode) -> Result<Laid> {
        items.iter().try_fold(Laid::default(), |row, item| Ok(row.then(self.element(item, mode)?)))
    }

    fn list(&mut self, items: &[Value], mode: Mode) -> Result<Laid> {
        let mut list = Laid::default();
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                list = list.then(self.sign(b',', mode)).then(self.sign(b' ', mode));
            }
            list = match item.is_symbol("...") {
                true => list.then(self.sign(names::ELLIPSIS, mode)).spaced(self.space(1.2, mode)),
                false => list.then(self.element(item, mode)?),
            };
        }
        Ok(list)
    }

    /// `None` if the name is no operator.
    fn operation(&mut self, name: &str, args: &[Value], mode: Mode) -> Result<Option<Laid>> {
        let (sign, eighteenths) = match (name, names::operator(name)) {
            ("*", _) => (Laid::default(), 0.0),
            ("~", _) => (self.sign(b' ', mode), 0.0),
            ("/", _) => (self.slash(mode), 0.0),
            (_, Some((code, eighteenths))) => (self.sign(code, mode), eighteenths),
            _ => return Ok(None),
        };
        Ok(Some(match args {
            [operand] => {
                sign.spaced(self.operator_space(eighteenths.min(3.0), mode)).then(self.element(operand, mode)?)
            }
            [left, right] => {
                let gap = self.operator_space(eighteenths, mode);
                self.element(left, mode)?.spaced(gap).then(sign).spaced(gap).then(self.element(right, mode)?)
            }
            _ => bail!("invalid mathematical annotation"),
        }))
    }
}
