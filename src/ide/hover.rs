//! What there is to say about the name or keyword under the cursor, in Markdown.

use std::collections::BTreeMap;

use super::markdown::{block, code, count, first_few, list, size};
use super::view::{View, short_name};
use super::{Cursor, Workspace, keywords, verdicts};
use crate::advice::{Phrases, event_entries};
use crate::diagnostics::Span;
use crate::model::Role;
use crate::model::names::{Occurrence, Symbol, SymbolKind, family};
use crate::syntax::quote;

/// Never waits for synthesis: of a supervisor it tells what was found last.
pub fn hover(workspace: &Workspace, cursor: Cursor) -> Option<(Span, String)> {
    let view = View::of(workspace, cursor.file)?;
    let Some(name) = view.name_at(cursor) else {
        let text = workspace.is_source(cursor.file).then(|| cursor.file.text(view.db))?;
        let (range, meaning) = keywords::meaning(text, cursor.offset)?;
        return Some((range.span(cursor.file), meaning));
    };
    let symbol = view.symbol(name.symbol);
    // A reader makes up names for what has none in another tool's file.
    if view.model().sources.iter().any(|it| it.is_invented && it.name == symbol.name)
        && !workspace.is_source(cursor.file)
    {
        return None;
    }
    let mut paragraphs = vec![block(&heading(view, symbol))];
    paragraphs.extend(view.doc(symbol));
    paragraphs.extend(match symbol.kind {
        SymbolKind::Event => event(view, name),
        SymbolKind::Plant | SymbolKind::Spec => automaton(view, name),
        SymbolKind::Controller | SymbolKind::Property => {
            [checked(view, symbol), automaton(view, name)].concat()
        }
        SymbolKind::State => state(view, name).into_iter().collect(),
        SymbolKind::Supervisor => checked(view, symbol),
        SymbolKind::Input | SymbolKind::Variable | SymbolKind::Let => value(view, name),
        SymbolKind::Constant
        | SymbolKind::Group
        | SymbolKind::Index
        | SymbolKind::Enum
        | SymbolKind::Literal => Vec::new(),
    });
    Some((name.span, paragraphs.join("\n\n")))
}

/// The declaration as written, without its body.
fn heading(view: View, symbol: &Symbol) -> String {
    let keyword = symbol.kind.keyword();
    if let (SymbolKind::Literal, Some(parent)) = (symbol.kind, symbol.parent) {
        return heading(view, view.symbol(parent));
    }
    if !view.workspace.is_source(symbol.span.file) {
        return format!("{keyword} {}", quote(&symbol.name));
    }
    let item = view.source(symbol.item);
    if symbol.kind == SymbolKind::Event {
        let rest = view.source(Span { start: symbol.span.end, ..symbol.item });
        let indices = rest.split_inclusive(']').next().filter(|_| rest.starts_with('['));
        return format!("{keyword} {}{}", quote(&symbol.name), indices.unwrap_or_default());
    }
    let mut tokens = crate::syntax::tokens(item);
    let body = tokens.find(|lexeme| lexeme.token == crate::syntax::Token::OpenBrace);
    item[..body.map_or(item.len(), |brace| brace.range.start as usize)]
        .trim_end_matches([' ', ';'])
        .into()
}

