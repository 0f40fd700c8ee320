//! A picture of the automaton under the cursor.

mod places;
#[cfg(test)]
mod tests;

use serde::Serialize;

use super::view::View;
use super::{Cursor, Workspace, replay, verdicts};
use crate::advice::Phrases;
use crate::automata::{Budget, Event, Limits, State};
use crate::database;
use crate::diagnostics::{Diagnostic, FileId, Span};
use crate::model::ComponentId;
use crate::model::names::{SymbolKind, family};
use crate::picture::{READABLE_STATES, Shape, Subject, Transition};
use crate::syntax::tree::{Kind, List, Statement};
use crate::thresholds::Cutoff;

/// What to draw in place of what is under the cursor, if the model has it.
#[derive(Clone, Copy, Default)]
pub struct Wish<'a> {
    /// One of the models that the cursor's file is part of.
    pub root: Option<FileId>,
    pub supervisor: Option<&'a str>,
    pub component: Option<&'a str>,
    /// Events by name. The picture then tells where they lead.
    pub run: Option<&'a [String]>,
}

pub enum Drawing {
    Done(Box<Picture>),
    /// It is a supervisor, and synthesis has yet to finish.
    Pending,
}

#[derive(Default)]
pub struct Picture {
    pub title: String,
    /// Without one, the note says why.
    pub svg: Option<String>,
    pub note: String,
    /// Lines to go with it, such as the guards of a supervisor.
    pub details: Vec<String>,
    /// Where the things that are drawn come from.
    pub states: Vec<(State, Span)>,
    pub edges: Vec<(Transition, Span)>,
    pub current: Option<Current>,
}

#[derive(Debug, PartialEq, Serialize)]
pub struct Current {
    state: State,
    /// The run's last step, if this automaton took it.
    step: Option<Step>,
}

#[derive(Debug, PartialEq, Serialize)]
struct Step {
    source: State,
    event: Event,
    target: State,
}

/// A plant, spec, controller, property or supervisor, or a family of them.
struct Target {
    kind: SymbolKind,
    name: String,
    /// Its declaration, unless it was asked for by name.
    item: Option<Span>,
    /// The statement that the cursor is in.
    inner: Option<(Kind, Span)>,
}

/// Draws what is wished for, or else what the cursor names, or else what it is in.
pub fn diagram(workspace: &Workspace, cursor: Cursor, wish: Wish) -> Option<Drawing> {
    let root = wish.root.filter(|&root| workspace.front(root).files.contains(&cursor.file));
    let view =
        root.map(|it| View::new(workspace, it)).or_else(|| View::of(workspace, cursor.file))?;
    let checked = workspace.checked(view.root).filter(|checked| !checked.is_stale);
    let is_pending = checked.is_none() && workspace.open_roots().contains(&view.root);
    let named = |kind, name: &str| Target { kind, name: name.into(), item: None, inner: None };
    let supervisor = wish.supervisor.filter(|&name| {
        is_pending || checked.is_some_and(|it| it.supervisors.iter().any(|it| it.name == name))
    });
    let component = wish.component.and_then(|name| {
        Some(named(view.model().component(*view.components(name).first()?).role.into(), name))
    });
    let target = (supervisor.map(|name| named(SymbolKind::Supervisor, name)))
        .or(component)
        .or_else(|| under_cursor(view, cursor))?;

    let run = wish.run.filter(|_| wish.root == root);
    let run = run.and_then(|names| replay::events(view.model(), names).ok());
    let title = match Phrases::new(view.db, view.model()).title_of(&target.name) {
        name if name == target.name => format!("{} {name}", target.kind.keyword()),
        place => place,
    };
    let mut artist =
        Artist { view, run, picture: Picture { title, ..Picture::default() }, notes: Vec::new() };
    let is_wrong = |it: &Diagnostic| {
        it.is_error() && target.item.is_some_and(|item| item.contains(it.primary.span))
    };
    let drawn = match target.kind {
        _ if view.front().diagnostics.iter().any(is_wrong) => Err("it has errors"),
        SymbolKind::Supervisor if is_pending => return Some(Drawing::Pending),
        SymbolKind::Supervisor if checked.is_none() => Err("its file is not open"),
        SymbolKind::Supervisor => artist.supervisor(&target.name),
        _ => artist.automaton(&target),
    };
    let note = drawn.map_or_else(|why| format!("Not drawn ({why})."), |()| artist.notes.join(" "));
    Some(Drawing::Done(Box::new(Picture { note, ..artist.picture })))
}

fn under_cursor(view: View, cursor: Cursor) -> Option<Target> {
    let named_at = |cursor| {
        let name = view.name_at(cursor)?;
        let symbol = view.symbol(name.symbol);
        let name = view.literal_instance(name).unwrap_or_else(|| symbol.name.clone());
        let is_drawable = symbol.kind.is_automaton() || symbol.kind == SymbolKind::Supervisor;
        is_drawable.then_some(Target {
            kind: symbol.kind,
            name,
            item: Some(symbol.item),
            inner: None,
        })
    };
    named_at(cursor).or_else(|| {
        let tree =
            view.workspace.is_source(cursor.file).then(|| database::tree(view.db, cursor.file))?;
        let at_cursor = |list: List<Statement>| {
            let mut statements = tree[list].iter().map(|it| (it.kind, it.range.span(cursor.file)));
            statements.find(|(_, span)| span.contains(cursor.span()))
        };
        let (kind, item) = at_cursor(tree.items)?;
        let (Kind::Automaton { name, .. }
        | Kind::Composition { name, .. }
        | Kind::Supervisor { name, .. }) = kind
        else {
            return None;
        };
        let target = named_at(Cursor { offset: name.name.0.start + 1, ..cursor })?;
        Some(Target { item: Some(item), inner: at_cursor(kind.body()), ..target })
    })
}

