//! The globals and the frames. They are in the order in which they were made, so that a call moves none of them.

use serde::Serialize;

use super::abridge::{Gap, Piece, abridge};
use super::recent::Recent;
use super::rows::{Row, Rows};
use super::{Opened, Scene};
use crate::inspect::data::View;
use crate::inspect::debugger::Debugger;
use crate::stepper::ObjectId;

/// Of a deep recursion, so many frames are shown at each end.
const OUTERMOST: u64 = 2;
const INNERMOST: u64 = 6;

#[derive(Serialize)]
pub struct Stack {
    globals: Vec<Row>,
    /// The last is the running frame.
    calls: Vec<Call>,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
enum Call {
    Frame(Frame),
    Gap(Gap),
}

#[derive(Serialize)]
struct Frame {
    procedure: String,
    line: u32,
    /// The index of its procedure, and the number of its next instruction there.
    body: usize,
    number: u32,
    instruction: String,
    rows: Vec<Row>,
    /// The top last.
    operands: Vec<Operand>,
}

#[derive(Serialize)]
struct Operand {
    value: String,
    /// The number of the object that it refers to, or is an address in.
    object: Option<u64>,
}

/// Chooses the frames, which count from the outermost. What their VAR formals stand for is made to be shown too.
pub fn choose(debugger: &Debugger<'_>, recent: &mut Recent, opened: &Opened) -> Vec<Piece> {
    let view = debugger.view();
    let View { code, state, names } = view;
    let count = debugger.frame_count() as u64;
    let first_depth = state.frames.len() - debugger.frame_count();
    let innermost = count.saturating_sub(INNERMOST)..count;
    let mut wanted: Vec<_> = (0..OUTERMOST).chain(innermost.clone()).collect();
    for position in innermost {
        let frame = &state.frames[first_depth + position as usize];
        let formals = names.locals[frame.procedure].iter();
        for actual in formals.filter_map(|named| view.actual_of(frame, named)) {
            recent.add(actual, code, state);
            if actual.object.is_none()
                && let (Some(depth), _) = state.variable_at(code, actual.offset)
            {
                wanted.push(depth.saturating_sub(first_depth) as u64);
            }
        }
    }
    abridge("calls", count, wanted, opened)
}

impl Stack {
    /// Also gives the objects that its boxes lead to.
    pub fn of(
        debugger: &Debugger<'_>,
        scene: Scene<'_>,
        chosen: Vec<Piece>,
    ) -> (Self, Vec<ObjectId>) {
        let View { state, names, .. } = scene.view;
        let globals = Rows::of_variables(scene, "globals", &state.frames[0], &names.globals);
        let mut roots = globals.referred;
        let call = |piece| match piece {
            Piece::Shown(position) => {
                Call::Frame(frame(debugger, scene, position as usize, &mut roots))
            }
            Piece::LeftOut(mut gap) => {
                gap.label += " calls";
                Call::Gap(gap)
            }
        };
        let stack = Self {
            globals: globals.rows,
            calls: chosen.into_iter().map(call).collect(),
        };
        (stack, roots)
    }
}

fn frame(
    debugger: &Debugger<'_>,
    scene: Scene<'_>,
    position: usize,
    roots: &mut Vec<ObjectId>,
) -> Frame {
    let View { state, names, .. } = scene.view;
    let from_innermost = debugger.frame_count() - 1 - position;
    let depth = debugger.depth_of(from_innermost);
    let frame = &state.frames[depth];
    let key = format!("call at {}", frame.entered_at);
    let rows = Rows::of_variables(scene, &key, frame, &names.locals[frame.procedure]);
    roots.extend(rows.referred);

    let mut operands = Vec::new();
    for word in state.operands_of(depth) {
        let object = word.value().object();
        roots.extend(object);
        operands.push(Operand {
            value: debugger.show_operand(&scene.recent.words, word.value()),
            object: object.map(|id| state.heap[id].number),
        });
    }
    let place = debugger.position(from_innermost);
    Frame {
        procedure: place.procedure,
        line: place.line,
        body: place.body,
        number: place.number,
        instruction: place.instruction,
        rows: rows.rows,
        operands,
    }
}
