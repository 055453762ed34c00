//! Diagnostics for editors and graders, one to a line: in gcc's form, or as JSON.

use serde_json::{Value, json};

use super::{Diagnostic, Diagnostics};
use crate::source::{Source, Span};

impl Diagnostics {
    /// A line for each message, in source order: `FILE:LINE:COLUMN: error: text`.
    pub fn render_short(&self, source: &Source) -> String {
        let mut lines = String::new();
        for diagnostic in self.in_source_order() {
            lines += &diagnostic.short(source);
        }
        if let Some(apology) = self.apology() {
            lines += &format!("{}: note: {apology}\n", source.name());
        }
        lines
    }

    /// A JSON object for each message, one to a line, in source order.
    pub fn render_json(&self, source: &Source) -> String {
        let mut lines = String::new();
        for diagnostic in self.in_source_order() {
            lines += &format!("{}\n", diagnostic.json(source));
        }
        if let Some(apology) = self.apology() {
            let note = json!({ "severity": "note", "file": source.name(), "message": apology });
            lines += &format!("{note}\n");
        }
        lines
    }
}

impl Diagnostic {
    fn severity(&self) -> &'static str {
        if self.is_error { "error" } else { "warning" }
    }

    fn short(&self, source: &Source) -> String {
        let (span, label) = &self.labels[0];
        let line = source.line_of(span.start);
        let column = source.column_of(span.start);
        let mut text = self.message.clone();
        if !label.is_empty() {
            text += &format!(": {label}");
        }
        for help in self.help_in(source) {
            text += &format!("; {help}");
        }
        let text = text.replace(char::is_control, " ");
        format!(
            "{}:{line}:{column}: {}: {text}\n",
            source.name(),
            self.severity()
        )
    }

    fn json(&self, source: &Source) -> Value {
        let spans = self
            .occurrences()
            .flat_map(|it| &it.labels)
            .map(|(span, label)| stretch(source, *span, "label", label));
        let replacements = self
            .occurrences()
            .flat_map(|it| &it.fix)
            .map(|fix| stretch(source, fix.span, "text", &fix.replacement));
        json!({
            "severity": self.severity(),
            "file": source.name(),
            "line": source.line_of(self.span().start),
            "column": source.column_of(self.span().start),
            "message": self.message,
            "help": self.help_in(source),
            "spans": Value::from_iter(spans),
            "replacements": Value::from_iter(replacements),
        })
    }
}

/// Where a span starts and ends, and a text that goes with it.
fn stretch(source: &Source, span: Span, key: &str, text: &str) -> Value {
    let place = |at| json!({ "line": source.line_of(at), "column": source.column_of(at) });
    json!({ "start": place(span.start), "end": place(span.end), key: text })
}
