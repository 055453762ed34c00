//! The stepper against the C interpreter, where the test programs do not reach; and the profile on both.

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use luca2c::{Language, Settings, Source, Status, WordSize, compile};
use proptest::prelude::*;

use crate::support::case::all_cases;
use crate::support::{Folder, LUCAX, Ran, Run, in_parallel, seeded};

const READERS: [(&str, &str); 4] = [
    (
        "p.luc",
        "PROGRAM P; VAR i : INTEGER; VAR c : CHAR; BEGIN LOOP READ i; WRITE i; READ c; WRITE c; ENDLOOP; END.",
    ),
    (
        "p.luc",
        "PROGRAM P; VAR r : REAL; BEGIN WHILE NOT EOF DO READ r; WRITE r; WRITELN; ENDDO; END.",
    ),
    (
        "p.mlx",
        "PROGRAM p; DECLARE r : REAL BEGIN WHILE TRUE DO READ (r); WRITE (r) END END.",
    ),
    (
        "p.nqc",
        "INT MAIN() BEGIN WHILE (1) BEGIN WRITES(READ()); WRITES(\"|\"); WRITEI(ATOI(READ())); END END",
    ),
];

#[rustfmt::skip]
const PIECES: [&[u8]; 30] = [
    b"1", b"42", b"-7", b"+3", b"0", b"9223372036854775807", b"2147483648", b".", b".5", b"2.5", b"e", b"E-3", b"e308", b"-",
    b" ", b" ", b" ", b"\n", b"\n", b"\n", b"\r", b"\r\n", b"\t", b"\xC2\xA0", b"\xEF\xBB\xBF", b"\xC2", b"inf", b"x",
    "é".as_bytes(), "\u{200B}".as_bytes(),
];

fn inputs() -> impl Strategy<Value = Vec<u8>> {
    let pieces = prop::collection::vec(prop::sample::select(&PIECES[..]), 0..12);
    (pieces, 0..8).prop_map(|(pieces, encoding)| {
        let bytes = pieces.concat();
        let text = format!("\u{FEFF}{}", String::from_utf8_lossy(&bytes));
        match encoding {
            0 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            1 => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            _ => bytes,
        }
    })
}

/// Through the library, with the input given one byte at a time.
fn run_on_drops(name: &str, text: &str, word: WordSize, input: &[u8]) -> Ran {
    let source = Source::new(name, text).unwrap();
    let program = compile(&source, Language::from_path(name.as_ref()).unwrap(), word).unwrap();
    let mut stepper = program.start(Settings::default());
    let mut drops = input.chunks(1);
    let (stderr, status) = loop {
        match stepper.run(7) {
            Status::WantsInput => match drops.next() {
                Some(drop) => stepper.give_input(drop),
                None => stepper.end_input(),
            },
            Status::Fault(fault) => break (format!("{fault}\n"), 1),
            Status::Done(status) => break (String::new(), status.into()),
            _ => {}
        }
    };
    let stdout = String::from_utf8_lossy(&stepper.take_output()).into_owned();
    Ran {
        stdout,
        stderr,
        status,
    }
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn input_is_read_as_in_c_however_it_arrives(reader in 0..READERS.len(), is_narrow: bool, input in inputs()) {
        let (name, text) = READERS[reader];
        let (bits, word) = if is_narrow { ("32", WordSize::Bits32) } else { ("64", WordSize::Bits64) };
        let in_c = Folder::with(name, text).command(LUCAX, &[name, "-w", "--word-size", bits]).fed(&input);
        prop_assert_eq!(run_on_drops(name, text, word, &input), in_c);
    }
}

/// The stepper counts each instruction, and the C interpreter works most counts out from a few.
#[test]
fn both_interpreters_give_one_profile_wherever_a_run_ends() {
    in_parallel(all_cases().iter().filter(|case| !case.is_long()), |case| {
        let folder = case.folder();
        for limit in [&[][..], &["--max-steps", "37"], &["--max-steps", "1001"]] {
            let profile = |engine: &[&str]| {
                let mut command = folder.command(LUCAX, &["-w", "--profile", &case.name]);
                command.args(limit).args(engine).fed(&case.input)
            };
            pretty_assertions::assert_eq!(
                profile(&[]),
                profile(&["--stepper"]),
                "{} {limit:?}",
                case.name
            );
        }
    });
}

#[test]
fn a_profile_counts_what_a_trace_shows() {
    let folder = Folder::with(
        "p.luc",
        "PROGRAM P;\nPROCEDURE Down(n : INTEGER); BEGIN WRITE 6 / n;\nDown(n - 1); END;\nBEGIN Down(3); END.",
    );
    let trace = folder.run(LUCAX, &["p.luc", "--trace"]).stderr;
    let traced = trace.lines().filter(|line| line.ends_with(']')).count();
    let profile = folder.run(LUCAX, &["p.luc", "--profile"]);
    profile.fails(1, &format!("Profile: {traced} LVM instructions"));
    profile.fails(1, "   4  Down\n");
    assert_eq!(profile.stdout, "236");
}

