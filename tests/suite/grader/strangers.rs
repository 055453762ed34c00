//! A submission that misbehaves costs its own marks, and nothing more.

use super::{assert_says, with_programs, write_script};
use crate::support::Folder;

/// Shell that starts two children and notes their numbers. One of them leaves its group, as a daemon does.
const LEAVES_CHILDREN: &str = r#"sleep 600 & echo $! >> children
    (setsid sleep 600 & echo $! >> children)
    echo scrap > "$TMPDIR/scrap""#;

#[track_caller]
fn assert_nothing_is_left(folder: &Folder, children: &str) {
    let children = folder.read(children);
    assert!(children.lines().count() >= 2);
    for child in children.lines() {
        assert_ne!(folder.shell(&format!("kill -0 {child}")).status, 0);
    }
    assert_eq!(folder.shell("ls -A scratch").ok(), "");
}

/// It misbehaves on the first of two programs alone.
fn assert_costs_one_mark(misdeed: &str, seconds: &str, reason: &str) {
    let folder = with_programs(&["add", "subtract"]);
    write_script(
        &folder,
        "run",
        &format!("if mkdir once 2> /dev/null; then {misdeed}; else lucax; fi"),
    );
    let ran = folder.shell(&format!(
        "luca-grade interpreter --tests tests --seconds {seconds} ./run"
    ));
    assert_says(&ran, 1, &[reason, "Score: 1 of 2\n"]);
    assert!(ran.stdout.len() < 5000 && ran.stderr.is_empty(), "{ran:?}");
}

#[test]
fn a_flood_or_a_crash_costs_one_mark() {
    assert_costs_one_mark("yes", "300", "it printed more than 8 MB");
    assert_costs_one_mark("cat /dev/zero >&2", "300", "it printed more than 8 MB");
    assert_costs_one_mark("kill -SEGV $$", "300", "it crashed with SIGSEGV");
}

#[test]
#[ignore = "takes a gigabyte of memory"]
fn so_does_a_child_that_eats_memory() {
    assert_costs_one_mark(
        "tail /dev/zero",
        "300",
        "it used more than 1024 MB of memory",
    );
}

#[test]
fn one_that_never_ends_is_stopped_and_at_last_given_up() {
    let folder = Folder::with("unused", "");
    for misdeed in [
        "sleep 600",
        "trap '' TERM INT; while :; do :; done",
        "kill -STOP $$",
    ] {
        write_script(&folder, "run", misdeed);
        let ran = folder.shell("luca-grade interpreter --set objects --seconds 0.05 ./run");
        assert_says(
            &ran,
            1,
            &[
                "it ran for more than 0.05 s",
                "no more were run",
                "Score: 0 of",
            ],
        );
    }
}

#[test]
fn the_code_of_a_compiler_is_held_to_the_limits_too() {
    let folder = with_programs(&["add"]);
    for (body, reason) in [
        (
            "LOOP WRITE \"{long}\"; ENDLOOP;",
            "its LVM printed more than 8 MB",
        ),
        ("Endless();", "Stack overflow"),
    ] {
        let body = body.replace("{long}", &"flood ".repeat(1000));
        let declarations = "TYPE Row = ARRAY 100000 OF INTEGER;
            PROCEDURE Endless(); VAR row : Row; BEGIN Endless(); END;";
        folder.write(
            "p.luc",
            format!("PROGRAM P; {declarations} BEGIN {body} END."),
        );
        write_script(&folder, "run", "lc -w p.luc");
        let ran = folder.shell("luca-grade compiler --tests tests --seconds 300 ./run");
        assert_says(&ran, 1, &[reason]);
    }
}

#[test]
fn one_that_does_not_exist_gets_no_marks() {
    let folder = Folder::with("mylucax", "");
    let ran = folder.shell("luca-grade interpreter mylucax");
    assert_says(
        &ran,
        1,
        &["cannot run `mylucax`", "./mylucax", "Score: 0 of"],
    );
    let ran = folder.shell("luca-grade interpreter ./mylucax");
    assert_says(&ran, 1, &["permission denied", "Score: 0 of"]);
}

#[test]
fn what_it_leaves_behind_is_cleared_away() {
    let folder = with_programs(&["add"]);
    write_script(&folder, "run", &format!("{LEAVES_CHILDREN}\nlucax"));
    let ran = folder
        .shell("mkdir scratch; TMPDIR=$PWD/scratch luca-grade interpreter --tests tests ./run");
    assert_says(&ran, 0, &["Score: 1 of 1"]);
    assert_nothing_is_left(&folder, "children");
}

#[test]
fn ctrl_c_leaves_no_process_and_no_file() {
    let folder = with_programs(&["add"]);
    write_script(
        &folder,
        "class/a/run",
        &format!("{LEAVES_CHILDREN}\nkill -INT $PPID; sleep 600"),
    );
    write_script(&folder, "class/b/run", "sleep 600");
    let grade =
        "luca-grade interpreter --tests tests --seconds 300 --class class --csv marks.csv ./run";
    // If the tests run in the background, their shell has told them to ignore this signal.
    let ran = folder.shell(&format!(
        "mkdir scratch; TMPDIR=$PWD/scratch exec env --default-signal=INT {grade}"
    ));
    assert_eq!((ran.status, &*ran.stdout), (-2, ""));
    assert_nothing_is_left(&folder, "class/a/children");
    assert!(!folder.path("marks.csv").exists());
}
