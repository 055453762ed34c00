//! What a student who writes a compiler is told about its LVM.

use crate::support::{Folder, LUCA2C, Ran, files_in, project};

/// A right table, in words. Each test changes some of it.
const SOUND: &str = "((
(15 TypeSy Row 2 0 ArrayType 3 1 3)
(16 TypeSy Pair 2 0 RecordType (17 18) 4)
(17 FieldSy a 2 0 1 1 0 16)
(18 FieldSy b 2 0 15 3 1 16)
(19 TypeSy Pet 3 0 ClassType (20) 11 1 2 0)
(20 FieldSy legs 3 0 1 1 1 19)
(21 TypeSy Bird 3 0 ClassType (22) 19 1 3 0)
(22 FieldSy wings 3 0 1 1 2 21)
(23 VariableSy x 4 0 1 1 0)
(24 VariableSy pair 4 0 16 4 1)
(25 VariableSy y 4 0 1 1 5)
(26 ProcedureSy Q 5 0 (27 28) (29 30) 2 2)
(27 FormalSy u 5 1 1 1 9 0 1 VAL)
(28 FormalSy t 5 1 1 1 9 1 2 VAL)
(29 VariableSy v 5 1 1 1 0)
(30 VariableSy w 5 1 1 1 1)
)(
(info 6 8 6 12 6 14 30)
(begin 5 26 2 2 9 2 2 Q)
(apush 5 29 v) (ipush 5 1) (istore 5)
(end 5 26 Q)
(begin 6 14 0 0 9 0 0 $MAIN)
(ipush 6 1) (ipush 6 2) (call 6 26 Q)
(apush 7 23 x) (iload 7) (iwrite 7)
(end 7 14 $MAIN)
))";

fn changed(changes: &[(&str, &str)]) -> Folder {
    let mut text = SOUND.to_owned();
    for (right, wrong) in changes {
        assert_eq!(text.matches(right).count(), 1, "{right}");
        text = text.replace(right, wrong);
    }
    Folder::with("p.lvm", text)
}

#[test]
#[rustfmt::skip]
fn each_slip_draws_one_warning_and_the_program_still_runs() {
    for (right, wrong, warning) in [
        ("y 4 0 1 1 5", "y 4 0 1 1 4", "`y` overlaps `pair`: expected an offset of at least 5, found 4"),
        ("w 5 1 1 1 1", "w 5 1 1 1 0", "`w` overlaps `v`"),
        ("b 2 0 15 3 1", "b 2 0 15 3 0", "`b` overlaps `a`"),
        ("b 2 0 15 3 1", "b 2 0 15 3 2", "the record type `Pair` is too small for its fields"),
        ("wings 3 0 1 1 2", "wings 3 0 1 1 1", "`wings` overlaps a field that `Bird` inherits"),
        ("19 1 3 0", "19 1 2 0", "an object of class `Bird` is too small"),
        ("ArrayType 3 1 3", "ArrayType 3 1 2", "the array type `Row` has the wrong size: expected 3"),
        ("pair 4 0 16 4", "pair 4 0 16 1", "the size of `pair` is too small for its type: expected 4"),
        ("9 2 2 Q", "9 2 1 Q", "the frame of `Q` is too small for its locals"),
        ("9 2 2 Q", "9 2 0 Q", "the frame of `Q` is too small for its locals"),
        ("9 2 2 Q", "9 1 2 Q", "the formals of `Q` have the wrong size"),
        ("5 26 2 2", "5 26 1 2", "`Q` has the wrong count of formals"),
        ("5 26 2 2", "5 26 2 1", "`Q` has the wrong count of locals"),
        ("12 6 14 30", "12 3 14 30", "the size of the globals is too small: expected at least 6, found 3"),
        ("12 6 14 30", "12 6 14 3", "the count of symbols is too small"),
        ("v 5 1", "v 5 0", "`v` has the wrong level"),
        ("u 5 1", "u 5 0", "`u` has the wrong level"),
        ("7 23 x", "7 23 y", "symbol 23 is `x`, not `y`"),
        ("6 26 Q", "6 26 R", "symbol 26 is `Q`, not `R`"),
    ] {
        let folder = changed(&[(right, wrong)]);
        let ran = folder.shell("lucax p.lvm --error-format short");
        assert!(ran.stderr.contains(warning) && ran.stderr.lines().count() == 1, "{wrong}: {ran:?}");
        assert_eq!(ran.ok(), "0");
        assert_eq!(folder.shell("luca2c --check -Werror p.lvm").status, 1);
    }
}

