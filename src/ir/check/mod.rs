//! The IR's invariants, which every pass must keep:
//!
//! 1. Every block is reached from the first, and every jump stays inside its procedure. No two blocks have the
//!    number of one LVM instruction.
//! 2. Every place has the type that its root and selectors give, and every operand the type that its use needs.
//! 3. A call has its callee's signature, and the callee can run.
//! 4. A temporary is set on every path before it is read, and its address is never taken.
//! 5. A write barrier stands just before its store, and nothing between them can collect garbage.
//! 6. A copy of a loop is entered only through its guard, when that holds.
//! 7. The address of a narrow element or field is never taken.
//! 8. A program holds nothing that belongs to a later phase, and once it is lowered, just its safepoints list roots.

mod phases;

use std::collections::{BTreeSet, HashSet};

use super::analysis::liveness;
use super::expr::{Check, Condition, CopyId, Expr, Mode, Place, Root, Selector};
use super::model::{Block, Call, Callee, Operation, Procedure, Program, Statement, StatementKind};
use super::walk::{Access, Node, Walk};
use crate::lvm::instruction::Operand;
use crate::lvm::liveness::Mention;
use crate::lvm::typed::LocalId;
use crate::lvm::types::{ProcedureId, Shape, TypeId, Types};

type Checked = Result<(), String>;

fn require(holds: bool, fault: &str) -> Checked {
    if holds { Ok(()) } else { Err(fault.to_owned()) }
}

/// Says which invariant is broken, and where.
pub fn check(program: &Program) -> Checked {
    require(
        program.procedures[program.main].can_run(),
        "`$MAIN` has no blocks",
    )?;
    let made = program.statements().filter_map(Statement::allocated_type);
    let made = BTreeSet::from_iter(made.filter(|&ty| program.types.is_class(ty)));
    for (_, procedure) in program.running() {
        let checker = Checker {
            made: &made,
            program,
            types: &program.types,
            procedure,
        };
        checker
            .procedure()
            .map_err(|fault| format!("in `{}`, {fault}", procedure.name))?;
    }
    phases::check(program)
}

struct Checker<'a> {
    program: &'a Program,
    types: &'a Types,
    /// The classes of which the program makes an object.
    made: &'a BTreeSet<TypeId>,
    procedure: &'a Procedure,
}

