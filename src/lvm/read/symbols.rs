//! Reads the symbol table.

use std::collections::BTreeMap;

use super::row::Row;
use super::scan::Node;
use crate::diagnostic::{Checked, Diagnostic, Diagnostics};
use crate::lvm::claims::{Claim, Claims, Columns, Frame};
use crate::lvm::symbol::{Symbol, SymbolId, SymbolKind, TypeDef, predeclared};
use crate::machine::{Constant, WordSize};

const SIZE: &str = "a size";
const OFFSET: &str = "an offset";

pub fn table(
    text: &str,
    rows: &[Node],
    word: WordSize,
    claims: &mut Claims,
    diagnostics: &mut Diagnostics,
) -> BTreeMap<SymbolId, Symbol> {
    let standard = predeclared();
    let mut symbols = BTreeMap::new();
    let is_ellipsis = |node: &Node| &text[node.span.range()] == "...";
    for node in rows {
        if is_ellipsis(node) || node.items.iter().flatten().any(is_ellipsis) {
            continue;
        }
        let Some((id, symbol)) = diagnostics.take(row(text, node, word, claims)) else {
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

fn row(
    text: &str,
    node: &Node,
    word: WordSize,
    claims: &mut Claims,
) -> Checked<(SymbolId, Symbol)> {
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
    let mut columns = Columns::default();
    columns.level.value = i64::from(level);
    columns.level.span = row.last;
    let kind = match keyword {
        "ProcedureSy" => procedure(id, &mut row, claims)?,
        _ => kind(keyword, &mut row, word, &mut columns)?,
    };
    claims.symbols.insert(id, columns);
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

fn procedure(id: SymbolId, row: &mut Row<'_>, claims: &mut Claims) -> Checked<SymbolKind> {
    let formals = row.symbols()?;
    let locals = row.symbols()?;
    claims.frames.push(Frame {
        procedure: id,
        local_size: row.claim(SIZE)?,
        formal_size: row.claim(SIZE)?,
        formal_count: Claim::default(),
        local_count: Claim::default(),
    });
    Ok(SymbolKind::Procedure { formals, locals })
}

fn kind(
    keyword: &str,
    row: &mut Row<'_>,
    word: WordSize,
    columns: &mut Columns,
) -> Checked<SymbolKind> {
    match keyword {
        "TypeSy" => return type_definition(row, columns).map(SymbolKind::Type),
        "MethodSy" => {
            return Ok(SymbolKind::Method {
                slot: row.integer("a slot")?,
                procedure: row.symbol()?,
                parent: row.symbol()?,
            });
        }
        _ => {}
    }
    let ty = row.symbol()?;
    if keyword != "ConstSy" || row.remaining() > 1 {
        columns.size = row.claim(SIZE)?;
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
        "FormalSy" => formal(row, ty, columns)?,
        _ => {
            columns.offset = row.claim(OFFSET)?;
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

fn formal(row: &mut Row<'_>, ty: SymbolId, columns: &mut Columns) -> Checked<SymbolKind> {
    const MODE: &str = "`VAL` or `VAR`";
    let copy = row.symbol()?;
    columns.offset = row.claim(OFFSET)?;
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

fn type_definition(row: &mut Row<'_>, columns: &mut Columns) -> Checked<TypeDef> {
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
            let members = row.symbols()?;
            let parent = row.symbol()?;
            columns.size = row.claim(SIZE)?;
            columns.object_size = row.claim(SIZE)?;
            columns.slots = row.claim(SIZE)?;
            return Ok(TypeDef::Class { members, parent });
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
    columns.size = row.claim(SIZE)?;
    Ok(definition)
}
