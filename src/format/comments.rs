//! Moves the later lines of each block comment as far as the layout has moved its first, so that it keeps its shape.

use super::layout::MOST_INDENTATION;
use crate::limits::MAX_SOURCE_BYTES;
use crate::source::Span;

const TAB_WIDTH: usize = 8;
/// A comment that starts further right counts as starting here. This bounds what is added to each of its lines.
const LAST_COLUMN: usize = 2 * MOST_INDENTATION;

/// A text, and where its comments are.
pub struct Commented<'a> {
    pub text: &'a str,
    pub comments: &'a [Span],
}

/// The two have the same comments. Gives the second with their lines moved, or `None` if it would become too large.
pub fn moved_whole(original: &Commented<'_>, laid_out: &Commented<'_>) -> Option<String> {
    let mut text = String::new();
    let mut done = 0;
    for (old, new) in original.comments.iter().zip(laid_out.comments) {
        let comment = &laid_out.text[new.range()];
        let Some((first_line, later_lines)) = comment.split_once('\n') else {
            continue;
        };
        text += &laid_out.text[done..new.start as usize];
        let old_column = column_after(&original.text[..old.start as usize]);
        let new_column = column_after(&text);
        // The lines move together, so they go left only as far as the leftmost of them can.
        let indentations = later_lines.split('\n').filter_map(indentation_of);
        let room = indentations.min().unwrap_or(0);
        let added = new_column.saturating_sub(old_column);
        let removed = old_column.saturating_sub(new_column).min(room);

        text += first_line;
        for line in later_lines.split('\n') {
            text.push('\n');
            if let Some(indentation) = indentation_of(line) {
                text += &" ".repeat(indentation + added - removed);
            }
            text += without_indentation(line);
            if text.len() > MAX_SOURCE_BYTES {
                return None;
            }
        }
        done = new.end as usize;
    }
    Some(text + &laid_out.text[done..])
}

pub fn without_indentation(line: &str) -> &str {
    line.trim_start_matches([' ', '\t'])
}

/// In columns. A blank line has none.
fn indentation_of(line: &str) -> Option<usize> {
    let words = without_indentation(line);
    (!words.is_empty()).then(|| width_of(&line[..line.len() - words.len()]))
}

fn column_after(text: &str) -> usize {
    let last_line = text.rsplit('\n').next().unwrap_or_default();
    width_of(last_line).min(LAST_COLUMN)
}

fn width_of(start_of_a_line: &str) -> usize {
    let advance = |column: usize, character| match character {
        '\t' => (column + 1).next_multiple_of(TAB_WIDTH),
        _ => column + 1,
    };
    start_of_a_line.chars().fold(0, advance)
}
