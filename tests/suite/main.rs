//! The tests of the tools as their users run them. Each module says what it covers.

mod differential;
mod generator;
mod mutation;
mod programs;
mod support;
