//! The runtime's C files, embedded, and the choice of those that a program needs.

use std::collections::BTreeSet;

use super::shake::shake;

macro_rules! parts {
    ($($part:ident = $name:literal in $($file:literal)+,)*) => {
        /// A header and its implementation. Each comes after those that its header includes.
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Part {
            $($part,)*
        }

        const FILES: &[Files] = &[$(Files {
            part: Part::$part,
            name: $name,
            header: include_str!(concat!("../../c_runtime/", $name, ".h")),
            implementation: concat!($(include_str!(concat!("../../c_runtime/", $file, ".c")), "\n"),+),
        },)*];
    };
}

parts! {
    Base = "base" in "base",
    Start = "start" in "start",
    Fault = "fault" in "fault",
    Checks = "checks" in "checks",
    Cpu = "cpu" in "cpu",
    Output = "output" in "output",
    Format = "format" in "format",
    Input = "input" in "input",
    Objects = "objects" in "objects",
    Stack = "stack" in "stack",
    Debug = "debug" in "debug",
    Roots = "roots" in "roots",
    Pool = "pool" in "pool",
    Collector = "collector" in "collector",
    Heap = "heap" in "heap",
    Dynamic = "dynamic" in "dynamic",
    Opcodes = "opcodes" in "opcodes",
    Interpreter = "interpreter" in "interpreter",
    Os = "os" in "os_posix" "os_windows",
    Buffer = "buffer" in "buffer",
    Decode = "decode" in "decode",
    Regions = "regions" in "regions",
    Blocks = "blocks" in "blocks",
}

struct Files {
    part: Part,
    name: &'static str,
    header: &'static str,
    implementation: &'static str,
}

impl Part {
    fn files(self) -> &'static Files {
        &FILES[self as usize]
    }
}

pub struct Runtime {
    /// The headers that the program itself uses.
    pub interface: String,
    pub implementation: String,
}

fn included(line: &str) -> Option<Part> {
    let name = line.strip_prefix("#include \"")?.strip_suffix(".h\"")?;
    FILES
        .iter()
        .find(|files| files.name == name)
        .map(|files| files.part)
}

fn without_includes(file: &str) -> String {
    let kept = file
        .lines()
        .filter(|&line| included(line).is_none() && line != "#pragma once");
    let text: String = kept.flat_map(|line| [line, "\n"]).collect();
    text.replace("\n\n\n", "\n\n").trim_end().to_owned() + "\n"
}

/// The parts given and all that their headers, or their implementations too, include.
fn closure(wanted: &[Part], with_implementations: bool) -> BTreeSet<Part> {
    let mut found = BTreeSet::new();
    let mut pending = wanted.to_vec();
    while let Some(part) = pending.pop() {
        if !found.insert(part) {
            continue;
        }
        pending.extend(part.files().header.lines().filter_map(included));
        if with_implementations {
            pending.extend(part.files().implementation.lines().filter_map(included));
        }
    }
    found
}

/// What a program that uses these `names` needs of these parts.
pub fn select(wanted: &[Part], names: &BTreeSet<&str>) -> Runtime {
    let public = closure(wanted, false);
    let all = closure(wanted, true);
    let headers = public
        .iter()
        .chain(all.difference(&public))
        .map(|part| part.files().header);
    let implementations = all.iter().map(|part| part.files().implementation);
    let mut files: Vec<_> = headers
        .chain(implementations)
        .map(without_includes)
        .collect();
    // The interpreter has a handler for every instruction, and so uses everything.
    if !all.contains(&Part::Interpreter) {
        files = shake(&files, names);
    }
    let (interface, implementation) = files.split_at(public.len());
    Runtime {
        interface: joined(interface),
        implementation: joined(implementation),
    }
}

fn joined(files: &[String]) -> String {
    let kept: Vec<_> = files
        .iter()
        .filter(|file| !file.is_empty())
        .map(String::as_str)
        .collect();
    kept.join("\n")
}

/// The names and texts of the whole runtime's two files. They are the same for every program.
pub fn separate_files() -> [(&'static str, String); 2] {
    let version = env!("CARGO_PKG_VERSION");
    let headers: Vec<_> = FILES
        .iter()
        .map(|files| without_includes(files.header))
        .collect();
    let implementations: Vec<_> = FILES
        .iter()
        .map(|files| without_includes(files.implementation))
        .collect();
    [
        (
            "luca_runtime.h",
            format!(
                "/* The runtime of luca2c {version}: its interface. */\n#pragma once\n\n{}",
                joined(&headers)
            ),
        ),
        (
            "luca_runtime.c",
            format!(
                "/* The runtime of luca2c {version}: its implementation. */\n#include \"luca_runtime.h\"\n\n{}",
                joined(&implementations)
            ),
        ),
    ]
}
