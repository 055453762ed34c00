//! NQC's grammar. Each function is named after its rule, and recovers at declarations and statements.

use super::surprises::LOGIC;
use super::syntax::{Expr, ExprKind, Function, Operand, Place, Statement, Variable};
use super::tree::Type;
use crate::diagnostic::{Diagnostic, Diagnostics, types_too_deep};
use crate::front::cursor::{Cursor, Parsed, Reading, Reported};
use crate::front::expression;
use crate::front::index::Extent;
use crate::front::terminal::Terminal;
use crate::front::token::{Kind, Lexicon};
use crate::limits::MAX_TYPE_DEPTH;
use crate::source::Source;

pub const LEXICON: Lexicon = Lexicon {
    keywords: &[
        Terminal::Atoi,
        Terminal::Begin,
        Terminal::Deref,
        Terminal::Do,
        Terminal::Else,
        Terminal::End,
        Terminal::If,
        Terminal::Int,
        Terminal::Read,
        Terminal::Ref,
        Terminal::Str,
        Terminal::Until,
        Terminal::Void,
        Terminal::While,
        Terminal::WriteI,
        Terminal::WriteS,
    ],
    symbols: &[
        Terminal::Becomes,
        Terminal::LessEqual,
        Terminal::GreaterEqual,
        Terminal::BangEqual,
        Terminal::DoubleAmpersand,
        Terminal::DoubleBar,
        Terminal::Plus,
        Terminal::Minus,
        Terminal::Star,
        Terminal::Slash,
        Terminal::Percent,
        Terminal::Less,
        Terminal::Greater,
        Terminal::Equal,
        Terminal::Bang,
        Terminal::Ampersand,
        Terminal::OpenParen,
        Terminal::CloseParen,
        Terminal::OpenBracket,
        Terminal::CloseBracket,
        Terminal::Semicolon,
        Terminal::Comma,
    ],
    declaring: &[Terminal::Int, Terminal::Str, Terminal::Void],
    opening: &[Terminal::Begin],
    closing: &[Terminal::End],
    predeclared: &["NIL"],
    line_comments: &[],
    block_comment: ["/*", "*/"],
    has_bare_point: false,
};

const BUILT_IN: &[Terminal] = &[
    Terminal::Read,
    Terminal::Atoi,
    Terminal::WriteI,
    Terminal::WriteS,
];
const TYPES: &[Terminal] = &[Terminal::Int, Terminal::Str, Terminal::Ref];

impl<'a> expression::Operand<'a> for Operand<'a> {
    const LEVELS: &'static [&'static [Terminal]] = &[
        LOGIC,
        &[Terminal::Plus, Terminal::Minus],
        &[Terminal::Star, Terminal::Slash, Terminal::Percent],
    ];
    const PREFIXES: &'static [Terminal] = &[Terminal::Minus, Terminal::Bang];
    const PREFIX_LEVEL: usize = 1;

    /// `operand = ... | call | "&" place | place`
    fn parse(cursor: &mut Cursor<'a, '_>) -> Parsed<Self> {
        match cursor.peek() {
            _ if at_call(cursor) => Ok(Self::Call(cursor.advance(), cursor.arguments(sum)?)),
            _ if cursor.eat(Terminal::Ampersand) => place(cursor).map(Self::AddressOf),
            first if first.kind == Kind::Name || first.is(Terminal::Deref) => {
                place(cursor).map(Self::Place)
            }
            _ => Err(cursor.expected("an expression")),
        }
    }
}

/// `program = { function }`
pub fn parse<'a>(
    source: &'a Source,
    diagnostics: &mut Diagnostics,
) -> Option<(Vec<Function<'a>>, Reading<'a>)> {
    let mut cursor = Cursor::new(source, &LEXICON, diagnostics);
    let mut functions = Vec::new();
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
        .take_while(|&ahead| cursor.ahead(ahead).is(Terminal::Ref))
        .count();
    cursor
        .ahead(refs)
        .is_any(&[Terminal::Int, Terminal::Str, Terminal::Void])
        && cursor.ahead(refs + 2).is(Terminal::OpenParen)
}

fn at_call(cursor: &Cursor<'_, '_>) -> bool {
    cursor.at_any(BUILT_IN)
        || (cursor.peek().kind == Kind::Name && cursor.ahead(1).is(Terminal::OpenParen))
}

fn at_boundary(cursor: &Cursor<'_, '_>) -> bool {
    let is_statement = cursor.at_plain_statement()
        || cursor.at_any(&[
            Terminal::If,
            Terminal::While,
            Terminal::Until,
            Terminal::Do,
            Terminal::WriteI,
            Terminal::WriteS,
        ]);
    is_statement
        || cursor.at_any(&[Terminal::Begin, Terminal::End, Terminal::Void])
        || cursor.at_any(TYPES)
}

