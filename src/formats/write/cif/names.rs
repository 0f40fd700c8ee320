//! What everything is called in a written CIF file. A name with dots stays a path where it can.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automata::{Event, State};
use crate::formats::distinct::Distinct;
use crate::formats::read::is_cif_keyword;
use crate::formats::write::export::{Form, Spelling};
use crate::formats::write::expressions::{Dialect, Words};
use crate::formats::write::names::{StateNames, identifier, legal};
use crate::formats::write::vocabulary::Vocabulary;
use crate::formats::write::{Export, Part, Target};
use crate::system::{ComponentId, Definition, Enumeration, VariableId};

/// Puts `$` before each word of a path that is a keyword.
fn escape(path: &str) -> String {
    let word = |word: &str| if is_cif_keyword(word) { format!("${word}") } else { word.into() };
    path.split('.').map(word).collect::<Vec<_>>().join(".")
}

fn escaped(paths: &[String]) -> Vec<String> {
    paths.iter().map(|path| escape(path)).collect()
}

fn is_path(name: &str) -> bool {
    name.split('.').count() <= crate::formats::MAX_NESTING / 2
        && name.split('.').all(|word| identifier(word) == word)
}

fn head(path: &str) -> &str {
    path.split_once('.').map_or(path, |(head, _)| head)
}

/// The scopes around a path, from the outermost.
fn scopes(path: &str) -> impl Iterator<Item = &str> {
    path.match_indices('.').map(|(at, _)| &path[..at])
}

pub fn event_names(export: &Export<'_>) -> Vec<String> {
    // `a.b` cannot be in a group if `a` is, or may become, an event.
    let flat: FxHashSet<String> = export.event_names().map(identifier).collect();
    let fits = |name: &str| is_path(name) && scopes(name).all(|it| !flat.contains(&identifier(it)));
    let names =
        legal(export.event_names(), |name| if fits(name) { name.into() } else { identifier(name) });
    let groups: FxHashSet<&str> =
        names.iter().filter_map(|name| Some(name.split_once('.')?.0)).collect();
    // A suffix that keeps two names apart can spell a group.
    if names.iter().any(|name| groups.contains(name.as_str())) {
        return legal(export.event_names(), identifier);
    }
    names
}

/// The paths that are in use, without escapes.
#[derive(Default)]
struct Tree {
    top_level: Distinct,
    /// Nothing more can go into these.
    closed: FxHashSet<String>,
    /// For each scope, the last words of the events and inputs directly in it.
    members: FxHashMap<String, Vec<String>>,
    /// The scopes that hold scopes or components, which an automaton cannot.
    groups: FxHashSet<String>,
}

impl Tree {
    fn add(&mut self, path: &str, is_component: bool) {
        self.top_level.reserve(head(path));
        self.closed.insert(path.into());
        let Some((scope, last)) = path.rsplit_once('.') else { return };
        self.members.entry(scope.into()).or_default().push(last.into());
        self.groups.extend(scopes(if is_component { path } else { scope }).map(Into::into));
    }

    fn add_flat(&mut self, name: &str) -> String {
        let name = self.top_level.claim(identifier(name));
        self.add(&name, true);
        name
    }

    /// `locals` are the names inside it, if it is an automaton. That takes in the events of its path.
    fn add_part(&mut self, part: &Part<'_>, locals: Option<&[String]>) -> String {
        let name = &*part.name;
        let takes_members = |members: &Vec<String>| {
            let members: FxHashSet<_> = members.iter().collect();
            locals.is_some_and(|locals| !locals.iter().any(|local| members.contains(local)))
        };
        let keeps_path = !part.is_supervisor
            && is_path(name)
            && !scopes(name).chain([name]).any(|path| self.closed.contains(path))
            && !self.groups.contains(name)
            && self.members.get(name).is_none_or(takes_members)
            && (part.states.is_some() || !self.members.contains_key(name));
        if !keeps_path {
            return self.add_flat(name);
        }
        self.add(name, !part.is_input);
        name.into()
    }
}

/// All are escaped, and all but states and variables are absolute.
pub struct Names {
    pub vocabulary: Vocabulary,
    pub events: Spelling,
    pub parts: Vec<String>,
    pub states: Vec<StateNames>,
    pub variables: Vec<Vec<String>>,
    pub enumerations: Vec<String>,
    pub literals: Vec<Vec<String>>,
    pub definitions: Vec<String>,
    is_input: Vec<bool>,
    /// For each part, the events and inputs that are declared inside it.
    members: Vec<Vec<String>>,
}

