//! The JSON report of `check`, `build` and `verify`. `docs/cli.md` describes it; fields may only be added.

use serde_json::{Value, json};

use super::{Assessment, Judged, Outcome, Solved, Verdict, Verification};
use crate::automata::{Event, Size};
use crate::control::{Engine, SupervisorSize};
use crate::database::{Db, position};
use crate::diagnostics::{Diagnostic, Severity, Span};
use crate::model::{Model, Role};
use crate::verify::{Explored, Method};

/// `files` lists, for each supervisor, what was written; it is empty if nothing was.
pub fn json_report(db: &dyn Db, model: &Model, outcome: &Outcome, files: &[Vec<String>]) -> String {
    let report = Report { db, model };
    let files = files.iter().map(Vec::as_slice).chain(std::iter::repeat(&[][..]));
    let supervisors =
        outcome.supervisors.iter().zip(files).map(|(it, files)| report.supervisor(it, files));
    let diagnostics = outcome.diagnostics.iter().map(|diagnostic| report.diagnostic(diagnostic));
    let mut together = guarantees(outcome.guarantees().as_ref());
    if let Some(found) = outcome.guarantees() {
        together["grounds"] = report.grounds(&found);
    } else if let [only] = &outcome.supervisors[..]
        && only.problem().plants.len() == model.with_role(Role::Plant).count()
        && only
            .guarantees()
            .is_some_and(|[nonblocking, _]| nonblocking.verdict == Verdict::Violated)
    {
        // Whatever blocks a lone supervisor's plant blocks the whole, if that is all there is.
        together["nonblocking"] = Verdict::Violated.word().into();
    }
    let (diagnostics, supervisors) = (array(diagnostics), array(supervisors));
    let verification = outcome.verification.iter();
    let verification =
        verification.map(|it| format!(r#","verification":{}"#, report.verification(it)));
    let recheck = outcome.rechecked.map(|it| format!(r#","recheck":"{}""#, it.name()));
    let more: String = verification.chain(recheck).collect();
    format!(
        r#"{{"version":1,"diagnostics":{diagnostics},"supervisors":{supervisors},"together":{together}{more}}}"#
    )
}

/// Entry by entry, since a tree of values takes many times the room of its text.
fn array(entries: impl Iterator<Item = Value>) -> String {
    format!("[{}]", entries.map(|entry| entry.to_string()).collect::<Vec<_>>().join(","))
}

fn guarantees(found: Option<&[Assessment; 2]>) -> Value {
    let [nonblocking, optimal] =
        found.map_or([Verdict::Unknown; 2], |[a, b]| [a.verdict, b.verdict]);
    json!({"nonblocking": nonblocking.word(), "maximally_permissive": optimal.word()})
}

struct Report<'a> {
    db: &'a dyn Db,
    model: &'a Model,
}

impl Report<'_> {
    fn names(&self, events: &[Event]) -> Value {
        events.iter().map(|&event| self.model.event(event).name.as_str()).collect()
    }

    /// A verdict with its witness, if it has one.
    fn assessment(&self, found: &Assessment) -> Value {
        let mut entry = json!({"verdict": found.word()});
        if !found.witness.is_empty() {
            entry["witness"] = found.witness.iter().map(|run| self.names(run)).collect();
        }
        entry
    }

    fn supervisor(&self, supervisor: &Solved, files: &[String]) -> Value {
        let (result, found) = (supervisor.result(), supervisor.guarantees());
        let automaton = result.and_then(|it| match it.supervisor.size() {
            SupervisorSize::Automaton(size) => Some(size),
            SupervisorSize::Guards { .. } => None,
        });
        let sizes = [
            ("high_level_plant", result.and_then(|it| it.plant_size)),
            ("supervisor", automaton),
            ("controller", supervisor.controller.as_ref().map(|it| it.automaton.size())),
        ];
        let size =
            |Size { states, transitions }| json!({"states": states, "transitions": transitions});
        let mut sizes: Value =
            sizes.into_iter().filter_map(|(name, known)| Some((name, size(known?)))).collect();
        if let Some(states) = &supervisor.closed_loop_states {
            sizes["closed_loop"] = json!({"states": states.to_string()});
        }
        let (problem, engine) = (supervisor.problem(), supervisor.solution.engine);
        let [plants, specs]: [Value; 2] = match &supervisor.request.parts {
            Some(it) if engine == Engine::Explicit => {
                [&it.plants, &it.specs].map(|ids| it.named(ids).map(|part| &*part.name).collect())
            }
            _ => [&problem.plants, &problem.specs]
                .map(|ids| ids.iter().map(|&id| &*self.model.sources[id].name).collect()),
        };
        let condition = |it: Assessment| {
            let mut entry = self.assessment(&it);
            if !it.ground.is_empty() {
                entry["method"] = it.ground.into();
            }
            (it.key, entry)
        };
        let conditions = supervisor.conditions().into_iter().chain(supervisor.further_conditions());
        json!({
            "name": supervisor.name(),
            "title": supervisor.title(),
            "coordinator": supervisor.is_coordinator(),
            "plants": plants,
            "specs": specs,
            "engine": engine.name(),
            "form": if engine == Engine::Explicit { "automaton" } else { "guards" },
            "high": self.names(supervisor.high().as_slice()),
            "observable": self.names(supervisor.observable().as_slice()),
            "conditions": conditions.map(condition).collect::<Value>(),
            "guarantees": guarantees(found.as_ref()),
            "grounds": found.map_or(json!({}), |it| self.grounds(&it)),
            "sizes": sizes,
            "files": files,
        })
    }

    fn verification(&self, verification: &Verification) -> Value {
        let on_controllers = verification.on_controllers().into_iter();
        let mut entry: Value =
            on_controllers.map(|it| (it.key.clone(), self.assessment(&it))).collect();
        let properties = verification.on_properties().map(|(_, found)| {
            let mut entry = self.assessment(&found);
            entry["name"] = found.key.into();
            entry
        });
        entry["properties"] = properties.collect();
        if let Judged::Controllers(ids) = &verification.controllers {
            entry["controllers"] = ids.iter().map(|&id| &*self.model.sources[id].name).collect();
        }
        if let Some(Explored { method, states }) = &verification.verdicts.explored {
            entry["engine"] =
                if *method == Method::Explicit { "explicit" } else { "symbolic" }.into();
            entry["states"] = states.to_string().into();
        }
        entry
    }

    fn grounds(&self, found: &[Assessment; 2]) -> Value {
        let mut grounds: Value = found.iter().map(|it| (&*it.key, &*it.ground)).collect();
        for (name, it) in ["blocking_run", "lost_run"].into_iter().zip(found) {
            it.witness.iter().for_each(|run| grounds[name] = self.names(run));
        }
        grounds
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
