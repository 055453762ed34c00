//! How `--tune` chooses among builds, given their times.

#[path = "../../src/bin/luca2c/tune/times.rs"]
mod times;

use std::time::Duration;

use times::{Times, winner};

fn winner_of<const N: usize>(milliseconds: [[u64; 5]; N]) -> usize {
    let builds = milliseconds.map(|runs| {
        let mut times = Times::new(Duration::from_millis(runs[0]));
        for &run in &runs[1..] {
            times.add(Duration::from_millis(run));
        }
        times
    });
    winner(&builds.each_ref())
}

const USUAL: [u64; 5] = [104, 100, 130, 102, 101];

#[test]
fn a_lucky_run_does_not_unseat_the_usual_build() {
    assert_eq!(winner_of([USUAL, [110, 90, 111, 99, 112]]), 0);
}

#[test]
fn an_unlucky_run_does_not_keep_a_faster_build_from_winning() {
    assert_eq!(winner_of([USUAL, [95, 180, 96, 97, 150]]), 1);
}

#[test]
fn the_fastest_of_the_sure_builds_wins() {
    let lucky = [70, 105, 105, 105, 105];
    assert_eq!(winner_of([USUAL, [95; 5], lucky, [80; 5], [90; 5]]), 3);
}
