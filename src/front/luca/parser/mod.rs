//! Luca's declarations. Each function is named after its grammar rule, and recovers from errors in it.

mod expressions;
mod statements;

use super::syntax::{Declaration, Definition, Expr, Name, Procedure, Typed};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::front::cursor::{Cursor, Parsed, Reading};
use crate::front::index::{self, Extent};
use crate::front::terminal::Terminal;
use crate::front::token::{Kind, Lexicon};
use crate::source::{Source, Span};

pub const LEXICON: Lexicon = Lexicon {
    keywords: &[
        Terminal::And,
        Terminal::Array,
        Terminal::Begin,
        Terminal::By,
        Terminal::Class,
        Terminal::Const,
        Terminal::Do,
        Terminal::Else,
        Terminal::End,
        Terminal::EndDo,
        Terminal::EndFor,
        Terminal::EndIf,
        Terminal::EndLoop,
        Terminal::Exit,
        Terminal::Extends,
        Terminal::Float,
        Terminal::For,
        Terminal::Gc,
        Terminal::If,
        Terminal::Isa,
        Terminal::Loop,
        Terminal::Method,
        Terminal::New,
        Terminal::Not,
        Terminal::Of,
        Terminal::Or,
        Terminal::Procedure,
        Terminal::Program,
        Terminal::Read,
        Terminal::Record,
        Terminal::Ref,
        Terminal::Repeat,
        Terminal::Then,
        Terminal::To,
        Terminal::Trunc,
        Terminal::Type,
        Terminal::Until,
        Terminal::Var,
        Terminal::While,
        Terminal::Write,
        Terminal::WriteLn,
    ],
    symbols: &[
        Terminal::Becomes,
        Terminal::LessEqual,
        Terminal::GreaterEqual,
        Terminal::Plus,
        Terminal::Minus,
        Terminal::Star,
        Terminal::Slash,
        Terminal::Percent,
        Terminal::Less,
        Terminal::Greater,
        Terminal::Equal,
        Terminal::Hash,
        Terminal::OpenParen,
        Terminal::CloseParen,
        Terminal::OpenBracket,
        Terminal::CloseBracket,
        Terminal::Semicolon,
        Terminal::Colon,
        Terminal::Comma,
        Terminal::Dot,
        Terminal::At,
        Terminal::Caret,
        Terminal::Backquote,
        Terminal::Apostrophe,
    ],
    declaring: &[
        Terminal::Program,
        Terminal::Var,
        Terminal::Type,
        Terminal::Const,
        Terminal::Procedure,
        Terminal::Method,
    ],
    opening: &[
        Terminal::Begin,
        Terminal::Then,
        Terminal::Else,
        Terminal::Do,
        Terminal::Loop,
        Terminal::Repeat,
    ],
    closing: &[
        Terminal::End,
        Terminal::Else,
        Terminal::EndIf,
        Terminal::EndDo,
        Terminal::EndFor,
        Terminal::EndLoop,
        Terminal::Until,
    ],
    predeclared: &[
        "INTEGER", "REAL", "CHAR", "STRING", "BOOLEAN", "TRUE", "FALSE", "OBJECT", "NIL", "NULL",
        "SELF", "EOF",
    ],
    line_comments: &["$", "--"],
    block_comment: ["(*", "*)"],
    has_bare_point: true,
};

const DECLARATION_KEYWORDS: &[Terminal] = &[
    Terminal::Var,
    Terminal::Type,
    Terminal::Const,
    Terminal::Procedure,
];

pub fn parse<'a>(
    source: &'a Source,
    diagnostics: &mut Diagnostics,
) -> Option<(Procedure<'a>, Reading<'a>)> {
    let mut cursor = Cursor::new(source, &LEXICON, diagnostics);
    let program = program(&mut cursor).ok()?;
    Some((program, cursor.finish()?))
}

fn ends_declaration(cursor: &Cursor<'_, '_>) -> bool {
    cursor.at_any(DECLARATION_KEYWORDS) || cursor.at(Terminal::Begin)
}

/// `program = "PROGRAM" name ";" block "."`
fn program<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Procedure<'a>> {
    let keyword = cursor.peek();
    let heading = if cursor.eat(Terminal::Program) {
        Ok(())
    } else {
        Err(cursor.fail(
            cursor
                .mismatch("`PROGRAM`")
                .help("a program is `PROGRAM Name;`, its declarations, and `BEGIN ... END.`"),
        ))
    };
    let name = match heading {
        Ok(()) => cursor.name(),
        // A program may go on without its heading, but not without more than that.
        Err(reported) if ends_declaration(cursor) => Err(reported),
        Err(reported) => return Err(reported),
    };
    if name.is_err() || cursor.semicolon(ends_declaration(cursor)).is_err() {
        cursor.skip_until(ends_declaration);
    }
    let program = block(
        cursor,
        name.unwrap_or(keyword),
        keyword.span,
        Vec::new(),
        true,
    );
    cursor.close_program(program.end);
    Ok(program)
}

