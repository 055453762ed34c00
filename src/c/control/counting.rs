//! Finds the `for` in a `while`: a step at the end of the body, and perhaps a first value just before the loop.

use super::structure::{Node, continues};
use crate::ir::expr::{Condition, Expr, Place};
use crate::ir::model::{Statement, StatementKind};
use crate::ir::origin::Origin;
use crate::ir::walk::Walk;
use crate::lvm::instruction::Operand;
use crate::machine::{Arithmetic, Comparison, WordSize};

pub struct ForLoop<'n, 'a> {
    pub setup: Option<&'a Statement>,
    pub step: &'a Statement,
    /// Set if the loop also ends when its counter would wrap.
    pub edge: Option<Edge<'n>>,
    /// Without the step, or the test for the edge.
    pub body: Vec<&'n Node<'a>>,
}

/// A loop like Luca's FOR, whose last value may be the largest or least INTEGER.
pub struct Edge<'n> {
    pub counter: &'n Expr,
    pub last: &'n Expr,
    pub step: i64,
    /// Of the test.
    pub origin: Origin,
}

/// The loop's test, and where it came from.
pub struct Test<'n> {
    pub condition: &'n Condition,
    pub origin: Origin,
    pub is_unrolled: bool,
}

/// `before` is the node before the loop. `body` must not hold labels that nothing jumps to.
pub fn recognise<'n, 'a>(
    before: Option<&Node<'a>>,
    test: &Test<'n>,
    mut body: Vec<&'n Node<'a>>,
    word: WordSize,
) -> Option<ForLoop<'n, 'a>> {
    // In a `for` loop, `continue` would take the step too.
    if body.iter().any(|node| continues(node)) {
        return None;
    }
    let is_mark = |node: &&Node<'_>| matches!(node, Node::Statement(statement) if matches!(statement.kind, StatementKind::MayLoopForever));
    let position = body.iter().rposition(|node| !is_mark(node))?;
    let Node::Statement(step) = *body.remove(position) else {
        return None;
    };
    let (counter, value) = step.as_assignment()?;
    let mentions_counter = |place: &Place, _| place == counter;
    if counter.operands().next().is_some()
        || !value.any_place(mentions_counter)
        || !test.condition.any_place(mentions_counter)
    {
        return None;
    }
    let setup = match before {
        Some(&Node::Statement(setup))
            if setup
                .as_assignment()
                .is_some_and(|(target, _)| target == counter) =>
        {
            Some(setup)
        }
        _ => None,
    };
    if setup.is_none() && step.origin.line != test.origin.line {
        return None;
    }
    let mut edge = None;
    if setup.is_some() && position > 0 {
        edge = edge_test(body[position - 1], test.condition, counter, value, word);
    }
    if edge.is_some() {
        body.remove(position - 1);
    }
    Some(ForLoop {
        setup,
        step,
        edge,
        body,
    })
}

/// Matches `if (i > MAX - step) break;` in a loop that runs while `i <= last` and adds `step`, or the same downward.
fn edge_test<'n>(
    node: &Node<'_>,
    goes_on: &'n Condition,
    counter: &Place,
    next: &Expr,
    word: WordSize,
) -> Option<Edge<'n>> {
    let Expr::Binary {
        op: Arithmetic::Add,
        left: stepped,
        right: step,
        ..
    } = next
    else {
        return None;
    };
    let Condition::Compare {
        operand: Operand::Integer,
        comparison,
        left,
        right,
    } = goes_on
    else {
        return None;
    };
    let step = step.as_integer()?;
    let (within, edge) = match step {
        0 => return None,
        1.. => (Comparison::LessOrEqual, word.max()),
        _ => (Comparison::GreaterOrEqual, word.min()),
    };
    let (origin, is_safe) = node.as_exit_test()?;
    let wanted = Condition::integers(counter.load(), within, Expr::integer(edge - step));
    if is_safe != wanted || *comparison != within || *left != counter.load() || **stepped != *left {
        return None;
    }
    Some(Edge {
        counter: left,
        last: right,
        step,
        origin,
    })
}
