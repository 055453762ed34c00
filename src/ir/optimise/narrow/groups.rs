//! Sorts the tables of a program into groups that never meet, and gives a group types of its own.
//!
//! A *table* is an array of INTEGERs, or an array of tables. Its *row* is its innermost array type. Two tables meet if
//! one is copied to the other, or if one is a formal or a temporary that gets the address of the other.

use std::collections::{BTreeMap, HashMap};

use petgraph::unionfind::UnionFind;

use crate::ir::analysis::calls::CallGraph;
use crate::ir::expr::{Expr, Place, Root, Selector};
use crate::ir::model::{Program, Statement, StatementKind};
use crate::ir::walk::{Walk, WalkMut};
use crate::lvm::typed::{GlobalId, LocalId};
use crate::lvm::types::{FieldId, ProcedureId, Shape, TypeId, Types};

/// Each group copies every dimension, so a program with a table of more is left as it is.
const MOST_DIMENSIONS: usize = 4;

/// What declares the type of a table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Declaration {
    Global(GlobalId),
    /// A variable that is a table, or that holds the address of one.
    Local(ProcedureId, LocalId),
    Field(TypeId, FieldId),
    /// A pointer type that leads to a table, or a vector type whose elements are tables.
    Reference(TypeId),
}

impl Declaration {
    /// The last declaration on the way to a place, and how many of the place's selectors it takes to get to that.
    fn of(place: &Place, procedure: ProcedureId, types: &Types) -> (Self, usize) {
        for (position, selector) in place.path.iter().enumerate().rev() {
            if let Selector::Field { owner, field } = *selector {
                return (Self::Field(owner, field), position + 1);
            }
        }
        match place.root {
            Root::Global(global) => (Self::Global(global), 0),
            Root::Local(local) | Root::Target(local) => (Self::Local(procedure, local), 0),
            Root::Object { ty, .. } => {
                let is_vector = matches!(types[ty].shape, Shape::Vector(_));
                (Self::Reference(ty), usize::from(is_vector))
            }
        }
    }

    /// The type that it declares, or that of what its address leads to.
    fn ty(self, program: &Program) -> TypeId {
        let types = &program.types;
        match self {
            Self::Global(global) => program.globals[global].ty,
            Self::Local(id, local) => match program.procedures[id].variables[local].ty {
                address if types.is_address(address) => types.inner(address),
                ty => ty,
            },
            Self::Field(owner, field) => types.fields(owner)[field].ty,
            Self::Reference(ty) => types.inner(ty),
        }
    }

    fn set_type(self, table: TypeId, program: &mut Program) {
        let types = &mut program.types;
        match self {
            Self::Global(global) => program.globals[global].ty = table,
            Self::Local(id, local) => {
                let ty = &mut program.procedures[id].variables[local].ty;
                *ty = match types.is_address(*ty) {
                    true => types.address_of(table),
                    false => table,
                };
            }
            Self::Field(owner, field) => types.fields_mut(owner)[field].ty = table,
            Self::Reference(ty) => {
                if let Shape::Pointer(inner) | Shape::Vector(inner) = &mut types[ty].shape {
                    *inner = table;
                }
            }
        }
    }
}

#[derive(Default)]
pub struct Groups {
    /// The number of the group of each table that the program uses.
    members: BTreeMap<Declaration, usize>,
    /// For each group, the row of all its tables.
    pub rows: Vec<TypeId>,
}

impl Groups {
    pub fn new(program: &Program, calls: &CallGraph) -> Self {
        let types = &program.types;
        let tables = tables(types);
        if tables
            .values()
            .any(|table| table.dimensions > MOST_DIMENSIONS)
        {
            return Self::default();
        }
        let mut meetings = meetings(program, calls);
        meetings.retain(|(first, _)| tables.contains_key(&first.ty(program)));

        let mut numbers = BTreeMap::new();
        for declaration in meetings.iter().flat_map(|&(first, second)| [first, second]) {
            let next = numbers.len();
            numbers.entry(declaration).or_insert(next);
        }
        let mut sets = UnionFind::new(numbers.len());
        for (first, second) in &meetings {
            sets.union(numbers[first], numbers[second]);
        }
        let mut groups = Self::default();
        let mut group_of_set = HashMap::new();
        for (declaration, number) in numbers {
            let group = *group_of_set
                .entry(sets.find_mut(number))
                .or_insert_with(|| {
                    groups.rows.push(tables[&declaration.ty(program)].row);
                    groups.rows.len() - 1
                });
            groups.members.insert(declaration, group);
        }
        groups
    }

