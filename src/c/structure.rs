//! Finds `if`, `while` and `do` in a run of blocks. Whatever fits none of them becomes a `goto`, so the
//! result is right for any control flow, and reads well for the usual kinds.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::ir::{Block, Condition, Exit, Loops};
use crate::lvm::typed::BlockId;

/// Deeper nesting is hard to read, and clang refuses 256 levels.
const DEEPEST: usize = 48;

pub enum Node {
    Label(BlockId),
    Statements(BlockId),
    /// The block is the one whose exit makes the test.
    If(BlockId, Condition, Vec<Node>, Vec<Node>),
    Loop(Vec<Node>),
    While(BlockId, Condition, Vec<Node>),
    DoWhile(BlockId, Condition, Vec<Node>),
    Break,
    Continue,
    Goto(BlockId),
    /// To the handler with this number.
    Dispatch(usize),
    Return,
}

#[derive(Clone, Copy, Default)]
struct Context {
    /// The block that control reaches by running off the end of the range.
    follow: Option<BlockId>,
    continue_to: Option<BlockId>,
    break_to: Option<BlockId>,
    depth: usize,
}

pub struct Structurer<'a> {
    blocks: &'a [Block],
    /// The loops to write as C loops.
    loops: Loops,
    loop_depths: Vec<usize>,
    /// The first block of each handler.
    handlers: &'a [BlockId],
    pub goto_targets: BTreeSet<BlockId>,
}

pub fn only_returns(block: &Block) -> bool {
    block.statements.is_empty() && matches!(block.exit, Exit::Return)
}

impl<'a> Structurer<'a> {
    pub fn new(blocks: &'a [Block], loops: Loops, handlers: &'a [BlockId]) -> Self {
        Self {
            blocks,
            loop_depths: loops.depths(),
            loops,
            handlers,
            goto_targets: BTreeSet::new(),
        }
    }

    pub fn structure(&mut self, range: Range<BlockId>) -> Vec<Node> {
        self.sequence(range, Context::default(), false)
    }

    fn sequence(
        &mut self,
        range: Range<BlockId>,
        context: Context,
        is_loop_body: bool,
    ) -> Vec<Node> {
        let (mut nodes, mut block) = (Vec::new(), range.start);
        while block < range.end {
            let is_open = is_loop_body && block == range.start;
            nodes.extend((!is_open).then_some(Node::Label(block)));
            block = match self
                .loops
                .end(block)
                .filter(|_| !is_open && context.depth < DEEPEST)
            {
                Some(end) => self.repeat(block..end, &range, context, &mut nodes),
                None => self.block(block, &range, context, &mut nodes),
            };
        }
        nodes
    }

    fn jump(&mut self, target: BlockId, falls_to: Option<BlockId>, context: Context) -> Vec<Node> {
        vec![match self.handlers.binary_search(&target) {
            _ if Some(target) == falls_to => return Vec::new(),
            _ if Some(target) == context.continue_to => Node::Continue,
            _ if Some(target) == context.break_to => Node::Break,
            _ if only_returns(&self.blocks[target]) => Node::Return,
            Ok(handler) => Node::Dispatch(handler),
            Err(_) => {
                self.goto_targets.insert(target);
                Node::Goto(target)
            }
        }]
    }

