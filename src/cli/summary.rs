//! The report for people: a table of the supervisors, and the grounds of their guarantees.

use std::sync::Arc;

use super::terminal::Stream;
use crate::automata::Size;
use crate::compiler::wording::{self, method, nonblocking_ground, optimality_ground, verdict};
use crate::compiler::{Analysis, Rechecked, Supervisor, Verification, enumerate, event_list};
use crate::control::{Form, HighLevel, Nonblocking, Optimality, SpecProperties, Together, Verdict};
use crate::diagnostics::{excerpt, printable};
use crate::model::Model;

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

pub fn render(model: &Model, analysis: &Analysis, files: &[Vec<String>]) -> String {
    let supervisors = &analysis.supervisors;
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
            supervisors.iter().filter(|supervisor| supervisor.is_coordinator).count();
        let count = supervisors.len() - coordinators;
        vec![format!(
            "{count} supervisors and {coordinators} coordinators; `--format json` lists them all"
        )]
    } else {
        shown.iter().flat_map(|supervisor| details(model, supervisor)).collect()
    };
    let is_news = |together: &&Arc<Together>| {
        supervisors.len() > 1
            || !(together.nonblocking.holds() && together.optimal.holds())
                && supervisors[0].outcome().is_some_and(|only| Together::alone(only) != ***together)
    };
    if let Some(together) = analysis.together.as_ref().filter(is_news) {
        let verdicts = [verdict(&together.nonblocking), verdict(&together.optimal)];
        rows.push(
            ["together", "", "", "", "", ""]
                .into_iter()
                .chain(verdicts)
                .map(String::from)
                .collect(),
        );
        notes.push(format!("together: {}", grounds(&together.nonblocking, &together.optimal)));
        if let Some(run) = together.optimal.witness() {
            let names: Vec<_> = run.iter().map(|&event| model.event(event).label()).collect();
            notes.push(format!(
                "together: one supervisor for all specs would allow `{}`",
                names.join(" ")
            ));
        }
    }
    notes.extend(analysis.verification.iter().flat_map(properties));
    notes.extend(analysis.rechecked.and_then(second_opinion).map(String::from));
    notes.extend(written(files));
    let notes: String = notes.iter().map(|note| format!("{}\n", printable(note))).collect();
    format!("{}\n{notes}", table(&rows))
}

fn row(supervisor: &Supervisor) -> Vec<String> {
    let outcome = supervisor.outcome();
    let size = |size: Option<Size>| size.map_or("-".into(), |size| size.to_string());
    let (high, all) = (supervisor.solution.high.len(), supervisor.statement.events.len());
    let moc = verdict(&supervisor.solution.conditions.moc);
    let [moc, nonblocking, optimal] = match outcome {
        None => [moc, "unknown", "unknown"],
        Some(outcome) if outcome.supervisor.is_empty() => ["-"; 3],
        Some(outcome) => [moc, verdict(&outcome.nonblocking), verdict(&outcome.optimal)],
    };
    vec![
        printable(&excerpt(supervisor.title())).into_owned(),
        if supervisor.is_coordinator { high.to_string() } else { format!("{high} of {all}") },
        size(outcome.and_then(|outcome| outcome.plant_size)),
        outcome.map_or("-".into(), |outcome| supervisor_size(&outcome.supervisor)),
        size(supervisor.controller_size()),
        if supervisor.is_coordinator { "-" } else { moc }.into(),
        nonblocking.into(),
        optimal.into(),
    ]
}

fn supervisor_size(supervisor: &Form) -> String {
    match supervisor {
        Form::Automaton(automaton) => automaton.size().to_string(),
        Form::Guards(guards) => wording::guards(guards),
    }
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

fn grounds(nonblocking: &Nonblocking, optimal: &Optimality) -> String {
    fn one<W, P, D>(found: &Verdict<W, P, D>, property: &str, ground: &str) -> String {
        match found {
            Verdict::Holds(_) => format!("{property} {ground}"),
            Verdict::Violated(_) => format!("not {property}: {ground}"),
            Verdict::Unknown(_) => format!("not known to be {property}: {ground}"),
        }
    }
    let first = one(nonblocking, "nonblocking", nonblocking_ground(nonblocking));
    format!("{first}; {}", one(optimal, "maximally permissive", optimality_ground(optimal)))
}

fn details(model: &Model, supervisor: &Supervisor) -> Vec<String> {
    let Supervisor { statement, solution, further, .. } = supervisor;
    let mut lines = Vec::new();
    if statement.high == HighLevel::Auto
        && solution.high != statement.events
        && !solution.high.is_empty()
        && supervisor.outcome().is_none_or(|it| !it.supervisor.is_empty())
    {
        let written = solution.high.difference(&model.system.start_events());
        let starts = if written == solution.high { "" } else { ", and start events" };
        lines.push(match event_list(model, &written) {
            list if list.is_empty() => "chose only start events as high-level".into(),
            list if list.len() <= 200 => format!("chose `high {list};`{starts}"),
            list => format!("chose `high {}`", excerpt(&list)),
        });
    }
    if let Some(outcome) =
        supervisor.outcome().filter(|it| !it.supervisor.is_empty() && !supervisor.is_coordinator)
    {
        lines.push(grounds(&outcome.nonblocking, &outcome.optimal));
    }
    if let Some(states) =
        supervisor.closed_loop_states.as_ref().filter(|_| supervisor.guards().is_some())
    {
        lines.push(format!("the closed loop has {}", wording::states(states)));
    }
    if let Some(further) = further {
        let found = &solution.conditions;
        lines.push(format!(
            "MOC {} ({}), observer {}, LCC {}, OC {}, LOC {}",
            verdict(&found.moc),
            method(&found.moc),
            verdict(&found.observer),
            verdict(&found.lcc),
            verdict(&further.oc),
            verdict(&further.loc),
        ));
        for (level, properties) in [("low", &further.low_level), ("high", &further.high_level)] {
            let SpecProperties { controllable, observable, normal } = properties;
            let [controllable, observable, normal] =
                [controllable, observable, normal].map(verdict);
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
        let all = verification.on_properties().filter(|(_, found)| found.overall().word() == word);
        let names = enumerate(all.map(|(property, _)| property.quoted()));
        (!names.is_empty()).then(|| format!("property {names}: {word}"))
    };
    ["holds", "violated", "unknown"].into_iter().filter_map(line).collect()
}

fn second_opinion(rechecked: Rechecked) -> Option<&'static str> {
    match rechecked {
        Rechecked::Confirmed => Some("a second check confirms the result"),
        Rechecked::Unfinished => {
            Some("a second check was cut short; `--recheck always` gives it more time")
        }
        Rechecked::Refuted | Rechecked::Skipped => None,
    }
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
