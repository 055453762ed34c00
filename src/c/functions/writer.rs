//! Writes the lines of one function, indented, each under a quote of the source or the LVM that it came from.

use std::collections::{BTreeMap, BTreeSet};

use crate::c::code::{Code, WIDTH, code};
use crate::c::comments::comments;
use crate::c::listing::{Declared, INDENT, Label, Line, Link, Listing, Numbers};
use crate::c::request::Request;
use crate::c::survey::quotes::{Quotes, is_jump};
use crate::c::text;
use crate::ir::origin::Origin;
use crate::lvm;
use crate::lvm::listing::brief;
use crate::lvm::types::ProcedureId;

/// Deeper code is indented no further, so that there is still room on its lines.
const DEEPEST_INDENT: usize = 9;
/// A debugger takes code on this line for a part of the call, and stops only after it.
const NO_LINE: u32 = 0;

pub struct Writer<'a> {
    request: &'a Request<'a>,
    /// Of the IR, where it may be a part of `procedure`.
    function: ProcedureId,
    /// Of the LVM.
    procedure: ProcedureId,
    quotes: &'a Quotes,
    listing: Listing,
    depth: usize,
    /// For each depth, the LVM of the line that last opened a block there.
    openings: BTreeMap<usize, Option<Numbers>>,
    quoted_line: Option<u32>,
}

impl<'a> Writer<'a> {
    pub fn new(
        request: &'a Request<'a>,
        function: ProcedureId,
        procedure: ProcedureId,
        quotes: &'a Quotes,
    ) -> Self {
        let mut writer = Self {
            request,
            function,
            procedure,
            quotes,
            listing: request.new_listing(),
            depth: 0,
            openings: BTreeMap::new(),
            quoted_line: None,
        };
        writer.stand_for(Some(0..=0));
        writer.set_debug_line(request.line_shown(request.body(procedure).begin));
        writer
    }

    fn stand_for(&mut self, numbers: Option<Numbers>) {
        self.listing.lvm = numbers.map(|numbers| (self.procedure, numbers));
    }

    fn set_debug_line(&mut self, line: u32) {
        self.listing.debug_line = self.request.is_for_debugger().then_some(line);
    }

    /// The next lines set up the variables, which a debugger must not show before that.
    pub fn start_prologue(&mut self) {
        self.set_debug_line(NO_LINE);
    }

    fn locate(&mut self, origin: Origin) {
        let symbol = self.request.body(self.procedure).procedure;
        let prologue = self.request.module.debug.prologues.get(&symbol);
        if prologue.is_some_and(|&length| origin.number <= length) {
            return self.start_prologue();
        }
        self.set_debug_line(self.request.line_shown(lvm::Origin {
            line: origin.line,
            span: origin.span,
        }));
    }

    fn indent(&self) -> usize {
        INDENT * self.depth.min(DEEPEST_INDENT)
    }

    /// Adds a line as it is.
    pub fn raw(&mut self, text: String) {
        self.listing.raw(text);
    }

    pub fn line(&mut self, code: impl Into<Code>) {
        self.listing.code(code, self.indent());
    }

    pub fn comment(&mut self, text: &str) {
        for line in comments(text.split(' '), " ", self.indent()) {
            self.raw(line);
        }
    }

    pub fn blank(&mut self) {
        self.listing.plain("");
    }

    pub fn open(&mut self, heading: impl Into<Code>) {
        self.line(code![heading, " {"]);
        let numbers = self.listing.lvm.clone().map(|(_, numbers)| numbers);
        self.openings.insert(self.depth, numbers);
        self.depth += 1;
    }

    /// Ends a level of indentation, with no line.
    pub fn outdent(&mut self) {
        self.depth -= 1;
    }

    pub fn set_depth(&mut self, depth: usize) {
        self.depth = depth;
    }

    pub fn close(&mut self, code: impl Into<Code>) {
        self.outdent();
        self.line(code);
    }

    /// The brace, and a jump after it, belong to what opened the block and not to its last statement.
    pub fn close_block(&mut self) {
        self.outdent();
        let opening = self.openings.get(&self.depth).cloned().flatten();
        self.stand_for(opening);
        self.line("}");
    }

