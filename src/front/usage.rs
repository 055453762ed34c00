//! Warnings about how names are used, which the name index shows: one that never is, and a value that is lost.

use std::collections::HashSet;

use index_vec::{IndexVec, index_vec};

use super::index::{Definition, DefinitionId, Kind, NameIndex, Role};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::language::Language;
use crate::source::{Source, Span};
use crate::wording::closest;

/// With more names than this that mean nothing, no use can be ruled out.
const MOST_DOUBTS: usize = 200;

#[derive(Clone, Copy, Default)]
struct Uses {
    is_read: bool,
    first_assignment: Option<Span>,
}

impl Uses {
    fn are_none(self) -> bool {
        !self.is_read && self.first_assignment.is_none()
    }

    /// The first assignment, if nothing ever reads what it stores.
    fn lost_value(self) -> Option<Span> {
        self.first_assignment.filter(|_| !self.is_read)
    }
}

pub fn warn(source: &Source, language: Language, index: &NameIndex, diagnostics: &mut Diagnostics) {
    let unknown = index
        .mentions
        .values()
        .filter(|mention| mention.definition.is_none());
    let doubts: HashSet<_> = unknown.map(|mention| source.slice(mention.span)).collect();
    if doubts.len() > MOST_DOUBTS {
        return;
    }
    // A name that means nothing may be a use of one that is spelt like it. So may a word that was taken for a keyword.
    let faulty_words: HashSet<_> = diagnostics
        .places_of_errors()
        .map(|span| source.slice(span))
        .collect();
    let is_in_doubt = |name| {
        doubts.contains(name)
            || faulty_words.contains(name)
            || closest(name, doubts.iter().copied()).is_some()
    };
    let mut warnings = Vec::new();
    for (definition, uses) in index.definitions.iter().zip(find_uses(index)) {
        if definition.span != Span::default()
            && let Some(warning) = warning_for(definition, uses, source, language)
            && !is_in_doubt(&*definition.name)
        {
            warnings.push(warning);
        }
    }
    warnings.sort_by_key(Diagnostic::span);
    for warning in warnings {
        diagnostics.push(warning);
    }
}

fn find_uses(index: &NameIndex) -> IndexVec<DefinitionId, Uses> {
    let mut all = index_vec![Uses::default(); index.definitions.len()];
    for mention in index.mentions.values() {
        let Some(id) = mention.definition else {
            continue;
        };
        let definition = &index.definitions[id];
        // To pass a variable to a VAR formal that is only assigned is to assign it. The callee has come earlier.
        let is_only_assigned = |formal| {
            let formal = index.mention_at(formal).and_then(|it| it.definition);
            formal.is_some_and(|formal| all[formal].lost_value().is_some())
        };
        match mention.role {
            Role::Declaration => {}
            Role::Read
                if definition.kind.is_callable()
                    && definition.extent.whole.contains(mention.span) => {}
            Role::PassedAsVar(formal) if !is_only_assigned(formal) => all[id].is_read = true,
            Role::Assignment | Role::PassedAsVar(_) => {
                _ = all[id].first_assignment.get_or_insert(mention.span)
            }
            Role::Read => all[id].is_read = true,
        }
    }
    all
}

fn warning_for(
    definition: &Definition,
    uses: Uses,
    source: &Source,
    language: Language,
) -> Option<Diagnostic> {
    let Definition { name, span, .. } = definition;
    let is_nqc = language == Language::Nqc;
    let unused = |noun| {
        let warning = || Diagnostic::warning(*span, format!("the {noun} `{name}` is never used"));
        (uses.are_none() && !name.starts_with('_')).then(warning)
    };
    match definition.kind {
        // It is called from outside, and as in C it need not say that all went well.
        Kind::Procedure | Kind::Result if is_nqc && name == "MAIN" => None,
        Kind::Variable => unused("variable"),
        Kind::Procedure => unused(if is_nqc { "function" } else { "procedure" }),
        Kind::Result if uses.are_none() => {
            let warning = Diagnostic::warning(*span, format!("`{name}` never sets its result"));
            Some(warning.help(format!("assign to the function's name: `{name} := ...;`")))
        }
        Kind::Formal { is_var: false } => {
            let warning = Diagnostic::warning(
                uses.lost_value()?,
                format!("the value given to `{name}` is lost"),
            )
            .label("this changes only a copy, which nothing reads")
            .also(*span, "passed by value");
            let remedy = if is_nqc {
                let ty = source
                    .slice(Span {
                        end: span.start,
                        ..definition.extent.heading
                    })
                    .trim();
                format!("take a `REF {ty}`, and assign to `DEREF {name}`")
            } else {
                format!("declare it as `VAR {name}`")
            };
            Some(warning.help(format!("to change the caller's variable, {remedy}")))
        }
        _ => None,
    }
}
