//! The condition of a breakpoint or a watchpoint, and the call in whose names it is worked out.

use super::data::View;
use super::evaluate::Evaluator;
use super::names::Meaning;
use crate::front::query::Query;
use crate::lvm::types::ProcedureId;
use crate::stepper::State;

/// One call of a procedure. It is known by when it began, since its place on the stack is used again.
#[derive(Clone, Copy)]
pub struct Call {
    pub procedure: ProcedureId,
    depth: usize,
    entered_at: u64,
}

impl Call {
    pub fn at(depth: usize, state: &State) -> Self {
        let frame = &state.frames[depth];
        Self {
            procedure: frame.procedure,
            depth,
            entered_at: frame.entered_at,
        }
    }

    /// Its depth while it lasts. At other times, that of the innermost call of the same procedure.
    fn depth_in(self, state: &State) -> Option<usize> {
        let frames = &state.frames;
        match frames.get(self.depth) {
            Some(frame) if frame.entered_at == self.entered_at => Some(self.depth),
            _ => frames.iter().rposition(|it| it.procedure == self.procedure),
        }
    }
}

pub struct Condition {
    /// As the user wrote it.
    pub text: String,
    pub query: Query,
    /// A watched place may be stored in from anywhere, so its condition keeps to the call in which it was written.
    /// That of a breakpoint has none, and is worked out in the running call.
    pub written_in: Option<Call>,
}

impl Condition {
    pub fn holds(&self, view: View<'_>) -> Result<bool, String> {
        let depth = match self.written_in {
            None => view.state.frames.len() - 1,
            Some(call) => match call.depth_in(view.state) {
                Some(depth) => depth,
                None => self.depth_without(call, view)?,
            },
        };
        Evaluator { view, depth }.holds(&self.query)
    }

    /// When its procedure is not running, a condition that names only globals can be worked out in the main program.
    fn depth_without(&self, call: Call, view: View<'_>) -> Result<usize, String> {
        let is_local = |name: &&str| {
            let meaning = view.names.meaning(call.procedure, name);
            matches!(
                meaning,
                Some(Meaning::Variable(Some(_), _) | Meaning::OwnField)
            )
        };
        match self.query.names().into_iter().find(is_local) {
            Some(name) => Err(format!("`{name}` belongs to a call that is not under way")),
            None => Ok(0),
        }
    }
}
