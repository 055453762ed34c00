//! Luca programs of a few statements, which use any subset of the features. Some of their code never runs, and their
//! names are ones that C or the runtime also uses. They show whether the C declares just what it needs.

use super::dice::Dice;

/// Each is included if anything later mentions its name, or by chance. A name is written `{name}`.
const DECLARATIONS: [(&str, &str); 25] = [
    ("{n}", "VAR {n} : INTEGER;"),
    ("{x}", "VAR {x} : REAL;"),
    ("{c}", "VAR {c} : CHAR;"),
    ("{b}", "VAR {b} : BOOLEAN;"),
    ("{Empty}", "TYPE {Empty} = RECORD []; VAR empty : {Empty};"),
    ("{Row}", "TYPE {Row} = ARRAY 4 OF INTEGER;"),
    ("{row}", "VAR {row} : {Row};"),
    (
        "{Link}",
        "TYPE {Link} = REF Node; TYPE Node = RECORD [{field} : INTEGER; next : {Link}];",
    ),
    ("{link}", "VAR {link} : {Link};"),
    (
        "{Links}",
        "TYPE {Links} = ARRAY 80 OF {Link}; VAR links : {Links};",
    ),
    ("{Box}", "TYPE {Box} = REF {Links}; VAR box : {Box};"),
    ("{Cell}", "TYPE {Cell} = REF CHAR; VAR cell : {Cell};"),
    (
        "{Base}",
        "TYPE {Base} = CLASS [{field} : INTEGER] [METHOD {method}(); BEGIN WRITE 1; END; METHOD set(VAR v : INTEGER); BEGIN END];",
    ),
    (
        "{Left}",
        "TYPE {Left} = CLASS EXTENDS {Base} [other : {Base}] [METHOD {method}(); BEGIN other := NEW {Base}; END];",
    ),
    (
        "{Right}",
        "TYPE {Right} = CLASS EXTENDS {Base} [] [METHOD set(VAR v : INTEGER); BEGIN v := {field} + 2; END];",
    ),
    ("{base}", "VAR {base} : {Base};"),
    ("{left}", "VAR {left} : {Left};"),
    ("{any}", "VAR {any} : OBJECT;"),
    (
        "{Nothing}",
        "PROCEDURE {Nothing}(unused : INTEGER; VAR other : INTEGER); VAR spare : REAL; BEGIN spare := 1.0; END;",
    ),
    (
        "{First}",
        "PROCEDURE {First}(all : {Row}); BEGIN WRITE all[0]; END;",
    ),
    (
        "{Down}",
        "PROCEDURE {Down}(k : INTEGER); BEGIN IF k > 0 AND k < 9 THEN {Down}(k - 1); ENDIF; END;",
    ),
    (
        "{Push}",
        "PROCEDURE {Push}(VAR list : {Link}); VAR new : {Link}; BEGIN new := NEW {Link}; new^.next := list; list := new; END;",
    ),
    (
        "{Hold}",
        "PROCEDURE {Hold}(); VAR held : {Links}; BEGIN held[70] := NEW {Link}; GC; WRITE held[70]^.{field}; END;",
    ),
    (
        "{Count}",
        "PROCEDURE {Count}(k : INTEGER); VAR total : INTEGER; BEGIN total := total + k; k := k; END;",
    ),
    (
        "{Large}",
        "PROCEDURE {Large}(); TYPE Many = ARRAY 900 OF CHAR; VAR many : Many; BEGIN many[5] := 'm'; WRITE many[5]; END;",
    ),
];