fn event(view: View, name: &Occurrence) -> Vec<String> {
    let model = view.model();
    let instance =
        view.literal_instance(name).map(|it| view.events(&it)).filter(|it| !it.is_empty());
    let events = instance.unwrap_or_else(|| view.events(&view.symbol(name.symbol).name));
    let mut kinds: BTreeMap<String, Vec<_>> = BTreeMap::new();
    events.iter().for_each(|event| kinds.entry(view.attributes(event)).or_default().push(event));
    let describe = |(attributes, events): (&String, &Vec<_>)| match kinds.len() {
        1 => format!("**{attributes}**"),
        _ => format!(
            "**{attributes}**: {}",
            list(events.iter().map(|&event| &model.event(event).name))
        ),
    };
    let users = |role, label| {
        let declared = model.with_role(role).filter(|&id| model.is_written(id));
        let has_one = |id| model.component(id).events().intersects(&events);
        let watches =
            |id| role == Role::Spec && model.component(id).reads().into_iter().any(has_one);
        let users = declared.filter(|&id| has_one(id) || watches(id));
        let (unnamed, named): (Vec<_>, Vec<_>) =
            users.map(|id| &model.sources[id]).partition(|it| it.is_invented);
        let names = (unnamed.is_empty() || !named.is_empty())
            .then(|| list(named.iter().map(|it| &it.name)));
        let others = (!unnamed.is_empty()).then(|| format!("{} without a name", unnamed.len()));
        format!("- {label}: {}", Vec::from_iter(names.into_iter().chain(others)).join(", and "))
    };
    let roles = [(Role::Plant, "Plants"), (Role::Spec, "Specs"), (Role::Controller, "Controllers")];
    let roles = roles
        .into_iter()
        .filter(|&(role, _)| !role.is_judged() || model.with_role(role).next().is_some());
    let users: Vec<_> = roles.map(|(role, label)| users(role, label)).collect();
    kinds.iter().map(describe).chain([users.join("\n")]).collect()
}

fn automaton(view: View, name: &Occurrence) -> Vec<String> {
    let instance =
        view.literal_instance(name).map(|it| view.components(&it)).filter(|it| !it.is_empty());
    let mut components =
        instance.unwrap_or_else(|| view.components(&view.symbol(name.symbol).name));
    let model = view.model();
    components.retain(|&id| model.is_written(id));
    let size_of = |id: usize| match model.component(id) {
        it if it.is_stateless => count(
            it.rules.len() + model.claims.iter().filter(|it| it.component == id).count(),
            "rule",
        ),
        it => size(it.graph.size()),
    };
    let sizes = match components[..] {
        [] => return Vec::new(),
        [only] => format!("**{}**", size_of(only)),
        [first, ..] if components.iter().all(|&id| size_of(id) == size_of(first)) => {
            format!("**{} automata, each of {}**", components.len(), size_of(first))
        }
        _ => {
            let say = Phrases::new(view.db, model);
            let line = |&id: &usize| format!("- {}: {}", code(&say.title(id)), size_of(id));
            let lines = first_few(components.iter().map(line).collect());
            format!("**{} automata**\n\n{}", components.len(), lines.join("\n"))
        }
    };
    let events = model.events_of(&components);
    vec![
        sizes,
        format!("{}: {}", count(events.len(), "event"), list(event_entries(model, &events))),
    ]
}

fn state(view: View, name: &Occurrence) -> Option<String> {
    let symbol = view.symbol(name.symbol);
    let parent = &view.symbol(symbol.parent?).name;
    let mut facts = vec![format!("State of {}", code(parent))];
    let wanted = view.literal_instance(name).unwrap_or_else(|| symbol.name.clone());
    // Said only if it is so in every instance of the automaton.
    let model = view.model();
    let owners =
        view.components(parent).into_iter().map(|id| (model.component(id), &model.sources[id]));
    let found =
        owners.filter(|(_, source)| family(&source.name) == parent).filter_map(|(it, source)| {
            let state = source.states.iter().position(|state| state.name == wanted)?;
            Some([it.initial.contains(state as i64), it.graph.is_marked(state as u32)])
        });
    let found: Vec<_> = found.collect();
    for (at, word) in ["initial", "marked"].into_iter().enumerate() {
        facts.extend((!found.is_empty() && found.iter().all(|it| it[at])).then(|| word.into()));
    }
    Some(facts.join(", "))
}

