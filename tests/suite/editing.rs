//! What an editor is told of a text. In these texts `§` marks the cursor.

use std::fs;
use std::path::Path;

use luca2c::tools::editor::{Document, Symbol};
use luca2c::{Language, WordSize};
use pretty_assertions::assert_eq;

use crate::support::{Folder, LC, files_in, in_parallel, project};

const SHAPES: &str = "PROGRAM Shapes;
$ A place
$ on the plane.
TYPE Point = RECORD [x : INTEGER; y : INTEGER];
TYPE Link = REF Point;
TYPE Shape = CLASS [at : Point] [METHOD area(VAR out : INTEGER); BEGIN out := 0; END];
TYPE Square = CLASS EXTENDS Shape [side : INTEGER] [
    METHOD area(VAR out : INTEGER);
    BEGIN
        out := side * side; (*method*)
    END];
TYPE Field = CLASS [] [METHOD area(); BEGIN END];
VAR p : Point; VAR link : Link; VAR s : Square; VAR n : INTEGER; -- how many
PROCEDURE Move(by : INTEGER; VAR q : Point);
VAR x : INTEGER;
BEGIN
    x := by + n; q.x := x; (*procedure*)
END;
VAR later : Shape;
BEGIN
    Move(n, p); later@area(n); s@area(link^.x); (*main*)
END.";

fn open(language: Language, marked: &str) -> (Document, usize) {
    let document = Document::new("p", &marked.replace('§', ""), language, WordSize::Bits64);
    (document, marked.find('§').unwrap_or(0))
}

/// With `old` changed to `new`, which has the cursor.
fn shapes(old: &str, new: &str) -> (Document, usize) {
    assert!(SHAPES.contains(old), "{old}");
    open(Language::Luca, &SHAPES.replacen(old, new, 1))
}

fn pointing(marked: &str) -> (Document, usize) {
    shapes(&marked.replace('§', ""), marked)
}

fn names((document, offset): (Document, usize)) -> String {
    let completions = document.completions(offset).into_iter();
    let own = completions.filter(|it| it.kind.is_some() && it.name != it.name.to_uppercase());
    Vec::from_iter(own.map(|it| it.name)).join(" ")
}

fn first_lines((document, _): (Document, usize)) -> Vec<String> {
    let problems = document.problems().into_iter();
    problems
        .map(|it| it.message.lines().next().unwrap().to_owned())
        .collect()
}

/// The lines that change, or why none may.
fn renamed((document, offset): (Document, usize), name: &str) -> Result<Vec<usize>, String> {
    let edits = document.rename(offset, name)?;
    Ok(edits
        .iter()
        .map(|edit| document.line_of(edit.range.start) + 1)
        .collect())
}

#[test]
fn a_broken_statement_still_has_its_names_checked() {
    let problems = |statement| first_lines(shapes("(*main*)", statement));
    assert_eq!(
        problems("n := nope + p.;"),
        ["expected a name, found `;`", "`nope` is not declared"]
    );
    assert_eq!(
        problems("IF nope < THEN n := p; ENDIF;"),
        [
            "expected an expression, found `THEN`",
            "`nope` is not declared",
            "mismatched types: expected `INTEGER`, found `Point`"
        ]
    );
    assert_eq!(problems("REPEAT p.z := 1; UNTIL n <;").len(), 2);
    assert_eq!(problems("FOR nope := 1 TO DO ENDFOR;").len(), 2);
    // What stands at the error, or after it, may not be a name at all.
    assert_eq!(problems("n := n nope other;").len(), 1);

    let minilax = "PROGRAM p; DECLARE n : INTEGER BEGIN n := nope + ; WRITE (n) END.";
    assert!(first_lines(open(Language::Minilax, minilax))[1].contains("no `nope` is visible"));
    let nqc = "INT MAIN() BEGIN INT n; n := nope + ; END";
    assert_eq!(
        first_lines(open(Language::Nqc, nqc))[1],
        "`nope` is not declared"
    );
}

