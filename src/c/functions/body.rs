//! Writes out the statements and control flow of a function.

use super::scope::Scope;
use super::writer::Writer;
use crate::c::code::{Code, Gap, call, code, join, runtime};
use crate::c::control::counting::{ForLoop, as_for_loop};
use crate::c::control::labels::Labels;
use crate::c::control::structure::Node;
use crate::c::control::unrolling;
use crate::c::text;
use crate::ir::analysis::induction::CountedLoop;
use crate::ir::expr::Condition;
use crate::ir::model::{Statement, StatementKind};
use crate::ir::origin::Origin;

pub struct Body<'w, 'a> {
    pub scope: &'a Scope<'a>,
    pub writer: &'w mut Writer<'a>,
    /// Of the handlers, and of what `goto` leads to.
    pub labels: &'w Labels,
    /// Whether this may be inside one of C's own loops. A compiler may not delete one that is made of jumps.
    pub may_be_in_c_loop: bool,
    /// The instruction of the last call that was written out.
    pub inlined_call: Option<u32>,
}

impl<'a> Body<'_, 'a> {
    /// Leaves out what would be no line of C.
    pub fn visible<'n>(&self, nodes: &'n [Node<'a>]) -> Vec<&'n Node<'a>> {
        let is_visible = |node: &&Node<'_>| match node {
            Node::Statement(statement) => {
                self.may_be_in_c_loop || !matches!(statement.kind, StatementKind::MayLoopForever)
            }
            _ => self.is_used(node),
        };
        nodes.iter().filter(is_visible).collect()
    }

    fn is_used(&self, node: &Node<'_>) -> bool {
        !matches!(node, Node::Label(block) if !self.labels.contains_key(block))
    }

    fn loop_body(&mut self, nodes: &[Node<'a>]) {
        let was_in_c_loop = std::mem::replace(&mut self.may_be_in_c_loop, true);
        self.write(nodes);
        self.may_be_in_c_loop = was_in_c_loop;
    }

    pub fn write(&mut self, nodes: &[Node<'a>]) {
        self.sequence(&self.visible(nodes));
    }

    fn sequence(&mut self, nodes: &[&Node<'a>]) {
        let mut rest = nodes;
        while let [first, after @ ..] = rest {
            rest = after;
            if let [second, after @ ..] = after
                && self.try_for_loop(Some(first), second)
            {
                rest = after;
            } else if !self.try_for_loop(None, first) {
                self.node(first);
            }
        }
    }

    /// Writes a loop as a `for` that takes in the node `before` it, if there is one. Tells whether it could.
    fn try_for_loop(&mut self, before: Option<&Node<'a>>, node: &Node<'a>) -> bool {
        let Node::While {
            counted: Some(counted),
            origin,
            condition,
            body,
        } = node
        else {
            return false;
        };
        // A store in a variable that is kept takes a second statement, for which a heading has no room.
        let counter = counted.counter().local_root();
        if counter.is_some_and(|local| self.scope.touched.contains_key(&local)) {
            return false;
        }
        let body = body.iter().filter(|node| self.is_used(node)).collect();
        let Some(found) =
            as_for_loop(*counted, before, body, self.scope.unit.program.word).filter(|found| {
                found.setup.is_some() == before.is_some() && !self.scope.procedure.is_literal
            })
        else {
            return false;
        };
        let step = counted.step.statement.origin;
        let first = found.setup.map_or(*origin, |setup| setup.origin);
        for quoted in [first, *origin]
            .into_iter()
            .chain(found.overflow_test)
            .chain([step])
        {
            self.writer.quote(quoted);
        }
        self.note_inlining(first);
        self.writer.move_to(*origin);
        self.writer.cover(first, *origin);
        let heading = self.writer.line_count();
        let clauses = self.clauses(condition, *origin, &found).in_parentheses();
        self.writer
            .open(code![self.unrolled(Some(counted)), "for ", clauses]);
        self.writer.mark_step(heading, step);
        let was_in_c_loop = std::mem::replace(&mut self.may_be_in_c_loop, true);
        self.sequence(&found.body);
        self.may_be_in_c_loop = was_in_c_loop;
        self.writer.close_for(*origin, step);
        true
    }

    fn clauses(&self, test: &Condition, origin: Origin, found: &ForLoop<'_, 'a>) -> Code {
        let at_test = self.scope.at(origin);
        let CountedLoop { step, limit, .. } = found.counted;
        if let (Some(_), Some(setup), Some(amount)) =
            (found.overflow_test, found.setup, step.sum.amount())
            && let Some((_, first)) = setup.as_assignment()
        {
            let arguments = [
                at_test.place(step.variable),
                self.scope.at(setup.origin).expression(first),
                at_test.expression(limit),
                text::integer(amount),
            ];
            return call(
                if amount > 0 { "COUNT_UP" } else { "COUNT_DOWN" },
                arguments,
            );
        }
        let clause = |statement: &Statement| self.scope.at(statement.origin).clause(statement);
        let clauses = [
            found.setup.map(clause).unwrap_or_default(),
            at_test.condition(test),
            clause(step.statement),
        ];
        join(clauses, &code![";", Gap::AfterSemicolon])
    }

    /// What stands before a loop's keyword.
    fn unrolled(&self, counted: Option<&CountedLoop<'_>>) -> Code {
        match counted {
            Some(counted) if unrolling::is_worthwhile(self.scope.unit, self.scope.id, counted) => {
                code![runtime("UNROLLED"), " "]
            }
            _ => Code::default(),
        }
    }

    fn node(&mut self, node: &Node<'a>) {
        match node {
            Node::Label(block) => self.writer.label(&self.labels[block]),
            Node::Quote(origin) => self.writer.quote(*origin),
            Node::Statement(statement) => {
                if !matches!(statement.kind, StatementKind::MayLoopForever) {
                    self.writer.quote(statement.origin);
                }
                self.note_inlining(statement.origin);
                for line in self.scope.at(statement.origin).statement(statement) {
                    self.writer.line(line);
                }
            }
            Node::If { .. } => self.conditional(node),
            Node::Loop { body } => {
                self.writer.open("for (;;)");
                self.loop_body(body);
                self.writer.close_block();
            }
            Node::While {
                counted,
                origin,
                condition,
                body,
            } => {
                let test = self.test(*origin, condition);
                self.writer
                    .open(code![self.unrolled(counted.as_ref()), "while ", test]);
                self.loop_body(body);
                self.writer.close_block();
            }
            Node::DoWhile {
                origin,
                condition,
                body,
            } => {
                self.writer.open("do");
                self.loop_body(body);
                let test = self.test(*origin, condition);
                self.writer.close(code!["} while ", test, ";"]);
            }
            _ => self.transfer(Code::default(), node),
        }
    }

    /// Writes a node that leaves its place, after some text on the same line.
    fn transfer(&mut self, start: Code, node: &Node<'_>) {
        let scope = self.scope;
        let jump = match *node {
            Node::Break => "break".to_owned(),
            Node::Continue => "continue".to_owned(),
            Node::Goto(target) => format!("goto {}", self.labels[&target]),
            Node::Dispatch { number, .. } => format!("DISPATCH({number})"),
            _ => match scope.procedure.result {
                Some(result) => format!("return {}", scope.names[result]),
                None => "return".to_owned(),
            },
        };
        self.writer.line(code![start, jump, ";"]);
        if let Node::Goto(target) | Node::Dispatch { target, .. } = node {
            self.writer.jumps_to(&self.labels[target]);
        }
    }

    /// Says so where the statements of a callee start.
    fn note_inlining(&mut self, origin: Origin) {
        if origin.inlined_from.is_some()
            && self.inlined_call.replace(origin.number) != Some(origin.number)
        {
            self.writer.comment("The call is inlined here.");
        }
    }

    /// Quotes the source of a test, and gives its C, in parentheses.
    fn test(&mut self, origin: Origin, condition: &Condition) -> Code {
        self.writer.quote(origin);
        self.note_inlining(origin);
        self.scope.at(origin).condition(condition).in_parentheses()
    }

    /// An `if`, with any that is all of its `else` chained on.
    fn conditional(&mut self, first: &Node<'a>) {
        let mut node = first;
        let mut start = "";
        while let Node::If {
            origin,
            condition,
            then,
            otherwise,
        } = node
        {
            let test = code![start, "if ", self.test(*origin, condition)];
            if condition.is_guard() {
                self.writer.comment("This loop has two copies. The first does without the checks that this test makes for it.");
            }
            let then = self.visible(then);
            let otherwise = self.visible(otherwise);
            if let ("", [only], []) = (start, &then[..], &otherwise[..])
                && only.is_transfer()
            {
                return self.transfer(code![test, " ", Gap::Tight], only);
            }
            self.writer.open(test);
            self.sequence(&then);
            self.writer.outdent();
            match otherwise[..] {
                [] => break,
                [chained @ Node::If { .. }] => node = chained,
                _ => {
                    self.writer.open("} else");
                    self.sequence(&otherwise);
                    self.writer.outdent();
                    break;
                }
            }
            start = "} else ";
        }
        self.writer.line("}");
    }
}
