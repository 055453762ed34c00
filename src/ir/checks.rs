//! Removes checks that are known to pass. The C compiler would find most of them; this is for the reader.

use std::collections::HashSet;

use super::{
    Callee, Check, Condition, Exit, Expr, Operation, Place, Procedure, ProcedureKind, Program,
    Statement, Test,
};
use crate::lvm::instruction::Operand;
use crate::machine::{Arithmetic, Comparison, Constant, Number};

/// Remembering only the latest facts keeps the pass linear.
const MOST_FACTS: usize = 16;

/// A check that would pass.
type Fact = (Check, Vec<Expr>);

fn not_null(reference: &Expr) -> [Fact; 2] {
    [Check::Pointer, Check::Object].map(|check| (check, vec![reference.clone()]))
}

pub fn remove_repeated(program: &mut Program) {
    let unchecked_receivers = called_without_receiver_check(program);
    for (id, procedure) in program.procedures.iter_mut().enumerate() {
        let addressed = procedure.addressed();
        if procedure.kind == ProcedureKind::Method
            && !unchecked_receivers.contains(&id)
            && !addressed[0]
        {
            remove_checks_of_self(procedure);
        }
        follow_facts(procedure, &addressed);
    }
}

/// `icall` checks its receiver just before the call. A plain `call` of a method's procedure does not.
fn called_without_receiver_check(program: &Program) -> HashSet<usize> {
    let mut found = HashSet::new();
    for block in program
        .procedures
        .iter()
        .flat_map(|procedure| &procedure.blocks)
    {
        for (index, statement) in block.statements.iter().enumerate() {
            let Operation::Call(Callee::Procedure(callee)) = statement.operation else {
                continue;
            };
            let previous = index
                .checked_sub(1)
                .map(|previous| &block.statements[previous]);
            let is_check = |it: &Statement| {
                it.operation == Operation::Check(Check::Object)
                    && it.operands.first() == statement.operands.first()
            };
            if !previous.is_some_and(is_check) {
                found.insert(callee);
            }
        }
    }
    found
}

fn remove_checks_of_self(method: &mut Procedure) {
    let is_self = |place: Option<&Place>| place.and_then(Place::as_local) == Some(0);
    if !method
        .statements()
        .any(|statement| is_self(statement.target.as_ref()))
    {
        for block in &mut method.blocks {
            block.statements.retain(|it| {
                it.operation != Operation::Check(Check::Object) || !is_self(it.operands[0].loaded())
            });
        }
    }
}

fn follow_facts(procedure: &mut Procedure, addressed: &[bool]) {
    let predecessors = procedure.predecessors();
    let mut arriving: Vec<Option<Vec<Fact>>> = vec![None; procedure.blocks.len()];
    for (id, block) in procedure.blocks.iter_mut().enumerate() {
        let is_loop_head = predecessors[id].iter().any(|&from| from >= id);
        let mut facts = arriving[id]
            .take()
            .filter(|_| !is_loop_head)
            .unwrap_or_default();
        block
            .statements
            .retain(|statement| learn(&mut facts, statement, addressed));

        for (edge, next) in block.exit.successors().enumerate() {
            let mut facts = facts.clone();
            if let Exit::Branch(condition, _) = &block.exit {
                let holds = if edge == 0 {
                    condition.clone()
                } else {
                    condition.clone().negated()
                };
                facts.extend(
                    holds
                        .conjuncts()
                        .into_iter()
                        .filter_map(tested_reference)
                        .flat_map(not_null),
                );
            }
            facts.drain(..facts.len().saturating_sub(MOST_FACTS));
            match &mut arriving[next] {
                Some(known) => known.retain(|fact| facts.contains(fact)),
                unknown => *unknown = Some(facts),
            }
        }
    }
}

fn tested_reference(condition: &Condition) -> Option<&Expr> {
    match condition {
        Condition::Test(Test::Compare(Operand::Address, Comparison::NotEqual), operands) => {
            (operands[1] == Expr::Constant(Constant::Null)).then_some(&operands[0])
        }
        _ => None,
    }
}

/// Updates the facts, and tells whether the statement is still needed.
fn learn(facts: &mut Vec<Fact>, statement: &Statement, addressed: &[bool]) -> bool {
    facts.drain(..facts.len().saturating_sub(MOST_FACTS));
    if let Operation::Check(check) = statement.operation {
        let fact = (check, statement.operands.clone());
        let is_new = !facts.contains(&fact);
        facts.extend(is_new.then_some(fact));
        if let (
            Check::Range {
                low: low @ 1..,
                high,
            },
            true,
        ) = (check, is_new)
        {
            let from_zero = Expr::Arithmetic(
                Number::Integer,
                Arithmetic::Subtract,
                Box::new([statement.operands[0].clone(), Expr::integer(low)]),
            );
            facts.push((
                Check::Range {
                    low: 0,
                    high: high - low,
                },
                vec![from_zero],
            ));
        }
        return is_new;
    }
    let plain = |place: &Place| place.as_local().filter(|&local| !addressed[local]);
    let target = statement.target.as_ref();
    let is_changed = |read: &Place| match target.and_then(plain) {
        _ if plain(read).is_none() && matches!(statement.operation, Operation::Call(_)) => true,
        Some(local) => read.local_root() == Some(local),
        None => target.is_some() && plain(read).is_none(),
    };
    facts.retain(|(_, operands)| !operands.iter().any(|operand| operand.reads(is_changed)));
    if let (Operation::New(_) | Operation::NewVector(_), Some(target)) =
        (statement.operation, target)
        && target.path.is_empty()
    {
        facts.extend(not_null(&Expr::Load(target.clone())));
    }
    true
}
