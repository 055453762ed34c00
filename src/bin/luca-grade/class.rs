//! Grades each folder of a class, on all cores.

use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

use crate::arguments::Options;
use crate::grade::Grade;
use crate::shared::progress::Progress;
use crate::shared::{Failure, Outcome};
use crate::table::Row;
use crate::test::Test;
use crate::{sets, text};

/// The rows are in the order of the folders' names.
pub fn grade_all(class: &Path, tests: &[Test], options: &Options) -> Outcome<Vec<Row>> {
    let mut folders = sets::entries(class)?;
    folders.retain(|path| path.is_dir());
    if folders.is_empty() {
        let message = format!("`{}` has no folders in it", class.display());
        return Err(Failure::new(message).help("each submission needs a folder of its own"));
    }

    let progress = Progress::new();
    let folders_done = AtomicUsize::new(0);
    let programs_done = AtomicUsize::new(0);
    let show_progress = || {
        let (done, programs) = (folders_done.load(Relaxed), programs_done.load(Relaxed));
        let all = folders.len();
        progress.show(format!(
            "{done} of {all} folders graded, {programs} programs run"
        ));
    };
    show_progress();
    let grades = on_all_cores(&folders, |folder| {
        let grade = Grade::of(Some(folder), tests, options, |_, _| {
            programs_done.fetch_add(1, Relaxed);
            show_progress();
            Ok(())
        });
        folders_done.fetch_add(1, Relaxed);
        show_progress();
        grade
    });
    let rows = folders.iter().zip(grades).map(|(folder, grade)| {
        let name = text::name_of(folder);
        grade.map(|grade| Row { name, grade })
    });
    rows.collect()
}

/// Each thread takes the next job as soon as it is free, so a slow job holds up no others.
fn on_all_cores<J: Sync, R: Send + Sync>(jobs: &[J], work: impl Fn(&J) -> R + Sync) -> Vec<R> {
    let results = Vec::from_iter(jobs.iter().map(|_| OnceLock::new()));
    let next = AtomicUsize::new(0);
    let take_jobs = || {
        loop {
            let index = next.fetch_add(1, Relaxed);
            let Some(job) = jobs.get(index) else {
                return;
            };
            results[index].get_or_init(|| work(job));
        }
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    thread::scope(|scope| {
        for _ in 1..cores.min(jobs.len()) {
            // If no thread is to be had, the others do its share.
            _ = thread::Builder::new().spawn_scoped(scope, take_jobs);
        }
        take_jobs();
    });
    results
        .into_iter()
        .filter_map(OnceLock::into_inner)
        .collect()
}
