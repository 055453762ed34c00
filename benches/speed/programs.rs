//! The programs, and their inputs.

use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    Compute,
    /// The same, but the compiler has never been tuned on it. If a change is made for its sake, it becomes `Compute`.
    SetAside,
    /// With the most bytes that are live at once.
    Allocation(u64),
    InputOutput,
}

pub struct Program {
    pub name: &'static str,
    pub kind: Kind,
    pub timed_input: &'static str,
    /// For `--tune`.
    pub training_input: &'static str,
}

impl Program {
    pub fn path(&self) -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("benches/programs")
            .join(self.name)
    }

    pub fn computes(&self) -> bool {
        matches!(self.kind, Kind::Compute | Kind::SetAside)
    }
}

const fn program(
    name: &'static str,
    kind: Kind,
    timed_input: &'static str,
    training_input: &'static str,
) -> Program {
    Program {
        name,
        kind,
        timed_input,
        training_input,
    }
}

pub const PROGRAMS: &[Program] = &[
    program("balanced.luc", Kind::Compute, "1500000", "300000"),
    program("bignum.luc", Kind::Compute, "2500 6", "1500 4"),
    program(
        "blur.luc",
        Kind::Compute,
        "300 200 300 1 2 1 2 4 2 1 2 1",
        "200 150 200 1 1 1 1 2 1 1 1 1",
    ),
    program("bodies.luc", Kind::Compute, "20 400000", "14 200000"),
    program(
        "coins.luc",
        Kind::Compute,
        "10000 30 300 1000003",
        "6000 24 200 999983",
    ),
    program("common.nqc", Kind::Compute, "250\n2000", "200\n1000"),
    program(
        "compress.luc",
        Kind::Compute,
        "60013 25000000",
        "40009 5000000",
    ),
    program("distance.luc", Kind::Compute, "12000", "6000"),
    program("fibonacci.luc", Kind::Compute, "41", "37"),
    program("fourier.luc", Kind::Compute, "1024 8000", "512 6000"),
    program("gauss.luc", Kind::Compute, "140 500", "100 400"),
    program("heapsort.nqc", Kind::Compute, "1500000", "400000"),
    program("mandelbrot.luc", Kind::Compute, "1500", "600"),
    program(
        "markov.mlx",
        Kind::Compute,
        "150 120 0.00667",
        "100 120 0.01",
    ),
    program("matrix.luc", Kind::Compute, "300 8", "220 4"),
    program("maze.luc", Kind::Compute, "150 180 700", "120 100 500"),
    program("mergesort.luc", Kind::Compute, "2000 1500", "1500 700"),
    program("pairs.luc", Kind::Compute, "50000 3000", "30000 1200"),
    program("pancakes.nqc", Kind::Compute, "10", "9"),
    program("queens.luc", Kind::Compute, "13", "12"),
    program("quicksort.luc", Kind::Compute, "4000000", "900000"),
    program(
        "radix.nqc",
        Kind::Compute,
        "15000\n256\n600",
        "10000\n256\n300",
    ),
    program("reversi.luc", Kind::Compute, "9", "8"),
    program(
        "roads.luc",
        Kind::Compute,
        "4000 24000 300",
        "3000 15000 150",
    ),
    program("scheduler.luc", Kind::Compute, "100000000", "25000000"),
    program("search.luc", Kind::Compute, "80000 250", "50000 130"),
    program("selection.mlx", Kind::Compute, "30000", "15000"),
    program("sieve.luc", Kind::Compute, "1000000 150", "700000 40"),
    program(
        "spanning.luc",
        Kind::Compute,
        "4000 20000 80",
        "3000 12000 45",
    ),
    program("sudoku.luc", Kind::Compute, "100000", "30000"),
    program("treap.luc", Kind::Compute, "4000 1200000", "3000 400000"),
    program("winner.luc", Kind::Compute, "8", "7"),
    program("words.luc", Kind::Compute, "2200", "1200"),
    program("bank.luc", Kind::SetAside, "80 400 52361", "50 64 8803"),
    program("draughts.luc", Kind::SetAside, "3 6 20117", "1 5 7741"),
    program(
        "huffman.luc",
        Kind::SetAside,
        "110 120000 31337",
        "21 60000 905",
    ),
    program(
        "hull.luc",
        Kind::SetAside,
        "8 10000 8000 44017",
        "3 4500 3500 6151",
    ),
    program(
        "joins.luc",
        Kind::SetAside,
        "15000 80000 68 90121",
        "6000 30000 19 3571",
    ),
    program(
        "machine.luc",
        Kind::SetAside,
        include_str!("../programs/machine.in"),
        include_str!("../programs/machine.train"),
    ),
    program(
        "sparse.luc",
        Kind::SetAside,
        "150 120 15 60013",
        "80 70 5 1777",
    ),
    program(
        "suffixes.luc",
        Kind::SetAside,
        "11 150000 40000 77003",
        "4 50000 11000 4219",
    ),
    program(
        "garbage.luc",
        Kind::Allocation(16 * 2_010_000),
        "2000000 1000000",
        "500000 200000",
    ),
    program(
        "queue.luc",
        Kind::Allocation(16 * 200_000),
        "200000 40000000",
        "50000 10000000",
    ),
    program("trees.luc", Kind::Allocation(2 * (16 << 20)), "19", "17"),
    program("read.luc", Kind::InputOutput, "2000000", "500000"),
    program("write.luc", Kind::InputOutput, "2000000", "500000"),
];
