//! The conditions and assignments of a program in C.

use std::io::{self, Write};

use crate::codegen::Program;
use crate::codegen::logic::{Dialect, EventLogic, Logic, Place, Term};
use crate::system::Operator;

pub struct C<'a> {
    pub program: &'a Program<'a>,
    pub logic: &'a Logic,
}

impl Dialect for C<'_> {
    const WORDS: [&'static str; 8] = ["false", "true", "!", "&&", "||", "==", "!=", "%"];
    const COMMENT: [&'static str; 2] = ["/*", "*/"];

    fn number(&self, number: i64) -> String {
        // C has no negative literals, and the negation of this one fits no type.
        if number == i64::MIN { format!("({} - 1)", number + 1) } else { number.to_string() }
    }

    fn place(&self, place: Place) -> String {
        match place {
            Place::Part(part) => format!("state->part[{part}]"),
            Place::Value(value) => format!("state->{}", self.logic.values[value].identifier),
        }
    }

    fn euclidean(&self, operator: Operator) -> String {
        if operator == Operator::Divide { "euclidean_quotient" } else { "euclidean_remainder" }
            .into()
    }

    fn choice(&self, [test, then, otherwise]: [String; 3], gap: &str) -> String {
        format!("{test}{gap}? {then}{gap}: {otherwise}")
    }
}

impl C<'_> {
    fn number_type(&self) -> &'static str {
        if self.logic.is_wide { "int_least64_t" } else { "int_least32_t" }
    }

    /// The members of the state beside the parts, each on a new line.
    pub fn members(&self) -> String {
        let members = self.logic.values.iter().map(|value| {
            let kind = if value.is_condition { "bool" } else { self.number_type() };
            format!("\n    {kind} {};{}", value.identifier, value.remark(self))
        });
        members.collect()
    }

    /// The statements that set the variables and shared values at the start, each on a new line.
    pub fn reset(&self) -> String {
        let assignments =
            self.logic.variables().map(|(place, value)| self.assignment(place, value, 4));
        assignments.map(|line| format!("\n{line}")).collect::<String>() + self.refresh()
    }

    /// The statement that brings the shared values up to date, on a new line.
    pub fn refresh(&self) -> &'static str {
        if self.logic.shared().next().is_some() { "\n    compute_shared(state);" } else { "" }
    }

    pub fn write_functions(&self, out: &mut dyn Write) -> io::Result<()> {
        let p = &self.program.prefix;
        self.write_division(out)?;
        if !self.refresh().is_empty() {
            writeln!(out, "/* Values that depend only on the parts and the variables. */")?;
            writeln!(out, "static void compute_shared({p}_state *state)\n{{")?;
            for (place, term) in self.logic.shared() {
                writeln!(out, "{}", self.assignment(place, term, 4))?;
            }
            writeln!(out, "}}\n")?;
        }
        writeln!(out, "/* What each event needs, beside its rules in the tables. */")?;
        writeln!(out, "static bool meets_conditions(const {p}_state *state, {p}_event event)")?;
        self.write_switch(out, "return true;", |it| {
            (!it.conditions.is_empty())
                .then(|| format!("        return{};", it.conjunction(self, 12)))
        })?;
        writeln!(out, "/* What each event changes, beside its rules in the tables. */")?;
        writeln!(out, "static void make_assignments({p}_state *state, {p}_event event)")?;
        self.write_switch(out, "break;", |it| {
            let lines =
                it.assignments.iter().map(|(place, term)| self.assignment(*place, term, 8) + "\n");
            (!it.assignments.is_empty()).then(|| lines.collect::<String>() + "        break;")
        })
    }

    fn write_switch(
        &self,
        out: &mut dyn Write,
        otherwise: &str,
        case: impl Fn(&EventLogic) -> Option<String>,
    ) -> io::Result<()> {
        let upper = self.program.prefix.to_uppercase();
        writeln!(out, "{{\n    (void)state;\n    switch (event) {{")?;
        for (signal, logic) in self.program.events.iter().zip(&self.logic.events) {
            if let Some(statements) = case(logic) {
                writeln!(out, "    case {upper}_EV_{}:\n{statements}", signal.word.to_uppercase())?;
            }
        }
        writeln!(out, "    default:\n        {otherwise}\n    }}\n}}\n")
    }

    fn assignment(&self, place: Place, value: &Term, indent: usize) -> String {
        let mut text = self.text(value, indent + 4);
        if matches!(place, Place::Part(_)) && !matches!(value, Term::Number(..)) {
            text = format!("({})({text})", self.program.c_state_type());
        }
        format!("{:indent$}{} = {text};", "", self.place(place))
    }

    fn write_division(&self, out: &mut dyn Write) -> io::Result<()> {
        let number = self.number_type();
        if self.logic.needs_euclidean(Operator::Divide) {
            write!(
                out,
                "/* Rounds so that the remainder is not negative. No step uses a division by zero. */
static {number} euclidean_quotient({number} a, {number} b)
{{
    if (b == 0) {{
        return 0;
    }}
    return a % b >= 0 ? a / b : b > 0 ? a / b - 1 : a / b + 1;
}}

"
            )?;
        }
        if self.logic.needs_euclidean(Operator::Remainder) {
            write!(
                out,
                "/* Never negative. No step uses a division by zero. */
static {number} euclidean_remainder({number} a, {number} b)
{{
    if (b == 0 || b == -1) {{
        return 0;
    }}
    return a % b >= 0 ? a % b : b > 0 ? a % b + b : a % b - b;
}}

"
            )?;
        }
        Ok(())
    }
}
