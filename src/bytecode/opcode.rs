//! The instructions. build.rs makes [`Operation`] from c_runtime/opcodes.h, with a variant for each format:
//!
//! ```text
//! FORMAT(binary, RESULT(result) SLOT(left) SLOT(right))
//! OPCODE(ADD, binary, "{result} = {left} + {right}")
//!
//! Operation::Binary { op: BinaryOp::Add, result: Slot, left: Slot, right: Slot }
//! ```
//!
//! A format with only one opcode has no `op`.

use crate::lvm::typed::BlockId;

include!(concat!(env!("OUT_DIR"), "/opcodes.rs"));

/// A slot of the frame, by its offset in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot(pub i32);

/// Where a branch leads: a block, until `link` turns it into an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Target(pub i32);

impl From<BlockId> for Target {
    fn from(block: BlockId) -> Self {
        Self(block.index() as i32)
    }
}

pub enum Operand<'a> {
    Slot(&'a mut Slot),
    /// A slot that the instruction does nothing to but set.
    Result(&'a mut Slot),
    Number(&'a mut i32),
    Target(&'a mut Target),
}

impl Operand<'_> {
    pub fn encoded(&self) -> i32 {
        match self {
            Self::Slot(slot) | Self::Result(slot) => slot.0,
            Self::Number(number) => **number,
            Self::Target(target) => target.0,
        }
    }
}

pub struct Description {
    pub name: &'static str,
    pub format: &'static str,
    meaning: &'static str,
}

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub operation: Operation,
    /// The source line that a fault reports.
    pub line: u32,
    /// The LVM instruction that it ends, counted from 1, or 0 for none.
    pub number: u32,
}

impl Operation {
    pub fn description(&self) -> &'static Description {
        &DESCRIPTIONS[self.opcode() as usize]
    }

    pub fn encoded_operands(mut self) -> Vec<i32> {
        self.operands()
            .iter()
            .map(|(_, operand)| operand.encoded())
            .collect()
    }

    pub fn result(&mut self) -> Option<&mut Slot> {
        self.operands()
            .into_iter()
            .find_map(|(_, operand)| match operand {
                Operand::Result(slot) => Some(slot),
                _ => None,
            })
    }

    pub fn targets(&mut self) -> impl Iterator<Item = &mut Target> {
        self.operands()
            .into_iter()
            .filter_map(|(_, operand)| match operand {
                Operand::Target(target) => Some(target),
                _ => None,
            })
    }

    /// What the operation does, for a reader.
    pub fn meaning(mut self, slot_name: impl Fn(Slot) -> String) -> String {
        if let Self::Set {
            result,
            low_half,
            high_half,
        } = self
        {
            let bits = i64::from(high_half) << 32 | i64::from(low_half as u32);
            let value = if bits == i64::from(low_half) {
                bits.to_string()
            } else {
                format!("{bits:#x}")
            };
            return format!("{} = {value}", slot_name(result));
        }
        let mut text = self.description().meaning.to_owned();
        for (name, operand) in self.operands() {
            let shown = match operand {
                Operand::Slot(slot) | Operand::Result(slot) => slot_name(*slot),
                other => other.encoded().to_string(),
            };
            text = text.replace(&format!("{{{name}}}"), &shown);
        }
        text
    }
}

/// The low and the high half of a 64-bit value, as two operands.
pub fn halves(value: i64) -> (i32, i32) {
    (value as i32, (value >> 32) as i32)
}
