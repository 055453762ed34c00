//! MiniLAX's grammar. Each function is named after its rule, and recovers at declarations and statements.

use super::syntax::{Address, Declaration, Expr, Operand, Procedure, Statement, Type, Variable};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::front::cursor::{Cursor, Parsed, Reading};
use crate::front::expression;
use crate::front::index::Extent;
use crate::front::terminal::Terminal;
use crate::front::token::{Kind, Lexicon, Token};
use crate::source::{Source, Span};

pub const LEXICON: Lexicon = Lexicon {
    keywords: &[
        Terminal::Array,
        Terminal::Begin,
        Terminal::Boolean,
        Terminal::Declare,
        Terminal::Do,
        Terminal::Else,
        Terminal::End,
        Terminal::False,
        Terminal::If,
        Terminal::Integer,
        Terminal::Not,
        Terminal::Of,
        Terminal::Procedure,
        Terminal::Program,
        Terminal::Read,
        Terminal::Real,
        Terminal::Then,
        Terminal::True,
        Terminal::Var,
        Terminal::While,
        Terminal::Write,
    ],
    symbols: &[
        Terminal::Becomes,
        Terminal::DotDot,
        Terminal::Plus,
        Terminal::Star,
        Terminal::Less,
        Terminal::OpenParen,
        Terminal::CloseParen,
        Terminal::OpenBracket,
        Terminal::CloseBracket,
        Terminal::Semicolon,
        Terminal::Colon,
        Terminal::Comma,
        Terminal::Dot,
    ],
    declaring: &[Terminal::Program, Terminal::Procedure],
    opening: &[
        Terminal::Begin,
        Terminal::Then,
        Terminal::Else,
        Terminal::Do,
    ],
    closing: &[Terminal::End, Terminal::Else],
    predeclared: &[],
    line_comments: &[],
    block_comment: ["(*", "*)"],
    has_bare_point: false,
};

impl<'a> expression::Operand<'a> for Operand<'a> {
    const LEVELS: &'static [&'static [Terminal]] =
        &[&[Terminal::Less], &[Terminal::Plus], &[Terminal::Star]];
    const PREFIXES: &'static [Terminal] = &[Terminal::Not];

    /// `operand = ... | "TRUE" | "FALSE" | address`
    fn parse(cursor: &mut Cursor<'a, '_>) -> Parsed<Self> {
        match cursor.peek() {
            token if token.is_any(&[Terminal::True, Terminal::False]) => {
                Ok(Self::Truth(cursor.advance().is(Terminal::True)))
            }
            token if token.kind == Kind::Name => address(cursor).map(Self::Address),
            _ => Err(cursor.expected("an expression")),
        }
    }
}

/// `program = "PROGRAM" name block "."`
pub fn parse<'a>(
    source: &'a Source,
    diagnostics: &mut Diagnostics,
) -> Option<(Procedure<'a>, Reading<'a>)> {
    let mut cursor = Cursor::new(source, &LEXICON, diagnostics);
    let keyword = cursor.peek();
    cursor.expect(Terminal::Program).ok()?;
    let name = cursor.name().unwrap_or(keyword);
    let program = block(&mut cursor, keyword.span, name, Some(Vec::new()));
    cursor.close_program(program.end);
    Some((program, cursor.finish()?))
}

fn at_declaration(cursor: &Cursor<'_, '_>) -> bool {
    cursor.at(Terminal::Procedure)
        || (cursor.peek().kind == Kind::Name && cursor.ahead(1).is(Terminal::Colon))
}

fn at_statement(cursor: &Cursor<'_, '_>) -> bool {
    cursor.at_any(&[
        Terminal::If,
        Terminal::While,
        Terminal::Read,
        Terminal::Write,
    ]) || cursor.at_plain_statement()
}

fn at_declarations_end(cursor: &Cursor<'_, '_>) -> bool {
    cursor.at(Terminal::Begin) || at_statement(cursor) || cursor.at_end()
}

fn at_sequence_end(cursor: &Cursor<'_, '_>) -> bool {
    cursor.at_any(&[
        Terminal::End,
        Terminal::Else,
        Terminal::Procedure,
        Terminal::Begin,
        Terminal::Declare,
    ]) || cursor.at_end()
}

/// `block = ";" "DECLARE" declarations "BEGIN" statements "END"`
fn block<'a>(
    cursor: &mut Cursor<'a, '_>,
    keyword: Span,
    name: Token<'a>,
    formals: Option<Vec<Variable<'a>>>,
) -> Procedure<'a> {
    let heading = cursor.since(keyword);
    if cursor.semicolon(cursor.at(Terminal::Declare)).is_err() {
        cursor.skip_until(|cursor| cursor.at_any(&[Terminal::Declare, Terminal::Begin]));
    }
    if !cursor.eat(Terminal::Declare) {
        cursor.fail(
            cursor
                .mismatch("`DECLARE`")
                .help("every block starts with `DECLARE` and at least one name, even one that it does not use"),
        );
    }
    let declarations = cursor.nested(declarations);
    let begin = cursor.peek();
    _ = cursor.expect(Terminal::Begin);
    let mut body = statements(cursor);
    while cursor.at(Terminal::Else) {
        cursor.close_block(Terminal::End, begin);
        cursor.advance();
        body.extend(statements(cursor));
    }
    cursor.close_block(Terminal::End, begin);
    Procedure {
        name,
        formals,
        declarations,
        body,
        end: cursor.previous().span,
        extent: Extent {
            heading,
            whole: cursor.reach(heading),
        },
    }
}

