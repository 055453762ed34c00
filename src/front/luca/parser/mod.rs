//! Luca's declarations. Each function is named after its grammar rule, and recovers from errors in it.

mod expressions;
mod statements;

use super::syntax::{Declaration, Definition, Expr, Name, Procedure, Typed};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::front::cursor::{Cursor, Parsed, SkippedNames};
use crate::front::lexer::{Kind, Lexicon};
use crate::source::Source;

pub const LEXICON: Lexicon = Lexicon {
    keywords: &[
        "AND",
        "ARRAY",
        "BEGIN",
        "BY",
        "CLASS",
        "CONST",
        "DO",
        "ELSE",
        "END",
        "ENDDO",
        "ENDFOR",
        "ENDIF",
        "ENDLOOP",
        "EXIT",
        "EXTENDS",
        "FLOAT",
        "FOR",
        "GC",
        "IF",
        "ISA",
        "LOOP",
        "METHOD",
        "NEW",
        "NOT",
        "OF",
        "OR",
        "PROCEDURE",
        "PROGRAM",
        "READ",
        "RECORD",
        "REF",
        "REPEAT",
        "THEN",
        "TO",
        "TRUNC",
        "TYPE",
        "UNTIL",
        "VAR",
        "WHILE",
        "WRITE",
        "WRITELN",
    ],
    symbols: &[
        ":=", "<=", ">=", "+", "-", "*", "/", "%", "<", ">", "=", "#", "(", ")", "[", "]", ";",
        ":", ",", ".", "@", "^", "`", "'",
    ],
    slips: &[
        ("!=", "#"),
        ("<>", "#"),
        ("==", "="),
        ("&&", "AND"),
        ("||", "OR"),
        ("MOD", "%"),
        ("DIV", "/"),
        ("ENDWHILE", "ENDDO"),
    ],
    declaring: &["PROGRAM", "VAR", "TYPE", "CONST", "PROCEDURE", "METHOD"],
    predeclared: &[
        "INTEGER", "REAL", "CHAR", "STRING", "BOOLEAN", "TRUE", "FALSE", "OBJECT", "NIL", "NULL",
        "SELF",
    ],
    line_comments: &["$", "--"],
    block_comment: ["(*", "*)"],
    has_bare_point: true,
};

const DECLARATION_KEYWORDS: &[&str] = &["VAR", "TYPE", "CONST", "PROCEDURE"];

pub fn parse<'a>(
    source: &'a Source,
    diagnostics: &mut Diagnostics,
) -> Option<(Procedure<'a>, SkippedNames<'a>)> {
    let mut cursor = Cursor::new(source, &LEXICON, diagnostics);
    let program = program(&mut cursor).ok()?;
    Some((program, cursor.finish()?))
}

fn ends_declaration(cursor: &Cursor<'_, '_>) -> bool {
    cursor.at_any(DECLARATION_KEYWORDS) || cursor.at("BEGIN")
}

fn program<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Procedure<'a>> {
    let keyword = cursor.peek();
    let name = cursor.expect("PROGRAM").and_then(|_| cursor.name());
    if !keyword.is("PROGRAM") && !ends_declaration(cursor) {
        return Err(cursor.expected("`PROGRAM`"));
    }
    if name.is_err() || cursor.semicolon(ends_declaration(cursor)).is_err() {
        cursor.skip_until(ends_declaration);
    }
    let program = block(cursor, name.unwrap_or(keyword), Vec::new(), true);
    cursor.close_program(program.end);
    Ok(program)
}

fn block<'a>(
    cursor: &mut Cursor<'a, '_>,
    name: Name<'a>,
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
    }
}

fn declarations<'a>(cursor: &mut Cursor<'a, '_>) -> Vec<Declaration<'a>> {
    let mut declarations = Vec::new();
    loop {
        let start = cursor.position;
        let lacks_keyword =
            cursor.peek().kind == Kind::Name && cursor.ahead(1).is_any(&[":", ",", "="]);
        let finished = if cursor.at_any(DECLARATION_KEYWORDS) {
            declaration(cursor, &mut declarations)
        } else if lacks_keyword {
            Err(cursor.fail(
                cursor
                    .mismatch("a declaration or `BEGIN`")
                    .help("each name has its own `VAR`, `TYPE` or `CONST`"),
            ))
        } else if cursor.at("BEGIN")
            || cursor.at_end()
            || statements::at_statement(cursor)
            || cursor.at("END")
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

fn declaration<'a>(
    cursor: &mut Cursor<'a, '_>,
    declarations: &mut Vec<Declaration<'a>>,
) -> Parsed<()> {
    let keyword = cursor.advance();
    let name = cursor.name();
    let definition = match keyword.text {
        "PROCEDURE" => Ok(Definition::Procedure(Box::new(procedure(
            cursor,
            *name.as_ref().unwrap_or(&keyword),
        )))),
        _ if name.is_err() => return name.map(drop),
        "VAR" => annotation(cursor).map(Definition::Variable),
        "CONST" => constant(cursor),
        _ => cursor.expect("=").and_then(|_| type_definition(cursor)),
    };
    let (definition, parsed) =
        definition.map_or_else(|error| (Definition::Invalid, Err(error)), |it| (it, Ok(())));
    declarations.extend(name.map(|name| Declaration { name, definition }));
    parsed.and_then(|()| {
        if cursor.is_lost && !cursor.at(";") {
            Ok(())
        } else {
            cursor.semicolon(ends_declaration(cursor))
        }
    })
}

/// `':' ident`
fn annotation<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Name<'a>> {
    if !cursor.eat(":") {
        return Err(cursor.fail(
            cursor
                .mismatch("`:` and a type")
                .help_if(cursor.at(",").then_some("declare each name by itself")),
        ));
    }
    type_name(cursor)
}

