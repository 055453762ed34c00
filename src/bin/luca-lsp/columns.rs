//! Counts UTF-16 code units, which are the protocol's columns, in a time that does not depend on a line's length.

const STRIDE: usize = 256;

/// How many units come before every 256th byte of a text.
pub struct Columns(Vec<usize>);

/// A character is counted at its first byte. One of four bytes takes two units.
fn units_in(bytes: &[u8]) -> usize {
    let units = bytes.iter().map(|byte| match byte {
        0x80..=0xBF => 0,
        0xF0.. => 2,
        _ => 1,
    });
    units.sum()
}

impl Columns {
    pub fn of(text: &str) -> Self {
        let mut totals = vec![0];
        let mut total = 0;
        for stretch in text.as_bytes().chunks(STRIDE) {
            total += units_in(stretch);
            totals.push(total);
        }
        Self(totals)
    }

    /// `text` is the one that was counted.
    pub fn before(&self, offset: usize, text: &str) -> usize {
        let stretch = offset / STRIDE;
        self.0[stretch] + units_in(&text.as_bytes()[stretch * STRIDE..offset])
    }
}
