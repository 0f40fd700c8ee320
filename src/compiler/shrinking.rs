//! The answer of `hscc shrink`, as source text to paste.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::analyse;
use crate::advice::{event_list, fix};
use crate::automata::DisjointSets;
use crate::control::{Questions, Shrunk};
use crate::database::{Database, Remembering, Root, foreign, front};
use crate::model::{Assembly, ComponentId, Model, Role, Unfolded};
use crate::outcome::{Options, Outcome, Request, Solved};
use crate::syntax::quote;

/// For each supervisor, the smallest `observe` and `high` clauses that were found, under a comment
/// that compares them with the present ones; or else why not. Every supervisor must exist.
pub fn shrunk_declarations(
    db: &Database,
    root: Root,
    options: Options,
    outcome: &Outcome,
) -> Result<String, String> {
    let model = &front(db, root).model;
    let is_implied = model.supervisors.is_empty();
    if is_implied && outcome.supervisors.iter().all(|it| it.request.problem.specs.is_empty()) {
        return Err("the model has no spec, so no `supervisor` can be declared".into());
    }
    let unfolded = outcome.unfolded.as_deref().ok_or("the model is too large to unfold")?;
    let names = Names::new(model, unfolded);
    let widened = match is_implied && options.modular {
        true => as_declared(db, root, options, outcome, &names)?,
        false => None,
    };
    let outcome = widened.as_ref().unwrap_or(outcome);
    // Coordinators see only what some supervisor does.
    let may_unsee = !outcome.supervisors.iter().any(|it| it.is_coordinator());
    let declaration = |supervisor: &Solved| {
        let (request, name) = (&supervisor.request, supervisor.name());
        let questions = Questions { memory: &Remembering(db), limits: options.limits };
        let shrunk = questions.shrunk(&request.problem, &supervisor.solution, may_unsee);
        let shrunk = shrunk
            .ok_or(format!("`{name}` is not an automaton, so its alphabets cannot be compared"))?
            .map_err(|limit| {
                let step = limit.progress.step;
                format!("`{name}` is too large: {step} passed the limit, which `--limit` raises")
            })?;
        let observable = if may_unsee { &shrunk.observable } else { supervisor.observable() };
        let heading = heading(supervisor, &shrunk, observable.len());
        let clauses = clause("observe", event_list(model, observable))
            + &clause("high", event_list(model, &shrunk.high));
        let alike = model.supervisors.iter().filter(|it| it.span == request.span);
        let whole = || names.declaration(request, &request.problem.plants, &clauses);
        Ok(match alike.count() {
            0 => heading + &whole()?,
            1 => heading + &clauses,
            _ => heading + "// This takes the place of its instance in the family.\n" + &whole()?,
        })
    };
    outcome.supervisors.iter().filter(|it| !it.is_coordinator()).map(declaration).collect()
}

/// `--modular` may choose plants that a `plant` clause cannot have by themselves: a part of one, or
/// one without those that its conditions name. Gives the outcome with plants that can be declared,
/// or `None` if the chosen ones can.
fn as_declared(
    db: &Database,
    root: Root,
    options: Options,
    outcome: &Outcome,
    names: &Names,
) -> Result<Option<Outcome>, String> {
    let (model, file) = (names.model, root.file(db));
    let stated: Vec<_> = outcome.supervisors.iter().filter(|it| !it.is_coordinator()).collect();
    let chosen: Vec<_> = stated.iter().map(|it| it.request.problem.plants.clone()).collect();
    let (path, start) = match foreign(db, file) {
        None => (file.path(db).to_owned(), file.text(db).to_owned()),
        Some(_) => {
            let name = file.path(db).file_name().unwrap_or_default().to_string_lossy();
            (file.path(db).with_added_extension("hsc"), format!("import \"{name}\";"))
        }
    };
    let refusal = || {
        "the supervisors of `--modular` cannot be declared with the same closed loop; \
         declare the supervisors, or leave out `--modular`"
            .to_owned()
    };
    // The front end is the judge of a clause, so it is asked, on a copy of the model.
    let (mut copy, mut plants) = (db.afresh(), chosen.clone());
    let self_contained = SelfContained::new(model, names.unfolded);
    loop {
        plants.iter_mut().for_each(|plants| *plants = self_contained.around(plants));
        let declare =
            |(it, plants): (&&Solved, &Vec<_>)| names.declaration(&it.request, plants, "");
        let text = stated.iter().zip(&plants).map(declare).collect::<Result<String, _>>()?;
        let file = copy.set_overlay(&path, Some(&format!("{start}\n{text}")));
        let root = copy.root(file, root.defines(db));
        let errors = |db: &Database| {
            front(db, root).diagnostics.iter().filter(|it| it.is_error()).cloned().collect()
        };
        let fixed = fix(&mut copy, errors);
        if !fixed.diagnostics.is_empty() {
            return Err(refusal());
        } else if !fixed.kept.is_empty() {
            let declared = &front(&copy, root).model.supervisors;
            plants = declared.iter().map(|it| it.plants.clone()).collect();
        } else if plants == chosen && stated.iter().all(|it| names.has_whole_plants(&it.request)) {
            return Ok(None);
        } else {
            // Two closed loops are known to be the same if each is the optimum.
            let widened = analyse(&copy, root, options);
            let is_optimal =
                |it: &Outcome| it.together.as_ref().is_some_and(|all| all.optimal.holds());
            let is_same = !widened.has_errors() && is_optimal(outcome) && is_optimal(&widened);
            return if is_same { Ok(Some(widened)) } else { Err(refusal()) };
        }
    }
}

