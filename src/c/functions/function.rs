//! A procedure as a C function: its heading, its tables and variables, and its handlers.

use super::body::Body;
use super::scope::{Scope, Use};
use super::writer::Writer;
use crate::c::code::{Code, Gap, assign, call, code, runtime};
use crate::c::control::handlers::{fused_loops, handler_starts};
use crate::c::control::labels::{Labels, labels};
use crate::c::control::structure::{Node, Structurer};
use crate::c::listing::{Declared, Listing};
use crate::c::survey::frames::{pinned_roots, room_for_roots, words_in};
use crate::c::survey::unit::Unit;
use crate::c::text;
use crate::ir::analysis::loops::Loops;
use crate::ir::model::{BlockId, Callee, Exit, Procedure, ProcedureKind, Start};
use crate::lvm::typed::LocalId;
use crate::lvm::types::ProcedureId;
use crate::options::Backend;

/// The most bytes in a variable that gets an initialiser. The runtime's `ZERO` clears a larger one faster.
const LARGEST_INITIALISED: u64 = 64;
/// A method's first formal.
const SELF: LocalId = LocalId::from_raw_unchecked(0);

/// The procedure's formals and result, around a name.
pub fn signature(scope: &Scope<'_>, name: &str) -> Code {
    let Scope {
        unit,
        id,
        procedure,
        ..
    } = *scope;
    let mut formals: Vec<_> = procedure
        .formals()
        .map(|formal| scope.declaration(formal))
        .collect();
    // All the methods in a slot have one C type.
    if procedure.kind == ProcedureKind::Method {
        formals[SELF.index()] = "void *self".into();
    }
    if unit.calls.procedure_may_collect(id) {
        let is_used = procedure
            .statements()
            .any(|statement| statement.live.is_some());
        let mut callers = unit.callers_formal();
        if !is_used {
            callers.push(code![" ", runtime("LUCA_UNUSED")]);
        }
        formals.push(callers);
    }
    if formals.is_empty() {
        formals.push("void".into());
    }
    let declarator = Code::from(name).called_with(formals);
    match procedure.result {
        Some(result) => unit.declare(procedure.variables[result].ty, declarator),
        None => code!["void ", declarator],
    }
}

pub fn heading(scope: &Scope<'_>) -> Code {
    let Scope {
        unit,
        id,
        procedure,
        ..
    } = *scope;
    let declared = signature(scope, &unit.names.procedures[id]);
    if unit.frames.stays_apart(id) {
        code!["static ", runtime("LUCA_NOINLINE"), " ", declared]
    } else if is_light_recursion(procedure, id) || is_small_and_hot(scope) {
        code!["static inline ", declared]
    } else {
        code!["static ", declared]
    }
}

/// Its checks make a procedure look larger than it is, so that gcc would pass over one that it inlines in C.
fn is_small_and_hot(scope: &Scope<'_>) -> bool {
    const LARGEST: usize = 24;
    let Scope {
        unit,
        id,
        procedure,
        ..
    } = *scope;
    unit.request.options.trades_size_for_speed()
        && procedure.weight() <= LARGEST
        && unit.heat.is_called_often(id)
        && !unit.calls.is_recursive(unit.program, id)
        && !unit.names.clones.contains_key(&id)
}

/// gcc inlines a recursive function into itself only if it is marked inline. In a large one with loops, a call does so
/// much that this would only lengthen the build. A loop back to the very start stands for a tail call.
fn is_light_recursion(procedure: &Procedure, id: ProcedureId) -> bool {
    const LARGEST_WITH_LOOPS: usize = 40;
    let calls_itself = procedure
        .calls()
        .any(|call| call.callee == Callee::Procedure(id));
    let loops = Loops::new(&procedure.blocks);
    let has_loops = loops
        .all()
        .any(|range| range.head() != procedure.blocks.entry());
    calls_itself && (!has_loops || procedure.weight() <= LARGEST_WITH_LOOPS)
}

