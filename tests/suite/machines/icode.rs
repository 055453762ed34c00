//! The ICode machine. Every cell is an `f64`, which holds the tests' integers and addresses exactly.

struct Machine {
    store: Vec<f64>,
    /// The activation record: its static link, dynamic link and return address come first.
    record: usize,
}

impl Machine {
    fn pop(&mut self) -> f64 {
        self.store.pop().unwrap()
    }

    fn base(&self, levels: f64) -> f64 {
        (0..levels as usize).fold(self.record as f64, |record, _| self.store[record as usize])
    }

    fn binary(&mut self, operation: impl Fn(f64, f64) -> f64) -> Option<f64> {
        let right = self.pop();
        let left = self.pop();
        Some(operation(left, right))
    }
}

fn written(value: f64, is_real: bool) -> String {
    if !is_real {
        return format!("{value:>5}\n");
    }
    let exponent = if value == 0.0 {
        0
    } else {
        value.abs().log10().floor() as i32
    };
    format!("{:>11.5}E{exponent:+03}\n", value / 10_f64.powi(exponent))
}

pub fn run(listing: &str, input: &str) -> String {
    let code: Vec<_> = listing
        .lines()
        .filter_map(|line| Some(line.split_once(":   ")?.1))
        .collect();
    let mut machine = Machine {
        store: vec![0.0; 4],
        record: 1,
    };
    let mut pc = 0;
    let mut input = input
        .split_whitespace()
        .map(|word| word.parse::<f64>().unwrap());
    let mut output = String::new();
    loop {
        // The first operand has five columns, and the second may touch it.
        let row = format!("{:8}", code[pc]);
        let [p, q] = [&row[3..8], &row[8..]].map(|operand| operand.trim().parse().unwrap_or(0.0));
        pc += 1;
        let result = match &row[..3] {
            "LDA" => Some(machine.base(p) + q),
            "LDC" => Some(q),
            "LDI" => Some(machine.pop()).map(|address| machine.store[address as usize]),
            "ADD" => machine.binary(|left, right| left + right),
            "SUB" => machine.binary(|left, right| left - right),
            "MUL" => machine.binary(|left, right| left * right),
            "LES" => machine.binary(|left, right| f64::from(left < right)),
            "IXA" => machine.binary(|address, index| address + p * index),
            "INV" => Some(1.0 - machine.pop()),
            "FLT" => Some(machine.pop()),
            "CHK" => Some(machine.pop()).inspect(|index| assert!((p..=q).contains(index))),
            "REA" => input.next().map(|value| {
                if p == 3.0 {
                    f64::from(value == 1.0)
                } else {
                    value
                }
            }),
            name => {
                match name {
                    "STI" => {
                        let value = machine.pop();
                        let address = machine.pop();
                        machine.store[address as usize] = value;
                    }
                    "JMP" => pc = p as usize,
                    "FJP" => pc = if machine.pop() == 0.0 { p as usize } else { pc },
                    "WRI" => output += &written(machine.pop(), p == 2.0),
                    "MST" => machine
                        .store
                        .extend([machine.base(p), machine.record as f64, 0.0]),
                    "ENT" => machine.store.extend(vec![0.0; p as usize]),
                    "JSR" => {
                        machine.record = machine.store.len() - p as usize - 3;
                        machine.store[machine.record + 2] =
                            std::mem::replace(&mut pc, q as usize) as f64;
                    }
                    "RET" => {
                        let record = machine.store.split_off(machine.record);
                        machine.record = record[1] as usize;
                        pc = record[2] as usize;
                    }
                    _ => panic!("unknown instruction {row}"),
                }
                None
            }
        };
        machine.store.extend(result);
        if pc == 0 {
            return output;
        }
    }
}
