//! Codes about controllers and properties.

/// A press, and then what is judged on it.
macro_rules! press {
    ($rest:literal) => {
        concat!(
            "event start: controllable;\nevent finish;\n\
             plant Press {\n  initial idle;\n  marked idle;\n  state idle { start -> busy; }\n  \
             state busy { finish -> idle; }\n}\n",
            $rest
        )
    };
}

super::codes! {
    NOT_CONTROLLABLE = Error "not-controllable" {
        what: "A controller refuses an event that nothing can prevent.",
        why: "The plant will do the event anyway, and the controller then no longer knows where it \
              is. Give the controller an edge for the event, or have it refuse a controllable \
              event earlier in the run.",
        example: press!("controller Mine {\n  alphabet finish;\n  initial s;\n  state s { start -> s; }\n}\n"),
    }
    NOT_OBSERVABLE = Error "not-observable" {
        what: "A controller decides differently after two runs that look the same to it.",
        why: "It follows an unobservable event, or reads a state or a value that depends on one, \
              so it cannot run on the machine. Decide alike after both runs, or add a sensor and \
              make the event observable.",
        example: "event go: controllable;\nevent wear: unobservable;\n\
                  plant Tool {\n  initial new;\n  state new { go -> new; wear -> worn; }\n  \
                  state worn { go -> worn; }\n}\ncontroller Mine { allow go if Tool.new; }\n",
    }
    NOT_SAFE = Error "not-safe" {
        what: "A controller lets the plant break a spec, or take a variable out of its range.",
        why: "The controller has to refuse the last controllable event of the run, or an earlier \
              one. `hscc why` tells what the optimum does with the run.",
        example: press!("spec Idle { never Press.busy; }\ncontroller Mine { allow start if Press.idle; }\n"),
    }
    CONTROLLER_BLOCKS = Error "controller-blocks" {
        what: "With its controller, the plant can get where it can never reach a marked state.",
        why: "Either the controller should not have allowed the run, or it refuses something that \
              is needed afterwards. The labels show what is unfinished, and what is refused.",
        example: press!("controller Mine {\n  initial a;\n  marked a;\n  state a { start -> b; }\n  state b;\n}\n"),
    }
    CONTROLLER_TOO_STRICT = Note "controller-too-strict" {
        what: "A controller refuses a run that the optimum allows.",
        why: "The controller may still be right: this is the one verdict that does not make \
              `hscc verify` fail. The run shows what a synthesised supervisor would gain.",
        example: press!("controller Mine { allow start if false; }\n"),
    }
    NO_REQUIREMENT = Note "no-requirement" {
        what: "Another tool's file holds plants and supervisors, and no requirement to judge them by.",
        why: "ESCET turns the requirements into supervisors in its output, and so does `--emit cif`. \
              Then `safe` says only that every variable stays in its range, and there is no optimum \
              to compare with. Import the file as a controller beside the model that it was made from.",
        example: "",
    }
    REFUSED_START = Note "refused-start" {
        what: "A controller refuses one of the ways in which the plant can start.",
        why: "The verdicts hold only for the starts that it accepts. Something outside the model \
              has to make sure that the machine is in one of those.",
        example: "event fall;\nplant Lift {\n  initial up, down;\n  marked down;\n  state up;\n  \
                  state down { fall -> down; }\n}\ncontroller Mine { initial if Lift.down; }\n",
    }
    PROPERTY_VIOLATED = Error "property-violated" {
        what: "A statement of a `property` does not hold in the closed loop.",
        why: "Nothing is synthesised for a property. To have a `never` or an `allow` enforced, \
              move it to a spec. If something is not `possible` or `reachable`, `hscc why` tells \
              which spec rules it out. In `check` and `build`, a property from another tool's \
              file gives only a note.",
        example: press!("property Quiet { never Press.busy; }\n"),
    }
    UNDECIDED = Error "undecided" {
        what: "A verdict is unknown, since finding it would pass the limit.",
        why: "Nothing was found wrong, and nothing was proved. Raise `--limit`, or try the other \
              `--engine`. Observability costs most, since it takes two copies of the plant: a \
              controller that reads only what observable events determine needs no search. In \
              `check` and `build`, a property that is undecided gives only a warning.",
        example: "",
    }
}
