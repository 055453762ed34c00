//! Checks a Luca program. All declarations are entered first and the bodies checked after, so that a method
//! can use a class that one of its fields names ahead of time. A name still has to come before its use.
//!
//! Whatever has an error in it is `None`, or has the type `$NOTYPE`, and draws no further errors.

mod classes;
mod constants;
mod declarations;
mod designators;
mod expressions;
mod statements;

pub use constants::evaluate;

use std::collections::{HashMap, HashSet};

use super::syntax::{self, Name};
use super::tree;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::front::builder::Builder;
use crate::front::cursor::Reading;
use crate::front::index::{Kind, NameIndex, ScopeId};
use crate::front::scopes::Scopes;
use crate::lvm::symbol::{SymbolId, SymbolKind, TypeDef};
use crate::machine::WordSize;
use crate::source::{Source, Span};

const UNKNOWN: SymbolId = SymbolId::NO_TYPE;

/// Where the text being checked stands.
#[derive(Clone, Copy)]
struct Context {
    procedure: SymbolId,
    scope: ScopeId,
    /// The class, in a method.
    class: Option<SymbolId>,
}

/// The kind of name that a place in the program calls for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Type,
    Procedure,
    Value,
}

impl Wanted {
    /// Only a variable is likely to be used with no thought of declaring it.
    fn how_to_declare(self, name: &str) -> Option<String> {
        (self == Self::Value).then(|| {
            format!("a variable is declared before `BEGIN`, as in `VAR {name} : INTEGER;`")
        })
    }

    fn is_met_by(self, kind: Kind) -> bool {
        match self {
            Self::Type => kind.is_type(),
            Self::Procedure => kind.is_callable(),
            Self::Value => kind.is_value(),
        }
    }
}

struct Checker<'a, 'b> {
    source: &'a Source,
    word: WordSize,
    diagnostics: &'b mut Diagnostics,
    builder: Builder<'a>,
    /// A name whose declaration has an error stands for `$NOSYMBOL`.
    scopes: Scopes<'a, 'b, SymbolId>,
    globals: ScopeId,
    /// Where each global is declared, for the error about one that is used before it has been entered.
    global_spans: HashMap<&'a str, Span>,
    context: Context,
    /// The fields and methods of each record and class.
    members: HashMap<SymbolId, ScopeId>,
    slot_counts: HashMap<SymbolId, u32>,
    /// Procedures and classes of which a part is not known, because of an error.
    incomplete: HashSet<SymbolId>,
    bodies: Vec<(Context, &'b syntax::Procedure<'a>)>,
    is_in_constant: bool,
    open_loops: usize,
}

pub fn check<'a>(
    source: &'a Source,
    program: &syntax::Procedure<'a>,
    reading: Reading<'a>,
    word: WordSize,
    index: &mut NameIndex,
    diagnostics: &mut Diagnostics,
) -> (Builder<'a>, Vec<tree::Procedure>) {
    let mut scopes = Scopes::new(reading, index);
    let globals = scopes.open_globals();
    let no_members = scopes.open_members(None);
    let mut checker = Checker {
        source,
        word,
        diagnostics,
        builder: Builder::new(source, program.end),
        scopes,
        globals,
        global_spans: program
            .declarations
            .iter()
            .rev()
            .map(|it| (it.name.text, it.name.span))
            .collect(),
        context: Context {
            procedure: SymbolId::MAIN,
            scope: globals,
            class: None,
        },
        members: HashMap::from([(SymbolId::OBJECT, no_members)]),
        slot_counts: HashMap::new(),
        incomplete: HashSet::new(),
        bodies: Vec::new(),
        is_in_constant: false,
        open_loops: 0,
    };
    checker.predeclare();
    checker.declare_block(program);
    let bodies = std::mem::take(&mut checker.bodies)
        .into_iter()
        .map(|(context, procedure)| {
            checker.context = context;
            tree::Procedure {
                symbol: context.procedure,
                heading: procedure.name.span,
                end: procedure.end,
                body: checker.sequence(&procedure.body),
            }
        });
    let procedures = bodies.collect();
    checker.scopes.close();
    (checker.builder, procedures)
}

