//! Function multiversioning: marks the procedures that are worth building a second time, for a CPU with wider vectors.
//!
//! The choice between the two costs a call, so it is made outside a whole nest of loops where that can be done. A
//! nest in a procedure that cannot be cloned, such as the main program, first becomes a procedure of its own.
//!
//! ```text
//! procedure $MAIN()                      procedure $MAIN.loop9(n: INTEGER) cloned
//! b1: if i < n goto b2 else b5     =>    procedure $MAIN()
//! b2: ...                                b1: call $MAIN.loop9(n)
//! ```

mod outline;
mod vectors;

use index_vec::{IndexVec, index_vec};

use super::simplify::simplify;
use crate::ir::analysis::Analyses;
use crate::ir::analysis::aliases::Aliases;
use crate::ir::analysis::heat::Heat;
use crate::ir::analysis::loops::Loops;
use crate::ir::model::{BlockId, BlockRange, Callee, ProcedureKind, Program, Statement};
use crate::lvm::types::ProcedureId;
use outline::outline;
use vectors::suits_vectors;

/// The weight of the largest procedure that is cloned, with all that it calls. The C compiler builds all that twice.
const LARGEST: usize = 200;
/// The weight of all the clones in a program. With more, the wait for a build would grow too much.
const MOST_CLONED: usize = 600;

/// What is known of a procedure that has been looked at.
#[derive(Clone, Copy, Default)]
struct Summary {
    /// With all that it calls. `None` if it does more than compute, or is too large.
    weight: Option<usize>,
    /// It runs a loop that suits vectors, but only once in a call, and so leaves the cloning to its callers.
    has_lone_loop: bool,
}

struct Chooser<'a> {
    aliases: &'a Aliases,
    heat: Heat,
    summaries: IndexVec<ProcedureId, Summary>,
    room: usize,
    cloned: Vec<ProcedureId>,
    /// The nests to take out of their procedures, by their heads.
    nests: Vec<(ProcedureId, BlockId)>,
}

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let aliases = analyses.aliases(program);
    let mut chooser = Chooser {
        aliases,
        heat: Heat::new(program, aliases.calls()),
        summaries: index_vec![Summary::default(); program.procedures.len()],
        room: MOST_CLONED,
        cloned: Vec::new(),
        nests: Vec::new(),
    };
    for &id in aliases.calls().callees_first() {
        chooser.look_at(program, id);
    }
    for id in chooser.cloned {
        program.procedures[id].is_cloned = true;
    }
    for &(id, head) in &chooser.nests {
        if let Some(new) = outline(program, id, head, aliases.within(id)) {
            program.procedures[new].is_cloned = true;
        }
    }
    for &(id, _) in &chooser.nests {
        simplify(&mut program.procedures[id]);
    }
    if !chooser.nests.is_empty() {
        analyses.invalidate();
    }
}

impl Chooser<'_> {
    fn look_at(&mut self, program: &Program, id: ProcedureId) {
        let procedure = &program.procedures[id];
        if procedure.weight() > program.thresholds.largest_whole {
            return;
        }
        let loops = Loops::new(&procedure.blocks);
        let wide = self.blocks_with_vectors(program, id, &loops);
        let is_plain = id != program.main && procedure.kind == ProcedureKind::Plain;
        let weight = self.weight(procedure.blocks.all());
        self.summaries[id].weight = weight;

        let has_nest = wide.iter().any(|work| work.is_repeated);
        match weight {
            Some(_) if is_plain && !has_nest => self.summaries[id].has_lone_loop = !wide.is_empty(),
            Some(weight) if is_plain => {
                if self.take_room(weight) {
                    self.cloned.push(id);
                }
            }
            _ => self.choose_nests(program, id, &loops, &wide),
        }
    }

    /// The loops that suit vectors, and the calls of procedures that have a lone one.
    fn blocks_with_vectors<'p>(
        &self,
        program: &'p Program,
        id: ProcedureId,
        loops: &Loops<'p>,
    ) -> Vec<Work<'p>> {
        let procedure = &program.procedures[id];
        let mut found = Vec::new();
        let depths = loops.depths();
        for range in loops.innermost().all() {
            if self.heat.is_hot(id, range.head())
                && suits_vectors(range, self.aliases.within(id), program.word)
            {
                found.push(Work {
                    range,
                    is_repeated: depths[range.head()] > 0,
                });
            }
        }
        let levels = loops.levels();
        for (position, statement) in procedure.positioned() {
            if direct_callee(statement).is_some_and(|callee| self.summaries[callee].has_lone_loop) {
                let rank = procedure.blocks.rank(position.block);
                found.push(Work {
                    range: procedure.blocks.range(rank, rank + 1),
                    is_repeated: levels[position.block] > 0,
                });
            }
        }
        found
    }

    /// For each piece of work, the smallest loop that repeats it. Failing that, the procedures that it calls.
    fn choose_nests(
        &mut self,
        program: &Program,
        id: ProcedureId,
        loops: &Loops<'_>,
        wide: &[Work<'_>],
    ) {
        let procedure = &program.procedures[id];
        let mut chosen: Vec<BlockRange<'_>> = Vec::new();
        for work in wide {
            let start = work.range.head();
            let around = loops
                .all()
                .filter(|range| range.contains(start) && range.count() > work.range.count());
            let nest = around
                .last()
                .filter(|&range| outline::is_possible(procedure, range, &program.types));
            match nest.and_then(|range| Some((range, self.weight(range)?))) {
                _ if chosen.iter().any(|range| range.contains(start)) => {}
                Some((range, weight)) if self.take_room(weight) => {
                    chosen.retain(|inner| !range.contains(inner.head()));
                    chosen.push(range);
                }
                _ => self.clone_callees(&procedure.blocks[start].statements),
            }
        }
        chosen.sort_by_key(|range| range.start);
        self.nests
            .extend(chosen.into_iter().map(|range| (id, range.head())));
    }

    fn clone_callees(&mut self, statements: &[Statement]) {
        for callee in statements.iter().filter_map(direct_callee) {
            if let Summary {
                weight: Some(weight),
                has_lone_loop: true,
            } = self.summaries[callee]
                && !self.cloned.contains(&callee)
                && self.take_room(weight)
            {
                self.cloned.push(callee);
            }
        }
    }

    fn take_room(&mut self, weight: usize) -> bool {
        let has_room = weight <= self.room;
        if has_room {
            self.room -= weight;
        }
        has_room
    }

    /// Of some blocks, as in a summary. A procedure of a recursion has none, since it calls one not yet looked at.
    fn weight(&self, range: BlockRange<'_>) -> Option<usize> {
        let mut weight = 0;
        for block in range.iter() {
            weight += block.weight();
            for statement in &block.statements {
                if statement.is_input_or_output() || statement.uses_heap() {
                    return None;
                }
                if statement.as_call().is_some() {
                    weight += self.summaries[direct_callee(statement)?].weight?;
                }
            }
            if weight > LARGEST {
                return None;
            }
        }
        Some(weight)
    }
}

/// Some blocks that would gain by wider vectors.
struct Work<'a> {
    range: BlockRange<'a>,
    /// There is a loop around them.
    is_repeated: bool,
}

fn direct_callee(statement: &Statement) -> Option<ProcedureId> {
    match statement.as_call()?.callee {
        Callee::Procedure(callee) => Some(callee),
        Callee::Method { .. } => None,
    }
}
