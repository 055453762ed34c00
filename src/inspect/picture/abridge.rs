//! Chooses which items of a long list to show: elements, fields, variables or frames.

use std::collections::BTreeSet;
use std::ops::Range;

use serde::Serialize;

use super::Opened;

/// An opened stretch that is longer than this is cut into shorter ones, so that any item is a few clicks away.
const MOST_OPENED_AT_ONCE: u64 = 100;

pub enum Piece {
    /// Its position, counted from 0.
    Shown(u64),
    LeftOut(Gap),
}

/// A stretch of a list that is left out. The reader opens it by its key and its range.
#[derive(Serialize)]
pub struct Gap {
    key: String,
    pub range: Range<u64>,
    /// What stands in its place.
    pub label: String,
}

/// Shows the `wanted` positions of a list of `count` items, and those that the reader has opened.
pub fn abridge(
    key: &str,
    count: u64,
    wanted: impl IntoIterator<Item = u64>,
    opened: &Opened,
) -> Vec<Piece> {
    let mut shown = BTreeSet::from_iter(wanted);
    let mut cuts = BTreeSet::from([count]);
    for stretch in opened.stretches.get(key).into_iter().flatten() {
        let length = stretch.end.saturating_sub(stretch.start);
        if length <= MOST_OPENED_AT_ONCE {
            shown.extend(stretch.clone());
        } else {
            // The cuts are at round numbers, and there are at most ten.
            let step = 10_u64.pow((length - 1).ilog10());
            let multiples = stretch.start.div_ceil(step)..=stretch.end / step;
            cuts.extend(multiples.map(|multiple| multiple * step));
        }
    }

    let mut pieces = Vec::new();
    let mut start = 0;
    while start < count {
        let next_shown = shown.range(start..).next().map_or(count, |&it| it);
        let next_cut = cuts.range(start + 1..).next().map_or(count, |&it| it);
        let end = next_shown.min(next_cut).max(start + 1);
        // One item takes no more room than its gap would.
        pieces.push(match end - start {
            1 => Piece::Shown(start),
            length => Piece::LeftOut(Gap {
                key: key.to_owned(),
                range: start..end,
                label: format!("{length} more"),
            }),
        });
        start = end;
    }
    pieces
}