impl<'a> Checker<'a, '_> {
    fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.diagnostics.fail(error)
    }

    fn span_of(&self, symbol: SymbolId) -> Span {
        self.builder.symbols[&symbol].origin.span
    }

    fn definition(&self, ty: SymbolId) -> &TypeDef {
        match self.builder.kind(ty) {
            SymbolKind::Type(definition) => definition,
            _ => &TypeDef::Basic,
        }
    }

    fn is_class(&self, ty: SymbolId) -> bool {
        matches!(self.definition(ty), TypeDef::Class { .. })
    }

    fn is_pointer(&self, ty: SymbolId) -> bool {
        matches!(self.definition(ty), TypeDef::Ref { .. })
    }

    fn is_aggregate(&self, ty: SymbolId) -> bool {
        matches!(
            self.definition(ty),
            TypeDef::Array { .. } | TypeDef::Record { .. }
        )
    }

    /// A type's name as messages show it.
    fn shown(&self, ty: SymbolId) -> String {
        if ty == SymbolId::ADDRESS {
            "`NULL`".to_owned()
        } else {
            format!("`{}`", self.builder.name(ty))
        }
    }

    /// The error for a name of the wrong kind.
    fn not_a(&self, wanted: &str, name: Name<'_>, symbol: SymbolId) -> Diagnostic {
        let found = match self.builder.kind(symbol) {
            SymbolKind::Type(_) => "a type",
            SymbolKind::Const { .. } | SymbolKind::Enum { .. } => "a constant",
            SymbolKind::Procedure { .. } => "a procedure",
            SymbolKind::Method { .. } => "a method",
            SymbolKind::Field { .. } => "a field",
            _ => "a variable",
        };
        Diagnostic::error(name.span, format!("`{}` is not {wanted}", name.text))
            .label(format!("expected {wanted}, found {found}"))
            .also(self.span_of(symbol), "declared here")
    }

    /// `EOF` has no symbol, and any declaration of the name hides it.
    fn is_end_of_input(&self, name: Name<'a>) -> bool {
        name.text == "EOF"
            && self.scopes.find(self.context.scope, name).is_none()
            && !self.global_spans.contains_key(name.text)
    }

    /// Looks among the locals, then the members of SELF, then the globals declared so far. A missing name is reported.
    fn lookup(&mut self, name: Name<'a>, wanted: Wanted) -> Option<SymbolId> {
        if let Some((symbol, _)) = self.scopes.look_up(self.context.scope, name) {
            return Some(symbol).filter(|&symbol| symbol != SymbolId::NO_SYMBOL);
        }
        let error = match self.global_spans.get(name.text) {
            _ if self
                .context
                .class
                .is_some_and(|class| self.incomplete.contains(&class)) =>
            {
                return None;
            }
            _ if name.text == "SELF" => {
                Diagnostic::error(name.span, "`SELF` is available only in a method")
            }
            Some(&later) => Diagnostic::error(
                name.span,
                format!("`{}` is used before its declaration", name.text),
            )
            .also(later, "declared here")
            .label("move the declaration above this"),
            None if self.is_end_of_input(name) => {
                let error = Diagnostic::error(name.span, "`EOF` is only a BOOLEAN value");
                return self.fail(error.help("test it, as in `WHILE NOT EOF DO`"));
            }
            None => Diagnostic::error(name.span, format!("`{}` is not declared", name.text))
                .help_if(wanted.how_to_declare(name.text)),
        };
        let is_wanted = |kind| wanted.is_met_by(kind);
        self.scopes
            .report_missing(self.context.scope, name, is_wanted, error, self.diagnostics);
        None
    }

    fn as_type(&mut self, name: Name<'a>, symbol: SymbolId) -> Option<SymbolId> {
        match self.builder.kind(symbol) {
            SymbolKind::Type(_) => Some(symbol),
            _ => self.fail(self.not_a("a type", name, symbol)),
        }
    }

    fn type_named(&mut self, name: Name<'a>) -> Option<SymbolId> {
        let symbol = self.lookup(name, Wanted::Type)?;
        self.as_type(name, symbol)
    }
}
