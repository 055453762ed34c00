//! Puts a file together: a guide, the program, and the runtime or an `#include` of it.

use tera::Context;

use super::bytecode;
use super::code::{Code, assign, call, code, runtime};
use super::functions::clones;
use super::functions::function;
use super::functions::scope::Scope;
use super::legend::legend;
use super::listing::Listing;
use super::request::Request;
use super::runtime::{self, Part};
use super::survey::frames::Frames;
use super::survey::unit::Unit;
use super::text;
use crate::ir::model::Program;
use crate::options::{Backend, Level, Runtime};
use crate::templates::render;

/// The program's own C.
pub struct ProgramText {
    pub listing: Listing,
    runtime_parts: Vec<Part>,
}

/// `optimise` gives the IR, if the back end needs it.
pub fn program_text(request: &Request<'_>, optimise: impl FnOnce() -> Program) -> ProgramText {
    match request.options.backend {
        Backend::Threaded | Backend::Direct => from_ir(&optimise(), request),
        Backend::Bytecode => ProgramText {
            listing: bytecode::listing(request),
            runtime_parts: vec![Part::Start, Part::Interpreter],
        },
    }
}

/// The whole file.
pub fn with_runtime(program: ProgramText, request: &Request<'_>) -> String {
    let options = request.options;
    let ProgramText {
        listing,
        runtime_parts,
    } = program;
    let lines = listing.lines;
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
        let runtime = runtime::select(&runtime_parts, &listing.runtime_names);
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

/// The program as one C function for each procedure.
fn from_ir(program: &Program, request: &Request<'_>) -> ProgramText {
    let unit = Unit::new(program, request);
    let scopes: Vec<_> = program
        .running()
        .map(|(id, _)| Scope::new(&unit, id))
        .collect();
    let mut listing = request.new_listing();
    // A debugger is to take `main` for a part of the program's first line, and not look for a file that has gone.
    listing.debug_line = request.is_for_debugger().then_some(1);
    declare(&unit, &scopes, &mut listing);
    define_main(&unit, &mut listing);
    for scope in &scopes {
        listing.plain("");
        listing.append(function::definition(scope));
    }
    for id in request.verified.procedures.indices() {
        if !program.procedures[id].can_run() {
            listing.plain("");
            listing.append(function::never_called(&unit, id));
        }
    }
    let mut explained = legend(&listing.runtime_names);
    explained.append(listing);
    let for_debugger = request.is_for_debugger().then_some(Part::Debug);
    ProgramText {
        listing: explained,
        runtime_parts: unit
            .inventory
            .runtime_parts
            .iter()
            .copied()
            .chain(for_debugger)
            .collect(),
    }
}

/// Each section may use those before it.
fn declare(unit: &Unit<'_>, scopes: &[Scope<'_>], listing: &mut Listing) {
    if unit.request.options.backend == Backend::Threaded {
        let number = if unit.request.hides_dispatches() {
            call("HIDDEN", ["instruction".into()])
        } else {
            "instruction".into()
        };
        let offset = if unit.has_parts {
            " - FIRST_NUMBER"
        } else {
            ""
        };
        listing.code(
            code![
                "#define DISPATCH(instruction) goto *handlers[thread[",
                number,
                offset,
                "]]"
            ],
            0,
        );
        listing.end_section();
    }
    if unit.request.is_for_debugger() {
        redefine_for_debugger(unit, listing);
    }
    unit.constants.define(listing);
    listing.end_section();
    unit.define_types(listing);
    listing.end_section();
    unit.define_globals(listing);
    listing.end_section();
    for scope in scopes {
        listing.code(code![function::heading(scope), ";"], 0);
    }
    listing.end_section();
    for scope in scopes {
        clones::define(scope, listing);
    }
    unit.define_classes(listing);
    listing.end_section();
    unit.define_layouts(listing);
    listing.end_section();
    unit.define_pools(listing);
    listing.end_section();
}

fn redefine_for_debugger(unit: &Unit<'_>, listing: &mut Listing) {
    listing.plain("/* These forms suit a debugger, and take no room in a frame that is built without optimisation. */");
    let mut replacements = vec![("AT", "AT_WITH_BREAK")];
    if unit.has_heap() {
        replacements.push(("LIVE", "LIVE_BY_CALL"));
    }
    for (usual, replacement) in replacements {
        listing.plain(format!("#undef {usual}"));
        listing.plain(format!("#define {usual} {replacement}"));
        listing.runtime_names.extend([usual, replacement]);
    }
    listing.end_section();
}

/// C's `main` sets up the runtime, which then runs the main program on a stack of its own.
fn define_main(unit: &Unit<'_>, listing: &mut Listing) {
    let Frames { reserve, .. } = unit.frames;
    let largest = unit.frames.largest();
    let mut steps = vec![
        format!("enum {{ BYTES_FOR_UNCHECKED_CALLS = {reserve}, LARGEST_FRAME = {largest} }}")
            .into(),
        call("luca_start", [unit.request.fault_file()]),
    ];
    if unit.request.is_for_debugger() {
        steps.push(call("luca_start_debugging", []));
    }
    if !unit.names.clones.is_empty() {
        steps.push(call("luca_look_at_cpu", []));
    }
    let scans = unit.scans_of_globals();
    if !scans.is_empty() {
        listing.block("static void scan_globals(void) {".into(), scans, "}");
        listing.end_section();
        steps.push(assign(runtime("luca_scan_other_roots"), "scan_globals"));
    }
    let mut entry = unit.names.procedures[unit.program.main].as_str();
    if unit.has_heap() {
        listing.code(
            format!("static void run_without_callers(void) {{ {entry}(NULL); }}"),
            0,
        );
        listing.end_section();
        entry = "run_without_callers";
    }
    steps.push(call(
        "luca_run",
        [entry, "BYTES_FOR_UNCHECKED_CALLS", "LARGEST_FRAME"].map(Code::from),
    ));
    let statements = steps.into_iter().map(|step| code![step, ";"]);
    listing.block("int main(void) {".into(), statements, "}");
}