#[test]
fn any_sensible_layout_is_accepted() {
    let reordered_with_gaps = [
        ("x 4 0 1 1 0", "x 4 0 1 1 20"),
        ("12 6 14", "12 32 14"),
        ("v 5 1 1 1 0", "v 5 1 1 1 3"),
        ("(29 30) 2 2", "(29 30) 4 2"),
        ("9 2 2 Q", "9 2 4 Q"),
    ];
    let locals_after_formals = [
        ("v 5 1 1 1 0", "v 5 1 1 1 2"),
        ("w 5 1 1 1 1", "w 5 1 1 1 3"),
    ];
    let frame_grows_down = [
        ("v 5 1 1 1 0", "v 5 1 1 1 -1"),
        ("w 5 1 1 1 1", "w 5 1 1 1 -2"),
    ];
    let fields_unplaced = [
        ("a 2 0 1 1 0", "a 2 0 1 0 0"),
        ("b 2 0 15 3 1", "b 2 0 15 0 0"),
        ("legs 3 0 1 1 1", "legs 3 0 1 0 0"),
        ("wings 3 0 1 1 2", "wings 3 0 1 0 0"),
    ];
    let in_bytes = [
        ("ArrayType 3 1 3", "ArrayType 3 1 12"),
        ("(17 18) 4", "(17 18) 16"),
        ("a 2 0 1 1 0", "a 2 0 1 4 0"),
        ("b 2 0 15 3 1", "b 2 0 15 12 4"),
        ("11 1 2 0", "11 8 12 0"),
        ("legs 3 0 1 1 1", "legs 3 0 1 4 8"),
        ("19 1 3 0", "19 8 16 0"),
        ("wings 3 0 1 1 2", "wings 3 0 1 4 12"),
        ("x 4 0 1 1 0", "x 4 0 1 4 0"),
        ("pair 4 0 16 4 1", "pair 4 0 16 16 4"),
        ("y 4 0 1 1 5", "y 4 0 1 4 20"),
        ("(29 30) 2 2", "(29 30) 8 8"),
        ("u 5 1 1 1 9 0", "u 5 1 1 4 9 0"),
        ("t 5 1 1 1 9 1", "t 5 1 1 4 9 4"),
        ("v 5 1 1 1 0", "v 5 1 1 4 0"),
        ("w 5 1 1 1 1", "w 5 1 1 4 4"),
        ("12 6 14", "12 24 14"),
        ("9 2 2 Q", "9 8 8 Q"),
    ];
    for layout in [
        &[][..],
        &reordered_with_gaps,
        &locals_after_formals,
        &frame_grows_down,
        &fields_unplaced,
        &in_bytes,
    ] {
        let ran = changed(layout).shell("lucax p.lvm");
        assert_eq!(ran, Ran::printing("0"), "{layout:?}");
    }
    let one_variable = "(((15 VariableSy x 1 0 1 0 0))
        ((info 0 8 6 0 0 0 0) (begin 0 14 0 0 9 0 0 $MAIN) (end 0 14)))";
    let ran = Folder::with("p.lvm", one_variable).shell("lucax p.lvm");
    assert_eq!(ran, Ran::default());
}

#[test]
fn variables_that_all_have_offset_zero_draw_one_warning() {
    let folder = changed(&[
        ("pair 4 0 16 4 1", "pair 4 0 16 4 0"),
        ("y 4 0 1 1 5", "y 4 0 1 1 0"),
        ("w 5 1 1 1 1", "w 5 1 1 1 0"),
    ]);
    let ran = folder.shell("luca2c --check -Werror --error-format short p.lvm");
    ran.fails(1, "every variable has offset 0");
    assert_eq!(ran.stderr.lines().count(), 1, "{ran:?}");
    folder
        .shell("lucax p.lvm")
        .fails(0, "every variable has offset 0");

    let no_layout = "(((15 VariableSy x 1 0 1 0 0) (16 VariableSy y 1 0 1 0 0))
        ((info 0 8 6 0 0 0 0) (begin 0 14 0 0 9 0 0 $MAIN) (end 0 14)))";
    let folder = Folder::with("p.lvm", no_layout);
    assert_eq!(folder.shell("lucax p.lvm"), Ran::default());
    folder
        .shell("luca2c --check -Werror p.lvm")
        .fails(1, "every variable has offset 0");
}

