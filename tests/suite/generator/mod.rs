//! Makes valid programs from a seed, in several families. Some end in a fault, and some never end.

mod bounds;
mod dice;
mod heap;
mod luca;
mod lvm;
mod minilax;
mod nests;
mod nqc;
mod tiny;

use dice::Dice;

pub struct Sample {
    pub file_name: &'static str,
    pub text: String,
    /// The program is run once on each.
    pub inputs: Vec<String>,
    /// It makes far more garbage than this `LUCA_HEAP` holds, and must finish all the same.
    pub heap_limit: Option<&'static str>,
}

pub struct Family {
    pub name: &'static str,
    /// How many of every hundred programs are of this family.
    pub share: u64,
    file_name: &'static str,
    write: fn(&mut Dice, u32) -> String,
}

const fn family(
    name: &'static str,
    share: u64,
    file_name: &'static str,
    write: fn(&mut Dice, u32) -> String,
) -> Family {
    Family {
        name,
        share,
        file_name,
        write,
    }
}

pub const FAMILIES: [Family; 8] = [
    family("luca", 4, "random.luc", luca::program),
    family("bounds", 18, "random.luc", bounds::program),
    family("nests", 20, "random.luc", nests::program),
    family("tiny", 14, "random.luc", tiny::program),
    family("heap", 6, "random.luc", heap::program),
    family("lvm", 18, "random.lvm", lvm::program),
    family("minilax", 10, "random.mlx", minilax::program),
    family("nqc", 10, "random.nqc", nqc::program),
];

impl Family {
    pub fn sample(&self, seed: u64, bits: u32) -> Sample {
        let mut dice = Dice::new(seed);
        let text = (self.write)(&mut dice, bits);
        let is_about_heap = self.name == "heap";
        let runs = if is_about_heap { 1 } else { 6 };
        Sample {
            file_name: self.file_name,
            text,
            inputs: (0..runs).map(|_| input(&mut dice, bits)).collect(),
            heap_limit: is_about_heap.then_some("2M"),
        }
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