impl Checker<'_> {
    fn procedure(&self) -> Checked {
        let procedure = self.procedure;
        let result = procedure.result.map(|result| &procedure.variables[result]);
        require(
            result.is_none_or(|result| !result.is_temporary() && !self.types.is_address(result.ty)),
            "the result is a temporary or an address",
        )?;
        self.control_flow()?;
        self.guarded_copies()?;
        let is_narrow_address = |place: &Place, access| {
            access == Access::Address && self.program.narrowed_to(place).is_some()
        };
        require(
            !procedure.any_place(is_narrow_address),
            "the address of a narrow place is taken",
        )?;
        for (rank, block) in procedure.blocks.iter().enumerate() {
            self.block(block)
                .map_err(|fault| format!("b{rank}: {fault}"))?;
        }
        self.temporaries()
    }

    fn control_flow(&self) -> Checked {
        let blocks = &self.procedure.blocks;
        let mut reached = HashSet::new();
        let mut pending = vec![blocks.entry()];
        while let Some(id) = pending.pop() {
            require(blocks.contains(id), "a jump leaves the procedure")?;
            if reached.insert(id) {
                pending.extend(blocks[id].exit.successors());
            }
        }
        let mut numbers = HashSet::new();
        require(
            blocks
                .iter()
                .filter_map(|block| block.number)
                .all(|number| numbers.insert(number)),
            "two blocks start at one LVM instruction",
        )?;
        require(reached.len() == blocks.count(), "a block is never reached")
    }

    fn guarded_copies(&self) -> Checked {
        let blocks = &self.procedure.blocks;
        let mut entered = vec![blocks[blocks.entry()].copy];
        for block in blocks.iter() {
            let passed = block.guards_passed();
            for (way, next) in block.exit.successors().enumerate() {
                let is_allowed =
                    |copy: &CopyId| block.copy == Some(*copy) || passed[way].contains(copy);
                entered.push(blocks[next].copy.filter(|copy| !is_allowed(copy)));
            }
        }
        require(
            entered.iter().all(Option::is_none),
            "a copy of a loop is entered without its guard",
        )
    }

    fn block(&self, block: &Block) -> Checked {
        let mut outcome = Ok(());
        block.walk(&mut |node| {
            if outcome.is_ok() {
                outcome = match node {
                    Node::Expr(expr) => self.expr(expr),
                    Node::Place(place, access) => self.place(place, access),
                    Node::Test(test) => self.test(test),
                };
            }
        });
        outcome?;
        for (position, statement) in block.statements.iter().enumerate() {
            self.statement(statement, block.statements.get(position + 1))?;
        }

        Ok(())
    }

    /// Whether a value can stand where one of the type `wanted` is needed.
    fn fits(&self, value: &Expr, wanted: TypeId) -> bool {
        let types = self.types;
        let is_integer = |ty| ty == TypeId::INTEGER || ty == TypeId::BOOLEAN;
        match (value.ty(), value.addressed()) {
            (_, Some(place)) => types.is_address(wanted) && types.inner(wanted) == place.ty,
            (None, None) => types.is_reference(wanted),
            // That an object is of the class wanted is for a check to have shown.
            (Some(ty), None) => {
                ty == wanted
                    || (is_integer(ty) && is_integer(wanted))
                    || (types.is_class(ty) && types.is_class(wanted))
            }
        }
    }

    fn is_reference(&self, value: &Expr) -> bool {
        *value == Expr::NULL || value.ty().is_some_and(|ty| self.types.is_reference(ty))
    }

    fn is_vector(&self, value: &Expr) -> bool {
        value
            .ty()
            .is_some_and(|ty| matches!(self.types[ty].shape, Shape::Vector(_)))
    }

    fn expr(&self, expr: &Expr) -> Checked {
        let number = |mode: &Mode| {
            if *mode == Mode::Real {
                TypeId::REAL
            } else {
                TypeId::INTEGER
            }
        };
        let is_right = match expr {
            Expr::Constant(_) | Expr::AddressOf(_) | Expr::Truth(_) => true,
            Expr::Select { values, .. } => values.iter().all(|it| self.fits(it, TypeId::INTEGER)),
            Expr::Load(place) => !self.types.is_aggregate(place.ty),
            Expr::Binary {
                mode, left, right, ..
            } => self.fits(left, number(mode)) && self.fits(right, number(mode)),
            Expr::Negate { mode, operand } => self.fits(operand, number(mode)),
            Expr::Float(operand) => self.fits(operand, TypeId::INTEGER),
            Expr::Length(vector) => self.is_vector(vector),
        };
        require(is_right, "an expression has an operand of the wrong type")
    }

    fn place(&self, place: &Place, access: Access) -> Checked {
        let types = self.types;
        let variable = |local: LocalId| {
            self.procedure
                .variables
                .get(local)
                .ok_or("a variable does not exist")
        };
        let mut ty = match &place.root {
            Root::Local(local) => {
                require(
                    access != Access::Address || !variable(*local)?.is_temporary(),
                    "the address of a temporary is taken",
                )?;
                require(
                    access != Access::Address || !types.is_address(variable(*local)?.ty),
                    "the address of an address is taken",
                )?;
                variable(*local)?.ty
            }
            Root::Global(global) => {
                self.program
                    .globals
                    .get(*global)
                    .ok_or("a global does not exist")?
                    .ty
            }
            Root::Target(holder) => {
                let ty = variable(*holder)?.ty;
                require(types.is_address(ty), "a holder holds no address")?;
                types.inner(ty)
            }
            Root::Object { reference, ty } => {
                require(
                    reference.loaded().is_some() && self.fits(reference, *ty),
                    "what is followed is not a reference of its type",
                )?;
                if matches!(types[*ty].shape, Shape::Pointer(_)) {
                    types.inner(*ty)
                } else {
                    *ty
                }
            }
        };
        for selector in &place.path {
            ty = match *selector {
                Selector::Index { owner, ref index }
                    if owner == ty && self.fits(index, TypeId::INTEGER) =>
                {
                    types.inner(owner)
                }
                Selector::Field { owner, field } if owner == ty => {
                    types
                        .fields(owner)
                        .get(field)
                        .ok_or("a field does not exist")?
                        .ty
                }
                _ => return Err("a selector does not suit what it selects from".to_owned()),
            };
        }
        require(ty == place.ty, "a place has the wrong type")
    }

    fn test(&self, test: &Condition) -> Checked {
        let is_right = match test {
            Condition::Compare {
                operand: Operand::Address,
                left,
                right,
                ..
            } => {
                (self.is_reference(left) && self.is_reference(right))
                    || (left.addressed().is_some() && right.addressed().is_some())
            }
            Condition::Compare {
                operand,
                left,
                right,
                ..
            } => self.fits(left, operand.ty()) && self.fits(right, operand.ty()),
            Condition::Isa { object, class } => self.fits(object, *class),
            _ => true,
        };
        require(is_right, "a test has an operand of the wrong type")
    }

    fn statement(&self, statement: &Statement, next: Option<&Statement>) -> Checked {
        let is_right = match &statement.kind {
            StatementKind::Assign { target, value } => self.fits(value, target.ty),
            StatementKind::Copy { target, source } => {
                target.ty == source.ty && self.types.is_aggregate(target.ty)
            }
            StatementKind::Compute { target, operation } => self.suits(operation, target),
            StatementKind::Call(call) => return self.call(call),
            StatementKind::Check(check) => match check {
                Check::Range { value, .. } | Check::Depth(value) => {
                    self.fits(value, TypeId::INTEGER)
                }
                Check::Element { vector, index } => {
                    self.is_vector(vector) && self.fits(index, TypeId::INTEGER)
                }
                Check::Divisor(divisor) => {
                    self.fits(divisor, TypeId::INTEGER) || self.fits(divisor, TypeId::REAL)
                }
                Check::NotNull { reference, .. } => self.is_reference(reference),
                Check::Class { object, class } => self.fits(object, *class),
            },
            StatementKind::Write { format, value } => self.fits(value, format.operand().ty()),
            StatementKind::Exit { status } => self.fits(status, TypeId::INTEGER),
            StatementKind::Remember(place) => {
                let is_its_store = |next: &Statement| {
                    next.target() == Some(place) && !next.uses_heap() && next.as_call().is_none()
                };
                return require(
                    next.is_some_and(is_its_store),
                    "a write barrier is not just before its store",
                );
            }
            StatementKind::Clear { .. }
            | StatementKind::WriteLine
            | StatementKind::Collect
            | StatementKind::MayLoopForever => true,
        };
        require(is_right, "a statement has an operand of the wrong type")
    }

    fn suits(&self, operation: &Operation, target: &Place) -> bool {
        let gives = |ty| {
            self.fits(
                &Expr::Load(Place {
                    ty,
                    ..target.clone()
                }),
                target.ty,
            )
        };
        match operation {
            Operation::Read(operand) => gives(operand.ty()),
            Operation::AtEnd => gives(TypeId::BOOLEAN),
            Operation::ReadLine => gives(TypeId::STRING),
            Operation::ParseInteger(text) => {
                self.fits(text, TypeId::STRING) && gives(TypeId::INTEGER)
            }
            Operation::Floor(value) | Operation::Truncate(value) => {
                self.fits(value, TypeId::REAL) && gives(TypeId::INTEGER)
            }
            Operation::New(ty) => gives(*ty),
            Operation::NewVector { ty, length } => self.fits(length, TypeId::INTEGER) && gives(*ty),
        }
    }

    fn call(&self, call: &Call) -> Checked {
        let (class, slot) = match call.callee {
            Callee::Procedure(callee) => return self.call_of(callee, call),
            Callee::Method { class, slot } => (class, slot),
        };
        let methods = self.types.methods(class);
        require(methods.get(slot).is_some(), "a method does not exist")?;
        // The method of a class that is never made cannot be entered, so its signature does not matter.
        let receivers = self
            .made
            .iter()
            .filter(|&&made| self.types.extends(made, class));
        receivers
            .map(|&receiver| self.types.methods(receiver)[slot])
            .try_for_each(|callee| self.call_of(callee, call))
    }

    fn call_of(&self, callee: ProcedureId, call: &Call) -> Checked {
        let callee = &self.program.procedures[callee];
        require(callee.can_run(), "a callee has no blocks")?;
        require(
            callee.formal_count == call.arguments.len(),
            "a call has the wrong number of arguments",
        )?;
        let mut pairs = call.arguments.iter().zip(&callee.variables);
        require(
            pairs.all(|(argument, formal)| self.fits(argument, formal.ty)),
            "an argument has the wrong type",
        )?;
        let returned = callee.result.map(|result| callee.variables[result].ty);
        require(
            returned == call.result.as_ref().map(|result| result.ty),
            "a call has the wrong result",
        )
    }

    /// A temporary that is live at the start may be read before it is set.
    fn temporaries(&self) -> Checked {
        let procedure = self.procedure;
        let (live, _) = liveness::solve(&procedure.blocks, false, |block, note| {
            block.visit_places(|place, access| match place.local_root() {
                Some(local) if !procedure.variables[local].is_temporary() => {}
                Some(local) if access == Access::Write && place.as_local().is_some() => {
                    note(local, Mention::Set)
                }
                Some(local) => note(local, Mention::Read),
                None => {}
            });
        });
        require(
            live[procedure.blocks.entry()].is_empty(),
            "a temporary may be read before it is set",
        )
    }
}
