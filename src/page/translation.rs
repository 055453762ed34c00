//! A program's LVM, and its C and its checks at each level. The page and the playground both show this.

use serde::Serialize;

use super::panes::{CPane, LvmPane};
use crate::c::{self, Request};
use crate::ir;
use crate::ir::verdicts::{Fate, Verdict, verdicts};
use crate::options::{Level, Options};

#[derive(Serialize)]
pub struct Translation {
    lvm: LvmPane,
    views: Vec<View>,
}

/// The program at one level.
#[derive(Serialize)]
struct View {
    level: &'static str,
    c: CPane,
    checks: Vec<Check>,
}

#[derive(Serialize)]
struct Check {
    /// Of the LVM pane.
    row: usize,
    line: u32,
    fate: &'static str,
    claim: String,
    reason: String,
}

impl Translation {
    pub fn new(request: &Request<'_>, lvm: LvmPane, levels: &[Level]) -> Self {
        let views = levels
            .iter()
            .map(|&level| view(request, &lvm, level))
            .collect();
        Self { lvm, views }
    }
}

fn view(request: &Request<'_>, lvm: &LvmPane, level: Level) -> View {
    let options = Options {
        backend: request.options.backend,
        level,
        ..Options::default()
    };
    let at_level = Request {
        options: &options,
        ..*request
    };
    let text = c::program_text(&at_level, || ir::build(request.verified, &options));
    let verdicts = verdicts(request.verified, &options).into_iter();
    View {
        level: level.flag(),
        c: CPane::new(&text.listing.lines, lvm),
        checks: verdicts.map(|verdict| check(verdict, lvm)).collect(),
    }
}

fn check(verdict: Verdict, lvm: &LvmPane) -> Check {
    let row = lvm.row(verdict.procedure, verdict.number);
    let fate = match verdict.fate {
        Fate::Kept => "kept",
        Fate::Moved => "moved",
        Fate::Removed => "removed",
    };
    Check {
        row,
        line: lvm.source_line(row),
        fate,
        claim: verdict.claim,
        reason: verdict.reason,
    }
}
