//! A picture of the automaton under the cursor.

use super::view::View;
use super::{Cursor, Workspace};
use crate::automata::{Automaton, Budget, Limits, Product, State};
use crate::codegen::diagram::{Diagram, READABLE_STATES};
use crate::compiler;
use crate::diagnostics::{Diagnostic, Span};
use crate::model::NamedPart;
use crate::model::symbols::{SymbolKind, family};
use crate::syntax::tree::{Kind, List, Statement};

/// An edit waits for the product of a composition, so it gets little room.
const PRODUCT_LIMITS: Limits = Limits::from_mebibytes(2);

pub enum Drawing {
    Done(Picture),
    /// It is a supervisor, and synthesis has yet to finish.
    Pending,
}

#[derive(serde::Serialize)]
pub struct Picture {
    pub title: String,
    /// Without one, the note says why.
    pub svg: Option<String>,
    pub note: String,
}

/// Draws what the cursor names, or else what it is in.
pub fn diagram(workspace: &Workspace, cursor: Cursor) -> Option<Drawing> {
    use SymbolKind::*;
    let view = View::of(workspace, cursor.file)?;
    let drawable = |cursor| {
        view.name_at(cursor)
            .filter(|it| matches!(view.symbol(it.symbol).kind, Plant | Spec | Supervisor))
    };
    let (name, item, statement, state) = match drawable(cursor) {
        Some(name) => (name, view.symbol(name.symbol).item, None, None),
        None => {
            let tree =
                workspace.is_source(cursor.file).then(|| compiler::tree(view.db, cursor.file))?;
            let at_cursor = |list: List<Statement>| {
                tree[list].iter().find(|it| it.range.span(cursor.file).contains(cursor.span()))
            };
            let item = at_cursor(tree.items)?;
            let (Kind::Automaton { name, .. }
            | Kind::Composition { name, .. }
            | Kind::Supervisor { name, .. }) = item.kind
            else {
                return None;
            };
            let inner = at_cursor(item.kind.body());
            let span = |is_state| {
                let fits = |it: &&Statement| matches!(it.kind, Kind::State { .. }) == is_state;
                inner.filter(fits).map(|it| it.range.span(cursor.file))
            };
            let name = drawable(Cursor { offset: name.name.0.start + 1, ..cursor })?;
            (name, item.range.span(cursor.file), span(false), span(true))
        }
    };
    let symbol = view.symbol(name.symbol);
    let name = view.literal_instance(name).unwrap_or_else(|| symbol.name.clone());
    let mut artist = Artist { view, statement, state, notes: Vec::new() };
    let is_wrong = |it: &Diagnostic| it.is_error() && item.contains(it.primary.span);
    let svg = if view.front().diagnostics.iter().any(is_wrong) {
        Err("it has errors")
    } else if symbol.kind != Supervisor {
        artist.automaton(&name)
    } else if workspace.checked(view.root).is_some_and(|checked| checked.is_current) {
        artist.supervisor(&name)
    } else if workspace.open_roots().contains(&view.root) {
        return Some(Drawing::Pending);
    } else {
        Err("its file is not open")
    };
    let note = svg
        .as_ref()
        .map_or_else(|reason| format!("Not drawn ({reason})."), |_| artist.notes.join(" "));
    let title = format!("{} {}", symbol.kind.keyword(), symbol.name);
    Some(Drawing::Done(Picture { title, svg: svg.ok(), note }))
}

struct Artist<'a> {
    view: View<'a>,
    /// The state that the cursor is in, or else the other statement.
    state: Option<Span>,
    statement: Option<Span>,
    notes: Vec<String>,
}

type Svg = Result<String, &'static str>;

