//! MiniLAX's grammar. Each function is named after its rule, and recovers at declarations and statements.

use super::syntax::{Address, Declaration, Expr, Operand, Procedure, Statement, Type, Variable};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::front::cursor::{Cursor, Parsed, SkippedNames};
use crate::front::expression;
use crate::front::lexer::{Kind, Lexicon, Token};
use crate::source::Source;

const LEXICON: Lexicon = Lexicon {
    keywords: &[
        "ARRAY",
        "BEGIN",
        "BOOLEAN",
        "DECLARE",
        "DO",
        "ELSE",
        "END",
        "FALSE",
        "IF",
        "INTEGER",
        "NOT",
        "OF",
        "PROCEDURE",
        "PROGRAM",
        "READ",
        "REAL",
        "THEN",
        "TRUE",
        "VAR",
        "WHILE",
        "WRITE",
    ],
    symbols: &[
        ":=", "..", "<=", ">=", "+", "-", "*", "/", "<", ">", "=", "(", ")", "[", "]", ";", ":",
        ",", ".",
    ],
    slips: &[("ENDIF", "END"), ("ENDDO", "END")],
    declaring: &["PROGRAM", "PROCEDURE"],
    predeclared: &[],
    line_comments: &[],
    block_comment: ["(*", "*)"],
    has_bare_point: false,
};

impl<'a> expression::Operand<'a> for Operand<'a> {
    /// The language has only `<`, `+`, `*` and `NOT`. The others are read so that the checker can say so.
    const LEVELS: &'static [&'static [&'static str]] =
        &[&["<", ">", "=", "<=", ">="], &["+", "-"], &["*", "/"]];
    const PREFIXES: &'static [&'static str] = &["NOT", "-"];

    fn parse(cursor: &mut Cursor<'a, '_>) -> Parsed<Self> {
        match cursor.peek() {
            token if token.is_any(&["TRUE", "FALSE"]) => {
                Ok(Self::Truth(cursor.advance().is("TRUE")))
            }
            token if token.kind == Kind::Name => address(cursor).map(Self::Address),
            _ => Err(cursor.expected("an expression")),
        }
    }
}

pub fn parse<'a>(
    source: &'a Source,
    diagnostics: &mut Diagnostics,
) -> Option<(Procedure<'a>, SkippedNames<'a>)> {
    let mut cursor = Cursor::new(source, &LEXICON, diagnostics);
    let keyword = cursor.peek();
    cursor.expect("PROGRAM").ok()?;
    let name = cursor.name().unwrap_or(keyword);
    let program = block(&mut cursor, name, Some(Vec::new()));
    cursor.close_program(program.end);
    Some((program, cursor.finish()?))
}

fn at_declaration(cursor: &Cursor<'_, '_>) -> bool {
    cursor.at("PROCEDURE") || (cursor.peek().kind == Kind::Name && cursor.ahead(1).is(":"))
}

fn at_statement(cursor: &Cursor<'_, '_>) -> bool {
    cursor.at_any(&["IF", "WHILE", "READ", "WRITE"]) || cursor.at_plain_statement()
}

fn at_sequence_end(cursor: &Cursor<'_, '_>) -> bool {
    cursor.at_any(&["END", "ELSE", "PROCEDURE", "BEGIN", "DECLARE"]) || cursor.at_end()
}

/// From the `;` after a heading to the `END`.
fn block<'a>(
    cursor: &mut Cursor<'a, '_>,
    name: Token<'a>,
    formals: Option<Vec<Variable<'a>>>,
) -> Procedure<'a> {
    if cursor.semicolon(cursor.at("DECLARE")).is_err() {
        cursor.skip_until(|cursor| cursor.at_any(&["DECLARE", "BEGIN"]));
    }
    if !cursor.eat("DECLARE") {
        cursor.fail(
            cursor
                .mismatch("`DECLARE`")
                .help("every block declares at least one name"),
        );
    }
    let declarations = cursor.nested(declarations);
    let begin = cursor.peek();
    _ = cursor.expect("BEGIN");
    let mut body = statements(cursor);
    while cursor.at("ELSE") {
        cursor.close_block("END", begin);
        cursor.advance();
        body.extend(statements(cursor));
    }
    cursor.close_block("END", begin);
    Procedure {
        name,
        formals,
        declarations,
        body,
        end: cursor.previous().span,
    }
}

fn declarations<'a>(cursor: &mut Cursor<'a, '_>) -> Vec<Declaration<'a>> {
    let (mut all, is_over) = (Vec::new(), |cursor: &Cursor<'_, '_>| {
        cursor.at("BEGIN") || at_statement(cursor) || cursor.at_end()
    });
    if is_over(cursor) {
        cursor.expected("a declaration");
    }
    while !is_over(cursor) {
        let start = cursor.position;
        let separated = declaration(cursor, &mut all).and_then(|()| match cursor.ahead(1) {
            next if cursor.at(";") && next.is("BEGIN") => {
                let surplus = cursor.advance().span;
                cursor.report(
                    Diagnostic::warning(surplus, "`;` separates declarations, and none follows")
                        .help("delete it"),
                );
                Ok(())
            }
            _ if is_over(cursor) || (cursor.is_lost && !cursor.at(";")) => Ok(()),
            _ => cursor.semicolon(at_declaration(cursor)),
        });
        if separated.is_err() {
            cursor.recover(start, |cursor| cursor.at_any(&["BEGIN", "PROCEDURE"]));
            cursor.doubt_names_since(start);
        }
    }
    all
}