#[test]
fn an_unused_name_is_reported_beside_an_error_unless_that_may_hide_a_use() {
    let problems = |statement: &str| {
        let text = format!("PROGRAM P; VAR spare : INTEGER; BEGIN {statement} END.");
        first_lines(open(Language::Luca, &text))
    };
    assert_eq!(
        problems("WRITE 1 + 'a';")[1],
        "the variable `spare` is never used"
    );
    for hiding in ["WRITE spaer;", "WRITE 1 2 spare;", "VAR b : spare;"] {
        assert_eq!(problems(hiding).len(), 1, "{hiding}");
    }
}

#[test]
fn completion_gives_the_names_in_scope_nearest_first() {
    assert_eq!(
        names(shapes("(*procedure*)", "§")),
        "by q x Point Link Shape Square Field p link s n Move"
    );
    assert!(names(shapes("(*method*)", "n := si§")).starts_with("out side area at Point"));
    assert!(names(shapes("(*main*)", "IF § ")).ends_with("Move later"));
    assert_eq!(
        names(shapes("VAR later : Shape", "VAR later : §")),
        "Point Link Shape Square Field"
    );
    assert_eq!(names(shapes("(*main*)", "(* § *)")), "");
    assert_eq!(names(shapes("(*main*)", "WRITE \"§\";")), "");

    let unclosed =
        "PROGRAM p; DECLARE a : REAL; PROCEDURE f (b : REAL); DECLARE c : REAL BEGIN c := §";
    assert_eq!(names(open(Language::Minilax, unclosed)), "b c a f");
    let nqc = "VOID early() BEGIN END INT f(INT a) BEGIN INT b; b := § END VOID late() BEGIN END";
    assert_eq!(names(open(Language::Nqc, nqc)), "a f b early");
}

#[test]
fn completion_gives_members_however_broken_the_statement() {
    for typed in [
        "p.§",
        "n := p.§;",
        "link^.§",
        "s@at.§x := 1;",
        "IF p.§ THEN ENDIF;",
        "Move(1 + p.§",
        "n := nope + p.§\nn := 1;",
    ] {
        assert_eq!(names(shapes("(*main*)", typed)), "x y", "{typed}");
    }
    assert_eq!(names(shapes("(*main*)", "s@§")), "side area at");
    assert_eq!(names(shapes("(*main*)", "later`Square@s§")), "side area at");
    assert_eq!(names(shapes("(*main*)", "n.§")), "");
}

#[test]
fn completion_gives_only_the_keywords_that_could_come_next() {
    let keywords = |(document, offset): (Document, usize)| {
        let completions = document.completions(offset).into_iter();
        Vec::from_iter(completions.filter(|it| it.kind.is_none()).map(|it| it.name)).join(" ")
    };
    for typed in [
        "n := §",
        "n := 1 + E§",
        "IF §",
        "Move(1, §",
        "WRITE (§",
        "FOR n := 1 TO §",
    ] {
        let offered = keywords(shapes("(*main*)", typed));
        assert_eq!(
            offered.replace(" NIL", "").replace(" EOF", ""),
            "FLOAT NEW NOT TRUNC",
            "{typed}"
        );
    }
    for (language, text, expected) in [
        (Language::Luca, "§", "PROGRAM"),
        (
            Language::Luca,
            "PROGRAM P; TYPE T = §",
            "ARRAY CLASS RECORD REF",
        ),
        (Language::Luca, "PROGRAM P; PROCEDURE Q(a : CHAR; §", "VAR"),
        (
            Language::Minilax,
            "PROGRAM p; DECLARE a : §",
            "ARRAY BOOLEAN INTEGER REAL",
        ),
        (
            Language::Minilax,
            "PROGRAM p; DECLARE a : REAL BEGIN a := §",
            "FALSE NOT TRUE",
        ),
        (
            Language::Minilax,
            "PROGRAM p; DECLARE a : REAL BEGIN §",
            "ELSE END IF READ WHILE WRITE",
        ),
        (Language::Nqc, "INT F(INT a, §", "INT REF STR"),
        (Language::Nqc, "INT F() BEGIN F := §", "ATOI DEREF READ NIL"),
    ] {
        assert_eq!(keywords(open(language, text)), expected, "{text}");
    }
}

