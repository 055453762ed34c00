//! A procedure as a C function: its heading, its variables, and its body line by line.

use std::collections::{BTreeMap, BTreeSet};

use super::handlers::handler_starts;
use super::names::Namespace;
use super::statements::needs_site;
use super::structure::{Node, Structurer};
use super::unit::Unit;
use super::writer::Writer;
use super::{Backend, text};
use crate::ir::{Access, Callee, Loops, Operation, Procedure, ProcedureKind, Root, VariableId};
use crate::lvm::typed::BlockId;
use crate::lvm::types::{ProcedureId, TypeId};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    None,
    Written,
    Read,
}

pub struct Function<'a> {
    pub unit: &'a Unit<'a>,
    pub id: ProcedureId,
    pub procedure: &'a Procedure,
    /// The C name of each variable.
    pub variables: Vec<String>,
    uses: Vec<Use>,
}

type Labels = BTreeMap<BlockId, String>;

impl<'a> Function<'a> {
    pub fn new(unit: &'a Unit<'a>, id: ProcedureId) -> Self {
        let procedure = &unit.program.procedures[id];
        let (mut names, mut uses) = (
            Namespace::default(),
            vec![Use::None; procedure.variables.len()],
        );
        procedure
            .result
            .into_iter()
            .for_each(|result| uses[result] = Use::Read);
        procedure.visit_places(&mut |place, access| match place.root {
            Root::Global(global) => names.reserve(&unit.names.globals[global]),
            Root::Local(local) if access == Access::Write => {
                uses[local] = uses[local].max(Use::Written)
            }
            Root::Local(local) | Root::Target(local) => uses[local] = Use::Read,
            Root::Object(..) => {}
        });
        let mut temporaries = 0;
        let variables = procedure
            .variables
            .iter()
            .zip(&uses)
            .map(|(variable, &usage)| {
                temporaries += usize::from(variable.is_temporary() && usage != Use::None);
                if variable.is_temporary() {
                    format!("t{temporaries}")
                } else {
                    names.claim("v_", &variable.name)
                }
            });
        Self {
            unit,
            id,
            procedure,
            variables: variables.collect(),
            uses,
        }
    }

    fn declaration(&self, local: VariableId) -> String {
        let variable = &self.procedure.variables[local];
        let is_restricted = variable.is_exclusive
            && local < self.procedure.formal_count
            && !self
                .unit
                .has_references(self.unit.program.types.inner(variable.ty));
        let name = format!(
            "{}{}",
            if is_restricted { "restrict " } else { "" },
            self.variables[local]
        );
        let unused = if self.uses[local] == Use::Read {
            ""
        } else {
            " LUCA_UNUSED"
        };
        self.unit.declare(variable.ty, &name) + unused
    }

    /// All the methods in a slot have one C type, so each takes its receiver as `void *`.
    pub fn heading(&self) -> String {
        let procedure = self.procedure;
        let mut formals: Vec<_> = (0..procedure.formal_count)
            .map(|formal| self.declaration(formal))
            .collect();
        if procedure.kind == ProcedureKind::Method {
            formals[0] = "void *self".to_owned();
        }
        let formals = if formals.is_empty() {
            "void".to_owned()
        } else {
            formals.join(", ")
        };
        let declarator = format!("{}({formals})", self.unit.names.procedures[self.id]);
        let stays_apart =
            self.unit.has_large_frame(self.id) || matches!(procedure.kind, ProcedureKind::Part(_));
        let declared = procedure
            .result
            .map_or(format!("void {declarator}"), |result| {
                self.unit
                    .declare(procedure.variables[result].ty, &declarator)
            });
        // gcc unrolls a recursive function only if it is marked inline.
        let is_recursive = procedure
            .statements()
            .any(|it| it.operation == Operation::Call(Callee::Procedure(self.id)));
        format!(
            "static {}{declared}",
            if stays_apart {
                "LUCA_NOINLINE "
            } else if is_recursive {
                "inline "
            } else {
                ""
            }
        )
    }

    pub fn definition(&self) -> String {
        let (procedure, blocks) = (self.procedure, &self.procedure.blocks);
        let is_threaded = self.unit.request.backend == Backend::Threaded;
        let handlers = if is_threaded {
            handler_starts(procedure, self.id == self.unit.program.main)
        } else {
            Vec::new()
        };
        let loops = Loops::new(blocks);
        let mut structurer = Structurer::new(
            blocks,
            if handlers.is_empty() {
                loops
            } else {
                loops.innermost()
            },
            &handlers,
        );
        let bounds: Vec<_> = [0]
            .into_iter()
            .chain(handlers.iter().skip(1).copied())
            .chain([blocks.len()])
            .collect();
        let mut bodies: Vec<_> = bounds
            .windows(2)
            .map(|pair| structurer.structure(pair[0]..pair[1]))
            .collect();
        let labels = self.labels(&structurer.goto_targets, "line_");
        let handler_labels = self.labels(&handlers.iter().copied().collect(), "handler_at_");

        let mut writer = Writer::new(self.unit.request, procedure.begin);
        writer.open(&self.heading());
        self.prologue(&mut writer, &handler_labels);
        if procedure.result.is_none()
            && let Some(last) = bodies.last_mut()
        {
            last.pop_if(|node| matches!(node, Node::Return));
        }
        for (number, body) in bodies.iter().enumerate() {
            if let Some(start) = handlers.get(number) {
                writer.handler(&handler_labels[start], number);
            }
            self.nodes(&mut writer, body, &labels);
        }
        writer.move_to(procedure.end);
        writer.close("}");
        writer.finish()
    }

