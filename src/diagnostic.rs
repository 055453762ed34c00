//! Errors and warnings about a program, and how they are shown.

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};

use crate::language::Language;
use crate::limits::MAX_DIAGNOSTICS;
use crate::source::{Source, Span};

#[derive(Clone, Debug)]
pub(crate) struct Diagnostic {
    is_error: bool,
    message: String,
    /// The first is the primary one.
    labels: Vec<(Span, String)>,
    help: Vec<String>,
}

/// The result of a step that stops at its first error.
pub(crate) type Checked<T> = Result<T, Diagnostic>;

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self {
            is_error: true,
            message: message.into(),
            labels: vec![(span, String::new())],
            help: Vec::new(),
        }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self {
            is_error: false,
            ..Self::error(span, message)
        }
    }

    /// The text beside the caret.
    pub fn label(mut self, text: impl Into<String>) -> Self {
        self.labels[0].1 = text.into();
        self
    }

    /// Points at a second place. Predeclared things have an empty span, and get no label.
    pub fn also(mut self, span: Span, text: impl Into<String>) -> Self {
        if span != Span::default() {
            self.labels.push((span, text.into()));
        }
        self
    }

    pub fn help(self, text: impl Into<String>) -> Self {
        self.help_if(Some(text))
    }

    pub fn help_if(mut self, text: Option<impl Into<String>>) -> Self {
        self.help.extend(text.map(Into::into));
        self
    }

    /// Labels far from the first get excerpts of their own, so that the work does not grow with the file.
    fn render(&self, source: &Source, renderer: &Renderer) -> String {
        let kinds = std::iter::once(AnnotationKind::Primary)
            .chain(std::iter::repeat(AnnotationKind::Context));
        let labels =
            self.labels.iter().zip(kinds).map(|((span, text), kind)| {
                (source.shortened(*span, CONTEXT), text.as_str(), kind)
            });
        let (near, far): (Vec<_>, Vec<_>) =
            labels.partition(|(span, ..)| span.start.abs_diff(self.labels[0].0.start) <= CONTEXT);
        let level = if self.is_error {
            Level::ERROR
        } else {
            Level::WARNING
        };
        let report = Group::with_title(level.primary_title(&self.message))
            .elements(
                std::iter::once(&near[..])
                    .chain(far.chunks(1))
                    .flat_map(|labels| excerpt(source, labels)),
            )
            .elements(self.help.iter().map(|text| Level::HELP.message(text)));
        renderer.render(&[report])
    }
}

/// The most bytes that are looked at on either side of a label.
const CONTEXT: u32 = 10_000;

fn excerpt<'a>(source: &'a Source, labels: &[(Span, &'a str, AnnotationKind)]) -> Vec<Element<'a>> {
    let first = labels[0].0;
    let whole = labels.iter().fold(first, |all, (span, ..)| Span {
        start: all.start.min(span.start),
        end: all.end.max(span.end),
    });
    let first_line = source.line_of(whole.start);
    let around = source.widened(whole, CONTEXT);
    let lines = source
        .line_span(first_line)
        .to(source.line_span(source.line_of(whole.end)));
    let shown = Span {
        start: lines.start.max(around.start),
        end: lines.end.min(around.end),
    };
    let annotations = labels.iter().map(|&(span, text, kind)| {
        kind.span((span.start - shown.start) as usize..(span.end - shown.start) as usize)
            .label((!text.is_empty()).then_some(text))
    });
    let snippet = Snippet::source(source.slice(shown))
        .line_start(first_line as usize)
        .annotations(annotations);
    if shown.start == lines.start {
        return vec![snippet.path(source.name()).into()];
    }
    let line = source.line_of(first.start);
    let column = source
        .slice(Span {
            end: first.start,
            ..source.line_span(line)
        })
        .chars()
        .count()
        + 1;
    vec![
        Origin::path(source.name())
            .line(line as usize)
            .char_column(column)
            .into(),
        snippet.into(),
    ]
}

/// The errors and warnings about one source text.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    errors_left_out: bool,
    actual_language: Option<Language>,
}

impl Diagnostics {
    pub(crate) fn warn_of_stray_byte(&mut self, source: &Source) {
        if let Some(span) = source.stray_byte() {
            let warning = Diagnostic::warning(span, "this file mixes UTF-8 with another encoding")
                .label(
                    "this is the first byte that is not UTF-8; such bytes are read as Windows-1252",
                );
            self.push(warning.help("type the character again, and save the file as UTF-8"));
        }
    }

    pub(crate) fn push(&mut self, diagnostic: Diagnostic) {
        let list = if diagnostic.is_error {
            &mut self.errors
        } else {
            &mut self.warnings
        };
        if list.len() < MAX_DIAGNOSTICS {
            list.push(diagnostic);
        } else {
            self.errors_left_out |= diagnostic.is_error;
        }
    }

    /// Reports a failure, or passes on a success.
    pub(crate) fn take<T>(&mut self, result: Checked<T>) -> Option<T> {
        match result {
            Ok(value) => Some(value),
            Err(error) => self.fail(error),
        }
    }

    /// Reports an error, and gives the `None` that stands for what has it.
    pub(crate) fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.push(error);
        None
    }

    pub(crate) fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Whether further errors would not be shown, so that looking for them is wasted.
    pub(crate) fn is_full(&self) -> bool {
        self.errors_left_out
    }

    /// Replaces the errors that come of reading a text in the wrong language with one that says so.
    pub(crate) fn into_wrong_language(
        self,
        source: &Source,
        expected: Language,
        found: Language,
    ) -> Self {
        let first = self
            .errors
            .iter()
            .map(|error| error.labels[0].0)
            .min()
            .unwrap_or_default();
        let error = Diagnostic::error(
            first,
            format!("`{}` holds {found}, not {expected}", source.file_name()),
        );
        Self {
            errors: vec![error],
            actual_language: Some(found),
            ..Self::default()
        }
    }

    /// The language that the source is in, if it was refused for not being in the one asked for.
    pub fn actual_language(&self) -> Option<Language> {
        self.actual_language
    }

    /// The messages in source order, each with its `FILE:LINE:COLUMN`, line and caret; empty if there are none.
    pub fn render(&self, source: &Source, colour: bool) -> String {
        let renderer = if colour {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        let mut all: Vec<_> = self.errors.iter().chain(&self.warnings).collect();
        all.sort_by_key(|diagnostic| diagnostic.labels[0].0.start);
        let mut parts: Vec<_> = all
            .iter()
            .map(|diagnostic| diagnostic.render(source, &renderer) + "\n")
            .collect();
        if self.errors_left_out {
            let title = Level::ERROR
                .primary_title(format!("too many errors; stopped after {MAX_DIAGNOSTICS}"));
            parts.push(renderer.render(&[Group::with_title(title)]) + "\n");
        }
        parts.join("\n")
    }
}
