//! The table of a class, on a terminal and in a spreadsheet.

use super::{assert_says, with_programs, write_script};
use crate::support::Folder;

const GRADE: &str = "luca-grade interpreter --tests tests --class class --csv marks.csv ./run";

fn rows_of_the_csv(folder: &Folder) -> Vec<Vec<String>> {
    let mut reader = csv::Reader::from_path(folder.path("marks.csv")).unwrap();
    let rows = reader.records().map(Result::unwrap);
    rows.map(|row| row.iter().map(str::to_owned).collect())
        .collect()
}

#[test]
fn each_folder_gets_a_row_with_its_own_marks() {
    let folder = with_programs(&["add", "subtract"]);
    write_script(&folder, "class/right/run", "lucax");
    write_script(&folder, "class/half right/run", "sed -f slip | lucax");
    folder.write("class/half right/slip", "s/isub/iadd/");
    folder.write("class/notes.txt", "not a submission");
    let table = "folder      tests  score\nhalf right    1/2    1/2\nright         2/2    2/2\n";
    assert_says(
        &folder.shell(GRADE),
        0,
        &[table, "half right: tests/1.luc: line 1"],
    );

    folder.write("class/unbuilt/lucax.c", "");
    assert_says(&folder.shell(GRADE), 1, &["unbuilt: cannot run `./run`"]);
    let heading =
        "\u{FEFF}\"folder\",\"score\",\"out of\",\"tests (of 2)\",\"first failure\",\"why\"\r\n";
    assert!(folder.read("marks.csv").starts_with(heading));
    assert_eq!(
        rows_of_the_csv(&folder),
        [
            [
                "half right",
                "1",
                "2",
                "1",
                "tests/1.luc",
                r#"line 1 should be "7", but is "11""#
            ],
            ["right", "2", "2", "2", "", ""],
            [
                "unbuilt",
                "0",
                "2",
                "0",
                "",
                "cannot run `./run`: no such file or directory"
            ],
        ]
    );
}

#[test]
fn names_and_output_stay_text() {
    let names_and_cells = [
        ("\x1B[2Jwiped", r"\u{1b}[2Jwiped"),
        ("+1", "'+1"),
        ("-1", "'-1"),
        ("007", "'007"),
        ("=1+1", "'=1+1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ("Zoë, \"Z\";=1", "Zoë, \"Z\";=1"),
        ("two\nlines", r"two\nlines"),
        ("\u{202E}turned", r"\u{202e}turned"),
    ];
    let folder = with_programs(&["add"]);
    let rude = r"printf '\033]0;title\007\r\302\233\377\n' | tee /dev/stderr; exit 1";
    for (name, _) in names_and_cells {
        write_script(&folder, &format!("class/{name}/run"), rude);
    }
    let table = folder.shell(GRADE).ok();
    let names = Vec::from_iter(
        rows_of_the_csv(&folder)
            .into_iter()
            .map(|mut row| row.remove(0)),
    );
    assert_eq!(names, names_and_cells.map(|(_, cell)| cell));

    let alone = |role| {
        folder
            .shell(&format!("luca-grade {role} --tests tests class/+1/run"))
            .stdout
    };
    let spreadsheet = folder.read("marks.csv").replace("\r\n", "\n");
    for shown in [table, spreadsheet, alone("interpreter"), alone("compiler")] {
        assert!(
            !shown.contains(|it: char| it.is_control() && it != '\n'),
            "{shown:?}"
        );
    }
}

#[test]
fn a_spreadsheet_that_cannot_be_written_is_refused_before_the_grading() {
    let folder = with_programs(&["add"]);
    write_script(&folder, "run", "touch ran");
    for (name, message) in [
        ("lost/marks.csv", "there is no folder"),
        ("tests/0.luc", "a source file"),
    ] {
        let ran = folder.shell(&format!("luca-grade interpreter --csv {name} ./run"));
        ran.fails(1, message);
    }
    assert!(!folder.path("ran").exists());
}
