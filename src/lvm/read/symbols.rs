//! Reads the symbol table.

use std::collections::BTreeMap;

use super::row::Row;
use super::scan::Node;
use crate::diagnostic::{Checked, Diagnostic, Diagnostics};
use crate::lvm::symbol::{Symbol, SymbolId, SymbolKind, TypeDef, predeclared};
use crate::machine::{Constant, WordSize};

const SIZE: &str = "a size";
const OFFSET: &str = "an offset";

pub fn table(
    text: &str,
    rows: &[Node],
    word: WordSize,
    diagnostics: &mut Diagnostics,
) -> BTreeMap<SymbolId, Symbol> {
    let standard = predeclared();
    let mut symbols = BTreeMap::new();
    let is_ellipsis = |node: &Node| &text[node.span.range()] == "...";
    for node in rows {
        if is_ellipsis(node) || node.items.iter().flatten().any(is_ellipsis) {
            continue;
        }
        let Some((id, symbol)) = diagnostics.take(row(text, node, word)) else {
            continue;
        };
        if let Some(fixed) = standard
            .get(&id)
            .filter(|fixed| fixed.kind.form() != symbol.kind.form() || fixed.name != symbol.name)
        {
            let expected = format!("expected the {} `{}`", fixed.kind.form(), fixed.name);
            diagnostics.push(
                Diagnostic::error(node.span, format!("symbol {id} is predeclared")).label(expected),
            );
        } else if let Some(earlier) = symbols.insert(id, symbol) {
            let error = Diagnostic::error(node.span, format!("symbol {id} is declared twice"));
            diagnostics.push(error.also(earlier.origin.span, "first declared here"));
        }
    }
    symbols.extend(standard);
    symbols
}

fn row(text: &str, node: &Node, word: WordSize) -> Checked<(SymbolId, Symbol)> {
    const KINDS: [&str; 9] = [
        "VariableSy",
        "TempSy",
        "ConstSy",
        "EnumSy",
        "FormalSy",
        "FieldSy",
        "ProcedureSy",
        "MethodSy",
        "TypeSy",
    ];
    let mut row = Row::new(text, node, "a symbol")?;
    let id = row.symbol()?;
    let keyword = row.word("a symbol kind")?;
    if !KINDS.contains(&keyword) {
        return Err(row.unknown("a symbol kind", KINDS));
    }
    let name = row.name()?;
    let origin = row.origin()?;
    let level = row.integer("a level")?;
    let kind = kind(keyword, &mut row, word)?;
    row.finish()?;
    Ok((
        id,
        Symbol {
            name,
            origin,
            level,
            kind,
        },
    ))
}

fn kind(keyword: &str, row: &mut Row<'_>, word: WordSize) -> Checked<SymbolKind> {
    match keyword {
        "TypeSy" => return type_definition(row).map(SymbolKind::Type),
        "MethodSy" => {
            return Ok(SymbolKind::Method {
                slot: row.integer("a slot")?,
                procedure: row.symbol()?,
                parent: row.symbol()?,
            });
        }
        "ProcedureSy" => {
            let formals = row.symbols()?;
            let locals = row.symbols()?;
            row.skip(&[SIZE, SIZE])?;
            return Ok(SymbolKind::Procedure { formals, locals });
        }
        _ => {}
    }
    let ty = row.symbol()?;
    if keyword != "ConstSy" || row.remaining() > 1 {
        row.skip(&[SIZE])?;
    }
    Ok(match keyword {
        "ConstSy" => SymbolKind::Const {
            ty,
            value: constant(row, ty, word)?,
        },
        "EnumSy" => SymbolKind::Enum {
            ty,
            value: row.integer("a value")?,
        },
        "FormalSy" => formal(row, ty)?,
        _ => {
            row.skip(&[OFFSET])?;
            match keyword {
                "FieldSy" => SymbolKind::Field {
                    ty,
                    parent: row.symbol()?,
                },
                "TempSy" => SymbolKind::Temp { ty },
                _ => SymbolKind::Variable { ty },
            }
        }
    })
}

fn formal(row: &mut Row<'_>, ty: SymbolId) -> Checked<SymbolKind> {
    const MODE: &str = "`VAL` or `VAR`";
    let copy = row.symbol()?;
    row.skip(&[OFFSET])?;
    let number = row.integer("the formal's number")?;
    match row.word(MODE)? {
        mode @ ("VAL" | "VAR") => Ok(SymbolKind::Formal {
            ty,
            copy,
            number,
            is_var: mode == "VAR",
        }),
        _ => Err(row.wrong(MODE)),
    }
}

fn constant(row: &mut Row<'_>, ty: SymbolId, word: WordSize) -> Checked<Constant> {
    const TRUTH: &str = "`TRUE` or `FALSE`";
    Ok(match ty {
        SymbolId::INTEGER => Constant::Integer(row.integer("an integer")?),
        SymbolId::REAL => Constant::Real(row.real(word)?),
        SymbolId::CHAR => Constant::Char(row.character()?),
        SymbolId::STRING => Constant::String(row.string()?),
        SymbolId::BOOLEAN => match row.word(TRUTH)? {
            "TRUE" | "1" => Constant::Integer(1),
            "FALSE" | "0" => Constant::Integer(0),
            _ => return Err(row.wrong(TRUTH)),
        },
        _ => row.word("a value").map(|_| Constant::Null)?,
    })
}

fn type_definition(row: &mut Row<'_>) -> Checked<TypeDef> {
    const WHAT: &str = "a kind of type";
    let definition = match row.word(WHAT)? {
        "BasicType" => TypeDef::Basic,
        "EnumType" => TypeDef::Enum {
            values: if row.at_list() {
                row.symbols()?
            } else {
                Vec::new()
            },
        },
        "ArrayType" => TypeDef::Array {
            count: row.integer("a number of elements")?,
            element: row.symbol()?,
        },
        "RecordType" => TypeDef::Record {
            fields: row.symbols()?,
        },
        "RefType" => TypeDef::Ref {
            target: row.symbol()?,
        },
        "VectorType" => TypeDef::Vector {
            element: row.symbol()?,
        },
        "ClassType" => {
            let class = TypeDef::Class {
                members: row.symbols()?,
                parent: row.symbol()?,
            };
            row.skip(&[SIZE, SIZE])?;
            class
        }
        _ => {
            let known = [
                "BasicType",
                "EnumType",
                "ArrayType",
                "RecordType",
                "RefType",
                "VectorType",
                "ClassType",
            ];
            return Err(row.unknown(WHAT, known));
        }
    };
    row.skip(&[SIZE])?;
    Ok(definition)
}
