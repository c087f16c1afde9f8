//! Splits text into fields as `scan` and `read.table` do.

use crate::stream::Input;

/// How fields are written.
#[derive(Clone, Default)]
pub(crate) struct Dialect {
    /// `None` stands for any run of white space.
    pub separator: Option<u8>,
    pub quotes: Vec<u8>,
    pub comment: Option<u8>,
    pub allow_escapes: bool,
    pub skip_nul: bool,
}

/// What a field is read as. Only text has quotes, and only text keeps its spaces.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reading {
    Text,
    StrippedText,
    Number,
}

/// What came after a field.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum End {
    Field,
    Line,
    Input,
}

pub(crate) struct Tokenizer<'a> {
    pub input: &'a mut Input,
    dialect: &'a Dialect,
    /// The bytes that cannot simply be copied.
    special: [bool; 256],
    /// The field that was read last.
    pub field: Vec<u8>,
    /// Whether any part of that field stood in quotes.
    pub was_quoted: bool,
    /// Line ends met inside quotes.
    pub quoted_line_ends: usize,
    pub has_unclosed_quote: bool,
    pub has_nul: bool,
}

fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

impl<'a> Tokenizer<'a> {
    pub fn new(input: &'a mut Input, dialect: &'a Dialect) -> Self {
        let mut special = [false; 256];
        let separators = if dialect.separator.is_some() { dialect.separator.as_slice() } else { b" \t" };
        for &byte in b"\n\r\0\\".iter().chain(separators).chain(&dialect.quotes).chain(&dialect.comment) {
            special[usize::from(byte)] = true;
        }
        let field = Vec::new();
        Self {
            input,
            dialect,
            special,
            field,
            was_quoted: false,
            quoted_line_ends: 0,
            has_unclosed_quote: false,
            has_nul: false,
        }
    }

    /// Reads the next field into `self.field`.
    #[inline]
    pub fn next_field(&mut self, reading: Reading) -> End {
        self.field.clear();
        self.was_quoted = false;
        let end = match self.dialect.separator {
            Some(separator) => self.delimited_field(separator, reading),
            None => self.spaced_field(reading),
        };
        if self.has_nul
            && let Some(nul) = memchr::memchr(0, &self.field)
        {
            self.field.truncate(nul);
        }
        end
    }

    /// Passes over the rest of the line.
    pub fn skip_line(&mut self) -> End {
        loop {
            match self.plain_byte() {
                Some(b'\n') => return End::Line,
                None => return End::Input,
                Some(_) => {}
            }
        }
    }

    #[inline]
    fn copy_ordinary(&mut self) {
        loop {
            let available = self.input.available();
            let length = available.iter().position(|&byte| self.special[usize::from(byte)]);
            let run = &available[..length.unwrap_or(available.len())];
            self.field.extend_from_slice(run);
            let count = run.len();
            self.input.consume(count);
            if length.is_some() || count == 0 {
                return;
            }
        }
    }

    /// The next byte, with every kind of line end as a newline.
    #[inline]
    fn plain_byte(&mut self) -> Option<u8> {
        loop {
            match self.input.next_byte()? {
                b'\r' => {
                    self.input.eat(b'\n');
                    return Some(b'\n');
                }
                0 if self.dialect.skip_nul => {}
                byte => {
                    self.has_nul |= byte == 0;
                    return Some(byte);
                }
            }
        }
    }

    /// The next byte after comments and escapes.
    #[inline]
    fn next_byte(&mut self, in_quotes: bool) -> Option<u8> {
        let byte = self.plain_byte()?;
        if !in_quotes && Some(byte) == self.dialect.comment {
            self.skip_line();
            Some(b'\n')
        } else if byte == b'\\' && self.dialect.allow_escapes {
            Some(self.escape(in_quotes))
        } else {
            Some(byte)
        }
    }

