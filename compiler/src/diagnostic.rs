//! Problems in the program, shown against its source.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use raot_syntax::Span;

use crate::source::Sources;

/// Bytes of a very long line to show on each side of the problem.
const CONTEXT: usize = 200;

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub is_error: bool,
    pub message: String,
    pub span: Span,
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn error(message: impl Into<String>, span: Span) -> Self {
        Self { is_error: true, message: message.into(), span, help: None }
    }

    pub fn warning(message: impl Into<String>, span: Span) -> Self {
        Self { is_error: false, ..Self::error(message, span) }
    }

    #[must_use]
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn render(&self, sources: &Sources) -> String {
        let file = sources.file_of(self.span);
        let text = file.text.as_str();
        let start = text.floor_char_boundary((self.span.start - file.start) as usize);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let from = text.ceil_char_boundary(line_start.max(start.saturating_sub(CONTEXT)));
        let to = text.floor_char_boundary(line_end.min(start + CONTEXT));
        let end = text.floor_char_boundary((self.span.end.saturating_sub(file.start) as usize).clamp(start, to));

        let snippet = Snippet::source(&text[from..to])
            .line_start(sources.line_of(self.span) as usize)
            .path(file.path.display().to_string())
            .annotation(AnnotationKind::Primary.span(start - from..end - from));
        let level = if self.is_error { Level::ERROR } else { Level::WARNING };
        let title = &self.message[..self.message.floor_char_boundary(2 * CONTEXT)];
        let report = level
            .primary_title(title)
            .element(snippet)
            .elements(self.help.iter().map(|help| Level::HELP.message(help)));
        Renderer::plain().render(&[report]) + "\n"
    }
}
