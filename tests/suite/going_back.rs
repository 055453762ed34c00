//! The debugger's promises that a transcript cannot show. tests/debug has the transcripts.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use luca2c::internals::timeline::{MOST_CHECKPOINTS, SLICE, Timeline};
use luca2c::tools::inspect::{Debugger, Direction, Group, Motion, Reason};
use luca2c::{Language, Settings, Source, WordSize, compile, tools};

use crate::generator::FAMILIES;
use crate::support::{Folder, LUCAX, Run, in_parallel};

const SLOW: &str = "PROGRAM P; TYPE Row = ARRAY 100000 OF INTEGER; VAR row : Row; VAR i : INTEGER; VAR sum : INTEGER;
BEGIN
  FOR i := 0 TO 4000000 DO
    IF i = 1234567 THEN row[7] := 99; ENDIF;
    sum := sum + row[i % 100000];
  ENDFOR;
  WRITE row[row[7] * 10000];
END.";

fn travel(debugger: &mut Debugger<'_>, motion: Motion, direction: Direction) -> Option<Reason> {
    debugger.set_out(motion, direction, 0);
    (0..20)
        .find_map(|_| debugger.proceed())
        .map(|stop| stop.reason)
}

/// The time, and all that can be asked of it.
fn everything(debugger: &mut Debugger<'_>) -> (u64, String) {
    let mut text = format!("{:?} {}", debugger.progress(), debugger.stack(0));
    let frames = 0..debugger.frame_count().min(3);
    let mut items: Vec<_> = frames
        .flat_map(|frame| debugger.variables(frame, Group::Locals))
        .collect();
    items.extend(debugger.variables(0, Group::Globals));
    for entry in debugger.heap(5).1 {
        text += &format!("\n{:?}", entry.kept_by);
        items.push(entry.item);
    }
    for whole in &items {
        for item in debugger.parts(whole, 0, 3).iter().chain([whole]) {
            text += &format!(
                "\n{} = {} {:?}",
                item.name,
                item.value,
                debugger.path_of(item)
            );
        }
    }
    (debugger.progress().0, text)
}

#[test]
fn each_step_back_finds_the_moment_as_it_was() {
    let samples = FAMILIES
        .iter()
        .flat_map(|family| (0..3).map(|seed| family.sample(seed, 64)));
    in_parallel(samples, |sample| {
        let source = Source::new(&sample.file_name, &sample.text).unwrap();
        let language = Language::from_path(sample.file_name.as_ref()).unwrap();
        let program = compile(&source, language, WordSize::Bits64).unwrap();
        for motion in [Motion::Instruction, Motion::Step] {
            let mut debugger = Debugger::new(tools::subject(&program), Settings::default());
            debugger.give_input(sample.inputs[0].as_bytes());
            debugger.end_input();
            let mut moments = vec![everything(&mut debugger)];
            let mut reason = Some(Reason::Arrived);
            while moments.len() < 150 && reason == Some(Reason::Arrived) {
                reason = travel(&mut debugger, motion, Direction::Forward);
                moments.push(everything(&mut debugger));
            }
            debugger.take_output();
            // The last step may have stopped in the middle of a line, or in the instruction that it started at.
            moments.pop();
            while debugger.progress().0 > moments.last().unwrap().0 {
                travel(&mut debugger, motion, Direction::Backward);
            }
            for moment in moments.iter().rev() {
                assert_eq!(everything(&mut debugger), *moment, "{}", sample.text);
                travel(&mut debugger, motion, Direction::Backward);
            }
            assert_eq!(debugger.take_output(), b"");
        }
    });
}

#[test]
#[ignore = "slow"]
fn a_store_is_found_from_a_hundred_million_steps_on_in_bounded_memory() {
    let folder = Folder::with("p.luc", SLOW);
    folder.write(
        "commands",
        "continue\nwatch row[7]\nreverse-continue\nprint i\nreverse-next\nreverse-next\nprint i\n",
    );
    let replies = folder
        .shell("ulimit -v 400000; lucax --debug p.luc < commands")
        .ok();
    let expected = [
        "index 990000",
        "p.luc:4 stores row[7] = 99 (it was 0)",
        "i = 1234567",
        "i = 1234566",
    ];
    let places = expected.map(|part| replies.find(part));
    assert!(places[0].is_some() && places.is_sorted(), "{replies}");
}

