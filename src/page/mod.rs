//! The page that shows a program's source, LVM and C side by side.
//!
//! The template gets each pane as plain text, which it escapes, and the links between their lines as numbers. The
//! script in page/ builds the rows from those, so none of the program's text is ever read as markup.

mod panes;

use serde::Serialize;
use tera::Context;

use crate::c::{self, Request};
use crate::front::Grammar;
use crate::ir::verdicts::{Fate, Verdict, verdicts};
use crate::options::{Backend, Level, Options};
use crate::templates::render;
use panes::{CPane, LvmPane};

/// The program at one level.
#[derive(Serialize)]
struct View {
    level: &'static str,
    is_chosen: bool,
    c: CPane,
    checks: Vec<Check>,
    kept: usize,
    moved: usize,
    removed: usize,
}

#[derive(Serialize)]
struct Check {
    /// Of the LVM pane.
    row: usize,
    line: u32,
    fate: &'static str,
    claim: String,
    reason: String,
}

/// `grammar` is that of the source, unless it is LVM.
pub fn page(request: &Request<'_>, grammar: Option<Grammar>) -> String {
    let lvm = LvmPane::new(request);
    let levels = match (request.options.backend, request.options.level) {
        (Backend::Bytecode, _) => vec![Level::O0],
        (_, Level::O0) => vec![Level::O0, Level::default()],
        (_, chosen) => vec![Level::O0, chosen],
    };
    let views: Vec<_> = levels
        .iter()
        .map(|&level| {
            view(
                request,
                &lvm,
                level,
                levels.len() == 1 || level == request.options.level,
            )
        })
        .collect();

    let mut context = Context::new();
    context.insert("name", request.source.file_name());
    context.insert("version", env!("CARGO_PKG_VERSION"));
    context.insert("source", request.source.text().trim_end());
    context.insert(
        "grammar_name",
        &grammar.as_ref().map(|grammar| &grammar.name),
    );
    context.insert(
        "grammar",
        &serde_json::to_string(&grammar).unwrap_or_default(),
    );
    context.insert("lvm", &lvm);
    context.insert("views", &views);
    context.insert("style", include_str!("../../page/page.css"));
    context.insert(
        "script",
        &[
            include_str!("../../page/highlight.js"),
            include_str!("../../page/pane.js"),
            include_str!("../../page/page.js"),
        ]
        .concat(),
    );
    render("page.html", &context)
}

fn view(request: &Request<'_>, lvm: &LvmPane, level: Level, is_chosen: bool) -> View {
    let options = Options {
        backend: request.options.backend,
        level,
        ..Options::default()
    };
    let lines = c::program_text(&Request {
        options: &options,
        ..*request
    })
    .listing
    .lines;
    let verdicts = verdicts(request.verified, &options);
    let count = |fate| {
        verdicts
            .iter()
            .filter(|verdict| verdict.fate == fate)
            .count()
    };
    View {
        level: level.flag(),
        is_chosen,
        c: CPane::new(&lines, lvm),
        kept: count(Fate::Kept),
        moved: count(Fate::Moved),
        removed: count(Fate::Removed),
        checks: verdicts
            .into_iter()
            .map(|verdict| check(verdict, lvm))
            .collect(),
    }
}

fn check(verdict: Verdict, lvm: &LvmPane) -> Check {
    let row = lvm.row(verdict.procedure, verdict.number);
    let fate = match verdict.fate {
        Fate::Kept => "kept",
        Fate::Moved => "moved",
        Fate::Removed => "removed",
    };
    Check {
        row,
        line: lvm.source_line(row),
        fate,
        claim: verdict.claim,
        reason: verdict.reason,
    }
}
