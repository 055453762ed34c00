//! `-L parse`: the syntax tree.

use super::outline::Outline;
use crate::front::luca::syntax::*;

pub fn program(program: &Procedure<'_>) -> String {
    let mut outline = Outline::default();
    procedure(&mut outline, "program", program);
    outline.text
}

fn procedure(outline: &mut Outline, kind: &str, procedure: &Procedure<'_>) {
    outline.node(format!("{kind} {}", procedure.name.text), |outline| {
        outline.list("formals", &procedure.formals, typed);
        for it in &procedure.declarations {
            declaration(outline, it);
        }
        outline.list("body", &procedure.body, statement);
    });
}

fn typed(
    outline: &mut Outline,
    Typed {
        name, ty, is_var, ..
    }: &Typed<'_>,
) {
    outline.leaf(format!(
        "{}{} : {}",
        if *is_var { "VAR " } else { "" },
        name.text,
        ty.text
    ));
}

fn declaration(
    outline: &mut Outline,
    Declaration {
        name, definition, ..
    }: &Declaration<'_>,
) {
    let name = name.text;
    match definition {
        Definition::Variable(ty) => outline.leaf(format!("variable {name} : {}", ty.text)),
        Definition::Constant(ty, value) => outline
            .node(format!("constant {name} : {}", ty.text), |it| {
                expression(it, value)
            }),
        Definition::Array(count, element) => outline
            .node(format!("type {name} = array of {}", element.text), |it| {
                expression(it, count)
            }),
        Definition::Record(fields) => outline.node(format!("type {name} = record"), |it| {
            it.list("fields", fields, typed)
        }),
        Definition::Ref(target) => outline.leaf(format!("type {name} = ref {}", target.text)),
        Definition::Class {
            parent,
            fields,
            methods,
            ..
        } => {
            outline.node(
                format!(
                    "type {name} = class extends {}",
                    parent.map_or("OBJECT", |parent| parent.text)
                ),
                |outline| {
                    outline.list("fields", fields, typed);
                    for method in methods {
                        procedure(outline, "method", method);
                    }
                },
            );
        }
        Definition::Procedure(inner) => procedure(outline, "procedure", inner),
        Definition::Invalid => {}
    }
}

fn statement(outline: &mut Outline, written: &Statement<'_>) {
    use StatementKind::*;
    let (label, target, operands, blocks): (_, _, Vec<_>, Vec<_>) = match &written.kind {
        Assign(target, value) => ("assign", Some(target), vec![value], vec![]),
        Call(callee, actuals) => ("call", Some(callee), actuals.iter().collect(), vec![]),
        Write(value) => ("write", None, vec![value], vec![]),
        Read(target) => ("read", Some(target), vec![], vec![]),
        If(condition, then, otherwise) => (
            "if",
            None,
            vec![condition],
            vec![("then", then), ("else", otherwise)],
        ),
        While(condition, body) => ("while", None, vec![condition], vec![("do", body)]),
        Repeat(body, condition) => ("repeat until", None, vec![condition], vec![("do", body)]),
        For(Ok(it), body) => (
            "for",
            Some(&it.counter),
            [&it.first, &it.last].into_iter().chain(&it.step).collect(),
            vec![("do", body)],
        ),
        Loop(body) | For(Err(_), body) => ("loop", None, vec![], vec![("do", body)]),
        WriteLine => return outline.leaf("writeln"),
        Broken(_) => return,
        Exit => return outline.leaf("exit"),
        Collect => return outline.leaf("gc"),
    };
    outline.node(label, |outline| {
        if let Some(target) = target {
            designator(outline, target);
        }
        for operand in operands {
            expression(outline, operand);
        }
        for (label, block) in blocks {
            outline.list(label, block, statement);
        }
    });
}

fn designator(outline: &mut Outline, Designator { name, selectors }: &Designator<'_>) {
    outline.node(format!("name {}", name.text), |outline| {
        for (selector, _) in selectors {
            match selector {
                Selector::Index(index) => outline.node("index", |it| expression(it, index)),
                Selector::Field(name) => outline.leaf(format!("field {}", name.text)),
                Selector::Member(name) => outline.leaf(format!("member {}", name.text)),
                Selector::Cast(name) => outline.leaf(format!("cast to {}", name.text)),
                Selector::Follow => outline.leaf("follow"),
            }
        }
    });
}

fn expression(outline: &mut Outline, expr: &Expr<'_>) {
    match &expr.kind {
        ExprKind::Literal(literal) => outline.leaf(format!("literal {}", literal.text)),
        ExprKind::Operand(Operand::Designator(inner)) => designator(outline, inner),
        ExprKind::Operand(Operand::New(ty)) => outline.leaf(format!("new {}", ty.text)),
        ExprKind::Group(inner) => expression(outline, inner),
        ExprKind::Prefix(operator, operand) => outline
            .node(format!("unary {}", operator.text), |it| {
                expression(it, operand)
            }),
        ExprKind::Chain(first, links) => {
            let operators: Vec<_> = links.iter().map(|(operator, _)| operator.text).collect();
            outline.node(format!("binary {}", operators.join(" then ")), |outline| {
                for it in std::iter::once(&**first).chain(links.iter().map(|(_, right)| right)) {
                    expression(outline, it);
                }
            });
        }
        ExprKind::Broken(_) => {}
    }
}
