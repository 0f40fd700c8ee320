//! `hscc graph`

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint, value_parser};

use super::failure::{CommandResult, Failure};
use super::progress::ProgressBar;
use super::session::{Session, SynthesisArguments};
use super::terminal;
use crate::advice::Phrases;
use crate::automata::{Budget, Exhausted, Limited};
use crate::database::unfold;
use crate::diagnostics::printable;
use crate::emit::FileNames;
use crate::outcome::{Controllers, Solved, View, stated_names};
use crate::picture::{
    Centre, DRAWABLE_STATES, Diagram, Excerpt, Miss, READABLE_STATES, Subject, drawable_names,
};
use crate::syntax::normalise;
use crate::system::Subsystem;

const EXAMPLES: &str = "\
Examples:
  hscc graph cell.hsc 'Machine[1]' -o machine.svg   A plant or spec
  hscc graph cell.hsc Main -o main.svg              A supervisor
  hscc graph cell.hsc Main --controller -o c.svg    Its reduced controller, and what that disables
  hscc graph cell.hsc Main --around 17 -o part.svg  The states near state 17
  hscc graph lock.hsc Main --around 'Gate = open'   For a supervisor of guards, near such a state";

/// Draw a plant, spec, abstraction or supervisor
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    synthesis: SynthesisArguments,
    /// A plant, spec, composition, family or supervisor
    name: String,
    #[command(flatten)]
    view: ViewArguments,
    /// A .svg or .dot file [default: SVG on standard output, or NAME.svg if that is a terminal]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Draw the part around this state [default: the initial one]
    #[arg(long, value_name = "STATE")]
    around: Option<String>,
    /// Draw the part around the state that this run leads to
    #[arg(long, value_name = "EVENTS", conflicts_with = "around")]
    after: Vec<String>,
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=DRAWABLE_STATES as i64),
        help = format!("The most states to draw [default: {READABLE_STATES}]"))]
    states: Option<u16>,
}

#[derive(Args)]
#[group(multiple = false)]
struct ViewArguments {
    /// Draw the supervisor NAME, even if a plant or spec has that name too
    #[arg(long)]
    supervisor: bool,
    /// Draw the supervisor's reduced controller
    #[arg(long)]
    controller: bool,
    /// Draw the supervisor's high-level plant
    #[arg(long)]
    abstraction: bool,
    /// Draw the supervisor's low-level plant
    #[arg(long)]
    plant: bool,
}

impl ViewArguments {
    fn view(&self) -> Option<View> {
        let flags = [
            (self.supervisor, View::Supervisor),
            (self.controller, View::Controller),
            (self.abstraction, View::Abstraction),
            (self.plant, View::Plant),
        ];
        flags.into_iter().find_map(|(is_set, view)| is_set.then_some(view))
    }
}

pub fn run(arguments: Arguments) -> CommandResult {
    let is_dot = arguments.output.as_deref().map_or(Ok(false), is_dot)?;
    let view = arguments.view.view();
    let mut session = Session::open(&arguments.synthesis)?;
    if view == Some(View::Controller) {
        session.options.controllers = Controllers::Thorough;
    }
    session.stop_on_errors(&session.front().diagnostics)?;
    let found = find(&session, &normalise(&arguments.name), view)?;
    let centre = match &arguments.around {
        Some(name) => Centre::Named(name),
        None if arguments.after.is_empty() => Centre::Initial,
        None => Centre::After(session.events(&arguments.after)?),
    };
    // A DOT file is for other programs, so it is cut only on request.
    let limit = arguments.states.map_or(READABLE_STATES, usize::from);
    let limit = (!is_dot || arguments.asks_for_part()).then_some(limit);
    let (name, deliver) =
        (&arguments.name, |it: &Diagram| deliver(&session, &arguments, it, is_dot));
    let (supervisor, what, subsystem) = match found {
        Found::Explored(supervisor, what, subsystem) => (supervisor, what, subsystem),
        Found::Automaton(subject) => {
            let (centre, whole) = (subject.find(centre).map_err(missed(name))?, subject.diagram());
            return deliver(&match limit {
                Some(limit) => whole.around(centre, limit),
                None => whole,
            });
        }
    };
    let (model, name, bar) =
        (session.model(), supervisor.name(), ProgressBar::new(session.options.limits));
    let budget = Budget::new(session.options.limits, &bar);
    let least_states = supervisor.closed_loop_states.clone().filter(|_| what == "supervisor");
    let excerpt = match limit {
        Some(_) => Excerpt::around(model, &subsystem, centre, &budget).map_err(missed(name))?,
        None => Excerpt::whole(model, &subsystem, &least_states.unwrap_or_default(), &budget)
            .map_err(|_| {
                Failure::Refused(format!(
                    "`{name}` is too large to draw whole\n\
                 Draw a part with `--around`, `--after` or `--states`, or raise `--limit`"
                ))
            })?,
    };
    bar.clear();
    let title = format!("{} ({what})", supervisor.title());
    deliver(&excerpt.diagram(&title, supervisor.observable(), limit))
}

impl Arguments {
    fn asks_for_part(&self) -> bool {
        self.around.is_some() || !self.after.is_empty() || self.states.is_some()
    }
}

