//! Generated C and listings, each beside its source. `INSTA_UPDATE=always` accepts changes.

use std::fs;

use crate::support::{Folder, LC, LUCA2C, project, snapshot};

const FOLDER: &str = "tests/suite/snapshots";

const SAMPLE: &str = include_str!("../c/cells.luc");

#[test]
fn the_other_back_ends() {
    let folder = Folder::with("sample.luc", SAMPLE);
    for backend in ["direct", "bytecode"] {
        let c = folder
            .run(
                LUCA2C,
                &[
                    "sample.luc",
                    "--emit",
                    "c",
                    "--runtime",
                    "separate",
                    "--backend",
                    backend,
                ],
            )
            .ok();
        snapshot(FOLDER, &format!("c_{backend}"), SAMPLE, &c);
    }
}

#[test]
fn phases_of_lc() {
    let folder = Folder::with("sample.luc", SAMPLE);
    snapshot(FOLDER, "lc", SAMPLE, &folder.run(LC, &["sample.luc"]).ok());
    for phase in ["lex", "parse", "sem", "tree", "stack"] {
        snapshot(
            FOLDER,
            &format!("lc_{phase}"),
            SAMPLE,
            &folder.run(LC, &["sample.luc", "-L", phase]).ok(),
        );
    }
}

#[test]
fn machine_code_listings() {
    for (name, kind) in [("pascal.mlx", "icode"), ("hanoi.nqc", "ewvm")] {
        let text = fs::read_to_string(project("examples").join(name)).unwrap();
        snapshot(
            FOLDER,
            kind,
            &text,
            &Folder::with(name, &text)
                .run(LUCA2C, &[name, "--emit", kind])
                .ok(),
        );
    }
}