/// ```text
/// function = ( "VOID" | data_type ) name "(" [ formal { "," formal } ] ")" block
/// formal   = data_type name
/// ```
fn function<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Function<'a>> {
    if !cursor.at(Terminal::Void) && !cursor.at_any(TYPES) {
        return Err(if cursor.is_lost {
            Reported
        } else {
            cursor.expected("a function")
        });
    }
    let first = cursor.peek().span;
    let result = if cursor.eat(Terminal::Void) {
        None
    } else {
        Some(data_type(cursor)?)
    };
    let name = cursor.name()?;
    let start = cursor.position;
    if cursor.at_any(&[
        Terminal::Semicolon,
        Terminal::OpenBracket,
        Terminal::Comma,
        Terminal::Becomes,
    ]) {
        return Err(cursor.fail(cursor.mismatch("`(`").help(
            "NQC has no global variables; declare it in a function, and pass it or a pointer to it",
        )));
    }
    cursor.is_lost = false;
    let formals = cursor
        .arguments(|cursor| {
            let start = cursor.peek().span;
            Ok(Variable {
                ty: data_type(cursor)?,
                name: cursor.name()?,
                sizes: Vec::new(),
                span: cursor.since(start),
            })
        })
        .ok();
    if formals.is_none() {
        cursor.skip_until(|cursor| cursor.at(Terminal::Begin));
        cursor.doubt_names_since(start);
    }
    let heading = cursor.since(first);
    let mut locals = Vec::new();
    let body = block(cursor, Some(&mut locals));
    Ok(Function {
        name,
        result,
        formals,
        locals,
        body,
        end: cursor.previous().span,
        extent: Extent {
            heading,
            whole: cursor.reach(heading),
        },
    })
}

/// `data_type = { "REF" } ( "INT" | "STR" )`
fn data_type(cursor: &mut Cursor<'_, '_>) -> Parsed<Type> {
    let mut refs = 0;
    while cursor.eat(Terminal::Ref) {
        refs += 1;
    }
    if refs > MAX_TYPE_DEPTH {
        return Err(cursor.fail(types_too_deep(cursor.peek().span)));
    }
    if !cursor.at_any(&[Terminal::Int, Terminal::Str]) {
        return Err(cursor.expected("`INT`, `STR` or `REF`"));
    }
    Ok(Type {
        refs,
        is_text: cursor.advance().is(Terminal::Str),
    })
}

/// `local = declaration ";"`
fn local<'a>(cursor: &mut Cursor<'a, '_>, locals: &mut Vec<Variable<'a>>) -> Parsed<()> {
    locals.push(declaration(cursor)?);
    semicolon(cursor)
}

/// `declaration = data_type name [ "[" integer [ "," integer ] "]" ]`
fn declaration<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Variable<'a>> {
    let start = cursor.peek().span;
    let ty = data_type(cursor)?;
    let name = cursor.name()?;
    let open = cursor.peek().span;
    let mut sizes = Vec::new();
    if cursor.eat(Terminal::OpenBracket) {
        sizes.push(cursor.integer()?);
        if cursor.eat(Terminal::Comma) {
            sizes.push(cursor.integer()?);
        }
        cursor.close(Terminal::CloseBracket, open)?;
    }
    Ok(Variable {
        name,
        ty,
        sizes,
        span: cursor.since(start),
    })
}

/// Only that of a function has `locals`.
///
/// `block = "BEGIN" { local } { statement } "END"`
fn block<'a>(
    cursor: &mut Cursor<'a, '_>,
    mut locals: Option<&mut Vec<Variable<'a>>>,
) -> Vec<Statement<'a>> {
    let begin = cursor.peek();
    let mut statements = Vec::new();
    if cursor.expect(Terminal::Begin).is_err() {
        cursor.is_lost = true;
    }
    while !cursor.at(Terminal::End) && !cursor.at_end() && !at_function(cursor) {
        let start = cursor.position;
        let is_declaration = cursor.at_any(TYPES);
        let is_loop = cursor.at(Terminal::Do);
        let parsed = match &mut locals {
            Some(locals) if is_declaration && statements.is_empty() => local(cursor, locals),
            _ if is_declaration => Err(cursor.fail(
                cursor
                    .mismatch("a statement")
                    .help("declarations come first in a function"),
            )),
            _ => cursor.nested(|cursor| statement(cursor, &mut statements)),
        };
        let recover = |cursor: &mut Cursor<'a, '_>| {
            cursor.recover(start, |cursor| {
                at_boundary(cursor) && !cursor.previous().is(Terminal::Ref)
            });
        };
        if parsed.is_err() && is_declaration {
            recover(cursor);
            cursor.doubt_names_since(start);
        } else if parsed.is_err() {
            // The body of a `DO` that lacks its end has been kept.
            let unread = if is_loop { cursor.position } else { start };
            statements.push(Statement::Broken(Expr::remains(cursor, unread, recover)));
        }
    }
    cursor.close_block(Terminal::End, begin);
    statements
}