/// The type of an input, a variable or a `let`, with its constants worked out.
fn value(view: View, name: &Occurrence) -> Vec<String> {
    let (symbol, model) = (view.symbol(name.symbol), view.model());
    let components = model.sources.iter().zip(&model.system.components);
    let variables = components.flat_map(|(names, it)| names.variables.iter().zip(&it.variables));
    let declared = variables.filter(|(info, _)| info.span.contains(symbol.span));
    let mut types: Vec<_> = declared.map(|(_, variable)| variable.domain.type_name()).collect();
    types.dedup();
    if types.is_empty() {
        types.extend(view.type_name(symbol).map(String::from));
    }
    let what = match symbol.kind {
        SymbolKind::Input => "Input, which the environment sets",
        SymbolKind::Variable => "Variable",
        _ => "Named expression",
    };
    let owner = symbol.parent.map(|id| format!(" of {}", code(&view.symbol(id).name)));
    let types = (!types.is_empty()).then(|| format!(". Type: {}", list(types)));
    vec![format!("{what}{}{}", owner.unwrap_or_default(), types.unwrap_or_default())]
}

fn checked(view: View, symbol: &Symbol) -> Vec<String> {
    let found = verdicts::describe(
        view.workspace,
        view.root,
        &symbol.name,
        symbol.kind == SymbolKind::Supervisor,
    );
    let model = (view.root != symbol.span.file).then(|| short_name(view.db, view.root));
    [found].into_iter().chain(model.map(|it| format!("As part of {}.", code(&it)))).collect()
}

#[cfg(test)]
mod tests {
    use crate::ide::fixture;

    const MODEL: &str = "/// How many.\nconst N = 2;
/// Starts a *machine*.
event go[1..N], stop[1..N]: controllable, high;
override go[2]: low;
plant M[i in 1..N] { initial idle; marked idle; state idle { go[i] -> busy; } state busy { stop[i] -> idle; } }
spec Apart { never M[1].busy and M[2].busy; allow stop[1] if M[2].idle; }
supervisor S { spec Apart; high go, stop; }";

    /// Hovers at the `$0` of a piece of the model.
    #[track_caller]
    fn check(piece: &str, heading: &str, expected: &str) {
        let (workspace, cursor) =
            fixture::checked(&MODEL.replacen(&piece.replace("$0", ""), piece, 1));
        assert_eq!(
            super::hover(&workspace, cursor).unwrap().1,
            format!("```hsc\n{heading}\n```{expected}")
        );
    }

    #[test]
    fn an_event_has_its_doc_attributes_and_users() {
        let (doc, users) =
            ("\n\nStarts a *machine*.\n\n", "\n\n- Plants: `M[1]`, `M[2]`\n- Specs: `Apart`");
        let kinds = "**controllable, observable, high**: `go[1]`\n\n**controllable, observable, low**: `go[2]`";
        check("$0go[i]", "event go[1..N]", &format!("{doc}{kinds}{users}"));
        let one = "**controllable, observable, high**\n\n- Plants: `M[1]`\n- Specs: `Apart`";
        check("allow $0stop", "event stop[1..N]", &format!("{doc}{one}"));
    }

    #[test]
    fn an_automaton_has_its_size() {
        let family =
            "\n\n**2 automata, each of 2 states, 2 transitions**\n\n4 events: `go`, `stop`";
        check("plant $0M", "plant M[i in 1..N]", family);
        check(
            "never $0M",
            "plant M[i in 1..N]",
            "\n\n**2 states, 2 transitions**\n\n2 events: `go[1]`, `stop[1]`",
        );
    }

    #[test]
    fn states_constants_and_variables() {
        check(".$0idle", "state idle", "\n\nState of `M`, initial, marked");
        check("-> $0busy", "state busy", "\n\nState of `M`");
        check("1..$0N", "const N = 2", "\n\nHow many.");
        check("go[$0i]", "i in 1..N", "");
    }

