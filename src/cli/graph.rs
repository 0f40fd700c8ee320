//! `hscc graph`

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint, value_parser};

use super::failure::{Failure, Outcome};
use super::graph_of_guards::{Centre, excerpt};
use super::output::FileNames;
use super::progress::ProgressBar;
use super::session::{Session, SynthesisArguments};
use super::terminal;
use crate::automata::{Budget, Exhausted, State};
use crate::compiler::{Controllers, Phrases, Subject, Supervisor, View, stated_names, unfold};
use crate::diagnostics::{printable, suggest};
use crate::picture::{DRAWABLE_STATES, Diagram, READABLE_STATES};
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

pub fn run(arguments: Arguments) -> Outcome {
    let is_dot = arguments.output.as_deref().map_or(Ok(false), is_dot)?;
    let view = arguments.view.view();
    let mut session = Session::open(&arguments.synthesis)?;
    if view == Some(View::Controller) {
        session.options.controllers = Controllers::Thorough;
    }
    session.stop_on_errors(&session.front().diagnostics)?;
    let subject = match find(&session, &normalise(&arguments.name), view)? {
        Found::Automaton(subject) => subject,
        Found::Guards(supervisor) => return draw_guards(&session, &arguments, &supervisor, is_dot),
    };
    let centre = centre(&session, &subject, &arguments)?;

    let mut diagram = subject.diagram();
    let limit = arguments.states.map_or(READABLE_STATES, usize::from);
    let is_cut = (arguments.asks_for_part() || !is_dot) && !diagram.fits(limit);
    if is_cut {
        diagram = diagram.around(centre.unwrap_or(0), limit);
    }
    deliver(&session, &arguments, &diagram, is_cut, is_dot)
}

impl Arguments {
    /// A DOT file is for other programs, so it is cut only on request.
    fn asks_for_part(&self) -> bool {
        self.around.is_some() || !self.after.is_empty() || self.states.is_some()
    }
}

fn draw_guards(
    session: &Session,
    arguments: &Arguments,
    supervisor: &Supervisor,
    is_dot: bool,
) -> Outcome {
    let (model, name, statement) = (session.model(), supervisor.name(), &supervisor.statement);
    let (what, subsystem, least_states) =
        match (arguments.view.view(), supervisor.closed_loop(model)) {
            (Some(View::Controller), _) => {
                return Err(Failure::Refused(format!(
                    "`{name}` is a supervisor of guards, so it has no controller to draw\n\
                 Draw its closed loop without `--controller`, read its guards with `hscc build`, \
                 or ask for an automaton with `--engine explicit`"
                )));
            }
            (None | Some(View::Supervisor), Some(it)) => {
                ("supervisor", it, supervisor.closed_loop_states.clone())
            }
            // Without a declared abstraction, guards are made for the plant itself.
            _ => {
                let plants = statement.plants.iter().copied();
                ("plant", Subsystem::new((*model.system).clone(), plants, &statement.events), None)
            }
        };
    let is_whole = is_dot && !arguments.asks_for_part();
    let centre = match &arguments.around {
        _ if is_whole => Centre::None { least_states: least_states.unwrap_or_default() },
        Some(text) => Centre::Where(text),
        None if arguments.after.is_empty() => Centre::Start,
        None => Centre::After(session.events(&arguments.after)?),
    };
    let excerpt = excerpt(session, name, &subsystem, centre)?;
    let limit = (!is_whole).then(|| arguments.states.map_or(READABLE_STATES, usize::from));
    let (diagram, is_cut) = excerpt.diagram(
        &format!("{} ({what})", supervisor.title()),
        supervisor.observable(),
        limit,
    );
    deliver(session, arguments, &diagram, is_cut, is_dot)
}

fn deliver(
    session: &Session,
    arguments: &Arguments,
    diagram: &Diagram,
    is_cut: bool,
    is_dot: bool,
) -> Outcome {
    if is_cut {
        let advice = "; choose another part with `--around`, `--after` or `--states`";
        let advice = if arguments.asks_for_part() { "" } else { advice };
        terminal::eprint(&format!("note: drew {}{advice}\n", printable(&diagram.caption())));
    }
    let named = || PathBuf::from(FileNames::default().stem(&arguments.name) + ".svg");
    match arguments.output.clone().or_else(|| io::stdout().is_terminal().then(named)) {
        Some(path) => write(session, diagram, &path, is_dot),
        None => terminal::print(&diagram.svg()),
    }
}

fn is_dot(path: &Path) -> Outcome<bool> {
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("svg") => Ok(false),
        Some("dot" | "gv") => Ok(true),
        _ => Err(Failure::Usage(format!("{} must end in .svg or .dot", path.display()))),
    }
}

