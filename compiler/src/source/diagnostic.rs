//! Problems in the program, shown against its source.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use raot_syntax::Span;

use crate::source::Sources;

/// Bytes of a very long line to show on each side of the problem.
const CONTEXT: usize = 200;
const MOST_SHOWN: usize = 100;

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

        let line = sources.line_of(self.span) as usize;
        let snippet = Snippet::source(&text[from..to])
            .line_start(line)
            .path(file.path.display().to_string())
            .annotation(AnnotationKind::Primary.span(start - from..end - from));
        let level = if self.is_error { Level::ERROR } else { Level::WARNING };
        let report = level
            .primary_title(shortened(&self.message))
            .element(snippet)
            .elements(self.help.iter().map(|help| Level::HELP.message(shortened(help))));
        // The renderer counts columns from the start of the snippet.
        let place = |origin: usize| format!(":{line}:{}\n", text[origin..start].chars().count() + 1);
        Renderer::plain().render(&[report]).replacen(&place(from), &place(line_start), 1) + "\n"
    }
}

/// A message may quote a name of any length.
fn shortened(text: &str) -> String {
    match text.split_at(text.floor_char_boundary(2 * CONTEXT)) {
        (whole, "") => whole.to_owned(),
        (start, rest) => format!("{start}... ({} more characters)", rest.chars().count()),
    }
}

/// In the order of the source. Of too long a list it shows errors before warnings, and counts the rest.
pub fn render_all(diagnostics: &mut [Diagnostic], sources: &Sources) -> String {
    diagnostics.sort_by_key(|diagnostic| (!diagnostic.is_error, diagnostic.span.start));
    let (shown, cut) = diagnostics.split_at_mut(diagnostics.len().min(MOST_SHOWN));
    shown.sort_by_key(|diagnostic| diagnostic.span.start);
    let mut text: String = shown.iter().map(|diagnostic| diagnostic.render(sources)).collect();
    if !cut.is_empty() {
        let (all, errors) = (cut.len(), cut.iter().filter(|diagnostic| diagnostic.is_error).count());
        text += &format!("note: the list stops at {MOST_SHOWN} problems; not shown: {all} (errors: {errors})\n");
    }
    text
}

/// A remark on a stretch of source, with labels on its parts.
pub struct Note {
    pub title: String,
    pub span: Span,
    pub labels: Vec<(Span, String)>,
    pub details: Vec<String>,
}

impl Note {
    pub fn render(&self, sources: &Sources) -> String {
        let file = sources.file_of(self.span);
        let first_line = |span: Span| {
            let (start, end) = ((span.start - file.start) as usize, (span.end - file.start) as usize);
            start..file.text.get(start..end).and_then(|text| text.find('\n')).map_or(end, |length| start + length)
        };
        let labels =
            self.labels.iter().map(|(span, label)| AnnotationKind::Context.span(first_line(*span)).label(label));
        let snippet = Snippet::source(&file.text).path(file.path.display().to_string());
        let snippet = snippet.annotation(AnnotationKind::Primary.span(first_line(self.span))).annotations(labels);
        let details = self.details.iter().map(|detail| Level::NOTE.no_name().message(detail));
        Renderer::plain().render(&[Level::NOTE.primary_title(&self.title).element(snippet).elements(details)]) + "\n"
    }
}
