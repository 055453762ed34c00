//! Turns the scalars and small records that only `$MAIN` uses into its locals, which can live in registers.
//!
//! The alias analysis says which those are. `$MAIN` then runs once, and its locals start as zero, as globals do.
//!
//! ```text
//! global i: INTEGER       =>     procedure $MAIN()
//! procedure $MAIN()                  var i: INTEGER
//! ```

use std::collections::HashMap;

use crate::ir::analysis::Analyses;
use crate::ir::expr::Root;
use crate::ir::model::{Program, Variable};
use crate::ir::walk::WalkMut;
use crate::lvm::types::{Shape, TypeId, Types};

const MOST_FIELDS: usize = 8;

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let aliases = analyses.aliases(program);
    let main = &mut program.procedures[program.main];
    let mut locals = HashMap::new();
    for (id, global) in program.globals.iter_enumerated() {
        if aliases.is_private_to_main(id) && fits_in_registers(global.ty, &program.types) {
            locals.insert(
                id,
                main.variables.push(Variable {
                    global: Some(id),
                    ..global.clone()
                }),
            );
        }
    }
    main.visit_places_mut(|place, _| {
        if let Root::Global(global) = place.root
            && let Some(&local) = locals.get(&global)
        {
            place.root = Root::Local(local);
        }
    });
    analyses.invalidate();
}

fn fits_in_registers(ty: TypeId, types: &Types) -> bool {
    let Shape::Record(fields) = &types[ty].shape else {
        return !types.is_aggregate(ty);
    };
    let is_plain = |ty| !types.is_aggregate(ty) && !types.is_traced(ty);
    fields.len() <= MOST_FIELDS && fields.iter().all(|field| is_plain(field.ty))
}
