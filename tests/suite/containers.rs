//! A control group's limit on memory. The tests stand in for the kernel, with files of their own.

#![cfg(target_os = "linux")]

use crate::support::{Folder, Ran};

const MEGABYTE: usize = 1 << 20;

/// Keeps as many megabytes as it is told, again and again until that is 0.
const KEEPING: &str = "PROGRAM P; TYPE Filling = ARRAY 1023 OF INTEGER; TYPE List = REF Cell;
    TYPE Cell = RECORD [next : List; filling : Filling]; VAR list : List; VAR cell : List; VAR i : INTEGER; VAR n : INTEGER;
    BEGIN REPEAT
      READ n; FOR i := 1 TO 128 * n DO cell := NEW List; cell^.next := list; list := cell; ENDFOR; WRITE n; WRITELN;
    UNTIL n = 0; END.";

/// The program is in the group `inner`, and the limit of 200 MB is on the group around that.
fn in_a_group() -> Folder {
    let folder = Folder::with("p.luc", KEEPING);
    let redirect = r#"s|"/proc/self/cgroup"|"own"|; s|"/sys/fs/cgroup|"groups|"#;
    folder
        .shell(&format!(
            "luca2c p.luc -o p.c && sed -i '{redirect}' p.c && cc p.c -o p"
        ))
        .ok();
    folder.write("groups/outer/inner/memory.max", "max\n");
    folder.write("groups/outer/memory.max", (200 * MEGABYTE).to_string());
    folder.write(
        "groups/memory/outer/memory.limit_in_bytes",
        (200 * MEGABYTE).to_string(),
    );
    folder
}

#[test]
fn what_other_processes_use_is_not_there_to_take() {
    let folder = in_a_group();
    let versions = [
        (
            "0::/outer/inner\n",
            "groups/outer",
            "memory.current",
            "inactive_file",
        ),
        (
            "9:memory:/outer/inner\n",
            "groups/memory/outer",
            "memory.usage_in_bytes",
            "total_inactive_file",
        ),
    ];
    for (own, group, usage, cache) in versions {
        let keep_100_beside = |used: usize, cached: usize| {
            folder.write("own", own);
            folder.write(&format!("{group}/{usage}"), (used * MEGABYTE).to_string());
            folder.write(
                &format!("{group}/memory.stat"),
                format!("anon 1\n{cache} {}\n", cached * MEGABYTE),
            );
            folder.shell("echo 100 0 | ./p")
        };
        assert_eq!(keep_100_beside(10, 0), Ran::printing("100\n0\n"));
        keep_100_beside(150, 0).fails(1, "ERROR: Out of memory.");
        assert_eq!(keep_100_beside(150, 140), Ran::printing("100\n0\n"));
    }
}

#[test]
fn what_they_take_later_counts_too() {
    let folder = in_a_group();
    folder.write("own", "0::/outer/inner\n");
    let ran = folder.shell(&format!(
        "mkfifo out; {{ echo 1; read < out; echo {} > groups/outer/memory.current; echo 100 0; }} | ./p > out",
        199 * MEGABYTE
    ));
    ran.fails(1, "ERROR: Out of memory.");
}
