//! A program as an IEC 61131-3 function block, with no vendor's extensions.

mod logic;

use std::io::{self, Write};

use super::Program;
use super::tables::Table;
use logic::StructuredText;

const EACH_RULE: &str = "FOR rule_no := FIRST_RULE[event_no] TO FIRST_RULE[event_no + 1] - 1 DO";
const NEXT_STATE: &str = "NEXT_STATE[RULE_ROW[rule_no] + part_state[RULE_PART[rule_no]]]";

const CONTRACT: &str = "
Scan cycle:
  1. Call the block once for each event that has happened, in their order, or once with the
     NONE value if there was none. Always assign the input observed: it keeps its value
     between calls, and every call counts as one occurrence.
  2. Start a controllable event only while its enabled output is TRUE. Report it by a call at
     once, before reading any other enabled output.
  3. If the output impossible is TRUE, the event of that call was not enabled, so the plant
     has left its model. The state is kept, and the next call clears the output.
A call with restart TRUE returns to the initial state and ignores the event.";

impl Program<'_> {
    pub fn write_structured_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "(*\n{}\n{CONTRACT}\n*)\n", self.banner().join("\n"))?;
        let tables = self.tables();
        // One type throughout, since the standard converts none implicitly.
        let sizes = tables.iter().flat_map(|t| [t.entries().count(), t.largest() as usize]);
        let states =
            self.parts.iter().filter(|_| self.logic.is_some()).map(|it| it.automaton.state_count());
        let is_small = sizes.chain(states).chain([self.parts.len()]).all(|size| size < 32_767);
        let integer = if is_small { "INT" } else { "DINT" };
        let logic =
            self.logic.as_ref().map(|logic| StructuredText { program: self, logic, integer });
        logic.iter().try_for_each(|logic| logic.write_functions(out))?;
        self.write_st_interface(out)?;
        let more = logic.as_ref().map(StructuredText::declarations).unwrap_or_default();
        self.write_st_variables(out, &tables, integer, &more)?;
        match logic {
            Some(logic) => logic.write_body(out)?,
            None => self.write_st_body(out)?,
        }
        for (number, signal) in self.events.iter().enumerate() {
            writeln!(out, "enabled_{} := is_enabled[{number}];", signal.word)?;
        }
        writeln!(out, "END_FUNCTION_BLOCK")
    }

    fn st_event(&self, word: &str) -> String {
        format!("{}_ev_{word}", self.prefix).to_uppercase()
    }

    fn st_no_event(&self) -> String {
        format!("{}_NONE", self.prefix.to_uppercase())
    }

    fn write_st_interface(&self, out: &mut dyn Write) -> io::Result<()> {
        let (p, block) = (&self.prefix, self.stem());
        write!(out, "TYPE {p}_event : (\n    {}", self.st_no_event())?;
        for signal in &self.events {
            write!(out, ",\n    {}", self.st_event(&signal.word))?;
        }
        write!(
            out,
            "
);
END_TYPE

FUNCTION_BLOCK {block}
VAR_INPUT
    restart : BOOL;
    observed : {p}_event;
END_VAR
VAR_OUTPUT
    impossible : BOOL;
"
        )?;
        for signal in &self.events {
            writeln!(out, "    enabled_{} : BOOL; (* {} *)", signal.word, signal.description())?;
        }
        writeln!(out, "END_VAR")
    }

    fn write_st_variables(
        &self,
        out: &mut dyn Write,
        tables: &[Table],
        integer: &str,
        more: &str,
    ) -> io::Result<()> {
        writeln!(out, "VAR CONSTANT")?;
        for table in tables {
            let (name, last) = (table.name, table.entries().count() - 1);
            writeln!(out, "    (* {} *)", table.purpose)?;
            writeln!(out, "    {name} : ARRAY [0..{last}] OF {integer} := [")?;
            table.write_entries(out, "        ", ["(*", "*)"])?;
            writeln!(out, "    ];")?;
        }
        let [last_part, last_event] = [self.parts.len(), self.events.len()].map(|n| n.max(1) - 1);
        write!(
            out,
            "END_VAR
VAR
    part_state : ARRAY [0..{last_part}] OF {integer};
    is_enabled : ARRAY [0..{last_event}] OF BOOL;
    part_no : {integer};
    event_no : {integer};
    rule_no : {integer};{more}
END_VAR

"
        )
    }

    fn write_st_event_number(&self, out: &mut dyn Write, indent: &str) -> io::Result<()> {
        writeln!(out, "{indent}CASE observed OF")?;
        writeln!(out, "{indent}    {}: event_no := -1;", self.st_no_event())?;
        for (number, signal) in self.events.iter().enumerate() {
            writeln!(out, "{indent}    {}: event_no := {number};", self.st_event(&signal.word))?;
        }
        writeln!(out, "{indent}ELSE\n{indent}    event_no := -2;\n{indent}END_CASE;")
    }

    /// For a program that has nothing but tables.
    fn write_st_body(&self, out: &mut dyn Write) -> io::Result<()> {
        let last_part = self.parts.len().max(1) - 1;
        self.write_st_event_number(out, "")?;
        write!(
            out,
            "
impossible := FALSE;
IF restart THEN
    FOR part_no := 0 TO {last_part} DO
        part_state[part_no] := 0;
    END_FOR;
ELSIF event_no = -2 THEN
    impossible := TRUE;
ELSIF event_no >= 0 THEN
    {EACH_RULE}
        IF {NEXT_STATE} < 0 THEN
            impossible := TRUE;
        END_IF;
    END_FOR;
    IF NOT impossible THEN
        {EACH_RULE}
            part_state[RULE_PART[rule_no]] := {NEXT_STATE};
        END_FOR;
    END_IF;
END_IF;

"
        )?;
        self.write_st_rules(out, "")
    }

    /// Enables the events that the tables allow.
    fn write_st_rules(&self, out: &mut dyn Write, indent: &str) -> io::Result<()> {
        let last_event = self.events.len() as i64 - 1;
        let statement = format!(
            "FOR event_no := 0 TO {last_event} DO
    is_enabled[event_no] := TRUE;
    {EACH_RULE}
        IF {NEXT_STATE} < 0 THEN
            is_enabled[event_no] := FALSE;
        END_IF;
    END_FOR;
END_FOR;"
        );
        statement.lines().try_for_each(|line| writeln!(out, "{indent}{line}"))
    }
}
