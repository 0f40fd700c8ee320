//! Small random models as text, in which every construct and attribute of the language meets the
//! others. A test checks that no keyword is missing.

use std::collections::BTreeSet;
use std::fmt;

use fastrand::Rng;

use crate::database::{Database, InMemory, Root, front};

/// A model without errors in its front end. It may well have no supervisor.
pub struct RandomModel {
    /// Names and texts. The first is the root.
    pub files: Vec<(&'static str, String)>,
}

impl RandomModel {
    pub fn new(rng: &mut Rng) -> Self {
        loop {
            let model = Writer::new(rng).model();
            let (db, root) = model.open();
            if !front(&db, root).has_errors() {
                return model;
            }
        }
    }

    /// The first of a few that `is_wanted`, or else the last.
    pub fn preferring(rng: &mut Rng, is_wanted: impl Fn(&Self) -> bool) -> Self {
        (0..2).map(|_| Self::new(rng)).find(is_wanted).unwrap_or_else(|| Self::new(rng))
    }

    pub fn open(&self) -> (Database, Root) {
        let files = self.files.iter().map(|(name, text)| (*name, text.as_str()));
        let db = Database::new(InMemory::from_iter(files));
        let root = db.root(db.file(self.files[0].0), &[]);
        (db, root)
    }
}

impl fmt::Display for RandomModel {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.files.iter().try_for_each(|(name, text)| write!(out, "\n//- {name}\n{text}"))
    }
}

const EVENTS: [&str; 5] = ["go[1]", "go[2]", "stop", "Cell.tick", "`odd-1`"];

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Bool,
    Mode,
    Range(i64, i64),
}

impl Type {
    fn values(self) -> Vec<String> {
        match self {
            Self::Bool => vec!["false".into(), "true".into()],
            Self::Mode => vec!["manual".into(), "timed".into()],
            Self::Range(low, high) => (low..=high).map(|it| it.to_string()).collect(),
        }
    }

    fn written(self) -> String {
        match self {
            Self::Bool => "bool".into(),
            Self::Mode => "Mode".into(),
            Self::Range(low, high) => format!("{low}..{high}"),
        }
    }
}

/// What conditions can read of an automaton, or of an input, which has no name and no states.
#[derive(Clone, Default)]
struct Shape {
    role: &'static str,
    name: String,
    is_family: bool,
    states: Vec<String>,
    variables: Vec<(String, Type)>,
}

impl Shape {
    fn instances(&self) -> Vec<String> {
        match self.is_family {
            true => [1, 2].map(|at| format!("{}[{at}]", self.name)).to_vec(),
            false => vec![self.name.clone()],
        }
    }
}

struct Writer<'r> {
    rng: &'r mut Rng,
    shapes: Vec<Shape>,
    /// The automaton that is being written.
    own: Option<usize>,
    /// Those that plants name. Only they can be named elsewhere.
    events: Vec<String>,
    unobservable: BTreeSet<String>,
    /// The events of each start step.
    starts: Vec<Vec<String>>,
    /// For each open slot, conditions on its first value.
    first_values: Vec<Vec<String>>,
    named_conditions: Vec<String>,
    /// How likely a slot is to be open.
    openness: u8,
}

