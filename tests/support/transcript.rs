//! A conversation with the debugger, as it would look on a terminal.

use super::{Folder, LUCAX, Run};

pub const PROMPT: &str = "(lucax) ";
pub const INPUT_PROMPT: &str = "(input) ";

/// Each of the `typed` lines starts with its prompt. A script gets no prompts, so the replies to a command are found
/// by running the script up to it.
pub fn converse(folder: &Folder, arguments: &[&str], typed: &[String]) -> String {
    let run = |script: &str| folder.command(LUCAX, arguments).fed(script).ok();
    let mut script = String::new();
    let mut replies = run(&script);
    let mut transcript = replies.clone();
    for command in typed.chunk_by(|_, next| next.starts_with(INPUT_PROMPT)) {
        for line in command {
            transcript += &format!("{line}\n");
            script += &format!("{}\n", &line[PROMPT.len()..]);
        }
        let all = run(&script);
        transcript += all.strip_prefix(&replies).unwrap();
        replies = all;
    }
    transcript
}
