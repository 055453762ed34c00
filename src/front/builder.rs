//! Builds an LVM module: numbers the symbols, and turns labels into branch offsets.

use std::collections::BTreeMap;

use index_vec::{IndexVec, define_index_type};

use crate::lvm::debug::DebugInfo;
use crate::lvm::instruction::{Naming, Op, Operand, When};
use crate::lvm::symbol::{MAIN_NAME, Symbol, SymbolId, SymbolKind, predeclared};
use crate::lvm::{Body, Instruction, Module, Origin};
use crate::machine::{Comparison, Constant};
use crate::source::{Source, Span};

define_index_type! {
    /// A place in the body being built.
    pub struct Label = u32;
}

pub struct Builder<'a> {
    source: &'a Source,
    pub symbols: BTreeMap<SymbolId, Symbol>,
    pub debug: DebugInfo,
    bodies: Vec<Body>,
    /// The body being built. Until it ends, a branch holds the number of its label.
    code: Vec<Instruction>,
    labels: IndexVec<Label, usize>,
    statements: BTreeMap<usize, u32>,
}

impl<'a> Builder<'a> {
    pub fn new(source: &'a Source, main_at: Span) -> Self {
        let mut builder = Self {
            source,
            symbols: predeclared(),
            debug: DebugInfo::default(),
            bodies: Vec::new(),
            code: Vec::new(),
            labels: IndexVec::new(),
            statements: BTreeMap::new(),
        };
        builder.add_symbol(
            MAIN_NAME,
            main_at,
            SymbolId::MAIN,
            SymbolKind::empty_procedure(),
        );
        builder
    }

    pub fn finish(self) -> Module {
        Module {
            symbols: self.symbols,
            bodies: self.bodies,
            main: SymbolId::MAIN,
            debug: self.debug,
            claims: Default::default(),
        }
    }

    pub fn origin(&self, span: Span) -> Origin {
        Origin {
            line: self.source.line_of(span.start),
            span,
        }
    }

    pub fn kind(&self, id: SymbolId) -> &SymbolKind {
        &self.symbols[&id].kind
    }

    pub fn name(&self, id: SymbolId) -> &str {
        &self.symbols[&id].name
    }

    /// Completes a symbol that had to be numbered before its parts.
    pub fn define(&mut self, id: SymbolId, kind: SymbolKind) {
        self.symbols
            .entry(id)
            .and_modify(|symbol| symbol.kind = kind);
    }

    pub fn formals(&self, procedure: SymbolId) -> &[SymbolId] {
        self.kind(procedure).formals_and_locals().0
    }

    /// Adds a symbol to a procedure, or to `$MAIN` if it is global.
    pub fn add_symbol(
        &mut self,
        name: &str,
        span: Span,
        owner: SymbolId,
        kind: SymbolKind,
    ) -> SymbolId {
        let id = SymbolId(self.symbols.len() as u32 + 1);
        if let Some(SymbolKind::Procedure { formals, locals }) =
            self.symbols.get_mut(&owner).map(|owner| &mut owner.kind)
        {
            match kind {
                SymbolKind::Formal { .. } => formals.push(id),
                SymbolKind::Variable { .. } | SymbolKind::Temp { .. } => locals.push(id),
                _ => {}
            }
        }
        if name.starts_with('$') {
            self.debug.unnamed.insert(id);
        }
        if matches!(kind, SymbolKind::Const { .. }) && owner != SymbolId::MAIN {
            self.debug.local_constants.insert(id, owner);
        }
        self.symbols.insert(
            id,
            Symbol {
                name: name.to_owned(),
                origin: self.origin(span),
                level: (owner != SymbolId::MAIN).into(),
                kind,
            },
        );
        id
    }

    pub fn add_global(&mut self, name: &str, span: Span, kind: SymbolKind) -> SymbolId {
        self.add_symbol(name, span, SymbolId::MAIN, kind)
    }

    pub fn add_formal(
        &mut self,
        name: &str,
        span: Span,
        procedure: SymbolId,
        ty: SymbolId,
        is_var: bool,
    ) -> SymbolId {
        let number = self.formals(procedure).len() as u32 + 1;
        self.add_symbol(
            name,
            span,
            procedure,
            SymbolKind::Formal {
                ty,
                copy: SymbolId::NO_SYMBOL,
                number,
                is_var,
            },
        )
    }

