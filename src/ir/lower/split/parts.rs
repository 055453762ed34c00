//! Makes the parts of a huge procedure, and what is left of it.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;

use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::liveness::{Liveness, Locals};
use crate::ir::analysis::loops::BlockRange;
use crate::ir::expr::{Condition, Expr, Place, Root, Selector};
use crate::ir::model::{
    Block, Blocks, Call, Callee, Exit, Procedure, ProcedureKind, Statement, StatementKind, Variable,
};
use crate::ir::optimise::simplify::simplify;
use crate::ir::walk::{Access, Walk, WalkMut};
use crate::lvm::typed::{BlockId, LocalId};
use crate::lvm::types::{Field, FieldId, ProcedureId, Shape, TypeId, Types};
use crate::machine::Comparison;

/// The two formals of a part.
const FRAME: LocalId = LocalId::from_raw_unchecked(0);
const NEXT: LocalId = LocalId::from_raw_unchecked(1);

/// The blocks that are entered from outside their part.
fn entries(whole: &Procedure, parts: &[BlockRange]) -> BTreeSet<BlockId> {
    let mut entries = BTreeSet::from([BlockId::ENTRY]);
    for part in parts {
        entries.extend(part.exits(&whole.blocks));
    }
    entries
}

/// A temporary needs a field only if it is live from one part to another.
pub fn variables_for_frame(
    whole: &Procedure,
    parts: &[BlockRange],
    aliases: AliasesIn<'_>,
) -> Locals {
    let mut mentioned: Locals = whole.formals().collect();
    whole.visit_places(|place, _| mentioned.extend(place.local_root()));
    let is_temporary = |&local: &LocalId| whole.variables[local].is_temporary();
    let (temporaries, mut in_frame): (Locals, Locals) =
        mentioned.into_iter().partition(is_temporary);
    let liveness = Liveness::new(whole, aliases, temporaries);
    for entry in entries(whole, parts) {
        in_frame.extend(liveness.at_entry(entry));
    }
    &in_frame | &liveness.beyond_budget
}

pub struct Splitter<'a> {
    whole: &'a Procedure,
    aliases: AliasesIn<'a>,
    parts: Vec<BlockRange>,
    entries: BTreeSet<BlockId>,
    frame: TypeId,
    frame_address: TypeId,
    fields: BTreeMap<LocalId, FieldId>,
}

/// If the number in `next` is that of `block`, go to `target`.
struct Choice {
    block: BlockId,
    target: BlockId,
}

fn number_of(block: BlockId) -> Expr {
    Expr::integer(block.index() as i64)
}

impl<'a> Splitter<'a> {
    pub fn new(
        whole: &'a Procedure,
        parts: Vec<BlockRange>,
        in_frame: &Locals,
        aliases: AliasesIn<'a>,
        types: &mut Types,
    ) -> Self {
        let mut record = IndexVec::new();
        let mut fields = BTreeMap::new();
        for &local in in_frame {
            let Variable { name, ty, .. } = whole.variables[local].clone();
            fields.insert(local, record.push(Field { name, ty }));
        }
        let frame = types.add(format!("{}_frame", whole.name), Shape::Record(record));
        Self {
            whole,
            aliases,
            entries: entries(whole, &parts),
            parts,
            frame,
            frame_address: types.address_of(frame),
            fields,
        }
    }

    /// One past the last block stands for returning.
    fn finished(&self) -> BlockId {
        self.whole.blocks.next_idx()
    }

    fn field(&self, frame: Root, local: LocalId) -> Place {
        let selector = Selector::Field {
            owner: self.frame,
            field: self.fields[&local],
        };
        Place::new(frame, self.frame).select(selector, self.whole.variables[local].ty)
    }

    /// Where control goes from a part, in order.
    fn exits(&self, part: BlockRange) -> Vec<BlockId> {
        let blocks = &self.whole.blocks;
        let mut exits = part.exits(blocks);
        if part
            .iter()
            .any(|block| matches!(blocks[block].exit, Exit::Return))
        {
            exits.push(self.finished());
        }
        exits
    }

    /// Appends a block for each choice. The first starts with `statements`.
    fn choose(
        &self,
        blocks: &mut Blocks,
        mut statements: Vec<Statement>,
        next: &Place,
        choices: &[Choice],
    ) {
        for (position, choice) in choices.iter().enumerate() {
            let mut exit = Exit::Jump(choice.target);
            if position + 1 < choices.len() {
                let condition = Condition::integers(
                    next.load(),
                    Comparison::LessOrEqual,
                    number_of(choice.block),
                );
                exit = Exit::branch(condition, choice.target, blocks.next_idx() + 1);
            }
            blocks.push(Block::new(
                std::mem::take(&mut statements),
                exit,
                self.whole.begin,
            ));
        }
    }

