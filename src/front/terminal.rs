//! The keywords and symbols of all the languages. Each language's lexicon lists those that it has.

use std::fmt;

use crate::machine::{Arithmetic, Comparison};

macro_rules! terminals {
    ($($name:ident = $text:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Terminal {
            $($name,)*
        }

        impl Terminal {
            pub fn text(self) -> &'static str {
                match self {
                    $(Self::$name => $text,)*
                }
            }
        }
    };
}

terminals! {
    And = "AND",
    Array = "ARRAY",
    Atoi = "ATOI",
    Begin = "BEGIN",
    Boolean = "BOOLEAN",
    By = "BY",
    Class = "CLASS",
    Const = "CONST",
    Declare = "DECLARE",
    Deref = "DEREF",
    Do = "DO",
    Else = "ELSE",
    End = "END",
    EndDo = "ENDDO",
    EndFor = "ENDFOR",
    EndIf = "ENDIF",
    EndLoop = "ENDLOOP",
    Exit = "EXIT",
    Extends = "EXTENDS",
    False = "FALSE",
    Float = "FLOAT",
    For = "FOR",
    Gc = "GC",
    If = "IF",
    Int = "INT",
    Integer = "INTEGER",
    Isa = "ISA",
    Loop = "LOOP",
    Method = "METHOD",
    New = "NEW",
    Not = "NOT",
    Of = "OF",
    Or = "OR",
    Procedure = "PROCEDURE",
    Program = "PROGRAM",
    Read = "READ",
    Real = "REAL",
    Record = "RECORD",
    Ref = "REF",
    Repeat = "REPEAT",
    Str = "STR",
    Then = "THEN",
    To = "TO",
    True = "TRUE",
    Trunc = "TRUNC",
    Type = "TYPE",
    Until = "UNTIL",
    Var = "VAR",
    Void = "VOID",
    While = "WHILE",
    Write = "WRITE",
    WriteI = "WRITEI",
    WriteLn = "WRITELN",
    WriteS = "WRITES",

    Becomes = ":=",
    DotDot = "..",
    LessEqual = "<=",
    GreaterEqual = ">=",
    BangEqual = "!=",
    DoubleAmpersand = "&&",
    DoubleBar = "||",
    Plus = "+",
    Minus = "-",
    Star = "*",
    Slash = "/",
    Percent = "%",
    Less = "<",
    Greater = ">",
    Equal = "=",
    Hash = "#",
    Bang = "!",
    Ampersand = "&",
    OpenParen = "(",
    CloseParen = ")",
    OpenBracket = "[",
    CloseBracket = "]",
    Semicolon = ";",
    Colon = ":",
    Comma = ",",
    Dot = ".",
    At = "@",
    Caret = "^",
    Backquote = "`",
    Apostrophe = "'",
}

impl Terminal {
    pub fn is_keyword(self) -> bool {
        self.text().starts_with(char::is_alphabetic)
    }

    pub fn arithmetic(self) -> Option<Arithmetic> {
        Some(match self {
            Self::Plus => Arithmetic::Add,
            Self::Minus => Arithmetic::Subtract,
            Self::Star => Arithmetic::Multiply,
            Self::Slash => Arithmetic::Divide,
            Self::Percent => Arithmetic::Remainder,
            _ => return None,
        })
    }

    pub fn comparison(self) -> Option<Comparison> {
        Some(match self {
            Self::Equal => Comparison::Equal,
            Self::Hash | Self::BangEqual => Comparison::NotEqual,
            Self::Less => Comparison::Less,
            Self::LessEqual => Comparison::LessOrEqual,
            Self::Greater => Comparison::Greater,
            Self::GreaterEqual => Comparison::GreaterOrEqual,
            _ => return None,
        })
    }
}

impl fmt::Display for Terminal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.text())
    }
}
