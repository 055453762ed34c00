//! Comments that fit in a line.

use super::code::WIDTH;

/// Items in comments of one line each, with `separator` between those on a line. An item too long for a line is cut.
pub fn comments<'a>(
    items: impl Iterator<Item = &'a str>,
    separator: &str,
    indent: usize,
) -> Vec<String> {
    let room = WIDTH - indent - "/*  */".len();
    let mut rows: Vec<String> = Vec::new();
    for mut item in items {
        if let Some(row) = rows.last_mut()
            && row.len() + separator.len() + item.len() <= room
        {
            *row += separator;
            *row += item;
            continue;
        }
        while !item.is_empty() {
            let (row, rest) = item.split_at(item.floor_char_boundary(room));
            rows.push(row.to_owned());
            item = rest;
        }
    }
    rows.iter()
        .map(|row| format!("{}/* {} */", " ".repeat(indent), row.trim_end()))
        .collect()
}
