//! What each word of the language means, for hovers.

use super::markdown::block;
use crate::syntax::tree::TextRange;
use crate::syntax::{Token, tokens};

/// The words, an example, and their meaning in Markdown.
const MEANINGS: &[(&str, &str, &str)] = &[
    (
        "import from",
        "import \"parts.hsc\";\nimport plant Pump from \"pump.gen\";",
        "Takes in the declarations of another file, which may be another tool's.",
    ),
    ("const", "const N = 2;", "Names a number. `-D N=5` gives it another value for one run."),
    ("enum", "enum Mode = manual, automatic;", "Declares a type by listing its values."),
    (
        "input",
        "input demand: 0..2;",
        "A variable that the environment sets. It starts with any value, and the uncontrollable event `demand[v]` changes it to `v`.",
    ),
    ("let", "let Full = Tank.level == 3;", "Names an expression."),
    (
        "var",
        "var level: 0..3 = 0;",
        "A variable that only its own automaton assigns. A step that would leave its range is forbidden.",
    ),
    ("bool", "var leaking: bool = false;", "The type with the values `true` and `false`."),
    ("any", "var mode: Mode = any;", "Every value is a possible start."),
    (
        "event",
        "event start: controllable, high;",
        "Declares events. Unless it says otherwise, they are uncontrollable, observable and low.",
    ),
    (
        "override",
        "override slip: unobservable;",
        "Changes the attributes of events that are declared elsewhere.",
    ),
    ("controllable", "event start: controllable;", "A supervisor may disable this event."),
    (
        "uncontrollable",
        "event finish: uncontrollable;",
        "No supervisor can disable this event. This is the default.",
    ),
    (
        "observable",
        "event finish: observable;",
        "A supervisor sees this event. This is the default.",
    ),
    ("unobservable", "event wear: unobservable;", "No supervisor sees this event."),
    (
        "high",
        "event start: high;\nsupervisor S { spec K; high start, finish; }",
        "The events of the high level. The supervisor is computed on a smaller plant that has only these.",
    ),
    ("low", "event slip: low;", "This event is left out of the high level. This is the default."),
    ("auto", "high auto;", "hscc chooses the events of the high level."),
    ("group", "group Doors = open, close;", "Names a list of events."),
    ("events", "observe events(Door);", "The events that these automata name."),
    (
        "plant",
        "plant Door { initial shut; state shut; }",
        "Says what the machine can do. In a supervisor, it lists the plants to control.",
    ),
    (
        "spec",
        "spec Safe { never Lift.rising and Door.open; }",
        "Says what the machine may do. In a supervisor, it lists the specs to enforce.",
    ),
    (
        "supervisor",
        "supervisor Flow { spec Buffer; }",
        "Asks for a supervisor that enforces some specs. A model that declares none gets one for all specs, called `Main`.",
    ),
    (
        "controller",
        "controller Mine { allow up if Door.shut; }",
        "What runs on the machine, written like a spec. It is verified against the plants and specs.",
    ),
    (
        "property",
        "property Useful { possible up, down; }",
        "Something that has to hold of the closed loop. It is checked, and nothing is synthesised for it.",
    ),
    ("possible", "possible up, down;", "Each of these events happens in some run."),
    ("reachable", "reachable Lift.top;", "Some run leads to where the condition holds."),
    (
        "always",
        "always reachable Lift.bottom;",
        "Every run can be continued to where the condition holds.",
    ),
    (
        "observe",
        "observe start, finish;",
        "The events that this supervisor sees, if not all observable ones.",
    ),
    (
        "initial",
        "initial idle;\ninitial if level < 2;",
        "The states that the automaton may start in, or a condition that the start meets.",
    ),
    (
        "marked",
        "marked idle;\nmarked if level == 0;",
        "Where work counts as finished. A supervisor keeps such a state within reach. With no `marked` line, every state is marked.",
    ),
    (
        "alphabet",
        "alphabet reset;",
        "Adds events to those that the automaton takes part in. It blocks them wherever it has no edge for them.",
    ),
    ("state", "state idle { start -> busy; }", "A state, with the edges that leave it."),
    ("allow", "allow up if Door.shut;", "These events happen only while the condition holds."),
    ("never", "never Lift.rising and Door.open;", "No run gets to where the condition holds."),
    (
        "for in",
        "for j in 1..N { finish[j] -> idle; }",
        "Gives an index each value of a range, both ends included.",
    ),
    (
        "if",
        "fill -> idle if level < 3;\nlet Top = if big then 9 else 3;",
        "Starts a condition. With `then` and `else` it chooses between two values.",
    ),
    ("then else", "let Top = if big then 9 else 3;", "Chooses between two values."),
    (
        "do",
        "fill -> idle do level := level + 1;",
        "The assignments of an edge. They all read the values from before the step.",
    ),
    (
        "and or not",
        "not Door.open and (manual or idle)",
        "`not` binds most tightly, then `and`, then `or`, then `=>`.",
    ),
];

/// The keyword at `offset`, and what it means. For use where there is no declared name.
pub fn meaning(text: &str, offset: u32) -> Option<(TextRange, String)> {
    let (mut follows_colon, mut found) = (false, None);
    for lexeme in tokens(text).take_while(|it| it.range.start <= offset) {
        follows_colon = match lexeme.token {
            Token::Semicolon | Token::OpenBrace | Token::CloseBrace => false,
            token => follows_colon || token == Token::Colon,
        };
        // Attributes and types are read as names.
        if offset <= lexeme.range.end && (lexeme.token != Token::Name || follows_colon) {
            let word = lexeme.range.of(text);
            let entry = MEANINGS.iter().find(|it| it.0.split(' ').any(|known| known == word));
            found = entry.map(|entry| (lexeme.range, entry)).or(found);
        }
    }
    found.map(|(range, (_, example, meaning))| (range, format!("{meaning}\n\n{}", block(example))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_keyword_has_a_meaning_and_a_name_that_looks_like_one_has_none() {
        let text = include_str!("../syntax/every_construct.hsc");
        for lexeme in tokens(text).filter(|it| it.token != Token::Name) {
            let word = lexeme.range.of(text);
            let found = meaning(text, lexeme.range.start).filter(|it| it.0 == lexeme.range);
            assert_eq!(found.is_some(), word.starts_with(char::is_alphabetic), "{word}");
        }
        assert!(meaning("event e: low;", 9).unwrap().1.contains("left out"));
        assert!(meaning("plant P { state s { low -> state; } }", 21).is_none());
    }
}
