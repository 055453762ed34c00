//! Lets temporaries of one type share a variable, so that a frame grows only with how many are live at once.
//!
//! This is linear-scan allocation: each temporary has the interval of the written order in which it may be live, and
//! takes over the variable of one whose interval has ended.
//!
//! ```text
//! t1 := new Link; p^.next := t1
//! t2 := new Link; q^.next := t2      =>     t1 := new Link; q^.next := t1
//! ```

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::RangeInclusive;

use crate::ir::analysis::Analyses;
use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::liveness::{Liveness, Locals};
use crate::ir::expr::Root;
use crate::ir::model::{Live, Procedure, Program};
use crate::ir::walk::{Walk, WalkMut};
use crate::lvm::typed::LocalId;

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let aliases = analyses.aliases(program);
    for id in program.running_ids() {
        let procedure = &mut program.procedures[id];
        let intervals = live_intervals(procedure, aliases.within(id));
        let renamed = allocate(procedure, intervals);
        rename(procedure, &renamed);
    }
    analyses.invalidate();
}

/// In positions, which number the statements and exits of a procedure in their written order.
type Intervals = BTreeMap<LocalId, RangeInclusive<usize>>;

fn live_intervals(procedure: &Procedure, aliases: AliasesIn<'_>) -> Intervals {
    let is_temporary = |&local: &LocalId| procedure.variables[local].is_temporary();
    let temporaries: Locals = procedure.variables.indices().filter(is_temporary).collect();
    let liveness = Liveness::new(procedure, aliases, temporaries);
    let mut intervals = Intervals::new();
    let mut extend = |local: LocalId, position: usize| {
        if liveness.tracks(local) {
            let interval = intervals.entry(local).or_insert(position..=position);
            *interval = *interval.start()..=position;
        }
    };
    let mut position = 0;
    for (id, block) in procedure.blocks.with_ids() {
        for &local in liveness.at_entry(id) {
            extend(local, position);
        }
        for statement in &block.statements {
            statement.visit_locals(|local| extend(local, position));
            position += 1;
        }
        for local in liveness.before_exit(id) {
            extend(local, position);
        }
        position += 1;
    }
    intervals
}

/// For each temporary that gives way, the one whose variable it takes.
fn allocate(procedure: &Procedure, intervals: Intervals) -> HashMap<LocalId, LocalId> {
    let mut by_start = Vec::from_iter(intervals);
    by_start.sort_by_key(|(_, interval)| *interval.start());
    // The variables of each kind, by the position at which they fall free.
    let mut pools: HashMap<_, BTreeSet<(usize, LocalId)>> = HashMap::new();
    let mut renamed = HashMap::new();
    for (local, interval) in by_start {
        let variable = &procedure.variables[local];
        let pool = pools.entry((variable.ty, variable.is_pinned)).or_default();
        let mut chosen = local;
        if let Some(&(end, free)) = pool.first()
            && end < *interval.start()
        {
            pool.pop_first();
            renamed.insert(local, free);
            chosen = free;
        }
        pool.insert((*interval.end(), chosen));
    }
    renamed
}

fn rename(procedure: &mut Procedure, renamed: &HashMap<LocalId, LocalId>) {
    let replace = |local: &mut LocalId| *local = *renamed.get(local).unwrap_or(local);
    procedure.visit_places_mut(|place, _| {
        if let Root::Local(local) | Root::Target(local) = &mut place.root {
            replace(local);
        }
    });
    let statements = procedure
        .blocks
        .iter_mut()
        .flat_map(|block| &mut block.statements);
    for entry in statements.flat_map(|statement| statement.live.iter_mut().flatten()) {
        let (Live::Value(local) | Live::Inside(local)) = entry;
        replace(local);
    }
    for &local in renamed.keys() {
        procedure.variables[local].is_pinned = false;
    }
}
