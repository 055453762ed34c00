//! Luca's statements. Of one with a syntax error the operands are kept, and the blocks inside it are still read.

use super::expressions::designator;
use crate::diagnostic::Diagnostic;
use crate::front::cursor::{Cursor, Parsed, Reported};
use crate::front::luca::syntax::{Counting, Expr, Statement, StatementKind};
use crate::front::terminal::Terminal;
use crate::front::token::{Kind, Token};
use crate::source::Span;

const STARTERS: &[Terminal] = &[
    Terminal::Write,
    Terminal::WriteLn,
    Terminal::Read,
    Terminal::If,
    Terminal::While,
    Terminal::Repeat,
    Terminal::Loop,
    Terminal::For,
    Terminal::Exit,
    Terminal::Gc,
];
const OPENERS: &[Terminal] = &[
    Terminal::If,
    Terminal::While,
    Terminal::Repeat,
    Terminal::Loop,
    Terminal::For,
];
const CLOSERS: &[Terminal] = &[
    Terminal::Else,
    Terminal::EndIf,
    Terminal::EndDo,
    Terminal::Until,
    Terminal::EndLoop,
    Terminal::EndFor,
];
/// Any of these ends every block that is open.
const OUTSIDE: &[Terminal] = &[
    Terminal::End,
    Terminal::Procedure,
    Terminal::Method,
    Terminal::Begin,
];

pub fn at_statement(cursor: &Cursor<'_, '_>) -> bool {
    cursor.at_any(STARTERS) || cursor.at_plain_statement()
}

fn at_boundary(cursor: &Cursor<'_, '_>) -> bool {
    at_statement(cursor) || cursor.at_any(CLOSERS) || cursor.at_any(OUTSIDE)
}

/// `"BEGIN" statements "END"`, and the place of the `END`.
pub fn body<'a>(cursor: &mut Cursor<'a, '_>) -> (Vec<Statement<'a>>, Span) {
    let begin = cursor.peek();
    _ = cursor.expect(Terminal::Begin);
    let mut parser = Statements {
        cursor,
        awaited: Vec::new(),
    };
    let body = parser.sequence(&[]);
    parser.cursor.close_block(Terminal::End, begin);
    (body, parser.cursor.previous().span)
}

struct Statements<'a, 'c, 'd> {
    cursor: &'c mut Cursor<'a, 'd>,
    /// The keywords that may end each open block.
    awaited: Vec<&'static [Terminal]>,
}

impl<'a> Statements<'a, '_, '_> {
    fn is_awaited(&self) -> bool {
        self.awaited
            .iter()
            .rev()
            .any(|closers| self.cursor.at_any(closers))
    }

