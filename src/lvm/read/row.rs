//! Takes the operands of one row in turn, saying what was expected when one is wrong.

use sexp::{Atom, Sexp};

use super::scan::Node;
use crate::diagnostic::{Checked, Diagnostic};
use crate::lvm::Origin;
use crate::lvm::claims::Claim;
use crate::lvm::symbol::SymbolId;
use crate::machine::{WordSize, parse_real};
use crate::source::Span;
use crate::wording::{quoted, suggestion};

pub struct Row<'a> {
    text: &'a str,
    pub span: Span,
    rest: &'a [Node],
    /// The operand taken last.
    pub last: Span,
}

impl<'a> Row<'a> {
    pub fn new(text: &'a str, node: &'a Node, what: &str) -> Checked<Self> {
        match &node.items {
            Some(items) => Ok(Self {
                text,
                span: node.span,
                rest: items,
                last: node.span,
            }),
            None => Err(mismatch(text, node.span, &format!("{what} in parentheses"))),
        }
    }

    pub fn remaining(&self) -> usize {
        self.rest.len()
    }

    pub fn at_list(&self) -> bool {
        self.rest.first().is_some_and(|node| node.items.is_some())
    }

    pub fn node(&mut self, what: &str) -> Checked<&'a Node> {
        let Some((node, rest)) = self.rest.split_first() else {
            let close = Span {
                start: self.span.end - 1,
                end: self.span.end,
            };
            return Err(
                Diagnostic::error(close, format!("expected {what}, found `)`"))
                    .label("an operand is missing"),
            );
        };
        self.rest = rest;
        self.last = node.span;
        Ok(node)
    }

    /// The error for the operand taken last.
    pub fn wrong(&self, what: &str) -> Diagnostic {
        mismatch(self.text, self.last, what)
    }

    /// An atom as it is spelt.
    pub fn word(&mut self, what: &str) -> Checked<&'a str> {
        let node = self.node(what)?;
        if node.items.is_some() {
            return Err(self.wrong(what));
        }
        Ok(&self.text[node.span.range()])
    }

    /// The error for a word, taken last, that is none of those allowed.
    pub fn unknown<'b>(&self, what: &str, known: impl IntoIterator<Item = &'b str>) -> Diagnostic {
        self.wrong(what)
            .help_if(suggestion(&self.text[self.last.range()], known))
    }

    fn atom(&mut self, what: &str) -> Checked<(&'a str, Atom)> {
        let spelling = self.word(what)?;
        match sexp::parse(spelling) {
            Ok(Sexp::Atom(atom)) if !spelling.starts_with('\'') => Ok((spelling, atom)),
            _ => Ok((spelling, Atom::S(spelling.to_owned()))),
        }
    }

    pub fn name(&mut self) -> Checked<String> {
        Ok(match self.atom("a name")? {
            (_, Atom::S(name)) => name,
            (spelling, _) => spelling.to_owned(),
        })
    }

    pub fn integer<T: TryFrom<i64>>(&mut self, what: &str) -> Checked<T> {
        let (spelling, atom) = self.atom(what)?;
        let digits = spelling.strip_prefix(['-', '+']).unwrap_or(spelling);
        match atom {
            Atom::I(value) => {
                T::try_from(value).map_err(|_| self.wrong(what).label("out of range"))
            }
            Atom::F(_) if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                Err(Diagnostic::error(self.last, "this integer is too large")
                    .label("it does not fit in 64 bits"))
            }
            _ => Err(self.wrong(what)),
        }
    }

    pub fn real(&mut self, word: WordSize) -> Checked<f64> {
        match self.atom("a real number")? {
            (spelling, Atom::I(value)) => Ok(parse_real(spelling, word).unwrap_or(value as f64)),
            (spelling, Atom::F(value))
                if value.is_infinite() && spelling.contains(|c: char| c.is_ascii_digit()) =>
            {
                Err(Diagnostic::error(
                    self.last,
                    "this real number is too large",
                ))
            }
            (spelling, Atom::F(value)) => Ok(parse_real(spelling, word).unwrap_or(value)),
            (_, Atom::S(_)) => Err(self.wrong("a real number")),
        }
    }

    pub fn string(&mut self) -> Checked<String> {
        const WHAT: &str = "a string in double quotes";
        match self.atom(WHAT)? {
            (spelling, Atom::S(text)) if spelling.starts_with('"') => Ok(text),
            _ => Err(self.wrong(WHAT)),
        }
    }

    pub fn character(&mut self) -> Checked<u8> {
        const WHAT: &str = "a code from 0 to 255 or one ASCII character";
        let code = match self.atom(WHAT)? {
            (_, Atom::I(code)) => u8::try_from(code).ok(),
            (_, Atom::S(text)) => match *text.as_bytes() {
                [byte] | [b'\'', byte, b'\''] => Some(byte),
                _ => None,
            },
            (_, Atom::F(_)) => None,
        };
        code.ok_or_else(|| self.wrong(WHAT))
    }

    pub fn origin(&mut self) -> Checked<Origin> {
        Ok(Origin {
            line: self.integer("a source position")?,
            span: self.span,
        })
    }

    pub fn symbol(&mut self) -> Checked<SymbolId> {
        self.integer("a symbol number").map(SymbolId)
    }

    pub fn optional_symbol(&mut self) -> Checked<Option<SymbolId>> {
        if self.remaining() == 0 {
            return Ok(None);
        }
        self.symbol().map(Some)
    }

    pub fn symbols(&mut self) -> Checked<Vec<SymbolId>> {
        const WHAT: &str = "a list of symbol numbers";
        let mut list = Row::new(self.text, self.node(WHAT)?, WHAT)?;
        (0..list.remaining()).map(|_| list.symbol()).collect()
    }

    /// A count, a size or an offset, which is not relied on.
    pub fn claim(&mut self, what: &str) -> Checked<Claim> {
        Ok(Claim {
            value: self.integer(what)?,
            span: self.last,
        })
    }

    pub fn optional_name(&mut self) -> Checked<Option<String>> {
        if self.remaining() == 0 {
            return Ok(None);
        }
        self.name().map(Some)
    }

    pub fn finish(&self) -> Checked<()> {
        match self.rest.first() {
            None => Ok(()),
            Some(extra) => {
                Err(mismatch(self.text, extra.span, "`)`").label("one operand too many"))
            }
        }
    }
}

pub fn mismatch(text: &str, span: Span, what: &str) -> Diagnostic {
    Diagnostic::error(
        span,
        format!("expected {what}, found {}", quoted(&text[span.range()])),
    )
}
