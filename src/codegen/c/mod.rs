//! A program as C99: a header and a source file.

mod logic;

use std::io::{self, Write};

use super::Program;
use super::names::c_string;
use logic::C;

impl Program<'_> {
    pub fn write_c_header(&self, out: &mut dyn Write) -> io::Result<()> {
        let (p, upper) = (&self.prefix, self.prefix.to_uppercase());
        self.write_c_banner(out)?;
        write!(
            out,
            r#"#ifndef {upper}_CONTROLLER_H
#define {upper}_CONTROLLER_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {{
#endif

/* The observable events. Their numbers may change when the model does. */
typedef enum {{
"#
        )?;
        let width = self.events.iter().map(|signal| signal.word.len() + 1).max().unwrap_or(0);
        for signal in &self.events {
            let word = signal.word.to_uppercase() + ",";
            writeln!(out, "    {upper}_EV_{word:width$} /* {} */", signal.description())?;
        }
        let (state_type, parts) = (self.c_state_type(), self.parts.len().max(1));
        let members = self.c_logic().map(|it| it.members()).unwrap_or_default();
        write!(
            out,
            r#"    {upper}_EVENT_COUNT
}} {p}_event;

/* All that the controller remembers. It may be copied. */
typedef struct {{
    {state_type} part[{parts}];{members}
}} {p}_state;

/* Starts afresh. Call it first, with the plant in its initial state. */
void {p}_reset({p}_state *state);

/* Whether the event may happen now. Ask before each controllable event. */
bool {p}_enabled(const {p}_state *state, {p}_event event);

/* Reports an event that has happened, controllable or not. If it is not enabled, the plant has
 * left its model: the result is false, and the state stays as it was. */
bool {p}_observe({p}_state *state, {p}_event event);

/* Whether the event is controllable. */
bool {p}_controllable({p}_event event);

/* The name of the event in the model, in UTF-8, or "" if there is no such event. */
const char *{p}_event_name({p}_event event);

#ifdef __cplusplus
}}
#endif

#endif
"#
        )
    }

    pub fn write_c_source(&self, out: &mut dyn Write) -> io::Result<()> {
        let (p, upper) = (&self.prefix, self.prefix.to_uppercase());
        self.write_c_banner(out)?;
        writeln!(out, "#include \"{}.h\"\n", self.stem())?;
        writeln!(out, "static const struct {{\n    const char *name;\n    bool controllable;")?;
        writeln!(out, "}} EVENTS[{upper}_EVENT_COUNT + 1] = {{")?;
        for signal in &self.events {
            writeln!(out, "    {{{}, {}}},", c_string(signal.name), signal.controllable)?;
        }
        writeln!(out, "    {{\"\", false}}\n}};\n")?;
        for table in self.tables() {
            let (name, length) = (table.name, table.entries().count());
            let entry_type = integer_type(table.largest() as usize);
            writeln!(out, "/* {} */", table.purpose)?;
            writeln!(out, "static const {entry_type} {name}[{length}] = {{")?;
            table.write_entries(out, "    ", ["/*", "*/"])?;
            writeln!(out, "}};\n")?;
        }
        let (state_type, parts) = (self.c_state_type(), self.parts.len().max(1));
        let (mut reset, mut verdict, mut assign, mut refresh) = (String::new(), "true", "", "");
        if let Some(logic) = self.c_logic() {
            logic.write_functions(out)?;
            (reset, refresh) = (logic.reset(), logic.refresh());
            verdict = "meets_conditions(state, event)";
            assign = "\n    make_assignments(state, event);";
        }
        write!(
            out,
            r#"static bool is_event({p}_event event)
{{
    long number = (long)event;
    return number >= 0 && number < (long){upper}_EVENT_COUNT;
}}

static {state_type} next_state(const {p}_state *state, long rule)
{{
    return NEXT_STATE[(long)RULE_ROW[rule] + state->part[RULE_PART[rule]]];
}}

void {p}_reset({p}_state *state)
{{
    for (long part = 0; part < {parts}; part++) {{
        state->part[part] = 0;
    }}{reset}
}}

bool {p}_enabled(const {p}_state *state, {p}_event event)
{{
    if (!is_event(event)) {{
        return false;
    }}
    for (long rule = FIRST_RULE[event]; rule < FIRST_RULE[event + 1]; rule++) {{
        if (next_state(state, rule) < 0) {{
            return false;
        }}
    }}
    return {verdict};
}}

bool {p}_observe({p}_state *state, {p}_event event)
{{
    if (!{p}_enabled(state, event)) {{
        return false;
    }}{assign}
    for (long rule = FIRST_RULE[event]; rule < FIRST_RULE[event + 1]; rule++) {{
        state->part[RULE_PART[rule]] = next_state(state, rule);
    }}{refresh}
    return true;
}}

bool {p}_controllable({p}_event event)
{{
    return is_event(event) && EVENTS[event].controllable;
}}

const char *{p}_event_name({p}_event event)
{{
    return is_event(event) ? EVENTS[event].name : "";
}}
"#
        )
    }

    fn c_logic(&self) -> Option<C<'_>> {
        self.logic.as_ref().map(|logic| C { program: self, logic })
    }

    fn write_c_banner(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "/*")?;
        for line in self.banner() {
            writeln!(out, "{}", format!(" * {line}").trim_end())?;
        }
        writeln!(out, " */\n")
    }

    fn c_state_type(&self) -> &'static str {
        integer_type(self.parts.iter().map(|part| part.automaton.state_count()).max().unwrap_or(0))
    }
}

/// The `least` types exist on every processor, also where a byte has 16 bits.
fn integer_type(largest: usize) -> &'static str {
    match largest {
        0..=127 => "int_least8_t",
        128..=32_767 => "int_least16_t",
        _ => "int_least32_t",
    }
}