impl Artist<'_> {
    fn supervisor(&mut self, name: &str) -> Svg {
        let all =
            self.view.workspace.checked(self.view.root).into_iter().flat_map(|it| &it.supervisors);
        let instances: Vec<_> =
            all.filter(|it| it.name == name || family(&it.name) == name).collect();
        let first = instances.first().ok_or("the model has errors")?;
        self.tell_instance(&first.name, instances.len());
        let automaton = first.synthesis()?.supervisor.automaton().ok_or("it consists of guards")?;
        Ok(self.draw(&first.name, automaton, 0, |state| state.to_string()))
    }

    fn automaton(&mut self, name: &str) -> Svg {
        let model = self.view.model();
        let names = model
            .sources
            .iter()
            .map(|it| &it.name)
            .chain(model.assemblies.iter().map(|it| &it.name));
        let mut instances: Vec<_> = names.filter(|&it| it != name && family(it) == name).collect();
        instances.sort_by(|a, b| crate::model::natural_order(a, b));
        instances.dedup();
        let name = instances.first().map_or(name, |first| first);
        self.tell_instance(name, instances.len());

        let members = self.view.components(name);
        let unfolded = compiler::unfold(self.view.db, model, &members, PRODUCT_LIMITS.work);
        let unfolded = unfolded.map_err(|_| "it has too many states")?;
        let parts: Vec<_> = unfolded.parts.iter().collect();
        // A statement such as `never` has automata of its own.
        let is_pointed_at =
            |it: &&NamedPart| self.statement.is_some_and(|span| span.contains(it.span));
        let pointed_at: Vec<_> = parts.iter().copied().filter(is_pointed_at).collect();
        match parts.iter().find(|it| it.name == name) {
            _ if !pointed_at.is_empty() => {
                self.notes.push("The statement under the cursor.".into());
                self.product(name, &pointed_at)
            }
            Some(&own) => {
                self.notes
                    .extend((parts.len() > 1).then(|| "Its conditions are not drawn.".into()));
                self.product(name, &[own])
            }
            None if parts.is_empty() => Err("it has no instance, or the model has errors"),
            None => self.product(name, &parts),
        }
    }

    fn product(&mut self, name: &str, parts: &[&NamedPart]) -> Svg {
        let model = self.view.model();
        if let [only] = parts {
            // Too large a picture is cut down to the surroundings of the cursor.
            let states = &model.sources[only.owner].states;
            let declared =
                self.state.and_then(|span| states.iter().position(|it| span.contains(it.span)));
            let is_centre =
                |&state: &State| only.declared_state(state).map(|it| it as usize) == declared;
            let centre =
                declared.and_then(|_| only.automaton.states().find(is_centre)).unwrap_or(0);
            return Ok(
                self.draw(name, &only.automaton, centre, |state| only.state_name(model, state))
            );
        }
        let automata: Vec<_> = parts.iter().map(|it| &*it.automaton).collect();
        let product = Product::explore(&automata, &Budget::new(PRODUCT_LIMITS, &()));
        let product = product.map_err(|_| "the composition is too large")?;
        let state_name = |state| {
            let locals = parts
                .iter()
                .enumerate()
                .map(|(at, part)| part.state_name(model, product.local(state, at)));
            locals.collect::<Vec<_>>().join(", ")
        };
        Ok(self.draw(name, &product.automaton, 0, state_name))
    }

    fn draw(
        &self,
        name: &str,
        automaton: &Automaton,
        centre: State,
        state_name: impl Fn(State) -> String,
    ) -> String {
        let diagram = Diagram::new(name, automaton, &self.view.model().events);
        diagram.with_state_names(state_name).around(centre, READABLE_STATES).svg()
    }

    fn tell_instance(&mut self, first: &str, instances: usize) {
        self.notes.extend(
            (instances > 1).then(|| format!("{first} is the first of {instances} instances.")),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ide::fixture;

    const MODEL: &str = "event go[1..2], stop[1..2]: controllable, high;
plant M[i in 1..2] { initial idle; state idle { go[i] -> busy; } state busy { stop[i] -> idle; } }
plant Both = M[1] || M[2];
spec K { initial k; state k { go -> k; } never M[1].busy and M[2].busy; }
plant Ring { initial at[0]; state at[n in 0..199] { stop -> at[n + 1]; } state at[200] { stop -> last; } state last { stop -> at[0]; } }
spec Each[1] { initial one; state one; } spec Each[2] { initial two; state two; }
supervisor S { spec K; plant Both; }";

    #[track_caller]
    fn check(piece: &str, title: &str, note: &str, drawn: &str) {
        let model = MODEL.replacen(&piece.replace("$0", ""), piece, 1);
        let (workspace, cursor) = fixture::checked(&model);
        let Some(Drawing::Done(picture)) = diagram(&workspace, cursor) else {
            panic!("no picture")
        };
        assert_eq!((&*picture.title, &*picture.note), (title, note));
        assert!(picture.svg.unwrap().contains(drawn), "{drawn}");
    }

    #[test]
    fn families_instances_compositions_statements_and_supervisors() {
        check("-> $0busy", "plant M", "M[1] is the first of 2 instances.", "go[1]");
        check("|| $0M", "plant M", "", "go[2]");
        check("state $0two", "spec Each", "", "two");
        check("plant $0Both", "plant Both", "", "busy, idle");
        check("initial $0k", "spec K", "Its conditions are not drawn.", "1 state, 2 transitions");
        check("ne$0ver", "spec K", "The statement under the cursor.", "M[1] in busy");
        check("supervisor $0S", "supervisor S", "", "3 states, 4 transitions");
    }

    #[test]
    fn a_large_automaton_is_drawn_around_the_cursor() {
        check("at[200] {$0", "plant Ring", "", "at[186]");
        check("initial $0at", "plant Ring", "", "at[14]");
    }

    #[test]
    fn what_cannot_be_drawn_yet_says_so() {
        let (workspace, cursor) = fixture::workspace("plant P { initial $0s; }");
        let Some(Drawing::Done(picture)) = diagram(&workspace, cursor) else {
            panic!("no picture")
        };
        assert_eq!((picture.svg, &*picture.note), (None, "Not drawn (it has errors)."));
        let (workspace, cursor) =
            fixture::workspace(&MODEL.replace("supervisor S", "supervisor $0S"));
        assert!(matches!(diagram(&workspace, cursor), Some(Drawing::Pending)));
    }
}
