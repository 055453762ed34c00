//! The debugger's commands, and how a line is matched with one. Names and short forms are gdb's.

use luca2c::tools::inspect::{Direction, Lifetime, Motion, suggestion};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Move(Motion, Direction),
    Until,
    Run,
    Break(Lifetime),
    Watch,
    Delete,
    Print,
    Display,
    Undisplay,
    Backtrace,
    Up,
    Down,
    Frame,
    Info,
    List,
    Stack,
    Heap,
    Help,
    Quit,
}

pub struct Command {
    pub name: &'static str,
    /// Besides these, any start of the name serves that no other has.
    short_forms: &'static [&'static str],
    pub operands: &'static str,
    pub action: Action,
    purpose: &'static str,
}

const fn command(
    name: &'static str,
    short_forms: &'static [&'static str],
    operands: &'static str,
    action: Action,
    purpose: &'static str,
) -> Command {
    Command {
        name,
        short_forms,
        operands,
        action,
        purpose,
    }
}

const fn forward(motion: Motion) -> Action {
    Action::Move(motion, Direction::Forward)
}

const fn backward(motion: Motion) -> Action {
    Action::Move(motion, Direction::Backward)
}

#[rustfmt::skip]
const COMMANDS: &[Command] = &[
    command("break", &["b"], "LINE|PROCEDURE [if CONDITION]", Action::Break(Lifetime::UntilDeleted), "stop there"),
    command("tbreak", &[], "LINE|PROCEDURE [if CONDITION]", Action::Break(Lifetime::OneStop), "stop there once"),
    command("watch", &[], "PLACE [if CONDITION]", Action::Watch, "stop at each store into that place"),
    command("delete", &["d"], "[NUMBER...]", Action::Delete, "forget those stops, or all"),
    command("continue", &["c"], "[N]", forward(Motion::Continue), "run on, passing this stop N - 1 times"),
    command("next", &["n"], "[TIMES]", forward(Motion::Next), "run to another line, over calls"),
    command("step", &["s"], "[TIMES]", forward(Motion::Step), "run to another line, into calls"),
    command("stepi", &["si"], "[TIMES]", forward(Motion::Instruction), "run one LVM instruction"),
    command("until", &["u"], "[LINE]", Action::Until, "run to a later line, or to that one"),
    command("finish", &["fin"], "", forward(Motion::Finish), "run until this call returns"),
    command("reverse-continue", &["rc"], "[N]", backward(Motion::Continue), "go back to the last stop or watched store"),
    command("reverse-next", &["rn"], "[TIMES]", backward(Motion::Next), "go back a line, over calls"),
    command("reverse-step", &["rs"], "[TIMES]", backward(Motion::Step), "go back a line, into calls"),
    command("reverse-stepi", &["rsi"], "[TIMES]", backward(Motion::Instruction), "go back one LVM instruction"),
    command("reverse-finish", &[], "", backward(Motion::Finish), "go back to where this call was made"),
    command("run", &["r"], "", Action::Run, "run from the start, on the same input"),
    command("print", &["p"], "EXPRESSION", Action::Print, "show a value; `ref3` is the third object"),
    command("display", &[], "[EXPRESSION]", Action::Display, "show it at each stop"),
    command("undisplay", &[], "[NUMBER...]", Action::Undisplay, "no longer show those, or any"),
    command("info", &["i"], "locals|args|globals|breakpoints|display", Action::Info, "show all of those"),
    command("backtrace", &["bt", "where"], "[COUNT]", Action::Backtrace, "show the calls under way"),
    command("up", &[], "[COUNT]", Action::Up, "look at the caller"),
    command("down", &[], "[COUNT]", Action::Down, "look at the callee again"),
    command("frame", &["f"], "[NUMBER]", Action::Frame, "look at that call"),
    command("list", &["l"], "[LINE|PROCEDURE]", Action::List, "show the source"),
    command("stack", &[], "", Action::Stack, "show the LVM's operand stack"),
    command("heap", &[], "[COUNT]", Action::Heap, "show the objects, and what keeps each alive"),
    command("help", &["h"], "[COMMAND]", Action::Help, "show this"),
    command("quit", &["q", "exit"], "", Action::Quit, "leave"),
];

pub fn names() -> impl Iterator<Item = &'static str> {
    COMMANDS.iter().map(|command| command.name)
}

pub fn find(word: &str) -> Result<&'static Command, String> {
    let exact = COMMANDS
        .iter()
        .find(|it| it.name == word || it.short_forms.contains(&word));
    let started: Vec<_> = COMMANDS
        .iter()
        .filter(|it| it.name.starts_with(word))
        .collect();
    match (exact, &started[..]) {
        (Some(command), _) | (None, &[command]) => Ok(command),
        (None, []) => {
            let similar = suggestion(word, names());
            let advice = similar
                .unwrap_or_else(|| "`help` lists them, and `print` shows a value".to_owned());
            Err(format!("there is no command `{word}`; {advice}"))
        }
        (None, _) => {
            let names: Vec<_> = started.iter().map(|it| it.name).collect();
            Err(format!("`{word}` could be any of {}", names.join(", ")))
        }
    }
}

impl Command {
    pub fn usage(&self) -> String {
        format!("{} {}", self.name, self.operands)
            .trim_end()
            .to_owned()
    }

    pub fn help(&self) -> String {
        let short = self.short_forms.first().unwrap_or(&"");
        format!("{short:>4}  {:<37} {}", self.usage(), self.purpose)
    }
}

pub fn help() -> String {
    let lines: Vec<_> = COMMANDS.iter().map(Command::help).collect();
    lines.join("\n")
        + "\n\nTo learn who stored a wrong value, `watch` its place and then `reverse-continue`.\nCtrl-C pauses, and Tab completes a name."
}
