//! Indented lines of C, with the source line that each came from: as a comment, and for a debugger as `#line`.

use super::request::Request;
use super::text;
use crate::lvm::Origin;

pub struct Writer<'a> {
    request: &'a Request<'a>,
    code: String,
    depth: usize,
    origin: Origin,
    quoted_line: Option<u32>,
}

impl<'a> Writer<'a> {
    pub fn new(request: &'a Request<'a>, origin: Origin) -> Self {
        Self {
            request,
            code: String::new(),
            depth: 0,
            origin,
            quoted_line: None,
        }
    }

    fn indented(&mut self, depth: usize, text: &str) {
        self.code += &"    ".repeat(depth);
        self.code += text;
        self.code.push('\n');
    }

    pub fn line(&mut self, text: &str) {
        if let Some(path) = self.request.debug_path {
            let line = self.request.source.line_of(self.origin.span.start);
            self.code += &format!("#line {line} {}\n", text::string(path));
        }
        self.indented(self.depth, text);
    }

    pub fn open(&mut self, heading: &str) {
        self.line(&format!("{heading} {{"));
        self.depth += 1;
    }

    pub fn close(&mut self, text: &str) {
        self.depth -= 1;
        self.line(text);
    }

    pub fn reopen(&mut self, heading: &str) {
        self.depth -= 1;
        self.open(&format!("}} {heading}"));
    }

    pub fn label(&mut self, name: &str) {
        self.indented(self.depth - 1, &format!("{name}:;"));
    }

    pub fn handler(&mut self, label: &str, number: usize) {
        self.indented(0, &format!("\n{label}:; /* handler {number} */"));
        self.quoted_line = None;
    }

    pub fn array(&mut self, declaration: &str, items: impl Iterator<Item = String>) {
        let items: Vec<_> = items.collect();
        let per_line = 90 / items.iter().map(|item| item.len() + 2).max().unwrap_or(1);
        if items.len() <= per_line * 3 / 4 {
            return self.line(&format!("{declaration} = {{{}}};", items.join(", ")));
        }
        self.open(&format!("{declaration} ="));
        for row in items.chunks(per_line) {
            self.line(&(row.join(", ") + ","));
        }
        self.close("};");
    }

    pub fn move_to(&mut self, origin: Origin) {
        self.origin = origin;
    }

    /// Moves to a place in the source, and shows its line unless that was the last one shown.
    pub fn quote(&mut self, origin: Origin) {
        self.move_to(origin);
        if self.quoted_line.replace(origin.line) != Some(origin.line) {
            self.indented(
                self.depth,
                &format!("/* {} */", self.request.describe_line(origin.line)),
            );
        }
    }

    pub fn finish(self) -> String {
        self.code
    }
}
