//! A program's input, which is plain ASCII here, and its output.

use luca2c::internals::lvm::instruction::{Format, Operand};
use luca2c::internals::real_formats;

use super::memory::Value;

/// What was read, or the message of a fault.
type Read<T> = Result<T, &'static str>;

const AT_END: &str = "Unexpected end of input.";

pub struct Streams<'a> {
    unread: &'a str,
    pub output: Vec<u8>,
}

impl<'a> Streams<'a> {
    pub fn new(input: &'a str) -> Self {
        Self {
            unread: input,
            output: Vec::new(),
        }
    }

    pub fn is_at_end(&self) -> bool {
        self.unread.trim_start().is_empty()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.unread.split_at(length);
        self.unread = rest;
        taken
    }

    pub fn line(&mut self) -> Read<&'a str> {
        let line = self.unread.split_inclusive('\n').next().ok_or(AT_END)?;
        Ok(self.take(line.len()).trim_end_matches('\n'))
    }

    pub fn read(&mut self, operand: Operand, bits: u32) -> Read<Value<'a>> {
        self.unread = self.unread.trim_start();
        let word = self.unread.split_whitespace().next().ok_or(AT_END)?;
        let as_real = |word: &str| match bits {
            32 => word.parse::<f32>().map(f64::from),
            _ => word.parse(),
        };
        match operand {
            Operand::Integer => parse_integer(self.take(word.len()), bits),
            Operand::Real => as_real(self.take(word.len()))
                .map(Value::Real)
                .or(Err("Expected a REAL in the input.")),
            _ => Ok(Value::Integer(self.take(1).as_bytes()[0].into())),
        }
    }

    pub fn write(&mut self, value: Value<'_>, format: Format) {
        let text = match (value, format) {
            (Value::Integer(code), Format::Plain(Operand::Char)) => {
                return self.output.push(code as u8);
            }
            (Value::Integer(value), Format::Padded { width }) => {
                format!("{value:>0$}", usize::from(width))
            }
            (Value::Real(value), Format::Scientific { width, decimals }) => {
                format!(
                    "{:>1$}",
                    real_formats::scientific(value, decimals.into()),
                    usize::from(width)
                )
            }
            (Value::Integer(value), _) => value.to_string(),
            (Value::Real(value), _) => real_formats::fixed(value),
            (Value::Text(text, _), _) => text.to_owned(),
            (other, _) => format!("{other:?}"),
        };
        self.output.extend(text.as_bytes());
    }
}

pub fn parse_integer(word: &str, bits: u32) -> Read<Value<'static>> {
    let value = match bits {
        32 => word.parse::<i32>().map(i64::from),
        _ => word.parse(),
    };
    value
        .map(Value::Integer)
        .or(Err("Expected an INTEGER in the input."))
}
