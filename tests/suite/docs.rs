//! Keeps the manual true. In a page, a block marked with a language is a whole program; a `text` block after it
//! is what it prints, and a `c`, `ir` or `stack` block after it is a part of its C, its IR or its numbered LVM.
//! Options may follow the mark, as in `c -O0`. A `transcript` block is a command about `prog.luc`, and what it shows.

use std::fs;
use std::path::PathBuf;

use crate::support::runtime::QUICK_COMPILER;
use crate::support::transcript::{PROMPT, converse};
use crate::support::{Folder, LC, LUCA_FMT, LUCA_GRADE, LUCA2C, LUCAX, Run, files_in, project};

fn pages() -> Vec<(PathBuf, String)> {
    let pages = files_in(&project("docs"))
        .into_iter()
        .filter(|path| path.extension().is_some_and(|it| it == "md"));
    pages
        .chain([project("README.md")])
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

fn words(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn check_transcript(program: &str, block: &str) {
    let folder = Folder::with("prog.luc", program);
    let (command, expected) = block.strip_prefix("$ ").unwrap().split_once('\n').unwrap();
    let typed = expected.lines().filter(|line| line.starts_with(PROMPT));
    let typed: Vec<_> = typed.map(str::to_owned).collect();
    let shown = match &typed[..] {
        [] => folder.shell(&format!("exec 2>&1; {command}")).stdout,
        _ => converse(&folder, &Vec::from_iter(command.split(' ').skip(1)), &typed),
    };
    pretty_assertions::assert_eq!(shown, expected);
}

#[test]
fn examples_do_what_the_pages_show() {
    let mut programs = 0;
    for (path, page) in pages() {
        let mut current = None;
        for (kind, block) in page
            .split("```")
            .skip(1)
            .step_by(2)
            .map(|block| block.split_once('\n').unwrap())
        {
            let run = |options: &[&str]| {
                let (language, text): (&str, &str) = current.unwrap();
                Folder::with("p", text)
                    .command(LUCA2C, &["p", "--lang", language])
                    .args(options)
                    .run()
                    .ok()
            };
            let (kind, options) = kind
                .split_once(' ')
                .map_or((kind, None), |(kind, option)| (kind, Some(option)));
            match kind {
                "luca" | "lvm" | "minilax" | "nqc" => {
                    Folder::with("p", block)
                        .run(LUCA2C, &["p", "--lang", kind, "--check"])
                        .ok();
                    current = Some((kind, block));
                    programs += 1;
                }
                "text" => assert_eq!(run(&["--run", "--cc", &QUICK_COMPILER]), block, "{path:?}"),
                "c" | "ir" | "stack" => {
                    let whole = match kind {
                        "stack" => Folder::with("p", current.unwrap().1)
                            .run(LC, &["p", "-L", "stack"])
                            .ok(),
                        _ => run(&[vec!["--emit", kind], Vec::from_iter(options)].concat()),
                    };
                    assert!(words(&whole).contains(&words(block)), "{path:?}:\n{whole}");
                }
                "transcript" => check_transcript(current.unwrap().1, block),
                _ => {}
            }
        }
    }
    assert!(programs >= 6);
}

#[test]
fn the_architecture_starts_from_the_real_main_function() {
    let page = fs::read_to_string(project("docs/architecture.md")).unwrap();
    let (_, rest) = page.split_once("```rust\n").unwrap();
    let (quoted, _) = rest.split_once("```").unwrap();
    let library = fs::read_to_string(project("src/lib.rs")).unwrap();
    assert!(quoted.starts_with("pub fn translate(") && library.contains(quoted));
}

#[test]
fn links_lead_somewhere() {
    for (path, page) in pages() {
        let prose: String = page.split('`').step_by(2).collect();
        for target in prose
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap())
        {
            assert!(
                target.starts_with("http") || path.parent().unwrap().join(target).exists(),
                "{path:?}: {target}"
            );
        }
    }
}

#[test]
fn every_option_is_described() {
    let page = fs::read_to_string(project("docs/command-line.md")).unwrap();
    let folder = Folder::with("unused", "");
    let helps = [LUCA2C, LC, LUCAX, LUCA_FMT].map(|tool| folder.run(tool, &["--help"]).ok());
    let graders_help = folder.run(LUCA_GRADE, &["compiler", "--help"]).ok();
    for help in helps.iter().chain([&graders_help]) {
        let options = help
            .split(|it: char| !it.is_ascii_lowercase() && it != '-')
            .filter(|word| word.starts_with("--"));
        for option in options {
            assert!(page.contains(option), "{option}");
        }
    }
}