    /// `statements = { statement ";" }`
    fn sequence(&mut self, closers: &'static [Terminal]) -> Vec<Statement<'a>> {
        let mut statements = Vec::new();
        let mut awaited = std::mem::take(&mut self.awaited);
        awaited.push(closers);
        self.awaited = self.cursor.nested(|cursor| {
            let mut inner = Statements { cursor, awaited };
            while !inner.at_sequence_end() {
                inner.statement_or_recovery(&mut statements);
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

    /// `statement ";"`
    fn statement_or_recovery(&mut self, statements: &mut Vec<Statement<'a>>) {
        let start = self.cursor.position;
        let first = self.cursor.peek();
        let mut unread = start;
        if let Ok(kind) = self.statement() {
            let span = self.cursor.since(first.span);
            let is_unclosed = self.cursor.is_lost && !self.cursor.at(Terminal::Semicolon);
            let is_ended = is_unclosed || self.cursor.semicolon(at_boundary(self.cursor)).is_ok();
            // A simple statement that goes on too long is not what was meant, so it is not checked as a whole.
            if is_ended || first.is_any(OPENERS) {
                statements.push(Statement { kind, span });
                unread = self.cursor.position;
            }
            if is_ended {
                return;
            }
        }
        let remains = Expr::remains(self.cursor, unread, |cursor| {
            cursor.recover(start, at_boundary)
        });
        if first.is_any(&[Terminal::Var, Terminal::Type, Terminal::Const]) {
            self.cursor.doubt_names_since(start);
        }
        let span = self.cursor.since(first.span);
        statements.push(Statement {
            kind: StatementKind::Broken(remains),
            span,
        });
    }

    /// Takes the wrong closer for the right one, unless an outer block is waiting for it.
    fn close(&mut self, closer: Terminal, opener: Token<'a>) {
        let after = self.cursor.ahead(2);
        let goes_on = after.kind == Kind::Name
            || after.is_any(STARTERS)
            || after.is_any(CLOSERS)
            || after.is(Terminal::End);
        let is_stand_in = (self.cursor.at_any(CLOSERS) && !self.is_awaited())
            || (self.cursor.at(Terminal::End)
                && self.cursor.ahead(1).is(Terminal::Semicolon)
                && goes_on);
        let was_lost = self.cursor.is_lost;
        if !self.cursor.close_block(closer, opener) && is_stand_in {
            self.cursor.advance();
            self.cursor.is_lost = was_lost;
        }
    }

    fn block(&mut self, closer: &'static [Terminal], opener: Token<'a>) -> Vec<Statement<'a>> {
        let body = self.sequence(closer);
        self.close(closer[0], opener);
        body
    }

    fn condition(&mut self, follower: Terminal) -> Expr<'a> {
        Expr::parse_heading(
            self.cursor,
            follower,
            &[Terminal::Then, Terminal::Do],
            at_boundary,
        )
    }

    /// ```text
    /// statement = assignment_or_call
    ///           | "IF" expression "THEN" statements [ "ELSE" statements ] "ENDIF"
    ///           | "WHILE" expression "DO" statements "ENDDO"
    ///           | "REPEAT" statements "UNTIL" expression
    ///           | "FOR" for_heading statements "ENDFOR"
    ///           | "LOOP" statements "ENDLOOP" | "EXIT"
    ///           | "READ" designator | "WRITE" expression | "WRITELN" | "GC"
    /// ```
    fn statement(&mut self) -> Parsed<StatementKind<'a>> {
        let first = self.cursor.peek();
        if first.kind == Kind::Name {
            return self.assignment_or_call();
        }
        if !first.is_any(STARTERS) {
            return Err(self.no_statement(first));
        }
        Ok(match self.cursor.advance().kind {
            Kind::Fixed(Terminal::Write) => StatementKind::Write(Expr::parse(self.cursor)?),
            Kind::Fixed(Terminal::WriteLn) => StatementKind::WriteLine,
            Kind::Fixed(Terminal::Read) => StatementKind::Read(designator(self.cursor)?),
            Kind::Fixed(Terminal::Exit) => StatementKind::Exit,
            Kind::Fixed(Terminal::Gc) => StatementKind::Collect,
            Kind::Fixed(Terminal::While) => StatementKind::While(
                self.condition(Terminal::Do),
                self.block(&[Terminal::EndDo], first),
            ),
            Kind::Fixed(Terminal::Loop) => {
                StatementKind::Loop(self.block(&[Terminal::EndLoop], first))
            }
            Kind::Fixed(Terminal::For) => {
                StatementKind::For(self.counting(), self.block(&[Terminal::EndFor], first))
            }
            Kind::Fixed(Terminal::Repeat) => {
                let body = self.block(&[Terminal::Until], first);
                let condition = if self.cursor.previous().is(Terminal::Until) {
                    Expr::parse_last(self.cursor, |it| {
                        it.at(Terminal::Semicolon) || at_boundary(it)
                    })
                } else {
                    Expr::missing(first.span)
                };
                StatementKind::Repeat(body, condition)
            }
            _ => {
                let condition = self.condition(Terminal::Then);
                let then = self.sequence(&[Terminal::EndIf, Terminal::Else]);
                let otherwise = if self.cursor.eat(Terminal::Else) {
                    self.sequence(&[Terminal::EndIf])
                } else {
                    Vec::new()
                };
                self.close(Terminal::EndIf, first);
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
            _ if found.is(Terminal::Semicolon) => self
                .cursor
                .mismatch("a statement")
                .help("this `;` ends nothing, so remove it")
                .fix(found.span, ""),
            _ => self.cursor.mismatch("a statement"),
        };
        self.cursor.fail(
            error.help_if(
                found
                    .is_any(&[Terminal::Var, Terminal::Type, Terminal::Const])
                    .then_some("declarations come before `BEGIN`"),
            ),
        )
    }

    /// ```text
    /// assignment_or_call = designator ":=" expression
    ///                    | designator "(" [ expression { "," expression } ] ")"
    /// ```
    fn assignment_or_call(&mut self) -> Parsed<StatementKind<'a>> {
        let target = designator(self.cursor)?;
        if self.cursor.at(Terminal::OpenParen) {
            return Ok(StatementKind::Call(
                target,
                self.cursor.arguments(Expr::parse)?,
            ));
        }
        if self.cursor.eat(Terminal::Becomes) {
            return Ok(StatementKind::Assign(target, Expr::parse(self.cursor)?));
        }
        let help = self
            .cursor
            .at(Terminal::Semicolon)
            .then_some("a call needs parentheses, even with nothing in them");
        let error = self.cursor.unfinished("`:=` or `(`");
        Err(self.cursor.fail(error.help_if(help)))
    }

    /// The heading of a `FOR`. After an error, the rest of it is passed over.
    fn counting(&mut self) -> Result<Box<Counting<'a>>, Expr<'a>> {
        let start = self.cursor.position;
        for_heading(self.cursor).map(Box::new).map_err(|_| {
            Expr::remains(self.cursor, start, |cursor| {
                cursor.skip_until(|cursor| cursor.at(Terminal::Do) || at_boundary(cursor));
                cursor.eat(Terminal::Do);
            })
        })
    }
}

/// `for_heading = designator ":=" expression "TO" expression [ "BY" expression ] "DO"`
fn for_heading<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Counting<'a>> {
    let counter = designator(cursor)?;
    cursor.expect(Terminal::Becomes)?;
    let first = Expr::parse(cursor)?;
    cursor.expect(Terminal::To)?;
    let last = Expr::parse(cursor)?;
    let mut step = None;
    if cursor.eat(Terminal::By) {
        step = Some(Expr::parse(cursor)?);
    }
    cursor.expect(Terminal::Do)?;
    Ok(Counting {
        counter,
        first,
        last,
        step,
    })
}
