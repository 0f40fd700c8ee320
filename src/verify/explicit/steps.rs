//! The steps from one state, each with the parties that object to it.
//!
//! One pass over the edges of the components' graphs settles the events that no guard, update or
//! rule bears on, and rules out most of the others. [`Stepper::step`] judges the rest.

use super::packing::{Field, Packing};
use crate::automata::{Alphabet, Automaton, Columns, Event, State};
use crate::system::{ComponentId, Configuration, Objection, Reason, Rule, Slot, Stepper};
use crate::verify::parties::{Ground, Parties, Party};

/// The work of one call of [`Stepper::step`].
pub const STEP_WORK: usize = 40;

pub struct Steps<'a> {
    parties: &'a Parties,
    stepper: Stepper<'a>,
    packing: &'a Packing,
    events: &'a Alphabet,
    columns: Columns<'a>,
    /// The graphs that have events, each with its party's lane. Followers share one past the last.
    graphs: Vec<(&'a Automaton, Field, usize)>,
    /// Sorted, so the plant is first.
    lanes: Vec<Party>,
    /// For each event and lane, how many graphs have the event.
    needed: Vec<u32>,
    is_plain: Vec<bool>,
    /// In the state at hand: how many of the `needed` lack an edge, and how each event changes the key.
    missing: Vec<u32>,
    flips: Vec<u64>,
    configuration: Configuration,
    objectors: Vec<Party>,
}

/// The steps that no party objects to.
#[derive(Default)]
pub struct Successors {
    pub columns: Vec<usize>,
    /// End to end.
    pub keys: Vec<u64>,
    pub work: usize,
}

impl<'a> Steps<'a> {
    pub fn new(
        parties: &'a Parties,
        moving: &[ComponentId],
        packing: &'a Packing,
        events: &'a Alphabet,
    ) -> Self {
        let (system, columns) = (&parties.system, events.columns());
        let party = |id| parties.party(id, Ground::Refusal);
        let with_events = moving.iter().filter(|&&id| !system.components[id].is_stateless);
        let mut lanes: Vec<_> = with_events.clone().filter_map(|&id| party(id)).collect();
        lanes.push(Party::Plant);
        lanes.sort_unstable();
        lanes.dedup();
        let (mut graphs, mut needed) = (Vec::new(), vec![0; events.len() * (lanes.len() + 1)]);
        for &id in with_events.filter(|&&id| !system.components[id].graph.is_empty()) {
            let graph = &*system.components[id].graph;
            let lane = party(id).map_or(lanes.len(), |it| lanes.partition_point(|&own| own < it));
            for column in graph.alphabet().iter().filter_map(|event| columns.get(event)) {
                needed[column * (lanes.len() + 1) + lane] += 1;
            }
            graphs.push((graph, packing.field(Slot::State(id)), lane));
        }
        let conditional = conditional_events(parties, moving);
        let stepper = Stepper::new(system);
        Self {
            is_plain: events.iter().map(|event| !conditional.contains(event)).collect(),
            missing: needed.clone(),
            flips: vec![0; events.len() * packing.width],
            configuration: stepper.initial(),
            objectors: Vec::new(),
            parties,
            stepper,
            packing,
            events,
            columns,
            graphs,
            lanes,
            needed,
        }
    }

    /// Tells `disputed` of each event that the plant can do and some parties object to.
    pub fn expand(
        &mut self,
        key: &[u64],
        found: &mut Successors,
        mut disputed: impl FnMut(usize, &[Party]),
    ) {
        found.columns.clear();
        found.keys.clear();
        found.work = self.tally(key) / 4 + (self.missing.len() + self.flips.len()) / 16;
        let (stride, width, mut is_unpacked) = (self.lanes.len() + 1, key.len(), false);
        for column in 0..self.events.len() {
            if self.missing[column * stride] > 0 {
                continue;
            }
            let start = found.keys.len();
            self.objectors.clear();
            if self.is_plain[column] {
                let lanes = self.lanes.iter().zip(&self.missing[column * stride..]);
                self.objectors.extend(lanes.filter(|(_, left)| **left > 0).map(|(party, _)| party));
                let flips = &self.flips[column * width..];
                found.keys.extend(key.iter().zip(flips).map(|(word, flip)| word ^ flip));
            } else {
                if !std::mem::replace(&mut is_unpacked, true) {
                    self.unpack(key);
                }
                found.keys.extend(key);
                self.step(self.events.as_slice()[column], &mut found.keys[start..]);
                found.work += STEP_WORK;
            }
            found.work += 2 + width;
            if self.objectors.is_empty() {
                found.columns.push(column);
                continue;
            }
            found.keys.truncate(start);
            if self.objectors[0] != Party::Plant {
                disputed(column, &self.objectors);
            }
        }
    }

    /// Fills `missing` and `flips`, and returns how many edges that took.
    fn tally(&mut self, key: &[u64]) -> usize {
        self.missing.copy_from_slice(&self.needed);
        self.flips.fill(0);
        let (stride, mut count) = (self.lanes.len() + 1, 0);
        for &(graph, field, lane) in &self.graphs {
            let state = field.read(key) as State;
            let edges = graph.edges(state);
            for edge in edges {
                let Some(column) = self.columns.get(edge.event) else { continue };
                self.missing[column * stride + lane] -= 1;
                self.flips[column * key.len() + field.word] ^=
                    u64::from(state ^ edge.target) << field.shift;
            }
            count += 2 + edges.len();
        }
        count
    }

    fn unpack(&mut self, key: &[u64]) {
        let value = |&slot: &Slot| (slot, self.packing.field(slot).read(key));
        self.configuration.apply(&self.packing.slots.iter().map(value).collect::<Vec<_>>());
    }

    fn step(&mut self, event: Event, key: &mut [u64]) {
        let step = self.stepper.step(&self.configuration, event);
        step.changes.iter().for_each(|&(slot, value)| self.packing.field(slot).write(key, value));
        add_objectors(self.parties, &step.objections, &mut self.objectors);
    }
}

/// Keeps `objectors` sorted.
pub fn add_objectors(parties: &Parties, objections: &[Objection], objectors: &mut Vec<Party>) {
    for Objection { component, reason } in objections {
        let rules = &parties.system.components[*component].rules;
        let ground = match *reason {
            Reason::Rule(at) if matches!(rules[at], Rule::Initial(_)) => Ground::InitialRule,
            _ if reason.is_fault() => Ground::Fault,
            _ => Ground::Refusal,
        };
        objectors.extend(parties.party(*component, ground));
    }
    objectors.sort_unstable();
    objectors.dedup();
}

/// The events that a guard, an update or a rule bears on.
fn conditional_events(parties: &Parties, moving: &[ComponentId]) -> Alphabet {
    let components = &parties.system.components;
    let (mut events, mut is_watched) = (Vec::new(), vec![false; components.len()]);
    for &id in moving {
        events.extend(components[id].edges.iter().map(|edge| edge.event));
        for rule in &components[id].rules {
            match rule {
                Rule::Allow { events: named, .. } => events.extend(named.iter()),
                Rule::Never(condition) => {
                    is_watched[id] = true;
                    condition.for_each_slot(&mut |slot| is_watched[slot.component()] = true);
                }
                Rule::Marked(_) | Rule::Initial(_) => {}
            }
        }
    }
    for &id in moving.iter().filter(|&&id| is_watched[id]) {
        let moves = components[id].graph.transitions().filter(|(from, _, to)| from != to);
        events.extend(moves.map(|(_, event, _)| event));
    }
    events.into_iter().collect()
}
