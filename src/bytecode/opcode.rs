//! The opcodes, which build.rs takes from c_runtime/interpreter.h, and an instruction as C lays it out.

include!(concat!(env!("OUT_DIR"), "/opcodes.rs"));

impl Opcode {
    pub fn name(self) -> &'static str {
        DESCRIPTIONS[self as usize].0
    }

    /// The places among the operands of those that are jump targets.
    pub fn targets(self) -> impl Iterator<Item = usize> {
        let meaning = if self == Self::Call {
            ""
        } else {
            DESCRIPTIONS[self as usize].1
        };
        meaning
            .match_indices('@')
            .map(|(at, _)| usize::from(meaning.as_bytes()[at + 1] - b'a'))
    }
}

#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Instruction {
    pub op: Opcode,
    pub line: u32,
    pub operands: [i32; 6],
}

impl Instruction {
    pub fn new(op: Opcode, line: u32, operands: &[i32]) -> Self {
        Self {
            op,
            line,
            operands: std::array::from_fn(|index| operands.get(index).copied().unwrap_or(0)),
        }
    }

    /// The opcode's meaning with these operands filled in.
    pub fn meaning(&self, slot_name: impl Fn(i32) -> String) -> String {
        let [slot, low, high, ..] = self.operands;
        if self.op == Opcode::Set {
            let bits = i64::from(high) << 32 | i64::from(low as u32);
            return format!(
                "{} = {}",
                slot_name(slot),
                if bits == i64::from(low) {
                    bits.to_string()
                } else {
                    format!("{bits:#x}")
                }
            );
        }
        let (mut text, mut template) = (String::new(), DESCRIPTIONS[self.op as usize].1.chars());
        while let Some(character) = template.next() {
            let mut operand = || {
                template
                    .next()
                    .map_or(0, |letter| self.operands[letter as usize - 'a' as usize])
            };
            match character {
                '$' => text += &slot_name(operand()),
                '#' | '@' => text += &operand().to_string(),
                _ => text.push(character),
            }
        }
        text
    }
}

/// A 64-bit value as two operands.
pub fn halves(value: i64) -> [i32; 2] {
    [value as i32, (value >> 32) as i32]
}
