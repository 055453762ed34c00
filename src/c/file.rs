//! Fills in the template of a back end.

use tera::{Context, Tera};

use super::request::{Backend, Request};
use super::runtime::{self, Part};
use super::scope::Scope;
use super::unit::Unit;
use super::{bytecode, function, text};
use crate::ir::{self, Purpose};
use crate::lvm::typed;

pub fn generate(program: &typed::Program, request: &Request<'_>) -> String {
    let mut context = Context::new();
    let (template, runtime_parts) = match request.backend {
        Backend::Threaded | Backend::Direct => {
            ("native.c", fill_native(&mut context, program, request))
        }
        Backend::Bytecode => ("bytecode.c", bytecode::fill(&mut context, program, request)),
    };
    let runtime = runtime::select(&runtime_parts);
    context.insert("source_name", &text::commentary(request.source.file_name()));
    context.insert("fault_file", &request.fault_file());
    context.insert("version", env!("CARGO_PKG_VERSION"));
    context.insert("word_bits", &program.word.bits());
    context.insert("debug", &request.debug_path.is_some());
    context.insert("interface", &runtime.interface);
    context.insert("implementation", &runtime.implementation);

    let mut templates = Tera::default();
    templates
        .add_raw_templates([
            ("file.c", include_str!("../../templates/file.c.tera")),
            ("native.c", include_str!("../../templates/native.c.tera")),
            (
                "bytecode.c",
                include_str!("../../templates/bytecode.c.tera"),
            ),
        ])
        .and_then(|()| templates.render(template, &context))
        .expect("the templates are fixed, and the snapshot tests render each of them")
}

/// Fills in the template of the threaded and direct back ends, and gives the runtime parts it needs.
fn fill_native(
    context: &mut Context,
    verified: &typed::Program,
    request: &Request<'_>,
) -> Vec<Part> {
    let purpose = if request.debug_path.is_some() {
        Purpose::Debugging
    } else {
        Purpose::Speed
    };
    let program = ir::build(verified, purpose);
    let unit = Unit::new(&program, request);
    let scopes: Vec<_> = program
        .running()
        .map(|(id, _)| Scope::new(&unit, id))
        .collect();
    let prototypes: String = scopes
        .iter()
        .map(|scope| function::heading(scope) + ";\n")
        .collect();
    let mut declarations = vec![
        unit.type_definitions(),
        unit.global_variables(),
        prototypes,
        unit.class_tables(),
        unit.layouts(),
        unit.pools(),
    ];
    declarations.retain(|section| !section.is_empty());

    context.insert("threaded", &(request.backend == Backend::Threaded));
    context.insert("declarations", &declarations);
    context.insert("has_heap", &unit.has_heap());
    context.insert("roots", &unit.global_roots());
    context.insert("main", &unit.names.procedures[program.main]);
    context.insert("stack_reserve", &unit.frames.reserve);
    context.insert(
        "functions",
        &scopes.iter().map(function::definition).collect::<Vec<_>>(),
    );
    unit.inventory.runtime_parts.iter().copied().collect()
}
