//! The runtime's C files, embedded, and the choice of those that a program needs.

use std::collections::BTreeSet;

macro_rules! parts {
    ($($part:ident = $name:literal,)*) => {
        /// A header and its implementation. Each comes after those that its header includes.
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Part {
            $($part,)*
        }

        const FILES: &[Files] = &[$(Files {
            part: Part::$part,
            name: $name,
            header: include_str!(concat!("../../c_runtime/", $name, ".h")),
            implementation: include_str!(concat!("../../c_runtime/", $name, ".c")),
        },)*];
    };
}

parts! {
    Base = "base",
    Start = "start",
    Fault = "fault",
    Checks = "checks",
    Output = "output",
    Format = "format",
    Input = "input",
    Objects = "objects",
    Stack = "stack",
    Roots = "roots",
    Pool = "pool",
    Collector = "collector",
    Heap = "heap",
    Dynamic = "dynamic",
    Opcodes = "opcodes",
    Interpreter = "interpreter",
    Os = "os",
    Buffer = "buffer",
    Blocks = "blocks",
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
    text.replace("\n\n\n", "\n\n")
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

pub fn select(wanted: &[Part]) -> Runtime {
    let public = closure(wanted, false);
    let all = closure(wanted, true);
    let header = |part: &Part| without_includes(part.files().header);
    let interface: Vec<_> = public.iter().map(header).collect();
    let mut implementation: Vec<_> = all.difference(&public).map(header).collect();
    implementation.extend(
        all.iter()
            .map(|part| without_includes(part.files().implementation)),
    );
    Runtime {
        interface: interface.join("\n"),
        implementation: implementation.join("\n"),
    }
}
