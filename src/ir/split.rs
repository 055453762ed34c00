//! Splits a huge procedure into parts, because C compilers take superlinear time on one huge function.
//!
//! The variables move into a frame record. A part takes the frame and the number of the block to start at,
//! copies the scalars that it uses into locals, and returns the number of the block to go on with. What is
//! left of the procedure only calls the parts.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::{
    Access, Block, Callee, Condition, Exit, Expr, Loops, Operation, Place, Procedure,
    ProcedureKind, Program,
};
use super::{Root, Selector, Statement, Variable, VariableId};
use crate::lvm::typed::BlockId;
use crate::lvm::types::{Field, Shape, TypeId, Types};
use crate::machine::Comparison;

/// In statements and blocks.
const LARGEST_WHOLE: usize = 1200;
const LARGEST_PART: usize = 300;

pub fn weight(blocks: &[Block]) -> usize {
    blocks.iter().map(|block| 1 + block.statements.len()).sum()
}

pub fn has_room_to_double(procedure: &Procedure) -> bool {
    2 * weight(&procedure.blocks) <= LARGEST_WHOLE
}

pub fn split_huge(program: &mut Program) {
    for id in 0..program.procedures.len() {
        if weight(&program.procedures[id].blocks) > LARGEST_WHOLE {
            let mut whole = std::mem::take(&mut program.procedures[id]);
            cut_long_blocks(&mut whole);
            let splitter = Splitter::new(&whole, &mut program.types);
            program.procedures[id] = splitter.caller(program.procedures.len());
            program
                .procedures
                .extend((0..splitter.parts.len()).map(|number| splitter.part(number)));
        }
    }
}

fn cut_long_blocks(procedure: &mut Procedure) {
    const LONGEST: usize = LARGEST_PART / 4;
    let pieces = |block: &Block| block.statements.len() / LONGEST + 1;
    let starts: Vec<_> = procedure
        .blocks
        .iter()
        .scan(0, |next, block| {
            Some(std::mem::replace(next, *next + pieces(block)))
        })
        .collect();
    for mut block in std::mem::take(&mut procedure.blocks) {
        let mut statements = block.statements.into_iter();
        while statements.len() >= LONGEST {
            let next = Exit::Jump(procedure.blocks.len() + 1);
            procedure.blocks.push(Block::new(
                statements.by_ref().take(LONGEST).collect(),
                next,
                block.exit_origin,
            ));
        }
        block.exit.retarget(|target| starts[target]);
        procedure.blocks.push(Block {
            statements: statements.collect(),
            ..block
        });
    }
}

/// Cuts where the fewest loops are divided.
fn choose_parts(blocks: &[Block]) -> Vec<Range<BlockId>> {
    let depths = Loops::new(blocks).depths();
    let (mut parts, mut start) = (Vec::new(), 0);
    while start < blocks.len() {
        let weights = (start + 1..=blocks.len()).scan(0, |total, end| {
            *total += weight(&blocks[end - 1..end]);
            (*total <= LARGEST_PART).then_some((end, *total))
        });
        let candidates =
            weights.filter(|&(end, total)| total >= LARGEST_PART / 4 || end == blocks.len());
        let best = candidates.min_by_key(|&(end, _)| {
            (
                depths.get(end).copied().unwrap_or(0),
                std::cmp::Reverse(end),
            )
        });
        let end = best.map_or(blocks.len(), |(end, _)| end);
        parts.push(std::mem::replace(&mut start, end)..end);
    }
    parts
}

struct Splitter<'a> {
    whole: &'a Procedure,
    parts: Vec<Range<BlockId>>,
    /// The blocks that are entered from another part.
    entries: BTreeSet<BlockId>,
    frame: TypeId,
    frame_address: TypeId,
    /// The field of each variable that is in the frame.
    fields: BTreeMap<VariableId, usize>,
    /// The variables that a part must use where they lie.
    in_memory: Vec<bool>,
}

