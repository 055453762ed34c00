//! Decides which counted loops can be written as a `for`: those whose step is the last thing in their body.

use std::ptr;

use super::structure::{Node, continues};
use crate::ir::analysis::induction::CountedLoop;
use crate::ir::model::{Statement, StatementKind};
use crate::ir::origin::Origin;
use crate::machine::WordSize;

pub struct ForLoop<'n, 'a> {
    pub counted: CountedLoop<'a>,
    /// The statement that starts the counter, if it stands just before the loop.
    pub setup: Option<&'a Statement>,
    /// Where the test for overflow came from, if the heading is to make that too.
    pub overflow_test: Option<Origin>,
    /// Without the step, or the test for overflow.
    pub body: Vec<&'n Node<'a>>,
}

/// `before` is the node before the loop. `body` must not hold labels that nothing jumps to.
pub fn as_for_loop<'n, 'a>(
    counted: CountedLoop<'a>,
    before: Option<&Node<'a>>,
    mut body: Vec<&'n Node<'a>>,
    word: WordSize,
) -> Option<ForLoop<'n, 'a>> {
    let is_statement = |node: &Node<'_>, wanted: &Statement| matches!(*node, Node::Statement(own) if ptr::eq(own, wanted));
    let is_mark = |node: &mut &Node<'_>| matches!(node, Node::Statement(it) if it.kind == StatementKind::MayLoopForever);
    let mark = body.pop_if(is_mark);
    body.pop_if(|last| is_statement(last, counted.step.statement))?;
    // In a `for` loop, `continue` would take the step too.
    if body.iter().any(|node| continues(node)) {
        return None;
    }
    let starts = |start: &&Statement| {
        start.as_assignment().is_some() && before.is_some_and(|before| is_statement(before, start))
    };
    let setup = counted.start.filter(starts);
    let blocks = counted.range.blocks();
    let overflow_test = counted
        .overflow_test(word)
        .map(|block| blocks[block].exit_origin);
    let is_that_test =
        |last: &mut &Node<'_>| last.as_exit_test().map(|(origin, _)| origin) == overflow_test;
    let is_in_heading =
        overflow_test.is_some() && setup.is_some() && body.pop_if(is_that_test).is_some();
    body.extend(mark);
    Some(ForLoop {
        counted,
        setup,
        overflow_test: overflow_test.filter(|_| is_in_heading),
        body,
    })
}