/// `declarations = declaration { ";" declaration }`
fn declarations<'a>(cursor: &mut Cursor<'a, '_>) -> Vec<Declaration<'a>> {
    let mut all = Vec::new();
    if at_declarations_end(cursor) {
        cursor.expected("a declaration");
    }
    while !at_declarations_end(cursor) {
        let start = cursor.position;
        if declaration(cursor, &mut all).is_err() || declaration_separator(cursor).is_err() {
            cursor.recover(start, |cursor| {
                cursor.at_any(&[Terminal::Begin, Terminal::Procedure])
            });
            cursor.doubt_names_since(start);
        }
    }
    all
}

fn declaration_separator(cursor: &mut Cursor<'_, '_>) -> Parsed<()> {
    if cursor.at(Terminal::Semicolon) && cursor.ahead(1).is(Terminal::Begin) {
        let surplus = cursor.advance().span;
        let warning = Diagnostic::warning(surplus, "`;` separates declarations, and none follows");
        cursor.report(warning.help("delete it"));
        return Ok(());
    }
    if at_declarations_end(cursor) || (cursor.is_lost && !cursor.at(Terminal::Semicolon)) {
        return Ok(());
    }
    cursor.semicolon(at_declaration(cursor))
}

/// `declaration = name annotation | "PROCEDURE" name [ formals ] block`
fn declaration<'a>(cursor: &mut Cursor<'a, '_>, all: &mut Vec<Declaration<'a>>) -> Parsed<()> {
    let keyword = cursor.peek();
    if !cursor.eat(Terminal::Procedure) {
        let name = cursor.name()?;
        let ty = annotation(cursor);
        let failure = ty.as_ref().err().copied();
        all.push(Declaration::Variable(Variable {
            name,
            ty: ty.ok(),
            is_var: false,
            span: cursor.since(name.span),
        }));
        return match failure {
            Some(reported) => Err(reported),
            None => Ok(()),
        };
    }
    cursor.is_lost = false;
    let name = cursor.name().unwrap_or(keyword);
    let start = cursor.position;
    let formals = if cursor.at(Terminal::OpenParen) {
        formals(cursor).ok()
    } else {
        Some(Vec::new())
    };
    if formals.is_none() {
        cursor.skip_until(|cursor| cursor.at_any(&[Terminal::Declare, Terminal::Begin]));
        cursor.doubt_names_since(start);
    }
    all.push(Declaration::Procedure(block(
        cursor,
        keyword.span,
        name,
        formals,
    )));
    Ok(())
}

/// ```text
/// formals = "(" formal { ";" formal } ")"
/// formal  = [ "VAR" ] name annotation
/// ```
fn formals<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Vec<Variable<'a>>> {
    let open = cursor.advance().span;
    let formals = cursor.separated(Terminal::Semicolon, |cursor| {
        let start = cursor.peek().span;
        Ok(Variable {
            is_var: cursor.eat(Terminal::Var),
            name: cursor.name()?,
            ty: Some(annotation(cursor)?),
            span: cursor.since(start),
        })
    })?;
    cursor.close(Terminal::CloseParen, open)?;
    Ok(formals)
}

/// ```text
/// annotation = ":" { "ARRAY" "[" integer ".." integer "]" "OF" }
///              ( "INTEGER" | "REAL" | "BOOLEAN" )
/// ```
fn annotation<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Type<'a>> {
    cursor.expect(Terminal::Colon)?;
    let start = cursor.peek().span;
    let mut bounds = Vec::new();
    while cursor.eat(Terminal::Array) {
        let open = cursor.expect(Terminal::OpenBracket)?;
        let low = cursor.integer()?;
        cursor.expect(Terminal::DotDot)?;
        let high = cursor.integer()?;
        cursor.close(Terminal::CloseBracket, open)?;
        cursor.expect(Terminal::Of)?;
        bounds.push([low, high]);
    }
    if !cursor.at_any(&[Terminal::Integer, Terminal::Real, Terminal::Boolean]) {
        return Err(cursor.expected("`INTEGER`, `REAL`, `BOOLEAN` or `ARRAY`"));
    }
    Ok(Type {
        bounds,
        simple: cursor.advance(),
        span: cursor.since(start),
    })
}

/// `statements = statement { ";" statement }`
fn statements<'a>(cursor: &mut Cursor<'a, '_>) -> Vec<Statement<'a>> {
    let mut all = Vec::new();
    loop {
        if at_sequence_end(cursor) {
            cursor.fail(missing_statement(cursor));
            return all;
        }
        let start = cursor.position;
        let count = all.len();
        match separated_statement(cursor, &mut all) {
            Ok(true) => {}
            Ok(false) => return all,
            Err(_) => {
                let unread = if all.len() == count {
                    start
                } else {
                    cursor.position
                };
                let remains = Expr::remains(cursor, unread, |cursor| {
                    cursor.recover(start, |cursor| {
                        at_statement(cursor) || at_sequence_end(cursor)
                    })
                });
                all.push(Statement::Broken(remains));
            }
        }
    }
}

