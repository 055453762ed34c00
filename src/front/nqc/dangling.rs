//! Warns of a pointer that may outlive its call. The EWVM keeps variables on its stack, so there it would dangle.
//!
//! NQC has no globals. So a pointer can leave a call only as its result, or through a pointer to a pointer.

use super::tree::{Function, Program, Variable};
use crate::diagnostic::{Diagnostic, Diagnostics};

pub fn warn(program: &Program<'_>, diagnostics: &mut Diagnostics) {
    for function in &program.functions {
        let Some((way_out, label)) = way_out(function) else {
            continue;
        };
        for variable in function.variables.iter().filter(|it| it.is_pointed_to) {
            let name = variable.name.text;
            let message = format!(
                "on the EWVM, a pointer to `{name}` dangles once `{}` has returned",
                function.name.text
            );
            let warning = Diagnostic::warning(variable.name.span, message)
                .label("its address is taken")
                .also(way_out.name.span, label)
                .help(format!(
                    "declare `{name}` in the caller, and pass a pointer to it"
                ));
            diagnostics.push(warning);
        }
    }
}

fn way_out<'a>(function: &'a Function<'a>) -> Option<(&'a Variable<'a>, &'static str)> {
    if function.result().is_some_and(|ty| ty.refs > 0) {
        let result = &function.variables[function.result_variable()];
        return Some((result, "the pointer could leave as this result"));
    }
    let formals = &function.variables.raw[..function.formal_count];
    let formal = formals.iter().find(|formal| formal.ty.refs > 1)?;
    Some((formal, "the pointer could leave through this"))
}
