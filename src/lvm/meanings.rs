//! What each instruction does, in a sentence, and which columns of a row name symbols. Both are for an editor.

use super::instruction::{Format, Naming, Op, Operand, When};
use crate::machine::{Arithmetic, Constant, Number};

fn plural(operand: Operand) -> &'static str {
    match operand {
        Operand::Integer => "integers",
        Operand::Real => "reals",
        Operand::Char => "characters",
        Operand::String => "strings",
        Operand::Address => "references",
    }
}

fn singular(operand: Operand) -> &'static str {
    match operand {
        Operand::Integer => "an integer",
        Operand::Real => "a real",
        Operand::Char => "a character",
        Operand::String => "a string",
        Operand::Address => "a reference",
    }
}

pub fn meaning(op: &Op) -> String {
    let whole = match *op {
        Op::Load(operand) => {
            return format!(
                "Pops the address of {}, and pushes the value there.",
                singular(operand)
            );
        }
        Op::Store(operand) => {
            return format!(
                "Pops {} and then an address, and stores it there.",
                singular(operand)
            );
        }
        Op::Read(operand) => {
            return format!("Pops an address, and reads {} into it.", singular(operand));
        }
        Op::Write(Format::Plain(operand)) => {
            return format!("Pops {}, and writes it.", singular(operand));
        }
        Op::Arithmetic(number, operator) => return arithmetic(number, operator),
        Op::Negate(number) => {
            return format!("Pops {}, and pushes its negative.", singular(number.into()));
        }
        Op::Branch(When::Compare(operand, comparison), _) => {
            return format!(
                "Pops two {}, R and then L, and branches if L {} R.",
                plural(operand),
                comparison.symbol()
            );
        }
        Op::Branch(When::Always, _) => {
            "Jumps by its offset, which counts instructions from this one."
        }
        Op::Branch(When::Isa, _) => {
            "Pops a template and an object, and branches if that is NIL, or of that class or a subclass."
        }
        Op::Push(Constant::Null) => "Pushes the pointer NULL.",
        Op::Push(_) => "Pushes its operand.",
        Op::PushNil => "Pushes the object NIL.",
        Op::Named(naming, _) => named(naming),
        Op::Trunc => "Pops a real, and pushes the integer that it rounds down to.",
        Op::Float => "Pops an integer, and pushes it as a real.",
        Op::Write(Format::Padded { .. }) => {
            "Pops an integer, and writes it in a field of this width."
        }
        Op::Write(Format::Scientific { .. }) => {
            "Pops a real, and writes it with an exponent, in this width and with these decimals."
        }
        Op::WriteLine => "Ends the line of output.",
        Op::Narrow => {
            "Pops a template, and faults unless the object below is NIL, or of that class or a subclass."
        }
        Op::Duplicate(_) => "Pushes the top value again.",
        Op::Pop => "Drops the top value.",
        Op::Collect => "Collects garbage.",
        Op::CheckRange { .. } => "Faults unless the integer on top lies within these bounds.",
        Op::AtEnd => "Pushes 1 if only white space is left in the input, and else 0.",
        Op::ReadLine => "Reads a line, and pushes it as a string.",
        Op::ParseInteger => "Pops a string, and pushes the integer that it spells.",
        Op::Exit => "Pops a status, and ends the program with it.",
    };
    whole.to_owned()
}

fn arithmetic(number: Number, operator: Arithmetic) -> String {
    let check = if operator.divides() {
        " It faults if R is 0."
    } else {
        ""
    };
    format!(
        "Pops two {}, R and then L, and pushes L {} R.{check}",
        plural(number.into()),
        operator.symbol()
    )
}

fn named(naming: Naming) -> &'static str {
    match naming {
        Naming::PushAddress => "Pushes the address of a variable.",
        Naming::PushTemplate => "Pushes the template of a type.",
        Naming::Index => {
            "Pops an index and the address of an array, and pushes the address of that element, if there is one."
        }
        Naming::Field => "Pops the address of a record, and pushes the address of this field.",
        Naming::ObjectField => {
            "Pops an object, which must not be NIL, and pushes the address of this field."
        }
        Naming::Call => "Calls a procedure, which pops its actuals. The first is on top.",
        Naming::CallMethod => {
            "Calls this method of the object on top, which pops that and the actuals below it."
        }
        Naming::LoadReference => {
            "Pops the address of a pointer or an object, and pushes the value there."
        }
        Naming::StoreReference => {
            "Pops a pointer or an object and then an address, and stores it there."
        }
        Naming::Follow => {
            "Pops the address of a pointer, which must not be NULL, and pushes the address that it points to."
        }
        Naming::New => {
            "Pops the template if there is one, and pushes a new, zeroed object of this type."
        }
        Naming::Copy => "Pops where to and then where from, and copies an array or a record.",
        Naming::NewVector => "Pops a count, and pushes a new vector of so many zeroed elements.",
        Naming::VectorIndex => {
            "Pops an index and a vector, and pushes the address of that element, if there is one."
        }
    }
}

fn op_named(mnemonic: &str) -> Option<Op> {
    let usual = mnemonic
        .replace("iminus", "iuminus")
        .replace("rminus", "ruminus");
    Op::prototypes()
        .into_iter()
        .find(|op| op.mnemonic() == usual)
}

pub fn meaning_of_mnemonic(mnemonic: &str) -> Option<String> {
    Some(match mnemonic {
        "info" => "Gives the version, some counts, and the symbol of the main program.".to_owned(),
        "begin" => "Starts the code of a procedure, whose variables are all zero.".to_owned(),
        "end" => "Returns. The stack must be empty.".to_owned(),
        _ => meaning(&op_named(mnemonic)?),
    })
}

/// The columns of a row that hold the numbers of symbols, given its columns 0, 1 and 5.
pub fn symbol_columns(words: [&str; 3]) -> &'static [usize] {
    match words {
        [_, "VariableSy" | "TempSy" | "ConstSy" | "EnumSy", _] => &[0, 5],
        [_, "FormalSy", _] => &[0, 5, 7],
        [_, "FieldSy", _] => &[0, 5, 8],
        [_, "ProcedureSy", _] => &[0, 5, 6],
        [_, "MethodSy", _] | [_, "TypeSy", "ClassType"] => &[0, 6, 7],
        [_, "TypeSy", "ArrayType"] => &[0, 7],
        [_, "TypeSy", "RecordType" | "RefType" | "VectorType"] => &[0, 6],
        [_, "TypeSy", _] => &[0],
        ["info", ..] => &[6],
        ["begin", ..] => &[2, 5],
        ["end" | "adup" | "iread" | "rread" | "cread", ..] => &[2],
        [mnemonic, ..] if Naming::is_mnemonic(mnemonic) => &[2],
        _ => &[],
    }
}
