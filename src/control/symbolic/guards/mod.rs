//! The closed loop as a guard for each controllable event.
//!
//! A guard has to be right only where the plant can do its event in the closed loop. It is made of:
//! 1. those of the model's own conditions that the others and the closed loop do not imply;
//! 2. a short formula against the rest: conditions with no words of their own or on hidden state,
//!    and steps out of the closed loop. The targets of those steps are covered once for all events,
//!    by cubes, so that the work for one event stays near its own levels.

mod formulas;
mod separation;
mod terms;

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::observers::{Knowledge, Uncertainty};
use super::{Guards, Synthesis};
use crate::automata::{Alphabet, Limited};
use crate::diagrams::{Layers, Level, Set};
use crate::planted::{Fault, is_planted};
use crate::system::encoding::{Condition, Encoding, Failure, Involvement, Transition};
use crate::system::{ComponentId, Expr, MAX_DEPTH, Slot};
use crate::thresholds::{Allowance, Cutoff};
use formulas::Formulas;
use terms::Term;

struct Writer<'s, 'a> {
    encoding: &'s mut Encoding<'a>,
    uncertainty: &'s Uncertainty,
    knowledge: &'s Knowledge,
    first_observer: ComponentId,
    /// The views of the closed loop.
    views: Layers,
    /// Sets of views outside the closed loop. Together they hold all that a step from it leads to.
    exits: Vec<Set>,
    /// For each level, the positions of the exits that read it.
    exits_at: FxHashMap<Level, Vec<usize>>,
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
        let start = self.start_condition(&mut formulas)?;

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
        };
        Ok((supervisor, never_allowed.into_iter().collect()))
    }

    fn start_condition(&mut self, formulas: &mut Formulas) -> Limited<Term> {
        let Encoding { diagrams, starts, scope, layout, .. } = &mut self.encoding;
        let kept = diagrams.and(&starts.legal, &self.pruning.closed_loop)?;
        let refused = diagrams.minus(&starts.possible, &kept)?;
        let open = diagrams
            .levels(scope.open_slots.iter().flat_map(|&slot| layout.field(slot).levels()))?;
        let sets = [diagrams.project(&kept, &open)?, diagrams.project(&refused, &open)?];
        let is_outside = |encoding: &Encoding, level| {
            encoding.scope.involvement[encoding.layout.slot_at(level).component()]
                == Involvement::Outside
        };
        formulas.separating(&mut self.encoding, sets, is_outside)
    }
}

impl<'s, 'a> Writer<'s, 'a> {
    fn new(synthesis: &'s mut Synthesis<'a>) -> Limited<Self> {
        let Synthesis { encoding, pruning, uncertainty, first_observer, problem } = synthesis;
        let (diagrams, knowledge) = (&mut encoding.diagrams, &pruning.knowledge);
        let inside = diagrams.exists(&pruning.closed_loop, &knowledge.hidden)?;
        let views = diagrams.layers(&inside)?;
        let mut exits = Vec::new();
        if pruning.rounds.iter().any(|round| !round.dropped.is_empty()) {
            let each = encoding.transitions.iter().zip(&pruning.moves.each);
            let steps = diagrams
                .unite(each.filter(|it| problem.can_disable(it.0.event)).map(|it| *it.1))?;
            let beyond = diagrams.not(&pruning.closed_loop)?;
            let targets = diagrams.image_within(&pruning.closed_loop, steps, &beyond)?;
            let targets = diagrams.exists(&targets, &knowledge.hidden)?;
            let cover = diagrams
                .budget()
                .within(Allowance::ExitCubes, || diagrams.cover(&targets, &views, usize::MAX));
            if let Ok(Some(cubes)) = cover {
                exits = cubes.iter().map(|cube| diagrams.cube(cube)).collect::<Limited<_>>()?;
            } else {
                let care = diagrams.or(&targets, &inside)?;
                exits = vec![diagrams.restrict(&targets, &care)?];
            }
        }
        let mut exits_at: FxHashMap<Level, Vec<usize>> = FxHashMap::default();
        for (at, exit) in exits.iter().enumerate() {
            diagrams
                .support(exit)
                .into_iter()
                .for_each(|level| exits_at.entry(level).or_default().push(at));
        }
        let (first_observer, formulas) = (*first_observer, Formulas::new());
        Ok(Self {
            encoding,
            uncertainty,
            knowledge,
            first_observer,
            views,
            exits,
            exits_at,
            formulas,
        })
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
        let (mut stated, mut refused) = (Vec::new(), self.steps_out(transition)?);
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
        if !self.occurs(&allowed)? {
            return Ok(Term::FALSE);
        }
        let rest = self.against(&needed, [&possible, &care], transition)?;
        if is_planted(Fault::LooseGuard) {
            stated.pop();
        } else if is_planted(Fault::StrictGuard) {
            stated.iter_mut().for_each(|(_, expr)| *expr = Expr::FALSE);
        }
        let stated: Vec<_> =
            stated.into_iter().map(|(_, expr)| self.formulas.terms.leaf(expr)).collect();
        Ok(self.formulas.terms.all(stated.into_iter().chain([rest])))
    }

