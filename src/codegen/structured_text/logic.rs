//! The conditions and assignments of a program in Structured Text.

use std::io::{self, Write};

use super::{EACH_RULE, NEXT_STATE};
use crate::codegen::Program;
use crate::codegen::logic::{Dialect, EventLogic, Logic, Place, Term};
use crate::codegen::names::comment;
use crate::system::Operator;

pub struct StructuredText<'a> {
    pub program: &'a Program<'a>,
    pub logic: &'a Logic,
    /// The type of the tables and the parts.
    pub integer: &'static str,
}

impl Dialect for StructuredText<'_> {
    const WORDS: [&'static str; 8] = ["FALSE", "TRUE", "NOT ", "AND", "OR", "=", "<>", "MOD"];
    const COMMENT: [&'static str; 2] = ["(*", "*)"];

    fn number(&self, number: i64) -> String {
        if i32::try_from(number).is_ok() { number.to_string() } else { format!("LINT#{number}") }
    }

    fn place(&self, place: Place) -> String {
        match place {
            Place::Part(part) => format!("part_state[{part}]"),
            Place::Value(value) => self.logic.values[value].identifier.clone(),
        }
    }

    fn euclidean(&self, operator: Operator) -> String {
        let result = if operator == Operator::Divide { "quotient" } else { "remainder" };
        format!("{}_{result}", self.program.prefix)
    }

    fn choice(&self, [test, then, otherwise]: [String; 3], gap: &str) -> String {
        format!("SEL({test},{gap}{otherwise},{gap}{then})")
    }
}

impl StructuredText<'_> {
    fn number_type(&self) -> &'static str {
        if self.logic.is_wide { "LINT" } else { "DINT" }
    }

    pub fn write_functions(&self, out: &mut dyn Write) -> io::Result<()> {
        let functions = [
            (Operator::Divide, "b = 0", ["a / b", "a / b - 1", "a / b + 1"]),
            (Operator::Remainder, "b = 0 OR b = -1", ["a MOD b", "a MOD b + b", "a MOD b - b"]),
        ];
        for (operator, is_zero, [plain, by_positive, by_negative]) in functions {
            let (name, number) = (self.euclidean(operator), self.number_type());
            if self.logic.needs_euclidean(operator) {
                write!(
                    out,
                    "(* Division whose remainder is never negative. No step uses a division by zero. *)
FUNCTION {name} : {number}
VAR_INPUT
    a : {number};
    b : {number};
END_VAR
IF {is_zero} THEN
    {name} := 0;
ELSIF a MOD b >= 0 THEN
    {name} := {plain};
ELSIF b > 0 THEN
    {name} := {by_positive};
ELSE
    {name} := {by_negative};
END_IF;
END_FUNCTION

"
                )?;
            }
        }
        Ok(())
    }

    /// The declarations beside those of the tables' variables, each on a new line.
    pub fn declarations(&self) -> String {
        let values = self.logic.values.iter().map(|value| {
            let kind = if value.is_condition { "BOOL" } else { self.number_type() };
            format!("\n    {} : {kind};{}", value.identifier, value.remark(self))
        });
        format!("\n    round_no : INT;\n    first_round : INT;{}", values.collect::<String>())
    }

    pub fn write_body(&self, out: &mut dyn Write) -> io::Result<()> {
        let last_part = self.program.parts.len().max(1) - 1;
        write!(
            out,
            "impossible := FALSE;
(* The first call has a round 0 too, which finds what is enabled at the start. *)
FOR round_no := first_round TO 1 DO
    IF restart OR round_no = 0 THEN
        FOR part_no := 0 TO {last_part} DO
            part_state[part_no] := 0;
        END_FOR;
"
        )?;
        self.write_assignments(out, self.logic.variables(), 8)?;
        writeln!(out, "    ELSE")?;
        self.program.write_st_event_number(out, "        ")?;
        write!(
            out,
            "        IF event_no >= 0 THEN
            impossible := NOT is_enabled[event_no];
        ELSE
            impossible := event_no = -2;
        END_IF;
        IF event_no >= 0 AND NOT impossible THEN
"
        )?;
        self.write_changes(out)?;
        write!(
            out,
            "            {EACH_RULE}
                part_state[RULE_PART[rule_no]] := {NEXT_STATE};
            END_FOR;
        END_IF;
    END_IF;

"
        )?;
        self.write_assignments(out, self.logic.shared(), 4)?;
        self.program.write_st_rules(out, "    ")?;
        for (number, signal, logic) in self.events().filter(|it| !it.2.conditions.is_empty()) {
            let conditions = logic.conjunction(self, 8);
            writeln!(out, "    IF is_enabled[{number}] THEN {}", self.remark(&signal))?;
            writeln!(
                out,
                "        is_enabled[{number}] :={};\n    END_IF;",
                conditions.replace('\n', "\n    ")
            )?;
        }
        writeln!(out, "END_FOR;\nfirst_round := 1;")
    }

    fn events(&self) -> impl Iterator<Item = (usize, String, &EventLogic)> {
        let events = self.program.events.iter().zip(&self.logic.events).enumerate();
        events.map(|(number, (signal, logic))| (number, comment(signal.name), logic))
    }

    fn write_changes(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut changing = self.events().filter(|it| !it.2.assignments.is_empty()).peekable();
        if changing.peek().is_none() {
            return Ok(());
        }
        writeln!(out, "            CASE event_no OF")?;
        for (number, signal, logic) in changing {
            writeln!(out, "                {number}: {}", self.remark(&signal))?;
            self.write_assignments(
                out,
                logic.assignments.iter().map(|(it, term)| (*it, term)),
                20,
            )?;
        }
        writeln!(out, "            END_CASE;")
    }

    fn write_assignments<'t>(
        &self,
        out: &mut dyn Write,
        assignments: impl Iterator<Item = (Place, &'t Term)>,
        indent: usize,
    ) -> io::Result<()> {
        for (place, value) in assignments {
            let mut text = self.text(value, indent + 4);
            let (number, integer) = (self.number_type(), self.integer);
            if matches!(place, Place::Part(_))
                && !matches!(value, Term::Number(..))
                && number != integer
            {
                text = format!("{number}_TO_{integer}({text})");
            }
            writeln!(out, "{:indent$}{} := {text};", "", self.place(place))?;
        }
        Ok(())
    }
}