    #[cold]
    fn escape(&mut self, in_quotes: bool) -> u8 {
        match self.input.peek() {
            Some(b'0'..=b'7') => return self.escaped_number(8, 3).unwrap_or_default(),
            Some(quote) if in_quotes && self.dialect.quotes.contains(&quote) => return b'\\',
            _ => {}
        }
        match self.plain_byte() {
            Some(b'x') => self.escaped_number(16, 2).unwrap_or(b'x'),
            Some(b'a') => 7,
            Some(b'b') => 8,
            Some(b'f') => 12,
            Some(b'n') => b'\n',
            Some(b'r') => b'\r',
            Some(b't') => b'\t',
            Some(b'v') => 11,
            Some(other) => other,
            None => b'\\',
        }
    }

    fn escaped_number(&mut self, radix: u32, most_digits: usize) -> Option<u8> {
        let mut number = None;
        for _ in 0..most_digits {
            let Some(digit) = self.input.peek().and_then(|byte| char::from(byte).to_digit(radix)) else { break };
            self.input.consume(1);
            number = Some(number.unwrap_or(0) * radix + digit);
        }
        number.map(|number| number as u8)
    }

    #[inline]
    fn delimited_field(&mut self, separator: u8, reading: Reading) -> End {
        let mut quoted_length = 0;
        let end = loop {
            self.copy_ordinary();
            match self.next_byte(false) {
                Some(b'\n') => break End::Line,
                Some(byte) if byte == separator => break End::Field,
                None => break End::Input,
                Some(quote) if reading != Reading::Number && self.dialect.quotes.contains(&quote) => {
                    if reading == Reading::StrippedText && !self.was_quoted {
                        self.strip_start();
                    }
                    self.quoted_part(quote);
                    quoted_length = self.field.len();
                }
                Some(byte) => self.field.push(byte),
            }
        };
        match reading {
            Reading::Text => {}
            Reading::Number => self.field.retain(|&byte| !is_blank(byte)),
            Reading::StrippedText => {
                self.field.truncate(self.field.trim_ascii_end().len().max(quoted_length));
                if !self.was_quoted {
                    self.strip_start();
                }
            }
        }
        end
    }

    fn strip_start(&mut self) {
        self.field.drain(..self.field.len() - self.field.trim_ascii_start().len());
    }

    /// Reads to the closing quote. Between separators a quote is escaped by doubling it, else by a backslash.
    fn quoted_part(&mut self, quote: u8) {
        let doubles_quotes = self.dialect.separator.is_some();
        self.was_quoted = true;
        loop {
            self.copy_ordinary();
            match self.next_byte(true) {
                None => return self.has_unclosed_quote = true,
                Some(byte) if byte == quote && !(doubles_quotes && self.input.eat(quote)) => return,
                Some(b'\\') if !doubles_quotes && self.input.eat(quote) => self.field.push(quote),
                Some(b'\\') if !doubles_quotes && !self.dialect.allow_escapes && self.input.eat(b'\\') => {
                    self.field.extend_from_slice(br"\\");
                }
                Some(byte) => {
                    self.quoted_line_ends += usize::from(byte == b'\n');
                    self.field.push(byte);
                }
            }
        }
    }

    fn skip_blanks(&mut self) {
        while self.input.peek().is_some_and(is_blank) {
            self.input.consume(1);
        }
    }

    fn spaced_field(&mut self, reading: Reading) -> End {
        self.skip_blanks();
        match self.input.peek() {
            Some(quote) if reading != Reading::Number && self.dialect.quotes.contains(&quote) => {
                self.input.consume(1);
                self.quoted_part(quote);
            }
            _ => loop {
                self.copy_ordinary();
                match self.next_byte(false) {
                    Some(b'\n') => return End::Line,
                    None => return End::Input,
                    Some(byte) if !is_blank(byte) => self.field.push(byte),
                    Some(_) if self.field.is_empty() => {}
                    Some(_) => break,
                }
            },
        }
        self.skip_blanks();
        match self.input.peek() {
            None => End::Input,
            Some(byte) if byte == b'\n' || byte == b'\r' || Some(byte) == self.dialect.comment => {
                self.skip_line();
                End::Line
            }
            Some(_) => End::Field,
        }
    }
}
