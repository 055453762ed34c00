//! What a student who writes an interpreter is given: LVM that keeps to the handouts, and a graded set of programs.

use std::collections::BTreeSet;
use std::fs;

use crate::support::{Folder, LC, LUCAX, Ran, Run, file_name, files_in, project};

/// The instructions of the first handout, but for those that only pointers need.
const FIRST_HANDOUT: &str = "info begin end call indexof fieldof copy apush jmp writeln trunc float \
    ipush rpush cpush spush iload rload cload istore rstore cstore iwrite rwrite cwrite swrite iread rread cread \
    iadd isub imul idiv imod iuminus radd rsub rmul rdiv ruminus \
    ieq ine ilt ile igt ige req rne rlt rle rgt rge ceq cne clt cle cgt cge";

fn mnemonics(lvm: &str) -> BTreeSet<&str> {
    let code = &lvm[lvm.find("(info").unwrap()..];
    let rows = code
        .lines()
        .filter_map(|line| line.trim().strip_prefix('('));
    rows.map(|row| row.split(' ').next().unwrap()).collect()
}

#[test]
fn plain_luca_needs_only_the_first_handout_and_32_bits() {
    let folder = Folder::with(
        "p.luc",
        "PROGRAM P; TYPE Row = ARRAY 2 OF REAL; TYPE Pair = RECORD [row : Row; c : CHAR];
        VAR i : INTEGER; VAR n : INTEGER; VAR pair : Pair; VAR b : BOOLEAN;
        PROCEDURE Count(VAR k : INTEGER; own : Pair);
        BEGIN FOR k := n TO -n BY -2 DO WRITE TRUNC own.row[1]; ENDFOR; END;
        BEGIN
          n := 2; pair.row[1] := -2.5; b := n > 1 AND NOT b;
          FOR i := 1 TO n DO WRITE i; ENDFOR;
          FOR i := 2147483646 TO 2147483647 DO WRITE '.'; ENDFOR;
          Count(i, pair); WRITE i;
        END.",
    );
    let allowed = BTreeSet::from_iter(FIRST_HANDOUT.split_whitespace());
    for size in ["32", "64"] {
        let lvm = folder.run(LC, &["p.luc", "--word-size", size]).ok();
        assert!(mnemonics(&lvm).is_subset(&allowed), "{lvm}");
        let printed = folder.command(LUCAX, &["--word-size", "32"]).fed(lvm);
        assert_eq!(printed, Ran::printing("12..-2-2-2-4"));
    }
}

#[test]
fn a_for_loop_ends_at_the_edge_of_either_word() {
    for (size, most) in [("32", i64::from(i32::MAX)), ("64", i64::MAX)] {
        let text = format!(
            "PROGRAM P; VAR i : INTEGER; VAR most : INTEGER;
            PROCEDURE Move(); BEGIN i := most; END;
            PROCEDURE Alias(VAR k : INTEGER); BEGIN FOR i := 1 TO 3 DO k := most; ENDFOR; END;
            PROCEDURE Formal(VAR k : INTEGER); BEGIN FOR k := 1 TO 3 DO i := most; ENDFOR; END;
            BEGIN
              most := {most};
              FOR i := most - 3 TO most BY 2 DO WRITE '+'; ENDFOR; WRITE most - i;
              FOR i := 1 - most TO -most - 1 BY -1 DO WRITE '-'; ENDFOR; WRITE most + i;
              FOR i := 1 TO 3 DO i := most; ENDFOR; WRITE most - i;
              FOR i := 3 TO 1 BY -2 DO i := -most; ENDFOR; WRITE most + i;
              FOR i := 1 TO 3 DO Move(); ENDFOR; WRITE most - i;
              Alias(i); WRITE most - i;
              Formal(i); WRITE most - i;
            END."
        );
        let folder = Folder::with("p.luc", text);
        let expected = Ran::printing("++1----100000");
        let interpreted = ["p.luc", "--word-size", size];
        assert_eq!(folder.run(LUCAX, &interpreted), expected);
        let traced = folder.run(LUCAX, &[&interpreted[..], &["--max-steps=999"]].concat());
        assert_eq!(traced, expected);
        for level in ["-O0", "-O2"] {
            let mut built = folder.build("p.luc", &[level, "--word-size", size]);
            assert_eq!(built.run(), expected);
        }
    }
}

