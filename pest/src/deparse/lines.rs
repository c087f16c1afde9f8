//! The lines being written, their indentation and where they break.

/// Collects deparsed text as lines.
pub struct Deparser {
    lines: Vec<String>,
    line: String,
    /// The bytes that count towards the cutoff.
    width: usize,
    cutoff: usize,
    max_lines: usize,
    at_line_start: bool,
    pub(super) indent: usize,
    pub(super) backticks: bool,
    pub(super) open_braces: usize,
    pub(super) open_primitives: usize,
    depth: usize,
    too_deep: bool,
}

/// Bounds the recursion over values that a program nested at run time.
const MAX_DEPTH: usize = 5000;

impl Deparser {
    /// Lines break at the first chance after `cutoff` bytes. `backticks` quotes names that are not syntactic.
    pub fn new(cutoff: usize, backticks: bool) -> Self {
        Self {
            lines: Vec::new(),
            line: String::new(),
            width: 0,
            cutoff,
            max_lines: usize::MAX,
            at_line_start: true,
            indent: 0,
            backticks,
            open_braces: 0,
            open_primitives: 0,
            depth: 0,
            too_deep: false,
        }
    }

    /// Stops the work after this many lines.
    pub fn with_max_lines(self, max_lines: usize) -> Self {
        Self { max_lines, ..self }
    }

    /// Whether further text is dropped.
    pub fn is_full(&self) -> bool {
        self.lines.len() >= self.max_lines || self.too_deep
    }

    pub fn uses_backticks(&self) -> bool {
        self.backticks
    }

    /// The lines, or `None` if the code was nested too deeply.
    pub fn finish(mut self) -> Option<Vec<String>> {
        self.end_line();
        (!self.too_deep).then_some(self.lines)
    }

    pub fn write(&mut self, text: &str) {
        if std::mem::take(&mut self.at_line_start) {
            let spaces = 2 * (self.indent + self.indent.min(4));
            self.line.extend(std::iter::repeat_n(' ', spaces));
            self.width += spaces;
        }
        self.line.push_str(text);
        self.width += text.len();
    }

    pub fn end_line(&mut self) {
        let line = std::mem::take(&mut self.line);
        if !self.is_full() {
            self.lines.push(line);
        }
        self.width = 0;
        self.at_line_start = true;
    }

    /// Breaks a full line without indenting the next, as between the elements of a vector.
    pub fn wrap(&mut self) {
        if self.width > self.cutoff {
            self.end_line();
        }
    }

    /// Breaks a full line. The first break of a group indents the rest of it, until [`Self::end_group`].
    pub fn wrap_group(&mut self, indented: &mut bool) {
        if self.width > self.cutoff {
            self.indent += usize::from(!std::mem::replace(indented, true));
            self.end_line();
        }
    }

    pub fn end_group(&mut self, indented: bool) {
        self.indent -= usize::from(indented);
    }

    pub(super) fn nested(&mut self, write: impl FnOnce(&mut Self)) {
        self.too_deep |= self.depth >= MAX_DEPTH;
        if !self.is_full() {
            self.depth += 1;
            write(self);
            self.depth -= 1;
        }
    }
}
