//! Makes one operation of the code that rounds a REAL toward zero. LVM's `trunc` rounds down, so `lc` follows it
//! with a correction.
//!
//! Only that exact shape is replaced, and both fault on the same values.
//!
//! ```text
//! b0: t1 := floor x
//!     if x >= 0.0 goto b1 else b2
//! b1: t2 := t1                                  =>    t2 := truncate x
//! b2: if float(t1) == x goto b3 else b4
//! b3: t2 := t1
//! b4: t2 := t1 +% 1
//! ```

use index_vec::IndexVec;

use super::simplify::simplify;
use super::temporaries::{forward_in, mentions};
use crate::ir::analysis::aliases::Aliases;
use crate::ir::expr::{Condition, Expr, Mode, Place};
use crate::ir::model::{Block, Exit, Operation, Procedure, Program, Statement, StatementKind};
use crate::lvm::instruction::Operand;
use crate::lvm::typed::{BlockId, LocalId};
use crate::machine::{Arithmetic, Comparison, Constant, WordSize};

/// The shape sets `t1` once and reads it four times.
const MENTIONS_OF_FLOOR: usize = 5;

pub fn run(program: &mut Program) {
    let mut changed = Vec::new();
    for id in program.running_ids() {
        let procedure = &mut program.procedures[id];
        if replace_corrections(procedure, program.word) {
            simplify(procedure);
            drop_saved_operands(procedure);
            changed.push(id);
        }
    }
    if changed.is_empty() {
        return;
    }
    let aliases = Aliases::new(program);
    for id in changed {
        forward_in(
            &mut program.procedures[id],
            aliases.within(id),
            &program.types,
        );
    }
}

struct Truncation {
    operand: Expr,
    result: Place,
    join: BlockId,
    /// Of the correction's last LVM instruction.
    last_number: u32,
}

fn replace_corrections(procedure: &mut Procedure, word: WordSize) -> bool {
    let finder = Finder {
        predecessors: procedure.predecessors(),
        mentions: mentions(procedure),
        procedure,
        word,
    };
    let found: Vec<_> = procedure
        .blocks
        .iter_enumerated()
        .filter_map(|(id, block)| Some((id, finder.find(block)?)))
        .collect();
    let has_found = !found.is_empty();
    for (
        id,
        Truncation {
            operand,
            result,
            join,
            last_number,
        },
    ) in found
    {
        let block = &mut procedure.blocks[id];
        block.exit = Exit::Jump(join);
        if let Some(floor) = block.statements.last_mut() {
            floor.origin.last_number = last_number.max(floor.origin.number);
            floor.kind = StatementKind::Compute {
                target: result,
                operation: Operation::Truncate(operand),
            };
        }
    }
    has_found
}

struct Finder<'a> {
    procedure: &'a Procedure,
    predecessors: IndexVec<BlockId, Vec<BlockId>>,
    mentions: IndexVec<LocalId, usize>,
    word: WordSize,
}

impl Finder<'_> {
    fn find(&self, block: &Block) -> Option<Truncation> {
        let StatementKind::Compute {
            target: floor,
            operation: Operation::Floor(operand),
        } = &block.statements.last()?.kind
        else {
            return None;
        };
        let local = floor.as_local()?;
        if !self.procedure.variables[local].is_temporary()
            || self.mentions[local] != MENTIONS_OF_FLOOR
        {
            return None;
        }
        let zero = Expr::Constant(Constant::Real(0.0));
        let [positive, negative] =
            self.arms(block, operand.clone(), Comparison::GreaterOrEqual, zero)?;
        if !negative.statements.is_empty() {
            return None;
        }
        let as_real = Expr::Float(Box::new(floor.load()));
        let [whole, with_fraction] =
            self.arms(negative, as_real, Comparison::Equal, operand.clone())?;

        let (result, _, join) = positive.as_lone_assignment()?;
        let one_more = Expr::binary(
            Arithmetic::Add,
            Mode::Wrapping,
            floor.load(),
            Expr::integer(1),
            self.word,
        );
        let sets =
            |arm: &Block, value: &Expr| arm.as_lone_assignment() == Some((result, value, join));
        if !(sets(positive, &floor.load())
            && sets(whole, &floor.load())
            && sets(with_fraction, &one_more))
        {
            return None;
        }
        Some(Truncation {
            operand: operand.clone(),
            result: result.clone(),
            join,
            last_number: with_fraction.exit_origin.number,
        })
    }

    /// The two blocks that follow this comparison of reals, if nothing else leads to them.
    fn arms(
        &self,
        block: &Block,
        left: Expr,
        comparison: Comparison,
        right: Expr,
    ) -> Option<[&Block; 2]> {
        let Exit::Branch {
            ref condition,
            then,
            otherwise,
        } = block.exit
        else {
            return None;
        };
        let wanted = Condition::Compare {
            operand: Operand::Real,
            comparison,
            left,
            right,
        };
        let arms = [then, otherwise];
        if *condition != wanted || arms.iter().any(|&arm| self.predecessors[arm].len() != 1) {
            return None;
        }
        Some(arms.map(|arm| &self.procedure.blocks[arm]))
    }
}

/// The local that `first` sets and `second` truncates, and its value.
fn saved_operand<'a>(first: &'a Statement, second: &Statement) -> Option<(LocalId, &'a Expr)> {
    match (&first.kind, &second.kind) {
        (
            StatementKind::Assign { target, value },
            StatementKind::Compute {
                operation: Operation::Truncate(operand),
                ..
            },
        ) if operand.loaded() == Some(target) => Some((target.as_local()?, value)),
        _ => None,
    }
}

/// The correction needed its operand in a variable. If that served nothing else, it can go.
fn drop_saved_operands(procedure: &mut Procedure) {
    let mut other_mentions = mentions(procedure);
    for pair in procedure
        .blocks
        .iter()
        .flat_map(|block| block.statements.windows(2))
    {
        if let Some((saved, _)) = saved_operand(&pair[0], &pair[1]) {
            other_mentions[saved] -= 2;
        }
    }
    procedure.rewrite_statements(|_, mut statement, rewritten| {
        let saved = rewritten
            .last()
            .and_then(|last| saved_operand(last, &statement));
        if let Some((saved, value)) = saved
            && other_mentions[saved] == 0
            && let StatementKind::Compute { operation, .. } = &mut statement.kind
        {
            *operation = Operation::Truncate(value.clone());
            rewritten.pop();
        }
        rewritten.push(statement);
    });
}
