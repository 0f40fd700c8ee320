//! The closed loop as a guard for each controllable event.
//!
//! A guard has to be right only where the plant can do its event in the closed loop. It is made of:
//! 1. those of the model's own conditions that the others and the closed loop do not imply;
//! 2. a short formula against the rest: conditions with no words of their own or on hidden state,
//!    and steps out of the closed loop. See [`exits`] for those.

mod exits;
mod formulas;
mod separation;
mod sums;
mod terms;
mod wording;

use std::collections::{BTreeMap, BTreeSet};

use super::observers::{Knowledge, Uncertainty};
use super::{Guards, Synthesis};
use crate::automata::{Alphabet, Limited};
use crate::mdd::{Layers, Level, Set};
use crate::system::encoding::{Encoding, Failure, Involvement, Transition};
use crate::system::{ComponentId, Expr};
use crate::thresholds::Cutoff;
use exits::Exits;
use formulas::Formulas;
use terms::Term;

struct Writer<'s, 'a> {
    encoding: &'s mut Encoding<'a>,
    uncertainty: &'s Uncertainty,
    knowledge: &'s Knowledge,
    first_observer: ComponentId,
    /// The views of the closed loop.
    views: Layers,
    exits: Exits,
    formulas: Formulas,
}

impl Synthesis<'_> {
    /// The supervisor, and the events that it never allows.
    pub(super) fn supervisor(&mut self) -> Limited<(Guards, Alphabet)> {
        let mut controllable = self.encoding.transitions.clone();
        controllable.retain(|transition| self.problem.can_disable(transition.event));
        let mut writer = Writer::new(self)?;
        let (mut guards, mut never_allowed) = (BTreeMap::new(), Vec::new());
        for transition in controllable {
            let guard = writer.guard(&transition)?;
            guards.extend((guard != Term::TRUE).then_some((transition.event, guard)));
            never_allowed.extend((guard == Term::FALSE).then_some(transition.event));
        }
        let mut formulas = writer.formulas;
        let start = self.accepted_starts(&mut formulas)?;

        let roots: Vec<Term> = guards.values().copied().chain([start]).collect();
        let first = self.first_observer;
        let read: Vec<_> =
            formulas.terms.components_read(&roots).split_off(&first).into_iter().collect();
        let number = |id| read.binary_search(&id).map_or(id, |at| first + at);
        let renumber = |leaf: Expr| if read.is_empty() { leaf } else { leaf.renumbered(&number) };
        let mut expressions = formulas.terms.into_expressions(&roots, renumber);
        let is_followed = |&id: &ComponentId| {
            self.encoding.scope.involvement[id] != Involvement::Outside
                && !self.uncertainty.is_hidden(id)
        };
        let supervisor = Guards {
            start: expressions.pop().unwrap_or(Expr::TRUE),
            guards: guards.into_keys().zip(expressions).collect(),
            first_observer: first,
            observers: read
                .iter()
                .map(|id| self.uncertainty.observers[id - first].clone())
                .collect(),
            followed: (0..first).filter(is_followed).collect(),
            order: self
                .encoding
                .layout
                .order(|id| (id < first || read.contains(&id)).then(|| number(id))),
        };
        Ok((supervisor, never_allowed.into_iter().collect()))
    }

    fn accepted_starts(&mut self, formulas: &mut Formulas) -> Limited<Term> {
        let Encoding { diagrams, starts, .. } = &mut self.encoding;
        let kept = diagrams.and(&starts.legal, &self.pruning.closed_loop)?;
        let refused = diagrams.minus(&starts.possible, &kept)?;
        let sets =
            [self.encoding.observations_of(&kept)?, self.encoding.observations_of(&refused)?];
        let is_outside = |encoding: &Encoding, level| {
            encoding.scope.involvement[encoding.layout.slot_at(level).component()]
                == Involvement::Outside
        };
        formulas.separating(&mut self.encoding, sets, is_outside)
    }
}

impl<'s, 'a> Writer<'s, 'a> {
    fn new(synthesis: &'s mut Synthesis<'a>) -> Limited<Self> {
        let Synthesis { encoding, pruning, uncertainty, first_observer, .. } = synthesis;
        let (diagrams, knowledge) = (&mut encoding.diagrams, &pruning.knowledge);
        let inside = diagrams.exists(&pruning.closed_loop, &knowledge.hidden)?;
        let views = diagrams.layers(&inside)?;
        let exits = Exits::new(encoding, pruning, &views)?;
        let (first_observer, formulas) = (*first_observer, Formulas::new());
        let knowledge = &pruning.knowledge;
        Ok(Self { encoding, uncertainty, knowledge, first_observer, views, exits, formulas })
    }

    /// Whether the closed loop has a view in `set`.
    fn occurs(&mut self, set: &Set) -> Limited<bool> {
        self.encoding.diagrams.layers_meet(&self.views, set)
    }

