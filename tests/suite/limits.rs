//! Large programs work, and those past a limit are refused in little memory.

use crate::support::{Folder, LC, LUCA2C, Ran, Run};

fn luca(declarations: &str, body: &str) -> String {
    format!("PROGRAM P; VAR i : INTEGER;\n{declarations}\nBEGIN\n{body}\nEND.\n")
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

/// Interprets a program, and translates it to C, which is too large to be worth compiling here.
fn interpreted(name: &str, text: &str) -> String {
    let folder = Folder::with(name, text);
    folder.run(LUCA2C, &[name, "-o", "large.c"]).ok();
    folder.interpret(name, &[]).run().ok()
}

fn checked_in_little_memory(name: &str, text: &str) -> Ran {
    Folder::with(name, text).shell(&format!("ulimit -v 400000; luca2c --check {name}"))
}

#[test]
#[ignore = "slow"]
fn an_expression_of_100_000_terms() {
    let terms = " + i".repeat(100_000);
    assert_eq!(
        interpreted("p.luc", &luca("", &format!("i := 2; WRITE 0{terms};"))),
        "200000"
    );
    assert_eq!(
        interpreted(
            "p.luc",
            &luca(
                "",
                &format!(
                    "IF i > 0{} THEN ELSE WRITE 1; ENDIF;",
                    " OR i > 0".repeat(100_000)
                )
            )
        ),
        "1"
    );
    assert_eq!(
        interpreted(
            "p.mlx",
            &format!("PROGRAM p; DECLARE i : INTEGER BEGIN i := 2; WRITE (0{terms}) END.")
        ),
        "200000\n"
    );
    assert_eq!(
        interpreted(
            "p.nqc",
            &format!("INT MAIN() BEGIN INT i; i := 2; WRITEI(0{terms}); END")
        ),
        "200000"
    );
}

#[test]
#[ignore = "slow"]
fn twenty_thousand_procedures() {
    let procedures = numbered(20_000, |number| {
        format!(
            "PROCEDURE P{}(); BEGIN i := i + 1; P{number}(); END;",
            number + 1
        )
    });
    assert_eq!(
        interpreted(
            "p.luc",
            &luca(
                &format!("PROCEDURE P0(); BEGIN END;{procedures}"),
                "P20000(); WRITE i;"
            )
        ),
        "20000"
    );
}

#[test]
fn an_else_if_chain_1000_deep() {
    let chain = numbered(1000, |number| {
        format!("IF i = {number} THEN WRITE {}; ELSE", 2 * number)
    }) + &"ENDIF;".repeat(1000);
    let folder = Folder::with("p.luc", luca("", &format!("READ i; {chain}")));
    for mut command in folder.engines("p.luc") {
        assert_eq!(command.fed("987").ok(), "1974");
    }
}

#[test]
#[ignore = "slow"]
fn a_huge_procedure_is_split_and_does_the_same() {
    let types = "TYPE Cell = REF INTEGER; TYPE Row = ARRAY 9 OF INTEGER;";
    let work = numbered(250, |number| {
        format!(
            "FOR j := 0 TO 8 DO row[j] := row[j] + j * {number} + kept^; ENDFOR; spare := NEW Cell;"
        )
    });
    let huge = format!(
        "{types} PROCEDURE Huge(depth : INTEGER; VAR sum : INTEGER); VAR j : INTEGER; VAR row : Row; VAR kept : Cell; VAR spare : Cell;
         BEGIN kept := NEW Cell; LOOP kept^ := kept^ + 1; {work} IF kept^ = 3 THEN EXIT; ENDIF; GC; ENDLOOP;
         IF depth > 0 THEN Huge(depth - 1, sum); ENDIF; sum := sum + row[2]; END;"
    );
    let folder = Folder::with("p.luc", luca(&huge, "Huge(1, i); WRITE i;"));
    assert!(
        folder
            .run(LUCA2C, &["p.luc", "--emit", "c"])
            .ok()
            .contains("p_Huge_part3(")
    );
    let expected = 2 * (3 * 2 * (0..250).sum::<i32>() + 6 * 250);
    for mut command in folder.engines("p.luc") {
        command.env("LUCA_GC_STRESS", "1");
        assert_eq!(command.run().ok(), expected.to_string());
    }
}

/// Each kind of nesting, this deep, in a program that prints 1.
fn nested(depth: usize) -> Vec<(&'static str, String)> {
    let around = |open: &str, inner: &str, close: &str| {
        format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
    };
    let minilax = |declarations: &str, body: &str| {
        format!("PROGRAM p; DECLARE {declarations} BEGIN {body} END.")
    };
    vec![
        (
            "p.luc",
            luca("", &format!("WRITE {};", around("(i + ", "1", ")"))),
        ),
        (
            "p.luc",
            luca(
                "TYPE A = ARRAY 1 OF INTEGER; VAR a : A;",
                &format!("WRITE 1 + {};", around("a[", "0", "]")),
            ),
        ),
        (
            "p.luc",
            luca("", &around("WHILE i = 0 DO ", "i := 1; WRITE i;", "ENDDO;")),
        ),
        (
            "p.mlx",
            minilax(
                "i : INTEGER",
                &around("IF TRUE THEN ", "WRITE (1)", " ELSE i := 0 END"),
            ),
        ),
        (
            "p.mlx",
            minilax(
                &around(
                    "PROCEDURE q; DECLARE ",
                    "i : INTEGER",
                    " BEGIN WRITE (1) END",
                ),
                "q",
            ),
        ),
        (
            "p.nqc",
            format!(
                "INT F(INT n) BEGIN F := n; END INT MAIN() BEGIN WRITEI({}); END",
                around("F(", "1", ")")
            ),
        ),
        (
            "p.nqc",
            format!(
                "INT MAIN() BEGIN {} END",
                around("IF 1 BEGIN ", "WRITEI(1);", " END")
            ),
        ),
    ]
}

#[test]
#[ignore = "slow"]
fn nesting_works_up_to_its_limit() {
    for (name, text) in nested(4990) {
        assert_eq!(interpreted(name, &text).trim(), "1");
    }
    let folder = Folder::with("p.luc", &nested(4990)[1].1);
    assert_eq!(
        folder
            .run(LC, &["p.luc", "-L", "tree"])
            .ok()
            .matches("index of")
            .count(),
        4990
    );
}

#[test]
#[ignore = "slow"]
fn deeper_nesting_is_refused_once() {
    for (name, text) in nested(30_000)
        .into_iter()
        .chain([("p.lvm", "(".repeat(1_000_000))])
    {
        let ran = checked_in_little_memory(name, &text);
        ran.fails(1, "nested too deeply");
        assert_eq!(ran.stderr.matches("error:").count(), 1);
    }
}

#[test]
fn data_past_the_limits_is_refused() {
    let large = "TYPE A = ARRAY 100000000 OF REAL;";
    let chain = numbered(2000, |number| {
        format!("TYPE T{} = RECORD [inner : T{number}];", number + 1)
    });
    let cases = [
        (
            "TYPE A = ARRAY 9223372036854775807 OF REAL;".to_owned(),
            "the type `A` is too large",
        ),
        (
            format!("{large} VAR a : A; VAR b : A;"),
            "the global variables are too large",
        ),
        (
            format!("{large} PROCEDURE Q(); VAR a : A; VAR b : A; BEGIN END;"),
            "the variables of `Q` are too large",
        ),
        (
            format!("TYPE T0 = RECORD []; {chain}"),
            "types are nested too deeply",
        ),
    ];
    for (declarations, message) in cases {
        checked_in_little_memory("p.luc", &luca(&declarations, "")).fails(1, message);
    }
}

#[test]
#[ignore = "slow"]
fn an_endless_file_is_refused() {
    for line in ["lc /dev/zero", "yes | lucax", "yes | luca2c -"] {
        Folder::with("unused", "")
            .shell(&format!("ulimit -v 400000; {line}"))
            .fails(1, "larger than the limit of 64 MiB");
    }
}

#[test]
#[ignore = "slow"]
fn an_error_far_along_a_line_keeps_its_column_and_its_second_label() {
    let ran = checked_in_little_memory("p.luc", &luca("", &("i := 1;".repeat(50_000) + "i();")));
    let parts = [
        "p.luc:4:350001",
        "found a variable",
        "p.luc:1:16",
        "declared here",
    ];
    for part in parts {
        ran.fails(1, part);
    }
    assert!(ran.stderr.len() < 2000);
}

#[test]
#[ignore = "slow"]
fn thousands_of_errors_are_cut_short() {
    let ran = checked_in_little_memory(
        "p.luc",
        &luca(
            "",
            &numbered(50_000, |number| format!("unknown{number} := 1;")),
        ),
    );
    ran.fails(1, "too many errors; stopped after 50");
    assert_eq!(ran.stderr.matches("is not declared").count(), 50);
}
