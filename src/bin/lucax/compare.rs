//! `lucax --compare`, with standard input for both programs.

use std::io;
use std::process::ExitCode;

use luca2c::tools::inspect::{Comparison, Host};
use luca2c::{Program, tools};

use crate::shared::{self, Failure, Outcome};
use crate::{settings, stepping};

struct Streams {
    /// What was read along with a piped program.
    input_so_far: Vec<u8>,
    trouble: Option<io::Error>,
}

impl Host for Streams {
    fn more_input(&mut self) -> Vec<u8> {
        if !self.input_so_far.is_empty() {
            return std::mem::take(&mut self.input_so_far);
        }
        stepping::read_piece().unwrap_or_else(|error| {
            self.trouble = Some(error);
            Vec::new()
        })
    }

    fn note(&mut self, remark: &str) {
        shared::note(&format!("lucax: {remark}\n"));
    }
}

pub fn compare(
    programs: [&Program<'_>; 2],
    max_steps: Option<u64>,
    input_so_far: Vec<u8>,
) -> Outcome<ExitCode> {
    let settings = settings::for_a_run().map_err(Failure::new)?;
    let mut streams = Streams {
        input_so_far,
        trouble: None,
    };
    let comparison = Comparison::of(
        programs.map(tools::subject),
        settings,
        max_steps,
        &mut streams,
    );
    if let Some(error) = streams.trouble {
        return Err(Failure::io("read the input", &error));
    }
    shared::print(comparison.report.as_bytes())?;
    Ok(ExitCode::from(u8::from(!comparison.are_alike)))
}