    /// It is `FALSE` exactly if the event is possible and never allowed.
    fn guard(&mut self, transition: &Transition) -> Limited<Term> {
        let possible = self.knowledge.views(self.encoding, &transition.possible)?;
        if !self.occurs(&possible)? {
            return Ok(Term::TRUE);
        }
        let (mut stated, mut refused) = (Vec::new(), self.near_refusals(transition)?);
        for condition in transition.conditions.iter().filter(|it| it.failure != Failure::Impossible)
        {
            if let Some(source) = self.wording(condition, transition) {
                stated.push((self.encoding.condition(&source)?, source));
            }
            if stated.last().is_none_or(|(holds, _)| *holds != condition.holds) {
                let failing = self.encoding.diagrams.not(&condition.holds)?;
                refused.push(self.views_where(transition, &failing)?);
            }
        }
        let care = self.drop_implied(&mut stated, &possible)?;
        let (mut needed, mut allowed) = (Vec::new(), care.clone());
        for set in refused {
            let more = self.encoding.diagrams.and(&set, &allowed)?;
            if self.occurs(&more)? {
                allowed = self.encoding.diagrams.minus(&allowed, &set)?;
                needed.push(set);
            }
        }
        let far = self.far_conditions(transition, &allowed)?;
        if far == Term::FALSE {
            return Ok(far);
        }
        let rest = self.against(&needed, [&possible, &care], transition)?;

        let stated: Vec<_> =
            stated.into_iter().map(|(_, expr)| self.formulas.terms.leaf(expr)).collect();
        Ok(self.formulas.terms.all(stated.into_iter().chain([rest, far])))
    }

    /// The views in which the event may happen from a state in `set`, among those where it can.
    fn views_where(&mut self, transition: &Transition, set: &Set) -> Limited<Set> {
        let is_hidden = |id| self.uncertainty.is_hidden(id);
        if self.knowledge.fitting.is_empty()
            || !self.encoding.components_read(set).into_iter().any(is_hidden)
        {
            return Ok(set.clone());
        }
        let sources = self.encoding.diagrams.and(set, &transition.possible)?;
        self.knowledge.views(self.encoding, &sources)
    }

    /// Drops each condition that the others imply where the event is `possible` in the closed loop.
    /// Returns where it is possible and they all hold.
    fn drop_implied(&mut self, stated: &mut Vec<(Set, Expr)>, possible: &Set) -> Limited<Set> {
        let mut earlier = vec![possible.clone()];
        for (holds, _) in stated.iter() {
            earlier.push(self.encoding.diagrams.and(&earlier[earlier.len() - 1], holds)?);
        }
        let mut later = self.encoding.diagrams.constant(true);
        for at in (0..stated.len()).rev() {
            let diagrams = &mut self.encoding.diagrams;
            let failing = diagrams.minus(&earlier[at], &stated[at].0)?;
            let failing_alone = diagrams.and(&failing, &later)?;
            if self.occurs(&failing_alone)? {
                later = self.encoding.diagrams.and(&later, &stated[at].0)?;
            } else {
                stated.remove(at);
            }
        }
        self.encoding.diagrams.and(possible, &later)
    }

    /// A formula that is false in the `refused` views and true in the others, within `care`.
    fn against(
        &mut self,
        refused: &[Set],
        [possible, care]: [&Set; 2],
        transition: &Transition,
    ) -> Limited<Term> {
        if refused.is_empty() {
            return Ok(Term::TRUE);
        }
        let diagrams = &mut self.encoding.diagrams;
        let levels: BTreeSet<Level> =
            refused.iter().chain([possible]).flat_map(|set| diagrams.support(set)).collect();
        if levels.len() <= Cutoff::MostGuardLevels.get() {
            let sets = self.formulas.try_briefly(diagrams.budget(), || {
                let levels = diagrams.levels(levels)?;
                let occurring = diagrams.project_layers(&self.views, care, &levels)?;
                let refused = diagrams.any(refused.iter().cloned())?;
                Limited::Ok([
                    diagrams.minus(&occurring, &refused)?,
                    diagrams.and(&occurring, &refused)?,
                ])
            });
            if let Some(sets) = sets? {
                let own: Vec<Level> = transition.levels().collect();
                let cost = |encoding: &Encoding, level: Level| {
                    let distance = own.iter().map(|it| it.index().abs_diff(level.index())).min();
                    (encoding.layout.slot_at(level).component() >= self.first_observer, distance)
                };
                return self.formulas.separating(self.encoding, sets, cost);
            }
        }
        let mut clauses = Vec::new();
        for set in refused {
            let smaller = self.encoding.diagrams.restrict(set, possible)?;
            let term = self.formulas.of_set(self.encoding, &smaller)?;
            clauses.push(self.formulas.terms.not(term));
        }
        Ok(self.formulas.terms.all(clauses))
    }
}
