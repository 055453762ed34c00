//! A procedure as a C function: its heading, its variables, and its body line by line.

use std::collections::{BTreeMap, HashMap};

use super::frames::{pinned_roots, room_for_roots, words_in};
use super::handlers::handler_starts;
use super::request::Backend;
use super::scope::{Scope, Use};
use super::structure::{Node, Structurer};
use super::text;
use super::writer::Writer;
use crate::ir::analysis::loops::{BlockRange, Loops};
use crate::ir::expr::Condition;
use crate::ir::model::{Callee, Exit, Procedure, ProcedureKind, Statement};
use crate::lvm::typed::{BlockId, LocalId};

/// A method's first formal.
const SELF: LocalId = LocalId::from_raw_unchecked(0);

type Labels = BTreeMap<BlockId, String>;

pub fn heading(scope: &Scope<'_>) -> String {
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
        formals[SELF.index()] = "void *self".to_owned();
    }
    if unit.calls.procedure_may_collect(id) {
        let is_used = procedure
            .statements()
            .any(|statement| statement.live.is_some());
        formals.push(format!(
            "const luca_roots *callers{}",
            if is_used { "" } else { " LUCA_UNUSED" }
        ));
    }
    if formals.is_empty() {
        formals.push("void".to_owned());
    }
    let declarator = format!("{}({})", unit.names.procedures[id], formals.join(", "));
    let declared = match procedure.result {
        Some(result) => unit.declare(procedure.variables[result].ty, &declarator),
        None => format!("void {declarator}"),
    };
    let mut calls = procedure.statements().filter_map(Statement::as_call);
    if unit.frames.stays_apart(id) {
        format!("static LUCA_NOINLINE {declared}")
    } else if calls.any(|call| call.callee == Callee::Procedure(id)) {
        // gcc unrolls a recursive function only if it is marked inline.
        format!("static inline {declared}")
    } else {
        format!("static {declared}")
    }
}

pub fn definition(scope: &Scope<'_>) -> String {
    let procedure = scope.procedure;
    let handlers = match scope.unit.request.backend {
        Backend::Threaded => handler_starts(procedure, scope.id == scope.unit.program.main),
        _ => Vec::new(),
    };
    let mut loops = Loops::new(&procedure.blocks);
    let mut bounds = vec![BlockId::ENTRY];
    if !handlers.is_empty() {
        loops = loops.innermost();
        bounds.clone_from(&handlers);
    }
    bounds.push(procedure.blocks.next_idx());
    let mut structurer = Structurer::new(&procedure.blocks, loops, &handlers);
    let mut bodies: Vec<_> = bounds
        .windows(2)
        .map(|pair| structurer.structure(BlockRange::new(pair[0], pair[1])))
        .collect();
    if let Some(last) = bodies.last_mut() {
        fit_last_return(procedure, last);
    }

    let handler_labels = labels(procedure, handlers.iter().copied(), "handler_at");
    let mut function = Function {
        scope,
        writer: Writer::new(scope.unit.request, procedure.begin),
        labels: labels(procedure, structurer.goto_targets.into_iter(), "line"),
    };
    function.writer.open(&heading(scope));
    function.prologue(&handler_labels);
    for (number, body) in bodies.iter().enumerate() {
        if let Some(start) = handlers.get(number) {
            function.writer.handler(&handler_labels[start], number);
        }
        function.nodes(body);
    }
    function.writer.move_to(procedure.end);
    function.writer.close("}");
    function.writer.finish()
}

/// A `void` function needs no `return` at its end. Any other needs one somewhere, even if it never gets there.
fn fit_last_return(procedure: &Procedure, last_body: &mut Vec<Node>) {
    if procedure.result.is_none() {
        last_body.pop_if(|node| matches!(node, Node::Return));
    } else if !procedure
        .blocks
        .iter()
        .any(|block| matches!(block.exit, Exit::Return))
    {
        last_body.push(Node::Return);
    }
}

/// Names blocks after their source lines.
fn labels(procedure: &Procedure, blocks: impl Iterator<Item = BlockId>, stem: &str) -> Labels {
    let mut counts: HashMap<u32, usize> = HashMap::new();
    let mut labels = Labels::new();
    for id in blocks {
        let line = procedure.blocks[id].start_origin().line;
        let count = counts.entry(line).or_default();
        *count += 1;
        labels.insert(
            id,
            if *count == 1 {
                format!("{stem}_{line}")
            } else {
                format!("{stem}_{line}_{count}")
            },
        );
    }
    labels
}

struct Function<'a> {
    scope: &'a Scope<'a>,
    writer: Writer<'a>,
    labels: Labels,
}

