//! Keeps a stranger's text from being anything but text. A terminal would obey its escape sequences, and a spreadsheet
//! its formulas.

use std::path::Path;

/// Of a line in a message, only so many characters are shown.
const MOST_IN_A_QUOTE: usize = 60;
const MOST_IN_A_LINE: usize = 200;
const MOST_LINES: usize = 12;
/// A spreadsheet keeps no more digits of a number than this.
const MOST_DIGITS: usize = 15;

/// Writes whatever cannot be printed as an escape, such as `\n` or `\u{1b}`.
pub fn harmless(text: &str) -> String {
    // Rust would escape these too.
    const PLAIN: [char; 3] = ['"', '\'', '\\'];
    let mut shown = String::new();
    for piece in text.split_inclusive(PLAIN) {
        let start = piece.strip_suffix(PLAIN).unwrap_or(piece);
        shown.extend(start.escape_debug());
        shown += &piece[start.len()..];
    }
    shown
}

/// The last part of a path.
pub fn name_of(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str());
    harmless(&name.to_string_lossy())
}

fn shortened(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => harmless(&text[..end]) + "...",
        None => harmless(text),
    }
}

pub fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, MOST_IN_A_QUOTE))
}

pub fn first_line(text: &str) -> String {
    let line = text.lines().find(|line| !line.trim().is_empty());
    shortened(line.unwrap_or_default(), MOST_IN_A_LINE)
}

pub fn indented(text: &str) -> String {
    let indent = |line: &str| shortened(&line.replace('\t', "    "), MOST_IN_A_LINE);
    let lines = text.lines().map(|line| format!("    {}\n", indent(line)));
    lines.collect()
}

/// The same, but only the first lines.
pub fn excerpt(text: &str) -> String {
    let start = String::from_iter(text.split_inclusive('\n').take(MOST_LINES));
    let is_cut = start.len() < text.len();
    indented(&start) + if is_cut { "    ...\n" } else { "" }
}

/// Puts an apostrophe before a cell that a spreadsheet would work out, such as `=1+1`, or would alter, such as `007`.
pub fn for_a_spreadsheet(cell: &str) -> String {
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@']);
    let is_numeric = cell.starts_with(|first: char| first.is_ascii_digit())
        && cell
            .chars()
            .all(|it| it.is_ascii_digit() || ".,-:%eE ".contains(it));
    let is_kept_as_it_is = cell.len() <= MOST_DIGITS
        && cell
            .parse()
            .is_ok_and(|number: u64| number.to_string() == cell);
    if is_formula || (is_numeric && !is_kept_as_it_is) {
        format!("'{cell}")
    } else {
        cell.to_owned()
    }
}