impl<'a> Splitter<'a> {
    fn new(whole: &'a Procedure, types: &mut Types) -> Self {
        let parts = choose_parts(&whole.blocks);
        let mut entries = BTreeSet::from([0]);
        for part in &parts {
            let targets = whole.blocks[part.clone()]
                .iter()
                .flat_map(|block| block.exit.successors());
            entries.extend(targets.filter(|target| !part.contains(target)));
        }

        // A temporary that only one block mentions is set there before it is read, and needs no field.
        let (mut in_frame, mut seen_in) =
            (BTreeSet::from_iter(0..whole.formal_count), BTreeMap::new());
        for (id, block) in whole.blocks.iter().enumerate() {
            block.visit_places(&mut |place, _| {
                in_frame.extend(place.local_root().filter(|&local| {
                    !whole.variables[local].is_temporary()
                        || *seen_in.entry(local).or_insert(id) != id
                }));
            });
        }
        let field = |&local: &VariableId| Field {
            name: whole.variables[local].name.clone(),
            ty: whole.variables[local].ty,
        };
        let frame = types.add(
            format!("{}_frame", whole.name),
            Shape::Record(in_frame.iter().map(field).collect()),
        );
        let in_memory = whole
            .addressed()
            .into_iter()
            .zip(&whole.variables)
            .map(|(addressed, it)| addressed || types.is_aggregate(it.ty))
            .collect();
        let fields = in_frame.into_iter().zip(0..).collect();
        Self {
            whole,
            parts,
            entries,
            frame,
            frame_address: types.address_of(frame),
            fields,
            in_memory,
        }
    }

    fn field(&self, frame: Root, variable: VariableId) -> Place {
        Place::new(frame, self.frame).select(
            Selector::Field(self.frame, self.fields[&variable]),
            self.whole.variables[variable].ty,
        )
    }

