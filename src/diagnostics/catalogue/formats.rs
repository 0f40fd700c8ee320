//! Codes about other tools' files.

super::codes! {
    MALFORMED_FILE = Error "malformed-file" {
        what: "Another tool's file does not follow that tool's format.",
        why: "The message says what was expected at that place. The format is chosen by the \
              file's extension, so check that too.",
        example: "",
    }
    UNSUPPORTED_CONSTRUCT = Error "unsupported-construct" {
        what: "Another tool's file uses a feature that hscc cannot model.",
        why: "Examples are time, continuous variables and probabilities. To leave such a feature \
              out would give a supervisor for another system, so the file is refused. The message \
              names the feature, and `docs/formats.md` lists what is read of each format. Replace \
              it by automata, and by variables with finitely many values.",
        example: "",
    }
    FILE_TOO_COMPLEX = Error "file-too-complex" {
        what: "Another tool's file nests too deeply or expands to too much.",
        why: "A few lines can ask for billions of states or instances. The message names the \
              limit that was passed.",
        example: "",
    }
    CANNOT_EMIT = Error "cannot-emit" {
        what: "A format that `--emit` names cannot hold the supervisor.",
        why: "The verdicts stand, but nothing is written. The message says what the format lacks, \
              or which limit the supervisor passes in it. `hsc` and `json` hold every supervisor.",
        example: "",
    }
    SET_ASIDE = Note "set-aside" {
        what: "Another tool's file holds something that takes no part in synthesis.",
        why: "The problem is made of the plants and specs alone. A stored supervisor is a result \
              of the other tool, and `hscc verify` judges it.",
        example: "",
    }
    SEVERAL_INITIAL_STATES = Note "several-initial-states" {
        what: "Another tool's model can start in more than one state.",
        why: "Every run begins with added events that choose among its initial states. Whatever \
              runs the supervisor must report them first. If only some starts can be controlled, \
              a `restricted-start` warning says which.",
        example: "",
    }
    SPLIT_EVENT = Note "split-event" {
        what: "An uncontrollable event of another tool's file has several outcomes in one state.",
        why: "That tool's supervisor sees the outcome. Ours sees only events, so each outcome \
              becomes an event of its own, such as `fail[1]` and `fail[2]`. Whatever runs the \
              supervisor must report the one that happened.",
        example: "",
    }
    UNENFORCED_ANNOTATION = Note "unenforced-annotation" {
        what: "A CIF annotation may state a requirement, and the supervisor does not enforce it.",
        why: "Newer releases of ESCET take annotations such as `@@requirement:reachable` for \
              requirements. Where that one is on a component or the whole file, it is judged as \
              an `always reachable` property. The verdicts say nothing about the others.",
        example: "",
    }
    IRREGULAR_FILE = Note "irregular-file" {
        what: "Another tool's file breaks a rule of that tool, and is read all the same.",
        why: "The tool itself would refuse the file, so this is probably a mistake. The message \
              names the rule.",
        example: "",
    }
    DOUBTFUL_FILE = Warning "doubtful-file" {
        what: "Another tool's file can be read, but may not say what its author meant.",
        why: "The message says how the place was understood.",
        example: "",
    }
}
