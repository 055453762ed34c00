//! Diagnostics as data, for an editor to underline and to mend.

use std::ops::Range;

use super::{Diagnostic, Diagnostics, Fix};
use crate::source::Source;
use crate::wording::quoted;

#[doc(hidden)]
pub struct Problem {
    pub range: Range<usize>,
    pub is_error: bool,
    /// With its label, and a line for each piece of advice.
    pub message: String,
    /// The other places that it points at.
    pub related: Vec<(Range<usize>, String)>,
    pub remedies: Vec<Remedy>,
}

#[doc(hidden)]
pub struct Remedy {
    pub title: String,
    pub edits: Vec<Edit>,
    pub is_certain: bool,
}

#[derive(Clone)]
#[doc(hidden)]
pub struct Edit {
    pub range: Range<usize>,
    pub text: String,
}

impl Diagnostics {
    /// The errors, and then the warnings. A mistake that recurs is a problem at each of its places.
    pub(crate) fn problems(&self, source: &Source) -> Vec<Problem> {
        let mut problems = Vec::new();
        for diagnostic in self.errors.iter().chain(&self.warnings) {
            let first = problems.len();
            problems.extend(diagnostic.occurrences().map(|it| it.problem(source)));
            let fixes = diagnostic.occurrences().filter_map(|it| it.fix.as_deref());
            let edits: Vec<_> = fixes.map(Fix::edit).collect();
            if edits.len() > 1 {
                problems[first].remedies.push(Remedy {
                    title: format!("Mend all {} like this", edits.len()),
                    edits,
                    is_certain: false,
                });
            }
        }
        problems
    }
}

impl Diagnostic {
    fn problem(&self, source: &Source) -> Problem {
        let mut message = self.message.clone();
        if let (_, label) = &self.labels[0]
            && !label.is_empty()
        {
            message += &format!(": {label}");
        }
        for help in &self.help {
            message += &format!("\nhelp: {help}");
        }
        let related = self.labels[1..]
            .iter()
            .map(|(span, label)| (span.range(), label.clone()));
        let remedy = |fix: &Option<Box<Fix>>, is_certain| {
            fix.as_ref().map(|fix| Remedy {
                title: fix.title(source),
                edits: vec![fix.edit()],
                is_certain,
            })
        };
        Problem {
            range: self.span().range(),
            is_error: self.is_error,
            message,
            related: related.collect(),
            remedies: Vec::from_iter(remedy(&self.fix, true).or(remedy(&self.guess, false))),
        }
    }
}

impl Fix {
    fn edit(&self) -> Edit {
        Edit {
            range: self.span.range(),
            text: self.replacement.clone(),
        }
    }

    fn title(&self, source: &Source) -> String {
        let [old, new] = [source.slice(self.span), &self.replacement].map(|it| quoted(it.trim()));
        match (
            self.span.range().is_empty(),
            self.replacement.trim().is_empty(),
        ) {
            (true, _) => format!("Insert {new}"),
            (_, true) => format!("Remove {old}"),
            _ => format!("Change to {new}"),
        }
    }
}
