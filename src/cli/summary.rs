//! The report for people: a table of the supervisors, and the grounds of their guarantees.

use super::terminal::Stream;
use crate::advice::{enumerate, event_list};
use crate::automata::Size;
use crate::diagnostics::{excerpt, printable};
use crate::model::Model;
use crate::outcome::{Assessment, Outcome, Solved, Verification, wording};

/// With more supervisors or files than this, the rest are only counted.
const MOST_SHOWN: usize = 12;

const HEADINGS: [&str; 8] = [
    "supervisor",
    "high events",
    "abstraction",
    "size",
    "controller",
    "MOC",
    "nonblocking",
    "max. permissive",
];

pub fn render(model: &Model, outcome: &Outcome, files: &[Vec<String>]) -> String {
    let supervisors = &outcome.supervisors;
    if supervisors.is_empty() {
        return String::new();
    }
    let shown = &supervisors[..supervisors.len().min(MOST_SHOWN)];
    let mut rows: Vec<Vec<String>> = shown.iter().map(row).collect();
    if supervisors.len() > shown.len() {
        rows.push(vec![format!("… {} more", supervisors.len() - shown.len())]);
    }
    let mut notes: Vec<String> = if supervisors.len() > shown.len() {
        let coordinators =
            supervisors.iter().filter(|supervisor| supervisor.is_coordinator()).count();
        let count = supervisors.len() - coordinators;
        vec![format!(
            "{count} supervisors and {coordinators} coordinators; `--format json` lists them all"
        )]
    } else {
        shown.iter().flat_map(|supervisor| details(model, supervisor)).collect()
    };
    if let Some(together) = outcome.guarantees().filter(|_| outcome.has_joint_guarantees()) {
        let verdicts = together.each_ref().map(Assessment::word);
        rows.push(
            ["together", "", "", "", "", ""]
                .into_iter()
                .chain(verdicts)
                .map(String::from)
                .collect(),
        );
        notes.push(format!("together: {}", grounds(&together)));
        if let Some(run) = together[1].witness.first() {
            let names: Vec<_> = run.iter().map(|&event| model.event(event).label()).collect();
            notes.push(format!(
                "together: one supervisor for all specs would allow `{}`",
                names.join(" ")
            ));
        }
    }
    notes.extend(outcome.verification.iter().flat_map(properties));
    notes.extend(Some(outcome.second_opinion().ground).filter(|it| !it.is_empty()));
    notes.extend(written(files));
    let notes: String = notes.iter().map(|note| format!("{}\n", printable(note))).collect();
    format!("{}\n{notes}", table(&rows))
}

fn row(supervisor: &Solved) -> Vec<String> {
    let size = |size: Option<Size>| size.map_or("-".into(), |size| size.to_string());
    let (high, all) = (supervisor.high().len(), supervisor.problem().events.len());
    let (result, [moc, ..]) = (supervisor.result(), supervisor.conditions());
    let [moc, nonblocking, optimal] = match supervisor.guarantees() {
        None => [moc.word(), "unknown", "unknown"],
        Some(_) if supervisor.existing().is_none() => ["-"; 3],
        Some([nonblocking, optimal]) => [moc.word(), nonblocking.word(), optimal.word()],
    };
    vec![
        printable(&excerpt(supervisor.title())).into_owned(),
        if supervisor.is_coordinator() { high.to_string() } else { format!("{high} of {all}") },
        size(result.and_then(|it| it.plant_size)),
        result.map_or("-".into(), |it| wording::size(&it.supervisor, |size| size.to_string())),
        size(supervisor.controller.as_ref().map(|it| it.automaton.size())),
        if supervisor.is_coordinator() { "-" } else { moc }.into(),
        nonblocking.into(),
        optimal.into(),
    ]
}

fn table(rows: &[Vec<String>]) -> String {
    let width = |text: &str| text.chars().count();
    let headings = HEADINGS.map(String::from).to_vec();
    let rows = || std::iter::once(&headings).chain(rows);
    let widths: Vec<usize> = (0..HEADINGS.len())
        .map(|at| rows().filter_map(|row| row.get(at)).map(|cell| width(cell)).max().unwrap_or(0))
        .collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  "));
        cells.collect::<String>().trim_end().to_owned()
    };
    let bold = clap::builder::styling::Style::new().bold();
    let body: String = rows().skip(1).map(|row| line(row) + "\n").collect();
    format!("{}\n{body}", Stream::Out.paint(bold, &line(&headings)))
}

fn grounds([nonblocking, optimal]: &[Assessment; 2]) -> String {
    format!("{}; {}", nonblocking.sentence(), optimal.sentence())
}

fn details(model: &Model, supervisor: &Solved) -> Vec<String> {
    let mut lines = Vec::new();
    if supervisor.has_chosen_abstraction() {
        let written = model.written(supervisor.high());
        let starts = if written == *supervisor.high() { "" } else { ", and start events" };
        lines.push(match event_list(model, &written) {
            list if list.is_empty() => "chose only start events as high-level".into(),
            list if list.len() <= 200 => format!("chose `high {list};`{starts}"),
            list => format!("chose `high {}`", excerpt(&list)),
        });
    }
    let is_own = supervisor.existing().is_some() && !supervisor.is_coordinator();
    lines.extend(supervisor.guarantees().filter(|_| is_own).map(|it| grounds(&it)));
    if let Some(states) =
        supervisor.closed_loop_states.as_ref().filter(|_| supervisor.guards().is_some())
    {
        lines.push(format!("the closed loop has {}", wording::states(states)));
    }
    if let [oc, loc, on_specs @ ..] = &supervisor.further_conditions()[..] {
        let [moc, observer, lcc] = supervisor.conditions();
        let [observer, lcc, oc, loc] = [&observer, &lcc, oc, loc].map(Assessment::word);
        lines.push(format!(
            "MOC {} ({}), observer {observer}, LCC {lcc}, OC {oc}, LOC {loc}",
            moc.word(),
            moc.ground
        ));
        for (level, found) in ["low", "high"].into_iter().zip(on_specs.chunks(3)) {
            let [controllable, observable, normal] = [0, 1, 2].map(|at| found[at].word());
            lines.push(format!(
                "the spec on the {level} level: controllability {controllable}, observability {observable}, normality {normal}"
            ));
        }
    }
    lines.into_iter().map(|line| format!("{}: {line}", supervisor.title())).collect()
}

/// One line for each verdict that some properties have.
fn properties(verification: &Verification) -> Vec<String> {
    let line = |word: &str| {
        let all = verification.on_properties().filter(|(_, found)| found.word() == word);
        let names = enumerate(all.map(|(property, _)| property.quoted()));
        (!names.is_empty()).then(|| format!("property {names}: {word}"))
    };
    ["holds", "violated", "unknown"].into_iter().filter_map(line).collect()
}

fn written(files: &[Vec<String>]) -> Option<String> {
    let mut seen = std::collections::HashSet::new();
    let files: Vec<&str> =
        files.iter().flatten().map(String::as_str).filter(|file| seen.insert(*file)).collect();
    match files.len() {
        0 => None,
        1..=MOST_SHOWN => Some(format!("wrote {}", files.join(", "))),
        count => Some(format!("wrote {} and {} more files", files[0], count - 1)),
    }
}
