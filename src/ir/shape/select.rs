//! If-conversion: a small IF that depends on data, and only chooses between integers, loses its branch.
//!
//! A CPU guesses which way a branch goes, and a wrong guess costs more than working out both values. So both are worked
//! out, which is sound only if neither can fault: the arms may use no place but those that are sure to exist.
//!
//! ```text
//! b0: if a[i] > 0 goto b1 else b2
//! b1: run := run + 1; goto b3        =>     run := select(a[i] > 0, run +% 1, 0)
//! b2: run := 0; goto b3
//! ```

use std::collections::HashSet;

use crate::ir::analysis::Analyses;
use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::heat::Heat;
use crate::ir::expr::{Condition, Expr, Mode, Place, Root};
use crate::ir::model::{BlockId, BlockMap, Blocks, Exit, Procedure, Program, Start, Statement};
use crate::ir::optimise::simplify::simplify;
use crate::ir::walk::{Walk, WalkMut};
use crate::lvm::typed::LocalId;
use crate::lvm::types::TypeId;
use crate::machine::{Arithmetic, Comparison};

/// In nodes of expressions, the most work that both arms together may do.
const MOST_WORK: usize = 16;
/// Each round converts the innermost IFs. The next can then convert those around them.
const ROUNDS: usize = 3;

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let aliases = analyses.aliases(program);
    let heat = Heat::new(program, aliases.calls());
    let is_eager = program.thresholds.is_eager;
    for id in program.running_ids() {
        let procedure = &mut program.procedures[id];
        for _ in 0..ROUNDS {
            let uses = Uses::new(procedure);
            let entries = procedure.blocks.count_entries();
            let mut has_changed = false;
            for head in procedure.blocks.id_list() {
                if (is_eager || heat.is_hot(id, head))
                    && let Some(found) = Conditional::at(head, &procedure.blocks, &entries)
                    && (is_eager || found.is_worthwhile(&uses, &procedure.blocks))
                    && found.is_sound(procedure, aliases.within(id))
                {
                    found.convert(head, procedure);
                    has_changed = true;
                }
            }
            if !has_changed {
                break;
            }
            simplify(procedure);
        }
    }
}

/// What the locals of a procedure are for.
#[derive(Default)]
struct Uses {
    /// Those whose values come from an array or from the heap.
    data: HashSet<LocalId>,
    indices: HashSet<LocalId>,
}

impl Uses {
    fn new(procedure: &Procedure) -> Self {
        let mut uses = Self::default();
        for (target, value) in procedure.statements().filter_map(Statement::as_assignment) {
            if uses.is_data(value) {
                uses.data.extend(target.as_local());
            }
        }
        procedure.visit_places(|place, _| {
            for operand in place.operands() {
                operand.visit_locals(|local| _ = uses.indices.insert(local));
            }
        });
        uses
    }

    fn is_data(&self, code: &impl Walk) -> bool {
        let holds_data = |local| self.data.contains(&local);
        code.any_place(|place, _| has_operands(place) || place.as_local().is_some_and(holds_data))
    }
}

fn has_operands(place: &Place) -> bool {
    place.operands().next().is_some()
}

/// One assignment of the converted code: what a place gets if the condition holds, and what if it fails.
struct Choice {
    target: Place,
    values: [Expr; 2],
}

/// An IF whose arms only assign integers.
struct Conditional {
    condition: Condition,
    choices: Vec<Choice>,
    /// The last LVM instruction of its arms.
    last_number: u32,
    join: BlockId,
}

impl Conditional {
    fn at(head: BlockId, blocks: &Blocks, entries: &BlockMap<usize>) -> Option<Self> {
        let (condition, then, otherwise) = blocks[head].exit.as_branch()?;
        let end_of = |arm: BlockId| match blocks[arm].exit {
            Exit::Jump(join) if entries[arm] == 1 => Some(join),
            _ => None,
        };
        let join = match (end_of(then), end_of(otherwise)) {
            (Some(join), other) if join == otherwise || other == Some(join) => join,
            (_, Some(join)) if join == then => join,
            _ => return None,
        };
        let arms = [then, otherwise].map(|arm| match arm == join {
            true => &[][..],
            false => &blocks[arm].statements[..],
        });
        let statements = || arms.into_iter().flatten();
        let work: usize = statements().map(Walk::size).sum();
        let is_one_test = matches!(condition, Condition::Compare { .. });
        if work > MOST_WORK || !is_one_test {
            return None;
        }
        Some(Self {
            condition: condition.clone(),
            choices: choices(assignments(arms[0])?, assignments(arms[1])?),
            last_number: statements().map(|it| it.origin.last_number).max()?,
            join,
        })
    }

    fn is_worthwhile(&self, uses: &Uses, blocks: &Blocks) -> bool {
        let compared = |condition: Option<&Condition>| {
            let (left, _, right) = condition?.as_integers()?;
            (!right.is_constant()).then(|| [left.clone(), right.clone()])
        };
        let operands = [Some(&self.condition), blocks[self.join].condition()].map(compared);
        let is_better_left_alone = |Choice { target, values }: &Choice| {
            // A branch lets the CPU start on the next load before the comparison is done.
            let is_index = target
                .as_local()
                .is_some_and(|it| uses.indices.contains(&it));
            // The C compiler does well with a minimum or a maximum, if it can still see one.
            let is_extreme = operands
                .iter()
                .flatten()
                .flatten()
                .any(|it| values.contains(it));
            is_index || is_extreme
        };
        // Two values are seldom equal, so what happens only then is easy to guess.
        let rare_arm = match self.condition.as_integers() {
            Some((_, Comparison::Equal, _)) => Some(0),
            Some((_, Comparison::NotEqual, _)) => Some(1),
            _ => None,
        };
        let changes =
            |choice: &Choice, arm: usize| choice.values[arm].loaded() != Some(&choice.target);
        let acts_on_equality =
            rare_arm.is_some_and(|arm| self.choices.iter().any(|it| changes(it, arm)));
        uses.is_data(&self.condition)
            && !acts_on_equality
            && !self.choices.iter().any(is_better_left_alone)
    }

