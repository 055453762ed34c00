//! NQC's grammar. Each function is named after its rule, and recovers at declarations and statements.

use super::surprises::LOGIC;
use super::syntax::{Expr, ExprKind, Function, Operand, Place, Statement, Variable};
use super::tree::Type;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::front::cursor::{Cursor, Parsed, Reported, SkippedNames};
use crate::front::expression;
use crate::front::lexer::{Kind, Lexicon};
use crate::limits::MAX_TYPE_DEPTH;
use crate::source::Source;
use crate::wording::types_too_deep;

pub const LEXICON: Lexicon = Lexicon {
    keywords: &[
        "ATOI", "BEGIN", "DEREF", "DO", "ELSE", "END", "IF", "INT", "READ", "REF", "STR", "UNTIL",
        "VOID", "WHILE", "WRITEI", "WRITES",
    ],
    symbols: &[
        ":=", "<=", ">=", "!=", "&&", "||", "+", "-", "*", "/", "%", "<", ">", "=", "!", "&", "(",
        ")", "[", "]", ";", ",",
    ],
    slips: &[
        ("==", "="),
        ("{", "BEGIN"),
        ("}", "END"),
        ("AND", "&&"),
        ("OR", "||"),
    ],
    declaring: &["INT", "STR", "VOID"],
    predeclared: &["NIL"],
    line_comments: &[],
    block_comment: ["/*", "*/"],
    has_bare_point: false,
};

const BUILT_IN: &[&str] = &["READ", "ATOI", "WRITEI", "WRITES"];
const TYPES: &[&str] = &["INT", "STR", "REF"];

impl<'a> expression::Operand<'a> for Operand<'a> {
    const LEVELS: &'static [&'static [&'static str]] = &[LOGIC, &["+", "-"], &["*", "/", "%"]];
    const PREFIXES: &'static [&'static str] = &["-", "!"];
    const PREFIX_LEVEL: usize = 1;

    fn parse(cursor: &mut Cursor<'a, '_>) -> Parsed<Self> {
        match cursor.peek() {
            _ if at_call(cursor) => Ok(Self::Call(cursor.advance(), cursor.arguments(sum)?)),
            _ if cursor.eat("&") => place(cursor).map(Self::AddressOf),
            first if first.kind == Kind::Name || first.is("DEREF") => {
                place(cursor).map(Self::Place)
            }
            _ => Err(cursor.expected("an expression")),
        }
    }
}

pub fn parse<'a>(
    source: &'a Source,
    diagnostics: &mut Diagnostics,
) -> Option<(Vec<Function<'a>>, SkippedNames<'a>)> {
    let (mut cursor, mut functions) = (Cursor::new(source, &LEXICON, diagnostics), Vec::new());
    while !cursor.at_end() {
        let start = cursor.position;
        match function(&mut cursor) {
            Ok(function) => functions.push(function),
            Err(_) => {
                cursor.skip_until(|cursor| cursor.position > start && at_function(cursor));
                cursor.doubt_names_since(start);
            }
        }
    }
    Some((functions, cursor.finish()?))
}

fn at_function(cursor: &Cursor<'_, '_>) -> bool {
    let refs = (0..8)
        .take_while(|&ahead| cursor.ahead(ahead).is("REF"))
        .count();
    cursor.ahead(refs).is_any(&["INT", "STR", "VOID"]) && cursor.ahead(refs + 2).is("(")
}

fn at_call(cursor: &Cursor<'_, '_>) -> bool {
    cursor.at_any(BUILT_IN) || (cursor.peek().kind == Kind::Name && cursor.ahead(1).is("("))
}

fn at_boundary(cursor: &Cursor<'_, '_>) -> bool {
    let is_statement = cursor.at_plain_statement()
        || cursor.at_any(&["IF", "WHILE", "UNTIL", "DO", "WRITEI", "WRITES"]);
    is_statement || cursor.at_any(&["BEGIN", "END", "VOID"]) || cursor.at_any(TYPES)
}

fn function<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Function<'a>> {
    if !cursor.at("VOID") && !cursor.at_any(TYPES) {
        return Err(if cursor.is_lost {
            Reported
        } else {
            cursor.expected("a function")
        });
    }
    let result = if cursor.eat("VOID") {
        None
    } else {
        Some(data_type(cursor)?)
    };
    let (name, start) = (cursor.name()?, cursor.position);
    if cursor.at_any(&[";", "["]) {
        return Err(cursor.fail(cursor.mismatch("`(`").help("NQC has no global variables")));
    }
    cursor.is_lost = false;
    let formals = cursor
        .arguments(|cursor| {
            Ok(Variable {
                ty: data_type(cursor)?,
                name: cursor.name()?,
                sizes: Vec::new(),
            })
        })
        .ok();
    if formals.is_none() {
        cursor.skip_until(|cursor| cursor.at("BEGIN"));
        cursor.doubt_names_since(start);
    }
    let mut locals = Vec::new();
    let body = block(cursor, Some(&mut locals));
    Ok(Function {
        name,
        result,
        formals,
        locals,
        body,
        end: cursor.previous().span,
    })
}

fn data_type(cursor: &mut Cursor<'_, '_>) -> Parsed<Type> {
    let refs = std::iter::from_fn(|| cursor.eat("REF").then_some(())).count();
    if refs > MAX_TYPE_DEPTH {
        return Err(cursor.fail(types_too_deep(cursor.peek().span)));
    }
    if !cursor.at_any(&["INT", "STR"]) {
        return Err(cursor.expected("`INT`, `STR` or `REF`"));
    }
    Ok(Type {
        refs,
        is_text: cursor.advance().is("STR"),
    })
}

