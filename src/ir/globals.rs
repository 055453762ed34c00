//! Turns the scalar globals that only `$MAIN` uses into its locals, which can live in registers.

use super::{Callee, Operation, Program, Root};

/// For each global, whether a single run of `$MAIN` is all that names it.
pub fn private_to_main(program: &Program) -> Vec<bool> {
    let calls_main = Operation::Call(Callee::Procedure(program.main));
    let runs_again = program
        .procedures
        .iter()
        .flat_map(|it| it.statements())
        .any(|it| it.operation == calls_main);
    let mut private = vec![!runs_again; program.globals.len()];
    for (_, procedure) in program
        .procedures
        .iter()
        .enumerate()
        .filter(|&(id, _)| id != program.main)
    {
        procedure.visit_places(&mut |place, _| {
            if let Root::Global(global) = place.root {
                private[global] = false;
            }
        });
    }
    private
}

pub fn localise(program: &mut Program) {
    let private = private_to_main(program);
    let main = &mut program.procedures[program.main];
    let locals: Vec<_> = (program.globals.iter().zip(private))
        .map(|(global, private)| {
            (private && !program.types.is_aggregate(global.ty))
                .then(|| main.add_variable(global.clone()))
        })
        .collect();
    main.visit_places_mut(&mut |place, _| {
        if let Root::Global(global) = place.root
            && let Some(local) = &locals[global]
        {
            *place = local.clone();
        }
    });
}
