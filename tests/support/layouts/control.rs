//! Other ways to lay out branches, loops and blocks.

use luca2c::internals::lvm::Origin;
use luca2c::internals::lvm::instruction::{Operand, When};

use super::assembly::{Assembly, Item};
use super::{Chooser, Layout};

pub fn invert_branches(code: &mut Assembly, is_chosen: impl Fn(u32) -> bool) {
    let mut rest = std::mem::take(&mut code.items).into_iter().peekable();
    while let Some(item) = rest.next() {
        // An ordering of reals has no opposite, because NaN fails both.
        let (operand, comparison, target, origin) = match item {
            Item::Branch(When::Compare(operand, comparison), target, origin)
                if is_chosen(origin.line) && operand != Operand::Real =>
            {
                (operand, comparison, target, origin)
            }
            other => {
                code.items.push(other);
                continue;
            }
        };
        let opposite = When::Compare(operand, comparison.opposite());
        let otherwise = code.new_label();
        match rest.next_if(|next| matches!(next, Item::Branch(When::Always, ..))) {
            Some(Item::Branch(_, far, _)) => code.items.push(Item::Branch(opposite, far, origin)),
            _ => code.items.push(Item::Branch(opposite, otherwise, origin)),
        }
        if !matches!(rest.peek(), Some(Item::Label(next)) if *next == target) {
            code.items.push(Item::jump(target, origin));
        }
        code.items.push(Item::Label(otherwise));
    }
}

/// Positions among the items.
struct Loop {
    /// The label that the last branch goes back to.
    head: usize,
    /// Just after the test that the loop starts with, if it does.
    body: Option<usize>,
    last: usize,
    origin: Origin,
}

/// Calls `rewrite` once for each loop that is chosen.
fn for_each_loop(
    code: &mut Assembly,
    is_chosen: impl Fn(u32) -> bool,
    rewrite: impl Fn(&mut Assembly, Loop),
) {
    let goes_back = |(position, item): (usize, &Item)| match *item {
        Item::Branch(_, label, origin)
            if code.position_of(label) < position && is_chosen(origin.line) =>
        {
            Some(label)
        }
        _ => None,
    };
    let mut heads = Vec::from_iter(code.items.iter().enumerate().filter_map(goes_back));
    heads.dedup();
    for label in heads {
        let head = code.position_of(label);
        let mut branches =
            code.items
                .iter()
                .enumerate()
                .skip(head)
                .filter_map(|(position, item)| match *item {
                    Item::Branch(_, target, origin) if target == label => Some((position, origin)),
                    _ => None,
                });
        if let Some((last, origin)) = branches.next_back() {
            let body = end_of_test(code, head, last);
            rewrite(
                code,
                Loop {
                    head,
                    body,
                    last,
                    origin,
                },
            );
        }
    }
}

/// The test ends with the last way out of the loop that comes before any effect.
fn end_of_test(code: &Assembly, head: usize, last: usize) -> Option<usize> {
    let mut end = None;
    let mut line = None;
    for (position, item) in code.items.iter().enumerate().take(last).skip(head) {
        match item {
            Item::Plain(instruction, _)
                if *line.get_or_insert(instruction.origin.line) != instruction.origin.line =>
            {
                break;
            }
            Item::Plain(instruction, Some(_)) if instruction.op.ends_statement() => break,
            Item::Branch(_, target, _) if code.position_of(*target) > last => {
                end = Some(position + 1)
            }
            _ => {}
        }
    }
    end.filter(|_| matches!(code.items[last], Item::Branch(When::Always, ..)))
}

pub fn move_tests_down(code: &mut Assembly, is_chosen: impl Fn(u32) -> bool) {
    for_each_loop(
        code,
        is_chosen,
        |code,
         Loop {
             head,
             body,
             last,
             origin,
         }| {
            let Some(body) = body else { return };
            let top = code.new_label();
            let items = &code.items;
            let entry = [items[last].clone(), Item::Label(top)];
            let turned = [
                &entry,
                &items[body..last],
                &items[head..body],
                &[Item::jump(top, origin)],
            ]
            .concat();
            code.items.splice(head..=last, turned);
        },
    );
}

pub fn repeat_tests(code: &mut Assembly, is_chosen: impl Fn(u32) -> bool) {
    for_each_loop(
        code,
        is_chosen,
        |code,
         Loop {
             head,
             body,
             last,
             origin,
         }| {
            let Some(body) = body else { return };
            let top = code.new_label();
            let mut second_test = code.copy(head..body);
            second_test.push(Item::jump(top, origin));
            code.items.splice(last..=last, second_test);
            code.items.insert(body, Item::Label(top));
        },
    );
}

pub fn peel_into_loops(code: &mut Assembly, is_chosen: impl Fn(u32) -> bool) {
    for_each_loop(
        code,
        is_chosen,
        |code,
         Loop {
             head, last, origin, ..
         }| {
            let middle = head + 1 + (last - head) * 2 / 3;
            let [inside, again] = [(); 2].map(|()| code.new_label());
            let mut start = code.copy(head + 1..middle);
            start.extend([Item::jump(inside, origin), Item::Label(again)]);
            if let Item::Branch(_, target, _) = &mut code.items[last] {
                *target = again;
            }
            code.items.insert(middle, Item::Label(inside));
            code.items.splice(head + 1..head + 1, start);
        },
    );
}

/// Each block gets a label and ends in a jump. Those that are chosen then go anywhere.
pub fn move_blocks(code: &mut Assembly, chooser: Chooser) {
    let items = std::mem::take(&mut code.items);
    let origin_of = |item: &Item| match item {
        Item::Label(_) => None,
        Item::Branch(.., origin) => Some(*origin),
        Item::Plain(instruction, _) => Some(instruction.origin),
    };
    let Some(mut origin) = items.iter().find_map(origin_of) else {
        return code.items = items;
    };
    let mut label = code.new_label();
    code.items.push(Item::jump(label, origin));
    let mut blocks = Vec::new();
    let goes_on = |item: &Item, next: &Item| {
        !matches!(item, Item::Branch(..)) && !matches!(next, Item::Label(_))
    };
    for (number, block) in items.chunk_by(goes_on).enumerate() {
        origin = block.iter().rev().find_map(origin_of).unwrap_or(origin);
        let next = code.new_label();
        let mut dice = chooser.dice(
            Layout::BlocksMoved,
            origin.line + 10_000 * block.len() as u32,
        );
        let place = if dice.u32(..chooser.one_in) == 0 {
            dice.u32(..300)
        } else {
            origin.line
        };
        blocks.push((
            place,
            number,
            [&[Item::Label(label)], block, &[Item::jump(next, origin)]].concat(),
        ));
        label = next;
    }
    blocks.sort_by_key(|&(place, number, _)| (place, number));
    code.items
        .extend(blocks.into_iter().flat_map(|(.., block)| block));
    code.items.push(Item::Label(label));
}
