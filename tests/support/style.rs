//! What the manual promises about how generated C looks.

use std::collections::BTreeSet;

pub fn check_width(c: &str) -> Result<(), String> {
    match c
        .lines()
        .find(|line| line.len() > 120 && !line.starts_with("#line"))
    {
        Some(line) => Err(format!("a line is too long: {line}")),
        None => Ok(()),
    }
}

/// That the C quotes each instruction of the LVM, with its number.
pub fn check_quotes(c: &str, lvm: &str) -> Result<(), String> {
    let comments = c
        .lines()
        .filter_map(|line| line.trim().strip_prefix("/* ")?.strip_suffix(" */"));
    let mut quoted = BTreeSet::new();
    for item in comments.flat_map(|comment| comment.split("; ")) {
        let mut words = item.split(' ');
        quoted.insert((
            words.next().and_then(|word| word.parse().ok()),
            words.next(),
        ));
    }
    let mut number = 0;
    for row in lvm.lines().skip_while(|row| !row.contains("(begin ")) {
        let Some(mnemonic) = row
            .trim()
            .strip_prefix('(')
            .and_then(|row| row.split(' ').next())
        else {
            continue;
        };
        number = if mnemonic == "begin" { 0 } else { number + 1 };
        if number > 0 && !quoted.contains(&(Some(number), Some(mnemonic))) {
            return Err(format!("`{number} {mnemonic}` is not quoted"));
        }
    }
    Ok(())
}