/// `block = declarations "BEGIN" statements "END"`
fn block<'a>(
    cursor: &mut Cursor<'a, '_>,
    name: Name<'a>,
    heading: Span,
    formals: Vec<Typed<'a>>,
    has_all_formals: bool,
) -> Procedure<'a> {
    let declarations = cursor.nested(declarations);
    let (body, end) = statements::body(cursor);
    Procedure {
        name,
        formals,
        has_all_formals,
        declarations,
        body,
        end,
        extent: Extent {
            heading,
            whole: cursor.reach(heading),
        },
    }
}

/// `declarations = { declaration ";" }`
fn declarations<'a>(cursor: &mut Cursor<'a, '_>) -> Vec<Declaration<'a>> {
    let mut declarations = Vec::new();
    loop {
        let start = cursor.position;
        let lacks_keyword = cursor.peek().kind == Kind::Name
            && cursor
                .ahead(1)
                .is_any(&[Terminal::Colon, Terminal::Comma, Terminal::Equal]);
        let finished = if cursor.at_any(DECLARATION_KEYWORDS) {
            declaration(cursor, &mut declarations)
        } else if lacks_keyword {
            let error = Diagnostic::error(
                cursor.peek().span,
                "this declaration has no `VAR`, `TYPE` or `CONST`",
            );
            Err(cursor.fail(
                error
                    .help("each name has its own, as in `VAR a : INTEGER; VAR b : REAL;`")
                    .recurring(),
            ))
        } else if cursor.at(Terminal::Begin)
            || cursor.at_end()
            || statements::at_statement(cursor)
            || cursor.at(Terminal::End)
        {
            return declarations;
        } else {
            Err(cursor.expected("a declaration or `BEGIN`"))
        };
        if finished.is_err() {
            cursor.recover(start, ends_declaration);
            cursor.doubt_names_since(start);
        }
    }
}

/// ```text
/// declaration = "VAR" name annotation
///             | "CONST" name constant
///             | "TYPE" name type_definition
///             | "PROCEDURE" name procedure
/// ```
fn declaration<'a>(
    cursor: &mut Cursor<'a, '_>,
    declarations: &mut Vec<Declaration<'a>>,
) -> Parsed<()> {
    let keyword = cursor.advance();
    let name = cursor.name();
    let definition = if keyword.is(Terminal::Procedure) {
        // Its block is read even if it has no name.
        Ok(Definition::Procedure(Box::new(procedure(
            cursor,
            keyword.span,
            name.unwrap_or(keyword),
        ))))
    } else {
        name?;
        match keyword.terminal() {
            Some(Terminal::Var) => annotation(cursor).map(Definition::Variable),
            Some(Terminal::Const) => constant(cursor),
            _ => type_definition(cursor),
        }
    };
    let failure = definition.as_ref().err().copied();
    if let Ok(name) = name {
        let definition = definition.unwrap_or(Definition::Invalid);
        let whole = cursor.since(keyword.span);
        let (kind, extent) = match &definition {
            Definition::Procedure(procedure) => (index::Kind::Procedure, procedure.extent),
            Definition::Class { end_of_fields, .. } => (
                index::Kind::Class,
                Extent {
                    heading: whole.to(*end_of_fields),
                    whole,
                },
            ),
            _ if keyword.is(Terminal::Var) => (index::Kind::Variable, Extent::without_body(whole)),
            _ if keyword.is(Terminal::Const) => {
                (index::Kind::Constant, Extent::without_body(whole))
            }
            _ => (index::Kind::Type, Extent::without_body(whole)),
        };
        declarations.push(Declaration {
            name,
            definition,
            kind,
            extent,
        });
    }
    match failure {
        Some(reported) => Err(reported),
        None if cursor.is_lost && !cursor.at(Terminal::Semicolon) => Ok(()),
        None => cursor.semicolon(ends_declaration(cursor)),
    }
}

/// `annotation = ":" type_name`
fn annotation<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Name<'a>> {
    if !cursor.eat(Terminal::Colon) {
        return Err(cursor.expected("`:` and a type"));
    }
    type_name(cursor)
}

/// `type_name = name`
fn type_name<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Name<'a>> {
    if cursor.peek().kind == Kind::Name {
        return cursor.name();
    }
    let is_definition = cursor.at_any(&[
        Terminal::Array,
        Terminal::Record,
        Terminal::Ref,
        Terminal::Class,
    ]);
    Err(cursor.fail(
        cursor
            .mismatch("the name of a type")
            .help_if(is_definition.then_some("name it first: `TYPE T = ...;`")),
    ))
}

/// `constant = annotation "=" expression`
fn constant<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Definition<'a>> {
    let ty = annotation(cursor)?;
    cursor.expect(Terminal::Equal)?;
    Ok(Definition::Constant(ty, Expr::parse(cursor)?))
}