    pub fn emit(&mut self, op: Op, span: Span) {
        self.code.push(Instruction {
            op,
            origin: self.origin(span),
        });
    }

    pub fn emit_all(&mut self, ops: impl IntoIterator<Item = Op>, span: Span) {
        for op in ops {
            self.emit(op, span);
        }
    }

    pub fn named(&mut self, naming: Naming, id: SymbolId, span: Span) {
        self.emit(Op::Named(naming, id), span);
    }

    pub fn integer(&mut self, value: i64, span: Span) {
        self.emit(Op::Push(Constant::Integer(value)), span);
    }

    /// Pushes the address of a variable, or the address that a VAR formal holds.
    pub fn address(&mut self, variable: SymbolId, span: Span) {
        self.named(Naming::PushAddress, variable, span);
        if let SymbolKind::Formal { is_var: true, .. } = self.kind(variable) {
            self.emit(Op::load(SymbolId::INTEGER), span);
        }
    }

    pub fn labels<const N: usize>(&mut self) -> [Label; N] {
        std::array::from_fn(|_| self.labels.push(0))
    }

    pub fn place(&mut self, label: Label) {
        self.labels[label] = self.code.len();
    }

    pub fn branch(&mut self, when: When, target: Label, span: Span) {
        self.emit(Op::Branch(when, target.index() as i64), span);
    }

    pub fn jump(&mut self, target: Label, span: Span) {
        self.branch(When::Always, target, span);
    }

    /// Goes to `yes` if the test on the stack holds, and else to `no`.
    pub fn decide(&mut self, when: When, [yes, no]: [Label; 2], span: Span) {
        self.branch(when, yes, span);
        self.jump(no, span);
    }

    /// Places the two ends of a condition, and leaves 1 or 0 on the stack.
    pub fn truth_value(&mut self, [yes, no]: [Label; 2], span: Span) {
        let [done] = self.labels();
        self.place(yes);
        self.integer(1, span);
        self.jump(done, span);
        self.place(no);
        self.integer(0, span);
        self.place(done);
    }

    /// Turns the test on the stack into 1 or 0.
    pub fn test_value(&mut self, when: When, span: Span) {
        let ends = self.labels();
        self.decide(when, ends, span);
        self.truth_value(ends, span);
    }

    /// One test in a chain of them: the last has `ends` to go to, and any other leaves its 1 or 0 for the next.
    pub fn link(&mut self, when: When, ends: Option<[Label; 2]>, span: Span) {
        match ends {
            Some(ends) => self.decide(when, ends, span),
            None => self.test_value(when, span),
        }
    }

    /// Decides by the BOOLEAN on the stack.
    pub fn decide_on_truth(&mut self, ends: [Label; 2], span: Span) {
        self.integer(1, span);
        self.decide(
            When::Compare(Operand::Integer, Comparison::Equal),
            ends,
            span,
        );
    }

    /// Notes that the code so far only sets up the procedure's variables.
    pub fn end_prologue(&mut self, procedure: SymbolId) {
        self.debug
            .prologues
            .insert(procedure, self.code.len() as u32);
    }

    /// Notes a place for a debugger to stop. Of several at one instruction, the last counts.
    pub fn start_statement(&mut self, span: Span) {
        let line = self.source.line_of(span.start);
        self.statements.insert(self.code.len(), line);
    }

    /// Ends the body of a procedure. Like the original listings, `begin` gives the line of the end.
    pub fn end_body(&mut self, procedure: SymbolId, heading: Span, end: Span) {
        let mut code = std::mem::take(&mut self.code);
        let labels = std::mem::take(&mut self.labels);
        for (index, instruction) in code.iter_mut().enumerate() {
            if let Op::Branch(_, target) = &mut instruction.op {
                *target = labels[Label::new(*target as usize)] as i64 - index as i64;
            }
        }
        let statements = std::mem::take(&mut self.statements);
        self.debug.statements.insert(procedure, statements);
        let end = self.origin(end);
        self.bodies.push(Body {
            procedure,
            begin: Origin {
                span: heading,
                ..end
            },
            end,
            code,
        });
    }
}
