//! Warnings about a correct Luca program.

use std::collections::HashSet;

use super::check::evaluate;
use super::escapes;
use super::tree::{
    Counting, Expr, ExprKind, Place, Procedure, Relation, Selector, Statement, StatementKind, Unary,
};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::front::builder::Builder;
use crate::front::suspects::Suspects;
use crate::lvm::symbol::{SymbolId, SymbolKind, TypeDef};
use crate::machine::{Constant, WordSize};

pub fn warn(
    symbols: &Builder<'_>,
    procedures: &[Procedure],
    word: WordSize,
    diagnostics: &mut Diagnostics,
) {
    let mut walker = Walker {
        symbols,
        word,
        current: SymbolId::MAIN,
        is_excluded: false,
        suspects: Suspects::new(),
    };
    for procedure in procedures {
        walker.current = procedure.symbol;
        walker.statements(&procedure.body);
    }
    walker.declarations();
    walker.suspects.report(diagnostics);
}

struct Walker<'a> {
    symbols: &'a Builder<'a>,
    word: WordSize,
    current: SymbolId,
    /// A constant test keeps the code being walked from running, so it cannot fault.
    is_excluded: bool,
    suspects: Suspects<SymbolId>,
}

impl Walker<'_> {
    fn declarations(&mut self) {
        let mut methods = HashSet::new();
        for symbol in self.symbols.symbols.values() {
            if let SymbolKind::Method { procedure, .. } = symbol.kind {
                methods.insert(procedure);
            }
        }
        for (id, symbol) in &self.symbols.symbols {
            let name = &symbol.name;
            let span = symbol.origin.span;
            match symbol.kind {
                // The compiler's own names start so.
                _ if name.starts_with('$') => {}
                SymbolKind::Variable { .. } => self.suspects.check_used(id, "variable", name, span),
                SymbolKind::Procedure { .. } if !methods.contains(id) => {
                    self.suspects.check_used(id, "procedure", name, span)
                }
                SymbolKind::Formal {
                    is_var: false,
                    copy,
                    ..
                } => {
                    let variable = if copy == SymbolId::NO_SYMBOL {
                        *id
                    } else {
                        copy
                    };
                    let advice =
                        format!("to change the caller's variable, declare it as `VAR {name}`");
                    self.suspects
                        .check_value_formal(&variable, name, span, advice);
                }
                _ => {}
            }
        }
    }

    fn statements(&mut self, statements: &[Statement]) {
        let is_exit = |pair: &&[Statement; 2]| matches!(pair[0].kind, StatementKind::Exit);
        if let Some([exit, next]) = statements.array_windows().find(is_exit) {
            let warning = Diagnostic::warning(next.span, "this statement can never run");
            self.suspects
                .warn(warning.also(exit.span, "this leaves the loop first"));
        }
        let was_excluded = self.is_excluded;
        for statement in statements {
            self.statement(statement);
        }
        self.is_excluded = was_excluded;
    }

    /// Walks statements that run only if a test, whose outcome may be `known`, comes out as `needed`.
    fn guarded(&mut self, statements: &[Statement], known: Option<bool>, needed: bool) {
        let was_excluded = self.is_excluded;
        self.is_excluded |= known == Some(!needed);
        self.statements(statements);
        self.is_excluded = was_excluded;
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Assign(place, value) => {
                self.assigned(place);
                self.expression(value);
            }
            StatementKind::Call(callee, actuals) => self.call(*callee, actuals),
            StatementKind::Write(value) => self.expression(value),
            StatementKind::Read(place) => self.assigned(place),
            StatementKind::If(condition, then, otherwise) => {
                let known = self.condition(condition);
                self.guarded(then, known, true);
                self.guarded(otherwise, known, false);
                let taken =
                    known.and_then(|holds| if holds { then.last() } else { otherwise.last() });
                self.is_excluded |=
                    taken.is_some_and(|last| matches!(last.kind, StatementKind::Exit));
            }
            StatementKind::While(condition, body) => {
                let known = self.condition(condition);
                self.guarded(body, known, true);
            }
            StatementKind::Repeat(body, condition) => {
                self.expression(condition);
                self.statements(body);
            }
            StatementKind::Loop(body) => self.statements(body),
            StatementKind::For(counting, body) => {
                let runs = self.counting(counting);
                self.guarded(body, runs, true);
            }
            StatementKind::WriteLine | StatementKind::Exit | StatementKind::Collect => {}
        }
    }

    /// To pass a variable to a VAR formal that is only assigned is to assign it.
    fn call(&mut self, callee: SymbolId, actuals: &[Expr]) {
        let is_another = callee != self.current;
        if is_another {
            self.suspects.note_read(callee);
        }
        // A method has none here, since an override may do otherwise.
        let formals = self.symbols.formals(callee);
        for (position, actual) in actuals.iter().enumerate() {
            let is_output = formals.get(position).is_some_and(|formal| {
                matches!(
                    self.symbols.kind(*formal),
                    SymbolKind::Formal { is_var: true, .. }
                ) && self.suspects.is_only_assigned(formal)
            });
            match &actual.kind {
                ExprKind::Address(place) if is_another && is_output => self.assigned(place),
                _ => self.expression(actual),
            }
        }
    }

    /// Tells whether the loop runs, if its bounds are constant.
    fn counting(&mut self, counting: &Counting) -> Option<bool> {
        self.read(&counting.counter);
        self.expression(&counting.first);
        self.expression(&counting.last);
        let first = self.integer(&counting.first)?;
        let last = self.integer(&counting.last)?;
        let (runs, way, advice) = match counting.step {
            1.. => (first <= last, "up", "to count down, write `BY -1`"),
            _ => (first >= last, "down", "to count up, leave out `BY`"),
        };
        if !runs && !self.is_excluded {
            let warning = Diagnostic::warning(
                counting.first.span.to(counting.last.span),
                "this loop never runs",
            )
            .label(format!(
                "it counts {way}, but {first} is already past {last}"
            ));
            self.suspects.warn(warning.help(advice));
        }
        Some(runs)
    }

    fn integer(&self, expr: &Expr) -> Option<i64> {
        match evaluate(expr, self.word) {
            Ok(Constant::Integer(value)) => Some(value),
            _ => None,
        }
    }

    /// Walks a BOOLEAN, and gives its value if constants decide that.
    fn condition(&mut self, expr: &Expr) -> Option<bool> {
        match &expr.kind {
            ExprKind::Unary(Unary::Not, operand) => self.condition(operand).map(|holds| !holds),
            ExprKind::And(operands) => self.short_circuit(operands, false),
            ExprKind::Or(operands) => self.short_circuit(operands, true),
            _ => {
                self.expression(expr);
                self.integer(expr).map(|value| value != 0)
            }
        }
    }

    /// The operands after one that is `decisive` do not run.
    fn short_circuit(&mut self, operands: &[Expr], decisive: bool) -> Option<bool> {
        let was_excluded = self.is_excluded;
        let mut outcome = Some(!decisive);
        for operand in operands {
            let known = self.condition(operand);
            if outcome != Some(decisive) && known != Some(!decisive) {
                outcome = known;
            }
            self.is_excluded |= outcome == Some(decisive);
        }
        self.is_excluded = was_excluded;
        outcome
    }

    fn assigned(&mut self, place: &Place) {
        let is_in_variable = place
            .steps
            .iter()
            .all(|step| matches!(step.selector, Selector::Index(_) | Selector::Field(_)));
        if is_in_variable {
            self.suspects.note_assignment(place.variable, place.span);
            self.indices(place);
        } else {
            self.read(place);
        }
    }

    fn read(&mut self, place: &Place) {
        self.suspects.note_read(place.variable);
        self.indices(place);
    }

    fn indices(&mut self, place: &Place) {
        for step in &place.steps {
            let Selector::Index(index) = &step.selector else {
                continue;
            };
            self.expression(index);
            if let SymbolKind::Type(TypeDef::Array { count, .. }) = *self.symbols.kind(step.from)
                && !self.is_excluded
                && let Some(value) = self.integer(index)
            {
                self.suspects
                    .check_index(value, index.span, 0, count as i64 - 1);
            }
        }
    }

    fn expression(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Constant(Constant::String(text)) => {
                if let Some(warning) = escapes::warning(text, expr.span) {
                    self.suspects.warn(warning);
                }
            }
            ExprKind::Constant(_) | ExprKind::New | ExprKind::AtEnd => {}
            ExprKind::Load(place) | ExprKind::Address(place) => self.read(place),
            ExprKind::Unary(_, operand) => self.expression(operand),
            ExprKind::Arithmetic(first, links) => {
                self.expression(first);
                for (operator, _, operand) in links {
                    self.expression(operand);
                    if let ExprKind::Constant(value) = &operand.kind
                        && !self.is_excluded
                    {
                        self.suspects.check_operand(*operator, value, operand.span);
                    }
                }
            }
            ExprKind::Relation(first, links) => {
                self.expression(first);
                for (relation, _) in links {
                    if let Relation::Compare(_, operand) = relation {
                        self.expression(operand);
                    }
                }
            }
            ExprKind::And(_) | ExprKind::Or(_) => _ = self.condition(expr),
        }
    }
}
