//! Finds `if`, `while` and `do` in a run of blocks. Whatever fits none of them becomes a `goto`, so the
//! result is right for any control flow, and reads well for the usual kinds.

use std::collections::HashSet;

use crate::ir::analysis::induction::CountedLoop;
use crate::ir::analysis::loops::Loops;
use crate::ir::expr::Condition;
use crate::ir::model::{BlockId, BlockMap, BlockRange, Blocks, Exit, Procedure, Rank, Statement};
use crate::ir::origin::Origin;

/// Deeper nesting is hard to read, and clang refuses 256 levels.
const DEEPEST: usize = 48;

/// In a node that makes a test, `origin` is that of the test.
pub enum Node<'a> {
    Label(BlockId),
    Statement(&'a Statement),
    /// The LVM that the next transfer stands for.
    Quote(Origin),
    If {
        origin: Origin,
        condition: Condition,
        then: Vec<Node<'a>>,
        otherwise: Vec<Node<'a>>,
    },
    Loop {
        body: Vec<Node<'a>>,
    },
    While {
        counted: Option<CountedLoop<'a>>,
        origin: Origin,
        condition: Condition,
        body: Vec<Node<'a>>,
    },
    DoWhile {
        origin: Origin,
        condition: Condition,
        body: Vec<Node<'a>>,
    },
    Break,
    Continue,
    Goto(BlockId),
    Dispatch {
        target: BlockId,
        number: u32,
    },
    Return,
}

impl Node<'_> {
    pub fn is_transfer(&self) -> bool {
        matches!(
            self,
            Self::Break | Self::Continue | Self::Goto(_) | Self::Dispatch { .. } | Self::Return
        )
    }

    /// For `if (...) break;`, its origin and the condition under which the loop goes on.
    pub fn as_exit_test(&self) -> Option<(Origin, Condition)> {
        match self {
            Self::If {
                origin,
                condition,
                then,
                otherwise,
            } if matches!(then[..], [Self::Break]) && otherwise.is_empty() => {
                Some((*origin, condition.clone().negated()))
            }
            _ => None,
        }
    }
}

/// A run of blocks, and what is around it.
#[derive(Clone, Copy)]
struct Region<'a> {
    range: BlockRange<'a>,
    /// The block that control reaches by running off the end of the range.
    follow: Option<BlockId>,
    continue_to: Option<BlockId>,
    break_to: Option<BlockId>,
    depth: usize,
}

impl<'a> Region<'a> {
    /// Where control goes if it runs on to the place just before `rank`.
    fn falls_to(self, rank: Rank<'a>) -> Option<BlockId> {
        let mut rest = self.range;
        rest.start = rank.min(rest.end);
        rest.ids().next().or(self.follow)
    }
}

pub struct Structurer<'a> {
    blocks: &'a Blocks,
    /// Whether each jump of the LVM is to be seen.
    is_literal: bool,
    /// The loops to write as C loops.
    loops: Loops<'a>,
    loop_depths: BlockMap<usize>,
    /// The first block of each handler.
    handlers: HashSet<BlockId>,
    pub goto_targets: HashSet<BlockId>,
}

impl<'a> Structurer<'a> {
    pub fn new(procedure: &'a Procedure, loops: Loops<'a>, handlers: &[BlockId]) -> Self {
        Self {
            blocks: &procedure.blocks,
            is_literal: procedure.is_literal,
            loop_depths: loops.depths(),
            loops,
            handlers: handlers.iter().copied().collect(),
            goto_targets: HashSet::new(),
        }
    }

    pub fn structure(&mut self, range: BlockRange<'a>) -> Vec<Node<'a>> {
        self.sequence(Region {
            range,
            follow: None,
            continue_to: None,
            break_to: None,
            depth: 0,
        })
    }

    fn sequence(&mut self, region: Region<'a>) -> Vec<Node<'a>> {
        let mut nodes = Vec::new();
        let mut rest = region.range;
        while let Some(block) = rest.ids().next() {
            // The head of the loop being written has had its label, before the loop.
            let is_open_head = Some(block) == region.continue_to;
            if !is_open_head && !self.is_handler(block) {
                nodes.push(Node::Label(block));
            }
            let next = match self.loops.starting_at(block) {
                Some(body) if !is_open_head && region.depth < DEEPEST => {
                    self.repeat(body, region, &mut nodes)
                }
                _ => self.block(block, region, &mut nodes),
            };
            rest.start = next.min(rest.end);
        }
        nodes
    }

    fn is_handler(&self, block: BlockId) -> bool {
        self.handlers.contains(&block)
    }

    fn jump(
        &mut self,
        target: BlockId,
        falls_to: Option<BlockId>,
        region: Region<'a>,
    ) -> Option<Node<'a>> {
        Some(match self.blocks[target].number {
            _ if Some(target) == falls_to => return None,
            _ if Some(target) == region.continue_to => Node::Continue,
            _ if Some(target) == region.break_to => Node::Break,
            Some(number) if self.is_handler(target) => Node::Dispatch { target, number },
            _ if self.blocks[target].only_returns() && !self.is_literal => Node::Return,
            _ => {
                self.goto_targets.insert(target);
                Node::Goto(target)
            }
        })
    }

    /// Writes a loop, and gives the block after it.
    fn repeat(
        &mut self,
        range: BlockRange<'a>,
        around: Region<'a>,
        nodes: &mut Vec<Node<'a>>,
    ) -> Rank<'a> {
        let head = range.head();
        // The way out from the top or the bottom is the likeliest to lead to what follows the loop.
        let candidates = [head, range.last()].into_iter().chain(range.ids());
        let break_to = candidates
            .flat_map(|block| self.blocks[block].exit.successors())
            .find(|&target| !range.contains(target));
        let body = self.sequence(Region {
            range,
            follow: Some(head),
            continue_to: Some(head),
            break_to,
            depth: around.depth + 1,
        });
        nodes.push(loop_of(body, CountedLoop::of(range)));
        if let Some(target) = break_to {
            nodes.extend(self.jump(target, around.falls_to(range.end), around));
        }
        range.end
    }

