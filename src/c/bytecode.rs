//! The bytecode back end's tables, as C initialisers.

use super::code::{Code, WIDTH, assign, call, code, list};
use super::comments::comments;
use super::functions::writer::Writer;
use super::listing::{INDENT, Listing};
use super::request::Request;
use super::survey::quotes::Quotes;
use super::text;
use crate::bytecode::{self, Counting, Frame, Image, Instruction, LayoutAt, Operation};
use crate::ir::origin::Origin;

pub fn listing(request: &Request<'_>) -> Listing {
    let image = bytecode::translate(request.verified, Counting::default());
    let mut listing = Listing::default();
    listing.plain("#pragma GCC diagnostic ignored \"-Wmissing-field-initializers\" /* some opcodes have no operands */");
    listing.end_section();
    listing.plain("static luca_instruction code[] = {");
    write_code(&image, request, &mut listing);
    listing.plain("};");
    listing.end_section();

    let mut fields = vec![".code = code,".to_owned()];
    for (ty, name, rows) in tables(&image) {
        let numbered = |(index, row)| code![assign(format!("[{index}]"), row), ","];
        let opening = format!("static const {ty} {name}[] = {{");
        listing.block(
            opening.into(),
            rows.into_iter().enumerate().map(numbered),
            "};",
        );
        listing.end_section();
        // The other tables lead to the layouts.
        if name != "layouts" {
            fields.push(format!(".{name} = {name},"));
        }
    }
    let numbers = [
        ("code_length", image.code.len()),
        ("shape_count", image.shapes.len()),
        ("global_root_count", image.global_root_count),
        ("globals_size", image.globals_size),
        ("word_bits", request.verified.word.bits() as usize),
    ];
    fields.extend(numbers.map(|(name, value)| format!(".{name} = {value},")));

    listing.plain("int main(void) {");
    listing.code("static const luca_bytecode program = {", INDENT);
    for field in fields {
        listing.code(field, 2 * INDENT);
    }
    listing.code("};", INDENT);
    listing.code(
        code![call("luca_start", [request.fault_file()]), ";"],
        INDENT,
    );
    listing.code("luca_interpret(&program);", INDENT);
    listing.plain("}");
    listing
}

fn layout(at: LayoutAt) -> String {
    match at {
        LayoutAt::NoReferences => "NULL".to_owned(),
        LayoutAt::Reference => "luca_reference".to_owned(),
        LayoutAt::Parts(index) => format!("&layouts[{index}]"),
    }
}

/// The type, the name and the rows of each table that has any.
fn tables(image: &Image) -> Vec<(&'static str, &'static str, Vec<Code>)> {
    // Without parentheses, clang takes a string in pieces for two with a comma missing.
    let strings = image
        .strings
        .iter()
        .map(|string| match text::string(string) {
            pieces if pieces.can_break() => pieces.in_parentheses(),
            whole => whole,
        });
    let classes = image.classes.iter().map(|class| {
        let numbers = format!("{}, {}", class.number, class.descendants);
        let info = list([text::string(&class.name), numbers.into()]).between("{", "}");
        list([info, class.first_method.to_string().into()]).between("{", "}")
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
            image
                .methods
                .iter()
                .map(|method| method.to_string().into())
                .collect(),
        ),
        ("luca_part", "layouts", parts.map(Code::from).collect()),
        ("luca_shape", "shapes", shapes.map(Code::from).collect()),
        ("luca_live_range", "roots", roots.map(Code::from).collect()),
    ];
    tables.retain(|(_, _, rows)| !rows.is_empty());
    tables
}

fn write_code(image: &Image, request: &Request<'_>, listing: &mut Listing) {
    let is_entry =
        |instruction: &Instruction| matches!(instruction.operation, Operation::Enter { .. });
    let mut pieces = image.code.chunk_by(|_, next| !is_entry(next));
    let start = pieces.next().unwrap_or_default();
    for (index, instruction) in start.iter().enumerate() {
        for line in row(instruction, index, None) {
            listing.plain(line);
        }
    }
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
        let mut writer = Writer::new(request, id, id, &quotes);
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
        listing.append(writer.finish());
    }
}

/// An instruction, with its meaning beside it if that fits, and else above it.
fn row(instruction: &Instruction, index: usize, frame: Option<&Frame>) -> Vec<String> {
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
    if whole.len() <= WIDTH {
        return vec![whole];
    }
    let mut lines = comments(remark.split(' '), " ", INDENT);
    lines.push(format!("{:INDENT$}{row}", ""));
    lines
}
