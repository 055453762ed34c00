//! Makes the parts of a huge procedure, and what is left of it.

use std::collections::{BTreeMap, HashSet};

use index_vec::IndexVec;

use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::liveness::{Liveness, Locals};
use crate::ir::expr::{Condition, Expr, Place, Root, Selector};
use crate::ir::model::{
    Block, BlockId, BlockRange, Blocks, Call, Callee, Exit, Procedure, ProcedureKind, Rank,
    Statement, StatementKind, Variable,
};
use crate::ir::optimise::simplify::simplify;
use crate::ir::walk::{Access, Walk, WalkMut};
use crate::lvm::typed::LocalId;
use crate::lvm::types::{Field, FieldId, ProcedureId, Shape, TypeId, Types};
use crate::machine::Comparison;

/// The two formals of a part.
const FRAME: LocalId = LocalId::from_raw_unchecked(0);
const NEXT: LocalId = LocalId::from_raw_unchecked(1);

/// The blocks that are entered from outside their part.
fn entries(whole: &Procedure, parts: &[BlockRange<'_>]) -> HashSet<BlockId> {
    let mut entries = HashSet::from([whole.blocks.entry()]);
    for part in parts {
        entries.extend(part.exits());
    }
    entries
}

/// A temporary needs a field only if it is live from one part to another.
pub fn variables_for_frame(
    whole: &Procedure,
    parts: &[BlockRange<'_>],
    aliases: AliasesIn<'_>,
) -> Locals {
    let mut mentioned: Locals = whole.formals().chain(whole.result).collect();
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
    parts: Vec<BlockRange<'a>>,
    entries: HashSet<BlockId>,
    frame: TypeId,
    frame_address: TypeId,
    fields: BTreeMap<LocalId, FieldId>,
}

/// If `next` has this number, go to `target`. A block's number is its rank in the whole procedure.
struct Choice<'a> {
    number: Rank<'a>,
    target: BlockId,
}

fn as_value(number: Rank<'_>) -> Expr {
    Expr::integer(number.index() as i64)
}

impl<'a> Splitter<'a> {
    pub fn new(
        whole: &'a Procedure,
        parts: Vec<BlockRange<'a>>,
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
    fn finished(&self) -> Rank<'a> {
        self.whole.blocks.all().end
    }

    fn field(&self, frame: Root, local: LocalId) -> Place {
        let selector = Selector::Field {
            owner: self.frame,
            field: self.fields[&local],
        };
        Place::new(frame, self.frame).select(selector, self.whole.variables[local].ty)
    }

    /// Where control goes from a part, in order.
    fn exits(&self, part: BlockRange<'a>) -> Vec<Rank<'a>> {
        let targets = part.exits().into_iter();
        let mut exits = Vec::from_iter(targets.map(|target| self.whole.blocks.rank(target)));
        if part.iter().any(|block| block.exit == Exit::Return) {
            exits.push(self.finished());
        }
        exits
    }

    /// Ends the block `first` with a chain of tests, one for each choice but the last. Gives the blocks of the chain.
    fn choose(
        &self,
        blocks: &mut Blocks,
        first: BlockId,
        next: &Place,
        choices: &[Choice<'_>],
    ) -> Vec<BlockId> {
        let mut chain = vec![first];
        for (position, choice) in choices.iter().enumerate() {
            let testing = chain[position];
            blocks[testing].exit = Exit::Jump(choice.target);
            if position + 1 < choices.len() {
                let is_chosen = Condition::integers(
                    next.load(),
                    Comparison::LessOrEqual,
                    as_value(choice.number),
                );
                let otherwise = blocks.push(self.block(Vec::new(), Exit::Return));
                blocks[testing].exit = Exit::branch(is_chosen, choice.target, otherwise);
                chain.push(otherwise);
            }
        }
        chain
    }

    fn block(&self, statements: Vec<Statement>, exit: Exit) -> Block {
        Block::new(statements, exit, self.whole.begin)
    }

    pub fn caller(&self, first_part: ProcedureId, types: &Types) -> Procedure {
        let whole = self.whole;
        let formals = whole
            .formals()
            .map(|formal| whole.variables[formal].clone());
        let mut caller = Procedure {
            name: whole.name.clone(),
            variables: formals.collect(),
            blocks: Blocks::default(),
            ..*whole
        };
        let frame = caller.add_variable(Variable::new("frame", self.frame));
        let next = caller.add_variable(Variable::new("next", TypeId::INTEGER));
        let field = |formal| self.field(frame.root.clone(), formal);

        let fill = whole.formals().map(|formal| {
            Statement::assign(field(formal), whole.value_of(formal, types), whole.begin)
        });
        let fetch_result = whole.result.map(|result| {
            let own = caller.add_variable(Variable::new("result", whole.variables[result].ty));
            caller.result = own.as_local();
            Statement::assign(own, field(result).load(), whole.begin)
        });
        let blocks = &mut caller.blocks;
        // The block that calls each part, and after the last of them the one that returns.
        let mut starts = Vec::new();
        for number in 0..self.parts.len() {
            let arguments = vec![Expr::AddressOf(frame.clone()), next.load()];
            let mut call = Call::new(Callee::Procedure(first_part + number), arguments);
            call.result = Some(next.clone());
            let call = Statement::new(StatementKind::Call(call), whole.begin);
            starts.push(blocks.push(self.block(vec![call], Exit::Return)));
        }
        let last = blocks.push(self.block(Vec::from_iter(fetch_result), Exit::Return));
        starts.push(last);

        let mut order = vec![blocks.push(self.block(fill.collect(), Exit::Jump(starts[0])))];
        for (&part, &start) in self.parts.iter().zip(&starts) {
            let choice = |number| Choice {
                number,
                target: starts[self.parts.partition_point(|part| part.end <= number)],
            };
            let choices = Vec::from_iter(self.exits(part).into_iter().map(choice));
            order.extend(self.choose(blocks, start, &next, &choices));
        }
        order.push(last);
        blocks.arrange(order);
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
    fn part(&self, range: BlockRange<'a>, number: usize, types: &Types) -> Procedure {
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
            blocks: Blocks::default(),
            ..*whole
        };
        let next = part.local(NEXT);
        let mut body = range.cloned();
        let (loads, stores) = self.move_variables(&mut part, &mut body, types);

        let blocks = &mut part.blocks;
        let last = blocks.push(self.block(stores, Exit::Return));
        let mut leaving = BTreeMap::new();
        for exit in self.exits(range) {
            let set_next = Statement::assign(next.clone(), as_value(exit), whole.begin);
            leaving.insert(
                exit,
                blocks.push(self.block(vec![set_next], Exit::Jump(last))),
            );
        }
        let copies = blocks.push_copies(body, |exit| leaving[&whole.blocks.rank(exit)]);
        let mut choices = Vec::new();
        for (original, &target) in range.ids().zip(&copies) {
            if blocks[target].exit == Exit::Return {
                blocks[target].exit = Exit::Jump(leaving[&self.finished()]);
            }
            if self.entries.contains(&original) {
                let number = whole.blocks.rank(original);
                choices.push(Choice { number, target });
            }
        }
        let first = blocks.push(self.block(loads, Exit::Return));
        let mut order = self.choose(blocks, first, &next, &choices);
        order.extend(copies.into_iter().chain(leaving.into_values()));
        order.push(last);
        blocks.arrange(order);
        simplify(&mut part);
        part
    }

    /// Points the body at the frame or at the part's own locals, and gives the copies in and out.
    fn move_variables(
        &self,
        part: &mut Procedure,
        body: &mut [(BlockId, Block)],
        types: &Types,
    ) -> (Vec<Statement>, Vec<Statement>) {
        let mut own_locals = BTreeMap::new();
        let mut written = Locals::new();
        for (_, block) in body {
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
