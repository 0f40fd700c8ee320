//! The JSON report of `check`, `build` and `verify`. `docs/cli.md` describes it; fields may only be added.

use serde_json::{Value, json};

use super::wording::{method, nonblocking_ground, optimality_ground, verdict};
use super::{Analysis, Db, Judged, Supervisor, Verification, position};
use crate::automata::{Event, Size};
use crate::control::{
    Continuation, Engine, Flaw, Form, FurtherConditions, MissingContinuation, Nonblocking,
    Optimality, SpecProperties, Verdict,
};
use crate::diagnostics::{Diagnostic, Severity, Span};
use crate::model::Model;
use crate::verify;

/// `files` lists, for each supervisor, what was written; it is empty if nothing was.
pub fn json_report(
    db: &dyn Db,
    model: &Model,
    analysis: &Analysis,
    files: &[Vec<String>],
) -> String {
    let report = Report { db, model };
    let files = files.iter().map(Vec::as_slice).chain(std::iter::repeat(&[][..]));
    let supervisors =
        analysis.supervisors.iter().zip(files).map(|(it, files)| report.supervisor(it, files));
    let diagnostics = analysis.diagnostics.iter().map(|diagnostic| report.diagnostic(diagnostic));
    let together = match &analysis.together {
        Some(together) => {
            let mut entry = guarantees(Some((&together.nonblocking, &together.optimal)));
            entry["grounds"] = report.grounds(&together.nonblocking, &together.optimal);
            entry
        }
        None => match &analysis.supervisors[..] {
            // Whatever blocks a lone supervisor's plant blocks the whole, if that is all there is.
            [only]
                if only.statement.plants.len()
                    == model.with_role(crate::model::Role::Plant).count() =>
            {
                let nonblocking = only.outcome().map(|it| &it.nonblocking).filter(|it| !it.holds());
                guarantees(nonblocking.zip(Some(&Verdict::Unknown(()))))
            }
            _ => guarantees(None),
        },
    };
    let (diagnostics, supervisors) = (array(diagnostics), array(supervisors));
    let verification = analysis.verification.iter();
    let verification =
        verification.map(|it| format!(r#","verification":{}"#, report.verification(it)));
    let recheck = analysis.rechecked.map(|it| format!(r#","recheck":"{}""#, it.name()));
    let more: String = verification.chain(recheck).collect();
    format!(
        r#"{{"version":1,"diagnostics":{diagnostics},"supervisors":{supervisors},"together":{together}{more}}}"#
    )
}

/// Entry by entry, since a tree of values takes many times the room of its text.
fn array(entries: impl Iterator<Item = Value>) -> String {
    format!("[{}]", entries.map(|entry| entry.to_string()).collect::<Vec<_>>().join(","))
}

fn guarantees(verdicts: Option<(&Nonblocking, &Optimality)>) -> Value {
    let (nonblocking, optimal) =
        verdicts.map_or(("unknown", "unknown"), |(a, b)| (verdict(a), verdict(b)));
    json!({"nonblocking": nonblocking, "maximally_permissive": optimal})
}

/// A verdict with its witness, if it has one.
fn condition<Witness, Proof, Doubt>(
    found: &Verdict<Witness, Proof, Doubt>,
    show: impl Fn(&Witness) -> Value,
) -> Value {
    let mut entry = json!({"verdict": verdict(found)});
    if let Some(witness) = found.witness() {
        entry["witness"] = show(witness);
    }
    entry
}

struct Report<'a> {
    db: &'a dyn Db,
    model: &'a Model,
}

impl Report<'_> {
    fn names(&self, events: &[Event]) -> Value {
        events.iter().map(|&event| self.model.event(event).name.as_str()).collect()
    }

    fn supervisor(&self, supervisor: &Supervisor, files: &[String]) -> Value {
        let outcome = supervisor.outcome();
        let automaton = outcome.and_then(|it| match &it.supervisor {
            Form::Automaton(automaton) => Some(automaton.size()),
            Form::Guards(_) => None,
        });
        let sizes = [
            ("high_level_plant", outcome.and_then(|it| it.plant_size)),
            ("supervisor", automaton),
            ("controller", supervisor.controller_size()),
        ];
        let size =
            |Size { states, transitions }| json!({"states": states, "transitions": transitions});
        let mut sizes: Value =
            sizes.into_iter().filter_map(|(name, known)| Some((name, size(known?)))).collect();
        if let Some(states) = &supervisor.closed_loop_states {
            sizes["closed_loop"] = json!({"states": states.to_string()});
        }
        let (statement, engine) = (&supervisor.statement, supervisor.solution.engine);
        let [plants, specs]: [Value; 2] = match &statement.explicit {
            Some(it) if engine == Engine::Explicit => {
                [&it.plants, &it.specs].map(|ids| it.parts(ids).map(|part| &*part.name).collect())
            }
            _ => [&statement.plants, &statement.specs]
                .map(|ids| ids.iter().map(|&id| &*self.model.sources[id].name).collect()),
        };
        json!({
            "name": supervisor.name(),
        "title": supervisor.title(),
            "coordinator": supervisor.is_coordinator,
            "plants": plants,
            "specs": specs,
            "engine": engine.name(),
            "form": if engine == Engine::Explicit { "automaton" } else { "guards" },
            "high": self.names(supervisor.solution.high.as_slice()),
            "observable": self.names(supervisor.observable().as_slice()),
            "conditions": self.conditions(supervisor),
            "guarantees": guarantees(outcome.map(|it| (&it.nonblocking, &it.optimal))),
            "grounds": outcome.map_or(json!({}), |it| self.grounds(&it.nonblocking, &it.optimal)),
            "sizes": sizes,
            "files": files,
        })
    }

    fn verification(&self, verification: &Verification) -> Value {
        let judged = |found: &verify::Verdict| {
            let mut entry = json!({"verdict": found.word()});
            if !found.runs().is_empty() {
                entry["witness"] = found.runs().iter().map(|run| self.names(run)).collect();
            }
            entry
        };
        let on_controllers = verification.on_controllers().into_iter();
        let mut entry: Value = on_controllers.map(|(key, found)| (key, judged(found))).collect();
        let properties = verification.on_properties().map(|(property, found)| {
            let mut entry = judged(found.overall());
            entry["name"] = property.name.as_str().into();
            entry
        });
        entry["properties"] = properties.collect();
        if let Judged::Controllers(ids) = &verification.controllers {
            entry["controllers"] = ids.iter().map(|&id| &*self.model.sources[id].name).collect();
        }
        if let Some(verify::Explored { method, states }) = &verification.verdicts.explored {
            let is_explicit = *method == verify::Method::Explicit;
            entry["engine"] = if is_explicit { "explicit" } else { "symbolic" }.into();
            entry["states"] = states.to_string().into();
        }
        entry
    }

    fn grounds(&self, nonblocking: &Nonblocking, optimal: &Optimality) -> Value {
        let mut grounds = json!({"nonblocking": nonblocking_ground(nonblocking), "maximally_permissive": optimality_ground(optimal)});
        for (name, run) in
            [("blocking_run", nonblocking.witness()), ("lost_run", optimal.witness())]
        {
            run.into_iter().for_each(|run| grounds[name] = self.names(run));
        }
        grounds
    }

    fn conditions(&self, supervisor: &Supervisor) -> Value {
        let found = &supervisor.solution.conditions;
        let unmet =
            |MissingContinuation { run, continuation }: &MissingContinuation| match continuation {
                Continuation::Event(event) => json!([self.names(run), self.names(&[*event])]),
                Continuation::Marking => json!([self.names(run), []]),
            };
        let mut entry = json!({
            "moc": condition(&found.moc, |witness| json!([self.names(&witness.run), self.names(&witness.high)])),
            "observer": condition(&found.observer, unmet),
            "lcc": condition(&found.lcc, unmet),
        });
        entry["moc"]["method"] = method(&found.moc).into();
        if let Some(FurtherConditions { oc, loc, low_level, high_level }) =
            supervisor.further.as_deref()
        {
            entry["oc"] =
                condition(oc, |strings| strings.iter().map(|it| self.names(it)).collect());
            entry["oc"]["method"] = method(oc).into();
            entry["loc"] = condition(loc, |it| {
                json!([self.names(&it.runs[0]), self.names(&it.runs[1]), self.names(&[it.event])])
            });
            for (level, properties) in [("low", low_level), ("high", high_level)] {
                let SpecProperties { controllable, observable, normal } = properties;
                let runs = |flaw: &Flaw| {
                    std::iter::once(&flaw.run).chain(&flaw.alike).map(|it| self.names(it)).collect()
                };
                for (name, found) in
                    [("controllable", controllable), ("observable", observable), ("normal", normal)]
                {
                    entry[format!("spec_{name}_{level}")] = condition(found, runs);
                }
            }
        }
        entry
    }

    fn place(&self, span: Span) -> Value {
        let (line, column) = position(self.db, span);
        let (end_line, end_column) = position(self.db, Span { start: span.end, ..span });
        let file = span.file.name(self.db).to_string_lossy();
        json!({"file": file, "line": line, "column": column, "end_line": end_line, "end_column": end_column})
    }

    fn diagnostic(&self, diagnostic: &Diagnostic) -> Value {
        let placed = |span, name: &str, text: &str| {
            let mut entry = self.place(span);
            entry[name] = text.into();
            entry
        };
        let labels = std::iter::once(&diagnostic.primary).chain(&diagnostic.secondary);
        let labels = labels.filter(|label| !label.message.is_empty());
        let fixes = diagnostic.fixes.iter().map(|fix| {
            let edits = fix.edits.iter().map(|edit| placed(edit.span, "text", &edit.text));
            let (edits, choice) = (edits.collect::<Value>(), diagnostic.only_fix().is_none());
            json!({"title": fix.title, "edits": edits, "choice": choice})
        });
        let mut entry = placed(diagnostic.primary.span, "message", &diagnostic.message);
        entry["code"] = diagnostic.code.name.into();
        entry["severity"] = match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        }
        .into();
        entry["labels"] =
            labels.map(|label| placed(label.span, "message", &label.message)).collect();
        entry["notes"] = diagnostic.notes.as_slice().into();
        entry["fixes"] = fixes.collect();
        if let Some(witness) = &diagnostic.witness {
            entry["witness"] = witness.events.as_slice().into();
        }
        entry
    }
}