fn type_name<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Name<'a>> {
    if cursor.peek().kind == Kind::Name {
        return cursor.name();
    }
    let is_definition = cursor.at_any(&["ARRAY", "RECORD", "REF", "CLASS"]);
    Err(cursor.fail(
        cursor
            .mismatch("the name of a type")
            .help_if(is_definition.then_some("name it first: `TYPE T = ...;`")),
    ))
}

fn constant<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Definition<'a>> {
    let ty = annotation(cursor)?;
    cursor.expect("=")?;
    Ok(Definition::Constant(ty, Expr::parse(cursor)?))
}

fn type_definition<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Definition<'a>> {
    Ok(if cursor.eat("ARRAY") {
        let count = Expr::parse(cursor)?;
        cursor.expect("OF")?;
        Definition::Array(count, type_name(cursor)?)
    } else if cursor.eat("RECORD") {
        Definition::Record(typed_list(cursor, ["[", "]"]).0)
    } else if cursor.eat("REF") {
        Definition::Ref(type_name(cursor)?)
    } else if cursor.eat("CLASS") {
        let parent = cursor
            .eat("EXTENDS")
            .then(|| type_name(cursor))
            .transpose()?;
        Definition::Class {
            parent,
            fields: typed_list(cursor, ["[", "]"]).0,
            methods: methods(cursor)?,
        }
    } else {
        return Err(cursor.expected("`ARRAY`, `RECORD`, `REF` or `CLASS`"));
    })
}

/// Fields in `[ ]` or formals in `( )`, and whether they are all there.
fn typed_list<'a>(cursor: &mut Cursor<'a, '_>, [open, close]: [&str; 2]) -> (Vec<Typed<'a>>, bool) {
    let (mut items, opened) = (Vec::new(), cursor.expect(open));
    let mut is_whole = opened.is_ok();
    let is_over = |cursor: &Cursor<'_, '_>| {
        cursor.at_any(&[close, "BEGIN", "TYPE", "PROCEDURE", "METHOD"])
            || cursor.at_end()
            || (close == "]" && cursor.at_any(&["VAR", "["]))
    };
    while !is_over(cursor) && (opened.is_ok() || cursor.ahead(1).is(":")) {
        let (start, is_var) = (cursor.position, cursor.eat("VAR"));
        let item = cursor.name().and_then(|name| {
            Ok(Typed {
                name,
                ty: annotation(cursor)?,
                is_var,
            })
        });
        let separated = item
            .map(|item| items.push(item))
            .and_then(|()| match cursor.peek() {
                _ if is_over(cursor) => Ok(()),
                next if next.is(",") => {
                    cursor.expected("`;`");
                    cursor.advance();
                    Ok(())
                }
                next => cursor.semicolon(next.kind == Kind::Name),
            });
        if separated.is_err() {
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

fn methods<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Vec<Procedure<'a>>> {
    let (open, mut methods) = (cursor.peek().span, Vec::new());
    if !cursor.eat("[") {
        cursor.fail(
            cursor
                .mismatch("`[` and the methods")
                .help("a class has two lists, `[fields] [methods]`; either may be empty"),
        );
    }
    while cursor.at("METHOD") {
        let keyword = cursor.advance();
        let name = cursor.name().unwrap_or(keyword);
        methods.push(procedure(cursor, name));
        if !cursor.at("]") && !cursor.is_lost || cursor.at(";") {
            cursor.semicolon(cursor.at("METHOD"))?;
        }
    }
    _ = cursor.close("]", open);
    Ok(methods)
}

fn procedure<'a>(cursor: &mut Cursor<'a, '_>, name: Name<'a>) -> Procedure<'a> {
    cursor.is_lost = false;
    if name.kind != Kind::Name {
        cursor.skip_until(|cursor| cursor.at("(") || ends_declaration(cursor));
    }
    let (formals, has_all_formals) = typed_list(cursor, ["(", ")"]);
    if cursor.at(":") {
        cursor.fail(
            Diagnostic::error(cursor.peek().span, "a procedure has no result")
                .help("pass one back through a VAR formal"),
        );
        cursor.skip_until(ends_declaration);
    }
    cursor.eat(";");
    block(cursor, name, formals, has_all_formals)
}