impl<'r> Writer<'r> {
    fn new(rng: &'r mut Rng) -> Self {
        let openness = [0, 20, 45][rng.usize(..3)];
        let (shapes, own, events, unobservable, starts, first_values, named_conditions) =
            Default::default();
        Self {
            rng,
            shapes,
            own,
            events,
            unobservable,
            starts,
            first_values,
            named_conditions,
            openness,
        }
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    /// At least one.
    fn some(&mut self, items: &[String], percent: u8) -> Vec<String> {
        let chosen: Vec<_> = items.iter().filter(|_| self.chance(percent)).cloned().collect();
        if chosen.is_empty() { vec![self.pick(items)] } else { chosen }
    }

    fn perhaps(&mut self, percent: u8, write: impl FnOnce(&mut Self) -> String) -> String {
        if self.chance(percent) { write(self) } else { String::new() }
    }

    fn model(mut self) -> RandomModel {
        let (declares_high, mut others) = (self.chance(25), Vec::new());
        let mut text = String::from(
            "#![allow(unused-event)]\nconst N = 2;\nenum Mode = manual, timed;\n\
             event go[1..N];\n/// No word is reserved.\nevent stop, Cell.tick, `odd-1`;\n\
             group Starting = go;\n",
        );
        if self.chance(25) {
            let kind = self.kind();
            text += &format!("input u: {};\n", kind.written());
            self.starts.push(kind.values().iter().map(|it| format!("start_u[{it}]")).collect());
            self.events.extend(kind.values().iter().map(|it| format!("u[{it}]")));
            self.shapes.push(Shape { variables: vec![("u".into(), kind)], ..Shape::default() });
        }
        if self.chance(12) {
            others.push(("f.cif", self.foreign_plant()));
            text += "import \"f.cif\";\n";
        }
        if self.chance(6) {
            let bare = "event ring;\nplant Any { initial a; marked a; state a { ring -> b; } state b { ring -> a; } }\n";
            others.push(("bare.hsc", bare.into()));
            text += "import plant Bell from \"bare.hsc\";\n";
            self.events.push("ring".into());
            self.shapes.push(two_states("Bell", ["a", "b"]));
        }
        let first = self.shapes.len();
        let plants = self.pick(&[1, 2, 2, 3]);
        for at in 0..plants + self.pick(&[0, 1, 1, 1, 2, 2]) {
            let (role, name) = if at < plants { ("plant", "P") } else { ("spec", "K") };
            self.add_shape(role, format!("{name}{at}"));
        }
        if self.chance(30) {
            text += &format!("let Ready = {};\n", self.condition(1));
            self.named_conditions.push("Ready".into());
        }
        let mut automata: Vec<_> =
            (first..self.shapes.len()).map(|at| self.automaton(at)).collect();
        if self.chance(10) {
            others.push(("parts.hsc", automata.remove(0)));
            text += "import \"parts.hsc\";\n";
        }
        text += &automata.concat();
        if self.first_values.len() > 1 && self.chance(50) {
            let slots = self.rng.choose_multiple(self.first_values.clone(), 2);
            let [a, b] = [0, 1].map(|at| self.pick(&slots[at]));
            text += &format!("plant Tie {{ initial if {a} => {b}; }}\n");
        }
        if !self.first_values.is_empty() && self.chance(40) {
            let bad = self.pick(&self.first_values.concat());
            text += &match self.chance(50) {
                true => format!("spec Early {{ never {bad} and ({}); }}\n", self.condition(0)),
                false => format!("spec Early {{ allow {} if not ({bad}); }}\n", self.event_list()),
            };
        }
        text += &self.perhaps(25, Self::hand_overs);
        text += &self.perhaps(20, Self::side_plant);
        text += &self.attributes(declares_high);
        text += &self.perhaps(30, |this| this.supervisors(first));
        for (role, name) in [("controller", "Mine"), ("property", "Wanted")] {
            if self.chance(35) {
                self.add_shape(role, name.into());
                text += &self.automaton(self.shapes.len() - 1);
            }
        }
        RandomModel { files: [("m.hsc", text)].into_iter().chain(others).collect() }
    }

    /// A plant that can block, and that a supervisor of one spec is unlikely to control.
    fn side_plant(&mut self) -> String {
        let is_open = self.chance(self.openness);
        self.starts.extend(is_open.then(|| vec!["start_Side_a".into(), "start_Side_b".into()]));
        self.events.extend(["leave".into(), "back".into()]);
        format!(
            "event leave, back;\nplant Side {{ initial {}; marked a;\n  \
             state a {{ leave -> b; }} state b {{ back -> a if {}; }} }}\n",
            if is_open { "a, b" } else { "a" },
            self.condition(1)
        )
    }

    /// Specs that let events take turns, which often block each other.
    fn hand_overs(&mut self) -> String {
        let mut text = String::new();
        for at in (0..2).filter(|_| self.events.len() > 1).collect::<Vec<_>>() {
            let mut pair = self.rng.choose_multiple(self.events.clone(), 2);
            self.rng.shuffle(&mut pair);
            text += &format!(
                "spec Turn{at} {{ initial a; marked a; state a {{ {} -> b; }} state b {{ {} -> a; }} }}\n",
                pair[0], pair[1]
            );
        }
        text
    }

    /// With a start gate of its own, more often than not.
    fn foreign_plant(&mut self) -> String {
        let is_open = self.chance(70);
        self.starts.extend(is_open.then(|| vec!["start_F_on".into(), "start_F_off".into()]));
        self.first_values.extend(is_open.then(|| vec!["F.on".into(), "F.off".into()]));
        self.events.extend(["f".into(), "g".into()]);
        self.shapes.push(two_states("F", ["on", "off"]));
        format!(
            "controllable f; uncontrollable g;\nplant automaton F:\n  \
             location on: initial; marked; edge f goto off;\n  \
             location off: {} edge g goto on;\nend\n",
            if is_open { "initial;" } else { "" }
        )
    }

    fn kind(&mut self) -> Type {
        let ranges = [(0, 1), (0, 2), (0, 2), (-1, 1)].map(|(low, high)| Type::Range(low, high));
        self.pick(&[&ranges[..], &[Type::Bool, Type::Bool, Type::Mode]].concat())
    }

    fn add_shape(&mut self, role: &'static str, name: String) {
        let count =
            if role == "plant" { self.pick(&[1, 2, 2, 2, 3, 0]) } else { self.pick(&[0, 0, 1, 2]) };
        let count = if self.shapes.iter().all(|it| !it.name.starts_with('P')) {
            count.max(1)
        } else {
            count
        };
        let is_indexed = count > 1 && self.chance(20);
        let state = |at| if is_indexed { format!("s[{at}]") } else { format!("s{at}") };
        let mut variables = Vec::new();
        if count > 0 && self.chance(if role == "plant" { 60 } else { 30 }) {
            variables.push(("x".into(), self.kind()));
            if self.chance(8) {
                variables.extend(["v[0]", "v[1]"].map(|it| (it.into(), Type::Bool)));
            } else if self.chance(12) {
                variables.push(("y".into(), self.kind()));
            }
        }
        let is_family = role != "property" && variables.len() < 2 && self.chance(8);
        let states = (0..count).map(state).collect();
        self.shapes.push(Shape { role, name, is_family, states, variables });
    }

    fn automaton(&mut self, at: usize) -> String {
        self.own = Some(at);
        let shape = self.shapes[at].clone();
        let mut lines = self.variables(&shape);
        if !shape.states.is_empty() {
            lines.extend(self.states(&shape));
        }
        let rules = if shape.states.is_empty() {
            self.pick(&[1, 1, 2])
        } else {
            self.pick(&[0, 0, 0, 1, 1, 2])
        };
        lines.extend((0..rules).map(|_| self.rule(&shape)));
        if self.chance(10) && !shape.is_family && matches!(shape.role, "plant" | "spec") {
            lines.push(format!("let Fine = {};", self.condition(1)));
            self.named_conditions.push(format!("{}.Fine", shape.name));
        }
        self.own = None;
        let indices = if shape.is_family { "[i in 1..N]" } else { "" };
        let silence = if self.chance(10) { "#[allow(unreachable-state)]\n" } else { "" };
        format!(
            "{silence}{} {}{indices} {{\n  {}\n}}\n",
            shape.role,
            shape.name,
            lines.join("\n  ")
        )
    }

    /// Controllers and properties start in one way.
    fn opens(
        &mut self,
        shape: &Shape,
        tests: Vec<String>,
        events: impl Fn(&str) -> Vec<String>,
    ) -> bool {
        let percent = match shape.role {
            "plant" => self.openness,
            "spec" => self.openness / 3,
            _ => 0,
        };
        let is_open = self.chance(percent);
        for instance in shape.instances().iter().filter(|_| is_open) {
            self.first_values.push(tests.iter().map(|it| format!("{instance}.{it}")).collect());
            self.starts.push(events(&instance.replace('[', "_").replace(']', "")));
        }
        is_open
    }

    fn variables(&mut self, shape: &Shape) -> Vec<String> {
        let mut lines = Vec::new();
        for (name, kind) in shape.variables.iter().filter(|it| it.0 != "v[1]") {
            if name == "v[0]" {
                lines.push("var v[0..1]: bool = false;".into());
                continue;
            }
            let values = kind.values();
            let events = |owner: &str| {
                values.iter().map(|it| format!("start_{owner}_{name}[{it}]")).collect()
            };
            let tests = values.iter().map(|it| format!("{name} == {it}")).collect();
            let first =
                if self.opens(shape, tests, events) { "any".into() } else { self.pick(&values) };
            lines.push(format!("var {name}: {} = {first};", kind.written()));
        }
        lines
    }

    fn states(&mut self, shape: &Shape) -> Vec<String> {
        let states = &shape.states;
        let events =
            |owner: &str| states[..2].iter().map(|it| format!("start_{owner}_{it}")).collect();
        let initial = match states.len() > 1 && self.opens(shape, states[..2].to_vec(), events) {
            true => states[..2].join(", "),
            false if self.rng.u8(..200) == 0 => String::new(),
            false => states[0].clone(),
        };
        let mut lines = vec![format!("initial {initial};")];
        match self.rng.u8(..200) {
            0 => lines.push("marked;".into()),
            1..90 => lines.push(format!("marked {};", self.some(states, 60).join(", "))),
            _ => {}
        }
        let mut own = match shape.role {
            "plant" => self.some(&EVENTS.map(String::from), 45),
            _ => self.some(&self.events.clone(), 35),
        };
        if shape.role == "plant" {
            self.events.extend(own.iter().cloned());
            self.events.sort();
            self.events.dedup();
        }
        if shape.is_family && own.contains(&"go[1]".into()) && own.contains(&"go[2]".into()) {
            own.retain(|event| !event.starts_with("go"));
            own.push("go[i]".into());
        }
        if !self.starts.is_empty() && shape.role != "plant" && self.chance(6) {
            let step = self.pick(&self.starts.clone());
            own.extend(step);
        }
        lines.push(format!("alphabet {};", own.join(", ")));
        let mut bodies = Vec::new();
        for _ in states {
            let edges: Vec<_> =
                own.iter().map(|it| self.perhaps(75, |this| this.edges(it, shape))).collect();
            bodies.push(edges.join(" "));
        }
        if states[0] == "s[0]" {
            let (last, rising) = (states.len() - 1, own.remove(0));
            let others: Vec<_> = own.iter().map(|it| self.edges(it, shape)).collect();
            let others = others.join(" ");
            lines.push(format!(
                "state s[k in 0..{last}] {{ {rising} -> s[k + 1] if k < {last}; {others} }}"
            ));
        } else {
            lines.extend(
                states.iter().zip(bodies).map(|(name, body)| format!("state {name} {{ {body} }}")),
            );
        }
        lines
    }

    /// Those for one event in one state, which exclude each other.
    fn edges(&mut self, event: &str, shape: &Shape) -> String {
        let is_plain = event.starts_with("start_") && self.chance(80);
        let edge = |this: &mut Self, guard: String| {
            let assigned = shape.variables.iter().filter(|_| !is_plain && this.chance(45));
            let assigned: Vec<_> = assigned.collect();
            let updates: Vec<_> = assigned
                .iter()
                .map(|(name, kind)| format!("{name} := {}", this.value(*kind)))
                .collect();
            let updates = if updates.is_empty() {
                String::new()
            } else {
                format!(" do {}", updates.join(", "))
            };
            format!("{event} -> {}{guard}{updates};", this.pick(&shape.states))
        };
        let guard = self.condition(1);
        match if is_plain { 0 } else { self.rng.u8(..10) } {
            0..7 => edge(self, String::new()),
            7 | 8 => edge(self, format!(" if {guard}")),
            _ => {
                edge(self, format!(" if {guard}")) + " " + &edge(self, format!(" if not ({guard})"))
            }
        }
    }

    fn event_list(&mut self) -> String {
        let has = |event: &str| self.events.iter().any(|it| it == event);
        let (has_family, has_tick) = (has("go[1]") && has("go[2]"), has("Cell.tick"));
        match self.rng.u8(..30) {
            0..3 if has_family => self.pick(&["go", "go[1..N]", "Starting"]).into(),
            3 if has_tick => "Cell".into(),
            4 if !self.starts.is_empty() => self.pick(&self.starts.concat()),
            _ if self.events.is_empty() => EVENTS[0].into(),
            _ => self.some(&self.events.clone(), 15).join(", "),
        }
    }

    fn rule(&mut self, shape: &Shape) -> String {
        let (a, b) = (self.condition(0), self.condition(1));
        match self.rng.u8(..if shape.role == "property" { 20 } else { 14 }) {
            0..5 => format!("allow {} if {b};", self.event_list()),
            5 => format!("for j in 1..N {{ allow go[j] if j == 1 or {a}; }}"),
            6..9 => format!("never ({a}) and ({b});"),
            9 | 10 => format!("marked if ({a}) or ({b});"),
            11..14 => format!(
                "initial if ({a}) {} ({});",
                self.pick(&["or", "==", "=>"]),
                self.condition(0)
            ),
            14 | 15 => format!("possible {};", self.event_list()),
            16 | 17 => format!("reachable {b};"),
            _ => format!("always reachable {b};"),
        }
    }

    /// One of the automata that `has` something, and how to name that from here.
    fn owner(&mut self, has: impl Fn(&Shape) -> bool) -> Option<(Shape, String)> {
        let is_readable = |&at: &usize| {
            let shape = &self.shapes[at];
            has(shape) && (self.own == Some(at) || !matches!(shape.role, "controller" | "property"))
        };
        let mut candidates: Vec<_> = (0..self.shapes.len()).filter(is_readable).collect();
        // Plants seldom read specs.
        if self.chance(85) {
            candidates.retain(|&at| self.shapes[at].role != "spec" || self.own == Some(at));
        }
        let at = self.rng.choice(candidates)?;
        let shape = self.shapes[at].clone();
        let prefix = match self.own == Some(at) || shape.name.is_empty() {
            true => String::new(),
            false => self.pick(&shape.instances()) + ".",
        };
        Some((shape, prefix))
    }

    fn variable(&mut self, fits: impl Fn(Type) -> bool) -> Option<String> {
        let (shape, prefix) = self.owner(|it| it.variables.iter().any(|it| fits(it.1)))?;
        let fitting: Vec<_> = shape.variables.iter().filter(|it| fits(it.1)).collect();
        Some(match &*self.pick(&fitting).0 {
            // The index may be out of range.
            "v[1]" if self.chance(40) => format!("{prefix}v[{}]", self.number(0)),
            name => prefix + name,
        })
    }

    fn condition(&mut self, depth: usize) -> String {
        let found = match self.rng.u8(..if depth == 0 { 10 } else { 15 }) {
            0..3 => self.variable(|it| matches!(it, Type::Range(..))).map(|it| {
                let comparison = self.pick(&["==", "!=", "<", "<=", ">", ">="]);
                format!("{it} {comparison} {}", self.number(depth))
            }),
            3 | 4 => self.variable(|it| it == Type::Bool),
            5 => self
                .variable(|it| it == Type::Mode)
                .map(|it| format!("{it} == {}", self.pick(&["manual", "Mode.timed"]))),
            6 => self.rng.choice(self.named_conditions.clone()),
            7..10 => None,
            10 => Some(format!("not ({})", self.condition(depth - 1))),
            _ => {
                let [a, b] = [(); 2].map(|()| self.condition(depth - 1));
                Some(format!("({a}) {} ({b})", self.pick(&["and", "or", "or", "=>"])))
            }
        };
        found.unwrap_or_else(|| match self.owner(|it| it.states.len() > 1) {
            Some((shape, prefix)) if shape.states[0] == "s[0]" && self.chance(30) => {
                prefix + "s[0..1]"
            }
            Some((shape, prefix)) => prefix + &self.pick(&shape.states),
            None => self
                .variable(|it| it == Type::Bool)
                .unwrap_or_else(|| self.pick(&["true", "true", "false"]).into()),
        })
    }

    fn number(&mut self, depth: usize) -> String {
        let variable = self.variable(|it| matches!(it, Type::Range(..)));
        let constant = self.pick(&["0", "1", "1", "N"]).to_owned();
        match (self.rng.u8(..if depth == 0 { 6 } else { 9 }), variable) {
            (0..2, Some(variable)) => variable,
            (6, _) => format!("(if {} then {} else {constant})", self.condition(0), self.number(0)),
            (7 | 8, Some(variable)) => {
                let operator = self.pick(&["+", "-", "*", "/", "%"]);
                format!("({} {operator} {variable})", self.number(0))
            }
            _ => constant,
        }
    }

    /// A number may lie outside its range.
    fn value(&mut self, kind: Type) -> String {
        let constant = self.pick(&kind.values());
        match kind {
            _ if self.chance(35) => constant,
            Type::Bool => format!("({})", self.condition(1)),
            Type::Mode => self.variable(|it| it == kind).unwrap_or(constant),
            Type::Range(..) if self.chance(20) => self.number(1),
            Type::Range(low, high) => {
                let base = self.variable(|it| matches!(it, Type::Range(..))).unwrap_or(constant);
                format!("({base} + 1) % {} + ({low})", high - low + 1)
            }
        }
    }

    fn attributes(&mut self, declares_high: bool) -> String {
        let mut groups: Vec<_> =
            self.events.iter().map(|event| (vec![event.clone()], false)).collect();
        for step in self.starts.clone() {
            groups.push((if self.chance(8) { self.some(&step, 50) } else { step }, true));
        }
        let (blindness, mut text) = (self.pick(&[0, 20, 35]), String::new());
        for (events, is_start) in groups {
            let is_free = is_start || events[0].starts_with("u[");
            let is_hidden = self.chance(if is_start { 35 } else { blindness });
            let control = match self.chance(if is_free { 25 } else { 65 }) {
                true => "controllable",
                false => "uncontrollable",
            };
            let sight = if is_hidden { "unobservable" } else { "observable" };
            let level = if declares_high && self.chance(80) { "high" } else { "low" };
            text += &format!("override {}: {control}, {sight}, {level};\n", events.join(", "));
            self.unobservable.extend(events.into_iter().filter(|_| is_hidden));
        }
        text
    }

    /// Some specs may stay unenforced. The automata before `first` are imported.
    fn supervisors(&mut self, first: usize) -> String {
        let names = |role| {
            Vec::from_iter(
                self.shapes[first..].iter().filter(|it| it.role == role).map(|it| it.name.clone()),
            )
        };
        let (plants, specs) = (names("plant"), names("spec"));
        if specs.is_empty() {
            return String::new();
        }
        let mut text = format!("plant Line = {};\n", plants.join(" || "));
        for at in 0..self.rng.usize(1..=specs.len()) {
            let own =
                if self.chance(70) { specs[at].clone() } else { self.some(&specs, 60).join(", ") };
            let mut clauses = format!("spec {own};");
            clauses += &self.perhaps(30, |this| match this.chance(50) {
                true => " plant Line;".into(),
                false => format!(" plant {};", this.some(&plants, 60).join(", ")),
            });
            let mut seen = self.events.clone();
            seen.retain(|event| !self.unobservable.contains(event) && self.chance(75));
            clauses += &self.perhaps(40, |_| format!(" observe {};", seen.join(", ")));
            clauses += &self.perhaps(50, |this| match this.chance(40) {
                true => " high auto;".into(),
                false => format!(" high events({own}), {};", this.event_list()),
            });
            text += &format!("supervisor S{at} {{ {clauses} }}\n");
        }
        text
    }
}

fn two_states(name: &str, states: [&str; 2]) -> Shape {
    let states = states.map(String::from).to_vec();
    Shape { role: "plant", name: name.into(), states, ..Shape::default() }
}

#[test]
fn every_keyword_and_attribute_is_in_the_random_models() {
    use crate::syntax::{ATTRIBUTES, tokens};
    let words_of = |text: &str| -> Vec<String> {
        let lexemes = tokens(text).filter(|it| !it.token.is_trivia());
        lexemes.map(|it| format!("{:?}", it.token)).collect()
    };
    let (mut rng, mut texts) = (Rng::with_seed(1), String::new());
    for _ in 0..300 {
        texts += &RandomModel::new(&mut rng).files[0].1;
    }
    let found: BTreeSet<_> = words_of(&texts).into_iter().collect();
    let judged = "controller C {} property P { possible a; reachable b; always reachable c; }";
    let wanted = words_of(&(include_str!("../syntax/every_construct.hsc").to_owned() + judged));
    let missing: BTreeSet<_> = wanted.iter().filter(|&it| !found.contains(it)).collect();
    assert!(missing.is_empty(), "{missing:?}");
    for attribute in ATTRIBUTES.into_iter().flatten() {
        let sets = |line: &&str| line.split([' ', ',', ';']).any(|word| word == attribute);
        let events = ["override start_", "override go", "override u["];
        let is_set = |event: &&str| texts.lines().filter(sets).any(|line| line.starts_with(*event));
        assert!(events.iter().all(is_set), "{attribute}");
    }
}
