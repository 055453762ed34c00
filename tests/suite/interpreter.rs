//! What `lucax` adds: a program in any language or on standard input, callers, tracing, and a limit on steps.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::support::case::all_cases;
use crate::support::{Folder, LC, LUCA2C, LUCAX, Run};

const ECHO: &str =
    "PROGRAM P; VAR i : INTEGER; BEGIN WRITE \"n) \"; WRITELN; READ i; WRITE i + 1; WRITELN; END.";

fn compiled(text: &str) -> (Folder, String) {
    let folder = Folder::with("p.luc", text);
    let lvm = folder.run(LC, &["p.luc"]).ok();
    (folder, lvm)
}

#[test]
fn input_starts_on_the_line_after_the_program() {
    let (folder, lvm) = compiled(ECHO);
    for line_end in ["\n", "\r\n", "\r"] {
        let stream = format!("{} ; 99 (\n41\n", lvm.trim_end()).replace('\n', line_end);
        assert_eq!(folder.command(LUCAX, &[]).fed(stream).ok(), "n) \n42\n");
    }
    let wide: Vec<u8> = format!("\u{FEFF}{lvm}41\n")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    assert_eq!(folder.command(LUCAX, &[]).fed(wide).ok(), "n) \n42\n");
}

#[test]
fn the_prompt_comes_before_the_input_is_needed() {
    let mut child = Command::new(LUCAX)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    input.write_all(compiled(ECHO).1.as_bytes()).unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), "n) ");
    input.write_all(b"6\n").unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), "7");
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_trace_shows_each_instruction_with_its_stack() {
    let (folder, lvm) = compiled("PROGRAM P; VAR x : REAL; BEGIN x := FLOAT 2; WRITE \"hi\"; END.");
    let ran = folder.command(LUCAX, &["--trace"]).fed(lvm);
    let rows: Vec<_> = ran
        .stderr
        .lines()
        .map(|row| row.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    let expected = [
        "$MAIN 1 (apush 1 15 x) []",
        "$MAIN 2 (ipush 1 2) [&x]",
        "$MAIN 3 (float 1) [&x, 2]",
        "$MAIN 4 (rstore 1) [&x, 2.0]",
        "$MAIN 5 (spush 1 \"hi\") []",
        "$MAIN 6 (swrite 1) [\"hi\"]",
        "$MAIN 7 (end 1 14 $MAIN) []",
    ];
    assert_eq!(
        (rows, ran.stdout.as_str()),
        (expected.map(str::to_owned).into(), "hi")
    );
}

#[test]
#[ignore = "slow"]
fn tracing_changes_no_output() {
    for case in all_cases().iter().filter(|case| !case.is_long()) {
        let folder = case.folder();
        let ran = folder
            .interpret(&case.name, &[])
            .arg("--trace")
            .fed(&case.input);
        assert_eq!(
            (&ran.stdout, ran.status),
            (&case.expected.stdout, case.expected.status),
            "{}",
            case.name
        );
    }
}

#[test]
fn steps_are_lvm_instructions() {
    let (folder, lvm) =
        compiled("PROGRAM P; VAR i : INTEGER; BEGIN WHILE i < 3 DO i := i + 1; ENDDO; END.");
    let steps = folder
        .command(LUCAX, &["--trace"])
        .fed(&lvm)
        .stderr
        .lines()
        .count();
    let limited = |limit: usize| {
        folder
            .command(LUCAX, &["--max-steps", &limit.to_string()])
            .fed(&lvm)
    };
    limited(steps).ok();
    limited(steps - 1).fails(
        1,
        &format!(
            "ERROR: Stopped after {} steps.\n  in $MAIN at line 1",
            steps - 1
        ),
    );
}

#[test]
fn an_empty_endless_loop_is_stopped() {
    let (folder, lvm) = compiled("PROGRAM P; BEGIN LOOP ENDLOOP; END.");
    folder
        .command(LUCAX, &["--max-steps", "1000"])
        .fed(lvm)
        .fails(1, "Stopped after 1000 steps");
}

#[test]
fn a_source_in_any_language_runs_with_no_compiler() {
    for case in all_cases().iter().filter(|case| !case.is_long()) {
        let folder = case.folder();
        let mut command = folder.command(LUCAX, &["-w", &case.name]);
        command.env("PATH", "");
        case.check(command);
    }
}

#[test]
fn lvm_runs_whatever_its_file_is_called() {
    let (folder, lvm) = compiled(ECHO);
    folder.write("misnamed.nqc", lvm);
    assert_eq!(
        folder.command(LUCAX, &["misnamed.nqc"]).fed("1").ok(),
        "n) \n2\n"
    );
}

#[test]
fn a_fault_lists_its_callers_and_shortens_a_long_recursion() {
    let folder = Folder::with(
        "p.luc",
        "PROGRAM P; VAR n : INTEGER;
        PROCEDURE Quiet(); BEGIN END;
        PROCEDURE Down(n : INTEGER); BEGIN Quiet(); WRITE 1 / n;
          Down(n - 1); END;
        BEGIN READ n; Down(n); END.",
    );
    let start = "ERROR: Division by zero.\n  in Down at p.luc:3\n";
    let recursion = |times| "  called from Down at p.luc:4\n".repeat(times);
    let end = "  called from $MAIN at p.luc:5\n";
    folder.run(LUCA2C, &["p.luc", "-g", "-o", "program"]).ok();
    for (depth, middle) in [
        ("0", recursion(0)),
        ("9", recursion(9)),
        (
            "1000",
            recursion(5) + "  ... 991 more ...\n" + &recursion(4),
        ),
    ] {
        let expected = format!("{start}{middle}{end}");
        assert_eq!(
            folder.command(LUCAX, &["p.luc"]).fed(depth).stderr,
            expected
        );
        assert_eq!(folder.command("./program", &[]).fed(depth).stderr, expected);
    }
    for mut command in [
        folder.command(LUCAX, &["p.luc"]),
        folder.command("./program", &[]),
    ] {
        let overflow = command.env("LUCA_STACK", "1M").fed("-1");
        overflow.fails(1, "ERROR: Stack overflow.");
        assert!(overflow.stderr.ends_with(end), "{overflow:?}");
    }
}

#[test]
fn a_trace_of_a_source_quotes_its_lines_and_names_its_places() {
    let folder = Folder::with(
        "p.luc",
        "PROGRAM P; TYPE R = RECORD [x : INTEGER]; TYPE T = ARRAY 2 OF R; VAR a : T;
        PROCEDURE Set(VAR v : INTEGER); BEGIN v := 7; END;
        BEGIN a[0].x := a[1].x; Set(a[1].x); END.",
    );
    let trace = folder.run(LUCAX, &["p.luc", "--trace"]).stderr;
    assert!(trace.starts_with("; 3: BEGIN a[0].x := a[1].x;"), "{trace}");
    for shown in [
        "[&a[0].x, &a, 1]",
        "[&a[0].x, &a[1].x]",
        "\n; 2: PROCEDURE Set",
        "[&v, 7]",
    ] {
        assert!(trace.contains(shown), "{shown}\n{trace}");
    }
}
