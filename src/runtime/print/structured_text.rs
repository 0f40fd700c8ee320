//! A program as an IEC 61131-3 function block, with no vendor's extensions.
//!
//! Values of the enumeration are not qualified. MatIEC takes only `TYPE#VALUE` and STruC++ only
//! `TYPE.VALUE`, so instead no value has the name of anything else.

use rustc_hash::FxHashSet;

use super::printer::{Printer, Syntax};
use crate::runtime::names::stem_beside;
use crate::runtime::program::{IMPOSSIBLE, NO_EVENT, Program, Signal};
use crate::runtime::statements::{Array, Kind, Place, Routine, Term};
use crate::runtime::tables::Table;
use crate::system::Operator;

const CONTRACT: &str = "
Scan cycle:
  1. Call the block once for each event that has happened, in their order, or once with the
     NONE value if there was none. Always assign the input observed: it keeps its value
     between calls, and every call counts as one occurrence.
  2. Start a controllable event only while its enabled output is TRUE. Report it by a call at
     once, before reading any other enabled output.
  3. If the output impossible is TRUE, the event of that call was not enabled, so the plant
     has left its model. The state is kept, and the next call clears the output.
A call with restart TRUE returns to the initial state and ignores the event.

Each event has a short name and a full one, as a value and as an output. When the model changes,
a short name may come to mean another event. A full name keeps its meaning.";

pub struct StructuredText<'a> {
    program: &'a Program,
    /// One type for all tables and parts, since the standard converts none implicitly.
    index: &'static str,
    number: &'static str,
    /// The short names of the values, and those of the type and the block, in lower case.
    globals: FxHashSet<String>,
}

impl Printer for StructuredText<'_> {
    const SYNTAX: Syntax = Syntax {
        words: ["FALSE", "TRUE", "NOT ", "AND", "OR", "=", "<>", "MOD"],
        remark: "(* @ *)",
        assignment: ":=",
        branches: ["IF @ THEN", "ELSIF @ THEN", "ELSE", "END_IF;"],
        repetition: ["WHILE @ DO", "EXIT;", "END_WHILE;"],
        switch: ["CASE @ OF", "@:", "", "END_CASE;"],
    };

    /// Some compilers fail on a sign after `LINT#`.
    fn number(&self, number: i64) -> String {
        match number {
            i64::MIN => format!("({} - 1)", self.number(number + 1)),
            _ if number.abs() <= i32::MAX.into() => number.to_string(),
            _ => format!("{}LINT#{}", if number < 0 { "-" } else { "" }, number.abs()),
        }
    }

    fn place(&self, place: &Place) -> String {
        match place {
            Place::Value(at) => self.program.identifiers[*at].clone(),
            Place::Local(name, _) => (*name).into(),
            Place::Element(array, at) => {
                let name = match *array {
                    Array::Parts => "part_state",
                    Array::Decisions => "is_enabled",
                    Array::Table(table) => self.program.tables[table].name,
                };
                format!("{name}[{}]", self.spell(at, None))
            }
        }
    }

    fn euclidean(&self, operator: Operator) -> String {
        let result = if operator == Operator::Divide { "quotient" } else { "remainder" };
        format!("{}_{result}", self.program.distinct_prefix())
    }

    fn choice(&self, [test, then, otherwise]: [String; 3], gap: &str) -> String {
        format!("SEL({test},{gap}{otherwise},{gap}{then})")
    }

    fn to_state(&self, value: &Term, text: String) -> String {
        let is_index =
            matches!(value, Term::Place(Place::Element(..))) || self.number == self.index;
        if is_index { text } else { format!("{}_TO_{}({text})", self.number, self.index) }
    }

    fn call(&self, routine: Routine, indent: usize) -> String {
        self.block(&self.program.body(routine), indent)
    }

    fn declaration(&self, name: &str, kind: Kind) -> String {
        match kind {
            Kind::Condition => format!("{name} : BOOL;"),
            Kind::Index => format!("{name} : {};", self.index),
            Kind::Number => format!("{name} : {};", self.number),
        }
    }
}

impl<'a> StructuredText<'a> {
    pub fn new(program: &'a Program) -> Self {
        let values = program.events.iter().map(|it| format!("ev_{}", it.short));
        let ends = values.chain(["none", "event", "controller"].map(String::from));
        Self {
            program,
            index: if program.has_short_indices() { "INT" } else { "DINT" },
            number: if program.logic.is_wide { "LINT" } else { "DINT" },
            globals: ends.map(|end| format!("{}_{end}", program.prefix)).collect(),
        }
    }