    /// Writes a block and any `if` that it starts, and gives the block after them.
    fn block(&mut self, id: BlockId, region: Region<'a>, nodes: &mut Vec<Node<'a>>) -> Rank<'a> {
        let block = &self.blocks[id];
        let after = self.blocks.rank(id) + 1;
        let next = region.falls_to(after);
        nodes.extend(block.statements.iter().map(Node::Statement));
        if self.is_literal && block.condition().is_none() {
            nodes.push(Node::Quote(block.exit_origin));
        }
        match block.exit {
            Exit::Return => nodes.push(Node::Return),
            Exit::Jump(target) => nodes.extend(self.jump(target, next, region)),
            Exit::Branch {
                ref condition,
                then,
                otherwise,
            } if Some(then) == next => {
                return self.branch(
                    id,
                    Fork {
                        to_near: condition.clone(),
                        near: then,
                        far: otherwise,
                    },
                    region,
                    nodes,
                );
            }
            Exit::Branch {
                ref condition,
                then,
                otherwise,
            } => {
                return self.branch(
                    id,
                    Fork {
                        to_near: condition.clone().negated(),
                        near: otherwise,
                        far: then,
                    },
                    region,
                    nodes,
                );
            }
        }
        after
    }

    fn branch(
        &mut self,
        block: BlockId,
        fork: Fork,
        region: Region<'a>,
        nodes: &mut Vec<Node<'a>>,
    ) -> Rank<'a> {
        let Fork { to_near, near, far } = fork;
        let after = self.blocks.rank(block) + 1;
        let starts_arm =
            self.blocks.rank(near) == after && after < region.range.end && region.depth < DEEPEST;
        let (true, Some(then_end)) = (starts_arm, self.arm_end(far, block, region)) else {
            let then = Vec::from_iter(self.jump(far, None, region));
            nodes.push(Node::If {
                origin: self.blocks[block].exit_origin,
                condition: to_near.negated(),
                then,
                otherwise: Vec::new(),
            });
            nodes.extend(self.jump(near, region.falls_to(after), region));
            return after;
        };
        // Where the first arm goes when it is done is where the second ends.
        let first_arm = self.blocks.range(after, then_end);
        let end_beyond = |inside: BlockId| {
            let targets = self.blocks[inside].exit.successors();
            targets
                .filter_map(|target| self.arm_end(target, block, region))
                .filter(|&end| end >= then_end)
                .max()
        };
        let end = first_arm
            .ids()
            .rev()
            .find_map(end_beyond)
            .unwrap_or(then_end);
        let arm = |range| Region {
            range,
            follow: region.falls_to(end),
            depth: region.depth + 1,
            ..region
        };
        let then = self.sequence(arm(first_arm));
        let otherwise = self.sequence(arm(self.blocks.range(then_end, end)));
        nodes.push(Node::If {
            origin: self.blocks[block].exit_origin,
            condition: to_near,
            then,
            otherwise,
        });
        end
    }

    /// Where an arm of an `if` in block `test` ends if it runs up to `target`. It must not cut a loop.
    fn arm_end(&self, target: BlockId, test: BlockId, region: Region<'a>) -> Option<Rank<'a>> {
        let arm = self
            .blocks
            .range(self.blocks.rank(test) + 1, self.blocks.rank(target));
        if arm.start < arm.end && arm.end < region.range.end {
            return (self.loop_depths[target] == self.loop_depths[arm.head()]).then_some(arm.end);
        }
        (Some(target) == region.follow).then_some(region.range.end)
    }
}

/// A branch, seen from the side that control would best run on to.
struct Fork {
    to_near: Condition,
    near: BlockId,
    far: BlockId,
}

/// A test to leave at the top of the body makes a `while`, and one at the bottom a `do`.
fn loop_of<'a>(mut body: Vec<Node<'a>>, counted: Option<CountedLoop<'a>>) -> Node<'a> {
    if let Some((origin, condition)) = body.first().and_then(Node::as_exit_test) {
        body.remove(0);
        return Node::While {
            counted,
            origin,
            condition,
            body,
        };
    }
    if let Some((origin, condition)) = body.last().and_then(Node::as_exit_test)
        && !body.iter().any(continues)
    {
        body.pop();
        return Node::DoWhile {
            origin,
            condition,
            body,
        };
    }
    Node::Loop { body }
}

/// Whether a node may go back to the top of the loop around it. In a `do` loop, `continue` would go to the test.
pub fn continues(node: &Node<'_>) -> bool {
    match node {
        Node::If {
            then, otherwise, ..
        } => then.iter().chain(otherwise).any(continues),
        _ => matches!(node, Node::Continue),
    }
}
