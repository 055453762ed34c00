//! Plants the slips that students make, one at a time, and sees that the program that is meant for each catches it.

use std::collections::BTreeSet;
use std::fs;

use super::{assert_full_marks, assert_says, with_programs, write_script};
use crate::support::{Folder, LUCA_GRADE, Run, files_in, in_parallel, project};

/// Each slip of tests/subjects/interpreter.c, and the program that catches it.
#[rustfmt::skip]
const OF_INTERPRETERS: &[(&str, &str)] = &[
    ("space after a number", "basics/integer"),
    ("operands swapped", "basics/subtract"),
    ("division rounds down", "basics/negative-division"),
    ("literals of 16 bits", "basics/wide-literal"),
    ("integers kept as floats", "basics/wide-literal"),
    ("le is lt", "basics/at-most"),
    ("compared by a difference of 32 bits", "basics/negative-integers"),
    ("reals compared by their bits", "basics/negative-reals"),
    ("trunc is a cast", "basics/trunc-negative"),
    ("elements of one word", "basics/array-of-arrays"),
    ("index may be the length", "basics/index-too-large"),
    ("index may be negative", "basics/index-negative"),
    ("stack of six values", "basics/deep-expression"),
    ("stack of 64 values", "basics/deeper-expression"),
    ("jmp leaves a value", "basics/many-rounds"),
    ("64 words of memory", "basics/large-array"),
    ("short offsets", "basics/large-array"),
    ("few symbols", "basics/many-symbols"),
    ("jumps of one byte", "basics/long-jump-forward"),
    ("backward jumps of one byte", "basics/long-jump-back"),
    ("characters written as codes", "procedures/character"),
    ("arguments reversed", "procedures/formals"),
    ("locals among the globals", "procedures/local"),
    ("locals on top of formals", "procedures/locals-and-formals"),
    ("frame sized by the count of locals", "procedures/local-array"),
    ("copy counts bytes", "procedures/array-by-value"),
    ("frames never freed", "procedures/many-calls"),
    ("few calls", "procedures/deep-recursion"),
    ("read checks nothing", "procedures/read-wrong-type"),
    ("objects of one word", "collector/pointer-to-record"),
    ("new does not clear", "collector/new-is-zero"),
    ("globals are no roots", "collector/global-root"),
    ("only first fields traced", "collector/chain"),
    ("marks never cleared", "collector/marks-are-cleared"),
    ("gc wipes local pointers", "collector/local-root"),
    ("frames have no roots", "collector/formal-root"),
    ("only the top frame has roots", "collector/roots-in-every-frame"),
    ("cycles followed for ever", "collector/cycle"),
    ("short mark stack", "collector/long-list"),
    ("inner addresses are no roots", "collector/inner-address-root"),
    ("the stack has no roots", "collector/stack-root"),
    ("gc does nothing", "collector/garbage"),
    ("cycles never freed", "collector/garbage-in-cycles"),
    ("static dispatch", "objects/override"),
    ("methods not inherited", "objects/inherited-method"),
    ("only the direct superclass", "objects/isa"),
    ("isa leaves its object", "objects/isa-as-a-value"),
    ("NIL fails a cast", "objects/narrow-nil"),
    ("narrow checks nothing", "objects/narrow-fails"),
    ("cast message in own words", "objects/narrow-message"),
    ("cast message swapped", "objects/narrow-message"),
    ("pop does nothing", "objects/cast"),
];
const ENDLESS_LEAK: &str = "gc does nothing, and the heap grows";

