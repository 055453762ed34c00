//! Luca's operators and designators.

use crate::diagnostic::Diagnostic;
use crate::front::cursor::{Cursor, Parsed};
use crate::front::expression;
use crate::front::lexer::Kind;
use crate::front::luca::syntax::{Designator, Expr, Operand, Selector};

impl<'a> expression::Operand<'a> for Operand<'a> {
    const LEVELS: &'static [&'static [&'static str]] = &[
        &["OR"],
        &["AND"],
        &["<", "<=", "=", "#", ">=", ">", "ISA"],
        &["+", "-"],
        &["*", "/", "%"],
    ];
    const PREFIXES: &'static [&'static str] = &["-", "NOT", "TRUNC", "FLOAT"];

    fn parse(cursor: &mut Cursor<'a, '_>) -> Parsed<Self> {
        if cursor.eat("NEW") {
            return super::type_name(cursor).map(Self::New);
        }
        if cursor.peek().kind != Kind::Name {
            return Err(cursor.expected("an expression"));
        }
        let designator = designator(cursor)?;
        if cursor.at("(") && !cursor.at_line_start() {
            let error =
                Diagnostic::error(designator.span(), "a call cannot be part of an expression");
            return Err(
                cursor.fail(error.help("a procedure passes its result back through a VAR formal"))
            );
        }
        Ok(Self::Designator(designator))
    }
}

pub fn designator<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Designator<'a>> {
    let (name, mut selectors) = (cursor.name()?, Vec::new());
    while cursor.at_any(&["[", ".", "@", "`", "'", "^"]) {
        let mark = cursor.advance();
        let selector = match mark.text {
            "[" => {
                let index = Expr::parse(cursor)?;
                if cursor.at(",") {
                    return Err(cursor.fail(
                        cursor
                            .mismatch("`]`")
                            .help("each index has its own brackets: `a[i][j]`"),
                    ));
                }
                cursor
                    .close("]", mark.span)
                    .map(|()| Selector::Index(index))?
            }
            "." => Selector::Field(cursor.name()?),
            "@" => Selector::Member(cursor.name()?),
            "^" => Selector::Follow,
            _ => Selector::Cast(cursor.name()?),
        };
        selectors.push((selector, cursor.since(mark.span)));
    }
    Ok(Designator { name, selectors })
}
