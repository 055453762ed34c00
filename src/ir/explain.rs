//! `--emit ir --explain STAGE`: the IR before and after one pass, or with what one analysis finds beside it.

use super::analysis::aliases::{Aliases, AliasesIn};
use super::analysis::liveness::{Liveness, Locals, possible_roots};
use super::analysis::ranges::{Atom, Facts, Interval, Ranges};
use super::expr::Place;
use super::model::{Procedure, Program};
use super::pipeline::{build_up_to, passes};
use super::print::{Anchor, Printer, Remarks, print, print_with};
use super::walk::Walk;
use crate::lvm::layout::Layout;
use crate::lvm::typed;
use crate::machine::WordSize;
use crate::options::Options;

struct Analysis {
    name: &'static str,
    /// It is shown on the IR that this pass gets.
    user: &'static str,
    show: fn(&Program) -> String,
}

const ANALYSES: [Analysis; 3] = [
    Analysis {
        name: "aliases",
        user: "results",
        show: show_aliases,
    },
    Analysis {
        name: "ranges",
        user: "prune",
        show: show_ranges,
    },
    Analysis {
        name: "liveness",
        user: "roots",
        show: show_liveness,
    },
];

/// The names of the passes in their order, and then of the analyses.
pub fn stages() -> Vec<&'static str> {
    let mut names = Vec::new();
    for name in passes()
        .map(|pass| pass.name)
        .chain(ANALYSES.map(|analysis| analysis.name))
    {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

/// A pass that runs twice is shown the first time. `None` if there is no such stage.
pub fn explain(verified: &typed::Program, stage: &str) -> Option<String> {
    let analysis = ANALYSES.iter().find(|analysis| analysis.name == stage);
    let stop = analysis.map_or(stage, |analysis| analysis.user);
    let pass = passes().find(|pass| pass.name == stop)?;
    let mut program = build_up_to(verified, &Options::default(), stop);
    if let Some(analysis) = analysis {
        return Some((analysis.show)(&program));
    }
    let before = print(&program);
    pass.apply(&mut program);
    Some(format!(
        "; before {stage}\n\n{before}\n; after {stage}\n\n{}",
        print(&program)
    ))
}

fn add_list(remarks: &mut Remarks, anchor: Anchor, heading: &str, items: &[String]) {
    if !items.is_empty() {
        remarks.insert(anchor, format!("{heading}{}", items.join(", ")));
    }
}

fn show_aliases(program: &Program) -> String {
    let aliases = Aliases::new(program);
    print_with(program, |id, printer| {
        alias_remarks(
            program,
            &program.procedures[id],
            aliases.within(id),
            printer,
        )
    })
}

/// For each statement, the other places in its procedure that it may change.
fn alias_remarks(
    program: &Program,
    procedure: &Procedure,
    aliases: AliasesIn<'_>,
    printer: &Printer<'_>,
) -> Remarks {
    const MOST_PLACES: usize = 40;
    let mut places: Vec<&Place> = Vec::new();
    procedure.visit_places(|place, _| {
        if places.len() < MOST_PLACES && !places.contains(&place) {
            places.push(place);
        }
    });
    let mut remarks = Remarks::new();
    let addresses = procedure
        .formals()
        .filter(|&formal| program.types.is_address(procedure.variables[formal].ty));
    let exclusive: Vec<_> = addresses
        .filter(|&formal| aliases.is_exclusive(formal))
        .map(|formal| printer.local(formal).to_owned())
        .collect();
    add_list(&mut remarks, Anchor::Heading, "exclusive: ", &exclusive);
    for (id, block) in procedure.blocks.iter_enumerated() {
        for (position, statement) in block.statements.iter().enumerate() {
            let others = places
                .iter()
                .filter(|&&place| Some(place) != statement.target());
            let changed: Vec<_> = others
                .filter(|place| aliases.may_change(statement, place))
                .map(|place| printer.place(place))
                .collect();
            add_list(
                &mut remarks,
                Anchor::Statement(id, position),
                "may change ",
                &changed,
            );
        }
    }
    remarks
}

fn show_ranges(program: &Program) -> String {
    let aliases = Aliases::new(program);
    let ranges = Ranges::new(program, &aliases);
    print_with(program, |id, printer| {
        let Some(flow) = ranges.within(id) else {
            return Remarks::from([(Anchor::Heading, "never called".to_owned())]);
        };
        let mut remarks = Remarks::new();
        for (id, block) in program.procedures[id].blocks.iter_enumerated() {
            let Some(mut facts) = flow.at_entry(id) else {
                remarks.insert(Anchor::Block(id), "never reached".to_owned());
                continue;
            };
            add_list(
                &mut remarks,
                Anchor::Block(id),
                "",
                &describe_facts(&facts, printer, program.word),
            );
            for (position, statement) in block.statements.iter().enumerate() {
                if facts.is_possible()
                    && statement
                        .as_check()
                        .is_some_and(|check| facts.passes(check))
                {
                    remarks.insert(Anchor::Statement(id, position), "passes".to_owned());
                }
                facts.step(statement);
            }
        }
        remarks
    })
}

fn describe_facts(facts: &Facts<'_>, printer: &Printer<'_>, word: WordSize) -> Vec<String> {
    let describe = |(terms, interval): (Vec<_>, Interval)| {
        let mut sum = String::new();
        for (factor, atom) in terms {
            sum += &describe_term(factor, &describe_atom(atom, printer), sum.is_empty());
        }
        // A bound as far out as a word's says nothing to a reader.
        let all = Interval::word(word);
        match (interval.low > all.low, interval.high < all.high) {
            _ if interval.low == interval.high => format!("{sum} = {}", interval.low),
            (true, false) => format!("{sum} >= {}", interval.low),
            (false, true) => format!("{sum} <= {}", interval.high),
            _ => format!("{sum} in {}..{}", interval.low, interval.high),
        }
    };
    facts.list().into_iter().map(describe).collect()
}

fn describe_term(factor: i128, atom: &str, is_first: bool) -> String {
    let sign = match (factor < 0, is_first) {
        (false, true) => "",
        (true, true) => "-",
        (false, false) => " + ",
        (true, false) => " - ",
    };
    match factor.abs() {
        1 => format!("{sign}{atom}"),
        size => format!("{sign}{size} * {atom}"),
    }
}

fn describe_atom(atom: Atom<'_>, printer: &Printer<'_>) -> String {
    match atom {
        Atom::Local(local) => printer.local(local).to_owned(),
        Atom::Place(place) => printer.place(place),
        Atom::Result(expr) => printer.operand(expr),
        Atom::Length(vector) => format!("length({})", printer.expr(vector)),
        Atom::IsNotZero(number) => format!("({} != 0)", printer.expr(number)),
        Atom::Isa(object, class) => format!("({})", printer.isa(object, class)),
    }
}

fn show_liveness(program: &Program) -> String {
    let aliases = Aliases::new(program);
    let layout = Layout::new(&program.types, program.word);
    print_with(program, |id, printer| {
        let procedure = &program.procedures[id];
        let tracked = possible_roots(procedure, aliases.within(id), &program.types, &layout);
        let liveness = Liveness::new(procedure, aliases.within(id), &tracked);
        let names = |live: &Locals| {
            live.iter()
                .map(|&local| printer.local(local).to_owned())
                .collect::<Vec<_>>()
        };
        let mut remarks = Remarks::new();
        for (id, block) in procedure.blocks.iter_enumerated() {
            let mut live = liveness.before_exit(id);
            for (position, statement) in block.statements.iter().enumerate().rev() {
                add_list(
                    &mut remarks,
                    Anchor::Statement(id, position),
                    "then live: ",
                    &names(&live),
                );
                liveness.uses(statement).step_over(&mut live);
            }
            add_list(&mut remarks, Anchor::Block(id), "live: ", &names(&live));
        }
        remarks
    })
}
