//! The operand stack while a procedure is translated. A variable, a constant or an address is not copied to
//! its stack slot unless it has to be, so most loads and pushes make no instruction.

use super::frame::{FRAME, Frame, GLOBALS, Slot, WORD};
use super::link::Line;
use super::opcode::halves;
use super::{Context, Image, Instruction, Opcode};
use crate::lvm::types::ProcedureId;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Item {
    /// What is in a slot.
    In(Slot),
    Bits(i64),
    Address(Address),
}

/// The address in the slot `base`, plus `offset`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Address {
    pub base: Slot,
    pub offset: i32,
    /// It is that of a whole variable, which fills its slot even if it is a byte.
    pub is_variable: bool,
}

pub struct Translator<'a> {
    pub(super) context: &'a Context<'a>,
    pub image: &'a mut Image,
    pub id: ProcedureId,
    pub frame: Frame,
    pub lines: Vec<Line>,
    pub line: u32,
    pub stack: Vec<Item>,
    pub deepest: usize,
    /// This many items at the bottom are in their own slots.
    flushed: usize,
    /// Whether the last instruction only computes the slot in its first operand.
    is_last_a_result: bool,
    /// The constants that are set once on entry, for loops to use.
    pub constants: Vec<i64>,
    pub is_in_loop: bool,
}

impl<'a> Translator<'a> {
    pub(super) fn new(context: &'a Context<'a>, image: &'a mut Image, id: ProcedureId) -> Self {
        let (frame, lines, stack, constants) = Default::default();
        Self {
            context,
            image,
            id,
            frame,
            lines,
            line: 0,
            stack,
            deepest: 0,
            flushed: 0,
            is_last_a_result: false,
            constants,
            is_in_loop: false,
        }
    }

    pub fn emit(&mut self, op: Opcode, operands: &[i32]) {
        self.append(Instruction::new(op, self.line, operands));
    }

    pub fn append(&mut self, instruction: Instruction) {
        self.lines.push(Line::Code(instruction));
        self.is_last_a_result = false;
    }

    /// The slot that belongs to the next item to be pushed.
    pub fn free_slot(&self) -> Slot {
        self.own_slot(self.stack.len())
    }

    fn own_slot(&self, depth: usize) -> Slot {
        self.frame.stack + WORD * depth as i32
    }

    pub fn start_block(&mut self, depth: usize) {
        self.stack = (0..depth)
            .map(|depth| Item::In(self.own_slot(depth)))
            .collect();
        (self.flushed, self.is_last_a_result) = (depth, false);
    }

    pub fn push(&mut self, item: Item) {
        self.stack.push(item);
        self.deepest = self.deepest.max(self.stack.len());
    }

    /// Emits an instruction whose first operand is the result, and pushes that.
    pub fn produce(&mut self, op: Opcode, operands: &[i32]) {
        self.emit(op, &[&[self.free_slot()], operands].concat());
        self.push(Item::In(self.free_slot()));
        self.is_last_a_result = true;
    }

    /// The last instruction, taken back, if `wanted` says so.
    pub fn take_last(&mut self, wanted: impl Fn(&Instruction) -> bool) -> Option<Instruction> {
        let Some(&Line::Code(last)) = self.lines.last() else {
            return None;
        };
        self.is_last_a_result &= !wanted(&last);
        wanted(&last).then(|| self.lines.pop()).map(|_| last)
    }

    /// The last instruction, taken back, if it made the value in `slot` and nothing else needs that.
    pub fn take_producer(
        &mut self,
        slot: Slot,
        wanted: impl Fn(Opcode) -> bool,
    ) -> Option<Instruction> {
        let is_spent = self.is_last_a_result && slot >= self.free_slot();
        self.take_last(|last| is_spent && last.operands[0] == slot && wanted(last.op))
    }

    /// The verifier has shown that the item is there.
    pub fn pop(&mut self) -> Item {
        self.flushed = self.flushed.min(self.stack.len().saturating_sub(1));
        self.stack.pop().unwrap_or(Item::Bits(0))
    }

    pub fn pop_slot(&mut self) -> Slot {
        let slot = self.peek_slot(0);
        self.pop();
        slot
    }

    pub fn pop_address(&mut self) -> Address {
        let Some(&Item::Address(address)) = self.stack.last() else {
            return Address {
                base: self.pop_slot(),
                offset: 0,
                is_variable: false,
            };
        };
        self.pop();
        address
    }

    /// Pops the top item if it is a constant that fits in an operand and is `wanted`.
    pub fn pop_constant(&mut self, wanted: impl Fn(i32) -> bool) -> Option<i32> {
        let Some(&Item::Bits(bits)) = self.stack.last() else {
            return None;
        };
        i32::try_from(bits)
            .ok()
            .filter(|&value| wanted(value))
            .inspect(|_| _ = self.pop())
    }

    /// A slot that holds the item `below` places under the top.
    pub fn peek_slot(&mut self, below: usize) -> Slot {
        let depth = self.stack.len() - 1 - below;
        let item = self.stack[depth];
        match item {
            Item::In(slot)
            | Item::Address(Address {
                base: slot,
                offset: 0,
                ..
            }) => slot,
            Item::Bits(bits) if let Some(slot) = self.constant_slot(bits) => slot,
            _ => self.materialise(depth),
        }
    }

    fn constant_slot(&mut self, bits: i64) -> Option<Slot> {
        let has_room =
            self.frame.first_constant + WORD * (self.constants.len() as i32) < self.frame.stack;
        if self.is_in_loop && has_room && !self.constants.contains(&bits) {
            self.constants.push(bits);
        }
        self.constants
            .iter()
            .position(|&known| known == bits)
            .map(|index| self.frame.first_constant + WORD * index as i32)
    }

    pub fn materialise(&mut self, depth: usize) -> Slot {
        let own = self.own_slot(depth);
        let item = std::mem::replace(&mut self.stack[depth], Item::In(own));
        self.assign(own, item);
        own
    }

    pub fn assign(&mut self, slot: Slot, item: Item) {
        match item {
            Item::In(from)
            | Item::Address(Address {
                base: from,
                offset: 0,
                ..
            }) if from == slot => {}
            Item::In(from) => self.emit(Opcode::Move, &[slot, from]),
            Item::Bits(bits) => self.emit(Opcode::Set, &[&[slot], &halves(bits)[..]].concat()),
            Item::Address(Address { base, offset, .. }) => {
                self.emit(Opcode::Address, &[slot, base, offset])
            }
        }
    }

    /// Puts every item in its own slot: before a branch, and before anything that may change a variable.
    pub fn flush(&mut self) {
        (self.flushed..self.stack.len()).for_each(|depth| _ = self.materialise(depth));
        self.flushed = self.stack.len();
    }

    /// The copy may name the original's slot, which therefore must not change again.
    pub fn duplicate(&mut self) {
        let top = self.stack.len() - 1;
        if matches!(self.stack[top], Item::Address(Address { base, .. }) if base != FRAME && base != GLOBALS)
        {
            self.materialise(top);
        }
        self.push(self.stack[top]);
    }
}