fn declaration<'a>(cursor: &mut Cursor<'a, '_>, all: &mut Vec<Declaration<'a>>) -> Parsed<()> {
    let keyword = cursor.peek();
    if !cursor.eat("PROCEDURE") {
        let (name, ty) = (cursor.name()?, annotation(cursor));
        let parsed = ty.as_ref().map(drop).map_err(|&error| error);
        all.push(Declaration::Variable(Variable {
            name,
            ty: ty.ok(),
            is_var: false,
        }));
        return parsed;
    }
    cursor.is_lost = false;
    let (name, start) = (cursor.name().unwrap_or(keyword), cursor.position);
    let formals = if cursor.at("(") {
        formals(cursor).ok()
    } else {
        Some(Vec::new())
    };
    if formals.is_none() {
        cursor.skip_until(|cursor| cursor.at_any(&["DECLARE", "BEGIN"]));
        cursor.doubt_names_since(start);
    }
    all.push(Declaration::Procedure(block(cursor, name, formals)));
    Ok(())
}

fn formals<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Vec<Variable<'a>>> {
    let open = cursor.advance().span;
    let formals = cursor.separated(";", |cursor| {
        Ok(Variable {
            is_var: cursor.eat("VAR"),
            name: cursor.name()?,
            ty: Some(annotation(cursor)?),
        })
    })?;
    cursor.close(")", open).map(|()| formals)
}

/// `':' Type`
fn annotation<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Type<'a>> {
    cursor.expect(":")?;
    let (start, mut bounds) = (cursor.peek().span, Vec::new());
    while cursor.eat("ARRAY") {
        let (open, low, _, high) = (
            cursor.expect("[")?,
            cursor.integer()?,
            cursor.expect("..")?,
            cursor.integer()?,
        );
        cursor.close("]", open)?;
        cursor.expect("OF")?;
        bounds.push([low, high]);
    }
    if !cursor.at_any(&["INTEGER", "REAL", "BOOLEAN"]) {
        return Err(cursor.expected("`INTEGER`, `REAL`, `BOOLEAN` or `ARRAY`"));
    }
    Ok(Type {
        bounds,
        simple: cursor.advance(),
        span: cursor.since(start),
    })
}

fn statements<'a>(cursor: &mut Cursor<'a, '_>) -> Vec<Statement<'a>> {
    let mut all = Vec::new();
    loop {
        if at_sequence_end(cursor) {
            let help = if cursor.previous().is(";") {
                "`;` separates statements; delete the last one"
            } else {
                "MiniLAX has no empty statement"
            };
            cursor.fail(cursor.mismatch("a statement").help(help));
            return all;
        }
        let start = cursor.position;
        let separated = cursor
            .nested(statement)
            .map(|statement| all.push(statement))
            .and_then(|()| match at_sequence_end(cursor) {
                true => Ok(false),
                false if cursor.at(".") => Ok(false),
                false => cursor.semicolon(at_statement(cursor)).map(|()| true),
            });
        match separated {
            Ok(true) => {}
            Ok(false) => return all,
            Err(_) => cursor.recover(start, |cursor| {
                at_statement(cursor) || at_sequence_end(cursor)
            }),
        }
    }
}

fn statement<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Statement<'a>> {
    let first = cursor.peek();
    let condition = |cursor: &mut Cursor<'a, '_>, follower| {
        Expr::parse_heading(cursor, follower, &["THEN", "DO"], |it| {
            at_statement(it) || at_sequence_end(it)
        })
    };
    let statement = if cursor.eat("IF") {
        let (condition, then) = (condition(cursor, "THEN"), statements(cursor));
        if !cursor.at("ELSE") && !cursor.is_lost {
            cursor.fail(
                cursor
                    .mismatch("`ELSE`")
                    .also(first.span, "every `IF` has one"),
            );
        }
        Statement::If(
            condition,
            then,
            if cursor.eat("ELSE") {
                statements(cursor)
            } else {
                Vec::new()
            },
        )
    } else if cursor.eat("WHILE") {
        Statement::While(condition(cursor, "DO"), statements(cursor))
    } else {
        return simple_statement(cursor);
    };
    cursor.close_block("END", first);
    Ok(statement)
}

fn simple_statement<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Statement<'a>> {
    let first = cursor.peek();
    if first.is_any(&["READ", "WRITE"]) {
        let (_, open) = (cursor.advance(), cursor.expect("(")?);
        let statement = if first.is("READ") {
            Statement::Read(address(cursor)?)
        } else {
            Statement::Write(Expr::parse(cursor)?)
        };
        return cursor.close(")", open).map(|()| statement);
    }
    if first.kind != Kind::Name {
        return Err(cursor.expected("a statement"));
    }
    if cursor.ahead(1).is_any(&[":=", "[", "="]) {
        let (target, _) = (address(cursor)?, cursor.expect(":=")?);
        return Ok(Statement::Assign(target, Expr::parse(cursor)?));
    }
    cursor.advance();
    if cursor.at("(") && cursor.ahead(1).is(")") {
        return Err(cursor.fail(Diagnostic::error(
            cursor.peek().span,
            "a call without parameters has no parentheses",
        )));
    }
    let actuals = if cursor.at("(") {
        cursor.arguments(Expr::parse)?
    } else {
        Vec::new()
    };
    Ok(Statement::Call(first, actuals, cursor.since(first.span)))
}

fn address<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Address<'a>> {
    let (name, mut indices) = (cursor.name()?, Vec::new());
    while cursor.at("[") {
        let (open, index) = (cursor.advance().span, Expr::parse(cursor)?);
        cursor.close("]", open)?;
        indices.push((index, cursor.since(name.span)));
    }
    Ok(Address { name, indices })
}
