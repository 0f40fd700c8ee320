//! A program as C99: a header and a source file.

use super::printer::{Printer, Syntax, indented};
use crate::runtime::names::c_string;
use crate::runtime::program::{ANSWER, Program};
use crate::runtime::statements::{Array, Kind, Place, Routine, Term};
use crate::runtime::tables::Table;
use crate::system::Operator;

/// In bytes. avr-gcc has no larger object, whatever the flash. So no table there has 32-bit entries.
const LARGEST_AVR_TABLE: usize = 32_767;

pub struct C<'a> {
    program: &'a Program,
    /// As wide as a pointer, which is quickest on an AVR and on a PC.
    index: &'static str,
    number: &'static str,
    state: String,
}

impl Printer for C<'_> {
    const SYNTAX: Syntax = Syntax {
        words: ["false", "true", "!", "&&", "||", "==", "!=", "%"],
        remark: "/* @ */",
        assignment: "=",
        branches: ["if (@) {", "} else if (@) {", "} else {", "}"],
        repetition: ["while (@) {", "break;", "}"],
        switch: ["switch (@) {", "case @:", "break;", "default:\n    break;\n}"],
    };

    fn number(&self, number: i64) -> String {
        // C has no negative literals, and the negation of this one fits no type.
        if number == i64::MIN { format!("({} - 1)", number + 1) } else { number.to_string() }
    }

    fn place(&self, place: &Place) -> String {
        match place {
            Place::Value(at) => format!("state->{}", self.program.identifiers[*at]),
            Place::Local(name, _) => (*name).into(),
            Place::Element(array, at) => match (array, self.spell(at, None)) {
                (Array::Parts, at) => format!("state->part[{at}]"),
                (Array::Decisions, at) => format!("state->is_enabled[{at}]"),
                (&Array::Table(it), at) => format!("ENTRY({}, {at})", self.program.tables[it].name),
            },
        }
    }

    fn euclidean(&self, operator: Operator) -> String {
        if operator == Operator::Divide { "euclidean_quotient" } else { "euclidean_remainder" }
            .into()
    }

    fn choice(&self, [test, then, otherwise]: [String; 3], gap: &str) -> String {
        format!("{test}{gap}? {then}{gap}: {otherwise}")
    }

    fn to_state(&self, _: &Term, text: String) -> String {
        format!("({})({text})", self.state)
    }

    fn call(&self, routine: Routine, indent: usize) -> String {
        let (answer, p) = (self.place(&ANSWER), &self.program.prefix);
        match routine {
            Routine::Refresh => indented("compute_shared(state);", indent),
            Routine::Enabled => indented(&format!("{answer} = {p}_enabled(state, event);"), indent),
            _ => unreachable!("no routine calls {routine:?}"),
        }
    }

    fn declaration(&self, name: &str, kind: Kind) -> String {
        match kind {
            Kind::Condition => format!("bool {name};"),
            Kind::Index => format!("{} {name};", self.index),
            Kind::Number => format!("{} {name};", self.number),
        }
    }
}

impl<'a> C<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self {
            program,
            index: if program.has_short_indices() { "ptrdiff_t" } else { "long" },
            number: if program.logic.is_wide { "int_least64_t" } else { "int_least32_t" },
            state: integer_type(program.part_sizes.iter().copied().max().unwrap_or(0)),
        }
    }

    pub fn header(&self) -> String {
        let Program { prefix: p, events, logic, identifiers, .. } = self.program;
        let (banner, upper, parts) = (self.banner(), p.to_uppercase(), self.program.part_count());
        let width = events.iter().map(|it| p.len() + it.short.len()).max().unwrap_or(0) + 5;
        let [mut short_names, mut full_names, mut texts, mut members] =
            [const { String::new() }; 4];
        for signal in events {
            let [short, full] = self.program.constants(signal);
            full_names += &format!("    {}\n    {full} = {short},\n", self.remark(&signal.name));
            short_names += &format!("    {:width$} /* {} */\n", short + ",", signal.description);
            texts += &format!("        {},\n", c_string(&signal.name));
        }
        for (value, identifier) in logic.values.iter().zip(identifiers) {
            let declaration = self.declaration(identifier, value.kind);
            members += &format!("    {declaration}{}\n", self.aside(&value.name));
        }
        let state = &self.state;
        format!(
            r#"{banner}
#ifndef {upper}_CONTROLLER_H
#define {upper}_CONTROLLER_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {{
#endif

/* The observable events. When the model changes, their numbers may change, and a short name may
 * come to mean another event. A full name keeps its meaning. */
typedef enum {{
{short_names}    {upper}_EVENT_COUNT,

    /* The full names. */
{full_names}}} {p}_event;

/* All that the controller remembers. It may be copied. */
typedef struct {{
    {state} part[{parts}];
{members}}} {p}_state;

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
#ifdef __AVR__
#define {p}_event_name {p}_event_name_inline
#else
const char *{p}_event_name({p}_event event);
#endif

/* On an AVR this text takes RAM. It is inline, so that only a program that asks for it has it. */
static inline const char *{p}_event_name_inline({p}_event event)
{{
    static const char *const names[] = {{
{texts}        ""
    }};
    long number = (long)event;
    return names[number >= 0 && number < {count} ? number : {count}];
}}

#ifdef __cplusplus
}}
#endif

