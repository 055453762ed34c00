//! C text: one self-contained file, with the program between the runtime's interface and its implementation.

mod bytecode;
mod declarations;
mod expressions;
mod function;
mod handlers;
mod names;
mod runtime;
mod statements;
mod structure;
mod text;
mod unit;
mod writer;

use tera::{Context, Tera};

use crate::ir;
use crate::lvm::typed;
use crate::source::Source;
use function::Function;
use unit::Unit;

/// How the generated C passes control around.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Backend {
    /// Computed-goto threading, with handlers made for the program
    #[default]
    Threaded,
    /// The same statements, joined by plain control flow
    Direct,
    /// An array of bytecode and its interpreter: slower, but quick to build at any size
    Bytecode,
}

pub(crate) struct Request<'a> {
    pub backend: Backend,
    pub source: &'a Source,
    /// Whether the program's line numbers are lines of `source`. Those of LVM text belong to some other file.
    pub has_own_lines: bool,
    /// The path that a debugger is to show, if the C is for one.
    pub debug_path: Option<&'a str>,
}

impl Request<'_> {
    fn describe_line(&self, line: u32) -> String {
        if self.has_own_lines {
            format!(
                "{line}: {}",
                text::commentary(self.source.slice(self.source.line_span(line)))
            )
        } else {
            format!("line {line}")
        }
    }

    /// The file name that faults give, as a C expression.
    fn fault_file(&self) -> String {
        if self.has_own_lines {
            text::string(self.source.file_name())
        } else {
            "NULL".to_owned()
        }
    }
}

pub(crate) fn generate(program: &typed::Program, request: &Request<'_>) -> String {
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
) -> Vec<&'static str> {
    let program = ir::build(verified, request.debug_path.is_some());
    let unit = Unit::new(&program, request);
    let functions: Vec<_> = unit
        .procedures()
        .map(|(id, _)| Function::new(&unit, id))
        .collect();
    let prototypes: String = functions
        .iter()
        .map(|function| function.heading() + ";\n")
        .collect();
    let mut declarations = vec![
        unit.type_definitions(),
        unit.global_variables(),
        prototypes,
        unit.class_tables(),
        unit.pools(),
    ];
    declarations.retain(|section| !section.is_empty());

    context.insert("threaded", &(request.backend == Backend::Threaded));
    context.insert("declarations", &declarations);
    context.insert("has_heap", &unit.has_heap());
    context.insert("roots", &unit.global_roots());
    context.insert("main", &unit.names.procedures[program.main]);
    context.insert("stack_reserve", &unit.stack_reserve());
    context.insert(
        "functions",
        &functions
            .iter()
            .map(Function::definition)
            .collect::<Vec<_>>(),
    );
    unit.runtime_parts.iter().copied().collect()
}
