//! `-L tree`: the typed tree. A symbol is shown with its number, and an expression with its type.

use super::outline::Outline;
use crate::front::builder::Builder;
use crate::front::luca::tree::*;
use crate::lvm::print::constant;
use crate::lvm::symbol::SymbolId;

struct Lister<'a>(&'a Builder<'a>);

pub fn program(symbols: &Builder<'_>, procedures: &[Procedure]) -> String {
    let lister = Lister(symbols);
    let mut outline = Outline::default();
    for Procedure { symbol, body, .. } in procedures {
        outline.node(format!("procedure {}", lister.symbol(*symbol)), |it| {
            lister.sequence(it, body)
        });
    }
    outline.text
}

impl Lister<'_> {
    fn symbol(&self, id: SymbolId) -> String {
        format!("{}#{id}", self.0.name(id))
    }

    fn sequence(&self, outline: &mut Outline, statements: &[Statement]) {
        for statement in statements {
            self.statement(outline, statement);
        }
    }

    fn statement(&self, outline: &mut Outline, statement: &Statement) {
        let block = |outline: &mut Outline, label, body| {
            outline.list(label, body, |it, inner| self.statement(it, inner))
        };
        match &statement.kind {
            StatementKind::Assign(target, value) => outline.node("assign", |it| {
                self.place(it, "place", target);
                self.expression(it, value);
            }),
            StatementKind::Call(callee, actuals) => outline
                .node(format!("call {}", self.symbol(*callee)), |it| {
                    self.expressions(it, actuals)
                }),
            StatementKind::Write(value) => outline.node("write", |it| self.expression(it, value)),
            StatementKind::Read(target) => {
                outline.node("read", |it| self.place(it, "place", target))
            }
            StatementKind::If(condition, then, otherwise) => outline.node("if", |it| {
                self.expression(it, condition);
                block(it, "then", then);
                block(it, "else", otherwise);
            }),
            StatementKind::While(condition, body) | StatementKind::Repeat(body, condition) => {
                outline.node(
                    if matches!(statement.kind, StatementKind::While(..)) {
                        "while"
                    } else {
                        "repeat until"
                    },
                    |it| {
                        self.expression(it, condition);
                        block(it, "do", body);
                    },
                );
            }
            StatementKind::For(heading, body) => {
                outline.node(format!("for by {}", heading.step), |it| {
                    self.place(it, "place", &heading.counter);
                    self.expressions(it, [&heading.first, &heading.last]);
                    block(it, "do", body);
                })
            }
            StatementKind::Loop(body) => outline.node("loop", |it| self.sequence(it, body)),
            StatementKind::WriteLine => outline.leaf("writeln"),
            StatementKind::Exit => outline.leaf("exit"),
            StatementKind::Collect => outline.leaf("gc"),
        }
    }

    fn place(&self, outline: &mut Outline, label: &str, place: &Place) {
        outline.node(
            format!(
                "{label} {} : {}",
                self.symbol(place.variable),
                self.0.name(place.ty)
            ),
            |outline| {
                for step in &place.steps {
                    match step.selector {
                        Selector::Index(ref index) => outline
                            .node(format!("index of {}", self.symbol(step.from)), |it| {
                                self.expression(it, index)
                            }),
                        Selector::Field(field) => {
                            outline.leaf(format!("field {}", self.symbol(field)))
                        }
                        Selector::ObjectField(field) => {
                            outline.leaf(format!("object field {}", self.symbol(field)))
                        }
                        Selector::Cast(class) => {
                            outline.leaf(format!("cast to {}", self.symbol(class)))
                        }
                        Selector::Follow => {
                            outline.leaf(format!("follow {}", self.symbol(step.from)))
                        }
                    }
                }
            },
        );
    }

    fn expressions<'e>(&self, outline: &mut Outline, all: impl IntoIterator<Item = &'e Expr>) {
        for expr in all {
            self.expression(outline, expr);
        }
    }

    fn expression(&self, outline: &mut Outline, expr: &Expr) {
        let mut steps = Vec::new();
        let mut operands = Vec::new();
        match &expr.kind {
            ExprKind::Load(place) => return self.place(outline, "load", place),
            ExprKind::Address(place) => return self.place(outline, "address of", place),
            ExprKind::Constant(value) => steps.push(format!("constant {}", constant(value))),
            ExprKind::New => steps.push("new".to_owned()),
            ExprKind::AtEnd => steps.push("end of input".to_owned()),
            ExprKind::Unary(unary, operand) => {
                steps.push(format!("{unary:?}").to_lowercase());
                operands.push(&**operand);
            }
            ExprKind::And(all) => {
                steps.push("and".to_owned());
                operands.extend(all);
            }
            ExprKind::Or(all) => {
                steps.push("or".to_owned());
                operands.extend(all);
            }
            ExprKind::Arithmetic(first, links) => {
                steps.extend(links.iter().map(|(op, ..)| op.mnemonic().to_owned()));
                operands
                    .extend(std::iter::once(&**first).chain(links.iter().map(|(.., right)| right)));
            }
            ExprKind::Relation(first, links) => {
                operands.push(first);
                steps.extend(links.iter().map(|(relation, _)| match relation {
                    Relation::Compare(comparison, right) => {
                        operands.push(right);
                        format!("compare {}", comparison.mnemonic())
                    }
                    Relation::Isa(class) => format!("isa {}", self.symbol(*class)),
                }));
            }
        }
        outline.node(
            format!("{} : {}", steps.join(" then "), self.0.name(expr.ty)),
            |it| self.expressions(it, operands),
        );
    }
}