fn missing_statement(cursor: &Cursor<'_, '_>) -> Diagnostic {
    let error = cursor.mismatch("a statement");
    let last = cursor.previous();
    if !last.is(Terminal::Semicolon) {
        return error.help("MiniLAX has no empty statement");
    }
    error
        .help("`;` separates statements, so none follows the last")
        .fix(last.span, "")
}

/// A statement and the `;` after it. Gives whether another is to follow.
fn separated_statement<'a>(
    cursor: &mut Cursor<'a, '_>,
    all: &mut Vec<Statement<'a>>,
) -> Parsed<bool> {
    let statement = cursor.nested(statement)?;
    let is_last = at_sequence_end(cursor) || cursor.at(Terminal::Dot);
    let separator = if is_last {
        Ok(())
    } else {
        cursor.semicolon(at_statement(cursor))
    };
    if separator.is_ok() || matches!(statement, Statement::If(..) | Statement::While(..)) {
        all.push(statement);
    }
    separator.map(|()| !is_last)
}

/// ```text
/// statement = "IF" expression "THEN" statements "ELSE" statements "END"
///           | "WHILE" expression "DO" statements "END"
///           | simple_statement
/// ```
fn statement<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Statement<'a>> {
    let first = cursor.peek();
    let condition = |cursor: &mut Cursor<'a, '_>, follower| {
        Expr::parse_heading(cursor, follower, &[Terminal::Then, Terminal::Do], |it| {
            at_statement(it) || at_sequence_end(it)
        })
    };
    let statement = if cursor.eat(Terminal::If) {
        let condition = condition(cursor, Terminal::Then);
        let then = statements(cursor);
        if !cursor.at(Terminal::Else) && !cursor.is_lost {
            let error = cursor
                .mismatch("`ELSE`")
                .also(first.span, "every `IF` has one");
            cursor.fail(error.help("if there is nothing else to do, write a statement that changes nothing: `ELSE x := x END`"));
            // If its `END` is missing too, the blocks around it will not close.
            cursor.is_lost = cursor.is_left_of(first);
        }
        Statement::If(
            condition,
            then,
            if cursor.eat(Terminal::Else) {
                statements(cursor)
            } else {
                Vec::new()
            },
        )
    } else if cursor.eat(Terminal::While) {
        Statement::While(condition(cursor, Terminal::Do), statements(cursor))
    } else {
        return simple_statement(cursor);
    };
    cursor.close_block(Terminal::End, first);
    Ok(statement)
}

/// ```text
/// simple_statement = "READ" "(" address ")" | "WRITE" "(" expression ")"
///                  | address ":=" expression
///                  | name [ "(" expression { "," expression } ")" ]
/// ```
fn simple_statement<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Statement<'a>> {
    let first = cursor.peek();
    if first.is_any(&[Terminal::Read, Terminal::Write]) {
        cursor.advance();
        let open = cursor.expect(Terminal::OpenParen)?;
        let statement = if first.is(Terminal::Read) {
            Statement::Read(address(cursor)?)
        } else {
            Statement::Write(Expr::parse(cursor)?)
        };
        cursor.close(Terminal::CloseParen, open)?;
        return Ok(statement);
    }
    if first.kind != Kind::Name {
        return Err(cursor.expected("a statement"));
    }
    if at_declaration(cursor) {
        let error = cursor
            .mismatch("a statement")
            .help("declarations come before `BEGIN`");
        let reported = cursor.fail(error);
        cursor.advance();
        cursor.doubt_names_since(cursor.position - 1);
        return Err(reported);
    }
    if cursor
        .ahead(1)
        .is_any(&[Terminal::Becomes, Terminal::OpenBracket])
    {
        let target = address(cursor)?;
        cursor.expect(Terminal::Becomes)?;
        return Ok(Statement::Assign(target, Expr::parse(cursor)?));
    }
    cursor.advance();
    if cursor.at(Terminal::OpenParen) && cursor.ahead(1).is(Terminal::CloseParen) {
        cursor.advance();
        return Err(cursor.expected("an expression"));
    }
    let actuals = if cursor.at(Terminal::OpenParen) {
        cursor.arguments(Expr::parse)?
    } else {
        Vec::new()
    };
    Ok(Statement::Call(first, actuals, cursor.since(first.span)))
}

/// `address = name { "[" expression "]" }`
fn address<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Address<'a>> {
    let name = cursor.name()?;
    let mut indices = Vec::new();
    while cursor.at(Terminal::OpenBracket) {
        let open = cursor.advance().span;
        let index = Expr::parse(cursor)?;
        cursor.close(Terminal::CloseBracket, open)?;
        indices.push((index, cursor.since(name.span)));
    }
    Ok(Address { name, indices })
}
