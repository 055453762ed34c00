//! `luca-lsp`: the language server. It keeps the open texts, and puts the library's answers in the protocol's terms.

mod answers;
mod buffer;
mod client;
mod columns;
mod inbox;
mod server;

use std::process::ExitCode;

use clap::Parser;

/// Serve Luca, MiniLAX, NQC and LVM to an editor, by the Language Server Protocol on standard input and output
#[derive(Parser)]
#[command(name = "luca-lsp", version)]
struct Arguments {
    /// Changes nothing; some editors always give it
    #[arg(long)]
    stdio: bool,
}

fn main() -> ExitCode {
    Arguments::parse();
    server::serve()
}
