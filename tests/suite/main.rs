//! Tests of the tools as their users run them.
//!
//! Those marked `ignore` are slow, or need more than a C compiler. .ci/run and .ci/full share them out.

mod building;
mod command_line;
mod comparing;
mod containers;
mod debugger;
mod differential;
mod docs;
mod editing;
mod editors;
mod evaluator;
mod files;
mod formatting;
mod fuzz;
mod generator;
mod going_back;
mod grader;
mod grading;
mod growth;
mod habits;
mod install;
mod interpreter;
mod language_server;
mod limits;
mod liveness;
mod machines;
mod mutation;
mod optimiser;
mod outputs;
mod page;
mod processes;
mod programs;
mod readable;
mod released;
mod snapshots;
mod stack;
mod stepper;
mod stress;
mod student_compilers;
mod student_interpreters;
#[path = "../support/mod.rs"]
mod support;
mod targets;
mod threading;
mod tuning;
mod with_source;
