//! The programs, and their inputs.

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    Compute,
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
    program("bodies.luc", Kind::Compute, "20 400000", "14 200000"),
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
    program("heapsort.nqc", Kind::Compute, "1500000", "400000"),
    program("heat.luc", Kind::Compute, "200 5000", "150 3000"),
    program("mandelbrot.luc", Kind::Compute, "1500", "600"),
    program("matrix.luc", Kind::Compute, "300 8", "220 4"),
    program("pairs.luc", Kind::Compute, "50000 3000", "30000 1200"),
    program("queens.luc", Kind::Compute, "13", "12"),
    program("quicksort.luc", Kind::Compute, "4000000", "900000"),
    program("routes.luc", Kind::Compute, "700", "400"),
    program("scheduler.luc", Kind::Compute, "100000000", "25000000"),
    program("selection.mlx", Kind::Compute, "30000", "15000"),
    program("sieve.luc", Kind::Compute, "1000000 150", "700000 40"),
    program("sudoku.luc", Kind::Compute, "100000", "30000"),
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
