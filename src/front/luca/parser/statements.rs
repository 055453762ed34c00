//! Luca's statements. One with a syntax error is left out, but the blocks inside it are still read.

use super::expressions::designator;
use crate::diagnostic::Diagnostic;
use crate::front::cursor::{Cursor, Parsed, Reported};
use crate::front::lexer::{Kind, Token};
use crate::front::luca::syntax::{Counting, Expr, ExprKind, Statement, StatementKind};
use crate::source::Span;

const STARTERS: &[&str] = &[
    "WRITE", "WRITELN", "READ", "IF", "WHILE", "REPEAT", "LOOP", "FOR", "EXIT", "GC",
];
const CLOSERS: &[&str] = &["ELSE", "ENDIF", "ENDDO", "UNTIL", "ENDLOOP", "ENDFOR"];
/// Any of these ends every block that is open.
const OUTSIDE: &[&str] = &["END", "PROCEDURE", "METHOD", "BEGIN"];

pub fn at_statement(cursor: &Cursor<'_, '_>) -> bool {
    cursor.at_any(STARTERS) || cursor.at_plain_statement()
}

fn at_boundary(cursor: &Cursor<'_, '_>) -> bool {
    at_statement(cursor) || cursor.at_any(CLOSERS) || cursor.at_any(OUTSIDE)
}

/// `'BEGIN' stat_seq 'END'`, and the place of the `END`.
pub fn body<'a>(cursor: &mut Cursor<'a, '_>) -> (Vec<Statement<'a>>, Span) {
    let begin = cursor.peek();
    _ = cursor.expect("BEGIN");
    let mut parser = Statements {
        cursor,
        awaited: Vec::new(),
    };
    let body = parser.sequence(&[]);
    parser.cursor.close_block("END", begin);
    (body, parser.cursor.previous().span)
}

struct Statements<'a, 'c, 'd> {
    cursor: &'c mut Cursor<'a, 'd>,
    /// The keywords that may end each open block.
    awaited: Vec<&'static [&'static str]>,
}

impl<'a> Statements<'a, '_, '_> {
    fn is_awaited(&self) -> bool {
        self.awaited
            .iter()
            .rev()
            .any(|closers| self.cursor.at_any(closers))
    }

