//! The second build of a procedure, for a CPU with AVX2, and the choice between the two at each call.

use super::function::signature;
use super::scope::Scope;
use crate::c::code::{Code, Gap, code, runtime};
use crate::c::listing::Listing;
use crate::c::survey::unit::Unit;
use crate::lvm::types::ProcedureId;

/// The clone only calls the procedure. `FOR_AVX2` has the C compiler inline that, and so build it again.
pub fn define(scope: &Scope<'_>, listing: &mut Listing) {
    let names = &scope.unit.names;
    let Some(name) = names.clones.get(&scope.id) else {
        return;
    };
    let formals = scope
        .procedure
        .formals()
        .map(|formal| code![&scope.names[formal]]);
    let call = code![&names.procedures[scope.id]].called_with(formals);
    let result = if scope.procedure.result.is_some() {
        "return "
    } else {
        ""
    };
    listing.plain("/* This one has loops that gain by wide vectors, so it is built a second time for CPUs with AVX2. */");
    let heading = code![
        "static ",
        runtime("FOR_AVX2"),
        " ",
        signature(scope, name),
        " {"
    ];
    listing.block(heading, [code![result, call, ";"]], "}");
    listing.end_section();
}

pub fn function_to_call(unit: &Unit<'_>, id: ProcedureId) -> Code {
    let plain = &unit.names.procedures[id];
    match unit.names.clones.get(&id) {
        Some(clone) => code![
            runtime("HAS_AVX2"),
            Gap::Space,
            "? ",
            clone,
            Gap::Space,
            ": ",
            plain
        ]
        .in_parentheses(),
        None => plain.into(),
    }
}
