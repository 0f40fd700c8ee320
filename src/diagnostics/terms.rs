//! The terms that reports use, in plain words. They are for `hscc explain`.

#[derive(Debug)]
pub struct Term {
    pub name: &'static str,
    /// Other ways in which a report or a user spells it.
    pub aliases: &'static [&'static str],
    /// One sentence.
    pub what: &'static str,
    /// An example, and what it means for the user, in Markdown.
    pub more: &'static str,
}

/// Case, punctuation and a plural's `s` do not matter, so `max. permissive` can be pasted.
pub fn find(name: &str) -> Option<&'static Term> {
    let key = |name: &str| {
        let letters: String = name.chars().filter(|c| c.is_alphanumeric()).collect();
        letters.to_lowercase().trim_end_matches('s').to_owned()
    };
    ALL.iter().find(|term| term.spellings().any(|it| key(it) == key(name)))
}

impl Term {
    pub fn spellings(&self) -> impl Iterator<Item = &'static str> {
        [self.name].into_iter().chain(self.aliases.iter().copied())
    }
}

macro_rules! terms {
    ($($name:literal $(| $alias:literal)* => $what:literal, $more:literal;)*) => {
        pub const ALL: &[Term] =
            &[$(Term { name: $name, aliases: &[$($alias),*], what: $what, more: $more }),*];
    };
}

