//! Running programs when memory, stack or disk is short, or the reader goes away.

use crate::support::{Folder, LUCA2C, Ran};

/// Runs a line of shell in which `RUN` stands for the program, once compiled and once on lucax.
fn both_ways(text: &str, line: &str) -> [Ran; 2] {
    let folder = Folder::with("p.luc", text);
    for output in ["p", "p.lvm"] {
        folder.run(LUCA2C, &["p.luc", "-o", output]).ok();
    }
    ["./p", "lucax p.lvm"].map(|command| folder.shell(&line.replace("RUN", command)))
}

/// Reads how many cells to keep, and how many more to throw away.
const ALLOCATING: &str =
    "PROGRAM P; TYPE List = REF Cell; TYPE Cell = RECORD [next : List; value : INTEGER];
    VAR list : List; VAR cell : List; VAR i : INTEGER; VAR n : INTEGER;
    BEGIN
      READ n; FOR i := 1 TO n DO cell := NEW List; cell^.next := list; list := cell; ENDFOR;
      READ n; FOR i := 1 TO n DO cell := NEW List; ENDFOR;
      WRITE \"done\";
    END.";
const CHATTY: &str = "PROGRAM P; BEGIN LOOP WRITE 1; WRITELN; ENDLOOP; END.";

#[test]
fn programs_start_under_small_limits() {
    for ran in both_ways(
        ALLOCATING,
        "ulimit -v 50000 -s 256; echo 1000 5000000 | RUN",
    ) {
        assert_eq!(ran, Ran::printing("done"));
    }
}

#[test]
fn a_full_heap_is_reported() {
    for line in [
        "echo 1000000 0 | LUCA_HEAP=8M RUN",
        "ulimit -v 200000; echo 100000000 0 | RUN",
    ] {
        for ran in both_ways(ALLOCATING, line).iter() {
            ran.fails(1, "ERROR: Out of memory.\n  in $MAIN at");
        }
    }
}

#[test]
fn garbage_does_not_fill_the_heap() {
    for ran in both_ways(
        ALLOCATING,
        "echo 400000 20000000 | LUCA_HEAP=8M LUCA_GC_STATS=1 RUN",
    ) {
        assert_eq!(ran.stdout, "done");
        ran.fails(0, "collections");
    }
}

#[test]
fn the_stack_has_its_limit() {
    let text = "PROGRAM P; TYPE Big = ARRAY 100000 OF INTEGER; VAR n : INTEGER;
        PROCEDURE Down(n : INTEGER); VAR big : Big; BEGIN big[n] := n; IF n > 0 THEN Down(n - 1); ENDIF; WRITE big[n - n % 2]; END;
        BEGIN READ n; Down(n); END.";
    for ran in both_ways(text, "echo 3 | LUCA_STACK=16M RUN") {
        assert_eq!(ran.ok(), "0020");
    }
    for ran in both_ways(text, "echo 100 | LUCA_STACK=16M RUN").iter() {
        ran.fails(1, "ERROR: Stack overflow.\n  in Down");
    }
    for ran in both_ways(text, "LUCA_STACK=lots RUN").iter() {
        ran.fails(1, "LUCA_STACK must be a size");
    }
}

#[test]
fn a_closed_pipe_ends_a_program_quietly() {
    for ran in both_ways(CHATTY, "trap '' PIPE; RUN | head -1") {
        assert_eq!(ran, Ran::printing("1\n"));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported() {
    for ran in both_ways(CHATTY, "RUN > /dev/full").iter() {
        ran.fails(1, "ERROR: Can't write the output: No space left");
    }
    for ran in both_ways(ALLOCATING, "echo 0 0 | RUN > /dev/full").iter() {
        ran.fails(1, "ERROR: Can't write the output");
    }
    Folder::with("p.luc", CHATTY)
        .shell("lc p.luc > /dev/full")
        .fails(1, "no space left");
}