#[test]
fn an_interrupt_pauses_and_the_session_goes_on() {
    let folder = Folder::with(
        "p.luc",
        "PROGRAM P; VAR i : INTEGER; BEGIN i := 5; WRITE \"off\"; WRITELN; LOOP ENDLOOP; END.",
    );
    let mut child = Command::new(LUCAX)
        .arg("--debug")
        .arg(folder.path("p.luc"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(b"continue\nprint i\n")
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap);
    lines.find(|line| line == "off").unwrap();
    folder.shell(&format!("kill -INT {}", child.id())).ok();
    let rest: Vec<_> = lines.collect();
    assert_eq!((&*rest[0], &*rest[3]), ("Paused.", "i = 5"));
    assert!(child.wait().unwrap().success());
}

#[test]
fn the_program_reads_its_input_file_and_not_the_commands() {
    let folder = Folder::with(
        "p.luc",
        "PROGRAM P; VAR i : INTEGER; BEGIN READ i; WRITE i; READ i; END.",
    );
    folder.write("in", "7");
    let replies = folder
        .command(LUCAX, &["--debug", "p.luc", "--input", "in"])
        .fed("c\r\nrc\r\nc\r\nquit\r\np i")
        .ok();
    assert_eq!(replies.matches("\n7\n").count(), 1, "{replies}");
    assert_eq!(
        replies.matches("Unexpected end of input").count(),
        2,
        "{replies}"
    );
    assert!(!replies.contains("i = 7"));
    folder
        .run(LUCAX, &["--debug", "p.luc", "--input", "none"])
        .fails(1, "cannot read `none`");
}

#[test]
#[ignore = "needs tmux"]
fn a_terminal_has_line_editing_history_and_ctrl_c() {
    let folder = Folder::with(
        "p.luc",
        "PROGRAM P; VAR i : INTEGER; BEGIN READ i; WRITE \"off\"; WRITELN; LOOP ENDLOOP; END.",
    );
    in_a_terminal(
        &folder,
        r#"until_last '^(lucax)$'; t send-keys 'rint i + 1' Home p Enter
        until_last '^i + 1 = 1$' 2; until_last '^(lucax)$'; t send-keys c Enter
        until_last '^(input)$'; t send-keys 41 Enter
        until_last '^off$'; t send-keys C-c
        until_last '^(lucax)$'; t send-keys Up Up Enter
        until_last '^i + 1 = 42$' 2"#,
    );
}

/// Starts the debugger in tmux. In the script, `t` is tmux, and `until_last` waits for a pattern in the last lines.
fn in_a_terminal(folder: &Folder, script: &str) {
    let start = r#"t() { tmux -S socket "$@"; }
        trap 't kill-server' EXIT
        until_last() { for _ in $(seq 600); do t capture-pane -p | grep . | tail -n "${2:-1}" | grep -q "$1" && return; sleep 0.1; done; t capture-pane -p; exit 1; }
        t new-session -d -x 100 -y 40 'exec lucax --debug p.luc'"#;
    let ran = folder.shell(&format!("{start}\n{script}"));
    assert_eq!(ran.status, 0, "{ran:?}");
}

#[test]
#[ignore = "needs tmux"]
fn a_terminal_loses_no_line_and_completes_names() {
    let folder = Folder::with(
        "p.luc",
        "PROGRAM P; TYPE R = RECORD [width : INTEGER]; VAR frame : R; PROCEDURE Grow(); BEGIN END;
        BEGIN READ frame.width; Grow(); END.",
    );
    in_a_terminal(
        &folder,
        r#"until_last '^(lucax)$'; t send-keys tbr Tab ' G' Tab Enter
        until_last '^Temporary breakpoint 1 at' 2; until_last '^(lucax)$'
        t set-buffer $'continue\n41\nprint frame.width + 1\n'; t paste-buffer
        until_last ' = 42$' 2; until_last '^(lucax)$'
        t set-buffer $'print 1 + 1\nprint 2 + 2\n'; t paste-buffer -p; t send-keys Enter
        until_last '^2 + 2 = 4$' 2; until_last '^1 + 1 = 2$' 4; until_last '^(lucax)$'
        t send-keys -H 70 20 e9 0d
        until_last 'not UTF-8' 2; until_last '^(lucax)$'; t send-keys 'p fr' Tab .w Tab Enter
        until_last '^frame.width = 41$' 2"#,
    );
}

#[test]
fn checkpoints_stay_few_and_are_dense_near_the_present() {
    let text = "PROGRAM P; VAR i : INTEGER; BEGIN LOOP i := i + 1; ENDLOOP; END.";
    let source = Source::new("p.luc", text).unwrap();
    let program = compile(&source, Language::Luca, WordSize::Bits64).unwrap();
    let mut timeline = Timeline::new(program.start(Settings::default()));
    for _ in 0..200 {
        timeline.advance(SLICE, |_, _| false);
    }
    let times = timeline.times_of_checkpoints();
    assert_eq!(times.len(), MOST_CHECKPOINTS);
    for goal in [199 * SLICE + 5, 190 * SLICE, 100 * SLICE, 20 * SLICE] {
        let replayed = goal - times.iter().rfind(|&&time| time <= goal).unwrap();
        assert!(
            replayed <= SLICE + (timeline.now() - goal) / 4,
            "{goal}: {replayed}"
        );
    }
}