    /// Where control goes from a part, in order. One past the last block stands for returning.
    fn exits(&self, part: &Range<BlockId>) -> Vec<BlockId> {
        let leaving = self.whole.blocks[part.clone()].iter().flat_map(|block| {
            let returns = matches!(block.exit, Exit::Return).then_some(self.whole.blocks.len());
            block
                .exit
                .successors()
                .chain(returns)
                .filter(|target| !part.contains(target))
        });
        leaving.collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// Appends blocks that go to the first choice whose number is not below `next`.
    fn choose(
        &self,
        blocks: &mut Vec<Block>,
        mut first: Vec<Statement>,
        next: &Place,
        choices: &[(BlockId, BlockId)],
    ) {
        for (index, &(number, target)) in choices.iter().enumerate() {
            let test = Condition::compare_integers(
                Expr::Load(next.clone()),
                Comparison::LessOrEqual,
                Expr::integer(number as i64),
            );
            let exit = if index + 1 == choices.len() {
                Exit::Jump(target)
            } else {
                Exit::Branch(test, [target, blocks.len() + 1])
            };
            blocks.push(Block::new(
                std::mem::take(&mut first),
                exit,
                self.whole.begin,
            ));
        }
    }

    fn caller(&self, first_part: usize) -> Procedure {
        let (whole, origin) = (self.whole, self.whole.begin);
        let mut caller = Procedure {
            name: whole.name.clone(),
            variables: whole.variables[..whole.formal_count].to_vec(),
            blocks: Vec::new(),
            ..*whole
        };
        let frame = caller.add_variable(Variable::new("frame", self.frame));
        let next = caller.add_variable(Variable::new("next", TypeId::INTEGER));
        let formal = |local: VariableId| {
            (
                Place::local(local, whole.variables[local].ty),
                self.field(frame.root.clone(), local),
            )
        };
        let fill = (0..whole.formal_count)
            .map(formal)
            .map(|(formal, field)| Statement::assign(field, Expr::Load(formal), origin));
        caller
            .blocks
            .push(Block::new(fill.collect(), Exit::Jump(1), origin));

        // A part that never leaves still needs somewhere to go.
        let exits = |part| {
            Some(self.exits(part))
                .filter(|exits| !exits.is_empty())
                .unwrap_or(vec![whole.blocks.len()])
        };
        let exits: Vec<_> = self.parts.iter().map(exits).collect();
        let mut starts = vec![1];
        exits
            .iter()
            .for_each(|exits| starts.push(starts[starts.len() - 1] + exits.len()));
        for (number, exits) in exits.into_iter().enumerate() {
            let operands = vec![Expr::AddressOf(frame.clone()), Expr::Load(next.clone())];
            let call = Statement {
                target: Some(next.clone()),
                operation: Operation::Call(Callee::Procedure(first_part + number)),
                operands,
                origin,
            };
            let choices: Vec<_> = exits
                .into_iter()
                .map(|exit| {
                    (
                        exit,
                        starts[self.parts.partition_point(|part| part.end <= exit)],
                    )
                })
                .collect();
            self.choose(&mut caller.blocks, vec![call], &next, &choices);
        }
        let result = whole
            .result
            .map(formal)
            .map(|(formal, field)| Statement::assign(formal, Expr::Load(field), whole.end));
        caller.blocks.push(Block::new(
            result.into_iter().collect(),
            Exit::Return,
            whole.end,
        ));
        super::simplify::simplify(&mut caller);
        caller
    }

    fn part(&self, number: usize) -> Procedure {
        let (whole, range) = (self.whole, &self.parts[number]);
        let kind = ProcedureKind::Part(number + 1);
        let mut part = Procedure {
            name: whole.name.clone(),
            kind,
            variables: Vec::new(),
            formal_count: 2,
            result: Some(1),
            blocks: Vec::new(),
            ..*whole
        };
        part.add_variable(Variable {
            is_exclusive: true,
            ..Variable::new("frame", self.frame_address)
        });
        let next = part.add_variable(Variable::new("next", TypeId::INTEGER));
        let mut body = whole.blocks[range.clone()].to_vec();
        let (loads, stores) = self.move_variables(&mut part, &mut body);

        let (entries, exits): (Vec<_>, _) = (
            self.entries.range(range.clone()).collect(),
            self.exits(range),
        );
        let new_number = |target: BlockId| match exits.binary_search(&target) {
            Ok(exit) => entries.len() + range.len() + exit,
            Err(_) => entries.len() + target - range.start,
        };
        let choices: Vec<_> = entries
            .iter()
            .map(|&&entry| (entry, new_number(entry)))
            .collect();
        self.choose(&mut part.blocks, loads, &next, &choices);
        for mut block in body {
            if let Exit::Return = block.exit {
                block.exit = Exit::Jump(whole.blocks.len());
            }
            block.exit.retarget(new_number);
            part.blocks.push(block);
        }
        let last = part.blocks.len() + exits.len();
        for &exit in &exits {
            let set_next = Statement::assign(next.clone(), Expr::integer(exit as i64), whole.end);
            part.blocks
                .push(Block::new(vec![set_next], Exit::Jump(last), whole.end));
        }
        part.blocks
            .push(Block::new(stores, Exit::Return, whole.end));
        super::simplify::simplify(&mut part);
        part
    }

    /// Points the body at the frame or at the part's own locals, and gives the copies in and out.
    fn move_variables(
        &self,
        part: &mut Procedure,
        body: &mut [Block],
    ) -> (Vec<Statement>, Vec<Statement>) {
        let (mut locals, mut written) = (BTreeMap::new(), BTreeSet::new());
        let mut relocate = |place: &mut Place, access| {
            let (Root::Local(variable) | Root::Target(variable)) = &mut place.root else {
                return;
            };
            let old = *variable;
            if self.in_memory[old] {
                place.root = Root::Target(0);
                return place
                    .path
                    .insert(0, Selector::Field(self.frame, self.fields[&old]));
            }
            *variable = *locals.entry(old).or_insert_with(|| {
                part.variables.push(self.whole.variables[old].clone());
                part.variables.len() - 1
            });
            written.extend(place.as_local().filter(|_| access == Access::Write));
        };
        body.iter_mut()
            .for_each(|block| block.visit_places_mut(&mut relocate));

        let (mut loads, mut stores) = (Vec::new(), Vec::new());
        for (old, new) in locals
            .into_iter()
            .filter(|(old, _)| self.fields.contains_key(old))
        {
            let (local, field) = (
                Place::local(new, part.variables[new].ty),
                self.field(Root::Target(0), old),
            );
            loads.push(Statement::assign(
                local.clone(),
                Expr::Load(field.clone()),
                self.whole.begin,
            ));
            stores.extend(
                written
                    .contains(&new)
                    .then(|| Statement::assign(field, Expr::Load(local), self.whole.end)),
            );
        }
        (loads, stores)
    }
}