struct Artist<'a> {
    view: View<'a>,
    run: Option<Vec<Event>>,
    picture: Picture,
    notes: Vec<String>,
}

/// Why nothing is drawn.
type Drawn = Result<(), &'static str>;

impl Artist<'_> {
    fn supervisor(&mut self, name: &str) -> Drawn {
        let (model, checked) = (self.view.model(), self.view.workspace.checked(self.view.root));
        let all = checked.into_iter().flat_map(|it| &it.supervisors);
        let instances: Vec<_> =
            all.filter(|it| it.name == name || family(&it.name) == name).collect();
        let first = instances.first().ok_or("the model has errors")?;
        self.tell_instance(&first.name, instances.len());
        let form = &first.synthesis()?.supervisor;
        if let Some(guards) = form.guards() {
            let allows = match guards.guards.is_empty() {
                true => "It allows every event.",
                false => "It allows these events only under a guard, and all others freely.",
            };
            self.notes.push(format!("It has no states to draw. {allows}"));
            self.picture.details = verdicts::guards(model, guards, super::MOST_ITEMS);
        } else if let Some(automaton) = form.automaton() {
            self.draw(
                &Subject::new(model, &first.title, Shape::Numbered(automaton.clone())),
                None,
                None,
            );
        }
        Ok(())
    }

    fn automaton(&mut self, Target { name, inner, .. }: &Target) -> Drawn {
        let model = self.view.model();
        let names = (model.sources.iter().map(|it| &it.name))
            .chain(model.assemblies.iter().map(|it| &it.name));
        let mut instances: Vec<_> = names.filter(|&it| it != name && family(it) == name).collect();
        crate::sorting::by(&mut instances, |a, b| crate::model::natural_order(a, b));
        instances.dedup();
        let name = instances.first().map_or(name, |first| first);
        self.tell_instance(name, instances.len());

        let members = self.view.components(name);
        let title = &Phrases::new(self.view.db, model).title_of(name);
        let [only] = members[..] else {
            if members.is_empty() {
                return Err("it has no instance, or the model has errors");
            }
            return self.product(title, &members, None).ok_or("the composition is too large");
        };
        let mut centre = None;
        match *inner {
            Some((
                Kind::Allow { .. } | Kind::Never(_) | Kind::MarkedIf(_) | Kind::For { .. },
                span,
            )) if self.product(title, &members, Some(span)).is_some() => {
                self.notes.push("The statement under the cursor.".into());
                return Ok(());
            }
            Some((Kind::State { .. }, span)) => {
                centre = model.sources[only].states.iter().position(|it| span.contains(it.span));
            }
            _ => {}
        }
        self.draw(
            &Subject::new(model, title, Shape::Component(only)),
            Some(only),
            centre.map(|it| it as State),
        );
        Ok(())
    }

    /// Of the automata that the members unfold to, or only of those from one statement.
    fn product(
        &mut self,
        title: &str,
        members: &[ComponentId],
        statement: Option<Span>,
    ) -> Option<()> {
        let model = self.view.model();
        if members.iter().any(|&id| model.component(id).role.is_judged()) {
            return None;
        }
        let limits = Limits::from_mebibytes(Cutoff::EditorProductLimit.get() as u32);
        let mut parts = database::unfold(self.view.db, model, members, limits.work).ok()?.parts;
        parts.retain(|part| statement.is_none_or(|span| span.contains(part.span)));
        parts.first()?;
        let subject = Subject::parts(model, title, parts, &Budget::new(limits, &())).ok()?;
        self.draw(&subject, None, None);
        Some(())
    }

    /// Too large a picture is cut down to the states around the end of the run, or around `centre`.
    fn draw(&mut self, subject: &Subject, component: Option<ComponentId>, centre: Option<State>) {
        let current = self.run.as_ref().and_then(|run| {
            let Some((&event, before)) = run.split_last() else {
                return Some(Current { state: subject.after(run)?, step: None });
            };
            let source = subject.after(before)?;
            let target =
                subject.after(run).filter(|_| subject.automaton().alphabet().contains(event));
            let step = target.map(|target| Step { source, event, target });
            Some(Current { state: subject.after(run).unwrap_or(source), step })
        });
        let centre = current.as_ref().map(|it| it.state).or(centre).unwrap_or(0);
        let diagram = subject.diagram().around(centre, READABLE_STATES);
        let edge = |it| (it, places::of_transition(self.view, component, it));
        let state = |it| Some((it, places::of_state(self.view, component?, it)));
        self.picture.edges = diagram.transitions().take(super::MOST_ITEMS).map(edge).collect();
        self.picture.states = diagram.states().into_iter().filter_map(state).collect();
        (self.picture.svg, self.picture.current) = (Some(diagram.svg()), current);
    }

    fn tell_instance(&mut self, first: &str, instances: usize) {
        self.notes.extend(
            (instances > 1).then(|| format!("{first} is the first of {instances} instances.")),
        );
    }
}