terms! {
    "event" | "alphabet" => "Something that happens at one instant: a command, or a change in the machine.",
        "A set of events is called an alphabet. An automaton's alphabet is the events that it \
         names. It blocks each of them wherever it has no edge for it, and ignores all others.";
    "plant" => "A model of what the machine can do, whether that is wanted or not.",
        "It is made of automata that take shared events together. A motor's plant says that it \
         can start when it is off, even while the door is open.";
    "spec" | "specification" | "requirement" => "A statement of what the machine may do.",
        "`allow start if Door.shut;` is one. A spec need not say how it is to be kept: working \
         that out is the job of synthesis.";
    "supervisor" | "synthesis" => "What hscc computes: after each run, the events that must be disabled to keep the specs.",
        "A supervisor never makes anything happen. It only says no, and only to controllable \
         events. Computing it from the plant and the specs is called synthesis. A model without a \
         `supervisor` declaration gets one, called `Main`.";
    "controller" => "The smallest automaton that hscc found which makes the same decisions as the supervisor.",
        "A supervisor also tracks what the plant can do. The real machine does that by itself, so \
         the code that runs on it needs far fewer states. The summary gives the controller's size \
         as states/transitions. A `controller` declaration is one that you supply, for \
         `hscc verify` to judge.";
    "closed loop" => "The plant and its supervisors, running together.",
        "It is what the machine will do. The guarantees in the summary are about the closed loop, \
         and `hscc simulate` steps through it.";
    "run" | "trace" => "A sequence of events from the start.",
        "`start finish start` is a run of three steps.";
    "controllable" | "uncontrollable" | "controllability" => "An event is controllable if a supervisor can prevent it.",
        "A command to a motor is controllable. A sensor signal or a breakdown is uncontrollable, \
         which is the default. If such an event would break a spec, the supervisor has to step in \
         earlier, at the last controllable event on the way.\n\n\
         A spec or a controller is called controllable if it never has to refuse an uncontrollable \
         event that the plant can do.";
    "observable" | "unobservable" | "hidden" | "observability" => "An event is observable if a supervisor is told when it happens.",
        "Wear without a sensor is unobservable. Two runs look alike if they differ only in \
         unobservable events, and the supervisor must then do what is safe for both.\n\n\
         A spec or a controller is called observable if it never needs opposite decisions after \
         two runs that look alike.";
    "normal" | "normality" => "A supervisor is normal if, of all runs that look alike, it allows either all or none.",
        "Say `crack` has no sensor. The runs `fire ship` and `fire crack ship` then look alike, so \
         if the second is forbidden, the first is ruled out too.\n\n\
         Every supervisor that hscc makes is normal, because among those there is one that allows \
         the most. It follows that an unobservable event is never disabled, even if it is \
         controllable.";
    "marked" | "marking" => "A marked state is one in which the work is done, or the machine may rest.",
        "The whole model is marked when every plant and spec is in a marked state. An automaton \
         without a `marked` line marks all its states.";
    "nonblocking" | "blocking" | "blocks" => "Whatever has happened, the closed loop can still get to a marked state.",
        "So there is no deadlock and no endless loop that keeps the work from being finished. It \
         does not promise that the machine will finish, only that it can. A build fails unless \
         this is proved.";
    "maximally permissive" | "max. permissive" | "optimal" | "optimum" => "The closed loop forbids nothing that it could safely allow.",
        "It equals the optimum: the largest behaviour that keeps the specs and is controllable, \
         normal and nonblocking. If this is `violated` or `unknown`, the supervisor is still safe, \
         but may hold the machine back more than it must.\n\n\
         Even the optimum may allow very little. Look for `never-allowed` notes.";
    "holds" | "violated" | "unknown" | "verdict" => "A verdict: `holds` is proved, `violated` has a counterexample, and `unknown` has neither.",
        "A search that reaches its limit gives `unknown`, never `holds`; `--limit` lets it go \
         further. A `-` in the summary means that the question does not arise, or was not asked.";
    "witness" | "counterexample" => "A run that shows a finding.",
        "`hscc simulate FILE --witness` replays it, and shows the states that it leads to.";
    "abstraction" | "high-level plant" => "The plant as it looks when only the high-level events are shown.",
        "A machine with twenty internal steps between `start` and `finish` has an abstraction of \
         two states. Synthesis on it is far quicker, and the supervisor is smaller. The result is \
         always safe; MOC, the observer property and LCC tell whether it is also nonblocking and \
         maximally permissive. The summary gives the abstraction's size as states/transitions. \
         `--flat` does without one.";
    "high events" | "high" | "high-level" | "low" | "low-level" | "high auto" | "chose" => "The events that the abstraction keeps; the others are low-level.",
        "`3 of 5` in the summary says that the supervisor deals with three of the plant's five \
         events, and never disables the other two. Unless you declare events `high`, hscc chooses \
         them so that nothing is lost, and prints its choice.";
    "flat" => "Synthesis on the plant itself, without an abstraction.",
        "`--flat` asks for it. The result is the optimum, but takes more time and memory.";
    "size" => "The supervisor's states/transitions, or its number of guards.",
        "`12/30` is an automaton of 12 states and 30 transitions, the smallest that behaves so. \
         `0/0` means that there is no supervisor.";
    "MOC" | "modified observation consistency" => "Modified observation consistency: the abstraction hides no observation that a supervisor could use.",
        "Say a part may crack unseen, and a low-level sensor event shows that it has. A supervisor \
         that knows only the high-level events misses the sensor, and must treat every part as \
         cracked. MOC rules such cases out: whatever the high level thinks may have happened could \
         also have happened given all that the sensors showed.\n\n\
         MOC always holds if every observable event is high-level, or every high-level event is \
         observable. If it is `violated` or `unknown`, the supervisor is still safe. The column \
         `max. permissive` tells whether anything was lost.";
    "observer" | "observer property" => "The observer property: whatever the abstraction says can happen next, the plant can still get to.",
        "Say a low-level event sends a part down one of two lanes, and only one lane leads to \
         `finish`. The abstraction still offers `finish` after the wrong turn, so the property \
         fails. Where it holds, a supervisor that is nonblocking on the abstraction is nonblocking \
         on the plant. Where it fails, hscc checks the closed loop itself.\n\n\
         In a size such as `4 guards, 1 observer` the word has another meaning: an automaton that \
         follows the observable events, to track which hidden states the plant may be in.";
    "LCC" | "local control consistency" => "Local control consistency: the abstraction hides no chance to prevent an uncontrollable event.",
        "Say `fail` is uncontrollable and high-level, but can only follow `start`, which is \
         controllable and low-level. Disabling `start` would prevent the failure, but the high \
         level does not know that, and forbids some earlier event instead. If LCC fails, the \
         supervisor is still safe. Making `start` high-level mends it.";
    "OC" | "observation consistency" => "Observation consistency: high-level runs that look alike come from runs of the plant that look alike.",
        "It is an older and weaker condition than MOC, which implies it. `--all-conditions` \
         reports it, and no guarantee rests on it.";
    "LOC" | "local observation consistency" => "Local observation consistency: two runs that look alike can get to a controllable high-level event in ways that look alike.",
        "It is asked only where the abstraction offers that event after both runs. \
         `--all-conditions` reports it, and no guarantee rests on it.";
    "engine" | "explicit" | "symbolic" | "explicit engine" | "symbolic engine" => "The method of synthesis: `explicit` lists states one by one, and `symbolic` works on whole sets of them.",
        "The explicit engine gives an automaton, and copes with some millions of states. The \
         symbolic engine keeps sets of states in decision diagrams, copes with far more, and gives \
         guards. Both solve the same problem. The default, `--engine auto`, tries the explicit one \
         first.";
    "unfolding" => "Turning an automaton with variables into one with a state for each combination of values.",
        "The explicit engine and every abstraction need that. The symbolic engine does not.";
    "guards" | "form" => "A supervisor in the form of one condition for each controllable event.",
        "`allow fill if Tank.level < 3;` is a guard: the event is enabled only while the condition \
         holds. An event that never has to be disabled has none. The other form of a supervisor is \
         an automaton.";
    "modular" => "With one small supervisor for each spec, in the place of one for all.",
        "`--modular` asks for it. A spec with several rules may get a supervisor for each. The \
         summary lists them by their lines, such as `Safe, line 25`. They are numbered in JSON, \
         as `Safe.1`, and in the names of files, as `Safe_1.hsc`.";
    "together" => "The summary's row for all supervisors running at once, with all plants.",
        "Supervisors that are each nonblocking can still block each other, as when each waits for \
         an event that the other forbids. So this row has verdicts of its own.";
    "coordinator" => "An extra supervisor that keeps the others from blocking each other.",
        "`--modular` adds coordinators where they are needed. They must run on the machine beside \
         the other supervisors.";
    "start event" | "start" => "An event that tells the supervisor how the machine starts, where it can start in several ways.",
        "With `var level: 0..3 = any;` in `Tank`, every run begins with one of \
         `start_Tank_level[0]` to `start_Tank_level[3]`. Inputs, and automata with several initial \
         states, have start events too, such as `start_Door_open`. Programs and files use these \
         names. Messages show what each chooses, as `Tank.level=0` or `Door=open`. Give them first \
         to `hscc why` and `hscc simulate`, in either spelling.";
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_leads_to_its_own_term_and_is_no_code() {
        for term in ALL {
            for spelling in term.spellings() {
                assert_eq!(find(spelling).unwrap().name, term.name);
                assert!(crate::diagnostics::catalogue::find(spelling).is_none(), "{spelling}");
            }
        }
    }

    #[test]
    fn every_term_of_the_glossary_is_explained() {
        let rows =
            include_str!("../../docs/glossary.md").lines().filter_map(|it| it.strip_prefix("| "));
        let names: Vec<_> =
            rows.flat_map(|row| row.split(" |").next().unwrap().split(", ")).collect();
        assert!(names.len() > 20);
        assert!(names.iter().all(|&name| name == "Term" || find(name).is_some()), "{names:?}");
    }
}
