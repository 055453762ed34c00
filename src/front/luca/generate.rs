//! The typed tree as LVM, in the shapes that the original compiler's listings show.

use std::collections::HashMap;

use super::tree::{
    Counting, Expr, ExprKind, Place, Procedure, Relation, Selector, Statement, StatementKind, Unary,
};
use crate::front::builder::{Builder, Label};
use crate::lvm::Module;
use crate::lvm::instruction::{Format, Naming, Op, Operand, When};
use crate::lvm::symbol::{SymbolId, SymbolKind};
use crate::machine::{Arithmetic, Comparison, Constant, Number, WordSize};
use crate::source::Span;

const INTEGER: SymbolId = SymbolId::INTEGER;
const REAL: SymbolId = SymbolId::REAL;

struct Generator<'a, 'b> {
    code: &'b mut Builder<'a>,
    word: WordSize,
    procedure: SymbolId,
    /// The end of each open `LOOP`.
    loop_ends: Vec<Label>,
    /// The temporaries that are not in use, by type.
    spare: HashMap<SymbolId, Vec<SymbolId>>,
}

pub fn generate(mut builder: Builder<'_>, procedures: &[Procedure], word: WordSize) -> Module {
    for Procedure {
        symbol,
        heading,
        end,
        body,
    } in procedures
    {
        let mut generator = Generator {
            code: &mut builder,
            word,
            procedure: *symbol,
            loop_ends: Vec::new(),
            spare: HashMap::new(),
        };
        generator.copy_formals();
        generator.code.end_prologue(*symbol);
        generator.sequence(body);
        builder.end_body(*symbol, *heading, *end);
    }
    builder.finish()
}

fn number(ty: SymbolId) -> Number {
    if ty == REAL {
        Number::Real
    } else {
        Number::Integer
    }
}

impl Generator<'_, '_> {
    fn copy_formals(&mut self) {
        for formal in self.code.formals(self.procedure).to_vec() {
            if let SymbolKind::Formal { ty, copy, .. } = *self.code.kind(formal)
                && copy != SymbolId::NO_SYMBOL
            {
                let [from, to] =
                    [formal, copy].map(|variable| Op::Named(Naming::PushAddress, variable));
                self.code.emit_all(
                    [from, Op::load(INTEGER), to, Op::Named(Naming::Copy, ty)],
                    self.code.symbols[&formal].origin.span,
                );
            }
        }
    }

    fn with_temporary(
        &mut self,
        name: &str,
        ty: SymbolId,
        span: Span,
        work: impl FnOnce(&mut Self, SymbolId),
    ) {
        let spare = self.spare.entry(ty).or_default().pop();
        let temporary = spare.unwrap_or_else(|| {
            self.code
                .add_symbol(name, span, self.procedure, SymbolKind::Variable { ty })
        });
        work(self, temporary);
        self.spare.entry(ty).or_default().push(temporary);
    }

    fn sequence(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, &Statement { ref kind, span }: &Statement) {
        let [top, inside, otherwise, end] = self.code.labels();
        self.code.place(top);
        match kind {
            StatementKind::Assign(target, value) => {
                self.address(target);
                self.value(value);
                self.code.emit(Op::store(target.ty), span);
            }
            StatementKind::Call(callee, actuals) => {
                for actual in actuals.iter().rev() {
                    self.value(actual);
                }
                let is_method = matches!(self.code.kind(*callee), SymbolKind::Method { .. });
                self.code.named(
                    if is_method {
                        Naming::CallMethod
                    } else {
                        Naming::Call
                    },
                    *callee,
                    span,
                );
            }
            StatementKind::Write(value) => {
                self.value(value);
                self.code
                    .emit(Op::Write(Format::Plain(Operand::of(value.ty))), span);
            }
            StatementKind::Read(target) => {
                self.address(target);
                self.code.emit(Op::Read(Operand::of(target.ty)), span);
            }
            StatementKind::If(condition, then, alternative) => {
                self.condition(condition, [inside, otherwise]);
                self.code.place(inside);
                self.sequence(then);
                if !alternative.is_empty() {
                    self.code.jump(end, span.after());
                }
                self.code.place(otherwise);
                self.sequence(alternative);
            }
            StatementKind::While(condition, body) => {
                self.condition(condition, [inside, end]);
                self.code.place(inside);
                self.sequence(body);
                self.code.jump(top, span.after());
            }
            StatementKind::Repeat(body, condition) => {
                self.sequence(body);
                self.condition(condition, [end, top]);
            }
            StatementKind::Loop(body) => {
                self.loop_ends.push(end);
                self.sequence(body);
                self.code.jump(top, span.after());
                self.loop_ends.pop();
            }
            StatementKind::For(heading, body) => match heading.last.kind {
                ExprKind::Constant(_) => self.counted_loop(heading, None, body),
                _ => self.with_temporary("$limit", INTEGER, span, |it, limit| {
                    it.counted_loop(heading, Some(limit), body)
                }),
            },
            StatementKind::Exit => {
                if let Some(&end) = self.loop_ends.last() {
                    self.code.jump(end, span);
                }
            }
            StatementKind::WriteLine => self.code.emit(Op::WriteLine, span),
            StatementKind::Collect => self.code.emit(Op::Collect, span),
        }
        self.code.place(end);
    }

