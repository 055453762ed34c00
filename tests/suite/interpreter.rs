//! What `lucax` adds: a program on standard input, tracing, and a limit on steps.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::support::case::all_cases;
use crate::support::{Folder, LC, LUCAX, Run};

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
        "$MAIN 2 (ipush 1 2) [addr1]",
        "$MAIN 3 (float 1) [addr1, 2]",
        "$MAIN 4 (rstore 1) [addr1, 2.0]",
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
