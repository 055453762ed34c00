//! Tells whether LVM can have been compiled from some text, as far as its Pos columns show.

use super::Module;
use crate::diagnostic::Diagnostic;
use crate::source::Source;
use crate::wording::count;

/// A warning at the first instruction whose Pos lies past the end of the text.
pub fn mismatch(module: &Module, text: &Source) -> Option<Diagnostic> {
    let lines = text.line_count();
    let mut origins = module
        .bodies
        .iter()
        .flat_map(|body| (1..=body.end_number()).map(|number| body.origin(number)));
    let origin = origins.find(|origin| origin.line > lines)?;
    let name = text.file_name();
    let warning = Diagnostic::warning(
        origin.span,
        format!("this LVM and `{name}` do not seem to belong together"),
    );
    Some(
        warning
            .label(format!("its Pos is {}", origin.line))
            .help(format!(
                "`{name}` has only {}",
                count(lines as usize, "line")
            )),
    )
}
