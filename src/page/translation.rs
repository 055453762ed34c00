//! A program's LVM, and its C and its checks at each level. The page and the playground both show this.

use serde::Serialize;

use super::panes::{CPane, LvmPane};
use crate::c::{self, Request};
use crate::ir;
use crate::ir::remarks::{Fate, Remark};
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
    let (optimised, remarks) = ir::build_with_remarks(request.verified, &options);
    let text = c::program_text(&at_level, || optimised);
    View {
        level: level.flag(),
        c: CPane::new(&text.listing.lines, lvm),
        checks: remarks
            .into_iter()
            .map(|remark| check(remark, lvm))
            .collect(),
    }
}

fn check(remark: Remark, lvm: &LvmPane) -> Check {
    let row = lvm.row(remark.procedure, remark.number);
    let fate = match remark.fate {
        Fate::Kept => "kept",
        Fate::Moved => "moved",
        Fate::Removed => "removed",
    };
    Check {
        row,
        line: lvm.source_line(row),
        fate,
        claim: remark.claim,
        reason: remark.reason,
    }
}
