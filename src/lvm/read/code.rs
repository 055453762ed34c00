//! Reads the instructions and groups them into procedures.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::names::Mention;
use super::row::Row;
use super::scan::Node;
use crate::diagnostic::{Checked, Diagnostic, Diagnostics};
use crate::lvm::claims::{Claim, Claims, Frame, Info};
use crate::lvm::instruction::{Format, Naming, Op};
use crate::lvm::symbol::SymbolId;
use crate::lvm::{Body, Instruction, Origin};
use crate::machine::{Constant, Number, WordSize};
use crate::source::Span;

static PROTOTYPES: LazyLock<BTreeMap<String, Op>> = LazyLock::new(|| {
    let older = [
        ("iminus".to_owned(), Op::Negate(Number::Integer)),
        ("rminus".to_owned(), Op::Negate(Number::Real)),
    ];
    Op::prototypes()
        .into_iter()
        .map(|op| (op.mnemonic(), op))
        .chain(older)
        .collect()
});

pub struct Code {
    /// The symbol that `info` gives as the main procedure.
    pub main: SymbolId,
    /// Each body, with the name in its `begin`.
    pub bodies: Vec<(Body, Option<String>)>,
}

/// What the rows say besides their meaning.
#[derive(Default)]
pub struct Asides {
    pub claims: Claims,
    pub mentions: Vec<Mention>,
}

impl Asides {
    /// Takes the Name that may follow a symbol's number.
    fn name(&mut self, symbol: SymbolId, row: &mut Row<'_>) -> Checked<Option<String>> {
        let name = row.optional_name()?;
        let span = row.last;
        let mention = name.clone().map(|name| Mention { symbol, name, span });
        self.mentions.extend(mention);
        Ok(name)
    }
}

enum Line {
    Info { main: SymbolId },
    Begin(SymbolId, Option<String>),
    End(SymbolId),
    Instruction(Op),
}

pub fn section(
    text: &str,
    rows: &[Node],
    whole: Span,
    word: WordSize,
    asides: &mut Asides,
    diagnostics: &mut Diagnostics,
) -> Option<Code> {
    let lines: Vec<_> = rows
        .iter()
        .filter_map(|node| diagnostics.take(line(text, node, word, asides)))
        .collect();
    if diagnostics.has_errors() {
        return None;
    }
    diagnostics.take(group(lines, whole))
}

fn group(lines: Vec<(Line, Origin)>, whole: Span) -> Checked<Code> {
    let mut lines = lines.into_iter();
    let main = match lines.next() {
        Some((Line::Info { main }, _)) => main,
        other => {
            let span = other.map_or(whole, |(_, origin)| origin.span);
            return Err(
                Diagnostic::error(span, "expected `info` as the first instruction")
                    .help("it reads `(info Pos 8 6 Instrs Globals Main Symbols)`"),
            );
        }
    };
    let mut bodies = Vec::new();
    while let Some((first, begin)) = lines.next() {
        let Line::Begin(procedure, name) = first else {
            return Err(Diagnostic::error(begin.span, "expected `begin`")
                .label("this is outside any procedure"));
        };
        let mut code = Vec::new();
        let end = loop {
            match lines.next() {
                Some((Line::Instruction(op), origin)) => code.push(Instruction { op, origin }),
                Some((Line::End(ended), origin)) if ended == procedure => break origin,
                Some((_, origin)) => {
                    let error = Diagnostic::error(
                        origin.span,
                        format!("expected the `end` of procedure {procedure}"),
                    );
                    return Err(error.also(begin.span, "it begins here"));
                }
                None => return Err(Diagnostic::error(begin.span, "this procedure has no `end`")),
            }
        };
        bodies.push((
            Body {
                procedure,
                begin,
                end,
                code,
            },
            name,
        ));
    }
    Ok(Code { main, bodies })
}

