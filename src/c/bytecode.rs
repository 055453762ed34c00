//! The bytecode back end's tables, as C initialisers.

use tera::Context;

use super::request::Request;
use super::runtime::Part;
use super::text;
use crate::bytecode::{self, Image, LayoutAt, Operation, Stepping};
use crate::lvm::typed::Program;

/// Fills in the template, and gives the runtime parts it needs.
pub fn fill(context: &mut Context, program: &Program, request: &Request<'_>) -> Vec<Part> {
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
    context.insert("fields", &fields);
    context.insert("tables", &tables);
    context.insert("code", &code(&image, request));
    vec![Part::Start, Part::Interpreter]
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
    let strings = image.strings.iter().map(|string| text::string(string));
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

fn code(image: &Image, request: &Request<'_>) -> String {
    let mut rows = String::new();
    let mut frames = image.frames.iter();
    let mut frame = None;
    let mut quoted_line = 0;
    for (index, instruction) in image.code.iter().enumerate() {
        let operation = instruction.operation;
        if let Operation::Enter { name, .. } = operation {
            frame = frames.next();
            rows += &format!(
                "\n    /* ---- {} ---- */\n",
                text::commentary(&image.strings[name as usize])
            );
        } else if instruction.line != quoted_line {
            quoted_line = instruction.line;
            rows += &format!("    /* {} */\n", request.describe_line(quoted_line));
        }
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
        rows += &format!(
            "    {row:<60} /* {index}: {} */\n",
            text::commentary(&meaning)
        );
    }
    rows
}