fn declaration<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Variable<'a>> {
    let (ty, name, open, mut sizes) = (
        data_type(cursor)?,
        cursor.name()?,
        cursor.peek().span,
        Vec::new(),
    );
    if cursor.eat("[") {
        sizes.push(cursor.integer()?);
        sizes.extend(cursor.eat(",").then(|| cursor.integer()).transpose()?);
        cursor.close("]", open)?;
    }
    if cursor.at_any(&[",", ":=", "="]) {
        return Err(cursor.fail(
            cursor
                .mismatch("`;`")
                .help("a declaration has one name and no value; every variable starts as zero"),
        ));
    }
    Ok(Variable { name, ty, sizes })
}

/// `BEGIN ... END`. Only that of a function has `locals`.
fn block<'a>(
    cursor: &mut Cursor<'a, '_>,
    mut locals: Option<&mut Vec<Variable<'a>>>,
) -> Vec<Statement<'a>> {
    let (begin, mut statements) = (cursor.peek(), Vec::new());
    if cursor.expect("BEGIN").is_err() {
        cursor.is_lost = true;
    }
    while !cursor.at("END") && !cursor.at_end() && !at_function(cursor) {
        let (start, is_declaration) = (cursor.position, cursor.at_any(TYPES));
        let parsed = match &mut locals {
            Some(locals) if is_declaration && statements.is_empty() => declaration(cursor)
                .map(|local| locals.push(local))
                .and_then(|()| semicolon(cursor)),
            _ if is_declaration => Err(cursor.fail(
                cursor
                    .mismatch("a statement")
                    .help("declarations come first in a function"),
            )),
            _ => cursor.nested(|cursor| statement(cursor, &mut statements)),
        };
        if parsed.is_err() {
            cursor.recover(start, |cursor| {
                at_boundary(cursor) && !cursor.previous().is("REF")
            });
        }
        if parsed.is_err() && is_declaration {
            cursor.doubt_names_since(start);
        }
    }
    cursor.close_block("END", begin);
    statements
}

fn semicolon(cursor: &mut Cursor<'_, '_>) -> Parsed<()> {
    cursor.semicolon(at_boundary(cursor))
}

fn statement<'a>(cursor: &mut Cursor<'a, '_>, statements: &mut Vec<Statement<'a>>) -> Parsed<()> {
    let first = cursor.peek();
    let condition =
        |cursor: &mut Cursor<'a, '_>| Expr::parse_heading(cursor, "BEGIN", &[], |it| it.at("END"));
    let statement = if cursor.eat("IF") {
        let (condition, then) = (condition(cursor), block(cursor, None));
        Statement::If(
            condition,
            then,
            if cursor.eat("ELSE") {
                alternative(cursor)?
            } else {
                Vec::new()
            },
        )
    } else if cursor.eat("WHILE") || cursor.eat("UNTIL") {
        Statement::Loop {
            condition: condition(cursor),
            is_until: first.is("UNTIL"),
            tests_first: true,
            body: block(cursor, None),
        }
    } else if cursor.eat("DO") {
        let body = block(cursor, None);
        if !cursor.at_any(&["WHILE", "UNTIL"]) {
            return Err(cursor.fail(
                cursor
                    .mismatch("`WHILE` or `UNTIL`")
                    .also(first.span, "to end this `DO`"),
            ));
        }
        Statement::Loop {
            is_until: cursor.advance().is("UNTIL"),
            condition: Expr::parse(cursor)?,
            tests_first: false,
            body,
        }
    } else if cursor.at("BEGIN") {
        cursor.expected("a statement");
        statements.extend(block(cursor, None));
        return Ok(());
    } else {
        statements.push(simple_statement(cursor)?);
        return semicolon(cursor);
    };
    statements.push(statement);
    Ok(())
}

/// What follows `ELSE`.
fn alternative<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Vec<Statement<'a>>> {
    if !cursor.at("IF") {
        return Ok(block(cursor, None));
    }
    cursor.fail(
        cursor
            .mismatch("`BEGIN`")
            .help("write `ELSE BEGIN IF ... END`"),
    );
    let mut statements = Vec::new();
    cursor
        .nested(|cursor| statement(cursor, &mut statements))
        .map(|()| statements)
}

fn simple_statement<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Statement<'a>> {
    let first = cursor.peek();
    if at_call(cursor) {
        return Ok(Statement::Call(
            cursor.advance(),
            cursor.arguments(sum)?,
            cursor.since(first.span),
        ));
    }
    if first.kind != Kind::Name && !first.is("DEREF") {
        return Err(cursor.expected("a statement"));
    }
    let target = place(cursor)?;
    if !cursor.eat(":=") {
        let help = if ["return", "RETURN"].contains(&first.text) {
            Some("assign the result to the function's name")
        } else {
            cursor.at("=").then_some("`=` compares; `:=` assigns")
        };
        return Err(cursor.fail(cursor.mismatch("`:=`").help_if(help)));
    }
    Ok(Statement::Assign(target, sum(cursor)?))
}

fn place<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Place<'a>> {
    let (start, is_deref, name) = (cursor.peek().span, cursor.eat("DEREF"), cursor.name()?);
    let (open, mut indices) = (cursor.peek().span, Vec::new());
    if !is_deref && cursor.eat("[") {
        indices = cursor.separated(",", sum)?;
        cursor.close("]", open)?;
    }
    Ok(Place {
        name,
        is_deref,
        indices,
        span: cursor.since(start),
    })
}

/// The grammar's `expression`, which has a comparison only inside parentheses.
fn sum<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Expr<'a>> {
    let expr = Expr::parse(cursor)?;
    if matches!(&expr.kind, ExprKind::Chain(_, links) if links[0].0.is_any(LOGIC)) {
        cursor.report(Diagnostic::error(
            expr.span,
            "a condition used as a value needs parentheses",
        ));
    }
    Ok(expr)
}
