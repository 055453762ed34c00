//! Puts blocks in an order that comes from the flow graph, wherever the LVM had them.
//!
//! It is a topological order of the forward edges in which the blocks of each loop stay together, with the head first.
//! Where that leaves a choice, as between the two arms of an IF, the earlier source line goes first. Any order would
//! be correct, so control flow that has no such order just gets some `goto`s.

use crate::ir::model::{BlockId, BlockMap, Blocks, Exit};

/// How many loops, or ways into a block, are looked at to place a block that leaves a loop. More would take too long.
const MOST_LOOKED_AT: usize = 16;

/// The loops of a flow graph, found from a depth-first search.
struct Nest {
    predecessors: BlockMap<Vec<BlockId>>,
    /// When the search came to each block, and when it was done with it.
    times: BlockMap<(usize, usize)>,
    /// The head of the innermost loop around each block. For a head, that is the next loop out.
    around: BlockMap<Option<BlockId>>,
    /// For the head of a loop, the last source line in that loop.
    last_lines: BlockMap<Option<u32>>,
}

/// A loop that has been begun, or else the whole procedure.
struct Open {
    head: Option<BlockId>,
    /// The blocks that may come next. The last is the first to.
    ready: Vec<BlockId>,
}

pub fn arrange_by_flow(blocks: &mut Blocks) {
    let nest = Nest::new(blocks);
    let mut waiting = blocks.map(0);
    for id in blocks.ids() {
        waiting[id] = nest.predecessors[id]
            .iter()
            .filter(|&&from| !nest.descends(from, id))
            .count();
    }
    let mut order = Vec::new();
    let mut open = vec![Open {
        head: None,
        ready: vec![blocks.entry()],
    }];
    while let Some(innermost) = open.last_mut() {
        let Some(id) = innermost.ready.pop() else {
            open.pop();
            continue;
        };
        order.push(id);
        if nest.last_lines[id].is_some() {
            open.push(Open {
                head: Some(id),
                ready: Vec::new(),
            });
        }
        let mut successors = Vec::from_iter(
            blocks[id]
                .exit
                .successors()
                .filter(|&next| !nest.descends(id, next)),
        );
        // Within one line, a way out of the loop goes first, so that it does not end up after the jump back.
        let own_loop = open.last().and_then(|open| open.head);
        let stays = |next: BlockId| nest.around[next] == own_loop;
        successors.sort_by_key(|&next| {
            (
                blocks[next].start_origin().line,
                stays(next),
                blocks.rank(next),
            )
        });
        for next in successors.into_iter().rev() {
            waiting[next] -= 1;
            let takes = |(outward, open): &(usize, &mut Open)| {
                open.head.is_none_or(|head| {
                    nest.around[next] == Some(head)
                        || (*outward < MOST_LOOKED_AT && nest.is_break(blocks, id, next, head))
                })
            };
            if waiting[next] == 0
                && let Some((_, home)) = open.iter_mut().rev().enumerate().find(takes)
            {
                home.ready.push(next);
            }
        }
    }
    blocks.arrange(order);
}

impl Nest {
    /// Every block must be reached from the entry.
    fn new(blocks: &Blocks) -> Self {
        let mut nest = Self {
            predecessors: blocks.predecessors(),
            times: blocks.map((0, 0)),
            around: blocks.map(None),
            last_lines: blocks.map(None),
        };
        let mut clock = 1;
        let mut finished = Vec::new();
        nest.times[blocks.entry()].0 = clock;
        let mut path = vec![(blocks.entry(), blocks[blocks.entry()].exit.successors())];
        while let Some((id, successors)) = path.last_mut() {
            clock += 1;
            if let Some(next) = successors.find(|&next| nest.times[next].0 == 0) {
                nest.times[next].0 = clock;
                path.push((next, blocks[next].exit.successors()));
            } else {
                nest.times[*id].1 = clock;
                finished.push(*id);
                path.pop();
            }
        }
        // An inner loop is finished before the one around it.
        for head in finished {
            nest.gather_loop(blocks, head);
        }
        nest
    }

    /// Whether the search came to a block by way of another. A jump from the first to the second then closes a loop.
    fn descends(&self, block: BlockId, ancestor: BlockId) -> bool {
        let (came, left) = self.times[ancestor];
        (came..left).contains(&self.times[block].0)
    }

    /// Goes backward from the jumps to a head, and takes in each inner loop as a whole.
    fn gather_loop(&mut self, blocks: &Blocks, head: BlockId) {
        let mut pending = self.predecessors[head].clone();
        while let Some(member) = pending.pop() {
            if !self.descends(member, head) {
                continue;
            }
            let outermost = self.with_loops_around(member).last().unwrap_or(member);
            let own_line = Some(blocks[outermost].last_line());
            self.last_lines[head] = self.last_lines[head]
                .max(own_line)
                .max(self.last_lines[outermost]);
            if outermost != head {
                self.around[outermost] = Some(head);
                pending.extend(&self.predecessors[outermost]);
            }
        }
    }

    fn with_loops_around(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        std::iter::successors(Some(block), |&inner| self.around[inner])
    }

    /// Whether a block on the way out of a loop reads best inside it, as `s` does in `IF c THEN s; EXIT; ENDIF`.
    fn is_break(&self, blocks: &Blocks, from: BlockId, block: BlockId, head: BlockId) -> bool {
        let line = blocks[block].start_origin().line;
        let is_written_inside = from != head
            && blocks[from].exit_origin.line <= line
            && Some(line) < self.last_lines[head];
        let is_inside = |block: &BlockId| {
            self.with_loops_around(*block)
                .take(MOST_LOOKED_AT)
                .any(|around| around == head)
        };
        let is_way_out = |other: &&BlockId| {
            is_inside(other)
                || self.predecessors[**other]
                    .iter()
                    .take(MOST_LOOKED_AT)
                    .any(is_inside)
        };
        let meets_another_way_out = match blocks[block].exit {
            Exit::Jump(next) if !self.descends(block, next) => {
                let ways_in = self.predecessors[next].iter().take(MOST_LOOKED_AT);
                ways_in.filter(is_way_out).count() > 1
            }
            _ => false,
        };
        is_written_inside || (is_inside(&from) && meets_another_way_out)
    }
}