fn missed(name: &str) -> impl Fn(Miss) -> Failure {
    move |miss| match miss {
        Miss::Misspelt(message) => Failure::Usage(message),
        Miss::RunRefused => Failure::Refused(format!("`{name}` does not allow that run")),
        Miss::Unreached(text) => Failure::Refused(format!("`{name}` reaches no state with {text}")),
        Miss::Exhausted => Failure::Refused(
            "the search for that state passed the limit; give a run with `--after`".into(),
        ),
    }
}

fn deliver(
    session: &Session,
    arguments: &Arguments,
    diagram: &Diagram,
    is_dot: bool,
) -> CommandResult {
    if diagram.is_cut() {
        let advice = "; choose another part with `--around`, `--after` or `--states`";
        let advice = if arguments.asks_for_part() { "" } else { advice };
        terminal::eprint(&format!("note: drew {}{advice}\n", printable(&diagram.caption())));
    }
    let named = || PathBuf::from(FileNames::default().stem(&arguments.name) + ".svg");
    let Some(path) = arguments.output.clone().or_else(|| io::stdout().is_terminal().then(named))
    else {
        return terminal::print(&diagram.svg());
    };
    let mut output = session.output();
    output.write(&path, |file| {
        if is_dot { diagram.write_dot(file) } else { file.write_all(diagram.svg().as_bytes()) }
    })?;
    output.commit()?;
    terminal::print(&format!("wrote {}\n", printable(&path.to_string_lossy())))
}

fn is_dot(path: &Path) -> CommandResult<bool> {
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("svg") => Ok(false),
        Some("dot" | "gv") => Ok(true),
        _ => Err(Failure::Usage(format!("{} must end in .svg or .dot", path.display()))),
    }
}

enum Found<'a> {
    Automaton(Box<Subject<'a>>),
    /// The closed loop or the plant of a supervisor of guards, and the word for it.
    Explored(Box<Solved>, &'static str, Subsystem),
}

fn find<'a>(session: &'a Session, name: &str, view: Option<View>) -> CommandResult<Found<'a>> {
    let (model, limits) = (session.model(), session.options.limits);
    let (bar, phrases) = (ProgressBar::new(limits), Phrases::new(&session.db, model));
    let budget = Budget::new(limits, &bar);
    let too_large = |limit: Exhausted| {
        let states = limit.progress.states;
        Failure::Refused(format!(
            "`{name}` is too large to draw: it passed the limit at {states} states\n\
             Draw its parts one by one, step through it with `hscc simulate`, or raise `--limit`"
        ))
    };
    let found = |it: Limited<Subject<'a>>| Ok(Found::Automaton(Box::new(it.map_err(too_large)?)));
    if let Some(members) = model.members(name).filter(|_| view.is_none()) {
        return found(Subject::components(model, &phrases.title_of(name), &members, &budget));
    }
    // Reports name the parts of a component, as in `Safe.1`.
    if let Some(owner) = name.rsplit_once('.').and_then(|(owner, _)| model.members(owner))
        && let Ok(unfolded) = unfold(&session.db, model, &owner, u64::MAX)
        && let Some(part) =
            unfolded.parts.into_iter().find(|part| view.is_none() && part.name == name)
    {
        let title = format!("statement at {}", phrases.line(part.span));
        return found(Subject::parts(model, &title, vec![part], &budget));
    }
    let stated = stated_names(model);
    // Coordinators get their names in synthesis.
    let outcome =
        (session.options.modular || stated.iter().any(|it| it == name)).then(|| session.analyse());
    let outcome = outcome.unwrap_or_default();
    let Some(supervisor) = outcome.supervisors.iter().find(|it| it.name() == name) else {
        session.stop_on_errors(&outcome.diagnostics)?;
        let made = outcome.supervisors.iter().map(|it| it.name());
        let stated = stated.iter().map(String::as_str).filter(|_| outcome.supervisors.is_empty());
        let known = made.chain(stated).chain(drawable_names(model).filter(|_| view.is_none()));
        let what = if view.is_some() { "supervisor" } else { "plant, spec or supervisor" };
        return Err(missed(name)(Miss::unknown(what, name, known)));
    };
    let (view, statement) = (view.unwrap_or(View::Supervisor), supervisor.problem());
    let explored =
        |what, subsystem| Ok(Found::Explored(Box::new(supervisor.clone()), what, subsystem));
    match (supervisor.closed_loop(), view) {
        (Some(closed_loop), View::Supervisor) => explored("supervisor", closed_loop),
        (Some(_), View::Controller) => Err(Failure::Refused(format!(
            "`{name}` is a supervisor of guards, so it has no controller to draw\n\
             Draw its closed loop without `--controller`, read its guards with `hscc build`, \
             or ask for an automaton with `--engine explicit`"
        ))),
        // Without a declared abstraction, guards are made for the plant itself.
        (Some(_), _) if view == View::Plant || statement.abstraction().is_none() => {
            let plants = statement.plants.iter().copied();
            explored("plant", Subsystem::new((*model.system).clone(), plants, &statement.events))
        }
        _ => found(supervisor.subject(model, view, &budget).transpose().ok_or_else(|| {
            session.show(outcome.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()));
            Failure::Reported
        })?),
    }
}