    /// Sets of views in which the event would leave the closed loop.
    fn steps_out(&mut self, transition: &Transition) -> Limited<Vec<Set>> {
        let levels = transition.effects.iter().flat_map(|effect| &effect.levels);
        let exits: BTreeSet<usize> =
            levels.filter_map(|level| self.exits_at.get(level)).flatten().copied().collect();
        if exits.is_empty() {
            return Ok(Vec::new());
        }
        let all = self.encoding.diagrams.constant(true);
        let motion = self.encoding.relation(transition.effects.iter(), &all)?;
        let sources = |at: usize| {
            let sources = self.encoding.diagrams.preimage(&self.exits[at], motion)?;
            self.views_where(transition, &sources)
        };
        exits.into_iter().map(sources).collect()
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

    /// A condition as the model says it, if a controller can evaluate that and it reads better
    /// than a formula from the diagram. It holds wherever the event is legal.
    fn wording(&self, condition: &Condition, transition: &Transition) -> Option<Expr> {
        let source = match condition.never_rule {
            Some(rule) => self.rule_after(condition.component, rule, transition)?,
            None => condition.source.clone()?,
        };
        let is_written = condition.failure == Failure::Forbidden && condition.never_rule.is_none();
        let is_known = |id| {
            id < self.first_observer
                && !self.uncertainty.is_hidden(id)
                && self.encoding.scope.involvement[id] != Involvement::Outside
        };
        let is_usable =
            source.depth() < MAX_DEPTH - 2 && source.components().into_iter().all(is_known);
        let calculates = || source.slots().len() > 1 && has_arithmetic(&source);
        (is_usable && !source.is_partial() && (is_written || calculates())).then_some(source)
    }

    /// That a `Never` rule is kept, with the values that the event assigns put in. `None` if they
    /// depend on the edge that is taken.
    fn rule_after(&self, id: ComponentId, rule: usize, transition: &Transition) -> Option<Expr> {
        let scope = &self.encoding.scope;
        let condition = scope.system.components[id].rules[rule].condition();
        let (read, mut values) = (condition.slots(), FxHashMap::default());
        for participant in &scope.events[&transition.event] {
            let edges = &scope.system.components[participant.component].edges;
            let edges = || participant.alternatives.iter().flat_map(|it| &edges[it.clone()]);
            for slot in participant.written.intersection(&read) {
                let plain = participant.plain_edges.iter().map(|&(_, target)| (target, &[][..]));
                let mut all = plain
                    .chain(edges().map(|edge| (edge.target, &edge.updates[..])))
                    .map(|(target, updates)| match slot {
                        Slot::State(_) => Some(Expr::Int(target.into())),
                        Slot::Variable(id) => updates
                            .iter()
                            .find(|it| it.variable == id.index)
                            .map(|it| it.value.clone()),
                    });
                let value = all.next()??;
                let is_certain = scope.is_member(participant.component)
                    && all.all(|it| it.as_ref() == Some(&value));
                values.insert(*slot, is_certain.then_some(value)?);
            }
        }
        let after = condition.rewrite(&mut |part| match part {
            Expr::Variable(id, _) => values.get(&Slot::Variable(*id)).cloned(),
            Expr::InState { component, states, .. } => {
                Some(Expr::Bool(states.contains(values.get(&Slot::State(*component))?.constant()?)))
            }
            _ => None,
        });
        let is_invariant =
            !scope.has_followers || read.iter().all(|slot| scope.is_member(slot.component()));
        (is_invariant && after.bounds().is_some() && !overflows(&after)).then(|| match after {
            Expr::Compare(..) => after.normal_form(false),
            other => !other,
        })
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
            let sets = diagrams.budget().within(Allowance::ShortGuard, || {
                let levels = diagrams.levels(levels)?;
                let occurring = diagrams.project_layers(&self.views, care, &levels)?;
                let refused = diagrams.any(refused.iter().cloned())?;
                Limited::Ok([
                    diagrams.minus(&occurring, &refused)?,
                    diagrams.and(&occurring, &refused)?,
                ])
            });
            if let Ok(sets) = sets {
                let own: Vec<Level> =
                    transition.effects.iter().flat_map(|it| it.levels.clone()).collect();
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

fn has_arithmetic(expr: &Expr) -> bool {
    let mut found = false;
    expr.rewrite(&mut |part| {
        found |= matches!(part, Expr::Arithmetic(..));
        found.then_some(Expr::TRUE)
    });
    found
}

/// Whether some arithmetic in it may not fit in 64 bits.
fn overflows(expr: &Expr) -> bool {
    let mut found = false;
    expr.rewrite(&mut |part| {
        found |= part.bounds().is_none();
        None
    });
    found
}
