//! The code of one procedure, with labels in place of offsets, so that it can be cut and pasted.

use std::collections::HashMap;
use std::ops::Range;

use luca2c::internals::lvm::instruction::{Op, When};
use luca2c::internals::lvm::{Body, Instruction, Origin};

pub type Label = usize;

#[derive(Clone)]
pub enum Item {
    Label(Label),
    Branch(When, Label, Origin),
    /// With its index in the original body, unless it is new.
    Plain(Instruction, Option<usize>),
}

impl Item {
    pub fn plain(op: Op, origin: Origin) -> Self {
        Self::Plain(Instruction { op, origin }, None)
    }

    pub fn jump(target: Label, origin: Origin) -> Self {
        Self::Branch(When::Always, target, origin)
    }
}

#[derive(Clone)]
pub struct Assembly {
    pub items: Vec<Item>,
    labels: usize,
}

impl Assembly {
    /// Each label is the index of the instruction that it stands before.
    pub fn of(body: &Body) -> Self {
        let target = |index: usize| match body.code[index].op {
            Op::Branch(when, offset) => Some((when, index.strict_add_signed(offset as isize))),
            _ => None,
        };
        let mut is_target = vec![false; body.code.len() + 1];
        for (_, label) in (0..body.code.len()).filter_map(target) {
            is_target[label] = true;
        }
        let mut items = Vec::new();
        for (index, is_target) in is_target.into_iter().enumerate() {
            items.extend(is_target.then_some(Item::Label(index)));
            items.extend(body.code.get(index).map(|instruction| match target(index) {
                Some((when, label)) => Item::Branch(when, label, instruction.origin),
                None => Item::Plain(instruction.clone(), Some(index)),
            }));
        }
        Self {
            items,
            labels: body.code.len() + 1,
        }
    }

    /// Without the instructions that have these indices. Their labels stay.
    pub fn without(mut self, indices: Range<usize>) -> Self {
        let mut index = 0;
        self.items.retain(|item| {
            matches!(item, Item::Label(_)) || {
                index += 1;
                !indices.contains(&(index - 1))
            }
        });
        self
    }

    pub fn new_label(&mut self) -> Label {
        self.labels += 1;
        self.labels - 1
    }

    pub fn position_of(&self, label: Label) -> usize {
        let is_it = |item: &Item| matches!(item, Item::Label(own) if *own == label);
        self.items.iter().position(is_it).unwrap()
    }

    /// A copy of some items. The labels among them are new, and the branches among them follow those.
    pub fn copy(&mut self, range: Range<usize>) -> Vec<Item> {
        let mut copy = self.items[range].to_vec();
        let mut renamed = HashMap::new();
        for item in &mut copy {
            if let Item::Label(label) = item {
                *label = *renamed.entry(*label).or_insert(self.new_label());
            }
        }
        for item in &mut copy {
            if let Item::Branch(_, label, _) = item {
                *label = *renamed.get(label).unwrap_or(label);
            }
        }
        copy
    }

    pub fn assemble(&self) -> Vec<Instruction> {
        let mut indices = vec![0; self.labels];
        let mut count = 0;
        for item in &self.items {
            match item {
                Item::Label(label) => indices[*label] = count,
                _ => count += 1,
            }
        }
        let mut code = Vec::new();
        for item in &self.items {
            code.extend(match *item {
                Item::Label(_) => None,
                Item::Plain(ref instruction, _) => Some(instruction.clone()),
                Item::Branch(when, label, origin) => Some(Instruction {
                    op: Op::Branch(when, indices[label] - code.len() as i64),
                    origin,
                }),
            });
        }
        code
    }
}