    fn own_label(&self, name: &str) -> Label {
        Label {
            function: self.function,
            name: name.to_owned(),
        }
    }

    /// Says where the last line jumps to.
    pub fn jumps_to(&mut self, label: &str) {
        let link = Link::Jump(self.own_label(label));
        if let Some(last) = self.listing.lines.last_mut() {
            last.link = Some(link);
        }
    }

    pub fn label(&mut self, name: &str) {
        self.listing.lines.push(Line {
            text: format!("{}{name}:;", " ".repeat(self.indent() - INDENT)),
            link: Some(Link::Label(self.own_label(name))),
            ..Line::default()
        });
    }

    /// Starts the handler for the instruction `number`.
    pub fn handler(&mut self, label: &str, number: u32, is_empty: bool) {
        self.blank();
        self.listing.lines.push(Line {
            text: format!("{label}:{}", if is_empty { ";" } else { "" }),
            lvm: Some((self.procedure, number..=number)),
            starts_handler: true,
            link: Some(Link::Label(self.own_label(label))),
            ..Line::default()
        });
        self.quoted_line = None;
        self.stand_for(None);
    }

    /// A list in braces, on one line if it fits.
    pub fn list(&mut self, start: &str, items: &[String]) {
        let whole = format!("{start} {{{}}};", items.join(", "));
        if self.indent() + whole.len() <= WIDTH {
            return self.line(whole);
        }
        self.open(start);
        let mut row = String::new();
        for item in items {
            if !row.is_empty() && self.indent() + row.len() + item.len() >= WIDTH {
                self.line(std::mem::take(&mut row));
            }
            row += &format!("{item}, ");
        }
        self.line(row);
        self.close("};");
    }

    pub fn line_count(&self) -> usize {
        self.listing.lines.len()
    }

    /// Says what the lines from the one at `first` on declare.
    pub fn mark_declaration(&mut self, first: usize, declared: Declared) {
        self.listing.mark_declaration(first, declared);
    }

    /// Makes the lines from the one at `first` on stand for a loop's step too.
    pub fn mark_step(&mut self, first: usize, step: Origin) {
        for line in &mut self.listing.lines[first..] {
            line.step = self.quotes.around(step.number);
        }
    }

    /// A debugger shows the brace that ends a `for` as its step. For a reader it belongs to the test.
    pub fn close_for(&mut self, test: Origin, step: Origin) {
        self.locate(step);
        self.stand_for(self.quotes.around(test.number));
        self.close("}");
    }

    /// Makes the next lines stand for an origin, without a quote.
    pub fn move_to(&mut self, origin: Origin) {
        self.locate(origin);
        self.stand_for(self.quotes.around(origin.number));
    }

    /// The same, with a quote unless it would repeat the last.
    pub fn quote(&mut self, origin: Origin) {
        self.locate(origin);
        let Some(numbers) = self.quotes.around(origin.number) else {
            return;
        };
        if self.listing.lvm != Some((self.procedure, numbers.clone())) {
            self.quote_all(numbers);
        }
    }

    /// Makes the next lines stand for all from the first of these instructions to the last.
    pub fn cover(&mut self, first: Origin, last: Origin) {
        if let (Some(first), Some(last)) = (
            self.quotes.around(first.number),
            self.quotes.around(last.number),
        ) {
            self.stand_for(Some(*first.start()..=*last.end().max(first.end())));
        }
    }

    pub fn quote_all(&mut self, numbers: Numbers) {
        self.stand_for(Some(numbers.clone()));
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
            if self.request.quoted.is_some() && self.quoted_line != Some(line) {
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
        let is_new = self.quoted_line.replace(line) != Some(line);
        // Some compilers give the Pos 0 to code that belongs to no line.
        let Some(source) = self.request.quoted.filter(|_| is_new && line > 0) else {
            return;
        };
        self.comment(&format!(
            "line {line}: {}",
            text::commentary(source.slice(source.line_span(line)))
        ));
    }

    fn instructions(&mut self, quoted: &[String]) {
        for line in comments(quoted.iter().map(String::as_str), "; ", self.indent()) {
            self.raw(line);
        }
    }

    pub fn finish(self) -> Listing {
        self.listing
    }
}
