//! The page that shows a program's source, LVM and C side by side.
//!
//! The template gets each pane as plain text, which it escapes, and the links between their lines as numbers. The
//! script in page/ builds the rows from those, so none of the program's text is ever read as markup.

mod panes;
mod translation;

use tera::Context;

use crate::c::Request;
use crate::front::Grammar;
use crate::options::{Backend, Level};
use crate::source::Source;
use crate::templates::render;
pub use panes::LvmPane;
pub use translation::Translation;

/// Each comes after those that it imports.
const MODULES: [&str; 6] = [
    include_str!("../../page/highlight.js"),
    include_str!("../../page/elements.js"),
    include_str!("../../page/pane.js"),
    include_str!("../../page/checks.js"),
    include_str!("../../page/links.js"),
    include_str!("../../page/page.js"),
];

/// `grammar` is that of the quoted text, if it is known.
pub fn page(request: &Request<'_>, grammar: Option<Grammar>) -> String {
    let levels = match (request.options.backend, request.options.level) {
        (Backend::Bytecode, _) => vec![Level::O0],
        (_, Level::O0) => vec![Level::O0, Level::default()],
        (_, chosen) => vec![Level::O0, chosen],
    };
    let chosen = levels
        .iter()
        .position(|&level| level == request.options.level);
    let last_line = request.quoted.map_or(u32::MAX, Source::line_count);
    let lvm = LvmPane::new(request, |origin| origin.line.min(last_line));

    let mut context = Context::new();
    context.insert("name", request.source.file_name());
    context.insert("version", env!("CARGO_PKG_VERSION"));
    context.insert(
        "source",
        &request.quoted.map(|quoted| quoted.text().trim_end()),
    );
    context.insert(
        "grammar_name",
        grammar.as_ref().map_or("Source", |grammar| &grammar.name),
    );
    context.insert(
        "grammar",
        &serde_json::to_string(&grammar).unwrap_or_default(),
    );
    context.insert("translation", &Translation::new(request, lvm, &levels));
    context.insert("chosen", &chosen.unwrap_or(0));
    context.insert("style", include_str!("../../page/page.css"));
    context.insert("script", &script());
    render("page.html", &context)
}

/// The modules as one, which then has nothing to import.
fn script() -> String {
    let lines = MODULES
        .iter()
        .flat_map(|module| module.split_inclusive('\n'));
    lines.filter(|line| !line.starts_with("import ")).collect()
}