#endif
"#,
            count = events.len()
        )
    }

    pub fn source(&self) -> String {
        let (program, p, number) = (self.program, &self.program.prefix, self.number);
        let mut text = format!(
            "{}\n#include \"{}.h\"\n\n#include <stddef.h>\n\n",
            self.banner(),
            program.stem()
        );
        text += &self.table_access();
        for table @ Table { name, purpose, .. } in &program.tables {
            let (entry, length) = (integer_type(table.largest()), table.entries().count());
            text += &format!(
                "\n/* {purpose} */\nIN_FLASH static const {entry} {name}[{length}] = {{\n"
            );
            text += &(self.entries(table, 4) + "};\n");
        }
        let mut define = |head: &str, routine| {
            let (body, index) = (program.body(routine), self.index);
            let (mut locals, mut end) = (self.locals(&body, &[ANSWER]), "");
            match routine {
                Routine::Reset | Routine::Refresh => {}
                Routine::Euclidean(_) => end = "    return result;\n",
                _ => {
                    locals = format!(
                        "    const {index} event_no = ({index})event;\n    bool answer;\n{locals}"
                    );
                    end = "    return answer;\n";
                }
            }
            let gap = if locals.is_empty() { "" } else { "\n" };
            text += &format!("\n{head}\n{{\n{locals}{gap}{}{end}}}\n", self.block(&body, 4));
        };
        for operator in program.logic.divisions() {
            let head =
                format!("static {number} {}({number} a, {number} b)", self.euclidean(operator));
            let why =
                "Division whose remainder is never negative. No step uses a division by zero.";
            define(&format!("/* {why} */\n{head}"), Routine::Euclidean(operator));
        }
        if program.logic.values.iter().any(|it| it.is_shared) {
            let why = "Values that depend only on the parts and the variables.";
            define(
                &format!("/* {why} */\nstatic void compute_shared({p}_state *state)"),
                Routine::Refresh,
            );
        }
        define(&format!("void {p}_reset({p}_state *state)"), Routine::Reset);
        define(
            &format!("bool {p}_enabled(const {p}_state *state, {p}_event event)"),
            Routine::Enabled,
        );
        define(&format!("bool {p}_observe({p}_state *state, {p}_event event)"), Routine::Observe);
        define(&format!("bool {p}_controllable({p}_event event)"), Routine::Controllable);
        format!(
            "{text}
#ifndef __AVR__
const char *{p}_event_name({p}_event event)
{{
    return {p}_event_name_inline(event);
}}
#endif
"
        )
    }

    fn table_access(&self) -> String {
        let total: usize = self.program.tables.iter().map(bytes).sum();
        let error =
            self.avr_note().map(|it| format!("#error \"hscc: {it}\"\n")).unwrap_or_default();
        format!(
            r#"/* An AVR would copy ordinary constants to its RAM, and reads flash with other instructions. */
#ifdef __AVR__
{error}#include <avr/pgmspace.h>
#if defined(FLASHEND) && FLASHEND < {total}
#error "hscc: the tables take {total} bytes, which is more than the flash of this AVR"
#endif
#if defined(FLASHEND) && FLASHEND > 0xFFFF
#define FROM_FLASH(unit, table, at) \
    pgm_read_##unit##_far(__extension__ pgm_get_far_address(table) + sizeof *table * (size_t)(at))
#else
#define FROM_FLASH(unit, table, at) pgm_read_##unit(&table[at])
#endif
#define IN_FLASH PROGMEM
#define ENTRY(table, at) \
    (sizeof *table == 1 ? (int8_t)FROM_FLASH(byte, table, at) : (int16_t)FROM_FLASH(word, table, at))
#else
#define IN_FLASH
#define ENTRY(table, at) table[at]
#endif
"#
        )
    }

    pub fn avr_note(&self) -> Option<String> {
        let table = self.program.tables.iter().find(|it| bytes(it) > LARGEST_AVR_TABLE)?;
        Some(format!(
            "the table {} takes {} bytes, and on an AVR none can take more than {LARGEST_AVR_TABLE}; \
             for smaller tables, count with variables and try `--engine symbolic` or `--modular`",
            table.name,
            bytes(table)
        ))
    }

    fn banner(&self) -> String {
        let line = |line| format!("{}\n", format!(" * {line}").trim_end());
        format!("/*\n{} */\n", String::from_iter(self.program.banner.iter().map(line)))
    }
}

fn bytes(table: &Table) -> usize {
    table.entries().count() * bits(table.largest()) / 8
}

fn bits(largest: usize) -> usize {
    [8, 16].into_iter().find(|bits| largest < 1 << (bits - 1)).unwrap_or(32)
}

/// The `least` types exist on every processor, also where a byte has 16 bits.
fn integer_type(largest: usize) -> String {
    format!("int_least{}_t", bits(largest))
}
