//! Other ways to work out values and comparisons.

use std::collections::HashMap;

use luca2c::internals::lvm::effect::Effect;
use luca2c::internals::lvm::instruction::{Naming, Op, Operand, When};
use luca2c::internals::lvm::symbol::{Symbol, SymbolId, SymbolKind};
use luca2c::internals::lvm::types::ProcedureId;
use luca2c::internals::lvm::{Module, Origin, typed};
use luca2c::internals::{Arithmetic, Comparison, Constant, Number};

use super::assembly::{Assembly, Item};
use super::{Chooser, Layout};

/// Declares the variables that a rewriting needs in one procedure.
pub struct Scratch<'a> {
    module: &'a mut Module,
    procedure: SymbolId,
    declared: HashMap<(SymbolId, usize), SymbolId>,
}

impl<'a> Scratch<'a> {
    pub fn new(module: &'a mut Module, body: usize) -> Self {
        Self {
            procedure: module.bodies[body].procedure,
            module,
            declared: HashMap::new(),
        }
    }

    /// Pushes the address of the variable with this type and number.
    fn address(&mut self, ty: SymbolId, number: usize, origin: Origin) -> Item {
        let symbols = &mut self.module.symbols;
        let variable = *self.declared.entry((ty, number)).or_insert_with(|| {
            let id = SymbolId(symbols.keys().last().unwrap().0 + 1);
            let symbol = Symbol {
                name: format!("tmp{id}"),
                origin,
                level: u32::from(self.procedure != self.module.main),
                kind: SymbolKind::Variable { ty },
            };
            symbols.insert(id, symbol);
            if let SymbolKind::Procedure { locals, .. } =
                &mut symbols.get_mut(&self.procedure).unwrap().kind
            {
                locals.push(id);
            }
            id
        });
        Item::plain(Op::Named(Naming::PushAddress, variable), origin)
    }
}

/// For each instruction that only works out a value or an address, how many operands it takes.
fn operand_counts(program: &typed::Program, id: ProcedureId) -> HashMap<usize, usize> {
    let steps = program.procedures[id]
        .blocks
        .iter()
        .flat_map(|block| &block.steps);
    let count = |step: &typed::Step| match program.effect(id, &step.action) {
        Effect::Replace {
            taken,
            result: Some(_),
        } if !step.action.uses_heap() => Some((step.instruction, taken)),
        // The load that fetches the address in a VAR formal does nothing.
        _ if step.action == typed::Action::Nothing => Some((step.instruction, 1)),
        _ => None,
    };
    steps.filter_map(count).collect()
}

/// Swaps operands, and sends results through temporaries. This comes before any other rewriting.
pub fn rewrite_operators(
    code: &mut Assembly,
    program: &typed::Program,
    id: ProcedureId,
    layouts: &[Layout],
    chooser: Chooser,
    scratch: &mut Scratch<'_>,
) {
    let counts = operand_counts(program, id);
    let is_chosen =
        |layout, origin: Origin| layouts.contains(&layout) && chooser.chooses(layout, origin.line);
    // The code of the values on top of the stack, as far as that is straight and has no effects.
    let mut values: Vec<Vec<Item>> = Vec::new();
    for mut item in std::mem::take(&mut code.items) {
        if let [.., left, right] = &mut values[..]
            && swap_operator(&mut item, |origin| {
                is_chosen(Layout::OperandsSwapped, origin)
            })
        {
            std::mem::swap(left, right);
        }
        let (instruction, first_operand) = match &item {
            Item::Plain(instruction, Some(index))
                if let Some(first) = counts
                    .get(index)
                    .and_then(|&count| values.len().checked_sub(count)) =>
            {
                (instruction.clone(), first)
            }
            _ => {
                code.items.extend(values.drain(..).flatten().chain([item]));
                continue;
            }
        };
        let mut value = values.split_off(first_operand).concat();
        value.push(item);
        let origin = instruction.origin;
        if let Op::Arithmetic(number, _) = instruction.op
            && is_chosen(Layout::ThroughTemporaries, origin)
        {
            let ty = if number == Number::Real {
                SymbolId::REAL
            } else {
                SymbolId::INTEGER
            };
            let address = scratch.address(ty, values.len(), origin);
            value.insert(0, address.clone());
            value.extend([
                Item::plain(Op::store(ty), origin),
                address,
                Item::plain(Op::load(ty), origin),
            ]);
        }
        values.push(value);
    }
    code.items.extend(values.concat());
}

/// Makes an operator take its operands the other way round, and tells whether it has.
fn swap_operator(item: &mut Item, is_chosen: impl Fn(Origin) -> bool) -> bool {
    match item {
        Item::Plain(instruction, _) => {
            matches!(
                instruction.op,
                Op::Arithmetic(_, Arithmetic::Add | Arithmetic::Multiply)
            ) && is_chosen(instruction.origin)
        }
        Item::Branch(When::Compare(_, comparison), _, origin) if is_chosen(*origin) => {
            *comparison = comparison.mirrored();
            true
        }
        _ => false,
    }
}

/// With a `scratch`, each flag is stored in a variable.
pub fn make_flags(
    code: &mut Assembly,
    is_chosen: impl Fn(u32) -> bool,
    mut scratch: Option<&mut Scratch<'_>>,
) {
    for item in std::mem::take(&mut code.items) {
        let (when, target, origin) = match item {
            Item::Branch(when, target, origin)
                if when != When::Always && is_chosen(origin.line) =>
            {
                (when, target, origin)
            }
            other => {
                code.items.push(other);
                continue;
            }
        };
        let flag = scratch
            .as_mut()
            .map(|scratch| scratch.address(SymbolId::BOOLEAN, 0, origin));
        let push = |value| Item::plain(Op::Push(Constant::Integer(value)), origin);
        let set = |value| match &flag {
            Some(flag) => vec![
                flag.clone(),
                push(value),
                Item::plain(Op::Store(Operand::Integer), origin),
            ],
            None => vec![push(value)],
        };
        let [holds, join] = [(); 2].map(|()| code.new_label());
        code.items.push(Item::Branch(when, holds, origin));
        code.items.extend(set(0));
        code.items
            .extend([Item::jump(join, origin), Item::Label(holds)]);
        code.items.extend(set(1));
        code.items.push(Item::Label(join));
        if let Some(flag) = flag {
            code.items
                .extend([flag, Item::plain(Op::Load(Operand::Integer), origin)]);
        }
        let is_set = When::Compare(Operand::Integer, Comparison::NotEqual);
        code.items
            .extend([push(0), Item::Branch(is_set, target, origin)]);
    }
}
