//! The words in which the page explains a check. page/tests/ tries the rest of it in browsers.

use luca2c::{Language, Options, Source, WordSize, compile};

fn checks_of(language: Language, text: &str) -> String {
    let source = Source::new("p", text).unwrap();
    let program = compile(&source, language, WordSize::Bits64).unwrap();
    let page = program.to_html(&Options::default());
    page[page.find("<footer>").unwrap()..page.find("</footer>").unwrap()].to_owned()
}

#[test]
fn a_check_names_its_array_and_no_bound_of_a_word() {
    let checks = checks_of(
        Language::Luca,
        "PROGRAM P; TYPE Row = ARRAY 9 OF INTEGER; TYPE Grid = ARRAY 5 OF Row;
         VAR grid : Grid; VAR row : Row; VAR i : INTEGER;
         BEGIN READ i; IF i > 0 THEN IF grid[i / 2][row[i]] > 0 THEN WRITE 1; ENDIF; ENDIF; END.",
    );
    assert!(
        checks.contains("is in 0..4, as an index of grid<"),
        "{checks}"
    );
    assert!(
        checks.contains("i is in 0..8, as an index of row<"),
        "{checks}"
    );
    assert!(
        checks.contains("is in 0..8, as an index of grid["),
        "{checks}"
    );
    assert!(checks.contains("but may be far too large"), "{checks}");
    assert!(!checks.contains("4611686"), "{checks}");
}

#[test]
fn an_array_that_starts_at_1_is_named_too() {
    let checks = checks_of(
        Language::Minilax,
        "PROGRAM p; DECLARE a : ARRAY [1..9] OF INTEGER; i : INTEGER BEGIN READ(i); WRITE(a[i]) END.",
    );
    assert!(
        checks.contains("i is in 1..9, as an index of a<"),
        "{checks}"
    );
}

#[test]
fn a_var_formal_is_named_as_in_the_source() {
    let checks = checks_of(
        Language::Luca,
        "PROGRAM P; TYPE Row = ARRAY 9 OF INTEGER; VAR row : Row; VAR i : INTEGER;
         PROCEDURE Set(VAR cells : Row; VAR at : INTEGER); BEGIN cells[at] := 1; END;
         BEGIN READ i; Set(row, i); END.",
    );
    assert!(checks.contains("as an index of cells<"), "{checks}");
    assert!(!checks.contains('^'), "{checks}");
}

#[test]
fn nqc_is_not_told_of_new() {
    let checks = checks_of(Language::Nqc, include_str!("../../examples/hanoi.nqc"));
    assert!(checks.contains("points to something"), "{checks}");
    assert!(!checks.contains("NEW"), "{checks}");
}

#[test]
fn a_reason_is_a_sentence_that_names_the_lines_of_its_cause() {
    let checks = checks_of(
        Language::Luca,
        "PROGRAM P; TYPE Row = ARRAY 9 OF INTEGER; VAR row : Row; VAR i : INTEGER;
         BEGIN READ i;
         IF i > 0 THEN
           IF i < 5 THEN
             READ row[i]; ENDIF; ENDIF;
         READ i;
         WRITE row[i];
         WRITE row[i]; END.",
    );
    for reason in [
        "No check is needed, because after the READ on line 2 and the tests on lines 3 and 4, i is in 1..4.",
        "The check stays, because after the READ on line 6, i may have any value.",
        "No check is needed, because after the earlier check on line 7, i is in 0..8.",
    ] {
        assert!(checks.contains(reason), "{checks}");
    }
}
