//! All that changes as a program runs. A copy of it is a checkpoint.

use super::code::{Code, RowId, Slot};
use super::heap::Heap;
use super::value::{Kind, ObjectId, Place, Text, Value, Word};
use crate::lvm::effect::VERIFIED;
use crate::lvm::typed::{Action, Storage};
use crate::lvm::types::{ProcedureId, TypeId};
use crate::machine::Constant;

/// How far a program has read.
#[derive(Clone, Copy, Debug, Default)]
pub struct Position {
    pub offset: u64,
    /// The last line ended in CR, so an LF now would belong to it.
    pub is_after_return: bool,
}

/// One call of a procedure.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub procedure: ProcedureId,
    /// Where its variables start in memory.
    pub base: u32,
    /// How many values on the operand stack belong to its callers.
    pub first_operand: u32,
    /// The instruction that made the call.
    pub called_from: RowId,
    /// The moment at which it began, which tells it from every other call.
    pub entered_at: u64,
}

#[derive(Clone, Debug)]
pub struct State {
    /// How many instructions have run: the program's clock.
    pub time: u64,
    /// The instruction that runs next.
    pub row: RowId,
    pub previous_row: RowId,
    pub operands: Vec<Word>,
    /// The main program's is first.
    pub frames: Vec<Frame>,
    /// The globals, and then the variables of each frame.
    pub variables: Vec<u8>,
    pub heap: Heap,
    /// A collection is due when the heap holds this many bytes.
    pub collect_at: usize,
    /// The time of the latest instruction that collected garbage.
    pub last_collection: Option<u64>,
    pub input_position: Position,
    /// How many bytes of output there have been.
    pub written: u64,
}

impl State {
    pub fn at_start(code: &Code<'_>) -> Self {
        let main = code.program.main;
        let row = code.entries[main];
        Self {
            time: 0,
            row,
            previous_row: row,
            operands: Vec::new(),
            frames: vec![Frame {
                procedure: main,
                base: code.globals.size,
                first_operand: 0,
                called_from: row,
                entered_at: 0,
            }],
            variables: vec![0; (code.globals.size + code.frames[main].size) as usize],
            heap: Heap::default(),
            collect_at: 0,
            last_collection: None,
            input_position: Position::default(),
            written: 0,
        }
    }

    /// About how many bytes a copy takes.
    pub fn size(&self) -> usize {
        self.size_without_heap() + self.heap.footprint + self.heap.size_of_free_slots()
    }

    /// The bytes of the globals and of all the calls under way.
    pub fn size_without_heap(&self) -> usize {
        self.variables.len() + size_of_val(&self.frames[..]) + size_of_val(&self.operands[..])
    }

    /// The call that is running.
    #[inline(always)]
    pub fn frame(&self) -> &Frame {
        self.frames.last().expect(VERIFIED)
    }

    /// The instruction that the frame at this depth is at. For a caller, that is its call.
    pub fn row_of(&self, depth: usize) -> RowId {
        let callee = self.frames.get(depth + 1);
        callee.map_or(self.row, |callee| callee.called_from)
    }

    /// The part of the operand stack that belongs to the frame at this depth.
    pub fn operands_of(&self, depth: usize) -> &[Word] {
        let callee = self.frames.get(depth + 1);
        let end = callee.map_or(self.operands.len(), |it| it.first_operand as usize);
        &self.operands[self.frames[depth].first_operand as usize..end]
    }

    #[inline(always)]
    fn slot(code: &Code<'_>, frame: &Frame, storage: Storage) -> (u32, Slot) {
        match storage {
            Storage::Global(global) => (0, code.globals.slots[global]),
            Storage::Local(local) => (frame.base, code.frames[frame.procedure].slots[local]),
        }
    }

    /// The variable's own bytes, even if they only hold the address of its value.
    #[inline(always)]
    pub fn home(&self, code: &Code<'_>, frame: &Frame, storage: Storage) -> Place {
        let (base, slot) = Self::slot(code, frame, storage);
        Place::among_variables(base + slot.offset, slot.ty)
    }

    /// Where the variable's value is. For a VAR formal, that is the caller's variable.
    #[inline(always)]
    pub fn place_of(&self, code: &Code<'_>, frame: &Frame, storage: Storage) -> Place {
        let (base, slot) = Self::slot(code, frame, storage);
        if slot.holds_address {
            Place::from_bits(self.word(None, base + slot.offset), slot.ty)
        } else {
            Place::among_variables(base + slot.offset, slot.ty)
        }
    }

