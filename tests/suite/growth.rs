//! What the tools make of a program grows no faster than the program, whatever its shape.

use luca2c::internals::ir::analysis::ranges::steps_for;
use luca2c::internals::ir::pipeline::Pipeline;
use luca2c::internals::verified;

use crate::generator::Sample;
use crate::support::shapes::{SHAPES, Shape};
use crate::support::{Folder, LUCAX, Run, in_parallel};

fn size_of_page(shape: &Shape, size: usize) -> usize {
    let folder = Folder::with("p.luc", (shape.program)(size));
    folder.shell("luca2c p.luc --emit html").ok().len()
}

/// The page holds the C of two levels.
#[test]
#[ignore = "slow"]
fn four_times_the_program_gives_about_four_times_the_page() {
    in_parallel(&SHAPES, |shape| {
        let [small, large] = [250, 1_000].map(|size| size_of_page(shape, size));
        assert!(large < 6 * small, "{}: {small}, then {large}", shape.name);
    });
}

/// The steps are counted, so this needs no clock.
#[test]
fn the_range_analysis_keeps_to_its_budget() {
    in_parallel(&SHAPES, |shape| {
        let sample = Sample::plain("p.luc", (shape.program)(300), String::new());
        let start = sample.compiled(|program| Pipeline::start(verified(program), &sample.options));
        let Pipeline {
            program, analyses, ..
        } = start.unwrap().run_up_to(Some("prune"));
        for (id, procedure) in program.running() {
            let steps = analyses.ranges(&program).within(id).unwrap().steps;
            // There is a budget to find what comes round the loops, and another for a last pass.
            let allowed = 3 * steps_for(procedure, &program);
            assert!(steps < allowed, "{}: {steps} of {allowed}", shape.name);
        }
    });
}

/// So many pointers are beyond the budget of liveness, and must still be roots.
#[test]
#[ignore = "slow"]
fn pointers_that_are_live_across_many_branches_keep_their_objects() {
    let shape = SHAPES
        .iter()
        .find(|shape| shape.name == "pointers set under IFs");
    let folder = Folder::with("p.luc", (shape.unwrap().program)(500));
    let commands = [
        folder.command(LUCAX, &["p.luc"]),
        folder.build("p.luc", &["-O0"]),
    ];
    for mut command in commands {
        let sum: usize = (0..500).sum();
        assert_eq!(
            command.env("LUCA_GC_STRESS", "1").fed("0").ok(),
            sum.to_string()
        );
    }
}

#[test]
fn the_thread_of_a_later_part_does_not_start_at_0() {
    let tests = String::from_iter((0..800).map(|n| format!("IF k = {n} THEN WRITE k; ENDIF;\n")));
    let text = format!("PROGRAM P; VAR k : INTEGER; BEGIN READ k;\n{tests}END.");
    let folder = Folder::with("p.luc", text);
    let c = folder.shell("luca2c p.luc -O0 --emit c").ok();
    let starts = c.split("FIRST_NUMBER = ").skip(1);
    let starts = starts.map(|rest| rest.split('}').next().unwrap().parse::<u32>().unwrap());
    assert!(starts.max() > Some(2000));
    assert!(c.contains("thread[HIDDEN(instruction) - FIRST_NUMBER]"));
}
