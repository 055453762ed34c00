//! A model of the EWVM. Like the real one, it will not pop below the frame pointer, `return` leaves the stack as it
//! is, labels are letters and digits in any case, and an integer is never an address. It cuts a string at 100
//! characters, holds numbers as doubles, wraps `div` to 32 bits, and stops after 10,000 instructions between reads.

use std::collections::HashMap;

#[derive(Clone, Debug, PartialEq)]
enum Value {
    Integer(i64),
    Text(String),
    Address(i64),
    Code(usize),
}

fn cut(text: &str) -> Value {
    Value::Text(text.chars().take(100).collect())
}

#[derive(Default)]
struct Machine {
    stack: Vec<Value>,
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

    fn address(&mut self) -> i64 {
        let Value::Address(address) = self.pop() else {
            panic!("expected an address")
        };
        address
    }

    /// The instructions that only make a value.
    fn evaluate(&mut self, name: &str, operand: &str) -> Value {
        let number = || operand.parse::<i64>().unwrap();
        let mut binary = |operation: fn(i64, i64) -> i64| {
            let right = self.integer();
            let left = self.integer();
            Value::Integer(operation(left, right) as f64 as i64)
        };
        match name {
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
            "pushfp" => Value::Address(self.frame as i64),
            "padd" => Value::Address(self.integer() + self.address()),
            "pushl" => self.stack[(self.frame as i64 + number()) as usize].clone(),
            "load" => Some(self.address() + number())
                .map(|address| self.stack[address as usize].clone())
                .unwrap(),
            "dup" if number() == 1 => self.stack.last().unwrap().clone(),
            _ => panic!("unknown instruction {name} {operand}"),
        }
    }
}

pub fn run(listing: &str, input: &str) -> String {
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
    let mut output = String::new();
    loop {
        let (name, operand) = code[pc];
        let target = || labels[&operand.to_lowercase()];
        let number = || operand.parse::<i64>().unwrap();
        pc += 1;
        steps += 1;
        assert!(steps <= 10_000, "too many instructions between reads");
        match name {
            "start" => machine.frame = machine.stack.len(),
            "stop" => return output,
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
            "storel" | "store" => {
                let value = machine.pop();
                let base = if name == "store" {
                    machine.address()
                } else {
                    machine.frame as i64
                };
                machine.stack[(base + number()) as usize] = value;
            }
            "read" => {
                steps = 0;
                machine.stack.push(cut(input.next().unwrap()));
            }
            "writei" => output += &machine.integer().to_string(),
            "writes" => output += &machine.text(),
            _ => {
                let value = machine.evaluate(name, operand);
                machine.stack.push(value);
            }
        }
    }
}
