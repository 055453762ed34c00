//! Options, defaults, exit statuses, and the care taken with output files.

use std::os::unix::fs::symlink;

use crate::support::{Folder, HELLO, LC, LUCA2C, LUCAX, Ran, Run};

fn hello() -> Folder {
    Folder::with("hello.luc", HELLO)
}

#[test]
fn the_executable_is_named_after_the_input_and_put_here() {
    let folder = Folder::with("src/hello.LUC", HELLO);
    assert_eq!(folder.run(LUCA2C, &["src/hello.LUC"]), Ran::default());
    assert_eq!(folder.run("./hello", &[]), Ran::printing("hello\n"));
}

#[test]
fn the_c_file_builds_by_itself_and_is_the_same_every_time() {
    let folder = hello();
    assert_eq!(
        folder
            .shell("luca2c hello.luc -o hello.c && cc -O2 hello.c && ./a.out")
            .ok(),
        "hello\n"
    );
    assert_eq!(
        folder
            .run(
                LUCA2C,
                &[folder.path("hello.luc").to_str().unwrap(), "--emit", "c"]
            )
            .ok(),
        folder.read("hello.c")
    );
}

#[test]
fn standard_streams_stand_in_for_files() {
    let folder = hello();
    assert_eq!(
        folder.shell("lc - < hello.luc | luca2c - --run").ok(),
        "hello\n"
    );
    assert_eq!(
        folder
            .shell("luca2c - --lang luca -o - < hello.luc > out && chmod +x out && ./out")
            .ok(),
        "hello\n"
    );
}

#[test]
fn run_passes_on_input_and_status_and_leaves_nothing() {
    let folder = Folder::with("code.nqc", "INT MAIN() BEGIN MAIN := ATOI(READ()); END");
    let ran = folder
        .command(LUCA2C, &["code.nqc", "--run"])
        .env("TMPDIR", folder.path(""))
        .fed("42\n");
    assert_eq!(
        ran,
        Ran {
            status: 42,
            ..Ran::printing("Exited with code 42\n")
        }
    );
    assert_eq!(folder.names(), ["code.nqc"]);
}

#[test]
fn without_a_c_compiler_only_building_fails() {
    let folder = hello();
    let run = |program, arguments: &[&str]| {
        folder
            .command(program, arguments)
            .env("PATH", "")
            .env_remove("CC")
            .run()
    };
    assert_eq!(run(LUCA2C, &["hello.luc", "--check"]), Ran::default());
    run(LUCA2C, &["hello.luc", "-o", "hello.lvm"]).ok();
    assert_eq!(run(LUCAX, &["hello.lvm"]).ok(), "hello\n");
    run(LUCA2C, &["hello.luc"]).fails(1, "install gcc or clang");
}

#[test]
fn the_compiler_may_be_several_words() {
    let folder = hello();
    let ran = folder
        .command(LUCA2C, &["hello.luc", "-v", "--cc", "env 'A=b c' cc"])
        .env("CC", "false")
        .run();
    assert!(ran.stderr.starts_with("env 'A=b c' cc -O3"), "{ran:?}");
    assert_eq!(folder.run("./hello", &[]).ok(), "hello\n");
}

#[test]
fn a_failed_build_leaves_the_older_output() {
    let folder = hello();
    folder.write("hello", "older");
    folder
        .command(LUCA2C, &["hello.luc", "-o", "hello"])
        .env("CC", "false")
        .run()
        .fails(1, "the C compiler `false` failed");
    assert_eq!(
        (folder.read("hello").as_str(), folder.names().len()),
        ("older", 2)
    );
}

