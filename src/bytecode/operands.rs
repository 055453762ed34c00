//! The operand stack while a procedure is translated. A variable, a constant or an address is not copied to
//! its stack slot unless it has to be, so most loads and pushes make no instruction.

use super::context::Context;
use super::counters::Counters;
use super::frame::{FRAME, Frame, GLOBALS};
use super::image::Image;
use super::link::Line;
use super::opcode::{ImmediateOp, Instruction, Operation, Slot, UnaryOp, halves};
use super::roots::{RootRanges, StackRoots};
use crate::lvm::effect::VERIFIED;
use crate::lvm::typed::Value;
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
    pub context: &'a Context<'a>,
    pub image: &'a mut Image,
    pub id: ProcedureId,
    pub frame: Frame,
    pub counters: Counters,
    pub lines: Vec<Line>,
    pub line: u32,
    pub number: u32,
    pub stack: Vec<Item>,
    /// The kinds of the values on the stack, as the current action finds it.
    pub kinds: Vec<Value>,
    pub deepest: usize,
    /// This many items at the bottom are in their own slots.
    flushed: usize,
    /// Whether the last instruction only computes a result, which is on the stack.
    is_last_a_result: bool,
    /// The constants that are set once on entry, for loops to use.
    pub constants: Vec<i64>,
    pub is_in_loop: bool,
    pub next_point: i32,
    pub variable_roots: RootRanges,
    pub stack_roots: StackRoots,
}

impl<'a> Translator<'a> {
    pub fn new(
        context: &'a Context<'a>,
        image: &'a mut Image,
        id: ProcedureId,
        frame: Frame,
        counters: Counters,
    ) -> Self {
        Self {
            context,
            image,
            id,
            frame,
            counters,
            lines: Vec::new(),
            line: 0,
            number: 0,
            stack: Vec::new(),
            kinds: Vec::new(),
            deepest: 0,
            flushed: 0,
            is_last_a_result: false,
            constants: Vec::new(),
            is_in_loop: false,
            next_point: 0,
            variable_roots: RootRanges::default(),
            stack_roots: StackRoots::default(),
        }
    }

    pub fn emit(&mut self, operation: Operation) {
        self.append(Instruction {
            operation,
            line: self.line,
            number: self.number,
        });
    }

    pub fn append(&mut self, instruction: Instruction) {
        self.lines.push(Line::Code(instruction));
        self.is_last_a_result = false;
    }

    /// The slot that belongs to the next item to be pushed.
    pub fn free_slot(&self) -> Slot {
        self.frame.stack_slot(self.stack.len())
    }

    pub fn start_block(&mut self, entry_stack: &[Value]) {
        let depths = 0..entry_stack.len();
        self.stack = depths
            .map(|depth| Item::In(self.frame.stack_slot(depth)))
            .collect();
        self.flushed = entry_stack.len();
        self.stack_roots.note_change(0);
        self.is_last_a_result = false;
    }

    /// Numbers a safepoint, where a collection may happen. The references still on the stack are roots there.
    pub fn collection_point(&mut self) -> i32 {
        if !self.context.uses_heap {
            return 0;
        }
        let items = self
            .stack
            .iter()
            .zip(&self.kinds)
            .skip(self.stack_roots.unchanged);
        let slots = items.map(|(&item, &kind)| slot_of_reference(item, kind));
        let point = self.next_point;
        self.stack_roots.update(slots, point);
        self.next_point += 1;
        point
    }

    pub fn push(&mut self, item: Item) {
        self.stack.push(item);
        self.deepest = self.deepest.max(self.stack.len());
    }

    /// Emits the operation that computes a result, and pushes that.
    pub fn produce(&mut self, operation: impl FnOnce(Slot) -> Operation) {
        let result = self.free_slot();
        self.emit(operation(result));
        self.push(Item::In(result));
        self.is_last_a_result = true;
    }

    pub fn last_instruction(&self) -> Option<Instruction> {
        match self.lines.last() {
            Some(&Line::Code(last)) => Some(last),
            _ => None,
        }
    }

