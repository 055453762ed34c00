//! `--emit ir --explain STAGE`: the IR before and after one pass, or with what one analysis finds beside it.

use std::collections::HashSet;

use super::analysis::Analyses;
use super::analysis::aliases::{Aliases, AliasesIn};
use super::analysis::liveness::{Liveness, Locals, possible_roots};
use super::analysis::ranges::{Atom, Facts, Interval, Sum};
use super::expr::Place;
use super::model::{Procedure, Program};
use super::pipeline::{Pipeline, passes};
use super::print::{Anchor, Annotations, Printer, print, print_with};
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
        user: "formals",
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

/// The names of the passes in their order, and of the analyses.
pub fn stages() -> Vec<&'static str> {
    let mut names: Vec<_> = passes().map(|pass| pass.name).collect();
    names.extend(ANALYSES.map(|analysis| analysis.name));
    let mut seen = HashSet::new();
    names.retain(|&name| seen.insert(name));
    names
}

/// A pass that runs twice is shown the first time. `None` if there is no such stage.
pub fn explain(verified: &typed::Program, stage: &str, options: &Options) -> Option<String> {
    let analysis = ANALYSES.iter().find(|analysis| analysis.name == stage);
    let stop = analysis.map_or(stage, |analysis| analysis.user);
    passes().find(|pass| pass.name == stop)?;
    let mut pipeline = Pipeline::start(verified, options).run_up_to(Some(stop));
    if let Some(analysis) = analysis {
        return Some((analysis.show)(&pipeline.program));
    }
    let before = print(&pipeline.program);
    pipeline.run_next_pass();
    let after = print(&pipeline.program);
    Some(format!(
        "; before {stage}\n\n{before}\n; after {stage}\n\n{after}"
    ))
}

fn add_list(annotations: &mut Annotations, anchor: Anchor, heading: &str, items: &[String]) {
    if !items.is_empty() {
        annotations.insert(anchor, format!("{heading}{}", items.join(", ")));
    }
}

fn show_aliases(program: &Program) -> String {
    let aliases = Aliases::new(program);
    print_with(program, |id, printer| {
        alias_annotations(
            program,
            &program.procedures[id],
            aliases.within(id),
            printer,
        )
    })
}

/// For each statement, the other places in its procedure that it may change.
fn alias_annotations(
    program: &Program,
    procedure: &Procedure,
    aliases: AliasesIn<'_>,
    printer: &Printer<'_>,
) -> Annotations {
    const MOST_PLACES: usize = 40;
    let mut places: Vec<&Place> = Vec::new();
    procedure.visit_places(|place, _| {
        if places.len() < MOST_PLACES && !places.contains(&place) {
            places.push(place);
        }
    });
    let mut annotations = Annotations::new();
    let addresses = procedure
        .formals()
        .filter(|&formal| program.types.is_address(procedure.variables[formal].ty));
    let exclusive: Vec<_> = addresses
        .filter(|&formal| aliases.is_exclusive(formal))
        .map(|formal| printer.local(formal).to_owned())
        .collect();
    add_list(&mut annotations, Anchor::Heading, "exclusive: ", &exclusive);
    for (id, block) in procedure.blocks.with_ids() {
        for (position, statement) in block.statements.iter().enumerate() {
            let others = places
                .iter()
                .filter(|&&place| Some(place) != statement.target());
            let changed: Vec<_> = others
                .filter(|place| aliases.may_change(statement, place))
                .map(|place| printer.place(place))
                .collect();
            add_list(
                &mut annotations,
                Anchor::Statement(id, position),
                "may change ",
                &changed,
            );
        }
    }
    annotations
}

fn show_ranges(program: &Program) -> String {
    let analyses = Analyses::default();
    let ranges = analyses.ranges(program);
    print_with(program, |id, printer| {
        let Some(flow) = ranges.within(id) else {
            return Annotations::from([(Anchor::Heading, "never called".to_owned())]);
        };
        let mut annotations = Annotations::new();
        let blocks = program.procedures[id].blocks.ids();
        for block in blocks.clone() {
            let facts = match flow.at_entry(block) {
                Some(facts) => describe_facts(&facts, printer, program.word),
                None => vec!["never reached".to_owned()],
            };
            add_list(&mut annotations, Anchor::Block(block), "", &facts);
        }
        flow.visit(blocks, |at, statement, facts| {
            if facts.proves(statement) {
                annotations.insert(Anchor::Statement(at.block, at.index), "passes".to_owned());
            }
        });
        annotations
    })
}

fn describe_facts(facts: &Facts<'_>, printer: &Printer<'_>, word: WordSize) -> Vec<String> {
    let describe = |(sum, interval)| describe_fact(&sum, interval, printer, word);
    facts.list().into_iter().map(describe).collect()
}

pub fn describe_fact(
    bounded: &Sum<'_>,
    interval: Interval,
    printer: &Printer<'_>,
    word: WordSize,
) -> String {
    let mut sum = String::new();
    for term in &bounded.terms {
        let atoms = Vec::from_iter(term.atoms().map(|atom| describe_atom(atom, printer)));
        sum += &describe_term(term.factor, &atoms.join(" * "), sum.is_empty());
    }
    // A bound as far out as a word's says nothing to a reader.
    let all = Interval::word(word);
    match (interval.low > all.low, interval.high < all.high) {
        _ if interval.low == interval.high => format!("{sum} = {}", interval.low),
        (true, false) => format!("{sum} >= {}", interval.low),
        (false, true) => format!("{sum} <= {}", interval.high),
        _ => format!("{sum} in {}..{}", interval.low, interval.high),
    }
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
        let liveness = Liveness::new(procedure, aliases.within(id), tracked);
        let names = |live: &Locals| {
            live.iter()
                .map(|&local| printer.local(local).to_owned())
                .collect::<Vec<_>>()
        };
        let mut annotations = Annotations::new();
        for (id, block) in procedure.blocks.with_ids() {
            let mut live = liveness.before_exit(id);
            for (position, statement) in block.statements.iter().enumerate().rev() {
                add_list(
                    &mut annotations,
                    Anchor::Statement(id, position),
                    "then live: ",
                    &names(&live),
                );
                liveness.uses(statement).step_over(&mut live);
            }
            add_list(&mut annotations, Anchor::Block(id), "live: ", &names(&live));
        }
        annotations
    })
}