/// The plants in groups that a declaration takes whole: those that share
/// an event which cannot be disabled.
struct SelfContained {
    plants: Vec<ComponentId>,
    /// By component.
    group: Vec<u32>,
}

impl SelfContained {
    fn new(model: &Model, unfolded: &Unfolded) -> Self {
        let plants: Vec<_> = model.with_role(Role::Plant).collect();
        let (mut classes, mut first_user) =
            (DisjointSets::new(model.sources.len()), FxHashMap::default());
        for part in unfolded.parts.iter().filter(|part| part.role == Role::Plant) {
            let (id, events) = (part.owner as u32, part.automaton.alphabet().iter());
            for event in events.filter(|&event| model.event(event).is_forced()) {
                classes.join(id, *first_user.entry(event).or_insert(id));
            }
        }
        let group = (0..model.sources.len() as u32).map(|id| classes.find(id)).collect();
        Self { plants, group }
    }

    fn around(&self, plants: &[ComponentId]) -> Vec<ComponentId> {
        let groups: BTreeSet<_> = plants.iter().map(|&id| self.group[id]).collect();
        self.plants.iter().copied().filter(|&id| groups.contains(&self.group[id])).collect()
    }
}

fn heading(supervisor: &Solved, shrunk: &Shrunk, observable: usize) -> String {
    format!(
        "// {}: the same closed loop with {} high-level events (now {}) and {observable} observable (now {}), \
         by a supervisor of {} (now {})\n",
        quote(supervisor.name()),
        shrunk.high.len(),
        supervisor.solution.high.len(),
        supervisor.observable().len(),
        shrunk.supervisor,
        supervisor.automaton().map(|it| it.size()).unwrap_or_default(),
    )
}

fn clause(word: &str, list: String) -> String {
    if list.is_empty() { format!("  {word};\n") } else { format!("  {word} {list};\n") }
}

/// What source calls the components.
struct Names<'m> {
    model: &'m Model,
    unfolded: &'m Unfolded,
    /// For each component, the assemblies that have it, the largest first.
    assemblies: FxHashMap<ComponentId, Vec<&'m Assembly>>,
}

impl<'m> Names<'m> {
    fn new(model: &'m Model, unfolded: &'m Unfolded) -> Self {
        let mut by_size: Vec<_> = model.assemblies.iter().collect();
        crate::sorting::by_key(&mut by_size, |assembly| std::cmp::Reverse(assembly.members.len()));
        let mut assemblies: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for assembly in by_size {
            assembly
                .members
                .iter()
                .for_each(|&id| assemblies.entry(id).or_default().push(assembly));
        }
        Self { model, unfolded, assemblies }
    }

    /// Whether it has all the parts of each of its plants.
    fn has_whole_plants(&self, request: &Request) -> bool {
        request
            .parts
            .as_ref()
            .is_none_or(|it| it.plants == self.unfolded.of(&request.problem.plants))
    }

    fn declaration(
        &self,
        request: &Request,
        plants: &[ComponentId],
        clauses: &str,
    ) -> Result<String, String> {
        if request
            .parts
            .as_ref()
            .is_some_and(|it| it.specs != self.unfolded.of(&request.problem.specs))
        {
            return Err(format!(
                "`--modular` splits `{}`, and a declaration cannot name its parts; declare the \
                 supervisors, or leave out `--modular`",
                self.model.sources[request.problem.specs[0]].name
            ));
        }
        let specs = clause("spec", self.list(&request.problem.specs));
        let plants =
            if plants.is_empty() { String::new() } else { clause("plant", self.list(plants)) };
        Ok(format!("supervisor {} {{\n{specs}{plants}{clauses}}}\n", quote(&request.name)))
    }

    /// The largest names that cover the components.
    fn list(&self, ids: &[ComponentId]) -> String {
        let (mut left, mut names) = (BTreeSet::from_iter(ids), Vec::new());
        while let Some(&id) = left.pop_first() {
            let mut assemblies = self.assemblies.get(&id).into_iter().flatten();
            let is_left = |member| member == &id || left.contains(member);
            if let Some(whole) = assemblies.find(|it| it.members.iter().all(is_left)) {
                whole.members.iter().for_each(|id| _ = left.remove(id));
                names.push(&whole.name);
            } else {
                names.push(&self.model.sources[id].name);
            }
        }
        crate::sorting::by(&mut names, |a, b| crate::model::natural_order(a, b));
        names.into_iter().map(|name| quote(name)).collect::<Vec<_>>().join(", ")
    }
}
