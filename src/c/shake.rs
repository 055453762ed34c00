//! Leaves out of the runtime whatever a program does not use.
//!
//! A runtime file is read as a row of *items*: functions, variables, types and macros, each with the comments before
//! it. An item stays if the program, or an item that stays, uses its name. One with no name of its own always stays.

use std::collections::{BTreeSet, HashMap, HashSet};

struct Item<'a> {
    text: &'a str,
    /// The text without comments and literals.
    code: String,
}

/// The text of each file, without the items that a program that uses these `names` does not need.
pub fn shake(files: &[String], names: &BTreeSet<&str>) -> Vec<String> {
    let items: Vec<Vec<Item<'_>>> = files.iter().map(|file| items(file)).collect();
    let mut by_name: HashMap<_, Vec<_>> = HashMap::new();
    for item in items.iter().flatten() {
        by_name
            .entry(defined_name(&item.code))
            .or_default()
            .push(item);
    }
    let mut used = HashSet::from([None]);
    let mut pending = Vec::from_iter(names.iter().copied());
    pending.extend(
        by_name
            .get(&None)
            .into_iter()
            .flatten()
            .map(|item| item.code.as_str()),
    );
    while let Some(code) = pending.pop() {
        for word in words(code) {
            if let Some(named) = by_name.get(&Some(word))
                && used.insert(Some(word))
            {
                pending.extend(named.iter().map(|item| item.code.as_str()));
            }
        }
    }
    let is_used = |item: &Item<'_>| used.contains(&defined_name(&item.code));
    items.iter().map(|file| join_kept(file, is_used)).collect()
}

/// A file of which only comments and includes would be left is left out.
fn join_kept(file: &[Item<'_>], is_used: impl Fn(&Item<'_>) -> bool) -> String {
    let mut text = String::new();
    let mut has_content = false;
    for item in file {
        if is_used(item) {
            let code = item.code.trim();
            has_content |= !code.is_empty() && !code.starts_with("#include");
            text += item.text;
        } else if item.text.starts_with('\n') {
            text.push('\n');
        }
    }
    while text.contains("\n\n\n") {
        text = text.replace("\n\n\n", "\n\n");
    }
    if has_content {
        text.trim_end().to_owned() + "\n"
    } else {
        String::new()
    }
}

fn items(file: &str) -> Vec<Item<'_>> {
    let code = bare_code(file);
    let mut items = Vec::new();
    let mut start = 0;
    let mut end = 0;
    let mut open = 0;
    let mut is_directive = false;
    let mut is_continued = false;
    for line in code.split_inclusive('\n') {
        let line_start = end;
        end += line.len();
        let line = line.trim();
        is_directive = line.starts_with('#') || (is_directive && is_continued);
        is_continued = line.ends_with('\\');
        // Each system has a whole file to itself, whose items are still told apart.
        let brackets_file = file[line_start..end].contains("_WIN32");
        let is_condition = |start| line.starts_with(start) && !brackets_file;
        open += line.matches('{').count() + usize::from(is_condition("#if"));
        open -= line.matches('}').count() + usize::from(is_condition("#endif"));
        // The comment that opens a file belongs to no item.
        let ends_heading = start == 0 && line.is_empty() && file[..end].ends_with("*/\n");
        let is_complete = if is_directive {
            !is_continued
        } else {
            line.ends_with([';', '}'])
        };
        if ends_heading || (open == 0 && is_complete) {
            items.push(Item {
                text: &file[start..end],
                code: code[start..end].to_owned(),
            });
            start = end;
        }
    }
    items
}

/// The text with its comments and literals blanked out, byte for byte.
fn bare_code(text: &str) -> String {
    let bytes = text.as_bytes();
    let mut code = String::with_capacity(bytes.len());
    while let Some(&byte) = bytes.get(code.len()) {
        let start = code.len();
        let end = match byte {
            b'"' | b'\'' => closing_quote(bytes, start) + 1,
            b'/' if bytes.get(start + 1) == Some(&b'*') => text[start + 2..]
                .find("*/")
                .map_or(bytes.len(), |length| start + length + 4),
            _ => {
                code.push(if byte.is_ascii() {
                    char::from(byte)
                } else {
                    ' '
                });
                continue;
            }
        };
        let hidden = bytes[start..end.min(bytes.len())].iter();
        code.extend(hidden.map(|&byte| if byte == b'\n' { '\n' } else { ' ' }));
    }
    code
}

fn closing_quote(bytes: &[u8], opening: usize) -> usize {
    let mut offset = opening + 1;
    while offset < bytes.len() && bytes[offset] != bytes[opening] {
        offset += if bytes[offset] == b'\\' { 2 } else { 1 };
    }
    offset
}

fn words(code: &str) -> impl DoubleEndedIterator<Item = &str> {
    code.split(|character: char| !character.is_ascii_alphanumeric() && character != '_')
        .filter(|word| !word.is_empty())
}

fn defined_name(code: &str) -> Option<&str> {
    let code = code.trim();
    if let Some(rest) = code.strip_prefix("#define") {
        return words(rest).next();
    }
    if ["#", "enum", "_Static_assert"]
        .iter()
        .any(|start| code.starts_with(start))
    {
        return None;
    }
    // The name is the last word, outside all brackets, before a list of formals, a size, a value or the end.
    let mut depth = 0;
    for (offset, character) in code.char_indices() {
        let last_word = || words(&code[..offset]).next_back();
        match character {
            '(' if depth == 0 && code[offset + 1..].starts_with('*') => {
                return words(&code[offset..]).next();
            }
            '(' | '[' | '=' | ';' if depth == 0 && last_word() != Some("__attribute__") => {
                return last_word();
            }
            ',' if depth == 0 => return None,
            '(' | '{' => depth += 1,
            ')' | '}' => depth -= 1,
            _ => {}
        }
    }
    None
}
