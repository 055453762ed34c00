//! Warnings about a correct Luca program that its constants show. Those about names are in `usage`.

use super::check::evaluate;
use super::escapes;
use super::tree::{
    Counting, Expr, ExprKind, Place, Procedure, Relation, Selector, Statement, StatementKind, Unary,
};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::front::builder::Builder;
use crate::front::suspects::{division_by_zero, index_out_of_range};
use crate::lvm::symbol::{SymbolKind, TypeDef};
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
        is_excluded: false,
        diagnostics,
    };
    for procedure in procedures {
        walker.statements(&procedure.body);
    }
}

struct Walker<'a> {
    symbols: &'a Builder<'a>,
    word: WordSize,
    /// A constant test keeps the code being walked from running, so it cannot fault.
    is_excluded: bool,
    diagnostics: &'a mut Diagnostics,
}

impl Walker<'_> {
    fn statements(&mut self, statements: &[Statement]) {
        let is_exit = |pair: &&[Statement; 2]| matches!(pair[0].kind, StatementKind::Exit);
        if let Some([exit, next]) = statements.array_windows().find(is_exit) {
            let warning = Diagnostic::warning(next.span, "this statement can never run");
            self.diagnostics
                .push(warning.also(exit.span, "this leaves the loop first"));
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
                self.indices(place);
                self.expression(value);
            }
            StatementKind::Call(_, actuals) => {
                for actual in actuals {
                    self.expression(actual);
                }
            }
            StatementKind::Write(value) => self.expression(value),
            StatementKind::Read(place) => self.indices(place),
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

    /// Tells whether the loop runs, if its bounds are constant.
    fn counting(&mut self, counting: &Counting) -> Option<bool> {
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
            self.diagnostics.push(warning.help(advice));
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
                self.diagnostics.push_if(index_out_of_range(
                    value,
                    index.span,
                    0,
                    count as i64 - 1,
                ));
            }
        }
    }

    fn expression(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Constant(Constant::String(text)) => {
                self.diagnostics.push_if(escapes::warning(text, expr.span))
            }
            ExprKind::Constant(_) | ExprKind::New | ExprKind::AtEnd => {}
            ExprKind::Load(place) | ExprKind::Address(place) => self.indices(place),
            ExprKind::Unary(_, operand) => self.expression(operand),
            ExprKind::Arithmetic(first, links) => {
                self.expression(first);
                for (operator, _, operand) in links {
                    self.expression(operand);
                    if let ExprKind::Constant(value) = &operand.kind
                        && !self.is_excluded
                    {
                        self.diagnostics
                            .push_if(division_by_zero(*operator, value, operand.span));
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
