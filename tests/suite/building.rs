//! The C compiler's flags, and `--tune`.

use crate::support::{Folder, HELLO, LUCA2C, Run};

/// Prints 1075 if tiny reals are kept, and 0 if a sum is neither fused nor reordered.
const DELICATE: &str = "PROGRAM P; VAR x : REAL; VAR y : REAL; VAR n : INTEGER;
    BEGIN READ x; y := x; WHILE y > 0.0 DO y := y / 2.0; n := n + 1; ENDDO; WRITE n; WRITE TRUNC (x + 1.0e20 - 1.0e20); END.";

#[test]
fn no_flag_changes_a_result() {
    let folder = Folder::with("p.luc", DELICATE);
    for setting in [
        "CFLAGS=-Ofast",
        "LDFLAGS=-ffast-math",
        "CPPFLAGS='-fassociative-math -fno-signed-zeros -fno-trapping-math'",
        "CC='cc -funsafe-math-optimizations -fsingle-precision-constant'",
    ] {
        assert_eq!(
            folder
                .shell(&format!("echo 1 | {setting} luca2c p.luc --run"))
                .ok(),
            "10750",
            "{setting}"
        );
    }
}

#[test]
fn the_c_file_refuses_or_undoes_such_a_flag() {
    let folder = Folder::with("p.luc", DELICATE);
    folder
        .shell("luca2c p.luc -o p.c; cc -Ofast p.c")
        .fails(1, "-ffast-math");
    assert_eq!(
        folder
            .shell("cc -c p.c && cc -Ofast p.o && echo 1 | ./a.out")
            .ok(),
        "10750"
    );
}

#[test]
#[ignore = "needs clang"]
fn a_flag_that_clang_hides_is_found_at_the_start() {
    let folder = Folder::with("p.luc", DELICATE);
    for flags in [
        "-freciprocal-math",
        "-fno-signed-zeros",
        "-fassociative-math -fno-signed-zeros",
        "-fno-honor-nans",
    ] {
        folder
            .shell(&format!(
                "luca2c p.luc -o p.c && clang -O2 {flags} p.c && echo 1 | ./a.out"
            ))
            .fails(1, "change");
    }
}

#[test]
#[ignore = "needs gcc's sanitizers"]
fn address_sanitizer_changes_nothing() {
    let case =
        crate::support::case::Case::load(&crate::support::project("tests/programs/luca/roots.luc"));
    let folder = case.folder();
    folder
        .shell("CFLAGS=-fsanitize=address luca2c roots.luc")
        .ok();
    let mut command = folder.command("./roots", &[]);
    command
        .env("ASAN_OPTIONS", "detect_stack_use_after_return=1")
        .env("LUCA_GC_STRESS", "1");
    case.check(command);
}

#[test]
fn a_build_systems_variables_are_obeyed() {
    let folder = Folder::with("p.luc", HELLO);
    folder.write("record", "echo \"$@\" > words; shift; exec cc \"$@\"");
    folder.shell("unset CC; HOST_CC='sh record first' CPPFLAGS=-DONE CFLAGS=-DTWO LDFLAGS=-Lthree luca2c p.luc").ok();
    let words = folder.read("words");
    assert!(
        words.starts_with("first -O3") && words.contains("-DONE -DTWO -Lthree"),
        "{words}"
    );
}

#[test]
#[ignore = "slow"]
fn the_same_input_gives_the_same_executable() {
    let folder = Folder::with("p.luc", HELLO);
    for how in ["luca2c", "luca2c -g", "CFLAGS=-g luca2c"] {
        folder
            .shell(&format!(
                "{how} p.luc -o first && {how} p.luc -o second && cmp first second"
            ))
            .ok();
    }
}

#[test]
fn what_the_compiler_writes_beside_its_output_is_kept() {
    let folder = Folder::with("p.luc", HELLO);
    folder.write("bundling", "cc \"$@\" && while [ \"$1\" != -o ]; do shift; done && mkdir -p $2.dSYM/in && echo kept > $2.dSYM/in/file");
    folder
        .shell("mkdir out; luca2c p.luc -o out/p --cc 'sh bundling'")
        .ok();
    assert_eq!(folder.read("out/p.dSYM/in/file"), "kept\n");
}

#[test]
#[ignore = "needs gcc"]
fn coverage_counts_land_beside_their_notes() {
    let listing = Folder::with("p.luc", HELLO)
        .shell("mkdir out; CFLAGS=--coverage luca2c p.luc --cc gcc -o out/p && out/p && ls out");
    assert_eq!(listing.ok(), "hello\np\np-program.gcda\np-program.gcno\n");
}

const TUNED: &str =
    "PROGRAM P; VAR n : INTEGER; BEGIN READ n; WHILE n < 0 DO WRITE n; ENDDO; WRITE 100 / n; END.";

#[test]
#[ignore = "needs gcc, clang and LLVM's tools"]
fn tuning_tries_each_compiler_and_leaves_only_the_winner() {
    let folder = Folder::with("p.luc", TUNED);
    let ran = folder.shell("echo 5 | CC=gcc TMPDIR=$PWD luca2c p.luc --tune - && echo 4 | ./p");
    for build in [
        "gcc -O3\n",
        "gcc -O2 with a profile\n",
        "clang -O3\n",
        "clang -O3 with a profile\n",
        "kept the fastest: ",
    ] {
        ran.fails(0, build);
    }
    assert_eq!(ran.ok(), "25");
    assert_eq!(folder.names(), ["p", "p.luc"]);
}

#[test]
fn a_sample_that_will_not_do_is_explained() {
    let folder = Folder::with("p.luc", TUNED);
    let tune = |sample: &str, options: &[&str]| {
        folder.write("sample", sample);
        folder
            .command(LUCA2C, &["p.luc", "-O1", "--tune", "sample"])
            .args(options)
            .run()
    };
    tune("0", &[]).fails(
        1,
        "faults on the sample `sample` (exit status: 1)\nERROR: Division by zero.",
    );
    tune("-1", &["--tune-limit", "1"]).fails(1, "did not end within 1 s");
    tune("5", &["-o", "sample"]).fails(1, "it is the input");
    folder.write(
        "wrong",
        "case \"$*\" in *profile*) sed -i 's/(100/(200/' $TMPDIR/program.c;; esac; exec cc \"$@\"",
    );
    tune("5", &["--cc", "sh wrong"]).fails(
        1,
        "the output of `sh -O2 with a profile` differs from that of `sh -O2`",
    );
    folder
        .run(LUCA2C, &["p.luc", "--tune", "missing"])
        .fails(1, "cannot read the sample `missing`");
    assert!(!folder.path("p").exists());
}
