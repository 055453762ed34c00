//! `--target`. tests/cases runs every program for the targets that can be run here.

use std::fs;

use crate::support::case::Case;
use crate::support::{BACKENDS, Folder, HELLO, LUCA2C, Ran, Run, project};

#[test]
fn with_no_compiler_the_error_says_how_to_get_one() {
    let folder = Folder::with("p.luc", HELLO);
    let ran = folder
        .command(LUCA2C, &["p.luc", "--target", "macos"])
        .env("PATH", "")
        .run();
    ran.fails(1, "no C compiler for aarch64-macos");
    ran.fails(1, "pip install ziglang");
    folder
        .run(LUCA2C, &["p.luc", "--target", "amiga"])
        .fails(2, "x86_64-windows-gnu");
    folder
        .run(LUCA2C, &["p.luc", "--target", "macos", "--native"])
        .fails(2, "cannot be used with");
}

#[test]
#[ignore = "needs zig"]
fn zig_builds_for_this_machine_if_nothing_else_can() {
    let folder = Folder::with("p.luc", HELLO);
    let ran = folder.shell(
        r#"mkdir only; printf '#!/bin/sh\nPATH="%s" exec python-zig "$@"' "$PATH" > only/zig; chmod +x only/zig
        luca2c=$(command -v luca2c); PATH=$PWD/only "$luca2c" p.luc --run -v"#,
    );
    assert!(
        ran.stderr.starts_with("zig cc ") && ran.stderr.contains("-mcpu=baseline"),
        "{ran:?}"
    );
    assert_eq!(ran.ok(), "hello\n");
}

#[test]
fn the_c_is_the_same_for_every_target() {
    let folder = Folder::with("p.luc", HELLO);
    let usual = folder.run(LUCA2C, &["p.luc", "--emit", "c"]).ok();
    for target in [
        "windows",
        "x86_64-pc-windows-gnu",
        "aarch64-apple-darwin",
        "riscv64-linux-musl",
    ] {
        assert_eq!(
            folder
                .run(LUCA2C, &["p.luc", "--emit", "c", "--target", target])
                .ok(),
            usual
        );
    }
}

#[test]
#[ignore = "needs mingw and zig"]
fn a_windows_program_has_the_name_asked_for_and_needs_only_windows() {
    let folder = Folder::with("p.luc", HELLO);
    folder.shell("luca2c p.luc --target windows && luca2c p.luc --target windows -o bare && cmp p.exe bare").ok();
    folder.shell("luca2c p.luc --cc x86_64-w64-mingw32-gcc -o named && luca2c p.luc --target windows --cc 'python-zig cc' -o zig.exe").ok();
    assert_eq!(
        folder.names(),
        ["bare", "named", "p.exe", "p.luc", "zig.exe"]
    );
    let libraries = folder
        .shell("x86_64-w64-mingw32-objdump -p p.exe | sed -n 's/.*DLL Name: //p'")
        .ok();
    assert_eq!(libraries, "KERNEL32.dll\nmsvcrt.dll\n");
}

#[test]
#[ignore = "needs mingw, wine and `script`"]
fn a_windows_console_shows_utf8_and_ctrl_c_loses_no_output() {
    let folder = Folder::with(
        "p.luc",
        "PROGRAM P; VAR n : INTEGER; BEGIN WRITE \"é€\"; READ n; WRITE n; WHILE n > 0 DO ENDDO; END.",
    );
    folder.run(LUCA2C, &["p.luc", "--target", "windows"]).ok();
    let shown = folder
        .shell("LC_ALL=C.UTF-8 script -qec 'echo 0 | wine p.exe' /dev/null")
        .ok();
    assert!(shown.contains("é€"), "{shown:?}");

    // Wine turns SIGINT into Ctrl-C, for a program that has a console. Its input comes only once it has prompted.
    folder.write(
        "stop",
        "mkfifo in; env --default-signal wine p.exe < in > out & exec 3> in
        until [ -s out ]; do sleep 0.1; done; echo 7 >&3; sleep 2; kill -INT $!; wait",
    );
    folder.shell("script -qec 'bash stop' /dev/null").ok();
    assert_eq!(folder.read("out"), "é€7");
}