fn line(text: &str, node: &Node, word: WordSize, asides: &mut Asides) -> Checked<(Line, Origin)> {
    const FRAMING: [&str; 3] = ["info", "begin", "end"];
    let mut row = Row::new(text, node, "an instruction")?;
    let mnemonic = row.word("an instruction")?;
    let prototype = PROTOTYPES.get(mnemonic);
    if prototype.is_none() && !FRAMING.contains(&mnemonic) {
        return Err(row.unknown(
            "an instruction",
            PROTOTYPES.keys().map(String::as_str).chain(FRAMING),
        ));
    }
    let origin = row.origin()?;
    let line = match (prototype, mnemonic) {
        (Some(prototype), _) if row.remaining() == 0 => {
            let advice = format!(
                "the first number is the source line, and the operands follow: `({mnemonic} line ...)`"
            );
            let op =
                operands(prototype, &mut row, word, asides).map_err(|error| error.help(advice))?;
            Line::Instruction(op)
        }
        (Some(prototype), _) => Line::Instruction(operands(prototype, &mut row, word, asides)?),
        (None, "info") => info(&mut row, &mut asides.claims)?,
        (None, "begin") => {
            let procedure = row.symbol()?;
            let formal_count = row.claim("a count of formals")?;
            let local_count = row.claim("a count of locals")?;
            row.claim("a type")?;
            asides.claims.frames.push(Frame {
                procedure,
                formal_count,
                local_count,
                formal_size: row.claim("a size")?,
                local_size: row.claim("a size")?,
            });
            Line::Begin(procedure, asides.name(procedure, &mut row)?)
        }
        (None, _) => {
            let procedure = row.symbol()?;
            asides.name(procedure, &mut row)?;
            Line::End(procedure)
        }
    };
    row.finish()?;
    Ok((line, origin))
}

fn info(row: &mut Row<'_>, claims: &mut Claims) -> Checked<Line> {
    let major: i64 = row.integer("a major version")?;
    let first = row.last;
    let minor: i64 = row.integer("a minor version")?;
    if major != 8 || !(0..=6).contains(&minor) {
        let error = Diagnostic::error(
            first.to(row.last),
            format!("LVM version {major}.{minor} is not supported"),
        );
        return Err(error.label("expected 8.0 to 8.6"));
    }
    row.claim("a count of instructions")?;
    let globals = row.claim("the size of the globals")?;
    let main = row.symbol()?;
    claims.info = Info {
        globals,
        main: Claim {
            value: main.0.into(),
            span: row.last,
        },
        symbols: row.claim("a count of symbols")?,
    };
    Ok(Line::Info { main })
}

fn operands(prototype: &Op, row: &mut Row<'_>, word: WordSize, asides: &mut Asides) -> Checked<Op> {
    const WIDTH: &str = "a width from 0 to 255";
    Ok(match *prototype {
        Op::Push(Constant::Integer(_)) => Op::Push(Constant::Integer(row.integer("an integer")?)),
        Op::Push(Constant::Real(_)) => Op::Push(Constant::Real(row.real(word)?)),
        Op::Push(Constant::Char(_)) => Op::Push(Constant::Char(row.character()?)),
        Op::Push(Constant::String(_)) => Op::Push(Constant::String(row.string()?)),
        Op::Named(naming, _) => {
            let symbol = row.symbol()?;
            if naming == Naming::Copy {
                asides.claims.copies.push((symbol, row.claim("a size")?));
            }
            asides.name(symbol, row)?;
            Op::Named(naming, symbol)
        }
        Op::Write(Format::Padded { .. }) => Op::Write(Format::Padded {
            width: row.integer(WIDTH)?,
        }),
        Op::Write(Format::Scientific { .. }) => Op::Write(Format::Scientific {
            width: row.integer(WIDTH)?,
            decimals: row.integer("a count of decimals from 0 to 255")?,
        }),
        Op::Branch(when, _) => Op::Branch(when, row.integer("a branch offset")?),
        Op::CheckRange { .. } => Op::CheckRange {
            low: row.integer("a lower bound")?,
            high: row.integer("an upper bound")?,
        },
        Op::Duplicate(_) => Op::Duplicate(row.optional_symbol()?),
        Op::Read(_) | Op::Collect => row.optional_symbol().map(|_| prototype.clone())?,
        _ => prototype.clone(),
    })
}