/// ```text
/// type_definition = "=" ( "ARRAY" expression "OF" type_name
///                       | "RECORD" fields
///                       | "REF" type_name
///                       | "CLASS" [ "EXTENDS" type_name ] fields methods )
/// ```
fn type_definition<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Definition<'a>> {
    cursor.expect(Terminal::Equal)?;
    Ok(if cursor.eat(Terminal::Array) {
        let count = Expr::parse(cursor)?;
        cursor.expect(Terminal::Of)?;
        Definition::Array(count, type_name(cursor)?)
    } else if cursor.eat(Terminal::Record) {
        Definition::Record(typed_list(cursor, [Terminal::OpenBracket, Terminal::CloseBracket]).0)
    } else if cursor.eat(Terminal::Ref) {
        Definition::Ref(type_name(cursor)?)
    } else if cursor.eat(Terminal::Class) {
        let mut parent = None;
        if cursor.eat(Terminal::Extends) {
            parent = Some(type_name(cursor)?);
        }
        Definition::Class {
            parent,
            fields: typed_list(cursor, [Terminal::OpenBracket, Terminal::CloseBracket]).0,
            end_of_fields: cursor.previous().span,
            methods: methods(cursor)?,
        }
    } else {
        let error = cursor.mismatch("`ARRAY`, `RECORD`, `REF` or `CLASS`");
        let is_alias = cursor.peek().kind == Kind::Name;
        return Err(
            cursor.fail(error.help_if(is_alias.then_some("a type cannot be given a second name")))
        );
    })
}

/// Fields in `[ ]` or formals in `( )`, and whether they are all there.
///
/// ```text
/// fields  = "[" [ typed_item { ";" typed_item } [ ";" ] ] "]"
/// formals = "(" [ typed_item { ";" typed_item } ] ")"
/// ```
fn typed_list<'a>(
    cursor: &mut Cursor<'a, '_>,
    [open, close]: [Terminal; 2],
) -> (Vec<Typed<'a>>, bool) {
    let mut items = Vec::new();
    let opened = cursor.expect(open);
    let mut is_whole = opened.is_ok();
    let is_over = |cursor: &Cursor<'_, '_>| {
        cursor.at_any(&[
            close,
            Terminal::Begin,
            Terminal::Type,
            Terminal::Procedure,
            Terminal::Method,
        ]) || cursor.at_end()
            || (close == Terminal::CloseBracket
                && cursor.at_any(&[Terminal::Var, Terminal::OpenBracket]))
    };
    while !is_over(cursor) && (opened.is_ok() || cursor.ahead(1).is(Terminal::Colon)) {
        let start = cursor.position;
        if typed_item(cursor, &mut items, is_over).is_err() {
            cursor.recover(start, is_over);
            cursor.doubt_names_since(start);
            is_whole = false;
        }
    }
    let closed = if let Ok(open) = opened {
        cursor.close(close, open).is_ok()
    } else {
        cursor.eat(close)
    };
    (items, is_whole && closed)
}

/// `[ "VAR" ] name ":" name`, and the `;` after it unless the list `is_over`.
fn typed_item<'a>(
    cursor: &mut Cursor<'a, '_>,
    items: &mut Vec<Typed<'a>>,
    is_over: impl Fn(&Cursor<'_, '_>) -> bool,
) -> Parsed<()> {
    let start = cursor.peek().span;
    let is_var = cursor.eat(Terminal::Var);
    let name = cursor.name()?;
    let ty = annotation(cursor)?;
    items.push(Typed {
        name,
        ty,
        is_var,
        span: cursor.since(start),
    });
    if is_over(cursor) {
        return Ok(());
    }
    cursor.semicolon(cursor.peek().kind == Kind::Name)
}

/// ```text
/// methods = "[" [ method { ";" method } [ ";" ] ] "]"
/// method  = "METHOD" name procedure
/// ```
fn methods<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Vec<Procedure<'a>>> {
    let open = cursor.peek().span;
    let mut methods = Vec::new();
    if !cursor.eat(Terminal::OpenBracket) {
        cursor.fail(
            cursor
                .mismatch("`[` and the methods")
                .help("a class has two lists, `[fields] [methods]`; either may be empty"),
        );
    }
    while cursor.at(Terminal::Method) {
        let keyword = cursor.advance();
        let name = cursor.name().unwrap_or(keyword);
        methods.push(procedure(cursor, keyword.span, name));
        if !cursor.at(Terminal::CloseBracket) && !cursor.is_lost || cursor.at(Terminal::Semicolon) {
            cursor.semicolon(cursor.at(Terminal::Method))?;
        }
    }
    _ = cursor.close(Terminal::CloseBracket, open);
    Ok(methods)
}

/// `procedure = formals [ ";" ] block`
fn procedure<'a>(cursor: &mut Cursor<'a, '_>, keyword: Span, name: Name<'a>) -> Procedure<'a> {
    cursor.is_lost = false;
    if name.kind != Kind::Name {
        cursor.skip_until(|cursor| cursor.at(Terminal::OpenParen) || ends_declaration(cursor));
    }
    let (formals, has_all_formals) =
        typed_list(cursor, [Terminal::OpenParen, Terminal::CloseParen]);
    let heading = cursor.since(keyword);
    cursor.eat(Terminal::Semicolon);
    block(cursor, name, heading, formals, has_all_formals)
}
