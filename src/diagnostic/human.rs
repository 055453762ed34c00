//! Diagnostics for people: each with its source line and a caret, as rustc shows them.

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Patch, Renderer, Snippet};

use super::{Diagnostic, Diagnostics, Fix};
use crate::source::{Source, Span};

impl Diagnostics {
    /// The messages in source order, each with its `FILE:LINE:COLUMN`, line and caret; empty if there are none.
    pub fn render(&self, source: &Source, colour: bool) -> String {
        let renderer = if colour {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        let mut parts = Vec::new();
        for diagnostic in self.in_source_order() {
            parts.push(diagnostic.render(source, &renderer) + "\n");
        }
        if let Some(apology) = self.apology() {
            let title = Level::ERROR.primary_title(apology);
            parts.push(renderer.render(&[Group::with_title(title)]) + "\n");
        }
        parts.join("\n")
    }
}

impl Diagnostic {
    /// Labels far from the first get excerpts of their own, so that the work does not grow with the file.
    fn render(&self, source: &Source, renderer: &Renderer) -> String {
        let kinds = std::iter::once(AnnotationKind::Primary)
            .chain(std::iter::repeat(AnnotationKind::Context));
        let labels =
            self.labels.iter().zip(kinds).map(|((span, text), kind)| {
                (source.shortened(*span, CONTEXT), text.as_str(), kind)
            });
        let (near, far): (Vec<_>, Vec<_>) =
            labels.partition(|(span, ..)| span.start.abs_diff(self.span().start) <= CONTEXT);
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
            .elements(
                self.help_in(source)
                    .into_iter()
                    .map(|text| Level::HELP.message(text)),
            );
        let mut groups = vec![report];
        groups.extend(self.corrected_line(source));
        renderer.render(&groups)
    }

    /// With the repeats on that line corrected too.
    fn corrected_line<'a>(&'a self, source: &'a Source) -> Option<Group<'a>> {
        let first = self.fix.as_ref()?;
        let line = source.line_of(first.span.start);
        let shown = source
            .line_span(line)
            .to(source.line_span(source.line_of(first.span.end)));
        if shown.end - shown.start > CONTEXT {
            return None;
        }
        let fixes = self.occurrences().filter_map(|it| it.fix.as_deref());
        let is_shown = |fix: &&Fix| shown.start <= fix.span.start && fix.span.end <= shown.end;
        let patch = |fix: &'a Fix| {
            let replaced =
                (fix.span.start - shown.start) as usize..(fix.span.end - shown.start) as usize;
            Patch::new(replaced, &fix.replacement)
        };
        let snippet = Snippet::source(source.slice(shown))
            .line_start(line as usize)
            .patches(fixes.filter(is_shown).map(patch));
        Some(
            Level::HELP
                .secondary_title("write it like this")
                .element(snippet),
        )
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
    let column = source.column_of(first.start);
    vec![
        Origin::path(source.name())
            .line(line as usize)
            .char_column(column as usize)
            .into(),
        snippet.into(),
    ]
}
