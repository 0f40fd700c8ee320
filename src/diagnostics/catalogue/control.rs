//! Codes about synthesis, its conditions and its guarantees.

super::codes! {
    NOT_HIGH_LEVEL = Error "not-high-level" {
        what: "A spec uses an event that is not among those declared `high`.",
        why: "Once some events are declared `high`, the supervisor is made for an abstraction: the \
              plant with all other events left out. A spec cannot speak of an event that is left \
              out. Declare that event `high` too. Or let the compiler choose the events: declare \
              none `high`, or put `high auto;` inside a `supervisor` declaration.",
        example: "event start: controllable, high;\nevent finish;\n\
                  plant Machine {\n  initial idle;\n  state idle { start -> busy; }\n  \
                  state busy { finish -> idle; }\n}\n\
                  spec Once {\n  initial fresh;\n  state fresh { finish -> used; }\n  state used;\n}\n",
    }
    NO_SUPERVISOR = Error "no-supervisor" {
        what: "No supervisor can keep the plant within the specs.",
        why: "The error points at a smallest set of statements that cannot be enforced together. \
              Its notes tell what goes wrong from the start: which events cannot be prevented, \
              which runs look the same to a supervisor, and which statement is then broken or \
              which state cannot finish. Each `help:` line is a change that has been tried and \
              gives a supervisor: a self-loop that a spec lacks, an event to make controllable, or \
              one to observe. Only you know whether it is true of the real machine, so `hscc fix` \
              applies none of them. You can also weaken one of the statements. If only the choice \
              of `high` events is at fault, the message says so.",
        example: "event fail;\nplant Machine {\n  initial up;\n  state up { fail -> down; }\n  \
                  state down;\n}\nspec NeverFails {\n  alphabet fail;\n  initial fine;\n  state fine;\n}\n",
    }
    BLOCKING_LOOP = Error "blocking-loop" {
        what: "With its supervisor, the plant can get where it can never reach a marked state.",
        why: "The supervisor keeps the specs, but the step into the trouble is an event that is \
              not `high`, so synthesis never saw it. The fix declares enough events `high` for it \
              to see that step.",
        example: "event start: controllable, high;\nevent finish: high;\nevent jam: controllable;\n\
                  plant Machine {\n  initial idle;\n  marked idle;\n  state idle { start -> busy; }\n  \
                  state busy { finish -> idle; jam -> stuck; }\n  state stuck;\n}\n",
    }
    CONFLICT = Error "conflict" {
        what: "Each supervisor is nonblocking alone, but together they block.",
        why: "Usually each supervisor waits for an event that another forbids. It may also be that \
              a plant blocks which no supervisor controls. Build with `--modular`, which adds \
              coordinators: further supervisors that keep the others from blocking. Or give all \
              the specs to one supervisor.",
        example: "event a, b: controllable;\n\
                  plant P {\n  initial s;\n  marked done;\n  state s { a, b -> done; }\n  state done;\n}\n\
                  spec NoA {\n  alphabet a;\n  initial s;\n  state s;\n}\n\
                  spec NoB {\n  alphabet b;\n  initial s;\n  state s;\n}\n\
                  supervisor A { spec NoA; }\nsupervisor B { spec NoB; }\n",
    }
    LIMIT_EXCEEDED = Error "limit-exceeded" {
        what: "A step of synthesis or of a proof needs more memory or work than the limit allows.",
        why: "The message names the step, and the automata or variables that grew most. It says \
              nothing about whether a supervisor exists. Its notes list what may help, such as \
              `--modular`, which makes one small supervisor for each spec. `--limit MIB` raises \
              the limit.",
        example: "",
    }
    OUT_OF_MEMORY = Error "out-of-memory" {
        what: "The system refused more memory before the compiler reached its own limit.",
        why: "Nothing is written, and the report has no other finding. Free some memory, or lower \
              `--limit` to see which step grows.",
        example: "",
    }
    RESTRICTED_START = Warning "restricted-start" {
        what: "The model can start in several ways, and only some of them can be controlled.",
        why: "The build succeeds, and the message gives the condition that the start must meet. \
              Each run begins with start events, which report the initial values, and the \
              controller refuses those of every other start. If the real machine cannot start that \
              way, say so with `initial if`, and the warning goes.",
        example: "event fill: controllable;\nplant Tank {\n  var level: 0..3 = any;\n  initial idle;\n  \
                  state idle { fill -> idle if level < 3 do level := level + 1; }\n}\n\
                  spec NotDry { never Tank.level == 0; }\n",
    }
    STEP_OUT_OF_RANGE = Note "step-out-of-range" {
        what: "A step would leave a variable's range, divide by zero, or use an index out of range.",
        why: "Such a step is forbidden, as if a spec forbade it. If its event is uncontrollable, the \
              supervisor has to avoid the states before it. If the real plant cannot do the step \
              there, give the edge a condition.",
        example: "event fill: controllable;\nplant Tank {\n  var level: 0..2 = 0;\n  initial idle;\n  \
                  state idle { fill -> idle do level := level + 1; }\n}\nspec Any {}\n",
    }
    MOC_VIOLATED = Warning "moc-violated" {
        what: "The abstraction leaves out an observable event that could help the supervisor (MOC is violated).",
        why: "The supervisor knows only the `high` events. Here another event is observable and \
              tells something about what has happened unseen. Without it the supervisor is still \
              safe, but may forbid more than it must. The message says whether your spec loses \
              anything. The fix declares a few more events `high`, and has been checked to mend \
              this. `hscc explain MOC` has an example.",
        example: "event a: controllable;\nevent b: unobservable, high;\nevent c: controllable, high;\n\
                  plant P {\n  initial s0;\n  state s0 { c -> end; b -> s1; }\n  \
                  state s1 { a -> s2; }\n  state s2 { c -> end; }\n  state end;\n}\n",
    }
    MOC_UNKNOWN = Warning "moc-unknown" {
        what: "It could not be settled whether the abstraction leaves out a useful observation (MOC is unknown).",
        why: "The search found neither a proof nor a counterexample. The supervisor is safe either \
              way. The message says how far the search went, and whether your spec loses anything. \
              The fix declares more events `high`, so that MOC is proved.",
        example: "",
    }
    OBSERVER_VIOLATED = Warning "observer-violated" {
        what: "The abstraction offers an event that the plant, after a low-level step, can no longer get to.",
        why: "The supervisor is safe and nonblocking, but it guards against runs that cannot \
              happen, and so may forbid more than it must. This is reported only if no other \
              argument shows that nothing is lost. The fix declares the deciding event `high`. \
              `hscc explain observer` has an example.",
        example: "event start: controllable, high;\nevent fail: high;\nevent heat, cool;\n\
                  plant P {\n  initial idle;\n  state idle { heat -> hot; cool -> cold; }\n  \
                  state hot { start -> strained; }\n  state cold { start -> done; }\n  \
                  state strained { fail -> done; }\n  state done;\n}\n\
                  spec Safe {\n  alphabet fail;\n  initial s;\n  state s;\n}\n",
    }
    LCC_VIOLATED = Warning "lcc-violated" {
        what: "An event seems impossible to prevent, though disabling a low-level event would prevent it.",
        why: "The supervisor deals only with `high` events, so it steps in earlier than it must. \
              It is still safe. This is reported only if no other argument shows that nothing is \
              lost. The fix declares the controllable event `high`. `hscc explain LCC` has an \
              example.",
        example: "event load: controllable, high;\nevent start: controllable;\nevent fail: high;\n\
                  plant P {\n  initial idle;\n  state idle { load -> ready; }\n  \
                  state ready { start -> busy; }\n  state busy { fail -> idle; }\n}\n\
                  spec Safe {\n  alphabet fail;\n  initial s;\n  state s;\n}\n",
    }
    NOT_SHOWN_OPTIMAL = Warning "not-shown-optimal" {
        what: "A supervisor is safe and nonblocking, but is not proved to be maximally permissive.",
        why: "It may forbid more than it must: the checks on the abstraction did not end within \
              the limit. The fix declares enough events `high` that nothing is lost, and `--limit \
              MIB` allows a longer search.",
        example: "",
    }
    LARGE_ABSTRACTION = Note "large-abstraction" {
        what: "The declared abstraction costs far more than the plant that it stands for.",
        why: "Where the high-level events leave open which state the plant is in, the abstraction \
              needs a state for each set of possibilities, and there can be exponentially many. The \
              result is right, but slow to get and large. `--flat` has been tried and is quick, and \
              `high auto` chooses an abstraction that is no larger than the plant.",
        example: "",
    }
    BLOCKING_PLANT = Warning "blocking-plant" {
        what: "On its own, the plant can get where it can never reach a marked state.",
        why: "Synthesis keeps the plant out of such states if it can. Often, though, an edge or a \
              `marked` state is missing from the model.",
        example: "event start, crash: controllable;\nplant Machine {\n  initial idle;\n  marked idle;\n  \
                  state idle { start -> idle; crash -> broken; }\n  state broken;\n}\n",
    }
    UNOBSERVABLE_CONTROL = Warning "unobservable-control" {
        what: "A controllable event is unobservable, so no supervisor ever disables it.",
        why: "To a supervisor, a run with this event looks just like the run without it, and it \
              allows either all runs that look alike or none. Make the event observable. Or \
              declare it uncontrollable, which gives the same supervisor and says what is meant.",
        example: "event vent: controllable, unobservable;\nplant Tank {\n  initial s;\n  \
                  state s { vent -> s; }\n}\n",
    }
    UNENFORCED_SPEC = Warning "unenforced-spec" {
        what: "The file declares supervisors, and none of them has this spec.",
        why: "Nothing enforces the spec. Add it to a supervisor's `spec` clause, or remove it.",
        example: "event go: controllable;\nplant P {\n  initial s;\n  state s { go -> s; }\n}\n\
                  spec Any {\n  initial s;\n  state s { go -> s; }\n}\n\
                  spec Never {\n  alphabet go;\n  initial s;\n  state s;\n}\nsupervisor S { spec Any; }\n",
    }
    NEVER_ALLOWED = Note "never-allowed" {
        what: "The plant can do a controllable event, and the closed loop never allows it.",
        why: "A supervisor can keep the specs by forbidding the very work that the machine is for, \
              and every guarantee then holds. The notes tell what would go wrong if the event were \
              allowed. Usually an event that cannot be prevented must become controllable, or the \
              plant must say when it cannot happen; `hscc why` tries such changes. If the ban is \
              meant, silence the note at the event or at the spec. What the note says is proved, \
              but the search is short, and in a large model it can miss an event.",
        example: "event heat: controllable;\nevent boil;\n\
                  plant Kettle {\n  initial cold;\n  state cold { heat -> hot; }\n  \
                  state hot { boil -> cold; }\n}\n\
                  spec NoSteam {\n  alphabet boil;\n  initial s;\n  state s;\n}\n",
    }
    LOST_TOGETHER = Note "lost-together" {
        what: "A supervisor is the best for its own problem, yet the whole closed loop forbids more than it must.",
        why: "The supervisor guards against something that a plant outside its `plant` clause rules \
              out, or lacks an observation that another supervisor has. The note gives a run that \
              is lost. Add that plant or that event to its clauses, or give the specs to one \
              supervisor.",
        example: "event heat: controllable;\nevent boil;\n\
                  plant Kettle {\n  initial cold;\n  state cold { heat -> hot; }\n  \
                  state hot { boil -> cold; }\n}\n\
                  plant Thermostat {\n  alphabet boil;\n  initial s;\n  state s;\n}\n\
                  spec NoSteam {\n  alphabet boil;\n  initial s;\n  state s;\n}\n\
                  supervisor S {\n  spec NoSteam;\n  plant Kettle;\n}\n",
    }
    NO_SPEC = Note "no-spec" {
        what: "The model has no spec, so nothing is enforced.",
        why: "The supervisor only keeps the plant from blocking, and its guarantees say no more \
              than that. Write a `spec`, or import the file that has them.",
        example: "event go: controllable;\nplant P {\n  initial s;\n  state s { go -> s; }\n}\n",
    }
    CONTROLLER_NOT_JUDGED = Note "controller-not-judged" {
        what: "The model has a `controller`, which `hscc check` and `hscc build` do not look at.",
        why: "Their verdicts, files and code are those of the supervisor that they synthesise from \
              the specs. `hscc verify` judges the controller. To get code for it, write it as a \
              `spec`: the supervisor then allows no more than it does.",
        example: "",
    }
    NO_PLANT = Note "no-plant" {
        what: "The file has no plant, so nothing is synthesised and nothing is enforced.",
        why: "That is as it should be for a file that others import, such as an emitted supervisor.",
        example: "event go;\nspec Any {\n  initial s;\n  state s { go -> s; }\n}\n",
    }
    DISABLED = Note "disabled" {
        what: "The answer of `hscc why`: an event cannot happen after a run.",
        why: "Either the plant cannot do it there, or a supervisor disables it. In that case the \
              notes tell what would go wrong if it happened, and each `help:` line is a change \
              after which it is allowed. Where there is no supervisor, the answer says whether a \
              spec forbids the event.",
        example: "",
    }
    INTERNAL_ERROR = Error "internal-error" {
        what: "A result failed the compiler's own verification.",
        why: "This is a fault in the compiler, and nothing is written. Please report it, with the model.",
        example: "",
    }
}