    pub fn caller(&self, first_part: ProcedureId, types: &Types) -> Procedure {
        let whole = self.whole;
        let formals = whole
            .formals()
            .map(|formal| whole.variables[formal].clone());
        let mut caller = Procedure {
            name: whole.name.clone(),
            variables: formals.collect(),
            blocks: Blocks::new(),
            ..*whole
        };
        let frame = caller.add_variable(Variable::new("frame", self.frame));
        let next = caller.add_variable(Variable::new("next", TypeId::INTEGER));
        let field = |formal| self.field(frame.root.clone(), formal);

        let fill = whole.formals().map(|formal| {
            Statement::assign(field(formal), whole.value_of(formal, types), whole.begin)
        });
        caller.blocks.push(Block::new(
            fill.collect(),
            Exit::Jump(BlockId::ENTRY + 1),
            whole.begin,
        ));

        let mut all_exits: Vec<_> = self.parts.iter().map(|&part| self.exits(part)).collect();
        // Where each part is called, and after the last of them the return.
        let mut starts = vec![caller.blocks.next_idx()];
        for exits in &mut all_exits {
            // A part that never leaves still needs somewhere to go.
            if exits.is_empty() {
                exits.push(self.finished());
            }
            starts.push(starts[starts.len() - 1] + exits.len());
        }
        for (number, exits) in all_exits.into_iter().enumerate() {
            let call = Call {
                callee: Callee::Procedure(first_part + number),
                arguments: vec![Expr::AddressOf(frame.clone()), next.load()],
                result: Some(next.clone()),
            };
            let choice = |block| Choice {
                block,
                target: starts[self.parts.partition_point(|part| part.end <= block)],
            };
            let choices: Vec<_> = exits.into_iter().map(choice).collect();
            self.choose(
                &mut caller.blocks,
                vec![Statement::new(StatementKind::Call(call), whole.begin)],
                &next,
                &choices,
            );
        }

        let fetch_result = whole.result.map(|result| {
            Statement::assign(whole.local(result), field(result).load(), whole.begin)
        });
        caller.blocks.push(Block::new(
            Vec::from_iter(fetch_result),
            Exit::Return,
            whole.begin,
        ));
        simplify(&mut caller);
        caller
    }

    pub fn parts(&self, types: &Types) -> Vec<Procedure> {
        self.parts
            .iter()
            .zip(1..)
            .map(|(&range, number)| self.part(range, number, types))
            .collect()
    }

    /// Its blocks are: a choice of entry, the body, a block for each exit, and the return.
    fn part(&self, range: BlockRange, number: usize, types: &Types) -> Procedure {
        let whole = self.whole;
        let formals = [
            Variable::new("frame", self.frame_address),
            Variable::new("next", TypeId::INTEGER),
        ];
        let mut part = Procedure {
            name: whole.name.clone(),
            kind: ProcedureKind::Part(number),
            formal_count: formals.len(),
            variables: formals.into_iter().collect(),
            result: Some(NEXT),
            blocks: Blocks::new(),
            ..*whole
        };
        let next = part.local(NEXT);
        let mut body: Vec<_> = range
            .iter()
            .map(|block| whole.blocks[block].clone())
            .collect();
        let (loads, stores) = self.move_variables(&mut part, &mut body, types);

        let entries: Vec<_> = self
            .entries
            .range(range.start..range.end)
            .copied()
            .collect();
        let exits = self.exits(range);
        let new_id = |target: BlockId| match exits.binary_search(&target) {
            Ok(exit) => BlockId::new(entries.len() + range.count() + exit),
            Err(_) => BlockId::new(entries.len() + target.index() - range.start.index()),
        };
        let choices: Vec<_> = entries
            .iter()
            .map(|&block| Choice {
                block,
                target: new_id(block),
            })
            .collect();
        self.choose(&mut part.blocks, loads, &next, &choices);
        for mut block in body {
            if matches!(block.exit, Exit::Return) {
                block.exit = Exit::Jump(self.finished());
            }
            block.exit.retarget(new_id);
            part.blocks.push(block);
        }
        let last = part.blocks.next_idx() + exits.len();
        for &exit in &exits {
            let set_next = Statement::assign(next.clone(), number_of(exit), whole.begin);
            part.blocks
                .push(Block::new(vec![set_next], Exit::Jump(last), whole.begin));
        }
        part.blocks
            .push(Block::new(stores, Exit::Return, whole.begin));
        simplify(&mut part);
        part
    }

    /// Points the body at the frame or at the part's own locals, and gives the copies in and out.
    fn move_variables(
        &self,
        part: &mut Procedure,
        body: &mut [Block],
        types: &Types,
    ) -> (Vec<Statement>, Vec<Statement>) {
        let mut own_locals = BTreeMap::new();
        let mut written = Locals::new();
        for block in body {
            block.visit_places_mut(|place, access| {
                let (Root::Local(local) | Root::Target(local)) = &mut place.root else {
                    return;
                };
                let old = *local;
                let variable = &self.whole.variables[old];
                if types.is_aggregate(variable.ty) || !self.aliases.is_private(old) {
                    place.root = Root::Target(FRAME);
                    place.path.insert(
                        0,
                        Selector::Field {
                            owner: self.frame,
                            field: self.fields[&old],
                        },
                    );
                    return;
                }
                *local = *own_locals.entry(old).or_insert_with(|| {
                    part.variables
                        .push(Variable::new(&variable.name, variable.ty))
                });
                if access == Access::Write {
                    written.extend(place.as_local());
                }
            });
        }

        let mut loads = Vec::new();
        let mut stores = Vec::new();
        for (old, new) in own_locals {
            if !self.fields.contains_key(&old) {
                continue;
            }
            let field = self.field(Root::Target(FRAME), old);
            loads.push(Statement::assign(
                part.local(new),
                field.load(),
                self.whole.begin,
            ));
            if !written.contains(&new) {
                continue;
            }
            // The frame must not go on holding a reference that the part replaces.
            if types.is_traced(field.ty) {
                loads.push(Statement::clear(field.clone(), self.whole.begin));
            }
            stores.push(Statement::assign(
                field,
                part.value_of(new, types),
                self.whole.begin,
            ));
        }
        (loads, stores)
    }
}
