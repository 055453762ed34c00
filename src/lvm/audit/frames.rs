//! The globals and the frames: their sizes, their counts, and the levels of what is in them.

use std::collections::{BTreeSet, HashMap};

use super::Auditor;
use super::areas::Area;
use crate::lvm::claims::{Claim, Frame};
use crate::lvm::symbol::SymbolId;

/// What the rows of a procedure's variables come to.
struct Contents {
    formals: Area,
    locals: Area,
    formal_count: usize,
    /// With and without the types and constants that its list may hold.
    local_counts: [usize; 2],
}

impl Auditor<'_> {
    pub(super) fn frames(&mut self) {
        let module = self.module;
        let mut contents = HashMap::new();
        for (procedure, variables) in module.variables_by_procedure() {
            let (formals, listed) = self.symbol(procedure).kind.formals_and_locals();
            self.levels(procedure, &[formals, &variables].concat());
            let found = Contents {
                formals: self.area(formals),
                locals: self.area(&variables),
                formal_count: formals.len(),
                local_counts: [variables.len(), listed.len()],
            };
            contents.insert(procedure, found);
        }
        let columns_given = BTreeSet::from_iter(module.claims.frames.iter().flat_map(|frame| {
            let is_main = frame.procedure == module.main;
            let claims = frame.claims().into_iter().enumerate();
            claims.filter_map(move |(column, claim)| {
                (claim.given().is_some() && !is_main).then_some(column)
            })
        }));
        for frame in &module.claims.frames {
            if let Some(found) = contents.get(&frame.procedure) {
                self.frame(frame, found, &columns_given);
            }
        }
        self.info(&contents[&module.main].locals);
    }

    fn levels(&mut self, procedure: SymbolId, variables: &[SymbolId]) {
        let is_main = procedure == self.module.main;
        for &id in variables {
            let claim = self.columns(id).level;
            let (expected, harm) = match (is_main, claim.given()) {
                (true, Some(_)) => ("0, for a global", "look for it in the current frame"),
                (false, None) => ("1, inside a procedure", "look for it among the globals"),
                _ => continue,
            };
            let message = format!("`{}` has the wrong level", self.symbol(id).name);
            self.warn(claim, message, expected.to_owned(), harm);
        }
    }

    /// A 0 is a claim too, if some other procedure has a number in that column. `$MAIN` may leave all to `info`.
    fn frame(&mut self, frame: &Frame, found: &Contents, columns_given: &BTreeSet<usize>) {
        let name = &self.symbol(frame.procedure).name;
        let is_main = frame.procedure == self.module.main;
        let claimed = |(column, claim): (usize, Claim)| {
            let is_written = claim.span != Default::default();
            let counts = claim.given().is_some() || (columns_given.contains(&column) && !is_main);
            (is_written && counts).then_some(claim)
        };
        let claims: Vec<_> = frame
            .claims()
            .into_iter()
            .enumerate()
            .map(claimed)
            .collect();

        let needed = found.formals.end.saturating_sub(found.formals.start);
        // In words nothing needs padding, and the size is also how much a call takes from the stack.
        let is_in_words =
            needed == found.formal_count as i64 && self.size_of(SymbolId::INTEGER) == 1;
        let is_in_bytes = |size| {
            [4, 8]
                .map(|bytes| needed.saturating_mul(bytes))
                .contains(&size)
        };
        if let Some(claim) = claims[0]
            && (claim.value < needed
                || (is_in_words && claim.value != needed && !is_in_bytes(claim.value)))
        {
            let message = format!("the formals of `{name}` have the wrong size");
            self.warn(
                claim,
                message,
                needed.to_string(),
                "pass the wrong amount to each call",
            );
        }
        // The locals may be numbered on from the formals.
        let follows_formals = found.locals.start >= found.formals.end && found.formal_count > 0;
        let needed = found.locals.size_from(if follows_formals {
            found.formals.end
        } else {
            0
        });
        if let Some(claim) = claims[1].filter(|claim| claim.value < needed) {
            let message = format!("the frame of `{name}` is too small for its locals");
            self.warn(
                claim,
                message,
                format!("a size of at least {needed}"),
                "let the next call overwrite them",
            );
        }
        if let Some(claim) = claims[2].filter(|claim| claim.value != found.formal_count as i64) {
            let message = format!("`{name}` has the wrong count of formals");
            self.warn(
                claim,
                message,
                found.formal_count.to_string(),
                "take the wrong number of arguments from the stack",
            );
        }
        let fewest = found.local_counts[0].min(found.local_counts[1]);
        if let Some(claim) = claims[3].filter(|claim| claim.value < fewest as i64) {
            let message = format!("`{name}` has the wrong count of locals");
            self.warn(claim, message, fewest.to_string(), "leave some of them out");
        }
    }

    fn info(&mut self, globals: &Area) {
        let module = self.module;
        let info = module.claims.info;
        let needed = globals.size_from(0);
        if info.globals.given().is_some_and(|size| size < needed) {
            let message = "the size of the globals is too small".to_owned();
            self.warn(
                info.globals,
                message,
                format!("at least {needed}"),
                "store the last of them outside their memory",
            );
        }
        if info
            .main
            .given()
            .is_some_and(|main| main != i64::from(module.main.0))
        {
            let message = "this is not the number of `$MAIN`".to_owned();
            self.warn(
                info.main,
                message,
                module.main.to_string(),
                "start in the wrong place",
            );
        }
        let rows = module.claims.symbols.len();
        if info
            .symbols
            .given()
            .is_some_and(|count| count < rows as i64)
        {
            let message = "the count of symbols is too small".to_owned();
            self.warn(
                info.symbols,
                message,
                format!("at least {rows}"),
                "make its symbol table too short",
            );
        }
    }
}

impl Frame {
    fn claims(&self) -> [Claim; 4] {
        [
            self.formal_size,
            self.local_size,
            self.formal_count,
            self.local_count,
        ]
    }
}