#[test]
#[ignore = "needs zig and llvm-objdump"]
fn both_macs_link_for_macos_11_without_a_warning() {
    let folder = Folder::with(
        "p.luc",
        fs::read(project("examples/raytracer.luc")).unwrap(),
    );
    for (target, cpu) in [("aarch64-macos", 0x0C), ("x86_64-macos", 0x07)] {
        for how in BACKENDS
            .map(|backend| format!("--backend={backend}"))
            .into_iter()
            .chain(["-Os".to_owned()])
        {
            assert_eq!(
                folder.run(LUCA2C, &["p.luc", "--target", target, &how]),
                Ran::default()
            );
            assert_eq!(
                fs::read(folder.path("p")).unwrap()[..8],
                [0xCF, 0xFA, 0xED, 0xFE, cpu, 0, 0, 1]
            );
            let headers = folder.run("llvm-objdump", &["--private-headers", "p"]).ok();
            assert!(headers.contains("minos 11.0"), "{headers}");
        }
    }
}

/// Each of these CPUs ends a program that uses an instruction it lacks. The first has AVX2; the last too, but cannot
/// save its registers.
#[test]
#[ignore = "needs gcc, clang, musl-gcc and qemu, on x86-64"]
fn a_program_with_wide_vectors_runs_on_a_cpu_without_them() {
    let case = Case::load(&project("tests/programs/luca/vectors.luc"));
    let folder = case.folder();
    for how in ["--cc=gcc", "--cc=clang", "--target=linux"] {
        folder.run(LUCA2C, &[&case.name, how, "-o", "p"]).ok();
        assert!(folder.shell("objdump -d p").ok().contains("%ymm"), "{how}");
        for cpu in ["Haswell", "qemu64", "SandyBridge", "Haswell,-xsave"] {
            let ran = folder
                .command("qemu-x86_64", &["-cpu", cpu, "p"])
                .fed(&case.input);
            assert_eq!(
                (ran.status, &ran.stdout),
                (0, &case.expected.stdout),
                "{how} {cpu}"
            );
        }
    }
}

#[test]
#[ignore = "needs musl-gcc"]
fn a_small_program_for_any_linux_is_under_20_kilobytes() {
    let folder = Folder::with("p.luc", HELLO);
    assert_eq!(
        folder
            .build("p.luc", &["-Os", "--target", "linux"])
            .run()
            .ok(),
        "hello\n"
    );
    let size = fs::metadata(folder.path("program")).unwrap().len();
    assert!(size < 20_000, "{size}");
    assert!(!folder.shell("readelf -l program").ok().contains("INTERP"));
}

#[test]
#[ignore = "needs gcc, clang and musl-gcc, on x86-64"]
fn a_compiler_that_builds_for_something_else_draws_a_warning() {
    let folder = Folder::with("p.luc", HELLO);
    let build = |options: &str| folder.shell(&format!("luca2c p.luc -o p.exe {options}"));
    build("--target linux --cc clang").fails(0, "warning: `clang` links glibc, not musl");
    build("--target windows --cc gcc -Werror").fails(1, "`gcc` builds for another system");
    build("--target aarch64-linux-gnu --cc gcc -Werror").fails(1, "`gcc` builds for another CPU");
    for silent in [
        "--target linux --cc musl-gcc",
        "--target linux --cc clang -w",
    ] {
        assert_eq!(build(silent), Ran::default());
    }
}

#[test]
#[ignore = "needs mingw"]
fn a_windows_program_without_its_extension_draws_a_note() {
    let folder = Folder::with("p.luc", HELLO);
    let build = |name| folder.run(LUCA2C, &["p.luc", "--target", "windows", "-o", name]);
    build("game").fails(
        0,
        "note: Windows will run `game` only once it is renamed to `game.exe`",
    );
    assert_eq!(build("GAME.EXE"), Ran::default());
}

#[test]
#[ignore = "needs zig"]
fn the_whole_runtime_compiles_for_the_bsds() {
    let folder = Folder::with("p.luc", HELLO);
    folder.shell("luca2c p.luc --runtime separate -o p.c").ok();
    for system in ["freebsd", "netbsd"] {
        folder
            .shell(&format!(
                "python-zig cc -target x86_64-{system} $CFLAGS -c luca_runtime.c"
            ))
            .ok();
    }
}

#[test]
#[ignore = "needs gcc and zig"]
fn tuning_gives_each_compiler_its_own_flags() {
    let folder = Folder::with("p.luc", HELLO);
    let ran = folder.shell("echo | CC='python-zig cc' luca2c p.luc -O1 --tune -");
    ran.fails(0, " s  gcc -O2\n");
    assert!(!ran.stderr.contains("left out  gcc"), "{ran:?}");
}
