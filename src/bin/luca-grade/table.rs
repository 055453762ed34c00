//! The scores of a class, for a terminal and for a spreadsheet.

use std::path::{Path, PathBuf};

use csv::{QuoteStyle, Terminator, WriterBuilder};
use luca2c::Language;
use unicode_width::UnicodeWidthStr;

use crate::grade::{self, Grade};
use crate::shared::{Contents, Destination, Failure, Outcome};
use crate::test::Test;
use crate::text;

/// Without it, Excel takes the file to be in the local code page, and garbles the names.
const BYTE_ORDER_MARK: &str = "\u{FEFF}";

pub struct Row {
    /// It has been made harmless.
    pub name: String,
    pub grade: Grade,
}

impl Row {
    /// The name of the first test that has failed, if any has, and what went wrong.
    fn trouble<'t>(&self, tests: &'t [Test]) -> Option<(&'t str, String)> {
        let first = self.grade.first_failure(tests);
        let test = first.map_or("", |(test, _)| &test.program.name);
        let reason = match &self.grade.cut_short {
            Some(cut_short) => cut_short.reason(),
            None => first?.1.reason.clone(),
        };
        Some((test, reason))
    }
}

/// The first column is aligned on the left, and the others on the right.
pub fn aligned(rows: &[Vec<String>]) -> String {
    let width_of = |column: usize| rows.iter().map(|row| row[column].width()).max();
    let columns = rows.first().map_or(0, Vec::len);
    let widths = Vec::from_iter((0..columns).filter_map(width_of));
    let mut table = String::new();
    for row in rows {
        for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
            let padding = " ".repeat(width - cell.width());
            table += &match column {
                0 => format!("{cell}{padding}"),
                _ => format!("  {padding}{cell}"),
            };
        }
        table += "\n";
    }
    table
}

pub fn for_a_terminal(rows: &[Row], tests: &[Test]) -> String {
    let mut heading = vec!["folder".to_owned()];
    heading.extend(grade::sets_of(tests).map(|(set, _)| set.to_owned()));
    heading.push("score".to_owned());
    let mut table = vec![heading];
    let mut troubles = String::new();
    for row in rows {
        let mut cells = vec![row.name.clone()];
        let shares = row.grade.by_set(tests);
        cells.extend(
            shares
                .iter()
                .map(|share| format!("{}/{}", share.score, share.most)),
        );
        cells.push(format!("{}/{}", row.grade.score(), tests.len()));
        table.push(cells);
        troubles += &match row.trouble(tests) {
            None => String::new(),
            Some(("", reason)) => format!("  {}: {reason}\n", row.name),
            Some((test, reason)) => format!("  {}: {test}: {reason}\n", row.name),
        };
    }
    if troubles.is_empty() {
        return aligned(&table);
    }
    format!(
        "{}\nThe first failure of each:\n{troubles}",
        aligned(&table)
    )
}

pub struct Spreadsheet {
    name: PathBuf,
    destination: Destination,
}

impl Spreadsheet {
    /// Refuses a wrong name now, since grading may take long.
    pub fn new(name: &Path) -> Outcome<Self> {
        let refusal = |reason: &str| {
            Failure::new(format_args!("cannot write `{}`: {reason}", name.display()))
                .help("name another file with `--csv`")
        };
        let destination = Destination::find(name).map_err(|reason| refusal(&reason))?;
        if matches!(&destination, Destination::File(path) if Language::from_path(path).is_some()) {
            return Err(refusal("that is the name of a source file"));
        }
        Ok(Self {
            name: name.to_owned(),
            destination,
        })
    }

    pub fn write(&self, rows: &[Row], tests: &[Test]) -> Outcome {
        let bytes = to_csv(rows, tests).map_err(|error| Failure::io("make the CSV", &error))?;
        self.destination.write(&self.name, &bytes, Contents::Output)
    }
}

/// Each score is a number in a cell of its own. A spreadsheet would take `3/12` for a date.
fn to_csv(rows: &[Row], tests: &[Test]) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::from(BYTE_ORDER_MARK);
    // Where the separator is `;`, a cell with no quotes could be split, and its second half be a formula.
    let mut writer = WriterBuilder::new()
        .quote_style(QuoteStyle::NonNumeric)
        .terminator(Terminator::CRLF)
        .from_writer(&mut bytes);
    let mut write = |cells: Vec<String>| {
        writer.write_record(cells.iter().map(|cell| text::for_a_spreadsheet(cell)))
    };

    let mut heading = Vec::from(["folder", "score", "out of"].map(String::from));
    heading.extend(grade::sets_of(tests).map(|(set, most)| format!("{set} (of {most})")));
    heading.extend(["first failure", "why"].map(String::from));
    write(heading)?;
    for row in rows {
        let mut cells = vec![row.name.clone()];
        cells.extend([row.grade.score(), tests.len()].map(|number| number.to_string()));
        cells.extend(
            row.grade
                .by_set(tests)
                .iter()
                .map(|share| share.score.to_string()),
        );
        let (test, reason) = row.trouble(tests).unwrap_or_default();
        cells.extend([test.to_owned(), reason]);
        write(cells)?;
    }
    writer.flush()?;
    drop(writer);
    Ok(bytes)
}
