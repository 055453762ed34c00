//! LVM text to a [`Module`]. Only the form is checked here; the meaning is the verifier's.

mod code;
mod names;
mod row;
pub mod scan;
pub mod stream;
mod symbols;

use super::Module;
use super::symbol::{MAIN_NAME, Symbol, SymbolKind};
use crate::diagnostic::{Checked, Diagnostic, Diagnostics};
use crate::machine::WordSize;
use crate::source::Span;
use row::{Row, mismatch};
use scan::{Node, Scanner, Token};

pub fn read(text: &str, word: WordSize, diagnostics: &mut Diagnostics) -> Option<Module> {
    let tree = tree(text, diagnostics);
    let tree = diagnostics.take(tree)?;
    let [(symbol_rows, _), (code_rows, code_span)] = diagnostics.take(sections(text, &tree))?;
    let mut asides = code::Asides::default();
    let mut symbols = symbols::table(text, symbol_rows, word, &mut asides.claims, diagnostics);
    let code = code::section(text, code_rows, code_span, word, &mut asides, diagnostics)?;

    for (body, name) in &code.bodies {
        if name
            .as_deref()
            .map_or(body.procedure == code.main, |name| name == MAIN_NAME)
        {
            let kind = SymbolKind::empty_procedure();
            symbols.entry(body.procedure).or_insert(Symbol {
                name: MAIN_NAME.into(),
                origin: body.begin,
                level: 0,
                kind,
            });
        }
    }
    names::check(&asides.mentions, &symbols, diagnostics);
    let bodies: Vec<_> = code.bodies.into_iter().map(|(body, _)| body).collect();
    let main = bodies
        .iter()
        .map(|body| body.procedure)
        .find(|id| symbols.get(id).is_some_and(|it| it.name == MAIN_NAME));
    let missing = || {
        Diagnostic::error(code_rows[0].span, "the program has no `$MAIN`")
            .help("execution starts at its `begin`")
    };
    let main = diagnostics.take(main.ok_or_else(missing))?;
    Some(Module {
        debug: Default::default(),
        claims: asides.claims,
        symbols,
        bodies,
        main,
    })
}

pub fn starts_like_lvm(text: &str) -> bool {
    Scanner::new(text.as_bytes())
        .map(|(token, _)| token)
        .take(2)
        .eq([Token::Open; 2])
}

fn tree(text: &str, diagnostics: &mut Diagnostics) -> Checked<Node> {
    const START: &str = "`(` to start an LVM program";
    let mut scanner = Scanner::new(text.as_bytes());
    let tree = match scanner.next() {
        Some((Token::Open, open)) => scan::list(text, &mut scanner, open, 1)?,
        Some((_, span)) => {
            return Err(scan::atom(text, span)
                .err()
                .unwrap_or_else(|| mismatch(text, span, START)));
        }
        None => {
            return Err(Diagnostic::error(
                Span::default(),
                format!("expected {START}, found only comments"),
            ));
        }
    };
    for (token, span) in scanner {
        if token != Token::Close {
            let close = Span {
                start: tree.span.end - 1,
                end: tree.span.end,
            };
            return Err(
                mismatch(text, span, "the end of the file").also(close, "the program ends here")
            );
        }
        diagnostics.push(Diagnostic::warning(span, "this `)` closes nothing").help("delete it"));
    }
    Ok(tree)
}

fn sections<'a>(text: &'a str, tree: &'a Node) -> Checked<[(&'a [Node], Span); 2]> {
    let mut program = Row::new(text, tree, "a program")?;
    let mut section = |what| {
        let node = program.node(what)?;
        node.items
            .as_deref()
            .map(|rows| (rows, node.span))
            .ok_or_else(|| program.wrong(what))
    };
    let both = [
        section("the symbol table in parentheses")?,
        section("the instructions in parentheses")?,
    ];
    program.finish()?;
    Ok(both)
}
