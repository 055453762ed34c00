//! Puts a file together: a guide, the program, and the runtime or an `#include` of it.

use tera::Context;

use super::request::Request;
use super::runtime::{self, Part};
use super::scope::Scope;
use super::unit::Unit;
use super::writer::Line;
use super::{bytecode, function, text, wrap};
use crate::ir;
use crate::options::{Backend, Level, Runtime};
use crate::templates::render;

/// The program's own C.
pub struct ProgramText {
    pub lines: Vec<Line>,
    runtime_parts: Vec<Part>,
}

pub fn program_text(request: &Request<'_>) -> ProgramText {
    match request.options.backend {
        Backend::Threaded | Backend::Direct => native(request),
        Backend::Bytecode => ProgramText {
            lines: bytecode::lines(request),
            runtime_parts: vec![Part::Start, Part::Interpreter],
        },
    }
}

pub fn generate(request: &Request<'_>) -> String {
    let options = request.options;
    let ProgramText {
        lines,
        runtime_parts,
    } = program_text(request);
    let program: String = lines.iter().flat_map(|line| [&line.text, "\n"]).collect();

    let mut context = Context::new();
    let name = request.source.file_name();
    context.insert(
        "source_name",
        &text::commentary(&name[..name.floor_char_boundary(text::LONGEST_NAME)]),
    );
    context.insert("version", env!("CARGO_PKG_VERSION"));
    context.insert("word_bits", &request.verified.word.bits());
    context.insert("threaded", &(options.backend == Backend::Threaded));
    context.insert("bytecode", &(options.backend == Backend::Bytecode));
    context.insert("literal", &(options.level == Level::O0));
    context.insert("quotes_lvm", &request.quotes_lvm());
    context.insert("debug", &request.is_for_debugger());
    context.insert("inline", &(options.runtime == Runtime::Inline));
    if options.runtime == Runtime::Inline {
        let runtime = runtime::select(&runtime_parts, &program);
        context.insert("interface", &runtime.interface);
        context.insert("implementation", &runtime.implementation);
    }
    // The opening says where the program is, so its length has to be found first.
    context.insert("first_line", &0);
    context.insert("last_line", &0);
    let opening_lines = render("opening.c", &context).lines().count();
    context.insert("first_line", &(opening_lines + 1));
    context.insert("last_line", &(opening_lines + lines.len()));
    render("opening.c", &context) + &program + &render("closing.c", &context)
}

fn native(request: &Request<'_>) -> ProgramText {
    let program = ir::build(request.verified, request.options);
    let unit = Unit::new(&program, request);
    let scopes: Vec<_> = program
        .running()
        .map(|(id, _)| Scope::new(&unit, id))
        .collect();
    let prototypes: String = scopes
        .iter()
        .map(|scope| function::heading(scope) + ";\n")
        .collect();
    let sections = [
        unit.constants.definitions(),
        unit.type_definitions(),
        unit.global_variables(),
        prototypes,
        unit.class_tables(),
        unit.layouts(),
        unit.pools(),
    ];
    let declarations: Vec<_> = sections
        .iter()
        .filter(|section| !section.is_empty())
        .collect();

    let mut context = Context::new();
    context.insert("threaded", &(request.options.backend == Backend::Threaded));
    context.insert("declarations", &declarations);
    context.insert("fault_file", &request.fault_file());
    context.insert("has_barriers", &program.has_barriers);
    context.insert("debug", &request.is_for_debugger());
    context.insert("has_heap", &unit.has_heap());
    context.insert("roots", &unit.global_roots());
    context.insert("main", &unit.names.procedures[program.main]);
    context.insert("stack_reserve", &unit.frames.reserve);
    let opening = wrap::lines(&render("native.c", &context));
    let mut lines = Vec::new();
    let mut is_continued = false;
    for line in opening.lines() {
        // A debugger is to take `main` for a part of the program's first line, and not look for a file that has gone.
        if let Some(path) = &request.options.debug_path
            && !line.is_empty()
            && !is_continued
        {
            lines.push(Line::plain(format!(
                "#line 1 {}",
                text::unbroken_string(path)
            )));
        }
        is_continued = line.ends_with('\\');
        lines.push(Line::plain(line));
    }
    for scope in &scopes {
        lines.push(Line::plain(""));
        lines.extend(function::definition(scope));
    }
    for id in request.verified.procedures.indices() {
        if !program.procedures[id].can_run() {
            lines.push(Line::plain(""));
            lines.extend(function::never_called(&unit, id));
        }
    }
    ProgramText {
        lines,
        runtime_parts: unit.inventory.runtime_parts.iter().copied().collect(),
    }
}
