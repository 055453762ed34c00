//! Indented lines of C. Each knows the LVM that it came from, and is preceded by a quote of that or of its source.

use std::collections::BTreeSet;

use super::quotes::{Numbers, Quotes, is_jump};
use super::request::Request;
use super::{text, wrap};
use crate::ir::origin::Origin;
use crate::lvm::listing::brief;
use crate::lvm::types::ProcedureId;

/// Deeper code is indented no further, so that there is still room on its lines.
const DEEPEST_INDENT: usize = 9;
const INDENT: usize = 4;

pub struct Line {
    pub text: String,
    /// The LVM that it stands for.
    pub lvm: Option<(ProcedureId, Numbers)>,
    pub starts_handler: bool,
    /// The label that it is, or that it jumps to.
    pub link: Option<Link>,
}

#[derive(Clone)]
pub enum Link {
    Label(String),
    Jump(String),
}

impl Line {
    pub fn plain(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            lvm: None,
            starts_handler: false,
            link: None,
        }
    }
}

pub struct Writer<'a> {
    request: &'a Request<'a>,
    procedure: ProcedureId,
    quotes: &'a Quotes,
    lines: Vec<Line>,
    depth: usize,
    origin: Origin,
    /// What the next lines stand for.
    current: Option<Numbers>,
    quoted_line: Option<u32>,
    has_named_file: bool,
}

impl<'a> Writer<'a> {
    /// `procedure` is one of the LVM's.
    pub fn new(request: &'a Request<'a>, procedure: ProcedureId, quotes: &'a Quotes) -> Self {
        Self {
            request,
            procedure,
            quotes,
            lines: Vec::new(),
            depth: 0,
            origin: Origin::new(request.body(procedure).begin, 0),
            current: Some(0..=0),
            quoted_line: None,
            has_named_file: false,
        }
    }

    fn indent(&self) -> usize {
        INDENT * self.depth.min(DEEPEST_INDENT)
    }

    /// Adds a line as it is.
    pub fn raw(&mut self, text: String) {
        let lvm = self
            .current
            .clone()
            .map(|numbers| (self.procedure, numbers));
        self.lines.push(Line {
            lvm,
            ..Line::plain(text)
        });
    }

    pub fn line(&mut self, text: &str) {
        for piece in wrap::code(text, self.indent()) {
            self.line_directive();
            self.raw(piece);
        }
    }

    fn line_directive(&mut self) {
        let Some(path) = &self.request.options.debug_path else {
            return;
        };
        let mut directive = format!(
            "#line {}",
            self.request.source.line_of(self.origin.span.start)
        );
        if !self.has_named_file {
            self.has_named_file = true;
            directive += &format!(" {}", text::unbroken_string(path));
        }
        self.lines.push(Line::plain(directive));
    }

    pub fn comment(&mut self, text: &str) {
        for line in wrap::comments(text.split(' '), " ", self.indent()) {
            self.raw(line);
        }
    }

    pub fn blank(&mut self) {
        self.lines.push(Line::plain(""));
    }

    pub fn open(&mut self, heading: &str) {
        self.line(&format!("{heading} {{"));
        self.depth += 1;
    }

    /// Ends a level of indentation, with no line.
    pub fn outdent(&mut self) {
        self.depth -= 1;
    }

    pub fn set_depth(&mut self, depth: usize) {
        self.depth = depth;
    }

    pub fn close(&mut self, text: &str) {
        self.outdent();
        self.line(text);
    }

    /// Says where the last line jumps to.
    pub fn jumps_to(&mut self, label: &str) {
        if let Some(last) = self.lines.last_mut() {
            last.link = Some(Link::Jump(label.to_owned()));
        }
    }

    pub fn label(&mut self, name: &str) {
        let text = format!("{}{name}:;", " ".repeat(self.indent() - INDENT));
        self.lines.push(Line {
            link: Some(Link::Label(name.to_owned())),
            ..Line::plain(text)
        });
    }

    /// Starts the handler for the instruction `number`.
    pub fn handler(&mut self, label: &str, number: u32, is_empty: bool) {
        self.blank();
        self.lines.push(Line {
            text: format!("{label}:{}", if is_empty { ";" } else { "" }),
            lvm: Some((self.procedure, number..=number)),
            starts_handler: true,
            link: Some(Link::Label(label.to_owned())),
        });
        self.quoted_line = None;
        self.current = None;
    }

    /// A list in braces, on one line if it fits.
    pub fn list(&mut self, start: &str, items: &[String]) {
        let whole = format!("{start} {{{}}};", items.join(", "));
        if self.indent() + whole.len() <= wrap::WIDTH {
            return self.line(&whole);
        }
        self.open(start);
        let mut row = String::new();
        for item in items {
            if !row.is_empty() && self.indent() + row.len() + item.len() >= wrap::WIDTH {
                self.line(std::mem::take(&mut row).trim_end());
            }
            row += &format!("{item}, ");
        }
        self.line(row.trim_end());
        self.close("};");
    }

    /// Makes the next lines stand for an origin, without a quote.
    pub fn move_to(&mut self, origin: Origin) {
        self.origin = origin;
        self.current = self.quotes.around(origin.number);
    }

    /// The same, with a quote unless it would repeat the last.
    pub fn quote(&mut self, origin: Origin) {
        self.origin = origin;
        if let Some(numbers) = self.quotes.around(origin.number)
            && self.current.as_ref() != Some(&numbers)
        {
            self.quote_all(numbers);
        }
    }

    /// Makes the next lines stand for all from the first of these instructions to the last.
    pub fn cover(&mut self, first: Origin, last: Origin) {
        if let (Some(first), Some(last)) = (
            self.quotes.around(first.number),
            self.quotes.around(last.number),
        ) {
            self.current = Some(*first.start()..=*last.end().max(first.end()));
        }
    }

    pub fn quote_all(&mut self, numbers: Numbers) {
        self.current = Some(numbers.clone());
        let body = self.request.body(self.procedure);
        if !self.request.quotes_lvm() {
            // A jump belongs to the end of a statement, and `end` to that of the procedure. Neither is news.
            let telling =
                numbers.filter(|&number| !is_jump(body, number) && number != body.end_number());
            for line in telling
                .map(|number| body.origin(number).line)
                .collect::<BTreeSet<_>>()
            {
                self.source_line(line);
            }
            return;
        }
        let mut instructions = Vec::new();
        for number in numbers {
            let line = body.origin(number).line;
            if self.request.has_own_lines && self.quoted_line != Some(line) {
                self.instructions(&std::mem::take(&mut instructions));
                self.source_line(line);
            }
            instructions.push(text::commentary(&format!(
                "{number} {}",
                brief(self.request.module, body, number)
            )));
        }
        self.instructions(&instructions);
    }

    fn source_line(&mut self, line: u32) {
        if self.quoted_line.replace(line) == Some(line) {
            return;
        }
        let source = self.request.source;
        self.comment(&format!(
            "line {line}: {}",
            text::commentary(source.slice(source.line_span(line)))
        ));
    }

    fn instructions(&mut self, quoted: &[String]) {
        for line in wrap::comments(quoted.iter().map(String::as_str), "; ", self.indent()) {
            self.raw(line);
        }
    }

    pub fn finish(self) -> Vec<Line> {
        self.lines
    }
}
