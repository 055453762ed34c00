//! Reading what follows a command's name.

pub fn is_in_a_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The first word, and the rest.
pub fn split_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim())
}

/// What comes before the word `if`, and the condition after it.
pub fn split_condition(text: &str) -> (&str, Option<&str>) {
    for (start, word) in text.match_indices("if") {
        let (before, after) = (&text[..start], &text[start + word.len()..]);
        if !before.ends_with(is_in_a_name) && !after.starts_with(is_in_a_name) {
            return (before.trim(), Some(after.trim()));
        }
    }
    (text, None)
}

pub fn number_or(usual: usize, text: &str) -> Result<usize, String> {
    match text {
        "" => Ok(usual),
        _ => text
            .parse()
            .map_err(|_| format!("expected a number, found `{text}`")),
    }
}

/// The numbers in the text, or all that there are if it has none. The error is a word that is not one of them.
pub fn numbers_among<'a>(all: &[u32], text: &'a str) -> Result<Vec<u32>, &'a str> {
    if text.is_empty() {
        return Ok(all.to_vec());
    }
    let known = |word: &'a str| word.parse().ok().filter(|it| all.contains(it)).ok_or(word);
    text.split_whitespace().map(known).collect()
}
