//! Makes valid programs from a seed. Some end in a fault, and some never end.
//!
//! Most come from the general generator, `luca`. The other families write what it cannot: the other languages, LVM
//! with a busy operand stack, awkward names, and garbage. Any program's LVM may then be rewritten in other layouts.

mod dice;
mod heap;
mod luca;
mod minilax;
mod nqc;
mod sample;
mod stack;
mod tiny;

use luca2c::internals::{Thresholds, with_thresholds};
use luca2c::{Level, Options};

use crate::support::layouts::{Chooser, Layout};
use dice::Dice;
pub use sample::Sample;

type Writer = fn(&mut Dice, u32) -> String;

pub struct Family {
    pub name: &'static str,
    /// How many of every hundred programs are of this family.
    share: u64,
    file_name: &'static str,
    program: Writer,
    input: Writer,
}

const fn family(
    name: &'static str,
    share: u64,
    file_name: &'static str,
    program: Writer,
) -> Family {
    Family {
        name,
        share,
        file_name,
        program,
        input,
    }
}

pub const FAMILIES: [Family; 6] = [
    Family {
        input: luca::input,
        ..family("luca", 74, "random.luc", luca::program)
    },
    family("stack", 10, "random.lvm", stack::program),
    family("minilax", 5, "random.mlx", minilax::program),
    family("nqc", 5, "random.nqc", nqc::program),
    family("tiny", 4, "random.luc", tiny::program),
    family("heap", 2, "random.luc", heap::program),
];

/// The families take turns, so that even a few seeds meet most of them. `LUCA_TEST_FAMILY` chooses one.
pub fn family_for(seed: u64) -> &'static Family {
    if let Ok(name) = std::env::var("LUCA_TEST_FAMILY") {
        return FAMILIES.iter().find(|family| family.name == name).unwrap();
    }
    let shares = FAMILIES
        .iter()
        .flat_map(|family| (0..family.share).map(move |_| family));
    shares.cycle().nth((seed * 37 % 100) as usize).unwrap()
}

impl Family {
    /// As its language has it, and with the usual options.
    pub fn sample(&self, seed: u64, bits: u32) -> Sample {
        let mut dice = Dice::new(seed);
        let text = (self.program)(&mut dice, bits);
        let is_about_heap = self.name == "heap";
        let runs = if is_about_heap { 1 } else { 4 };
        Sample {
            bits,
            inputs: (0..runs).map(|_| (self.input)(&mut dice, bits)).collect(),
            heap_limit: is_about_heap.then_some("2M"),
            ..Sample::plain(self.file_name, text, String::new())
        }
    }

    /// The seed also chooses the size of a word, the layouts, and the optimiser's settings.
    pub fn varied_sample(&self, seed: u64) -> Sample {
        let mut dice = Dice::new(!seed);
        let mut sample = self.sample(seed, dice.pick(&[32, 64, 64]));
        if dice.one_in(2) && sample.heap_limit.is_none() {
            let layouts = Layout::ALL.into_iter().filter(|_| dice.one_in(4)).collect();
            let one_in = dice.pick(&[1, 2, 4]);
            sample.rewriting = Some((layouts, Chooser { seed, one_in }));
        }
        let mut thresholds = Thresholds::default();
        match dice.below(12) {
            0 => thresholds.largest_whole = dice.pick(&[16, 60]),
            1 => thresholds.longest_root_list = dice.below(2),
            2 => thresholds.steps_per_weight = dice.pick(&[20, 100, 300]),
            3..6 => thresholds.is_eager = true,
            _ => {}
        }
        // A variable that liveness gives up on stays a root, so a program could then outgrow its limit.
        thresholds.gives_up_early = dice.one_in(8) && sample.heap_limit.is_none();
        sample.options = with_thresholds(Options::default(), thresholds);
        match dice.below(20) {
            0 => sample.options.level = Level::O0,
            1 => sample.options.level = Level::O1,
            _ => {}
        }
        sample
    }
}

/// One number on each line, so that every language can read it.
fn input(dice: &mut Dice, bits: u32) -> String {
    let is_tame = dice.one_in(2);
    let mut number = || {
        if is_tame {
            dice.between(0, 5)
        } else {
            dice.integer(bits)
        }
    };
    (0..200).map(|_| format!("{}\n", number())).collect()
}