#[test]
fn rename_refuses_when_an_open_string_or_comment_may_hide_a_use() {
    let with = |statements: &str| {
        renamed(
            shapes("(*main*)", &format!("§n := 1;\n{statements}\n")),
            "count",
        )
    };
    for hiding in [
        "WRITE \"a; n := 2;",
        "WRITE \"a; n := 2; WRITE \"b\";",
        "WRITE 'a; n := 2;",
        "WRITE 'a; n := 2; WRITE 'b';",
        "(* to do\nn := 2;",
        "(* to do\nn := 2; (* done *)",
    ] {
        let refusal = with(hiding).unwrap_err();
        assert!(
            refusal.contains("close the string or comment on line 22"),
            "{hiding}: {refusal}"
        );
    }
    for harmless in ["WRITE \"n\"; (* n *)", "WRITE \"none; n2 := 2;"] {
        assert_eq!(with(harmless), Ok(vec![13, 17, 21, 21, 21]), "{harmless}");
    }
}

#[test]
fn a_text_past_the_size_limit_draws_an_error() {
    let text = " ".repeat(luca2c::MAX_SOURCE_BYTES + 1);
    let document = Document::new("p", &text, Language::Luca, WordSize::Bits64);
    assert_eq!(document.formatted(), None);
    assert_eq!(
        first_lines((document, 0)),
        ["cannot read this text: it is larger than the limit of 64 MiB"]
    );
}

#[test]
fn hover_shows_the_declaration_its_type_and_its_comment() {
    let hover = |marked| {
        let (document, offset) = pointing(marked);
        let hover = document.hover(offset).unwrap();
        format!("{} | {}", hover.code, hover.remark)
    };
    assert_eq!(
        hover("n, §p"),
        "VAR p : Point\nTYPE Point = RECORD [x : INTEGER; y : INTEGER] | "
    );
    assert!(hover("REF Point§").ends_with("| A place\non the plane."));
    assert_eq!(hover("+ §n"), "VAR n : INTEGER | how many");
    assert_eq!(hover("q.§x"), "x : INTEGER | ");
    assert_eq!(
        hover("s : §Square"),
        "TYPE Square = CLASS EXTENDS Shape [side : INTEGER] | "
    );
}

#[test]
fn a_call_shows_its_formals_and_what_it_can_change() {
    let active = |typed| {
        let (document, offset) = shapes("(*main*)", typed);
        let signature = document.signature(offset)?;
        Some(signature.heading[signature.formals[signature.active].clone()].to_owned())
    };
    assert_eq!(active("Move(§").unwrap(), "by : INTEGER");
    assert_eq!(active("Move((n + 1) * 2, §").unwrap(), "VAR q : Point");
    assert_eq!(active("Move((n + §").unwrap(), "by : INTEGER");
    assert_eq!(active("s@area(§);").unwrap(), "VAR out : INTEGER");
    assert_eq!(active("Move(n, p)§;"), None);

    let (document, _) = pointing("§BEGIN");
    let hinted = document
        .hints(0..SHAPES.len())
        .into_iter()
        .map(|hint| &SHAPES[hint.offset..][..2]);
    assert_eq!(Vec::from_iter(hinted), ["p)", "n)", "li"]);
}

