//! What kind of thing comes next at a place, so that completion offers only that.
//!
//! It is judged from the tokens just before the place, since the code around a cursor seldom parses.

use super::document::Lexeme;
use crate::front::index::Kind;
use crate::front::{Lexicon, Terminal};
use crate::language::Language;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expectation {
    /// Nothing has been written yet.
    Heading,
    /// The first statement of a block.
    Statement,
    /// What follows a `;`.
    StatementOrDeclaration,
    /// A value, as after `:=`.
    Operand,
    /// What follows a `[` that may hold an index, or else a class's methods.
    IndexOrMethod,
    Formal,
    /// The name of a type.
    Type,
    /// A type that may also be written out, as after `TYPE T =`.
    TypeDefinition,
    /// Too little is known to narrow it down.
    Anything,
}

#[rustfmt::skip]
const BEFORE_TYPES: &[Terminal] = &[
    Terminal::Colon, Terminal::Of, Terminal::Ref, Terminal::New, Terminal::Isa, Terminal::Extends,
    Terminal::Backquote, Terminal::Apostrophe,
];
/// Besides the signs of arithmetic and the comparisons.
#[rustfmt::skip]
const BEFORE_OPERANDS: &[Terminal] = &[
    Terminal::Becomes, Terminal::OpenParen, Terminal::OpenBracket, Terminal::Comma, Terminal::And, Terminal::Or,
    Terminal::Not, Terminal::DoubleAmpersand, Terminal::DoubleBar, Terminal::Bang, Terminal::Ampersand,
    Terminal::Deref, Terminal::Float, Terminal::Trunc, Terminal::If, Terminal::While, Terminal::Until, Terminal::For,
    Terminal::To, Terminal::By, Terminal::Write, Terminal::Read, Terminal::Array,
];
#[rustfmt::skip]
const STARTING_OPERANDS: &[Terminal] = &[
    Terminal::Not, Terminal::New, Terminal::Float, Terminal::Trunc, Terminal::True, Terminal::False, Terminal::Atoi,
    Terminal::Deref,
];
/// These start a statement or end a block.
#[rustfmt::skip]
const AMONG_STATEMENTS: &[Terminal] = &[
    Terminal::If, Terminal::While, Terminal::For, Terminal::Repeat, Terminal::Loop, Terminal::Exit, Terminal::Gc,
    Terminal::Read, Terminal::Write, Terminal::WriteLn, Terminal::WriteI, Terminal::WriteS, Terminal::Deref,
    Terminal::Else, Terminal::Until, Terminal::End, Terminal::EndDo, Terminal::EndFor, Terminal::EndIf, Terminal::EndLoop,
];
#[rustfmt::skip]
const AMONG_DECLARATIONS: &[Terminal] = &[
    Terminal::Var, Terminal::Type, Terminal::Const, Terminal::Procedure, Terminal::Method, Terminal::Declare,
    Terminal::Begin,
];
#[rustfmt::skip]
const STARTING_TYPES: &[Terminal] = &[
    Terminal::Array, Terminal::Record, Terminal::Class, Terminal::Ref, Terminal::Integer, Terminal::Real,
    Terminal::Boolean, Terminal::Int, Terminal::Str,
];

impl Expectation {
    pub fn after(tokens: &[Lexeme], language: Language, lexicon: &Lexicon) -> Self {
        let Some((&last, earlier)) = tokens.split_last() else {
            return Self::Heading;
        };
        let follows =
            |terminals: &[Terminal]| earlier.last().is_some_and(|it| it.is_any(terminals));
        let is_operator = last
            .terminal()
            .is_some_and(|it| it.arithmetic().is_some() || it.comparison().is_some());
        match last.terminal() {
            Some(Terminal::Semicolon | Terminal::OpenParen | Terminal::Comma)
                if is_among_formals(tokens, lexicon) =>
            {
                Self::Formal
            }
            Some(Terminal::Semicolon) => Self::StatementOrDeclaration,
            Some(Terminal::Equal) if ends_in_name_after(earlier, &[Terminal::Type]) => {
                Self::TypeDefinition
            }
            Some(Terminal::OpenBracket) if follows(&[Terminal::CloseBracket]) => {
                Self::IndexOrMethod
            }
            _ if last.is_any(BEFORE_TYPES) && language == Language::Luca => Self::Type,
            _ if last.is_any(BEFORE_TYPES) => Self::TypeDefinition,
            _ if last.is_any(lexicon.opening) => Self::Statement,
            _ if last.is_any(BEFORE_OPERANDS) || is_operator => Self::Operand,
            _ => Self::Anything,
        }
    }

    pub fn allows_keyword(self, keyword: Terminal, language: Language) -> bool {
        let is_nqc = language == Language::Nqc;
        let is_type = STARTING_TYPES.contains(&keyword);
        match self {
            Self::Heading if is_nqc => is_type || keyword == Terminal::Void,
            Self::Heading => keyword == Terminal::Program,
            // In NQC a block starts with its variables, and `DO` starts a loop.
            Self::Statement => {
                AMONG_STATEMENTS.contains(&keyword)
                    || (is_nqc && (is_type || keyword == Terminal::Do))
            }
            Self::StatementOrDeclaration => {
                Self::Statement.allows_keyword(keyword, language)
                    || AMONG_DECLARATIONS.contains(&keyword)
            }
            Self::Operand => {
                STARTING_OPERANDS.contains(&keyword) || (is_nqc && keyword == Terminal::Read)
            }
            Self::IndexOrMethod => {
                keyword == Terminal::Method || Self::Operand.allows_keyword(keyword, language)
            }
            Self::Formal => keyword == Terminal::Var || (is_nqc && is_type),
            Self::Type => false,
            Self::TypeDefinition => is_type,
            Self::Anything => keyword != Terminal::Program,
        }
    }

    pub fn allows_name(self, kind: Kind) -> bool {
        match self {
            Self::Heading | Self::Formal => false,
            Self::Type | Self::TypeDefinition => kind.is_type(),
            _ => true,
        }
    }
}

/// Whether the last token but one is among the keywords, as in `TYPE Point`.
fn ends_in_name_after(tokens: &[Lexeme], keywords: &[Terminal]) -> bool {
    matches!(tokens, [.., keyword, _] if keyword.is_any(keywords))
}

/// Formals have no parentheses of their own, so the nearest one tells.
fn is_among_formals(tokens: &[Lexeme], lexicon: &Lexicon) -> bool {
    let bounds = [Terminal::OpenParen, Terminal::CloseParen, Terminal::Begin];
    let nearest = tokens.iter().rposition(|token| token.is_any(&bounds));
    nearest.is_some_and(|position| {
        tokens[position].is_any(&[Terminal::OpenParen])
            && ends_in_name_after(&tokens[..position], lexicon.declaring)
    })
}
