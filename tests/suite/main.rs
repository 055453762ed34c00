//! Tests of the tools as their users run them. Those marked `ignore` need more than a C compiler; .ci/run runs them.

mod building;
mod command_line;
mod comparing;
mod containers;
mod debugger;
mod differential;
mod docs;
mod editing;
mod files;
mod formatting;
mod fuzz;
mod generator;
mod going_back;
mod grading;
mod growth;
mod install;
mod interpreter;
mod language_server;
mod limits;
mod machines;
mod mutation;
mod outputs;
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
mod tuning;
