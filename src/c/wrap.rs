//! Breaks lines of C that are too long, where a person would.

use std::cmp::Reverse;

/// In bytes, which are never fewer than columns.
pub const WIDTH: usize = 120;
const CONTINUATION: usize = 8;
/// A line is not broken so early that it would hold fewer bytes than this, if there is a later place.
const SHORTEST_PIECE: usize = 24;

/// The kinds of places to break a line, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    AfterSemicolon,
    BeforeOr,
    BeforeAnd,
    AfterComma,
    BeforeOperator,
    Space,
    /// After an opening bracket, or before a selector.
    Tight,
}

struct Break {
    offset: usize,
    /// How many brackets are open.
    depth: usize,
    gap: Gap,
}

/// A statement or declaration as indented lines. It must hold no comment.
pub fn code(text: &str, indent: usize) -> Vec<String> {
    if indent + text.len() <= WIDTH {
        return vec![" ".repeat(indent) + text];
    }
    let breaks = breaks(text);
    let mut lines = Vec::new();
    let mut start = 0;
    let mut margin = indent;
    while margin + text.len() - start > WIDTH {
        let ahead = &breaks[breaks.partition_point(|it| it.offset <= start)..];
        let fitting = ahead
            .iter()
            .take_while(|it| margin + it.offset - start <= WIDTH);
        let rank = |it: &&Break| {
            (
                it.offset - start < SHORTEST_PIECE,
                it.gap == Gap::Tight,
                it.depth,
                it.gap,
                Reverse(it.offset),
            )
        };
        let Some(best) = fitting.min_by_key(rank).or(ahead.first()) else {
            break;
        };
        lines.push(" ".repeat(margin) + text[start..best.offset].trim());
        start = best.offset;
        margin = indent + CONTINUATION;
    }
    lines.push(" ".repeat(margin) + text[start..].trim());
    lines
}

/// Some lines, each wrapped by itself. Comments and directives are left alone.
pub fn lines(text: &str) -> String {
    let mut wrapped = String::new();
    for line in text.lines() {
        let content = line.trim_start();
        if content.starts_with('#') || content.ends_with("*/") {
            wrapped += line;
        } else {
            wrapped += &code(content, line.len() - content.len()).join("\n");
        }
        wrapped.push('\n');
    }
    wrapped
}

fn breaks(text: &str) -> Vec<Break> {
    let bytes = text.as_bytes();
    let mut found = Vec::new();
    let mut depth: usize = 0;
    let mut offset = 0;
    while offset < bytes.len() {
        let before = &bytes[..offset];
        let gap = match &bytes[offset..] {
            [b' ', ..] if before.ends_with(b";") => Some(Gap::AfterSemicolon),
            [b' ', b'|', b'|', ..] => Some(Gap::BeforeOr),
            [b' ', b'&', b'&', b' ', ..] => Some(Gap::BeforeAnd),
            [b' ', ..] if before.ends_with(b",") => Some(Gap::AfterComma),
            [b' ', b'+' | b'-' | b'*' | b'/' | b'%', b' ', ..] => Some(Gap::BeforeOperator),
            [b' ', b'{' | b'=', ..] => None,
            [b' ', ..] if before.ends_with(b"=") => Some(Gap::Space),
            [b' ', b'"' | b'<' | b'>', ..] => Some(Gap::Space),
            [b' ', ..] | [b'-', b'>', ..] | [b'.', b'f', b'_', ..] | [b'[', ..] => Some(Gap::Tight),
            _ if before.ends_with(b"(")
                || before.ends_with(b")") && bytes[offset].is_ascii_alphabetic() =>
            {
                Some(Gap::Tight)
            }
            _ => None,
        };
        found.extend(gap.map(|gap| Break { offset, depth, gap }));
        match bytes[offset] {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            b'"' | b'\'' => offset = closing_quote(bytes, offset),
            _ => {}
        }
        offset += 1;
    }
    found
}

pub fn closing_quote(bytes: &[u8], opening: usize) -> usize {
    let mut offset = opening + 1;
    while offset < bytes.len() && bytes[offset] != bytes[opening] {
        offset += if bytes[offset] == b'\\' { 2 } else { 1 };
    }
    offset
}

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
