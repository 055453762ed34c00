//! A program that is made ready to be given to a submission.

use luca2c::{Language, Source, WordSize};

use crate::marks::{MarkedLine, Marks};
use crate::shared::{Failure, Outcome, Reporting};
use crate::text;

/// What the rounds of garbage are multiplied by, in each trial. The last makes more than a submission may keep.
const TIMES_THE_GARBAGE: [u64; 3] = [1, 8, 64];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Interpreter,
    Compiler,
}

/// A test as it is written.
pub struct Program {
    pub set: String,
    /// As `luca-grade show` takes it; or the path, for a grader's own program.
    pub name: String,
    pub language: Language,
    pub text: String,
}

pub struct Test {
    pub program: Program,
    pub marks: Marks,
    pub task: Task,
}

/// What the submission is given, and has to do with it.
pub enum Task {
    Interpret {
        lvm: String,
    },
    /// The same, in bounded memory.
    Collect {
        trials: Vec<Trial>,
    },
    Compile {
        source: String,
    },
    /// `mended` lacks the wrong line. It must be accepted, or to refuse every program would earn the mark.
    Refuse {
        source: String,
        mended: Option<String>,
    },
}

/// A test of the collector, with some number of `times` its usual garbage.
pub struct Trial {
    pub times: u64,
    pub lvm: String,
}

impl Test {
    /// Gives `None` if the program is not for this role.
    pub fn new(program: Program, role: Role, reporting: &Reporting) -> Outcome<Option<Self>> {
        let name = &program.name;
        let marks = Marks::read(&program.text).map_err(|(line, error)| {
            Failure::new(format_args!("{name}:{line}: {}", text::harmless(&error)))
        })?;
        if !marks.expect_anything() {
            return Err(
                Failure::new(format_args!("`{name}` does not say what it must do"))
                    .help("give each line that it prints in a comment, as in `$ @out 42`"),
            );
        }
        let is_for_others = match role {
            Role::Interpreter => marks.refused_line.is_some(),
            Role::Compiler => program.language != Language::Luca,
        };
        if is_for_others || marks.only_for.is_some_and(|only| only != role) {
            return Ok(None);
        }
        let task = match role {
            Role::Interpreter => program.task_of_an_interpreter(&marks, reporting)?,
            Role::Compiler => program.task_of_a_compiler(&marks),
        };
        Ok(Some(Self {
            program,
            marks,
            task,
        }))
    }
}

impl Program {
    /// The LVM of this program, or of a variant of its text. It has no comments, since the handouts' LVM has none.
    pub fn to_lvm(&self, text: &str, reporting: &Reporting) -> Outcome<String> {
        let source = Source::new(&self.name, text)
            .map_err(|error| Failure::new(format_args!("cannot read `{}`: {error}", self.name)))?;
        let compiled = luca2c::compile(&source, self.language, WordSize::default());
        let remedy = |found| format!("its extension should be that of {found}");
        let program = compiled.map_err(|errors| reporting.refusal(&source, errors, remedy))?;
        Ok(program.to_lvm())
    }

    fn task_of_an_interpreter(&self, marks: &Marks, reporting: &Reporting) -> Outcome<Task> {
        let Some(index) = marks.rounds_line else {
            let lvm = self.to_lvm(&self.text, reporting)?;
            return Ok(Task::Interpret { lvm });
        };
        let line = self.text.lines().nth(index).and_then(MarkedLine::of);
        let Some((before, rounds, after)) = line.and_then(|line| last_number(line.code)) else {
            let (name, line) = (&self.name, index + 1);
            return Err(Failure::new(format_args!(
                "{name}:{line}: `@rounds` needs a number in the code before it"
            )));
        };
        let mut trials = Vec::new();
        for times in TIMES_THE_GARBAGE {
            let line = format!("{before}{}{after}", rounds.saturating_mul(times));
            let lvm = self.to_lvm(&with_line(&self.text, index, &line), reporting)?;
            trials.push(Trial { times, lvm });
        }
        Ok(Task::Collect { trials })
    }

    fn task_of_a_compiler(&self, marks: &Marks) -> Task {
        let source = without_heading_and_marks(&self.text);
        match marks.refused_line {
            None => Task::Compile { source },
            Some(index) => Task::Refuse {
                mended: Some(with_line(&source, index, "")).filter(|text| is_correct_luca(text)),
                source,
            },
        }
    }
}

pub fn is_correct_luca(text: &str) -> bool {
    let is_accepted =
        |source| luca2c::compile(&source, Language::Luca, WordSize::default()).is_ok();
    Source::new("", text).is_ok_and(is_accepted)
}

/// A compiler is not shown the answers, and need not know about comments until a test is about them. Every line keeps
/// its number.
fn without_heading_and_marks(text: &str) -> String {
    let heading = text
        .lines()
        .take_while(|line| line.starts_with('$'))
        .count();
    let mut source = "\n".repeat(heading);
    for line in text.lines().skip(heading) {
        source += MarkedLine::of(line).map_or(line, |marked| marked.code.trim_end());
        source += "\n";
    }
    source
}

fn with_line(text: &str, index: usize, replacement: &str) -> String {
    let lines = text.lines().enumerate();
    let lines = lines.map(|(at, line)| if at == index { replacement } else { line });
    lines.flat_map(|line| [line, "\n"]).collect()
}

/// It comes with the code on each side of it.
fn last_number(code: &str) -> Option<(&str, u64, &str)> {
    let is_digit = |character: char| character.is_ascii_digit();
    let (start, after) = code.split_at(code.rfind(is_digit)? + 1);
    let before = start.trim_end_matches(is_digit);
    Some((before, start[before.len()..].parse().ok()?, after))
}