#[test]
fn a_compiler_that_crashes_gets_a_second_try_and_one_line_says_so() {
    let folder = hello();
    for (flags, crash) in [("*-O3*", "exit 4"), ("*-O3*|*-O1*", "kill -SEGV $$")] {
        folder.write(
            "fragile",
            format!(r#"case "$*" in {flags}) echo first >&2; {crash};; esac; exec cc "$@""#),
        );
        let ran = folder.run(LUCA2C, &["hello.luc", "--cc", "sh fragile", "--run"]);
        assert_eq!(
            ran.stderr,
            "note: the C compiler crashed, and was run again with less optimisation\n"
        );
        assert_eq!(ran.ok(), "hello\n");
    }
    folder.write("broken", "echo report of $1 >&2; exit 4");
    let ran = folder.run(LUCA2C, &["hello.luc", "--cc", "sh broken"]);
    ran.fails(1, "report of -O3\n");
    ran.fails(1, "report of -O1\n");
}

#[test]
fn a_compiler_that_refuses_the_c_gets_one_try() {
    let folder = hello();
    folder.write("strict", "echo tried >> tries; echo refused >&2; exit 1");
    let ran = folder.run(LUCA2C, &["hello.luc", "--cc", "sh strict"]);
    ran.fails(1, "refused\nerror: the C compiler `sh` failed");
    assert_eq!(folder.read("tries"), "tried\n");
}

#[test]
fn an_interrupted_build_leaves_nothing() {
    let folder = hello();
    folder.write("stall", "kill -TERM $PPID; exec sleep 60");
    let ran = folder
        .command(LUCA2C, &["hello.luc", "--cc", "sh stall"])
        .env("TMPDIR", folder.path(""))
        .run();
    assert_eq!(
        (ran.status, folder.names()),
        (-15, vec!["hello.luc".to_owned(), "stall".to_owned()])
    );
}

#[test]
fn no_program_is_overwritten() {
    let folder = hello();
    folder.write("plain", HELLO);
    symlink("hello.luc", folder.path("link")).unwrap();
    folder
        .run(LUCA2C, &["hello.luc", "-o", "link"])
        .fails(1, "it is the input");
    folder
        .run(LUCA2C, &["plain", "--lang", "luca"])
        .fails(1, "it is the input");
    folder
        .run(LUCA2C, &["hello.luc", "-o", "other.luc"])
        .fails(1, "the name of a Luca source file");
    assert_eq!([folder.read("hello.luc"), folder.read("plain")], [HELLO; 2]);
}

#[test]
fn devices_and_links_are_written_through() {
    let folder = hello();
    folder.write("real.c", "older");
    symlink("real.c", folder.path("link.c")).unwrap();
    folder
        .shell("luca2c hello.luc -o link.c && test -L link.c && luca2c hello.luc -o /dev/null && test -c /dev/null")
        .ok();
    assert!(folder.read("real.c").contains("p_MAIN"));
    folder
        .run(LUCA2C, &["hello.luc", "-o", "missing/hello"])
        .fails(1, "there is no folder `missing`");
}

#[test]
fn wrong_usage_exits_with_2() {
    let folder = hello();
    let wrong: [&[&str]; 6] = [
        &["--backend", "fast"],
        &["--run", "--emit", "c"],
        &["--check", "--run"],
        &["--emit", "icode"],
        &["-g", "--backend", "bytecode"],
        &["two.luc"],
    ];
    for options in wrong {
        folder
            .run(LUCA2C, &[&["hello.luc"], options].concat())
            .fails(2, "error:");
    }
    for tool in [LUCA2C, LC] {
        folder.run(tool, &[]).fails(2, "Usage:");
    }
    folder
        .run(LUCAX, &["--word-size", "16"])
        .fails(2, "possible values: 32, 64");
}

#[test]
fn each_tool_has_completions() {
    for (tool, option) in [
        (LUCA2C, "--backend"),
        (LC, "--list"),
        (LUCAX, "--max-steps"),
    ] {
        assert!(
            hello()
                .run(tool, &["--completions", "bash"])
                .ok()
                .contains(option)
        );
    }
}

#[test]
fn colour_is_only_for_terminals() {
    let folder = Folder::with("bad.luc", "PROGRAM");
    assert!(!folder.run(LC, &["bad.luc"]).stderr.contains('\x1b'));
    assert!(
        folder
            .command(LC, &["bad.luc"])
            .env("CLICOLOR_FORCE", "1")
            .env_remove("NO_COLOR")
            .run()
            .stderr
            .contains('\x1b')
    );
}

#[test]
fn a_phase_is_listed_even_if_a_later_one_would_fail() {
    let folder = Folder::with("bad.luc", "PROGRAM P; BEGIN x := 1; END.");
    assert!(
        folder
            .run(LC, &["bad.luc", "-L", "parse"])
            .ok()
            .contains("name x")
    );
    folder
        .run(LC, &["bad.luc", "-L", "sem"])
        .fails(1, "`x` is not declared");
}
