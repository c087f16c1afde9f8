//! Generated code, as a tree that remembers which sort each part has.

/// Marks where a part goes in [`Code::text`].
pub const HOLE: char = '\0';

#[derive(Clone, Debug, PartialEq)]
pub struct Code {
    /// The section of the grammar that it came from.
    pub sort: &'static str,
    pub text: String,
    pub parts: Vec<Code>,
}

impl Code {
    pub fn leaf(sort: &'static str, text: &str) -> Self {
        Self { sort, text: text.to_owned(), parts: Vec::new() }
    }

    pub fn is_statement(&self) -> bool {
        matches!(self.sort, "T" | "P" | "B" | "U") || super::grammar::STATEMENTS.contains(&self.sort)
    }

    /// On one line.
    pub fn source(&self) -> String {
        let mut parts = self.parts.iter().map(Self::source);
        self.text.split(HOLE).map(|piece| piece.to_owned() + &parts.next().unwrap_or_default()).collect()
    }

    /// The way to this node and to each one below it, outermost first.
    pub fn paths(&self) -> Vec<Vec<usize>> {
        let below = self.parts.iter().enumerate().flat_map(|(index, part)| {
            part.paths().into_iter().map(move |path| std::iter::once(index).chain(path).collect())
        });
        std::iter::once(Vec::new()).chain(below).collect()
    }

    pub fn at(&self, path: &[usize]) -> &Self {
        path.iter().fold(self, |code, &index| &code.parts[index])
    }

    pub fn at_mut(&mut self, path: &[usize]) -> &mut Self {
        path.iter().fold(self, |code, &index| &mut code.parts[index])
    }
}

fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '.' | '_' | '\\')
}

pub fn mentions(source: &str, name: &str) -> bool {
    source.split(|character| !is_word_character(character)).any(|word| word == name)
}

/// Appends `suffix` to each of these names.
pub fn with_suffix(source: &str, names: &[&str], suffix: &str) -> String {
    let rename = |piece: &str| {
        let word = piece.trim_end_matches(|character| !is_word_character(character));
        [word, if names.contains(&word) { suffix } else { "" }, &piece[word.len()..]].concat()
    };
    source.split_inclusive(|character| !is_word_character(character)).map(rename).collect()
}

/// Puts each statement on a line of its own.
pub fn laid_out(source: &str) -> String {
    let broken = source.replace("; ", "\n").replace("{ ", "{\n").replace(" }", "\n}");
    let (mut text, mut depth) = (String::new(), 0);
    for line in broken.lines().map(str::trim).filter(|line| !line.is_empty()) {
        depth -= usize::from(line.starts_with('}'));
        text += &format!("{}{line}\n", "  ".repeat(depth));
        depth += usize::from(line.ends_with('{'));
    }
    text
}