    /// Names blocks after their source lines.
    fn labels(&self, blocks: &BTreeSet<BlockId>, prefix: &str) -> Labels {
        let mut names = Namespace::default();
        let line = |block: BlockId| {
            let block = &self.procedure.blocks[block];
            block
                .statements
                .first()
                .map_or(block.exit_origin, |first| first.origin)
                .line
        };
        blocks
            .iter()
            .map(|&block| (block, names.claim(prefix, &line(block).to_string())))
            .collect()
    }

    fn prologue(&self, writer: &mut Writer<'_>, handlers: &Labels) {
        let (procedure, types) = (self.procedure, &self.unit.program.types);
        if procedure
            .statements()
            .any(|statement| needs_site(self, statement))
        {
            writer.line(&format!(
                "static const char procedure[] = {};",
                text::string(&procedure.name)
            ));
        }
        if !handlers.is_empty() {
            writer.array(
                "static const void *const handlers[]",
                handlers.values().map(|label| format!("&&{label}")),
            );
            writer.array(
                "static const unsigned thread[]",
                (0..handlers.len()).map(|number| number.to_string()),
            );
            writer.line("unsigned pc;");
        }
        if procedure.kind == ProcedureKind::Method {
            writer.line(&format!("{} = self;", self.declaration(0)));
        }
        let is_shown = |local: VariableId| {
            self.uses[local] != Use::None
                || (self.unit.request.debug_path.is_some()
                    && !procedure.variables[local].is_temporary())
        };
        for local in
            (procedure.formal_count..procedure.variables.len()).filter(|&local| is_shown(local))
        {
            let (declaration, name) = (self.declaration(local), &self.variables[local]);
            writer.line(&match procedure.variables[local].ty {
                ty if types.is_aggregate(ty) => {
                    format!("{declaration}; memset(&{name}, 0, sizeof {name});")
                }
                ty if types.is_traced(ty) => format!("{declaration} = NULL;"),
                TypeId::BOOLEAN => format!("{declaration} = false;"),
                _ => format!("{declaration} = 0;"),
            });
        }
        for (_, name) in procedure
            .variables
            .iter()
            .zip(&self.variables)
            .filter(|(variable, _)| variable.is_pinned)
        {
            writer.line(&format!("PIN({name});"));
        }
        if !handlers.is_empty() {
            writer.line("DISPATCH(0);");
        }
    }

    /// The C for a node that leaves its place.
    fn transfer(&self, node: &Node, labels: &Labels) -> Option<String> {
        Some(match node {
            Node::Break => "break;".to_owned(),
            Node::Continue => "continue;".to_owned(),
            Node::Goto(target) => format!("goto {};", labels[target]),
            Node::Dispatch(handler) => format!("DISPATCH({handler});"),
            Node::Return => self
                .procedure
                .result
                .map_or("return;".to_owned(), |result| {
                    format!("return {};", self.variables[result])
                }),
            _ => return None,
        })
    }

    fn nodes(&self, writer: &mut Writer<'_>, nodes: &[Node], labels: &Labels) {
        let blocks = &self.procedure.blocks;
        for node in nodes {
            let (opening, body, closing) = match node {
                Node::Loop(body) => ("for (;;)".to_owned(), body, None),
                Node::While(block, condition, body) => {
                    writer.quote(blocks[*block].exit_origin);
                    (format!("while ({})", self.condition(condition)), body, None)
                }
                Node::DoWhile(block, condition, body) => {
                    ("do".to_owned(), body, Some((*block, condition)))
                }
                _ => {
                    self.plain_node(writer, node, labels);
                    continue;
                }
            };
            writer.open(&opening);
            self.nodes(writer, body, labels);
            closing.inspect(|(block, _)| writer.quote(blocks[*block].exit_origin));
            writer.close(&closing.map_or("}".to_owned(), |(_, condition)| {
                format!("}} while ({});", self.condition(condition))
            }));
        }
    }

    fn plain_node(&self, writer: &mut Writer<'_>, node: &Node, labels: &Labels) {
        match node {
            Node::Label(block) => labels
                .get(block)
                .into_iter()
                .for_each(|label| writer.label(label)),
            Node::Statements(block) => {
                for statement in &self.procedure.blocks[*block].statements {
                    writer.quote(statement.origin);
                    self.statement(statement)
                        .iter()
                        .for_each(|line| writer.line(line));
                }
            }
            Node::If(..) => self.conditional(writer, node, labels),
            _ => self
                .transfer(node, labels)
                .into_iter()
                .for_each(|line| writer.line(&line)),
        }
    }

    fn conditional(&self, writer: &mut Writer<'_>, first: &Node, labels: &Labels) {
        let (mut node, mut is_first) = (first, true);
        while let Node::If(block, condition, then, otherwise) = node {
            let test = format!("if ({})", self.condition(condition));
            writer.quote(self.procedure.blocks[*block].exit_origin);
            match (&then[..], is_first) {
                ([only], true)
                    if otherwise.is_empty()
                        && let Some(transfer) = self.transfer(only, labels) =>
                {
                    return writer.line(&format!("{test} {transfer}"));
                }
                (_, true) => writer.open(&test),
                (_, false) => writer.reopen(&format!("else {test}")),
            }
            self.nodes(writer, then, labels);
            let visible: Vec<_> = otherwise
                .iter()
                .filter(|node| !matches!(node, Node::Label(block) if !labels.contains_key(block)))
                .collect();
            match visible[..] {
                [] => break,
                [chained @ Node::If(..)] => (node, is_first) = (chained, false),
                _ => {
                    writer.reopen("else");
                    self.nodes(writer, otherwise, labels);
                    break;
                }
            }
        }
        writer.close("}");
    }
}
