//! The programs, and their inputs.

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    Compute,
    /// The same, but the compiler has never been tuned on it. Keep it so: if its C is studied, it becomes `Compute`.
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
    program("ackermann.luc", Kind::Compute, "3 12", "3 10"),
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
    program("digits.luc", Kind::Compute, "20000000", "7000000"),
    program("dispatch.luc", Kind::Compute, "60000", "25000"),
    program("distance.luc", Kind::Compute, "12000", "6000"),
    program("fibonacci.luc", Kind::Compute, "41", "37"),
    program("fourier.luc", Kind::Compute, "1024 8000", "512 6000"),
    program("heapsort.nqc", Kind::Compute, "1500000", "400000"),
    program("heat.luc", Kind::Compute, "200 5000", "150 3000"),
    program("mandelbrot.luc", Kind::Compute, "1500", "600"),
    program(
        "markov.mlx",
        Kind::Compute,
        "150 120 0.00667",
        "100 120 0.01",
    ),
    program("matrix.luc", Kind::Compute, "300 8", "220 4"),
    program("mergesort.luc", Kind::Compute, "2000 1500", "1500 700"),
    program("pairs.luc", Kind::Compute, "50000 3000", "30000 1200"),
    program("pancakes.nqc", Kind::Compute, "10", "9"),
    program("queens.luc", Kind::Compute, "13", "12"),
    program("quicksort.luc", Kind::Compute, "4000000", "900000"),
    program("reversi.luc", Kind::Compute, "9", "8"),
    program(
        "roads.luc",
        Kind::Compute,
        "4000 24000 300",
        "3000 15000 150",
    ),
    program("routes.luc", Kind::Compute, "700", "400"),
    program("scheduler.luc", Kind::Compute, "100000000", "25000000"),
    program("selection.mlx", Kind::Compute, "30000", "15000"),
    program("sieve.luc", Kind::Compute, "1000000 150", "700000 40"),
    program("subsets.mlx", Kind::Compute, "28 3800", "26 3300"),
    program("sudoku.luc", Kind::Compute, "100000", "30000"),
    program("treap.luc", Kind::Compute, "4000 1200000", "3000 400000"),
    program("voyage.luc", Kind::Compute, "3000000", "1000000"),
    program("winner.luc", Kind::Compute, "8", "7"),
    program("words.luc", Kind::Compute, "2200", "1200"),
    program("gauss.luc", Kind::SetAside, "140 500", "100 400"),
    program("maze.luc", Kind::SetAside, "150 180 700", "120 100 500"),
    program(
        "radix.nqc",
        Kind::SetAside,
        "15000\n256\n600",
        "10000\n256\n300",
    ),
    program("rising.mlx", Kind::SetAside, "22000", "12000"),
    program("search.luc", Kind::SetAside, "80000 250", "50000 130"),
    program(
        "spanning.luc",
        Kind::SetAside,
        "4000 20000 80",
        "3000 12000 45",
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
