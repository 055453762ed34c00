//! Phrases that the messages of every reader share.

/// "did you mean ...?", if one of the candidates is close to what was written.
pub fn suggestion<'a>(
    written: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    closest(written, candidates).map(|meant| format!("did you mean `{meant}`?"))
}

/// The candidate that a slip of the finger, or of case, would turn into what was written.
pub(crate) fn closest<'a>(
    written: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    const LONGEST_COMPARED: usize = 100;
    if written.len() > LONGEST_COMPARED {
        return None;
    }
    let folded = written.to_lowercase();
    let allowed = (written.len() + 1) / 4 + usize::from(written.len() == 6);
    let (_, closest) = candidates
        .into_iter()
        .filter(|&name| name != written && name.len().abs_diff(written.len()) <= allowed)
        .map(|name| (strsim::osa_distance(&folded, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= allowed)
        .min()?;
    Some(closest)
}

/// "1 value", "2 values".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Source text in backquotes, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String = text
        .chars()
        .take_while(|&character| character != '\n')
        .take(40)
        .collect();
    format!(
        "`{shown}{}`",
        if shown.len() < text.len() { "..." } else { "" }
    )
}

/// Web pages are full of them. Between tokens they count as spaces.
pub(crate) const NO_BREAK_SPACES: [char; 3] = ['\u{A0}', '\u{202F}', '\u{2007}'];

/// The name of a character that word processors and PDF files put in place of an ASCII one, and that one.
pub(crate) fn look_alike(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '“' | '”' | '„' => ("curly quote", "\""),
        '‘' | '’' | '‚' => ("curly quote", "'"),
        _ if NO_BREAK_SPACES.contains(&character) => ("non-breaking space", " "),
        '\u{2000}'..='\u{200A}' | '\u{3000}' => ("typographic space", " "),
        '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}' | '\u{AD}' => ("invisible character", ""),
        '‐' | '‑' | '–' | '—' | '−' => ("typographic dash", "-"),
        '×' | '∗' => ("multiplication sign", "*"),
        '…' => ("ellipsis", "..."),
        '≤' => ("mathematical symbol", "<="),
        '≥' => ("mathematical symbol", ">="),
        'ˆ' => ("circumflex accent", "^"),
        'ﬁ' => ("ligature", "fi"),
        'ﬂ' => ("ligature", "fl"),
        _ => return None,
    })
}