pub fn definition(scope: &Scope<'_>) -> Listing {
    let Scope {
        unit, procedure, ..
    } = *scope;
    let fused = fused_loops(procedure, unit.request.options);
    let handlers = match unit.request.options.backend {
        Backend::Threaded => handler_starts(procedure, &fused, scope.id == unit.program.main),
        _ => Vec::new(),
    };
    let loops = match (handlers.is_empty(), procedure.is_literal) {
        (true, _) => Loops::new(&procedure.blocks),
        (false, false) => fused,
        (false, true) => fused.only(|_| false),
    };
    let mut structurer = Structurer::new(procedure, loops, &handlers);
    let mut pieces: Vec<_> = procedure
        .blocks
        .cut_before(&handlers)
        .into_iter()
        .map(|range| (range.head(), structurer.structure(range)))
        .collect();
    if let Some((_, last)) = pieces.last_mut() {
        fit_last_return(procedure, last);
    }
    let goto_targets = procedure
        .blocks
        .ids()
        .filter(|id| structurer.goto_targets.contains(id));
    let labels = labels(
        unit.program,
        procedure,
        handlers.iter().copied().chain(goto_targets),
    );

    let lvm_procedure = scope.lvm_procedure();
    let mut function = Function {
        scope,
        writer: Writer::new(
            unit.request,
            scope.id,
            lvm_procedure,
            &unit.quotes[lvm_procedure],
        ),
    };
    function.say_where_declared();
    function.writer.open(heading(scope));
    function.writer.start_prologue();
    function.prologue(&handlers, &labels);
    let mut body = Body {
        scope,
        writer: &mut function.writer,
        labels: &labels,
        may_be_in_c_loop: may_end_up_in_a_loop(scope),
        inlined_call: None,
    };
    for (start, nodes) in &pieces {
        if let Some(number) = procedure.blocks[*start].number
            && (*start != procedure.blocks.entry() || handlers.first() == Some(start))
        {
            let is_empty = body.visible(nodes).is_empty();
            body.writer.handler(&labels[start], number, is_empty);
        }
        body.write(nodes);
    }
    let mut writer = function.writer;
    if procedure.whole.is_none() {
        writer.quote(procedure.end);
    }
    writer.close("}");
    writer.finish()
}

/// Whether the C compiler might inline a function into a loop, and then delete both for having no effect.
fn may_end_up_in_a_loop(scope: &Scope<'_>) -> bool {
    let Scope { unit, id, .. } = *scope;
    let is_called = id != unit.program.main || unit.calls.is_recursive(unit.program, id);
    is_called && !unit.request.hides_dispatches()
}

/// A comment in place of a procedure that has no C.
pub fn never_called(unit: &Unit<'_>, id: ProcedureId) -> Listing {
    let mut writer = Writer::new(unit.request, id, id, &unit.quotes[id]);
    writer.comment(&format!(
        "{} is never called, or is always inlined, and so has no C function.",
        text::commentary(&unit.program.procedures[id].name)
    ));
    if unit.request.quotes_lvm() {
        writer.quote_all(1..=unit.request.body(id).end_number());
    }
    writer.finish()
}

/// A `void` function needs no `return` at its end. Any other needs one somewhere, even if it never gets there.
fn fit_last_return(procedure: &Procedure, last_body: &mut Vec<Node<'_>>) {
    let returns = procedure
        .blocks
        .iter()
        .any(|block| matches!(block.exit, Exit::Return));
    match procedure.result {
        None if !procedure.is_literal => _ = last_body.pop_if(|node| matches!(node, Node::Return)),
        Some(_) if !returns => last_body.push(Node::Return),
        _ => {}
    }
}

struct Function<'a> {
    scope: &'a Scope<'a>,
    writer: Writer<'a>,
}

