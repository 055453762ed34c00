//! Rewrites LVM as other correct compilers would have written it. The benchmark uses these too.
//!
//! A rewritten program does what the original does, unless that faults: it may then meet another fault first.

mod assembly;
mod control;
mod values;

use fastrand::Rng;
use luca2c::Program;
use luca2c::internals::lvm::print::Printer;
use luca2c::internals::{module, verified};

pub use assembly::Assembly;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// `b + a` for `a + b`, and `b > a` for `a < b`.
    OperandsSwapped,
    /// The result of each operator is stored in a variable, and loaded again.
    ThroughTemporaries,
    /// A comparison pushes 0 or 1, which is then tested.
    Flags,
    /// The same, but the flag goes through a variable.
    FlagsInVariables,
    /// A branch tests the opposite, and leads the other way.
    BranchesInverted,
    /// A loop starts with a jump to its test, which is at the bottom.
    TestAtBottom,
    /// A loop is tested on entry, and again at the bottom.
    TestedTwice,
    /// The start of a loop's first round is written out, and jumps into the middle of the loop.
    JumpsIntoLoops,
    /// The blocks are in any order.
    BlocksMoved,
}

impl Layout {
    /// In the order in which they are applied.
    pub const ALL: [Self; 9] = [
        Self::OperandsSwapped,
        Self::ThroughTemporaries,
        Self::Flags,
        Self::FlagsInVariables,
        Self::BranchesInverted,
        Self::TestAtBottom,
        Self::TestedTwice,
        Self::JumpsIntoLoops,
        Self::BlocksMoved,
    ];
}

/// Decides where a layout is used. A choice depends on its line alone, so it stays as other lines are blanked.
#[derive(Clone, Copy)]
pub struct Chooser {
    pub seed: u64,
    /// With 1, a layout is used wherever it can be.
    pub one_in: u32,
}

impl Chooser {
    fn dice(self, layout: Layout, line: u32) -> Rng {
        Rng::with_seed(self.seed ^ (u64::from(line) << 32) ^ ((layout as u64) << 24)).fork()
    }

    fn chooses(self, layout: Layout, line: u32) -> bool {
        self.dice(layout, line).u32(..self.one_in) == 0
    }
}

/// The program's LVM, in some layouts at once.
pub fn rewritten(program: &Program<'_>, layouts: &[Layout], chooser: Chooser) -> String {
    let mut module = module(program).clone();
    for (number, id) in verified(program).procedures.indices().enumerate() {
        let mut code = Assembly::of(&module.bodies[number]);
        let mut scratch = values::Scratch::new(&mut module, number);
        values::rewrite_operators(
            &mut code,
            verified(program),
            id,
            layouts,
            chooser,
            &mut scratch,
        );
        for &layout in layouts {
            let is_chosen = |line| chooser.chooses(layout, line);
            match layout {
                Layout::OperandsSwapped | Layout::ThroughTemporaries => {}
                Layout::Flags => values::make_flags(&mut code, is_chosen, None),
                Layout::FlagsInVariables => {
                    values::make_flags(&mut code, is_chosen, Some(&mut scratch))
                }
                Layout::BranchesInverted => control::invert_branches(&mut code, is_chosen),
                Layout::TestAtBottom => control::move_tests_down(&mut code, is_chosen),
                Layout::TestedTwice => control::repeat_tests(&mut code, is_chosen),
                Layout::JumpsIntoLoops => control::peel_into_loops(&mut code, is_chosen),
                Layout::BlocksMoved => control::move_blocks(&mut code, chooser),
            }
        }
        module.bodies[number].code = code.assemble();
    }
    Printer::new(&module).module()
}
