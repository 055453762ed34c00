//! Whatever ends luca2c or a program, no process or temporary file is left, and no output is lost.
#![cfg(target_os = "linux")]

use crate::support::{Folder, HELLO};

/// For a shell: `await TEST` waits up to a minute for a test to hold.
const AWAIT: &str = "await() { for _ in $(seq 6000); do eval \"$1\" && return; sleep 0.01; done; echo \"never: $1\" >&2; exit 9; }
    has_ended() { ! grep -qs '^State:.[RSD]' /proc/$1/status; }; mkdir t; export TMPDIR=$PWD/t;";
/// A test for `await`. Once the last job has used far more CPU time than starting takes, it is in its loop.
const IS_SPINNING: &str = r#"[ "$(cut -d" " -f14 /proc/$!/stat)" -gt 5 ]"#;
const SPIN: &str =
    "PROGRAM P; VAR n : INTEGER; BEGIN WRITE \"ready\"; READ n; WRITE n; LOOP ENDLOOP; END.";

#[test]
fn a_stopped_build_takes_the_compilers_children_along() {
    for signal in ["TERM", "HUP", "KILL"] {
        let folder = Folder::with("p.luc", HELLO);
        folder.write(
            "slow",
            format!("sleep 600 & echo $! > child; kill -{signal} $PPID; wait"),
        );
        // luca2c goes on ignoring a signal that its parent ignores, as HUP is when the tests run under nohup.
        let build = "env --default-signal luca2c p.luc --cc 'sh slow'";
        let left = folder.shell(&format!(
            "{AWAIT} {build}; await 'has_ended $(cat child)'; await '[ -z \"$(ls -A t)\" ]'; ls"
        ));
        assert_eq!(left.ok(), "child\np.luc\nslow\nt\n", "{signal}");
    }
}

#[test]
fn what_a_parent_ignores_or_blocks_does_no_harm() {
    let folder = Folder::with("p.luc", HELLO);
    folder.write("noisy", "kill -INT $PPID; kill -HUP $PPID; exec cc \"$@\"");
    for start in [
        "trap '' INT HUP CHLD;",
        "env --ignore-signal=INT,HUP --block-signal=CHLD",
    ] {
        assert_eq!(
            folder
                .shell(&format!("{start} luca2c p.luc --cc 'sh noisy' --run"))
                .ok(),
            "hello\n"
        );
    }
}

#[test]
fn a_program_that_is_run_ends_with_luca2c() {
    let folder = Folder::with("p.luc", SPIN);
    // The pipe closes only when the program has gone.
    let line = "mkfifo pipe; luca2c p.luc --run <<< 1 > pipe & { head -c 5; kill -KILL $!; cat > /dev/null; } < pipe; ls -A t";
    assert_eq!(folder.shell(&format!("{AWAIT} {line}")).ok(), "ready");
}

#[test]
fn a_signal_flushes_the_output_and_then_ends_the_program() {
    let folder = Folder::with("p.luc", SPIN);
    folder.shell("luca2c p.luc && lc p.luc > p.lvm").ok();
    for command in ["./p", "lucax p.lvm"] {
        for (signal, status) in [("TERM", 143), ("INT", 130), ("HUP", 129), ("XCPU", 152)] {
            let line = format!(
                "ulimit -c 0; env --default-signal {command} <<< 7 > out & await '{IS_SPINNING}'; kill -{signal} $!; wait $!; echo \" $?\" | cat out -"
            );
            assert_eq!(
                folder.shell(&format!("{AWAIT} {line}")).ok(),
                format!("ready7 {status}\n")
            );
        }
    }
}

#[test]
fn a_signal_ends_a_program_whose_reader_takes_nothing() {
    let folder = Folder::with("p.luc", "PROGRAM P; BEGIN LOOP WRITE 1; ENDLOOP; END.");
    let line = "luca2c p.luc; mkfifo pipe; exec 3<> pipe; ./p > pipe & head -c 1 <&3; kill $!; wait $!; echo \" $?\"";
    assert_eq!(folder.shell(line).ok(), "1 143\n");
}

/// None of these loops has an effect, so C would let its compiler delete them.
fn endless_loops_go_on_with(options: &[&str]) {
    let loops = [
        "LOOP ENDLOOP;",
        "WHILE i # 7 DO i := i + 2; ENDDO;",
        "REPEAT i := i * 2; UNTIL i = 5;",
        "ring := NEW Ring; ring^.next := ring; WHILE ring # NULL DO ring := ring^.next; ENDDO;",
        "Spin(i);",
        "FOR n := 1 TO i DO Deep(n * 2); ENDFOR;",
    ];
    // A loop that lies so deep is written with `goto`.
    let tests = String::from_iter(
        (0..50).map(|number| format!("IF k = {} THEN k := 0; ELSE ", 101 + 2 * number)),
    );
    let deep = format!(
        "{tests} WHILE k # 1 DO k := k + 2; ENDDO; {}",
        "ENDIF; ".repeat(50)
    );
    for endless in loops {
        let text = format!(
            "PROGRAM P; TYPE Ring = REF Link; TYPE Link = RECORD [next : Ring]; VAR ring : Ring; VAR i : INTEGER;
             PROCEDURE Spin(n : INTEGER); BEGIN WHILE n >= 0 DO n := (n + 1) % 9; ENDDO; END;
             PROCEDURE Deep(k : INTEGER); BEGIN {deep} END; VAR n : INTEGER;
             BEGIN READ i; WRITE \"looping\"; {endless} WRITE \" ended\"; END."
        );
        let folder = Folder::with("p.luc", text);
        folder.build("p.luc", options);
        // The signal flushes the output, which shows that the program got as far as its loop and no further.
        let line = format!(
            "./program <<< 4 > out & await 'has_ended $! || {IS_SPINNING}'; kill $!; wait $!; echo \" $?\" | cat out -"
        );
        assert_eq!(
            folder.shell(&format!("{AWAIT} {line}")).ok(),
            "looping 143\n",
            "{endless} {options:?}"
        );
    }
}

#[test]
fn endless_loops_go_on() {
    endless_loops_go_on_with(&[]);
}

#[test]
#[ignore = "needs clang"]
fn endless_loops_go_on_however_they_are_built() {
    for how in ["--backend=direct", "-O0"] {
        endless_loops_go_on_with(&[how]);
    }
    for how in ["--backend=threaded", "--backend=direct", "-O0"] {
        endless_loops_go_on_with(&["--cc", "clang", how]);
    }
}