    /// Writes a loop, and gives the block after it.
    fn repeat(
        &mut self,
        body: Range<BlockId>,
        range: &Range<BlockId>,
        context: Context,
        nodes: &mut Vec<Node>,
    ) -> BlockId {
        let (head, last) = (body.start, body.end - 1);
        let mut ways_out = [head, last]
            .into_iter()
            .chain(body.clone())
            .flat_map(|block| self.blocks[block].exit.successors());
        let break_to = ways_out.find(|target| !body.contains(target));
        let inner = Context {
            follow: Some(head),
            continue_to: Some(head),
            break_to,
            depth: context.depth + 1,
        };
        let mut inside = self.sequence(body.clone(), inner, true);

        let is_exit_test = |node: &Node| matches!(node, Node::If(_, _, then, otherwise) if matches!(then[..], [Node::Break]) && otherwise.is_empty());
        let tests_first = inside.first().is_some_and(is_exit_test);
        let tests_last = inside.last().is_some_and(is_exit_test) && !continues(&inside);
        let test = if tests_first {
            Some(inside.remove(0))
        } else {
            inside.pop_if(|_| tests_last)
        };
        nodes.push(match test {
            Some(Node::If(block, stop, ..)) if tests_first => {
                Node::While(block, stop.negated(), inside)
            }
            Some(Node::If(block, stop, ..)) => Node::DoWhile(block, stop.negated(), inside),
            _ => Node::Loop(inside),
        });
        if let Some(target) = break_to {
            nodes.extend(self.jump(target, falls_to(body.end, range, context), context));
        }
        body.end
    }

    /// Writes a block and any `if` that it starts, and gives the block after them.
    fn block(
        &mut self,
        id: BlockId,
        range: &Range<BlockId>,
        context: Context,
        nodes: &mut Vec<Node>,
    ) -> BlockId {
        let (block, next) = (&self.blocks[id], falls_to(id + 1, range, context));
        nodes.extend((!block.statements.is_empty()).then_some(Node::Statements(id)));
        let (to_near, near, far) = match &block.exit {
            Exit::Return => {
                nodes.push(Node::Return);
                return id + 1;
            }
            &Exit::Jump(target) => {
                nodes.extend(self.jump(target, next, context));
                return id + 1;
            }
            Exit::Branch(condition, [then, otherwise]) if Some(*then) == next => {
                (condition.clone(), *then, *otherwise)
            }
            Exit::Branch(condition, [then, otherwise]) => {
                (condition.clone().negated(), *otherwise, *then)
            }
        };

        let starts_arm = near == id + 1 && near < range.end && context.depth < DEEPEST;
        let Some(then_end) = self.arm_end(far, id, range, context).filter(|_| starts_arm) else {
            nodes.push(Node::If(
                id,
                to_near.negated(),
                self.jump(far, None, context),
                Vec::new(),
            ));
            nodes.extend(self.jump(near, next, context));
            return id + 1;
        };
        // Where the first arm goes when it is done is where the second ends.
        let beyond = |block: &Block| {
            block
                .exit
                .successors()
                .filter_map(|it| self.arm_end(it, id, range, context))
                .filter(|&end| end >= then_end)
                .max()
        };
        let end = self.blocks[near..then_end]
            .iter()
            .rev()
            .find_map(beyond)
            .unwrap_or(then_end);
        let inner = Context {
            follow: falls_to(end, range, context),
            depth: context.depth + 1,
            ..context
        };
        let (then, otherwise) = (
            self.sequence(near..then_end, inner, false),
            self.sequence(then_end..end, inner, false),
        );
        nodes.push(Node::If(id, to_near, then, otherwise));
        end
    }

    /// Where an arm of an `if` in block `test` ends if it runs up to `target`. It must not cut a loop.
    fn arm_end(
        &self,
        target: BlockId,
        test: BlockId,
        range: &Range<BlockId>,
        context: Context,
    ) -> Option<BlockId> {
        if test + 1 < target && target < range.end {
            return (self.loop_depths[target] == self.loop_depths[test + 1]).then_some(target);
        }
        (Some(target) == context.follow).then_some(range.end)
    }
}

fn falls_to(block: BlockId, range: &Range<BlockId>, context: Context) -> Option<BlockId> {
    if block < range.end {
        Some(block)
    } else {
        context.follow
    }
}

/// In a `do` loop, `continue` would go to the test and not to the top.
fn continues(nodes: &[Node]) -> bool {
    nodes.iter().any(|node| match node {
        Node::If(_, _, then, otherwise) => continues(then) || continues(otherwise),
        _ => matches!(node, Node::Continue),
    })
}
