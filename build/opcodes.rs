//! Turns the two tables of c_runtime/opcodes.h into Rust. src/bytecode/opcode.rs shows what comes out.

struct Format<'a> {
    name: &'a str,
    /// The kind and the name of each.
    operands: Vec<(&'a str, &'a str)>,
}

struct Opcode<'a> {
    name: &'a str,
    format: &'a str,
    /// A string literal, which C and Rust write alike.
    meaning: &'a str,
}

/// What stands inside `head(...)` on each line that starts so.
fn rows<'a>(header: &'a str, head: &'a str) -> impl Iterator<Item = &'a str> {
    header.lines().filter_map(move |line| {
        let row = line.trim_end_matches('\\').trim();
        row.strip_prefix(head)?.strip_prefix('(')?.strip_suffix(')')
    })
}

fn read_format(row: &str) -> Option<Format<'_>> {
    let (name, operands) = row.split_once(", ")?;
    let operands = operands
        .split(' ')
        .map(|operand| operand.strip_suffix(')')?.split_once('('));
    Some(Format {
        name,
        operands: operands.collect::<Option<_>>()?,
    })
}

fn read_opcode(row: &str) -> Option<Opcode<'_>> {
    let (name, rest) = row.split_once(", ")?;
    let (format, meaning) = rest.split_once(", ")?;
    Some(Opcode {
        name,
        format,
        meaning,
    })
}

fn camel_case(name: &str) -> String {
    let capitalised = |word: &str| word[..1].to_uppercase() + &word[1..].to_lowercase();
    name.split('_').map(capitalised).collect()
}

/// The pieces of the Rust text that each format adds to.
#[derive(Default)]
struct Rust {
    op_enums: String,
    variants: String,
    opcode_arms: String,
    operand_arms: String,
}

impl Rust {
    fn add(&mut self, format: &Format<'_>, opcodes: &[Opcode<'_>]) {
        let variant = camel_case(format.name);
        let mut fields = String::new();
        let members = opcodes
            .iter()
            .enumerate()
            .filter(|(_, opcode)| opcode.format == format.name);
        if let [(number, _)] = members.clone().collect::<Vec<_>>()[..] {
            self.opcode_arms += &format!("Self::{variant} {{ .. }} => {number},\n");
        } else {
            let ops: String = members
                .map(|(number, opcode)| format!("{} = {number}, ", camel_case(opcode.name)))
                .collect();
            self.op_enums += &format!(
                "#[derive(Clone, Copy, Debug, PartialEq, Eq)]\npub enum {variant}Op {{ {ops}}}\n"
            );
            self.opcode_arms += &format!("Self::{variant} {{ op, .. }} => *op as u32,\n");
            fields += &format!("op: {variant}Op, ");
        }

        let mut bindings = String::new();
        let mut operands = String::new();
        for &(kind, name) in &format.operands {
            let ty = match kind {
                "NUMBER" => "i32",
                "TARGET" => "Target",
                _ => "Slot",
            };
            fields += &format!("{name}: {ty}, ");
            bindings += &format!("{name}, ");
            operands += &format!("({name:?}, Operand::{}({name})), ", camel_case(kind));
        }
        self.variants += &format!("{variant} {{ {fields}}},\n");
        self.operand_arms += &format!("Self::{variant} {{ {bindings}.. }} => vec![{operands}],\n");
    }
}

pub fn to_rust(header: &str) -> Result<String, &'static str> {
    let formats: Option<Vec<_>> = rows(header, "FORMAT").map(read_format).collect();
    let opcodes: Option<Vec<_>> = rows(header, "OPCODE").map(read_opcode).collect();
    let mut formats = formats.ok_or("opcodes.h has a malformed FORMAT")?;
    let opcodes = opcodes.ok_or("opcodes.h has a malformed OPCODE")?;
    formats.push(Format {
        name: "bare",
        operands: Vec::new(),
    });

    let mut rust = Rust::default();
    for format in &formats {
        rust.add(format, &opcodes);
    }
    let Rust {
        op_enums,
        variants,
        opcode_arms,
        operand_arms,
    } = rust;
    let describe = |Opcode {
                        name,
                        format,
                        meaning,
                    }: &Opcode<'_>| {
        format!("Description {{ name: {name:?}, format: {format:?}, meaning: {meaning} }},\n")
    };
    let descriptions: String = opcodes.iter().map(describe).collect();
    Ok(format!(
        "{op_enums}
        #[derive(Clone, Copy, Debug)]
        pub enum Operation {{ {variants} }}
        impl Operation {{
            pub fn opcode(&self) -> u32 {{ match self {{ {opcode_arms} }} }}
            pub fn operands(&mut self) -> Vec<(&'static str, Operand<'_>)> {{
                match self {{ {operand_arms} }}
            }}
        }}
        const DESCRIPTIONS: &[Description] = &[{descriptions}];"
    ))
}