#[test]
fn a_missing_narrow_draws_a_warning_wherever_an_object_is_stored_or_passed() {
    for (statement, verb) in [
        ("dog := pet;", "stored"),
        ("dog@friend := pet;", "stored"),
        ("Walk(pet);", "passed"),
        ("dog@meet(pet);", "passed"),
        ("dog := pet`Dog; dog := pet;", "stored"),
    ] {
        let text = format!(
            "PROGRAM P; TYPE Pet = CLASS [] [];
            TYPE Dog = CLASS EXTENDS Pet [friend : Dog] [METHOD meet(other : Dog); BEGIN END];
            VAR pet : Pet; VAR dog : Dog; PROCEDURE Walk(own : Dog); BEGIN END;
            BEGIN {statement} END."
        );
        let folder = Folder::with("p.luc", text);
        let check = "luca2c --check --error-format short p.lvm";
        let lvm = folder.shell("lc -w p.luc").ok();
        folder.write("p.lvm", &lvm);
        assert_eq!(folder.shell(check), Ran::default());

        let (start, end) = (
            lvm.rfind("(tpush").unwrap(),
            lvm.rfind("(narrow 4)").unwrap(),
        );
        folder.write(
            "p.lvm",
            [&lvm[..start], &lvm[end + "(narrow 4)".len()..]].concat(),
        );
        let ran = folder.shell(check);
        ran.fails(
            0,
            &format!("an object is {verb} as the subclass `Dog`, with no `narrow`"),
        );
        assert_eq!(ran.stderr.lines().count(), 1, "{ran:?}");
    }
}

#[test]
fn the_lvm_of_every_front_end_and_release_draws_no_warning() {
    let folder = Folder::with("unused", "");
    let folders = [
        files_in(&project("tests/programs")),
        files_in(&project("tests/released")),
        vec![project("examples"), project("benches/programs")],
    ];
    for path in folders.concat().iter().flat_map(|folder| files_in(folder)) {
        let file = path.display();
        let ran = folder.shell(&match luca2c::Language::from_path(&path) {
            None => continue,
            Some(luca2c::Language::Lvm) => format!("luca2c --check '{file}'"),
            Some(_) => format!("lc -w '{file}' | luca2c --check -"),
        });
        assert_eq!(ran, Ran::default(), "{path:?}");
    }
}

const OFF_BY_ONE: &str = "(((15 VariableSy x 1 0 1 1 0))(
(info 1 8 6 0 0 14 15) (begin 1 14 0 0 9 0 0 $MAIN)
(ipush 2 1) (ipush 2 2)
(ilt 2 4)
(ipush 3 5) (iwrite 3)
(ipush 4 6)
(iwrite 4)
(end 5 14 $MAIN)))";

#[test]
fn a_branch_that_is_off_by_one_is_shown() {
    let ran = Folder::with("p.lvm", OFF_BY_ONE).run(LUCA2C, &["--check", "p.lvm"]);
    ran.fails(1, "4 | (ilt 2 4)");
    ran.fails(1, "7 | (iwrite 4)");
}

#[test]
fn refused_lvm_is_listed_as_far_as_it_is_understood() {
    let ran = Folder::with("p.lvm", OFF_BY_ONE).shell("lc p.lvm -L stack");
    ran.fails(1, "error: ");
    let words = ran.stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(
        words.contains("3 (ilt 2 4) -> 7 [INTEGER, INTEGER] 4 (ipush 3 5) []"),
        "{}",
        ran.stdout
    );
}

#[test]
fn a_trace_quotes_the_file_as_it_is_written() {
    let folder = changed(&[("(apush 7 23 x)", "(apush  7 23\n  y)")]);
    let trace = folder.shell("lucax -w --trace p.lvm").stderr;
    assert!(trace.contains("(apush  7 23 y)"), "{trace}");
}