    /// The last value is kept in `limit`, unless it is a constant.
    fn counted_loop(
        &mut self,
        Counting {
            counter,
            first,
            last,
            step,
        }: &Counting,
        limit: Option<SymbolId>,
        body: &[Statement],
    ) {
        let [test, inside, end] = self.code.labels();
        let span = counter.span;
        let (within, edge) = if *step > 0 {
            (Comparison::LessOrEqual, self.word.max())
        } else {
            (Comparison::GreaterOrEqual, self.word.min())
        };
        if let Some(limit) = limit {
            self.code.address(limit, span);
            self.value(last);
            self.code.emit(Op::store(INTEGER), span);
        }
        self.address(counter);
        self.value(first);
        self.code.emit(Op::store(INTEGER), span);

        self.code.place(test);
        self.load(counter);
        match limit {
            Some(limit) => self.code.emit_all(
                [Op::Named(Naming::PushAddress, limit), Op::load(INTEGER)],
                span,
            ),
            None => self.value(last),
        }
        self.code
            .decide(When::Compare(Operand::Integer, within), [inside, end], span);
        self.code.place(inside);
        self.sequence(body);

        // Beyond this the counter would wrap, and the loop never end.
        let last_safe = edge - step;
        if !matches!(last.kind, ExprKind::Constant(Constant::Integer(last)) if within.holds(last, last_safe))
        {
            self.load(counter);
            self.code.integer(last_safe, span);
            self.code.branch(
                When::Compare(Operand::Integer, within.opposite()),
                end,
                span,
            );
        }
        self.address(counter);
        self.load(counter);
        self.code.integer(*step, span);
        self.code.emit_all(
            [
                Op::Arithmetic(Number::Integer, Arithmetic::Add),
                Op::store(INTEGER),
            ],
            span,
        );
        self.code.jump(test, span);
        self.code.place(end);
    }

    fn address(&mut self, place: &Place) {
        self.code.address(place.variable, place.span);
        for step in &place.steps {
            let from = step.from;
            let span = step.span;
            match step.selector {
                Selector::Index(ref index) => {
                    self.value(index);
                    self.code.named(Naming::Index, from, span);
                }
                Selector::Field(field) => self.code.named(Naming::Field, field, span),
                Selector::ObjectField(field) => self.code.emit_all(
                    [Op::load(from), Op::Named(Naming::ObjectField, field)],
                    span,
                ),
                Selector::Follow => self.code.named(Naming::Follow, from, span),
                Selector::Cast(class) => {
                    let template = Op::Named(Naming::PushTemplate, class);
                    self.code.emit_all(
                        [
                            Op::Duplicate(Some(class)),
                            Op::load(class),
                            template,
                            Op::Narrow,
                            Op::Pop,
                        ],
                        span,
                    );
                }
            }
        }
    }

    fn load(&mut self, place: &Place) {
        self.address(place);
        self.code.emit(Op::load(place.ty), place.span);
    }