    /// `None` where the file's name makes it that of something else.
    fn short_output(&self, signal: &Signal) -> Option<String> {
        Some(format!("enabled_{}", signal.short)).filter(|it| !self.globals.contains(it))
    }

    fn full_output(&self, signal: &Signal) -> String {
        format!("{}_{}", stem_beside(&self.program.prefix, "may"), signal.full)
    }

    pub fn outputs_note(&self) -> Option<String> {
        let signal = self.program.events.iter().find(|it| self.short_output(it).is_none())?;
        Some(format!(
            "the function block has no output `enabled_{}`, since that name is taken; use the \
             outputs with full names, such as `{}`",
            signal.short,
            self.full_output(signal)
        ))
    }

    pub fn file(&self) -> String {
        let (program @ Program { prefix: p, events, .. }, index) = (self.program, self.index);
        let (banner, block) = (program.banner.join("\n"), program.stem());
        let functions: String = program.logic.divisions().map(|it| self.function(it)).collect();
        let none = format!("{}_NONE", p.to_uppercase());
        // The full names come last, so that the positions of the short ones do not depend on them.
        let [mut values, mut outputs] = [const { [const { String::new() }; 2] }; 2];
        let [mut cases, mut results, mut tables, mut variables] = [const { String::new() }; 4];
        for (number, signal) in events.iter().enumerate() {
            let [short, full] = program.constants(signal);
            values[0] += &format!(",\n    {short}");
            values[1] += &format!(",\n    {full}");
            cases += &format!("    {short}, {full}: observed_no := {number};\n");
            let names = [self.short_output(signal), Some(self.full_output(signal))];
            for (name, list) in
                names.iter().zip(&mut outputs).filter_map(|it| Some((it.0.as_ref()?, it.1)))
            {
                *list += &format!("    {name} : BOOL; (* {} *)\n", signal.description);
                results += &format!("{name} := is_enabled[{number}];\n");
            }
        }
        // A block is never asked whether an event is controllable.
        let [needed @ .., _] = &program.tables;
        for table @ Table { name, purpose, .. } in needed {
            let (last, entries) = (table.entries().count() - 1, self.entries(table, 8));
            tables +=
                &format!("    (* {purpose} *)\n    {name} : ARRAY [0..{last}] OF {index} := [\n");
            tables += &(entries + "    ];\n");
        }
        for (value, identifier) in program.logic.values.iter().zip(&program.identifiers) {
            let declaration = self.declaration(identifier, value.kind);
            variables += &format!("    {declaration}{}\n", self.aside(&value.name));
        }
        let (values, outputs, body) =
            (values.concat(), outputs.concat(), program.body(Routine::Cycle));
        let (locals, body) = (self.locals(&body, &[IMPOSSIBLE]), self.block(&body, 0));
        let [last_part, last_event] = [program.part_count() - 1, events.len().max(1) - 1];
        format!(
            "(*
{banner}
{CONTRACT}
*)

{functions}TYPE {p}_event : (
    {none}{values}
);
END_TYPE

FUNCTION_BLOCK {block}
VAR_INPUT
    restart : BOOL;
    observed : {p}_event;
END_VAR
VAR_OUTPUT
    impossible : BOOL;
{outputs}END_VAR
VAR CONSTANT
{tables}END_VAR
VAR
    part_state : ARRAY [0..{last_part}] OF {index};
    is_enabled : ARRAY [0..{last_event}] OF BOOL;
    observed_no : {index};
{locals}{variables}END_VAR

CASE observed OF
    {none}: observed_no := {NO_EVENT};
{cases}ELSE
    observed_no := {neither};
END_CASE;

{body}
{results}END_FUNCTION_BLOCK
",
            neither = NO_EVENT - 1
        )
    }

    fn function(&self, operator: Operator) -> String {
        let (name, number) = (self.euclidean(operator), self.number);
        let body = self.call(Routine::Euclidean(operator), 0);
        format!(
            "(* Division whose remainder is never negative. No step uses a division by zero. *)
FUNCTION {name} : {number}
VAR_INPUT
    a : {number};
    b : {number};
END_VAR
VAR
    result : {number};
END_VAR
{body}{name} := result;
END_FUNCTION

"
        )
    }
}