impl Function<'_> {
    fn prologue(&mut self, handlers: &Labels) {
        let scope = self.scope;
        let procedure = scope.procedure;
        if procedure
            .statements()
            .any(|statement| scope.needs_site(statement))
        {
            self.writer.line(&format!(
                "static const char procedure[] = {};",
                text::string(&procedure.name)
            ));
        }
        if !handlers.is_empty() {
            self.writer.array(
                "static const void *const handlers[]",
                handlers.values().map(|label| format!("&&{label}")),
            );
            self.writer.array(
                "static const unsigned thread[]",
                (0..handlers.len()).map(|number| number.to_string()),
            );
            self.writer.line("unsigned pc;");
        }
        if procedure.kind == ProcedureKind::Method {
            self.writer
                .line(&format!("{} = self;", scope.declaration(SELF)));
        }
        self.locals();
        self.roots();
        if !handlers.is_empty() {
            self.writer.line("DISPATCH(0);");
        }
    }

    fn locals(&mut self) {
        let scope = self.scope;
        let procedure = scope.procedure;
        let is_for_debugger = scope.unit.request.debug_path.is_some();
        for (local, variable) in procedure.variables.iter_enumerated() {
            let is_shown =
                scope.uses[local] != Use::None || (is_for_debugger && !variable.is_temporary());
            if procedure.is_formal(local) || !is_shown {
                continue;
            }
            let declaration = scope.declaration(local);
            if scope.unit.program.types.is_aggregate(variable.ty) {
                self.writer.line(&format!(
                    "{declaration}; {}",
                    scope.clear(&procedure.local(local))
                ));
            } else {
                self.writer
                    .line(&format!("{declaration} = {};", scope.zero(variable.ty)));
            }
        }
    }

    fn roots(&mut self) {
        let room = room_for_roots(self.scope.procedure);
        if room > 0 {
            self.writer.line(&format!("ROOM_FOR_ROOTS({room});"));
        }
        let pinned = pinned_roots(self.scope.procedure);
        if !pinned.is_empty() {
            let entries = self.scope.root_list(&pinned).join(",\n        ");
            self.writer.line(&format!(
                "ALWAYS_LIVE({},\n        {entries});",
                words_in(&pinned)
            ));
        }
    }

    /// The C for a node that leaves its place.
    fn transfer(&self, node: &Node) -> Option<String> {
        Some(match node {
            Node::Break => "break;".to_owned(),
            Node::Continue => "continue;".to_owned(),
            Node::Goto(target) => format!("goto {};", self.labels[target]),
            Node::Dispatch { handler } => format!("DISPATCH({handler});"),
            Node::Return => match self.scope.procedure.result {
                Some(result) => format!("return {};", self.scope.names[result]),
                None => "return;".to_owned(),
            },
            _ => return None,
        })
    }

    /// Quotes the source of the test that ends a block, and gives its C.
    fn test(&mut self, block: BlockId, condition: &Condition) -> String {
        self.writer
            .quote(self.scope.procedure.blocks[block].exit_origin);
        self.scope.condition(condition)
    }

    fn nodes(&mut self, nodes: &[Node]) {
        for node in nodes {
            self.node(node);
        }
    }

    fn node(&mut self, node: &Node) {
        match node {
            Node::Label(block) => {
                if let Some(label) = self.labels.get(block) {
                    self.writer.label(label);
                }
            }
            Node::Statements(block) => {
                for statement in &self.scope.procedure.blocks[*block].statements {
                    self.writer.quote(statement.origin);
                    for line in self.scope.statement(statement) {
                        self.writer.line(&line);
                    }
                }
            }
            Node::If { .. } => self.conditional(node),
            Node::Loop { body } => {
                self.writer.open("for (;;)");
                self.nodes(body);
                self.writer.close("}");
            }
            Node::While {
                block,
                condition,
                body,
            } => {
                let test = self.test(*block, condition);
                self.writer.open(&format!("while ({test})"));
                self.nodes(body);
                self.writer.close("}");
            }
            Node::DoWhile {
                block,
                condition,
                body,
            } => {
                self.writer.open("do");
                self.nodes(body);
                let test = self.test(*block, condition);
                self.writer.close(&format!("}} while ({test});"));
            }
            _ => {
                if let Some(line) = self.transfer(node) {
                    self.writer.line(&line);
                }
            }
        }
    }

    /// An `if`, with any that is all of its `else` chained on.
    fn conditional(&mut self, first: &Node) {
        let mut node = first;
        let mut is_first = true;
        while let Node::If {
            block,
            condition,
            then,
            otherwise,
        } = node
        {
            let test = format!("if ({})", self.test(*block, condition));
            if let (true, [only], []) = (is_first, &then[..], &otherwise[..])
                && let Some(transfer) = self.transfer(only)
            {
                return self.writer.line(&format!("{test} {transfer}"));
            }
            if is_first {
                self.writer.open(&test);
            } else {
                self.writer.reopen(&format!("else {test}"));
            }
            self.nodes(then);
            let is_visible = |node: &&Node| !matches!(node, Node::Label(block) if !self.labels.contains_key(block));
            match otherwise.iter().filter(is_visible).collect::<Vec<_>>()[..] {
                [] => break,
                [chained @ Node::If { .. }] => node = chained,
                _ => {
                    self.writer.reopen("else");
                    self.nodes(otherwise);
                    break;
                }
            }
            is_first = false;
        }
        self.writer.close("}");
    }
}