#[test]
fn rename_follows_overrides_and_spares_namesakes() {
    assert_eq!(renamed(pointing("s@§area"), "size"), Ok(vec![6, 8, 21, 21]));
    assert_eq!(renamed(pointing("q.§x"), "across"), Ok(vec![4, 17, 21]));
    assert_eq!(renamed(pointing("§x := by"), "y"), Ok(vec![15, 17, 17]));
    let nqc = "INT F(INT n)\nBEGIN §F := F(n);\nEND\nINT MAIN() BEGIN INT F; F := F(1); END";
    assert_eq!(renamed(open(Language::Nqc, nqc), "G"), Ok(vec![1, 2, 2, 4]));
    assert_eq!(
        renamed(shapes("(*main*)", "WRITE §later@at.y +;"), "other"),
        Ok(vec![19, 21, 21])
    );
}

#[test]
fn rename_refuses_a_name_that_would_clash_or_capture() {
    for (marked, name, reason) in [
        ("§x := by", "by", "would clash"),
        ("§x := by", "n", "line 17 would change its meaning"),
        ("+ §n", "x", "line 17 would change its meaning"),
        ("§side * side", "out", "line 10 would change its meaning"),
        ("§side * side", "at", "would clash"),
        ("+ §n", "WHILE", "is a keyword"),
        ("+ §n", "two words", "is not a name"),
        ("by : §INTEGER", "Int", "is predeclared"),
    ] {
        let refusal = renamed(pointing(marked), name).unwrap_err();
        assert!(refusal.contains(reason), "{marked} to {name}: {refusal}");
    }
    let overriding = "PROGRAM P; TYPE A = CLASS [] [METHOD f(); BEGIN END]; TYPE B = CLASS EXTENDS A [] [METHOD §g(); BEGIN END]; BEGIN END.";
    assert!(renamed(open(Language::Luca, overriding), "f").is_err());
    assert!(
        renamed(open(Language::Nqc, "INT §MAIN() BEGIN END"), "Start")
            .unwrap_err()
            .contains("no `MAIN`")
    );
    let hidden = shapes(
        "VAR later : Shape;",
        "VAR later : Shape; CONST c : INTEGER = n + ; TYPE T = ARRAY §n OF CHAR;",
    );
    assert!(
        renamed(hidden, "count")
            .unwrap_err()
            .contains("mend the error there first")
    );
}

#[test]
fn the_outline_and_the_folds_follow_the_nesting() {
    fn shown(symbols: &[Symbol]) -> String {
        let one = |it: &Symbol| format!("{}({})", it.name, shown(&it.children)).replace("()", "");
        Vec::from_iter(symbols.iter().map(one)).join(" ")
    }
    let (document, _) = pointing("§BEGIN");
    assert_eq!(
        shown(&document.outline()),
        "Point(x y) Link Shape(at area) Square(side area) Field(area) p link s n Move(x) later"
    );
    let folds = document
        .folds()
        .into_iter()
        .map(|it| (it.first_line + 1, it.last_line + 1));
    assert_eq!(
        Vec::from_iter(folds),
        [
            (2, 3),
            (7, 10),
            (8, 10),
            (9, 10),
            (14, 17),
            (16, 17),
            (20, 21)
        ]
    );
}

const LVM: &str = "( ( (15 TypeSy Row 1 0 ArrayType 3 1 3)
    (16 VariableSy row 2 0 15 3 0) )
  ( (info 4 8 6 0 0 14 16)
    (begin 4 14 0 0 9 0 0 $MAIN)
    (apush 3 16 row)
    (ipush 3 2)
    (indexof 3 15 Row)
    (iload 3)
    (ipush 3 0)
    (ieq 3 -5)
    (end 4 14 $MAIN) ) )";

