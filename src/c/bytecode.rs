//! The bytecode back end's tables, as C initialisers.

use tera::Context;

use super::declarations::reference_map;
use super::{Request, text};
use crate::bytecode::{self, Image, Instruction, Opcode};
use crate::lvm::typed::Program;

/// Fills in the template, and gives the runtime parts it needs.
pub fn fill(context: &mut Context, program: &Program, request: &Request<'_>) -> Vec<&'static str> {
    let image = bytecode::translate(program, bytecode::Stepping::None);
    let strings = image.strings.iter().map(|string| text::string(string));
    let classes = image.classes.iter().map(|it| {
        format!(
            "{{{{{}, {}, {}}}, {}}}",
            text::string(&it.name),
            it.number,
            it.descendants,
            it.first_method
        )
    });
    let pools = image
        .pools
        .iter()
        .map(|pool| format!("{{{}, {}}}", pool.size, reference_map(pool.references)));
    let mut tables: Vec<(_, Vec<_>)> = vec![
        ("char *const strings", strings.collect()),
        ("luca_class_entry classes", classes.collect()),
        (
            "int32_t methods",
            image.methods.iter().map(i32::to_string).collect(),
        ),
        ("luca_shape pools", pools.collect()),
    ];
    tables.retain(|(_, rows)| !rows.is_empty());

    let names = ["code"].into_iter().chain(
        tables
            .iter()
            .filter_map(|(declaration, _)| declaration.rsplit(' ').next()),
    );
    let sizes = [
        ("code_length", image.code.len()),
        ("pool_count", image.pools.len()),
        ("globals_size", image.globals_size),
        ("first_root", image.first_root),
        ("word_bits", program.word.bits() as usize),
    ];
    let fields = names
        .map(|name| format!(".{name} = {name}"))
        .chain(sizes.map(|(name, value)| format!(".{name} = {value}")));
    context.insert("fields", &fields.collect::<Vec<_>>());
    context.insert("tables", &tables);
    context.insert("code", &rows(&image, request));
    vec!["interpreter", "heap"]
}

fn rows(image: &Image, request: &Request<'_>) -> String {
    let (mut rows, mut frames, mut frame, mut quoted_line) =
        (String::new(), image.frames.iter(), None, 0);
    for (index, instruction @ &Instruction { op, line, operands }) in image.code.iter().enumerate()
    {
        if op == Opcode::Enter {
            frame = frames.next();
            rows += &format!(
                "\n    /* ---- {} ---- */\n",
                text::commentary(&image.strings[operands[2] as usize])
            );
        } else if std::mem::replace(&mut quoted_line, line) != line {
            rows += &format!("    /* {} */\n", request.describe_line(line));
        }
        let used = operands
            .iter()
            .rposition(|&operand| operand != 0)
            .map_or(0, |last| last + 1);
        let operands: String = operands[..used]
            .iter()
            .map(|operand| format!(", {operand}"))
            .collect();
        let meaning = instruction
            .meaning(|slot| frame.map(|frame| frame.slot_name(slot)).unwrap_or_default());
        rows += &format!(
            "    {:<52} /* {index}: {} */\n",
            format!("{{OP_{}, {line}{operands}}},", op.name()),
            text::commentary(&meaning)
        );
    }
    rows
}
