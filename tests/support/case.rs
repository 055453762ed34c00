//! The programs in tests/programs and examples, which say in their comments what they must do.
//!
//! `@in`, `@out` and `@err` each give a line of a stream, `@status` gives an exit status other than 0, and
//! `@heap` the most heap that the program may use.

use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use luca2c::Language;
use pretty_assertions::assert_eq;

use super::{Folder, Ran, Run, file_name, files_in, project};

#[derive(Clone)]
pub struct Case {
    pub name: String,
    pub text: String,
    pub input: String,
    pub heap: Option<String>,
    pub expected: Ran,
}

/// What follows `mark` on each line that has it.
fn marked(text: &str, mark: &str) -> String {
    let mut lines = String::new();
    for (_, rest) in text.lines().filter_map(|line| line.split_once(mark)) {
        lines += rest.strip_prefix(' ').unwrap_or(rest);
        lines += "\n";
    }
    lines
}

impl Case {
    pub fn load(path: &Path) -> Self {
        let text = fs::read_to_string(path).unwrap();
        let stdout = marked(&text, "@out");
        let stderr = marked(&text, "@err");
        assert!(
            !stdout.is_empty() || !stderr.is_empty(),
            "{path:?} expects nothing"
        );
        let usual_status = i32::from(!stderr.is_empty());
        let status = marked(&text, "@status")
            .trim()
            .parse()
            .unwrap_or(usual_status);
        Self {
            name: file_name(path).to_owned(),
            input: marked(&text, "@in "),
            heap: marked(&text, "@heap").lines().next().map(str::to_owned),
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

    /// Whether it does so much that tracing it, or collecting at every allocation, would take too long.
    pub fn is_long(&self) -> bool {
        let starts = ["large_", "deep_", "fault_stack", "ackermann"];
        self.heap.is_some() || starts.iter().any(|start| self.name.starts_with(start))
    }

    #[track_caller]
    pub fn check(&self, mut command: Command) {
        if let Some(size) = &self.heap {
            command.env("LUCA_HEAP", size);
        }
        let ran = command
            .fed(&self.input)
            .without_callers()
            .without_file_name(&self.name);
        let expected = self.expected.clone().without_file_name(&self.name);
        assert_eq!(ran, expected, "{}: {command:?}", self.name);
    }
}

pub fn all_cases() -> Vec<Case> {
    // The ray tracer's output is a picture, and has a test of its own.
    let is_case =
        |path: &PathBuf| Language::from_path(path).is_some() && file_name(path) != "raytracer.luc";
    let mut folders = files_in(&project("tests/programs"));
    folders.push(project("examples"));
    let paths = folders.iter().flat_map(|folder| files_in(folder));
    paths
        .filter(is_case)
        .map(|path| Case::load(&path))
        .collect()
}