    /// The depth of the frame that has the byte at `offset` of the variables, unless that is a global's; and the
    /// variable.
    pub fn variable_at(&self, code: &Code<'_>, offset: u32) -> (Option<usize>, Storage) {
        if offset < code.globals.size {
            return (None, Storage::Global(code.globals.variable_at(offset)));
        }
        let depth = self.frames.partition_point(|frame| frame.base <= offset) - 1;
        let frame = &self.frames[depth];
        let local = code.frames[frame.procedure].variable_at(offset - frame.base);
        (Some(depth), Storage::Local(local))
    }

    #[inline(always)]
    pub fn memory(&self, object: Option<ObjectId>) -> &[u8] {
        match object {
            None => &self.variables,
            Some(object) => &self.heap[object].bytes,
        }
    }

    #[inline(always)]
    pub fn memory_mut(&mut self, object: Option<ObjectId>) -> &mut [u8] {
        match object {
            None => &mut self.variables,
            Some(object) => &mut self.heap[object].bytes,
        }
    }

    #[inline(always)]
    pub fn word(&self, object: Option<ObjectId>, offset: u32) -> u64 {
        let bytes = &self.memory(object)[offset as usize..offset as usize + 8];
        u64::from_le_bytes(bytes.try_into().expect(VERIFIED))
    }

    #[inline(always)]
    pub fn set_word(&mut self, object: Option<ObjectId>, offset: u32, bits: u64) {
        let bytes = &mut self.memory_mut(object)[offset as usize..offset as usize + 8];
        bytes.copy_from_slice(&bits.to_le_bytes());
    }

    #[inline(always)]
    pub fn load(&self, code: &Code<'_>, place: Place) -> Word {
        let bits = if code.types.is_byte(place.ty) {
            self.memory(place.object)[place.offset as usize].into()
        } else {
            self.word(place.object, place.offset)
        };
        Word {
            bits,
            kind: Kind::Scalar(place.ty),
        }
    }

    #[inline(always)]
    pub fn store(&mut self, code: &Code<'_>, place: Place, word: Word) {
        if code.types.is_byte(place.ty) {
            self.memory_mut(place.object)[place.offset as usize] = word.bits as u8;
        } else {
            self.set_word(place.object, place.offset, word.bits);
        }
    }

    pub fn bytes_of<'a>(&'a self, code: &'a Code<'_>, text: Text) -> &'a [u8] {
        match text {
            Text::Line(line) => &self.heap[line].bytes,
            Text::Literal(row)
                if let Action::Push(Constant::String(literal)) = &code.rows[row].action =>
            {
                literal.as_bytes()
            }
            _ => &[],
        }
    }

    /// Where the next instruction is going to store, if it is one that does.
    pub fn coming_store(&self, code: &Code<'_>) -> Option<Place> {
        let below_top = match code.rows[self.row].action {
            Action::Store(_) => 1,
            Action::Read(..) | Action::Copy(_) => 0,
            _ => return None,
        };
        match self.operands.iter().nth_back(below_top)?.value() {
            Value::Address(place) => Some(place),
            _ => None,
        }
    }

    /// Whether an object is of this class or of a subclass. NIL is of every class.
    pub fn is_a(&self, code: &Code<'_>, object: Option<ObjectId>, class: TypeId) -> bool {
        object.is_none_or(|object| code.types.extends(self.heap[object].ty, class))
    }
}

/// The operand stack.
impl State {
    #[inline(always)]
    pub fn push(&mut self, value: impl Into<Word>) {
        self.operands.push(value.into());
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Word {
        self.operands.pop().expect(VERIFIED)
    }

    #[inline(always)]
    pub fn peek(&self, below_top: usize) -> Word {
        self.operands[self.operands.len() - 1 - below_top]
    }

    #[inline(always)]
    pub fn pop_integer(&mut self) -> i64 {
        self.pop().bits as i64
    }

    #[inline(always)]
    pub fn pop_real(&mut self) -> f64 {
        f64::from_bits(self.pop().bits)
    }

    /// Pops the address of a value of this type.
    #[inline(always)]
    pub fn pop_address(&mut self, ty: TypeId) -> Place {
        Place::from_bits(self.pop().bits, ty)
    }
}