enum Found<'a> {
    Automaton(Box<Subject<'a>>),
    Guards(Box<Supervisor>),
}

fn find<'a>(session: &'a Session, name: &str, view: Option<View>) -> Outcome<Found<'a>> {
    let found = |subject| Found::Automaton(Box::new(subject));
    let model = session.model();
    let bar = || ProgressBar::new(session.options.limits);
    let too_large = |limit: Exhausted| {
        let states = limit.progress.states;
        Failure::Refused(format!(
            "`{name}` is too large to draw: it passed the limit at {states} states\n\
             Draw its parts one by one, step through it with `hscc simulate`, or raise `--limit`"
        ))
    };
    if let Some(members) = model.members(name).filter(|_| view.is_none()) {
        let bar = bar();
        return Subject::components(
            &session.db,
            model,
            &Phrases::new(&session.db, model).title_of(name),
            &members,
            &Budget::new(session.options.limits, &bar),
        )
        .map(found)
        .map_err(too_large);
    }
    // Reports name the parts of a component, as in `Safe.1`.
    if let Some(owner) = name.rsplit_once('.').and_then(|(owner, _)| model.members(owner))
        && let Ok(unfolded) = unfold(&session.db, model, &owner, u64::MAX)
        && let Some(part) =
            unfolded.parts.into_iter().find(|part| view.is_none() && part.name == name)
    {
        let title = format!("statement at {}", Phrases::new(&session.db, model).line(part.span));
        return Subject::parts(model, &title, vec![part], &Budget::default())
            .map(found)
            .map_err(too_large);
    }
    let stated = stated_names(model);
    // Coordinators get their names in synthesis.
    let analysis =
        (session.options.modular || stated.iter().any(|it| it == name)).then(|| session.analyse());
    let analysis = analysis.unwrap_or_default();
    let Some(supervisor) = analysis.supervisors.iter().find(|it| it.name() == name) else {
        session.stop_on_errors(&analysis.diagnostics)?;
        let automata = (0..model.sources.len())
            .filter(|&id| !model.is_start_gate(id) && !model.sources[id].is_invented)
            .map(|id| &*model.sources[id].name)
            .chain(model.assemblies.iter().map(|it| &*it.name));
        let made = analysis.supervisors.iter().map(|it| it.name());
        let stated = stated.iter().map(String::as_str).filter(|_| analysis.supervisors.is_empty());
        let known = made.chain(stated).chain(automata.filter(|_| view.is_none()));
        return Err(unknown(
            if view.is_some() { "supervisor" } else { "plant, spec or supervisor" },
            name,
            known,
        ));
    };
    let has_abstraction =
        view == Some(View::Abstraction) && supervisor.statement.abstraction().is_some();
    if supervisor.guards().is_some() && !has_abstraction {
        return Ok(Found::Guards(Box::new(supervisor.clone())));
    }
    let bar = bar();
    let budget = Budget::new(session.options.limits, &bar);
    Subject::of(&session.db, model, supervisor, view.unwrap_or(View::Supervisor), &budget)
        .map_err(too_large)?
        .map(found)
        .ok_or_else(|| {
            session.show(analysis.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()));
            Failure::Reported
        })
}

pub fn unknown<'a>(
    what: &str,
    name: &str,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Failure {
    let mut some: Vec<_> = known.clone().take(11).collect();
    some.iter_mut().skip(10).for_each(|last| *last = "…");
    let hint = match suggest(name, known) {
        Some(close) => format!("did you mean `{close}`?"),
        None => format!("choose from: {}", some.join("; ")),
    };
    Failure::Usage(format!("there is no {what} `{name}`; {hint}"))
}

fn centre(session: &Session, subject: &Subject, arguments: &Arguments) -> Outcome<Option<State>> {
    if let Some(name) = &arguments.around {
        return subject.find_state(name).map(Some).ok_or_else(|| {
            let names: Vec<_> =
                subject.automaton().states().take(1000).map(|it| subject.state_name(it)).collect();
            unknown("state", name, names.iter().map(String::as_str))
        });
    }
    if arguments.after.is_empty() {
        return Ok(None);
    }
    let state = subject.after(&session.events(&arguments.after)?);
    state
        .map(Some)
        .ok_or_else(|| Failure::Refused(format!("`{}` does not allow that run", arguments.name)))
}

fn write(session: &Session, diagram: &Diagram, path: &Path, is_dot: bool) -> Outcome {
    let mut output = session.output();
    output.write(path, |file| {
        if is_dot { diagram.write_dot(file) } else { file.write_all(diagram.svg().as_bytes()) }
    })?;
    output.commit()?;
    terminal::print(&format!("wrote {}\n", printable(&path.to_string_lossy())))
}