const STATEMENTS: [&str; 52] = [
    "READ {n}",
    "READ {x}",
    "READ {c}",
    "WRITE {n}",
    "WRITE {x}",
    "WRITE {c}",
    "WRITE \"??/ %d */\"",
    "WRITELN",
    "GC",
    "{n} := {n}",
    "{n} := TRUNC {x}",
    "{n} := {n} / 0",
    "{n} := 7 % {n}",
    "{x} := 1.0 / {x}",
    "{x} := FLOAT {n} * - {x}",
    "{b} := {n} = {n}",
    "{b} := {b} = ({x} < {x})",
    "IF {c} <= '~' OR NOT {b} THEN WRITE 2; ENDIF",
    "{row}[{n}] := 1",
    "{row}[4] := 1",
    "{First}({row})",
    "{Nothing}({n}, {n})",
    "{Down}({n})",
    "{Count}(3)",
    "{Large}()",
    "{link} := NEW {Link}",
    "{link}^.next := {link}",
    "WRITE {link}^.{field}",
    "{Push}({link})",
    "{Hold}()",
    "IF NULL = {link} THEN WRITE 3; ENDIF",
    "IF {link} # {link} THEN {link} := NEW {Link}; ENDIF",
    "box := NEW {Box}; box^[79] := NEW {Link}",
    "cell := NEW {Cell}; WRITE cell^",
    "{base} := NEW {Base}",
    "{base} := NEW {Left}",
    "{base} := NEW {Right}",
    "{left} := NEW {Left}",
    "{left} := {base}",
    "{base}@{method}()",
    "IF {base} # NIL THEN {base}@{method}(); {base}@set({n}); ENDIF",
    "IF NIL # {left} THEN {left}@{method}(); ENDIF",
    "IF {base} ISA {Right} THEN WRITE 4; ENDIF",
    "WRITE {base}`{Left}@{field}",
    "IF {left} = {base} OR {base} = {left} THEN WRITE 5; ENDIF",
    "{any} := NEW OBJECT",
    "{any} := {base}; {base} := {any}",
    "IF {any} ISA OBJECT THEN WRITE 6; ENDIF",
    "FOR {n} := 1 TO 0 DO ENDFOR",
    "WHILE {n} < 3 DO {n} := {n} + 1; ENDDO",
    "LOOP EXIT; ENDLOOP",
    "REPEAT {b} := TRUE; UNTIL {b}",
];

const AWKWARD_NAMES: [&str; 44] = [
    "table",
    "class",
    "pool",
    "layout",
    "live",
    "always",
    "callers",
    "procedure",
    "self",
    "main",
    "MAIN",
    "int",
    "pc",
    "thread",
    "handlers",
    "t1",
    "base",
    "value",
    "length",
    "info",
    "count",
    "errno",
    "stdin",
    "linux",
    "luca_int",
    "signature",
    "tail_calls",
    "limit",
    "Node_layout",
    "Node_pool",
    "Node_class",
    "OBJECT_class",
    "OBJECT_pool",
    "MAIN_signature",
    "MAIN_frame",
    "MAIN_2",
    "table_class",
    "table_pool",
    "class_table",
    "AT",
    "LIVE",
    "FIELD",
    "remember",
    "size_t",
];

pub fn program(dice: &mut Dice, _bits: u32) -> String {
    let mut never_called = String::new();
    let mut called = String::new();
    let mut main = String::new();
    for _ in 0..dice.below(7) {
        let statement = dice.pick(&STATEMENTS);
        match dice.below(8) {
            0 | 1 => never_called += &format!("{statement};\n"),
            2 => called += &format!("{statement};\n"),
            3 => main += &format!("IF 1 > 2 THEN {statement}; ENDIF;\n"),
            _ => main += &format!("{statement};\n"),
        }
    }
    let mut text = format!(
        "PROCEDURE Never(); BEGIN\n{never_called}END;\nPROCEDURE Once(); BEGIN\n{called}END;\nBEGIN\nOnce();\n{main}END.\n"
    );
    let mut names = vec!["{field}", "{method}"];
    for (name, declaration) in DECLARATIONS.into_iter().rev() {
        if text.contains(name) || dice.one_in(25) {
            text = format!("{declaration}\n{text}");
            names.push(name);
        }
    }
    let mut spare_names = AWKWARD_NAMES.to_vec();
    for name in names {
        text = text.replace(name, spare_names.swap_remove(dice.below(spare_names.len())));
    }
    format!("PROGRAM Tiny;\n{text}")
}