impl Names {
    pub fn new(export: &Export<'_>) -> Self {
        let mut tree = Tree::default();
        let events = export.spelling(Target::Cif, Form::Bare, event_names);
        export.declared().iter().for_each(|event| tree.add(&events[event as usize], false));
        let own = |part: &Part<'_>| {
            let states = part.states.iter().flatten().copied();
            legal(states.chain(part.variable_names.iter().copied()), identifier)
        };
        let locals: Vec<_> = export.parts.iter().map(own).collect();

        // An input may go inside an automaton, and an automaton has the first claim to its name.
        let mut order: Vec<_> = (0..export.parts.len()).collect();
        let rank = |part: &Part<'_>| (!part.is_input, part.is_stateless);
        crate::sorting::by_key(&mut order, |&id| rank(&export.parts[id]));
        let mut parts = vec![String::new(); order.len()];
        for id in order {
            let part = &export.parts[id];
            let is_automaton = !part.is_input && !part.is_stateless;
            parts[id] = tree.add_part(part, is_automaton.then_some(&locals[id]));
        }
        let members =
            parts.iter().map(|part| tree.members.get(part).map_or(Vec::new(), |it| escaped(it)));
        let members = members.collect();

        let vocabulary = Vocabulary::of(export);
        let mut flat = |name: &str| escape(&tree.add_flat(name));
        let enumerations = vocabulary.enumerations.iter().map(|it| flat(&it.name)).collect();
        let definitions = vocabulary.definition_names().map(&mut flat).collect();
        let lists = vocabulary.enumerations.iter().map(|it| &it.literals);
        let literals = lists.map(|all| all.iter().map(|it| flat(it)).collect()).collect();

        let (mut states, mut variables) = (Vec::new(), Vec::new());
        for (part, locals) in export.parts.iter().zip(&locals) {
            let (own_states, own_variables) = locals.split_at(locals.len() - part.variables.len());
            let numbered = StateNames::Numbered { prefix: "s", first: 0 };
            states.push(StateNames::of(part, numbered, |_| escaped(own_states)));
            variables.push(escaped(own_variables));
        }
        Self {
            events: export.spelling(Target::Cif, Form::Written, |it| escaped(&event_names(it))),
            parts: escaped(&parts),
            is_input: export.parts.iter().map(|part| part.is_input).collect(),
            vocabulary,
            states,
            variables,
            enumerations,
            literals,
            definitions,
            members,
        }
    }

    /// The names as they are written inside a part, or else at the top level.
    pub fn inside(&self, own: Option<ComponentId>) -> Place<'_> {
        let mut locals = FxHashSet::default();
        if let Some(id) = own {
            let states =
                if let StateNames::Named(names) = &self.states[id] { &names[..] } else { &[] };
            let all = states.iter().chain(&self.variables[id]).chain(&self.members[id]);
            locals.extend(all.map(String::as_str));
        }
        Place { names: self, own, locals }
    }
}

pub struct Place<'a> {
    names: &'a Names,
    own: Option<ComponentId>,
    locals: FxHashSet<&'a str>,
}

impl Place<'_> {
    /// A nearer name hides one of the top level. A leading dot reaches past it.
    pub fn refer(&self, path: &str) -> String {
        let Some(own) = self.own else { return path.into() };
        let (scope, word) = (&self.names.parts[own], head(path));
        if let Some(member) = path.strip_prefix(scope.as_str()).and_then(|it| it.strip_prefix('.'))
        {
            return member.into();
        }
        let is_numbered = matches!(self.names.states[own], StateNames::Numbered { .. })
            && word.strip_prefix('s').is_some_and(|number| number.parse::<u32>().is_ok());
        let may_be_hidden = scope.contains('.') || is_numbered || self.locals.contains(word);
        format!("{}{path}", if may_be_hidden { "." } else { "" })
    }

    pub fn event(&self, event: Event) -> String {
        self.refer(&self.names.events[event as usize])
    }
}

impl Dialect for Place<'_> {
    const WORDS: Words = Words {
        equal: "=",
        divide: "div",
        remainder: "mod",
        conditional: ["if ", ": ", " elif ", " end"],
    };

    fn state(&self, component: ComponentId, state: State) -> String {
        let state = self.names.states[component].get(state);
        self.refer(&format!("{}.{state}", self.names.parts[component]))
    }

    fn variable(&self, VariableId { component, index }: VariableId) -> String {
        let owner = &self.names.parts[component];
        if self.names.is_input[component] {
            return self.refer(owner);
        }
        self.refer(&format!("{owner}.{}", self.names.variables[component][index]))
    }

    fn literal(&self, enumeration: &Enumeration, position: usize) -> String {
        self.refer(&self.names.literals[self.names.vocabulary.enumeration(enumeration)][position])
    }

    fn definition(&self, definition: &Definition) -> Option<String> {
        Some(self.refer(&self.names.definitions[self.names.vocabulary.definition(definition)?]))
    }
}
