//! A piece of C, which knows where its line may break and what it needs of the runtime.
//!
//! Both are noted as the piece is put together, so nothing has to read the C again.

use std::cmp::Reverse;

/// In bytes, which are never fewer than columns.
pub const WIDTH: usize = 120;
const CONTINUATION: usize = 8;
/// A line is not broken so early that it would hold fewer bytes than this, if there is a later place.
const SHORTEST_PIECE: usize = 24;

/// The kinds of places to break a line, the best first. In a line that is not broken there, each is one space.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    AfterSemicolon,
    BeforeOr,
    BeforeAnd,
    AfterComma,
    BeforeOperator,
    Space,
    /// This one is no space at all: after an opening bracket, or before a selector.
    Tight,
}

#[derive(Clone)]
struct Break {
    offset: usize,
    /// How many brackets are open.
    depth: usize,
    gap: Gap,
}

#[derive(Clone, Default)]
pub struct Code {
    text: String,
    breaks: Vec<Break>,
    runtime_names: Vec<&'static str>,
}

/// Joins texts, gaps and other pieces into one piece.
macro_rules! code {
    ($($piece:expr),* $(,)?) => {{
        let mut joined = $crate::c::code::Code::default();
        $(joined.push($piece);)*
        joined
    }};
}
pub(in crate::c) use code;

impl<T: AsRef<str>> From<T> for Code {
    fn from(text: T) -> Self {
        Self {
            text: text.as_ref().to_owned(),
            ..Self::default()
        }
    }
}

impl From<Gap> for Code {
    fn from(gap: Gap) -> Self {
        let mut space = Self::from(if gap == Gap::Tight { "" } else { " " });
        space.breaks.push(Break {
            offset: 0,
            depth: 0,
            gap,
        });
        space
    }
}

/// A name that the runtime defines. The file gets its definition because of this.
pub fn runtime(name: &'static str) -> Code {
    Code {
        runtime_names: vec![name],
        ..Code::from(name)
    }
}

/// A call of one of the runtime's functions or macros.
pub fn call(name: &'static str, arguments: impl IntoIterator<Item = Code>) -> Code {
    runtime(name).called_with(arguments)
}

/// Items with commas between them.
pub fn list(items: impl IntoIterator<Item = Code>) -> Code {
    join(items, &code![",", Gap::AfterComma])
}

pub fn join(items: impl IntoIterator<Item = Code>, separator: &Code) -> Code {
    let mut joined = Code::default();
    for (position, item) in items.into_iter().enumerate() {
        if position > 0 {
            joined.push(separator.clone());
        }
        joined.push(item);
    }
    joined
}

pub fn assign(target: impl Into<Code>, value: impl Into<Code>) -> Code {
    code![target, " =", Gap::Space, value]
}

impl Code {
    pub fn push(&mut self, piece: impl Into<Self>) {
        let piece: Self = piece.into();
        let start = self.text.len();
        let moved = |at: Break| Break {
            offset: start + at.offset,
            ..at
        };
        self.breaks.extend(piece.breaks.into_iter().map(moved));
        self.text += &piece.text;
        self.runtime_names.extend(piece.runtime_names);
    }

    pub fn between(mut self, opening: &str, closing: &str) -> Self {
        self = code![opening, Gap::Tight, self, closing];
        for inner in &mut self.breaks {
            inner.depth += 1;
        }
        self
    }

    pub fn in_parentheses(self) -> Self {
        self.between("(", ")")
    }

    pub fn called_with(self, arguments: impl IntoIterator<Item = Self>) -> Self {
        code![self, list(arguments).in_parentheses()]
    }

    /// On one line, however long.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn can_break(&self) -> bool {
        !self.breaks.is_empty()
    }

    pub fn runtime_names(&self) -> &[&'static str] {
        &self.runtime_names
    }

    /// As indented lines, broken where a person would break them.
    pub fn wrapped(&self, indent: usize) -> Vec<String> {
        let mut lines = Vec::new();
        let mut start = 0;
        let mut margin = indent;
        while margin + self.text.len() - start > WIDTH
            && let Some(end) = self.best_break(start, WIDTH.saturating_sub(margin))
        {
            lines.push(" ".repeat(margin) + self.text[start..end].trim());
            start = end;
            margin = indent + CONTINUATION;
        }
        lines.push(" ".repeat(margin) + self.text[start..].trim());
        lines
    }

    /// Where to end a line that starts at `start`. If no place lets it fit in `room`, the first will do.
    fn best_break(&self, start: usize, room: usize) -> Option<usize> {
        let ahead = &self.breaks[self.breaks.partition_point(|at| at.offset <= start)..];
        let fitting = ahead.iter().take_while(|at| at.offset - start <= room);
        let rank = |at: &&Break| {
            let is_early = at.offset - start < SHORTEST_PIECE;
            (
                is_early,
                at.gap == Gap::Tight,
                at.depth,
                at.gap,
                Reverse(at.offset),
            )
        };
        let best = fitting.min_by_key(rank).or(ahead.first())?;
        Some(best.offset)
    }
}