#[test]
fn a_literal_that_is_too_wide_says_which_tool_needs_the_flag() {
    let folder = Folder::with("p.luc", "PROGRAM P; BEGIN WRITE 3000000000; END.");
    folder
        .shell("lc p.luc | lucax --word-size 32")
        .fails(1, "give `--word-size 32` to `lc` too");
    folder
        .shell("lc p.luc --word-size 32")
        .fails(1, "this tool was given `--word-size 32`");
}

#[test]
fn each_step_adds_the_instructions_that_it_names() {
    let folder = Folder::with("unused", "");
    let mut known = BTreeSet::new();
    for step in files_in(&project("examples/steps")) {
        let lvm = folder.command(LC, &["-Werror"]).arg(&step).run().ok();
        let used = mnemonics(&lvm).into_iter().map(str::to_owned);
        let added: BTreeSet<_> = used.filter(|new| known.insert(new.clone())).collect();

        let text = fs::read_to_string(&step).unwrap();
        let heading = text.lines().next().unwrap();
        let named = match heading.strip_prefix("$ Adds ").unwrap() {
            "no instruction, but a corner case." => BTreeSet::new(),
            list => BTreeSet::from_iter(list.trim_end_matches('.').split(", ").map(str::to_owned)),
        };
        assert_eq!(added, named, "{}", file_name(&step));
    }
    for mnemonic in FIRST_HANDOUT.split_whitespace() {
        assert!(known.contains(mnemonic), "{mnemonic}");
    }
}

fn score(interpreter: &str) -> Ran {
    let script = project("scripts/score");
    Folder::with("unused", "").shell(&format!("'{}' {interpreter}", script.display()))
}

fn gets_full_marks(interpreter: &str) {
    let steps = files_in(&project("examples/steps")).len();
    let report = score(interpreter).ok();
    let full_marks = format!("Score: {steps} of {steps}\n");
    assert!(report.ends_with(&full_marks), "{report}");
}

#[test]
fn lucax_gets_full_marks() {
    gets_full_marks("lucax");
}

#[test]
#[ignore = "slow"]
fn it_does_with_32_bits_and_from_a_file_too() {
    gets_full_marks("lucax --word-size 32 {}");
}

#[test]
#[ignore = "slow"]
fn a_faulty_interpreter_is_told_where_and_how_it_fails() {
    // Each of these changes the LVM, as an interpreter with that fault would seem to.
    let slips = r"s/(isub /(iadd /; s/ArrayType 3 /ArrayType 4 /; s/(ipush \([0-9]*\) 70000/(ipush \1 4464/";
    let report = score(&format!(r#"sh -c "sed '{slips}' | lucax -w""#));
    assert_eq!(report.status, 1);
    for line in [
        "ok    03-add\n",
        r"FAIL  04-subtract: expected $'7\n-7\n', but it printed $'11\n11\n'",
        "FAIL  10-wide-literal",
        "index-too-large: it went on past the fault",
        "Next is examples/steps/04-subtract.luc:\n  Adds isub.\n",
    ] {
        assert!(report.stdout.contains(line), "{line}: {}", report.stdout);
    }
    for (interpreter, complaint) in [
        ("yes", "it printed more than 64 KB"),
        ("sh -c 'kill -SEGV $$'", "it crashed with SIGSEGV"),
        ("sh -c 'lucax 2> /dev/null'", "it stopped without a message"),
    ] {
        let report = score(interpreter);
        assert!(report.stdout.contains(complaint), "{report:?}");
        assert_eq!(report.stderr, "");
    }
    score("mylucax").fails(2, "cannot run `mylucax`");
}
