//! The typed tree as LVM, in the shapes that the original compiler's listings show.

use std::collections::HashMap;

use super::tree::{
    Counting, Expr, ExprKind, Place, Procedure, Relation, Selector, Statement, StatementKind, Unary,
};
use crate::front::builder::{Builder, Label};
use crate::lvm::Module;
use crate::lvm::instruction::{Format, Naming, Op, Operand, When};
use crate::lvm::symbol::{SymbolId, SymbolKind};
use crate::machine::{Arithmetic, Comparison, Constant, Number};
use crate::source::Span;

const INTEGER: SymbolId = SymbolId::INTEGER;
const REAL: SymbolId = SymbolId::REAL;

struct Generator<'a, 'b> {
    code: &'b mut Builder<'a>,
    procedure: SymbolId,
    /// The end of each open `LOOP`.
    loop_ends: Vec<Label>,
    /// The temporaries that are not in use, by type.
    spare: HashMap<SymbolId, Vec<SymbolId>>,
    /// How often each variable has been stored in, or passed by its address.
    stores: HashMap<SymbolId, usize>,
    /// The calls and the stores through VAR formals so far, which may change a global without naming it.
    unnamed_stores: usize,
}

pub fn generate(mut builder: Builder<'_>, procedures: &[Procedure]) -> Module {
    for Procedure {
        symbol,
        heading,
        end,
        body,
    } in procedures
    {
        let mut generator = Generator {
            code: &mut builder,
            procedure: *symbol,
            loop_ends: Vec::new(),
            spare: HashMap::new(),
            stores: HashMap::new(),
            unnamed_stores: 0,
        };
        generator.copy_formals();
        generator.code.end_prologue(*symbol);
        generator.sequence(body);
        builder.start_statement(*end);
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
        self.code.start_statement(span);
        match kind {
            StatementKind::Assign(target, value) => {
                self.target(target);
                self.value(value);
                self.code.emit(Op::store(target.ty), span);
            }
            StatementKind::Call(callee, actuals) => {
                for actual in actuals.iter().rev() {
                    self.value(actual);
                }
                self.unnamed_stores += 1;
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
                self.target(target);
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
                self.code.start_statement(condition.span);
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
        let within = if *step > 0 {
            Comparison::LessOrEqual
        } else {
            Comparison::GreaterOrEqual
        };
        if let Some(limit) = limit {
            self.code.address(limit, span);
            self.value(last);
            self.code.emit(Op::store(INTEGER), span);
        }
        self.target(counter);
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
        let stores_before = self.stores_that_may_reach(counter);
        self.sequence(body);
        let is_left_alone =
            stores_before.is_some() && stores_before == self.stores_that_may_reach(counter);

        self.code.start_statement(span);
        // If the step wrapped, the loop would never end. This test for that suits a word of any size.
        let stays_in_32_bits = |last: i64| i32::try_from(last.saturating_add(*step)).is_ok();
        let cannot_wrap = matches!(last.kind, ExprKind::Constant(Constant::Integer(last)) if is_left_alone && stays_in_32_bits(last));
        if !cannot_wrap {
            self.next_value(counter, *step);
            self.load(counter);
            let wraps = if *step > 0 {
                Comparison::Less
            } else {
                Comparison::Greater
            };
            self.code
                .branch(When::Compare(Operand::Integer, wraps), end, span);
        }
        self.address(counter);
        self.next_value(counter, *step);
        self.code.emit(Op::store(INTEGER), span);
        self.code.jump(test, span);
        self.code.place(end);
    }

    fn next_value(&mut self, counter: &Place, step: i64) {
        self.load(counter);
        self.code.integer(step, counter.span);
        self.code.emit(
            Op::Arithmetic(Number::Integer, Arithmetic::Add),
            counter.span,
        );
    }

    /// How many stores so far may have changed a counter. `None` for a VAR formal or a field, which any store may.
    fn stores_that_may_reach(&self, counter: &Place) -> Option<usize> {
        if self.is_var_formal(counter.variable) || !counter.steps.is_empty() {
            return None;
        }
        let by_name = self.stores.get(&counter.variable).copied().unwrap_or(0);
        let is_global = self.code.symbols[&counter.variable].level == 0;
        Some(by_name + if is_global { self.unnamed_stores } else { 0 })
    }

    fn is_var_formal(&self, variable: SymbolId) -> bool {
        matches!(
            self.code.kind(variable),
            SymbolKind::Formal { is_var: true, .. }
        )
    }

    /// Pushes the address of a place that is to be stored in, or passed on.
    fn target(&mut self, place: &Place) {
        *self.stores.entry(place.variable).or_default() += 1;
        self.unnamed_stores +=
            usize::from(self.is_var_formal(place.variable) && place.steps.is_empty());
        self.address(place);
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
            ExprKind::Address(place) => self.target(place),
            ExprKind::AtEnd => self.code.emit(Op::AtEnd, span),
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
        let round_down = [&fetch[..], &[Op::Trunc]].concat();
        let if_reals = |comparison| When::Compare(Operand::Real, comparison);
        self.code.address(saved, span);
        self.value(operand);
        self.code.emit(Op::store(REAL), span);
        self.code.emit_all(round_down.clone(), span);

        self.code.emit_all(fetch.clone(), span);
        self.code.emit(Op::Push(Constant::Real(0.0)), span);
        self.code
            .branch(if_reals(Comparison::GreaterOrEqual), done, span);

        // `adup` would be shorter, but the first handout lacks it.
        self.code.emit_all(round_down, span);
        self.code.emit(Op::Float, span);
        self.code.emit_all(fetch, span);
        self.code.branch(if_reals(Comparison::Equal), done, span);

        self.code.integer(1, span);
        self.code
            .emit(Op::Arithmetic(Number::Integer, Arithmetic::Add), span);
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