    fn value(&mut self, expr: &Expr) {
        let ty = expr.ty;
        let span = expr.span;
        match &expr.kind {
            ExprKind::Constant(Constant::Null) if self.code.kind(ty).form() == "ClassType" => {
                self.code.emit(Op::PushNil, span)
            }
            ExprKind::Constant(constant) => self.code.emit(Op::Push(constant.clone()), span),
            ExprKind::Load(place) => self.load(place),
            ExprKind::Address(place) => self.address(place),
            ExprKind::New => self.code.emit_all(
                [
                    Op::Named(Naming::PushTemplate, ty),
                    Op::Named(Naming::New, ty),
                ],
                span,
            ),
            ExprKind::Unary(Unary::Trunc, operand) => {
                self.with_temporary("$real", REAL, span, |it, saved| {
                    it.truncate(operand, saved, span)
                })
            }
            ExprKind::Unary(unary @ (Unary::Negate | Unary::Float | Unary::Narrow), operand) => {
                self.value(operand);
                match unary {
                    Unary::Negate => self.code.emit(Op::Negate(number(ty)), span),
                    Unary::Float => self.code.emit(Op::Float, span),
                    _ => self
                        .code
                        .emit_all([Op::Named(Naming::PushTemplate, ty), Op::Narrow], span),
                }
            }
            ExprKind::Arithmetic(first, links) => {
                self.value(first);
                for (op, operator, right) in links {
                    self.value(right);
                    self.code.emit(Op::Arithmetic(number(ty), *op), *operator);
                }
            }
            ExprKind::Unary(Unary::Not, _)
            | ExprKind::Relation(..)
            | ExprKind::And(_)
            | ExprKind::Or(_) => {
                let ends = self.code.labels();
                self.condition(expr, ends);
                self.code.truth_value(ends, span);
            }
        }
    }

    /// `trunc` rounds down, so a negative number with a fraction needs one more.
    fn truncate(&mut self, operand: &Expr, saved: SymbolId, span: Span) {
        let [done] = self.code.labels();
        let fetch = [Op::Named(Naming::PushAddress, saved), Op::load(REAL)];
        self.code.address(saved, span);
        self.value(operand);
        self.code.emit(Op::store(REAL), span);
        self.code
            .emit_all(fetch.clone().into_iter().chain([Op::Trunc]), span);
        self.code.emit_all(
            fetch
                .clone()
                .into_iter()
                .chain([Op::Push(Constant::Real(0.0))]),
            span,
        );
        self.code.branch(
            When::Compare(Operand::Real, Comparison::GreaterOrEqual),
            done,
            span,
        );
        self.code.emit_all(
            [Op::Duplicate(None), Op::Float].into_iter().chain(fetch),
            span,
        );
        self.code
            .branch(When::Compare(Operand::Real, Comparison::Equal), done, span);
        self.code.emit_all(
            [
                Op::Push(Constant::Integer(1)),
                Op::Arithmetic(Number::Integer, Arithmetic::Add),
            ],
            span,
        );
        self.code.place(done);
    }

    fn condition(&mut self, expr: &Expr, [yes, no]: [Label; 2]) {
        match &expr.kind {
            ExprKind::Unary(Unary::Not, operand) => self.condition(operand, [no, yes]),
            ExprKind::And(operands) | ExprKind::Or(operands) => {
                for (index, operand) in operands.iter().enumerate() {
                    let [next] = self.code.labels();
                    let ends = match expr.kind {
                        _ if index + 1 == operands.len() => [yes, no],
                        ExprKind::And(_) => [next, no],
                        _ => [yes, next],
                    };
                    self.condition(operand, ends);
                    self.code.place(next);
                }
            }
            ExprKind::Relation(first, links) => {
                self.value(first);
                for (index, (relation, operator)) in links.iter().enumerate() {
                    let when = self.right_operand(relation, *operator);
                    self.code.link(
                        when,
                        (index + 1 == links.len()).then_some([yes, no]),
                        *operator,
                    );
                }
            }
            _ => {
                self.value(expr);
                self.code.decide_on_truth([yes, no], expr.span);
            }
        }
    }

    fn right_operand(&mut self, relation: &Relation, operator: Span) -> When {
        match relation {
            Relation::Compare(comparison, right) => {
                self.value(right);
                When::Compare(Operand::of(right.ty), *comparison)
            }
            Relation::Isa(class) => {
                self.code.named(Naming::PushTemplate, *class, operator);
                When::Isa
            }
        }
    }
}
