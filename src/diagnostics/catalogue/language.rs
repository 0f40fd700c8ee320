//! Codes about source text and its meaning.

super::codes! {
    UNREADABLE_FILE = Error "unreadable-file" {
        what: "A file cannot be read, or does not hold text.",
        why: "An import's path starts at the folder of the file that holds the import. Files may \
              be UTF-8, UTF-16 or Windows-1252; one that mixes encodings must be saved again.",
        example: "import \"missing.hsc\";\n",
    }
    BAD_IMPORT = Error "bad-import" {
        what: "A file is in no known format, or cannot be imported under one name.",
        why: "The extension of a file tells its format, and failing that its content does. `import \
              plant M from \"…\";` gives one name to what a file holds. So another tool's file \
              must have only plants or only specs, and an `.hsc` file exactly one automaton. \
              Import any other file whole, with `import \"…\";`.",
        example: "",
    }
    IMPORT_CASE = Warning "import-case" {
        what: "An imported file was found only by ignoring letter case.",
        why: "Windows and macOS take `Parts` and `parts` for one folder, and Linux does not. hscc \
              reads the file, but other tools on this system will not find it.",
        example: "",
    }
    SYNTAX_ERROR = Error "syntax-error" {
        what: "The text does not follow the grammar.",
        why: "The message says what could have come at that place. The compiler goes on with the \
              next statement, so one run shows every slip. Text in the style of CIF or Supremica \
              gets one error for each habit, which shows how it is written here.",
        example: "event start\nevent finish;\n",
    }
    LOOK_ALIKE = Error "look-alike" {
        what: "A symbol only resembles the one that the language uses.",
        why: "Word processors and papers turn `->` into an arrow and `\"` into curly quotes. \
              `hscc fix` puts the plain symbols back.",
        example: "event go;\nplant P {\n  initial s;\n  state s { go → s; }\n}\n",
    }
    UNKNOWN_NAME = Error "unknown-name" {
        what: "A name is used but never declared.",
        why: "Events and states are declared, so that a typing slip is an error and not a new \
              event or state. Check the spelling, and that the file that declares it is imported.",
        example: "event start;\nplant P {\n  initial s;\n  state s { strat -> s; }\n}\n",
    }
    DUPLICATE = Error "duplicate" {
        what: "A name, or a line that may come only once, comes twice.",
        why: "Rename or remove one. Only an event may be declared again, and only in another file.",
        example: "event start;\nevent start;\n",
    }
    CONFLICTING_ATTRIBUTES = Error "conflicting-attributes" {
        what: "An event is given both attributes of a pair.",
        why: "Files that declare the same event must agree on whether it is controllable and \
              observable. To settle it without editing them, write `override name: attribute;`.",
        example: "event start: controllable, uncontrollable;\n",
    }
    INDEX_OUT_OF_RANGE = Error "index-out-of-range" {
        what: "A family has no instance with these indices.",
        why: "Ranges include both ends. At the end of a range, give the edge a condition such as \
              `if k < 3`, or wrap around with `%`.",
        example: "event put;\nplant P {\n  initial n[0];\n  state n[k in 0..3] { put -> n[k + 1]; }\n}\n",
    }
    WRONG_KIND = Error "wrong-kind" {
        what: "Something of one kind stands where another is needed.",
        why: "A number is not a condition, a variable is not a constant, a spec is not a plant, and a whole family cannot stand \
              where one state or one automaton is meant.",
        example: "const N = 1 < 2;\n",
    }
    OUT_OF_RANGE = Error "out-of-range" {
        what: "A variable starts with, or is given, a constant outside its range, or its range is empty.",
        why: "Ranges include both ends. A value that is computed from variables is no error: a step \
              that would leave the range is forbidden, as a spec would forbid it.",
        example: "plant Tank {\n  var level: 0..3 = 4;\n}\n",
    }
    FOREIGN_ASSIGNMENT = Error "foreign-assignment" {
        what: "An edge assigns a variable that its automaton does not declare.",
        why: "Only the automaton that declares a variable changes it, so one place tells how it \
              behaves. Give that automaton an edge for the same event, with the assignment. Only the \
              environment changes an `input`.",
        example: "event fill;\nplant Tank {\n  var level: 0..3 = 0;\n}\n\
                  plant Pump {\n  initial on;\n  state on { fill -> on do Tank.level := 1; }\n}\n",
    }
    ARITHMETIC = Error "arithmetic" {
        what: "A calculation divides by zero or overflows.",
        why: "Numbers are 64-bit integers, and never wrap around.",
        example: "const N = 0;\nconst SHARE = 12 / N;\n",
    }
    CYCLIC_DEFINITION = Error "cyclic-definition" {
        what: "A constant, `let`, group, composition or alphabet is defined in terms of itself.",
        why: "The order of declarations does not matter, but there must be one that works.",
        example: "const A = B + 1;\nconst B = A;\n",
    }
    NONDETERMINISM = Error "nondeterminism" {
        what: "One event can lead from one state to two different states, or to two different values.",
        why: "Automata are deterministic. Give the outcomes events of their own, unobservable if \
              they cannot be told apart, or give the edges conditions that exclude each other.",
        example: "event go;\nplant P {\n  initial a;\n  state a { go -> a; go -> b; }\n  state b;\n}\n",
    }
    INCOMPLETE = Error "incomplete" {
        what: "An automaton has no `initial` line, a variable no initial value, or a supervisor no `spec`.",
        why: "Nothing is assumed in its place. In particular the first state is not initial by \
              default, since the order of declarations never matters.",
        example: "plant P {\n  state idle;\n}\n",
    }
    NOT_IN_PLANT = Error "not-in-plant" {
        what: "A spec uses an event, or a condition names a plant, that the problem's plant lacks.",
        why: "A spec only restricts what the plant does. Add the event to a plant, or add the \
              plant that has it to the supervisor's `plant` clause.",
        example: "event go, stop;\nplant P {\n  initial s;\n  state s { go -> s; }\n}\n\
                  spec K {\n  initial s;\n  state s { stop -> s; }\n}\n",
    }
    OBSERVES_UNOBSERVABLE = Error "observes-unobservable" {
        what: "An `observe` clause lists an unobservable event.",
        why: "The clause narrows what a supervisor sees; it cannot add a sensor. Take the event \
              out of the list, or declare it observable.",
        example: "event jam: unobservable;\nplant P {\n  initial s;\n  state s { jam -> s; }\n}\n\
                  spec K {\n  initial s;\n  state s { jam -> s; }\n}\n\
                  supervisor S {\n  spec K;\n  observe jam;\n}\n",
    }
    UNKNOWN_DEFINE = Error "unknown-define" {
        what: "`-D` names a constant that the model does not declare.",
        why: "Building with the default value instead would give a supervisor for another model.",
        example: "",
    }
    TOO_LARGE = Error "too-large" {
        what: "The text, or what it unrolls to, passes a limit of the language.",
        why: "The limits are listed in `docs/limits.md`. Most often a range has a wrong bound.",
        example: "event tick[1..1000000000];\n",
    }
    UNREACHABLE_STATE = Warning "unreachable-state" {
        what: "No run of an automaton reaches one of its states.",
        why: "An edge is probably missing or has the wrong target. The events on the state's \
              edges still belong to the alphabet, so the automaton may block them for good.",
        example: "plant P {\n  initial idle;\n  state idle;\n  state busy;\n}\n",
    }
    UNUSED_EVENT = Warning "unused-event" {
        what: "No plant or spec uses an event.",
        why: "It can never happen. Either an edge is missing or the declaration is left over.",
        example: "event go, stop;\nplant P {\n  initial s;\n  state s { go -> s; }\n}\n",
    }
    DOUBTFUL_ENCODING = Warning "doubtful-encoding" {
        what: "A file that is not UTF-8 seems not to be Windows-1252 either.",
        why: "Nothing in such a file says which code page it uses, so names in other scripts come \
              out garbled. Save it as UTF-8.",
        example: "",
    }
    BAD_SILENCING = Warning "bad-silencing" {
        what: "An `#[allow(…)]` has no effect.",
        why: "It must list codes of warnings or notes and come before a statement. Errors cannot \
              be silenced.",
        example: "#[allow(unused-evnt)]\nconst N = 1;\n",
    }
}
