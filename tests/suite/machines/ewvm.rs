//! A model of the EWVM. Like the real one, it will not pop below the frame pointer, `return` leaves the stack as it
//! is, labels are letters and digits in any case, and an integer is never an address. It cuts a string at 100
//! characters, holds numbers as doubles, wraps `div` to 32 bits, and stops after 10,000 instructions between reads.
//! A block starts with nothing in it, and an address cannot leave its block. What the real machine reports is an error
//! here. What it would let pass with a wrong result is a panic.

use std::collections::HashMap;

#[derive(Clone, Debug, PartialEq)]
enum Value {
    Integer(i64),
    Text(String),
    /// A cell of the stack, or else of the block with this number.
    Address(Option<usize>, i64),
    Unset,
    Code(usize),
}

fn cut(text: &str) -> Value {
    Value::Text(text.chars().take(100).collect())
}

#[derive(Default)]
struct Machine {
    stack: Vec<Value>,
    blocks: Vec<Vec<Value>>,
    frame: usize,
}

impl Machine {
    fn pop(&mut self) -> Value {
        assert!(
            self.stack.len() > self.frame,
            "popped below the frame pointer"
        );
        self.stack.pop().unwrap()
    }

    fn integer(&mut self) -> i64 {
        let Value::Integer(value) = self.pop() else {
            panic!("expected an integer")
        };
        value
    }

    fn text(&mut self) -> String {
        let Value::Text(text) = self.pop() else {
            panic!("expected a string")
        };
        text
    }

    /// Pops an address, and adds to it.
    fn address(&mut self, offset: i64) -> Result<(Option<usize>, i64), String> {
        let Value::Address(block, index) = self.pop() else {
            return Err("not an address".to_owned());
        };
        let index = index + offset;
        match block.map(|block| self.blocks[block].len() as i64) {
            Some(length) if !(0..length).contains(&index) => Err("outside the block".to_owned()),
            _ => Ok((block, index)),
        }
    }

    fn cell(&mut self, offset: i64) -> Result<&mut Value, String> {
        let (block, index) = self.address(offset)?;
        let cells = block.map_or(&mut self.stack, |block| &mut self.blocks[block]);
        Ok(&mut cells[index as usize])
    }

    /// The instructions that only make a value.
    fn evaluate(&mut self, name: &str, operand: &str) -> Result<Value, String> {
        let number = || operand.parse::<i64>().unwrap();
        let mut binary = |operation: fn(i64, i64) -> i64| {
            let right = self.integer();
            let left = self.integer();
            Value::Integer(operation(left, right) as f64 as i64)
        };
        Ok(match name {
            "add" => binary(|a, b| a + b),
            "sub" => binary(|a, b| a - b),
            "mul" => binary(|a, b| a * b),
            "div" => binary(|a, b| ((a / b) as i32).into()),
            "mod" => binary(|a, b| a % b),
            "inf" => binary(|a, b| (a < b).into()),
            "infeq" => binary(|a, b| (a <= b).into()),
            "sup" => binary(|a, b| (a > b).into()),
            "supeq" => binary(|a, b| (a >= b).into()),
            "equal" => Value::Integer((self.pop() == self.pop()).into()),
            "not" => Value::Integer((self.integer() == 0).into()),
            "atoi" => Value::Integer(self.text().parse().unwrap()),
            "pushi" => Value::Integer(number()),
            "pushs" => cut(&operand[1..operand.len() - 1].replace("\\n", "\n")),
            "pushfp" => Value::Address(None, self.frame as i64),
            "padd" => {
                let offset = self.integer();
                let (block, index) = self.address(offset)?;
                Value::Address(block, index)
            }
            "alloc" => {
                self.blocks.push(vec![Value::Unset; number() as usize]);
                Value::Address(Some(self.blocks.len() - 1), 0)
            }
            "check" => {
                let (low, high) = operand.split_once(", ").unwrap();
                let value = self.integer();
                if !(low.parse().unwrap()..=high.parse().unwrap()).contains(&value) {
                    return Err(format!("{value} fails the check"));
                }
                Value::Integer(value)
            }
            "pushl" => self.stack[(self.frame as i64 + number()) as usize].clone(),
            "load" => {
                let value = self.cell(number())?.clone();
                assert_ne!(value, Value::Unset);
                value
            }
            "dup" if number() == 1 => self.stack.last().unwrap().clone(),
            _ => panic!("unknown instruction {name} {operand}"),
        })
    }
}

/// Gives the output, and after it the error if there is one.
pub fn run(listing: &str, input: &str) -> String {
    let mut output = String::new();
    match execute(listing, input, &mut output) {
        Ok(()) => output,
        Err(error) => format!("{output}<{error}>"),
    }
}

fn execute(listing: &str, input: &str, output: &mut String) -> Result<(), String> {
    let mut code = Vec::new();
    let mut labels = HashMap::new();
    for line in listing.lines() {
        match line.strip_suffix(':') {
            Some(label) => assert!(
                label.chars().all(|it| it.is_ascii_alphanumeric())
                    && labels.insert(label.to_lowercase(), code.len()).is_none()
            ),
            None => code.push(line.trim().split_once(' ').unwrap_or((line.trim(), ""))),
        }
    }
    let mut machine = Machine::default();
    let mut calls = Vec::new();
    let mut pc = 0;
    let mut steps = 0;
    let mut input = input.lines();
    loop {
        let (name, operand) = code[pc];
        let target = || labels[&operand.to_lowercase()];
        let number = || operand.parse::<i64>().unwrap();
        pc += 1;
        steps += 1;
        assert!(steps <= 10_000, "too many instructions between reads");
        match name {
            "start" => machine.frame = machine.stack.len(),
            "stop" => return Ok(()),
            "jump" => pc = target(),
            "jz" => pc = if machine.integer() == 0 { target() } else { pc },
            "pusha" => machine.stack.push(Value::Code(target())),
            "call" => {
                let Value::Code(entry) = machine.pop() else {
                    panic!("expected a code address")
                };
                calls.push((pc, machine.frame));
                pc = entry;
                machine.frame = machine.stack.len();
            }
            "return" => (pc, machine.frame) = calls.pop().unwrap(),
            "pop" => {
                for _ in 0..number() {
                    machine.pop();
                }
            }
            "pushn" => machine
                .stack
                .extend((0..number()).map(|_| Value::Integer(0))),
            "storel" => {
                let value = machine.pop();
                machine.stack[(machine.frame as i64 + number()) as usize] = value;
            }
            "store" => {
                let value = machine.pop();
                *machine.cell(number())? = value;
            }
            "storen" => {
                let value = Value::Integer(machine.integer());
                let offset = machine.integer();
                *machine.cell(offset)? = value;
            }
            "read" => {
                steps = 0;
                machine.stack.push(cut(input.next().unwrap()));
            }
            "writei" => *output += &machine.integer().to_string(),
            "writes" => *output += &machine.text(),
            _ => {
                let value = machine.evaluate(name, operand)?;
                machine.stack.push(value);
            }
        }
    }
}