#[test]
fn lvm_explains_its_instructions_and_leads_to_rows_and_targets() {
    let at = |marked: &str| {
        open(
            Language::Lvm,
            &LVM.replacen(&marked.replace('§', ""), marked, 1),
        )
    };
    let (document, offset) = at("§indexof");
    let remark = document.hover(offset).unwrap().remark;
    assert!(
        remark.starts_with("Pops an index") && remark.ends_with("[&Row, INTEGER]"),
        "{remark}"
    );
    let numbers = document
        .hints(0..LVM.len())
        .into_iter()
        .map(|hint| hint.label);
    assert_eq!(String::from_iter(numbers), "1234567");
    assert_eq!(document.outline()[0].name, "$MAIN");

    let line_led_to = |(document, offset): (Document, usize)| {
        Some(document.line_of(document.definition(offset)?.start) + 1)
    };
    assert_eq!(line_led_to(at("3 §16")), Some(2));
    assert_eq!(line_led_to(at("16 §row")), Some(2));
    assert_eq!(line_led_to(at("0 §15")), Some(1));
    assert_eq!(line_led_to(at("§-5")), Some(5));
    assert_eq!(line_led_to(at("(ipush 3 §2")), None);
    assert_eq!(
        line_led_to(open(
            Language::Lvm,
            &LVM.replace("(iload 3)", "(iload 3").replace("-5", "§-5")
        )),
        Some(5)
    );
}

/// Asks all that can be asked with the cursor at `offset`, and checks that each answer lies in the text.
fn ask_everything(text: &str, language: Language, offset: usize) {
    let document = Document::new("p", text, language, WordSize::Bits64);
    let mut ranges = Vec::new();
    for problem in document.problems() {
        let edits = problem.remedies.iter().flat_map(|it| &it.edits);
        ranges.extend(edits.map(|it| it.range.clone()).chain([problem.range]));
    }
    ranges.extend(document.hover(offset).map(|it| it.range));
    ranges.extend(document.definition(offset));
    ranges.extend(document.occurrences(offset).into_iter().map(|it| it.range));
    ranges.extend(document.outline().into_iter().map(|it| it.whole));
    ranges.extend(
        document
            .hints(0..text.len())
            .iter()
            .map(|it| it.offset..it.offset),
    );
    ranges.extend(
        document
            .rename(offset, "other")
            .into_iter()
            .flatten()
            .map(|it| it.range),
    );
    assert!(
        ranges.into_iter().all(|range| text.get(range).is_some()),
        "{text}"
    );
    assert!(
        document
            .folds()
            .iter()
            .all(|fold| fold.last_line <= text.lines().count())
    );
    assert!(
        document
            .completions(offset)
            .iter()
            .all(|it| !it.name.is_empty())
    );
    assert!(
        document
            .signature(offset)
            .is_none_or(|it| !it.heading.is_empty())
    );
    if let Some(formatted) = document.formatted() {
        let ink = |text: &str| text.replace(char::is_whitespace, "");
        assert_eq!(ink(&formatted), ink(document.text()));
    }
}

/// At the end of the text, as it is first typed; and at the end of a line whose rest is still to come.
fn type_in(text: &str, language: Language) {
    in_parallel(text.char_indices(), |(offset, _)| {
        let (typed, rest) = text.split_at(offset);
        ask_everything(typed, language, offset);
        if offset % 3 == 0 {
            let later_lines = &rest[rest.find('\n').unwrap_or(rest.len())..];
            ask_everything(&format!("{typed}{later_lines}"), language, offset);
        }
    });
}

#[test]
#[ignore = "slow"]
fn a_program_can_be_asked_about_at_each_character_as_it_is_typed() {
    type_in(SHAPES, Language::Luca);
    type_in(LVM, Language::Lvm);
}

#[test]
#[ignore = "slow"]
fn so_can_every_example() {
    for path in files_in(&project("examples")) {
        if let Some(language) = Language::from_path(Path::new(&path)) {
            type_in(&fs::read_to_string(path).unwrap(), language);
        }
    }
    type_in(
        &Folder::with("p.luc", SHAPES).run(LC, &["p.luc"]).ok(),
        Language::Lvm,
    );
}