    /// The last instruction, if it made the value in `slot` and nothing else needs that.
    pub fn producer_of(&self, slot: Slot) -> Option<Instruction> {
        let mut last = self.last_instruction()?;
        let is_spent = self.is_last_a_result && slot >= self.free_slot();
        if !is_spent || last.operation.result().copied() != Some(slot) {
            return None;
        }
        Some(last)
    }

    /// Removes the last instruction, so that a fused one can take its place.
    pub fn take_back(&mut self) {
        self.lines.pop();
        self.is_last_a_result = false;
    }

    pub fn top(&self) -> Item {
        *self.stack.last().expect(VERIFIED)
    }

    pub fn pop(&mut self) -> Item {
        let item = self.stack.pop().expect(VERIFIED);
        self.flushed = self.flushed.min(self.stack.len());
        self.stack_roots.note_change(self.stack.len());
        item
    }

    pub fn pop_slot(&mut self) -> Slot {
        let slot = self.peek_slot(0);
        self.pop();
        slot
    }

    pub fn pop_address(&mut self) -> Address {
        let Item::Address(address) = self.top() else {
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
        let Item::Bits(bits) = self.top() else {
            return None;
        };
        let value = i32::try_from(bits).ok()?;
        if !wanted(value) {
            return None;
        }
        self.pop();
        Some(value)
    }

    /// A slot that holds the item `below` places under the top.
    pub fn peek_slot(&mut self, below: usize) -> Slot {
        let depth = self.stack.len().checked_sub(1 + below).expect(VERIFIED);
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
        let has_room = self.constants.len() < self.frame.room_for_constants;
        if self.is_in_loop && has_room && !self.constants.contains(&bits) {
            self.constants.push(bits);
        }
        let number = self.constants.iter().position(|&known| known == bits)?;
        Some(self.frame.constant_slot(number))
    }

    fn materialise(&mut self, depth: usize) -> Slot {
        let own = self.frame.stack_slot(depth);
        let item = std::mem::replace(&mut self.stack[depth], Item::In(own));
        self.stack_roots.note_change(depth);
        self.assign(own, item);
        own
    }

    pub fn assign(&mut self, result: Slot, item: Item) {
        match item {
            Item::In(from)
            | Item::Address(Address {
                base: from,
                offset: 0,
                ..
            }) if from == result => {}
            Item::In(operand) => self.emit(Operation::Unary {
                op: UnaryOp::Move,
                result,
                operand,
            }),
            Item::Bits(bits) => {
                let (low_half, high_half) = halves(bits);
                self.emit(Operation::Set {
                    result,
                    low_half,
                    high_half,
                });
            }
            Item::Address(Address { base, offset, .. }) => {
                self.emit(Operation::Immediate {
                    op: ImmediateOp::Address,
                    result,
                    left: base,
                    right: offset,
                });
            }
        }
    }

    /// Puts every item in its own slot: before a branch, and before anything that may change a variable.
    pub fn flush(&mut self) {
        for depth in self.flushed..self.stack.len() {
            self.materialise(depth);
        }
        self.flushed = self.stack.len();
    }

    /// The copy may name the original's slot, which therefore must not change again.
    pub fn duplicate(&mut self) {
        if matches!(self.top(), Item::Address(Address { base, .. }) if base != FRAME && base != GLOBALS)
        {
            self.materialise(self.stack.len() - 1);
        }
        self.push(self.top());
    }
}

/// The slot by which an item may lead into the heap.
fn slot_of_reference(item: Item, kind: Value) -> Option<Slot> {
    match (item, kind) {
        (
            Item::Address(Address {
                base: FRAME | GLOBALS,
                ..
            }),
            _,
        ) => None,
        (Item::Address(Address { base, .. }), _) => Some(base),
        (
            Item::In(slot),
            Value::String | Value::Reference(_) | Value::Address(_) | Value::Formal(_),
        ) => Some(slot),
        _ => None,
    }
}
