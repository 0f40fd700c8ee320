//! The requests that hscc adds to the protocol. `docs/editors.md` describes them.

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::lsp_types::{TextDocumentPositionParams, Url};

use super::snapshot::Snapshot;
use crate::diagnostics::Span;
use crate::ide::{self, Drawing, Mark, Wish};

/// Beside a position in a document.
#[derive(Deserialize)]
pub struct DiagramParams {
    pub root: Option<Url>,
    pub supervisor: Option<String>,
    pub component: Option<String>,
    pub run: Option<Vec<String>>,
}

/// Events by name, from the start of the model in the file `root`.
#[derive(Deserialize)]
pub struct Run {
    pub root: Url,
    pub events: Vec<String>,
}

impl Snapshot {
    /// `None` while it waits for synthesis.
    pub fn diagram(
        &self,
        place: &TextDocumentPositionParams,
        params: &DiagramParams,
    ) -> Option<Value> {
        let wish = Wish {
            root: params.root.as_ref().and_then(|root| self.file(root)),
            supervisor: params.supervisor.as_deref(),
            component: params.component.as_deref(),
            run: params.run.as_deref(),
        };
        let drawing = self.cursor(place).and_then(|it| ide::diagram(&self.workspace, it, wish));
        let picture = match drawing {
            None => return Some(Value::Null),
            Some(Drawing::Pending) => return None,
            Some(Drawing::Done(picture)) => picture,
        };
        let states = picture
            .states
            .iter()
            .map(|&(state, span)| json!({"state": state, "location": self.location(span)}));
        let edges = picture.edges.iter().map(|&(it, span)| {
            json!({"source": it.source, "event": it.event, "target": it.target, "edge": it.edge, "location": self.location(span)})
        });
        Some(json!({
            "title": picture.title,
            "svg": picture.svg,
            "note": picture.note,
            "details": picture.details,
            "states": Value::from_iter(states),
            "edges": Value::from_iter(edges),
            "current": picture.current,
        }))
    }

    pub fn replay(&self, run: &Run) -> Result<Value, String> {
        let root = self.file(&run.root).ok_or("the model is not a file")?;
        let moment = ide::replay(&self.workspace, root, &run.events)?;
        let placed =
            |text: &str, span: Span| json!({"text": text, "location": self.location(span)});
        let mark = |Mark { text, span, has_changed }: &Mark| {
            let mut mark = placed(text, *span);
            mark["changed"] = json!(has_changed);
            mark
        };
        Ok(json!({
            "marks": Value::from_iter(moment.marks.iter().map(mark)),
            "objections": Value::from_iter(moment.objections.iter().map(|(text, span)| placed(text, *span))),
            "component": moment.component,
        }))
    }
}