    #[test]
    fn a_value_has_its_type() {
        let model = "const N = 2; enum E = x, y; input i: E; let Late = Early; let Early = P.e;
            plant P { var n: 0..N = 0; var e: E = x; let Full = n == N; initial s; state s; }";
        for (place, expected) in [
            ("n ==", "var n: 0..N = 0\n```\n\nVariable of `P`. Type: `0..2`"),
            ("i: E", "input i: E\n```\n\nInput, which the environment sets. Type: `E`"),
            ("Late", "let Late = Early\n```\n\nNamed expression. Type: `E`"),
            ("Full", "let Full = n == N\n```\n\nNamed expression of `P`. Type: `bool`"),
            ("x; let", "enum E = x, y\n```"),
        ] {
            let (workspace, cursor) =
                fixture::workspace(&model.replace(place, &format!("$0{place}")));
            assert_eq!(super::hover(&workspace, cursor).unwrap().1, format!("```hsc\n{expected}"));
        }
    }

    #[test]
    fn a_supervisor_of_guards_shows_them_and_the_observers_that_they_read() {
        let (mut workspace, cursor) = fixture::workspace(
            "event go, use: controllable; event wear: unobservable; event fix;
            plant P { initial new; state new { go -> ran; use -> new; } state ran { wear -> worn; use -> ran; fix -> new; }
              state worn { use -> worn; fix -> new; } }
            spec K { allow use if not P.worn; } supervisor $0S { spec K; }",
        );
        workspace.settings.engine = crate::outcome::Engine::Symbolic;
        workspace.record(
            cursor.file,
            crate::ide::check(&workspace, cursor.file, std::sync::Arc::new(())),
        );
        let text = super::hover(&workspace, cursor).unwrap().1;
        assert!(
            text.contains("**1 guard, 1 observer**") && text.contains("Closed loop: 3 states"),
            "{text}"
        );
        assert!(text.contains("allow use if ") && text.contains("Observer1."), "{text}");
    }

    #[test]
    fn a_name_that_a_reader_made_up_is_not_shown() {
        let cif = "main\n//- m.cif\ncontrollable c; plant P: location: initial; edge c; end\nrequirement c needs false;";
        let (workspace, cursor) = fixture::workspace(&cif.replace("plant P", "plant $0P"));
        assert!(super::hover(&workspace, cursor).unwrap().1.contains("plant P"));
        let requirement = workspace.front(cursor.file).model.sources.last().unwrap();
        let cursor = crate::ide::Cursor { offset: requirement.span.start, ..cursor };
        assert!(requirement.is_invented && super::hover(&workspace, cursor).is_none());
    }

    #[test]
    fn what_a_reader_adds_does_not_hide_the_name_at_its_place() {
        let cif = "main\n//- m.cif\nuncontrollable bell, flip;
            plant Sensor: location Off: initial; edge flip goto On; location On: initial; end
            requirement Quiet: location: initial; edge bell; end";
        for (name, heading) in [("Sensor", "plant Sensor"), ("bell", "event bell")] {
            let (workspace, cursor) =
                fixture::workspace(&cif.replacen(name, &format!("$0{name}"), 1));
            let text = super::hover(&workspace, cursor).unwrap().1;
            assert!(text.contains(heading) && !text.contains("start"), "{text}");
        }
    }

    #[test]
    fn a_supervisor_has_its_alphabets_sizes_and_guarantees() {
        let expected = "\n\n`S`: **3 states, 4 transitions**\n
- High-level events: `go`, `stop`
- Observable events: `go`, `stop`
- High-level plant: 4 states, 8 transitions
- MOC: holds
- Nonblocking: holds, by construction
- Maximally permissive: holds, since nothing is abstracted";
        check("supervisor $0S", "supervisor S", expected);
        let (workspace, cursor) =
            fixture::workspace(&MODEL.replace("supervisor S", "supervisor $0S"));
        assert!(super::hover(&workspace, cursor).unwrap().1.ends_with("Being checked…"));
    }
}