    /// Whether both arms can run, whichever way the condition comes out.
    fn is_sound(&self, procedure: &Procedure, aliases: AliasesIn<'_>) -> bool {
        let mut earlier: Vec<Statement> = Vec::new();
        for Choice { target, values } in &self.choices {
            let can_use = |place: &Place| {
                let is_tested = self.condition.any_place(|tested, _| tested == place);
                let has_moved = earlier.iter().any(|store| aliases.may_move(store, place));
                (is_tested || always_exists(place, procedure)) && !has_moved
            };
            let is_safe =
                |value: &Expr| cannot_trap(value) && !value.any_place(|place, _| !can_use(place));
            if !can_use(target) || !values.iter().all(is_safe) {
                return false;
            }
            earlier.push(Statement::clear(target.clone(), procedure.begin));
        }
        true
    }

    fn convert(self, head: BlockId, procedure: &mut Procedure) {
        let mut origin = procedure.blocks[head].exit_origin;
        origin.last_number = origin.last_number.max(self.last_number);
        let mut condition = self.condition;
        let mut statements = Vec::new();
        // The first assignment might change what the condition reads.
        if self.choices.len() > 1 {
            let holds = procedure.add_temporary(TypeId::BOOLEAN);
            statements.push(Statement::assign(holds.clone(), truth(condition), origin));
            condition = Condition::integers(holds.load(), Comparison::NotEqual, Expr::integer(0));
        }
        for Choice { target, values } in self.choices {
            let value = update(&target, condition.clone(), values);
            statements.push(Statement::assign(target, value, origin));
        }
        let block = &mut procedure.blocks[head];
        block.statements.extend(statements);
        block.exit = Exit::Jump(self.join);
    }
}

/// `None` if an arm does anything but assign integers.
fn assignments(arm: &[Statement]) -> Option<Vec<(&Place, &Expr)>> {
    let all = arm.iter().map(Statement::as_assignment);
    all.map(|it| it.filter(|(target, _)| target.ty == TypeId::INTEGER))
        .collect()
}

/// Each arm keeps its order. A place that only one arm sets keeps its value in the other.
fn choices(then: Vec<(&Place, &Expr)>, otherwise: Vec<(&Place, &Expr)>) -> Vec<Choice> {
    let choice = |target: &Place, values| Choice {
        target: target.clone(),
        values,
    };
    if let ([(target, first)], [(other, second)]) = (&then[..], &otherwise[..])
        && target == other
    {
        return vec![choice(target, [*first, *second].map(Expr::clone))];
    }
    let if_true = then
        .into_iter()
        .map(|(target, value)| choice(target, [value.clone(), target.load()]));
    let if_false = otherwise
        .into_iter()
        .map(|(target, value)| choice(target, [target.load(), value.clone()]));
    if_true.chain(if_false).collect()
}

/// Whether a place has a value wherever it is used.
fn always_exists(place: &Place, procedure: &Procedure) -> bool {
    let has_root = match place.root {
        Root::Local(local) => {
            let variable = &procedure.variables[local];
            !variable.is_temporary() && variable.start == Start::Zero
        }
        Root::Global(_) => true,
        // What an address leads to may have been collected, if no path that is taken from here uses it.
        Root::Target(_) | Root::Object { .. } => false,
    };
    has_root && !has_operands(place)
}

/// Only a test may have shown that a divisor is not 0, or that a reference can be followed.
fn cannot_trap(value: &Expr) -> bool {
    let mut is_safe = !value.has_test_with_effect();
    value.visit_exprs(|expr| match expr {
        Expr::Binary { op, .. } => is_safe &= !op.divides(),
        Expr::AddressOf(_) | Expr::Length(_) => is_safe = false,
        _ => {}
    });
    value.visit_tests(|test| is_safe &= test.as_integers().is_some());
    is_safe
}

/// The new value of `target`. A sum chooses only what is added, so that one round need not wait for the last.
fn update(target: &Place, condition: Condition, [first, second]: [Expr; 2]) -> Expr {
    if first.loaded() == Some(target) && second.loaded() != Some(target) {
        return update(target, condition.negated(), [second, first]);
    }
    match first.as_sum() {
        Some(sum) if sum.left.loaded() == Some(target) && *sum.left == second => Expr::Binary {
            op: if sum.subtracts {
                Arithmetic::Subtract
            } else {
                Arithmetic::Add
            },
            mode: sum.mode,
            right: Box::new(select(condition, [sum.right.clone(), Expr::integer(0)])),
            left: Box::new(second),
        },
        _ => select(condition, [first, second]),
    }
}

fn select(condition: Condition, mut values: [Expr; 2]) -> Expr {
    // Arithmetic was known not to wrap only in the arm where it stood.
    for value in &mut values {
        value.visit_exprs_mut(|expr| {
            if let Expr::Binary { mode, .. } | Expr::Negate { mode, .. } = expr
                && *mode == Mode::Exact
            {
                *mode = Mode::Wrapping;
            }
        });
    }
    match values.each_ref().map(Expr::as_integer) {
        [Some(1), Some(0)] => truth(condition),
        [Some(0), Some(1)] => truth(condition.negated()),
        _ => Expr::Select {
            condition: Box::new(condition),
            values: Box::new(values),
        },
    }
}

fn truth(condition: Condition) -> Expr {
    Expr::Truth(Box::new(condition))
}
