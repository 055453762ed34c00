//! The runtime's C files, embedded, and the choice of those that a program needs.

use std::collections::BTreeSet;

macro_rules! parts {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../c_runtime/", $name, ".h")), include_str!(concat!("../../c_runtime/", $name, ".c")))),*]
    };
}

/// Name, header and implementation. A header comes after those that it includes.
const PARTS: &[(&str, &str, &str)] = &parts![
    "base",
    "checks",
    "output",
    "format",
    "input",
    "objects",
    "stack",
    "heap",
    "dynamic",
    "interpreter",
    "os",
    "collector"
];

pub struct Runtime {
    /// The headers that the program itself uses.
    pub interface: String,
    pub implementation: String,
}

fn included(line: &str) -> Option<&str> {
    line.strip_prefix("#include \"")?.strip_suffix(".h\"")
}

fn without_includes(file: &str) -> String {
    let kept = file
        .lines()
        .filter(|&line| included(line).is_none() && line != "#pragma once");
    kept.flat_map(|line| [line, "\n"])
        .collect::<String>()
        .replace("\n\n\n", "\n\n")
}

/// The named parts and all that their headers, or their implementations too, include.
fn closure<'a>(wanted: &[&'a str], with_implementations: bool) -> BTreeSet<&'a str> {
    let (mut found, mut pending) = (BTreeSet::new(), wanted.to_vec());
    while let Some(name) = pending.pop() {
        for (_, header, implementation) in PARTS
            .iter()
            .filter(|part| part.0 == name && found.insert(name))
        {
            let implementation = if with_implementations {
                implementation
            } else {
                ""
            };
            pending.extend(
                header
                    .lines()
                    .chain(implementation.lines())
                    .filter_map(included),
            );
        }
    }
    found
}

pub fn select(wanted: &[&str]) -> Runtime {
    let (public, all) = (closure(wanted, false), closure(wanted, true));
    let headers = |is_public| {
        let parts = PARTS
            .iter()
            .filter(|part| all.contains(part.0) && public.contains(part.0) == is_public);
        parts
            .map(|part| without_includes(part.1))
            .collect::<Vec<_>>()
    };
    let mut implementation = headers(false);
    implementation.extend(
        PARTS
            .iter()
            .filter(|part| all.contains(part.0))
            .map(|part| without_includes(part.2)),
    );
    Runtime {
        interface: headers(true).join("\n"),
        implementation: implementation.join("\n"),
    }
}
