//! The executable is as threaded as its C. These tests count the indirect jumps in its machine code.
#![cfg(all(target_arch = "x86_64", target_os = "linux"))]

use crate::support::{Folder, LUCA2C, Run};

const COLLATZ: &str = "PROGRAM P; VAR n : INTEGER; VAR steps : INTEGER;
PROCEDURE Step(VAR n : INTEGER); BEGIN IF n % 2 = 0 THEN n := n / 2; ELSE n := 3 * n + 1; ENDIF; END;
BEGIN READ n; WHILE n # 1 DO Step(n); steps := steps + 1; ENDDO; WRITE steps; END.";

/// Runs a command that builds `p`, tries the program, and counts the jumps of the functions whose names start so.
fn indirect_jumps(folder: &Folder, build: &str, functions: &str) -> usize {
    folder.shell(build).ok();
    assert_eq!(folder.command("./p", &[]).fed("27").ok(), "111");
    let listing = folder.shell("objdump -d p").ok();
    let is_wanted = |function: &&str| {
        function
            .lines()
            .next()
            .unwrap()
            .contains(&format!("<{functions}"))
    };
    let instructions = listing
        .trim()
        .split("\n\n")
        .filter(is_wanted)
        .flat_map(str::lines);
    instructions
        .filter(|line| line.contains("jmp") && line.contains(" *"))
        .count()
}

fn each_dispatch_of_literal_code_is_a_jump(compiler: &str) {
    let folder = Folder::with("p.luc", COLLATZ);
    folder.run(LUCA2C, &["p.luc", "-O0", "-o", "p.c"]).ok();
    let c = folder.read("p.c");
    let dispatches = c
        .lines()
        .filter(|line| line.contains(" DISPATCH(") && line.ends_with(';'))
        .count();
    assert!(dispatches >= 10);
    for build in [
        format!("'{LUCA2C}' p.luc -O0 --cc {compiler}"),
        format!("{compiler} -O2 p.c -o p"),
    ] {
        let jumps = indirect_jumps(&folder, &build, "p_");
        assert!(jumps >= dispatches, "{build}: {jumps} for {dispatches}");
    }
}

fn each_handler_of_the_interpreter_has_a_jump(compiler: &str) {
    let folder = Folder::with("p.luc", COLLATZ);
    folder
        .run(LUCA2C, &["p.luc", "--backend", "bytecode", "-o", "p.c"])
        .ok();
    let ours = format!("'{LUCA2C}' p.luc --backend bytecode --cc {compiler}");
    assert!(indirect_jumps(&folder, &ours, "execute") > 90);
    assert!(indirect_jumps(&folder, &format!("{compiler} -O2 p.c -o p"), "execute") > 90);
    assert_eq!(
        indirect_jumps(&folder, &format!("CFLAGS=-DLUCA_SWITCH {ours}"), "execute"),
        1
    );
}

#[test]
#[ignore = "needs gcc and objdump"]
fn gcc_keeps_the_threading() {
    each_dispatch_of_literal_code_is_a_jump("gcc");
    each_handler_of_the_interpreter_has_a_jump("gcc");
}

#[test]
#[ignore = "needs clang and objdump"]
fn clang_keeps_the_threading() {
    each_dispatch_of_literal_code_is_a_jump("clang");
    each_handler_of_the_interpreter_has_a_jump("clang");
}