impl Function<'_> {
    /// C has no nested functions, which is why such a procedure may have more formals here than in the source.
    fn say_where_declared(&mut self) {
        if let ProcedureKind::Loop(line) = self.scope.procedure.kind {
            let name = text::commentary(&self.scope.procedure.name);
            let reason = format!(
                "The loop at line {line} of {name}, taken out so that it can be built twice."
            );
            return self.writer.comment(&reason);
        }
        let request = self.scope.unit.request;
        let own = request.body(self.scope.lvm_procedure()).procedure;
        if let Some(outer) = request.module.debug.enclosing.get(&own) {
            let name = text::commentary(&request.module.symbols[outer].name);
            self.writer.comment(&format!(
                "Declared inside {name}. It is passed the variables around it that it uses."
            ));
        }
    }

    fn prologue(&mut self, handlers: &[BlockId], labels: &Labels) {
        let scope = self.scope;
        let procedure = scope.procedure;
        if !handlers.is_empty() {
            self.tables(handlers, labels);
        }
        if scope.needs_site() {
            let name = text::string(&procedure.name);
            self.writer
                .line(code![assign("static const char procedure[]", name), ";"]);
        }
        if procedure.kind == ProcedureKind::Method {
            self.writer.line(code![scope.declaration(SELF), " = self;"]);
        }
        let calls = procedure
            .statements()
            .any(|statement| statement.as_call().is_some());
        if calls && scope.unit.request.is_for_debugger() {
            self.writer.line(code![runtime("NOTES_CALLS"), ";"]);
        }
        self.locals();
        self.views();
        self.roots();
        let entry = procedure.blocks.entry();
        if let Some(number) = procedure.blocks[entry].number
            && handlers.first() == Some(&entry)
        {
            self.writer.line(format!("DISPATCH({number});"));
            self.writer.jumps_to(&labels[&entry]);
        }
    }

    fn tables(&mut self, handlers: &[BlockId], labels: &Labels) {
        let mut names = Vec::new();
        let mut addresses = Vec::new();
        let mut thread = Vec::new();
        let number_of = |start: &BlockId| self.scope.procedure.blocks[*start].number;
        // If the table of each part of a huge procedure began at 0, their sizes together would be quadratic.
        let mut offset = "";
        if self.scope.unit.has_parts {
            let first = handlers.iter().filter_map(number_of).min().unwrap_or(0);
            self.writer
                .line(format!("enum {{FIRST_NUMBER = {first}}};"));
            offset = " - FIRST_NUMBER";
        }
        for start in handlers {
            let label = &labels[start];
            let name = label.to_uppercase();
            addresses.push(format!("[{name}] = &&{label}"));
            thread.extend(number_of(start).map(|number| format!("[{number}{offset}] = {name}")));
            names.push(name);
        }
        let entry = if handlers.len() <= 1 << u8::BITS {
            "uint8_t"
        } else {
            "uint32_t"
        };
        self.writer.list("enum", &names);
        self.writer
            .list("static const void *const handlers[] =", &addresses);
        self.writer
            .list(&format!("static const {entry} thread[] ="), &thread);
    }

    fn locals(&mut self) {
        let scope = self.scope;
        let procedure = scope.procedure;
        let is_for_debugger = scope.unit.request.is_for_debugger();
        for (local, variable) in procedure.variables.iter_enumerated() {
            let is_shown =
                scope.uses[local] != Use::None || (is_for_debugger && !variable.is_temporary());
            let is_outside = is_for_debugger && variable.global.is_some();
            if procedure.is_formal(local) || !is_shown || is_outside {
                continue;
            }
            let first_line = self.writer.line_count();
            let declaration = scope.declaration(local);
            let size = scope
                .unit
                .layout
                .value(&scope.unit.program.types, variable.ty)
                .size;
            if let Some(touched) = scope.touched.get(&local) {
                self.writer.comment("Kept between calls, so that each need zero only the elements that the last one touched.");
                self.writer.line(code!["static ", declaration, ";"]);
                self.writer
                    .line(code!["static ", runtime("luca_touched"), " ", touched, ";"]);
            } else if variable.start == Start::Unset {
                self.writer.line(code![declaration, ";"]);
            } else if size > LARGEST_INITIALISED {
                let zero = call("ZERO", [code![&scope.names[local]]]);
                self.writer
                    .line(code![declaration, ";", Gap::AfterSemicolon, zero, ";"]);
            } else {
                self.writer
                    .line(code![assign(declaration, scope.zero(variable.ty)), ";"]);
            }
            let declared = match variable.global {
                Some(global) => Declared::Global(global),
                None => Declared::Local(scope.lvm_procedure(), variable.name.clone()),
            };
            self.writer.mark_declaration(first_line, declared);
        }
    }

    fn views(&mut self) {
        let Scope {
            unit, procedure, ..
        } = *self.scope;
        for (&local, view) in self.scope.views.iter() {
            let ty = procedure.variables[local].ty;
            let start = if unit.program.types.is_reference(ty) {
                "NULL".into()
            } else {
                unit.shifted_start(ty, &self.scope.names[local])
            };
            let declaration = code![unit.declare_view(ty, view), " ", runtime("LUCA_UNUSED")];
            self.writer.line(code![assign(declaration, start), ";"]);
        }
    }

    fn roots(&mut self) {
        let room = room_for_roots(self.scope.procedure);
        if room > 0 {
            self.writer.line(code![
                call("ROOM_FOR_ROOTS", [room.to_string().into()]),
                ";"
            ]);
        }
        let pinned = pinned_roots(self.scope.procedure);
        if !pinned.is_empty() {
            let mut arguments = vec![words_in(&pinned).to_string().into()];
            arguments.extend(self.scope.root_list(&pinned));
            self.writer.line(code![call("ALWAYS_LIVE", arguments), ";"]);
        }
    }
}