    fn sequence(&mut self, closers: &'static [&'static str]) -> Vec<Statement<'a>> {
        let (mut statements, mut awaited) = (Vec::new(), std::mem::take(&mut self.awaited));
        awaited.push(closers);
        self.awaited = self.cursor.nested(|cursor| {
            let mut inner = Statements { cursor, awaited };
            while !inner.at_sequence_end() {
                inner.terminated_statement(&mut statements);
            }
            inner.awaited
        });
        self.awaited.pop();
        statements
    }

    /// In an inner block any closer ends it, the wrong one too. In the outermost, a closer is just out of place.
    fn at_sequence_end(&self) -> bool {
        self.cursor.at_end()
            || self.cursor.at_any(OUTSIDE)
            || (self.awaited.len() > 1 && self.cursor.at_any(CLOSERS))
    }

    fn terminated_statement(&mut self, statements: &mut Vec<Statement<'a>>) {
        let (start, first) = (self.cursor.position, self.cursor.peek());
        let terminated = self.statement().and_then(|kind| {
            statements.push(Statement {
                kind,
                span: self.cursor.since(first.span),
            });
            let is_unclosed = self.cursor.is_lost && !self.cursor.at(";");
            if is_unclosed {
                Ok(())
            } else {
                self.cursor.semicolon(at_boundary(self.cursor))
            }
        });
        if terminated.is_err() {
            self.cursor.recover(start, at_boundary);
        }
        if first.is_any(&["VAR", "TYPE", "CONST"]) {
            self.cursor.doubt_names_since(start);
        }
    }

    /// Takes the wrong closer for the right one, unless an outer block is waiting for it.
    fn close(&mut self, closer: &str, opener: Token<'a>) {
        let after = self.cursor.ahead(2);
        let goes_on = after.kind == Kind::Name
            || after.is_any(STARTERS)
            || after.is_any(CLOSERS)
            || after.is("END");
        let is_stand_in = (self.cursor.at_any(CLOSERS) && !self.is_awaited())
            || (self.cursor.at("END") && self.cursor.ahead(1).is(";") && goes_on);
        let was_lost = self.cursor.is_lost;
        if !self.cursor.close_block(closer, opener) && is_stand_in {
            self.cursor.advance();
            self.cursor.is_lost = was_lost;
        }
    }

    fn block(&mut self, closer: &'static [&'static str], opener: Token<'a>) -> Vec<Statement<'a>> {
        let body = self.sequence(closer);
        self.close(closer[0], opener);
        body
    }

    fn condition(&mut self, follower: &str) -> Expr<'a> {
        Expr::parse_heading(self.cursor, follower, &["THEN", "DO"], at_boundary)
    }

    fn statement(&mut self) -> Parsed<StatementKind<'a>> {
        let first = self.cursor.peek();
        if first.kind == Kind::Name {
            return self.assignment_or_call();
        }
        if !first.is_any(STARTERS) {
            return Err(self.no_statement(first));
        }
        Ok(match self.cursor.advance().text {
            "WRITE" => StatementKind::Write(Expr::parse(self.cursor)?),
            "WRITELN" => StatementKind::WriteLine,
            "READ" => StatementKind::Read(designator(self.cursor)?),
            "EXIT" => StatementKind::Exit,
            "GC" => StatementKind::Collect,
            "WHILE" => StatementKind::While(self.condition("DO"), self.block(&["ENDDO"], first)),
            "LOOP" => StatementKind::Loop(self.block(&["ENDLOOP"], first)),
            "FOR" => StatementKind::For(self.counting(), self.block(&["ENDFOR"], first)),
            "REPEAT" => {
                let body = self.block(&["UNTIL"], first);
                let missing = Expr {
                    kind: ExprKind::Invalid,
                    span: first.span,
                };
                let condition = if self.cursor.previous().is("UNTIL") {
                    Expr::parse(self.cursor)?
                } else {
                    missing
                };
                StatementKind::Repeat(body, condition)
            }
            _ => {
                let (condition, then) = (self.condition("THEN"), self.sequence(&["ENDIF", "ELSE"]));
                let otherwise = if self.cursor.eat("ELSE") {
                    self.sequence(&["ENDIF"])
                } else {
                    Vec::new()
                };
                self.close("ENDIF", first);
                StatementKind::If(condition, then, otherwise)
            }
        })
    }

    fn no_statement(&mut self, found: Token<'a>) -> Reported {
        let error = match found {
            _ if found.is_any(CLOSERS) && self.cursor.is_lost => return Reported,
            _ if found.is_any(CLOSERS) => Diagnostic::error(
                found.span,
                format!("this `{}` belongs to no open block", found.text),
            ),
            _ => self.cursor.mismatch("a statement"),
        };
        self.cursor.fail(
            error.help_if(
                found
                    .is_any(&["VAR", "TYPE", "CONST"])
                    .then_some("declarations come before `BEGIN`"),
            ),
        )
    }

    fn assignment_or_call(&mut self) -> Parsed<StatementKind<'a>> {
        let target = designator(self.cursor)?;
        if self.cursor.at("(") {
            return Ok(StatementKind::Call(
                target,
                self.cursor.arguments(Expr::parse)?,
            ));
        }
        if self.cursor.eat(":=") {
            return Ok(StatementKind::Assign(target, Expr::parse(self.cursor)?));
        }
        let help = match self.cursor.peek().text {
            _ if ["ELSIF", "ELSEIF"].contains(&target.name.text) => {
                Some("write `ELSE IF`, and give each `IF` its `ENDIF`")
            }
            "=" => Some("`=` compares; `:=` assigns"),
            ";" => Some("a call needs parentheses, even with nothing in them"),
            _ => None,
        };
        Err(self
            .cursor
            .fail(self.cursor.mismatch("`:=` or `(`").help_if(help)))
    }

    /// The heading of a `FOR`, up to and with its `DO`.
    fn counting(&mut self) -> Option<Box<Counting<'a>>> {
        let heading = |cursor: &mut Cursor<'a, '_>| {
            let (counter, _) = (designator(cursor)?, cursor.expect(":=")?);
            let (first, _) = (Expr::parse(cursor)?, cursor.expect("TO")?);
            let last = Expr::parse(cursor)?;
            let step = cursor.eat("BY").then(|| Expr::parse(cursor)).transpose()?;
            cursor.expect("DO").map(|_| {
                Box::new(Counting {
                    counter,
                    first,
                    last,
                    step,
                })
            })
        };
        let counting = heading(self.cursor).ok();
        if counting.is_none() {
            self.cursor
                .skip_until(|cursor| cursor.at("DO") || at_boundary(cursor));
            self.cursor.eat("DO");
        }
        counting
    }
}