    /// Gives each group that has a suffix copies of its types, whose names end in that. Groups with one suffix share
    /// their copies. The result is the row that each group then has.
    pub fn retype(
        &self,
        program: &mut Program,
        suffix_of: impl Fn(usize) -> Option<String>,
    ) -> Vec<TypeId> {
        let mut copies = HashMap::new();
        let mut rows = self.rows.clone();
        let mut changed = BTreeMap::new();
        for (&declaration, &group) in &self.members {
            if let Some(suffix) = suffix_of(group) {
                let original = declaration.ty(program);
                let table = copy_of(original, &suffix, &mut program.types, &mut copies);
                rows[group] = copies[&(self.rows[group], suffix)];
                declaration.set_type(table, program);
                changed.insert(declaration, (table, program.types.address_of(table)));
            }
        }
        let types = &program.types;
        for (id, procedure) in program.procedures.iter_mut_enumerated() {
            procedure.visit_places_mut(|place, _| {
                let (declaration, depth) = Declaration::of(place, id, types);
                match changed.get(&declaration) {
                    Some(&(_, address)) if types.is_address(place.ty) => place.ty = address,
                    Some(&(table, _)) => set_types(place, depth, table, types),
                    None => {}
                }
            });
        }
        rows
    }
}

/// The first `depth` selectors of the place lead to a table that now has the type `table`.
fn set_types(place: &mut Place, depth: usize, table: TypeId, types: &Types) {
    place.ty = table;
    for selector in &mut place.path[depth..] {
        if let Selector::Index { owner, .. } = selector {
            *owner = place.ty;
            place.ty = types.inner(place.ty);
        }
    }
}

struct Table {
    row: TypeId,
    dimensions: usize,
}

fn tables(types: &Types) -> HashMap<TypeId, Table> {
    let mut tables: HashMap<TypeId, Table> = HashMap::new();
    for ty in types.parts_first() {
        let Shape::Array { element, .. } = types[ty].shape else {
            continue;
        };
        let (row, dimensions) = match tables.get(&element) {
            Some(inner) => (inner.row, inner.dimensions + 1),
            None if element == TypeId::INTEGER => (ty, 1),
            None => continue,
        };
        tables.insert(ty, Table { row, dimensions });
    }
    tables
}

fn copy_of(
    ty: TypeId,
    suffix: &str,
    types: &mut Types,
    copies: &mut HashMap<(TypeId, String), TypeId>,
) -> TypeId {
    let Shape::Array { count, element } = types[ty].shape else {
        return ty;
    };
    if let Some(&copy) = copies.get(&(ty, suffix.to_owned())) {
        return copy;
    }
    let element = copy_of(element, suffix, types, copies);
    let name = format!("{}_{suffix}", types[ty].name);
    let copy = types.add(name, Shape::Array { count, element });
    types[copy].first_index = types[ty].first_index;
    types[copy].original = Some(ty);
    copies.insert((ty, suffix.to_owned()), copy);
    copy
}

/// The pairs of declarations that must keep one type. Each that is used is paired with itself, at least.
fn meetings(program: &Program, calls: &CallGraph) -> Vec<(Declaration, Declaration)> {
    let mut pairs = Vec::new();
    for (id, procedure) in program.running() {
        let declaration = |place: &Place| Declaration::of(place, id, &program.types).0;
        procedure.visit_places(|place, _| pairs.push((declaration(place), declaration(place))));
        for formal in procedure.formals() {
            let leaders = Declaration::Local(calls.leader_of(id), formal);
            pairs.push((Declaration::Local(id, formal), leaders));
        }
        for Statement { kind, .. } in procedure.statements() {
            if let StatementKind::Copy { target, source }
            | StatementKind::Assign {
                target,
                value: Expr::AddressOf(source),
            } = kind
            {
                pairs.push((declaration(target), declaration(source)));
            }
        }
        for call in procedure.calls() {
            for (formal, argument) in call.arguments.iter().enumerate() {
                let formal = Declaration::Local(calls.leader(call.callee), formal.into());
                pairs.extend(
                    argument
                        .addressed()
                        .map(|place| (formal, declaration(place))),
                );
            }
        }
    }
    pairs
}
