//! The bytecode back end's tables, as C initialisers.

use tera::Context;

use super::quotes::Quotes;
use super::request::Request;
use super::writer::{Line, Writer};
use super::{text, wrap};
use crate::bytecode::{self, Frame, Image, Instruction, LayoutAt, Operation, Stepping};
use crate::ir::origin::Origin;
use crate::templates::render;

pub fn lines(request: &Request<'_>) -> Vec<Line> {
    let program = request.verified;
    let image = bytecode::translate(program, Stepping::None);
    let tables = tables(&image);
    let mut fields = vec![".code = code".to_owned()];
    for (_, name, _) in &tables {
        // The other tables lead to the layouts.
        if *name != "layouts" {
            fields.push(format!(".{name} = {name}"));
        }
    }
    let numbers = [
        ("code_length", image.code.len()),
        ("shape_count", image.shapes.len()),
        ("global_root_count", image.global_root_count),
        ("globals_size", image.globals_size),
        ("word_bits", program.word.bits() as usize),
    ];
    fields.extend(numbers.map(|(name, value)| format!(".{name} = {value}")));
    let mut context = Context::new();
    context.insert("fields", &fields);
    context.insert("tables", &tables);
    context.insert("fault_file", &request.fault_file());

    let opening = [
        "#pragma GCC diagnostic ignored \"-Wmissing-field-initializers\" /* some opcodes have no operands */",
        "",
        "static luca_instruction code[] = {",
    ];
    let mut lines = Vec::from(opening.map(Line::plain));
    lines.extend(code(&image, request));
    lines.extend(
        wrap::lines(&render("bytecode.c", &context))
            .lines()
            .map(Line::plain),
    );
    lines
}

fn layout(at: LayoutAt) -> String {
    match at {
        LayoutAt::NoReferences => "NULL".to_owned(),
        LayoutAt::Reference => "luca_reference".to_owned(),
        LayoutAt::Parts(index) => format!("&layouts[{index}]"),
    }
}

/// The type, the name and the rows of each table that has any.
fn tables(image: &Image) -> Vec<(&'static str, &'static str, Vec<String>)> {
    // Without parentheses, clang takes a string in pieces for two with a comma missing.
    let strings = image
        .strings
        .iter()
        .map(|string| match text::string(string) {
            pieces if pieces != text::unbroken_string(string) => format!("({pieces})"),
            whole => whole,
        });
    let classes = image.classes.iter().map(|class| {
        let info = format!(
            "{{{}, {}, {}}}",
            text::string(&class.name),
            class.number,
            class.descendants
        );
        format!("{{{info}, {}}}", class.first_method)
    });
    let parts = image.parts.iter().map(|part| {
        format!(
            "{{{}, {}, {}, {}}}",
            part.offset,
            part.count,
            part.stride,
            layout(part.layout)
        )
    });
    let shapes = image
        .shapes
        .iter()
        .map(|shape| format!("{{{}, {}}}", shape.size, layout(shape.layout)));
    let roots = image.roots.iter().map(|root| {
        format!(
            "{{{}, {}, {}, {}}}",
            root.slot.0,
            root.first_point,
            root.end_point,
            layout(root.layout)
        )
    });
    let mut tables: Vec<(_, _, Vec<_>)> = vec![
        ("char *const", "strings", strings.collect()),
        ("luca_class_entry", "classes", classes.collect()),
        (
            "int32_t",
            "methods",
            image.methods.iter().map(i32::to_string).collect(),
        ),
        ("luca_part", "layouts", parts.collect()),
        ("luca_shape", "shapes", shapes.collect()),
        ("luca_live_range", "roots", roots.collect()),
    ];
    tables.retain(|(_, _, rows)| !rows.is_empty());
    tables
}

fn code(image: &Image, request: &Request<'_>) -> Vec<Line> {
    let is_entry =
        |instruction: &Instruction| matches!(instruction.operation, Operation::Enter { .. });
    let mut pieces = image.code.chunk_by(|_, next| !is_entry(next));
    let start = pieces.next().unwrap_or_default();
    let mut lines: Vec<_> = start
        .iter()
        .enumerate()
        .flat_map(|(index, instruction)| row(instruction, index, None))
        .map(Line::plain)
        .collect();
    let mut index = start.len();
    for ((id, procedure), (piece, frame)) in request
        .verified
        .procedures
        .iter_enumerated()
        .zip(pieces.zip(&image.frames))
    {
        let numbers = piece
            .iter()
            .map(|instruction| instruction.number)
            .filter(|&number| number > 0);
        let body = request.body(id);
        let quotes = Quotes::new(body, numbers.map(|number| number..=number));
        let mut writer = Writer::new(request, id, &quotes);
        writer.set_depth(1);
        writer.blank();
        writer.comment(&format!(
            "---- {} ----",
            text::commentary(&procedure.full_name(&request.verified.types))
        ));
        for instruction in piece {
            writer.quote(Origin::new(body.begin, instruction.number as usize));
            for line in row(instruction, index, Some(frame)) {
                writer.raw(line);
            }
            index += 1;
        }
        writer.quote(Origin::new(body.end, body.end_number() as usize));
        lines.extend(writer.finish());
    }
    lines
}

/// An instruction, with its meaning beside it if that fits, and else above it.
fn row(instruction: &Instruction, index: usize, frame: Option<&Frame>) -> Vec<String> {
    const INDENT: usize = 4;
    let operation = instruction.operation;
    let description = operation.description();
    let operands: Vec<_> = operation
        .encoded_operands()
        .iter()
        .map(i32::to_string)
        .collect();
    let mut row = format!("{{OP_{}, {}", description.name, instruction.line);
    if !operands.is_empty() {
        row += &format!(", .{} = {{{}}}", description.format, operands.join(", "));
    }
    row += "},";
    let meaning =
        operation.meaning(|slot| frame.map(|frame| frame.slot_name(slot)).unwrap_or_default());
    let remark = format!("[{index}] {}", text::commentary(&meaning));
    let whole = format!("{:INDENT$}{row:<56} /* {remark} */", "");
    if whole.len() <= wrap::WIDTH {
        return vec![whole];
    }
    [
        wrap::comments(remark.split(' '), " ", INDENT),
        wrap::code(&row, INDENT),
    ]
    .concat()
}