#[test]
fn the_stepper_obeys_the_settings_and_reports_a_failed_write() {
    let folder = Folder::with(
        "p.luc",
        "PROGRAM P; TYPE L = REF N; TYPE N = RECORD [next : L]; VAR a : L; VAR b : L;
        BEGIN LOOP b := NEW L; b^.next := a; a := b; WRITE 1; ENDLOOP; END.",
    );
    let with =
        |setting: &str| folder.shell(&format!("{setting} lucax --stepper p.luc > /dev/null"));
    with("LUCA_HEAP=64kB").fails(1, "ERROR: Out of memory.\n  in $MAIN at p.luc:2");
    with("LUCA_HEAP=1K LUCA_GC_STATS=1").fails(1, "; 96 bytes of objects");
    with("LUCA_STACK=lots").fails(
        1,
        "LUCA_STACK must be a size such as 64M or 2G, not \"lots\".",
    );
    folder
        .shell("lucax --stepper p.luc > /dev/full")
        .fails(1, "Can't write the output: No space left");
    let piped =
        folder.shell("lucax --trace p.luc 2>&1 | head -n 1 > /dev/null; echo ${PIPESTATUS[0]}");
    assert_eq!(piped.ok(), "141\n");
}

/// Sends the signal once the program has written its first line, and gives the rest of what it does.
fn signalled(folder: &Folder, options: &[&str], signal: &str) -> Ran {
    // Tests that a shell has started in the background would pass on that Ctrl-C is to be ignored.
    let mut child = Command::new("env")
        .args(["--default-signal=INT", LUCAX])
        .arg(folder.path("p.luc"))
        .args(options)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut first_line = [0; 3];
    child
        .stdout
        .as_mut()
        .unwrap()
        .read_exact(&mut first_line)
        .unwrap();
    input.write_all(b"1\n").unwrap();
    folder.shell(&format!("kill -{signal} {}", child.id())).ok();
    let output = child.wait_with_output().unwrap();
    Ran {
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
        status: -output.status.signal().unwrap(),
    }
}

#[test]
fn a_signal_ends_a_run_with_its_profile_and_all_of_its_output() {
    // The program may be computing, waiting for input, or writing.
    for rest in ["LOOP ENDLOOP;", "READ n;", "LOOP\nWRITE 'x';\nENDLOOP;"] {
        let text =
            format!("PROGRAM P; VAR n : INTEGER; BEGIN WRITE \"go\"; WRITELN; READ n; {rest} END.");
        let folder = Folder::with("p.luc", text);
        for (signal, number) in [("INT", 2), ("TERM", 15)] {
            for options in [&["--profile"][..], &["--profile", "--stepper"]] {
                let ran = signalled(&folder, options, signal);
                assert!(
                    ran.status == -number && ran.stderr.starts_with("Profile: "),
                    "{}",
                    ran.stderr
                );
                // Each `x` takes two instructions, and the run may have ended within the last WRITE.
                let row = ran.stderr.lines().find(|line| line.contains("p.luc:2"));
                let count = row.map_or(0, |row| {
                    row.split_whitespace().next().unwrap().parse().unwrap()
                });
                assert!(
                    ran.stdout.len().abs_diff(count / 2) <= 1,
                    "{}: {}",
                    ran.stdout.len(),
                    ran.stderr
                );
            }
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_stepper_counts_its_own_bytes_against_the_heap_limit() {
    use std::io::{BufRead, BufReader};

    let text = "PROGRAM P; TYPE Link = REF Node; TYPE Node = RECORD [next : Link]; VAR first : Link; VAR new : Link;
        BEGIN LOOP new := NEW Link; new^.next := first; first := new; ENDLOOP; END.";
    let folder = Folder::with("p.luc", text);
    // The debugger stays after the fault, so that the system can be asked about it.
    let mut child = Command::new(LUCAX)
        .args([folder.path("p.luc"), "--debug".into()])
        .env("LUCA_HEAP", "32M")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let commands = child.stdin.as_mut().unwrap();
    commands.write_all(b"continue\n").unwrap();
    let mut replies = BufReader::new(child.stdout.take().unwrap()).lines();
    assert!(replies.any(|line| line.unwrap() == "ERROR: Out of memory."));
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    assert!(child.wait().unwrap().success());
    let (_, rest) = status.split_once("VmHWM:").unwrap();
    let peak_in_kib: u64 = rest.split_whitespace().next().unwrap().parse().unwrap();
    assert!(peak_in_kib < 80 << 10, "{peak_in_kib}");
}