fn semicolon(cursor: &mut Cursor<'_, '_>) -> Parsed<()> {
    cursor.semicolon(at_boundary(cursor))
}

/// ```text
/// statement = "IF" condition block [ "ELSE" block ]
///           | ( "WHILE" | "UNTIL" ) condition block
///           | "DO" block ( "WHILE" | "UNTIL" ) condition
///           | simple_statement ";"
/// ```
fn statement<'a>(cursor: &mut Cursor<'a, '_>, statements: &mut Vec<Statement<'a>>) -> Parsed<()> {
    let first = cursor.peek();
    let condition = |cursor: &mut Cursor<'a, '_>| {
        Expr::parse_heading(cursor, Terminal::Begin, &[], |it| it.at(Terminal::End))
    };
    let statement = if cursor.eat(Terminal::If) {
        let condition = condition(cursor);
        let then = block(cursor, None);
        Statement::If(
            condition,
            then,
            if cursor.eat(Terminal::Else) {
                block(cursor, None)
            } else {
                Vec::new()
            },
        )
    } else if cursor.eat(Terminal::While) || cursor.eat(Terminal::Until) {
        Statement::Loop {
            condition: condition(cursor),
            is_until: first.is(Terminal::Until),
            tests_first: true,
            body: block(cursor, None),
        }
    } else if cursor.eat(Terminal::Do) {
        let body = block(cursor, None);
        if !cursor.at_any(&[Terminal::While, Terminal::Until]) {
            statements.extend(body);
            return Err(cursor.fail(
                cursor
                    .mismatch("`WHILE` or `UNTIL`")
                    .also(first.span, "to end this `DO`"),
            ));
        }
        Statement::Loop {
            is_until: cursor.advance().is(Terminal::Until),
            condition: Expr::parse_last(cursor, at_boundary),
            tests_first: false,
            body,
        }
    } else if cursor.at(Terminal::Begin) {
        cursor.expected("a statement");
        statements.extend(block(cursor, None));
        return Ok(());
    } else {
        let statement = simple_statement(cursor)?;
        semicolon(cursor)?;
        statement
    };
    statements.push(statement);
    Ok(())
}

/// ```text
/// simple_statement = place ":=" sum | call
/// call             = name "(" [ sum { "," sum } ] ")"
/// ```
fn simple_statement<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Statement<'a>> {
    let first = cursor.peek();
    if at_call(cursor) {
        return Ok(Statement::Call(
            cursor.advance(),
            cursor.arguments(sum)?,
            cursor.since(first.span),
        ));
    }
    if first.kind != Kind::Name && !first.is(Terminal::Deref) {
        return Err(cursor.expected("a statement"));
    }
    let target = place(cursor)?;
    if !cursor.eat(Terminal::Becomes) {
        let help = cursor
            .at(Terminal::Semicolon)
            .then_some("a call needs parentheses, even with nothing in them");
        return Err(cursor.fail(cursor.unfinished("`:=` or `(`").help_if(help)));
    }
    Ok(Statement::Assign(target, sum(cursor)?))
}

/// `place = name [ "[" sum { "," sum } "]" ] | "DEREF" name`
fn place<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Place<'a>> {
    let start = cursor.peek().span;
    let is_deref = cursor.eat(Terminal::Deref);
    let name = cursor.name()?;
    let open = cursor.peek().span;
    let mut indices = Vec::new();
    if !is_deref && cursor.eat(Terminal::OpenBracket) {
        indices = cursor.separated(Terminal::Comma, sum)?;
        cursor.close(Terminal::CloseBracket, open)?;
    }
    Ok(Place {
        name,
        is_deref,
        indices,
        span: cursor.since(start),
    })
}

/// `sum = product { ( "+" | "-" ) product }`: it has a comparison only inside parentheses.
fn sum<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Expr<'a>> {
    let expr = Expr::parse(cursor)?;
    if matches!(&expr.kind, ExprKind::Chain(_, links) if links[0].0.is_any(LOGIC)) {
        let error = Diagnostic::error(expr.span, "a condition used as a value needs parentheses");
        cursor.report(error.fix(expr.span, format!("({})", cursor.text_of(expr.span))));
    }
    Ok(expr)
}
