//! Finds the array that a check of an index is for. The check itself knows only the array's type.

use super::expr::{Check, Place, Selector};
use super::model::{Block, Statement};
use super::walk::Walk;

/// Checks whose array has not been seen yet: the numbers of their instructions, and the last of them.
type Waiting<'a> = (Vec<u32>, &'a Check);

/// For the number of each instruction that checks an index, the first array that is then given that index. The block
/// must be as it was lifted.
pub fn indexed_arrays(block: &Block) -> Vec<(u32, Place)> {
    let mut arrays = Vec::new();
    let mut waiting = Vec::new();
    let mut previous = None;
    let mut places_in_statements = 0;
    for statement in &block.statements {
        statement.visit_places(|place, _| {
            places_in_statements += 1;
            arrays.extend(settle(&mut waiting, place));
        });
        waiting.extend(checks_of_index(previous, statement));
        previous = Some(statement);
    }
    // The test that ends the block comes last in its walk.
    let mut places = Vec::new();
    block.visit_places(|place, _| places.push(place));
    for place in &places[places_in_statements..] {
        arrays.extend(settle(&mut waiting, place));
    }
    arrays
}

/// MiniLAX checks an index against its own bounds, just before LVM checks it against those from 0.
fn checks_of_index<'a>(
    previous: Option<&Statement>,
    statement: &'a Statement,
) -> Option<Waiting<'a>> {
    let check @ Check::Range {
        array: Some(_),
        high: last,
        ..
    } = statement.as_check()?
    else {
        return None;
    };
    let mut numbers = vec![statement.origin.number];
    if let Some(previous) = previous
        && let Some(Check::Range {
            array: None,
            low,
            high,
            ..
        }) = previous.as_check()
        && high.checked_sub(*low) == Some(*last)
    {
        numbers.push(previous.origin.number);
    }
    Some((numbers, check))
}

/// Takes out the checks whose arrays are on the path to a place.
fn settle(waiting: &mut Vec<Waiting<'_>>, place: &Place) -> Vec<(u32, Place)> {
    let mut arrays = Vec::new();
    for (depth, selector) in place.path.iter().enumerate() {
        let Some(position) = waiting
            .iter()
            .position(|(_, check)| guards(check, selector))
        else {
            continue;
        };
        let mut array = place.clone();
        array.path.truncate(depth);
        let (numbers, _) = waiting.remove(position);
        arrays.extend(numbers.into_iter().map(|number| (number, array.clone())));
    }
    arrays
}

fn guards(check: &Check, selector: &Selector) -> bool {
    let (Check::Range { value, array, .. }, Selector::Index { owner, index }) = (check, selector)
    else {
        return false;
    };
    // A constant that is out of range has been replaced.
    *array == Some(*owner) && (value == index || (value.is_constant() && index.is_constant()))
}