/// `lc` is made to slip by a `sed` script for the source and one for the LVM. Each comes with the program that catches
/// it, and a part of the reason.
#[rustfmt::skip]
const OF_COMPILERS: &[(&str, &str, &str, &str)] = &[
    // It has no precedence, or groups from the right.
    (r"s/([0-9]+ \+ [0-9]+) \*/(\1) */", "", "basics/precedence", r#"should be "14", but is "20""#),
    (r"s/- ([0-9]+ - [0-9]+)/- (\1)/", "", "basics/left-to-right", r#"should be "9", but is "15""#),
    (r"s/IF (.* OR .*) AND/IF (\1) AND/", "", "basics/logical-precedence", r#"should be "145", but is "45""#),
    (r"s/NOT (\w+ AND \w+)/NOT (\1)/", "", "basics/unary-precedence", "line 5"),
    // It reads names without their case, or knows no comments.
    (r"s/\bN\b/n/", "", "basics/names", "it refused a correct program"),
    (r"s/\$/?/", "", "basics/comments", "it refused a correct program"),
    // It gets a statement or an operator wrong.
    ("", "s/rge /rgt /", "basics/real-at-least", r#"should be "011", but is "001""#),
    (r"s/UNTIL (.*);/UNTIL NOT (\1);/; s/i < 5/i = 9/", "", "basics/repeat", r#"should be "1239""#),
    (r"s/WHILE (.*) DO/REPEAT/; s/ENDDO/UNTIL NOT (i > 0)/", "", "basics/while", r#"but is "3219""#),
    (r"0,/EXIT;/s///", "", "basics/loop", r#"should be "102039""#),
    (r"s/ OR / AND /", "", "basics/or", r#"should be "0111", but is "0001""#),
    (r"s/ BY \S+//", "", "basics/for-by", r#"should be "147", but is "12345678""#),
    (r"s/ TO (.*) DO/ TO \1 - 1 DO/", "", "basics/for", r#"should be "23457", but is "234""#),
    (r"s/(CONST .*INTEGER =) .*/\1 0;/", "", "basics/constants", r#"should be "1213", but is "01""#),
    ("", r"s/\(rpush (\S+) 0.0\)/(rpush \1 -99.0)/", "basics/trunc-negative", r#"but is "-3""#),
    (r"s/\(VAR /(/", "", "procedures/var-formal", r#"should be "8", but is "4""#),
    (r"s/\(own : /(VAR own : /", "", "procedures/array-by-value", r#"but is "1939""#),
    // Its code breaks the rules of the stack.
    ("", "s/radd /iadd /", "basics/real-add", "its LVM is refused"),
    ("", "/iload/d", "basics/variable", "its LVM is refused"),
    // Its table would mislead an interpreter.
    ("", r"s/(VariableSy.*) [0-9]+\)/\1 0)/", "basics/two-variables", "every variable has offset 0"),
    ("", r"s/(ArrayType 2 \S+) 6/\1 2/", "basics/array-of-arrays", "has the wrong size"),
    ("", r"s/(VariableSy \S+ \S+) 1/\1 0/", "procedures/local", "has the wrong level"),
    // It leaves out a check.
    ("", r"/tpush.* Dog/d; /narrow/d", "objects/narrow", "with no `narrow`"),
    (r"s/`Dog//", "", "objects/cast-fails", "it went on past the fault"),
    (r"s/i \+ x/FLOAT i + x/", "", "errors/mixed-arithmetic", "it accepted a wrong program"),
    (r"s/Total/total/", "", "errors/wrong-case", "it accepted a wrong program"),
    (r"/^VAR n /d", "", "errors/formal-and-local", "it accepted a wrong program"),
    // It refuses whatever it is given.
    ("1s/^/?/", "", "errors/assign-array", "it refused the program without its wrong line too"),
];

/// Builds `./subject`.
fn with_interpreter(options: &[&str]) -> Folder {
    let folder = Folder::with("unused", "");
    let mut command = folder.command("cc", &["-O1", "-o", "subject"]);
    command.arg(project("tests/subjects/interpreter.c"));
    command.args(options).arg("-lm").run().ok();
    folder
}

#[test]
fn a_students_interpreter_gets_full_marks_until_it_slips() {
    let built = with_interpreter(&["-DNARROW"]);
    assert_full_marks(&built.run(LUCA_GRADE, &["interpreter", "./subject"]));
    in_parallel(OF_INTERPRETERS, |(slip, program)| {
        let folder = with_programs(&[program]);
        let mut command = folder.command(LUCA_GRADE, &["interpreter", "--tests", "tests"]);
        let ran = command.arg(built.path("subject")).arg(slip).run();
        assert!(ran.stdout.ends_with("Score: 0 of 1\n"), "{slip}: {ran:#?}");
    });
}

#[test]
fn every_slip_of_that_interpreter_is_tried() {
    let files = files_in(&project("tests/subjects"));
    let code = String::from_iter(files.iter().map(|path| fs::read_to_string(path).unwrap()));
    let planted = code
        .split("slip(\"")
        .skip(1)
        .map(|rest| rest.split('"').next().unwrap());
    let tried = OF_INTERPRETERS
        .iter()
        .map(|&(slip, _)| slip)
        .chain([ENDLESS_LEAK]);
    assert_eq!(BTreeSet::from_iter(planted), BTreeSet::from_iter(tried));
}

#[test]
#[ignore = "takes a gigabyte of memory"]
fn a_leak_is_caught_though_the_heap_has_no_limit() {
    let built = with_interpreter(&[]);
    assert_full_marks(&built.run(LUCA_GRADE, &["interpreter", "./subject"]));
    let folder = with_programs(&["collector/garbage"]);
    let mut command = folder.command(
        LUCA_GRADE,
        &["interpreter", "--tests", "tests", "--seconds", "300"],
    );
    let ran = command.arg(built.path("subject")).arg(ENDLESS_LEAK).run();
    assert_says(
        &ran,
        1,
        &["garbage is not freed", "more than 1024 MB of memory"],
    );
}

#[test]
fn each_slip_of_a_compiler_is_caught() {
    in_parallel(OF_COMPILERS, |(before, after, program, reason)| {
        let folder = with_programs(&[program]);
        folder.write("before.sed", before);
        folder.write("after.sed", after);
        let compiler =
            r#"sed -Ef before.sed "$1" > p.luc && lc -w p.luc > p.lvm && sed -Ef after.sed p.lvm"#;
        write_script(&folder, "mylc", compiler);
        let ran = folder.shell("luca-grade compiler --tests tests ./mylc");
        assert_says(&ran, 1, &[reason, "Score: 0 of 1\n"]);
    });
}
