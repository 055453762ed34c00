//! The programs in tests/programs and examples, which say in their comments what they must do:
//! `@in`, `@out` and `@err` each give a line of a stream, and `@status` gives an exit status other than 0.

use std::fs;
use std::path::PathBuf;

use luca2c::{Language, Source, WordSize, compile};
use pretty_assertions::assert_eq;

use crate::support::{Folder, Ran, Run, file_name, files_in, in_parallel, project};

pub struct Case {
    pub name: String,
    pub text: String,
    pub input: String,
    pub expected: Ran,
}

impl Case {
    fn load(path: PathBuf) -> Self {
        let text = fs::read_to_string(&path).unwrap();
        let stream = |mark| -> String {
            let lines = text.lines().filter_map(|line| line.split_once(mark));
            lines
                .map(|(_, rest): (_, &str)| {
                    rest.strip_prefix(' ').unwrap_or(rest).to_owned() + "\n"
                })
                .collect()
        };
        let stdout = stream("@out");
        let stderr = stream("@err");
        let status = stream("@status")
            .trim()
            .parse()
            .unwrap_or((!stderr.is_empty()).into());
        assert!(
            !stdout.is_empty() || !stderr.is_empty(),
            "{path:?} expects nothing"
        );
        Self {
            name: file_name(&path).to_owned(),
            input: stream("@in "),
            expected: Ran {
                stdout,
                stderr,
                status,
            },
            text,
        }
    }

    pub fn folder(&self) -> Folder {
        Folder::with(&self.name, &self.text)
    }

    #[track_caller]
    pub fn check(&self, mut command: assert_cmd::Command) {
        let [ran, expected] = [command.fed(&self.input), self.expected.clone()]
            .map(|it| it.without_file_name(&self.name));
        assert_eq!(ran, expected, "{}: {command:?}", self.name);
    }
}

pub fn cases(folder: &str) -> Vec<Case> {
    let is_checked =
        |path: &PathBuf| Language::from_path(path).is_some() && file_name(path) != "raytracer.luc";
    files_in(&project(folder))
        .into_iter()
        .filter(is_checked)
        .map(Case::load)
        .collect()
}

pub fn all_cases() -> Vec<Case> {
    [
        "tests/programs/luca",
        "tests/programs/lvm",
        "tests/programs/minilax",
        "tests/programs/nqc",
        "examples",
    ]
    .into_iter()
    .flat_map(cases)
    .collect()
}

#[test]
fn each_does_what_it_says_on_every_engine() {
    in_parallel(all_cases(), |case| {
        case.folder()
            .engines(&case.name)
            .for_each(|command| case.check(command))
    });
}

#[test]
fn each_survives_a_collection_at_every_allocation() {
    let allocates = |case: &Case| {
        (case.text.contains("NEW") || case.name.ends_with(".nqc"))
            && !case.name.starts_with("large_")
    };
    in_parallel(all_cases().into_iter().filter(allocates), |case| {
        let folder = case.folder();
        for mut command in [
            folder.interpret(&case.name, &[]),
            folder.build(&case.name, &[]),
        ] {
            command.env("LUCA_GC_STRESS", "1");
            case.check(command);
        }
    });
}

#[test]
fn the_collector_is_right_at_every_optimisation_level() {
    let case = cases("tests/programs/luca")
        .into_iter()
        .find(|case| case.name == "roots.luc")
        .unwrap();
    let folder = case.folder();
    folder
        .run(crate::support::LUCA2C, &["roots.luc", "-o", "roots.c"])
        .ok();
    for level in ["-O0", "-O1", "-Os", "-O2"] {
        folder.run("cc", &[level, "roots.c", "-o", "roots"]).ok();
        let mut command = folder.command("./roots", &[]);
        command.env("LUCA_GC_STRESS", "1");
        case.check(command);
    }
}

#[test]
fn printed_lvm_reads_back_as_the_same_program() {
    let print = |name: &str, text: &str| {
        let source = Source::new(name, text).unwrap();
        compile(
            &source,
            Language::from_path(name.as_ref()).unwrap(),
            WordSize::Bits64,
        )
        .unwrap()
        .to_lvm()
    };
    for case in all_cases() {
        let first = print(&case.name, &case.text);
        assert_eq!(print("again.lvm", &first), first, "{}", case.name);
    }
}

#[test]
fn words_of_32_bits_wrap_and_round_sooner() {
    let text = "PROGRAM P; VAR i : INTEGER; VAR x : REAL;
        BEGIN READ i; WRITE i + 1; WRITE ' '; x := 16777216.0; WRITE x + 1.0; WRITE ' '; WRITE TRUNC (x * 128.0); END.";
    let folder = Folder::with("narrow.luc", text);
    assert_eq!(
        folder.interpret("narrow.luc", &[]).fed("2147483647").ok(),
        "2147483648 16777217.000000 2147483648"
    );
    for mut command in [
        folder.interpret("narrow.luc", &["--word-size=32"]),
        folder.build("narrow.luc", &["--word-size=32"]),
    ] {
        let ran = command.fed("2147483647");
        assert_eq!(ran.stdout, "-2147483648 16777216.000000 ");
        ran.fails(1, "ERROR: Real value out of INTEGER range.");
        command
            .fed("2147483648")
            .fails(1, "ERROR: Expected an INTEGER in the input.");
    }
}

#[test]
fn reals_are_read_and_written_exactly() {
    let folder = Folder::with(
        "echo.luc",
        "PROGRAM P; VAR x : REAL; BEGIN LOOP READ x; WRITE x; WRITELN; ENDLOOP; END.",
    );
    let mut random = fastrand::Rng::with_seed(1);
    let mut word = |number: usize| match number % 3 {
        0 => format!(
            "{:.*}",
            random.usize(..12),
            (random.f64() - 0.5) * 10_f64.powi(random.i32(-7..16))
        ),
        1 => format!("{:e}", f64::from_bits(random.u64(..0x7FF << 52))),
        _ => format!("{}", f64::from(random.u32(..)) / 128.0),
    };
    let words: Vec<_> = (0..30_000).map(&mut word).collect();
    let expected: String = words
        .iter()
        .map(|word| format!("{:.6}\n", word.parse::<f64>().unwrap()))
        .collect();
    assert!(
        folder
            .interpret("echo.luc", &[])
            .fed(words.join(" "))
            .stdout
            == expected
    );
}

#[test]
fn the_ray_tracer_draws_the_same_picture_on_lucax_and_compiled() {
    let folder = Folder::with(
        "rays.luc",
        fs::read(project("examples/raytracer.luc")).unwrap(),
    );
    let picture = folder.build("rays.luc", &[]).fed("32 18").ok();
    assert!(picture.starts_with("P3\n32 18\n255\n"));
    assert_eq!(
        picture
            .split_whitespace()
            .skip(4)
            .filter(|value| value.parse::<u8>().is_ok())
            .count(),
        32 * 18 * 3
    );
    assert_eq!(folder.interpret("rays.luc", &[]).fed("32 18").ok(), picture);
}
